"""Symbols with assumptions, entries that SymPy finds hard, and the limit on time."""

import multiprocessing
import os
import signal
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import mpmath
import numpy as np
import pytest
import sympy as sp
from sympy import Abs, Matrix, Rational, cos, exp, log, sin, sqrt

import symats
from symats import Hypothesis, InputError, LimitError, centering, verify
from symats.arithmetic.time_limit import guarded, timed

a, s, t = sp.symbols("a s t")
k, odd = sp.Symbol("k", integer=True), sp.Symbol("odd", odd=True)
HIDDEN_ZERO = sin(1) ** 2 + cos(1) ** 2 - 1


@pytest.mark.parametrize("kind", [np.float16, np.float32, np.float64])
def test_a_short_float_is_the_decimal_that_it_shows(kind):
    for given in (np.array([[0.1]], dtype=kind), [[kind(0.1)]]):
        assert Hypothesis(given, arithmetic="exact").H[0] == Rational(1, 10)
        assert mpmath.nstr(Hypothesis(given, digits=30).H[0], 25) == "0.1"


@pytest.mark.parametrize(
    "entry",
    [
        sqrt(-1 - a**2),
        sqrt(2 * a * s - a**2 - s**2 - 1),
        log(cos(a) - 2),
        sp.asin(2 + a**2),
        (-1) ** a,
        sqrt(sp.Symbol("n", negative=True)),
        sp.Symbol("z", imaginary=True) + a,
        1 / HIDDEN_ZERO,
        sp.Pow(0, -1, evaluate=False),
        sp.AccumBounds(0, 1),
    ],
    ids=str,
)
def test_an_entry_that_is_never_real_is_refused(entry):
    with pytest.raises(InputError, match="Row 1, column 2"):
        Hypothesis([[1, entry]])


def test_a_complex_rotation_is_no_root():
    real, imaginary = sqrt(2 + a**2), sqrt(-1 - a**2)
    with pytest.raises(InputError, match="complex"):
        verify(sp.eye(2), [[real, -imaginary], [imaginary, real]])
    with pytest.raises(InputError, match="real at once"):
        Hypothesis([[sqrt(a - 1), sqrt(-a)]])
    assert verify(sp.eye(2), [[a, -sqrt(1 - a**2)], [sqrt(1 - a**2), a]]).ok
    assert Hypothesis([[sqrt(a - 1000), sqrt(1001 - a)]]).rank == 1


@pytest.mark.parametrize(
    ("rows", "rank"),
    [
        ([[1, (-1) ** k], [(-1) ** k, 1]], 1),
        ([[1, (-1) ** k], [1, 1]], 2),
        ([[k, sqrt(2) * k], [sqrt(2), 2]], 1),
        ([[1, cos(sp.pi * odd / 3) ** 2], [0, sp.Mod(odd, 2) - 1]], 1),
        ([[sp.Symbol("nothing", zero=True)]], 0),
        ([[sp.Symbol("two", prime=True, even=True) - 2]], 0),
        ([[Abs(s), s], [s, Abs(s)]], 1),
        ([[sqrt(s**2), sp.conjugate(s)], [s, Abs(s)]], 1),
        ([[Abs(s), 1], [s, 1]], 2),
        ([[sp.Max(s, t) + sp.Min(s, t), 1], [s + t, 1]], 1),
        ([[sp.Mod(k, 2), 1], [sp.Mod(k, 2) ** 2, 1]], 1),
        ([[sp.sinh(HIDDEN_ZERO)]], 0),
        ([[sp.Add(1, -1, evaluate=False)]], 0),
        ([[1, 1], [1, 1 + exp(-2000)]], 2),
    ],
    ids=str,
)
def test_rank_under_assumptions(rows, rank):
    assert Hypothesis(rows).rank == rank


@pytest.mark.parametrize("function", [sp.erf, sp.sign, sp.atan, sp.LambertW])
def test_rounding_inside_a_function_is_not_taken_for_a_value(function):
    try:
        rank = Hypothesis([[function(log(6) - log(2) - log(3), evaluate=False)]]).rank
    except symats.SymatsError:
        return
    assert rank == 0


@pytest.mark.parametrize(
    "covariance",
    [
        -(1 + s**2) * sp.eye(2),
        (cos(s) - 2) * sp.eye(2),
        sp.diag(s, -s),
        Matrix([[1, 2 + s**2], [2 + s**2, 1]]),
    ],
    ids=str,
)
def test_a_covariance_that_no_values_make_semidefinite(covariance):
    with pytest.raises(InputError, match=r"negative variance|not positive semidefinite"):
        Hypothesis([[1, -1]]).ats_s([1, 0], covariance)


def test_a_covariance_that_few_values_make_semidefinite():
    assert Hypothesis([[1, -1]]).ats_s([1, 0], [[s, 1000], [1000, 2001 - s]]) == 1


def test_wts_with_five_symbolic_variances():
    w, x = np.array(sp.symbols("w1:6", positive=True)), np.array([1, 2, 4, 3, 7])
    expected = sum(x**2 / w) - sum(x / w) ** 2 / sum(1 / w)
    field = sp.QQ.frac_field(*w)
    assert not field.from_sympy(Hypothesis(centering(5)).wts(x.tolist(), sp.diag(*w)) - expected)


def test_wts_with_a_singular_symbolic_covariance():
    matrix, x, covariance = centering(4), Matrix([1, 2, 4, 8]), sp.diag(s, t, 0, 0)
    found = Hypothesis(matrix).wts(x, covariance).subs({s: 2, t: 5})
    dense = sp.eye(4) - sp.ones(4) / 4
    inverse = (dense * covariance.subs({s: 2, t: 5}) * dense).pinv()
    assert found == (dense * x).dot(inverse * dense * x)


@pytest.mark.parametrize("entry", [1 + exp(-2000), sqrt(1 + Rational(1, 10**300))], ids=["e", "r"])
def test_a_tiny_difference_is_not_verified(entry):
    assert not verify([[1, 1]], [[1, entry]]).ok


def test_minimum_and_matrix_expressions():
    brownian = [[s, sp.Min(s, t)], [sp.Min(s, t), t]]
    assert Hypothesis([[1, -1]]).wts([1, 0], brownian).subs({s: 2, t: 5}) == Rational(1, 3)
    row = Matrix([[1, -1]])
    assert Hypothesis(sp.BlockMatrix([[row, row]])).H.tolist() == [[1, -1, 1, -1]]
    assert Hypothesis(sp.KroneckerProduct(row, row)).H.tolist() == [[1, -1, -1, 1]]
    c = sp.MatrixSymbol("c", 1, 2)
    for given in (c, Matrix(c)):
        assert sp.expand(Hypothesis(given).reduce().ats([1, 2]) - (c[0] + 2 * c[1]) ** 2) == 0


def test_an_undefined_function_is_carried_along_and_never_taken_for_zero():
    f = sp.Function("f")
    slope = f(s).diff(s)
    assert Hypothesis([[1, -1]]).ats([f(s + 1), slope]) == sp.expand((f(s + 1) - slope) ** 2)
    assert Hypothesis([[f(s), f(t)], [1, 1]]).rank == 2
    with pytest.raises(LimitError, match="cannot decide"):
        Hypothesis([[slope]]).reduce()


def test_threads_leave_the_precision_of_mpmath_alone():
    def entry(numerator):
        return Hypothesis([[sp.gamma(Rational(numerator, 41))]], digits=200).H[0]

    before, interval = mpmath.mp.prec, sys.getswitchinterval()
    sys.setswitchinterval(1e-5)
    try:
        with ThreadPoolExecutor(4) as pool:
            found = list(pool.map(entry, range(1, 25)))
    finally:
        sys.setswitchinterval(interval)
    assert mpmath.mp.prec == before
    with mpmath.workdps(220):
        for numerator, value in enumerate(found, 1):
            assert abs(value / mpmath.gamma(mpmath.mpf(numerator) / 41) - 1) < 1e-199


ENDLESS = [[(1 + a + sp.sin(s) + sp.exp(t)) ** 12, 1], [1, s]]


@pytest.mark.parametrize("in_thread", [False, True])
def test_endless_work_is_stopped_and_leaves_nothing_behind(in_thread):
    before, reduce = mpmath.mp.prec, symats.time_limit(0.2)(Hypothesis(ENDLESS).reduce)
    with ThreadPoolExecutor(1) as pool:
        for _ in range(2):
            with pytest.raises(LimitError, match=r"limited to 0\.2 seconds.*time_limit"):
                pool.submit(reduce).result() if in_thread else reduce()
        assert pool.submit(lambda: Hypothesis([[s, 1], [1, s]]).rank).result() == 2
    assert mpmath.mp.prec == before


@pytest.mark.parametrize("seconds", [0, -1, "8", True, float("nan")])
def test_a_time_limit_is_a_positive_number(seconds):
    with pytest.raises(symats.InputError, match="positive number"), symats.time_limit(seconds):
        pass


@pytest.mark.parametrize("seconds", [0.1, None])
def test_waiting_is_not_counted(seconds):
    with symats.time_limit(seconds):
        assert timed(lambda: time.sleep(0.4) or "done")() == "done"


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_a_fork_while_another_thread_does_symbolic_work():
    inside, over = threading.Event(), threading.Event()
    with ThreadPoolExecutor(1) as pool:
        pool.submit(timed(lambda: inside.set() or over.wait()))
        inside.wait()
        child = multiprocessing.get_context("fork").Process(
            target=lambda: os._exit(Hypothesis([[s, 7], [7, sp.sin(s)]]).rank), daemon=True
        )
        child.start()
        child.join(30)
        over.set()
    assert child.exitcode == 2


@pytest.mark.skipif(not hasattr(signal, "setitimer"), reason="needs timers")
def test_the_exception_of_a_signal_handler_passes_through():
    def handler(_, frame):
        if not frame.f_globals["__name__"].startswith("sympy"):
            return
        raise RuntimeError("the user's own")

    hypothesis, before = Hypothesis(ENDLESS), signal.signal(signal.SIGVTALRM, handler)
    try:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0.1, 0.05)  # again, if a destructor swallows it
        with pytest.raises(RuntimeError, match="the user's own"):
            hypothesis.reduce()
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        signal.signal(signal.SIGVTALRM, before)


def test_rational_and_float_work_starts_no_clock(monkeypatch):
    monkeypatch.setattr(threading.Thread, "start", lambda thread: pytest.fail("a thread"))
    rows = [[1, 2, 3], [2, 4, 6], [1, 0, 5]]
    for given in (rows, np.array(rows, dtype=float)):
        hypothesis = Hypothesis(given, [1, 2, 7])
        assert verify(hypothesis).ok
        assert symats.compare(hypothesis, hypothesis.reduce()).same_ats
        repr(hypothesis.reduce()), symats.ats_test(hypothesis, [1, 2, 3], sp.eye(3))


def test_other_work_in_the_same_call_is_not_counted():
    @guarded
    def call():
        hypothesis = Hypothesis([[sp.pi, 1]])
        time.sleep(0.7)
        return hypothesis.rank

    with symats.time_limit(0.5):
        assert call() == 1


def test_the_noise_of_a_quadrature_proves_nothing():
    angle = sp.Symbol("angle")
    zero = sp.Integral(sp.sin(sp.sin(angle)), (angle, 0, 2 * sp.pi))
    with pytest.raises(symats.LimitError):
        _ = Hypothesis([[1, 1], [1, 1 + zero]]).rank


def test_a_function_without_a_bound_between_samples_proves_nothing():
    with pytest.raises(symats.LimitError, match="cannot decide"):
        _ = Hypothesis([[sp.bessely(0, Rational(1, 3))]]).rank


@pytest.mark.parametrize(
    "function", [sp.gamma, sp.factorial, sp.cot, sp.frac, sp.cosh, sp.zeta, sp.digamma]
)
def test_functions_with_such_a_bound_are_proved_nonzero(function):
    assert Hypothesis([[1, 1], [1, 1 + function(sp.Symbol("u"))]]).rank == 2


def test_an_angle_of_two_symbols_is_proved_nonzero():
    assert Hypothesis([[sp.atan2(*sp.symbols("u v")), 1]]).rank == 1
