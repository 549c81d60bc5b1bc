"""The paper's target monomials (Theorems 1 and 17), and their values at enough points to tell them apart.

Values here come from stepping each recurrence one term at a time. Nothing of the construction is
used: no root, no Φ, no Θ. Proof that the points suffice: :doc:`/proofs/samples`.
"""

from __future__ import annotations

import itertools
from collections.abc import Iterable, Iterator
from math import prod

import sympy as sp

from ..algebra.matrices import Matrix
from ..algebra.polynomial import Polynomial, mask, monomials, powers
from ..algebra.scalars import ONE, ZERO, Scalar, is_rational, power, size
from ..budget import multisets, require
from ..windows import indices
from ..windows.indices import unknowns
from ..windows.order import Shape, dimension, shapes
from ..windows.ring import Ring, Window
from ..windows.sequence import RingSequence
from ..windows.span import Span

GridPoint = dict[sp.Expr, int]


def target_monomials(ring: Ring, summand: Polynomial, span: Span, *, multiplier: bool = True) -> list[int]:
    """Windows at the upper limit, then windows at the lower one times the polynomial multiplier ψ.

    Without ``multiplier``, ψ gets no extra degree: that suffices when no root product equals 1.
    """
    variable = span.variable
    symbols = sorted({*unknowns(span.lower), *unknowns(span.upper)}, key=sp.default_sort_key)
    outer = [s for s in symbols if s.is_Symbol]
    outer_degree = max(shapes(ring, summand, *outer).values(), default=0) if outer else 0
    upper, lower = [], []
    for shape, degree in shapes(ring, summand, variable, *outer).items():
        moved = {end: _moved(shape, variable, end) for end in (span.lower, span.upper)}
        atoms = {a for shape in moved.values() for window, _ in shape for a in unknowns(window.form)}
        classic = span.lower.is_Integer and len({*atoms, *symbols}) == 1
        extra = 1 + sum(
            count * (window.sequence.recurrence.multiplicity - 1)
            for window, count in shape
            if not classic or indices.at(window.form, variable, span.lower).is_Integer
        )
        upper += _products(ring, moved[span.upper], symbols, degree)
        plain = outer_degree if span.lower.is_Integer else degree  # at a number, a power of the variable is constant
        lower += _products(ring, moved[span.lower], symbols, degree + extra if multiplier else plain)
    own = mask(map(ring.number, symbols))
    return list(dict.fromkeys(upper + sorted(lower, key=lambda m: sum(e for _, e in powers(m & own)))))


def _moved(shape: Shape, variable: sp.Symbol, end: sp.Expr) -> Shape:
    degrees: dict[Window, int] = {}
    for window, count in shape:
        form = indices.split(indices.at(window.form, variable, end))[0]
        if form != 0:
            degrees[Window(window.sequence, form)] = degrees.get(Window(window.sequence, form), 0) + count
    return frozenset(degrees.items())


def _products(ring: Ring, shape: Shape, symbols: list[sp.Expr], degree: int) -> list[int]:
    require("monomials", dimension(shape) * multisets(len(symbols) + 1, degree), "the number of target monomials")
    numbers = [ring.number(s) for s in symbols]
    factors = [[m for d in range(degree + 1) for m in monomials(numbers, d)] if numbers else [0]]
    factors += [monomials(ring.slots(window), count) for window, count in sorted(shape, key=ring.place)]
    return [sum(choice) for choice in itertools.product(*factors)]


class Sampler:
    """Evaluates monomials at integer points."""

    def __init__(self, ring: Ring) -> None:
        self.ring = ring
        self._terms: dict[RingSequence, dict[int, Scalar]] = {}
        self._forms: dict[sp.Expr, dict[sp.Expr, int]] = {}

    def _unknowns(self, variable: int) -> dict[sp.Expr, int]:
        slot = self.ring.slot(variable)
        form = slot.window.form if slot else self.ring.written(variable)
        if form not in self._forms:
            self._forms[form] = unknowns(form)
        return self._forms[form]

    def points(self, targets: list[int], more: Iterable[sp.Expr] = ()) -> Iterator[GridPoint]:
        """A grid on which a combination of ``targets`` vanishes only if it vanishes everywhere."""
        variables = Polynomial(dict.fromkeys(targets, ONE)).variables()
        atoms = sorted({*more, *(a for v in variables for a in self._unknowns(v))}, key=sp.default_sort_key)
        sides = []
        for atom in atoms:
            moving = mask(v for v in variables if atom in self._unknowns(v))
            sides.append(len({m & moving for m in targets}))
        require("digits", 20 * prod(sides) * len(targets), "the size of the sampled system")
        return (dict(zip(atoms, place, strict=True)) for place in itertools.product(*map(range, sides)))

    def matrix(self, targets: list[int], points: list[GridPoint]) -> Matrix:
        rows = []
        for point in points:
            rows.append([self.monomial(m, point) for m in targets])
            require("digits", len(points) * sum(map(size, rows[-1])), "the size of the sampled system")
            if not all(map(is_rational, rows[-1])):  # elimination with parameters costs far more
                require("monomials", 10 * len(points) * len(targets), "the work on a sampled system with parameters")
        return rows

    def monomial(self, monomial: int, point: GridPoint) -> Scalar:
        value = ONE
        for variable, exponent in powers(monomial):
            number = sum(weight * point[atom] for atom, weight in self._unknowns(variable).items())
            slot = self.ring.slot(variable)
            value *= power(self._term(slot.window.sequence, number + slot.shift) if slot else ONE * number, exponent)
        return value

    def _term(self, sequence: RingSequence, index: int) -> Scalar:
        solution, order = sequence.solution, sequence.order
        first = solution.valid_from
        if sequence not in self._terms:
            self._terms[sequence] = {first + t: solution.value(first + t) for t in range(order)}
        known = self._terms[sequence]
        if index not in known:
            require("monomials", abs(index - first) // 10, "the number of terms to step through")
            signature = sequence.recurrence.signature
            for i in range(max(known) + 1, index + 1):
                known[i] = sum((c * known[i - lag] for lag, c in enumerate(signature, 1)), ZERO)
            for i in range(min(known) - 1, index - 1, -1):
                nearer = sum((c * known[i + order - lag] for lag, c in enumerate(signature[:-1], 1)), ZERO)
                known[i] = (known[i + order] - nearer) / signature[-1]
        return known[index]
