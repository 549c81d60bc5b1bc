"""Writing out a run of steps, each within its share of the work."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import partial

from ...budget import portion
from ...derivation.general import GeneralFormula
from ...errors import LimitError
from ...sums.rules.plain import Construction
from ..document.blocks import Element, Equation, Heading, Paragraph, equal, is_trivial, left_out, say, too_long
from ..notation import IfNoInitialValuesYet, Notation, Told, UsesInitialValues
from . import rules  # noqa: F401 (registers the wording of each rule)
from .construction import by_construction
from .rewriting import preperiod_conditions, rewriting, with_brief_rewriting
from .sections import Step, explains, steps_of
from .telescoping import by_telescoping

__all__ = ["as_proof", "preperiod_conditions", "steps_of", "write_steps"]

#: An abridged explanation tells this many steps at its start and at its end.
_STEPS = 12


@explains(GeneralFormula, "Rewrite the answer")
def _explain_general_formula(node: GeneralFormula, notation: Notation) -> Iterator[Told]:
    return rewriting(notation, node.written, preperiod_conditions(node.written))


def write_steps(notation: Notation, steps: Sequence[Step], constructed: int = 0) -> list[Told]:
    """The last ``constructed`` plain sums are derived, and any others proved by telescoping."""
    return with_brief_rewriting(list(_sections(notation, steps, constructed)))


def _sections(notation: Notation, steps: Sequence[Step], constructed: int) -> Iterator[Told]:
    plain = [step for step in steps if step.write is by_construction]
    derived = plain[::-1][: None if constructed and notation.whole else constructed]
    if derived and len(steps) > 1 and derived[0] is steps[-2] and (merged := _on_to_the_answer(*steps[-2:])):
        steps, derived = [*steps[:-2], merged], [merged, *derived[1:]]
    hidden = range(0) if notation.whole else range(_STEPS, len(steps) - _STEPS)
    previous: list[Told] = []
    for position, step in enumerate(steps):
        if step.write is by_construction and not any(step is other for other in derived):
            step = Step("Telescope", step.node, by_telescoping)
        if position not in hidden:
            told = _write_within_work(notation, step)
            if not _only_repeats(told, previous):
                yield from told
                previous = told or previous
        elif position == hidden.start:
            yield from left_out(len(hidden), "steps")
            yield UsesInitialValues("Those steps may use them.")


def _only_repeats(told: Sequence[Told], previous: Sequence[Told]) -> bool:
    """Whether a section is one sentence and one equation, with which the ``previous`` section has ended."""
    match told, previous:
        case [Heading(), Paragraph(), Equation(sides=(left, right)) as new], [*_, Equation() as old]:
            ends = [equal(left, old.sides[0]), equal(right, old.sides[-1])]
            return new.where == old.where and not new.defines and all(map(is_trivial, ends))
    return False


def _on_to_the_answer(construction: Step, last: Step) -> Step | None:
    """One step for both, if ``last`` only rewrites the value that the ``construction`` gives."""
    node, general = construction.node, last.node
    if not isinstance(node, Construction) or not isinstance(general, GeneralFormula) or not node.value:
        return None
    if node.ring.normalise(node.value - general.written.value):
        return None
    return replace(construction, write=partial(by_construction, answer=general.written))


def as_proof(told: Iterable[Told]) -> list[Element]:
    """A proof has no headings, and no remarks on initial values."""
    return [item for item in told if not isinstance(item, (Heading, UsesInitialValues, IfNoInitialValuesYet))]


def _write_within_work(notation: Notation, step: Step) -> list[Told]:
    """An abridged explanation only names a step that is too much work to write out."""
    try:
        with portion(1 if notation.whole else 0.6):
            told = list(step.write(step.node, notation))
    except LimitError:
        if notation.whole:
            raise
        told = [say(too_long("This step")), UsesInitialValues("It may use them.")]
    if not told or isinstance(told[0], Heading):
        return told
    return [Heading(step.title, step.citation, step.proof), *told]
