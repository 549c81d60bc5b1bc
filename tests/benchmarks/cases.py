"""The sums of products that the benchmark times, each as every tool needs it, with its values by direct summation."""

import math
import random
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cache

import sympy as sp
from flint import fmpq

from cfinite_algebra import CFinite

j, n = sp.symbols("j n", integer=True)
A, B, C, x = sp.symbols("A B C x")


def terms(signature, initial, count):
    values = list(initial)
    while len(values) < count:
        values.append(sum(c * v for c, v in zip(signature, reversed(values), strict=False)))
    return values


def value_of(expr, point):
    """``expr`` at ``point``, in FLINT's rationals, which add the largest answers more quickly than SymPy's."""

    @cache
    def leaf(part):
        # With n first, a term of a general sequence becomes a polynomial in its parameters and initial values.
        number = part.xreplace({n: point[n]}).xreplace(point)
        return fmpq(number.p, number.q)

    def value(part):
        if part.is_Add:
            return sum(map(value, part.args))
        if part.is_Mul:
            return math.prod(map(value, part.args))
        if part.is_Pow and part.exp.is_Integer:
            return value(part.base) ** int(part.exp)
        return leaf(part)

    return value(expr)


@dataclass(frozen=True)
class Case:
    """Σ_{j=0}^{n−1} j^weight · Π sequence(a·n + b·j)^power."""

    name: str
    #: (signature, initial values or None, a, b, power)
    factors: tuple
    weight: int = 0
    #: Values for the parameters, and for generic initial values, at which answers are checked.
    point: dict = field(default_factory=dict)
    generic: tuple = (2, -3, 5)

    def sequence(self, signature, initial) -> Callable:
        if (signature, initial) == FIBONACCI:
            return sp.fibonacci
        return sp.tribonacci if (signature, initial) == TRIBONACCI else CFinite("G", signature, initial)

    def summand(self):
        return j**self.weight * sp.Mul(*(self.sequence(s, i)(a * n + b * j) ** p for s, i, a, b, p in self.factors))

    def direct(self, size):
        """The sum at n = size, in Python's own integers."""
        total = [index**self.weight for index in range(size)]
        for signature, initial, a, b, power in self.factors:
            numbers = [int(self.point.get(c, c)) for c in signature]
            values = terms(numbers, initial or self.generic[: len(signature)], 3 * size + 1)
            total = [t * values[a * size + b * index] ** power for index, t in enumerate(total)]
        return sum(total)

    def is_right(self, answer):
        """Whether one of our answers agrees with direct summation."""
        formula = answer.args[0].expr if isinstance(answer, sp.Piecewise) else answer
        point = dict(self.point)
        for signature, initial, *_ in self.factors:
            if initial is None:
                point.update(zip(CFinite("G", signature).initial, map(sp.Integer, self.generic), strict=False))
        return all(value_of(formula, point | {n: sp.Integer(size)}) == self.direct(size) for size in (1, 4, 9))


FIBONACCI, TRIBONACCI = ((1, 1), (0, 1)), ((1, 1, 1), (0, 1, 1))
PENTANACCI, SUBWORDS = ((1,) * 5, (0, 0, 0, 0, 1)), ((3, 0, -1), (1, 3, 9))


def power(name, sequence, exponent, **options):
    return Case(name, ((*sequence, 0, 1, exponent),), **options)


def random_sequence(order):
    chance = random.Random(order + 1)  # a seed for which 1 − Θ is invertible in the cases that are solved
    return tuple(chance.choice([1, 2, 3, -1, -2]) for _ in range(order)), tuple(
        chance.randint(0, 3) for _ in range(order)
    )


def partitions(parts):
    """The number of partitions into at most this many parts."""
    bottom = sp.Poly(sp.prod(1 - x**size for size in range(1, parts + 1)), x).all_coeffs()[::-1]
    counts = [1] + [0] * (len(bottom) - 2)
    for size in range(1, parts + 1):
        for total in range(size, len(counts)):
            counts[total] += counts[total - size]
    return tuple(-int(c) for c in bottom[1:]), tuple(counts)


def general(order, exponent):
    point = dict(zip((A, B, C)[:order], map(sp.Integer, (3, 2, 7)), strict=False))
    return power(f"general order {order}, power {exponent}", (tuple(point), None), exponent, point=point)


PEER_CASES = [
    *(power(f"F^{p}", FIBONACCI, p) for p in (10, 30, 100)),
    Case("F(j)^2 F(2n-j)", ((*FIBONACCI, 0, 1, 2), (*FIBONACCI, 2, -1, 1))),
    power("tribonacci^5", TRIBONACCI, 5),
    power("pentanacci^3", PENTANACCI, 3),
    Case("j F(j) G(n-j)", ((*FIBONACCI, 0, 1, 1), (*SUBWORDS, 1, -1, 1)), weight=1),
    general(2, 2),
]

SOLVE_CASES = [
    power("F^501", FIBONACCI, 501),
    power("order 10, power 4", random_sequence(10), 4),
    power("order 60, power 2", random_sequence(60), 2),
]

LARGE_CASES = [
    power("tribonacci^10", TRIBONACCI, 10),
    power("order 10, power 3", random_sequence(10), 3),
    *SOLVE_CASES,
    power("j^50 F^3", FIBONACCI, 3, weight=50),
    power("p5^2", partitions(5), 2),
    general(3, 4),
]

#: Each family runs from a usual size to ten times that size.
FAMILIES = {
    "F^p": [power(f"F^{p}", FIBONACCI, p) for p in (101, 201, 401, 701, 1001)],
    "order D, squared": [power(f"order {d}, power 2", random_sequence(d), 2) for d in (20, 40, 80, 140, 200)],
    "tribonacci^p": [power(f"tribonacci^{p}", TRIBONACCI, p) for p in (5, 10, 20, 35, 50)],
    "j^d F^3": [power(f"j^{d} F^3", FIBONACCI, 3, weight=d) for d in (50, 100, 200, 350, 500)],
    "general order 2, power p": [general(2, p) for p in (2, 4, 8, 14, 20)],
}

BY_NAME = {case.name: case for cases in (PEER_CASES, LARGE_CASES, *FAMILIES.values()) for case in cases}
