"""What is not understood is refused, bound variables stay apart, and no range or condition gets lost."""

import pickle

import pytest
import sympy as sp
from direct import LATE, A, B, F, N, W, assert_sums, j, k, m, n, same, value, x, y

from cfinite_algebra import (
    CFinite,
    DivergenceError,
    InvalidInputError,
    UndefinedTermError,
    UnsupportedError,
    derive,
    doit,
    indefinite_sum,
    prove,
    summation,
    verify,
)

Sum, C, oo, Piecewise = sp.Sum, sp.binomial, sp.oo, sp.Piecewise
a = sp.IndexedBase("a")
P = sp.Symbol("P", integer=True, positive=True)
UNKNOWN = [
    a[j],
    sp.chebyshevt(j, j),
    sp.fibonacci(j + 1, j + 1),
    sp.Array([1, 2, 3, 4])[j],
    sp.MatrixSymbol("M", 4, 4)[j, 0],
    sp.Integral(x**j, (x, 0, 1)),
    sp.Product(k + 1, (k, 0, j)),
    CFinite("w", [j], [1])(j),
    sp.sqrt(sp.exp(2 * sp.pi * sp.I * j / 3)),
    sp.sqrt(sp.exp(x * j)),
    Piecewise((1, j > x), (0, True)),
]


@pytest.mark.parametrize("summand", UNKNOWN, ids=str)
def test_what_is_not_understood_is_refused_and_doit_adds_it(summand):
    with pytest.raises(UnsupportedError):
        summation(summand, (j, 0, n))
    assert doit(Sum(summand, (j, 0, 3))) == sp.Add(*(summand.subs(j, i).doit() for i in range(4)))


def test_what_is_free_of_the_variable_is_a_constant():
    for constant in (a[m], sp.Product(j, (j, 1, m)), sp.Integral(sp.exp(-(x**2)), (x, 0, oo)), Sum(1 / j, (j, 1, m))):
        assert summation(constant * j, (j, 0, 3)).subs(m, 2).doit() == 6 * constant.subs(m, 2).doit()


@pytest.mark.parametrize(
    ("expr", "right"),
    [
        (Sum(1 / j, (j, 1, n)), sp.harmonic(n)),
        (Sum(1 / j**2, (j, 1, oo)), sp.pi**2 / 6),
        (Sum(x**j / sp.factorial(j), (j, 0, oo)), sp.exp(x)),
        (Sum(2**j, (j, 0, oo)), oo),
        (Sum(1 / (j * (j + 1)), (j, 1, 10**9)), sp.Rational(10**9, 10**9 + 1)),
        (Sum(j * Sum(1 / k, (k, 1, m)), (j, 0, 3)), 6 * sp.harmonic(m)),
        (Sum(1 / F(j), (j, 1, 4)), sp.Rational(17, 6)),
        (sp.Integral(Sum(F(j) * x, (j, 0, 4)), (x, 0, 1)), sp.Rational(7, 2)),
        (Sum(1 / F(j), (j, 1, 10**9)), Sum(1 / F(j), (j, 1, 10**9))),
        (Sum(1 / ((j - 3) * (j - 2)), (j, 0, oo)), Sum(1 / ((j - 3) * (j - 2)), (j, 0, oo))),
        (Sum(sp.Idx("i"), (sp.Idx("i"), 0, n)), n * (n + 1) / 2),
        (Sum(C(-P, j) / 2**j, (j, 0, oo)), sp.Rational(2, 3) ** P),
        (Sum(C(P, j) * Piecewise((1, j < 2), (F(j), True)), (j, 0, P)), F(2 * P) + 1),
    ],
    ids=str,
)
def test_doit_does_what_sympy_does(expr, right):
    assert doit(expr) == right


def test_a_derivative_is_taken_before_the_cases():
    assert doit(sp.Derivative(Sum(x**j, (j, 0, n)), x)).subs({x: 1, n: 4}) == 10


c = CFinite("c", [2], [5, 1])
p, odd = sp.Symbol("p", integer=True, positive=True), sp.Symbol("q", odd=True)


@pytest.mark.parametrize(
    ("summand", "limit"),
    [
        (c(n - j) * Sum(n * j, (n, 0, 2)), (j, 0, n)),
        (C(n, j - k) * Sum(k * j, (k, 0, 2)), (j, k, n + k)),
        (C(n, p - 1) * LATE(p - 1), (p, 1, n + 1)),
        (Sum((-1) ** k, (k, 0, odd)), (odd, 0, n)),
        ((-1) ** (2 * x) * Sum(x, (x, 0, j)), (j, 0, n)),
        (Sum(Sum(F(n), (n, 0, n)), (n, 0, n)), (n, 0, n)),
        (Sum(C(p, k) * F(k), (k, 0, 2 * p)), (p, 1, n)),
        (C(n, j) * F(j + n**2), (j, 0, n)),
        (Sum(Piecewise((1, j > 2), (k, True)), (k, 0, j)), (j, 0, n)),
    ],
    ids=str,
)
def test_bound_variables(summand, limit):
    assert_sums(summation(summand, limit), summand, limit, k=(0, 2), x=(sp.S.Half, 2))


def test_an_unevaluated_branch_keeps_its_inner_variable():
    answer = summation((x + y) ** j * Sum(Piecewise((j, k < 2), (0, True)), (k, 0, j)), (j, 0, n))
    assert answer.free_symbols == {x, y, n}
    assert doit(answer.subs(n, 3).subs({x: 1, y: 0})) == 0 + 2 + 4 + 6


def test_an_indefinite_sum_does_not_use_the_parity_of_its_argument():
    assert indefinite_sum(odd, odd) == odd * (odd - 1) / 2
    with pytest.raises(InvalidInputError, match="q \\+ 1"):
        indefinite_sum(sp.floor(odd / 2) * F(odd) * F(odd + 1) + LATE(-odd), odd)


def test_powers_merge_only_where_that_is_valid():
    r = sp.Symbol("r", positive=True)
    assert summation(sp.sqrt(x**y) - x ** (y / 2), (j, 0, 0)).subs({x: -1, y: 2}) == 2
    assert summation(sp.sqrt(x**2) - x, (j, 0, 1)).subs(x, -3) == 12
    plain = sp.Symbol("i")
    assert summation(sp.sqrt(r**plain), (plain, 0, 2)).subs(r, 4) == 7


def test_a_late_start_under_a_binomial_weight():
    e = CFinite("e", [1, 1], [5, 1, 1])
    summand = C(n, j) * 3**j * e(j + m)
    answer = summation(summand, (j, 1, n))
    for point in ({m: s, n: t} for s in range(4) for t in range(4)):
        assert doit(answer.subs(point)) == value(Sum(summand, (j, 1, n)), point)


def test_operations_keep_the_terms_below_their_start():
    late = CFinite("c", [2], [1, 1])
    shifted = late.shift(3)
    assert (shifted.signature, shifted.start, shifted[:3]) == ((2,), 0, [4, 8, 16])
    assert shifted.generating_function(x) == 4 / (1 - 2 * x)
    for sequence in (shifted, pickle.loads(pickle.dumps(shifted)), shifted.renamed("s"), shifted * 1):
        assert (sequence.start, [sequence(i) for i in range(-3, 1)]) == (0, [1, 1, 2, 4])
        with pytest.raises(UndefinedTermError):
            sequence(-4)
    assert (late + CFinite("d", [1], [1], start=1))(0) == 2
    assert late.subsequence(2, 4)(-2) == 1


def test_from_expression_keeps_every_branch():
    assert CFinite.from_expression(Sum(Piecewise((1, sp.Eq(n, 3)), (0, True)), (j, 0, n)), n)[:6] == [0, 0, 0, 4, 0, 0]
    assert CFinite.from_expression(Piecewise((5, n < -1), (2**n, True)), n)[-2:1] == [5, sp.S.Half, 1]
    assert CFinite.from_expression(summation(x**j, (j, 0, n)), n)(2) == x**2 + x + 1
    for expr in (Piecewise((n, sp.Eq(x, 3)), (1, True)), LATE(N + 5) * 2**n):
        with pytest.raises(UnsupportedError, match="only under the condition"):
            CFinite.from_expression(expr, n)


def test_binet_has_conditions():
    f = sp.Function("f")
    loan = CFinite.from_recurrence(sp.Eq(f(n + 1), (1 + x) * f(n) - y), {f(0): 100})
    assert sp.expand(loan.binet(n).subs(x, 0).subs(n, 3)) == 100 - 3 * y
    formula, condition = loan.binet(n, conds="separate")
    assert (formula, condition) == (loan.binet(n, conds="none"), sp.Ne(x, 0))
    assert CFinite("U", [A, B], [0, 1]).binet(n).subs({A: 2, B: -1}).subs(n, 7) == 7


def test_divergence_is_claimed_only_when_it_is_proved():
    assert same(summation(sp.cosh(j) - sp.sinh(j), (j, 0, oo)), sp.E / (sp.E - 1))
    for zero in (sp.log(6) - sp.log(2) - sp.log(3), sp.atan(2) + sp.atan(3) - 3 * sp.pi / 4):
        with pytest.raises(UnsupportedError, match="cannot decide whether"):
            summation(zero * 2**j + 2**-j, (j, 0, oo))
    for summand in (sp.cosh(j), sp.log(3) * F(j), F(m) * 2**j, W(0) * 3**j):
        with pytest.raises(DivergenceError):
            summation(summand, (j, 0, oo))


@pytest.mark.parametrize(
    ("summand", "lower", "upper"),
    [(sp.sin(j), 0, 1000), (j * sp.cos(j + 700) ** 2, -300, 5), (C(100, j) * sp.sin(j) / 2**100, 0, 100)],
    ids=str,
)
def test_far_waves_stay_waves(summand, lower, upper):
    answer = summation(summand, (j, lower, upper))
    assert all(abs(power.exp) < 20 for power in answer.atoms(sp.Pow))
    assert float(answer) == pytest.approx(sum(float(summand.subs(j, i)) for i in range(lower, upper + 1)))


def test_the_sum_of_sines_is_in_its_last_terms_and_has_a_certificate():
    derivation = derive(sp.sin(j), (j, 0, 1000))
    assert derivation.result.atoms(sp.sin) == {sp.sin(1), sp.sin(1000), sp.sin(1001)}
    assert verify(derive(sp.sin(j), (j, 0, 30)).certificate())
    assert verify(derive(sp.cos(x * j + 40 * x), (j, 0, n + 20)).certificate())


@pytest.mark.parametrize(
    ("action", "quote"),
    [
        (lambda: indefinite_sum(1 / F(j), j), r"1/fibonacci\(j\) is not C-finite in j"),
        (lambda: summation(1 / F(j + 1), (j, -oo, 0)), r"1/fibonacci\(j \+ 1\) is not C-finite in j"),
        (lambda: summation(3**-j, (j, -oo, 0)), r"the sum of 3\*\*\(-j\) diverges"),
        (lambda: summation(C(n, j + 1) / F(j), (j, -1, n)), r"1/fibonacci\(j\) "),
        (lambda: prove(sp.factorial(P), F(P)), r"factorial\(P\) is not C-finite in P"),
        (lambda: prove(sp.sin(n**2), 0), r"sin\(n\*\*2\)"),
        (lambda: CFinite.from_text("a(n+1) = a(n) + 1/n, a(1) = 1"), r"^1/n is not"),
    ],
)
def test_messages_quote_what_was_written(action, quote):
    with pytest.raises((UnsupportedError, DivergenceError), match=quote):
        action()


@pytest.mark.parametrize("arguments", [(F(k) * x**j, (k, 0, j), (j, 0, n)), (W(j) * j, j)], ids=str)
def test_a_derivation_pickles(arguments):
    derivation = derive(*arguments, form="window")
    stored = pickle.dumps(derivation)
    assert b"cfinite_algebra." not in stored  # only public names, which stay
    assert pickle.loads(stored).explain() == derivation.explain()


def test_doit_keeps_no_wrong_answer_of_sympys():
    assert isinstance(doit(sp.Limit(Sum(sp.exp(j / n) / n, (j, 1, n)), n, oo)), sp.Limit)
    answer = doit(Sum(sp.KroneckerDelta(j, m) * a[j], (j, 0, n)))
    assert [doit(answer.subs({m: s, n: t})) for s, t in ((2, 3), (-1, -3))] == [a[2], -a[-1]]


def test_entries_of_an_array_are_not_independent_symbols():
    for action in (
        lambda: prove(a[n * (n + 1)], a[n**2 + n]),
        lambda: summation((a[n * (n + 1)] - a[n**2 + n]) * 2**j, (j, 0, oo)),
        lambda: summation(Piecewise((F(j), x > 0), (2**-j, True)), (j, 0, oo)),
    ):
        with pytest.raises(UnsupportedError):
            action()
    assert set(prove(a[0], a[1]).counterexample) == {a[0], a[1]}
    assert "a[n]" in verify(derive(a[n] * F(j), (j, 0, n)).certificate())


def test_a_shift_that_is_still_late_keeps_its_first_terms():
    assert [LATE.shift(2)(i) for i in range(-2, 2)] == [7, 3, 5, 1]
    assert LATE.shift(2).shift(-2)(0) == 7


def test_a_threshold_in_a_second_symbol():
    assert summation(Piecewise((j, j < n), (0, True)), (j, 0, oo)).subs(n, 5) == 10
    assert doit(summation(Piecewise((1, j < m), (0, True)), (j, 0, n)).subs({m: 4, n: 9})) == 4


def test_the_command_says_when_a_letter_is_an_integer(cfinite):
    assert cfinite("prove 'sin(pi*n) = 0 for n real'")[0] == 1
    assert "n is an integer" in cfinite("prove 'sin(pi*n) = 0'")[1]
