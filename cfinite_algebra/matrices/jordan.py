"""Undoing the radicals in which SymPy writes the power of a rational matrix, by its Jordan form."""

from __future__ import annotations

from contextlib import suppress

import sympy as sp

from ..budget import portion
from ..errors import CFiniteError, UnsupportedError
from ..sequences.conversion import from_expression
from .powers import Orbit
from .terms import Wording


def without_radicals(entry: sp.Expr, wording: Wording) -> sp.Expr:
    """``entry`` with each sum of powers of conjugate roots as the rational sequence that it is."""
    bases = [power.base for power in entry.atoms(sp.Pow) if _is_power_of_root(power)]
    if not bases:
        return entry
    if any(radical.exp.q > 2 for radical in _nested_radicals(sp.Tuple(*bases))):
        raise UnsupportedError(
            "the matrix holds powers of nested cube or higher roots, which are too costly to compute with; if SymPy "
            "made them from M**k, write MatPow(M, k) instead, and MatMul(weight, MatPow(M, k)) for a product"
        )
    if entry.is_Add:
        roots = [part for part in entry.args if any(map(_is_power_of_root, part.atoms(sp.Pow)))]
        if (rational := _rational(sp.Add(*roots), wording)) is not None:
            return sp.Add(rational, *(part for part in entry.args if part not in roots))
    if entry.is_Add or entry.is_Mul:
        return entry.func(*(without_radicals(part, wording) for part in entry.args))
    return entry


def _is_power_of_root(power: sp.Pow) -> bool:
    return bool(power.exp.free_symbols) and power.base.is_number and not power.base.is_Rational


def _nested_radicals(expr: sp.Basic) -> list[sp.Pow]:
    """The roots of irrational numbers in ``expr``, as in Cardano's formula."""
    radicals = [power for power in expr.atoms(sp.Pow) if power.exp.is_Rational and not power.exp.is_Integer]
    return [radical for radical in radicals if not radical.base.is_Rational]


def _rational(expr: sp.Expr, wording: Wording) -> sp.Expr | None:
    """``expr`` as a sequence in the one exponent of its roots, if its terms are rational and it runs backwards."""
    exponents = {power.exp.as_coeff_Add()[1] for power in expr.atoms(sp.Pow) if _is_power_of_root(power)}
    if len(exponents) != 1:
        return None
    (index,) = exponents
    n = sp.Dummy("n", integer=True)
    stride, variable = index.as_coeff_Mul()
    if variable.is_Symbol and stride.is_Integer:
        index = variable
    general = expr.xreplace({variable: n}) if index.is_Symbol else expr.subs(index, n)
    is_integral = index.is_integer or (index.is_Symbol and index in wording.integers)
    if general.free_symbols != {n} or general.atoms(sp.Function, sp.Sum) or not is_integral:
        return None
    if _nested_radicals(general):  # the field may not hold them exactly
        return None
    with suppress(CFiniteError), portion(0.3):
        sequence = from_expression(general, n, "a", 0)
        if all(value.is_Rational for value in (*sequence.signature, *sequence.initial)):
            solution = sequence.solution(wording.field)
            if not solution.has_preperiod:
                return wording.term(Orbit(solution.recurrence.characteristic, solution.initial), index)
    return None
