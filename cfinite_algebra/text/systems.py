"""Recurrences with their conditions and ranges, as text, for the solver: :doc:`/docs/solving`."""

from __future__ import annotations

import itertools
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import sympy as sp
from sympy.core.function import AppliedUndef

from ..budget import require
from ..errors import InvalidInputError, shown
from ..sequences.solving import StatedEquation, solved
from ..terms.binding import substituted
from ..terms.term import Definition
from ..windows import indices
from .clauses import Clauses, RangeClause, defined_names, indexed_names, read_clauses
from .parser import Scope, Side, predefined
from .source import Source
from .vocabulary import INDEX_LETTERS, may_be_symbol

#: The inputs of a filter. A text that has an equation or a value for such a name means its own sequence.
_SIGNALS: Scope = {
    **dict.fromkeys(("delta", "δ"), lambda index: sp.KroneckerDelta(index, 0)),
    "step": lambda index: sp.Heaviside(index, 1),
}


class _Ranged(NamedTuple):
    """``expr`` is 0 from ``least`` to ``most``."""

    expr: sp.Expr
    least: int | None
    most: sp.Expr | None
    quote: str

    @property
    def is_prehistory(self) -> bool:
        """Whether it gives all terms up to an index, as "y(n) = 0 for n < 0" does."""
        is_bounded = self.least is None and self.most is not None and self.most.is_Integer
        return bool(is_bounded and len(self.expr.atoms(AppliedUndef)) == 1 and not self.expr.has(sp.Sum))


def unknown_names(lines: Sequence[Source], sequences: Scope) -> list[str]:
    """The names in ``lines`` that are new, and the predefined ones with which a clause begins."""
    usual = predefined()
    heads = [name for line in lines for name in defined_names(line)]
    own = [name for name in heads if name not in sequences or sequences[name] == usual.get(name)]
    others = [name for line in lines for name in indexed_names(line) if name not in (*sequences, *_SIGNALS)]
    return list(dict.fromkeys([*own, *(name for name in others if name != "C" and not may_be_symbol(name))]))


def read_system(lines: Sequence[Source], sequences: Scope, names: Sequence[str]) -> tuple[list[Definition], list[str]]:
    """The sequences ``names`` that the ``lines`` define together, and notes on how they were read."""
    texts = [read_clauses(line, {**_SIGNALS, **sequences}, names) for line in lines]
    chains = [part for text in texts for part in text.parts if isinstance(part, list)]
    n = _running_index(chains, lines[0])
    stated = [recurrence for text in texts for recurrence in _recurrences(text, n)]
    recurrences = [recurrence for recurrence in stated if not recurrence.is_prehistory]
    _require_an_equation_each(recurrences, names)
    conditions = [link for chain in chains if not _runs(chain, n) for link in _links(chain)]
    conditions += [c for early in stated if early.is_prehistory for c in _last_values(early, recurrences, n)]
    notes = [note for text in texts for note in text.notes] + _far_ends(conditions)
    notes += [_continued(recurrence, conditions, n) for recurrence in recurrences if recurrence.most is not None]
    solution = solved([StatedEquation(recurrence.expr, recurrence.least) for recurrence in recurrences], conditions)
    notes += solution.notes
    if solution.constants:
        notes.append(f"the conditions leave {' and '.join(map(str, solution.constants))} free")
    by_name = {definition.name: definition for definition in solution.definitions.values()}
    return [by_name[name] for name in names], notes


def _links(chain: list[Side]) -> list[sp.Expr]:
    return [left.value - right.value for left, right in itertools.pairwise(chain)]


def _index_symbols(chain: list[Side]) -> Counter[sp.Symbol]:
    """For each symbol, how many terms of the unknown sequences, and sums of them, have it in an index or a limit."""
    whole = sp.Tuple(*(side.value for side in chain))
    places = [term.args[0] for term in whole.atoms(AppliedUndef)]
    places += [sp.Tuple(*total.limits) for total in whole.atoms(sp.Sum) if total.has(AppliedUndef)]
    return Counter(symbol for place in places for symbol in sp.ordered(place.free_symbols & whole.free_symbols))


def _running_index(chains: list[list[Side]], line: Source) -> sp.Symbol:
    """The first symbol that most terms of one clause share. Any other is a fixed index, like N in f(N) = 1."""
    counts = [pair for chain in chains for pair in _index_symbols(chain).items()]
    if not counts:
        raise InvalidInputError(f"expected a recurrence such as 'a(n) = 2a(n-1) + 1': {line.quote()}")
    return max(counts, key=lambda pair: pair[1])[0]


def _runs(chain: list[Side], n: sp.Symbol) -> bool:
    return n in _index_symbols(chain)


def _recurrences(text: Clauses, n: sp.Symbol) -> Iterator[_Ranged]:
    """A range belongs to the recurrences since the last range; in a text that begins with one, to those after it."""
    relevant = [part for part in text.parts if isinstance(part, RangeClause) or _runs(part, n)]
    groups = [list(group) for _, group in itertools.groupby(relevant, type)]
    is_leading = bool(groups) and isinstance(groups[0][0], RangeClause)
    for pair in zip(groups[::2], [*groups[1::2], []], strict=False):
        chains, comparisons = pair[::-1] if is_leading else pair
        least, most = _range(text.source, [part for part in comparisons if isinstance(part, RangeClause)], n)
        if not chains:
            raise InvalidInputError(f"{text.source.quote()} has a range that belongs to no recurrence")
        ranged = [
            _Ranged(link, least, most, text.source.quote(chain[0].start, chain[-1].end))
            for chain in chains
            if isinstance(chain, list)
            for link in _links(chain)
        ]
        if ranged[0 if is_leading else -1].is_prehistory:  # that range is not meant for the true recurrences
            ranged = [own if own.is_prehistory else own._replace(most=None) for own in ranged]
        yield from ranged


def _range(source: Source, comparisons: list[RangeClause], n: sp.Symbol) -> tuple[int | None, sp.Expr | None]:
    """The least and the greatest n that the ``comparisons`` allow."""
    lower, upper = [], []
    for left, relation, right in comparisons:
        small, large = (left.value, right.value) if relation[0] == "<" else (right.value, left.value)
        gap = int(len(relation) == 1)
        if large == n and small.is_Integer:
            lower.append(int(small) + gap)
        elif small == n and not large.has(n) and indices.is_integral(large, large.free_symbols):
            upper.append(large - gap)
        else:
            clause = source.quote(min(left.start, right.start), max(left.end, right.end))
            raise InvalidInputError(f"cannot use {clause}; write 'for {n} > 2', 'for 0 < {n} < N' or the like")
    if len(lower) > 1 or len(upper) > 1:
        raise InvalidInputError(f"{source.quote()} gives one recurrence several ranges for {n}")
    return next(iter(lower), None), next(iter(upper), None)


def _require_an_equation_each(recurrences: list[_Ranged], names: Sequence[str]) -> None:
    if not recurrences:
        raise InvalidInputError("these are only values; a recurrence is missing")
    used = {term.name for recurrence in recurrences for term in recurrence.expr.atoms(AppliedUndef)}
    for name in names:
        if name not in used:
            raise InvalidInputError(f"no recurrence holds the sequence {shown(name)}")
    if len(recurrences) < len(names):
        raise InvalidInputError(
            f"there are fewer recurrences than unknown sequences ({shown(', '.join(names))}); "
            "define a known one with --let, and write delta(n) for an impulse and step(n) for a unit step"
        )


def _shifts(recurrence: _Ranged, n: sp.Symbol) -> list[int]:
    """The constants c of its terms at n + c."""
    places = [indices.split(term.args[0]) for term in recurrence.expr.atoms(AppliedUndef)]
    return [shift for form, shift in places if form == n] or [0]


def _last_values(early: _Ranged, recurrences: list[_Ranged], n: sp.Symbol) -> list[sp.Expr]:
    """As many of the terms that ``early`` gives as the ``recurrences`` look back."""
    assert early.most is not None
    depth = max(max(shifts) - min(shifts) for shifts in (_shifts(recurrence, n) for recurrence in recurrences))
    require("order", depth, "the order of the recurrence")
    return [substituted(early.expr, {n: early.most - back}) for back in range(max(depth, 1))]


def _continued(recurrence: _Ranged, conditions: list[sp.Expr], n: sp.Symbol) -> str:
    """The note on a range with an end. No condition may lie beyond what the recurrence reaches in it."""
    assert recurrence.most is not None
    last = recurrence.most + max(_shifts(recurrence, n))
    for term in sp.Tuple(*conditions).atoms(AppliedUndef):
        room = indices.expanded(last - term.args[0])
        is_far_below = term.args[0].is_Integer and not last.is_Integer
        if not is_far_below and not (room.is_Integer and room >= 0):
            raise InvalidInputError(f"{recurrence.quote} is not stated far enough to reach {shown(term)}")
    return f"{recurrence.quote} is stated up to {n} = {shown(recurrence.most)}; the answer continues it beyond"


def _far_ends(conditions: list[sp.Expr]) -> list[str]:
    """Notes on the fixed indices that look like running ones."""
    symbols = {s.name for term in sp.Tuple(*conditions).atoms(AppliedUndef) for s in term.free_symbols}
    return [f"{name} is read as one fixed index" for name in sorted(symbols & INDEX_LETTERS)]
