"""The section that writes the summand in windows."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

import sympy as sp

from ..functions import WAVES
from ..sums.steps import Read
from ..windows import indices
from ..windows.reader import Use
from .blocks import Element, Heading, equal, is_trivial, say, some
from .definitions import tail_of
from .notation import Notation, Told, UsesInitialValues, conditions_of


def reading(notation: Notation, step: Read) -> Iterator[Told]:
    whole = equal(step.summand, notation.expr(step.value), where=conditions_of(step.provisos))
    late = [sequence for sequence, _ in step.uses if sequence.solution.late]
    if is_trivial(whole) and not late:
        return
    yield Heading(step.title, "", step.proof)
    for sequence in late:
        yield from tail_of(notation, sequence)
    if _uses_symmetry(step):
        yield UsesInitialValues("The functions are rewritten by their own identities, not by a recurrence alone.")
    reductions = list(into_windows(notation, step.uses))
    yield from reductions
    if step.summand.has(sp.Sum):
        yield say("With the closed form of each inner sum, the summand is")
    else:
        yield say("So the summand is" if reductions or late else "The summand is")
    yield whole


def into_windows(notation: Notation, uses: Iterable[Use]) -> Iterator[Element]:
    """What the recurrences say of the terms that lie outside their windows."""
    reductions = []
    for sequence, index in uses:
        if sequence.order > 1 and not index.is_Integer and not 0 <= indices.split(index)[1] < sequence.order:
            reductions.append(equal(notation.term(sequence, index), notation.expr(notation.ring.term(sequence, index))))
    if reductions:
        yield say("The recurrence brings each term into its window, which is as many consecutive terms as its order:")
        yield from some(reductions, notation.most)


def _uses_symmetry(step: Read) -> bool:
    """Whether Euler's formula was used, or Chebyshev's T(−n) = T(n)."""
    is_mixed = step.summand.has(*WAVES) and step.summand.has(sp.exp)
    places = {use.place for use in step.uses}
    terms = step.summand.atoms(sp.chebyshevt, sp.chebyshevu)
    return bool(is_mixed) or any(indices.expanded(term.args[0]) not in places for term in terms)
