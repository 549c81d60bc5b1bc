"""The exact value of an expression, and the truth value of a statement, at given integers."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple, TypeAlias

import sympy as sp
from flint import fmpq

from ...algebra import enclosure
from ...algebra.matrices import dot
from ...algebra.scalars import ONE, ZERO, Scalar, charge_products, is_rational, power
from ...asymptotics.sequence import Sign, sign_of
from ...asymptotics.signs import RELATIONS
from ...budget import charge, once_per_call
from ...domains.terms import TERMS
from ...errors import DivergenceError, InvalidInputError, UndefinedTermError, UnsupportedError, quote
from ...expressions.binding import RANGED, index_of, outer_parts
from ...expressions.divisibility import Gcd, rational_gcd
from ...proof.propositions import COMPARISONS, Operation, Proposition, Truth, as_sympy, combine_truths, hold_operations
from ...ring import sources
from ...ring.points import is_zero
from ...ring.ring import Ring
from ...ring.roles import Roles
from ...ring.variables import RingSequence
from ...sums.rules.nested import close_sums
from ...sums.solver import RuleSolver
from ..instances import substitute_exactly, write_out_sums
from ..tactics.limits import evaluate_limit

Integers: TypeAlias = Mapping[sp.Symbol, int]

#: For each comparison, the signs of the difference of its sides that make it true.
TRUE_SIGNS = {relation.rel_op: sign for sign, relation in RELATIONS.items()}

_EVALUATING = "evaluating a statement"
#: A longer sum is taken from its closed form, if it has one.
_MAX_ADDED = 20_000
#: Each constant such as sin(5) makes the field larger and slower. After so many, a new one is begun.
_MAX_ATOMS = 24


class AtomValue(NamedTuple):
    """The ``truth`` value of an ``atom`` at a point, and the ``values`` of its operands if it has one."""

    atom: Proposition
    truth: Truth
    values: tuple[sp.Expr, ...]


class PointEvaluator:
    """Evaluates at one point after another. It keeps terms and partial sums, so that a run of points is quick.

    A value is an element of ``field``, until the next call of :meth:`truth`. Where there is none, the error is
    ``UndefinedTermError``.
    """

    def __init__(self) -> None:
        self._begin_field()

    def _begin_field(self) -> None:
        self._ring = Ring()
        self.field = self._ring.field
        self._sequences: dict[sp.Expr, RingSequence | None] = {}
        self._terms: dict[tuple[RingSequence, int], Scalar] = {}
        self._partial: dict[tuple[object, ...], tuple[int, Scalar]] = {}

    def truth(self, formula: Proposition, point: Integers) -> Truth:
        """The truth value of ``formula``, whose symbols are all in ``point``."""
        if len(self.field.atoms) > _MAX_ATOMS:
            self._begin_field()
        return combine_truths(formula, lambda atom: self._truth_of_atom(atom, point))

    def atoms_behind(self, formula: Proposition, instance: Proposition, point: Integers) -> tuple[AtomValue, ...]:
        """The atoms of ``formula`` that give it its truth value. In ``instance`` its parameters are numbers."""
        images = dict(zip(formula.leaves(), instance.leaves(), strict=True))
        found: dict[Proposition, AtomValue] = {}

        def record(atom: Proposition) -> Truth:
            truth = self.truth(images[atom], point)
            values = () if truth is None else (self.value(operand, point) for operand in images[atom].operands)
            found[atom] = AtomValue(atom, truth, tuple(self.field.to_exprs(values)))
            return truth

        combine_truths(formula, record)
        return tuple(found.values())

    def _truth_of_atom(self, atom: Proposition, point: Integers) -> Truth:
        try:
            values = [self.value(operand, point) for operand in atom.operands]
            if atom.kind in ("==", "!="):
                return self._is_zero(values[0] - values[1]) == (atom.kind == "==")
            if atom.kind in COMPARISONS:
                return self.sign(values[0] - values[1]) in TRUE_SIGNS[atom.kind]
            if atom.kind == "square":
                return self._is_integer(values[0]) and bool(fmpq(self._floor(values[0])).p.is_square())
            divisor, multiple = values
            return self._is_zero(multiple) if self._is_zero(divisor) else self._is_integer(multiple / divisor)
        except UndefinedTermError:
            return None

    def value(self, expr: sp.Expr, point: Integers) -> Scalar:
        if expr.is_Rational:
            return fmpq(expr.p, expr.q)
        if expr in point:
            return fmpq(point[expr])
        charge(4, _EVALUATING)
        if expr.is_Add or expr.is_Mul:
            result, *others = (self.value(operand, point) for operand in expr.args)
            for other in others:
                result = _combine(result, other, expr.is_Add)
            return result
        if isinstance(expr, Operation):
            return self._apply(expr.kind, *(self.value(operand, point) for operand in expr.operands))
        if isinstance(expr, sp.Limit):
            return self.value(hold_operations(finite_limit(expr), expr.free_symbols), point)
        if isinstance(expr, Gcd):
            return self._apply("gcd", *(self.value(operand, point) for operand in expr.args))
        quick = self._power(expr, point) if expr.is_Pow else None
        quick = self._term(expr, point) if isinstance(expr, TERMS) else quick
        quick = self._total(expr, point) if isinstance(expr, RANGED) else quick
        return self._by_sympy(expr, point) if quick is None else quick

    def sign(self, value: Scalar) -> Sign:
        """The sign of a real number. Any other number has none, which makes a comparison undefined."""
        sign = sign_of(self.field, value)
        if sign in (Sign.NEGATIVE, Sign.ZERO, Sign.POSITIVE):
            return sign
        expr = self.field.to_expr(value)
        if expr.is_extended_real is False and enclosure.is_surely_nonzero(expr):
            raise UndefinedTermError(f"{quote(expr)} is not real")
        if self._is_zero(value):
            return Sign.ZERO
        raise UnsupportedError(f"cannot tell the sign of {quote(expr)}")

    def _is_zero(self, value: Scalar) -> bool:
        if not self.field.atoms_of(value):
            return not value
        if (found := is_zero(self.field.to_expr(value))) is None:
            raise UnsupportedError(f"cannot decide whether the constant {quote(self.field.to_expr(value))} is zero")
        return found

    def _is_integer(self, value: Scalar) -> bool:
        if not self.field.atoms_of(value):
            return is_rational(value) and value.q == 1
        return self._is_zero(value - enclosure.floor(self.field.to_expr(value)))

    def _floor(self, value: Scalar) -> int:
        if is_rational(value):
            return int(value.floor())
        self.sign(value)
        return enclosure.floor(self.field.to_expr(value))

    def _apply(self, kind: str, first: Scalar, second: Scalar = ONE) -> Scalar:
        """The value of an operation."""
        charge_products(2, first, second, _EVALUATING)
        match kind:
            case "floor":
                return fmpq(self._floor(first))
            case "ceiling":
                return fmpq(-self._floor(-first))
            case "mod":
                return first - second * self._floor(first * self._inverse(second))
            case "sign":
                return fmpq({Sign.NEGATIVE: -1, Sign.ZERO: 0, Sign.POSITIVE: 1}[self.sign(first)])
            case "abs" if sign_of(self.field, first) not in Sign.REAL:
                return self.field.convert(sp.Abs(self.field.to_expr(first)))
            case "abs":
                return -first if self.sign(first) is Sign.NEGATIVE else first
            case "min" | "max":
                return first if (self.sign(first - second) is Sign.POSITIVE) == (kind == "max") else second
            case "root":
                return self._root(first, self._floor(second))
            case "alternation" if self._is_integer(first):
                return fmpq(1 - 2 * (self._floor(first) % 2))
            case "gcd" if is_rational(first) and is_rational(second):
                return rational_gcd(first, second)
        name = "a gcd of irrational numbers" if kind == "gcd" else "a power of -1 whose exponent is no integer"
        raise UnsupportedError(f"cannot evaluate {name}")

    def _root(self, radicand: Scalar, degree: int) -> Scalar:
        """An irrational root of a rational number is an atom, since the field cannot take in one for each point."""
        if is_rational(radicand) and radicand >= 0:
            root = fmpq(radicand.p.root(degree), radicand.q.root(degree))
            if root**degree == radicand:
                return root
        charge(300, _EVALUATING)
        if not is_rational(radicand):
            return self.field.convert(sp.sqrtdenest(sp.root(self.field.to_expr(radicand), degree)))
        return self.field.atom(sp.Pow(self.field.to_expr(radicand), sp.Rational(1, degree), evaluate=False))

    def _inverse(self, value: Scalar) -> Scalar:
        if self._is_zero(value):
            raise UndefinedTermError("division by zero")
        return ONE / value

    def _integer(self, expr: sp.Expr, point: Integers) -> int | None:
        value = None if expr.is_infinite else self.value(expr, point)
        return int(value.p) if isinstance(value, fmpq) and value.q == 1 else None

    def _power(self, expr: sp.Pow, point: Integers) -> Scalar | None:
        if (exponent := self._integer(expr.exp, point)) is None or expr.base is sp.zoo:
            return None
        base = self.value(expr.base, point)
        return power(self._inverse(base) if exponent < 0 else base, abs(exponent))

    def _term(self, term: sp.Expr, point: Integers) -> Scalar | None:
        if term not in self._sequences:
            is_fixed = not any(part.free_symbols for part in term.args if part is not index_of(term))
            self._sequences[term] = sources.sequence_of_term(self._ring, term) if is_fixed else None
        sequence, index = self._sequences[term], self._integer(index_of(term), point)
        if sequence is None or index is None or (sequence.least is not None and index < sequence.least):
            return None
        if (sequence, index) not in self._terms:
            earlier = [self._terms.get((sequence, index - lag)) for lag in range(1, sequence.order + 1)]
            known = [value for value in earlier if value is not None]
            is_next = len(known) == sequence.order
            value = dot(sequence.recurrence.signature, known) if is_next else sequence.solution.value(index)
            self._terms[sequence, index] = value
        return self._terms[sequence, index]

    def _total(self, total: sp.Expr, point: Integers) -> Scalar | None:
        """A sum or product that runs forwards, continued from the last one with the same first terms."""
        body, variable, lower, upper = outer_parts(total)
        first, last = self._integer(lower, point), self._integer(upper, point)
        if first is None or last is None or not -1 <= last - first <= _MAX_ADDED:
            return None
        is_sum = isinstance(total, sp.Sum)
        key = (total, first, *(value for name, value in point.items() if name != variable and body.has(name)))
        reached, result = self._partial.get(key, (last + 1, ZERO))
        if reached > last:
            reached, result = first - 1, ZERO if is_sum else ONE
        for place in range(reached + 1, last + 1):
            result = _combine(result, self.value(body, {**point, variable: place}), is_sum)
        self._partial[key] = last, result
        return result

    def _by_sympy(self, expr: sp.Expr, point: Integers) -> Scalar:
        """Any other part, by substitution."""
        try:
            values = {name: sp.Integer(value) for name, value in point.items()}
            here = write_out_sums(substitute_exactly(as_sympy(expr), values)) if expr.free_symbols else expr
            if here.has(sp.Sum):
                here = _closed_form(here)
            if here.has(sp.zoo, sp.nan):
                raise UndefinedTermError(f"{quote(expr)} is undefined")
            if not here.is_number or here.has(*RANGED, sp.Limit, sp.oo, -sp.oo):
                raise UnsupportedError(f"cannot evaluate {quote(here)}")
            return self.field.convert(here)
        except (InvalidInputError, DivergenceError) as error:
            raise UndefinedTermError(str(error)) from None


@once_per_call
def finite_limit(limit: sp.Limit) -> sp.Expr:
    """The value of ``limit``, which must be finite and need no condition."""
    found = evaluate_limit(limit)
    if found.value.is_infinite or found.restriction is not sp.true:
        cause = "is infinite" if found.value.is_infinite else "is known only under conditions"
        raise UnsupportedError(f"the limit of {quote(limit.args[0])} {cause}, and so can stand only in an equation")
    return found.value


def _closed_form(constant: sp.Expr) -> sp.Expr:
    closed = close_sums(RuleSolver(constant, Roles()), constant)
    if closed.needed.side_conditions.as_relations():
        raise UnsupportedError(f"cannot evaluate {quote(constant)}")
    return closed.expr


def _combine(first: Scalar, second: Scalar, is_sum: bool) -> Scalar:
    charge_products(1, first, second, _EVALUATING)
    return first + second if is_sum else first * second
