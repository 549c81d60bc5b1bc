"""Combinations of arctangents and π: a multiple of π by the addition formula, and 0 by their size."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from fractions import Fraction
from math import gcd, lcm
from typing import NamedTuple

from flint import arb, fmpq

from ..budget import require
from .balls import enclosure
from .inequalities import Region, is_possible
from .meter import STEP, spend
from .nodes import MINUS_ONE, ONE, PI, ZERO, Node, add_all, descendants, difference, multiply, number
from .rewriting import replace_parts, write_out_totals
from .signs import possible_signs
from .values import Extension, indeterminates

#: A rational multiple of each of some arctangents, and of π.
Angle = Mapping[Node, Fraction]


class Separated(NamedTuple):
    """On ``region``, a formula is ``angle`` + ``rest``."""

    angle: Angle
    rest: Node
    region: Region


def has_arctangent(formula: Node) -> bool:
    return any(part.operator == "atan" for part in descendants(formula))


def is_real(formula: Node, extension: Extension | None) -> bool:
    """Whether that is shown. A formula that varies must be one in rational numbers."""
    if not indeterminates(formula, None):
        return True
    ball = enclosure(formula, extension)
    return ball is not None and ball.imag.is_zero()


def separate_angle(formula: Node, region: Region) -> Iterator[Separated]:
    """``formula`` in cases that cover ``region``, so that no arctangent is under a test."""
    formula = write_out_totals(formula)
    for part in descendants(formula):
        if part.operator == "if" and formula.bound.isdisjoint(part.symbols) and has_arctangent(part):
            test, then, otherwise = part.arguments
            for branch, bound in ((then, test), (otherwise, -test - 1)):
                if is_possible((*region, bound)):
                    yield from separate_angle(replace_parts(formula, {part: branch}.get), (*region, bound))
            return
    angle: dict[Node, Fraction] = {}
    rest = []
    for multiple, term in _terms(formula, fmpq(1)):
        if term.operator in ("atan", "pi"):
            angle[term] = angle.get(term, 0) + Fraction(int(multiple.p), int(multiple.q))
        else:
            rest.append(multiply(number(multiple), term))
    yield Separated({term: multiple for term, multiple in angle.items() if multiple}, add_all(rest), region)


def _terms(formula: Node, multiple: fmpq) -> Iterator[tuple[fmpq, Node]]:
    """The terms of a multiple of ``formula``, each with the number in front of it."""
    spend(STEP + multiple.height_bits())
    others = [part for part in formula.parts if part.operator != "number"]
    if formula.operator == "+":
        for operand in formula.parts:
            yield from _terms(operand, multiple)
    elif formula.operator == "*" and len(others) == 1:
        for part in formula.parts:
            multiple *= part.arguments[0] if part.operator == "number" else 1
        yield from _terms(others[0], multiple)
    else:
        yield multiple, formula


def in_lowest_terms(angle: Angle) -> dict[Node, int]:
    """The least multiple of ``angle`` that has whole multiples of the arctangents and of π/4, with those numbers."""
    quarters = {term: multiple * (4 if term is PI else 1) for term, multiple in angle.items()}
    denominator = lcm(*(multiple.denominator for multiple in quarters.values()))
    whole = {term: int(multiple * denominator) for term, multiple in quarters.items()}
    unit = gcd(*whole.values())
    require("order", sum(map(abs, whole.values())) // (unit or 1), "the number of arctangents in an identity")
    return {term: count // unit for term, count in whole.items()}


def sine_multiple(counts: Mapping[Node, int]) -> Node:
    """A formula that is 0 just where the angle with these ``counts`` is a multiple of π: Im ∏(1 ± i·a)."""
    real, imaginary = ONE, ZERO
    for term, count in counts.items():
        tangent = multiply(ONE if count > 0 else MINUS_ONE, ONE if term is PI else term.arguments[0])
        for _ in range(abs(count)):
            real, imaginary = (
                difference(real, multiply(imaginary, tangent)),
                add_all([imaginary, multiply(real, tangent)]),
            )
    return imaginary


def is_less_than_pi(counts: Mapping[Node, int], region: Region, extension: Extension | None) -> bool:
    """Whether the angle with these ``counts`` is shown to be real, and to lie strictly between −π and π."""
    constant = arb(0)
    #: For each direction, how many right angles the arctangents that vary can approach, and never reach.
    reach = {1: 0, -1: 0}
    for term, count in counts.items():
        if term is PI:
            constant += arb(count) / 4
        elif not is_real(term.arguments[0], extension):
            return False
        elif (ball := enclosure(term, extension)) is not None:
            constant += count * ball.real / arb.pi()
        else:
            for sign in possible_signs(term.arguments[0], region, extension) - {0}:
                reach[sign if count > 0 else -sign] += abs(count)
    bounds = [(direction * constant + arb(count) / 2, count) for direction, count in reach.items()]
    return all(bound <= 1 if count else bound < 1 for bound, count in bounds)
