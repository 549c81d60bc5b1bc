"""The entries of left·Mⁿ·right, and the trace of Mⁿ, as solutions of one recurrence: :doc:`/proofs/matrices`."""

from __future__ import annotations

from typing import NamedTuple

import sympy as sp
from flint import fmpq_mat

from ..algebra import costs
from ..algebra.field import Field
from ..algebra.matrices import Matrix, Vector, dot, transpose
from ..algebra.recurrence import Recurrence, Solution, minimal_polynomial
from ..algebra.scalars import ONE, all_rational, total
from ..algebra.univariate import Univariate, from_power_sums, power_sums, univariate
from ..budget import charge, require

_MULTIPLYING = "multiplying matrices"


class Orbit(NamedTuple):
    """The sequence from index 0 that starts with ``values`` and obeys the monic ``annihilator``."""

    annihilator: Univariate
    values: Vector

    def minimal(self) -> Orbit:
        """The same sequence with its shortest recurrence."""
        shortest = minimal_polynomial(self.annihilator, self.values)
        return Orbit(shortest, self.values[: shortest.degree()])

    def solution(self) -> Solution:
        """The sequence as a solution. It has a preperiod if the annihilator has the root 0."""
        return Solution(Recurrence(self.annihilator).signature, self.values)


class Powers:
    """The powers of one square matrix. By Cayley and Hamilton, they obey its ``characteristic`` polynomial."""

    def __init__(self, field: Field, matrix: sp.MatrixBase) -> None:
        require("order", matrix.rows, "the size of the matrix")
        self._field = field
        self._rows = self._convert(matrix)
        self.characteristic = _characteristic(self._rows)

    @property
    def is_singular(self) -> bool:
        """Whether the determinant is 0 for all values of the parameters."""
        return not self.characteristic[0]

    def trace(self) -> Orbit:
        """The trace of Mⁿ."""
        return Orbit(self.characteristic, power_sums(self.characteristic, len(self._rows)))

    def determinant(self) -> Orbit:
        """The determinant of Mⁿ."""
        sign = -1 if len(self._rows) % 2 else 1
        return Orbit(univariate([-sign * self.characteristic[0], ONE]), [ONE])

    def between(self, left: sp.MatrixBase, right: sp.MatrixBase) -> list[Orbit]:
        """The entries of left·Mⁿ·right, row by row."""
        charge(left.rows * right.cols * (100 + len(self._rows)), _MULTIPLYING)
        front = self._convert(left)
        back = self._convert(right)
        steps = []
        for _ in self._rows:
            steps.append([entry for row in _product(front, back) for entry in row])
            back = _product(self._rows, back)
        return [Orbit(self.characteristic, values) for values in transpose(steps)]

    def _convert(self, matrix: sp.MatrixBase) -> Matrix:
        charge(2 * matrix.rows * matrix.cols, "reading a matrix")
        return [list(map(self._field.convert, row)) for row in matrix.tolist()]


def _product(a: Matrix, b: Matrix) -> Matrix:
    columns = transpose(b)
    return [[dot(row, column) for column in columns] for row in a]


def _characteristic(matrix: Matrix) -> Univariate:
    """det(t − M). With parameters it comes from the traces of the powers, which needs no division by them."""
    size = len(matrix)
    entries = [entry for row in matrix for entry in row]
    if all_rational(entries):
        rational = fmpq_mat(size, size, entries)
        bits = max(entry.height_bits() for entry in entries)
        charge(costs.elimination(size, size, bits), _MULTIPLYING)
        bits += rational.numer_denom()[1].bit_length()
        charge((1 + size * (bits + size.bit_length()) / 30) * costs.elimination(size, size, bits), _MULTIPLYING)
        return univariate(rational.charpoly().coeffs())
    traces = []
    power = matrix
    for exponent in range(size):
        if exponent:
            power = _product(power, matrix)
        traces.append(total(power[i][i] for i in range(size)))
    return from_power_sums(traces)
