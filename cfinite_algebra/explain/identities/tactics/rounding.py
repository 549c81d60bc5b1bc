"""The wording of floors, remainders, roots and absolute values."""

from __future__ import annotations

import sympy as sp

from ....prover.claims import Identity
from ....prover.inequalities import CountedSequence, IntegerSequence, SignOfParts, SignOfSequence, SplitInterval
from ....prover.tactics.rounding import DivisionWithRemainder, KnownSign, PrincipalRoot, RoundedValue
from ...document.blocks import say
from ...roots.signs import why_integer, why_sign
from ..outline import Aside, Outline, equations, lemma, outline, single_value, stress


@outline.register
def _split_interval(node: SplitInterval) -> Outline:
    if node.cases:
        yield stress("The first values of ", node.variable, " are checked one by one.")
    yield from map(single_value, node.cases)
    for part in node.parts:
        assert isinstance(part.claim, Identity)
        interval = next(own for own in part.claim.intervals if own.name == node.variable)
        yield lemma(part, "For ", *interval.phrase(), " the claim is")


def _solved_part(node: RoundedValue | DivisionWithRemainder | PrincipalRoot) -> Outline:
    if {node.part, node.value} != set(node.claim.sides):
        yield say("The claim says that ", sp.Eq(node.part, node.value, evaluate=False), ".")


@outline.register
def _rounded_value(node: RoundedValue) -> Outline:
    side = "below" if isinstance(node.part, sp.floor) else "above"
    yield from _solved_part(node)
    yield stress(f"The value is an integer that equals what is rounded, or lies less than 1 {side} it.")
    for premise in node.premises:
        yield from outline(premise)


@outline.register
def _division_with_remainder(node: DivisionWithRemainder) -> Outline:
    yield from _solved_part(node)
    yield stress("The remainder is at least 0 and below the modulus, and it leaves a multiple of the modulus.")
    for bound in node.bounds:
        yield from outline(bound)
    yield lemma(node.division, "To see that it leaves a multiple of the modulus, we show that")
    yield from outline(node.quotient)


@outline.register
def _principal_root(node: PrincipalRoot) -> Outline:
    yield from _solved_part(node)
    yield stress("The value of the root is at least 0, and its power is the radicand.")
    yield from outline(node.nonnegative)
    yield lemma(node.power, "It remains to show that")


@outline.register
def _known_sign(node: KnownSign) -> Outline:
    yield stress("The sign of a sequence gives the value of ", node.part, ".")
    yield from outline(node.inequality)
    yield lemma(node.rest, "So ", node.part, " is ", node.value, ", and the claim is")


@outline.register
def _sign_of_parts(node: SignOfParts) -> Outline:
    if node.claim.relation.free_symbols:
        yield say("The signs of its parts show that ", node.claim.relation, ".")


def _counting(counted: CountedSequence) -> Outline:
    if counted.image != counted.interval.name:
        start = sp.Ge(counted.sequence.variable, 0, evaluate=False)
        yield say("Put ", *equations({counted.interval.name: counted.image}), " with ", start, ".")
    if counted.closed_forms is not None:
        yield from outline(counted.closed_forms)


@outline.register
def _sign_of_sequence(node: SignOfSequence) -> Outline:
    counted = node.counted
    yield say("We show that ", node.claim.relation, ".")
    yield from _counting(counted)
    if counted.denominator != 1:
        yield say("The sign stays the same after multiplying by the square of ", counted.denominator, ".")
    yield Aside(counted.sequence.ring, lambda notation: why_sign(node.sign, notation, counted.written))


@outline.register
def _integer_sequence(node: IntegerSequence) -> Outline:
    counted = node.counted
    if not counted.written.is_Integer:
        yield from _counting(counted)
        yield Aside(counted.sequence.ring, lambda notation: why_integer(counted.sequence, notation, counted.written))
