"""The proof of an identity: its closed forms, the recurrence of the difference, and the values that vanish."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

import sympy as sp

from ..budget import portion
from ..domains.conditions import SideConditions
from ..errors import LimitError, UnsupportedError
from ..prover.reasons import (
    ClosedForms,
    Decision,
    Detail,
    Lemma,
    Reason,
    Restriction,
    Sentence,
    Stated,
    Vanishing,
    in_brief,
)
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
from .vanishing import Difference, moves


def identity_document(decision: Decision, whole: bool, *, as_theorem: bool = True) -> Document:
    """A theorem and its proof, or a refutation. If not ``as_theorem``, it opens with "True" or "False"."""
    sides = sp.Tuple(decision.lhs, decision.rhs)
    notation = Notation(Ring(), sp.Tuple(*sides, *_formulas(decision.reasons)), whole)
    names = notation.text_names, notation.math_names
    statement = sp.Eq(*sides, evaluate=False)
    finding = say(*decision.finding.parts)
    introduced = list(definitions(notation, sides))
    proof = list(_argument(notation, decision.reasons))
    if not as_theorem:
        opening = [say(f"{bool(decision)}: ", statement), finding]
        return Document([*opening, *introduced, *proof] if decision else [*opening], *names)
    if not decision:
        return Document([*introduced, say("It is false that ", statement, "."), finding], *names, claim=[])
    claim = [*introduced, say("Then" if introduced else "We have"), Equation(tuple(sides)), finding]
    return Document(proof, *names, claim)


def _formulas(reasons: Iterable[Reason]) -> Iterator[sp.Basic]:
    """The sides of all lemmas. No label may take the name of a symbol in them."""
    for reason in reasons:
        if isinstance(reason, Lemma):
            yield reason.statement.sides
            yield from _formulas(reason.reasons)


def _argument(notation: Notation, reasons: Iterable[Reason]) -> Iterator[Element]:
    said = set()
    for reason in reasons:
        if isinstance(reason, Lemma):
            yield from _state_claim(notation, reason.statement)
            is_new = notation.is_new((reason.statement.sides, reason.statement.where))
            yield from _argument(notation, reason.reasons) if is_new else [say("That has been shown above.")]
        elif isinstance(reason, Stated):
            yield from _state_claim(notation, reason)
        elif isinstance(reason, Detail):
            yield say(*reason.sentence.parts)
        elif isinstance(reason, Restriction):
            yield from (say(*sentence.parts) for sentence in in_brief(reason))
        elif not isinstance(reason, Sentence):
            yield from _explain_reason(notation, reason)
        elif reason not in said:
            said.add(reason)
            yield say(*reason.parts)


def _state_claim(notation: Notation, statement: Stated) -> Iterator[Element]:
    yield say(*statement.opening.parts)
    yield Equation(tuple(statement.sides), statement.where)
    yield from definitions(notation, statement.sides)


def _explain_reason(notation: Notation, reason: ClosedForms | Vanishing) -> list[Element]:
    """A reason that is too much work to write out is given in brief."""
    brief = [say(*sentence.parts) for sentence in in_brief(reason)]
    try:
        with portion(0.4):
            if isinstance(reason, ClosedForms):
                return list(_closed_forms(notation, reason))
            return list(_vanishing(notation.within(reason.ring, reason.variables), reason))
    except (LimitError, UnsupportedError):
        return [*brief, say(Omission("The formulas for this are too large, and are not shown."))]


def _closed_forms(notation: Notation, reason: ClosedForms) -> Iterator[Element]:
    """Each sum with its short proof. The prover counts its variables from their bounds, and the reader does not."""
    notation = notation.within(reason.proofs[0].ring, reason.variables)
    yield say("First, each sum gets a closed form.")
    steps = [step for proof in reason.proofs for step in steps_of(proof)]
    for element in as_proof(write_steps(notation, steps)):
        yield with_formulas(element, notation.as_written)


def _conditions(notation: Notation, side_conditions: SideConditions) -> list[sp.Basic]:
    bounds = tuple(notation.as_written(bound) for bound in side_conditions.bounds if not bound.is_nonnegative)
    others = map(notation.as_written, [*side_conditions.assumed, *side_conditions.convergence])
    return [*conditions_of(SideConditions(bounds)), *others]


def _vanishing(notation: Notation, reason: Vanishing) -> Iterator[Element]:
    difference = notation.as_written(reason.difference)
    if difference == 0:
        yield say("Then the sides are identical.")
        return
    yield from definitions(notation, difference)
    for sequence, _ in reason.uses:
        if sequence.solution.has_preperiod:
            yield from define_two_sided_extension(notation, sequence)
    yield from into_windows(notation, reason.uses)
    where = _conditions(notation, reason.side_conditions)
    if notation.expr(reason.value) == 0:
        yield say("So the sides are identical, because what must vanish is")
        yield equal(difference, sp.S.Zero, where=where)
        return
    variables = [v for v in reason.variables if moves(notation, reason.value, v)]
    values = Difference(notation, notation.label("DEHQ"), tuple(map(notation.own_symbol, variables)))
    if where:
        yield say("Put")
        yield define_label(values.call, notation.expr(reason.value))
    yield say("What must vanish is")
    if where:
        yield equal(difference, values.call, where=where)
    else:
        yield define_label(values.call, difference, notation.expr(reason.value))
    yield from values.vanish(reason.value, variables)
