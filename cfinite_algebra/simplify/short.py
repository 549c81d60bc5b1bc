"""The default form: a bounded, deterministic search for a short answer.

It starts from the window form and, for order 2, the linear form. In each it tries the moves of
``moves.py`` and ``matching.py``, and lets ``layout.py`` place the brackets. Every move is an exact
identity, so the search can only affect length. It never adds a denominator in the parameters, never
makes a coefficient depend on generic initial values, and keeps to the floors of ``sums/offsets.py``.
Its bounds count work, not time, so the answer is the same on every machine.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator

import sympy as sp

from ..algebra.polynomial import Polynomial
from ..algebra.scalars import ONE, FieldElement, Scalar, is_rational, poles, shared_denominator
from ..budget import afford
from ..ring.order import Shape, dimension
from ..ring.ring import Ring
from ..ring.variables import RingSequence, Window
from ..sums.offsets import Offsets
from .layout import Typesetter
from .lengths import Lengths
from .linear import linearise, without_repeated_roots
from .matching import MAX_PRODUCTS, MAX_RELATED, Matcher
from .moves import Means, Option, by_shape, with_minimal_recurrences, with_moved_windows, with_raised_powers
from .placement import Placement, term_windows

#: The terms of an answer that is made linear although its monomials hold several windows.
_MAX_LINEARISED = 150
#: The dimension of a part in which any move is tried.
_MAX_TOUCHED = 500
#: The least work that measuring and writing one term of a coefficient takes.
_PER_TERM = 60
#: How many times its length an answer counts for if it writes out a sequence that the user has named.
_WRITTEN_OUT = 1.5


def shortest(ring: Ring, value: Polynomial, offsets: Offsets, universal: bool) -> tuple[Option, sp.Expr]:
    """The shortest way found to write ``value``, and its expression. If ``universal``, no initial value is used."""
    terms = sum(len(c.top) for c in value.terms.values() if isinstance(c, FieldElement))
    afford(_PER_TERM * terms, "shortening the answer")  # or the work would run out when all but done
    lengths = Lengths(ring)
    start, declared = (Option(value), {}) if universal else with_minimal_recurrences(ring, value)
    search = _Search(Placement(ring, offsets, declared, universal), lengths, _own_sequences(ring, value, offsets))
    allowed = poles(value.terms.values())

    def is_allowed(option: Option) -> bool:
        return all(pole in allowed for pole in poles(option.value.terms.values()))

    candidates = list(filter(is_allowed, _distinct(search.candidates(start))))
    finalists = _finalists(candidates or [Option(offsets.plain(ring, value))], lengths)
    if not universal:
        finalists += _finalists(list(filter(is_allowed, _distinct(search.explicit_candidates(start)))), lengths)
    typesetter = Typesetter(ring, lengths)
    layouts = [(typesetter.best(finalist.value), finalist) for finalist in finalists]
    layout, best = min(layouts, key=lambda pair: pair[0].length * _weight(pair[1]))
    return best, layout.build()


def _weight(option: Option) -> float:
    return _WRITTEN_OUT if Means.SINGLE_ROOT in option.means else 1


def free_sequences(ring: Ring, value: Polynomial) -> set[RingSequence]:
    """The sequences whose products may become terms at multiple indices: two-sided, with known initial values."""
    sequences = {window.sequence for window in ring.variables.windows(value)}
    return {sequence for sequence in sequences if sequence.least is None and not ring.is_generic(sequence)}


def _own_sequences(ring: Ring, value: Polynomial, offsets: Offsets) -> list[RingSequence]:
    """The sequences of the summand, and then those of the answer."""
    reached = [window.sequence for window in offsets.natural if window.sequence.order]
    held = [window.sequence for window in ring.variables.windows(value)]
    return list(dict.fromkeys(reached + held))


def _distinct(options: Iterable[Option]) -> list[Option]:
    """The first of the ``options`` for each value."""
    found: list[Option] = []
    for option in options:
        if all(option.value != other.value for other in found):
            found.append(option)
    return found


def _finalists(candidates: list[Option], lengths: Lengths) -> list[Option]:
    """The candidates that brackets could still make the shortest."""
    if len(candidates) < 2:
        return candidates
    costs = [lengths.over_denominator(candidate.value) for candidate in candidates]
    return [candidate for candidate, cost in zip(candidates, costs, strict=True) if cost <= 2 * min(costs) + 10]


class _Search:
    def __init__(self, placement: Placement, lengths: Lengths, own: list[RingSequence]) -> None:
        self._ring = placement.ring
        self._placement = placement
        self._lengths = lengths
        self._matcher = Matcher(placement, lengths, own)

    def candidates(self, start: Option) -> Iterator[Option]:
        for base in [start, *self._linear_options(start)]:
            for value in self._from_base(base.value):
                yield Option(value, base.means)
        if len(start.value) <= MAX_RELATED:  # a product may appear only once the brackets are placed
            order = max((window.sequence.order for window in term_windows(self._ring, start.value)), default=0)
            for step in range(0, -min(max(order, 2), 4), -1):
                yield Option(self._centre_windows(start.value, step), start.means)

    def explicit_candidates(self, start: Option) -> Iterator[Option]:
        """The candidates with a polynomial times a power for each sequence that has a single repeated root."""
        if len(start.value) <= _MAX_LINEARISED:
            explicit = without_repeated_roots(self._ring, start.value)
            if explicit != start.value:
                for value in self._from_base(explicit):
                    yield Option(value, (*start.means, Means.SINGLE_ROOT))

    def _linear_options(self, start: Option) -> Iterator[Option]:
        """The linear form, where it may differ and is cheap."""
        ring, value = self._ring, start.value
        free = set() if self._placement.universal else free_sequences(ring, value)
        shapes = list(by_shape(ring, value))
        has_products = any(_degree_at_order_two(shape, free) > 1 for shape in shapes)
        is_cheap = len(value) <= _MAX_LINEARISED or all(len(shape) < 2 for shape in shapes)
        if (has_products or len(free) > 1) and is_cheap:
            linear = linearise(ring, value, free)
            if linear != value:
                yield Option(linear, (Means.LINEAR,)).after(start.means)

    def _from_base(self, value: Polynomial) -> Iterator[Polynomial]:
        dimensions = [dimension(shape) for shape in by_shape(self._ring, value) if shape]
        if min(dimensions, default=0) > _MAX_TOUCHED:
            yield self._placement.at_lowest_shifts(value)
            return
        scale = shared_denominator(value.terms.values())
        yield self._shorten_parts(value, scale)
        if len(value) <= MAX_PRODUCTS and is_rational(scale) and scale != 1:  # some choice may have no fractions
            yield self._shorten_parts(value, ONE)

    def _centre_windows(self, value: Polynomial, step: int) -> Polynomial:
        """``value`` with all its windows at their centres, or ``step`` from there."""
        placement = self._placement
        shifts = {w: placement.admissible(w, placement.centre(w) + step) for w in term_windows(self._ring, value)}
        moved = self._ring.rebase(placement.at_lowest_shifts(value), shifts)
        return with_raised_powers(placement, self._lengths, moved)

    def _shorten_parts(self, value: Polynomial, scale: Scalar) -> Polynomial:
        """Each part in its shortest way, with lengths taken over the denominator ``scale``."""
        parts = by_shape(self._ring, value.times(scale))
        plain = parts.pop(frozenset(), Polynomial())
        done: list[Polynomial] = []
        for shape, part in parts.items():
            best = self._shortest_option(list(self._options(shape, part)), plain)
            pieces = by_shape(self._ring, best)
            plain += pieces.pop(frozenset(), Polynomial())
            done += pieces.values()
        whole = Polynomial.sum([plain, *done]).times(ONE / scale)
        return with_raised_powers(self._placement, self._lengths, whole)

    def _shortest_option(self, options: list[Polynomial], plain: Polynomial) -> Polynomial:
        """The option that is shortest together with ``plain``, the terms without a window, which a relation changes."""
        if len(options) == 1:
            return options[0]
        return min(options, key=lambda option: self._lengths.polynomial(option + plain))

    def _options(self, shape: Shape, part: Polynomial) -> Iterator[Polynomial]:
        """Equal ways to write the terms of one shape."""
        if len(shape) == 1:
            ((window, degree),) = shape
            if (matched := self._matcher.match_part(part, window, degree)) is not None:
                yield matched
                if len(matched) == 1 and not self._may_be_square_plus_constant(matched, window, degree):
                    return
        yield from with_moved_windows(self._placement, self._lengths, shape, part)

    def _may_be_square_plus_constant(self, term: Polynomial, window: Window, degree: int) -> bool:
        """Whether ``term`` is a product at an even index, such as F(2n + 1)·F(2n + 3) = F(2n + 2)² + 1."""
        is_product = degree == window.sequence.order == term.degree() == len(term.variables()) == 2
        return is_product and bool(window.form.as_content_primitive()[0].is_even)


def _degree_at_order_two(shape: Shape, sequences: set[RingSequence]) -> int:
    return sum(degree for (sequence, _), degree in shape if sequence in sequences and sequence.order == 2)
