"""The lines of an entry together: what a ``(Start)`` … ``(End)`` block says holds for each of its lines."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

from ..records import FormulaLine, Prose
from .credits import UnsignedLine, unsigned
from .declarations import DeclaredName
from .lines import MAX_DOUBTS, BlockSetting, CutLine, cut_line, prose_of
from .scopes import leading_conditions

MAX_LINE_LENGTH = 20_000
MAX_BLOCK_DECLARATIONS = 200

_OWN_NAME = re.compile(
    r"(?:[-\w']{1,20} ){1,3}(?:numbers|sequence)(?: \([^()]{1,80}\)| beginning at \d)?: ([B-Z])\(n\) ?= ?"
)


def read_prose(lines: Sequence[FormulaLine]) -> Iterator[Prose]:
    """One ``Prose`` for each line of an entry, in their order."""
    texts = [unsigned(line.text if len(line.text) <= MAX_LINE_LENGTH else "") for line in lines]
    own_name = _own_name(lines)
    for block in _blocks(texts):
        cuts = [_cut(lines[place], texts[place].text, own_name) for place in block]
        for cut, setting in zip(cuts, _settings(cuts), strict=True):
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


def _blocks(texts: list[UnsignedLine]) -> Iterator[range]:
    """The places of the lines of each block; a line outside all blocks is one of its own.

    A block whose end is not marked stops before the next signed line.
    """
    start = 0
    while start < len(texts):
        stop = start + 1
        if texts[start].starts_block and not texts[start].ends_block:
            while stop < len(texts) and not texts[stop].starts_block and not texts[stop - 1].ends_block:
                stop += 1
            if not texts[stop - 1].ends_block:
                stop = next((place for place in range(start + 1, stop) if texts[place].is_signed), stop)
        yield range(start, stop)
        start = stop


def _settings(cuts: list[CutLine]) -> Iterator[BlockSetting]:
    """The setting of each line of a block.

    A line without a formula is a heading: its ranges, its warnings and its "Conjecture" hold for the lines below it.
    Its doubts, like all declarations, concern the whole block.
    """
    if len(cuts) == 1:
        yield BlockSetting()
        return
    headings = [cut for cut in cuts if not cut.has_claims]
    declared = list(dict.fromkeys(item for cut in cuts for item in cut.declared))
    doubts = tuple(words for cut in headings for words in cut.remarks("doubt", "drop", "void"))
    setting = BlockSetting(doubts=doubts[:MAX_DOUBTS])
    if len(declared) > MAX_BLOCK_DECLARATIONS or any(cut.refusal for cut in cuts):
        declared = []
        setting = replace(setting, warnings=("(Start)",))
    closing = () if cuts[-1].has_claims else leading_conditions(cuts[-1].parts)
    if not cuts[-1].parts and not cuts[-2].has_claims:
        closing = leading_conditions(cuts[-2].parts)
    latest: dict[str, list[DeclaredName]] = {}
    for cut in cuts:
        above = [item for items in latest.values() for item in items]
        below = [item for item in declared if item.name not in latest]
        yield replace(setting, declared=(*above, *below), doubtful=setting.doubtful + closing)
        setting = _below(cut, setting)
        for item in cut.declared:
            if item in declared and item not in latest.setdefault(item.name, []):
                latest[item.name].append(item)


def _below(cut: CutLine, setting: BlockSetting) -> BlockSetting:
    """The setting of the lines after this one."""
    leading = leading_conditions(cut.parts)
    warnings = cut.remarks("void") if cut.has_claims else cut.remarks("void", "drop")
    setting = replace(setting, warnings=(setting.warnings + warnings)[:1])
    if cut.has_claims:
        return replace(setting, doubtful=leading or setting.doubtful)
    setting = replace(setting, is_conjecture=setting.is_conjecture or bool(cut.remarks("conjecture")))
    return replace(setting, conditions=leading, doubtful=setting.conditions) if leading else setting
