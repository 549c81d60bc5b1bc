"""The equations of a text with their ranges: recurrences, and runs of values such as "y(n) = 0 for n < 0"."""

from __future__ import annotations

import itertools
from collections.abc import Iterator
from typing import NamedTuple

import sympy as sp
from sympy.core.function import AppliedUndef

from ..budget import require
from ..domains import indices
from ..errors import InvalidInputError, quote
from ..expressions.binding import outer_parts, substitute
from .clauses import Clauses, bounds_on
from .evaluator import Relation, Side


class Ranged(NamedTuple):
    """``expr`` is 0 from ``least`` to ``most``."""

    expr: sp.Expr
    least: int | None
    most: sp.Expr | None
    quote: str

    @property
    def may_be_values(self) -> bool:
        """Whether it gives terms outright, up to an integer."""
        is_bounded = self.most is not None and self.most.is_Integer
        return bool(is_bounded and len(self.expr.atoms(AppliedUndef)) == 1 and not self.expr.has(sp.Sum))


def links(chain: list[Side]) -> list[sp.Expr]:
    """Expressions that are 0 just if all sides are equal."""
    return [side.value - chain[-1].value for side in chain[:-1]]


def indices_reached(expr: sp.Basic) -> Iterator[sp.Expr]:
    """The indices of the unknown terms in ``expr``; for a term in a sum, those at its two ends."""
    if isinstance(expr, AppliedUndef):
        yield expr.args[0]
    elif isinstance(expr, sp.Sum):
        summand, variable, *ends = outer_parts(expr)
        yield from (indices.at(index, variable, end) for index in indices_reached(summand) for end in ends)
    else:
        yield from (index for argument in expr.args for index in indices_reached(argument))


def shifts(expr: sp.Expr, n: sp.Symbol) -> list[int]:
    """The constants c of the indices n + c in ``expr``."""
    return [shift for form, shift in map(indices.split, indices_reached(expr)) if form == n] or [0]


def groups(text: Clauses, n: sp.Symbol) -> Iterator[list[Ranged]]:
    """The equations in ``n`` that share a range, the nearest to it first.

    A range belongs to the equations since the last range; in a text that begins with one, to those after it.
    """
    relevant = [part for part in text.parts if isinstance(part, Relation) or runs(part, n)]
    alike = [list(group) for _, group in itertools.groupby(relevant, type)]
    is_leading = bool(alike) and isinstance(alike[0][0], Relation)
    for pair in zip(alike[::2], [*alike[1::2], []], strict=False):
        chains, clauses = pair[::-1] if is_leading else (pair[0][::-1], pair[1])
        least, most = bounds_on(n, [part for part in clauses if isinstance(part, Relation)], text.source)
        if not chains:
            raise InvalidInputError(f"{text.source.quote()} has a range that belongs to no recurrence")
        yield [
            Ranged(link, least, most, text.source.quote(chain[0].start, chain[-1].end))
            for chain in chains
            if isinstance(chain, list)
            for link in links(chain)
        ]


def runs(chain: list[Side], n: sp.Symbol) -> bool:
    """Whether ``chain`` holds an unknown term whose index moves with ``n``."""
    return any(index.has(n) for side in chain for index in indices_reached(side.value))


def separate_runs(shared: list[list[Ranged]], unknowns: int) -> tuple[list[Ranged], list[Ranged]]:
    """The recurrences and the runs of values. The range of such a run is not meant for the recurrences before it."""
    surplus = sum(map(len, shared)) - unknowns
    recurrences, values = [], []
    for group in shared:
        count = len(list(itertools.takewhile(lambda own: own.may_be_values, group)))
        is_endless = group[0].least is None
        count = min(count, max(surplus, is_endless))
        surplus -= count
        values += group[:count]
        recurrences += [own._replace(least=None, most=None) if count else own for own in reversed(group[count:])]
    return recurrences, values


def as_conditions(
    values: list[Ranged], recurrences: list[Ranged], others: list[sp.Expr], n: sp.Symbol
) -> list[sp.Expr]:
    """The ``values`` one by one. A run with no lower end goes down as far as anything in the problem reaches."""
    if not values:
        return []
    depth = max(max(shifts(own.expr, n)) - min(shifts(own.expr, n)) for own in recurrences)
    everything = sp.Tuple(*others, *(own.expr for own in recurrences))
    named = [int(index) for index in indices_reached(everything) if index.is_Integer]
    named += [own.least + min(shifts(own.expr, n)) for own in recurrences + values if own.least is not None]
    lasts = [int(sp.S(own.most)) + shifts(own.expr, n)[0] for own in values]
    lowest = min([min(lasts) - max(depth, 1) + 1, *named])
    conditions = []
    for own, last in zip(values, lasts, strict=True):
        shift = shifts(own.expr, n)[0]
        first = lowest - shift if own.least is None else own.least
        require("order", last - shift - first, f"the number of values in {quote(own.quote)}")
        conditions += [substitute(own.expr, {n: sp.Integer(place)}) for place in range(first, last - shift + 1)]
    return conditions
