"""Lists of terms as people type them and programs print them: :doc:`/docs/sequences`.

``lines`` finds the lines that hold the terms. ``literals`` reads those with brackets, and ``tables`` those without.
Both cut them into ``cells``. Each step returns notes on what it passed over, and on which of two readings it took.
"""

from __future__ import annotations

from typing import NamedTuple

import sympy as sp

from .cells import has_decimal_places, notes_on_numbers
from .lines import data_lines
from .literals import is_literal, read_literal
from .tables import read_table


class ListedTerms(NamedTuple):
    terms: list[sp.Rational]
    #: The index of the first term, if the text gives indices.
    first: int | None
    #: Whether a term is written with decimal places, and so may be rounded.
    has_decimals: bool
    notes: list[str]


def read_terms(text: str) -> ListedTerms:
    """The terms that ``text`` lists, or an error that names the line at fault."""
    lines, header, notes = data_lines(text)
    listing = read_literal(lines) if is_literal(lines) else read_table(lines, header)
    return ListedTerms(
        [cell.value for cell in listing.cells],
        listing.first,
        any(map(has_decimal_places, listing.cells)),
        [*notes, *listing.notes, *notes_on_numbers(listing.cells)],
    )
