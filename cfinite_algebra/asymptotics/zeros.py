"""All the integer zeros of a polynomial in windows, by exact arguments: :doc:`/proofs/quotients`."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import sympy as sp
from flint import fmpq

from ..algebra.enclosure import is_surely_nonzero, sign
from ..algebra.field import Field
from ..algebra.matrices import Vector, combination, dot
from ..algebra.polynomial import Polynomial, unit
from ..algebra.recurrence import Recurrence
from ..algebra.scalars import ONE, Scalar, is_rational, rational
from ..algebra.univariate import Univariate, factor, univariate
from ..budget import afford, charge, portion
from ..errors import LimitError, UnsupportedError
from ..ring import order
from ..ring.ring import Ring
from .dominance import are_numbers, dominant

#: Roots of equal modulus, such as 2 and −2, may become one on the residue classes modulo these.
_PERIODS = (1, 2, 3, 4, 6)
#: The longest period of a factor such as cos(2πk/5) whose residue classes are taken one by one.
_MAX_PERIOD = 60
#: How far the terms are followed in order to see them keep their sign.
_SIGN_REACH = 8
#: The estimates from a dominant root are tried at the powers of 2 up to this.
_MAX_REACH = 4096
_WORK_PER_ENCLOSURE = 300


class Zeros(NamedTuple):
    """A sequence is 0 at these ``places``, and at no other integer from ``since`` on. None means no such start."""

    places: tuple[int, ...]
    since: int | None = None


def integer_zeros(ring: Ring, value: Polynomial, variable: sp.Symbol, start: int) -> Zeros | None:
    """The zeros at all integers if possible, else from ``start`` on. None if even those cannot be told."""
    if (roots := _polynomial_zeros(ring, value, variable)) is not None:
        return Zeros(roots)
    ahead = _zeros_from_zero(ring, ring.at(value, variable, start + variable), variable)
    if ahead is None:
        return None
    places = [start + place for place in ahead]
    try:
        with portion(0.1):
            behind = _zeros_from_zero(ring, ring.at(value, variable, start - 1 - variable), variable)
    except LimitError:
        behind = None
    if behind is None:
        return Zeros(tuple(places), start)
    return Zeros(tuple(sorted(places + [start - 1 - place for place in behind])))


def periods(ring: Ring, value: Polynomial) -> Iterator[int]:
    """The moduli whose residue classes are tried: small ones, and then the period of the periodic terms."""
    yield from _PERIODS
    sequences = {window.sequence for window in ring.variables.windows(value)}
    common = math.lcm(*(_period_of(ring.field, sequence.recurrence.characteristic) for sequence in sequences))
    if common not in _PERIODS and common <= _MAX_PERIOD:
        yield common


def _period_of(field: Field, characteristic: Univariate) -> int:
    """The least M for which all roots are M-th roots of unity, or 1 if none is found."""
    if any(map(field.atoms_of, characteristic.coeffs())):
        return 1
    remainder = univariate([1])
    for period in range(1, _MAX_PERIOD + 1):
        charge(20, "looking for roots of unity")
        remainder = remainder * univariate([0, 1]) % characteristic
        if (remainder - univariate([1])).degree() < 0:
            return period
    return 1


def residue_classes(ring: Ring, value: Polynomial, variable: sp.Symbol, period: int) -> Iterator[Polynomial]:
    return (ring.at(value, variable, period * variable + residue) for residue in range(period))


def _polynomial_zeros(ring: Ring, value: Polynomial, variable: sp.Symbol) -> tuple[int, ...] | None:
    own = ring.variables.number(variable)
    if value.variables() != [own] or not all(map(is_rational, value.terms.values())):
        return None
    polynomial = univariate(value.coefficient(unit(own) * i) for i in range(value.degree() + 1))
    roots = [rational(-p[0]) for p, _ in factor(polynomial) if p.degree() == 1]
    return tuple(sorted(int(root.p) for root in roots if root.q == 1))


def _zeros_from_zero(ring: Ring, value: Polynomial, variable: sp.Symbol) -> list[int] | None:
    if (end := _is_positive_from(ring, value, variable)) is not None:
        return _zeros_among(ring.field, order.values(ring, value, variable, 0, end))
    for period in periods(ring, value):
        places = []
        for residue, part in enumerate(residue_classes(ring, value, variable, period)):
            minimal = order.minimal(ring, part, variable)
            found = _zeros_of(ring.field, minimal, order.values(ring, part, variable, 0, minimal.degree()))
            if found is None:
                break
            places += [period * place + residue for place in found]
        else:
            return sorted(places)
        if not are_numbers(ring.field, value.terms.values()) or not are_numbers(ring.field, minimal.coeffs()):
            break
    return None


def _zeros_of(field: Field, minimal: Univariate, first: Vector) -> list[int] | None:
    """Of the solution of ``minimal`` that starts with ``first``."""
    if not first:
        return None
    recurrence = Recurrence(minimal)
    end = _keeps_sign_from(field, recurrence, first)
    if end is None and are_numbers(field, [*minimal.coeffs(), *first]):
        end = _is_dominated_from(field, recurrence, first)
    return None if end is None else _zeros_among(field, recurrence.extend(first, end))


def _zeros_among(field: Field, values: Vector) -> list[int] | None:
    if not all(_is_nonzero(field, value) for value in values if value):
        return None
    return [place for place, value in enumerate(values) if not value]


def _is_nonzero(field: Field, value: Scalar) -> bool:
    """For all values of the parameters."""
    atoms = field.atoms_of(value)
    return not atoms or is_surely_nonzero(field.to_expr(value)) or _sign(field, value) is not None


def _sign(field: Field, value: Scalar) -> int | None:
    """The sign for all values of the parameters, if their assumptions show it."""
    if is_rational(value):
        return (value > 0) - (value < 0)
    charge(_WORK_PER_ENCLOSURE, "finding the sign of a term")
    expr = field.to_expr(value)
    if not expr.free_symbols or not all(atom.is_Symbol for atom in field.atoms_of(value)):
        return None  # SymPy would go by floating point
    if any(part.is_number and not part.is_Rational for part in sp.preorder_traversal(expr)):
        return None
    return 1 if expr.is_positive else -1 if expr.is_negative else None


def _is_positive_from(ring: Ring, value: Polynomial, variable: sp.Symbol) -> int | None:
    """An index from which ``value`` is made of positive terms, with coefficients of one sign."""
    field, end = ring.field, 0
    if {_sign(field, c) for c in value.terms.values()} not in ({1}, {-1}):
        return None
    for own in value.variables():
        slot = ring.variables.slot(own)
        if slot is None:
            return None
        sequence, form = slot.window
        stride = form / variable
        if not (
            stride.is_Integer and stride > 0 and all(_sign(field, c) in (0, 1) for c in sequence.recurrence.signature)
        ):
            return None
        signs = [_sign(field, term) for term in sequence.solution.two_sided_terms(0, sequence.order + _SIGN_REACH)]
        starts = [start for start in range(_SIGN_REACH) if set(signs[start : start + sequence.order]) == {1}]
        if not starts:
            return None
        end = max(end, -((slot.shift - starts[0]) // int(stride)))
    return end


def _keeps_sign_from(field: Field, recurrence: Recurrence, first: Vector) -> int | None:
    """With no negative coefficient, a window of one sign is followed by that sign only. Or so for (−1)ᵏ·v(k)."""
    size = recurrence.order
    weights = [_sign(field, c) for c in recurrence.signature]
    for turn in (1, -1):
        if all(w is not None and w * turn**lag >= 0 for lag, w in enumerate(weights, 1)):
            values = recurrence.extend(first, size + _SIGN_REACH)
            signs = [_sign(field, value * turn**k) for k, value in enumerate(values)]
            for start in range(_SIGN_REACH):
                if set(signs[start : start + size]) in ({1}, {-1}):
                    return start
    return None


def _is_dominated_from(field: Field, recurrence: Recurrence, first: Vector) -> int | None:
    """An index from which v(k)/ρᵏ = P(k) + e(k) has |e(k)| < |P(k)|, where ρ is the dominant root."""
    found = dominant(field, recurrence.characteristic)
    if found is None:
        return None
    multiplicity, rest = found.relative(recurrence.characteristic)
    values = found.divide_by_powers(first)
    leading = _polynomial_part(rest, multiplicity, values)
    errors = [value - leading(ONE * k) for k, value in enumerate(values[: rest.degree()])]
    small = Recurrence(rest)
    span = next((m for m in _powers_of_two() if _is_contraction(found.field, small, m)), None)
    if span is None:
        return None
    for start in _powers_of_two():
        afford(_WORK_PER_ENCLOSURE * span, "bounding the zeros of a denominator")
        *lower, top = (c * start**i for i, c in enumerate(leading.coeffs()))
        window = [dot(small.shift(start + t), errors) for t in range(small.order)]
        if all(_outweighs(found.field, top, [*lower, error]) for error in small.extend(window, span)):
            return start
    return None


def _powers_of_two() -> list[int]:
    return [2**i for i in range(_MAX_REACH.bit_length())]


def _polynomial_part(rest: Univariate, multiplicity: int, values: Vector) -> Univariate:
    """The P for which values − P obeys the recurrence ``rest``."""
    weights = rest.coeffs()

    def filtered(terms: Sequence[Scalar]) -> Vector:
        return [dot(weights, terms[k:]) for k in range(multiplicity)]

    columns = [filtered([fmpq(k**i) for k in range(len(values))]) for i in range(multiplicity)]
    coefficients = combination(columns, filtered(values))
    assert coefficients is not None, "1 is not a root of the rest"
    return univariate(coefficients)


def _is_contraction(field: Field, recurrence: Recurrence, steps: int) -> bool:
    """Whether no solution is larger after so many ``steps`` than it was in its window."""
    return not recurrence.order or (steps >= recurrence.order and _outweighs(field, ONE, recurrence.shift(steps)))


def _outweighs(field: Field, large: Scalar, others: Sequence[Scalar]) -> bool:
    """True only if |large| > Σ|others|."""
    charge(_WORK_PER_ENCLOSURE * (1 + len(others)), "bounding the zeros of a denominator")
    first, *moduli = (sp.Abs(field.to_expr(x), evaluate=is_rational(x)) for x in (large, *others))
    try:
        return sign(sp.Add(first, *(-modulus for modulus in moduli))) > 0
    except UnsupportedError:
        return False
