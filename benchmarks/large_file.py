"""`anova` on a CSV file of 500,000 rows, against merely splitting the file."""

import csv
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

from benchmarks.timing import print_table
from symats.analysis.anova.factorial import anova

ROWS, WEEKS = 500_000, 4
STYLES = {
    "plain": "{},{},w{},{:.3f}\n",
    "labels in quotes": '"S{}","{}","w{}",{:.3f}\n',
    "17 digits": "{},{},w{},{:.17g}\n",
}


def write(path: Path, style: str) -> None:
    scores = np.random.default_rng(1).normal(50, 10, ROWS).tolist()
    rows = (
        style.format(row // WEEKS, ("low", "mid", "high")[row // WEEKS % 3], row % WEEKS, score)
        for row, score in enumerate(scores)
    )
    path.write_text("id,dose,week,score\n" + "".join(rows))


def split(path: Path) -> Any:
    with path.open(newline="") as stream:
        return list(csv.reader(stream))


def analyse(path: Path) -> Any:
    return anova(path, response="score", subject="id", between="dose", within="week")


def _cpu_time(work: Callable[[Path], Any], path: Path) -> float:
    started = time.process_time()
    work(path)
    return time.process_time() - started


def table() -> None:
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "long.csv")
        for name, style in STYLES.items():
            write(path, style)
            rounds = [[_cpu_time(work, path) for work in (split, analyse)] for _ in range(3)]
            baseline, ours = np.min(rounds, axis=0).tolist()
            rows.append((name, baseline, ours, f"{baseline / ours:.2f}×"))
    print_table(
        f"A file of {ROWS:,} rows, CPU time", ("file", "csv.reader", "anova", "speed"), rows
    )


if __name__ == "__main__":
    table()
