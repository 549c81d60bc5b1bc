"""Which formulas of a sentence each range is meant for."""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import dataclass, replace

from .cutting import sides
from .ranges import complement, is_lower_bound, topic, variables
from .roles import ClaimPart, DeclarationPart, Part, RangePart


@dataclass(frozen=True)
class ScopedClaim:
    claim: ClaimPart
    conditions: tuple[str, ...] = ()
    doubtful: tuple[str, ...] = ()
    doubts: tuple[str, ...] = ()

    def concerns(self, condition: str) -> bool:
        return bool(variables(condition) & variables(self.claim.formula))

    def within(self, conditions: Iterable[str], is_sure: bool) -> ScopedClaim:
        """This claim under those of the conditions that concern it, and that rival none of its own."""
        own = {topic(condition) for condition in self.conditions + (() if is_sure else self.doubtful)}
        added = tuple(item for item in conditions if self.concerns(item) and topic(item) not in own)
        if self.claim.kind != "equation":
            return self
        if is_sure:
            doubtful = tuple(item for item in self.doubtful if item not in added)
            return replace(self, conditions=self.conditions + added, doubtful=doubtful)
        return replace(self, doubtful=self.doubtful + added)


def initial_indices(formula: str) -> list[int]:
    """The indices of which a formula such as "a(0) = a(1) = 1" gives the values; none for any other formula."""
    *terms, value = sides(formula)
    matches = [re.fullmatch(r"[A-Za-z] ?\((-?\d{1,6})\)", term) for term in terms]
    return [] if variables(value) or not all(matches) else [int(match[1]) for match in matches if match]


def leading_conditions(parts: list[Part]) -> tuple[str, ...]:
    """The conditions before the first formula of a sentence."""
    conditions: list[str] = []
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
    general = [place for place in claims if not initial_indices(claims[place].claim.formula)]
    spread: list[tuple[list[int], tuple[str, ...]]] = []
    for place, run in _runs(parts):
        conditions = tuple(condition for part in run for condition in part.conditions)
        before = [other for other in general if other < place]
        after = [other for other in general if other > place]
        if after and _looks_ahead(run[0], conditions, claims[before[-1]] if before else None):
            owner, others = after[0], after[1:]
        elif before:
            owner, others = before[-1], before[:-1]
            if after and run[0].clause.mark and run[0].clause.leads and not parts[after[0]].clause.leads:
                # "A, for n > 1, B" may mean either formula.
                if parts[after[0]].clause.mark in (",", ":") and not _has_own_range(parts, after[0]):
                    spread.append(([*before, after[0]], conditions))
                    continue
        else:
            continue
        if claims[owner].claim.kind != "equation":
            claims[owner] = replace(claims[owner], doubts=claims[owner].doubts + conditions)
        elif (
            owner < place and isinstance(parts[place - 1], DeclarationPart) and "(" in parts[place - 1].clause.text[:3]
        ):
            others = [*others, owner]
        else:
            claims[owner] = _attached(claims[owner], conditions)
        spread.append((others, conditions))
    result = []
    for place, claim in claims.items():
        cases = _remaining(claim, earlier + result) if _is_rest(parts, place) else [claim]
        for others, conditions in spread:
            cases = [case.within(conditions, is_sure=False) if place in others else case for case in cases]
        result += cases
    return [_after_initial_values(claim, earlier + result) for claim in result]


def _attached(claim: ScopedClaim, conditions: tuple[str, ...]) -> ScopedClaim:
    """A claim with its own range. One about other letters, as in "a(2k) = 0 for n > 1", is a doubt."""
    letters = variables(claim.claim.formula)
    fitting = tuple(condition for condition in conditions if variables(condition) & letters)
    foreign = tuple(condition for condition in conditions if condition not in fitting)
    return replace(claim, conditions=claim.conditions + fitting, doubts=claim.doubts + foreign)


def _runs(parts: list[Part]) -> list[tuple[int, list[RangePart]]]:
    """The ranges that belong together, as in "for n > 2 and n even", each run with the place of its first."""
    runs: list[tuple[int, list[RangePart]]] = []
    for place, part in enumerate(parts):
        if not isinstance(part, RangePart) or not part.conditions:
            continue
        is_fresh = part.clause.mark == ";" or (
            part.clause.announces("range", "hypothesis") and "such that" not in part.clause.leads
        )
        if runs and runs[-1][0] + len(runs[-1][1]) == place and not is_fresh:
            runs[-1][1].append(part)
        else:
            runs.append((place, [part]))
    return runs


def _looks_ahead(first: RangePart, conditions: tuple[str, ...], previous: ScopedClaim | None) -> bool:
    if previous is None or not any(map(previous.concerns, conditions)):
        return True
    if first.clause.announces("range", "hypothesis"):
        if first.clause.mark == ";" or first.clause.announces("sequel", "conclusion", "rest"):
            return True
    return bool({topic(condition) for condition in previous.conditions} & set(map(topic, conditions)))


def _has_own_range(parts: list[Part], place: int) -> bool:
    return any(isinstance(part, RangePart) for part in parts[place + 1 : place + 2])


def _is_rest(parts: list[Part], place: int) -> bool:
    """Whether "otherwise" or "thereafter" stands before or after a formula."""
    if parts[place].clause.announces("rest"):
        return True
    after = [part for part in parts[place + 1 : place + 2] if isinstance(part, RangePart) and not part.conditions]
    return any(part.clause.announces("rest") for part in after)


def _remaining(claim: ScopedClaim, earlier: list[ScopedClaim]) -> list[ScopedClaim]:
    """A claim for each case that the earlier formulas leave."""
    left = sides(claim.claim.formula)[0]
    cases = [other for other in earlier if other.conditions and sides(other.claim.formula)[0] == left]
    stated = [condition for case in cases for condition in case.conditions]
    residues = [condition for condition in stated if topic(condition)[0] == "residue"]
    bounds = [condition for condition in stated if condition not in residues]
    start = _first_general_index(earlier)
    if not cases and start is not None and left == "a(n)":
        return [claim.within([f"n >= {start}"], is_sure=True)]
    if len(cases) == 1 and (match := re.fullmatch(r"[01] <= n <= (\d+)", " ".join(stated))):
        return [claim.within([f"n > {match[1]}"], is_sure=True)]
    rest = complement(residues or bounds)
    if rest and not claim.conditions and (not residues or all(map(is_lower_bound, bounds))):
        shared = bounds if residues else []
        return [replace(claim, conditions=(case,)).within(shared, is_sure=False) for case in rest]
    return [replace(claim, doubts=(*claim.doubts, "otherwise"))]


def _first_general_index(claims: list[ScopedClaim]) -> int | None:
    indices = [index for other in claims for index in initial_indices(other.claim.formula)]
    return max(indices) + 1 if indices else None


def _after_initial_values(claim: ScopedClaim, claims: list[ScopedClaim]) -> ScopedClaim:
    """A formula for a(n) may be meant only beyond the initial values that stand beside it."""
    if not claim.claim.formula.startswith("a(n)"):
        return claim
    start = _first_general_index(claims)
    return claim if start is None else claim.within([f"n >= {start}"], is_sure=False)
