"""Each theorem's premises, condition and conclusion, against an oracle in fractions."""

import json
import random
from dataclasses import replace

import numpy as np
import pytest
import sympy
from sympy import Matrix, Rational, eye, zeros

import symats
from symats import Hypothesis, centering, identity, kron, theorems
from symats.checking import comparison
from symats.checking.numbers import identities, witnesses
from symats.checking.numbers.conclusions import Conclusions
from symats.checking.statements import STATEMENTS
from symats.core.inputs.system import System
from tests.oracles import definitions, exact, pseudoinverse

H1, H2 = "[1 -1 0; 0 1 -1; 1 0 -1]", "[1 -1 0; 0 1 -1]"
SCALED = "[1 -1; 2 -2]", "[1 -1]", "--y", "1,2", "--y", "1"
RELATIONS = ("root", "scaled root", "formulation", "other", "moved", "no solution", "both", "zero")
PAPER = {
    "equation (1)": [H1, H2],
    "its compact root": [H1],
    "rotations": [
        "[1 0 0; 0 1 0; 0 0 0]",
        "[sin(g), -cos(g), 0; cos(g), sin(g), 0]",
        "--symbol",
        "g",
    ],
    "Kronecker products": ["kron(P(a), P(b))"],
    "Remark 1.4": ["[1 -1 0; 2 -2 0; 0 1 -1]", "--y", "1,2,3"],
    "setting A": ["kron(P(2), J(q))"],
    "setting B": ["kron(P(3), I(q))"],
    "setting C, as printed": [
        "[1 0 1; 0 0 0; 1 0 1]",
        "[1 0 1]",
        "--y",
        "g,g,g",
        "--y",
        "g",
        "--symbol",
        "g",
    ],
    "setting C, for all p": ["covariance_structure(trace, p, value=g)", "--symbol", "g"],
    "setting C": ["[1 0 1; 0 0 0; 1 0 1]", "[1 0 1]", "--y", "g,0,g", "--y", "g", "--symbol", "g"],
}


def integers(draw, height, width):
    return Matrix(height, width, lambda *_: draw.randint(-3, 3))


def drawn(relation, seed):
    """(H, y, L, ỹ, Σ). Every other seed has y = 0, and every third a Σ that is given."""
    draw = random.Random(f"{relation} {seed}")
    width = draw.choice([2, 3, 4, 5, 10])
    rank = draw.randint(1, min(width, 3))
    rows = zeros(1, 1)
    while rows.is_zero_matrix:
        rows = integers(draw, rank + draw.randint(1, 2), rank) * integers(draw, rank, width)
    height, solution = rows.rows, integers(draw, width, 1) * (seed % 2)
    square = integers(draw, height, height)
    rotation = (eye(height) - square + square.T) * (eye(height) + square - square.T).inv()
    other = {
        "scaled root": rotation * rows * Rational(draw.randint(2, 5), 7),
        "formulation": (square.T * square + eye(height)) * rows,
        "other": integers(draw, rank, width),
        "zero": zeros(1, width),
    }.get(relation, rotation * rows)
    y, z = rows * solution, other * (solution + integers(draw, width, 1) * int(relation == "moved"))
    if relation in ("no solution", "both"):
        y += rows.T.nullspace()[0]
        z = rotation * y * draw.choice([1, 1, 2]) if relation == "both" else z
    factor = integers(draw, width, draw.choice([1, width]))
    cov = factor * factor.T + eye(width) * int(factor.cols > 1)
    return rows, y, other, z, cov if seed % 3 == 0 else None


def oracle(H, y, L, z, cov):
    """The conclusions compare quadratic forms in (x, −1), and reduced echelon forms."""
    width = H.cols
    sigma = cov or sympy.diag(*range(1, width + 1)) + sympy.ones(width)
    sides = H.row_join(y), L.row_join(z)
    solvable = [side.rank() == side[:, :-1].rank() for side in sides]
    variances = [each * sigma * each.T for each in (H, L)]
    has_traces = all(each.trace() for each in variances)

    def same(form):
        return form(sides[0], variances[0]) == form(sides[1], variances[1])

    def holding(a):
        return [a * L.T * L == H.T * H, a * L.T * z == H.T * y, a * z.dot(z) == y.dot(y)]

    def echelon(side, _):
        reduced, pivots = side.rref()
        return None if width in pivots else reduced[: len(pivots), :]

    def projection(side, _):
        return pseudoinverse(side[:, :-1]) * side if any(side[:, :-1]) else zeros(width, width + 1)

    def wald(side, M):
        return side.T * pseudoinverse(M) * side if any(M) else zeros(width + 1)

    unit = holding(1)
    scaled = holding((H.T * H).trace() / (L.T * L).trace()) if any(L) else unit
    solutions, ats = same(echelon), same(lambda side, _: side.T * side)
    ats_s = same(lambda side, M: side.T * side / M.trace()) if has_traces else None
    ats_f = same(lambda s, M: s.T * s * M.trace() / (M * M).trace()) if has_traces else None
    is_zero, both = not any(y) and not any(z), all(solvable)
    return {
        "Theorem 1.1": (is_zero, unit[0], solutions and ats),
        "Theorem 1.2a": (both, all(scaled[:2]), solutions),
        "Theorem 1.2b": (both and has_traces, all(scaled), ats_s),
        "Theorem 1.2c": (both and has_traces, all(scaled), ats_f),
        "Theorem 1.3a": (both, all(unit[:2]), same(lambda side, _: (side.T * side)[:-1, :])),
        "Theorem 1.3b": (both, all(unit), ats),
        "Lemma 1.1": (True, None, True),
        "Lemma 1.5": (solvable[0], None, solvable[0]),
        "Lemma 1.7": (solvable[0], None, True),
        "Remark 1.2": (is_zero, solutions, same(projection) if both else None),
        "WTS": (both and sigma.rank() == width, solutions, same(wald)),
    }


def answers(result):
    return {name: (x.applies, x.condition, x.conclusion) for name, x in result.items()}


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("relation", RELATIONS)
def test_the_three_answers_are_the_oracles(relation, seed):
    H, y, L, z, cov = drawn(relation, seed)
    expected = oracle(H, y, L, z, cov)
    for arithmetic in ("exact", "precise", "float"):
        pair = Hypothesis(H, y, arithmetic=arithmetic), Hypothesis(L, z, arithmetic=arithmetic)
        result = theorems(*pair, cov=cov)
        assert answers(result) == expected, arithmetic
        assert result.ok
        assert "agrees with every result" in " ".join(repr(result).split())
        for name in ("Theorem 1.2b", "Theorem 1.2c", "Theorem 1.3b", "WTS"):
            assert (result[name].witness is None) == (result[name].conclusion is not False)
            if arithmetic == "exact" and (found := result[name].witness) and any(L):
                sigma = cov or eye(H.cols)
                key = {"standardized": "ats_s"}.get(found.kind, found.kind)
                if all((x * sigma * x.T).trace() for x in (H, L)):
                    values = [definitions(*x, exact(found.x), sigma)[key] for x in ((H, y), (L, z))]
                    assert list(found.values) == values
                    assert values[0] != values[1]


@pytest.mark.parametrize("seed", range(4))
def test_a_computed_root_bears_out_every_theorem(seed):
    generator = np.random.default_rng(seed)
    rows = (
        generator.normal(size=(9, 4)) @ generator.normal(size=(4, 7)) * 10.0 ** (120 * seed - 180)
    )
    result = theorems(Hypothesis(rows, rows @ generator.normal(size=7) * (seed % 2)))
    assert all(each.conclusion and each.condition is not False for each in result.values())


def test_rounding_in_the_norms_and_in_small_traces_is_no_difference():
    for seed in range(12):
        generator = np.random.default_rng(seed)
        rows = generator.normal(size=(4, 3)) * np.logspace(0, -4, 3) @ generator.normal(size=(3, 5))
        free = np.linalg.svd(rows)[2][-1]
        given = Hypothesis(rows, rows @ generator.normal(size=5) * 1e6)
        assert theorems(given, cov=np.outer(free, free) + 1e-7 * np.eye(5)).ok, seed


def disagreeing(run, *arguments):
    outcome = run("theorems", *arguments, "--json")
    found = [x["name"] for x in json.loads(outcome.out)["results"] if x["agrees"] is False]
    assert outcome.status == bool(found)
    assert ("DISAGREES" in run("theorems", *arguments).out) == bool(found)
    return found


@pytest.mark.parametrize("options", [[], ["--arithmetic", "float"]])
def test_a_broken_condition_is_reported(run, monkeypatch, options):
    decide = comparison.decide

    def always(pair):
        found = decide(pair)
        conditions = replace(found.conditions, gram=True, cross=True, norm=True)
        return replace(found, conditions=conditions, same_hypothesis=True)

    arguments = H1, "[1 -1 0]", *options
    assert disagreeing(run, *arguments) == []
    monkeypatch.setattr(comparison, "decide", always)
    assert disagreeing(run, *arguments) == [x for x in STATEMENTS if not x.startswith("Lemma")]


@pytest.mark.parametrize("pair", [(H1, H2), ("P(a)", "I(a)")])
def test_a_broken_conclusion_is_reported(run, monkeypatch, pair):
    assert disagreeing(run, *pair) == []
    monkeypatch.setattr(identities, "_vanishes", lambda *_: True)
    monkeypatch.setattr(witnesses.Search, "run", lambda _: (None, 1))
    assert {f"Theorem 1.{x}" for x in ("1", "2b", "2c", "3a", "3b")} <= {*disagreeing(run, *pair)}


def test_a_broken_reduction_fails_the_lemmas(run, monkeypatch):
    reduced = System.reduced

    def doubled(system, form):
        root = reduced(system, form)
        return replace(root, right=None if root.right is None else root.right * 2)

    monkeypatch.setattr(System, "reduced", doubled)
    assert disagreeing(run, H1, "--y", "1,2,3", "--only", "1.5,1.7") == ["Lemma 1.5", "Lemma 1.7"]


def said(outcome):
    return " ".join(outcome.out.split())


def test_a_scaled_root_is_worked_through(run):
    outcome = run("theorems", *SCALED, "--only", "1.2b")
    assert outcome.status == 0
    for words in (
        "preprint",
        "tr HᵀH/tr LᵀL = 5",
        "a·Lᵀỹ = (5, -5)",
        "identity in symbolic x and Σ",
    ):
        assert words in said(outcome)
    assert "Lemma" not in outcome.out


def test_a_failing_premise_is_named_with_its_shift(run):
    text = said(run("theorems", *PAPER["setting C, as printed"], "--only", "1.2b"))
    assert "Hθ = y has no solution" in text
    assert "the shift g**2," in text


def test_a_sufficient_condition_is_shown_as_such(run):
    assert "only sufficient" in said(run("theorems", H1, H2, "--only", "1.2a"))


def test_points_are_counted_where_no_identity_fits():
    result = theorems(centering(12))
    assert result["Theorem 1.2b"].method.endswith(" exact points, with Σ = I")
    assert result["WTS"].method == "at 3 exact points, with Σ = I"


def test_a_verdict_on_a_symbol_has_its_exceptions():
    t = sympy.Symbol("t", real=True)
    result = theorems([[1, 0], [0, t]], [[1, 0], [0, 1]])
    assert answers(result)["Theorem 1.2b"] == (True, False, False)
    for proviso in result["Theorem 1.2b"].provisos:
        assert (proviso.word, proviso.relations) == ("unless", (sympy.Eq(t**2, 1),))
    assert result["WTS"].provisos[1].relations == (sympy.Ne(t, 0),)
    assert result.ok


def test_general_sizes():
    a, b = sympy.symbols("a b", integer=True, positive=True)
    given = kron(centering(a), identity(b))
    assert all(each.applies and each.conclusion for each in theorems(given).values())
    result = theorems(given, given * 2)
    assert answers(result)["Theorem 1.2c"] == (True, True, True)
    assert answers(result)["Theorem 1.3b"] == (True, False, False)
    assert result["Theorem 1.3b"].witness.sizes == {a: 2, b: 1}
    with pytest.raises(symats.InputError, match="fixed sizes"):
        theorems(given, cov=identity(4))


@pytest.mark.parametrize(
    ("only", "names"),
    [
        ("1.2", ["Theorem 1.2a", "Theorem 1.2b", "Theorem 1.2c"]),
        (["wts", "Theorem 1.3 b"], ["Theorem 1.3b", "WTS"]),
        (
            "1.1, lemma 1.1, 1.7, Remark 1.2",
            ["Theorem 1.1", "Lemma 1.1", "Lemma 1.7", "Remark 1.2"],
        ),
    ],
)
def test_results_are_picked_by_name(only, names):
    assert list(theorems([[1, -1]], only=only)) == names


@pytest.mark.parametrize("only", ["1.9", "", [], "Theorem"])
def test_an_unknown_result_is_refused(only):
    with pytest.raises(symats.InputError, match=r"Choose from Theorem 1\.1"):
        theorems([[1, -1]], only=only)


def test_every_example_of_the_paper_is_one_command_and_fits_the_page(run, compile_latex):
    outcomes = [run("theorems", *arguments, "--latex") for arguments in PAPER.values()]
    assert [each.status for each in outcomes] == [0] * len(PAPER)
    body = "\n\\newpage\n".join(each.out for each in outcomes)
    start = r"\documentclass{article}\usepackage{amsmath}\begin{document}"
    assert "Overfull" not in compile_latex(f"{start}\n{body}\\end{{document}}")


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (SCALED, "with the scale 5. By Theorem 1.2"),
        ((H1, H1), "more rows than it needs. By Theorems 1.2 and 1.3"),
        (("P(a)", "2*P(a)"), "with the scale 1/4. By Theorem 1.2"),
    ],
)
def test_verify_says_what_does_hold(run, arguments, words):
    outcome = run("verify", *arguments)
    assert outcome.status == 1
    assert "NOT verified" in outcome.out
    assert words in said(outcome)


def test_verify_claims_nothing_for_another_test(run):
    assert "same test" not in said(run("verify", H1, H2))


def test_assess_says_that_uniform_depends_on_the_coding(run):
    text = said(run("assess", "I(2)"))
    assert "units and the coding" in text
    assert "WTS depends on neither" in text


def test_what_is_too_large_is_not_called_verified():
    result = theorems(kron(centering(3), identity(1000)), only="WTS")
    assert (result["WTS"].conclusion, result["WTS"].agrees, result.ok) == (None, None, False)
    assert "could not be checked" in repr(result)


def test_right_sides_at_general_sizes_agree_with_the_oracle_at_one_size():
    p, g = sympy.Symbol("p", integer=True, positive=True), sympy.Symbol("g", real=True)
    marks = symats.block([[symats.ones(p, 1)], [0 * symats.ones(p * (p - 1) / 2, 1)]])
    trace, printed = (
        Hypothesis(marks @ marks.T, g * y) for y in (marks, symats.ones(p * (p + 1) / 2, 1))
    )
    plain = Hypothesis(marks.T, g * symats.ones(1, 1))
    for pair in ((trace, plain), (printed, plain), (printed, printed.reduce(strict=False))):
        fixed = [each.subs({p: 3, g: 2}) for each in pair]
        result = theorems(*pair)
        assert answers(result) == oracle(*(Matrix(x) for h in fixed for x in (h.H, h.y)), None)
        assert result.ok
    text = " ".join(repr(theorems(printed, plain, only="1.2b")).split())
    for words in (
        "the shift g**2*p*(p - 1)/2",
        "These two vectors are equal",
        "a·‖ỹ‖² = g²*p differ",
    ):
        assert words in text


@pytest.mark.filterwarnings("error")
def test_a_labelled_covariance_is_lined_up_without_a_warning():
    pandas = pytest.importorskip("pandas")
    given = pandas.DataFrame([[1, -1, 0], [0, 1, -1]], columns=list("abc"))
    cov = pandas.DataFrame(np.diag([5, 1, 2]), index=list("cab"), columns=list("cab"))
    result = theorems(given, given.iloc[:1, ::-1], cov=cov)
    assert result.ok
    for name, key in (("Theorem 1.2b", "ats_s"), ("WTS", "wts")):
        found, rows = result[name].witness, Matrix(given.to_numpy())
        sides = (rows, zeros(2, 1)), (rows[:1, :], zeros(1, 1))
        x = Matrix([Rational(each) for each in found.x])
        expected = [float(definitions(*each, x, sympy.diag(1, 2, 5))[key]) for each in sides]
        assert list(found.values) == pytest.approx(expected)


def test_whether_the_covariance_is_definite_does_not_depend_on_units():
    units = np.outer([1e4, 1e-6], [1e4, 1e-6])
    assert theorems(np.eye(2), cov=units * [[2, 1], [1, 2]], only="WTS")["WTS"].applies
    assert not theorems([[1.0, 0]], cov=units * [[1, 1], [1, 1]], only="WTS")["WTS"].applies


@pytest.mark.parametrize("decimals", [11, 12])
def test_a_rounded_root_refutes_no_theorem(decimals):
    rows = np.eye(4) - np.roll(np.eye(4), 1, axis=1)
    root = np.linalg.qr(rows, mode="r")[:3].round(decimals)
    with pytest.warns(symats.AccuracyWarning, match="close call"):
        result = theorems(rows, root)
    assert (result["Theorem 1.2b"].conclusion, result.ok) == (None, False)
    assert "DISAGREES" not in repr(result)


def test_sizes_that_are_exceptions_refute_no_theorem():
    a = sympy.Symbol("a", integer=True, positive=True)
    result = theorems(identity(a) * (1 + sympy.prod(a - n for n in range(1, 6))), identity(a))
    assert result.ok
    assert result["Theorem 1.3b"].witness.sizes == {a: 6}


def test_every_scale_fits_where_both_matrices_are_zero():
    t = sympy.Symbol("t", real=True)
    proviso = theorems([[t, 0]], [[0, t]])["Theorem 1.2a"].provisos[0]
    assert (proviso.word, proviso.relations) == ("unless", (sympy.Eq(t, 0),))


def test_a_symbolic_covariance_is_definite_only_in_general():
    t = sympy.Symbol("t", real=True)
    assert "general values" in repr(theorems([[1, -1]], cov=[[1, t], [t, 1]], only="WTS"))
    assert "general values" not in repr(theorems([[1, -1]], cov=[[2, 1], [1, 2]], only="WTS"))


def test_sizes_that_run_out_of_time_are_tried_once_and_not_claimed(monkeypatch):
    evidence, widths = Conclusions.evidence, []

    def slow_from_four(self, claim):
        if (width := self.pair.first.matrix.shape[1]) > 3:
            widths.append(width)
            raise symats.LimitError("This takes too long. Wait.")
        return evidence(self, claim)

    monkeypatch.setattr(Conclusions, "evidence", slow_from_four)
    result = theorems(symats.parse("P(a)"))
    assert (result.ok, widths) == (True, [4, 5])
    assert result["Theorem 1.2b"].method == "written out at a = 2, 3"
    assert theorems(symats.parse("P(a + 3)"))["Theorem 1.2b"].agrees is None


def test_the_lemmas_run_out_of_time_only_once(monkeypatch):
    calls = []

    def too_long(*_, **__):
        calls.append(1)
        raise symats.LimitError("This takes too long. Wait.")

    monkeypatch.setattr("symats.checking.theorems.run_checks", too_long)
    result = theorems([[1, -1]], only="Lemma 1.1, 1.5, 1.7")
    assert ([each.conclusion for each in result.values()], calls) == ([None] * 3, [1])
