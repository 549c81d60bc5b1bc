"""Reading the factors whose argument is not linear: cases, remainders and rounding. See :doc:`/proofs/summands`."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass
from typing import Protocol

import sympy as sp
from sympy.logic.boolalg import BooleanFunction

from ..algebra.polynomial import Polynomial
from ..algebra.scalars import ONE
from ..domains import indices
from ..domains.conditions import SideConditions, is_never_zero
from ..domains.piecewise import Alternative, alternatives
from ..errors import UnsupportedError, quote
from ..expressions.binding import depends_on, index_of, replace_free
from ..expressions.rounding import ROUNDING
from ..expressions.term import CFiniteTerm, definition_of
from ..functions import CASES, SEQUENCES
from . import sources
from .branches import eventual_branch, eventual_truth
from .periods import NoPeriod
from .ring import Ring
from .roles import Roles
from .rounded import Repeating, Rounded
from .sequence import RingSequence


class Visitor(Protocol):
    """The reader, as far as it is needed here."""

    ring: Ring
    roles: Roles
    choices: list[SideConditions]

    def visit(self, expr: sp.Expr) -> Polynomial: ...

    def term(self, sequence: RingSequence, index: sp.Expr) -> Polynomial: ...


@dataclass(frozen=True)
class Irregular:
    reader: Visitor

    @property
    def _rounding_reader(self) -> Rounded:
        return Rounded(self.reader.ring, self.reader.roles)

    def visit(self, expr: sp.Expr) -> Polynomial | None:
        """``expr`` in windows, or None if it is not of these kinds."""
        if not depends_on(expr, self.reader.roles.varying) or expr.has(sp.Sum):
            return None
        if (case := self._innermost_case(expr)) is not None:
            return self._by_cases(expr, case)
        with suppress(NoPeriod):
            return self._repeating(self._rounding_reader.periodic(expr))
        if factors := self._split_power(expr):
            return Polynomial.product(map(self.reader.visit, factors))
        with suppress(NoPeriod):
            return self._repeating(self._rounding_reader.stepping(expr))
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

    def _repeating(self, found: Repeating) -> Polynomial:
        sequence, position, side_conditions = found
        self.reader.choices.append(side_conditions)
        value = self.reader.term(sequence, position)
        is_constant = sequence.recurrence.signature == [ONE]
        return Polynomial.constant(sequence.solution.two_sided_term(0)) if is_constant else value

    def _rounding(self, expr: sp.floor | sp.ceiling) -> Polynomial | None:
        """floor(u) is u − Mod(d·u, d)/d, and ceiling(u) is −floor(−u)."""
        sign = 1 if isinstance(expr, sp.floor) else -1
        argument = sign * expr.args[0]
        divisor = argument.as_content_primitive()[0].q
        try:
            remainder = self._rounding_reader.periodic(sp.Mod(divisor * argument, divisor, evaluate=False))
        except NoPeriod:
            return None
        return (self.reader.visit(argument) - self._repeating(remainder).times(ONE / divisor)).times(ONE * sign)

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
            return self._repeating(self._rounding_reader.periodic(expr))
        if case.args[0].is_polynomial():
            raise UnsupportedError(f"the argument of {quote(case)} is not known to be real; declare its symbols so")
        return None

    def piecewise(self, expr: sp.Piecewise) -> Polynomial:
        """For large values of the variables, with a choice left only by their remainders."""
        return self._read_branches(expr, expr, [Alternative(*pair) for pair in expr.args])

    def _read_branches(self, expr: sp.Expr, case: sp.Expr, branches: list[Alternative]) -> Polynomial:
        """The sum of the branches, each times the sequence that is 1 where it is taken and 0 elsewhere."""
        parts = []
        untaken = sp.true
        for value, condition in branches:
            test = self._eventually(condition)
            taken, untaken = sp.And(untaken, test), sp.And(untaken, sp.Not(test))
            if indicator := self._indicator(taken):
                branch = self._with_integer_indices(replace_free(expr, {case: value}), taken)
                parts.append(indicator * self.reader.visit(branch))
            if not self._indicator(untaken):
                return Polynomial.sum(parts)
        raise UnsupportedError(f"{quote(case)} has no branch for large indices")

    def _eventually(self, condition: sp.Basic) -> sp.Basic:
        """``condition`` with all but its periodic comparisons decided."""
        if isinstance(condition, BooleanFunction):
            return condition.func(*map(self._eventually, condition.args))
        if condition.is_Relational and not (condition.lhs - condition.rhs).is_polynomial():
            if condition.free_symbols <= self.reader.roles.integers:
                with suppress(NoPeriod):
                    self._rounding_reader.residues(condition)
                    return condition
            if (case := self._innermost_case(condition)) is not None:
                value, side_conditions = eventual_branch(case, self.reader.roles)
                self.reader.choices.append(side_conditions)
                return self._eventually(replace_free(condition, {case: value}))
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
        """F(k/2) is written F(floor(k/2)) in a branch that is taken only for even k."""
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
