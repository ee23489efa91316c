"""What a hypothesis holds, and the access that the layers above have to it."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any, NoReturn, TypeVar, cast

from symats.arithmetic import Arithmetic
from symats.core.display import Displayed
from symats.core.evaluation.basis import decided
from symats.core.evaluation.screen import Screen, screen_for
from symats.core.evaluation.wald_screen import WaldScreen, wald_screen
from symats.core.inputs.arguments import Arguments, prepare
from symats.core.inputs.building import restart
from symats.core.inputs.contradiction import contradiction
from symats.core.inputs.system import System
from symats.core.structured import kronecker_of
from symats.errors import InconsistentHypothesisError, warn_about_rank
from symats.matrices.naming import require_fixed
from symats.matrices.values import Names

if TYPE_CHECKING:
    from symats.core.general import General

Held = TypeVar("Held", bound="State")


@dataclass(frozen=True)
class Origin:
    """The call that derived a hypothesis, to be repeated at other values of the symbols."""

    hypothesis: Any
    method: str
    options: dict[str, Any]


class State(Displayed):
    """A system of fixed sizes, or else a `General`."""

    _own: System | None
    _general: "General | None"
    _names: Names | None
    _notes: tuple[str, ...]
    _format: str | None
    _origin: Origin | None
    _parameter: str | None = None  # what the author calls θ: a letter, or vech(V)
    _source: "State | None" = None  # what it was derived from, in any arithmetic

    def __setattr__(self, name: str, value: object = None) -> NoReturn:
        raise AttributeError("A Hypothesis is immutable. Make a new one.")

    __delattr__ = __setattr__

    @property
    def _system(self) -> System:
        """Whatever has no answer for symbolic sizes is refused here."""
        if self._general is not None:
            require_fixed(kronecker_of(self._general.matrix), "This")
        assert self._own is not None
        return self._own

    @cached_property
    def _screen(self) -> Screen | None:
        return screen_for(self._system)

    @cached_property
    def _wald_screen(self) -> WaldScreen | None:
        return wald_screen(self._system, self._screen)


def holding(
    kind: type[Held],
    content: "System | General",
    names: Names | None = None,
    notes: Iterable[str] = (),
    origin: Origin | None = None,
    format: str | None = None,
) -> Held:
    made = object.__new__(kind)
    if origin:
        vars(made).update(_parameter=origin.hypothesis._parameter, _source=origin.hypothesis)
    if isinstance(content, System):
        origin = None if content.kernel.epsilon else origin  # rounded numbers hold no symbols
        vars(made).update(_own=content, _general=None)
    else:
        vars(made).update(_own=None, _general=content)
    vars(made).update(_names=names, _format=format, _notes=tuple(notes), _origin=origin)
    return made


def format_of(hypothesis: State) -> str | None:
    """What the text was read as, such as "R code"; None if it did not come from a text."""
    return hypothesis._format


def parameter_of(given: object) -> str | None:
    return given._parameter if isinstance(given, State) else None


def with_parameter(made: Held, parameter: str | None) -> Held:
    """For a hypothesis that nobody holds yet."""
    vars(made).update(_parameter=parameter)
    return made


def source_of(hypothesis: Held) -> "Held | None":
    return cast("Held | None", hypothesis._source)


def restarted(hypothesis: Held, kernel: Arithmetic) -> Held:
    """The same entries in another arithmetic, which decides the rank for itself."""
    system, names = restart(hypothesis._system, kernel), hypothesis._names
    made = holding(type(hypothesis), system, names, hypothesis._notes, format=hypothesis._format)
    return with_parameter(made, hypothesis._parameter)


def decided_system(hypothesis: State, kernel: Arithmetic) -> System:
    """As it was given, and in the arithmetic that decides its rank for a result in this kernel."""
    system = ranked_system(hypothesis)
    return decided(system.original or system, kernel)


def root_in(hypothesis: State, kernel: Arithmetic) -> System:
    return decided(ranked_system(hypothesis), kernel).root.to(kernel)


def general_of(hypothesis: State) -> "General | None":
    """None for fixed sizes."""
    return hypothesis._general


def system_of(hypothesis: State) -> System:
    return hypothesis._system


def screen_of(hypothesis: State) -> Screen | None:
    return hypothesis._screen


def wald_screen_of(hypothesis: State) -> WaldScreen | None:
    return hypothesis._wald_screen


def ranked_system(hypothesis: State) -> System:
    """For any answer that rests on the rank: it warns each time that the rank is in doubt."""
    for message in hypothesis._system.warnings:
        warn_about_rank(message)
    return hypothesis._system


def ranked_general(general: "General") -> "General":
    for message in general.warnings:
        warn_about_rank(message)
    return general


def require_consistent(system: System, alternative: str = "") -> System:
    if not system.consistent:
        rounding = (
            " If that is only rounding, choose a larger tol." if system.kernel.epsilon else ""
        )
        raise InconsistentHypothesisError(
            f"The hypothesis is inconsistent: {contradiction(system)}. "
            f"Correct y or these rows{alternative}.{rounding}"
        )
    return system


def arguments_for(hypothesis: State, x: Any, cov: Any = None, **options: Any) -> Arguments:
    return prepare(hypothesis._system.matrix, hypothesis._names, x, cov, **options)
