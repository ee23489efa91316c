"""What comes along when a hypothesis is pasted, and text that mixes two notations."""

import pytest
import sympy

from symats import time_limit
from symats.errors import InputError, InputWarning, LimitError
from symats.reading.hypotheses import parse

CHAIN = [[1, -1, 0], [0, 1, -1]]
STATA = """. test 2.g = 3.g = 4.g

 ( 1)  2.g - 3.g = 0
 ( 2)  3.g - 4.g = 0

       F(  2,    97) =    3.20
            Prob > F =    0.0451"""


@pytest.mark.parametrize(
    "text",
    [
        STATA,
        " ( 1)  2.g - 3.g = 0\n ( 2)  3.g - 4.g = 0",
        "1. a = b\n2. b = c",
        "1) a = b\n2) b = c",
        "(3) a = b\n(4) b = c",
        "a = b   (1)\nb = c   (2)",
        "* equal means\ntest (a = b) /* and */ (b = c) // jointly",
        '"a-b", "b-c"',
        r"\mu_1 = \mu_2 \quad (1) \\ \mu_2 = \mu_3 \qquad (2)",
        r"\mu_1 = \mu_2 \quad \text{and} \quad \mu_2 = \mu_3",
        "H = [[1 -1] [0]; [0] [1 -1]]",
        "H = -1\\diff(eye(3))",
        "A = [2 0; 0 2]; twice = [2 -2 0; 0 2 -2]; H = A\\twice",
        "t([1 0; -1 1; 0 -1])",
        "H <- [1 -1 0; 0 1 -1]",
        "Hypothesis:\na - b = 0\nb - c = 0",
        "kronecker(diag(1), [1 -1 0; 0 1 -1])",
        "kronecker(eye(1), [1 -1 0; 0 1 -1])",
        "np.array([1 -1 0; 0 1 -1])",
        "np.array([[1 -1 0], [0 1 -1]])",
        "Matrix([[2·½, -√1, 0], [0, 1, -1]])",
        "t(c(1)) ⊗ rbind(c(1, -1, 0), c(0, 1, -1))",
        "import functools\nH = functools.reduce(np.kron, [[-1], [1], np.diff(np.eye(3)).T])",
        "np.kron(J(1), -np.diff(I(3), axis=0))",
        "np.set_printoptions(precision=3)\nH = -np.diff(np.eye(3), axis=0)",
        "E = np.eye(3)\nH = np.array([E[i] - E[j] for i, j in [(0, 1), (1, 2)]])",
    ],
)
def test_read_without_a_warning(text):
    h = parse(text)
    assert (h.H.tolist(), list(h.y)) == (CHAIN, [0, 0])


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        ("a = b (3)", "number of an equation"),
        ("- a = b\n- b = c", "bullet"),
        ("a = b, c = a.", "full stop"),
        ("mu2 = 2 mu1.", "full stop"),
        ("H(1) = 1; H(2) = -1;", "entry of the matrix"),
        ("test a; test b;", "2 commands"),
        ("factor(x)-1 = factor(x)1", "backquotes"),
        ("age18-25 = age26-35", "backquotes"),
        ("dose-1 - dose-2 = x", "backquotes"),
        ("a - b = 5 mg", "a unit or a remark"),
        ("a - b = 0 (null)", "a unit or a remark"),
        (r"\mu_1 - \mu_2 = 1 \quad \text{(margin)}", "a unit or a remark"),
        (r"\left(\begin{array}{cc|c} 1 & -1 & 3 \end{array}\right)", "after the bar"),
        ("[1]*2 + [-1]*3", "as Python code it is the 1×5"),
        ("H = [[1, -1, 0]] + [[0, 1, -1]]", "as Python code it is the 2×3"),
        ("H = [[1 -1], [0 0]]", "MATLAB would join"),
    ],
)
def test_doubts(text, warning):
    with pytest.warns(InputWarning, match=warning):
        parse(text)


@pytest.mark.parametrize(
    ("text", "rows"),
    [
        ("2*[1, -1]", [[2, -2]]),
        ("[1 -1]*2", [[2, -2]]),
        ("[1, -1]*0.5", [["1/2", "-1/2"]]),
        ("n = 3; H = (1:n) - 2", [[-1, 0, 1]]),
        ("a-1 = b", [[1, -1]]),
        ("a = 2 b", [[1, -2]]),
    ],
)
def test_ordinary_text_does_not_warn(text, rows):
    assert parse(text).H.tolist() == sympy.Matrix(rows).tolist()


def test_dashes_that_give_contrasts_may_still_be_bullets():
    with pytest.warns(InputWarning, match="bullet"):
        assert parse("- a + b = 0\n- a + c = 0").H.tolist() == [[-1, 1, 0], [-1, 0, 1]]


@pytest.mark.parametrize("text", ["2 [3 -2]", "(1/2) [3 -2]", "c(1, -1)/2 ⊗ diag(2)"])
def test_r_does_not_win_with_another_meaning(text):
    with pytest.raises(InputError):
        parse(text)


def test_symbolic_work_on_a_text_is_under_the_time_limit():
    entries = " ".join(f"sqrt({n})+sqrt({n + 1})" for n in range(10_000, 15_000))
    # The unknown name would end the reading, before any matrix is made.
    with pytest.raises(LimitError, match="Symbolic work"), time_limit(1e-9):
        parse(f"[{entries} unknown]")
