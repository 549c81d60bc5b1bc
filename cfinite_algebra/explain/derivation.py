"""A whole derivation: the task, a section for each step of the record, one for each further case, and the result."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import sympy as sp

from ..arguments.sum_claims import forward_range
from ..arguments.sums import argue_sum
from ..derivation.cases import Answer
from ..expressions.workarounds import held_sum
from ..functions import CASES, TRIGONOMETRIC
from ..simplify.placement import term_windows
from ..sums.rules.rational_telescoping.antidifference import is_reciprocal_atom
from .blocks import (
    Document,
    Element,
    Equation,
    Heading,
    Label,
    comma_list,
    equal,
    first_of,
    inline,
    is_trivial,
    left_out,
    say,
)
from .definitions import definitions
from .notation import IfNoInitialValuesYet, Notation, Told, UsesInitialValues, at_least_zero
from .sections import steps_of
from .steps import as_proof, write_steps
from .sum_arguments import write_sum_argument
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

#: A heading that cites one of the paper's results. Ours go by names.
_NUMBERED = re.compile(r"(Lemma|Theorem) \d")
#: An abridged explanation derives this many of the sums that a nested one comes to; the rest get short proofs.
_CONSTRUCTED = 2


def derivation_document(record: Answer, whole: bool, style: str = "construction") -> Document:
    if style != "construction":
        return theorem_document(record, whole, induction=style == "induction")
    general = record.general
    cases = list(_cases(record))
    formulas = [case.answer.general.formula for case in cases]
    notation = Notation(general.written.ring, sp.Tuple(record.problem.parts, *formulas), whole)
    writer = _DerivationWriter(cases, notation)
    return Document(list(_with_initial_values(writer.derivation())), notation.text_names, notation.math_names)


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


class _DerivationWriter(SumWriter):
    def __init__(self, cases: Sequence[_ConditionalAnswer], notation: Notation) -> None:
        super().__init__(cases[0].answer, notation)
        self._cases = cases

    def derivation(self) -> Iterator[Told]:
        record, notation = self._record, self._notation
        sequences = list(definitions(notation, self._problem.summand))
        told = list(write_steps(notation, list(steps_of(record.general)), _CONSTRUCTED))
        continuity = list(self._by_continuity(told))
        cases, hidden = first_of(self._cases, notation.most)
        yield from sequences
        yield from self._opening(told)
        if len(cases) == 1 and (chain := self._closing_chain(told)):
            yield from self._ending_in_result(told, chain, cases[0])
            yield from continuity
        else:
            yield from told
            yield from continuity
            for case in cases[1:]:
                yield from self._further_case(case)
            yield Heading("Result", "", "parameters" if record.conditions else "closed-form")
            yield from (self._result(case) for case in cases)
            yield from left_out(hidden, "cases")
        if self._function is not None and self._may_be_universal():
            yield IfNoInitialValuesYet(say("No initial value was used, so this holds for every solution."))

    def _opening(self, told: Sequence[Told]) -> Iterator[Element]:
        if self._function is None:
            scope = [", for ", *self._integers()] if self._integers() else []
            task = ["We find a closed form for ", self._task, *scope, "."]
        else:
            task = ["We find a function ", self._function, " with ", inline(self._property()), "."]
        if any(isinstance(item, Heading) and _NUMBERED.search(item.result) for item in told):
            task.append(f" The numbered lemmas and theorems, and the method that they give, are from {CITATION}.")
        yield say(*task)
        if self._function is not None and any(
            isinstance(item, Equation) and item.sides[0].has(sp.Sum) for item in told
        ):
            yield say("One such function is ", self._task, ".")
        region = self._problem.domain.relations()
        if supposed := list(dict.fromkeys([*self._signs(), *region, *range_conditions(self._record)])):
            yield say("Suppose first that " if self._has_cases else "Suppose that ", *comma_list(supposed), ".")
        if self._has_parameters() and any(isinstance(test, sp.Ne) for test in self._record.conditions):
            tests = [test for test in self._record.conditions if isinstance(test, sp.Ne)]
            yield say("For now, let " if self._has_cases else "Let ", *comma_list(tests, self._notation.most), ".")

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

    def _closing_chain(self, told: Sequence[Told]) -> Equation | None:
        """The last line, if it leads from the sum to its formula."""
        last = told[-1] if told else None
        if self._function is not None or not isinstance(last, Equation):
            return None
        ends = zip((last.sides[0], last.sides[-1]), (self._task, self._record.general.formula), strict=True)
        return last if all(is_trivial(equal(*pair)) for pair in ends) else None

    def _ending_in_result(self, told: Sequence[Told], chain: Equation, case: _ConditionalAnswer) -> Iterator[Told]:
        """The steps, whose last line is the result and so states its range."""
        yield from told[:-1]
        yield chain._replace(where=tuple(dict.fromkeys([*chain.where, *self._result(case).where])))

    def _result(self, case: _ConditionalAnswer) -> Equation:
        subject = self._task if self._function is None else self._function(self._problem.argument)
        where = (*case.conditions, *self._natural_range())
        return Equation((subject, case.answer.general.formula), where, defines=isinstance(subject, Label))

    def _natural_range(self) -> list[sp.Basic]:
        """That the limits are in order, unless the cases have conditions of their own on them."""
        _, lower, upper = self._problem.sum_range
        if self._function is not None or (upper - lower).has(sp.oo, -sp.oo):
            return []
        symbols = (upper - lower).free_symbols
        conditions = [condition for case in self._cases for condition in case.conditions]
        if not symbols or any(not isinstance(test, sp.Ne) and test.free_symbols & symbols for test in conditions):
            return []
        in_order = at_least_zero(sp.expand(upper - lower).primitive()[1])
        return [in_order] if isinstance(in_order, sp.core.relational.Relational) else []

    def _further_case(self, case: _ConditionalAnswer) -> Iterator[Told]:
        answer, problem = case.answer, case.answer.problem
        yield Heading("A further case", "", "parameters")
        yield say("Now suppose that ", *comma_list(case.conditions), ".")
        ranges = forward_range(self._problem.sum_range) if self._function is None else ()
        if ranges and problem.sum_range.terms != 0 and not is_possible(self._record, (*ranges, *case.conditions)):
            yield say("The limits are reversed, so the sum means minus the sum of the terms strictly between them.")
        yield from definitions(self._notation, sp.Tuple(problem.summand, answer.general.formula))
        if problem.summand == 0:
            yield say("Then every term is 0.")
        else:
            yield from as_proof(self._proof_of_case(answer))

    def _proof_of_case(self, answer: Answer) -> Iterator[Told]:
        """The shortest argument for the general formula of ``answer``, or else its own steps."""
        notation = self._notation.within(answer.general.written.ring, ())
        total = held_sum(answer.problem.summand, answer.problem.sum_range)
        if answer.problem.summand != self._problem.summand and answer.problem.sum_range == self._problem.sum_range:
            yield say("Then the summand is ", answer.problem.summand, ".")
        argument = None
        if self._function is None:
            conditions = (*answer.conditions, *general_conditions(answer))
            argument = argue_sum(total, answer.general.formula, conditions, everywhere=not self._natural_range())
        if argument is None:
            yield from write_steps(notation, list(steps_of(answer.general)))
        else:
            yield from write_sum_argument(notation, argument)
