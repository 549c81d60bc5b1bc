"""Whether all roots of a polynomial lie strictly inside the unit circle: :doc:`/proofs/infinite`."""

from __future__ import annotations

from collections.abc import Iterator

import sympy as sp
from flint import fmpq

from ...algebra.enclosure import sign
from ...algebra.field import Field
from ...algebra.products import root_products
from ...algebra.scalars import ONE, Scalar, all_rational, common_denominator, is_rational, power, prime_factors
from ...algebra.univariate import Univariate, factor, spread, univariate
from ...errors import UnsupportedError

#: The Schur-Cohn conditions double in degree at each step; beyond this degree nobody could use them.
MAX_SYMBOLIC_DEGREE = 5


def inside_unit_circle(field: Field, polynomial: Univariate) -> list[sp.Basic] | None:
    """The conditions on the parameters for that; None if some root is on or outside it whatever they are."""
    conditions: list[sp.Basic] = []
    radii: dict[sp.Expr, list[sp.Expr]] = {}
    for p, _ in factor(polynomial):
        if all(atom.is_number for c in p.coeffs() for atom in field.atoms_of(c)):
            if not all(sign(gap) > 0 for gap in _schur_cohn_gaps(field, p)):
                return None
        elif scaled := _scaled(field, p):
            radii.setdefault(scaled[0], []).append(scaled[1])
        else:
            conditions += _general_conditions(field, p)
    conditions = [_bound(scale, _largest(values)) for scale, values in radii.items()] + conditions
    return None if sp.false in conditions else [c for c in conditions if c is not sp.true]


def _conjugates(field: Field, values: list[Scalar]) -> list[Scalar]:
    return [c if is_rational(c) else field.convert(sp.conjugate(field.to_expr(c))) for c in values]


def _reduced(p: list[Scalar], bar: list[Scalar]) -> list[Scalar]:
    """Schur's transform, of one degree less; ``bar`` holds the conjugate coefficients."""
    return [bar[-1] * a - p[0] * b for a, b in zip(p[1:], bar[-2::-1], strict=True)]


def _schur_cohn_gaps(field: Field, polynomial: Univariate) -> Iterator[sp.Expr]:
    """Real constants that are all positive just when every root is inside. Stop at the first that is not."""
    p = polynomial.coeffs()
    bar = _conjugates(field, p)
    while len(p) > 1:
        gap = ONE - p[0] * bar[0]
        yield field.to_expr(gap)
        p, bar = ([c / gap for c in _reduced(a, b)] for a, b in ((p, bar), (bar, p)))


def _general_conditions(field: Field, polynomial: Univariate) -> list[sp.Basic]:
    if polynomial.degree() == 1:
        return [sp.Abs(field.to_expr(polynomial[0])) < 1]
    if polynomial.degree() == 2:
        middle = -polynomial[1] / 2
        radical = sp.sqrt(sp.factor(field.to_expr(middle * middle - polynomial[0])))
        return [sp.Abs(field.to_expr(middle) + s * radical) < 1 for s in (1, -1)]
    if polynomial.degree() > MAX_SYMBOLIC_DEGREE:
        raise UnsupportedError(
            f"convergence depends on the roots of a polynomial of degree {polynomial.degree()} with parameters; "
            "give the parameters values"
        )
    scale = common_denominator(polynomial.coeffs())
    p = [c * scale for c in polynomial.coeffs()]
    bar, conditions = _conjugates(field, p), []
    while len(p) > 1:
        conditions.append(sp.Abs(field.to_expr(p[0]), evaluate=False) < sp.Abs(field.to_expr(p[-1]), evaluate=False))
        p, bar = _reduced(p, bar), _reduced(bar, p)
    return conditions


def _scaled(field: Field, p: Univariate) -> tuple[sp.Expr, sp.Expr] | None:
    """(λ, ρ) if the roots of ``p`` are λ times those of a rational polynomial, the largest of modulus ρ."""
    degree = p.degree()
    lag = next(k for k in range(1, degree + 1) if p[degree - k])
    scale: Scalar = ONE
    for below, direction in ((False, 1), (True, -1)):
        for prime, exponent in prime_factors(p[degree - lag], below=below):
            scale *= power(prime, direction * (exponent // lag))
    plain = [c / power(scale, degree - k) for k, c in enumerate(p.coeffs())]
    if not all_rational(plain):
        return None
    return field.to_expr(scale), _radius(field, plain)


def _radius(field: Field, coefficients: list[fmpq]) -> sp.Expr:
    if len(coefficients) == 2:
        return field.to_expr(abs(coefficients[0]))
    if len(coefficients) == 3:
        constant, middle = field.to_expr(coefficients[0]), field.to_expr(abs(coefficients[1]) / 2)
        return middle + sp.sqrt(middle**2 - constant) if middle**2 > constant else sp.sqrt(constant)
    # ρ² = r·r̄ is the largest real product of two roots.
    pairs = root_products([(univariate(coefficients), 1, 2)])
    t, candidates = sp.Dummy("t"), []  # xreplace reaches into a CRootOf, so it must not share a symbol with the answer
    for p, _ in factor(spread(pairs, 2)):
        polynomial = sp.Poly([field.to_expr(c) for c in reversed(p.coeffs())], t)
        if count := polynomial.count_roots():
            candidates.append(sp.rootof(polynomial, count - 1))
    return _largest(candidates)


def _largest(radii: list[sp.Expr]) -> sp.Expr:
    best, *others = dict.fromkeys(radii)
    for radius in others:
        best = radius if sign(radius - best) > 0 else best
    return best


def _bound(scale: sp.Expr, radius: sp.Expr) -> sp.Basic:
    """|scale|·radius < 1, in the form that a reader expects."""
    base, exponent = sp.powsimp(scale).as_base_exp()
    if base.is_number and base.is_positive and not exponent.is_number:
        return sp.re(exponent) * sp.log(base) < -sp.log(radius)
    top, bottom = scale.as_numer_denom()
    if top == 1:
        return sp.Abs(bottom) > radius
    return sp.Abs(scale) < (1 / radius if radius.has(sp.CRootOf) else sp.expand(sp.radsimp(1 / radius)))
