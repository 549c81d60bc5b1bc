"""The wording of limits, and of the growth that they are read off."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial, singledispatch

import sympy as sp

from ....algebra import enclosure
from ....algebra.scalars import ONE
from ....algebra.univariate import factor
from ....asymptotics.growth import (
    Asymptotics,
    Continuity,
    GrowthLaw,
    LimitOfGrowth,
    LimitOnClasses,
    QuotientLimit,
    RoundedLimit,
    SequenceGrowth,
    Tendency,
)
from ....asymptotics.limits import LeadingTerms
from ....domains.terms import TERMS
from ....prover.tactics.limits import LimitOfClosedForm, LimitValue, LimitValues, PartialTotals
from ....ring.ring import Ring
from ...document.blocks import Element, Equation, Phrase, and_list, say
from ...notation import Notation
from ...roots.characteristic import characteristic
from ...roots.limits import by_dominant_terms, why_limit, why_terms_grow
from ..outline import Aside, Brief, Outline, lemma, outline, stress


@outline.register
def _limit_values(node: LimitValues) -> Outline:
    for value in node.values:
        yield from outline(value)
    sides = sp.Tuple(*node.rest.claim.statement.args)
    root, number = sorted(sides, key=lambda side: not isinstance(side, sp.CRootOf))
    if isinstance(root, sp.CRootOf) and root.is_real and number.is_number and not number.has(sp.CRootOf, sp.Sum):
        yield say(
            "Substitution shows that ", number, " is a root of ", root.expr, " too, and its value, which is about ",
            f"{root.evalf(8)}, shows that it is the same one.",
        )  # fmt: skip
    elif sides[0] != sides[1] or sides[0] not in node.claim.sides:
        yield lemma(node.rest, "So the claim is")


@outline.register
def _limit_of_closed_form(node: LimitOfClosedForm) -> Outline:
    yield from _opening(node)
    if node.closed_forms is not None:
        yield from outline(node.closed_forms)
        yield say("So for large ", node.variable, " we need only consider ", node.converges.claim.expr, ".")
    yield Aside(Ring(), partial(_why, node.converges))
    yield from _conclusion(node)


@outline.register
def _limit_of_partial_sums(node: PartialTotals) -> Outline:
    yield from _opening(node)
    for part, total in zip(node.parts, node.totals, strict=True):
        endless, value = total.claim.sides
        yield say("By definition, ", part, " tends to ", endless, " if that converges.")
        yield from outline(total)
        if node.expr != part:
            yield say("So ", part, " tends to ", value, ".")
    yield from _conclusion(node)


def _opening(node: LimitValue) -> Outline:
    k = node.variable
    if node.claim.sides[0].args[2] is not sp.oo:
        yield say("Put ", -k, " for ", k, ". We then need the limit of ", node.expr, " as ", k, " grows.")


def _conclusion(node: LimitValue) -> Outline:
    limit = node.claim.sides[0]
    yield Brief(
        say("As ", limit.args[1], " tends to ", limit.args[2], ", ", limit.args[0], " tends to ", node.value, ".")
    )
    yield say("That is,")
    yield Equation(tuple(node.claim.sides), node.claim.side_conditions.as_relations())
    if node.restriction is not sp.true:
        yield stress("Where its condition fails, a limit may have another value, or none.")


def _provided(node: Tendency | Asymptotics) -> list[Phrase]:
    return [", if ", *and_list(list(node.claim.hypotheses))] if node.claim.hypotheses else []


def _tends(node: Tendency) -> list[Phrase]:
    return [node.claim.expr, " tends to ", node.claim.limit, *_provided(node), "."]


def _grows(node: Asymptotics) -> list[Phrase]:
    claim = node.claim
    return [claim.expr, " is asymptotic to ", claim.growth.at(claim.variable), *_provided(node), "."]


@singledispatch
def _why(node: Tendency | Asymptotics, notation: Notation) -> Iterator[Element]:
    """Why an expression has its limit or its growth."""
    raise NotImplementedError(f"no wording is registered for the rule {type(node).__name__}")


def _in_short(node: Tendency, notation: Notation) -> list[Element] | None:
    claim = node.claim
    is_plain = not claim.hypotheses and claim.expr.has(*TERMS)
    return by_dominant_terms(notation, claim.expr, claim.variable, claim.limit) if is_plain else None


@_why.register
def _quotient_limit(node: QuotientLimit, notation: Notation) -> Iterator[Element]:
    first, expr, k = node.parts[0], node.claim.expr, node.claim.variable
    notation = notation.within(first.claim.ring, ())
    if lines := _in_short(node, notation):
        yield from lines
    elif not isinstance(first, LeadingTerms) or len(node.parts) > 1:
        for part in node.parts:
            yield from why_limit(part, notation, part.claim.quotient.expr(notation.ring))
        yield say("In all, ", *_tends(node))
    elif first.claim.quotient.below:
        written = first.claim.quotient.expr(notation.ring)
        is_as_written = sp.denom(expr) == sp.denom(written)
        yield from [] if is_as_written else [say("By the recurrences, ", expr, " is ", written, " for large ", k, ".")]
        yield from why_limit(first, notation, expr if is_as_written else written)
    elif (minimal := first.classes[0].top).degree() == 0:
        yield say("By the recurrences, ", expr, " is 0 for all large ", k, ".")
    else:
        yield from why_terms_grow(notation, expr, k)
        has_constant = not minimal(ONE)
        yield say(
            "The sequence ", expr, " obeys the recurrence with the characteristic polynomial ",
            characteristic(notation, factor(minimal)), ". Its roots", " other than the simple root 1" * has_constant,
            " have moduli below 1", *_provided(node), ". So it tends to ",
            "the constant term of its Binet formula, which is " * has_constant, node.claim.limit, ".",
        )  # fmt: skip


@_why.register
def _continuity(node: Continuity, notation: Notation) -> Iterator[Element]:
    for argument in node.arguments:
        yield from _why(argument, notation)
    if node.arguments:
        yield say("By continuity, ", *_tends(node))


@_why.register
def _rounded_limit(node: RoundedLimit, notation: Notation) -> Iterator[Element]:
    inner = node.argument.claim
    yield from _why(node.argument, notation)
    if node.distance is None:
        yield say("As ", inner.limit, " is no integer, ", *_tends(node))
        return
    yield from _why(node.distance, notation)
    side = "above" if enclosure.sign(node.distance.claim.growth.coefficient) > 0 else "below"
    yield say("So ", inner.expr, " tends to ", inner.limit, f" from {side}, and ", *_tends(node))


@_why.register
def _limit_of_growth(node: LimitOfGrowth, notation: Notation) -> Iterator[Element]:
    yield from _in_short(node, notation) or [*_why(node.asymptotic, notation), say("Hence ", *_tends(node))]


@_why.register
def _limit_on_classes(node: LimitOnClasses, notation: Notation) -> Iterator[Element]:
    k = node.claim.variable
    for residue, own in enumerate(node.classes):
        yield say("With ", len(node.classes) * k + residue, " for ", k, ", the expression is ", own.claim.expr, ".")
        yield from _why(own, notation)
    yield say("These cases cover all integers, so ", *_tends(node))


@_why.register
def _growth_law(node: GrowthLaw, notation: Notation) -> Iterator[Element]:
    for part in node.parts:
        yield from _why(part, notation)
    if not _is_own_growth(node):
        yield say("So ", *_grows(node))


@_why.register
def _dominant_power(node: SequenceGrowth, notation: Notation) -> Iterator[Element]:
    expr, k = node.claim.expr, node.claim.variable
    notation = notation.within(node.ring, ())
    if _is_own_growth(node) or not notation.is_new(("dominant term", expr)):
        return
    if node.minimal.degree() == 1:
        reason = "The power " if expr.is_Pow else "By the recurrences, "
        yield say(reason, expr, " equals ", node.claim.growth.at(k), " for large ", k, *_provided(node), ".")
        return
    if isinstance(expr, TERMS) and (lines := list(why_terms_grow(notation, expr, k))):
        yield from [*lines, say("So ", *_grows(node))]
        return
    yield say(
        "As a sequence in ", node.index, ", ", expr, " has the minimal polynomial ",
        characteristic(notation, factor(node.minimal)), ". Its root ", node.root,
        " is larger in modulus than any other", *_provided(node), ". So by Binet's formula, ", expr,
        " is asymptotic to ", node.claim.growth.at(k), ".",
    )  # fmt: skip


def _is_own_growth(node: Asymptotics) -> bool:
    return bool(node.claim.growth.at(node.claim.variable) == node.claim.expr)
