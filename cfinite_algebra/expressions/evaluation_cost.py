"""The work of letting SymPy rebuild an expression, since it evaluates 2**j or fibonacci(j) at any integer."""

from __future__ import annotations

from collections.abc import Mapping

import sympy as sp

from ..budget import charge, require
from ..functions import SEQUENCES

_WORK_PER_NODE = 12
_GROWING = (sp.Pow, sp.factorial, sp.binomial, sp.harmonic, *SEQUENCES)
#: Below this index, all of those are quick.
_SMALL = 20


def charge_substitution(expr: sp.Basic, values: Mapping[sp.Basic, sp.Basic]) -> None:
    """Account for ``expr.xreplace(values)``, innermost parts first, before any large number is made."""
    nodes = [expr]
    for node in nodes:  # grows as it goes, outermost first
        nodes.extend(node.args)
    charge(20 + _WORK_PER_NODE * len(nodes), "putting values into an expression")
    for node in reversed(nodes):
        if isinstance(node, _GROWING):
            _charge_evaluation(node, values)


def _charge_evaluation(node: sp.Expr, values: Mapping[sp.Basic, sp.Basic]) -> None:
    index = sp.sympify((node.exp if node.is_Pow else node.args[-1 if node.func is sp.binomial else 0]).xreplace(values))
    if not index.is_Rational or abs(index) < _SMALL:
        return
    size = min(abs(index.p) // index.q, 10**30)
    if node.is_Pow:
        digits = size * _digits(sp.sympify(node.base.xreplace(values)))
    elif node.func in (sp.fibonacci, sp.lucas) and len(node.args) == 1:
        digits = size / 5
    elif node.func in (sp.factorial, sp.binomial):
        digits = size * len(str(size))
    else:  # SymPy steps through all earlier terms, and keeps them
        digits = size
        charge(size**2 / 2000 if len(node.args) == 1 else 5 * size**2, "evaluating a term in SymPy")
    require("digits", digits, "the length of a number")
    charge(digits**1.6 / 6000, "evaluating a term in SymPy")


def _digits(base: sp.Expr) -> float:
    """What each unit of an exponent adds to the numbers that SymPy multiplies out."""
    if base.is_Rational:
        return 0.3 * (int(max(abs(base.p), base.q)).bit_length() - 1)
    return sum(map(_digits, base.args)) if base.is_Mul or base.is_Pow else 0
