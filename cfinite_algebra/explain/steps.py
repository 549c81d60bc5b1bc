"""Writing out a run of steps, each within its share of the work."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence

import sympy as sp

from ..budget import portion
from ..derivation.general import GeneralFormula
from ..domains.conditions import SideConditions
from ..errors import LimitError
from ..simplify.formula import Rewritten
from . import rules  # noqa: F401 (registers the wording of each rule)
from .blocks import Element, Heading, Omission, left_out, say
from .construction import by_construction
from .notation import IfNoInitialValuesYet, Notation, Told, UsesInitialValues, conditions_of
from .rewriting import rewriting
from .sections import Step, explains, steps_of
from .telescoping import by_telescoping

__all__ = ["as_proof", "preperiod_conditions", "steps_of", "write_steps"]

#: An abridged explanation tells this many steps at its start and at its end.
_STEPS = 12


@explains(GeneralFormula, "Rewrite the answer")
def _explain_general_formula(node: GeneralFormula, notation: Notation) -> Iterator[Told]:
    return rewriting(notation, node.written, preperiod_conditions(node.written))


def write_steps(notation: Notation, steps: Sequence[Step], constructed: int = 0) -> Iterator[Told]:
    """The last ``constructed`` plain sums are derived, and any others proved by telescoping."""
    plain = [step for step in steps if step.write is by_construction]
    derived = plain[::-1][: None if constructed and notation.whole else constructed]
    hidden = range(0) if notation.whole else range(_STEPS, len(steps) - _STEPS)
    for position, step in enumerate(steps):
        if step.write is by_construction and not any(step is other for other in derived):
            step = Step("Telescope", step.node, by_telescoping)
        if position not in hidden:
            yield from _write_within_work(notation, step)
        elif position == hidden.start:
            yield from left_out(len(hidden), "steps")
            yield UsesInitialValues("Those steps may use them.")


def as_proof(told: Iterable[Told]) -> list[Element]:
    """A proof has no headings, and no remarks on initial values."""
    return [item for item in told if not isinstance(item, (Heading, UsesInitialValues, IfNoInitialValuesYet))]


def preperiod_conditions(written: Rewritten) -> tuple[sp.Basic, ...]:
    """Where the two-sided extensions in the final form are the sequences themselves."""
    variables = written.final.variables() if written.final else ()
    return conditions_of(SideConditions(tuple(written.ring.variables.preperiod_bounds(variables))))


def _write_within_work(notation: Notation, step: Step) -> list[Told]:
    """A step that is too much work to write out is only named."""
    try:
        with portion(0.6):
            told = list(step.write(step.node, notation))
    except LimitError:
        told = [say(Omission("This step is too large, and is not shown.")), UsesInitialValues("It may use them.")]
    if not told or isinstance(told[0], Heading):
        return told
    return [Heading(step.title, step.citation, step.proof), *told]
