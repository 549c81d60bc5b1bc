"""Choosing the shortest proof that a sum equals a formula. Series and nested sums come down to simpler ones."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import replace
from functools import partial

import sympy as sp

from ..algebra.univariate import factor
from ..budget import portion
from ..domains.indices import outermost
from ..errors import DivergenceError, LimitError, UndefinedTermError, UnsupportedError
from ..proof.tree import rule
from ..ring import order
from ..ring.normal_form import normal_form
from ..ring.quotients import is_reciprocal
from ..ring.roles import Roles
from ..sums.rules.rational_telescoping.rule import RationalTelescoping, may_divide
from ..sums.rules.series import RootTest
from .argument import size
from .sum_binet import by_binet_and_binomial_theorem
from .sum_binomial import by_binomial_theorem, by_pascals_rule
from .sum_claims import (
    SumArgument,
    SumIdentity,
    add_terms,
    count_terms,
    derive_general,
    forward_range,
    in_plain_integers,
    require_no_new_divisor,
    value_at,
)
from .sum_recurrence import by_induction, by_shared_recurrence
from .sum_telescoping import derive_antidifference, telescope

_GIVING_UP = (UnsupportedError, UndefinedTermError, DivergenceError, LimitError)
#: No proof of a formula that is larger than this is short.
_MAX_SIZE = 600
#: The share of the work that one candidate may take.
_SHARE = 0.25


@rule
class LimitOfPartialSums(SumArgument):
    """By ``partial``, the partial sums are the formula plus the ``tail``, which tends to 0 by ``decay``.

    Either the tail has only roots of the summand, which lie inside the unit circle, or it is a quotient with a limit.
    """

    page = "arguments"
    lemma = "the limit of the partial sums"
    partial: SumArgument
    tail: sp.Expr
    decay: RootTest | RationalTelescoping


@rule
class InnerSumFirst(SumArgument):
    """The summand holds a sum, which ``inner`` evaluates throughout the range. ``outer`` sums what that gives."""

    page = "arguments"
    lemma = "inner sums"
    inner: SumArgument
    outer: SumArgument


def argue_sum(
    total: sp.Sum,
    formula: sp.Expr,
    conditions: Iterable[sp.Basic] = (),
    induction: bool = False,
    everywhere: bool = False,
) -> SumArgument | None:
    """The shortest proof that ``total`` equals ``formula`` under the ``conditions``, or None if there is no short one.

    It is for limits that are not reversed, unless ``everywhere`` is set. With ``induction``, it is an induction.
    """
    with suppress(*_GIVING_UP):
        return require_sum_argument(total, formula, conditions, induction, everywhere)
    return None


def argue_row(total: sp.Sum, formula: sp.Expr, conditions: Iterable[sp.Basic]) -> SumArgument | None:
    """The proof by Binet's formula and the binomial theorem, if there is one and the latter alone does not do."""
    if total.has(sp.binomial) and total.count(sp.Sum) == 1 and size(formula) <= _MAX_SIZE:
        with suppress(*_GIVING_UP), portion(_SHARE):
            claim = in_plain_integers(SumIdentity(*outermost(total), formula, tuple(conditions)))
            row = by_binet_and_binomial_theorem(claim)
            return row if row.formulas or any(term.degree for term in row.terms) else None
    return None


def require_sum_argument(
    total: sp.Sum, formula: sp.Expr, conditions: Iterable[sp.Basic], induction: bool, everywhere: bool = False
) -> SumArgument:
    """The same, but where there is no such proof the error says why."""
    if size(formula) > _MAX_SIZE:
        raise UnsupportedError("its formula is too long")
    claim = in_plain_integers(SumIdentity(*outermost(total), formula, tuple(conditions)))
    if not (everywhere or claim.is_forward):
        claim = replace(claim, conditions=(*claim.conditions, *forward_range(claim.sum_range)))
    return _shortest(claim, induction, everywhere and not claim.is_forward)


def _shortest(claim: SumIdentity, induction: bool, everywhere: bool = False) -> SumArgument:
    arguments, errors = [], []
    for method in _methods(claim, induction, everywhere):
        try:
            with portion(_SHARE):
                arguments.append(method(claim))
        except _GIVING_UP as error:
            errors.append(error)
    if not arguments:
        raise errors[0] if errors else UnsupportedError("no short proof applies to a sum of its kind")
    return min(arguments, key=lambda argument: argument.length)


def _methods(claim: SumIdentity, induction: bool, everywhere: bool) -> list[Callable[[SumIdentity], SumArgument]]:
    """The ways to prove a claim of this kind. A quotient's own derivation is its proof by telescoping."""
    j, lower, upper = claim.sum_range
    is_quotient = may_divide(claim.summand, j) and any(is_reciprocal(p, [j]) for p in claim.summand.atoms(sp.Pow))
    weights = claim.summand.atoms(sp.binomial, sp.factorial)
    is_binomial = any(weight.args[-1].has(j) for weight in weights)
    if lower.is_infinite or (everywhere and (is_quotient or is_binomial or claim.summand.has(sp.Sum))):
        return []
    if claim.summand.has(sp.Sum):
        return [partial(_by_inner_sum, induction=induction)]
    if upper.is_infinite:
        return [] if is_binomial or (is_quotient and not induction) else [partial(_by_limit, induction=induction)]
    if induction:
        return [by_pascals_rule if is_binomial else _by_induction_on_quotient if is_quotient else by_induction]
    if not (claim.summand.has(j) or everywhere):
        return [count_terms]
    if is_binomial:
        return [add_terms, by_binomial_theorem, by_binet_and_binomial_theorem, by_pascals_rule]
    if is_quotient:
        return [add_terms]
    methods = [add_terms, partial(telescope, everywhere=everywhere)]
    if claim.summand.has(*upper.free_symbols):
        methods.append(partial(by_shared_recurrence, everywhere=everywhere))
    elif not everywhere:
        methods.append(by_induction)
    return methods  # type: ignore[return-value]


def _by_induction_on_quotient(claim: SumIdentity) -> SumArgument:
    """The formula may divide only by what the derivation has shown not to be 0."""
    j, _, upper = claim.sum_range
    node = _telescoping_of(claim)
    known = {value_at(divisor, j, upper + 1) for divisor in (*node.denominators, *node.divisors)}
    divisors = {power.base for power in claim.formula.atoms(sp.Pow) if is_reciprocal(power, upper.free_symbols)}
    if claim.summand.has(*upper.free_symbols) or not all(own in known or -own in known for own in divisors):
        raise UnsupportedError("the zeros of its denominators are not known at each step")
    return by_induction(claim, node)


def _telescoping_of(claim: SumIdentity) -> RationalTelescoping:
    """The derivation of a sum of quotients, if one telescoping covers all of it under the conditions of the claim."""
    derived = derive_general(claim.summand, claim.sum_range)
    require_no_new_divisor(derived, claim)
    is_valid = all(map(claim.implies, (*derived.others, *(bound >= 0 for bound in derived.bounds))))
    for node in derived.find(RationalTelescoping):
        if is_valid and (node.summand, node.sum_range) == (claim.summand, claim.sum_range) and not node.late:
            return node
    raise UnsupportedError("its quotients do not telescope as one over the whole range")


def _by_limit(claim: SumIdentity, induction: bool) -> LimitOfPartialSums:
    """The proof of a series by its partial sums."""
    j = claim.sum_range.variable
    last = claim.new_integer("nNmM")
    finite = claim.sum_range._replace(upper=last)
    conditions = (*claim.conditions, *forward_range(finite))
    if may_divide(claim.summand, j):
        node = _telescoping_of(claim)
        tail = value_at(node.antidifference, j, last + 1) - node.limit
        proof = by_induction(SumIdentity(claim.summand, finite, claim.formula + tail, conditions), node)
        return LimitOfPartialSums(claim, proof, tail, node)
    tail = value_at(derive_antidifference(claim), j, last + 1)
    test = _root_test(claim, tail, last)
    partial_sums = SumIdentity(claim.summand, finite, claim.formula + tail, conditions)
    return LimitOfPartialSums(claim, by_induction(partial_sums) if induction else telescope(partial_sums), tail, test)


def _root_test(claim: SumIdentity, tail: sp.Expr, last: sp.Symbol) -> RootTest:
    """The proof that the roots of the summand are small. The ``tail`` must have no others."""
    for test in derive_general(claim.summand, claim.sum_range).find(RootTest):
        if test.claim.series == claim.total and all(map(claim.implies, test.claim.conditions)):
            integers = [symbol for symbol in tail.free_symbols if symbol.is_integer]
            value = normal_form(test.ring, tail, Roles.of([last], integers)).value
            known = [prime for prime, _ in factor(test.minimal)]
            if all(prime in known for prime, _ in factor(order.annihilator(test.ring, value, last))):
                return test
    raise UnsupportedError("the limit of its partial sums is not evident")


def _by_inner_sum(claim: SumIdentity, induction: bool) -> InnerSumFirst:
    """The proof of a nested sum, from the inside out."""
    j, lower, upper = claim.sum_range
    total = max(claim.summand.atoms(sp.Sum), key=lambda inner: (inner.count(sp.Sum), sp.default_sort_key(inner)))
    summand, sum_range = outermost(total)
    derived = derive_general(summand, sum_range)
    require_no_new_divisor(derived, claim)
    needed = (*forward_range(sum_range), *derived.others, *(bound >= 0 for bound in derived.bounds))
    inside = replace(claim, conditions=(*claim.conditions, j >= lower, *([] if upper.is_infinite else [j <= upper])))
    if not all(map(inside.implies, needed)):
        raise UnsupportedError("its inner sum does not have one formula throughout")
    inner = _shortest(SumIdentity(summand, sum_range, derived.formula, needed), induction)
    outer = _shortest(replace(claim, summand=claim.summand.xreplace({total: derived.formula})), induction)
    return InnerSumFirst(claim, inner, outer)
