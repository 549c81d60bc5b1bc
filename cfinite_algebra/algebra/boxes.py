"""Interval arithmetic on complex numbers at a fixed precision, for ``enclosure.py``.

It runs in private interval contexts of mpmath, whose precision never changes. Their +, −, ×, ÷ and √
round outwards exactly. Their π, exp, log, sin, cos and arctan are computed with ``_GUARD`` spare bits
and then widened by as many. Every other function is built from those, on SymPy's branches.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, wraps
from typing import Any

from mpmath.ctx_iv import MPIntervalContext

_GUARD = 32


class Unbounded(ArithmeticError):
    """No finite enclosure was found at this precision."""


class Reals:
    """The functions of real intervals, each with an enclosure of about ``bits`` bits."""

    def __init__(self, bits: int) -> None:
        self.context = MPIntervalContext()
        self.context.prec = bits + _GUARD
        self.zero, self.one = self.context.mpf(0), self.context.mpf(1)
        self.unit = self.between(-1, 1)
        self.small = self.context.mpf(2) ** -(bits // 2)
        self._huge = self.context.mpf(2) ** (2 * bits)  # mpmath's work grows with the size of an argument
        self._slack = 1 + self.unit * self.context.mpf(2) ** -bits
        self.pi = self.context.pi * self._slack

    def between(self, low: Any, high: Any) -> Any:
        return self.context.mpf([low, high])

    def sqrt(self, x: Any) -> Any:
        return self.context.sqrt(x)

    def exp(self, x: Any) -> Any:
        if x.b > self._huge:
            raise Unbounded
        if x.a < -self._huge:
            return self.between(0, self.exp(max(x.b, -self._huge)).b)
        return self.context.exp(x) * self._slack

    def log(self, x: Any) -> Any:
        if x.a <= 0:
            raise Unbounded
        return self.context.ln(x) * self._slack

    def atan(self, x: Any) -> Any:
        low, high = (self.context.atan2(end, self.one) * self._slack for end in (x.a, x.b))
        return self.between(low.a, high.b)

    def cos_sin(self, x: Any) -> tuple[Any, Any]:
        if x == 0:
            return self.one, self.zero
        if abs(x).b > self._huge:
            return self.unit, self.unit
        return self.context.cos(x) * self._slack, self.context.sin(x) * self._slack

    def cosh_sinh(self, x: Any) -> tuple[Any, Any]:
        if abs(x).b < self.small:  # the difference below would cancel
            factor = 1 + self.unit * x**2
            return factor, x * factor
        up, down = self.exp(x), self.exp(-x)
        return (up + down) / 2, (up - down) / 2


@cache
def reals(bits: int) -> Reals:
    return Reals(bits)


def _like_identity_near_zero(function: Callable[[Box], Box]) -> Callable[[Box], Box]:
    """For an f with |f(z) − z| ≤ |z|³ near 0, whose formula cancels there, and that keeps reals real."""

    @wraps(function)
    def guarded(z: Box) -> Box:
        size = z.modulus().re
        if size.b >= z.reals.small:
            return function(z)
        error = z.reals.unit * size**3
        return z.new(z.re + error, z.im if z.is_real else z.im + error)

    return guarded


@dataclass(frozen=True)
class Box:
    """A rectangle that holds a complex number. A part that is exactly 0 stays so, which settles branch cuts."""

    reals: Reals
    re: Any
    im: Any

    def new(self, re: Any, im: Any = 0) -> Box:
        return Box(self.reals, self.reals.context.mpf(re), self.reals.context.mpf(im))

    @property
    def is_real(self) -> bool:
        return bool(self.im == 0)

    @property
    def holds_zero(self) -> bool:
        return 0 in self.re and 0 in self.im

    def __add__(self, other: Box) -> Box:
        return self.new(self.re + other.re, self.im + other.im)

    def __sub__(self, other: Box) -> Box:
        return self.new(self.re - other.re, self.im - other.im)

    def __mul__(self, other: Box) -> Box:
        return self.new(self.re * other.re - self.im * other.im, self.re * other.im + self.im * other.re)

    def __truediv__(self, other: Box) -> Box:
        if other.holds_zero:
            raise Unbounded
        if other.is_real:
            return self.new(self.re / other.re, self.im / other.re)
        return self * other.conjugate() / self.new(other.re**2 + other.im**2)

    def times_i(self, sign: int) -> Box:
        """The product with i or −i."""
        return self.new(-sign * self.im, sign * self.re)

    def conjugate(self) -> Box:
        return self.new(self.re, -self.im)

    def modulus(self) -> Box:
        return self.new(self.reals.sqrt(self.re**2 + self.im**2))

    def integer_power(self, exponent: int) -> Box:
        result = self.new(1)
        for bit in bin(abs(exponent))[2:]:
            result = self.new(result.re**2 - result.im**2, 2 * result.re * result.im)
            if bit == "1":
                result = result * self
        return result if exponent >= 0 else self.new(1) / result

    def power(self, exponent: Box) -> Box:
        """The principal value."""
        if not self.holds_zero:
            return (exponent * self.log()).exp()
        if not (exponent.is_real and exponent.re.a > 0):
            raise Unbounded
        largest = self.modulus().re.b
        if largest == 0:
            return self
        radius = self.reals.unit * self.reals.exp(exponent.re * self.reals.log(largest))
        return self.new(radius, radius)

    def sqrt(self) -> Box:
        if self.is_real and self.re.a >= 0:
            return self.new(self.reals.sqrt(self.re))
        if self.is_real and self.re.b <= 0:
            return self.new(0, self.reals.sqrt(-self.re))
        return self.power(self.new(1) / self.new(2))

    def exp(self) -> Box:
        size = self.reals.exp(self.re)
        cos, sin = self.reals.cos_sin(self.im)
        return self.new(size * cos, size * sin)

    def log(self) -> Box:
        return self.new(self.reals.log(self.modulus().re), self._argument())

    def _argument(self) -> Any:
        """In (−π, π]; the whole range if the box lies across the cut."""
        pi = self.reals.pi
        if self.re.a > 0:
            return self.reals.atan(self.im / self.re)
        if self.im.a > 0:
            return pi / 2 - self.reals.atan(self.re / self.im)
        if self.im.b < 0:
            return -pi / 2 - self.reals.atan(self.re / self.im)
        return pi if self.is_real and self.re.b < 0 else pi * self.reals.unit

    def cosh(self) -> Box:
        cosh, sinh = self.reals.cosh_sinh(self.re)
        cos, sin = self.reals.cos_sin(self.im)
        return self.new(cosh * cos, sinh * sin)

    def sinh(self) -> Box:
        cosh, sinh = self.reals.cosh_sinh(self.re)
        cos, sin = self.reals.cos_sin(self.im)
        return self.new(sinh * cos, cosh * sin)

    def tanh(self) -> Box:
        if abs(self.re).a <= 1:
            return self.sinh() / self.cosh()
        sign = self.new(1 if self.re.a > 0 else -1)
        decay = (self.new(-2) * sign * self).exp()
        return sign * (self.new(1) - decay) / (self.new(1) + decay)

    def cos(self) -> Box:
        return self.times_i(1).cosh()

    def sin(self) -> Box:
        return self.times_i(1).sinh().times_i(-1)

    def tan(self) -> Box:
        return self.times_i(1).tanh().times_i(-1)

    @_like_identity_near_zero
    def atan(self) -> Box:
        if self.is_real:
            return self.new(self.reals.atan(self.re))
        one, iz = self.new(1), self.times_i(1)
        return ((one - iz).log() - (one + iz).log()).times_i(1) / self.new(2)

    @_like_identity_near_zero
    def asin(self) -> Box:
        one, iz = self.new(1), self.times_i(1)
        root = (one - self * self).sqrt()
        if self.is_real and root.is_real:
            return self.new(2) * (self / (one + root)).atan()
        plus, minus = root + iz, root - iz  # their product is 1, and the smaller one has cancelled
        larger = plus if plus.modulus().re.a >= minus.modulus().re.a else one / minus
        return larger.log().times_i(-1)

    def acos(self) -> Box:
        angle = self.new(self.reals.pi / 2) - self.asin()
        return self.new(0, angle.im) if self.is_real and self.re.a > 1 else angle
