"""The verdict on a statement: a proof, its least counterexample, or a refusal that says how far it was checked."""

from __future__ import annotations

import heapq
import itertools
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace

import sympy as sp

from ...budget import portion
from ...errors import CFiniteError, LimitError, UndefinedTermError, UnsupportedError, quote
from ...proof.claims import Claim
from ...proof.propositions import Operation, Proposition, as_sympy
from ...proof.tree import Proof, rule
from ...ring.points import Point, admits, parameter_points
from .claims import Predicate, StatementProof
from .search import CasePoint, CaseProver, DecidedCase, OpenCase, distance, join_cases, points_of
from .values import AtomValue, Integers

#: How many points are tried before a proof is sought, and how many at most where none is found.
_FIRST_POINTS, _MAX_POINTS = 24, 10_000
#: The shares of the work for those two searches.
_FIRST_SHARE, _LAST_SHARE = 0.03, 0.12
#: How many values of the parameters are tried at each point.
_PARAMETER_POINTS = 12
_OF_INTERVALS = ("positive", "negative", "nonnegative", "nonpositive", "even", "odd")


@dataclass(frozen=True)
class FalseAt(Claim):
    """The ``formula`` is false at ``point``."""

    formula: Proposition
    point: Point

    @property
    def statement(self) -> sp.Basic:
        return sp.Not(as_sympy(self.formula))

    @property
    def hypotheses(self) -> tuple[sp.Basic, ...]:
        return tuple(sp.Eq(name, value, evaluate=False) for name, value in self.point.items())


@rule
class Refutation(Proof):
    """At the point, the ``atoms`` have truth values that make the formula false."""

    page = "statements"
    lemma = "finitely many points"
    claim: FalseAt
    atoms: tuple[AtomValue, ...]


@rule
class Conjunction(StatementProof):
    """Each of the ``parts`` proves one operand of the formula, which is a conjunction."""

    page = "statements"
    lemma = "reduction"
    parts: tuple[StatementProof, ...]


@rule
class Congruences(StatementProof):
    """The ``rest`` proves the formula with (a − b) mod m = 0 for each equation a mod m = b mod m."""

    page = "statements"
    lemma = "remainders"
    rest: StatementProof


def settle_statement(prover: CaseProver, claim: Predicate) -> StatementProof | Refutation:
    """A proof of ``claim``, or its counterexample that is nearest to the corner of its domain."""
    with suppress(LimitError, UnsupportedError), portion(_FIRST_SHARE):
        points = itertools.islice(claim.domain.points(), _FIRST_POINTS * len(claim.variables) or 1)
        for point in points:
            if (found := _refute_at(prover, claim, {name: int(value) for name, value in point.items()})) is not None:
                return found
    return _settle_by_cases(prover, claim)


def prove_statement(prover: CaseProver, claim: Predicate) -> StatementProof:
    """A proof of a claim that is known to be true. Raises ``UnsupportedError`` if this ``prover`` finds none."""
    proof = _settle_by_cases(prover, claim)
    assert not isinstance(proof, Refutation), "the claim has been proved"
    return proof


def _settle_by_cases(prover: CaseProver, claim: Predicate) -> StatementProof | Refutation:
    restated = replace(claim, formula=with_differences(claim.formula))
    conjuncts = restated.formula.operands if restated.formula.kind == "and" else (restated.formula,)
    parts = [list(_cases_up_to_failure(prover, replace(restated, formula=own))) for own in conjuncts]
    cases = [case for part in parts for case in part]
    if any(isinstance(case, OpenCase) or False in case.proof.claim.truths for case in cases):
        return _find_counterexample(prover, claim, cases)
    decided = [[case for case in part if isinstance(case, DecidedCase)] for part in parts]
    if any(all(case.proof.claim.truths == (None,) for case in part) for part in decided):
        raise UndefinedTermError(f"{quote(claim.formula)} has no truth value anywhere, since a side is undefined")
    proofs = [join_cases(replace(restated, formula=own), part) for own, part in zip(conjuncts, decided, strict=True)]
    proof = Conjunction(restated, tuple(proofs)) if len(proofs) > 1 else proofs[0]
    return proof if restated.formula == claim.formula else Congruences(claim, proof)


def with_differences(formula: Proposition) -> Proposition:
    """``formula`` with each comparison of two remainders by one modulus as that of a difference with 0."""
    images = {}
    for atom in formula.leaves():
        remainders = [side for side in atom.operands if isinstance(side, Operation) and side.kind == "mod"]
        if atom.kind in ("==", "!=") and len(remainders) == 2:
            (a, modulus), (b, other) = (side.operands for side in remainders)
            if modulus == other and a != b:
                images[atom] = Proposition(atom.kind, Operation("mod", a - b, modulus), 0)
    return formula.with_atoms(images)


def _cases_up_to_failure(prover: CaseProver, claim: Predicate) -> Iterator[DecidedCase | OpenCase]:
    """The cases of ``claim``, until the rest can hold no smaller counterexample than one that was found."""
    least = None
    for case in prover.partition(claim):
        if least is not None and least < distance(claim, next(points_of(case.cone))):
            return
        yield case
        if isinstance(case, DecidedCase) and False in case.proof.claim.truths:
            own = distance(claim, next(_suspects(case)))
            least = own if least is None else min(least, own)


def _suspects(case: DecidedCase | OpenCase) -> Iterator[CasePoint]:
    """The points of ``case`` at which the formula may be false."""
    if isinstance(case, OpenCase):
        return points_of(case.cone)
    claim = case.proof.claim
    points = points_of(case.cone) if False in claim.truths else ()
    return (point for point in points if claim.truth_at(point.own) is False)


def _find_counterexample(prover: CaseProver, claim: Predicate, cases: list[DecidedCase | OpenCase]) -> Refutation:
    """The first suspect that is a counterexample. If the open cases are too much work, one from the others will do."""
    reasons = [case.reason for case in cases if isinstance(case, OpenCase)]
    checked = None
    if reasons:
        with suppress(LimitError, UnsupportedError), portion(_LAST_SHARE):
            for point in itertools.islice(_in_order(claim, cases), _MAX_POINTS):
                if (found := _refute_at(prover, claim, point.original)) is not None:
                    return found
                checked = point.original
    for point in itertools.islice(_in_order(claim, [c for c in cases if isinstance(c, DecidedCase)]), _FIRST_POINTS):
        if (found := _refute_at(prover, claim, point.original)) is not None:
            return found
    if not reasons:
        raise UnsupportedError("cannot decide: the claim fails in one of its cases, but at no point that was tried")
    raise _refusal(claim, reasons[0], checked)


def _in_order(claim: Predicate, cases: Iterable[DecidedCase | OpenCase]) -> Iterator[CasePoint]:
    return heapq.merge(*map(_suspects, cases), key=lambda point: distance(claim, point))


def _refusal(claim: Predicate, reason: CFiniteError, checked: Integers | None) -> CFiniteError:
    if isinstance(reason, LimitError):
        return reason
    message = f"cannot decide: {str(reason).removeprefix('cannot decide: ')}"
    if not checked or claim.parameters:
        return UnsupportedError(message)
    steps = sum(abs(checked[name] - origin) for name, origin in claim.corner.items())
    corner = ", ".join(f"{quote(name)} = {origin}" for name, origin in claim.corner.items())
    if len(checked) == 1 and claim.interval.least is not None:
        reach = f"up to {quote(claim.interval.name)} = {checked[claim.interval.name]}"
    else:
        reach = f"less than {steps} steps from {corner}"
    return UnsupportedError(f"{message}. There is no counterexample {reach}, but that is no proof")


def _refute_at(prover: CaseProver, claim: Predicate, integers: Integers) -> Refutation | None:
    """A counterexample with these ``integers``, and with small values for any parameters."""
    point = {name: sp.Integer(value) for name, value in integers.items()}
    if not all(admits(name, value) for name, value in point.items() if has_other_assumptions(name)):
        return None
    for values in parameter_points(claim.parameters, _PARAMETER_POINTS):
        formula = claim.at(values).formula if values else claim.formula
        if prover.evaluator.truth(formula, integers) is False:
            atoms = prover.evaluator.atoms_behind(claim.formula, formula, integers)
            return Refutation(FalseAt(claim.formula, point | values), atoms)
    return None


def has_other_assumptions(name: sp.Symbol) -> bool:
    """Whether its assumptions ask more than an interval can tell."""
    plain = sp.Symbol(name.name, integer=True, **{fact: True for fact in _OF_INTERVALS if name.assumptions0.get(fact)})
    return any(getattr(plain, f"is_{fact}") != value for fact, value in name.assumptions0.items())
