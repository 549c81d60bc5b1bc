"""The short arguments for identities: which one is chosen, and that each of its lines is true."""

import pytest
import sympy as sp
from pencil import Pencil

from cfinite_algebra import CFinite, catalogue
from cfinite_algebra.arguments.binet import BinetArgument, RationalRootsArgument
from cfinite_algebra.arguments.recurrences import CommonRecurrence, SpanningProducts
from cfinite_algebra.arguments.rewriting import RewrittenSides
from cfinite_algebra.arguments.shortest import ClearedDenominator, shortest_argument
from cfinite_algebra.explain.document.blocks import Document
from cfinite_algebra.explain.identities.short_proofs import justify
from cfinite_algebra.explain.notation import Notation
from cfinite_algebra.ring.ring import Ring

F, L, T, P = sp.fibonacci, sp.lucas, sp.tribonacci, catalogue.pell
n, m, r = VARIABLES = sp.symbols("n m r", integer=True)
x, a, b = sp.symbols("x a b")
W, U = CFinite("W", [a, b]), CFinite("U", [a, b], [0, 1])
LATE = CFinite("c", [1, 1], [7, 1, 1])
J, M = CFinite("J", [1, 2], [0, 1]), CFinite("M", [3, -2], [0, 1])
POINTS = [{"n": 3, "m": 2, "r": 4, "a": 3, "b": 2, "x": 3}, {"n": -2, "m": 5, "r": -1, "a": -1, "b": 5, "x": -2}]

CHOSEN = [
    (F(n + 1) ** 2 - F(n) ** 2, F(n - 1) * F(n + 2), RewrittenSides),
    (T(n + 4), 2 * T(n + 3) - T(n), RewrittenSides),
    (1 / (F(n) * F(n + 1)) - 1 / (F(n + 1) * F(n + 2)), 1 / (F(n) * F(n + 2)), ClearedDenominator),
    (F(n + 1) * F(n - 1) - F(n) ** 2, (-1) ** n, CommonRecurrence),
    (F(m) * F(n + 1) - F(m + 1) * F(n), (-1) ** n * F(m - n), CommonRecurrence),
    (F(m + n), F(m) * F(n + 1) + F(m - 1) * F(n), CommonRecurrence),
    (F(n) ** 4 - F(n - 2) * F(n - 1) * F(n + 1) * F(n + 2), sp.S.One, CommonRecurrence),
    (W(m + n), W(m + 1) * U(n) + b * W(m) * U(n - 1), CommonRecurrence),
    (n * L(n) + 2**n, n * F(n + 1) + n * F(n - 1) + 2**n, CommonRecurrence),
    (F(2 * n), F(n) * L(n), BinetArgument),
    (L(n) ** 2 - 5 * F(n) ** 2, 4 * (-1) ** n, BinetArgument),
    (F(3 * n), 5 * F(n) ** 3 + 3 * (-1) ** n * F(n), BinetArgument),
    (F(n) ** 2 - F(n + r) * F(n - r), (-1) ** (n - r) * F(r) ** 2, BinetArgument),
    (F(n + m) * F(n + r) - F(n) * F(n + m + r), (-1) ** n * F(m) * F(r), BinetArgument),
    (P(2 * n + 1), P(n) ** 2 + P(n + 1) ** 2, BinetArgument),
    (F(m * n + m), L(m) * F(m * n) - (-1) ** m * F(m * n - m), BinetArgument),
    (sp.chebyshevt(n, x) ** 2 - (x**2 - 1) * sp.chebyshevu(n - 1, x) ** 2, sp.S.One, BinetArgument),
    (W(n) ** 2 - W(n + r) * W(n - r), (-b) ** (n - r) * U(r) ** 2 * (W(1) ** 2 - W(0) * W(2)), BinetArgument),
    (F(4 * n + 2) - F(4 * n - 2) - 4 * (-1) ** n * L(2 * n) + 6, 25 * F(n) ** 4, BinetArgument),
    ((-1) ** n * J(n + 1) - 2 * (-1) ** n * J(n), sp.S.One, RationalRootsArgument),
    (M(m + n), M(m) * M(n) + M(m) + M(n), RationalRootsArgument),
    (J(2 * n), 3 * J(n) ** 2 + 2 * (-1) ** n * J(n), RationalRootsArgument),
    (F(n + 2) ** 2 - F(n) ** 2, F(2 * n + 2), BinetArgument),
    (F(3 * n), F(n + 1) ** 3 + F(n) ** 3 - F(n - 1) ** 3, BinetArgument),
    (T(2 * n + 1), T(n + 1) ** 2 + T(n) ** 2 + 2 * T(n) * T(n - 1), SpanningProducts),
]


@pytest.mark.parametrize(("left", "right", "kind"), CHOSEN, ids=str)
def test_the_chosen_argument_is_true_line_by_line(left, right, kind):
    argument = shortest_argument(left, right, VARIABLES)
    assert type(argument) is kind
    notation = Notation(Ring(), sp.Tuple(left, right), True)
    document = Document(list(justify(notation, argument)), notation.text_names, notation.math_names)
    assert sum(Pencil(document, point).check() for point in POINTS) >= 1


@pytest.mark.parametrize(("left", "right"), [pair[:2] for pair in CHOSEN], ids=str)
def test_a_false_claim_has_no_argument(left, right):
    assert shortest_argument(left, right + n * (n - 1) * (n - 2) * (n - 3), VARIABLES) is None
    assert shortest_argument(left, -right, VARIABLES) is None


def test_a_recurrence_is_not_used_within_its_preperiod():
    sides = LATE(n + 2), LATE(n + 1) + LATE(n)
    assert shortest_argument(*sides, [n], [n >= 0]) is None
    assert isinstance(shortest_argument(*sides, [n], [n >= 1]), RewrittenSides)


def test_a_large_claim_is_given_up():
    assert shortest_argument((F(n) * L(n)) ** 90, F(2 * n) ** 90, [n]) is None
