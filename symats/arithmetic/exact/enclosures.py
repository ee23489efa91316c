"""Arb's balls that contain the value of an expression. SymPy's evalf can take rounding for one."""

import math
from collections.abc import Callable
from functools import cache, reduce

import sympy
from flint import acb, arb, ctx, fmpq
from sympy import Expr
from sympy.core.evalf import pure_complex
from sympy.core.function import Application
from sympy.core.relational import Relational

from symats.arithmetic.time_limit import in_turn

Point = dict[Expr, Expr]
Enclose = Callable[[Expr], arb]

_ELEMENTARY = (
    sympy.Add,
    sympy.Mul,
    sympy.Pow,
    sympy.exp,
    sympy.log,
    sympy.sin,
    sympy.cos,
    sympy.tan,
)
_MAX_ARGUMENT = (
    10_000  # of any other function: beyond it one step, which nothing interrupts, is slow
)
_NAMED_ALIKE = """exp log sin cos tan cot sec csc asin acos atan sinh cosh tanh sech coth csch asinh
    acosh atanh sinc erf erfc erfi erfinv gamma zeta floor atan2"""
_FUNCTIONS: dict[type, Callable[..., arb]] = {
    **{getattr(sympy, name): getattr(arb, name) for name in _NAMED_ALIKE.split()},
    sympy.Add: lambda *terms: sum(terms),
    sympy.Mul: lambda *factors: math.prod(factors),
    sympy.Min: lambda *values: reduce(arb.min, values),
    sympy.Max: lambda *values: reduce(arb.max, values),
    sympy.Pow: pow,
    sympy.Abs: abs,
    sympy.sign: arb.sgn,
    sympy.ceiling: arb.ceil,
    sympy.factorial: arb.fac,
    sympy.loggamma: arb.lgamma,
    sympy.Si: arb.si,
    sympy.Ei: arb.ei,
    sympy.re: lambda x: x,
    sympy.im: lambda x: arb(0),
    sympy.conjugate: lambda x: x,
    sympy.acot: lambda x: (1 / x).atan(),
    sympy.frac: lambda x: x - x.floor(),
    sympy.Mod: lambda x, y: x - y * (x / y).floor(),
    sympy.Heaviside: lambda x, at_zero: at_zero if x == 0 else (1 + x.sgn()) / 2,
    sympy.LambertW: lambda x, branch=0: _real(acb(x).lambertw(int(float(branch)))),
    sympy.beta: lambda x, y=None: _beta(x, x if y is None else y),
    sympy.binomial: lambda n, k: n.fac() * (k + 1).rgamma() * (n - k + 1).rgamma(),
    sympy.harmonic: lambda x, order=1: _harmonic(x, arb(order)),
    sympy.polygamma: lambda order, x: _real(acb(x).polygamma(order)),
    sympy.elliptic_k: lambda x: _real(acb(x).elliptic_k()),
    sympy.lowergamma: lambda order, x: x.gamma_lower(order),
    sympy.uppergamma: lambda order, x: x.gamma_upper(order),
    sympy.besselj: lambda order, x: x.bessel_j(order),
    sympy.besseli: lambda order, x: x.bessel_i(order),
    sympy.besselk: lambda order, x: x.bessel_k(order),
}


class NoValueError(Exception):
    """`distance` is how far the point is from giving a real value; infinite if that is unknown."""

    def __init__(self, distance: float = math.inf) -> None:
        self.distance = distance


def evaluator(point: Point, bits: int, *, proving: bool = False) -> Enclose:
    """For a proof, a function or an integral that can only be sampled has no value."""

    @cache
    def enclose(value: Expr) -> arb:
        with in_turn(), ctx.workprec(bits):
            return _enclosure(point.get(value, value), enclose, proving)

    return enclose


def sign_of(ball: arb) -> int:
    """0 if the ball contains zero."""
    return int(ball > 0) - int(ball < 0)


def centre(ball: arb, bits: int) -> Expr:
    mantissa, exponent = map(int, ball.mid().man_exp())
    return sympy.Float((int(mantissa < 0), abs(mantissa), exponent), precision=bits)


def is_elementary(value: Expr) -> bool:
    """Whether thousands of digits are cheap."""
    return all(each.is_Atom or each.func in _ELEMENTARY for each in sympy.preorder_traversal(value))


def _enclosure(value: Expr, enclose: Enclose, proving: bool) -> arb:
    if value.is_Rational:
        return arb(fmpq(value.p, value.q))
    if value is sympy.pi or value is sympy.E:
        return arb.pi() if value is sympy.pi else arb.const_e()
    if isinstance(value, sympy.Piecewise):
        return enclose(_branch(value, enclose))
    is_function = isinstance(value, Application) and all(isinstance(x, Expr) for x in value.args)
    if value.func in _FUNCTIONS or is_function:
        return _applied(value.func, list(map(enclose, value.args)), proving)
    if value.is_number and (not proving or value.is_Atom or value.is_algebraic):
        return _around(value)  # a constant, the root of a polynomial, an integral
    raise NoValueError


def _applied(function: type, arguments: list[arb], proving: bool) -> arb:
    is_known = function in _FUNCTIONS
    is_quick = function in _ELEMENTARY or all(abs(each) < _MAX_ARGUMENT for each in arguments)
    if not is_quick:
        raise NoValueError
    if is_known and (ball := _FUNCTIONS[function](*arguments)).is_finite():
        return ball
    if function in _ELEMENTARY:
        raise NoValueError(min(-float(arguments[0]), 1e300) if arguments[0] < 0 else math.inf)
    if proving and not all(each.is_integer() for each in arguments):
        raise NoValueError
    return _sampled(function, arguments)


def _sampled(function: type, arguments: list[arb]) -> arb:
    """By SymPy, at both ends of the arguments, so that a jump or a pole in between shows."""

    def at(end: Callable[[arb], arb]) -> arb:
        numbers = (
            sympy.Integer(int(each.unique_fmpz()))
            if each.is_integer()
            else centre(end(each), ctx.prec)
            for each in arguments
        )
        try:
            return _around(function(*numbers))
        except (ValueError, TypeError, ArithmeticError):  # outside its domain
            raise NoValueError from None

    return at(arb.lower).union(at(arb.upper))


def _around(value: Expr) -> arb:
    if value.is_Rational:
        return arb(fmpq(value.p, value.q))
    number = value.evalf(ctx.dps + 5)
    if not (number.is_Float or number.is_Rational):
        parts = pure_complex(number)
        raise NoValueError(abs(float(parts[1])) if parts else math.inf)
    sign, mantissa, exponent, _ = number._as_mpf_val(ctx.prec)
    return arb(((-1) ** sign * int(mantissa), exponent)) * arb(1, (1, 16 - ctx.prec))


def _branch(value: Expr, enclose: Enclose) -> Expr:
    def truth(relation: Relational) -> Relational:
        difference = enclose(relation.lhs - relation.rhs)
        if not sign_of(difference) and not difference.is_zero():
            raise NoValueError
        return relation.func(sign_of(difference), 0)

    for branch, condition in value.args:
        holds = condition.xreplace({each: truth(each) for each in condition.atoms(Relational)})
        if holds is sympy.true:
            return branch
        if holds is not sympy.false:
            break
    raise NoValueError


def _real(value: acb) -> arb:
    return value.real if value.imag.is_zero() else arb("nan")


def _beta(x: arb, y: arb) -> arb:
    return x.gamma() * y.gamma() * (x + y).rgamma()


def _harmonic(x: arb, order: arb) -> arb:
    return (x + 1).digamma() + arb.const_euler() if order == 1 else order.zeta() - order.zeta(x + 1)
