"""A matrix expression as an explicit matrix of scalars, and a scalar without the matrix powers inside it."""

from __future__ import annotations

from functools import reduce
from itertools import starmap
from typing import NamedTuple

import sympy as sp
from sympy.matrices.expressions.matexpr import MatrixElement

from ..budget import afford, charge, require
from ..domains import indices
from ..errors import InvalidInputError, UndefinedTermError, UnsupportedError, quote
from ..expressions.exact import exact, holds_matrix, is_matrix
from ..expressions.workarounds import held_sum, rebuild
from .powers import Orbit, Powers, TermWriter, without_radicals

#: SymPy's work on one entry of a matrix, or on one product of two entries.
_WORK_PER_ENTRY = 100
#: What the sum of an entry costs for each of its terms, beyond what the kernels count.
WORK_PER_TERM = 2000


class SingularPower(NamedTuple):
    """A power of a singular matrix, and the ranges of the sums around it, innermost first."""

    exponent: sp.Expr
    limits: tuple[sp.Tuple, ...]

    @property
    def witness(self) -> sp.Expr:
        """A scalar that has a value just where the power has one."""
        power = sp.S.Zero**self.exponent
        return held_sum(power, *self.limits) if self.limits else power


class Expander:
    """One walk over the expressions of a problem. It lists the ``singular`` powers outside any ``Piecewise``."""

    def __init__(self, writer: TermWriter) -> None:
        self._writer = writer
        self._powers: dict[sp.ImmutableMatrix, Powers] = {}
        self.singular: list[SingularPower] = []

    def value(self, expr: sp.Basic) -> sp.Basic:
        """``expr`` as :meth:`matrix` or :meth:`scalar` gives it. A limit is taken entry by entry."""
        if isinstance(expr, sp.Limit) and is_matrix(expr.args[0]):
            matrix, variable, *where = expr.args
            return self.matrix(matrix).applyfunc(
                lambda own: sp.Limit(own, variable, *where) if own.has(variable) else own
            )
        return self.matrix(expr) if is_matrix(expr) else self.scalar(expr)

    def matrix(self, expr: sp.Basic) -> sp.ImmutableMatrix:
        """The entries of an expression whose value is a matrix."""
        if isinstance(expr, sp.MatrixBase):
            _require_affordable_shape(expr.shape)
            return sp.ImmutableMatrix(*expr.shape, [self._entry(entry) for entry in expr.flat()])
        if isinstance(expr, (sp.MatPow, sp.Pow)):
            return self._product([expr])
        if isinstance(expr, sp.Mul):
            return self._product(list(expr.args))
        if isinstance(expr, sp.Add):
            return reduce(sp.ImmutableMatrix.__add__, self._of_one_shape(expr.args))
        if isinstance(expr, sp.Sum):
            return self._summand(expr).applyfunc(lambda entry: held_sum(entry, *expr.limits))
        if isinstance(expr, sp.Piecewise):
            return self._branches(expr)
        return self._by_sympy(expr)

    def scalar(self, expr: sp.Basic) -> sp.Basic:
        """``expr`` with terms for the entries, traces and determinants of explicit matrices."""
        if not holds_matrix(expr) or is_matrix(expr):
            return expr
        if isinstance(expr, (sp.Trace, sp.Determinant, MatrixElement)) and not _is_explicit(expr):
            return expr
        if isinstance(expr, sp.Trace):
            return self._trace(expr.arg)
        if isinstance(expr, sp.Determinant):
            return self._determinant(expr.arg)
        if isinstance(expr, MatrixElement):
            return self._element(*expr.args) if expr.i.is_Integer and expr.j.is_Integer else expr
        if isinstance(expr, sp.Sum):
            return held_sum(self._summand(expr), *map(self.scalar, expr.limits))
        before = len(self.singular)
        arguments = [self.scalar(argument) for argument in expr.args]
        if isinstance(expr, (sp.Piecewise, sp.Product)):
            del self.singular[before:]
        return rebuild(expr, arguments)

    def powers(self, base: sp.Basic) -> Powers:
        """The powers of the square matrix ``base``."""
        matrix = self.matrix(base)
        if not matrix.is_square or not matrix.rows:
            raise InvalidInputError(f"a power needs a square matrix with entries, not one of shape {matrix.shape}")
        if matrix not in self._powers:
            self._powers[matrix] = Powers(self._writer.field, matrix)
        return self._powers[matrix]

    def _entry(self, entry: sp.Basic) -> sp.Expr:
        if is_matrix(entry):
            raise InvalidInputError(f"an entry of a matrix must be a scalar, not the matrix {quote(entry)}")
        return without_radicals(exact(self.scalar(entry), "an entry of the matrix", infinite=True), self._writer)

    def _summand(self, total: sp.Sum) -> sp.Basic:
        before = len(self.singular)
        body = self.value(total.function)
        inside = self.singular[before:]
        self.singular[before:] = [SingularPower(exponent, (*limits, *total.limits)) for exponent, limits in inside]
        return body

    def _of_one_shape(self, parts: tuple[sp.Basic, ...]) -> list[sp.ImmutableMatrix]:
        matrices = [self.matrix(part) for part in parts if is_matrix(part)]
        if len(matrices) < len(parts) or len({matrix.shape for matrix in matrices}) > 1:
            raise InvalidInputError(f"these must be matrices of one shape: {quote(sp.Tuple(*parts))}")
        return matrices

    def _branches(self, expr: sp.Piecewise) -> sp.ImmutableMatrix:
        values, conditions = zip(*(branch.args for branch in expr.args), strict=True)
        before = len(self.singular)
        matrices = self._of_one_shape(values)
        del self.singular[before:]
        entries = zip(*(matrix.flat() for matrix in matrices), strict=True)
        return sp.ImmutableMatrix(
            *matrices[0].shape, [sp.Piecewise(*zip(own, conditions, strict=True)) for own in entries]
        )

    def _by_sympy(self, expr: sp.Basic) -> sp.ImmutableMatrix:
        """A transpose, a block matrix and the like, whose entries SymPy knows once those of its parts are explicit."""
        if isinstance(expr, sp.MatrixSymbol):
            raise UnsupportedError(
                f"the matrix {quote(expr)} has no explicit entries; give a Matrix, whose entries may be symbols"
            )
        if not all(sp.sympify(size, strict=True).is_Integer for size in expr.shape):
            raise UnsupportedError(f"the matrix {quote(expr)} has no fixed shape")
        _require_affordable_shape(expr.shape)
        if isinstance(expr, sp.BlockMatrix):
            return sp.ImmutableMatrix([list(map(self.matrix, row)) for row in expr.blocks.tolist()])
        parts = [self.matrix(part) if is_matrix(part) else part for part in expr.args]
        return self.matrix(expr.func(*parts).as_explicit())

    def _product(self, factors: list[sp.Basic]) -> sp.ImmutableMatrix:
        """The product of ``factors``. A power takes in its numeric neighbours, so that u·Mⁿ·v costs one entry."""
        weight = sp.Mul(*(self._entry(factor) for factor in factors if not is_matrix(factor)))
        pending = [factor for factor in factors if is_matrix(factor)]
        done: list[sp.ImmutableMatrix] = []
        while pending:
            factor = pending.pop(0)
            if not isinstance(factor, (sp.MatPow, sp.Pow)):
                done.append(self.matrix(factor))
                continue
            powers, exponent = self._power(factor)
            identity = sp.ImmutableMatrix.eye(powers.characteristic.degree())
            left = done.pop() if done and _is_numeric(done[-1]) else identity
            right = self.matrix(pending.pop(0)) if pending and _is_numeric(pending[0]) else identity
            done.append(self._terms(between(powers, left, right), (left.rows, right.cols), exponent))
        return reduce(_multiply, done).applyfunc(lambda entry: weight * entry)

    def _terms(self, orbits: list[Orbit], shape: tuple[int, int], exponent: sp.Expr) -> sp.ImmutableMatrix:
        count = 0
        for orbit in () if exponent.is_Integer else orbits:
            count += len(orbit.minimal().values) if any(orbit.values) else 0
            afford(WORK_PER_TERM * count, "writing the entries of a matrix power")
        return sp.ImmutableMatrix(*shape, [self._writer.term(orbit, exponent) for orbit in orbits])

    def _power(self, expr: sp.Expr) -> tuple[Powers, sp.Expr]:
        """The powers of the base of ``expr``, and its checked exponent."""
        base, exponent = expr.base, _exponent(expr)
        while isinstance(base, sp.MatPow) and not base.exp.is_Integer:
            base, exponent = base.base, exponent * _exponent(base)
        powers = self.powers(base)
        if powers.is_singular and exponent.is_negative:
            raise UndefinedTermError(f"{quote(expr)} is undefined: a singular matrix has no negative powers")
        if powers.is_singular:
            self.singular.append(SingularPower(exponent, ()))
        return powers, exponent

    def _trace(self, matrix: sp.Basic) -> sp.Expr:
        if not isinstance(matrix, sp.MatPow):
            return self.matrix(matrix).trace()
        powers, exponent = self._power(matrix)
        return self._writer.term(powers.trace(), exponent)

    def _determinant(self, matrix: sp.Basic) -> sp.Expr:
        powers, exponent = self._power(matrix if isinstance(matrix, sp.MatPow) else sp.MatPow(matrix, 1))
        return self._writer.term(powers.determinant(), exponent)

    def _element(self, matrix: sp.Basic, row: sp.Expr, column: sp.Expr) -> sp.Expr:
        if not isinstance(matrix, sp.MatPow):
            return self.matrix(matrix)[row, column]
        powers, exponent = self._power(matrix)
        identity = sp.eye(powers.characteristic.degree())
        (orbit,) = powers.between(identity.row(row), identity.col(column))
        return self._writer.term(orbit, exponent)


def between(powers: Powers, left: sp.MatrixBase, right: sp.MatrixBase) -> list[Orbit]:
    """The entries of left·Mⁿ·right, once the shapes are seen to fit."""
    size = powers.characteristic.degree()
    _require_fit(left.shape, (size, size))
    _require_fit((size, size), right.shape)
    return powers.between(left, right)


def _exponent(power: sp.Expr) -> sp.Expr:
    exponent = exact(power.exp, "the exponent of a matrix")
    integers = {symbol for symbol in exponent.free_symbols if symbol.is_integer is not False}
    if not indices.is_integral(exponent, integers):
        raise UnsupportedError(f"the exponent {quote(exponent)} of a matrix is not always an integer")
    return exponent


def _require_affordable_shape(shape: tuple[int, int]) -> None:
    count = int(shape[0] * shape[1])
    require("text", count, "the number of entries of a matrix")
    charge(20 * count, "reading a matrix")


def _is_explicit(expr: sp.Basic) -> bool:
    """Whether each matrix in ``expr`` has a fixed shape and known entries."""
    sizes = sp.Tuple(*(size for matrix in expr.atoms(sp.MatrixExpr) for size in matrix.shape))
    return not (expr.has(sp.MatrixSymbol) or sizes.free_symbols)


def _is_numeric(factor: sp.Basic) -> bool:
    return isinstance(factor, sp.MatrixBase) and not factor.free_symbols


def _multiply(a: sp.ImmutableMatrix, b: sp.ImmutableMatrix) -> sp.ImmutableMatrix:
    _require_fit(a.shape, b.shape)
    charge(_WORK_PER_ENTRY * a.rows * a.cols * b.cols, "multiplying matrices")
    columns = b.T.tolist()
    entries = [sp.Add(*starmap(sp.Mul, zip(row, column, strict=True))) for row in a.tolist() for column in columns]
    return sp.ImmutableMatrix(a.rows, b.cols, entries)


def _require_fit(first: tuple[int, int], second: tuple[int, int]) -> None:
    if first[1] != second[0]:
        raise InvalidInputError(f"matrices of the shapes {first} and {second} cannot be multiplied")
