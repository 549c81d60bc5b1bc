"""Stand-ins for what has no value of its own: W(0) of a generic sequence, a[j], f(x).

An answer must hold whatever these are, so any choice that is made consistently is a fair test.
"""

from __future__ import annotations

import zlib
from collections.abc import Sequence

import sympy as sp
from sympy.core.assumptions import check_assumptions

from ..errors import quote
from .outcomes import Undecided


def arbitrary(name: str) -> sp.Integer:
    """A positive integer that depends only on ``name``."""
    return sp.Integer(2 + zlib.crc32(ascii(name).encode()) % 89)


def stand_in(unknown: sp.Expr, name: str, arguments: Sequence[sp.Expr]) -> sp.Expr:
    """A polynomial in ``arguments`` for the function ``name``, or a constant if assumptions restrict its values."""
    assumptions = {fact: truth for fact, truth in unknown.assumptions0.items() if fact != "commutative"}
    assumptions |= getattr(unknown.func, "_kwargs", {})
    if not assumptions:
        terms = [arbitrary(f"{name} {place}") * a + a**3 for place, a in enumerate(arguments)]
        return sp.Add(arbitrary(name), *terms)
    for value in (arbitrary(name), -arbitrary(name), sp.Integer(2), sp.Integer(3), sp.S.Half, sp.I, sp.pi):
        if check_assumptions(value, **assumptions):
            return value
    raise Undecided(f"no value was found that meets the assumptions on {quote(unknown)}")
