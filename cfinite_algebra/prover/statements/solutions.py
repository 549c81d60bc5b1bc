"""The integers at which a statement is true."""

from __future__ import annotations

from math import inf

import sympy as sp

from ...domains.progressions import PeriodicSet, union_of
from ...errors import LimitError, UnsupportedError
from .claims import Predicate
from .search import CaseProver, DecidedCase, OpenCase


def solution_set(prover: CaseProver, claim: Predicate) -> sp.Set:
    """The values of the only variable at which the formula of ``claim`` is true."""
    parts = []
    for case in prover.partition(claim):
        if isinstance(case, OpenCase):
            if isinstance(case.reason, LimitError):
                raise case.reason
            raise UnsupportedError(f"cannot find the indices: {str(case.reason).removeprefix('cannot decide: ')}")
        parts += _true_points(case)
    return union_of(parts)


def _true_points(case: DecidedCase) -> list[PeriodicSet]:
    """The images of the points of ``case`` at which its formula is true."""
    (image,), truths = case.cone.images.values(), case.proof.claim.truths
    if not case.cone.box.intervals:
        return [PeriodicSet(int(image), int(image))] if truths[0] else []
    (interval,) = case.cone.box.intervals
    slope, constant = int(image.coeff(interval.name)), int(image.as_coeff_Add()[0])
    ends = [
        sign * slope * inf if end is None else slope * end + constant
        for sign, end in ((-1, interval.least), (1, interval.most))
    ]
    modulus = abs(slope) * len(truths)
    places = (interval.origin + place for place, truth in enumerate(truths) if truth)
    residues = frozenset((slope * place + constant) % modulus for place in places)
    return [PeriodicSet(min(ends), max(ends), modulus, residues)] if residues else []
