"""Power along the line from a hypothesis through θ."""

from typing import Any

import numpy as np

from symats.arithmetic import inexact_kernel
from symats.core.hypothesis import Hypothesis
from symats.core.quiet import quietly
from symats.core.state import arguments_for, ranked_given
from symats.inference.laws import law_of

STEPS: list[float] = np.linspace(0, 2, 61).tolist()


@quietly
def power_curve(
    hypothesis: Hypothesis, theta: Any, cov: Any, alpha: float, cov_tol: Any = None
) -> list[float]:
    """In floats. Step 1 is θ, and step 0 the point nearest to θ that satisfies the hypothesis."""
    kernel = inexact_kernel(None)
    arguments = arguments_for(hypothesis, theta, cov, role="theta", use=kernel, cov_tol=cov_tol)
    arguments.point()
    law = law_of(ranked_given(hypothesis, kernel), arguments, None)
    (mean,), critical = law.means(arguments.points.array).values, law.spectrum.critical_value(alpha)
    return [law.spectrum.exceedance(step * mean, critical) for step in STEPS]
