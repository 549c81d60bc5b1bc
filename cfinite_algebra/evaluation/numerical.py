"""Numerical values of series, limits and integrals. They only cross-check answers of SymPy's, and never make one."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any, TypeAlias

import mpmath
import sympy as sp

from ..budget import charge
from ..domains.indices import outermost
from ..errors import UndefinedTermError
from ..expressions.binding import RANGED, substitute
from ..prover.instances import write_out_sums

#: A real or complex number of mpmath's.
Number: TypeAlias = Any

_DIGITS = 30
#: Levin's transformation loses about a digit for each term.
_MP = mpmath.mp.clone()
_MP.dps = 180
_TERM_COUNTS = (20, 40, 80, 160)
#: The terms at this index and at its double show how fast a series decays.
_FAR = 600
_STABLE, _CLOSE = 1e-11, 1e-9
#: Gregory's coefficients: those of 1/log(1 + z) − 1/z.
_GREGORY = [sp.Rational(value) for value in ("1/2", "-1/12", "1/24", "-19/720", "3/160", "-863/60480", "275/24192")]
_QUADRATURE = mpmath.mp.clone()
_QUADRATURE.dps = 20
#: The last of so many intervals ends near exp(190,000), which suffices for k^(−1.001).
_MOST_INTERVALS = 30
_WORK_PER_VALUE = 300


class NoEstimateError(Exception):
    """The numerical methods do not settle on a value."""


def number(constant: sp.Expr, digits: int = _DIGITS) -> Number:
    """The value of ``constant``, with its series summed. ``UndefinedTermError`` says that it has no finite one."""
    charge(300, "checking an answer of SymPy's")
    if constant.is_Rational:
        return _MP.mpf(constant.p) / constant.q
    if constant.has(*RANGED):
        constant = constant.xreplace({series: sp.sympify(series_value(series)) for series in constant.atoms(*RANGED)})
    if constant.has(sp.Integral, sp.Limit) or _has_huge_argument(constant):
        raise NoEstimateError
    constant = constant.replace(_is_elementary_lerch, lambda term: sp.expand_func(term).replace(sp.exp_polar, sp.exp))
    quadratures = len(constant.atoms(sp.lerchphi))  # too slow to be repeated with ten times the digits
    charge(150 * quadratures * digits**2, "evaluating Lerch's function")
    try:
        value = constant.evalf(digits, maxn=digits if quadratures else 10 * digits)
    except (ArithmeticError, ValueError, TypeError, mpmath.libmp.NoConvergence):
        raise NoEstimateError from None
    if value.has(sp.nan, sp.zoo, sp.oo, -sp.oo):
        raise UndefinedTermError("the value is not finite")
    parts = value.as_real_imag()
    if not all(part.is_Number for part in parts):
        raise NoEstimateError
    real, imaginary = (_MP.mpf(part._mpf_) if part.is_Float else number(part) for part in parts)
    return _MP.mpc(real, imaginary) if imaginary else real


def _is_elementary_lerch(node: sp.Basic) -> bool:
    """Whether ``node`` is Φ(z, s, a) for a small positive integer a, which is a polylogarithm less its first terms."""
    return isinstance(node, sp.lerchphi) and node.args[0] != 0 and node.args[2] in range(1, 100)


def _has_huge_argument(constant: sp.Expr) -> bool:
    """Whether an exponent or the argument of a function is too long to work with, as in a tower of powers."""
    for node in sp.postorder_traversal(constant):
        if node.is_Pow or isinstance(node, (sp.exp, sp.sin, sp.cos, sp.sinh, sp.cosh, sp.gamma, sp.factorial)):
            size = abs(node.args[-1].evalf(3))
            if size.is_Number and size.is_finite and size > sp.Float("1e500"):
                return True
    return False


def are_close(first: Number, second: Number, tolerance: float = _CLOSE) -> bool:
    """Whether two numbers agree in their leading digits, or are both as good as 0."""
    return bool(abs(first - second) <= tolerance * max(abs(first), abs(second)) + 1e-25)


def series_value(series: sp.Expr) -> Number:
    """The value of an infinite sum or product: ±inf if it plainly grows so, and nan if it diverges otherwise."""
    body, sum_range = outermost(series)
    variable, lower, upper = sum_range
    if not sum_range.is_infinite or lower == sp.oo or upper == -sp.oo or series.free_symbols:
        raise NoEstimateError
    if not all(end.is_Integer or end.is_infinite for end in (lower, upper)):
        raise NoEstimateError
    term = sp.log(body) if isinstance(series, sp.Product) else body
    total = _MP.zero
    if upper == sp.oo:
        total += _sum_from(0 if lower.is_infinite else int(lower), term, variable)
    if lower == -sp.oo:
        total += _sum_from(1 if upper.is_infinite else -int(upper), substitute(term, {variable: -variable}), variable)
    return _MP.exp(total) if isinstance(series, sp.Product) else total


def _sum_from(start: int, term: sp.Expr, variable: sp.Symbol) -> Number:
    """The sum over variable ≥ ``start``. Parts of ``term`` that decay in different ways are summed apart."""
    try:
        return _estimated_sum(start, term, variable)
    except NoEstimateError:
        parts = sp.Add.make_args(sp.expand_mul(term))
        if len(parts) == 1:
            raise
    total = sum(_estimated_sum(start, part, variable) for part in parts)
    if not _MP.isfinite(total):
        raise NoEstimateError
    return total


def _estimated_sum(start: int, term: sp.Expr, variable: sp.Symbol) -> Number:
    """By extrapolation; or by an integral, if the terms decay too slowly for that to settle or to see them converge."""
    try:
        estimate = _extrapolated_sum(start, term, variable)
    except NoEstimateError:
        return _sum_by_integral(start, term, variable)
    if _MP.isinf(estimate):
        with suppress(NoEstimateError):
            return _sum_by_integral(start, term, variable)
    return estimate


def _extrapolated_sum(start: int, term: sp.Expr, variable: sp.Symbol) -> Number:
    """The partial sums, accelerated by Levin's u-transformation until two estimates agree."""

    def term_at(index: int) -> Number:
        return number(write_out_sums(substitute(term, {variable: sp.Integer(start + index)})), _MP.dps)

    terms = [term_at(index) for index in range(_TERM_COUNTS[0])]
    distance = _FAR + 2 * abs(start)
    far = [[term_at(index - start + step) for step in range(4)] for index in (distance, 2 * distance)]
    if (divergent := _divergent_value(*far)) is not None:
        return divergent
    previous = _levin_estimate(terms, start)
    for count in _TERM_COUNTS[1:]:
        terms += [term_at(index) for index in range(len(terms), count)]
        estimate = _levin_estimate(terms, start)
        if are_close(estimate, previous, _STABLE) and (any(terms) or count == _TERM_COUNTS[-1]):
            return estimate
        previous = estimate
    raise NoEstimateError


def _divergent_value(near: list[Number], far: list[Number]) -> Number | None:
    """±inf or nan if terms at an index, and at its double, decay too slowly. Levin would sum such a series too."""
    before, after = max(map(abs, near)), max(map(abs, far))
    if after < 1e-100:
        return None
    directions = [_MP.sign(term) for term in (*near, *far) if term]
    if not all(abs(direction - directions[0]) < 0.01 for direction in directions):
        return _MP.nan if after > 0.99 * before else None
    if after < 0.497 * before:
        return None
    return directions[0] * _MP.inf if directions[0] in (1, -1) else _MP.nan


def _levin_estimate(terms: list[Number], start: int) -> Number:
    total = _MP.fsum(terms)
    if max(map(abs, terms[-8:])) <= 1e-20 * abs(total):
        return total
    charge(10 * len(terms) ** 2, "summing a series numerically")
    levin = _MP.levin(method="levin", variant="u")
    levin.theta = max(start, 1)  # the remainder is expanded in powers of 1/(theta + the number of terms)
    try:
        return levin.update([term for term in terms if term])[0]
    except (ZeroDivisionError, ValueError):
        raise NoEstimateError from None


def _sum_by_integral(start: int, term: sp.Expr, variable: sp.Symbol) -> Number:
    """The first terms, and Gregory's formula for the rest, if two places for the cut give one value."""
    function = _elementary_function(term, variable)
    first, second = (max(start, 0) + count for count in _TERM_COUNTS[-2:])
    charge(_WORK_PER_VALUE * (second - start), "summing a series numerically")
    terms = [function(_MP.mpf(index)) for index in range(start, second + len(_GREGORY))]
    far = _integral_to_infinity(function, second)
    integrals = {first: _logarithmic_integral(function, _MP.log(first), _MP.log(second)) + far, second: far}
    coarse, fine = (
        _MP.fsum(terms[: cut - start]) + integral + _gregory_correction(terms[cut - start :])
        for cut, integral in integrals.items()
    )
    if not are_close(coarse, fine, _STABLE):
        raise NoEstimateError
    return fine


def _gregory_correction(terms: list[Number]) -> Number:
    """Σ f(k) − ∫ f from the place of the first of the ``terms`` on, by their forward differences."""
    return _MP.fsum(_MP.difference(terms, order) * weight.p / weight.q for order, weight in enumerate(_GREGORY))


def _integral_to_infinity(function: Callable[[Number], Number], lower: int) -> Number:
    """The integral over ever longer intervals, until one adds nothing."""
    total, left = _MP.zero, _MP.log(lower)
    for step in range(_MOST_INTERVALS):
        right = left + 1.5**step / 2
        part = _logarithmic_integral(function, left, right)
        total, left = total + part, right
        if abs(part) <= 1e-14 * abs(total):
            return total
    raise NoEstimateError


def _logarithmic_integral(function: Callable[[Number], Number], left: Number, right: Number) -> Number:
    """The integral from exp(``left``) to exp(``right``), by the Gauss-Legendre rule in the logarithm."""
    charge(50 * _WORK_PER_VALUE, "summing a series numerically")

    def integrand(logarithm: Number) -> Number:
        place = _MP.exp(logarithm)
        return _QUADRATURE.convert(place * function(place))

    value, error = _QUADRATURE.quad(integrand, [left, right], method="gauss-legendre", maxdegree=4, error=True)
    if not error < 1e-12:
        raise NoEstimateError
    return _MP.convert(value)


def _elementary_function(expr: sp.Expr, variable: sp.Symbol) -> Callable[[Number], Number]:
    """``expr`` as a function on mpmath's numbers, if arithmetic, powers and logarithms are all that it needs."""
    if expr == variable:
        return lambda place: place
    if not expr.has(variable):
        constant = number(expr, _MP.dps)
        return lambda _: constant
    if isinstance(expr, sp.exp):
        expr = sp.Pow(sp.E, expr.exp, evaluate=False)
    operations = {sp.Add: _MP.fsum, sp.Mul: _MP.fprod, sp.Pow: _power, sp.log: lambda values: _MP.log(*values)}
    if expr.func not in operations:
        raise NoEstimateError
    parts = [_elementary_function(argument, variable) for argument in expr.args]
    return lambda place: operations[expr.func]([part(place) for part in parts])


def _power(values: list[Number]) -> Number:
    base, exponent = values
    if (base == 0 and not _MP.re(exponent) > 0) or abs(exponent) > 1e30:
        raise NoEstimateError
    return base**exponent


def integral_value(integrand: sp.Expr, variable: sp.Symbol, lower: sp.Expr, upper: sp.Expr) -> Number:
    """The integral between real limits, if two degrees of the tanh-sinh rule agree on it."""
    if not (lower.is_extended_real and upper.is_extended_real):
        raise NoEstimateError
    context = mpmath.mp.clone()
    context.dps = 15
    ends = [context.mpf(float(end)) for end in (lower, upper)]
    values: dict[Number, Number] = {}

    def value_at(place: Number) -> Number:
        if place not in values:
            values[place] = context.convert(number(substitute(integrand, {variable: sp.Float(place, _DIGITS)})))
        return values[place]

    coarse, fine = (context.quad(value_at, ends, maxdegree=degree) for degree in (3, 4))
    if abs(fine) < 1e-6 or not are_close(coarse, fine):  # for a small value, the rule stops early
        raise NoEstimateError
    return _MP.convert(fine)


def approaches(values: Sequence[Number], limit: sp.Expr) -> bool | None:
    """Whether ``values``, taken ever nearer to a point, head for ``limit``. None if they do not tell."""
    first, *_, before, last = values
    has_settled = abs(last - before) <= abs(before - first) / 20 or are_close(last, before)
    if limit in (sp.oo, -sp.oo):
        rises = [_MP.re(value) * int(sp.sign(limit)) for value in (first, before, last)]
        if are_close(last, before):
            return False
        return True if rises == sorted(rises) and rises[-1] > 0 and not has_settled else None
    target = number(limit)
    if are_close(last, target):
        return True
    if has_settled and abs(last - target) > 100 * abs(last - before):
        return False
    return True if abs(last - target) < abs(first - target) / 2 else None
