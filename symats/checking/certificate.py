"""Write the certificate that checker.py checks."""

from typing import Any

from symats.arithmetic import Array
from symats.core.hypothesis import Hypothesis
from symats.core.state import require_consistent, system_of
from symats.errors import InputError

FORMAT = "symats-certificate"
VERSION = 1


def certificate_of(hypothesis: Hypothesis) -> dict[str, Any]:
    system = system_of(hypothesis)
    if hypothesis.arithmetic != "exact":
        raise InputError(
            f"A certificate needs rational input, but this is in {hypothesis.arithmetic} "
            "arithmetic. Give exact entries, with arithmetic exact."
        )
    matrix, right_side = system.matrix.entries(), system.right_side()
    if not all(entry.is_Rational for entry in (*matrix.flat, *right_side)):
        raise InputError(
            "A certificate needs rational H and y, without radicals or symbols. "
            "Verify this hypothesis without one."
        )
    root = require_consistent(system).root

    def texts(values: Array) -> list[str]:
        return [system.kernel.text(value) for value in values]

    return {
        "format": FORMAT,
        "version": VERSION,
        "H": [texts(row) for row in matrix],
        "y": texts(right_side),
        "weights": texts(root.matrix.weights),
        "rows": [texts(row) for row in root.matrix.rows],
        "right_side": texts(root.weighted_right()),
        "theta0": texts(system.solution()),
    }
