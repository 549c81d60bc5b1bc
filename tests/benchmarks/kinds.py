"""The problems that are not plain sums of products, each as every tool needs it, with its values computed directly.

A tool's spellings are empty if it has no call for the problem. ``order`` bounds the order of a C-finite answer.
"""

from dataclasses import dataclass
from fractions import Fraction
from math import comb

import sympy as sp
from cases import FIBONACCI, terms

from cfinite_algebra import solve_recurrence, summation

j = sp.Symbol("j", integer=True)
n = sp.Symbol("n", integer=True, nonnegative=True)
a = sp.Function("a")


class Formula:
    """A problem whose answer is a formula in n."""

    order = None

    def is_right(self, answer):
        return all(sp.expand(answer.subs(n, size)) == self.direct(size) for size in (1, 4, 9))


class FiniteSum(Formula):
    """The sum of ``summand()`` over j = first, …, n."""

    first = 0

    def ours(self):
        return summation(self.summand(), (j, self.first, n))

    def in_sympy(self):
        return [lambda: sp.summation(self.summand(), (j, self.first, n))]

    def in_maxima(self):
        return [self.maxima_sum(self.summand())]

    def maxima_sum(self, summand):
        return f"simplify_sum(sum({summand},j,{self.first},n))".replace("fibonacci", "fib")


@dataclass(frozen=True)
class SlopingBinomial(FiniteSum):
    """Σ j^degree · C(n + top·j, bottom·j)."""

    name: str
    degree: int = 0
    top: int = -1
    bottom: int = 1

    @property
    def order(self):
        return 2 * self.degree + 2

    def summand(self):
        return j**self.degree * sp.binomial(n + self.top * j, self.bottom * j)

    def direct(self, size):
        return sum(k**self.degree * comb(size + self.top * k, self.bottom * k) for k in range(size + 1))


@dataclass(frozen=True)
class RationalReciprocal(FiniteSum):
    """Σ 1/(j(j + 2)), a reciprocal sum within the reach of Gosper's algorithm."""

    name = "1/(j (j+2))"
    first = 1

    def summand(self):
        return 1 / (j * (j + 2))

    def direct(self, size):
        return sum(Fraction(1, k * (k + 2)) for k in range(1, size + 1))


@dataclass(frozen=True)
class FibonacciReciprocal(FiniteSum):
    """Σ 1/(F(j)·F(j + gap)). The peers also get it in Binet's formula."""

    name: str
    gap: int
    first = 1

    def summand(self):
        return 1 / (sp.fibonacci(j) * sp.fibonacci(j + self.gap))

    def direct(self, size):
        values = terms(*FIBONACCI, size + self.gap + 1)
        return sum(Fraction(1, values[k] * values[k + self.gap]) for k in range(1, size + 1))

    def in_sympy(self):
        return [*super().in_sympy(), lambda: sp.summation(self.summand().rewrite(sp.sqrt), (j, 1, n))]

    def in_maxima(self):
        return [*super().in_maxima(), self.maxima_sum(f"fibtophi({self.summand()})")]


@dataclass(frozen=True)
class Recurrence(Formula):
    """a(n) = a(n − 1) + a(n − 2) + n^degree with a(0) = 0 and a(1) = 1, solved in radicals, as the peers do."""

    name: str
    degree: int

    @property
    def order(self):
        return self.degree + 3

    def equation(self):
        return a(n) - a(n - 1) - a(n - 2) - n**self.degree

    def direct(self, size):
        values = [0, 1]
        for index in range(2, size + 1):
            values.append(values[-1] + values[-2] + index**self.degree)
        return values[size]

    def ours(self):
        return solve_recurrence(self.equation(), {a(0): 0, a(1): 1})[a].binet(n)

    def in_sympy(self):
        return [lambda: sp.rsolve(self.equation(), a(n), {a(0): 0, a(1): 1})]

    def in_maxima(self):
        return [f"rhs(solve_rec(u[n]=u[n-1]+u[n-2]+n^{self.degree},u[n],u[0]=0,u[1]=1))"]


@dataclass(frozen=True)
class Residue:
    """Σ F(j)^power over j < count, modulo a prime that is small enough to add up a whole period."""

    name: str
    power: int
    count = 10**18
    prime = 100_003

    @property
    def order(self):
        return self.power + 2

    def direct(self, size):
        """The residue of the sum over j < size."""
        period, pair = [], (0, 1)
        while len(period) < size and (pair != (0, 1) or not period):
            period.append(pow(pair[0], self.power, self.prime))
            pair = pair[1], sum(pair) % self.prime
        whole, rest = divmod(size, len(period) or 1)
        return (whole * sum(period) + sum(period[:rest])) % self.prime

    def is_right(self, answer):
        return answer == self.direct(self.count)

    def ours(self):
        return summation(sp.fibonacci(j) ** self.power, (j, 0, self.count - 1), modulus=self.prime)

    def in_sympy(self):
        return []

    def in_maxima(self):
        return []


#: Each family runs from a usual size to ten times that size.
FAMILIES = {
    "j^d C(n-j, j)": [SlopingBinomial(f"j^{d} C(n-j, j)", d) for d in (2, 5, 10, 20)],
    "1/(F(j) F(j+d))": [FibonacciReciprocal(f"1/(F(j) F(j+{d}))", d) for d in (2, 6, 10, 20)],
    "recurrence with n^d": [Recurrence(f"recurrence with n^{d}", d) for d in (5, 10, 25, 50)],
    "F^p modulo a prime": [Residue(f"F^{p} modulo a prime", p) for p in (10, 20, 50, 100)],
}

#: The peers get three small sums that suit them, and both ends of each family.
PEER_CASES = [
    SlopingBinomial("C(n-j, j)"),
    SlopingBinomial("C(n+j, 2j)", top=1, bottom=2),
    RationalReciprocal(),
    *(case for cases in FAMILIES.values() for case in (cases[0], cases[-1])),
]

#: For each kind, a problem that is not timed.
WARM_UPS = {
    SlopingBinomial: SlopingBinomial("warm-up", 1),
    RationalReciprocal: FibonacciReciprocal("warm-up", 4),
    FibonacciReciprocal: FibonacciReciprocal("warm-up", 4),
    Recurrence: Recurrence("warm-up", 1),
    Residue: Residue("warm-up", 3),
}

BY_NAME = {case.name: case for cases in (PEER_CASES, *FAMILIES.values()) for case in cases}
