"""Points at which two formulations may differ, the simple ones first."""

import math
from collections.abc import Callable, Iterator

import numpy as np

from symats.arithmetic import Arithmetic, Array
from symats.arithmetic.arrays import constant
from symats.arithmetic.scalars import to_float
from symats.checking.numbers.relation import split_alike
from symats.checking.pairing import Pair
from symats.core.inputs.system import System
from symats.errors import SymatsError

_WRITTEN_OUT = 1000  # past this many columns a witness keeps the Kronecker structure
UNIT_VECTORS = 12
_RANDOM_VECTORS = 6

Systems = tuple[System, System]
Candidates = Callable[[Systems], Iterator[Array]]


def parts_of_pair(pair: Pair) -> list[Systems]:
    """With y = 0, the ATS of a Kronecker product of vectors is the product of the parts' ATS."""
    first, second = pair.systems
    if first.matrix.shape[1] <= _WRITTEN_OUT or first.right is not None or second.right is not None:
        return [pair.systems]
    return [(System(a), System(b)) for a, b in split_alike(first.root.matrix, second.root.matrix)]


def combinations(parts: list[Systems], candidates: Candidates) -> Iterator[list[Array]]:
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
    for place in range(min(width, UNIT_VECTORS)):
        yield system.kernel.array((np.arange(width) == place).astype(int))
    yield from _random_vectors(system)


def solutions(systems: Systems) -> Iterator[Array]:
    """A solution of either hypothesis, then that plus vectors from its null space."""
    solvable = [system.balanced for system in systems if system.consistency.holds]
    starts = [system.rowwise_solution() for system in solvable]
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


def points(systems: Systems) -> Iterator[Array]:
    """Small integers; then integers near a solution; then steps that weigh all directions alike."""
    kernel = systems[0].kernel
    yield from _simple_vectors(systems[0])
    for system in systems:
        start = system.rowwise_solution()
        if system.right is not None:
            nearest = _rounded(kernel, start)
            yield from (nearest + vector for vector in _simple_vectors(system))
        yield start
        root = system.balanced.root
        if root.matrix.rank:
            for image in _random_vectors(root, axis=0):
                yield start + root.matrix.solve(image[None])[0] * max(1, kernel.norm(start))
    if kernel.epsilon:
        yield from _principal_steps(systems[0].balanced)


def _principal_steps(system: System) -> Iterator[Array]:
    """Along one direction at a time, so that the rounding in a weaker one does not interfere."""
    kernel, root, start = system.kernel, system.root.matrix, system.rowwise_solution()
    if root.rank and math.prod(root.shape) <= _WRITTEN_OUT**2:
        rows = kernel.graded(root.weights, root.rows)[1]
        for row in rows[:: max(1, len(rows) // UNIT_VECTORS)]:
            yield start + row / np.abs(row).max() * max(1, kernel.norm(start))


def _rounded(kernel: Arithmetic, vector: Array) -> Array:
    try:
        return kernel.array(np.array([round(to_float(entry)) for entry in vector], dtype=object))
    except SymatsError:  # symbols, or beyond floats
        return vector
