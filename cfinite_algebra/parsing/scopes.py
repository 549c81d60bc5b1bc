"""Several definitions, which may use each other in any order, and in circles."""

from __future__ import annotations

import itertools
import re
from collections.abc import Sequence

from ..errors import InvalidInputError, list_in_words, quote
from ..expressions.term import Definition
from ..sequences.named import predefined_sequences
from .clauses import indexed_names
from .definitions import DefiningText, defined_by
from .parser import Scope
from .tokens import tokens, uncalled_names
from .vocabulary import SIGNALS

_UPPER_END = re.compile(r"\bfor (?:-?[0-9]+ ?<=? ?)?[^\W\d] ?<")


def read_scope(definitions: Sequence[str], known: Scope | None = None) -> tuple[Scope, list[str]]:
    """The ``known`` sequences, by default the predefined ones, with those of the ``definitions``; and notes.

    A known name keeps its meaning until a definition replaces it.
    """
    sequences = dict(predefined_sequences() if known is None else known)
    pending = [DefiningText.of(written) for written in definitions]
    own: set[str] = set()
    notes = _replaced_later(pending, sequences)
    while pending:
        group = _next_group(pending, sequences)
        found, remarks = _read([pending[place] for place in group], sequences)
        for definition in found:
            if definition.name in own:
                raise InvalidInputError(f"the sequence {quote(definition.name)} is defined twice")
            own.add(definition.name)
            sequences[definition.name] = definition
        notes += remarks
        pending = [stated for place, stated in enumerate(pending) if place not in group]
    return sequences, notes


def _read(group: list[DefiningText], sequences: Scope) -> tuple[list[Definition], list[str]]:
    names = list(dict.fromkeys(name for stated in group for name in _unknown_names(stated, sequences)))
    if len(group) == 1 and len(names) <= 1 and not _is_filter(group[0], sequences):
        definition, notes = defined_by(group[0], sequences)
        return [definition], notes
    for stated in group:
        if not stated.is_recurrence:
            raise InvalidInputError(f"only recurrences can refer to each other, and {stated.line.quote()} is none")
    from .systems import read_system  # on first use, to keep the import quick

    found, constants, notes = read_system([stated.line for stated in group], sequences, names)
    if constants:
        missing = "one value is" if len(constants) == 1 else f"{len(constants)} values are"
        raise InvalidInputError(f"{missing} missing to define {quote(list_in_words(names))}; a symbol will do")
    return found, [remark for stated in group for remark in stated.remarks] + notes


def _is_filter(stated: DefiningText, sequences: Scope) -> bool:
    """Whether it has an impulse, a step or a range with an end, which only the solver reads."""
    names = stated.names
    if not (stated.is_recurrence and names):
        return False
    signals = set(SIGNALS) - {*sequences, *names}
    return bool(signals & set(indexed_names(stated.line)) or _UPPER_END.search(stated.line.plain))


def _unknown_names(stated: DefiningText, sequences: Scope) -> list[str]:
    """Its first name, and the others unless they are known, as F is in "..., F(3) = a(1)"."""
    return [name for place, name in enumerate(stated.names) if place == 0 or name not in sequences]


def _mentioned_names(stated: DefiningText) -> set[str]:
    """The names in ``stated`` that have a bracket after them or a subscript."""
    if not stated.is_recurrence:
        return set(re.findall(r"[^\W\d_]\w*(?=\()", stated.line.plain))
    found = tokens(stated.line)
    called = {token.text for token, after in itertools.pairwise(found) if after.text == "("}
    subscripted = {token.text.rpartition("_")[0] for token in found if re.search(r"_(?![0-9]+$)", token.text)}
    return (called | subscripted) - uncalled_names(found)


def _next_group(pending: list[DefiningText], sequences: Scope) -> list[int]:
    """The places of the first of the smallest sets of definitions that wait for no other."""
    if len(pending) == 1:
        return [0]
    sought = [set(_unknown_names(stated, sequences)) for stated in pending]

    def awaited(place: int) -> set[int]:
        names = _mentioned_names(pending[place]) - sought[place]
        unknown = names - set(sequences)
        return {other for other in range(len(pending)) if sought[other] & (names if other < place else unknown)}

    if not awaited(0):
        return [0]
    waits = [awaited(place) for place in range(len(pending))]
    closed = [sorted(_reachable(place, waits)) for place in sorted(_reachable(0, waits))]
    return min(closed, key=len)


def _reachable(start: int, waits: list[set[int]]) -> set[int]:
    found, fresh = {start}, [start]
    while fresh:
        new = waits[fresh.pop()] - found
        found |= new
        fresh += new
    return found


def _replaced_later(definitions: list[DefiningText], sequences: Scope) -> list[str]:
    """Notes on the known names that a definition uses before a later one replaces them."""
    used: set[str] = set()
    replaced: set[str] = set()
    notes = []
    for stated in definitions if len(definitions) > 1 else ():
        own = set(stated.names[:1])
        for name in own & used & set(sequences):
            notes.append(f"before its own definition, {name} is the predefined sequence; to couple it, define it first")
        replaced |= own
        used |= _mentioned_names(stated) - replaced
    return notes
