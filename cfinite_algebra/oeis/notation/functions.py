"""The functions, matrices and constants that contributors use without declaring them."""

from __future__ import annotations

import functools
from collections.abc import Callable, Container

import sympy as sp
from sympy.core.function import AppliedUndef

from ...api.cfinite import CFinite
from ...budget import charge
from ...errors import InvalidInputError, UnsupportedError, quote
from ...expressions.term import CFiniteTerm
from ...parsing.vocabulary import FUNCTIONS, constant, elementary, power
from ...sequences.named import A_NUMBERS, predefined_sequences

# Expressions that are plainly integers.

_WHOLE = (sp.floor, sp.ceiling, sp.fibonacci, sp.lucas, CFiniteTerm, AppliedUndef)
_KEEP_WHOLE = (sp.Min, sp.Max, sp.Mod, sp.Abs, sp.binomial, sp.factorial)


def is_whole(expr: sp.Expr) -> bool:
    """Whether ``expr`` is plainly an integer where its symbols are natural numbers."""
    if expr.is_Symbol or expr.is_Integer or isinstance(expr, _WHOLE):
        return True
    if expr.is_Pow and _may_be_negative(expr.exp):
        return False
    is_closed = expr.is_Add or expr.is_Mul or expr.is_Pow or isinstance(expr, _KEEP_WHOLE)
    return is_closed and all(map(is_whole, expr.args))


def _may_be_negative(expr: sp.Expr) -> bool:
    """Whether there is a minus sign in ``expr``."""
    return any(number.is_negative for number in expr.atoms(sp.Rational))


def is_integral(exponent: sp.Expr) -> bool:
    """Whether ``exponent`` is built from integers and symbols by sums and products."""
    if exponent.is_Add or exponent.is_Mul:
        return all(map(is_integral, exponent.args))
    return bool(exponent.is_Integer or exponent.is_Symbol)


# Small matrices and their powers. The parser holds them as factors that do not commute, until entries are needed.

_LARGEST_SIDE = 12
#: Its arguments are the number of columns and the entries, row by row.
_HELD = sp.Function("matrix", commutative=False)


def _hold_matrix(columns: sp.Expr, *entries: sp.Expr) -> sp.Expr:
    """The matrix with so many ``columns``. A list of lists has them as its rows."""
    if all(entry.func == _HELD and len(entry.args) == entry.args[0] + 1 == len(entries[0].args) for entry in entries):
        return _hold_matrix(entries[0].args[0], *(cell for row in entries for cell in row.args[1:]))
    if not (columns.is_Integer and columns > 0 and len(entries) % columns == 0) or any(map(is_matrix, entries)):
        raise InvalidInputError("a list is not read as a matrix unless its rows are equally long lists of numbers")
    if max(columns, len(entries) // columns) > _LARGEST_SIDE:
        raise UnsupportedError(f"a matrix or list with more than {_LARGEST_SIDE} rows or columns is not read")
    return _HELD(columns, *entries)


def is_matrix(expr: sp.Basic) -> bool:
    return bool(expr.has(_HELD))


def _as_matrix(expr: sp.Expr) -> sp.Matrix:
    """The entries of a sum or product of held matrices and their powers."""
    if expr.func == _HELD:
        columns, *entries = expr.args
        return sp.Matrix(len(entries) // columns, columns, entries)
    if expr.is_Add and all(map(is_matrix, expr.args)):
        terms = [_as_matrix(term) for term in expr.args]
        if len({term.shape for term in terms}) == 1:
            return sum(terms[1:], terms[0])
    if expr.is_Mul and is_matrix(expr):
        scalar = sp.Mul(*(factor for factor in expr.args if not is_matrix(factor)))
        return scalar * functools.reduce(_times, (_as_matrix(factor) for factor in expr.args if is_matrix(factor)))
    if expr.is_Pow and not is_matrix(expr.exp) and is_whole(expr.exp):
        return _matrix_power(_as_matrix(expr.base), expr.exp)
    raise UnsupportedError("only sums, products and integer powers of matrices that fit each other are read")


def _times(left: sp.Matrix, right: sp.Matrix) -> sp.Matrix:
    """The product of two matrices. A list to the right of a matrix is a column."""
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


def _matrix_entry(expr: sp.Expr, *place: sp.Expr) -> sp.Expr:
    """The entry of a matrix or a vector at a ``place`` that counts from 1."""
    matrix = _as_matrix(expr)
    sizes = matrix.shape if len(place) == 2 else (len(matrix) if 1 in matrix.shape else 0,)
    if not all(index.is_Integer and 1 <= index <= size for index, size in zip(place, sizes, strict=True)):
        raise InvalidInputError(f"the matrix has no entry {quote(list(place))}, counting from 1")
    return matrix[place[0] - 1, place[1] - 1] if len(place) == 2 else matrix[place[0] - 1]


def _trace(expr: sp.Expr) -> sp.Expr:
    matrix = _as_matrix(expr)
    if not matrix.is_square:
        raise InvalidInputError("a trace needs a square matrix")
    return matrix.trace()


def entrywise(sides: list[sp.Expr], position: sp.Symbol) -> tuple[list[sp.Expr], list[sp.Basic]]:
    """An equation of matrices as one of their entries at ``position``, row by row; and the range of that."""
    matrices = [_as_matrix(side) if is_matrix(side) else sp.Matrix([side]) for side in sides]
    shapes = {(1, len(matrix)) if matrix.cols == 1 else matrix.shape for matrix in matrices}
    if len(shapes) > 1:
        raise InvalidInputError("the sides are matrices or lists of different sizes")
    count = len(matrices[0])
    if count == 1:
        return [matrix[0] for matrix in matrices], []
    tests = [*(sp.Eq(position, number) for number in range(1, count)), sp.true]
    return [sp.Piecewise(*zip(matrix, tests, strict=True)) for matrix in matrices], [position >= 1, position <= count]


# The tables.

#: Maple's roots of a polynomial, which only a sum may run over.
ROOT_OF = sp.Function("RootOf")
#: A function, with the numbers of arguments that it takes.
Callee = tuple[Callable[..., sp.Expr], Container[int]]


def _apply(name: str, *arguments: sp.Expr) -> sp.Expr:
    return FUNCTIONS[name][0](*arguments)


def _over(numerator: sp.Expr, denominator: sp.Expr) -> sp.Expr:
    return numerator * power(denominator, sp.S.NegativeOne)


def _conjugate(value: sp.Expr) -> sp.Expr:
    """The complex conjugate, where that is a matter of the sign of i alone."""
    has_branches = any(not part.base.is_positive and not is_integral(part.exp) for part in value.atoms(sp.Pow))
    if has_branches or value.atoms(sp.Function) - value.atoms(sp.exp):
        raise UnsupportedError(f"the real and imaginary parts of {quote(value)} are not read")
    return value.xreplace({sp.I: -sp.I})


def _quotient(numerator: str | None, denominator: str) -> Callee:
    return lambda x: _over(_apply(numerator, x) if numerator else sp.S.One, _apply(denominator, x)), (1,)


def _named_sequence(name: str) -> Callee:
    return lambda index: predefined_sequences()[name](index), (1,)


_OWN: dict[str, Callee] = {
    "fib": (FUNCTIONS["fibonacci"][0], (1,)),
    "luc lucasl": FUNCTIONS["lucas"],
    **{name: _named_sequence(name) for name in A_NUMBERS if name not in FUNCTIONS},
    "chebyshevs": (lambda index, x: _apply("chebyshevu", index, x / 2), (2,)),
    # SymPy's own gcd would take symbols for polynomials.
    "gcd": (sp.Function("gcd"), (2, 3, 4)),
    "lcm": (sp.Function("lcm"), (2, 3, 4)),
    "numerator numer": (sp.Function("numerator"), (1,)),
    "denominator denom": (sp.Function("denominator"), (1,)),
    "matrix": (_hold_matrix, range(2, 1000)),
    "matrixentry": (_matrix_entry, (2, 3)),
    "trace tr": (_trace, (1,)),
    "tan": _quotient("sin", "cos"),
    "cot": _quotient("cos", "sin"),
    "sec": _quotient(None, "cos"),
    "csc cosec": _quotient(None, "sin"),
    "tanh": _quotient("sinh", "cosh"),
    "coth": _quotient("cosh", "sinh"),
    "sech": _quotient(None, "cosh"),
    "csch": _quotient(None, "sinh"),
    "logarithm": (lambda base, x: _over(_apply("log", x), _apply("log", base)), (2,)),
    "triangular": (lambda index: index * (index + 1) / 2, (1,)),
    "binom bin choose": FUNCTIONS["binomial"],
    "re real": (lambda z: (z + _conjugate(z)) / 2, (1,)),
    "im imag": (lambda z: (z - _conjugate(z)) / (2 * sp.I), (1,)),
    "rootof": (ROOT_OF, (1,)),
    "signum": FUNCTIONS["sign"],
    "fract": FUNCTIONS["frac"],
    "modp": FUNCTIONS["mod"],
} | {
    f"a{name} arc{name}": (elementary(getattr(sp, f"a{name}")), (1,))
    for name in ("sin", "cos", "cot", "sinh", "cosh", "coth", "csch")
}
#: By their names in lower case. Tribonacci numbers and the step function are left out, as their conventions vary.
STANDARD: dict[str, Callee] = {
    name.lower(): callee for name, callee in FUNCTIONS.items() if name.lower() not in ("c", "tribonacci", "heaviside")
} | {name: callee for names, callee in _OWN.items() for name in names.split()}
#: The usual meanings of letters, by the number of their arguments.
LETTERS = {("F", 1): "fibonacci", ("L", 1): "lucas", ("C", 2): "binomial"}
#: Meanings that are no more than likely, as T(n, k) is often a triangle.
LIKELY_LETTERS = {
    ("T", 2): ("chebyshevt", "Chebyshev's polynomial"),
    ("U", 2): ("chebyshevu", "Chebyshev's polynomial"),
    ("S", 2): ("chebyshevs", "Chebyshev's polynomial"),
    ("P", 1): ("pell", "the Pell numbers"),
    ("J", 1): ("jacobsthal", "the Jacobsthal numbers"),
    ("T", 1): ("triangular", "the triangular numbers"),
}
SEQUENCES = (*A_NUMBERS, "fib", "luc", "lucasl")
#: The entries by which a letter is often declared, and which need no data for that.
FAMILIAR = {number: name for name, number in A_NUMBERS.items()}
#: The functions whose first argument is an index.
INDEXED = (*SEQUENCES, "triangular", "chebyshevt", "chebyshevu", "chebyshevs")
OF_MATRICES = ("matrix", "matrixentry", "trace", "tr")

#: The constants that only contributors use.
_CONSTANTS = {"A001622": sp.GoldenRatio, "i": sp.I, "e": sp.E, "E": sp.E}
#: The constants whose names often mean something else.
LIKELY_CONSTANTS = {
    "Phi": "the golden ratio",
    "PHI": "the golden ratio",
    "E": "Euler's number",
    "e": "Euler's number",
    "i": "the imaginary unit",
}


def contributor_constant(name: str) -> sp.Expr | None:
    """The constant that ``name`` spells, if any."""
    return _CONSTANTS.get(name, constant(name))
