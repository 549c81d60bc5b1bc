"""Which formulas a declaration is meant for.

That of a function holds for its whole line and block. A value needs more care: after a formula in k, the words
"for k = 1 this is Cassini's identity" must not narrow that formula to k = 1.
"""

from __future__ import annotations

from dataclasses import replace

from .declarations import INDEX_LETTERS, DeclaredName
from .parts import ClaimPart, DeclarationPart, Part, RangePart, RemarkPart, has_claims, remarks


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
