import subprocess
import sys
from fractions import Fraction

import pytest
import sympy

from symats.errors import InputError, LimitError
from symats.syntax import parse_scalar

RATIONAL = {
    "1/2": (1, 2), "1e-3": (1, 1000), ".5": (1, 2), "1.": (1, 1), "1e+05": (100000, 1),
    "−½": (-1, 2), "1½": (3, 2), "⅓": (1, 3), "1e−2": (1, 100), " - 3 ": (-3, 1), "--3": (3, 1),
    "-2^2": (-4, 1), "2**-1": (1, 2), "2^3^2": (512, 1), "10⁻³": (1, 1000), "1L": (1, 1),
    "Rational(1, 2)": (1, 2), "S(1)/2": (1, 2), 'mpf("0.1")': (1, 10), "Fraction('1/3')": (1, 3),
    "2(1 + 2)": (6, 1), "sqrt(9/4)": (3, 2), "√2√2": (2, 1), "cos(pi/3)": (1, 2), "1/2/3": (1, 6),
    "3 × 2 ÷ 4": (3, 2), "np.float64(0.25)": (1, 4), "exp(log(3))": (3, 1), "8^(2/3)": (4, 1),
}  # fmt: skip


@pytest.mark.parametrize(("text", "expected"), RATIONAL.items())
def test_rational_values_are_fractions(text, expected):
    value = parse_scalar(text)
    assert type(value) is Fraction
    assert value == Fraction(*expected)


def test_irrational_and_symbolic_values():
    root, gamma = sympy.sqrt(2), sympy.Symbol("gamma", real=True)
    assert parse_scalar("√2/2") == parse_scalar("np.sqrt(2)/2") == root / 2
    assert parse_scalar("2√2") == parse_scalar("2 sqrt(2)") == 2 * root
    assert parse_scalar("2π") == 2 * sympy.pi
    assert parse_scalar("2gamma(1 - gamma)", ["gamma"]) == 2 * gamma * (1 - gamma)
    assert parse_scalar("1/(1 - gamma²)", ["gamma"]) == 1 / (1 - gamma**2)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("1/0", "division by zero"),
        ("0^-1", "division by zero"),
        ("Rational(1, 0)", "division by zero"),
        ("1/((1 + √2)^2 - 3 - 2√2)", "division by zero"),
        ("1/((t + 1)^2 - t^2 - 2t - 1)", "division by zero"),
        ("log(0)", "infinite"),
        ("tan(pi/2)", "infinite"),
        ("NaN", "finite"),
        ("-Inf", "finite"),
        ("NA", "missing"),
        ("sqrt(-1)", "complex"),
        ("sqrt(1 - √2)", "complex"),
        ("(-8)^(1/3)", "complex"),
        ("log(-1)", "complex"),
        ("1+2j", "complex"),
        ("gamma", 'symbols="gamma"'),
        ("1 1/2", "ambiguous"),
        ("1/2√2", "ambiguous"),
        ("1.2.3", "syntax error"),
        ("50%", "syntax error"),
        ("", "syntax error"),
        ("(1", "never closed"),
        ("[1, 2]", "single number"),
        ('__import__("os")', "syntax error"),
    ],
)
def test_errors_name_the_cause(text, cause):
    with pytest.raises(InputError, match=cause):
        parse_scalar(text, ["t"])


PAST_LIMITS = [
    "1e999999999",
    "1e-999999999",
    "1e" + "9" * 5000,
    "9^9^9^9",
    "1" * 5000,
    "(" * 10_000 + "1" + ")" * 10_000,
    "√" * 10_000 + "2",
    "2^" * 10_000 + "2",
    "*".join(["10^1000"] * 10),
    "+".join(f"1/{10**50 + k}" for k in range(1000)),
    "+".join(f"t/{10**50 + k}" for k in range(1000)),
    "(1 + t + √2 + √3 + pi)^90",
    "((1 + t)^50)^50",
    "*".join(f"sin({k})" for k in range(1, 1000)),
    "exp(exp(exp(100)))",
    "exp(log(10^900)*999/1000)",
    "sqrt(10^3000 + 1)",
    "2^(1/10^9)",
    "sqrt(1+" * 40 + "2" + ")" * 40,
]


@pytest.mark.parametrize("text", PAST_LIMITS, ids=lambda text: text[:20])
def test_limits(text):
    with pytest.raises(LimitError) as caught:
        parse_scalar(text, ["t"])
    assert len(str(caught.value)) < 500


def test_flat_sums_and_products_may_be_long():
    assert parse_scalar("+".join(map(str, range(5000)))) == 5000 * 4999 // 2
    assert parse_scalar("*".join(["-1"] * 5001)) == -1
    assert parse_scalar("+".join(["√2"] * 2000)) == 2000 * sympy.sqrt(2)


def test_errors_underline_the_offending_text_in_a_window():
    with pytest.raises(InputError) as caught:
        parse_scalar("1 + " * 100 + "oops" + " + 1" * 100)
    _, line, marks = str(caught.value).splitlines()
    assert len(line) < 80
    assert line[marks.index("^") : len(marks)] == "oops"


def test_rational_text_does_not_import_sympy():
    code = "import sys, symats.syntax as s; s.parse_scalar('2^-3'); print('sympy' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "False"
