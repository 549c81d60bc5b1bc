"""From where a sequence of real numbers keeps its sign, by Binet's formula in balls: :doc:`/proofs/certificate`."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from flint import acb, acb_mat, acb_poly, arb, fmpq, fmpq_mpoly, fmpq_mpoly_ctx, fmpq_poly, fmpz_poly

from .balls import precision, real_root, roots_of
from .growth import residue_classes, sample_values, shortest_recurrence
from .meter import STEP, spend
from .nodes import Node
from .values import Valuation, Value

#: The search for the index from which one term outweighs the others ends here.
_FARTHEST = 2**16
#: The highest degree of a polynomial whose roots are shown to have the same modulus as another.
_MAX_TIED_DEGREE = 24


#: A polynomial in two variables, by the exponents of its terms.
_Terms = dict[tuple[int, ...], fmpq]


class _EnclosedRoot(NamedTuple):
    """A root of the irreducible ``factor``, and its multiplicity in a minimal recurrence."""

    ball: acb
    factor: fmpz_poly
    multiplicity: int


def deciding_places(formula: Node, symbol: str, least: int, valuation: Valuation, modulus: int = 1) -> range | None:
    """Places at which a formula in one symbol, without divisors, takes each sign that it does from ``least`` on.

    The residue classes of a multiple of ``modulus`` are taken apart. None if one of them has no threshold.
    """
    start, stride, order = residue_classes([formula], symbol, modulus)
    start = end = max(start, least)
    for first in range(start, start + stride):
        threshold = _threshold(sample_values(formula, symbol, first, stride, 2 * order, valuation), valuation)
        if threshold is None:
            return None
        end = max(end, first + stride * (threshold + 2))
    return range(least, end)


def _threshold(values: Sequence[Value], valuation: Valuation) -> int | None:
    """A t from which the sequence that begins with these ``values`` is 0, keeps its sign, or alternates."""
    if any(valuation.in_root(value) is None for value in values):
        return None
    recurrence = [valuation.as_polynomial(c) for c in shortest_recurrence(values, valuation)]
    if len(recurrence) == 1:
        return 0
    first = [valuation.as_polynomial(value) for value in values[: len(recurrence) - 1]]
    is_rational = all(p.degree() < 1 for p in (*recurrence, *first))
    extension = None if is_rational else valuation.extension
    multiple = _norm(recurrence, extension.minimal if extension else fmpz_poly([0, 1]))
    if not multiple[0]:
        return None
    bits = max(c.height_bits() for p in (*recurrence, *first, fmpq_poly(multiple)) for c in p.coeffs())
    with precision(multiple.degree(), bits, multiple.degree() ** 2 + len(first) ** 3):
        if (number := real_root(extension)) is None:
            return None
        roots = _roots_present(acb_poly([acb_poly(c)(number) for c in recurrence]), multiple)
        if sum(root.multiplicity for root in roots) != len(first):
            return None
        return _outweighing_place(roots, [acb_poly(value)(number) for value in first])


def _norm(recurrence: list[fmpq_poly], minimal: fmpz_poly) -> fmpz_poly:
    """A rational multiple of the polynomial whose coefficients are these polynomials in a root of ``minimal``."""
    if all(c.degree() < 1 for c in recurrence):
        return fmpq_poly([c[0] for c in recurrence]).numer()
    terms: _Terms = {(i, e): c for e, p in enumerate(recurrence) for i, c in enumerate(p.coeffs()) if c}
    return _eliminate(terms, minimal)


def _eliminate(terms: _Terms, p: fmpz_poly) -> fmpz_poly:
    """The resultant in x of p(x) and of the polynomial in x and t with these ``terms``."""
    degree = p.degree() * max(exponent for _, exponent in terms)
    spend(STEP * (10 + degree**2 * p.degree() // 10))
    context = fmpq_mpoly_ctx.get(("x", "t"), "lex")
    own: fmpq_mpoly = context.from_dict({(i, 0): fmpq(c) for i, c in enumerate(p.coeffs()) if c})
    found = own.resultant(context.from_dict(terms), "x").to_dict()
    return fmpq_poly([found.get((0, exponent), 0) for exponent in range(degree + 1)]).numer()


def _roots_present(recurrence: acb_poly, multiple: fmpz_poly) -> list[_EnclosedRoot]:
    """The roots of ``multiple``, each with a bound on its multiplicity in ``recurrence``; the largest first."""
    roots = []
    for factor, most in multiple.factor()[1]:
        for ball in roots_of(factor):
            count, derivative = 0, recurrence
            while count < most and derivative(ball).contains(0):
                count, derivative = count + 1, derivative.derivative()
            roots += [_EnclosedRoot(ball, factor, count)] if count else []
    return sorted(roots, key=lambda root: -abs(root.ball).mid())


def _outweighing_place(roots: list[_EnclosedRoot], values: list[acb]) -> int | None:
    """A t from which one term t^power·rootᵗ, with a real root, outweighs all others together."""
    terms = [(root, power) for root in roots for power in range(root.multiplicity)]
    system = acb_mat([[root.ball**t * t**power for root, power in terms] for t in range(len(terms))])
    sizes = [abs(c) for c in system.solve(acb_mat([[value] for value in values]), nonstop=True).entries()]
    largest = [root for root in roots if not abs(root.ball) < abs(roots[0].ball)]
    tied = [place for place, (root, _) in enumerate(terms) if any(root is own for own in largest)]
    leader = max(tied, key=lambda place: (terms[place][1], sizes[place].mid()))
    (top, top_power), top_size = terms[leader], sizes[leader]
    if not top.ball.imag.is_zero() or not _have_equal_moduli(top, largest):
        return None
    others = [
        (sizes[place], power - top_power, arb(1) if place in tied else abs(root.ball / top.ball))
        for place, (root, power) in enumerate(terms)
        if place != leader
    ]
    t = 1
    while t <= _FARTHEST:
        falling = all(gap <= 0 or (arb(t + 1) / t) ** gap * ratio < 1 for _, gap, ratio in others)
        if falling and sum((size * arb(t) ** gap * ratio**t for size, gap, ratio in others), arb(0)) < top_size:
            return t
        t *= 2
    return None


def _have_equal_moduli(top: _EnclosedRoot, roots: list[_EnclosedRoot]) -> bool:
    """True only if all squared moduli are roots of a polynomial whose derivative has no zero between them."""
    if len(roots) == 1:
        return True
    factors = {tuple(root.factor.coeffs()): root.factor for root in roots}.values()
    if any(factor.degree() > _MAX_TIED_DEGREE for factor in factors):
        return False
    whole = fmpz_poly([1])
    for factor in factors:
        degree = factor.degree()
        products = _eliminate({(degree - i, i): fmpq(c) for i, c in enumerate(factor.coeffs()) if c}, factor)
        for part, _ in products.factor_squarefree()[1]:
            whole *= part // part.gcd(whole)
    between = abs(top.ball) ** 2
    for root in roots:
        between = between.union(abs(root.ball) ** 2)
    return not whole.derivative()(between).contains(0)
