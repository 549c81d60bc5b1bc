"""Linear inequalities in integers, and which of them follow from others: :doc:`/proofs/cases`.

A *bound* is an expression that is taken to be at least 0. Here its coefficients are integers, and
each of its other factors, such as n, n² or floor(n/2), is an unknown integer.
"""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator, Sequence
from math import gcd, lcm

import sympy as sp

from ..budget import charge, once_per_call
from . import indices

#: The weights of the unknowns, in a fixed order.
_Weights = tuple[int, ...]


def opposite(bound: sp.Expr) -> sp.Expr:
    """The bound that holds just where ``bound`` does not."""
    return -bound - 1


def as_bound(gap: sp.Expr, integers: Collection[sp.Symbol]) -> sp.Expr | None:
    """A bound in lowest terms that holds just where ``gap`` ≥ 0; None if ``gap`` may not be real."""
    weights, rest = {}, sp.S.Zero
    for unknown, weight in _terms(indices.expand(gap)).items():
        if unknown != 1 and indices.is_integral(unknown, integers):
            weights[unknown] = weight
        else:
            rest += weight * unknown
    if not indices.is_real(rest, integers):
        return None
    if not weights:
        return sp.floor(rest)
    scale = sp.Rational(lcm(*(w.q for w in weights.values())), gcd(*(w.p for w in weights.values())))
    bound = sp.Add(*(scale * weight * unknown for unknown, weight in weights.items()), sp.floor(scale * rest))
    return _without_rounding(bound, integers)


def _terms(expr: sp.Expr) -> dict[sp.Expr, sp.Rational]:
    """The weight of each unknown in a flat sum, and that of 1."""
    return dict(term.as_coeff_Mul(rational=True)[::-1] for term in sp.Add.make_args(expr))


def _argument_of_rounding(unknown: sp.Expr) -> sp.Expr:
    return indices.expand(unknown.args[0])


def _is_quotient(unknown: sp.Expr, integers: Collection[sp.Symbol]) -> bool:
    """Whether ``unknown`` is an integer divided by a fixed one, and rounded."""
    is_rounded = isinstance(unknown, (sp.floor, sp.ceiling))
    return is_rounded and all(indices.is_integral(part, integers) for part in _terms(_argument_of_rounding(unknown)))


def _without_rounding(bound: sp.Expr, integers: Collection[sp.Symbol]) -> sp.Expr:
    """For an integer y, floor(u) + y ≥ 0 means u + y ≥ 0, and ceiling(u) + y ≥ 0 means u + y + 1 > 0."""
    rounded = [(unknown, weight) for unknown, weight in _terms(bound).items() if _is_quotient(unknown, integers)]
    if len(rounded) != 1 or abs(rounded[0][1]) != 1:
        return bound
    unknown, sign = rounded[0]
    exact = bound + sign * (unknown.args[0] - unknown)
    rounds_down = isinstance(unknown, sp.floor) == (sign == 1)
    plain = as_bound(exact if rounds_down else -exact - 1, integers)
    return plain if rounds_down else opposite(plain)


def implies(known: Sequence[sp.Expr], bound: sp.Expr, integers: Collection[sp.Symbol]) -> bool:
    """True only if ``bound`` holds wherever the ``known`` bounds and the assumptions on the symbols do."""
    charge(2 + len(known), "comparing thresholds")
    constant, form = _constant_and_form(bound)
    if any(own == form and least <= constant for least, own in map(_constant_and_form, known)):
        return True
    return is_empty([*known, opposite(bound)], integers)


def _constant_and_form(bound: sp.Expr) -> tuple[sp.Rational, sp.Expr]:
    constant, form = sp.sympify(bound, strict=True).as_coeff_Add(rational=True)
    return constant, form


def strongest(bounds: Iterable[sp.Expr]) -> tuple[sp.Expr, ...]:
    """``bounds`` without those that differ from a stronger one by a constant."""
    parts = {bound: _constant_and_form(bound) for bound in bounds}
    least: dict[sp.Expr, sp.Rational] = {}
    for constant, form in parts.values():
        least[form] = min(constant, least.get(form, constant))
    return tuple(bound for bound, (constant, form) in parts.items() if constant == least[form])


def essential(bounds: Sequence[sp.Expr], integers: Collection[sp.Symbol]) -> tuple[sp.Expr, ...]:
    """``bounds`` without those that follow from the others."""
    kept = list(dict.fromkeys(bounds))
    for bound in list(kept):
        others = [other for other in kept if other != bound]
        if implies(others, bound, integers):
            kept = others
    return tuple(kept)


def is_empty(bounds: Iterable[sp.Expr], integers: Collection[sp.Symbol]) -> bool:
    """True only if no integers meet all ``bounds``, by Fourier-Motzkin elimination with rounding."""
    listed = tuple(bounds)
    charge(3 + len(listed), "comparing thresholds")
    return _is_contradictory(listed, frozenset(integers))


@once_per_call
def _is_contradictory(bounds: tuple[sp.Expr, ...], integers: frozenset[sp.Symbol]) -> bool:
    forms = [_terms(indices.expand(bound)) for bound in bounds]
    unknowns = [sp.S.One]
    for form in forms:  # grows by what is known of each new unknown
        charge(60, "comparing thresholds")
        for unknown in [unknown for unknown in form if unknown not in unknowns]:
            unknowns.append(unknown)
            forms += map(_terms, known_bounds(unknown, integers))
    rows: dict[_Weights, int] = {}
    for form in forms:
        scale = lcm(*(weight.q for weight in form.values()))
        scaled = {unknown: scale // weight.q * weight.p for unknown, weight in form.items()}
        constant, *weights = (scaled.get(unknown, 0) for unknown in unknowns)
        _insert(rows, weights, constant)
    for place in range(len(unknowns) - 1):
        rows = _eliminate_unknown(rows, place)
    return any(constant < 0 for constant in rows.values())


def known_bounds(unknown: sp.Expr, integers: Collection[sp.Symbol]) -> Iterator[sp.Expr]:
    """The bounds that hold for an unknown by itself: its sign, and how little a rounding takes off."""
    if unknown.is_nonnegative:
        yield unknown - int(bool(unknown.is_positive))
    if unknown.is_nonpositive:
        yield -unknown - int(bool(unknown.is_negative))
    if _is_quotient(unknown, integers):
        step = sp.Rational(1, lcm(*(weight.q for weight in _terms(_argument_of_rounding(unknown)).values())))
        cut_off = (_argument_of_rounding(unknown) - unknown) * (1 if isinstance(unknown, sp.floor) else -1)
        yield cut_off
        yield 1 - step - cut_off


def _insert(rows: dict[_Weights, int], weights: Sequence[int], constant: int) -> None:
    """Add a row in lowest terms. Of two with the same weights, the stronger one is kept."""
    divisor = gcd(*weights) or 1
    key = tuple(weight // divisor for weight in weights)
    rows[key] = min(constant // divisor, rows.get(key, constant // divisor))


def _eliminate_unknown(rows: dict[_Weights, int], place: int) -> dict[_Weights, int]:
    """What ``rows`` say of the unknowns other than the one at ``place``."""
    rising = [row for row in rows if row[place] > 0]
    falling = [row for row in rows if row[place] < 0]
    charge(5 + 8 * len(rising) * len(falling), "comparing thresholds")
    found = {row: constant for row, constant in rows.items() if not row[place]}
    for up in rising:
        for down in falling:
            weights = [up[place] * d - down[place] * u for u, d in zip(up, down, strict=True)]
            _insert(found, weights, up[place] * rows[down] - down[place] * rows[up])
    return found


def relations(bounds: Sequence[sp.Expr]) -> tuple[sp.Basic, ...]:
    """``bounds`` as people write them: negative terms on the right, and two opposite ones as an equation."""
    found: list[sp.Basic] = []
    for place, bound in enumerate(bounds):
        if -bound in bounds[:place]:
            continue
        constant, form = bound.as_coeff_Add()
        left = sp.Add(*(term for term in sp.Add.make_args(form) if not term.could_extract_minus_sign()))
        if left == 0:
            found.append((sp.Eq if -bound in bounds else sp.Le)(-form, constant))
        else:
            found.append((sp.Eq if -bound in bounds else sp.Ge)(left, left - bound))
    return tuple(relation for relation in found if relation is not sp.true)
