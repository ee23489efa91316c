"""The author's notation, the styles, honest dots, and one name for each matrix."""

import re
import warnings

import numpy as np
import pytest
import sympy

import symats
from symats import Hypothesis, InputError, centering, covariance_structure, kron, latex, parse
from tests.writing import gallery

BOLD = "".join(rf"\newcommand{{\v{x}}}{{\boldsymbol{{{x}}}}}" for x in "PIJhV")
MACROS = BOLD + (
    r"\newcommand{\vmu}{\boldsymbol{\mu}}\newcommand{\vnull}{{\bf 0}}\newcommand{\veins}{{\bf 1}}"
    "\\DeclareMathOperator{\\vech}{vech}\n"
)
OWN = {"identity": r"\vI", "ones": r"\vJ", "one": r"\veins", "zero": r"\vnull", "variances": r"\vh"}


def flat(text):
    return " ".join(re.sub(r"(?m)^%.*", "", text).split())


def assert_same(found, expected):
    assert (sympy.Matrix(found) - sympy.Matrix(expected)).n().norm() < 1e-12


@pytest.mark.parametrize(
    ("given", "parameter", "reduced"),
    [
        (
            r"(\vP_2 \otimes \vJ_q)\vmu=\vnull_{2q}",
            r"\vmu",
            r"\left(\sqrt{\frac{q}{2}} \, \begin{pmatrix} 1 & -1 \end{pmatrix} "
            r"\otimes \veins_{q}^{\top}\right) \vmu = 0",
        ),
        (
            r"(\vP_3\otimes \vI_q)\vmu=\vnull_{3q}",
            r"\vmu",
            r"\left(\begin{pmatrix} \frac{\sqrt{6}}{3} & -\frac{\sqrt{6}}{6} & -\frac{\sqrt{6}}{6} "
            r"\\[4pt] 0 & \frac{\sqrt{2}}{2} & -\frac{\sqrt{2}}{2} \end{pmatrix} "
            r"\otimes \vI_{q}\right) \vmu = \vnull",
        ),
        (
            r"(\vh_p\cdot \vh_p^\top)\vech(\vV)=\gamma \cdot \vh_p",
            r"\vech(\vV)",
            r"\sqrt{p} \, \vh_{p}^{\top} \vech(\vV) = \gamma \sqrt{p}",
        ),
    ],
)
def test_the_papers_settings_come_out_in_its_notation(given, parameter, reduced, compile_latex):
    root = parse(f"{MACROS}${given}$", symbols=["gamma"]).reduce()
    text = latex(root, notation={**OWN, "parameter": parameter}, definitions=False, width="column")
    assert flat(text) == reduced
    compile_latex(gallery.document([text]).replace(r"\begin{doc", MACROS + r"\begin{doc"))
    back, sizes = parse(MACROS + text, symbols=["gamma"]), {"p": 3, "q": 2, "gamma": 5}
    assert_same(back.subs(sizes).H, root.subs(sizes).H)
    assert_same(back.subs(sizes).y, root.subs(sizes).y)


def test_the_parameter_keeps_its_letter():
    given = parse(r"(P_2 \otimes J_q)\mu = 0")
    fixed = parse(r"\begin{pmatrix} 1 & -1 \end{pmatrix} \beta = 0", arithmetic="float")
    for each in given, given.reduce(), given.projection(), given.reduce().subs({"q": 2}):
        assert r"\boldsymbol{\mu}" in latex(each) and "theta" not in latex(each)
    assert r"\beta_{1} - \beta_{2}" in latex(fixed.reduce(), style="equations")
    assert "theta" not in latex(symats.verify(given)) + given._repr_latex_()


def test_our_letters_are_not_the_authors():
    text = latex(parse("C*P(n) ⊗ (2*I(i) + J(i))", symbols="C").reduce())
    assert r"\mathbf{K}_{m} =" in text and r"\mathbf{C}" not in text
    text = latex(parse(r"(2 I_a + J_a)\beta = 0").reduce())
    assert r"\mathbf{R}_{n}(\alpha, \lambda) =" in text
    assert r"\mathbf{K}_{a}" in latex(parse("P(a)").reduce(), notation={"parameter": r"\vC"})


def test_notation_and_definitions():
    root, own = parse("P(a) ⊗ J(b)").reduce(), {"helmert": "K_H", "transpose": "'"}
    assert "{K_H}_{n} =" in latex(root, notation=own)
    text = flat(latex(root, notation=own, definitions=False))
    assert r"{K_H}_{a} \otimes \mathbf{1}_{b}^{\prime}" in text and "Helmert" not in text


@pytest.mark.parametrize(
    "options",
    [
        *({"width": each} for each in ("wide", 10, float("nan"), True, None)),
        *({"notation": {"parameter": each}} for each in ("", "{x", "50%", 3, r"\sqrt")),
        {"notation": {"theta": "x"}},
        {"notation": "mu"},
    ],
)
def test_bad_options(options):
    with pytest.raises(InputError, match=next(iter(options))):
        latex([[1, -1]], **options)


@pytest.mark.parametrize("width", ["article", "column"])
@pytest.mark.parametrize("style", gallery.STYLES)
def test_every_style_reads_back(style, width):
    for given in [
        Hypothesis(gallery.H1, [1, 2, 3]),
        Hypothesis([[0, 0, 2, -1], [1, 0, 0, 3]], [1, "1/2"], names=["b", "mu_1", "a x", "c"]),
        Hypothesis(kron(centering(3), symats.ones(2))),
        Hypothesis(np.random.default_rng(0).integers(-999, 999, (1, 11)).tolist()),
        covariance_structure("trace", 4, value=2),
        covariance_structure("compound", 3, correlation=True),
    ]:
        for each in given, given.reduce():
            with warnings.catch_warnings():
                warnings.simplefilter("error")
                back = parse(latex(each, style=style, width=width))
            expected = given if style == "equivalence" else each
            assert_same(back.H, expected.H)
            if style != "bare":
                assert_same(back.y, expected.y)
                assert back.names == (given.names or back.names)


def test_plain_is_one_matrix_and_bare_stands_alone():
    root = Hypothesis(kron(centering(3), symats.identity(2)), [1, 0, -1, 0, 0, 0]).reduce()
    text = latex(root, style="plain").partition(r"\boldsymbol")[0]
    assert text.count("pmatrix") == 2 and not re.search(r"[()]|otimes", text)
    assert flat(latex(np.array([1.5, 2]), style="bare")) == (
        r"\begin{pmatrix} 1.5 \\ 2 \end{pmatrix}"
    )
    assert_same(parse(latex(root.y, style="bare"), transpose=False).H, root.y)


@pytest.mark.parametrize("arithmetic", ["exact", "float"])
def test_an_equivalence_has_the_original_and_its_root(arithmetic):
    given = Hypothesis([[3, 0], [4, 0]], [3, 4], arithmetic=arithmetic)
    left, right = flat(latex(given.reduce(), style="equivalence")).split(r" \iff ")
    assert (left, right) == (flat(latex(given)), flat(latex(given.reduce())))
    assert "5 & 0" in right
    with pytest.raises(InputError, match="inconsistent"):
        latex(Hypothesis([[1], [1]], [0, 1]).reduce(strict=False), style="equivalence")


def test_covariances_show_their_entries():
    root = covariance_structure("trace", 5, value=1).reduce()
    assert r"\sqrt{5}\left(v_{11} + v_{22} + v_{33} + v_{44} + v_{55}\right)" in latex(root)
    assert "1 & 0 & 0 & 0 & 0 & 1 & 0 & 0 & 0 & 1 & 0 & 0 & 1 & 0 & 1" in latex(root, style="plain")
    assert root.names is None and "…" not in repr(root)
    assert r"v_{5,5} + \dots + v_{30,30}" in latex(
        covariance_structure("trace", 30, value=1).reduce()
    )
    text = latex(parse("covariance_structure(diagonal, 3, correlation=true)"), style="equations")
    assert re.findall(r"r_\{(\d+)\}", text) == ["12", "13", "23"]


@pytest.mark.parametrize("style", ["matrix", "plain", "equations", "bare"])
@pytest.mark.parametrize("row", [np.ones(60, int), np.arange(1, 61)])
def test_dots_stand_only_for_entries_that_go_on(row, style):
    assert "dots" in flat(latex([row.tolist()], style=style))
    broken = [*row[:30].tolist(), 500, *row[31:].tolist()]
    text = flat(latex([broken], style=style))
    assert "dots" not in text and "[54 more]" in text
    assert "do not follow" in repr(Hypothesis([broken]))


def test_a_sparse_matrix_is_whole_or_equations():
    row = np.zeros((1, 80), int)
    row[0, [0, 40, 79]] = 1
    assert r"\theta_{1} + \theta_{41} + \theta_{80} &= 0" in latex(row.tolist())
    right = [0] * 20 + [7] + [0] * 19
    assert "[32 more]" in latex(Hypothesis(np.ones((40, 1), int).tolist(), right))


@pytest.mark.parametrize("form", ["echelon", "lower"])
@pytest.mark.parametrize(
    "text",
    [
        "2*P(a*b) ⊗ J(b)/b",
        "pairwise(a) ⊗ (2*I(b) + J(b))",
        "(I(a) - 2*J(a)) ⊗ P(b)",
        "successive(a)",
        "control(a)",
        "covariance_structure(spherical, a)",
        "covariance_structure(diagonal, a)",
        "covariance_structure(trace, a, 3)",
    ],
)
def test_what_we_print_reads_back(text, form):
    sizes = {"a": 3, "b": 2}
    for each in parse(text), parse(text).reduce(form):
        printed = repr(each).partition("\n  y =")[0].partition("\n")[2]
        for shown in repr(each.H), printed, latex(each), latex(each, style="bare", width="column"):
            assert_same(parse(shown).subs(sizes).H, each.subs(sizes).H)


def test_a_root_is_not_rs_helmert_matrix():
    assert parse("helmert(3)").H.tolist() == [[-1, 1, 0], [-1, -1, 2]]
    root = parse("root(P(3))").H
    assert root.T * root == sympy.eye(3) - sympy.ones(3) / 3 and root[1, 0] == 0
    root = parse("root(2*I(3) + J(3), lower)").H
    assert (root.T * root).expand() == 2 * sympy.eye(3) + sympy.ones(3) and root[0, 2] == 0
    for text in "root(J(3))", "root(I(3) - J(3))", "root([1 2; 3 4] ⊗ I(2))", "root(P(3), 2)":
        with pytest.raises(InputError, match="root"):
            parse(text)


@pytest.mark.parametrize("form", ["echelon", "lower"])
@pytest.mark.parametrize("matrix", ["P(a)", "2*I(a) + J(a)"])
def test_a_legend_by_rows_is_the_root(matrix, form):
    last = flat(latex(parse(matrix).reduce(form), width="slide")).rpartition("[6pt]")[2]
    last = re.sub(r"\\(begin|end)\{\w+\}|&|\\quad|\\\\", "", last).strip()
    expected = Hypothesis(parse(matrix).subs({"a": 4}).H).reduce(form).H
    for symbol, value in {r"\\alpha": 4, r"\\beta": 8, r"(?<![a-z])[ni](?![a-z])": None}.items():
        last = re.sub(symbol, lambda x, value=value: f"({value or {'n': 4, 'i': 2}[x[0]]})", last)
    factor, _, entries = last.removesuffix(r"\bigr)").partition(r"\cdot \bigl(")
    row = parse(rf"{factor} \begin{{pmatrix}} {entries.replace(',', '&')} \end{{pmatrix}}")
    assert_same(row.H, expected[1, :])


def test_tables_keep_their_notes_and_their_decimals():
    result = gallery.analyses()[0]
    table = latex(result).split(r"\begin{center}")[1].partition(r"\end{center}")[0]
    assert r"\nopagebreak" in table and "rejects too often" in table
    assert re.findall(r"\\infty\$ & \$(?:\{<\})?0\.(\d+)", table) == ["001", "814"]
    bare = latex(result, style="bare")
    assert "rejects too often" in bare and "Group sizes" not in bare and "{center}" not in bare


def test_the_command_line(run):
    given = r"(P_2 \otimes J_q)\mu = 0"
    options = "--notation", r"parameter=\vmu", "--width", "230pt", "--no-definitions"
    assert run("reduce", given, "--style", "equivalence", *options).out.count(r"\vmu") == 2
    assert "tabular" in run("reduce", "P(3)", "--savings", "--latex").out
    power = run("power", "P(2)", "--theta", "0,0", "--cov", "I(2)", "--style", "bare").out
    assert "$0.050$" in power and "{center}" not in power
    assert run("reduce", given, "--notation", "parameter").status == 2


def test_text_after_an_equivalence_is_not_dropped_in_silence():
    with pytest.warns(symats.InputWarning, match="before ⇔"):
        parse(r"\mu_1 = \mu_2 \iff \mu_2 - \mu_1 = 0, \quad \mu_3 = 0")
    with pytest.warns(symats.InputWarning, match="conditions"):
        parse(r"\mu_1 = \mu_2 \qquad \text{if } t \neq 0")


@pytest.mark.parametrize("arithmetic", ["exact", "float"])
def test_a_large_root_has_its_name_and_no_dots(arithmetic):
    root = Hypothesis(3 * centering(40), arithmetic=arithmetic).reduce("lower")
    assert flat(latex(root, definitions=False)).startswith(r"3 \, \mathbf{C}_{40}")
    assert np.allclose(np.array(parse(latex(root)).H, dtype=float), np.array(root.H, dtype=float))


def test_a_printed_grid_reads_back():
    wide = np.random.default_rng(0).integers(-99999, 99999, (2, 12)).tolist()
    symbolic = parse("a + (t + 1)*b = 2", symbols="t")
    for given in Hypothesis(gallery.H1, [1, 2, 3]).reduce(), Hypothesis(wide, [1, 2]), symbolic:
        back = parse(repr(given).partition("\n")[2], symbols="t")
        assert (back.H, back.y) == (given.H, given.y)


def test_the_papers_definitions_may_follow():
    given = r"$(\vP_2 \otimes \vJ_q)\vmu=\vnull_{2q}$"
    assert parse(MACROS + given + r", with $\vP_d=\vI_d-\vJ_d/d$").H == parse("P(2) ⊗ J(q)").H
    trace = r"$(\vh_p\cdot \vh_p^\top)\vech(\vV)=3 \cdot \vh_p$, with $\vh_p:=(1,\vnull_{p-1}^\top,"
    found = parse(MACROS + trace + r" 1, \vnull_{p-2}^\top, \dots, 1,0,1)^\top$")
    assert found.notes == () and list(found.subs({"p": 2}).y) == [3, 0, 3]


@pytest.mark.parametrize("style", ["matrix", "equations"])
@pytest.mark.parametrize(
    "rule", [lambda k: k * k, lambda k: (-1) ** k * k, lambda k: 1 / k, lambda k: 1 + k % 4]
)
def test_dots_suggest_no_rule_that_a_hidden_entry_breaks(rule, style):
    row = [77 if k == 30 else rule(k) for k in range(1, 61)]
    text = flat(latex([row], style=style, width="column"))
    assert "dots" not in text and "more]" in text
    assert "do not follow" in repr(Hypothesis([row]))


@pytest.mark.parametrize("style", ["matrix", "equations"])
def test_dots_hide_no_name_out_of_line(style):
    names = [f"m{k}" for k in range(1, 41)]
    assert "more]" not in latex(Hypothesis([[1] * 40], names=names), style=style)
    for stranger in "age", "m99":
        names[20] = stranger
        assert "[34 more]" in latex(Hypothesis([[1] * 40], names=names), style=style)


def test_an_entry_is_not_rounded_to_a_whole_number():
    given = Hypothesis([[1.0, 0.1 * 3 / 0.3], [0.99999999, 1.0000001]])
    assert r"1 & 1 \\ 0.99999999 & 1.0000001" in flat(latex(given))
    assert "1.0000001" in repr(given)
    assert r"1 & 1 \\ 1 & 1 " in flat(latex(given, significant=3))


def test_the_parameter_is_no_symbol_of_the_matrix():
    given = Hypothesis([[sympy.Symbol("theta_1"), 1]])
    assert r"\theta_{1}\,\mu_{1} + \mu_{2} &= 0" in latex(given, style="equations")
    assert r"\boldsymbol{\mu}" in latex(parse("theta * P(a)", symbols="theta"))


def test_a_long_sum_is_broken_between_its_terms(compile_latex):
    given = parse("P(a) ⊗ I(b) ⊗ P(c) - 3*J(a) ⊗ J(b) ⊗ P(c) + 5*I(a) ⊗ P(b) ⊗ J(c)")
    text, sizes = latex(given, width="column"), {"a": 2, "b": 3, "c": 2}
    assert "may not fit" not in text
    compile_latex(gallery.document([text]))
    assert_same(parse(text).subs(sizes).H, given.subs(sizes).H)
    assert r"5 \sqrt{b} \," in latex(parse("5*P(a) ⊗ J(b)").reduce())


@pytest.mark.parametrize("text", ["(1 + sqrt(2))*P(30) ⊗ J(2)", "P(30) ⊗ [1 - sqrt(2)] ⊗ I(2)"])
def test_a_sum_in_front_of_a_printed_product_has_brackets(text):
    given = parse(text)
    back = parse(repr(given).splitlines()[1])
    assert np.allclose(np.asarray(back.H, float), np.asarray(given.H, float))


def test_a_large_sum_and_its_root_do_not_share_a_name():
    given = parse("P(40) ⊗ J(50) + 2*I(40) ⊗ P(50)")
    assert repr(given).splitlines()[1] == "  [sum of effects on 2,000 cells]"
    assert repr(given.reduce()).splitlines()[1] == "  root of [sum of effects on 2,000 cells]"
