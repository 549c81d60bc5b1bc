"""Products of terms in place of sums of them, for order 2 and for trigonometric terms: :doc:`/proofs/products`.

``lifting`` writes an expression in the powers of a root of one ``family``, where hidden zeros vanish and quotients
cancel. ``factors`` takes that apart into terms again. This works on expressions, so it also reaches the terms that
a symbolic stride has put into coefficients.
"""

from __future__ import annotations

from collections import Counter
from contextlib import suppress
from dataclasses import replace
from math import prod
from typing import NamedTuple

import sympy as sp

from ...algebra.expressions import nodes_of
from ...algebra.scalars import ONE, poles
from ...domains import indices
from ...errors import InvalidInputError, UnsupportedError
from ...expressions.term import CFiniteTerm
from ...functions import SEQUENCES, TRIGONOMETRIC
from ..lengths import expression_length
from .factors import TermFactors, as_product, factor_in_terms, in_atoms, lift_expression
from .family import RootFamily, Setting, sequence_families, trigonometric_families, with_first_kind
from .laurent import Laurent

__all__ = ["InProducts", "RootIdentity", "Setting", "as_whole", "by_parity", "denominators", "in_products"]

#: What a denominator, which is a condition, and a sequence of our own making count for beside their length.
_DENOMINATOR, _NEW_SEQUENCE = 10, 200
#: The length of an expression that is tried as a whole.
_LONGEST = 3_000


class RootIdentity(NamedTuple):
    """Both sides are the same in the powers of a root of ``family``."""

    before: sp.Expr
    after: sp.Expr
    family: RootFamily
    #: What this needs, such as a parity.
    where: tuple[sp.Basic, ...] = ()


class InProducts(NamedTuple):
    """An expression becomes ``expr`` by the ``identities``."""

    expr: sp.Expr
    identities: tuple[RootIdentity, ...] = ()

    def then(self, later: InProducts) -> InProducts:
        return InProducts(later.expr, self.identities + later.identities)


def in_products(
    expr: sp.Expr, setting: Setting, *, only_trigonometric: bool = False, only_given: bool = False
) -> InProducts:
    """The best way found to write ``expr``. It divides by nothing but divisors of what ``expr`` divides by.

    Unless ``only_given``, a new companion may come in if it saves the division by a discriminant.
    """
    found = InProducts(expr)
    for family in trigonometric_families(expr, setting):
        found = found.then(_best_rewriting(family, found.expr))
    for family in () if only_trigonometric else sequence_families(found.expr, setting):
        best = _best_rewriting(family, found.expr)
        needs_companion = not only_given and _divides_by_discriminant(family, best.expr)
        if needs_companion and (wider := with_first_kind(family, found.expr)):
            other = _best_rewriting(wider, found.expr)
            best = best if _divides_by_discriminant(family, other.expr) else other
        found = found.then(best)
    return found


def _best_rewriting(family: RootFamily, expr: sp.Expr) -> InProducts:
    """``expr`` rewritten as a whole, or part by part."""
    is_compound = expr.is_Add or expr.is_Mul or (expr.is_Pow and expr.exp.is_Integer)
    if not (is_compound or family.setting.is_new(expr)) or not family.setting.with_definitions(expr).has(*family.terms):
        return InProducts(expr)
    options = [InProducts(expr)]
    whole = as_whole(family, expr) if _is_worth_trying(family, expr) else None
    if whole is not None:
        options.append(InProducts(whole, (RootIdentity(expr, whole, family),)))
    if is_compound and (whole is None or _holds_sum(whole)) and _may_hide_relations(family, expr):
        parts = [_best_rewriting(family, argument) for argument in expr.args]
        if identities := tuple(identity for part in parts for identity in part.identities):
            options.append(InProducts(expr.func(*(part.expr for part in parts)), identities))
    options[1:] = [option for option in options[1:] if not option.expr.has(sp.zoo, sp.nan)]  # a hidden zero below
    if len(options) == 1:
        return options[0]
    return min(options, key=lambda option: _cost(option.expr, family))


def _may_hide_relations(family: RootFamily, expr: sp.Expr) -> bool:
    """Whether ``expr`` has terms at several forms, or foreign ones. The search in windows has seen all others."""
    held = nodes_of(family.setting.with_definitions(expr), CFiniteTerm, *SEQUENCES, *TRIGONOMETRIC)
    return len({family.terms[term].form for term in held if term in family.terms}) > 1 or bool(
        _foreign_terms(family, expr)
    )


def _is_worth_trying(family: RootFamily, expr: sp.Expr) -> bool:
    """Whether to rewrite ``expr`` as a whole. Generic terms, and long sums at one form, have no short products."""
    if _may_hide_relations(family, expr):
        return expression_length(expr) <= _LONGEST
    return not all(member.is_generic for member in family.members) and expression_length(expr) <= _LONGEST / 10


def _foreign_terms(family: RootFamily, expr: sp.Expr) -> list[sp.Expr]:
    """The terms in ``expr`` that are neither from the input nor of ``family``."""
    return [term for term in filter(family.setting.is_new, nodes_of(expr, CFiniteTerm)) if not family.holds(term)]


def _holds_sum(expr: sp.Expr) -> bool:
    return any(factor.as_base_exp()[0].is_Add for factor in sp.Mul.make_args(expr))


def as_whole(family: RootFamily, expr: sp.Expr) -> sp.Expr | None:
    """``expr`` in lowest terms and in factors; None if that fails, or needs a new denominator in the parameters."""
    field = family.field
    with suppress(UnsupportedError, InvalidInputError, ZeroDivisionError):
        top, below = lift_expression(family, expr)
        bottoms = [lift_expression(family, factor).top for factor in below.elements()]
        if not all(bottoms):
            return None
        above, others = _cancel_factors(family, top, bottoms)
        divisors = [in_atoms(family, other) for other in others]
        scalar = in_atoms(family, above) / prod(divisors, start=ONE)
        allowed = poles(ONE / divisor for divisor in [*map(field.convert, denominators(expr)), *divisors])
        allowed += poles([field.convert(expr)])
        if all(pole in allowed for pole in poles([scalar])):
            return _with_merged_powers(as_product(family, scalar), family.setting)
    return None


def _cancel_factors(family: RootFamily, top: Laurent, bottoms: list[Laurent]) -> tuple[TermFactors, list[TermFactors]]:
    """``top`` over the ``bottoms``, without those of their factors that divide it."""
    root = family.root
    rests: list[Laurent] = []
    terms: list[Laurent] = []
    parts = [factor_in_terms(family, bottom) for bottom in bottoms]
    if sum(len(part.rest) > 1 for part in parts) > 1:  # (L − 2)(L + 2) has factors, and its two brackets have none
        together = factor_in_terms(family, root.product(*bottoms))
        parts = [together] if len(together.rest) == 1 else parts
    for found in parts:
        for position, divisor in enumerate([found.rest, *map(family.in_root_powers, found.terms)]):
            quotient = root.quotient(top, divisor)
            if quotient is not None:
                top = quotient
            else:
                (terms if position else rests).append(divisor)
    above, kept = factor_in_terms(family, top), []
    below = root.product(*terms)
    for term in above.terms:
        quotient = root.quotient(below, family.in_root_powers(term))
        kept += [term] * (quotient is None)
        below = quotient or below
    return TermFactors(above.rest, tuple(kept)), [factor_in_terms(family, below), *map(TermFactors, rests)]


def _with_merged_powers(expr: sp.Expr, setting: Setting) -> sp.Expr:
    """A product with x·xⁿ as x^(n + 1), and (−1)ⁿ·bⁿ as (−b)ⁿ."""
    exponents: Counter[sp.Expr] = Counter()
    number, rest = expr.as_coeff_Mul()
    if not rest.is_Mul:
        return expr
    for factor in rest.args:
        base, exponent = factor.as_base_exp()
        exponents[base] += exponent
    sign = exponents.pop(sp.S.NegativeOne, sp.S.Zero)
    for base, exponent in list(exponents.items()):
        form, shift = indices.split(exponent)
        if sign == form != 0 and not base.is_Add and indices.is_integral(form, setting.integers):
            exponents[-base] += exponents.pop(base)
            number, sign = number * (-1) ** (shift % 2), sp.S.Zero
    return number * sp.Mul(sp.S.NegativeOne**sign, *(base**exponent for base, exponent in exponents.items()))


def denominators(expr: sp.Expr) -> set[sp.Expr]:
    """What ``expr`` divides by, outside its terms."""
    if expr.is_Add or expr.is_Mul:
        return set().union(*map(denominators, expr.args))
    if expr.is_Pow:
        is_below = expr.exp.is_Integer and expr.exp < 0
        return denominators(expr.base) | ({expr.base} if is_below else set())
    return set()


def _divides_by_discriminant(family: RootFamily, expr: sp.Expr) -> bool:
    field, root = family.field, family.root
    primes = poles([ONE / root.discriminant])
    plain = (base for base in denominators(expr) if not base.has(*family.terms))
    return bool(primes) and any(prime in primes for prime in poles(ONE / field.convert(base) for base in plain))


def _cost(expr: sp.Expr, family: RootFamily) -> int:
    extras = _DENOMINATOR * len(denominators(expr)) + _NEW_SEQUENCE * len(_foreign_terms(family, expr))
    return expression_length(expr) + extras


# An answer with c^floor(n/2) and (−1)ⁿ, written for even and for odd n.


def by_parity(expr: sp.Expr, setting: Setting) -> InProducts | None:
    """``expr`` with a branch for even and one for odd n; None unless each is shorter than ``expr``."""
    halves = {node for power in nodes_of(expr, sp.Pow) for node in power.exp.atoms(sp.floor)}
    if len(halves) != 1:
        return None
    (half,) = halves
    n = indices.expand(2 * half.args[0])
    sign = sp.S.NegativeOne**n
    if not (n in setting.integers and expr.has(sign)):
        return None
    branches, identities = [], []
    for residue in (0, 1):
        condition = sp.Eq(sp.Mod(n, 2), residue)
        plain = expr.xreplace({sign: (-1) ** residue})
        found = in_products(plain, replace(setting, signs={**setting.signs, sign: (-1) ** residue}))
        if not found.identities or found.expr.has(sign) or expression_length(found.expr) > expression_length(expr):
            return None
        identities += [RootIdentity(*identity[:3], where=(condition,)) for identity in found.identities]
        branches.append(_with_exact_half(found.expr, half, (n - residue) / 2))
    even, odd = branches
    return InProducts(sp.Piecewise((even, sp.Eq(sp.Mod(n, 2), 0)), (odd, True)), tuple(identities))


def _with_exact_half(expr: sp.Expr, half: sp.Expr, exact: sp.Expr) -> sp.Expr:
    """``expr`` with ``exact`` for ``half``, and with a number in front taken into a power of itself."""
    number, rest = expr.as_coeff_Mul()
    factors = []
    for factor in sp.Mul.make_args(rest):
        base, exponent = factor.as_base_exp()
        if base.is_Integer and base > 1 and exponent.has(half):
            count = sp.multiplicity(base, number)
            number, factor = number / base**count, base ** (exponent + count)
        factors.append(factor.xreplace({half: exact}))
    return sp.Mul(number, *factors)
