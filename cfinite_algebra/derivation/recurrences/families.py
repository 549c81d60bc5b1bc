"""The functions that a textbook writes solutions in: powers, cosines and sines, and terms of known sequences."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from dataclasses import field as attribute
from functools import cached_property
from typing import TypeAlias

import sympy as sp

from ...algebra.field import Field
from ...algebra.matrices import Vector, combination, dot, identity, zeros
from ...algebra.radicals import polynomial_expr
from ...algebra.recurrence import Recurrence, Solution
from ...algebra.scalars import ONE, ZERO, Scalar, power
from ...algebra.univariate import Univariate, univariate
from ...budget import charge
from ...expressions.binding import replace_free
from ...expressions.root_sums import RootSum


@dataclass(frozen=True)
class FunctionFamily(ABC):
    """A basis of the solutions of the monic ``polynomial``.

    Arithmetic uses a basis with values in the coefficient field, so that it needs no relation such as
    sin² + cos² = 1. ``coefficients`` turns coordinates in that basis into those of the written ``functions``.
    """

    field: Field = attribute(compare=False)
    polynomial: Univariate = attribute(compare=False)

    @property
    def order(self) -> int:
        return self.polynomial.degree()

    @abstractmethod
    def first_values(self) -> list[Vector]:
        """For each sequence of the basis, its terms at 0, …, order − 1."""

    @abstractmethod
    def functions(self, index: sp.Expr) -> list[sp.Expr]:
        """The written functions at ``index``."""

    def coefficients(self, coordinates: Vector) -> list[sp.Expr]:
        """The coefficients of the written functions in the sequence with these ``coordinates``."""
        return [self.unscale(place, c) for place, c in enumerate(coordinates)]

    def scale(self, place: int, value: Scalar) -> sp.Expr:
        """``value`` times the ratio of the written function at ``place`` to the sequence of the basis."""
        return self.field.to_expr(value)

    def unscale(self, place: int, value: Scalar) -> sp.Expr:
        """``value`` over that ratio."""
        return self.field.to_expr(value)

    def formula(self, coordinates: Vector, index: sp.Expr) -> sp.Expr:
        return sp.Add(*map(sp.Mul, self.coefficients(coordinates), self.functions(index)))

    @cached_property
    def _basis(self) -> list[Solution]:
        signature = Recurrence(self.polynomial).signature
        return [Solution(signature, values) for values in self.first_values()]

    def values(self, index: int) -> Vector:
        """The terms of the basis at ``index``."""
        return [solution.two_sided_term(index) for solution in self._basis]

    def shift(self, coordinates: Vector, steps: int) -> Vector:
        """The coordinates of n ↦ u(n + steps), where u has the given ones."""
        charge(50 * self.order**2, "shifting a solution")
        terms = [dot(coordinates, self.values(steps + t)) for t in range(self.order)]
        shifted = combination(self.first_values(), terms)
        assert shifted is not None, "a basis spans all solutions"
        return shifted


@dataclass(frozen=True)
class PowersOfRoot(FunctionFamily):
    """rⁿ, for one ``root`` r."""

    root: sp.Expr

    @classmethod
    def of(cls, field: Field, root: Scalar) -> PowersOfRoot:
        return cls(field, univariate([-root, ONE]), field.to_expr(root))

    def first_values(self) -> list[Vector]:
        return [[ONE]]

    def functions(self, index: sp.Expr) -> list[sp.Expr]:
        return [self.root**index]


@dataclass(frozen=True)
class CosineAndSine(FunctionFamily):
    """ρⁿcos(nθ) and ρⁿsin(nθ). The basis has the second divided by the ``height`` ρ·sin θ."""

    modulus: sp.Expr
    angle: sp.Expr
    height: sp.Expr = attribute(compare=False)

    def first_values(self) -> list[Vector]:
        return [[ONE, -self.polynomial[1] / 2], [ZERO, ONE]]

    def functions(self, index: sp.Expr) -> list[sp.Expr]:
        return [self.modulus**index * function(self.angle * index) for function in (sp.cos, sp.sin)]

    def scale(self, place: int, value: Scalar) -> sp.Expr:
        return self._times_height(value) if place else self.field.to_expr(value)

    def unscale(self, place: int, value: Scalar) -> sp.Expr:
        square = self.polynomial[0] - self.polynomial[1] * self.polynomial[1] / 4
        if not place or self.height.is_algebraic:
            return self.scale(place, value / square if place else value)
        even = self.field.to_expr(value).subs(sp.sin(self.angle), 0)
        height = self.field.convert(self.height)
        options = [value / height]
        if not even.has(sp.zoo, sp.nan):  # the terms without a sine may be a multiple of its square
            part = self.field.convert(even)
            options.append(part / square * height + (value - part) / height)
        return min(map(self.field.to_expr, options), key=sp.count_ops)

    def _times_height(self, value: Scalar) -> sp.Expr:
        product = self.field.to_expr(value) * self.height
        return sp.expand_mul(product) if product.is_number and product.is_algebraic else product


@dataclass(frozen=True)
class ConjugateRoots(FunctionFamily):
    """The powers of the distinct roots r of a polynomial q. The basis is Σ r^(n+k)/q′(r), for k below the order."""

    #: q, which tells two families apart.
    coefficient_list: tuple[sp.Expr, ...]

    def first_values(self) -> list[Vector]:
        first = Recurrence(self.polynomial).extend([*zeros(self.order - 1), ONE], 2 * self.order - 1)
        return [first[k : k + self.order] for k in range(self.order)]

    def functions(self, index: sp.Expr) -> list[sp.Expr]:
        r = sp.Dummy("r")
        q, slope = (polynomial_expr(self.field, p, r) for p in (self.polynomial, self.polynomial.derivative()))
        return [RootSum(q, sp.Lambda(r, r ** (index + k) / slope), r) for k in range(self.order)]


@dataclass(frozen=True)
class ConsecutiveTerms(FunctionFamily):
    """g(n), g(n + 1), …, for a C-finite ``term`` g(n) that obeys its minimal recurrence from n = ``least`` on."""

    term: sp.Expr
    n: sp.Symbol
    least: int
    solution: Solution = attribute(compare=False)

    def first_values(self) -> list[Vector]:
        return [self.solution.two_sided_terms(k, self.order) for k in range(self.order)]

    def functions(self, index: sp.Expr) -> list[sp.Expr]:
        return [replace_free(self.term, {self.n: index + k}) for k in range(self.order)]


#: The sum of n^h·u(n) over its keys (family, h), where u is the member of the family with the given coordinates.
ExponentialPolynomial: TypeAlias = dict[tuple[FunctionFamily, int], Vector]


def monomials(family: FunctionFamily, degrees: Iterable[int]) -> list[ExponentialPolynomial]:
    """n^h times each sequence of the basis, for each h of the ``degrees``."""
    return [{(family, h): unit} for h in degrees for unit in identity(family.order)]


def superpose_forms(parts: Iterable[tuple[Scalar, ExponentialPolynomial]]) -> ExponentialPolynomial:
    """Σ weight·form."""
    total: ExponentialPolynomial = {}
    for weight, form in parts:
        charge(20 * len(form), "combining solutions")
        for key, coordinates in form.items():
            before = total.get(key, zeros(len(coordinates)))
            total[key] = [x + weight * y for x, y in zip(before, coordinates, strict=True)]
    return {key: coordinates for key, coordinates in total.items() if any(coordinates)}


def apply_shifts(weights: Mapping[int, Scalar], form: ExponentialPolynomial) -> ExponentialPolynomial:
    """n ↦ Σ weights[s]·form(n + s)."""
    parts = []
    for steps, weight in weights.items():
        for (family, h), coordinates in form.items():
            shifted = family.shift(coordinates, steps)
            binomial = univariate([steps, 1]) ** h
            parts += [(weight * c, {(family, k): shifted}) for k, c in enumerate(binomial.coeffs())]
    return superpose_forms(parts)


def value_at(form: ExponentialPolynomial, index: int) -> Scalar:
    charge(20 * len(form), "evaluating a solution")
    terms = (power(ONE * index, h) * dot(own, family.values(index)) for (family, h), own in form.items())
    return sum(terms, ZERO)


def formula_of(form: ExponentialPolynomial, index: sp.Expr) -> sp.Expr:
    charge(500 * sum(map(len, form.values())), "writing a solution")
    return sp.Add(*(index**h * family.formula(own, index) for (family, h), own in form.items()))


def least_index(forms: Sequence[ExponentialPolynomial], default: int) -> int:
    """The least index from ``default`` on at which all functions in the ``forms`` obey their recurrences."""
    bounds = [family.least for form in forms for family, _ in form if isinstance(family, ConsecutiveTerms)]
    return max([default, *bounds])
