"""Sines and cosines of fractions of π, as in Fourier contrasts: all lie in a field Q(cos π/n)."""

import math
from collections.abc import Iterable

import sympy
from flint import fmpq, fmpq_poly, fmpz_poly
from sympy import QQ, Expr, Rational
from sympy.polys.polyclasses import ANP

from symats.arithmetic.exact.polynomials import atoms_of, evaluator

_MAX_DENOMINATOR = 240
_ROOTS = {sympy.sqrt(2): Rational(1, 4), sympy.sqrt(3): Rational(1, 6)}  # twice such a cosine


class Cosines:
    """Polynomials in cos π/n, modulo the one of least degree that vanishes there."""

    def __init__(self, denominator: int) -> None:
        self._denominator = denominator
        self._modulus = fmpq_poly(fmpz_poly.cos_minpoly(2 * denominator)(fmpz_poly([0, 2])))
        self.degree: int = self._modulus.degree()
        self.element = evaluator(self._leaf)

    def _leaf(self, value: Expr) -> ANP:
        if value.is_Rational:
            polynomial = fmpq_poly([fmpq(value.p, value.q)])
        else:
            multiple = abs(int(_angle(value) * self._denominator)) % (2 * self._denominator)
            polynomial = fmpq_poly(fmpz_poly.chebyshev_t(multiple)) * (2 if value in _ROOTS else 1)
        return ANP(_descending(polynomial % self._modulus), _descending(self._modulus), QQ)

    def expression(self, element: ANP) -> Expr:
        """A sum of cosines of multiples of π/n."""
        rest = fmpq_poly([fmpq(x.numerator, x.denominator) for x in element.to_list()[::-1]])
        terms = []
        while (degree := rest.degree()) >= 0:
            chebyshev = fmpq_poly(fmpz_poly.chebyshev_t(degree))
            share = rest[degree] / chebyshev[degree]
            rest -= chebyshev * share
            cosine = sympy.cos(sympy.pi * degree / self._denominator)
            terms.append(Rational(int(share.p), int(share.q)) * cosine)
        return sympy.Add(*terms)


def cosine_field(values: Iterable[Expr]) -> Cosines | None:
    """None unless the values are numbers of this kind, with some sine or cosine among them."""
    atoms = {atom for value in values for atom in atoms_of(value)}
    angles = list(map(_angle, atoms))
    if atoms <= set(_ROOTS) or not all(each.is_Rational for each in angles):
        return None
    denominator = math.lcm(*(each.q for each in angles))
    return Cosines(denominator) if denominator <= _MAX_DENOMINATOR else None


def _angle(atom: Expr) -> Expr:
    """The r of cos rπ; NaN for what is no cosine."""
    if isinstance(atom, sympy.cos | sympy.sin):
        angle = atom.args[0] / sympy.pi
        return angle if isinstance(atom, sympy.cos) else sympy.S.Half - angle
    return _ROOTS.get(atom, sympy.nan)


def _descending(polynomial: fmpq_poly) -> list[object]:
    return [QQ(int(each.p), int(each.q)) for each in polynomial.coeffs()[::-1]]
