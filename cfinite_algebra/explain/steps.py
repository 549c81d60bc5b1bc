"""The sections for a run of steps, each within its share of the work."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence

import sympy as sp

from ..budget import portion
from ..domains.conditions import SideConditions
from ..errors import LimitError
from ..simplify.formula import Rewritten
from ..sums.steps import Evaluated, Step
from . import rules  # noqa: F401  (registers their sections)
from .blocks import Element, Heading, Omission, left_out, say
from .construction import by_construction
from .notation import IfNoInitialValuesYet, Notation, Told, UsesInitialValues, conditions_of
from .rewriting import rewriting
from .sections import section
from .telescoping import by_telescoping

#: An abridged explanation tells this many steps at its start and at its end.
_STEPS = 12


def told_steps(notation: Notation, steps: Sequence[Step], constructed: int = 0) -> Iterator[Told]:
    """The last ``constructed`` plain sums are derived, and any others proved by telescoping."""
    plain = [step for step in steps if isinstance(step, Evaluated)]
    derived = plain[::-1][: None if constructed and notation.whole else constructed]
    hidden = range(0) if notation.whole else range(_STEPS, len(steps) - _STEPS)
    for position, step in enumerate(steps):
        if position not in hidden:
            yield from _within_work(notation, step, any(step is other for other in derived))
        elif position == hidden.start:
            yield from left_out(len(hidden), "steps")
            yield UsesInitialValues("Those steps may use them.")


def as_proof(told: Iterable[Told]) -> list[Element]:
    """A proof has no headings, and no remarks on initial values."""
    return [item for item in told if not isinstance(item, (Heading, UsesInitialValues, IfNoInitialValuesYet))]


def preperiod_conditions(step: Rewritten) -> tuple[sp.Basic, ...]:
    """Where the tails in the final form are the sequences themselves."""
    variables = step.final.variables() if step.final else ()
    return conditions_of(SideConditions(tuple(step.ring.variables.preperiod_bounds(variables))))


def _within_work(notation: Notation, step: Step, derive: bool) -> list[Told]:
    """A step that is too much work to write out is only named."""
    try:
        with portion(0.6):
            return list(_section(notation, step, derive))
    except LimitError:
        omission = say(Omission("This step is too large, and is not shown."))
        return [Heading(step.title, "", step.proof), omission, UsesInitialValues("It may use them.")]


def _section(notation: Notation, step: Step, derive: bool) -> Iterator[Told]:
    """Two steps depend on the whole: the style tells how a plain sum is done, and the conditions its last form."""
    if isinstance(step, Rewritten):
        yield from rewriting(notation, step, preperiod_conditions(step))
    elif not isinstance(step, Evaluated):
        yield from section(step, notation)
    elif derive:
        yield from by_construction(notation, step)
    else:
        yield Heading("Telescope", "", step.proof)
        yield from by_telescoping(notation, step)
