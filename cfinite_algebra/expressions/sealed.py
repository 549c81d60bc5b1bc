"""The parts of a term's ``args`` that SymPy cannot look into: its numbers, and the mark of a guess."""

from __future__ import annotations

from collections.abc import Callable
from threading import Lock
from typing import Any
from weakref import WeakValueDictionary

import sympy as sp
from sympy.core.function import AppliedUndef

# How a definition sits among a term's ``args``: SymPy sees its parameters, and none of its numbers.
#
# ``replace(3, 4)``, ``nfloat`` and their like walk ``args``, and would otherwise rewrite the recurrence.


class Opaque(sp.Atom):  # type: ignore[misc]
    """An atom that carries data, and that ``func(*args)`` still rebuilds, as ``factor`` expects."""

    __slots__ = ()

    @property
    def func(self) -> Callable[[], Opaque]:
        return lambda: self


class Sealed(Opaque):
    """An expression that SymPy cannot look into."""

    __slots__ = ("content", "parameters")
    content: sp.Basic
    parameters: tuple[sp.Expr, ...]

    def __new__(cls, content: sp.Basic) -> Sealed:
        sealed: Sealed = sp.Atom.__new__(cls)
        sealed.content, sealed.parameters = content, parameters_of(content)
        return sealed

    def __getnewargs__(self) -> tuple[sp.Basic]:
        return (self.content,)

    def _hashable_content(self) -> tuple[sp.Basic]:
        return (self.content,)

    def sort_key(self, order: Any = None) -> Any:
        return self.content.sort_key(order)

    def _sympystr(self, printer: Any) -> str:
        return str(printer._print(self.content))


def parameters_of(expr: sp.Basic) -> tuple[sp.Expr, ...]:
    """The unknowns that ``expr`` is computed from, such as x, f(x), a[1] and W(0), in a fixed order."""
    found: dict[sp.Expr, None] = {}
    pending = [expr]
    while pending:
        node = pending.pop()
        if _is_operation(node):
            pending += reversed(node.args)
        elif not node.is_number:
            found[node] = None
    return tuple(found)


def _is_operation(node: sp.Basic) -> bool:
    if isinstance(node, sp.Function) and not isinstance(node, AppliedUndef):
        return all(isinstance(argument, sp.Expr) for argument in node.args)
    return isinstance(node, (sp.Tuple, sp.Add, sp.Mul, sp.Pow))


def seal(entries: sp.Tuple) -> sp.Tuple:
    """The sealed entries, followed by their parameters in the open."""
    sealed = Sealed(entries)
    return sp.Tuple(sealed, *sealed.parameters)


def is_sealed(argument: object) -> bool:
    return isinstance(argument, sp.Tuple) and len(argument) > 0 and isinstance(argument[0], Sealed)


def unseal(argument: sp.Tuple) -> sp.Tuple:
    """The entries, with whatever now stands in the places of their parameters."""
    sealed, *values = argument
    changes = {old: new for old, new in zip(sealed.parameters, values, strict=True) if old != new}
    return sealed.content.xreplace(changes)


class ExceptNumbers:
    """A rule of ``xreplace``, without what it says about plain numbers."""

    def __init__(self, rule: Any) -> None:
        self._rule = rule

    def apply(self, entries: sp.Tuple) -> sp.Tuple:
        if all(entry.is_Number for entry in entries.args):  # there may be thousands
            return entries
        return entries._xreplace(self)[0]

    def __contains__(self, node: sp.Basic) -> bool:
        return not node.is_Number and node in self._rule

    def __getitem__(self, node: sp.Basic) -> Any:
        return self._rule[node]


# The mark of a guess on a term, and the count of spare terms behind it.
#
# Equal guesses must give equal terms whatever their counts, or they would not cancel. But SymPy's cache
# hands back any expression that is equal to the one asked for, so equal terms cannot keep counts of their
# own. They share one mark, which holds the least count that any of them came with. That count is true of
# them all, and it is forgotten with the last of them.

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
