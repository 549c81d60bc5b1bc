"""The section on Lemma 23: the terms of the summand in its Φ-functions, and the indefinite sum that they give."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import sympy as sp

from ..algebra.polynomial import Polynomial, Variable, powers
from ..algebra.radicals import polynomial_expr
from ..algebra.scalars import ONE, is_rational
from ..simplify.rows import eulerian_factor, resonant_rows
from ..sums.greene_wilf.construction import Antidifference
from ..sums.greene_wilf.eulerian import eulerian_polynomials
from ..sums.greene_wilf.expansion import Choice, Expansion, Root, Row, reduced_theta
from .blocks import (
    Element,
    Label,
    Phrase,
    Table,
    comma_list,
    define_label,
    equal,
    first_of,
    in_order,
    left_out,
    say,
    some,
    times,
)
from .notation import Notation
from .root_powers import are_of_one_quadratic, in_roots, root_multiple, sum_of
from .spectra import ordered_columns

#: An abridged explanation has a table of up to this many terms, and else the first few.
_MOST_TERMS, _FIRST_TERMS = 17, 4
#: Up to this many terms, S is first written with the names B_s(Θ).
_NAMED_TERMS = 3


@dataclass(frozen=True)
class PhiExpansion:
    """The terms G·tˢ·Θᵗ of one summand, t steps ahead."""

    notation: Notation
    found: Antidifference
    expansion: Expansion

    @cached_property
    def resonant(self) -> set[Row]:
        """The terms with Θ = 1."""
        return resonant_rows(self.notation.roots, self.expansion)

    @property
    def steady(self) -> list[Row]:
        """The terms with Θ ≠ 1."""
        return [row for row in self.expansion.rows if row not in self.resonant]

    @property
    def is_complete(self) -> bool:
        """Whether the table has room for every term."""
        return self.notation.whole or len(self.expansion.rows) <= _MOST_TERMS

    @cached_property
    def _phi_names(self) -> dict[Variable, sp.Expr]:
        phis = self.expansion.phis.items()
        return {name: self.notation.phi(window.sequence, column)(window.form) for name, (window, column) in phis}

    @property
    def _letters(self) -> tuple[Label, Label, Label]:
        """G, Θ and s."""
        notation = self.notation
        return Label(notation.letter("GHKCE")), theta_label(notation), Label(notation.letter("shge"))

    def _eulerian_label(self, s: object, argument: sp.Expr) -> Label:
        return Label(self.notation.customary("B"), [s], [argument])

    def table(self) -> Iterator[Element]:
        """The summand at j + t, Lemma 23 where it is first used, and the terms."""
        notation, j = self.notation, self.found.variable
        t, (g, theta, s) = notation.symbol("tuvw"), self._letters
        yield say("Take the summand at ", in_order([j, t]), ":")
        yield equal(notation.at(self.found.summand, j, j + t), self._summand_ahead(t))
        yield say("Multiplied out, it is a sum of terms ", times(g, t**s, theta**t), ":")
        shown, hidden = first_of(self.expansion.rows, None if self.is_complete else _FIRST_TERMS)
        yield Table((g, theta, s, self._eulerian_label(s, theta)), tuple(map(self._cells, shown)))
        yield from left_out(hidden, "terms")
        yield from self._eulerian_factors()

    def _summand_ahead(self, t: sp.Symbol) -> sp.Expr:
        """The summand at j + t, with each term in its Φ-functions and nothing multiplied out."""
        notation, j = self.notation, self.found.variable
        names = {notation.ring.variables.number(j): in_order([j, t])}
        for variable, (window, shift) in notation.ring.variables.slots_in(self.found.summand).items():
            if window not in self.expansion.strides:
                continue
            sequence, distance = window.sequence, self.expansion.strides[window] * t + shift
            terms = []
            for column in ordered_columns(notation, sequence):
                own = notation.phi(sequence, column)(window.form) if sequence.order > 1 else None
                growth = notation.root_value(column.root) ** distance
                terms.append(times(own or notation.term(sequence, window.form), distance**column.h, growth))
            names[variable] = sum_of(terms)
        products = []
        for monomial, c in self.found.summand.terms.items():
            factors = [names.get(v, notation.expr(Polynomial.variable(v))) ** e for v, e in powers(monomial)]
            products.append(times(notation.coefficient(c), *sorted(factors, key=lambda factor: factor.has(Label))))
        return sum_of(products)

    def _cells(self, row: Row) -> tuple[Phrase, ...]:
        if row in self.resonant:
            return self._braces(row), sp.S.One, sp.Integer(row.s), "none"
        return self._braces(row), self._theta(row), sp.Integer(row.s), self._factor(row)

    def _braces(self, row: Row) -> sp.Expr:
        return in_roots(self.notation, row.braces, roots_of(row), self._phi_names)

    def _theta(self, row: Row) -> sp.Expr:
        scale, exponents = reduced_theta(self.notation.roots, row)
        roots = (self.notation.root(root) ** exponent for root, exponent in exponents.items())
        return times(self.notation.coefficient(scale), *roots)

    def _factor(self, row: Row) -> sp.Expr:
        """B_s(Θ). It is worked out if Θ is free of roots, or a number in the roots of one quadratic."""
        notation = self.notation
        scale, exponents = reduced_theta(notation.roots, row)
        roots = list(exponents)
        if not roots:
            return notation.coefficient(eulerian_polynomials(row.s + 1)[row.s](scale) / (ONE - scale) ** (row.s + 1))
        if self.is_complete and (value := self._numeric_factor(row)) is not None:
            return root_multiple(notation, value, roots[0]).times_power(notation.root(roots[0]))
        return eulerian_factor(row.s, self._theta(row))

    def _numeric_factor(self, row: Row) -> Polynomial | None:
        """B_s(Θ) as a polynomial in the roots, if they are those of one quadratic and it is a number."""
        roots = roots_of(row)
        if are_of_one_quadratic(roots) and roots[0].polynomial.rational is not None and is_rational(row.scale):
            return eulerian_value(Choice(roots), row)
        return None

    def _share(self, row: Row) -> sp.Expr:
        """B_s(Θ)·G."""
        if (value := self._numeric_factor(row)) is None:
            return times(self._factor(row), self._braces(row))
        return in_roots(self.notation, value * row.braces, roots_of(row), self._phi_names)

    def _eulerian_factors(self) -> Iterator[Element]:
        """The B_s that this table is the first to use."""
        notation, x, (_, _, s) = self.notation, self.notation.unknown, self._letters
        degrees = [k for k in sorted({row.s for row in self.steady}) if notation.is_new(("Eulerian", k))]
        if not degrees:
            return
        letter = notation.customary("A")
        shown, _ = first_of(degrees, notation.most and 4)
        numerators = eulerian_polynomials(shown[-1] + 1)
        values = {k: polynomial_expr(notation.ring.field, numerators[k], x) for k in shown}
        named = comma_list([_inline(Label(letter, [k], [x]), value) for k, value in values.items()])
        general = times(Label(letter, [s], [x]), sp.Pow(in_order([sp.S.One, -x]) ** (s + 1), -1, evaluate=False))
        yield say(
            "Here ", _inline(self._eulerian_label(s, x), general), ", with the Eulerian polynomial",
            "s " if len(degrees) > 1 else " ", *named, ", and so on" * (len(shown) < len(degrees)), " (Lemma 22):",
        )  # fmt: skip
        factors = (define_label(self._eulerian_label(k, x), eulerian_factor(k, x)) for k in degrees[:40])
        yield from some(factors, notation.most and 4)

    def rule_for_steady(self, steady: Label) -> list[Phrase]:
        """The words that define S."""
        g, theta, s = self._letters
        which = ["the terms with ", sp.Ne(theta, 1, evaluate=False)] if self.resonant else ["all terms"]
        return ["Let ", steady, " be the sum of ", times(self._eulerian_label(s, theta), g), " over ", *which]

    def rule_for_resonant(self, resonant: Label, degree: int) -> list[Phrase]:
        """The words that define R_s."""
        g, theta, s = self._letters
        which = [" and ", _inline(s, degree)] if any(row.s for row in self.resonant) else []
        return ["Let ", resonant, " be the sum of ", g, " over the terms with ", _inline(theta, 1), *which]

    def steady_sums(self) -> list[sp.Expr]:
        """S as Σ B_s(Θ)·G, and with the values of the B_s(Θ). Nothing, if the table is cut short."""
        if not self.is_complete:
            return []
        values = sum_of([self._share(row) for row in self.steady])
        if len(self.steady) > _NAMED_TERMS:
            return [values]
        named = [times(self._eulerian_label(row.s, self._theta(row)), self._braces(row)) for row in self.steady]
        return [sum_of(named), values]

    def resonant_rows(self, degree: int) -> list[Row]:
        return [row for row in self.expansion.rows if row in self.resonant and row.s == degree]

    def resonant_sums(self, degree: int) -> list[sp.Expr]:
        """R_s as Σ G. Nothing, if the table is cut short."""
        return [sum_of([self._braces(row) for row in self.resonant_rows(degree)])] if self.is_complete else []


def _inline(label: Label, value: sp.Expr | int) -> sp.Basic:
    return sp.Eq(label, value, evaluate=False)


def theta_label(notation: Notation) -> Label:
    return Label(notation.unused_name("Theta"))


def roots_of(row: Row) -> Sequence[Root]:
    """The roots of a term that lie outside the field of coefficients, the most frequent first."""
    picks = sorted(row.picks, key=lambda pick: -pick.times)
    return list(dict.fromkeys(pick.root for pick in picks if not pick.root.in_field))


def eulerian_value(choice: Choice, row: Row) -> Polynomial | None:
    """B_s(Θ) as a polynomial in the roots; None if Θ is 1 for another choice of them."""
    theta = choice.theta(row)
    inverse = choice.inverse(Polynomial.constant(ONE) - theta)
    if inverse is None:
        return None
    numerator = Polynomial()
    for c in reversed(eulerian_polynomials(row.s + 1)[row.s].coeffs()):
        numerator = choice.reduce(numerator * theta) + Polynomial.constant(c)
    return choice.reduce(numerator * choice.power(inverse, row.s + 1))
