"""``cfinite terms``."""

from __future__ import annotations

from argparse import Namespace

import sympy as sp

from ...budget import metered
from ...errors import InvalidInputError, LimitError, UndefinedTermError, quote
from ...expressions.printing import digits, text
from ...expressions.term import CFiniteTerm, Definition, definition_of, definitions_in
from ...modular.periods import period
from ...modular.terms import residues
from ...parsing.conditions import comparison
from ...parsing.definitions import DefiningText
from ...parsing.parser import Parser, Scope
from ...parsing.source import Source, mask_brackets
from ...parsing.syntax import ComparisonChain, Name
from ...prover.rounded import with_proved_rounding
from ...sequences import explicit
from ...sequences.conversion import from_expression
from .. import reading
from ..printing import Outcome
from ..reading import integer_argument

_USUAL_COUNT = 20


@metered
def run(options: Namespace) -> Outcome:
    if len(options.more) > 1:
        raise InvalidInputError("give one range, such as 0..30, or the number of terms")
    variable, first, count = _range(options.more[0]) if options.more else ("n", None, _USUAL_COUNT)
    sequence, notes = _sequence(options, sp.Symbol(variable), first, count)
    modulus = None if options.mod is None else integer_argument(options.mod, "--mod")
    if options.period:
        if modulus is None or options.more or options.b_file:
            raise InvalidInputError("--period needs --mod, and goes with no range and no --b-file")
        before, length = period(sequence, modulus)
        return Outcome(
            f"period {digits(length)}, from the index {digits(int(sequence.start) + before)} on", notes=notes
        )
    if first is None:
        first = int(sequence.start)
        notes += [f"the first term is that at the index {quote(first)}"] if first and not options.b_file else []
    values = _values(sequence, first, count, modulus)
    if not options.b_file:
        return Outcome(", ".join(map(text, values)), notes=notes)
    for index, value in enumerate(values, first):
        if not value.is_Integer:
            raise InvalidInputError(f"a b-file holds integers, and the term at {quote(index)} is {quote(value)}")
    return Outcome(
        "\n".join(f"{digits(index)} {text(value)}" for index, value in enumerate(values, first)), notes=notes
    )


def _range(written: str) -> tuple[str, int | None, int]:
    """The variable, the first index if it is given, and the number of terms."""
    parser = Parser(Source.of(written), {})
    tree = comparison(parser)
    parser.require_end()
    sides, signs = (tree.sides, tree.signs) if isinstance(tree, ComparisonChain) else ((tree,), ())
    variable = None
    if signs[:1] == ("=",) and isinstance(sides[0], Name):
        variable, sides, signs = sides[0].text, sides[1:], signs[1:]
    if signs not in ((), ("..",)):
        raise InvalidInputError(
            f"cannot read {parser.source.quote()} as a range; write 0..30, n=7 or a number of terms"
        )
    ends = [integer_argument(parser.source.original(side.start, side.end), "the range") for side in sides]
    first, last = ends[0], ends[-1]
    if last < first:
        raise InvalidInputError(f"the range {quote(written.strip())!r} is empty")
    if variable or signs:
        return variable or "n", first, last - first + 1
    if first < 1:
        raise InvalidInputError(f"the number of terms must be positive; for the one term, write n={quote(first)}")
    return "n", None, first


def _sequence(options: Namespace, n: sp.Symbol, first: int | None, count: int) -> tuple[Definition, list[str]]:
    """The sequence that a definition, a name or a formula gives."""
    stated = DefiningText.of(options.sequence)
    if not stated.is_recurrence or "=" in mask_brackets(stated.line.plain):
        sequences, notes = reading.scope(options, definition=options.sequence)
        definition = sequences[stated.names[0]]
        assert isinstance(definition, Definition)
        if len(stated.names) > 1:
            notes.append(f"these are the terms of {definition.name}")
        return definition, notes
    sequences, notes = reading.scope(options, options.sequence)
    definition, own_notes = _of_formula(options.sequence, sequences, n, first, count)
    return definition, notes + own_notes


def _of_formula(
    written: str, sequences: Scope, n: sp.Symbol, first: int | None, count: int
) -> tuple[Definition, list[str]]:
    ends = None if first is None else (first, first + count - 1)
    term, notes = (n, []) if written.strip() == n.name else reading.term(written, sequences, n, ends)
    if isinstance(term, CFiniteTerm) and term.index == n:
        return definition_of(term), notes
    if term.free_symbols and n not in term.free_symbols:
        raise InvalidInputError(f"{quote(term)} does not hold {n}; name the index in the range, as in k=0..9")
    if first is None:
        start = max((int(definition.start) for definition in definitions_in(term)), default=0)
        return with_proved_rounding(from_expression, term, n, "a", start), notes
    try:
        return with_proved_rounding(from_expression, term, n, "a", min(first, 0)), notes  # the first values stay small
    except UndefinedTermError:
        if first <= 0:
            raise
        return with_proved_rounding(from_expression, term, n, "a", first), notes


def _values(sequence: Definition, first: int, count: int, modulus: int | None) -> list[sp.Expr]:
    if modulus is not None:
        return list(map(sp.Integer, residues(sequence, first, count, modulus)))
    try:
        return explicit.terms(sequence, range(first, first + count))
    except LimitError as error:
        raise error.pointing_to_residues() from None
