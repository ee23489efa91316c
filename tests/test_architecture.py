"""Imports point one way, heavy libraries load late, and user text is never evaluated."""

import ast
import re
import subprocess
import sys
from pathlib import Path

import pytest

PACKAGE = Path(__file__).parents[1] / "symats"
# A folder may import from those before it alone. "core" stands for its own files.
LAYERS = [
    *("options", "errors", "progress", "theory", "arithmetic", "syntax", "files", "matrices"),
    *("core.rounding", "core.inputs", "core.evaluation", "core", "inference"),
    *("checking.pairing", "checking.numbers", "checking.symbols", "checking", "assessment"),
    *("testing", "reading", "analysis", "writing", "cli", "__init__", "__main__"),
]
KERNELS = {"exact", "precise", "floating"}


def nodes(path):
    return ast.walk(ast.parse(path.read_text(encoding="utf-8")))


def imports(path):
    for node in nodes(path):
        if isinstance(node, ast.ImportFrom):
            assert not node.level, f"{path} has a relative import"
            yield from (f"{node.module}.{alias.name}".split(".") for alias in node.names)
        elif isinstance(node, ast.Import):
            yield from (alias.name.split(".") for alias in node.names)


def layer(parts):
    return LAYERS.index(next(x for x in (".".join(parts[:2]), parts[0]) if x in LAYERS))


def test_imports_point_one_way():
    wrong = [
        f"{path.relative_to(PACKAGE)} imports {'.'.join(parts)}"
        for path in PACKAGE.rglob("*.py")
        for parts in imports(path)
        if parts[0] == "symats" and parts[1:]
        if layer(parts[1:]) > layer(path.relative_to(PACKAGE).with_suffix("").parts)
    ]
    assert not wrong


def test_the_theory_stands_alone_holds_no_tolerance_and_is_used():
    others = "".join(
        path.read_text(encoding="utf-8")
        for path in PACKAGE.rglob("*.py")
        if "theory" not in path.parts
    )
    for path in (PACKAGE / "theory").glob("*.py"):
        assert {parts[1] for parts in imports(path) if parts[0] == "symats"} <= {"theory"}
        assert not any(isinstance(getattr(node, "value", None), float) for node in nodes(path))
        text = path.read_text(encoding="utf-8")
        for name in re.findall(r"^def ([a-z]\w*)", text, re.MULTILINE):
            assert re.search(
                rf"{path.stem}\.{name}\(|theory.{path.stem} import .*{name}", others
            ), name


@pytest.mark.parametrize("kernel", sorted(KERNELS))
def test_no_kernel_calls_another(kernel):
    for path in (PACKAGE / "arithmetic" / kernel).glob("*.py"):
        assert not any((KERNELS - {kernel}) & set(parts) for parts in imports(path)), path


SETTERS = {"text", "tex", "html"}


def test_what_a_report_says_is_apart_from_how_it_is_set():
    for path in (PACKAGE / "writing").rglob("*.py"):
        home = path.relative_to(PACKAGE / "writing").with_suffix("").parts[0]
        used = {parts[2] for parts in imports(path) if parts[:2] == ["symats", "writing"]}
        assert not used & SETTERS - {home}, path


def test_nothing_evaluates_text_or_needs_a_frame_library():
    for path in PACKAGE.rglob("*.py"):
        used = {getattr(node, "id", None) or getattr(node, "attr", None) for node in nodes(path)}
        assert not used & {"eval", "exec", "sympify", "parse_expr"}, path
        libraries = {parts[0] for parts in imports(path)} & {
            "pandas",
            "polars",
            "patsy",
            "formulaic",
        }
        assert libraries == ({"pandas"} if path.name == "frames.py" else set()), path


FLOAT_PROGRAM = """
import numpy as np, symats
matrix, x, covariance = np.array([[1.0, -1, 0], [0, 1, -1], [1, 0, -1]]), np.arange(3.0), np.eye(3)
h = symats.Hypothesis(matrix, [1.0, 2, 3])
h.reduce().ats_f(x, covariance), h.wts(x, covariance), h.projection(), repr(h), symats.latex(h)
repr(symats.compare(h, matrix[:2])), repr(symats.ats_test(h, x, covariance))
symats.power(h, x, covariance)
symats.Hypothesis(symats.kron(symats.centering(3), np.eye(2))).reduce().ats(np.ones(6))
"""
REDUCE = """
import sys, symats.cli
sys.argv = ["symats", "reduce", "[1 -1 0; 0 1 -1; 1 0 -1]"]
try:
    symats.cli.main()
except SystemExit as ending:
    assert ending.code == 0
"""
UNUSED = "analysis assessment checking inference reading.languages.r writing.tex"
HELP = """
import sys, symats.cli
for sys.argv in (["symats", "--help"], ["symats", "reduce", "--help"]):
    try:
        symats.cli.main()
    except SystemExit as ending:
        assert ending.code == 0
"""


@pytest.mark.parametrize(
    ("program", "unwanted"),
    [
        (FLOAT_PROGRAM, {"sympy", "scipy.stats", "pandas", "hypothesis"}),
        (REDUCE, {"scipy", "hypothesis", *(f"symats.{name}" for name in UNUSED.split())}),
        (HELP, {"numpy", "sympy", "scipy", "mpmath"}),
    ],
    ids=["floats", "reduce", "help"],
)
def test_what_stays_unloaded(program, unwanted):
    check = (
        f"{program}\nimport sys\nloaded = {unwanted} & set(sys.modules)\nassert not loaded, loaded"
    )
    result = subprocess.run([sys.executable, "-c", check], capture_output=True, text=True)
    assert result.returncode == 0, result.stderr
