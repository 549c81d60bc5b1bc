"""Random summands with cases and with periodic parts, and their comparison with direct summation."""

import itertools
import random

import sympy as sp
from direct import LATE, F, G, L, Undefined, chosen_branch, same, value, x


class Draws:
    def __init__(self, seed):
        self.chance = random.Random(seed)
        self.pick = self.chance.choice

    def linear(self, variable, others):
        terms = [self.pick([0, 0, 1, -1]) * other for other in others]
        return self.pick([1, 1, 1, -1, 2]) * variable + sum(terms) + self.pick([0, 0, 1, -1, -3])

    def plain(self, variable):
        return self.pick([1, variable, F(variable), 2**variable, x**variable, (-1) ** variable, 3])

    def case(self, variable, others):
        gap = self.linear(variable, others)
        relation = self.pick([sp.Lt, sp.Le, sp.Gt, sp.Ge, sp.Eq, sp.Ne])
        test = relation(gap, self.pick([0, 0, 0, sp.Rational(1, 2)]))
        both = self.pick([sp.And, sp.Or])(test, self.linear(variable, others) > 0)
        extreme = self.pick([sp.Min, sp.Max])(variable, self.pick([*others, 2]) + self.pick([0, 1]))
        return self.pick(
            [
                sp.Heaviside(gap, self.pick([0, 1, sp.S.Half])),
                sp.KroneckerDelta(gap, 0),
                sp.sign(gap),
                self.pick([sp.Id, F, lambda e: 2**e])(self.pick([sp.Abs(gap), extreme])),
                sp.Piecewise((self.plain(variable), self.pick([test, both])), (self.plain(variable) - 1, True)),
            ]
        )

    def periodic(self, variable, others, *, rising=False):
        form = self.pick([1, 2]) * variable + self.pick([0, 1, -3]) if rising else self.linear(variable, others)
        divisor = self.pick([2, 2, 3, 4])
        number = self.pick(
            [form**2, sp.binomial(form, 2), F(form), L(form) * variable, 2**form, G(form), LATE(form), F(form) ** 2 + 1]
        )
        rounded = self.pick([sp.floor, sp.ceiling])(form / divisor) * self.pick(
            [1, 1, 1 if rising else -1, 2]
        ) + self.pick([0, variable])
        return self.pick(
            [
                sp.Mod(number, self.pick([divisor, 6])),
                self.pick([sp.floor, sp.ceiling, sp.frac])(number / divisor + self.pick([0, sp.S.Half])),
                self.pick([-1, sp.I]) ** self.pick([form**2, sp.binomial(form, 3), form * (form + 1) / 2]),
                self.pick([F, G, LATE, lambda e: 2**e, lambda e: x**e])(rounded),
                sp.Piecewise((self.plain(variable), sp.Eq(sp.Mod(form, divisor), 1)), (5, True)),
            ]
        )


def compare(answer, total, sizes=(-3, -1, 0, 1, 2, 5)):
    """Assert that ``answer`` is right on a grid. Returns the points at which it is left as a Sum."""
    names = sorted(total.free_symbols, key=str)
    unevaluated = []
    for values in itertools.product(*((0, 1, -2) if name == x else sizes for name in names)):
        point = dict(zip(names, values, strict=True))
        try:
            right = value(total, point)
        except Undefined:
            continue
        branch = chosen_branch(answer, point)
        if branch.has(sp.Sum):
            unevaluated.append(point)
            continue
        try:
            assert same(value(branch, point), right), f"{total} is wrong at {point}"
        except Undefined:  # as ever, x**(n + 1) has no value at x = 0 for a negative n
            assert point.get(x) == 0 and min(values) < 0, f"{total} has no value at {point}"
    return unevaluated
