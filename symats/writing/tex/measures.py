"""How much room our LaTeX takes, in points of Computer Modern at 10 pt. Estimates err upwards."""

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

BASELINE = 12.0
TOKEN = re.compile(r"\\(?:begin|end)\{\w+\}|\\\\(?:\[\d+pt\])?|\\[A-Za-z]+|\\.|.", re.DOTALL)


def _table(groups: dict[float, str]) -> dict[str, float]:
    return {token: size for size, tokens in groups.items() for token in tokens.split()}


_UPRIGHT = {" ": 3.4} | _table(
    {
        0.0: r"\allowbreak",
        2.78: "i l . , : ; ! ' [ ] |",
        3.95: "f j - I t ( ) r s",
        4.5: "c e z",
        5.0: r"0 1 2 3 4 5 6 7 8 9 a g o * / ? \_ \$ \{ \}",
        5.6: "J k q v x y b d h n p u S",
        6.9: "Z L F E P",
        7.9: "B w C T R A H N U V X Y D G K O Q + = @",
        8.4: r"m \% \# \&",
    }
)
_MATH = _table(
    {
        0.0: r"& \allowbreak \displaystyle \tilde \! \limits",
        1.67: r"\,",
        2.78: r"\; . |",
        3.9: "( ) [ ] i",
        4.45: ",",
        5.0: r"0 1 2 3 4 5 6 7 8 9 / \lVert \rVert",
        6.2: "a b c d e f g h j k l n o p q r s t u v x y z",
        6.6: r"\alpha \beta \gamma \delta \theta \lambda \mu \nu \rho \sigma \tau \chi",
        7.8: r"w \top",
        10.0: r"\quad \infty \vdots",
        15.0: r"\dots \cdots \ldots \ddots \log \sin \cos \tan \exp",
        20.0: r"\qquad",
        30.0: r"\iff",
    }
)
_WIDEST = 10.9
_SIGN = 7.78
_OPERATORS = {"+", "-", r"\times", r"\otimes", r"\pm", r"\cdot"}
_RELATIONS = {"=", "<", ">", r"\neq", r"\geq", r"\leq", r"\approx", r"\in"}
_SCRIPT = 0.8
# The factor by which a command widens its argument, and whether that is text.
_FONTS = {
    **dict.fromkeys([r"\text", r"\mathrm", r"\operatorname", r"\texttt"], (1.0, True)),
    **dict.fromkeys([r"\textbf", r"\mathbf"], (1.2, True)),
    **dict.fromkeys([r"\ensuremath", r"\hphantom"], (1.0, False)),
    r"\boldsymbol": (1.2, False),
}


class Box(NamedTuple):
    width: float
    height: float = BASELINE


@lru_cache(maxsize=4096)
def measure(formula: str) -> Box:
    """Of a formula in display style."""
    return _Ruler(formula).row(is_display=True)


def width(formula: str) -> float:
    return measure(formula).width


@lru_cache(maxsize=4096)
def text_width(text: str) -> float:
    return _Ruler(text).text()


class _Ruler:
    def __init__(self, source: str) -> None:
        self._pending: list[str] = TOKEN.findall(source)[::-1]

    def _take(self) -> str:
        return self._pending.pop() if self._pending else "}"

    def text(self) -> float:
        total = 0.0
        while (token := self._take()) != "}":
            if token == "$":
                total += self.row(is_display=False).width
                self._take()
            elif token == "{":
                total += self.text()
            elif token in _FONTS:
                total += self._styled(token).width
            else:
                letter = unicodedata.normalize("NFD", token)[0] if len(token) == 1 else token
                total += _UPRIGHT.get(letter, _WIDEST)
        return total

    def row(self, *, is_display: bool, in_grid: bool = False) -> Box:
        """Up to the end of a group or a cell, which is left pending."""
        total, height = 0.0, BASELINE
        ends = ("}", "$", r"\right", r"\end{", "\\\\", *("&" * in_grid))
        follows_term = False
        while self._pending and not self._pending[-1].startswith(ends):
            token = self._take()
            if token.isspace():
                continue
            if token in _OPERATORS or token in _RELATIONS:
                box = Box(_SIGN + (5.56 if token in _RELATIONS else 4.44 * follows_term))
            else:
                box = self._atom(token, is_display)
            follows_term = token not in _OPERATORS and token not in _RELATIONS
            total, height = total + box.width, max(height, box.height)
        return Box(total, height)

    def _argument(self, is_display: bool = False) -> Box:
        return self._atom(self._take(), is_display)

    def _atom(self, token: str, is_display: bool) -> Box:
        if token == "{":
            box = self.row(is_display=is_display)
            self._take()
            return box
        if token in "^_":
            return Box(_SCRIPT * self._argument().width + 0.5)
        if token in (r"\frac", r"\tfrac"):
            above, below = self._argument(), self._argument()
            scale = 1.0 if is_display and token == r"\frac" else _SCRIPT
            height = (above.height + below.height) * (1.1 if scale == 1 else 0.6)
            return Box(scale * max(above.width, below.width) + 2.4, height)
        if token == r"\sqrt":
            return self._root(is_display)
        if token == r"\left":
            self._take()
            inner = self.row(is_display=is_display)
            del self._pending[-2:]
            return _bracketed(inner)
        if token.startswith(r"\begin{"):
            return self._grid(token[7:-1])
        if token in _FONTS:
            return self._styled(token)
        if token == r"\hspace":
            return Box(10 * float(self._raw_argument().strip("{em}")))
        return Box(2.0 if token.startswith(r"\big") else _MATH.get(token, _WIDEST))

    def _root(self, is_display: bool) -> Box:
        if self._pending[-1] == "[":
            return Box(10.0)  # the order and the radicand are measured as what follows
        inner = self._argument(is_display)
        return Box(inner.width + (8.4 if inner.height <= BASELINE else 10.6), inner.height + 2)

    def _styled(self, command: str) -> Box:
        scale, is_text = _FONTS[command]
        if not is_text:
            return Box(scale * self._argument().width)
        self._take()
        return Box(scale * self.text())

    def _grid(self, kind: str) -> Box:
        gap = {"pmatrix": 10.0, "array": 10.0}.get(kind, 0.0)
        gaps = self._array_gaps() if kind == "array" else None
        rows: list[list[Box]] = [[]]
        height, token = 0.0, "&"
        while token == "&" or token.startswith("\\\\"):
            rows[-1].append(self.row(is_display=not gap, in_grid=True))
            token = self._take()
            if token.startswith("\\\\"):
                height += int(token[3:-3] or 0) + (0 if gap else 3)
                rows.append([])
        count = max(map(len, rows))
        total = sum(max(row[at].width for row in rows if at < len(row)) for at in range(count))
        height += sum(max(box.height for box in row) for row in rows)
        box = Box(total + (gap * (count - 1) if gaps is None else gaps), height)
        return _bracketed(box) if kind == "pmatrix" else box

    def _raw_argument(self) -> str:
        source = self._take()
        while source.count("{") > source.count("}"):
            source += self._take()
        return source

    def _array_gaps(self) -> float:
        layout = self._raw_argument()
        given = sum(width(space) for space in re.findall(r"@\{(.*?)\}", layout))
        return given + 10.0 * len(re.findall(r"[lcr](?=[lcr])", layout))


def _bracketed(inner: Box) -> Box:
    """With the thin spaces that TeX puts around such a group."""
    bracket = 4.6 if inner.height <= BASELINE else 7.4 if inner.height <= 24 else 8.75
    return Box(inner.width + 2 * bracket + 3.4, inner.height)


def packed(pieces: list[str], room: float, joint: str = " ") -> list[str]:
    """The pieces of a formula, in as few lines as hold them."""
    lines: list[list[str]] = []
    used = room
    for piece in pieces:
        size = width("{}" + piece)
        if used + size > room or not lines:
            lines.append([])
            used = 0.0
        lines[-1].append(piece)
        used += size
    return [joint.join(line) for line in lines]
