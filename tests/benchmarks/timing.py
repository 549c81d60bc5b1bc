"""The clock of a measurement in Python."""

import time

from sympy.core.cache import clear_cache


def best_time(action, prepare=tuple):
    """The least of up to seven runs, within about two seconds, and the result.

    ``prepare`` makes the arguments of each run afresh, off the clock. SymPy's cache is emptied after it.
    """
    times = []
    while len(times) < 7 and sum(times) < 2:
        arguments = prepare()
        clear_cache()
        started = time.perf_counter()
        result = action(*arguments)
        times.append(time.perf_counter() - started)
    return min(times), result
