"""Brackets: the shortest of a few ways to factor and to collect a polynomial, or to complete its squares."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import NamedTuple

import sympy as sp
from flint import fmpq

from ..algebra.expressions import rational_expr, sum_of
from ..algebra.factoring import atoms_as_variables, irreducible_factors
from ..algebra.polynomial import CONSTANT, Mask, Monomial, Polynomial, Variable, degree_of, mask, unit
from ..algebra.scalars import (
    ONE,
    ZERO,
    Scalar,
    involves_alpha,
    is_rational,
    prime_factors,
    rational,
    shared_denominator,
)
from ..ring.ring import Ring, expression
from ..ring.variables import Window
from .lengths import Lengths, text_length
from .placement import term_windows

# A quadratic form as a short sum of squares and products: :doc:`/proofs/forms`.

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


class SumOfSquares(NamedTuple):
    """A form is the ``summands`` plus ``rest``, which is written multiplied out."""

    length: int
    summands: tuple[Summand, ...]
    rest: Polynomial


class Squares:
    """Removes one variable after another, as Lagrange's reduction does, and remembers the forms it has met."""

    def __init__(self, lengths: Lengths) -> None:
        self._lengths = lengths
        self._known: dict[frozenset[tuple[Monomial, Scalar]], SumOfSquares] = {}

    def complete_squares(self, form: Polynomial) -> SumOfSquares:
        """The shortest way found to write a quadratic form with integer coefficients."""
        key = frozenset(form.terms.items())
        if key not in self._known:
            self._known[key] = min(self._options(form), key=lambda option: option.length)
        return self._known[key]

    def _options(self, form: Polynomial) -> Iterator[SumOfSquares]:
        yield SumOfSquares(self._lengths.polynomial(form), (), form)
        variables = form.variables()
        if len(form) < 2 or len(variables) > MAX_VARIABLES:
            return
        steps = []
        for variable in variables:
            for summand in _eliminating_summands(form, variable):
                rest = form - summand.value
                steps.append(SumOfSquares(self._length(summand) + self._lengths.polynomial(rest), (summand,), rest))
        steps.sort(key=lambda step: step.length)
        followed = 3 if len(variables) <= 4 else 1
        for step in steps[:followed]:
            later = self.complete_squares(step.rest)
            yield SumOfSquares(
                self._length(step.summands[0]) + later.length, step.summands + later.summands, later.rest
            )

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


def _eliminating_summands(form: Polynomial, variable: Variable) -> Iterator[Summand]:
    """Summands whose removal frees ``form`` = a·v² + b·v + c of the variable v: v·(a·v + b) and a·(v + b/2a)²."""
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


# Brackets: the shortest of a few ways to factor and to collect a polynomial.

#: Above this many terms only the coefficients are factored, and above 20 times as many, nothing.
_MAX_FACTORED = 60
#: Beyond order 2, an answer with more fractions than this gets one denominator, even if that is a little longer.
_MAX_FRACTIONS = 2

_Primes = tuple[fmpq, list[tuple[Polynomial, int]]]


class Layout(NamedTuple):
    """An expression that is built only if it wins."""

    length: int
    is_sum: bool
    build: Callable[[], sp.Expr]


class _Bracket(NamedTuple):
    """``value``^``exponent``, with the layout of ``value``."""

    value: Polynomial
    layout: Layout
    exponent: int


class _Factorisation(NamedTuple):
    """A number times some factors."""

    content: fmpq
    factors: list[_Bracket]


class Typesetter:
    """Finds short layouts for the polynomials of one ring."""

    def __init__(self, ring: Ring, lengths: Lengths) -> None:
        self.ring = ring
        self.lengths = lengths
        self._squares = Squares(lengths)
        self._known_primes: dict[frozenset[tuple[Monomial, Scalar]], _Primes] = {}
        self._unknowns = {atom for sequence in ring.sequences for atom in ring.generic_atoms(sequence)}

    def best(self, value: Polynomial) -> Layout:
        """The shortest layout found; parameters below the line go in one denominator."""
        plain = self._expanded_layout(value)
        coefficients = value.terms.values()
        if not value or any(map(involves_alpha, coefficients)):
            return plain
        scale = shared_denominator(coefficients)
        if scale == 1 and any(is_rational(c) and c.q != 1 for c in coefficients):
            return plain
        top = self._flatten_atoms(value.times(scale))
        content, factors = self._factors(top, self._masks(top), enclosed=scale != 1)
        number = scale
        for prime, exponent in prime_factors(scale):
            number /= prime**exponent
            below = self._flatten_atoms(Polynomial.constant(prime))
            factors.append(_Bracket(below, self._expanded_layout(below), -exponent))
        product = _product_layout(content / rational(number), factors)
        if is_rational(scale) and plain.length < product.length and not self._has_many_fractions(value):
            return plain
        return product

    def _has_many_fractions(self, value: Polynomial) -> bool:
        fractions = sum(is_rational(c) and c.q != 1 for c in value.terms.values())
        return fractions > _MAX_FRACTIONS and any(w.sequence.order > 2 for w in term_windows(self.ring, value))

    def _masks(self, value: Polynomial) -> list[Mask]:
        """What to collect by: powers, terms of sequences, and generic initial values."""
        ring = self.ring
        slots = ring.variables.slots_in(value)
        powers = [v for v, slot in slots.items() if slot.window.sequence.exponential]
        others = [v for v in value.variables() if v not in slots]
        generic = [v for v in others if ring.variables.symbol(v) in self._unknowns]
        return [mask(powers), mask(slots), mask(generic)]

    def _flatten_atoms(self, value: Polynomial) -> Polynomial:
        """``value`` with the atoms in its coefficients as variables of the ring."""
        ring = self.ring
        return atoms_as_variables(value, lambda i: ring.variables.number(ring.field.atoms[i]))

    def _expanded_layout(self, value: Polynomial) -> Layout:
        """``value`` multiplied out."""
        length = self.lengths.polynomial(value)
        return Layout(length, len(value) > 1, lambda: expression(self.ring, value))

    def _factors(self, value: Polynomial, masks: list[Mask], *, enclosed: bool) -> _Factorisation:
        """The content and the factors, each laid out; all of ``value`` as one factor if that is shorter.

        ``enclosed`` says that more factors will follow, so that a sum will need brackets.
        """
        content = content_of(value)
        primitive = value.times(ONE / content)
        if primitive.terms.keys() == {CONSTANT}:
            return _Factorisation(rational(value.constant_term()), [])
        whole = _Factorisation(content, [_Bracket(primitive, self._collected_layout(primitive, masks), 1)])
        if not 1 < len(value) <= _MAX_FACTORED or value.degree() == 1:
            return whole
        number, primes = self._primes(value)
        if sum(exponent for _, exponent in primes) <= 1:
            return whole
        factors = [_Bracket(p, self._collected_layout(p, masks), e) for p, e in primes]
        following = 2 if enclosed else 1  # a small number stands in for the factors to come
        if _product_length(following * number, factors) <= _product_length(following * content, whole.factors):
            return _Factorisation(number, factors)
        return whole

    def _primes(self, value: Polynomial) -> _Primes:
        """The irreducible factors of ``value``. They are remembered, since the same coefficients recur."""
        key = frozenset(value.terms.items())
        if key not in self._known_primes:
            self._known_primes[key] = irreducible_factors(value)
        return self._known_primes[key]

    def _factored_layout(self, value: Polynomial, masks: list[Mask], monomial: Monomial = CONSTANT) -> Layout:
        """The better of ``value``·monomial in brackets and multiplied out."""
        plain = self._expanded_layout(value.times(ONE, monomial))
        if len(value) == 1:
            return plain
        content, factors = self._factors(value, masks, enclosed=bool(monomial))
        if monomial:
            single = Polynomial({monomial: ONE})
            factors.append(_Bracket(single, self._expanded_layout(single), 1))
        return _shortest([plain, _product_layout(content, factors)])

    def _collected_layout(self, value: Polynomial, masks: list[Mask]) -> Layout:
        """``value`` as a sum: multiplied out, collected by one of the ``masks``, or as a product plus a constant.

        The ``masks`` are those of :meth:`_masks`, or the last few of them.
        """
        plain = self._expanded_layout(value)
        if not 2 < len(value) <= 20 * _MAX_FACTORED:
            return plain
        options = [plain]
        for position, selected in enumerate(masks):
            later = masks[position + 1 :]
            groups = value.split(selected)
            if 1 < len(groups) < len(value):
                parts = [self._factored_layout(part, later, m) for m, part in groups.items()]
                options.append(_sum_layout(parts))
            is_by_terms = len(later) == 1
            has_constant = CONSTANT in groups and len(groups) > 2
            if is_by_terms and has_constant and len(value) <= _MAX_FACTORED:
                constant = groups[CONSTANT]
                parts = [self._factored_layout(p, masks[-2:]) for p in (value - constant, constant)]
                options.append(_sum_layout(parts))
        if len(value) <= _MAX_FACTORED:
            options += self._layouts_with_squares(value)
        return _shortest(options)

    def _layouts_with_squares(self, value: Polynomial) -> list[Layout]:
        """``value`` with squares completed in its quadratic forms; nothing if it has none that gain by it."""
        summands: list[Summand] = []
        for form in self._quadratic_forms(value):
            completed = self._squares.complete_squares(form)
            summands += completed.summands
            value += completed.rest - form
        if not summands:
            return []
        return [_sum_layout([*map(self._summand_layout, summands), self._expanded_layout(value)])]

    def _quadratic_forms(self, value: Polynomial) -> list[Polynomial]:
        """The quadratic forms of ``value`` in one window, and the one in generic initial values.

        Those in known terms of order 2 are left out, since they have better moves.
        """
        ring = self.ring
        groups: dict[Window | None, list[Variable]] = {}
        for variable in value.variables():
            slot = ring.variables.slot(variable)
            if slot is None:
                if ring.variables.symbol(variable) in self._unknowns:
                    groups.setdefault(None, []).append(variable)
            elif slot.window.sequence.order > 2 or ring.is_generic(slot.window.sequence):
                groups.setdefault(slot.window, []).append(variable)
        forms = []
        for variables in groups.values():
            if len(variables) > 1:
                own = value.by_cofactor(variables).get(CONSTANT, Polynomial())
                forms.append(Polynomial({m: c for m, c in own.terms.items() if degree_of(m) == 2}))
        return [form for form in forms if len(form) > 2]

    def _summand_layout(self, summand: Summand) -> Layout:
        factors = [_Bracket(summand.bracket, self._expanded_layout(summand.bracket), summand.exponent)]
        if summand.monomial:
            single = Polynomial({summand.monomial: ONE})
            factors.append(_Bracket(single, self._expanded_layout(single), 1))
        return _product_layout(summand.number, factors)


def _shortest(layouts: list[Layout]) -> Layout:
    """The first of the shortest ``layouts``."""
    return min(layouts, key=lambda layout: layout.length)


def in_brackets(number: sp.Expr, product: sp.Expr) -> sp.Expr:
    """``number``·``product``. SymPy would multiply (a + b)/2 out."""
    if product.is_Add and number.is_Rational and abs(number) != 1:
        return sp.Mul(number, product, evaluate=False)
    return number * product


def _product_layout(content: fmpq, factors: list[_Bracket]) -> Layout:
    """The layout of ``content`` times the ``factors``."""
    content, factors = _with_fewer_signs(content, factors)

    def build() -> sp.Expr:
        product = sp.Mul(*(factor.layout.build() ** factor.exponent for factor in factors))
        return in_brackets(rational_expr(content), product)

    if content == 1 and _is_single(factors) and factors[0].layout.is_sum:
        return Layout(factors[0].layout.length, True, build)
    return Layout(_product_length(content, factors), False, build)


def _with_fewer_signs(content: fmpq, factors: list[_Bracket]) -> _Factorisation:
    """The same product with fewer minus signs in its brackets, and none in front if a bracket can take it."""
    turned = []
    for factor in factors:
        if 2 * _count_minus_signs(factor.value) > len(factor.value):
            factor = _negate_bracket(factor)
            if factor.exponent % 2:
                content = -content
        turned.append(factor)
    if content < 0:
        for i, factor in enumerate(turned):
            if factor.exponent % 2 and _count_minus_signs(factor.value):
                turned[i] = _negate_bracket(factor)
                return _Factorisation(-content, turned)
    return _Factorisation(content, turned)


def _count_minus_signs(value: Polynomial) -> int:
    """The number of negative coefficients."""
    return sum(c < 0 for c in _numbers(value))


def _negate_bracket(factor: _Bracket) -> _Bracket:
    """``factor`` with the opposite base, in the same brackets."""

    def build() -> sp.Expr:
        terms = sp.Add.make_args(factor.layout.build())
        return sum_of(map(_negate_term, terms))

    return _Bracket(-factor.value, factor.layout._replace(build=build), factor.exponent)


def _negate_term(term: sp.Expr) -> sp.Expr:
    """−``term``, with its brackets kept."""
    number, rest = term.as_coeff_Mul()
    if rest.is_Add and abs(number) != 1:
        return sp.Mul(-number, rest, evaluate=False)
    return -term


def _numbers(value: Polynomial) -> list[fmpq]:
    """The coefficients of a polynomial whose atoms have become variables."""
    return [rational(c) for c in value.terms.values()]


def _is_single(factors: list[_Bracket]) -> bool:
    """Whether there is just one factor, to the first power."""
    return len(factors) == 1 and factors[0].exponent == 1


def _product_length(content: fmpq, factors: list[_Bracket]) -> int:
    """The length of ``content`` times the ``factors``."""
    is_bare = abs(content) == 1 and _is_single(factors)
    length = text_length(content)
    for factor in factors:
        length += factor.layout.length
        if factor.layout.is_sum and not is_bare:
            length += len("()")
        if abs(factor.exponent) != 1:
            length += len("**2")
    return max(2, length)


def _sum_layout(parts: list[Layout]) -> Layout:
    """The layout of the sum of ``parts``."""
    length = sum(part.length for part in parts)
    return Layout(length, True, lambda: sum_of(part.build() for part in parts))
