"""Power along the line from a hypothesis through θ."""

from typing import Any

import numpy as np

from symats.arithmetic import inexact_kernel
from symats.core.hypothesis import Hypothesis, arguments_for, quietly, root_in
from symats.core.statistics import required_covariance
from symats.inference.spectrum import spectrum

STEPS: list[float] = np.linspace(0, 2, 61).tolist()


@quietly
def power_curve(hypothesis: Hypothesis, theta: Any, cov: Any, alpha: float) -> list[float]:
    """In floats. Step 1 is θ, and step 0 the point nearest to θ that satisfies the hypothesis."""
    kernel = inexact_kernel(None)
    arguments = arguments_for(hypothesis, theta, cov, role="theta", use=kernel)
    found = spectrum(kernel, root_in(hypothesis, kernel), required_covariance(arguments))
    point, critical = arguments.point(), found.critical_value(alpha)
    departure = found.root.matrix.solve(found.root.residuals(point[None]))[0]
    return [found.exceedance(point + (step - 1) * departure, critical) for step in STEPS]
