"""``shorten`` and ``cfinite simplify``. For a longer random run, set GRAMMAR_CASES."""

import contextlib
import os

import pytest
import sympy as sp
from direct import LATE, A, B, F, G, L, N, Undefined, W, j, k, m, n, same, value, x, y
from grammar import Grammar

from cfinite_algebra import CFinite, InvalidInputError, shorten

U, V = CFinite("U", [A, B], [0, 1]), CFinite("V", [A, B], [2, A])
f, T = sp.Function("f"), sp.tribonacci


@pytest.mark.parametrize(
    ("expr", "published"),
    [
        (F(n) + F(n + 1), F(n + 2)),
        (F(n + 1) * F(n - 1) - F(n) ** 2, (-1) ** n),
        (F(m) * F(n + 1) + F(m - 1) * F(n), F(m + n)),
        (F(n - 2) * F(n - 1) * F(n + 1) * F(n + 2) + 1, F(n) ** 4),
        (F(2 * n) / F(n), L(n)),
        ((-1) ** k * L(j - k) - L(j) * L(k) + L(j + k), 0),
        (V(n) ** 2 - (A**2 + 4 * B) * U(n) ** 2, 4 * (-B) ** n),
        (A * W(n + 1) + B * W(n), W(n + 2)),
        (T(n) + T(n + 1) + T(n + 2), T(n + 3)),
        (LATE(N + 3) + LATE(N + 4), LATE(N + 5)),
        (sp.sin(x) * sp.cos(y) + sp.cos(x) * sp.sin(y), sp.sin(x + y)),
        (f(F(n - 1) + F(n + 1)) + 1 / (F(n) + F(n + 1)), f(L(n)) + 1 / F(n + 2)),
        (sp.Sum(F(j) + F(j + 1), (j, 0, n)), sp.Sum(F(j + 2), (j, 0, n))),
        (sp.Eq(F(n) + F(n + 1), 3), sp.Eq(F(n + 2), 3)),
        (sp.Matrix([3 * G(n + 2) - G(n), x]), sp.Matrix([G(n + 3), x])),
    ],
    ids=str,
)
def test_known_identities(expr, published):
    assert shorten(expr) == published


@pytest.mark.parametrize(
    "expr",
    [
        LATE(n) + LATE(n + 1),
        T(n + 1) + T(n),
        F(x + sp.S.Half) + F(x + 3 * sp.S.Half),
        F(n + 10**20) + F(n),
        F(n) + sp.oo,
        sp.Sum(LATE(N + 3) + LATE(N + 4), (N, -3, 0)),
        x / (F(2 * m) - F(m) * L(m)),
        (x + 1) ** 2 - x**2,
        sp.Integral(F(n) + F(n + 1), x),
        U(2 * n) / U(n),
    ],
    ids=str,
)
def test_what_it_leaves_alone(expr):
    assert shorten(expr) == expr


def test_bad_input():
    for arguments in (["F(n)"], [F(n), "shortest"]):
        with pytest.raises(InvalidInputError):
            shorten(*arguments)


def test_the_command(cfinite):
    assert cfinite('simplify "P(n+2) - P(n)" --let "P(n) = 2P(n-1) + P(n-2), P(0)=0, P(1)=1"')[:2] == (
        0,
        "2*P(n + 1)\n",
    )
    assert cfinite('simplify "F(n-1) + F(n+1)" --latex')[:2] == (0, "L_{n}\n")
    assert cfinite('simplify "F(n) +"')[0] == 2


@pytest.mark.parametrize("seed", range(int(os.environ.get("GRAMMAR_CASES", "40"))))
def test_a_random_expression_keeps_its_value_and_gets_no_longer(seed):
    grammar = Grammar(seed)
    index = grammar.free[0]
    part = grammar.draw(grammar.summand, [index], 0)
    expr = grammar.draw(lambda: part + grammar.pick(1, -1, x) * part.xreplace({index: index + 2}))
    form = grammar.pick("short", "short", "short", "window", "linear", "powers")
    result = shorten(expr, form)
    assert form != "short" or len(str(result).replace(" ", "")) <= len(str(expr).replace(" ", ""))
    for _ in range(6):
        point = grammar.point({s for s in expr.free_symbols if s.is_Symbol and s.name != "a"})
        right = None
        with contextlib.suppress(Undefined):
            right = value(expr, point)
        assert right is None or same(value(result, point), right), f"{expr} gave {result}, wrong at {point}"
