"""The verdict on a statement as a theorem and its proof, or as a refutation."""

from __future__ import annotations

import sympy as sp

from ...arguments.statements import argue_statement
from ...asymptotics.signs import BetweenRoots, DominantTerm, NonnegativeRecurrence, SignOnInterval
from ...errors import UnsupportedError
from ...prover.prover import Decision, StatementDecision
from ...prover.statements.claims import StatementProof
from ...prover.statements.decision import Refutation
from ...prover.statements.induction import RecurrenceInduction
from ...prover.statements.periodic import OnePeriod
from ...ring.ring import Ring
from ..definitions import definitions
from ..document.blocks import Document, Element, say
from ..identities.outline import outline
from ..identities.summary import finding, scope
from ..identities.theorem import formulas_in, identity_document, write_outline
from ..notation import Notation
from .phrases import in_words, values_at_failure


def verdict_document(
    decision: Decision | StatementDecision, whole: bool, *, as_theorem: bool, induction: bool
) -> Document:
    """A theorem and its proof, or a refutation. If not ``as_theorem``, it opens with "True" or "False"."""
    if isinstance(decision, Decision):
        return identity_document(decision, whole, as_theorem=as_theorem, induction=induction)
    sides, words = decision.claim.sides, in_words(decision.claim.formula)
    proof = decision.proof if isinstance(decision.proof, Refutation) else argue_statement(decision.proof)
    notation = Notation(Ring(), sp.Tuple(*sides, *formulas_in(proof)), whole)
    names = notation.text_names, notation.math_names
    introduced = list(definitions(notation, sides))
    if isinstance(proof, Refutation):
        failure = [finding(decision), *values_at_failure(proof)]
        if as_theorem:
            return Document([*introduced, say("It is false that ", *words, "."), *failure], *names, [], source=sides)
        return Document([say("False: ", *words), *introduced, *failure], *names, source=sides)
    if induction:
        _require_induction(proof)
    body: list[Element] = list(write_outline(notation, outline(proof))) or [say("That is plain to see.")]
    if not as_theorem:
        opening = [say("True: ", *words), *introduced, finding(decision)]
        return Document([*opening, say("Proof."), *body, say("QED")], *names, source=sides)
    where = scope(decision)
    claim = say("For ", *where, ", ", *words, ".") if where else say("It holds that ", *words, ".")
    return Document(body, *names, [*introduced, claim], source=sides)


def _require_induction(proof: StatementProof) -> None:
    nodes = list(proof.walk())
    is_inductive = any(isinstance(node, (RecurrenceInduction, NonnegativeRecurrence, OnePeriod)) for node in nodes)
    if not is_inductive or any(isinstance(node, (DominantTerm, SignOnInterval, BetweenRoots)) for node in nodes):
        raise UnsupportedError('found no proof by induction of this statement; use the style "proof"')
