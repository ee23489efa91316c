"""What the generated programs do not reach: names, symbols, refusals, limits and broken code."""

import random

import pytest
import sympy

from symats.errors import InputError, LimitError
from symats.reading.detection import evidence
from symats.reading.hypotheses import parse
from symats.reading.languages import matlab, python
from symats.syntax.scanner import outline
from tests.interpreters import case_count, case_seed
from tests.reading.program_writer import outcome
from tests.reading.test_matlab_oracle import MatlabWriter
from tests.reading.test_python_oracle import IMPORTS, NumpyWriter, SympyWriter

T = sympy.Symbol("t", real=True)


@pytest.mark.parametrize(
    ("text", "rows"),
    [
        ("import numpy as n\nH = n.ones(2)", [[1, 1]]),
        ("from numpy import *\nfrom sympy import *\nH = ones(2)", [[1, 1], [1, 1]]),
        ("from sympy import *\nfrom numpy import *\nH = ones(2)", [[1, 1]]),
        ("from numpy import *\nH = sum(eye(2)) * ones(1)", [[2]]),
        ("from scipy import linalg as la\nH = la.block_diag([1, -1], 2)", [[1, -1, 0], [0, 0, 2]]),
        ("    import numpy as np\n    H = np.array([[1, −1_000]])  # é", [[1, -1000]]),
        ("blocks = [np.eye(1), [[2, 3]]]\nH = np.hstack(blocks)", [[1, 2, 3]]),
        ("C = np.zeros((1, 2)); C[0, 1] = 1; print('C:', C)", [[0, 1]]),
        (
            "import numpy as np\na, b = 1, 2\nH = np.ones((a, b)) / 4 * np.arange(-.5, 1.5)",
            [["-1/8", "1/8"]],
        ),
        ("H = np.ones(2) / 3 * np.arange(2.)", [[0, "1/3"]]),
        ("t, = sp.symbols('t,')\nH = sp.Matrix([[t, 1]]) * 2", [[2 * T, 2]]),
        ("matrix(\n[['1.0', '-0.5']])", [[1, "-1/2"]]),
        ("syms t real\nH = [t -t]*[1 0; 0 2];", [[T, -2 * T]]),
        ("t = sym('t'); H = [t sym(1)/3]; disp(H)", [[T, "1/3"]]),
        ("H = [1 2];\n%{\n%{\nH = 3\n%}\nH = 4\n%}\nH(end+1) = 5;", [[1, 2, 5]]),
        ("G = [9 9]; clear\nC = repmat([1 -1], 1, 2); % it's C", [[1, -1, 1, -1]]),
        ("a = 2; f = @(x) a*x; a = 3; H = f([1 a]);", [[2, 6]]),
        ("L = [2];\ny = [1];", [[2]]),
        ("H = [[1, -1, 0], [0, 1, -1]]", [[1, -1, 0], [0, 1, -1]]),
        ("H = [1 -1]", [[1, -1]]),
        ("C = np.eye(1, 3)\nprint(C.shape)", [[1, 0, 0]]),
        ("C = eye(1, 3);\nsize(C)", [[1, 0, 0]]),
        ("array([[1, 200]], dtype=uint8)", [[1, 200]]),
        ("np.kron(sp.ones(1, 2), sp.transpose(sp.Matrix([1, -1])))", [[1, -1, 1, -1]]),
    ],
)
def test_read(text, rows):
    assert parse(text).H.tolist() == sympy.Matrix(rows).tolist()


@pytest.mark.parametrize(
    "text",
    [
        "H = pd.DataFrame({'a': [1], 'b': [-1]})\ny = [2]",
        "H = -pd.DataFrame([-1, 1], index=['a', 'b']).T\ny = np.zeros(1); y[0] = 2",
        "H = np.array([1, -1]); names = 'a b'.split(); y = 2 * np.ones(len([H]))",
        "H = [1 -1]; names = {'a'; 'b'}; y = zeros(size(H, 1), 1); y(1) = 2;",
    ],
)
def test_names_and_right_side(text):
    h = parse(text)
    assert (h.H.tolist(), h.names, list(h.y)) == ([[1, -1]], ("a", "b"), [2])


@pytest.mark.parametrize(
    ("language", "text", "message"),
    [
        ("python", "np.random.rand(2)", "unknown function 'numpy.random.rand'"),
        ("python", "np.eye(2, order='F')", "'order'"),
        ("python", "np.eye(2).argmax()", "'argmax'"),
        ("python", "H = np.eye(2)\nfor i in range(2): H[i] = 0", "'for'"),
        ("python", "[2^3, 1]", r"write \*\*"),
        ("python", "[1, -1] / 2", "np.array"),
        ("python", "H = np.array([1, 0]); H[1] = -1/2", "integer dtype"),
        ("python", "np.array([2, 1])**63", "overflows"),
        ("python", "np.arange(1, 1.3, 0.1)", "rounding"),
        ("python", "a = 0.29; H = [int(a * 100), 1]", "rounding"),
        ("python", "x = np.ones(2); H = x.reshape(1, 2); x[0] = 0", "share memory"),
        ("python", "C = np.eye(2); v = C[0]; v[1] = -1", "C, v"),
        ("python", "C = np.eye(2); C.append([1, 1])", "'append'"),
        ("python", "ones(3)", "import"),
        ("python", "np.diff(np.eye(2, dtype=np.uint8))", "unsigned"),
        ("python", "np.bmat([np.eye(2), np.eye(2)])", "list of lists"),
        ("python", "sp.diag([], 1)", "list of numbers"),
        ("python", "from mine import *\nH = eye(2)", "mine"),
        ("python", "import mine as np\nH = np.eye(2)", "mine.eye"),
        ("python", "np.ones((2, 2, 2))", "3 axes"),
        ("python", "np.empty((2, 2))", "arbitrary"),
        ("python", "np.array([[1, -1], [1]])", "row 2 has 1 entries"),
        ("python", "H = np.matrix(np.eye(2)); H[:, 0] = [1, 2]", "broadcast"),
        ("matlab", "blkdiag(1, true)", "logical"),
        ("matlab", "H = true:3", "range"),
        ("matlab", "null([1 1])", "unknown function 'null'"),
        ("matlab", "eye(2, 2, 'int8')", "not text"),
        ("matlab", "sparse([1 2], [1 2], [1 -1])", "sparse with 3 arguments"),
        ("matlab", "H = eye(2); for i = 1:2, H(i) = 0; end", "'for'"),
        ("matlab", "[1 1] * [1 1]", "cannot be multiplied"),
        ("matlab", "[0.1*3 1] == 0.3", "rounding"),
        ("matlab", "H = [1 'a']", "names"),
        ("matlab", "H = [1 2]\n%{\nH = 3", "not closed"),
        ("matlab", "H = [1 2]; H = H(3)", "past the end"),
    ],
)
def test_refused(language, text, message):
    with pytest.raises(InputError, match=message):
        parse(text, language=language)


PYTHON_PAST_LIMITS = [
    "H = [1] * 10**12",
    "[[1] * 10**6] * 10**6",
    "list(range(10**17))",
    "range(-9 * 10**17, 9 * 10**17)",
    "np.arange(10**12)",
    "np.r_[0:10**12]",
    "np.linspace(0, 1, 10**12)",
    "np.tile([1, 2], (10**6, 10**6))",
    "np.repeat([1, 2], 10**12)",
    "np.diag([1], 10**9)",
    "np.tril(np.ones(10**5))",
    "np.eye(10**5)[0]",
    "np.ones((1000, 1000))[[0] * 10**5]",
    "np.ones(10**5)[:, None] * np.ones(10**5)",
    "np.vstack([np.ones(10**5)] * 10**5)",
    "[[0 for i in range(10**5)] for j in range(10**5)]",
    "H = [1]\n" + "H += H\n" * 60,
    "H = np.zeros(10**6)\n" + "H[:] = 1\n" * 5000,
    "[9**9**9]",
    "[" + "9" * 5000 + "]",
    "H = [" + "-" * 100_000 + "1]",
    "[1" + "+1" * 100_000 + "]",
    "[" + "1 if 1 else " * 10_000 + "1]",
    "np.eye(2)" + ".T" * 100_000,
    "[" * 10_000,
]
MATLAB_PAST_LIMITS = [
    "1:1e12",
    "0:1e-12:1",
    "repmat([1 2], 1e6, 1e6)",
    "repelem([1 2], 1e12)",
    "H = 1; H(1e6, 1e6) = 1",
    "H = 1; H(1e12) = 1",
    "H = 1; H(ones(1, 1e5), ones(1, 1e5))",
    "H = [1 1];" + "H = [H H];" * 60,
    "toeplitz(1:1e4)",
    "[2 1; 1 2]^1e17",
    "inv(toeplitz(1:200))",
    "f = @(g) g(g); H = f(f)",
    "f = @(x) x;" + "f = @(x) f(x) + f(x);" * 30 + "H = f(1)",
    "-+" * 10_000 + "1",
    "[1]" + "'" * 10_000,
]


@pytest.mark.parametrize(
    ("language", "text"),
    [("python", t) for t in PYTHON_PAST_LIMITS] + [("matlab", t) for t in MATLAB_PAST_LIMITS],
    ids=lambda text: text[:25],
)
def test_limits(language, text):
    with pytest.raises(LimitError):
        parse(text, language=language)


@pytest.mark.parametrize(
    "text",
    [
        "np.kron(np.eye(3) - 1/3, np.eye(10**6, dtype=int))",
        "np.kron(np.array([[1, -1, 0], [0, 1, -1]]), np.eye(10**6, dtype=int))",
        "A = -np.eye(10**6) / 2\nH = np.kron(np.diff(np.eye(3), axis=0), A)",
        "H = kron(diff(eye(3)), eye(1e6)) / 2;",
    ],
)
def test_structure_is_kept(text):
    assert parse(text).rank == 2_000_000


@pytest.mark.parametrize(
    ("name", "language", "writer"),
    [
        ("python", python, NumpyWriter),
        ("python", python, SympyWriter),
        ("matlab", matlab, MatlabWriter),
    ],
)
def test_damaged_programs_raise_only_our_errors(name, language, writer):
    source, chance = writer(case_seed()), random.Random(case_seed())
    words = ["[]", "()", "'a'", "None", "-1", "0", "H", "1.5", "[[1]]", "[1, 2]", "np", "end", ":"]
    refused = 0
    for _ in range(count := case_count(150)):
        text = source.program().removeprefix(IMPORTS)
        place = chance.choice([i for i, c in enumerate(text) if c.isdigit() or c == "H"])
        damaged = text[:place] + chance.choice(words) + text[place + chance.choice([1, 1, 1, 3]) :]
        getattr(evidence, f"shows_{name}")(outline(damaged))
        refused += outcome(language, name, damaged) is None
    assert 0 < refused < count
