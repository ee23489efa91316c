"""A statistic that holds symbols has no decimal, so its record holds its text."""

import pytest
import sympy

from symats.writing.records.results import quantity


@pytest.mark.parametrize("digits", [None, 30])
def test_a_quantity_with_symbols_is_written_in_full(digits):
    assert quantity(4 * sympy.Symbol("t") ** 2, digits) == "4*t**2"
