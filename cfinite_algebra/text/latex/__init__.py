"""LaTeX as a front to the parser: it is respelled in keyboard syntax, and each character remembers its origin.

``nodes`` cuts the text as TeX does, ``formula`` respells one formula, and ``display`` takes away what surrounds it.
Nothing here builds an expression, so the grammar and the guards are those of the parser.
"""

from __future__ import annotations

import re
from collections.abc import Collection

from ..source import Source


def source_of(written: str, sequences: Collection[str], variables: Collection[str] = ()) -> tuple[Source, list[str]]:
    """``written`` as the parser reads it, with notes. It is LaTeX if it has a backslash or a dollar sign."""
    if not re.match(r"[^#]*?[\\$]", written):  # "#" starts a comment in a definition
        return Source.of(written), []
    from .display import respelled  # on first use, to keep the import quick

    return respelled(Source.verbatim(written), sequences, variables)
