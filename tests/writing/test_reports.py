"""A result says once what it has to say, and text, LaTeX and HTML all set that."""

import html
import pickle
import re
import subprocess
import sys

import pytest

import symats
from symats.core.display import Displayed
from symats.writing.html import as_html
from symats.writing.report import Gram, Grams, Style, Vector, say
from symats.writing.reports import report_of
from symats.writing.tex.documents import as_latex
from symats.writing.text.setting import as_text
from tests.writing import gallery


def test_html_has_the_words_and_numbers_of_the_text():
    def signs(text):
        return set(re.findall(r"[a-z]{3,}|\d+(?:\.\d+)?", text.replace(r"\n", " ")))

    for result in [*gallery.results(), *gallery.hypotheses()[:2], *gallery.general_hypotheses()]:
        report = report_of(result, Style(on_page=True))
        shown = html.unescape(re.sub(r"<[^>]*>", " ", as_html(report)))
        lost = [each for each in signs(as_text(report)) if each not in shown]
        assert not lost, type(result)


def test_every_kind_of_result_is_in_the_gallery_and_so_has_a_report():
    def leaves(kind):
        own = [each for each in kind.__subclasses__() if each.__module__.startswith("symats.")]
        return {leaf for each in own for leaf in leaves(each)} or {kind}

    for name in symats.__all__:
        getattr(symats, name)
    assert leaves(Displayed) == {*map(type, gallery.results()), symats.Hypothesis}


def test_a_misfit_is_that_of_the_hypothesis_that_fails():
    narrow, wide = [[1, 0], [0, 1]], [[1, 0]]
    first, second = symats.compare(narrow, wide).witness, symats.compare(wide, narrow).witness
    assert "first ‖Hθ − y‖² = 1" in str(first)
    assert "second ‖Lθ − ỹ‖² = 1" in str(second)
    assert r"first $\Vert H\theta - y\Vert ^{2}" in symats.latex(first)
    assert r"second $\Vert L\theta - \tilde{y}\Vert ^{2}" in symats.latex(second)


def test_a_value_in_a_sentence_stays_text():
    sentence = say("{} at $x = {}$ in ${}$.", r"$\bad{}<b>", Vector([1, 2]), r"\%")
    assert as_text([sentence]) == r"$\bad{}<b> at x = (1, 2) in \%."
    assert r"\$\textbackslash{}bad\{\}$<$b$>$ at $x = (1, \allowbreak 2)$" in as_latex([sentence])
    assert r"$\text{\textbackslash{}}\text{\%}$" in as_latex([sentence])
    assert "&lt;b&gt;" in as_html([sentence])
    with pytest.raises(TypeError, match="do not fill"):
        say("{} and {}", "one")


def test_a_gram_matrix_as_text():
    text = as_text([Grams([Gram(symats.Hypothesis([[1, 2], [0, 3]]))], Style())])
    assert text.split() == ["HᵀH", "=", "1", "2", "2", "13"]


def test_a_result_that_is_unpickled_in_a_new_process_shows_itself():
    results = [symats.Hypothesis(gallery.H1), symats.compare(gallery.H1, gallery.H1[:1])]
    results.append(symats.anova(gallery.TRIAL, response="score", between=["dose", "week"]))
    program = (
        "import pickle, sys; results = pickle.load(sys.stdin.buffer);"
        "pickle.dump([(repr(r), r._repr_latex_()) for r in results], sys.stdout.buffer)"
    )
    command = [sys.executable, "-X", "utf8", "-c", program]
    shown = subprocess.run(command, input=pickle.dumps(results), capture_output=True, check=True)
    assert pickle.loads(shown.stdout) == [(repr(r), r._repr_latex_()) for r in results]
