"""A caller's values as exact SymPy expressions. Text is never parsed here."""

from __future__ import annotations

import math
import numbers
from collections.abc import Iterable
from decimal import Decimal
from typing import Any

import sympy as sp
from sympy.series.sequences import RecursiveSeq, SeqBase

from ..budget import afford, require
from ..errors import InvalidInputError, quote
from .floats import from_decimal, from_float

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


def is_power_of_zero(node: sp.Basic) -> bool:
    """SymPy writes 0**(-k) as zoo**k, which is 1 at k = 0."""
    return bool(node.is_Pow and node.base is sp.zoo and node.exp.free_symbols)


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
