"""Contributors' notation. Readings are compared by value with plain Python, on a made-up entry of Pell numbers."""

import math
import random
from fractions import Fraction

import pytest
import sympy as sp

from cfinite_algebra import CFinite, CFiniteError, LimitError, UnsupportedError
from cfinite_algebra.oeis.notation import interpretations
from cfinite_algebra.oeis.records import Passage, Subject

A = [0, 1]
F = [0, 1]
while len(A) < 60:
    A.append(2 * A[-1] + A[-2])
    F.append(F[-1] + F[-2])
OWN = Subject("A999001", 0, tuple(A[:9]), CFinite("A999001", [2, 1], [0, 1]), "")
OTHERS = {
    "A999002": Subject("A999002", 0, tuple(F[:9]), CFinite("A999002", [1, 1], [0, 1]), ""),
    "A999003": Subject("A999003", 1, (2, 3, 5, 7), None, ""),
}
n, k = sp.symbols("n k", integer=True)
x = sp.Symbol("x")


def lookup(name):
    if name not in OTHERS:
        raise UnsupportedError(f"the entry {name} is missing")
    return OTHERS[name]


def read(formula, *declarations, kind="equation", **fields):
    return interpretations(Passage(kind, formula, declarations=declarations, **fields), OWN, lookup)


def written_out(summand, *limits):
    *inner, (variable, lower, upper) = limits
    if upper.free_symbols:
        return sp.Sum(summand, *limits)
    terms = (sp.Tuple(summand, *inner).subs(variable, point) for point in range(lower, upper + 1))
    return sum(written_out(*term) if inner else term[0] for term in terms)


def values(reading):
    return [sp.expand(reading.sides[-1].subs(n, point).replace(sp.Sum, written_out).doit()) for point in range(4, 9)]


def expected(function):
    return [function(point) for point in range(4, 9)]


def span(lower, upper):
    return range(lower, upper + 1)


@pytest.mark.parametrize(
    ("text", "function"),
    [
        ("a_{n-1} + a[n-2] + 2a_n + A999001 (n)", lambda n: A[n - 1] + A[n - 2] + 3 * A[n]),
        ("F_n + Fib(2n) + nF(n) + L(n) + Pell(n)", lambda n: (n + 1) * F[n] + F[2 * n] + F[n - 1] + F[n + 1] + A[n]),
        ("A999002(n)(n+1) + F^2(n)", lambda n: F[n] * (n + 1) + F[n] ** 2),
        ("sum{k=0..n, C(n,k)2^k} + 1", lambda n: 3**n + 1),
        ("Sum{k=0..n} k^2", lambda n: sum(k * k for k in span(0, n))),
        ("sum(k=1,n,k^2) + 1", lambda n: sum(k * k for k in span(0, n)) + 1),
        ("Sum[k, {k, 1, n}] - Sum_(i, i=2..n)", lambda n: 1),
        ("Sum_{k=1 to n}, k", lambda n: sum(span(1, n))),
        ("Sum_{k=1}^n k", lambda n: sum(span(1, n))),
        ("Sum_{k=n/3..n/2} k", lambda n: sum(k for k in range(n) if 2 * k <= n <= 3 * k)),
        ("Sum_{k>=0} binomial(n-k, k)", lambda n: F[n + 1]),
        ("Sum_k binomial(n, 2k+1)*2^k", lambda n: A[n]),
        ("Sum_{k=2..n, k odd} k", lambda n: sum(range(3, n + 1, 2))),
        ("Sum_{1<=k<=n, k even} k", lambda n: sum(range(2, n + 1, 2))),
        ("Sum_{i,j,k >= 0: i+j+2k = n} (i+j+k)!/(i!*j!*k!)", lambda n: A[n + 1]),
        ("Sum_{i+2j=n, i,j>=1} i", lambda n: sum(range(n - 2, 0, -2))),
        ("Sum_{k, 0<=k<=n} k", lambda n: sum(span(0, n))),
        ("Re((1+I)^n) + 2 Im((1+I)^n)", lambda n: int(((1 + 1j) ** n).real + 2 * ((1 + 1j) ** n).imag)),
        ("((1+n)(1+n^2)...(1+n^4))", lambda n: math.prod(1 + n**k for k in span(1, 4))),
        ("(1+n)*(1+2*n)*...*(1+5*n)", lambda n: math.prod(1 + n * k for k in span(1, 5))),
        ("([1,1;1,0]^n * [1,0]^T)[2]", lambda n: F[n]),
        ("Sum(1/5*(1+2*_alpha)*_alpha^(-1-n), _alpha=RootOf(-1+_Z+_Z^2))", lambda n: F[n + 1]),
        ("Sum_{r=RootOf(Z^2-Z-1)} r^n", lambda n: F[n - 1] + F[n + 1]),
        ("prod(k=1,n,2k)", lambda n: 2**n * math.factorial(n)),
        ("(n mod 3) + (n%2) + mod(n, 4)", lambda n: n % 3 + n % 2 + n % 4),
        ("(n mod 3 == 0?1:5) + [n odd] + [3|n] + [n>5]", lambda n: (5 if n % 3 else 2) + n % 2 + (n > 5)),
        ("round(n/2) + Floor[n/3] + ⌈n/4⌉", lambda n: (n + 1) // 2 + n // 3 + (n + 3) // 4),
        ("1/2*n + 0^n + (-)^n + cos(Pi*n) + (n choose 2)", lambda n: Fraction(n * n, 2) + 2 * (-1) ** n),
        ("(-i)^(n-1)*S(n-1, 2*i)", lambda n: A[n]),
        ("U_{n-1}(3/2) + ChebyshevT(n, 1)", lambda n: F[2 * n] + 1),
        ("([2,1; 1,0]^n)[1,2]", lambda n: A[n]),
        ("[1,0]*((1,1),(1,0))^n*[0,1]", lambda n: F[n]),
        ("trace({{1,1},{1,0}}^n)", lambda n: F[n - 1] + F[n + 1]),
        ("a(0) + a(5) + a(10) + ... + a(5*n)", lambda n: sum(A[: 5 * n + 1 : 5])),
        ("a(n) + a(n+2) + ... + a(n+8) + n", lambda n: sum(A[n : n + 9 : 2]) + n),
        ("a(n-1) + a(n-2) + ... + a(1)", lambda n: sum(A[:n])),
        ("1^2 + 3^2 + ... + (2n-1)^2", lambda n: sum(k * k for k in range(1, 2 * n, 2))),
        ("n*(n+1)*...*(n+4)/120", lambda n: math.comb(n + 4, 5)),
        ("1*2 + 2*3 + ... + n*(n+1)", lambda n: sum(k * (k + 1) for k in span(1, n))),
        ("a(0) - a(1) + a(2) - ... + (-1)^n*a(n)", lambda n: sum((-1) ** k * A[k] for k in span(0, n))),
    ],
)
def test_one_reading(text, function):
    assert [values(reading) for reading in read(f"a(n) = {text}")] == [expected(function)]


@pytest.mark.parametrize(
    ("text", "functions"),
    [
        ("1/2n", [lambda n: Fraction(n, 2), lambda n: Fraction(1, 2 * n)]),
        ("n/(n+1)(n+2)", [lambda n: Fraction(n, (n + 1) * (n + 2)), lambda n: Fraction(n * (n + 2), n + 1)]),
        ("2^2n", [lambda n: 4**n, lambda n: 4 * n]),
        ("[n/2]", [lambda n: n // 2, lambda n: Fraction(n, 2)]),
        ("(1 + n mod 3)", [lambda n: (1 + n) % 3, lambda n: 1 + n % 3]),
        ("Sum_{j<=n} 2^j", [lambda n: 2 ** (n + 1) - 1, lambda n: 2 ** (n + 1) - 2]),
        ("Sum_{i+j=n} i", [lambda n: sum(span(0, n)), lambda n: sum(range(n))]),
        ("Sum_{k=1..n} k + 1", [lambda n: sum(span(1, n)) + 1, lambda n: sum(span(1, n)) + n]),
    ],
)
def test_all_fair_readings_in_order(text, functions):
    assert [values(reading) for reading in read(f"a(n) = {text}")] == list(map(expected, functions))


@pytest.mark.parametrize(
    ("text", "declarations", "function"),
    [
        ("F(n) + L(n)", ["F = A999001", "L(n) = 2^n"], lambda n: A[n] + 2**n),
        ("F(n) + G(n)", ["F(n) = A000045(n)", "G = A000045"], lambda n: 2 * F[n]),
        ("r(n+1) + e", ["r = s + 1", "s = 2", "e = 5"], lambda n: 3 * (n + 1) + 5),
        ("b(n)", ["b(n) = b(n-1) + b(n-2)", "b(0) = 1", "b(1) = 1"], lambda n: F[n + 1]),
        ("S(n-1, 3)", ["S(n, x) = U(n, x/2)", "S(-1, x) = 0"], lambda n: F[2 * n]),
        ("Sum_{k=1..n} f(k)", ["f(m) = Sum_{k=1..m} k*m"], lambda n: sum(m * m * (m + 1) // 2 for m in span(1, n))),
        ("M^n[2,1]", ["M = [1 1 / 1 0]"], lambda n: F[n]),
    ],
)
def test_declarations(text, declarations, function):
    (reading,) = read(f"a(n) = {text}", *declarations)
    assert (values(reading), reading.doubts) == (expected(function), ())


@pytest.mark.parametrize(
    ("formula", "reason"),
    [
        ("a(n) = A999002(n, 2)", "2 indices"),
        ("a(n) = A999002", "no index"),
        ("a(n) = A999009(n)", "missing"),
        ("a(n) = c*2^n", "c is neither declared nor an index"),
        ("a(n) = phi(n)", "neither declared nor known"),
        ("a(n) = pi(n)", "neither declared nor known"),
        ("a(n) = C(n)", "neither declared nor known"),
        ("a(n) = 4*(a-3)", "with and without an index"),
        ("a(n) = Sum_{d|n} d", "divisors"),
        ("a(n) = Sum(binomial(n-r, r))", "no range"),
        ("a(n) = [x^n] 1/(1-x)", "coefficient"),
        ("a(n) = 1 + 2 + 4 + ... + n", "pattern open"),
        ("a(n) = 1 + 3 + ... + n", "pattern open"),
        ("a(n) = a(0) + ... + a(2n)", "pattern open"),
        ("a(n) = a(1) - a(2) + a(3) + ... + a(n)", "pattern open"),
        ("a(n) = ([1,1;1,0]^n)[0,1]", "counting from 1"),
        ("a(n) = __import__('os')", "unexpected"),
        ("a(n)", "no equation"),
    ],
)
def test_unread(formula, reason):
    with pytest.raises(CFiniteError, match=reason):
        read(formula)


@pytest.mark.parametrize(
    "declarations", [["b(n) = 2^n", "b(0) = 0"], ["b(n) = c(n)", "c(n) = b(n)"], ["b(n) = b(n-1) + b(n-2)"]]
)
def test_a_declaration_that_does_not_settle_the_values(declarations):
    with pytest.raises(UnsupportedError):
        read("a(n) = b(n)", *declarations)


def test_a_real_parameter_is_no_index():
    with pytest.raises(UnsupportedError, match="c is neither"):
        read("a(n) = floor(phi*a(n-1) + c)", conditions=("0 < c < 1",))


def test_conditions():
    first, second = read("a(n+k) = a(n)", conditions=("0 <= k < n", "n odd", "k in Z"), doubtful_conditions=("k > 2",))
    points = [(top, low) for top in range(5) for low in range(-1, 5)]
    allowed = [point for point in points if sp.And(*first.conditions).subs({n: point[0], k: point[1]})]
    assert allowed == [(1, 0), (3, 0), (3, 1), (3, 2)]
    assert set(second.conditions) - set(first.conditions) == {k > 2}
    assert (first.symbols, first.unbounded, first.subjects) == ((n, k), {k}, (OWN,))


@pytest.mark.parametrize("formula", ["a(n) == n (mod 4)", "a(n) = n (mod 4)", "a(n) ≡ n mod 4"])
def test_a_congruence(formula):
    (reading,) = read(formula)
    assert reading.sides[1] == 0
    assert [reading.sides[0].subs(n, point) for point in range(9)] == [(A[point] - point) % 4 for point in range(9)]


def test_an_equation_of_vectors_runs_over_the_entries():
    (reading,) = read("[2 1; 1 0]^n [1 0] = [a(n+1), a(n)]")
    position = reading.symbols[1]
    assert [[side.subs({n: 5, position: row}) for side in reading.sides] for row in (1, 2)] == [[70, 70], [29, 29]]


def test_generating_functions():
    assert read("z(1+z)/{1-z}", kind="ogf")[0].sides[0].subs("z", 3) == -6
    assert read("e^x*sinh(x)", kind="egf")[0].sides == (sp.exp(x) * sp.sinh(x),)
    assert read("x^15 + x^16 + ...", kind="ogf")[0].sides == (x**15 / (1 - x),)
    assert read("x^3 + x^5 + x^7 + ...", kind="ogf")[0].sides == (x**3 / (1 - x**2),)
    with pytest.raises(UnsupportedError, match="n is neither"):
        read("x^n/(1-x)", kind="ogf")


def test_a_side_out_of_reach_is_left_out_with_a_note():
    (reading,) = read("a(n) = A999009(n) = A999003(n)")
    assert reading.sides[1] == sp.Function("A999003")(n)
    assert reading.notes == ("the side 'A999009(n)' is left out: the entry A999009 is missing",)


@pytest.mark.parametrize(
    "text", ["T(n, 2)", "1.618^n", "a(m)", "i*n", "Sum_{k=1..n} k mod 2 + n", "Sum_{k=1..n} k}", "1 + 2 + ... + 2^n"]
)
def test_a_guess_carries_a_doubt(text):
    assert read(f"a(n) = {text}")[0].doubts


@pytest.mark.parametrize(
    "text", ["f(9^9)", "a(10^25)", "(" * 99 + "n" + ")" * 99, "n+" * 10**5, "[2,1;1,0]^(10^12)"], ids=len
)
def test_nothing_huge_is_built(text):
    with pytest.raises(LimitError):
        read(f"a(n) = {text}", "f(m) = m^m^m")


PIECES = """a(n) a(n-1) F(k) A999002(2n) A999003(n) n k x i 0 1 2 1/2 oo Pi M b(n) c [1,0] [1,1;1,0] ... Sum_{k=0..n}
Sum_{k>=0} Product_{k=1..n} Sum_{i+j=n} Sum_k + - * / ^ = == ! | , mod < ( ) [ ] { } ? : _""".split()  # noqa: SIM905
FORMS = """({}) [{}] floor({}) sum(k=0,{},{}) {}+{} {}*{} {}/{} {}^{} {}_mod_{} C({},{}) a({}) b({}) ({})[1,2] |{}|
({})! {}+{}+...+{} [{}<{}] T({},{}) sqrt({}) Product_{{k={}..{}}}_{} Sum_{{k>={}}}_{}
[{},{}] {}_{}""".split()  # noqa: SIM905


def random_text(generator, depth):
    if not depth or generator.random() < 0.2:
        return generator.choice(PIECES[:20] if generator.random() < 0.95 else PIECES)
    form = generator.choice(FORMS).replace("}_", "} ").replace("mod_", "mod ")
    return form.format(*(random_text(generator, depth - 1) for _ in range(3)))


def test_any_text_is_read_or_refused(seed=1, count=400):
    generator, read_count = random.Random(seed), 0
    for _ in range(count):
        text = f"a(n) = {random_text(generator, generator.randint(1, 3))}"
        try:
            readings = read(text, "M = [1,1;1,0]", "b(n) = 1/n", "c = 2")
        except CFiniteError:
            continue
        read_count += 1
        for reading in readings:
            assert sp.Tuple(*reading.sides).free_symbols <= set(reading.symbols), text
    assert read_count > count / 5
