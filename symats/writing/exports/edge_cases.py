"""The edge cases as R, Python or MATLAB code that defines `cases`, to the last bit."""

import re
from collections.abc import Callable, Sequence

from symats.arithmetic import Array
from symats.testing.cases import EdgeCase


def cases_code(cases: Sequence[EdgeCase], language: str) -> str:
    if language == "matlab":
        return "\n".join(["cases = struct([]);", *map(_matlab, cases)])
    if language == "r":
        return "cases <- list(\n" + ",\n".join(map(_r, cases)) + "\n)"
    return "\n".join(["import numpy as np", "", "cases = [", *map(_python, cases), "]"])


def _arrays(case: EdgeCase) -> list[tuple[str, Array]]:
    return [(name, getattr(case, name)) for name in ("H", "y", "x", "cov")]


def _rows(values: Array, spell: Callable[[float], str] = repr) -> list[str]:
    return [", ".join(map(spell, row)) for row in values.reshape(len(values), -1).tolist()]


def _r_number(value: float) -> str:
    """R can miss the last bit of a decimal fraction, but reads hexadecimal exactly."""
    is_whole = value.is_integer() and abs(value) < 1e15
    return str(int(value)) if is_whole else re.sub(r"\.?0*p", "p", value.hex())


def _r(case: EdgeCase) -> str:
    def array(values: Array) -> str:
        rows = _rows(values, _r_number)
        if values.ndim == 1:
            return f"c({', '.join(rows)})"
        return "rbind(" + ",".join(f"\n      c({row})" for row in rows) + ")"

    fields = "".join(f",\n    {name} = {array(values)}" for name, values in _arrays(case))
    return f'  list(name = "{case.name}"{fields})'


def _python(case: EdgeCase) -> str:
    fields = "".join(f',\n     "{name}": np.array({x.tolist()})' for name, x in _arrays(case))
    return f'    {{"name": "{case.name}"{fields}}},'


def _matlab(case: EdgeCase) -> str:
    fields = (f"cases(end).{name} = [{'; '.join(_rows(x))}];" for name, x in _arrays(case))
    return "\n".join([f"cases(end + 1).name = '{case.name}';", *fields])
