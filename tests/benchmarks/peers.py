"""Running each tool on a case in a fresh process. A result has ``seconds`` and ``right``, or a ``failure``."""

import json
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from cases import FIBONACCI

HERE = Path(__file__).parent


def _output(command, timeout, source=""):
    try:
        return subprocess.run(command, input=source, capture_output=True, text=True, timeout=timeout).stdout
    except subprocess.TimeoutExpired:
        return None


def _last_object(output, timeout):
    if output is None:
        return {"failure": f"over {timeout} s"}
    return json.loads(output.splitlines()[-1]) if output.rstrip().endswith("}") else {"failure": "error"}


def python_tool(tool, key, timeout):
    return _last_object(_output([sys.executable, HERE / "worker.py", tool, key], timeout), timeout)


_SAGE = """
import json, sys, time
from passagemath_symbolics import *
from sage.rings.cfinite_sequence import CFiniteSequences
ring, sums = CFiniteSequences(QQ), [ZZ(int(s, 16)) for s in sys.stdin.read().split()]
ring.guess([ZZ(3**k + k) for k in range(12)]).closed_form()
started = time.perf_counter()
answer = ring.guess(sums).closed_form()
seconds = time.perf_counter() - started
value = sum(term(n=9).n(100 + 20 * len(sums)) for term in answer.operands())
print(json.dumps({"seconds": seconds, "right": bool(abs(value / sums[9] - 1) < 1e-20)}))
"""


def sage(python, case, order, timeout):
    """Sage's guess from 2·order + 4 partial sums, which it is given for free, then ``closed_form``."""
    if python is None:
        return {"failure": "not installed"}
    if case.point:
        return {"failure": "no parameters"}
    sums = " ".join(hex(int(case.direct(size))) for size in range(max(2 * order + 4, 10)))
    return _last_object(_output([python, "-c", _SAGE], timeout, sums), timeout)


def _maxima_summands(case):
    """The ways in which a Maxima user might put the sum; the quickest that works counts."""
    for expanded in (False, True):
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
        yield "".join(setup), f"{'expand' if expanded else ''}({'*'.join(factors)})"


def maxima(case, timeout):
    if not shutil.which("maxima"):
        return {"failure": "not installed"}
    results = []
    # The general sum is done with symbols for the roots, and is an answer only once they are put back.
    back = "a:subst(solve([c+d=w0,c*r+d*s=w1],[c,d])[1],a),z:map(rhs,solve(z0^2=A*z0+B,z0)),a:subst([r=z[1],s=z[2]],a),"
    for setup, summand in _maxima_summands(case):
        job = f"job():=({setup}a:simplify_sum(sum({summand},j,0,n-1)),{back if case.point else ''}a)$"
        script = (
            "display2d:false$ linel:10000$ fpprec:400$ load(simplify_sum)$ simplify_sum(sum(lucas(j)*3^j,j,0,n))$"
            f"{job} t0:elapsed_real_time()$ runs:0$"
            "while runs=0 or elapsed_real_time()-t0<1 do (job(),runs:runs+1)$"  # its clock ticks only every 10 ms
            'print("RESULT",(elapsed_real_time()-t0)/runs,freeof(nounify(sum),a),'
            f"is(cabs(rectform(bfloat(subst([n=9,A=3,B=2,w0=2,w1=-3],a)))/{case.direct(9)}-1)<1b-20))$"
        )
        output = _output(["maxima", "--very-quiet", f"--batch-string={script}"], timeout)
        match = re.search(r"^RESULT (\S+) true (\w+)", output or "", re.MULTILINE)
        failure = f"over {timeout} s" if output is None else "no closed form"
        results.append({"seconds": float(match[1]), "right": match[2] == "true"} if match else {"failure": failure})
    return min(results, key=lambda result: (not result.get("right"), result.get("seconds", float("inf"))))


def import_times(runs=9):
    """The least seconds for ``import sympy``, and for ``import cfinite_algebra`` after it, with compiled files."""
    script = (
        "import time; a = time.perf_counter(); import sympy; b = time.perf_counter();"
        "import cfinite_algebra; print(b - a, time.perf_counter() - b)"
    )
    with tempfile.TemporaryDirectory() as cache:
        command = [sys.executable, "-E", "-X", f"pycache_prefix={cache}", "-c", script]
        pairs = [tuple(map(float, _output(command, 120).split())) for _ in range(runs)]
    return tuple(map(min, zip(*pairs, strict=True)))
