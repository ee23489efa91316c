"""One hypothesis, H = [1 -1/2 -1/2; 0 1 -1], in every way that people write it."""

import io
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest
import sympy

from symats.reading.hypotheses import parse, read

HALF = sympy.Rational(1, 2)
H = sympy.ImmutableMatrix([[1, -HALF, -HALF], [0, 1, -1]])
FLOATS = np.array(H.tolist(), dtype=float)
FILES = sorted((Path(__file__).parents[1] / "data" / "spellings").iterdir())
ABC = ("a", "b", "c")

UNNAMED = [
    "1 -1/2 -1/2; 0 1 -1",
    "1,-1/2,-1/2;0,1,-1",
    "1 -0,5 -0,5; 0 1 -1",
    "1 -0,5 -0,5\n0 1 -1",
    "1, -0.5, -0.5\n0, 1, -1\n",
    "1 -.5 -.5;\n0 1 -1;",
    "1\t-0,5\t-0,5\r\n0\t1\t-1\r\n",
    "sep=|\n1|-0.5|-0.5\n0|1|-1",
    '1,"-0,5","-0,5"\n0,1,-1',
    "Table 2\n\n1;-0,5;-0,5\n0;1;-1",
    "first,1,-0.5,-0.5\nb = c,0,1,-1",
    "first;1;-0,5;-0,5\nsecond;0;1;-1",
    '1,"Rational(-1, 2)",=-1/2\n0,1,-1',
    "[1 -1/2 -1/2\n 0 1 -1]",
    "[1, -1/2, -1/2; ...\n 0, 1, -1]  % contrasts",
    "[1 0; -.5 1; -.5 -1]'",
    "[2 -1 -1; 0 2 -2] / 2",
    "[[1; 0], [-.5 -.5; 1 -1]]",
    "%% setup\nfirst = [1 -.5 -.5];\nH = [first; 0 1 -1];\ny = zeros(2, 1);",
    "reshape([1 0 -.5 1 -.5 -1], 2, 3)",
    "H =\n\n    1.0000   -0.5000   -0.5000\n         0    1.0000   -1.0000\n",
    ">> H\nH =\n  Columns 1 through 2\n\n 1.0 -0.5\n 0 1.0\n\n  Column 3\n\n -0.5\n -1.0",
    "ans =\n\n   1.0e+03 *\n\n    0.0010 -0.0005 -0.0005\n 0 0.0010 -0.0010",
    "[1, -1/2, -1/2]\n[0,    1,   -1]",
    "[[1, -1/2, -1/2],\n [0, 1, -1],\n]",
    "((1, -1/2, -1/2), (0, 1, -1))",
    "[[ 1.  -0.5\n  -0.5]\n [ 0.   1.\n  -1. ]]",
    ">>> H\narray([[ 1. , -0.5, -0.5],\n       [ 0. ,  1. , -1. ]], dtype=float32)",
    "import numpy as np\nH = np.array([[1, 0], [-.5, 1], [-.5, -1]], dtype=float).T\nprint(H)",
    "np.array([1, -.5, -.5, 0, 1, -1]).reshape(2, 3)",
    "Matrix([\n[1, -1/2, -1/2],\n[0,    1,   -1]])",
    "from sympy import (Matrix,\n S)\nMatrix(2, 3, [1, -S(1)/2, Rational(-1, 2), 0, 1, -1])",
    sympy.pretty(H, use_unicode=True),
    sympy.pretty(H, use_unicode=False),
    sympy.latex(H),
    "matrix(c(1, -.5, -.5,\n 0, 1, -1), 2, 3, byrow = TRUE)",
    "matrix(c(1L, -.5, -.5, 0L, 1L, -1L), ncol = 3, byrow = T)",
    "t(matrix(c(1, -.5, -.5, 0, 1, -1), 3))",
    "cbind(c(1, 0), c(-.5, 1), c(-.5, -1))",
    "> H <- rbind(first = c(2, rep(-1, 2)) / 2,\n+   second = c(0, 1, -1))\n> H",
    "library(MASS)\nH <- diag(c(.5, 1)) %*% rbind(c(2, -1, -1), c(0, 1, -1))\ny <- rep(0, nrow(H))",
    "> H\n     [,1] [,2]\n[1,]    1 -0.5\n[2,]    0  1.0\n     [,3]\n[1,] -0.5\n[2,] -1.0",
    "[,1] [,2] [,3]\n[1,] 1 -0.5 -0.5\n[2,] 0 1 -1",
    "##      [,1] [,2] [,3]\n## [1,]    1 -0.5 -0.5\n## [2,]    0  1.0 -1.0",
    "      [,1] [,2] [,3]\n1 - 2    1 -0.5 -0.5\n2 - 3    0  1.0 -1.0",
    repr(pd.DataFrame(FLOATS)),
    pd.DataFrame(FLOATS).to_csv(),
    pd.DataFrame(FLOATS).to_csv(index=False),
    r"$H = \left(\begin{array}{rrr} 1 & -0{,}5 & -0.5 \\[2pt] \phantom{-}0 & 1 & -1"
    r"\end{array}\right)$.",
    r"\[ \begin{pmatrix} 1 & -5 \times 10^{-1} & -\frac{1}{\sqrt{4}} \\ 0 & 1 & -1 \end{pmatrix}"
    r" \boldsymbol{\theta} = \boldsymbol{0} \]",
    r"\begin{pmatrix} \frac12\,( & 2 & -1 & -1 & ) \\ ( & 0 & 1 & -1 & ) \end{pmatrix}",
    r"\begin{bmatrix} 1 & 0 \\ -.5 & 1 \\ -.5 & -1 \end{bmatrix}^\top",
]
NAMED = [
    "a = (b + c)/2; b = c",
    "H0: a − ½b − ½c = 0 and b == c",
    "a - 1/2 b = c/2,\n`b` - c = 0",
    'c("a = 0.5*b + 0.5*c", "b = c")',
    "a b c\n1 -.5 -.5\n0 1 -1",
    "My first two contrasts\na b c\n1 -.5 -.5\n0 1 -1",
    "a,b,c,y\n1,-.5,-.5,0\n0,1,-1,0",
    "rhs,a,b,c\n0,1,-.5,-.5\n0,0,1,-1",
    "# a,b,c\n1,-.5,-.5\n0,1,-1",
    "contrast;a;b;c\na vs rest;1;-0,5;-0,5\nb vs c;0;1;-1",
    "a,label,b,c,Remarks\n1,first,-.5,-.5,checked\n0,second,1,-1,",
    "id,a,b,c\n1,1,-.5,-.5\n2,0,1,-1",
    "| a | b | c |\n|---|---|---|\n| 1 | -.5 | -.5 |\n| 0 | 1 | -1 |",
    '"a" "b" "c"\n"1" 1 -0.5 -0.5\n"2" 0 1 -1',
    "     a    b    c\n[1,] 1 -0.5 -0.5\n[2,] 0  1.0 -1.0",
    "           a    b\na - others 1 -0.5\nb - c      0  1.0\n              c\na - others -0.5\n"
    "b - c      -1.0",
    repr(pd.DataFrame(FLOATS, columns=ABC)),
    pd.DataFrame(FLOATS, columns=ABC).to_string(line_width=12),
    'matrix(c(1, 0, -.5, 1, -.5, -1), 2, dimnames = list(NULL, c("a", "b", "c")))',
    "cbind(a = c(1, 0), b = c(-.5, 1), c = c(-.5, -1))",
    "L <- rbind(1/2 * c(2, -1, -1), c(0, 1, -1))\ncolnames(L) <- c('a', 'b', 'c')\ny <- c(0, 0)",
    "L = [\n  1, -1/2, -1/2;\n  0, 1, -1\n];\ny = [0; 0];\nnames = {'a', 'b', 'c'};",
    'L = Matrix([[1, -0.5, -0.5], [0, 1, -1]])\ny = Matrix([0, 0])\nnames = ["a", "b", "c"]',
    "\\begin{align*}\n a &= \\frac{b + c}{2}, \\\\\n b - c &= 0.\n\\end{align*}",
    "\\documentclass{article}\n\\usepackage{amsmath}\n\\begin{document}\n\\begin{equation}\n"
    r"\frac12 \begin{pmatrix} 2 & -1 & -1 \\ 0 & 2 & -2 \end{pmatrix}"
    r"\begin{pmatrix} a \\ b \\ \text{c} \end{pmatrix} = \begin{pmatrix} 0 \\ 0 \end{pmatrix}"
    "\n\\end{equation}\n\\end{document}\n",
]


def assert_is_the_hypothesis(h):
    assert h.arithmetic == "exact"
    assert h.H.tolist() == H.tolist()
    assert list(h.y) == [0, 0]


def test_the_files_are_there():
    assert len(FILES) >= 16


@pytest.mark.parametrize("path", FILES, ids=lambda path: path.name)
@pytest.mark.parametrize("encoding", [None, "utf-16"])
def test_files(path, encoding, tmp_path):
    if encoding:
        text = path.read_text(encoding="utf-8-sig")
        (path := tmp_path / "saved").write_text(text, encoding=encoding, newline="\r\n")
    assert_is_the_hypothesis(read(path))


@pytest.mark.parametrize("text", UNNAMED, ids=range(len(UNNAMED)))
def test_without_names(text):
    h = parse(text)
    assert_is_the_hypothesis(h)
    assert h.names is None


@pytest.mark.parametrize("text", NAMED, ids=range(len(NAMED)))
def test_with_names(text):
    h = parse(text)
    assert_is_the_hypothesis(h)
    assert h.names == ABC


def test_workbook(tmp_path):
    book = openpyxl.Workbook()
    for row in [["Contrasts"], [], [None, *ABC], ["first", 1, -0.5, "-1/2"], ["second", 0, 1, -1]]:
        book.active.append([None, *row])
    book.save(tmp_path / "h.xlsx")
    h = read(tmp_path / "h.xlsx")
    assert_is_the_hypothesis(h)
    assert h.names == ABC
    assert "title in line 1" in h.notes[0]


def test_array_file(tmp_path):
    np.save(tmp_path / "h.npy", FLOATS)
    h = read(tmp_path / "h.npy", names="a,b,c", y="1 2")
    assert (h.H.tolist(), h.y.tolist(), h.names) == (FLOATS.tolist(), [1, 2], ABC)


@pytest.mark.parametrize(("form", "delimiter"), [("%.18e", " "), ("%.17g", ","), ("%r", None)])
def test_large_float_tables_lose_nothing(form, delimiter):
    matrix = np.random.default_rng(0).normal(size=(150, 140))
    if delimiter:
        np.savetxt(stream := io.StringIO(), matrix, fmt=form, delimiter=delimiter)
        text = stream.getvalue()
    else:
        text = pd.DataFrame(matrix).to_csv(sep=";", decimal=",")
    assert np.array_equal(parse(text, arithmetic="float").H, matrix)
    assert np.array_equal(parse(text).H, matrix)
