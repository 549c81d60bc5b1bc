"""Constants enclosed in FLINT's balls.

A comparison of balls is true only if it holds for all their points, so too little precision can only lose a proof.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from math import prod
from typing import cast

from flint import acb, acb_poly, arb, ctx, fmpq, fmpz_poly

from ..budget import once_per_call
from .arithmetic import Bounded, words
from .fields import reject
from .meter import STEP, spend
from .nodes import Node
from .values import Extension, Valuation, Value, indeterminates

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


def real_root(extension: Extension | None) -> acb | None:
    """A ball around the algebraic number, or 0 if there is none. None unless it is chosen and real."""
    if extension is None:
        return acb(0)
    root = None if extension.near is None else nearest_root(extension.minimal, extension.near)
    return root if root is not None and root.imag.is_zero() else None


@once_per_call
def has_real_root(extension: Extension | None) -> bool:
    minimal = extension.minimal if extension else fmpz_poly([1])
    with precision(minimal.degree(), minimal.height_bits(), minimal.degree() ** 3):
        return real_root(extension) is not None


def floor_of(value: Value, valuation: Valuation) -> fmpq:
    """The floor of a number in a real field."""
    if isinstance(value, fmpq):
        return fmpq(value.floor())
    polynomial, extension = valuation.as_polynomial(value), valuation.extension
    assert extension is not None
    degree, bits = extension.minimal.degree(), max(c.height_bits() for c in polynomial.coeffs())
    for multiple in (1, degree):
        with precision(degree, multiple * (bits // 2 + extension.minimal.height_bits()), degree**2):
            root = real_root(extension)
            if root is not None and (whole := acb_poly(polynomial)(root).real.floor().unique_fmpz()) is not None:
                return fmpq(whole)
    reject("a number that it rounds or compares is not shown to be real, or is too near an integer")


def sign_of_real(value: Value, valuation: Valuation) -> int:
    """The sign of a number in a real field. One that is no ``fmpq`` is irrational, and so is not 0."""
    if isinstance(value, fmpq):
        return (value > 0) - (value < 0)
    return -1 if floor_of(value, valuation) < 0 else 1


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
