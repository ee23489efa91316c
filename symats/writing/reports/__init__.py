"""What each kind of result says, in the blocks of `writing/report.py`.

The class `ContrastResult` has the file contrast_result.py, with a function `report(result, style)`.
That is all it needs to be set as text, LaTeX and HTML.
"""

import importlib
import re

from symats.arithmetic.quiet import quietly
from symats.core.display import Displayed
from symats.writing.report import Report, Style


@quietly
def report_of(result: Displayed, style: Style) -> Report:
    """Only this result's file is loaded, so that no result waits for the libraries of another."""
    kind = next(each for each in type(result).__mro__ if each.__module__.startswith("symats."))
    name = re.sub(r"\B(?=[A-Z])", "_", kind.__name__).lower()
    found: Report = importlib.import_module(f"{__name__}.{name}").report(result, style)
    return found
