"""R as statisticians write it, what is refused, and the marks by which R is known."""

import numpy as np
import pytest
import sympy

from symats.core.structured import Structured
from symats.errors import InputError, LimitError
from symats.reading.detection.evidence import shows_r
from symats.reading.languages import r
from symats.reading.model import Context
from symats.syntax.scanner import outline
from tests.interpreters import run_r
from tests.reading.test_r_oracle import floats, verdict

R = Context(language="r")
IDIOMS = [
    "C <- cbind(1, -diag(2))\nH <- t(C) %*% solve(C %*% t(C)) %*% C",
    "solve(rbind(c(a = 2, b = 1), c(1, 3)), c(1, 2))",
    'K <- matrix(0, 2, 3, dimnames = list(c("u", "v"), letters[1:3])); K["v", c("a", "c")] <- 1; K',
    "H <- matrix(NA, 2, 3); H[1, ] <- c(1, -1, 0); H[2, ] <- c(0, 1, -1); H",
    "H <- cbind(diag(3), 0); diag(H[, -1]) <- -1; H",
    'H <- t(c(1, -1)); colnames(H) <- c("a", "b"); colnames(H)[2] <- "c"; H',
    "v <- c(); v[1] <- 1; v[2] <- -1; v",
    "K <- list(); K$lo <- c(1, 0, -1); K[['mid']] <- c(-1, 2, -1); do.call(rbind, K)",
    "Reduce(rbind, list(c(1, -1), c(2, 3), c(4, 5)))",
    "t(contr.poly(20))",
    "as.integer(1:4 %in% c(2, 3)) - as.integer(1:4 == 1)",
    "as.integer(matrix(c(1.5, -1.5, 2, 0), 2))",
    "1 * (diag(2) %in% 1)",
    "t(contr.poly(4, scores = c(0, 10, 20, 50)))",
    "0.5^abs(outer(1:3, 1:3, '-'))",
    "seq(0, 1, by = 0.1)",
    "diag(c(a = 1, b = 2))",
    "-1:2^2 %% 3",
    "a <- b <- 2; diag(a * b)",
    "H <- diag(3)\n- 1/3 -> y; H",
    "library(Matrix); Matrix(c(1, -1, 0, 0, 1, -1), 2, byrow = TRUE, sparse = TRUE)",
    "Matrix::bdiag(list(t(c(1, -1)), c(1, 2)))",
    "Matrix::Diagonal(x = c(1, 2)) %x% t(c(1, -1))",
    'structure(list(a = c(1, 0), b = c(-1, 1)), class = "data.frame", row.names = c(NA, -2L))',
    'structure(c(1, 0, -1, 1), .Dim = c(2L, 2L), .Dimnames = list(NULL, c("a", "\\u00e9")))',
    "data.frame(a = c(1, 0), `b c` = c(-1, 1), check.names = FALSE)",
    "round(c(0.5, 1.5, 2.5, -0.5))",
    "round(t(contr.poly(4)), 3)",
]


def test_idioms_agree_with_r():
    verdicts = dict(zip(IDIOMS, map(verdict, IDIOMS, run_r(IDIOMS)), strict=True))
    assert verdicts == dict.fromkeys(IDIOMS, "read")


def test_polynomials_are_exact():
    half = sympy.sqrt(2) / 2
    assert r.read("t(contr.poly(3))", R).entries[0] == [-half, 0, half]


def test_the_pseudoinverse_is_numpys():
    matrix = [[1, -1, 0], [0, 1, -1], [1, 0, -1], [2, 0, -2]]
    text = "MASS::ginv(rbind(c(1, -1, 0), c(0, 1, -1), c(1, 0, -1), c(2, 0, -2)))"
    np.testing.assert_allclose(floats(r.read(text, R).entries), np.linalg.pinv(matrix), atol=1e-14)


def test_successive_differences_invert_their_contrasts():
    assert r.read("diff(diag(4)) %*% MASS::contr.sdif(4)", R).entries == np.eye(3).tolist()


@pytest.mark.parametrize(
    ("kind", "row"),
    [
        ("Dunnett", [-1, 0, 1, 0]),
        ("Tukey", [-1, 0, 1, 0]),
        ("Sequen", [0, -1, 1, 0]),
        ("AVE", [-0.125, 1, -0.375, -0.5]),
        ("Changepoint", [-0.3333, -0.6667, 0.4286, 0.5714]),
        ("Williams", [-1, 0, 0.4286, 0.5714]),
        ("GrandMean", [-0.1, 0.8, -0.3, -0.4]),
    ],
)
def test_the_second_row_is_as_multcomp_prints_it(kind, row):
    entries = r.read(f'contrMat(c(10, 20, 30, 40), "{kind}")', R).entries
    np.testing.assert_allclose(floats(entries)[1], row, atol=5e-5)


def test_a_list_holds_rows():
    reading = r.read("list(lo = c(1, 0, -1), mid = c(-1, 2, -1))", R)
    assert (reading.entries, reading.labels) == ([[1, 0, -1], [-1, 2, -1]], ("lo", "mid"))


def test_limma_has_its_contrasts_in_columns():
    text = 'structure(c(-1, 1), dim = 2:1, dimnames = list(Levels = c("A", "B"), Contrasts = "d"))'
    assert r.read(text, R).in_columns
    assert not r.read(f"t({text})", R).in_columns


def test_names_that_r_made_up_give_way():
    text = "u <- c(1, 0); v <- c(-1, 1); H <- cbind(u, v)"
    assert r.read(text, R).names == ("u", "v")
    assert r.read(text, Context(names=("a", "b"))).names is None
    assert r.read("t(contr.sum(3))", R).names is None


def test_prompts_are_no_code():
    for text in ("> H <- c(1,\n+ 2)\n> H", "> dput(H)\nc(1, \n2)"):
        assert r.read(text, R).entries == [[1, 2]]


@pytest.mark.parametrize(
    "text",
    [
        "(diag(3) - 1/3) %x% diag(10^6)",
        "kronecker(diag(3000) - 1/3000, matrix(1/1000, 1000, 1000))",
        "(diag(3000) - matrix(1, 3000, 3000)/3000) %x% -diag(1000) / 2",
    ],
)
def test_large_products_stay_structured(text):
    entries = r.read(text, R).entries
    assert isinstance(entries, Structured)
    assert entries.shape == (3 * 10**6, 3 * 10**6)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("tukey(4)", "unknown function.*tukey"),
        ("1:2 %^% 1:3", "unknown function or operator"),
        ("levels(H) <- 1", "levels<-"),
        ("matrix(1:4, 2, bycol = TRUE)", "bycol"),
        ("matrix(1:4, n = 2)", "nrow or ncol"),
        ("kronecker(diag(2), diag(2), make.dimnames = TRUE)", "make.dimnames"),
        ("for (i in 1:2) H[i] <- 1", "'for'"),
        ("f <- function(n) diag(n)", "'function'"),
        ("model.matrix(~ a)", "'~'"),
        ("1:3 + 1:2", "recycled"),
        ("rep(1, 0.3/0.1)", "rounding"),
        ("c(0.1 + 0.2 == 0.3, 1)", "rounding"),
        ("c(1 %/% 0.1, 1)", "rounding"),
        ("1:2.9999999", "rounding"),
        ("diag(2.5)", "whole number"),
        ("c(1, 2)[3]", "out of bounds"),
        ("c(1, NA) * 2", "missing"),
        ("c(1, 2,)", "empty"),
        ("2(1:3)", "syntax error"),
        ("c(a = 1, b = 2) - c(b = 1, a = 2)", "differently"),
        ("H <- diag(3)\n- 1/3", "not clear"),
        ("K <- t(1:3); rowSums(K)", "check of the matrix"),
        ("list(a = c(1, -1), b = 1:3)", "equal length"),
        ("contr.poly(30)", "accurate"),
        ("ginv(diag(c(1, 1e-9)))", "nearly singular"),
        ("array(1:8, c(2, 2, 2))", "two axes"),
    ],
)
def test_refused(text, message):
    with pytest.raises(InputError, match=message):
        r.read(text, R)


def test_i_is_ambiguous_unless_the_text_or_the_user_decides():
    with pytest.raises(InputError, match="ambiguous"):
        r.read("t(c(1, -1)) %x% I(3)", Context())
    assert floats(r.read("t(c(1, -1)) %x% I(3)", R).entries).tolist() == [[3, -3]]
    assert r.read("P(2) %x% I(3)", Context()).entries.shape == (6, 6)


@pytest.mark.parametrize(
    "text",
    [
        "1:1e12",
        "seq(0, 1, by = 1e-12)",
        "seq(0, 1, length.out = 1e12)",
        "rep(1:2, c(1e12, 1))",
        "rep(1, each = 1e30)",
        "rep(1, 1e30)",
        "rep_len(1, 1e12)",
        "x <- 1; x[1e12] <- 1",
        "H <- diag(1e5); H[1, 1] <- 2",
        "diag(2)[rep(1, 1e4), rep(1, 1e4)]",
        "outer(1:1e4, 1:1e4)",
        "contr.helmert(1e5)",
        "matrix(0, 1e30, 0)",
        "solve(diag(900))",
        "x <- list(1); " + "x <- c(x, x); " * 40,
        "c(" * 10_000 + "1" + ")" * 10_000,
        "-" * 10_000 + "1",
        "1" + "^1" * 10_000,
        "1" + "[1]" * 10_000,
        "1" + " |> t()" * 10_000,
    ],
    ids=lambda text: text[:25],
)
def test_limits(text):
    with pytest.raises(LimitError):
        r.read(text, R)


def test_a_long_sum_needs_no_deep_stack():
    assert r.read("1" + " + 1" * 3000, R).entries == [[3001]]


@pytest.mark.parametrize(
    "text",
    [
        "H <- 1",
        "H = rbind(c(1, -1))",
        "diag(3) - 1/3",
        "a = 3; H = diag(a) - 1/a",
        "c(a = 1, b = 2)",
        "contr.sum(3) / 2",
        "H = rbind(1:2)\nfor (i in 1:2) H[i] = 3",
        "rbind(c(1, -1), c(1",
        "list(lo = c(1, 0, -1))",
    ],
)
def test_marks_of_r(text):
    assert shows_r(outline(text))


@pytest.mark.parametrize(
    "text",
    [
        "c(1) = c(2)",
        'c("a = b", "b = c")',
        "t(a - b) = 0",
        "rep(a, 2)1 = 0",
        "% in R: H <- A %x% B\nH = [1 -1]",
        "%{\nH <- c(1, 2)\n%}\nH = [1 -1]",
        "H = np.diag([1, 2])  # rbind(c(1, 2))",
        "matrix([[1, 2]])",
        '"c(1, 2)",b\n1,-1',
        "seq(a),b\n1,-1",
        "P(3) ⊗ t(1:2)",
    ],
)
def test_no_marks_of_r(text):
    assert not shows_r(outline(text))


def test_a_vector_times_a_shorter_one_is_refused_as_in_r():
    with pytest.raises(InputError, match="cannot be multiplied"):
        r.read("c(1, 2, 3) %*% c(2)", R)
