"""Code and prints, against the matrices that R, GNU Octave and Python gave for them."""

import json
import warnings
from functools import cache
from pathlib import Path

import numpy as np
import pytest

from symats.errors import SymatsError
from symats.reading.hypotheses import parse

LINES = (Path(__file__).parents[1] / "data" / "languages.jsonl").read_text("utf-8").splitlines()
CASES = [json.loads(line) for line in LINES]


def outcome(case, language):
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", UserWarning)
            h = parse(case["text"], language=language)
    except SymatsError:
        return "refused"
    found, expected = np.array(h.H.tolist(), dtype=float), np.array(case["H"], dtype=float)
    tolerance = case.get("tolerance", 1e-12) * max(1, abs(expected).max())
    is_same = found.shape == expected.shape and abs(found - expected).max() <= tolerance
    return "right" if is_same else "misread"


@cache
def outcomes(is_given):
    return [(case, outcome(case, case["language"] if is_given else None)) for case in CASES]


@pytest.fixture(params=[False, True], ids=["detected", "given"])
def results(request):
    given = request.param
    return [pair for pair in outcomes(given) if given or not pair[0].get("needs_language")]


def test_nothing_is_misread(results):
    assert [case["text"] for case, result in results if result == "misread"] == []


def test_what_the_first_release_read_is_read(results):
    lost = [c["text"] for c, result in results if c["b5cf6dd"] == "right" and result != "right"]
    assert lost == []


def test_most_code_is_read(results):
    code = [result for case, result in results if case["kind"] == "code"]
    assert code.count("right") >= 0.8 * len(code) > 0
