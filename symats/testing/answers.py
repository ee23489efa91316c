"""What the user's function is, returns and raises."""

import numpy as np

from symats.arithmetic import Scalar
from symats.errors import InputError


def require_function(function: object, name: str, arguments: str) -> None:
    if not callable(function):
        raise InputError(f"{name} must be a function of ({arguments}); got {function!r:.60}.")


def one_value(answer: Scalar) -> Scalar:
    """A quadratic form often comes as a 1×1 matrix."""
    if hasattr(answer, "tolist") and (entries := np.array(answer.tolist(), object)).size == 1:
        return entries.item()
    return answer


def described(error: BaseException) -> str:
    message = " ".join(str(error).split())
    return type(error).__name__ + (f" ({message:.200})" if message else "")
