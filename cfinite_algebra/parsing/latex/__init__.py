"""LaTeX as a front to the parser: it is respelled in keyboard syntax, and each character remembers its origin.

``nodes`` cuts the text as TeX does, ``formula`` respells one formula, and ``display`` takes away what surrounds it.
``statements`` finds the connectives and the relations other than comparisons.
Nothing here builds a syntax tree, so the grammar, the ranges and the guards are those of typed text.
"""

from __future__ import annotations

from collections.abc import Collection

from ..source import Source
from ..tokens import with_line_ends


def source_of(
    verbatim: Source,
    sequences: Collection[str],
    variables: Collection[str] = (),
    *,
    is_definition: bool = False,
    is_claim: bool = False,
) -> tuple[Source, list[str]]:
    """A text as the parser reads it, with notes. It is LaTeX if it has a backslash or a dollar sign."""
    if "\\" not in verbatim.plain and "$" not in verbatim.plain:
        return with_line_ends(verbatim.in_keyboard_form()), []
    from .display import respell_latex  # on first use, to keep the import quick

    return respell_latex(verbatim, sequences, variables, is_definition, is_claim)
