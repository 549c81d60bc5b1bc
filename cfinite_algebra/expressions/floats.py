"""Reading a float as the decimal that it prints as, with a warning where that decimal looks rounded."""

from __future__ import annotations

import inspect
import warnings
from decimal import Decimal
from fractions import Fraction

import sympy as sp

from ..budget import is_first_in_call, require_number

_DOUBLE_BITS = 53
_LIBRARIES = ("cfinite_algebra", "sympy")


def from_decimal(number: Decimal) -> sp.Rational:
    require_number(abs(number.adjusted()), "a decimal")
    return sp.Rational(*number.as_integer_ratio())


def from_float(number: float | sp.Float) -> sp.Rational:
    """The decimal that a finite float prints as. Python prints up to 17 digits, and SymPy 15."""
    printed = repr(float(number)) if isinstance(number, float) else str(number)
    value = from_decimal(Decimal(printed))
    if isinstance(number, float) or number._prec == _DOUBLE_BITS:  # any other precision was chosen on purpose
        advice = _advice(printed, float(number))
        if advice:
            _warn_once(f"the float {printed} is read as exactly that decimal; {advice}")
    return value


def _advice(printed: str, double: float) -> str | None:
    """What to write instead of a float that looks rounded; None for one that looks meant."""
    if _significant_digits(printed) < 12 or Decimal(printed) == Decimal.from_float(double):
        return None
    value = Fraction(printed)
    likely = value.limit_denominator(10**5)
    is_simple = abs(likely.numerator) * likely.denominator < 10**10
    if is_simple and 0 < abs(likely - value) < abs(value) / 10**14:
        return f"if you mean {likely}, write Rational({likely.numerator}, {likely.denominator})"
    if _significant_digits(repr(double)) >= 16:
        return "if it is rounded, give the exact value with Rational or another SymPy expression"
    return None


def _significant_digits(printed: str) -> int:
    return len("".join(map(str, Decimal(printed).as_tuple().digits)).strip("0"))


def _warn_once(message: str) -> None:
    """Warn at the caller's line, unless the call made there has warned already."""
    if is_first_in_call("rounded float"):
        warnings.warn(message, UserWarning, stacklevel=_depth_of_caller())


def _depth_of_caller() -> int:
    """The ``stacklevel``, for the function that asks, of the nearest frame outside this package and SymPy."""
    frame, depth = inspect.currentframe(), 0
    while frame and frame.f_globals.get("__name__", "").partition(".")[0] in _LIBRARIES:
        frame, depth = frame.f_back, depth + 1
    return depth
