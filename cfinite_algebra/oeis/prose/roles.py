"""What each clause of a line is: a formula, a range, a declaration or a remark."""

from __future__ import annotations

import re
from dataclasses import dataclass, replace

from ..records import Kind
from .cutting import ProseClause, is_notation, pieces, sides
from .declarations import DeclaredName, declaration_in, described_names, head_name
from .ranges import conditions_in, variables
from .rules import GENERATING, MENTIONS_GENERATING, OPENERS, PHRASES, REMARKS, WARNINGS, Effect

_FUNCTION_OF = re.compile(r"([A-Za-z]{1,2}) ?\(([a-z])\)")
_TERM = re.compile(r"(?<![A-Za-z])a ?[(\[_]|A\d{6}")
#: After these words, the notation that follows is only the end of a formula in words.
_DANGLING = re.compile(r"\b(?:of|times|plus|minus|to|by|from|than|over|twice|in|at|on|is|th)$")


@dataclass(frozen=True)
class ClaimPart:
    clause: ProseClause
    kind: Kind
    formula: str
    variable: str | None = None


@dataclass(frozen=True)
class RangePart:
    clause: ProseClause
    conditions: tuple[str, ...]


@dataclass(frozen=True)
class DeclarationPart:
    clause: ProseClause
    declared: DeclaredName


@dataclass(frozen=True)
class RemarkPart:
    clause: ProseClause
    words: str
    effect: Effect


Part = ClaimPart | RangePart | DeclarationPart | RemarkPart


def sentence_parts(sentence: list[ProseClause], own_name: str | None, is_name: bool) -> list[Part]:
    """The parts of a sentence. ``own_name`` is what the entry calls its sequence besides a."""
    parts: list[Part] = []
    rest = sentence[::-1]
    while rest:
        clause = rest.pop()
        if clause.announces("example"):
            example = [clause]
            while rest and (rest[-1].is_aside or not clause.is_aside):
                example.append(rest.pop())
            parts.append(RemarkPart(clause, ", ".join(item.words for item in example), "example"))
            continue
        if clause.announces("doubt", "drop"):
            parts.append(RemarkPart(clause, clause.words, "drop" if clause.announces("drop") else "doubt"))
        labels, clause = _opened(clause)
        parts += labels
        if label := GENERATING.match(clause.text):
            parts += _generating(clause, label, rest, parts)
        elif clause.text:
            parts += _plain(clause, parts, rest[-1] if rest else None, own_name, is_name)
        elif clause.announces("rest"):
            parts.append(RangePart(clause, ()))
        elif labels and rest and not rest[-1].leads:
            rest[-1] = replace(rest[-1], leads=tuple(lead for lead in clause.leads if lead != "for"))
    return parts


def _opened(clause: ProseClause) -> tuple[list[Part], ProseClause]:
    """The labels at the start of a clause, and the clause without them."""
    labels: list[Part] = []
    text = clause.text
    for _ in range(4):
        for words, effect in OPENERS:
            if match := words.match(text):
                labels.append(RemarkPart(clause, match.group().strip(), effect))
                text = text[match.end() :]
    if labels and clause.announces("range") and "initial" in clause.text:
        labels.append(RemarkPart(clause, clause.words, "drop"))
    return labels, replace(clause, text=text)


def _rephrased(text: str) -> str:
    for words, notation in PHRASES:
        if (match := words.fullmatch(text)) and all(map(is_notation, match.groups())):
            return match.expand(notation)
    return text


def _generating(clause: ProseClause, label: re.Match[str], rest: list[ProseClause], before: list[Part]) -> list[Part]:
    """A generating function. Its formula is taken from ``rest`` if a colon parts it from the label."""
    parts: list[Part] = []
    text = clause.text[label.end() :]
    while rest and rest[-1].is_aside and not text:
        parts += sentence_parts([rest.pop()], None, is_name=False)
    if (not text or _FUNCTION_OF.fullmatch(text)) and rest and rest[-1].mark in (":", ",") and not rest[-1].leads:
        text = f"{text} = {rest.pop().text}"
    members = sides(_rephrased(text).lstrip("= "))
    heads = [match for member in members[:-1] if (match := _FUNCTION_OF.fullmatch(member))]
    formula = " = ".join(member for member in members if member not in [head.group() for head in heads])
    is_qualified = any(isinstance(part, RemarkPart) and part.effect == "doubt" for part in before + parts)
    if is_qualified or not is_notation(formula) or clause.announces("declaration", "range", "hypothesis"):
        words = f"{label.group().strip()} {text.lstrip('= ')}".strip()
        return [*parts, *_unknown(replace(clause, text=words), before)]
    parts += [DeclarationPart(clause, DeclaredName(head[1], None)) for head in heads]
    return [*parts, ClaimPart(clause, "egf" if label["egf"] else "ogf", formula, heads[0][2] if heads else None)]


def _plain(
    clause: ProseClause, before: list[Part], following: ProseClause | None, own_name: str | None, is_name: bool
) -> list[Part]:
    text = _rephrased(clause.text)
    conditions = conditions_in(text)
    is_qualifier = clause.announces("range", "hypothesis")
    if conditions or (conditions is not None and (is_qualifier or " " in text)):
        return [RangePart(clause, conditions)]
    is_equation = is_notation(text) and len(sides(text)) > 1
    declared = declaration_in(text)
    if declared and _declares(declared, clause, before, own_name):
        return [DeclarationPart(clause, declared)]
    if is_equation and not is_qualifier and not _continues_hypothesis(clause, before):
        return _equation(clause, text, before)
    if is_notation(text) and not is_equation and (claim := _bare(clause, before, following, is_name)):
        return claim
    if not is_qualifier and any(words.fullmatch(text) for words, _ in REMARKS):
        effect = next(effect for words, effect in REMARKS if words.fullmatch(text))
        return [RemarkPart(clause, clause.words, effect)]
    words = [piece for piece in pieces(text) if piece.is_word]
    if words and not is_qualifier:
        preamble, formula = text[: words[-1].end], text[words[-1].end :].strip()
        is_whole = formula[:1].isalnum() and len(sides(formula)) > 1 and not _DANGLING.search(preamble)
        if is_whole and len(sides(preamble)) == 1 and not _is_declaring(clause, before):
            opening = _unknown(replace(clause, text=preamble), before)
            return opening + _plain(ProseClause(formula, ""), before, following, own_name, is_name=False)
    return _unknown(clause, before)


def _is_declaring(clause: ProseClause, before: list[Part]) -> bool:
    """Whether a clause follows a word such as "where", directly or in a list."""
    for earlier in [clause, *(part.clause for part in reversed(before))]:
        if earlier.announces("declaration"):
            return True
        if earlier.mark in (".", ";") or earlier.announces("conclusion"):
            return False
    return False


def _declares(declared: DeclaredName, clause: ProseClause, before: list[Part], own_name: str | None) -> bool:
    """Whether a clause such as "F(n) = ..." gives a meaning to a name, and does not claim something of it."""
    if declared.name == "n":
        return False
    if declared.name == own_name or declared.name in ("Fibonacci", "Lucas", "Pell"):
        is_alias = re.fullmatch(r"\w+(?:\([a-z]\))? = (?:A\d{6}(?:\([a-z]\))?|[A-Za-z]+)", declared.text or "")
        return bool(is_alias) and (bool(before) or _is_declaring(clause, before))
    return True


def _continues_hypothesis(clause: ProseClause, before: list[Part]) -> bool:
    last = before[-1] if before else None
    return isinstance(last, RemarkPart) and last.clause.announces("hypothesis", "range") and clause.leads == ("and",)


def _equation(clause: ProseClause, text: str, before: list[Part]) -> list[Part]:
    claims = [part for part in before if isinstance(part, ClaimPart)]
    if text.startswith("="):
        if not claims or claims[-1].kind != "equation":
            return _unknown(clause, before)
        text = f"{sides(claims[-1].formula)[0]} {text}"
    if _is_declaring(clause, before) and not _TERM.search(text) and variables(sides(text)[0]) - {"n"}:
        # An equation that defines a name implicitly, such as "where r^2 = r + 1".
        return _unknown(clause, before)
    if head_name(text) == "n" and (claims or clause.leads):
        return _unknown(clause, before)
    return [ClaimPart(clause, "equation", formula) for formula in _initial_values(text.replace(":=", "="))]


def _initial_values(text: str) -> list[str]:
    """The equations meant by "a(0..2) = [1, 2, 4]" or "a(0) = ... = a(5) = 1"; or else the text itself."""
    if match := re.fullmatch(r"a\((\d{1,4})\.\.(\d{1,4})\) ?= ?[\[{(]?([-\d, ]+)[\]})]?", text):
        indices = range(int(match[1]), int(match[2]) + 1)
        values = match[3].replace(" ", "").split(",")
        if len(values) == len(indices):
            return [f"a({index}) = {value}" for index, value in zip(indices, values, strict=True)]
    run = r"a\((\d{1,2})\)(?: ?= ?a\((\d{1,2})\))? ?= ?\.\.\. ?= ?a\((\d{1,2})\) ?= ?(-?\d+)"
    if (match := re.fullmatch(run, text)) and (not match[2] or int(match[2]) == int(match[1]) + 1):
        return [f"a({index}) = {match[4]}" for index in range(int(match[1]), int(match[3]) + 1)] or [text]
    return [text]


def _bare(clause: ProseClause, before: list[Part], following: ProseClause | None, is_name: bool) -> list[Part]:
    """An expression without an equation: a name such as "2^n - 1", or the second case of a formula."""
    claims = [part for part in before if isinstance(part, ClaimPart)]
    if any(piece.text in ("<", ">", "<=", ">=", "!=", "~", ",") for piece in pieces(clause.text)):
        return []
    if is_name and not claims and not clause.leads and not clause.is_aside and "n" in variables(clause.text):
        claim = ClaimPart(clause, "equation", f"a(n) = {clause.text}")
        if not before and clause.mark == ".":
            return [claim]
        return [RemarkPart(clause, "", "doubt"), claim] if clause.mark == ":" else []
    has_case = clause.announces("rest") or (
        following is not None and following.announces("range", "hypothesis", "rest")
    )
    if claims and has_case and isinstance(before[-1], RangePart) and claims[-1].kind == "equation":
        if not clause.announces("range", "hypothesis", "declaration") and not _is_declaring(clause, before):
            return [ClaimPart(clause, "equation", f"{sides(claims[-1].formula)[0]} = {clause.text}")]
    return []


def _unknown(clause: ProseClause, before: list[Part]) -> list[Part]:
    """Words that no rule explains, and the names that they may declare."""
    effect = next((effect for words, effect in WARNINGS if words.search(clause.text)), "doubt")
    if (
        effect == "doubt"
        and MENTIONS_GENERATING.search(clause.text)
        and not any(isinstance(part, ClaimPart) for part in before)
    ):
        # What follows, as in "G.f. satisfies: A(x) = ...", is about that function.
        effect = "drop"
    names = described_names(clause.text, _is_declaring(clause, before))
    return [RemarkPart(clause, clause.words, effect), *(DeclarationPart(clause, name) for name in names)]
