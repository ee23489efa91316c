"""The Hypothesis library looks for a counterexample, and shrinks it."""

import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from random import Random

import sympy
from hypothesis import Phase, Verbosity, configuration, find, reject, settings
from hypothesis.errors import NoSuchExample, Unsatisfiable
from hypothesis.strategies import SearchStrategy

from symats.arithmetic import Array
from symats.errors import InputError
from symats.progress import progress_bar
from symats.testing.counterexamples import Counterexample, Falsification
from symats.testing.problems import MOST, Draw

# Gives a counterexample, True if there is none here, or None if the function has no value here.
Judge = Callable[..., Counterexample | bool | None]


class FunctionError(Exception):
    """The user's function has failed on this problem."""

    def __init__(self, what: str, problem: Counterexample) -> None:
        self.what, self.problem = what, problem


def search(
    strategy: Callable[[int], SearchStrategy[tuple[Draw, ...]]],
    judge: Judge,
    cases: int,
    seed: int,
    title: str,
) -> Falsification:
    """Whichever comes first is shrunk, a counterexample or a failure of the user's function."""
    outcomes: dict[tuple[Counterexample, ...], object] = {}  # no problem is judged twice
    tried, sought = 0, None

    def is_sought(draws: tuple[Draw, ...]) -> bool:
        nonlocal tried, sought
        key = _problems(draws)
        if is_new := key not in outcomes:
            try:
                outcomes[key] = judge(*key)
            except FunctionError as error:
                outcomes[key] = error
        if sought is None:
            if not is_new:
                reject()
            if outcomes[key] is None:
                return False
            tried += 1
            advance(tried, cases)
            sought = None if outcomes[key] is True else type(outcomes[key])
        return type(outcomes[key]) is sought

    found = None
    with (
        _without_files(),
        progress_bar(title, after=2) as advance,
        suppress(NoSuchExample, Unsatisfiable),
    ):
        smallest = find(strategy(MOST), is_sought, settings=_settings(cases), random=Random(seed))
        # Shrinking can stop short, so problems with fewer parameters get searches of their own.
        for width in range(1, len(smallest[0].x)):
            with suppress(NoSuchExample):
                options = _settings(max(cases, 200))
                smallest = find(strategy(width), is_sought, settings=options, random=Random(seed))
                break
        found = outcomes[_problems(smallest)]
    if isinstance(found, FunctionError):
        code = "".join(f"\n    {line}" for line in repr(found.problem).splitlines())
        raise InputError(f"Your function {found.what} on this problem:{code}") from found.__cause__
    if not tried:
        raise InputError("Your function gave NaN on every problem. Check its denominators.")
    return Falsification(tried, found if isinstance(found, Counterexample) else None)


def _problems(draws: tuple[Draw, ...]) -> tuple[Counterexample, ...]:
    return tuple(Counterexample(*map(_matrix, each)) for each in draws)


def _matrix(values: Array) -> sympy.ImmutableMatrix:
    entries = [sympy.Rational(each.numerator, each.denominator) for each in values.flat]
    return sympy.ImmutableMatrix(len(values), values.size // len(values), entries)


def _settings(cases: int) -> settings:
    """The profile of the user's own tests has no say."""
    return settings(
        settings.get_profile("default"),
        max_examples=cases,
        database=None,
        deadline=None,
        phases=[Phase.generate, Phase.shrink],
        verbosity=Verbosity.quiet,
    )


@contextmanager
def _without_files() -> Iterator[None]:
    """Even without a database, Hypothesis keeps a cache in the working directory."""
    home = configuration.storage_directory(intent_to_write=False)
    with tempfile.TemporaryDirectory() as folder:
        configuration.set_hypothesis_home_dir(folder)
        try:
            yield
        finally:
            configuration.set_hypothesis_home_dir(getattr(home, "path", None) or str(home))
