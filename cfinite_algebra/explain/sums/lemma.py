"""The section on Lemma 23: the terms of the summand in its Φ-functions, and the indefinite sum that they give."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import sympy as sp

from ...algebra.field import Field
from ...algebra.polynomial import Polynomial, Variable, powers
from ...algebra.radicals import polynomial_expr
from ...algebra.scalars import ONE, is_rational
from ...simplify.rows import eulerian_factor, resonant_rows
from ...sums.greene_wilf.construction import Antidifference
from ...sums.greene_wilf.eulerian import eulerian_polynomials
from ...sums.greene_wilf.expansion import Choice, Expansion, Root, Row, reduced_theta
from ..document.blocks import (
    Element,
    Label,
    Phrase,
    SumOverTerms,
    Table,
    and_list,
    comma_list,
    define_inline,
    equal,
    first_of,
    in_order,
    left_out,
    minus,
    say,
    times,
)
from ..notation import Notation
from ..roots.characteristic import ordered_columns
from ..roots.powers import (
    are_of_one_quadratic,
    in_roots,
    root_multiple,
    root_multiple_for_inverse,
    sum_of,
    symmetric_function,
)

#: An abridged explanation has a table of up to this many terms, and else the first few.
_MOST_TERMS, _FIRST_TERMS = 17, 4
#: Up to this many terms, S is first written with the names B_s(Θ).
_NAMED_TERMS = 3
#: Up to this many factors 1 − Θ are multiplied out.
_MULTIPLIED = 6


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

    def statement(self, summand: Label, steady: Label, resonant: Label, decomposition: sp.Expr) -> Iterator[Element]:
        """Lemma 23, in the variant that this summand needs. It is stated where it is first used."""
        notation, j = self.notation, self.found.variable
        t, (g, theta, s) = notation.symbol("tuvw"), self._letters
        opening = ["Let ", define_inline(summand(j), notation.expr(self.found.summand)), ". "]
        ahead: list[Phrase] = ["If ", summand(in_order([j, t])), " is a sum of terms ", times(g(j), t**s, theta**t)]
        ahead += [" with constants ", s, " and ", theta]
        lemma = _inline(summand(j), decomposition)
        of_steady = _inline(steady(j), SumOverTerms(times(self._eulerian_label(s, theta), g(j))))
        of_resonant = [_inline(resonant(j), SumOverTerms(g(j))), " over those with ", _inline(theta, 1)]
        words: list[Phrase]
        if not self.steady:
            words = [*ahead, ", and every ", theta, " is 1, then ", lemma, ", where ", of_resonant[0]]
            words += [" over the terms with ", _inline(s, 0), "."]
        elif not notation.is_new(("Lemma 23", bool(self.resonant))):
            words = ["As before, Lemma 23 gives ", lemma, "."]
        elif self.resonant:
            words = [*ahead, ", then ", lemma, ", where ", of_steady, " over the terms with "]
            words += [sp.Ne(theta, 1, evaluate=False), ", and ", *of_resonant, " and ", _inline(s, 0), "."]
        else:
            words = [*ahead, ", and no ", theta, " is 1, then ", of_steady, " has "]
            words += [sp.Eq(decomposition, summand(j), evaluate=False), "."]
        yield say(*opening, *words, *self._eulerian_factors(), " In our case")

    def table(self, summand: Label) -> Iterator[Element]:
        """The summand at j + t, and its terms."""
        notation, j = self.notation, self.found.variable
        t, (g, theta, s) = notation.symbol("tuvw"), self._letters
        yield equal(summand(in_order([j, t])), self._summand_ahead(t))
        shown, hidden = first_of(self.expansion.rows, None if self.is_complete else _FIRST_TERMS)
        if rules := self._symmetric_functions(shown):
            yield say("With ", *and_list(rules), ", its terms are")
        else:
            yield say("Its terms are")
        yield Table((g(j), theta, s, self._eulerian_label(s, theta)), tuple(map(self._cells, shown)))
        yield from left_out(hidden, "terms")
        if self.is_complete:
            yield from self._denominators()

    def _first_conjugates(self, roots: Iterable[Root]) -> list[Root]:
        return list(dict.fromkeys(self.notation.roots.conjugates(root.polynomial)[0] for root in roots))

    def _symmetric_functions(self, rows: Iterable[Row]) -> list[sp.Basic]:
        """The products of roots that simplify a Θ, and the sums of two roots that simplify a G."""
        notation = self.notation
        multiplied: list[Root] = []
        added: list[Root] = []
        for row in rows:
            _, reduced = reduced_theta(notation.roots, row)
            multiplied += [root for root, exponent in row.exponents.items() if reduced.get(root) != exponent]
            roots = roots_of(row)
            if are_of_one_quadratic(roots) and sum(root.variable in row.braces.variables() for root in roots) == 2:
                added += roots
        sums = [symmetric_function(notation, root, is_sum=True) for root in self._first_conjugates(added)]
        return sums + [symmetric_function(notation, root) for root in self._first_conjugates(multiplied + added)]

    def by_theta(self, rows: Iterable[Row]) -> dict[sp.Expr, Row]:
        """One of the ``rows`` for each way in which Θ is written."""
        return {self._theta(row): row for row in rows}

    @property
    def roots(self) -> list[Root]:
        """One root of each factor that has no root in the field of coefficients."""
        return self._first_conjugates(root for row in self.expansion.rows for root in roots_of(row))

    def _denominators(self) -> Iterator[Element]:
        """The 1 − Θ behind the values of B_s(Θ), or their product if those are not worked out."""
        notation, rows = self.notation, self.by_theta(self.steady)
        gaps = {in_order([sp.S.One, minus(theta)]): row for theta, row in rows.items()}
        irrational = {gap: row for gap, row in gaps.items() if reduced_theta(notation.roots, row)[1]}
        if any(self._numeric_factor(row) is None for row in irrational.values()):
            yield from self._product_of_gaps(gaps)
            return
        equations = []
        for gap, row in irrational.items():
            (root,) = reduced_theta(notation.roots, row)[1]
            if not root.position:
                difference = Polynomial.constant(ONE) - Choice(roots_of(row)).theta(row)
                value = root_multiple_for_inverse(notation, difference, root)
                equations.append(sp.Eq(gap, value.times_power(notation.root(root)), evaluate=False))
        if equations:
            conjugates = ", and their conjugates." if len(equations) > 1 else " and its conjugate."
            yield say("The last column uses ", *and_list(equations), conjugates)

    def _product_of_gaps(self, gaps: dict[sp.Expr, Row]) -> Iterator[Element]:
        """Π (1 − Θ), which is free of roots, and so says whether, or for which parameters, a Θ is 1."""
        notation, theta = self.notation, self._letters[1]
        roots = [root for first in self.roots for root in notation.roots.conjugates(first.polynomial)]
        if len(gaps) > _MULTIPLIED or len(roots) > _MULTIPLIED:
            return
        choice, product = Choice(roots), Polynomial.constant(ONE)
        for row in gaps.values():
            product = choice.reduce(product * (Polynomial.constant(ONE) - choice.theta(row)))
        value = notation.coefficient(product.constant_term())
        if not product.variables() and (value.free_symbols or value.is_zero is False):
            equation = sp.Eq(times(*gaps), _in_factors(value), evaluate=False)
            which = "no further " if self.resonant else "no "
            proviso = " as long as that is not 0" if value.free_symbols else ""
            yield say("As ", equation, f", {which}", theta, f" is 1{proviso}.")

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
        return times(self.notation.coefficient(scale), *sorted(roots, key=str))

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

    def _eulerian_factors(self) -> list[Phrase]:
        """The sentence on the B_s that this table is the first to use."""
        notation, x, (_, _, s) = self.notation, self.notation.unknown, self._letters
        degrees = [k for k in sorted({row.s for row in self.steady}) if notation.is_new(("Eulerian", k))]
        if not degrees:
            return []
        letter = notation.customary("A")
        shown, hidden = first_of(degrees, notation.most and 4)
        numerators = eulerian_polynomials(shown[-1] + 1)
        named = [define_inline(Label(letter, [k], [x]), polynomial_expr(Field(), numerators[k], x)) for k in shown]
        general = times(Label(letter, [s], [x]), sp.Pow(in_order([sp.S.One, -x]) ** (s + 1), -1, evaluate=False))
        return [
            " Here ", define_inline(self._eulerian_label(s, x), general), ", with the Eulerian polynomial",
            "s " if len(degrees) > 1 else " ", *([*comma_list(named), ", and so on"] if hidden else and_list(named)),
            " (Lemma 22).",
        ]  # fmt: skip

    def rule_for_resonant(self, resonant: Label) -> list[Phrase]:
        """The words that define the R_s."""
        g, theta, s = self._letters
        general = Label(resonant.args[0], [*resonant.args[1][:-1], s], [self.found.variable])
        total = _inline(general, SumOverTerms(g(self.found.variable)))
        return ["For each ", s, ", let ", total, " over the terms with that ", s, " and ", _inline(theta, 1), ". "]

    def steady_sums(self) -> list[sp.Expr]:
        """S as Σ B_s(Θ)·G, and with the values of the B_s(Θ). Nothing, if the table is cut short."""
        if not self.is_complete:
            return []
        values = sum_of([self._share(row) for row in self.steady])
        if len(self.steady) > _NAMED_TERMS or self.roots:
            return [values]
        named = [times(self._eulerian_label(row.s, self._theta(row)), self._braces(row)) for row in self.steady]
        return [sum_of(named), values]

    def resonant_rows(self, degree: int) -> list[Row]:
        return [row for row in self.expansion.rows if row in self.resonant and row.s == degree]

    def resonant_sums(self, degree: int) -> list[sp.Expr]:
        """R_s as Σ G. Nothing, if the table is cut short."""
        return [sum_of([self._braces(row) for row in self.resonant_rows(degree)])] if self.is_complete else []


def _in_factors(value: sp.Expr) -> sp.Expr:
    factored = sp.factor(value) if value.is_polynomial() else value
    return factored if sum(not factor.is_number for factor in sp.Mul.make_args(factored)) > 1 else value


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
