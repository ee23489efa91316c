"""Equations, names, right sides, decimals and structure come out as they were meant."""

import io

import numpy as np
import pytest
import sympy
from sympy import Matrix, Rational, sqrt

from symats import InputWarning
from symats.errors import InputError, RankWarning
from symats.reading.command_arguments import load_hypothesis, load_values
from symats.reading.hypotheses import parse

P3 = sympy.eye(3) - sympy.ones(3) / 3


def centering_text(diagonal, other):
    return "\n".join(",".join(diagonal if i == j else other for j in range(3)) for i in range(3))


@pytest.mark.parametrize(
    ("text", "names", "rows", "y"),
    [
        ("a - b = 1e+05", "a b", [[1, -1]], [100000]),
        ("a = b = c", "a b c", [[1, -1, 0], [0, 1, -1]], [0, 0]),
        ("a = b\n  = 2", "a b", [[1, -1], [0, 1]], [0, 2]),
        ("E = I", "E I", [[1, -1]], [0]),
        ("beta = 2*gamma", "beta gamma", [[1, -2]], [0]),
        ("μ1 = μ2", "μ1 μ2", [[1, -1]], [0]),
        ("2(a + 1) = 3L - a", "a L", [[3, -3]], [-2]),
        ("√2 a = sqrt(3)*b/2 + np.sqrt(4)", "a b", [[sqrt(2), -sqrt(3) / 2]], [2]),
        ("C(x)[T.a]:z = (Intercept)", "C(x)[T.a]:z (Intercept)", [[1, -1]], [0]),
        ("I(x+1) = np.log(x) - factor(d)2", "I(x+1) np.log(x) factor(d)2", [[1, -1, 1]], [0]),
        ("b[1] = exp:t2, g[T.a-b] = 1", "b[1] exp:t2 g[T.a-b]", [[1, -1, 0], [0, 0, 1]], [0, 1]),
        ("`a+b` = `1`", "a+b 1", [[1, -1]], [0]),
        ("c(1) = c(2)", "c(1) c(2)", [[1, -1]], [0]),
        ("P_1 = P_2", "P_1 P_2", [[1, -1]], [0]),
        (r"$H_0: \mu_1 = \mu_{2} + \tfrac12$", "mu_1 mu_2", [[1, -1]], [Rational(1, 2)]),
        ("a,b,y\n1,-1,3", "a b", [[1, -1]], [3]),
        ("'=a,'1,'rhs,''q,rhs\n1,2,3,4,5", "=a 1 rhs 'q", [[1, 2, 3, 4]], [5]),
        ('"I;c(","sqrt(2)x","rhs"\n3,1,0', "I;c( sqrt(2)x", [[3, 1]], [0]),
        ("id,b\n0,1\n1,2", "id b", [[0, 1], [1, 2]], [0, 0]),
        (r"2\text{[U+4E2D]\_a} = \text{,}", "中_a ,", [[2, -1]], [0]),
        ("pi,Na,K\n1,2,3", "pi Na K", [[1, 2, 3]], [0]),
        ('L <- t(c(1, 2))\ncolnames(L) <- c("b\\"x", "\\u00e9#")', 'b"x é#', [[1, 2]], [0]),
        ("L = [1, 2];\ny = 3;\nnames = {'it''s', 'a\\'};", "it's a\\", [[1, 2]], [3]),
    ],
)
def test_names_rows_and_right_side(text, names, rows, y):
    h = parse(text)
    assert (h.names, h.H.tolist(), list(h.y)) == (tuple(names.split()), rows, y)


def test_a_chain_says_which_rows_it_gives():
    assert "a − b and b − c" in parse("a = b = c").notes[0]


@pytest.mark.parametrize("text", ["b = 2a", "b,a\n1,-2", "cbind(b = 1, a = -2)"])
def test_names_fix_the_order_and_add_parameters(text):
    h = parse(text, names="a, C(x, Sum)[S.1], b")
    assert (h.names, h.H.tolist()) == (("a", "C(x, Sum)[S.1]", "b"), [[-2, 0, 1]])


@pytest.mark.parametrize(
    ("text", "symbols"),
    [
        ("a = gamma*b", "gamma"),
        ("1,-gamma", ["gamma"]),
        (r"\begin{pmatrix} 1 & -\gamma \end{pmatrix}", "gamma"),
        ('g = Symbol("gamma", real=True)\nL = Matrix([[1, -g]])', ()),
        ("syms gamma real\nL = [1 -gamma];", ()),
    ],
)
def test_symbols(text, symbols):
    assert parse(text, symbols=symbols).H.tolist() == [[1, -sympy.Symbol("gamma", real=True)]]


@pytest.mark.parametrize(
    ("text", "options", "rows", "y"),
    [
        ("1;0,5", {}, [[1, Rational(1, 2)]], [0]),
        ("1,0;0,1", {"separator": ","}, [[1, 0], [0, 1]], [0, 0]),
        ("1,0;0,1", {"separator": "semicolon"}, [[1, Rational(1, 10)]], [0]),
        ("1,5\n2,5", {}, [[1, 5], [2, 5]], [0, 0]),
        ("1,5\n2,5", {"decimal": ","}, [[Rational(3, 2)], [Rational(5, 2)]], [0, 0]),
        ("a = 0,5 b", {"decimal": "comma"}, [[1, Rational(-1, 2)]], [0]),
        ("x,y,z\n1,2,3", {"rhs": "none"}, [[1, 2, 3]], [0]),
        ("x,y,z\n1,2,3", {"rhs": "y"}, [[1, 3]], [2]),
        ("0,1,2\n1,-1,0", {"header": True}, [[1, -1, 0]], [0]),
        ("0,1,2\n1,-1,0", {"header": False}, [[0, 1, 2], [1, -1, 0]], [0, 0]),
        ("[1 0; 0 1]", {"y": "1/2, 3"}, [[1, 0], [0, 1]], [Rational(1, 2), 3]),
        ("[1 0; 0 1]", {"y": "[1; 3]"}, [[1, 0], [0, 1]], [1, 3]),
        ("[1 0; 0 1]", {"y": [1, 3]}, [[1, 0], [0, 1]], [1, 3]),
        ("[1 1; 1 1+10⁻³⁰]", {}, [[1, 1], [1, 1 + Rational(1, 10**30)]], [0, 0]),
        ("cbind(1, -diag(2))", {}, [[1, -1, 0], [1, 0, -1]], [0, 0]),
        ("c(1, -1) %x% t(c(1, 2))", {"transpose": False}, [[1, 2], [-1, -2]], [0, 0]),
        ("kron([1 -1], [1 2])", {}, [[1, 2, -1, -2]], [0]),
        ("diag(3) - 1/3", {}, P3.tolist(), [0, 0, 0]),
        (
            sympy.pretty(Matrix([[sqrt(2) / 2, -sqrt(6) / 3]])),
            {},
            [[sqrt(2) / 2, -sqrt(6) / 3]],
            [0],
        ),
    ],
)
def test_options_and_forms(text, options, rows, y):
    h = parse(text, **options)
    assert (h.H.tolist(), list(h.y)) == (rows, y)


@pytest.mark.parametrize("text", ["zeros(0, 3)", "matrix(0, 0, 3)", "Matrix(0, 3, [])"])
def test_a_hypothesis_without_rows(text):
    h = parse(text)
    assert (h.shape, h.rank, h.arithmetic) == ((0, 3), 0, "exact")


def test_a_header_without_rows_says_so():
    with pytest.warns(InputWarning, match="no rows"):
        h = parse("a,b,c,rhs")
    assert (h.shape, h.rank, h.arithmetic) == ((0, 3), 0, "exact")


@pytest.mark.parametrize(
    "text",
    [
        "kron(P(3), J(2)/2)",
        "P(3) ⊗ J(2)/2",
        "P(3) %x% J(2, 2)/2",
        "1/2 P₃ ⊗ J₂",
        r"\mathbf{P}_{3} \otimes \frac{1}{2} J_{2 \times 2}",
        "np.kron(np.eye(3) - np.ones((3, 3))/3, np.ones((2, 2))/2)",
    ],
)
def test_kronecker_products(text):
    assert parse(text).H.tolist() == sympy.kronecker_product(P3, sympy.ones(2) / 2).tolist()


@pytest.mark.parametrize("text", ["H = kron(P(3), I(10^6))", r"P_{3} \otimes I_{1000000}"])
def test_structure_is_kept(text):
    h = parse(text)
    assert (h.shape, h.rank) == ((3_000_000, 3_000_000), 2_000_000)


def test_short_decimals_are_exact():
    h = parse("[.1 .2 -.3; .2 .5 -.7; .3 .7 -1]")
    assert (h.arithmetic, h.rank, h.H[0, 2]) == ("exact", 2, Rational(-3, 10))


@pytest.mark.parametrize("digits", [12, 15, 17, 19])
def test_float_exports(digits):
    h = parse(centering_text(f"{2 / 3:.{digits}g}", f"{-1 / 3:.{digits}g}"))
    assert (h.arithmetic, h.rank) == ("float", 2)
    assert f"{digits} significant digits" in h.notes[0]


@pytest.mark.parametrize("entry", ["0." + "3" * 20, "123456789012345", "0.50000000000000"])
def test_long_entries_that_are_no_float_export(entry):
    assert parse(f"{entry},1").H.tolist() == [[Rational(entry), 1]]


@pytest.mark.parametrize(("large", "small"), [("0.667", "0.333"), ("0.6666667", "0.3333333")])
def test_rounded_fractions(large, small):
    text = centering_text(large, f"-{small}")
    with pytest.warns(RankWarning, match="rationalize=True"):
        assert parse(text).rank == 3
    h = parse(text, rationalize=True)
    assert (h.rank, h.H.tolist()) == (2, P3.tolist())
    assert h.notes == (f"Replaced {large} by 2/3.", f"Replaced {small} by 1/3.")


def test_rationalize_leaves_other_decimals_alone():
    h = parse("0.333 0.3 0.123 0.25", rationalize=True)
    assert list(h.H) == [Rational(1, 3), Rational(3, 10), Rational(123, 1000), Rational(1, 4)]


def test_mpmath_precision_is_taken_over():
    h = parse('from mpmath import mp, mpf, matrix\nmp.dps = 40\nL = matrix([[mpf("0.1"), 1]])')
    assert h.arithmetic == "precise"
    assert (
        abs(Rational(*h.H[0, 0].man_exp[:1]) * Rational(2) ** h.H[0, 0].exp - Rational(1, 10))
        < 1e-39
    )


@pytest.mark.parametrize(
    "text",
    [
        "c(a = 1, b = 2.5)",
        "  a   b \n1.0 2.5 ",
        "  a \n1.0 \n  b \n2.5 ",
        "a=1, b=2.5",
        "name,value\na,1\nb,2.5",
        "a;1\nb;2,5",
        '"","x"\n"a",1\n"b",2.5',
        "a    1.0\nb    2.5\ndtype: float64",
    ],
)
def test_named_values(text):
    values = load_values(text, rhs="y", rationalize=True)
    assert (values.entries, values.columns) == ([[1, 2.5]], ("a", "b"))


@pytest.mark.parametrize(
    "text", ["1,2,3", "1\n2\n3", "[1] 1 2\n[3] 3", "y = [1; 2; 3]", "(1, 2, 3)"]
)
def test_plain_values(text):
    values = load_values(text)
    assert (values.entries, values.columns) == ([[1, 2, 3]], None)


def test_values_keep_a_column_called_y_and_a_wrapped_print_stays_one_vector():
    values = load_values(",x,y\nx,2,1\ny,1,3")
    assert (values.entries, values.columns, values.index) == (
        [[2, 1], [1, 3]],
        ("x", "y"),
        ("x", "y"),
    )
    assert load_values(str(np.arange(40) / 4)).entries == [list(np.arange(40) / 4)]


def test_arguments_are_files_text_or_standard_input(tmp_path, monkeypatch):
    (tmp_path / "h").write_text("1,-1\n")
    (tmp_path / "y.txt").write_text("7\n")
    assert list(load_hypothesis(str(tmp_path / "h"), y=str(tmp_path / "y.txt")).y) == [7]
    assert load_hypothesis("a.x = b.x").names == ("a.x", "b.x")
    monkeypatch.setattr("sys.stdin", io.StringIO("a = b"))
    assert (
        load_hypothesis("-").names == load_hypothesis("-", arithmetic="float").names == ("a", "b")
    )


@pytest.mark.parametrize(
    ("text", "names", "row"),
    [
        ("mu2 - 2 mu1 = 0", "mu1 mu2", [-2, 1]),
        ("μ10 = 2 mu_2 + 3 mu1", "mu1 mu_2 μ10", [-3, -2, 1]),
        ("θ₃ = 2 θ₁", "θ₁ θ₃", [-2, 1]),
        ("b[2] = 2 b[0]", "b[0] b[2]", [-2, 1]),
        (r"\mu_{10} = 2\mu_9", "mu_9 mu_10", [-2, 1]),
        ("b2 = 2 a1", "b2 a1", [1, -2]),
        ("mu2 = 2 mu1 + mu", "mu2 mu1 mu", [1, -2, -1]),
    ],
)
def test_one_stem_is_ordered_by_index(text, names, row):
    h = parse(text)
    assert (h.names, h.H.tolist()) == (tuple(names.split()), [row])


def test_given_names_and_named_values_are_not_ordered_by_index():
    assert parse("mu1 = 2 mu2", names="mu2, mu1").H.tolist() == [[-2, 1]]
    values = load_values("mu2 = 5, mu1 = 7")
    assert (values.columns, values.entries) == (("mu2", "mu1"), [[5, 7]])


@pytest.mark.parametrize("title", ["", "Doses\n"])
@pytest.mark.parametrize(
    "text",
    [
        '"5","10","20"\n-1,1,0\n-1,0,1',
        '"5";"10";"20"\n-1;1;0\n-1;0;1',
        '"5" "10" "20"\n-1 1 0\n-1 0 1',
        '"5" "10" "20"\n"10 - 5" -1 1 0\n"20 - 5" -1 0 1',
        '"","5","10","20"\n"10 - 5",-1,1,0\n"20 - 5",-1,0,1',
        '"","5","10","20"\n"1",-1,1,0\n"2",-1,0,1',
        ",5,10,20\n10 - 5,-1,1,0\n20 - 5,-1,0,1",
        ",5,10,20\nlow,-1,1,0\nhigh,-1,0,1",
    ],
)
def test_numbers_as_column_names(title, text):
    h = parse(title + text)
    assert (h.names, h.H.tolist()) == (("5", "10", "20"), [[-1, 1, 0], [-1, 0, 1]])
    assert "read as a header" in h.notes[0]


@pytest.mark.parametrize(
    ("text", "options", "first"),
    [
        ('"1","2"\n3,4', {"header": False}, [1, 2]),
        ('"1","2"\n"3","4"', {}, [1, 2]),
        ('"1",2\n3,4', {}, [1, 2]),
        ('"0,5","1,5"\n3,4', {}, [Rational(1, 2), Rational(3, 2)]),
    ],
)
def test_quoted_numbers_that_are_a_row(text, options, first):
    assert parse(text, **options).H.tolist() == [first, [3, 4]]


def test_an_empty_corner_above_entries_is_no_header():
    with pytest.raises(InputError, match="the cell is empty"):
        parse(",5,10\n-1,1,0\n-1,0,1")


@pytest.mark.parametrize("prompt", ["", '> contrMat(n, type = "Dunnett")\n'])
@pytest.mark.parametrize("gap", ["", "\n"])
def test_a_print_below_a_title(prompt, gap):
    title = "\n\t Multiple Comparisons of Means: Dunnett Contrasts\n"
    h = parse(f"{prompt}{title}{gap}       1 2 3\n2 - 1 -1 1 0\n3 - 1 -1 0 1\n")
    assert (h.names, h.H.tolist()) == (("1", "2", "3"), [[-1, 1, 0], [-1, 0, 1]])
    assert h.notes == (f"Skipped the title in line {3 if prompt else 2}.",)
