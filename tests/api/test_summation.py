"""The summation calls on the paper's class, with and without parameters."""

import pickle

import pytest
import sympy as sp
from direct import LATE, A, B, F, G, K, L, N, W, assert_sums, j, k, m, n, value, x, y

from cfinite_algebra import (
    CFinite,
    CFiniteError,
    InvalidInputError,
    derive,
    doit,
    indefinite_sum,
    summation,
)

T = sp.tribonacci
QUINTIC = CFinite("q", [0, 0, 0, 1, 1], [0, 1, 0, 2, 1])
SUMMANDS = [
    F(j) * L(j + 1) * G(2 * j),
    (F(j) + j) ** 3 - 2**j,
    K(j) ** 3 * (-1) ** j,
    j**3 * K(n - j) * F(3 * j - n),
    F(j + m) * F(j - m),
    QUINTIC(j) ** 2 * QUINTIC(-j),
    F(j) ** 8 * (-1) ** j,
    j**2 * F(2 * j) ** 4 / 3**j,
    sp.Integer(7),
    F(n),
]
odd = sp.Symbol("q", odd=True)


@pytest.mark.parametrize("summand", SUMMANDS, ids=str)
@pytest.mark.parametrize("limits", [(0, n), (1, 2 * n), (m, n), (n, -n), (3, 8), (5, 2), (4, 3)], ids=str)
def test_any_limits(summand, limits):
    answer = summation(summand, (j, *limits))
    assert not answer.has(sp.RootSum, sp.CRootOf, sp.Piecewise)
    assert_sums(answer, summand, (j, *limits), n=(-3, 0, 1, 4), m=(-1, 2))


def test_where_other_tools_have_failed():
    assert summation(j * F(2 * j), (j, 0, n - 1)).subs(n, 7) == 1254
    assert summation(F(k), (k, 5, 2)) == -5
    answer = summation(x**k * (1 - y) ** (N - k), (k, 0, N))
    assert doit(answer.subs(x, 1 - y)) == (N + 1) * (1 - y) ** N
    for base in (0, 3):
        assert [doit(answer.subs(y, 1).subs(x, base).subs(N, size)) for size in range(4)] == [
            base**size for size in range(4)
        ]


@pytest.mark.parametrize(
    "summand", [T(j) ** 2, sp.chebyshevt(j, x) ** 2, sp.chebyshevu(n - j, x), L(j), F(j + 1, x)], ids=str
)
def test_answers_use_the_functions_of_the_summand(summand):
    answer = summation(summand, (j, 0, n))
    used, given = ({f.func for f in expr.atoms(sp.Function)} - {sp.Piecewise} for expr in (answer, summand))
    assert used == given or used | given == {sp.chebyshevt, sp.chebyshevu}
    assert_sums(answer, summand, (j, 0, n), x=(-1, 0, 1, 3))


@pytest.mark.parametrize("summand", [T(j) ** 3, T(j) * T(n - j), T(2 * n - j), F(j + 1, x) ** 2, T(j + m + 3)], ids=str)
@pytest.mark.parametrize("form", ["short", "window"])
def test_the_answer_evaluates_at_the_smallest_n(summand, form):
    answer = summation(summand, (j, 0, n - 1), form=form)
    for size in (0, 1, 2):
        point = {n: sp.Integer(size), x: sp.Integer(2), m: sp.Integer(-3)}
        assert answer.subs(point) == value(sp.Sum(summand, (j, 0, n - 1)), point)


def test_the_answer_evaluates_where_the_sum_is_reversed():
    answer = summation(T(n - j + 1), (j, m, n), form="window")
    assert answer.subs({n: 1, m: 3}) == -T(0)


def test_symbols_need_no_assumptions_and_may_repeat():
    a, b = sp.symbols("a b")
    assert summation(F(a), (a, 0, b)) == F(b + 2) - 1
    assert summation(F(j), (j, 0, j)) == F(j + 2) - 1
    assert_sums(summation(n**j, (j, 0, n)), n**j, (j, 0, n))
    assert summation(F(j), (j, 0, sp.floor(n / 2))) == F(sp.floor(n / 2) + 2) - 1


@pytest.mark.parametrize("summand", [W(j) ** 2, j * K(j) * G(j), F(j) ** 4, j**2 * W(2 * j + 1)], ids=str)
def test_indefinite_sum(summand):
    answer = indefinite_sum(summand, j, conds="none")
    point = {A: 3, B: 2, W(0): 5, W(1): -2}
    for place in (-2, 0, 3):
        assert value(answer.subs(j, j + 1) - answer, point | {j: place}) == value(summand, point | {j: place})
    assert derive(summand, j).result == indefinite_sum(summand, j)


@pytest.mark.parametrize("form", ["short", "window"])
def test_coefficients_ignore_initial_values(form):
    H = CFinite("H", [5, -8, 4])  # a double root, and the root 1
    for summand, sequence in ((W(j) ** 3, W), (H(j) ** 2, H)):
        slots = {sequence(n + t): sp.Dummy() for t in range(-4, 6)}
        answer = sp.expand(summation(summand, (j, 0, n), conds="none", form=form).xreplace(slots))
        assert not any(term.has(*slots.values()) and term.has(sequence(0), sequence(1)) for term in answer.args)
    assert not indefinite_sum(W(j) ** 2, j, form=form).has(W(0), W(1))


def test_conds():
    formula, condition = summation(x**j, (j, 0, n), conds="separate")
    assert condition == sp.Ne(x, 1)
    assert formula == summation(x**j, (j, 0, n), conds="none") == (x ** (n + 1) - 1) / (x - 1)
    assert summation(x**j, (j, 0, n)) == sp.Piecewise((formula, condition), (n + 1, True))
    assert summation(F(j), (j, 0, n), conds="separate") == (F(n + 2) - 1, sp.true)
    assert derive(x**j, (j, 0, n)).conditions == (condition,)


@pytest.mark.parametrize(
    "summand", [j * x**j, F(j) ** 2 * x**j, x ** (n - j) * 2**j, CFinite("a", [1, x], [1, 2])(j) ** 2], ids=str
)
def test_each_rational_exceptional_value_has_a_branch(summand):
    assert_sums(summation(summand, (j, 0, n)), summand, (j, 0, n), x=(-1, 0, 1, 2, sp.Rational(1, 2)))


def test_other_exceptional_values_keep_the_sum_for_doit():
    stuck = summation(W(j) ** 2, (j, 0, n)).subs({A: 3, B: -1})
    assert isinstance(stuck, sp.Sum)
    assert_sums(doit(stuck), stuck.function, (j, 0, n), at=dict(zip(stuck.function.base.initial, (1, 4), strict=True)))
    root = (sp.sqrt(5) - 1) / 2
    assert_sums(doit(sp.Sum(F(j) * x**j, (j, 0, n)).subs(x, root)), F(j) * root**j, (j, 0, n))


def test_assumptions_settle_conditions():
    small = sp.Symbol("small", negative=True)
    assert derive(small**j, (j, 0, n)).conditions == ()
    assert derive(F(j) / y, (j, 0, n)).conditions == ()


def test_a_constant_denominator_that_may_be_zero_is_refused():
    with pytest.raises(CFiniteError, match="may be zero"):
        summation((sp.sin(1) ** 2 + sp.cos(1) ** 2) ** j, (j, 0, n))


def test_floats():
    assert summation(0.5 * F(j) * 0.1**j, (j, 0, 3)) == sp.Rational(56, 1000)


def test_the_result_is_the_last_step():
    derivation = derive(j * F(j), (j, 0, n))
    assert derivation.steps[-1].result == derivation.result
    assert [step.proof for step in derivation.steps] == ["summands", "indefinite-sum", "closed-form", "forms"]


@pytest.mark.parametrize(
    ("factor", "cause"),
    [
        (1 / F(j), "divides"),
        (F(j**2), "not linear"),
        (F(j / 2), "not always an integer"),
        (sp.Function("H")(j), "undefined"),
        (2 ** (j**2), "not linear"),
        (j**j, "base varies"),
        (sp.sqrt(F(j)), "base varies"),
        (sp.factorial(j), "no recurrence"),
        (sp.chebyshevt(n, j), "vary"),
    ],
    ids=str,
)
def test_errors_name_the_factor_and_the_cause(factor, cause):
    with pytest.raises(CFiniteError, match=cause) as error:
        summation(L(j) * factor, (j, 1, n))
    assert str(factor) in str(error.value)


@pytest.mark.parametrize(
    ("arguments", "options"),
    [
        (("F(j)", (j, 0, n)), {}),
        ((F(j), (j, 0, "n")), {}),
        ((F(j), (j, 0, n / 2)), {}),
        ((F(j), (j, 0, 2.5)), {}),
        ((F(j), (j, sp.oo, 3)), {}),
        ((F(j), (j, n)), {}),
        ((F(j), j), {}),
        ((F(j),), {}),
        ((F(j), (3, 0, n)), {}),
        ((sp.oo * F(j), (j, 0, n)), {}),
        ((F(j), (j, 0, n)), {"form": "nice"}),
        ((F(j), (j, 0, n)), {"conds": None}),
        ((F(j), (j, 0, n)), {"method": "magic"}),
    ],
)
def test_bad_arguments(arguments, options):
    with pytest.raises(InvalidInputError):
        summation(*arguments, **options)


def test_an_indefinite_sum_does_not_use_the_parity_of_its_argument():
    assert indefinite_sum(odd, odd) == odd * (odd - 1) / 2
    with pytest.raises(InvalidInputError, match="q \\+ 1"):
        indefinite_sum(sp.floor(odd / 2) * F(odd) * F(odd + 1) + LATE(-odd), odd)


@pytest.mark.parametrize("arguments", [(F(k) * x**j, (k, 0, j), (j, 0, n)), (W(j) * j, j)], ids=str)
def test_a_derivation_pickles(arguments):
    derivation = derive(*arguments, form="window")
    stored = pickle.dumps(derivation)
    assert b"cfinite_algebra." not in stored  # only public names, which stay
    assert pickle.loads(stored).explain() == derivation.explain()
