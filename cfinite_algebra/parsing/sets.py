"""A range that inequalities give is a set: where its ends cross, it is empty and does not count negatively."""

from __future__ import annotations

from collections.abc import Collection, Sequence

import sympy as sp

from ..errors import quote
from .guards import FUNCTIONS, comparison

Limits = tuple[sp.Symbol, sp.Expr, sp.Expr]


def as_sets(
    ranges: Sequence[tuple[Limits, bool]], around: Sequence[Limits], indices: Collection[str], is_claim: bool
) -> tuple[list[Limits], sp.Basic, list[str]]:
    """The limits of a sum, the condition without which it is empty, and notes.

    The ``ranges``, the innermost first, each come with whether it is a set. Ends that an outer variable can cross get a
    maximum. Those in a claim, and those that one of the ``indices`` of a sequence can cross, get the condition.
    Any others get a note.
    """
    limits, conditions, notes = [], [], []
    for place, ((variable, lower, upper), is_set) in enumerate(ranges):
        outer = [*(limit for limit, _ in ranges[place + 1 :]), *around]
        symbols = (upper - lower).free_symbols
        if is_set and symbols and not _is_never_reversed(lower, upper, outer):
            if symbols & {limit[0] for limit in outer}:
                upper = FUNCTIONS["max"][0](upper, lower - 1)
            elif not is_claim and any(symbol.name not in indices for symbol in symbols):
                notes.append(
                    f"the range of {quote(variable)} is taken as {quote(lower)}..{quote(upper)}, "
                    f"which counts negatively where {quote(upper)} < {quote(lower - 1)}"
                )
            elif is_claim or not _is_in_order_from_zero(lower, upper):
                conditions.append(comparison(sp.Ge, upper, lower - 1))
        limits.append((variable, lower, upper))
    return limits, sp.And(*conditions), notes


def counts_in(ranges: Sequence[tuple[Limits, bool]], around: Sequence[Limits]) -> set[sp.Symbol]:
    """The free symbols, such as the n of 0 <= k <= n, that make the ends of a set cross only if they are negative."""
    sets = [
        (lower, upper) for (_, lower, upper), is_set in ranges if is_set and upper is not sp.oo and lower is not -sp.oo
    ]
    counts = [(upper - lower).free_symbols for lower, upper in sets if _is_in_order_from_zero(lower, upper)]
    return set().union(*counts) - {limit[0] for limit in (*around, *(limit for limit, _ in ranges))}


def _is_in_order_from_zero(lower: sp.Expr, upper: sp.Expr) -> bool:
    """True only if upper ≥ lower − 1 wherever no symbol is negative."""
    return _is_never_reversed(lower, upper, [(symbol, sp.S.Zero, sp.oo) for symbol in (upper - lower).free_symbols])


def _is_never_reversed(lower: sp.Expr, upper: sp.Expr, outer: Sequence[Limits]) -> bool:
    """True only if upper ≥ lower − 1 wherever the variables lie in their ``outer`` ranges, the innermost first."""
    if upper is sp.oo or lower is -sp.oo:
        return True
    count = sp.Add(*map(_lower_bound, sp.Add.make_args(upper - lower + 1)))
    lengths = [sp.S.Zero]
    for variable, first, last in outer:
        if (last - first).is_negative:
            first, last = last + 1, first - 1
        lengths.append(last - first)
        slope = count.coeff(variable)
        rest = count - slope * variable
        if not slope.is_Rational or rest.has(variable):
            return False
        if slope:
            count = sp.Add(*map(_lower_bound, sp.Add.make_args(rest + slope * (first if slope > 0 else last))))
    margins = [
        count - factor * length for length in lengths if length.is_finite is not False for factor in (1, sp.S.Half)
    ]
    return any(margin.is_Rational and margin > -1 for margin in margins)  # the count is an integer


def _lower_bound(addend: sp.Expr) -> sp.Expr:
    """A bound without the floor or ceiling, if ``addend`` is a multiple of one of a linear form in integers."""
    factor, rounded = addend.as_coeff_Mul()
    if not isinstance(rounded, (sp.floor, sp.ceiling)):
        return addend
    argument = rounded.args[0]
    coefficients = argument.as_coefficients_dict()
    if not all(c.is_Rational and (part == 1 or part.is_Symbol) for part, c in coefficients.items()):
        return addend
    widest = 1 - sp.Rational(1, sp.ilcm(1, *(c.q for c in coefficients.values())))
    may_fall = isinstance(rounded, sp.floor) == bool(factor > 0)
    return factor * argument - (abs(factor) * widest if may_fall else 0)
