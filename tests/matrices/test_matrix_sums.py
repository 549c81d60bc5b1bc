"""Sums of matrix powers, against the powers multiplied out by SymPy."""

import random

import pytest
import sympy as sp
from direct import F, L, N, k, n, p, x, y
from sympy.matrices.expressions.matexpr import MatrixElement

from cfinite_algebra import (
    CFinite,
    DivergenceError,
    InvalidInputError,
    LimitError,
    UndefinedTermError,
    UnsupportedError,
    derive,
    doit,
    guess,
    indefinite_sum,
    limits,
    prove,
    sequences_in,
    summation,
)

Q = sp.Matrix([[1, 1], [1, 0]])
PLAIN = sp.Matrix([[1, 2], [3, 4]])
CUBIC = sp.Matrix([[1, 1, 1], [1, 0, 0], [0, 1, 0]])
SINGULAR = sp.Matrix([[1, 1], [1, 1]])
NILPOTENT = sp.Matrix([[0, 1, 5], [0, 0, 2], [0, 0, 0]])
DEFECTIVE = sp.Matrix([[3, 1], [-1, 1]])
TURN = sp.Matrix([[1, -1], [1, 1]])
CHAIN = sp.Matrix([[1 - p, p], [y, 1 - y]])


def added(term, lower, upper):
    """The sum of ``term(i)``; reversed limits follow Karr."""
    if upper < lower - 1:
        return -added(term, upper + 1, lower - 1)
    return sum((term(i) for i in range(lower, upper + 1)), 0 * term(0))


def at(answer, values):
    return answer.subs(values).doit().expand()


def test_a_singular_diagonal_matrix():
    total = summation(sp.diag(0, 2, -3) ** k, (k, 0, 3))
    assert total == sp.diag(1, 15, -20)
    assert isinstance(total, sp.Matrix)


@pytest.mark.parametrize("matrix", [Q, PLAIN, SINGULAR, NILPOTENT, DEFECTIVE, TURN], ids=str)
@pytest.mark.parametrize("power", [sp.MatPow, lambda matrix, exponent: matrix**exponent])
def test_held_and_evaluated_powers(matrix, power):
    index = sp.Symbol("k", integer=True, nonnegative=True)
    total = summation(power(matrix, index), (index, 0, n))
    for end in (-1, 0, 1, 4):
        assert at(total, {n: end}) == added(matrix.pow, 0, end)


@pytest.mark.parametrize("seed", range(14))
def test_random_products(seed):
    chance = random.Random(seed)
    size = chance.choice([1, 2, 2, 3])
    first, middle, last = (sp.Matrix(size, size, lambda *_: chance.choice([0, 0, 1, 1, -1, 2])) for _ in range(3))
    row = sp.Matrix(1, size, lambda *_: chance.randint(-2, 2))
    weight = chance.choice([sp.S.One, k, F(k), sp.binomial(n, k), sp.Rational(-1, 2) ** k])
    stride, offset = chance.randint(1, 2), chance.randint(0, 2)
    other = chance.choice([0 * k, k, n - k]) if size < 3 else 0 * k
    summand = sp.MatMul(weight, row, sp.MatPow(first, stride * k + offset), middle, sp.MatPow(last, other))
    total = summation(summand, (k, 0, n))

    def term(i, end):
        point = {k: i, n: end}
        return weight.subs(point) * row * first ** (stride * i + offset) * middle * last ** other.subs(point)

    for end in (0, 1, 2, 5):
        assert at(total, {n: end}) == added(lambda i, end=end: term(i, end), 0, end)


def test_radicals_give_way_to_known_sequences():
    assert summation(Q**k, (k, 0, n)) == sp.Matrix([[F(n + 3) - 1, F(n + 2) - 1], [F(n + 2) - 1, F(n + 1)]])
    assert summation(sp.Trace(Q**k), (k, 0, n)) == L(n + 2) - 1
    assert len(sequences_in(summation(sp.MatPow(CUBIC, k), (k, 0, n)))) == 1


def test_new_sequences_have_names_of_their_own():
    total = summation(sp.MatMul(sp.binomial(N, k), sp.MatPow(PLAIN, k)), (k, 0, N))
    names = [sequence.name for sequence in sequences_in(total)]
    assert len(names) == len(set(names))
    assert at(total, {N: 4}) == (PLAIN + sp.eye(2)) ** 4


@pytest.mark.parametrize("matrix", [CHAIN, sp.Matrix([[p, 1], [0, y]]), sp.Matrix([[p, y], [p, y]])], ids=str)
def test_exceptional_parameters(matrix):
    total = summation(sp.MatPow(matrix, k), (k, 0, N))
    for values in ({p: 0, y: 0}, {p: 1, y: 1}, {p: 1, y: -1}, {p: 0, y: 1}, {p: 2, y: 3}):
        assert at(total.subs(N, 3), values) == added(matrix.subs(values).pow, 0, 3)


def test_scalars_from_powers():
    power = sp.MatPow(CUBIC, k)
    summand = sp.Trace(power) * MatrixElement(power, 0, 1) + sp.Determinant(sp.MatPow(PLAIN, k))
    expected = added(lambda i: (CUBIC**i).trace() * (CUBIC**i)[0, 1] + (PLAIN**i).det(), -2, 5)
    assert summation(summand, (k, -2, 5)) == expected
    derivation = derive(sp.Trace(power), (k, 0, n))
    assert derivation.check()
    assert derivation.result.subs(n, 3) == 3 + 1 + 3 + 7


def test_a_matrix_symbol_in_a_scalar_is_a_constant():
    constant = sp.Trace(sp.MatrixSymbol("X", 2, 2))
    assert summation(constant * sp.Trace(sp.MatPow(Q, k)), (k, 0, 2)) == 6 * constant


def test_other_matrix_expressions():
    power = sp.MatPow(PLAIN, k)
    summand = sp.MatAdd(sp.Transpose(power), sp.Inverse(power), sp.Identity(2), sp.HadamardProduct(power, power))
    expected = added(lambda i: (PLAIN**i).T + PLAIN**-i + sp.eye(2) + (PLAIN**i).applyfunc(lambda e: e * e), 4, 0)
    assert summation(summand, (k, 4, 0)) == expected
    assert summation(sp.BlockMatrix([[power, sp.ZeroMatrix(2, 1)]]), (k, 1, 1)) == PLAIN.row_join(sp.zeros(2, 1))
    assert summation(sp.Matrix([F(k), k]), (k, 0, N), (N, 0, 2)) == sp.Matrix([3, 4])


def test_series():
    transient = sp.Matrix([[0.5, 0.25], [0.1, 0.3]])
    exact = transient.applyfunc(sp.nsimplify)
    assert summation(sp.MatPow(transient, k), (k, 0, sp.oo)) == (sp.eye(2) - exact).inv()
    assert summation(DEFECTIVE**k / sp.factorial(k), (k, 0, sp.oo)) == DEFECTIVE.exp()
    with pytest.raises(DivergenceError, match=r"entry \(0, 0\)"):
        summation(sp.MatPow(CUBIC, k), (k, 0, sp.oo))
    mixed = sp.Matrix([[2, 0], [1, sp.S.Half]])
    assert summation(sp.MatMul(sp.MatPow(mixed, k), sp.Matrix([0, 1])), (k, 0, sp.oo)) == sp.Matrix([0, 2])


def test_options():
    general, condition = summation(sp.diag(x, 2) ** k, (k, 0, n), conds="separate")
    assert (general.subs({x: 3, n: 2}), condition) == (sp.diag(13, 7), sp.Ne(x, 1))
    antidifference = indefinite_sum(sp.MatPow(PLAIN, k), k)
    assert antidifference.subs(k, 4) - antidifference.subs(k, 3) == PLAIN**3


@pytest.mark.parametrize("matrix", [Q, TURN, SINGULAR, NILPOTENT, DEFECTIVE], ids=str)
@pytest.mark.parametrize("power", [sp.MatPow, lambda matrix, exponent: matrix**exponent])
def test_residues(matrix, power):
    index = sp.Symbol("k", integer=True, nonnegative=True)
    expected = added(matrix.pow, 0, 40).applyfunc(lambda entry: entry % 1000)
    assert summation(power(matrix, index), (index, 0, 40), modulus=1000) == expected


def test_a_far_residue():
    """Q has the period 60 modulo 10, and one period adds up to 0."""
    expected = added(Q.pow, 0, 10**18 % 60).applyfunc(lambda entry: entry % 10)
    assert summation(Q**k, (k, 0, 10**18), modulus=10) == expected


def test_doit():
    total = sp.Sum(sp.MatPow(SINGULAR, k), (k, 0, 4))
    assert doit(total) == added(SINGULAR.pow, 0, 4)
    assert doit(2 * total) == 2 * added(SINGULAR.pow, 0, 4)
    assert doit(sp.Sum(sp.Trace(sp.MatPow(Q, k)), (k, 0, n)) + 1) == L(n + 2)


def test_prove():
    assert prove(sp.MatPow(Q, n), sp.Matrix([[F(n + 1), F(n)], [F(n), F(n - 1)]]))
    assert prove(sp.Trace(sp.MatPow(Q, n)), L(n))
    assert prove(sp.Sum(sp.MatPow(Q, k), (k, 0, n)), Q ** (n + 2) - Q)
    refuted = prove(Q**n, sp.Matrix([[F(n + 1), F(n)], [F(n), F(n)]]))
    assert refuted.counterexample == {n: 0}
    assert refuted.explain().startswith("Entry (1, 1).")
    assert prove(sp.MatPow(sp.diag(0, 2), n), sp.diag(0**n, 2 ** abs(n)))  # they differ only where one is undefined


@pytest.mark.parametrize("matrix", [Q, CUBIC, SINGULAR, NILPOTENT, CHAIN, sp.zeros(2)], ids=str)
def test_sequences_from_a_matrix(matrix):
    left, right = sp.Matrix([range(1, matrix.rows + 1)]), sp.ones(matrix.rows, 1) + sp.eye(matrix.rows)[:, 0]
    powers = [matrix**i for i in range(7)]
    assert CFinite.from_matrix(matrix, left, list(right))[:7] == [(left * m * right)[0].expand() for m in powers]
    traces = [power.trace().expand() for power in powers]
    assert CFinite.from_matrix(matrix.tolist())[:7] == traces
    assert CFinite.from_expression(sp.Trace(sp.MatPow(matrix, n)), n)[:7] == traces


def test_a_guess_in_a_matrix_stays_marked():
    assert CFinite.from_matrix([[guess([1, 2, 4, 8, 16])(n)]]).confirmed_by == 3


@pytest.mark.parametrize(
    ("call", "error", "words"),
    [
        (lambda: summation(sp.MatrixSymbol("X", 2, 2) ** k, (k, 0, n)), UnsupportedError, "no explicit entries"),
        (lambda: summation(SINGULAR**k, (k, -1, 3)), UndefinedTermError, "singular"),
        (
            lambda: summation(MatrixElement(sp.MatPow(sp.diag(0, 2), k), 1, 1), (k, -1, n)),
            UndefinedTermError,
            "singular",
        ),
        (lambda: summation(sp.MatPow(Q, k / 2), (k, 0, n)), UnsupportedError, "not always an integer"),
        (lambda: summation(sp.MatPow(sp.Matrix([[k, 1], [1, 0]]), k), (k, 0, n)), UnsupportedError, "entry"),
        (lambda: summation(sp.MatPow(Q, k)), InvalidInputError, "needs limits"),
        (lambda: summation(sp.MatPow(sp.ones(100), k), (k, 0, n)), LimitError, "work"),
        (lambda: summation(sp.Matrix([(1 + sp.cbrt(1 + sp.sqrt(2))) ** k]), (k, 0, n)), UnsupportedError, "MatPow"),
        (lambda: derive(Q**k, (k, 0, n)), UnsupportedError, "take one entry"),
        (lambda: prove(Q, 1), InvalidInputError, "one shape"),
        (lambda: CFinite.from_expression(Q**n, n), InvalidInputError, "from_matrix"),
        (lambda: CFinite.from_matrix([[1, 2]]), InvalidInputError, "square"),
        (lambda: CFinite.from_matrix([[1, 2], [3]]), InvalidInputError, "differ in length"),
        (lambda: CFinite.from_matrix("Q"), InvalidInputError, "must be a list"),
        (lambda: CFinite.from_matrix(Q, [1, 0]), InvalidInputError, "both vectors"),
        (lambda: CFinite.from_matrix(Q, [1, 0], [1]), InvalidInputError, "cannot be multiplied"),
        (lambda: CFinite.from_matrix(Q, Q, [1, 0]), InvalidInputError, "one row or one column"),
    ],
)
def test_refusals(call, error, words):
    with pytest.raises(error, match=words), limits(work=1_000_000):
        call()
