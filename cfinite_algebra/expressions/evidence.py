"""The mark of a guess on a term, and the count of spare terms behind it.

Equal guesses must give equal terms whatever their counts, or they would not cancel. But SymPy's cache
hands back any expression that is equal to the one asked for, so equal terms cannot keep counts of their
own. They share one mark, which holds the least count that any of them came with. That count is true of
them all, and it is forgotten with the last of them.
"""

from __future__ import annotations

from threading import Lock
from typing import Any
from weakref import WeakValueDictionary

import sympy as sp

from .sealed import Opaque

_MARKS: WeakValueDictionary[sp.Tuple, GuessMark] = WeakValueDictionary()
_LOCK = Lock()


class GuessMark(Opaque):
    """The one mark of the guessed term that ``identity`` describes."""

    __slots__ = ("__weakref__", "identity", "spare")
    identity: sp.Tuple
    spare: sp.Integer

    def __new__(cls, identity: sp.Tuple, spare: sp.Integer) -> GuessMark:
        fresh: GuessMark = sp.Atom.__new__(cls)
        fresh.identity, fresh.spare = identity, spare
        with _LOCK:
            mark = _MARKS.setdefault(identity, fresh)
            if int(spare) < int(mark.spare):
                _lower_counts(identity[:-1], spare)
        return mark

    def __getnewargs__(self) -> tuple[sp.Tuple, sp.Integer]:
        return self.identity, self.spare

    def _hashable_content(self) -> tuple[sp.Tuple]:
        return (self.identity,)

    def sort_key(self, order: Any = None) -> Any:
        return sp.S.One.sort_key(order)

    def _sympystr(self, printer: Any) -> str:
        return str(self.spare)


def _lower_counts(sequence: sp.Tuple, spare: sp.Integer) -> None:
    """Cap the count of each term of a guessed ``sequence``, as SymPy's cache may hold its shifts too."""
    for mark in list(_MARKS.values()):
        if mark.identity[:-1] == sequence and int(spare) < int(mark.spare):
            mark.spare = spare
