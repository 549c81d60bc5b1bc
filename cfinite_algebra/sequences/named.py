"""The definitions of the catalogue's sequences that have no parameter."""

from __future__ import annotations

from functools import cache

from ..expressions.term import Definition, define

_NAMED = {
    "pell": ([2, 1], [0, 1]),
    "pell_lucas": ([2, 1], [2, 2]),
    "jacobsthal": ([1, 2], [0, 1]),
    "padovan": ([0, 1, 1], [1, 0, 0]),
    "perrin": ([0, 1, 1], [3, 0, 2]),
    "narayana": ([1, 0, 1], [1, 1, 1]),
}


@cache
def named_definitions() -> dict[str, Definition]:
    return {name: define(name, signature, initial, 0) for name, (signature, initial) in _NAMED.items()}
