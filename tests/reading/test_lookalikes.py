"""Names and labels that look like entries, and a manuscript's signs inside R's calls."""

import warnings

import pandas as pd
import pytest

from symats import anova, parse
from symats.errors import InputError, InputWarning
from symats.reading.command_arguments import load_values

H = [[1, -1, 0], [0, 1, -1]]
ROWS = "\n1,-1,0\n0,1,-1"


def quietly(text):
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        return parse(text)


@pytest.mark.parametrize(
    "header", ["18-29,30-44,45-59", "<18,18–64,65+", '"(0,1]","(1,2]","(2,3]"']
)
def test_classes_name_the_columns(header):
    h = quietly(header + ROWS)
    assert h.H.tolist() == H
    assert h.names[1] in header


@pytest.mark.parametrize("index", [["lin", "quad"], [1, 2], [10, 20]])
@pytest.mark.parametrize("columns", [[0, 10, 20], [1, 2, 3]])
def test_a_named_index_beside_numeric_names(index, columns):
    frame = pd.DataFrame(H, pd.Index(index, name="contrast"), pd.Index(columns, name="dose"))
    for text in (frame.to_csv(), str(frame)):
        h = quietly(text)
        assert (h.H.tolist(), h.names) == (H, tuple(map(str, columns)))


@pytest.mark.parametrize(
    "text",
    [
        "50,25,5" + ROWS,
        "0,10,20\n1,0,0\n0,1,0",
        "0,10\n1,-1",
        "1,2,3\n1.0,-0.5,-0.5",
        "dose,1,2,3\nfirst,1,-1,0\nsecond,0,1,-1",
        "key,a,b,c\n10,1,-1,0\n20,0,1,-1",
        "key,a,b\n0,1,0\n1,0,1\n2,1,1",
        "hypothesis,a,b\n1,1,-1",
        " 1  2  3 \n 1 -1  0 \n",
        "11,21,12,22\n1,-1,-1,1",
        "X,a,b,c\n1,1,0,0\n2,0,1,0",
        "2-1,-1,1,0\n3-1,-1,0,1",
        "1. 1 -1 0\n2. 0 1 -1",
        "A vs 2 1 -1 0\nB vs 3 0 1 -1",
    ],
)
def test_numbers_that_may_be_names_give_a_warning(text):
    with pytest.warns(InputWarning):
        parse(text)


@pytest.mark.parametrize(
    ("text", "shape"),
    [
        ("1,2,3\n4,5,6", (2, 3)),
        ("3,2,1" + ROWS, (3, 3)),
        ("10,20,30\n5,1,7", (2, 3)),
        ("linear,1,2,3\nquadratic,1,-2,1", (2, 3)),
        ("const,b1,b2\n0,1,0\n1,0,1", (2, 3)),
        ("1-1/3,0-1/3,0-1/3" + ROWS, (3, 3)),
    ],
)
def test_ordinary_tables_give_no_warning(text, shape):
    assert quietly(text).shape == shape


def test_a_guessed_code_page_of_values_gives_a_warning(tmp_path):
    path = tmp_path / "estimate.csv"
    path.write_bytes("größe,b\n1,2\n".encode("cp1252"))
    with pytest.warns(InputWarning, match="Windows-1252"):
        assert load_values(str(path)).columns == ("größe", "b")


@pytest.mark.parametrize(
    ("typeset", "plain"),
    [
        ("c(1, -½, 1½, ⅓)", "c(1, -1/2, 3/2, 1/3)"),
        ("c(1, -1)/√2", "c(1, -1)/sqrt(2)"),
        ("c(2√2, -√3/2, √(2/3), 2π)", "c(2*sqrt(2), -sqrt(3)/2, sqrt(2/3), 2*pi)"),
        ("c(-2², 10⁻³, 2×3, 1÷2)", "c(-4, 1/1000, 6, 1/2)"),
        ("rbind([1, -1/2], [0, 1])", "rbind(c(1, -1/2), c(0, 1))"),
        ("kronecker(diag(2), [1, -1])", "kronecker(diag(2), t(c(1, -1)))"),
        ("rbind(c(1, -1), c(0, 1),)", "rbind(c(1, -1), c(0, 1))"),
    ],
)
def test_typeset_signs_in_r(typeset, plain):
    assert parse(typeset).H == parse(plain).H


@pytest.mark.parametrize(
    "text", ["c(1/2√2, 1)", "c(2^2π, 1)", "c(1 ½, 1)", "c(1, , 2)", "rbind([1 -1, 0])"]
)
def test_ambiguous_signs_in_r_are_refused(text):
    with pytest.raises(InputError):
        parse(text)


def test_pairs_of_levels_label_the_rows():
    assert quietly("a\tb\tc\n1 - 2\t1\t-1\t0\n2 - 3\t0\t1\t-1").H.tolist() == H


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("%%MatrixMarket matrix coordinate real general\n2 3 2\n1 1 1\n1 2 -1", "Matrix Market"),
        ("control,10,20" + ROWS, "header=True"),
    ],
)
def test_other_layouts_are_refused_with_a_cure(text, message):
    with pytest.raises(InputError, match=message):
        parse(text)


@pytest.mark.parametrize("mark", ["#HIÁNYZIK", "#N/A N/A", "#null!", "#n/a"])
def test_error_marks_are_no_groups(mark, tmp_path):
    rows = "grp,y\nA,1\nA,2\nA,3\nB,4\nB,5\nB,7\n"
    outputs = []
    for missing in (mark, "NA"):
        path = tmp_path / "data.csv"
        path.write_text(f"{rows}{missing},2\n{missing},6\n", encoding="utf-8")
        outputs.append(str(anova(path, response="y", between="grp", drop_incomplete=True)))
    assert outputs[0] == outputs[1]


def test_an_observation_that_begins_as_a_comment_gives_a_warning(tmp_path):
    path = tmp_path / "data.csv"
    path.write_text("id,grp,y\n#1,A,1\n2,A,2\n3,A,3\n4,B,4\n5,B,7\n")
    with pytest.warns(InputWarning, match="line 2"):
        anova(path, response="y", between="grp")


def test_a_factor_of_wide_data_that_is_a_column_in_another_case_gives_a_warning():
    data = {"t": [1, 2, 1, 2], "a": [1, 2, 4, 3], "b": [2, 5, 4, 9]}
    with pytest.warns(InputWarning, match="'t' is a column"):
        anova(data, response=["a", "b"], within="T")
