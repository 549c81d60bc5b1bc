"""The wording of an induction on a sum or a product."""

from __future__ import annotations

from functools import partial

import sympy as sp

from ....prover.claims import Case, Identity, Vacuous
from ....prover.tactics.chain import Chain
from ....prover.tactics.induction import (
    CountedTerms,
    HalfLine,
    Induction,
    InductionStep,
    SeparatedVariable,
    ThroughPoles,
)
from ...document.blocks import Phrase, say
from ..outline import (
    Brief,
    Details,
    Lemma,
    Outline,
    citation,
    equations,
    lemma,
    may_be_undefined,
    naming,
    outline,
    single_value,
    stress,
)


@outline.register
def _induction(node: Induction) -> Outline:
    variable, solved = node.chain.variable, node.chain.solved_claim
    yield Brief(
        say("The proof is by induction on ", variable, ": a base case, and then a step that is an identity itself.")
    )
    yield say("The proof is by induction on ", variable, ".")
    if solved.sides != node.claim.sides:
        yield Lemma(say("It is enough to show that"), solved)
    for part in node.parts:
        if isinstance(part, Case):
            yield single_value(part)
        elif isinstance(part, Vacuous):
            half = next(interval for interval in part.claim.intervals if interval.name == variable)
            yield say("For ", *half.phrase(), " a side is undefined, so nothing is claimed.")
        else:
            yield from outline(part)


@outline.register
def _half_line(node: HalfLine) -> Outline:
    yield from _base_and_step(node.chain, node.base, node.step)
    yield Details(partial(_conclusion, node))


def _conclusion(node: HalfLine) -> Outline:
    step = node.step.proof.claim
    if isinstance(step, Identity) and may_be_undefined(step):
        yield say("If the claim is defined at some ", node.chain.variable, ", so is each step that leads there.")
    yield say("So the claim holds for ", *node.half.phrase(), ".")


@outline.register
def _through_poles(node: ThroughPoles) -> Outline:
    yield from _base_and_step(node.chain, node.base, node.step)
    yield stress("No denominator vanishes on a whole residue class, so a pole on the way does not break the induction.")
    yield say(
        "To see that, chain any fixed number of steps, upwards or downwards, from a variable index. "
        "The denominators of the steps in between can be cancelled, because a product of C-finite sequences "
        "is 0 everywhere only if a factor is 0 on a whole residue class. "
        "What is left holds wherever its own terms have values, and so it holds from the base case."
    )
    yield citation(node)


def _base_and_step(chain: Chain, base: Case, step: InductionStep) -> Outline:
    yield lemma(base.proof, "Base case. At ", *equations(base.values), " the claim is")
    variable, is_sum = chain.variable, isinstance(chain.pivot, sp.Sum)
    change = "sum on the left changes by" if is_sum else "product on the left is multiplied by"
    words: list[Phrase] = ["Induction step. Suppose that the claim holds at ", variable, ". "]
    words += ["From ", variable, " to ", variable + step.by, f", the {change} ", step.gain, ". "]
    if step.unknowns:
        words += ["Write ", *naming(step.unknowns), ". "]
    yield lemma(step.proof, *words, "So it holds at ", variable + step.by, " if")


@outline.register
def _separated_variable(node: SeparatedVariable) -> Outline:
    yield lemma(node.rest, "With ", node.variable, " taken out of the terms, the claim is")


@outline.register
def _counted_terms(node: CountedTerms) -> Outline:
    yield lemma(node.case.proof, "Count the terms: with ", *equations(node.case.values), ", the claim is")
