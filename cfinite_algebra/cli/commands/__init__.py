"""The subcommands, one module each, with a function ``run(options)``.

It returns the whole output, so that an error never leaves half of one. Only ``oeis`` prints as it goes.
"""

from __future__ import annotations

from argparse import Namespace
from contextlib import nullcontext
from importlib import import_module

from ...budget import limits
from ...errors import CertificateError, CFiniteError, InvalidInputError, quote
from ..printing import Outcome
from ..progress import stages_on_terminal


def run(options: Namespace) -> Outcome:
    """The outcome of the chosen subcommand, or of its error. Only its own module is imported."""
    module = import_module(".sum" if options.command == "explain" else f".{options.command}", __name__)
    stages = nullcontext() if options.command == "oeis" else stages_on_terminal()  # it counts entries instead
    try:
        with limits(**_limits(options.limit)), stages:
            outcome: Outcome = module.run(options)
    except CFiniteError as error:
        return Outcome("", 1 if isinstance(error, CertificateError) else 2, str(error))
    except (MemoryError, RecursionError) as error:
        return Outcome("", 2, f"the input is too large for this machine ({type(error).__name__})")
    return outcome


def usage_error(cause: str, command: str) -> Outcome:
    return Outcome("", 2, f"{quote(cause, 300)}; see '{command} --help'")


def _limits(settings: list[str]) -> dict[str, int]:
    changes = {}
    for setting in settings:
        name, _, value = setting.partition("=")
        try:
            changes[name.strip()] = int(value)
        except ValueError:
            raise InvalidInputError(f"--limit needs NAME=INTEGER, not {quote(setting)!r}") from None
    return changes
