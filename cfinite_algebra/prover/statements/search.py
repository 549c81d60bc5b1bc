"""Splitting the domain of a statement into cases, first points first: :doc:`/proofs/statements`."""

from __future__ import annotations

import heapq
import itertools
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import sympy as sp

from ...budget import portion
from ...domains import indices
from ...domains.intervals import IntegerInterval
from ...domains.sets import Cone, Domain
from ...errors import LimitError, UnsupportedError, quote
from ...proof.propositions import Proposition
from ...proof.tree import Proof, rule
from ..claims import Identity
from ..clearing import ClosedForms
from .claims import CaseSplit, Predicate, SignMethod, StatementProof, split_by_truths
from .reduction import reduce_statement
from .values import Integers, PointEvaluator

#: The most cases of one claim, and how often a case without a last point may be split.
_MAX_CASES, _MAX_SPLITS = 600, 12
#: How many lemmas with cases of their own may lie one within another.
_MAX_DEPTH = 5
#: The share of the work that one case may take, so that a counterexample can still be sought if it runs out.
_SHARE_OF_CASE = 0.7


class DecidedCase(NamedTuple):
    """The ``proof`` of the truth values of a formula with the images of ``cone`` for its variables."""

    cone: Cone
    proof: StatementProof


class OpenCase(NamedTuple):
    """A part of the domain on which a formula was not decided, and the ``reason``."""

    cone: Cone
    reason: UnsupportedError | LimitError


@rule
class ByCases(StatementProof):
    """The cones of the ``cases`` cover the domain, and on each the formula has its truth value or none."""

    page = "statements"
    lemma = "cases"
    cases: tuple[DecidedCase, ...]


@dataclass(frozen=True)
class CaseProver:
    """The prover that the tactics call. See ``StatementProver``."""

    identity_prover: Callable[[Identity], Proof]
    needs_values: bool = False
    sign_method: SignMethod = SignMethod.QUICKEST
    depth: int = 0
    evaluator: PointEvaluator = field(default_factory=PointEvaluator)

    def with_inductions_only(self, depth: int) -> CaseProver:
        return replace(self, sign_method=SignMethod.INDUCTION, depth=max(self.depth, _MAX_DEPTH - depth))

    def decide(self, claim: Predicate) -> StatementProof:
        return reduce_statement(self, claim)

    def require(self, claim: Predicate, formula: Proposition) -> StatementProof:
        proof = self.decide(claim.about(formula))
        if len(proof.claim.truths) > 1:
            raise split_by_truths(proof)
        if proof.claim.truths != (True,):
            raise UnsupportedError(f"a proof would need {quote(formula)}, which is not true")
        return proof

    def prove(self, claim: Predicate) -> StatementProof:
        if self.depth >= _MAX_DEPTH:
            raise UnsupportedError(f"found no short proof of {quote(claim.formula)}")
        cases = []
        for case in replace(self, depth=self.depth + 1).partition(claim):
            if isinstance(case, OpenCase):
                raise case.reason
            if case.proof.claim.truths != claim.truths:
                raise UnsupportedError(f"a proof would need {quote(claim.formula)}, which is not always true")
            cases.append(case)
        return join_cases(claim, cases)

    def prove_identity(self, claim: Identity) -> Proof:
        proof = self.identity_prover(claim)
        if any(node.restriction is not sp.true or node.convergence is not sp.true for node in proof.find(ClosedForms)):
            raise UnsupportedError(f"{quote(claim.statement)} holds only under conditions")
        return proof

    def partition(self, claim: Predicate) -> Iterator[DecidedCase | OpenCase]:
        """Disjoint cases that cover the domain of ``claim``, in the order of their first points."""
        pending: list[tuple[tuple[int, ...], int, int, Cone]] = []
        numbers = itertools.count()

        def push(cones: Iterable[Cone], splits: int) -> None:
            for cone in cones:
                if (number := next(numbers)) > _MAX_CASES:
                    raise UnsupportedError(f"the domain splits into over {_MAX_CASES} cases")
                heapq.heappush(pending, (distance(claim, next(points_of(cone))), number, splits, cone))

        whole = Cone({name: name for name in claim.variables}, Domain(tuple(claim.variables)))
        push(_cones_of(claim, whole, claim.domain), 0)
        while pending:
            *_, splits, cone = heapq.heappop(pending)
            try:
                try:
                    with portion(_SHARE_OF_CASE):
                        case = DecidedCase(cone, self.decide(claim.at(cone.images, cone.box.intervals)))
                except CaseSplit as split:
                    is_finite = all(interval.most is not None for interval in cone.box.intervals)
                    if splits >= _MAX_SPLITS and not is_finite:
                        raise UnsupportedError(f"the cases of {quote(claim.formula)} do not come to an end") from None
                    parts = [own for test in split.conditions for own in _cones_of(claim, cone, cone.box.where(test))]
                    push(parts, splits + 1)
                    continue
            except (UnsupportedError, LimitError) as error:
                yield OpenCase(cone, error)
            else:
                yield case


def join_cases(claim: Predicate, cases: list[DecidedCase]) -> StatementProof:
    """The proof of ``claim`` from ``cases`` that cover its domain. A single one may be that proof itself."""
    if len(cases) == 1 and cases[0].proof.claim.formula == claim.formula and not cases[0].cone.equations():
        return cases[0].proof
    return ByCases(claim, tuple(cases))


def _cones_of(claim: Predicate, outer: Cone, part: Domain) -> Iterator[Cone]:
    """The cones of a ``part`` of the box of ``outer``. Their variables run upwards in steps of 1."""
    used = {name.name for name in part.variables}
    spare = (name for name in claim.new_symbols("tuvwkjil", integer=True) if name.name not in used)
    names = list(itertools.islice(spare, 2 * len(part.variables)))
    if part.is_box and len(part.variables) == 1:  # a single value stays a variable, so that it can be shown
        cones = [] if part.is_empty() else [Cone({name: name for name in part.variables}, Domain.box(part.intervals))]
    else:
        cones = list(itertools.islice(part.cones(names[: len(part.variables)]), _MAX_CASES + 1))
    for cone in cones:
        inner = _upwards(cone.box, names[len(part.variables) :] if cone.box.variables != part.variables else names)
        images = {name: image.xreplace(cone.images).xreplace(inner.images) for name, image in outer.images.items()}
        yield Cone({name: indices.expand(sp.sympify(image)) for name, image in images.items()}, inner.box)


def _upwards(box: Domain, spare: list[sp.Symbol]) -> Cone:
    """``box`` in variables that take consecutive values, and have a least one unless they take all."""
    images, intervals = {}, []
    names = (name for name in spare if name not in box.variables)
    for own in box.intervals:
        direction = -1 if own.least is None and own.most is not None else 1
        if direction * own.step == 1:
            intervals.append(own)
            continue
        t, parity = next(names), own.origin % own.step
        images[own.name] = direction * own.step * t + parity
        ends = [None if end is None else direction * (end - parity) // own.step for end in (own.least, own.most)]
        least, most = ends[::direction]
        intervals.append(IntegerInterval(t, least, most, 1))
    return Cone(images, Domain.box(intervals))


class CasePoint(NamedTuple):
    """A point of a cone, in its ``own`` variables and in the ``original`` ones."""

    own: Integers
    original: Integers


def points_of(cone: Cone) -> Iterator[CasePoint]:
    """The points of ``cone``, outwards from its corner."""
    rows = {name: image.as_coefficients_dict() for name, image in cone.images.items()}
    for found in cone.box.points():
        own = {name: int(value) for name, value in found.items()}
        original = {name: sum(int(c) * own.get(part, 1) for part, c in row.items()) for name, row in rows.items()}
        yield CasePoint(own, original)


def distance(claim: Predicate, point: CasePoint) -> tuple[int, ...]:
    """The order of counterexamples: by their distance from the corner of the domain, and then the larger first."""
    steps = sum(abs(point.original[name] - origin) for name, origin in claim.corner.items())
    return steps, *(-point.original[name] for name in claim.variables)
