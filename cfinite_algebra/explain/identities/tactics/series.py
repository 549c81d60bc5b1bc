"""The wording of series and infinite products."""

from __future__ import annotations

import sympy as sp

from ....prover.tactics.infinite import InfiniteTelescoping, LimitOfParts, SeriesValues
from ...document.blocks import say
from ...roots.limits import why_limit
from ..outline import Aside, Outline, lemma, outline, stress


@outline.register
def _series_values(node: SeriesValues) -> Outline:
    yield from outline(node.closed_forms)
    yield lemma(node.rest, "So the claim is")


@outline.register
def _limit_of_parts(node: LimitOfParts) -> Outline:
    kind = "product" if isinstance(node.claim.sides[0], sp.Product) else "sum"
    yield stress(f"The infinite {kind} is the limit of a formula for its finite parts.")
    yield lemma(node.finite, "We first show that")
    ring, quotient = node.quotient.claim.ring, node.quotient.claim.quotient
    yield Aside(ring, lambda notation: why_limit(node.quotient, notation, quotient.expr(ring)))
    yield say("So as ", node.count, " grows, ", node.partial, " tends to ", node.limit, ".")


@outline.register
def _infinite_telescoping(node: InfiniteTelescoping) -> Outline:
    yield from outline(node.value)
    opening = "So, with the terms before that range, the claim is" if node.value.head else "So the claim is"
    yield lemma(node.rest, opening)
