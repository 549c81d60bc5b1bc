"""Linear algebra over K. Matrices are lists of rows.

Rational matrices go to FLINT. Others are eliminated fraction-free, because elimination in a
field of fractions spends its time on greatest common divisors.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, TypeAlias

from flint import fmpq, fmpq_mat, nmod_mat

from ..budget import require
from .scalars import ONE, PRIME, ZERO, Scalar, common_denominator, involves_alpha, is_rational, residue

Vector: TypeAlias = list[Scalar]
Matrix: TypeAlias = list[Vector]


def transpose(matrix: Sequence[Sequence[Scalar]]) -> Matrix:
    return [list(column) for column in zip(*matrix, strict=True)]


def identity(size: int) -> Matrix:
    return [[ONE if i == k else ZERO for k in range(size)] for i in range(size)]


def dot(a: Sequence[Scalar], b: Sequence[Scalar]) -> Scalar:
    return sum((x * y for x, y in zip(a, b, strict=False) if x and y), ZERO)


def _all_rational(matrix: Matrix) -> bool:
    return all(type(x) is fmpq for row in matrix for x in row)


def solve(matrix: Matrix, columns: Matrix) -> tuple[Matrix, Scalar]:
    """(X, d) with matrix·x = d·b for each b of ``columns`` and its x of X; ``matrix`` is invertible.

    The entries of X have no denominators, so that the caller can go on without gcds.
    """
    if _all_rational(matrix) and _all_rational(columns):
        solution = fmpq_mat(matrix).solve(fmpq_mat(columns).transpose())
        numerators, denominator = solution.transpose().numer_denom()
        return fmpq_mat(numerators).tolist(), fmpq(denominator)
    if _all_rational(matrix):
        numerators, denominator = fmpq_mat(matrix).inv().numer_denom()
        scale = common_denominator(x for column in columns for x in column)
        cleared = [[x * scale for x in column] for column in columns]
        rows = fmpq_mat(numerators).tolist()
        return [[dot(row, column) for row in rows] for column in cleared], scale * denominator
    rows, _, denominator = _eliminate([a + b for a, b in zip(matrix, transpose(columns), strict=True)])
    return transpose([row[len(matrix) :] for row in rows]), denominator


def inverse(matrix: Matrix) -> Matrix:
    if _all_rational(matrix):
        return list(fmpq_mat(matrix).inv().tolist())
    columns, denominator = solve(matrix, identity(len(matrix)))
    return [[x / denominator for x in row] for row in transpose(columns)]


def determinant(matrix: Matrix) -> Scalar:
    """The determinant of a square matrix, up to its sign."""
    _, pivots, scaled = _eliminate(matrix)
    for row in matrix:
        scaled /= common_denominator(row)
    return scaled if len(pivots) == len(matrix) else ZERO


def surely_invertible(matrix: Matrix) -> bool:
    """True only if the square ``matrix`` is invertible: a determinant nonzero modulo a prime."""
    residues = _residues(matrix)
    return residues is not None and bool(residues.det() != 0)


def _residues(matrix: Matrix) -> Any:
    """``matrix`` modulo the prime, or None where that is not defined."""
    if any(involves_alpha(x) for row in matrix for x in row):
        return None
    try:
        return nmod_mat([[residue(x) if x else 0 for x in row] for row in matrix], PRIME)
    except ZeroDivisionError:
        return None


def _spanning_rows(matrix: Matrix) -> Matrix:
    """Of a tall matrix, the first rows that span all of them modulo the prime."""
    residues = _residues(matrix) if len(matrix) > len(matrix[0]) else None
    if residues is None:
        return matrix
    reduced, rank = residues.transpose().rref()
    return [matrix[next(i for i, x in enumerate(row) if x != 0)] for row in reduced.tolist()[:rank]] or matrix


def echelon(matrix: Matrix) -> tuple[Matrix, list[int]]:
    """The nonzero rows of the reduced row echelon form, and their pivot columns."""
    if not matrix or not matrix[0]:
        return [], []
    if _all_rational(matrix):
        reduced, rank = fmpq_mat(matrix).rref()
        rows = reduced.tolist()[:rank]
        return rows, [next(k for k, x in enumerate(row) if x) for row in rows]
    rows, pivots, denominator = _eliminate(_spanning_rows(matrix))
    free = sorted(set(range(len(matrix[0]))) - set(pivots))
    columns = {k: [row[k] for row in rows] for k in free}
    if len(matrix) > len(matrix[0]) and any(
        dot([row[p] for p in pivots], columns[k]) != row[k] * denominator for row in matrix for k in free
    ):  # the prime was unlucky
        rows, pivots, denominator = _eliminate(matrix)
    scale = ONE / denominator
    return [[x * scale for x in row] for row in rows], pivots


def nullspace(matrix: Matrix) -> dict[int, Vector]:
    """A basis of the kernel, keyed by free column: 1 there, and 0 in the other free columns."""
    rows, pivots = echelon(matrix)
    basis = {}
    for free in sorted(set(range(len(matrix[0]))) - set(pivots)):
        vector = [ZERO] * len(matrix[0])
        vector[free] = ONE
        for row, pivot in zip(rows, pivots, strict=True):
            vector[pivot] = -row[free]
        basis[free] = vector
    return basis


def combination(columns: Sequence[Sequence[Scalar]], target: Sequence[Scalar]) -> Vector | None:
    """Weights that give ``target`` from the earliest ``columns`` possible, or None if there are none."""
    rows, pivots = echelon(transpose([*columns, target]))
    if len(columns) in pivots:
        return None
    weights = [ZERO] * len(columns)
    for row, pivot in zip(rows, pivots, strict=True):
        weights[pivot] = row[-1]
    return weights


def _eliminate(matrix: Matrix) -> tuple[Matrix, list[int], Scalar]:
    """Bareiss's Gauss-Jordan elimination: (d × the echelon form, the pivots, d)."""
    rows = []
    for row in matrix:
        scale = common_denominator(row)
        rows.append([x * scale for x in row])
    pivots: list[int] = []
    previous, work = ONE, 0
    for column in range(len(rows[0])):
        rank = len(pivots)
        usable = [i for i in range(rank, len(rows)) if rows[i][column]]
        if not usable:
            continue
        best = min(usable, key=lambda i: _terms(rows[i][column]))
        rows[rank], rows[best] = rows[best], rows[rank]
        lead, divide = rows[rank], _ExactDivision(previous)
        work += _terms(lead[column]) * sum(_terms(x) for row in rows for x in row)
        require("digits", work // 5, "the work of an elimination with parameters")
        for i, row in enumerate(rows):
            if i != rank:
                rows[i] = [divide(lead[column] * x - row[column] * y) for x, y in zip(row, lead, strict=True)]
        previous = lead[column]
        pivots.append(column)
    return rows[: len(pivots)], pivots, previous


def _terms(x: Scalar) -> int:
    return 0 if is_rational(x) else len(x.top)


class _ExactDivision:
    """Division of polynomials by one that is known to divide them."""

    def __init__(self, divisor: Scalar) -> None:
        self.divisor = divisor
        self.inverse = ONE / divisor if is_rational(divisor) or divisor.level.newest().minimal is not None else None

    def __call__(self, x: Scalar) -> Scalar:
        if self.inverse is not None:
            return x * self.inverse
        return x.current().level.fraction(x.top / self.divisor.current().top) if x else ZERO
