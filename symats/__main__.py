"""The program `symats`, which is also `python -m symats`."""

import atexit
import gc

from symats.cli import main


def program() -> None:
    # Imports make many objects and no garbage. Searching them for it, also at the exit, would
    # take a quarter of a short run.
    gc.set_threshold(100_000)
    atexit.register(gc.freeze)
    main()


if __name__ == "__main__":
    program()
