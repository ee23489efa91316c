"""Check a symats certificate: python checker.py FILE. Needs the standard library alone.

A certificate holds H, y, weights w, integer rows u, a right side c and a vector theta0. With
L = diag(sqrt w) u and z = diag(sqrt w) c, it claims:

1. Every weight is positive, so L is real.
2. The rows are nonzero and in echelon form, so L has full row rank.
3. L'L = H'H. With 2, L has rank(H) rows, and no such matrix has fewer.
4. H theta0 = y.
5. L theta0 = z.

By 3, 4 and 5, |Hx - y|^2 = (x - theta0)' H'H (x - theta0) = |Lx - z|^2 for every x. So both
hypotheses have the same solutions and ATS. By 3, the traces in ATS_s and ATS_F agree too.

The exit status is 0 if all claims hold, 1 if one fails and 2 if the file is malformed.
"""

import json
import re
import sys
from decimal import Decimal
from fractions import Fraction
from itertools import pairwise
from typing import Any

MAX_BYTES = 200_000_000
MAX_DIGITS = 100_000
NUMBER = re.compile(rf"(-?[0-9]{{1,{MAX_DIGITS}}})(?:/([1-9][0-9]{{0,{MAX_DIGITS}}}))?")
FIELDS = ("format", "version", "H", "y", "weights", "rows", "right_side", "theta0")

Vector = list[Fraction]


class MalformedError(ValueError):
    """The file is not a certificate that this checker can read."""


def check(certificate: dict[str, Any]) -> dict[str, bool]:
    """Each claim, and whether it holds."""
    theta = vector(certificate["theta0"], "theta0")
    y, w = vector(certificate["y"], "y"), vector(certificate["weights"], "weights")
    c = vector(certificate["right_side"], "right_side", len(w))
    h = matrix(certificate["H"], "H", len(y), len(theta))
    u = matrix(certificate["rows"], "rows", len(w), len(theta))
    leads = [next((j for j, entry in enumerate(row) if entry), len(theta)) for row in u]
    integral = all(entry.denominator == 1 for row in u for entry in row)
    return {
        "the weights are positive": all(weight > 0 for weight in w),
        "the rows are integers, nonzero and in echelon form": integral
        and all(a < b for a, b in pairwise([*leads, len(theta)])),
        "L'L = H'H": gram(w, u) == gram([Fraction(1)] * len(h), h),
        "H theta0 = y": [dot(row, theta) for row in h] == y,
        "L theta0 = the reduced right side": [dot(row, theta) for row in u] == c,
    }


def dot(left: Vector, right: Vector) -> Fraction:
    return sum((a * b for a, b in zip(left, right, strict=True)), Fraction(0))


def gram(weights: Vector, rows: list[Vector]) -> dict[tuple[int, int], Fraction]:
    """The nonzero entries on and above the diagonal of the sum of weight * row' row."""
    total: dict[tuple[int, int], Fraction] = {}
    for weight, row in zip(weights, rows, strict=True):
        used = [j for j, entry in enumerate(row) if entry]
        for place, i in enumerate(used):
            scaled = weight * row[i]
            for j in used[place:]:
                total[i, j] = total.get((i, j), 0) + scaled * row[j]
    return {position: value for position, value in total.items() if value}


def load(path: str) -> dict[str, Any]:
    try:
        with open(path, "rb") as file:
            content = file.read(MAX_BYTES + 1)
        require(len(content) <= MAX_BYTES, f"it is larger than {MAX_BYTES} bytes")
        certificate: dict[str, Any] = json.loads(content, object_pairs_hook=without_repeats)
    except OSError as error:
        raise MalformedError(f"it cannot be opened: {error.strerror}") from None
    except (ValueError, RecursionError) as error:
        raise MalformedError(f"it cannot be read as JSON: {error}") from None
    require(isinstance(certificate, dict), "it is not a JSON object")
    require(
        certificate.get("format") == "symats-certificate", "its format is not symats-certificate"
    )
    version = certificate.get("version")
    require(repr(version) == "1", f"it has version {version!r}, and this checker reads version 1")
    for name in sorted({*FIELDS} ^ {*certificate}):
        raise MalformedError(f"the field {name!r} is {'missing' if name in FIELDS else 'unknown'}")
    return certificate


def without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    require(len(dict(pairs)) == len(pairs), "a field is given twice")
    return dict(pairs)


def matrix(rows: Any, name: str, height: int, width: int) -> list[Vector]:
    require(isinstance(rows, list) and len(rows) == height, f"{name} needs {height} rows")
    return [vector(row, f"row {i} of {name}", width) for i, row in enumerate(rows, 1)]


def vector(entries: Any, name: str, length: int | None = None) -> Vector:
    require(isinstance(entries, list), f"{name} is not a list")
    require(length in (None, len(entries)), f"{name} needs {length} entries")
    return [number(entry, name) for entry in entries]


def number(entry: Any, name: str) -> Fraction:
    match = NUMBER.fullmatch(str(entry)) if type(entry) in (str, int) else None
    if match is None:
        raise MalformedError(f'{name} holds {entry!r:.40}, which is no fraction such as "-3/4"')
    # Decimal reads integers that are longer than int() allows.
    return Fraction(int(Decimal(match[1])), int(Decimal(match[2] or 1)))


def require(condition: bool, complaint: str) -> None:
    if not condition:
        raise MalformedError(complaint)


def report(claims: dict[str, bool]) -> str:
    lines = [f"{'holds' if holds else 'FAILS'}  {claim}" for claim, holds in claims.items()]
    return "\n".join(
        [*lines, f"The certificate is {'valid' if all(claims.values()) else 'FALSE'}."]
    )


def main(arguments: list[str]) -> int:
    try:
        require(len(arguments) == 1, "give exactly one file")
        claims = check(load(arguments[0]))
    except MalformedError as error:
        print(f"Malformed certificate: {error}.", file=sys.stderr)
        return 2
    print(report(claims))
    return 0 if all(claims.values()) else 1


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
