"""A product never crosses a line or an equation, and a comment ends with its line."""

import pytest

from cfinite_algebra import CFinite, InvalidInputError

LUCAS = [2, 1, 3, 4, 7, 11]
RULE = "a(n) = a(n-1) + a(n-2)"
TEX_RULE = "a_n = a_{n-1} + a_{n-2}"
ON_LINES = [
    f"a(0) = 2\na(1) = 1\n{RULE}",
    f"\n\n  {RULE}  \n\n\ta(0) = 2\n  a(1) = 1\n",
    f"{RULE},\na(0) = 2;\na(1) = 1.",
    f"{RULE}\nfor n >= 2\nwith a(0) = 2\nand a(1) = 1",
    f"{RULE}\nn >= 2\nInitial values\na(0) = 2\na(1) = 1",
    f"{RULE} (n >= 2)\na(0) = 2\na(1) = 1",
    "a(n) = a(n-1) +\n  a(n-2)\na(0) = 2\na(1) = 1",
    "a(n) = a(n-1)\n  + a(n-2)\na(0) = 2\na(1) = 1",
    "a(n) = 2a(n-1) + a(n-2)\n  - a(n-1)\na(0) = 2\na(1) = 1",
    "a(n)\n= (a(n-1)\n+ a(\nn-2\n))\na(0) =\n2\na(1) = 1",
    "a(0) = 2\na(1) = 1\n2a(n) = 2a(n-1) + 2a(n-2)",
    "a(0) = 2\na(1) = 1\n(a(n) - a(n-1)) = a(n-2)",
    "a₀ = 2\na₁ = 1\naₙ = aₙ₋₁ + aₙ₋₂",
    f"a_0 = 2\na_1 = 1\n{TEX_RULE}",
    f"# Lucas, in $ and \\ (\n{RULE},  # the rule\na(0) = 2  # a(0) = 5\n#\na(1) = 1 # last",
    f"{RULE}. - _A. Name_, Jan 01 2000\na(0) = 2\na(1) = 1",
    "a(n) = a(n-1) +  # one\n a(n-2)  # two\na(0) = 2, a(1) = 1",
    "a(n) = L(n) + Sum_{k=0..n}\n 0",
    "G.f.:\n(2 - x)/\n(1 - x - x^2)\n",
    "2, 1, 3, 4,\n7, 11, 18, 29,  # more\n47, 76",
    rf"a_0 = 2 \\ a_1 = 1 \\ {TEX_RULE}",
    rf"a_0 = 2 \quad a_1 = 1 \qquad {TEX_RULE} \quad n \ge 2",
    "# Lucas\n$a_0 = 2$\n$a_1 = 1$  # then\n$" + TEX_RULE + "$",
    "a_0 = 4/2\na_1 = \\frac22\na_n = a_{n-1}\n+ a_{n-2}",
    "\\begin{align*}\na_0 &= 2 & a_1 &= 1 \\\\\na_n &= a_{n-1} \\\\\n&+ a_{n-2}\n\\end{align*}",
    "\\begin{cases}\na(0) = 2 \\\\\na(1) = 1 \\\\\na(n) = a(n-1) + a(n-2) & n \\ge 2\n\\end{cases}",
]
SIDE_BY_SIDE = [
    f"{RULE}, a(0)=2 a(1)=1",
    f"{RULE} a(1) = 1 a(0) = 2",
    f"a(0)=2 a(1)=1 {RULE}",
    "a(0)=2 a(1)=1 a(n+2) - a(n+1) = a(n)",
    f"{RULE}, a(1)=1a(0)=2",
    f"a_0=2 a_1=1 {TEX_RULE}",
    rf"${TEX_RULE}, a_0 = 2 \; a_1 = 1$",
]


@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r", "\u2028"])
@pytest.mark.parametrize("written", ON_LINES)
def test_definition_on_several_lines(written, ending):
    assert CFinite.from_text(written.replace("\n", ending))[:6] == LUCAS


@pytest.mark.parametrize("written", SIDE_BY_SIDE)
def test_equations_side_by_side(written):
    with pytest.warns(UserWarning, match="start of another equation"):
        assert CFinite.from_text(written)[:6] == LUCAS


@pytest.mark.parametrize(
    "written", ["a(n) = 2 a(n-1) = 3*2^n, a(0) = 3", "a(0) = 3, a(1) = 2 a(0) = 6, a(n) = 2 a(n-1)"]
)
def test_a_chain_keeps_its_products(written):
    assert CFinite.from_text(written)[:3] == [3, 6, 12]


@pytest.mark.parametrize("written", [ON_LINES[0], ON_LINES[14], ON_LINES[20], SIDE_BY_SIDE[2]])
def test_every_command_reads_them(written, cfinite):
    assert cfinite("terms", written, "6")[1] == "2, 1, 3, 4, 7, 11\n"
    assert "= 2, 1, 3, 4, 7, 11," in cfinite("solve", written)[1]
    assert cfinite("sum", "a(k)", "k=0..5", "--let", written)[1] == "28\n"
    assert cfinite("prove", "a(n) = L(n)", "--let", written)[0] == 0


@pytest.mark.parametrize("between", ["\n", " "])
def test_system(between, cfinite):
    written = between.join(["a(0) = 1", "b(0) = 0", "a(n) = a(n-1) + b(n-1)", "b(n) = a(n-1)"])
    assert "a(0..9) = 1, 1, 2, 3, 5," in cfinite("solve", written)[1]
    assert cfinite("terms", "b", "5", "--let", written)[1] == "0, 1, 1, 2, 3\n"


@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
def test_a_latex_comment_ends_with_its_line(ending, cfinite):
    written = ending.join(["% doubles", "$a_n = 2a_{n-1}$ % the rule", "$a_0 = 3$"])
    assert cfinite("terms", written, "3")[1] == "3, 6, 12\n"


def test_a_comment_ends_with_its_argument(cfinite):
    assert "= 3, 6, 12," in cfinite("solve", "a(n) = 2a(n-1)  # doubles", "a(0) = 3")[1]


@pytest.mark.parametrize(
    "arguments",
    [
        ["F(n+2) =\nF(n+1)\n+ F(n)\nfor n >= 0"],
        ["F(2n)\n= F(n) L(n)\n= F(n) (F(n-1) + F(n+1))"],
        ["Sum_{k=0}^n\nF(k) = F(n+2) - 1"],
        ["\\sum_{k=0}^n\n\\binom{n}{k}\nF_k = F_{2n}"],
        ["abs(n) + abs(m) = n + m for n >= 0\nm >= 0"],
        ["abs(n) + abs(m) = n + m", "--assume", "n >= 0\nm >= 0"],
    ],
)
def test_a_claim_goes_on(arguments, cfinite):
    assert cfinite("prove", *arguments)[0] == 0


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["prove", "F(0) = 0\nF(1) = 1"], "starts another formula"),
        (["prove", "F(0) = 0\n-F(1) = -1"], "another equation"),
        (["prove", "F_0 = 0\nF_1 = \\frac11"], "starts another formula"),
        (["prove", r"F_0 = 0 \\ F_1 = 1"], "starts another formula"),
        (["prove", "F(0) = 0, F(1) = 1"], "one at a time"),
        (["prove", "F(0) = 0 F(1) = 1"], "another equation"),
        (["prove", "F(2n) = F(n) L(n) L(n) = F(n-1) + F(n+1)"], "another equation"),
        (["prove", r"F_{2n} = F_n L_n \; L_n = F_{n-1} + F_{n+1}"], "another equation"),
        (["simplify", "F(n)\nL(n)"], "starts another formula"),
        (["simplify", "(F(n)\nL(n))"], "line break"),
        (["simplify", "F(n) -\n- L(n)"], "both sides"),
        (["terms", "F(n)\r\n2"], "starts another formula"),
        (["sum", "Sum_{k=0..n} F(k)\nSum_{k=0..n} L(k)"], "starts another formula"),
        (["sum", "k", "k=0..n\nm"], "starts another formula"),
        (["solve", "a(0) = 1\n-a(n) + 2a(n-1) = 0"], "another equation"),
        (["solve", "a(n) = a(n-1) + 1 b(n) = b(n-1)"], "another equation"),
    ],
)
def test_refusal(arguments, cause, cfinite):
    status, output, message = cfinite("", *arguments)
    assert (status, output) == (2, "")
    assert cause in message


def test_a_false_chain_says_how_it_was_read(cfinite):
    status, _, notes = cfinite("prove", "F(0) = 0 F(1) = 2")
    assert status == 1
    assert "'0 F(1)' is read as one side" in notes


@pytest.mark.parametrize(
    ("arguments", "note"),
    [
        (["solve", f"{RULE}, a(0)=2a(1)=3"], "'a(1)' is read as a factor"),
        (["terms", f"{RULE}, a(0)=1 F(3)=a(1)"], "'F(3)' is read as a factor"),
        (["simplify", "\\frac12\nF_n"], "line break before 'F' is read as a product"),
    ],
)
def test_a_doubtful_product_gets_a_note(arguments, note, cfinite):
    status, _, notes = cfinite("", *arguments)
    assert status == 0
    assert note in notes


def test_lines_of_an_index_and_a_term_are_not_interlaced():
    sequence = CFinite.from_text("\n".join(f"{index} {term}" for index, term in enumerate(LUCAS, 1)))
    assert [sequence(index) for index in range(1, 7)] == LUCAS


def test_a_message_names_the_line():
    with pytest.raises(InvalidInputError, match=r"in line 3, at column 8 of 'a\(1\) = \?'"):
        CFinite.from_text(f"{RULE}\r\na(0) = 2\r\na(1) = ?")
