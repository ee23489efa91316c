"""Verify, reduce and typeset linear hypotheses Hθ = y for the ANOVA-type statistic."""

import importlib
import typing

from symats.errors import (
    AccuracyWarning,
    InconsistentHypothesisError,
    InputError,
    InputWarning,
    LimitError,
    RankWarning,
    SymatsError,
)

if typing.TYPE_CHECKING:
    from symats.analysis.anova.contrast_results import Contrast, ContrastResult
    from symats.analysis.anova.factorial import anova
    from symats.analysis.anova.results import AnovaResult, Cell, Effect
    from symats.analysis.sample_test.procedure import sample_test
    from symats.analysis.sample_test.results import SampleTestResult
    from symats.arithmetic.time_limit import time_limit
    from symats.assessment import Assessment, assess
    from symats.checking.comparison import Comparison, compare
    from symats.checking.numbers.witnesses import Witness
    from symats.checking.theorems import Theorems, theorems
    from symats.checking.verification import Verification, verify
    from symats.core.families import contrasts
    from symats.core.families_of_covariances import covariance_structure
    from symats.core.hypothesis import Hypothesis, compact_root
    from symats.core.structured import (
        Structured,
        block,
        block_diag,
        centering,
        identity,
        kron,
        ones,
    )
    from symats.inference.decisions import Decision, ats_test, power
    from symats.inference.distribution import WeightedChiSquare
    from symats.reading.hypotheses import parse, read
    from symats.testing.catalogue import edge_cases
    from symats.testing.claims import falsify, invariance
    from symats.testing.grading import audit
    from symats.writing.tex.documents import latex

__version__ = "0.3.0"
__all__ = [
    "AccuracyWarning",
    "AnovaResult",
    "Assessment",
    "Cell",
    "Comparison",
    "Contrast",
    "ContrastResult",
    "Decision",
    "Effect",
    "Hypothesis",
    "InconsistentHypothesisError",
    "InputError",
    "InputWarning",
    "LimitError",
    "RankWarning",
    "SampleTestResult",
    "Structured",
    "SymatsError",
    "Theorems",
    "Verification",
    "WeightedChiSquare",
    "Witness",
    "anova",
    "assess",
    "ats_test",
    "audit",
    "block",
    "block_diag",
    "centering",
    "compact_root",
    "compare",
    "contrasts",
    "covariance_structure",
    "edge_cases",
    "falsify",
    "identity",
    "invariance",
    "kron",
    "latex",
    "ones",
    "parse",
    "power",
    "read",
    "sample_test",
    "theorems",
    "time_limit",
    "verify",
]

# Names load on first use, so that `symats --help` waits for no numeric library.
_HOMES = {
    "arithmetic.time_limit": ("time_limit",),
    "core.hypothesis": ("Hypothesis", "compact_root"),
    "core.structured": (
        "Structured",
        "block",
        "block_diag",
        "centering",
        "identity",
        "kron",
        "ones",
    ),
    "core.families": ("contrasts",),
    "core.families_of_covariances": ("covariance_structure",),
    "checking.comparison": ("Comparison", "compare"),
    "checking.numbers.witnesses": ("Witness",),
    "checking.theorems": ("Theorems", "theorems"),
    "checking.verification": ("Verification", "verify"),
    "inference.distribution": ("WeightedChiSquare",),
    "inference.decisions": ("Decision", "ats_test", "power"),
    "analysis.anova.contrast_results": ("Contrast", "ContrastResult"),
    "analysis.anova.factorial": ("anova",),
    "analysis.anova.results": ("AnovaResult", "Cell", "Effect"),
    "analysis.sample_test.procedure": ("sample_test",),
    "analysis.sample_test.results": ("SampleTestResult",),
    "assessment": ("Assessment", "assess"),
    "testing.catalogue": ("edge_cases",),
    "testing.claims": ("falsify", "invariance"),
    "testing.grading": ("audit",),
    "reading.hypotheses": ("parse", "read"),
    "writing.tex.documents": ("latex",),
}


def _load(name: str) -> typing.Any:
    for home, names in _HOMES.items():
        if name in names:
            globals()[name] = getattr(importlib.import_module(f"symats.{home}"), name)
            return globals()[name]
    raise AttributeError(f"module 'symats' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]


if not typing.TYPE_CHECKING:  # a type checker would take it to supply any name at all
    __getattr__ = _load
