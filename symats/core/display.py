"""How results show themselves. The writing layer registers a function for each type."""

from functools import singledispatch


@singledispatch
def as_text(result: object) -> str:
    return object.__repr__(result)


@singledispatch
def as_notebook_latex(result: object) -> str | None:
    return None


class Displayed:
    """Prints as a report in a console, and as LaTeX in a notebook if it has such a form."""

    def __repr__(self) -> str:
        return as_text(self)

    def _repr_latex_(self) -> str | None:
        return as_notebook_latex(self)
