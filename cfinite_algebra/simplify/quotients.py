"""Answers with quotients: each numerator and each denominator is written in the chosen form by itself."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from typing import TYPE_CHECKING, NamedTuple

import sympy as sp
from flint import fmpq

from ..algebra.factoring import atom_as_variable
from ..algebra.polynomial import Polynomial, mask, powers
from ..algebra.scalars import ONE, Scalar, poles, power
from ..domains import indices
from ..errors import UnsupportedError
from ..expressions.binding import integer_symbols
from ..expressions.term import CFiniteTerm
from ..ring.normal_form import normal_form
from ..ring.ring import Ring
from ..ring.roles import Roles
from ..ring.variables import Window
from ..sums.rules.rational_telescoping.antidifference import is_reciprocal_atom
from .lengths import text_length
from .placement import term_windows

if TYPE_CHECKING:
    from .formula import Rewritten

    #: Puts a polynomial into form, with some of its windows near the given shifts.
    Writer = Callable[[Polynomial, Mapping[Window, int]], Rewritten]

#: With more quotients than this, no constant is moved into a numerator.
_MAX_JOINED = 2


class WithQuotients(NamedTuple):
    formula: sp.Expr
    #: The same as a polynomial, with the denominators as they were; None if it is in explicit roots.
    final: Polynomial | None
    pieces: tuple[Rewritten, ...]


class _WrittenDenominator(NamedTuple):
    """A denominator: its reciprocal in the field, its polynomial if it can be read as one, and how to write it."""

    reciprocal: Scalar
    value: Polynomial | None
    factors: tuple[sp.Expr, ...]
    pieces: tuple[Rewritten, ...]
    #: Where its terms are. Those of its numerator are likely to be near.
    shifts: Mapping[Window, int]
    #: For a product, where the terms of its first factor are.
    near: Mapping[Window, int] = {}


def holds_quotients(ring: Ring, value: Polynomial) -> bool:
    return any(map(is_reciprocal_atom, ring.field.atoms)) and bool(_reciprocals(ring, value))


def _reciprocals(ring: Ring, value: Polynomial) -> list[sp.Expr]:
    atoms = dict.fromkeys(atom for c in value.terms.values() for atom in ring.field.atoms_of(c))
    return list(filter(is_reciprocal_atom, atoms))


def by_denominator(ring: Ring, value: Polynomial) -> dict[tuple[tuple[sp.Expr, int], ...], Polynomial]:
    """The numerators in ``value``, each under its reciprocals and their exponents."""
    atoms = _reciprocals(ring, value)
    stand_ins = dict(zip(ring.variables.auxiliary(len(atoms)), atoms, strict=True))
    for variable, atom in stand_ins.items():
        value = atom_as_variable(value, ring.field.atoms.index(atom), variable)
    parts = value.split(mask(stand_ins))
    return {tuple((stand_ins[v], e) for v, e in powers(monomial)): part for monomial, part in parts.items()}


def with_quotients(ring: Ring, value: Polynomial, write: Writer, *, is_short: bool) -> WithQuotients:
    """``value`` as a sum of quotients, whose polynomials ``write`` puts into form."""
    numerators = {below: _with_signs_above(ring, top) for below, top in by_denominator(ring, value).items()}
    plain = numerators.pop((), Polynomial())
    single = {atom: _denominator(ring, atom, write, is_short) for atom in _reciprocals(ring, value)}
    belows = [_product([(single[atom], exponent) for atom, exponent in factors]) for factors in numerators]
    if is_short:
        belows = [_merge_denominators(ring, below, write) for below in belows]
    options = [(plain, list(numerators.values()))]
    if is_short and len(belows) <= _MAX_JOINED:
        options += _with_moved_constants(plain, list(numerators.values()), belows)
    shifts = [below.shifts for below in belows]
    written = [_assemble_quotients(write(plain, {}), list(map(write, tops, shifts)), belows) for plain, tops in options]
    return min(written, key=lambda option: _length(option.formula))


def _with_signs_above(ring: Ring, value: Polynomial) -> Polynomial:
    """``value`` with each 1/(−1)ᵐ as (−1)ᵐ, which the field does not know to be equal."""
    for prime in poles(value.terms.values()):
        base, exponent = ring.field.to_expr(prime).as_base_exp()
        if base == -1 and exponent.is_integer:
            value = value.times(prime * prime)
    return value


def _denominator(ring: Ring, atom: sp.Expr, write: Writer, is_short: bool) -> _WrittenDenominator:
    """The denominator of the reciprocal ``atom``. One with a preperiod stays, as its other forms may start later."""
    kept = _WrittenDenominator(ring.field.atom(atom), None, (atom,), (), {})
    try:
        normal = normal_form(ring, atom.base, Roles.of((), integer_symbols(atom.base)))
    except UnsupportedError:
        return kept
    if normal.side_conditions:
        return kept
    places = [(sequence, *indices.split(place)) for sequence, place in normal.uses]
    shifts = {Window(sequence, form): shift for sequence, form, shift in places if not sequence.exponential}
    kept = kept._replace(value=ring.normalise(normal.value), shifts=shifts)
    if is_short and not atom.base.is_Add:
        return kept
    piece = write(ring.normalise(normal.value), shifts)
    if is_short and _length(piece.formula) >= _length(atom.base):
        return kept
    return kept._replace(factors=sp.Mul.make_args(1 / piece.formula), pieces=(piece,))


def _product(factors: list[tuple[_WrittenDenominator, int]]) -> _WrittenDenominator:
    reciprocal: Scalar = ONE
    for below, exponent in factors:
        reciprocal *= power(below.reciprocal, exponent)
    values = [below.value**exponent for below, exponent in factors if below.value is not None]
    return _WrittenDenominator(
        reciprocal,
        Polynomial.product(values) if len(values) == len(factors) else None,
        tuple(factor**exponent for below, exponent in factors for factor in below.factors),
        tuple(piece for below, _ in factors for piece in below.pieces),
        factors[0][0].shifts if len(factors) == 1 else {},
        factors[0][0].shifts,
    )


def _merge_denominators(ring: Ring, below: _WrittenDenominator, write: Writer) -> _WrittenDenominator:
    """A product of two denominators rewritten as a whole, if that is shorter, as by Cassini's identity."""
    if below.value is None or len(below.factors) != 2 or below.value.degree() != 2:
        return below
    windows = term_windows(ring, below.value)
    if len(windows) != 1 or windows[0].sequence.order != 2:
        return below
    piece = write(ring.normalise(below.value), below.near)
    if _length(piece.formula) >= _length(1 / sp.Mul(*below.factors)) or poles(piece.coefficients):
        return below
    return below._replace(factors=sp.Mul.make_args(1 / piece.formula), pieces=(piece,))


def _with_moved_constants(
    plain: Polynomial, tops: list[Polynomial], belows: list[_WrittenDenominator]
) -> Iterator[tuple[Polynomial, list[Polynomial]]]:
    """Other ways to share a constant c between ``plain`` and a numerator N, since N/D + c is (N + c·D)/D.

    The constant term is tried for c, and the c that cancels an end of N.
    """
    for position, (top, below) in enumerate(zip(tops, belows, strict=True)):
        if below.value is not None:
            shared = [monomial for monomial in below.value.terms if monomial in top.terms]
            constants = [
                plain.constant_term(),
                *(-top.terms[m] / below.value.terms[m] for m in shared[:1] + shared[1:][-1:]),
            ]
            for constant in filter(None, constants):
                if poles([constant]) in ([], poles(plain.terms.values())):
                    changed = [*tops[:position], top + below.value.times(constant), *tops[position + 1 :]]
                    yield plain - Polynomial.constant(constant), changed


def _assemble_quotients(plain: Rewritten, tops: list[Rewritten], belows: list[_WrittenDenominator]) -> WithQuotients:
    pairs = list(zip(tops, belows, strict=True))
    formula = sp.Add(plain.formula, *(sp.Mul(top.formula, *below.factors) for top, below in pairs))
    finals = [top.final.times(below.reciprocal) for top, below in pairs if top.final is not None]
    final = None if plain.final is None else Polynomial.sum([plain.final, *finals])
    pieces = {id(piece): piece for piece in (plain, *tops, *(own for below in belows for own in below.pieces))}
    return WithQuotients(formula, final, tuple(pieces.values()))


def _length(expr: sp.Expr) -> int:
    """About the length of ``expr`` in print, with every name taken as one letter."""
    if isinstance(expr, CFiniteTerm):
        return len("F()") + _length(expr.index)
    if expr.is_Rational:
        return text_length(fmpq(expr.p, expr.q)) or 1
    return sum(map(_length, expr.args)) + len(expr.args) + 2 * expr.is_Function if expr.args else 1
