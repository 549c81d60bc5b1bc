"""The short way to a sum: name T, check its difference by the recurrences, and put in the limits."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace

import sympy as sp

from ..algebra.polynomial import CONSTANT, Polynomial, mask
from ..domains import indices
from ..errors import UnsupportedError
from ..simplify.formula import Rewritten, write_answer
from ..simplify.moves import Means
from ..sums.offsets import Offsets
from ..sums.rules.plain import Construction
from .blocks import Equation, Label, comma_list, define_label, equal, in_order, inline, is_trivial, minus, say, some
from .construction import sum_over
from .notation import Notation, Told, UsesInitialValues
from .rewriting import identities


@dataclass(frozen=True)
class _Telescoper:
    """T(j), called ``label``. It is ``value`` with j + ``offset`` put in for ``symbol``."""

    notation: Notation
    label: Label
    value: Polynomial
    symbol: sp.Symbol
    offset: int

    def expression_at(self, place: sp.Expr) -> sp.Expr:
        """T(place), with no recurrence used."""
        return self.notation.at(self.value, self.symbol, place + self.offset)

    def normal_form_at(self, place: sp.Expr) -> Polynomial:
        ring = self.notation.ring
        return ring.normalise(ring.at(self.value, self.symbol, place + self.offset, restart=True))

    def reductions(self, *places: sp.Expr) -> list[Equation]:
        """The identities that lead from :meth:`expression_at` to :meth:`normal_form_at`."""
        found: list[Equation] = []
        for place in places:
            found += self.notation.reductions(self.value, self.symbol, place + self.offset)
        return list(dict.fromkeys(found))


def by_telescoping(node: Construction, notation: Notation) -> Iterator[Told]:
    """A proof of the value of ``node``, with the T that the construction gives."""
    ring, found, (j, lower, upper) = node.ring, node.antidifference, node.sum_range
    reduced = -found.steady if node.sum_range.is_infinite else found.telescoping()
    has_preperiod = any(window.sequence.solution.has_preperiod for window in ring.variables.windows(reduced))
    short = write_answer(ring, reduced, Offsets.of(()), "window" if has_preperiod else "short", universal=True)
    function = _Telescoper(notation, notation.label("TYZU"), short.final or reduced, j, 0)
    label = function.label
    yield say("Put")
    yield define_label(label(j), function.expression_at(j))
    yield from _difference(function, node, ())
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
        yield from identities(notation, _rewriting(notation, value, wanted, ()))
        yield say("So the sum is also ", notation.expr(wanted), ".")
    if wanted != node.value:
        yield say("A constant does not matter in an indefinite sum, so take ", notation.expr(node.value), ".")


def by_the_answer(
    notation: Notation, node: Construction, answer: Rewritten, name: Label | None, where: tuple[sp.Basic, ...]
) -> list[Told] | None:
    """A proof that takes T from the ``answer`` itself, or None if the upper limit does not allow that.

    ``name`` is that of an indefinite sum. ``where`` are the conditions under which a tail is its sequence.
    """
    _, lower, upper = node.sum_range
    if answer.final is None or node.sum_range.is_infinite:
        return None
    n, constant = indices.split(upper)
    if not n.is_Symbol or lower.has(n) or notation.expr(node.antidifference.summand).has(n):
        return None
    try:
        moving, fixed = _by_symbol(notation, answer.final, n)
        function = _Telescoper(notation, Label("T"), moving, n, -1 - constant)
        if name is not None:
            return None if where else list(_indefinite(replace(function, label=name), node, answer))
        if notation.ring.normalise(function.normal_form_at(lower) + _in_windows(notation, fixed)):
            return None
        return list(_definite(replace(function, label=notation.label("TYZU")), fixed, node, answer, where))
    except UnsupportedError:
        return None


def _by_symbol(notation: Notation, value: Polynomial, n: sp.Symbol) -> tuple[Polynomial, Polynomial]:
    """The terms of ``value`` that hold ``n``, and the others."""
    variables = notation.ring.variables
    moving = [v for v in value.variables() if notation.expr(Polynomial.variable(v)).has(n)]
    for variable in moving:
        if variables.slot(variable) is None and variables.symbol(variable) != n:
            raise UnsupportedError("the answer holds a function of the limit")
    if any(atom.has(n) for atom in notation.ring.field.atoms):
        raise UnsupportedError("a coefficient may hold the limit")
    fixed = value.split(mask(moving)).get(CONSTANT, Polynomial())
    return value - fixed, fixed


def _in_windows(notation: Notation, value: Polynomial) -> Polynomial:
    slots = notation.ring.variables.slots_in(value)
    return value.substitute({variable: notation.ring.in_window(slot) for variable, slot in slots.items()})


def _indefinite(function: _Telescoper, node: Construction, answer: Rewritten) -> Iterator[Told]:
    """The claim has given T, in the user's variable."""
    argument = function.symbol
    summand = node.ring.at(node.antidifference.summand, node.sum_range.variable, argument)
    yield from _verify_difference(function, argument, summand, answer.means)


def _definite(
    function: _Telescoper, fixed: Polynomial, node: Construction, answer: Rewritten, where: tuple[sp.Basic, ...]
) -> Iterator[Told]:
    notation, label, (j, lower, upper) = function.notation, function.label, node.sum_range
    yield say("Put")
    yield define_label(label(j), function.expression_at(j))
    yield from _difference(function, node, answer.means)
    yield say("So the sum telescopes.")
    yield from _at_end(function, lower, -fixed)
    total = sum_over(notation, node.antidifference.summand, node.sum_range)
    yield equal(total, in_order([label(upper + 1), -label(lower)]), answer.formula, where=where)


def _difference(function: _Telescoper, node: Construction, means: tuple[Means, ...]) -> Iterator[Told]:
    return _verify_difference(function, node.sum_range.variable, node.antidifference.summand, means)


def _verify_difference(
    function: _Telescoper, j: sp.Symbol, summand: Polynomial, means: tuple[Means, ...]
) -> Iterator[Told]:
    """T(j + 1) − T(j) is ``summand``: by the recurrences, and if they do not suffice, by the ``means`` of T's form."""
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
        yield from identities(notation, _rewriting(notation, summand, after - before, means))
        yield say("So that difference is ", notation.expr(summand), ".")


def _rewriting(notation: Notation, value: Polynomial, final: Polynomial, means: tuple[Means, ...]) -> Rewritten:
    form = "linear" if Means.LINEAR in means else "short"
    return Rewritten(notation.ring, value, form, means, notation.expr(final), final, ())


def _at_end(function: _Telescoper, place: sp.Expr, shown: Polynomial | None = None) -> Iterator[Told]:
    """T at a limit. ``shown`` is the form of its value that is wanted, if that is not the reduced one."""
    notation = function.notation
    value = function.normal_form_at(place) if shown is None else shown
    written, rules = function.expression_at(place), function.reductions(place)
    for term in map(Polynomial.variable, value.variables()):
        rule = equal(notation.expr(term), notation.expr(_in_windows(notation, term)))
        rules += [] if is_trivial(rule) or rule in rules else [rule]
    if notation.is_at_number(function.value, function.symbol, place + function.offset):
        yield UsesInitialValues("They give the terms at a fixed index.")
    if rules and not is_trivial(equal(written, notation.expr(value))):
        yield say("With ", *comma_list(list(map(inline, rules)), notation.most), ":")
    yield equal(function.label(place), written, notation.expr(value))
