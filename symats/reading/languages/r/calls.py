"""The table of R's functions, and how R matches arguments: by name, partial name and position."""

import inspect
import keyword
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any, NamedTuple, TypeVar

from symats.core.structured import Structured, entries_given, factors_of
from symats.errors import InputError
from symats.reading.languages.arithmetic import Arithmetic, exact
from symats.reading.languages.r.values import Value
from symats.syntax.spans import quote

Body = TypeVar("Body", bound=Callable[..., Value])

# The packages that offer the functions of R itself under the same names.
_STANDARD = ("base", "stats", "utils", "Matrix")


class Argument(NamedTuple):
    value: Value
    key: str = ""
    variable: str = ""  # if the argument is just a variable, after which rbind names its row


@dataclass(frozen=True)
class _Function:
    body: Callable[..., Value]
    formals: list[str]
    parameters: dict[str, bool]  # those of the body, and whether each is required
    is_exact: bool


_FUNCTIONS: dict[str, _Function] = {}


def function(names: str, formals: str, *, is_exact: bool = False) -> Callable[[Body], Body]:
    """Offer a body under these names. `formals` are all of R's, in order, since they decide the
    matching. The body takes those that are supported, in lower case with _ for a dot, and `dots`.
    A result that `is_exact` is the same in R's doubles, whatever the arguments are."""

    def register(body: Body) -> Body:
        _, *parameters = inspect.signature(body).parameters.values()
        required = {p.name: p.default is p.empty for p in parameters}
        for name in names.split():
            entry = _Function(body, formals.split(), required, is_exact)
            _FUNCTIONS[name] = _FUNCTIONS[name.split("::")[-1]] = entry
        return body

    return register


def is_function(name: str) -> bool:
    return _unqualified(name) in _FUNCTIONS


def _unqualified(name: str) -> str:
    package, _, rest = name.partition("::")
    return rest if rest and package in _STANDARD else name


def unknown_function(name: str) -> str:
    return f"unknown function or operator {quote(name)}; run the code in R, and paste dput(H)"


def call(work: Arithmetic, name: str, arguments: Sequence[Argument]) -> Value:
    if not is_function(name):
        raise InputError(unknown_function(name))
    entry = _FUNCTIONS[_unqualified(name)]
    given: dict[str, Any] = {}
    for formal, value in _matched(name, entry.formals, arguments).items():
        parameter = _parameter(formal)
        if parameter in entry.parameters:
            given[parameter] = value
        elif formal != "...":
            raise InputError(f"the argument {formal} of {name} is not supported")
        elif value:
            raise _surplus(name, value[0])
    for parameter, is_required in entry.parameters.items():
        if is_required and parameter not in given:
            raise InputError(f"{name} needs the argument {parameter}")
    result = entry.body(work, **given)
    if result.kind in ("logical", "text", "null") or entry.is_exact:
        return replace(result, is_rounded=False)
    is_rounded = result.is_rounded or any(argument.value.is_rounded for argument in arguments)
    return replace(result, is_rounded=is_rounded or not fits_doubles(work, result))


def operate(work: Arithmetic, name: str, *values: Value) -> Value:
    return call(work, name, [Argument(value) for value in values])


def fits_doubles(work: Arithmetic, value: Value) -> bool:
    """Whether the entries are binary fractions, short enough for their products to be exact."""
    if value.kind == "list":
        return True
    arrays = [value.data]
    if isinstance(value.data, Structured):
        if any(each.kind == "centering" for each in factors_of(value.data)):
            return False
        arrays = list(map(exact, entries_given(value.data)))
    work.spend(sum(array.size for array in arrays) // 2)
    distinct = {id(entry): entry for array in arrays for entry in array.flat}
    return all(entry is None or _is_short(entry) for entry in distinct.values())


def _is_short(entry: Any) -> bool:
    is_rational = isinstance(entry, Fraction)
    return is_rational and 2**20 % entry.denominator == 0 and abs(entry.numerator) < 2**32


def _matched(name: str, formals: list[str], arguments: Sequence[Argument]) -> dict[str, Any]:
    has_dots = "..." in formals
    leading = formals[: formals.index("...")] if has_dots else formals
    named = {argument.key for argument in arguments} & set(formals)
    matched: dict[str, Any] = {}
    rest = []
    for argument in arguments:
        key = argument.key
        fitting = [f for f in leading if key and f.startswith(key) and f not in named]
        fitting = [key] if key in named and key != "..." else fitting
        if len(fitting) > 1:
            raise InputError(f"the argument {key} of {name} could be {' or '.join(fitting)}")
        if fitting and fitting[0] in matched:
            raise InputError(f"the argument {fitting[0]} of {name} is given twice")
        if fitting:
            matched[fitting[0]] = argument.value
        else:
            rest.append(argument)
    free, dots = [formal for formal in leading if formal not in matched], []
    for argument in rest:
        if free and not argument.key:
            matched[free.pop(0)] = argument.value
        elif has_dots:
            dots.append(argument)
        else:
            raise _surplus(name, argument)
    return matched | {"...": dots} if has_dots else matched


def _surplus(name: str, argument: Argument) -> InputError:
    if argument.key:
        return InputError(f"the argument {quote(argument.key)} of {name} is not supported")
    return InputError(f"{name} is given too many arguments")


def _parameter(formal: str) -> str:
    name = formal.strip(".").replace(".", "_").lower() or "dots"
    return f"{name}_" if keyword.iskeyword(name) else name
