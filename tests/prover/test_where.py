"""Identities under linear conditions, against direct evaluation."""

import itertools
import pickle
import random

import pytest
import sympy as sp
from sympy import Abs, Eq, Max, Min, Mod, Ne, Sum, binomial

from cfinite_algebra import CFinite, InvalidInputError, UndefinedTermError, UnsupportedError, prove
from cfinite_algebra.cli.main import main
from cfinite_algebra.prover.tactics.cones import Cones, WiderDomain

F, L = sp.fibonacci, sp.lucas
k, m, n, r = sp.symbols("k m n r", integer=True)
x = sp.Symbol("x")
LATE = CFinite("c", [2], [5, 1])

#: Each is false without its condition.
TRUE = [
    (F(Abs(n - m)), F(n - m), n >= m),
    (Max(m, n), n, m <= n),
    (F(Abs(3 * n - 2 * m)), F(3 * n - 2 * m), (2 * m <= 3 * n) & (m >= 0)),
    (L(Abs(n - m)) + F(Abs(n + m)), L(n - m) + F(n + m), (n >= 3) & (Abs(m) < n)),
    (F(-n), F(n), Eq(Mod(n, 2), 1)),
    (F(-n), F(n), Ne(Mod(n, 2), 0) | Eq(n, 0)),
    ((-1) ** n, (-1) ** m, Eq(Mod(n - m, 4), 2)),
    (Mod(F(n), 2), 0, Eq(Mod(n, 3), 0) & (n >= 0)),
    (F(2 * m), F(3 * n), Eq(2 * m, 3 * n)),
    (F(n), n, [n >= 0, n <= 5, ~((n >= 2) & (n <= 4))]),
    (F(n) * F(m), F(Max(m, n)), Eq(Min(m, n), 1)),
    (Sum(binomial(n - m, k) * F(k), (k, 0, n - m)), F(2 * n - 2 * m), n >= m),
    (Sum(Abs(k - m), (k, 0, n)), (m * (m + 1) + (n - m) * (n - m + 1)) / 2, (n >= m) & (m >= 0)),
    (Sum(k / n, (k, 1, n)), (n + 1) / 2, Ne(n, 0)),
    (Sum(k / (n - m), (k, 1, n - m)), (n - m + 1) / 2, n > m),
    (LATE(n - m + 1), 2 * LATE(n - m), n > m),
    (F(Abs(n - m)), F(n - m), (m >= 0) & (m <= n) & (n <= 10**6)),
    (F(Abs(n - r)) * 2**m, F(n - r) * 2**m, (n >= m) & (Max(m, 0) >= r) & (n >= 0)),
]


def value_at(expr, point):
    return sp.sympify(expr).subs(point).doit()


@pytest.mark.parametrize(("lhs", "rhs", "where"), TRUE)
def test_a_condition_makes_it_true(lhs, rhs, where):
    verdict = prove(lhs, rhs, where=where)
    assert verdict
    assert verdict.explain().startswith("True")
    assert not prove(lhs, rhs)


@pytest.mark.parametrize(
    ("lhs", "rhs", "where"),
    [
        (F(Abs(n - m)), F(n - m), n >= m - 2),
        (F(n), n, (n >= 0) & (n <= 5) & Ne(n, 2) & Ne(n, 3)),
        (F(-n), F(n), Eq(Mod(n, 3), 1) & (n > 100)),
        (Min(n - m, 40), n - m, (n >= m) & (m >= 7)),
        (Sum(k / (n - m), (k, 1, n - m)), (n - m + 1) / 2, (n >= m) & (m >= 0)),
        (Sum(k / (2 * m + n), (k, 1, 2 * m + n)), (2 * m + n + 1) / 2, (n <= -30) & (2 * m + n >= 0)),
        (Min(m + n, 1990), m + n, (m >= 0) & (m <= n) & (n <= 1000)),
    ],
)
def test_a_counterexample_lies_in_the_domain(lhs, rhs, where):
    point = prove(lhs, rhs, where=where).counterexample
    assert where.subs(point) is sp.true
    assert value_at(lhs, point) != value_at(rhs, point)


def random_claim(rng):
    """A domain, and an identity that is true just where one linear form has a sign or a parity."""

    def form():
        return rng.choice([-2, -1, 1, 2, 3]) * m + rng.choice([-2, -1, 1, 2]) * n + rng.randint(-3, 3)

    gap = form()
    near = [gap >= rng.randint(-3, 1), Abs(form()) <= gap + rng.randint(0, 2), Eq(Mod(gap, rng.choice([2, 3, 4])), 1)]
    other = rng.choice([form() >= 0, Ne(form(), 0), Min(m, n) >= 0, Eq(form(), 0), Max(Abs(m), Abs(n)) <= 2])
    where = rng.choice([sp.And, sp.And, sp.And, sp.Or])(rng.choice(near), other)
    sides = rng.choice([(F(Abs(gap)), F(gap)), (Max(gap, 0) * 2**m, gap * 2**m), (L(-gap), -L(gap))])
    return *sides, where


@pytest.mark.parametrize("seed", range(30))
def test_random_domains_against_direct_evaluation(seed):
    lhs, rhs, where = random_claim(random.Random(seed))
    holds = sp.lambdify((m, n), where, "math")
    points = [{m: a, n: b} for a, b in itertools.product(range(-6, 7), repeat=2) if holds(a, b)]
    try:
        verdict = prove(lhs, rhs, where=where)
    except InvalidInputError:
        assert not points
        return
    if verdict:
        assert all((lhs - rhs).xreplace(sp.Dict(point)) == 0 for point in points)
    else:
        assert where.subs(verdict.counterexample) is sp.true
        assert value_at(lhs - rhs, verdict.counterexample) != 0


def test_the_ways_to_call_it():
    claim = Eq(F(Abs(n)), F(n))
    assert prove(claim, n >= 0) and prove(claim, where=[n >= 0]) and prove(claim=claim, where=n >= 0)
    assert prove(*claim.args, n >= 0) and prove(lhs=F(n + 2), rhs=F(n + 1) + F(n))
    assert not prove(claim) and not prove(claim, where=True) and not prove(claim, [])


def test_an_equation_that_sympy_has_decided():
    assert prove(True) and prove(Eq(F(n), F(n)), where=n > 3)
    assert not prove(False)
    assert prove(Eq(n, n + 1), where=n > 3).counterexample == {n: 4}


@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        ((F(n),), InvalidInputError, "either an equation, or its two sides"),
        ((F(n), 1, n**2 > 4), UnsupportedError, "not a linear condition"),
        ((F(n) * x, 1, x > 0), UnsupportedError, "the parameter x"),
        ((2**x, 1, x > 0), UnsupportedError, "the parameter x"),
        ((F(n), 1, m > 0), InvalidInputError, "not a free symbol"),
        ((Sum(k, (k, 0, n)), 1, k > 0), InvalidInputError, "not a free symbol"),
        ((F(n), 1, sp.Symbol("n") > 0), InvalidInputError, "other assumptions"),
        ((F(n), 1, "n > 0"), InvalidInputError, "must be a condition"),
        ((F(n), 1, n == 3), InvalidInputError, "write Eq"),
        ((F(n), F(n), (n > 0) & (n < 1)), InvalidInputError, "domain is empty"),
        ((F(n), F(m), Eq(Mod(n + m, 2), 1) & Eq(n, m)), InvalidInputError, "domain is empty"),
        ((True, sp.false), InvalidInputError, "domain is empty"),
        ((1 / (n - m), 7, Eq(n, m)), UndefinedTermError, "no value"),
        ((1 / ((-1) ** n + (-1) ** m), 7, Eq(Mod(n + m, 2), 1)), UndefinedTermError, "no value|nowhere"),
        ((LATE(n - m), 7, n < m), UndefinedTermError, "no value"),
        ((LATE(n), 7, (n >= -5) & (n < 0)), UndefinedTermError, "no value"),
    ],
)
def test_refusals(arguments, error, message):
    with pytest.raises(error, match=message):
        prove(*arguments)


def test_symbols_that_are_integers_by_their_place():
    a, b = sp.symbols("a b")
    assert prove(F(a) * (-1) ** b, F(b) * (-1) ** a, where=Eq(a, b))
    assert prove(F(a), F(b), where=a > b + 1).counterexample.keys() == {a, b}


def test_assumptions_count_too():
    odd = sp.Symbol("p", odd=True)
    assert prove(F(odd) * F(-n), F(odd) ** 2, where=Eq(n, odd))
    with pytest.raises(InvalidInputError, match="empty"):
        prove(F(odd), 0, where=(odd > 1) & (odd < 3))
    prime = sp.Symbol("q", prime=True)
    with pytest.raises(InvalidInputError, match="empty"):
        prove(F(prime), F(prime), where=(prime > 7) & (prime < 11))


def test_the_verdict_states_its_domain_and_a_pickle_keeps_it():
    verdict = prove(F(Abs(n - m)), F(n - m), where=(n >= m) & (m >= 0))
    assert "for all integers m, n with m >= 0, n >= m." in str(verdict)
    copy = pickle.loads(pickle.dumps(verdict))
    assert copy.where == verdict.where
    assert copy.explain() == verdict.explain()


def test_the_split_is_in_the_proof_tree():
    assert prove(F(Abs(n - m)), F(n - m), where=n >= m)._decision.proof.find(Cones)
    many = (m >= 0) & (m <= n) & (n <= 1000)
    assert prove(F(Abs(n - m)), F(n - m), where=many)._decision.proof.find(WiderDomain)


def test_a_verdict_pickled_without_a_condition():
    verdict = prove(F(2 * n), F(n) * L(n))
    del vars(verdict)["where"]
    assert pickle.loads(pickle.dumps(verdict)).explain().startswith("True")


@pytest.mark.parametrize(
    ("identity", "status", "said"),
    [
        ("F(|n-m|) = F(n-m) for n >= m >= 0", 0, "m, n with m >= 0, n >= m"),
        ("F(|n+m|) = F(n+m) for |m| < n", 0, "with Abs(m) < n"),
        ("F(|n+m|) = F(n+m) for |m| < n + 3", 1, "False"),
        ("F(n) = F(m) for n < m, m < n", 2, "the domain is empty"),
        ("F(n) = F(m) for m*n > 0", 2, "cannot assume"),
    ],
)
def test_the_command(identity, status, said, capsys):
    assert main(["prove", identity]) == status
    assert said in "".join(capsys.readouterr())


def test_matrices():
    Q = sp.ImmutableMatrix([[1, 1], [1, 0]])
    left, right = sp.MatPow(Q, n), sp.ImmutableMatrix([[F(m + 1), F(n)], [F(n), F(n - 1)]])
    assert prove(left, right, where=Eq(n, m)).where == Eq(n, m)
    assert prove(Eq(left, right, evaluate=False), where=Eq(n, m))
    point = prove(left, right, where=n > m + 5).counterexample
    assert point[n] > point[m] + 5
    with pytest.raises(InvalidInputError, match="not a free symbol"):
        prove(left, right, where=r > 0)


@pytest.mark.parametrize(
    ("identity", "status", "said"),
    [
        ("sum(F(k*m)/4^k, k=0..oo) = 4F(m)/(16-4L(m)+(-1)^m) for m >= 3", 2, "at no point tried do all their series"),
        ("sum(F(k*m)/4^k, k=0..oo) = 4F(m)/(16-4L(m)+(-1)^m) for m >= 1", 0, "converge"),  # it does for m = 1 and 2
        ("abs(F(n)-10^20) = 10^20-F(n) for n >= 0", 1, "n = 98"),  # F(97) < 10^20 < F(98)
        ("F(n) = 0 for n >= m >= 0", 2, "m occurs nowhere else"),
    ],
)
def test_a_claim_that_holds_on_little_of_its_domain(identity, status, said, capsys):
    assert main(["prove", identity]) == status
    assert said in "".join(capsys.readouterr())
