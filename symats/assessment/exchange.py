"""Two parameters whose exchange keeps the hypothesis and changes the test.

Exchanging i and j is the reflection along v = eᵢ − eⱼ. It keeps the solutions and moves HᵀH just
if the hypothesis implies θᵢ = θⱼ and v is no eigenvector of HᵀH. Among parameters that are all
implied to be equal, exchanges of neighbours generate the others, so only those are tried.
"""

import warnings
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, reduce
from itertools import pairwise, product

import numpy as np

from symats.arithmetic import Arithmetic, Array, Scalar, inexact_kernel
from symats.arithmetic.arrays import constant, filled
from symats.arithmetic.quiet import quietly
from symats.assessment.weights import FactorWeights, Weights, imbalance_of, resolution, weights_of
from symats.core.hypothesis import Hypothesis
from symats.core.inputs.system import System
from symats.core.rounding.rowwise import term_sizes
from symats.core.state import restarted, system_of
from symats.errors import SymatsError
from symats.matrices.dense import Dense
from symats.matrices.factors import Factor

Place = tuple[int, ...]  # of a parameter: one column of each factor
_WIDE = 100
_GRADED = 100  # rows further apart in size than this are levelled
# What a hint may cost: entries of a dense factor, in its own arithmetic and in floats; and of θ₀.
_QUICK_ENTRIES, _QUICK_FLOAT_ENTRIES, _QUICK_COLUMNS = 150, 250_000, 10_000


@dataclass(frozen=True, eq=False)
class _Columns:
    """What one factor implies about its columns."""

    factor: Factor
    is_uniform: bool
    imbalance: Scalar
    levelled: Factor  # the same equations, with rows of like sizes
    noise: Scalar

    @cached_property
    def classes(self) -> tuple[Sequence[int], list[Sequence[int]]]:
        """The columns whose value it fixes, and the other sets whose differences it fixes."""
        factor, width = self.levelled, self.factor.shape[1]
        if factor.rank == width:
            return range(width), []
        if not factor.is_dense:
            return [], [] if factor.kind == "ones" else [range(width)]
        kernel, used = factor.kernel, np.flatnonzero((factor.rows != 0).any(axis=0))
        rows = factor.rows[:, used]
        if len(used) > max(_WIDE, 8 * factor.rank):
            factor = factor.balanced().root("echelon")
            used, rows = _narrowed(factor)
        if rows.shape[1] < width:
            factor = Dense(kernel, factor.weights, rows, factor.rounding)
        projector = factor.projector()
        free = -kernel.scale(projector.weights, projector.rows)[: len(used)]
        free[np.diag_indices(len(used))] += constant(kernel, 1)
        is_fixed = np.array([kernel.vanishes(row, self.noise).all() for row in free], dtype=bool)
        tied, rest = [], np.flatnonzero(~is_fixed)
        while len(rest):
            near = rest[kernel.vanishes(free[rest, rest[0]] - free[rest[0], rest[0]], self.noise)]
            same = near[kernel.vanishes(free[near] - free[rest[0]], self.noise).all(axis=1)]
            tied.append(used[same].tolist())
            rest = np.setdiff1d(rest, same)
        return used[is_fixed].tolist(), tied

    def image(self, column: int) -> Array:
        """A column of the factor's Gram matrix, up to a scale that all columns share."""
        factor, kernel = self._balanced, self.factor.kernel
        axis = filled(kernel, (1, factor.shape[1], 1), 0)
        axis[0, column] = constant(kernel, 1)
        return factor.apply_transposed(factor.apply(axis) * factor.weights[:, None]).ravel()

    def separating(self, one: int, other: int) -> "_Columns":
        """Without the rows that an exchange leaves alone, which could drown what it changes."""
        factor = self.factor
        if not factor.is_dense:
            return self
        kept = factor.rows[:, one] != factor.rows[:, other]
        rounding = factor.rounding.inherited(factor.shape)
        rest = Dense(factor.kernel, factor.weights[kept], factor.rows[kept], rounding)
        return replace(self, factor=rest)

    def reach(self, terms: Array) -> Array:
        """How far errors of these sizes in the equations move the solution, along a middle axis."""
        factor = self.factor
        if factor.kind == "identity":
            return terms
        if not factor.is_dense or factor.shape[0] > max(_WIDE, 4 * factor.rank):
            gain = 2 * constant(factor.kernel, (factor.rank * self.imbalance) ** 0.5) / factor.norm
            largest = (terms * factor.weights[:, None] ** 0.5).max(axis=1, keepdims=True)
            return np.repeat(largest * gain, factor.shape[1], axis=1)
        units = factor.kernel.array(np.eye(factor.shape[0], dtype=int))
        return factor.kernel.multiply(np.abs(factor.solve(units[None])[0]), terms)

    @cached_property
    def _balanced(self) -> Factor:
        return self.factor.balanced()

    def is_mixed(self, column: int) -> bool:
        """Whether the axis of a fixed column is no eigenvector."""
        if self.is_uniform or not self.factor.is_dense:
            return not self.is_uniform
        image = self.image(column)
        return _exceeds(
            self.factor.kernel, np.delete(image, column), image, resolution(self.factor)
        )


def _narrowed(root: Factor) -> tuple[Array, Array]:
    """The columns that may be fixed or tied, and rows with those and a basis for all the others.

    Such a column has at least 1/2 on the diagonal of the projector, so there are few of them.
    """
    kernel = root.kernel
    basis = np.linalg.qr(inexact_kernel(None).array(root.rows).T)[0]
    is_kept = (basis**2).sum(axis=1) > 1 / 4
    rest = root.rows[:, ~is_kept]
    span = np.linalg.qr(rest.T)[1].T if kernel.name == "float" else kernel.multiply(rest, rest.T)
    return np.flatnonzero(is_kept), np.hstack([root.rows[:, is_kept], span])


def find_swap(system: System, weights: Weights) -> tuple[int, int] | None:
    if weights.uniform:
        return None
    parts = [_columns_of(each) for each in weights.parts]
    pairs = _homogeneous_pairs(parts) if system.right is None else _pairs(parts, system)
    for one, other in pairs:
        if _changes_test(parts, one, other):
            first, second = sorted(_number(parts, place) for place in (one, other))
            return first, second
    return None


@quietly
def quick_swap(hypothesis: Hypothesis) -> tuple[int, int] | None:
    """For a hint beside another result: None also where finding out is slow, doubtful or fails."""
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        try:
            system = system_of(hypothesis)
            dense = [each for each in system.matrix.factors if each.is_dense]
            entries = max((max(each.shape) * each.shape[1] for each in dense), default=0)
            is_long = system.right is not None and hypothesis.shape[1] > _QUICK_COLUMNS
            if is_long or entries > _QUICK_FLOAT_ENTRIES:
                return None
            if entries > _QUICK_ENTRIES:
                system = system_of(restarted(hypothesis, inexact_kernel(None)))
            if system.warnings or not system.matrix.rank:
                return None
            return find_swap(system, weights_of(system.matrix, system.kernel.digits))
        except (SymatsError, Warning):
            return None


def _columns_of(part: FactorWeights) -> _Columns:
    factor = part.factor
    if not factor.kernel.epsilon:
        return _Columns(factor, part.uniform, part.imbalance, factor, 0)
    levelled = _levelled(factor) if part.imbalance > _GRADED**2 else factor
    imbalance = part.imbalance if levelled is factor else imbalance_of(levelled)
    return _Columns(factor, part.uniform, part.imbalance, levelled, _noise(factor, imbalance))


def _levelled(factor: Factor) -> Factor:
    """A light row says as much about the parameters as a heavy one, unless it is mere rounding."""
    if not factor.is_dense:
        return factor
    kernel, sizes = factor.kernel, np.abs(factor.rows).max(axis=1)
    kept = sizes > factor.tolerance * sizes.max()
    rows, rounding = factor.rows[kept] / sizes[kept, None], factor.rounding.inherited(factor.shape)
    levelled = Dense(kernel, filled(kernel, len(rows), 1), rows, rounding)
    return levelled if levelled.rank == factor.rank else factor


def _noise(factor: Factor, imbalance: Scalar) -> Scalar:
    """Of the entries of a projector, which inherit the condition number."""
    return min(4 * max(factor.tolerance, factor.kernel.epsilon) * imbalance**0.5, 1e-3)


def _exceeds(kernel: Arithmetic, values: Array, terms: Array, share: Scalar) -> bool:
    return not kernel.vanishes(values, share * kernel.norm(terms)).all()


def _number(parts: Sequence[_Columns], place: Place) -> int:
    number = 0
    for part, column in zip(parts, place, strict=True):
        number = number * part.factor.shape[1] + column
    return number


def _homogeneous_pairs(parts: Sequence[_Columns]) -> Iterator[tuple[Place, Place]]:
    """For y = 0, neighbours differ in one factor, and one fixed column of each other will do."""
    anchors = []
    for part in parts:
        fixed = part.classes[0] if part.factor.is_dense else part.classes[0][:1]
        mixed = next(([column] for column in fixed if part.is_mixed(column)), fixed[:1])
        anchors.append(mixed)
    for at, part in enumerate(parts):
        for columns in (part.classes[0], *part.classes[1]):
            telling = columns if part.factor.is_dense else columns[:2]
            yield from pairwise(product(*anchors[:at], telling, *anchors[at + 1 :]))


def _pairs(parts: Sequence[_Columns], system: System) -> Iterator[tuple[Place, Place]]:
    """Where the difference of two parameters is fixed, any one solution tells if it is zero."""
    kernel, solution = system.kernel, system.kernel.tidy(system.rowwise_solution())
    errors = _errors(parts, system, solution) if kernel.epsilon else np.zeros(len(solution), int)

    def value(place: Place) -> Scalar:
        return solution[_number(parts, place)]

    def key(place: Place) -> Scalar:
        return value(place) if kernel.epsilon else kernel.text(value(place))

    for places in _tied_places(parts):
        for one, other in pairwise(sorted(places, key=key)):
            noise = errors[_number(parts, one)] + errors[_number(parts, other)]
            if kernel.vanishes(np.array([value(one) - value(other)]), noise)[0]:
                yield one, other


def _errors(parts: Sequence[_Columns], system: System, solution: Array) -> Array:
    """Of each entry of the solution: a large parameter blurs only those that depend on it."""
    errors, before = term_sizes(system.matrix, solution), 1
    for part in parts:
        errors = part.reach(errors.reshape(before, part.factor.shape[0], -1))
        before *= part.factor.shape[1]
    share = sum(_noise(part.factor, 1) for part in parts)
    # The solution is refined from one with errors in proportion to its largest entry.
    floor = np.abs(solution).max() * system.kernel.epsilon * sum(part.noise for part in parts)
    return np.asarray(errors.ravel() * share + floor)


def _tied_places(parts: Sequence[_Columns]) -> Iterator[list[Place]]:
    fixed = [part.classes[0] for part in parts]
    yield list(product(*fixed))
    for at, part in enumerate(parts):
        for columns in part.classes[1]:
            for rest in product(*fixed[:at], *fixed[at + 1 :]):
                yield [(*rest[:at], column, *rest[at:]) for column in columns]


def _changes_test(parts: Sequence[_Columns], one: Place, other: Place) -> bool:
    """v is a Kronecker product of axes and one difference: an eigenvector if each of them is."""
    differing = [at for at in range(len(parts)) if one[at] != other[at]]
    if any(parts[at].is_mixed(one[at]) for at in range(len(parts)) if at not in differing):
        return True
    moved = [parts[at] for at in differing]
    is_symmetric = len(moved) == 1 and not moved[0].factor.is_dense
    if is_symmetric or all(part.is_uniform for part in moved):
        return False
    places = [tuple(place[at] for at in differing) for place in (one, other)]
    tolerance = sum(resolution(part.factor) for part in moved)
    if len(moved) == 1:
        moved = [moved[0].separating(places[0][0], places[1][0])]
    first, second = (reduce(np.kron, map(_Columns.image, moved, place)) for place in places)
    exchanged, numbers = second.copy(), [_number(moved, place) for place in places]
    exchanged[numbers] = second[numbers[::-1]]
    return _exceeds(moved[0].factor.kernel, first - exchanged, first, tolerance)
