"""Sums as they are written down: with the sign in front, and in LaTeX. Each is compared with our own syntax."""

import pytest

from cfinite_algebra import InvalidInputError, LimitError
from cfinite_algebra.cli import reading
from cfinite_algebra.parsing.reader import parse
from cfinite_algebra.sequences.named import predefined_sequences

SCOPE = predefined_sequences()


def cases(table):
    return [tuple(part.strip() for part in line.split(" => ")) for line in table.strip().splitlines()]


@pytest.mark.parametrize(
    ("written", "meaning"),
    cases(r"""
    Sum_{k=0..n} F(k)^2 => sum(F(k)^2, k=0..n)
    2*Sum_{k>=0} F(k)/3^k => 2*sum(F(k)/3^k, k=0..oo)
    Sum_{k>0} x^k => sum(x^k, k=1..oo)
    Sum_{n>=k>=0} k => sum(k, k=0..n)
    Sum_{0<k<n} k => sum(k, k=1..n-1)
    Sum_{0<=k<n/2} k => sum(k, k=0..ceiling(n/2)-1)
    Sum_{n/2<k<=2n/3} k => sum(k, k=floor(n/2)+1..floor(2n/3))
    Sum_{5<=k<=2} k => sum(k, k=5..4)
    Sum_{1<=i<j<=n} F_i F_j => sum(F(i)F(j), i=1..j-1, j=1..n)
    Sum_{i=0..n} Sum_{j=0..i} i*j => sum(i*j, j=0..i, i=0..n)
    Sum_{i=0..n, j=0..i} i*j => sum(i*j, j=0..i, i=0..n)
    Sum_{0<=i,j<=n} i*j => sum(i*j, j=0..n, i=0..n)
    Sum_{i>=m, j>=0} x^(i+j) => sum(x^(i+j), j=0..oo, i=m..oo)
    \sum_{i,j=1}^n {F}_{i}j => sum(F(i)*j, j=1..n, i=1..n)
    Product_{k=1..n} (1 + x^k) => prod(1 + x^k, k=1..n)
    Product_{k=1..n} k * Product_{k=1..m} k => prod(k, k=1..n)*prod(k, k=1..m)
    Sum_{k=0..n} F(k) / Sum_{k=0..n} L(k) => sum(F(k), k=0..n)/sum(L(k), k=0..n)
    Sum_{k=0..n} F(k) + sum(k, k=0..m) => sum(F(k), k=0..n) + sum(k, k=0..m)
    |Sum_{k=0..n} |k-2|| + 1 => abs(sum(abs(k-2), k=0..n)) + 1
    Sum_{k=0..n} -k*2^-k => sum(-k/2^k, k=0..n)
    Σ_{k=0}^n F_k => sum(F(k), k=0..n)
    x∑_{k=0}^∞ x^k => x*sum(x^k, k=0..oo)
    Σₖ₌₀ⁿ Fₖ² => sum(F(k)^2, k=0..n)
    \sum_{k=1}^{n} \frac{(-1)^k F_{2k}}{\binom{4}{2}} => sum((-1)^k F(2k)/6, k=1..n)
    $$\displaystyle\sum\limits^n_{k=1} kF_k.$$ => sum(k*F(k), k=1..n)
    \[ \frac12\sum_{k\ge0} F^2_k \left(\dfrac{1}{3}\right)^k \] => sum(F(k)^2 (1/3)^k, k=0..oo)/2
    \sum_{k=0}^{\lfloor n/2 \rfloor} {n-k \choose k} {x \over 2} => sum(C(n-k,k) x/2, k=0..floor(n/2))
    {\displaystyle \sum _{i=1}^{\left\lceil {\frac {n}{2}}\right\rceil }F_{i}.} => sum(F(i), i=1..ceiling(n/2))
    \sum_{\substack{0 \leq k \leq j\\0 \leq j \leq n}} \left(k + j\right) => sum(k + j, k=0..j, j=0..n)
    \sum_{k=0}^n F_k + \sum_{k=0}^\infty x^k => sum(F(k), k=0..n) + sum(x^k, k=0..oo)
    \sum_{k=0}^n F_k \sum_{j=0}^k L_j => sum(F(k)*sum(L(j), j=0..k), k=0..n)
    \sum_{k=0}^n F_k^2(k+1) => sum((k+1) F(k)^2, k=0..n)
    \prod_{k=1}^n 2xk => prod(2k*x, k=1..n)
    $\sum_{k=0}^n α^k·F_k²$ => sum(alpha^k F(k)^2, k=0..n)
    \sin kx \cos^2 k\theta => sin(k*x) cos(k*theta)^2
    \sin\frac{k\pi}{3} \cdot x \times 0.5 => x sin(k*pi/3)/2
    \bigl(F_k+1\bigr)\big|k-2\big| \,\;\!\ ~ \left|x\right| => (F(k)+1) abs(k-2) abs(x)
    \operatorname{pell}(k) \mathrm{pell\_lucas}_k F^2(k) => pell(k) pell_lucas(k) F(k)^2
    \sqrt[3]{x}\sqrt5 \binom nk x^\frac12 => x^(5/6) sqrt(5) C(n,k)
    \mathrm{e}^{\mathrm{i}x} \mathit{e} => exp(I*x)*e
    x \left(n + 1\right) \left(2 n \bmod 3\right) \delta_{k,n} => x*(n+1) mod(2n,3) KroneckerDelta(k,n)
    $x_1^2 x_{\text{max}} \log_2 y$ => x_1^2*x_max*log(y)/log(2)
    \begin{cases} 1, & n \text{ is even} \\ 0, & \text{otherwise}. \end{cases} => Piecewise((1, mod(n,2)=0), (0, True))
    """),
)
def test_meanings(written, meaning):
    value, notes, _ = reading.expression(written, SCOPE)
    assert value == parse(meaning, SCOPE)
    assert all("counts negatively" in note for note in notes)


@pytest.mark.parametrize(
    ("written", "meaning", "note"),
    cases(r"""
    \sum_{k=0}^n F_k + 1 => sum(F(k), k=0..n) + 1 => that of 'F_k', without '+ 1'
    Sum_{k=0..n} F(k) + k => sum(F(k) + k, k=0..n) => all of 'F(k) + k'
    Sum_{k=0..n} 1 + 2 + F_k - n => sum(3 + F(k), k=0..n) - n => '1 + 2 + F_k', without '- n'
    \sum_{k=0}^n 1 + \binom{k}{0} => sum(2, k=0..n) => all of
    Sum_{i=0..n} Sum_{j=0..i} j + i => sum(sum(j, j=0..i) + i, i=0..n) => the sum over i
    Product_{k=1..n} k / x => prod(k/x, k=1..n) => all of 'k / x'
    1/Sum_{k=1..n} k*x => 1/sum(k*x, k=1..n) => all of 'k*x'
    $x^2n$ => n*x^2 => only the digit
    $F_2k$ => k => only the digit
    \sin k \, x => sin(k*x) => the argument of sin
    $2{a+b}$ => 2(a+b) => read as brackets
    \left[\frac{n}{2}\right] => n/2 => no rounding
    $e^{ikx}$ => exp(I*k*x) => Euler's number
    \varphi^n => phi^n => golden ratio
    U_{n}\left(x\right) => chebyshevu(n, x) => Chebyshev
    \frac{x}{2} \qquad (3) => x/2 => ignored the number
    """),
)
def test_doubtful_readings_get_a_note(written, meaning, note):
    value, notes, _ = reading.expression(written, SCOPE)
    assert value == parse(meaning, SCOPE)
    assert note in notes[0]


@pytest.mark.parametrize(
    ("written", "message", "place"),
    cases(r"""
    (Sum_{k=0..n} F(k)) + k => used outside => k
    k\sum_{k=0}^n F_k => used outside => k\sum
    \sum_{k=0}^k 1 + x_k => is a term => x_k
    Sum_{k<=n} k => as a range => k<=n
    Sum_{k=0} k => as a range => k=0
    Sum_{k=0..n, k odd} k => as a range => k odd
    Sum_{0<=i, i<=n} i => as a range => 0<=i
    Sum_{d|n} d => as a range => d|n
    Sum_{k=0}^n-1 k => upper limit => n-1
    \sum_k F_k => needs a range => \sum
    \sum_{k=0}^n = 1 => needs a formula => = 1
    \sum_{k=0}^n a_k => a is undefined => a_k
    \frac{1}{2} f\left(k\right) => f is undefined => f\left
    \frac{1}{2} F_k^2(x) => ambiguous => F_k
    \frac{1}{2} \zeta(3) => undefined => \zeta
    \frac{1}{2} \int x => not supported => \int
    $F_n^{(2)}$ => may be an order => {(2)}
    $x^{(k)}$ => may be an order => {(k)}
    \varphi(k) => ambiguous => \varphi
    $1/2k$ => ambiguous => k
    $2^10$ => one digit => ^10
    $x^(n+1)$ => in braces => ^(
    $10\,000$ => side by side => 000
    2\frac{1}{2} => mixed number => 2\frac
    $ksin(k)$ => product of letters => ksin
    \sin(2k+1)x => in the argument => x
    \sin{k}x => in the argument => x
    \sin k F_k => argument of sin => F_k
    \sin x/2 => argument of sin => /2
    \sin^{-1} x => inverse => \sin
    n + 1 \bmod 3 => Add brackets => \bmod
    1 + \dots + n => dots => \dots
    \left( x \right] => unmatched => \right]
    F_n \text{ apples} => not supported => \text
    F_n \quad x => --assume => x
    F_n \\ L_n => another formula => L_n
    \frac{5}{2} % 3 => unexpected => % 3
    """),
)
def test_refusals_point_at_the_text(written, message, place):
    with pytest.raises(InvalidInputError, match=message) as caught:
        reading.expression(written, SCOPE)
    assert f"at column {written.rindex(place) + 1} of '{written}'" in str(caught.value)


@pytest.mark.parametrize(
    "written",
    [
        "$" + "{" * 500,
        r"\sin" * 500 + " x",
        r"\sum_{k=0}^n " * 60 + "k",
        "$9^{9^{9^9}}$",
        "$" + "|" * 500 + "x" + "|" * 500,
    ],
    ids=["braces", "functions", "sums", "tower", "bars"],
)
def test_oversized_input(written):
    with pytest.raises(LimitError):
        reading.expression(written, SCOPE)
