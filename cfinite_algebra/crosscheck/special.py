"""What direct evaluation cannot compute by arithmetic: unknowns, special functions and ties."""

from __future__ import annotations

import zlib
from collections.abc import Mapping, Sequence
from math import factorial
from typing import TYPE_CHECKING

import sympy as sp
from flint import fmpq
from sympy.core.assumptions import check_assumptions

from ..errors import CFiniteError, quote
from ..ring.points import is_zero
from .intervals import Enclosed, Imprecise, Interval, Undecided, Undefined, imaginary_part, is_nonzero, is_positive

# Stand-ins for what has no value of its own: W(0) of a generic sequence, a[j], f(x).
#
# An answer must hold whatever these are, so any choice that is made consistently is a fair test.


def arbitrary(name: str) -> sp.Integer:
    """A positive integer that depends only on ``name``."""
    return sp.Integer(2 + zlib.crc32(ascii(name).encode()) % 89)


def stand_in(unknown: sp.Expr, name: str, arguments: Sequence[sp.Expr]) -> sp.Expr:
    """A polynomial in ``arguments`` for the function ``name``, or a constant if assumptions restrict its values."""
    assumptions = {fact: truth for fact, truth in unknown.assumptions0.items() if fact != "commutative"}
    assumptions |= getattr(unknown.func, "_kwargs", {})
    if not assumptions:
        terms = [arbitrary(f"{name} {place}") * a + a**3 for place, a in enumerate(arguments)]
        return sp.Add(arbitrary(name), *terms)
    for value in (arbitrary(name), -arbitrary(name), sp.Integer(2), sp.Integer(3), sp.S.Half, sp.I, sp.pi):
        if check_assumptions(value, **assumptions):
            return value
    raise Undecided(f"no value was found that meets the assumptions on {quote(unknown)}")


# Proving that a constant is 0, when its interval is too small to show anything else.


class SomeRoot(sp.Symbol):  # type: ignore[misc]
    """Any one root of a polynomial. Unlike a ``CRootOf`` it allows all coefficients, and isolates nothing."""

    #: The leading one first.
    coefficients: list[sp.Expr]

    @classmethod
    def of(cls, coefficients: list[sp.Expr]) -> SomeRoot:
        root = cls(f"RootOf({quote(sp.Poly(coefficients, sp.Dummy('t')).as_expr())})")
        root.coefficients = coefficients
        return root

    def __new__(cls, name: str) -> SomeRoot:
        root: SomeRoot = sp.Symbol.__xnew__(cls, name)  # not from SymPy's cache, which goes by the name
        return root

    def _hashable_content(self) -> tuple[object, ...]:
        return self.name, *self.coefficients


def require_zero(constant: sp.Expr, roots: Mapping[sp.Dummy, list[sp.Expr]]) -> None:
    """Prove that ``constant`` is 0, or raise ``Undecided``.

    It may hold names for roots; ``roots`` gives the coefficients of their polynomials, by which it is reduced.
    """
    for name, coefficients in roots.items():
        if constant.has(name):
            numerator = constant.as_numer_denom()[0]
            if not numerator.is_polynomial(name):
                raise Undecided("a point lies too close to the edge of a condition")
            remainder = sp.Poly(numerator, name).rem(sp.Poly(coefficients, name))
            for coefficient in remainder.coeffs():
                require_zero(coefficient, roots)
            return
    try:
        is_proved = constant == 0 or (constant.is_number and is_zero(constant))
    except CFiniteError:
        is_proved = False
    if not is_proved:
        raise Imprecise


# Direct evaluation of the functions that are neither arithmetic nor sequences.

if TYPE_CHECKING:
    from .evaluator import Bindings, Evaluator

#: These take SymPy no longer for large arguments.
_CHEAP = (sp.Mod, sp.floor, sp.ceiling, sp.frac, sp.Min, sp.Max, sp.sign, sp.Heaviside, sp.KroneckerDelta)
#: SymPy is not asked for other functions of arguments beyond this size.
_MAX_ARGUMENT = 3000
_STEPS_PER_FUNCTION = 5


def special_value(evaluator: Evaluator, expr: sp.Expr, scope: Bindings) -> Enclosed | None:
    """The value of ``expr``, or None if only SymPy's exact numbers can give it."""
    if isinstance(expr, sp.log) and len(expr.args) == 1:
        return _logarithm(evaluator, expr, scope)
    if isinstance(expr, (sp.atan, sp.atanh)):
        return _inverse_tangent(evaluator, expr, scope)
    if isinstance(expr, sp.Product):
        return _product(evaluator, expr, scope)
    if isinstance(expr, (sp.factorial, sp.binomial, *_CHEAP)):
        return _at_rationals(evaluator, expr, scope)
    return None


def is_at_pole(evaluator: Evaluator, expr: sp.Expr, scope: Bindings) -> bool:
    """Whether ``expr`` is the factorial of a negative integer, whose reciprocal is 0, as in SymPy."""
    if not isinstance(expr, (sp.factorial, sp.gamma)):
        return False
    argument = evaluator.value(expr.args[0], scope)
    return not isinstance(argument, Interval) and argument.q == 1 and bool(argument < int(expr.func is sp.gamma))


def _logarithm(evaluator: Evaluator, expr: sp.log, scope: Bindings) -> Enclosed:
    (argument,) = expr.args
    if evaluator.vanishes(argument, scope):
        raise Undefined(f"{quote(expr)} is not finite")
    return fmpq(0) if evaluator.value(argument, scope) == 1 else evaluator.logarithm(argument, scope)


def _inverse_tangent(evaluator: Evaluator, expr: sp.Expr, scope: Bindings) -> Enclosed | None:
    """atan or atanh, away from their branch cuts."""
    arithmetic = evaluator.arithmetic
    unit = arithmetic.i if isinstance(expr, sp.atan) else fmpq(1)
    argument = unit * evaluator.value(expr.args[0], scope)
    above, below = 1 + argument, 1 - argument
    if not all(is_positive(side) or is_nonzero(imaginary_part(side)) for side in (above, below)):
        return None
    return (arithmetic.log(above) - arithmetic.log(below)) * (1 / (2 * unit))


def _product(evaluator: Evaluator, expr: sp.Product, scope: Bindings) -> Enclosed:
    """A finite product over one range, as conditions have them."""
    (variable, lower, upper), *others = expr.limits
    if others or lower.is_infinite or upper.is_infinite:
        raise Undecided(f"{quote(expr)} cannot be evaluated factor by factor")
    sign, first, count = evaluator.extent(lower, upper, scope)
    evaluator.budget.spend(count)
    factor = sp.Pow(expr.function, sign, evaluate=False)
    result = fmpq(1)
    for place in range(first, first + count):
        result = evaluator.arithmetic.limit_size(
            result * evaluator.value(factor, {**scope, variable: sp.Integer(place)})
        )
    return result


def _at_rationals(evaluator: Evaluator, expr: sp.Expr, scope: Bindings) -> Enclosed | None:
    arguments = [evaluator.value(argument, scope) for argument in expr.args]
    if any(isinstance(argument, Interval) for argument in arguments):
        return None
    if isinstance(expr, sp.factorial) and arguments[0].q == 1 and 0 <= arguments[0] <= _MAX_ARGUMENT:
        return fmpq(factorial(int(arguments[0].p)))
    evaluator.budget.spend(_STEPS_PER_FUNCTION)
    return evaluator.constant(apply_function(expr, [sp.Rational(int(number.p), int(number.q)) for number in arguments]))


def apply_function(expr: sp.Expr, arguments: list[sp.Expr]) -> sp.Expr:
    """SymPy's value for the function at the head of ``expr``."""
    is_cheap = expr.is_Add or expr.is_Mul or isinstance(expr, (*_CHEAP, sp.log))
    sizes = arguments[1:] if expr.is_Pow or isinstance(expr, sp.binomial) else arguments
    if not is_cheap and any(size.is_Rational and abs(size.p) > _MAX_ARGUMENT * size.q for size in sizes):
        raise Undecided(f"{quote(expr)} is too large to evaluate exactly")
    try:
        result = expr.func(*arguments)
    except ZeroDivisionError:
        raise Undefined("it divides by zero") from None
    except (ValueError, TypeError):
        raise Undecided(f"SymPy has no value for {quote(expr)}") from None
    if result.has(sp.nan, sp.zoo, sp.oo, -sp.oo):
        raise Undefined(f"{quote(expr)} is not finite")
    return result
