"""The entries of the powers of a matrix as C-finite sequences, and how to write them."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import sympy as sp
from flint import fmpq_mat
from sympy.core.symbol import Str

from ..algebra import costs
from ..algebra.field import Field
from ..algebra.matrices import Matrix, Vector, dot, transpose
from ..algebra.recurrence import Recurrence, Solution, minimal_polynomial
from ..algebra.scalars import ONE, all_rational, poles, total
from ..algebra.univariate import Univariate, from_power_sums, power_sums, univariate
from ..budget import charge, portion, require
from ..errors import CFiniteError, UnsupportedError
from ..expressions.binding import replace_free
from ..expressions.term import CFiniteTerm, Definition, define, definition_of, definitions_in, fresh_name
from ..ring import sources
from ..ring.ring import Ring
from ..sequences.conversion import from_expression
from ..sequences.named import predefined_sequences
from ..sums.known_sequences import Candidate, Hints, fit_bases, known_basis

# The entries of left·Mⁿ·right, and the trace of Mⁿ, as solutions of one recurrence: :doc:`/proofs/matrices`.

_MULTIPLYING = "multiplying matrices"


class Orbit(NamedTuple):
    """The sequence from index 0 that starts with ``values`` and obeys the monic ``annihilator``."""

    annihilator: Univariate
    values: Vector

    def minimal(self) -> Orbit:
        """The same sequence with its shortest recurrence."""
        shortest = minimal_polynomial(self.annihilator, self.values)
        return Orbit(shortest, self.values[: shortest.degree()])

    def solution(self) -> Solution:
        """The sequence as a solution. It has a preperiod if the annihilator has the root 0."""
        return Solution(Recurrence(self.annihilator).signature, self.values)


class Powers:
    """The powers of one square matrix. By Cayley and Hamilton, they obey its ``characteristic`` polynomial."""

    def __init__(self, field: Field, matrix: sp.MatrixBase) -> None:
        require("order", matrix.rows, "the size of the matrix")
        self._field = field
        self._rows = self._convert(matrix)
        self.characteristic = _characteristic(self._rows)

    @property
    def is_singular(self) -> bool:
        """Whether the determinant is 0 for all values of the parameters."""
        return not self.characteristic[0]

    def trace(self) -> Orbit:
        """The trace of Mⁿ."""
        return Orbit(self.characteristic, power_sums(self.characteristic, len(self._rows)))

    def determinant(self) -> Orbit:
        """The determinant of Mⁿ."""
        sign = -1 if len(self._rows) % 2 else 1
        return Orbit(univariate([-sign * self.characteristic[0], ONE]), [ONE])

    def between(self, left: sp.MatrixBase, right: sp.MatrixBase) -> list[Orbit]:
        """The entries of left·Mⁿ·right, row by row."""
        charge(left.rows * right.cols * (100 + len(self._rows)), _MULTIPLYING)
        front = self._convert(left)
        back = self._convert(right)
        steps = []
        for _ in self._rows:
            steps.append([entry for row in _product(front, back) for entry in row])
            back = _product(self._rows, back)
        return [Orbit(self.characteristic, values) for values in transpose(steps)]

    def _convert(self, matrix: sp.MatrixBase) -> Matrix:
        charge(2 * matrix.rows * matrix.cols, "reading a matrix")
        return [list(map(self._field.convert, row)) for row in matrix.tolist()]


def _product(a: Matrix, b: Matrix) -> Matrix:
    columns = transpose(b)
    return [[dot(row, column) for column in columns] for row in a]


def _characteristic(matrix: Matrix) -> Univariate:
    """det(t − M). With parameters it comes from the traces of the powers, which needs no division by them."""
    size = len(matrix)
    entries = [entry for row in matrix for entry in row]
    if all_rational(entries):
        rational = fmpq_mat(size, size, entries)
        bits = max(entry.height_bits() for entry in entries)
        charge(costs.elimination(size, size, bits), _MULTIPLYING)
        bits += rational.numer_denom()[1].bit_length()
        charge((1 + size * (bits + size.bit_length()) / 30) * costs.elimination(size, size, bits), _MULTIPLYING)
        return univariate(rational.charpoly().coeffs())
    traces = []
    power = matrix
    for exponent in range(size):
        if exponent:
            power = _product(power, matrix)
        traces.append(total(power[i][i] for i in range(size)))
    return from_power_sums(traces)


# Writing the entries of a matrix power as terms of sequences: :doc:`/proofs/matrices`.

# Writing the entries of one problem in powers, known sequences, and few new ones: :doc:`/proofs/matrices`.

#: The largest m for which F(m·n) or pell(m·n) is recognised.
_REACH = 6
#: SymPy's work on one term of an entry.
_WORK_PER_SHIFT = 400


class TermWriter:
    """Writes sequences as expressions. All that need a new sequence for the same recurrence share one.

    Unless it is ``explicit``, it uses new sequences alone, which bring in no radical and no denominator.
    """

    def __init__(self, source: sp.Basic, integers: frozenset[sp.Symbol], *, explicit: bool) -> None:
        """New sequences get names that ``source`` does not use. The symbols ``integers`` stand for integers."""
        self._ring = Ring()
        self._source = source
        self._explicit = explicit
        self._impulses: dict[tuple[sp.Expr, ...], Definition] = {}
        self._bases: list[tuple[Univariate, list[Candidate]]] = []
        self._labels: list[sp.Basic] = []
        self.field = self._ring.field
        self.integers = integers

    def term(self, orbit: Orbit, index: sp.Expr) -> sp.Expr:
        """The term of ``orbit`` at ``index``."""
        if not any(orbit.values):
            return sp.S.Zero
        orbit = orbit.minimal()
        charge(_WORK_PER_SHIFT * len(orbit.values), "writing the entries of a matrix power")
        if index.is_Integer:
            return self.field.to_expr(orbit.solution().value(int(index)))
        by_factors = self._by_factors(orbit, index) if self._explicit else None
        return self._by_impulse(orbit, index) if by_factors is None else by_factors

    def _by_impulse(self, orbit: Orbit, index: sp.Expr) -> sp.Expr:
        """The term through shifts of the solution that starts 0, …, 0, 1. Its weights need no division."""
        impulse = self._impulse(orbit.annihilator)
        coefficients = orbit.annihilator.coeffs()
        parts = []
        for shift in range(orbit.annihilator.degree()):
            if weight := dot(coefficients[shift + 1 :], orbit.values):
                parts.append(self.field.to_expr(weight) * impulse(index + shift))
        return sp.Add(*parts)

    def with_distinct_names(self, answers: list[sp.Expr], given: list[Definition]) -> list[sp.Expr]:
        """``answers``, in which no two of the sequences besides the ``given`` ones have one name.

        The sum of each entry names its new sequences without regard to the others.
        """
        new = [definition for definition in definitions_in(*answers) if definition not in given]
        names = Counter(definition.name for definition in [*new, *given])
        images: dict[sp.Basic, sp.Basic] = {}
        terms = sp.Tuple(*answers).atoms(CFiniteTerm)
        for definition in new:
            if names[definition.name] > 1:
                rewritten = self._rewriting(definition)
                images |= {term: rewritten(term.index) for term in terms if definition_of(term) == definition}
        return [replace_free(answer, images) for answer in answers] if images else answers

    def _rewriting(self, definition: Definition) -> Callable[[sp.Expr], sp.Expr]:
        """The terms of ``definition`` in a sequence of ours with its recurrence, or else under a new name."""
        solution = definition.solution(self.field)
        if solution.has_preperiod:
            return replace(definition, label=Str(self._new_name()))
        orbit = Orbit(solution.recurrence.characteristic, solution.initial)
        return lambda index: self._by_impulse(orbit, index - definition.start)

    def _new_name(self) -> str:
        """A name that is not yet in use."""
        name = fresh_name("UVWYZ", self._source, *self._labels)
        self._labels.append(sp.Symbol(name))
        return name

    def _impulse(self, polynomial: Univariate) -> Definition:
        signature = tuple(map(self.field.to_expr, Recurrence(polynomial).signature))
        if signature not in self._impulses:
            initial = [0] * (len(signature) - 1) + [1]
            self._impulses[signature] = define(self._new_name(), signature, initial, 0)
        return self._impulses[signature]

    def _by_factors(self, orbit: Orbit, index: sp.Expr) -> sp.Expr | None:
        """The term with a part for each factor of the recurrence; None if that would divide by a parameter."""
        solution = orbit.solution()
        factors = solution.recurrence.classes if solution.recurrence.order else []
        if orbit.annihilator.rational is None and any(1 < p.degree() < orbit.annihilator.degree() for p, _ in factors):
            return None
        weights = fit_bases(solution, self._basis) if factors else []
        if weights is None:
            return None
        gaps = [solution.value(i) - solution.two_sided_term(i) for i in range(solution.valid_from)]
        given = poles([*orbit.annihilator.coeffs(), *orbit.values])
        if any(pole not in given for pole in poles([*gaps, *(weight for _, weight in weights)])):
            return None
        parts = [self.field.to_expr(weight) * self._write_candidate(candidate, index) for candidate, weight in weights]
        for place, gap in enumerate(gaps):
            parts.append(self.field.to_expr(gap) * (sp.KroneckerDelta(index, place) if place else sp.S.Zero**index))
        return sp.Add(*parts)

    def _basis(self, factor: Univariate) -> list[Candidate]:
        """Sequences that span the solutions of an irreducible recurrence."""
        for known, basis in self._bases:
            if known == factor:
                return basis
        pell = sources.sequence_of_definition(self._ring, predefined_sequences()["pell"])
        basis = known_basis(self._ring, factor, Hints([pell], _REACH), 0)
        if not basis or basis[0].parity is not None:
            impulse = sources.sequence_of_definition(self._ring, self._impulse(factor))
            basis = [Candidate(0, ONE, impulse, 1, shift) for shift in range(factor.degree())]
        self._bases.append((factor, basis))
        return basis

    def _write_candidate(self, candidate: Candidate, index: sp.Expr) -> sp.Expr:
        powers = index**candidate.degree * self.field.to_expr(candidate.ratio) ** index
        if candidate.sequence is None:
            return powers
        return powers * candidate.sequence.term(candidate.multiple * index + candidate.shift)


# Undoing the radicals in which SymPy writes the power of a rational matrix, by its Jordan form.


def without_radicals(entry: sp.Expr, writer: TermWriter) -> sp.Expr:
    """``entry`` with each sum of powers of conjugate roots as the rational sequence that it is."""
    bases = [power.base for power in entry.atoms(sp.Pow) if _is_power_of_root(power)]
    if not bases:
        return entry
    if any(radical.exp.q > 2 for radical in _nested_radicals(sp.Tuple(*bases))):
        raise UnsupportedError(
            "the matrix holds powers of nested cube or higher roots, which are too costly to compute with; if SymPy "
            "made them from M**k, write MatPow(M, k) instead, and MatMul(weight, MatPow(M, k)) for a product"
        )
    if entry.is_Add:
        roots = [part for part in entry.args if any(map(_is_power_of_root, part.atoms(sp.Pow)))]
        if (rational := _as_rational_sequence(sp.Add(*roots), writer)) is not None:
            return sp.Add(rational, *(part for part in entry.args if part not in roots))
    if entry.is_Add or entry.is_Mul:
        return entry.func(*(without_radicals(part, writer) for part in entry.args))
    return entry


def _is_power_of_root(power: sp.Pow) -> bool:
    return bool(power.exp.free_symbols) and power.base.is_number and not power.base.is_Rational


def _nested_radicals(expr: sp.Basic) -> list[sp.Pow]:
    """The roots of irrational numbers in ``expr``, as in Cardano's formula."""
    radicals = [power for power in expr.atoms(sp.Pow) if power.exp.is_Rational and not power.exp.is_Integer]
    return [radical for radical in radicals if not radical.base.is_Rational]


def _as_rational_sequence(expr: sp.Expr, writer: TermWriter) -> sp.Expr | None:
    """``expr`` as a sequence in the one exponent of its roots, if its terms are rational and it runs backwards."""
    exponents = {power.exp.as_coeff_Add()[1] for power in expr.atoms(sp.Pow) if _is_power_of_root(power)}
    if len(exponents) != 1:
        return None
    (index,) = exponents
    n = sp.Dummy("n", integer=True)
    stride, variable = index.as_coeff_Mul()
    if variable.is_Symbol and stride.is_Integer:
        index = variable
    general = expr.xreplace({variable: n}) if index.is_Symbol else expr.subs(index, n)
    is_integral = index.is_integer or (index.is_Symbol and index in writer.integers)
    if general.free_symbols != {n} or general.atoms(sp.Function, sp.Sum) or not is_integral:
        return None
    if _nested_radicals(general):  # the field may not hold them exactly
        return None
    with suppress(CFiniteError), portion(0.3):
        sequence = from_expression(general, n, "a", 0)
        if all(value.is_Rational for value in (*sequence.signature, *sequence.initial)):
            solution = sequence.solution(writer.field)
            if not solution.has_preperiod:
                return writer.term(Orbit(solution.recurrence.characteristic, solution.initial), index)
    return None
