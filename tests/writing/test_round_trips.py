"""What we write in full reads back as the same hypothesis."""

import csv
import io
import re

import mpmath
import numpy as np
import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

import symats
from symats import Hypothesis, latex, parse
from symats.writing.exports.code import export
from tests.interpreters import run_octave, run_r
from tests.oracles import ARITHMETICS, assert_agrees, exact, planted

LANGUAGES = ["r", "python", "matlab", "csv"]
AWKWARD_NAMES = [
    "=1+1",
    "g[T.b]",
    'say "a"',
    "it's",
    "x, y",
    "-2",
    "größe",
    "a\\b",
    "50%",
    "y",
    "rhs",
    "#1",
    "a b;c",
    "$x_1$",
    "{~^}",
]


def written(hypothesis, form):
    if form in LANGUAGES:
        return export(hypothesis, form)
    return latex(hypothesis, full=True, standalone=form == "document")


@settings(max_examples=20)
@given(planted(4), st.booleans(), st.booleans())
def test_entries_read_back(case, is_named, is_reduced):
    matrix, _, solution = case
    names = [f"p{number}" for number in range(matrix.cols)] if is_named else None
    for name in ARITHMETICS:
        hypothesis = Hypothesis(matrix, matrix * solution, names=names, arithmetic=name)
        hypothesis = hypothesis.reduce() if is_reduced else hypothesis
        for form in [*LANGUAGES, "latex", "document"]:
            back = parse(written(hypothesis, form))
            accuracy = "float" if (name, form) == ("exact", "csv") else name
            assert_agrees(back.H, hypothesis.H, accuracy)
            assert_agrees(back.y, hypothesis.y, accuracy)
            assert symats.compare(back, hypothesis).same_ats


@pytest.mark.parametrize("form", [*LANGUAGES, "latex"])
def test_awkward_names_read_back(form):
    hypothesis = Hypothesis([range(1, len(AWKWARD_NAMES) + 1)], [3], names=AWKWARD_NAMES)
    back = parse(written(hypothesis, form))
    assert (back.names, back.H, back.y) == (hypothesis.names, hypothesis.H, hypothesis.y)


@pytest.mark.parametrize("form", ["r", "python", "matlab", "latex"])
def test_symbols_read_back(form):
    t, gamma = sympy.symbols("t gamma", real=True)
    reduced = Hypothesis(
        [[1, t], [2, 2 * t]], [gamma / 3 + sympy.S.Half, 2 * gamma / 3 + 1]
    ).reduce()
    back = parse(written(reduced, form), symbols=["t", "gamma"])
    assert_agrees(back.H.row_join(back.y), reduced.H.row_join(reduced.y), "exact")


@pytest.mark.parametrize("form", [*LANGUAGES, "latex"])
@pytest.mark.parametrize(
    "matrix",
    [[[0, 0, 0]], symats.kron(symats.centering(3), symats.ones(2) / 2, symats.identity(2))],
)
def test_rank_zero_and_structure_read_back(matrix, form):
    for hypothesis in (Hypothesis(matrix), Hypothesis(matrix).reduce()):
        assert symats.compare(parse(written(hypothesis, form)), hypothesis).same_ats


def test_equations_read_back():
    reduced = parse("a - b = 1, b - c = 2, a - c = 3").reduce()
    assert symats.compare(parse(latex(reduced, style="equations")), reduced).same_ats


def test_python_code_runs(arithmetic):
    hypothesis = Hypothesis(
        [["1/3", "sqrt(2)/2", "2^(1/3) + 1/2"]],
        ["-2/7"],
        names=AWKWARD_NAMES[:3],
        arithmetic=arithmetic,
    )
    variables = {}
    with mpmath.workdps(15):
        exec(export(hypothesis, "python"), variables)
    assert variables["names"] == AWKWARD_NAMES[:3]
    assert_agrees(variables["L"], hypothesis.H, arithmetic)
    assert_agrees(variables["y"], hypothesis.y, arithmetic)


def test_a_symbol_with_any_name_stays_a_symbol_in_python():
    symbols = [sympy.Symbol(name, real=True) for name in ("exit()", "lambda", "L", "γ")]
    variables = {}
    exec(export(Hypothesis([symbols]), "python"), variables)
    assert list(variables["L"]) == symbols


def test_no_name_becomes_a_spreadsheet_formula():
    names = ["=1+1", "+a", "-a", "@a", "\t=a", " =a"]
    header, row = csv.reader(
        io.StringIO(export(Hypothesis([[-1, "1/8", 0, 0, 0, 0]], names=names), "csv"))
    )
    assert header == [*(f"'{name}" for name in names), "rhs"]
    assert row[:2] == ["-1", "0.125"]


def test_integers_too_long_for_a_double_become_decimals():
    matrix = np.random.default_rng(0).integers(-9, 10, (12, 12)).tolist()
    reduced = Hypothesis(matrix).reduce()
    assert_agrees(parse(export(reduced, "r")).H, reduced.H, "float")
    assert exact(parse(export(reduced, "python")).H) == reduced.H


INTERPRETERS = {"r": run_r, "matlab": run_octave}
R_WORDS = """if else repeat while function for in next break TRUE FALSE NULL Inf NaN NA NA_integer_
    NA_real_ NA_character_ NA_complex_ ... ..1 T F"""
CALLED = "L y names c rbind colnames sqrt abs exp log sin cos tan pi syms real E e i ans do_ γ"


def with_values(code):
    """The symbols get the values 2, 3, …, in the order in which the export declares them."""
    values = iter(range(2, 1000))
    declaration = r"(?m)^(?:# Give (\S+) a value first\.|syms (\S+) real)$"
    return re.sub(declaration, lambda found: f"{found[1] or found[2]} = {next(values)};", code)


@pytest.mark.parametrize("language", INTERPRETERS)
def test_code_runs_in_the_real_interpreter(language):
    rows = [["1/3", "-sqrt(2)/2", "2^(1/3) + 1/2"], ["exp(1) - pi", "1e-30", "-log(3)/7"]]
    hypotheses = [Hypothesis(rows, ["-2/7", "1 - sqrt(3)"], arithmetic=a) for a in ARITHMETICS]
    hypotheses += [
        Hypothesis([range(1, len(AWKWARD_NAMES) + 2)], [3], names=[*AWKWARD_NAMES, "𝛽"]),
        Hypothesis(np.random.default_rng(0).integers(-9, 10, (12, 12)).tolist()).reduce(),
        Hypothesis(symats.kron(symats.centering(3), symats.ones(2) / 2)).reduce(),
        Hypothesis([[1], [2]], [1, 2]),
        Hypothesis([[sympy.GoldenRatio, sympy.EulerGamma + 1]]),
    ]
    outcomes = INTERPRETERS[language]([export(h, language) for h in hypotheses])
    for hypothesis, outcome in zip(hypotheses, outcomes, strict=True):
        assert (outcome.error, outcome.warning) == (None, None)
        for name, expected in ("L", hypothesis.H), ("y", hypothesis.y):
            expected = np.array(expected.tolist(), dtype=float)
            found = outcome.numbers[name]
            np.testing.assert_allclose(found.ravel(), expected.ravel(), rtol=1e-13)
        assert outcome.numbers["L"].shape == hypothesis.shape
        names = outcome.columns.get("L") or outcome.texts.get("names")
        assert list(hypothesis.names or []) == (names or [])


@pytest.mark.parametrize("language", INTERPRETERS)
def test_a_symbol_with_any_name_runs_in_the_real_interpreter(language):
    words = [*R_WORDS.split(), *CALLED.split(), "a" * 70, "a" * 71]
    if language == "matlab":
        words += run_octave(["words = iskeyword();"])[0].texts["words"]
    symbols = [sympy.Symbol(word, real=True) for word in sorted(set(words))]
    functions = [sympy.sqrt, sympy.Abs, sympy.exp, sympy.log, sympy.sin, sympy.cos, sympy.tan]
    row = [*symbols, sympy.pi, sympy.E, *(function(symbols[0]) for function in functions)]
    code = export(Hypothesis([row], names=[f"p{n}" for n in range(len(row))]), language)
    (outcome,) = INTERPRETERS[language]([with_values(code)])
    assert (outcome.error, outcome.warning) == (None, None)
    values = dict(zip(symbols, map(sympy.Integer, range(2, 1000)), strict=False))
    np.testing.assert_allclose(outcome.numbers["L"][0], [float(e.xreplace(values)) for e in row])


@pytest.mark.parametrize("language", INTERPRETERS)
def test_a_function_that_only_sympy_knows_is_refused(language):
    with pytest.raises(symats.InputError, match="Max"):
        export(Hypothesis([[sympy.Max(1, sympy.Symbol("t", real=True)), 1]]), language)
