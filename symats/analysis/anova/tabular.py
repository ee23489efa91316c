"""Results that are tables. The writing layer registers a function for each type."""

from functools import singledispatch
from typing import Any

from symats.core.display import Displayed


@singledispatch
def as_frame(result: object) -> Any:
    raise TypeError(f"{type(result).__name__} is no table.")


@singledispatch
def as_html(result: object) -> str | None:
    return None


class Tabular(Displayed):
    def to_frame(self) -> Any:
        """The table as a pandas DataFrame. Only this call needs pandas."""
        return as_frame(self)

    def _repr_html_(self) -> str | None:
        return as_html(self)
