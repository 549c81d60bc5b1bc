"""Proving a sum over a row of Pascal's triangle by Binet's formula and the binomial theorem."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import product
from typing import NamedTuple, TypeAlias

import sympy as sp

from ..domains import indices
from ..domains.terms import TERMS, with_index
from ..errors import UnsupportedError
from ..expressions.binding import index_of
from ..proof.tree import rule
from ..ring.ring import Ring
from ..ring.sources import sequence_of_term
from .argument import SENTENCE, size
from .sum_binomial import RowPowers, factor_of_binomial, read_powers
from .sum_claims import MAX_TERMS, SumArgument, SumIdentity, value_at

#: The roots of the quadratic, where they are not rational.
ALPHA, BETA = sp.Dummy("alpha"), sp.Dummy("beta")
#: The most terms of sequences in the summand, and the highest degree of its polynomial factor.
_MOST_FACTORS = 4
#: The largest number in an index or an exponent.
_LARGEST = 24


class Quadratic(NamedTuple):
    """x² − px + q, with rational coefficients and distinct roots other than 0."""

    p: sp.Expr
    q: sp.Expr

    @property
    def gap(self) -> sp.Expr:
        return sp.sqrt(self.p**2 - 4 * self.q)

    @property
    def values(self) -> tuple[sp.Expr, sp.Expr]:
        return (self.p + self.gap) / 2, (self.p - self.gap) / 2

    @property
    def roots(self) -> tuple[sp.Expr, sp.Expr]:
        return self.values if self.gap.is_Rational else (ALPHA, BETA)

    def reduce(self, expr: sp.Expr) -> sp.Expr:
        """``expr`` multiplied out, with q for αβ and with no root below the line."""
        expr = sp.expand(expr.xreplace({BETA: self.q / ALPHA}))
        below = [power for power in expr.atoms(sp.Pow) if power.base == ALPHA and power.exp.is_negative]
        return sp.expand(expr.xreplace({power: (BETA / self.q) ** -power.exp for power in below}))

    def value(self, expr: sp.Expr) -> sp.Expr:
        """``expr`` in radicals."""
        return sp.expand(self.reduce(expr).xreplace(dict(zip((ALPHA, BETA), self.values, strict=True))))

    def as_power(self, number: sp.Expr) -> sp.Expr:
        """``number`` as a power of a root times a number whose square is rational."""
        for exponent, root in product(range(_LARGEST), self.roots):
            scale = self.value(number / root**exponent)
            if scale.is_Rational or sp.expand(scale / self.gap).is_Rational:
                return scale * root**exponent
        raise UnsupportedError("the binomial theorem gives no power of a root")


class BinetWeights(NamedTuple):
    """The term at i is ``scale``·(aαⁱ + bβⁱ), with the ``weights`` a and b."""

    scale: sp.Expr
    weights: tuple[sp.Expr, sp.Expr]


class RowTerm(NamedTuple):
    """The ``powers`` c·uʲ·vⁿ⁻ʲ times j(j − 1)…, with ``degree`` factors. Here u + v is ``total``."""

    powers: RowPowers
    degree: int
    total: sp.Expr

    def row_sum(self, n: sp.Expr) -> sp.Expr:
        if self.total == 0:
            return sp.S.Zero
        falling = sp.Mul(*(n - i for i in range(self.degree)))
        return self.powers.constant * falling * self.powers.first**self.degree * self.total ** (n - self.degree)


class ParityCase(NamedTuple):
    """What the ``formula`` is under the ``conditions``. If it ``is_evident``, it is reached with αβ = q alone."""

    conditions: tuple[sp.Basic, ...]
    formula: sp.Expr
    is_evident: bool


@rule
class BinetAndBinomialTheorem(SumArgument):
    """By the ``formulas`` of Binet for its terms, the summand is C(n, j)·``scale`` times the sum of the ``terms``.

    The binomial theorem sums each of those, and in all ``cases`` that gives the formula, written in the same roots.
    """

    page = "arguments"
    lemma = "Binet's formula and the binomial theorem"
    quadratic: Quadratic
    formulas: dict[sp.Expr, BinetWeights]
    scale: sp.Expr
    terms: tuple[RowTerm, ...]
    cases: tuple[ParityCase, ...]

    @property
    def length(self) -> int:
        return 3 * SENTENCE + 2 * len(self.terms) + size(self.claim.formula)


def by_binet_and_binomial_theorem(claim: SumIdentity) -> BinetAndBinomialTheorem:
    """The proof for a row whose other factors are a polynomial, powers, and terms with one recurrence of order 2."""
    j, lower, n = claim.sum_range
    factor = factor_of_binomial(replace(claim, sum_range=claim.sum_range._replace(lower=sp.S.Zero)))
    is_whole = lower == 0 or (lower == 1 and value_at(factor, j, sp.S.Zero) == 0)
    if n.is_number or not (is_whole and claim.implies(n >= 0)):
        raise UnsupportedError("its range is not one whole row of Pascal's triangle")
    both = sp.Tuple(factor, claim.formula)
    numbers = [index_of(term) for term in both.atoms(*TERMS)] + [power.exp for power in both.atoms(sp.Pow)]
    if any(abs(number) > _LARGEST for number in sp.Tuple(*numbers).atoms(sp.Rational)):
        raise UnsupportedError("its indices or exponents are too large")
    quadratic, formulas = _binet_formulas(both)
    scale, terms = _expand_summand(claim, factor, quadratic, formulas)
    if not all(claim.implies(n >= term.degree + 1) for term in terms if term.total == 0):
        raise UnsupportedError("a power of 0 does not vanish throughout")
    total = scale * sp.Add(*(term.row_sum(n) for term in terms))
    cases = tuple(_compare(claim, total, quadratic, formulas))
    return BinetAndBinomialTheorem(claim, quadratic, formulas, scale, terms, cases)


def _binet_formulas(source: sp.Basic) -> tuple[Quadratic, dict[sp.Expr, BinetWeights]]:
    """The one quadratic of all terms in ``source``, and the formula for each. Without terms, any will do."""
    ring, formulas, quadratics = Ring(), {}, set()
    for term in sp.ordered(source.atoms(*TERMS)):
        sequence = sequence_of_term(ring, term)
        signature = tuple(map(ring.field.to_expr, sequence.recurrence.signature))
        if len(signature) != 2 or sequence.solution.has_preperiod or not all(c.is_Rational for c in signature):
            raise UnsupportedError("a sequence is not one of order 2 with rational coefficients")
        quadratic = Quadratic(signature[0], -signature[1])
        quadratics.add(quadratic)
        if len(quadratics) > 1 or quadratic.gap == 0:
            raise UnsupportedError("its sequences do not have the same two roots")
        (alpha, beta), i = quadratic.roots, sp.Dummy(integer=True)
        first, second = (value_at(with_index(term, i), i, sp.Integer(place)) for place in (0, 1))
        if first == 0:
            formulas[term] = BinetWeights(second / quadratic.gap, (sp.S.One, sp.S.NegativeOne))
        elif 2 * second == quadratic.p * first:
            formulas[term] = BinetWeights(first / 2, (sp.S.One, sp.S.One))
        else:
            formulas[term] = BinetWeights(1 / quadratic.gap, (second - first * beta, first * alpha - second))
    return quadratics.pop() if quadratics else Quadratic(sp.S.Zero, sp.S.NegativeOne), formulas


def _expand_summand(
    claim: SumIdentity, factor: sp.Expr, quadratic: Quadratic, formulas: dict[sp.Expr, BinetWeights]
) -> tuple[sp.Expr, tuple[RowTerm, ...]]:
    """The ``factor`` of the binomial coefficient, as a constant and the terms whose sum it multiplies."""
    j = claim.sum_range.variable
    scale, varying = factor.as_independent(j, as_Add=False)
    polynomial, choices = sp.S.One, []
    for part in sp.Mul.make_args(varying):
        base, count = part.as_base_exp()
        if part.is_polynomial(j):
            polynomial *= part
        elif base in formulas and count.is_Integer and 0 < count <= _MOST_FACTORS:
            own, index = formulas[base], index_of(base)
            scale *= own.scale**count
            powers = [_power_of_root(root, index, claim) for root in quadratic.roots]
            pairs = zip(own.weights, powers, strict=True)
            choices += [[power._replace(constant=weight * power.constant) for weight, power in pairs]] * int(count)
        else:
            choices.append([read_powers(part, claim)])
    if sum(len(choice) > 1 for choice in choices) > _MOST_FACTORS or sp.degree(polynomial, j) > _MOST_FACTORS:
        raise UnsupportedError("its summand has too many factors")
    constants: dict[tuple[sp.Expr, sp.Expr, int], sp.Expr] = defaultdict(lambda: sp.S.Zero)
    for (degree, weight), *chosen in product(_falling_coefficients(polynomial, j), *choices):
        constant, first, second = (sp.Mul(*(own[place] for own in chosen)) for place in range(3))
        parameters = sp.Tuple(first, second).free_symbols - {ALPHA, BETA}
        if parameters and (formulas or not _is_nonzero(claim, first + second)):
            raise UnsupportedError("a base has parameters")
        if not parameters and not all(quadratic.value(base).is_algebraic for base in (first, second)):
            raise UnsupportedError("a base is no algebraic number")
        constants[quadratic.reduce(first), quadratic.reduce(second), degree] += weight * constant
    terms = []
    for (first, second, degree), constant in constants.items():
        shorter = min(constant, quadratic.reduce(constant), key=size) if _has_fixed_exponents(constant) else constant
        if shorter != 0:
            total = quadratic.as_power(first + second) if formulas else first + second
            terms.append(RowTerm(RowPowers(shorter, first, second), degree, total))
    if len(terms) > MAX_TERMS:
        raise UnsupportedError("its summand has too many terms")
    return scale, tuple(terms)


def _is_nonzero(claim: SumIdentity, expr: sp.Expr) -> bool:
    """Whether a condition of the ``claim`` says so."""
    gaps = [test.lhs - test.rhs for test in claim.conditions if isinstance(test, sp.Ne)]
    return expr in gaps or -expr in gaps


def _has_fixed_exponents(expr: sp.Expr) -> bool:
    return all(power.exp.is_number for power in expr.atoms(sp.Pow))


def _power_of_root(root: sp.Expr, index: sp.Expr, claim: SumIdentity) -> RowPowers:
    """``root`` to the power ``index``. An index such as n − j gives a power of v."""
    j, _, n = claim.sum_range
    slope = indices.slope(index, j)
    if slope is None or not slope.is_Integer:
        raise UnsupportedError("a stride is no number")
    if slope < 0 and index.free_symbols & n.free_symbols:
        return RowPowers(root ** indices.at(index, j, n), sp.S.One, root**-slope)
    return RowPowers(root ** indices.at(index, j, 0), root**slope, sp.S.One)


def _falling_coefficients(polynomial: sp.Expr, j: sp.Symbol) -> Iterator[tuple[int, sp.Expr]]:
    """The coefficients of 1, j, j(j − 1), … in ``polynomial``."""
    degree, rest = 0, sp.Poly(polynomial, j)
    while rest:
        rest, remainder = rest.div(sp.Poly(j - degree, j))
        yield degree, remainder.as_expr()
        degree += 1


def _compare(
    claim: SumIdentity, total: sp.Expr, quadratic: Quadratic, formulas: dict[sp.Expr, BinetWeights]
) -> Iterator[ParityCase]:
    """That ``total`` is the formula by Binet's formulas: for each parity in turn, if the formula asks for it."""
    n, half = claim.sum_range.upper, sp.Dummy(integer=True)
    cases: list[tuple[tuple[sp.Basic, ...], sp.Expr, dict[sp.Expr, sp.Expr]]] = [((), claim.formula, {})]
    if n.is_Symbol and claim.formula.has(sp.Mod(n, 2), sp.floor(n / 2)):
        cases = []
        for residue in map(sp.Integer, (0, 1)):
            known = {sp.Mod(n, 2): residue, sp.floor(n / 2): (n - residue) / 2, (-1) ** n: (-1) ** residue}
            parity = sp.Eq(sp.Mod(n, 2), residue, evaluate=False)
            cases.append(((parity,), claim.formula.xreplace(known), {n: 2 * half + residue}))
    in_roots = {}
    for term, (scale, (a, b)) in formulas.items():
        alpha, beta = (root ** index_of(term) for root in quadratic.roots)
        in_roots[term] = scale * (a * alpha + b * beta)
    for conditions, formula, place in cases:
        gap = (total - formula.xreplace(in_roots)).xreplace(place)
        is_evident = _vanishes(gap, quadratic.reduce)
        if not (is_evident or _vanishes(gap, quadratic.value)):
            raise UnsupportedError("its formula is not in powers of the same roots")
        yield ParityCase(conditions, formula, is_evident)


#: Terms of the form c·Πbᵛ, each as c and the base b of each integer symbol v.
_Exponentials: TypeAlias = list[tuple[sp.Expr, tuple[sp.Expr, ...]]]


def _vanishes(expr: sp.Expr, simplify: Callable[[sp.Expr], sp.Expr]) -> bool:
    """Whether the terms with the same bases cancel, once bases and coefficients are simplified."""
    symbols = sorted((symbol for symbol in expr.free_symbols if symbol.is_integer), key=str)
    totals: dict[tuple[sp.Expr, ...], sp.Expr] = defaultdict(lambda: sp.S.Zero)
    for coefficient, bases in _exponentials(expr, symbols):
        totals[tuple(map(simplify, bases))] += coefficient
    return all(simplify(total) == 0 for total in totals.values())


def _exponentials(expr: sp.Expr, symbols: list[sp.Symbol]) -> _Exponentials:
    ones = (sp.S.One,) * len(symbols)
    if _has_fixed_exponents(expr):
        return [(expr, ones)]
    if expr.is_Add:
        return [term for part in expr.args for term in _exponentials(part, symbols)]
    base, exponent = expr.as_base_exp()
    if expr.is_Mul or (exponent.is_Integer and 1 < exponent <= _MOST_FACTORS):
        terms: _Exponentials = [(sp.S.One, ones)]
        for part in expr.args if expr.is_Mul else [base] * int(exponent):
            pairs = product(terms, _exponentials(part, symbols))
            terms = [(c * d, tuple(map(sp.Mul, own, other))) for (c, own), (d, other) in pairs]
            if len(terms) > MAX_TERMS**2:
                raise UnsupportedError("its formula has too many terms")
        return terms
    constant, form = sp.expand(exponent).as_coeff_Add()
    slopes = [form.coeff(symbol) for symbol in symbols]
    is_linear = form == sp.Add(*map(sp.Mul, slopes, symbols)) and all(slope.is_Integer for slope in slopes)
    if base.has(*symbols) or not is_linear or not (constant.is_Integer or base.is_positive):
        raise UnsupportedError("an exponent is not linear")
    return [(base**constant, tuple(base**slope for slope in slopes))]
