"""Conditions at symbolic indices, such as f(N) = 1: :doc:`/proofs/solving`."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from dataclasses import replace

import sympy as sp
from sympy.core.symbol import Str

from ...algebra.field import Field
from ...algebra.matrices import Matrix, echelon
from ...algebra.scalars import poles
from ...errors import InvalidInputError, UndefinedTermError, UnsupportedError, quote
from ...expressions.binding import substitute
from ...expressions.exact import unused_name
from ...expressions.term import Definition
from ...ring import sources
from ...ring.ring import Ring
from ...simplify.binet import binet
from .reading import LinearCondition, Sought

#: How many values of the far ends are tried, to show that elimination divided by nothing that is always 0.
_SAMPLES = 12


def far_rows(
    field: Field, members: list[dict[Sought, Definition]], conditions: Sequence[LinearCondition], used: Collection[str]
) -> Matrix:
    """The rows of ``conditions`` on the ``members`` of a set of solutions. New sequences avoid the names ``used``."""
    named: dict[Definition, Definition] = {}

    def term(definition: Definition, index: sp.Expr) -> sp.Expr:
        explicit = definition(index) if index.is_Integer else _in_powers(definition, index)
        if explicit is not None:
            return explicit
        if definition not in named:
            name = unused_name("UVW", {*used, *(other.name for other in named.values())})
            named[definition] = replace(definition, label=Str(name))
        return named[definition](index)

    entries = []
    for condition in conditions:
        weights = condition.weights.items()
        row = [sp.Add(*(weight * term(member[t.func], t.args[0]) for t, weight in weights)) for member in members]
        entries.append([*row[:-1], row[-1] - condition.value])
    rows = [[field.convert(entry) for entry in row] for row in entries]
    definitions = [definition for member in members for definition in member.values()]
    beyond = max(0, *(int(definition.start) + len(definition.initial) for definition in definitions))
    if not _has_pivots_somewhere(entries, echelon(rows)[1], _far_symbols(conditions), beyond):
        listed = quote(", ".join(map(str, conditions)))
        raise UnsupportedError(
            f"cannot tell whether {listed} can be solved at a symbolic index; give it an integer value"
        )
    return rows


def _in_powers(definition: Definition, index: sp.Expr) -> sp.Expr | None:
    """The term as a sum of powers, if that needs no radical and is right for all parameters."""
    if not any(definition.initial):
        return sp.S.Zero
    ring = Ring()
    sequence = sources.sequence_of_definition(ring, definition)
    if sequence.solution.has_preperiod or any(p.degree() > 1 for p, _ in sequence.recurrence.classes):
        return None
    k = sp.Dummy("k", integer=True)
    formula, coefficients = binet(ring, ring.term(sequence, k))
    own = poles(sequence.recurrence.signature + sequence.solution.initial)
    return formula.xreplace({k: index}) if all(p in own for p in poles(coefficients)) else None


def _far_symbols(conditions: Sequence[LinearCondition]) -> list[sp.Symbol]:
    terms = [term for condition in conditions for term in condition.weights]
    return sorted(sp.Tuple(*terms).free_symbols, key=sp.default_sort_key)


def _has_pivots_somewhere(entries: list[list[sp.Expr]], pivots: list[int], ends: list[sp.Symbol], beyond: int) -> bool:
    """Whether the matrix has these ``pivots`` at some integer values of the ``ends``, too.

    Elimination takes U(N) and U(N + 1) for unrelated, and this shows that no relation between them misled it.
    """
    for trial in range(_SAMPLES):
        point = {end: sp.Integer(beyond + trial + place * (trial + 2)) for place, end in enumerate(ends)}
        field = Field()
        try:
            rows = [[field.convert(substitute(entry, point)) for entry in row] for row in entries]
        except (UndefinedTermError, InvalidInputError):
            continue
        if echelon(rows)[1] == pivots:
            return True
    return False
