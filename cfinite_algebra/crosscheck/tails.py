"""Sums too long to add: the first terms are added, and the tail is summed by a recurrence or enclosed."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import accumulate, product
from math import factorial, prod
from typing import NamedTuple

import sympy as sp
from flint import fmpq, fmpq_poly

from ..expressions.workarounds import held_sum
from .growth import MAX_HEAD, beginning, present_roots
from .intervals import Divergent, Enclosed, Interval, Undecided, UnknownTail, is_nonnegative, is_nonzero, is_positive
from .settling import Ray, apply_root_factors, differences, eventual_form, refuse

# Enclosures for the tail of a series of quotients: :doc:`/proofs/tails`.
#
# Each takes the ray from the first term of the tail on, and gives None if it has no enclosure from there.

#: The number of terms of the factorial series that stands in for the reciprocal of a polynomial.
_DEPTH = 44


class WithRoots(NamedTuple):
    """An expression that obeys the recurrence with these ``roots``. A repeated root is the same object each time."""

    expr: sp.Expr
    roots: list[Enclosed]

    def terms(self, ray: Ray) -> list[Enclosed]:
        return ray.values(self.expr, len(self.roots))


class Envelope(NamedTuple):
    """A reciprocal is at most size·ratioʲ in modulus, j steps along the ray."""

    size: Enclosed
    ratio: Enclosed


def by_majorant(
    ray: Ray, top: WithRoots, bottom: Sequence[WithRoots], factorials: Sequence[sp.Expr]
) -> Enclosed | None:
    """An interval around 0 that holds the tail, from a larger series that is geometric but for its top."""
    size = ratio = fmpq(1)
    for envelope in [
        *(_reciprocal_envelope(ray, f) for f in bottom),
        *(_factorial_envelope(ray, f) for f in factorials),
    ]:
        if envelope is None:
            return None
        size, ratio = size * envelope.size, ratio * envelope.ratio
    if not top.roots:
        return fmpq(0)
    if not all(is_positive(1 - abs(root) * ratio) for root in top.roots):
        if factorials:
            return None
        raise UnknownTail("there are too many terms to add, and they do not fall geometrically")
    return ray.evaluator.arithmetic.around(fmpq(0), size * _majorant(ray, top.roots, top.terms(ray), ratio))


def _majorant(ray: Ray, roots: list[Enclosed], terms: list[Enclosed], ratio: Enclosed) -> Enclosed:
    """A bound on Σ |t(j)|·ratioʲ, where ratio·|r| < 1 for all roots r."""
    ray.evaluator.budget.spend(ray.evaluator.arithmetic.cost * len(roots) * (len(roots) + 6))
    bound, scale = fmpq(0), fmpq(1)
    for root, difference in zip(roots, differences(roots, terms), strict=True):
        scale *= 1 / (1 - abs(root) * ratio)
        bound += abs(difference) * scale
        scale *= ratio
    return bound


def _factorial_envelope(ray: Ray, term: sp.Expr) -> Envelope | None:
    """The envelope of the reciprocal of a factorial, each of whose later factors exceeds its argument."""
    (argument,) = term.args
    trend = ray.trend(argument)
    if trend is None or trend.slope <= 0 or trend.slope.q != 1:
        refuse(term)
    if trend.steps:
        return None
    return Envelope(abs(1 / ray.value(term)), (ray.value(argument) + 1) ** -int(trend.slope.p))


def _reciprocal_envelope(ray: Ray, factor: WithRoots) -> Envelope | None:
    """The envelope of the reciprocal of a growing polynomial, or of c·rʲ + e(j) with smaller roots in e."""
    roots, terms = factor.roots, factor.terms(ray)
    if not roots:
        refuse(factor.expr)
    if all(root is roots[0] or root == roots[0] for root in roots):
        steps = [d * roots[0] ** -i for i, d in enumerate(differences(roots, terms))]
        only_grows = is_nonzero(terms[0]) and all(is_nonnegative(step * (1 / terms[0])) for step in steps)
        return Envelope(1 / abs(terms[0]), 1 / abs(roots[0])) if only_grows else None
    largest, *others = sorted(roots, key=lambda root: -abs(ray.evaluator.arithmetic.middle(root)))
    if not all(is_positive(abs(largest) - abs(root)) for root in others):
        raise UnknownTail("there are too many terms to add, and a denominator has no single largest root")
    main = apply_root_factors(others, terms)[0] * prod(1 / (largest - root) for root in others)
    errors = [term - main * largest**j for j, term in enumerate(terms)]
    least = abs(main) - _majorant(ray, others, errors, 1 / abs(largest))
    return Envelope(1 / least, 1 / abs(largest)) if is_positive(least) else None


def require_no_divergence(ray: Ray, top: WithRoots, bottom: Sequence[WithRoots]) -> None:
    """Raise unless the series of ``top`` over the polynomial ``bottom`` converges by its roots.

    Over a polynomial of degree q, a root on the circle may come q times, and the root 1 one time less.
    """
    degree = _polynomial(ray, bottom).degree()
    allowed: list[Enclosed] = []
    for root in top.roots:
        most = degree - 1 if root == 1 else degree
        count = sum(other is root or other == root for other in allowed)
        if is_positive(1 - abs(root)) or (count < most and not is_positive(abs(root) - 1)):
            allowed.append(root)
    if len(allowed) == len(top.roots):
        return
    unsure = [root for root in top.roots if not is_positive(1 - abs(root)) and not is_nonnegative(abs(root) - 1)]
    harmless = unsure + [root for root in allowed if all(root is not other for other in unsure)]
    if any(map(is_nonzero, apply_root_factors(harmless, top.terms(ray)))):
        raise Divergent("a part of its terms falls too slowly, or not at all")
    raise UnknownTail("the series converges only if some parts of its terms cancel, or shrink very slowly")


def _polynomial(ray: Ray, factors: Sequence[WithRoots]) -> fmpq_poly:
    """The product of polynomial ``factors``, in the number of steps."""
    result = fmpq_poly([1])
    for factor in factors:
        newton, basis = fmpq_poly(), fmpq_poly([1])
        for i, difference in enumerate(differences(factor.roots, factor.terms(ray))):
            if isinstance(difference, Interval):
                refuse(factor.expr)
            newton += basis * difference / factorial(i)
            basis *= fmpq_poly([-i, 1])
        result *= newton
    return result


def by_parts(ray: Ray, top: WithRoots, bottom: Sequence[WithRoots]) -> Enclosed | None:
    """For a polynomial denominator, and roots on or inside the unit circle.

    Its reciprocal is written in the 1/(k)ₘ, with (k)ₘ = k(k + 1)…(k + m − 1), and those are summed by parts.
    A root that no interval tells from the circle is taken to be on it: if it is outside, there is no sum to miss.
    """
    polynomial = _polynomial(ray, bottom)
    degree, depth = polynomial.degree(), _DEPTH + len(top.roots)
    if not all(c / polynomial[degree] > 0 for c in polynomial.coeffs()):
        return None
    origin = polynomial[degree - 1] / (degree * polynomial[degree])
    if origin <= depth or any(root != 1 and not is_positive(abs(1 - root) * origin - depth) for root in top.roots):
        return None
    roots = sorted(top.roots, key=lambda root: root != 1)
    firsts = differences(roots, top.terms(ray))
    ray.evaluator.budget.spend(ray.evaluator.arithmetic.cost * depth * (3 * len(roots) + 1))
    size = sum(map(abs, firsts), fmpq(0)) * _last_weight(origin, depth, len(roots))
    sums = _factorial_sums(roots, firsts, origin, depth, ray.evaluator.arithmetic.around(fmpq(0), size))
    total, rest = fmpq(0), fmpq_poly([1])
    for m in range(1, depth + 1):
        quotient, rest = divmod(rest * fmpq_poly([origin + m - 1, 1]), polynomial)
        total += quotient[0] * sums[m] if quotient else 0
    error = max(abs(rest[i] / polynomial[i]) for i in range(degree))
    return ray.evaluator.arithmetic.around(total, error * size)


def _rising_factorial(origin: fmpq, count: int) -> fmpq:
    return prod((origin + i for i in range(count)), start=fmpq(1))


def _last_weight(origin: fmpq, depth: int, order: int) -> fmpq:
    """The largest Σ binomial(j, i)/(origin + j)_depth with i < order."""
    return max(
        1 / (_rising_factorial(fmpq(depth - 1 - i), i + 1) * _rising_factorial(origin + i, depth - 1 - i))
        for i in range(max(order, 1))
    )


def _factorial_sums(
    roots: list[Enclosed], firsts: list[Enclosed], origin: fmpq, depth: int, last: Enclosed
) -> dict[int, Enclosed]:
    """Σ t(j)/(origin + j)ₘ for the m ≤ depth at which it converges. ``last`` encloses it at m = depth.

    Each root in turn is put back into the sequence, whose first term is then among ``firsts``.
    """
    weights = [fmpq(1)]
    for m in range(depth):
        weights.append(weights[-1] / (origin + m))
    sums: dict[int, Enclosed] = dict.fromkeys(range(1, depth + 1), fmpq(0))
    for root, first in reversed(list(zip(roots, firsts, strict=True))):
        known = {m: first * weights[m] + sums[m] - m * sums[m + 1] for m in sums if m < depth}
        if root == 1:
            sums = {m + 1: value * fmpq(1, m) for m, value in known.items()}
            continue
        sums, scale = {depth: last}, 1 / (1 - root)
        for m in sorted(known, reverse=True):
            sums[m] = known[m] * scale - m * (root * scale) * sums[m + 1]
    return sums


# Series whose terms divide by something that varies: a factorial, a polynomial, or terms of sequences.
#
# The first terms are added, and ``bounds.py`` encloses the rest. Proof: :doc:`/proofs/tails`.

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


# Sums too long to add: the first terms are added, and a recurrence that all the terms obey gives the tail.
#
# The recurrence has the roots that ``growth.py`` finds. No series is cut off where its terms look small,
# so a value comes with a bound on its error, and divergence is claimed only when it is proved. The one exception
# is ``guessed_series``, whose values never make a check fail.

#: A series without a bound on its tail is added in blocks, until one is smaller than this share of the largest.
_NEGLIGIBLE = fmpq(1, 10**42)
_BLOCK, _MAX_BLOCKS = 12, 40


def series(ray: Ray, summand: sp.Expr) -> Enclosed:
    """The sum along all of ``ray``."""
    try:
        if divides(summand, ray.variable):
            form, steps = eventual_form(ray, summand)
            if steps > MAX_HEAD:
                raise Undecided("there are too many exceptional terms to add")
            rest = quotient_series if divides(form, ray.variable) else _recurrent_series
            return ray.total(summand, steps) + rest(ray.after(steps), form)
        return _recurrent_series(ray, summand)
    except UnknownTail:
        if not ray.evaluator.may_guess or (value := guessed_series(ray, summand)) is None:
            raise
        return value


def guessed_series(ray: Ray, summand: sp.Expr) -> Enclosed | None:
    """The sum of the terms until they look negligible, if they come to that."""
    largest = fmpq(0)
    for block in range(_MAX_BLOCKS):
        size = sum(map(abs, ray.after(block * _BLOCK).values(summand, _BLOCK)), fmpq(0))
        if is_positive(largest * _NEGLIGIBLE - size):
            return ray.evaluator.arithmetic.around(ray.total(summand, block * _BLOCK), largest * _NEGLIGIBLE)
        if is_positive(size - largest):
            largest = size
        elif block > 3 and is_positive(size * 10 ** (block // 2) - largest):
            break  # too slow to get there
    return None


def _recurrent_series(ray: Ray, summand: sp.Expr) -> Enclosed:
    roots, head, terms = beginning(ray, summand)
    inside = [root for root in roots if is_positive(1 - abs(root))]
    unsure = [root for root in roots if not is_positive(1 - abs(root)) and not is_nonnegative(abs(root) - 1)]
    if any(map(is_nonzero, apply_root_factors(inside + unsure, terms))):
        raise Divergent("a part of its terms does not tend to 0")
    rest = apply_root_factors(inside, terms)
    if len(inside) < len(roots) and any(isinstance(term, Interval) or term != 0 for term in rest):
        raise Undecided("the series converges only if some parts of its terms cancel, or shrink very slowly")
    # Taking out the root r leaves a series whose sum, with the first term added, is 1 − r times as large.
    scale, total = fmpq(1), sum(head, fmpq(0))
    for root in inside:
        scale *= 1 / (1 - root)
        total += scale * terms[0]
        terms = apply_root_factors([root], terms)
    return total


def long_sum(ray: Ray, summand: sp.Expr, count: int) -> Enclosed:
    """The sum of ``count`` terms. The partial sums have the roots of the terms, and 1."""
    ray = replace(ray, length=count)
    if (steps := eventual_form(ray, summand).steps) > MAX_HEAD:  # the last case begins far out
        pieces = ((0, steps - 1), (steps - 1, 1), (steps, count - steps))
        return sum((_piece(ray.after(start), summand, length) for start, length in pieces), fmpq(0))
    roots, head, terms = beginning(ray, summand)
    polynomial = [fmpq(1)]
    for root in [*roots, fmpq(1)]:
        polynomial = [a - root * b for a, b in zip([*polynomial, fmpq(0)], [fmpq(0), *polynomial], strict=True)]
    partial_sums = list(accumulate([*head, *terms], initial=fmpq(0)))
    signature = [-c for c in polynomial[1:]]
    return ray.evaluator.numeric_stepper(signature, partial_sums).term(count)


def _piece(ray: Ray, summand: sp.Expr, count: int) -> Enclosed:
    return long_sum(ray, summand, count) if count > MAX_HEAD else ray.total(summand, count)
