"""The paper's way to a sum, from the roots to the limits."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import TypeVar

import sympy as sp

from ..algebra.polynomial import Polynomial, degree_of, mask
from ..budget import portion
from ..domains.indices import SumRange
from ..errors import LimitError, UnsupportedError
from ..expressions.workarounds import held_sum
from ..ring.ring import Ring
from ..ring.variables import Slot, Window
from ..simplify.formula import Rewritten
from ..simplify.moves import Means
from ..simplify.placement import term_windows
from ..sums.greene_wilf.eulerian import power_sum
from ..sums.greene_wilf.expansion import count_products, expand
from ..sums.rules.plain import Construction
from .blocks import (
    Element,
    Equation,
    Heading,
    Label,
    comma_list,
    define_label,
    equal,
    in_order,
    inline,
    minus,
    say,
    times,
    too_long,
)
from .lemma import PhiExpansion, theta_label
from .notation import IfNoInitialValuesYet, Notation, Told, UsesInitialValues
from .pairing import Pairing, pair_up
from .rewriting import conclusion, difference_of, starting_from
from .root_powers import sum_of
from .spectra import spectra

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
        with portion(0.6 if notation.whole else 0.4, modest=not notation.whole):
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
        return table, list(table.table())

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
        ending = ":" if table.is_complete else "."
        if table.steady:
            yield say(*table.rule_for_steady(steady), ending)
            yield from (define_label(steady, value) for value in table.steady_sums()[-1:])
        if table.resonant_rows(0):
            yield say(*table.rule_for_resonant(resonant, 0), ending)
            yield from (define_label(resonant, value) for value in table.resonant_sums(0))
        yield from self._lemma()
        yield from self._independence()

    def _in_terms(self, table: PhiExpansion | None) -> Iterator[Told]:
        """S and the R_s in consecutive terms."""
        notation, found, j = self._notation, self._found, self._j
        if table is None:
            yield say(*([] if notation.whole else [too_long("The table of terms"), " "]), "The construction gives")
        ending = ", and put in the Phi-functions:" if table and table.expansion.phis else ":"
        if found.steady:
            yield from [say(*table.rule_for_steady(self._steady(j)), ending)] if table else []
            yield define_label(self._steady(j), *(table.steady_sums() if table else []), notation.expr(found.steady))
        for s, (label, part) in enumerate(zip(self._resonant, found.resonant, strict=False)):
            own = ending if term_windows(self._ring, part) else ":"
            yield from [say(*table.rule_for_resonant(label(j), s), own)] if table else []
            yield define_label(label(j), *(table.resonant_sums(s) if table else []), notation.in_factors(part))
        yield from self._lemma()
        if self._is_checked:
            yield from self._check()
        yield from self._independence()

    @property
    def _is_checked(self) -> bool:
        """Whether S in consecutive terms is checked by the recurrences, as it is if it came from Φ-functions."""
        found = self._found
        has_phis = any(factor.window.sequence.order > 1 for factor in found.factors)
        return bool(found.steady) and has_phis and (self._notation.whole or len(found.steady) <= _CHECKED_TERMS)

    def _decomposition(self) -> sp.Expr:
        """S(j) − S(j + 1) + R₀(j)."""
        j = self._j
        parts = [self._steady(j), -self._steady(j + 1)] if self._found.steady else []
        return sum_of([*parts, self._resonant[0](j)] if self._found.resonant else parts)

    def _lemma(self) -> Iterator[Element]:
        yield say("By Lemma 23,")
        yield equal(self._notation.expr(self._found.summand), self._decomposition())

    def _independence(self) -> Iterator[Told]:
        found = self._found
        sequences = {window.sequence for window in term_windows(self._ring, found.summand)}
        if any(not factor.window.sequence.exponential for factor in found.factors):
            recurrences = {tuple(map(str, sequence.recurrence.signature)) for sequence in sequences}
            which = "the recurrence" if len(recurrences) == 1 else "the recurrences"
            words = f"No initial value has been used: this one formula serves all solutions of {which} (Theorem 24)."
            yield IfNoInitialValuesYet(say(words))

    def _check(self) -> Iterator[Element]:
        """Lemma 23 for this summand, by the recurrences alone."""
        notation, found, j = self._notation, self._found, self._j
        rules = list(map(inline, notation.reductions(found.steady, j, j + 1)))
        after = notation.expr(self._ring.normalise(self._ring.at(found.steady, j, j + 1)))
        reason = ["With ", *comma_list(rules, notation.most), ","] if rules else ["We have"]
        yield say("We can check this without the roots. ", *reason)
        yield equal(self._steady(j + 1), notation.at(found.steady, j, j + 1), after)
        rest = [" and adding ", self._resonant[0](j)] if found.resonant else []
        yield say("Subtracting that from ", self._steady(j), *rest, " leaves ", notation.expr(found.summand), ".")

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
        if len(labels) == 1:
            is_one = sp.Eq(theta_label(self._notation), 1, evaluate=False)
            yield say("A step in ", j, " multiplies ", labels[0](j), " by ", is_one, ", so it is constant.")
        else:
            yield say("Also by Lemma 23, ", labels[0](j), " is a polynomial. Expand it about ", lower, ".")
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
            value = notation.at(parts.steady, j, place)
            if not is_direct or notation.is_at_number(parts.steady, j, place):
                reduced = self._ring.normalise(self._ring.at(parts.steady, j, place, restart=True))
                is_known = self._is_checked and (place - 1).is_Symbol  # the check has S(j + 1)
                if not is_known or notation.is_at_number(parts.steady, j, place):
                    yield from self._at_place(self._steady, parts.steady, place, reduced, only_if_reduced=True)
                value = notation.expr(reduced)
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
                self._steady(j),
                " obeys every recurrence that the summand obeys, so it tends to 0 too. The differences telescope:",
            ]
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
            yield say("With ", *comma_list(new, notation.most), ",")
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
