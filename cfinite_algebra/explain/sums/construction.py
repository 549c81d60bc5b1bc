"""The paper's way to a sum, from the roots to the limits."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import TypeVar

import sympy as sp

from ...algebra.polynomial import Polynomial, degree_of, mask
from ...budget import portion
from ...domains.indices import SumRange
from ...errors import LimitError, UnsupportedError
from ...expressions.workarounds import held_sum
from ...ring.ring import Ring
from ...ring.variables import Slot, Window
from ...simplify.formula import Rewritten
from ...simplify.moves import Means
from ...simplify.placement import term_windows
from ...sums.greene_wilf.eulerian import power_sum
from ...sums.greene_wilf.expansion import count_products, expand
from ...sums.rules.plain import Construction
from ..document.blocks import (
    Element,
    Equation,
    Heading,
    Label,
    Phrase,
    and_list,
    define_label,
    equal,
    in_order,
    inline,
    minus,
    say,
    times,
    too_long,
)
from ..notation import IfNoInitialValuesYet, Notation, Told, UsesInitialValues
from ..roots.characteristic import spectra
from ..roots.powers import sum_of, symmetric_function
from .gathering import gathered
from .lemma import PhiExpansion, roots_of, theta_label
from .pairing import Pairing, pair_up
from .rewriting import conclusion, difference_of, starting_from

#: An abridged explanation multiplies out at most this many products.
_MAX_PRODUCTS = 400
#: It checks an S of up to this many terms by the recurrences.
_CHECKED_TERMS = 12
_Worked = TypeVar("_Worked")


def by_construction(node: Construction, notation: Notation, answer: Rewritten | None = None) -> Iterator[Told]:
    """The sections that lead to the value of ``node``, and on to the ``answer`` if that is its final form."""
    if not node.antidifference.summand:
        yield say("The summand is 0, and so is its sum.")
    else:
        yield from _ConstructionWriter(node, notation, answer).sections()


def sum_over(notation: Notation, summand: Polynomial, sum_range: SumRange) -> sp.Expr:
    return held_sum(notation.expr(summand), sum_range)


def _if_affordable(notation: Notation, work: Callable[[], _Worked]) -> _Worked | None:
    """What ``work`` gives, or None if it cannot be done. Only an abridged explanation does without it to save work."""
    try:
        with portion(1 if notation.whole else 0.4, modest=not notation.whole):
            return work()
    except UnsupportedError:
        return None
    except LimitError:
        if notation.whole:
            raise
        return None


@dataclass(frozen=True)
class _Parts:
    """S, and R₀ as a polynomial in j. The summand is S(j) − S(j + 1) + R₀(j)."""

    steady: Polynomial
    resonant: Polynomial


class _ConstructionWriter:
    def __init__(self, node: Construction, notation: Notation, answer: Rewritten | None) -> None:
        self._node, self._notation, self._answer = node, notation, answer
        self._ring, self._found, self._j = node.ring, node.antidifference, node.sum_range.variable
        #: The rewriting whose result is a polynomial in terms, before any factoring.
        self._plain = answer and (answer.plain or answer)

    @cached_property
    def _steady(self) -> Label:
        return self._notation.label("SUVY")

    @cached_property
    def _resonant(self) -> list[Label]:
        """The name of R₀, and those of R₁, R₂, … if they are needed. A later sum has its number before s."""
        count = len(self._found.resonant) if self._varies(self._found.resonant) else 1
        if count == 1:
            return [self._notation.label("RNKD")]
        label = self._notation.label("QNKD")
        return [Label(label.args[0], [*label.args[1], s]) for s in range(count)]

    def _varies(self, parts: list[Polynomial]) -> bool:
        """Whether a term or a power in the ``parts`` moves with j."""
        return any(window.form.has(self._j) for part in parts for window in self._ring.variables.windows(part))

    def sections(self) -> Iterator[Told]:
        notation, found = self._notation, self._found
        if not found.factors:
            yield Heading("Sum the polynomial", "", "eulerian")
            yield from self._limits(_Parts(Polynomial(), found.summand), is_paired=False)
            return
        roots = _if_affordable(notation, lambda: list(spectra(notation, found)))
        yield from roots or ()
        yield Heading("The indefinite sum", "Lemma 23", "indefinite-sum")
        tabulated = None if roots is None else _if_affordable(notation, self._table)
        table, told = tabulated or (None, [])
        yield from told
        pairing = table and _if_affordable(notation, lambda: self._pairing(table))
        if table and pairing:
            yield from self._in_phis(table)
            yield from pairing.explain(self._steady(self._j), self._resonant[0](self._j))
            parts = _Parts(pairing.steady, pairing.resonant)
        else:
            yield from self._in_terms(table)
            parts = _Parts(found.steady, self._resonant_polynomial())
        yield Heading("Insert the limits", "Theorem 17", self._node.page)
        if not pairing and self._varies(found.resonant):
            yield from self._why_polynomial(parts.resonant)
        yield from self._limits(parts, is_paired=bool(pairing))

    def _table(self) -> tuple[PhiExpansion, list[Element]] | None:
        notation, found = self._notation, self._found
        if not notation.whole and count_products(found) > _MAX_PRODUCTS:
            return None
        table = PhiExpansion(notation, found, expand(notation.roots, found))
        summand = notation.label("fuyq")
        statement = table.statement(summand, self._steady, self._resonant[0], self._decomposition())
        return table, [*statement, *table.table(summand)]

    def _pairing(self, table: PhiExpansion) -> Pairing | None:
        """The way through powers of the roots, if it reaches the indices of the answer."""
        plain = self._plain
        if plain is None or plain.final is None or set(plain.means) != {Means.LINEAR}:
            return None
        pairing = pair_up(table)
        if pairing is None:
            return None
        value = self._total(_Parts(pairing.steady, pairing.resonant))
        forms = {window.form for window in term_windows(self._ring, plain.final)}
        return pairing if all(window.form in forms for window in term_windows(self._ring, value)) else None

    # The indefinite sum.

    def _in_phis(self, table: PhiExpansion) -> Iterator[Told]:
        """S and R₀ in the Φ-functions."""
        steady, resonant = self._steady(self._j), self._resonant[0](self._j)
        yield from self._sums_of_terms(table, [steady], [resonant])
        yield from self._independence()

    def _in_terms(self, table: PhiExpansion | None) -> Iterator[Told]:
        """S and the R_s in consecutive terms."""
        notation, found, j = self._notation, self._found, self._j
        steady = [self._steady(j), self._gathered(found.steady)]
        parts = zip(self._resonant, found.resonant, strict=False)
        resonant = [[label(j), notation.in_factors(part)] for label, part in parts]
        in_terms = [define_label(*sides) for sides in [*[steady] * bool(found.steady), *resonant]]
        if table is None:
            lemma = inline(equal(notation.expr(found.summand), self._decomposition()))
            omission = [] if notation.whole else [too_long("The table of terms"), " "]
            yield say(*omission, "Lemma 23 gives ", lemma, ", with")
            yield from in_terms
        elif table.is_complete and not table.roots:
            yield from self._sums_of_terms(table, steady, *resonant)
        else:
            yield from self._sums_of_terms(table, steady[:1], *(sides[:1] for sides in resonant))
            yield say(*self._why_no_roots(table))
            if table.is_complete and not any(map(roots_of, table.resonant)) and not self._varies(found.resonant):
                in_terms = in_terms[:1]  # R is in its final form already
            yield from (equation._replace(defines=not table.is_complete) for equation in in_terms)
        if self._is_checked:
            yield from self._check(is_needed=table is None or bool(table.roots))
        elif self._has_phis:
            yield say(too_long("A check by the recurrence alone"))
        yield from self._independence()

    def _sums_of_terms(self, table: PhiExpansion, steady: list[sp.Expr], *resonant: list[sp.Expr]) -> Iterator[Told]:
        """S and the R_s as the table gives them. Each is given by its name, and any further forms."""
        rule = table.rule_for_resonant(self._resonant[0]) if len(self._resonant) > 1 else []
        if not table.is_complete:
            yield from [say(*rule)] if rule else []
            return
        yield say(*rule, "Then" if rule else "So")
        if table.steady:
            yield define_label(steady[0], *table.steady_sums(), *steady[1:])
        for s, (label, *forms) in enumerate(resonant if table.resonant else ()):
            yield define_label(label, *table.resonant_sums(s), *forms)

    def _why_no_roots(self, table: PhiExpansion) -> list[Phrase]:
        if not table.roots:
            return ["Adding up the terms gives"]
        quadratic = [root for root in table.roots if root.polynomial.degree() == 2]
        rules = [symmetric_function(self._notation, r, is_sum=is_sum) for r in quadratic for is_sum in (True, False)]
        opening = "When the Phi-functions are put in, the roots cancel"
        if len(table.roots) == len(quadratic) == 1:
            return [opening, ", by ", *and_list(rules), ":"]
        reason = ", since its result is checked below" if self._is_checked else ""
        return [opening, f". We omit that computation{reason}. It gives"]

    @property
    def _has_phis(self) -> bool:
        return any(factor.window.sequence.order > 1 for factor in self._found.factors)

    @property
    def _is_checked(self) -> bool:
        """Whether S and the R_s in consecutive terms are checked by the recurrences, as they are after Φ-functions."""
        return self._has_phis and (self._notation.whole or len(self._found.steady) <= _CHECKED_TERMS)

    def _gathered(self, value: Polynomial, place: sp.Expr | None = None) -> sp.Expr:
        return gathered(self._notation, value, self._j, self._j if place is None else place)

    def _decomposition(self) -> sp.Expr:
        """S(j) − S(j + 1) + R₀(j)."""
        j = self._j
        parts = [self._steady(j), -self._steady(j + 1)] if self._found.steady else []
        return sum_of([*parts, self._resonant[0](j)] if self._found.resonant else parts)

    def _independence(self) -> Iterator[Told]:
        found = self._found
        sequences = {window.sequence for window in term_windows(self._ring, found.summand)}
        if any(not factor.window.sequence.exponential for factor in found.factors):
            recurrences = {tuple(map(str, sequence.recurrence.signature)) for sequence in sequences}
            which = "the recurrence" if len(recurrences) == 1 else "the recurrences"
            words = f"No initial value has been used: this one formula serves all solutions of {which} (Theorem 24)."
            yield IfNoInitialValuesYet(say(words))

    def _check(self, *, is_needed: bool) -> Iterator[Element]:
        """All that is used of Lemma 23, by the recurrences alone. It ``is_needed`` after a step that is not shown."""
        notation, found, j = self._notation, self._found, self._j
        functions = [(self._steady, found.steady)] if found.steady else []
        if self._varies(found.resonant):
            functions += zip(self._resonant, found.resonant, strict=True)
        rules = [inline(rule) for _, value in functions for rule in notation.reductions(value, j, j + 1)]
        reason = ["With ", *and_list(list(dict.fromkeys(rules)), notation.most), ","] if rules else ["We have"]
        purpose = "The following check, without the roots, proves by itself all that we use. "
        yield say(purpose if is_needed else "We can check this without the roots. ", *reason)
        for label, value in functions:
            after = self._ring.normalise(self._ring.at(value, j, j + 1))
            yield equal(label(j + 1), self._gathered(value, j + 1), self._gathered(after), *self._after_a_step(label))
        if found.steady:
            yield say("So ", sp.Eq(self._decomposition(), notation.expr(found.summand), evaluate=False), ".")

    def _after_a_step(self, label: Label) -> list[sp.Expr]:
        """R_s(j + 1) as Σ C(u, s)·R_u(j). Nothing for S."""
        if label not in self._resonant:
            return []
        s = self._resonant.index(label)
        return [sum_of([sp.binomial(u, s) * later(self._j) for u, later in enumerate(self._resonant)])]

    # The limits.

    def _resonant_polynomial(self) -> Polynomial:
        """R₀ as a polynomial in j: Σ R_s(lower)·(j − lower)^s."""
        ring, resonant, (j, lower, _) = self._ring, self._found.resonant, self._node.sum_range
        if not self._varies(resonant):
            return Polynomial.sum(resonant[:1])
        distance = ring.polynomial(j - lower)
        return Polynomial.sum(ring.at(part, j, lower, restart=True) * distance**s for s, part in enumerate(resonant))

    def _why_polynomial(self, polynomial: Polynomial) -> Iterator[Told]:
        labels, (j, lower, _) = self._resonant, self._node.sum_range
        if len(labels) == 1 and self._is_checked:
            yield say("The check shows that ", labels[0](j), " is constant.")
        elif len(labels) == 1:
            is_one = sp.Eq(theta_label(self._notation), 1, evaluate=False)
            yield say("A step in ", j, " multiplies ", labels[0](j), " by ", is_one, ", so it is constant.")
        else:
            t = self._notation.symbol("tuvw")
            ahead = in_order(times(label(j), t**s) for s, label in enumerate(labels))
            reason = ["By induction on ", t, ", the check gives "] if self._is_checked else ["Also by Lemma 23, "]
            yield say(*reason, sp.Eq(labels[0](in_order([j, t])), ahead, evaluate=False), ".")
        for label, part in zip(labels, self._found.resonant, strict=True):
            yield from self._at_place(label, part, lower, self._ring.at(part, j, lower, restart=True))
        if len(labels) > 1:
            taylor = in_order(times(label(lower), (j - lower) ** s) for s, label in enumerate(labels))
            yield say("So")
            yield equal(labels[0](j), taylor, self._notation.expr(polynomial))

    def _ends(self) -> list[tuple[int, sp.Expr]]:
        """The places where S counts, with their signs."""
        node, (_, lower, upper) = self._node, self._node.sum_range
        ends = [(1, lower, node.at_lower), (-1, upper + 1, node.at_upper)]
        return [(sign, place) for sign, place, value in ends if value is not None and self._found.steady]

    def _steady_at(self, steady: Polynomial, place: sp.Expr) -> Polynomial:
        """S(place), in which the recurrences are used only if a term comes to a fixed index."""
        if self._notation.is_at_number(steady, self._j, place):
            return self._ring.at(steady, self._j, place, restart=True)
        return _shifted(self._ring, steady, self._j, place)

    def _resonant_sum(self, polynomial: Polynomial) -> Polynomial:
        ring, (j, lower, upper) = self._ring, self._node.sum_range
        if self._node.sum_range.is_infinite or not polynomial:
            return Polynomial()
        total = _polynomial_antidifference(ring, polynomial, j)
        return _shifted(ring, total, j, upper + 1) - _shifted(ring, total, j, lower)

    def _total(self, parts: _Parts) -> Polynomial:
        ends = [self._steady_at(parts.steady, place) * Polynomial.constant(sign) for sign, place in self._ends()]
        return self._ring.normalise(Polynomial.sum([*ends, self._resonant_sum(parts.resonant)]))

    def _limits(self, parts: _Parts, *, is_paired: bool) -> Iterator[Told]:
        """The sum from its ``parts``. Terms stay at the indices where they arise if the answer has them there."""
        notation, node, j = self._notation, self._node, self._j
        final = None if self._plain is None else self._plain.final
        is_direct = is_paired or (final is not None and not difference_of(self._ring, self._total(parts), final))
        named, values = [], []
        for sign, place in self._ends():
            value = self._gathered(parts.steady, place)
            if not is_direct or notation.is_at_number(parts.steady, j, place):
                reduced = self._ring.normalise(self._ring.at(parts.steady, j, place, restart=True))
                is_known = self._is_checked and (place - 1).is_Symbol  # the check has S(j + 1)
                if not is_known or notation.is_at_number(parts.steady, j, place):
                    yield from self._at_place(self._steady, parts.steady, place, reduced, only_if_reduced=True)
                end = min(place.free_symbols, key=str, default=j)
                value = gathered(notation, reduced, end, end)
            named.append(sign * self._steady(place))
            values.append(value if sign > 0 else minus(value))
        if parts.resonant and not node.sum_range.is_infinite:
            told, names, value = self._sum_of_polynomial(parts.resonant)
            yield from told
            named += names
            values.append(value)
        yield say(*self._why_total())
        total = [] if node.at_lower is None else [sum_over(notation, self._found.summand, node.sum_range)]
        sides = [*total, sum_of(named), sum_of(values)]
        if self._answer is None:
            yield equal(*sides, notation.expr(node.value))
        else:
            answer = starting_from(self._answer, self._total(parts)) if is_direct else self._answer
            yield from conclusion(notation, sides, answer)

    def _why_total(self) -> list[str | sp.Basic]:
        node, j = self._node, self._j
        if node.at_lower is None:
            return ["So an indefinite sum is"]
        if node.at_upper is None and self._found.steady:
            return [
                "Lemma 23 forms ", self._steady(j), " from the terms of the summand, so it is a combination of the "
                "same powers, with polynomials as coefficients. Hence it tends to 0, and the differences telescope:",
            ]  # fmt: skip
        return ["Summing over ", j, ", the differences telescope:"] if self._found.steady else ["So"]

    def _sum_of_polynomial(self, polynomial: Polynomial) -> tuple[list[Element], list[sp.Expr], sp.Expr]:
        """Any lines that it takes, the sum by its names, and its value."""
        notation, ring, (j, lower, upper) = self._notation, self._ring, self._node.sum_range
        if ring.variables.number(j) not in polynomial.variables():
            value = times(self._node.sum_range.terms, notation.expr(polynomial))
            name = times(self._node.sum_range.terms, self._resonant[0](lower)) if self._found.factors else value
            return [], [name], value
        label, total = notation.label("PYZC"), _polynomial_antidifference(ring, polynomial, j)
        step = in_order([notation.at(total, j, j + 1), minus(notation.expr(total))])
        told: list[Element] = [
            say("The formulas for sums of powers give the polynomial"),
            define_label(label(j), notation.expr(total)),
            say("Its difference is"),
            equal(in_order([label(j + 1), -label(j)]), step, notation.expr(polynomial)),
        ]
        start = notation.expr(_shifted(ring, total, j, lower))
        value = sum_of([notation.at(total, j, upper + 1), minus(start)])
        return told, [label(upper + 1), -label(lower)], value

    def _at_place(
        self, label: Label, function: Polynomial, place: sp.Expr, value: Polynomial, *, only_if_reduced: bool = False
    ) -> Iterator[Told]:
        """``label`` stands for ``function`` of j. At ``place`` it is ``value``, by the terms that are shown first."""
        notation, j = self._notation, self._j
        sequences = {window.sequence for window in term_windows(self._ring, function)}
        if notation.is_at_number(function, j, place) and any(getattr(own.term, "initial", True) for own in sequences):
            yield UsesInitialValues("")
        rules: list[Equation] = list(notation.reductions(function, j, place))
        if new := [inline(rule) for rule in rules if notation.is_new(rule)]:
            yield say("With ", *and_list(new, notation.most), ",")
        elif rules:
            yield say("Likewise,")
        if rules or not only_if_reduced:
            yield equal(label(place), notation.at(function, j, place), notation.expr(value))


def _polynomial_antidifference(ring: Ring, polynomial: Polynomial, j: sp.Symbol) -> Polynomial:
    """P with P(0) = 0 and P(j + 1) − P(j) = ``polynomial``."""
    variable = ring.variables.number(j)
    parts = polynomial.split(mask([variable])).items()
    return Polynomial.sum(part * Polynomial.univariate(variable, power_sum(degree_of(m)).coeffs()) for m, part in parts)


def _shifted(ring: Ring, value: Polynomial, j: sp.Symbol, place: sp.Expr) -> Polynomial:
    """``value`` with ``place`` for j, and no recurrence used. No term may come to a fixed index."""
    images = {}
    for variable in value.variables():
        slot = ring.variables.slot(variable)
        if slot is None or slot.window.sequence.exponential:
            images[variable] = ring.at(Polynomial.variable(variable), j, place)
        elif slot.window.form.has(j):
            form, shift = ring.form_at(slot.window.form, j, place)
            moved = Slot(Window(slot.window.sequence, form), shift + slot.shift)
            images[variable] = Polynomial.variable(ring.variables.number(moved))
    return value.substitute(images)
