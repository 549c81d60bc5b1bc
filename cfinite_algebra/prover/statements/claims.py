"""A statement on a set of integer points, and what the tactics for it share."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, replace
from enum import Enum
from functools import cached_property
from typing import Protocol

import sympy as sp

from ...domains import indices
from ...domains.intervals import IntegerInterval
from ...domains.sets import Domain
from ...domains.terms import expand_indices
from ...errors import UndefinedTermError, UnsupportedError, quote
from ...expressions.binding import replace_free
from ...proof.propositions import TRUTH_VALUES, Proposition, Truth, as_sympy, hold_operations
from ...proof.tree import Proof, rule
from ...ring.points import Point, parameters_of
from ..claims import ClaimOnIntegers, Identity
from ..instances import is_undefined_at
from ..needs import unmet_needs
from .values import Integers, PointEvaluator

#: The most residue classes that one case is split into.
MAX_CLASSES = 120


@dataclass(frozen=True)
class Predicate(ClaimOnIntegers):
    """On the ``domain``, ``formula`` has the ``truths`` in turn, wherever it has a truth value.

    Only a formula in one variable has several. They begin at the origin of its interval, and then repeat.
    """

    formula: Proposition
    domain: Domain
    taken: frozenset[str] = frozenset()
    truths: tuple[Truth, ...] = (True,)

    @classmethod
    def of_identity(cls, claim: Identity) -> Predicate:
        """The same equation as a statement."""
        equation = Proposition("==", *(hold_operations(side, claim.variables) for side in claim.sides))
        return cls(equation, claim.domain, claim.taken)

    @property
    def content(self) -> sp.Basic:
        return self.formula

    @cached_property
    def sides(self) -> sp.Tuple:
        """The operands of all its atoms, in SymPy's own functions."""
        return sp.Tuple(*(as_sympy(operand) for atom in self.formula.leaves() for operand in atom.operands))

    @property
    def statement(self) -> sp.Basic:
        if len(self.truths) == 1:
            return sp.Not(as_sympy(self.formula)) if self.truths == (False,) else as_sympy(self.formula)
        residue = sp.Mod(self.interval.name - self.interval.origin, len(self.truths))
        where = (sp.Eq(residue, place) for place, truth in enumerate(self.truths) if truth)
        return sp.Equivalent(as_sympy(self.formula), sp.Or(*where))

    @property
    def hypotheses(self) -> tuple[sp.Basic, ...]:
        ends = (condition for interval in self.intervals for condition in interval.conditions())
        return (*ends, *self.domain.other_relations())

    @property
    def parameters(self) -> list[sp.Expr]:
        return parameters_of(self.formula, self.variables)

    @property
    def is_in_one_variable(self) -> bool:
        """Whether it has one variable and no parameter."""
        return len(self.variables) == 1 and not self.parameters

    @property
    def interval(self) -> IntegerInterval:
        """That of its only variable."""
        (only,) = self.intervals
        return only

    @property
    def corner(self) -> dict[sp.Symbol, int]:
        """The first point of its box."""
        return {interval.name: interval.origin for interval in self.intervals}

    def truth_at(self, point: Integers) -> Truth:
        if len(self.truths) == 1:
            return self.truths[0]
        return self.truths[(point[self.interval.name] - self.interval.origin) % len(self.truths)]

    def with_truths(self, *truths: Truth) -> Predicate:
        return replace(self, truths=truths[:1] if len(set(truths)) == 1 else truths)

    def about(self, formula: Proposition, added: Iterable[IntegerInterval] = ()) -> Predicate:
        """That another formula is true, on the intervals of its symbols. An ``added`` one replaces the claim's own."""
        return Predicate(formula, self.box_for(formula, added), self.names)

    def at(self, values: Point, added: Iterable[IntegerInterval] = ()) -> Predicate:
        """The claim with ``values`` put in, which may hold the symbols of the ``added`` intervals."""
        changed = {name: value for name, value in values.items() if name != value}
        atoms = {atom: _atom_at(atom, changed) for atom in self.formula.leaves() if changed}
        return self.about(self.formula.with_atoms(atoms), added)

    def equation(self, left: sp.Expr, right: sp.Expr, added: Iterable[IntegerInterval] = ()) -> Identity:
        """That two expressions are equal, on the intervals of their symbols."""
        sides = as_sympy(sp.Tuple(left, right))
        return Identity(sides, self.box_for(sides, added), self.names)

    def has_values(self, *exprs: sp.Expr) -> bool:
        """True only if the ``exprs`` have values all over the box."""
        return not any(unmet_needs(as_sympy(sp.Tuple(*exprs)), self.general_point))


def _atom_at(atom: Proposition, values: Point) -> Proposition:
    if not atom.is_atomic:
        return atom
    if any(is_undefined_at(operand, values) for operand in atom.operands):
        return TRUTH_VALUES[None]
    try:
        return Proposition(atom.kind, *(expand_indices(replace_free(own, values)) for own in atom.operands))
    except (UndefinedTermError, ValueError) as error:
        raise UnsupportedError(f"a branch of {quote(atom)} has no value ({quote(error)})") from None


@rule
class StatementProof(Proof):
    """A proof of the truth values of a formula. A subclass says why they hold."""

    claim: Predicate

    def put_into(self, formula: Proposition) -> Proposition:
        """``formula`` with what has been proved in place of its atom or its part."""
        return formula.with_atoms({self.claim.formula: TRUTH_VALUES[self.claim.truths[0]]})


class ValueProof(StatementProof):
    """A proof of an equation that gives the ``value`` of a ``part`` of a statement."""

    @property
    def part(self) -> sp.Expr:
        return self.claim.formula.operands[0]

    @property
    def value(self) -> sp.Expr:
        return self.claim.formula.operands[1]

    def put_into(self, formula: Proposition) -> Proposition:
        return formula.with_value(self.part, self.value)


class CaseSplit(Exception):
    """A tactic asks for the domain to be split by the ``conditions``, of which each point meets just one."""

    def __init__(self, *conditions: sp.Basic) -> None:
        self.conditions = conditions


def split_at(variable: sp.Symbol, place: int) -> CaseSplit:
    """The values before ``place``, and the others."""
    return CaseSplit(sp.Lt(variable, place, evaluate=False), sp.Ge(variable, place, evaluate=False))


def split_by_residue(variable: sp.Symbol, modulus: int) -> Exception:
    if modulus > MAX_CLASSES:
        return UnsupportedError(f"it would take {quote(modulus)} residue classes, over {MAX_CLASSES}")
    return CaseSplit(*(sp.Eq(sp.Mod(variable, modulus), residue) for residue in range(modulus)))


def split_by_truths(table: StatementProof) -> Exception:
    """The split after which the formula of ``table`` has one truth value on each part."""
    claim = table.claim
    if claim.interval.most is None or claim.interval.most - claim.interval.origin >= len(claim.truths):
        return split_by_residue(claim.interval.name, len(claim.truths))
    change = next(place for place, truth in enumerate(claim.truths) if truth != claim.truths[0])
    return split_at(claim.interval.name, claim.interval.origin + change)


def with_truths_of(claim: Predicate, rest: StatementProof) -> Predicate:
    """``claim`` with the truth values that ``rest`` has proved of an equivalent formula, perhaps in fewer variables."""
    if len(rest.claim.truths) > 1 and len(claim.variables) > 1:
        raise split_by_truths(rest)
    return claim.with_truths(*rest.claim.truths)


def require_start(interval: IntegerInterval) -> int:
    """The least value of ``interval``. One that runs over all integers is split at 0."""
    if interval.least is None:
        raise split_at(interval.name, 0)
    return interval.least


def require_bounds(claim: Predicate, bounds: Iterable[sp.Expr]) -> None:
    """Split the domain until each of the linear ``bounds`` is at least 0 all over it; refuse where one is not."""
    for bound in map(indices.expand, bounds):
        if claim.domain.implies(bound):
            continue
        if claim.domain.with_bounds(bound).is_plainly_empty() or not bound.free_symbols <= set(claim.variables):
            raise UnsupportedError(f"a recurrence or a closed form holds only where {quote(bound)} is at least 0")
        raise CaseSplit(sp.Lt(bound, 0, evaluate=False), sp.Ge(bound, 0, evaluate=False))


class SignMethod(Enum):
    QUICKEST = "by the recurrence of the difference, or by Binet's formula"
    SHORTEST = "by an induction that a reader can follow with a pencil, if there is one"
    INDUCTION = "by such an induction alone"


class StatementProver(Protocol):
    """What a tactic may ask for. Each method raises ``UnsupportedError`` if it finds no proof."""

    @property
    def evaluator(self) -> PointEvaluator:
        """For the values that suggest a proof."""

    @property
    def needs_values(self) -> bool:
        """Whether an atom that is found true must also be shown to have a truth value."""

    @property
    def sign_method(self) -> SignMethod:
        """How the sign of a sequence in one variable is proved."""

    def with_inductions_only(self, depth: int) -> StatementProver:
        """A prover that shows signs by at most ``depth`` inductions, one within another."""

    def decide(self, claim: Predicate) -> StatementProof:
        """The truth values of a formula on its box. Raises ``CaseSplit`` unless they are periodic."""

    def require(self, claim: Predicate, formula: Proposition) -> StatementProof:
        """A proof that ``formula`` is true on the box of ``claim``. Raises ``CaseSplit`` if it may be so on a part."""

    def prove(self, claim: Predicate) -> StatementProof:
        """A proof that a formula has the one truth value of ``claim`` on its domain, by cases of its own."""

    def prove_identity(self, claim: Identity) -> Proof:
        """A proof by the prover of identities, without conditions on parameters."""
