"""What a hypothesis holds, and the access that the layers above have to it."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any, NoReturn, TypeVar

from symats.arithmetic import Arithmetic
from symats.core.contradiction import contradiction
from symats.core.display import Displayed
from symats.core.evaluation.given import Given
from symats.core.evaluation.quick_wald import QuickWald, quick_wald
from symats.core.evaluation.screen import Quick, quick_form
from symats.core.inputs.arguments import Arguments, prepare
from symats.core.inputs.building import Source
from symats.core.inputs.values import Names
from symats.core.structured import require_fixed
from symats.core.system import System
from symats.errors import ExactLimitError, InconsistentHypothesisError, warn_about_rank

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

    _fixed: Given | None  # for a rounded reduction, its original
    _own: System | None
    _general: "General | None"
    _names: Names | None
    _notes: tuple[str, ...]
    _source: Source | None
    _origin: Origin | None

    def __setattr__(self, name: str, value: object = None) -> NoReturn:
        raise AttributeError("A Hypothesis is immutable. Make a new one.")

    __delattr__ = __setattr__

    @property
    def _system(self) -> System:
        """Whatever has no answer for symbolic sizes is refused here."""
        if self._general is not None:
            require_fixed(self._general.matrix, "This")
        assert self._own is not None
        return self._own

    @property
    def _given(self) -> Given:
        return self._fixed or Given(self._system)

    @cached_property
    def _quick(self) -> Quick | None:
        system = self._system
        is_root = system is not self._given.system and bool(system.kernel.epsilon)
        return quick_form(system, is_rounded_root=is_root)

    @cached_property
    def _quick_wald(self) -> QuickWald | None:
        return quick_wald(self._system, self._quick)


def holding(
    kind: type[Held],
    content: "System | General",
    names: Names | None = None,
    source: Source | None = None,
    notes: Iterable[str] = (),
    origin: Origin | None = None,
) -> Held:
    made = object.__new__(kind)
    if isinstance(content, System):
        origin = None if content.kernel.epsilon else origin  # rounded numbers hold no symbols
        vars(made).update(_own=content, _fixed=Given(content, source), _general=None)
    else:
        vars(made).update(_own=None, _fixed=None, _general=content)
    vars(made).update(_names=names, _source=source, _notes=tuple(notes), _origin=origin)
    return made


def general_of(hypothesis: State) -> "General | None":
    """None for fixed sizes."""
    return hypothesis._general


def format_of(hypothesis: State) -> str | None:
    """What the text was read as, such as "R code"; None if it did not come from a text."""
    return None if hypothesis._source is None else hypothesis._source.format


def system_of(hypothesis: State) -> System:
    return hypothesis._system


def restarted(hypothesis: Held, kernel: Arithmetic) -> Held:
    """The same entries in another arithmetic, which decides the rank for itself."""
    system, source = hypothesis._system, hypothesis._source
    if kernel is not system.kernel:
        system = source.system(kernel) if source else system.to(kernel).undecided()
    return holding(type(hypothesis), system, hypothesis._names, source, hypothesis._notes)


def given_of(hypothesis: State) -> Given:
    return hypothesis._given


def quick_of(hypothesis: State) -> Quick | None:
    return hypothesis._quick


def quick_wald_of(hypothesis: State) -> QuickWald | None:
    return hypothesis._quick_wald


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


def root_in(hypothesis: State, kernel: Arithmetic) -> System:
    return _decided(hypothesis, kernel)._system.root.to(kernel)


def ranked_given(hypothesis: State, kernel: Arithmetic) -> Given:
    return _decided(hypothesis, kernel)._given


def require_solvable(hypothesis: State, kernel: Arithmetic) -> None:
    require_consistent(_decided(hypothesis, kernel)._system)


def _decided(hypothesis: State, fallback: Arithmetic) -> State:
    """The rank is decided in the hypothesis's own arithmetic, unless that is too much work."""
    try:
        ranked_system(hypothesis)
    except ExactLimitError:
        if fallback is hypothesis._system.kernel:
            raise
        hypothesis = restarted(hypothesis, fallback)
        ranked_system(hypothesis)
    return hypothesis


def arguments_for(hypothesis: State, x: Any, cov: Any = None, **options: Any) -> Arguments:
    return prepare(hypothesis._system.matrix, hypothesis._names, x, cov, **options)
