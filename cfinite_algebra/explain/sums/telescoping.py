"""The short way to a sum: name T, check its difference by the recurrences, and put in the limits."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import sympy as sp

from ...algebra.polynomial import Polynomial
from ...simplify.formula import Rewritten, write_answer
from ...sums.offsets import Offsets
from ...sums.rules.plain import Construction
from ..document.blocks import (
    Equation,
    Label,
    comma_list,
    define_label,
    equal,
    in_order,
    inline,
    is_trivial,
    minus,
    say,
    some,
)
from ..notation import Notation, Told, UsesInitialValues
from .construction import sum_over
from .rewriting import identities


@dataclass(frozen=True)
class _Telescoper:
    """T(j), called ``label``. It is ``value``, with ``symbol`` for j."""

    notation: Notation
    label: Label
    value: Polynomial
    symbol: sp.Symbol

    def expression_at(self, place: sp.Expr) -> sp.Expr:
        """T(place), with no recurrence used."""
        return self.notation.at(self.value, self.symbol, place)

    def normal_form_at(self, place: sp.Expr) -> Polynomial:
        ring = self.notation.ring
        return ring.normalise(ring.at(self.value, self.symbol, place, restart=True))

    def reductions(self, *places: sp.Expr) -> list[Equation]:
        """The identities that lead from :meth:`expression_at` to :meth:`normal_form_at`."""
        found: list[Equation] = []
        for place in places:
            found += self.notation.reductions(self.value, self.symbol, place)
        return list(dict.fromkeys(found))


def by_telescoping(node: Construction, notation: Notation) -> Iterator[Told]:
    """A proof of the value of ``node``, with the T that the construction gives."""
    ring, found, (j, lower, upper) = node.ring, node.antidifference, node.sum_range
    reduced = -found.steady if node.sum_range.is_infinite else found.telescoping()
    has_preperiod = any(window.sequence.solution.has_preperiod for window in ring.variables.windows(reduced))
    short = write_answer(ring, reduced, Offsets.of(()), "window" if has_preperiod else "short", universal=True)
    function = _Telescoper(notation, notation.label("TYZU"), short.final or reduced, j)
    label = function.label
    yield say("Put")
    yield define_label(label(j), function.expression_at(j))
    yield from _difference(function, j, found.summand)
    ends = [(-1, lower)]
    if node.at_upper is None:
        yield say("So the sum telescopes. ", label(j), " has only roots of the summand, and tends to 0.")
    else:
        yield say("So the sum telescopes.")
        ends.insert(0, (1, upper + 1))
    for _, place in ends:
        yield from _at_end(function, place)
    value = Polynomial.sum(function.normal_form_at(place) * Polynomial.constant(sign) for sign, place in ends)
    total = in_order(sign * label(place) for sign, place in ends)
    yield equal(sum_over(notation, found.summand, node.sum_range), total, notation.expr(value))
    wanted = node.value
    if node.at_lower is None:  # the step left out the constant S(lower)
        wanted += found.steady_at(lower)
    if ring.normalise(wanted - value):
        yield from identities(notation, _rewriting(notation, value, wanted))
        yield say("So the sum is also ", notation.expr(wanted), ".")
    if wanted != node.value:
        yield say("A constant does not matter in an indefinite sum, so take ", notation.expr(node.value), ".")


def _in_windows(notation: Notation, value: Polynomial) -> Polynomial:
    slots = notation.ring.variables.slots_in(value)
    return value.substitute({variable: notation.ring.in_window(slot) for variable, slot in slots.items()})


def _difference(function: _Telescoper, j: sp.Symbol, summand: Polynomial) -> Iterator[Told]:
    """T(j + 1) − T(j) is ``summand``: by the recurrences, and if they do not suffice, by the values of the terms."""
    notation, label = function.notation, function.label
    rules = function.reductions(j, j + 1)
    if rules:
        yield say("By the recurrence," if len(rules) == 1 else "By the recurrences,")
        yield from some(rules, notation.most)
    yield say("Therefore" if rules else "Then")
    after, before = function.normal_form_at(j + 1), function.normal_form_at(j)
    written = in_order([function.expression_at(j + 1), minus(function.expression_at(j))])
    reduced = in_order([notation.expr(after), minus(notation.expr(before))])
    yield equal(in_order([label(j + 1), -label(j)]), written, reduced, notation.expr(after - before))
    if notation.ring.normalise(after - before - summand):
        yield from identities(notation, _rewriting(notation, summand, after - before))
        yield say("So that difference is ", notation.expr(summand), ".")


def _rewriting(notation: Notation, value: Polynomial, final: Polynomial) -> Rewritten:
    return Rewritten(notation.ring, value, "short", (), notation.expr(final), final, ())


def _at_end(function: _Telescoper, place: sp.Expr) -> Iterator[Told]:
    """T at a limit."""
    notation = function.notation
    value = function.normal_form_at(place)
    written, rules = function.expression_at(place), function.reductions(place)
    for term in map(Polynomial.variable, value.variables()):
        rule = equal(notation.expr(term), notation.expr(_in_windows(notation, term)))
        rules += [] if is_trivial(rule) or rule in rules else [rule]
    if notation.is_at_number(function.value, function.symbol, place):
        yield UsesInitialValues("They give the terms at a fixed index.")
    if rules and not is_trivial(equal(written, notation.expr(value))):
        yield say("With ", *comma_list(list(map(inline, rules)), notation.most), ":")
    yield equal(function.label(place), written, notation.expr(value))
