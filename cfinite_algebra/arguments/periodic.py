"""Arguments for the steps of a sum that hold periodic functions: floors and remainders, or sines and cosines."""

from __future__ import annotations

from collections import Counter
from math import lcm

import sympy as sp
from sympy.simplify.fu import TR8

from ..budget import charge
from ..domains import indices
from ..domains.terms import expand_indices
from ..proof.tree import rule
from ..prover.claims import Identity
from .argument import SENTENCE, Argument, count_products, size
from .shortest import shortest_argument

#: No reader goes through more residue classes than this, or multiplies out more products.
_MAX_CLASSES, _MAX_PRODUCTS = 6, 40
#: The highest degree in sines and cosines for which products are turned into sums.
_MAX_DEGREE = 6


@rule
class ResidueCases(Argument):
    """The claim holds with each of the ``places`` pq, …, pq + p − 1 for ``variable``, by the ``cases``."""

    page = "arguments"
    lemma = "residue classes in a step"
    variable: sp.Symbol
    places: tuple[sp.Expr, ...]
    cases: tuple[Argument, ...]


@rule
class ProductsAsSums(Argument):
    """Times ``denominator`` the sides are ``cleared``, and the product-to-sum formulas turn both into ``total``."""

    page = "arguments"
    lemma = "products of sines and cosines"
    denominator: sp.Expr
    cleared: tuple[sp.Expr, ...]
    total: sp.Expr


def by_residue_classes(claim: Identity) -> ResidueCases | None:
    """The argument for a claim whose floors and remainders all hold the same one variable."""
    rounded = claim.sides.atoms(sp.floor, sp.ceiling, sp.Mod)
    variables = sp.Tuple(*rounded).free_symbols
    if len(variables) != 1 or not variables <= set(claim.variables):
        return None
    (variable,) = variables
    quotients = [own.args[0] / own.args[1] if isinstance(own, sp.Mod) else own.args[0] for own in rounded]
    slopes = [indices.slope(indices.expand(quotient), variable) for quotient in quotients]
    if not all(slope is not None and slope.is_Rational for slope in slopes):
        return None
    period = lcm(*(int(sp.denom(slope)) for slope in slopes))
    if not 1 < period <= _MAX_CLASSES:
        return None
    quotient = next(claim.new_symbols("qpuv", integer=True))
    places = tuple(period * quotient + residue for residue in range(period))
    cases = []
    for place in places:
        sides = claim.sides.xreplace({variable: place}).replace(sp.floor, lambda part: sp.floor(indices.expand(part)))
        left, right = expand_indices(sides)
        case = shortest_argument(left, right, [*claim.variables, quotient])
        if case is None:
            return None
        cases.append(case)
    length = sum(case.length + SENTENCE + size(case.claim.sides) for case in cases)
    return ResidueCases(claim, length, variable, places, tuple(cases))


def by_products_as_sums(claim: Identity) -> ProductsAsSums | None:
    """The argument for a claim whose sides are the same combination of single sines and cosines."""
    exponents = [abs(power.exp) for power in claim.sides.atoms(sp.Pow) if power.exp.is_Integer]
    if not claim.sides.has(sp.sin, sp.cos) or max(exponents, default=0) > _MAX_DEGREE:
        return None
    denominator = _common_denominator(claim.sides)
    cleared = tuple(sp.Add(*(term * denominator for term in sp.Add.make_args(side))) for side in claim.sides)
    products = sum(map(count_products, cleared))
    if products > _MAX_PRODUCTS or len(claim.sides.atoms(sp.sin, sp.cos)) > 2 * _MAX_DEGREE:
        return None
    charge(20_000 * products, "turning products into sums")
    left, right = map(_without_products, cleared)
    if left != right or size(left) > _MAX_PRODUCTS * SENTENCE:
        return None
    return ProductsAsSums(claim, SENTENCE + 3 * products + size(left), denominator, cleared, left)


def _common_denominator(sides: sp.Tuple) -> sp.Expr:
    """The product of what the terms of the ``sides`` divide by, apart from numbers."""
    exponents: Counter[sp.Expr] = Counter()
    for term in (term for side in sides for term in sp.Add.make_args(side)):
        powers = (factor.as_base_exp() for factor in sp.Mul.make_args(term) if factor.is_Pow)
        exponents |= Counter({base: -int(exponent) for base, exponent in powers if exponent.is_Integer})
    return sp.Mul(*(base**exponent for base, exponent in exponents.items()))


def _without_products(expr: sp.Expr) -> sp.Expr:
    """``expr`` multiplied out, with sums for its products of sines and cosines."""
    return sp.expand(TR8(sp.expand(expr)))
