"""The clock of a measurement in Python."""

import time

from sympy.core.cache import clear_cache


def best_time(action, prepare=tuple):
    """The least time in about a second of runs, or in seven within two seconds; and the result.

    A shared machine can be slow for a tenth of a second on end, which would spoil all of a few short runs.
    ``prepare`` makes the arguments of each run afresh, off the clock. SymPy's cache is emptied after it.
    """
    times = []
    while sum(times) < (2 if len(times) < 7 else 1):
        arguments = prepare()
        clear_cache()
        started = time.perf_counter()
        result = action(*arguments)
        times.append(time.perf_counter() - started)
    return min(times), result
