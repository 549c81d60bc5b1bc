"""The default form: a bounded, deterministic search for a short answer.

It tries the window form and, for order 2, the linear form. In each it moves the windows, uses the
relations that the recurrence implies, looks for one or two shifted terms that do the work of a
whole window, and lets ``layout.py`` place the brackets. Every move is an exact identity of
sequences, so the search can only affect length. It never adds a denominator in the parameters, never
makes a coefficient depend on generic initial values, and keeps to the floors of ``sums/offsets.py``.
"""

from __future__ import annotations

import itertools
from collections.abc import Iterator

import sympy as sp

from ..algebra.matrices import combination
from ..algebra.polynomial import Polynomial, monomials, unit
from ..algebra.scalars import ONE, Scalar, involves_alpha, is_rational, poles, power, shared_denominator
from ..algebra.solution import Solution
from ..algebra.univariate import Univariate, padded, univariate
from ..budget import multisets
from ..sums.offsets import Offsets
from ..windows.order import Shape, dimension
from ..windows.ring import Ring, Slot, Window
from ..windows.sequence import RingSequence
from ..windows.sources import special
from .layout import Layout, Typesetter
from .lengths import Lengths
from .linear import linearised
from .sparse import Atom, Dictionary, eliminated, invariants

# Bounds of the search. They count work, not time, so the answer is the same on every machine.
_MAX_MOVED = 1_000  # dimension × degree of a part whose windows are moved
_MAX_RELATED = 15  # dimension of a space in which relations are used
_MAX_PRODUCTS = 6  # dimension of a space in which products of shifted terms are tried
_MAX_SPARSE_ORDER = 24
_MAX_COLUMNS = 8  # multipliers of one window, such as powers of n, that get shifts of their own
_MAX_LINEARISED = 150  # terms in an answer with several windows to a monomial
_MAX_TOUCHED = 500  # dimension of a part in which any move is tried
_PAIRS = 400  # two-term choices tried in all


def shortest(ring: Ring, value: Polynomial, offsets: Offsets) -> tuple[Polynomial, sp.Expr, tuple[str, ...]]:
    """A polynomial equal to ``value``, its expression, and the means that were used."""
    search = _Search(ring, offsets, value)
    allowed = poles(value.terms.values())
    candidates = [c for c in search.candidates(value) if all(p in allowed for p in poles(c[0].terms.values()))]
    candidates = candidates or [(offsets.plain(ring, value), ())]
    costs = [search.cost(candidate) for candidate, _ in candidates]
    typesetter = Typesetter(ring, search.lengths)
    finalists: list[tuple[Layout, Polynomial, tuple[str, ...]]] = []
    for (candidate, means), cost in zip(candidates, costs, strict=True):
        if cost <= 2 * min(costs) + 10 and all(candidate != other for _, other, _ in finalists):
            finalists.append((typesetter.best(candidate), candidate, means))
    layout, best, means = min(finalists, key=lambda finalist: finalist[0].length)
    return best, layout.build(), means


class _Search:
    def __init__(self, ring: Ring, offsets: Offsets, value: Polynomial) -> None:
        self.ring, self.offsets, self.lengths = ring, offsets, Lengths(ring)
        self.sequences = list(dict.fromkeys(w.sequence for w in offsets.natural if w.sequence.order))
        self.sequences += [s for s in dict.fromkeys(w.sequence for w in ring.windows(value)) if s not in self.sequences]
        self.pairs_left = _PAIRS
        self.declared: dict[RingSequence, RingSequence] = {}
        self.means: dict[str, None] = {}
        self._dictionaries: dict[tuple[Window, int, int], Dictionary] = {}
        self._relatives_of: dict[RingSequence, list[tuple[RingSequence, Univariate]]] = {}

    def cost(self, value: Polynomial) -> int:
        return self.lengths.polynomial(value.times(shared_denominator(value.terms.values())))

    def candidates(self, value: Polynomial) -> Iterator[tuple[Polynomial, tuple[str, ...]]]:
        ring = self.ring
        reduced = self._minimal(value)
        first: tuple[str, ...] = ("the sequence's minimal recurrence",) if reduced is not value else ()
        bases = [(reduced, first)]
        free = {
            w.sequence for w in ring.windows(reduced) if w.sequence.least is None and not ring.is_generic(w.sequence)
        }
        parts = self._parts(reduced)
        products = any(sum(d for w, d in shape if w.sequence in free and w.sequence.order == 2) > 1 for shape in parts)
        affordable = len(reduced) <= _MAX_LINEARISED or all(len(shape) < 2 for shape in parts)
        if (products or len(free) > 1) and affordable and (linear := linearised(ring, reduced, free)) != reduced:
            bases.append((linear, (*first, "products traded for multiple indices")))
        for base, means in bases:
            self.means = dict.fromkeys(means)
            if min((dimension(shape) for shape in self._parts(base) if shape), default=0) > _MAX_TOUCHED:
                yield self._floored(base), means
                continue
            scale = shared_denominator(base.terms.values())
            yield self._compressed(base, scale), tuple(self.means)
            if len(base) <= _MAX_PRODUCTS and is_rational(scale) and scale != 1:  # some choice may have no fractions
                self.means = dict.fromkeys(means)
                yield self._compressed(base, ONE), tuple(self.means)
        if len(reduced) <= _MAX_RELATED:  # a product may appear only once the brackets are placed
            for step in (0, -1):
                shifts = {w: self._admissible(w, self._centre(w) + step) for w in self._windows(reduced)}
                yield (
                    self._raised(ring.rebased(self._floored(reduced), shifts)),
                    (*first, "the recurrence, to move the windows"),
                )

    def _windows(self, value: Polynomial) -> list[Window]:
        return [w for w in self.ring.windows(value) if not w.sequence.exponential]

    def _floor(self, window: Window) -> int | None:
        return self.offsets.floor(Window(self.declared.get(window.sequence, window.sequence), window.form))

    def _admissible(self, window: Window, shift: int) -> int:
        floor = self._floor(window)
        return shift if floor is None else max(shift, floor)

    def _floored(self, value: Polynomial) -> Polynomial:
        return self.ring.rebased(value, {w: self._admissible(w, 0) for w in self.ring.windows(value)})

    def _centre(self, window: Window) -> int:
        """The shift near which the sum meets this window, or a multiple of it."""
        sequence = self.declared.get(window.sequence, window.sequence)
        if (natural := self.offsets.natural.get(Window(sequence, window.form))) is not None:
            return natural
        multiple, form = window.form.as_coeff_Mul()
        for other, shift in self.offsets.natural.items():
            own, same = other.form.as_coeff_Mul()
            if same == form and other.sequence.order == sequence.order:
                return int(multiple * (2 * shift - own) / (2 * own))  # sums are symmetric about half a step back
        return 0

    def _minimal(self, value: Polynomial) -> Polynomial:
        """``value`` with each sequence that obeys a shorter recurrence moved to that one."""
        ring = self.ring
        images: dict[int, Polynomial] = {}
        for window in self._windows(value):
            sequence = window.sequence
            if sequence.solution.late or ring.is_generic(sequence):
                continue
            if (recurrence := sequence.solution.minimal_recurrence()).order < sequence.order:
                solution = Solution(recurrence.signature, sequence.solution.tails(0, recurrence.order))
                shorter = ring.sequences.setdefault(
                    (sequence, "minimal"), RingSequence(solution, sequence.term, sequence.least)
                )
                self.declared[shorter] = sequence
                images |= {v: ring.term(shorter, window.form + t) for t, v in enumerate(ring.slots(window))}
        return value.substitute(images)

    def _parts(self, value: Polynomial) -> dict[Shape, Polynomial]:
        parts: dict[Shape, Polynomial] = {}
        for monomial, c in value.terms.items():
            shape = frozenset(pair for pair in self.ring.shape(monomial).items() if not pair[0].sequence.exponential)
            parts.setdefault(shape, Polynomial()).terms[monomial] = c
        return parts

    def _compressed(self, value: Polynomial, scale: Scalar) -> Polynomial:
        """Each part in its shortest way, with lengths taken over the denominator ``scale``."""
        parts = self._parts(value.times(scale))
        plain = parts.pop(frozenset(), Polynomial())
        done: list[Polynomial] = []
        for shape, part in parts.items():
            options = list(self._options(shape, part))
            if len(options) > 1:
                options.sort(key=lambda option: self.lengths.polynomial(option[0] + plain))
            best, means = options[0]
            self.means.update(dict.fromkeys(means))
            pieces = self._parts(best)
            plain += pieces.pop(frozenset(), Polynomial())
            done += pieces.values()
        return self._raised(Polynomial.sum([plain, *done]).times(ONE / scale))

    def _raised(self, value: Polynomial) -> Polynomial:
        """``value`` with its powers merged, and with x·xⁿ as x^(n+1)."""
        ring = self.ring
        value = ring.tidied(value)
        for window in ring.windows(value):
            if window.sequence.exponential:
                symbolic = not is_rational(window.sequence.recurrence.signature[0])
                shifts = dict.fromkeys([0, self._centre(window), 1, 2] if symbolic else [0])
                options = [ring.rebased(value, {window: self._admissible(window, s)}) for s in shifts]
                value = (
                    min(options, key=lambda v: (len(poles(v.terms.values())), self.cost(v))) if symbolic else options[0]
                )
        return value

    def _options(self, shape: Shape, part: Polynomial) -> Iterator[tuple[Polynomial, tuple[str, ...]]]:
        """Equal ways to write the terms of one shape; none has a new denominator in the parameters."""
        ring, degree = self.ring, sum(d for _, d in shape)
        single = next(iter(shape))[0] if len(shape) == 1 else None
        exact = not any(map(involves_alpha, part.terms.values()))
        matched = self._sparse(part, single, degree) if single and exact else None
        if matched is not None:
            yield matched
            if len(matched[0]) == 1:
                return
        best = ring.rebased(part, {w: self._admissible(w, 0) for w, _ in shape})
        yield best, ()
        work = dimension(shape) * degree * (1 if all(map(is_rational, part.terms.values())) else 20)
        if work > _MAX_MOVED or (degree > 1 and dimension(shape) * degree * degree > 2 * _MAX_MOVED):
            return
        moved = ("the recurrence, to move the windows",)
        for window, _ in sorted(shape, key=ring.place):
            centre, order = self._centre(window), window.sequence.order
            shifts = [0, *range(centre - min(order, 3), centre + 2)] if work < _MAX_MOVED / 4 else [centre, centre - 1]
            shifted = {
                s: ring.rebased(best, {window: s}) for s in dict.fromkeys(self._admissible(window, s) for s in shifts)
            }
            shifted = {s: option for s, option in shifted.items() if not poles(option.terms.values())}
            ranked = sorted(shifted, key=lambda s: self.lengths.polynomial(shifted[s]))
            best = min([best, *(shifted[s] for s in ranked[:1])], key=self.lengths.polynomial)
            if single and self._has_relations(single, degree):
                relations = invariants(ring, single, degree)
                for s in ranked[:3] if relations else ():
                    yield self._related(shifted[s], single, degree, s, relations), (*moved, _RELATION)
        yield best, moved

    def _has_relations(self, window: Window, degree: int) -> bool:
        sequence = window.sequence
        known = all(map(is_rational, sequence.recurrence.signature + sequence.solution.initial))
        possible = degree > 1 or len(sequence.recurrence.classes) > 1
        return known and possible and multisets(sequence.order, degree) <= _MAX_RELATED

    def _related(self, part: Polynomial, window: Window, degree: int, offset: int, relations: list[Atom]) -> Polynomial:
        slots = self.ring.slots(window, offset)
        basis, moved = monomials(slots, degree), []
        for written, vector in relations:  # c·λ^ℓ at offset 0 is c·λ^offset·λ^ℓ here
            ratios = [w.sequence.recurrence.signature[0] for w in self.ring.windows(written)]
            moved.append(Atom(written.times(power(ratios[0], offset) if ratios else ONE), vector))
        columns = part.by_cofactor(slots).items()
        return Polynomial.sum(eliminated(c, basis, moved, self.lengths.polynomial).times(ONE, m) for m, c in columns)

    def _sparse(self, part: Polynomial, window: Window, degree: int) -> tuple[Polynomial, tuple[str, ...]] | None:
        ring, sequence = self.ring, window.sequence
        if sequence.order > _MAX_SPARSE_ORDER or (degree > 1 and multisets(sequence.order, degree) > _MAX_PRODUCTS):
            return None
        if any(map(involves_alpha, sequence.recurrence.signature + sequence.solution.initial)):
            return None
        slots, parts = ring.slots(window), []
        basis, columns = monomials(slots, degree), part.by_cofactor(slots)
        if len(columns) > _MAX_COLUMNS:
            return None
        try:
            near = self._dictionary(window, degree, 1 if degree == 1 else sequence.order + 1)
            for cofactor, column in columns.items():
                target = [column.coefficient(m) for m in basis]
                found = list(near.matches(target, 0))
                if not found and self.pairs_left:
                    wide = self._dictionary(window, 1, 4 + 2 * sequence.order) if degree == 1 else near
                    found = list(wide.matches(target, min(self.pairs_left, _PAIRS // 5)))
                    self.pairs_left = max(0, self.pairs_left - max(len(found), 10))
                found = [f for f in found if not poles(f.terms.values())]
                found.append(ring.rebased(column, {window: self._admissible(window, 0)}))
                parts.append(min(found, key=self._with_preference).times(ONE, cofactor))
        except ZeroDivisionError:  # the prime divides a denominator
            return None
        result = Polynomial.sum(parts)
        windows = ring.windows(result)
        means = ["the recurrence, to choose the shifts"]
        means += (
            ["the companion sequence"]
            if any(w.sequence not in (*self.sequences, sequence) and w.sequence.order > 1 for w in windows)
            else []
        )
        means += [_RELATION] if frozenset() in self._parts(result) else []
        return result, tuple(means)

    def _with_preference(self, value: Polynomial) -> int:
        """On a tie, the sequences that the user wrote win."""
        return 2 * self.lengths.polynomial(value) + any(w.sequence not in self.sequences for w in self._windows(value))

    def _dictionary(self, window: Window, degree: int, reach: int) -> Dictionary:
        if (window, degree, reach) not in self._dictionaries:
            self._dictionaries[window, degree, reach] = Dictionary(self._atoms(window, degree, reach))
        return self._dictionaries[window, degree, reach]

    def _atoms(self, window: Window, degree: int, reach: int) -> Iterator[Atom]:
        """Products of terms near the centre, nearest first."""
        ring, sequence, centre = self.ring, window.sequence, self._centre(window)
        shifts = sorted({*range(centre - reach, centre + reach + 1), 0, 1}, key=lambda s: (abs(s - centre), -s))
        if degree > 1:
            basis = monomials(ring.slots(window), degree)
            slots = [Slot(window, s) for s in shifts if s == self._admissible(window, s)]
            reduced = {slot: ring.in_window(slot) for slot in slots}
            for choice in itertools.combinations_with_replacement(slots[: 10 - degree], degree):
                product = Polynomial.product(reduced[slot] for slot in choice)
                written = Polynomial({sum(unit(ring.number(slot)) for slot in choice): ONE})
                yield Atom(written, [product.coefficient(m) for m in basis])
        else:
            relatives, recurrence = self._relatives(sequence), sequence.recurrence
            for shift in shifts:
                for relative, weights in relatives:
                    own = Window(relative, window.form)
                    if shift == self._admissible(own, shift):
                        vector = padded(
                            weights * recurrence.remainder(shift) % recurrence.characteristic, sequence.order
                        )
                        yield Atom(Polynomial.variable(ring.number(Slot(own, shift))), vector)
        if self._has_relations(window, degree):
            yield from invariants(ring, window, degree)

    def _relatives(self, sequence: RingSequence) -> list[tuple[RingSequence, Univariate]]:
        """``sequence`` and the others with its recurrence, each as a polynomial in the shift applied to it."""
        if sequence not in self._relatives_of:
            ring, order = self.ring, sequence.order
            others = [s for s in self.sequences if s is not sequence and s.least is None and not s.exponential]
            values = sequence.solution.tails(0, 2 * order)
            if sequence.recurrence.signature == [1, 1] and not sequence.solution.late:
                pair = [special(ring, sp.fibonacci), special(ring, sp.lucas)]
                known = [s.solution.tails(0, 2) for s in (sequence, *others) if s.recurrence.signature == [1, 1]]
                if any(s.solution.initial == known[0] for s in pair):
                    others += [s for s in pair if s.solution.initial not in known]
            found = [(sequence, univariate([1]))]
            for other in dict.fromkeys(others):
                same = other.recurrence.characteristic == sequence.recurrence.characteristic
                if same and not (ring.is_generic(other) or ring.is_generic(sequence)):
                    weights = combination([values[t : t + order] for t in range(order)], other.solution.tails(0, order))
                    found += [(other, univariate(weights))] if weights else []
            self._relatives_of[sequence] = found
        return self._relatives_of[sequence]


_RELATION = "a relation among the terms"
