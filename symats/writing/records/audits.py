"""The edge cases and the grades on them, as JSON data."""

from collections.abc import Sequence
from typing import Any

from symats.testing.cases import EdgeCase
from symats.testing.grading import Audit, AuditRow


def cases_record(cases: Sequence[EdgeCase]) -> dict[str, Any]:
    """JSON spells a double with the digits that give it back."""
    return {
        "cases": [
            {"name": case.name, "why": case.why, "rank": case.rank}
            | {name: getattr(case, name).tolist() for name in ("H", "y", "x", "cov")}
            for case in cases
        ]
    }


def row_record(row: AuditRow) -> dict[str, Any]:
    return {"case": row.case.name, "digits": row.digits, "ok": row.ok, "error": row.error}


def audits_record(audits: Sequence[Audit]) -> dict[str, Any]:
    records = [
        {"computes": each.computes, "ok": each.ok, "rows": list(map(row_record, each.rows))}
        for each in audits
    ]
    return {"ok": all(each.ok for each in audits), "audits": records}
