"""Tabular results as pandas frames."""

import math
from typing import Any

from symats.analysis.anova.contrast_results import ContrastResult
from symats.analysis.anova.results import AnovaResult
from symats.errors import InputError
from symats.testing.grading import Audit
from symats.writing.records.analyses import public_fields
from symats.writing.records.audits import row_record


def result_frame(result: AnovaResult | ContrastResult | Audit) -> Any:
    """A column for each attribute that applies to this analysis, with NaN for None."""
    if isinstance(result, AnovaResult):
        rows, index = list(map(public_fields, result.values())), "effect"
    elif isinstance(result, Audit):
        rows, index = list(map(row_record, result.rows)), "case"
    else:
        rows, index = list(map(public_fields, result)), "contrast"
    try:
        import pandas  # type: ignore[import-untyped,unused-ignore]
    except ImportError:
        raise InputError("to_frame() needs pandas. Install it: pip install pandas") from None
    always = ("wts_pvalue", "wts_log_pvalue")
    columns = {
        name: [math.nan if row[name] is None else row[name] for row in rows]
        for name in rows[0]
        if name in always or any(row[name] is not None for row in rows)
    }
    return pandas.DataFrame(
        columns, index=pandas.Index(columns.pop("case" if index == "case" else "name"), name=index)
    )
