"""Lemma 23 written out row by row, with the arithmetic in conjugate roots that this needs."""

from __future__ import annotations

import itertools
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import NamedTuple

from ...algebra.matrices import Vector, combination
from ...algebra.polynomial import Monomial, Polynomial, Variable, degree_of, mask, powers, product_of, unit
from ...algebra.scalars import ONE, Scalar, power
from ...algebra.univariate import Univariate
from ...budget import charge, require
from ...ring.order import dimension, shapes
from ...ring.ring import Ring
from ...ring.variables import RingSequence, Slot, Window
from .construction import Antidifference
from .roots import RootClass, Spectrum

# Arithmetic with a few roots of known polynomials, without radicals.
#
# Choose roots one after another. The first obeys p(x) = 0, a second one of the same p obeys
# p(x)/(x − first) = 0, and so on. Polynomials in them, reduced by these equations, form an algebra
# over K. See :doc:`/proofs/radical-free`.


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
                    coefficients = _deflate(coefficients, earlier.as_polynomial())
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


def _deflate(coefficients: list[Polynomial], root: Polynomial) -> list[Polynomial]:
    """The quotient of a polynomial by x − root."""
    quotient = [coefficients[-1]]
    for c in reversed(coefficients[1:-1]):
        quotient.append(c + quotient[-1] * root)
    return quotient[::-1]


# Lemma 23 written out: one row for each tuple of roots and each s. Proof: :doc:`/proofs/indefinite-sum`.
#
# The construction never lists these rows. They are for readers, and add up to the same S.


@dataclass(frozen=True, eq=False)
class Root:
    """One root of the squarefree ``polynomial``, by its ``position`` among them."""

    polynomial: Univariate
    position: int
    #: Stands for the root in a ``Polynomial``, unless the root lies in K.
    variable: Variable

    @property
    def in_field(self) -> bool:
        return self.polynomial.degree() == 1

    def as_polynomial(self) -> Polynomial:
        return Polynomial.constant(-self.polynomial[0]) if self.in_field else Polynomial.variable(self.variable)


class Column(NamedTuple):
    """A column of M₀, and so one Φ-function of a sequence."""

    root: Root
    h: int
    roots: RootClass


class Phi(NamedTuple):
    """Φ_h^root at the form of ``window``."""

    window: Window
    column: Column


class Pick(NamedTuple):
    """So many factors from ``window`` take this root."""

    window: Window
    root: Root
    times: int


@dataclass(frozen=True, eq=False)
class Row:
    """Θ = scale·Π root^exponent, and the braces G_s of one tuple, as a polynomial in the Φs and the roots."""

    picks: tuple[Pick, ...]
    scale: Scalar
    exponents: Mapping[Root, int]
    s: int
    braces: Polynomial


class RootTable:
    """Names the roots of a ring's sequences. Two sequences with a common factor share its roots."""

    def __init__(self, ring: Ring) -> None:
        self.ring = ring
        self._classes: list[list[Root]] = []
        self._spectra: dict[RingSequence, Spectrum] = {}

    def spectrum(self, sequence: RingSequence) -> Spectrum:
        if sequence not in self._spectra:
            self._spectra[sequence] = Spectrum(sequence.recurrence)
        return self._spectra[sequence]

    def conjugates(self, polynomial: Univariate) -> list[Root]:
        """All roots of a factor."""
        for roots in self._classes:
            if roots[0].polynomial == polynomial:
                return roots
        variables = self.ring.variables.auxiliary(polynomial.degree())
        self._classes.append([Root(polynomial, position, variable) for position, variable in enumerate(variables)])
        return self._classes[-1]

    def columns(self, sequence: RingSequence) -> list[Column]:
        """The columns of M₀ in the paper's order: root by root, from the highest h down."""
        found = []
        for roots in self.spectrum(sequence).classes:
            for root in self.conjugates(roots.recurrence.characteristic):
                found += [Column(root, h, roots) for h in reversed(range(roots.multiplicity))]
        return found

    def weights(self, sequence: RingSequence, column: Column) -> list[Polynomial]:
        """The row of M₀⁻¹ for ``column``, with each entry a polynomial in its root."""
        entries = self.spectrum(sequence).phi(column.roots, column.h)
        return [Polynomial.univariate(column.root.variable, entry.coeffs()) for entry in entries]

    def in_window(self, phi: Phi) -> Polynomial:
        """Lemma 21: a Φ-function as a form in its window."""
        weights = self.weights(phi.window.sequence, phi.column)
        slots = map(Polynomial.variable, self.ring.variables.slots(phi.window))
        return Polynomial.sum(weight * slot for weight, slot in zip(weights, slots, strict=True))


@dataclass(frozen=True)
class Expansion:
    """summand(j + q) = Σ Θ^q·q^s·braces, over the ``rows``."""

    rows: tuple[Row, ...]
    #: What the new variables in the braces stand for. A sequence of order 1 is its own Φ, and keeps its variable.
    phis: Mapping[Variable, Phi]
    strides: Mapping[Window, int]


def count_products(found: Antidifference) -> int:
    """A bound on the products of Φs in the expansion."""
    kinds = shapes(found.ring, found.summand, found.variable)
    return sum(dimension(shape) * (degree + 1) for shape, degree in kinds.items())


def expand(table: RootTable, found: Antidifference) -> Expansion:
    """Write each factor of the summand in its Φs, q steps ahead, and multiply out."""
    require("monomials", count_products(found), "the number of monomials")
    variables = found.ring.variables
    (marker,) = variables.auxiliary(1)
    q = Polynomial.variable(marker)
    own = variables.number(found.variable)
    images = {own: Polynomial.variable(own) + q}
    phis: dict[Variable, Phi] = {}
    for factor in found.factors:
        columns = table.columns(factor.window.sequence)
        names = variables.auxiliary(len(columns)) if len(columns) > 1 else variables.slots(factor.window)
        phis |= {name: Phi(factor.window, column) for name, column in zip(names, columns, strict=True)}
        for variable, slot in variables.slots_in(found.summand).items():
            if slot.window == factor.window:
                images[variable] = _shifted_term_in_phis(slot, q.times(ONE * factor.stride), names, columns)
    strides = {factor.window: factor.stride for factor in found.factors}
    rows = _rows(found.summand.substitute(images), marker, phis, strides)
    new = {name: phi for name, phi in phis.items() if phi.window.sequence.order > 1}
    return Expansion(rows, new, strides)


def _shifted_term_in_phis(slot: Slot, steps: Polynomial, names: list[Variable], columns: list[Column]) -> Polynomial:
    """F(ℓ + t + steps) = Σ Φ_h^r(ℓ)·(t + steps)^h·r^t, with each r^steps left to Θ."""
    distance = Polynomial.constant(slot.shift) + steps
    terms = []
    for name, column in zip(names, columns, strict=True):
        terms.append(Polynomial.variable(name) * distance**column.h * column.root.as_polynomial() ** slot.shift)
    return Polynomial.sum(terms)


def _rows(
    expanded: Polynomial, marker: Variable, phis: Mapping[Variable, Phi], strides: Mapping[Window, int]
) -> tuple[Row, ...]:
    """Collect by the tuple of roots and by the power of q."""
    ranks = {pair: rank for rank, pair in enumerate(dict.fromkeys((p.window, p.column.root) for p in phis.values()))}
    pairs = list(ranks)
    in_phis, in_marker = mask(phis), mask([marker])
    groups: dict[tuple[tuple[int, ...], int], dict[Monomial, Scalar]] = {}
    charge(15 * len(expanded), "listing the root products")
    for monomial, c in expanded.terms.items():
        chosen = []
        for name, exponent in powers(monomial & in_phis):
            chosen += [ranks[phis[name].window, phis[name].column.root]] * exponent
        of_q = monomial & in_marker
        s = sum(exponent for _, exponent in powers(of_q))
        groups.setdefault((tuple(sorted(chosen)), s), {})[monomial - of_q] = c
    rows = []
    for (key, s), terms in sorted(groups.items(), key=lambda group: group[0]):
        picks = tuple(Pick(*pairs[rank], key.count(rank)) for rank in dict.fromkeys(key))
        rows.append(Row(picks, *_theta(picks, strides), s, Polynomial(terms)))
    return tuple(rows)


def _theta(picks: tuple[Pick, ...], strides: Mapping[Window, int]) -> tuple[Scalar, dict[Root, int]]:
    """The product of the roots, each to its stride: a factor in K, and the exponents of the other roots."""
    scale: Scalar = ONE
    exponents: dict[Root, int] = {}
    for window, root, times in picks:
        if root.in_field:
            scale *= power(-root.polynomial[0], strides[window] * times)
        else:
            exponents[root] = exponents.get(root, 0) + strides[window] * times
    return scale, exponents


def reduced_theta(table: RootTable, row: Row) -> tuple[Scalar, dict[Root, int]]:
    """Θ of ``row``, with the product of all roots of a factor taken into K."""
    scale = row.scale
    exponents: dict[Root, int] = {}
    for first in dict.fromkeys(table.conjugates(root.polynomial)[0] for root in row.exponents):
        own = {root: row.exponents.get(root, 0) for root in table.conjugates(first.polynomial)}
        common = min(own.values())
        if common < 0 and len(own) > 2 and sum(map(bool, own.values())) < len(own):
            common = 0  # 1/r is plainer than the product of the other roots
        norm = first.polynomial[0] * (-ONE) ** len(own)
        scale *= power(norm, common)
        exponents |= {root: exponent - common for root, exponent in own.items() if exponent != common}
    return scale, exponents
