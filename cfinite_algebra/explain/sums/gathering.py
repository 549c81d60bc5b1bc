"""Writing an indefinite sum with each term of a sequence once, as in ((2j + 10)·F(j + 1) + (2j + 6)·F(j))/2ʲ."""

from __future__ import annotations

import sympy as sp

from ...algebra.polynomial import CONSTANT, Polynomial, degree_of, mask
from ...algebra.scalars import ONE, common_denominator
from ...simplify.quotients import holds_quotients
from ..document.blocks import minus, over, times
from ..notation import Notation
from ..roots.powers import sum_of


def gathered(notation: Notation, value: Polynomial, symbol: sp.Symbol, place: sp.Expr) -> sp.Expr:
    """``value`` at ``place``, with like terms collected and a common exponential taken out."""

    def write(part: Polynomial) -> sp.Expr:
        return notation.expr(part) if place == symbol else notation.at(part, symbol, place)

    def write_coefficient(part: Polynomial) -> sp.Expr:
        """A polynomial of degree 2 or more has falling powers of ``place``, with its sign in front."""
        by_degree = {degree_of(m): c for m, c in part.split(mask([notation.ring.variables.number(symbol)])).items()}
        if max(by_degree) < 2:
            return write(part)
        sign = sp.Integer(-1 if write(by_degree[max(by_degree)]).could_extract_minus_sign() else 1)
        degrees = sorted(by_degree, reverse=True)
        return times(sign, sum_of([times(sign * write(by_degree[k]), place**k) for k in degrees]))

    if len(value) < 2 or holds_quotients(notation.ring, value) or notation.is_at_number(value, symbol, place):
        return write(value)
    slots = notation.ring.variables.slots_in(value)
    by_power = value.split(mask(v for v, slot in slots.items() if slot.window.sequence.exponential))
    power, rest = next(iter(by_power.items())) if len(by_power) == 1 else (CONSTANT, value)
    denominator = common_denominator(rest.terms.values())
    groups = rest.times(denominator).split(mask(slots))
    if not slots or place.is_number or (not power and len(groups) == len(value)):
        return write(value)
    terms: list[sp.Expr] = []
    for monomial, part in groups.items():
        coefficient = write_coefficient(part)
        if (
            monomial
            and coefficient.is_Add
            and all(term.as_coeff_Mul()[0] < 0 for term in sp.Add.make_args(coefficient))
        ):
            coefficient = minus(write_coefficient(-part))
        terms += [times(coefficient, write(Polynomial({monomial: ONE})))] if monomial else sp.Add.make_args(coefficient)
    numerator = times(sp.Add(*terms, evaluate=False), write(Polynomial({power: ONE})))
    return over(numerator, 1 / notation.coefficient(ONE / denominator))
