"""The shortest recurrence of rational terms, and their period modulo an integer. Only FLINT is used."""

from __future__ import annotations

from math import lcm

from flint import fmpq, fmpq_mat, fmpq_poly

from .outcomes import Budget


def shortest_polynomial(terms: list[fmpq], bound: int, budget: Budget) -> fmpq_poly:
    """The minimal characteristic polynomial of a sequence of order at most ``bound``, from 2·bound terms."""
    if not bound:
        return fmpq_poly([1])
    budget.spend(bound**3 // 10 + bound**2)
    echelon, rank = fmpq_mat([terms[row : row + bound + 1] for row in range(bound)]).rref()
    return fmpq_poly([*(-echelon[row, rank] for row in range(rank)), fmpq(1)])


def cycle(terms: list[fmpq], polynomial: fmpq_poly, modulus: fmpq, most: int) -> tuple[int, int] | None:
    """(start, period) of the sequence modulo ``modulus``, if its recurrence is integral and both add up to ``most``."""
    if polynomial.denom() != 1:
        return None
    *lower, _ = (int(c.p) for c in polynomial.coeffs())
    scale = lcm(int(modulus.q), *(int(term.q) for term in terms))
    size = abs(int((modulus * scale).p))
    state = tuple(int((term * scale).p) % size for term in terms[: len(lower)])
    seen: dict[tuple[int, ...], int] = {}
    while state not in seen and len(seen) < most:
        seen[state] = len(seen)
        following = -sum(c * value for c, value in zip(lower, state, strict=True))
        state = (*state, following % size)[1:]
    return (seen[state], len(seen) - seen[state]) if state in seen else None
