"""What `anova` returns."""

import numbers
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field

from symats.analysis.anova.contrast_results import ContrastResult, MissingRowError
from symats.analysis.anova.contrast_rows import contrast_rows
from symats.analysis.anova.fit import Fit
from symats.analysis.anova.simultaneous_contrasts import simultaneous
from symats.analysis.anova.terms import Term
from symats.analysis.hypotheses.stated import Statement
from symats.arithmetic.quiet import quietly
from symats.core.accepted import Ranks
from symats.core.display import Displayed, Tabular
from symats.core.hypothesis import Hypothesis
from symats.errors import InputError


@dataclass(frozen=True)
class Cell:
    """One combination of levels, between-subject factors first, with a pointwise interval.

    For ranks, `mean` is the relative effect. With several outcomes, the last level is the outcome.
    """

    levels: tuple[str, ...]
    n: int
    mean: float
    lower: float
    upper: float


@dataclass(frozen=True, repr=False)
class Effect(Displayed):
    """The tests of one effect or own hypothesis. `pvalue` is from F(df1, df2).

    `wts_df` is the rank of M. Where M is singular the WTS is not valid and has no p-value,
    neither an asymptotic one nor one from resampling. `same_as` names the first row above that
    states the same hypothesis. The MATS is there for several outcomes only; `resampling_pvalue`
    is then that of the MATS, and `wts_resampling_pvalue` that of the WTS.
    """

    name: str
    ats_s: float
    df1: float
    df2: float
    pvalue: float
    log_pvalue: float
    wts: float
    wts_df: int
    wts_pvalue: float | None
    wts_log_pvalue: float | None
    wts_valid: bool
    resampling_pvalue: float | None
    resampling_error: float | None
    _term: Term
    same_as: str | None = None
    mats: float | None = None
    mats_pvalue: float | None = None
    mats_log_pvalue: float | None = None
    wts_resampling_pvalue: float | None = None
    wts_resampling_error: float | None = None
    _wts_size: float = 0.0  # about how often the χ² test at 5% rejects a true hypothesis

    @property
    def hypothesis(self) -> Hypothesis:
        """The hypothesis on the cell means, with parameters named after the levels."""
        return self._term.hypothesis


@dataclass(frozen=True, repr=False)
class AnovaResult(Tabular, Mapping[str, Effect]):
    """The effects by name, such as "dose" or "dose:week", with the factors in any order.

    An effect without any variance cannot be tested: it is left out, and a note says so.
    `group_sizes` counts the subjects that were used, by their between-subject levels, and
    `n_missing` the values that they lack. `level` is that of the cells' intervals.
    """

    response: str | tuple[str, ...]
    between: tuple[str, ...]
    within: tuple[str, ...]
    ranks: Ranks
    resampling: str | None
    n_resamples: int | None
    multivariate: bool
    missing: str | None
    level: float
    levels: dict[str, tuple[str, ...]] = field(hash=False)
    group_sizes: dict[tuple[str, ...], int] = field(hash=False)
    n_missing: int
    dropped: tuple[str, ...]
    cells: tuple[Cell, ...]
    notes: tuple[str, ...]
    _effects: tuple[Effect, ...]
    _untestable: dict[str, str] = field(compare=False)  # the reason, by name
    _fit: Fit = field(compare=False)

    @property
    def n_subjects(self) -> int:
        return sum(self.group_sizes.values())

    @property
    def nested(self) -> dict[str, str]:
        return self._fit.design.nested

    @quietly
    def contrasts(
        self,
        factor: str | None,
        H_or_kind: Statement = "pairwise",
        *,
        level: float = 0.95,
        by: str | None = None,
    ) -> ContrastResult:
        """Contrasts of a factor's levels, with adjusted p-values and simultaneous intervals.

        They are a family ("pairwise", "control", "successive", "helmert", "polynomial"), a matrix
        or equations, and are averaged over the other factors. With None they are on all cells.
        `by` repeats them within each level of another factor, and the factor "a:b" gives
        differences of differences.
        """
        rows = contrast_rows(self._fit.design, factor, H_or_kind, by)
        return simultaneous(self._fit, rows, checked_level(level))

    def __getitem__(self, name: str) -> Effect:
        for effect in self._effects:
            if effect.name == name or sorted(effect._term.factors) == _parts(name):
                return effect
        for untestable, reason in self._untestable.items():
            if _parts(untestable) == _parts(name):
                raise MissingRowError(reason)
        raise MissingRowError(f"There is no effect {name!r}. Choose from {', '.join(self)}.")

    def __iter__(self) -> Iterator[str]:
        return (effect.name for effect in self._effects)

    def __len__(self) -> int:
        return len(self._effects)


def checked_level(level: object) -> float:
    if not isinstance(level, numbers.Real) or not 0 < float(level) < 1:
        raise InputError(f"level must lie between 0 and 1, such as 0.95; got {level!r:.40}.")
    return float(level)


def _parts(name: object) -> list[str]:
    return sorted(part.strip() for part in str(name).split(":"))
