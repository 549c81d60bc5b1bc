"""The numbers of direct evaluation, and the ways in which it ends without one."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import mpmath
import sympy as sp
from flint import fmpq
from mpmath.ctx_iv import MPIntervalContext
from mpmath.libmp import NoConvergence

from ..errors import quote
from .polyroots import approximate_roots

# The ways in which direct evaluation ends without a value, and the budget that bounds its work.


class NoValue(Exception):
    """Evaluation gave no number. The message is the reason, for the report."""


class Undefined(NoValue):
    """The expression certainly has no value: it divides by zero, or needs a term before a sequence's start."""


class Divergent(NoValue):
    """A series in the expression certainly diverges."""


class Undecided(NoValue):
    """The expression may have a value, but it was not found."""


class UnknownTail(Undecided):
    """No bound was found for the rest of a series, or of a long sum."""


class Imprecise(Undecided):
    """More digits may find the value."""

    def __init__(self) -> None:
        super().__init__("too many digits cancel")


class Exhausted(NoValue):
    """The budget is spent."""


class Budget:
    """Counts steps and not time, so that every machine gives the same report."""

    def __init__(self, steps: int) -> None:
        self.left = steps

    def spend(self, steps: int) -> None:
        """Take ``steps`` for work that is about to be done, or refuse it."""
        if steps > self.left:
            raise Exhausted("adding up the terms is too much work")
        self.left -= steps


# The numbers of direct evaluation: exact rationals where possible, and otherwise intervals.
#
# Both kinds mix under Python's operators. The intervals are mpmath's, each in a context of its own
# precision, so no global setting is touched.

#: An ``fmpq`` or an ``Interval``.
Enclosed = Any

#: Longer rationals give way to intervals. Fractions do so sooner, for the cost of their gcds.
MAX_INTEGER_BITS = 100_000
MAX_DENOMINATOR_BITS = 5_000


class Interval:
    """A real interval, or a rectangle in the complex plane, that holds the true value."""

    __slots__ = ("box",)

    def __init__(self, box: Any) -> None:
        self.box = box

    def __add__(self, other: Enclosed) -> Interval:
        return Interval(self.box + _box(self.box.ctx, other))

    def __mul__(self, other: Enclosed) -> Interval:
        return Interval(self.box * _box(self.box.ctx, other))

    __radd__ = __add__
    __rmul__ = __mul__

    def __neg__(self) -> Interval:
        return Interval(-self.box)

    def __sub__(self, other: Enclosed) -> Enclosed:
        return self + -other

    def __rsub__(self, other: Enclosed) -> Enclosed:
        return -self + other

    def __rtruediv__(self, other: Enclosed) -> Interval:
        if not is_nonzero(self):
            raise Imprecise
        return Interval(_box(self.box.ctx, other) / self.box)

    def __pow__(self, exponent: int) -> Enclosed:
        return 1 / self**-exponent if exponent < 0 else Interval(self.box**exponent)

    def __abs__(self) -> Interval:
        return Interval(abs(self.box))


def _box(context: Any, number: Enclosed) -> Any:
    if isinstance(number, Interval):
        return number.box
    if isinstance(number, int):
        return context.mpf(number)
    top = context.mpf(int(number.p))
    return top if number.q == 1 else top / int(number.q)


def is_nonzero(number: Enclosed) -> bool:
    """Whether ``number`` is certainly not 0."""
    if isinstance(number, Interval):
        return 0 not in number.box.real or 0 not in number.box.imag
    return bool(number != 0)


def is_positive(number: Enclosed) -> bool:
    """Whether the real part of ``number`` is certainly above 0."""
    return bool(number.box.real.a > 0 if isinstance(number, Interval) else number > 0)


def is_nonnegative(number: Enclosed) -> bool:
    """Whether the real part of ``number`` is certainly at least 0."""
    return bool(number.box.real.a >= 0 if isinstance(number, Interval) else number >= 0)


def imaginary_part(number: Enclosed) -> Enclosed:
    return Interval(number.box.imag) if isinstance(number, Interval) else fmpq(0)


def real_part(number: Enclosed) -> Enclosed:
    return Interval(number.box.real) if isinstance(number, Interval) else number


def conjugate(number: Enclosed) -> Enclosed:
    return 2 * real_part(number) - number if isinstance(number, Interval) else number


class Intervals:
    """Makes intervals and applies functions to them, at a fixed number of digits."""

    def __init__(self, digits: int) -> None:
        self.digits = digits
        #: What an operation on intervals costs in the budget, beside 1 for one on rationals.
        self.cost = 3 + digits // 50 + (digits // 250) ** 2
        self._intervals = MPIntervalContext()
        self._intervals.dps = digits
        self._floats = mpmath.mp.clone()
        self._floats.dps = digits
        self.i = Interval(self._intervals.mpc(0, 1))
        self.pi = Interval(+self._intervals.pi)

    def interval(self, number: Enclosed) -> Interval:
        return Interval(_box(self._intervals, number))

    def limit_size(self, number: Enclosed) -> Enclosed:
        """``number``, as an interval if it has grown too long."""
        if isinstance(number, Interval):
            return number
        if number.p.bit_length() > MAX_INTEGER_BITS or number.q.bit_length() > MAX_DENOMINATOR_BITS:
            return self.interval(number)
        return number

    def power(self, base: Enclosed, exponent: int) -> Enclosed:
        """An integer power, which is exact unless it would be too long."""
        if isinstance(base, Interval):
            return base**exponent
        if base in (0, 1, -1):
            return base ** (2 - exponent % 2) if exponent else fmpq(1)
        if max(base.p.bit_length(), base.q.bit_length()) * abs(exponent) > MAX_INTEGER_BITS:
            return self.interval(base) ** exponent
        return self.limit_size(base**exponent)

    def exp(self, number: Enclosed) -> Enclosed:
        if not is_positive(10**40 - abs(number)):
            raise Undecided("an exponent is too large")
        return Interval(self._intervals.exp(self.interval(number).box))

    def log(self, number: Enclosed) -> Enclosed:
        """The principal logarithm of a number that is real, or clear of the negative axis."""
        box = self.interval(number).box
        if is_positive(number) or is_nonzero(imaginary_part(number)):
            return Interval(self._intervals.ln(box))
        if box.imag == 0 and is_nonzero(number):
            return Interval(self._intervals.ln(-box.real)) + self.pi * self.i
        raise Imprecise

    def trigonometric(self, function: type, number: Enclosed) -> Enclosed:
        """sin, cos, sinh or cosh of ``number``."""
        growing = self.exp(number * self.i if function in (sp.sin, sp.cos) else number)
        if function in (sp.cos, sp.cosh):
            value = (growing + 1 / growing) * fmpq(1, 2)
        else:
            value = (growing - 1 / growing) * fmpq(1, 2)
        if function is sp.sin:
            value = -value * self.i
        return real_part(value) if self.interval(number).box.imag == 0 else value

    def constant(self, expr: sp.Expr) -> Enclosed:
        """An interval around SymPy's value for a number, with ten digits to spare."""
        if expr.is_Rational:
            return self.limit_size(fmpq(expr.p, expr.q))
        if expr is sp.I:
            return self.i
        try:
            if isinstance(expr, sp.CRootOf):
                approximation = expr.eval_approx(self.digits + 10)
            else:
                approximation = expr.evalf(self.digits + 10, maxn=2 * self.digits, strict=True)
        except sp.PrecisionExhausted:
            raise Imprecise from None
        parts = approximation.as_real_imag()
        if not all(part.is_Number and part.is_finite for part in parts):
            raise Undecided(f"{quote(expr)} has no numerical value")
        real, imaginary = (self._floats.make_mpf(sp.Float(part, self.digits + 10)._mpf_) for part in parts)
        middle = self._point(real, imaginary)
        return self.around(middle, abs(middle) * fmpq(1, 10**self.digits), is_real=not imaginary)

    def roots(self, ascending: Sequence[Enclosed]) -> list[Enclosed]:
        """Intervals around the roots of a polynomial that has no repeated root.

        A root lies within degree·|p/p′| of any point, so disjoint intervals of that radius hold one each.
        """
        degree = len(ascending) - 1
        if degree == 1:
            return [-ascending[0] * (1 / ascending[1])]
        try:
            guesses = approximate_roots(self._floats, [self.middle(c) for c in ascending])
        except (NoConvergence, ZeroDivisionError):
            raise Undecided("the roots of a recurrence could not be computed") from None
        roots: list[Enclosed] = []
        for guess in guesses:
            point = self._point(guess.real, guess.imag)
            value = slope = fmpq(0)
            for coefficient in reversed(ascending):
                slope = slope * point + value
                value = value * point + coefficient
            root = self.around(point, abs(value * (1 / slope)) * degree)
            if not all(is_nonzero(root - other) for other in roots):
                raise Imprecise
            roots.append(root)
        return roots

    def middle(self, number: Enclosed) -> Any:
        """``number`` in floating point. It serves for choices that cannot make a result wrong."""
        box = self.interval(number).box
        return self._floats.mpc(*(self._floats.make_mpf(part.mid._mpi_[0]) for part in (box.real, box.imag)))

    def _point(self, real: Any, imaginary: Any) -> Enclosed:
        point = Interval(self._intervals.mpf(real))
        return point + Interval(self._intervals.mpf(imaginary)) * self.i if imaginary else point

    def around(self, middle: Enclosed, radius: Enclosed, *, is_real: bool = False) -> Enclosed:
        """All numbers within ``radius`` of ``middle``."""
        spread = Interval(self._intervals.mpf([-1, 1])) * radius
        return middle + spread if is_real else middle + spread + spread * self.i
