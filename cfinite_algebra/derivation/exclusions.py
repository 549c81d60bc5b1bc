"""What the denominators of a formula exclude, as exactly as can be told: :doc:`/proofs/parameters`."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Sequence
from contextlib import suppress
from typing import NamedTuple

import sympy as sp

from ..budget import portion
from ..errors import InvalidInputError, LimitError, UndefinedTermError, UnsupportedError
from ..expressions.binding import replace_free
from ..functions import TRIGONOMETRIC
from ..sums.empty_ranges import Value, zeros_in_one_integer
from .angles import Angles, is_fraction, union_of_angles, zero_angles
from .conditions import exceptional_values, follows_from, nonzero_conditions
from .problem import Problem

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
