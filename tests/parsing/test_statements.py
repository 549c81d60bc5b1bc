"""Statements as people type them. Each is evaluated directly, and compared with the same in plain Python."""

from math import gcd, isqrt

import pytest
import sympy as sp

from cfinite_algebra import InvalidInputError
from cfinite_algebra.cli import reading
from cfinite_algebra.parsing.definitions import read_scope
from cfinite_algebra.parsing.evaluator import with_sides

SCOPE = read_scope(["a(n) = 2a(n-1), a(0) = 1"])[0]
F = [int(sp.fibonacci(index)) for index in range(40)]
n, k = sp.symbols("n k")


def truth(claim):
    if isinstance(claim, sp.Expr):
        return claim
    return claim.func(*map(truth, claim.args)) if claim.args else claim


@pytest.mark.parametrize(
    ("spellings", "direct"),
    [
        (r"n < F(n) <= n^2; n < F_n \le n^2; n^2 ≥ F(n) > n", lambda n: n < F[n] <= n * n),
        (r"n = F(n) < 5; n = F_n \lt 5", lambda n: n == F[n] < 5),
        (r"F(n) != n; F(n) ≠ n; F_n \ne n; F_n \not= n; not F(n) = n", lambda n: F[n] != n),
        (
            r"3 | F(n); 3∣F(n); 3 divides F(n); F(n) is divisible by 3; F(n) is a multiple of 3; 3 \mid F_n; $3 | F_n$;"
            r"|-3| | F(n); 3 | |F(n)|; F(n)/3 is an integer; \frac{F_n}{3} \in \mathbb{Z}; $F_n$ is a multiple of $3$",
            lambda n: F[n] % 3 == 0,
        ),
        (
            r"3 ∤ F(n); 3 does not divide F(n); F(n) is not divisible by 3; 3 \nmid F_n; 3 \not\mid F_n",
            lambda n: F[n] % 3 != 0,
        ),
        (r"F(n) is odd; F(n) is not even; F_n \text{ is odd}; $F_n$ is not even", lambda n: F[n] % 2 == 1),
        (
            r"F(n) ≡ n (mod 4); F(n) == n (mod 4); F(n) = n (mod 4); F(n) == n mod 4; F(n) = n (mod (1 + 3));"
            r"F(n) is congruent to n modulo 4; F_n \equiv n \pmod{4}; F_n \equiv n \quad (\text{mod } 4);"
            r"F_n \equiv n \mod 4; F_n \equiv n \bmod 4; F_n = n \ (\mathrm{mod}\ 4)",
            lambda n: (F[n] - n) % 4 == 0,
        ),
        (r"F(n) ≢ 1 (mod 4); F(n) != 1 (mod 4); F_n \not\equiv 1 \pmod 4", lambda n: F[n] % 4 != 1),
        ("F(n) = n ≡ 1 (mod 2)", lambda n: F[n] == n and n % 2 == 1),
        ("F(n) = 1 (mod(n, 7))", lambda n: F[n] == n % 7),
        (
            r"gcd(F(n), n) = 1; F(n) and n are coprime; F(n) is prime to n; \gcd(F_n, n) = 1;"
            r"$F_n$ and $n$ are relatively prime",
            lambda n: gcd(F[n], n) == 1,
        ),
        (r"F(n) is a square; F_n \text{ is a perfect square}", lambda n: isqrt(F[n]) ** 2 == F[n]),
        (
            r"2 | n iff 3 | F(n); 2 | n <=> 3 | F(n); n is even if and only if 3 | F(n); 2 | n \iff 3 | F_n;"
            r"2 \mid n \quad\Longleftrightarrow\quad 3 \mid F_n; $n$ is even if and only if $3 \mid F_n$",
            lambda n: (n % 2 == 0) == (F[n] % 3 == 0),
        ),
        (
            r"2 | n => 3 | F(n); if 2 | n, then 3 | F(n); 3 | F(n) if 2 | n; 2 | n only if 3 | F(n);"
            r"2 \mid n \implies 3 \mid F_n; If $n$ is even, then $3 \mid F_n$.; 3 \mid F_n \text{ if } 2 \mid n",
            lambda n: n % 2 == 1 or F[n] % 3 == 0,
        ),
        (
            r"n < 3 or n > 7 and not 2 | n; n < 3 \vee (n > 7 \wedge \neg (2 \mid n));"
            r"n < 3 \text{ or } n > 7 \quad\text{and}\quad 2 \nmid n",
            lambda n: n < 3 or (n > 7 and n % 2 == 1),
        ),
        ("(n < 3 or n > 7) and (n + 1) > 2", lambda n: n == 2 or n > 7),
        ("2|n - 5| < |n|", lambda n: 2 * abs(n - 5) < n),
    ],
)
def test_spellings(spellings, direct):
    for written in spellings.split(";"):
        claim = reading.claim(written, SCOPE)
        values = [truth(with_sides(claim.whole, lambda side, at=at: side.subs(n, at))) for at in range(14)]
        assert (values, claim.facts) == ([direct(at) for at in range(14)], []), written


@pytest.mark.parametrize(
    "written",
    [
        "lim F(n+1)/F(n) = 2",
        "lim_{n->oo} F(n+1)/F(n) = 2",
        "lim n→∞ F(n+1)/F(n) = 2",
        "limit(F(n+1)/F(n), n, oo) = 2",
        "Limit(F(n+1)/F(n), n = infinity) = 2",
        "F(n+1)/F(n) -> 2",
        "F(n+1)/F(n) tends to 2 as n -> oo",
        r"\lim_{n\to\infty} \frac{F_{n+1}}{F_n} = 2",
        r"\frac{F_{n+1}}{F_n} \to 2 \text{ as } n \to \infty",
    ],
)
def test_limits(written):
    ratio = SCOPE["F"](n + 1) / SCOPE["F"](n)
    assert [side.value for side in reading.claim(written, SCOPE).sides] == [sp.Limit(ratio, n, sp.oo), 2]


@pytest.mark.parametrize(
    ("written", "facts"),
    [
        ("F(n) > 0 for n >= 1", "n >= 1"),
        (r"F_n > 0 \quad (n \ge 1)", "n >= 1"),
        (r"F_n > 0 \text{ if } n \ge 1", "n >= 1"),
        (r"F_{3n} \text{ is even for all } n \ge 1", "n >= 1"),
        (r"F_n \equiv F_{n+8} \pmod 3, \quad n \ge 1", "n >= 1"),
        (r"F_{2n} = F_n L_n \text{ and } n \ge 1", "n >= 1"),
        (r"F_{2n} = F_n L_n \quad n \text{ odd} \wedge n \ge 1", "n odd, n >= 1"),
    ],
)
def test_a_range_is_no_part_of_the_statement(written, facts):
    claim = reading.claim(written, SCOPE)
    assert [fact.plain for fact in claim.facts] == [facts]
    assert not isinstance(claim.whole, sp.And)


@pytest.mark.parametrize("written", ["limit(limit + 1) = limit^2 + limit", "(odd + 1) = 1 + odd", "2|k|n = 2n|k|"])
def test_an_identity_keeps_its_names_and_bars(written):
    left, right = reading.claim(written, SCOPE).sides
    assert sp.expand(left.value - right.value) == 0


def test_a_glued_exclamation_mark_is_a_factorial():
    claim = reading.claim("n!=6", SCOPE)
    assert claim.sides[0].value == sp.factorial(n)
    assert "factorial" in claim.notes[0]


@pytest.mark.parametrize(
    ("written", "cause"),
    [
        ("2 | 4 | 8", "two bars are an absolute value"),
        ("2|n| | F(n)", "which bar"),
        ("F(4n) ≡ 0", "needs its modulus"),
        ("F(4n) = 0 (mod 3) + 1", "unexpected '+'"),
        ("F(n) < 3 (mod 4)", "no modulus"),
        ("F(n) is prime", "this property is not read"),
        ("n > 0 => F(n) > 0 iff L(n) > 0", "which implication"),
        ("n > 0 -> F(n) > 0", "an arrow may mean"),
        ("F(n) > 0, n >= 1", "write 'for' before a range"),
        ("F(2n) = F(n)L(n) n >= 1", "the start of a range"),
        ("F(n) > 0 and or L(n) > 0", "the word 'or'"),
        ("lim_{x->0} sin(x)/x = 1", "only the limit of a sequence"),
        ("lim_{x->oo} sin(pi x) = 0", "x is no index"),
        ("lim F(k+1)/F(k) = 1", "which variable"),
        ("lim F(n+1)/F(n) = F(n)", "outside the limit"),
        (r"F_n \ge 0 or L_n \ge 0", "product of letters"),
        (r"F_n \approx \varphi^n", "approximations"),
    ],
)
def test_refusals(written, cause):
    with pytest.raises(InvalidInputError) as error:
        reading.claim(written, SCOPE)
    assert cause in str(error.value)
