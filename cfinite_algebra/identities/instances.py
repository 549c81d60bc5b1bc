"""The value of an expression at given numbers, by adding its sums term by term."""

from __future__ import annotations

import sympy as sp

from ..terms.binding import substituted
from ..windows.span import outermost

#: A sum of up to this many terms, inner ones counted, is added up; a longer one is left to its closed form.
MAX_ADDED = 2_000


def added_up(expr: sp.Expr, most: int = MAX_ADDED) -> sp.Expr:
    """``expr`` with every sum of at ``most`` so many terms written out; reversed limits follow Karr."""
    if not expr.has(sp.Sum):
        return expr
    if not isinstance(expr, sp.Sum):
        return expr.func(*(added_up(argument, most) for argument in expr.args))
    summand, span = outermost(expr)
    if span.is_infinite or not span.terms.is_Integer or abs(span.terms) > most:
        return expr
    share = most // max(1, abs(int(span.terms)))
    terms = []
    for sign, place in span.places():
        term = substituted(summand, {span.variable: place})
        terms.append(sign * added_up(term, share))
    return sp.Add(*terms)
