"""A quadratic form as a short sum of squares and products: :doc:`/proofs/forms`."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from flint import fmpq

from ..algebra.polynomial import CONSTANT, Monomial, Polynomial, Variable, mask, unit
from ..algebra.scalars import ONE, ZERO, Scalar, rational
from .lengths import Lengths, text_length

#: A form in more variables is left as it is.
MAX_VARIABLES = 8


class Summand(NamedTuple):
    """number·monomial·bracket^exponent, where the bracket is linear, with coprime integer coefficients."""

    number: fmpq
    monomial: Monomial
    bracket: Polynomial
    exponent: int

    @property
    def value(self) -> Polynomial:
        return (self.bracket**self.exponent).times(self.number, self.monomial)


class Completed(NamedTuple):
    """A form is the ``summands`` plus ``rest``, which is written multiplied out."""

    length: int
    summands: tuple[Summand, ...]
    rest: Polynomial


class Squares:
    """Removes one variable after another, as Lagrange's reduction does, and remembers the forms it has met."""

    def __init__(self, lengths: Lengths) -> None:
        self._lengths = lengths
        self._known: dict[frozenset[tuple[Monomial, Scalar]], Completed] = {}

    def complete_squares(self, form: Polynomial) -> Completed:
        """The shortest way found to write a quadratic form with integer coefficients."""
        key = frozenset(form.terms.items())
        if key not in self._known:
            self._known[key] = min(self._options(form), key=lambda option: option.length)
        return self._known[key]

    def _options(self, form: Polynomial) -> Iterator[Completed]:
        yield Completed(self._lengths.polynomial(form), (), form)
        variables = form.variables()
        if len(form) < 2 or len(variables) > MAX_VARIABLES:
            return
        steps = []
        for variable in variables:
            for summand in _removals(form, variable):
                rest = form - summand.value
                steps.append(Completed(self._length(summand) + self._lengths.polynomial(rest), (summand,), rest))
        steps.sort(key=lambda step: step.length)
        followed = 3 if len(variables) <= 4 else 1
        for step in steps[:followed]:
            later = self.complete_squares(step.rest)
            yield Completed(self._length(step.summands[0]) + later.length, step.summands + later.summands, later.rest)

    def _length(self, summand: Summand) -> int:
        length = text_length(summand.number) + self._lengths.monomial(summand.monomial)
        length += self._lengths.polynomial(summand.bracket) + len("()")
        return length + len("**2") * (summand.exponent - 1)


def content_of(value: Polynomial) -> fmpq:
    """The positive gcd of rational coefficients."""
    found = ZERO
    for c in value.terms.values():
        found = found.gcd(rational(c))
    return found


def _removals(form: Polynomial, variable: Variable) -> Iterator[Summand]:
    """With form = a·v² + b·v + c, both v·(a·v + b) and a·(v + b/2a)² leave a rest that is free of v."""
    single = unit(variable)
    square = rational(form.coefficient(single * 2))
    cross = form.split(mask([variable])).get(single, Polynomial())
    linear = cross + Polynomial({single: square})
    if len(linear) < 2:
        return
    number = content_of(linear)
    yield Summand(number, single, linear.times(ONE / number), 1)
    if square:
        base = Polynomial.variable(variable) + cross.times(ONE / (2 * square))
        number = content_of(base)
        weight = square * number**2
        if weight.q == 1:  # the denominators have been cleared, and none may come back
            yield Summand(weight, CONSTANT, base.times(ONE / number), 2)
