"""The section for a sum along a line of Pascal's triangle."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from itertools import product

import sympy as sp

from ....algebra.polynomial import Polynomial
from ....algebra.recurrence import Recurrence
from ....algebra.univariate import Univariate, univariate
from ....arguments.binomial import BinomialRecurrence, PascalRecurrence, argue_binomial_sum, is_row
from ....arguments.rewriting import RewrittenSides
from ....arguments.shortest import shortest_argument
from ....domains import indices
from ....domains.conditions import SideConditions
from ....expressions.term import CFiniteTerm
from ....expressions.workarounds import held_sum
from ....functions import SEQUENCES
from ....ring import order
from ....ring.quotients import expression_at
from ....ring.ring import expression
from ....simplify.placement import term_windows
from ....sums.rules.binomial.naming import Merging
from ....sums.rules.binomial.poles import Absorption
from ....sums.rules.binomial.weighted import BinomialSum
from ...definitions import define_two_sided_extension, definitions, recurrence_of
from ...document.blocks import (
    Label,
    Phrase,
    and_list,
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
from ...identities.short_proofs import justify
from ...notation import Notation, Told, UsesInitialValues, conditions_of
from ...roots.binet import name_roots, roots_of
from ...roots.characteristic import characteristic as characteristic_polynomial
from ..pascal import why_bounded_order, why_recurrence
from ..sections import Step, explains, steps_of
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
    node = _with_own_index(node, notation)
    ring, whole = node.ring, node.whole
    line, index, argument = whole.parallels
    if node.convergence is not None:
        yield say("As a polynomial in ", line.variable, ", ", node.line.weight, " does not affect convergence.")
    if term_windows(ring, node.summand):
        yield UsesInitialValues("They give the first values of the sum.")
    yield from definitions(notation, node.claim.formula)
    for window in ring.variables.windows(whole.summed.value):
        if window.sequence.solution.has_preperiod:
            yield from define_two_sided_extension(notation, window.sequence)
    closed, where = notation.expr(whole.summed.value), conditions_of(whole.summed.side_conditions)
    summand, is_whole = notation.expr(node.summand), _is_whole_line(node)
    recurrence = argue_binomial_sum(node)
    power = _as_one_power(notation, node, recurrence)
    if is_whole and power is not None:
        yield say("By the binomial theorem,")
        yield equal(node.claim.left, power, closed, where=where)
        return
    label = notation.label("ghfw", subscripted=True)
    yield say("Put" if is_whole else "Take the sum over all entries of the line that lie in Pascal's triangle,")
    yield define_label(label(index), held_sum(times(line.weight, summand), line.sum_range))
    if power is not None:
        yield say("By the binomial theorem,")
    elif recurrence is not None:
        yield from why_recurrence(notation, node, recurrence, label)
        yield from _solve_recurrence(notation, node, label, recurrence.characteristic, recurrence.start)
    else:
        yield from why_bounded_order(notation, node, label(index), line, summand)
        yield say(*comma_list(_values(node, label, len(whole.values)), notation.most and _SHOWN_VALUES), ".")
        yield say("They obey")
        yield from _solve_recurrence(notation, node, label, whole.minimal, whole.parallels.first)
    yield equal(label(argument), *([] if power is None else [power]), closed, where=where)
    if not is_whole:
        yield from _explain_corrections(notation, node, label(argument))


def _with_own_index(node: BinomialSum, notation: Notation) -> BinomialSum:
    """``node`` with a new index for its lines if a coefficient such as Mod(n, 3) must stay as it is from row to row."""
    ring, parallels = node.ring, node.whole.parallels
    if not any(atom.has(parallels.index) for c in node.summand.terms.values() for atom in ring.field.atoms_of(c)):
        return node
    index = notation.symbol("hlpe")
    whole = replace(node.whole, parallels=parallels._replace(line=parallels.at(index), index=index))
    return replace(node, summand=ring.at(node.summand, parallels.index, index), whole=whole)


def _as_one_power(notation: Notation, node: BinomialSum, recurrence: BinomialRecurrence | None) -> sp.Expr | None:
    """c·(1 + r)ⁿ, if the sum is that of c·rʲ over row n."""
    line, index, argument = node.whole.parallels
    if not (isinstance(recurrence, PascalRecurrence) and is_row(line) and recurrence.minimal.degree() == 1):
        return None
    base = in_order([sp.S.One, notation.coefficient(-recurrence.minimal[0])])
    first = notation.expr(node.ring.at(node.summand, line.variable, 0))
    return times(first, sp.Pow(base, indices.at(line.top, index, argument), evaluate=False))


def _values(node: BinomialSum, label: Label, count: int) -> list[sp.Basic]:
    """The first ``count`` values of the sum along the whole line, as equations."""
    first, field = node.whole.parallels.first, node.ring.field
    values = Recurrence(node.whole.minimal).extend(node.whole.values, count)[:count]
    return [inline(equal(label(place), field.to_expr(value))) for place, value in enumerate(values, first)]


def _solve_recurrence(
    notation: Notation, node: BinomialSum, total: Label, characteristic: Univariate, start: int
) -> Iterator[Told]:
    """The recurrence of the sum from ``start`` on, and that the closed form has it too, with the same first values."""
    ring, whole, n = node.ring, node.whole, node.whole.parallels.index
    signature = [ring.field.to_expr(-c) for c in reversed(characteristic.coeffs()[:-1])]
    yield recurrence_of(total, signature, n + len(signature))._replace(where=(sp.Ge(n, start, evaluate=False),))
    count = start + len(signature) - whole.parallels.first
    values = _values(node, total, count)[_zero_roots(whole.minimal) :]
    if not whole.summed.value:
        yield say(*(["With ", *and_list(values), ", we get"] if values else ["So"]))
        return
    if term_windows(ring, whole.summed.value):
        yield UsesInitialValues("They give the first values of the closed form.")
    recurrence = Recurrence(univariate(characteristic.coeffs()[_zero_roots(characteristic) :]))
    yield from _why_closed_form_recurs(notation, node, recurrence)
    yield say("It also has the first value", "s" * (len(values) > 1), " of the sum, ", *and_list(values), ". So")


def _zero_roots(characteristic: Univariate) -> int:
    """The multiplicity of the root 0, which only delays a recurrence."""
    return next(power for power, c in enumerate(characteristic.coeffs()) if c)


def _why_closed_form_recurs(notation: Notation, node: BinomialSum, recurrence: Recurrence) -> Iterator[Told]:
    ring, value, (_, index, argument) = node.ring, node.whole.summed.value, node.whole.parallels
    written, windows = notation.expr(value), term_windows(ring, value)
    if argument != index:
        yield say(
            "The right side of the following is the term at ", sp.Eq(index, argument, evaluate=False),
            " of a combination of powers of the same roots, which obeys that recurrence too.",
        )  # fmt: skip
        return
    is_linear = value.degree() == 1 and not value.constant_term() and len(ring.variables.windows(value)) == 1
    if is_linear and windows and len(ring.variables.slots_in(value)) == len(value.variables()):
        ((sequence, form),) = windows
        if form == index and sequence.recurrence.characteristic == recurrence.characteristic:
            yield say("By definition, ", written, " obeys the same recurrence.")
            return
        if len(value) == 1 and recurrence.order == 2:
            later = [expression_at(expression(ring, value), index, index + i) for i in range(3)]
            first, second = map(ring.field.to_expr, recurrence.signature)
            proof = shortest_argument(later[2], first * later[1] + second * later[0], form.free_symbols)
            if isinstance(proof, RewrittenSides):
                yield say("We check that ", written, " obeys the same recurrence.")
                yield from justify(notation, proof)
                return
    if recurrence.order == 1:
        yield say("Now ", written, " obeys the same recurrence.")
        return
    polynomial = characteristic_polynomial(notation, recurrence.classes)
    roots: list[Phrase] = ["the roots of ", polynomial]
    is_trigonometric = written.has(sp.sin, sp.cos)
    if not is_trigonometric and (named := _roots_of_terms(notation, value, index, recurrence)):
        yield from name_roots(notation, [window.sequence.recurrence.characteristic for window in windows])
        roots = [*and_list(named), ", which are roots of " if len(named) > 1 else ", which is a root of ", polynomial]
    opening = "By Euler's formula, " if is_trigonometric else "By Binet's formula, " if windows else "Now "
    yield say(
        opening, written, " is a combination of the powers of ", *roots,
        ", each times a polynomial of a degree below its multiplicity" * (recurrence.multiplicity > 1),
        ". So it obeys the same recurrence.",
    )  # fmt: skip


def _roots_of_terms(notation: Notation, value: Polynomial, n: sp.Symbol, recurrence: Recurrence) -> list[sp.Expr]:
    """The roots of each term of ``value``, such as 2α² for 2ⁿF(2n). Empty unless they are such, and all are roots."""
    ring, roots = notation.ring, []
    for shape in order.shapes(ring, value, n):
        choices = []
        for (sequence, form), degree in shape:
            p, stride = sequence.recurrence.characteristic, indices.slope(form, n)
            if p.degree() > 2 or degree > 1 or stride is None or sequence.recurrence.classes != [(p, 1)]:
                return []
            choices.append([root**stride for root in roots_of(notation, p)])
        roots += [sp.Mul(*choice) for choice in product(*choices)]
    is_exact = (recurrence.characteristic % order.annihilator(ring, value, n)).degree() < 0
    return list(dict.fromkeys(roots)) if is_exact else []


def _is_whole_line(node: BinomialSum) -> bool:
    """Whether the sum asked for is that along the whole line."""
    whole = sp.Tuple(*node.whole.parallels.line.sum_range).xreplace(_ours(node))
    return not node.corrections and bool(node.claim.left.limits[-1] == whole)


def _explain_corrections(notation: Notation, node: BinomialSum, whole: Label) -> Iterator[Told]:
    """From the whole line to the range that was asked for."""
    line = node.whole.parallels.line
    by_place: dict[sp.Expr, list[sp.Expr]] = {}
    for place, weight, term in node.corrections:
        by_place.setdefault(place, []).append(times(notation.expr(weight), notation.expr(term)))
    corrections = [part for parts in by_place.values() for part in parts]
    shown, hidden = first_of(list(by_place.items()), notation.most)
    if corrections and node.claim.left.has(CFiniteTerm, *SEQUENCES):
        yield UsesInitialValues("They give single terms.")
    if corrections:
        yield say("The sum asked for differs from ", whole, " only near the ends of the line.")
    for place, parts in shown:
        at = sp.Eq(line.variable, place, evaluate=False)
        yield say("At ", at, " the difference is ", in_order(parts), ".")
    yield from left_out(hidden, "such places")
    yield say("So" if corrections else "The range asked for differs from that only in terms that are 0. So")
    sides = [] if hidden else [in_order([whole, *corrections])]
    where = conditions_of(SideConditions(node.side_conditions.bounds, assumed=node.side_conditions.assumed))
    yield equal(node.claim.left, *sides, notation.expr(node.value), where=where)


def _ours(node: BinomialSum) -> dict[sp.Symbol, sp.Expr]:
    return {node.whole.parallels.index: node.whole.parallels.argument}
