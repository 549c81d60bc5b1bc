"""Small matrices and their powers. The parser holds them as factors that do not commute, until entries are needed."""

from __future__ import annotations

import functools
import re

import sympy as sp

from ...api.cfinite import CFinite
from ...budget import charge
from ...errors import InvalidInputError, UnsupportedError, quote
from ...parsing.source import mask_brackets
from .brackets import BracketGroup, cut
from .limits import is_whole

_LARGEST_SIDE = 12
#: Its arguments are the number of columns and the entries, row by row.
_HELD = sp.Function("matrix", commutative=False)
_INTEGERS = r"-?[0-9]+(?: -?[0-9]+)+"
_OPERAND = re.compile(r"(?:(?<![\w^])[A-Z]|(?<![\w^])\(#*\))(?:\^(?:\w+|\(#*\)))?_?$")


def respelled_matrix(group: BracketGroup) -> str | None:
    """The text up to the end of ``group``, if that is a matrix, a vector, or the place of an entry."""
    before, opening, inside, _ = group
    inside = inside.strip()
    is_place = (opening == "[" or before.endswith("_")) and re.fullmatch(r"[0-9]+(?: ?, ?[0-9]+)?", inside)
    operand = _OPERAND.search(mask_brackets(before)) if is_place else None
    if operand and ("^" in operand[0] or ")" in operand[0] or ("," in inside and operand[0] != "C")):
        return f"{before[: operand.start()]}(matrixentry({before[operand.start() :].rstrip('_')}, {inside}))"
    if re.search(r"(?:[A-Za-z]{2}|A[0-9]{6}|(?<![A-Za-z^])[A-Za-z]|_)$", before[-8:]):
        return None
    if opening != "(" and re.fullmatch(rf"{_INTEGERS}(?: ?[;/] ?{_INTEGERS})*", inside):
        rows = [row.split() for row in cut(inside, "[;/]")]
    elif ";" in mask_brackets(inside) or (opening != "(" and "," in mask_brackets(inside)):
        rows = [cut(row, ",") for row in cut(inside, ";")]
    else:
        return None
    if len({len(row) for row in rows}) > 1:
        raise InvalidInputError(f"the rows of {quote(group.text)!r} differ in length")
    return f"{before}(matrix({len(rows[0])}, {', '.join(entry for row in rows for entry in row)}))"


def hold_matrix(columns: sp.Expr, *entries: sp.Expr) -> sp.Expr:
    """The matrix with so many ``columns``. A list of lists has them as its rows."""
    if all(entry.func == _HELD and len(entry.args) == entry.args[0] + 1 == len(entries[0].args) for entry in entries):
        return hold_matrix(entries[0].args[0], *(cell for row in entries for cell in row.args[1:]))
    if not (columns.is_Integer and columns > 0 and len(entries) % columns == 0) or any(map(is_matrix, entries)):
        raise InvalidInputError("a list is not read as a matrix unless its rows are equally long lists of numbers")
    if max(columns, len(entries) // columns) > _LARGEST_SIDE:
        raise UnsupportedError(f"a matrix or list with more than {_LARGEST_SIDE} rows or columns is not read")
    return _HELD(columns, *entries)


def is_matrix(expr: sp.Basic) -> bool:
    return bool(expr.has(_HELD))


def explicit(expr: sp.Expr) -> sp.Matrix:
    """The entries of a sum or product of held matrices and their powers."""
    if expr.func == _HELD:
        columns, *entries = expr.args
        return sp.Matrix(len(entries) // columns, columns, entries)
    if expr.is_Add and all(map(is_matrix, expr.args)):
        terms = [explicit(term) for term in expr.args]
        if len({term.shape for term in terms}) == 1:
            return sum(terms[1:], terms[0])
    if expr.is_Mul and is_matrix(expr):
        scalar = sp.Mul(*(factor for factor in expr.args if not is_matrix(factor)))
        return scalar * functools.reduce(_times, (explicit(factor) for factor in expr.args if is_matrix(factor)))
    if expr.is_Pow and not is_matrix(expr.exp) and is_whole(expr.exp):
        return _matrix_power(explicit(expr.base), expr.exp)
    raise UnsupportedError("only sums, products and integer powers of matrices that fit each other are read")


def _times(left: sp.Matrix, right: sp.Matrix) -> sp.Matrix:
    """A list to the right of a matrix is a column."""
    if left.cols != right.rows and right.rows == 1:
        right = right.T
    if left.cols != right.rows:
        raise InvalidInputError("the sizes of the matrices in a product do not fit")
    charge(left.rows * sum(sp.count_ops(cell) + 1 for cell in (*left, *right)) * 100, "multiplying matrices")
    return left * right


def _matrix_power(base: sp.Matrix, exponent: sp.Expr) -> sp.Matrix:
    if not base.is_square or base.free_symbols:
        raise UnsupportedError("a power of a matrix is read only if the matrix is square and constant")
    units = sp.eye(base.rows)

    def cell(row: int, column: int) -> sp.Expr:
        return CFinite.from_matrix(base, units[row, :], units[:, column], name=f"M{row + 1}_{column + 1}")(exponent)

    return sp.Matrix(base.rows, base.rows, lambda row, column: cell(int(row), int(column)))


def entry(expr: sp.Expr, *place: sp.Expr) -> sp.Expr:
    """The entry of a matrix or a vector at a ``place`` that counts from 1."""
    matrix = explicit(expr)
    sizes = matrix.shape if len(place) == 2 else (len(matrix) if 1 in matrix.shape else 0,)
    if not all(index.is_Integer and 1 <= index <= size for index, size in zip(place, sizes, strict=True)):
        raise InvalidInputError(f"the matrix has no entry {quote(list(place))}, counting from 1")
    return matrix[place[0] - 1, place[1] - 1] if len(place) == 2 else matrix[place[0] - 1]


def trace(expr: sp.Expr) -> sp.Expr:
    matrix = explicit(expr)
    if not matrix.is_square:
        raise InvalidInputError("a trace needs a square matrix")
    return matrix.trace()


def entrywise(sides: list[sp.Expr], position: sp.Symbol) -> tuple[list[sp.Expr], list[sp.Basic]]:
    """An equation of matrices as one of their entries at ``position``, row by row; and the range of that."""
    matrices = [explicit(side) if is_matrix(side) else sp.Matrix([side]) for side in sides]
    shapes = {(1, len(matrix)) if matrix.cols == 1 else matrix.shape for matrix in matrices}
    if len(shapes) > 1:
        raise InvalidInputError("the sides are matrices or lists of different sizes")
    count = len(matrices[0])
    if count == 1:
        return [matrix[0] for matrix in matrices], []
    tests = [*(sp.Eq(position, number) for number in range(1, count)), sp.true]
    return [sp.Piecewise(*zip(matrix, tests, strict=True)) for matrix in matrices], [position >= 1, position <= count]
