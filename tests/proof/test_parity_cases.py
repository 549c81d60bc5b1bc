"""An exceptional case is right for both parities of a symbol on whose parity the general formula depends."""

import itertools

import pytest
import sympy as sp

from cfinite_algebra import CFinite, derive, verify

j, m = sp.symbols("j m", integer=True)
K, N = sp.symbols("K N", integer=True, nonnegative=True)


@pytest.mark.parametrize("first", [[5, 1], [5, 7, 2, 1]], ids=str)
def test_exceptional_first_terms_at_both_parities(first):
    a = CFinite("a", [1], first)
    derivation = derive((-1) ** (m * j) * a(j + K), (j, 0, N))
    terms = first + [1] * 10
    for stride, shift, last in itertools.product((1, 2), range(4), range(4)):
        direct = sum((-1) ** (stride * i) * terms[i + shift] for i in range(last + 1))
        assert derivation.result.subs({m: stride, K: shift, N: last}) == direct
    assert verify(derivation.certificate())
