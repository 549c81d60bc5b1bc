"""The sum of one part, from the Taylor series of φ(s) = eˢ or −log(1 − s): :doc:`/proofs/taylor`.

With the weight 1/(ak + b)! or 1/(ak + b), the series of rᵏ is the mean of s⁻ᵇ·φ(s) over the s with sᵃ = r.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import accumulate
from math import gcd

import sympy as sp

from ....algebra.field import Field
from ....algebra.matrices import dot
from ....algebra.recurrence import Recurrence
from ....algebra.scalars import ONE, Scalar, common_denominator, power, total
from ....algebra.univariate import Univariate, scalar_multiple, spread
from ....budget import afford, charge, require
from .parts import UNIT_ROOT, Family, SeriesPart
from .radicals import extract_scale, radical, real_factors, root_pair, scale_argument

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


def whole_series(field: Field, part: SeriesPart) -> Iterator[Multiple]:
    """The sum from the start of the Taylor series. Each s is y·σ, where yᵃ is the common scale of the roots."""
    family, (stride, shift) = part.weight
    require("order", stride * part.polynomial.degree(), "the number of roots that this series needs")
    scale, plain = _scaling(field, part)
    outside, inside = radical(field, scale, stride)
    root = field.to_expr(inside) ** sp.Rational(1, stride)
    whole, rest = divmod(-shift, stride)
    front = power(scale, whole) * power(outside, rest) / stride  # with root**rest, this is y⁻ᵇ/a
    roots = spread(plain, stride)
    amplitude = spread(scale_argument(part.amplitude, scale), stride)
    amplitude *= Recurrence(roots).remainder(-shift)
    if family is Family.LOGARITHMIC and part.polynomial == UNIT_ROOT:
        yield front * amplitude(ONE), _log(sp.Integer(stride))
        roots //= UNIT_ROOT
    for p in real_factors(field, roots) if roots.degree() else ():
        charge(2000 * p.degree() ** 2, "writing the value of a series")
        for coefficient, function in _over_roots(field, family, p, amplitude % p, field.to_expr(outside) * root):
            yield front * coefficient, root**rest * function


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
    stride = part.weight.form.stride
    scale, plain = _scaling(field, part)
    outside, inside = radical(field, scale, stride)
    y = field.to_expr(outside) * field.to_expr(inside) ** sp.Rational(1, stride)
    roots = []
    for p in real_factors(field, spread(plain, stride)):
        if p.degree() <= 2:
            roots += root_pair(field, p).roots(field) if p.degree() == 2 else [field.to_expr(-p[0])]
    return [y * root for root in roots if y * root != 1]


def _function(family: Family, argument: sp.Expr) -> sp.Expr:
    """φ."""
    return sp.exp(argument) if family is Family.EXPONENTIAL else -_log(1 - argument)


def _log(argument: sp.Expr) -> sp.Expr:
    """The logarithm, with log 4 as 2·log 2."""
    is_whole = argument.is_Rational and 1 in (argument.p, argument.q)
    return sp.expand_log(sp.log(argument)) if is_whole else sp.log(argument)


def _over_roots(field: Field, family: Family, p: Univariate, amplitude: Univariate, y: sp.Expr) -> list[Multiple]:
    """Σ amplitude(σ)·φ(y·σ) over the roots σ of ``p``."""
    if p.degree() == 1:
        return [(amplitude[0], _function(family, y * field.to_expr(-p[0])))]
    if p.degree() == 2:
        return _over_pair(field, family, p, amplitude, y)
    _afford_root_sum(p)
    r = sp.Dummy("r")
    denominator = common_denominator(amplitude.coeffs())
    top, polynomial = (_in_powers(field, q, r) for q in (scalar_multiple(amplitude, denominator), p))
    return [(ONE / denominator, sp.RootSum(polynomial, sp.Lambda(r, top * _function(family, y * r)), r))]


def _afford_root_sum(p: Univariate) -> None:
    """SymPy factors the number that all coefficients but the first, or all but the last, have in common."""
    if p.rational is not None:
        coefficients = [int(c) for c in p.rational.numer().coeffs()]
        bits = max(gcd(*coefficients[1:]), gcd(*coefficients[:-1])).bit_length()
        charge(2 ** min(bits / 6, 100), "writing a sum over roots")


def _in_powers(field: Field, p: Univariate, r: sp.Symbol) -> sp.Expr:
    return sp.Add(*(field.to_expr(c) * r**k for k, c in enumerate(p.coeffs())))


def _over_pair(field: Field, family: Family, p: Univariate, amplitude: Univariate, y: sp.Expr) -> list[Multiple]:
    """The same for the roots m ± d, by the parts of φ that are even and odd in d.

    Both 1 − y·σ have a positive real part, so their logarithms may be joined. Those of three may not.
    """
    pair = root_pair(field, p)
    middle, gap = y * field.to_expr(pair.middle), y * pair.half_gap(field)
    if family is Family.EXPONENTIAL:
        even = 2 * sp.exp(middle) * (sp.cos if pair.circular else sp.cosh)(gap)
        odd = 2 * sp.exp(middle) * (sp.sin if pair.circular else sp.sinh)(gap)
    else:
        even = -_log(sp.expand(1 - 2 * middle + y**2 * field.to_expr(p[0])))
        odd = 2 * (sp.atan if pair.circular else sp.atanh)(sp.together(gap / (1 - middle)))
    slope = amplitude[1] * pair.square / (pair.outside * pair.inside)
    return [(amplitude(pair.middle), even), (slope, sp.sqrt(field.to_expr(pair.inside)) * odd)]
