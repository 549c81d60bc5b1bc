"""From the equations as given to one recurrence for each sequence, by differencing and elimination."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import reduce
from typing import NamedTuple

import sympy as sp

from ...algebra.field import Field
from ...algebra.recurrence import Solution
from ...algebra.scalars import ZERO, Scalar
from ...algebra.univariate import gcd, lcm
from ...budget import charge
from ...errors import UnsupportedError, as_written, quote
from ...expressions.binding import replace_free
from ...expressions.exact import fresh_symbol
from ...expressions.workarounds import held_sum
from ...proof.claims import Equality
from ...proof.tree import Proof, rule
from ...sequences.conversion import from_expression
from ...sequences.solving import SolvedSystem
from ...sequences.solving.general import determining_places
from ...sequences.solving.transforms import IMPULSE, NOTHING, invert_matrix
from ...sequences.systems import History, LinearEquation, Sought, TermAt


@dataclass(frozen=True)
class RecurrenceProblem:
    """A problem that the solver has read and solved, in the index ``n`` and over ``field``."""

    solved: SolvedSystem
    field: Field
    n: sp.Symbol
    #: The terms that the conditions leave free, with the solver's names for them.
    free: dict[TermAt, sp.Expr]

    @classmethod
    def of(cls, solved: SolvedSystem) -> RecurrenceProblem:
        free: dict[TermAt, sp.Expr] = {}
        for place in determining_places(solved.system, solved.ranges) if solved.constants else ():
            value = solved.definitions[place.sequence](sp.Integer(place.at))
            if value in solved.constants and value not in free.values():
                free[place] = value
        return cls(solved, Field(), sp.Symbol(solved.index.name, integer=True), free)

    @property
    def known(self) -> dict[TermAt, sp.Expr]:
        """The terms that are given or free."""
        return self.solved.system.given | self.free

    def in_index(self, expr: sp.Expr) -> sp.Expr:
        """A part of an equation, in the index ``n``."""
        return as_written(replace_free(expr, {self.solved.system.n: self.n, self.solved.index: self.n}))

    def sum_of(self, history: History) -> sp.Sum:
        system = self.solved.system
        taken = sp.Tuple(*(equation.source.expr for equation in system.equations)).free_symbols
        m = fresh_symbol("jkmi", self.n, *taken, *(sp.Symbol(sequence.name) for sequence in system.sequences))
        summand = replace_free(history.kernel, {self.n: self.n - m}) * history.sequence(m)
        return held_sum(summand, (m, sp.Integer(history.lowest), self.n + history.reach))

    def kernel_of(self, history: History) -> Solution:
        return from_expression(history.kernel, self.n, "k", -history.reach).solution(self.field)

    def equation(
        self, terms: Mapping[TermAt, Scalar], right: sp.Expr, first: int, histories: Sequence[History] = ()
    ) -> Equality:
        charge(500 * len(terms), "writing a recurrence")
        left = [self.field.to_expr(c) * sequence(self.n + shift) for (sequence, shift), c in terms.items()]
        return Equality(sp.Add(*left, *map(self.sum_of, histories)), right, (self.n >= first,))


@rule
class LinearRecurrence(Proof):
    """From n = ``first`` on, the ``terms`` at n plus a constant, with their coefficients, add up to ``right``."""

    terms: dict[TermAt, Scalar]
    right: sp.Expr
    first: int
    claim: Equality


@rule
class StandardForm(LinearRecurrence):
    """A given equation, with the unknown terms on the left. These include the sums of the ``histories``."""

    page = "solving"
    lemma = "combinations of equations"

    histories: tuple[History, ...]


class Multiple(NamedTuple):
    """``factor`` times the equation with the given ``number``, taken at n − ``delay``."""

    factor: Scalar
    number: int
    delay: int


@rule
class Differencing(LinearRecurrence):
    """The ``multiples`` of an equation cancel all but the last terms of its sums, which are the ``remainders``."""

    page = "solving"
    lemma = "differencing"

    equation: StandardForm
    multiples: tuple[Multiple, ...]
    remainders: tuple[dict[TermAt, Scalar], ...]


@rule
class SequenceElimination(LinearRecurrence):
    """In the sum of these ``multiples`` of the ``equations``, all sequences but one cancel."""

    page = "solving"
    lemma = "combinations of equations"

    equations: tuple[LinearRecurrence, ...]
    multiples: tuple[Multiple, ...]


def standard_form(problem: RecurrenceProblem, equation: LinearEquation, first: int) -> StandardForm:
    """``equation`` with the rest on the right. If it has one sequence, the highest term gets a plus sign."""
    forcing = equation.forcing
    for place, weight in equation.fixed.items():
        if place not in problem.free:
            term = place.sequence(place.at)
            raise UnsupportedError(f"no worked solution: the recurrence holds {quote(term)}, whose value is not given")
        forcing += weight * problem.free[place]
    sign = 1
    if not equation.histories and len({place.sequence for place in equation.moving}) == 1:
        highest = max(equation.moving, key=lambda place: place.at)
        sign = -1 if equation.moving[highest].could_extract_minus_sign() else 1
    terms = {place: problem.field.convert(sign * c) for place, c in equation.moving.items()}
    histories = tuple(replace(history, kernel=problem.in_index(history.kernel)) for history in equation.histories)
    right = problem.in_index(-sign * forcing)
    return StandardForm(terms, right, first, problem.equation(terms, right, first, histories), histories)


def remove_sums(problem: RecurrenceProblem, equation: StandardForm) -> LinearRecurrence:
    """The combination of shifts of ``equation`` whose factors are those of the recurrence of its kernels."""
    if not equation.histories:
        return equation
    kernels = [problem.kernel_of(history) for history in equation.histories]
    common = reduce(lcm, (kernel.recurrence.characteristic for kernel in kernels))
    order = common.degree()
    multiples = tuple(Multiple(c, 0, delay) for delay, c in enumerate(reversed(common.coeffs())) if c)
    terms, right, first = _combine(problem, [equation], multiples)
    remainders = []
    for history, kernel in zip(equation.histories, kernels, strict=True):
        lags = range(kernel.start, kernel.valid_from + order)
        pairs = [(lag, multiple) for lag in lags for multiple in multiples if lag - multiple.delay >= kernel.start]
        remainders.append(
            _collect((TermAt(history.sequence, -lag), m.factor * kernel.value(lag - m.delay)) for lag, m in pairs)
        )
        first = max(first, history.lowest + lags.stop - 1)
    terms = _collect(pair for part in (terms, *remainders) for pair in part.items())
    claim = problem.equation(terms, right, first)
    return Differencing(terms, right, first, claim, equation, multiples, tuple(remainders))


def eliminate(problem: RecurrenceProblem, equations: Sequence[LinearRecurrence], kept: Sought) -> LinearRecurrence:
    """A recurrence for ``kept`` alone, from its row in the adjugate of the system's matrix of shifts."""
    for equation in equations:
        if {place.sequence for place in equation.terms} == {kept}:
            return equation
    sequences = problem.solved.system.sequences
    matrix = [[NOTHING for _ in sequences] for _ in equations]
    for row, equation in zip(matrix, equations, strict=True):
        for (sequence, shift), c in equation.terms.items():
            row[sequences.index(sequence)] += IMPULSE.delay(-shift).times(c)
    inverse = invert_matrix(matrix)
    assert inverse is not None, "the solver has inverted it"
    entries = {number: entry for number, entry in enumerate(inverse[sequences.index(kept)]) if entry}
    offset = min(entry.offset for entry in entries.values())
    cofactors = {number: entry.numerator(entry.ratio.bottom, offset) for number, entry in entries.items()}
    common = reduce(gcd, cofactors.values())
    multiples = tuple(
        Multiple(c, number, delay)
        for number, cofactor in cofactors.items()
        for delay, c in enumerate((cofactor // common).coeffs())
        if c
    )
    terms, right, first = _combine(problem, equations, multiples)
    if problem.field.to_expr(terms[max(terms, key=lambda place: place.at)]).could_extract_minus_sign():
        multiples = tuple(multiple._replace(factor=-multiple.factor) for multiple in multiples)
        terms, right, first = _combine(problem, equations, multiples)
    assert {place.sequence for place in terms} == {kept}, "the other sequences cancel"
    return SequenceElimination(terms, right, first, problem.equation(terms, right, first), tuple(equations), multiples)


def _combine(
    problem: RecurrenceProblem, equations: Sequence[LinearRecurrence], multiples: Sequence[Multiple]
) -> tuple[dict[TermAt, Scalar], sp.Expr, int]:
    """The terms, the right side and the first n of the sum of the ``multiples``."""
    n = problem.n
    terms: list[tuple[TermAt, Scalar]] = []
    right = []
    for factor, number, delay in multiples:
        equation = equations[number]
        charge(1000 + 10 * len(equation.terms), "combining equations")
        terms += [(TermAt(sequence, shift - delay), factor * c) for (sequence, shift), c in equation.terms.items()]
        right.append(problem.field.to_expr(factor) * replace_free(equation.right, {n: n - delay}))
    first = max(equations[number].first + delay for _, number, delay in multiples)
    return _collect(terms), sp.Add(*right), first


def _collect(terms: Iterable[tuple[TermAt, Scalar]]) -> dict[TermAt, Scalar]:
    """The total coefficient of each term, where it is not 0."""
    total: dict[TermAt, Scalar] = {}
    for place, c in terms:
        total[place] = total.get(place, ZERO) + c
    return {place: c for place, c in total.items() if c}
