"""Values for the symbols in sizes and entries."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Any, TypeAlias

from symats.arithmetic import Scalar, kernel_named, least_exact_name
from symats.arithmetic.arrays import entrywise
from symats.core.inputs.entries import EntryError, classify
from symats.core.inputs.values import Values, gather
from symats.errors import InputError
from symats.matrices.algebra import assembled
from symats.matrices.alignment import compound_term, rounding_of
from symats.matrices.compound import Compound
from symats.matrices.factors import constant
from symats.matrices.parts import Part, Parts, number, scalars_of
from symats.matrices.patterns import Pattern, all_ones, pattern
from symats.matrices.sizes import checked_size, exact, has_symbols, is_zero, tidy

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

    def parts(self, parts: Parts) -> list[Parts]:
        """What each part becomes. Floats among the values count once no symbol is left."""
        done = [self._part(part, "exact") for part in parts]
        if any(has_symbols(*scalars_of(each)) for group in done for each in group):
            return done
        kinds = [self._kind(part) for part in parts]
        return [
            group if kind == "exact" else self._part(part, kind)
            for part, kind, group in zip(parts, kinds, done, strict=True)
        ]

    def _kind(self, part: Part) -> str:
        entries = part.coefficients if isinstance(part, Pattern) else scalars_of(part)
        found = (each for entry in entries if has_symbols(entry) for each in self._found(entry))
        return least_exact_name("exact", *{self.kinds[str(each)] for each in found})

    def _part(self, part: Part, kind: str) -> Parts:
        if not has_symbols(*scalars_of(part)):
            return (part,)
        kind = least_exact_name(kind, part.arithmetic)
        if isinstance(part, Values):
            array = entrywise(self.entry, part.array)
            array = kernel_named("float").array(array) if kind == "float" else array
            return (replace(part, array=array, arithmetic=kind),)
        if part.letter == "J":
            return (all_ones(*map(self.size, part.shape)),)
        size, numbers = self.size(part.size), [exact(self.entry(n)) for n in part.coefficients]
        if part.letter == "C":
            source = (number(1, kind),)
            return assembled(compound_term(Compound(size, *numbers), rounding_of(source)), source)
        if numbers and any(is_zero(value) for value, _ in Compound(size, *numbers).eigenvalues):
            raise InputError("The root does not hold at these values. Use subs before reduce.")
        found = pattern(part.letter, size, *numbers, form=part.form)
        return (found.transpose() if part.transposed else found,)


_FACTS = ("positive", "negative", "nonzero", "integer", "even", "odd", "real")


def _is_unknown(value: Any) -> bool:
    from symats.arithmetic.exact.unknowns import is_unknown

    return is_unknown(value)
