"""``cfinite guess``."""

from __future__ import annotations

from argparse import Namespace

from ...budget import metered
from ...errors import GuessError, InvalidInputError, quote
from ...expressions.printing import definition_text
from ...parsing.lists import read_terms
from ...sequences.guessing import guess_definition
from .. import reading
from ..printing import Outcome


@metered
def run(options: Namespace) -> Outcome:
    if bool(options.terms) == (options.file is not None):
        raise InvalidInputError("give either the terms, as in 1,1,2,3,5,8,13,21, or --file PATH")
    written = " ".join(options.terms) if options.terms else reading.file_text(options.file)
    terms, first, has_decimals, notes = read_terms(written)
    if first is not None and options.start not in (None, first):
        raise InvalidInputError(f"--start {options.start} contradicts the file, whose first index is {quote(first)}")
    if not (options.name.isidentifier() and options.name[0].isalpha()):
        raise InvalidInputError(f"--name must be a word that --let can read, not {quote(options.name)!r}")
    start = first if first is not None else options.start or 0
    try:
        sequence = guess_definition(terms, start, options.name, from_decimals=has_decimals)
    except GuessError as error:
        return Outcome("", 2, str(error), notes)  # how the text was read may be why nothing fits
    return Outcome(definition_text(sequence), notes=notes)
