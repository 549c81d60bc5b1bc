"""How the worked solution of a recurrence writes terms, roots and exponential polynomials."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace

import sympy as sp
from sympy.core.function import AppliedUndef

from ...algebra.matrices import Vector
from ...algebra.radicals import radicals
from ...algebra.scalars import Scalar
from ...algebra.univariate import Univariate, univariate
from ...budget import charge
from ...derivation.recurrences.equations import LinearRecurrence, RecurrenceProblem, StandardForm
from ...derivation.recurrences.families import (
    ConjugateRoots,
    CosineAndSine,
    ExponentialPolynomial,
    FunctionFamily,
    PowersOfRoot,
)
from ...expressions.workarounds import held_sum
from ...ring.ring import Ring
from ...sequences.systems import History, LinearCondition, Sought, TermAt
from ..document.blocks import (
    Element,
    Equation,
    Label,
    Ordered,
    Phrase,
    SequenceLabel,
    comma_list,
    in_order,
    minus,
    over,
    say,
    times,
)
from ..notation import Notation

#: The letters for the coefficients of trial solutions.
_CAPITALS = "ABCDGHJKMPQR"


def equation_in_words(left: sp.Expr, right: sp.Expr) -> sp.Basic:
    return sp.Eq(left, right, evaluate=False)


def with_and(items: Sequence[Phrase]) -> list[Phrase]:
    """The ``items`` as a sentence lists them: a, b and c."""
    return [*comma_list(items[:-1]), " and ", items[-1]] if len(items) > 1 else list(items)


def total_of(terms: Iterable[sp.Expr]) -> sp.Expr:
    """The sum of ``terms`` in their order, with no brackets around one that is a sum itself."""
    return in_order(part for term in terms for part in sp.Add.make_args(term))


def power_of(base: sp.Expr, exponent: sp.Expr) -> sp.Expr:
    """A power that keeps its base, as (1/2)ⁿ."""
    if base == 1 or exponent.is_Integer:
        return base**exponent if base != 1 else base
    return sp.Pow(base, exponent, evaluate=False)


class RecurrenceNotation:
    """The names in the solution of one problem. They avoid those in the problem, and those in ``avoided``."""

    def __init__(self, problem: RecurrenceProblem, whole: bool, avoided: sp.Basic = sp.S.Zero) -> None:
        system = problem.solved.system
        self.problem = problem
        self.field = problem.field
        self.n = problem.n
        conditions = [sp.Tuple(*c.weights, *c.weights.values(), c.value) for c in system.conditions]
        letters = [sp.Symbol(sequence.name) for sequence in system.sequences]
        equations = [equation.source.expr for equation in system.equations]
        self.source = sp.Tuple(*equations, *conditions, *letters, *problem.solved.constants, avoided)
        self.names = Notation(Ring(), self.source, whole)
        #: The labels of the roots of a family, or of its angle.
        self.labels: dict[FunctionFamily, list[Label]] = {}
        #: The labels of the constants in each general solution.
        self.constants: dict[Sought, list[Label]] = {}
        self._unused_capitals = [letter for letter in _CAPITALS if self.names.unused_name(letter) == letter]

    def scalar(self, value: Scalar) -> sp.Expr:
        return self.with_labels(self.field.to_expr(value))

    def with_labels(self, expr: sp.Expr) -> sp.Expr:
        """``expr`` with the labels of the roots in its powers, such as α^N."""
        roots = {family.root: labels[0] for family, labels in self.labels.items() if isinstance(family, PowersOfRoot)}
        powers = [p for p in expr.atoms(sp.Pow) if p.base in roots and not p.exp.is_number]
        return expr.xreplace({power: roots[power.base] ** power.exp for power in powers})

    def nonzero(self, expr: sp.Expr) -> sp.Basic:
        """``expr`` ≠ 0, with its number on the right."""
        number, rest = expr.as_coeff_Add()
        slope, unit = rest.as_coeff_Mul()
        return sp.Ne(unit, -number / slope, evaluate=False)

    def new_sequence(self, letters: str, *, numbered: bool = False) -> Label:
        label = self.names.label(letters, numbered=numbered)
        return label if label.args[1] else SequenceLabel(label.args[0])

    def new_coefficients(self, count: int) -> list[Label]:
        """Labels for the coefficients of a trial solution: letters while they last."""
        if count > len(self._unused_capitals) - 1:
            letters = "".join(self._unused_capitals) or "W"
            return [self.names.label(letters, numbered=True) for _ in range(count)]
        return [self.names.label(self._unused_capitals.pop(0)) for _ in range(count)]

    def name_roots(self, family: ConjugateRoots) -> list[Label]:
        """New labels for the roots. Beyond two they have a letter of their own, and are numbered from 1."""
        if family.order == 2:
            self.labels[family] = self.names.root_pair()
        else:
            letter = self.names.letter("rstuvz" + "r" * len(self.labels))  # other choices give another letter
            self.labels[family] = [Label(letter, [k + 1]) for k in range(family.order)]
        return self.labels[family]

    def term(self, sequence: Sought, index: sp.Expr) -> sp.Expr:
        return SequenceLabel(sequence.name, (), [index])

    def as_given(self, expr: sp.Expr) -> sp.Expr:
        """A side of a given equation."""
        expr = self.problem.in_index(expr)
        sequences = self.problem.solved.system.sequences
        terms = [term for term in expr.atoms(AppliedUndef) if term.func in sequences]
        return expr.xreplace({term: self.term(term.func, term.args[0]) for term in terms})

    def term_list(self, terms: Mapping[TermAt, Scalar], index: sp.Expr) -> list[sp.Expr]:
        """The ``terms`` at ``index`` plus their shifts, by falling index."""
        charge(300 * len(terms), "writing a recurrence")
        places = sorted(terms, key=lambda place: (-place.at, str(place.sequence)))
        return [times(self.scalar(terms[place]), self.term(place.sequence, index + place.at)) for place in places]

    def terms(self, terms: Mapping[TermAt, Scalar], index: sp.Expr) -> sp.Expr:
        return in_order(self.term_list(terms, index))

    def signed_sum(self, history: History) -> tuple[int, sp.Expr]:
        """The sum of ``history`` as a sign and a sum without one."""
        sign = -1 if history.kernel.could_extract_minus_sign() else 1
        return sign, self.as_given(self.problem.sum_of(replace(history, kernel=sign * history.kernel)))

    def recurrence(self, node: LinearRecurrence) -> Equation:
        histories = node.histories if isinstance(node, StandardForm) else ()
        sums = [times(sp.Integer(sign), total) for sign, total in map(self.signed_sum, histories)]
        return Equation((in_order([*self.term_list(node.terms, self.n), *sums]), node.right), (self.n >= node.first,))

    def condition(self, condition: LinearCondition) -> tuple[sp.Expr, sp.Expr]:
        """The two sides of ``condition``."""
        left = sp.Add(*(weight * self.term(term.func, term.args[0]) for term, weight in condition.weights.items()))
        return left, condition.value

    def polynomial(self, p: Univariate, x: sp.Expr) -> sp.Expr:
        """p(x), by falling powers."""
        charge(300 * p.degree(), "writing a polynomial")
        return in_powers_of(x, {k: self.scalar(c) for k, c in enumerate(p.coeffs())})

    def functions(self, family: FunctionFamily, index: sp.Expr) -> list[sp.Expr]:
        """The functions of ``family`` at ``index``, with the labels that have been introduced."""
        labels = self.labels.get(family)
        if isinstance(family, PowersOfRoot):
            return [power_of(labels[0] if labels else family.root, index)]
        if isinstance(family, ConjugateRoots):
            return [power_of(root, index) for root in self.labels[family]]
        if isinstance(family, CosineAndSine):
            argument = index * (labels[0] if labels else family.angle)
            size = power_of(family.modulus, index)
            return [times(size, function(argument, evaluate=False)) for function in (sp.cos, sp.sin)]
        return family.functions(index)

    def coefficients(self, family: FunctionFamily, coordinates: Vector) -> list[sp.Expr]:
        """The coefficients of the functions of ``family`` in its member with these ``coordinates``."""
        if not isinstance(family, ConjugateRoots):
            return [self.with_labels(c) for c in family.coefficients(coordinates)]
        roots = self.labels[family]
        numerators = [self.polynomial(univariate(coordinates), root) for root in roots]
        slope = family.polynomial.derivative()
        if family.order == 2:
            return [over(top, in_order([r, -s])) for top, r, s in zip(numerators, roots, roots[::-1], strict=True)]
        return [over(top, self.polynomial(slope, r)) for top, r in zip(numerators, roots, strict=True)]

    def combination(
        self, coefficients: Mapping[tuple[FunctionFamily, int], Sequence[sp.Expr]], index: sp.Expr
    ) -> sp.Expr:
        """Σ coefficient·index^h·function, with one polynomial in front of each function."""
        terms = []
        for family in dict.fromkeys(family for family, _ in coefficients):
            for place, function in enumerate(self.functions(family, index)):
                charge(1000, "writing a solution")
                own = {h: row[place] for (other, h), row in coefficients.items() if other == family}
                terms.append(_multiple(in_powers_of(index, own), function))
        return total_of(terms)

    def form(self, form: ExponentialPolynomial, index: sp.Expr) -> sp.Expr:
        """``form`` at ``index``. The terms of three or more conjugate roots are one sum, and the polynomial is last."""
        sums, explicit = [], {}
        for (family, h), coordinates in sorted(form.items(), key=lambda item: _is_constant(item[0][0])):
            if isinstance(family, ConjugateRoots) and family.order > 2:
                i = self.names.index
                root = Label(self.labels[family][0].args[0], [i])
                powers = in_order([times(self.scalar(c), root ** (index + k)) for k, c in enumerate(coordinates)][::-1])
                summand = over(times(index**h, powers), self.polynomial(family.polynomial.derivative(), root))
                sums.append(held_sum(summand, (i, sp.S.One, sp.Integer(family.order))))
            else:
                explicit[family, h] = self.coefficients(family, coordinates)
        return total_of([*sums, self.combination(explicit, index)])

    def meanings(self, family: FunctionFamily) -> list[tuple[Label, sp.Expr]]:
        """The labels of ``family`` that have explicit values, with these."""
        if family not in self.labels or family.order > 2:
            return []
        if isinstance(family, ConjugateRoots):
            return list(zip(self.labels[family], radicals(self.field, family.polynomial), strict=True))
        assert isinstance(family, (PowersOfRoot, CosineAndSine))
        return [(self.labels[family][0], family.root if isinstance(family, PowersOfRoot) else family.angle)]

    def recall_names(self, forms: Sequence[ExponentialPolynomial]) -> Iterator[Element]:
        """Says again what the labels in the ``forms`` stand for."""
        families = dict.fromkeys(family for form in forms for family, _ in form)
        meanings = [equation_in_words(*pair) for family in families for pair in self.meanings(family)]
        if meanings:
            yield say("Here ", *with_and(meanings), ".")
        for family in families:
            if isinstance(family, ConjugateRoots) and family.order > 2:
                root = Label(self.labels[family][0].args[0], [self.names.index])
                yield say(
                    "The ", root, " are the roots of ", self.polynomial(family.polynomial, self.names.unknown), "."
                )


def in_powers_of(x: sp.Expr, coefficients: Mapping[int, sp.Expr]) -> sp.Expr:
    """Σ coefficients[k]·x^k, by falling powers."""
    degrees = sorted(coefficients, reverse=True)
    return total_of(_multiple(coefficients[k], x**k) for k in degrees)


def _multiple(coefficient: sp.Expr, factor: sp.Expr) -> sp.Expr:
    """The product. A sum of negative terms gives its sign to the front."""
    if factor == 1:
        return coefficient
    if coefficient.is_Add and all(term.as_coeff_Mul()[0] < 0 for term in coefficient.args):
        positive = [minus(term) for term in coefficient.args]
        return times(sp.S.NegativeOne, in_order(positive) if isinstance(coefficient, Ordered) else -coefficient, factor)
    return times(coefficient, factor)


def _is_constant(family: FunctionFamily) -> bool:
    return isinstance(family, PowersOfRoot) and family.root == 1
