"""The outline of the proof of an identity: what each rule of the prover yields, for ``identity`` to write out."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from functools import singledispatch
from typing import NamedTuple, TypeAlias

import sympy as sp

from ...budget import portion
from ...domains.sets import Domain
from ...domains.terms import expand_indices
from ...errors import CFiniteError, as_written
from ...expressions.binding import Renamed
from ...expressions.term import definitions_in
from ...proof.tree import Proof
from ...prover.claims import Case, Identity, Vacuous
from ...prover.clearing import ClosedForms
from ...prover.needs import unmet_needs
from ...prover.order_bound import Vanishing
from ...prover.statements.claims import Predicate
from ...prover.tactics.cones import ConeCase
from ...ring.points import Point
from ...ring.ring import Ring
from ..document.blocks import Element, Equation, Paragraph, Phrase, comma_list, comma_phrases, say
from ..notation import Notation


class KeySentence(NamedTuple):
    """A sentence that the brief verdict has too. The proof of one lemma says it only once."""

    paragraph: Paragraph


class Brief(NamedTuple):
    """A sentence that only the brief verdict has."""

    paragraph: Paragraph


class Details(NamedTuple):
    """More of the outline, which the brief verdict does not even work out."""

    items: Callable[[], Outline]


class Lemma(NamedTuple):
    """An ``opening`` that leads to a ``claim``, which is displayed, and its ``proof`` if it has one of its own."""

    opening: Paragraph
    claim: Identity
    proof: Proof | None = None


class Argued(NamedTuple):
    """The ``proof`` of a claim that the reader has just seen. A shorter argument may take its place."""

    proof: Proof


class Calculation(NamedTuple):
    """A ``node`` that is shown by its formulas, or else by the sentences of its ``summary``."""

    node: ClosedForms | Vanishing
    summary: list[Paragraph]


class Aside(NamedTuple):
    """Sentences about sequences in a ``ring``, which only the full explanation has."""

    ring: Ring
    write: Callable[[Notation], Iterable[Element]]


class Nested(NamedTuple):
    """More of the outline, which needs the notation for labels of its own."""

    items: Callable[[Notation], Outline]


class SubCase(NamedTuple):
    """One of several cases, which an abridged proof may leave out."""

    items: Callable[[], Outline]


Outline: TypeAlias = Iterator[
    Paragraph | Equation | KeySentence | Brief | Details | Lemma | Argued | Calculation | Aside | Nested | SubCase
]


@singledispatch
def outline(node: Proof) -> Outline:
    """The argument for the claim of ``node``, in the order in which a reader needs it."""
    raise NotImplementedError(f"no wording is registered for the rule {type(node).__name__}")


def stress(*parts: Phrase) -> KeySentence:
    return KeySentence(say(*parts))


def citation(node: Proof) -> Paragraph:
    """Where the rule of ``node`` is proved in full, for a step that no textbook has."""
    return say(f"(For the details, see the lemma on {node.lemma}: cfinite theory {node.page}.)")


def lemma(proof: Proof, *opening: Phrase) -> Lemma:
    assert isinstance(proof.claim, Identity)
    return Lemma(say(*opening), proof.claim, proof)


def in_own_symbols(claim: Identity) -> Identity:
    """A claim of the order bound, which counts its variables from their ends, in the user's symbols."""
    counters = [variable for variable in claim.variables if isinstance(variable, Renamed)]
    if not counters:
        return claim
    sides = expand_indices(as_written(claim.sides))
    bounds = [as_written(own).as_numer_denom()[0] >= 0 for own in counters if own.is_nonnegative]
    variables = as_written(sp.Tuple(*claim.variables)).free_symbols
    return Identity(sides, Domain.of(variables, *bounds), claim.taken)


def may_be_undefined(claim: Identity | Predicate) -> bool:
    """False only if both sides have values throughout the domain."""
    entries = [entry for own in definitions_in(claim.sides) for entry in (*own.signature, *own.initial)]
    with suppress(CFiniteError), portion(0.1):
        return any(unmet_needs(sp.Tuple(*claim.sides, *entries), claim.general_point))
    return True


def equations(values: Point) -> list[Phrase]:
    return comma_list([sp.Eq(name, value, evaluate=False) for name, value in values.items()])


def naming(unknowns: dict[sp.Expr, sp.Symbol]) -> list[Phrase]:
    """As in "s for Σ…, t for Π…"."""
    return comma_phrases((symbol, " for ", part) for part, symbol in unknowns.items())


def single_value(case: Case, *, is_difference: bool = False) -> Paragraph | Lemma:
    """The claim at one point. If it ``is_difference``, the case says that the left side minus the right is 0."""
    if isinstance(case.proof, Vacuous):
        return say("At ", *equations(case.values), " a side is undefined, so nothing is claimed.")
    words = ", with the right side subtracted, the claim reduces to" if is_difference else " the claim is"
    return lemma(case.proof, "At ", *equations(case.values), words)


def region(case: Case | ConeCase, where: list[Phrase]) -> Paragraph | Lemma:
    if isinstance(case.proof, Vacuous):
        return say("For ", *where, ", a side is undefined, so nothing is claimed.")
    return lemma(case.proof, "For ", *where, ", the claim is")
