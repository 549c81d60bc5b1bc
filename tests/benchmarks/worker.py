"""One measurement in a process of its own: ``worker.py TOOL CASE`` prints a JSON object.

The clock starts after the imports and a warm-up on another sum, with SymPy's cache emptied, and
stops when the SymPy answer is built.
"""

import json
import resource
import sys
import time

import sympy as sp
from cases import BY_KEY, j, n
from flint import fmpq_mat, fmpq_mpoly_ctx
from sympy.core.cache import clear_cache

from cfinite_algebra import LimitError, limits, summation

OPTIONS = {"window": {"form": "window"}, "default": {}, "sampling": {"form": "window", "method": "sampling"}}


def best_time(action):
    """The least of up to seven runs, within about two seconds, and the result."""
    times = []
    while len(times) < 7 and sum(times) < 2:
        clear_cache()
        started = time.perf_counter()
        result = action()
        times.append(time.perf_counter() - started)
    return min(times), result


def ours(case, tool):
    summation(sp.lucas(j) * sp.Symbol("z") ** j, (j, 0, n), **OPTIONS[tool])

    def action():
        return summation(case.summand(), (j, 0, n - 1), **OPTIONS[tool])

    try:
        (seconds, answer), allowed = best_time(action), True
    except LimitError:
        with limits(monomials=10**6, digits=10**11):
            (seconds, answer), allowed = best_time(action), False
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    return {
        "seconds": seconds,
        "megabytes": megabytes,
        "size": size(answer),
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


def through_binet(case):
    """SymPy alone: Binet's formula from ``roots`` and ``solve``, expanded, then ``summation``."""
    t, values = sp.Symbol("t"), dict(case.point)

    def explicit(signature, initial, index):
        polynomial = sp.Poly([1, *(-c for c in signature)], t)
        roots = list(sp.roots(polynomial)) or polynomial.all_roots()
        if initial is None:
            initial = sp.symbols(f"w:{len(signature)}")
            values.update(zip(initial, case.generic, strict=False))
        weights = sp.Matrix([[r**k for r in roots] for k in range(len(roots))]).LUsolve(sp.Matrix(initial))
        return sum(w * r**index for w, r in zip(weights, roots, strict=True))

    def action():
        factors = [
            (
                sp.fibonacci(a * n + b * j).rewrite(sp.sqrt)
                if signature == (1, 1)
                else explicit(signature, initial, a * n + b * j)
            )
            ** power
            for signature, initial, a, b, power in case.factors
        ]
        return sp.summation(sp.expand(j**case.weight * sp.Mul(*factors)), (j, 0, n - 1))

    seconds, answer = best_time(action)
    at_nine = answer.subs(values).subs(n, 9)
    if at_nine.has(sp.Sum) or answer.subs(values).has(sp.Sum):
        return {"failure": "no closed form"}
    return {"seconds": seconds, "right": bool(abs(at_nine.evalf(40, maxn=2000) / case.direct(9) - 1) < 1e-20)}


if __name__ == "__main__":
    tool, key = sys.argv[1:]
    measure = {"solve": bare_solve, "sympy": through_binet}.get(tool, lambda case: ours(case, tool))
    print(json.dumps(measure(BY_KEY[key])))
