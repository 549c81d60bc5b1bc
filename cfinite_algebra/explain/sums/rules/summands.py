"""The wording of the rules that work on the summand: its normal form, its inner sums, and single terms."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from ....domains.conditions import SideConditions
from ....domains.indices import outermost
from ....expressions.binding import replace_free
from ....expressions.term import CFiniteTerm
from ....functions import SEQUENCES, TRIGONOMETRIC
from ....ring.ring import expression
from ....sums.rules.nested import InnerSum, Normalisation
from ....sums.rules.preperiod import SingleTerm, SingleTerms
from ....sums.task import Termwise
from ...definitions import definitions
from ...document.blocks import comma_list, equal, first_of, hold_number, left_out, say
from ...notation import Notation, Told, UsesInitialValues, conditions_of
from ..sections import Step, explains, steps_of, steps_of_premises, total_step
from ..summand import explain_normalisation


@steps_of.register
def _steps_of_termwise(node: Termwise) -> Iterator[Step]:
    return steps_of_premises(node)


explains(Normalisation, "Rewrite the summand")(explain_normalisation)


@explains(InnerSum, "Replace the inner sum by its closed form")
def _explain_inner_sum(node: InnerSum, notation: Notation) -> Iterator[Told]:
    preperiods = SideConditions(bounds=tuple(node.ring.variables.preperiod_bounds(node.value.variables())))
    nonzero = SideConditions(nonzero=node.side_conditions.nonzero).as_relations()
    formula = node.claim.formula
    yield from definitions(notation, formula)
    yield say("So")
    yield equal(node.claim.left, formula, where=(*conditions_of(node.side_conditions + preperiods), *nonzero))


def steps_within(terms: Iterable[SingleTerm]) -> Iterator[Step]:
    """The steps for the inner sums of single terms. The terms themselves need none."""
    for term in terms:
        yield from steps_of_premises(term.proof)


@steps_of.register
def _steps_of_single_terms(node: SingleTerms) -> Iterator[Step]:
    yield from steps_within(node.terms)
    if node.terms:
        title = "Add the exceptional terms one by one"
        yield Step(title, node, _explain_single_terms, lambda: expression(node.ring, node.total_of_terms))
    if node.rest is not None:
        yield from steps_of(node.rest)
        yield from total_step(node, [node.total_of_terms, node.rest.value])


def _explain_single_terms(node: SingleTerms, notation: Notation) -> Iterator[Told]:
    summand, (j, _, _) = outermost(node.claim.left)
    places = [term.place for term in node.terms]
    if summand.has(CFiniteTerm, *SEQUENCES, *TRIGONOMETRIC):
        yield UsesInitialValues("They give single terms.")
    listed = comma_list([place.at for place in places], notation.most)
    yield say("These terms are worked out one by one, at ", j, " = ", *listed, ":")
    shown, hidden = first_of(node.terms, notation.most)
    for place, term in shown:
        literal = replace_free(summand, {j: hold_number(place.at)})
        yield equal(literal, notation.expr(term.value), where=conditions_of(term.side_conditions))
    yield from left_out(hidden, "terms")
    if outside := [place.at for place in places if place.sign < 0]:
        yield say("Those at ", *comma_list(outside, notation.most), " lie outside the range, and count negatively.")
    if len(places) > 1 or outside:
        yield say("Together they give ", notation.expr(node.total_of_terms), ".")
