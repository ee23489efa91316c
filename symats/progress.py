"""A progress bar on standard error."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager


@contextmanager
def progress_bar(title: str, *, after: float = 0.0) -> Iterator[Callable[[int, int], None]]:
    """It appears at the first step after so many seconds that leaves work to do.

    Only a terminal or a notebook shows it.
    """
    from rich.console import Console
    from rich.progress import Progress

    console, start = Console(stderr=True), time.monotonic()
    is_watched = console.is_jupyter or (sys.stderr is not None and sys.stderr.isatty())
    bar = Progress(console=console, transient=True, disable=not is_watched, redirect_stdout=False)
    task = bar.add_task(title)

    def advance(done: int, total: int) -> None:
        bar.update(task, completed=done, total=total)
        if done < total and time.monotonic() - start >= after:
            bar.start()

    try:
        yield advance
    finally:
        if bar.live.is_started:
            bar.stop()
