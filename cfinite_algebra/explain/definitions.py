"""Saying what each sequence of an input is."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence

import sympy as sp

from ..expressions.term import Definition, definitions_in
from ..functions import SEQUENCES, Function, rule_of
from ..ring.variables import RingSequence
from .document.blocks import (
    Element,
    Equation,
    Phrase,
    and_list,
    counted,
    equal,
    hold_number,
    in_order,
    inline,
    say,
    times,
)
from .notation import Notation, companion_of, names_in

Write = Callable[[sp.Expr], sp.Expr]

_FAMOUS = {sp.fibonacci: "Fibonacci", sp.lucas: "Lucas"}


def recurrence_of(write: Write, signature: Sequence[sp.Expr], index: sp.Expr) -> Equation:
    earlier = (times(c, write(index - lag)) for lag, c in enumerate(signature, 1) if c != 0)
    return Equation((write(index), in_order(earlier)))


def recurrence_in(notation: Notation, sequence: RingSequence, index: sp.Symbol | None = None) -> Equation:
    signature = notation.ring.field.to_exprs(sequence.recurrence.signature)
    return recurrence_of(
        lambda place: notation.term(sequence, place), signature, notation.index if index is None else index
    )


def first_values(write: Write, values: Sequence[sp.Expr], start: int, most: int | None) -> list[Phrase]:
    return and_list(_values_at_indices(write, values, start), most)


def _values_at_indices(write: Write, values: Sequence[sp.Expr], start: int) -> list[sp.Basic]:
    places = (write(hold_number(sp.Integer(i))) for i in range(start, start + len(values)))
    return [sp.Eq(place, value, evaluate=False) for place, value in zip(places, values, strict=True)]


def definitions(notation: Notation, expr: sp.Basic) -> Iterator[Element]:
    """The sequences of ``expr`` that have not been introduced yet."""
    own = [definition for definition in definitions_in(expr) if notation.is_new(definition)]
    kinds = sorted({(term.func, term.args[1:]) for term in expr.atoms(*SEQUENCES)}, key=str)
    famous = {function: function for function, arguments in kinds if function in _FAMOUS and not arguments}
    for definition in own:
        if function := companion_of(definition):
            famous[function] = definition
    yield from _name_famous(notation, famous)
    for definition in own:
        if not companion_of(definition):
            yield from _state_definition(notation, definition)
    for function, arguments in kinds:
        if (arguments or function not in _FAMOUS) and notation.is_new((function, arguments)):
            yield _state_function(notation, function, arguments)


def _bound_index(notation: Notation, *formulas: sp.Basic) -> sp.Symbol:
    """The index of a definition: n, unless its ``formulas`` have another use for that name."""
    return notation.index if "n" in names_in(sp.Tuple(*formulas)) else sp.Symbol("n", integer=True)


def _name_famous(notation: Notation, writers: Mapping[Function, Write]) -> Iterator[Element]:
    """One clause for the Fibonacci and Lucas numbers, whose recurrence every reader knows."""
    new = [function for function in _FAMOUS if function in writers and notation.is_new((function, ()))]
    if not new:
        return
    terms = [writers[function](_bound_index(notation)) for function in new]
    values = [value for f in new for value in _values_at_indices(writers[f], sp.Tuple(*rule_of(f).initial), 0)]
    names = " and ".join(_FAMOUS[function] for function in new)
    yield say("Let ", *and_list(terms), f" be the {names} numbers, with ", *and_list(values), ".")


def _state_function(notation: Notation, function: Function, arguments: tuple[sp.Expr, ...]) -> Element:
    rule, write = rule_of(function, *arguments), _writer(function, arguments)
    index = _bound_index(notation, *arguments)
    recurrence = inline(recurrence_of(write, sp.Tuple(*rule.signature), index))
    if rule.least is None:
        start, values, scope = 0, rule.initial, []
    else:  # SymPy has no terms below the least index
        start, order = rule.least, len(rule.signature)
        values = tuple(write(sp.Integer(place)) for place in range(start, start + order))
        scope = [" for ", index >= start + order]
    return say("Let ", recurrence, *scope, ", with ", *first_values(write, sp.Tuple(*values), start, None), ".")


def _writer(function: Write, arguments: tuple[sp.Expr, ...]) -> Write:
    return lambda index: function(index, *arguments)


def recurrence_with_range(notation: Notation, definition: Definition) -> list[Phrase]:
    """As in "c(n) = 2c(n - 1) for n ≥ 2". A recurrence that holds at all integers gets no range."""
    start = int(definition.start)
    index = _bound_index(notation, definition(notation.index), *definition.signature, *definition.initial)
    recurrence = inline(recurrence_of(definition, definition.signature, index))
    is_one_sided = len(definition.initial) > len(definition.signature) or definition.signature[-1] == 0
    return [recurrence, " for ", index >= start + len(definition.first_terms())] if is_one_sided else [recurrence]


def _state_definition(notation: Notation, definition: Definition) -> Iterator[Element]:
    start = int(definition.start)
    if definition.initial:
        values = [", with ", *first_values(definition, definition.initial, start, notation.most)]
    else:
        values = [", with any initial values ", *and_list(definition.first_terms(), notation.most)]
    yield say("Let ", *recurrence_with_range(notation, definition), *values, ".")
    if definition.evidence:
        yield say(
            f"That recurrence is a guess, confirmed by at least {counted(int(definition.evidence), 'spare term')}. "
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
