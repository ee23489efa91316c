"""Named families and symbolic sizes in text, against dense matrices built from the definitions."""

import numpy as np
import pytest
import scipy.linalg
import sympy
from sympy import Matrix, Rational, eye, kronecker_product, ones, sqrt

import symats
from symats import InputError, LimitError, parse
from symats.reading.command_arguments import load_covariance

SIZES = {"a": 3, "b": 2, "c": 4, "q": 5, "n": 4, "t": 3, "groups": 3, "n_1": 2, "x": 3}


def centering(n):
    return eye(n) - ones(n) / n


def at_sizes(h):
    names = {str(symbol) for size in h.shape for symbol in getattr(size, "free_symbols", ())}
    assert names
    return h.subs({name: SIZES[name] for name in names}).H


kron = kronecker_product
DIFFERENCE = Matrix([[1, -1]])
PAIRS = Matrix([[-1, 1, 0], [-1, 0, 1], [0, -1, 1]])
GENERAL = {
    "P(2) ⊗ J(q)": kron(centering(2), ones(5)),
    "P(a) ⊗ J(b)/b": kron(centering(3), ones(2) / 2),
    "kron(P(a), J(b)/b, I(c))": kron(centering(3), ones(2) / 2, eye(4)),
    "(1/(a*b)) J(a) ⊗ J(b) ⊗ P(c)": kron(ones(6) / 6, centering(4)),
    "I(c) - J(c)/c": centering(4),
    "I(c) - 1/c": centering(4),
    "c*I(c) - J(c)": 4 * centering(4),
    "H = I(c) - J(c)/c\ny = 0": centering(4),
    "A = P(a); H = A ⊗ A'": kron(centering(3), centering(3)),
    "b = 4; H = P(a) ⊗ I(b)": kron(centering(3), eye(4)),
    "P(a) @ (I(a) + J(a))": centering(3),
    "J(q, 1)' ⊗ P(a)": kron(ones(1, 5), centering(3)),
    "P(a-1)": centering(2),
    "P(a(b + 1))": centering(9),
    "I(a - 1) - J(a - 1)/(a - 1)": centering(2),
    "P(groups)": centering(3),
    "t(J(t, 1))/t": ones(1, 3) / 3,
    "sqrt(q/2)*[1 -1] ⊗ J(1,q)": sqrt(10) / 2 * kron(DIFFERENCE, ones(1, 5)),
    "P_a ⊗ J_b/b": kron(centering(3), ones(2) / 2),
    "Pₐ ⊗ Iₙ": kron(centering(3), eye(4)),
    "I_c - J_c/c": centering(4),
    "P_a": centering(3),
    "pairwise(a)": PAIRS,
    'contrasts("pairwise", a) ⊗ control(2)': kron(PAIRS, -DIFFERENCE),
    "contrasts(pairwise, a)": PAIRS,
    r"P_a \otimes J_b/b": kron(centering(3), ones(2) / 2),
    r"$\mathbf{P}_{a} \otimes \frac{1}{b} \mathbf{J}_{b}$": kron(centering(3), ones(2) / 2),
    r"H = I_c - \frac1c J_c": centering(4),
    r"H_0: (P_a \otimes I_b)\mu = 0_{ab}": kron(centering(3), eye(2)),
    r"I_a - \frac{1}{a} 1_a 1_a^\top": centering(3),
    r"J_{1 \times q} \theta = 0": ones(1, 5),
    r"P_a \theta = 0": centering(3),
    r"P_{a-1} \otimes I_{n_1}": kron(centering(2), eye(2)),
    r"P_c \otimes \frac{1}{ab} J_{ab}": kron(centering(4), ones(6) / 6),
    r"P_c \otimes J_{ab}/(ab)": kron(centering(4), ones(6) / 6),
    r"P_{\text{groups}}": centering(3),
    r"J_{x \times q}": ones(3, 5),
    r"\sqrt{q/2}\,(1, -1) \otimes \mathbf{1}_q^\top": sqrt(10) / 2 * kron(DIFFERENCE, ones(1, 5)),
}


@pytest.mark.parametrize("text", GENERAL)
def test_a_name_in_the_place_of_a_size(text):
    assert at_sizes(parse(text)) == GENERAL[text]


def test_a_declared_symbol_may_be_a_size_or_a_scalar():
    h = parse("(1 - rho)*I(b) + rho*J(b)", symbols="rho, b")
    assert (3 * eye(3) + ones(3)) / 4 == h.subs({"b": 3, "rho": Rational(1, 4)}).H


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("I(x) - I(z)", ("I(x)", "I(z)")),
        ("I(x^2) = I(x)", ("I(x^2)", "I(x)")),
        ("P(a) - P(b)", ("P(a)", "P(b)")),
        ("P(a) = J(a)", ("P(a)", "J(a)")),
        ("P_a - I_a", ("P_a", "I_a")),
        ("P_a - 2*P_b", ("P_a", "P_b")),
        ("control(a) - control(b)", ("control(a)", "control(b)")),
        ("control = pairwise", ("control", "pairwise")),
        (r"$P_a = P_b$", ("P_a", "P_b")),
        (r"$P_{male} = I_{t-1}$", ("P_male", "I_t-1")),
        (r"\begin{pmatrix}1&-1\end{pmatrix}\begin{pmatrix}P_a\\P_b\end{pmatrix}=0", ("P_a", "P_b")),
    ],
)
def test_parameters_that_look_like_matrices_stay_parameters(text, names):
    assert parse(text).names == names


@pytest.mark.parametrize("kind", ["pairwise", "control", "successive", "helmert", "polynomial"])
def test_each_spelling_of_a_family(kind):
    expected = symats.Hypothesis(symats.contrasts(kind, 4)).H
    for text in (f"{kind}(4)", f"contrasts({kind}, 4)", f'H = contrasts("{kind}", 2 + 2)'):
        assert expected == parse(text).H
    assert kron(centering(2), expected) == parse(f"P(2) ⊗ {kind}(4)").H
    assert kron(expected, eye(2)) == parse(f"kron({kind}(4), eye(2))").H
    assert Matrix.vstack(expected, ones(1, 4)) == parse(f"[{kind}(4); 1 1 1 1]").H


def test_an_imported_helmert_is_that_of_scipy():
    h = parse("from scipy.linalg import helmert\nH = helmert(3)")
    np.testing.assert_allclose(np.array(h.H, float), scipy.linalg.helmert(3))


@pytest.mark.parametrize("text", ["I_b - J_b", "I(a) + J(b)"])
def test_parameters_named_like_both_i_and_j_warn(text):
    with pytest.warns(symats.InputWarning, match="read as parameters"):
        assert parse(text).shape == (1, 2)


def test_long_decimals_beside_a_symbolic_size_stay_exact():
    assert parse("0.7071067811865476*P(a)").arithmetic == "exact"


def test_the_size_of_r_diagonal_is_no_truth_value():
    with pytest.raises(InputError, match="TRUE or FALSE"):
        parse("Matrix::Diagonal(TRUE)")


def test_hilbert():
    np.testing.assert_allclose(np.array(parse("hilbert(5)").H, float), scipy.linalg.hilbert(5))
    assert parse("hilbert(14)").rank == 14


@pytest.mark.parametrize(
    ("arguments", "kind", "options"),
    [
        ("toeplitz, 4", "toeplitz", {}),
        ('"compound", 4, correlation=TRUE', "compound", {"correlation": True}),
        ("banded, 4, bandwidth=1", "banded", {"bandwidth": 1}),
        ("banded, 4, 0, correlation = true", "banded", {"bandwidth": 0, "correlation": True}),
        ("trace, 4, value=13/2", "trace", {"value": "13/2"}),
        ("trace, 4, gamma", "trace", {"value": sympy.Symbol("gamma", real=True)}),
    ],
)
@pytest.mark.parametrize("start", ["", "H = ", "H <- "])
def test_covariance_structures(start, arguments, kind, options):
    h = parse(f"{start}covariance_structure({arguments});\n", symbols="gamma")
    expected = symats.covariance_structure(kind, 4, **options)
    assert (h.H, h.y) == (expected.H, expected.y)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("P(a) ⊗ J(b)/k", "unknown name 'k'"),
        ("P(a) ⊗ diag(v)", "unknown name 'v'"),
        ("P(a) ⊗ I(b) ⊗ J(ab)", r"Write a\*b"),
        ("P(a) ⊗ I(b) + I(a)", "differ"),
        ("J(t)/(t(t - 1))", "both a size and a function"),
        ("[P(a); J(1, b)]", "have a and b columns"),
        ("P(a/2)", "size"),
        ("helmert(n)", "fixed number"),
        ("hilbert(n)", "needs a number"),
        ("contrasts(tukey, 3)", "Choose pairwise"),
        ("contrasts(3, pairwise)", "unknown name|the kind"),
        ("dunnett(3) ⊗ P(2)", "unknown function 'dunnett'"),
        ("control(1)", "at least 2"),
        ("2*covariance_structure(trace, 2, 1)", "stand alone"),
        ("A = covariance_structure(trace, 2, 1); H = 2*A", "stand alone"),
        ("y = 0; H = covariance_structure(trace, 2, 1)", "given twice"),
        ("covariance_structure(banded, 4)", "needs bandwidth"),
        ("covariance_structure(banded, 4, width=1)", "unknown argument width"),
        ("covariance_structure(diagonal, 4, 1)", "name the third"),
        ("covariance_structure(diagonal, 4, correlation=2)", "true or false"),
        (r"P_ab \otimes I_2", "unknown name"),
        (r"H_a \otimes I_b", "unknown name"),
        (r"\begin{pmatrix} 1 & 0_q \end{pmatrix}", "have 1 and q rows"),
    ],
)
def test_refusals(text, message):
    with pytest.raises(InputError, match=message):
        parse(text)


@pytest.mark.parametrize("text", ["hilbert(5000)", "control(10^6)", "polynomial(500)"])
def test_limits(text):
    with pytest.raises(LimitError):
        parse(text)


def test_zeros_with_a_subscript_keep_their_length():
    assert Matrix([[1, 0, 0]]) == parse(r"\begin{pmatrix} 1 & 0_2^\top \end{pmatrix}").H


def test_large_structures_are_not_written_out():
    assert parse("pairwise(5000)").rank == 4999
    assert parse("(I(5000) - J(5000)/5000)' ⊗ control(3)").rank == 2 * 4999


def test_a_covariance_matrix_keeps_its_structure():
    b = sympy.Symbol("b", integer=True, positive=True)
    assert load_covariance("I(b) + J(b)/2") == symats.identity(b) + symats.ones(b) / 2
    assert load_covariance("I_b + J_b") == symats.identity(b) + symats.ones(b)
    assert load_covariance("I(3000) ⊗ I(2)") == symats.identity(6000)
    assert load_covariance("2 1; 1 2").entries == [[2, 1], [1, 2]]
    with pytest.raises(InputError, match="not such a matrix"):
        load_covariance("covariance_structure(compound, 3)")


@pytest.mark.parametrize(
    "text", ["P(2) ⊗ J(q)", "P(a) ⊗ J(b)/b", "pairwise(a)", "I(a) + J(a)", "[1 2; 2 4] ⊗ I(q)"]
)
def test_our_own_latex_reads_back_or_is_refused(text):
    for h in (parse(text), parse(text).reduce(), parse(text).reduce("lower")):
        try:
            again = parse(symats.latex(h))
        except InputError:
            continue
        assert at_sizes(again) == at_sizes(h)
