"""What the user's function is, returns and raises."""

import numpy as np

from symats.arithmetic import Array, Scalar
from symats.errors import InputError


def require_function(function: object, name: str, arguments: str) -> None:
    if not callable(function):
        raise InputError(f"{name} must be a function of ({arguments}); got {function!r:.60}.")


def entries(answer: Scalar) -> Array:
    """Of a number, of lists, or of a matrix of any library. Lists alone lose the shape 0×3."""
    answer = answer.toarray() if hasattr(answer, "toarray") else answer
    listed = answer.tolist() if hasattr(answer, "tolist") else answer
    values = np.array(listed, dtype=object)
    return values.reshape(getattr(answer, "shape", values.shape))


def one_value(answer: Scalar) -> Scalar:
    """A quadratic form often comes as a 1×1 matrix."""
    if hasattr(answer, "tolist") and (values := entries(answer)).size == 1:
        return values.item()
    return answer


def described(error: BaseException) -> str:
    message = " ".join(str(error).split())
    return type(error).__name__ + (f" ({message:.200})" if message else "")
