"""The arguments by a recurrence in one variable and its first values, which may be identities in the others."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import sympy as sp

from ..algebra.matrices import combination
from ..algebra.polynomial import Polynomial
from ..algebra.scalars import ZERO
from ..domains import indices
from ..domains.terms import TERMS
from ..expressions.binding import index_of
from ..proof.tree import rule
from ..prover.claims import Case
from ..ring.order import order_bound, spanning_monomials
from ..ring.ring import expression
from .argument import SENTENCE, Argue, Argument, SideReader, size
from .rewriting import RewrittenSides, by_rewriting

#: No recurrence of a higher order is looked for.
_HIGHEST_ORDER = 12


class LinearParts(NamedTuple):
    """An expression is a linear combination of these ``parts``, whose recurrences need no proof."""

    parts: tuple[sp.Expr, ...]


@rule
class CommonRecurrence(Argument):
    """The ``functions`` obey the recurrence with this ``signature``, and the claim holds in its first ``cases``.

    They are the two sides, or their difference alone. Each has one of the ``reasons``.
    """

    page = "arguments"
    lemma = "a common recurrence"
    variable: sp.Symbol
    functions: tuple[sp.Expr, ...]
    signature: tuple[sp.Expr, ...]
    reasons: tuple[RewrittenSides | LinearParts, ...]
    cases: tuple[Case, ...]


@rule
class SpanningProducts(Argument):
    """Both sides lie in the span of the ``products``, which a shift keeps, and agree in as many ``cases``."""

    page = "samples"
    lemma = "the order bound"
    variable: sp.Symbol
    products: tuple[sp.Expr, ...]
    cases: tuple[Case, ...]


def by_common_recurrence(
    reader: SideReader, variable: sp.Symbol, functions: Sequence[sp.Expr], argue: Argue, shorter_than: float
) -> CommonRecurrence | None:
    """The argument by the shortest recurrence that the recurrences of their terms give all the ``functions``."""
    linear = [_linear_parts(function, variable) for function in functions]
    obeying = [part for function, parts in zip(functions, linear, strict=True) for part in parts or [function]]
    signature = _shortest_signature(reader, [reader.read(part) for part in obeying], variable)
    if signature is None:
        return None
    reasons: list[RewrittenSides | LinearParts] = []
    length = 2 * SENTENCE + sum(map(size, signature))
    for function, parts in zip(functions, linear, strict=True):
        if parts is not None:
            reasons.append(LinearParts(tuple(parts)))
            length += len(parts) * len(signature)
        elif (step := _recurrence_step(reader, function, variable, signature)) is not None:
            reasons.append(step)
            length += step.length + size(step.claim.sides)
        else:
            return None
    length += 5 * SENTENCE * (len(signature) > 1 and linear.count(None) == len(linear))  # it seems to come from nowhere
    cases = _first_cases(reader, variable, len(signature), argue, shorter_than - length)
    if cases is None:
        return None
    length += _length_of(cases)
    return CommonRecurrence(reader.claim, length, variable, tuple(functions), signature, tuple(reasons), cases)


def _linear_parts(expr: sp.Expr, variable: sp.Symbol) -> list[sp.Expr] | None:
    """The sequences nᵏ, nᵏcⁿ and nᵏG(n + m) of which ``expr`` is a linear combination, if it is one of such."""
    if expr == 0:
        return []
    if expr.is_Add:
        found = [_linear_parts(term, variable) for term in expr.args]
        return None if None in found else list(dict.fromkeys(part for parts in found for part in parts or ()))
    factors = [factor for factor in sp.Mul.make_args(expr) if factor.has(variable)]
    powers = [factor for factor in factors if factor.is_polynomial(variable) and not factor.has(*TERMS)]
    others = [factor for factor in factors if factor not in powers]
    if all(factor.is_Pow and factor.exp.has(variable) for factor in others):
        parts: list[sp.Expr] | None = [sp.Mul(*others)]
    elif len(others) == 1 and others[0].is_Add:
        parts = _linear_parts(others[0], variable)
    elif len(others) == 1 and isinstance(others[0], TERMS):
        parts = others if indices.slope(index_of(others[0]), variable) == 1 else None
    else:
        parts = None
    if parts is None:
        return None
    degrees = sorted(degree for (degree,) in sp.Poly(sp.Mul(*powers), variable).monoms())
    return [variable**degree * part for degree in degrees for part in parts]


def _shortest_signature(
    reader: SideReader, values: list[Polynomial], variable: sp.Symbol
) -> tuple[sp.Expr, ...] | None:
    """The first linear relation among the shifts of all ``values``, taken as polynomials in terms."""
    ring, shifts = reader.ring, [values]
    for _ in range(_HIGHEST_ORDER):
        shifts.append([ring.normalise(ring.at(value, variable, variable + 1)) for value in shifts[-1]])
        places = list(dict.fromkeys((i, m) for row in shifts for i, value in enumerate(row) for m in value.terms))
        if not places:
            return None
        *earlier, last = ([row[i].terms.get(monomial, ZERO) for i, monomial in places] for row in shifts)
        if (weights := combination(earlier, last)) is not None:
            signature = tuple(ring.field.to_expr(weight) for weight in reversed(weights))
            may_have_poles = any(c.as_numer_denom()[1].free_symbols for c in signature)
            is_given = any(list(own.recurrence.signature) == weights[::-1] for own in ring.sequences)
            return None if (may_have_poles and not is_given) or signature[-1] == 0 else signature
    return None


def _recurrence_step(
    reader: SideReader, function: sp.Expr, variable: sp.Symbol, signature: tuple[sp.Expr, ...]
) -> RewrittenSides | None:
    """The chain from f(n + d) to c₁f(n + d − 1) + … + c_d f(n)."""
    order = len(signature)
    last, *earlier = (reader.at(function, variable, variable + order - lag) for lag in range(order + 1))
    combined = sp.Add(*(c * value for c, value in zip(signature, earlier, strict=True)))
    return by_rewriting(reader, reader.claim.about([last, combined]))


def by_spanning_products(
    reader: SideReader, variable: sp.Symbol, argue: Argue, shorter_than: float
) -> SpanningProducts | None:
    """The argument by the order bound in ``variable``."""
    value = _with_all_monomials(reader.sides)
    order = order_bound(reader.ring, value, variable)
    if not 0 < order <= 4 * _HIGHEST_ORDER:
        return None
    products = tuple(expression(reader.ring, own) for own in spanning_monomials(reader.ring, value, variable))
    length = 8 * SENTENCE + sum(map(size, products))
    cases = _first_cases(reader, variable, order, argue, shorter_than - length)
    if cases is None:
        return None
    return SpanningProducts(reader.claim, length + _length_of(cases), variable, products, cases)


def _with_all_monomials(values: list[Polynomial]) -> Polynomial:
    """A polynomial that has each monomial of the ``values``."""
    return Polynomial({monomial: c for value in values for monomial, c in value.terms.items()})


def _first_cases(
    reader: SideReader, variable: sp.Symbol, count: int, argue: Argue, shorter_than: float
) -> tuple[Case, ...] | None:
    """The claim at ``count`` consecutive values, from the least one of ``variable`` if there is one."""
    claim = reader.claim
    interval = next(interval for interval in claim.intervals if interval.name == variable)
    is_half_line = claim.domain.is_box and interval.least is not None and interval.most is None and interval.step == 1
    if reader.has_preperiod and not is_half_line:
        return None
    first = interval.least or 0
    cases: tuple[Case, ...] = ()
    for place in map(sp.Integer, range(first, first + count)):
        if _length_of(cases) >= shorter_than:
            return None
        proof = argue(claim.about(reader.at(side, variable, place) for side in claim.sides))
        if proof is None:
            return None
        effort = size(claim.sides) * (1 + abs(int(place)) // 4)
        cases += (Case({variable: place}, replace(proof, length=proof.length + effort)),)
    return cases


def _length_of(cases: tuple[Case, ...]) -> int:
    return sum(case.proof.length for case in cases if isinstance(case.proof, Argument))
