"""Claims about limits: their verdicts, explanations and certificates."""

import copy
import json

import pytest
import sympy as sp
from direct import F, k, m, n, x
from sympy import GoldenRatio, Limit, Sum, oo, sqrt

from cfinite_algebra import (
    CertificateError,
    CFinite,
    DivergenceError,
    InvalidInputError,
    UnsupportedError,
    doit,
    prove,
    verify,
)
from cfinite_algebra.asymptotics.growth import GrowsLike, TendsTo

L, HALF = sp.lucas, sp.S.Half
j, A, B = sp.Symbol("j", integer=True), *sp.symbols("A B")
P = CFinite("P", [2, 1], [0, 1])
T = CFinite("T", [1, 1, 1], [0, 1, 1])
U = CFinite("U", [A, B], [0, 1])
TRIBONACCI = (1 + sp.cbrt(19 + 3 * sqrt(33)) + sp.cbrt(19 - 3 * sqrt(33))) / 3
TELESCOPING = Sum(1 / (F(j) * F(j + 2)), (j, 1, n))


def lim(expr):
    return Limit(expr, n, oo)


TRUE = [
    (lim(F(n + 1) / F(n)), GoldenRatio),
    (lim(T(n + 1) / T(n)), TRIBONACCI),
    (lim(Sum((-1) ** (j - 1) / (P(j) * P(j + 1)), (j, 1, n))), sqrt(2) - 1),  # OEIS A000129
    (lim(CFinite("a", [6, -1], [1, 5])(n) / (sqrt(2) + 1) ** (2 * n + 1)), sqrt(2) / 4),  # OEIS A001653
    (lim(CFinite("u", [HALF, HALF], [A, B])(n)), (A + 2 * B) / 3),
    (lim(F(n + k) / F(n + m)), GoldenRatio ** (k - m)),
    (lim(TELESCOPING * F(n + 1) / F(n)), GoldenRatio),
    (lim(Sum(sp.atan(1 / F(2 * j + 1)), (j, 1, n))), sp.pi / 4),
    (lim(F(n + 1) / F(n)) * F(n) + F(n - 1), GoldenRatio**n),
    (lim(F(n + 1) / F(n)), lim(L(n + 1) / L(n))),
    (Limit(F(n + 1) / F(n), n, -oo), -1 / GoldenRatio),
    (lim((2 + (-1) ** n) * F(n)), oo),
    (-oo, lim(n**3 - F(n))),
    (lim(sp.MatPow(sp.ImmutableMatrix([[9, 1], [5, 5]]) / 10, n)), sp.Matrix([[5, 1], [5, 1]]) / 6),
]
FALSE = [
    (lim(F(n + 1) / F(n)), sp.Rational(1618, 1000)),
    (lim(F(n + k) / F(n)), GoldenRatio ** (2 * k)),
    (lim(TELESCOPING), 2),
    (lim(F(n)), 5),
    (lim(F(n)), -oo),
    (lim(1 / F(n)), oo),
    (lim(x**n), 1),
]


@pytest.mark.parametrize("sides", TRUE + FALSE, ids=str)
def test_verdicts_are_explained_and_certified(sides):
    verdict = prove(*sides)
    assert bool(verdict) == any(sides is own for own in TRUE)
    assert "lim(" in verdict.explain()
    assert r"\lim" in verdict.explain("latex")
    assert ("!=" in verify(json.dumps(verdict.certificate())).splitlines()[0]) != bool(verdict)


@pytest.mark.parametrize("sides", [TRUE[0], TRUE[3], TRUE[6], TRUE[11]], ids=str)
def test_each_limit_in_the_tree_is_near_the_terms_far_out(sides):
    for node in prove(*sides)._decision.proof.walk():
        if isinstance(node.claim, (TendsTo, GrowsLike)):
            limit, value = node.claim.statement.args
            far = sp.N(limit.args[0].subs(limit.args[1], 100), 30)
            assert far > 1e9 if value is oo else abs(far - value) < 1e-12


def test_an_equation_with_symbols_that_are_not_declared():
    y, z = sp.symbols("y z")
    ratio = Limit(F(y + z) / F(y), y, oo)
    assert prove(sp.Eq(ratio, GoldenRatio**z))
    assert prove(sp.Eq(ratio, 1)).counterexample.keys() == {z}


def test_the_explanation_rests_on_binets_formula():
    text = prove(lim(F(n + k) / F(n)), GoldenRatio**k).explain()
    assert text.count("F(i) = (alpha^i - beta^i)/sqrt(5)") == 1
    assert "tends to alpha^k" in text


def test_a_function_of_terms_is_explained_and_has_no_certificate():
    verdict = prove(lim(F(n) ** (1 / n)), GoldenRatio)
    assert "By continuity" in verdict.explain()
    with pytest.raises(UnsupportedError, match="within a limit"):
        verdict.certificate()


def test_conditions_are_stated_and_a_counterexample_meets_them():
    assert "provided that Abs(x) < 1" in str(prove(lim(x**n), 0))
    assert abs(prove(lim(x**n), x).counterexample[x]) < 1
    point = prove(lim(U(n + 1) / U(n)), A).counterexample
    assert abs((U(61) / U(60) - A).subs(point)) > 0.01


@pytest.mark.parametrize(
    ("sides", "error"),
    [
        ((lim((-1) ** n), 1), DivergenceError),
        ((lim((-1) ** n), lim((-1) ** n)), DivergenceError),
        ((lim(sp.bell(n)), lim(sp.bell(n))), UnsupportedError),
        ((lim(x**n + x**-n), 5), UnsupportedError),
        ((lim(F(n)) - lim(L(n)), 0), UnsupportedError),
        ((lim(F(n)) + 1, oo), UnsupportedError),
        ((Sum(lim(F(n + j) / F(n)), (j, 0, k)), 0), UnsupportedError),
        ((oo, oo), InvalidInputError),
        ((F(n), oo), InvalidInputError),
    ],
    ids=str,
)
def test_what_is_not_proved(sides, error):
    with pytest.raises(error):
        prove(*sides)


N, J, K = (["symbol", name] for name in "njk")
FIB = ["term", "F", N]
ALTERNATING = ["power", "-1", N]


def over(top, bottom):
    return ["*", top, ["^", bottom, -1]]


def forged(formula, value, *, right=None, steps=None, claim=("equal",), left=None):
    statement = {
        "sequences": {
            "F": {"signature": ["1", "1"], "initial": ["0", "1"], "start": 0},
            "b": {"signature": ["1/2"], "initial": ["5", "1"], "start": 0},
        },
        "algebraic": None,
        "integers": ["k"],
        "domain": [],
        "nonzero": [],
        "left": left or ["limit", "n", formula],
        "right": right or value,
        "claim": list(claim),
        "steps": [{"rule": "limit", "variable": "n", "value": value, "steps": []}] if steps is None else steps,
    }
    return {"format": "cfinite-algebra certificate", "version": 3, "statements": [copy.deepcopy(statement)]}


PARTIAL = [{"rule": "partial sums", "variable": "n"}]
DECAY = {"rule": "decay", "variable": "j", "polynomial": ["-1/2", "1"], "from": []}
HALVES = ["power", "1/2", J]
FALSE_STEP = {"rule": "telescoping", "variable": "j", "antidifference": "0", "limit": None}
LIMIT_STEP = {"rule": "limit", "variable": "n", "value": "0", "steps": []}


@pytest.mark.parametrize(
    "certificate",
    [
        forged(over("1", FIB), "0"),
        forged(FIB, ["oo"]),
        forged(over(["+", N, K], N), "1"),
        forged(["sum", "j", "0", N, HALVES], "2", steps=[*PARTIAL, DECAY]),
        forged(FIB, ["oo"], right="3", claim=["differ", {"k": "0"}]),
    ],
)
def test_the_checker_accepts_what_the_forgeries_start_from(certificate):
    assert "limit(" in verify(certificate)


FORGERIES = {
    "a wrong value": forged(over("1", FIB), "1"),
    "another right side": forged(over("1", FIB), "0", right="1"),
    "no step": forged(ALTERNATING, ["limit", "n", ALTERNATING], steps=[]),
    "no limit": forged(ALTERNATING, "1"),
    "a value that varies": forged(FIB, FIB, right="0"),
    "the wrong infinity": forged(FIB, ["-oo"]),
    "the other infinity": forged(FIB, ["oo"], right=["-oo"]),
    "an infinity of both signs": forged(["*", ALTERNATING, FIB], ["oo"]),
    "an infinity on one class": forged(["+", "1", ["*", ["+", "1", ALTERNATING], FIB]], ["oo"]),
    "an infinity for some k": forged(["*", K, FIB], ["oo"]),
    "an infinity times a parameter": forged(["*", ["^", ["symbol", "x"], 2], FIB], ["oo"]),
    "arithmetic with an infinity": forged(FIB, ["oo"], left=["*", "0", ["limit", "n", FIB]]),
    "an antidifference that is infinite": forged(None, ["oo"], left="0", steps=[], claim=["antidifference", "k"]),
    "equal infinities that differ": forged(FIB, ["oo"], claim=["differ", {"k": "0"}]),
    "a divisor that cancels": forged(over("1", ["+", FIB, over("1", ["+", "1", ALTERNATING])]), "0"),
    "a divisor that is 0": forged(over("0", ["+", "1", ALTERNATING]), "0"),
    "a value for some k": forged(["*", K, ["+", K, "-1"], ["+", K, "-2"]], "0"),
    "a value for small k": forged(["if", [">=", K, "9"], "1", over("1", FIB)], "0"),
    "a stride k": forged(["power", "1/2", ["*", K, N]], "0"),
    "a step from outside": forged(["sum", "j", "0", N, "1"], "0", steps=[FALSE_STEP, LIMIT_STEP]),
    "a false inner step": forged(["sum", "j", "0", N, "1"], "0", steps=[LIMIT_STEP | {"steps": [FALSE_STEP]}]),
    "a pole in a sum": forged(["*", "0", ["sum", "j", "0", N, over("1", J)]], "0"),
    "a series that is not summed": forged(["sum", "j", "0", N, "1"], ["sum", "j", "0", None, "1"], steps=PARTIAL),
    "a falling upper limit": forged(["sum", "j", "0", ["*", "-1", N], HALVES], "2", steps=[*PARTIAL, DECAY]),
    "a moving lower limit": forged(["sum", "j", N, ["*", "2", N], HALVES], "2", steps=[*PARTIAL, DECAY]),
    "a factor that varies": forged(["*", ALTERNATING, ["sum", "j", "0", N, HALVES]], "2", steps=[*PARTIAL, DECAY]),
    "a rule for sums": forged(FIB, "0", steps=[FALSE_STEP | {"variable": "n"}]),
    "a rule for limits": forged(None, "0", left=["sum", "n", "0", K, "1"]),
    "a limit in a sum": forged(None, "0", left=["sum", "j", "0", K, ["limit", "n", "0"]]),
    "a limit over a free symbol": forged(None, "0", left=["limit", "k", "0"], steps=[LIMIT_STEP | {"variable": "k"}]),
    "a limit in a base": forged(None, "1", left=["power", ["limit", "n", ALTERNATING], ["*", "0", K]], steps=[]),
    "a limit in an arctangent": forged(None, "0", left=["atan", ["limit", "n", ["*", K, FIB]]], steps=[]),
    "a limit as a divisor": forged(None, "0", left=over("0", ["limit", "n", over("1", FIB)])),
}


@pytest.mark.parametrize("name", FORGERIES)
def test_forgeries_are_rejected(name):
    with pytest.raises(CertificateError):
        verify(FORGERIES[name])


def test_terms_before_a_preperiod_become_a_hypothesis():
    assert "if no index of b is below 0" in verify(forged(["term", "b", ["*", "-1", N]], "0"))


@pytest.mark.parametrize("rounding", [sp.floor, sp.ceiling, sp.frac])
@pytest.mark.parametrize("argument", [F(n + 1) / F(n), 2 - 1 / F(n), 1 + n / L(n), -F(n) / L(n)], ids=str)
def test_a_rounded_limit_is_near_the_values_far_out(rounding, argument):
    limit = Limit(rounding(argument), n, oo)
    value = doit(limit)
    assert all(abs(rounding(argument.subs(n, place)) - value) < 1e-9 for place in (100, 101))
    assert "tends to" in prove(limit, value).explain()


def test_a_floor_of_values_on_both_sides_of_an_integer_has_no_limit():
    limit = Limit(sp.floor(F(n + 1) - GoldenRatio * F(n)), n, oo)
    with pytest.warns(UserWarning, match="has no limit"):
        assert doit(limit) == limit


def test_bounds_of_an_oscillation_between_the_integers_are_not_passed_on():
    settling = Limit(sp.sin(sp.pi * GoldenRatio**n), n, oo)
    assert doit(settling) == settling
    assert doit(Limit(sp.sin(n), n, oo)) == sp.AccumBounds(-1, 1)
