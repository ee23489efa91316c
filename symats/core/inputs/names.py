"""Parameter names: checking them, and lining up things that carry them."""

import unicodedata
from collections import Counter
from collections.abc import Iterable, Sequence

from symats.errors import InputError, InputWarning, warn
from symats.matrices.values import Names, Values

# The Greek letters that TeX has a command for.
_LETTERS = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau "
    "upsilon phi chi psi omega varepsilon vartheta varphi varrho varsigma "
    "Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega"
)
GREEK = dict(zip(_LETTERS.split(), "αβγδεζηθικλμνξπρστυφχψωεϑφϱςΓΔΘΛΞΠΣΥΦΨΩ", strict=True))


def check_names(names: Iterable[object], what: str = "names") -> Names:
    if isinstance(names, str):
        names = [name.strip() for name in names.split(",")]
    is_listed = isinstance(names, Iterable) and getattr(names, "ndim", 1) > 0
    if not is_listed or isinstance(names, set | frozenset):
        raise InputError(f"{what} must be a list of strings, one for each column, in order.")
    checked = tuple(map(str, names))
    if not all(name.strip() for name in checked):
        raise InputError(f"One of the {what} is empty. Name every parameter, or none.")
    repeated = [name for name, count in Counter(checked).items() if count > 1]
    if repeated:
        raise InputError(f"The {what} repeat {listing(repeated)}. Give each parameter its own.")
    return checked


def listing(names: Sequence[str], most: int = 6) -> str:
    shown = ", ".join(names[:most])
    return shown if len(names) <= most else f"{shown}, … ({len(names)} in all)"


def find(wanted: Names, available: Names) -> list[int | None]:
    """Where each wanted name stands among the available ones.

    A name without an exact match takes the only other one that is typeset alike: mu1 and μ_1.
    """
    places = {name: place for place, name in enumerate(available)}
    missing = [name for name in wanted if name not in places]
    if missing:
        taken = set(wanted)
        spare = [name for name in available if name not in taken]
        spare_counts, missing_counts = (
            Counter(map(typeset_key, spare)),
            Counter(map(typeset_key, missing)),
        )
        by_key = {typeset_key(name): places[name] for name in spare}
        for name in missing:
            if spare_counts[typeset_key(name)] == missing_counts[typeset_key(name)] == 1:
                places[name] = by_key[typeset_key(name)]
    return [places.get(name) for name in wanted]


def numbering(count: int, first: int = 0) -> Names:
    return tuple(map(str, range(first, first + count)))


def is_shuffled(labels: Names | None, first: int = 0) -> bool:
    """Whether these are the numbers from `first` on, in another order."""
    plain = numbering(len(labels or ()), first)
    return labels is not None and labels != plain and set(labels) == set(plain)


def labels_beside(values: Values, *others: Names | None) -> Names | None:
    """Those of the columns. Default labels count where another side has numbers."""
    count, first = values.array.shape[-1], values.numbered_from
    # Of a file's rows, which count from 1, some may be picked by their numbers.
    is_counted = any(
        each and (first or len(each) == count) and _are_numbers(each) for each in others
    )
    return values.columns or (numbering(count, first) if is_counted and first is not None else None)


def _are_numbers(labels: Names) -> bool:
    return all(map(str.isdecimal, labels))


def select(wanted: Names | None, available: Names | None, role: str) -> list[int] | None:
    """The places of the wanted names, or None if the order given is to be taken as it is."""
    if wanted is None or available is None or wanted == available:
        return None
    places = find(wanted, check_names(available, f"names in {role}"))
    missing = [name for name, place in zip(wanted, places, strict=True) if place is None]
    numbers = [side for side in (wanted, available) if _are_numbers(side)]
    is_foreign = len(missing) == len(wanted) or numbering(len(wanted)) in numbers
    if numbers and missing and is_foreign and (len(numbers) == 2 or len(missing) == len(wanted)):
        if any(side != numbering(len(side)) for side in numbers):
            warn(
                f"The labels of {role} ({listing(available)}) are not {listing(wanted)}, so it is "
                "taken by position. Use the same labels, or none.",
                InputWarning,
            )
        return None
    if missing:
        raise InputError(
            f"{role} has no entry named {listing(missing)}; its names are {listing(available)}. "
            "Use the same names, or pass it without names to match by position."
        )
    return [place for place in places if place is not None]


def typeset_key(name: str) -> str:
    letters = unicodedata.normalize("NFKC", name)
    return "".join(spelled(letter) for letter in letters if letter not in "_{}\\")


def spelled(letter: str) -> str:
    """A Greek letter by its name; any other character as it is."""
    words = unicodedata.name(letter, "").replace("LAMDA", "LAMBDA").split()
    if words[:1] != ["GREEK"] or len(words) != 4:
        return letter
    return words[3].lower() if words[1] == "SMALL" else words[3].title()
