"""The wording of a split into cases."""

from __future__ import annotations

import sympy as sp

from ....prover.tactics.cones import ConeCase, Cones, WiderDomain
from ....prover.tactics.generalisation import FirstValueApart
from ....prover.tactics.regions import Regions
from ....prover.tactics.residues import ResidueClasses
from ...document.blocks import Paragraph, and_list, comma_list, comma_phrases, say
from ..outline import Lemma, Outline, equations, lemma, outline, region, single_value, stress


@outline.register
def _residue_classes(node: ResidueClasses) -> Outline:
    named = comma_phrases((name, f" modulo {modulus}") for name, modulus in node.moduli.items())
    yield stress("Each residue class of ", *named, " is proved by itself.")
    quotients = sp.Tuple(*(value for case in node.cases for value in case.values.values())).free_symbols
    verb = " is an integer." if len(quotients) == 1 else " are integers."
    yield say("In what follows, ", *and_list(list(sp.ordered(quotients))), verb)
    for case in node.cases:
        yield region(case, equations(case.values))


@outline.register
def _regions(node: Regions) -> Outline:
    if node.sides != node.claim.sides:
        yield say("A sum is cut where a condition on its terms changes.")
    if len(node.cases) == 1:
        yield stress("Each comparison has one outcome throughout, which is put in.")
    else:
        yield stress(
            "The integers are split into regions in which each comparison has one outcome, and each is proved."
        )
    yield from map(_cone, node.cases)


@outline.register
def _cones(node: Cones) -> Outline:
    if len(node.cases) > 1:
        yield stress(f"The domain is split into {len(node.cases)} parts, and each is proved.")
    elif substitution := node.cases[0].cone.equations():
        yield stress("Each point of the domain is reached by putting ", *comma_list(substitution), ".")
    yield from map(_cone, node.cases)


def _cone(case: ConeCase) -> Paragraph | Lemma:
    substitution = [(equation,) for equation in case.cone.equations()]
    bounded = [interval.phrase() for interval in case.cone.box.intervals if interval.conditions()]
    return region(case, comma_phrases([*substitution, *bounded]) or ["the variables are any integers"])


@outline.register
def _wider_domain(node: WiderDomain) -> Outline:
    yield stress("The identity is proved on a wider domain.")
    yield lemma(node.rest, "It is enough to show that")


@outline.register
def _first_value_apart(node: FirstValueApart) -> Outline:
    yield single_value(node.first)
    if node.rest is not None:
        yield lemma(node.rest, "For ", *node.later_values.phrase(), " the claim is")
