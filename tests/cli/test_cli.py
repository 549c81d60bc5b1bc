"""The command."""

import os
import signal
import subprocess
import sys

import pytest
import sympy as sp

from cfinite_algebra.cli.facts import read_assumptions
from cfinite_algebra.parsing.source import Source

COMMAND = [sys.executable, "-m", "cfinite_algebra"]
SUBWORDS = '--let "G(n) = 3*G(n-1) - G(n-3), G(0)=1, G(1)=3, G(2)=9"'
posix = pytest.mark.skipif(os.name != "posix", reason="needs signals and terminals")


@pytest.mark.parametrize(
    ("line", "output"),
    [
        ('sum "F(j)^2" j=0..n', "F(n)*F(n + 1)"),
        ('sum "-F(j)" j=0..n', "1 - F(n + 2)"),
        ("sum -L(j) j=-2..2", "-8"),
        ('sum "F(S)" S=0..N', "F(N + 2) - 1"),
        ('sum "E*Q" j=1..2n', "2*E*Q*n"),
        (f'sum "G(j)" j=0..4 {SUBWORDS}', "114"),
        ('sum "F(j)" j=0..4 --let "F(n) = 2F(n-1), F(0) = 1"', "31"),
        ('sum "S(j)" j=0..3 --let "N(n) = 2N(n-1), N(0) = 1" --let "S(n) = N(n) + 1"', "19"),
        ('sum "F(k)F(j)" k=0..j-1 j=0..4', "17"),
        ('sum "F(j)/10^j" j=0..oo', "10/89"),
        ('sum "exp(r*k)" k=-oo..0 --assume "r>0"', "exp(r)/(exp(r) - 1)"),
        ('sum "binomial(n,j)*F(j)" j=0..n', "F(2*n)\n  provided that n >= 0"),
        ('sum "x^j" j=1..n', "(-x + x**(n + 1))/(x - 1)\n  provided that x != 1\n  if x = 1: n"),
        ('sum "|j-2|" j=0..n', "(n**2 - 3*n + 8)/2\n  provided that n >= 1\n  else: (4 - n)*(n + 1)/2"),
        ('sum "a(j)" j=0..3 --let "E.g.f.: exp(2x)"', "15"),
        ('sum "F(j)" j', "F(j + 1)"),
        ('sum "F(j)" j=0..n --latex', r"F_{n + 2} - 1"),
        ('sum "F(j)" j=0..n --form window --method sampling', "F(n) + F(n + 1) - 1"),
        ('sum "F(j)+F(j+2)" j=0..n', "L(n + 3) - 3"),
        ("sum F_k k=1..10", "143"),
        ('sum "L_{2k+1}" "(k, 0, 2)"', "16"),
        ('sum "n F(n-1)/2^n" n=1..infinity', "6"),
        ('sum "a_k - a_0" k=0..2 --let "a(n) = 2a(n-1), a(0) = a_0"', "4*a_0"),
        ('sum F_k k=0..3 --let "F_n = 1, 2, 4, 8, 16"', "15"),
        ('sum k k=1..n --assume "k>=0, n>-5, n>=0"', "n*(n + 1)/2"),
        ("relations F_n 3", "no relation up to degree 3"),
        ("relations F 3", "no relation up to degree 3"),
        ("guess 1,1,2,3,5,8,13,21", "a(n) = a(n-1) + a(n-2), a(0)=1, a(1)=1  # guessed; confirmed by 4 spare terms"),
        ("guess -1 2 -4 8 --start -1 --name b", "b(n) = -2*b(n-1), b(-1)=-1  # guessed; confirmed by 2 spare terms"),
    ],
)
def test_output(cfinite, line, output):
    assert cfinite(line) == (0, output + "\n", "")


@pytest.mark.parametrize(("summand", "right"), [("C(n+k,k)/3^k", "81/16"), ("C(n,k)", "8"), ("C(k,n)/2^k", "2")])
def test_a_letter_in_a_summed_binomial_is_an_integer(cfinite, summand, right):
    status, output, notes = cfinite(f'sum "{summand}" k=0..oo')
    assert (status, notes) == (0, "cfinite: note: n is taken to be an integer\n")
    assert sp.sympify(output.splitlines()[0]).subs("n", 3) == sp.Rational(right)


def test_an_overridden_name_is_not_reused(cfinite):
    assert cfinite('sum "F(j)+F(j+2)" j=0..n --let "L(n) = 2L(n-1), L(0)=1"')[1] == "lucas(n + 3) - 3\n"


def test_a_new_sequence_is_defined(cfinite):
    assert "where H(n) = 4*H(n-1) - 4*H(n-2) + 2*H(n-3)" in cfinite('sum "C(n,j)*tribonacci(j)" j=0..n')[1]


def test_check(cfinite):
    status, output, _ = cfinite('sum "F(j)^2*F(2n-j)" j=0..n-1 --check')
    assert (status, output.count("passed")) == (0, 3)


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ('sum "1/F(j)" j=1..n', "1/F(j)"),
        ('sum "H(j)" j=0..n', "H is undefined"),
        ('sum "G(j)" j=0..n --let "G(n) = G(n-1) + G(n-2), G(0)=1"', "missing"),
        (f'sum "G(j)" j=0..n {SUBWORDS} {SUBWORDS}', "defined twice"),
        ('sum "F(j)^1000000" j=0..n', "limit monomials"),
        ('sum "F(j)^3" j=0..n --limit monomials=2', "limit monomials=2"),
        ('sum "9^9^9^9" j=0..n', "limit digits"),
        ('sum "F(j)" j=0..oo', "diverges"),
        ('sum "F(j)" j=0-n', "expected '..'"),
        ('sum "F(j)" j=0..n/2', "not an integer"),
        ("sum", "required"),
        ('sum "F(j)" j=0..n --form nice', "invalid choice"),
        ('sum "F(j)" j=0..n --assume "n>0, n<0"', "contradict"),
        ("sum a_k k=1..n", "a is undefined"),
        ("sum x_n k=1..n", "x is undefined"),
        ('sum k "k=1..n inclusive"', "'inclusive'"),
        ("sum k k=1..Fn", "F(n)"),
        ('sum k k=1..n --assume "k odd"', "takes every value"),
        ('sum k k=1..n --assume "k>2"', "takes every value"),
        ("relations H", "H is undefined"),
        ("relations a_n", "a is undefined"),
        ('prove "a_n = 1"', "a is undefined"),
        ('prove "F(F_n) = F(F_n) = F(F(n+2)-F(n+1))"', "in the link 'F(F_n) = F(F(n+2)-F(n+1))'"),
        ('prove "F_n = 0 for 3 < n < 4"', "no value fits '3 < n < 4'"),
        ('prove "F_n = 0 for n ≥ 3" --assume "n <= 2"', "no value fits 'n ≥ 3' and 'n <= 2'"),
        ('prove "F_n = 0 for 2 < n < 4, n even"', "contradict"),
        ('prove "F_n = 0 for n even and n odd"', "contradict"),
        ('prove "F(F(n)) = F(F(n+2) - F(n+1))"', "cannot be read as C-finite"),
        ('prove "F(n)"', "expected '='"),
        ("guess 1,1,2,6,24,120", "to spare"),
        ("guess --file no-such-file", "cannot read"),
        ("", "required"),
    ],
)
def test_errors_are_one_line(cfinite, line, cause):
    status, output, message = cfinite(line)
    assert (status, output, message.count("\n")) == (2, "", 1)
    assert cause in message


@pytest.mark.parametrize(
    ("line", "status", "part"),
    [
        ('prove "F(n+1)F(n-1) - F(n)^2 = (-1)^n"', 0, "order at most"),
        ('prove "F(2n) = F(n)^2"', 1, "At n = 2"),
        ('prove "sum(C(n,j)F(j), j=0..n) = F(2n)"', 0, "n >= 0"),
        ('prove "F(n+1)F(n-1) = F(n)^2 + 1" --assume "n even"', 0, "even"),
        ('prove "a(n) = 2^(n-2)" --let "a(n) = 2a(n-1), a(0)=5, a(1)=3, a(2)=1"', 1, "False"),
        ('prove "a(n) = 2^(n-2) for n >= 2" --let "a(n) = 2a(n-1), a(0)=5, a(1)=3, a(2)=1"', 0, "n >= 2"),
        ('prove "cos(n*Pi) = (-1)^n"', 0, "True"),
        ('prove "Phi^n = Phi F_n + F_{n-1}"', 0, "True"),
        ('prove "0^n = 0 for n>=2" --assume "n>-1"', 0, "n >= 2"),
        ('prove "e^n = exp(n)"', 1, "e is read as a symbol"),
        ('prove "E^n = exp(n)"', 1, "E is read as a symbol"),
        ('prove "exp(i*pi*n) = (-1)^n"', 1, "i is read as a symbol"),
        ("relations F --degree 4", 0, "F(n)**4"),
        ('explain "F(j)" j=0..n --format markdown', 0, "### 1."),
        ('explain "F(j)" j=0..n --latex', 0, r"\documentclass"),
    ],
)
def test_other_commands(cfinite, line, status, part):
    result = cfinite(line)
    assert result[0] == status
    assert part in result[1]


@pytest.mark.parametrize(
    ("chain", "status", "verdicts"),
    [
        ("F_2n = F_n L_n = F_n(F_{n+1} + F_{n-1})", 0, ["True", "True"]),
        ("F_2n = F_n L_n = F_n^2", 1, ["True", "False"]),
        ("F_i = L_i = F_{i-1} + F_{i+1}", 1, ["False", "True"]),
        ("F_n = L_n = F(F(n))", 1, ["False"]),
    ],
)
def test_each_link_of_a_chain_is_decided(cfinite, chain, status, verdicts):
    result = cfinite("prove", chain)
    assert (result[0], [part.partition(":")[0] for part in result[1].split("\n\n")]) == (status, verdicts)
    assert "read as a symbol" not in result[1]


@pytest.mark.parametrize(
    ("line", "output", "note"),
    [
        ('sum "k (conjectured)" k=1..4', "10", "ignored the remark '(conjectured)'"),
        ('sum a_k k=1..3 --let "a(n) = n^2 (A000290)"', "14", "ignored the remark '(A000290)'"),
        ("sum kxy k=1..3", "3*kxy", "kxy is read as one symbol, not as k*x*y"),
        ("sum cost t=1..3", "3*cost", "cost is read as one symbol, not as cos(t)"),
        ("sum 1 k=1..n --assume 0<=n<=5", "n", "of '0<=n<=5', the sum uses only that n is nonnegative"),
    ],
)
def test_notes(cfinite, line, output, note):
    assert cfinite(line) == (0, output + "\n", f"cfinite: note: {note}\n")


@pytest.mark.parametrize(
    ("facts", "values"),
    [
        (["n>=2", "n>-1"], range(2, 10)),
        (["n>-1", "n>=2"], range(2, 10)),
        (["n>=-3", "n<=0"], range(-3, 1)),
        (["0<=n<=5"], range(6)),
        (["7 > n ≥ 2 and n < 5, n positive"], range(2, 5)),
        (["n negative", "n <= -4"], range(-9, -3)),
        (["n>=0", "n<=0"], [0]),
        (["1/2 < n < 6.5", "n is odd"], [1, 3, 5]),
        (["-oo < n < 3"], range(-9, 3)),
    ],
)
def test_all_facts_hold_at_once(facts, values):
    """Among -9 to 9, the symbol's own assumptions and its bounds leave just these values."""
    n = sp.Symbol("n")
    renamed, where, *_ = read_assumptions(sp.fibonacci(n), list(map(Source.of, facts)), identity=True)
    new = renamed[n]
    within = [v for v in sp.Range(-9, 10) if sp.And(*where).subs(new, v)]
    assert [v for v in within if not sp.failing_assumptions(v, **new.assumptions0)] == list(values)


def test_certificate_round_trip(cfinite, tmp_path):
    path = tmp_path / "proof.json"
    assert cfinite('sum "F(j)" j=0..n --certificate', path)[0] == 0
    assert "sum(F(j), j=0..n) = F(n + 2) - 1" in cfinite("verify", path)[1]
    kept = path.read_text()
    assert cfinite('sum "sum(F(j)/2^j, j=0..oo) + sum(j, j=0..n)" --certificate', path)[0] == 2
    assert path.read_text() == kept
    path.write_text(kept.replace('"2"', '"3"'))
    assert cfinite("verify", path)[:2] == (1, "")


def test_a_guess_is_accepted_by_let(cfinite):
    terms = "# A000071\n" + "".join(f"{t} {sp.fibonacci(t) - 1}\n" for t in range(1, 20))
    definition = subprocess.run(
        [*COMMAND, "guess", "--file", "-"], input=terms.encode("utf-16"), capture_output=True
    ).stdout.decode()
    assert cfinite('sum "a(j)" j=1..30 --let', definition)[1] == f"{sp.fibonacci(32) - 31}\n"
    assert "guess" in cfinite('explain "a(j)" j=1..n --let', definition)[1]


def test_long_integers_print(cfinite):
    digits = cfinite('sum "9*10^j" j=0..9999')[1]
    assert digits == "9" * 10000 + "\n"


@pytest.mark.parametrize(("flag", "part"), [("--version", "cfinite 0."), ("--help", "examples:")])
def test_version_and_help(flag, part):
    assert part in subprocess.run([*COMMAND, flag], capture_output=True, text=True, check=True).stdout


@posix
def test_a_long_command_shows_its_stage_and_stops_at_ctrl_c():
    reading, terminal = os.openpty()
    arguments = ["sum", "tribonacci(j)^100", "j=0..n", "--limit", f"digits={10**12}"]
    with subprocess.Popen([*COMMAND, *arguments], stdout=subprocess.DEVNULL, stderr=terminal) as process:
        os.close(terminal)
        try:
            shown = b""
            while b"s)" not in shown:
                shown += os.read(reading, 1000)
            process.send_signal(signal.SIGINT)
            assert process.wait(timeout=20) == -signal.SIGINT
        finally:
            process.kill()
            os.close(reading)
    assert b"cfinite: " in shown


def test_the_command_says_when_a_letter_is_an_integer(cfinite):
    assert cfinite("prove 'sin(pi*n) = 0 for n real'")[0] == 1
    assert "n is an integer" in cfinite("prove 'sin(pi*n) = 0'")[1]


@pytest.mark.parametrize(
    ("line", "status"),
    [
        ("prove 'floor((n+3)/4) = 0' --assume 'n>=-3' --assume 'n<=0'", 0),
        ("prove 'floor((n+3)/4) = 0 for -3<=n<=1'", 1),
        ("prove 'mod(2^n,6) = 0 for n>=1'", 1),
        ("prove 'floor(2^n/6) = 2^n/6 for n>=1'", 1),
        ("prove 'F(n) = n for 0<=n<=1'", 0),
        ("prove '0^(-n) = 0 for n<=-2'", 0),
        ("prove 'sum(sum(a*b,a=1..1000),b=1..1000) = 500500^2'", 0),
    ],
)
def test_stated_ranges_are_kept(cfinite, line, status):
    assert cfinite(line)[0] == status


@pytest.mark.parametrize(
    ("line", "status", "part"),
    [
        ('explain "F(j)^2" j=0..n --style proof', 0, "T(j) = F(j - 1)*F(j)"),
        ('explain "F(j)^2" j=0..n --style proof --format latex', 0, r"\begin{theorem}"),
        ('prove "F(n+1)F(n-1) - F(n)^2 = (-1)^n" --format text', 0, "= -d(n)"),
        ('prove "F(2n) = F(n)L(n) for n >= 3" --format markdown', 0, r"For all integers $n \geq 3$"),
        ('prove "F(2n) = F(n)^2" --format latex', 1, "At $n = 2$, the left side is $3$"),
        ("theory", 0, "radical-free"),
        ("theory phi", 0, "Lemma 21"),
    ],
)
def test_proofs(cfinite, line, status, part):
    result = cfinite(line)
    assert (result[0], result[2]) == (status, "")
    assert part in result[1]


def test_an_unknown_page_of_the_theory(cfinite):
    status, output, message = cfinite("theory ../README")
    assert (status, output) == (2, "")
    assert "the pages are" in message


def test_a_vast_answer_is_printed_unsorted_and_whole(cfinite, monkeypatch):
    monkeypatch.setattr("cfinite_algebra.expressions.printing._MOST_SORTED", 10)
    status, output, _ = cfinite('sum "(j/2 + x - 3y)^4/z" j=0..n --form window')
    assert status == 0
    x, y, z = sp.symbols("x y z")
    right = sum((sp.Rational(j, 2) + x - 3 * y) ** 4 / z for j in range(4))
    assert sp.expand(sp.sympify(output.splitlines()[0]).subs("n", 3) - right) == 0


def test_a_range_may_follow_an_option(cfinite):
    assert cfinite('sum "a(j)" --let "a(n) = 2^n" j=0..3') == (0, "15\n", "")
