"""Power along the line from a hypothesis through θ."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from symats.arithmetic import inexact_kernel
from symats.core.hypothesis import Hypothesis, arguments_for, quietly, root_in
from symats.inference.decisions import check_level, power_at

_STEPS = np.linspace(0, 2, 61)


@quietly
def power_curves(
    hypotheses: Sequence[Hypothesis], theta: Any, cov: Any, alpha: Any
) -> tuple[list[float], list[list[float]], float]:
    """The steps, one curve per hypothesis, and the level, in floats.

    Step 1 is θ, and step 0 is the point nearest to θ that satisfies the hypothesis.
    """
    kernel, curves = inexact_kernel(None), []
    for hypothesis in hypotheses:
        arguments = arguments_for(hypothesis, theta, cov, role="theta", use=kernel)
        root, point = root_in(hypothesis, kernel).balanced, arguments.point()
        departure = root.matrix.solve(root.residuals(point[None]))[0]
        evaluate = power_at(hypothesis, arguments, kernel, alpha)
        curves.append([evaluate(point + (step - 1) * departure) for step in _STEPS])
    return _STEPS.tolist(), curves, float(check_level(alpha, kernel))
