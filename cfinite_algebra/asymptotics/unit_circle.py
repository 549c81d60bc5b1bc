"""Whether all roots of a polynomial lie inside the unit circle, or also on it: :doc:`/proofs/infinite`."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass

import sympy as sp
from flint import fmpq

from ..algebra.enclosure import sign
from ..algebra.field import Field
from ..algebra.recurrence import root_products
from ..algebra.scalars import ONE, Scalar, all_rational, common_denominator, is_rational, power, prime_factors
from ..algebra.univariate import Univariate, factor, gcd, monic, spread, univariate
from ..budget import charge, portion
from ..errors import LimitError, UnsupportedError
from ..functions import TRIGONOMETRIC
from ..proof.claims import Claim
from ..proof.tree import Proof, rule
from ..ring.trigonometric import as_exponentials
from .sequence import are_numbers

#: The Schur-Cohn conditions double in degree at each step; beyond this degree nobody could use them.
MAX_SYMBOLIC_DEGREE = 5


@dataclass(frozen=True)
class RootsInDisc(Claim):
    """Under the ``conditions``, all roots of ``polynomial`` lie in the unit disc, which is open or closed."""

    field: Field
    polynomial: Univariate
    conditions: tuple[sp.Basic, ...] = ()
    is_closed: bool = False

    @property
    def statement(self) -> sp.Basic:
        z = sp.Dummy("z")
        value = sp.Add(*(self.field.to_expr(c) * z**i for i, c in enumerate(self.polynomial.coeffs())))
        bound = sp.Abs(z) <= 1 if self.is_closed else sp.Abs(z) < 1
        return sp.Implies(sp.Eq(value, 0, evaluate=False), bound, evaluate=False)

    @property
    def hypotheses(self) -> tuple[sp.Basic, ...]:
        return self.conditions


@rule
class RootProof(Proof):
    """A proof that the roots of a polynomial lie in the unit disc. A subclass says why."""

    claim: RootsInDisc


@rule
class SchurCohn(RootProof):
    """The monic polynomial and its Schur transforms have the constant terms ``constants``, all of modulus below 1."""

    page = "infinite"
    lemma = "the Schur-Cohn test"
    constants: tuple[Scalar, ...]


@rule
class RootsByFactors(RootProof):
    """The factors without parameters pass the ``tests``, and the conditions of the claim bound the other roots."""

    page = "infinite"
    lemma = "roots of factors"
    tests: tuple[SchurCohn, ...]
    #: For factors with parameters, pairs (λ, ρ) such that the largest modulus of a root is |λ|·ρ.
    moduli: tuple[tuple[sp.Expr, sp.Expr], ...]


@rule
class Cohn(RootProof):
    """The factor ``on_circle`` has 1/z̄ as a root with each root z, and its ``derivative`` has its roots inside.

    So its own lie on the circle, by Cohn's theorem. Those of the other factor lie ``inside``.
    """

    page = "taylor"
    lemma = "the closed disc"
    on_circle: Univariate
    derivative: SchurCohn
    inside: SchurCohn


def inside_unit_circle(field: Field, polynomial: Univariate) -> RootsByFactors | None:
    """That all roots are inside, under conditions on the parameters. None if some root is not, whatever they are."""
    tests = []
    general: list[sp.Basic] = []
    radii: dict[sp.Expr, list[sp.Expr]] = {}
    for p, _ in factor(polynomial):
        if are_numbers(field, p.coeffs()):
            if (test := schur_cohn_test(field, p)) is None:
                return None
            tests.append(test)
        elif circles := _circles(field, p):
            for scale, radius in circles:
                radii.setdefault(scale, []).append(radius)
        else:
            general += _general_conditions(field, p)
    moduli = tuple((scale, _largest(values)) for scale, values in radii.items())
    bounds = [_bound(scale, radius) for scale, radius in moduli if not _is_outgrown(scale, radii)]
    conditions = tuple(condition for condition in bounds + general if condition is not sp.true)
    if sp.false in conditions:
        return None
    return RootsByFactors(RootsInDisc(field, polynomial, conditions), tuple(tests), moduli)


def _is_outgrown(scale: sp.Expr, radii: dict[sp.Expr, list[sp.Expr]]) -> bool:
    """Whether another scale has the same radii and is larger by a factor such as exp(r), for a positive r."""
    ratios = (sp.powsimp(other / scale) for other in radii if other != scale and set(radii[other]) == set(radii[scale]))
    return any(ratio.func is sp.exp and not ratio.is_number and ratio.exp.is_positive for ratio in ratios)


def schur_cohn_test(field: Field, polynomial: Univariate) -> SchurCohn | None:
    """That all roots of a monic ``polynomial`` without parameters are inside the unit circle. None if they are not."""
    p = polynomial.coeffs()
    bar = [_conjugate(field, c) for c in p]
    constants = []
    while len(p) > 1:
        gap = ONE - p[0] * bar[0]
        if sign(field.to_expr(gap)) <= 0:
            return None
        constants.append(p[0])
        p, bar = _schur_transform(p, bar), _schur_transform(bar, p)
        p = [c / gap for c in p]
        bar = [c / gap for c in bar]
    return SchurCohn(RootsInDisc(field, polynomial), tuple(constants))


def cohn_test(field: Field, polynomial: Univariate) -> Cohn | None:
    """The same for the closed disc, and a ``polynomial`` that is squarefree too."""
    mirrored = univariate(_conjugate(field, c) for c in reversed(polynomial.coeffs()))
    on_circle = gcd(polynomial, mirrored)
    inside = schur_cohn_test(field, polynomial // on_circle)
    slope = monic(on_circle.derivative()) if on_circle.degree() else on_circle
    if inside is None or (derivative := schur_cohn_test(field, slope)) is None:
        return None
    return Cohn(RootsInDisc(field, polynomial, is_closed=True), on_circle, derivative, inside)


def inside_circle(field: Field, p: Univariate, root: sp.Expr) -> list[sp.Basic] | None:
    """The conditions for an irreducible ``p`` with parameters to have all roots smaller than the constant ``root``."""
    if circles := _circles(field, p):
        conditions = [_bound(scale, radius / sp.Abs(root)) for scale, radius in dict.fromkeys(circles)]
    else:
        size = field.convert(root)
        shrunk = univariate(c * power(size, i - p.degree()) for i, c in enumerate(p.coeffs()))
        conditions = _general_conditions(field, shrunk)
    return None if sp.false in conditions else [condition for condition in conditions if condition is not sp.true]


def _conjugate(field: Field, x: Scalar) -> Scalar:
    """The complex conjugate of ``x``."""
    if is_rational(x):
        return x
    return field.convert(sp.conjugate(field.to_expr(x)))


def _schur_transform(p: list[Scalar], bar: list[Scalar]) -> list[Scalar]:
    """Schur's transform, of one degree less; ``bar`` holds the conjugate coefficients."""
    return [bar[-1] * a - p[0] * b for a, b in zip(p[1:], bar[-2::-1], strict=True)]


def _general_conditions(field: Field, polynomial: Univariate) -> list[sp.Basic]:
    """The conditions for a monic polynomial: on its roots up to degree 2, Schur-Cohn's beyond."""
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
    bar = [_conjugate(field, c) for c in p]
    conditions = []
    while len(p) > 1:
        constant = sp.Abs(field.to_expr(p[0]), evaluate=False)
        leading = sp.Abs(field.to_expr(p[-1]), evaluate=False)
        conditions.append(constant < leading)
        p, bar = _schur_transform(p, bar), _schur_transform(bar, p)
    return conditions


def _circles(field: Field, p: Univariate) -> list[tuple[sp.Expr, sp.Expr]]:
    """Pairs (λ, ρ) such that the largest modulus of a root of ``p`` is the largest |λ|·ρ. Empty if none are found."""
    found = [_scale_and_radius(field, p)]
    if found == [None] and any(atom.has(*TRIGONOMETRIC) for c in p.coeffs() for atom in field.atoms_of(c)):
        with suppress(LimitError), portion(0.2):
            own = Field()
            coefficients = [own.convert(as_exponentials(field.to_expr(c))) for c in p.coeffs()]
            found = [_scale_and_radius(own, q) for q, _ in factor(univariate(coefficients))]
    circles = [(_without_rotations(pair[0]), pair[1]) for pair in found if pair]
    return circles if len(circles) == len(found) else []


def _without_rotations(scale: sp.Expr) -> sp.Expr:
    """``scale`` without its factors exp(iw) with a real w."""
    return sp.Mul(
        *(part for part in sp.Mul.make_args(scale) if not (part.func is sp.exp and (sp.I * part.exp).is_real))
    )


def _scale_and_radius(field: Field, p: Univariate) -> tuple[sp.Expr, sp.Expr] | None:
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
    """The largest modulus of a root of the monic polynomial with these coefficients."""
    if len(coefficients) == 2:
        return field.to_expr(abs(coefficients[0]))
    if len(coefficients) == 3:
        constant = field.to_expr(coefficients[0])
        middle = field.to_expr(abs(coefficients[1]) / 2)
        if middle**2 > constant:  # two real roots
            return middle + sp.sqrt(middle**2 - constant)
        return sp.sqrt(constant)
    # ρ² = r·r̄ is the largest real product of two roots.
    pairs = root_products([(univariate(coefficients), 1, 2)])
    # xreplace reaches into a CRootOf, so it must not share a symbol with the answer.
    t = sp.Dummy("t")
    candidates = []
    for p, _ in factor(spread(pairs, 2)):
        charge(p.degree() ** 3 / 2, "finding the radius of convergence")
        polynomial = sp.Poly(field.to_exprs(reversed(p.coeffs())), t)
        if count := polynomial.count_roots():
            candidates.append(sp.rootof(polynomial, count - 1))
    return _largest(candidates)


def _largest(radii: list[sp.Expr]) -> sp.Expr:
    """The largest of some real constants, decided exactly."""
    best, *others = dict.fromkeys(radii)
    for radius in others:
        if sign(radius - best) > 0:
            best = radius
    return best


def _bound(scale: sp.Expr, radius: sp.Expr) -> sp.Basic:
    """|scale|·radius < 1, in the form that a reader expects."""
    if scale.is_number:
        return sp.true if sign(1 - sp.Abs(scale) * radius) > 0 else sp.false
    base, exponent = sp.powsimp(scale).as_base_exp()
    if base.is_number and base.is_positive and not exponent.is_number:
        return sp.re(exponent) * sp.log(base) < -sp.log(radius)
    top, bottom = scale.as_numer_denom()
    if top == 1:
        return sp.Abs(bottom) > radius
    reciprocal = 1 / radius
    if not radius.has(sp.CRootOf):
        reciprocal = sp.expand(sp.radsimp(reciprocal))
    return sp.Abs(scale) < reciprocal
