"""The one table of sequences that have a name and no parameter. The catalogue and the readers of text use it."""

from __future__ import annotations

from collections.abc import Mapping
from functools import cache

from ..expressions.term import Definition, define
from ..functions import SUPPORTED, RecurrenceData, rule_of

#: F and L come from the table of SymPy's functions.
_RECURRENCES = {
    **{entry.letter: rule_of(function) for function, entry in reversed(SUPPORTED.items()) if entry.is_companion},
    "pell": RecurrenceData((2, 1), (0, 1)),
    "pell_lucas": RecurrenceData((2, 1), (2, 2)),
    "jacobsthal": RecurrenceData((1, 2), (0, 1)),
    "padovan": RecurrenceData((0, 1, 1), (1, 0, 0)),
    "perrin": RecurrenceData((0, 1, 1), (3, 0, 2)),
    "narayana": RecurrenceData((1, 0, 1), (1, 1, 1)),
}

#: The entries of those sequences that formulas in the OEIS call by name.
A_NUMBERS = {"fibonacci": "A000045", "lucas": "A000032", "pell": "A000129", "jacobsthal": "A001045"}


@cache
def predefined_sequences() -> Mapping[str, Definition]:
    """The sequences that every formula may use, by their names. Each starts at index 0."""
    return {name: define(name, data.signature, data.initial, 0) for name, data in _RECURRENCES.items()}
