"""Parameter names: checking them, and lining up things that carry them."""

import unicodedata
from collections import Counter
from collections.abc import Iterable, Sequence

from symats.errors import InputError
from symats.matrices.values import Names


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


def select(wanted: Names | None, available: Names | None, role: str) -> list[int] | None:
    """The places of the wanted names, or None if the order given is to be taken as it is."""
    if wanted is None or available is None or wanted == available:
        return None
    places = find(wanted, check_names(available, f"names in {role}"))
    missing = [name for name, place in zip(wanted, places, strict=True) if place is None]
    are_numbers = any(all(map(str.isdecimal, side)) for side in (wanted, available))
    if are_numbers and len(missing) == len(wanted):  # they number the entries, and name nothing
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
