"""``Divides``, ``IsSquare`` and ``Gcd``, which stay unevaluated until their arguments are numbers."""

from __future__ import annotations

from typing import Any, NoReturn

import sympy as sp
from flint import fmpq, fmpz
from sympy.logic.boolalg import Boolean

from .exact import exact


class ArithmeticPredicate(Boolean):  # type: ignore[misc]
    """A property of numbers that SymPy's connectives take as one of their atoms."""

    @property
    def binary_symbols(self) -> set[sp.Symbol]:
        return set()

    def __bool__(self) -> NoReturn:
        raise TypeError(f"cannot determine the truth value of {type(self).__name__}; use prove")


class Divides(ArithmeticPredicate):
    """The statement that ``b`` is an integer multiple of ``a``. So every number divides 0, and 0 divides only 0.

    Parameters
    ----------
    a, b : Expr
        The divisor and the multiple. They need not be integers: ``Divides(1, b)`` says that ``b`` is one.

    Examples
    --------
    >>> Divides(3, 12), Divides(3, fibonacci(n))
    (True, Divides(3, fibonacci(n)))
    >>> prove(Divides(3, fibonacci(4*n)))
    <Verdict: proved>
    """

    __module__ = "cfinite_algebra"

    def __new__(cls, a: Any, b: Any, *, evaluate: bool = True) -> Boolean:
        divisor, multiple = exact(a, "the divisor"), exact(b, "the multiple")
        if evaluate and divisor.is_Rational and multiple.is_Rational:
            return sp.sympify(multiple == 0 if divisor == 0 else (multiple / divisor).is_Integer)
        return Boolean.__new__(cls, divisor, multiple)

    def _latex(self, printer: Any) -> str:
        return r" \mid ".join(map(printer._print, self.args))


class IsSquare(ArithmeticPredicate):
    """The statement that ``a`` is the square of an integer.

    Parameters
    ----------
    a : Expr

    Examples
    --------
    >>> IsSquare(144), IsSquare(-4)
    (True, False)
    >>> prove(IsSquare(5*fibonacci(n)**2 + 4*(-1)**n), where=n >= 0)
    <Verdict: proved>
    """

    __module__ = "cfinite_algebra"

    def __new__(cls, a: Any, *, evaluate: bool = True) -> Boolean:
        value = exact(a, "the argument of IsSquare")
        if evaluate and value.is_Rational:
            return sp.sympify(value.is_Integer and fmpz(value.p).is_square())
        return Boolean.__new__(cls, value)

    def _latex(self, printer: Any) -> str:
        return rf"{printer._print(self.args[0])} \text{{ is a square}}"


class Gcd(sp.Function):  # type: ignore[misc]
    """The greatest common divisor of the values of ``a`` and ``b``, which is never negative.

    SymPy's ``gcd`` takes its arguments for polynomials, so that it is 1 at once for two different terms.

    Parameters
    ----------
    a, b : Expr
        For fractions, the result is the largest number of which both are integer multiples.

    Examples
    --------
    >>> Gcd(12, -18), Gcd(fibonacci(n), 10)
    (6, Gcd(fibonacci(n), 10))
    >>> prove(Gcd(fibonacci(n), fibonacci(n + 1)), 1)
    <Verdict: proved>
    """

    __module__ = "cfinite_algebra"

    @classmethod
    def eval(cls, a: sp.Expr, b: sp.Expr) -> sp.Expr | None:
        if not (a.is_Rational and b.is_Rational):
            return None
        divisor = rational_gcd(fmpq(a.p, a.q), fmpq(b.p, b.q))
        return sp.Rational(int(divisor.p), int(divisor.q))

    def _eval_is_integer(self) -> bool | None:
        return all(argument.is_integer for argument in self.args) or None

    def _eval_is_extended_nonnegative(self) -> bool:
        return True

    def _latex(self, printer: Any, exp: str | None = None) -> str:
        call = rf"\gcd\left({', '.join(map(printer._print, self.args))}\right)"
        return call if exp is None else f"{call}^{{{exp}}}"


def rational_gcd(a: fmpq, b: fmpq) -> fmpq:
    """The generator of aℤ + bℤ that is not negative."""
    return fmpq(a.p.gcd(b.p), a.q.lcm(b.q))
