"""Finding the weight of a term: what it divides by that is a factorial, or linear in the variable."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import product
from typing import NamedTuple

import sympy as sp

from ....budget import charge, require
from ....domains import indices
from ....expressions.binding import depends_on
from ....expressions.workarounds import held_sum


class Progression(NamedTuple):
    """stride·k + shift, with a positive stride."""

    stride: int
    shift: int

    def at(self, place: sp.Expr | int) -> sp.Expr:
        return sp.Integer(self.stride) * place + self.shift


class Weight(NamedTuple):
    """The reciprocal of a ``factorial``, if there is one, times those of the distinct ``factors``."""

    factorial: Progression | None = None
    factors: frozenset[Progression] = frozenset()

    def at(self, place: sp.Expr) -> sp.Expr:
        top = sp.S.One if self.factorial is None else 1 / sp.factorial(self.factorial.at(place))
        return sp.Mul(top, *(1 / factor.at(place) for factor in self.factors))


#: An expression as a sum of numerators, each times its weight.
Weighed = dict[Weight, sp.Expr]
NO_WEIGHT = Weight()
#: SymPy, which has no meter, is not asked to factor a denominator of a higher degree.
_MAX_DEGREE = 100


class _OtherKind(Exception):
    """The expression divides by something that no weight describes."""


def split_by_weight(summand: sp.Expr, variable: sp.Symbol) -> Weighed | None:
    """``summand`` by its weights. None if it has none, or has one that leads beyond exp and log."""
    if not _divides(summand, variable):
        return None
    try:
        found = _split(summand, variable)
    except _OtherKind:
        return None
    if set(found) == {NO_WEIGHT} or not all(map(_is_elementary, found)):
        return None
    return found


def merge_weights(terms: Weighed, variable: sp.Symbol) -> Weighed:
    """The same sum, with each weight either one factorial alone or the common denominator of the other terms.

    Those stay together because they may diverge one by one, as in 1/k − 1/(k + 1).
    """
    common = Weight(None, frozenset(f for weight in terms if weight.factorial is None for f in weight.factors))
    parts = []
    for weight, numerator in terms.items():
        if weight.factorial is None:
            missing = list(common.factors - weight.factors)
            parts.append({common: numerator * sp.Mul(*(factor.at(variable) for factor in missing))})
        else:
            parts.append(_absorb_factors(weight.factorial, weight.factors, numerator, variable))
    return _add_terms(parts)


def _absorb_factors(
    factorial: Progression, factors: frozenset[Progression], numerator: sp.Expr, variable: sp.Symbol
) -> Weighed:
    """The factors become part of a longer factorial, as in 1/((k + 2)·k!) = (k + 1)/(k + 2)!."""
    stride = factorial.stride
    shifts = [factor.shift * stride // factor.stride for factor in factors]
    last = max([factorial.shift, *shifts])
    require("order", last - factorial.shift, "the number of factors that complete a factorial")
    others = [Progression(stride, shift) for shift in range(factorial.shift + 1, last + 1) if shift not in shifts]
    scales = [stride // factor.stride for factor in factors]
    return {Weight(Progression(stride, last)): sp.Mul(numerator, *scales, *(other.at(variable) for other in others))}


def _is_elementary(weight: Weight) -> bool:
    """Whether each factor beside a factorial is among those that would continue it. Σ xᵏ/(k·k!) is not elementary."""
    if weight.factorial is None:
        return True
    stride, shift = weight.factorial
    return all(stride % f.stride == 0 and f.shift * (stride // f.stride) > shift for f in weight.factors)


def _divides(expr: sp.Expr, variable: sp.Symbol) -> bool:
    return any(power.exp.is_Integer and power.exp < 0 and power.base.has(variable) for power in expr.atoms(sp.Pow))


def _split(expr: sp.Expr, variable: sp.Symbol) -> Weighed:
    if not _divides(expr, variable):
        return {NO_WEIGHT: expr}
    if expr.is_Add:
        return _add_terms(_split(term, variable) for term in expr.args)
    if expr.is_Mul:
        return _multiply_terms(_split(factor, variable) for factor in expr.args)
    if isinstance(expr, sp.Sum):
        inside = _split(expr.function, variable)
        return {weight: held_sum(numerator, *expr.limits) for weight, numerator in inside.items()}
    if expr.is_Pow and expr.exp == -1:
        return _reciprocal(expr.base, variable)
    raise _OtherKind


def _reciprocal(base: sp.Expr, variable: sp.Symbol) -> Weighed:
    """1/``base``, which is a factorial or a product of linear factors and powers."""
    if isinstance(base, (sp.factorial, sp.gamma)):
        argument = base.args[0] - int(isinstance(base, sp.gamma))
        return {Weight(_linear(argument, variable)): sp.S.One}
    parts = []
    for factor in sp.Mul.make_args(sp.factor_terms(base)):
        if not depends_on(factor.as_base_exp()[0], [variable]):
            parts.append({NO_WEIGHT: 1 / factor})
        else:
            parts.append(_over_polynomial(factor, variable))
    return _multiply_terms(parts)


def _over_polynomial(polynomial: sp.Expr, variable: sp.Symbol) -> Weighed:
    if polynomial.free_symbols != {variable} or not polynomial.is_polynomial(variable):
        raise _OtherKind
    if not all(atom.is_Rational for atom in polynomial.atoms() - {variable}) or _degree(polynomial) > _MAX_DEGREE:
        raise _OtherKind
    charge(1000, "factoring a denominator")
    content, factors = sp.Poly(polynomial, variable).factor_list()
    if not content.is_Rational or not content or any(exponent > 1 for _, exponent in factors):
        raise _OtherKind
    return {Weight(None, frozenset(_linear(factor.as_expr(), variable) for factor, _ in factors)): 1 / content}


def _degree(polynomial: sp.Expr) -> int:
    """A bound on the degree, without multiplying out."""
    if polynomial.is_number or polynomial.is_Symbol:
        return int(polynomial.is_Symbol)
    if polynomial.is_Pow:
        return _degree(polynomial.base) * int(polynomial.exp)
    degrees = list(map(_degree, polynomial.args))
    return max(degrees) if polynomial.is_Add else sum(degrees)


def _linear(form: sp.Expr, variable: sp.Symbol) -> Progression:
    stride, shift = indices.slope(form, variable), indices.at(form, variable, 0)
    if stride is None or not (stride.is_Integer and stride > 0 and shift.is_Integer):
        raise _OtherKind
    return Progression(int(stride), int(shift))


def _add_terms(terms: Iterable[Weighed]) -> Weighed:
    found: Weighed = {}
    for term in terms:
        for weight, numerator in term.items():
            found[weight] = found[weight] + numerator if weight in found else numerator
    return found


def _multiply_terms(factors: Iterable[Weighed]) -> Weighed:
    found: Weighed = {NO_WEIGHT: sp.S.One}
    for factor in factors:
        charge(100 * len(found) * len(factor), "multiplying out the terms of a series")
        found = _add_terms({_times(a, b): found[a] * factor[b]} for a, b in product(found, factor))
    return found


def _times(a: Weight, b: Weight) -> Weight:
    if (a.factorial and b.factorial) or a.factors & b.factors:
        raise _OtherKind
    return Weight(a.factorial or b.factorial, a.factors | b.factors)
