import gc
import shlex

import pytest
from hypothesis import HealthCheck, settings

from cfinite_algebra.cli.main import main

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")

# With thousands of test cases and SymPy's caches in memory, the default collections take much of the run.
gc.set_threshold(50_000, 20, 100)


@pytest.fixture
def cfinite(capsys):
    """Runs the command in this process; gives (status, standard output, standard error)."""

    def run(line, *more):
        status = main([*shlex.split(line), *map(str, more)])
        return status, *capsys.readouterr()

    return run
