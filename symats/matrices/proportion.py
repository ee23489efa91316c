"""Whether one Kronecker product is a multiple of another: the right answer, or a refusal."""

from collections.abc import Iterator

from symats.arithmetic import Scalar
from symats.errors import InputError, LimitError
from symats.matrices import algebra
from symats.matrices.alignment import term_of
from symats.matrices.parts import Parts, shape_of
from symats.matrices.sizes import has_symbols, is_zero
from symats.matrices.substitution import Substitution

_STARTS = (2, 3, 4, 6, 12, 24)  # the later ones are for sizes such as a − 5
_MOST_ENTRIES = 20_000


def ratio(first: Parts, second: Parts) -> Scalar | None:
    """As `algebra.ratio`. Where that cannot tell, one choice of sizes is enough for a "no"."""
    try:
        return algebra.ratio(first, second)
    except algebra.UnalignedError:
        if any(algebra.ratio(*pair) is None for pair in _instances(first, second)):
            return None
        raise


def _instances(first: Parts, second: Parts) -> Iterator[tuple[Parts, Parts]]:
    """At small sizes that differ, leaving out those at which a scalar makes either zero."""
    sizes = [size for part in first + second for size in shape_of(part) if has_symbols(size)]
    names = sorted({str(symbol) for size in sizes for symbol in size.free_symbols})
    for start in _STARTS:
        values = Substitution.of({name: start + at % 2 for at, name in enumerate(names)})
        try:
            one, other = (sum(values.parts(parts), ()) for parts in (first, second))
        except (InputError, LimitError):
            continue
        height, width = shape_of(*one)
        if height * width > _MOST_ENTRIES and start > _STARTS[0]:
            return
        if not any(is_zero(term_of(parts).scalar) for parts in (one, other)):
            yield one, other
