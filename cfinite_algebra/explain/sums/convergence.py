"""Why a series converges, from the roots of the sequences in its summand."""

from __future__ import annotations

from collections.abc import Iterator
from math import prod

import sympy as sp

from ...algebra.scalars import is_rational, rational
from ...algebra.univariate import factor
from ...simplify.rows import approximations
from ...sums.greene_wilf.construction import Antidifference
from ...sums.greene_wilf.expansion import Row, count_products, expand, reduced_theta
from ...sums.rules.series import RootTest
from ..document.blocks import Element, Equation, Heading, and_list, comma_list, say
from ..notation import Notation, Told
from ..roots.characteristic import roots_section
from .lemma import PhiExpansion

#: The argument lists up to this many powers, from up to this many products.
_MOST_POWERS, _MOST_PRODUCTS = 8, 60


def by_root_products(node: RootTest, found: Antidifference, notation: Notation, title: str) -> list[Told]:
    """The sections on the roots and on convergence. Nothing, unless the moduli of the Θ can be compared as numbers."""
    factors = factor(node.minimal)
    if not factors or count_products(found) > _MOST_PRODUCTS:
        return []
    table = PhiExpansion(notation, found, expand(notation.roots, found))
    rows = table.expansion.rows
    thetas = [reduced_theta(notation.roots, row) for row in rows]
    scales = [notation.coefficient(scale) for scale, _ in thetas]
    distinct = {(scale, frozenset(exponents.items())) for scale, (_, exponents) in zip(scales, thetas, strict=True)}
    # Each root of the minimal polynomial is a Θ. If they are as many, the root test has covered every Θ.
    if not len(distinct) == sum(p.degree() for p, _ in factors) <= _MOST_POWERS:
        return []
    if any(root.polynomial.rational is None for root in table.roots):
        return []
    if not all(is_rational(scale / thetas[0][0]) for scale, _ in thetas):
        return []
    sizes = [
        abs(float(rational(s / thetas[0][0]))) * _modulus(notation, r) for (s, _), r in zip(thetas, rows, strict=True)
    ]
    size, largest = max(zip(sizes, rows, strict=True), key=lambda pair: pair[0])
    modulus = None if node.claim.conditions else sp.Abs(scales[0]).evalf(15) * size
    if modulus is not None and not (modulus.is_Float and modulus < 1 - 1e-6):
        return []
    sections = [*roots_section(notation, found), Heading(title, f"Lemma on {node.lemma}", node.page)]
    return [*sections, *_compare_with_1(node, table, largest, modulus)]


def _modulus(notation: Notation, row: Row) -> float:
    """The modulus of the roots in Θ, roughly. It only picks what to print: the root test is exact."""
    field, (_, exponents) = notation.ring.field, reduced_theta(notation.roots, row)
    return prod(abs(approximations(field, root.polynomial)[root.position]) ** e for root, e in exponents.items())


def _compare_with_1(node: RootTest, table: PhiExpansion, largest: Row, modulus: sp.Expr | None) -> Iterator[Element]:
    (base,) = table.by_theta([largest])
    powers = [sp.Pow(theta, table.found.variable, evaluate=False) for theta in table.by_theta(table.expansion.rows)]
    has_polynomials = any(row.s for row in table.expansion.rows)
    if len(powers) == 1:
        words = ["The summand is ", *powers, " times a polynomial. " if has_polynomials else " times a constant. "]
    else:
        coefficients = ", with polynomials as coefficients" * has_polynomials
        words = ["The summand is a combination of ", *and_list(powers), coefficients, ". "]
    if rounded := list(_rounded_roots(table)):
        yield say(*words, "Numerically,")
        yield from rounded
        words = []
    words += ["No base has a larger modulus than ", base, ". "] * (len(powers) > 1)
    absolute = sp.Abs(base, evaluate=False)
    is_small = sp.Lt(base if base.is_positive else absolute, 1, evaluate=False)
    if node.claim.conditions == (is_small,) or (modulus is not None and base.is_number):
        yield say(*words, "As ", is_small, ", the series converges.")
    elif modulus is None:
        yield say(
            *words, "For ", *comma_list(node.claim.conditions), " we have ", is_small, ", so the series converges."
        )
    else:
        yield say(*words, "As")
        yield Equation((absolute, sp.Float(modulus, 6)), approximate=True)
        yield say("is below 1, the series converges.")


def _rounded_roots(table: PhiExpansion) -> Iterator[Element]:
    """The roots that have no values in radicals."""
    notation = table.notation
    for first in table.roots:
        p = first.polynomial
        if p.degree() > 2 and notation.is_new(("rounded", first)):
            for root, value in zip(notation.roots.conjugates(p), approximations(notation.ring.field, p), strict=True):
                yield Equation((notation.root(root), _rounded(value)), defines=True, approximate=True)


def _rounded(value: complex) -> sp.Expr:
    parts = [sp.Float(part, 7) if abs(part) > 1e-12 * abs(value) else sp.S.Zero for part in (value.real, value.imag)]
    return parts[0] + parts[1] * sp.I
