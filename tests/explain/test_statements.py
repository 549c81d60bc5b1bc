"""The explanations of statements: what they show is true, and inductions come before thresholds."""

from itertools import cycle

import pytest
import sympy as sp
from direct import F, L, n
from statement_samples import CERTIFIED, FALSE, SPIRAL, UNCERTIFIED
from truth_values import truth, value

from cfinite_algebra import CFinite, Divides, UnsupportedError, prove

SAMPLES = [*CERTIFIED, *UNCERTIFIED, *FALSE]


def words(text):
    return " ".join(text.split())


@pytest.mark.parametrize(("sample", "format"), list(zip(SAMPLES, cycle(["text", "markdown", "latex"]))), ids=str)
def test_each_verdict_is_worded(sample, format):
    claim, where = sample
    verdict = prove(claim, where=where)
    texts = [str(verdict), verdict.explain(format)]
    assert texts[0].startswith(f"{bool(verdict)}: ")
    assert format != "text" or texts[1].startswith(f"{bool(verdict)}: ")
    for text in texts:
        assert not [
            name for name in ("Proposition", "Operation", "Divides", "IsSquare", "True,", " True ") if name in text
        ]


def test_the_induction_for_an_inequality():
    text = words(prove(F(n) > n**2, where=n >= 13).explain(style="induction"))
    assert "d(n + 2) = d(n + 1) + d(n) + (n - 3)*(n + 1)" in text
    assert f"d(13) = {233 - 13**2} and d(14) = {377 - 14**2} are positive" in text
    d = F(n) - n**2
    step = sp.Eq(d.subs(n, n + 2), d.subs(n, n + 1) + d + (n - 3) * (n + 1))
    assert all(truth(step, {n: place}) for place in range(30))


def test_a_threshold_is_no_induction():
    verdict = prove(SPIRAL(n) + n**3 < 2**n, where=n >= 10)
    assert "it is the sum of the terms" in words(verdict.explain())
    with pytest.raises(UnsupportedError, match="no proof by induction"):
        verdict.explain(style="induction")


def test_the_remainders_of_a_period_are_listed():
    remainders = ", ".join(str(value(L(n), {n: place}) % 5) for place in range(4))
    assert f"the remainders are {remainders}, and then" in words(prove(~Divides(5, L(n)), where=n >= 0).explain())


def test_a_refutation_gives_the_values():
    text = words(prove(Divides(2, F(n)) | (F(n) < 5), where=n >= 0).explain())
    assert "At n = 5, " in text
    assert "2 does not divide F(n)" in text
    assert "There F(n) is 5." in text


def test_a_name_stays_text():
    sequence = CFinite("a_%}", [1, 1], [1, 1])
    assert "a_%}" not in prove(Divides(2, sequence(3 * n + 2)), where=n >= 0).explain("latex")


def test_an_undefined_side_is_not_said_to_be_claimed():
    text = words(prove(sp.Eq(n, 0) | (1 / F(n) ** 2 > 0)).explain())
    assert "is undefined, but the other parts make the claim true" in text


def test_the_sign_of_a_lone_term_has_a_reason():
    assert "by induction" in words(prove(sp.tribonacci(n) >= 0, where=n >= 0).explain())
