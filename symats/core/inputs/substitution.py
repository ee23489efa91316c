"""Values for the symbols in sizes and entries."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import reduce
from typing import Any, TypeAlias, cast

from symats.arithmetic import Scalar, kernel_named, least_exact_name
from symats.arithmetic.arrays import constant, entrywise
from symats.core.inputs.entries import EntryError, classify
from symats.core.inputs.gathering import gather
from symats.core.rounding.typed import cancelling_error
from symats.errors import InputError
from symats.matrices.algebra import add, assembled
from symats.matrices.alignment import simplest
from symats.matrices.blocks import Blocks, Successive
from symats.matrices.closed_forms import ClosedForm
from symats.matrices.dense import Dense, number
from symats.matrices.factors import Factor
from symats.matrices.kronecker import Kronecker
from symats.matrices.sizes import checked_size, has_symbols, is_zero, tidy

Replacements: TypeAlias = Mapping[Any, Any] | Iterable[tuple[Any, Any]]


@dataclass(frozen=True)
class Substitution:
    """Exact values by the names of their symbols, and the arithmetic that each was given in."""

    values: dict[str, Any]
    kinds: dict[str, str]
    given: dict[Any, Any]

    @classmethod
    def of(cls, given: Replacements) -> "Substitution":
        try:
            pairs = dict(given)
        except (TypeError, ValueError):
            raise InputError("subs takes symbols and their values, as in subs({n: 5}).") from None
        values, kinds = {}, {}
        for symbol, value in pairs.items():
            if not isinstance(symbol, str) and not _is_unknown(symbol):
                raise InputError(f"subs replaces symbols, but {symbol!r} is none.")
            found = gather(value, f"The value of {symbol}")
            if found.array.ndim:
                raise InputError(f"The value of {symbol} must be one number.")
            values[str(symbol)] = constant(kernel_named("exact"), found.array.item())
            kinds[str(symbol)] = found.arithmetic
        return cls(values, kinds, pairs)

    def __call__(self, value: Scalar) -> Scalar:
        """For a number or a relation."""
        if not has_symbols(value):
            return value
        return value.xreplace({each: self.values[str(each)] for each in self._found(value)})

    def _found(self, value: Any) -> list[Any]:
        from sympy.core.assumptions import check_assumptions

        from symats.arithmetic.exact.unknowns import unknowns_in

        unknowns = {*unknowns_in(value), *value.free_symbols}
        found = [each for each in unknowns if str(each) in self.values]
        for symbol in found:
            given = self.values[str(symbol)]
            if symbol.is_Symbol and check_assumptions(given, symbol) is False:
                facts = [fact for fact in _FACTS if getattr(symbol, f"is_{fact}")]
                raise InputError(
                    f"{symbol} = {given} contradicts what is assumed of {symbol} "
                    f"({', '.join(facts)}). Give another value."
                )
        return found

    def entry(self, value: Scalar) -> Scalar:
        if not has_symbols(value):
            return value
        try:
            return tidy(classify(self(value))[0])
        except EntryError as error:
            raise InputError(f"At these values, {value} {error}") from None

    def size(self, size: Any) -> Any:
        try:
            return checked_size(self(size))
        except InputError:
            raise InputError(
                f"At these values the size {size} is {self(size)}, but it must be a positive "
                "whole number."
            ) from None

    def matrix(self, matrix: Kronecker) -> Kronecker:
        return Kronecker(sum(self.factors(matrix.factors), ()))

    def factors(self, factors: Sequence[Factor]) -> list[tuple[Factor, ...]]:
        """What each becomes. Floats among the values count once no symbol is left."""
        done = [self._factor(each, "exact") for each in factors]
        if any(has_symbols(*each.scalars) for group in done for each in group):
            return done
        kinds = map(self._kind, factors)
        return [
            group if kind == "exact" else self._factor(factor, kind)
            for factor, kind, group in zip(factors, kinds, done, strict=True)
        ]

    def _kind(self, factor: Factor) -> str:
        entries = [x for f in factor.leaves for x in (f.scalars if f.is_dense else f.coefficients)]
        found = (each for entry in entries if has_symbols(entry) for each in self._found(entry))
        return least_exact_name("exact", *{self.kinds[str(each)] for each in found})

    def _blocks(self, matrix: Blocks, kind: str) -> Blocks:
        """A block may be left without rows, as Helmert's matrix is for one level."""

        def term(product: Kronecker) -> Kronecker:
            return Kronecker(sum((self._factor(each, kind) for each in product.factors), ()))

        heights, widths = (
            tuple(0 if is_zero(self(size)) else self.size(size) for size in sizes)
            for sizes in (matrix.heights, matrix.widths)
        )
        rows, columns = (size and self.size(size) for size in matrix.vech)
        return Blocks(matrix.map(term).cells, heights, widths, (rows, columns))

    def _factor(self, factor: Factor, kind: str) -> tuple[Factor, ...]:
        if not has_symbols(*factor.scalars):
            return (factor,)
        if isinstance(factor, Blocks):
            found = self._blocks(factor, kind)
            if found.is_sum and not found.is_general:  # which may be too large to write out
                return reduce(add, found.terms).factors
            return (found.settled(),)
        if isinstance(factor, Successive):
            return (factor.at(self.size(factor.size)),)
        kind = least_exact_name(kind, factor.arithmetic)
        if not isinstance(factor, ClosedForm):
            array = entrywise(self.entry, factor.rows)
            array = kernel_named("float").array(array) if kind == "float" else array
            return (Dense.of(replace(cast(Dense, factor).values, array=array, arithmetic=kind)),)
        closed = factor.substituted(self.size, self.entry)
        if factor.kind != "compound" or not closed.compound:
            return (closed,)
        error = cancelling_error(Kronecker((number(1, kind),)))
        return assembled(simplest(closed.compound, error), kind).factors


_FACTS = ("positive", "negative", "nonzero", "integer", "even", "odd", "real")


def _is_unknown(value: Any) -> bool:
    from symats.arithmetic.exact.unknowns import is_unknown

    return is_unknown(value)
