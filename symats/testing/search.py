"""The Hypothesis library looks for a counterexample, and shrinks it."""

import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from random import Random

import sympy
from hypothesis import Phase, Verbosity, assume, configuration, find, settings
from hypothesis.errors import NoSuchExample, Unsatisfiable
from hypothesis.strategies import SearchStrategy

from symats.arithmetic import Array
from symats.errors import InputError
from symats.progress import progress_bar
from symats.testing.counterexamples import Counterexample, Falsification
from symats.testing.problems import MOST, Draw

Draws = tuple[Draw, ...]
Problems = tuple[Counterexample, ...]
# Gives a counterexample, True if there is none here, or None if the function has no value here.
Judge = Callable[..., Counterexample | bool | None]


class FunctionError(Exception):
    """The user's function has failed on this problem."""

    def __init__(self, what: str, problem: Counterexample) -> None:
        self.what, self.problem = what, problem


def search(
    strategy: Callable[[int], SearchStrategy[Draws]],
    judge: Judge,
    cases: int,
    seed: int,
    title: str,
) -> Falsification:
    """Whichever comes first is shrunk, a counterexample or a failure of the user's function."""
    outcomes: dict[Problems, object] = {}  # no problem is judged twice
    tried, sought = 0, None

    def is_sought(key: Problems) -> bool:
        nonlocal tried, sought
        if key not in outcomes:
            try:
                outcomes[key] = judge(*key)
            except FunctionError as error:
                outcomes[key] = error
            if sought is None and outcomes[key] is not None:
                tried += 1
                advance(tried, cases)
                sought = None if outcomes[key] is True else type(outcomes[key])
        return type(outcomes[key]) is sought

    found = None
    with _without_files(), progress_bar(title, after=2) as advance:
        if first := _find(strategy(MOST), is_sought, cases, seed, Phase.generate):
            # Shrinking is slow and can stop short, so it starts from the fewest parameters. At the
            # last resort the first search is repeated, whose outcomes are known.
            plans = [(width, max(cases, 200)) for width in range(1, len(first[0].x))]
            shrunk = (
                _find(strategy(width), is_sought, count, seed, Phase.generate, Phase.shrink)
                for width, count in (*plans, (MOST, cases))
            )
            found = outcomes[_problems(next(filter(None, shrunk), first))]
    if isinstance(found, FunctionError):
        code = "".join(f"\n    {line}" for line in repr(found.problem).splitlines())
        raise InputError(f"Your function {found.what} on this problem:{code}") from found.__cause__
    if not tried:
        raise InputError("Your function gave NaN on every problem. Check its denominators.")
    return Falsification(tried, found if isinstance(found, Counterexample) else None)


def _problems(draws: Draws) -> Problems:
    return tuple(Counterexample(*map(_matrix, each)) for each in draws)


def _matrix(values: Array) -> sympy.ImmutableMatrix:
    entries = [sympy.Rational(each.numerator, each.denominator) for each in values.flat]
    return sympy.ImmutableMatrix(len(values), values.size // len(values), entries)


def _find(
    strategy: SearchStrategy[Draws],
    is_sought: Callable[[Problems], bool],
    cases: int,
    seed: int,
    *phases: Phase,
) -> Draws | None:
    """Among so many different problems. The profile of the user's own tests has no say."""
    seen: set[Problems] = set()
    is_found = False

    def condition(draws: Draws) -> bool:
        nonlocal is_found
        key = _problems(draws)
        assume(is_found or key not in seen)
        seen.add(key)
        is_found |= (verdict := is_sought(key))
        return verdict

    options = settings(
        settings.get_profile("default"),
        max_examples=cases,
        database=None,
        deadline=None,
        phases=phases,
        verbosity=Verbosity.quiet,
    )
    try:
        return find(strategy, condition, settings=options, random=Random(seed))
    except (NoSuchExample, Unsatisfiable):
        return None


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
