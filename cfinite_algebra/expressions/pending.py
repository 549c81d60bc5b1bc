"""Telling a stored sequence from oversized new input, when both arrive through ``CFinite(...)``.

A pickle calls the constructor, and only then ``__setstate__``. So arguments that look like a pickle's,
and pass a limit, are held back: ``__setstate__`` admits them, and any other use raises the error.
"""

from __future__ import annotations

from dataclasses import replace
from typing import Any, NoReturn

import sympy as sp

from ..errors import LimitError
from .term import Definition, define, restore


class _Pending(Definition):
    """Stands in for a definition that is over a limit. It has none of the attributes, and refuses each."""

    def __init__(self, arguments: tuple[Any, Any, Any, Any], message: str) -> None:
        self.arguments, self.message = arguments, message

    def _refuse(self, *_: Any, **__: Any) -> NoReturn:
        raise LimitError(self.message)

    __getattr__ = __call__ = __eq__ = __hash__ = _refuse


def define_or_hold(name: Any, signature: Any, initial: Any, start: Any) -> Definition:
    """As :func:`define`, but the ``LimitError`` of what may be a pickle is put off until its first use."""
    try:
        return define(name, signature, initial, start)
    except LimitError as error:
        values = () if initial is None else initial
        if not (type(name) is str and type(start) is int and _is_stored(signature) and _is_stored(values)):
            raise
        return _Pending((name, signature, values, start), str(error))


def _is_stored(entries: object) -> bool:
    return type(entries) is tuple and all(isinstance(entry, sp.Expr) for entry in entries)


def stored_definition(definition: Definition, evidence: int) -> Definition:
    """The definition of a sequence that has turned out to be a stored one."""
    if isinstance(definition, _Pending):
        return restore(*definition.arguments, evidence)
    return replace(definition, evidence=sp.Integer(evidence))
