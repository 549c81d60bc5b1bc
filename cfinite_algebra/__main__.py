"""``python -m cfinite_algebra`` is the ``cfinite`` command."""

from .cli.main import run

if __name__ == "__main__":
    run()
