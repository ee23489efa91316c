"""A verdict is right or warns, and ordinary input never warns.

The oracle works in fractions on the numbers that symats gets: as stored, as the decimals that they
show, or before they were rounded. A "no" must be true of them, and a "yes" true but for rounding.
Pairs are drawn the same, or apart by far more than that.
SYMATS_CASES sets the number of hard cases; `-s` shows the counts.
"""

import os
import warnings
from collections import Counter
from dataclasses import dataclass
from fractions import Fraction
from functools import reduce

import mpmath
import numpy as np

import symats
from symats import Hypothesis, compare, verify

HARD = int(os.environ.get("SYMATS_CASES", "120"))
ORDINARY = max(60, HARD * 3 // 10)
FIRST_SEED = int(os.environ.get("SYMATS_SEED", "0"))
ROUNDING = {"exact": 0, "mpmath": 1e-50, "float64": 2**-52, "float32": 2**-23, "float16": 2**-10}
DECADES = {"exact": 24, "mpmath": 24, "float64": 24, "float32": 8, "float16": 1}
fractions = np.vectorize(Fraction, otypes=[object])


def value_of(number):
    if hasattr(number, "q"):
        return Fraction(int(number.p), int(number.q))
    if isinstance(number, mpmath.mpf):
        sign, mantissa, exponent, _ = number._mpf_
        return (-1) ** sign * int(mantissa) * Fraction(2) ** int(exponent)
    return number if isinstance(number, Fraction) else Fraction(float(number))


def values_of(entries):
    table = np.array(entries.tolist(), dtype=object)
    return np.vectorize(value_of, otypes=[object])(table)


def stored(entries, kind):
    if kind == "exact":
        return entries
    if kind != "mpmath":
        with np.errstate(over="ignore"):
            return entries.astype(float).astype(kind)
    with mpmath.workdps(70):
        return np.vectorize(lambda v: mpmath.mpf(v.numerator) / v.denominator, "O")(entries)


def rank(rows):
    rows, count = [row for row in rows if any(row)], 0
    while rows:
        pivot, count = rows.pop(), count + 1
        column = np.flatnonzero(pivot)[0]
        rows = [new for row in rows if any(new := row - pivot * (row[column] / pivot[column]))]
    return count


@dataclass
class Side:
    """Factors and y before they are rounded, and the types that they are given in."""

    factors: list
    y: np.ndarray
    kinds: tuple

    def __post_init__(self):
        self.parts = [stored(factor, self.kinds[0]) for factor in self.factors]
        self.right = stored(self.y, self.kinds[1])
        self.ideal = np.column_stack([reduce(np.kron, self.factors), self.y])

    def is_storable(self):
        """Nothing overflows, or underflows and so loses more than its rounding."""
        return all(
            given.dtype == object
            or (
                np.isfinite(given).all()
                and (abs(given[ideal != 0]) >= np.finfo(given.dtype).tiny).all()
            )
            for given, ideal in zip([*self.parts, self.right], [*self.factors, self.y], strict=True)
        )

    @property
    def literal(self):
        matrix = reduce(np.kron, map(values_of, self.parts))
        return np.column_stack([matrix, values_of(self.right)])

    @property
    def shown(self):
        *parts, right = (
            values_of(each) if each.dtype == object else fractions(each.astype(str).tolist())
            for each in (*self.parts, self.right)
        )
        return np.column_stack([reduce(np.kron, parts), right])

    def hypothesis(self):
        parts = [part.tolist() if part.dtype == object else part for part in self.parts]
        right = self.right.tolist() if self.right.dtype == object else self.right
        return Hypothesis(parts[0] if len(parts) == 1 else symats.kron(*parts), right)


def is_consistent(table):
    return rank(table) == rank(table[:, :-1])


def truths(one, other):
    solvable = is_consistent(one), is_consistent(other)
    same_set = rank(one) == rank(other) == rank(np.vstack([one, other]))
    grams = [table.T @ table for table in (one, other)]
    scaled = [gram / gram[:-1, :-1].trace() for gram in grams]
    return {
        "consistent": solvable[1],
        "same_hypothesis": same_set if any(solvable) else True,
        "same_ats": (grams[0] == grams[1]).all(),
        "same_standardized": (scaled[0] == scaled[1]).all(),
    }


def powers(rng, size, decades, share=0.4):
    decades = int(rng.integers(decades // 3, decades + 1)) * (rng.random() < share)
    exponents = rng.integers(0, decades + 1, size) - decades // 2
    return np.array([Fraction(10) ** int(exponent) for exponent in exponents])


def integer_factor(rng, largest):
    height, width = rng.integers(1, largest + 1, 2)
    density = rng.choice([0.3, 0.6, 1])
    while True:
        matrix = rng.integers(-3, 4, (height, width)) * (rng.random((height, width)) < density)
        if height > 1 and rng.random() < 0.5:
            matrix[-1] = rng.integers(-1, 2, height - 1) @ matrix[:-1]
        if matrix.any():
            return fractions(matrix.tolist())


def rotated(rng, table):
    """Rows change places and signs, and two may be turned by the angle of a 3-4-5 triangle."""
    order = np.eye(len(table), dtype=int)[rng.permutation(len(table))]
    turn = fractions((order * rng.choice([-1, 1], len(table))).tolist())
    if len(table) > 1 and rng.random() < 0.5:
        turn[:2] = fractions([[3, 4], [-4, 3]]) / 5 @ turn[:2]
    return turn @ table


def draw(rng, *, hard):
    """Two sides that are the same test, the same hypothesis, or apart by a planted amount."""
    names = list(ROUNDING) if hard else ["exact", "mpmath", "float64", "float64"]
    kinds = [str(each) for each in rng.choice(names, 4 if rng.random() < 0.4 else 1)] * 4
    if rng.random() < 0.4:
        kinds = ["float64"] * 4
    error, decades = max(map(ROUNDING.get, kinds)), min(map(DECADES.get, kinds)) * hard
    count = 2 if rng.random() < 0.2 else 1
    factors = []
    for _ in range(count):
        factor = integer_factor(rng, 5 if count == 1 else 3) / int(rng.choice([1, 1, 10, 7]))
        height, width = factor.shape
        scales = powers(rng, height, decades // 3)[:, None] * powers(rng, width, decades // 3)
        factors.append(factor * scales)
    width = reduce(np.kron, factors).shape[1]
    theta = fractions(rng.integers(-99, 100, width).tolist()) / int(rng.choice([1, 100, 7]))
    theta = theta * powers(rng, width, decades * 3 // 2, share=0.8)
    if hard and rng.random() < 0.2:
        theta += 10 ** int(rng.integers(0, decades // 2 + 1))
    amount = Fraction(10) ** -int(rng.integers(0, 5 if hard else 3))
    amount = max(amount, Fraction(min(1, 3000 * error)))
    change = rng.choice(["none", "none", "scale", "weight", "entry", "y", "y"])
    others = [factor.copy() for factor in factors]
    row, column = (index[0] for index in rng.permutation(np.argwhere(others[0]))[:1].T)
    if change == "scale":
        others[0] *= 1 + amount
    elif change == "weight":
        others[0][row] *= 1 + amount
    elif change == "entry":
        others[0][row, column] *= 1 + amount
    matrix = reduce(np.kron, others)
    y = matrix @ theta
    if change == "y":
        row = rng.integers(len(y))
        y[row] += amount * (abs(matrix[row]) @ abs(theta))
    turn = rotated(rng, fractions(np.eye(len(others[0]), dtype=int).tolist()))
    y = (turn @ y.reshape(len(turn), -1)).ravel()
    first = Side(factors, reduce(np.kron, factors) @ theta, kinds[:2])
    second = Side([turn @ others[0], *others[1:]], y, kinds[2:4])
    if not (first.is_storable() and second.is_storable()):
        return draw(rng, hard=hard)
    return first, second, theta, error


def backward_error(table, theta):
    """Σ (residual / terms)² at its least, by elimination on the normal equations."""
    terms = abs(table) @ abs(np.append(theta, 1))
    floor = min([term for term in terms if term], default=1) / Fraction(10) ** 60
    scaled = table / np.maximum(terms, floor)[:, None]
    gram = scaled.T @ scaled
    for place in range(len(theta)):
        if gram[place, place]:
            gram = gram - np.multiply.outer(gram[place], gram[place] / gram[place, place])
    return gram[-1, -1]


def is_within_rounding(first, second, theta, error, name):
    """Whether a planted change drowned in the rounding of larger terms that it is tied to."""
    near = Fraction(max(100 * error, 1e-11 if error > 1e-20 else 0))
    rows = second.ideal if name == "consistent" else np.vstack([first.ideal, second.ideal])
    if backward_error(rows, theta) > near**2:
        return False
    near = max(near, Fraction(1, 10**7))
    one, other = (side.ideal[:, :-1].T @ side.ideal[:, :-1] for side in (first, second))
    if name != "same_ats":
        other = other * (one.trace() / other.trace())
    lengths = np.add.outer(one.diagonal(), other.diagonal()) / 2
    squares = np.multiply.outer(one.diagonal(), one.diagonal())
    differs = ((one - other) ** 2 > near**2 * np.minimum(squares, lengths**2)).any()
    return name == "consistent" or not differs


def check_witnesses(result, tables, error):
    for witness in result.witnesses:
        point = np.append(values_of(witness.x).ravel(), -1)
        values = [((table @ point) ** 2).sum() for table in tables]
        if witness.kind == "standardized":
            values = [
                v / (table[:, :-1] ** 2).sum() for v, table in zip(values, tables, strict=True)
            ]
        gap = abs(values[0] - values[1])
        assert gap > 8 * Fraction(error) * max(values)
        for shown, value in zip(witness.values, values, strict=True):
            assert abs(value_of(shown) - value) <= gap / 4


def observed(function):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        result = function()
    kinds = {each.category for each in caught}
    assert kinds <= {symats.AccuracyWarning, symats.RankWarning}
    return result, bool(kinds)


def outcomes(seed, *, hard):
    """For each verdict "right", "warned" or "wrong"."""
    first, second, theta, error = draw(np.random.default_rng([seed, hard]), hard=hard)
    one, other = first.hypothesis(), second.hypothesis()
    tables = first.literal, second.literal
    literal, ideal = truths(*tables), truths(first.ideal, second.ideal)
    result, has_warned = observed(lambda: compare(one, other))
    check_witnesses(result, tables, error)
    found = {name: (getattr(result, name), has_warned) for name in literal}
    found["consistent"] = observed(lambda: other.consistent)

    def judged(name, said, has_warned):
        is_right = said == ideal[name] or said == literal[name]
        is_right = is_right or said == truths(first.shown, second.shown)[name]
        is_right = is_right or (said and is_within_rounding(first, second, theta, error, name))
        return "warned" if has_warned else "right" if is_right else "wrong"

    verdicts = {name: judged(name, *each) for name, each in found.items()}
    if seed % 2:
        own, has_warned = observed(lambda: verify(one))
        verdicts["verify"] = "warned" if has_warned else "right" if own.ok else "wrong"
    else:
        own, has_warned = observed(lambda: verify(one, other))
        passed = all(check.passed for check in own.checks if check.name != "minimal rows")
        verdicts["verify"] = judged("same_ats", passed, has_warned)
    for check in own.checks:
        if check.status == "failed" and check.residual is not None:
            assert abs(check.residual) > own.tolerance
    return verdicts


def hunt(cases, *, hard):
    counts, seeds = Counter(), {"right": [], "warned": [], "wrong": []}
    for seed in range(FIRST_SEED, FIRST_SEED + cases):
        try:
            verdicts = outcomes(seed, hard=hard)
        except Exception as error:
            raise AssertionError(f"seed {seed}") from error
        counts.update(verdicts.values())
        seeds[max(verdicts.values())].append(seed)
    print({name: len(each) for name, each in seeds.items()}, "cases;", dict(counts), "verdicts")
    return seeds


def test_a_verdict_on_hard_input_is_right_or_warns():
    seeds = hunt(HARD, hard=True)
    assert not seeds["wrong"]
    assert len(seeds["right"]) > HARD / 2


def test_ordinary_input_never_warns():
    seeds = hunt(ORDINARY, hard=False)
    assert not seeds["wrong"]
    assert not seeds["warned"]


def test_small_entries_of_y_that_contradict_beside_huge_ones_are_a_close_call():
    assert "wrong" not in outcomes(3001863, hard=True).values()


def test_a_change_just_within_the_tolerance_is_a_close_call():
    for seed in (5000153, 9001330):
        assert "wrong" not in outcomes(seed, hard=True).values()
