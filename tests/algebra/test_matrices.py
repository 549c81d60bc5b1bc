"""Linear algebra against SymPy's, also where the prime that guides it is unlucky."""

import random
from itertools import chain

import pytest
import sympy as sp
from direct import x
from kernels import DOMAINS, ROOT2, agree, coefficient, converted, is_zero
from sympy.polys.matrices import DomainMatrix

from cfinite_algebra.algebra import matrices
from cfinite_algebra.algebra.field import Field
from cfinite_algebra.algebra.scalars import PRIME, residue

#: The value that a field's first parameter takes modulo the prime.
POINT = residue(Field().convert(x))
each_kind = pytest.mark.parametrize("kind", DOMAINS)


def random_matrix(chance, kind, height, width):
    return sp.Matrix(height, width, lambda *_: coefficient(chance, kind))


def ours(field, matrix):
    return [converted(field, row) for row in sp.Matrix(matrix).tolist()]


def theirs(kind, matrix):
    return DomainMatrix.from_Matrix(sp.Matrix(matrix).expand()).convert_to(DOMAINS[kind])


def written(field, rows):
    return sp.Matrix([[field.to_expr(entry) for entry in row] for row in rows])


def assert_echelon_form(kind, matrix):
    field = Field()
    rows, pivots = matrices.echelon(ours(field, matrix))
    right, right_pivots = theirs(kind, matrix).rref()
    assert tuple(pivots) == tuple(right_pivots)
    assert agree(field, [entry for row in rows for entry in row], right.to_Matrix()[: len(pivots), :])


@each_kind
@pytest.mark.parametrize(("height", "rank", "width"), [(1, 1, 1), (2, 2, 4), (3, 1, 3), (5, 2, 3), (4, 2, 2)])
def test_echelon_form_and_kernel(kind, height, rank, width):
    chance, field = random.Random(height), Field()
    matrix = random_matrix(chance, "rational", height, rank) * random_matrix(chance, kind, rank, width)
    assert_echelon_form(kind, matrix)
    kernel = matrices.nullspace(ours(field, matrix))
    assert len(kernel) == width - theirs(kind, matrix).rank()
    for free, vector in kernel.items():
        assert [vector[column] for column in kernel] == [int(column == free) for column in kernel]
        assert all(map(is_zero, matrix * written(field, [vector]).T))


@each_kind
@pytest.mark.parametrize("other_kind", ["rational", "parametric"])
def test_solve(kind, other_kind):
    chance, field = random.Random(1), Field()
    matrix, targets = random_matrix(chance, kind, 3, 3), random_matrix(chance, other_kind, 3, 2) / 7
    solutions, denominator = matrices.solve(ours(field, matrix), ours(field, targets.T))
    assert denominator
    assert all(map(is_zero, matrix * written(field, solutions).T - field.to_expr(denominator) * targets))


@each_kind
def test_inverse_and_determinant(kind):
    field = Field()
    matrix = random_matrix(random.Random(2), kind, 3, 3) / 2
    matrix[0, 0] = 0
    assert agree(field, chain(*matrices.inverse(ours(field, matrix))), theirs(kind, matrix).inv().to_Matrix())
    assert agree(field, [matrices.determinant(ours(field, matrix)) ** 2], [matrix.det(method="berkowitz") ** 2])
    matrix[2, :] = matrix[0, :] - matrix[1, :]
    assert matrices.determinant(ours(field, matrix)) == 0
    assert not matrices.surely_invertible(ours(field, matrix))


def test_a_combination_takes_the_earliest_columns():
    field = Field()
    columns = ours(field, [[1, x, 0], [2, 2 * x, 0], [0, 1, 0], [1, 1, 0]])
    assert agree(field, matrices.combination(columns, converted(field, [3, 1, 0])), [3, 0, 1 - 3 * x, 0])
    assert matrices.combination(columns, converted(field, [0, 0, 1])) is None
    assert matrices.echelon([]) == matrices.echelon([[]]) == ([], [])


UNLUCKY = {
    "the prime hides a row": [[1, x], [1, x + PRIME], [2, 2 * x]],
    "the point hides a row": [[1, x], [1, POINT], [2, 2 * x]],
    "the prime hides the first pivot": [[PRIME, x, 1], [0, x, 1], [0, 2 * x, 2], [0, 0, 0]],
    "the prime hides everything": [[PRIME * x, 0], [0, PRIME], [PRIME, PRIME]],
    "the prime is a pole": [[x / PRIME, 1], [x, PRIME], [0, 0]],
    "the point is a pole": [[1 / (x - POINT), 1], [1, x - POINT], [1, 0]],
}


@pytest.mark.parametrize("name", UNLUCKY)
def test_an_unlucky_prime_changes_no_echelon_form(name):
    assert_echelon_form("parametric", UNLUCKY[name])


@pytest.mark.parametrize("entry", [PRIME, x - POINT, sp.Rational(1, PRIME), 1 / (x - POINT), ROOT2], ids=str)
def test_an_invertible_matrix_that_the_prime_cannot_vouch_for(entry):
    field = Field()
    assert matrices.surely_invertible(ours(field, [[x, 1], [0, 1]]))
    matrix = ours(field, [[entry, 1], [0, 1]])
    assert not matrices.surely_invertible(matrix)
    assert matrices.nullspace(matrix) == {}


@pytest.mark.parametrize("entry", [sp.Rational(1, PRIME), 1 / (x - POINT), ROOT2], ids=str)
def test_a_singular_matrix_without_residues_is_not_called_invertible(entry):
    assert not matrices.surely_invertible(ours(Field(), [[entry, 2], [entry**2, 2 * entry]]))
