"""Reduce one hypothesis in all three arithmetics, and measure how far they agree."""

from dataclasses import dataclass, replace

from symats.arithmetic import Arithmetic, Array, Scalar, kernel_named
from symats.core.factors import Dense
from symats.core.hypothesis import Hypothesis, restarted, system_of
from symats.core.system import System
from symats.errors import SymatsError

# Another arithmetic than the hypothesis's own runs only up to this many multiplications.
_CROSS_CHECKED = 1_000_000
_LITERAL_FLOATS = 30_000  # floats taken as exact decimals make long integers
_COMPARED_ENTRIES = 40_000
_FLOAT_DIGITS = 16


@dataclass(frozen=True)
class Agreement:
    """One arithmetic's result, against that of the most exact one that ran.

    `correct_digits` is for the worst row of L, and ỹ. It is None for the reference itself, where
    the rank differs, and where the arithmetic was skipped; then `rank` is None too.
    """

    arithmetic: str
    digits: int | None
    rank: int | None
    correct_digits: int | None
    remark: str


def agreement(hypothesis: Hypothesis, digits: int | None) -> tuple[Agreement, ...]:
    kernels = [kernel_named("exact"), kernel_named("precise", digits), kernel_named("float")]
    judge = kernel_named("precise", (kernels[1].digits or 0) // 2 + _FLOAT_DIGITS)
    reference: System | None = None
    rows = []
    for kernel in kernels:
        row = Agreement(kernel.name, kernel.digits, None, None, "skipped: too large")
        try:
            if _is_affordable(hypothesis, kernel):
                system = system_of(restarted(hypothesis, kernel))
                row = _judged(replace(row, rank=system.root.matrix.rank), system, reference, judge)
                reference = reference or system
        except SymatsError as error:
            row = replace(row, remark=f"skipped: {str(error).split('. ')[0].split(', but')[0]}")
        rows.append(row)
    return tuple(rows)


def _is_affordable(hypothesis: Hypothesis, kernel: Arithmetic) -> bool:
    system = system_of(hypothesis)
    if kernel.name in ("float", system.kernel.name):
        return True
    shapes = [factor.shape for factor in system.matrix.factors if isinstance(factor, Dense)]
    work = sum(height * width * min(height, width) for height, width in shapes)
    is_literal = kernel.name == "exact" and system.kernel.epsilon
    return work <= (_LITERAL_FLOATS if is_literal else _CROSS_CHECKED)


def _judged(
    row: Agreement, system: System, reference: System | None, judge: Arithmetic
) -> Agreement:
    doubt = "; it warns that the rank is in doubt" if system.warnings else ""
    if reference is None:
        literal = not system.kernel.epsilon and system.warnings
        return replace(
            row, remark="reference" + ("; takes rounded entries literally" if literal else doubt)
        )
    if _ranks(system) != _ranks(reference):
        return replace(
            row,
            remark=f"the rank {'of a factor ' * (row.rank == reference.matrix.rank)}differs{doubt}",
        )
    if system.consistent != reference.consistent:
        return replace(row, remark=f"finds it {'' if system.consistent else 'in'}consistent{doubt}")
    pairs = _blocks(system.root, reference.root)
    if sum(block.size for block, _ in pairs) > _COMPARED_ENTRIES:
        return replace(row, remark=f"same rank; too large to compare digits{doubt}")
    error = max((_error(judge, *pair) for pair in pairs), default=0)
    most = row.digits or _FLOAT_DIGITS
    correct = next(count for count in range(most, -1, -1) if not count or error * 10**count <= 1)
    return replace(row, correct_digits=correct, remark=f"same rank{doubt}")


def _ranks(system: System) -> list[int]:
    return [factor.rank for factor in system.matrix.factors]


def _blocks(root: System, reference: System) -> list[tuple[Array, Array]]:
    """The rows of each factor that had to be computed, and ỹ."""
    pairs: list[tuple[Array, Array]] = []
    for factors in zip(root.matrix.factors, reference.matrix.factors, strict=True):
        if isinstance(factors[0], Dense):
            one, other = (each.kernel.scale(each.weights, each.rows) for each in factors)
            pairs.extend(zip(one, other, strict=True))
    if root.right is not None or reference.right is not None:
        pairs.append((root.right_side(), reference.right_side()))
    return pairs


def _error(judge: Arithmetic, values: Array, reference: Array) -> Scalar:
    truth = judge.array(reference)
    size = judge.norm(truth)
    return judge.norm(judge.array(values) - truth) / size if size else 0
