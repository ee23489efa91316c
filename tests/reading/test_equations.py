"""Equations as statistics packages and their users write them."""

import pytest

from symats.errors import InputError, InputWarning
from symats.reading.hypotheses import parse


@pytest.mark.parametrize(
    ("first", "second"),
    [
        ("2.grp#1.post", "3.grp#1.post"),
        ("age", "1.female#c.age"),
        ("2.grp", "3.grp"),
        ("1b.edu", "2o.edu"),
        ("c.age#c.age", "_cons"),
        ("_b[2.grp#1.post]", "[second]age"),
        ("yr::-2", "yr::3:treat"),
        ("year::2010:grp::b", "x::-0.5"),
        (".p2.", ".p5."),
    ],
)
def test_generated_names(first, second):
    for text, rows in [
        (f"{first} = {second}", [[1, -1]]),
        (f"{first} == 2*{second}  # a comment", [[1, -2]]),
        (f"{first} = 0\n{second} = 0", [[1, 0], [0, 1]]),
        (f"test {first} {second}", [[1, 0], [0, 1]]),
    ]:
        h = parse(text)
        assert (h.names, h.H.tolist()) == ((first, second), rows), text


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("y~x1 == y~z", ("y~x1", "y~z")),
        ("f =~ b == f =~ c", ("f=~b", "f=~c")),
        ("a~~b = y~1", ("a~~b", "y~1")),
    ],
)
def test_lavaan_operators_are_part_of_a_name(text, names):
    h = parse(text)
    assert (h.names, h.H.tolist()) == (names, [[1, -1]])


@pytest.mark.parametrize(
    "text",
    [
        "(a = b), (b = c)",
        "(a = b) (b = c)",
        '"a = b, b = c"',
        '"a = b", "b = c"',
        "'a == b\n b == c'",
        "['a = b', 'b = c']",
        'c("a - b", "b - c")',
        "test a = b = c",
        ". test (a = b) (b = c)",
        "test (a - b) (b - c)",
        "a ~ b, b ~ c",
        "a~b\nb~c",
        "h <- hypr(first = a ~ b, second = b ~ c)",
        "a - b, b - c",
        "a-b\nb-c",
    ],
)
def test_wrappings(text):
    h = parse(text)
    assert (h.names, h.H.tolist(), list(h.y)) == (tuple("abc"), [[1, -1, 0], [0, 1, -1]], [0, 0])


def test_terms_without_an_equals_sign_get_a_note():
    assert parse("a - b").notes == ("No term has an equals sign, so each was set to 0.",)


def test_a_parameter_may_be_called_test():
    assert parse("test = control").names == parse("test - control = 0").names == ("test", "control")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("12h = 24h", "backquotes"),
        ("base = 5mg; base = 10mg", "backquotes"),
        ("1st - 2nd = 0", "backquotes"),
        ("10x = 0\n20x = 0", "backquotes"),
        ("BvsA = B-A\nCvsA = C-A\nCvsB = C-B", "names of contrasts"),
        ("Diff = (d - c) - (b - a)", "names of contrasts"),
        ("a = b#why", "one name"),
        ("test a = b\ntest b = c", "joint"),
        ("y ~ a + b", "formula of a model"),
    ],
)
def test_doubts_warn_once(text, message):
    with pytest.warns(InputWarning, match=message) as caught:
        parse(text)
    assert len(caught) == 1


@pytest.mark.parametrize(
    "text", ["2a = b + c; 3a = d", "`12h` = `24h`", "a = (b + c)/2", "2.e3*a = b", "a = 1 # b = 2"]
)
def test_no_doubt(text):
    assert {"a", "12h"} & set(parse(text).names)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("contrast 'trt' trt 1 -1;\ncontrast 'sex' sex 1 -1;", "SAS's statement CONTRAST"),
        ('ESTIMATE "a vs b" trt 1 -1 0 / divisor=2;', "SAS's statement ESTIMATE"),
        ("contrast 'trt'\n  trt 1 -1 0,\n  trt 0 1 -1;", "SAS's statement CONTRAST"),
        ("proc glm;\nlsmestimate trt 'x' 1 -1;", "SAS's statement LSMESTIMATE"),
        ('/LMATRIX = "a" grp 1 -1 0\n/LMATRIX = "b" sex 1 -1 0', "SPSS's statement LMATRIX"),
        ("ONEWAY y BY g\n /CONTRAST = 1 -1 0\n /CONTRAST = 0 1 -1", "SPSS's statement CONTRAST"),
        ("/CONTRAST(g) = SPECIAL(1 -1 0 0 1 -1)", "SPSS's statement CONTRAST"),
        ("testparm i.grp", "Stata's statement TESTPARM"),
        ("test i.grp", "several coefficients"),
        ("1.a##1.b = 0", "several coefficients"),
        ("test a b, mtest", "options"),
        ("test a = b, accumulate", "'=' is missing"),
        ("1 - t, t - u", "'=' is missing"),
        ("tukey(4)", "unknown function.*tukey"),
        ("H = tukey(4)", "unknown function.*tukey"),
        ("n = 4\nK = tukey(n)", "unknown function.*tukey"),
    ],
)
def test_refused_by_name(text, message):
    with pytest.raises(InputError, match=message):
        parse(text)
