"""Coefficients and covariance matrices as programs print them, and tables with odd labels."""

import json
import math

import openpyxl
import pytest

import symats

ESTIMATE = "u=1, v=1.3, _cons=2"
R_SUMMARY = """Coefficients:
            Estimate Std. Error t value Pr(>|t|)
(Intercept)   2.0000     0.5000    4.00  < 2e-16 ***
u             1.0000     0.2000    5.00   <2e-16 ***
v             1.3000     0.3000    4.33   0.0604 .
---
Signif. codes:  0 ‘***’ 0.001 ‘**’ 0.01 ‘*’ 0.05 ‘.’ 0.1 ‘ ’ 1

Residual standard error: 2.5 on 29 degrees of freedom"""
STATSMODELS = """=================================================
            coef    std err      t    P>|t|   [0.025  0.975]
-------------------------------------------------
const     2.0000      0.500  4.000    0.001    1.0    3.0
u         1.0000      0.200  5.000    0.000    0.6    1.4
v         1.3000      0.300  4.333    0.000    0.7    1.9
=================================================
Omnibus:      0.5   Durbin-Watson:     2.1"""
STATA = """     y |  Coef.   Std. Err.     t    P>|t|
-------+------------------------------------
 _cons |      2         .5   4.00    0.001
     u |      1         .2   5.00    0.000
     v |    1.3         .3   4.33    0.000"""


def two_sided(difference, variance):
    return pytest.approx(math.erfc(abs(difference) / math.sqrt(2 * variance)), rel=1e-9)


def p_value(run, hypothesis, estimate, cov):
    outcome = run("test", hypothesis, "--estimate", estimate, "--cov", cov, "--json")
    assert outcome.status == 0, outcome.err
    return json.loads(outcome.out)["pvalue"], outcome.err


@pytest.mark.parametrize(
    "cov",
    [
        "symmetric e(V)[3,3]\n       u    v  _cons\nu  .04\nv -.01  .09\n_cons .02 -.03 .25",
        ".04\n-.01 .09\n.02 -.03 .25",
        ".04 -.01 .02\n.09 -.03\n.25",
        ",v,u,_cons\nv,.09,,\nu,-.01,.04,\n_cons,-.03,.02,.25",
        ";u;v;_cons\nu;0,04;-0,01;0,02\nv;NA;0,09;-0,03\n_cons;NA;NA;0,25",
        "u,v,_cons,term\n-.01,.09,-.03,v\n.04,-.01,.02,u\n.02,-.03,.25,_cons",
        "0.04,-0.01,0.020001\n-0.01,0.09,-0.03\n0.020002,-0.03,0.25",
    ],
)
def test_covariance_matrices(run, cov):
    assert p_value(run, "u = v", ESTIMATE, cov)[0] == two_sided(0.3, 0.04 + 0.09 + 0.02)


@pytest.mark.parametrize("cov", ["1 0.1\n0.2 1", "1 0.12345\n0.12348 1"])
def test_more_than_rounding_is_not_symmetric(run, cov):
    outcome = run("test", "[1 -1]", "--estimate", "1,2", "--cov", cov)
    assert outcome.status == 2 and "symmetric" in outcome.err


@pytest.mark.parametrize(
    "table",
    [
        '"","Estimate","Std. Error","t value"\n"(Intercept)",2,0.5,4\n"u",1,0.2,5\n"v",1.3,0.3,4.3',
        '"","term","estimate","std.error"\n"1","c",2,0.5\n"2","u",1,0.2\n"3","v",1.3,0.3',
        "n,coef,SE,name\n1,2,0.5,c\n1,1,0.2,u\n1,1.3,0.3,v",
        R_SUMMARY,
        STATSMODELS,
        STATA,
    ],
)
def test_a_table_of_coefficients(run, table):
    found, said = p_value(run, "[0 1 -1]", table, "diag([0.25 0.04 0.09])")
    assert found == two_sided(0.3, 0.13)
    assert "table of coefficients" in said


def test_a_name_that_ends_in_a_number_is_not_taken_for_the_estimate(run):
    table = "   Estimate  SE\nbase  1  0.5\ndose 2  3  0.5"
    outcome = run("test", "[1 -1]", "--estimate", table, "--cov", "I(2)")
    assert outcome.status == 2 and "cannot be told" in outcome.err


def test_labels_with_a_sign_or_in_the_last_column():
    h = symats.parse("contrast,go,stop,rest\nall,1,1,1\ngo-stop,1,-1,0\n-go,-1,0,0")
    assert h.H.tolist() == [[1, 1, 1], [1, -1, 0], [-1, 0, 0]]
    h = symats.parse("a,b,term\n1,0.25,a\n0.25,2,b")
    assert (h.names, h.H[1, 1]) == (("a", "b"), 2)
    with pytest.raises(symats.InputError, match="unknown name 'g'"):
        symats.parse("a,b\n-g,1")


def test_a_header_alone_is_no_hypothesis():
    with pytest.raises(symats.InputError, match="no rows"):
        symats.parse("contrast,control,low dose,high dose,rhs")


def test_a_hidden_sheet_is_passed_over(tmp_path):
    book = openpyxl.Workbook()
    book.active.append([1, -1])
    hidden = book.create_sheet("settings")
    hidden.append([5, 6])
    hidden.sheet_state = "veryHidden"
    book.save(path := tmp_path / "h.xlsx")
    assert symats.read(path).H.tolist() == [[1, -1]]
    assert symats.read(path, sheet="settings").H.tolist() == [[5, 6]]


@pytest.mark.parametrize(
    ("data", "between", "reason"),
    [
        ("arm,v\na,1\na,2\nb,4\nb,3\nNULL,1\nNULL,5", "arm", "missing value in line 6"),
        ("arm,age,v\na,41.5,1\na,52,2\na,47,4\nb,39,3\nb,60,1\nb,55,5", "arm,age", "Covariates"),
        ("arm,age,v\na,41,1\na,52,2\na,47,4\nb,41,3\nb,60,1\nb,55,5", "arm,age", "Covariates"),
    ],
)
def test_what_is_no_level(run, tmp_path, data, between, reason):
    (path := tmp_path / "d.csv").write_text(data)
    outcome = run("anova", path, "--response", "v", "--between", between)
    assert outcome.status == 2 and reason in " ".join(outcome.err.split())


@pytest.mark.parametrize(
    "table",
    [
        " g dose emmean  SE df\n a   10    1.0 0.2 28\n b   20    1.3 0.3 28",
        "  dose emmean  SE df\n1   10    1.0 0.2 28\n2   20    1.3 0.3 28",
    ],
)
def test_levels_that_are_numbers_are_no_estimates(run, table):
    assert p_value(run, "[1 -1]", table, "I(2)")[0] == two_sided(0.3, 2)


def test_degrees_of_freedom_are_no_estimates(run):
    table = "Variable DF Estimate Standard Error\nu 1 1.0 0.2\nv 1 1.3 0.3"
    outcome = run("test", "[1 -1]", "--estimate", table, "--cov", "I(2)")
    assert (outcome.status, "cannot be told" in " ".join(outcome.err.split())) == (2, True)


@pytest.mark.parametrize("hypothesis", ["u - v + 0*w = 0", "`1` = `2`", "0*`3` + `2` = `1`"])
def test_the_row_numbers_of_r_do_not_warn(run, hypothesis):
    estimate, cov = '"","x"\n"1",1\n"2",1.3\n"3",7', '"","1","2","3"\n"1",2,,\n"2",0,1,\n"3",0,0,5'
    assert p_value(run, hypothesis, estimate, cov) == (two_sided(0.3, 3), "")


def test_a_right_side_of_any_size(run):
    """Setting C as printed. Of its p(p + 1)/2 rows, p(p - 1)/2 read 0 = g."""
    y = ("--y", "g*J(p*(p+1)/2, 1)", "--symbol", "g")
    assert "inconsistent" in run("reduce", "h(p) @ h(p)'", *y).err
    assert "g**2*p*(p - 1)/2" in run("reduce", "h(p) @ h(p)'", *y, "--no-strict").out
