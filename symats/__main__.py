"""The program `symats`, which is also `python -m symats`."""

import atexit
import codecs
import gc
import io
import sys

from symats.cli import main
from symats.cli.running import silence, tell


def program() -> None:
    # Imports make many objects and no garbage. Searching them for it, also at the exit, would
    # take a quarter of a short run.
    gc.set_threshold(100_000)
    atexit.register(gc.freeze)
    if isinstance(sys.stdout, io.TextIOWrapper):
        codecs.register_error("spell", _spelled)
        sys.stdout.reconfigure(errors="spell")
    try:
        main()
    except Exception as error:  # Python's own status would be 1, that of a negative verdict
        silence(sys.stdout)
        is_system = isinstance(error, OSError)
        tell("Error", str(error) if is_system else f"This is a fault of symats: {error!r}")
        sys.exit(2)


def _spelled(error: UnicodeError) -> tuple[str, int]:
    """Help is not set by us, and so meets the console's encoding only here."""
    from symats.writing.text.layout import spelling

    assert isinstance(error, UnicodeEncodeError)
    return "".join(map(spelling, error.object[error.start : error.end])), error.end


if __name__ == "__main__":
    program()
