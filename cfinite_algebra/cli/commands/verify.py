"""``cfinite verify``."""

from __future__ import annotations

from argparse import Namespace

from ...checker.checker import verify
from .. import reading
from ..printing import Outcome


def run(options: Namespace) -> Outcome:
    return Outcome(f"verified:\n{verify(reading.file_text(options.file))}")
