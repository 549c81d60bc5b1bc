"""The indices of terms, exponents and limits within an expression, in one form."""

from __future__ import annotations

import sympy as sp

from ..expressions.binding import RANGED, index_of, outer_parts
from ..expressions.term import CFiniteTerm
from ..expressions.workarounds import held_over, rebuild
from ..functions import SEQUENCES
from . import indices

TERMS = (CFiniteTerm, *SEQUENCES)


def expand_indices(expr: sp.Basic) -> sp.Basic:
    """``expr`` with its indices, exponents and limits multiplied out, so that equal terms look alike."""
    if isinstance(expr, RANGED):
        body, variable, lower, upper = outer_parts(expr)
        return held_over(expr.func, expand_indices(body), (variable, expand_index(lower), expand_index(upper)))
    if isinstance(expr, TERMS):
        index = expand_index(expand_indices(index_of(expr)))
        return expr if index == index_of(expr) else with_index(expr, index)
    arguments = tuple(map(expand_indices, expr.args))
    if expr.is_Pow:
        arguments = arguments[0], expand_index(arguments[1])
    return expr if arguments == expr.args else rebuild(expr, arguments)


def expand_index(index: sp.Expr) -> sp.Expr:
    """``index`` as a flat sum, also where it holds a small power of a sum, such as (n + 1)²."""
    return indices.expand(index.replace(_is_small_power, sp.expand_multinomial))


def _is_small_power(node: sp.Basic) -> bool:
    if not (node.is_Pow and node.exp.is_Integer and 1 < node.exp < 6 and node.base.is_Add):
        return False
    return len(node.base.args) < 5 and all(term.as_coeff_Mul()[1].is_Atom for term in node.base.args)


def with_index(term: sp.Expr, index: sp.Expr) -> sp.Expr:
    """The term of the same sequence at another index."""
    return term.func(*term.args[:-1], index) if isinstance(term, CFiniteTerm) else term.func(index, *term.args[1:])
