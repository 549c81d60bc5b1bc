"""The Python code that ``lambdify`` prints for a term. It calls ``numeric.py``."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import sympy as sp

from ..algebra.field import Field
from ..errors import UnsupportedError, quote
from .sealed import parameters_of

if TYPE_CHECKING:
    from .term import Definition


def term_code(printer: Any, definition: Definition, index: sp.Expr, for_numpy: bool) -> str:
    """The entries and the index go in a ``lambda``, so that they are computed only after the inputs are converted."""
    if not definition.initial:
        raise UnsupportedError(f"lambdify needs the initial values of {quote(definition.name)}; give them as symbols")
    entries = sp.Tuple(definition.signature, _needed_values(definition), index)
    unknowns = parameters_of(entries)
    names = [sp.Symbol(f"_u{place}") for place in range(len(unknowns))]
    signature, initial, index = entries.xreplace(dict(zip(unknowns, names, strict=True)))

    def listed(items: Any) -> str:
        return ", ".join(map(printer._print, items))

    function = printer._module_format("cfinite_algebra.expressions.numeric._cfinite_term")
    computed = f"lambda {listed(names)}: ([{listed(signature)}], [{listed(initial)}], {printer._print(index)})"
    return f"{function}({computed}, {definition.start}, [{listed(unknowns)}], {for_numpy})"


def _needed_values(definition: Definition) -> sp.Tuple:
    """The initial values, without extra ones that obey the recurrence: once rounded, they might seem not to."""
    order = len(definition.signature)
    if len(definition.initial) > order and not definition.solution(Field()).has_preperiod:
        return definition.initial[:order]
    return definition.initial
