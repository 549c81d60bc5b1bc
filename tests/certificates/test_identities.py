"""The side conditions of version 3, its printed statement and its bounds, on certificates written by hand."""

import json
import random

import pytest
from certificate_identities import (
    HARMONIC,
    IDENTITIES,
    PARTIAL,
    PI,
    RECIPROCAL,
    ROOT,
    J,
    K,
    M,
    N,
    R,
    X,
    add,
    arccot,
    at_least,
    by_induction,
    differs,
    document,
    fibonacci,
    induction,
    minus,
    over,
    square_root_of,
    statement,
    telescoping,
    term,
    times,
    two_to,
)
from documents import changed, places

from cfinite_algebra import CertificateError, CFiniteError, LimitError, limits, verify

Y = ["symbol", "y"]
NATURAL = at_least(N, 0)


def lines(claim):
    return [line.strip() for line in verify(document(claim)).splitlines()]


def when(test, then, otherwise="0"):
    return ["if", test, then, otherwise]


def root(radicand):
    return ["root", radicand, 2]


def decay(ratio):
    return {"rule": "decay", "variable": "k", "polynomial": [times(-1, ratio), "1"], "from": []}


def zeros(upper, variable="k"):
    return ["sum", variable, "1", upper, "0"]


DIVERGENT = ["sum", "k", "0", None, "1"]
JUMP = add(when([">=", N, "6"], "7"), over(0, add(N, -5)))
FALSE = {
    "a series on both sides": (statement(DIVERGENT, DIVERGENT), "converges"),
    "a product that diverges": (statement(*[["product", "k", "0", None, "2"]] * 2), "converges"),
    "a lemma about a series that diverges": (
        statement(DIVERGENT, "0", {"rule": "lemma", "variable": "k", "equal": DIVERGENT, "steps": []}),
        "converges",
    ),
    "an antidifference that diverges": (statement("0", DIVERGENT, claim=["antidifference", "n"]), "infinite sum"),
    "a false lemma": (
        statement(zeros(N), "1", {"rule": "lemma", "variable": "k", "equal": "1", "steps": []}),
        "lemma differ",
    ),
    "a wrong start": (by_induction(["sum", "k", "1", N, RECIPROCAL], add(PARTIAL, 1), 0), "at its start"),
    "a step that fails late": (by_induction(zeros(N), when([">=", N, "90"], "1"), 0), "step of an induction"),
    "a step that fails below the start": (
        statement(zeros(N), when([">=", N, "-7"], "0", "1"), induction(when([">=", N, "-7"], "0", "1"), "0")),
        "step of an induction",
    ),
    "a gap in the domain": (
        statement(zeros(N), "1", induction(when([">=", N, "3"], "1"), "0"), domain=at_least(N, 5)),
        "step of an induction",
    ),
    "a stride that skips values": (
        statement(zeros(N), add(1, ["power", "-1", N]), induction(add(1, ["power", "-1", N]), "1", stride=2)),
        "does not reach",
    ),
    "terms that vary": (by_induction(["sum", "k", "1", N, N], times("1/2", N, add(N, 1)), 0), "not in the terms"),
    "a base that varies": (by_induction(zeros(N), ["power", N, N], 1), "in a base"),
    "a square as the limit": (by_induction(["sum", "k", "1", times(N, N), "1"], N, 0), "linear"),
    "a start that moves": (statement(zeros(N), "0", induction("0", N)), "its own symbol"),
    "a product that starts at 0": (
        statement(["product", "k", "0", N, "5"], "1", telescoping("0"), domain=NATURAL),
        "divides by zero",
    ),
    "a rule for sums on a product": (
        statement(["product", "k", "0", None, "0"], "0", decay("1/2")),
        "not for products",
    ),
    "a case that is left out": (
        statement(
            zeros(N),
            when([">=", N, "0"], "0", "1"),
            {"rule": "cases", "test": ["!=", N, "0"], "then": [induction("0", "0")], "otherwise": []},
        ),
        "sides differ",
    ),
    "two open sums": (statement(HARMONIC, ["sum", "j", "1", add(N, 1), over(1, J)], domain=NATURAL), "sides differ"),
    "other terms": (statement(HARMONIC, ["sum", "j", "1", N, over(1, add(J, 1))], domain=NATURAL), "sides differ"),
    "a sum and a product": (statement(HARMONIC, ["product", *HARMONIC[1:]], domain=NATURAL), "sides differ"),
    "an even power": (statement(["power", "-1", two_to(N)], "1", domain=NATURAL), "sides differ"),
    "two bases": (statement(fibonacci(two_to(N)), fibonacci(["power", "4", N]), domain=NATURAL), "sides differ"),
    "half an index": (statement(*[fibonacci(two_to(N))] * 2), "negative exponent"),
    "a power that falls": (
        statement(
            ["sum", "k", "0", None, "0"],
            "0",
            telescoping(add(1, times(0, when([">=", M, K], fibonacci(two_to(M, times(-1, K)))))), "0"),
            integers="m",
        ),
        "tend to",
    ),
    "a lost multiple of pi": (statement(add(["atan", "2"], ["atan", "3"]), ["atan", "-1"]), "sides differ"),
    "pi itself": (statement(add(["atan", "1"], ["atan", "2"], ["atan", "3"]), "0"), "sides differ"),
    "a sign that changes": (
        statement(add(["atan", N], arccot(N)), times("1/2", PI), domain=[["!=", N, "0"]]),
        "sides differ",
    ),
    "a sign that alternates": (
        statement(add(["atan", ["power", "-2", N]], arccot(["power", "-2", N])), times("1/2", PI), domain=NATURAL),
        "sides differ",
    ),
    "a sign that changes late": (
        statement(
            add(["atan", minus(10**9, fibonacci(N))], arccot(minus(10**9, fibonacci(N)))),
            times("1/2", PI),
            domain=NATURAL,
        ),
        "sides differ",
    ),
    "an arctangent of a parameter": (statement(add(["atan", X], arccot(X)), times("1/2", PI)), "sides differ"),
    "an arctangent that is not real": (statement(*[["atan", times(X, N)]] * 2), "not shown to be real"),
    "the other right angle": (changed(IDENTITIES["Lehmer"], ("steps", 0, "limit"), times("-1/2", PI)), "tend to"),
    "the root of a square": (statement(root(["^", X, 2]), X), "sides differ"),
    "a product of roots": (statement(times(root(add(X, -1)), root(add(X, 1))), ROOT), "sides differ"),
    "a divisor that is 0 by its root": (statement(over(0, minus(["^", root(X), 2], X)), "0"), "divides by zero"),
    "the derivative of a root": (statement(["derivative", root(X), "x"], "0"), "no rule"),
    "a derivative by a number": (
        statement(["derivative", R, "r"], "1", algebraic=square_root_of(5)),
        "by the algebraic number",
    ),
    "a derivative at a point": (differs(["derivative", X, "x"], "1", {"n": "0", "x": "2"}), "not a formula"),
    "two meanings of pi": (statement(*[add(PI, ["symbol", "pi"])] * 2), "one name"),
    "a failure of equal sides": (differs(fibonacci(N), N, {"n": "5"}), "not shown to differ"),
    "a failure of equal constants": (differs(["exp", "0"], "1", {"n": "0"}), "not shown to differ"),
    "a failure of equal angles": (differs(["atan", "1"], times("1/4", PI), {"n": "0"}), "not shown to differ"),
    "a failure outside the domain": (differs(N, "0", {"n": "-1"}, domain=NATURAL), "outside the domain"),
    "a failure against a condition": (differs(X, "1", {"n": "0", "x": "0"}, nonzero=[X]), "never hold"),
    "a failure at a pole": (differs(over(N, N), "0", {"n": "0"}), "divides by zero"),
    "a failure at a hidden pole": (differs(over(0, ["log", "1"]), "1", {"n": "0"}), "to have values"),
    "a failure at a negative factorial": (differs(["factorial", N], "1", {"n": "-1"}), "to have values"),
    "a failure where a series diverges": (
        differs(["sum", "k", "0", None, ["power", X, K]], "0", {"n": "0", "x": "2"}, decay(X)),
        "inside the unit circle",
    ),
    "a failure without a value": (differs(X, Y, {"n": "0", "x": "1"}), "no value for y"),
    "a failure between integers": (differs(N, "0", {"n": "1/2"}), "an integer"),
}


@pytest.mark.parametrize("name", FALSE)
def test_rejected(name):
    claim, cause = FALSE[name]
    with pytest.raises(CertificateError, match=cause):
        verify(document(claim))


def test_a_pole_on_the_way_is_a_printed_condition():
    claim = statement(zeros(N), "7", induction(JUMP, "0"), domain=at_least(N, 6))
    assert "if n_1 - 5 != 0 at all integers with n_1 >= 0, n >= n_1 + 1" in lines(claim)


def test_a_factor_on_the_way_down_must_not_be_0():
    claim = statement(["product", "k", "1", N, add(K, -3)], "0", induction("0", "5"), domain=NATURAL)
    assert "if n_1 + 6 - 3 != 0 at all integers with n_1 >= n - 5, n_1 <= -1" in lines(claim)


def test_a_reversed_product_of_a_step_keeps_its_condition():
    product = ["product", "j", "1", N, "0"]
    claim = statement(zeros(N), "0", {"rule": "lemma", "variable": "k", "equal": times(0, product), "steps": []})
    assert "if 0 != 0 at all integers with j >= n + 1, j <= 0" in lines(claim)


def test_a_term_between_two_open_sums_must_have_a_value():
    """At m = n + 1 both sums are empty, whatever 1/m is."""
    first, second = ["sum", "k", M, N, over(1, K)], ["sum", "j", add(M, 1), add(N, 1), over(1, J)]
    gap = times(M, add(N, 1), minus(first, second))
    assert "if m != 0" in lines(statement(gap, add(N, 1, times(-1, M)), integers="mn"))


def test_a_stride_may_be_a_limit_too():
    def t(index):
        return fibonacci(times(N, index))

    total = ["sum", "k", "1", N, minus(t(add(K, 1)), t(K))]
    assert lines(statement(total, minus(t(add(N, 1)), fibonacci(N)), telescoping(t(K))))
    with pytest.raises(CertificateError):
        lines(statement(total, minus(t(N), fibonacci(N)), telescoping(t(K))))


def test_a_divisor_under_a_test_is_no_condition():
    claim = statement(when([">=", N, "1"], over(N, N)), when([">=", N, "1"], "1"))
    assert not [line for line in lines(claim) if line.startswith("if ")]


def test_a_divisor_of_the_proof_is_a_condition_only_if_it_takes_a_limit():
    t = over(["power", X, K], add(X, -1))
    total, closed = ["sum", "k", "0", "1", ["power", X, K]], add(X, 1)
    assert "if x - 1 != 0" not in lines(statement(total, closed, telescoping(t)))
    limit = over(1, add(Y, -1))
    assert "if y - 1 != 0" in lines(statement(zeros(None), "0", telescoping(limit, limit)))


def test_the_printed_statements():
    assert lines(IDENTITIES["failure"]) == [
        "sum(G(k), k=1..n) != G(n + 2)",
        "where G(i) = G(i - 1) + G(i - 2), G(0) = a, G(1) = b",
        "where a reversed sum is minus the sum over the integers strictly between its limits",
        "at a = 0, b = 1/2, n = 2, which satisfies n >= 0",
    ]
    assert "if mod(n, 2) == 1" in lines(IDENTITIES["odd values"])
    assert lines(IDENTITIES["doubling"])[0] == "product(L(2^k), k=0..n - 1) = F(2^n)"


def lemmas(depth):
    return [{"rule": "lemma", "variable": "k", "equal": "0", "steps": lemmas(depth - 1)}] if depth else []


def cases(depth):
    inner = cases(depth - 1) if depth else []
    return [{"rule": "cases", "test": [">=", M, str(depth)], "then": inner, "otherwise": inner}]


def derivatives(depth):
    return ["derivative", derivatives(depth - 1), "x"] if depth else term("T", N)


OVERSIZED = {
    "lemmas": statement(zeros(N), "0", *lemmas(100)),
    "cases": statement("0", "0", integers="m") | {"steps": cases(40)},
    "stride": statement(zeros(N), "0", induction("0", "0", stride=10**30)),
    "gain": by_induction(["product", "k", "1", times(10**20, N), K], "1", 0),
    "product": statement(["product", "k", "1", str(10**20), K], "0"),
    "index": statement(fibonacci(two_to(N, 10**20)), fibonacci(two_to(N)), domain=NATURAL),
    "point": differs(fibonacci(two_to(two_to(N))), "0", {"n": "60"}),
    "arctangents": statement(times(10**20, ["atan", "2"]), ["atan", "3"]),
    "degree": statement(["root", X, 10**20], "0"),
    "radicand": statement(root(add(["^", X, 9999], ["^", Y, 9999], 1)), "0"),
    "derivatives": statement(derivatives(40), "0"),
}


@pytest.mark.parametrize("name", OVERSIZED)
def test_oversized_values_are_refused(name):
    with limits(work=200_000), pytest.raises(LimitError):
        verify(document(OVERSIZED[name]))


def test_damage_gets_an_error_of_ours():
    chance = random.Random(3)
    junk = [None, True, 0, -1, 1.5, "", "n", "k", "0", "1/2", "-7", [], {}, [[]], ["pi"], K, N, X, ["atan", N], ROOT]
    rejected = 0
    for _ in range(300):
        original = chance.choice(list(IDENTITIES.values()))
        path, _ = chance.choice(list(places(original)))
        damaged = changed(original, path[: chance.randint(1, len(path))], chance.choice(junk))
        try:
            verify(json.dumps(document(damaged)))
        except CFiniteError:
            rejected += 1
    assert rejected > 220
