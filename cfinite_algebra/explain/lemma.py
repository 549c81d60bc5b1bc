"""The sections on Lemma 23: the table of root products, and adding up its rows."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property

import sympy as sp

from ..algebra.field import Field
from ..algebra.polynomial import CONSTANT, Monomial, Polynomial, Variable, powers
from ..algebra.radicals import radicals
from ..algebra.scalars import ONE
from ..simplify.rows import eulerian_factor, resonant_rows, theta_value
from ..sums.greene_wilf.construction import Antidifference
from ..sums.greene_wilf.eulerian import eulerian_polynomials
from ..sums.greene_wilf.expansion import Choice, Expansion, Root, Row, conjugate_rows, reduced_theta
from .blocks import (
    Element,
    Equation,
    Heading,
    Label,
    Omission,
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

#: An abridged explanation has a table of this many rows, and adds up to this many groups of them.
_SHOWN_ROWS, _MOST_GROUPS = 16, 7
#: The most ways to choose the roots of a row for which its trace is worked out.
_MAX_WAYS = 24


@dataclass(frozen=True)
class LemmaTeller:
    """Tells one expansion."""

    notation: Notation
    found: Antidifference
    expansion: Expansion

    @cached_property
    def _resonant(self) -> set[Row]:
        return resonant_rows(self.notation.roots, self.expansion)

    @cached_property
    def _phi_names(self) -> dict[Variable, sp.Expr]:
        phis = self.expansion.phis.items()
        return {name: self.notation.phi(window.sequence, column)(window.form) for name, (window, column) in phis}

    @property
    def _b(self) -> str:
        return self.notation.customary("B")

    @property
    def _s(self) -> Label:
        return Label(self.notation.letter("shge"))

    @property
    def _theta_label(self) -> Label:
        return Label(self.notation.unused_name("Theta"))

    def table(self) -> Iterator[Element]:
        notation, j = self.notation, self.found.variable
        q, s = notation.symbol("qdpw"), self._s
        yield Heading("Multiply out", "Lemmas 22 and 23", "indefinite-sum")
        if factors := list(self._factors(q)):
            yield say("Each factor, ", q, " steps ahead, is")
            yield from some(factors, notation.most)
        braces = Label(notation.letter("GHKCE"))
        yield say(
            "Multiplying out, the summand at ",
            in_order([j, q]),
            " is a sum of terms ",
            times(braces, self._theta_label**q, q**s),
            ", one for each row:",
        )
        shown, hidden = first_of(self.expansion.rows, notation.most and _SHOWN_ROWS)
        header = ("row", "roots", self._theta_label, s, braces, Label(self._b, [s], [self._theta_label]))
        yield Table(header, tuple(self._cells(number, row) for number, row in enumerate(shown, 1)))
        yield from left_out(hidden, "rows")
        yield from self._last_column(braces)

    def _factors(self, q: sp.Symbol) -> Iterator[Equation]:
        notation = self.notation
        for window, shift in notation.ring.variables.slots_in(self.found.summand).values():
            if window in self.expansion.strides:
                sequence, distance = window.sequence, self.expansion.strides[window] * q + shift
                terms = []
                for column in notation.roots.columns(sequence):
                    own = notation.phi(sequence, column)(window.form) if sequence.order > 1 else None
                    base = sp.Pow(notation.root_value(column.root), distance)
                    terms.append(times(distance**column.h, base, own or notation.term(sequence, window.form)))
                if not sequence.exponential:
                    yield equal(notation.term(sequence, window.form + distance), in_order(terms))

    def _cells(self, number: int, row: Row) -> tuple[Phrase | tuple[Phrase, ...], ...]:
        notation = self.notation
        roots: list[Phrase] = []
        for window, root, count in row.picks:
            name = notation.root_value(root) ** self.expansion.strides[window]
            roots += [name] * count if count <= 4 else [name, f"{count} times"]
        braces = notation.over_roots(row.braces, self._phi_names)
        if row in self._resonant:
            return str(number), tuple(roots) or "none", sp.S.One, str(row.s), braces, "resonant"
        return str(number), tuple(roots) or "none", self._theta(row), str(row.s), braces, self._factor(row)

    def _theta(self, row: Row) -> sp.Expr:
        scale, exponents = reduced_theta(self.notation.roots, row)
        roots = (self.notation.root(root) ** exponent for root, exponent in exponents.items())
        return times(self.notation.ring.field.to_expr(scale), *roots)

    def _factor(self, row: Row) -> sp.Expr:
        """B_s(Θ), in square roots where those are numbers."""
        field = self.notation.ring.field
        roots = reduced_theta(self.notation.roots, row)[1]
        theta = self._theta(row)
        if all(root.polynomial.degree() == 2 and root.polynomial.rational is not None for root in roots):
            explicit = theta_value(self.notation.roots, row, lambda r: radicals(field, r.polynomial)[r.position])
            if explicit.is_number or not roots:
                own = Field()
                return own.to_expr(own.convert(eulerian_factor(row.s, explicit)))
        return eulerian_factor(row.s, theta)

    def _last_column(self, braces: Label) -> Iterator[Element]:
        notation, x, s = self.notation, self.notation.unknown, self._s
        strides = "" if set(self.expansion.strides.values()) <= {1} else ", each shown raised to its stride"
        yield say(self._theta_label, " is the product of the roots in its row", strides, ".")
        if norms := list(self._norms()):
            yield say("It is simplified by the product of all roots of a factor:")
            yield from some(norms, notation.most)
        degrees = sorted({row.s for row in self.expansion.rows if row not in self._resonant})
        if not degrees:
            return
        yield say(
            "For small ",
            self._theta_label,
            ", summing a row over all steps ahead gives ",
            times(Label(self._b, [s], [self._theta_label]), braces),
            ", where",
        )
        yield from some(
            (define_label(Label(self._b, [k], [x]), eulerian_factor(k, x)) for k in degrees[:40]), notation.most
        )
        yield say("Lemma 23 says that these factors serve for every ", self._theta_label, " other than 1.")

    def _norms(self) -> Iterator[Equation]:
        notation = self.notation
        for row in self.expansion.rows:
            reduced = reduced_theta(notation.roots, row)[1]
            for root, exponent in row.exponents.items():
                if reduced.get(root, 0) != exponent:
                    labels = map(notation.root, notation.roots.conjugates(root.polynomial))
                    norm = root.polynomial[0] * (-ONE) ** root.polynomial.degree()
                    yield equal(sp.Mul(*labels), notation.ring.field.to_expr(norm))

    def totals(self, steady: Label, resonant: Label) -> Iterator[Element]:
        """S(j) and the R_s(j), from the rows."""
        notation, j = self.notation, self.found.variable
        groups = conjugate_rows(notation.roots, self.expansion.rows)
        shown, hidden = first_of(groups, None if notation.whole or len(groups) <= _MOST_GROUPS else 2)
        parts: dict[int | None, list[sp.Expr]] = {}
        is_complete = not hidden
        for group in shown:
            label = notation.label("XYZV", numbered=True)(j)
            elements = list(self._group(group, label))
            is_complete &= bool(elements)
            yield from elements or [say(*self._numbers(group), Omission(": their part is not shown."))]
            parts.setdefault(group[0].s if group[0] in self._resonant else None, []).append(label)
        yield from left_out(hidden, "groups of rows")
        if self.found.steady:
            yield say("The rows with ", sp.Ne(self._theta_label, 1, evaluate=False), " add up to")
            terms = [in_order(parts.get(None, ()))] if is_complete else []
            yield define_label(steady(j), *terms, notation.expr(self.found.steady))
        for s, part in enumerate(self.found.resonant):
            which = [" with ", self._s, f" = {s}"] if len(self.found.resonant) > 1 else []
            yield say("The resonant rows", *which, " add up to")
            terms = [in_order(parts.get(s, ()))] if is_complete else []
            yield define_label(resonant_label(resonant, self.found, s)(j), *terms, notation.in_factors(part))

    def _numbers(self, group: list[Row]) -> list[Phrase]:
        numbers = [str(self.expansion.rows.index(row) + 1) for row in group]
        return ["Rows " if len(group) > 1 else "Row ", *comma_list(numbers, self.notation.most)]

    def _group(self, group: list[Row], label: Label) -> Iterator[Element]:
        """What some conjugate rows add up to. Nothing, if that cannot be worked out for them alone."""
        notation, row = self.notation, group[0]
        choice = Choice(dict.fromkeys(root for _, root, _ in row.picks if not root.in_field))
        is_too_long = len(choice.basis) > _MAX_WAYS and not notation.whole
        if is_too_long or len({other in self._resonant for other in group}) > 1:
            return
        factor = Polynomial.constant(ONE) if row in self._resonant else _eulerian(choice, row)
        if factor is None:
            return
        forms = {name: notation.roots.in_window(phi) for name, phi in self.expansion.phis.items()}
        braces = choice.substitute(row.braces, forms)
        product = choice.reduce(factor * braces)
        in_phis = notation.over_roots(row.braces, self._phi_names)
        eulerian = Label(self._b, [row.s], [self._theta(row)])
        weighted = in_phis if row in self._resonant else times(eulerian, in_phis)
        if len(group) == 1:
            yield say(*self._numbers(group), " gives", *self._rules(choice))
        else:
            yield say(*self._numbers(group), " are conjugate. The first gives", *self._rules(choice))
        if factor.degree() > 0:
            yield equal(eulerian, eulerian_factor(row.s, self._theta(row)), notation.expr(factor))
        middle = times(notation.expr(factor), notation.over_roots(braces))
        if len(group) == 1 and not set(choice.by_monomial(product)) - {CONSTANT}:
            yield define_label(label, weighted, middle, notation.expr(product))
            return
        yield equal(weighted, middle, notation.over_roots(product))
        yield from self._sum_over_conjugates(choice, product, len(group), label)

    def _rules(self, choice: Choice) -> list[Phrase]:
        notation = self.notation
        rules = []
        for root, (degree, rule) in choice.rules.items():
            rules.append(sp.Eq(notation.root(root) ** degree, notation.expr(rule), evaluate=False))
        return [", with ", *comma_list(rules), ":"] if rules else []

    def _sum_over_conjugates(self, choice: Choice, product: Polynomial, rows: int, label: Label) -> Iterator[Element]:
        """Sum ``product`` over the conjugates of its roots."""
        notation, ways = self.notation, len(choice.basis)
        names = comma_list([notation.root(root) for root in choice.roots])
        repeats = f" That counts each row {ways // rows} times." if ways > rows else ""
        yield say(
            f"Take its trace: the sum over the {ways} ways to put conjugate roots for ",
            *names,
            f".{repeats} The coefficients of the characteristic polynomial give the symmetric sums",
        )
        monomials = sorted(choice.by_monomial(product), key=int)
        yield from some((self._trace(choice, monomial) for monomial in monomials if monomial), notation.most)
        share = "That" if ways == rows else f"Dividing by {ways // rows}"
        yield say(
            f"Each product of roots turns into its symmetric sum, and a number is taken {ways} times. {share} leaves"
        )
        yield define_label(label, notation.expr(choice.trace(product).times(ONE * rows / ways)))

    def _trace(self, choice: Choice, monomial: Monomial) -> Equation:
        notation = self.notation
        value = notation.ring.field.to_expr(choice.trace_of(monomial))
        roots = {root.variable: root for root in choice.roots}

        def image(way: Mapping[Root, Root]) -> sp.Expr:
            return sp.Mul(*(notation.root(way[roots[v]]) ** exponent for v, exponent in powers(monomial)))

        return equal(sp.Add(*map(image, choice.ways(notation.roots))), value)


def _eulerian(choice: Choice, row: Row) -> Polynomial | None:
    """B_s(Θ) as a polynomial in the roots; None if Θ is 1 for another choice of them."""
    theta = choice.theta(row)
    inverse = choice.inverse(Polynomial.constant(ONE) - theta)
    if inverse is None:
        return None
    numerator = Polynomial()
    for c in reversed(eulerian_polynomials(row.s + 1)[row.s].coeffs()):
        numerator = choice.reduce(numerator * theta) + Polynomial.constant(c)
    return choice.reduce(numerator * choice.power(inverse, row.s + 1))


def resonant_label(resonant: Label, found: Antidifference, s: int) -> Label:
    """R_s, or just R if there is only one. A later sum has its number before s."""
    is_alone = len(found.resonant) == 1 and not resonant.args[1]
    return resonant if is_alone else Label(resonant.args[0], [*resonant.args[1], s])
