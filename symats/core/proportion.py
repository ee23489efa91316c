"""Whether one Kronecker product is a multiple of another: the right answer, or a refusal."""

from collections.abc import Iterator

from symats.arithmetic import Scalar
from symats.core.inputs.substitution import Substitution
from symats.core.rounding.typed import cancelling_error
from symats.errors import InputError, LimitError
from symats.matrices import algebra
from symats.matrices.alignment import recognised
from symats.matrices.kronecker import Kronecker
from symats.matrices.layouts import BeyondAlgebraError
from symats.matrices.sizes import is_zero, symbols_in

_STARTS = (2, 3, 4, 6, 12, 24)  # the later ones are for sizes such as a − 5
_MOST_ENTRIES = 20_000


def ratio(first: Kronecker, second: Kronecker) -> Scalar | None:
    """As `algebra.ratio`. Where that cannot tell, one choice of sizes is enough for a "no"."""
    error = cancelling_error(first, second)
    try:
        return algebra.ratio(first, second, error)
    except BeyondAlgebraError:
        if any(algebra.ratio(*pair, error) is None for pair in _instances(first, second)):
            return None
        raise


def _instances(first: Kronecker, second: Kronecker) -> Iterator[tuple[Kronecker, Kronecker]]:
    """At small sizes that differ, leaving out those at which a scalar makes either zero."""
    sizes = (size for each in first.leaves + second.leaves for size in each.shape)
    names = dict.fromkeys(map(str, symbols_in(sizes)))
    for start in _STARTS:
        values = Substitution.of({name: start + at % 2 for at, name in enumerate(names)})
        try:
            one, other = values.matrix(first), values.matrix(second)
        except (InputError, LimitError):
            continue
        height, width = one.shape
        if height * width > _MOST_ENTRIES and start > _STARTS[0]:
            return
        if not any(is_zero(recognised(each.factors).scalar) for each in (one, other)):
            yield one, other
