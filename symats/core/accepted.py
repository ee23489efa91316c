"""What the public functions accept, for type checkers and editors.

Matrices and frames of other libraries are known by their methods, so none is imported.
"""

import os
from collections.abc import Iterable, Iterator, Mapping
from typing import (
    TYPE_CHECKING,
    Any,
    Literal,
    Protocol,
    SupportsFloat,
    SupportsIndex,
    TypeAlias,
    TypedDict,
    TypeVar,
    Union,
)

if TYPE_CHECKING:
    import sympy

    from symats.core.hypothesis import Hypothesis
    from symats.core.inputs.gathering import Labelled
    from symats.core.structured import Structured

Item = TypeVar("Item", covariant=True)


class ListOf(Protocol[Item]):
    """A list, a tuple or a range, but no string: that of `str` takes only text in `in`."""

    def __len__(self) -> int: ...
    def __iter__(self) -> Iterator[Item]: ...
    def __contains__(self, value: object, /) -> bool: ...


class Listable(Protocol):
    """An array of NumPy, or a matrix of SymPy or mpmath."""

    def tolist(self) -> Any: ...


class Frame(Protocol):
    """A frame or a series of pandas or polars."""

    def to_numpy(self) -> Any: ...


class Sparse(Protocol):
    def toarray(self) -> Any: ...


class Constraints(Protocol):
    """The linear constraints of patsy or formulaic."""

    @property
    def variable_names(self) -> Any: ...


Number: TypeAlias = SupportsFloat | str  # text such as "1/3" is exact
_Container: TypeAlias = Union[SupportsFloat, Mapping[str, Number], Listable, Frame, "Labelled"]
# Each has just one kind of list, from which a checker infers rows that mix ints and fractions.
VectorLike: TypeAlias = _Container | ListOf[Number]
MatrixLike: TypeAlias = Union[_Container, ListOf[VectorLike | str], Sparse, "Structured"]
HypothesisLike: TypeAlias = Union[MatrixLike, Constraints, "Hypothesis"]
SizeLike: TypeAlias = Union[SupportsIndex, "sympy.Expr"]
DataLike: TypeAlias = str | os.PathLike[str] | Frame | Mapping[str, Any]

ArithmeticName: TypeAlias = Literal["exact", "precise", "float"]
Language: TypeAlias = Literal["r", "python", "matlab", "latex"]
Resampling: TypeAlias = Literal["parametric", "wild", "permutation"]
Ranks: TypeAlias = bool | Literal["pseudo"]
Variance: TypeAlias = Literal["delta", "jackknife"]
Form: TypeAlias = Literal["echelon", "lower"]
LatexStyle: TypeAlias = Literal["matrix", "equations", "plain", "bare", "equivalence"]
LatexWidth: TypeAlias = Literal["article", "column", "slide"] | float
TestMethod: TypeAlias = Literal["weighted", "box", "wald"]
SampleMethod: TypeAlias = Literal["box", "welch", "weighted", "wald", "pearson"]
EstimandName: TypeAlias = Literal["mean", "covariance", "correlation"]


class Options(TypedDict, total=False):
    """The keywords of `Hypothesis`."""

    y: VectorLike | None
    names: Iterable[str] | None
    arithmetic: ArithmeticName | None
    digits: int | None
    tol: Number | None
