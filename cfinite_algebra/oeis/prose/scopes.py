"""Which formulas of a sentence each range is meant for."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, replace

from .cutting import ProseClause
from .parts import ClaimPart, DeclarationPart, Part, RangePart
from .ranges import ProseCondition, bound_on_n, complement


@dataclass(frozen=True)
class ScopedClaim:
    claim: ClaimPart
    conditions: tuple[ProseCondition, ...] = ()
    doubtful: tuple[ProseCondition, ...] = ()
    doubts: tuple[ProseCondition | str, ...] = ()
    #: Where it may be meant to start, beyond the initial values that stand beside it.
    likely_start: int | None = None

    def concerns(self, condition: ProseCondition) -> bool:
        return self.claim.kind == "equation" and bool(condition.letters & self.claim.letters)

    def within(self, conditions: Iterable[ProseCondition], is_sure: bool) -> ScopedClaim:
        """This claim under those of the conditions that concern it, and that rival none of its own."""
        own = {condition.topic for condition in self.conditions + (() if is_sure else self.doubtful)}
        added = tuple(item for item in conditions if self.concerns(item) and item.topic not in own)
        if is_sure:
            doubtful = tuple(item for item in self.doubtful if item not in added)
            return replace(self, conditions=self.conditions + added, doubtful=doubtful)
        # Under a bound from above, or one in letters that it lacks, a formula would say next to nothing.
        likely = [item for item in added if not item.is_finite and item.letters <= self.claim.letters]
        return replace(self, doubtful=(*self.doubtful, *likely))


def leading_conditions(parts: list[Part]) -> tuple[ProseCondition, ...]:
    """The conditions before the first formula of a sentence."""
    conditions: list[ProseCondition] = []
    for part in parts:
        if isinstance(part, ClaimPart):
            break
        if isinstance(part, RangePart):
            conditions += part.conditions
    return tuple(conditions)


def scoped_claims(parts: list[Part], earlier: list[ScopedClaim]) -> list[ScopedClaim]:
    """The formulas of a sentence with their ranges; ``earlier`` are those of the line's sentences before it.

    A range is sure for the formula that it is attached to. One that stands before its formula is doubtful for the
    later ones, and one that stands after it for the earlier ones.
    """
    claims = {place: ScopedClaim(part) for place, part in enumerate(parts) if isinstance(part, ClaimPart)}
    spread: list[tuple[list[int], tuple[ProseCondition, ...]]] = []
    for place, run in _runs(parts):
        conditions = tuple(condition for part in run for condition in part.conditions)
        owner, others = _targets(parts, place, conditions, claims)
        if owner is not None:
            claims[owner] = _attach_range(claims[owner], conditions)
        spread.append((others, conditions))
    result: list[ScopedClaim] = []
    for place, claim in claims.items():
        cases = _remaining(claim, earlier + result) if _is_rest(parts, place) else [claim]
        for others, conditions in spread:
            cases = [case.within(conditions, is_sure=False) if place in others else case for case in cases]
        result += cases
    start = _first_general_index(earlier + result)
    return [_beyond(claim, start) for claim in result]


def _targets(
    parts: list[Part], place: int, conditions: tuple[ProseCondition, ...], claims: dict[int, ScopedClaim]
) -> tuple[int | None, list[int]]:
    """The place of the formula for which the range at ``place`` is sure, if any; and those where it is doubtful."""
    general = [other for other, claim in claims.items() if not claim.claim.initial_indices]
    before = [other for other in general if other < place]
    after = [other for other in general if other > place]
    clause = parts[place].clause
    if after and _looks_ahead(clause, conditions, claims[before[-1]] if before else None):
        return after[0], after[1:]
    if not before:
        return None, []
    if after and clause.mark and clause.leads and _takes_range(parts, after[0]):
        # "A, for n > 1, B" may mean either formula.
        return None, [*before, after[0]]
    previous = parts[place - 1]
    if isinstance(previous, DeclarationPart) and previous.clause.text.startswith(previous.declared.name + "("):
        # "A, where b(n) = 2^n, n > 0" may only say where b is defined.
        return None, before
    return before[-1], before[:-1]


def _attach_range(claim: ScopedClaim, conditions: tuple[ProseCondition, ...]) -> ScopedClaim:
    """A claim with its own range. One about other letters, as in "a(2k) = 0 for n > 1", is a doubt."""
    fitting = tuple(filter(claim.concerns, conditions))
    foreign = tuple(condition for condition in conditions if condition not in fitting)
    return replace(claim, conditions=claim.conditions + fitting, doubts=claim.doubts + foreign)


def _runs(parts: list[Part]) -> list[tuple[int, list[RangePart]]]:
    """The ranges that belong together, as in "for n > 2 and n even", each run with the place of its first."""
    runs: list[tuple[int, list[RangePart]]] = []
    for place, part in enumerate(parts):
        if not isinstance(part, RangePart) or not part.conditions:
            continue
        has_lead = part.clause.announces("range", "hypothesis") and "such that" not in part.clause.leads
        is_fresh = has_lead or part.clause.mark == ";"
        if runs and runs[-1][0] + len(runs[-1][1]) == place and not is_fresh:
            runs[-1][1].append(part)
        else:
            runs.append((place, [part]))
    return runs


def _looks_ahead(clause: ProseClause, conditions: tuple[ProseCondition, ...], previous: ScopedClaim | None) -> bool:
    """Whether a range between two formulas belongs to the second."""
    if previous is None or not any(map(previous.concerns, conditions)):
        return True
    is_fresh = clause.mark == ";" or clause.announces("sequel", "conclusion", "rest")
    has_rival = bool({item.topic for item in previous.conditions} & {item.topic for item in conditions})
    return has_rival or (is_fresh and clause.announces("range", "hypothesis"))


def _takes_range(parts: list[Part], place: int) -> bool:
    """Whether a formula could be the end of "for n > 1, ..."."""
    has_own = any(isinstance(part, RangePart) for part in parts[place + 1 : place + 2])
    return parts[place].clause.mark in (",", ":") and not parts[place].clause.leads and not has_own


def _is_rest(parts: list[Part], place: int) -> bool:
    """Whether "otherwise" or "thereafter" stands before or after a formula."""
    if parts[place].clause.announces("rest"):
        return True
    after = [part for part in parts[place + 1 : place + 2] if isinstance(part, RangePart) and not part.conditions]
    return any(part.clause.announces("rest") for part in after)


def _remaining(claim: ScopedClaim, earlier: list[ScopedClaim]) -> list[ScopedClaim]:
    """A claim for each case that the earlier formulas leave."""
    left = claim.claim.left
    cases = [other for other in earlier if other.conditions and other.claim.left == left]
    stated = [condition for case in cases for condition in case.conditions]
    residues = [condition for condition in stated if condition.is_residue]
    bounds = [condition for condition in stated if condition not in residues]
    start = _first_general_index(earlier)
    if not cases and start is not None and left == "a(n)":
        return [claim.within([bound_on_n(">=", start)], is_sure=True)]
    match stated:
        case [ProseCondition(sides=("0" | "1", "n", last), signs=("<=", "<="))] if last.isdecimal():
            return [claim.within([bound_on_n(">", last)], is_sure=True)]
    rest = complement(residues or bounds)
    if rest and not claim.conditions and (not residues or all(bound.is_lower_bound for bound in bounds)):
        shared = bounds if residues else []
        return [replace(claim, conditions=(case,)).within(shared, is_sure=False) for case in rest]
    return [replace(claim, doubts=(*claim.doubts, "otherwise"))]


def _first_general_index(claims: list[ScopedClaim]) -> int | None:
    indices = [index for other in claims for index in other.claim.initial_indices]
    return max(indices) + 1 if indices else None


def _beyond(claim: ScopedClaim, start: int | None) -> ScopedClaim:
    """A formula for a(n) may be meant only from ``start`` on, beyond the initial values that stand beside it."""
    if start is None or claim.claim.left != "a(n)":
        return claim
    return replace(claim, likely_start=start)
