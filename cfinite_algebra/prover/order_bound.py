"""Deciding an identity between C-finite expressions, by a proved bound on the order of their difference.

A sequence with a recurrence of order M whose last coefficient is not 0 vanishes everywhere once it
vanishes at M consecutive indices. Proof, with late starts, sums and division: :doc:`/proofs/prover`.
"""

from __future__ import annotations

import itertools
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace

import sympy as sp

from ..budget import afford, limit_in_force, require
from ..domains import indices
from ..domains.domain import Domain
from ..errors import DivergenceError, UndefinedTermError, UnsupportedError, quote
from ..expressions.binding import Renamed, replace_free, substitute
from ..expressions.term import definitions_in
from ..ring.normal_form import NormalForm, normal_form
from ..ring.points import Point
from ..ring.ring import Ring
from ..ring.roles import Roles
from .claims import Identity
from .clearing import Cleared, clear_sums_and_denominators
from .counterexamples import Counterexample, confirm_failure
from .instances import is_undefined_at, write_out_sums
from .reasons import Reason, Vanishing, obeys, restrictions, sentence
from .vanishing import failures, vanishes

#: How far past the order bound to look for a failure at which both sides are defined.
_SLACK = 12
#: How many failing points to try on the sides themselves before giving up.
_ATTEMPTS = 60


def by_order_bound(claim: Identity, eventually: bool = False) -> tuple[Reason, ...] | Counterexample:
    """Why ``claim`` holds, or where it fails. ``eventually`` ignores first terms."""
    prover = _Prover(claim.sides, claim.domains, eventually)
    finding = prover.settle_all(claim.domains, _Case(claim.difference, {}))
    return finding.counterexample or finding.reasons


@dataclass(frozen=True)
class _Case:
    """A part of the claim: ``difference`` must vanish. ``origin`` gives the user's symbols in its variables."""

    difference: sp.Expr
    origin: Point
    #: Whether it is the far side of a bound. Such a case has no far side of its own, which ends the search.
    beyond: bool = False

    @property
    def variables(self) -> list[sp.Symbol]:
        return sorted((s for s in self.difference.free_symbols if isinstance(s, Renamed)), key=sp.default_sort_key)

    def at(self, values: Point) -> _Case:
        """The case with ``values`` put in for variables, or for symbols of the user's."""
        origin = {name: value for name, value in values.items() if not isinstance(name, Renamed)}
        origin = {name: image.xreplace(values) for name, image in self.origin.items()} | origin
        return replace(self, difference=substitute(self.difference, values), origin=origin)

    def point(self, values: Point) -> Point:
        """The user's symbols where the variables have ``values``, or else are 0."""
        unused = {s: sp.S.Zero for image in self.origin.values() for s in image.free_symbols}
        return {name: image.xreplace(unused | values) for name, image in self.origin.items()}


@dataclass(frozen=True)
class _Settled:
    """A counterexample; or the reasons why a case holds, where all ``bounds`` are at least 0."""

    reasons: tuple[Reason, ...] = ()
    counterexample: Counterexample | None = None
    bounds: tuple[sp.Expr, ...] = ()
    #: False if the case holds only because a side has no value.
    defined: bool = True

    def because(self, *reasons: Reason) -> _Settled:
        """With other ``reasons`` in place of its own. Its restrictions stay."""
        return replace(self, reasons=(*reasons, *restrictions(self.reasons)))


def _combine_findings(findings: Iterable[_Settled]) -> _Settled:
    """The first counterexample, or else all the reasons."""
    reasons: tuple[Reason, ...] = ()
    for finding in findings:
        if finding.counterexample is not None:
            return finding
        reasons += finding.reasons
    return _Settled(reasons)


@dataclass(frozen=True)
class _Prover:
    """Each method settles a case, or raises ``UnsupportedError`` if it can do neither."""

    sides: sp.Tuple
    domains: tuple[Domain, ...]
    eventually: bool

    def settle_all(self, domains: tuple[Domain, ...], case: _Case) -> _Settled:
        """Settle ``case`` on ``domains``. A finite one is tried as a half-line first, then value by value."""
        try:
            return self._settle(case.at({domain.name: domain.parametrisation() for domain in domains}))
        except UnsupportedError:
            short = [(d, values) for d in domains if (values := d.values()) and not values[limit_in_force("order") :]]
            if not short:
                raise
        finite, values = short[0]
        others = tuple(domain for domain in domains if domain is not finite)
        points = ({finite.name: sp.Integer(value)} for value in values)
        defined = (point for point in points if not is_undefined_at(case.difference, point))
        finding = _combine_findings(self.settle_all(others, case.at(point)) for point in defined)
        return finding.because(sentence("Each value of ", finite.name, " is checked by itself."))

    def _settle(self, case: _Case) -> _Settled:
        case = replace(case, difference=write_out_sums(case.difference))
        if (test := _open_test(case)) is not None:
            return _combine_findings(self._branches(case, test))
        plain = clear_sums_and_denominators(self.sides, case.difference, case.variables)
        general = self._in_general(case, plain)
        findings = [_Settled(plain.reasons), general]
        bounds = () if self.eventually else dict.fromkeys(map(indices.expand, general.bounds))
        exceptions = (_combine_findings(self._exceptions(case, bound)) for bound in bounds)
        return _combine_findings(itertools.chain(findings, exceptions))

    def _instance(self, case: _Case, values: Point, reason: str | None = None) -> _Settled:
        """Settle the case with ``values`` put in. Its own reasons give way to the one given."""
        if is_undefined_at(case.difference, values):  # putting the values in could hide that, as for n/(n − k)
            return _Settled(defined=False)
        try:
            finding = self._settle(case.at(values))
        except (UndefinedTermError, DivergenceError) as error:
            if _has_open_branches(case.difference, values):
                raise UnsupportedError(f"cannot decide: a branch of a Piecewise has no value ({error})") from None
            return _Settled(defined=False)
        return finding.because(sentence(reason)) if reason else finding.because()

    def _branches(self, case: _Case, test: sp.Rel) -> Iterator[_Settled]:
        """Assume ``test`` everywhere, then its negation. That asks too much, but failures are confirmed anyway."""
        yield _Settled((sentence("Each branch of a Piecewise is proved."),))
        name, value = test.args
        truths = [sp.true, sp.false]
        if test.func in (sp.Eq, sp.Ne) and isinstance(name, sp.Symbol) and value.is_number:
            yield self._instance(case, {name: value})
            truths = [sp.true if test.func is sp.Ne else sp.false]
        for truth in truths:
            yield self._settle(
                replace(case, difference=replace_free(case.difference, {test: truth, test.negated: ~truth}))
            )

    def _in_general(self, case: _Case, plain: Cleared) -> _Settled:
        """Settle the case for large indices: in all variables at once if it is C-finite in them, else in one."""
        ring = Ring()
        try:
            plain.require_no_poles(case.variables)
            numerator = normal_form(ring, plain.numerator, Roles.of(case.variables))
            return self._by_grid(case, plain, ring, numerator)
        except UnsupportedError:
            if (finding := self._by_elimination(case)) is None:
                raise
            return finding

    def _by_grid(self, case: _Case, plain: Cleared, ring: Ring, numerator: NormalForm) -> _Settled:
        variables, value = case.variables, numerator.value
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
            return self._find_counterexample(case, found, side_conditions.bounds, _ATTEMPTS + reach)
        reason = Vanishing(difference, uses, side_conditions, ring, value, tuple(variables))
        return _Settled((reason,), bounds=side_conditions.bounds)

    def _find_counterexample(
        self, case: _Case, points: Iterable[Point], bounds: tuple[sp.Expr, ...], attempts: int
    ) -> _Settled:
        """The formulas differ at ``points``. Look among them for one at which the sides do."""
        if self.eventually:
            points = (point for point in points if all(bound.xreplace(point) >= 0 for bound in bounds))
        for point in itertools.islice(points, attempts):
            if (counterexample := confirm_failure(self.sides, self.domains, case.point(point))) is not None:
                return _Settled(counterexample=counterexample)
        raise UnsupportedError(
            "cannot decide: the sides differ as formulas, "
            "but at no point tried were both defined and provably different"
        )

    def _by_elimination(self, case: _Case) -> _Settled | None:
        """Use one variable in which the difference is C-finite while the others are held, as n is in F(m·n).

        The closed forms get unknown coefficients, so that the order bound also holds where the true ones have poles.
        """
        formal = clear_sums_and_denominators(self.sides, case.difference, case.variables, formal=True)
        for variable in case.variables:
            if (recurrence := formal.recurrence_in(variable, case.variables)) is None:
                continue
            order, first, bounds = recurrence
            require("order", order, f"the order bound in {quote(variable)}")
            run = 0
            kept: tuple[Reason, ...] = ()
            for place in range(first, first + order + _SLACK):
                finding = self._instance(case, {variable: sp.Integer(place)})
                if finding.counterexample is not None:
                    return finding
                kept += finding.reasons
                run = run + 1 if finding.defined else 0
                if run == order:
                    more = (
                        f". At {order} consecutive values it gives identities "
                        "in the other variables, each proved in the same way."
                    )
                    return _Settled((obeys(variable, order, more), *kept), bounds=bounds)
        return None

    def _exceptions(self, case: _Case, bound: sp.Expr) -> Iterator[_Settled]:
        """Settle the places where ``bound`` < 0, one hyperplane after another, and then all the rest at once."""
        if bound.is_nonnegative:
            return
        undecided = UnsupportedError(
            f"cannot decide the identity where {quote(bound)} < 0; assume that it is not negative"
        )
        linear, constant = indices.split(bound)
        content, form = linear.primitive()
        variable = next((v for v in case.variables if indices.slope(form, v) in (1, -1)), None)
        if variable is None or not content.is_Integer:
            raise undecided
        edge = -(constant // int(content))
        exceptional = sum(len(definition.first_terms()) for definition in definitions_in(case.difference))
        last = min(edge, 0) - exceptional - _SLACK
        afford(500 * (edge - last), "checking the exceptional indices one by one")
        for level in range(edge - 1, last, -1):
            if (form - level).is_positive or is_undefined_at(case.difference, _at_most(form, variable, level)):
                return
            reason = "The indices before a recurrence takes hold are checked one by one."
            yield self._instance(case, _solve_for(form, variable, level), reason)
        if case.beyond:
            raise undecided
        try:
            reason = "Below those, the difference is C-finite again, and is proved to vanish in the same way."
            yield self._instance(replace(case, beyond=True), _at_most(form, variable, last), reason)
        except UnsupportedError:
            raise undecided from None


def _open_test(case: _Case) -> sp.Rel | None:
    """A condition of a Piecewise that is neither a plain bound on the variables nor about the variable of a sum."""
    for test in sorted(case.difference.atoms(sp.Rel), key=sp.default_sort_key):
        is_bound = test.free_symbols <= set(case.variables) and (test.lhs - test.rhs).is_polynomial()
        if test.free_symbols <= case.difference.free_symbols and not is_bound:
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
