"""Denominators as conditions, and the values of the parameters that they exclude."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Sequence
from contextlib import suppress
from typing import NamedTuple

import sympy as sp

from ..algebra.enclosure import is_surely_nonzero
from ..algebra.field import Field
from ..algebra.scalars import prime_factors
from ..budget import portion
from ..domains.conditions import is_never_zero
from ..errors import InvalidInputError, LimitError, UndefinedTermError, UnsupportedError, quote
from ..expressions.binding import replace_free, substitute
from ..functions import TRIGONOMETRIC
from ..ring.trigonometric import as_exponentials
from ..sums.empty_ranges import Value, zeros_in_one_integer
from .angles import Angles, is_fraction, union_of_angles, zero_angles
from .problem import Problem

# Denominators as conditions, and the values of a parameter that break them: :doc:`/proofs/parameters`.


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


# What the denominators of a formula exclude, as exactly as can be told: :doc:`/proofs/parameters`.

#: A fraction with more residues than this stays as it is.
_MAX_RESIDUES = 12
#: For an angle of c/N turns, the values of N are tried up to this.
_MAX_DENOMINATOR = 1000


class Exclusions(NamedTuple):
    """No denominator is 0 under the ``conditions``. They fail at the ``values`` and ``angles``."""

    conditions: tuple[sp.Basic, ...]
    values: tuple[Value, ...]
    angles: tuple[Angles, ...]
    #: Whether they fail nowhere else.
    complete: bool


def exclusions(factors: Iterable[sp.Expr], problem: Problem) -> Exclusions:
    """The conditions for ``factors`` to be nonzero, without those that always hold."""
    conditions = nonzero_conditions(factors)
    integers = problem.integers if conditions else frozenset()
    values: list[Value] = []
    periodic: dict[sp.Expr, Angles] = {}
    others = []
    for factor in conditions:
        match _locate_zeros(factor, integers):
            case Angles() as angles:
                periodic[factor] = angles
            case None:
                others.append(factor)
            case zeros:
                values += [zero for zero in zeros if _is_allowed(problem, *zero)]
    units = dict.fromkeys(angles.turns for angles in periodic.values())
    unions = [union_of_angles([angles for angles in periodic.values() if angles.turns == unit]) for unit in units]
    fractions = [
        union for union in unions if is_fraction(union.turns, integers) and len(union.residues) <= _MAX_RESIDUES
    ]
    rewritten = {union.turns for union in fractions}
    kept = [
        factor
        for factor in conditions
        if factor in others or (factor in periodic and periodic[factor].turns not in rewritten)
    ]
    values = sorted(set(values), key=sp.default_sort_key)
    written = [conditions[factor] for factor in _essential(kept)] + [sp.Ne(*value) for value in values]
    written += [sp.Ne(equation, 0) for union in fractions for equation in union.equations(integers)]
    needed = tuple(dict.fromkeys(condition for condition in written if condition is not sp.true))
    if not others:
        return Exclusions(needed, tuple(values), tuple(unions), True)
    if len(sp.Tuple(*needed).free_symbols) > 1:
        return Exclusions(needed, (), (), False)
    rational, complete = exceptional_values(others, integers)
    return Exclusions(needed, tuple(dict.fromkeys([*values, *rational])), tuple(unions), complete)


def _essential(factors: Sequence[sp.Expr]) -> list[sp.Expr]:
    """Without those that a shorter one keeps from 0, as sin(t/2) does cos(t) − 1."""
    kept = list(factors)
    with_waves = [factor for factor in factors if factor.has(*TRIGONOMETRIC)]
    for factor in sorted(with_waves, key=lambda factor: (factor.is_Add, sp.count_ops(factor)), reverse=True):
        if follows_from(factor, [other for other in kept if other != factor]):
            kept.remove(factor)
    return kept


def _is_allowed(problem: Problem, name: sp.Symbol, value: sp.Expr) -> bool:
    """False if the assumptions, or the signs that the case supposes, rule ``value`` out."""
    signs = [(replace_free(power, {name: value}), sign) for power, sign in problem.signs]
    return sp.Eq(name, value) is not sp.false and not any(power == -sign for power, sign in signs)


def _locate_zeros(factor: sp.Expr, integers: Collection[sp.Symbol]) -> Sequence[Value] | Angles | None:
    """All zeros of ``factor``; None if they cannot be told."""
    if factor.is_Pow and not factor.exp.is_number:
        return [] if _locate_zeros(factor.base, integers) == [] else None
    with suppress(UnsupportedError, UndefinedTermError, InvalidInputError, LimitError), portion(0.1):
        if not factor.has(*TRIGONOMETRIC, sp.exp):
            return zeros_in_one_integer(factor, integers)
        if (angles := zero_angles(factor)) is not None:
            isolated = _isolated_values(angles, integers)
            return angles if isolated is None else isolated
    return None


def _isolated_values(angles: Angles, integers: Collection[sp.Symbol]) -> list[Value] | None:
    """The values of the symbol that give one of the ``angles``, if there are only finitely many."""
    if not angles.residues:
        return []
    if len(angles.turns.free_symbols) != 1:
        return None
    (name,) = angles.turns.free_symbols
    unit, power = angles.turns.as_independent(name, as_Add=False)
    is_integer = name in integers
    is_off_the_rationals = (unit.is_imaginary and (name.is_real or is_integer)) or (is_integer and unit == 1 / sp.pi)
    if is_off_the_rationals and power in (name, 1 / name):
        return [(name, sp.S.Zero)] if power == name and angles.holds(sp.S.Zero) else []
    offset, multiple = (1 / angles.turns).as_coeff_Add()
    slope = multiple / name
    if not (is_integer and offset.is_Integer and slope.is_Integer):
        return None
    places = _denominators(angles)
    return None if places is None else [(name, (d - offset) / slope) for d in places if (d - offset) % slope == 0]


def _denominators(angles: Angles) -> list[int] | None:
    """All integers d for which 1/d is among the ``angles``; None if they may be too large to try."""
    gaps = [gap for residue in angles.residues for gap in (residue, angles.period - residue) if gap]
    reach = int(1 / min(gaps))
    if reach > _MAX_DENOMINATOR:
        return None
    return [d for d in range(-reach, reach + 1) if d and angles.holds(sp.Rational(1, d))]
