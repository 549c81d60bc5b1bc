"""The normal form of factors with cases, remainders or rounding."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from typing import NamedTuple, Protocol

import sympy as sp
from sympy.logic.boolalg import BooleanFunction

from ..algebra.polynomial import Polynomial
from ..algebra.recurrence import Recurrence, Solution, minimal_polynomial, root_products
from ..algebra.scalars import ONE, ZERO, all_rational
from ..algebra.univariate import Univariate, product, spread, univariate
from ..budget import charge, multisets, require
from ..domains import indices
from ..domains.conditions import SideConditions, is_never_zero
from ..domains.regions import Alternative, alternatives
from ..errors import UndefinedTermError, UnsupportedError, quote
from ..expressions.binding import depends_on, index_of, replace_free, substitute
from ..expressions.term import CFiniteTerm, definition_of
from ..expressions.workarounds import ROUNDING
from ..functions import CASES, SEQUENCES, SUPPORTED, TRIGONOMETRIC, Kind
from . import sources
from .branches import eventual_branch, eventual_truth
from .periods import NoPeriod, Period, Periods
from .ring import Ring
from .roles import Roles
from .variables import RingSequence

# Parts with remainders or rounding, each made a sequence from its period: :doc:`/proofs/summands`.

#: The index of a pattern. It never leaves this module.
_INDEX = sp.Dummy("i", integer=True)
#: What SymPy's ``Mod`` takes for each monomial of its argument.
_WORK_PER_MONOMIAL = 800


class LocatedPattern(NamedTuple):
    """A part of a summand is ``pattern`` with ``position`` for the index."""

    pattern: sp.Basic
    position: sp.Expr

    def mirror(self) -> LocatedPattern:
        return LocatedPattern(replace_free(self.pattern, {_INDEX: -_INDEX}), -self.position)

    def at(self, place: int) -> sp.Basic:
        try:
            return substitute(self.pattern, {_INDEX: sp.Integer(place)})
        except UndefinedTermError:
            raise NoPeriod from None

    def term(self, index: sp.Expr) -> sp.Expr:
        """The pattern at a symbolic ``index``. SymPy multiplies out the argument of each remainder."""
        powers = sp.Tuple(*self.pattern.atoms(sp.Mod)).atoms(sp.Pow)
        degree = max((int(power.exp) for power in powers if power.exp.is_Integer and power.has(_INDEX)), default=1)
        if degree > 1:
            charge(_WORK_PER_MONOMIAL * multisets(len(sp.Add.make_args(index)), degree), "writing a remainder")
        return replace_free(self.pattern, {_INDEX: index})


class PeriodicTerm(NamedTuple):
    """A part is the term of ``sequence`` at ``position``, under ``side_conditions``."""

    sequence: RingSequence
    position: sp.Expr
    side_conditions: SideConditions


class Residues(NamedTuple):
    """Under ``side_conditions``, a condition has the truth value ``truths[r]`` where ``position`` has the remainder
    r.
    """

    truths: tuple[sp.Basic, ...]
    position: sp.Expr
    side_conditions: SideConditions


@dataclass(frozen=True)
class PeriodicReader:
    """Reads parts with remainders or rounding as sequences. Each method raises ``NoPeriod`` if it cannot."""

    ring: Ring
    roles: Roles

    @property
    def _periods(self) -> Periods:
        return Periods(_INDEX, self.roles.integers | {_INDEX})

    def _locate(self, expr: sp.Basic) -> LocatedPattern:
        """``expr`` as a function of one linear form. Failing that, its other symbols count as parameters."""
        own = expr.free_symbols & self.roles.integers
        for form in sorted(set(self._forms(expr)), key=sp.default_sort_key):
            units = [name for name in form.free_symbols if indices.slope(form, name) in (1, -1)]
            if units and form.free_symbols == own:
                name = min(units, key=sp.default_sort_key)
                pattern = replace_free(expr, {name: (_INDEX - indices.at(form, name, 0)) * indices.slope(form, name)})
                if own.isdisjoint(pattern.free_symbols):
                    return LocatedPattern(pattern, form)
        varying = own.intersection(self.roles.varying) or sorted(own, key=sp.default_sort_key)[:1]
        if len(varying) != 1:
            raise NoPeriod
        (name,) = varying
        return LocatedPattern(replace_free(expr, {name: _INDEX}), name)

    def _forms(self, expr: sp.Basic) -> Iterator[sp.Expr]:
        """The largest parts of ``expr`` that are linear in the integer symbols, without a common factor."""
        terms = [term.as_coeff_Mul(rational=True)[1] for term in sp.Add.make_args(expr) if isinstance(term, sp.Expr)]
        if terms and all(term == 1 or term in self.roles.integers for term in terms):
            constant, linear = expr.as_coeff_Add()
            content, form = linear.primitive()
            yield form + (constant // content if form != 0 else 0)
        else:
            for argument in expr.args:
                yield from self._forms(argument)

    def periodic(self, expr: sp.Expr) -> PeriodicTerm:
        """A part in which the variable matters only through remainders, such as Mod(F(i), 3) or (−1)^(i²/2)."""
        located, period = self._periodic(expr)
        first, side_conditions = _first_index(period)
        circle = spread(univariate([-1, 1]), period.length)
        return PeriodicTerm(
            self._sequence(located, circle, first, first, period.length), located.position, side_conditions
        )

    def residues(self, condition: sp.Basic) -> Residues:
        """A condition such as Mod(i, 2) = 0."""
        located, period = self._periodic(condition)
        first, side_conditions = _first_index(period)
        if first is not None:
            side_conditions += SideConditions(bounds=(located.position - first,))
        places = sorted(range(first or 0, (first or 0) + period.length), key=lambda place: place % period.length)
        return Residues(tuple(map(located.at, places)), located.position, side_conditions)

    def _periodic(self, expr: sp.Basic) -> tuple[LocatedPattern, Period]:
        located = self._locate(expr)
        period = self._periods.of(located.pattern)
        if any((indices.slope(bound, _INDEX) or sp.S.Zero).is_negative for bound in period.bounds):
            located = located.mirror()
            period = self._periods.of(located.pattern)
        return located, period

    def stepping(self, expr: sp.Expr) -> PeriodicTerm:
        """A term, power or angle whose argument grows by a constant step in each period, as in F(floor(i/2))."""
        located = self._locate(expr)
        argument = _argument(located.pattern)
        period = self._periods.of_steps(argument)
        if period.step.could_extract_minus_sign():
            located = located.mirror()
            argument = _argument(located.pattern)
            period = self._periods.of_steps(argument)
        if period.bounds:
            raise NoPeriod
        roots, source = self._annihilator_on_residues(located, period)
        places = [indices.at(argument, _INDEX, place) for place in range(period.length)]
        least, side_conditions = self._least_index(source, places, period)
        first = least if source is not None and source.solution.has_preperiod else None
        sequence = self._sequence(located, spread(roots, period.length), first, least, period.length, period.step)
        return PeriodicTerm(sequence, located.position, side_conditions)

    def _annihilator_on_residues(
        self, located: LocatedPattern, period: Period
    ) -> tuple[Univariate, RingSequence | None]:
        """The annihilator of the pattern on each class of residues, and the sequence that its terms are from."""
        pattern, step, field = located.pattern, period.step, self.ring.field
        if isinstance(pattern, TRIGONOMETRIC):
            cosine = sp.cos(step) if SUPPORTED[pattern.func].kind is Kind.CIRCULAR else sp.cosh(step)
            return univariate([1, field.convert(-2 * cosine), 1]), None
        places = [indices.at(_argument(pattern), _INDEX, place) for place in range(period.length)]
        is_integral = step.is_Integer and all(indices.is_integral(place, self.roles.integers) for place in places)
        if isinstance(pattern, (sp.Pow, sp.exp)) and pattern.base != 0:
            return univariate([-field.convert(pattern.base**step), 1]), self.ring.sequences.exponential(pattern.base)
        if not is_integral:
            raise NoPeriod
        source = (
            self.ring.sequences.exponential(sp.S.Zero)
            if pattern.is_Pow
            else sources.sequence_of_term(self.ring, pattern)
        )
        if not source.order:
            return univariate([1]), source
        require("order", source.order * period.length, "the order of the recurrence")
        distinct = product(p for p, _ in source.recurrence.classes)
        return root_products([(distinct, int(step), 1)]) ** source.recurrence.multiplicity, source

    def _least_index(
        self, source: RingSequence | None, places: list[sp.Expr], period: Period
    ) -> tuple[int | None, SideConditions]:
        """From which index on the argument stays where ``source`` is sure to have terms that obey its recurrence."""
        if source is None or source.least is None:
            return None, SideConditions()
        if period.step.is_Rational and period.step > 0 and all(place.is_Rational for place in places):
            laps = [sp.ceiling((source.least - place) / period.step) for place in places]
            return 1 + max(int(lap - 1) * period.length + place for place, lap in enumerate(laps)), SideConditions()
        last = source.recurrence.characteristic[0]
        if source.solution.has_preperiod or all_rational([last]):
            raise NoPeriod
        return None, SideConditions(nonzero=(self.ring.field.to_expr(source.recurrence.signature[-1]),))

    def _sequence(
        self,
        located: LocatedPattern,
        annihilator: Univariate,
        first: int | None,
        least: int | None,
        period: int,
        step: sp.Expr | None = None,
    ) -> RingSequence:
        """The sequence of a pattern that obeys ``annihilator``: everywhere, or else from the index ``first`` on."""

        def make() -> RingSequence:
            require("order", annihilator.degree(), "the order of the recurrence")
            start = least or 0
            values = [self.ring.field.convert(located.at(start + i)) for i in range(max(1, annihilator.degree()))]
            shortest = (
                minimal_polynomial(annihilator, values)
                if all_rational([*values, *annihilator.coeffs()])
                else annihilator
            )
            signature = Recurrence(shortest).signature if shortest.degree() else []
            if first is not None:
                signature, values = [*signature, ZERO], Recurrence(annihilator).extend(values, len(signature) + 1)
            solution = Solution(signature, values[: len(signature)], start)
            return RingSequence(solution, located.term, least, period=period, step=step)

        return self.ring.sequences.get((LocatedPattern, located.pattern), make)


def _argument(pattern: sp.Basic) -> sp.Expr:
    """The index, exponent or angle of ``pattern``, if nothing else in it varies."""
    if isinstance(pattern, (sp.Pow, sp.exp)):
        argument, others = pattern.exp, [pattern.base]
    elif isinstance(pattern, CFiniteTerm):
        *others, argument = pattern.args
    elif pattern.func in (*SEQUENCES, *TRIGONOMETRIC):
        argument, *others = pattern.args
    else:
        raise NoPeriod
    if any(depends_on(other, [_INDEX]) or other is sp.zoo for other in others):
        raise NoPeriod
    return indices.expand(argument)


def _first_index(period: Period) -> tuple[int | None, SideConditions]:
    """The least index that meets the bounds on it, if there are any; and the bounds on other symbols."""
    thresholds, others = [], []
    for bound in period.bounds:
        slope, constant = indices.slope(bound, _INDEX), indices.at(bound, _INDEX, 0)
        if slope == 0:
            others.append(bound)
        elif slope is not None and slope.is_Rational and slope > 0 and constant.is_Rational:
            thresholds.append(int(sp.ceiling(-constant / slope)))
        else:
            raise NoPeriod
    return max(thresholds, default=None), SideConditions(bounds=tuple(others))


# Reading the factors whose argument is not linear: cases, remainders and rounding. See :doc:`/proofs/summands`.


class Visitor(Protocol):
    """The reader, as far as it is needed here."""

    ring: Ring
    roles: Roles
    choices: list[SideConditions]

    def visit(self, expr: sp.Expr) -> Polynomial: ...

    def term(self, sequence: RingSequence, index: sp.Expr) -> Polynomial: ...


@dataclass(frozen=True)
class NonlinearReader:
    """Reads the factors whose argument is not linear, on behalf of ``reader``."""

    reader: Visitor

    @property
    def _rounding_reader(self) -> PeriodicReader:
        return PeriodicReader(self.reader.ring, self.reader.roles)

    def visit(self, expr: sp.Expr) -> Polynomial | None:
        """``expr`` in windows, or None if it is not of these kinds."""
        if not depends_on(expr, self.reader.roles.varying) or expr.has(sp.Sum):
            return None
        if (case := self._innermost_case(expr)) is not None:
            return self._by_cases(expr, case)
        with suppress(NoPeriod):
            return self._read_periodic_term(self._rounding_reader.periodic(expr))
        if factors := self._split_power(expr):
            return Polynomial.product(map(self.reader.visit, factors))
        with suppress(NoPeriod):
            return self._read_periodic_term(self._rounding_reader.stepping(expr))
        if isinstance(expr, (sp.floor, sp.ceiling)):
            return self._rounding(expr)
        return None

    def _split_power(self, expr: sp.Expr) -> list[sp.Expr]:
        """2^(j + floor((n − j)/2)) as two powers, each in one linear form."""
        base, exponent = expr.as_base_exp()
        is_mixed = exponent.is_Add and len(exponent.free_symbols & self.reader.roles.integers) > 1
        if not (is_mixed and exponent.has(*ROUNDING) and is_never_zero(expr)):
            return []
        return [base**term for term in exponent.args]

    def _read_periodic_term(self, found: PeriodicTerm) -> Polynomial:
        sequence, position, side_conditions = found
        self.reader.choices.append(side_conditions)
        value = self.reader.term(sequence, position)
        is_constant = sequence.recurrence.signature == [ONE]
        return Polynomial.constant(sequence.solution.two_sided_term(0)) if is_constant else value

    def _rounding(self, expr: sp.floor | sp.ceiling) -> Polynomial | None:
        """A floor or ceiling in windows, by floor(u) = u − Mod(d·u, d)/d; None if the remainder has no period."""
        sign = 1 if isinstance(expr, sp.floor) else -1
        argument = sign * expr.args[0]
        divisor = argument.as_content_primitive()[0].q
        try:
            remainder = self._rounding_reader.periodic(sp.Mod(divisor * argument, divisor, evaluate=False))
        except NoPeriod:
            return None
        return (self.reader.visit(argument) - self._read_periodic_term(remainder).times(ONE / divisor)).times(
            ONE * sign
        )

    def _innermost_case(self, expr: sp.Basic) -> sp.Expr | None:
        """One of the ``CASES`` that varies and holds no other such, outside all binders."""
        if hasattr(expr, "bound_symbols") or not (expr.has(*CASES) and depends_on(expr, self.reader.roles.varying)):
            return None
        if not isinstance(expr, sp.Piecewise):
            for argument in expr.args:
                if (case := self._innermost_case(argument)) is not None:
                    return case
        return expr if isinstance(expr, CASES) else None

    def _by_cases(self, expr: sp.Expr, case: sp.Expr) -> Polynomial | None:
        """``expr`` by the branches of a ``case`` in it; None if they turn on something that may not be real."""
        branches = alternatives(case, self.reader.roles.integers)
        if branches is not None:
            return self._read_branches(expr, case, branches)
        with suppress(NoPeriod):
            return self._read_periodic_term(self._rounding_reader.periodic(expr))
        if case.args[0].is_polynomial():
            raise UnsupportedError(f"the argument of {quote(case)} is not known to be real; declare its symbols so")
        return None

    def piecewise(self, expr: sp.Piecewise) -> Polynomial:
        """``expr`` in windows for large values of the variables, where only their remainders choose a branch."""
        return self._read_branches(expr, expr, [Alternative(*pair) for pair in expr.args])

    def _read_branches(self, expr: sp.Expr, case: sp.Expr, branches: list[Alternative]) -> Polynomial:
        """The sum of the branches, each times the sequence that is 1 where it is taken and 0 elsewhere."""
        parts = []
        untaken = sp.true
        for value, condition in branches:
            test = self._eventual_condition(condition)
            taken, untaken = sp.And(untaken, test), sp.And(untaken, sp.Not(test))
            if indicator := self._indicator(taken):
                branch = self._with_integer_indices(replace_free(expr, {case: value}), taken)
                parts.append(indicator * self.reader.visit(branch))
            if not self._indicator(untaken):
                return Polynomial.sum(parts)
        raise UnsupportedError(f"{quote(case)} has no branch for large indices")

    def _eventual_condition(self, condition: sp.Basic) -> sp.Basic:
        """``condition`` with all but its periodic comparisons decided."""
        if isinstance(condition, BooleanFunction):
            return condition.func(*map(self._eventual_condition, condition.args))
        if condition.is_Relational and not (condition.lhs - condition.rhs).is_polynomial():
            if condition.free_symbols <= self.reader.roles.integers:
                with suppress(NoPeriod):
                    self._rounding_reader.residues(condition)
                    return condition
            if (case := self._innermost_case(condition)) is not None:
                value, side_conditions = eventual_branch(case, self.reader.roles)
                self.reader.choices.append(side_conditions)
                return self._eventual_condition(replace_free(condition, {case: value}))
        truth, side_conditions = eventual_truth(condition, self.reader.roles)
        self.reader.choices.append(side_conditions)
        return sp.true if truth else sp.false

    def _indicator(self, condition: sp.Basic) -> Polynomial:
        """1 where a periodic condition holds, else 0. Mod(i − 1, d) − Mod(i, d) + 1 is d if d divides i, else 0."""
        if condition in (sp.true, sp.false):
            return Polynomial.constant(ONE) if condition else Polynomial()
        try:
            truths, position, side_conditions = self._rounding_reader.residues(condition)
        except NoPeriod:
            raise UnsupportedError(f"cannot follow the condition {quote(condition)}") from None
        self.reader.choices.append(side_conditions)
        ring, length = self.reader.ring, len(truths)
        weights = [ring.field.convert(sp.Piecewise((1, truth), (0, True))) / length for truth in truths]
        parts = [Polynomial.constant(weight) for weight in weights]
        for shift in range(length):
            if jump := weights[-shift - 1] - weights[-shift]:
                parts.append(self.reader.term(sources.periodic(ring, sp.Mod, length), position + shift).times(jump))
        return Polynomial.sum(parts)

    def _with_integer_indices(self, branch: sp.Expr, taken: sp.Basic) -> sp.Expr:
        """``branch`` with F(floor(k/2)) for F(k/2), if it is ``taken`` only for even k; and the like."""
        if taken is sp.true:
            return branch
        images = {}
        for term in branch.atoms(CFiniteTerm, *SEQUENCES):
            index = index_of(term)
            if not indices.is_integral(index, self.reader.roles.integers):
                with suppress(NoPeriod):
                    if self._is_integer_where(taken, index):
                        images[term] = _with_index(term, sp.floor(index))
        return replace_free(branch, images)

    def _is_integer_where(self, condition: sp.Basic, index: sp.Expr) -> bool:
        truths, _, side_conditions = self._rounding_reader.residues(sp.And(condition, sp.Ne(sp.frac(index), 0)))
        self.reader.choices.append(side_conditions)
        return all(truth is sp.false for truth in truths)


def _with_index(term: sp.Expr, index: sp.Expr) -> sp.Expr:
    return definition_of(term)(index) if isinstance(term, CFiniteTerm) else term.func(index, *term.args[1:])
