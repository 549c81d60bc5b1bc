"""Formulas, definitions and files as people type and save them."""

import io

import pytest
import sympy as sp
from direct import LATE, G, W

from cfinite_algebra import CFinite, CFiniteError, InvalidInputError
from cfinite_algebra.parsing.lists import read_terms
from cfinite_algebra.parsing.reader import parse
from cfinite_algebra.parsing.source import read_text

j, n, x, S, N, E, Q = sp.symbols("j n x S N E Q")
F = sp.fibonacci


@pytest.mark.parametrize(
    ("source", "meaning"),
    [
        ("-F(j)^2 F(2n-j)", -(F(j) ** 2) * F(2 * n - j)),
        ("2^-j**2", 2 ** -(j**2)),
        ("(-1)^j j(j+1)/2", (-1) ** j * j * (j + 1) / 2),
        ("S*N + E^Q", S * N + E**Q),
        ("F(j)² − 2·x⁻¹", F(j) ** 2 - 2 / x),
        ("0.25 + 1e-2 + .5", sp.Rational(76, 100)),
        ("F[j]{1 + pi}", F(j) * (1 + sp.pi)),
        ("sum(C(n,j), j=0..n)", sp.Sum(sp.binomial(n, j), (j, 0, n))),
        ("Sum(j, (j, 1, n))", sp.Sum(j, (j, 1, n))),
        ("fibonacci(10) + chebyshevt(2, x)", 54 + 2 * x**2),
        ("F_j^2 + F_2j + F_{2j+1} + F_(n+1)", F(j) ** 2 + F(2 * j) + F(2 * j + 1) + F(n + 1)),
        ("F_0 + F_10 + F₁₂ + F_{F_5}", 0 + 55 + 144 + 5),
        ("Fⱼ₊₁ xⁿ⁻¹·2ˣ", F(j + 1) * x ** (n - 1) * 2**x),
        ("F_j+1 + fibonacci_n", F(j) + 1 + F(n)),
        ("F_{j}F_{n} + F_j(j+1)", F(j) * F(n) + F(j) * (j + 1)),
        ("x_1 x_{1} + x₁", sp.Symbol("x_1") ** 2 + sp.Symbol("x1")),
        ("pi + Pi + PI + π", 4 * sp.pi),
        ("Phi + golden_ratio + GoldenRatio + Φ", 4 * sp.GoldenRatio),
        ("sum(1, j=0..n) + Pi", sp.Sum(1, (j, 0, n)) + sp.pi),
        ("n F(n-1) + 2 x N", n * F(n - 1) + 2 * x * N),
        ("alpha(n+1) - alpha", sp.Symbol("alpha") * (n + 1) - sp.Symbol("alpha")),
        ("alpha beta rate F(j)", sp.Mul(*sp.symbols("alpha beta rate")) * F(j)),
        ("x^j/j! + j!(n-j)! + 4!", x**j / sp.factorial(j) + sp.factorial(j) * sp.factorial(n - j) + 24),
        ("2|j-n||x| + ||j|-1|", 2 * abs(j - n) * abs(x) + abs(abs(j) - 1)),
        ("min(j,n,2) max(j,0) sign(j)", sp.Min(j, n, 2) * sp.Max(j, 0) * sp.sign(j)),
        ("heaviside(j, 1) KroneckerDelta(j, n)", sp.Heaviside(j, 1) * sp.KroneckerDelta(j, n)),
        ("round(F(j)/3) + mod(2^j, 12)", sp.floor(F(j) / 3 + sp.S.Half) + sp.Mod(2**j, 12)),
        ("gamma(j) + ln(x) + atan(1/j)", sp.gamma(j) + sp.log(x) + sp.atan(1 / j)),
        ("gamma(j+1) + gamma*max", sp.Symbol("gamma") * (j + 1) + sp.Symbol("gamma") * sp.Symbol("max")),
        ("prod(F(j), j=1..n)", sp.Product(F(j), (j, 1, n))),
        (
            "piecewise((1, 0<=j<n or j ≠ 2), (pi, True))",
            sp.Piecewise((1, (j >= 0) & (j < n) | sp.Ne(j, 2)), (sp.pi, True)),
        ),
        ("Piecewise((1, (j>0) & Eq(j,n)), (x, otherwise))", sp.Piecewise((1, (j > 0) & sp.Eq(j, n)), (x, True))),
        ("yield F(j) + yield", sp.Symbol("yield") * F(j) + sp.Symbol("yield")),
    ],
)
def test_formulas(source, meaning):
    assert parse(source, {"F": F}, ["j"]) == meaning


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        ("__import__('os').system('true')", "unexpected"),
        ("x.func", "unexpected"),
        ("H(j)", "H is undefined"),
        ("F(j", "missing"),
        ("F(j]", "unmatched"),
        ("F", "needs an index"),
        ("F(j, 2)", "takes 1"),
        ("1/2j", "ambiguous"),
        ("2^2j", "ambiguous"),
        ("F(mj)", r"m\*j"),
        ("1/0", "division by zero"),
        ("|j", "expected '|'"),
        ("(-1)!", "not finite"),
        ("log(0)", "not finite"),
        ("min(j, I)", "real arguments"),
        ("piecewise((1, j!=2), (0, True))", "ambiguous"),
        ("piecewise((1, j), (0, True))", "expected a comparison"),
        ("piecewise((1, 1>2))", "none of the conditions"),
        ("j!!", "double factorial"),
        ("", "expected a number"),
        ("1 2", "unexpected"),
        ("a_j", "'a_j' is a term, but the sequence a is undefined"),
        ("aⱼ₊₁", "'aⱼ₊₁' is a term"),
        ("a_2j", "a is undefined"),
        ("a_ij", "a is undefined"),
        ("x_n F(n)", "x is undefined"),
        ("Sum(a_k, (k, 1, 3))", "a is undefined"),
        ("F_jF_j", "braces"),
        ("F_jx", "braces"),
        ("F_-1", "needs an index"),
        ("F_n(x)", "ambiguous"),
        ("Fj", r"write F\(j\)"),
        ("Fn", r"write F\(n\)"),
        ("F2j", r"write F\(2\*j\)"),
        ("jF(j)", r"write j\*F"),
        ("jpi", r"write j\*pi"),
        ("sinx", r"write sin\(x\)"),
        ("sqrt5", r"write sqrt\(5\)"),
        ("a^2 + 2ab + b^2", r"write a\*b"),
        ("F(mn)", r"write m\*n"),
        ("sin x", "sin needs its argument"),
        ("2*log", "log needs its argument"),
        ("tan(j)", "tan is not supported"),
        ("j mod 2", "mod needs its argument"),
        ("Phi - phi", "both mean the golden ratio"),
        ("interest rate", "'interest rate' are no product"),
        ("j squared", "'squared' would be a factor"),
        ("twice F(j)", "'twice' would be a factor"),
        ("j^2(obviously)", r"'\(obviously\)' would be a factor"),
        ("j (well-known)", r"'\(well-known\)' would be a factor"),
        ("j (Smith, 2020)", r"'\(Smith, 2020\)' would be a factor"),
        ("j — conjectured", "the remark 'conjectured'"),
        ("1½", "unexpected '½'"),
        ("j² − x ? 1", "column 8 of 'j² − x"),
        ("j + 1/(x − x)", r"division by zero, in '1/\(x − x\)'"),
    ],
)
def test_bad_formulas(source, cause):
    with pytest.raises(InvalidInputError, match=cause):
        parse(source, {"F": F}, ["j"])


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        ("1000000000!", "limit"),
        ("gamma(10^9)", "limit"),
        ("sin(gamma(10^5/3))", "limit|intricate"),
        ("mod((j+n+x)^90, 3)", "too many terms"),
        ("mod(2^(10^9 j), 3)", "too high a degree"),
    ],
)
def test_oversized_arguments(source, cause):
    with pytest.raises(CFiniteError, match=cause):
        parse(source, {"F": F}, ["j"])


@pytest.mark.parametrize("name", ["oo", "inf", "Inf", "infty", "infinity", "Infinity", "INFINITY", "∞"])
def test_infinity(name):
    assert parse(f"-{name}", {}) == -sp.oo


@pytest.mark.parametrize(
    "name", ["alpha", "rate", "x_1", "x_m", "x_min", "F_max", "j0", "j_1", "mu", "cost", "Fee", "link", "e", "i", "C"]
)
def test_parameters(name):
    assert parse(f"{name}*F(j+n)", {"F": F}, ["j"]) == sp.Symbol(name) * F(j + n)


@pytest.mark.parametrize(
    ("source", "start", "terms"),
    [
        ("b(n) = b(n-1) + 2*b(n-2), b(0)=2, b(1)=1.", 0, "2 1 5 7 17"),
        ("u(k+2) = 4u(k+1) - u(k) for k >= 1; u(1) = 1; u(2) = 4", 1, "1 4 15 56"),
        ("For n > 0, 2*a(n) = a(n-1) + 2, with a(0) = 10", 0, "10 6 4 3 5/2"),
        ("a(-1) = a(0) = 1, thereafter a(n) = 3*(a(n-1) - a(n-2)) + (-1)^n", -1, "1 1 -1 -5 -13"),
        ("a(n) = a(n-1) + F(n), a(0) = 0", 0, "0 1 2 4 7 12"),
        ("a(n) = 3a(n−1) for n ≥ 3, a(0)=1, a(1)=1, a(2)=2", 0, "1 1 2 6 18"),
        ("a(n) = a(n-1) + n, a(0)=5, a(1)=0", 0, "5 0 2 5 9"),
        ("a_n = a_{n-1} + 2a_{n-2}, a_0 = 0, a_1 = 1", 0, "0 1 1 3 5"),
        ("a[n] = 2 a[n-1], a[0] = 3", 0, "3 6 12"),
        ("a(n) = a(n-1) + 2 (n > 0), a(0) = 1", 0, "1 3 5"),
        ("a(1) = 1. For n>1 a(n) = 2a(n-1) + 1.", 1, "1 3 7"),
        ("a(n) = n^2 + 2^n", 0, "1 3 8 17 32 57"),
        ("a(n) = 2^(n-1) for n > 0, a(0) = 1", 0, "1 1 2 4"),
        ("Conjecture: a(n) = 2*a(n-1), a(1)=1. - _A. Person_, Jan 01 2020", 1, "1 2 4"),
        ("G.f.: x(2-x)/(1-x)^2.", 0, "0 2 3 4 5"),
        ("O.g.f.: A(z) = [1 + z^3]/[1 - z];", 0, "1 1 1 2 2"),
        ("b: g.f. 1/(1-2t)", 0, "1 2 4"),
        ("b = 1, 3, 7, 15, 31, 63", 0, "1 3 7 15 31 63 127"),
        ("aₙ = aₙ₋₁ + aₙ₋₂, a₀ = 2, a₁ = 1", 0, "2 1 3 4 7"),
        ("a_m = 2^m + F_m", 0, "1 3 5 10"),
        ("a(n) = 2a(n-1), a_0 = 3", 0, "3 6 12"),
        ("a_n = a_{n-1} + a_0, a(0) = 2", 0, "2 4 6"),
        ("a_1(n) = 2a_1(n-1), a_1(0) = 1", 0, "1 2 4"),
        ("a(n) = 4^n = 2^(2n) = 4a(n-1) for n > 0", 1, "4 16 64"),
        ("n(n+1) = n^2 + n = a(n)", 0, "0 2 6"),
        ("a(n) = a(n-1) + a(n-2) = F(n), a(0) = 0, a(1) = 1", 0, "0 1 1 2 3"),
        ("a(n) = 2a(n-1) = 2^(n-1), a(0) = a(1) = 1", 0, "1 1 2 4"),
        ("a(n) = 2a(n-1), a(0) = 1, a(1) = a(0) + 2 = 3", 0, "1 3 6"),
        ("G.f.: 1/(1-x) = (1+x)/(1-x^2)", 0, "1 1 1"),
    ],
)
def test_definitions(source, start, terms):
    sequence, expected = CFinite.from_text(source), list(map(sp.Rational, terms.split()))
    assert (sequence.start, sequence[: start + len(expected)]) == (start, expected)


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        ("a(n) = (n+1)*a(n-1), a(0)=1", "depends on n"),
        ("a(n) = a(n-1) + a(n-3), a(0)=1, a(2)=1", r"one initial value is missing: a\(1\)"),
        ("a(n) = a(n-1) for n > 4, a(0)=1", "4 initial values are missing"),
        ("a(n) = 2*a(n-1) for n > 0, a(0)=1, a(1)=3", r"a\(1\) = 3 contradicts the recurrence"),
        ("a(n) = a(n-1), a(0)=1, a(0)=2", "two different values"),
        ("a(n) = a(n-1)*a(n-2), a(0)=1, a(1)=2", "not linear"),
        ("a(n) = b(n-1), a(0)=1", "b is undefined"),
        ("a(n) = a(n-1) for n < 9, a(0)=1", "cannot use"),
        ("a(0)=1, a(1)=2", "exactly one equation"),
        ("E.g.f.: 1/(1-x)", "exponential"),
        ("Fibonacci", "expected a definition"),
        ("a(n) = roughly double a(n-1), a(0) = 1", "'roughly double'"),
        ("a(n) = n^2 (n even)", "'even'"),
        ("a(n) = 2 value", "'value'"),
        ("a(k) = x_k", "x is undefined"),
        ("a(k) = Fk", r"F\(k\)"),
        ("G.f.: 1/(1-az)", "which symbol"),
        ("a(n) = 2^n = 3^n", r"the link '2\^n = 3\^n' is false at n = 1"),
        ("a(n) = n = 2n - n = n + floor(n/50)", "the link '2n - n = n . floor.n/50.' is false at n = 50"),
        ("a(n) = a(n-1) + a(n-2) = L(n), a(0) = 0, a(1) = 1", "is false at n = 2"),
        ("a(n) = 2a(n-1) = 2^n", "is false"),
        ("a(n) = n = log(n)", r"cannot be read.*, in 'n = log\(n\)'"),
        ("a(n) = 2a(n-1), a(0) = 1 = 2", "'1 = 2' is false"),
        ("G.f.: 1/(1-x) = 1/(1+x)", "is false"),
        ("a_n = a_{n−1} + b(n) (n ≥ 1)", r"column 17 of 'a_n = a_{n−1} \+ b\(n\) \(n ≥ 1\)'"),
    ],
)
def test_bad_definitions(source, cause):
    with pytest.raises(CFiniteError, match=cause):
        CFinite.from_text(source)


@pytest.mark.parametrize(
    ("source", "note", "term"),
    [
        ("a(n) = n^2 (conjectured)", "ignored the remark '.conjectured.'", 4),
        ("a(n) = 3a(n-1) [Empirical], a(0) = 1", "Empirical", 9),
        ("G.f.: 1/(1-2x) (see A000079).", "A000079", 4),
        ("1, 3, 9, 27, 81 (guessed)", "guessed", 9),
        ("a(n) = e^n", "e is read as a symbol", sp.Symbol("e") ** 2),
        ("a(n) = i^n", "i is read as a symbol", sp.Symbol("i") ** 2),
        ("a(n) = F10", r"write F\(10\) for the term", sp.Symbol("F10")),
        ("a(n) = a_1 a(n-1), a(0) = 1", r"write a\(1\) for the term", sp.Symbol("a_1") ** 2),
    ],
)
def test_doubtful_readings_are_said(source, note, term):
    with pytest.warns(UserWarning, match=note):
        assert CFinite.from_text(source)(2) == term


@pytest.mark.parametrize(("written", "name"), [("a_0", "a_0"), ("a0", "a0"), ("a₀", "a0")])
def test_a_first_term_may_be_named_after_itself(written, name):
    assert CFinite.from_text(f"a(n) = 2a(n-1), a(0) = {written}")(2) == 4 * sp.Symbol(name)


@pytest.mark.parametrize(
    "sequence",
    [
        G,
        LATE,
        W,
        CFinite("a", [-1, sp.Rational(-2, 3), 0], [1, 2, 3], -4),
        CFinite("u", [1 - x, n], [sp.sqrt(2), 1]),
        CFinite("v", [0], [7]),
        CFinite("w", [2], start=3),
    ],
    ids=str,
)
def test_a_printed_definition_reads_back(sequence):
    read = CFinite.from_text(str(sequence))
    assert read == sequence or (sequence.signature[-1] == 0 and read.start == sequence.start and read.equals(sequence))


TERMS = [3, -1, 4, -15, 92]
B_FILE = "".join(f"{i} {v}\n" for i, v in enumerate(TERMS, 2))


def read(data):
    return read_terms(read_text(io.BytesIO(data if isinstance(data, bytes) else data.encode())))[:2]


@pytest.mark.parametrize(
    "data",
    [
        B_FILE,
        f"# comment, 1 2\n\n{B_FILE}\n\n# end",
        B_FILE.replace("\n", "\r\n"),
        B_FILE.replace("\n", "\r"),
        B_FILE.replace(" ", "\t"),
        B_FILE.replace(" ", ","),
        B_FILE.replace(" ", "; "),
        B_FILE.replace(" ", "\u00a0"),
        "n a(n)\n" + B_FILE,
        B_FILE.replace("-", "−"),
        B_FILE.encode("utf-8-sig"),
        B_FILE.encode("utf-16"),
        B_FILE.encode("utf-16-be"),
        B_FILE.encode("utf-32"),
        f"# Erdös\n{B_FILE}".encode("cp1252"),
    ],
)
def test_b_files(data):
    assert read(data) == (TERMS, 2)


@pytest.mark.parametrize(
    "data",
    [
        "3, -1, 4, -15, 92, ...",
        "3\n-1\n4\n-15\n92",
        "[3, -1, 4,\n -15, 92]",
        "terms\n3 -1 4 -15 92",
        "A000001 ,3,-1,4,-15,92,",
    ],
)
def test_plain_lists(data):
    assert read(data) == (TERMS, None)


def test_very_long_integers():
    assert read(f"0 1\n1 {'9' * 6000}\n") == ([1, 10**6000 - 1], 0)


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        ("0 1\n1 1\n3 2\n", "line 3: expected the index 2"),
        ("# title\n0 1\n1 1,024\n", "line 3"),
        ("0 1 5\n1 2 6\n2 3 7\n", "line 1.*ambiguous"),
        ("1\n2\n1,024\n", "line 3.*ambiguous"),
        ("1\n2\nthree\n", "line 3: 'three' is not a number"),
        ("0 1\n1 1.23457E+20\n", "line 2.*rounded"),
        ("1,2,,4", "line 1.*missing"),
        ("1, 11, 121, 1,331", "line 1.*thousands"),
        ("256,512,1,024", "line 1.*thousands"),
        ("# nothing\n", "no terms"),
        (b"\xff\xfe1\x00\x00\xd8", "not valid UTF-16"),
    ],
)
def test_bad_files_name_the_line(data, cause):
    with pytest.raises(InvalidInputError, match=cause):
        read(data)
