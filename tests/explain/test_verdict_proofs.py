"""What ``Verdict.explain`` says: its two styles, its scope, its cases and its refutations."""

import pytest
import sympy as sp
from pencil import Pencil

from cfinite_algebra import CFinite, InvalidInputError, UnsupportedError, prove
from cfinite_algebra.explain.identities.theorem import identity_document

F, L, T = sp.fibonacci, sp.lucas, sp.chebyshevt
n, m, k = sp.symbols("n m k", integer=True)
N = sp.Symbol("N", integer=True, nonnegative=True)
x, a, b = sp.symbols("x a b")
W = CFinite("W", [a, b])
CASSINI = F(n + 1) * F(n - 1) - F(n) ** 2, (-1) ** n
POINTS = [{"n": 3, "N": 2, "m": 2, "a": 3, "b": 2, "x": 3}, {"n": -2, "N": 5, "m": 3, "a": -1, "b": 5, "x": -2}]


def words(verdict, **options):
    return " ".join(verdict.explain(**options).split())


def checked(verdict, points=POINTS, **options):
    document = identity_document(verdict._decision, True, **options)
    return sum(Pencil(document, point).check() for point in points)


def test_cassini_is_proved_by_its_recurrence_of_order_one():
    proof = words(prove(*CASSINI))
    assert "Call the left side d(n)" in proof
    assert "= -d(n)" in proof
    assert len(prove(*CASSINI).explain().splitlines()) < 20


@pytest.mark.parametrize(
    "sides",
    [
        CASSINI,
        (F(2 * N), F(N) * L(N)),
        (F(m + N), F(m) * F(N + 1) + F(m - 1) * F(N)),
        (W(n + 1) ** 2 - W(n) * W(n + 2), (-b) ** n * (W(1) ** 2 - W(0) * W(2))),
        (sp.Sum(F(k) ** 2, (k, 0, N)), F(N) * F(N + 1)),
        (sp.Product(L(2**k), (k, 0, N)), F(2 ** (N + 1))),
    ],
    ids=str,
)
def test_an_induction_has_a_base_and_a_step_that_are_true(sides):
    verdict = prove(*sides)
    proof = words(verdict, style="induction")
    assert "base case" in proof.lower()
    assert "step" in proof
    assert checked(verdict, induction=True) >= 6


def test_an_induction_on_all_integers_also_runs_downwards():
    assert "downwards" in words(prove(*CASSINI), style="induction")
    assert "downwards" not in words(prove(*CASSINI, where=n >= 1), style="induction")


def test_no_other_proof_is_passed_off_as_an_induction():
    with pytest.raises(UnsupportedError, match="no proof by induction"):
        prove(sp.atan(sp.S.Half) + sp.atan(sp.S(1) / 3), sp.pi / 4).explain(style="induction")
    with pytest.raises(InvalidInputError, match="style"):
        prove(*CASSINI).explain(style="construction")


def test_the_command_takes_a_style(cfinite):
    status, output, _ = cfinite('prove "F(n+1)F(n-1) - F(n)^2 = (-1)^n" --explain --style induction')
    assert status == 0
    assert "Induction step" in output


@pytest.mark.parametrize(
    ("sides", "expected"),
    [
        ((F(sp.floor(n / 2)) * L(sp.floor(n / 2)), F(n - sp.Mod(n, 2))), "For n = 2*t + 1"),
        ((sp.Mod(F(n + 8) - F(n), 3), 0), "with 21, 33, which are multiples of 3"),
        ((sp.atan(1 / F(2 * N + 2)), sp.atan(1 / F(2 * N + 3)) + sp.atan(1 / F(2 * N + 4))), "is real if"),
        ((sp.Sum(F(m * k), (k, 0, N)) * (L(m) - 1 - (-1) ** m), F(m * N + m) - (-1) ** m * F(m * N) - F(m)), "QED"),
        ((sp.Sum(F(k), (k, 0, N)) + sp.Sum(L(k), (k, 0, N)), 2 * F(N + 3) - 2), "put in the closed forms"),
        ((T(n, x) + sp.chebyshevu(n - 1, x) * sp.sqrt(x**2 - 1), (x + sp.sqrt(x**2 - 1)) ** n), "2 consecutive"),
    ],
    ids=str,
)
def test_the_cases_of_a_proof_are_shown_and_true(sides, expected):
    verdict = prove(*sides)
    assert expected in words(verdict)
    assert checked(verdict) >= 2


@pytest.mark.parametrize(
    ("sides", "expected"),
    [
        ((F(n) ** 2 + F(n + 1) ** 2, F(2 * n + 2)), "F(4) = 3"),
        ((sp.Sum(F(k) ** 2, (k, 0, n)), F(n) * F(n + 2)), "F(0)^2 + F(1)^2 = 0^2 + 1^2 = 1"),
        ((x * F(n) ** 2, F(2 * n) + x), "if x = 2"),
    ],
    ids=str,
)
def test_a_refutation_shows_the_evaluation(sides, expected):
    verdict = prove(*sides)
    assert expected in words(verdict)
    assert checked(verdict, [{name.name: value for name, value in verdict.counterexample.items()}]) >= 2


def test_definedness_is_mentioned_only_where_a_side_can_be_undefined():
    assert "defined" not in str(prove(*CASSINI))
    assert "defined" not in str(prove(F(2 * N + 2) / L(N + 1), F(N + 1)))
    assert "both sides are defined" in str(prove(F(2 * n) / F(n), L(n)))
    pole = CFinite("c", [1, 1], [1 / x, 1])
    assert "both sides are defined" in str(prove(pole(n + 2), pole(n + 1) + pole(n)))
    assert "both sides are defined" in str(prove(W(n + 2), a * W(n + 1) + b * W(n)))


def test_the_scope_has_the_assumptions_of_each_symbol():
    y = sp.Symbol("y", positive=True)
    assert "and all positive y" in str(prove(abs(F(N + 1, y)), F(N + 1, y)))
    assert "all integers N, m with N >= 0" in str(prove(F(m + N), F(m) * F(N + 1) + F(m - 1) * F(N)))
