"""The cases that the general formula leaves out: other regions, small indices and exceptional parameters.

Each is the same problem within a region or with a value put in, derived afresh. Whatever no case covers keeps the
unevaluated Sum. Proofs: :doc:`/proofs/parameters` and :doc:`/proofs/late-starts`.
"""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cached_property, reduce

import sympy as sp

from ..budget import charge, portion
from ..domains import indices
from ..domains.regions import Piece
from ..errors import DivergenceError, InvalidInputError, LimitError, UndefinedTermError, UnsupportedError, quote
from ..expressions.binding import replace_free, substitute
from ..expressions.term import definitions_in
from ..expressions.workarounds import held_sum
from ..proof.claims import Equality
from ..proof.tree import Proof, rule
from ..simplify.formula import with_lower_terms
from ..sums.empty_ranges import EmptyRange
from ..sums.rules.cases import regions_of
from .angles import Angles, at_residue, periods_of, with_joined_exponentials
from .conditions import Exclusions, exclusions, guard_formula, vanishes_at
from .divisors import fails_at, hidden_conditions, missed_empty_ranges
from .general import GeneralFormula, solve_general
from .merging import RegionAnswer, by_region
from .problem import Problem

#: Past this many small indices, the rest keep the unevaluated Sum.
MAX_SMALL_CASES = 200

#: How many more indices past an upper bound get a branch than the late sequences account for.
_BEYOND = 12
#: With more exceptional angles in a period than this, only the whole periods get a branch.
_MAX_ANGLES = 8
#: SymPy's work on one more branch of a Piecewise.
_WORK_PER_BRANCH = 3_000
#: A case that ends in one of these keeps the unevaluated Sum.
_NO_BRANCH = (UndefinedTermError, UnsupportedError, DivergenceError, LimitError)

Branch = tuple[sp.Basic, "Answer"]


@rule
class Answer(Proof):
    """The root of the proof of a sum: the ``small`` cases, else the general formula, else the ``special`` cases."""

    page = "parameters"
    lemma = "exceptional cases"
    problem: Problem
    general: GeneralFormula
    conditions: tuple[sp.Basic, ...]
    small: tuple[Branch, ...]
    special: tuple[Branch, ...]
    #: Whether the special cases are all that the conditions exclude.
    complete: bool
    #: If the answer has several regions: all of it, with a formula that serves several of them written once.
    merged: sp.Expr | None = None

    @cached_property
    def claim(self) -> Equality:  # type: ignore[override]
        problem = self.problem
        parities = [sp.Eq(power, sign, evaluate=False) for power, sign in problem.signs]
        conditions = (*problem.domain.relations(), *parities)
        total = held_sum(problem.summand, problem.sum_range)
        return Equality(total, self.result, conditions, is_indefinite=problem.argument is not None)

    @cached_property
    def unconditional(self) -> sp.Expr:
        """The answer wherever ``conditions`` hold."""
        pieces = [(record.result, condition) for condition, record in self.small]
        return sp.Piecewise(*pieces, (self.general.formula, True)) if pieces else self.general.formula

    @property
    def restrictions(self) -> tuple[sp.Basic, ...]:
        """The conditions besides those of the region that the problem is posed in."""
        given = self.problem.domain.relations()
        return tuple(condition for condition in self.conditions if condition not in given)

    @cached_property
    def result(self) -> sp.Expr:
        """The answer within the region of the problem."""
        if self.merged is not None:
            return self.merged
        if not self.restrictions:
            return self.unconditional
        if not (self.small or self.special or self.complete):
            return guard_formula(self.general.formula, self.restrictions, self.problem.fallback)
        pieces = [(record.result, condition) for condition, record in self.small]
        pieces.append((self.general.formula, sp.And(*self.restrictions)))
        pieces += [(record.result, condition) for condition, record in self.special]
        last = pieces.pop()[0] if self.complete else self.problem.fallback
        return sp.Piecewise(*pieces, (last, True))


def solve(problem: Problem) -> Answer:
    """The complete answer to ``problem``."""
    argument = problem.argument
    if argument is not None and (argument.is_even is not None or argument.is_nonpositive):
        _require_valid_at_next_index(problem, argument)
    parts = regions_of(Piece(problem.summand, problem.sum_range), problem.roles)
    if len(parts) > 1:
        return _by_region(problem, [replace(problem, domain=part.domain) for part in parts])
    general = solve_general(problem)
    if sign := _deciding_sign(problem, general):
        return _by_parity(problem, sign)
    small, ranges = _small_cases(problem, general)
    excluded = exclusions(general.nonzero, problem)
    special, covers_zeros = _special_cases(problem, excluded)
    stated = [*ranges, *general.others, *excluded.conditions]
    hidden = [condition for condition in hidden_conditions(problem, general) if condition not in stated]
    missed = missed_empty_ranges(problem, general.formula, hidden)
    empty = _empty_cases(problem, missed, [*ranges, *excluded.conditions, *(~c for c, _ in small)])
    otherwise = _other_branches(problem, general)
    special = (*empty, *special)
    conditions = (*problem.domain.relations(), *stated, *hidden, *(~c for c, _ in empty))
    covers_all = covers_zeros and not (ranges or hidden) and len(otherwise) == len(general.others)
    complete = covers_all and bool(special + otherwise)
    return _with_lower_terms(Answer(problem, general, conditions, small, special + otherwise, complete))


def _with_lower_terms(record: Answer) -> Answer:
    """``record`` with a shorter formula that SymPy cannot evaluate at one index, and a branch for that index."""
    problem, general = record.problem, record.general
    if problem.argument is not None or problem.domain.bounds or problem.signs or general.bounds or record.small:
        return record
    if (lowered := with_lower_terms(general.written)) is None:
        return record
    try:
        small = tuple((sp.Eq(name, value), _solve_case(problem.at(name, value))) for name, value in lowered.lost)
    except _NO_BRANCH:
        return record
    return replace(record, general=replace(general, written=lowered.written), small=small)


def _by_region(problem: Problem, parts: list[Problem]) -> Answer:
    """The first region has the general formula, and the others are special cases."""
    first = solve(parts[0])
    records = [first]
    for part in parts[1:]:
        with suppress(*_NO_BRANCH):
            records.append(_solve_case(part))
    inside = first.problem.domain.relations()
    small = tuple((sp.And(condition, *inside), record) for condition, record in first.small)
    special = [(sp.And(condition, *inside), record) for condition, record in first.special]
    special += [(sp.And(*record.problem.domain.relations()), record) for record in records[1:]]
    complete = len(records) == len(parts) and (first.complete or not first.restrictions)
    unsolved = [part.domain for part in parts if all(part is not record.problem for record in records)]
    answers = [RegionAnswer(record.problem.domain, record.result) for record in records]
    fallback = problem.fallback if unsolved else sp.nan
    whole = by_region(answers, unsolved, fallback)
    return Answer(problem, first.general, first.conditions, small, tuple(special), complete, whole)


def _require_valid_at_next_index(problem: Problem, argument: sp.Symbol) -> None:
    """T(j + 1) lies outside such assumptions, so SymPy must not use them to simplify T."""
    plain = sp.Dummy(argument.name, integer=True)
    result = solve(replace(problem, argument=plain, sum_range=problem.sum_range._replace(upper=plain - 1))).result
    if replace_free(replace_free(result, {plain: argument}), {argument: plain}) != result:
        raise InvalidInputError(
            f"the assumptions on {quote(argument)} do not hold for {quote(argument)} + 1; declare it just an integer"
        )


def _solve_case(problem: Problem) -> Answer:
    """A case may use only a part of the work that is left, so that it cannot cost the general formula."""
    with portion(0.5):
        charge(_WORK_PER_BRANCH, "deriving an exceptional case")
        return solve(problem)


def _is_possible(problem: Problem, name: sp.Symbol, value: sp.Expr) -> bool:
    """Whether the assumptions and the region let ``name`` have ``value``."""
    return sp.Eq(name, value) is not sp.false and not problem.domain.substitute({name: value}).is_plainly_empty()


def _special_cases(problem: Problem, excluded: Exclusions) -> tuple[tuple[Branch, ...], bool]:
    """A branch for each exceptional value or angle that has an answer, and whether that leaves nothing out."""
    complete = excluded.complete
    branches = []
    for name, value in excluded.values:
        try:
            if _is_possible(problem, name, value):
                branches.append((sp.Eq(name, value), _solve_case(problem.at(name, value))))
        except _NO_BRANCH:
            complete = False
    for angles in excluded.angles:
        found, is_covered = _angle_cases(problem, angles)
        branches += found
        complete &= is_covered
    return tuple(branches), not excluded.conditions or (complete and bool(branches))


def _angle_cases(problem: Problem, angles: Angles) -> tuple[list[Branch], bool]:
    """A branch for each residue modulo the period of the summand, and whether all have one."""
    variables = {problem.sum_range.variable, *(v for inner in problem.summand.atoms(sp.Sum) for v in inner.variables)}
    integers = problem.integers | variables
    given = with_joined_exponentials(problem.summand)
    period = reduce(sp.Rational.lcm, periods_of(given, angles.turns, variables), angles.period)
    if period / angles.period * len(angles.residues) > _MAX_ANGLES:
        angles, is_all = Angles(angles.turns, period, (sp.S.Zero,) * angles.holds(sp.S.Zero)), False
    else:
        angles, is_all = angles.refine(period), True
    branches = []
    for residue, equation in zip(angles.residues, angles.equations(integers), strict=True):
        with suppress(*_NO_BRANCH):
            summand = at_residue(given, angles, residue, integers)
            if summand != given:
                branches.append((sp.Eq(equation, 0), _solve_case(replace(problem, summand=summand, source=None))))
    return branches, is_all and len(branches) == len(angles.residues)


def _other_branches(problem: Problem, general: GeneralFormula) -> tuple[Branch, ...]:
    """A branch for each relation in parameters, such as x > 0 or x ≠ y, that a Piecewise was taken to meet."""
    branches = []
    for test in general.others:
        if test.is_Relational and problem.summand.has(test, test.negated):
            with suppress(*_NO_BRANCH):
                summand = substitute(problem.summand, {test: sp.false, test.negated: sp.true})
                branches.append((test.negated, _solve_case(replace(problem, summand=summand, source=None))))
    return tuple(branches)


def _deciding_sign(problem: Problem, general: GeneralFormula) -> sp.Expr | None:
    """A power (−1)^m with an integer m, for which (−1)^m ± 1 is a denominator."""
    for factor in general.nonzero:
        constant, rest = factor.as_coeff_Add()
        if abs(constant) == 1 and rest.is_Pow and rest.base == -1 and indices.is_integral(rest.exp, problem.integers):
            return rest
    return None


def _by_parity(problem: Problem, sign: sp.Expr) -> Answer:
    """Odd exponents have the general formula, unless the sum diverges for them alone."""
    branches, failures = [], []
    for residue in (1, 0):
        try:
            record = solve(replace(problem, signs=(*problem.signs, (sign, (-1) ** residue))))
            branches.append((sp.Eq(sp.Mod(sign.exp, 2), residue), record))
        except DivergenceError as error:
            failures.append(error)
    if not branches:
        raise failures[0]
    (parity, first), *other = branches
    complete = bool(other) and not first.restrictions
    small = _for_both_parities(first.small, sign)
    special = (*other, *first.special) if other else _for_both_parities(first.special, sign)
    return replace(first, conditions=(parity, *first.conditions), small=small, special=special, complete=complete)


def _for_both_parities(branches: tuple[Branch, ...], sign: sp.Expr) -> tuple[Branch, ...]:
    """The ``branches``, derived again without a value for ``sign``, since their conditions do not ask for a parity."""
    found = []
    for condition, record in branches:
        signs = tuple(pair for pair in record.problem.signs if pair[0] != sign)
        is_general = signs == record.problem.signs
        found.append((condition, record if is_general else solve(replace(record.problem, signs=signs))))
    return tuple(found)


def _exceptional_terms(problem: Problem) -> int:
    """Past an upper bound, the cases end only at the start of a sequence, which is at most this far away."""
    return min(MAX_SMALL_CASES, 1 + sum(len(definition.initial) for definition in definitions_in(problem.summand)))


def _small_cases(problem: Problem, general: GeneralFormula) -> tuple[tuple[Branch, ...], list[sp.Basic]]:
    """Branches for the indices just outside each bound, and conditions that exclude what lies beyond those."""
    branches, ranges = [], []
    for bound in general.bounds:
        if problem.domain.bounds and problem.domain.implies(bound):
            continue
        constant, form = bound.as_coeff_Add()
        direction, name = form.as_coeff_Mul()
        if not name.is_Symbol:
            ranges.append(form >= -constant)
            continue
        edge = -constant * direction  # the last index that the formula, or a branch, covers
        lowest = -1 if problem.domain.bounds and problem.domain.implies(name + 1) else 0  # an empty sum
        for count in range(MAX_SMALL_CASES):
            value = edge - direction
            if (value < lowest and direction > 0) or (value < 1 and name.is_positive):
                break
            if problem.domain.bounds and _is_settled(problem, direction * (name - edge) >= 0):
                break
            try:
                record = _solve_case(problem.at(name, value)) if _is_possible(problem, name, value) else None
            except _NO_BRANCH:
                break
            if record and direction < 0 and count >= _exceptional_terms(problem) + (not record.restrictions) * _BEYOND:
                break  # cases without end; sooner if each has cases of its own
            if record and (
                record.restrictions or record.small or not vanishes_at(general.formula - record.result, name, value)
            ):
                branches.append((sp.Eq(name, value), record))
            edge = value
        ranges.append(name >= edge if direction > 0 else name <= edge)
    branches.sort(key=lambda branch: sp.default_sort_key(branch[0]))
    return tuple(branches), [condition for condition in ranges if not _is_settled(problem, condition)]


def _empty_cases(problem: Problem, missed: list[EmptyRange], conditions: Sequence[sp.Basic]) -> tuple[Branch, ...]:
    """The branch 0 for each ``missed`` empty range that meets the ``conditions``."""
    branches = []
    for empty in missed:
        case = replace(problem, summand=sp.S.Zero, source=None)
        if empty.solution and indices.is_integral(empty.solution[1], problem.integers):
            if not _is_possible(problem, *empty.solution) or fails_at(conditions, empty):
                continue
            case = case.at(*empty.solution)
        branches.append((empty.condition, _solve_case(case)))
    return tuple(branches)


def _is_settled(problem: Problem, condition: sp.Basic) -> bool:
    """Whether the assumptions or the region imply an inequality."""
    if not (problem.domain.bounds and condition.is_Relational):
        return condition is sp.true
    return problem.domain.implies(condition.gts - condition.lts)
