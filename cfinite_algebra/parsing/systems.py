"""Recurrences with their conditions and ranges, as text, for the solver: :doc:`/docs/solving`."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

import sympy as sp
from sympy.core.function import AppliedUndef

from ..domains import indices
from ..errors import InvalidInputError, list_in_words, quote
from ..expressions.binding import replace_free
from ..expressions.term import Definition
from ..sequences.named import predefined_sequences
from ..sequences.solving import StatedEquation, solve_system
from . import ranged
from .clauses import Clauses, defined_names, factor_names, indexed_names, read_clauses
from .parser import Scope
from .ranged import Ranged
from .source import Source
from .vocabulary import INDEX_LETTERS, SIGNALS, is_standard_function, may_be_symbol


class Solutions(NamedTuple):
    definitions: list[Definition]
    #: What the conditions leave free.
    constants: tuple[sp.Symbol, ...]
    notes: list[str]


def unknown_names(line: Source, sequences: Scope) -> list[str]:
    """The names in ``line`` that are new, and the predefined ones with which a clause begins."""
    usual = predefined_sequences()
    own = [name for name in defined_names(line) if name not in sequences or sequences[name] == usual.get(name)]
    others = [name for name in indexed_names(line) if name not in (*sequences, *SIGNALS, "C")]
    others = [name for name in others if not (may_be_symbol(name) or is_standard_function(name))]
    factors = factor_names(line) - set(own)
    return list(dict.fromkeys([*own, *(name for name in others if name not in factors)]))


def read_system(lines: Sequence[Source], sequences: Scope, names: Sequence[str]) -> Solutions:
    """The sequences ``names`` that the ``lines`` define together."""
    if not names:
        raise InvalidInputError(
            f"{lines[0].quote()} has no unknown sequence, as a in 'a(n) = 2a(n-1) + 1'; "
            "a name that also stands without an index is a parameter"
        )
    texts = [read_clauses(line, {**_signals(line), **sequences}, names) for line in lines]
    n = _running_index(texts[0])
    shared, conditions = [], []
    for text in texts:
        index = _running_index(text)
        shared += [[_in_index(own, index, n) for own in group] for group in ranged.groups(text, index)]
        fixed = [part for part in text.parts if isinstance(part, list) and not ranged.runs(part, index)]
        conditions += [link for chain in fixed for link in ranged.links(chain)]
    recurrences, values = ranged.separate_runs(shared, len(names))
    _require_an_equation_each(recurrences, names)
    conditions += ranged.as_conditions(values, recurrences, conditions, n)
    notes = [note for text in texts for note in text.notes] + _far_ends(conditions)
    notes += [
        _note_on_range_end(recurrence, conditions, n) for recurrence in recurrences if recurrence.most is not None
    ]
    solution = solve_system(
        [StatedEquation(recurrence.expr, recurrence.least) for recurrence in recurrences], conditions
    )
    by_name = {definition.name: definition for definition in solution.definitions.values()}
    return Solutions([by_name[name] for name in names], solution.constants, [*notes, *solution.notes])


def _signals(line: Source) -> Scope:
    """Those that ``line`` uses with an index, and not as parameters."""
    return {name: SIGNALS[name] for name in indexed_names(line) if name in SIGNALS}


def _running_index(text: Clauses) -> sp.Symbol:
    """The first symbol that most terms of one clause share. Any other is a fixed index, like N in f(N) = 1."""
    counts: list[tuple[sp.Symbol, int]] = []
    for chain in (part for part in text.parts if isinstance(part, list)):
        places = [index for side in chain for index in ranged.indices_reached(side.value)]
        counts += Counter(symbol for index in places for symbol in sp.ordered(index.free_symbols)).items()
    if not counts:
        raise InvalidInputError(f"expected a recurrence such as 'a(n) = 2a(n-1) + 1': {text.source.quote()}")
    return max(counts, key=lambda pair: pair[1])[0]


def _in_index(equation: Ranged, own: sp.Symbol, n: sp.Symbol) -> Ranged:
    """Each definition may have a letter of its own."""
    if own != n and equation.expr.has(n):
        raise InvalidInputError(f"{equation.quote} runs over {quote(own)}, but holds the other index {quote(n)} too")
    return equation._replace(expr=replace_free(equation.expr, {own: n}))


def _require_an_equation_each(recurrences: list[Ranged], names: Sequence[str]) -> None:
    if not recurrences:
        raise InvalidInputError("these are only values; a recurrence is missing")
    used = {term.name for recurrence in recurrences for term in recurrence.expr.atoms(AppliedUndef)}
    for name in names:
        if name not in used:
            raise InvalidInputError(f"no recurrence holds the sequence {quote(name)}")
    if len(recurrences) < len(names):
        raise InvalidInputError(
            f"there are fewer recurrences in one index than unknown sequences ({quote(list_in_words(names))}); "
            "define a known one with --let, put a '*' between a factor and its bracket, "
            "and write delta(n) for an impulse and step(n) for a unit step"
        )


def _note_on_range_end(recurrence: Ranged, conditions: list[sp.Expr], n: sp.Symbol) -> str:
    """The note on a range with an end. No condition may lie beyond what the recurrence reaches in it."""
    assert recurrence.most is not None
    last = recurrence.most + max(ranged.shifts(recurrence.expr, n))
    for index in ranged.indices_reached(sp.Tuple(*conditions)):
        room = indices.expand(last - index)
        is_far_below = index.is_Integer and not last.is_Integer
        if not is_far_below and not (room.is_Integer and room >= 0):
            raise InvalidInputError(f"{recurrence.quote} is not stated far enough to reach the index {quote(index)}")
    return f"{recurrence.quote} is stated up to {n} = {quote(recurrence.most)}; the answer continues it beyond"


def _far_ends(conditions: list[sp.Expr]) -> list[str]:
    """Notes on the fixed indices that look like running ones."""
    symbols = {s.name for index in ranged.indices_reached(sp.Tuple(*conditions)) for s in index.free_symbols}
    return [f"{name} is read as one fixed index" for name in sorted(symbols & INDEX_LETTERS)]
