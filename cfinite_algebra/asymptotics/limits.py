"""The limit of a quotient of C-finite sequences, from dominant roots: :doc:`/proofs/signs`."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import Enum
from itertools import chain
from typing import NamedTuple

import sympy as sp

from ..algebra.field import Field
from ..algebra.matrices import dot
from ..algebra.polynomial import Polynomial, mask, powers
from ..algebra.scalars import ONE, Scalar, prime_factors
from ..algebra.univariate import T, Univariate, factor, gcd, inverse_modulo, lcm, univariate
from ..domains import indices
from ..domains.conditions import SideConditions
from ..proof.claims import Claim
from ..proof.tree import Proof, rule
from ..ring.quotients import WindowQuotient, add_quotients
from ..ring.ring import Ring, write_variable
from .dominance import Dominant, find_dominant_root
from .parametric import choose_root, dominates_if, named_roots
from .sequence import WindowSequence, are_numbers
from .unit_circle import Cohn, RootProof, inside_circle


class NoLimit(Enum):
    PROVED = "there is provably none"
    UNDECIDED = "none was found"


@dataclass(frozen=True)
class HasLimit(Claim):
    """``factor`` times ``quotient`` tends to ``limit`` as the ``variable`` grows, under the ``side_conditions``."""

    ring: Ring
    quotient: WindowQuotient
    variable: sp.Symbol
    limit: sp.Expr
    side_conditions: SideConditions
    factor: sp.Expr = sp.S.One

    @property
    def statement(self) -> sp.Basic:
        whole = self.factor * self.quotient.expr(self.ring)
        return sp.Eq(sp.Limit(whole, self.variable, sp.oo), self.limit, evaluate=False)

    @property
    def hypotheses(self) -> tuple[sp.Basic, ...]:
        return self.side_conditions.as_relations()


class ClassLimit(NamedTuple):
    """On one residue class, the denominator has the dominant ``root``, and the quotient the ``limit``."""

    limit: sp.Expr
    root: sp.Expr
    side_conditions: SideConditions
    #: The minimal polynomials of the numerator and of the denominator.
    top: Univariate
    bottom: Univariate
    #: That their other roots, divided by the dominant one, lie in the unit disc; as far as they hold no parameter.
    tests: tuple[RootProof, ...] = ()


@rule
class LimitProof(Proof):
    """A proof of a limit. A subclass says why it holds."""

    claim: HasLimit


@rule
class LeadingTerms(LimitProof):
    """Lemma 4 gives the same limit on all the residue ``classes`` of ``index``, modulo their number.

    The quotient is a sequence in ``index``, which is the variable itself or a linear form that grows with it.
    """

    page = "signs"
    lemma = "leading terms"
    index: sp.Expr
    classes: tuple[ClassLimit, ...]


@rule
class BoundedFactor(LimitProof):
    """The factor is a product of terms that are bounded under the ``conditions``, and the ``quotient`` tends to 0."""

    page = "signs"
    lemma = "bounded factors"
    quotient: LeadingTerms
    conditions: tuple[sp.Basic, ...]


def find_limit(ring: Ring, parts: Sequence[WindowQuotient], variable: sp.Symbol) -> tuple[LimitProof, ...] | NoLimit:
    """Limits that add up to that of the sum of ``parts``: one by one if each has one, else over one denominator.

    Proved to have no limit means: for general values of any parameters.
    """
    if len(parts) != 1:
        apart = [find_limit(ring, [part], variable) for part in parts]
        found = [own for own in apart if not isinstance(own, NoLimit)]
        if len(found) == len(parts):
            return tuple(chain.from_iterable(found))
    quotient = parts[0] if len(parts) == 1 else add_quotients(parts)
    whole = _by_leading_terms(ring, quotient, variable)
    if whole is NoLimit.UNDECIDED:
        return _by_bounded_factors(ring, quotient, variable)
    return whole if isinstance(whole, NoLimit) else (whole,)


def _by_bounded_factors(ring: Ring, quotient: WindowQuotient, variable: sp.Symbol) -> tuple[LimitProof, ...] | NoLimit:
    """The numerator is split by its products of sines, cosines and imaginary exponentials."""
    terms = {slot: write_variable(ring, slot) for slot in ring.variables.slots_in(quotient.numerator)}
    conditions = {slot: _bounded_if(term, variable) for slot, term in terms.items()}
    bounded = [slot for slot in terms if conditions[slot] is not sp.false]
    if not bounded:
        return NoLimit.UNDECIDED
    found: list[LimitProof] = []
    for monomial, cofactor in quotient.numerator.split(mask(bounded)).items():
        product = sp.Mul(*(terms[slot] ** exponent for slot, exponent in powers(monomial)))
        own = _by_leading_terms(ring, replace(quotient, numerator=cofactor), variable)
        if isinstance(own, NoLimit) or (product != 1 and own.claim.limit != 0):
            return NoLimit.UNDECIDED
        needed = tuple({conditions[slot]: None for slot, _ in powers(monomial) if conditions[slot] is not sp.true})
        side_conditions = own.claim.side_conditions + SideConditions(convergence=needed)
        claim = replace(own.claim, side_conditions=side_conditions, factor=product)
        found.append(own if product == 1 else BoundedFactor(claim, own, needed))
    return tuple(found)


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


def _by_leading_terms(ring: Ring, quotient: WindowQuotient, variable: sp.Symbol) -> LeadingTerms | NoLimit:
    """A quotient in an index such as 2k + m is tried as a sequence in that, since a subsequence has the same limit."""
    sides = [quotient.numerator, quotient.denominator]
    stride, offset = common_index(ring, sides, variable)
    top, bottom = (WindowSequence.of(ring, side, variable) for side in sides)
    place = (variable - offset) / stride
    classes = _on_classes(top.at(place), bottom.at(place)) if offset != 0 else _on_classes(top, bottom)
    if stride > 1 and (isinstance(classes, NoLimit) or len(classes) > 1):
        stride, offset, classes = 1, sp.S.Zero, _on_classes(top, bottom)
    if isinstance(classes, NoLimit):
        return classes
    first, *others = classes
    side_conditions = sum((own.side_conditions for own in classes), SideConditions())
    field = Field()
    for other in others:
        if gap := field.convert(other.limit - first.limit):
            return NoLimit.UNDECIDED if field.atoms_of(gap) or side_conditions.convergence else NoLimit.PROVED
    claim = HasLimit(ring, quotient, variable, first.limit, side_conditions)
    return LeadingTerms(claim, stride * variable + offset, tuple(classes))


def common_index(ring: Ring, sides: list[Polynomial], variable: sp.Symbol) -> tuple[int, sp.Expr]:
    """(s, m) such that the ``sides`` are sequences in s·k + m. So F(m) stays out of F(2k + m + 1)/F(2k + m)."""
    windows = [window for side in sides for window in ring.variables.windows(side) if window.form.has(variable)]
    forms = {indices.primitive(form)[1] for sequence, form in windows if not sequence.exponential}
    form = forms.pop() if len(forms) == 1 else variable
    stride, offset = indices.slope(form, variable), indices.at(form, variable, 0)
    has_powers = any(window.sequence.exponential for window in windows)
    if offset == 0 or stride is None or stride < 1 or (stride > 1 and has_powers):
        return 1, sp.S.Zero
    return int(stride), offset


def _on_classes(top: WindowSequence, bottom: WindowSequence) -> list[ClassLimit] | NoLimit:
    """The limits of top/bottom on the residue classes of the first modulus for which all are found."""
    for period in bottom.periods():
        limits = []
        for above, below in zip(top.residue_classes(period), bottom.residue_classes(period), strict=True):
            found = _on_one_class(above, below)
            if found is NoLimit.PROVED:
                return found
            if isinstance(found, NoLimit):
                break
            limits.append(found)
        else:
            return limits
        if period > 1 and not are_numbers(bottom.field, below.minimal.coeffs()):
            break
    return NoLimit.UNDECIDED


def _on_one_class(top: WindowSequence, bottom: WindowSequence) -> ClassLimit | NoLimit:
    field = bottom.field
    if not bottom.first:
        return NoLimit.UNDECIDED
    if not are_numbers(field, bottom.minimal.coeffs()):
        return _with_parameters(field, top, bottom)
    dominant = find_dominant_root(field, bottom.minimal)
    if dominant is None:  # the field does not know a root such as cosh 1 + √(cosh² 1 − 1) for one
        has_atoms = any(map(field.atoms_of, bottom.minimal.coeffs()))
        return _with_parameters(field, top, bottom) if has_atoms else NoLimit.UNDECIDED
    multiplicity, below = leading_term(dominant, bottom)
    bound = _bound_numerator(dominant, top.minimal, multiplicity)
    if isinstance(bound, NoLimit):
        scalars = [x for side in (top, bottom) for x in side.minimal.coeffs() + side.first]
        has_hidden_zeros = not all(atom.is_Symbol for x in scalars for atom in field.atoms_of(x))
        return NoLimit.UNDECIDED if has_hidden_zeros else bound
    conditions, tests = bound
    own, above = leading_term(dominant, top)
    write = dominant.field.to_expr
    nonzero = tuple(write(prime) for prime, _ in prime_factors(below) if dominant.field.atoms_of(prime))
    limit = write(above / below) if own == multiplicity else sp.S.Zero
    side_conditions = SideConditions(nonzero=nonzero, convergence=tuple(conditions))
    root = write(dominant.root)
    return ClassLimit(limit, root, side_conditions, top.minimal, bottom.minimal, (*dominant.tests, *tests))


def leading_term(dominant: Dominant, sequence: WindowSequence) -> tuple[int, Scalar]:
    """(m, c): the part of the dominant root ρ in ``sequence`` starts with c·kᵐ⁻¹·ρᵏ/(m − 1)!, if m > 0."""
    multiplicity, rest = dominant.relative(sequence.minimal)
    isolating = rest * univariate([-1, 1]) ** max(multiplicity - 1, 0)
    return multiplicity, dot(isolating.coeffs(), dominant.divide_by_powers(sequence.first)) / rest(ONE)


def _bound_numerator(
    dominant: Dominant, minimal: Univariate, multiplicity: int
) -> tuple[list[sp.Basic], list[RootProof]] | NoLimit:
    """Conditions and tests by which a numerator is O(kᵐ⁻¹·ρᵏ), and no other root keeps pace with that."""
    conditions: list[sp.Basic] = []
    tests: list[RootProof] = []
    for p, count in factor(minimal):
        if not are_numbers(dominant.source, p.coeffs()):
            own = inside_circle(dominant.source, p, dominant.field.to_expr(dominant.root))
            if own is None or _has_large_root(dominant, p):
                return NoLimit.UNDECIDED
            conditions += own
            continue
        is_root, rest = dominant.relative(p)
        if is_root and count > multiplicity:
            return NoLimit.PROVED
        may_touch = count < multiplicity  # as in (−1)ᵏ/k or sin(k)/k
        if (test := dominant.is_not_exceeded(rest) if may_touch else dominant.exceeds(rest)) is None:
            return NoLimit.PROVED
        tests.append(test)
    on_circle = [test.on_circle for test in tests if isinstance(test, Cohn)]
    return (conditions, tests) if dominant.are_distinct(on_circle) else NoLimit.UNDECIDED


def _has_large_root(dominant: Dominant, p: Univariate) -> bool:
    """True only if the product of the roots of ``p`` shows that, whatever its parameters, not all are below ρ."""
    if not are_numbers(dominant.source, [p[0]]):
        return False
    is_root, rest = dominant.relative(T ** p.degree() + univariate([p[0]]))
    return bool(is_root) or not dominant.exceeds(rest)


def _with_parameters(field: Field, top: WindowSequence, bottom: WindowSequence) -> ClassLimit | NoLimit:
    """The limit where a chosen simple root of the denominator exceeds all other roots of both sides."""
    common = lcm(bottom.minimal, top.minimal)
    own, roots = named_roots(field, bottom.minimal), named_roots(field, common)
    large = choose_root(own) if own else None
    if roots is None or large is None or (common // large.factor % large.factor).degree() < 0:
        return NoLimit.UNDECIDED
    conditions = dominates_if(field, large, roots)
    if sp.false in conditions:
        return NoLimit.UNDECIDED
    above, below = (residue_at_roots(side, common) % large.factor for side in (top, bottom))
    if gcd(large.factor, below).degree() > 0:
        return NoLimit.UNDECIDED
    ratio = above * inverse_modulo(below, large.factor) % large.factor
    limit = field.to_expr(ratio[0]) + field.to_expr(ratio[1]) * large.value
    norm = _norm(residue_at_roots(bottom, bottom.minimal) % large.factor, large.factor)
    present = tuple(field.to_expr(prime) for prime, _ in prime_factors(norm))
    side_conditions = SideConditions(nonzero=present, convergence=tuple(conditions))
    return ClassLimit(limit, large.value, side_conditions, top.minimal, bottom.minimal)


def _norm(linear: Univariate, p: Univariate) -> Scalar:
    """The product of ``linear`` at the roots of ``p``, or its square if there is just one."""
    return linear[0] ** 2 - linear[0] * linear[1] * p[1] + linear[1] ** 2 * p[0]


def residue_at_roots(sequence: WindowSequence, annihilator: Univariate) -> Univariate:
    """The R for which the coefficient of ρᵏ in ``sequence`` is R(ρ)/annihilator′(ρ), at each simple root ρ."""
    series = sequence.minimal * univariate(reversed(sequence.first))
    return univariate(series.coeffs()[len(sequence.first) :]) * (annihilator // sequence.minimal)
