"""``--data``: the sequences of the A-numbers that a command's texts cite."""

from __future__ import annotations

import re
from collections.abc import Collection, Sequence

from ..errors import UnsupportedError
from ..expressions.exact import fresh_symbol
from ..expressions.term import Definition, definition_of
from ..oeis.sources import Library, data_folder

_CITED = re.compile(r"(?<![^\W\d_])A[0-9]{6}(?![0-9])")


def cited_sequences(texts: Sequence[str], own: Collection[str], data: str) -> tuple[dict[str, Definition], list[str]]:
    """The sequences of the A-numbers in ``texts``, but for those that the user defines as ``own``; and notes."""
    library = Library([data_folder(data)])
    numbers = dict.fromkeys(number for text in texts for number in _CITED.findall(text) if number not in own)
    sequences, notes = {}, []
    for number in numbers:
        subject = library.lookup(number)
        if subject.sequence is None:
            raise UnsupportedError(f"no recurrence is known for {number}: {subject.basis}")
        sequences[number] = definition_of(subject.sequence(fresh_symbol("n")))
        if subject.is_guessed:
            notes.append(f"{number} is not proved to have a recurrence: it is taken from {subject.basis}")
        if subject.offset > 0:
            notes.append(
                f"{number} starts at the index {subject.offset}; "
                "an earlier term is not the entry's, and can only come from running its recurrence backwards"
            )
    return sequences, notes
