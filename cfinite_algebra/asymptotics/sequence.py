"""A polynomial in windows as a sequence in one variable, and the signs of its terms."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from enum import Flag, auto
from functools import cached_property

import sympy as sp

from ..algebra import enclosure
from ..algebra.field import Field
from ..algebra.matrices import Vector
from ..algebra.polynomial import Polynomial
from ..algebra.recurrence import Recurrence
from ..algebra.scalars import Scalar, is_rational
from ..algebra.univariate import T, Univariate, univariate
from ..budget import charge
from ..domains import indices
from ..errors import UnsupportedError
from ..ring import order
from ..ring.ring import Ring

#: Roots of equal modulus, such as 2 and −2, may become one on the residue classes modulo these.
_PERIODS = (1, 2, 3, 4, 6)
#: The longest period of a factor such as cos(2πk/5) whose residue classes are taken one by one.
_MAX_PERIOD = 60
#: So many terms are quicker to find one by one than by the minimal recurrence.
_FEW_TERMS = 8
WORK_PER_ENCLOSURE = 300


@dataclass(frozen=True, eq=False)
class WindowSequence:
    """k ↦ ``source`` at ``index``, which is linear in the ``variable`` k. Other symbols count as parameters."""

    ring: Ring
    source: Polynomial
    variable: sp.Symbol
    index: sp.Expr

    @classmethod
    def of(cls, ring: Ring, value: Polynomial, variable: sp.Symbol) -> WindowSequence:
        return cls(ring, value, variable, variable)

    @property
    def field(self) -> Field:
        return self.ring.field

    @cached_property
    def value(self) -> Polynomial:
        """The term at k."""
        return self.source if self.index == self.variable else self.ring.at(self.source, self.variable, self.index)

    @cached_property
    def minimal(self) -> Univariate:
        """The minimal characteristic polynomial."""
        return order.minimal(self.ring, self.value, self.variable)

    @cached_property
    def first(self) -> Vector:
        """The terms from k = 0 on that the minimal recurrence starts from."""
        return order.values(self.ring, self.value, self.variable, 0, self.minimal.degree())

    @property
    def is_numeric(self) -> bool:
        """Whether no term holds a parameter."""
        return are_numbers(self.field, [*self.minimal.coeffs(), *self.first])

    def terms(self, count: int) -> Vector:
        """The first ``count`` terms from k = 0 on."""
        if count <= _FEW_TERMS:
            return order.values(self.ring, self.value, self.variable, 0, count)
        return Recurrence(self.minimal).extend(self.first, count)

    def at(self, place: sp.Expr) -> WindowSequence:
        """The sequence of the terms at ``place``, which is linear in k."""
        return replace(self, index=indices.at(self.index, self.variable, place))

    def residue_classes(self, period: int) -> list[WindowSequence]:
        return [self.at(period * self.variable + residue) for residue in range(period)] if period > 1 else [self]

    def periods(self) -> Iterator[int]:
        """The moduli whose residue classes are worth a try: small ones, and then the period of the periodic terms."""
        yield from _PERIODS
        recurrences = {window.sequence.recurrence for window in self.ring.variables.windows(self.value)}
        common = math.lcm(*(_period_of(self.field, p) for recurrence in recurrences for p, _ in recurrence.classes))
        if common not in _PERIODS and common <= _MAX_PERIOD:
            yield common


def _period_of(field: Field, characteristic: Univariate) -> int:
    """The least M for which all roots are M-th roots of unity, or 1 if none is found."""
    if any(map(field.atoms_of, characteristic.coeffs())):
        return 1
    remainder = univariate([1])
    for period in range(1, _MAX_PERIOD + 1):
        charge(20, "looking for roots of unity")
        remainder = remainder * T % characteristic
        if (remainder - univariate([1])).degree() < 0:
            return period
    return 1


def are_numbers(field: Field, values: Iterable[Scalar]) -> bool:
    return all(atom.is_number for value in values for atom in field.atoms_of(value))


class Sign(Flag):
    """A set of possible signs. ``a in b`` says that a is the stronger statement."""

    NEGATIVE = auto()
    ZERO = auto()
    POSITIVE = auto()
    NONREAL = auto()
    NONPOSITIVE = NEGATIVE | ZERO
    NONNEGATIVE = ZERO | POSITIVE
    NONZERO = NEGATIVE | POSITIVE | NONREAL
    REAL = NEGATIVE | ZERO | POSITIVE
    UNKNOWN = REAL | NONREAL


def sign_of(field: Field, value: Scalar) -> Sign:
    """What enclosures and the assumptions on the parameters show of the sign of ``value``."""
    if not value:
        return Sign.ZERO
    if is_rational(value):
        return Sign.POSITIVE if value > 0 else Sign.NEGATIVE
    charge(WORK_PER_ENCLOSURE, "finding the sign of a term")
    expr = field.to_expr(value)
    if expr.is_number:
        return _sign_of_constant(expr) & (Sign.UNKNOWN if field.atoms_of(value) else Sign.NONZERO)
    return sign_by_assumptions(expr)


def sign_by_assumptions(expr: sp.Expr) -> Sign:
    """What the assumptions on its symbols, and enclosures of its constants, show of the sign of ``expr``."""
    expr = _without_irrational_constants(expr)
    if expr.is_nonnegative:
        return Sign.POSITIVE if expr.is_positive else Sign.NONNEGATIVE
    if expr.is_nonpositive:
        return Sign.NEGATIVE if expr.is_negative else Sign.NONPOSITIVE
    return Sign.UNKNOWN


def _sign_of_constant(constant: sp.Expr) -> Sign:
    """For an irrational ``constant``, which may be a hidden 0."""
    if not constant.is_extended_real:
        return Sign.NONZERO if enclosure.is_surely_nonzero(constant) else Sign.UNKNOWN
    try:
        return {1: Sign.POSITIVE, 0: Sign.ZERO, -1: Sign.NEGATIVE}[enclosure.sign(constant)]
    except UnsupportedError:
        return Sign.REAL


def _without_irrational_constants(expr: sp.Expr) -> sp.Expr:
    """``expr`` with a symbol of the same sign for each, since SymPy would compare them in floating point."""
    facts = {Sign.POSITIVE: {"positive": True}, Sign.NEGATIVE: {"negative": True}}
    constants = {part for part in sp.preorder_traversal(expr) if part.is_number and not part.is_Rational}
    return expr.xreplace({part: sp.Dummy(**facts.get(_sign_of_constant(part), {})) for part in constants})
