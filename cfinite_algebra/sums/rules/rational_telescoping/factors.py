"""The factors of a denominator, and their classes under the shift."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

import sympy as sp

from ....algebra.factoring import atoms_as_variables, irreducible_factors
from ....algebra.polynomial import Polynomial, Variable, degree_of, mask
from ....algebra.scalars import ONE, common_denominator, involves_alpha, power
from ....domains import indices
from ....ring.quotients import Divisor, WindowQuotient, ratio_of
from ....ring.relations import by_ratio, cassini
from ....ring.ring import Ring, expression
from ....ring.variables import Slot, Window
from .basis import Modular, Row

# Factors of denominators, also those that Cassini's identity hides: :doc:`/proofs/quotients`.

#: How far from its usual start a window is searched for the term that a linear factor is a multiple of.
_REACH = 12
#: A polynomial of a higher degree is left as it is.
_MAX_FACTORED = 24


@dataclass(frozen=True)
class Factoriser:
    """Writes new factors with each window near its place in ``shifts``."""

    ring: Ring
    variable: sp.Symbol
    shifts: Mapping[Window, int]

    def quotient(self, quotient: WindowQuotient) -> WindowQuotient:
        """The same quotient, with each divisor split as far as that can be seen."""
        numerator = quotient.numerator
        below: list[tuple[Divisor, int]] = []
        for divisor, exponent in quotient.below:
            reciprocal = self.reciprocal(divisor.value)
            if sum(count for _, count in reciprocal.below) < 2:
                reciprocal = WindowQuotient(Polynomial.constant(ONE), ((divisor, 1),))
            numerator *= reciprocal.numerator**exponent
            below += [(factor, count * exponent) for factor, count in reciprocal.below]
        return WindowQuotient(numerator, tuple(below))

    def reciprocal(self, value: Polynomial) -> WindowQuotient:
        """1/``value``, with its denominator in factors."""
        options = [self._primes(own) for own in (value, self._homogeneous(value)) if own is not None]
        whole, primes = max(options, key=lambda option: sum(count for _, count in option[1]))
        below = tuple((self._divisor(prime), count) for prime, count in primes)
        ratio = ratio_of(WindowQuotient(whole, below).denominator, whole)
        if ratio is None:  # a constant factor holds terms, such as F(m)
            return WindowQuotient(Polynomial.constant(ONE), ((self._write_divisor(value), 1),))
        return WindowQuotient(Polynomial.constant(ratio), below)

    def _primes(self, value: Polynomial) -> tuple[Polynomial, list[tuple[Polynomial, int]]]:
        """``value``, and its irreducible factors that vary."""
        if not 0 < value.degree() <= _MAX_FACTORED or any(map(involves_alpha, value.terms.values())):
            return value, [(value, 1)] if value.degree() else []
        field = self.ring.field
        stand_ins = self.ring.variables.auxiliary(len(field.atoms))
        flat = atoms_as_variables(value.times(common_denominator(value.terms.values())), stand_ins.__getitem__)
        atoms = {
            v: Polynomial.constant(field.convert(atom)) for atom, v in zip(list(field.atoms), stand_ins, strict=True)
        }
        primes = [(prime.substitute(atoms), count) for prime, count in irreducible_factors(flat)[1]]
        return value, [(prime, count) for prime, count in primes if prime.variables()]

    def _homogeneous(self, value: Polynomial) -> Polynomial | None:
        """``value`` as a form in one window of order 2, if Cassini's identity makes it one: F(k)² + (−1)ᵏ."""
        ring, k = self.ring, self.variable
        windows = [window for window in ring.variables.windows(value) if not window.sequence.exponential]
        if len(windows) != 1 or windows[0].sequence.order != 2 or not windows[0].form.has(k):
            return None
        form, constant = cassini(ring, windows[0])
        sides = by_ratio(ring, constant, k)
        if len(sides) != 1 or ring.normalise(sides[0][1]).variables():
            return None
        norm, scale = sides[0][0], ring.normalise(sides[0][1]).constant_term()
        slots: list[Variable] = ring.variables.slots(windows[0])
        degree = max(map(degree_of, value.split(mask(slots))))
        terms = []
        for ratio, part in by_ratio(ring, value, k):
            for monomial, cofactor in part.split(mask(slots)).items():
                count, is_odd = divmod(degree - degree_of(monomial), 2)
                if is_odd or ratio != power(norm, count):
                    return None
                terms.append((cofactor * form**count).times(power(scale, -count), monomial))
        return Polynomial.sum(terms) or None

    def _divisor(self, prime: Polynomial) -> Divisor:
        """A single term if ``prime`` is a multiple of one, as F(k) + 2·F(k + 1) is."""
        ring = self.ring
        windows = ring.variables.windows(prime)
        if len(windows) == 1 and prime.degree() == 1 and not prime.constant_term():
            sequence, form = window = windows[0]
            start = self.shifts.get(window, 0)
            reach = _REACH + abs(int(indices.slope(form, self.variable) or 0))
            for shift in sorted(range(start - reach, start + reach), key=lambda shift: abs(shift - start)):
                term = ring.in_window(Slot(window, shift))
                if (shift >= start or sequence.least is None) and ratio_of(prime, term) is not None:
                    return Divisor(sequence.term(form + shift), term)
        return self._write_divisor(prime)

    def _write_divisor(self, value: Polynomial) -> Divisor:
        written = expression(self.ring, self.ring.rebase(value, self.shifts))
        return Divisor(-written, -value) if written.could_extract_minus_sign() else Divisor(written, value)


# The factors of a denominator, sorted into families of shifts: :doc:`/proofs/quotients`.

#: Two factors further apart than this are not seen to be related.
MAX_DISTANCE = 80


@dataclass(frozen=True)
class Shifts:
    """The factors first(k + s), each with its exponent. The least s is 0."""

    first: Divisor
    exponents: dict[int, int]

    @property
    def length(self) -> int:
        return max(self.exponents)

    def between(self) -> dict[int, int]:
        """The exponents that an antidifference can have: a pole of it must show in the summand on both sides."""
        found = {}
        for shift in range(self.length):
            before = max(e for s, e in self.exponents.items() if s <= shift)
            after = max(e for s, e in self.exponents.items() if s > shift)
            found[shift] = min(before, after)
        return found


def families(
    ring: Ring, factors: Iterable[tuple[Divisor, int]], variable: sp.Symbol, residues: Modular
) -> list[Shifts]:
    """The samples suggest which factors are shifts of each other, up to a constant. Exact arithmetic confirms it."""
    groups: list[tuple[Row, list[tuple[int, Divisor, int]]]] = []
    for divisor, exponent in factors:
        samples = residues.of(divisor.value)
        for first_samples, members in groups:
            shift = _distance(residues, first_samples, samples)
            if shift is not None:
                moved = ring.at(members[0][1].value, variable, variable + shift)
                if ratio_of(divisor.value, moved) is not None:
                    members.append((shift, divisor, exponent))
                    break
        else:
            groups.append((samples, [(0, divisor, exponent)]))
    return [_family(members) for _, members in groups]


def _family(members: list[tuple[int, Divisor, int]]) -> Shifts:
    least, first, _ = min(members, key=lambda member: member[0])
    exponents: dict[int, int] = {}
    for shift, _, exponent in members:
        exponents[shift - least] = exponents.get(shift - least, 0) + exponent
    return Shifts(first, exponents)


def _distance(residues: Modular, first: Row, second: Row) -> int | None:
    """The s for which second(k) seems to be a multiple of first(k + s)."""
    own = second[MAX_DISTANCE : MAX_DISTANCE + 4]
    for shift in sorted(range(-MAX_DISTANCE, MAX_DISTANCE + 1), key=abs):
        other = first[MAX_DISTANCE + shift : MAX_DISTANCE + shift + 4]
        if all((a * other[0] - b * own[0]) % residues.prime == 0 for a, b in zip(own, other, strict=True)):
            return shift
    return None
