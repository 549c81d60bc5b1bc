"""The move that lets one or two shifted terms, or products of them, do the work of a whole window."""

from __future__ import annotations

import itertools
from collections.abc import Iterator

import sympy as sp

from ..algebra.matrices import combination
from ..algebra.monomials import Monomial, monomials, product_of, unit
from ..algebra.polynomial import Polynomial
from ..algebra.scalars import ONE, involves_alpha, poles
from ..algebra.univariate import Univariate, padded_coefficients, univariate
from ..budget import multisets
from ..ring.sequence import RingSequence
from ..ring.sources import special
from ..ring.variables import Slot, Window
from .lengths import Lengths
from .placement import Placement, term_windows
from .sparse import Dictionary, Equivalent, has_invariants, invariants

#: The dimension of a space in which products of shifted terms are tried.
MAX_PRODUCTS = 6
_MAX_ORDER = 24
#: The multipliers of one window, such as powers of n, that get shifts of their own.
_MAX_COLUMNS = 8
#: The two-term choices that one search tries in all.
_PAIRS = 400


class Matcher:
    """Serves one search: it keeps the dictionaries that it has built, and counts the choices that it has tried."""

    def __init__(self, placement: Placement, lengths: Lengths, own: list[RingSequence]) -> None:
        """``own`` are the sequences that the user wrote."""
        self._ring = placement.ring
        self._placement = placement
        self._lengths = lengths
        self._own = own
        self._pairs_left = _PAIRS
        self._dictionaries: dict[tuple[Window, int, int], Dictionary] = {}
        self._relatives: dict[RingSequence, list[tuple[RingSequence, Univariate]]] = {}

    def match_part(self, part: Polynomial, window: Window, degree: int) -> Polynomial | None:
        """``part``, which has this degree in ``window`` and holds no other; None if it is out of reach."""
        sequence = window.sequence
        if sequence.order > _MAX_ORDER or (degree > 1 and multisets(sequence.order, degree) > MAX_PRODUCTS):
            return None
        if any(map(involves_alpha, [*part.terms.values(), *sequence.recurrence.signature, *sequence.solution.initial])):
            return None
        slots = self._ring.variables.slots(window)
        columns = part.by_cofactor(slots)
        if len(columns) > _MAX_COLUMNS:
            return None
        basis = monomials(slots, degree)
        parts = []
        try:
            for cofactor, column in columns.items():
                parts.append(self._column(column, basis, window, degree).times(ONE, cofactor))
        except ZeroDivisionError:  # the prime divides a denominator
            return None
        return Polynomial.sum(parts)

    def _column(self, column: Polynomial, basis: list[Monomial], window: Window, degree: int) -> Polynomial:
        """The shortest way found to write one form in the window."""
        order = window.sequence.order
        target = [column.coefficient(monomial) for monomial in basis]
        near = self._dictionary(window, degree, 1 if degree == 1 else order + 1)
        found = list(near.matches(target, 0))
        if not found and self._pairs_left:
            wide = self._dictionary(window, 1, 4 + 2 * order) if degree == 1 else near
            found = list(wide.matches(target, min(self._pairs_left, _PAIRS // 5)))
            self._pairs_left = max(0, self._pairs_left - max(len(found), 10))
        found = [value for value in found if not poles(value.terms.values())]
        found.append(self._ring.rebase(column, {window: self._placement.admissible(window, 0)}))
        lengths = list(map(self._lengths.polynomial, found))
        least = min(lengths)
        tied = [value for value, length in zip(found, lengths, strict=True) if length == least]
        return min(tied, key=self._is_foreign)

    def _is_foreign(self, value: Polynomial) -> bool:
        """Whether ``value`` holds a sequence that the user did not write."""
        return any(window.sequence not in self._own for window in term_windows(self._ring, value))

    def _dictionary(self, window: Window, degree: int, reach: int) -> Dictionary:
        """Products of terms within ``reach`` of the centre, nearest first."""
        if (window, degree, reach) not in self._dictionaries:
            centre = self._placement.centre(window)
            shifts = sorted({*range(centre - reach, centre + reach + 1), 0, 1}, key=lambda s: (abs(s - centre), -s))
            entries = list(self._terms(window, shifts) if degree == 1 else self._products(window, degree, shifts))
            if not self._placement.universal and has_invariants(window.sequence, degree):
                entries += invariants(self._ring, window, degree)
            self._dictionaries[window, degree, reach] = Dictionary(entries)
        return self._dictionaries[window, degree, reach]

    def _products(self, window: Window, degree: int, shifts: list[int]) -> Iterator[Equivalent]:
        variables = self._ring.variables
        basis = monomials(variables.slots(window), degree)
        slots = [Slot(window, shift) for shift in shifts if self._placement.admits(window, shift)]
        products: dict[tuple[Slot, ...], Polynomial] = {(slot,): self._ring.in_window(slot) for slot in slots}
        for count in range(2, degree + 1):
            for choice in itertools.combinations_with_replacement(slots[: 10 - degree], count):
                products[choice] = products[choice[:-1]] * products[choice[-1:]]
        for choice in itertools.combinations_with_replacement(slots[: 10 - degree], degree):
            product = products[choice]
            monomial = product_of(unit(variables.number(slot)) for slot in choice)
            yield Equivalent(Polynomial({monomial: ONE}), [product.coefficient(m) for m in basis])

    def _terms(self, window: Window, shifts: list[int]) -> Iterator[Equivalent]:
        sequence = window.sequence
        recurrence = sequence.recurrence
        if sequence not in self._relatives:
            self._relatives[sequence] = self._relatives_of(sequence)
        for shift in shifts:
            for relative, weights in self._relatives[sequence]:
                slot = Slot(Window(relative, window.form), shift)
                if self._placement.admits(*slot):
                    remainder = recurrence.remainder(shift)
                    if relative is not sequence:
                        remainder = weights * remainder % recurrence.characteristic
                    term = Polynomial.variable(self._ring.variables.number(slot))
                    yield Equivalent(term, padded_coefficients(remainder, sequence.order))

    def _relatives_of(self, sequence: RingSequence) -> list[tuple[RingSequence, Univariate]]:
        """``sequence`` and the others with its recurrence, each as a polynomial in the shift applied to it."""
        ring, order = self._ring, sequence.order
        found = [(sequence, univariate([1]))]
        if self._placement.universal:
            return found
        others = [s for s in self._own if s is not sequence and s.least is None and not s.exponential]
        others += self._companions(sequence, others)
        values = sequence.solution.two_sided_terms(0, 2 * order)
        shifted = [values[t : t + order] for t in range(order)]
        for other in dict.fromkeys(others):
            if other.recurrence.characteristic != sequence.recurrence.characteristic:
                continue
            if ring.is_generic(other) or ring.is_generic(sequence):
                continue
            if weights := combination(shifted, other.solution.two_sided_terms(0, order)):
                found.append((other, univariate(weights)))
        return found

    def _companions(self, sequence: RingSequence, others: list[RingSequence]) -> list[RingSequence]:
        """The Lucas numbers beside the Fibonacci numbers, and the reverse, unless the user has written them."""
        if sequence.recurrence.signature != [ONE, ONE] or sequence.solution.has_preperiod:
            return []
        pair = [special(self._ring, sp.fibonacci), special(self._ring, sp.lucas)]
        known = [s.solution.two_sided_terms(0, 2) for s in (sequence, *others) if s.recurrence.signature == [ONE, ONE]]
        if known[0] not in [companion.solution.initial for companion in pair]:
            return []
        return [companion for companion in pair if companion.solution.initial not in known]
