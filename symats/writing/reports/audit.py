"""The correct digits of the user's code on each edge case."""

from symats.testing.grading import PASSING, Audit, AuditRow
from symats.writing.report import Report, Style, Table, say, titles

_NAMES = {
    "root": "the root",
    "ats": "the ATS",
    "ats_s": "$ATS_s$",
    "ats_f": "$ATS_F$",
    "wts": "the WTS",
    "pvalue": "the p-value",
}


def report(result: Audit, style: Style) -> Report:
    rows = [[row.case.name, str(row.digits), _reason(row)] for row in result.rows]
    passed = sum(row.ok for row in result.rows)
    verdict = say(
        f"{'Passed' if result.ok else 'Failed'}: {{}} has at least {PASSING} correct digits in "
        f"{passed} of {len(rows)} cases.",
        say(_NAMES[result.computes]),
    )
    return [Table(titles("case", "digits", "result"), rows, "lrl", labels=3), verdict]


def _reason(row: AuditRow) -> str:
    return "passed" if row.ok else " ".join(filter(None, ["FAILED.", row.error, row.case.why]))
