"""The section for a quotient that telescopes: the antidifference, its proof, the poles, and the limits."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import sympy as sp

from ...asymptotics.signs import PolynomialZeros
from ...domains import indices
from ...domains.conditions import SideConditions
from ...expressions.workarounds import held_sum
from ...ring.normal_form import normal_form
from ...ring.quotients import Divisor, WindowQuotient, expression_at
from ...ring.relations import with_one_power
from ...ring.roles import Roles
from ...ring.variables import Window
from ...simplify.formula import write_answer
from ...sums.offsets import Offsets
from ...sums.rules.rational_telescoping.poles import DivisorZeros
from ...sums.rules.rational_telescoping.rule import RationalTelescoping
from ...sums.rules.rational_telescoping.search import defect
from ..asymptotics import why_limit, why_sign
from ..blocks import (
    Element,
    Label,
    Omission,
    Phrase,
    comma_list,
    define_label,
    equal,
    first_of,
    hold_number,
    in_order,
    left_out,
    minus,
    say,
    times,
)
from ..definitions import define_two_sided_extension
from ..notation import Notation, Told, UsesInitialValues, conditions_of
from ..reading import into_windows
from ..rewriting import why_zero
from ..sections import explains


@explains(RationalTelescoping, "Telescope the quotient")
def _explain_telescoping(node: RationalTelescoping, notation: Notation) -> Iterator[Told]:
    k, label = node.sum_range.variable, notation.label("TYZU")
    if any(not sequence.exponential for sequence, _ in node.uses):
        yield UsesInitialValues("The search for a quotient uses the values of the terms.")
    for sequence, _ in node.uses:
        if sequence.solution.has_preperiod:
            yield from define_two_sided_extension(notation, sequence)
    yield say("Solving linear equations for unknown coefficients suggests")
    yield define_label(label(k), in_order(_write_quotient(notation, node, part) for part in node.parts))
    yield from _difference(notation, node, label)
    if node.poles is None:
        yield say("The function at the argument is")
        yield equal(label(indices.expand(node.sum_range.upper + 1)), node.claim.formula)
        return
    yield from _poles(notation, node, [*node.poles.summand, *node.poles.antidifference])
    for limit in node.tendencies:
        quotient = _write_quotient(notation, node, limit.claim.quotient)
        if quotient.has(k):
            yield from why_limit(limit, notation, quotient)
    yield from _ends(notation, node, label)


def _write_quotient(notation: Notation, node: RationalTelescoping, quotient: WindowQuotient) -> sp.Expr:
    """With the numerator shortened by the recurrences alone."""
    top = notation.expr(quotient.numerator)
    if not any(sequence.solution.has_preperiod for sequence, _ in node.uses):
        places = [(sequence, *indices.split(place)) for sequence, place in node.uses]
        natural = {Window(sequence, form): shift for sequence, form, shift in sorted(places, key=lambda p: -p[2])}
        top = write_answer(node.ring, quotient.numerator, Offsets(natural, {}), "short", universal=True).formula
    return _over(top, quotient.below)


def _over(top: sp.Expr, below: Sequence[tuple[Divisor, int]]) -> sp.Expr:
    return times(top, *(divisor.written**-exponent for divisor, exponent in below)) if below else top


def _difference(notation: Notation, node: RationalTelescoping, label: Label) -> Iterator[Told]:
    """T(k + 1) − T(k) is the summand, because the numerator of what is left is 0."""
    ring, k = node.ring, node.sum_range.variable
    where = conditions_of(SideConditions(bounds=node.late))
    change = in_order([label(k + 1), -label(k)])
    rest = defect(ring, node.parts, node.quotient, k)
    numerator = with_one_power(ring, rest.numerator, k)
    roles = Roles.of([k], sp.Tuple(*(place for _, place in node.uses)).free_symbols)
    later = [expression_at(own, k, k + t) for own in node.denominators for t in (0, 1)]
    yield from into_windows(
        notation, [*node.uses, *(use for own in later for use in normal_form(ring, own, roles).uses)]
    )
    if numerator:
        yield say("Over a common denominator,")
        yield equal(
            in_order([change, minus(node.summand)]), _over(notation.in_factors(numerator), rest.below), where=where
        )
        yield from why_zero(notation, numerator)
        yield say("So that numerator is 0, and wherever no denominator is,")
    else:
        yield say("Over a common denominator the two sides have the same numerator, so wherever no denominator is 0,")
    yield equal(change, node.summand, where=where)


def _poles(notation: Notation, node: RationalTelescoping, divisors: list[DivisorZeros]) -> Iterator[Element]:
    distinct = list({own.divisor.written: own for own in divisors}.values())
    certain = [own for own in distinct if own.proof is not None]
    shown, hidden = first_of(certain, notation.most)
    if certain and (late := conditions_of(SideConditions(bounds=node.late))):
        yield say("The zeros of the denominators are sought for ", *comma_list(late), ".")
    for position, own in enumerate(shown):
        yield say(*_zeros(own))
        if notation.whole or not position:
            yield from _why_no_other_zero(notation, node, own)
    if not notation.whole and any(not isinstance(own.proof, PolynomialZeros) for own in shown[1:]):
        yield say(Omission("The reasons are shown for the first denominator only."))
    yield from left_out(hidden, "denominators")
    if len(certain) < len(distinct):
        unknown = [own.divisor.written for own in distinct if own.proof is None]
        yield say("The zeros of ", *comma_list(unknown, notation.most), " are left to a condition.")
    conditions = _conditions(node)
    yield say("So no denominator is 0 in the range", *([", if ", *comma_list(conditions)] if conditions else []), ".")


def _zeros(own: DivisorZeros) -> list[Phrase]:
    scope: list[Phrase] = [] if own.since is None else ["For ", sp.Ge(own.index, own.since, evaluate=False), ", "]
    if not own.places:
        return [*scope, own.divisor.written, " is never 0."]
    places = comma_list([sp.Integer(place) for place in own.places])
    return [*scope, own.divisor.written, " is 0 only where ", own.index, " is ", *places, "."]


def _why_no_other_zero(notation: Notation, node: RationalTelescoping, own: DivisorZeros) -> Iterator[Element]:
    """The proof is about the divisor as a sequence in its own index, for which it writes the variable."""
    assert own.proof is not None
    k = node.sum_range.variable
    if node.late:
        return why_sign(own.proof, notation, notation.expr(own.proof.claim.sequence.source))
    place = (k - indices.at(own.index, k, 0)) / indices.slope(own.index, k)
    return why_sign(own.proof, notation, expression_at(own.divisor.written, k, place))


def _conditions(node: RationalTelescoping) -> list[sp.Basic]:
    nonzero = [sp.Ne(factor, 0, evaluate=False) for factor in node.side_conditions.nonzero]
    return [*conditions_of(node.side_conditions), *dict.fromkeys(nonzero)]


def _ends(notation: Notation, node: RationalTelescoping, label: Label) -> Iterator[Element]:
    _, lower, upper = node.sum_range
    if node.limit is None:
        yield say("In the sum, all values of ", label, " cancel but those at the ends:")
        last = label(hold_number(indices.expand(upper + 1)))
    else:
        yield say(
            "In a partial sum, all values of ", label, " cancel but those at the ends. The upper one has a limit:"
        )
        last = node.limit
    ends = in_order([last, -label(hold_number(lower))])
    yield equal(held_sum(node.summand, node.sum_range), ends, notation.expr(node.value), where=_conditions(node))
