"""Deciding an identity between C-finite expressions, by a proved bound on the order of their difference.

A sequence with a recurrence of order M whose last coefficient is not 0 vanishes everywhere once it
vanishes at M consecutive indices. Proof, with late starts, sums and division: :doc:`/proofs/prover`.
"""

from __future__ import annotations

import itertools
from typing import NamedTuple

import sympy as sp

from ..budget import progress, require
from ..errors import DivergenceError, UndefinedTermError, UnsupportedError, shown
from ..sums.reduction import Reduction
from ..terms.printing import text
from ..terms.term import definitions_in
from ..windows import indices
from ..windows.branches import Provisos, is_never_zero
from ..windows.functions import CIRCULAR, HYPERBOLIC, NAMED, ROUNDING, as_exponentials, index_of
from ..windows.order import order_bound
from ..windows.reader import Reader, index_symbols, substituted
from ..windows.ring import Ring
from .instances import added_up, admits, generic_values, holds, is_zero, parameter_points
from .vanishing import Assignment, failures
from .verdict import Verdict

#: How far past the order bound to look for a failure at which both sides are defined.
_SLACK = 12
#: How many failing points to try on the sides themselves before giving up.
_ATTEMPTS = 60


def integer_variables(expr: sp.Expr) -> list[sp.Symbol]:
    """The symbols in which ``expr`` is a sequence. Any other symbol is a parameter."""
    positions = [index_of(term) for term in expr.atoms(*NAMED)] + [sp.Tuple(*s.limits) for s in expr.atoms(sp.Sum)]
    integral = [e.exp for e in expr.atoms(sp.Pow, sp.exp)] + list(expr.atoms(sp.Mod, sp.binomial, sp.Rel))
    integral += expr.atoms(*CIRCULAR, *HYPERBOLIC, *ROUNDING)
    found = {s for e in positions for s in e.free_symbols} | {
        s for e in integral for s in e.free_symbols if s.is_integer
    }
    return sorted(found & expr.free_symbols, key=sp.default_sort_key)


def decide(lhs: sp.Expr, rhs: sp.Expr, *, least: Assignment | None = None, eventually: bool = False) -> Verdict:
    """The verdict on lhs = rhs, from the ``least`` values on. ``eventually`` ignores exceptional first terms."""
    progress.info("deciding the identity")
    prover = _Prover(lhs, rhs, least or {}, eventually)
    try:
        prover.settle(substituted(lhs - rhs, prover.domain), prover.domain)
    except _Refuted as refutation:
        point, left, right = refutation.args
        where = ", ".join(f"{text(name)} = {text(value)}" for name, value in point.items())
        reason = (
            f"{f'At {where}, the' if where else 'The'} left side is {text(left)} and the right side is {text(right)}."
        )
        return Verdict(lhs, rhs, point, (reason,))
    guessed = [d.name for d in definitions_in(lhs, rhs) if d.evidence]
    notes = [f"This rests on a guessed recurrence for {', '.join(guessed)}."] if guessed else []
    return Verdict(lhs, rhs, None, (prover.scope(), *prover.reasons, *notes))


class _Refuted(Exception):
    """Carries a confirmed counterexample and the two values out of the recursion."""


class _Closed(NamedTuple):
    """An expression without sums or varying denominators that vanishes just where the difference does."""

    numerator: sp.Expr
    denominator: sp.Expr
    provisos: Provisos


class _Prover:
    def __init__(self, lhs: sp.Expr, rhs: sp.Expr, least: Assignment, eventually: bool) -> None:
        self.sides, self.least, self.eventually = sp.Tuple(lhs, rhs), least, eventually
        self.originals = integer_variables(self.sides)
        self.domain = {name: _parametrised(name, least.get(name)) for name in self.originals}
        self.variables = {s for image in self.domain.values() for s in image.free_symbols}
        self.reasons: dict[str, None] = {}
        self.depth = 0

    def scope(self) -> str:
        ranges = [f"{v}{_range_in_words(v, self.least.get(v))}" for v in self.originals]
        parameters = sorted(map(text, [*(self.sides.free_symbols - set(self.originals)), *generic_values(self.sides)]))
        parts = [
            f"{kind} {', '.join(names)}" for kind, names in (("all integers", ranges), ("all", parameters)) if names
        ]
        return (
            f"It holds for {' and '.join(parts)} at which both sides are defined."
            if parts
            else "Both sides are constants."
        )

    def _note(self, reason: str) -> None:
        if not self.depth:
            self.reasons[reason] = None

    def settle(self, difference: sp.Expr, assignment: Assignment) -> None:
        """Return if ``difference`` vanishes wherever it is defined; else raise."""
        difference = added_up(difference)
        if self._branch_by_branch(difference, assignment):
            return
        variables = sorted(difference.free_symbols & self.variables, key=sp.default_sort_key)
        closed = self._closed(difference, variables)
        varying = (
            [c for c in closed.provisos.nonzero if c.has(*variables) and not is_never_zero(c)] if variables else []
        )
        try:
            if varying:
                raise _Unread(UnsupportedError(f"a sum's closed form divides by {shown(varying[0])}, which may vanish"))
            bounds = self._by_grid(closed, variables, assignment)
        except _Unread as unread:
            closed = self._closed(difference, variables, formal=True)
            bounds = self._by_elimination(difference, closed, variables, assignment, unread.args[0])
        if not self.eventually:
            for bound in dict.fromkeys(map(indices.expanded, closed.provisos.bounds + bounds)):
                self._exceptions(difference, bound, variables, assignment)

    def _branch_by_branch(self, difference: sp.Expr, assignment: Assignment) -> bool:
        """Settle a Piecewise whose conditions are not plain bounds on the variables; False if there is none."""
        tests = [
            test
            for test in sorted(difference.atoms(sp.Rel), key=sp.default_sort_key)
            if test.free_symbols <= difference.free_symbols
            and not (test.free_symbols <= self.variables and (test.lhs - test.rhs).is_polynomial())
        ]
        if not tests:
            return False
        self._note("Each branch of a Piecewise is proved.")
        test, (name, value) = tests[0], tests[0].args
        truths = [sp.true, sp.false]  # assuming each everywhere is more than is needed, but failures are confirmed
        if test.func in (sp.Eq, sp.Ne) and name.is_Symbol and value.is_number and name not in self.variables:
            self._instance(difference, {name: value}, {name: name} | assignment)
            truths = [sp.true if test.func is sp.Ne else sp.false]
        for truth in truths:
            self.settle(difference.xreplace({test: truth, test.negated: ~truth}), assignment)
        return True

    def _closed(self, difference: sp.Expr, variables: list[sp.Symbol], *, formal: bool = False) -> _Closed:
        reduction, provisos = Reduction(self.sides, {*index_symbols(difference), *variables}, formal=formal), Provisos()
        closed = reduction.closed(as_exponentials(difference), provisos, *variables)
        if reduction.steps:
            self._note("Each sum is replaced by its closed form, from the construction.")
        if provisos.others:
            self._note(f"The series converge where {text(sp.And(*provisos.others))}.")
        divisors = [reduction.ring.field.to_expr(d) for d in reduction.divisors]
        divisors += [p.base for p in closed.atoms(sp.Pow) if p.exp.is_Integer and p.exp < 0]
        divisors = [d for d in dict.fromkeys(divisors) if variables and d.has(*variables)]
        if not divisors:
            return _Closed(closed, sp.S.One, provisos)
        self._note("Denominators are cleared.")
        return _Closed(closed.as_numer_denom()[0], sp.Mul(*(d.as_numer_denom()[0] for d in divisors)), provisos)

    def _by_grid(self, closed: _Closed, variables: list[sp.Symbol], assignment: Assignment) -> list[sp.Expr]:
        """All variables at once, where every index is linear in them."""
        ring = Ring()
        reader = Reader(ring, variables)
        try:
            value = reader.read(closed.numerator)
            if closed.denominator != 1 and next(failures(ring, value, variables, {}, 0), None) is not None:
                value *= reader.read(closed.denominator)  # failing only where a side is undefined is not failing
        except UnsupportedError as error:
            raise _Unread(error) from None
        bounds = closed.provisos.bounds + reader.provisos.bounds
        if (reader.provisos.nonzero or reader.provisos.others) and not self.eventually:
            raise UnsupportedError("a Piecewise inside a sum has a condition that the prover cannot follow")
        reach = max([0, *(-indices.split(e)[1] for e in bounds + [index for _, index in reader.uses])])
        found = failures(ring, value, variables, {}, _SLACK + min(reach, 10**4))
        first = next(found, None)
        if first is not None:
            points = (p for p in itertools.chain([first], found) if _within(p, bounds) or not self.eventually)
            for point in itertools.islice(points, _ATTEMPTS + min(reach, 10**4)):
                self._confirm({name: image.xreplace(point) for name, image in assignment.items()})
            raise UnsupportedError(
                "cannot decide: the sides differ as formulas, "
                "but at no point tried were both defined and provably different"
            )
        if not value:
            self._note(
                "The recurrences reduce each term to a window F(l), ..., F(l+D-1), and then the sides are identical."
            )
        for variable in variables if value else ():
            order = order_bound(ring, value, variable)
            self._note(
                f"In {variable.name} the difference obeys a recurrence of order at most {order}, "
                f"and it is exactly 0 at {order} consecutive values."
            )
        return reader.provisos.bounds

    def _by_elimination(
        self, difference: sp.Expr, closed: _Closed, variables: list[sp.Symbol], assignment: Assignment, error: Exception
    ) -> list[sp.Expr]:
        """One variable in which the difference is C-finite while the others are held, as n is in F(m·n).

        ``closed`` has unknown coefficients, so that its order bound also holds where the true ones have poles.
        """
        for variable in variables:
            ring = Ring()
            reader = Reader(ring, [variable], variables)
            if any(c.has(variable) for c in closed.provisos.nonzero):
                continue
            try:
                value = reader.read(closed.numerator)
            except UnsupportedError:
                continue
            bounds = closed.provisos.bounds + reader.provisos.bounds
            if closed.denominator.has(variable) or any(b.has(variable) and len(b.free_symbols) > 1 for b in bounds):
                continue
            order = max(order_bound(ring, value, variable), 1)
            require("order", 10 * order, f"the work on {variable.name}, 10 times its order bound,")
            first = max([0, *(-indices.split(bound)[1] for bound in bounds if bound.has(variable))])
            run = 0
            for place in range(first, first + order + _SLACK):
                run = run + 1 if self._instance(difference, {variable: sp.Integer(place)}, assignment) else 0
                if run >= order:
                    self._note(
                        f"In {variable.name} the difference obeys a recurrence of order at most {order}. At {order} "
                        "consecutive values it gives identities in the other variables, each proved in the same way."
                    )
                    return [b for b in reader.provisos.bounds if b.has(variable)]
        raise error

    def _instance(self, difference: sp.Expr, values: Assignment, assignment: Assignment) -> bool:
        """Settle the difference with ``values`` put in; False if it is undefined there."""
        self.depth += 1
        try:
            self.settle(substituted(difference, values), {name: e.xreplace(values) for name, e in assignment.items()})
        except (UndefinedTermError, DivergenceError):
            return False
        finally:
            self.depth -= 1
        return True

    def _exceptions(
        self, difference: sp.Expr, bound: sp.Expr, variables: list[sp.Symbol], assignment: Assignment
    ) -> None:
        """Settle the places where ``bound`` < 0, one hyperplane after another, down to where a side is undefined."""
        if bound.is_nonnegative:
            return
        content, form = indices.split(bound)[0].primitive()
        variable = next((v for v in variables if indices.slope(form, v) in (1, -1)), None)
        if variable is not None and content.is_Integer:
            edge = -(indices.split(bound)[1] // content)
            late = sum(len(d.first_terms()) for d in definitions_in(difference))
            for level in range(edge - 1, min(edge, 0) - late - _SLACK, -1):
                if (form - level).is_positive:
                    return
                place = indices.expanded((level - indices.at(form, variable, 0)) / indices.slope(form, variable))
                if defined := self._instance(difference, {variable: place}, assignment):
                    self._note("The indices before a recurrence takes hold are checked one by one.")
            if not defined:  # below the start of a sequence, and so at every lower level too
                return
        raise UnsupportedError(
            f"cannot decide the identity where {shown(text(bound))} < 0; assume that it is not negative"
        )

    def _confirm(self, integers: Assignment) -> None:
        """Raise ``_Refuted`` if the sides themselves provably differ at ``integers``, for some parameters."""
        integers = {
            name: value.xreplace(dict.fromkeys(value.free_symbols, sp.S.Zero)) for name, value in integers.items()
        }
        if not all(itertools.starmap(admits, integers.items())):
            return
        provisos, reduction = Provisos(), Reduction(self.sides, ())
        try:
            left, right = (reduction.closed(added_up(substituted(side, integers)), provisos) for side in self.sides)
        except (UndefinedTermError, DivergenceError):
            return
        conditions = [*provisos.others, *(sp.Ne(c, 0) for c in provisos.nonzero)]
        names = [*sorted(self.sides.free_symbols - set(integers), key=sp.default_sort_key), *generic_values(self.sides)]
        for point in parameter_points(names, 40):
            try:
                values = [substituted(side, point) for side in (left, right)]
                if holds(conditions, point) and is_zero(values[0] - values[1]) is False:
                    raise _Refuted(integers | point, *map(sp.expand, values))
            except UndefinedTermError:
                continue


class _Unread(Exception):
    """The difference is not C-finite in all its variables at once."""


def _within(point: Assignment, bounds: list[sp.Expr]) -> bool:
    return all(bound.xreplace(point) >= 0 for bound in bounds)


def _parametrised(name: sp.Symbol, least: sp.Expr | None) -> sp.Expr:
    """The values that the assumptions allow, as origin + step·k for k ≥ 0, or for all integers k."""
    step, parity = 2 if name.is_even or name.is_odd else 1, int(bool(name.is_odd))
    if least is None and not (name.is_nonnegative or name.is_nonpositive):
        return step * sp.Dummy(name.name, integer=True) + parity
    origin = int(name.is_zero is False) if least is None else least
    origin += (origin - parity) % step
    return (-1 if name.is_nonpositive else 1) * (origin + step * sp.Dummy(name.name, integer=True, nonnegative=True))


def _range_in_words(name: sp.Symbol, least: sp.Expr | None) -> str:
    signs = (("positive", " > 0"), ("negative", " < 0"), ("nonnegative", " >= 0"), ("nonpositive", " <= 0"))
    sign = next((words for assumption, words in signs if getattr(name, f"is_{assumption}")), "")
    return (sign if least is None else f" >= {least}") + (
        " (even)" if name.is_even else " (odd)" if name.is_odd else ""
    )
