"""What a subcommand gives back, and the file that it may write."""

from __future__ import annotations

import json
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

from ..errors import InvalidInputError, quote


class Outcome(NamedTuple):
    output: str
    status: int = 0
    #: For standard error.
    message: str = ""
    #: For standard error too: how the input was read, where that may be a surprise.
    notes: Sequence[str] = ()


def write_certificate(path: str, certificate: dict[str, Any]) -> None:
    """Save ``certificate`` as one line of JSON."""
    content = json.dumps(certificate) + "\n"
    try:
        Path(path).write_text(content, encoding="utf-8")
    except (OSError, ValueError) as error:
        raise InvalidInputError(f"cannot write {quote(path)}: {getattr(error, 'strerror', None) or error}") from None
