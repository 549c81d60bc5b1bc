"""The passages that the lines of an entry give, each in the setting of its block."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from ..records import FormulaLine, Passage, Prose
from .cutting import ProseClause, UnsignedLine, clauses, remove_signature, separations, with_commas
from .declarations import DeclaredName, needed_declarations, pair_names_with_meanings
from .ranges import ProseCondition, variables
from .roles import TERM, ClaimPart, DeclarationPart, Part, RemarkPart, has_claims, remarks, sentence_parts
from .rules import MENTIONS_GENERATING, REWORDINGS
from .scopes import (
    ScopedClaim,
    declared_for,
    declared_for_block,
    leading_conditions,
    scoped_claims,
    stray_case,
    with_start,
)

# One line: its sentences, and the passages that they give in the setting of its block.

MAX_CLAUSES = 200
MAX_FORMULAS = 400
MAX_DOUBTS = 5


@dataclass(frozen=True)
class BlockSetting:
    """What the other lines of a block, and the name of the entry, say about a line."""

    #: What the entry calls its sequence besides a.
    own_name: str | None = None
    conditions: tuple[ProseCondition, ...] = ()
    doubtful: tuple[ProseCondition, ...] = ()
    declared: tuple[DeclaredName, ...] = ()
    doubts: tuple[str, ...] = ()
    #: Why none of its formulas is read, if none is.
    refusal: str = ""
    is_conjecture: bool = False


@dataclass(frozen=True)
class CutLine:
    line: FormulaLine
    sentences: tuple[list[Part], ...]
    #: Why it was not cut, if it was not.
    refusal: str = ""

    @cached_property
    def parts(self) -> list[Part]:
        return [part for sentence in self.sentences for part in sentence]


def cut_line(line: FormulaLine, text: str, own_name: str | None, *, statements: bool = False) -> CutLine:
    """The parts of a line, of which ``text`` is what remains without signatures. Its ``statements`` may be claims."""
    for words, rewording in REWORDINGS:
        text = words.sub(rewording, text)
    found = list(clauses(with_commas(pair_names_with_meanings(text))))
    if len(found) > MAX_CLAUSES:
        return CutLine(line, (), f"the line has more than {MAX_CLAUSES} clauses")
    sentences: list[list[ProseClause]] = []
    for clause in found:
        if clause.mark == "." or not sentences:
            sentences.append([])
        sentences[-1].append(clause)
    parts = [
        sentence_parts(sentence, own_name, line.is_name and not place, statements)
        for place, sentence in enumerate(sentences)
    ]
    if sum(isinstance(part, ClaimPart) for sentence in parts for part in sentence) > MAX_FORMULAS:
        return CutLine(line, (), f"the line has more than {MAX_FORMULAS} formulas")
    if line.is_name and parts:
        parts[0] = _without_title(parts[0])
    return CutLine(line, tuple(parts))


def _without_title(parts: list[Part]) -> list[Part]:
    """In a name, a description before a colon and "a(n) =" only says what the sequence is."""
    place = next((place for place, part in enumerate(parts) if isinstance(part, ClaimPart)), 0)
    if not place or parts[place].clause.mark not in (":", ";") or not parts[place].clause.text.startswith("a("):
        return parts
    title = [replace(part, effect="harmless") if isinstance(part, RemarkPart) else part for part in parts[:place]]
    return title + parts[place:]


def warning_of(words: str) -> str:
    return f'the words "{words[:80]}" may change what the formula says'


def prose_of(cut: CutLine, setting: BlockSetting) -> Prose:
    skipped = list(remarks(cut.parts, "harmless", "conjecture", "doubt", "drop", "void"))
    claims = _claims(cut)
    conventions = tuple(claim.claim.formula for claim, _ in claims if _is_convention(claim))
    unexplained = remarks(cut.parts, "doubt", "drop")
    places = {id(part): place for place, part in enumerate(cut.parts)}
    read, reasons = [], []
    used: set[DeclaredName] = set()
    for claim, warnings in claims:
        place = places[id(claim.claim)]
        declared = _in_force(claim.claim, declared_for(place, cut.parts), setting)
        used.update(declared)
        reason = setting.refusal or _obstacle((*warnings, stray_case(place, cut.parts)), declared)
        if reason or _is_convention(claim) or (unexplained and not _is_about_entry(claim.claim, setting)):
            skipped.append(claim.claim.formula)
            reasons += [reason] if reason else []
        else:
            read.append((claim, declared))
    if (reasons or unexplained) and all(claim.claim.initial_indices for claim, _ in read):
        # Initial values alone are not what such a line claims.
        skipped += [claim.claim.formula for claim, _ in read]
        read = []
    unused = _unused_declarations(cut.parts, used) if claims else []
    skipped += [part.clause.words for part in unused]
    conditions = tuple(part.clause.words for part in unused if _may_be_condition(part))
    doubts = unexplained + conditions + conventions + setting.doubts
    formulas = [claim.claim for claim, _ in claims]
    passages = tuple(
        _passage(_with_block_ranges(claim, formulas, setting), declared, doubts) for claim, declared in read
    )
    is_conjecture = setting.is_conjecture or bool(remarks(cut.parts, "conjecture"))
    reason = "" if passages else cut.refusal or next(iter(reasons), "") or _absence(cut, conventions)
    return Prose(cut.line, passages, tuple(dict.fromkeys(skipped)), is_conjecture, reason)


def _unused_declarations(parts: list[Part], used: set[DeclaredName]) -> list[DeclarationPart]:
    """What looks like a declaration, though no formula of the line depends on it."""
    declarations = [part for part in parts if isinstance(part, DeclarationPart) and part.declared.text]
    return [part for part in declarations if part.declared not in used and not part.declared.is_tentative]


def _may_be_condition(part: DeclarationPart) -> bool:
    """Whether it could restrict an index, as "r = 0" and "tau(n) = 2" could and "F = A000045" could not."""
    meaning = (part.declared.text or "").removeprefix(part.declared.name)
    return part.clause.announces("range", "hypothesis") or bool(variables(meaning))


def _claims(cut: CutLine) -> list[tuple[ScopedClaim, tuple[str, ...]]]:
    """Each formula of a line with its ranges, and the words that keep it from being read."""
    found: list[tuple[ScopedClaim, tuple[str, ...]]] = []
    carried: tuple[ProseCondition, ...] = ()
    warnings = remarks(cut.parts, "void")
    for sentence in cut.sentences:
        claims = scoped_claims(sentence, [claim for claim, _ in found])
        leading = leading_conditions(sentence)
        dropping = remarks(sentence, "drop")
        found += [(claim.within(carried, is_sure=False), warnings + dropping) for claim in claims]
        if not claims:
            found = [(claim.within(leading, is_sure=False), words) for claim, words in found]
            # "Signed version." announces what follows, but "Dirichlet g.f.: ..." is complete.
            warnings += tuple(words for words in dropping if "=" not in words and not MENTIONS_GENERATING.search(words))
        carried = leading or carried
    return found


def _obstacle(warnings: tuple[str | None, ...], declared: list[DeclaredName]) -> str:
    """Why a formula is not read; nothing if it is."""
    if words := next(filter(None, warnings), None):
        return warning_of(words)
    # "F = Fibonacci" with "F(0) = 1" is some other sequence.
    aliases = {item.name for item in declared if re.fullmatch(r"\w+ = [A-Z]\w{4,}", item.text or "")}
    unknown = [
        item.name
        for item in declared
        if item.text is None or (item.name in aliases and re.match(r"\w+\(-?\d", item.text))
    ]
    unknown += _declared_twice(declared)
    return f"what the line or its block says of {unknown[0]} was not understood" if unknown else ""


def _declared_twice(declared: list[DeclaredName]) -> list[str]:
    """The names with a number and another meaning, as in "if r = 0, where r = n mod 3": one is a condition."""
    equations = [(item.name, *(item.text or "").partition(" = ")[::2]) for item in declared]
    heads = [head for _, head, _ in equations]
    return [name for name, head, body in equations if heads.count(head) > 1 and re.fullmatch(r"-?\d+", body)]


def _is_convention(claim: ScopedClaim) -> bool:
    """Whether a formula such as "a(n) = 0 for n < 0" may only say how to read the others."""
    if any(index < 0 for index in claim.claim.initial_indices):
        return True
    is_constant = re.fullmatch(r"a\([a-z]\) ?= ?\d", claim.claim.formula)
    ends = {(item.signs[0], item.sides[1]) for item in claim.conditions if item.is_bound("<", "<=")}
    return bool(is_constant and ends & {("<", "0"), ("<", "1"), ("<=", "0"), ("<=", "-1")})


def _is_about_entry(claim: ClaimPart, setting: BlockSetting) -> bool:
    """Whether a formula amid prose is more than a piece of that prose, as "x + y = n" would be."""
    has_own_name = setting.own_name is not None and f"{setting.own_name}(" in claim.formula
    return claim.kind != "equation" or has_own_name or bool(TERM.search(claim.formula)) or "Fibonacci(" in claim.formula


def _in_force(claim: ClaimPart, own: list[DeclaredName], setting: BlockSetting) -> list[DeclaredName]:
    names = {item.name for item in own if not item.is_tentative}
    inherited = [item for item in setting.declared if item.name not in names]
    if name := setting.own_name:
        inherited.append(DeclaredName(name, f"{name}(n) = a(n)", is_tentative=True))
    declared = needed_declarations(claim.formula, own + inherited)
    # "a = 2" does not concern a(n).
    return [item for item in declared if item.name != "a" or "a" in claim.letters or len(declared) > 1]


def _with_block_ranges(claim: ScopedClaim, formulas: list[ClaimPart], setting: BlockSetting) -> ScopedClaim:
    """A claim with the ranges of its block, and the start that the ``formulas`` of its line give it."""
    claim = claim.within(setting.conditions, is_sure=True).within(setting.doubtful, is_sure=False)
    return with_start(claim, formulas)


def _passage(claim: ScopedClaim, declared: list[DeclaredName], doubts: tuple[str, ...]) -> Passage:
    return Passage(
        claim.claim.kind,
        claim.claim.formula,
        tuple(map(str, dict.fromkeys(claim.conditions))),
        tuple(item.text for item in declared if item.text),
        claim.claim.variable,
        tuple(map(str, claim.doubtful)),
        tuple(dict.fromkeys([*map(_in_words, claim.doubts), *doubts]))[:MAX_DOUBTS],
        separations(claim.claim.formula) if claim.claim.kind == "equation" and not claim.claim.is_statement else (),
        claim.claim.is_statement,
    )


def _in_words(doubt: ProseCondition | str) -> str:
    if isinstance(doubt, str) or doubt.terms_skipped is None:
        return str(doubt)
    return f"all terms but the first {doubt.terms_skipped}" if doubt.terms_skipped else "for all n"


def _absence(cut: CutLine, conventions: tuple[str, ...]) -> str:
    if remarks(cut.parts, "doubt", "drop", "void"):
        return "prose, or a statement that is not an equation in notation"
    if conventions:
        return "the line only gives values at indices that are not positive"
    return "the line only declares a name" if declared_for_block(cut.parts) else "the line has no formula"


# The lines of an entry together: what a ``(Start)`` … ``(End)`` block says holds for each of its lines.

MAX_LINE_LENGTH = 20_000
MAX_BLOCK_DECLARATIONS = 200

_OWN_NAME = re.compile(
    r"(?:(?!of )[-\w']{1,20} ){1,3}(?:numbers|sequence)(?: \([^()]{1,80}\)| beginning at \d)?: ([B-Z])\(n\) ?="
)


def read_prose(lines: Sequence[FormulaLine]) -> Iterator[Prose]:
    """One ``Prose`` for each line of an entry, in their order."""
    texts = [remove_signature(line.text if len(line.text) <= MAX_LINE_LENGTH else "") for line in lines]
    own_name = _own_name(lines)
    for block in _blocks(lines, texts):
        cuts = [_cut(lines[place], texts[place].text, own_name) for place in block]
        settings = _settings(cuts, [texts[place] for place in block], BlockSetting(own_name))
        for place, cut, setting in zip(block, cuts, settings, strict=True):
            prose = prose_of(cut, setting)
            yield prose if prose.passages else _as_statements(cut, texts[place], setting) or prose


def _as_statements(cut: CutLine, text: UnsignedLine, setting: BlockSetting) -> Prose | None:
    """A line as statements, if that explains all its words. Beside an equation, one may be a condition instead."""
    if cut.refusal or cut.line.is_name or text.goes_on:
        return None
    cut = cut_line(cut.line, text.text, setting.own_name, statements=True)
    prose = prose_of(cut, setting)
    if remarks(cut.parts, "doubt", "drop", "void") or not all(passage.is_statement for passage in prose.passages):
        return None
    if any(sum(isinstance(part, ClaimPart) for part in sentence) > 1 for sentence in cut.sentences):
        doubt = "one statement may be a condition for another"
        prose = replace(prose, passages=tuple(replace(own, doubts=(*own.doubts, doubt)) for own in prose.passages))
    return prose if prose.passages else None


def _cut(line: FormulaLine, text: str, own_name: str | None) -> CutLine:
    if len(line.text) > MAX_LINE_LENGTH:
        return CutLine(line, (), f"the line has more than {MAX_LINE_LENGTH} characters")
    return cut_line(line, text, own_name)


def _own_name(lines: Sequence[FormulaLine]) -> str | None:
    """The letter of the entry's sequence in a name such as "Lucas numbers: L(n) = L(n-1) + L(n-2)"."""
    for line in lines:
        if line.is_name and (match := _OWN_NAME.match(line.text)) and "a(" not in line.text:
            return match[1] if f"{match[1]}(n-1)" in line.text else None
    return None


def _blocks(lines: Sequence[FormulaLine], texts: list[UnsignedLine]) -> Iterator[range]:
    """The places of the lines of each block.

    A block whose end is not marked stops before the next signed line. Outside the marks, the lines of one sentence
    are a block.
    """
    start = 0
    while start < len(texts):
        stop = start + 1
        if texts[start].starts_block:
            while stop < len(texts) and not texts[stop].starts_block and not texts[stop - 1].ends_block:
                stop += 1
            if not texts[stop - 1].ends_block:
                stop = next((place for place in range(start + 1, stop) if texts[place].is_signed), stop)
        elif not lines[start].is_name:
            while stop < len(texts) and texts[stop - 1].goes_on and not texts[stop].starts_block:
                stop += 1
        yield range(start, stop)
        start = stop


def _settings(cuts: list[CutLine], texts: list[UnsignedLine], setting: BlockSetting) -> Iterator[BlockSetting]:
    """The setting of each line of a block.

    A line without a formula is a heading: its ranges, its warnings and its "Conjecture" hold for the lines below it.
    Its doubts concern the whole block. A name has its latest meaning from above, or else the one from below.
    """
    if len(cuts) == 1:
        yield setting
        return
    by_line = [declared_for_block(cut.parts) for cut in cuts]
    if sum(map(len, by_line)) > MAX_BLOCK_DECLARATIONS or any(cut.refusal for cut in cuts):
        yield from [replace(setting, refusal="its block has too many declarations or too long a line")] * len(cuts)
        return
    headings = [cut for cut in cuts if not has_claims(cut.parts)]
    doubts = tuple(words for cut in headings for words in remarks(cut.parts, "doubt", "drop", "void"))
    setting = replace(setting, doubts=doubts[:MAX_DOUBTS])
    last = next((cut for cut in reversed(cuts) if cut.parts), cuts[-1])
    closing = () if has_claims(last.parts) else _heading_conditions(last)
    declared = [item for items in by_line for item in items]
    above: list[DeclaredName] = []
    for cut, text, fresh in zip(cuts, texts, by_line, strict=True):
        known = {item.name for item in above}
        below = [item for item in declared if item.name not in known and not _is_index_value(item)]
        yield replace(setting, declared=(*above, *below), doubtful=setting.doubtful + closing)
        setting = _below(cut, text, setting)
        renewed = {_head(item) for item in fresh if item.text}
        above = [item for item in above if _head(item) not in renewed or not item.text] + fresh


def _head(item: DeclaredName) -> str:
    return (item.text or item.name).partition(" = ")[0]


def _is_index_value(item: DeclaredName) -> bool:
    """Whether a declaration is one such as "k = 2", which says nothing about the lines above it."""
    return re.fullmatch(r"[jkm] = -?\d+", item.text or "") is not None


def _heading_conditions(cut: CutLine) -> tuple[ProseCondition, ...]:
    """The ranges of a line without a formula. Amid prose, only a start is likely to be meant for other lines."""
    conditions = leading_conditions(cut.parts)
    starts = tuple(condition for condition in conditions if condition.is_lower_bound)
    return starts if remarks(cut.parts, "doubt", "drop") else conditions


def _below(cut: CutLine, text: UnsignedLine, setting: BlockSetting) -> BlockSetting:
    """The setting of the lines after this one."""
    is_heading = not has_claims(cut.parts)
    announces = is_heading and (text.goes_on or text.starts_block)
    if warnings := remarks(cut.parts, "void") + (remarks(cut.parts, "drop") if announces else ()):
        setting = replace(setting, refusal=warning_of(warnings[0]))
    if not is_heading:
        return replace(setting, doubtful=leading_conditions(cut.parts) or setting.doubtful)
    if remarks(cut.parts, "conjecture"):
        setting = replace(setting, is_conjecture=True)
    conditions = _heading_conditions(cut)
    return replace(setting, conditions=conditions, doubtful=setting.conditions) if conditions else setting
