"""Where the sequence of an entry comes from, and how other entries are found."""

import math
import random

import pytest
import sympy as sp

from cfinite_algebra import InvalidInputError
from cfinite_algebra.oeis.entries import entries_in_text
from cfinite_algebra.oeis.sources import Library

FIBONACCI = [int(sp.fibonacci(i)) for i in range(40)]


def written(terms, *lines, number="A999001", offset=0):
    rows = [f"%S {','.join(map(str, terms))}", *lines, f"%O {offset}"]
    return "".join(f"{row[:2]} {number}{row[2:]}\n" for row in rows)


def link(signature):
    return f"%H Index entries for linear recurrences, signature ({signature})."


def subject(terms, *lines, offset=0):
    return Library().subject(*entries_in_text(written(terms, *lines, offset=offset)))


def test_random_signatures_with_late_starts_continue_the_terms():
    rng = random.Random(2)
    for _ in range(40):
        signature = [rng.randint(1, 4) for _ in range(rng.randint(1, 4))]
        terms = [rng.randint(1, 9) for _ in range(len(signature) + rng.randint(0, 3))]
        while len(terms) < 40:
            terms.append(sum(c * terms[-lag] for lag, c in enumerate(signature, 1)))
        offset = rng.randint(-2, 3)
        found = subject(terms[:25], link(",".join(map(str, signature))), offset=offset)
        assert found.sequence[offset : offset + 40] == terms
        assert found.basis.startswith("the signature")


def test_a_late_start_is_told():
    assert subject([7, *FIBONACCI], link("1,1"), offset=1).basis == "the signature (1, 1), from n = 4 on"


def test_of_several_signatures_the_shortest_right_one_counts():
    assert subject(FIBONACCI, link("2"), link("2,0,-1"), link("1,1")).basis == "the signature (1, 1)"


def test_a_wrong_signature_is_told_beside_the_guess():
    found = subject(FIBONACCI, link("1,2"))
    assert found.sequence.confirmed_by == 36
    assert found.basis.startswith("a guess")
    assert found.basis.endswith("signature (1, 2) fails at n = 39")


def test_an_order_too_high_for_the_terms_needs_a_generating_function():
    terms, signature = [2**i for i in range(9)], link("2,0,0,0,0,0,0,0,0,0,0,1")
    assert "too high" in subject(terms, signature).basis
    found = subject(terms, signature, "%F G.f.: 1/(1-2*x-x^12).")
    assert (found.sequence(12), found.basis) == (2**12 + 1, "the generating function on line 3")


@pytest.mark.parametrize(
    ("line", "term"),
    [
        ("%N a(n) = n^3 + 2^n.", lambda i: i**3 + 2**i),
        ("%N a(n) = 2*a(n-1) + 1, a(1) = 1.", lambda i: 2**i - 1),
        ("%N a(n) = 3^n for n > 2.", lambda i: 3**i if i > 2 else 5),
        ("%N Expansion of x/(1-3*x)^2.", lambda i: i * 3 ** (i - 1)),
        ("%F G.f.: x/(1-3*x)^2.", lambda i: i * 3 ** (i - 1)),
        ("%F E.g.f.: x*exp(3*x).", lambda i: i * 3 ** (i - 1)),
    ],
)
def test_a_name_or_a_generating_function_defines(line, term):
    found = subject(map(term, range(1, 8)), line, offset=1)
    assert found.sequence[1:30] == list(map(term, range(1, 30)))
    assert (found.defining_line.number, found.sequence.confirmed_by) == (2, None)


@pytest.mark.parametrize(
    "line", ["%F Empirical g.f.: 1/(1-3*x).", "%F G.f.: x/(1-3*x).", "%N a(n) = 3^n for n < 9.", "%F a(n) = 3^n."]
)
def test_what_defines_nothing(line):
    assert subject([3**i for i in range(8)], line).sequence is None


@pytest.mark.parametrize(
    "terms",
    [
        list(sp.primerange(300)),
        [math.comb(row, k) for row in range(12) for k in range(row + 1)],
        [355 * i // 113 for i in range(60)],
        [math.isqrt(2 * i * i) for i in range(70)],
        [len(str(i)) for i in range(99)],
        [math.factorial(i) for i in range(22)],
    ],
    ids=["primes", "table", "near pi", "near a root", "digits", "factorials"],
)
def test_no_guess_without_real_evidence(terms):
    assert subject(terms).sequence is None


def test_no_guess_for_a_finite_list():
    assert subject(FIBONACCI, "%K fini").sequence is None


@pytest.mark.parametrize("place", ["", "A999", "seq/A999"])
def test_lookup_in_a_flat_folder_or_a_clone(tmp_path, place):
    (tmp_path / place).mkdir(parents=True, exist_ok=True)
    (tmp_path / place / "A999001.seq").write_text(written(FIBONACCI, link("1,1")))
    (tmp_path / place / "A999002.seq").write_text("version https://git-lfs.github.com/spec/v1\n")
    (tmp_path / place / "A999003.seq").write_text(written(FIBONACCI))
    library = Library([tmp_path])
    assert library.lookup("A999001").sequence(50) == sp.fibonacci(50)
    for number, cause in [("A999002", "LFS"), ("A999003", "another entry"), ("A999004", "missing"), ("b", "six")]:
        with pytest.raises(InvalidInputError, match=cause):
            library.lookup(number)


def test_names_that_cite_each_other_end(tmp_path):
    for number, other in [("A999001", "A999002"), ("A999002", "A999001")]:
        (tmp_path / f"{number}.seq").write_text(written([2, 3, 5, 7], f"%N a(n) = {other}(n).", number=number))
    assert Library([tmp_path]).lookup("A999001").sequence is None


def test_formulas_cite_entries_with_data(cfinite, tmp_path):
    (tmp_path / "A999001.seq").write_text(written(FIBONACCI, link("1,1")))
    (tmp_path / "A999002.seq").write_text(written(FIBONACCI[1:], number="A999002", offset=1))
    (tmp_path / "A999003.seq").write_text(written([2, 3, 5, 7], number="A999003"))
    data = ("--data", tmp_path)
    assert cfinite("sum A999001(k) k=0..5", *data) == (0, "12\n", "")
    assert cfinite("terms b 4 --let b(n)=2A999001(2n)", *data) == (0, "0, 2, 6, 16\n", "")
    assert cfinite("terms A999001 2 --let A999001(n)=7", *data) == (0, "7, 7\n", "")
    status, _, notes = cfinite("prove A999002(n)=F(n)", *data)
    assert (status, "a guess" in notes, "starts at the index 1" in notes) == (0, True, True)
    assert "no recurrence is known for A999003" in cfinite("simplify A999003(n)", *data)[2]
    assert "the entry A999004 is missing" in cfinite("explain A999004(k) k=0..n", *data)[2]
