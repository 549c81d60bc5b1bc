"""An equation with floors, remainders, roots, absolute values or gcds, as a statement: :doc:`/proofs/statements`."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

import sympy as sp

from ...budget import portion
from ...domains.terms import TERMS
from ...errors import LimitError, UnsupportedError
from ...expressions.divisibility import Gcd
from ...proof.propositions import OPERATIONS, Operation, find_parts
from ...proof.tree import Proof, rule
from ..claims import Goal, Identity, IdentityProof, Plan, Prove, prove_at
from ..statements.claims import Predicate, StatementProof
from ..statements.decision import Refutation, settle_statement
from ..statements.search import CaseProver


@rule
class AsStatement(IdentityProof):
    """The ``statement`` that is proved is the equation of the claim."""

    page = "statements"
    lemma = "reduction"
    statement: StatementProof


def for_sequences(claim: Identity) -> Iterator[Plan]:
    """Operations on terms or powers. The order bound would be slow on their periods, or to give up."""
    if _operates_on_sequences(claim):
        yield partial(_within_share, claim)


def for_polynomials(claim: Identity) -> Iterator[Plan]:
    if not _operates_on_sequences(claim) and find_parts(Predicate.of_identity(claim).formula, OPERATIONS):
        yield partial(_as_statement, claim)


def _operates_on_sequences(claim: Identity) -> bool:
    parts = sp.Tuple(*Predicate.of_identity(claim).formula.atoms(Operation))
    is_exponential = any(power.exp.free_symbols for power in parts.atoms(sp.Pow))
    return claim.sides.has(Gcd) or is_exponential or parts.has(*TERMS, sp.Sum)


def _within_share(claim: Identity, prove: Prove) -> Proof:
    """The order bound gets its turn if this is too much: it takes remainders without the terms themselves."""
    try:
        with portion(0.6):
            return _as_statement(claim, prove)
    except LimitError as error:
        raise UnsupportedError(f"cannot decide: {error}") from None


def _as_statement(claim: Identity, prove: Prove) -> Proof:
    prover = CaseProver(lambda lemma: prove(Goal(lemma)))
    found = settle_statement(prover, Predicate.of_identity(claim))
    if not isinstance(found, Refutation):
        return AsStatement(claim, found)
    prove_at(claim, {name: found.claim.point[name] for name in claim.variables}, prove)
    raise UnsupportedError("cannot decide: a counterexample was not confirmed")
