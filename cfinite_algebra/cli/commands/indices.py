"""``cfinite indices``."""

from __future__ import annotations

from argparse import Namespace

import sympy as sp

from ...api.statements import indices_where
from ...budget import metered
from ...errors import InvalidInputError, list_in_words, quote
from ...parsing.evaluator import held
from ...parsing.tokens import source_of_text
from .. import reading
from ..facts import read_assumptions
from ..printing import Outcome, integers_text


@metered
def run(options: Namespace) -> Outcome:
    """The integers at which the statement has a value and is true, and all assumptions hold."""
    sequences, notes = reading.scope(options, options.statement)
    claim = reading.claim(options.statement, sequences)
    symbols = sorted(claim.parts.free_symbols, key=str)
    if len(symbols) != 1:
        found = list_in_words(map(quote, symbols)) if symbols else "none"
        raise InvalidInputError(f"the statement needs exactly one symbol, and has {found}")
    if summed := [divisor for divisor in claim.cancelled if divisor.limits]:
        raise InvalidInputError(f"{summed[0].note}; cancel it yourself")
    facts = [*claim.facts, *map(source_of_text, [*options.assume, f"{symbols[0]} integer"])]
    assumptions = read_assumptions(claim.parts, facts, identity=True, counts=claim.counts)
    conditions = [held(sp.Ne, divisor.factor, sp.S.Zero) for divisor in claim.cancelled]
    conditions += [fact.condition for fact in assumptions.unused]
    whole = sp.And(*map(assumptions.rename, [claim.whole, *conditions]), *assumptions.where)
    index = assumptions.renamed[symbols[0]]
    return Outcome("\n".join(integers_text(indices_where(whole, index), index)), notes=notes + claim.notes)
