"""The dominant root of a recurrence: :doc:`/proofs/signs`. Floating point proposes it, and exact tests decide."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, replace
from itertools import combinations

import sympy as sp
from flint import acb

from ..algebra import enclosure
from ..algebra.field import MAX_ALGEBRAIC_DEGREE, Field
from ..algebra.radicals import radicals
from ..algebra.recurrence import root_products
from ..algebra.scalars import ONE, Scalar, involves_alpha, power
from ..algebra.univariate import Univariate, factor, monic, univariate
from ..budget import charge
from .sequence import WindowSequence
from .unit_circle import Cohn, SchurCohn, cohn_test, schur_cohn_test

#: Arithmetic with a root of a higher degree is too slow.
_MAX_DEGREE = 6
#: The precision at which the moduli of roots are compared.
_BITS = 256


@dataclass(frozen=True)
class Dominant:
    """A ``root`` of a polynomial that is larger in modulus than all the others, in a ``field`` of its own."""

    source: Field
    field: Field
    root: Scalar
    #: That the other roots, divided by this one, lie inside the unit circle: one test for each factor.
    tests: tuple[SchurCohn, ...] = ()

    def embed(self, values: Iterable[Scalar]) -> list[Scalar]:
        """Elements of the ``source`` field in the root's own."""
        if self.field is self.source:
            return list(values)
        return [self.field.convert(self.source.to_expr(value)) for value in values]

    def relative(self, polynomial: Univariate) -> tuple[int, Univariate]:
        """(m, q) such that the roots of ``polynomial``, divided by the dominant one, are m times 1 and those of q."""
        rest = monic(univariate(c * power(self.root, i) for i, c in enumerate(self.embed(polynomial.coeffs()))))
        multiplicity = 0
        while not rest(ONE):
            rest //= univariate([-1, 1])
            multiplicity += 1
        return multiplicity, rest

    def exceeds(self, relative: Univariate) -> SchurCohn | None:
        """That all roots of a q from :meth:`relative` are smaller than the dominant one was; None if they are not."""
        self._charge_for_test(relative)
        return schur_cohn_test(self.field, relative)

    def is_not_exceeded(self, relative: Univariate) -> Cohn | None:
        """The same, where roots of a squarefree q may also have the modulus of the dominant one."""
        self._charge_for_test(relative)
        return cohn_test(self.field, relative)

    def _charge_for_test(self, relative: Univariate) -> None:
        minimal = self.field.extension.minimal
        degree = minimal.degree() if minimal and any(map(involves_alpha, relative.coeffs())) else 1
        charge(30 * (relative.degree() * degree) ** 3, "comparing the moduli of roots")

    def are_distinct(self, factors: list[Univariate]) -> bool:
        """True only if coprime ``factors`` share no root with each other or with t − 1, even by a hidden identity."""
        proper = [p for p in factors if p.degree() > 0]
        for p, q in combinations([*proper, univariate([-1, 1])], 2):
            if any(map(self.field.atoms_of, [*p.coeffs(), *q.coeffs()])):
                ratios = root_products([(p, 1, 1), (q, -1, 1)])
                if not enclosure.is_surely_nonzero(self.field.to_expr(ratios(ONE))):
                    return False
        return True

    def divide_by_powers(self, values: Iterable[Scalar]) -> list[Scalar]:
        """The terms v(0), v(1), … of a sequence as v(k)/rootᵏ."""
        return [value * power(self.root, -k) for k, value in enumerate(self.embed(values))]


def find_dominant_root(field: Field, polynomial: Univariate) -> Dominant | None:
    """For a polynomial without parameters. None if it has no such root, or none that we can name."""
    factors = [p for p, _ in factor(polynomial)]
    is_algebraic = any(map(involves_alpha, polynomial.coeffs()))  # then naming all roots is slow, so 1 is tried first
    if is_algebraic and not polynomial(ONE) and (found := _confirm(Dominant(field, field, ONE), factors)):
        return found
    roots = [root for p in factors for root in _candidates(field, p)]
    if not roots:
        return None
    own = Field()
    return _confirm(Dominant(field, own, own.convert(max(roots, key=lambda root: abs(root.evalf(15))))), factors)


def _confirm(candidate: Dominant, factors: list[Univariate]) -> Dominant | None:
    """The ``candidate`` with the tests that show it to be the dominant root of the product of the ``factors``."""
    multiplicities, others = zip(*map(candidate.relative, factors), strict=True)
    tests = []
    for rest in others:
        if not any(multiplicities) or (test := candidate.exceeds(rest)) is None:
            return None
        tests.append(test)
    return replace(candidate, tests=tuple(tests))


def _candidates(field: Field, p: Univariate) -> list[sp.Expr]:
    """All roots up to degree 2; beyond it the least and the largest real one, as no other can dominate."""
    if p.degree() <= 2:
        return radicals(field, p, extract_squares=True)
    if p.degree() > _MAX_DEGREE or any(field.atoms_of(c) for c in p.coeffs()):
        return []
    charge(3000 * p.degree() ** 2, "finding a dominant root")
    polynomial = sp.Poly(field.to_exprs(reversed(p.coeffs())), sp.Dummy("t"), extension=True)
    if not any(map(involves_alpha, p.coeffs())):
        real = polynomial.real_roots()
        return [*real[:1], *real[-1:]]
    small = [q.monic().all_coeffs() for q, _ in polynomial.factor_list()[1] if q.degree() <= 2]
    return [
        root
        for q in small
        for root in radicals(field, univariate(map(field.convert, reversed(q))), extract_squares=True)
    ]


def dominant_root_of(sequence: WindowSequence) -> Dominant | None:
    """For a recurrence of numbers. If those are rational, balls take over at degrees too high for the exact test."""
    if (found := find_dominant_root(sequence.field, sequence.minimal)) or sequence.minimal.rational is None:
        return found
    roots = roots_in_balls(sequence.minimal)
    with enclosure.precision(_BITS):
        (p, index, largest), *others = sorted(roots, key=lambda entry: -abs(entry[2]).mid())
        if p.degree() > MAX_ALGEBRAIC_DEGREE or not all(abs(ball) < abs(largest) for _, _, ball in others):
            return None
    charge(3000 * p.degree() ** 2, "finding a dominant root")
    own = Field()
    polynomial = sp.Poly(own.to_exprs(reversed(p.coeffs())), sp.Symbol("x"))
    return Dominant(sequence.field, own, own.convert(sp.CRootOf(polynomial, index)))  # it is real, as it is alone


def roots_in_balls(polynomial: Univariate) -> list[tuple[Univariate, int, acb]]:
    """For each root of a rational polynomial: its irreducible factor, its place among the roots of that, and a ball."""
    charge(500 + 60 * polynomial.degree() ** 2, "isolating the roots")
    factors = [(p, enclosure.root_balls(p.rational, _BITS)) for p, _ in factor(polynomial) if p.rational is not None]
    return [(p, index, ball) for p, balls in factors for index, ball in enumerate(balls)]


def are_outgrown(some: list[acb], roots: list[acb]) -> bool:
    """True only if none of ``some`` has the largest modulus among the ``roots``."""
    with enclosure.precision(_BITS):
        return all(any(abs(ball) < abs(other) for other in roots) for ball in some)
