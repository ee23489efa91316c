"""The numbered results of the preprint, in our words. Formulas stand between dollars."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass

from symats.checking.comparison import Comparison
from symats.errors import InputError
from symats.theory import equivalence

_SOLVABLE = "H solvable", "L solvable"
_FOR_SOLVABLE = "If both hypotheses have a solution"
_ALL_THREE = "$a·LᵀL = HᵀH$, $a·Lᵀỹ = Hᵀy$ and $a·‖ỹ‖² = ‖y‖²$"
_ROOT = "an $L$ with $rank(H)$ rows"


@dataclass(frozen=True)
class Statement:
    """`terms` are the equations of the condition, and `claims` the parts of the conclusion.

    With symbols, `exceptions` says which proviso of a comparison goes with these two.
    """

    words: str
    premises: tuple[str, ...]
    claims: tuple[str, ...]
    condition: Callable[[Comparison], bool] | None = None
    terms: tuple[str, ...] = ()
    exceptions: tuple[int, int] = (0, 0)
    has_scale: bool = False
    is_sufficient: bool = False  # and not necessary


def _standardized(name: str) -> Statement:
    return Statement(
        f"{_FOR_SOLVABLE} and a positive trace, they have the same {name} for all $x$ if and only "
        f"if {_ALL_THREE} for some $a > 0$.",
        (*_SOLVABLE, "traces"),
        (name,),
        lambda found: equivalence.same_standardized(found.conditions),
        ("gram", "cross", "norm"),
        (2, 2),
        has_scale=True,
    )


STATEMENTS = {
    "Theorem 1.1": Statement(
        "If $y = 0$ and $ỹ = 0$, the two have the same solutions, ATS, ATS_s and ATS_F if and only "
        "if $LᵀL = HᵀH$.",
        ("zero",),
        ("solutions", "ATS", "ATS_s", "ATS_F"),
        lambda found: equivalence.is_root(found.conditions, bool(found.conditions.a == 1)),
        ("gram",),
        (1, 1),
    ),
    "Theorem 1.2a": Statement(
        f"{_FOR_SOLVABLE}, and $a·LᵀL = HᵀH$ and $a·Lᵀỹ = Hᵀy$ for some $a > 0$, they have the "
        "same solutions. The condition is sufficient, but not necessary.",
        _SOLVABLE,
        ("solutions",),
        lambda found: equivalence.proportional(found.conditions),
        ("gram", "cross"),
        (2, 0),
        has_scale=True,
        is_sufficient=True,
    ),
    "Theorem 1.2b": _standardized("ATS_s"),
    "Theorem 1.2c": _standardized("ATS_F"),
    "Theorem 1.3a": Statement(
        f"{_FOR_SOLVABLE}, their ATS differ by the constant $‖y‖² − ‖ỹ‖²$ if and only if "
        "$LᵀL = HᵀH$ and $Lᵀỹ = Hᵀy$.",
        _SOLVABLE,
        ("shifted",),
        lambda found: equivalence.shifted_ats(found.conditions, bool(found.conditions.a == 1)),
        ("gram", "cross"),
        (1, 1),
    ),
    "Theorem 1.3b": Statement(
        f"{_FOR_SOLVABLE}, they have the same ATS for all $x$ if and only if "
        f"{_ALL_THREE.replace('a·', '')}.",
        _SOLVABLE,
        ("ATS",),
        lambda found: equivalence.same_ats(found.conditions, bool(found.conditions.a == 1)),
        ("gram", "cross", "norm"),
        (1, 1),
    ),
    "Lemma 1.1": Statement(
        f"Every $H$ has a compact root: {_ROOT} and $LᵀL = HᵀH$.", (), ("minimal rows", "gram")
    ),
    "Lemma 1.5": Statement(
        f"If $Hθ = y$ has a solution, there are {_ROOT} and a $ỹ$ that meet all three conditions "
        "of Theorem 1.2.",
        _SOLVABLE[:1],
        ("minimal rows", "gram", "cross terms", "norm"),
    ),
    "Lemma 1.7": Statement(
        f"If $Hθ = y$ has a solution, there are {_ROOT} and a $ỹ$ with $LᵀL = HᵀH$ and "
        "$Lᵀỹ = Hᵀy$.",
        _SOLVABLE[:1],
        ("minimal rows", "gram", "cross terms"),
    ),
    "Remark 1.2": Statement(
        "If $y = 0$ and $ỹ = 0$, the projection matrices $H⁺H$ and $L⁺L$ give the same test if and "
        "only if the two have the same solutions.",
        ("zero",),
        ("projection",),
        lambda found: found.same_hypothesis,
    ),
    "WTS": Statement(
        f"{_FOR_SOLVABLE} and $Σ$ is positive definite, they have the same WTS for all $x$ if and "
        "only if they have the same solutions.",
        (*_SOLVABLE, "definite"),
        ("WTS",),
        lambda found: found.same_hypothesis,
    ),
}


def chosen(only: str | Iterable[str] | None) -> list[str]:
    """In the paper's order. A number alone means a theorem if there is one, with all its parts."""
    if only is None:
        return list(STATEMENTS)
    parts = only if isinstance(only, Iterable) and not isinstance(only, str) else [only]
    asked = [each for part in parts for each in str(part).split(",")] or [""]
    wanted = {name for each in asked for name in _named(each)}
    return [name for name in STATEMENTS if name in wanted]


def _named(text: str) -> list[str]:
    def plain(name: str) -> str:
        return re.sub(r"[\s)]", "", name.lower())

    for kind in ("", "theorem", "lemma", "remark"):
        key = kind + plain(text)
        if found := [
            name for name in STATEMENTS if key in (plain(name), plain(name).rstrip("abc"))
        ]:
            return found
    raise InputError(f"There is no result {text.strip()!r}. Choose from {', '.join(STATEMENTS)}.")
