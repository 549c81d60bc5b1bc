"""The identity behind the step of a proof comes first, with its like terms collected."""

import pytest
import sympy as sp
from pencil import Pencil

from cfinite_algebra import CFinite, derive, prove
from cfinite_algebra.arguments.collecting import collect_sides
from cfinite_algebra.explain.sums.theorem import theorem_document

F, J = sp.fibonacci, CFinite("J", [1, 2], [0, 1])
j, m, n = sp.symbols("j m n", integer=True)


def words(subject, **options):
    return " ".join(subject.explain(**options).split())


@pytest.mark.parametrize("style", ["proof", "induction"])
@pytest.mark.parametrize("summand", [(-1) ** j * J(j), J(j) / 2**j, F(j) ** 3, F(j) ** 4, F(m * j)], ids=str)
def test_the_identity_is_proved_before_it_is_used(summand, style):
    derivation = derive(summand, (j, 0, n))
    proof = words(derivation, style=style)
    assert 0 < proof.index("We first prove the identity") < proof.index("the identity above")
    assert "Cayley" not in proof
    document = theorem_document(derivation._record, True, style == "induction")
    assert Pencil(document, {"n": 4, "m": 3}).check() >= 4


def test_like_powers_are_collected():
    left = (-1) ** j * J(j + 1) / 3 - (-1) ** (j - 1) * J(j) / 3 - sp.Rational(1, 3)
    assert collect_sides(left, (-1) ** j * J(j)) == ((-1) ** j * J(j + 1) - 2 * (-1) ** j * J(j), 1)


def test_the_values_that_collecting_needs_are_named():
    assert "alpha^2 - 1/alpha^2 = sqrt(5)" in words(derive(F(j) ** 4, (j, 0, n)), style="proof")


def test_the_divisor_of_a_symbolic_stride_is_assumed_not_to_be_zero():
    assert "(-1)^m - L(m) + 1 != 0" in words(derive(F(m * j), (j, 0, n)), style="proof")


def test_a_sequence_is_defined_right_after_the_verdict():
    assert words(prove(J(n + 1) + J(n), 2**n)).startswith("True: J(n + 1) + J(n) = 2^n Let J(n)")
