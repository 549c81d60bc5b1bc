"""The sum of one part of a series, from the Taylor series of exp or log at its roots."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import accumulate
from math import gcd
from typing import NamedTuple

import sympy as sp
from flint import fmpz

from ....algebra.field import Field
from ....algebra.matrices import dot
from ....algebra.radicals import polynomial_expr
from ....algebra.recurrence import Recurrence
from ....algebra.scalars import ONE, Scalar, common_denominator, power, prime_factors, size, total
from ....algebra.univariate import T, Univariate, factor, scalar_multiple, spread, univariate
from ....budget import afford, charge, require
from .parts import UNIT_ROOT, Family, SeriesPart

# Roots as a reader would write them: a common scale apart, squares out of radicals, conjugates in real pairs.

_SMALL_PRIMES = 1000
#: A quartic with more digits is not split, since SymPy is slow with nested radicals of long numbers.
_SHORT = 40


class SplitRoot(NamedTuple):
    """A root of some order, as ``outside`` times the principal root of ``inside``."""

    outside: Scalar
    inside: Scalar


class RootPair(NamedTuple):
    """The roots middle ± d of a quadratic, with d = outside·√inside, times i if the pair is ``circular``."""

    middle: Scalar
    #: d², in the terms of the quadratic.
    square: Scalar
    outside: Scalar
    inside: Scalar
    circular: bool

    def half_gap(self, field: Field) -> sp.Expr:
        """d, without its factor i."""
        return field.to_expr(self.outside) * sp.sqrt(field.to_expr(self.inside))

    def roots(self, field: Field) -> list[sp.Expr]:
        gap = self.half_gap(field) * (sp.I if self.circular else 1)
        return [field.to_expr(self.middle) + gap, field.to_expr(self.middle) - gap]


def _exponents(value: Scalar) -> list[tuple[Scalar, int]]:
    """The irreducible factors, with negative exponents for those of the denominator."""
    return prime_factors(value) + [(prime, -exponent) for prime, exponent in prime_factors(value, below=True)]


def _is_written_negative(field: Field, value: Scalar) -> bool:
    expr = field.to_expr(value)
    return bool(expr.could_extract_minus_sign() if expr.is_negative is None else expr.is_negative)


def radical(field: Field, value: Scalar, order: int) -> SplitRoot:
    """One root of ``value``, with whole powers taken out. It need not be the principal one."""
    if order == 1:
        return SplitRoot(value, ONE)
    outside: Scalar = ONE
    for prime, exponent in _exponents(value):
        outside *= power(prime, int(exponent / order))
    content = field.to_expr(value / power(outside, order)).as_content_primitive()[0]
    outside *= _whole_root(content.p, order) / _whole_root(content.q, order)
    return SplitRoot(outside, value / power(outside, order))


def _whole_root(number: int, order: int) -> Scalar:
    """A number whose power divides ``number``. SymPy's own search for one fails on some large squares."""
    charge(100 + number.bit_length() ** 2 / 100, "simplifying a radical")
    root, rest = fmpz(1), fmpz(number)
    for divisor in sp.primerange(_SMALL_PRIMES):
        count = 0
        while rest % divisor == 0:
            rest, count = rest // divisor, count + 1
        root *= fmpz(divisor) ** (count // order)
    large = rest.root(order)
    return ONE * (root * large if large**order == rest else root)


def extract_scale(field: Field, p: Univariate) -> tuple[Scalar, Univariate]:
    """(λ, q) such that the roots of ``p`` are λ times those of q, and q is as plain as can be."""
    degree = p.degree()
    if degree == 1:
        sign = -1 if _is_written_negative(field, -p[0]) else 1
        return -p[0] * sign, univariate([-sign, 1])
    coefficients = [(lag, _exponents(p[degree - lag])) for lag in range(1, degree + 1) if p[degree - lag]]
    scale: Scalar = ONE
    for prime, _ in _exponents(p[0]):
        shares = [sum(e for other, e in exponents if other == prime) // lag for lag, exponents in coefficients]
        scale *= power(prime, min(shares))
    return scale, univariate(c / power(scale, degree - k) for k, c in enumerate(p.coeffs()))


def scale_argument(p: Univariate, scale: Scalar) -> Univariate:
    """p(scale·t)."""
    return univariate(c * power(scale, k) for k, c in enumerate(p.coeffs()))


def root_pair(field: Field, quadratic: Univariate) -> RootPair:
    """The roots of a monic quadratic. A wave has cos² u − 1 under its radical, which is −sin² u."""
    middle = -quadratic[1] / 2
    square = middle * middle - quadratic[0]
    outside, inside = radical(field, square, 2)
    for atom in field.atoms_of(inside):
        if isinstance(atom, (sp.cos, sp.cosh)):
            rest = inside / (field.convert(atom) ** 2 - 1)
            if atom not in field.atoms_of(rest):
                is_cosine = isinstance(atom, sp.cos)
                outside *= field.convert((sp.sin if is_cosine else sp.sinh)(*atom.args))
                inside = -rest if is_cosine else rest
    circular = _is_written_negative(field, inside)
    return RootPair(middle, square, outside, -inside if circular else inside, circular)


def real_factors(field: Field, p: Univariate) -> list[Univariate]:
    """Factors of a squarefree ``p``. Opposite roots stay together, and an even quartic splits over the reals."""
    factors = [q for q, _ in factor(p)]
    found = []
    while factors:
        q = factors.pop(0)
        if q.degree() == 1 and (opposite := univariate([-q[0], 1])) in factors:
            factors.remove(opposite)
            found.append(q * opposite)
        elif _is_plain_even_quartic(q):
            found += _halves(field, q)
        else:
            found.append(q)
    return found


def _is_plain_even_quartic(q: Univariate) -> bool:
    return q.degree() == 4 and q.rational is not None and not (q[1] or q[3]) and size(q[0]) + size(q[2]) < _SHORT


def _halves(field: Field, quartic: Univariate) -> list[Univariate]:
    """t⁴ + bt² + c as a product of two real quadratics."""
    b, c = field.to_expr(quartic[2]), field.to_expr(quartic[0])
    if b**2 > 4 * c:
        gap = field.convert(sp.sqrt(b**2 - 4 * c))
        return [T**2 + univariate([(quartic[2] + sign * gap) / 2]) for sign in (-1, 1)]
    constant, slope = field.convert(sp.sqrt(c)), field.convert(sp.sqrt(2 * sp.sqrt(c) - b))
    return [univariate([constant, sign * slope, ONE]) for sign in (-1, 1)]


# The sum of one part, from the Taylor series of φ(s) = eˢ or −log(1 − s): :doc:`/proofs/taylor`.
#
# With the weight 1/(ak + b)! or 1/(ak + b), the series of rᵏ is the mean of s⁻ᵇ·φ(s) over the s with sᵃ = r.

#: A coefficient, and the function values that it multiplies. Whatever may vanish in a denominator is in the first.
Multiple = tuple[Scalar, sp.Expr]

_WORK_PER_TERM = 100


def value_of(field: Field, part: SeriesPart, lower: int) -> list[Multiple]:
    """Σ part over k ≥ ``lower``. For the root 1 with 1/(ak + b), each term is less by A/(a·(k − lower + 1))."""
    if part.weight.family is Family.GEOMETRIC:
        return [(_geometric(part, lower), sp.S.One)]
    return [*whole_series(field, part), (correction(part, lower), sp.S.One)]


def correction(part: SeriesPart, lower: int) -> Scalar:
    """What the sum from ``lower`` has more than that from the start of the Taylor series."""
    start = part.weight.start
    if lower == start or (lower < start and part.weight.family is Family.EXPONENTIAL):
        return total([])
    count = abs(lower - start)
    passes = 0 if part.polynomial.rational is not None else 10 * count  # over a polynomial that grows with each term
    afford((_WORK_PER_TERM + passes) * count, "adding the first terms of a series")
    terms = total(part.terms(min(lower, start), count))
    return terms if lower < start else -terms


def _geometric(part: SeriesPart, lower: int) -> Scalar:
    """The generating function of the terms, at 1."""
    characteristic = part.polynomial ** (part.weight.form.shift + 1)
    *weights, at_one = accumulate(reversed(characteristic.coeffs()))
    return dot(weights[::-1], part.terms(lower, characteristic.degree())) / at_one


class RootGroup(NamedTuple):
    """The terms Σ front·radical·amplitude(σ)·(scale·σ)ᵐ over the roots σ of ``polynomial``."""

    polynomial: Univariate
    amplitude: Univariate
    scale: sp.Expr
    front: Scalar
    radical: sp.Expr
    #: The two roots, if there are two.
    pair: RootPair | None

    def explicit_roots(self, field: Field) -> list[sp.Expr]:
        """The numbers scale·σ, if there are at most two."""
        if self.pair is not None:
            return [self.scale * root for root in self.pair.roots(field)]
        return [self.scale * field.to_expr(-self.polynomial[0])] if self.polynomial.degree() == 1 else []


def root_groups(field: Field, part: SeriesPart) -> list[RootGroup]:
    """Groups whose terms add up to the numerator of ``part`` at m = ak + b, and to 0 at all other m.

    Each s is y·σ, where yᵃ is the common scale of the roots. The s = 1 of a harmonic series is left out.
    """
    stride, shift = part.weight.form
    require("order", stride * part.polynomial.degree(), "the number of roots that this series needs")
    scale, plain = _scaling(field, part)
    outside, inside = radical(field, scale, stride)
    root = field.to_expr(inside) ** sp.Rational(1, stride)
    whole, rest = divmod(-shift, stride)
    front = power(scale, whole) * power(outside, rest) / stride  # with root**rest, this is y⁻ᵇ/a
    roots = spread(plain, stride)
    amplitude = spread(scale_argument(part.amplitude, scale), stride)
    amplitude *= Recurrence(roots).remainder(-shift)
    if part.is_harmonic:
        roots //= UNIT_ROOT
    groups = []
    for p in real_factors(field, roots) if roots.degree() else ():
        charge(2000 * p.degree() ** 2, "writing the value of a series")
        pair = root_pair(field, p) if p.degree() == 2 else None
        groups.append(RootGroup(p, amplitude % p, field.to_expr(outside) * root, front, root**rest, pair))
    return groups


def whole_series(field: Field, part: SeriesPart) -> Iterator[Multiple]:
    """The sum from the start of the Taylor series."""
    family, (stride, _) = part.weight
    if part.is_harmonic:
        yield part.amplitude(ONE) / stride, _log(sp.Integer(stride))
    for group in root_groups(field, part):
        for coefficient, function in _over_roots(field, family, group):
            yield group.front * coefficient, group.radical * function


def _scaling(field: Field, part: SeriesPart) -> tuple[Scalar, Univariate]:
    """The common scale of the roots, and the polynomial of what is left.

    It is 1 where it would put a radical into a logarithm in a ``RootSum``, which SymPy then fails to evaluate.
    """
    family, (stride, _) = part.weight
    scale, plain = extract_scale(field, part.polynomial)
    if family is Family.LOGARITHMIC and radical(field, scale, stride).inside != 1:
        degrees = [p.degree() for p in real_factors(field, spread(plain, stride))]
        if max(degrees) > 2:
            return ONE, part.polynomial
    return scale, plain


def arguments_of(field: Field, part: SeriesPart) -> list[sp.Expr]:
    """The s other than 1 at which the sum of ``part`` needs φ, as far as it writes them in radicals."""
    return [s for group in root_groups(field, part) for s in group.explicit_roots(field) if s != 1]


def _function(family: Family, argument: sp.Expr) -> sp.Expr:
    """φ."""
    return sp.exp(argument) if family is Family.EXPONENTIAL else -_log(1 - argument)


def _log(argument: sp.Expr) -> sp.Expr:
    """The logarithm, with log 4 as 2·log 2."""
    is_whole = argument.is_Rational and 1 in (argument.p, argument.q)
    return sp.expand_log(sp.log(argument)) if is_whole else sp.log(argument)


def _over_roots(field: Field, family: Family, group: RootGroup) -> list[Multiple]:
    """Σ amplitude(σ)·φ(scale·σ) over the roots σ of the ``group``."""
    p, amplitude, y = group.polynomial, group.amplitude, group.scale
    if p.degree() == 1:
        return [(amplitude[0], _function(family, y * field.to_expr(-p[0])))]
    if group.pair is not None:
        return _over_pair(field, family, group, group.pair)
    _afford_root_sum(p)
    r = sp.Dummy("r")
    denominator = common_denominator(amplitude.coeffs())
    top, polynomial = (polynomial_expr(field, q, r) for q in (scalar_multiple(amplitude, denominator), p))
    return [(ONE / denominator, sp.RootSum(polynomial, sp.Lambda(r, top * _function(family, y * r)), r))]


def _afford_root_sum(p: Univariate) -> None:
    """SymPy factors the number that all coefficients but the first, or all but the last, have in common."""
    if p.rational is not None:
        coefficients = [int(c) for c in p.rational.numer().coeffs()]
        bits = max(gcd(*coefficients[1:]), gcd(*coefficients[:-1])).bit_length()
        charge(2 ** min(bits / 6, 100), "writing a sum over roots")


def _over_pair(field: Field, family: Family, group: RootGroup, pair: RootPair) -> list[Multiple]:
    """The same for the roots m ± d, by the parts of φ that are even and odd in d.

    Both 1 − y·σ have a positive real part, so their logarithms may be joined. Those of three may not.
    """
    p, amplitude, y = group.polynomial, group.amplitude, group.scale
    middle, gap = y * field.to_expr(pair.middle), y * pair.half_gap(field)
    if family is Family.EXPONENTIAL:
        even = 2 * sp.exp(middle) * (sp.cos if pair.circular else sp.cosh)(gap)
        odd = 2 * sp.exp(middle) * (sp.sin if pair.circular else sp.sinh)(gap)
    else:
        even = -_log(sp.expand(1 - 2 * middle + y**2 * field.to_expr(p[0])))
        odd = 2 * (sp.atan if pair.circular else sp.atanh)(sp.together(gap / (1 - middle)))
    slope = amplitude[1] * pair.square / (pair.outside * pair.inside)
    return [(amplitude(pair.middle), even), (slope, sp.sqrt(field.to_expr(pair.inside)) * odd)]
