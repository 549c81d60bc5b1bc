"""Recurrences with their conditions and ranges, as text, for the solver: :doc:`/docs/solving`."""

from __future__ import annotations

import itertools
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import sympy as sp
from sympy.core.function import AppliedUndef

from ..budget import require
from ..domains import indices
from ..errors import InvalidInputError, list_in_words, quote
from ..expressions.binding import outer_parts, replace_free, substitute
from ..expressions.term import Definition
from ..sequences.named import predefined_sequences
from ..sequences.solving import SolvedSystem, StatedEquation, solve_system
from .clauses import Clauses, bounds_on, defined_names, factor_names, indexed_names, read_clauses
from .evaluator import Relation, Side
from .parser import Scope
from .source import Source
from .vocabulary import INDEX_LETTERS, SIGNALS, is_standard_function, may_be_symbol

# The equations of a text with their ranges: recurrences, and runs of values such as "y(n) = 0 for n < 0".


class RangedEquation(NamedTuple):
    """``expr`` is 0 from ``least`` to ``most``."""

    expr: sp.Expr
    least: int | None
    most: sp.Expr | None
    quote: str
    #: The left side, as it was written.
    left: sp.Expr

    @property
    def may_be_values(self) -> bool:
        """Whether it gives terms outright, up to an integer."""
        is_bounded = self.most is not None and self.most.is_Integer
        return bool(is_bounded and len(self.expr.atoms(AppliedUndef)) == 1 and not self.expr.has(sp.Sum))


def _links(chain: list[Side]) -> list[sp.Expr]:
    """Expressions that are 0 just if all sides are equal."""
    return [side.value - chain[-1].value for side in chain[:-1]]


def _indices_reached(expr: sp.Basic) -> Iterator[sp.Expr]:
    """The indices of the unknown terms in ``expr``; for a term in a sum, those at its two ends."""
    if isinstance(expr, AppliedUndef):
        yield expr.args[0]
    elif isinstance(expr, sp.Sum):
        summand, variable, *ends = outer_parts(expr)
        yield from (indices.at(index, variable, end) for index in _indices_reached(summand) for end in ends)
    else:
        yield from (index for argument in expr.args for index in _indices_reached(argument))


def _shifts(expr: sp.Expr, n: sp.Symbol) -> list[int]:
    """The constants c of the indices n + c in ``expr``."""
    return [shift for form, shift in map(indices.split, _indices_reached(expr)) if form == n] or [0]


def _groups(text: Clauses, n: sp.Symbol) -> Iterator[list[RangedEquation]]:
    """The equations in ``n`` that share a range, the nearest to it first.

    A range belongs to the equations since the last range; in a text that begins with one, to those after it.
    """
    relevant = [part for part in text.parts if isinstance(part, Relation) or _runs(part, n)]
    alike = [list(group) for _, group in itertools.groupby(relevant, type)]
    is_leading = bool(alike) and isinstance(alike[0][0], Relation)
    for pair in zip(alike[::2], [*alike[1::2], []], strict=False):
        chains, clauses = pair[::-1] if is_leading else (pair[0][::-1], pair[1])
        least, most = bounds_on(n, [part for part in clauses if isinstance(part, Relation)], text.source)
        if not chains:
            raise InvalidInputError(f"{text.source.quote()} has a range that belongs to no recurrence")
        yield [
            RangedEquation(link, least, most, text.source.quote(chain[0].start, chain[-1].end), side.value)
            for chain in chains
            if isinstance(chain, list)
            for side, link in zip(chain, _links(chain), strict=False)
        ]


def _runs(chain: list[Side], n: sp.Symbol) -> bool:
    """Whether ``chain`` holds an unknown term whose index moves with ``n``."""
    return any(index.has(n) for side in chain for index in _indices_reached(side.value))


def _separate_runs(
    shared: list[list[RangedEquation]], unknowns: int
) -> tuple[list[RangedEquation], list[RangedEquation]]:
    """The recurrences and the runs of values. The range of such a run is not meant for the recurrences before it."""
    surplus = sum(map(len, shared)) - unknowns
    recurrences, values = [], []
    for group in shared:
        count = len(list(itertools.takewhile(lambda own: own.may_be_values, group)))
        is_endless = group[0].least is None
        count = min(count, max(surplus, is_endless))
        surplus -= count
        values += group[:count]
        recurrences += [own._replace(least=None, most=None) if count else own for own in reversed(group[count:])]
    return recurrences, values


def _as_conditions(
    values: list[RangedEquation], recurrences: list[RangedEquation], others: list[sp.Expr], n: sp.Symbol
) -> list[sp.Expr]:
    """The ``values`` one by one. A run with no lower end goes down as far as anything in the problem reaches."""
    if not values:
        return []
    depth = max(max(_shifts(own.expr, n)) - min(_shifts(own.expr, n)) for own in recurrences)
    everything = sp.Tuple(*others, *(own.expr for own in recurrences))
    named = [int(index) for index in _indices_reached(everything) if index.is_Integer]
    named += [own.least + min(_shifts(own.expr, n)) for own in recurrences + values if own.least is not None]
    lasts = [int(sp.S(own.most)) + _shifts(own.expr, n)[0] for own in values]
    lowest = min([min(lasts) - max(depth, 1) + 1, *named])
    conditions = []
    for own, last in zip(values, lasts, strict=True):
        shift = _shifts(own.expr, n)[0]
        first = lowest - shift if own.least is None else own.least
        require("order", last - shift - first, f"the number of values in {quote(own.quote)}")
        conditions += [substitute(own.expr, {n: sp.Integer(place)}) for place in range(first, last - shift + 1)]
    return conditions


# The whole system.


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
    solution, notes = solve_text(lines, sequences, names)
    by_name = {definition.name: definition for definition in solution.definitions.values()}
    return Solutions([by_name[name] for name in names], solution.constants, notes)


def solve_text(lines: Sequence[Source], sequences: Scope, names: Sequence[str]) -> tuple[SolvedSystem, list[str]]:
    """The solution of the problem in the ``lines``, and the notes on how it was read."""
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
        shared += [[_in_index(own, index, n) for own in group] for group in _groups(text, index)]
        fixed = [part for part in text.parts if isinstance(part, list) and not _runs(part, index)]
        conditions += [link for chain in fixed for link in _links(chain)]
    recurrences, values = _separate_runs(shared, len(names))
    _require_an_equation_each(recurrences, names)
    conditions += _as_conditions(values, recurrences, conditions, n)
    notes = [note for text in texts for note in text.notes] + _far_ends(conditions)
    notes += [
        _note_on_range_end(recurrence, conditions, n) for recurrence in recurrences if recurrence.most is not None
    ]
    solution = solve_system([StatedEquation(own.expr, own.least, own.left) for own in recurrences], conditions)
    return solution, [*notes, *solution.notes]


def _signals(line: Source) -> Scope:
    """The impulses and steps that ``line`` uses with an index, and not as parameters."""
    return {name: SIGNALS[name] for name in indexed_names(line) if name in SIGNALS}


def _running_index(text: Clauses) -> sp.Symbol:
    """The first symbol that most terms of one clause share. Any other is a fixed index, like N in f(N) = 1."""
    counts: list[tuple[sp.Symbol, int]] = []
    for chain in (part for part in text.parts if isinstance(part, list)):
        places = [index for side in chain for index in _indices_reached(side.value)]
        counts += Counter(symbol for index in places for symbol in sp.ordered(index.free_symbols)).items()
    if not counts:
        raise InvalidInputError(f"expected a recurrence such as 'a(n) = 2a(n-1) + 1': {text.source.quote()}")
    return max(counts, key=lambda pair: pair[1])[0]


def _in_index(equation: RangedEquation, own: sp.Symbol, n: sp.Symbol) -> RangedEquation:
    """``equation`` with the common index ``n`` in place of its ``own``."""
    if own != n and equation.expr.has(n):
        raise InvalidInputError(f"{equation.quote} runs over {quote(own)}, but holds the other index {quote(n)} too")
    return equation._replace(expr=replace_free(equation.expr, {own: n}), left=replace_free(equation.left, {own: n}))


def _require_an_equation_each(recurrences: list[RangedEquation], names: Sequence[str]) -> None:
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


def _note_on_range_end(recurrence: RangedEquation, conditions: list[sp.Expr], n: sp.Symbol) -> str:
    """The note on a range with an end. No condition may lie beyond what the recurrence reaches in it."""
    assert recurrence.most is not None
    last = recurrence.most + max(_shifts(recurrence.expr, n))
    for index in _indices_reached(sp.Tuple(*conditions)):
        room = indices.expand(last - index)
        is_far_below = index.is_Integer and not last.is_Integer
        if not is_far_below and not (room.is_Integer and room >= 0):
            raise InvalidInputError(f"{recurrence.quote} is not stated far enough to reach the index {quote(index)}")
    return f"{recurrence.quote} is stated up to {n} = {quote(recurrence.most)}; the answer continues it beyond"


def _far_ends(conditions: list[sp.Expr]) -> list[str]:
    """Notes on the fixed indices that look like running ones."""
    symbols = {s.name for index in _indices_reached(sp.Tuple(*conditions)) for s in index.free_symbols}
    return [f"{name} is read as one fixed index" for name in sorted(symbols & INDEX_LETTERS)]
