"""Saying what each sequence of an input is."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence

import sympy as sp

from ..expressions.term import Definition, definitions_in
from ..functions import SEQUENCES, rule_of
from ..ring.variables import RingSequence
from .blocks import Element, Equation, Phrase, comma_list, equal, hold_number, in_order, inline, say, times
from .notation import Notation

Write = Callable[[sp.Expr], sp.Expr]


def recurrence_of(write: Write, signature: Sequence[sp.Expr], index: sp.Expr) -> Equation:
    earlier = (times(c, write(index - lag)) for lag, c in enumerate(signature, 1) if c != 0)
    return Equation((write(index), in_order(earlier)))


def recurrence_in(notation: Notation, sequence: RingSequence) -> Equation:
    signature = [notation.ring.field.to_expr(c) for c in sequence.recurrence.signature]
    return recurrence_of(lambda index: notation.term(sequence, index), signature, notation.index)


def first_values(write: Write, values: Sequence[sp.Expr], start: int, most: int | None) -> list[Phrase]:
    places = (write(hold_number(sp.Integer(i))) for i in range(start, start + len(values)))
    return comma_list([sp.Eq(place, value, evaluate=False) for place, value in zip(places, values, strict=True)], most)


def definitions(notation: Notation, expr: sp.Basic) -> Iterator[Element]:
    """The sequences of ``expr`` that have not been introduced yet."""
    for definition in definitions_in(expr):
        if notation.is_new(definition):
            yield from _state_definition(notation, definition)
    kinds = {(term.func, term.args[1:]) for term in expr.atoms(*SEQUENCES)}
    for function, arguments in sorted(kinds, key=str):
        rule = rule_of(function, *arguments)
        twin = notation.text_names.get(function)
        if notation.is_new((function, arguments)) and (arguments or twin not in {d.name for d in definitions_in(expr)}):
            write = _writer(function, arguments)
            recurrence = inline(recurrence_of(write, sp.Tuple(*rule.signature), notation.index))
            yield say("Let ", recurrence, ", with ", *first_values(write, sp.Tuple(*rule.initial), 0, None), ".")


def _writer(function: Write, arguments: tuple[sp.Expr, ...]) -> Write:
    return lambda index: function(index, *arguments)


def _state_definition(notation: Notation, definition: Definition) -> Iterator[Element]:
    index, start = notation.index, int(definition.start)
    recurrence = inline(recurrence_of(definition, definition.signature, index))
    is_one_sided = len(definition.initial) > len(definition.signature) or definition.signature[-1] == 0
    scope = [" for ", index >= start + len(definition.first_terms())] if is_one_sided else []
    if definition.initial:
        values = [", with ", *first_values(definition, definition.initial, start, notation.most)]
    else:
        values = [", with any initial values ", *comma_list(definition.first_terms(), notation.most)]
    yield say("Let ", recurrence, *scope, *values, ".")
    if definition.evidence:
        yield say(
            f"That recurrence is a guess, confirmed by at least {definition.evidence} spare terms. "
            "The result rests on this guess."
        )


def define_two_sided_extension(notation: Notation, sequence: RingSequence) -> Iterator[Element]:
    """Introduce the tail of a late sequence, once."""
    if not notation.is_new(("tail", sequence)):
        return
    index, first = notation.index, sequence.solution.valid_from
    if not sequence.order:
        yield equal(sequence.term(index), sp.S.Zero, where=[index >= first])
        return
    tail = notation.two_sided_extension(sequence)
    yield say(
        "Let ",
        tail(index),
        " be the sequence that obeys the recurrence of ",
        sequence.term(index),
        " at all integers, with ",
        *first_values(tail, tail.initial, first, notation.most),
        ". Then",
    )
    yield equal(sequence.term(index), tail(index), where=[index >= first])
