"""From data to a decision: estimate, reduce, project once, and resample in few dimensions."""

from symats.inference.designs.factorial import anova
from symats.inference.designs.results import AnovaResult, Cell, Effect, SampleTestResult
from symats.inference.designs.samples import sample_test

__all__ = ["AnovaResult", "Cell", "Effect", "SampleTestResult", "anova", "sample_test"]
