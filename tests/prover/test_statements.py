"""Verdicts on statements, and every claim in their proofs, against direct evaluation."""

import functools
import os
import pickle
import random
from fractions import Fraction

import pytest
import sympy as sp
from direct import F, L, k, m, n, x
from statement_samples import BOTH, CERTIFIED, FALSE, PHI, SPIRAL, UNCERTIFIED
from sympy import Eq, Limit, Mod, Ne, Rational, Sum, floor, oo, sqrt
from truth_values import points, truth

from cfinite_algebra import (
    CFinite,
    DivergenceError,
    Divides,
    Gcd,
    InvalidInputError,
    IsSquare,
    UndefinedTermError,
    UnsupportedError,
    prove,
    verify,
)
from cfinite_algebra.prover.statements.claims import Predicate, StatementProof

TRUE = [*CERTIFIED, *UNCERTIFIED]
REACH = {0: 0, 1: 40, 2: 7, 3: 4}
verdict_on = functools.cache(lambda claim, where: prove(claim, where=where))


def ordered_symbols(*formulas):
    return sorted(sp.Tuple(*formulas).free_symbols, key=str)


def least_counterexample(claim, where, reach):
    return next((point for point in points([sp.sympify(where)], [n], reach) if truth(claim, point) is False), None)


@pytest.mark.parametrize(("claim", "where"), TRUE, ids=str)
def test_true_statements_and_all_claims_in_their_proofs(claim, where):
    verdict = verdict_on(claim, where)
    assert verdict
    claims = [node.claim for node in verdict._decision.proof.walk() if isinstance(node.claim, Predicate)]
    assert claims
    checks = {(own.statement, own.hypotheses) for own in claims if None not in own.truths}
    for statement, hypotheses in [(claim, (sp.sympify(where),)), *checks]:
        symbols = ordered_symbols(statement, *hypotheses)
        assert [p for p in points(hypotheses, symbols, REACH[len(symbols)]) if truth(statement, p) is False] == []


def test_the_samples_apply_every_rule():
    def rules(cls):
        return {found for own in cls.__subclasses__() for found in (own, *rules(own))}

    others = [(Limit(F(n + 1) / F(n), n, oo) > 1, True), (n**2 < 10**12, (n >= 0) & (n < 10**6))]
    applied = {type(node) for sample in [*TRUE, *others] for node in verdict_on(*sample)._decision.proof.walk()}
    assert {rule.__name__ for rule in rules(StatementProof) if "lemma" in vars(rule) and rule not in applied} == set()


@pytest.mark.parametrize(("claim", "where"), FALSE, ids=str)
def test_a_false_statement_gets_its_least_counterexample(claim, where):
    assert prove(claim, where=where).counterexample == least_counterexample(claim, where, 800)


def test_counterexamples_far_out():
    assert prove(n**2 < 10**20 * n, where=n >= 1).counterexample == {n: 10**20}
    assert prove(Ne(n**2, 2 * 10**9 * n - 10**18 + 49), where=n >= 0).counterexample == {n: 10**9 - 7}
    # Project Euler 25: the first Fibonacci number with 1000 digits.
    assert prove(F(n) < 10**999, where=n >= 0).counterexample == {n: 4782}
    # OEIS A007698: the recurrence that was taken for that of the Pisot sequence E(10, 219).
    a = CFinite("a", [22, -3, 18, -11], [10, 219, 4796, 105030])
    assert prove(a(n), floor(a(n - 1) ** 2 / a(n - 2) + sp.S.Half), where=n >= 2).counterexample == {n: 1402}


@pytest.mark.parametrize(
    "claim",
    [F(m) < F(n + 30), Divides(L(n), L(m * n)), Eq(Gcd(L(m), L(n)), L(Gcd(m, n))), F(m + n) <= 3 * F(m) * F(n) - 1],
    ids=str,
)
def test_false_in_two_variables(claim):
    point = prove(claim, where=BOTH).counterexample
    assert (truth(BOTH, point), truth(claim, point)) == (True, False)


def test_a_sequence_with_a_common_factor_in_its_coefficients_has_no_strong_divisibility():
    u = CFinite("u", [2, 2], [0, 1])
    claim = Eq(Gcd(u(m), u(n)), u(Gcd(m, n)))
    assert truth(claim, prove(claim, where=BOTH).counterexample) is False


def test_parameters_with_signs():
    t = sp.Symbol("t", positive=True)
    assert prove((1 + t) ** n >= 1 + n * t, where=n >= 0)
    assert prove(sp.fibonacci(n, t) > 0, where=n >= 1)
    claim = (1 + t) ** n >= 1 + n * t + t**2
    assert not claim.subs(prove(claim, where=n >= 1).counterexample)
    with pytest.raises(UnsupportedError):
        prove(x**2 * F(n) >= 0, where=n >= 0)  # x may be i


def test_constants_are_not_compared_in_floating_point():
    below, above = (Rational(int(sqrt(2) * 10**400) + step, 10**400) for step in (0, 1))
    assert prove(sp.Gt(sqrt(2) * F(n), below * F(n), evaluate=False), where=n >= 1)
    assert not prove(sp.Gt(sqrt(2), above, evaluate=False))


def test_limits_in_statements():
    ratio = Limit(F(n + 1) / F(n), n, oo)
    assert prove(ratio > Rational(8, 5))
    assert not prove(ratio > 2)
    with pytest.raises(DivergenceError):
        prove(Eq(Limit((-1) ** n, n, oo), 1) | (F(k) >= 0), where=k >= 0)
    shift = sp.Dummy("n", integer=True)
    assert prove(Limit(F(k + shift) / F(k), k, oo), (L(shift) + sqrt(5) * F(shift)) / 2)


@pytest.mark.parametrize(
    ("claim", "where", "error", "words"),
    [
        (Ne(SPIRAL(n) ** 2, 1), n > 13, UnsupportedError, r"several dominant roots.*no counterexample up to n = \d+"),
        (~IsSquare(F(n)), n > 12, UnsupportedError, "is no square.*that is no proof"),
        (Ne(F(m), 2**n), (m > 6) & (n >= 0), UnsupportedError, "steps from m = 7, n = 0"),
        (sp.Lt(F(n), oo, evaluate=False), True, InvalidInputError, "infinite side"),
        (1 / (F(n + 2) - F(n + 1) - F(n)) > 0, True, UndefinedTermError, "no truth value anywhere"),
        (sp.Symbol("p") | (F(n) > 0), True, UnsupportedError, "p is no comparison"),
        (F(n) > x, x > 0, UnsupportedError, "parameter x"),
    ],
    ids=lambda part: str(part)[:30],
)
def test_refusals(claim, where, error, words):
    with pytest.raises(error, match=words):
        prove(claim, where=where)


def test_a_verdict_survives_a_pickle():
    verdict = prove(Divides(3, F(4 * n)) & (F(n) < PHI**n), where=n >= 0)
    copy = pickle.loads(pickle.dumps(verdict))
    assert (copy, str(copy), copy.explain()) == (verdict, str(verdict), verdict.explain())
    assert verify(copy.certificate()) == verify(verdict.certificate())


def random_sequence(chance, name):
    order = chance.randint(1, 3)
    signature = [*(chance.randint(-2, 3) for _ in range(order - 1)), chance.choice([-2, -1, 1, 1, 2, 3])]
    return CFinite(name, signature, [chance.randint(-2, 5) for _ in range(order + (chance.random() < 0.1))])


def random_atom(chance):
    """An atom whose constant is taken from the values of its other side, so that it is true or nearly so."""
    u, v = random_sequence(chance, "u"), random_sequence(chance, "v")
    shift, modulus = chance.randint(0, 2), chance.randint(2, 12)
    left = chance.choice(
        [
            u(n),
            u(n) + n**2,
            u(2 * n + shift) - v(n),
            u(n) * v(n + 1),
            u(n + 1) / u(n),
            Sum(u(k), (k, 0, n)),
            Sum(1 / (u(k) ** 2 + 1), (k, 0, n)),
            sp.Abs(u(n)) - 2**n,
            floor(u(n) / modulus),
            floor((shift + sqrt(shift**2 + 1)) ** n),
            Mod(u(n), modulus),
            Gcd(u(n), u(n + 1 + shift)),
        ]
    )
    kind = chance.random()
    if kind < 0.15:
        return Divides(modulus, left)
    if kind < 0.22:
        return chance.choice([IsSquare(u(n) ** 2 + shift), Divides(v(n), u(n) * v(n) + shift)])
    place = chance.choice([1, 3, 10, 60])
    near = next((c for c in (0, 1, -1, 2, 5, 50) if truth(Eq(left, c, evaluate=False), {n: place})), None)
    constant = Rational(Fraction(chance.randint(-3, 30), chance.choice([1, 1, 7]))) if near is None else near
    constant *= 10 ** chance.choice([0, 0, 0, 25])
    return sp.Rel(left, constant, chance.choice(["<", "<=", ">", ">=", "!=", "=="]), evaluate=False)


def random_claim(chance):
    atom = random_atom(chance)
    claim = (
        chance.choice([sp.Or, sp.Implies, sp.Equivalent])(atom, random_atom(chance)) if chance.random() < 0.3 else atom
    )
    return claim if truth(claim, {n: 12}) else ~claim


def test_random_statements_against_direct_evaluation_far_out():
    """For a longer run, set STATEMENT_CASES."""
    chance, verdicts = random.Random(int(os.environ.get("STATEMENT_SEED", 24))), []
    for _ in range(count := int(os.environ.get("STATEMENT_CASES", 30))):
        claim, least = random_claim(chance), chance.choice([0, 1, 5, 12])
        if n not in claim.free_symbols:
            continue
        try:
            verdict = prove(claim, where=n >= least)
        except (UnsupportedError, UndefinedTermError):
            continue
        failure = next((place for place in range(least, 150) if truth(claim, {n: place}) is False), None)
        found = None if verdict else int(verdict.counterexample[n])
        assert found == failure or (failure is None and found >= 150 and truth(claim, {n: found}) is False), claim
        verdicts.append(bool(verdict))
    assert min(verdicts.count(True), verdicts.count(False)) > count // 6


def test_a_formula_by_cases_with_a_sum():
    cases = sp.Piecewise((Sum(F(k), (k, 0, n)), n >= 0), (0, True))
    assert prove(cases >= 0)
    first = next(place for place in range(20) if sum(F(i) for i in range(place + 1)) >= 100)
    assert prove(cases < 100).counterexample == {n: first}


def test_roots_of_long_negative_numbers_end_in_a_refusal():
    with pytest.raises(UnsupportedError, match="no recurrence"):
        prove(F(n) ** Rational(1, 3) > -1, where=n <= -90)
