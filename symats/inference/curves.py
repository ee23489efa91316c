"""Power along the line from a hypothesis through θ."""

import numpy as np

from symats.arithmetic import inexact_kernel
from symats.arithmetic.quiet import quietly
from symats.core.hypothesis import Hypothesis
from symats.core.state import arguments_for, decided_system
from symats.inference.laws import law_of

STEPS: list[float] = np.linspace(0, 2, 61).tolist()


@quietly
def power_curve(
    hypothesis: Hypothesis, theta: object, cov: object, alpha: float, cov_tol: object = None
) -> list[float]:
    """In floats. Step 1 is θ, and step 0 the point nearest to θ that satisfies the hypothesis."""
    kernel = inexact_kernel(None)
    arguments = arguments_for(hypothesis, theta, cov, role="theta", use=kernel, cov_tol=cov_tol)
    arguments.point()
    law = law_of(decided_system(hypothesis, kernel), arguments, None)
    (mean,), critical = law.means(arguments.points.array).values, law.spectrum.critical_value(alpha)
    return [law.spectrum.exceedance(step * mean, critical) for step in STEPS]
