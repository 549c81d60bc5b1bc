"""A whole derivation: the task, a section for each step of the record, one for each further case, and the result."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import sympy as sp

from ...arguments.sum_claims import forward_range
from ...arguments.sums import argue_row, argue_sum
from ...derivation.cases import Answer
from ...expressions.workarounds import held_sum
from ...functions import CASES, TRIGONOMETRIC
from ...simplify.placement import term_windows
from ...sums.rules.rational_telescoping.antidifference import is_reciprocal_atom
from ..definitions import definitions
from ..document.blocks import (
    Document,
    Element,
    Equation,
    Heading,
    Label,
    and_list,
    equal,
    first_of,
    inline,
    is_trivial,
    left_out,
    say,
)
from ..notation import IfNoInitialValuesYet, Notation, Told, UsesInitialValues
from .rewriting import is_last_reason
from .sections import steps_of
from .short_proofs import write_sum_argument
from .steps import as_proof, write_steps
from .theorem import (
    SumWriter,
    first_indices,
    general_conditions,
    is_possible,
    range_conditions,
    strongest_conditions,
    theorem_document,
)

CITATION = 'C. Greene and H. S. Wilf, "Closed form summation of C-finite sequences"'

#: An abridged explanation derives this many of the sums that a nested one comes to; the rest get short proofs.
_CONSTRUCTED = 2


def derivation_document(record: Answer, whole: bool, style: str = "construction") -> Document:
    if style != "construction":
        return theorem_document(record, whole, induction=style == "induction")
    general = record.general
    cases = list(_cases(record))
    ranges = forward_range(record.problem.sum_range) if record.problem.argument is None else ()
    if is_possible(record, (*ranges, *cases[0].conditions)):
        cases = [case for case in cases if is_possible(record, (*ranges, *case.conditions))]
    else:
        ranges = ()
    formulas = [case.answer.general.formula for case in cases]
    notation = Notation(general.written.ring, sp.Tuple(record.problem.parts, *formulas), whole)
    writer = _DerivationWriter(cases, ranges, notation)
    body = list(_with_initial_values(writer.derivation()))
    return Document(body, notation.text_names, notation.math_names, source=record.problem.parts)


def _with_initial_values(told: Iterable[Told]) -> Iterator[Element]:
    """Claim to do without the initial values only before they enter, and after such a claim say where they do."""
    is_claimed = has_entered = False
    for item in told:
        if isinstance(item, UsesInitialValues):
            if is_claimed and not has_entered and item.how:
                yield say(f"The initial values enter here. {item.how}")
            has_entered = True
        elif not isinstance(item, IfNoInitialValuesYet):
            yield item
        elif not has_entered:
            is_claimed = True
            yield item.element


class _ConditionalAnswer(NamedTuple):
    """The general formula of ``answer``, with the conditions that lead to that answer."""

    answer: Answer
    given: tuple[sp.Basic, ...]

    @property
    def conditions(self) -> tuple[sp.Basic, ...]:
        claimed = () if self.answer.small else self.answer.conditions
        own = strongest_conditions(self.answer, (*claimed, *general_conditions(self.answer)))
        return tuple(dict.fromkeys([*self.given, *own]))


def _cases(record: Answer, given: tuple[sp.Basic, ...] = ()) -> Iterator[_ConditionalAnswer]:
    """The general case, and then all others."""
    yield _ConditionalAnswer(record, given)
    ranges = forward_range(record.problem.sum_range) if record.problem.argument is None else ()
    for condition, branch in (*record.small, *first_indices(record, ranges), *record.special):
        yield from _cases(branch, (*given, *sorted(sp.And.make_args(condition), key=sp.default_sort_key)))


def _is_same_sum(first: sp.Basic, second: sp.Basic) -> bool:
    """Whether the two differ at most in the order of the summand's terms and factors."""
    if isinstance(first, sp.Sum) and isinstance(second, sp.Sum) and first.limits == second.limits:
        return is_trivial(equal(first.function, second.function))
    return is_trivial(equal(first, second))


class _DerivationWriter(SumWriter):
    def __init__(self, cases: Sequence[_ConditionalAnswer], ranges: tuple[sp.Basic, ...], notation: Notation) -> None:
        """``ranges`` say that the limits are not reversed."""
        super().__init__(cases[0].answer, notation)
        self._cases = cases
        bounds = [*self._problem.domain.relations(), *range_conditions(self._record)]
        if not self._has_cases:
            own = [*cases[0].conditions, *bounds]
            ranges = (*ranges, *(bound for bound in own if self._is_bound(bound)))
        #: The range of the whole explanation, which its first sentence states.
        self._range = strongest_conditions(self._record, ranges)
        self._supposed = self._beyond_range([*self._signs(), *bounds])
        tests = [test for test in self._record.conditions if isinstance(test, sp.Ne)]
        self._excluded = tests if self._has_parameters() else []

    def _is_bound(self, condition: sp.Basic) -> bool:
        integers = self._problem.integers & self._task.free_symbols
        return isinstance(condition, (sp.Ge, sp.Le)) and condition.free_symbols <= integers

    def _beyond_range(self, conditions: Iterable[sp.Basic]) -> tuple[sp.Basic, ...]:
        """Those of the ``conditions`` that do not follow from the stated range."""
        strongest = strongest_conditions(self._record, (*self._range, *conditions))
        return tuple(condition for condition in strongest if condition not in self._range)

    def derivation(self) -> Iterator[Told]:
        record, notation = self._record, self._notation
        sequences = list(definitions(notation, self._problem.summand))
        told = self._by_binomial_theorem() or write_steps(notation, list(steps_of(record.general)), _CONSTRUCTED)
        continuity = list(self._by_continuity(told))
        cases, hidden = first_of(self._cases, notation.most)
        yield from sequences
        yield from self._opening(told)
        if not self._has_cases:
            yield from self._ending_in_result(told)
            yield from continuity
        else:
            yield from told
            yield from continuity
            for case in cases[1:]:
                yield from self._further_case(case)
            yield Heading("Result")
            yield say("For ", *self._scope(self._range), ",") if self._range else say("Altogether,")
            yield from (self._result(case) for case in cases)
            yield from left_out(hidden, "cases")
        if self._function is not None and self._may_be_universal():
            yield IfNoInitialValuesYet(say("No initial value was used, so this holds for every solution."))

    def _by_binomial_theorem(self) -> list[Told]:
        """A whole row of Pascal's triangle is summed as in a textbook, where that leads to the formula."""
        formula = self._record.general.formula
        row = None if self._function else argue_row(self._task, formula, general_conditions(self._record))
        if row is None:
            return []
        heading = Heading("Use the binomial theorem", f"Lemma on {row.lemma}", row.page)
        *lines, last = *definitions(self._notation, formula), *write_sum_argument(self._notation, row)
        if isinstance(last, Equation) and last.sides[0] == row.claim.total:  # in symbols without their assumptions
            last = last._replace(sides=(self._task, *last.sides[1:-1], formula))
        return [heading, UsesInitialValues(""), *lines, last]

    def _opening(self, told: Sequence[Told]) -> Iterator[Element]:
        words = self._scope(self._range) if self._range or self._function is None else []
        scope = [", for ", *words] if words else []
        if self._function is None:
            task = ["We find a closed form for ", self._task, *scope, "."]
        else:
            task = ["We find a function ", self._function, " with ", inline(self._property()), *scope, "."]
        if any(isinstance(item, Heading) and item.cites_paper for item in told):
            task.append(f" The numbered lemmas and theorems, and the method that they give, are from {CITATION}.")
        yield say(*task)
        if self._function is not None and any(
            isinstance(item, Equation) and item.sides[0].has(sp.Sum) for item in told
        ):
            yield say("One such function is ", self._task, ".")
        if self._supposed:
            yield say("Suppose first that " if self._has_cases else "Suppose that ", *and_list(self._supposed), ".")
        if self._excluded:
            tests = and_list(self._excluded, self._notation.most)
            reason = ", that is, that 1 is not a root of the characteristic polynomial" * self._excludes_root_one()
            if self._has_cases:
                yield say("Assume for now that ", *tests, f"{reason}.")
            else:
                yield say("Assume that ", *tests, f"{reason}. The excluded values are not treated here.")

    def _excludes_root_one(self) -> bool:
        """Whether all that is excluded is that 1 is a root of the one recurrence."""
        ring = self._notation.ring
        if len(self._excluded) != 1 or len(list(ring.sequences)) != 1:
            return False
        (test,), (sequence,) = self._excluded, ring.sequences
        at_one = 1 - sp.Add(*map(ring.field.to_expr, sequence.recurrence.signature))
        return sequence.order > 1 and test.lhs - test.rhs in (at_one, -at_one)

    @property
    def _has_cases(self) -> bool:
        return len(self._cases) > 1

    def _has_parameters(self) -> bool:
        return any(not (atom.is_number or is_reciprocal_atom(atom)) for atom in self._notation.ring.field.atoms)

    def _may_be_universal(self) -> bool:
        """SymPy uses the symmetries of trigonometric functions and of Chebyshev's polynomials unasked."""
        written = self._record.general.written
        sequences = [sequence for sequence in written.ring.sequences if not sequence.exponential]
        is_special = self._problem.summand.has(*TRIGONOMETRIC, sp.chebyshevt, sp.chebyshevu, *CASES)
        is_special |= any(sequence.period or sequence.solution.has_preperiod for sequence in sequences)
        return bool(term_windows(written.ring, written.value)) and not is_special and not written.means

    def _ending_in_result(self, told: list[Told]) -> list[Told]:
        """The steps, whose last chain of equations leads from the sum to its formula."""
        result = self._result(self._cases[0])
        stated = (*self._supposed, *self._excluded)
        result = result._replace(where=tuple(condition for condition in result.where if condition not in stated))
        subject, formula = result.sides
        place = len(told) - 1 - bool(told and is_last_reason(told[-1]))
        chain = told[place] if told else None
        if not isinstance(chain, Equation) or chain.defines or not is_trivial(equal(chain.sides[-1], formula)):
            return [*told, say("Hence"), result]
        is_from_sum = _is_same_sum(chain.sides[0], subject)
        if not is_from_sum and self._record.general.written.plain is not None:  # the chain only checks a factoring
            return [*told, say("Hence"), result]
        sides = (subject, *chain.sides[is_from_sum:-1], formula)
        where = self._beyond_range([*result.where, *(test for test in chain.where if test not in stated)])
        return [*told[:place], result._replace(sides=sides, where=where), *told[place + 1 :]]

    def _result(self, case: _ConditionalAnswer) -> Equation:
        subject = self._task if self._function is None else self._function(self._problem.argument)
        where = self._beyond_range(case.conditions)
        return Equation((subject, case.answer.general.formula), where, defines=isinstance(subject, Label))

    def _further_case(self, case: _ConditionalAnswer) -> Iterator[Told]:
        answer, problem = case.answer, case.answer.problem
        yield Heading("The case", case=self._beyond_range(case.conditions) or case.conditions)
        ranges = forward_range(self._problem.sum_range) if self._function is None else ()
        if ranges and problem.sum_range.terms != 0 and not is_possible(self._record, (*ranges, *case.conditions)):
            yield say("The limits are reversed, so the sum means minus the sum of the terms strictly between them.")
        yield from definitions(self._notation, sp.Tuple(problem.summand, answer.general.formula))
        if problem.summand == 0:
            yield say("Here every term is 0.")
        else:
            yield from as_proof(self._proof_of_case(answer))

    def _proof_of_case(self, answer: Answer) -> Iterator[Told]:
        """The shortest argument for the general formula of ``answer``, or else its own steps."""
        notation = self._notation.within(answer.general.written.ring, ())
        total = held_sum(answer.problem.summand, answer.problem.sum_range)
        if answer.problem.summand != self._problem.summand and answer.problem.sum_range == self._problem.sum_range:
            yield say("Here the summand is ", answer.problem.summand, ".")
        argument = None
        if self._function is None:
            ranges = [bound for bound in self._range if bound.free_symbols <= total.free_symbols]
            conditions = (*ranges, *answer.conditions, *general_conditions(answer))
            argument = argue_sum(total, answer.general.formula, conditions, everywhere=not self._range)
        if argument is None:
            yield from write_steps(notation, list(steps_of(answer.general)))
        else:
            yield from write_sum_argument(notation, argument)
