"""Deciding an identity: by the order bound, or by a tactic that reduces it to others. :doc:`/proofs/tactics`."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from typing import TypeAlias

import sympy as sp

from ..budget import charge, portion, progress
from ..domains.domain import Bounds, domains
from ..errors import DivergenceError, InvalidInputError, LimitError, UndefinedTermError, UnsupportedError, quote
from ..expressions.binding import RANGED, replace_free, with_own_variables
from ..expressions.printing import text
from ..expressions.term import definitions_in
from ..ring.points import parameters_of
from . import definedness
from .claims import Goal, Identity, Plan, Tactic
from .counterexamples import Counterexample, find_failure_near
from .instances import write_out_sums
from .open_sums import is_plainly_open, outer_ranges
from .order_bound import by_order_bound
from .reasons import Decision, Detail, Lemma, Reason, Sentence, commas, restrictions, sentence
from .tactics import (
    arctangents,
    denominators,
    derivatives,
    generalisation,
    induction,
    infinite,
    radicals,
    regions,
    residues,
)

#: Why a claim holds, or where it fails.
Ruling: TypeAlias = tuple[Reason, ...] | Counterexample

#: Tried before the order bound, which would be slow to give up on their claims.
_FIRST: tuple[Tactic, ...] = (
    derivatives.plans,
    infinite.telescoping,
    radicals.plans,
    regions.for_functions,
    generalisation.for_sums,
    induction.for_quotients,
)
#: Tried once the order bound has given up.
_THEN: tuple[Tactic, ...] = (
    residues.plans,
    regions.for_branches,
    induction.for_other_sums,
    arctangents.plans,
    generalisation.for_indices,
    generalisation.for_factorials,
    denominators.plans,
    infinite.with_roots,
)
#: A goal that makes no sense is the fault of its plan. The order bound tells whether the claim itself does.
_GIVING_UP = (UnsupportedError, UndefinedTermError, InvalidInputError, DivergenceError)
#: How many lemmas may lie one within another.
_DEPTH = 7
#: How many points are tried for a counterexample on a hint, and how many when all plans have failed.
_FEW, _MANY = 6, 30
#: The share of the work for that last search, whose points may double in cost one after another.
_LAST_SEARCH = 0.1


def decide(
    lhs: sp.Expr, rhs: sp.Expr, *, least: Bounds | None = None, most: Bounds | None = None, eventually: bool = False
) -> Decision:
    """The verdict on lhs = rhs between the ``least`` and ``most`` values. ``eventually`` ignores first terms."""
    progress.info("deciding the identity")
    sides = with_own_variables(sp.Tuple(lhs, rhs), kinds=RANGED)
    claim = Identity(sides, domains(sides, least or {}, most or {}))
    ruling = by_order_bound(claim, eventually=True) if eventually else _ruling(claim)
    if isinstance(ruling, Counterexample):
        return Decision(lhs, rhs, ruling.point, ruling.sentence())
    guessed = [(sp.Symbol(definition.name),) for definition in definitions_in(lhs, rhs) if definition.evidence]
    notes = [sentence("This rests on a guessed recurrence for ", *commas(guessed), ".")] if guessed else []
    return Decision(lhs, rhs, None, _scope(claim, ruling), (*ruling, *notes))


def _ruling(claim: Identity) -> Ruling:
    """The ruling on the user's own claim, which must have a value somewhere, and must hold at its empty ranges too."""
    if claim.sides.has(sp.zoo, sp.nan):
        definedness.require_a_value(claim)
    definedness.require_nonzero_constants(claim)
    own = _declare_integers(claim)
    at_empty_ranges = _follow_plan(definedness.empty_range_goals(own), claim, own, 0)
    if isinstance(at_empty_ranges, Counterexample):
        return at_empty_ranges
    try:
        ruling = _settle(claim, 0)
    except UnsupportedError:
        with suppress(UnsupportedError):  # a divisor that is always 0 is the better reason to refuse
            _require_nonzero_divisors(own)
        raise
    if isinstance(ruling, Counterexample):
        return ruling
    definedness.require_a_value(claim)
    _require_nonzero_divisors(own)
    return (*ruling, *at_empty_ranges)


def _require_nonzero_divisors(claim: Identity) -> None:
    for divisor in definedness.divisors(claim):
        with suppress(LimitError), portion(0.5, modest=True):
            _require_nonzero_somewhere(divisor)


def _require_nonzero_somewhere(divisor: definedness.Denominator) -> None:
    """The claim that the ``divisor`` is always 0 must be refuted."""
    claim = divisor.vanishing
    if _small_failure(claim, _FEW):
        return
    try:
        ruling = _settle(claim, 0)
    except _GIVING_UP:
        if claim.sides.has(*RANGED, sp.Derivative, sp.Integral) or _small_failure(claim, _MANY):
            return
        raise UnsupportedError(
            f"cannot tell whether the sides have a value anywhere: {divisor.phrase}, which may always be 0"
        ) from None
    if not isinstance(ruling, Counterexample):
        raise UndefinedTermError(f"{divisor.consequence}: {divisor.phrase}, which is always 0")


def _scope(claim: Identity, reasons: tuple[Reason, ...]) -> Sentence:
    """Where a proved identity holds."""
    parameters = parameters_of(claim.sides, claim.variables)
    names = [(name,) for name in sorted([*parameters, *claim.sides.atoms(sp.IndexedBase)], key=text)]
    if not claim.domains and not names:
        return sentence("Both sides are constants.")
    words: list[str | sp.Basic] = []
    if claim.domains:
        words += ["all integers ", *commas([domain.phrase() for domain in claim.domains])]
    if names:
        words += [" and all " if words else "all ", *commas(names)]
    if conditions := [restriction.condition for restriction in restrictions(reasons)]:
        return sentence(
            "It holds for ", *words, " at which both sides are defined, provided that ", sp.And(*conditions), "."
        )
    return sentence("It holds for ", *words, " at which both sides are defined.")


def _settle(claim: Identity, depth: int) -> Ruling:
    """The first ruling that any way gives. If none does, the error is that of the first plan, which came closest."""
    if (
        not depth
        and any(map(is_plainly_open, outer_ranges(claim.difference)))
        and (found := _small_failure(claim, _FEW))
    ):
        return found  # the step of a false induction can be far more work than its first terms
    own = _declare_integers(claim)
    errors = []
    for plan in _plans(own, _FIRST, depth):
        try:
            return _follow_plan(plan, claim, own, depth)
        except _GIVING_UP as error:
            errors.append(error)
    try:
        return by_order_bound(claim)
    except UnsupportedError as error:
        refusal = error
    for plan in _plans(own, _THEN, depth):
        try:
            return _follow_plan(plan, claim, own, depth)
        except _GIVING_UP as error:
            errors.append(error)
    if errors and not depth and not infinite.endless(claim):
        with suppress(LimitError), portion(_LAST_SEARCH):
            if found := _small_failure(claim, _MANY):
                return found
    if errors and not isinstance(errors[0], UnsupportedError):
        raise UnsupportedError(f"cannot decide: {errors[0]}")
    raise errors[0] if errors else refusal


def _small_failure(claim: Identity, count: int) -> Counterexample | None:
    origin = {domain.name: sp.Integer(domain.origin) for domain in claim.domains}
    return find_failure_near(claim.sides, claim.domains, origin, count)


def _plans(claim: Identity, tactics: tuple[Tactic, ...], depth: int) -> Iterator[Plan]:
    if depth < _DEPTH:
        for tactic in tactics:
            yield from tactic(claim)


def _declare_integers(claim: Identity) -> Identity:
    """``claim`` in variables that SymPy knows to be integers, as a tactic may move one out of all indices."""
    spare = claim.new_symbols("nmkij", integer=True)
    images: dict[sp.Symbol, sp.Symbol] = {}
    for name in claim.variables:
        if not name.is_integer:
            twin = sp.Symbol(name.name, **name.assumptions0 | {"integer": True})
            images[name] = next(spare) if claim.sides.has(twin) or twin in images.values() else twin
    if not images:
        return claim
    renamed = tuple(replace(domain, name=images.get(domain.name, domain.name)) for domain in claim.domains)
    return Identity(replace_free(claim.sides, images), renamed, claim.names)


def _follow_plan(plan: Plan, claim: Identity, own: Identity, depth: int) -> Ruling:
    """Prove the goals of a ``plan`` for ``own``, which is ``claim`` with its variables declared."""
    reasons: list[Reason] = []
    for item in plan:
        if not isinstance(item, Goal):
            reasons.append(item)
            continue
        charge(5_000 + 100 * sum(1 for _ in sp.preorder_traversal(item.claim.sides)), "proving a lemma")
        ruling = _of_goal(item, depth + 1)
        if isinstance(ruling, Counterexample):
            return _refute_from_goal(claim, own, item, ruling)
        reasons.append(Lemma(item.claim.statement(item.opening), ruling))
    return tuple(reasons)


def _of_goal(goal: Goal, depth: int) -> Ruling:
    claim = goal.claim
    if claim.difference == 0:
        return (Detail(sentence("Here the two sides are the same.")),)
    if write_out_sums(claim.difference) == 0:
        return (Detail(sentence("Written out term by term, the two sides are the same.")),)
    try:
        return _settle(claim, depth)
    except UnsupportedError as error:
        if goal.context is None:
            raise
        raise UnsupportedError(f"{quote(goal.context)}: {error}") from None


def _refute_from_goal(claim: Identity, own: Identity, goal: Goal, failure: Counterexample) -> Counterexample:
    """A goal may ask for more than the claim does, so its failure only tells where to look."""
    centre = {}
    for domain, name in zip(claim.domains, own.variables, strict=True):
        value = goal.origin.get(name, name).xreplace(failure.point)
        unused = {symbol: sp.Integer(domain.origin if symbol == name else 0) for symbol in value.free_symbols}
        centre[domain.name] = sp.sympify(value.xreplace(unused))
    if goal.is_equivalent:
        parameters = {name: value for name, value in failure.point.items() if name not in own.variables}
        return failure._replace(point=centre | parameters)
    if (found := find_failure_near(claim.sides, claim.domains, centre, _FEW)) is not None:
        return found
    raise UnsupportedError(
        "cannot decide: an identity that would imply this one is false, "
        "but at no point tried were both sides defined and provably different"
    )
