"""The limit of a quotient of C-finite sequences, from dominant roots: :doc:`/proofs/quotients`."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from enum import Enum
from itertools import chain
from typing import NamedTuple

import sympy as sp

from ..algebra.field import Field
from ..algebra.matrices import Vector, dot
from ..algebra.polynomial import Polynomial, mask, powers
from ..algebra.scalars import ONE, Scalar, prime_factors
from ..algebra.univariate import T, Univariate, factor, gcd, inverse_modulo, lcm, univariate
from ..domains import indices
from ..domains.conditions import SideConditions
from ..ring import order
from ..ring.quotients import WindowQuotient, add_quotients
from ..ring.ring import Ring, write_variable
from .dominance import Dominant, are_numbers, dominant
from .parametric import choose_root, dominates_if, named_roots
from .unit_circle import inside_circle
from .zeros import periods, residue_classes

# The factors of a numerator that stay bounded, such as sin(kx) for a real x: :doc:`/proofs/quotients`.


class BoundedPart(NamedTuple):
    """``factor`` times ``cofactor``, of which the first is bounded under the ``conditions``."""

    factor: sp.Expr
    cofactor: Polynomial
    conditions: tuple[sp.Basic, ...]


def bounded_parts(ring: Ring, value: Polynomial, variable: sp.Symbol) -> Iterator[BoundedPart]:
    """Parts that add up to ``value``, one for each product of sines, cosines and imaginary exponentials."""
    terms = {slot: write_variable(ring, slot) for slot in ring.variables.slots_in(value)}
    conditions = {slot: _bounded_if(term, variable) for slot, term in terms.items()}
    bounded = [slot for slot in terms if conditions[slot] is not sp.false]
    for monomial, cofactor in value.split(mask(bounded)).items():
        factor = sp.Mul(*(terms[slot] ** exponent for slot, exponent in powers(monomial)))
        needed = [conditions[slot] for slot, _ in powers(monomial) if conditions[slot] is not sp.true]
        yield BoundedPart(factor, cofactor, tuple(dict.fromkeys(needed)))


def _bounded_if(term: sp.Expr, variable: sp.Symbol) -> sp.Basic:
    """A condition that suffices: the angle grows by a real amount. False for a term of any other kind."""
    _, trig_term = term.as_coeff_Mul()
    if not isinstance(trig_term, (sp.sin, sp.cos, sp.exp)):
        return sp.false
    slope = indices.slope(trig_term.args[0], variable)
    if not slope:
        return sp.false
    growth = sp.re(slope) if isinstance(trig_term, sp.exp) else sp.im(slope)
    if growth == 0:
        return sp.true
    return sp.false if growth.is_number else sp.Eq(growth, 0)


# The limit of a quotient of C-finite sequences, from dominant roots: :doc:`/proofs/quotients`.


class NoLimit(Enum):
    PROVED = "there is provably none"
    UNDECIDED = "none was found"


@dataclass(frozen=True)
class Tendency:
    """``quotient`` tends to ``limit`` under ``side_conditions``.

    With a ``period``, each residue class was taken by itself.
    """

    quotient: WindowQuotient
    limit: sp.Expr
    side_conditions: SideConditions
    #: The dominant root of the denominator, on the first residue class.
    root: sp.Expr
    period: int
    #: A factor beside ``quotient``, whose limit is then 0, and the conditions under which that factor is bounded.
    factor: sp.Expr = sp.S.One
    bounded_if: tuple[sp.Basic, ...] = ()


class _MinimalSequence(NamedTuple):
    """A sequence by its minimal polynomial and its first values."""

    minimal: Univariate
    first: Vector


class _ClassLimit(NamedTuple):
    limit: sp.Expr
    root: sp.Expr
    side_conditions: SideConditions


def tendencies(ring: Ring, parts: Sequence[WindowQuotient], variable: sp.Symbol) -> tuple[Tendency, ...] | NoLimit:
    """The limit of the sum of ``parts``: one by one if each has a limit, else over one denominator."""
    if len(parts) != 1:
        apart = [_of_quotient(ring, part, variable) for part in parts]
        found = [own for own in apart if not isinstance(own, NoLimit)]
        if len(found) == len(parts):
            return tuple(chain.from_iterable(found))
    return _of_quotient(ring, add_quotients(parts), variable)


def _of_quotient(ring: Ring, quotient: WindowQuotient, variable: sp.Symbol) -> tuple[Tendency, ...] | NoLimit:
    """Limits that add up to that of ``quotient``: by its roots if they settle it, else by its bounded factors."""
    whole = tendency(ring, quotient, variable)
    if whole is NoLimit.UNDECIDED:
        return _by_bounded_factors(ring, quotient, variable)
    return whole if isinstance(whole, NoLimit) else (whole,)


def _by_bounded_factors(ring: Ring, quotient: WindowQuotient, variable: sp.Symbol) -> tuple[Tendency, ...] | NoLimit:
    """A bounded factor times a quotient that tends to 0 tends to 0."""
    parts = list(bounded_parts(ring, quotient.numerator, variable))
    if all(part.factor == 1 for part in parts):
        return NoLimit.UNDECIDED
    found = []
    for part in parts:
        own = tendency(ring, replace(quotient, numerator=part.cofactor), variable)
        if isinstance(own, NoLimit) or (part.factor != 1 and own.limit != 0):
            return NoLimit.UNDECIDED
        found.append(replace(own, factor=part.factor, bounded_if=part.conditions))
    return tuple(found)


def tendency(ring: Ring, quotient: WindowQuotient, variable: sp.Symbol) -> Tendency | NoLimit:
    """Proved to have no limit means: for general values of any parameters."""
    sides = [quotient.numerator, quotient.denominator]
    stride, centred = _in_own_index(ring, sides, variable)
    found = _by_classes(ring, quotient, centred, variable)
    if stride == 1:
        return found
    if isinstance(found, Tendency) and found.period == 1:  # a subsequence has the same limit
        return replace(found, root=sp.expand(found.root**stride))
    return _by_classes(ring, quotient, sides, variable)


def _in_own_index(ring: Ring, sides: list[Polynomial], variable: sp.Symbol) -> tuple[int, list[Polynomial]]:
    """(s, g) such that the ``sides`` are g at s·k + m. So F(m) does not enter the limit of F(2k + m + 1)/F(2k + m)."""
    windows = [window for side in sides for window in ring.variables.windows(side) if window.form.has(variable)]
    forms = {indices.primitive(form)[1] for sequence, form in windows if not sequence.exponential}
    form = forms.pop() if len(forms) == 1 else variable
    stride, offset = indices.slope(form, variable), indices.at(form, variable, 0)
    has_powers = any(window.sequence.exponential for window in windows)
    if offset == 0 or stride is None or stride < 1 or (stride > 1 and has_powers):
        return 1, sides
    return int(stride), [ring.at(side, variable, (variable - offset) / stride) for side in sides]


def _by_classes(
    ring: Ring, quotient: WindowQuotient, sides: list[Polynomial], variable: sp.Symbol
) -> Tendency | NoLimit:
    for period in periods(ring, sides[1]):
        outcomes = []
        for pair in zip(*(residue_classes(ring, side, variable, period) for side in sides), strict=True):
            top, bottom = (_recurrent(ring, side, variable) for side in pair)
            outcome = _outcome(ring.field, top, bottom)
            if outcome is NoLimit.PROVED:
                return outcome
            if isinstance(outcome, NoLimit):
                break
            outcomes.append(outcome)
        else:
            return _on_all_classes(quotient, outcomes)
        if period > 1 and not are_numbers(ring.field, bottom.minimal.coeffs()):
            break
    return NoLimit.UNDECIDED


def _on_all_classes(quotient: WindowQuotient, outcomes: list[_ClassLimit]) -> Tendency | NoLimit:
    first, *others = outcomes
    side_conditions = sum((outcome.side_conditions for outcome in outcomes), SideConditions())
    field = Field()
    for other in others:
        if gap := field.convert(other.limit - first.limit):
            return NoLimit.UNDECIDED if field.atoms_of(gap) or side_conditions.convergence else NoLimit.PROVED
    return Tendency(quotient, first.limit, side_conditions, first.root, len(outcomes))


def _recurrent(ring: Ring, value: Polynomial, variable: sp.Symbol) -> _MinimalSequence:
    minimal = order.minimal(ring, value, variable)
    return _MinimalSequence(minimal, order.values(ring, value, variable, 0, minimal.degree()))


def _outcome(field: Field, top: _MinimalSequence, bottom: _MinimalSequence) -> _ClassLimit | NoLimit:
    if not bottom.first:
        return NoLimit.UNDECIDED
    if not are_numbers(field, bottom.minimal.coeffs()):
        return _with_parameters(field, top, bottom)
    found = dominant(field, bottom.minimal)
    if found is None:  # the field does not know a root such as cosh 1 + √(cosh² 1 − 1) for one
        has_atoms = any(map(field.atoms_of, bottom.minimal.coeffs()))
        return _with_parameters(field, top, bottom) if has_atoms else NoLimit.UNDECIDED
    multiplicity, below = _leading(found, bottom)
    conditions = _small_enough(found, top.minimal, multiplicity)
    if isinstance(conditions, NoLimit):
        atoms = [
            atom for side in (top, bottom) for x in side.minimal.coeffs() + side.first for atom in field.atoms_of(x)
        ]
        return conditions if all(atom.is_Symbol for atom in atoms) else NoLimit.UNDECIDED  # a root may be a hidden 0
    own, above = _leading(found, top)
    write = found.field.to_expr
    nonzero = tuple(write(prime) for prime, _ in prime_factors(below) if found.field.atoms_of(prime))
    limit = write(above / below) if own == multiplicity else sp.S.Zero
    return _ClassLimit(limit, write(found.root), SideConditions(nonzero=nonzero, convergence=tuple(conditions)))


def _leading(found: Dominant, sequence: _MinimalSequence) -> tuple[int, Scalar]:
    """(m, c): the part of the dominant root ρ in ``sequence`` starts with c·kᵐ⁻¹·ρᵏ/(m − 1)!, if m > 0."""
    multiplicity, rest = found.relative(sequence.minimal)
    isolating = rest * univariate([-1, 1]) ** max(multiplicity - 1, 0)
    return multiplicity, dot(isolating.coeffs(), found.divide_by_powers(sequence.first)) / rest(ONE)


def _small_enough(found: Dominant, minimal: Univariate, multiplicity: int) -> list[sp.Basic] | NoLimit:
    """The conditions under which a numerator grows no faster than kᵐ⁻¹·ρᵏ, and no other root keeps pace with that."""
    conditions = []
    on_circle = []
    for p, count in factor(minimal):
        if not are_numbers(found.source, p.coeffs()):
            own = inside_circle(found.source, p, found.field.to_expr(found.root))
            if own is None or _has_large_root(found, p):
                return NoLimit.UNDECIDED
            conditions += own
            continue
        is_root, rest = found.relative(p)
        if is_root and count > multiplicity:
            return NoLimit.PROVED
        if count < multiplicity:  # as in (−1)ᵏ/k or sin(k)/k
            mirrored = found.self_inversive_factor(rest)
            on_circle.append(mirrored)
            rest //= mirrored
        if not found.exceeds(rest):
            return NoLimit.PROVED
    if not all(map(found.equals_in_modulus, on_circle)):
        return NoLimit.PROVED
    return conditions if found.are_distinct(on_circle) else NoLimit.UNDECIDED


def _has_large_root(found: Dominant, p: Univariate) -> bool:
    """True only if the product of the roots of ``p`` shows that, whatever its parameters, not all are below ρ."""
    if not are_numbers(found.source, [p[0]]):
        return False
    is_root, rest = found.relative(T ** p.degree() + univariate([p[0]]))
    return bool(is_root) or not found.exceeds(rest)


def _with_parameters(field: Field, top: _MinimalSequence, bottom: _MinimalSequence) -> _ClassLimit | NoLimit:
    """The limit where a chosen simple root of the denominator exceeds all other roots of both sides."""
    common = lcm(bottom.minimal, top.minimal)
    own, roots = named_roots(field, bottom.minimal), named_roots(field, common)
    large = choose_root(own) if own else None
    if roots is None or large is None or (common // large.factor % large.factor).degree() < 0:
        return NoLimit.UNDECIDED
    conditions = dominates_if(field, large, roots)
    if sp.false in conditions:
        return NoLimit.UNDECIDED
    above, below = (_residue(side, common) % large.factor for side in (top, bottom))
    if gcd(large.factor, below).degree() > 0:
        return NoLimit.UNDECIDED
    ratio = above * inverse_modulo(below, large.factor) % large.factor
    limit = field.to_expr(ratio[0]) + field.to_expr(ratio[1]) * large.value
    norm = _norm(_residue(bottom, bottom.minimal) % large.factor, large.factor)
    present = tuple(field.to_expr(prime) for prime, _ in prime_factors(norm))
    return _ClassLimit(limit, large.value, SideConditions(nonzero=present, convergence=tuple(conditions)))


def _norm(linear: Univariate, p: Univariate) -> Scalar:
    """The product of ``linear`` at the roots of ``p``, or its square if there is just one."""
    return linear[0] ** 2 - linear[0] * linear[1] * p[1] + linear[1] ** 2 * p[0]


def _residue(sequence: _MinimalSequence, annihilator: Univariate) -> Univariate:
    """The R for which the coefficient of ρᵏ in ``sequence`` is R(ρ)/annihilator′(ρ), at each simple root ρ."""
    series = sequence.minimal * univariate(reversed(sequence.first))
    return univariate(series.coeffs()[len(sequence.first) :]) * (annihilator // sequence.minimal)
