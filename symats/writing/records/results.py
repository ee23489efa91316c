"""Results as JSON data.

Entries of a hypothesis, and whatever `compare` and `verify` compute from them, are strings in
full precision. Results of tests are numbers, or strings where a double cannot hold them.
"""

import math
from typing import TYPE_CHECKING, Any

from symats.arithmetic.quiet import quietly
from symats.arithmetic.scalars import is_precise_number, is_symbolic_object, to_float
from symats.core.hypothesis import Hypothesis
from symats.core.inputs.gathering import gather
from symats.core.state import format_of, general_of, system_of
from symats.core.structured import Structured, entries_given
from symats.errors import LimitError
from symats.writing.plain.numbers import number_text, pvalue_text, rows_saved

if TYPE_CHECKING:  # a reduction is written without waiting for these
    from symats.checking.comparison import Comparison
    from symats.checking.numbers.agreement import Agreement
    from symats.checking.numbers.witnesses import Witness
    from symats.checking.symbols.provisos import Proviso
    from symats.checking.symbols.trace_formulas import TraceFormulas
    from symats.checking.theorems import Theorems
    from symats.checking.verification import Verification
    from symats.inference.decisions import Decision
    from symats.inference.disagreement import Disagreement

Record = dict[str, Any]
_VERDICTS = ("same_hypothesis", "same_ats", "same_standardized")


@quietly
def hypothesis_record(hypothesis: Hypothesis) -> Record:
    if general := general_of(hypothesis):
        from symats.writing.records.general_sizes import general_record

        conditions = list(map(relation_record, general.conditions))
        return {**general_record(general), "conditions": conditions}
    system = system_of(hypothesis)
    text = system.kernel.text
    return {
        "arithmetic": hypothesis.arithmetic,
        "digits": hypothesis.digits,
        "names": hypothesis.names,
        "L": [list(map(text, row)) for row in system.kernel.tidy(system.matrix.entries()).tolist()],
        "y": list(map(text, system.right_side().tolist())),
        "conditions": [f"{text(condition.lhs)} != 0" for condition in system.assumed],
    }


def reduction_record(
    given: Hypothesis, result: Hypothesis, formulas: "TraceFormulas | None" = None
) -> Record:
    shift = number_text(given.shift, given.digits)
    return {
        "rank": _count(given.rank),
        "rows_saved": _count(rows_saved(given, result)),
        **hypothesis_record(result),
        "shift": shift,
        "format": format_of(given),
        "traces": formulas
        and {
            "cov": "identity" if formulas.cov is None else str(formulas.cov),
            "trace": number_text(formulas.trace),
            "df": number_text(formulas.df),
            "conditions": list(map(relation_record, formulas.conditions)),
        },
    }


def _count(value: Any) -> int | str:
    return number_text(value) if getattr(value, "free_symbols", None) else int(value)


def comparison_record(result: "Comparison") -> Record:
    def text(value: Any) -> str | None:
        return None if value is None else number_text(value, result.digits)

    witnesses = [_witness_record(witness, result.digits) for witness in result.witnesses]
    return {
        "same_hypothesis": result.same_hypothesis,
        "same_ats": result.same_ats,
        "same_standardized": result.same_standardized,
        "scale": text(result.scale),
        "witness": witnesses[0] if witnesses else None,
        "witnesses": witnesses,
        "conditions": {**vars(result.conditions), "a": text(result.conditions.a)},
        "consistent": result.consistent,
        "ranks": list(map(_count, result.ranks)),
        "arithmetic": result.arithmetic,
        "digits": result.digits,
        "tolerance": text(result.tolerance),
        "names": result.names,
        "same_if": result.same_if and list(map(relation_record, result.same_if)),
        "provisos": result.provisos
        and dict(zip(_VERDICTS, map(_proviso_record, result.provisos), strict=True)),
    }


def relation_record(relation: Any) -> str:
    return f"{number_text(relation.lhs)} {relation.rel_op} {number_text(relation.rhs)}"


def _proviso_record(proviso: "Proviso") -> Record:
    return {
        "word": proviso.word,
        "symbols": list(map(number_text, proviso.symbols)),
        "relations": list(map(relation_record, proviso.relations)),
        "solved": proviso.is_solved,
    }


def _witness_record(witness: "Witness", digits: int | None) -> Record:
    def texts(values: Any) -> list[str]:
        return [number_text(value, digits) for value in gather(values, "x").array.ravel()]

    if isinstance(witness.x, Structured):
        parts = list(map(texts, entries_given(witness.x)))
        point: Any = {"kron": parts}
    else:
        point = texts(witness.x)
    return {
        "kind": witness.kind,
        "x": point,
        "cov": None if witness.cov is None else "identity" if witness._is_identity else "given",
        "values": [number_text(value, digits) for value in witness.values],
        "sizes": witness.sizes and {str(symbol): size for symbol, size in witness.sizes.items()},
    }


def disagreement_record(result: "Disagreement") -> Record:
    return {"x": result.x.tolist(), "pvalues": result.pvalues, "alpha": result.alpha}


def verification_record(result: "Verification") -> Record:
    def text(value: Any) -> str | None:
        return None if value is None else number_text(value, None)

    return {
        "ok": result.ok,
        "format": format_of(result.hypothesis),
        "arithmetic": result.arithmetic,
        "tolerance": text(result.tolerance),
        "scale": text(result.scale),
        "checks": [
            {**vars(check), "residual": text(check.residual), "theorem": check.theorem}
            for check in result.checks
        ],
        "agreement": [
            _agreement_record(row, result.agreement[1].digits) for row in result.agreement
        ],
    }


def theorems_record(result: "Theorems") -> Record:
    found = next(iter(result.values()))._example.comparison
    shared = comparison_record(found)
    plain = ("name", "statement", "applies", "unmet", "condition", "conclusion", "agrees", "method")
    results = [
        {
            **{key: getattr(each, key) for key in plain},
            "witness": each.witness and _witness_record(each.witness, found.digits),
            "provisos": each.provisos and list(map(_proviso_record, each.provisos)),
        }
        for each in result.values()
    ]
    keys = ("conditions", "arithmetic", "digits", "tolerance")
    return {"ok": result.ok, "results": results, **{key: shared[key] for key in keys}}


def _agreement_record(row: "Agreement", precise_digits: int | None) -> Record:
    digits = None if row.arithmetic == "float" else precise_digits  # an exact p-value has them too
    statistics = {
        name: {
            **vars(each),
            "value": None if each.value is None else number_text(each.value, digits),
        }
        for name, each in row.statistics.items()
    }
    return {**vars(row), "statistics": statistics}


def quantity(value: Any, digits: int | None) -> Any:
    if getattr(value, "free_symbols", None):
        return number_text(value)
    if is_symbolic_object(value):
        try:
            value = value._to_mpmath(4 * digits + 20) if digits else to_float(value)
        except LimitError:
            value = value._to_mpmath(60)
    if is_precise_number(value):
        return number_text(value, digits)
    return value if value is None or math.isfinite(value) else number_text(value)


def probability(pvalue: Any, logarithm: Any, digits: int | None = None) -> Any:
    if pvalue is None or (isinstance(pvalue, float) and pvalue >= 1e-300):
        return pvalue
    return pvalue_text(pvalue, logarithm, digits)


def decision_record(result: "Decision") -> Record:
    from symats.inference.decisions import is_batch, rows_of

    if is_batch(result):
        return {"tests": [decision_record(row) for row in rows_of(result)]}
    names = ("statistic", "df", "ats", "ats_s", "ats_f", "wts")
    values = {name: getattr(result, name) for name in names}
    return {
        "method": result.method,
        "pvalue": probability(result.pvalue, result.log_pvalue, result.digits),
        "log_pvalue": quantity(result.log_pvalue, result.digits),
        **{name: quantity(value, result.digits) for name, value in values.items()},
        "exact": {
            name: number_text(value) for name, value in values.items() if is_symbolic_object(value)
        },
        "arithmetic": result.arithmetic,
        "digits": result.digits,
    }
