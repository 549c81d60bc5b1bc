"""Guessing the shortest recurrence of a list of terms, which may be rounded decimals."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

import sympy as sp
from flint import fmpq, fmpq_mat

from ..algebra.field import Field
from ..algebra.recurrence import Recurrence, Solution, shortest_recurrence
from ..algebra.scalars import Scalar, is_rational, rational
from ..budget import charge, limit_in_force, progress
from ..errors import GuessError, quote
from ..expressions.printing import definition_text
from ..expressions.term import Definition, define
from .conversion import from_values

# Decimals that may be rounded: telling noise from a recurrence, and naming it as the cause of a failed guess.
#
# Nothing here makes a sequence. A recurrence that fits only within the rounding is quoted in the error.

#: Of a float that came from some arithmetic, only so many digits are trusted.
_TRUSTED_DIGITS = 13
#: With fewer digits, too many recurrences fit within the rounding for one to mean anything.
_TELLING_DIGITS = 3
_HIGHEST_ORDER = 4
#: So many exceptional terms, which fade to the last digit, are a decay that the rounding has cut off.
_FADING_TERMS = 4
_ADVICE = "give exact values, such as 1/3 or in Python Rational(1, 3)"


@dataclass(frozen=True)
class Decimals:
    """Terms that were written as decimals. The most precise shows to how many ``digits`` all were rounded."""

    values: tuple[Fraction, ...]
    digits: int
    #: How far each may be from what was meant.
    errors: tuple[Fraction, ...]

    @classmethod
    def of(cls, terms: Sequence[sp.Expr]) -> Decimals | None:
        """None if the ``terms`` show no trace of rounding, as short whole numbers do not."""
        if not all(term.is_Rational for term in terms):
            return None
        charge(100 * len(terms), "looking for rounding")
        values = tuple(Fraction(term.p, term.q) for term in terms)
        spans = [(_magnitude(value), last) for value in values if value and (last := _last_place(value)) is not None]
        digits = max((first - last + 1 for first, last in spans), default=0)
        finest = min((last for _, last in spans), default=0)
        if finest >= 0 and digits <= _TRUSTED_DIGITS:
            return None
        errors = []
        for i, value in enumerate(values):
            place = max(finest, _magnitude(value) - digits + 1) if value else finest
            nearby = max(map(abs, values[max(i - 1, 0) : i + 2]))
            noise = nearby / 10**_TRUSTED_DIGITS if digits > _TRUSTED_DIGITS else 0
            errors.append(Fraction(10) ** place / 2 + noise)
        return cls(values, digits, tuple(errors))

    def failure(self, cause: str, start: int, name: str) -> GuessError:
        """The error for terms that fit no recurrence exactly, which is what ``cause`` says."""
        if (near := self._near(start, name)) is not None:
            return self._blaming(near)
        return GuessError(f"{cause}. Decimals are taken as exact, so any rounding hides the recurrence: {_ADVICE}")

    def require_no_noise(self, exact: Definition) -> None:
        """Refuse a recurrence that fits exactly only because it starts where the rounding has wiped out the rest."""
        solution = exact.solution(Field())
        count = solution.valid_from - solution.start
        if not count:
            return
        near = self._near(solution.start, exact.name)
        if near is not None and len(near.signature) < count + solution.recurrence.order:
            raise self._blaming(near)
        misses = [abs(self.values[i] - _fraction(solution.two_sided_term(solution.start + i))) for i in range(count)]
        has_faded = count >= _FADING_TERMS and max(misses) >= 20 * misses[-1]
        if misses[-1] <= 10 * self.errors[count - 1] and (has_faded or self.digits > _TRUSTED_DIGITS):
            raise GuessError(
                f"these decimals fit a recurrence only after {count} of them, of which the last misses it by as "
                f"little as rounding may: {_ADVICE}"
            )

    def _blaming(self, near: Definition) -> GuessError:
        return GuessError(
            "these decimals look rounded: up to rounding, but not exactly, they are "
            f"{quote(definition_text(near), 200)}; define that sequence, or {_ADVICE}"
        )

    def _near(self, start: int, name: str) -> Definition | None:
        """A short recurrence in simple fractions whose terms round to these, with two terms to spare."""
        if self.digits < _TELLING_DIGITS:
            return None
        digits = min(self.digits, _TRUSTED_DIGITS)
        for order in range(1, min(_HIGHEST_ORDER, len(self.values) // 2 - 1) + 1):
            fitted = _least_squares(self.values[:40], order)
            for places in range(digits // 2 + 2 if fitted else 0):
                signature = [c.limit_denominator(10**places) for c in fitted]
                initial = [value.limit_denominator(10**places) for value in self.values[:order]]
                is_simple = math.lcm(*(c.denominator for c in signature)) ** 2 <= 10**digits  # others fit any number
                if signature[-1] and is_simple and self._rounds_to_these(signature, initial):
                    return define(name, signature, initial, start)
        return None

    def _rounds_to_these(self, signature: list[Fraction], initial: list[Fraction]) -> bool:
        terms = list(initial)
        for i, (value, error) in enumerate(zip(self.values, self.errors, strict=True)):
            if i == len(terms):
                charge(20 + (terms[-1].denominator.bit_length() / 100) ** 2, "looking for rounding")
                terms.append(sum((c * terms[-lag] for lag, c in enumerate(signature, 1)), Fraction(0)))
            if abs(terms[i] - value) > error:
                return False
        return True


def _least_squares(values: Sequence[Fraction], order: int) -> list[Fraction]:
    """The signature of this order that fits ``values`` best; empty if no single one does."""
    numbers = [fmpq(value.numerator, value.denominator) for value in values]
    earlier = fmpq_mat([numbers[i : i + order][::-1] for i in range(len(numbers) - order)])
    later = fmpq_mat([[number] for number in numbers[order:]])
    try:
        best = (earlier.transpose() * earlier).solve(earlier.transpose() * later)
    except ZeroDivisionError:
        return []
    return list(map(_fraction, best.entries()))


def _fraction(number: Scalar) -> Fraction:
    return Fraction(int(rational(number).p), int(rational(number).q))


def _magnitude(value: Fraction) -> int:
    """The place of the first digit, where that of the units is 0."""
    estimate = math.floor(math.log10(abs(value.numerator)) - math.log10(value.denominator))
    return next(place for place in (estimate + 1, estimate, estimate - 1) if Fraction(10) ** place <= abs(value))


def _last_place(value: Fraction) -> int | None:
    """The place of the last digit that is not 0; None if the decimal does not end."""
    if value.denominator == 1:
        return int(sp.multiplicity(10, value.numerator))
    twos, fives = (int(sp.multiplicity(prime, value.denominator)) for prime in (2, 5))
    return -max(twos, fives) if value.denominator == 2**twos * 5**fives else None


# Guessing the shortest recurrence of a list of terms, with spare terms as evidence.

#: Any 2L terms fit some recurrence of order L, so only the terms beyond those are evidence.
SPARE = 2
#: More is asked where the first terms had to be set aside to find a recurrence at all.
SPARE_AFTER_SKIPPING = 4


def guess_definition(terms: Sequence[sp.Expr], start: int, name: str, *, from_decimals: bool = False) -> Definition:
    """The sequence of lowest order that has ``terms``, the first at index ``start``: :doc:`/proofs/sequences`.

    Terms that come ``from_decimals`` may be rounded, which an error then says.
    """
    if not from_decimals:
        return _exactly(terms, start, name)
    pass

    decimals = Decimals.of(terms)
    if decimals is None:
        return _exactly(terms, start, name)
    try:
        sequence = _exactly(terms, start, name)
    except GuessError as error:
        raise decimals.failure(str(error), start, name) from None
    decimals.require_no_noise(sequence)
    return sequence


def _exactly(terms: Sequence[sp.Expr], start: int, name: str) -> Definition:
    progress.info("looking for a recurrence")
    field = Field()
    values = [field.convert(term) for term in terms]
    count = len(values)
    for skipped in _skips(values):
        wanted = SPARE_AFTER_SKIPPING if skipped else SPARE
        longest = (count - skipped - wanted) // 2
        if longest < 0:
            continue
        polynomial = shortest_recurrence(values[skipped:], min(longest, limit_in_force("order")))
        if polynomial is not None:
            solution = Solution(Recurrence(polynomial).signature, values)
            spare = count - solution.valid_from - 2 * solution.recurrence.order
            return from_values(name, field, polynomial, values, start, spare)
    raise GuessError(
        f"no linear recurrence with constant coefficients fits these {count} terms with {SPARE} to spare; "
        f"one of order L needs 2L + {SPARE} terms, so give more if you expect one"
    )


def _skips(values: list[Scalar]) -> list[int]:
    """How many first terms to set aside, in the order to try. Only rational terms are tried again."""
    count = len(values)
    if not all(map(is_rational, values)):
        return [0]
    if count <= 60:
        return list(range(count // 2 + 1))
    return [0, count // 8, count // 4, count // 2]
