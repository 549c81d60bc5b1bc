"""Monomials in numbered variables.

A monomial is one integer that holds each exponent in its own 32 bits. So multiplying monomials is
adding integers, and a polynomial needs no list of its variables.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from typing import TYPE_CHECKING, NewType

_BITS = 32
_FULL = (1 << _BITS) - 1
#: Leaves room for products of many such monomials before an exponent spills into the next.
MAX_DEGREE = _FULL >> 8

Variable = NewType("Variable", int)
#: A set of variables, such that ``monomial & mask`` is the part of a monomial in them.
Mask = NewType("Mask", int)

if TYPE_CHECKING:

    class Monomial:
        """What the type checker knows of a monomial. At run time it is a plain ``int``, for speed."""

        def __init__(self, packed: int) -> None: ...
        def __add__(self, other: Monomial) -> Monomial: ...
        def __sub__(self, other: Monomial) -> Monomial: ...
        def __mul__(self, exponent: int) -> Monomial: ...
        def __and__(self, selected: Mask) -> Monomial: ...
        def __or__(self, other: Monomial) -> Monomial: ...
        def __int__(self) -> int: ...
        def __bool__(self) -> bool: ...
else:
    Monomial = int

#: The monomial 1.
CONSTANT = Monomial(0)


@lru_cache(maxsize=8192)  # so that the rows of a large matrix share their long monomials
def unit(variable: Variable) -> Monomial:
    """The monomial that is just ``variable``."""
    return Monomial(1 << (_BITS * variable))


def product_of(factors: Iterable[Monomial]) -> Monomial:
    return sum(factors, CONSTANT)


def mask(variables: Iterable[Variable]) -> Mask:
    return Mask(sum(_FULL << (_BITS * v) for v in set(variables)))


def all_but(variables: Iterable[Variable]) -> Mask:
    return Mask(~mask(variables))


def powers(monomial: Monomial) -> Iterator[tuple[Variable, int]]:
    """The pairs (variable, exponent) of a monomial, last variable first."""
    packed = int(monomial)
    while packed:
        position = (packed.bit_length() - 1) // _BITS
        exponent = packed >> (_BITS * position)
        packed -= exponent << (_BITS * position)
        yield Variable(position), exponent


def degree_of(monomial: Monomial) -> int:
    return sum(exponent for _, exponent in powers(monomial))


def width(monomial: Monomial) -> int:
    """The number of the last variable in ``monomial``. Arithmetic on it takes time in proportion."""
    return int(monomial).bit_length() // _BITS


def monomials(variables: Sequence[Variable], degree: int) -> list[Monomial]:
    """Every monomial of exactly this degree, from the first variable's power to the last one's."""
    found = []
    pending = [(CONSTANT, 0, degree)]
    while pending:
        monomial, position, left = pending.pop()
        step = unit(variables[position])
        if not left or position == len(variables) - 1:
            found.append(monomial + step * left)
        else:
            pending += [(monomial + step * e, position + 1, left - e) for e in range(left + 1)]
    return found
