"""Sums whose certificates use each rule of version 2, and each kind of formula."""

import sympy as sp
from direct import LATE, F, L, N, i, j, k, m, n, x
from sympy import Abs, Min, Piecewise, Sum, binomial, factorial, floor, oo

from cfinite_algebra import CFinite

P = sp.Symbol("P", integer=True, positive=True)

#: By name: the arguments of ``derive``, and the rules of the first statement.
SAMPLES = {
    "late": ((LATE(k) * x**k, (k, 0, N)), ""),
    "late indefinite": ((LATE(k), k), ""),
    "nested": ((F(j), (j, 0, i), (i, 0, n)), ""),
    "row": ((binomial(N, k) * F(k), (k, 1, N)), ""),
    "slope": ((binomial(N - k, k), (k, 0, floor(N / 2))), ""),
    "stride": ((F(m * k), (k, 0, N)), ""),
    "varying base": ((binomial(N, k) * F(m) ** k, (k, 0, N)), ""),
    "cases": ((Abs(k - m), (k, 0, N)), ""),
    "rounded limit": ((k * 2**k, (k, 0, floor(n / 3))), ""),
    "series": ((k * F(k) * x**k, (k, n, oo)), "decay"),
    "late series": ((LATE(k) / 3**k, (k, 0, oo)), "decay"),
    "cut series": ((Piecewise((1, k < m), (L(k) / 3**k, True)), (k, 0, oo)), "termwise, decay"),
    "inner series": ((sp.S.Half**j, (j, i, oo), (i, 0, n)), "decay"),
    "both ways": ((2 ** -Abs(k), (k, -oo, oo)), "termwise, shift, decay, decay"),
    "quotient": ((1 / (F(k) * F(k + 2)), (k, P, P + N)), "telescoping"),
    "poles": ((1 / ((k + x) * (k + x + 1)), (k, 0, N)), "telescoping"),
    "limit": (((-1) ** k / Sum(F(j) ** 2, (j, 1, k)), (k, 1, oo)), "telescoping"),
    "slow limit": ((1 / (k * (k + 1)), (k, P, oo)), "telescoping"),
    "scaled limit": ((x**k / ((1 - x**k) * (1 - x ** (k + 1))), (k, 1, oo)), "scaled telescoping"),
    "scaled degree": ((1 / ((k + x) * (k + x + 1)), (k, 9, oo)), "scaled telescoping"),
    "absorbed": ((binomial(N, k) * CFinite("a", [1, 3], [2, 1])(k) / (k + 1), (k, 0, N)), "termwise"),
    "factorials": ((factorial(N - k) / factorial(k) / factorial(N - 2 * k), (k, 0, floor(N / 2))), "termwise"),
    "whole row": ((binomial(N, 2 * k), (k, 0, oo)), "termwise"),
    "columns": ((binomial(N, j), (j, 0, i), (i, 0, N)), "swap"),
    "diagonals": ((binomial(i + j, j), (j, 0, N - i), (i, 0, N)), "shift, swap"),
    "column": ((binomial(N + 2 * k, 2 * k) / 5**k, (k, 1, oo)), "column"),
    "exponential": ((k * x**k / factorial(k), (k, 2, oo)), "exponential, decay"),
    "odd exponential": ((x ** (2 * k) / factorial(2 * k + 1), (k, 0, oo)), "exponential, exponential, decay"),
    "logarithm": ((L(k) * x**k / k, (k, 2, oo)), "logarithm, decay"),
    "atanh": ((F(k + n) / 4**k / (k + 2), (k, 1, oo)), "taylor, decay"),
    "atan": (((-(x**2)) ** k / (2 * k + 1), (k, 1, oo)), "taylor, decay"),
    "exponentials of roots": ((sp.tribonacci(k) * x**k / factorial(k + 1), (k, 0, oo)), "taylor, decay"),
    "logarithms of roots": ((F(k) / 9**k / (2 * k + 1), (k, 2, oo)), "taylor, decay"),
    "three logarithms": ((sp.tribonacci(k) / 9**k / k, (k, 1, oo)), "taylor, decay"),
    "least limit": ((F(k), (k, 0, Min(m, n))), ""),
}
