import shlex

import pytest
from hypothesis import HealthCheck, settings

from cfinite_algebra.cli.main import main

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


@pytest.fixture
def cfinite(capsys):
    """Runs the command in this process; gives (status, standard output, standard error)."""

    def run(line, *more):
        status = main([*shlex.split(line), *map(str, more)])
        return status, *capsys.readouterr()

    return run
