"""Points at which two formulations differ: simple candidates first, and each one evaluated."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from symats.arithmetic import Arithmetic, Array, Scalar
from symats.arithmetic.scalars import to_float
from symats.checking.pairing import Pair
from symats.checking.relation import split_alike
from symats.core.display import Displayed
from symats.core.factors import constant
from symats.core.statistics import wide_ats
from symats.core.structured import identity, kron
from symats.core.system import System
from symats.errors import ExactLimitError, LimitError, SymatsError

_WRITTEN_OUT = 1000  # past this many columns a witness keeps the Kronecker structure
_WRITTEN_IDENTITY = 200
_MAX_COLUMNS = 100_000
_UNIT_VECTORS = 12
_RANDOM_VECTORS = 6
_CLEAR_GAP = 1e-3  # a relative difference that shows in the first digits

Systems = tuple[System, System]
Candidates = Callable[[Systems], Iterator[Array]]


@dataclass(frozen=True, repr=False, eq=False)
class Witness(Displayed):
    """Evidence for one "no". `values` holds the first formulation's value, then the second's.

    For the kind "hypothesis", x is a θ that satisfies one of them alone, and the values are
    ‖Hθ − y‖². For "ats" they are the ATS at x, and for "standardized" the ATS_s with Σ = cov.
    """

    kind: str
    x: Any
    values: tuple[Any, Any]
    cov: Any = None

    @property
    def theta(self) -> Any:
        return self.x if self.kind == "hypothesis" else None


def hypothesis_witness(pair: Pair) -> Witness:
    def score(values: list[Scalar], vectors: list[Array]) -> Scalar:
        """One side must hold within the tolerance; the other should fail by as much as it can."""
        kernel = pair.kernel
        if not kernel.epsilon:
            return int(sum(kernel.vanishes(np.array(values), 0)) == 1)
        size = math.prod(map(kernel.norm, vectors))
        low, high = sorted(map(_relative_misfit, pair.systems, values, [size] * 2))
        return high if low <= pair.tolerance and high > 4 * low else 0

    return _search(pair, "hypothesis", _solutions, score, (1, 1))


def _relative_misfit(system: System, value: Scalar, size: Scalar) -> Scalar:
    if not value:
        return 0
    matrix = system.balanced.matrix
    right = 0 if system.right is None else system.kernel.norm(system.balanced.right_side())
    return system.kernel.widen(value, 1, system.matrix.unit) ** 0.5 / (matrix.norm * size + right)


def statistic_witness(pair: Pair, kind: str) -> Witness:
    """Σ = I always suffices: if ATS/tr HᵀH agree for all x, the two ATS are proportional."""
    kernel = pair.kernel

    def score(values: list[Scalar], vectors: list[Array]) -> Scalar:
        one, other = values
        if not kernel.epsilon:
            return int(not kernel.vanishes(np.array([one - other]), 0)[0])
        return abs(one - other) / (one + other) if one != other else 0

    divisors = [
        kernel.widen(each.balanced.matrix.trace, each.matrix.unit, 1) for each in pair.systems
    ]
    return _search(pair, kind, _points, score, divisors if kind == "standardized" else (1, 1))


def _search(
    pair: Pair,
    kind: str,
    candidates: Candidates,
    score: Callable[[list[Scalar], list[Array]], Scalar],
    divisors: Any,
) -> Witness:
    parts, best = _parts(pair), None
    if pair.kernel.name != "float" and max(a.matrix.shape[1] for a, _ in parts) > _MAX_COLUMNS:
        raise ExactLimitError(
            f"The formulations differ, but outside floats the search for a witness is limited to "
            f"{_MAX_COLUMNS:,} columns. Compare them in float arithmetic."
        )
    for vectors in _combinations(parts, candidates):
        values = [
            math.prod(wide_ats(part[side], x) for part, x in zip(parts, vectors, strict=True))
            / divisors[side]
            for side in (0, 1)
        ]
        quality = score(values, vectors)
        if quality and (best is None or quality > best[0]):
            best = quality, vectors, values
        if quality >= _CLEAR_GAP:
            break
    if best is None:
        raise LimitError(
            "The formulations differ by about the tolerance, and no point shows it. "
            "Compare them in exact arithmetic, with more digits, or with a larger tol."
        )
    return _witness(pair, kind, *best[1:])


def _witness(pair: Pair, kind: str, vectors: list[Array], values: list[Scalar]) -> Witness:
    kernel, width = pair.kernel, pair.first.matrix.shape[1]
    if len(vectors) == 1:
        x = kernel.export(vectors[0])
    else:
        x = kron(*(kernel.export(vector[:, None]) for vector in vectors if len(vector) > 1))
    cov: Any = None
    if kind == "standardized":
        cov = identity(width)
        if width <= _WRITTEN_IDENTITY:
            cov = kernel.export(kernel.array(np.eye(width, dtype=int)))
    one, other = (kernel.export_scalar(value) for value in _tidied(kernel, values))
    return Witness(kind, x, (one, other), cov)


def _tidied(kernel: Arithmetic, values: list[Scalar]) -> Any:
    return values if kernel.epsilon else kernel.tidy(np.array(values))


def _parts(pair: Pair) -> list[Systems]:
    """With y = 0, the ATS of a Kronecker product of vectors is the product of the parts' ATS."""
    first, second = pair.systems
    if first.matrix.shape[1] <= _WRITTEN_OUT or first.right is not None or second.right is not None:
        return [pair.systems]
    return [(System(a), System(b)) for a, b in split_alike(first.root.matrix, second.root.matrix)]


def _combinations(parts: list[Systems], candidates: Candidates) -> Iterator[list[Array]]:
    generic = [next(_random_vectors(part[0])) for part in parts]
    for place, part in enumerate(parts):
        if part[0].matrix.shape[1] > 1 or len(parts) == 1:
            for vector in candidates(part):
                yield [*generic[:place], vector, *generic[place + 1 :]]


def _random_vectors(system: System, axis: int = 1) -> Iterator[Array]:
    size, generator = system.matrix.shape[axis], np.random.default_rng(0)
    system.matrix.check_size(size, 1)
    for turn in range(_RANDOM_VECTORS):
        entries = generator.integers(1, 4 + 2 * turn**2, size) * generator.choice([-1, 1], size)
        yield system.kernel.array(entries if size > 1 or turn else np.ones(1, dtype=int))


def _simple_vectors(system: System) -> Iterator[Array]:
    width = system.matrix.shape[1]
    for place in range(min(width, _UNIT_VECTORS)):
        yield system.kernel.array((np.arange(width) == place).astype(int))
    yield from _random_vectors(system)


def _solutions(systems: Systems) -> Iterator[Array]:
    """A solution of either hypothesis, then that plus vectors from its null space."""
    solvable = [system.balanced for system in systems if system.consistent]
    starts = [system.solution() for system in solvable]
    yield from starts
    for vector in _simple_vectors(systems[0]):
        for system, start in zip(solvable, starts, strict=True):
            kernel, matrix = system.kernel, system.root.matrix
            free = vector
            for _ in range(2):  # the second pass removes the rounding of the first
                free = kernel.tidy(free - matrix.solve(matrix.apply(free[None]))[0])
            if not kernel.vanishes(free, kernel.norm(vector) / 1e6).all():
                yield kernel.tidy(start + _neat(kernel, free) * max(1, kernel.norm(start)))


def _neat(kernel: Arithmetic, vector: Array) -> Array:
    """The same direction in simple numbers: integers, or with 1 as its largest entry."""
    sizes = kernel.magnitudes(vector)
    if kernel.epsilon:
        neat: Array = vector / vector[sizes.argmax()]
        neat[kernel.vanishes(neat, 4 * kernel.epsilon)] = constant(kernel, 0)
        return neat
    return vector * math.lcm(*(getattr(entry, "q", 1) for entry in vector))


def _points(systems: Systems) -> Iterator[Array]:
    """Small integers; then integers near a solution; then steps that weigh all directions alike."""
    kernel = systems[0].kernel
    yield from _simple_vectors(systems[0])
    for system in systems:
        start = system.solution()
        if system.right is not None:
            nearest = _rounded(kernel, start)
            yield from (nearest + vector for vector in _simple_vectors(system))
        yield start
        root = system.balanced.root
        if root.matrix.rank:
            for image in _random_vectors(root, axis=0):
                yield start + root.matrix.solve(image[None])[0] * max(1, kernel.norm(start))


def _rounded(kernel: Arithmetic, vector: Array) -> Array:
    try:
        return kernel.array(np.array([round(to_float(entry)) for entry in vector], dtype=object))
    except SymatsError:  # symbols, or beyond floats
        return vector
