"""The sequences that an entry states in its name, or by a generating function."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

import sympy as sp
from sympy.core.function import AppliedUndef

from ..api.cfinite import CFinite
from ..budget import portion
from ..errors import CFiniteError
from .notation import interpretations
from .prose import read_prose
from .records import Entry, FormulaLine, Interpretation, Lookup, Passage, Subject

#: The part of the work left that one formula may use.
_SHARE = 0.1
#: How far after the offset the range of a name may begin.
_LATEST = 10


class StatedSequence(NamedTuple):
    """A sequence that is yet to be compared with the listed terms."""

    sequence: CFinite
    #: How many of its first terms were copied from the list, and so confirm nothing.
    copied: int
    line: FormulaLine
    #: The other entries that the formula cites.
    cited: tuple[Subject, ...]


def stated_sequences(entry: Entry, lookup: Lookup) -> Iterator[StatedSequence]:
    """Those of the name, and then those of generating functions. A conjecture defines nothing."""
    bare = Subject(entry.id, entry.offset, entry.terms, None, "it is being defined")

    def own_lookup(number: str) -> Subject:
        return bare if number == entry.id else lookup(number)

    for prose in sorted(read_prose(entry.lines), key=lambda prose: not prose.line.is_name):
        for passage in () if prose.is_conjecture else prose.passages:
            if passage.doubts or (passage.kind == "equation" and not prose.line.is_name):
                continue
            for reading in _readings(passage, bare, own_lookup):
                cited = tuple(subject for subject in reading.subjects if subject.id != entry.id)
                for sequence, copied in _sequences(reading, entry):
                    yield StatedSequence(sequence, copied, prose.line, cited)


def _readings(passage: Passage, subject: Subject, lookup: Lookup) -> list[Interpretation]:
    try:
        with portion(_SHARE):
            return [reading for reading in interpretations(passage, subject, lookup) if len(reading.symbols) == 1]
    except CFiniteError:
        return []


def _sequences(reading: Interpretation, entry: Entry) -> list[tuple[CFinite, int]]:
    """What each side of ``reading`` defines, with the number of terms that were copied."""
    found = []
    for side in reading.sides[1:] if reading.kind == "equation" else reading.sides:
        with suppress(CFiniteError), portion(_SHARE):
            if reading.kind == "equation":
                found += _of_equation(reading.sides[0], side, reading, entry)
            elif reading.kind == "ogf":
                found.append((CFinite.from_generating_function(side, reading.symbols[0]), 0))
            else:
                found.append((CFinite.from_exponential_generating_function(side, reading.symbols[0]), 0))
    return found


def _of_equation(left: sp.Expr, right: sp.Expr, reading: Interpretation, entry: Entry) -> list[tuple[CFinite, int]]:
    """The solution of a formula or a recurrence. The terms before its range are the listed ones."""
    n, difference = reading.symbols[0], left - right
    terms = difference.atoms(AppliedUndef)
    shifts = [term.args[0] - n for term in terms if term.free_symbols]
    first = _first_index(reading, entry.offset - _LATEST, entry.offset + _LATEST + len(entry.terms))
    is_own = all(term.name == entry.id and len(term.args) == 1 for term in terms)
    if first is None or not is_own or not shifts or not all(shift.is_Integer for shift in shifts):
        return []
    copied = int(max(max(shifts) - min(shifts), first + max(shifts) - entry.offset))
    if copied == 0 and left == sp.Function(entry.id)(n):
        return [(CFinite.from_expression(right, n, start=entry.offset), 0)]
    if not 0 < copied < len(entry.terms):
        return []
    return [(CFinite.from_recurrence(difference, entry.terms[:copied], entry.offset), copied)]


def _first_index(reading: Interpretation, least: int, most: int) -> int | None:
    """The first index from ``least`` to ``most`` that meets the conditions, if they are all lower bounds."""
    n = reading.symbols[0]
    for condition in reading.conditions:
        is_order = isinstance(condition, (sp.Ge, sp.Gt, sp.Le, sp.Lt))
        if not (is_order and condition.gts == n and condition.lts.is_Integer):
            return None
    indices = range(least, most)
    return next((i for i in indices if all(condition.subs(n, i) for condition in reading.conditions)), None)
