"""What ``lambdify`` calls for a term: the recurrence in the arithmetic of the numbers that it is given."""

from __future__ import annotations

from fractions import Fraction
from typing import Any

from ..errors import InvalidInputError
from .exact import exact
from .term import define


def _cfinite_term(signature: list[Any], initial: list[Any], start: int, index: Any) -> Any:
    """The term at ``index``, or an array of terms for an array of indices."""
    if getattr(index, "ndim", 0):
        import numpy  # only reached with NumPy's own arrays

        return numpy.array([_cfinite_term(signature, initial, start, i) for i in index])
    if index != int(index):
        raise InvalidInputError(f"the index {index} is not an integer")
    if all(isinstance(v, (int, Fraction)) for v in signature + initial):
        value = define("sequence", signature, initial, start)(_integer(index))
        return int(value) if value.is_Integer else Fraction(value.p, value.q)
    offset, order = int(index) - start, len(signature)
    if 0 <= offset < len(initial):
        return initial[offset]
    if offset > 0:
        return _advance(signature, initial[-order:], offset - len(initial) + order)
    if len(initial) > order or (getattr(signature[-1], "ndim", 0) == 0 and signature[-1] == 0):
        define("sequence", signature, initial, start)(_integer(start - 1))  # raises if the sequence starts late
    backwards = [-c / signature[-1] for c in reversed(signature[:-1])] + [1 / signature[-1]]
    return _advance(backwards, initial[order - 1 :: -1], order - 1 - offset)


def _integer(index: Any) -> Any:
    return exact(int(index), "an index")


def _advance(signature: list[Any], window: list[Any], steps: int) -> Any:
    """The value ``steps`` places after ``window[0]``, by squaring t modulo the characteristic polynomial."""
    order, remainder = len(signature), [1]
    for bit in bin(steps)[2:]:
        square: list[Any] = [0] * (2 * len(remainder) - 1 + int(bit))
        for i, a in enumerate(remainder, int(bit)):
            for k, b in enumerate(remainder):
                square[i + k] = square[i + k] + a * b
        while len(square) > order:
            top = square.pop()
            for lag, c in enumerate(signature, 1):
                square[-lag] = square[-lag] + top * c
        remainder = square
    return sum(u * value for u, value in zip(remainder, window, strict=False))
