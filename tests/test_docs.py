"""The examples in the manual and in the docstrings print what they show."""

import doctest
import importlib
import pkgutil
import re
import shlex
import shutil
from pathlib import Path

import pytest

import symats

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", ROOT / "proofs" / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(encoding="utf-8"), re.M | re.S)


def portable(text):
    """Whether a float has 14, 15 or 16 correct digits depends on the processor."""
    return re.sub(r"(?m)^(float +\d+ +)1[456] ", r"\1", text)


def assert_shown(expected, output):
    """A line of three dots stands for lines that the manual leaves out."""
    parts = re.split(r"(?m)^\.\.\.\n", expected)
    assert any(parts)
    if not re.fullmatch(r"(?:.*\n)+".join(map(re.escape, parts)), output):
        assert output == expected


def pages_with(language):
    return pytest.mark.parametrize(
        "page", [page for page in PAGES if blocks(page, language)], ids=lambda page: page.name
    )


@pytest.fixture(autouse=True)
def in_a_copy_of_the_examples(tmp_path, monkeypatch):
    for folder in ("examples", "tests/data"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    monkeypatch.chdir(tmp_path)


@pages_with("pycon")
def test_python_examples(page):
    for block in blocks(page, "pycon"):
        example = doctest.DocTestParser().get_doctest(block, {}, page.name, str(page), 0)
        assert not doctest.DocTestRunner().run(example).failed


@pages_with("console")
def test_command_examples(page, run):
    for block in blocks(page, "console"):
        for step in re.split(r"^\$ symats ", block, flags=re.M)[1:]:
            command, _, expected = step.partition("\n")
            outcome = run(*shlex.split(command))
            assert_shown(portable(expected), portable(outcome.err + outcome.out))


def test_docstring_examples():
    names = [module.name for module in pkgutil.walk_packages(symats.__path__, "symats.")]
    results = [
        doctest.testmod(importlib.import_module(name)) for name in names if "__main__" not in name
    ]
    assert sum(result.attempted for result in results) > 0
    assert not any(result.failed for result in results)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(
        r'(?:\]\(|src=")(?!https:)([\w./-]*)#?([\w-]*)[)"]', page.read_text(encoding="utf-8")
    ):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(encoding="utf-8"), re.M)
            assert anchor in [
                re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings
            ]
