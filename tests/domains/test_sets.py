"""Domains, against a direct evaluation of their conditions at every point of a square."""

import itertools
import random

import pytest
import sympy as sp

from cfinite_algebra import UnsupportedError
from cfinite_algebra.domains.sets import Domain

m, n, r = sp.symbols("m n r", integer=True)
REACH = 5


def random_condition(rng, variables, depth=2):
    def form():
        return sum(rng.choice([-3, -2, -1, 0, 1, 1, 2]) * name for name in variables) + sp.Integer(rng.randint(-4, 4))

    if depth and rng.random() < 0.6:
        parts = [random_condition(rng, variables, depth - 1) for _ in range(2)]
        return rng.choice([sp.And, sp.And, sp.Or, lambda *both: ~sp.And(*both)])(*parts)
    left = rng.choice([form(), form(), form(), abs(form()), sp.floor(form() / 2)])
    if rng.random() < 0.2:
        return rng.choice([sp.Eq, sp.Ne])(sp.Mod(form(), rng.randint(2, 3)), 1)
    return rng.choice([sp.Lt, sp.Le, sp.Gt, sp.Ge, sp.Ge, sp.Eq, sp.Ne])(left, form())


def points_by_evaluation(condition, variables):
    holds = sp.lambdify(variables, condition, "math")
    return [point for point in itertools.product(range(-REACH, REACH + 1), repeat=len(variables)) if holds(*point)]


def times_covered(cones, variables):
    """The points of the square, each as often as a cone holds it."""
    found = []
    for cone in cones:
        images = sp.Matrix([cone.images[name] for name in variables])
        corner = images.xreplace(dict.fromkeys(cone.box.variables, 0))
        slopes = images.jacobian(cone.box.variables) if cone.box.variables else sp.zeros(len(variables), 0)
        inverse = (slopes.T * slopes).inv() * slopes.T
        parameters = inverse * (sp.Matrix(variables) - corner)
        scale = sp.ilcm(1, 1, *(entry.q for entry in inverse))
        scaled = sp.lambdify(variables, list((scale * parameters).expand()), "math")
        image = sp.lambdify(cone.box.variables, [list(images), list(cone.box.bounds)], "math")
        for point in itertools.product(range(-REACH, REACH + 1), repeat=len(variables)):
            back, bounds = image(*(value // scale for value in scaled(*point)))
            if tuple(back) == point and min(bounds, default=0) >= 0:
                found.append(point)
    return sorted(found)


@pytest.mark.parametrize("seed", range(25))
def test_the_cones_hold_each_point_once(seed):
    condition = random_condition(random.Random(seed), (m, n))
    assert times_covered(Domain.of((m, n), condition).cones(), (m, n)) == points_by_evaluation(condition, (m, n))


@pytest.mark.parametrize("seed", range(15))
def test_the_points_of_a_finite_domain(seed):
    condition = random_condition(random.Random(seed), (m, n, r), depth=1)
    domain = Domain.of((m, n, r), condition, *(end for name in (m, n, r) for end in (name >= -REACH, name <= REACH)))
    listed = [tuple(map(int, point.values())) for point in domain.points()]
    assert sorted(listed) == points_by_evaluation(condition, (m, n, r))


def test_assumptions_count():
    odd = sp.Symbol("p", odd=True, positive=True)
    domain = Domain.of([odd], odd < 8)
    assert [point[odd] for point in domain.points()] == [1, 3, 5, 7]
    assert [value for value in range(-3, 12) if {odd: value} in domain] == [1, 3, 5, 7]


def test_a_wedge_is_one_cone():
    (cone,) = Domain.of((m, n), n >= m, m >= 0).cones([r])
    assert cone.images == {m: m, n: m + r}
    assert set(cone.box.relations()) == {m >= 0, r >= 0}


@pytest.mark.parametrize(
    "condition",
    [
        (n > m) & (m > n),
        sp.Eq(sp.Mod(n, 4), 1) & sp.Eq(sp.Mod(n, 6), 2),
        (11 * m + 13 * n >= 27) & (11 * m + 13 * n <= 45) & (7 * m - 9 * n >= -10) & (7 * m - 9 * n <= 4),
        sp.Max(m, n) < sp.Min(m, n),
    ],
)
def test_emptiness_is_exact(condition):
    assert Domain.of((m, n), condition).is_empty()


def test_large_numbers_cost_nothing():
    domain = Domain.of((m, n), sp.Eq(sp.Mod(n, 10**9), 7), n >= 10**30, m > n)
    assert next(domain.points()) == {m: 10**30 + 8, n: 10**30 + 7}


@pytest.mark.parametrize("condition", [m * n > 0, n**2 > 4, sp.Eq(sp.Mod(n, m), 0), n > r, n > sp.sqrt(2), n > 0.5, n])
def test_other_conditions_are_refused(condition):
    with pytest.raises(UnsupportedError, match="not a linear condition"):
        Domain.of((m, n), condition)
