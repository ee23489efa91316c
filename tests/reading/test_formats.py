"""The format is decided once, is reported, and settles the orientation of the contrasts."""

import json

import numpy as np
import pytest

from symats.core.state import format_of
from symats.errors import InputError, InputWarning, LimitError
from symats.reading.detection.formats import interpret
from symats.reading.entry_rows import as_rows
from symats.reading.hypotheses import parse
from symats.reading.model import Context
from tests.reading.r_programs import programs

ROWS = [[1, -1, 0], [0, 1, -1]]
IN_COLUMNS = "[1 0; -1 1; 0 -1]"


@pytest.mark.parametrize(
    ("text", "format"),
    [
        ("[1 -1 0; 0 1 -1]", "symats notation"),
        ("I(1) ⊗ [[1, -1, 0], [0, 1, -1]]", "symats notation"),
        ("rbind(c(1, −1, 0), c(0, 1, −1))", "R code"),
        ("H <- rbind(c(2, -2, 0), c(0, 2, -2)) /\n 2", "R code"),
        ("np.vstack([np.array([[1,-1,0]]), np.array([[0,1,-1]])])", "Python code"),
        ("-diff(eye(3))", "MATLAB code"),
        ("H = [1 -1 0; 0 1 -1];\n%{\nH = [1 0 -1];\n%}", "symats notation"),
        ("a = b = c", "equations"),
        ("1,-1,0\n0,1,-1", "a table"),
        (r"\begin{pmatrix} 1 & -1 & 0 \\ 0 & 1 & -1 \end{pmatrix}", "LaTeX"),
    ],
)
def test_the_format_is_kept_outside_the_notes(text, format):
    h = parse(text)
    assert (h.H.tolist(), format_of(h)) == (ROWS, format)
    assert not any(format in note for note in h.notes)


@pytest.mark.parametrize(
    ("text", "rows"),
    [
        ("np.array([[1,-1]*3])", [[1, -1] * 3]),
        ("a = [1 -1 0]; H = [a, -a];", [[1, -1, 0, -1, 1, 0]]),
        ("H = zeros(1,3);\nH(1) = 1;\nH(2) = -1;", [[1, -1, 0]]),
        ("H <- 3 * diag(2) -\n 1", [[2, -1], [-1, 2]]),
        ("contr.sum(3) * 2", [[2, 0], [0, 2], [-2, -2]]),
        (
            "rbind(c(1,-1) %x% c(1,1,1), c(1,1) %x% c(1,0,-1))",
            [[1, 1, 1, -1, -1, -1], [1, 0, -1, 1, 0, -1]],
        ),
        ("H = [[1 -1], [2 3]];", [[1, -1, 2, 3]]),
        ("[[1\n2] [3\n4]]", [[1, 3], [2, 4]]),
        ("diag(3)[-1, -2, drop = FALSE]", [[0, 0], [0, 1]]),
        ("H = 2 I_2 - J_2", [[1, -1], [-1, 1]]),
        ("a, b = 1, 2\nK = np.ones((a, b))", [[1, 1]]),
        ("3 * [1]", [[3]]),
        ("[[1\n2]\n[3\n4]]'", [[1, 2, 3, 4]]),
        ("2*[1,-1]", [[2, -2]]),
    ],
)
def test_each_language_has_its_own_rules(text, rows):
    assert parse(text, transpose=False).H.tolist() == rows


def test_generated_r_programs_need_no_language():
    """Their answers are checked against R itself in test_r_oracle.py."""

    def entries(text, language):
        try:
            return as_rows(interpret(text, Context(language=language)).entries)
        except InputError:
            return None

    pairs = [(entries(text, None), entries(text, "r")) for text in programs(150, 3)]
    read = [np.array_equal(found, given) for found, given in pairs if found is not None]
    assert all(read)
    assert len(read) > 120


def test_readings_that_differ_are_both_shown():
    with pytest.raises(InputError, match=r"MATLAB.*\[1, -1\].*Python.*\[1, -1, 0, 0\].*language="):
        parse("[1,-1] + [0]*2")
    assert parse("[1,-1] + [0]*2", language="Python").H.tolist() == [[1, -1, 0, 0]]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("[[1, -1, 0], [0, 1]]", "row 2 has 2 entries"),
        ("kron([[1, -1, 0], [0, 1]], eye(2))", "no language"),
        ("H = [[1, -1]*3]", "1×2.*1×6"),
    ],
)
def test_no_language_wins_by_the_slip_of_another(text, message):
    with pytest.raises(InputError, match=message):
        parse(text)


def test_a_row_without_commas_is_no_silent_difference():
    assert parse("H = [1 -1]\nprint(H)").H.tolist() == [[1, -1]]
    with pytest.warns(InputWarning, match="difference"):
        assert parse("np.array([1 -1])").H.tolist() == [[0]]


def test_a_part_called_y_is_no_right_side():
    h = parse("x = [1 -1 0]; y = [0 1 -1]; H = [x; y]")
    assert (h.H.tolist(), list(h.y)) == (ROWS, [0, 0])
    for text in ("x = [1 -1]; y = [0 1]; H = [x; y]", "x <- c(1,-1); y <- c(0,1); rbind(x, y)"):
        h = parse(text)
        assert (h.H.tolist(), list(h.y)) == ([[1, -1], [0, 1]], [0, 0])
    with pytest.raises(InputError, match="y is ambiguous"):
        parse("A = [1 -1; 0 1]; y = [2; 3]; H = [A, y]")


def test_named_lists_in_a_list_are_in_doubt():
    with pytest.warns(InputWarning, match="MATLAB would join"):
        assert parse("a = [1, -1, 0]\nb = [0, 1, -1]\nH = [a, b]").H.tolist() == ROWS


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("t(c(1, -1)) %x% I(3)", {}, "ambiguous"),
        ("H <- simplex(3) -\n 1/3", {}, "simplex"),
        ("makeContrasts(B-A, levels=design)", {}, "makeContrasts"),
        ("compare(B-A, C-A)", {}, "compare"),
        ("H <- diag(0.3/0.1) - 1/3", {}, "round"),
        ("simplex(3) /\n 2", {}, "simplex"),
        ("rbind(c(1, -1))", {"language": "matlab"}, "rbind"),
        ("[1 -1]", {"language": "julia"}, "r, python, matlab, latex"),
    ],
)
def test_code_never_falls_through(text, options, message):
    with pytest.raises(InputError, match=message):
        parse(text, **options)


@pytest.mark.parametrize(
    "text",
    [
        "1:10^12",
        "H <- 1:10^12",
        "np.arange(10**12)",
        "H = zeros(1, 3); H(10^9) = 1;",
        "repmat([1 -1], 10^6, 10^6)",
        "np.array([1, -1] * 10**12)",
        "[P(10^5); J(1, 10^5)]",
    ],
)
def test_limits(text):
    with pytest.raises(LimitError):
        parse(text)


@pytest.mark.parametrize(
    "text", [IN_COLUMNS, "contr.helmert(3)", "1,0\n-1,1\n0,-1", "[1; -1] ⊗ I(10^6)", "1\n-.999"]
)
def test_columns_that_sum_to_zero_warn_once(text):
    with pytest.warns(InputWarning, match="transpose=True") as caught:
        shape = parse(text).shape
    assert len(caught) == 1
    assert parse(text, transpose=False).shape == shape == parse(text, transpose=True).shape[::-1]


@pytest.mark.parametrize("text", ["P(3)", "[1 0; 0 1]", "a = 1; -a = -1", "[0 0; 0 0]"])
def test_other_matrices_do_not_warn(text):
    assert parse(text).shape[0] > 1


def test_transposing_makes_labels_names_and_spares_equations():
    h = parse(",first,second\na,1,0\nb,-1,1\nc,0,-1", transpose=True, y="1 2")
    assert (h.names, h.H.tolist(), list(h.y)) == (tuple("abc"), ROWS, [1, 2])
    assert parse("a = b = c", transpose=True).H.tolist() == ROWS
    assert parse(f"H = {IN_COLUMNS}; y = 0", transpose=True).H.tolist() == ROWS


def test_the_headings_of_limma_decide_unless_overruled():
    text = "      Contrasts\nLevels AB BC\n     A  1  0\n     B -1  1\n     C  0 -1"
    for transpose in (None, True):
        h = parse(text, transpose=transpose)
        assert (h.names, h.H.tolist()) == (tuple("ABC"), ROWS)
    assert parse(text, transpose=False).names == ("AB", "BC")


@pytest.mark.parametrize(
    ("header", "names"), [("0 & 1 & 2", None), ("5 & 10 & 20", ("5", "10", "20"))]
)
def test_numbers_between_the_top_rules_of_a_tabular_are_its_header(header, names):
    h = parse(
        f"\\begin{{tabular}}{{rrr}}\n\\toprule\n{header} \\\\\n\\midrule\n"
        "1 & -1 & 0 \\\\\n0 & 1 & -1 \\\\\n\\bottomrule\n\\end{tabular}"
    )
    assert (h.names, h.H.tolist()) == (names, ROWS)


@pytest.mark.parametrize("corner", ["", "{}"])
def test_a_tabular_with_labels(corner):
    h = parse(
        "\\begin{table}[ht]\\centering\n\\begin{tabular}{lrrr}\n\\toprule\n"
        f"{corner} & a & b\\_1 & c \\\\\n\\midrule\n"
        "first & 1.00 & $-\\frac{2}{2}$ & 0 \\\\\nsecond & 0 & 1 & -1 \\\\\n"
        "\\bottomrule\n\\end{tabular}\n\\end{table}"
    )
    assert (h.names, h.H.tolist()) == (("a", "b_1", "c"), ROWS)


def test_the_options_of_the_commands(run):
    def reduce(*arguments):
        return run("reduce", *arguments).out

    assert "(1×1, exact arithmetic) from MATLAB code:" in reduce("diag(3)", "--language", "matlab")
    assert "(2×3," in reduce(IN_COLUMNS, "--transpose")
    assert len(json.loads(reduce(IN_COLUMNS, "--json"))["warnings"]) == 1
    assert json.loads(reduce(IN_COLUMNS, "--json", "--no-transpose"))["warnings"] == []
