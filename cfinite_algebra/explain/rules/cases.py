"""The section that cuts a range where the conditions of its summand change."""

from __future__ import annotations

from collections.abc import Iterator

import sympy as sp

from ...domains.inequalities import relations
from ...expressions.binding import held_sum
from ...sums.rules.cases import Cut
from ..blocks import Heading, comma_list, equal, in_order, inline, say
from ..notation import Notation, Told
from ..sections import section


@section.register
def _cut(step: Cut, notation: Notation) -> Iterator[Told]:
    where = relations(step.bounds)
    summand = step.whole.summand
    yield Heading(step.title, "", step.proof)
    at_zero = {sp.Heaviside(0, node.args[1], evaluate=False): node.args[1] for node in summand.atoms(sp.Heaviside)}
    for node in sorted(at_zero, key=sp.default_sort_key):
        yield say("The step function is 0 below 0 and 1 above it, with ", inline(equal(node, at_zero[node])), ".")
    if where:
        yield say("The order of the thresholds and the limits is fixed by ", *comma_list(where), ".")
    yield say(
        "Each linear condition changes only at its threshold. Cut the range there, take the branch that holds "
        "on each piece, and leave out the pieces on which that is 0:"
    )
    yield equal(held_sum(*step.whole), in_order(held_sum(*piece) for piece in step.pieces), where=where)
