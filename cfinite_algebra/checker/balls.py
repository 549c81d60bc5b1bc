"""Constants enclosed in FLINT's balls.

A comparison of balls is true only if it holds for all their points, so too little precision can only lose a proof.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from math import prod
from typing import cast

from flint import acb, arb, ctx, fmpq, fmpz_poly

from .arithmetic import Bounded, words
from .fields import reject
from .meter import STEP, spend
from .nodes import Node
from .values import Extension, Valuation, indeterminates

_FUNCTIONS = {"exp": acb.exp, "log": acb.log, "atan": acb.atan, "atanh": acb.atanh}


@contextmanager
def precision(degree: int, bits: int, steps: int) -> Iterator[None]:
    """Enough for most polynomials of this degree, with coefficients of this length. The work is ``steps``."""
    wanted = 128 + 16 * degree + 4 * bits
    spend(STEP * (10 + steps) * (1 + words(wanted) ** 2 // 200))
    before, ctx.prec = ctx.prec, wanted
    try:
        yield
    finally:
        ctx.prec = before


def roots_of(polynomial: fmpz_poly) -> list[acb]:
    return [root for root, _ in cast("list[tuple[acb, int]]", polynomial.complex_roots())]


def nearest_root(minimal: fmpz_poly, near: tuple[fmpq, ...]) -> acb:
    roots = roots_of(minimal)
    distances = [abs(root - acb(*map(arb, near))) for root in roots]
    for root, distance in zip(roots, distances, strict=True):
        if all(distance < other for other in distances if other is not distance):
            return root
    reject("no root of the algebraic number's polynomial is clearly the nearest")


def require_chosen_root(extension: Extension) -> None:
    """Reject a point that does not single out one root."""
    if extension.near is not None:
        with precision(extension.minimal.degree(), extension.minimal.height_bits(), extension.minimal.degree() ** 3):
            nearest_root(extension.minimal, extension.near)


def enclosure(formula: Node, extension: Extension | None) -> acb | None:
    """A ball around the value of a formula that has one. None if it holds a symbol, or a root that is not chosen."""
    calls = indeterminates(formula, extension)
    has_algebraic = len(indeterminates(formula, None)) > len(calls)
    if formula.symbols or any(call.symbols or call.operator not in ("pi", "root", *_FUNCTIONS) for call in calls):
        return None
    if has_algebraic and not (extension and extension.near):
        return None
    valuation = Valuation(formula, extension)
    unknowns = {position: unknown for unknown, position in valuation.positions.items()}
    balls: dict[int, acb] = {}

    def of_formula(part: Node) -> acb:
        value = valuation.as_quotient(valuation.value(part, {}))
        return of_polynomial(value.top) / of_polynomial(value.bottom)

    def of_polynomial(polynomial: Bounded) -> acb:
        present = [position for position, degree in enumerate(polynomial.degrees) if degree]
        spend(STEP * len(polynomial) * (1 + len(present)) * words(ctx.prec))
        for position in present:
            if position not in balls:
                balls[position] = of_unknown(cast("Node", unknowns[position]))
        terms = polynomial.value.terms()
        return sum((prod((balls[p] ** int(powers[p]) for p in present), start=acb(c)) for powers, c in terms), acb(0))

    def of_unknown(unknown: Node) -> acb:
        spend(STEP * words(ctx.prec) ** 2)
        match unknown:
            case Node("pi"):
                return acb.pi()
            case Node("root", (radicand, degree)):
                return of_formula(radicand).root(degree)
            case Node(function, (argument,)) if function in _FUNCTIONS:
                return _FUNCTIONS[function](of_formula(argument))
        assert extension and extension.near
        return nearest_root(extension.minimal, extension.near) * valuation.arithmetic.scale

    minimal = extension.minimal if extension else fmpz_poly([1])
    bits = valuation.as_quotient(valuation.value(formula, {})).top.bits
    with precision(minimal.degree(), bits + minimal.height_bits(), minimal.degree() ** 3):
        return of_formula(formula)
