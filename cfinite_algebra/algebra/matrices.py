"""Linear algebra over K. Matrices are lists of rows.

Rational matrices go to FLINT. Others are eliminated fraction-free, because elimination in a
field of fractions spends its time on greatest common divisors.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple, TypeAlias

from flint import fmpq, fmpq_mat, nmod_mat

from ..budget import afford, charge
from . import costs
from .extension import divide
from .scalars import (
    ONE,
    PRIME,
    ZERO,
    FieldElement,
    Scalar,
    all_rational,
    charge_products,
    common_denominator,
    fraction,
    involves_alpha,
    residue,
    total,
)

Vector: TypeAlias = list[Scalar]
Matrix: TypeAlias = list[Vector]

_SOLVING = "solving a linear system"


class _Eliminated(NamedTuple):
    """The nonzero rows of ``denominator`` times the reduced echelon form."""

    rows: Matrix
    pivots: list[int]
    denominator: Scalar


def zeros(size: int) -> Vector:
    return [ZERO] * size


def transpose(matrix: Sequence[Sequence[Scalar]]) -> Matrix:
    return [list(column) for column in zip(*matrix, strict=True)]


def identity(size: int) -> Matrix:
    return [[ONE if i == k else ZERO for k in range(size)] for i in range(size)]


def dot(a: Sequence[Scalar], b: Sequence[Scalar]) -> Scalar:
    """The sum of the products, as far as the shorter one goes."""
    pairs = [(x, y) for x, y in zip(a, b, strict=False) if x and y]
    if not pairs:
        charge(1 + min(len(a), len(b)) / 10, "a sum of products")
        return ZERO
    charge_products(4 + len(pairs) + min(len(a), len(b)) // 5, *pairs[len(pairs) // 2], "a sum of products")
    return total(x * y for x, y in pairs)


def _in_flint(matrix: Matrix) -> fmpq_mat | None:
    """``matrix`` for FLINT to reduce, if it is rational."""
    rows = [row for row in matrix if all_rational(row)]
    if len(rows) < len(matrix):
        return None
    charge(costs.elimination(len(rows), len(rows[0]), _bits(rows)), _SOLVING)
    return fmpq_mat(rows)


def _bits(matrix: Sequence[Sequence[Scalar]]) -> float:
    """The mean length of the numbers in a few rows."""
    sample = [x for row in matrix[:: -(len(matrix) // 3 + 1)] for x in row if isinstance(x, fmpq)]
    return sum(x.height_bits() for x in sample) / max(len(sample), 1)


def _from_flint(solved: fmpq_mat, source: Matrix, solutions: int) -> Matrix:
    """FLINT stops lifting once a solution fits, so the cost of ``solved`` shows only in its size."""
    rows: Matrix = [list(row) for row in solved.tolist()]
    longest = max(x.height_bits() for x in solved.entries())
    charge(costs.lifting(min(len(source), len(source[0])), solutions, _bits(source), longest), _SOLVING)
    return rows


def afford_solving(matrix: Matrix, solutions: int) -> None:
    """Refuse at once a system whose solution will be as large as Hadamard's bound, or nearly."""
    bits = _bits(matrix)
    size = len(matrix)
    afford(costs.elimination(size, size, bits) + costs.lifting(size, solutions, bits, size * bits / 4), _SOLVING)


def solve(matrix: Matrix, columns: Matrix) -> tuple[Matrix, Scalar]:
    """(X, d) with matrix·x = d·b for each b of ``columns`` and its x of X; ``matrix`` is invertible.

    The entries of X have no denominators, so that the caller can go on without gcds.
    """
    left = _in_flint(matrix)
    if left is None:
        rows, _, denominator = _eliminate([a + b for a, b in zip(matrix, transpose(columns), strict=True)])
        return transpose([row[len(matrix) :] for row in rows]), denominator
    right = _in_flint(columns)
    if right is not None:
        numerators, number = left.solve(right.transpose()).transpose().numer_denom()
        return _from_flint(fmpq_mat(numerators), matrix, len(columns)), fmpq(number)
    afford_solving(matrix, len(matrix))
    numerators, number = left.inv().numer_denom()
    rows = _from_flint(fmpq_mat(numerators), matrix, len(matrix))
    scale = common_denominator(x for column in columns for x in column)
    cleared = [[x * scale for x in column] for column in columns]
    return [[dot(row, column) for row in rows] for column in cleared], scale * fmpq(number)


def inverse(matrix: Matrix) -> Matrix:
    if (rational := _in_flint(matrix)) is not None:
        return _from_flint(rational.inv(), matrix, len(matrix))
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
    return residues is not None and int(residues.det()) != 0


def _residues(matrix: Matrix) -> nmod_mat | None:
    """``matrix`` modulo the prime, or None where that is not defined."""
    charge(1.5 * costs.elimination(len(matrix), len(matrix[0]), _bits(matrix)), _SOLVING)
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
    chosen = [next(i for i, x in enumerate(row) if int(x)) for row in reduced.tolist()[:rank]]
    return [matrix[i] for i in chosen] or matrix


def echelon(matrix: Matrix) -> tuple[Matrix, list[int]]:
    """The nonzero rows of the reduced row echelon form, and their pivot columns."""
    if not matrix or not matrix[0]:
        return [], []
    if (rational := _in_flint(matrix)) is not None:
        reduced, rank = rational.rref()
        rows = _from_flint(reduced, matrix, len(matrix[0]) - rank)[:rank]
        return rows, [next(k for k, x in enumerate(row) if x) for row in rows]
    spanning = _spanning_rows(matrix)
    found = _eliminate(spanning)
    if len(spanning) < len(matrix) and not all(_is_spanned(row, found) for row in matrix):  # the prime was unlucky
        found = _eliminate(matrix)
    scale = ONE / found.denominator
    return [[x * scale for x in row] for row in found.rows], found.pivots


def _is_spanned(row: Vector, basis: _Eliminated) -> bool:
    weights = [row[pivot] for pivot in basis.pivots]
    for k in set(range(len(row))) - set(basis.pivots):
        if dot(weights, [own[k] for own in basis.rows]) != row[k] * basis.denominator:
            return False
    return True


def nullspace(matrix: Matrix) -> dict[int, Vector]:
    """A basis of the kernel, keyed by free column: 1 there, and 0 in the other free columns."""
    rows, pivots = echelon(matrix)
    basis = {}
    for free in sorted(set(range(len(matrix[0]))) - set(pivots)):
        vector = zeros(len(matrix[0]))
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
    weights = zeros(len(columns))
    for row, pivot in zip(rows, pivots, strict=True):
        weights[pivot] = row[-1]
    return weights


def _eliminate(matrix: Matrix) -> _Eliminated:
    """Bareiss's Gauss-Jordan elimination."""
    rows = []
    for row in matrix:
        scale = common_denominator(row)
        rows.append([x * scale for x in row])
    pivots: list[int] = []
    previous: Scalar = ONE
    for column in range(len(rows[0])):
        rank = len(pivots)
        usable = [i for i in range(rank, len(rows)) if rows[i][column]]
        if not usable:
            continue
        best = min(usable, key=lambda i: _terms(rows[i][column]))
        rows[rank], rows[best] = rows[best], rows[rank]
        lead = rows[rank]
        divide = _ExactDivision(previous)
        charge_products(3 * len(rows) * len(lead), lead[column], previous, _SOLVING)
        for i, row in enumerate(rows):
            if i != rank:
                rows[i] = [divide(lead[column] * x - row[column] * y) for x, y in zip(row, lead, strict=True)]
        previous = lead[column]
        pivots.append(column)
    return _Eliminated(rows[: len(pivots)], pivots, previous)


def _terms(x: Scalar) -> int:
    return len(x.top) if isinstance(x, FieldElement) else 0


class _ExactDivision:
    """Division of polynomials by one that is known to divide them. With α, it takes the inverse after all."""

    def __init__(self, divisor: Scalar) -> None:
        self.divisor = divisor
        is_polynomial = isinstance(divisor, FieldElement) and divisor.extension.newest().minimal is None
        self.inverse = None if is_polynomial else ONE / divisor

    def __call__(self, x: Scalar) -> Scalar:
        if self.inverse is not None:
            return x * self.inverse
        if not (isinstance(x, FieldElement) and isinstance(self.divisor, FieldElement)):
            return x / self.divisor if x else ZERO
        x = x.newest()
        return fraction(x.extension, divide(x.top, self.divisor.newest().top)[0])
