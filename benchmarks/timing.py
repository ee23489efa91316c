"""Measuring, and printing what was measured."""

import subprocess
import sys
import time
from collections.abc import Callable, Iterable, Sequence
from typing import Any

from symats.writing.plain.numbers import duration_text

Work = Callable[[], Any]


def best_times(*works: Work, budget: float = 1.0) -> list[float]:
    """The least time of each, over at least three rounds that take them in turn.

    A short call is repeated within its turn, so that it is not timed on a cache and a thread
    pool that its rival has just taken over.
    """
    best = [float("inf")] * len(works)
    started, rounds = time.perf_counter(), 0
    while rounds < 3 or time.perf_counter() - started < budget:
        for place, work in enumerate(works):
            turn = time.perf_counter()
            while time.perf_counter() - turn < budget / 20:
                before = time.perf_counter()
                work()
                best[place] = min(best[place], time.perf_counter() - before)
        rounds += 1
    return best


def in_new_process(program: str) -> tuple[float, float]:
    """Seconds for a whole program, and its peak resident memory in MB (on Linux)."""
    report = "\nprint(next(line for line in open('/proc/self/status') if 'VmHWM' in line))"
    started = time.perf_counter()
    result = subprocess.run(
        [sys.executable, "-c", program + report], check=True, capture_output=True, text=True
    )
    return time.perf_counter() - started, int(result.stdout.split()[-2]) * 1024 / 1e6


def print_table(title: str, header: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
    """As Markdown. Floats are durations."""
    print(f"\n### {title}\n\n| {' | '.join(header)} |\n|{' --- |' * len(header)}")
    for row in rows:
        cells = (duration_text(cell) if isinstance(cell, float) else str(cell) for cell in row)
        print(f"| {' | '.join(cells)} |", flush=True)


def print_tabular(title: str, header: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
    """The same for LaTeX, with durations in seconds."""
    lines = [
        " & ".join(f"{x:.4f}" if isinstance(x, float) else str(x) for x in row) for row in rows
    ]
    print(f"% {title}, in seconds\n\\begin{{tabular}}{{l{'r' * (len(header) - 1)}}}")
    print(" & ".join(header) + r" \\ \hline", *(rf"{line} \\" for line in lines), sep="\n")
    print("\\end{tabular}\n")
