"""Arithmetic with a few roots of known polynomials, and sums over their conjugates, without radicals.

Choose roots one after another. The first obeys p(x) = 0, a second one of the same p obeys
p(x)/(x − first) = 0, and so on. Polynomials in them, reduced by these equations, form an algebra
over K, and its trace is the sum over all ways to choose. See :doc:`/proofs/radical-free`.
"""

from __future__ import annotations

import itertools
from collections.abc import Iterable, Iterator, Mapping

from ...algebra.matrices import Vector, combination
from ...algebra.monomials import Monomial, Variable, degree_of, mask, powers, product_of, unit
from ...algebra.polynomial import Polynomial
from ...algebra.scalars import ONE, Scalar, total
from .expansion import Root, RootTable, Row


class Choice:
    """Some different roots outside K."""

    def __init__(self, roots: Iterable[Root]) -> None:
        self.roots = tuple(roots)
        #: For each root, the degree d of its equation, and what that equation gives for root^d.
        self.rules: dict[Root, tuple[int, Polynomial]] = {}
        for root in self.roots:
            coefficients = [Polynomial.constant(c) for c in root.polynomial.coeffs()]
            for earlier in self.rules:
                if earlier.polynomial is root.polynomial:
                    coefficients = _without(coefficients, earlier.as_polynomial())
            lower = (c.times(-ONE, unit(root.variable) * k) for k, c in enumerate(coefficients[:-1]))
            self.rules[root] = len(coefficients) - 1, self.reduce(Polynomial.sum(lower))

    @property
    def basis(self) -> list[Monomial]:
        """The reduced monomials in the roots. There are as many as there are ways to choose."""
        factors = [[unit(root.variable) * k for k in range(degree)] for root, (degree, _) in self.rules.items()]
        return [product_of(choice) for choice in itertools.product(*factors)]

    def reduce(self, value: Polynomial) -> Polynomial:
        for root, (degree, rule) in reversed(self.rules.items()):
            by_power = {degree_of(m): part for m, part in value.split(mask([root.variable])).items()}
            for exponent in range(max(by_power, default=0), degree - 1, -1):
                lowered = by_power.pop(exponent, Polynomial()) * rule
                for monomial, part in lowered.split(mask([root.variable])).items():
                    k = exponent - degree + degree_of(monomial)
                    by_power[k] = by_power.get(k, Polynomial()) + part
            value = Polynomial.sum(part.times(ONE, unit(root.variable) * k) for k, part in by_power.items())
        return value

    def substitute(self, value: Polynomial, images: Mapping[Variable, Polynomial]) -> Polynomial:
        """``value`` with the ``images`` put in, reduced after each product so that it stays small."""
        terms = []
        for monomial, term in value.split(mask(images)).items():
            for variable, exponent in powers(monomial):
                term = self.reduce(term * self.power(images[variable], exponent))
            terms.append(term)
        return self.reduce(Polynomial.sum(terms))

    def power(self, value: Polynomial, exponent: int) -> Polynomial:
        """For an exponent that is not negative."""
        result = Polynomial.constant(ONE)
        for bit in bin(exponent)[2:]:
            result = self.reduce(result * result)
            if bit == "1":
                result = self.reduce(result * value)
        return result

    def _multiples(self, value: Polynomial) -> list[Vector]:
        """The coordinates of ``value`` times each monomial of the basis."""
        basis = self.basis
        products = (self.reduce(value.times(ONE, monomial)) for monomial in basis)
        return [[product.coefficient(monomial) for monomial in basis] for product in products]

    def inverse(self, value: Polynomial) -> Polynomial | None:
        """None if ``value``, a polynomial in the roots alone, is 0 for some choice of them."""
        one = [Polynomial.constant(ONE).coefficient(monomial) for monomial in self.basis]
        weights = combination(self._multiples(value), one)
        return None if weights is None else Polynomial(dict(zip(self.basis, weights, strict=True)))

    def theta(self, row: Row) -> Polynomial:
        result = Polynomial.constant(row.scale)
        for root, exponent in row.exponents.items():
            base = root.as_polynomial() if exponent >= 0 else self.inverse(root.as_polynomial())
            assert base is not None, "no root is 0"
            result = self.reduce(result * self.power(base, abs(exponent)))
        return result

    def trace_of(self, monomial: Monomial) -> Scalar:
        return total(row[i] for i, row in enumerate(self._multiples(Polynomial({monomial: ONE}))))

    def by_monomial(self, value: Polynomial) -> dict[Monomial, Polynomial]:
        """A reduced ``value`` as Σ monomial·part, with the parts free of the roots."""
        return value.split(mask(root.variable for root in self.roots))

    def trace(self, value: Polynomial) -> Polynomial:
        """The sum of a reduced ``value`` over all ways to choose the roots."""
        return Polynomial.sum(part.times(self.trace_of(monomial)) for monomial, part in self.by_monomial(value).items())

    def ways(self, table: RootTable) -> Iterator[Mapping[Root, Root]]:
        """Each way to choose, as what it puts for each of these roots."""
        for images in itertools.product(*(table.conjugates(root.polynomial) for root in self.roots)):
            if len(set(images)) == len(images):
                yield dict(zip(self.roots, images, strict=True))


def _without(coefficients: list[Polynomial], root: Polynomial) -> list[Polynomial]:
    """The quotient of a polynomial by x − root."""
    quotient = [coefficients[-1]]
    for c in reversed(coefficients[1:-1]):
        quotient.append(c + quotient[-1] * root)
    return quotient[::-1]


def conjugate_rows(table: RootTable, rows: Iterable[Row]) -> list[list[Row]]:
    """``rows`` in groups that turn into each other when the roots of each factor are permuted."""
    groups: dict[object, list[Row]] = {}
    for row in rows:
        uses: dict[Root, list[tuple[object, int]]] = {}
        for window, root, times in row.picks:
            uses.setdefault(root, []).append((window, times))
        kinds = [(table.conjugates(root.polynomial)[0], frozenset(own)) for root, own in uses.items()]
        pattern = frozenset((kind, kinds.count(kind)) for kind in kinds)
        groups.setdefault((pattern, row.s), []).append(row)
    return list(groups.values())
