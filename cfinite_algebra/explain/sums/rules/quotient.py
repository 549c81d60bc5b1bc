"""The section for a quotient that telescopes: the antidifference, its proof, the poles, and the limits."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import sympy as sp

from ....arguments.argument import count_products
from ....arguments.shortest import shortest_argument
from ....asymptotics.limits import LimitProof
from ....domains import indices
from ....domains.conditions import SideConditions
from ....expressions.workarounds import held_sum
from ....ring.normal_form import normal_form
from ....ring.quotients import WindowQuotient, expression_at, is_reciprocal
from ....ring.relations import with_one_power
from ....ring.roles import Roles
from ....ring.variables import Window
from ....simplify.formula import write_answer
from ....sums.offsets import Offsets
from ....sums.rules.rational_telescoping.rule import RationalTelescoping
from ...definitions import define_two_sided_extension
from ...document.blocks import Element, Label, define_label, equal, hold_number, in_order, minus, say, times
from ...identities.short_proofs import justify
from ...notation import Notation, Told, UsesInitialValues, conditions_of
from ...roots.limits import why_limit
from ...roots.poles import conditions_of_sum, why_no_pole
from ..rewriting import why_zero
from ..sections import explains
from ..summand import into_windows

#: No reader multiplies out more terms than these.
_MOST_PRODUCTS = 300


class _Fraction(NamedTuple):
    """A quotient as it is written, with the exponent of each factor ``below`` the line."""

    top: sp.Expr
    below: Counter[sp.Expr]

    @property
    def expr(self) -> sp.Expr:
        return (
            times(self.top, *(factor**-exponent for factor, exponent in self.below.items())) if self.below else self.top
        )

    def at(self, variable: sp.Symbol, place: sp.Expr) -> _Fraction:
        below = {expression_at(factor, variable, place): exponent for factor, exponent in self.below.items()}
        return _Fraction(expression_at(self.top, variable, place), Counter(below))

    def numerator_over(self, common: Counter[sp.Expr]) -> sp.Expr:
        missing = [factor**exponent for factor, exponent in (common - self.below).items()]
        return sp.Mul(self.top, *missing)


@explains(RationalTelescoping, "Telescope the quotient")
def _explain_telescoping(node: RationalTelescoping, notation: Notation) -> Iterator[Told]:
    """The label stands for the antidifference, or for its negative if that saves a sign."""
    k = node.sum_range.variable
    (label,) = notation.named(("antidifference", node.summand, node.sum_range), lambda: [notation.label("TYZU")])
    if any(not sequence.exponential for sequence, _ in node.uses):
        yield UsesInitialValues("The quotient that telescopes may depend on them.")
    for sequence, _ in node.uses:
        if sequence.solution.has_preperiod:
            yield from define_two_sided_extension(notation, sequence)
    parts = [_write_quotient(notation, node, part) for part in node.parts]
    sign = -1 if node.poles is not None and all(part.top.could_extract_minus_sign() for part in parts) else 1
    parts = [_Fraction(sign * top, below) for top, below in parts]
    if node.poles is not None:
        yield from why_no_pole(node, notation)
    yield say("Put")
    yield define_label(label(k), in_order(part.expr for part in parts))
    yield from _difference(notation, node, label, parts, sign)
    if node.poles is None:
        yield say("So, wherever no denominator is 0, the function asked for is")
        yield equal(label(indices.expand(node.sum_range.upper + 1)), node.claim.formula)
        return
    for limit in node.tendencies:
        top, below = _write_quotient(notation, node, limit.claim.quotient)
        if (quotient := _Fraction(top, below).expr).has(k):
            signed = _Fraction(sign * top, below).expr
            yield from why_limit(limit, notation, quotient) if sign > 0 else why_limit(_negate(limit), notation, signed)
    yield from _ends(notation, node, label, sign)


def _negate(limit: LimitProof) -> LimitProof:
    """The same proof, for minus the quotient."""
    claim = limit.claim
    return replace(limit, claim=replace(claim, quotient=-claim.quotient, limit=-claim.limit))


def _write_quotient(notation: Notation, node: RationalTelescoping, quotient: WindowQuotient) -> _Fraction:
    """With the numerator shortened by the recurrences alone."""
    top = notation.expr(quotient.numerator)
    if not any(sequence.solution.has_preperiod for sequence, _ in node.uses):
        places = [(sequence, *indices.split(place)) for sequence, place in node.uses]
        natural = {Window(sequence, form): shift for sequence, form, shift in sorted(places, key=lambda p: -p[2])}
        top = write_answer(node.ring, quotient.numerator, Offsets(natural, {}), "short", universal=True).formula
    return _Fraction(top, _factors_below(quotient))


def _factors_below(quotient: WindowQuotient) -> Counter[sp.Expr]:
    return Counter({divisor.written: exponent for divisor, exponent in quotient.below})


def _difference(
    notation: Notation, node: RationalTelescoping, label: Label, parts: list[_Fraction], sign: int
) -> Iterator[Told]:
    """The difference of the ``parts`` at k and k + 1, over its common denominator, is the summand."""
    k = node.sum_range.variable
    where = conditions_of(SideConditions(bounds=node.late))
    following = [part.at(k, k + 1) for part in parts]
    added, taken = (following, parts) if sign > 0 else (parts, following)
    below = _factors_below(node.quotient)
    summand = _Fraction(sp.Mul(node.summand, *(factor**exponent for factor, exponent in below.items())), below)
    if any(is_reciprocal(power, [k]) for power in summand.top.atoms(sp.Pow)):
        summand = _write_quotient(notation, node, node.quotient)
    common: Counter[sp.Expr] = Counter()
    for fraction in (*parts, *following, summand):
        common |= fraction.below
    common = Counter(dict(sorted(common.items(), key=lambda pair: sp.default_sort_key(pair[0]))))
    numerator = in_order(
        [*(part.numerator_over(common) for part in added), *(minus(part.numerator_over(common)) for part in taken)]
    )
    target = summand.numerator_over(common)
    change = in_order([label(k + 1), -label(k)] if sign > 0 else [label(k), -label(k + 1)])
    terms = [*(part.expr for part in added), *(minus(part.expr) for part in taken)]
    if sp.Add(*(sp.Mul(*sp.Mul.make_args(term)) for term in terms)) == node.summand:
        yield say("Then")
        yield equal(change, node.summand, where=where)
        return
    plain = sp.Add(*(sp.Mul(*sp.Mul.make_args(term)) for term in sp.Add.make_args(numerator)))
    if len(sp.Add.make_args(plain)) < len(sp.Add.make_args(numerator)) and len(parts) > 1:
        numerator = plain  # some of its terms cancel
    if _is_algebra(plain - target):
        yield say("Over a common denominator,")
    else:
        yield from _why_equal(notation, node, plain, target, where)
    yield equal(change, _Fraction(numerator, common).expr, node.summand, where=where)


def _is_algebra(gap: sp.Expr) -> bool:
    """Whether a reader finds ``gap`` to be 0 by multiplying out, without any recurrence."""
    return count_products(gap) <= _MOST_PRODUCTS and bool(sp.expand(sp.numer(sp.together(gap))) == 0)


def _why_equal(
    notation: Notation, node: RationalTelescoping, numerator: sp.Expr, target: sp.Expr, where: tuple[sp.Basic, ...]
) -> Iterator[Told]:
    """Why the ``numerator`` of the difference is the ``target``, in words that lead up to that difference."""
    ring, k = node.ring, node.sum_range.variable
    integers = sp.Tuple(k, *(place for _, place in node.uses)).free_symbols
    argument = shortest_argument(*_without_common_factors(numerator, target), integers, where)
    if argument is not None:
        yield from justify(notation, argument)
        yield say("So, over a common denominator,")
        return
    gap = normal_form(ring, numerator - target, Roles.of([k], integers))
    yield from into_windows(notation, gap.uses)
    if rest := with_one_power(ring, gap.value, k):
        yield from why_zero(notation, rest)
    yield say("With that, over a common denominator,")


def _without_common_factors(numerator: sp.Expr, target: sp.Expr) -> tuple[sp.Expr, sp.Expr]:
    """Both, over what all terms of the first have in common: a denominator, or a factor that ``target`` has too."""
    terms = sp.Add.make_args(sp.expand_power_exp(numerator))
    tops, bottoms = zip(*(term.as_numer_denom() for term in terms), strict=True)
    if len(set(bottoms)) == 1:
        terms, target = tops, target * bottoms[0]
    common = sp.S.One
    for factor in sp.Mul.make_args(target):
        if not factor.is_number and all(term.extract_multiplicatively(factor) is not None for term in terms):
            common *= factor
    return sp.Add(*(term / common for term in terms)), target / common


def _ends(notation: Notation, node: RationalTelescoping, label: Label, sign: int) -> Iterator[Element]:
    _, lower, upper = node.sum_range
    if node.limit is None:
        yield say("The sum telescopes:")
        last = label(hold_number(indices.expand(upper + 1)))
    else:
        yield say("The partial sums telescope, and in the limit")
        last = sign * node.limit
    first = label(hold_number(lower))
    ends = in_order([last, -first] if sign > 0 else [first, minus(last)])
    total = held_sum(node.summand, node.sum_range)
    yield equal(total, ends, notation.expr(node.value), where=conditions_of_sum(node, notation))
