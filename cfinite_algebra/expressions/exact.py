"""A caller's values as exact SymPy expressions. Text is never parsed here."""

from __future__ import annotations

import inspect
import math
import numbers
import warnings
from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction
from typing import Any

import sympy as sp
from sympy.series.sequences import RecursiveSeq, SeqBase

from ..budget import afford, is_first_in_call, require, require_number
from ..errors import InvalidInputError, quote
from .workarounds import is_power_of_zero

# Reading a float as the decimal that it prints as, with a warning where that decimal looks rounded.

_DOUBLE_BITS = 53
_LIBRARIES = ("cfinite_algebra", "sympy")


def from_decimal(number: Decimal) -> sp.Rational:
    require_number(abs(number.adjusted()), "a decimal")
    return sp.Rational(*number.as_integer_ratio())


def from_float(number: float | sp.Float) -> sp.Rational:
    """The decimal that a finite float prints as. Python prints up to 17 digits, and SymPy 15."""
    printed = repr(float(number)) if isinstance(number, float) else str(number)
    value = from_decimal(Decimal(printed))
    if isinstance(number, float) or number._prec == _DOUBLE_BITS:  # any other precision was chosen on purpose
        advice = _advice(printed, float(number))
        if advice:
            warn_once(f"the float {printed} is read as exactly that decimal; {advice}")
    return value


def _advice(printed: str, double: float) -> str | None:
    """What to write instead of a float that looks rounded; None for one that looks meant."""
    if _significant_digits(printed) < 12 or Decimal(printed) == Decimal.from_float(double):
        return None
    value = Fraction(printed)
    likely = value.limit_denominator(10**5)
    is_simple = abs(likely.numerator) * likely.denominator < 10**10
    if is_simple and 0 < abs(likely - value) < abs(value) / 10**14:
        return f"if you mean {likely}, write Rational({likely.numerator}, {likely.denominator})"
    if _significant_digits(repr(double)) >= 16:
        return "if it is rounded, give the exact value with Rational or another SymPy expression"
    return None


def _significant_digits(printed: str) -> int:
    return len("".join(map(str, Decimal(printed).as_tuple().digits)).strip("0"))


def warn_once(message: str, event: object = "rounded float") -> None:
    """Warn at the caller's line, unless the call made there has warned of this ``event`` already."""
    if is_first_in_call(event):
        warnings.warn(message, UserWarning, stacklevel=_depth_of_caller())


def _depth_of_caller() -> int:
    """The ``stacklevel``, for the function that asks, of the nearest frame outside this package and SymPy."""
    frame, depth = inspect.currentframe(), 0
    while frame and frame.f_globals.get("__name__", "").partition(".")[0] in _LIBRARIES:
        frame, depth = frame.f_back, depth + 1
    return depth


# A caller's values as exact SymPy expressions. Text is never parsed here.

# Quick tests for input that needs the package ``matrices``, which is imported only then.


def is_matrix(value: object) -> bool:
    """Whether ``value`` stands for a matrix. SymPy itself takes a ``Sum`` of matrices for a scalar."""
    if isinstance(value, (sp.MatrixBase, sp.MatrixExpr)):
        return True
    if isinstance(value, sp.Sum):
        return is_matrix(value.function)
    if isinstance(value, sp.Piecewise):
        return any(is_matrix(branch.expr) for branch in value.args)
    if isinstance(value, sp.Pow):
        return is_matrix(value.base)
    return isinstance(value, (sp.Add, sp.Mul)) and any(map(is_matrix, value.args))


def holds_matrix(value: object) -> bool:
    """Whether a scalar has a matrix inside, as a trace has."""
    return isinstance(value, sp.Basic) and value.has(sp.MatrixExpr)


def involves_matrices(value: object) -> bool:
    """Whether ``value`` is a matrix, or a scalar that holds one."""
    return is_matrix(value) or holds_matrix(value)


# Turning a caller's values into exact SymPy expressions. Text is never parsed here.


def exact(value: object, role: str, *, infinite: bool = False) -> sp.Expr:
    """``value`` as an expression in which each float is the decimal that it prints as.

    ``role`` names the value in messages. Infinities are refused unless ``infinite`` is set.
    """
    if isinstance(value, Decimal) and value.is_finite():
        return from_decimal(value)
    if isinstance(value, float) and math.isfinite(value):
        return from_float(value)
    try:
        expr = value if isinstance(value, sp.Basic) else sp.sympify(value, strict=True)
    except sp.SympifyError:
        expr = None
    if isinstance(expr, sp.Poly):
        expr = expr.as_expr()
    if not isinstance(expr, sp.Expr) or expr.is_Matrix or isinstance(expr, sp.Lambda):
        kind = "text" if isinstance(value, str) else f"a {type(value).__name__}"
        raise InvalidInputError(f"{role} must be a number or a SymPy expression, not {kind}: {quote(value)}")
    if expr.is_Rational:
        return expr
    floats = _floats(expr, role, infinite)
    return expr.xreplace({f: from_float(f) for f in sorted(floats)}) if floats else expr


def _floats(expr: sp.Basic, role: str, infinite: bool) -> set[sp.Float]:
    """The floats in ``expr``; also checks its depth and its constants, without recursion."""
    found, level, depth = set(), {expr}, 0
    while level:
        depth += 1
        if depth > 20:
            require("nesting", depth - 2, f"the depth of {role}", times=3)  # a bracket is up to three levels
        for node in level:
            if node.is_Float:
                found.add(node)
            elif node in (sp.nan, sp.zoo) or (not infinite and node in (sp.oo, -sp.oo)):
                raise InvalidInputError(f"{role} is not finite: {quote(expr)}")
            elif _is_noncommutative(node):
                kind = "symbol" if node.is_Symbol else "expression"
                raise InvalidInputError(f"{role} holds the noncommutative {kind} {quote(node)}")
        level = {argument for node in level for argument in node.args[is_power_of_zero(node) :]}
    return found


def _is_noncommutative(node: sp.Basic) -> bool:
    """Whether ``node`` itself fails to commute. A matrix may stand inside a scalar, such as its trace."""
    if not isinstance(node, sp.Expr) or node.is_Matrix or node.is_commutative is not False:
        return False
    if node.has(sp.Limit):  # SymPy takes any product with a limit for noncommutative
        return False
    inner = [argument for argument in node.args if isinstance(argument, sp.Expr) and not argument.is_Matrix]
    return all(argument.is_commutative is not False for argument in inner)


def exact_integer(value: object, role: str) -> int:
    expr = exact(value, role)
    if not expr.is_Integer:
        raise InvalidInputError(f"{role} must be an integer, not {quote(expr)}")
    return int(expr)


def exact_list(values: object, role: str) -> tuple[sp.Expr, ...]:
    return tuple(exact(value, f"an entry of {role}") for value in entries_of(values, role))


def entries_of(values: object, role: str) -> tuple[object, ...]:
    """The entries of a list or another iterable, as they are. One that has no length is cut off if it runs on."""
    if isinstance(values, (str, bytes, dict, set, frozenset)) or not isinstance(values, Iterable):
        raise InvalidInputError(f"{role} must be a list, not {quote(values)}")
    if isinstance(values, RecursiveSeq) or (isinstance(values, SeqBase) and not sp.sympify(values.length).is_Integer):
        raise InvalidInputError(f"{role} must be a finite list; take a slice of a SymPy sequence, such as [:20]")
    is_lazy = not _has_length(values)
    found, work = [], 0
    for value in values:
        found.append(value)
        require("text", len(found), f"the length of {role}")
        if is_lazy:
            work += _size(value)
            require("order", len(found), f"the length of {role}, which may have no end,", times=10)
            afford(work, f"listing {role}, which may have no end,")
    return tuple(found)


def _has_length(values: Any) -> bool:
    try:
        return len(values) >= 0
    except (TypeError, ValueError, OverflowError):
        return False


def _size(value: object) -> int:
    """The work that it takes, roughly, to produce ``value``."""
    if isinstance(value, numbers.Rational):
        return (int(value.numerator).bit_length() + int(value.denominator).bit_length()) // 4
    if isinstance(value, sp.Basic):
        return 1000 + sum(map(_size, value.args))
    return 0


def is_decimal(value: object) -> bool:
    """Whether ``value``, which :func:`exact` accepts, is a float or a ``Decimal``."""
    return isinstance(value, (float, Decimal)) or isinstance(sp.sympify(value, strict=True), sp.Float)


def symbol(value: object, role: str) -> sp.Symbol:
    if not isinstance(value, sp.Symbol):
        raise InvalidInputError(f"{role} must be a SymPy symbol, not {quote(repr(value))}")
    if value.is_integer is False:
        raise InvalidInputError(f"{role} {quote(value)} is declared not to be an integer")
    return value


def fresh_symbol(names: str, *avoid: sp.Basic) -> sp.Symbol:
    """An integer symbol named by the first of the letters ``names`` that is unused in ``avoid``."""
    return sp.Symbol(unused_name(names, {s.name for expr in avoid for s in expr.atoms(sp.Symbol)}), integer=True)


def unused_name(letters: str, used: set[str]) -> str:
    """The first of ``letters`` that is not ``used``; if all are, the first with a number after it."""
    candidates = [*letters, *(f"{letters[0]}{i}" for i in range(1, len(used) + 2))]
    return next(name for name in candidates if name not in used)
