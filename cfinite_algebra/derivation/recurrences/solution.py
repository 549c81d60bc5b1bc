"""The general solution of each recurrence, its constants, and the values of parameters that need their own solution."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from enum import Enum, auto
from typing import NamedTuple

import sympy as sp

from ...algebra.field import Field
from ...algebra.matrices import Matrix, Vector, combination, determinant, echelon, transpose
from ...algebra.radicals import polynomial_expr, radicals
from ...algebra.scalars import ONE, ZERO, Scalar, poles, prime_factors
from ...algebra.univariate import Univariate, discriminant, factor, monic, product, univariate
from ...budget import afford, charge, portion
from ...errors import CFiniteError, InvalidInputError, UndefinedTermError, UnsupportedError, quote
from ...expressions.binding import substitute
from ...proof.claims import Equality
from ...proof.tree import Proof, rule
from ...ring.trigonometric import as_exponentials
from ...sequences.solving import SolvedSystem, StatedEquation, solve_system
from ...sequences.systems import LinearCondition, Sought, TermAt
from ...simplify.binet import conjugate_pair
from ..conditions import may_vanish
from .equations import (
    LinearRecurrence,
    RecurrenceProblem,
    StandardForm,
    eliminate,
    remove_sums,
    standard_form,
)
from .families import (
    ConjugateRoots,
    CosineAndSine,
    ExponentialPolynomial,
    FunctionFamily,
    PowersOfRoot,
    apply_shifts,
    formula_of,
    least_index,
    monomials,
    superpose_forms,
    value_at,
)
from .first_terms import TermsFromEquations, work_out_terms
from .forcing import Forcing, UndeterminedCoefficients, particular_solutions, read_forcing

#: How many special values of the parameters get a solution of their own.
_MOST_CASES = 4
#: How many values of a symbolic index are tried, to find one at which both solutions can be compared.
_SAMPLES = 12


class CharacteristicFactor(NamedTuple):
    """A monic factor of a characteristic polynomial, and the functions that its roots give."""

    polynomial: Univariate
    multiplicity: int
    families: tuple[FunctionFamily, ...]


@rule
class HomogeneousSolutions(Proof):
    """The characteristic ``polynomial`` has these ``factors``, so the ``basis`` spans the homogeneous solutions."""

    page = "solving"
    lemma = "the homogeneous equation"

    polynomial: Univariate
    factors: tuple[CharacteristicFactor, ...]
    claim: Equality

    @property
    def basis(self) -> list[ExponentialPolynomial]:
        pairs = [(family, own.multiplicity) for own in self.factors for family in own.families]
        return [form for family, multiplicity in pairs for form in monomials(family, range(multiplicity))]


@rule
class SequenceFormula(Proof):
    """``sequence`` is ``form`` from the index ``start`` on, by ``recurrence``. The ``steps`` give single terms."""

    sequence: Sought
    recurrence: LinearRecurrence
    forcing: Forcing
    form: ExponentialPolynomial
    start: int
    steps: tuple[TermsFromEquations, ...]
    #: The terms before ``start``.
    earlier: dict[int, Scalar]
    claim: Equality

    @property
    def extended_start(self) -> int:
        """The least index from which ``form`` is right, as it may give earlier terms too."""
        start = self.start
        lowest = least_index([self.form], min(self.earlier, default=start))
        while start > lowest and self.earlier[start - 1] == value_at(self.form, start - 1):
            start -= 1
        return start


@rule
class GeneralSolution(SequenceFormula):
    """The particular solutions plus the homogeneous one whose ``constants`` the ``conditions`` determine."""

    page = "solving"
    lemma = "the general solution"

    homogeneous: HomogeneousSolutions
    particular: tuple[UndeterminedCoefficients, ...]
    conditions: tuple[LinearCondition, ...]
    constants: Vector
    #: That of the equations for the constants.
    determinant: Scalar


@rule
class BackSubstitution(SequenceFormula):
    """The recurrence has one term of the sequence, and the ``others`` in it are known."""

    page = "solving"
    lemma = "combinations of equations"

    others: tuple[SequenceFormula, ...]


class Degeneracy(Enum):
    """What happens where an assumption on the parameters fails."""

    ORDER_DROPS = auto()
    ROOTS_MEET = auto()
    RESONANCE = auto()
    SINGULAR_CONDITIONS = auto()
    DIVISION = auto()


class SpecialValue(NamedTuple):
    parameter: sp.Symbol
    value: sp.Expr


@rule
class WorkedRecurrence(Proof):
    """The ``formulas`` are the only solution, where none of the ``nonzero`` expressions is 0.

    The ``cases`` are the solutions of the same problem at the ``special`` values, where one of them is.
    """

    page = "solving"
    lemma = "the general solution"

    problem: RecurrenceProblem
    given: tuple[StandardForm, ...]
    #: The same without sums.
    recurrences: tuple[LinearRecurrence, ...]
    formulas: tuple[SequenceFormula, ...]
    nonzero: dict[sp.Expr, Degeneracy]
    claim: Equality
    special: tuple[SpecialValue, ...] = ()
    cases: tuple[WorkedRecurrence, ...] = ()


def work_out(solved: SolvedSystem) -> WorkedRecurrence:
    """The textbook's way to the solution that the solver found, also where roots meet or resonance sets in."""
    general = _work_out_general(solved)
    cases = {}
    for special in list(_special_values(general))[:_MOST_CASES]:
        with suppress(CFiniteError), portion(0.5):  # the explanation claims nothing about a value without a case
            cases[special] = _work_out_general(_solve_at(solved, special))
    return replace(general, special=tuple(cases), cases=tuple(cases.values()))


def _work_out_general(solved: SolvedSystem) -> WorkedRecurrence:
    problem = RecurrenceProblem.of(solved)
    pairs = zip(solved.system.equations, solved.firsts, strict=True)
    given = tuple(standard_form(problem, equation, first) for equation, first in pairs)
    recurrences = tuple(remove_sums(problem, equation) for equation in given)
    formulas: dict[Sought, SequenceFormula] = {}
    while unsolved := [sequence for sequence in solved.system.sequences if sequence not in formulas]:
        options = [own for own in recurrences if len([place for place in own.terms if place.sequence in unsolved]) == 1]
        recurrence = options[0] if options else _least_recurrence(problem, recurrences, unsolved)
        places = [place for place in recurrence.terms if place.sequence in unsolved]
        solve = _substitute_back if len(places) == 1 else _solve_recurrence
        formulas[places[0].sequence] = solve(problem, given, recurrence, formulas)
    found = tuple(formulas.values())
    _require_far_conditions_used(problem, found)
    for formula in found:
        _compare_with_solver(problem, formula)
    nonzero = _assumptions(problem, recurrences, found)
    hypotheses = [problem.n >= max(formula.start for formula in found), *(sp.Ne(expr, 0) for expr in nonzero)]
    left, right = sp.Tuple(*(own.claim.left for own in found)), sp.Tuple(*(own.claim.right for own in found))
    return WorkedRecurrence(problem, given, recurrences, found, nonzero, Equality(left, right, tuple(hypotheses)))


def _least_recurrence(
    problem: RecurrenceProblem, recurrences: Sequence[LinearRecurrence], unsolved: Sequence[Sought]
) -> LinearRecurrence:
    """A recurrence for one of the ``unsolved`` sequences alone: a given one if possible, or else the first's."""
    alone = [sequence for own in recurrences for sequence in unsolved if {p.sequence for p in own.terms} == {sequence}]
    return eliminate(problem, recurrences, (alone or unsolved)[0])


def _substitute_back(
    problem: RecurrenceProblem,
    given: Sequence[StandardForm],
    recurrence: LinearRecurrence,
    formulas: Mapping[Sought, SequenceFormula],
) -> SequenceFormula:
    ((sequence, shift),) = (place for place in recurrence.terms if place.sequence not in formulas)
    others = {place: c for place, c in recurrence.terms.items() if place.sequence in formulas}
    forcing = read_forcing(problem.field, recurrence.right, problem.n, recurrence.first, recurrence.first + shift)
    parts = [(-c, apply_shifts({at: ONE}, formulas[other].form)) for (other, at), c in others.items()]
    total = superpose_forms([*parts, (ONE, forcing.form)])
    form = apply_shifts({-shift: ONE / recurrence.terms[TermAt(sequence, shift)]}, total)
    first = max([forcing.first, *(formulas[other].extended_start - at for other, at in others)])
    start = least_index([form], first + shift)
    steps, values = _first_terms(problem, given, formulas, sequence, start)
    used = tuple(dict.fromkeys(formulas[place.sequence] for place in others))
    claim = _formula_claim(problem, sequence, form, start)
    return BackSubstitution(sequence, recurrence, forcing, form, start, steps, values, claim, used)


def _solve_recurrence(
    problem: RecurrenceProblem,
    given: Sequence[StandardForm],
    recurrence: LinearRecurrence,
    formulas: Mapping[Sought, SequenceFormula],
) -> SequenceFormula:
    field, n = problem.field, problem.n
    (sequence,) = {place.sequence for place in recurrence.terms}
    operator = {place.at: c for place, c in recurrence.terms.items()}
    lowest, order = min(operator), max(operator) - min(operator)
    afford(200 * order**3, "a worked solution of this order")
    polynomial = univariate(operator.get(lowest + k, ZERO) for k in range(order + 1))
    homogeneous = _homogeneous_solutions(field, polynomial)
    forcing = read_forcing(field, recurrence.right, n, recurrence.first, recurrence.first + lowest)
    trials = particular_solutions(operator, polynomial, forcing.form, n)
    particular = superpose_forms((ONE, trial.solution) for trial in trials)
    start = least_index([forcing.form], forcing.first + lowest)

    basis = homogeneous.basis
    stated = [*problem.solved.system.conditions, *(_value_condition(*pair) for pair in problem.free.items())]
    usable = [c for c in stated if all(t.func == sequence for t in c.weights) and all(p.at >= start for p in c.places)]
    consecutive = [_value_condition(TermAt(sequence, start + k), sp.S.Zero) for k in range(order)]
    candidates = usable + consecutive
    rows = [[_left_side(field, condition, form) for form in basis] for condition in candidates]
    chosen = echelon(transpose(rows))[1]
    further = [candidates[k].places[0] for k in chosen if k >= len(usable)]
    steps, values = _first_terms(problem, given, formulas, sequence, start, further)
    conditions = [usable[k] for k in chosen if k < len(usable)]
    conditions += [_value_condition(place, field.to_expr(values.pop(place.at))) for place in further]

    matrix: Matrix = [rows[k] for k in chosen]
    targets = [field.convert(condition.value) - _left_side(field, condition, particular) for condition in conditions]
    constants = combination(transpose(matrix), targets)
    assert constants is not None, "the rows are independent"
    form = superpose_forms([*zip(constants, basis, strict=True), (ONE, particular)])
    common = (sequence, recurrence, forcing, form, start, steps, values, _formula_claim(problem, sequence, form, start))
    return GeneralSolution(*common, homogeneous, trials, tuple(conditions), constants, determinant(matrix))


def _formula_claim(problem: RecurrenceProblem, sequence: Sought, form: ExponentialPolynomial, start: int) -> Equality:
    return Equality(sequence(problem.n), formula_of(form, problem.n), (problem.n >= start,))


def _homogeneous_solutions(field: Field, polynomial: Univariate) -> HomogeneousSolutions:
    factors = [CharacteristicFactor(p, count, _families_of(field, p)) for p, count in factor(monic(polynomial))]
    factors.sort(key=_rational_roots_first)
    x = sp.Dummy("x")
    powers = (polynomial_expr(field, own.polynomial, x) ** own.multiplicity for own in factors)
    factored = sp.Mul(field.to_expr(polynomial[polynomial.degree()]), *powers)
    return HomogeneousSolutions(polynomial, tuple(factors), Equality(polynomial_expr(field, polynomial, x), factored))


def _rational_roots_first(own: CharacteristicFactor) -> tuple[int, Scalar]:
    """Sorts the rational roots by their size, before all others."""
    p = own.polynomial
    return (0, -p[0]) if p.degree() == 1 and p.rational is not None else (p.degree(), ZERO)


def _families_of(field: Field, p: Univariate) -> tuple[FunctionFamily, ...]:
    """The functions for the roots of the squarefree ``p``."""
    charge(2000 * p.degree(), "naming the roots")
    if p.degree() == 1:
        return (PowersOfRoot.of(field, -p[0]),)
    if p.degree() == 2 and (pair := conjugate_pair(field, p)):
        return (CosineAndSine(field, p, pair.modulus, pair.angle, pair.height),)
    if p.degree() == 2 and not any(map(field.atoms_of, p.coeffs())):
        roots = [field.convert(sp.sqrtdenest(root)) for root in radicals(field, p)]
        if not any(map(field.atoms_of, roots)):
            return tuple(PowersOfRoot.of(field, root) for root in roots)
    return (ConjugateRoots(field, p, tuple(map(field.to_expr, p.coeffs()))),)


def _value_condition(place: TermAt, value: sp.Expr) -> LinearCondition:
    return LinearCondition({place.sequence(place.at): sp.S.One}, value)


def _left_side(field: Field, condition: LinearCondition, form: ExponentialPolynomial) -> Scalar:
    """The left side of ``condition`` for the sequence ``form``."""
    total: Scalar = ZERO
    for term, weight in condition.weights.items():
        (index,) = term.args
        if not index.is_Integer and any(isinstance(family, ConjugateRoots) for family, _ in form):
            raise UnsupportedError(
                f"no worked solution: {quote(term)} has a symbolic index, and the roots are not explicit; "
                "give the index an integer value"
            )
        value = value_at(form, int(index)) if index.is_Integer else field.convert(formula_of(form, index))
        total += field.convert(weight) * value
    return total


def _first_terms(
    problem: RecurrenceProblem,
    given: Sequence[StandardForm],
    formulas: Mapping[Sought, SequenceFormula],
    sequence: Sought,
    start: int,
    further: Sequence[TermAt] = (),
) -> tuple[tuple[TermsFromEquations, ...], dict[int, Scalar]]:
    """The terms of ``sequence`` before ``start`` and the ``further`` ones, with the steps that give them."""
    wanted = [*(TermAt(sequence, index) for index in range(problem.solved.ranges.starts[sequence], start)), *further]
    known = {place: problem.field.convert(value) for place, value in problem.known.items()}
    for formula in formulas.values():
        known |= {place: value for step in formula.steps for place, value in step.values.items()}
    steps = work_out_terms(problem, given, known, wanted)
    known |= {place: value for step in steps for place, value in step.values.items()}
    return steps, {place.at: known[place] for place in wanted}


def _require_far_conditions_used(problem: RecurrenceProblem, formulas: Sequence[SequenceFormula]) -> None:
    """With a symbolic index the comparison with the solver is no proof, so the steps must be equivalences."""
    conditions = problem.solved.system.conditions
    far = [condition for condition in conditions if condition.is_far]
    formula, *others = formulas
    is_direct = isinstance(formula.recurrence, StandardForm) and not (others or formula.steps or formula.earlier)
    used = formula.conditions if is_direct and isinstance(formula, GeneralSolution) else ()
    if far and any(condition not in used for condition in conditions):
        raise UnsupportedError(
            f"no worked solution: the condition {far[0]} has a symbolic index, which is explained only for one plain "
            "recurrence with no surplus condition; give the index an integer value"
        )


def _compare_with_solver(problem: RecurrenceProblem, formula: SequenceFormula) -> None:
    """Raise unless both have the same terms. Their difference obeys a recurrence, so finitely many decide."""
    field = problem.field
    definition = problem.solved.definitions[formula.sequence]
    solution = definition.solution(field)
    order = solution.recurrence.order + sum(family.order * (h + 1) for family, h in formula.form)
    places = range(solution.start, max(formula.start, solution.valid_from) + order)
    own = [formula.earlier[k] if k < formula.start else value_at(formula.form, k) for k in places]
    differences = [value - solution.value(k) for k, value in zip(places, own, strict=True)]
    terms = (term for condition in problem.solved.system.conditions for term in condition.weights)
    ends = sorted(sp.Tuple(*terms).free_symbols, key=sp.default_sort_key)
    unsettled = [field.to_expr(difference) for difference in differences if difference]
    for trial in range(_SAMPLES):
        point = {end: sp.Integer(places.stop + trial + 3 * place) for place, end in enumerate(ends)}
        with suppress(UndefinedTermError, InvalidInputError):
            if not any(Field().convert(as_exponentials(substitute(expr, point))) for expr in unsettled):
                return
            break
    raise UnsupportedError(f"no worked solution: the formula for {quote(definition.name)} could not be confirmed")


def _assumptions(
    problem: RecurrenceProblem, recurrences: Sequence[LinearRecurrence], formulas: Sequence[SequenceFormula]
) -> dict[sp.Expr, Degeneracy]:
    """The irreducible expressions in the parameters that the steps need to be nonzero, each with its first reason."""
    needed: list[tuple[Scalar, Degeneracy]] = []
    used = [c for recurrence in recurrences for c in recurrence.terms.values()]
    for formula in formulas:
        if isinstance(formula, GeneralSolution):
            polynomial = formula.homogeneous.polynomial
            distinct = product(own.polynomial for own in formula.homogeneous.factors)
            needed += [(polynomial[k], Degeneracy.ORDER_DROPS) for k in (polynomial.degree(), 0)]
            if distinct.rational is None:
                needed.append((discriminant(distinct), Degeneracy.ROOTS_MEET))
            needed += [(trial.resultant, Degeneracy.RESONANCE) for trial in formula.particular]
            needed.append((formula.determinant, Degeneracy.SINGULAR_CONDITIONS))
            used += [*formula.constants, *(c for trial in formula.particular for c in trial.weights)]
            used += [c for trial in formula.particular for image in trial.images for own in image.values() for c in own]
        else:
            terms = formula.recurrence.terms.items()
            needed += [(c, Degeneracy.DIVISION) for place, c in terms if place.sequence == formula.sequence]
        used += formula.recurrence.terms.values()
        used += [c for step in formula.steps for c in (*step.factors, *step.values.values())]
        used += [c for coordinates in formula.form.values() for c in coordinates]
    needed += [(prime, Degeneracy.DIVISION) for prime in poles(used)]
    nonzero: dict[sp.Expr, Degeneracy] = {}
    for value, reason in needed:
        for prime, _ in prime_factors(value):
            expr = problem.field.to_expr(prime).as_content_primitive()[1]
            if may_vanish(expr) and -expr not in nonzero:
                nonzero.setdefault(expr, reason)
    return nonzero


def _special_values(general: WorkedRecurrence) -> Iterator[SpecialValue]:
    """Where roots meet or resonance sets in, as far as that is a linear equation for one parameter."""
    for expr, reason in general.nonzero.items():
        if reason not in (Degeneracy.ROOTS_MEET, Degeneracy.RESONANCE):
            continue
        for parameter in sorted(expr.free_symbols, key=sp.default_sort_key):
            if expr.is_polynomial(parameter) and (slope := expr.diff(parameter)).is_number:
                yield SpecialValue(parameter, sp.expand(parameter - expr / slope))
                break


def _solve_at(solved: SolvedSystem, special: SpecialValue) -> SolvedSystem:
    """The same problem, on the same ranges, with the ``special`` value put in."""
    point = {special.parameter: special.value}
    equations = []
    for equation, first in zip(solved.system.equations, solved.firsts, strict=True):
        source = equation.source
        equations.append(StatedEquation(substitute(source.expr, point), first, substitute(source.left, point)))
    zeros = (sp.Add(*map(sp.Mul, c.weights.values(), c.weights)) - c.value for c in solved.system.conditions)
    return solve_system(equations, [substitute(zero, point) for zero in zeros])
