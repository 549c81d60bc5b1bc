"""``cfinite guess``."""

from __future__ import annotations

from argparse import Namespace

from ...budget import metered
from ...errors import InvalidInputError, shown
from ...sequences.guessing import guessed
from ...terms.printing import definition_text
from ...text.files import has_decimals, terms_from_text
from .. import reading
from ..outcome import Outcome


@metered
def run(options: Namespace) -> Outcome:
    if bool(options.terms) == (options.file is not None):
        raise InvalidInputError("give either the terms, as in 1,1,2,3,5,8,13,21, or --file PATH")
    written = " ".join(options.terms) if options.terms else reading.file_text(options.file)
    terms, first = terms_from_text(written)
    if first is not None and options.start not in (None, first):
        raise InvalidInputError(f"--start {options.start} contradicts the file, whose first index is {shown(first)}")
    if not (options.name.isidentifier() and options.name[0].isalpha()):
        raise InvalidInputError(f"--name must be a word that --let can read, not {shown(options.name)!r}")
    start = first if first is not None else options.start or 0
    return Outcome(definition_text(guessed(terms, start, options.name, from_decimals=has_decimals(written))))
