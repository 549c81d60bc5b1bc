"""The angles at which a polynomial in waves is 0, and a summand at such angles: :doc:`/proofs/parameters`.

An angle θ is measured in turns, θ/2π. A hyperbolic function or an exponential has an imaginary angle.
"""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator
from functools import reduce
from math import gcd, lcm
from typing import NamedTuple

import sympy as sp
from flint import fmpq, fmpq_poly, fmpz_poly

from ..budget import charge
from ..expressions.binding import substitute
from ..functions import TRIGONOMETRIC
from ..ring.trigonometric import as_exponentials

#: Polynomials of a higher degree in exp(iθ) are not examined.
_MAX_DEGREE = 48
_WORK_PER_FACTOR = 3_000


class Angles(NamedTuple):
    """The values of ``turns`` that differ from one of the ``residues`` by a multiple of ``period``."""

    #: Without a rational factor, as t/π or m/N is.
    turns: sp.Expr
    period: sp.Rational
    residues: tuple[sp.Rational, ...]

    def refine(self, period: sp.Rational) -> Angles:
        """The same angles, with a period that is a multiple of ``period`` too."""
        common = self.period.lcm(period)
        residues = [residue + k * self.period for k in range(common / self.period) for residue in self.residues]
        return Angles(self.turns, common, tuple(residues))

    def holds(self, value: sp.Rational) -> bool:
        return value % self.period in self.residues

    def equations(self, integers: Collection[sp.Symbol]) -> Iterator[sp.Expr]:
        """For each residue, an expression that is 0 just at its angles."""
        for residue in self.residues:
            count = (self.turns - residue) / self.period
            top, bottom = sp.together(count).as_numer_denom()
            if is_fraction(self.turns, integers):
                yield sp.Mod(sp.expand(top), bottom)
            else:
                yield sp.sin(sp.expand(sp.pi * count)).as_independent(*count.free_symbols, as_Add=False)[1]


def is_fraction(turns: sp.Expr, integers: Collection[sp.Symbol]) -> bool:
    """Whether ``turns`` is a quotient of polynomials in integer symbols, with integer coefficients."""
    terms = [term for part in turns.as_numer_denom() for term in sp.Add.make_args(sp.expand_mul(part))]
    return all(c.is_Integer and _is_integer_monomial(rest, integers) for c, rest in (t.as_coeff_Mul() for t in terms))


def _is_integer_monomial(expr: sp.Expr, integers: Collection[sp.Symbol]) -> bool:
    powers = [factor.as_base_exp() for factor in sp.Mul.make_args(expr) if factor != 1]
    return all(base in integers and exponent.is_Integer and exponent > 0 for base, exponent in powers)


def union_of_angles(sets: list[Angles]) -> Angles:
    """The union of sets in the same ``turns``, with its least period."""
    period = reduce(sp.Rational.lcm, [angles.period for angles in sets])
    residues = sorted({residue for angles in sets for residue in angles.refine(period).residues})
    whole = Angles(sets[0].turns, period, tuple(residues))
    steps = (period / count for count in range(max(len(residues), 1), 0, -1))
    least = next(step for step in steps if all(whole.holds(residue + step) for residue in residues))
    return Angles(whole.turns, least, tuple(residue for residue in residues if residue < least))


def _full_turn(node: sp.Expr) -> sp.Expr:
    """The period of a wave or an exponential."""
    return 2 * sp.pi if isinstance(node, (sp.sin, sp.cos)) else 2 * sp.pi * sp.I


def zero_angles(factor: sp.Expr) -> Angles | None:
    """All zeros of a polynomial in the waves of one angle, if each is a rational part of a turn."""
    factor = _over_first_exponential(factor)
    nodes = factor.atoms(*TRIGONOMETRIC, sp.exp)
    measured = [sp.factor(node.args[0] / _full_turn(node)).as_coeff_Mul(rational=True) for node in nodes]
    units = {unit for _, unit in measured}
    if len(units) != 1 or not (turns := units.pop()).free_symbols:
        return None
    step = reduce(sp.Rational.gcd, [abs(multiple) for multiple, _ in measured])
    if any(abs(multiple) > _MAX_DEGREE * step for multiple, _ in measured):
        return None
    z = sp.Dummy("z")
    images = {
        node: _in_powers(node, z ** (multiple / step)) for node, (multiple, _) in zip(nodes, measured, strict=True)
    }
    parts = _real_and_imaginary(factor.xreplace(images), z)
    residues = None if parts is None else _roots_of_unity(*parts, turns)
    return None if residues is None else Angles(turns, 1 / step, tuple(sorted(r / step for r in residues)))


def _over_first_exponential(factor: sp.Expr) -> sp.Expr:
    """exp(a) − exp(b) has the zeros of 1 − exp(b − a), which has only one angle."""
    terms = sp.Add.make_args(factor)
    first = sp.Mul(*(part for part in sp.Mul.make_args(terms[0]) if isinstance(part, sp.exp)))
    return sp.Add(*(sp.powsimp(term / first) for term in terms)) if factor.has(sp.exp) else factor


def _in_powers(node: sp.Expr, power: sp.Expr) -> sp.Expr:
    """``node``, given the exponential of its angle."""
    w = sp.Dummy("w")
    exponential = sp.exp(2 * sp.pi * sp.I * w / _full_turn(node))
    return as_exponentials(node.func(w)).xreplace({exponential: power, 1 / exponential: 1 / power})


def _real_and_imaginary(laurent: sp.Expr, z: sp.Symbol) -> tuple[fmpq_poly, fmpq_poly] | None:
    """Rational polynomials A and B such that A + iB has the same zeros, apart from z = 0."""
    top, bottom = laurent.as_numer_denom()
    if (
        laurent.free_symbols != {z}
        or not top.is_polynomial(z)
        or bottom.as_coeff_Mul()[1].as_base_exp()[0] not in (1, z)
    ):
        return None
    charge(_WORK_PER_FACTOR, "finding exceptional angles")
    polynomial = sp.Poly(top, z).terms_gcd()[1]
    pairs = [c.as_real_imag() for c in reversed(polynomial.all_coeffs())]
    if polynomial.is_zero or len(pairs) > _MAX_DEGREE or not all(part.is_Rational for pair in pairs for part in pair):
        return None
    real, imaginary = (fmpq_poly([fmpq(c.p, c.q) for c in part]) for part in zip(*pairs, strict=True))
    return real, imaginary


def _roots_of_unity(real: fmpq_poly, imaginary: fmpq_poly, turns: sp.Expr) -> list[sp.Rational] | None:
    """The turns of those that are roots of real + i·imaginary. None if the angle may reach another root."""
    found = []
    for prime, _ in (real**2 + imaginary**2).numer().factor()[1]:
        if order := prime.is_cyclotomic():
            primitive = [sp.Rational(k, order) for k in range(order) if gcd(k, order) == 1]
            found += [turn for turn in primitive if _is_root(real, imaginary, turn)]
        elif _may_be_reached(prime, turns):
            return None
    return found


def _is_root(real: fmpq_poly, imaginary: fmpq_poly, turn: sp.Rational) -> bool:
    """Decided in the cyclotomic field that holds both i and the point."""
    order = lcm(turn.q, 4)
    zeta = fmpq_poly([0, 1])
    point = zeta ** int(turn * order)
    value = real(point) + zeta ** (order // 4) * imaginary(point)
    return not value % fmpq_poly(fmpz_poly.cyclotomic(order))


def _may_be_reached(prime: fmpz_poly, turns: sp.Expr) -> bool:
    """A real angle stays on the unit circle, where z + 1/z is in [−2, 2], and an imaginary one on the positive axis."""
    z, y = sp.Dummy("z"), sp.Dummy("y")
    polynomial = sp.Poly([int(c) for c in reversed(prime.coeffs())], z)
    charge(30 * prime.degree() ** 3, "finding exceptional angles")
    if turns.is_real:
        return bool(sp.Poly(sp.resultant(polynomial.as_expr(), z**2 - y * z + 1, z), y).count_roots(-2, 2))
    return not (sp.I * turns).is_real or bool(polynomial.count_roots(0))


def _multiples(node: sp.Expr, turns: sp.Expr, integers: Collection[sp.Symbol]) -> dict[sp.Expr, sp.Rational]:
    """The parts of the angle of ``node`` that are r·``turns`` times integer symbols, each with its rational r."""
    ratios = {part: sp.factor(part / _full_turn(node) / turns) for part in _parts(node, turns)}
    split = {part: ratio.as_coeff_Mul(rational=True) for part, ratio in ratios.items()}
    return {part: r for part, (r, rest) in split.items() if r != 0 and _is_integer_monomial(rest, integers)}


def _parts(node: sp.Expr, turns: sp.Expr) -> list[sp.Expr]:
    """The terms of the angle of ``node``, collected by the symbols that ``turns`` does not hold."""
    groups: dict[tuple[frozenset[sp.Basic], bool], list[sp.Expr]] = {}
    for term in sp.Add.make_args(sp.expand_mul(node.args[0])):
        key = frozenset(term.free_symbols - turns.free_symbols), term.has(*turns.free_symbols)
        groups.setdefault(key, []).append(term)
    return [sp.Add(*terms) for terms in groups.values()]


def with_joined_exponentials(summand: sp.Expr) -> sp.Expr:
    """``summand`` with one exponential for those that are its factors, so that their angles are seen together."""
    factors = sp.Mul.make_args(summand)
    exponents = [factor.exp for factor in factors if isinstance(factor, sp.exp)]
    others = [factor for factor in factors if not isinstance(factor, sp.exp)]
    return sp.Mul(sp.exp(sp.Add(*exponents)), *others) if len(exponents) > 1 else summand


def periods_of(summand: sp.Expr, turns: sp.Expr, variables: Collection[sp.Symbol]) -> Iterable[sp.Rational]:
    """The periods, in ``turns``, of the waves of ``summand`` as far as they run with the ``variables``."""
    for node in summand.atoms(*TRIGONOMETRIC, sp.exp):
        yield from (1 / abs(r) for term, r in _multiples(node, turns, variables).items() if term.has(*variables))


def at_residue(summand: sp.Expr, angles: Angles, residue: sp.Rational, integers: Collection[sp.Symbol]) -> sp.Expr:
    """``summand`` at all angles of one ``residue``, which is put in wherever the period makes no difference."""
    images = {}
    for node in summand.atoms(*TRIGONOMETRIC, sp.exp):
        multiples = _multiples(node, angles.turns, integers)
        if whole := [term for term, r in multiples.items() if (r * angles.period).is_Integer]:
            reduced = [sp.factor(part / angles.turns) * residue for part in whole]
            others = [part for part in _parts(node, angles.turns) if part not in whole]
            images[node] = node.func(sp.Add(*reduced, *others))
    return substitute(summand, images) if images else summand
