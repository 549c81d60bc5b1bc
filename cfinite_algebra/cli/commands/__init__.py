"""The subcommands, one module each, with a function ``run(options)``.

It returns the whole output, so that an error never leaves half of one. Only ``oeis`` prints as it goes.
"""

from __future__ import annotations

from argparse import Namespace
from importlib import import_module

from ..outcome import Outcome


def run(options: Namespace) -> Outcome:
    """Only the module of the chosen subcommand is imported."""
    name = "sum" if options.command == "explain" else options.command
    outcome: Outcome = import_module(f".{name}", __name__).run(options)
    return outcome
