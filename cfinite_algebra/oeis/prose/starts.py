"""Where a formula starts if its line says so indirectly: by initial values, or by counting the first terms."""

from __future__ import annotations

import re
from dataclasses import replace

from .parts import ClaimPart
from .ranges import ProseCondition, after_first_terms, bound_on_n
from .roles import TERM
from .scopes import ScopedClaim


def with_start(claim: ScopedClaim, claims: list[ClaimPart]) -> ScopedClaim:
    """A claim with the start that its line gives it; ``claims`` are all the formulas of that line."""
    claim = _from_offset(claim)
    start = _after_initial_values(claim.claim, claims)
    if start is not None:
        return claim.within([bound_on_n(">=", start)], is_sure=True)
    if claim.likely_start is None:
        return claim
    return claim.within([bound_on_n(">=", claim.likely_start)], is_sure=False)


def _shifts(formula: str) -> list[int]:
    """The c of each term a(n+c); nothing if the formula has any other kind of term."""
    shifts = re.findall(r"(?<![A-Za-z])a\(n(?: ?([-+]) ?(\d{1,6}))?\)", formula)
    if len(shifts) < len(TERM.findall(formula)):
        return []
    return [int(sign + size or 0) for sign, size in shifts]


def _after_initial_values(claim: ClaimPart, claims: list[ClaimPart]) -> int | None:
    """The first n at which the only general formula of a line gives a term beyond a run of initial values."""
    indices = sorted({index for other in claims if other.left.startswith("a") for index in other.initial_indices})
    is_alone = all(other is claim or other.initial_indices for other in claims)
    shifts = _shifts(claim.formula)
    if not (indices and is_alone and shifts) or indices[-1] - indices[0] >= len(indices):
        return None
    if not re.fullmatch(r"a\([^()]+\)", claim.left) or shifts[0] < max(shifts):
        return None
    return max(indices[-1] + 1 - shifts[0], indices[0] - min(shifts))


def _from_offset(claim: ScopedClaim) -> ScopedClaim:
    """Turns a range of terms, such as "all but the first two", into one of n; or into a doubt if that is unclear."""
    shifts = _shifts(claim.claim.formula)
    is_clear = bool(shifts) and min(shifts) <= 0
    lag = -min(shifts, default=0)
    stated = [item for item in claim.conditions if item.terms_skipped is None]
    has_bound = any(not item.is_residue and item.letters == {"n"} for item in stated)

    def in_n(conditions: tuple[ProseCondition, ...]) -> tuple[ProseCondition, ...]:
        counts = [item.terms_skipped for item in conditions if item.terms_skipped is not None]
        starts = [after_first_terms(count + lag) for count in counts if is_clear and (count or not has_bound)]
        return (*(item for item in conditions if item.terms_skipped is None), *starts)

    unclear = [item for item in claim.conditions + claim.doubtful if item.terms_skipped is not None and not is_clear]
    doubts = (*claim.doubts, *unclear)
    return replace(claim, conditions=in_n(claim.conditions), doubtful=in_n(claim.doubtful), doubts=doubts)
