"""The proof of an identity: its closed forms, the recurrence of the difference, and the values that vanish."""

from __future__ import annotations

from collections.abc import Iterator

import sympy as sp

from ..budget import portion
from ..domains.conditions import SideConditions
from ..errors import LimitError, UnsupportedError
from ..proof.tree import Proof
from ..prover.clearing import ClosedForms
from ..prover.order_bound import Vanishing
from ..prover.prover import Decision
from ..ring.ring import Ring
from .blocks import (
    Document,
    Element,
    Equation,
    Omission,
    define_label,
    equal,
    say,
    with_formulas,
)
from .definitions import define_two_sided_extension, definitions
from .notation import Notation, conditions_of
from .reading import into_windows
from .sections import steps_of
from .steps import as_proof, write_steps
from .tactics import Aside, Calculation, KeySentence, Lemma, finding, outline
from .vanishing import Difference, moves


def identity_document(decision: Decision, whole: bool, *, as_theorem: bool = True) -> Document:
    """A theorem and its proof, or a refutation. If not ``as_theorem``, it opens with "True" or "False"."""
    sides = sp.Tuple(decision.lhs, decision.rhs)
    notation = Notation(Ring(), sp.Tuple(*sides, *_formulas(decision.proof)), whole)
    names = notation.text_names, notation.math_names
    statement = sp.Eq(*sides, evaluate=False)
    scope = finding(decision)
    introduced = list(definitions(notation, sides))
    proof = list(_argument(notation, decision.proof))
    if not as_theorem:
        opening = [say(f"{bool(decision)}: ", statement), scope]
        return Document([*opening, *introduced, *proof] if decision else [*opening], *names)
    if not decision:
        return Document([*introduced, say("It is false that ", statement, "."), scope], *names, claim=[])
    claim = [*introduced, say("Then" if introduced else "We have"), Equation(tuple(sides)), scope]
    return Document(proof, *names, claim)


def _formulas(node: Proof) -> Iterator[sp.Basic]:
    """The sides of all lemmas. No label may take the name of a symbol in them."""
    for item in outline(node):
        if isinstance(item, Lemma) and item.proof is not None:
            yield item.claim.sides
            yield from _formulas(item.proof)


def _argument(notation: Notation, node: Proof) -> Iterator[Element]:
    said = set()
    for item in outline(node):
        if isinstance(item, Lemma):
            yield from _lemma(notation, item)
        elif isinstance(item, Calculation):
            yield from _calculation(notation, item)
        elif isinstance(item, Aside):
            yield from item.write(notation.within(item.ring, ()))
        elif not isinstance(item, KeySentence):
            yield item
        elif item not in said:
            said.add(item)
            yield item.paragraph


def _lemma(notation: Notation, lemma: Lemma) -> Iterator[Element]:
    sides, where = lemma.claim.sides, lemma.claim.hypotheses
    yield lemma.opening
    yield Equation(tuple(sides), where)
    yield from definitions(notation, sides)
    if lemma.proof is None:
        return
    if notation.is_new((sides, where)):
        yield from _argument(notation, lemma.proof)
    else:
        yield say("That has been shown above.")


def _calculation(notation: Notation, calculation: Calculation) -> list[Element]:
    """One that is too much work to write out is given in brief."""
    node = calculation.node
    try:
        with portion(0.4):
            if isinstance(node, ClosedForms):
                return list(_closed_forms(notation, node))
            return list(_vanishing(notation.within(node.ring, tuple(node.claim.variables)), node))
    except (LimitError, UnsupportedError):
        return [*calculation.summary, say(Omission("The formulas for this are too large, and are not shown."))]


def _closed_forms(notation: Notation, node: ClosedForms) -> Iterator[Element]:
    """Each sum with its short proof. The prover counts its variables from their bounds, and the reader does not."""
    notation = notation.within(node.sums[0].ring, tuple(node.claim.variables))
    yield say("First, each sum gets a closed form.")
    steps = [step for proof in node.sums for step in steps_of(proof)]
    for element in as_proof(write_steps(notation, steps)):
        yield with_formulas(element, notation.as_written)


def _conditions(notation: Notation, side_conditions: SideConditions) -> list[sp.Basic]:
    bounds = tuple(notation.as_written(bound) for bound in side_conditions.bounds if not bound.is_nonnegative)
    others = map(notation.as_written, [*side_conditions.assumed, *side_conditions.convergence])
    return [*conditions_of(SideConditions(bounds)), *others]


def _vanishing(notation: Notation, node: Vanishing) -> Iterator[Element]:
    difference = notation.as_written(node.claim.sides[0])
    if difference == 0:
        yield say("Then the sides are identical.")
        return
    yield from definitions(notation, difference)
    for sequence, _ in node.uses:
        if sequence.solution.has_preperiod:
            yield from define_two_sided_extension(notation, sequence)
    yield from into_windows(notation, node.uses)
    where = _conditions(notation, node.claim.side_conditions)
    if notation.expr(node.value) == 0:
        yield say("So the sides are identical, because what must vanish is")
        yield equal(difference, sp.S.Zero, where=where)
        return
    variables = [v for v in node.claim.variables if moves(notation, node.value, v)]
    values = Difference(notation, notation.label("DEHQ"), tuple(map(notation.own_symbol, variables)))
    if where:
        yield say("Put")
        yield define_label(values.call, notation.expr(node.value))
    yield say("What must vanish is")
    if where:
        yield equal(difference, values.call, where=where)
    else:
        yield define_label(values.call, difference, notation.expr(node.value))
    yield from values.vanish(node.value, variables)
