"""Random formulas read back from their LaTeX, and damaged ones give a value or a ``CFiniteError``.

For a longer run, set FUZZ_CASES.
"""

import contextlib
import os
import random

import pytest
import sympy as sp

from cfinite_algebra import CFiniteError
from cfinite_algebra.cli import reading
from cfinite_algebra.explain.document.printers import SafeLatexPrinter
from cfinite_algebra.expressions.workarounds import held_sum
from cfinite_algebra.sequences.named import predefined_sequences

CASES = int(os.environ.get("FUZZ_CASES", "250"))
SCOPE = predefined_sequences()
n, x, alpha = sp.symbols("n x alpha")
PIECES = r"""{ } ( ) [ ] | _ ^ & \\ $ , . .. ! = < + - / 0 12 k n i e F C \sum \prod _{k=0} ^n \frac \binom \choose
    \over \left \right \big \sqrt \sin \log \bmod \infty \quad \le \ge \in \text{for} \text{even} \text{} \mathrm{F}
    \mathbb{N} \substack \lfloor \rfloor \begin{cases} \end{cases} \delta_ U_ % \ ² ∑ é ½ Sum_{k>=0} Sum_ sum(
    {}"""
SEEDS = [
    r"$$\sum_{k=1}^{n} \frac{(-1)^k F_{2k}}{\binom{4}{2}} + 1.$$",
    r"\frac12\sum\limits_{0\le i<j\le n} {n \choose j} \sin^2 ix \left|j-2\right| \quad (n \ge 1)",
    r"\begin{align} S_n &= \sum^\infty_{k=0} \sqrt[3]{x}^k \\ &+ \prod_{j=1}^n j! \end{align}",
    r"\sum_{k=0}^n \begin{cases} k \bmod 2 & \text{for}\: k < 2 \\ U_k(x) & \text{otherwise} \end{cases}",
    "Sum_{k=0..n} |k - 2|*Product_{1<=j<k} F_j + k",
    "2*Sum_{i=0..n, j=0..i} C(i,j) - Σ_{k=0}^n sum(k*m, m=0..2)",
]


def formula(chance, depth, indices):
    index = chance.choice(indices) * chance.choice([1, 1, 2]) + chance.choice([0, 0, 1, -1])
    if depth == 0:
        term = SCOPE[chance.choice(["F", "L", "pell"])](index)
        numbers = [sp.Integer(chance.randint(2, 12)), sp.Rational(-2, 3), sp.sqrt(5), sp.pi, sp.E, sp.I]
        functions = [sp.floor(index / 2), sp.Mod(index, 3), sp.binomial(index + 4, 2), sp.cos(index * x), sp.exp(index)]
        return chance.choice([x, alpha, index, term, term, sp.lucas(index), (-1) ** index, *numbers, *functions])
    left, right = (formula(chance, chance.randrange(depth), indices) for _ in range(2))
    variable = sp.Symbol("kjm"[len(indices) - 1])
    builders = [
        lambda: left + right,
        lambda: left - right,
        lambda: left * right,
        lambda: left * right,
        lambda: left / (right + 17),
        lambda: left ** chance.choice([2, 3, 10]),
        lambda: sp.Piecewise((left, index > 2), (right, True)) if len(indices) == 1 else left,
        lambda: held_sum(formula(chance, depth - 1, [*indices, variable]), (variable, 1, indices[-1])),
    ]
    return chance.choice(builders)()


def value_of(expr, point):
    """By adding up the terms of each sum."""
    if isinstance(expr, sp.Sum):
        *inner, (variable, lower, upper) = expr.limits
        summand = held_sum(expr.function, *inner) if inner else expr.function
        return sum(value_of(summand, point | {variable: sp.Integer(t)}) for t in range(lower, upper.subs(point) + 1))
    if not expr.has(sp.Sum):
        return expr.xreplace(point)
    return expr.func(*(value_of(argument, point) for argument in expr.args))


@pytest.mark.parametrize("printed", [sp.latex, SafeLatexPrinter().doprint], ids=["sympy", "ours"])
def test_latex_reads_back(printed):
    chance = random.Random(5)
    point = {n: sp.Integer(3), x: sp.Rational(2, 7), alpha: sp.Rational(5, 3)}
    for _ in range(CASES // 4):
        expr = formula(chance, 3, [n])
        bare = [-product for product in expr.atoms(sp.Mul)] + [total.function for total in expr.atoms(sp.Sum)]
        if printed is sp.latex and any(isinstance(part, sp.Mod) for part in bare):
            continue  # SymPy's "- n \bmod 3" and "\sum k \bmod 3" have two meanings, and are refused
        value, _, _ = reading.expression(f"${printed(expr)}$", SCOPE)
        if value != expr:
            expected, found = (complex(value_of(side, point)) for side in (expr, value))
            assert found == pytest.approx(expected), printed(expr)


def test_damaged_text():
    chance, read = random.Random(6), 0
    for _ in range(CASES):
        text = chance.choice(SEEDS)
        for _ in range(chance.randint(1, 3)):
            place = chance.randint(0, len(text))
            piece = chance.choice([*PIECES.split(), *[""] * 30]) + chance.choice(["", " "])
            text = text[:place] + piece + text[place + chance.choice([0, 0, 1, 1, 4]) :]
        with contextlib.suppress(CFiniteError):
            try:
                reading.summation(text, [], SCOPE)
            except Exception as error:
                error.add_note(f"input: {text}")
                raise
            read += 1
    assert read > 0
