"""The errors and the warnings that symats raises."""

import os
import sys
import warnings
from types import FrameType

from symats.options import for_reader


class SymatsError(ValueError):
    """Base class of every error that symats raises on purpose."""

    def __init__(self, message: str = "") -> None:
        super().__init__(for_reader(message))


class InputError(SymatsError):
    """The input is malformed, ambiguous or of the wrong size."""


class InconsistentHypothesisError(SymatsError):
    """No θ satisfies Hθ = y."""


class LimitError(SymatsError):
    """The input is past a documented limit, or a result cannot reach its promised accuracy."""


class ExactLimitError(LimitError):
    """The input is too large for exact arithmetic, but floats could handle it."""


class RankWarning(UserWarning):
    """The rank depends on rounding, scaling or the tolerance."""


class InputWarning(UserWarning):
    """The input can be meant in another way than it was read."""


class AccuracyWarning(UserWarning):
    """A number may have fewer than six correct digits, or a verdict is a close call."""


def warn_about_rank(message: str) -> None:
    warn(message, RankWarning)


def warn(message: str, category: type[Warning] = UserWarning) -> None:
    """Issue a warning that points at the caller's line, however deep it arises."""
    package = os.path.dirname(__file__) + os.sep
    frame: FrameType | None = sys._getframe()
    level = 1
    while frame is not None and (
        frame.f_code.co_filename.startswith(package)
        or frame.f_globals.get("__name__") == "functools"
    ):
        frame, level = frame.f_back, level + 1
    warnings.warn(for_reader(message), category, stacklevel=level)
