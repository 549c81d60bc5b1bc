"""One measurement of SymPy alone in a process of its own: ``sympy_worker.py CASE [SPELLING]`` prints a JSON object."""

import json
import sys

import cases
import kinds
import sympy as sp
from cases import j, n
from timing import best_time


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

    return measure(case, action, n, values)


def measure(case, action, variable, values):
    """Time ``action``, and check its answer at variable = 9. It may have put more ``values`` in by then."""
    sp.summation(j * 3**j, (j, 0, n))
    sp.rsolve(kinds.a(n + 1) - 2 * kinds.a(n) - n, kinds.a(n))
    print("START", flush=True)
    seconds, answer = best_time(action)
    print("STOP", flush=True)
    if answer is None:
        return {"failure": "no closed form"}
    answer = answer.subs(values)
    if answer.has(sp.Sum):
        return {"failure": "no closed form"}
    at_nine = answer.subs(variable, 9).evalf(40, maxn=2000)
    return {"seconds": seconds, "right": bool(abs(at_nine / case.direct(9) - 1) < 1e-20)}


def main(name, spelling=0):
    if name in cases.BY_NAME:
        return through_binet(cases.BY_NAME[name])
    case = kinds.BY_NAME[name]
    return measure(case, case.in_sympy()[int(spelling)], kinds.n, {})


if __name__ == "__main__":
    print(json.dumps(main(*sys.argv[1:])))
