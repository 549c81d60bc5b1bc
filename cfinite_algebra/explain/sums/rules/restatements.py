"""The wording of the rules that restate a sum as a total of others."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import Any

import sympy as sp

from ....domains.indices import outermost
from ....domains.inequalities import relations
from ....expressions.binding import restore_names
from ....sums.rules.binomial.spellings import BinomialPolynomial, FactorialQuotient, UpperNegation
from ....sums.rules.binomial.weighted import Support
from ....sums.rules.cases import Cut
from ....sums.rules.divergence import Parity
from ....sums.rules.downward import Halves
from ....sums.rules.nested import Interchange
from ....sums.rules.series import EulerFormula
from ....sums.task import ChangeOfVariable, EmptySum, Linearity, Restatement, Reversal
from ...document.blocks import Phrase, equal, in_order, inline, say
from ...notation import Notation, Told, conditions_of
from ..sections import Step, steps_of, steps_of_premises, total_step

#: The sentence that leads to the equation, for each restatement without witnesses.
_REASONS = {
    BinomialPolynomial: "A binomial coefficient at a fixed distance from an edge of Pascal's triangle is a polynomial",
    EmptySum: "The range is empty",
    EulerFormula: "Write the trigonometric and hyperbolic functions in exponentials",
    FactorialQuotient: "The factorials make a binomial coefficient",
    Halves: "Split the sum over all integers into two halves",
    Interchange: "Interchange the order of summation",
    Linearity: "Sum each part of the summand separately",
    Reversal: "A reversed sum is minus the sum over the integers between its limits",
    Support: "The binomial coefficient is 0 outside Pascal's triangle",
    UpperNegation: "Negate the upper index of the binomial coefficient",
}


def _reason(node: Restatement) -> list[Phrase]:
    if isinstance(node, Parity):
        return ["Take ", node.symbol, " to be odd" if node.residue else " to be even"]
    if isinstance(node, ChangeOfVariable):
        old, new = (outermost(own.claim.left)[1].variable for own in (node, node.parts[0]))
        turn = ", which turns the range around" if node.old.coeff(new) < 0 else ""
        return ["Replace ", old, " by ", node.old, turn]
    if type(node) not in _REASONS:
        raise NotImplementedError(f"_REASONS in {__name__} lacks the rule {type(node).__name__}")
    return [_REASONS[type(node)]]


def restatement_steps(
    node: Restatement, title: str, write: Callable[[Any, Notation], Iterator[Told]]
) -> Iterator[Step]:
    """The step that states the other sums, then their own steps, and then their total."""
    yield Step(title, node, write, lambda: restore_names(node.other_sums))
    yield from steps_of_premises(node)
    yield from total_step(node, [part.value for part in node.parts])


@steps_of.register
def _steps_of_restatement(node: Restatement) -> Iterator[Step]:
    return restatement_steps(node, "Restate the sum", _explain_restatement)


def _explain_restatement(node: Restatement, notation: Notation) -> Iterator[Told]:
    yield say(*_reason(node), ":")
    yield equal(node.claim.left, node.other_sums, where=conditions_of(node.conditions))


@steps_of.register
def _steps_of_cut(node: Cut) -> Iterator[Step]:
    return restatement_steps(node, "Split the range into cases", _explain_cut)


def _explain_cut(node: Cut, notation: Notation) -> Iterator[Told]:
    where = relations(node.conditions.bounds)
    steps = node.claim.left.atoms(sp.Heaviside)
    at_zero = {sp.Heaviside(0, step.args[1], evaluate=False): step.args[1] for step in steps}
    for step in sorted(at_zero, key=sp.default_sort_key):
        yield say("The step function is 0 below 0 and 1 above it, with ", inline(equal(step, at_zero[step])), ".")
    if len(node.parts) > 1:
        yield say("Split the range where the summand changes from one case to another:")
    elif node.parts:
        yield say("Wherever the summand is not 0 in the range, the same case of it applies:")
    else:
        yield say("The summand is 0 throughout the range:")
    yield equal(node.claim.left, in_order(part.claim.left for part in node.parts), where=where)
