"""One line: its sentences, and the passages that they give in the setting of its block."""

from __future__ import annotations

import re
from dataclasses import dataclass, replace

from ..records import FormulaLine, Passage, Prose
from .cutting import ProseClause, clauses
from .declarations import DeclaredName, needed
from .ranges import is_lower_bound, variables
from .roles import ClaimPart, DeclarationPart, Part, RangePart, RemarkPart, sentence_parts
from .scopes import ScopedClaim, initial_indices, leading_conditions, scoped_claims

MAX_CLAUSES = 200
MAX_DOUBTS = 5


@dataclass(frozen=True)
class BlockSetting:
    """What the other lines of a block, and the name of the entry, say about a line."""

    conditions: tuple[str, ...] = ()
    doubtful: tuple[str, ...] = ()
    declared: tuple[DeclaredName, ...] = ()
    doubts: tuple[str, ...] = ()
    #: Words that keep its formulas from being read.
    warnings: tuple[str, ...] = ()
    is_conjecture: bool = False


@dataclass(frozen=True)
class CutLine:
    line: FormulaLine
    sentences: tuple[list[Part], ...]
    #: Why it was not cut, if it was not.
    refusal: str = ""

    @property
    def parts(self) -> list[Part]:
        return [part for sentence in self.sentences for part in sentence]

    @property
    def has_claims(self) -> bool:
        return _has_claims(self.parts)

    @property
    def declared(self) -> list[DeclaredName]:
        """What it declares beyond a single sentence."""
        return [item for sentence in self.sentences for item in _declared(sentence, is_local=False)]

    def remarks(self, *effects: str) -> tuple[str, ...]:
        return _remarks(self.parts, *effects)


def cut_line(line: FormulaLine, text: str, own_name: str | None) -> CutLine:
    """The parts of a line, of which ``text`` is what remains without signatures."""
    # Maple prints a recurrence and its initial values as a set.
    text = re.sub(r"^(Recurrence: )\{([^{}]+)\}", r"\1\2", text)
    found = list(clauses(text))
    if len(found) > MAX_CLAUSES:
        return CutLine(line, (), f"the line has more than {MAX_CLAUSES} clauses")
    sentences: list[list[ProseClause]] = []
    for clause in found:
        if clause.mark == "." or not sentences:
            sentences.append([])
        sentences[-1].append(clause)
    parts = [sentence_parts(sentence, own_name, line.is_name and not place) for place, sentence in enumerate(sentences)]
    if line.is_name and parts:
        parts[0] = _without_title(parts[0])
    return CutLine(line, tuple(parts))


def _without_title(parts: list[Part]) -> list[Part]:
    """In a name, a description before a colon and "a(n) =" only says what the sequence is."""
    for place, part in enumerate(parts):
        if isinstance(part, ClaimPart) and part.clause.mark in (":", ";") and part.clause.text.startswith("a("):
            title = [
                replace(item, effect="harmless") if isinstance(item, RemarkPart) else item for item in parts[:place]
            ]
            return parts if _has_claims(title) else [*title, *parts[place:]]
    return parts


def _has_claims(parts: list[Part]) -> bool:
    return any(isinstance(part, ClaimPart) for part in parts)


def _remarks(parts: list[Part], *effects: str) -> tuple[str, ...]:
    remarks = [part for part in parts if isinstance(part, RemarkPart) and part.effect in effects]
    return tuple(dict.fromkeys(part.words or part.clause.text for part in remarks))


def _declared(parts: list[Part], is_local: bool) -> list[DeclaredName]:
    """The declarations of a sentence. A value given as in "for k = 2" is local to it."""
    found = []
    for place, part in enumerate(parts):
        if isinstance(part, DeclarationPart):
            is_case = (
                part.clause.announces("range", "hypothesis") and "(" not in part.clause.text and _has_claims(parts)
            )
            if is_local == is_case:
                is_partial = _restricts(parts[place + 1 : place + 2], part.declared)
                found.append(replace(part.declared, text=None) if is_partial else part.declared)
    return found


def _restricts(following: list[Part], declared: DeclaredName) -> bool:
    """Whether a declaration is only one case, as in "b(n) = 1 if n is odd"."""
    head = (declared.text or "").partition("=")[0]
    for part in following:
        if (
            isinstance(part, RangePart)
            and part.clause.announces("range", "hypothesis", "rest")
            and not part.clause.announces("conclusion")
        ):
            is_everywhere = all(is_lower_bound(item) or item.endswith("Z") for item in part.conditions)
            is_case = part.clause.announces("hypothesis") or "(" in head
            return part.clause.announces("rest") or (is_case and not is_everywhere and part.clause.mark in ("", ","))
        if isinstance(part, RemarkPart) and part.effect != "harmless":
            return part.clause.announces("hypothesis") and not part.clause.mark
    return False


def _is_convention(claim: ScopedClaim) -> bool:
    """Whether a formula such as "a(n) = 0 for n < 0" may only say how to read the others."""
    if any(index < 0 for index in initial_indices(claim.claim.formula)):
        return True
    is_zero = re.fullmatch(r"a\([a-z]\) ?= ?\d", claim.claim.formula)
    return bool(is_zero) and any(re.fullmatch(r"[a-z] (?:< [01]|<= (?:0|-1))", item) for item in claim.conditions)


def _claims(cut: CutLine) -> list[tuple[ScopedClaim, list[Part]]]:
    """Each formula of a line with its ranges, and its sentence."""
    found: list[tuple[ScopedClaim, list[Part]]] = []
    carried: tuple[str, ...] = ()
    for sentence in cut.sentences:
        claims = scoped_claims(sentence, [claim for claim, _ in found])
        leading = leading_conditions(sentence)
        if not claims:
            found = [(claim.within(leading, is_sure=False), parts) for claim, parts in found]
        found += [(claim.within(carried, is_sure=False), sentence) for claim in claims]
        carried = leading or carried
    return found


def prose_of(cut: CutLine, setting: BlockSetting) -> Prose:
    skipped = list(cut.remarks("harmless", "conjecture", "example", "doubt", "drop", "void"))
    claims = _claims(cut)
    conventions = tuple(claim.claim.formula for claim, _ in claims if _is_convention(claim))
    doubts = cut.remarks("doubt", "drop") + conventions + setting.doubts
    passages, reasons = [], []
    warnings = cut.remarks("void") + setting.warnings
    for claim, sentence in claims:
        earlier = cut.sentences[: [id(parts) for parts in cut.sentences].index(id(sentence))]
        announced = tuple(words for parts in earlier if not _has_claims(parts) for words in _remarks(parts, "drop"))
        declared = _in_force(claim, _declared(sentence, is_local=True) + cut.declared, setting)
        unknown = [item.name for item in declared if item.text is None]
        if dropping := warnings + _remarks(sentence, "drop") + announced:
            reasons.append(f"the words “{dropping[0][:80]}” may change what the formula says")
        elif unknown:
            reasons.append(f"what the line or its block says of {unknown[0]} was not understood")
        elif not _is_convention(claim):
            passages.append(_passage(claim, declared, doubts, setting))
            continue
        skipped.append(claim.claim.formula)
    is_partial = bool(reasons or cut.remarks("doubt", "drop"))
    if is_partial and all(item.kind == "equation" and initial_indices(item.formula) for item in passages):
        # Initial values alone are not what such a line claims.
        skipped += [passage.formula for passage in passages]
        passages = []
    is_conjecture = setting.is_conjecture or bool(cut.remarks("conjecture"))
    reason = "" if passages else cut.refusal or next(iter(reasons), _absence(cut))
    return Prose(cut.line, tuple(passages), tuple(dict.fromkeys(skipped)), is_conjecture, reason)


def _in_force(claim: ScopedClaim, own: list[DeclaredName], setting: BlockSetting) -> list[DeclaredName]:
    names = {item.name for item in own}
    inherited = [item for item in setting.declared if item.name not in names]
    declared = needed(claim.claim.formula, own + inherited)
    # "a = 2" does not concern a(n).
    return [item for item in declared if item.name != "a" or "a" in variables(claim.claim.formula) or len(declared) > 1]


def _passage(
    claim: ScopedClaim, declared: list[DeclaredName], doubts: tuple[str, ...], setting: BlockSetting
) -> Passage:
    claim = claim.within(setting.conditions, is_sure=True).within(setting.doubtful, is_sure=False)
    return Passage(
        claim.claim.kind,
        claim.claim.formula,
        tuple(dict.fromkeys(claim.conditions)),
        tuple(item.text for item in declared if item.text),
        claim.claim.variable,
        claim.doubtful,
        tuple(dict.fromkeys(claim.doubts + doubts))[:MAX_DOUBTS],
    )


def _absence(cut: CutLine) -> str:
    if cut.remarks("doubt", "drop", "void"):
        return "prose, or a statement that is not an equation in notation"
    return "the line only declares a name" if cut.declared else "the line has no formula"
