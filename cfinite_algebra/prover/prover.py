"""Deciding an identity: by the order bound, or by a tactic that reduces it to others. :doc:`/proofs/tactics`."""

from __future__ import annotations

import itertools
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial

import sympy as sp

from ..budget import charge, portion, progress
from ..domains.conditions import SideConditions
from ..domains.sets import Domain
from ..errors import DivergenceError, InvalidInputError, LimitError, UndefinedTermError, UnsupportedError, quote
from ..expressions.binding import RANGED, integer_symbols, replace_free, with_own_variables
from ..proof.propositions import OPERATIONS, find_parts, proposition_of
from ..proof.tree import Proof, rule
from ..ring.points import Point
from . import definedness
from .claims import Case, Goal, Identity, IdentityProof, Plan, SameSides, Substitution, Tactic, variables_of
from .clearing import ClosedForms
from .counterexamples import Counterexample, Failure, Refuted, find_failure, find_failure_near
from .instances import write_out_sums
from .open_sums import is_plainly_open, outer_ranges
from .order_bound import Clearing, by_order_bound
from .statements.claims import Predicate, StatementProof
from .statements.decision import Refutation, has_other_assumptions, settle_statement
from .statements.search import CaseProver
from .statements.solutions import solution_set
from .statements.values import finite_limit
from .tactics import (
    arctangents,
    cones,
    denominators,
    derivatives,
    generalisation,
    induction,
    infinite,
    limits,
    radicals,
    regions,
    residues,
    rewriting,
    statements,
)

#: Tried before the order bound, which would be slow to give up on their claims.
_FIRST: tuple[Tactic, ...] = (
    limits.plans,
    derivatives.plans,
    infinite.telescoping,
    radicals.plans,
    rewriting.for_polynomials,
    rewriting.for_halved_variables,
    regions.for_functions,
    statements.for_sequences,
    generalisation.for_sums,
    induction.for_quotients,
)
#: Tried once the order bound has given up.
_THEN: tuple[Tactic, ...] = (
    residues.plans,
    regions.for_branches,
    statements.for_polynomials,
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


@rule
class Theorem(IdentityProof):
    """The user's claim. It holds in ``general``, and at the ``empty_ranges`` that a proof in general may skip."""

    page = "prover"
    lemma = "the whole claim"
    general: Proof
    empty_ranges: tuple[Case, ...]


@dataclass(frozen=True)
class Decision:
    """The sides and their condition as given, the ``claim`` made of them, and its ``proof``. Truthy if it holds."""

    lhs: sp.Expr
    rhs: sp.Expr
    where: sp.Basic
    claim: Identity
    proof: Theorem | Counterexample

    def __bool__(self) -> bool:
        return self.counterexample is None

    @property
    def counterexample(self) -> Point | None:
        return self.proof.point if isinstance(self.proof, Counterexample) else None

    @property
    def conditions(self) -> tuple[sp.Basic, ...]:
        """What a proof needs of the parameters."""
        return self.proof.claim.side_conditions.assumed if isinstance(self.proof, Theorem) else ()


def decide(lhs: sp.Expr, rhs: sp.Expr, *, where: sp.Basic = sp.true, eventually: bool = False) -> Decision:
    """The verdict on lhs = rhs under the linear condition ``where``, all of whose symbols are integers.

    ``eventually`` ignores first terms.
    """
    progress.info("deciding the identity")
    sides = with_own_variables(sp.Tuple(lhs, rhs), kinds=RANGED)
    claim = Identity(sides, Domain.of(variables_of(sides) | where.free_symbols, where))
    definedness.require_a_point(claim.domain, where)
    try:
        proof = _conclude(claim, by_order_bound(claim, eventually=True), ()) if eventually else _prove_theorem(claim)
    except Refuted as refuted:
        found = refuted.counterexample
        return Decision(lhs, rhs, where, claim, found if eventually else _earlier_failure(claim, found) or found)
    return Decision(lhs, rhs, where, claim, proof)


def _earlier_failure(claim: Identity, found: Counterexample) -> Counterexample | None:
    """The least counterexample to an equation with floors or the like, where a residue class has given a later one."""
    with suppress(LimitError, *_GIVING_UP), portion(_LAST_SEARCH):
        statement = Predicate.of_identity(claim)
        if not statement.is_in_one_variable or not find_parts(statement.formula, OPERATIONS):
            return None
        n, origin = statement.interval.name, statement.interval.origin
        if (reach := abs(found.point.get(n, origin) - origin) - 1) < 0:
            return None
        nearer = claim.domain.with_bounds(origin + reach - n, n - origin + reach)
        outcome = settle_statement(CaseProver(prove_lemma), replace(statement, domain=nearer))
        if isinstance(outcome, Refutation):
            return find_failure(claim.sides, claim.domain, [outcome.claim.point])
    return None


@dataclass(frozen=True)
class StatementDecision:
    """A statement ``lhs`` and its condition as given, the ``claim`` made of them, and its ``proof``."""

    lhs: sp.Basic
    where: sp.Basic
    claim: Predicate
    proof: StatementProof | Refutation
    rhs: sp.Basic = sp.true
    conditions: tuple[sp.Basic, ...] = ()

    def __bool__(self) -> bool:
        return self.counterexample is None

    @property
    def counterexample(self) -> Point | None:
        return self.proof.claim.point if isinstance(self.proof, Refutation) else None


def decide_statement(statement: sp.Basic, *, where: sp.Basic = sp.true) -> StatementDecision:
    """The verdict on a Boolean combination of comparisons, ``Divides`` and ``IsSquare``."""
    progress.info("deciding the statement")
    claim = _pose_statement(statement, where, where.free_symbols)
    return StatementDecision(statement, where, claim, settle_statement(CaseProver(prove_lemma), claim))


def solve_statement(statement: sp.Basic, n: sp.Symbol) -> sp.Set:
    """The integers at which a statement in ``n`` alone is true."""
    if has_other_assumptions(n):
        raise UnsupportedError(f"of the assumptions on {quote(n)}, only its sign and its parity can be followed")
    return solution_set(CaseProver(prove_lemma, needs_values=True), _pose_statement(statement, sp.true, {n}))


def _pose_statement(statement: sp.Basic, where: sp.Basic, integers: set[sp.Symbol]) -> Predicate:
    """The claim that ``statement`` is true at all its integers that meet the linear condition ``where``."""
    held = proposition_of(statement, statement.free_symbols)
    variables = integer_symbols(held) & held.free_symbols | integers
    formula = with_own_variables(proposition_of(statement, variables), kinds=RANGED)
    claim = Predicate(formula, Domain.of(variables, where))
    definedness.require_a_point(claim.domain, where)
    for atom in formula.leaves():
        if any(operand.is_infinite for operand in atom.operands):
            raise InvalidInputError(f"{quote(atom)} has an infinite side, which only an equation with a limit may have")
    if formula.atoms(sp.Limit) != set(found := find_parts(formula, sp.Limit)):
        raise UnsupportedError("cannot decide a statement with a limit inside an index, a sum or another limit")
    for limit in found:
        finite_limit(limit)
    return claim


def prove_lemma(claim: Identity) -> Proof:
    """A proof of an identity that a statement needs. Raises ``UnsupportedError`` unless it is true."""
    if claim.difference == 0:
        return SameSides(claim, is_written_out=False)
    proof = _settle(claim, 1)
    if isinstance(proof, Counterexample):
        raise UnsupportedError(f"a proof would need {quote(claim.statement)}, which is false")
    return proof


def _prove_theorem(claim: Identity) -> Theorem:
    """Prove the user's own claim, which must have a value somewhere, and must hold at its empty ranges too."""
    if claim.sides.has(sp.zoo, sp.nan):
        definedness.require_a_value(claim)
    definedness.require_nonzero_constants(claim)
    own = _declare_integers(claim)
    prove = partial(_prove_goal, claim, own, 0)
    empty_ranges = tuple(Case(goal.origin, prove(goal)) for goal in definedness.empty_range_goals(own))
    try:
        theorem = _conclude(claim, _settle(claim, 0), empty_ranges)
    except UnsupportedError:
        with suppress(UnsupportedError):  # a divisor that is always 0 is the better reason to refuse
            _require_nonzero_divisors(own)
        raise
    definedness.require_a_value(claim)
    match theorem.general:
        case Substitution(rest=Clearing(closed_forms=ClosedForms(convergence=convergence))):
            definedness.require_convergence(claim.domain, convergence)
    _require_nonzero_divisors(own)
    return theorem


def _conclude(claim: Identity, general: Proof, empty_ranges: tuple[Case, ...]) -> Theorem:
    """The theorem, with the restrictions of all its series as hypotheses."""
    if isinstance(general, Counterexample):
        raise Refuted(general)
    theorem = Theorem(claim, general, empty_ranges)
    nodes: list[ClosedForms | limits.LimitValue] = [*theorem.find(ClosedForms), *theorem.find(limits.LimitValue)]
    restrictions = tuple(node.restriction for node in nodes if node.restriction is not sp.true)
    return replace(theorem, claim=claim.under(SideConditions(assumed=restrictions)))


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
        proof = _settle(claim, 0)
    except _GIVING_UP:
        if claim.sides.has(*RANGED, sp.Derivative, sp.Integral) or _small_failure(claim, _MANY):
            return
        raise UnsupportedError(
            f"cannot tell whether the sides have a value anywhere: {divisor.phrase}, which may always be 0"
        ) from None
    if not isinstance(proof, Counterexample):
        raise UndefinedTermError(f"{divisor.consequence}: {divisor.phrase}, which is always 0")


def _settle(claim: Identity, depth: int) -> Proof:
    """The first proof or counterexample found. If none is, the error is that of the first plan, which came closest."""
    is_costly = not claim.domain.is_box or any(map(is_plainly_open, outer_ranges(claim.difference)))
    if not depth and is_costly and (found := _small_failure(claim, _FEW)):
        return found  # many cones, or the step of a false induction, can be far more work than the first points
    own = _declare_integers(claim)
    if not claim.domain.is_box:
        return _settle_by_cones(claim, own, depth)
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
    if not errors:
        raise refusal
    return _refute_or_give_up(claim, depth, errors[0])


def _settle_by_cones(claim: Identity, own: Identity, depth: int) -> Proof:
    """The same for a domain that is no box. Only the split into cones may see it."""
    try:
        return _follow_plan(partial(cones.prove_on_domain, own), claim, own, depth)
    except _GIVING_UP as error:
        return _refute_or_give_up(claim, depth, error)


def _refute_or_give_up(claim: Identity, depth: int, error: Exception) -> Counterexample:
    """A last search for a counterexample to the user's claim, after its best plan has ended in ``error``."""
    if not depth and not infinite.endless(claim):
        with suppress(LimitError), portion(_LAST_SEARCH):
            if found := _small_failure(claim, _MANY):
                return found
    raise error if isinstance(error, UnsupportedError) else UnsupportedError(f"cannot decide: {error}")


def _small_failure(claim: Identity, count: int) -> Counterexample | None:
    """A counterexample among about ``count`` points near the corners of the domain."""
    if claim.domain.is_box:
        corner = {interval.name: sp.Integer(interval.origin) for interval in claim.intervals}
        return find_failure_near(claim.sides, claim.domain, corner, count)
    return find_failure(claim.sides, claim.domain, itertools.islice(claim.domain.points(), count))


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
    return Identity(replace_free(claim.sides, images), claim.domain.rename(images), claim.names)


def _follow_plan(plan: Plan, claim: Identity, own: Identity, depth: int) -> Proof:
    """A proof of ``claim`` or a counterexample, by a ``plan`` for ``own``, which is it with its variables declared."""
    try:
        proof = plan(partial(_prove_goal, claim, own, depth))
    except Refuted as refuted:
        return refuted.counterexample
    if proof.claim is claim:
        return proof
    return Substitution(claim, dict(zip(claim.variables, own.variables, strict=True)), proof)


def _prove_goal(claim: Identity, own: Identity, depth: int, goal: Goal) -> Proof:
    """Prove a ``goal`` of a plan for ``claim``. If it is false, raise ``Refuted`` or else ``UnsupportedError``."""
    charge(5_000 + 100 * sum(1 for _ in sp.preorder_traversal(goal.claim.sides)), "proving a lemma")
    if goal.claim.difference == 0:
        return SameSides(goal.claim, is_written_out=False)
    if write_out_sums(goal.claim.difference) == 0:
        return SameSides(goal.claim, is_written_out=True)
    try:
        proof = _settle(goal.claim, depth + 1)
    except UnsupportedError as error:
        if goal.context is None:
            raise
        raise UnsupportedError(f"{goal.context}: {error}") from None
    if isinstance(proof, Counterexample):
        raise Refuted(_refute_from_goal(claim, own, goal, proof))
    return proof


def _refute_from_goal(claim: Identity, own: Identity, goal: Goal, failure: Counterexample) -> Counterexample:
    """A goal may ask for more than the claim does, so its failure only tells where to look."""
    centre = {}
    for interval, name in zip(claim.intervals, own.variables, strict=True):
        value = goal.origin.get(name, name).xreplace(failure.point)
        unused = {symbol: sp.Integer(interval.origin if symbol == name else 0) for symbol in value.free_symbols}
        centre[interval.name] = sp.sympify(value.xreplace(unused))
    if goal.equivalence is not None:
        parameters = {name: value for name, value in failure.point.items() if name not in own.variables}
        evaluations = (goal.equivalence, *failure.evaluations)
        return Counterexample(Failure(claim.sides, centre | parameters), failure.left, failure.right, evaluations)
    if (found := find_failure_near(claim.sides, claim.domain, centre, _FEW)) is not None:
        return found
    raise UnsupportedError(
        "cannot decide: an identity that would imply this one is false, "
        "but at no point tried were both sides defined and provably different"
    )
