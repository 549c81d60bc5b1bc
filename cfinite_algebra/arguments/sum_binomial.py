"""Proving a sum over a row of Pascal's triangle: by the binomial theorem, or by induction with Pascal's rule."""

from __future__ import annotations

from typing import NamedTuple

import sympy as sp

from ..domains import indices
from ..errors import UnsupportedError
from ..proof.tree import rule
from .argument import SENTENCE, Argument, size
from .sum_claims import (
    SumArgument,
    SumIdentity,
    argue,
    argue_unless_evident,
    derive_general,
    require_no_new_divisor,
    value_at,
)


class RowPowers(NamedTuple):
    """The product ``constant``·``first``ʲ·``second``ⁿ⁻ʲ."""

    constant: sp.Expr
    first: sp.Expr
    second: sp.Expr


@rule
class BinomialTheorem(SumArgument):
    """The summand is C(n, j)·c·uʲ·vⁿ⁻ʲ, so the sum is c·(u + v)ⁿ. That is the formula, evidently or by ``ending``."""

    page = "arguments"
    lemma = "the binomial theorem"
    powers: RowPowers
    ending: Argument | None


@rule
class PascalInduction(SumArgument):
    """The claim is the case ``shift`` = 0 of the claim ``general``, that Σ C(n, j)·f(j + t) = R(n, t) for all t.

    That holds by induction on n: R(0, t) = f(t) by ``base``, and R(n, t) + R(n, t + 1) = R(n + 1, t) by ``step``.
    If f holds n, it has the symbol ``fixed`` there instead. ``base`` and ``ending`` are None where they are evident.
    """

    page = "arguments"
    lemma = "induction by Pascal's rule"
    general: SumIdentity
    shift: sp.Symbol
    fixed: sp.Symbol | None
    #: f(j + t).
    factor: sp.Expr
    base: Argument | None
    step: Argument
    #: What R is in the case of the claim.
    special: sp.Expr
    ending: Argument | None

    @property
    def length(self) -> int:
        return super().length + 6 * SENTENCE + 4 * size(self.general.summand) + size(self.general.formula)


def factor_of_binomial(claim: SumIdentity) -> sp.Expr:
    """The f of a sum Σ C(n, j)·f over the whole row j = 0, …, n."""
    j, lower, upper = claim.sum_range
    factor = claim.summand / sp.binomial(upper, j)
    if lower != 0 or any(weight.has(j) for weight in factor.atoms(sp.binomial, sp.factorial)):
        raise UnsupportedError("its binomial coefficients are not one whole row of Pascal's triangle")
    return factor


def by_binomial_theorem(claim: SumIdentity) -> BinomialTheorem:
    """The proof for a row whose other factors are powers."""
    powers = read_powers(factor_of_binomial(claim), claim)
    value = powers.constant * (powers.first + powers.second) ** claim.sum_range.upper
    return BinomialTheorem(claim, powers, argue_unless_evident(value, claim.formula, claim.bounds))


def read_powers(product: sp.Expr, claim: SumIdentity) -> RowPowers:
    """A ``product`` of constants and powers, as c·uʲ·vⁿ⁻ʲ."""
    j, _, n = claim.sum_range
    constant, powers = product.as_independent(j, as_Add=False)
    first = second = sp.S.One
    for power in sp.Mul.make_args(powers) if powers != 1 else ():
        base, exponent = power.as_base_exp()
        slope = indices.slope(indices.expand(exponent), j)
        if base.has(j) or slope is None or not slope.is_Integer:
            raise UnsupportedError("its other factors are not powers")
        if slope > 0:
            first *= base**slope
        else:
            second *= base**-slope
        constant *= base ** indices.at(exponent, j, 0 if slope > 0 else n)
    return RowPowers(constant, first, second)


def by_pascals_rule(claim: SumIdentity) -> PascalInduction:
    """The proof by induction on the row, for all shifts of the other factors at once."""
    j, _, n = claim.sum_range
    factor = factor_of_binomial(claim)
    if not n.is_Symbol:
        raise UnsupportedError("its row of Pascal's triangle is not given by a single symbol")
    t = claim.new_integer("tmrs")
    fixed = claim.new_integer("mrsp", t) if factor.has(n) else None
    factor = value_at(factor if fixed is None else value_at(factor, n, fixed), j, j + t)
    derived = derive_general(sp.binomial(n, j) * factor, claim.sum_range)
    require_no_new_divisor(derived, claim)
    formula, rows = derived.formula, (n >= 0,)
    base = argue_unless_evident(value_at(factor, j, sp.S.Zero), value_at(formula, n, sp.S.Zero))
    step = argue(formula + value_at(formula, t, t + 1), value_at(formula, n, n + 1), rows)
    special = value_at(formula if fixed is None else value_at(formula, fixed, n), t, sp.S.Zero)
    ending = argue_unless_evident(special, claim.formula, claim.bounds)
    general = SumIdentity(sp.binomial(n, j) * factor, claim.sum_range, formula, rows)
    return PascalInduction(claim, general, t, fixed, factor, base, step, special, ending)
