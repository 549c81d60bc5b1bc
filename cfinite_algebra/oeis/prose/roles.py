"""What each clause of a line is: a formula, a range, a declaration or a remark."""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property

from ..records import Kind
from .cutting import ProseClause, is_notation, pieces, sides
from .declarations import DeclaredName, declaration_in, described_names, head_name, is_bare_name, may_declare_two
from .ranges import ProseCondition, conditions_in, variables
from .rules import AFTERWORDS, BUILT_IN, GENERATING, HARMLESS, MENTIONS_GENERATING, OPENERS, PHRASES, WARNINGS, Effect
from .statements import is_statement, with_whole_implication

# The roles that a clause can have in its line.


@dataclass(frozen=True)
class ClaimPart:
    clause: ProseClause
    kind: Kind
    formula: str
    variable: str | None = None
    is_statement: bool = False

    @cached_property
    def left(self) -> str:
        return sides(self.formula)[0]

    @cached_property
    def letters(self) -> frozenset[str]:
        return variables(self.formula)

    @cached_property
    def initial_indices(self) -> list[int]:
        """The indices of which a formula such as "a(0) = a(1) = 1" gives the values; none for any other formula."""
        if self.is_statement:
            return []
        *terms, value = sides(self.formula)
        matches = [re.fullmatch(r"[A-Za-z] ?\((-?\d{1,6})\)", term) for term in terms]
        return [] if variables(value) or not all(matches) else [int(match[1]) for match in matches if match]


@dataclass(frozen=True)
class RangePart:
    clause: ProseClause
    conditions: tuple[ProseCondition, ...]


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


def has_claims(parts: Iterable[Part]) -> bool:
    return any(isinstance(part, ClaimPart) for part in parts)


def remarks(parts: Iterable[Part], *effects: Effect) -> tuple[str, ...]:
    """The words of the remarks with one of the effects."""
    return tuple(dict.fromkeys(part.words for part in parts if isinstance(part, RemarkPart) and part.effect in effects))


# Finding the role of each clause.

_FUNCTION_OF = re.compile(r"([A-Za-z]{1,2}) ?\(([a-z])\)")
TERM = re.compile(r"(?<![A-Za-z])a ?[(\[_]|A\d{6}")
#: After these words, the notation that follows is only the end of a formula in words.
_DANGLING = re.compile(r"\b(?:of|times|plus|minus|to|by|from|than|over|twice|in|at|on|is|th)$")


def sentence_parts(
    sentence: list[ProseClause], own_name: str | None, is_name: bool, statements: bool = False
) -> list[Part]:
    """The parts of a sentence. ``own_name`` is what the entry calls its sequence besides a.

    Claims other than equations count as such only if ``statements`` is set.
    """
    parts: list[Part] = []
    rest = (with_whole_implication(sentence) if statements else sentence)[::-1]
    while rest:
        clause = rest.pop()
        if clause.announces("example", "reference"):
            example = [clause]
            while rest and _belongs_to(clause, rest[-1]):
                example.append(rest.pop())
            parts.append(RemarkPart(clause, ", ".join(item.words for item in example), "harmless"))
            continue
        if clause.announces("doubt", "drop"):
            parts.append(RemarkPart(clause, clause.words, "drop" if clause.announces("drop") else "doubt"))
        labels, clause = _split_labels(clause)
        parts += labels
        if statements and _asserts_statement(clause):
            parts.append(ClaimPart(clause, "equation", clause.text, is_statement=True))
            continue
        clause, *later = _separate_clause(clause)
        rest += later
        if label := GENERATING.match(clause.text):
            parts += _generating(clause, label, rest, parts)
        elif clause.text:
            parts += _plain(clause, parts, rest[-1] if rest else None, own_name, is_name)
        elif clause.announces("rest"):
            parts.append(RangePart(clause, ()))
        elif labels and rest and not rest[-1].leads:
            rest[-1] = replace(rest[-1], leads=tuple(lead for lead in clause.leads if lead != "for"))
    parts += _lost_cases(parts)
    return [_with_chebyshev(part, sentence) for part in parts if not _only_mentions(part, own_name)]


def _asserts_statement(clause: ProseClause) -> bool:
    """Whether a clause states something about terms, and is neither a condition nor a remark in brackets."""
    is_asserted = set(clause.leads) <= {"and", "then", "also"} and not clause.is_aside
    return is_asserted and bool(TERM.search(clause.text)) and is_statement(clause.text)


def _lost_cases(parts: list[Part]) -> list[Part]:
    """Warnings of values that no formula took, as in "..., otherwise 0" and "..., or 0 if n is prime"."""
    lost: list[Part] = []
    for place, part in enumerate(parts):
        if not isinstance(part, RemarkPart) or part.effect != "doubt":
            continue
        clause = part.clause
        following = _next_clause(parts, place)
        is_value = is_notation(clause.text) and not re.search("[<>=]", clause.text)
        has_case = following and not following.mark and following.announces("range", "hypothesis", "rest")
        is_rest = bool({"otherwise", "else"} & set(clause.leads))
        if is_rest or (is_value and has_case and not clause.announces("range", "hypothesis", "declaration")):
            lost.append(RemarkPart(clause, part.words, "drop" if has_claims(parts) else "void"))
    return lost


def _next_clause(parts: list[Part], place: int) -> ProseClause | None:
    return next((part.clause for part in parts[place + 1 :] if part.clause.text != parts[place].clause.text), None)


def _only_mentions(part: Part, own_name: str | None) -> bool:
    """Whether prose speaks of the entry's own sequence by its letter, and does not redefine that letter."""
    if not isinstance(part, DeclarationPart) or part.declared.name != own_name or part.declared.text:
        return False
    return not part.clause.announces("declaration") or ("=" not in part.clause.text and is_notation(part.clause.text))


def _belongs_to(first: ProseClause, clause: ProseClause) -> bool:
    """Whether a clause is still part of an example or a reference."""
    if first.is_aside and not clause.is_aside:
        return False
    if first.announces("example"):
        return "where" not in clause.leads
    is_mathematics = "=" in clause.text or bool(conditions_in(clause.text))
    return not clause.mark or not (is_mathematics or clause.mark == ";" or clause.announces("declaration"))


def _separate_clause(clause: ProseClause) -> list[ProseClause]:
    """A clause, or the two that lack a comma between them, as in "for n > 2 a(n) = 0" and "a(n) = 0 by symmetry"."""
    if clause.announces("range", "hypothesis"):
        match = re.fullmatch(r"(.{3,40}?[\w)]) (?:we have )?(a\(.+)", clause.text)
        if match and conditions_in(match[1]) is not None:
            return [replace(clause, text=match[1]), ProseClause(match[2], ",", is_aside=clause.is_aside)]
        return [clause]
    word = next((piece for piece in pieces(clause.text) if piece.is_word), None)
    if word and AFTERWORDS.match(clause.text, word.start) and not clause.announces("declaration"):
        formula, remark = clause.text[: word.start].strip(), clause.text[word.start :]
        if TERM.search(formula) and "=" in formula and re.search(r"[\w)]$", formula):
            return [replace(clause, text=formula), ProseClause(remark, ",", is_aside=clause.is_aside)]
    return [clause]


def _with_chebyshev(part: Part, sentence: list[ProseClause]) -> Part:
    """S, T or U beside words about Chebyshev's polynomials. The words that were not understood remain a doubt."""
    if not isinstance(part, DeclarationPart) or part.declared.text or part.declared.name not in ("S", "T", "U"):
        return part
    if not any("Chebyshev" in clause.text for clause in sentence):
        return part
    name = part.declared.name
    return DeclarationPart(part.clause, DeclaredName(name, f"{name} = Chebyshev{name}", is_tentative=True))


def _split_labels(clause: ProseClause) -> tuple[list[Part], ProseClause]:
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


def _rephrase(text: str) -> str:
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
    members = sides(_rephrase(text).lstrip("= "))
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
    text = _rephrase(clause.text)
    conditions = conditions_in(text)
    is_qualifier = clause.announces("range", "hypothesis")
    if conditions or (conditions is not None and (is_qualifier or " " in text)):
        if _qualifies_prose(clause, before, following) and not all(item.is_lower_bound for item in conditions):
            return [RemarkPart(clause, clause.words, "doubt")]
        return [RangePart(clause, conditions)]
    if (not is_qualifier or text == "a proof") and any(words.fullmatch(text) for words in HARMLESS):
        return [RemarkPart(clause, clause.words, "harmless")]
    is_equation = is_notation(text) and len(sides(text)) > 1
    declared = declaration_in(text)
    if declared and _declares(declared, clause, before, own_name):
        if may_declare_two(text) or _ends_list_of_names(clause, before):
            return [*_unknown(clause, before), DeclarationPart(clause, DeclaredName(declared.name, None))]
        return _declaration(clause, declared, before)
    if is_equation and _is_condition(text):
        return [RemarkPart(clause, clause.words, "doubt")]
    if is_equation and not is_qualifier and not _continues_hypothesis(clause, before):
        return _equation(clause, text, before)
    if is_notation(text) and not is_equation and (claim := _bare(clause, before, following, is_name)):
        return claim
    words = [piece for piece in pieces(text) if piece.is_word]
    if words and not is_qualifier:
        preamble, formula = text[: words[-1].end], text[words[-1].end :].strip()
        is_whole = formula[:1].isalnum() and len(sides(formula)) > 1 and not _DANGLING.search(preamble)
        if is_whole and len(sides(preamble)) == 1 and not _is_declaring(clause, before):
            opening = _unknown(replace(clause, text=preamble), before)
            return opening + _plain(ProseClause(formula, ""), before, following, own_name, is_name=False)
    return _unknown(clause, before)


def _ends_list_of_names(clause: ProseClause, before: list[Part]) -> bool:
    """Whether a clause is the "q = 3" of "p and q = 3 and -1", which only looks like a declaration."""
    if not before or clause.leads not in ((), ("and",)) or clause.mark not in ("", ","):
        return False
    last = before[-1]
    is_value = isinstance(last, (ClaimPart, RangePart))
    return not is_value and last.clause.is_aside == clause.is_aside and is_bare_name(last.clause.text)


def _declaration(clause: ProseClause, declared: DeclaredName, before: list[Part]) -> list[Part]:
    """A declaration. After "if" or "for", an equation for a function may as well be a condition on its argument."""
    head, _, body = (declared.text or "").partition(" = ")
    arguments = variables(head.removeprefix(declared.name))
    if not arguments or not (clause.announces("range", "hypothesis") or _continues_hypothesis(clause, before)):
        return [DeclarationPart(clause, declared)]
    may_define = arguments <= variables(body) and (not has_claims(before) or bool(TERM.search(body)))
    meaning = declared if may_define else DeclaredName(declared.name, None)
    return [RemarkPart(clause, clause.words, "doubt"), DeclarationPart(clause, meaning)]


def _is_condition(text: str) -> bool:
    """Whether an equation such as "gcd(n,3) = 1" or "n^2 mod 3 = 1" is about indices alone."""
    names = {name.lower() for name in re.findall(r"[^\W\d_]{2,}|[^\W\d_](?=[(\[_\d])|[A-Z]", text)}
    return names <= BUILT_IN and bool(variables(text)) and not text.startswith("=") and bool(names or "," in text)


def _qualifies_prose(clause: ProseClause, before: list[Part], following: ProseClause | None) -> bool:
    """Whether a range may belong to the words before it, as in "which is prime for odd n"."""
    if clause.mark in (".", ";", ":") or (following is not None and following.mark == ":"):
        return False
    last = next((part for part in reversed(before) if clause.is_aside or not part.clause.is_aside), None)
    return any(
        isinstance(part, RemarkPart) and part.effect not in ("harmless", "conjecture")
        for part in before
        if last and part.clause is last.clause
    )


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
    if declared.name not in ("F", "L") or _is_declaring(clause, before):
        return True
    # Unannounced, "F(2n) = ..." and "L(n) = a(n-1) + a(n+1)" are about the Fibonacci and Lucas numbers.
    has_plain_head = re.match(r"[FL](?:[(\[_](?:[a-z]|\d+)\b[)\]]?)? ?(?::?=|[a-z])|[FL]\([a-z], ?[a-z]\)", clause.text)
    return bool(has_plain_head or not is_notation(clause.text)) and "a(" not in clause.text


def _continues_hypothesis(clause: ProseClause, before: list[Part]) -> bool:
    last = before[-1] if before else None
    return isinstance(last, RemarkPart) and last.clause.announces("hypothesis", "range") and clause.leads == ("and",)


def _equation(clause: ProseClause, text: str, before: list[Part]) -> list[Part]:
    claims = [part for part in before if isinstance(part, ClaimPart)]
    if text.startswith("="):
        if not claims or claims[-1].kind != "equation":
            return _unknown(clause, before)
        text = f"{claims[-1].left} {text}"
    if _is_declaring(clause, before) and not TERM.search(text) and not re.match(r"[A-Z][a-z]*\(", text):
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
        # "n^2 for odd n" may list the values, and so may what follows a title.
        is_plain = following is None or following.announces("declaration") or following.is_aside
        doubts = [] if is_plain and not before else [RemarkPart(clause, "a name without a(n)", "doubt")]
        return [claim, *doubts] if clause.mark in (".", ":") else []
    has_range = following and (following.announces("range", "hypothesis", "rest") or conditions_in(following.text))
    has_case = clause.announces("rest") or has_range
    is_value = not clause.announces("range", "hypothesis") and not _is_declaring(clause, before)
    if claims and has_case and is_value and isinstance(before[-1], RangePart) and claims[-1].kind == "equation":
        return [ClaimPart(clause, "equation", f"{claims[-1].left} = {clause.text}")]
    return []


def _unknown(clause: ProseClause, before: list[Part]) -> list[Part]:
    """Words that no rule explains, and the names that they may declare."""
    effect: Effect = next((effect for words, effect in WARNINGS if words.search(clause.text)), "doubt")
    is_first = not any(isinstance(part, ClaimPart) for part in before)
    if effect == "doubt" and is_first and MENTIONS_GENERATING.search(clause.text):
        # What follows, as in "G.f. satisfies: A(x) = ...", is about that function.
        effect = "drop"
    names = described_names(clause.text, _is_declaring(clause, before))
    return [RemarkPart(clause, clause.words, effect), *(DeclarationPart(clause, name) for name in names)]
