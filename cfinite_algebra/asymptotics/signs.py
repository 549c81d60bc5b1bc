"""The sign of a C-finite sequence from some index on, and so its zeros: :doc:`/proofs/signs`."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import reduce
from itertools import pairwise, product
from operator import or_

import sympy as sp
from flint import fmpq

from ..algebra import enclosure
from ..algebra.field import Field
from ..algebra.matrices import Vector
from ..algebra.polynomial import unit
from ..algebra.recurrence import Recurrence
from ..algebra.scalars import Scalar, is_rational, rational
from ..algebra.univariate import Univariate, factor, gcd, univariate
from ..budget import charge, portion
from ..errors import LimitError
from ..proof.claims import Claim
from ..proof.tree import Proof, rule
from ..ring.ring import expression
from ..ring.variables import RingSequence
from .binet import BinetExpansion, Dominance, binet_expansions
from .sequence import Sign, WindowSequence, sign_of

#: How many starts are tried for an induction.
_STARTS = 8
#: The most residue classes that are taken one by one.
MAX_CLASSES = 120
#: The most terms that are computed before a proof starts.
_MAX_FIRST_TERMS = 5000
RELATIONS = {
    Sign.ZERO: sp.Eq,
    Sign.POSITIVE: sp.Gt,
    Sign.NEGATIVE: sp.Lt,
    Sign.NONNEGATIVE: sp.Ge,
    Sign.NONPOSITIVE: sp.Le,
    Sign.NONZERO: sp.Ne,
}


@dataclass(frozen=True)
class HasSign(Claim):
    """The ``sequence`` has the ``sign`` at all integers from ``start`` to ``end``, except at the ``exceptions``."""

    sequence: WindowSequence
    #: One that a relation to 0 can state.
    sign: Sign
    #: None stands for all integers.
    start: int | None
    exceptions: tuple[int, ...] = ()
    #: None stands for infinity.
    end: int | None = None

    @property
    def statement(self) -> sp.Basic:
        return RELATIONS[self.sign](expression(self.sequence.ring, self.sequence.value), 0, evaluate=False)

    @property
    def hypotheses(self) -> tuple[sp.Basic, ...]:
        k = self.sequence.variable
        bounds = self.sequence.ring.variables.preperiod_bounds(self.sequence.value.variables())
        bounds = [*bounds, *([] if self.start is None else [k - self.start])]
        bounds += [] if self.end is None else [self.end - k]
        return *(bound >= 0 for bound in bounds), *(sp.Ne(k, place) for place in self.exceptions)


@rule
class SignProof(Proof):
    """A proof of the sign of a sequence u(k). A subclass says why it holds."""

    claim: HasSign

    @property
    def start(self) -> int:
        """Where the claim starts, if that is not at −∞."""
        assert self.claim.start is not None
        return self.claim.start


class ZeroSequence(SignProof):
    """The minimal recurrence has the order 0."""

    page = "signs"
    lemma = "the zero sequence"


@rule
class NonnegativeRecurrence(SignProof):
    """Lemma 1, for u₀(k) = ``scale``·``turn``ᵏ·u(k) and uᵢ₊₁(k) = uᵢ(k + 1) − rᵢ·uᵢ(k), with the ``ratios`` rᵢ.

    The recurrence says that u_d = Σ eᵢuᵢ with the ``weights`` eᵢ. At the start, the uᵢ have the ``values``.
    """

    page = "signs"
    lemma = "nonnegative recurrences"
    scale: int
    turn: int
    ratios: tuple[int, ...]
    weights: tuple[Scalar, ...]
    values: tuple[Scalar, ...]


@rule
class PositiveTerms(SignProof):
    """u is a polynomial with coefficients of one sign, in terms of sequences that the ``factors`` show positive."""

    page = "signs"
    lemma = "positive terms"
    factors: tuple[NonnegativeRecurrence, ...]


@rule
class DominantTerm(SignProof):
    """Lemma 2: one term of Binet's formula for u outweighs all the others, as the ``dominance`` shows."""

    page = "signs"
    lemma = "dominant terms"
    dominance: Dominance


@rule
class SignOnInterval(SignProof):
    """All through a finite interval, the terms of one sign in the ``expansion`` of u outweigh the others."""

    page = "signs"
    lemma = "signs on an interval"
    expansion: BinetExpansion


class BetweenRoots(SignProof):
    """u is a polynomial without a real root in a finite interval, and has the sign of its first value there."""

    page = "signs"
    lemma = "between real roots"


@rule
class SignByClasses(SignProof):
    """Each of the ``classes`` proves the sign on one residue class, modulo their number."""

    page = "signs"
    lemma = "signs on residue classes"
    classes: tuple[SignProof, ...]


@rule
class SignOfFirstTerms(SignProof):
    """The ``terms`` from k = 0 on are computed, up to where the proof ``later`` starts."""

    page = "signs"
    lemma = "first terms"
    terms: tuple[Scalar, ...]
    later: SignProof


@rule
class SignInBothDirections(SignProof):
    """``ahead`` is about u(``origin`` + k), and ``behind``, if there is one, about u(``origin`` − 1 − k)."""

    page = "signs"
    lemma = "both directions"
    origin: int
    ahead: SignOfFirstTerms
    behind: SignOfFirstTerms | None


class PolynomialZeros(SignProof):
    """u is a polynomial in k, whose linear factors show its integer zeros."""

    page = "signs"
    lemma = "integer zeros"


def prove_eventual_sign(sequence: WindowSequence, *, strictly: bool, most: int = MAX_CLASSES) -> SignProof | None:
    """A sign that the ``sequence`` keeps from some k ≥ 0 on, by at ``most`` so many residue classes.

    Ask ``strictly`` if ≥ 0 and ≤ 0 are of no use.
    """
    if (found := _by_positive_terms(sequence) or _by_recurrence(sequence, strictly)) is not None:
        return found
    period = period_of_largest_roots(sequence)
    if not 1 < period <= most:
        return None
    classes = []
    for part in sequence.residue_classes(period):
        if (own := prove_eventual_sign(part, strictly=strictly, most=most // period)) is None:
            return None
        classes.append(own)
    return _join_classes(sequence, classes)


def prove_sign(sequence: WindowSequence, sign: Sign) -> SignOfFirstTerms | None:
    """That the ``sequence`` has the ``sign`` for k ≥ 0, with finitely many exceptions, at which it surely has not."""
    later = prove_eventual_sign(sequence, strictly=Sign.ZERO not in sign)
    return None if later is None else add_first_terms(later, sign)


def add_first_terms(later: SignProof, sign: Sign) -> SignOfFirstTerms | None:
    """Extend a proof back to k = 0. None if it is not of this ``sign``, or if a term before its start is in doubt."""
    sequence = later.claim.sequence
    if later.claim.sign not in sign or later.start > _MAX_FIRST_TERMS:
        return None
    terms, exceptions = sequence.terms(later.start), []
    for place, term in enumerate(terms):
        is_plain = sign is Sign.NONZERO and term and not sequence.field.atoms_of(term)
        own = Sign.NONZERO if is_plain else sign_of(sequence.field, term)
        if not own & sign:
            exceptions.append(place)
        elif own not in sign:
            return None
    return SignOfFirstTerms(HasSign(sequence, sign, 0, tuple(exceptions)), tuple(terms), later)


def find_zeros(sequence: WindowSequence, origin: int) -> SignProof | None:
    """The zeros, as the exceptions of a claim: at all integers if possible, else from ``origin`` on."""
    if (roots := _by_factoring(sequence)) is not None:
        return roots
    k = sequence.variable
    ahead, behind = prove_sign(sequence.at(origin + k), Sign.NONZERO), None
    if ahead is None:
        return None
    with suppress(LimitError), portion(0.1):
        behind = prove_sign(sequence.at(origin - 1 - k), Sign.NONZERO)
    places = [origin + place for place in ahead.claim.exceptions]
    if behind is not None:
        places += [origin - 1 - place for place in behind.claim.exceptions]
    claim = HasSign(sequence, Sign.NONZERO, None if behind else origin, tuple(sorted(places)))
    return SignInBothDirections(claim, origin, ahead, behind)


def _as_polynomial(sequence: WindowSequence) -> Univariate | None:
    """The sequence as a polynomial in k with rational coefficients, if it is one and is not constant."""
    value, own = sequence.value, sequence.ring.variables.number(sequence.variable)
    if value.variables() != [own] or not all(map(is_rational, value.terms.values())):
        return None
    return univariate(value.coefficient(unit(own) * i) for i in range(value.degree() + 1))


def _by_factoring(sequence: WindowSequence) -> PolynomialZeros | None:
    if (polynomial := _as_polynomial(sequence)) is None:
        return None
    roots = [rational(-p[0]) for p, _ in factor(polynomial) if p.degree() == 1]
    places = sorted(int(root.p) for root in roots if root.q == 1)
    return PolynomialZeros(HasSign(sequence, Sign.NONZERO, None, tuple(places)))


def _by_positive_terms(sequence: WindowSequence) -> PositiveTerms | None:
    """This needs no recurrence of the whole, which can be long."""
    ring, k, value = sequence.ring, sequence.variable, sequence.value
    slots = ring.variables.slots_in(value)
    if len(slots) < len(value.variables()) or (value.degree() == 1 and len(ring.variables.windows(value)) == 1):
        return None  # a linear form in one window has the short recurrence of that window
    signs = {sign_of(ring.field, c) for c in value.terms.values()}
    if signs not in ({Sign.POSITIVE}, {Sign.NEGATIVE}):
        return None
    factors: dict[RingSequence, NonnegativeRecurrence] = {}
    start = 0
    for (own, form), shift in slots.values():
        stride = form / k
        if not (stride.is_Integer and stride > 0):
            return None
        proof = factors.get(own) or _by_induction(WindowSequence.of(ring, ring.term(own, k), k), strictly=True)
        if proof is None or proof.claim.sign is not Sign.POSITIVE:
            return None
        factors[own] = proof
        start = max(start, -((shift - proof.start) // int(stride)))
    return PositiveTerms(HasSign(sequence, signs.pop(), start), tuple(factors.values()))


def _by_recurrence(sequence: WindowSequence, strictly: bool) -> SignProof | None:
    if not sequence.first:
        return ZeroSequence(HasSign(sequence, Sign.ZERO, 0))
    return _by_induction(sequence, strictly=strictly) or _by_dominant_term(sequence)


def _join_classes(sequence: WindowSequence, classes: list[SignProof]) -> SignProof | None:
    """None if no relation to 0 holds on all the ``classes``."""
    possible = reduce(or_, (own.claim.sign for own in classes))
    sign = next((own for own in RELATIONS if possible in own), None)
    start = max(len(classes) * (own.start - 1) + residue + 1 for residue, own in enumerate(classes))
    return None if sign is None else SignByClasses(HasSign(sequence, sign, start), tuple(classes))


def _by_induction(sequence: WindowSequence, *, strictly: bool) -> NonnegativeRecurrence | None:
    """Lemma 1 on a window of terms, on a term and a window of differences, and on the differences of all orders."""
    field, size = sequence.field, sequence.minimal.degree()
    if not size:
        return None
    choices = dict.fromkeys([(0,) * size, (1,) + (0,) * (size - 1), (1,) * size])
    for ratios, turn in product(choices, (1, -1)):
        turned = univariate(c * turn ** (size - i) for i, c in enumerate(sequence.minimal.coeffs()))
        weights = _newton_weights(turned, ratios)
        if not all(sign_of(field, weight) in Sign.NONNEGATIVE for weight in weights):
            continue
        terms = Recurrence(sequence.minimal).extend(sequence.first, size + _STARTS)
        rows = _differences([term * turn**k for k, term in enumerate(terms)], ratios)
        for start, scale in product(range(_STARTS), (1, -1)):
            values = tuple(scale * row[start] for row in rows)
            if not all(sign_of(field, value) in Sign.NONNEGATIVE for value in values):
                continue
            if _stays_positive(field, ratios, weights, values):
                sign = Sign.NONZERO if turn < 0 else Sign.POSITIVE if scale > 0 else Sign.NEGATIVE
            elif not strictly and turn > 0:
                sign = Sign.NONNEGATIVE if scale > 0 else Sign.NONPOSITIVE
            else:
                continue
            return NonnegativeRecurrence(HasSign(sequence, sign, start), scale, turn, ratios, tuple(weights), values)
    return None


def _newton_weights(characteristic: Univariate, ratios: Sequence[int]) -> Vector:
    """The eᵢ with ``characteristic`` = B_d − Σ eᵢBᵢ, where Bᵢ = (t − r₀)…(t − rᵢ₋₁)."""
    weights = []
    for ratio in ratios:
        characteristic, remainder = divmod(characteristic, univariate([-ratio, 1]))
        weights.append(-remainder[0])
    return weights


def _differences(terms: Vector, ratios: Sequence[int]) -> list[Vector]:
    """The first terms of u₀, …, u_(d−1)."""
    rows = [terms]
    for ratio in ratios[:-1]:
        rows.append([later - earlier if ratio else later for earlier, later in pairwise(rows[-1])])
    return rows


def _stays_positive(field: Field, ratios: Sequence[int], weights: Vector, values: Sequence[Scalar]) -> bool:
    """Whether the hypotheses of Lemma 1 for a strict sign hold too."""
    if ratios[0]:
        return sign_of(field, values[0]) is Sign.POSITIVE
    is_fed = any(sign_of(field, weight) is Sign.POSITIVE for weight in weights)
    return is_fed and all(sign_of(field, value) is Sign.POSITIVE for value in values)


def _by_dominant_term(sequence: WindowSequence) -> DominantTerm | None:
    """Lemma 2. Only a real sequence with a positive dominant root gets more than that it is not 0."""
    for expansion in binet_expansions(sequence):
        if (dominance := expansion.find_dominance()) is not None:
            sign = dominance.leading.sign if expansion.is_real else Sign.UNKNOWN
            return DominantTerm(HasSign(sequence, sign & Sign.NONZERO, dominance.start), dominance)
    return None


def prove_sign_on_interval(sequence: WindowSequence, first: int, last: int) -> SignProof | None:
    """A sign that a real ``sequence`` keeps from ``first`` ≥ 1 on, for as long as is shown, but at most to ``last``."""
    if (polynomial := _as_polynomial(sequence)) is not None:
        return _between_roots(sequence, polynomial, first, last)
    expansion = next(binet_expansions(sequence), None)
    if expansion is None or not expansion.is_real:
        return None
    sign, reached = expansion.follow_sign(first, last)
    return None if sign is Sign.UNKNOWN else SignOnInterval(HasSign(sequence, sign, first, end=reached), expansion)


def _between_roots(sequence: WindowSequence, p: Univariate, first: int, last: int) -> BetweenRoots | None:
    """Near a root, the terms of a polynomial cancel too much for their sizes to tell its sign."""
    sign = sign_of(sequence.field, p(fmpq(first)))
    distinct = (p // gcd(p, p.derivative())).rational
    assert distinct is not None
    bits = 128 + 4 * (distinct.numer().height_bits() + last.bit_length())
    charge(500 + 30 * p.degree() ** 2 * (1 + bits / 500), "isolating the roots")
    with enclosure.precision(bits):
        roots = [root.real for root in enclosure.root_balls(distinct, bits) if root.imag.is_zero()]
        end = min([last, *(int(root.lower().ceil().fmpz()) - 1 for root in roots if not root < first)])
    return BetweenRoots(HasSign(sequence, sign, first, end=end)) if end >= first else None


def period_of_largest_roots(sequence: WindowSequence) -> int:
    """A modulus on whose residue classes the ``sequence`` may have a dominant root, if it has none itself; else 1."""
    expansion = next(binet_expansions(sequence), None)
    return 1 if expansion is None else expansion.period_of_largest_roots()
