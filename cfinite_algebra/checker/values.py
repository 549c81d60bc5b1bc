"""The exact value of a formula at integers, with its sums added term by term."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass
from math import comb, factorial

from flint import fmpq, fmpq_poly, fmpz_poly

from ..budget import require
from .arithmetic import Arithmetic, Bounded, Quotient, words
from .breakpoints import NoRecurrence
from .fields import reject
from .meter import STEP, spend
from .nodes import FUNCTIONS, Node, Recursion, descendants, node
from .stepping import RationalTable, TermTable

#: Rational numbers keep FLINT's own type, which is many times quicker.
Value = fmpq | Quotient
_INDETERMINATES = ("parameter", "root", "pi", *FUNCTIONS)


@dataclass(frozen=True, eq=False)
class Extension:
    """The algebraic number: its name, its irreducible polynomial, and a point that singles out one root, if any."""

    name: str
    minimal: fmpz_poly
    near: tuple[fmpq, ...] | None


def indeterminates(formula: Node, extension: Extension | None) -> list[Node]:
    """The parameters in ``formula``, and the values of functions that count as such."""
    root = extension and node("parameter", extension.name)
    return [part for part in descendants(formula) if part.operator in _INDETERMINATES and part is not root]


class Valuation:
    """Evaluates the parts of ``formula``. Raises ``ZeroDivisionError`` where they divide by 0.

    A late sequence below its start counts as 0, and so do the factorial of a negative number and its reciprocal.
    """

    def __init__(self, formula: Node, extension: Extension | None, more: Iterable[Hashable] = ()) -> None:
        """The field has a variable for each indeterminate of ``formula``, and for each key in ``more``."""
        unknowns: list[Hashable] = [node("parameter", extension.name)] if extension else []
        found = indeterminates(formula, extension)
        roots = [part for part in found if part.operator == "root"]
        unknowns += [*roots, *(part for part in found if part.operator != "root"), *more]
        self.extension = extension
        self.positions = {unknown: position for position, unknown in enumerate(unknowns)}
        self.arithmetic = Arithmetic(max(len(unknowns), 1), extension.minimal if extension else None)
        self._known: dict[tuple[object, ...], Value] = {}
        self._calls: dict[Node, list[Value]] = {}
        self._tables: dict[Node, TermTable[Value] | RationalTable] = {}
        self._adjoin(roots)

    def _adjoin(self, roots: list[Node]) -> None:
        """Let the field know the powers of the ``roots``, if all are roots of polynomials in parameters alone."""
        radicands = {}
        for root in roots:
            radicand, degree = root.arguments
            held = indeterminates(radicand, None)
            if held != indeterminates(radicand, self.extension) or any(part.operator != "parameter" for part in held):
                return
            value = self.value(radicand, {})
            if isinstance(value, fmpq) or not value.bottom.value.is_one():
                return
            radicands[self.positions[root]] = value.top, degree
        self.arithmetic.adjoin_roots(radicands)

    def value(self, formula: Node, point: Mapping[str, int]) -> Value:
        key = (formula, *[point[name] for name in formula.symbols])
        spend(STEP // 4)
        if key not in self._known:
            self._known[key] = self._compute(formula, point)
        return self._known[key]

    def forget(self) -> None:
        """Free the values of formulas that will hardly come again."""
        self._known.clear()

    def _compute(self, formula: Node, point: Mapping[str, int]) -> Value:
        match formula.operator, formula.arguments:
            case "*", operands:
                return self.product(*[self.value(operand, point) for operand in operands])
            case "+", operands:
                return self.sum([self.value(operand, point) for operand in operands])
            case "term" | "power", (_, index):
                return self._term(formula, index.value(point))
            case "^", (base, exponent):
                return self.power(self.value(base, point), exponent)
            case "if", (test, then, otherwise):
                return self.value(then if test.value(point) >= 0 else otherwise, point)
            case "number", (value,):
                return fmpq(value)
            case "index", (index,):
                return fmpq(index.value(point))
            case "sum" | "product", _:
                return self._total(formula, point)
            case "binomial", (top, bottom):
                return fmpq(_binomial(top.value(point), bottom.value(point)))
            case "factorial", (index, exponent):
                if (count := index.value(point)) < 0:
                    return fmpq(0)
                _admit(count * count.bit_length())
                return self.power(fmpq(factorial(count)), exponent)
            case function, _ if function in FUNCTIONS:
                if formula.symbols:
                    raise NoRecurrence(" or ".join(formula.symbols))
                formula = self._first_equal(formula)
        return self.variable(formula)

    def _total(self, total: Node, point: Mapping[str, int]) -> Value:
        variable, lower, upper, term = total.arguments
        first, beyond = lower.value(point), upper.value(point) + 1
        spend(abs(beyond - first) * STEP // 8)
        terms = [
            self.value(term, {**point, variable: place}) for place in range(min(first, beyond), max(first, beyond))
        ]
        if total.operator == "product":
            return self.power(self.product(*terms), 1 if first <= beyond else -1)
        return self.sum(terms) if first <= beyond else self.product(fmpq(-1), self.sum(terms))

    def variable(self, unknown: Hashable) -> Value:
        return self._narrow(self.arithmetic.variable(self.positions[unknown]))

    def as_quotient(self, value: Value) -> Quotient:
        return self.arithmetic.number(value) if isinstance(value, fmpq) else value

    def _first_equal(self, call: Node) -> Node:
        """Values of one function at equal arguments are one unknown."""
        arguments = [self.value(argument, {}) for argument in call.arguments]
        negatives = [self.product(fmpq(-1), argument) for argument in arguments]
        for other, own in self._calls.items():
            is_alike = other.operator == call.operator and len(own) == len(arguments)
            if is_alike and all(self.is_zero(self.sum(pair)) for pair in zip(own, negatives, strict=True)):
                return other
        self._calls[call] = arguments
        return call

    def _term(self, term: Node, index: int) -> Value:
        """The sequence of a ``term`` or a ``power`` at ``index``. Its definition holds no integer symbol."""
        definition = term.arguments[0]
        if term.operator == "power":
            return self.power(self.value(definition, {}), index)
        _, start, order, *entries = definition.arguments
        if index < start and len(entries) > 2 * order:
            return fmpq(0)
        return self.table(term).term(index)

    def table(self, term: Node) -> TermTable[Value] | RationalTable:
        """The terms of the sequence of a ``term`` or a ``power``, which are kept once they are worked out."""
        if (definition := term.arguments[0]) not in self._tables:
            self._tables[definition] = self._new_table(Recursion.of(term))
        return self._tables[definition]

    def _new_table(self, recursion: Recursion) -> TermTable[Value] | RationalTable:
        signature = [self.value(coefficient, {}) for coefficient in recursion.signature]
        initial = [self.value(value, {}) for value in recursion.initial]
        numbers = [value for value in signature + initial if isinstance(value, fmpq)]
        order = len(signature)
        if len(numbers) == 2 * order and not recursion.exceptions and numbers[order - 1]:
            return RationalTable(numbers[:order], numbers[order:], recursion.start)
        return TermTable(self, signature, initial, recursion.start)

    def number(self, value: int) -> Value:
        return fmpq(value)

    def is_zero(self, value: Value) -> bool:
        return isinstance(value, fmpq) and not value

    def sum(self, values: Iterable[Value]) -> Value:
        rational, others = fmpq(0), []
        for value in values:
            if isinstance(value, fmpq):
                rational = _paid(rational + value)
            else:
                others.append(value)
        if not others:
            return rational
        return self._narrow(self.arithmetic.sum([*others, self.arithmetic.number(rational)] if rational else others))

    def product(self, *factors: Value) -> Value:
        rational, others = fmpq(1), []
        for factor in factors:
            if isinstance(factor, fmpq):
                rational = _paid(rational * factor)
            else:
                others.append(factor)
        if not others or not rational:
            return rational
        if rational != 1:
            others.insert(0, self.arithmetic.number(rational))
        return self._narrow(self.arithmetic.product(*others))

    def power(self, base: Value, exponent: int) -> Value:
        if isinstance(base, fmpq):
            if abs(base) == 1 or (not base and exponent > 0):
                return base if exponent % 2 or not base else fmpq(1)
            _admit(abs(exponent) * base.height_bits())
            return base**exponent
        if exponent < 0 and (inverse := self._algebraic_inverse(base)) is not None:
            base, exponent = inverse, -exponent
        return self._narrow(self.arithmetic.power(base, exponent))

    def in_root(self, value: Value) -> tuple[fmpq_poly, fmpq_poly] | None:
        """``value`` as a quotient of polynomials in the algebraic number, or None if it holds anything else."""
        if isinstance(value, fmpq):
            return fmpq_poly([value]), fmpq_poly([1])
        if not (self.arithmetic.is_number(value.top) and self.arithmetic.is_number(value.bottom)):
            return None
        return self._univariate(value.top), self._univariate(value.bottom)

    def as_polynomial(self, value: Value) -> fmpq_poly:
        """A number as a polynomial in the algebraic number, of lower degree than its minimal polynomial."""
        if (quotient := self.in_root(value)) is None:
            reject("a number holds a parameter")
        if self.extension is None or isinstance(value, fmpq):
            return quotient[0]
        minimal = fmpq_poly(self.extension.minimal)
        spend(
            STEP * minimal.degree() ** 2 * words(value.top.bits) + minimal.degree() ** 3 * words(value.bottom.bits) ** 2
        )
        return quotient[0] * quotient[1].xgcd(minimal)[1] % minimal

    def _univariate(self, polynomial: Bounded) -> fmpq_poly:
        assert self.extension is not None, "only a rational number is constant without an algebraic one"
        spend(STEP * len(polynomial) * (1 + polynomial.degrees[0]))
        variable = fmpq_poly([0, self.extension.minimal.leading_coefficient()])  # as ``Arithmetic`` scales it
        return sum((variable ** int(monomial[0]) * c for monomial, c in polynomial.value.terms()), fmpq_poly())

    def _algebraic_inverse(self, value: Quotient) -> Quotient | None:
        """The inverse of an algebraic number as a polynomial, so that repeated division does not make values swell."""
        if self.extension is None or (quotient := self.in_root(value)) is None:
            return None
        minimal, arithmetic = self.extension.minimal, self.arithmetic
        spend(STEP * minimal.degree() ** 3 * words(value.top.bits + minimal.height_bits()) ** 2)
        inverse = quotient[0].xgcd(fmpq_poly(minimal))[1] * quotient[1]
        root = arithmetic.variable(0)
        terms = enumerate(inverse.coeffs())
        return arithmetic.sum(arithmetic.product(arithmetic.number(c), arithmetic.power(root, e)) for e, c in terms)

    def _narrow(self, value: Quotient) -> Value:
        if value.is_zero():
            return fmpq(0)
        if any(value.top.degrees) or any(value.bottom.degrees):
            return value
        return value.rational()


def _paid(value: fmpq) -> fmpq:
    """A sum or a product of two numbers is at most as long as both, so it can be charged for afterwards."""
    bits = value.height_bits()
    spend(STEP // 8 + bits // 64)
    if bits > 4096:
        _admit(bits)
    return value


def _admit(bits: int) -> None:
    require("digits", bits * 3 // 10, "the length of a number in the certificate")
    spend(words(bits) * min(words(bits), 4000) // 100)


def _binomial(top: int, bottom: int) -> int:
    """top·(top − 1)···(top − bottom + 1)/bottom!, and 0 for a negative ``bottom``."""
    if bottom < 0 or 0 <= top < bottom:
        return 0
    if top < 0:
        return (-1 if bottom % 2 else 1) * _binomial(bottom - top - 1, bottom)
    bits = min(bottom, top - bottom) * top.bit_length()
    spend(words(bits) ** 2 // 20)
    _admit(bits)
    return comb(top, bottom)
