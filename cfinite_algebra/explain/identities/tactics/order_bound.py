"""The wording of the root of a proof, and of the order bound."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import partial

import sympy as sp

from ....errors import as_written
from ....expressions.term import definitions_in
from ....functions import TRIGONOMETRIC
from ....proof.tree import Proof
from ....prover.claims import Case, SameSides, Substitution, Vacuous
from ....prover.clearing import ClosedForms
from ....prover.counterexamples import Counterexample
from ....prover.order_bound import Branches, Clearing, Elimination, ValueByValue, Vanishing
from ....prover.prover import Theorem
from ....ring.order import order_bound
from ....ring.points import Point
from ....ring.variables import RingSequence
from ...document.blocks import Paragraph, Phrase, comma_list, counted, say
from ..outline import (
    Argued,
    Brief,
    Calculation,
    Details,
    Outline,
    citation,
    equations,
    lemma,
    outline,
    single_value,
    stress,
)


@outline.register
def _theorem(node: Theorem) -> Outline:
    yield Argued(node.general)
    for case in node.empty_ranges:
        yield lemma(case.proof, "At ", *equations(case.values), " a range is empty, and the claim is")
    if guessed := [own(sp.Symbol("n", integer=True)) for own in definitions_in(node.claim.sides) if own.evidence]:
        yield stress("This rests on a guessed recurrence for ", *comma_list(guessed), ".")


@outline.register
def _counterexample(node: Counterexample) -> Outline:
    yield from ()  # the finding says it all


@outline.register
def _same_sides(node: SameSides) -> Outline:
    opening = "Written out term by term, the" if node.is_written_out else "The"
    yield say(f"{opening} two sides are the same.")


@outline.register
def _vacuous(node: Vacuous) -> Outline:
    yield say("Here a side is undefined, so nothing is claimed.")


@outline.register
def _substitution(node: Substitution) -> Outline:
    yield from outline(node.rest)


@outline.register
def _clearing(node: Clearing) -> Outline:
    if node.closed_forms is not None:
        for item in outline(node.closed_forms):
            if isinstance(item, Calculation) and isinstance(node.general, Elimination):
                yield from map(Brief, item.summary)  # it needs only that there are closed forms
            else:
                yield item
    if node.claim.sides.has(*TRIGONOMETRIC) and not node.general.claim.sides.has(*TRIGONOMETRIC):
        yield say("We write the trigonometric functions in exponentials, by Euler's formulas.")
    if node.denominator != 1:
        yield Brief(say("Denominators are cleared."))
    if isinstance(node.general, Vanishing) and (node.closed_forms is not None or node.denominator != 1):
        steps = ["put in the closed forms"] * (node.closed_forms is not None)
        steps += ["clear the denominators"] * (node.denominator != 1)
        if node.general.claim.sides[0] == 0 and node.denominator == 1:
            yield say("With that put in, the two sides are the same.")
            yield Brief(say("Multiplied out, the sides are identical."))
        else:
            yield lemma(node.general, "If we ", " and ".join(steps), ", the claim becomes")
    else:
        yield from outline(node.general)
    for _, hyperplanes, beyond in node.exceptions:
        if cases := [case for case in hyperplanes if not isinstance(case.proof, Vacuous)]:
            yield stress("The indices before a recurrence takes hold are checked one by one.")
            yield from _in_detail(cases)
        if beyond is not None and not isinstance(beyond.proof, Vacuous):
            yield Brief(say("Below those, the difference is C-finite again, and is proved to vanish in the same way."))
            yield Details(partial(iter, [lemma(beyond.proof, "Below those indices, the claim is")]))
            yield from _restrictions([beyond.proof])


def _in_detail(cases: Sequence[Case]) -> Outline:
    """Each of the ``cases``, which the brief verdict leaves out."""
    yield Details(
        lambda: (single_value(Case(_in_own_symbols(case.values), case.proof), is_difference=True) for case in cases)
    )
    yield from _restrictions(case.proof for case in cases)


def _in_own_symbols(values: Point) -> Point:
    """``values`` for variables that count from the end of an interval, as values of the user's symbols."""
    found = {}
    for name, value in values.items():
        constant, multiple = as_written(name).as_coeff_Add()
        slope, symbol = multiple.as_coeff_Mul()
        found[symbol] = (as_written(value) - constant) / slope
    return found


@outline.register
def _closed_forms(node: ClosedForms) -> Outline:
    yield Calculation(node, [say("Each sum is replaced by its closed form, from the construction.")])
    if node.convergence is not sp.true:
        yield stress("The series converge where ", node.convergence, ".")
    yield from _restrictions([node])


def _restrictions(proofs: Iterable[Proof]) -> Outline:
    """The reason for a condition on the parameters is given even if the ``proofs`` that need it are not shown."""
    if any(node.restriction is not sp.true for proof in proofs for node in proof.find(ClosedForms)):
        yield stress("Under that condition the series has its closed form. Elsewhere it may have another value.")


@outline.register
def _vanishing(node: Vanishing) -> Outline:
    """The periods that were found, and then the order bound, or else what makes the sides identical."""
    sequences = [use.sequence for use in node.uses]
    summary = list(dict.fromkeys(_period(sequence) for sequence in sequences if sequence.period))
    if node.value:
        for variable in node.claim.variables:
            order = order_bound(node.ring, node.value, variable)
            summary.append(
                say(*_obeys(variable, order), f", and it is exactly 0 at {counted(order, 'consecutive value')}.")
            )
    elif any(not sequence.period and not sequence.exponential for sequence in sequences):
        summary.append(say("The recurrences write both sides in the same terms, and then they are identical."))
    elif any(sequence.period for sequence in sequences):
        summary.append(say("With that, the sides are identical."))
    else:
        summary.append(say("Multiplied out, the sides are identical."))
    yield Calculation(node, summary)


def _obeys(variable: sp.Symbol, order: int) -> list[Phrase]:
    return ["In ", variable, f" the difference obeys a recurrence of order at most {order}"]


def _period(sequence: RingSequence) -> Paragraph:
    """Where the recurrence of a part with remainders or rounding comes from."""
    steps = "each step" if sequence.period == 1 else f"{sequence.period} steps"
    if sequence.step is not None:
        return say(f"A rounded argument grows by a fixed amount in {steps}, which gives its term a recurrence.")
    scope = " from some index on" if sequence.solution.has_preperiod else ""
    repeating = f"A part depends only on remainders, which repeat after {steps}{scope}."
    return say(repeating, " Its values were worked out over a period.")


@outline.register
def _elimination(node: Elimination) -> Outline:
    cases = f"At {counted(node.order, 'consecutive value')} it gives identities in the other variables"
    yield Brief(say(*_obeys(node.variable, node.order), f". {cases}, each proved in the same way."))
    (variable,) = as_written(node.variable).free_symbols
    has_sums = node.claim.sides.has(sp.Sum)
    yield say(
        "Hold all variables but ", variable, " fixed. ",
        "With a closed form for each sum, the " if has_sums else "The ",
        "difference of the sides is then a polynomial in sequences ",
        "that obey linear recurrences in ", variable, f" with constant coefficients. It lies in a space of dimension "
        f"at most {node.order} that the shift of ", variable, " maps onto itself, so it obeys such a recurrence ",
        f"of order at most {node.order}. It is enough to check {counted(node.order, 'consecutive value')}.",
    )  # fmt: skip
    if has_sums:  # a closed form may have poles, which the lemma shows to be harmless
        yield citation(node)
    yield from _in_detail(node.cases)


@outline.register
def _branches(node: Branches) -> Outline:
    yield stress("Each branch of a Piecewise is proved.")
    if node.solved is not None:
        yield from _in_detail([node.solved])
    tests = [node.test, node.test.negated] if node.solved is None else [sp.Ne(*node.test.args)]
    for test, branch in zip(tests, node.branches, strict=True):
        yield lemma(branch, "In the branch for ", as_written(test), ", the claim is")


@outline.register
def _value_by_value(node: ValueByValue) -> Outline:
    yield stress("Each value of ", node.variable, " is checked by itself.")
    yield from _in_detail(node.cases)
