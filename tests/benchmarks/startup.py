"""The time to import the package and to print the command's help, each against importing SymPy."""

import os
import subprocess
import sys
import tempfile
import time

RUNS = 7
_IMPORTS = (
    "import time; a = time.perf_counter(); import sympy; b = time.perf_counter();"
    "from cfinite_algebra import summation; print(b - a, time.perf_counter() - b)"
)


def _runs(*arguments):
    """The seconds and the output of each of several processes. The first compiles the files for the others."""
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONDONTWRITEBYTECODE"}
    with tempfile.TemporaryDirectory() as cache:
        command = [sys.executable, "-X", f"pycache_prefix={cache}", *arguments]
        for _ in range(RUNS):
            started = time.perf_counter()
            output = subprocess.check_output(command, env=environment, text=True)
            yield time.perf_counter() - started, output


def import_time():
    """``from cfinite_algebra import summation`` after ``import sympy``, both timed inside the process."""
    pairs = [map(float, output.split()) for _, output in _runs("-c", _IMPORTS)]
    base, seconds = map(min, zip(*pairs, strict=True))
    return {"seconds": seconds, "base": base, "right": True}


def help_time():
    """``cfinite --help`` and ``import sympy``, both as whole processes."""
    seconds, output = min(_runs("-m", "cfinite_algebra", "--help"))
    base, _ = min(_runs("-c", "import sympy"))
    return {"seconds": seconds, "base": base, "right": "usage" in output}
