"""What a subcommand gives back."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple


class Outcome(NamedTuple):
    output: str
    status: int = 0
    #: For standard error.
    message: str = ""
    #: For standard error too: how the input was read, where that may be a surprise.
    notes: Sequence[str] = ()
