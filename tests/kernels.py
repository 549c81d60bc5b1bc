"""Values for the tests of the kernels: one SymPy expression is both their input and the source of the right value."""

import sympy as sp
from direct import x, y

from cfinite_algebra.algebra.polynomial import powers
from cfinite_algebra.algebra.univariate import univariate

t = sp.Symbol("t")
ROOT2 = sp.sqrt(2)
#: For each kind of field, the numbers that its elements are made of.
GENERATORS = {"rational": [sp.Rational(1, 2)], "parametric": [x, y], "algebraic": [ROOT2], "mixed": [ROOT2, x]}
#: SymPy's own version of each field.
DOMAINS = {
    "rational": sp.QQ,
    "parametric": sp.QQ.frac_field(x, y),
    "algebraic": sp.QQ.algebraic_field(ROOT2),
}


def coefficient(chance, kind):
    """A small nonzero expression without a denominator in the parameters."""
    return chance.randint(-3, 3) * 2 + 1 + chance.choice([-1, 0, 1, 3]) * chance.choice(GENERATORS[kind])


def is_zero(expr):
    """An exact test for quotients of polynomials in symbols and square roots."""
    return sp.expand(sp.sympify(expr).as_numer_denom()[0]) == 0


def converted(field, expressions):
    return [field.convert(sp.sympify(expr)) for expr in expressions]


def agree(field, elements, expressions):
    """Whether the ``elements`` of the field have the values of the ``expressions``."""
    return all(is_zero(field.to_expr(a) - b) for a, b in zip(elements, expressions, strict=True))


def to_univariate(field, expr):
    """A polynomial in t."""
    expanded = sp.expand(expr)
    degree = max(term.as_coeff_exponent(t)[1] for term in sp.Add.make_args(expanded))
    return univariate(converted(field, [expanded.coeff(t, k) for k in range(degree + 1)]))


def from_univariate(field, polynomial):
    return sp.Add(*(field.to_expr(c) * t**k for k, c in enumerate(polynomial.coeffs())))


def from_polynomial(field, polynomial, symbols):
    """``symbols`` gives the symbol of each variable."""
    terms = []
    for monomial, c in polynomial.terms.items():
        factors = [symbols[variable] ** exponent for variable, exponent in powers(monomial)]
        terms.append(sp.Mul(field.to_expr(c), *factors))
    return sp.Add(*terms)
