"""Formulas, definitions and files as people type and save them."""

import io

import pytest
import sympy as sp
from direct import LATE, G, W

from cfinite_algebra import CFinite, CFiniteError, InvalidInputError
from cfinite_algebra.text.files import read_text, terms_from_text
from cfinite_algebra.text.parser import parse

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
        ("j!", "factorial"),
        ("", "expected a number"),
        ("1 2", "unexpected"),
    ],
)
def test_bad_formulas(source, cause):
    with pytest.raises(InvalidInputError, match=cause):
        parse(source, {"F": F}, ["j"])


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
    ],
)
def test_bad_definitions(source, cause):
    with pytest.raises(CFiniteError, match=cause):
        CFinite.from_text(source)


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
    return terms_from_text(read_text(io.BytesIO(data if isinstance(data, bytes) else data.encode())))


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
