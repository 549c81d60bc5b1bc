"""Series whose terms divide by something that varies: a factorial, a polynomial, or terms of sequences.

The first terms are added, and ``bounds.py`` encloses the rest. Proof: :doc:`/proofs/tails`.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable
from itertools import product
from typing import NamedTuple

import sympy as sp
from flint import fmpq

from ..expressions.binding import held_sum
from .bounds import WithRoots, by_majorant, by_parts, require_no_divergence
from .growth import present_roots
from .intervals import Enclosed, UnknownTail, is_nonzero, is_positive
from .settling import Ray, refuse

#: How many terms are added, until the rest is small enough.
_LENGTHS = (24, 48, 96, 160, 320, 640)
#: Beside the largest term, a tail must be known to this many digits. It should be to 2/3 of the working digits.
_LEAST_DIGITS = 34
#: With a root beyond this, the terms fall too slowly to be merely bounded.
_SLOW = fmpq(3, 4)
_MAX_FRACTIONS = 64


class TermRatio(NamedTuple):
    """A ``top`` that divides by nothing that varies, over the product of the ``bottom``."""

    top: sp.Expr
    bottom: Counter[sp.Expr]

    @property
    def expr(self) -> sp.Expr:
        return sp.Mul(self.top, *(base**-count for base, count in self.bottom.items()), evaluate=False)

    @property
    def factorials(self) -> tuple[sp.Expr, ...]:
        found = [base for base in self.bottom.elements() if isinstance(base, sp.factorial)]
        return tuple(sorted(found, key=sp.default_sort_key))


def divides(expr: sp.Expr, variable: sp.Symbol) -> bool:
    """Whether ``expr`` divides by something that grows or falls with ``variable``, other than a power."""
    return any(_is_divisor(power, variable) for power in expr.atoms(sp.Pow))


def _is_divisor(power: sp.Expr, variable: sp.Symbol) -> bool:
    if not (power.is_Pow and power.exp.is_Integer and power.exp < 0):
        return False
    return bool(power.base.xreplace({node: sp.Dummy() for node in power.base.atoms(sp.Mod)}).has(variable))


def quotient_series(ray: Ray, summand: sp.Expr) -> Enclosed:
    """The sum of a ``summand`` that is in its eventual form.

    Terms with different factorials are summed apart; only those with none may diverge.
    """
    groups: dict[tuple[sp.Expr, ...], list[TermRatio]] = {}
    for ratio in _ratios(summand, ray.variable):
        groups.setdefault(ratio.factorials, []).append(ratio)
    return sum((_one_series(ray, _over_one_denominator(ratios)) for ratios in groups.values()), fmpq(0))


def _ratios(expr: sp.Expr, variable: sp.Symbol) -> list[TermRatio]:
    """``expr`` as a sum of ratios."""
    if not divides(expr, variable):
        return [TermRatio(expr, Counter())]
    if _is_divisor(expr, variable):
        parts = _over_one_denominator(_ratios(expr.base, variable))
        flipped = sp.Mul(*parts.bottom.elements())
        return [TermRatio(flipped**-expr.exp, Counter({parts.top: -int(expr.exp)}))]
    if expr.is_Add:
        return [ratio for term in expr.args for ratio in _ratios(term, variable)]
    if isinstance(expr, sp.Sum):
        inside = _ratios(expr.function, variable)
        if not any(base.has(*expr.variables) for ratio in inside for base in ratio.bottom):
            return [TermRatio(held_sum(top, *expr.limits), bottom) for top, bottom in inside]
    if expr.is_Pow and expr.exp.is_Integer and 0 < expr.exp < _MAX_FRACTIONS:
        top, bottom = _over_one_denominator(_ratios(expr.base, variable))
        return [TermRatio(top**expr.exp, Counter({base: count * int(expr.exp) for base, count in bottom.items()}))]
    if not expr.is_Mul:
        refuse(expr)
    found = [TermRatio(sp.S.One, Counter())]
    for factor in expr.args:
        found = [TermRatio(a.top * b.top, a.bottom + b.bottom) for a, b in product(found, _ratios(factor, variable))]
        if len(found) > _MAX_FRACTIONS:
            refuse(expr)
    return found


def _over_one_denominator(ratios: list[TermRatio]) -> TermRatio:
    common: Counter[sp.Expr] = Counter()
    for ratio in ratios:
        common |= ratio.bottom
    return TermRatio(sp.Add(*(sp.Mul(top, *(common - bottom).elements()) for top, bottom in ratios)), common)


def _one_series(ray: Ray, ratio: TermRatio) -> Enclosed:
    """The sum of as many terms as it takes for the rest to be known."""
    others = [base for base in ratio.bottom.elements() if not isinstance(base, sp.factorial)]
    found = {expr: present_roots(ray, expr) for expr in (ratio.top, *others)}
    head = max(steps for _, steps in found.values())
    top, *bottom = (WithRoots(expr, found[expr][0]) for expr in (ratio.top, *others))
    is_rational = not ratio.factorials and all(root == 1 for factor in bottom for root in factor.roots)
    if is_rational and all(f.roots for f in bottom) and any(len(f.roots) > 1 for f in bottom):
        if ray.evaluator.may_guess:
            top = top._replace(roots=[root if is_nonzero(root - 1) else fmpq(1) for root in top.roots])
        require_no_divergence(ray.after(head), top, bottom)
        if not all(is_positive(_SLOW - abs(root)) for root in top.roots):
            return _with_tail(ray, ratio.expr, head, _LENGTHS[3:], lambda far: by_parts(far, top, bottom))
    return _with_tail(ray, ratio.expr, head, _LENGTHS, lambda far: by_majorant(far, top, bottom, ratio.factorials))


def _with_tail(
    ray: Ray, term: sp.Expr, head: int, lengths: tuple[int, ...], tail_from: Callable[[Ray], Enclosed | None]
) -> Enclosed:
    arithmetic = ray.evaluator.arithmetic
    largest = sum(map(abs, ray.values(term, head + _LENGTHS[0])), fmpq(0))
    for length in lengths:
        tail = tail_from(ray.after(head + length))
        digits = _LEAST_DIGITS if length == lengths[-1] else 2 * arithmetic.digits // 3
        if tail is not None and (tail == 0 or is_positive(largest * fmpq(1, 10**digits) - abs(tail - tail))):
            return ray.total(term, head + length) + tail
    raise UnknownTail("there are too many terms to add, and no small bound was found for the rest")
