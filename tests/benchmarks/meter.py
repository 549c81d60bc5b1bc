"""Compare the work meter with the clock, on heavy calls of every kind under the default limits.

python tests/benchmarks/meter.py [PART]   runs the calls whose text holds PART, each in a process of its own.
"""

import json
import resource
import subprocess
import sys
import time

import sympy as sp
from cases import random_sequence

import cfinite_algebra
from cfinite_algebra import CFinite, LimitError

CALLS = [
    "summation(F(j)**701, R)",
    "summation(F(j)**900, R, form='window')",
    "summation(F(j)**150, R, method='sampling')",
    "summation(T(j)**50, R, form='window')",
    "summation(j**500*F(j)**3, R, form='window')",
    "summation(order(140)(j)**2, R)",
    "summation(order(20)(j)**4, R)",
    "summation(W(j)**14, R)",
    "summation(W(j)**2, (j, m, n), method='sampling')",
    "summation(general(3)(j)**4, R)",
    "summation(general(4)(j)**3, R)",
    "summation(general(6)(j)**2, R)",
    "summation(CFinite('a', [1] + [0]*498 + [1])(j), R)",
    "summation(floor(j/992)*F(j), R)",
    "summation(floor(k/500), (k, 0, j), (j, m, n))",
    "summation((j + x + y + z)**20, R)",
    "summation((j + x + y + z)**40, R)",
    "summation(F(j)*(x**90000 + y**90000 + 1)/(x*y - 1), R)",
    "summation(x**(3000*j), R)",
    "summation(F(j)*x**j, (j, 0, 60000))",
    "summation(late(600)(j), R)",
    "summation(j**60*x**j*F(j), R)",
    "summation(F(m*k)**2*x**k*y**j, (k, 0, j), R)",
    "summation(G(m*j)**3, R)",
    "summation(binomial(n, j)*F(j)**100, R)",
    "summation(binomial(n, j)*W(j)**6*x**j, R)",
    "summation(binomial(n, j)*G(j), (j, 90, n))",
    "summation(F(j)**60*x**j, (j, 0, oo))",
    "summation(T(j)**9*x**j, (j, 0, oo))",
    "summation(sin(j)**40*cos(x*j)**4, R)",
    "summation(sin(pi*j/23)*F(j)**6, R)",
    "summation((sqrt(2) + sqrt(3)*x)**j*W(j)**4, R)",
    "summation(F(j), (j, 0, 10**8))",
    "summation(late(150)(j)*late(150)(n - j), R)",
    "summation(F(j)**40*G(n - j)**9, R, form='binet')",
    "summation(F(30*j)**8, R, form='powers')",
    "derive(F(j)**100, R).check()",
    "derive(F(j)**90, R).certificate()",
    "derive(general(6)(j), R).explain()",
    "derive(F(j)**200, R).explain('latex', full=True)",
    "prove(Sum(F(j)**90, R), summation(F(j)**90, R))",
    "prove(F(n + m + k)**6, expand((F(n)*F(m + k + 1) + F(n - 1)*F(m + k))**6))",
    "relations(T, 20, n)",
    "hyperdiscriminant(T, 14)",
    "guess(order(400)[:900])",
    "guess([x**i + y**i*i**9 for i in range(60)])",
    "CFinite.from_expression(F(n)**300*n**3, n)",
    "order(500).subsequence(20, 1)",
    "order(40).roots()",
    "W(400)",
    "G[:30000]",
]
TIMEOUT = 60


def names():
    """What the calls above may use."""
    j, k, m, n = sp.symbols("j k m n", integer=True)
    x, y, z = sp.symbols("x y z")
    own = {
        "j": j,
        "k": k,
        "m": m,
        "n": n,
        "x": x,
        "y": y,
        "z": z,
        "R": (j, 0, n),
        "F": sp.fibonacci,
        "T": sp.tribonacci,
    }
    own["G"], own["W"] = CFinite("G", [3, 0, -1], [1, 3, 9]), CFinite("W", sp.symbols("A B"))
    own["order"] = lambda order: CFinite("a", *random_sequence(order))
    own["general"] = lambda order: CFinite("a", sp.symbols(f"c:{order}"))
    own["late"] = lambda count: CFinite("b", [1, 1], [i * i % 7 for i in range(count)])
    return vars(sp) | vars(cfinite_algebra) | own


def measure(call):
    from cfinite_algebra.budget import metered, work_spent

    @metered
    def run():
        try:
            eval(call, names())
        except LimitError as error:
            return "refused: " + error.cause[:60], work_spent()
        return "answered", work_spent()

    started = time.perf_counter()
    outcome, work = run()
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    return {"seconds": time.perf_counter() - started, "work": work, "megabytes": megabytes, "outcome": outcome}


def main(part):
    print("seconds  work/10^6     MB  call, outcome")
    for call in (call for call in CALLS if part in call):
        try:
            command = [sys.executable, __file__, "--one", call]
            found = json.loads(subprocess.run(command, stdout=subprocess.PIPE, timeout=TIMEOUT, check=True).stdout)
        except subprocess.SubprocessError as error:
            print(f"{type(error).__name__:>25}  {call}", flush=True)
            continue
        figures = f"{found['seconds']:7.1f} {found['work'] / 1e6:10.1f} {found['megabytes']:6.0f}"
        print(f"{figures}  {call}, {found['outcome']}", flush=True)


if __name__ == "__main__":
    if sys.argv[1:2] == ["--one"]:
        print(json.dumps(measure(sys.argv[2])))
    else:
        main("".join(sys.argv[1:]))
