"""One measurement of the package in a process of its own: ``worker.py TOOL CASE`` prints a JSON object.

The clock starts after the imports and a warm-up on another problem, and stops when the SymPy answer is built.
"""

import json
import resource
import sys

import cases
import kinds
import sympy as sp
from cases import j, n
from flint import fmpq_mat, fmpq_mpoly_ctx
from timing import best_time

from cfinite_algebra import LimitError, limits, summation

OPTIONS = {"window": {"form": "window"}, "default": {}, "sampling": {"form": "window", "method": "sampling"}}


def product_sum(case, options):
    summation(sp.lucas(j) * sp.Symbol("z") ** j, (j, 0, n), **options)
    return measure(case, lambda: summation(case.summand(), (j, 0, n - 1), **options))


def other_kind(case):
    kinds.WARM_UPS[type(case)].ours()
    return measure(case, case.ours)


def measure(case, action):
    try:
        (seconds, answer), allowed = best_time(action), True
    except LimitError:
        with limits(monomials=10**6, digits=10**11):
            (seconds, answer), allowed = best_time(action), False
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    return {
        "seconds": seconds,
        "megabytes": megabytes,
        "size": size(sp.sympify(answer)),
        "allowed": allowed,
        "right": case.is_right(answer),
    }


def size(expr):
    """Decimal digits in the numbers of ``expr``, plus one for each other leaf."""
    if expr.is_Rational:
        return 1 + (expr.p.bit_length() + expr.q.bit_length()) * 3 // 10
    return sum(map(size, expr.args)) if expr.args and not hasattr(expr, "signature") else 1


def bare_solve(case):
    """FLINT's time for (1 − Θ)S = F^p alone, with the dense matrix already built."""
    ((signature, _, _, _, power),) = case.factors
    window = fmpq_mpoly_ctx.get(("x", len(signature)), "lex").gens()
    images = [*window[1:], sum(c * v for c, v in zip(signature, reversed(window), strict=True))]
    basis = {monomial: i for i, monomial in enumerate((sum(window) ** power).monoms())}
    matrix, source = fmpq_mat(len(basis), len(basis)), fmpq_mat(len(basis), 1)
    for monomial, column in basis.items():
        image = 1
        for factor, exponent in zip(images, monomial, strict=True):
            image *= factor**exponent
        matrix[column, column] = 1
        for own, c in image.terms():
            matrix[basis[own], column] -= c
    source[0, 0] = 1
    return {"seconds": best_time(lambda: matrix.solve(source))[0], "right": True, "monomials": len(basis)}


def main(tool, name):
    if name in kinds.BY_NAME:
        return other_kind(kinds.BY_NAME[name])
    if tool == "solve":
        return bare_solve(cases.BY_NAME[name])
    return product_sum(cases.BY_NAME[name], OPTIONS[tool])


if __name__ == "__main__":
    print(json.dumps(main(*sys.argv[1:])))
