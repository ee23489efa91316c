"""Bad, ambiguous or oversized input gets an error that names the cause."""

import datetime

import numpy as np
import openpyxl
import pandas as pd
import pytest

from symats.errors import ExactLimitError, InputError, LimitError
from symats.reading.command_arguments import load_hypothesis
from symats.reading.hypotheses import parse, read

REFUSED = [
    ("", "empty"),
    ("# nothing", "empty"),
    ("a b", "needs '='"),
    ("a = b\nb - c", "'=' is missing"),
    ("a < b", "inequalities"),
    ("a = 1 b = 2", "new equation"),
    ("a,b\n1,2\nc,d\n3,4", "row 2, column 1"),
    ("a = NA", "missing"),
    ("a/b = 1", "not linear"),
    ("a^2 = 1", "not linear"),
    ("t(a - b) = 0", "not linear"),
    ("log(a) = 0", "backquotes"),
    ("a = 0,5b = c", "decimal="),
    ("1,2-Jan\n0,1", "row 1, column 2.*'2-Jan'.*fraction into a date"),
    ("1;0\n01. Feb;1", "row 2, column 1.*'01. Feb'.*fraction into a date"),
    ("2-Jan,2-Jan\n0,1", "row 1, column 1.*date"),
    ("1,2024-01-02\n0,1", "date"),
    ("1,1/2/2024\n0,1", "date"),
    ("1,#DIV/0!\n0,1", "error value"),
    (str(np.eye(100)), "truncated"),
    (repr(np.eye(100)), "truncated"),
    (repr(np.arange(2000)), "truncated"),
    (repr(pd.DataFrame(np.eye(100))), "truncated"),
    ('     [,1]\n[1,]    1\n [ reached getOption("max.print") -- omitted 2 rows ]', "truncated"),
    (r"\begin{pmatrix} 1 & \cdots & 1 \end{pmatrix}", "truncated"),
    ("     [,3] [,4]\n[1,]    1    2", "missing"),
    ("1,-1,0\n0,1", "row 2 has 2 entries.*column 3"),
    ("1\n0,1", "row 2 has 2 entries"),
    ("first,1\nsecond,0,1,2", "row 2 has"),
    ("[1 -1 0; 0 1]", "row 2 has 2 entries.*column 3"),
    ("rbind(c(1, -1, 0), c(0, 1))", "row 2 has 2 entries"),
    ("1,,0\n0,1,-1", "row 1, column 2.*empty"),
    ("1\t\t-1\n\t1\t-1", "row 1, column 2.*empty"),
    ("1,,0\n0,,1", "row 1, column 2.*empty"),
    ("1,(0.5)\n0,1", "negative numbers in brackets"),
    ("first,1,0\nsecond,0,1\nTotal,1,1", "line 3 is ambiguous"),
    ("matrix(NULL)", "expected numbers"),
    ("[1,,0]", "row 1, column 2 is empty"),
    (r"\begin{pmatrix} 1 & 2 \\ & 1 \end{pmatrix}", "row 2, column 1.*empty"),
    ("a,b\n1,-1,0\n0,1,-1", "2 names"),
    ("a,b,c,d\n1,-1,0", "4 names"),
    ("a,a\n1,-1", "two columns"),
    ("1,x,0\n0,1,-1", 'row 1, column 2.*symbols="x"'),
    ("t,1\n1,t", 'symbols="t"'),
    ("1,NaN", "finite"),
    ("1,1/0", "division by zero"),
    ("1,0;0,1", '2×2.*separator="comma".*1×2.*separator="semicolon"'),
    ("weight\n1,5\n2,5", "ambiguous.*decimal="),
    ("0,1,2\n1,-1,0", "header=False"),
    ("x,y,z\n1,2,3", 'rhs="y" or rhs="none"'),
    ("x,y\n1,2", "rhs="),
    ("y,a\n1,2", "rhs="),
    ("[1 - 1 0]", "ambiguous"),
    ("[1 - 1]", "ambiguous"),
    ("1 - 1 0", "ambiguous|syntax"),
    ("[1 -1, 0]", "mixes commas and spaces"),
    ("1,-1 0\n0,1,-1", "row"),
    ("[1, 1 1/2]", "ambiguous"),
    ("[1/2√2, 1]", "ambiguous"),
    ("[1, 2,\n 3, 4]", "ambiguous"),
    (r"\begin{pmatrix} 1\frac12 & 1 \end{pmatrix}", "ambiguous"),
    ("P(2) * [1 2; 3 4]", "ambiguous"),
    ("matrix(c(1, 2, 3), nrow = 2)", "do not fill"),
    ("rbind(c(a = 1, b = 2), c(b = 1, a = 2))", "differently"),
    ("np.array([[0.5, 1]], dtype=int)", "dtype"),
    ("H <- c(1, 2) %foo% c(1, 2)", "%foo%"),
    ("H <- diag(2)\nG <- t(H) %*% H", "G, H"),
    ('__import__("os")', "unknown function '__import__'"),
    ('H = [__import__("os").system("exit")]', "unknown function '__import__'"),
]


@pytest.mark.parametrize(("text", "message"), REFUSED, ids=[text[:25] for text, _ in REFUSED])
def test_refused(text, message):
    with pytest.raises(InputError, match=message):
        parse(text)


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("a = b", {"y": "1"}, "twice"),
        ("a,rhs\n1,2", {"y": [1]}, "twice"),
        ("a = d", {"names": "a,b"}, "'d' is not listed in names="),
        ("a,d\n1,2", {"names": "a,b"}, "'d' is not listed in names="),
        ("a,b\n1,2", {"rhs": "c"}, "no column 'c'"),
        ("1 2", {"separator": "ab"}, "separator must"),
        ("1 2", {"decimal": ";"}, "decimal must"),
        ("1 2", {"y": "[1 2; 3 4]"}, "vector"),
    ],
)
def test_options_that_do_not_fit(text, options, message):
    with pytest.raises(InputError, match=message):
        parse(text, **options)


def test_the_non_linear_term_is_underlined():
    with pytest.raises(InputError, match="not linear") as caught:
        parse("c + a*b = 1")
    assert str(caught.value).splitlines()[1:] == ["    c + a*b = 1", "        ^^^"]


@pytest.mark.parametrize("name", ["contrasts.csv", "my data/h 1.xlsx", "../h", "contrasts"])
def test_a_missing_file_is_no_equation(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for load in (load_hypothesis, read):
        with pytest.raises(InputError, match="no such file"):
            load(name)
    with pytest.raises(InputError, match="name of a file"):
        parse(name)


def test_a_date_in_a_workbook_is_named_by_its_cell(tmp_path):
    book = openpyxl.Workbook()
    book.active["B2"], book.active["C2"] = 1, datetime.date(2024, 1, 2)
    book.save(tmp_path / "h.xlsx")
    with pytest.raises(InputError, match=r"cell C2.*fraction into a date"):
        read(tmp_path / "h.xlsx")


PAST_LIMITS = [
    "1e999999999",
    "9^9^9^9",
    "a = 1e999999999",
    "1,1e999999999\n1,1",
    *(left * 10_000 + "1" + right * 10_000 for left, right in ["()", "[]", ("c(", ")")]),
    "a = " + "(" * 10_000 + "b" + ")" * 10_000,
    r"\sqrt{" * 10_000 + "2" + "}" * 10_000,
    r"\begin{pmatrix}" * 10_000,
    "[1]" + "'" * 10_000,
    "rep(1, 10^12)",
    "zeros(10^6)",
    "\n" * 2_000_001 + "1",
    "I(10^5) + 1",
    "matrix(1, 900, 900) %*% matrix(1, 900, 900)",
    "x <- rep(1, 10^6)\n" * 1000,
    "[" + "1," * 600_000 + "]",
]


@pytest.mark.parametrize("text", PAST_LIMITS, ids=lambda text: text[:20])
def test_limits(text):
    with pytest.raises(LimitError):
        parse(text)


@pytest.mark.parametrize("rows", [501, 1500])
def test_large_text_needs_floats(rows):
    text = ("1," * 499 + "2\n") * rows
    with pytest.raises(ExactLimitError, match='arithmetic="float"'):
        parse(text)
    assert parse(text, arithmetic="float").H.sum() == 501 * rows
