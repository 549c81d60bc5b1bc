"""Both kinds of block, against Θ as a substitution in SymPy.

A value is the sum of one part in ker(1 − Θ) and one in im(1 − Θ) in just one way. So the equations
checked here leave a block no freedom.
"""

import itertools
import random

import pytest
import sympy as sp
from direct import x
from kernels import ROOT2, converted, from_polynomial

from cfinite_algebra.algebra.field import Field
from cfinite_algebra.algebra.polynomial import CONSTANT, Polynomial, unit
from cfinite_algebra.algebra.recurrence import Recurrence
from cfinite_algebra.algebra.scalars import ONE, PRIME
from cfinite_algebra.sums.greene_wilf.theta import ChainBlock, Group, QuadraticBlock, block

SYMBOLS = sp.symbols("y:6")
#: A variable of no group.
OUTSIDE = 5
FIBONACCI, HALF = [1, 1], sp.Rational(1, 2)

#: Each case lists (signature, stride, degree), then how many products of roots equal 1.
QUADRATIC = {
    "odd power": ([(FIBONACCI, 1, 5)], 0),
    "(φψ)² = 1": ([(FIBONACCI, 1, 4)], 1),
    "(φψ)³ = −1": ([(FIBONACCI, 1, 6)], 0),
    "a sign makes it 1": ([(FIBONACCI, 1, 6), ([-1], 1, 1)], 1),
    "backwards": ([([1, 3], -2, 4)], 0),
    "a ratio cancels the norm": ([([HALF], 2, 1), ([1, -2], 1, 4)], 1),
    "powers of ±i": ([([0, -1], 1, 4)], 3),
    "cube roots of 1": ([([-1, -1], 1, 5)], 2),
    "parameter": ([([1, x], 1, 4)], 0),
    "parameter, norm 1": ([([x, -1], 1, 4)], 1),
}
GENERAL = {
    "no group": ([], 1),
    "ratio 2": ([([2], 1, 3)], 0),
    "ratio 1": ([([2], 1, 1), ([HALF], 1, 1)], 1),
    "square": ([(FIBONACCI, 1, 2)], 0),
    "tribonacci square": ([([1, 1, 1], 1, 2)], 0),
    "tribonacci cube": ([([1, 1, 1], -1, 3)], 1),
    "convolution": ([(FIBONACCI, 1, 1), (FIBONACCI, -1, 1)], 2),
    "long strides": ([(FIBONACCI, 3, 2), ([2, 1], -2, 1)], 0),
    "cycles": ([([0, 0, 1], 1, 2)], 2),
    "cycles with a factor": ([([0, 0, 2], 1, 2)], 0),
    "roots 2 and 1/2": ([([5 * HALF, -1], 1, 4)], 1),
    "eighth roots of 1": ([([ROOT2, -1], 1, 4)], 1),
    "1 only modulo the prime": ([([PRIME + 1], 1, 1)], 0),
    "the prime in a denominator": ([([sp.Rational(1, PRIME), 1], 1, 2)], 0),
}
CASES = QUADRATIC | GENERAL


def groups_of(field, name):
    """The degrees of a block, and Θ on each symbol, by a power of the companion matrix."""
    numbers = itertools.count()
    degrees, theta = [], {}
    for signature, stride, degree in CASES[name][0]:
        variables = tuple(itertools.islice(numbers, len(signature)))
        degrees.append((Group(variables, Recurrence.from_signature(converted(field, signature)), stride), degree))
        companion = sp.eye(len(signature))[1:, :].col_join(sp.Matrix([signature[::-1]]))
        own = sp.Matrix([SYMBOLS[variable] for variable in variables])
        theta.update(zip(own, companion**stride * own, strict=True))
    return degrees, theta


@pytest.mark.parametrize(
    ("kind", "name"), [*itertools.product([QuadraticBlock], QUADRATIC), *itertools.product([ChainBlock], CASES)]
)
def test_a_value_splits_into_its_resonant_part_and_a_difference(kind, name):
    chance, field = random.Random(1), Field()
    degrees, theta = groups_of(field, name)
    solver = kind(degrees)
    assert solver.resonance == CASES[name][1]
    monomials = [own + cofactor for own in solver.monomials for cofactor in (CONSTANT, unit(OUTSIDE))]
    value = Polynomial({monomial: ONE * chance.randint(1, 99) for monomial in monomials})
    resonant = solver.resonant_part(value)
    antidifference = solver.invert(value - resonant)

    ring = sp.ring(SYMBOLS, sp.QQ.frac_field(x) if field.atoms else sp.QQ.algebraic_field(ROOT2))[0]
    images = [(ring(symbol), ring(sp.expand(image))) for symbol, image in theta.items()]
    whole, fixed, solution = (ring(from_polynomial(field, p, SYMBOLS)) for p in (value, resonant, antidifference))
    assert fixed.compose(images) == fixed
    assert solution - solution.compose(images) == whole - fixed
    assert not solver.resonant_part(antidifference)


@pytest.mark.parametrize("name", CASES)
def test_the_quadratic_solver_is_chosen_just_where_it_applies(name):
    degrees, _ = groups_of(Field(), name)
    assert isinstance(block(degrees), QuadraticBlock if name in QUADRATIC else ChainBlock)
