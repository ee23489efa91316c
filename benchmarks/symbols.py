"""`verify` with a symbol in each entry, against the release before FLINT's polynomials."""

import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

RELEASE = "8d47ed3"
PROJECT = Path(__file__).parents[1]
PROGRAM = """
import sys, time
sys.path.insert(0, {folder!r})
import sympy, symats
symats.verify([[sympy.Symbol("z"), 1]])  # loads all that is needed
matrix = sympy.Matrix({height}, {width}, sympy.symbols("h:{height}:{width}"))
started = time.process_time()
assert symats.verify(matrix).ok
print(time.process_time() - started)
"""


def seconds(folder: Path | str, height: int, width: int) -> float:
    program = PROGRAM.format(folder=str(folder), height=height, width=width)
    return float(subprocess.check_output([sys.executable, "-c", program]))


def against_release() -> Iterator[tuple[str, str, float, float, float]]:
    """Nothing outside a clone with its history."""
    archive = subprocess.run(
        ["git", "archive", RELEASE, "symats"], cwd=PROJECT, capture_output=True
    )
    if archive.returncode:
        return
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run(["tar", "-x", "-C", folder], input=archive.stdout, check=True)
        for shape in ((2, 2), (2, 3)):
            times = seconds(folder, *shape), seconds(PROJECT, *shape)
            yield f"verify, {shape[0]}×{shape[1]} symbols", "version 0.2.0", *times, 10
