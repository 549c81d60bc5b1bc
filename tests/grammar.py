"""Random expressions in which every feature can meet every other, with clashing names and unsupported functions."""

import random

import sympy as sp
from direct import LATE, F, G, K, L
from sympy.core.assumptions import check_assumptions

from cfinite_algebra import CFinite, UndefinedTermError

x, y = sp.symbols("x y")
r = sp.Symbol("r", positive=True)
n, m = sp.symbols("n m", integer=True)
N = sp.Symbol("N", integer=True, nonnegative=True)
P = sp.Symbol("P", integer=True, positive=True)
ODD = sp.Symbol("o", odd=True)
INTEGERS = [n, n, N, N, m, P, ODD]
#: Some are free symbols too, some share only the name of one, and some assume what their range contradicts.
VARIABLES = [
    *sp.symbols("j k j k", integer=True),
    sp.Symbol("i"),
    sp.Symbol("p", integer=True, positive=True),
    sp.Symbol("q", odd=True),
    sp.Symbol("N"),
    n,
    x,
]
SEQUENCES = [
    F,
    F,
    L,
    G,
    K,
    LATE,
    LATE,
    CFinite("c", [2], [5, 1]),
    CFinite("z", [1, 0], [4, 9], start=1),
    CFinite("U", [x, 1], [0, 1]),
    CFinite("V", [1, y], [2, 1]),
    sp.tribonacci,
    lambda index: sp.chebyshevt(index, x),
    lambda index: sp.chebyshevu(index, 2),
]
PARAMETER_VALUES = [-2, -1, 0, 1, 2, 3, sp.S.Half, -sp.S.Half, sp.Rational(5, 2)]


class Grammar:
    def __init__(self, seed):
        self.chance = random.Random(seed)
        self.free = self.chance.sample(INTEGERS, 2)

    def pick(self, *options):
        return self.chance.choice(options)

    def outer(self, scope):
        """A free integer, or the variable of a sum further out."""
        return self.pick(self.free[0], self.free[0], self.free[1], *scope)

    def linear(self, scope):
        offset = self.pick(0, 0, 0, 1, 2, -1, 3, self.outer(scope[:-1]))
        if self.chance.random() < 0.1:
            return self.outer(scope[:-1]) - scope[-1]
        return self.pick(1, 1, 1, 1, 2, -1) * scope[-1] + offset

    def factor(self, scope, depth):
        kinds = [self.term] * 5 + [self.power] * 3 + [self.polynomial] * 2
        kinds += [self.wave, self.rounded, self.branches, self.weight, self.constant, self.oddity, self.kinked]
        if depth and self.chance.random() < 0.2:
            return self.total(scope, depth - 1)
        return self.pick(*kinds)(scope)

    def term(self, scope):
        index = self.linear(scope) if self.chance.random() < 0.95 else self.free[1] * scope[-1]
        return self.pick(*SEQUENCES)(index)

    def power(self, scope):
        base = self.pick(2, -1, -1, sp.S.Half, -2, 0, x, x, x + 1, x * y, r, sp.I, sp.sqrt(2), sp.E)
        return sp.S(base) ** (self.linear(scope) * self.pick(1, 1, 1, 1, 1, sp.S.Half))

    def polynomial(self, scope):
        return self.pick(self.linear(scope), scope[-1] ** 2, sp.binomial(self.linear(scope), 2))

    def wave(self, scope):
        angle = self.pick(1, x, sp.pi / 2, sp.pi / 3)
        return self.pick(sp.sin, sp.cos, sp.cosh, sp.sinh)(angle * self.linear(scope) + self.pick(0, 0, 0, 20))

    def rounded(self, scope):
        argument = self.linear(scope)
        plain = sp.floor(argument / 2), sp.ceiling(argument / 3), sp.Mod(argument, 3), sp.frac(argument / 2)
        inside = 2 ** plain[0], F(plain[0]), (-1) ** sp.binomial(argument, 2), sp.Mod(F(argument), 3)
        return self.pick(*plain, *plain, *inside, sp.floor(scope[-1] ** 2 / 4))

    def kinked(self, scope):
        j, other = scope[-1], self.pick(0, 2, self.outer(scope[:-1]))
        kink = self.pick(sp.Abs(j - other), sp.Min(j, other), sp.Max(2 * j, other))
        return self.pick(kink, F(kink), 2**kink, sp.Heaviside(j - other), sp.KroneckerDelta(j, other))

    def sloping(self, variable, end):
        """A weight on a line through Pascal's triangle, and an upper limit for it."""
        k, half = variable, sp.floor(end / 2)
        return self.pick(
            (sp.binomial(end - k, k), self.pick(end, half, sp.floor((end - 1) / 2))),
            (sp.binomial(end + k, 2 * k + self.pick(0, 1)), end),
            (sp.binomial(end, self.pick(2, 3) * k + self.pick(0, 1)), end),
            (sp.binomial(end - k, k) * end / (end - k), half),
            (sp.binomial(end, k) / (k + 1), end),
            (1 / sp.factorial(k) / sp.factorial(end - k), end),
        )

    def telescoping(self, scope):
        """A difference of two quotients, over one denominator."""
        j = scope[-1]
        quotient = self.pick(1, (-1) ** j, j, self.term(scope)) / (self.term(scope) + self.pick(0, 0, 1))
        return sp.together(quotient.xreplace({j: j + self.pick(1, 1, 2)}) - quotient)

    def condition(self, scope):
        left = self.pick(scope[-1], scope[-1], scope[0], self.outer(scope), r)
        right = self.pick(0, 1, 2, 3, -2, self.outer(scope), r, sp.S.Half)
        return self.pick(sp.Lt, sp.Le, sp.Gt, sp.Ge, sp.Eq, sp.Ne)(left, right)

    def branches(self, scope):
        condition = self.pick(self.condition(scope), self.condition(scope), sp.Eq(x, 1), sp.Ne(x, 2))
        first, second = (self.pick(0, 1, scope[-1], self.term(scope)) for _ in range(2))
        return sp.Piecewise((first, condition), (second, True))

    def weight(self, scope):
        return sp.binomial(
            self.pick(self.outer(scope[:-1]), 2 * self.free[0], 4), scope[-1] + self.pick(0, 0, 0, 1, -1)
        )

    def constant(self, scope):
        k = self.outer(scope[:-1])
        return self.pick(
            x, 1 / (x - 1), sp.sqrt(x**y), x ** (y / 2), (-1) ** (2 * x), LATE(k + 1), F(k), 2**k, 1 / (k + 2)
        )

    def oddity(self, scope):
        j = scope[-1]
        return self.pick(
            sp.IndexedBase("a")[j],
            sp.Function("f")(j),
            sp.chebyshevt(j, j),
            1 / (j**2 + 1),
            F(j**2),
            F(j + self.free[0] ** 2),
            sp.Abs(j - 1),
            sp.Max(j, 2),
            sp.sqrt(x**j),
            sp.sqrt(sp.exp(2 * sp.pi * sp.I * j / 3)),
            (r**j) ** y,
            CFinite("w", [j], [1])(self.free[0]),
        )

    def summand(self, scope, depth):
        product = sp.Mul(*(self.factor(scope, depth) for _ in range(self.pick(1, 2, 2, 3))))
        return product + self.factor(scope, 0) if self.chance.random() < 0.2 else product

    def parts(self, scope=(), depth=1):
        """A summand and its range."""
        variable, end = self.pick(*VARIABLES), self.outer(scope)
        lower = self.pick(0, 0, 0, 0, 1, 1, 2, -1, self.outer(scope))
        upper = self.pick(end, end, end, end, end - 1, end + 1, 2 * end, 3, -2, 11, end * (end + 1) / 2)
        summand = self.summand([*scope, variable], depth)
        kind = self.chance.random()
        if kind < 0.12:
            summand *= sp.binomial(end, variable)
        elif kind < 0.22:
            weight, upper = self.sloping(variable, end)
            summand = weight * self.factor([*scope, variable], depth)
        elif kind < 0.3:
            summand = self.telescoping([*scope, variable]) + self.pick(0, 0, self.term([*scope, variable]))
        return summand, (variable, lower, upper)

    def series(self):
        """A summand whose terms shrink quickly wherever it has a closed form, and an infinite range."""
        k = self.pick(*VARIABLES[:5])
        weight = self.pick(
            1 / sp.factorial(k), 1 / sp.factorial(2 * k + 1), 1 / (k + 1), 1 / (2 * k + 1), sp.binomial(N + k, k)
        )
        factor = self.pick(self.term, self.term, self.polynomial, self.wave, self.rounded, self.kinked)([k])
        return weight * factor / 1000**k, (k, self.pick(0, 0, 1, 2), sp.oo)

    def total(self, scope=(), depth=1):
        return sp.Sum(*self.parts(scope, depth))

    def draw(self, rule, *arguments):
        """What ``rule`` makes, tried again where SymPy cannot even build it or finds it infinite."""
        while True:
            try:
                made = rule(*arguments)
            except (TypeError, ValueError, ArithmeticError, RecursionError, UndefinedTermError):
                continue
            if not sp.Tuple(made).has(sp.nan):
                return made

    def point(self, symbols):
        """Values that the assumptions allow, exceptional ones among them."""
        point = {}
        for symbol in sorted(symbols, key=sp.default_sort_key):
            values = (-3, -2, -1, 0, 0, 1, 1, 2, 3, 4, 5, 6) if symbol.is_integer else PARAMETER_VALUES
            allowed = [v for v in map(sp.S, values) if check_assumptions(v, symbol) is not False]
            point[symbol] = self.pick(*allowed)
        return point
