"""The argument ``where``: a condition on the integers of a claim, checked at the entrance."""

from __future__ import annotations

import sympy as sp
from sympy.logic.boolalg import BooleanAtom, BooleanFunction

from ..errors import InvalidInputError, UnsupportedError, quote
from ..expressions.binding import integer_symbols


def is_condition(value: object) -> bool:
    """Whether ``value`` is a truth value, a relation, or a combination of those. To SymPy a symbol is a Boolean too."""
    return isinstance(value, (bool, BooleanAtom, BooleanFunction, sp.Rel))


def read_condition(where: object) -> sp.Basic:
    """``where`` as one SymPy Boolean. A list means all of its members, and None means no condition."""
    if where is None:
        return sp.true
    parts = where if isinstance(where, (list, tuple, sp.Tuple)) else [where]
    for part in parts:
        if part is False:
            raise InvalidInputError("the domain is empty: where is False; for an equation write Eq(a, b), not a == b")
        if not is_condition(part):
            raise InvalidInputError(
                f"where must be a condition such as n >= 0, or a list of them, not {quote(repr(part))}"
            )
    return sp.And(*parts)


def require_integer_symbols(where: sp.Basic, sides: sp.Tuple) -> None:
    """Each symbol of ``where`` must be an integer in ``sides`` already, since a condition does not make it one."""
    free, integers = sides.free_symbols, integer_symbols(sides)
    for name in sp.ordered(where.free_symbols):
        if name not in free:
            is_twin = any(str(other) == str(name) for other in free)
            hint = "; its symbol of that name has other assumptions" if is_twin else ""
            raise InvalidInputError(f"where speaks of {quote(name)}, which is not a free symbol of the claim{hint}")
        if name not in integers:
            raise UnsupportedError(
                f"where speaks of the parameter {quote(name)}; it can only restrict symbols that are integers"
            )
