"""The recurrence of a binomial sum, read off Pascal's rule or the binomial theorem."""

from __future__ import annotations

from contextlib import suppress

import sympy as sp

from ..algebra.matrices import combination
from ..algebra.polynomial import Polynomial
from ..algebra.recurrence import Recurrence, root_products
from ..algebra.univariate import T, Univariate, monic, padded_coefficients, scalar_multiple, spread, univariate
from ..budget import portion
from ..domains import indices
from ..errors import LimitError
from ..expressions.workarounds import held_sum
from ..proof.claims import Equality
from ..proof.tree import Proof, rule
from ..ring import order
from ..ring.ring import expression
from ..sums.rules.binomial.line import Line
from ..sums.rules.binomial.weighted import BinomialSum

#: A reader will not work out a recurrence of a higher order.
_LONGEST = 12


@rule
class BinomialRecurrence(Proof):
    """The sum g(n) along a whole line obeys the recurrence with the polynomial ``characteristic`` for n ≥ ``start``."""

    claim: Equality
    characteristic: Univariate
    start: int


@rule
class PascalRecurrence(BinomialRecurrence):
    """The weight is binomial(t + γj, βj + c) with t = an + b, and the summand has the polynomial ``minimal`` in j.

    Pascal's rule, β times, shows that the sum with rʲ obeys the recurrence (x − 1)^β = r·x^γ in t. Eliminating r
    by ``minimal`` gives the polynomial ``in_top``, and the a-th powers of its roots are those of the recurrence in n.
    For a row, β = 1 and γ = 0, and that is the binomial theorem.
    """

    page = "arguments"
    lemma = "Pascal's rule along a line"
    minimal: Univariate
    in_top: Univariate


@rule
class RowOfShiftedSummands(BinomialRecurrence):
    """For a row whose summand f(n, j) holds n: by Pascal's rule, g(n + i) is the sum of ``summands[i]`` over row n.

    Each is the one before at n + 1, with f(j) replaced by f(j) + f(j + 1) once for each row that n + 1 moves down.
    The recurrence is a linear relation among them.
    """

    page = "arguments"
    lemma = "Pascal's rule along a row"
    summands: tuple[Polynomial, ...]


@rule
class RootsOfUnityFilter(BinomialRecurrence):
    """The weight is binomial(t, c + βj), with t and c linear in n; the summand has the polynomial ``minimal`` in j.

    By the binomial theorem, the sum with rʲ is the mean of (1 + s)ᵗ/sᶜ over the s with s^β = r. A step in n multiplies
    that by a rational function of s, and ``characteristic`` is the minimal polynomial of that modulo minimal(s^β).
    """

    page = "arguments"
    lemma = "the mean over roots of unity"
    minimal: Univariate


def argue_binomial_sum(node: BinomialSum) -> BinomialRecurrence | None:
    """A recurrence that a reader can derive, if there is one. It is a multiple of the minimal one that was proved.

    No coefficient of the summand may hold the index of the lines.
    """
    ring, (line, index, _) = node.ring, node.whole.parallels
    if not node.summand or node.whole.order_bound > _LONGEST:
        return None
    found: BinomialRecurrence | None = None
    with suppress(LimitError), portion(0.3):
        if any(shape or degree for shape, degree in order.shapes(ring, node.summand, index).items()):
            found = _by_shifted_summands(node) if is_row(line) else None
        elif not line.u.has(index):
            found = _by_roots(node)
        elif line.rise > 1 and not line.top.has(line.variable):
            found = _by_roots_of_unity(node)
    return found if found is not None and (found.characteristic % node.whole.minimal).degree() < 0 else None


def is_row(line: Line) -> bool:
    return line.u == line.variable and not line.top.has(line.variable)


def _claim(node: BinomialSum, characteristic: Univariate, start: int) -> Equality:
    line, index, _ = node.whole.parallels
    total = held_sum(line.weight * expression(node.ring, node.summand), line.sum_range)
    weights = map(node.ring.field.to_expr, characteristic.coeffs())
    left = sp.Add(*(weight * total.xreplace({index: index + i}) for i, weight in enumerate(weights)))
    return Equality(left, sp.S.Zero, (sp.Ge(index, start, evaluate=False),))


def _by_roots(node: BinomialSum) -> PascalRecurrence | None:
    line, index, _ = node.whole.parallels
    slope, stride = line.slope(line.top), indices.slope(line.top, index)
    minimal = order.minimal(node.ring, node.summand, line.variable)
    if not minimal.degree() or stride is None or stride < 1:
        return None
    left, right = univariate([-1, 1]) ** line.rise * T ** max(-slope, 0), T ** max(slope, 0)
    in_top = univariate([])
    for i, c in enumerate(minimal.coeffs()):
        in_top += scalar_multiple(left**i * right ** (minimal.degree() - i), c)
    in_top = monic(in_top)
    # Within the triangle, Pascal's rule fails only for binomial(0, 0). So the top must not be negative near it.
    edge = -(int(line.at(line.u, 0)) // line.rise)
    lowest = int(indices.at(line.at(line.top, edge), index, 0)) + max(-slope, 0)
    start = max(node.whole.parallels.first, -(lowest // int(stride)))
    characteristic = root_products([(in_top, int(stride), 1)])
    return PascalRecurrence(_claim(node, characteristic, start), characteristic, start, minimal, in_top)


def _by_roots_of_unity(node: BinomialSum) -> RootsOfUnityFilter | None:
    line, index, _ = node.whole.parallels
    minimal = order.minimal(node.ring, node.summand, line.variable)
    rows, places = (int(indices.slope(part, index) or 0) for part in (line.top, line.u))
    if not minimal.degree() or rows < 1:
        return None
    modulus = spread(minimal, line.rise)
    step = univariate([1, 1]) ** rows * Recurrence(modulus).remainder(-places) % modulus
    powers = [univariate([1])]
    while True:  # it ends by the degree of the modulus
        powers.append(powers[-1] * step % modulus)
        *columns, target = (padded_coefficients(power, modulus.degree()) for power in powers)
        if (weights := combination(columns, target)) is not None:
            characteristic, start = T ** len(columns) - univariate(weights), node.whole.parallels.first
            return RootsOfUnityFilter(_claim(node, characteristic, start), characteristic, start, minimal)


def _by_shifted_summands(node: BinomialSum) -> RowOfShiftedSummands | None:
    ring, (line, index, _) = node.ring, node.whole.parallels
    j, summands = line.variable, [node.summand]
    while len(summands) <= _LONGEST:
        following = ring.at(summands[-1], index, index + 1)
        for _ in range(int(indices.slope(line.top, index) or 0)):
            following = following + ring.at(following, j, j + 1)
        summands.append(following)
        monomials = list(dict.fromkeys(monomial for summand in summands for monomial in summand.terms))
        *columns, target = ([summand.coefficient(monomial) for monomial in monomials] for summand in summands)
        if (weights := combination(columns, target)) is not None:
            characteristic, start = T ** len(columns) - univariate(weights), node.whole.parallels.first
            return RowOfShiftedSummands(_claim(node, characteristic, start), characteristic, start, tuple(summands))
    return None
