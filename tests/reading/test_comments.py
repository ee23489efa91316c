"""Adding a comment never changes a reading, whichever language the comment speaks of."""

import json
import os
import random
import warnings
from pathlib import Path

import pytest

import symats
from symats.core.state import format_of

SEED = int(os.environ.get("SYMATS_SEED", "0"))
ROUNDS = max(1, int(os.environ.get("SYMATS_CASES", "30")) // 15)
RECORDED = Path(__file__).parents[1] / "data" / "languages.jsonl"
OTHERS = [
    "a = b = c",
    "a - b\nb - c",
    "mu1 = 2*mu2\nmu2 = mu3 + 1",
    'c("a = b", "b = c")',
    "test a = b",
    "P(3) ⊗ J(2)/2",
    "P(3) %x% J(2)",
    "c(1, -1) ⊗ diag(2)",
    "np.array([[1 -1 0], [0 1 -1]])",
    "[1 -1 0; 0 1 -1]",
    "[1 -1 0\n 0 1 -1]",
    "[[1, -1, 0],\n [0, 1, -1]]",
    "H = [1 -1 0; 0 1 -1];\ny = [1; 2];",
    r"\begin{pmatrix} 1 & -1 \\" "\n" r"2 & 3 \end{pmatrix} \theta = 0",
    r"\mu_1 = \mu_2",
]
REMARKS = [
    "in R: H <- rbind(c(1, -1), c(2, 3)) %*% t(K)",
    "import numpy as np; np.array([[1, 2]]).T",
    "as repmat(eye(2), 1, 2) and A(:, 1:end); clc",
    "P(3) ⊗ J(2) × √2 − ½",
    r"\begin{pmatrix} \mu_1 \end{pmatrix}",
    "it's a quote",
    'one " mark, and a ` too',
    'f\'{x}\' and """',
    "1 2 3",
    "1, 2, 3",
    "a = b;",
    "[1, ..., 2]",
    "unclosed ( [ {",
    "50% of it # twice",
    "; contrast 'x' trt 1 -1; /LMATRIX",
    "y ~ x == 1",
    "test a = b; H0: a = c",
    "from contrasts.csv",
    "long " * 5000,
]


def reading(text):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            found = symats.parse(text)
        except symats.SymatsError as error:
            return str(error)
    return format_of(found), found.H, found.y, found.names, len(caught)


def commented(text, marks, rng):
    lines = text.split("\n")
    place, comment = rng.randrange(len(lines)), f"{rng.choice(marks)} {rng.choice(REMARKS)}"
    if lines[place].rstrip().endswith(("...", "\\", "%{", "%}")) and marks != "%":
        return f"{comment}\n{text}"  # such a line has no room for one
    lines[place] += f" {comment}"
    return rng.choice(["\n".join(lines), f"{comment}\n{text}", f"{text}\n{comment}"])


def test_a_comment_changes_no_reading():
    cases = [json.loads(line) for line in RECORDED.read_text(encoding="utf-8").splitlines()]
    texts = [case["text"] for case in cases if case["kind"] == "code"] + OTHERS * 10
    rng, tried, changed = random.Random(SEED), 0, []
    for text in texts:
        expected = reading(text)
        if isinstance(expected, str) or "print" in expected[0] or "table" in expected[0]:
            continue
        # Where several languages agree, only # is a comment in all of them.
        has_percent = expected[0] in ("MATLAB code", "equations") or text in OTHERS[5:6]
        marks = "%" if text in OTHERS[-2:] else "#%" if has_percent else "#"
        for _ in range(ROUNDS):
            other = commented(text, marks, rng)
            tried += 1
            if reading(other) != expected:
                changed.append((other.replace("long " * 5000, "long…"), str(reading(other))[:90]))
    assert tried > 500
    assert not changed


@pytest.mark.parametrize("label", ["dose #1", "50% dose", "C(g)[T.b] at 5% level"])
def test_a_label_begins_no_comment(label):
    assert symats.parse(f",a,b\n{label},1,-1").H.tolist() == [[1, -1]]


@pytest.mark.parametrize("depth", [1, 2, 4])
def test_a_block_comment_does_not_make_a_text_matlab(depth):
    comment = "%{\n" * depth + "repmat(1, 2)\n%}\n[3 4]\n" + "%}\n" * (depth - 1)
    text = "[[1, 2], [3, 4]]"
    assert reading(f"{text}\n{comment if depth > 1 else comment[:-6]}") == reading(text)


@pytest.mark.parametrize("text", ["H = [1 -1];\n%{\nH = [1 0];\n", "a = 50% * b"])
def test_what_may_be_no_comment_is_refused(text):
    with pytest.raises(symats.InputError):
        symats.parse(text)


@pytest.mark.parametrize(
    "text",
    [
        "H = [1 -1];\n#{\nH = [1 0];\n#}",
        "H = [1 -1];\n  #{\n%{\n%}\nH = np.eye(2)\n  %}\n",
        "H = [1 ... not np.array([1])\n -1];",
        r"\mu_1 = \mu_2 % \begin{document} a = b = c",
        "\\begin{document}\n% \\end{document}\n\\mu_1 = \\mu_2\n\\end{document}",
        "\\mu_1 = \\mu_2 \\\\\n\\begin{comment}\n\\mu_2 = \\mu_3\n\\end{comment}",
        r"\mu_1 = \mu_2 \iffalse = \mu_3 \fi",
        "\\begin{tabular}{cc} a & b \\\\% names\n1 & -1 \\\\% 2 & 3 \\\\\n\\end{tabular}",
    ],
)
def test_what_is_commented_out_does_not_count(text):
    assert symats.parse(text).H.tolist() == [[1, -1]]
