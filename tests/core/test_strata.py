"""Sums, blocks and right sides at general sizes, against matrices written out in SymPy."""

import json
import pickle
import random
import shutil
import subprocess

import numpy as np
import pytest
import sympy
from sympy import Matrix, Rational, eye, sqrt

import symats
from symats import Hypothesis, InputError, LimitError, block, block_diag, kron, parse
from symats import centering as P
from symats import identity as I
from symats import ones as J
from symats.core.state import general_of
from symats.theory import reduction
from tests.interpreters import case_count, case_seed

a, b, p = sympy.symbols("a b p", integer=True, positive=True)
g = sympy.Symbol("g", real=True)
SIZES = [{a: 1, b: 1}, {a: 1, b: 2}, {a: 2, b: 1}, {a: 2, b: 2}, {a: 3, b: 2}, {a: 2, b: 4}]


class Ours:
    eye, J, P, kron, block, diag = map(staticmethod, (I, J, P, kron, block, block_diag))
    dense = staticmethod(kron)


class Plain:
    """The same words in SymPy, so that the oracle shares no code with symats."""

    eye, J, dense, diag = map(staticmethod, (eye, sympy.ones, Matrix, sympy.diag))
    P = staticmethod(lambda n: eye(n) - sympy.ones(n, n) / n)
    kron = staticmethod(sympy.kronecker_product)
    block = staticmethod(lambda rows: Matrix.vstack(*(Matrix.hstack(*row) for row in rows)))


def random_matrix(chance, shape, m, a, b):
    """Of one of three widths. The draws do not depend on the sizes."""

    def square(n):
        return chance.choice([m.eye(n), m.P(n), m.J(n, n), m.J(n, n) / n, m.eye(n) - m.J(n, n) * 2])

    def total(*makers):
        terms = [m.kron(*(f() for f in makers)) * chance.choice([1, -1, 2]) for _ in range(2)]
        return terms[0] + terms[1]

    def dense():
        return m.dense([[chance.randint(-1, 2) for _ in range(2)] for _ in range(2)])

    def row():
        if shape == "crossed":
            first = chance.choice([lambda: square(a), lambda: m.J(1, a)])
            return total(first, lambda: square(b))
        if shape == "fixed":
            makers = chance.choice([(dense, lambda: square(a))] * 2)
            return chance.choice([total(*makers), m.block([[square(a), square(a)]])])
        return chance.choice(
            [
                m.diag(square(a), square(b)),
                m.block([[square(a), m.J(a, b) * chance.randint(-1, 1)]]),
                m.block([[m.J(1, a) / a, -m.J(1, b) / b]]),
            ]
        )

    return m.block([[row()] for _ in range(chance.randint(1, 2))])


def drawn(seed, shape, m, sizes):
    """H, and a y for which Hθ = y has a solution."""
    chance, (i, j) = random.Random(seed), (sizes[a], sizes[b])
    matrix = random_matrix(chance, shape, m, i, j)
    parts = {"crossed": [i * j], "fixed": [i, i], "unequal": [i, j]}[shape]
    return matrix, matrix @ m.block([[m.J(n, 1) * chance.randint(0, 2)] for n in parts])


def written(matrix, sizes):
    if isinstance(matrix, sympy.MatrixExpr):
        return sympy.zeros(*matrix.subs(sizes).shape)
    array = np.asarray(matrix.subs(sizes), dtype=object)
    return Matrix(*array.shape, list(array.flat))


def holds(relations, sizes):
    return all(each.subs(sizes) for each in relations)


def rank_of(matrix):
    return matrix.to_DM().to_field().rank()


@pytest.mark.parametrize("case", range(case_count(15)))
def test_random_sums_and_blocks_agree_with_dense_sympy(case):
    seed, shape = f"{case_seed()} {case}", ("crossed", "fixed", "unequal")[case % 3]
    h = Hypothesis(*drawn(seed, shape, Ours, {a: a, b: b}))
    root, projection = h.reduce(("echelon", "lower")[case % 2]), h.projection()
    tried = [sizes for sizes in SIZES if holds(root.conditions, sizes)]
    assert tried or h.rank == 0
    for sizes in SIZES:
        H, y = drawn(seed, shape, Plain, sizes)
        assert (written(h.H, sizes), written(h.y, sizes)) == (H, y)
        if sizes not in tried or h.rank == 0:
            assert root.subs(sizes).shape[0] == rank_of(H)
            continue
        L, z, gram = written(root.H, sizes), written(root.y, sizes), H.T * H
        assert ((L.T * L).expand(), (L.T * z).expand()) == (gram, H.T * y)
        assert L.rows == sympy.S(h.rank).subs(sizes) == rank_of(H)
        assert (root.subs(sizes).H - L).expand().is_zero_matrix
        traces = [each.subs(sizes) for each in general_of(h).traces()]
        assert traces == [gram.trace(), gram.trace() ** 2 / (gram * gram).trace()]
        Q = written(projection.H, sizes)
        assert (Q.T, gram * Q, Q.trace(), H * written(projection.y, sizes)) == (Q, gram, L.rows, y)


@pytest.mark.parametrize("case", range(case_count(9)))
def test_every_proviso_agrees_with_dense_sympy(case):
    shape = ("crossed", "fixed", "unequal")[case % 3]
    seeds, sides = [f"{case_seed()} {case} {side}" for side in "HL"], 1 + case % 2
    result = symats.compare(
        *(Hypothesis(*drawn(x, shape, Ours, {a: a, b: b})[:sides]) for x in seeds)
    )
    verdicts = result.same_hypothesis, result.same_ats, result.same_standardized
    for sizes in SIZES:
        both = [Matrix.hstack(*drawn(x, shape, Plain, sizes)[:sides]) for x in seeds]
        one, other = (each.T * each for each in both)
        s, t = (sum(each.diagonal()[: each.cols + 1 - sides]) for each in (one, other))
        same = len({rank_of(each) for each in (one, other, one + other)}) == 1
        truths = same, one == other, bool(s and t) and one * t == other * s
        for at, proviso in enumerate(result.provisos):
            if proviso.word != "for general":
                claim = holds(proviso.relations, sizes) if proviso.relations else verdicts[at]
                assert claim == truths[at] or (at == 0 and not claim)


LISTED = {
    "P(2) ⊗ J(q)": "1",
    "[I(q), -I(q)]": "q",
    "covariance_structure(trace, p, g)": "1",
    "P(a) ⊗ J(b)/b + J(a)/a ⊗ P(b)": "a + b - 2",
    "P(b) ⊕ P(c)": "b + c - 2",
    "control(k)": "k - 1",
    "P(a) ⊗ successive(p)": "(a - 1)*(p - 1)",
    "covariance_structure(spherical, p)": "(p - 1)*(p + 2)/2",
    "H = I(d); y = g*J(d, 1)": "d",
    "H = [-J(k, 1), I(k)]; y = g*J(k, 1)": "k",
    "H = I(a) + J(a); y = J(a, 1)": "a",
    r"\begin{pmatrix} I_q & -I_q \end{pmatrix} \theta = g 1_q": "q",
    r"(P_a \oplus I_b) \theta = 0": "a + b - 1",
}


@pytest.mark.parametrize(("text", "rank"), LISTED.items())
def test_hypotheses_of_the_literature(text, rank):
    h = parse(text, symbols=["g"])
    result = symats.verify(h)
    assert str(h.rank) == rank
    assert {each.status for each in result.checks} == {"passed"}
    assert ("{vech}" if "covariance" in text else r"\boldsymbol{\theta}") in symats.latex(
        h.reduce()
    )
    assert "H^{" in symats.latex(symats.theorems(h)) + symats.latex(result)
    assert pickle.loads(pickle.dumps(h.reduce())).H == h.reduce().H


@pytest.mark.parametrize("kind", ["trace", "diagonal", "spherical", "compound"])
@pytest.mark.parametrize("size", [3, 4])
def test_structures_for_general_p_are_those_for_fixed_p(kind, size):
    options = {"value": g} if kind == "trace" else {}
    general, fixed = (symats.covariance_structure(kind, n, **options) for n in (p, size))
    assert (general.subs({p: size}).H, general.subs({p: size}).y) == (fixed.H, fixed.y)
    assert symats.compare(general.reduce().subs({p: size}), fixed).same_ats


@pytest.mark.parametrize(
    ("kind", "df"),
    [
        ("control", 4 * (p - 1) ** 2 / (p**2 + p - 2)),
        ("successive", 2 * (p - 1) ** 2 / (3 * p - 4)),
    ],
)
def test_named_contrasts(kind, df):
    h = Hypothesis(symats.contrasts(kind, p))
    assert sympy.cancel(general_of(h).traces()[1] - df) == 0
    for size in (2, 5):
        fixed = Hypothesis(symats.contrasts(kind, size))
        assert (h.subs({p: size}).H, h.reduce().subs({p: size}).H) == (fixed.H, fixed.reduce().H)
    assert symats.compare(h, P(p)).same_if == (sympy.Eq(p, 2),)
    assert "uniform only if p = 2" in str(symats.assess(h))


def test_families_that_do_not_line_up_are_still_the_same_hypothesis():
    result = symats.compare(*(symats.contrasts(kind, p) for kind in ("control", "successive")))
    assert (result.same_hypothesis, result.same_standardized) == (True, False)


def test_weights_are_formulas():
    found = dict(symats.assess(symats.contrasts("control", p)).weights)
    assert found == {sympy.factor(p / (2 * p - 2)): 1, sympy.factor(1 / (2 * p - 2)): p - 2}
    ((share, times),) = symats.assess(symats.contrasts("successive", p)).weights
    shares = [float(share.subs({p: 4, "j": j})) for j in (3, 2, 1)]
    assert (shares, times) == (pytest.approx(symats.assess(np.diff(np.eye(4), axis=0)).weights), 1)


def test_a_nested_effect_is_a_main_effect_and_the_interaction():
    result = symats.compare(parse("I(a) ⊗ P(b)"), parse("[J(a)/a ⊗ P(b); P(a) ⊗ P(b)]"))
    assert (result.same_hypothesis, result.same_ats, result.scale) == (True, True, 1)


def test_conditions_are_solved():
    sums, means = "J(1,n1) ⊕ J(1,n2) ⊕ J(1,n3)", "J(n1)/n1 ⊕ J(n2)/n2 ⊕ J(n3)/n3"
    assert "unless n1 = n3 and n2 = n3" in str(symats.compare(parse(sums), parse(means)))


def test_an_interaction_adds_no_condition_to_its_main_effects():
    h = parse("P(a) ⊗ J(b) ⊗ J(c) + J(a) ⊗ P(b) ⊗ J(c) + P(a) ⊗ P(b) ⊗ P(c)")
    assert h.conditions == (a + b >= 3,)


def test_a_wide_fixed_factor_is_no_limit():
    row = [list(range(1, 211))]
    h = Hypothesis(kron(row, P(a)))
    assert general_of(h).traces(kron(I(210) + J(210), I(a)))[1] == a - 1
    assert symats.compare(h, 2 * h.H).scale == Rational(1, 4)


def test_a_right_side_leaves_a_kronecker_product_its_root():
    matrix = kron(P(3), I(a))
    root = Hypothesis(matrix, kron([[1], [-1], [0]], J(a, 1))).reduce()
    assert Hypothesis(matrix).reduce().H == root.H
    assert written(root.y, {a: 1}) == Matrix([sqrt(6) / 2, -sqrt(2) / 2])


def test_each_of_the_three_conditions_can_fail():
    def conditions(*second):
        found = symats.compare(Hypothesis(P(a) + J(a), J(a, 1)), Hypothesis(*second)).conditions
        return found.gram, found.cross, found.norm

    assert conditions(2 * (P(a) + J(a)), 2 * J(a, 1)) == (True, True, True)
    assert conditions(P(a) + J(a), -J(a, 1)) == (True, False, True)
    assert conditions(block([[P(a) + J(a)], [0 * J(1, a)]]), block([[J(a, 1)], [1]])) == (
        True,
        True,
        False,
    )
    assert not conditions(I(a), J(a, 1) / a)[0]


def test_a_right_side_without_a_solution_names_the_sizes_that_have_one():
    h = Hypothesis(block([[I(a)], [J(1, a)]]), block([[J(a, 1)], [3]]))
    assert (h.consistent, h.subs({a: 3}).consistent) == (False, True)
    assert h.shift.subs(a, 5) == h.subs({a: 5}).shift == Rational(2, 3)
    with pytest.raises(symats.InconsistentHypothesisError, match=r"only if a = 3\."):
        h.reduce()
    assert not symats.verify(h).ok


def test_the_root_of_a_sum_is_the_formula_that_was_shown():
    root = Hypothesis(kron(P(a), J(b) / b) + kron(J(a) / a, P(b))).reduce()
    assert Matrix([[1, 1, -1, -1], [1, -1, 1, -1]]) / 2 == root.subs({a: 2, b: 2}).H
    assert "need not be in echelon form" in root.notes[0]


@pytest.mark.parametrize(
    ("text", "error", "cause"),
    [
        ("P(a) ⊗ J(b) + J(b) ⊗ P(a)", InputError, "do not line up"),
        ("[successive(p); P(p)]", InputError, "successive differences are combined"),
        ("H = pairwise(a); y = J(a*(a - 1)/2, 1)", InputError, "rows of a pairwise matrix"),
        ("[I(a), I(b)]", InputError, "have a and b rows"),
        ("H = I(a); y = J(b, 1)", InputError, "y has shape"),
        (" ⊕ ".join(["P(a)"] * 25), LimitError, "24 blocks"),
        (" + ".join(" ⊗ ".join([f"(I(a) + {k}*J(a))"] * 9) for k in (1, 2)), LimitError, "strata"),
    ],
)
def test_refusals_name_their_cause(text, error, cause):
    with pytest.raises(error, match=cause):
        parse(text).reduce()


EXPORTED = [
    ("H = control(a); y = 2*J(a - 1, 1)", {"a": 4}),
    ("P(a) ⊗ J(b)/b + J(a)/a ⊗ P(b)", {"a": 3, "b": 2}),
    ("covariance_structure(trace, p, 5)", {"p": 3}),
    ("covariance_structure(compound, p)", {"p": 3}),
    ("P(a) ⊕ successive(b)", {"a": 2, "b": 3}),
    ("P(a + 1) ⊕ P(2*b)", {"a": 1, "b": 2}),
]


@pytest.mark.parametrize("language", ["python", "r", "matlab"])
def test_exports_run(language, run, tmp_path):
    program = {"r": "Rscript", "matlab": "octave"}.get(language)
    if program and not shutil.which(program):
        pytest.skip(f"needs {program}")
    script, expected, found = [], [], []
    for text, sizes in EXPORTED:
        code = run("reduce", text, "--format", language).out
        call = f"({', '.join(map(str, sizes.values()))})"
        root = parse(text).reduce().subs(sizes)
        expected += map(float, Matrix.hstack(root.H, root.y).T)
        if language == "python":
            exec(code, names := {})
            found += map(float, eval(f"L{call}.row_join(y{call}).T", names))
        shown = {"r": "cat(format(c(L{0}, y{0}), digits = 15), '')"}
        script += [code, shown.get(language, "printf('%.15g ', [L{0}, y{0}]);").format(call)]
    if program:
        (path := tmp_path / "exported.m").write_text("\n".join(script))
        output = subprocess.run([program, path], capture_output=True, text=True, check=True).stdout
        found = list(map(float, output.split()))
    assert found == pytest.approx(expected, abs=1e-12)


def test_records_hold_blocks_and_right_sides(run):
    record = json.loads(run("reduce", "H = P(a) ⊕ I(b); y = [zeros(a, 1); J(b, 1)]", "--json").out)
    (blocks,) = record["L"]["kron"]
    assert (blocks["heights"], blocks["widths"]) == (["a - 1", "b"], ["a", "b"])
    assert record["y"]["kron"][0]["blocks"][0] == [[]]
    weights = run("assess", "control(k)", "--json").out
    assert [x["times"] for x in json.loads(weights)["weight_formulas"]] == [
        "1",
        "k - 2",
    ]


@pytest.mark.parametrize("size", [2, 3, 5, 6, 13, 40])
@pytest.mark.parametrize("beta", [None, 2, Rational(-1, 100)])
def test_the_code_has_the_triangular_root_that_is_proved(size, beta):
    """`triangular_root` of Statements.v, entry by entry. Without a β, it is Helmert's matrix."""
    matrix = P(a) if beta is None else I(a) + beta * J(a)
    k = Rational(-1, size) if beta is None else 2 * beta + size * beta**2

    def entry(i, j):
        pivot = 1 + (i + 1) * k
        return sqrt(1 / ((1 + i * k) * pivot)) * (pivot if i == j else k if i < j else 0)

    found = np.asarray(Hypothesis(matrix).reduce().H.subs({a: size}), dtype=float)
    expected = [[float(entry(i, j)) for j in range(size)] for i in range(size - (beta is None))]
    assert found == pytest.approx(np.array(expected), rel=1e-13)


def test_verify_names_the_lemma_that_it_rests_on(monkeypatch):
    assert "triangular root of αI + βJ, which is proved in Coq" in symats.verify(P(a)).notes[0]
    true = reduction.triangular_pivots
    broken = lambda before, after, *ends: true(before, after, *ends) + (before + after >= 5)  # noqa: E731
    monkeypatch.setattr(reduction, "triangular_pivots", broken)
    with pytest.raises(AssertionError):
        test_the_code_has_the_triangular_root_that_is_proved(5, None)


def test_a_dense_covariance_matrix_has_its_conditions(run):
    shown = run("reduce", "P(3)", "--cov", "[1,t,t; t,1,t; t,t,1]", "--symbol", "t").out
    assert "1 - t ≥ 0" in shown
    assert "2*t + 1 ≥ 0" in shown


def test_a_reflection_is_uniform():
    assert symats.assess(parse("I(a) - 2*J(a)/a")).uniform


@pytest.mark.parametrize(("first", "second"), [("P(a)", "P(a)"), ("3*P(a)", "P(a)")])
def test_a_verdict_has_no_condition_that_it_does_not_need(first, second):
    assert symats.compare(parse(first), parse(second)).provisos[0].word == "for all"


def test_sums_and_blocks_are_typeset_and_fit_the_page(compile_latex):
    reports = (symats.latex(symats.verify(parse(text, symbols=["g"]))) for text in LISTED)
    start, end = r"\documentclass{article}\usepackage{amsmath,amssymb,booktabs}", r"\end{document}"
    assert "Overfull" not in compile_latex("\n".join([start, r"\begin{document}", *reports, end]))


@pytest.mark.parametrize("text", LISTED)
def test_latex_reads_back(text):
    h = parse(text, symbols=["g"])
    assert symats.compare(parse(symats.latex(h), symbols=["g"]), h).same_ats


@pytest.mark.parametrize(
    ("text", "rows"),
    [
        ("I(a) - J(a, a)", [[0, -1, -1], [-1, 0, -1], [-1, -1, 0]]),
        ("control(a) + J(a - 1, a)", [[0, 2, 1], [0, 1, 2]]),
        ("control(a) - successive(a)", [[0, 0, 0], [-1, 1, 0]]),
        ("pairwise(a) + pairwise(a)", [[-2, 2, 0], [-2, 0, 2], [0, -2, 2]]),
    ],
)
def test_a_sum_of_named_matrices_is_no_equation_in_parameters(text, rows):
    assert written(parse(text).H, {"a": 3}) == Matrix(rows)


def test_a_family_of_two_sizes_is_two_parameters():
    assert parse("control(x) - control(z)").names == ("control(x)", "control(z)")


def test_a_bound_on_a_size_shortens_the_exceptions():
    result = symats.compare(parse("successive(a) ⊗ successive(b)"), parse("2*P(a) ⊗ P(b)"))
    assert [each.relations for each in result.provisos[1:]] == [
        (sympy.Eq(a, 2), sympy.Eq(b, 2))
    ] * 2
    assert parse("[I(a - b), J(a - b, b)]").conditions == (a - b >= 1,)


def test_a_refusal_in_a_text_is_said_once():
    with pytest.raises(InputError) as refusal:
        parse("successive(a)' @ successive(a)")
    assert str(refusal.value).count("no closed form") == 1
