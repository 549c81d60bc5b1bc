"""The exponentials and logarithms in a claim about series, in common terms, so that the prover can compare them.

A logarithm is split only where that is right for the principal branch: :doc:`/proofs/taylor`.
"""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import suppress
from itertools import combinations_with_replacement

import mpmath
import sympy as sp

from ....algebra.field import Field
from ....algebra.scalars import Scalar, power
from ....budget import charge
from ....errors import InvalidInputError
from ....expressions.binding import replace_free
from ....proof.tree import Proof
from ....ring.trigonometric import as_exponentials
from . import TaylorSeries
from .parts import Family
from .values import arguments_of

#: The largest exponent in a relation between numbers that is looked for.
_MAX_EXPONENT = 60
_MAX_LOGARITHMS = 10


def in_common_terms(expr: sp.Expr, proofs: Iterable[Proof]) -> sp.Expr:
    """``expr``, which holds the values of the series in ``proofs``, where those converge."""
    series = [node for proof in proofs for node in proof.find(TaylorSeries)]
    factors = []
    for node in series:
        for part, _ in node.parts:
            if part.weight.family is Family.LOGARITHMIC:
                factors += [1 - s for s in arguments_of(node.ring.field, part)]
    if factors:
        expr = _in_common_logarithms(expr, factors)
    return _in_common_exponentials(as_exponentials(expr)) if series else expr


def _in_common_exponentials(expr: sp.Expr) -> sp.Expr:
    """The field takes an exponential apart by the terms of its exponent, which must be in radicals for that."""
    named = [node for node in expr.atoms(sp.exp) if node.has(sp.GoldenRatio)]
    return replace_free(expr, {node: node.xreplace({sp.GoldenRatio: (1 + sp.sqrt(5)) / 2}) for node in named})


def _in_common_logarithms(expr: sp.Expr, factors: list[sp.Expr]) -> sp.Expr:
    """Each of the ``factors`` has a positive real part. One that is a positive number needs no care."""
    field = Field()
    factors = [f for f in dict.fromkeys(factors) if field.convert(f) and not (f.is_number and f.is_positive)]
    images = {}
    for node in sorted(expr.atoms(sp.log, sp.atanh, sp.atan), key=sp.default_sort_key):
        with suppress(InvalidInputError):  # a side that divides by zero
            if (image := _split(field, node, factors)) is not None:
                images[node] = image
    return _with_relations(field, replace_free(expr, images))


def _split(field: Field, node: sp.Expr, factors: list[sp.Expr]) -> sp.Expr | None:
    """``node`` in the logarithms of ``factors``, each of which has a positive real part."""
    if isinstance(node, sp.log):
        base, exponent = node.args[0].as_base_exp()
        if not (exponent.is_Rational and abs(exponent) < 1):
            base, exponent = node.args[0], sp.S.One
        return _of_product(field, field.convert(base), factors, exponent)
    unit = sp.I if isinstance(node, sp.atan) else sp.S.One
    if unit == sp.I and node.is_number:
        return None
    argument = unit * node.args[0]
    return _of_product(field, field.convert((1 + argument) / (1 - argument)), factors, 1 / (2 * unit))


def _of_product(field: Field, value: Scalar, factors: list[sp.Expr], scale: sp.Expr) -> sp.Expr | None:
    """scale·log(value), if that is a positive number times at most two of the ``factors`` and their reciprocals."""
    powers = [(sp.S.One, 1), *((factor, sign) for factor in factors for sign in (1, -1))]
    for pair in combinations_with_replacement(powers, 2):
        charge(500, "comparing logarithms")
        rest = value
        for side in (1, -1):  # multiplied out, so that a radical meets its conjugate
            rest /= power(field.convert(sp.expand(sp.Mul(*(f for f, sign in pair if sign == side)))), side)
        if not field.atoms_of(rest) and (number := field.to_expr(rest)).is_positive:
            return scale * sp.Add(sp.log(number), *(sign * sp.log(factor) for factor, sign in pair))
    return None


def _with_relations(field: Field, expr: sp.Expr) -> sp.Expr:
    """Logarithms of positive numbers in terms of earlier ones. Floating point suggests how; the field confirms it."""
    nodes = [node for node in expr.atoms(sp.log) if node.is_number and node.args[0].is_positive]
    context = mpmath.mp.clone()
    context.dps = 60
    basis: list[sp.Expr] = []
    images = {}
    for node in sorted(nodes, key=sp.default_sort_key)[:_MAX_LOGARITHMS]:
        charge(5000 * len(basis) ** 2, "comparing logarithms")
        if field.convert(node.args[0]) == 1:
            images[node] = sp.S.Zero
        elif relation := _relation(field, context, [node, *basis]):
            own, *others = relation
            images[node] = -sp.Add(*(count * other for count, other in zip(others, basis, strict=True))) / own
        else:
            basis.append(node)
    return replace_free(expr, images)


def _relation(field: Field, context: mpmath.MPContext, logarithms: list[sp.Expr]) -> list[int] | None:
    """Integers, the first not 0, with which the ``logarithms`` add up to 0."""
    values = [context.mpf(str(node.evalf(context.dps))) for node in logarithms]
    if len(values) < 2 or min(map(abs, values)) < 1e-20:
        return None
    counts: list[int] | None = context.pslq(values, maxcoeff=_MAX_EXPONENT, maxsteps=1000)
    if not counts or not counts[0]:
        return None
    product = field.convert(sp.S.One)
    for node, count in zip(logarithms, counts, strict=True):
        product *= power(field.convert(node.args[0]), count)
    return counts if product == 1 else None
