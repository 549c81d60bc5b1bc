"""The sign of an expression, from those of its symbols and of its terms: :doc:`/proofs/induction`."""

from __future__ import annotations

from contextlib import suppress
from functools import reduce
from operator import or_

import sympy as sp

from ..asymptotics.sequence import Sign, WindowSequence, sign_by_assumptions, sign_of
from ..asymptotics.signs import prove_sign
from ..budget import once_per_call, portion
from ..domains import indices
from ..domains.indices import outermost
from ..domains.terms import TERMS, with_index
from ..errors import LimitError, UndefinedTermError, UnsupportedError
from ..expressions.binding import RANGED, index_of, replace_free, substitute
from ..expressions.divisibility import Gcd
from ..expressions.term import CFiniteTerm, definition_of
from ..expressions.workarounds import rebuild
from ..functions import rule_of
from ..ring.normal_form import normal_form
from ..ring.ring import Ring
from ..ring.roles import Roles

#: Values are worked out at most so many places from the start of a sequence.
_FAR = 30
#: Functions whose sign SymPy tells from the assumptions on their arguments.
_COUNTS = (sp.factorial, sp.exp, Gcd)
_STEPS = sp.Dummy("steps", integer=True, nonnegative=True)


def is_nonzero(expr: sp.Expr) -> bool:
    """True only if ``expr`` is not 0 wherever it is defined."""
    return _abstract_terms(expr).is_zero is False


def is_nonnegative(expr: sp.Expr) -> bool:
    """True only if ``expr`` is real and at least 0 wherever it is defined."""
    return bool(_abstract_terms(expr).is_nonnegative)


def sign_by_parts(expr: sp.Expr) -> Sign:
    """The signs that ``expr`` may have wherever it is defined, by the rules for sums, products and powers alone."""
    if expr.is_number and not expr.has(*RANGED):
        return sign_by_assumptions(expr) if expr != 0 else Sign.ZERO
    if expr.is_Add:
        return reduce(_sign_of_sum, map(sign_by_parts, expr.args))
    if expr.is_Mul:
        return reduce(_sign_of_product, map(sign_by_parts, expr.args))
    if expr.is_Pow:
        return _sign_of_power(sign_by_parts(expr.base), expr.exp)
    if isinstance(expr, sp.Abs):
        return Sign.NONNEGATIVE if Sign.ZERO in sign_by_parts(expr.args[0]) else Sign.POSITIVE
    leaf = _abstract_terms(expr) if isinstance(expr, (sp.Symbol, *TERMS, *RANGED, *_COUNTS)) else sp.Dummy()
    return sign_by_assumptions(leaf) & (Sign.REAL if is_real(expr) else Sign.UNKNOWN)


def _sign_of_sum(first: Sign, second: Sign) -> Sign:
    for weak in (Sign.NONNEGATIVE, Sign.NONPOSITIVE):
        if first | second in weak:
            return (first | second) & ~Sign.ZERO | first & second & Sign.ZERO
    return Sign.REAL if first | second in Sign.REAL else Sign.UNKNOWN


def _sign_of_product(first: Sign, second: Sign) -> Sign:
    if Sign.NONREAL in first | second:
        return Sign.UNKNOWN
    products = (
        Sign.ZERO if Sign.ZERO in a | b else Sign.POSITIVE if a is b else Sign.NEGATIVE for a in first for b in second
    )
    return reduce(or_, products)


def _sign_of_power(base: Sign, exponent: sp.Expr) -> Sign:
    if exponent.is_Integer and Sign.NONREAL not in base:
        signs = base if exponent.is_odd else base & Sign.ZERO | Sign.POSITIVE
        return signs if exponent > 0 or signs is Sign.ZERO else signs & ~Sign.ZERO
    if base in Sign.NONNEGATIVE and is_real(exponent):
        return base | Sign.POSITIVE
    return Sign.REAL if base in Sign.REAL and exponent.is_integer else Sign.UNKNOWN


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
        entries, start = [*definition.signature, *definition.first_terms()], int(definition.start)
    else:
        rule = rule_of(term.func, *term.args[1:])
        entries, start = list(sp.Tuple(*rule.signature, *rule.initial)), 0
    index = indices.expand(index_of(term))
    if not index.is_integer or not all(entry.is_real for entry in entries):
        return {}
    least = _least(index)
    if least is not None and least > start - _FAR:
        sign = _sign_of_terms(with_index(term, min(least, start + _FAR) + _STEPS))
        if sign in Sign.NONNEGATIVE:
            return {"positive": True} if sign is Sign.POSITIVE else {"nonnegative": True}
    return {"real": True}


@once_per_call
def _sign_of_terms(term: sp.Expr) -> Sign:
    """Whether a ``term`` whose index rises with ``_STEPS`` is always positive, or at least never negative."""
    with suppress(UndefinedTermError, UnsupportedError, LimitError, ValueError), portion(0.1):
        ring = Ring()
        form = normal_form(ring, term, Roles.of([_STEPS]))
        skipped = max([0, *(-int(indices.at(bound, _STEPS, 0)) for bound in form.side_conditions.bounds)])
        first = [ring.field.convert(substitute(term, {_STEPS: sp.Integer(place)})) for place in range(skipped + 2)]
        known = reduce(or_, (sign_of(ring.field, value) for value in first))
        sequence = WindowSequence.of(ring, form.value, _STEPS).at(_STEPS + skipped)
        for sign in (Sign.POSITIVE, Sign.NONNEGATIVE):
            if known in sign and (proof := prove_sign(sequence, sign)) and not proof.claim.exceptions:
                return sign
    return Sign.UNKNOWN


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
