"""Proving a sum over a row of Pascal's triangle: by the binomial theorem, or by induction with Pascal's rule."""

from __future__ import annotations

from typing import NamedTuple

import sympy as sp

from ..algebra.field import Field
from ..algebra.recurrence import Recurrence
from ..domains import indices
from ..domains.terms import TERMS, with_index
from ..errors import UnsupportedError
from ..expressions.binding import index_of
from ..proof.tree import rule
from ..ring.ring import Ring
from ..ring.sources import sequence_of_term
from .argument import SENTENCE, Argument, size
from .sum_claims import (
    MAX_TERMS,
    SumArgument,
    SumIdentity,
    argue,
    argue_unless_evident,
    derive_general,
    require_no_new_divisor,
    value_at,
)

#: The exponents m that are tried for v + u·xᵃ = k·xᵐ, beyond those from 0 to a.
_FURTHER_EXPONENTS = 4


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
class BinetAndBinomialTheorem(SumArgument):
    """The summand is C(n, j)·c·uʲ·vⁿ⁻ʲ·G(aj + b), where G has two distinct roots x, both with v + u·xᵃ = k·xᵐ.

    So the sum is c·kⁿ·G(mn + b), called ``value``. That is the formula, evidently or by ``ending``.
    """

    page = "arguments"
    lemma = "Binet's formula and the binomial theorem"
    powers: RowPowers
    #: G(aj + b), and the two coefficients of the recurrence of G.
    term: sp.Expr
    signature: tuple[sp.Expr, ...]
    #: k and m.
    scale: sp.Expr
    exponent: int
    value: sp.Expr
    ending: Argument | None

    @property
    def length(self) -> int:
        return super().length + 3 * SENTENCE + size(self.value)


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
    powers = _read_powers(factor_of_binomial(claim), claim)
    value = powers.constant * (powers.first + powers.second) ** claim.sum_range.upper
    return BinomialTheorem(claim, powers, argue_unless_evident(value, claim.formula, claim.bounds))


def by_binet_and_binomial_theorem(claim: SumIdentity) -> BinetAndBinomialTheorem:
    """The proof for a row whose other factors are powers and one term of a sequence of order 2."""
    j, _, n = claim.sum_range
    factor = factor_of_binomial(claim)
    terms = [term for term in factor.atoms(*TERMS) if term.has(j)]
    if len(terms) != 1:
        raise UnsupportedError("its summand does not have just one term of a sequence")
    (term,) = terms
    powers, stride = _read_powers(factor / term, claim), indices.slope(index_of(term), j)
    ring = Ring()
    sequence = sequence_of_term(ring, term)
    signature = tuple(map(ring.field.to_expr, sequence.recurrence.signature))
    numbers = (*signature, powers.first, powers.second)
    if len(signature) != 2 or sequence.solution.has_preperiod or not all(number.is_Rational for number in numbers):
        raise UnsupportedError("its sequence is not one of order 2 with rational coefficients")
    if stride is None or not stride.is_Integer or abs(stride) > MAX_TERMS or sequence.recurrence.multiplicity > 1:
        raise UnsupportedError("its stride is no small number, or its root is repeated")
    scale, exponent = _as_multiple_of_power(sequence.recurrence, powers, int(stride))
    place = indices.expand(exponent * n + indices.at(index_of(term), j, 0))
    value = powers.constant * scale**n * with_index(term, place)
    ending = argue_unless_evident(value, claim.formula, claim.bounds)
    return BinetAndBinomialTheorem(claim, powers, term, signature, scale, exponent, value, ending)


def _as_multiple_of_power(recurrence: Recurrence, powers: RowPowers, stride: int) -> tuple[sp.Expr, int]:
    """k ≠ 0 and m such that v + u·xᵃ = k·xᵐ modulo the characteristic polynomial, where a is the ``stride``."""
    field = Field()
    for exponent in sorted(
        range(min(stride, 0) - _FURTHER_EXPONENTS, max(stride, 0) + _FURTHER_EXPONENTS + 1), key=abs
    ):
        pairs = zip(recurrence.shift(-exponent), recurrence.shift(stride - exponent), strict=True)
        scale, rest = (powers.second * field.to_expr(v) + powers.first * field.to_expr(u) for v, u in pairs)
        if rest == 0 and scale != 0:
            return scale, exponent
    raise UnsupportedError("the binomial theorem gives no power of a root")


def _read_powers(product: sp.Expr, claim: SumIdentity) -> RowPowers:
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
