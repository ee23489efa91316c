"""Analyses of data as JSON data."""

from collections.abc import Sequence
from dataclasses import asdict, fields
from typing import Any

from symats.analysis.anova.contrast_results import Contrast, ContrastResult
from symats.analysis.anova.results import AnovaResult, Effect
from symats.analysis.sample_test.results import SampleTestResult
from symats.writing.records.results import Record, probability, quantity

_SETTINGS = ("response", "between", "within", "ranks", "resampling", "n_resamples", "nested")
_DESIGN = ("multivariate", "missing", "level", "levels", "n_subjects", "n_missing", "dropped")


def anova_record(result: AnovaResult, contrasts: Sequence[ContrastResult] = ()) -> Record:
    return {
        **{name: getattr(result, name) for name in _SETTINGS + _DESIGN},
        "groups": [{"levels": levels, "n": size} for levels, size in result.group_sizes.items()],
        "effects": {name: _record(effect, without="name") for name, effect in result.items()},
        "cells": [{key: _plain(value) for key, value in asdict(c).items()} for c in result.cells],
        "contrasts": [_record(each) for each in contrasts],
    }


def sample_test_record(result: SampleTestResult) -> Record:
    return _record(result, without="notes")


def public_fields(result: Effect | Contrast | ContrastResult | SampleTestResult) -> Record:
    return {each.name: getattr(result, each.name) for each in fields(result) if each.name[0] != "_"}


def _record(
    result: Effect | Contrast | ContrastResult | SampleTestResult, without: str = ""
) -> Record:
    values = public_fields(result)
    record = {name: _plain(value) for name, value in values.items() if name != without}
    for name, logarithm in values.items():
        if name.endswith("log_pvalue"):
            pvalue = name.replace("log_", "")
            record[pvalue] = probability(values[pvalue], logarithm)
    return record


def _plain(value: Any) -> Any:
    """JSON has no infinity."""
    if isinstance(value, Contrast):
        return _record(value)
    if isinstance(value, tuple):
        return list(map(_plain, value))
    return quantity(value, None) if isinstance(value, float) else value
