"""Which formulas each range and each declaration is meant for."""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import dataclass, replace

from .cutting import ProseClause
from .declarations import INDEX_LETTERS, DeclaredName
from .ranges import ProseCondition, after_first_terms, bound_on_n, complement
from .roles import TERM, ClaimPart, DeclarationPart, Part, RangePart, RemarkPart, has_claims, remarks

# Which formulas of a sentence each range is meant for.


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


# Where a formula starts if its line says so indirectly: by initial values, or by counting the first terms.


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


# Which formulas a declaration is meant for.
#
# That of a function holds for its whole line and block. A value needs more care: after a formula in k, the words
# "for k = 1 this is Cassini's identity" must not narrow that formula to k = 1.


def declared_for(place: int, parts: list[Part]) -> list[DeclaredName]:
    """What the parts of a line declare for the formula at ``place``."""
    found = []
    for other, part in enumerate(parts):
        if not isinstance(part, DeclarationPart):
            continue
        if not _is_value(part) or _reaches(parts, other, place):
            found.append(_meaning(part, parts[other + 1 : other + 2]))
    return found


def declared_for_block(parts: list[Part]) -> list[DeclaredName]:
    """What the parts of a line declare for the other lines of its block."""
    is_heading = not has_claims(parts) and not remarks(parts, "doubt", "drop")
    found = []
    for place, part in enumerate(parts):
        if isinstance(part, DeclarationPart):
            is_local = _is_value(part) and (_is_case(part) or part.declared.name in INDEX_LETTERS - {"i"})
            if is_heading or not is_local:
                found.append(_meaning(part, parts[place + 1 : place + 2]))
    return found


def stray_case(place: int, parts: list[Part]) -> str | None:
    """The words "k = 2" in "k = 2: a(n) = 2^n", a formula without k and so one for a row or a relative."""
    claim, before = parts[place], parts[place - 1] if place else None
    if not isinstance(claim, ClaimPart) or not isinstance(before, DeclarationPart) or not _is_value(before):
        return None
    if before.clause.announces("conclusion"):
        return None
    is_label = claim.clause.mark == ":" or (_is_case(before) and not has_claims(parts[:place]))
    is_numbered = (before.declared.text or "").partition("=")[2].strip().isdigit()
    return before.clause.words if is_label and is_numbered and before.declared.name not in claim.letters else None


def _is_value(part: DeclarationPart) -> bool:
    name = part.declared.name
    text = part.declared.text or ""
    return len(name) == 1 and name.islower() and text.startswith(f"{name} = ") and not text[4:5].isupper()


def _is_case(part: DeclarationPart) -> bool:
    return part.clause.announces("range", "hypothesis")


def _reaches(parts: list[Part], source: int, place: int) -> bool:
    """Whether the value declared at ``source`` holds for the formula at ``place``."""
    clause = parts[source].clause
    if source < place:
        between = parts[source + 1 : place + 1]
        is_case = clause.announces("range", "hypothesis")
        is_over = any(part.clause.mark in (".", ";") for part in between)
        return not (is_case and is_over and (has_claims(between[:-1]) or has_claims(parts[:source])))
    between = parts[place + 1 : source]
    if {"where", "here"} & set(clause.leads):
        return True
    is_fresh = any(
        (part.clause.mark in (".", ";") or part.clause.announces("sequel", "conclusion"))
        and part.clause.announces("range", "hypothesis", "declaration")
        and not {"where", "here", "with"} & set(part.clause.leads)
        for part in [*between, parts[source]]
    )
    is_plain_index = clause.text[0] in INDEX_LETTERS and "sqrt(-1)" not in clause.text
    return not is_fresh and not (is_plain_index and remarks(between, "doubt", "drop"))


def _meaning(part: DeclarationPart, following: list[Part]) -> DeclaredName:
    """What a part declares. One that is only a case, as in "b(n) = 1 if n is odd", is not understood."""
    is_function = "(" in (part.declared.text or "").partition("=")[0]
    is_case = any(_narrows(after, is_function) for after in following)
    return replace(part.declared, text=None) if is_case else part.declared


def _narrows(part: Part, is_function: bool) -> bool:
    clause = part.clause
    if clause.mark not in ("", ",") or clause.announces("conclusion"):
        return False
    if isinstance(part, RangePart):
        is_everywhere = all(item.is_lower_bound or item.signs == ("in Z",) for item in part.conditions)
        is_qualifier = clause.announces("hypothesis") or (is_function and clause.announces("range"))
        return clause.announces("rest") or (is_qualifier and not is_everywhere)
    return isinstance(part, RemarkPart) and clause.announces("hypothesis")
