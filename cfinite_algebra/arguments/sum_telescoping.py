"""Proving a sum by a function whose differences are its terms."""

from __future__ import annotations

from contextlib import suppress

import sympy as sp

from ..domains import indices
from ..domains.terms import TERMS
from ..errors import UndefinedTermError, UnsupportedError
from ..expressions.term import CFiniteTerm
from ..proof.tree import rule
from .argument import Argument, size
from .sum_claims import (
    SumArgument,
    SumIdentity,
    argue,
    argue_unless_evident,
    derive_general,
    require_no_new_divisor,
    split_constant,
    value_at,
)

#: A function of up to this size is written over one denominator, with each term of a sequence once.
_MAX_COLLECTED = 100


@rule
class TelescopingSum(SumArgument):
    """T(j + 1) − T(j) is the summand by ``difference``, and T(upper + 1) − T(lower) is the formula.

    T is the ``antidifference``. The second equation is evident, or else holds by ``ends``.
    """

    page = "arguments"
    lemma = "telescoping"
    antidifference: sp.Expr
    difference: Argument
    at_upper: sp.Expr
    at_lower: sp.Expr
    ends: Argument | None

    @property
    def length(self) -> int:
        return super().length + size(self.antidifference) + size(self.at_lower)


def telescope(claim: SumIdentity, everywhere: bool = False) -> TelescopingSum:
    """The proof by telescoping, with T from the formula if possible. If ``everywhere``, the limits may be reversed."""
    with suppress(UnsupportedError, UndefinedTermError):
        return _telescope_with(_antidifference_in_formula(claim), claim, everywhere)
    return _telescope_with(derive_antidifference(claim), claim, everywhere)


def derive_antidifference(claim: SumIdentity) -> sp.Expr:
    """A function T(j) whose difference is the summand, in the first few terms of its sequences from j on."""
    last = claim.new_integer("NMK")
    partial = derive_general(claim.summand, claim.sum_range._replace(upper=last - 1), "window")
    require_no_new_divisor(partial, claim)
    function = value_at(split_constant(partial.formula, last).varying, last, claim.sum_range.variable)
    if size(function) > _MAX_COLLECTED:
        return function
    function = sp.factor_terms(sp.together(sp.collect(function, list(sp.ordered(function.atoms(*TERMS))))))
    return sp.powsimp(function, combine="exp")


def _antidifference_in_formula(claim: SumIdentity) -> sp.Expr:
    """The part of the formula that varies with an upper limit n + c, as a function of n + c + 1."""
    j, lower, upper = claim.sum_range
    n, constant = indices.split(upper)
    if not n.is_Symbol or lower.has(n) or claim.summand.has(n):
        raise UnsupportedError("the formula is no function of the upper limit alone")
    function = value_at(split_constant(claim.formula, n).varying, n, j - 1 - constant)
    return split_constant(function, j).varying


def _telescope_with(antidifference: sp.Expr, claim: SumIdentity, everywhere: bool) -> TelescopingSum:
    j, lower, upper = claim.sum_range
    _require_no_backward_division(antidifference, claim)
    inside = () if everywhere else (j >= lower, *claim.bounds)
    difference = argue(value_at(antidifference, j, j + 1) - antidifference, claim.summand, inside)
    at_upper = value_at(antidifference, j, indices.expand(upper + 1))
    at_lower = value_at(antidifference, j, lower)
    ends = argue_unless_evident(at_upper - at_lower, claim.formula, claim.bounds)
    return TelescopingSum(claim, antidifference, difference, at_upper, at_lower, ends)


def _require_no_backward_division(antidifference: sp.Expr, claim: SumIdentity) -> None:
    """A term before the start of its sequence has no value where a parameter makes the last coefficient 0."""
    j, lower, _ = claim.sum_range
    for term in antidifference.atoms(CFiniteTerm):
        first = indices.at(term.index, j, lower)
        if first.is_Integer and first < term.start and not term.signature[-1].is_number:
            raise UnsupportedError("the function would need a term before the start of its sequence")
