"""An equation with floors, remainders, roots, absolute values or gcds, as a statement: :doc:`/proofs/statements`."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

import sympy as sp

from ...domains.terms import TERMS
from ...errors import UnsupportedError
from ...expressions.divisibility import Gcd
from ...proof.tree import Proof, rule
from ..claims import Goal, Identity, IdentityProof, Plan, Prove, prove_at
from ..statements.claims import Predicate, StatementProof
from ..statements.decision import Refutation, settle_statement
from ..statements.formulas import OPERATIONS, Operation, Proposition, find_parts, hold_operations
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
        yield partial(_as_statement, claim)


def for_polynomials(claim: Identity) -> Iterator[Plan]:
    if not _operates_on_sequences(claim) and find_parts(as_predicate(claim).formula, OPERATIONS):
        yield partial(_as_statement, claim)


def as_predicate(claim: Identity) -> Predicate:
    """The same equation as a statement."""
    equation = Proposition("==", *(hold_operations(side, claim.variables) for side in claim.sides))
    return Predicate(equation, claim.domain, claim.taken)


def _operates_on_sequences(claim: Identity) -> bool:
    parts = sp.Tuple(*as_predicate(claim).formula.atoms(Operation))
    is_exponential = any(power.exp.free_symbols for power in parts.atoms(sp.Pow))
    return claim.sides.has(Gcd) or is_exponential or parts.has(*TERMS, sp.Sum)


def _as_statement(claim: Identity, prove: Prove) -> Proof:
    prover = CaseProver(lambda lemma: prove(Goal(lemma)))
    found = settle_statement(prover, as_predicate(claim))
    if not isinstance(found, Refutation):
        return AsStatement(claim, found)
    prove_at(claim, {name: found.claim.point[name] for name in claim.variables}, prove)
    raise UnsupportedError("cannot decide: a counterexample was not confirmed")
