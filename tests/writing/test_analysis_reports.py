"""Reports of analyses: what they state, their digits, and that they fit the line and the page."""

import json
import math
import re
import sys
from html.parser import HTMLParser
from itertools import product
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import symats
from symats.writing.plain.table_numbers import probability_text, rounded
from symats.writing.records.analyses import anova_record, sample_test_record
from symats.writing.report import Style
from symats.writing.reports import anova_result
from symats.writing.text.setting import as_text
from tests.writing.gallery import anova_latex

TRIAL = pd.read_csv(Path(__file__).parents[1] / "data" / "trial.csv")
ROLES = {"response": "score", "subject": "id", "between": "dose", "within": "week"}
ODD = ["50% & <b>$x$</b>", "a_very_long_name_of_a_factor_without_any_break", "größe #1"]


def anova_report(result, **options):
    return as_text(anova_result.report(result, Style(), **options))


def flat(text):
    return " ".join(text.split())


def trial(data=TRIAL, **options):
    return symats.anova(data, **ROLES, **options)


def odd_design(**options):
    rows = product(range(8), ["[low]", "a long level, with a comma"], ["x\\y", "*"])
    subject, first, second = zip(*rows, strict=True)
    values = np.random.default_rng(0).normal(size=32) + 1e4 * (np.arange(32) % 2)
    data = {"s": subject, ODD[0]: [each % 2 for each in subject], ODD[1]: first, ODD[2]: second}
    roles = {"response": "y", "subject": "s", "between": ODD[0], "within": ODD[1:]}
    return symats.anova({**data, "y": values}, **roles, **options)


def outcomes(**options):
    small, large = np.random.default_rng(0).normal(size=(2, 30))
    data = {"small": small / 1e3, "large": large * 1e3, "g": list("abc") * 10}
    return symats.anova(
        data, response=["small", "large"], between="g", multivariate=True, **options
    )


def two_samples(**options):
    first, second = np.random.default_rng(0).normal(size=(2, 9, 2))
    h = symats.kron(symats.centering(2), symats.identity(2))
    return symats.sample_test(h, first, second[:7] + 40, **options)


@pytest.mark.parametrize("write", [str, symats.latex, lambda result: result._repr_html_()])
def test_a_report_states_the_design(write):
    kept = TRIAL.drop(index=0)
    text = flat(write(trial(kept, ranks=True, drop_incomplete=True)))
    complete = kept[kept["id"] != TRIAL["id"][0]]
    for dose, size in complete.groupby("dose")["id"].nunique().items():
        assert f"{dose} ({size})" in text
    assert "Ranks of score" in text and "29 subjects after dropping 1" in text
    assert "week (w1, w2, w3, w4)" in text
    assert re.search(f"as incomplete: [^.]*{TRIAL['id'][0]}", text)


def test_every_number_in_the_table_is_the_rounded_result():
    result = trial()
    lines = {line.split()[0]: line.split()[1:] for line in str(result).splitlines() if line}
    for name, e in result.items():
        values = e.ats_s, e.df1, e.df2, e.pvalue, e.wts, e.wts_df, e.wts_pvalue
        assert lines[name].pop() == "†"
        if name == "dose:week":  # the WTS has six degrees of freedom, for groups of 7 to 13
            assert lines[name].pop() == "-"
            values = values[:-1]
        for text, value in zip(lines[name], values, strict=True):
            half = 0.5 * 10.0 ** -len(text.partition(".")[2])
            assert float(text.replace("∞", "inf")) == pytest.approx(value, abs=half)


def test_decimal_points_align_and_long_names_never_break_a_number():
    result = odd_design(resampling="wild", n_resamples=99, rng=0)
    text = anova_report(result, cells=True)
    assert max(map(len, text.splitlines())) <= 80
    assert "< 1e-16" in text and not re.search(r"e-\d{3}", text)
    assert all(f"{effect.df1:.3f}" in text for effect in result.values())
    table = str(trial()).split("\n\n")[1].splitlines()[1:]
    points = [{match.start() for match in re.finditer(r"\.", line)} for line in table]
    assert all(each <= points[0] for each in points)


@pytest.mark.parametrize(
    ("pvalue", "error", "text"),
    [
        (0.0, 0, "< 1e-16"),
        (9e-17, 0, "< 1e-16"),
        (6.28e-6, 0, "6.3e-06"),
        (0.001334, 0, "0.00133"),
        (1.0, 0, "1.000"),
        (0.01234, 1e-4, "0.0123"),
        (0.01234, 4e-4, "0.012"),
        (0.0004, 3e-4, "< 0.0007"),
        (3.2e-9, 2.5e-9, "< 6e-09"),
        (3.21e-5, 5e-6, "3e-05"),
    ],
)
def test_a_pvalue_has_no_digit_below_its_error(pvalue, error, text):
    assert probability_text(pvalue, error=error) == text


@pytest.mark.parametrize(
    ("value", "place", "text"),
    [
        (-0.001, -2, "0.00"),
        (1234.5, 1, "1230"),
        (1.234e-20, -22, "1.23e-20"),
        (5.67e30, 29, "5.7e+30"),
    ],
)
def test_rounding_to_a_place(value, place, text):
    assert rounded(value, place) == text


@pytest.mark.parametrize("unit", [1e-30, 1, 1e30])
def test_cells_keep_their_digits_in_any_unit(unit):
    result = trial(TRIAL.assign(score=TRIAL["score"] * unit))
    lines = anova_report(result, cells=True).split("intervals:\n\n")[1].splitlines()[1:]
    for line, cell in zip(lines, result.cells, strict=False):
        *levels, size, mean, lower, upper = line.split()
        assert (*levels, int(size)) == (*cell.levels, cell.n)
        assert [float(mean), float(lower), float(upper)] == pytest.approx(
            [cell.mean, cell.lower, cell.upper], abs=(cell.upper - cell.lower) / 20
        )


def test_rows_of_one_hypothesis_share_a_mark():
    own = {"first": ("week", "control"), "two": ("week", [[1, -1, 0, 0]])}
    table = str(trial(hypotheses=own)).split("\n\n")[1]
    assert [line.split()[0] for line in table.splitlines() if "[1]" in line] == ["week", "first"]


def test_several_outcomes_show_the_mats_and_both_bootstraps():
    result = outcomes(resampling="wild", n_resamples=99, rng=0)
    effect, text = result["g"], flat(str(result))
    assert f"g {effect.mats:.3f}" in text and "ATS_s" not in text
    assert f"{effect.resampling_pvalue:.2f} ±" in text
    assert f"{effect.wts_resampling_pvalue:.2f} ±" in text


def test_contrasts_have_the_digits_of_their_own_unit_and_no_more():
    family = outcomes().contrasts("g")
    lines = str(family).split("\n\n")[1].splitlines()[1:]
    for line, row in zip(lines, family, strict=True):
        *_, pvalue, lower, upper = line.split()
        assert [float(lower), float(upper)] == pytest.approx([row.lower, row.upper], abs=row.se / 5)
        assert 10.0 ** -len(pvalue.partition(".")[2]) >= row.pvalue_error
        assert 10.0 ** -len(lower.partition(".")[2]) >= min(1, family.quantile_error * row.se)
    assert list(family.to_frame()["lower"]) == [row.lower for row in family]
    record = json.loads(json.dumps(anova_record(outcomes(), [family]), allow_nan=False))
    assert record["contrasts"][0]["rows"][0]["estimate"] == family[0].estimate


def test_a_sample_test_states_its_samples():
    result = two_samples()
    for text in (flat(str(result)), flat(symats.latex(result))):
        assert "16 subjects" in text and "sample 1 (9), sample 2 (7)" in text
    assert "< 1e-16" in str(result)
    record = json.loads(json.dumps(sample_test_record(result), allow_nan=False))
    assert record["statistic"] == result.statistic and record["pvalue"] != 0


def test_json_keeps_its_keys_and_gains_the_design():
    result = trial()
    record = json.loads(json.dumps(anova_record(result), allow_nan=False))
    assert {"response", "between", "within", "ranks", "resampling", "n_resamples"} <= set(record)
    assert record["effects"]["week"]["df2"] == "inf"
    assert record["effects"]["week"]["wts_valid"] is True
    assert record["effects"]["week"]["pvalue"] == result["week"].pvalue
    assert record["n_subjects"] == sum(group["n"] for group in record["groups"]) == 30
    assert record["cells"][0]["levels"] == ["control", "w1"]


def test_a_frame_has_a_row_for_each_effect():
    result = trial()
    frame = result.to_frame()
    assert list(frame.index) == list(result) and "resampling_pvalue" not in frame
    assert frame.loc["week", "df2"] == math.inf
    assert list(frame["pvalue"]) == [effect.pvalue for effect in result.values()]


def test_a_frame_without_pandas_says_what_to_install(monkeypatch):
    result = trial()
    monkeypatch.setitem(sys.modules, "pandas", None)
    with pytest.raises(symats.SymatsError, match="pip install pandas"):
        result.to_frame()


def test_names_stay_text_in_a_notebook():
    found = []
    parser = HTMLParser()
    parser.handle_data = found.append
    parser.feed(odd_design()._repr_html_())
    assert ODD[0] in found


def test_every_table_fits_the_page_of_an_article(compile_latex):
    draws = {"n_resamples": 99, "rng": 0}
    years = dict(
        zip(map(str, range(1990, 2024)), np.random.default_rng(0).random((34, 8)), strict=True)
    )
    long = symats.anova({**years, "g": ["a", "b"] * 4}, response=list(years), between="g")
    results = [
        trial(resampling="parametric", **draws),
        odd_design(resampling="wild", **draws),
        long,
    ]
    parts = [anova_latex(result, cells=True) for result in results]
    parts += map(symats.latex, [results[0]["week"], two_samples(resampling="wild", **draws)])
    parts.append(symats.latex(results[1].contrasts(ODD[1])))
    parts.append(anova_latex(outcomes(resampling="wild", **draws), cells=True))
    parts.append(symats.latex(trial(hypotheses={ODD[0]: ("week", "control")})))
    body = "\n\n".join(parts)
    log = compile_latex(
        rf"\documentclass{{article}}\usepackage{{amsmath}}\begin{{document}}{body}"
        "\n\\end{document}"
    )
    assert "Overfull" not in log and "[U+" not in body
