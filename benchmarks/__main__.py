"""Print the tables of docs/performance.md."""

import argparse
from pathlib import Path

from benchmarks import error_rates, paper, tails, targets

parts = {
    "targets": targets.table,
    "tails": tails.table,
    "paper": lambda: paper.table(options.plot, options.latex),
    "large": paper.large_sizes,
    "resampling": targets.resampling_tables,
    "errors": error_rates.table,
}
parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
parser.add_argument("--only", choices=parts)
parser.add_argument("--plot", type=Path, help="draw the times of ATS_s at all sizes into this file")
parser.add_argument("--latex", action="store_true", help="print the paper's two tables as LaTeX")
options = parser.parse_args()
for name, run in parts.items():
    if options.only in (None, name):
        run()
