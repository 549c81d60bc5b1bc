"""Sums too long to add: the first terms are added, and a recurrence that all the terms obey gives the tail.

The recurrence has the roots that ``growth.py`` finds. No series is cut off where its terms look small,
so a value comes with a bound on its error, and divergence is claimed only when it is proved. The one exception
is ``guessed_series``, whose values never make a check fail.
"""

from __future__ import annotations

from dataclasses import replace
from itertools import accumulate

import sympy as sp
from flint import fmpq

from .growth import MAX_HEAD, beginning
from .intervals import Divergent, Enclosed, Interval, Undecided, UnknownTail, is_nonnegative, is_nonzero, is_positive
from .quotients import divides, quotient_series
from .settling import Ray, apply_root_factors, eventual_form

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
