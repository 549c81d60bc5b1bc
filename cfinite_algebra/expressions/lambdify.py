"""Terms under ``lambdify``: the code that it prints, and the function that this code calls."""

from __future__ import annotations

from collections.abc import Callable
from fractions import Fraction
from typing import TYPE_CHECKING, Any

import sympy as sp
from flint import fmpq

from ..algebra.field import Field
from ..algebra.recurrence import Solution
from ..algebra.scalars import rational
from ..errors import InvalidInputError, UndefinedTermError, UnsupportedError, quote
from .sealed import parameters_of

# What ``lambdify`` calls for a term: the recurrence in the arithmetic of the numbers that it is given.

#: Computes the signature, the initial values and the index from the values of a term's unknowns.
Entries = Callable[..., tuple[list[Any], list[Any], Any]]


def _cfinite_term(entries: Entries, start: int, values: list[Any], for_numpy: bool) -> Any:
    """The term at ``values``, which may be arrays. No arithmetic is done in integers of a fixed width."""
    if not for_numpy and not any(hasattr(value, "dtype") for value in values):
        return _term(*entries(*values), start)
    from . import arrays  # needs NumPy

    values = [_plain(value) for value in values]
    kinds = {value.dtype.kind for value in values if getattr(value, "ndim", 0)}
    if not kinds:
        return arrays.convert_result(_term(*entries(*values), start))
    if kinds <= {"f", "c"}:
        signature, initial, index = entries(*values)
        if not getattr(index, "ndim", 0) and (index >= start or _runs_backwards(signature, initial)):
            return arrays.broadcast_result(_term(signature, initial, index, start), values)
    return arrays.elementwise(lambda *point: _term(*entries(*map(_plain, point)), start), values)


def _plain(value: Any) -> Any:
    """One of NumPy's integers as Python's; anything else as it is."""
    is_integer = hasattr(value, "dtype") and value.ndim == 0 and value.dtype.kind in "biuO"
    return value.item() if is_integer else value


def _term(signature: list[Any], initial: list[Any], index: Any, start: int) -> Any:
    """The term at one index: exact if all entries are rational."""
    signature, initial = list(map(_plain, signature)), list(map(_plain, initial))
    offset, order = _integer(index) - start, len(signature)
    if all(isinstance(entry, (int, Fraction)) for entry in signature + initial):
        return _exact_term(tuple(signature), tuple(initial), start, offset)
    if 0 <= offset < len(initial):
        return initial[offset]
    if offset > 0:
        return _advance(signature, initial[-order:], offset - len(initial) + order)
    if not _runs_backwards(signature, initial):
        raise _undefined_term_error(start, offset)
    backwards = [-c / signature[-1] for c in reversed(signature[:-1])] + [1 / signature[-1]]
    return _advance(backwards, initial[order - 1 :: -1], order - 1 - offset)


def _integer(index: Any) -> int:
    try:
        if index == int(index):
            return int(index)
    except (OverflowError, ValueError):  # inf and nan
        pass
    raise InvalidInputError(f"the index {quote(index)} is not an integer")


def _exact_term(signature: tuple[Any, ...], initial: tuple[Any, ...], start: int, offset: int) -> int | Fraction:
    solution = Solution(_rationals(signature), _rationals(initial))
    if solution.has_preperiod and offset < 0:
        raise _undefined_term_error(start, offset)
    value = rational(solution.value(offset))
    return int(value.p) if value.q == 1 else Fraction(int(value.p), int(value.q))


def _rationals(entries: tuple[Any, ...]) -> list[Any]:
    return [fmpq(entry.numerator, entry.denominator) for entry in entries]


def _runs_backwards(signature: list[Any], initial: list[Any]) -> bool:
    """Whether the last coefficient is not 0 and no initial value is an exception, at every point of an array."""
    faults = [signature[-1] == 0]
    for place in range(len(signature), len(initial)):
        predicted = sum(c * initial[place - lag] for lag, c in enumerate(signature, 1))
        faults.append(predicted != initial[place])
    return not any(fault.any() if hasattr(fault, "any") else fault for fault in faults)


def _undefined_term_error(start: int, offset: int) -> UndefinedTermError:
    return UndefinedTermError(
        f"the term at {quote(start + offset)} is undefined: the sequence starts at index {start}, "
        "and its recurrence cannot be run backwards"
    )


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


# The Python code that ``lambdify`` prints for a term. It calls ``numeric.py``.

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

    function = printer._module_format("cfinite_algebra.expressions.lambdify._cfinite_term")
    computed = f"lambda {listed(names)}: ([{listed(signature)}], [{listed(initial)}], {printer._print(index)})"
    return f"{function}({computed}, {definition.start}, [{listed(unknowns)}], {for_numpy})"


def _needed_values(definition: Definition) -> sp.Tuple:
    """The initial values, without extra ones that obey the recurrence: once rounded, they might seem not to."""
    order = len(definition.signature)
    if len(definition.initial) > order and not definition.solution(Field()).has_preperiod:
        return definition.initial[:order]
    return definition.initial
