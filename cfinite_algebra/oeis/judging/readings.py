"""The verdicts on one reading of a formula: on each link of a chain, or on each generating function."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace

import sympy as sp
from flint import fmpq, fmpq_poly

from ...api.cfinite import CFinite
from ...budget import charge
from ...domains.sets import Domain
from ...errors import InvalidInputError, UnsupportedError, quote
from ...expressions.binding import RANGED, outer_parts, substitute
from ...expressions.printing import text
from ..records import Interpretation, Kind, Subject
from .equations import Assessment, assertion_text, assess_assertion
from .ranges import StatedRange
from .surveys import FEW, Assertion
from .values import Listing

# The coefficients of a generating function, as a sequence that an entry's can be compared with.

#: What the coefficients are called in a reading.
NAME = "c"
#: So many zeros precede the first coefficient, for a repair that shifts them.
_ZEROS = 5
#: So many more coefficients are worked out than are asked for, since a division by x loses one.
_SPARE = 12
_MAX_FACTORS = 200
#: The derivatives at 0 of each function, which repeat.
_DERIVATIVES = {sp.exp: (1,), sp.sinh: (0, 1), sp.cosh: (1, 0), sp.sin: (0, 1, 0, -1), sp.cos: (1, 0, -1, 0)}


def as_sequence(kind: Kind, function: sp.Expr, x: sp.Symbol, offset: int) -> CFinite | None:
    """All coefficients, if the function is of a form that makes them C-finite."""
    build = CFinite.from_generating_function if kind == "ogf" else CFinite.from_exponential_generating_function
    function = function.replace(lambda node: isinstance(node, RANGED), _written_out)
    try:
        found = build(function, x, name=NAME)
    except (InvalidInputError, UnsupportedError):
        return None
    zeros = _ZEROS + max(found.start - offset, 0)
    return CFinite(NAME, found.signature, [*[0] * zeros, *found.initial], found.start - zeros)


def as_listing(kind: Kind, function: sp.Expr, x: sp.Symbol, count: int) -> Listing:
    """About the first ``count`` coefficients of a power series over the rationals."""
    function = function.replace(lambda node: isinstance(node, RANGED), _written_out)
    series, known = _series(function, x, count + _SPARE)
    weights = [math.factorial(n) if kind == "egf" else 1 for n in range(min(known, count))]
    return Listing(0, [weight * sp.Rational(int(series[n].p), int(series[n].q)) for n, weight in enumerate(weights)])


def _written_out(total: sp.Expr) -> sp.Expr:
    body, variable, lower, upper = outer_parts(total)
    if not (lower.is_Integer and upper.is_Integer and upper - lower < _MAX_FACTORS):
        return total
    parts = [substitute(body, {variable: sp.Integer(place)}) for place in range(lower, upper + 1)]
    parts = [part.replace(lambda node: isinstance(node, RANGED), _written_out) for part in parts]
    return sp.Add(*parts) if isinstance(total, sp.Sum) else sp.Mul(*parts)


def _series(expr: sp.Expr, x: sp.Symbol, count: int) -> tuple[fmpq_poly, int]:
    """The start of the series of ``expr``, and how many of its coefficients are right: at most ``count``."""
    charge(20 * count, "expanding a generating function")
    if expr.is_Rational:
        return fmpq_poly([fmpq(expr.p, expr.q)]), count
    if expr == x:
        return fmpq_poly([0, 1]), count
    if expr.is_Add:
        terms = [_series(term, x, count) for term in expr.args]
        return sum((term for term, _ in terms), fmpq_poly()), min(known for _, known in terms)
    if expr.is_Mul or (expr.is_Pow and expr.exp.is_Rational):
        return _product(
            [factor.as_base_exp() if factor.is_Pow else (factor, sp.S.One) for factor in sp.Mul.make_args(expr)],
            x,
            count,
        )
    if expr.func in _DERIVATIVES:
        inner, known = _series(expr.args[0], x, count)
        cycle = _DERIVATIVES[expr.func]
        if inner[0] == 0:
            return _compose_series([fmpq(cycle[n % len(cycle)], math.factorial(n)) for n in range(known)], inner), known
    raise UnsupportedError(f"cannot expand {quote(expr)} as a power series with rational coefficients")


def _product(factors: list[tuple[sp.Expr, sp.Expr]], x: sp.Symbol, count: int) -> tuple[fmpq_poly, int]:
    """The same for a product of powers. Each base is a power of x, times a constant, times a series 1 + …."""
    result, degree, known = fmpq_poly([1]), sp.S.Zero, count
    for base, exponent in factors:
        series, right = _series(base, x, count)
        lowest = next((n for n in range(right) if series[n]), None)
        if lowest is None or not exponent.is_Rational or abs(exponent) > _MAX_FACTORS:
            raise UnsupportedError(f"cannot expand a power of {quote(base)}")
        leading = sp.Rational(int(series[lowest].p), int(series[lowest].q)) ** exponent
        if not leading.is_Rational or (lowest and not exponent.is_Integer):
            raise UnsupportedError(f"a power of {quote(base)} is no power series with rational coefficients")
        known, degree = min(known, right - lowest), degree + lowest * exponent
        unit = fmpq_poly(series.coeffs()[lowest:]) / series[lowest]
        if exponent != 1:
            binomials = [fmpq(1)]
            for n in range(1, known):
                binomials.append(binomials[-1] * (fmpq(exponent.p, exponent.q) - n + 1) / n)
            unit = _compose_series(binomials, unit - 1)
        result = _cut(result * unit * fmpq(leading.p, leading.q), known)
    if degree < 0:
        raise UnsupportedError("cannot expand a generating function that has a pole at 0 in one of its parts")
    known = min(known + int(degree), count)
    return fmpq_poly(([0] * min(int(degree), count) + result.coeffs())[:known]), known


def _compose_series(outer: list[fmpq], inner: fmpq_poly) -> fmpq_poly:
    """As many coefficients of outer(inner) as ``outer`` has, for an ``inner`` series without a constant term."""
    result = fmpq_poly()
    for coefficient in reversed(outer):
        result = _cut(result * inner + coefficient, len(outer))
    return result


def _cut(series: fmpq_poly, count: int) -> fmpq_poly:
    charge(count * (3 + series.numer().height_bits() / 100), "expanding a generating function")
    return fmpq_poly(series.coeffs()[:count])


# The verdicts on one reading of a formula: one for each link of a chain, or each generating function.

#: No more coefficients than this are worked out of a function that gives no recurrence.
_MAX_COEFFICIENTS = 120


def assessments(reading: Interpretation, subject: Subject) -> Iterator[tuple[str, Assessment]]:
    """How each part was read, and what was found for it. Each side of a chain is compared with the first."""
    subjects = (subject, *reading.subjects)
    listings = {known.id: _listing(known) for known in subjects}
    if reading.kind != "equation":
        for function in reading.sides:
            yield _of_function(reading, function, subject, listings)
        return
    whole = StatedRange.of(reading, subject.offset)
    few = FEW + max(map(_exceptions, subjects))
    for side in reading.sides[1:]:
        assertion = Assertion(sp.Tuple(reading.sides[0], side), whole, listings, few)
        yield assertion_text(assertion), assess_assertion(assertion)


def _listing(subject: Subject) -> Listing:
    return Listing(subject.offset, subject.terms, subject.is_guessed)


def _exceptions(subject: Subject) -> int:
    """How many first terms its recurrence does not account for."""
    sequence = subject.sequence
    return 0 if sequence is None else len(sequence.initial) - len(sequence.signature)


def _of_function(
    reading: Interpretation, function: sp.Expr, subject: Subject, listings: dict[str, Listing]
) -> tuple[str, Assessment]:
    """A generating function says that its coefficients are the terms, from the offset on."""
    (x,) = reading.symbols
    n = sp.Symbol("n")
    coefficients = as_sequence(reading.kind, function, x, subject.offset)
    if coefficients is None:
        count = min(max(subject.offset, 0) + len(subject.terms), _MAX_COEFFICIENTS)
        listings = listings | {NAME: as_listing(reading.kind, function, x, count)}
    term = sp.Function(subject.id) if subject.sequence is None else subject.sequence
    coefficient = sp.Function(NAME) if coefficients is None else coefficients
    whole = StatedRange(Domain.of([n], n >= subject.offset), unstated=frozenset({n}))
    assertion = Assertion(sp.Tuple(term(n), coefficient(n)), whole, listings, FEW + _exceptions(subject))
    assessment = assess_assertion(assertion)
    if coefficients is not None and assessment.verdict == "proved":
        before = range(coefficients.start, min(subject.offset, _MAX_COEFFICIENTS))
        if any(coefficients(index) != 0 for index in before):
            assessment = replace(
                assessment, detail=f"{assessment.detail} The function also has terms before the offset."
            )
    power = f"{x}**n" if reading.kind == "ogf" else f"{x}**n/n!"
    return f"{assertion_text(assertion)}, where {NAME}(n) is the coefficient of {power} in {text(function)}", assessment
