"""An identity to be decided, the plans that reduce it to others, and the rules that all of them share."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple, TypeAlias

import sympy as sp

from ..domains.conditions import SideConditions
from ..domains.intervals import IntegerInterval
from ..domains.sets import Domain
from ..domains.terms import TERMS, expand_indices
from ..expressions.binding import RANGED, index_of, integer_symbols
from ..expressions.divisibility import Gcd
from ..expressions.exact import unused_name
from ..expressions.term import definitions_in
from ..functions import SEQUENCES, SUPPORTED
from ..proof.claims import Claim
from ..proof.tree import Proof, rule
from ..ring.points import Point
from .instances import is_undefined_at, substitute_exactly


class ClaimOnIntegers(Claim):
    """A claim about the integer variables of a ``domain``."""

    domain: Domain
    #: The names in the claims that this one helps to prove.
    taken: frozenset[str]

    @property
    @abstractmethod
    def content(self) -> sp.Basic:
        """All the formulas that it is about."""

    @property
    def variables(self) -> list[sp.Symbol]:
        return list(self.domain.variables)

    @property
    def intervals(self) -> tuple[IntegerInterval, ...]:
        """The box around the domain. A tactic only gets claims whose domain is that box."""
        return self.domain.intervals

    @cached_property
    def general_point(self) -> Point:
        """Each variable in a new one whose assumptions tell SymPy all about its interval."""
        return {interval.name: interval.parametrisation() for interval in self.intervals}

    @property
    def coordinates(self) -> list[sp.Symbol]:
        """The new variables of the ``general_point``."""
        return [symbol for image in self.general_point.values() for symbol in image.free_symbols]

    @property
    def names(self) -> frozenset[str]:
        symbols = {symbol.name for symbol in (*self.content.atoms(sp.Symbol), *self.variables)}
        return self.taken | symbols | {definition.name for definition in definitions_in(self.content)}

    def new_symbols(self, letters: str, **assumptions: bool) -> Iterator[sp.Symbol]:
        """Symbols whose names mean nothing yet."""
        used = set(self.names)
        while True:
            used.add(name := unused_name(letters, used))
            yield sp.Symbol(name, **assumptions)

    def box_for(self, content: sp.Basic, added: Iterable[IntegerInterval]) -> Domain:
        """The intervals of the symbols in ``content``. An ``added`` one replaces the claim's own."""
        by_name = {interval.name: interval for interval in (*self.intervals, *added)}
        return Domain.box(interval for name, interval in by_name.items() if name in content.free_symbols)


@dataclass(frozen=True)
class Identity(ClaimOnIntegers):
    """The two ``sides`` are equal on the ``domain``, wherever both are defined."""

    sides: sp.Tuple
    domain: Domain
    taken: frozenset[str] = frozenset()
    #: What else the proof needs. A claim that is still to be proved has none.
    side_conditions: SideConditions = field(default_factory=SideConditions)

    @property
    def content(self) -> sp.Basic:
        return self.sides

    @property
    def statement(self) -> sp.Basic:
        return sp.Eq(*self.sides, evaluate=False)

    @property
    def hypotheses(self) -> tuple[sp.Basic, ...]:
        ends = (condition for interval in self.intervals for condition in interval.conditions())
        return (*ends, *self.domain.other_relations(), *self.side_conditions.as_relations())

    @cached_property
    def difference(self) -> sp.Expr:
        return self.sides[0] - self.sides[1]

    def about(self, pair: Iterable[sp.Expr], added: Iterable[IntegerInterval] = ()) -> Identity:
        """A claim about other sides, on the intervals of their symbols. An ``added`` one replaces the claim's own."""
        sides = sp.Tuple(*pair)
        return Identity(sides, self.box_for(sides, added), self.names)

    def at(self, values: Point, added: Iterable[IntegerInterval] = ()) -> Identity:
        """The claim with ``values`` put in, which may hold the symbols of the ``added`` intervals."""
        return self.about(expand_indices(substitute_exactly(self.sides, values)), added)

    def within(self, interval: IntegerInterval) -> Identity:
        """The claim with another interval for one of its variables."""
        return replace(
            self, domain=Domain.box(interval if own.name == interval.name else own for own in self.intervals)
        )

    def under(self, side_conditions: SideConditions) -> Identity:
        """The claim with more side conditions."""
        return replace(self, side_conditions=self.side_conditions + side_conditions)


@dataclass(frozen=True)
class Goal:
    """A ``claim`` that a plan needs."""

    claim: Identity
    #: Where to look for a counterexample if it fails: the variables of the plan's claim that have other values here.
    origin: Point = field(default_factory=dict)
    #: What an error about it must say first, as its symbols are not the user's.
    context: str | None = None
    #: A proof that its sides have the same values as the plan's, at every point.
    equivalence: Proof | None = None


#: Proves a goal. If it cannot, it raises an exception that ends the plan.
Prove: TypeAlias = Callable[[Goal], Proof]
#: Builds its goals, proves them, and returns the node that rests on them. It may raise ``UnsupportedError``.
Plan: TypeAlias = Callable[[Prove], Proof]
#: Yields its plans for a claim, best first, and none for a claim that is not of its kind.
Tactic: TypeAlias = Callable[[Identity], Iterator[Plan]]


@rule
class IdentityProof(Proof):
    """A proof of an identity. The order bound and each tactic yield one."""

    claim: Identity


@rule
class SameSides(IdentityProof):
    """The sides are one expression, at least once their short sums are written out."""

    page = "prover"
    lemma = "identical sides"
    is_written_out: bool


@rule
class Vacuous(IdentityProof):
    """Under the hypotheses of the claim a side has no value, so that nothing is claimed."""

    page = "prover"
    lemma = "undefined sides"


@rule
class Substitution(IdentityProof):
    """The ``rest`` proves the claim with ``values`` for its variables, which reach every point of its domain."""

    page = "prover"
    lemma = "substitution"
    values: Point
    rest: Proof


class Case(NamedTuple):
    """The ``proof`` of a claim with ``values`` put in for some of its variables."""

    values: Point
    proof: Proof


def undefined_case(claim: Identity, values: Point, added: Iterable[IntegerInterval] = ()) -> Case:
    """The case of ``values`` at which a side has no value. They may hold the symbols of the ``added`` intervals."""
    equations = tuple(sp.Eq(name, value, evaluate=False) for name, value in values.items() if name != value)
    by_name = {interval.name: interval for interval in (*claim.intervals, *added)}
    restricted = replace(claim, domain=Domain.box(by_name.values())).under(SideConditions(assumed=equations))
    return Case(values, Vacuous(restricted))


def prove_at(claim: Identity, point: Point, prove: Prove) -> Case:
    """The case in which some variables have the values of ``point``."""
    if is_undefined_at(claim.sides, point):
        return undefined_case(claim, point)
    return Case(point, prove(Goal(claim.at(point), point)))


def variables_of(sides: sp.Tuple) -> set[sp.Symbol]:
    """The integer symbols in which the ``sides`` are sequences. The others can be treated as parameters."""
    places = [index_of(term) for term in sides.atoms(*TERMS)]
    places += [sp.Tuple(*total.limits) for total in sides.atoms(*RANGED)]
    places += [power.exp for power in sides.atoms(sp.Pow)]
    places += [node for node in sides.atoms(sp.Rel, Gcd, *SUPPORTED) if not isinstance(node, SEQUENCES)]
    return {name for place in places for name in place.free_symbols} & integer_symbols(sides)
