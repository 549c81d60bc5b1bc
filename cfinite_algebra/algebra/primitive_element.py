"""A primitive element for two algebraic numbers, by which ``field.py`` takes in one number after another.

SymPy finds it by factoring over a number field, in a time that cannot be foreseen. Here only a rational
polynomial is factored, and each step charges the meter.
"""

from __future__ import annotations

from collections.abc import Iterable
from itertools import count
from math import factorial
from typing import NamedTuple, Protocol, SupportsInt

import sympy as sp
from flint import fmpq, fmpq_poly

from ..budget import charge, once_per_call
from . import costs
from .enclosure import vanishing_factor
from .matrices import Matrix, solve
from .scalars import rational
from .univariate import from_power_sums, power_sums, univariate

ADJOINING = "finding a field for the algebraic numbers"

#: Where enclosures do not serve, SymPy is asked, but only if the two degrees have at most this product.
_MOST_FOR_SYMPY = 48


class PrimitiveElement(NamedTuple):
    """The field of ``generator``, with the ``images`` of the numbers that make it as polynomials in that."""

    generator: sp.Expr
    minimal: fmpq_poly
    images: list[fmpq_poly]


@once_per_call
def simple_extension(number: sp.Expr, degree: int) -> PrimitiveElement:
    """The field of one ``number`` of at most this ``degree``."""
    charge(20_000 + degree**3, ADJOINING)
    return _by_sympy([number])


def joint_extension(first: PrimitiveElement, second: PrimitiveElement) -> PrimitiveElement | None:
    """The field of both generators α and β, or None if it is out of reach.

    Let R have the roots αᵢ + s·βⱼ over all conjugates, with an s that keeps them distinct. Then θ = α + s·β is
    primitive, and its minimal polynomial is a factor of R. Also β = G(θ)/R′(θ), where G/R = Σ βⱼ/(t − αᵢ − s·βⱼ).
    """
    size = first.minimal.degree() * second.minimal.degree()
    alphas = _power_sums(first.minimal, size + 1)
    betas = _power_sums(second.minimal, size + 1)
    for shift in count(1):
        sums = _mixed_sums(alphas, betas, shift)
        norm = fmpq_poly([rational(c) for c in from_power_sums(sums[1:]).coeffs()])
        charge(costs.dense_gcd(norm, norm), ADJOINING)
        if norm.gcd(norm.derivative()).degree() == 0:
            break
    generator = first.generator + shift * second.generator
    charge(costs.dense_factoring(norm), ADJOINING)
    factor = vanishing_factor([factor for factor, _ in norm.factor()[1]], generator)
    if factor is None:
        if size > _MOST_FOR_SYMPY:
            return None
        charge(20_000 + size**4, ADJOINING)
        return _by_sympy([first.generator, second.generator])
    minimal = factor / factor.leading_coefficient()
    weighted = _mixed_sums(alphas[:size], betas[1:], shift)
    numerator = (norm * fmpq_poly(weighted[::-1])).right_shift(size)
    beta = _quotient(numerator, norm.derivative(), minimal)
    alpha = (fmpq_poly([0, 1]) - shift * beta) % minimal
    return PrimitiveElement(generator, minimal, [alpha, beta])


def _quotient(top: fmpq_poly, bottom: fmpq_poly, minimal: fmpq_poly) -> fmpq_poly:
    """top/bottom modulo ``minimal``, by a linear system. It is far shorter than 1/bottom, which a gcd would find."""
    degree = minimal.degree()
    multiples = [bottom % minimal]
    for _ in range(degree - 1):
        charge(degree + costs.dense_scaling(multiples[-1], costs.height(minimal)), ADJOINING)
        multiples.append(multiples[-1].left_shift(1) % minimal)
    target = top % minimal
    matrix: Matrix = [[multiple[k] for multiple in multiples] for k in range(degree)]
    (numerators,), denominator = solve(matrix, [[target[k] for k in range(degree)]])
    return fmpq_poly([rational(numerator / denominator) for numerator in numerators])


def _power_sums(minimal: fmpq_poly, length: int) -> list[fmpq]:
    return [rational(own) for own in power_sums(univariate(minimal.coeffs()), length)]


def _mixed_sums(alphas: list[fmpq], betas: list[fmpq], shift: int) -> list[fmpq]:
    """Σᵢ binomial(k, i)·alphas[k − i]·shiftⁱ·betas[i] for each k, by a product of exponential generating functions."""
    left = fmpq_poly([own / factorial(k) for k, own in enumerate(alphas)])
    right = fmpq_poly([own * shift**k / factorial(k) for k, own in enumerate(betas)])
    charge(30 * len(alphas) + costs.dense_product(left, right), ADJOINING)
    product = left * right
    return [product[k] * factorial(k) for k in range(len(alphas))]


def _by_sympy(numbers: list[sp.Expr]) -> PrimitiveElement:
    minimal, weights, images = sp.primitive_element(numbers, sp.Dummy(), ex=True, polys=True)
    generator = sp.Add(*(weight * number for weight, number in zip(weights, numbers, strict=True)))
    return PrimitiveElement(generator, _from_sympy(minimal.monic().all_coeffs()), list(map(_from_sympy, images)))


class _Ratio(Protocol):
    """A rational number of SymPy's, in any of its ground types."""

    numerator: SupportsInt
    denominator: SupportsInt


def _from_sympy(coefficients: Iterable[_Ratio]) -> fmpq_poly:
    """An ``fmpq_poly`` from SymPy's rational coefficients, highest first."""
    numbers = [fmpq(int(c.numerator), int(c.denominator)) for c in coefficients]
    return fmpq_poly(numbers[::-1])
