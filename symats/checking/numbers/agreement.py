"""Reduce one hypothesis in all three arithmetics, and measure how far they agree."""

from dataclasses import dataclass, field, replace

from symats.arithmetic import Arithmetic, Array, Scalar, kernel_named
from symats.arithmetic.arrays import constant
from symats.arithmetic.quiet import quietly
from symats.arithmetic.time_limit import share_of_limit
from symats.checking.numbers.point_statistics import Estimate, Evaluated, evaluate, first_clause
from symats.core.hypothesis import Hypothesis
from symats.core.inputs.system import System
from symats.core.state import restarted, system_of
from symats.errors import SymatsError
from symats.matrices.factors import Factor

# Another arithmetic than the hypothesis's own runs only up to this many multiplications.
_CROSS_CHECKED = 1_000_000
_LITERAL_FLOATS = 30_000  # floats taken as exact decimals make long integers
_COMPARED_ENTRIES = 40_000
_FLOAT_DIGITS = 16
_GUARD_DIGITS = 5
_SHARE_OF_TIME = 0.25


@dataclass(frozen=True)
class Agreement:
    """One arithmetic's result, against that of the most exact one that ran.

    `correct_digits` is for the worst row of L, and ỹ. It is None for the reference itself, where
    the rank differs, and where the arithmetic was skipped; then `rank` is None too. `statistics`
    has "ats", "ats_s", "ats_f", "wts" and "pvalue", if x and cov were given and the arithmetic ran.
    """

    arithmetic: str
    digits: int | None
    rank: int | None
    correct_digits: int | None
    remark: str
    statistics: dict[str, Evaluated] = field(default_factory=dict, hash=False)


def agreement(
    hypothesis: Hypothesis, digits: int | None, estimate: Estimate | None
) -> tuple[Agreement, ...]:
    kernels = [kernel_named("exact"), kernel_named("precise", digits), kernel_named("float")]
    judge = kernel_named("precise", max(kernels[1].digits or 0, _FLOAT_DIGITS))
    reference: System | None = None
    rows: list[Agreement] = []
    exact_digits = (kernels[1].digits or 0) + _GUARD_DIGITS

    @quietly
    def run(row: Agreement, kernel: Arithmetic) -> Agreement:
        nonlocal reference
        converted = restarted(hypothesis, kernel)
        system = system_of(converted)
        row = _judged(replace(row, rank=system.root.matrix.rank), system, reference, judge)
        reference = reference or system
        if estimate is None:
            return row
        found = evaluate(converted, estimate, exact_digits).items()
        counted = {name: _counted(name, own, row, rows, estimate, judge) for name, own in found}
        return replace(row, statistics=counted)

    for kernel in kernels:
        row = Agreement(kernel.name, kernel.digits, None, None, "skipped: too large")
        is_own = kernel.name == hypothesis.arithmetic
        try:
            # Each arithmetic has a clock of its own, so that a slow one costs no other result.
            with share_of_limit(1 if is_own else _SHARE_OF_TIME):
                row = run(row, kernel) if _is_affordable(hypothesis, kernel) else row
        except SymatsError as error:
            row = replace(row, remark=f"skipped: {first_clause(error)}")
        rows.append(row)
    return tuple(rows)


def _is_affordable(hypothesis: Hypothesis, kernel: Arithmetic) -> bool:
    system = system_of(hypothesis)
    if kernel.name in ("float", system.kernel.name):
        return True
    shapes = [factor.shape for factor in system.matrix.factors if factor.is_dense]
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
    holds = system.consistency.holds
    if holds != reference.consistency.holds:
        return replace(row, remark=f"finds it {'' if holds else 'in'}consistent{doubt}")
    roots = system.root, reference.root
    has_right = any(root.right is not None for root in roots)
    entries = sum(factor.rows.size for factor in _computed(roots[0]))
    if entries + has_right * roots[0].matrix.shape[0] > _COMPARED_ENTRIES:
        return replace(row, remark=f"same rank; too large to compare digits{doubt}")
    pairs = zip(*(_blocks(root, judge, has_right) for root in roots), strict=True)
    error = max((_error(*one, *other) for one, other in pairs), default=0)
    return replace(row, correct_digits=_correct_digits(row, error), remark=f"same rank{doubt}")


def _correct_digits(row: Agreement, error: Scalar) -> int:
    most = row.digits or _FLOAT_DIGITS
    return next(count for count in range(most, -1, -1) if not count or error * 10**count <= 1)


def _counted(
    name: str,
    own: Evaluated,
    row: Agreement,
    finer: list[Agreement],
    estimate: Estimate,
    judge: Arithmetic,
) -> Evaluated:
    """With the digits that agree with the most exact value there is."""
    if own.value is None:
        return own
    known = (each for each in finer if each.statistics and each.statistics[name].value is not None)
    reference = next(known, None)
    if reference is None:
        return replace(own, remark="; ".join(filter(None, ["reference", own.remark])))
    if name == "wts" and row.rank != reference.rank:
        own = replace(own, remark="the rank differs")
        if row.rank == estimate.rank:
            return own
    value, truth = (constant(judge, each.value) for each in (own, reference.statistics[name]))
    error = abs(value - truth) / abs(truth) if truth else int(value != 0)
    return replace(own, correct_digits=_correct_digits(row, error))


def _ranks(system: System) -> list[int]:
    return [factor.rank for factor in system.matrix.factors]


def _computed(root: System) -> list[Factor]:
    return [factor for factor in root.matrix.factors if factor.is_dense]


def _blocks(root: System, judge: Arithmetic, has_right: bool) -> list[tuple[Array, Scalar]]:
    """The rows of each factor that had to be computed, and ỹ, each with its weight."""
    blocks: list[tuple[Array, Scalar]] = []
    for factor in _computed(root):
        blocks.extend(zip(factor.rows, judge.array(factor.weights), strict=True))
    return [*blocks, (root.right_side(), constant(judge, 1))] if has_right else blocks


def _error(values: Array, weight: Scalar, reference: Array, true_weight: Scalar) -> Scalar:
    """‖√weight·values − √true_weight·reference‖, relative to the second of these."""
    from symats.arithmetic.precise.aligned import align_any, dot

    context = weight.context
    found, truth = align_any(context, values), align_any(context, reference)
    if not (size := dot(context, truth, truth)):
        return 0
    # The inner products are exact but for one rounding, so the gap keeps half of the digits.
    ratio = weight / true_weight
    cross = 2 * context.sqrt(ratio) * dot(context, found, truth)
    return context.sqrt(abs(ratio * dot(context, found, found) - cross + size) / size)
