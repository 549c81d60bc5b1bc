"""The section that writes the summand in consecutive terms."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

import sympy as sp

from ...domains import indices
from ...functions import TRIGONOMETRIC
from ...ring.normal_form import TermUse
from ...ring.variables import RingSequence
from ...sums.rules.nested import Normalisation
from ..definitions import define_two_sided_extension, recurrence_of
from ..document.blocks import Element, comma_list, counted, equal, is_trivial, say, some
from ..notation import Notation, Told, UsesInitialValues, conditions_of

#: An abridged explanation shows this many values of a period.
_SHOWN_VALUES = 24


def explain_normalisation(node: Normalisation, notation: Notation) -> Iterator[Told]:
    whole = equal(node.claim.left, notation.expr(node.value), where=conditions_of(node.side_conditions))
    late = [sequence for sequence, _ in node.uses if sequence.solution.has_preperiod]
    has_periods = any(sequence.period for sequence, _ in node.uses)
    if is_trivial(whole) and not late and not has_periods:
        return
    if has_periods:
        yield UsesInitialValues("They give the values within one period.")
    yield from _periods(notation, node.uses)
    for sequence in late:
        yield from define_two_sided_extension(notation, sequence)
    if _uses_symmetry(node):
        yield UsesInitialValues("The functions are rewritten by their own identities, not by a recurrence alone.")
    reductions = list(into_windows(notation, node.uses))
    yield from reductions
    if (is_trivial(whole) and not late) or whole in reductions:
        return
    # The left side need not be the whole summand: a weight such as 1/j! is not part of it.
    if node.claim.left.has(sp.Sum):
        yield say("With the closed form of each inner sum, we can write")
    else:
        yield say("So we can write" if reductions or late else "We can write")
    yield whole


def into_windows(notation: Notation, uses: Iterable[TermUse]) -> Iterator[Element]:
    """What the recurrences say of the terms that lie outside their windows."""
    uses, reductions = list(uses), []
    yield from _periods(notation, uses)
    for sequence, index in uses:
        if sequence.order > 1 and not index.is_Integer and not 0 <= indices.split(index)[1] < sequence.order:
            reductions.append(equal(notation.term(sequence, index), notation.expr(notation.ring.term(sequence, index))))
    if reductions:
        yield say("By the recurrence,")
        yield from some(reductions, notation.most)


def _periods(notation: Notation, uses: Iterable[TermUse]) -> Iterator[Element]:
    """Where the recurrence of a part with remainders or rounding comes from, once for each."""
    for sequence, _ in uses:
        if sequence.period and notation.is_new(("period", sequence)):
            yield from _period(notation, sequence)


def _period(notation: Notation, sequence: RingSequence) -> Iterator[Element]:
    i, solution, length = notation.index, sequence.solution, sequence.period
    term = notation.as_written(sequence.term(i))
    where = [i >= solution.start] if solution.has_preperiod else []
    scope = [" for ", *where] if where else []
    if sequence.step is not None:
        yield say(
            "When ", i, f" grows by {length}, the argument of ", term, " grows by ", sequence.step,
            ". So on each class of residues it is a sequence with a fixed stride, and it obeys",
        )  # fmt: skip
    else:
        count = max(length, 2)
        values = [notation.coefficient(solution.value(solution.start + place)) for place in range(count)]
        yield say(
            "The part ", term, f" depends only on remainders, and these repeat after {counted(length, 'step')}", *scope,
            ". From ", sp.Eq(i, solution.start, evaluate=False), " on, its values are ",
            *comma_list(values, notation.most and _SHOWN_VALUES), ". So it obeys",
        )  # fmt: skip
    signature = [notation.coefficient(c) for c in sequence.recurrence.signature]
    recurrence = recurrence_of(lambda index: notation.as_written(sequence.term(index)), signature, i)
    yield recurrence._replace(where=(i >= solution.valid_from + sequence.order,) if solution.has_preperiod else ())


def _uses_symmetry(node: Normalisation) -> bool:
    """Whether Euler's formula was used, or Chebyshev's T(−n) = T(n)."""
    is_mixed = node.claim.left.has(*TRIGONOMETRIC) and node.claim.left.has(sp.exp)
    places = {use.place for use in node.uses}
    terms = node.claim.left.atoms(sp.chebyshevt, sp.chebyshevu)
    return bool(is_mixed) or any(indices.expand(term.args[0]) not in places for term in terms)
