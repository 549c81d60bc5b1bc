"""A call and the one that it is compared with, timed in one process: ``pairs.py NAME`` prints a JSON object.

``seconds`` is the time of the call, and ``base`` that of the other.
"""

import json
import sys

import sympy as sp
from cases import FIBONACCI, j, n, power
from flint import fmpz
from timing import best_time

from cfinite_algebra import CFinite, derive, prove, summation, verify


def against_the_sum(exponent, action):
    """``action`` on a derivation of Σ F(j)^exponent. Each run gets a new one, so none finds work already done."""
    case, span = power("", FIBONACCI, exponent), (j, 0, n - 1)
    action(derive(sp.lucas(j) ** 3, span), sp.Sum(sp.lucas(j) ** 3, span))
    base, answer = best_time(lambda: summation(case.summand(), span))
    seconds, holds = best_time(action, lambda: (derive(case.summand(), span), sp.Sum(case.summand(), span)))
    return {"seconds": seconds, "base": base, "right": bool(holds) and case.is_right(answer)}


def certifies(derivation, _):
    return verify(derivation.certificate())


def proves(derivation, unevaluated):
    return prove(unevaluated, derivation.result)


def passes_every_check(derivation, _):
    return all(check.status == "passed" for check in derivation.check())


def far_term(index=10**7):
    base, expected = best_time(lambda: fmpz.fib_ui(index))
    seconds, term = best_time(lambda: CFinite("G", *FIBONACCI)(index))
    return {"seconds": seconds, "base": base, "right": int(term) == int(expected)}


PAIRS = {
    "verify": lambda: against_the_sum(90, certifies),
    "prove": lambda: against_the_sum(90, proves),
    "check": lambda: against_the_sum(100, passes_every_check),
    "far term": far_term,
}

if __name__ == "__main__":
    print(json.dumps(PAIRS[sys.argv[1]]()))
