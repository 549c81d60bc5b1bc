"""Lines as contributors write them, and the formulas, ranges and declarations that a reader takes from them."""

import random

import pytest

from cfinite_algebra.oeis.prose import read_prose
from cfinite_algebra.oeis.records import FormulaLine, Passage


def read(*texts, name=None):
    lines = [FormulaLine(1, name, is_name=True)] if name else []
    return list(read_prose(lines + [FormulaLine(number, text) for number, text in enumerate(texts, 2)]))


def passages(text):
    return read(text)[0].passages


@pytest.mark.parametrize(
    "text",
    [
        "a(n) = 2^n",
        "a(n) = 2^n. - _Some Author_, Oct 16 2001",
        "a(n) = 2^n. -_S. O. Author_ Oct 16 2001, Jan 2 2003",
        "a(n) = 2^n - Some van Author, Oct 16 2001",
        "a(n) = 2^n. - Some Author Jr. (some(AT)example.org), Oct 16 2001",
        "a(n) = 2^n. - Some Author and Other Author",
        "a(n) = 2^n. [From _Some Author_, Oct 16 2001] [Corrected and edited by _An Editor_, May 05 2015]",
        "a(n) = 2^n. - _Some Author_ in his 1992 dissertation",
        "Theorem 2: a(n) = 2^n.",
        "(3) a(n) = 2^n;",
        "Alternatively, we have a(n) = 2^n (see A999001).",
        "Closed form: a(n) = 2^n; e.g., a(3) = 9, a(4) = 17. Cf. A999001, A999002.",
    ],
)
def test_harmless_words_leave_no_doubt(text):
    assert passages(text) == (Passage("equation", "a(n) = 2^n"),)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("a(n) = n, n>=2.", [["n >= 2"]]),
        ("For n > 2 a(n) = n.", [["n > 2"]]),
        ("a(n) = n (n = 1, 2, ...).", [["n >= 1"]]),
        ("a(n) = n for n = 1, 3, 5, ...", [["n >= 1", "mod(n, 2) = 1"]]),
        ("a(n) = n for n>2 and even.", [["n > 2", "n even"]]),
        ("a(n) = a(-n) for all n in Z.", [["n in Z"]]),
        ("For n == 1 (mod 4): a(n) = n.", [["mod(n, 4) = 1"]]),
        ("For a >= b and odd b, F(a+b) = F(a-b).", [["a >= b", "b odd"]]),
        ("a(n+m) = a(n)*a(m) for all positive integers n and m.", [["n >= 1", "m >= 1"]]),
        ("a(n) = n for n = 0..3; for n>3, a(n) = a(n-1).", [["0 <= n <= 3"], ["n > 3"]]),
        ("a(n) = n/2 if n is even and a(n) = n, if n is odd.", [["n even"], ["n odd"]]),
        ("If n is even, a(n) = n/2, if n is odd, a(n) = n.", [["n even"], ["n odd"]]),
        ("a(n) = n/2 (n even), n (n odd).", [["n even"], ["n odd"]]),
        ("a(n) = n/2 if n is even, 3n+1 otherwise.", [["n even"], ["n odd"]]),
        ("a(n) = 0 if 3 divides n, otherwise 1.", [["mod(n, 3) = 0"], ["mod(n, 3) = 1"], ["mod(n, 3) = 2"]]),
        ("a(0) = 1, a(1) = 3; thereafter a(n) = 2*a(n-1).", [[], [], ["n >= 2"]]),
        ("a(n) = 2*a(n-1), a(0) = a(1) = 1, n > 1.", [["n > 1"], []]),
    ],
)
def test_ranges(text, expected):
    assert [list(passage.conditions) for passage in passages(text)] == expected
    assert not any(passage.doubts for passage in passages(text))


def test_a_range_is_doubtful_for_the_neighbours_of_its_formula():
    first, second = passages("a(2k) = k, a(2k-1) = 0, k > 0.")
    assert (first.conditions, first.doubtful_conditions, second.conditions) == ((), ("k > 0",), ("k > 0",))


def test_a_bound_from_above_stays_with_its_formula():
    assert passages("a(n) = a(n-1) + a(n-8); a(n) = 1 for n < 8.")[0].doubtful_conditions == ()


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("G.f.: 1/(1-x).", Passage("ogf", "1/(1-x)")),
        ("O.g.f. = 1/(1-x) = (1+x)/(1-x^2).", Passage("ogf", "1/(1-x) = (1+x)/(1-x^2)")),
        ("G.f. A(z) = 1/(1-z).", Passage("ogf", "1/(1-z)", variable="z")),
        ("G.f.: A(x) = 1/(1-x).", Passage("ogf", "1/(1-x)", variable="x")),
        ("E.g.f.: exp(x)(1+x).", Passage("egf", "exp(x)(1+x)")),
        ("a(n) = nearest integer to 2^n/3.", Passage("equation", "a(n) = round(2^n/3)")),
        ("a(n) = term (1,2) in the 2 X 2 matrix [1,1; 1,0]^n.", Passage("equation", "a(n) = ([1,1; 1,0]^n)[1,2]")),
        ("Sum(_a^n, _a=RootOf(1-_Z-_Z^2))", Passage("equation", "a(n) = Sum(_a^n, _a=RootOf(1-_Z-_Z^2))")),
        ("a(n) = n^2 (mod 5).", Passage("equation", "a(n) = n^2 (mod 5)")),
    ],
)
def test_kinds_of_formula(text, expected):
    assert passages(text) == (expected,)


def test_runs_of_initial_values():
    assert [item.formula for item in passages("a(0) = a(1) = ... = a(2) = 1.")] == ["a(0) = 1", "a(1) = 1", "a(2) = 1"]
    assert [item.formula for item in passages("a(1..2) = [3, -5].")] == ["a(1) = 3", "a(2) = -5"]


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("Numbers without a sign: a(n) = n.", (Passage("equation", "a(n) = n"),)),
        ("n^2 + 1.", (Passage("equation", "a(n) = n^2 + 1"),)),
        ("Expansion of 1/(1-x) in powers of x.", (Passage("ogf", "1/(1-x)"),)),
        ("Expansion of e.g.f. exp(x).", (Passage("egf", "exp(x)"),)),
        ("Primes of the form n^2 + 1.", ()),
        ("Numbers n such that n^2 = 2*m^2 + 1.", ()),
        ("Decimal expansion of 1/7.", ()),
    ],
)
def test_names(name, expected):
    assert read(name=name)[0].passages == expected


def test_a_name_gives_the_sequence_a_letter():
    _, line = read("P(n) = 2*P(n-1) + P(n-2).", name="Pell numbers: P(n) = 2*P(n-1) + P(n-2).")
    assert line.passages[0].declarations == ("P(n) = a(n)",)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("a(n) = F(2n), where F(n) = A000045(n).", ["F(n) = A000045(n)"]),
        ("a(n) = L(2n) with L=A000032 (Lucas).", ["L = A000032"]),
        ("a(n) = F(n) where F(k) is the k-th Fibonacci number.", ["F = Fibonacci"]),
        ("a(n) = F(n)*L(n), where F and L are the Fibonacci and Lucas numbers.", ["F = Fibonacci", "L = Lucas"]),
        ("a(n) = floor(t^n) (t = golden ratio).", ["t = (1+sqrt(5))/2"]),
        ("a(n) = i^n, i^2 = -1.", ["i = sqrt(-1)"]),
        ("Let M = the 2 X 2 matrix [1,1; 1,0]. Then a(n) = trace(M^n).", ["M = [1,1; 1,0]"]),
        ("a(n) = U(n, 3) with U(n, x) Chebyshev's polynomials of the second kind.", ["U = ChebyshevU"]),
        ("a(n) = r^n where r = 1+s and s := sqrt(2), t = 5.", ["r = 1+s", "s = sqrt(2)"]),
        ("a(n) = p^n, for p=3.", ["p = 3"]),
    ],
)
def test_declarations(text, expected):
    (passage,) = passages(text)
    assert (list(passage.declarations), passage.doubts) == (expected, ())


@pytest.mark.parametrize(
    "text",
    ["a(n+k) = a(n)*a(k). For k = 1, this is the recurrence.", "a(n+k) = a(n)*a(k); for k = 1, a(n+1) = 2*a(n)."],
)
def test_a_special_case_does_not_narrow_the_formula_before_it(text):
    assert passages(text)[0].declarations == ()


@pytest.mark.parametrize(
    "text",
    [
        "a(n) = F(n), where F(n) is the n-th Fermat number.",
        "a(n) = F(n) (F = Fermat numbers).",
        "a(n) = F(n), where F(n) is the (n+1)-th Fibonacci number.",
        "a(n) = F(n), where F is the Fibonacci sequence with F(0) = 1.",
        "a(n) = b(n), where b(n) = L(n) + 1 and L(n) are the Lah numbers.",
        "a(n) = b(n), where b(n) = 1 if n is odd.",
        "a(n) = floor(phi^n), where phi^2 = phi + 2.",
        "a(0) = 1, a(n) = number of walks of length n.",
        "With offset 1, a(n) = n.",
        "a(n) = n (offset 0).",
        "Signed version: a(n) = n.",
        "For general initial values, a(n) = a(0)*2^n.",
        "a(n) = 0 iff n is a Mersenne number.",
        "a(n) = 2^n minus the number of primes below n.",
        "a(n) ~ 2^n.",
        "G.f. for the odd terms: 1/(1-x).",
        "G.f. of the bisection: 1/(1-x).",
        "G.f. A(x) satisfies: A(x) = 1 + x*A(x).",
        "Dirichlet g.f.: zeta(s).",
        "L.g.f.: log(1+x).",
        "k=2: a(n) = 2*a(n-1).",
    ],
)
def test_lines_that_are_not_read(text):
    (prose,) = read(text)
    assert not prose.passages
    assert prose.reason


@pytest.mark.parametrize(
    "text",
    [
        "a(n) = 1 for n in A999001.",
        "a(n) = 1, apart from the first terms.",
        "a(n) = 1 except for n = 0.",
        "If a(n-1) = 0 and a(n-2) = 1 then a(n) = 1.",
        "a(n) = 1, which is prime for odd n.",
        "a(n) = 1 or 2.",
    ],
)
def test_unexplained_words_are_doubts(text):
    (passage,) = passages(text)
    assert (passage.formula, passage.conditions) == ("a(n) = 1", ())
    assert passage.doubts


def test_a_block_lends_its_heading_to_its_lines():
    header, _, formula, series, after = read(
        "Conjectures from _Some Author_, Nov 21 2018: (Start)",
        "Let b(n) = 2^n. Then for n > 1:",
        "a(n) = b(n);",
        "G.f.: 1/(1-x). (End)",
        "a(n) = b(n).",
    )
    assert not header.passages
    assert formula.passages == (Passage("equation", "a(n) = b(n)", ("n > 1",), ("b(n) = 2^n",)),)
    assert series.passages == (Passage("ogf", "1/(1-x)"),)
    assert after.passages == (Passage("equation", "a(n) = b(n)"),)
    assert (formula.is_conjecture, series.is_conjecture, after.is_conjecture) == (True, True, False)


@pytest.mark.parametrize(
    "lines",
    [
        ["(Start)", "With offset 1:", "a(n) = F(n). (End)"],
        ["(Start)", "Here F(n) is the n-th Fermat number.", "a(n) = F(n). (End)"],
        ["(Start)", "a(n) = F(n),", "where F(n) is the n-th Fermat number. (End)"],
        ["For the signed version:", "a(n) = F(n)."],
    ],
)
def test_a_block_keeps_its_lines_from_being_misread(lines):
    assert not any(prose.passages for prose in read(*lines))


def test_prose_about_the_sequence_leaves_its_letter_alone():
    texts = "(Start)", "Thus when k=0: P(n) = P(n).", "P(2n) is a transform of the terms starting with P(n). (End)"
    _, _, formula, _ = read(*texts, name="Pell numbers: P(n) = 2*P(n-1) + P(n-2).")
    assert formula.passages[0].declarations == ("P(n) = a(n)",)


def test_a_name_has_its_latest_meaning_in_a_block():
    lines = read("(Start)", "Let r = 2.", "a(n) = r^n.", "Let r = 3.", "a(2n) = r^n. (End)")
    assert [item.declarations for prose in lines for item in prose.passages] == [("r = 2",), ("r = 3",)]


def test_random_lines_give_passages_or_a_reason():
    words = (
        "a(n)|a(0)|=|=| |,|;|.|:|(|)|[|]|{|}|n|k|2|-|_|...|G.f.|e.g.f.|A(x)|for|if|where|let|and|then|otherwise|odd"
        "|n > 1|n mod 0 = 1|k = 1|see|(Start)|(End)|_Some Author_|Oct 16 2001|F(n)|is the|golden ratio|offset|é|²|\0"
        "|a(n) = n|a(0..1) = 1, 2|n = 1, 2|Chebyshev|S|Conjecture|Expansion of|thereafter|if n even"
    )
    fragments = words.split("|")
    generator = random.Random(1)
    for _ in range(400):
        texts = [generator.choice(["", " ", " "]).join(generator.choices(fragments, k=12)) for _ in range(4)]
        results = read(*texts[1:], name=texts[0])
        assert [prose.line.text for prose in results] == texts
        assert all(bool(prose.passages) != bool(prose.reason) for prose in results)


@pytest.mark.parametrize("unit", ["(", "_A", "Aa ", "a(n) = 1, ", "n, k, ", "1, ", "where ", "a(n) = ", "(see) "])
def test_long_lines_of_one_unit(unit):
    for length in (19_000, 1_000_000):
        (prose,) = read(unit * (length // len(unit)))
        assert prose.passages or prose.reason
