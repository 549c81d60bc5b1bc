"""``cfinite terms``."""

from __future__ import annotations

import re
from argparse import Namespace

import sympy as sp

from ...budget import metered
from ...errors import InvalidInputError, LimitError, UndefinedTermError, quote
from ...expressions.printing import digits, text
from ...expressions.term import CFiniteTerm, Definition, definition_of, definitions_in
from ...modular.periods import period
from ...modular.terms import residues
from ...parsing.definitions import DefiningText
from ...parsing.parser import Scope
from ...sequences import explicit
from ...sequences.conversion import from_expression
from .. import reading
from ..outcome import Outcome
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
    match = re.fullmatch(r"\s*(?:([^\W\d_]\w*)\s*=)?(.*?)(?:\.\.(.*))?", written, re.DOTALL)
    assert match
    variable, lower, upper = match.groups()
    first = integer_argument(lower, "the range")
    if upper is not None:
        last = integer_argument(upper, "the range")
        if last < first:
            raise InvalidInputError(f"the range {quote(written.strip())!r} is empty")
        return variable or "n", first, last - first + 1
    if variable is None and first < 1:
        raise InvalidInputError(f"the number of terms must be positive; for the one term, write n={quote(first)}")
    return (variable, first, 1) if variable else ("n", None, first)


def _sequence(options: Namespace, n: sp.Symbol, first: int | None, count: int) -> tuple[Definition, list[str]]:
    """The sequence that a definition, a name or a formula gives."""
    stated = DefiningText.of(options.sequence)
    if not stated.is_recurrence or _is_equation(stated.line.plain):
        sequences, notes = reading.scope(options, definition=options.sequence)
        definition = sequences[stated.names[0]]
        assert isinstance(definition, Definition)
        if len(stated.names) > 1:
            notes.append(f"these are the terms of {definition.name}")
        return definition, notes
    sequences, notes = reading.scope(options, options.sequence)
    definition, own_notes = _of_formula(options.sequence, sequences, n, first, count)
    return definition, notes + own_notes


def _is_equation(written: str) -> bool:
    """Whether an "=" stands outside all brackets."""
    depth = 0
    for character in written:
        depth += (character in "([{") - (character in ")]}")
        if character == "=" and depth == 0:
            return True
    return False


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
        return from_expression(term, n, "a", start), notes
    try:
        return from_expression(term, n, "a", min(first, 0)), notes  # the first values stay small
    except UndefinedTermError:
        if first <= 0:
            raise
        return from_expression(term, n, "a", first), notes


def _values(sequence: Definition, first: int, count: int, modulus: int | None) -> list[sp.Expr]:
    if modulus is not None:
        return list(map(sp.Integer, residues(sequence, first, count, modulus)))
    try:
        return explicit.terms(sequence, range(first, first + count))
    except LimitError as error:
        raise error.pointing_to_residues() from None
