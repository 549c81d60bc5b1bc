"""The argument by the recurrences alone: both sides are written in the same few terms, and multiplied out."""

from __future__ import annotations

from collections import defaultdict

import sympy as sp

from ..domains import indices
from ..domains.terms import TERMS
from ..expressions.binding import index_of
from ..proof.tree import rule
from ..prover.claims import Identity
from ..ring.ring import expression
from ..ring.variables import Slot, Window
from .argument import Argument, SideReader, count_products, size

#: No reader multiplies out more products than this.
_MOST_PRODUCTS = 400
#: This many products are compared without being written down.
_FEW_PRODUCTS = 6


@rule
class RewrittenSides(Argument):
    """Each expression of the ``chain`` equals the next, by the ``replacements`` of terms or by algebra."""

    page = "arguments"
    lemma = "rewriting by the recurrences"
    chain: tuple[sp.Expr, ...]
    replacements: dict[sp.Expr, sp.Expr]
    #: The replaced terms that take more than one step of their recurrence.
    distant: tuple[sp.Expr, ...]


def by_rewriting(reader: SideReader, claim: Identity) -> RewrittenSides | None:
    """The chain from one side of ``claim`` to the other, if the recurrences make them the same polynomial."""
    left, right = claim.sides
    value = reader.read(left)
    if value != reader.read(right):
        return None
    offsets, replacements, steps = {}, {}, {}
    for window, terms in _terms_by_window(reader, claim.sides).items():
        offsets[window] = offset = _best_offset(window, list(terms.values()))
        for term, shift in terms.items():
            if distance := _distance(window, shift, offset):
                replacements[term] = expression(reader.ring, reader.ring.in_window(Slot(window, shift), offset))
                steps[term] = distance
    new_left, new_right = left.xreplace(replacements), right.xreplace(replacements)
    products = count_products(new_left) + count_products(new_right)
    if products > _MOST_PRODUCTS:
        return None
    links = [new_left, new_right]
    if new_left != new_right and all(map(_has_brackets, links)) and (products > _FEW_PRODUCTS or not replacements):
        links.insert(1, _with_common_factor(left) or expression(reader.ring, reader.ring.rebase(value, offsets)))
    chain = (left, *(link for link in dict.fromkeys(links) if link not in (left, right)), right)
    distant = tuple(term for term, distance in steps.items() if distance > 1)
    effort = products + products**2 // 25  # long products are where a reader makes slips
    length = sum(map(size, chain[1:-1])) + effort + sum(3 * distance - 2 for distance in steps.values())
    return RewrittenSides(claim, length, chain, replacements, distant)


def _with_common_factor(expr: sp.Expr) -> sp.Expr | None:
    """A sum without sequences as the brackets that its terms share, times the rest multiplied out."""
    if not expr.is_Add or expr.has(*TERMS):
        return None
    powers = [term.as_powers_dict() for term in expr.args]
    shared = [base for base in powers[0] if base.is_Add and all(sp.S(own.get(base, 0)).is_Integer for own in powers)]
    common = sp.Mul(*(base ** min(own.get(base, 0) for own in powers) for base in shared))
    if common == 1:
        return None
    rest = sp.factor_terms(sp.expand(sp.Add(*(term / common for term in expr.args))), clear=True)
    return sp.Mul(common, *sp.Mul.make_args(rest))


def _has_brackets(expr: sp.Expr) -> bool:
    return count_products(expr) > len(sp.Add.make_args(expr))


def _terms_by_window(reader: SideReader, sides: sp.Tuple) -> dict[Window, dict[sp.Expr, int]]:
    """The terms whose indices differ by constants, each with its constant."""
    found: dict[Window, dict[sp.Expr, int]] = defaultdict(dict)
    for term in reader.varying_terms(sides):
        form, shift = indices.split(index_of(term))
        found[Window(reader.sequence_of(term), form)][term] = shift
    return found


def _distance(window: Window, shift: int, offset: int) -> int:
    """How many steps of the recurrence lead from the terms that start at ``offset`` to the one at ``shift``."""
    return max(0, offset - shift, shift - offset - window.sequence.order + 1)


def _best_offset(window: Window, shifts: list[int]) -> int:
    """Where the terms start in which all others are written. No recurrence is run backwards if that divides."""
    sequence, lowest = window.sequence, min(shifts)
    if sequence.solution.has_preperiod or sequence.recurrence.signature[-1] not in (1, -1):
        return lowest
    offsets = sorted({max(lowest, shift - back) for shift in shifts for back in range(sequence.order)})
    return min(offsets, key=lambda offset: sum(_distance(window, shift, offset) for shift in shifts))
