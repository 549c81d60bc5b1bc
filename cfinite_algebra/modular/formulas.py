"""The residue of a closed form at values of its symbols that are too large to put in: :doc:`/proofs/residues`."""

from __future__ import annotations

from collections.abc import Mapping
from functools import reduce
from math import lcm
from operator import add, mul

import sympy as sp
from flint import fmpq, fmpz

from ..algebra.field import Field
from ..algebra.recurrence import Solution
from ..algebra.scalars import all_rational
from ..errors import InvalidInputError, UndefinedTermError, UnsupportedError, quote
from ..expressions.binding import index_of, substitute
from ..expressions.term import CFiniteTerm, definition_of
from ..functions import SEQUENCES, Kind, functions_of, rule_of
from ..ring.sources import solution_of
from ..sequences.conversion import from_expression
from .adic import PRIME, Adic, Digits, residue
from .terms import RationalSequence

_TERMS = (CFiniteTerm, *SEQUENCES)
_PERIODIC = functions_of(Kind.PERIODIC)


class Point:
    """Integer ``values`` for all the symbols of some formulas."""

    def __init__(self, values: Mapping[sp.Symbol, sp.Integer]) -> None:
        self._values = dict(values)
        self._sequences: dict[object, RationalSequence] = {}

    def residue(self, formula: sp.Expr, modulus: int, what: str) -> int:
        """The residue of ``formula`` here. Messages call it ``what``."""
        formula = self.branch(formula)
        if not self._is_rational(formula):
            formula = self._with_rational_parts(formula, what)
        return residue(lambda digits: self._evaluate(formula, digits), modulus, what)

    def branch(self, formula: sp.Expr) -> sp.Expr:
        """``formula`` with the branch of each Piecewise that is taken here."""
        if isinstance(formula, sp.Piecewise):
            for value, condition in formula.args:
                if self._holds(condition):
                    return self.branch(value)
            raise UndefinedTermError(f"no branch of {quote(formula)} applies")
        if isinstance(formula, sp.Sum) or not formula.has(sp.Piecewise):
            return formula
        return formula.func(*map(self.branch, formula.args))

    def _holds(self, condition: sp.Basic) -> bool:
        if isinstance(condition, (sp.And, sp.Or)):
            return (all if isinstance(condition, sp.And) else any)(map(self._holds, condition.args))
        if isinstance(condition, (sp.Eq, sp.Ne)):
            difference = condition.lhs - condition.rhs
            if self._is_rational(difference) and self.residue(difference, PRIME, quote(difference)):
                return isinstance(condition, sp.Ne)
        verdict = substitute(condition, self._values)
        if verdict not in (sp.true, sp.false):
            raise UnsupportedError(f"cannot decide whether {quote(condition)}")
        return bool(verdict)

    def _is_rational(self, expr: sp.Expr) -> bool:
        """Whether ``expr`` is built from rationals alone, so that it has digits."""
        if expr.is_Add or expr.is_Mul or isinstance(expr, _PERIODIC):
            return all(map(self._is_rational, expr.args))
        if expr.is_Pow:
            return self._is_rational(expr.base) and self._exponent(expr).is_Integer
        if _has_far_entries(expr):
            return all(map(self._is_rational, (*expr.signature, *expr.initial)))
        if isinstance(expr, _TERMS):
            try:
                self._sequence(expr)
            except UnsupportedError:
                return False
            return bool(self._exact(index_of(expr)).is_Integer)
        return not expr.has(sp.RootSum) and bool(self._exact(expr).is_Rational)

    def _with_rational_parts(self, formula: sp.Expr, what: str) -> sp.Expr:
        """``formula`` with its irrational parts in each symbol gathered into one sequence, if that is rational."""
        refusal = UnsupportedError(f"only a rational number has a residue, and {what} is not known to be one")
        groups: dict[tuple[sp.Symbol, ...], list[sp.Expr]] = {}
        for part in sp.Add.make_args(sp.expand_mul(formula)):
            groups.setdefault(tuple(sp.ordered(part.free_symbols)), []).append(part)
        constants = groups.pop((), [])
        parts = []
        for symbols, members in groups.items():
            part = sp.Add(*members)
            if len(symbols) == 1 and not self._is_rational(part):
                try:
                    sequence = from_expression(part, symbols[0], "a", 1)
                except UnsupportedError:
                    raise refusal from None
                first = sequence(sp.S.One)
                constants.append(first)
                part = from_expression(sequence(symbols[0]) - first, symbols[0], "a", 1)(symbols[0])
            parts.append(part)
        field = Field()
        constant = field.convert(sp.Add(*constants))
        if not (all_rational([constant]) and all(map(self._is_rational, parts))):
            raise refusal
        return sp.Add(*parts, field.to_expr(constant))

    def _evaluate(self, formula: sp.Expr, digits: Digits) -> Adic:
        terms = sorted(_outer_terms(formula), key=lambda term: abs(self._exact(index_of(term))))
        return self._digits_of(formula, digits, {term: self._term(term, digits) for term in terms})

    def _digits_of(self, expr: sp.Expr, digits: Digits, terms: Mapping[sp.Expr, Adic]) -> Adic:
        if expr in terms:
            return terms[expr]
        if expr.is_Add or expr.is_Mul:
            return reduce(add if expr.is_Add else mul, (self._digits_of(part, digits, terms) for part in expr.args))
        if expr.is_Pow:
            exponent = int(self._exponent(expr))
            if not exponent:
                return digits.of(fmpq(1))
            return self._digits_of(expr.base, digits, terms) ** exponent
        if isinstance(expr, _PERIODIC) and (unrounded := self._remove_rounding(expr)) is not None:
            return self._evaluate(unrounded, digits)
        value = self._exact(expr)
        return digits.of(fmpq(value.p, value.q))

    def _remove_rounding(self, expr: sp.Expr) -> sp.Expr | None:
        """A floor, a remainder or the like of a far term, written with that term and its residue."""
        argument, *divisors = expr.args
        parts = [part.as_coeff_Mul(rational=True) for part in sp.Add.make_args(sp.expand_mul(argument))]
        if not (all(divisor.is_Integer for divisor in divisors) and all(self._is_whole(rest) for _, rest in parts)):
            return None
        scale = lcm(*(weight.q for weight, _ in parts))
        step = divisors[0] if divisors else sp.S.NegativeOne if isinstance(expr, sp.ceiling) else sp.S.One
        size = int(step) * scale
        excess = sp.Rational(self.residue(scale * argument, abs(size), quote(argument)) % size, scale)
        return excess if isinstance(expr, (sp.Mod, sp.frac)) else argument - excess

    def _is_whole(self, expr: sp.Expr) -> bool:
        """Whether ``expr`` is plainly an integer here."""
        if expr.is_Add or expr.is_Mul or isinstance(expr, sp.Mod):
            return all(map(self._is_whole, expr.args))
        if expr.is_Pow:
            return self._is_whole(expr.base) and (expr.base == -1 or bool(self._exponent(expr) >= 0))
        if isinstance(expr, _TERMS) and not _has_far_entries(expr):
            return self._sequence(expr).is_integer_at(int(self._exact(index_of(expr))))
        return bool(expr.is_Integer or expr.is_Symbol or isinstance(expr, (sp.floor, sp.ceiling)))

    def _exponent(self, power: sp.Pow) -> sp.Expr:
        """The exponent, or for the base −1 its parity, which a far term has too."""
        if power.base == -1 and self._is_rational(power.exp) and self._is_whole(power.exp):
            return sp.Integer(self.residue(power.exp, 2, quote(power.exp)))
        return self._exact(power.exp)

    def _exact(self, expr: sp.Expr) -> sp.Expr:
        return expr if expr.is_Rational else substitute(expr, self._values)

    def _term(self, term: sp.Expr, digits: Digits) -> Adic:
        index = int(self._exact(index_of(term)))
        least = None if isinstance(term, CFiniteTerm) else rule_of(term.func, *term.args[1:]).least
        if least is not None and index < least:
            raise UndefinedTermError(f"{term.func.__name__} is undefined at the index {quote(index)}")
        if _has_far_entries(term):
            return self._term_of_far_entries(term, index, digits)
        return self._sequence(term).at(index, digits)

    def _term_of_far_entries(self, term: CFiniteTerm, index: int, digits: Digits) -> Adic:
        """The digits of a term, from the residues of its coefficients and initial values. It cannot step backwards."""
        size = int(digits.base**digits.count)
        refusal = UnsupportedError("the sum obeys a recurrence that cannot be run modulo the modulus")
        if index < term.start:
            raise refusal
        try:
            signature = [fmpq(self.residue(entry, size, "a coefficient")) for entry in term.signature]
            initial = [fmpq(self.residue(entry, size, "an initial value")) for entry in term.initial]
        except InvalidInputError:
            raise refusal from None
        sequence = RationalSequence(Solution(signature, initial, term.start), term.name)
        return Adic.of(digits.base, 0, fmpz(sequence.residue(index, size)), digits.count)

    def _sequence(self, term: sp.Expr) -> RationalSequence:
        key = definition_of(term) if isinstance(term, CFiniteTerm) else (term.func, term.args[1:])
        if key not in self._sequences:
            if isinstance(term, CFiniteTerm):
                self._sequences[key] = RationalSequence.of(definition_of(term))
            else:
                rule = rule_of(term.func, *term.args[1:])
                solution = solution_of(Field(), rule.signature, rule.initial)
                self._sequences[key] = RationalSequence(solution, term.func.__name__)
        return self._sequences[key]


def _has_far_entries(expr: sp.Expr) -> bool:
    """Whether this is a term of a sequence whose definition holds symbols, as a binomial sum at a far stride has."""
    return isinstance(expr, CFiniteTerm) and any(entry.free_symbols for entry in (*expr.signature, *expr.initial))


def _outer_terms(expr: sp.Expr) -> set[sp.Expr]:
    """The terms of sequences that ``expr`` is a rational function of."""
    if isinstance(expr, _TERMS):
        return {expr}
    parts = expr.args if expr.is_Add or expr.is_Mul else expr.args[:1] if expr.is_Pow else ()
    return set().union(*map(_outer_terms, parts))
