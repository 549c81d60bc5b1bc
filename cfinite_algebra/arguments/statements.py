"""A proved statement, proved again with inductions for its signs: :doc:`/proofs/statements`."""

from __future__ import annotations

from contextlib import suppress

from ..budget import portion
from ..errors import LimitError, UnsupportedError
from ..prover.prover import prove_lemma
from ..prover.statements.claims import SignMethod, StatementProof
from ..prover.statements.comparisons import SignOfSequence
from ..prover.statements.decision import prove_statement
from ..prover.statements.search import CaseProver


def argue_statement(proof: StatementProof) -> StatementProof:
    """A proof of the same claim in which a reader with a pencil can follow each sign, as far as one is found."""
    if proof.find(SignOfSequence):
        with suppress(UnsupportedError, LimitError), portion(0.3, modest=True):
            return prove_statement(CaseProver(prove_lemma, sign_method=SignMethod.SHORTEST), proof.claim)
    return proof
