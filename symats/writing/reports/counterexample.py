"""A problem, as code that can be pasted or as typeset matrices."""

from symats.testing.counterexamples import Counterexample
from symats.writing.report import Assignments, Number, Report, Style, say


def report(result: Counterexample, style: Style) -> Report:
    groups = [{"H": result.H, "y": result.y}, {"x": result.x, "cov": result.cov}]
    if not (result.other and result.values):
        return [Assignments(groups)]
    others = ({f"{name}2": getattr(result.other, name) for name in group} for group in groups)
    values = (Number(each, style.significant or 10) for each in result.values)
    remark = say("The statistic is {} for the first problem and {} for the second.", *values)
    return [Assignments([*groups, *others], remark)]
