"""Text as people paste it from scripts and lecture notes, with the hypothesis that it means."""

import json
import warnings
from itertools import pairwise
from pathlib import Path

import numpy as np
import pytest
import sympy

import symats

FOUND = Path(__file__).parents[1] / "data" / "pasted.jsonl"
CASES = [json.loads(line) for line in FOUND.read_text(encoding="utf-8").splitlines()]


def outcome(text, **options):
    """H, y and the warnings."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        h = symats.parse(text, **options)
    said = " ".join(str(each.message) for each in caught)
    return np.array(h.H, float).tolist(), np.array(h.y, float).ravel().tolist(), said


@pytest.mark.parametrize("case", CASES, ids=[case["kind"] for case in CASES])
def test_nothing_is_misread_in_silence(case):
    try:
        matrix, right, said = outcome(case["text"], **case["options"])
    except symats.InputError:
        assert not case["must_read"]
        return
    is_right = (matrix, right) == (case["H"], case["y"] or [0] * len(case["H"]))
    assert is_right or (said and not case["must_read"])


CHAIN = [[1, -1, 0], [0, 1, -1]]
K = "K <- rbind(c(1,-1,0), c(0,1,-1))\n"
C = "C = [1 -1 0; 0 1 -1];\n"
R = "R = np.array([[1,-1,0],[0,1,-1]])\n"
M = r"\begin{pmatrix} 1 & -1 & 0 \\ 0 & 1 & -1 \end{pmatrix}"
EQUAL = r"\mu_1 = \mu_2 = \mu_3"

HOMOGENEOUS = [
    r"$\mu_1 = \mu_2$ $-\mu_3 = -\mu_2$",
    r"\[ \mu_1 = \mu_2 \]\[ -\mu_3 + \mu_2 = 0 \]",
    r"\(\mu_1 = \mu_2\) and \(\mu_2 = \mu_3\)",
    r"$\mu_1$ = $\mu_2$, $\mu_2$ - $\mu_3$ = 0",
    r"\begin{equation} a = b \end{equation} \begin{equation} -c = -b \end{equation}",
    r"\begin{itemize} \item $a = b$ \item $b = c$ \end{itemize}",
    r"\mu_1 - \mu_2 = 0 \quad \mu_2 - \mu_3 = 0",
    "\\mu_1 - \\mu_2 = 0\n\\mu_2\n- \\mu_3 = 0",
    "1. $a = b$\n2. $b = c$",
    "* $a = b$\n* $b = c$",
    "• a = b\n• b = c",
    rf"We test $H_0: {EQUAL}$ against $H_1: \exists i, j: \mu_i \neq \mu_j$.",
    rf"$H_0$: ${EQUAL}$ vs. $H_a$: not all are equal",
    rf"\text{{H}}_o: {EQUAL} \quad \text{{versus}} \quad \text{{H}}_A: \mu_1 = 0",
    rf"\begin{{aligned}} H_0&: {EQUAL} \\ H_1&: \mu_1 \ne \mu_2 \end{{aligned}}",
    rf"\textbf{{H0:}} {EQUAL}",
    r"{\cal H}_{0}^{A \times B}(T)\colon \{ \mu_{11} = \ldots = \mu_{13} \}",
    r"H_0: \mu_2 = \mu_4 = \cdots = \mu_6",
    "H0: mu1 = ... = mu3 vs. H1: not all equal",
    "H₀: μ₁ = … = μ₃\nHa: μ₁ ≠ μ₂",
    r"\begin{pmatrix} \mu_1 - \mu_2 \\ \mu_2 - \mu_3 \end{pmatrix} = \mathbf{0}",
    r"(\mu_1, \mu_2)' = (\mu_2, \mu_3)'",
    rf"H_0: C\mu = (0, \dots, 0)', \quad C = {M}",
    rf"H_0: H\theta = 0 \text{{ vs. }} H_1: H\theta \neq 0 \text{{ with }} H = {M}",
    rf"L\beta = {M} \begin{{bmatrix}} \beta_0 \\ \vdots \\ \beta_2 \end{{bmatrix}} = 0",
    rf"C = A \otimes B \quad \text{{where}} \quad A = I_1, B = {M}",
    r"\newcommand{\m}[1]{\mu_{#1}} \def\H{H_0} \H: \m1 = \m{2} = \m3",
    r"\newcommand{\mat}[2][p]{\begin{#1matrix}#2\end{#1matrix}} \mat[b]{1&-1&0\\0&1&-1}",
    "* a = b\n* b = c",
    rf"Null hypothesis: ${EQUAL}$; alternative hypothesis: $\mu_1 \ne \mu_2$",
    r"\bar{\mu}_{1\cdot} = \dots = \bar{\mu}_{3\cdot}",
    r"\hat\beta_1 \stackrel{!}{=} \hat\beta_2 \ \& \ \hat\beta_2 = \hat\beta_3",
    rf"\underbrace{{{M}}}_{{C}} \beta = 0",
    K + "colnames(K) <- names(coef(fit))\nglht(fit, K)",
    'res.f_test("""a = b,\n b = c""")',
    'hyp <- c("a = b", "b = c")',
    K + "d <- dim(K); alpha <- 0.05",
    R + "q = np.zeros(len(R))",
    C + "k = size(C, 1);",
    'd <- read.csv("a.csv")\nfit <- lm(y ~ x +\n z, d)\n' + K + "g <- glht(fit, K)\nsummary(g)",
    K + "fit |> multcomp::glht(mcp(dose = K)) |> summary()",
    'car::linearHypothesis(m, c("a = b", "b = c"), test = "F")',
    "mdl = fitlm(tbl, 'y ~ a'); % it's fitted\n"
    + C
    + "p = mdl.coefTest(C, [], 'DFMethod', 'none')",
    "import statsmodels.api as sm\ny = load()\nres = sm.OLS(y, X).fit()\n" + R + "res.f_test(R)",
    "(a) a = b\n(b) b = c",
    r"\begin{enumerate} \item[(1)] $a = b$ \item[-] $b = c$ \end{enumerate}",
    "Null hypothesis: a = b = c\nAlternative hypothesis: a = 2b",
    "y <- c(1, -1, 0); K <- rbind(y, c(0, 1, -1)); glht(fit, K)",
    "hypotheses = '(a = b), (b = c)'\nprint(results.t_test(hypotheses).summary())",
]


@pytest.mark.parametrize("text", HOMOGENEOUS)
def test_read_in_silence(text):
    assert outcome(text) == (CHAIN, [0, 0], "")


@pytest.mark.parametrize(
    "text",
    [
        K + "glht(fit, linfct = K, rhs = c(1, 2))",
        K + "m <- 1:2; linearHypothesis(rhs = m, fit, K)",
        K + "y <- 1:2; lht(fit, hypothesis.matrix = K, y)",
        K + "rhs <- 1:2; glht(fit, K, rhs = rhs)",
        K + "glht(fit, lin = K, rh = 1:2)",
        K + "linearHypothesis(mod = fit, hypothesis.m = K, c(1, 2))",
        K + "fit %>% linearHypothesis(., K, 1:2)",
        "y <- c(1, -1, 0); linearHypothesis(fit, rbind(y, c(0, 1, -1)), 1:2)",
        C + "c = [1; 2];\n[p, F] = coefTest(mdl, C, c)",
        'm <- 1:2; linearHypothesis(fit, c("a - b", "b - c"), m)',
        C + "p = linhyptest(b, S, [1; 2], C, dfe)",
        R + "q = np.array([1, 2])\nres.wald_test((R, q), scalar=True)",
        R + "pair = (R, [1, 2])\nres.f_test(pair)",
        rf"$R\beta = r$, where $\mathbf{{R}} = {M}$ and $\mathbf{{r}} = (1, 2)'$.",
        rf"H\theta = y, H = {M}, y = (1, 2)^T",
        r"\begin{pmatrix} a - b \\ b - c \end{pmatrix} = \begin{pmatrix} 1 \\ 2 \end{pmatrix}",
    ],
)
def test_a_right_side_that_the_text_assigns(text):
    assert outcome(text) == (CHAIN, [1, 2], "")


@pytest.mark.parametrize(
    ("text", "rows", "right"),
    [
        (r"(1 \quad -1 \quad 0)\mu = 2", [[1, -1, 0]], [2]),
        (r"(1 \ \ -1 \ \ 0)", [[1, -1, 0]], [0]),
        (r"\left[\frac{1}{2} \; \frac{1}{2} \; -1\right]", [[0.5, 0.5, -1]], [0]),
        (r"[\frac12 \frac12 -1]", [[0.5, 0.5, -1]], [0]),
        (r"(2\,\sqrt{4})\mu_1 = \mu_2", [[4, -1]], [0]),
        ("w = (1, -1, 0)", [[1, -1, 0]], [0]),
        ("c^T = (1, -1, 0)", [[1, -1, 0]], [0]),
        (r"c'\mu = 0, c' = (1, -1, 0)", [[1, -1, 0]], [0]),
        (r"H_0: \boldsymbol\mu = (1, 2)^\top", [[1, 0], [0, 1]], [1, 2]),
        (r"\frac{1}{4}(\mu_1 + \dots + \mu_4) = 1", [[0.25] * 4], [1]),
        ("x <- c(1, 3); n <- length(x); C <- diag(n) - 1/n", [[0.5, -0.5], [-0.5, 0.5]], [0, 0]),
        ("M <- contr.helmert(3); last <- M[, 2]", [[-1, -1, 2]], [0]),
        (r"(1 \,-\frac12) \mu_1 = \mu_2", [[0.5, -1]], [0]),
        (K + "glht(fit, K, rhs = 3)", CHAIN, [3, 3]),
        (r"H_0: \boldsymbol\mu' = [4, 50]", [[1, 0], [0, 1]], [4, 50]),
        (r"H_0: \mu = \mu_0 = (4, 50)'", [[1, 0], [0, 1]], [4, 50]),
        (r"H_0: \mu_D = \mu_0, \quad \mu_0 = (4, 50)'", [[1, 0], [0, 1]], [4, 50]),
        (r"H_0: \alpha = 0, \beta = 1", [[1, 0], [0, 1]], [0, 1]),
        ("x = 1, z = 2", [[1, 0], [0, 1]], [1, 2]),
        ("H0: p = 0.5", [[1]], [0.5]),
        (r"\mu = 1{,}250 + 0{,}25", [[1]], [1.5]),
        ('linearHypothesis(fit, "x1", 5)', [[1]], [5]),
        ("- a = 0", [[-1]], [0]),
        ("-a + b = 0\n-a + c = 0", [[-1, 1, 0], [-1, 0, 1]], [0, 0]),
        (" ( 1)  - a + b = 0\n ( 2)  - a + c = 0", [[-1, 1, 0], [-1, 0, 1]], [0, 0]),
    ],
)
def test_rows_and_sums(text, rows, right):
    assert outcome(text) == (rows, right, "")


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        (K + "s <- rowSums(K)", "K was taken as the hypothesis, and not s"),
        (K + "V <- K %*% t(K)", "V was taken as the hypothesis, and not K"),
        (K + "K <- rbind(K, 1); S <- diag(1:3); M <- K %*% S %*% t(K)", "and not K"),
        (K + "rowMeans(K)", "a bare matrix was taken"),
        (K + "j <- 1:ncol(K)", "and not K"),
        ("A <- diag(3) - 1/3; e <- drop(A %*% c(1, 2, 4))", "and not A"),
        ("C = [1 -1];\nd = [2];", "d was taken as the right side"),
        ("C = [1 -1];\nd = 2;", "d was taken as the right side"),
        (K + 'glht(fit, K, alternative = "greater")', "one-sided"),
        ("\\tau_1 = \\tau_2\n-\\tau_3 + \\tau_4 = 0", "sign of a new equation"),
        (r"\begin{align} a &= b & -c &= d \end{align}", "sign of a new equation"),
        ("- a - b = 0\n- b - c = 0", "bullet"),
        ("– a + b = 1\n– c = 2", "bullet"),
        ("- a + b = 0", "bullet"),
        ("- (a + b)/2 = c", "bullet"),
        ("-a = b\n-c = d", "bullet"),
        (r"- \mu_1 = \mu_2", "bullet"),
        ("H0: mu1 = mu2\nalpha = 0.05", "'alpha' was read as a parameter"),
        (r"H_0: \mu_1 = \mu_2, \quad \alpha = .01", "'alpha' was read as a parameter"),
        ("H0: mu = 100, n = 36", "'n' was read as a parameter"),
        (r"H_0: \mu = (4, 50)', n = 20", "Skipped n"),
        (r"H_0: \mathbf{b} = (0, 1)'", "b was read as a matrix"),
        (r"H_0: \psi = \mu_1 - \mu_2 = 0", "names of contrasts"),
        (r"\mu_1 - \mu_2 = 1{,}000", "read as a decimal"),
        ("mu1 = mu2    (3.1)", "number of an equation"),
        (r"$\mu_1 = 2 \quad (3a)$", "number of an equation"),
        ("H0: a = b\nH1: a != b\nH0: c = d", "2 hypotheses"),
        (r"C\mu = 1, C = (1, -1), C = (1, 1)", "more than once"),
        (K + 'glht(fit, K, alt = "less")', "one-sided"),
        ("> K\n     [,1] [,2]\n[1,]    1   -1\n> g <- glht(fit, K, rhs = 2)", "call of glht"),
        (r"H_0^A: \alpha_1 = \alpha_2 \\ H_0^B: \beta_1 = \beta_2", "joint"),
        (r"C\mu = 0, C = P_2, \mu_1 = 3", "Skipped mu_1"),
        (r"\beta_1 = \beta_3 \;\; -\beta_2 = 1", "sign of a new equation"),
        (K + "linearHypothesis(fit, K, P = diag(2))", "matrix P"),
        ("Pre-Op = Post", "'Pre-Op' was read as two"),
        ("raceNon-white = 0", "read as two"),
        ("IL-6 = 0", "backquotes"),
        ("2 weeks = 4 weeks", "backquotes"),
        ("P(a) + 2*P(a) = 0", "read as parameters"),
    ],
)
def test_a_guess_warns(text, warning):
    assert warning in outcome(text)[2]


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        (K + "V <- diag(3)", "K, V, and it is not clear.*variable="),
        (K + "L <- 2 * K; glht(f, K); glht(f, L)", "2 tests"),
        ('glht(fit, linfct = mcp(g = "Tukey"))', "depend on the model"),
        (K + "K <- c(1, 2\nglht(f, K)", "brackets"),
        (K + "K <- 1):(\nglht(f, K)", "brackets"),
        ("p = coefTest(mdl)", "no matrix"),
        (K + "K |> linearHypothesis(model = fit, c(1, 2))", "pipe"),
        ('linearHypothesis(fit, c(1, -1), "2")', "not text"),
        (K + "for (i in 1:2) { K[i] <- 1; glht(f, K) }", "loop"),
        (K + "for (i in 1:2) K[i] <- 1\nglht(f, K)", "'for' is not supported"),
        (C + "if flag\n C(1) = 2;\nend\ncoefTest(m, C)", "'if' is not supported"),
        (R + "S = R\nS.resize(3, 2)\nres.f_test(R)", "resize"),
        (r"H_0: \mu_1 = \dots = \mu_k", "whole-number indices"),
        (r"\mu_{11} = \dots = \mu_{23}", "cannot be filled in"),
        (r"2\mu_1 + \dots + \mu_4 = 0", "cannot be filled in"),
        (r"H_0: C\mu = 0", "C is named, but not defined"),
        (r"A\mu = 0, B\mu = 0, A = P_2, B = J_2", "second matrix equation"),
        (r"(\mu_1, \mu_2) = (1, 2, 3)", "2 and 3 entries"),
        ("$a = b$ or $c = d$", "words are not read"),
        ("batch{2}.spm.con{1}.weights = [1 1 -2];", "fields of a MATLAB structure"),
        ("C = [eye(2) [1; 1]];\n[m, n] = size(C);", r"^[^:]* MATLAB code: line 2: assign"),
        ("C = [eye(2) -ones(2,1)]; r = rank(C);", "MATLAB code: unknown function 'rank'"),
        ("for i = 1:3\n C(i,i) = 1;\nend", "'for' is not supported"),
        (r"\alpha_i = 0, \quad i = 1, \dots, 3", "running index"),
        (r"\alpha_i = 0 \text{ for all } i", "running index"),
        (r"\mu_1 = \mu_2 \quad \text{(no effect)}", "words are not read"),
        ("diag(2.5)", "whole number"),
    ],
)
def test_a_refusal_gives_the_true_reason(text, reason):
    with pytest.raises(symats.InputError, match=reason):
        symats.parse(text)


@pytest.mark.parametrize(
    "text",
    [
        r"\def\a{\a}\a",
        r"\def\a{x}"
        + "".join(rf"\def\{b}{{{(chr(92) + a) * 9}}}" for a, b in pairwise("abcdefghij"))
        + r"\j",
        r"\mu_1 = \dots = \mu_{999999999}",
    ],
)
def test_expansion_is_limited(text):
    with pytest.raises(symats.LimitError):
        symats.parse(text)


@pytest.mark.parametrize(
    "text", [K + "V <- diag(3)", K + "V <- K %*% t(K)", K + "L <- 2 * K; glht(f, L); glht(f, K)"]
)
def test_variable_settles_it(text, run):
    assert outcome(text, variable="K") == (CHAIN, [0, 0], "")
    assert run("compare", text, "a = b = c", "--variable", "K").status == 0
    with pytest.raises(symats.InputError, match="'Z'"):
        symats.parse(text, variable="Z")


def test_the_notes_say_what_was_taken():
    assert "L is the hypothesis" not in "".join(symats.parse(K).notes)
    assert "L is the hypothesis" in symats.parse(K + "L <- 2 * K").notes[0]
    assert "call of glht" in symats.parse(K + "glht(fit, K)").notes[0]


@pytest.mark.parametrize("name", ["low dose", "18-25", "2020_rate", "a-b", "50% up", "T+ cell"])
def test_given_names_come_first(name):
    assert outcome(f"2*{name} - b = 1", names=["a", "b", name]) == ([[0, -1, 2]], [1], "")


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("P(a) + 2*P(a)", 3 * (np.eye(4) - 1 / 4)),
        ("(s+t)*P(a)", 5 * (np.eye(4) - 1 / 4)),
        ("K = -P(a)", 1 / 4 - np.eye(4)),
        ("I(a*(b-1)) - J(a*(b-1))", np.eye(8) - 1),
    ],
)
def test_our_own_matrices_are_no_parameters(text, value):
    values = {name: v for name, v in {"a": 4, "b": 3, "s": 2, "t": 3}.items() if name in text}
    found = symats.parse(text, symbols="s,t").subs(values)
    np.testing.assert_allclose(np.array(found.H, float), value)


def test_options_of_another_type(tmp_path):
    (path := tmp_path / "h.txt").write_bytes("é = b".encode("cp1252"))
    assert symats.read(path, encoding=1252).names == ("é", "b")
    assert str(symats.parse("[1 g]", symbols=sympy.Symbol("g")).H[1]) == "g"


def test_the_levels_of_a_factor_are_given_names():
    data = {"g": ["Pre-Op"] * 3 + ["Post"] * 3, "v": [1, 2, 4, 4, 3, 7]}
    result = symats.anova(data, response="v", between="g", hypotheses=["g: Pre-Op = Post"])
    first, second = result.to_frame().pvalue
    assert second == pytest.approx(first)
