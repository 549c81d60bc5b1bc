"""Signs that are plain to see, from the assumptions on the symbols and from recurrences: :doc:`/proofs/induction`."""

from __future__ import annotations

from itertools import accumulate, pairwise

import sympy as sp

from ..domains import indices
from ..domains.indices import outermost
from ..errors import UndefinedTermError
from ..expressions.binding import RANGED, index_of, rebuild, replace_free, substitute
from ..expressions.term import CFiniteTerm, definition_of
from ..functions import rule_of
from .claims import TERMS, with_index

#: Values are worked out at most so many places from the start of a sequence.
_FAR = 30


def is_nonzero(expr: sp.Expr) -> bool:
    """True only if ``expr`` is not 0 wherever it is defined."""
    return _abstract_terms(expr).is_zero is False


def is_nonnegative(expr: sp.Expr) -> bool:
    """True only if ``expr`` is real and at least 0 wherever it is defined."""
    return bool(_abstract_terms(expr).is_nonnegative)


def is_real(expr: sp.Expr) -> bool:
    """True only if ``expr`` is real wherever it is defined."""
    return bool(_abstract_terms(expr).is_real)


def _abstract_terms(expr: sp.Basic) -> sp.Expr:
    """``expr`` with a new symbol for each term, sum or reciprocal. Its assumptions say what is known of that."""
    if isinstance(expr, TERMS):
        return sp.Dummy(**_facts_of_term(expr))
    if isinstance(expr, RANGED):
        return sp.Dummy(**_facts_of_range(expr))
    if expr.is_Pow and expr.exp.is_Integer and expr.exp < 0:
        base = _abstract_terms(expr.base**-expr.exp)
        if base.is_nonnegative or base.is_nonpositive:
            return sp.Dummy(positive=True) if base.is_nonnegative else sp.Dummy(negative=True)
        return sp.Dummy(zero=False, complex=True, **({"real": True} if base.is_real else {}))
    if isinstance(expr, sp.Piecewise) or not expr.has(*TERMS, *RANGED, sp.Pow):
        return sp.Dummy() if expr.has(sp.Piecewise) else expr
    if expr.is_Add or expr.is_Mul or expr.is_Pow or isinstance(expr, sp.Function):
        return rebuild(expr, map(_abstract_terms, expr.args))
    return sp.Dummy()


def _facts_of_range(total: sp.Expr) -> dict[str, bool]:
    body, sum_range = outermost(total)
    if sum_range.is_infinite or not sum_range.terms.is_nonnegative:
        return {}
    term = _abstract_terms(
        replace_free(body, {sum_range.variable: sum_range.lower + sp.Dummy(integer=True, nonnegative=True)})
    )
    if term.is_positive and (sum_range.terms.is_positive or isinstance(total, sp.Product)):
        return {"positive": True}
    return {"nonnegative": True} if term.is_nonnegative else {}


def _facts_of_term(term: sp.Expr) -> dict[str, bool]:
    if isinstance(term, CFiniteTerm):
        definition = definition_of(term)
        signature, initial, start = list(definition.signature), definition.first_terms(), int(definition.start)
    else:
        rule = rule_of(term.func, *term.args[1:])
        signature, initial, start = list(sp.Tuple(*rule.signature)), sp.Tuple(*rule.initial), 0
    index = indices.expand(index_of(term))
    if not index.is_integer or not all(entry.is_real for entry in (*signature, *initial)):
        return {}
    least = _least(index)
    if least is not None and least > start - _FAR:
        first = min(least, start + _FAR)
        places = range(first, max(first + len(signature), start + len(initial)))
        try:
            values = [with_index(term, sp.Integer(place)) for place in places]
        except (UndefinedTermError, ValueError):
            values = []
        if values and _keeps_its_sign(signature, values):
            is_positive = all(value.is_positive for value in values) and sp.Add(*signature).is_positive
            return {"positive": True} if is_positive else {"nonnegative": True}
    return {"real": True}


def _keeps_its_sign(signature: list[sp.Expr], values: list[sp.Expr]) -> bool:
    """Whether the ``values`` and all later ones are at least 0: no coefficient is negative, or they go on rising."""
    if not all(value.is_nonnegative for value in values):
        return False
    if all(c.is_nonnegative for c in signature):
        return True
    rises = all((later - earlier).is_nonnegative for earlier, later in pairwise(values))
    return rises and all((partial - 1).is_nonnegative for partial in accumulate(signature))


def _least(index: sp.Expr) -> int | None:
    """A lower bound on ``index``: its value where its symbols are 0, if it is plainly never less."""
    try:
        corner = substitute(index, dict.fromkeys(index.free_symbols, sp.S.Zero))
    except UndefinedTermError:
        return None
    if not corner.is_Integer:
        return None
    # Each power such as 2**k is 1 more than something that is at least 0.
    powers = [p for p in index.atoms(sp.Pow) if p.base.is_Integer and p.base > 0 and p.exp.is_nonnegative]
    at_zero = dict.fromkeys(index.free_symbols, sp.S.Zero)
    rising = [p for p in powers if (p.exp - p.exp.xreplace(at_zero)).is_nonnegative]
    lifted = replace_free(index, {p: p.xreplace(at_zero) + sp.Dummy(nonnegative=True) for p in rising})
    return int(corner) if indices.expand(lifted - corner).is_nonnegative else None
