"""A C-finite expression in n as one sequence, with its minimal recurrence: :doc:`/proofs/sequences`."""

from __future__ import annotations

import sympy as sp

from ..algebra.field import Field
from ..algebra.linear import Vector
from ..algebra.polynomial import Polynomial
from ..algebra.recurrence import Recurrence, minimal_polynomial
from ..algebra.scalars import ZERO
from ..algebra.solution import Solution
from ..algebra.univariate import T, Univariate, lcm, univariate
from ..budget import require
from ..errors import InvalidInputError, UnsupportedError, shown
from ..sums.estimate import require_affordable
from ..sums.reduction import Reduction
from ..terms.term import Definition, define, definitions_in
from ..windows import indices, order
from ..windows.branches import Provisos
from ..windows.reader import Reader, index_symbols, substituted


def from_values(
    name: str, field: Field, polynomial: Univariate, values: Vector, start: int, evidence: int
) -> Definition:
    """The sequence that starts with ``values`` and obeys ``polynomial``, in which t^e allows e exceptions."""
    signature = Recurrence(polynomial).signature
    while signature and not signature[-1]:
        signature.pop()
    signature, values = signature or [ZERO], values or [ZERO]
    solution = Solution(signature, values)
    kept = values[: max(len(signature), solution.valid_from + solution.recurrence.order)]
    return define(name, map(field.to_expr, signature), map(field.to_expr, kept), start, evidence)


def evidence_in(*exprs: sp.Basic) -> int:
    """The weakest evidence among the guessed sequences in ``exprs``; 0 if none is guessed."""
    return _weakest_evidence(definitions_in(*exprs))


def _weakest_evidence(definitions: list[Definition]) -> int:
    return min((int(d.evidence) for d in definitions if d.evidence), default=0)


def from_expression(expr: sp.Expr, n: sp.Symbol, name: str, start: int) -> Definition:
    """The sequence of the values of ``expr`` at n = start, start + 1, …."""
    reduction, provisos = Reduction(expr, {n, *index_symbols(expr)}), Provisos()
    ring = reduction.ring

    def read(source: sp.Expr) -> Polynomial:
        reader = Reader(ring, [n], reduction.integers)
        value = reader.read(reduction.closed(source, provisos, n))
        provisos.extend(reader.provisos)
        return value

    value = read(expr)
    require_affordable(ring, value, n)
    threshold = max([start, *(t for bound in list(provisos.bounds) if (t := _threshold(bound, n, expr)) is not None)])
    require("order", threshold - start, "the number of exceptional terms")
    values = [order.scalar(ring, read(substituted(expr, {n: sp.Integer(i)}))) for i in range(start, threshold)]
    if conditions := provisos.others + [c for c in provisos.nonzero if c.has(n) and not c.is_polynomial()]:
        raise UnsupportedError(f"{shown(expr)} is one sequence only under the condition {shown(conditions[0])}")
    bound = order.annihilator(ring, value, n)
    tail = order.values(ring, value, n, threshold, bound.degree())
    minimal = minimal_polynomial(bound, tail)
    return from_values(name, ring.field, minimal, values + tail[: minimal.degree()], start, evidence_in(expr))


def _threshold(bound: sp.Expr, n: sp.Symbol, source: sp.Expr) -> int | None:
    """The least n with ``bound`` ≥ 0."""
    stride, constant = indices.slope(bound, n), indices.at(bound, n, 0)
    if stride == 0 and bound.is_nonnegative:
        return None
    if stride is None or not (stride.is_Integer and stride > 0 and constant.is_Integer):
        raise UnsupportedError(f"{shown(source)} obeys a recurrence only where {shown(bound)} ≥ 0")
    return int(-(constant // stride))


def interlaced(parts: list[Definition], name: str) -> Definition:
    """The first term of each part, then the second of each, and so on."""
    field = Field()
    solutions = [part.solution(field) for part in parts]
    common = univariate([1])
    for solution in solutions:
        common = lcm(common, solution.recurrence.characteristic * T ** (solution.valid_from - solution.start))
    require("order", common.degree() * len(parts), "the order of the interlaced sequence")
    spread = univariate([x for c in common.coeffs() for x in (c, *[ZERO] * (len(parts) - 1))])
    values = [solution.value(solution.start + i) for i in range(common.degree()) for solution in solutions]
    evidence = _weakest_evidence(parts)
    return from_values(name, field, minimal_polynomial(spread, values), values, int(parts[0].start), evidence)


def require_symbol_is_free(n: sp.Symbol, definition: Definition) -> None:
    if sp.Tuple(*definition.parts).has(n):
        raise InvalidInputError(f"{shown(n)} is a parameter of {shown(definition.name)}; choose another symbol")
