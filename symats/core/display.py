"""How results show themselves. They load `writing` by its name, when one is first shown."""

import importlib
from typing import Any


def _written(module: str, function: str, result: object) -> Any:
    return getattr(importlib.import_module(f"symats.writing.{module}"), function)(result)


def as_notebook_latex(result: object) -> str:
    return str(_written("tex.documents", "notebook_latex", result))


class Displayed:
    """Has a file in writing/reports, and prints as text in a console and as LaTeX in a notebook."""

    def __repr__(self) -> str:
        return str(_written("text.setting", "result_text", self))

    def _repr_latex_(self) -> str | None:
        return as_notebook_latex(self)


class Tabular(Displayed):
    """Is mainly a table, which a notebook shows better as HTML."""

    def to_frame(self) -> Any:
        """The table as a pandas DataFrame. Only this call needs pandas."""
        return _written("records.frames", "result_frame", self)

    def _repr_html_(self) -> str | None:
        return str(_written("html", "result_html", self))
