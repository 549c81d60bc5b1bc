"""The part of an explanation about roots: multiplicities, M₀, the Φ-functions and the root products Θ."""

from __future__ import annotations

import itertools
from collections.abc import Iterator
from dataclasses import dataclass
from math import prod

import mpmath
import sympy as sp

from ..algebra.enclosure import approximate_roots
from ..algebra.field import Field
from ..algebra.scalars import is_rational
from ..algebra.univariate import Univariate
from ..forms.binet import polynomial_expr, radicals
from ..paper.construction import Antidifference
from ..paper.eulerian import eulerian_polynomials
from ..paper.roots import RootClass, Spectrum
from ..terms.exact import fresh_symbol
from ..windows.order import dimension, shapes
from ..windows.sequence import RingSequence
from ..windows.variables import Window
from .blocks import Element, Equation, Heading, Label, Omission, Table, in_order, listed, say

_SHOWN = 6  # roots, classes, Φs, products and matrix rows in an abridged explanation
_MAX_LISTED_PRODUCTS = 3_000


@dataclass(frozen=True)
class _Root:
    name: sp.Expr
    roots: RootClass
    #: Its value at one fixed choice of the parameters; only used to point at the products that equal 1.
    sample: complex | None


class RootStory:
    def __init__(self, found: Antidifference, taken: sp.Basic, whole: bool) -> None:
        self.found, self.field, self.j = found, found.ring.field, found.variable
        self.most = None if whole else _SHOWN
        self.x, self.r = (sp.Symbol(fresh_symbol(letters, taken).name) for letters in ("xtzy", "ruvw"))
        self.spectra: dict[RingSequence, Spectrum] = {}
        for factor in found.factors:
            split = len(factor.spectrum.classes) == len(factor.window.sequence.recurrence.classes)
            self.spectra[factor.window.sequence] = (
                factor.spectrum if split else Spectrum(factor.window.sequence.recurrence)
            )
        self.roots: dict[RingSequence, list[_Root]] = {}
        self._named: dict[tuple[sp.Expr, ...], list[sp.Expr]] = {}
        self._count = itertools.count(1)

    def _polynomial(self, p: Univariate, x: sp.Expr) -> sp.Expr:
        return polynomial_expr(self.field, p, x)

    def recurrences(self) -> Iterator[Element]:
        yield Heading("Recurrences and roots", "Lemma 9", "vandermonde")
        for sequence, spectrum in self.spectra.items():
            j, signature = self.j, sequence.recurrence.signature
            earlier = (self.field.to_expr(c) * sequence.term(j - lag) for lag, c in enumerate(signature, 1))
            if not sequence.exponential:
                yield Equation(sequence.term(j), in_order(earlier))
            factors = [
                self._polynomial(c.recurrence.characteristic, self.x) ** c.multiplicity for c in spectrum.classes
            ]
            yield say("The characteristic polynomial of ", sequence.term(j), " is ", sp.Mul(*factors), ".")
            self.roots[sequence] = []
            for position, roots in enumerate(spectrum.classes):
                blocks = list(self._class(sequence, roots))
                if self.most is None or position < self.most:
                    yield from blocks
            if self.most and len(spectrum.classes) > self.most:
                yield say(Omission(f"{len(spectrum.classes) - self.most} more factors are not shown."))
        if self.found.ring.variables.number(self.j) in self.found.summand.variables():
            yield say("A power of ", self.j, " counts as a sequence with the multiple root 1.")

    def _class(self, sequence: RingSequence, roots: RootClass) -> Iterator[Element]:
        p = roots.recurrence.characteristic
        key = tuple(map(self.field.to_expr, p.coeffs()))
        if key not in self._named:
            self._named[key] = (
                radicals(self.field, p)
                if roots.degree == 1
                else [Label(self.r.name, next(self._count)) for _ in range(roots.degree)]
            )
        names, samples = self._named[key], _samples(self.field, p)
        self.roots[sequence] += [_Root(name, roots, sample) for name, sample in zip(names, samples, strict=True)]
        times = f"multiplicity {roots.multiplicity}"
        if roots.degree == 1:
            yield say("It has the root ", names[0], f", of {times}.")
        elif roots.degree == 2:
            yield say(f"It has two roots of {times}:")
            yield from map(Equation, names, radicals(self.field, p))
        else:
            yield say(
                "Each of ", *listed(names, self.most), " is a root of ", self._polynomial(p, self.x), f", of {times}."
            )
            if all(map(is_rational, p.coeffs())):
                for name, value in list(zip(names, samples, strict=True))[
                    : self.most and self.most // 2 + (roots.degree < 5)
                ]:
                    if value is not None:
                        yield Equation(name, _rounded(value), approximate=True)

    def phis(self) -> Iterator[Element]:
        yield Heading("The Phi-functions", "Lemma 21", "phi")
        j, t, h, r = self.j, *(Label(letter) for letter in "th"), self.r
        yield say(
            "Each sequence is a sum of terms ",
            Label("Phi", h, r, j) * t**h * r**t,
            " at the index ",
            j + t,
            ", one for each root ",
            r,
            " and each ",
            h,
            " below its multiplicity. The matrix ",
            Label("M", 0),
            " has the entries ",
            t**h * r**t,
            ", so its inverse gives each ",
            Label("Phi"),
            " in consecutive terms, with no initial value.",
        )
        for sequence, spectrum in self.spectra.items():
            if sequence.order == 1:
                yield say("With its single root, ", sequence.term(j), " is its own ", Label("Phi"), ".")
                continue
            columns = [(root, k) for root in self.roots[sequence] for k in range(root.roots.multiplicity)]
            window = [sequence.term(j + i) for i in range(sequence.order)]
            if self.most is None or sequence.order <= self.most:
                yield say(
                    "For ",
                    window[0],
                    ", with the columns in the order ",
                    *listed([Label("Phi", k, root.name) for root, k in columns], None),
                    ":",
                )
                yield Table(
                    Label("M", 0),
                    sp.Matrix([[i**k * root.name**i for root, k in columns] for i in range(sequence.order)]),
                )
                rows = [[self._polynomial(w, root.name) for w in spectrum.phi(root.roots, k)] for root, k in columns]
                yield Table(Label("M", 0, -1), sp.Matrix(rows))
            else:
                yield say(
                    "For ",
                    window[0],
                    " the matrix ",
                    Label("M", 0),
                    Omission(f" has {sequence.order} rows; it and its inverse are not shown."),
                )
            pairs = [(roots, k) for roots in spectrum.classes for k in range(roots.multiplicity)]
            shown = pairs if self.most is None else pairs[: self.most if sequence.order <= self.most else 2]
            for roots, k in shown:
                name = (
                    next(root.name for root in self.roots[sequence] if root.roots is roots) if roots.degree == 1 else r
                )
                if roots.degree > 1 and not k:
                    yield say(
                        "For each root ", r, " of ", self._polynomial(roots.recurrence.characteristic, self.x), ":"
                    )
                weights = (self._polynomial(w, name) for w in spectrum.phi(roots, k))
                yield Equation(
                    Label("Phi", k, name, j), in_order(w * term for w, term in zip(weights, window, strict=True))
                )
            if len(shown) < len(pairs):
                yield say(Omission(f"{len(pairs) - len(shown)} more are not shown."))

    def products(self) -> Iterator[Element]:
        yield Heading("Root products and Eulerian factors", "Lemma 22", "eulerian")
        found, theta = self.found, Label("Theta")
        kinds = shapes(found.ring, found.summand, self.j)
        resonant = any(block.resonance for block in found.blocks)
        yield say(
            "A step in ",
            self.j,
            " multiplies a product of ",
            Label("Phi"),
            "-functions by a product ",
            theta,
            " of their roots, each raised to its stride.",
        )
        if sum(map(dimension, kinds)) <= _MAX_LISTED_PRODUCTS:
            products = dict(pair for shape in kinds for pair in self._products(sorted(shape, key=found.ring.place)))
            yield say(
                "Here ",
                theta,
                " is " if len(products) == 1 else " runs through ",
                *listed(list(products), self.most and 2 * self.most),
                ".",
            )
            ones = [
                name for name, value in products.items() if name == 1 or (value is not None and abs(value - 1) < 1e-9)
            ]
            if resonant and ones:
                yield say("These equal 1, and are called resonant:")
                yield from (Equation(name, sp.S.One) for name in ones[: self.most] if name != 1)
                if 1 in ones:
                    yield Equation(theta, sp.S.One)
        else:
            yield say(f"The products span a space of {sum(len(block.monomials) for block in found.blocks)} monomials.")
        if not resonant:
            yield say("None of them equals 1.")
        else:
            yield say(f"The resonant part has dimension {sum(block.resonance for block in found.blocks)}.")
        if found.steady:
            yield say("Each product other than 1 is summed with these factors, at ", self.x, " = ", theta, ":")
            for s, numerator in list(enumerate(eulerian_polynomials(found.depth + 1)))[: self.most and self.most - 1]:
                yield Equation(Label("B", s, (), self.x), self._polynomial(numerator, self.x) / (1 - self.x) ** (s + 1))
            if self.most and found.depth >= self.most - 1:
                yield say("They go on to ", Label("B", found.depth), ".")

    def _products(self, shape: list[tuple[Window, int]]) -> Iterator[tuple[sp.Expr, complex | None]]:
        strides = {factor.window: factor.stride for factor in self.found.factors}
        choices = [
            [
                [(root, strides[window]) for root in pick]
                for pick in itertools.combinations_with_replacement(self.roots[window.sequence], k)
            ]
            for window, k in shape
        ]
        for choice in itertools.product(*choices):
            picks = list(itertools.chain(*choice))
            known = all(root.sample for root, _ in picks)
            value = prod(mpmath.mpc(root.sample) ** b for root, b in picks) if known else None
            yield sp.Mul(*(root.name**b for root, b in picks)), value


def _samples(field: Field, p: Univariate) -> list[complex | None]:
    if p.degree() > 2:
        return [None] * p.degree() if p.rational is None else list(approximate_roots(p.rational))
    values = radicals(field, p)
    unknowns = {u for value in values for u in value.free_symbols}
    point = {u: sp.Rational(sum(map(ord, u.name)) % 97 + 211, 137) for u in unknowns}
    try:
        return [complex(value.xreplace(point)) for value in values]
    except (TypeError, ValueError):
        return [None] * p.degree()


def _rounded(value: complex) -> sp.Expr:
    real, imaginary = (
        sp.Float(part, 7) if abs(part) > 1e-12 * abs(value) else sp.S.Zero for part in (value.real, value.imag)
    )
    return real + imaginary * sp.I
