"""Each node of a proof of a sign makes a claim that the terms, from plain Python, bear out."""

import random

import pytest
import sympy as sp
from direct import F, k

from cfinite_algebra import CFinite, derive
from cfinite_algebra.asymptotics.sequence import Sign, WindowSequence
from cfinite_algebra.asymptotics.signs import (
    DominantTerm,
    NonnegativeRecurrence,
    PolynomialZeros,
    PositiveTerms,
    SignByClasses,
    SignProof,
    ZeroSequence,
    find_zeros,
    prove_sign,
)
from cfinite_algebra.asymptotics.unit_circle import SchurCohn
from cfinite_algebra.ring.normal_form import normal_form
from cfinite_algebra.ring.ring import Ring
from cfinite_algebra.ring.roles import Roles

p, q = sp.Symbol("p", positive=True), sp.Symbol("q", nonnegative=True)


def sequence(expr):
    ring = Ring()
    return WindowSequence.of(ring, normal_form(ring, expr, Roles.of([k])).value, k)


def sign(number):
    return Sign.POSITIVE if number > 0 else Sign.NEGATIVE if number < 0 else Sign.ZERO


def check_claims(proof, term):
    for node in proof.find(SignProof):
        claim = node.claim
        start = -40 if claim.start is None else claim.start
        for place in range(start, start + 80):
            own = sign(term(int(claim.sequence.index.subs(k, place))))
            assert (own in claim.sign) == (place not in claim.exceptions)


@pytest.mark.parametrize(
    ("expr", "wanted", "reason", "exceptions"),
    [
        (F(k), Sign.POSITIVE, NonnegativeRecurrence, (0,)),
        (7 - F(k), Sign.NEGATIVE, NonnegativeRecurrence, (0, 1, 2, 3, 4, 5)),
        (F(k) ** 2 + 2**k, Sign.POSITIVE, PositiveTerms, ()),
        (F(k) - k**2, Sign.NONZERO, DominantTerm, (0, 1, 12)),
        (2**k + (-2) ** k, Sign.NONNEGATIVE, NonnegativeRecurrence, ()),
        (2**k + (-2) ** k + sp.Mod(k, 2) * (k - 3), Sign.NONNEGATIVE, SignByClasses, (1,)),
        (F(k + 1) * F(k - 1) - F(k) ** 2 - (-1) ** k, Sign.NONNEGATIVE, ZeroSequence, ()),
    ],
    ids=str,
)
def test_each_reason_for_a_sign(expr, wanted, reason, exceptions):
    proof = prove_sign(sequence(expr), wanted)
    assert (type(proof.later), proof.claim.exceptions) == (reason, exceptions)
    check_claims(proof, lambda place: expr.subs(k, place))


@pytest.mark.parametrize(
    ("expr", "wanted"),
    [
        (100 - F(k), Sign.POSITIVE),
        ((-1) ** k * F(k), Sign.NONNEGATIVE),
        (2**k + (-2) ** k, Sign.NONZERO),
        (F(k) + sp.I, Sign.POSITIVE),
        (sp.sin(k), Sign.NONZERO),
        (CFinite("u", [p, 1], [q, q])(k), Sign.POSITIVE),
        (CFinite("u", [p, -1], [1, 1])(k), Sign.NONNEGATIVE),
    ],
    ids=str,
)
def test_no_sign_is_claimed_that_may_fail(expr, wanted):
    assert prove_sign(sequence(expr), wanted) is None


def test_assumptions_on_parameters_give_signs():
    assert prove_sign(sequence(CFinite("u", [p, 1], [q, q])(k)), Sign.NONNEGATIVE).claim.exceptions == ()
    assert prove_sign(sequence(CFinite("u", [p + 2, -1], [1, 2])(k)), Sign.POSITIVE).claim.exceptions == ()


def test_zeros_at_all_integers():
    assert find_zeros(sequence(F(k) + k**2), 0).claim.exceptions == (-12, 0)
    proof = find_zeros(sequence((k + 900) * (2 * k - 1) * (k**2 + 1)), 0)
    assert (type(proof), proof.claim.start, proof.claim.exceptions) == (PolynomialZeros, None, (-900,))


def test_random_sequences_against_their_terms():
    chance, shown = random.Random(1), 0
    for _ in range(40):
        signature = [sp.Rational(chance.choice([-3, -1, 1, 2, 5]), chance.choice([1, 2, 4])) for _ in range(2)]
        terms, constant = [chance.randint(-1, 6) for _ in signature], chance.randint(-3, 8)
        wanted = chance.choice([Sign.POSITIVE, Sign.NONNEGATIVE, Sign.NONZERO])
        proof = prove_sign(sequence(CFinite("u", signature, terms)(k) + constant), wanted)
        if proof is not None:
            shown += 1
            while len(terms) < 7 * (proof.later.start + 90):
                terms.append(signature[0] * terms[-1] + signature[1] * terms[-2])
            check_claims(proof, lambda place, terms=terms, constant=constant: terms[place] + constant)
    assert shown > 15


def test_an_explanation_gives_the_reasons():
    text = " ".join(derive(1 / (F(k) - k**2 + 5) - 1 / (F(k + 1) - (k + 1) ** 2 + 5), (k, 0, sp.oo)).explain().split())
    assert "with the dominant root (1 + sqrt(5))/2." in text
    # For x² − x/2 − 1/4 the transform is ((1 − 1/16)x − 1/2 − 1/8)/(1 − 1/16).
    derivation = derive(F(k) / 2**k, (k, 0, sp.oo))
    assert [len(test.constants) for test in derivation._record.find(SchurCohn)] == [2]
    assert "Abs(alpha/2) ~ 0.809017 is below 1" in " ".join(derivation.explain().split())
