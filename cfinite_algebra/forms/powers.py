"""Theorem 2's form: F(a·n + t) as a polynomial of degree a in F(n), …, F(n + D − 1).

The remainder u(n) of xⁿ modulo the minimal polynomial is linear in the window at n, and
u(a·n) = u(n)^a. That holds with repeated roots too, so the degree in n stays that of the window
form, where Theorem 2's printed bound fails. Proof: :doc:`/proofs/forms`.
"""

from __future__ import annotations

from ..algebra.matrices import inverse
from ..algebra.monomials import Variable
from ..algebra.polynomial import Polynomial
from ..algebra.recurrence import Recurrence
from ..budget import multisets, require
from ..windows.indices import unknowns
from ..windows.ring import Ring
from ..windows.variables import Window


def powers_form(ring: Ring, value: Polynomial) -> Polynomial:
    """``value`` with every window at a single symbol, or at its negative."""
    images: dict[Variable, Polynomial] = {}
    reach = {
        w: sum(map(abs, unknowns(w.form).values())) for w in ring.variables.windows(value) if not w.sequence.exponential
    }
    for monomial in value.terms:
        shape = {w: degree * reach[w] for w, degree in ring.variables.shape(monomial).items() if w in reach}
        order = max((w.sequence.order for w in shape), default=1)
        require("monomials", multisets(order, sum(shape.values())), "the number of monomials in the powers form")
    for window, count in reach.items():
        backwards = min(unknowns(window.form).values()) < 0
        if count > 1 and not (backwards and window.sequence.least is not None):  # tribonacci(-m) would not evaluate
            images |= _images(ring, window)
    return value.substitute(images)


def _images(ring: Ring, window: Window) -> dict[Variable, Polynomial]:
    sequence = window.sequence
    recurrence = sequence.solution.minimal_recurrence()
    order = recurrence.order
    if not order:
        return dict.fromkeys(ring.variables.slots(window), Polynomial())
    values = sequence.solution.tails(0, order + sequence.order)
    hankel_inverse = inverse([values[t : t + order] for t in range(order)])
    remainder = [Polynomial.constant(1)]
    for atom, weight in unknowns(window.form).items():
        slots = ring.variables.slots(Window(sequence, atom if weight > 0 else -atom))[:order]
        step = [Polynomial.linear(slots, row) for row in hankel_inverse]
        for _ in range(abs(weight)):
            remainder = _times(remainder, step, recurrence)
    return {
        slot: Polynomial.sum(u.times(values[t + i]) for i, u in enumerate(remainder))
        for t, slot in enumerate(ring.variables.slots(window))
    }


def _times(a: list[Polynomial], b: list[Polynomial], recurrence: Recurrence) -> list[Polynomial]:
    """The product of two remainders modulo the characteristic polynomial."""
    parts: list[list[Polynomial]] = [[] for _ in b]
    for k in range(len(a) + len(b) - 1):
        coefficient = Polynomial.sum(a[i] * b[k - i] for i in range(len(a)) if 0 <= k - i < len(b))
        for part, weight in zip(parts, recurrence.shift(k), strict=True):
            part.append(coefficient.times(weight))
    return list(map(Polynomial.sum, parts))
