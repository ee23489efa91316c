"""pdflatex judges whether our LaTeX fits the page, and `parse` whether it still says the same."""

import json
import os
import random
import re
import shutil
import subprocess

import pytest
import sympy

from symats import latex, parse
from symats.writing.tex.tables import FittedTable
from tests.writing import gallery

SEED = int(os.environ.get("SYMATS_SEED", "0"))
CASES = int(os.environ.get("SYMATS_CASES", "30"))


@pytest.fixture
def assert_fits(compile_latex):
    def check(document):
        log = compile_latex(document)
        assert not re.findall(r"Overfull.*|Missing character.*", log)

    return check


def test_an_overfull_box_is_noticed(assert_fits):
    with pytest.raises(AssertionError, match="Overfull"):
        assert_fits(latex([[123456] * 12], full=True, standalone=True))


@pytest.fixture(scope="module")
def results():
    return gallery.results()


@pytest.mark.parametrize("width", gallery.CLASSES)
def test_the_gallery_fits(assert_fits, results, width):
    formulas, texts = gallery.formulas(width), gallery.texts(results, width)
    assert "may not fit" not in "".join(formulas + texts)
    document = gallery.document(formulas, texts, "article" if width == "slide" else width)
    # The font size and the text area of beamer, which needs far more of TeX Live.
    slide = r"[11pt]{article}\setlength{\textwidth}{307pt}\setlength{\textheight}{250pt}"
    assert_fits(document.replace("[10pt]{article}", slide) if width == "slide" else document)


def test_a_width_in_points_fits(assert_fits, results):
    texts = gallery.texts(results[-5:], 190)
    document = gallery.document(gallery.formulas(190)[:6], texts)
    assert_fits(document.replace(r"\usepackage", r"\setlength{\textwidth}{190pt}\usepackage"))


def test_katex_shows_every_notebook_output(results):
    if not shutil.which("katex"):
        pytest.skip("KaTeX is not installed; Debian has it in katex")
    given = [*gallery.hypotheses(), *gallery.general_hypotheses(), parse("control(a)")]
    shown = [*results, *given, *(each.reduce() for each in given), given[-2].H, given[-1].H.T]
    outputs = [each._repr_latex_()[1:-1] for each in shown]
    program = """for (const formula of JSON.parse(require("fs").readFileSync(0))) {
        try { require("katex").renderToString(formula, {strict: "ignore"}) }
        catch (error) { console.log(error.message.replaceAll("\\n", " ")) } }"""
    found = subprocess.run(
        ["node", "-e", program],
        input=json.dumps([r"\begin{array}{@{}r} 1 \end{array}", *outputs]),
        env={"NODE_PATH": "/usr/share/nodejs", **os.environ},
        capture_output=True,
        encoding="utf-8",
        check=True,
    )
    known, *others = found.stdout.splitlines()
    assert "column alignment" in known and others == []


def test_notebook_forms_are_math(results, compile_latex):
    notebook = [result._repr_latex_() for result in results]
    assert not re.findall(r"tabular|parbox|center\b|flushleft|\\text[a-z]{3}", "".join(notebook))
    compile_latex(gallery.document(texts=notebook))


def test_awkward_hypotheses_fit_and_read_back(assert_fits):
    formulas = []
    for seed in range(SEED, SEED + CASES):
        given = gallery.awkward(seed)
        text = latex(given, style="matrix" if seed % 3 else "equations")
        formulas.append(text)
        assert "may not fit" not in text, seed
        is_whole = not re.search(r"dots|more\]|rounded|digits", text)
        if is_whole and seed % 3 and given.shape[0] * given.shape[1] <= 200:
            back = parse(text, symbols=["t", "u"])
            assert back.names == given.names, seed
            assert_close(back.H, given.H, given.arithmetic)
            assert_close(back.y, given.y, given.arithmetic)
    assert_fits(gallery.document(formulas))


def assert_close(found, expected, arithmetic):
    tolerance = 1e-30 if arithmetic == "exact" else 3e-5
    for one, other in zip(sympy.Matrix(found), sympy.Matrix(expected), strict=True):
        one, other = (
            each.subs({s: 2 + ord(s.name) for s in each.free_symbols}).n(40)
            for each in (one, other)
        )
        assert abs(one - other) <= tolerance * abs(other)


def test_tables_of_any_shape_fit(assert_fits):
    rng = random.Random(SEED)
    cells = [
        lambda: f"{rng.gauss(0, 50):.{rng.randint(0, 6)}f}",
        lambda: f"{rng.random() * 10.0 ** rng.randint(-300, 9):.4g}",
        lambda: rng.choice(["< 0.001", "0.25 ± 0.013", "∞", "-", "", "not valid", "-17/3"]),
        lambda: str(rng.getrandbits(rng.choice([60, 400]))),
        lambda: rng.choice([gallery.LONG_NAME, "W" * 40, "a ≥ 2, ‖ỹ‖²", *gallery.NAMES]),
    ]
    tables = []
    for _ in range(CASES // 2):
        columns = rng.choices(cells, [4, 2, 2, 1, 1], k=rng.choice([1, 3, 6, 14]))
        rows = [[cell() for cell in columns] for _ in range(rng.choice([1, 4, 60]))]
        header = [rng.choice(["df", "Adjusted p", cells[-1]()]) for _ in columns]
        tables.append(FittedTable(header, rows, rng.randint(0, 3)).on_page())
    assert_fits(gallery.document(texts=tables))
