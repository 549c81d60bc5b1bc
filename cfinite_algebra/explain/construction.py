"""The paper's way to a sum, from the roots to the limits."""

from __future__ import annotations

from collections.abc import Callable, Generator, Iterator
from typing import TypeVar

import sympy as sp

from ..algebra.polynomial import Polynomial
from ..algebra.scalars import poles
from ..budget import portion
from ..domains.indices import SumRange
from ..errors import LimitError, UnsupportedError
from ..expressions.workarounds import held_sum
from ..sums.greene_wilf.construction import Antidifference
from ..sums.greene_wilf.expansion import count_products, expand
from ..sums.rules.plain import Construction
from .blocks import Element, Heading, Label, Omission, comma_list, define_label, equal, in_order, inline, say, times
from .lemma import LemmaTeller, resonant_label
from .notation import IfNoInitialValuesYet, Notation, Told, UsesInitialValues
from .spectra import spectra

#: An abridged explanation multiplies out at most this many products.
_MAX_PRODUCTS = 400
_Worked = TypeVar("_Worked")


def by_construction(node: Construction, notation: Notation) -> Iterator[Told]:
    found = node.antidifference
    if not found.summand:
        yield say("The summand is 0, and so is its sum.")
        return
    steady, resonant = notation.label("SUVY"), notation.label("RPQN")
    roots = _if_affordable(notation, lambda: list(spectra(notation, found)))
    yield from [_too_much("The roots")] if roots is None else roots
    yield from _rows(notation, found, steady, resonant)
    yield from _telescopes(notation, found, steady, resonant)
    yield from _limits(notation, node, steady, resonant)


def _if_affordable(notation: Notation, work: Callable[[], _Worked]) -> _Worked | None:
    try:
        with portion(0.4, modest=not notation.whole):
            return work()
    except (LimitError, UnsupportedError):
        return None


def _too_much(subject: str) -> Element:
    return say(Omission(f"{subject} are too much work to write out, and are not shown."))


def _rows(notation: Notation, found: Antidifference, steady: Label, resonant: Label) -> Iterator[Told]:
    """The table and its total, or as much of them as there is work for."""
    table = None
    if notation.whole or count_products(found) <= _MAX_PRODUCTS:
        expansion = _if_affordable(notation, lambda: expand(notation.roots, found))
        if expansion is not None:
            teller = LemmaTeller(notation, found, expansion)
            table = _if_affordable(notation, lambda: list(teller.table()))
    if table is None:
        yield Heading("Construct the indefinite sum", "Lemma 23", "indefinite-sum")
        yield _too_much("The products of Phi-functions")
        yield from _bare(notation, found, steady, resonant)
        return
    yield from table
    yield Heading("Add the rows", "Lemma 23", "radical-free")
    totals = _if_affordable(notation, lambda: list(teller.totals(steady, resonant)))
    yield from totals or [_too_much("The sums of conjugate rows"), *_bare(notation, found, steady, resonant)]


def _bare(notation: Notation, found: Antidifference, steady: Label, resonant: Label) -> Iterator[Element]:
    """The outcome of Lemma 23, without its rows."""
    j = found.variable
    yield say("Lemma 23 gives")
    if found.steady:
        yield define_label(steady(j), notation.expr(found.steady))
    for s, part in enumerate(found.resonant):
        yield define_label(resonant_label(resonant, found, s)(j), notation.in_factors(part))


def _telescopes(notation: Notation, found: Antidifference, steady: Label, resonant: Label) -> Iterator[Told]:
    j, field = found.variable, notation.ring.field
    parts = [steady(j), -steady(j + 1)] if found.steady else []
    parts += [resonant_label(resonant, found, 0)(j)] if found.resonant else []
    if divisors := [field.to_expr(pole) for pole in poles(found.steady.terms.values())]:
        yield say("This divides by ", *comma_list(divisors, notation.most), ", which must not be 0.")
    yield say("By Lemma 23, which the recurrences confirm,")
    yield equal(notation.expr(found.summand), in_order(parts))
    if any(not factor.window.sequence.exponential for factor in found.factors):
        yield IfNoInitialValuesYet(say("No initial value has been used so far."))


def _limits(notation: Notation, node: Construction, steady: Label, resonant: Label) -> Iterator[Told]:
    found, (j, lower, upper) = node.antidifference, node.sum_range
    yield Heading("Insert the limits", "Theorems 17 and 24", node.page)
    total: list[sp.Expr] = []
    ends = [(1, lower, node.at_lower), (-1, upper + 1, node.at_upper)] if found.steady else []
    if ends and node.at_upper is None:
        yield say(steady(j), " has only roots of the summand, so it tends to 0, and only the lower limit counts.")
    elif ends and node.at_lower is None:
        yield say("A constant does not matter in an indefinite sum, so only the upper end counts.")
    elif ends:
        yield say("The differences of ", steady, " telescope, from ", lower, " to ", upper + 1, ".")
    for sign, place, value in ends:
        if value is not None:
            yield from at_place(notation, steady, found.steady, j, place, value)
            total.append(sign * steady(place))
    if found.resonant and node.at_upper is None:
        yield from _resonant_polynomial(notation, node, resonant)
    elif found.resonant:
        psi = Label(notation.unused_name("Psi"), steady.args[1])
        yield from _resonant_sum(notation, node, resonant, psi)
        total.append(psi)
    yield say("Together,")
    if node.at_lower is None:
        yield equal(in_order(total), notation.expr(node.value))
    else:
        yield equal(sum_over(notation, found.summand, node.sum_range), in_order(total), notation.expr(node.value))


def sum_over(notation: Notation, summand: Polynomial, sum_range: SumRange) -> sp.Expr:
    return held_sum(notation.expr(summand), sum_range)


def at_place(
    notation: Notation, label: Label, function: Polynomial, j: sp.Symbol, place: sp.Expr, value: Polynomial
) -> Iterator[Told]:
    """``label`` stands for ``function`` of j. At ``place`` it is ``value``, by the terms that are shown first."""
    if notation.is_at_number(function, j, place):
        yield UsesInitialValues("They give the terms at a fixed index.")
    reductions = [equation for equation in notation.reductions(function, j, place) if notation.is_new(equation)]
    if reductions:
        yield say("With ", *comma_list(list(map(inline, reductions)), notation.most), ":")
    yield equal(label(place), notation.at(function, j, place), notation.expr(value))


def _resonant_sum(notation: Notation, node: Construction, resonant: Label, psi: Label) -> Iterator[Told]:
    polynomial = yield from _resonant_polynomial(notation, node, resonant)
    first = resonant_label(resonant, node.antidifference, 0)
    yield say("The sums of powers add up ", first(node.sum_range.variable), ":")
    yield define_label(psi, sum_over(notation, polynomial, node.sum_range), notation.expr(node.resonant))


def _resonant_polynomial(notation: Notation, node: Construction, resonant: Label) -> Generator[Told, None, Polynomial]:
    """Tell and return the resonant part as a polynomial in j, which its values at the lower limit give."""
    ring, found, (j, lower, _) = node.ring, node.antidifference, node.sum_range
    labels = [resonant_label(resonant, found, s) for s in range(len(found.resonant))]
    values = [ring.at(part, j, lower, restart=True) for part in found.resonant]
    distance = ring.polynomial(j - lower)
    polynomial = Polynomial.sum(value * distance**s for s, value in enumerate(values))
    if any(window.form.has(j) for part in found.resonant for window in ring.variables.windows(part)):
        yield say(
            "In a resonant row, every power of the root product is 1. So ", labels[0](j),
            " is constant" if len(labels) == 1 else " is a polynomial", ", and the place ",
            sp.Eq(j, lower, evaluate=False), " determines it.",
        )  # fmt: skip
        for label, part, value in zip(labels, found.resonant, values, strict=True):
            yield from at_place(notation, label, part, j, lower, value)
        taylor = in_order(times(label(lower), (j - lower) ** s) for s, label in enumerate(labels))
        yield equal(notation.in_factors(found.resonant[0]), taylor, notation.expr(polynomial))
    return polynomial
