"""The variables that the sums and products of a text bind, found before it is parsed."""

from __future__ import annotations

from collections.abc import Sequence

from .tokens import Token
from .vocabulary import PRODUCTS, SUMS


def bound_names(found: Sequence[Token]) -> set[str]:
    """The j of each ", j=" and ", (j," inside the brackets of a sum or a product."""
    texts = [token.text for token in found] + [""] * 3
    names, heads = set(), [""]
    for place, token in enumerate(found):
        if token.text == "(":
            heads.append(texts[place - 1])
        elif token.text == ")":
            heads.pop()
        elif token.text == "," and heads[-1] in (*SUMS, *PRODUCTS):
            first, second, third = texts[place + 1 : place + 4]
            if second == "=":
                names.add(first)
            elif first == "(" and third == ",":
                names.add(second)
    return names
