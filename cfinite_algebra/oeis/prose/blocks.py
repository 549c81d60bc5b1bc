"""The lines of an entry together: what a ``(Start)`` … ``(End)`` block says holds for each of its lines."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

from ..records import FormulaLine, Prose
from .cutting import UnsignedLine, remove_signature
from .declarations import DeclaredName
from .lines import MAX_DOUBTS, BlockSetting, CutLine, cut_line, prose_of, warning_of
from .parts import has_claims, remarks
from .ranges import ProseCondition
from .reach import declared_for_block
from .scopes import leading_conditions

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
        for cut, setting in zip(cuts, settings, strict=True):
            yield prose_of(cut, setting)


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
