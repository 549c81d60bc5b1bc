"""Where a formula starts if its line says so indirectly: by initial values, or by counting the first terms."""

from __future__ import annotations

import re
from dataclasses import replace

from .parts import ClaimPart
from .ranges import topic
from .scopes import ScopedClaim

_FROM_OFFSET = "n >= offset + "
_SIZE_OF_N = ("size", frozenset("n"))


def with_start(claim: ScopedClaim, claims: list[ClaimPart]) -> ScopedClaim:
    """A claim with the start that its line gives it; ``claims`` are all the formulas of that line."""
    claim = _from_offset(claim)
    start = _after_initial_values(claim.claim, claims)
    if start is not None:
        return claim.within([f"n >= {start}"], is_sure=True)
    return claim if claim.likely_start is None else claim.within([f"n >= {claim.likely_start}"], is_sure=False)


def _shifts(formula: str) -> list[int]:
    """The c of each term a(n+c); nothing if the formula has any other kind of term."""
    shifts = re.findall(r"(?<![A-Za-z])a\(n(?: ?([-+]) ?(\d{1,6}))?\)", formula)
    if len(shifts) < len(re.findall(r"(?<![A-Za-z])a ?[(\[_]|A\d{6}", formula)):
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
    stated = [item for item in claim.conditions if not item.startswith(_FROM_OFFSET)]
    has_bound = _SIZE_OF_N in map(topic, stated)

    def moved(conditions: tuple[str, ...]) -> tuple[str, ...]:
        counts = [int(item.removeprefix(_FROM_OFFSET)) for item in conditions if item.startswith(_FROM_OFFSET)]
        starts = [f"{_FROM_OFFSET}{count + lag}" for count in counts if is_clear and (count or not has_bound)]
        return (*(item for item in conditions if not item.startswith(_FROM_OFFSET)), *starts)

    unclear = [item for item in claim.conditions + claim.doubtful if item.startswith(_FROM_OFFSET) and not is_clear]
    doubts = (_in_words(item) if item.startswith(_FROM_OFFSET) else item for item in (*claim.doubts, *unclear))
    return replace(claim, conditions=moved(claim.conditions), doubtful=moved(claim.doubtful), doubts=tuple(doubts))


def _in_words(condition: str) -> str:
    count = int(condition.removeprefix(_FROM_OFFSET))
    return f"all terms but the first {count}" if count else "for all n"
