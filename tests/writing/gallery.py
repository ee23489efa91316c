"""Every kind of result, and hypotheses of awkward shapes, entries and names.

`python -m tests.writing.gallery column > gallery.tex` writes the pages, to be looked at. The other
widths are article and slide; slides need beamer.
"""

import random
import sys
import warnings
from fractions import Fraction
from pathlib import Path

import numpy as np
import sympy

import symats
from symats import Hypothesis, centering, identity, kron, latex, ones
from symats.core.structured import pairwise
from symats.inference.disagreement import disagreement
from symats.inference.savings import Savings
from symats.writing.report import Style
from symats.writing.reports import anova_result
from symats.writing.tex.documents import as_latex
from symats.writing.tex.page import page_of

H1 = [[1, -1, 0], [0, 1, -1], [1, 0, -1]]
TRIAL = Path(__file__).parents[1] / "data" / "trial.csv"
STYLES = ("matrix", "equations", "plain", "bare", "equivalence")
CLASSES = {"article": "[10pt]{article}", "column": "[twocolumn]{article}", "slide": "{beamer}"}
LONG_NAME = "Mean change from baseline in the WOMAC pain subscale at week 52, per protocol"
NAMES = [
    r"\input{x}",
    "a_b^c",
    "50% & $",
    "#{~}",
    "größe",
    "中文",
    "ą😀",
    '<|"`>',
    "a--b",
    "[1]",
    "*",
    "line\nbreak",
    "μ_ä",
    "x_²",
    "ϑ",
]


t, u = sympy.symbols("t u", real=True)
a, b, c, q = sympy.symbols("a b c q", integer=True, positive=True)
POLYNOMIAL = sympy.expand((t + 2 * u - 3) ** 6)


def hypotheses():
    wide = np.random.default_rng(0).integers(-9, 10, (40, 40)).tolist()
    return [
        Hypothesis(H1, [1, 2, 3], names=["μ1", "mu2", "x_low"]),
        Hypothesis(H1, arithmetic="float"),
        Hypothesis([range(12)], names=NAMES[:12]),
        Hypothesis([[1, 2, 3]], names=NAMES[12:]),
        Hypothesis(wide, [1] * 40),
        Hypothesis([[1, t], [t, sympy.Symbol(r"\bad{") + 1]]),
        Hypothesis([[0] * 20]),
        Hypothesis(np.random.default_rng(0).normal(size=(4, 9))),
        Hypothesis([[1, -1, 0], [0, 1, -1]], [1, 2], names=[LONG_NAME, "W" * 90, "b"]),
        Hypothesis([[POLYNOMIAL, 1], [2 * POLYNOMIAL, 2]]),
        Hypothesis(kron(*[[[1, -1, 0], [0, 1, -1]]] * 7)),
        Hypothesis(kron(*[identity(2), centering(2)] * 10)),
        symats.parse("a = b, b = c").projection(),
        Hypothesis(kron(centering(50), ones(3) / -3, [[1, 2]], identity(10**6))),
        Hypothesis(kron(centering(1), identity(2))),
        symats.covariance_structure("trace", 5, value=u),
        symats.covariance_structure("spherical", 3),
        Hypothesis(symats.contrasts("successive", 40)),
    ]


def general_hypotheses():
    long = sympy.Symbol("number_of_visits_in_the_second_period", integer=True, positive=True)
    matrices = [
        kron(centering(2), ones(q)),
        kron(centering(a), ones(b) / b, centering(c)),
        kron(ones(a - 1) / (a - 1), identity(b), H1),
        kron(pairwise(a), centering(3), ones(2, b + 1)),
        kron((1 - t) * identity(b) + t * ones(b), centering(a)) * -u,
        kron(*[centering(long), ones(a * b) / (a * b)] * 4) * POLYNOMIAL,
    ]
    return list(map(Hypothesis, matrices))


def formulas(width="article"):
    general = general_hypotheses()
    general += [each.reduce() for each in general] + [general[4].reduce("lower")]
    general += [general[1].projection(), pairwise(a).T]
    settings = ["P(2) ⊗ J(q)", "P(3) ⊗ I(q)", "covariance_structure(trace, p, 3)"]
    settings += ["covariance_structure(spherical, p)", "[P(a) ⊗ I(b); I(a) ⊗ P(b)]", "control(a)"]
    fixed = [(given, style) for given in hypotheses() for style in STYLES[:2]]
    fixed = [(each, style) for given, style in fixed for each in (given, given.reduce())]
    fixed += [(hypotheses()[at].reduce(), style) for at in (0, 7, 15) for style in STYLES[2:]]
    return [
        *(latex(symats.parse(each), style="equivalence", width=width) for each in settings),
        *(latex(each, width=width) for each in general),
        *(latex(each, style=style, width=width) for each, style in fixed),
    ]


def checks():
    x, cov = [1, "5/2", 5], [[1, 0, 0], [0, 1, 0], [0, 0, 2]]
    floats = np.random.default_rng(1).normal(size=(2, 3, 30))
    named = Hypothesis(H1, names=[LONG_NAME, "W" * 90, NAMES[0]])
    return [
        symats.verify(H1, x=x, cov=cov),
        *(symats.verify(hypotheses()[at]) for at in (2, 6, 7, 8, 13)),
        symats.verify([[t, 1]]),
        symats.theorems(H1, H1[:2], only=["1.2", "Remark 1.2"]),
        symats.theorems(Hypothesis(H1, [1, 1, 1]))["Lemma 1.5"],
        symats.verify(H1, H1[:2]),
        symats.verify(Hypothesis(H1, [1, 1, 1])),
        symats.compare(H1, centering(3)),
        symats.compare(named, H1[:2]),
        symats.compare(*floats),
        symats.compare(H1, H1[:1]).witness,
        symats.compare([[1, -1, 0], [0, 1, -1], [t, 0, -t]], centering(3)),
        symats.compare([[sympy.expand((t + 2) ** 5), 1]], [[1, 1]]),
        symats.compare(kron(centering(3), identity(50)), kron(H1[:2], identity(50))),
        symats.ats_test(H1, x, cov),
        symats.ats_test(H1, [1.0, 250, 5], cov, method="wald"),
        symats.ats_test(Hypothesis(H1, arithmetic="precise", digits=60), x, cov, method="box"),
        disagreement(Hypothesis(H1), Hypothesis(H1[:2]), 0.05),
        Savings({"ATS_s": (2e-5, 1e-5)}),
    ]


def general_checks():
    setting_a, effect, *_ = general_hypotheses()
    return [
        *map(symats.verify, [setting_a, effect, identity(b) + ones(b)]),
        symats.compare(pairwise(a), centering(a)),
        symats.compare(kron(centering(a), identity(b)), kron(centering(a), ones(b))),
    ]


def assessments():
    x, cov = [1, 2.5, 5], np.diag([1.0, 1, 2])
    named = Hypothesis(H1[:2], names=[LONG_NAME, "W" * 90, NAMES[2]])
    wide = np.random.default_rng(2).normal(size=(4, 14))
    return [
        symats.assess(symats.parse("a = b = c"), x, cov),
        symats.assess(named, x, cov),
        symats.assess(wide, wide[0], np.eye(14)),
        symats.assess(centering(3)),
    ]


def analyses():
    design = {"response": "score", "subject": "id", "between": "dose", "within": "week"}
    own = {LONG_NAME + NAMES[2]: ("week", "successive")}
    result = symats.anova(TRIAL, **design, resampling="wild", n_resamples=200, rng=0)
    samples = np.random.default_rng(3).normal(size=(20, 3))
    return [
        result,
        result["dose"],
        result.contrasts("week"),
        symats.anova(TRIAL, **design, hypotheses=own, multivariate=True),
        symats.sample_test(H1, samples),
    ]


def searches():
    refuted = symats.falsify(lambda H, y, x, cov: H.rank() == H.rows, cases=20)
    yield from (refuted, refuted.counterexample)
    yield symats.invariance(lambda H, y, x, cov: (H * x - y).dot(H * x - y), cases=5)
    yield symats.audit(lambda H, y, x, cov: np.sum((H @ x - y) ** 2), "ats")


def results():
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return [*checks(), *general_checks(), *assessments(), *searches(), *analyses()]


def anova_latex(result, width="article", **options):
    report = anova_result.report(result, Style(on_page=True), **options)
    return as_latex(report, page_of("matrix", width, None, True))


def texts(found, width="article"):
    anova = next(each for each in found if hasattr(each, "contrasts"))
    whole = anova_latex(anova, width, cells=True, contrasts=[anova.contrasts("dose")])
    table = latex(anova, style="bare", width=width)
    own_float = f"\\begin{{table}}\n\\caption{{A float of the author's.}}\n{table}\n\\end{{table}}"
    return [*(latex(each, width=width) for each in found), whole, own_float]


def awkward(seed):
    """A hypothesis with entries of one kind, perhaps with names, a right side or more factors."""
    rng = random.Random(seed)
    entry = rng.choice(
        [
            lambda: rng.randint(-9, 9),
            lambda: rng.randint(-999, 999),
            lambda: rng.randint(-1, 1) * 10 ** rng.randint(0, 70),
            lambda: Fraction(rng.randint(-99, 99), rng.randint(1, 99)),
            lambda: Fraction(rng.getrandbits(100), rng.getrandbits(100) + 1),
            lambda: rng.gauss(0, 1),
            lambda: round(rng.gauss(0, 100), 2),
            lambda: rng.gauss(0, 1) * 10.0 ** rng.randint(-99, 99),
            lambda: rng.randint(-9, 9) * sympy.sqrt(rng.choice([2, 3, 10007])) + rng.randint(0, 1),
            lambda: sum(rng.randint(-99, 99) * t**k for k in range(rng.choice([0, 1, 2, 3, 14]))),
            lambda: rng.choice([0, 1, t / (u + 1), POLYNOMIAL / (t**2 + 1), sympy.exp(u)]),
        ]
    )
    height, width = rng.choice([1, 2, 3, 5, 9, 16, 17]), rng.choice([1, 2, 4, 7, 9, 12, 13, 30])
    matrix = [[entry() for _ in range(width)] for _ in range(height)]
    if rng.random() < 0.25:
        others = [
            centering(30),
            ones(7) / 7,
            [[1, -2, 30], [0, 1, -1]],
            [[-12, 345, 6789, 10, 11]] * 5,
        ]
        return Hypothesis(kron(matrix, *rng.choices(others, k=rng.randint(1, 4))))
    stem = rng.choice(
        [None, None, "mu_", "group ", "MW" * 9, LONG_NAME[:40], LONG_NAME, *NAMES[:4]]
    )
    names = stem and [f"{stem}{at}" for at in range(width)]
    return Hypothesis(matrix, rng.choice([None, [entry() for _ in matrix]]), names=names)


def document(displays=(), texts=(), width="article"):
    parts = [*(f"\\noindent Let\n\\[\n{each}\n\\]" for each in displays), *texts]
    if width == "slide":
        parts = [f"\\begin{{frame}}[allowframebreaks]{{A}}\n{x}\n\\end{{frame}}" for x in parts]
    preamble = rf"\documentclass{CLASSES[width]}\usepackage{{amsmath}}"
    return "\n\n".join([preamble, r"\begin{document}", *parts, r"\end{document}"])


if __name__ == "__main__":
    chosen = (*sys.argv, "article")[1]
    print(document(formulas(chosen), texts(results(), chosen), chosen))
