"""Deciding an identity between C-finite expressions, by a proved bound on the order of their difference.

A sequence with a recurrence of order M whose last coefficient is not 0 vanishes everywhere once it
vanishes at M consecutive indices. Proof, with preperiods, sums and division: :doc:`/proofs/prover`.
"""

from __future__ import annotations

import itertools
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import NamedTuple

import sympy as sp

from ..algebra.polynomial import Polynomial
from ..budget import afford, limit_in_force, require
from ..domains import indices
from ..domains.conditions import SideConditions
from ..domains.sets import Domain
from ..errors import DivergenceError, UndefinedTermError, UnsupportedError, quote
from ..expressions.binding import Renamed, replace_free
from ..expressions.term import definitions_in
from ..proof.tree import Proof, rule
from ..ring.normal_form import NormalForm, TermUse, normal_form
from ..ring.points import Point
from ..ring.ring import Ring
from ..ring.roles import Roles
from .claims import Case, Identity, IdentityProof, Substitution, Vacuous, undefined_case
from .clearing import Cleared, ClosedForms, clear_sums_and_denominators
from .counterexamples import Counterexample, Refuted, confirm_failure
from .instances import is_undefined_at, substitute_exactly, write_out_sums
from .vanishing import failures, vanishes

#: How far past the order bound to look for a failure at which both sides are defined.
_SLACK = 12
#: How many failing points to try on the sides themselves before giving up.
_ATTEMPTS = 60


@rule
class Vanishing(IdentityProof):
    """The left side, which holds the terms ``uses``, is ``value`` in the ``ring``. That is 0 by the order bound."""

    page = "samples"
    lemma = "the order bound"
    uses: tuple[TermUse, ...]
    ring: Ring
    value: Polynomial


@rule
class Elimination(IdentityProof):
    """In ``variable`` the left side obeys a recurrence of this ``order``, and the last so many ``cases`` are 0."""

    page = "prover"
    lemma = "one variable at a time"
    variable: sp.Symbol
    order: int
    cases: tuple[Case, ...]


class ExceptionalCases(NamedTuple):
    """The places where ``bound`` < 0: some ``hyperplanes``, and all ``beyond`` them unless there are none."""

    bound: sp.Expr
    hyperplanes: tuple[Case, ...]
    beyond: Case | None


@rule
class Clearing(IdentityProof):
    """With its ``closed_forms`` and times ``denominator``, the left side is 0 in ``general``, and in the exceptions."""

    page = "prover"
    lemma = "clearing denominators"
    closed_forms: ClosedForms | None
    denominator: sp.Expr
    general: Vanishing | Elimination
    exceptions: tuple[ExceptionalCases, ...]


@rule
class Branches(IdentityProof):
    """The claim holds whichever truth value ``test`` has. An equation is put in, and gives the case ``solved``."""

    page = "prover"
    lemma = "branches"
    test: sp.Rel
    solved: Case | None
    branches: tuple[Proof, ...]


@rule
class ValueByValue(IdentityProof):
    """The ``cases`` are all the values of ``variable``."""

    page = "prover"
    lemma = "finite ranges"
    variable: sp.Symbol
    cases: tuple[Case, ...]


def by_order_bound(claim: Identity, eventually: bool = False) -> Proof:
    """A proof of ``claim``, or a counterexample. With ``eventually``, the proof leaves out the exceptions."""
    prover = _Prover(claim.sides, claim.domain, eventually)
    try:
        return prover.settle_all(claim, _Part(claim.difference, {}))
    except Refuted as refuted:
        return refuted.counterexample


@dataclass(frozen=True)
class _Part:
    """A part of the claim: ``difference`` must vanish. ``origin`` gives the user's symbols in its variables."""

    difference: sp.Expr
    origin: Point
    #: Whether it is the far side of a bound. Such a part has no far side of its own, which ends the search.
    beyond: bool = False

    @property
    def variables(self) -> list[sp.Symbol]:
        return sorted((s for s in self.difference.free_symbols if isinstance(s, Renamed)), key=sp.default_sort_key)

    @property
    def claim(self) -> Identity:
        return Identity(sp.Tuple(self.difference, sp.S.Zero), Domain(tuple(self.variables)))

    def at(self, values: Point) -> _Part:
        """The part with ``values`` put in for variables, or for symbols of the user's."""
        origin = {name: value for name, value in values.items() if not isinstance(name, Renamed)}
        origin = {name: image.xreplace(values) for name, image in self.origin.items()} | origin
        return replace(self, difference=substitute_exactly(self.difference, values), origin=origin)

    def point(self, values: Point) -> Point:
        """The user's symbols where the variables have ``values``, or else are 0."""
        unused = {s: sp.S.Zero for image in self.origin.values() for s in image.free_symbols}
        return {name: image.xreplace(unused | values) for name, image in self.origin.items()}


@dataclass(frozen=True)
class _Prover:
    """Each method proves a part. Otherwise it raises ``Refuted``, or ``UnsupportedError`` if it cannot tell."""

    sides: sp.Tuple
    domain: Domain
    eventually: bool

    def settle_all(self, claim: Identity, part: _Part) -> Proof:
        """Prove ``claim``, which is ``part`` on its intervals. A finite one is tried as a half-line first."""
        intervals = claim.intervals
        try:
            return Substitution(claim, claim.general_point, self._settle(part.at(claim.general_point)))
        except UnsupportedError:
            short = [(d, values) for d in intervals if (values := d.values()) and not values[limit_in_force("order") :]]
            if not short:
                raise
        finite, values = short[0]
        others = Domain.box(interval for interval in intervals if interval is not finite)
        cases = []
        for point in ({finite.name: sp.Integer(value)} for value in values):
            if is_undefined_at(part.difference, point):
                cases.append(undefined_case(claim, point))
            else:
                here = part.at(point)
                cases.append(Case(point, self.settle_all(replace(here.claim, domain=others), here)))
        return ValueByValue(claim, finite.name, tuple(cases))

    def _settle(self, part: _Part) -> Proof:
        claim = part.claim
        part = replace(part, difference=write_out_sums(part.difference))
        if (test := _open_test(part)) is not None:
            return self._branches(claim, part, test)
        plain = clear_sums_and_denominators(self.sides, part.difference, part.variables)
        general = self._in_general(part, plain)
        bounds = () if self.eventually else dict.fromkeys(map(indices.expand, general.claim.side_conditions.bounds))
        exceptions = tuple(self._exceptions(part, bound) for bound in bounds if not bound.is_nonnegative)
        return Clearing(claim, plain.closed_forms, plain.denominator, general, exceptions)

    def _instance(self, part: _Part, values: Point) -> Case:
        """Prove the part with ``values`` put in."""
        if is_undefined_at(part.difference, values):  # putting the values in could hide that, as for n/(n − k)
            return undefined_case(part.claim, values)
        try:
            return Case(values, self._settle(part.at(values)))
        except (UndefinedTermError, DivergenceError) as error:
            if _has_open_branches(part.difference, values):
                raise UnsupportedError(f"cannot decide: a branch of a Piecewise has no value ({error})") from None
            return undefined_case(part.claim, values)

    def _branches(self, claim: Identity, part: _Part, test: sp.Rel) -> Branches:
        """Assume ``test`` everywhere, then its negation. That asks too much, but failures are confirmed anyway."""
        name, value = test.args
        solved, truths = None, [sp.true, sp.false]
        if test.func in (sp.Eq, sp.Ne) and isinstance(name, sp.Symbol) and value.is_number:
            solved = self._instance(part, {name: value})
            truths = [sp.true if test.func is sp.Ne else sp.false]
        differences = (replace_free(part.difference, {test: truth, test.negated: ~truth}) for truth in truths)
        branches = tuple(self._settle(replace(part, difference=difference)) for difference in differences)
        return Branches(claim, test, solved, branches)

    def _in_general(self, part: _Part, plain: Cleared) -> Vanishing | Elimination:
        """Prove the part for large indices: in all variables at once if it is C-finite in them, else in one."""
        ring = Ring()
        try:
            plain.require_no_poles(part.variables)
            numerator = normal_form(ring, plain.numerator, Roles.of(part.variables))
            return self._by_grid(part, plain, ring, numerator)
        except UnsupportedError:
            if (proof := self._by_elimination(part)) is None:
                raise
            return proof

    def _by_grid(self, part: _Part, plain: Cleared, ring: Ring, numerator: NormalForm) -> Vanishing:
        variables, value = part.variables, numerator.value
        difference, uses = plain.numerator, numerator.uses
        side_conditions = plain.side_conditions + numerator.side_conditions
        if side_conditions.assumed and not self.eventually:
            raise UnsupportedError(f"the prover cannot follow the condition {quote(side_conditions.assumed[0])}")
        if plain.denominator != 1 and not vanishes(ring, value, variables):
            denominator = normal_form(ring, plain.denominator, Roles.of(variables))
            value *= denominator.value  # failing only where a side is undefined is not failing
            side_conditions += denominator.side_conditions
            difference, uses = difference * plain.denominator, uses + denominator.uses
        places = [*side_conditions.bounds, *(use.place for use in numerator.uses)]
        reach = min(max([0, *(-indices.split(place)[1] for place in places)]), 10**4)
        if not vanishes(ring, value, variables):
            found = failures(ring, value, variables, {}, _SLACK + reach)
            raise Refuted(self._find_counterexample(part, found, side_conditions.bounds, _ATTEMPTS + reach))
        claim = replace(part.claim, sides=sp.Tuple(difference, sp.S.Zero))
        return Vanishing(claim.under(side_conditions), uses, ring, value)

    def _find_counterexample(
        self, part: _Part, points: Iterable[Point], bounds: tuple[sp.Expr, ...], attempts: int
    ) -> Counterexample:
        """The formulas differ at ``points``. Look among them for one at which the sides do."""
        if self.eventually:
            points = (point for point in points if all(bound.xreplace(point) >= 0 for bound in bounds))
        for point in itertools.islice(points, attempts):
            if (counterexample := confirm_failure(self.sides, self.domain, part.point(point))) is not None:
                return counterexample
        raise UnsupportedError(
            "cannot decide: the sides differ as formulas, "
            "but at no point tried were both defined and provably different"
        )

    def _by_elimination(self, part: _Part) -> Elimination | None:
        """Use one variable in which the difference is C-finite while the others are held, as n is in F(m·n).

        The closed forms get unknown coefficients, so that the order bound also holds where the true ones have poles.
        """
        formal = clear_sums_and_denominators(self.sides, part.difference, part.variables, formal=True)
        for variable in part.variables:
            if (recurrence := formal.recurrence_in(variable, part.variables)) is None:
                continue
            order, first, bounds = recurrence
            require("order", order, f"the order bound in {quote(variable)}")
            run, cases = 0, []
            for place in range(first, first + order + _SLACK):
                cases.append(self._instance(part, {variable: sp.Integer(place)}))
                run = 0 if isinstance(cases[-1].proof, Vacuous) else run + 1
                if run == order:
                    return Elimination(part.claim.under(SideConditions(bounds)), variable, order, tuple(cases))
        return None

    def _exceptions(self, part: _Part, bound: sp.Expr) -> ExceptionalCases:
        """Prove the places where ``bound`` < 0, one hyperplane after another, and then all the rest at once."""
        undecided = UnsupportedError(
            f"cannot decide the identity where {quote(bound)} < 0; assume that it is not negative"
        )
        linear, constant = indices.split(bound)
        content, form = linear.primitive()
        variable = next((v for v in part.variables if indices.slope(form, v) in (1, -1)), None)
        if variable is None or not content.is_Integer:
            raise undecided
        edge = -(constant // int(content))
        exceptional = sum(len(definition.first_terms()) for definition in definitions_in(part.difference))
        last = min(edge, 0) - exceptional - _SLACK
        afford(500 * (edge - last), "checking the exceptional indices one by one")
        hyperplanes: tuple[Case, ...] = ()
        for level in range(edge - 1, last, -1):
            if (form - level).is_positive:
                return ExceptionalCases(bound, hyperplanes, None)
            if is_undefined_at(part.difference, rest := _at_most(form, variable, level)):
                return ExceptionalCases(bound, hyperplanes, undefined_case(part.claim, rest))
            hyperplanes += (self._instance(part, _solve_for(form, variable, level)),)
        if part.beyond:
            raise undecided
        try:
            beyond = self._instance(replace(part, beyond=True), _at_most(form, variable, last))
        except UnsupportedError:
            raise undecided from None
        return ExceptionalCases(bound, hyperplanes, beyond)


def _open_test(part: _Part) -> sp.Rel | None:
    """A condition of a Piecewise that is neither a plain bound on the variables nor about the variable of a sum."""
    for test in sorted(part.difference.atoms(sp.Rel), key=sp.default_sort_key):
        is_bound = test.free_symbols <= set(part.variables) and (test.lhs - test.rhs).is_polynomial()
        if test.free_symbols <= part.difference.free_symbols and not is_bound:
            return test
    return None


def _has_open_branches(expr: sp.Expr, values: Point) -> bool:
    """Whether a Piecewise in ``expr`` can still go either way once ``values`` are put in."""
    free = expr.free_symbols
    return any(test.xreplace(values).free_symbols - (test.free_symbols - free) for test in expr.atoms(sp.Rel))


def _solve_for(form: sp.Expr, variable: sp.Symbol, level: sp.Expr | int) -> Point:
    """The value of ``variable`` at which ``form`` = ``level``; its coefficient there is ±1."""
    rest = indices.at(form, variable, 0)
    return {variable: indices.expand((level - rest) / indices.slope(form, variable))}


def _at_most(form: sp.Expr, variable: sp.Symbol, level: int) -> Point:
    """The values of ``variable`` at which ``form`` ≤ ``level``, in a new variable that is at least 0."""
    distance = Renamed(variable.name, level - form, nonnegative=True)
    return _solve_for(form, variable, level - distance)
