"""The value of an expression at a point, found by walking it as it was written.

Nothing is substituted into a Sum. Symbols get their values from a scope, in which a summation
variable hides any outer symbol of its name, and its assumptions play no part. The reader is not used.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from functools import lru_cache
from typing import Any

import sympy as sp
from flint import fmpq
from sympy.core.function import AppliedUndef
from sympy.matrices.expressions.matexpr import MatrixElement

from ..errors import quote
from ..expressions.term import CFiniteTerm
from ..expressions.workarounds import held_sum
from .intervals import (
    Budget,
    Enclosed,
    Imprecise,
    Interval,
    Intervals,
    Undecided,
    Undefined,
    conjugate,
    imaginary_part,
    is_nonzero,
    is_positive,
    real_part,
)
from .settling import Ray
from .special import SomeRoot, apply_function, arbitrary, is_at_pole, require_zero, special_value, stand_in
from .stepping import SEQUENCES, Stepper, Stepping, rule_and_index
from .tails import long_sum, series

#: The exact value of each symbol.
Bindings = Mapping[sp.Expr, sp.Expr]

_TRIGONOMETRIC = (sp.sin, sp.cos, sp.sinh, sp.cosh)
_PARTS: dict[type, Callable[[Enclosed], Enclosed]] = {
    sp.Abs: abs,
    sp.re: real_part,
    sp.im: imaginary_part,
    sp.conjugate: conjugate,
}
#: What an operation of SymPy's costs in the budget, beside 1 for an operation on rationals.
_SYMPY_COST = 10
#: SymPy is not asked for exact powers and terms beyond this size.
_MAX_EXACT = 300
#: Nor for a tie in an inequality of more operations than this; moduli of radicals take it seconds.
_MAX_TIE_SIZE = 8


class Evaluator:
    """Evaluates to rationals and intervals. Where an interval cannot settle a tie, SymPy's exact numbers do.

    Ranges of up to ``patience`` terms are added one by one; for longer ones see ``tails.py``. With ``may_guess``,
    a series whose tail has no bound is cut off, and intervals are no longer sure to hold the true values.
    """

    def __init__(self, arithmetic: Intervals, budget: Budget, patience: int, *, may_guess: bool = False) -> None:
        self.may_guess = may_guess
        self.arithmetic = arithmetic
        self.budget = budget
        self._patience = patience
        self._constants: dict[sp.Expr, Enclosed] = {}
        self._values: dict[object, Enclosed] = {}
        self._symbols: dict[sp.Basic, tuple[sp.Basic, ...]] = {}
        self._steppers: dict[object, Stepper] = {}

    def value(self, expr: sp.Expr, scope: Bindings) -> Enclosed:
        """``expr`` as a number; raises a kind of ``NoValue`` if there is none."""
        self.budget.spend(1)
        if not expr.args or isinstance(expr, sp.CRootOf):
            return self.constant(scope.get(expr, expr))
        key = (expr, *map(scope.get, self._symbols_in(expr)))
        if key not in self._values:
            number = self._compound(expr, scope)
            if isinstance(number, Interval):
                operations = len(expr.args) if expr.is_Add or expr.is_Mul else 4
                self.budget.spend(operations * self.arithmetic.cost)
            self._values[key] = number
        return self._values[key]

    def _symbols_in(self, expr: sp.Basic) -> tuple[sp.Basic, ...]:
        """All symbols that the value of ``expr`` can depend on, and perhaps some bound ones."""
        if not expr.args:
            return (expr,) if expr.is_Symbol else ()
        if expr not in self._symbols:
            found = (name for argument in expr.args for name in self._symbols_in(argument))
            self._symbols[expr] = tuple(dict.fromkeys(found))
        return self._symbols[expr]

    def _compound(self, expr: sp.Expr, scope: Bindings) -> Enclosed:
        if expr.is_Add or expr.is_Mul:
            result, *others = (self.value(argument, scope) for argument in expr.args)
            for other in others:
                result = result + other if expr.is_Add else result * other
            return self.arithmetic.limit_size(result)
        if expr.is_Pow:
            return self._power(expr.base, expr.exp, scope)
        if isinstance(expr, SEQUENCES):
            return self._term(expr, scope, exactly=False)
        if isinstance(expr, sp.Sum):
            return self.total(expr.function, expr.limits, scope)
        if isinstance(expr, sp.Piecewise):
            return self.value(self.branch(expr, scope), scope)
        if isinstance(expr, sp.exp):
            return self.arithmetic.exp(self.value(expr.args[0], scope))
        if isinstance(expr, _TRIGONOMETRIC):
            return self.arithmetic.trigonometric(expr.func, self.value(expr.args[0], scope))
        if expr.func in _PARTS:
            return _PARTS[expr.func](self.value(expr.args[0], scope))
        if isinstance(expr, sp.RootSum):
            return self._root_sum(expr, scope)
        if (number := special_value(self, expr, scope)) is not None:
            return number
        return self.constant(self.exact(expr, scope))

    def constant(self, expr: sp.Expr) -> Enclosed:
        """An exact SymPy number as a rational or an interval."""
        if expr not in self._constants:
            if expr.is_Add or expr.is_Mul or expr.is_Pow or isinstance(expr, sp.exp):
                self._constants[expr] = self.value(expr, {})
            elif isinstance(expr, SomeRoot):
                self._constants[expr] = self.roots([self.constant(c) for c in reversed(expr.coefficients)])[0]
            else:
                self._constants[expr] = self.arithmetic.constant(expr)
        return self._constants[expr]

    def roots(self, ascending: Sequence[Enclosed]) -> list[Enclosed]:
        """The roots of a polynomial that has no repeated one."""
        self.budget.spend(20 * self.arithmetic.cost * (len(ascending) - 1) ** 2)
        return self.arithmetic.roots(ascending)

    def exact(self, expr: sp.Expr, scope: Bindings) -> sp.Expr:
        """``expr`` as an exact SymPy number. This is slow, and serves for ties and for uncommon functions."""
        if expr.is_Symbol:
            return scope.get(expr, expr)
        if not expr.args or isinstance(expr, sp.CRootOf):
            return expr
        self.budget.spend(_SYMPY_COST)
        if isinstance(expr, SEQUENCES):
            return self._term(expr, scope, exactly=True)
        if isinstance(expr, sp.Sum):
            return self._exact_total(expr.function, expr.limits, scope)
        if isinstance(expr, sp.Piecewise):
            return self.exact(self.branch(expr, scope), scope)
        if isinstance(expr, (sp.Indexed, MatrixElement)):
            return self._element(expr, scope)
        if not (expr.is_Add or expr.is_Mul or expr.is_Pow or isinstance(expr, sp.core.function.Application)):
            raise Undecided(f"{quote(expr)} cannot be evaluated term by term")
        arguments = [self.exact(argument, scope) for argument in expr.args]
        if isinstance(expr, AppliedUndef):
            return stand_in(expr, expr.name, arguments)
        return apply_function(expr, arguments)

    def integer(self, expr: sp.Expr, scope: Bindings) -> int:
        """The value of an index or a limit."""
        number = self.value(expr, scope)
        if isinstance(number, Interval):
            number = self.constant(sp.expand(self.exact(expr, scope)))
        if isinstance(number, Interval) or number.q != 1:
            raise Undecided(f"{quote(expr)} is not an integer")
        return int(number.p)

    def vanishes(self, expr: sp.Expr, scope: Bindings) -> bool:
        """Whether ``expr`` is 0. Either answer is proved."""
        number = self.value(expr, scope)
        if is_nonzero(number):
            return False
        if isinstance(number, Interval):
            self._require_zero(expr, scope)
        return True

    def _require_zero(self, expr: sp.Expr, scope: Bindings) -> None:
        """Prove that ``expr`` is 0, or raise ``Undecided``."""
        named, roots = dict(scope), {}
        for symbol, value in scope.items():
            for root in value.atoms(sp.CRootOf, SomeRoot):
                name = self._name_for(self.constant(root))
                named[symbol] = named[symbol].xreplace({root: name})
                roots[name] = root.coefficients if isinstance(root, SomeRoot) else root.poly.all_coeffs()
        require_zero(self.exact(expr, named), roots)

    def _name_for(self, number: Enclosed) -> sp.Dummy:
        """A symbol that evaluates to ``number``, and so can stand in a scope."""
        name = sp.Dummy("root")
        self._constants[name] = number
        return name

    def branch(self, expr: sp.Piecewise, scope: Bindings) -> sp.Expr:
        """The first branch whose condition holds."""
        for value, condition in expr.args:
            if self.holds(condition, scope):
                return value
        raise Undefined("no branch applies")

    def holds(self, condition: sp.Basic, scope: Bindings) -> bool:
        """Whether ``condition`` is true."""
        if condition is sp.true or condition is sp.false:
            return bool(condition)
        if isinstance(condition, (sp.And, sp.Or)):
            return self._connective(condition, scope)
        if isinstance(condition, sp.Not):
            return not self.holds(condition.args[0], scope)
        if isinstance(condition, sp.ITE):
            test, first, second = condition.args
            return self.holds(first if self.holds(test, scope) else second, scope)
        if not condition.is_Relational:
            raise Undecided(f"the condition {quote(condition)} cannot be evaluated")
        gap = gap_of(condition)
        if isinstance(condition, (sp.Eq, sp.Ne)):
            return self.vanishes(gap, scope) == isinstance(condition, sp.Eq)
        number = self.value(gap, scope)
        if is_nonzero(imaginary_part(number)):
            raise Undecided(f"{quote(condition)} compares complex numbers")
        if isinstance(number, Interval) and not is_nonzero(number) and _size(gap) > _MAX_TIE_SIZE:
            raise Imprecise
        if self.vanishes(gap, scope):
            return isinstance(condition, (sp.Le, sp.Ge))
        return is_positive(number) == isinstance(condition, (sp.Gt, sp.Ge))

    def _connective(self, condition: sp.Basic, scope: Bindings) -> bool:
        """And or Or. One deciding part is enough, even if another part has no value."""
        deciding = isinstance(condition, sp.Or)
        failure = None
        for part in condition.args:
            try:
                if self.holds(part, scope) == deciding:
                    return deciding
            except (Undefined, Undecided) as error:
                failure = error
        if failure:
            raise failure
        return not deciding

    def _power(self, base: sp.Expr, exponent: sp.Expr, scope: Bindings) -> Enclosed:
        """The principal value, with 0⁰ = 1."""
        if base is sp.zoo:  # SymPy writes 0**(-k) as zoo**k
            base, exponent = sp.S.Zero, -exponent
        if exponent.is_negative and is_at_pole(self, base, scope):
            return fmpq(0)
        number, power = self.value(base, scope), self.value(exponent, scope)
        is_integer = not isinstance(power, Interval) and power.q == 1
        if is_integer and (power >= 0 or is_nonzero(number)):
            return self.arithmetic.power(number, int(power.p))
        if is_nonzero(number) or not self.vanishes(base, scope):
            return self.arithmetic.exp(power * self.logarithm(base, scope))
        if is_positive(power):
            return fmpq(0)
        if self.vanishes(exponent, scope):
            return fmpq(1)
        raise Undefined("it divides by zero")

    def logarithm(self, expr: sp.Expr, scope: Bindings) -> Enclosed:
        """The principal logarithm. Whether a number lies on the branch cut is decided exactly."""
        number = self.value(expr, scope)
        try:
            return self.arithmetic.log(number)
        except Imprecise:
            self._require_zero(sp.im(expr, evaluate=False), scope)
        return self.arithmetic.log(real_part(number))

    def _term(self, term: sp.Expr, scope: Bindings, *, exactly: bool) -> Any:
        """A term of a sequence, by stepping its recurrence forwards or backwards."""
        rule, index = rule_and_index(term)
        offset = self.integer(index, scope) - rule.start
        if isinstance(term, CFiniteTerm) and 0 <= offset < len(rule.initial) and rule.initial[offset] == term:
            generic = arbitrary(f"{term.name} {offset}")
            return generic if exactly else self.constant(generic)
        if exactly and abs(offset) > _MAX_EXACT:
            raise Undecided(f"{quote(term)} is too large to evaluate exactly")
        key = (rule, offset < 0, exactly, *map(scope.get, _symbols_of(rule)))
        if key not in self._steppers:
            self._steppers[key] = self._stepper(
                self._run_backwards(rule, scope) if offset < 0 else rule, scope, exactly
            )
        return self._steppers[key].term(len(rule.signature) - 1 - offset if offset < 0 else offset)

    def _stepper(self, rule: Stepping, scope: Bindings, exactly: bool) -> Stepper:
        evaluate = self.exact if exactly else self.value
        signature = [evaluate(c, scope) for c in rule.signature]
        initial = [evaluate(v, scope) for v in rule.initial]
        if exactly:
            return Stepper(signature, initial, self._expand, self.budget, _SYMPY_COST)
        return self.numeric_stepper(signature, initial)

    def numeric_stepper(self, signature: Sequence[Enclosed], initial: Sequence[Enclosed]) -> Stepper:
        """A stepper that works within this evaluator's precision and budget."""
        is_exact = not any(isinstance(number, Interval) for number in (*signature, *initial))
        cost = 1 if is_exact else self.arithmetic.cost
        return Stepper(signature, initial, self.arithmetic.limit_size, self.budget, cost)

    def _expand(self, expr: sp.Expr) -> sp.Expr:
        self.budget.spend(_SYMPY_COST * len(expr.atoms(sp.Mul)))
        return sp.expand(expr)

    def _run_backwards(self, rule: Stepping, scope: Bindings) -> Stepping:
        """The same sequence, read backwards from the end of its first window."""
        *others, last = rule.signature
        if self.vanishes(last, scope) or not all(self.vanishes(defect, scope) for defect in rule.defects()):
            raise Undefined("it needs a term before the start of a sequence")
        signature = (*(-c / last for c in reversed(others)), 1 / last)
        return Stepping(signature, rule.initial[len(others) :: -1], 0)

    def total(self, summand: sp.Expr, limits: Sequence[sp.Tuple], scope: Bindings) -> Enclosed:
        """The sum over ``limits``, innermost first. The limits themselves belong to the outer scope."""
        if not limits:
            return self.value(summand, scope)
        *inner, (variable, lower, upper) = limits
        term = held_sum(summand, *inner) if inner else summand
        if lower == -sp.oo and upper == sp.oo:
            left = series(Ray(self, scope, variable, -1, -1), term)
            return left + series(Ray(self, scope, variable, 0, 1), term)
        if lower == -sp.oo:
            return series(Ray(self, scope, variable, self.integer(upper, scope), -1), term)
        if upper == sp.oo:
            return series(Ray(self, scope, variable, self.integer(lower, scope), 1), term)
        sign, first, count = self.extent(lower, upper, scope)
        is_nested = bool(inner) or _holds_sum(summand)
        if count > (min(self._patience, 40) if is_nested else self._patience):
            try:
                return sign * long_sum(Ray(self, scope, variable, first, 1), term, count)
            except Undecided:
                if 4 * count > self.budget.left:
                    raise
        result = fmpq(0)
        for place in range(first, first + count):
            term = self.total(summand, inner, {**scope, variable: sp.Integer(place)})
            result = self.arithmetic.limit_size(result + term)
        return sign * result

    def _exact_total(self, summand: sp.Expr, limits: Sequence[sp.Tuple], scope: Bindings) -> sp.Expr:
        if not limits:
            return self.exact(summand, scope)
        *inner, (variable, lower, upper) = limits
        sign, first, count = self.extent(lower, upper, scope)
        self.budget.spend(count)
        scopes = ({**scope, variable: sp.Integer(first + step)} for step in range(count))
        return sign * sp.Add(*(self._exact_total(summand, inner, own) for own in scopes))

    def extent(self, lower: sp.Expr, upper: sp.Expr, scope: Bindings) -> tuple[int, int, int]:
        """The sign, the first place and the number of terms of a finite range. Reversed limits follow Karr."""
        first, last = self.integer(lower, scope), self.integer(upper, scope)
        if first <= last:
            return 1, first, last - first + 1
        return -1, last + 1, first - last - 1

    def _element(self, expr: sp.Expr, scope: Bindings) -> sp.Expr:
        """An entry of an array or a matrix, which may be a mere name."""
        array, *indices = expr.args
        if isinstance(array, (sp.IndexedBase, sp.MatrixSymbol)):
            return stand_in(expr, str(array), [self.exact(index, scope) for index in indices])
        try:
            entry = array[tuple(self.integer(index, scope) for index in indices)]
        except (IndexError, ValueError, TypeError):
            raise Undecided(f"{quote(expr)} has no value") from None
        return self.exact(entry, scope)

    def _root_sum(self, expr: sp.RootSum, scope: Bindings) -> Enclosed:
        coefficients = [self.value(c, scope) for c in reversed(expr.poly.all_coeffs())]
        if not is_nonzero(coefficients[-1]):
            raise Undecided(f"the polynomial of {quote(expr)} loses its degree")
        (variable,) = expr.fun.variables
        result = fmpq(0)
        for root in self.roots(coefficients):
            result += self.value(expr.fun.expr, {**scope, variable: self._name_for(root)})
        return result


@lru_cache(maxsize=256)
def gap_of(relation: sp.Basic) -> sp.Expr:
    """The left side less the right."""
    return relation.lhs - relation.rhs


@lru_cache(maxsize=256)
def _symbols_of(rule: Stepping) -> tuple[sp.Expr, ...]:
    return tuple(sp.Tuple(*rule.signature, *rule.initial).free_symbols)


@lru_cache(maxsize=256)
def _size(expr: sp.Expr) -> int:
    return int(sp.count_ops(expr))


@lru_cache(maxsize=256)
def _holds_sum(expr: sp.Expr) -> bool:
    return bool(expr.has(sp.Sum))
