"""Values of a symbol at which an expression may vanish: the places where a condition is needed."""

from __future__ import annotations

import sympy as sp

from .ties import SomeRoot

_MAX_DEGREE = 24

#: The inverse of each function, and a period of it.
_INVERSES = {
    sp.exp: (sp.log, 2 * sp.pi * sp.I),
    sp.log: (sp.exp, 0),
    sp.cos: (sp.acos, 2 * sp.pi),
    sp.sin: (sp.asin, 2 * sp.pi),
    sp.cosh: (sp.acosh, 2 * sp.pi * sp.I),
    sp.sinh: (sp.asinh, 2 * sp.pi * sp.I),
}


def zeros(expr: sp.Expr, name: sp.Symbol) -> list[sp.Expr]:
    """Some zeros of ``expr``, which holds no other symbol. They are only tried, so a false one does no harm."""
    if expr == name:
        return [sp.S.Zero]
    if not expr.has(name) or any(p.exp.is_Rational and abs(p.exp.p) > _MAX_DEGREE for p in expr.atoms(sp.Pow)):
        return []
    numerator = expr.as_numer_denom()[0]
    try:
        generators = [g for g in sp.Poly(numerator).gens if g.has(name)]
        polynomial = sp.Poly(numerator, generators[0]) if len(generators) == 1 else None
    except sp.polys.polyerrors.BasePolynomialError:
        return []
    if polynomial is None:
        return [sp.S.Zero, sp.pi, 2 * sp.pi, sp.pi * sp.I]
    found = []
    for root in _roots(polynomial):
        found += _preimages(polynomial.gen, root, name)
    return found


def _roots(polynomial: sp.Poly) -> list[sp.Expr]:
    """One or two roots of each irreducible factor."""
    if polynomial.degree() > _MAX_DEGREE:
        return []
    is_rational = all(c.is_Rational for c in polynomial.coeffs())
    factors = [factor for factor, _ in polynomial.factor_list()[1]] if is_rational else [polynomial]
    found = []
    for factor in factors:
        coefficients = factor.all_coeffs()
        if factor.degree() == 1:
            found.append(-coefficients[1] / coefficients[0])
        elif factor.degree() == 2:
            a, b, c = coefficients
            found += [(-b + sign * sp.sqrt(sp.expand(b**2 - 4 * a * c))) / (2 * a) for sign in (1, -1)]
        elif is_rational and factor.count_roots():
            found.append(sp.CRootOf(sp.Poly(coefficients, sp.Dummy("t")), 0))
        else:
            found.append(SomeRoot.of(coefficients))
    return found


def _preimages(function: sp.Expr, value: sp.Expr, name: sp.Symbol) -> list[sp.Expr]:
    """Values of ``name`` at which ``function`` may be ``value``."""
    if function == name:
        return [value]
    if value.has(sp.CRootOf, SomeRoot):
        return []
    period = 0
    if function.func in _INVERSES:
        inverse, period = _INVERSES[function.func]
        inner, target = function.args[0], inverse(value)
    elif function.is_Pow and not function.base.has(name):
        inner, target = function.exp, sp.log(value) / sp.log(function.base)
    elif function.is_Pow and not function.exp.has(name):
        inner, target = function.base, value ** (1 / function.exp)
    elif isinstance(function, (sp.Abs, sp.re, sp.conjugate)):
        inner, target = function.args[0], value
    else:
        return []
    if target.has(sp.zoo, sp.nan, sp.oo, -sp.oo):
        return []
    found = zeros(inner - target, name)
    return found + zeros(inner - target - period, name) if period else found
