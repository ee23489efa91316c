"""What a text looks like from outside: code, equations or a table."""

import re

from symats.files.cells import is_number
from symats.reading.model import Context
from symats.reading.tables.arrangement import is_entry
from symats.syntax.scalar_values import FUNCTIONS, unqualified
from symats.syntax.scanner import blanked, opening, outline
from symats.syntax.tokens import MINUS_SIGNS

WINDOW = 20_000

_NAME = r"[^\W\d][\w.]*"
_BUILDERS = (
    r"(?:c|t|list|rep|seq|diag|[rc]bind|kron(?:ecker)?|(?:as\.)?[Mm]atrix|array|eye|ones|zeros"
    r"|identity|reshape|transpose|[hv]stack|contr\.\w+|DataFrame|covariance_structure)"
)
_CERTAIN = re.compile(
    rf"(?:^|;)[ \t]*{_NAME}[ \t]*<<?-(?![\d.]+\s*\Z)|<-\s|⊗|%[\w*/]+%|\|>|[)\]] *-> *\w"
    r"|^[ \t]*(?:import [\w.]+(?: as |,|;|[ \t]*$)|from [\w.]+ import|library\(|syms )"
    r"|^[ \t]*for \w+ *= *\w+ *:"
    # A bracket that follows no name, unless it names the equation of a term, as in Stata.
    r"|(?:(?<![\w)\]])|(?<=np\.[rc]_))(?!\[\w+\][^\W\d])[\[{]",
    re.MULTILINE,
)
_OPENS_AS_CODE = re.compile(
    rf"\s*(?:{_NAME}[ \t]*(?:<-|=[ \t]*(?:\[|{_NAME}\([-\d\[(]))|import \w|library\("
    rf"|(?:{_BUILDERS}|np\.\w+)\((?![^()\n]*\)[,;\t ]+\w)[-\d\[(c][^\n]*\)[ \t]*\n)"
)
_CALL = re.compile(rf"(?<![\w.])({_NAME})\((?=\s*([-+.\d\[(]|\w*))")
_ASSIGNMENT = re.compile(rf"\s*(\.?{_NAME})\s*(?::[^=]*)?=(?!=)(.*)", re.DOTALL)
_RANGE = re.compile(r"(?<![\w.:\[])\.?\d[\d.]*\)?\s*:\s*[-(]?\.?\d")
_RANGE_END = re.compile(r"(?<![\w.:])\d+ *: *\(?(\w+)")
_STANDARD = re.compile(r"(?<![\w.])[PIJ](?:_\d|[₀-₉])")
_OF_A_SIZE = re.compile(
    r"(?<![\w.])([PIJ]|(?:control|successive|pairwise)(?=\())"
    r"(?:\(((?:[^()]|\([^()]*\))+)\)|(?:_|(?=[ₐ-ₜᵢ-ᵥⱼ]))([^\W\d_])(?![\w.]))"
)
_FACTOR = re.compile(r"/ *(\w+)|\b(\w+) *\*")
_DIFFERENCE = re.compile(rf"(?:[^\W\d]\w{{0,60}}|[)\]`])[ \t]*[-+{MINUS_SIGNS}][ \t\d.*/(]*[^\W\d]")


def is_table(text: str, context: Context) -> bool:
    """Whether the last of several lines is a row of numbers. Names may hold any sign."""
    lines = _last_lines(text)
    if len(lines) < 2:
        return bool(lines) and text.startswith("sep=")
    head, before = outline(opening(text, WINDOW)), outline(lines[-2]).rstrip()
    goes_on = before.endswith((*"-+*/^%@\\", "...")) and re.search(r"[=(\[]", before)
    if goes_on or before.endswith(("=", "<-", "(")) or _OPENS_AS_CODE.match(head):
        return False
    return _is_row(lines[-1], context) or _has_remarks(lines)


def _last_lines(text: str) -> list[str]:
    """Without comments, but among separated cells a label such as dose #1 begins none."""
    text, lines = text.rstrip(), list[str]()
    given = text[text.rfind("\n", 0, -WINDOW) + 1 :][-10 * WINDOW :]
    for line, bare in zip(given.split("\n"), blanked(given).split("\n"), strict=True):
        if bare.strip(",;|\t "):
            has_cells = lines and re.search(r"[,;|\t]", lines[-1])
            is_label = has_cells and not re.search(r"[=\\]|<-|[)\]}][\s;,]*$", bare)
            lines.append((line if is_label else bare).strip())
    return lines


def _has_remarks(lines: list[str]) -> bool:
    """Whether plain names stand above as many cells, of which some are numbers."""
    if re.search(r"[=(\[{\\~]|<-", lines[0]):
        return False
    for separator in ",;\t":
        names, cells = lines[0].split(separator), lines[-1].split(separator)
        if len(names) == len(cells) and sum(is_number(cell.strip()) for cell in cells) > 1:
            return True
    return False


def _is_row(line: str, context: Context) -> bool:
    last = line.replace('"', "")
    cells = re.split(r"[,;|\s]+", last.strip(",;| \t"))
    count = 0
    for cell in reversed(cells):
        if re.search(r"[\[\]{}=&\\$]", cell) or not is_entry(cell, context.symbols):
            break
        count += 1
    label, tail = " ".join(cells[: len(cells) - count]), " ".join(cells[len(cells) - count :])
    if tail.count("(") != tail.count(")") or "\\" in label:
        return False
    if label.endswith(("=", "*", "/", "<-", "~")) or (
        re.search("[=~]", label) and not re.search(r"[,;|\t]", last)
    ):
        return len(re.findall(r"[,;|\t]", last)) > 1 and count > 2
    return count > 1 or not label


def is_code(bare: str, context: Context) -> bool:
    """Whether an outline builds a matrix. Names of parameters may hold brackets too."""
    if _CERTAIN.search(bare):
        return True
    outer = bare
    for _ in range(10):
        outer = re.sub(r"\([^()\[\]]*\)|\[[^()\[\]]*\]", "⁐", outer)
    if "=" in outer:
        return _assigns_matrix(bare, context)
    if re.match(r"\s*\([^()]*=", bare):
        return False
    is_line = "\n" not in bare.strip()
    return bool(
        _builds(bare, context, set())
        or _STANDARD.search(bare)
        or _is_of_general_size(bare, context)
        or re.match(r"\s*\([^()]*,|\s*\(\s*\(.*,", bare)
        or (is_line and _RANGE.search(bare))
        or (is_line and _calls(bare, context) and not is_differences(bare, context))
    )


def _is_of_general_size(bare: str, context: Context) -> bool:
    """As I(b) - J(b) and J_b/b are. I(x) - I(z) and P_a - I_a may well be parameters."""
    factors = {a or b for a, b in _FACTOR.findall(bare)} - set(context.symbols)
    found = list(_OF_A_SIZE.finditer(bare))
    sizes = [re.sub(r"\s", "", match[2] or match[3]) for match in found]
    if not found or any(match[0] in context.names for match in found):
        return False
    is_formula = "@" in bare or (context.for_values and "\n" not in bare.strip())
    if is_formula or factors.intersection(sizes):
        return True
    called = (pair for pair in zip(found, sizes, strict=True) if pair[0][2])
    letters = {(match[1], size) for match, both in called for size in both.split(",")}
    if len(letters) > len({size for _, size in letters}):
        return True
    # One of our matrices, perhaps several times, with nothing but numbers and symbols beside it.
    others = set(re.findall(_NAME, _OF_A_SIZE.sub(" ", bare))) - {*context.symbols, *FUNCTIONS}
    is_one = len({(match[1], size) for match, size in zip(found, sizes, strict=True)}) == 1
    return is_one and others <= set(re.findall(_NAME, sizes[0]))


def is_differences(bare: str, context: Context) -> bool:
    """Whether an outline lists terms such as a - b, and no row of numbers."""
    items = [item.strip() for item in re.split(r"[,;\n\t|]", bare) if item.strip()]
    outer = re.sub(r"(?<=[^\W\d])\([^()]*\)", "", bare)
    return bool(_DIFFERENCE.search(outer)) and not any(
        is_entry(item, context.symbols) or re.search(r"\w +-?[\d.]+$", item) for item in items
    )


def _assigns_matrix(bare: str, context: Context) -> bool:
    numbers: set[str] = set()
    for statement in re.split(r"[;\n]", bare):
        if not (assignment := _ASSIGNMENT.match(statement)):
            if targets := re.fullmatch(r"\s*(\w+(?:, *\w+)+) *=[\d\s,]+", statement):
                numbers.update(re.findall(r"\w+", targets[1]))
            elif "=" in statement and not re.fullmatch(rf"\s*{_NAME}\([^()]*\)\s*", statement):
                return False
            if _builds(statement, context, numbers):
                return True
            continue
        target, value = assignment.groups()
        has_range = _RANGE.search(value) or numbers.intersection(_RANGE_END.findall(value))
        if has_range or re.match(r"\s*\([-\d\s./]+, ", value) or _builds(value, context, numbers):
            return True
        is_formula = _STANDARD.search(value) or re.match(r"\s*\(.*,", value)
        is_ours = target == "H" or re.search(r"\b[PJ]\(", value)
        if is_ours and _is_of_general_size(value, context):
            return True
        if target in ("H", "L") and (is_formula or _calls(value, context)):
            return True
        if re.fullmatch(r"[\d\s]+", value):
            numbers.add(target)
    return False


def _calls(bare: str, context: Context) -> list[tuple[str, str]]:
    """Each function that gives no scalar, with the beginning of its first argument."""
    scalars = {*FUNCTIONS, *context.symbols, "pi", "π"}
    declared = {name.partition("(")[0] for name in context.names if "(" in name}
    return [
        (name, first)
        for name, first in _CALL.findall(bare)
        if unqualified(name) not in scalars and name not in declared
    ]


def _builds(bare: str, context: Context, numbers: set[str]) -> bool:
    """Whether a function is applied to numbers, where the term of a model has a variable."""
    return any(
        not first.isidentifier()
        or (first in numbers and name not in ("C", "Q", "factor"))
        or (len(name) > 1 and re.fullmatch(_BUILDERS, unqualified(name)))
        for name, first in _calls(bare, context)
    )
