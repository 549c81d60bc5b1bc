"""The calls for input with matrices, which go entry by entry: :doc:`/docs/matrices`."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import Any

import sympy as sp

from ..budget import charge
from ..errors import DivergenceError, InvalidInputError, LimitError, UndefinedTermError, UnsupportedError, quote
from ..expressions.binding import integer_symbols
from ..expressions.exact import entries_of, exact_list, is_matrix
from ..expressions.printing import definition_text
from ..expressions.term import Definition, definitions_in
from ..matrices.expansion import WORK_PER_TERM, Expander, SingularPower, between
from ..matrices.powers import TermWriter
from ..sequences.conversion import evidence_in, from_values
from .cases import solve
from .problem import pose


def entrywise(call: Callable[[sp.Expr], Any], summand: Any, limits: Sequence[Any], *, explicit: bool = True) -> Any:
    """The answers of ``call`` for the entries of ``summand``, as a matrix; pairs give a matrix and a condition."""
    wording = _wording(summand, limits, explicit)
    expanded = _expand_summand(summand, limits, wording)
    if not is_matrix(expanded):
        return call(expanded)
    if not expanded.flat():
        raise InvalidInputError("the matrix has no entries")
    charge(WORK_PER_TERM * sum(len(sp.Add.make_args(entry)) for entry in set(expanded.flat())), "summing a matrix")
    answers: dict[sp.Expr, Any] = {}
    for position, entry in enumerate(expanded.flat()):
        if entry not in answers:
            with _name_entry_in_errors(divmod(position, expanded.cols), entry, summand):
                answers[entry] = call(entry)
    found = [answers[entry] for entry in expanded.flat()]
    pairs = [answer if isinstance(answer, tuple) else (answer, None) for answer in found]
    values = wording.with_distinct_names([value for value, _ in pairs], definitions_in(expanded))
    kind = sp.Matrix if isinstance(summand, sp.MatrixBase) and not isinstance(summand, sp.Basic) else sp.ImmutableMatrix
    matrix = kind(*expanded.shape, values)
    conditions = [condition for _, condition in pairs if condition is not None]
    return (matrix, sp.And(*conditions)) if conditions else matrix


def evaluated_sum(total: sp.Sum, evaluate: Callable[[sp.Sum], sp.Expr]) -> sp.Expr:
    """A ``Sum`` with matrices, by what ``evaluate`` makes of the sum of each entry."""
    return entrywise(evaluate, total, ())


def scalar_summand(summand: Any, limits: Sequence[Any]) -> sp.Expr:
    """The summand of ``derive``, with terms for the matrix powers in it."""
    if is_matrix(summand):
        raise UnsupportedError(
            "derive explains one scalar sum; take one entry of the matrix, or use summation for all of them"
        )
    return _expand_summand(summand, limits, _wording(summand, limits, explicit=True))


def scalar_expression(expr: Any, n: sp.Symbol, start: int) -> sp.Expr:
    """The expression of ``CFinite.from_expression``, with terms for the matrix powers in it."""
    if is_matrix(expr):
        raise InvalidInputError("a sequence has scalar terms; take one entry of the matrix, or use CFinite.from_matrix")
    limits = [(n, start, sp.oo)]
    return _expand_summand(expr, limits, _wording(expr, limits, explicit=False))


def from_matrix(matrix: Any, left: Any, right: Any, name: str) -> Definition:
    """The sequence left·Mⁿ·right from n = 0, or without vectors the trace of Mⁿ."""
    if (left is None) != (right is None):
        raise InvalidInputError("give both vectors, left and right, or neither for the trace")
    wording = TermWriter(sp.Tuple(), frozenset(), explicit=False)
    expander = Expander(wording)
    square = expander.matrix(matrix if is_matrix(matrix) else _from_rows(matrix))
    powers = expander.powers(square)
    if left is None:
        vectors = []
        orbit = powers.trace()
    else:
        vectors = [_column(expander, left, "left"), _column(expander, right, "right")]
        (orbit,) = between(powers, vectors[0].T, vectors[1])
    shortest, values = orbit.minimal()
    return from_values(name, wording.field, shortest, values, 0, evidence_in(square, *vectors))


def _from_rows(rows: Any) -> sp.ImmutableMatrix:
    entries = [
        exact_list(row, "a row of the matrix") for row in entries_of(rows, "a matrix that is not one of SymPy's")
    ]
    if len(set(map(len, entries))) > 1:
        raise InvalidInputError("the rows of the matrix differ in length")
    return sp.ImmutableMatrix(entries)


def _column(expander: Expander, vector: Any, side: str) -> sp.ImmutableMatrix:
    """A row, a column or a list, as a column."""
    if not is_matrix(vector):
        entries = exact_list(vector, f"the {side} vector")
        return sp.ImmutableMatrix(len(entries), 1, entries)
    matrix = expander.matrix(vector)
    if 1 not in matrix.shape:
        raise InvalidInputError(f"the {side} vector must be one row or one column, not of shape {matrix.shape}")
    return matrix.reshape(len(matrix), 1)


def _wording(summand: Any, limits: Sequence[Any], explicit: bool) -> TermWriter:
    """The limits are not yet checked, so only what is plainly an expression counts."""
    parts = [part for limit in limits for part in (limit if isinstance(limit, (tuple, list, sp.Tuple)) else [limit])]
    ends = sp.Tuple(*(part for part in parts if isinstance(part, sp.Basic)))
    source = sp.Tuple(summand, ends)
    variables = {variable for total in source.atoms(sp.Sum) for variable in total.variables}
    return TermWriter(source, integer_symbols(source) | ends.free_symbols | variables, explicit=explicit)


def _expand_summand(summand: Any, limits: Sequence[Any], wording: TermWriter) -> Any:
    expander = Expander(wording)
    expanded = expander.value(summand)
    for power in dict.fromkeys(expander.singular):
        _require_defined(power, limits)
    return expanded


def _require_defined(power: SingularPower, limits: Sequence[Any]) -> None:
    """Refuse a range that holds a negative power of a singular matrix, even if no entry asked for shows it."""
    witness = power.witness
    summand, spans = (witness.function, (*witness.limits, *limits)) if power.limits else (witness, limits)
    try:
        with suppress(UnsupportedError, DivergenceError, InvalidInputError):
            solve(pose(summand, spans, "construction", "window"))
    except UndefinedTermError:
        raise UndefinedTermError(
            f"the exponent {quote(power.exponent)} becomes negative, and a singular matrix has no negative powers"
        ) from None


@contextmanager
def _name_entry_in_errors(place: tuple[int, int], entry: sp.Expr, summand: Any) -> Iterator[None]:
    """Name the entry in an error, and define the new sequences that the error quotes."""
    try:
        yield
    except LimitError as error:
        raise error.about(f"entry {place} of the matrix") from None
    except (UnsupportedError, UndefinedTermError, DivergenceError) as error:
        given = definitions_in(sp.Tuple(summand))
        quoted = [own for own in definitions_in(entry) if own not in given and f"{own.name}(" in str(error)]
        notes = "".join(f"; here {quote(definition_text(own))}" for own in quoted)
        raise type(error)(f"entry {place} of the matrix: {error}{notes}") from None
