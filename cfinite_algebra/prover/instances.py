"""The value of an expression at given numbers, by working out its sums and products term by term."""

from __future__ import annotations

import sympy as sp

from ..budget import charge, require_number
from ..domains.ranges import outermost
from ..errors import UndefinedTermError, quote
from ..expressions.binding import RANGED, rebuild, substitute

#: A sum of up to this many terms, inner ones counted, is added up; a longer one is left to its closed form.
MAX_ADDED = 2_000


def write_out_sums(expr: sp.Expr, most: int = MAX_ADDED) -> sp.Expr:
    """``expr`` with every sum or product of at ``most`` so many terms written out; reversed limits follow Karr."""
    if not expr.has(*RANGED):
        return expr
    if not isinstance(expr, RANGED):
        return _unless_pole(expr, [write_out_sums(argument, most) for argument in expr.args])
    summand, sum_range = outermost(expr)
    if sum_range.is_infinite or not sum_range.terms.is_Integer or abs(sum_range.terms) > most:
        return expr
    share = most // max(1, abs(int(sum_range.terms)))
    terms = [write_out_sums(substitute(summand, {sum_range.variable: place.at}), share) for place in sum_range.places()]
    if isinstance(expr, sp.Sum):
        return _total([-term if sum_range.terms < 0 else term for term in terms])
    if sum_range.terms < 0 and 0 in terms:
        raise UndefinedTermError(f"{quote(expr)} is undefined: with reversed limits it divides by a factor that is 0")
    return _product(terms) ** sp.sign(sum_range.terms)


def _unless_pole(expr: sp.Expr, arguments: list[sp.Expr]) -> sp.Expr:
    if expr.is_Pow and arguments[0] == 0 and arguments[1].is_negative:
        raise UndefinedTermError(f"{quote(expr)} is undefined: it divides by 0")
    return rebuild(expr, arguments)


def _total(terms: list[sp.Expr]) -> sp.Expr:
    """Fractions are added one by one, as only then it shows how long their denominator gets."""
    number = sp.S.Zero
    for term in terms:
        if term.is_Rational:
            charge((number.q.bit_length() + term.q.bit_length()) ** 2 / 500_000, "adding fractions")
            number += term
    return sp.Add(number, *(term for term in terms if not term.is_Rational))


def _product(factors: list[sp.Expr]) -> sp.Expr:
    bits = sum(abs(number.p).bit_length() + number.q.bit_length() for f in factors for number in f.atoms(sp.Rational))
    require_number(0.3 * bits, "a product")
    return sp.Mul(*factors)
