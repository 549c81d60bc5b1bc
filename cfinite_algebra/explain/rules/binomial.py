"""The section for a sum along a line of Pascal's triangle."""

from __future__ import annotations

from collections.abc import Iterator

import sympy as sp

from ...algebra.recurrence import Recurrence
from ...domains.conditions import SideConditions
from ...expressions.term import CFiniteTerm
from ...expressions.workarounds import held_sum
from ...functions import SEQUENCES
from ...ring.order import order_bound
from ...simplify.placement import term_windows
from ...sums.rules.binomial.line import Line
from ...sums.rules.binomial.naming import Merging
from ...sums.rules.binomial.poles import Absorption
from ...sums.rules.binomial.weighted import BinomialSum
from ..blocks import (
    Element,
    Label,
    comma_list,
    define_label,
    equal,
    first_of,
    in_order,
    inline,
    left_out,
    say,
    some,
    times,
)
from ..definitions import define_two_sided_extension, definitions, recurrence_of
from ..notation import Notation, Told, UsesInitialValues, conditions_of
from ..sections import Step, explains, steps_of
from ..vanishing import moves, spanning
from .restatements import restatement_steps
from .summands import steps_within

#: An abridged explanation shows this many values of the sum.
_SHOWN_VALUES = 24


@steps_of.register
def _steps_of_absorption(node: Absorption) -> Iterator[Step]:
    return restatement_steps(node, "Absorb the denominator", _explain_absorption)


def _explain_absorption(node: Absorption, notation: Notation) -> Iterator[Told]:
    where = conditions_of(node.conditions)
    yield say("Neighbours in Pascal's triangle are related by")
    yield from some((equal(*sides) for sides in node.relations), notation.most)
    yield say("Divide each by a denominator, and split the quotients into partial fractions. That gives")
    yield from some((equal(*sides, where=where) for sides in node.quotients), notation.most)
    yield say("No denominator is 0 in the range, so")
    yield equal(node.claim.left, node.other_sums, where=where)


@explains(Merging, "Name the combination")
def _explain_merging(node: Merging, notation: Notation) -> Iterator[Told]:
    single = notation.expr(node.single)
    yield from definitions(notation, single)
    yield say("Both sides of the following obey that recurrence, and have those first values:")
    yield equal(notation.expr(node.several), single)


@steps_of.register
def _steps_of_binomial_sum(node: BinomialSum) -> Iterator[Step]:
    if node.convergence is not None:
        yield from steps_of(node.convergence)
    yield from steps_within(node.terms)
    yield Step("Sum along a line of Pascal's triangle", node, _explain_binomial_sum)


def _explain_binomial_sum(node: BinomialSum, notation: Notation) -> Iterator[Told]:
    ring, whole = node.ring, node.whole
    line, index, argument = whole.parallels
    label = notation.label("ghfw")
    if any(atom.has(index) for c in node.summand.terms.values() for atom in ring.field.atoms_of(c)):
        index = notation.symbol("hlpe")  # a coefficient such as Mod(n, 3) stays as it is from row to row
        line = whole.parallels.at(index)
    summand = notation.at(node.summand, whole.parallels.index, index)
    yield say("The sum over all places inside the triangle is")
    yield define_label(label(index), held_sum(times(line.weight, summand), line.sum_range))
    yield from _why_recurrent(notation, node, label(index), line, summand)
    if term_windows(ring, node.summand):
        yield UsesInitialValues("They give the values of the sum.")
    first = whole.parallels.first
    values = [equal(label(place), ring.field.to_expr(value)) for place, value in enumerate(whole.values, first)]
    yield say(*comma_list(list(map(inline, values)), notation.most and _SHOWN_VALUES), ".")
    signature = [ring.field.to_expr(c) for c in Recurrence(whole.minimal).signature]
    yield say("They obey")
    yield recurrence_of(label, signature, index)._replace(where=(index >= first + len(signature),))
    closed = notation.expr(whole.summed.value)
    yield from definitions(notation, node.claim.formula)
    for window in ring.variables.windows(whole.summed.value):
        if window.sequence.solution.has_preperiod:
            yield from define_two_sided_extension(notation, window.sequence)
    if term_windows(ring, whole.summed.value):
        yield UsesInitialValues("They give the first values of the closed form.")
    yield say("The right side of the following obeys that recurrence too, with the same first values:")
    yield equal(label(argument), closed, where=conditions_of(whole.summed.side_conditions))
    yield from _explain_corrections(notation, node, label(argument))


def _explain_corrections(notation: Notation, node: BinomialSum, whole: Label) -> Iterator[Told]:
    """From the whole line to the range that was asked for."""
    line = node.whole.parallels.line
    if not node.corrections and node.claim.left.limits[-1] == sp.Tuple(*line.sum_range).xreplace(_ours(node)):
        return
    corrections = [times(notation.expr(weight), notation.expr(term)) for _, weight, term in node.corrections]
    shown, hidden = first_of(list(zip(node.corrections, corrections, strict=True)), notation.most)
    if corrections and node.claim.left.has(CFiniteTerm, *SEQUENCES):
        yield UsesInitialValues("They give single terms.")
    if corrections:
        yield say(
            "At the ends, a term of the sum asked for that is missing here is added, "
            "and one that it lacks is taken off. Each is a weight times the other factors."
        )
    for (place, _, _), correction in shown:
        at = sp.Eq(line.variable, place, evaluate=False)
        yield say("The place ", at, " needs the correction ", correction, ".")
    yield from left_out(hidden, "such places")
    other = "Any other place" if corrections else "Any place"
    yield say(f"{other} that lies in just one of the two ranges adds 0. So")
    sides = [] if hidden else [in_order([whole, *corrections])]
    where = conditions_of(SideConditions(node.side_conditions.bounds, assumed=node.side_conditions.assumed))
    yield equal(node.claim.left, *sides, notation.expr(node.value), where=where)


def _ours(node: BinomialSum) -> dict[sp.Symbol, sp.Expr]:
    return {node.whole.parallels.index: node.whole.parallels.argument}


def _why_recurrent(
    notation: Notation, node: BinomialSum, total: Label, line: Line, summand: sp.Expr
) -> Iterator[Element]:
    j, (n,) = line.variable, total.args[2]
    steps = max(line.rise, line.fall)
    size = node.whole.order_bound // steps
    if moves(notation, node.summand, node.whole.parallels.index):
        yield say("In ", j, " and ", n, f", the summand and all its shifts are combinations of {size} monomials.")
    else:
        size = order_bound(node.ring, node.summand, j)
        yield say("The summand and all its shifts are combinations of ", *spanning(notation, node.summand, j), ".")
    if line.bottom == j and not line.top.has(j):
        shift = notation.label("EQUV")
        power = sp.Pow(in_order([sp.S.One, shift]), line.top)
        yield say(
            "Let ", shift, " put ", j + 1, " for ", j, ". By the binomial theorem, ", total, " is ",
            power, " applied to the summand, at ", sp.Eq(j, 0, evaluate=False), ".",
        )  # fmt: skip
        yield say("So a step in ", n, " acts on those combinations by one fixed matrix.")
    else:
        if notation.is_new(("parallel lines", line.rise, line.fall)):
            yield from _pascal(notation, line, summand)
        else:
            yield say(f"As above, the sums along the parallel lines obey a relation of degree at most {steps}.")
        yield say(
            f"So with those monomials as summands, all such sums are combinations of {size * steps} of them, "
            "and a step in ", n, " acts on these by one fixed matrix.",
        )  # fmt: skip
    yield say(
        "By the Cayley-Hamilton theorem, ", total,
        f" obeys a recurrence of order at most {size * steps}, which the following values determine.",
    )  # fmt: skip


def _pascal(notation: Notation, line: Line, summand: sp.Expr) -> Iterator[Element]:
    """The two relations among the sums along all parallel lines."""
    j, rise, fall = line.variable, line.rise, line.fall
    u, v = notation.symbol("uapc"), notation.symbol("vbqd")
    label, x, y = notation.label("ADJK"), notation.label("XPIN"), notation.label("YROW")
    shift = notation.label("EQUV")
    parallel = line.through(u, v)
    yield say("It is ", label(line.at(line.u, 0), line.at(line.v, 0)), ", one of the sums along the parallel lines:")
    yield define_label(label(u, v), held_sum(times(parallel.weight, summand), parallel.sum_range))
    yield say("Pascal's rule, and a shift of ", j, " by 1, give")
    yield equal(label(u, v), in_order([label(u - 1, v), label(u, v - 1)]), where=[parallel.level > 0])
    moved = held_sum(times(parallel.weight, summand.xreplace({j: j + 1})), parallel.sum_range)
    yield equal(label(u - rise, v + fall), moved, where=[parallel.level >= 0])
    rest = in_order([sp.S.One, -x])
    yield say(
        "Let ", x, " lower ", u, " by 1, let ", y, " lower ", v, " by 1, and let ", shift, " put ", j + 1, " for ", j,
        " in the summand. The first equation says that ", y, " acts as ", rest,
        ". The second then says that ", x**rise, " acts as ", times(shift, rest**fall),
        f", a relation of degree at most {max(rise, fall)} in ", x, ".",
    )  # fmt: skip
