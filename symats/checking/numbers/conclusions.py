"""What the theorems conclude about a pair, from the definitions and without their conditions."""

from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from symats.arithmetic import Scalar
from symats.arithmetic.arrays import constant
from symats.checking.numbers import candidates
from symats.checking.numbers.verdicts import SIX_DIGITS, decide
from symats.checking.numbers.witnesses import FAR_MORE, Search, Witness, witness_at
from symats.checking.pairing import Pair
from symats.core.evaluation.accuracy import TARGET, Computed
from symats.core.evaluation.ats import squared_length, unstandardized
from symats.core.evaluation.traces import traces_of
from symats.core.hypothesis import from_system
from symats.core.inputs.arguments import Arguments, prepare
from symats.core.inputs.gathering import gather
from symats.core.rounding.definiteness import correlation
from symats.core.structured import identity
from symats.errors import InputError, LimitError
from symats.matrices.dense import Dense
from symats.matrices.factors import Factor
from symats.matrices.sizes import has_symbols
from symats.matrices.values import Names

ZERO_TRACE = "a trace is zero"
_WALD_POINTS = 3
_WALD_COLUMNS = 2000
_WITNESS_KINDS = {"ATS": "ats", "shifted": "ats", "ATS_s": "standardized", "ATS_F": "ats_f"}


@dataclass(frozen=True)
class Evidence:
    """`holds` is None if the claim has no meaning here, or is too large; `method` says which."""

    claim: str
    holds: bool | None
    method: str
    witness: Witness | None = None


def labelled(x: Any, names: Names | None) -> Any:
    """A point of our own is in the order of the hypothesis, whatever order Σ has."""
    return replace(gather(x, "x").as_vector(), columns=names)


def _has_full_rank(factor: Factor) -> bool:
    """Of a covariance matrix, whatever the units of the parameters are."""
    if isinstance(factor, Dense) and factor.kernel.epsilon:
        factor = replace(factor, own_rows=correlation(factor.rows)[0], given=None)
    return bool(factor.rank == factor.shape[0])


@dataclass(frozen=True)
class Conclusions:
    """Where points stand in for an identity, Σ is `cov`, or else I."""

    pair: Pair
    cov: Any = None

    def evidence(self, claim: str) -> Evidence:
        """That the two have the same "solutions", "projection", "WTS", or one of the ATS."""
        if claim not in self._known:
            own = {"solutions": self._solutions, "projection": self._projection, "WTS": self._wts}
            self._known[claim] = own[claim]() if claim in own else self._statistic(claim)
        return self._known[claim]

    @cached_property
    def _known(self) -> dict[str, Evidence]:
        return {}

    @cached_property
    def _arguments(self) -> Arguments:
        matrix, names = self.pair.first.matrix, self.pair.names
        matrix.check_size(matrix.shape[1], 1)
        x = labelled(np.zeros(matrix.shape[1], dtype=int), names)
        return prepare(matrix, names, x, self._covariance, use=self.pair.kernel, thorough=True)

    @property
    def _covariance(self) -> Any:
        return identity(self.pair.first.matrix.shape[1]) if self.cov is None else self.cov

    @property
    def is_definite(self) -> bool:
        if self.cov is None:
            return True
        return all(map(_has_full_rank, self._arguments.variance.factors))

    @property
    def has_symbolic_covariance(self) -> bool:
        factors = self._arguments.variance.factors
        entries = (each.rows.flat if each.is_dense else each.coefficients for each in factors)
        return not self.pair.kernel.epsilon and any(has_symbols(*each) for each in entries)

    @cached_property
    def traces(self) -> list[Computed] | None:
        """tr M and the degrees of freedom of each, or None if a trace is zero."""
        if not all(each.matrix.rank for each in self.pair.systems):
            return None
        arguments = self._arguments
        with suppress(InputError):
            return [
                traces_of(each, arguments, with_df=True, target=TARGET)
                for each in self.pair.systems
            ]
        return None

    @cached_property
    def _blur(self) -> Scalar:
        """Whatever comes from solving Hθ = y has the rounding of H times its condition number."""
        return self.pair.tolerance and max(self.pair.right_tolerance, decide(self.pair).blur)

    @cached_property
    def _identities(self) -> dict[str, bool]:
        if self.pair.kernel.epsilon:
            return {}
        from symats.checking.numbers import identities

        with suppress(LimitError):  # too many terms
            if identities.fits(*self.pair.systems):
                return identities.identities(*self.pair.systems)
        return {}

    def _at(self, count: int, things: str, claim: str = "ATS") -> str:
        kind = "exact " * (not self.pair.kernel.epsilon)
        sigma = ", with Σ = I" if self.cov is None else ", with the given Σ"
        return f"at {count} {kind}{things}{sigma * (claim not in ('ATS', 'shifted'))}"

    def _found(self, claim: str, witness: Witness | None, method: str) -> Evidence:
        if witness is None:
            return Evidence(claim, True, method)
        if witness.cov is not None and self.cov is not None:
            witness = replace(witness, cov=self.cov, _is_identity=False)
        return Evidence(claim, False, "by a witness", witness)

    def _solutions(self) -> Evidence:
        pair = self.pair
        if not any(pair.consistent):
            return Evidence("solutions", True, "since both are empty")
        witness, count = Search(pair, "hypothesis", leeway=self._blur / FAR_MORE).run()
        spanning = ", which span both" * (pair.first.matrix.shape[1] <= candidates.UNIT_VECTORS)
        method = self._at(count, "solutions").replace("at", "by substituting", 1) + spanning
        return self._found("solutions", witness, method)

    def _statistic(self, claim: str) -> Evidence:
        is_standardized = claim in ("ATS_s", "ATS_F")
        if is_standardized and self.traces is None:
            return Evidence(claim, None, ZERO_TRACE)
        method = f"as an identity in symbolic x{' and Σ' * is_standardized}"
        if self._identities.get(claim):
            return Evidence(claim, True, method)
        witness, count = self._search(claim).run()
        if witness is None and self._identities:
            return Evidence(claim, False, method)
        return self._found(claim, witness, self._at(count, "points", claim))

    def _search(self, claim: str) -> Search:
        pair, kernel = self.pair, self.pair.kernel
        search = Search(pair, _WITNESS_KINDS[claim], leeway=pair.right_tolerance / FAR_MORE)
        if claim == "shifted":
            return replace(search, offsets=[squared_length(x, x.right) for x in pair.systems])
        if claim == "ATS" or self.traces is None:
            return search
        one = constant(kernel, 1)
        divisors = [
            unstandardized(kernel, one if claim == "ATS_s" else one / df, trace)
            for trace, df in (each.values for each in self.traces)
        ]
        error = sum(each.error for each in self.traces) / FAR_MORE
        return replace(search, divisors=divisors, divisor_error=error)

    def _projection(self) -> Evidence:
        if not all(self.pair.consistent):
            return Evidence("projection", None, "a hypothesis has no solution")
        first, second = (each.projected() for each in self.pair.systems)
        forms = replace(self.pair, first=first, second=second)
        if forms.kernel.epsilon:
            witness, count = Search(forms, "ats", leeway=self._blur / FAR_MORE).run()
            return self._found("projection", witness, self._at(count, "points"))
        return replace(Conclusions(forms).evidence("ATS"), claim="projection")

    def _wts(self) -> Evidence:
        pair, kernel = self.pair, self.pair.kernel
        if self._has_one_wts():
            return Evidence("WTS", True, "as an identity in symbolic x and Σ")
        if pair.first.matrix.shape[1] > _WALD_COLUMNS:
            return Evidence("WTS", None, f"the WTS is checked up to {_WALD_COLUMNS:,} parameters")
        shape = _WALD_POINTS, pair.first.matrix.shape[1]
        points = list(kernel.array(np.random.default_rng(0).integers(-9, 10, shape)))
        start = pair.first.solution()
        if kernel.epsilon:  # so that x − θ₀ does not cancel
            points = [start + each * max(1, kernel.norm(start)) for each in points]
        # There one WTS is 0, so that the least difference shows.
        if self._is_regular and (solution := self.evidence("solutions").witness):
            points.insert(0, kernel.array(gather(solution.x, "x").array.ravel()))
        both = [from_system(each, pair.names) for each in pair.systems]
        for point in points:
            x = labelled(kernel.export(point), pair.names)
            one, other = (each.wts(x, self._covariance) for each in both)
            noise = kernel.epsilon and max(SIX_DIGITS, 4 * self._blur) * (one + other)
            if not kernel.vanishes(np.array([one - other], dtype=object), noise)[0]:
                return self._found("WTS", witness_at(pair, "wts", [point], [one, other]), "")
        return Evidence("WTS", True, self._at(len(points), "points", "WTS"))

    @property
    def _is_regular(self) -> bool:
        return all(self.pair.consistent) and self.is_definite

    def _has_one_wts(self) -> bool:
        if not (self._identities and self._is_regular):
            return False
        from symats.checking.numbers.identities import MAX_WALD_COLUMNS, same_wts

        with suppress(LimitError):
            is_narrow = self.pair.first.matrix.shape[1] <= MAX_WALD_COLUMNS
            return bool(is_narrow and same_wts(*self.pair.systems))
        return False
