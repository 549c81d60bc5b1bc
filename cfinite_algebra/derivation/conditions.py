"""Denominators as conditions, and the values of a parameter that break them: :doc:`/proofs/parameters`."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from contextlib import suppress
from typing import NamedTuple

import sympy as sp

from ..algebra.enclosure import is_surely_nonzero
from ..algebra.field import Field
from ..algebra.scalars import prime_factors
from ..budget import portion
from ..domains.conditions import is_never_zero
from ..errors import LimitError, UndefinedTermError, UnsupportedError, quote
from ..expressions.binding import substitute
from ..functions import TRIGONOMETRIC
from ..ring.trigonometric import as_exponentials


class Exceptions(NamedTuple):
    """Values of a single parameter at which a denominator vanishes."""

    values: list[tuple[sp.Symbol, sp.Expr]]
    #: Whether it vanishes nowhere else.
    complete: bool


def may_vanish(factor: sp.Expr) -> bool:
    """Whether ``factor`` ≠ 0 is a real condition. A constant must be provably nonzero."""
    if factor.is_number and not is_surely_nonzero(factor):
        raise UnsupportedError(f"the answer divides by the constant {quote(factor)}, which may be zero")
    return not (factor.is_number or is_never_zero(factor))


def follows_from(factor: sp.Expr, nonzero: Sequence[sp.Expr]) -> bool:
    """True only if a ``factor`` with waves is not 0 where those in ``nonzero`` are not, as their exponentials show."""
    related = [other for other in nonzero if other.free_symbols & factor.free_symbols]
    if not (related and factor.has(*TRIGONOMETRIC)):
        return False
    with suppress(LimitError, UnsupportedError, UndefinedTermError), portion(0.05):
        field = Field()
        own, *given = (field.convert(as_exponentials(part)) for part in (factor, *related))
        known = [prime for value in given if value for prime, _ in prime_factors(value)]
        primes = [prime for prime, _ in prime_factors(own)] if own else []
        return bool(primes) and all(prime in known or is_never_zero(field.to_expr(prime)) for prime in primes)
    return False


def nonzero_conditions(factors: Iterable[sp.Expr]) -> dict[sp.Expr, sp.Basic]:
    """The relation factor ≠ 0 for each factor, unless the assumptions settle it."""
    conditions = {factor: _nonzero(factor) for factor in factors}
    return {factor: condition for factor, condition in conditions.items() if condition is not sp.true}


def _with_cosines_for_roots(factor: sp.Expr) -> sp.Expr:
    """SymPy takes (−1)^(m/2) to be imaginary for every integer m, and so (−1)^(m/2) − 1 to be nonzero."""
    images = {}
    for power in factor.atoms(sp.Pow):
        if power.base.is_negative and power.exp.free_symbols and power.is_imaginary:
            angle = sp.pi * power.exp
            images[power] = (-power.base) ** power.exp * (sp.cos(angle) + sp.I * sp.sin(angle))
    return factor.xreplace(images)


def _nonzero(factor: sp.Expr) -> sp.Basic:
    factor = _with_cosines_for_roots(factor)
    root = _rational_root(factor)
    if root is not None:
        (name,) = factor.free_symbols
        return sp.Ne(name, root, evaluate=not _is_plain_polynomial(name))
    if any(s.is_real or s.is_zero is not None for s in factor.free_symbols):
        return sp.Ne(factor, 0)
    return sp.Ne(factor, 0, evaluate=False)  # without assumptions SymPy can decide nothing, and is slow to find that


def guard_formula(formula: sp.Expr, conditions: Sequence[sp.Basic], otherwise: sp.Expr) -> sp.Expr:
    """The Piecewise of ``formula`` under the ``conditions``, exactly as SymPy builds it.

    SymPy would try again to decide each condition, which can take longer than the sum did.
    """
    has_cases = formula == otherwise or formula.is_Piecewise or otherwise.is_Piecewise
    if has_cases or not all(map(_is_undecidable, conditions)):
        return sp.Piecewise((formula, sp.And(*conditions)), (otherwise, True))
    condition = sp.And(*map(_with_constant_on_right, conditions))
    return sp.Piecewise((formula, condition), (otherwise, True), evaluate=False)


def _is_undecidable(condition: sp.Basic) -> bool:
    """Whether it says that a polynomial in symbols without assumptions differs from a number."""
    return isinstance(condition, sp.Ne) and condition.rhs.is_Rational and _is_plain_polynomial(condition.lhs)


def _is_plain_polynomial(expr: sp.Expr) -> bool:
    if expr.is_Add or expr.is_Mul or (expr.is_Pow and expr.exp.is_Integer and expr.exp > 0):
        return all(map(_is_plain_polynomial, expr.args))
    return bool(expr.is_Rational or (expr.is_Symbol and expr.assumptions0 == {"commutative": True}))


def _with_constant_on_right(condition: sp.Ne) -> sp.Ne:
    """The form that a condition has in a Piecewise."""
    left, right = condition.canonical.args
    constant, rest = left.as_coeff_Add()
    weight, rest = rest.as_coeff_Mul()
    return sp.Ne(rest, (right - constant) / weight, evaluate=False)


def _rational_root(factor: sp.Expr) -> sp.Rational | None:
    constant, rest = factor.as_coeff_Add()
    weight, name = rest.as_coeff_Mul()
    return -constant / weight if name.is_Symbol and name.is_Atom and not name.args else None


def exceptional_values(factors: list[sp.Expr], integers: Iterable[sp.Symbol] = ()) -> Exceptions:
    """The rational zeros of ``factors``, if these hold just one parameter."""
    names = {name for factor in factors for name in factor.free_symbols}
    if len(names) != 1:
        return Exceptions([], False)
    (name,) = names
    values = set()
    complete = True
    for factor in factors:
        root = _rational_root(factor)
        if root is not None:
            values.add(root)
            continue
        complete = False
        if vanishes_at(factor, name, sp.S.Zero):  # as for cos(x) − 1, or a stride of 0
            values.add(sp.S.Zero)
    if name in integers:
        values = {value for value in values if value.is_Integer}
    return Exceptions([(name, value) for value in sorted(values) if sp.Eq(name, value) is not sp.false], complete)


def vanishes_at(expr: sp.Expr, name: sp.Symbol, value: sp.Expr) -> bool:
    """True only if ``expr`` is plainly 0 there."""
    try:
        return not Field().convert(substitute(expr, {name: value}))
    except (UndefinedTermError, LimitError):
        return False
