"""Verify, reduce and typeset linear hypotheses Hθ = y for the ANOVA-type statistic."""

from symats.errors import (
    InconsistentHypothesisError,
    InputError,
    LimitError,
    RankWarning,
    SymatsError,
)

__all__ = ["InconsistentHypothesisError", "InputError", "LimitError", "RankWarning", "SymatsError"]
