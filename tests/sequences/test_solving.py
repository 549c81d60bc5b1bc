"""``solve_recurrence``, against stepping by hand and dense linear algebra."""

import random

import pytest
import sympy as sp
from sympy import Eq, Heaviside, KroneckerDelta, Rational, Sum
from sympy.series.sequences import RecursiveSeq

from cfinite_algebra import (
    CFinite,
    InvalidInputError,
    LimitError,
    UndefinedTermError,
    UnsupportedError,
    solve_recurrence,
    summation,
)

a, b, c, f = sp.symbols("a b c f", cls=sp.Function)
n, i, N, M, p, C0, C1, C2 = sp.symbols("n i N M p C0 C1 C2")
HALF = Rational(1, 2)
FIBONACCI = Eq(f(n), f(n - 1) + f(n - 2))
WALK = Eq(f(n), 2 * f(n + 1) / 3 + f(n - 1) / 3)


def test_a_coupled_system():
    system = [Eq(a(n), 3 * a(n - 1) + 2 * b(n - 1)), Eq(b(n), a(n - 1) + 2 * b(n - 1))]
    found = solve_recurrence(system, {a(0): 1, b(0): 2})
    assert (found[a].binet(n), found[b].binet(n)) == (2 * 4**n - 1, 4**n + 1)
    assert solve_recurrence(system)[b][:2] == [C1, C0 + 2 * C1]
    assert summation(found[b](i), (i, 0, n)).subs(n, 3) == 2 + 5 + 17 + 65


def test_a_singular_system_as_matrices():
    equation = Eq(sp.Matrix([a(n + 1), b(n + 1)]), sp.ones(2) * sp.Matrix([a(n), b(n)]))
    found = solve_recurrence(equation, {a: [1], b: [0]})
    assert (found[a][:5], found[b][:5]) == ([1, 1, 2, 4, 8], [0, 1, 2, 4, 8])


def test_domino_tilings_of_three_rows():
    system = [Eq(a(n), a(n - 2) + 2 * b(n - 1)), Eq(b(n), a(n - 1) + b(n - 2))]
    assert solve_recurrence(system, {a: [1, 0], b: [0, 1]})[a][0:10:2] == [1, 3, 11, 41, 153]


def test_a_sequence_with_no_values_starts_where_it_is_needed():
    found = solve_recurrence([a(n) - a(n - 1) - b(n), b(n) - a(n - 1)], {a(0): 1})
    assert (found[a][:4], found[b].start) == ([1, 2, 4, 8], 1)
    found = solve_recurrence([a(n) - a(n - 1) - b(n - 2), b(n) - KroneckerDelta(n, 0)], {a(-1): 0})
    assert found[a][0:4] == [0, 0, 1, 1]


@pytest.mark.parametrize(
    "arguments",
    [
        (FIBONACCI, {f(0): 0, f(1): 1}),
        (FIBONACCI, {0: 0, 10: 55}),
        (FIBONACCI, [0, 1, 1, 2]),
        (FIBONACCI, [Eq(f(1), f(2)), Eq(f(5) - f(0), 5)]),
        (FIBONACCI, [f(0), Sum(f(i), (i, 0, 4)) - 7]),
        (FIBONACCI, {f(-2): -1, f(3): 2.0}),
        (f(n + 2) - f(n + 1) - f(n), f(n), [0, 1]),
        ([FIBONACCI, Eq(f(0), 0), Eq(f(1), 1), n > 1],),
        (Eq(f(n), Sum(f(n - i), (i, 1, 2))), (0, 1)),
        (RecursiveSeq(f(n - 1) + f(n - 2), f(n), n, [1, 1], 1),),
    ],
)
def test_the_ways_to_pose_it(arguments):
    assert solve_recurrence(*arguments)[f][0:8] == [0, 1, 1, 2, 3, 5, 8, 13]


def test_free_constants_avoid_the_users_names():
    assert solve_recurrence(Eq(f(n), f(n - 1) + C0 * f(n - 2) + 2 * n))[f][:3] == [C1, C2, C0 * C1 + C2 + 4]


def _by_linear_algebra(equation, conditions, values):
    """f(0), …, f(N) from the equations at 0 < n < N."""
    end = values[N]
    rows = [equation.subs(values).subs(n, k) for k in range(1, end)] + [e.subs(values) for e in conditions]
    unknowns = [f(k) for k in range(end + 1)]
    found = sp.solve(rows, unknowns)
    return [found[term] for term in unknowns]


@pytest.mark.parametrize("chance", [p, HALF, Rational(2, 5)])
@pytest.mark.parametrize(
    ("cost", "conditions"), [(0, [f(0), f(N) - 1]), (1, [f(0), f(N)]), (n, [f(0), f(N) - f(N - 1) - 1])]
)
def test_the_gamblers_ruin(chance, cost, conditions):
    equation = cost + chance * f(n + 1) + (1 - chance) * f(n - 1) - f(n)
    found = solve_recurrence(equation, conditions)[f]
    for values in ({p: HALF, N: 5}, {p: Rational(1, 3), N: 4}):
        expected = _by_linear_algebra(equation, conditions, values)
        assert [found(n).subs(values).subs(n, k) for k in range(len(expected))] == expected
        assert found.binet(n).subs(values).subs(n, 2) == expected[2]


def test_two_far_ends_and_a_fixed_term():
    duration = solve_recurrence(Eq(f(n), 1 + f(n + 1) / 2 + f(n - 1) / 2), {-M: 0, N: 0})[f]
    assert sp.expand(duration.binet(n) - (N - n) * (n + M)) == 0
    run_of_heads = solve_recurrence(Eq(f(n), 1 + f(n + 1) / 2 + f(0) / 2), {N: 0})[f]
    assert sp.expand(run_of_heads(0)) == 2 * 2**N - 2


@pytest.mark.parametrize(
    ("right", "first"),
    [
        (n + Sum(f(i), (i, 1, n - 1)), {1: 1}),
        (Sum(f(i), (i, 0, n - 1)), {0: 1}),
        (Sum(f(i), (i, 2, n - 1)) + f(n - 1), {0: 7, 1: 3}),
        (Sum(sp.fibonacci(n - i) * f(i), (i, 0, n - 1)), {0: 1}),
        (Sum(i**2 * f(n - i), (i, 2, n)) + f(0) * n, {0: 2}),
        (2**n * Sum(f(i) / 2**i + i, (i, 1, n - 1)), {0: 1, 1: 3}),
        (Sum(f(i) + p * f(n - 1 - i), (i, 0, n - 1)), {0: 1}),
        (f(n - 1) / 2 + KroneckerDelta(n, 0) - KroneckerDelta(n, 3), {-1: 0}),
        (f(n - 1) - f(n - 2) / 4 + Heaviside(n), {-2: 1, -1: 2}),
        (f(n - 1) + n * Heaviside(n - 2, 1), {-1: 0}),
        (2 * f(n - 1) + sp.Piecewise((2**n, n < 4), (1, True)), {0: 0}),
    ],
    ids=str,
)
def test_histories_impulses_and_steps(right, first):
    values = {f(k): sp.Integer(value) for k, value in first.items()}
    for k in range(max(first) + 1, 10):
        values[f(k)] = sp.expand(right.subs(n, k).doit().xreplace(values))
    assert solve_recurrence(Eq(f(n), right), first)[f][:10] == list(values.values())


def test_a_step_response_does_not_run_backwards():
    found = solve_recurrence(Eq(f(n), f(n - 1) + Heaviside(n, 1)), {-1: 0})[f]
    assert found[:3] == [0, 1, 2, 3]
    with pytest.raises(UndefinedTermError):
        found(-3)


def test_first_values_that_are_exceptions():
    equation = Eq(f(n), 3 * f(n - 1))
    with pytest.warns(UserWarning, match="at n = 1, so it is taken to hold for n >= 2"):
        assert solve_recurrence(equation, [1, 1])[f][:4] == [1, 1, 3, 9]
    assert solve_recurrence((equation, n >= 3), [1])[f][:5] == [1, C0, C1, 3 * C1, 9 * C1]


@pytest.mark.parametrize(
    ("arguments", "error", "cause"),
    [
        ((WALK, {0: 0, 3: 1, 5: 2}), InvalidInputError, r"f\(0\) = 0, f\(3\) = 1 and f\(5\) = 2 contradict"),
        ((f(n + 2) + f(n), {0: 0, 3: 1, 4: 2}), InvalidInputError, r"conditions f\(0\) = 0 and f\(4\) = 2 contra"),
        (((f(n) - 3 * f(n - 1), n > 0), [1, 1]), InvalidInputError, "taken for n >= 1"),
        ((f(n + 1) - p * f(n), {0: 1, 2: 4}), InvalidInputError, r"general parameters.*p\*\*2"),
        ((WALK, {0: 0, 1: 1, N: 1}), InvalidInputError, r"f\(N\) = 1 contradict"),
        ((f(n) - f(0) - 1,), InvalidInputError, "no solution"),
        ((FIBONACCI, [Eq(f(N + 2), f(N + 1) + f(N) + 1)]), UnsupportedError, "symbolic index"),
        ((f(n) - f(n - 1) - sp.sin(n), {0: 0, 2: sp.sin(1) + sp.sin(2)}), UnsupportedError, "cannot tell"),
        ((FIBONACCI, {N / 2: 1}), InvalidInputError, "integer"),
        ((FIBONACCI, {n: 1}), InvalidInputError, "holds the index"),
        ((FIBONACCI, {a(0): 1}), InvalidInputError, "says nothing about f"),
        ((FIBONACCI, a(n), [1]), InvalidInputError, "no term of a"),
        (((FIBONACCI, n < 5),), InvalidInputError, "from below"),
        ((f(n) == f(n - 1),), InvalidInputError, "not =="),
        (("f(n) - f(n - 1)",), InvalidInputError, "not text"),
        ((f(n) - f(n - 1) - a(n), f(n), [1]), InvalidInputError, "one recurrence for each"),
        (([a(n) - b(n), a(n + 1) - b(n + 1)],), UnsupportedError, "do not determine"),
        ((f(n) - n * f(n - 1),), UnsupportedError, "depends on n"),
        ((f(n) - f(n - 1) ** 2,), UnsupportedError, "not linear"),
        ((f(n) - f(n / 2),), UnsupportedError, "plus an integer"),
        ((f(n) - Sum(i * f(i), (i, 0, n - 1)),), UnsupportedError, "distance"),
        (((f(n) - Sum(f(i), (i, 3, n - 1)), n >= 0),), UnsupportedError, "reversed"),
        ((f(n) - f(n - 10**9),), LimitError, "order"),
    ],
)
def test_refusals(arguments, error, cause):
    with pytest.raises(error, match=cause):
        solve_recurrence(*arguments)


@pytest.mark.parametrize(
    "arguments",
    [
        (a(n) - b(n - 1), [1]),
        (WALK, {0: 0, 3: 1}),
        (WALK, {f(0): 0, f(N): 1}),
        (WALK, [Eq(f(0), f(5))]),
        ([a(n) - b(n - 1), b(n) - a(n - 1)], {a(0): 1, b(0): 0}),
        (f(n) - f(n - 1) - n,),
        (f(n) - Sum(f(i), (i, 0, n - 1)), [1]),
    ],
)
def test_from_recurrence_points_here(arguments):
    with pytest.raises((InvalidInputError, UnsupportedError), match="solve_recurrence"):
        CFinite.from_recurrence(*arguments)


def _random_system(rng):
    """Equations that give a, b and c in turn at n ≥ 2, with their right sides."""
    functions = [a, b, c][: rng.randint(1, 3)]
    rights = {}
    for place, function in enumerate(functions):
        terms = [g(n - lag) for g in functions for lag in (1, 2)] + [g(n) for g in functions[:place]]
        terms += [n, (-2) ** n, KroneckerDelta(n, 3), Heaviside(n - 4), rng.choice(functions)(1)]
        kernel = rng.choice([1, n - i, 2 ** (n - i)])
        terms.append(Sum(kernel * rng.choice(functions)(i), (i, rng.randint(0, 1), n - rng.randint(1, 2))))
        rights[function] = sum(rng.choice([-2, -1, 1, 3]) * term for term in rng.sample(terms, 3))
    return rights


@pytest.mark.parametrize("seed", range(30))
def test_random_systems_against_stepping(seed):
    rng = random.Random(seed)
    rights = _random_system(rng)
    values = {g(k): sp.Integer(rng.randint(-3, 3)) for g in rights for k in (0, 1)}
    first = dict(values)
    for k in range(2, 11):
        for g, right in rights.items():
            values[g(k)] = right.subs(n, k).doit().xreplace(values)
    equations = [(Eq(g(n), right), n >= 2) for g, right in rights.items()]
    found = solve_recurrence(equations, first)
    assert {term: found[term.func](term.args[0]) for term in values} == values
    scattered = {term: values[term] for term in [a(0), *rng.sample(list(values), len(rights))]}
    general = solve_recurrence(equations, scattered)
    assert {term: general[term.func](term.args[0]) for term in scattered} == scattered
    gaps = [general[t.func](t.args[0]) - value for t, value in values.items() if t.args[0] >= general[t.func].start]
    constants = list(sp.Tuple(*gaps).free_symbols)
    assert len(sp.linsolve(gaps, constants)) == 1 if constants else not any(gaps)
