"""Putting a case to each peer, which gets ``limit`` seconds on the clock. The results are those of processes.py."""

import shutil
import tempfile
from pathlib import Path

import kinds
from cases import FIBONACCI, Case, j, n
from processes import measured, quickest, script

from cfinite_algebra import derive

NO_CALL = {"failure": "no such call"}
MISSING = {"failure": "not installed"}


def sympy(case, limit):
    spellings = 1 if isinstance(case, Case) else len(case.in_sympy())
    if not spellings:
        return NO_CALL
    return quickest([script("sympy_worker.py", case.name, number) for number in range(spellings)], limit)


_SAGE_START = """
import json, time
from passagemath_symbolics import *
values = [ZZ(int(s, 16)) for s in "{values}".split()]
"""
_SAGE_CLOSED_FORM = """
from sage.rings.cfinite_sequence import CFiniteSequences
ring = CFiniteSequences(QQ)
job = lambda values: ring.guess(values).closed_form()
value = lambda answer: sum(term(n=9).n(100 + 20 * len(values)) for term in answer.operands())
is_right = lambda answer: abs(value(answer) / values[9] - 1) < 1e-20
"""
_SAGE_RESIDUE = """
from sage.matrix.berlekamp_massey import berlekamp_massey
from sage.rings.finite_rings.finite_field_constructor import GF
field = GF({prime})
def job(values):
    polynomial = berlekamp_massey([field(value) for value in values])
    remainder = pow(polynomial.parent().gen(), {count}, polynomial)
    return sum(c * value for c, value in zip(remainder.list(), values))
is_right = lambda answer: answer == {expected}
"""
_SAGE_END = """
job([ZZ(3**k + k) for k in range(12)])
print("START", flush=True)
started = time.perf_counter()
answer = job(values)
seconds = time.perf_counter() - started
print("STOP", flush=True)
print(json.dumps({"seconds": seconds, "right": bool(is_right(answer))}))
"""


def sage(case, limit, python):
    """Sage guesses a recurrence from 2·order + 4 values of the answer, which it is given for free."""
    if python is None:
        return MISSING
    order = _order(case)
    if order is None:
        return NO_CALL
    values = " ".join(hex(case.direct(size)) for size in range(max(2 * order + 4, 10)))
    job = _SAGE_CLOSED_FORM
    if isinstance(case, kinds.Residue):
        job = _SAGE_RESIDUE.format(prime=case.prime, count=case.count, expected=case.direct(case.count))
    with tempfile.TemporaryDirectory() as folder:
        program = Path(folder, "job.py")
        program.write_text(_SAGE_START.format(values=values) + job + _SAGE_END, encoding="utf-8")
        return measured([python, program], limit)


def _order(case):
    """A bound on the order of the answer, if that is a C-finite sequence of numbers."""
    if not isinstance(case, Case):
        return case.order
    return None if case.point else derive(case.summand(), (j, 0, n - 1), form="window").order_bounds().order


def _maxima_jobs(case):
    """The ways in which a Maxima user might put the sum."""
    # The general sum is done with symbols for the roots, and is an answer only once they are put back.
    back = "a:subst(solve([c+d=w0,c*r+d*s=w1],[c,d])[1],a),z:map(rhs,solve(z0^2=A*z0+B,z0)),a:subst([r=z[1],s=z[2]],a),"
    for expanded in (True, False):
        setup, factors = [], [f"j^{case.weight}"]
        for number, (signature, initial, a, b, power) in enumerate(case.factors):
            index = f"({a}*n+({b})*j)"
            if (signature, initial) == FIBONACCI:
                factors.append(f"fibtophi(fib{index})^{power}" if expanded else f"fib{index}^{power}")
            elif initial is None:  # with symbols for the roots, since it fails on the radicals
                factors.append(f"(c*r^{index}+d*s^{index})^{power}")
            else:
                rule = "+".join(f"({c})*u[k-{lag}]" for lag, c in enumerate(signature, 1))
                values = ",".join(f"u[{k}]={v}" for k, v in enumerate(initial))
                setup.append(f"g{number}:solve_rec(u[k]={rule},u[k],{values}),")
                setup.append(f"if g{number}=false then error() else g{number}:rhs(g{number}),")
                factors.append(f"subst(k={index},g{number})^{power}")
        summand = f"{'expand' if expanded else ''}({'*'.join(factors)})"
        yield f"({''.join(setup)}a:simplify_sum(sum({summand},j,0,n-1)),{back if case.point else ''}a)"


# Maxima's clock ticks only every 10 ms, hence the loop. It may answer with products, which count as a closed form.
_MAXIMA = r"""
display2d:false$ linel:10000$ fpprec:400$ load(simplify_sum)$ simplify_sum(sum(lucas(j)*3^j,j,0,n))$
{facts} job():={job}$ runs:0$
print("START")$ ?finish\-output()$ t0:elapsed_real_time()$
while runs=0 or elapsed_real_time()-t0<1 do (a:errcatch(job()),runs:runs+1)$
seconds:(elapsed_real_time()-t0)/runs$ print("STOP")$ ?finish\-output()$
if a=[] or a=[false] or not freeof(nounify(sum),a) then print("{{\"failure\": \"no closed form\"}}") else (
  value:subst([n=9,A=3,B=2,w0=2,w1=-3],a[1]), value:rectform(bfloat(ev(value,product))),
  right:is(is(cabs(value/({expected})-1)<1b-20)=true),
  print("{{\"seconds\":",seconds,",\"right\":",right,"}}"))$
"""


def maxima(case, limit):
    if not shutil.which("maxima"):
        return MISSING
    if isinstance(case, Case):
        facts, jobs = "", list(_maxima_jobs(case))
    else:
        facts, jobs = "declare(n,integer)$ assume(n>0)$", case.in_maxima()
    if not jobs:
        return NO_CALL
    programs = [_MAXIMA.format(facts=facts, job=job, expected=case.direct(9)).strip() for job in jobs]
    return quickest([["maxima", "--very-quiet", f"--batch-string={program}"] for program in programs], limit)
