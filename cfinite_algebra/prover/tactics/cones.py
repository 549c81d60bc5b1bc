"""A claim on any domain, as claims on boxes: :doc:`/proofs/prover`."""

from __future__ import annotations

import itertools
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import sympy as sp

from ...budget import portion
from ...domains.sets import Cone, Domain
from ...errors import DivergenceError, InvalidInputError, LimitError, UndefinedTermError, UnsupportedError, quote
from ...proof.tree import Proof, rule
from ..claims import Goal, Identity, IdentityProof, Prove, undefined_case
from ..instances import is_undefined_at

MAX_CONES = 120
#: A domain with more cones than this is first tried without one of its conditions.
_FEW_CONES = 6
#: How many such wider domains are tried.
_WIDER_DOMAINS = 3
_FAILURES = (UnsupportedError, UndefinedTermError, InvalidInputError, DivergenceError, LimitError)


class ConeCase(NamedTuple):
    """The ``proof`` of a claim with the images of ``cone`` for its variables."""

    cone: Cone
    proof: Proof


@rule
class Cones(IdentityProof):
    """The cones of the ``cases`` cover the domain."""

    page = "prover"
    lemma = "cones"
    cases: tuple[ConeCase, ...]


@rule
class WiderDomain(IdentityProof):
    """The ``rest`` proves the same identity on a domain that contains the claim's."""

    page = "prover"
    lemma = "wider domains"
    rest: Proof


def prove_on_domain(claim: Identity, prove: Prove) -> Proof:
    """Prove ``claim`` on each cone of its domain, or on a wider domain if that is less work or the only way."""
    found = first_cones(claim, claim.domain, MAX_CONES + 1)
    if len(found) > _FEW_CONES:
        for wider in itertools.islice(_simpler_domains(claim), _WIDER_DOMAINS):
            with suppress(*_FAILURES), portion(0.25):
                return _prove_on_wider_domain(claim, wider, prove)
    try:
        if len(found) > MAX_CONES:
            raise UnsupportedError(f"cannot decide: the domain splits into over {MAX_CONES} cones")
        return Cones(claim, tuple(prove_on_cone(claim, cone, prove) for cone in found))
    except _FAILURES:
        with suppress(*_FAILURES):  # a change of variables can hide what a tactic looks for
            return _prove_on_wider_domain(claim, Domain.box(claim.intervals), prove)
        raise


def first_cones(claim: Identity, domain: Domain, count: int) -> list[Cone]:
    """Up to ``count`` cones of ``domain``, in variables whose names ``claim`` does not use."""
    return list(itertools.islice(domain.cones(claim.new_symbols("kjiltuvw", integer=True)), count))


def _simpler_domains(claim: Identity) -> Iterator[Domain]:
    """The domain without one bound or condition, if few cones cover that. Upper bounds are left out first."""
    domain = claim.domain
    upper_first = sorted(domain.bounds, key=lambda bound: -bound.as_coeff_Add()[0])
    for dropped in (*upper_first, *domain.conditions):
        bounds = tuple(bound for bound in domain.bounds if bound != dropped)
        conditions = tuple(condition for condition in domain.conditions if condition != dropped)
        wider = Domain(domain.variables, bounds, conditions)
        if len(first_cones(claim, wider, _FEW_CONES + 1)) <= _FEW_CONES:
            yield wider


def _prove_on_wider_domain(claim: Identity, wider: Domain, prove: Prove) -> Proof:
    return WiderDomain(claim, prove(Goal(replace(claim, domain=wider))))


def prove_on_cone(claim: Identity, cone: Cone, prove: Prove) -> ConeCase:
    """Prove ``claim`` at the points of ``cone``."""
    intervals = cone.box.intervals
    if is_undefined_at(claim.sides, cone.images) or is_undefined_at(claim.sides, cone.general_point):
        return ConeCase(cone, undefined_case(claim, cone.images, intervals).proof)
    part = claim.at(cone.images, intervals)
    unused = {own.name: sp.Integer(own.origin) for own in intervals if own.name not in part.variables}
    origin = {name: image.xreplace(unused) for name, image in cone.images.items()}
    equations = [f"{quote(equation.lhs)} = {quote(equation.rhs)}" for equation in cone.equations()]
    where = ", ".join([*equations, *(quote(end) for own in intervals for end in own.conditions())])
    return ConeCase(cone, prove(Goal(part, origin, f"where {where}" if where else None)))
