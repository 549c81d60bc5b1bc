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
from ..domains.indices import unknowns
from ..ring.ring import Ring
from ..ring.variables import Window


def powers_form(ring: Ring, value: Polynomial) -> Polynomial:
    """``value`` with every window at a single symbol, or at its negative."""
    reach = {}  # the degree that one term of a window will have
    for window in ring.variables.windows(value):
        if not window.sequence.exponential:
            reach[window] = sum(map(abs, unknowns(window.form).values()))
    for monomial in value.terms:
        shape = ring.variables.shape(monomial)
        windows = [window for window in shape if window in reach]
        degree = sum(shape[window] * reach[window] for window in windows)
        order = max((window.sequence.order for window in windows), default=1)
        require("monomials", multisets(order, degree), "the number of monomials in the powers form")
    images: dict[Variable, Polynomial] = {}
    for window, count in reach.items():
        is_backwards = min(unknowns(window.form).values()) < 0
        if is_backwards and window.sequence.least is not None:
            continue  # tribonacci(-m) would not evaluate
        if count > 1:
            images |= _images(ring, window)
    return value.substitute(images)


def _images(ring: Ring, window: Window) -> dict[Variable, Polynomial]:
    """Each term of ``window`` as a polynomial in the windows at its index's symbols."""
    sequence = window.sequence
    recurrence = sequence.solution.minimal_recurrence()
    order = recurrence.order
    if not order:
        return dict.fromkeys(ring.variables.slots(window), Polynomial())
    values = sequence.solution.two_sided_terms(0, order + sequence.order)
    hankel_inverse = inverse([values[t : t + order] for t in range(order)])
    remainder = [Polynomial.constant(1)]
    for atom, weight in unknowns(window.form).items():
        form = atom if weight > 0 else -atom
        slots = ring.variables.slots(Window(sequence, form))[:order]
        step = [Polynomial.linear(slots, row) for row in hankel_inverse]
        for _ in range(abs(weight)):
            remainder = _times(remainder, step, recurrence)
    images = {}
    for t, slot in enumerate(ring.variables.slots(window)):
        terms = (u.times(values[t + i]) for i, u in enumerate(remainder))
        images[slot] = Polynomial.sum(terms)
    return images


def _times(a: list[Polynomial], b: list[Polynomial], recurrence: Recurrence) -> list[Polynomial]:
    """The product of two remainders modulo the characteristic polynomial."""
    parts: list[list[Polynomial]] = [[] for _ in b]
    for k in range(len(a) + len(b) - 1):
        products = (a[i] * b[k - i] for i in range(len(a)) if 0 <= k - i < len(b))
        coefficient = Polynomial.sum(products)
        for part, weight in zip(parts, recurrence.shift(k), strict=True):
            part.append(coefficient.times(weight))
    return list(map(Polynomial.sum, parts))
