"""A whole explanation: the task, a section for each step of the record, and the result."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

import sympy as sp

from ..derivation.cases import Answer
from ..functions import CASES, TRIGONOMETRIC
from ..sums.rules.rational_telescoping.antidifference import is_reciprocal_atom
from .blocks import (
    Document,
    Element,
    Equation,
    Heading,
    Label,
    comma_list,
    first_of,
    inline,
    left_out,
    say,
)
from .definitions import definitions
from .notation import IfNoInitialValuesYet, Notation, Told, UsesInitialValues
from .sections import steps_of
from .steps import write_steps
from .theorem import SumWriter, general_conditions, range_conditions, theorem_document

CITATION = 'C. Greene and H. S. Wilf, "Closed form summation of C-finite sequences"'

#: An abridged explanation derives this many of the sums that a nested one comes to; the rest get short proofs.
_CONSTRUCTED = 2


def derivation_document(record: Answer, whole: bool, style: str = "construction") -> Document:
    if style == "proof":
        return theorem_document(record, whole)
    general = record.general
    notation = Notation(general.written.ring, sp.Tuple(record.problem.parts, general.formula), whole)
    teller = _Teller(record, notation)
    return Document(list(_with_initial_values(teller.derivation())), notation.text_names, notation.math_names)


def _with_initial_values(told: Iterable[Told]) -> Iterator[Element]:
    """Say where the initial values first enter, and claim to do without them only before that."""
    entered = False
    for item in told:
        if isinstance(item, UsesInitialValues):
            if not entered:
                yield say(f"The initial values first enter here. {item.how}")
            entered = True
        elif not isinstance(item, IfNoInitialValuesYet):
            yield item
        elif not entered:
            yield item.element


def _is_of_angles(case: sp.Eq) -> bool:
    """Whether ``case`` holds at a whole class of angles, so that no one value can be put in."""
    return bool(case.has(*TRIGONOMETRIC) or any(node.args[1].free_symbols for node in case.atoms(sp.Mod)))


class _Teller(SumWriter):
    def derivation(self) -> Iterator[Told]:
        if self._function is None:
            scope = [", for ", *self._integers()] if self._integers() else []
            yield say("The task is a closed form for ", self._task, *scope, ".")
        else:
            yield say("The task is a function with ", inline(self._property()), ".")
        yield from definitions(self._notation, self._problem.summand)
        if self._function is not None:
            yield say("One such function is ", self._task, ".")
        yield say(
            f"The method and the numbered results are those of {CITATION}. "
            'Each section names the page that proves it, which the command "cfinite theory PAGE" prints.'
        )
        if supposed := [*self._signs(), *range_conditions(self._record)]:
            yield say("Until the result, suppose that ", *comma_list(supposed, self._notation.most), ".")
        if self._has_parameters():
            yield say("The parameters are general at first: nothing that is divided by is 0.")
        told = list(write_steps(self._notation, list(steps_of(self._record.general)), _CONSTRUCTED))
        yield from told
        yield from self._by_continuity(told)
        yield Heading("Result", "", "parameters" if self._record.conditions else "closed-form")
        yield from self._result()
        if not self._record.conditions and not self._record.small:
            yield say("This needs no condition.")
        if self._may_be_universal():
            yield IfNoInitialValuesYet(
                say("No initial value was used, so it holds for every solution of the recurrences.")
            )

    def _has_parameters(self) -> bool:
        return any(not (atom.is_number or is_reciprocal_atom(atom)) for atom in self._notation.ring.field.atoms)

    def _may_be_universal(self) -> bool:
        """SymPy uses the symmetries of waves and of Chebyshev's polynomials unasked."""
        sequences = [sequence for sequence in self._notation.ring.sequences if not sequence.exponential]
        is_special = self._problem.summand.has(*TRIGONOMETRIC, sp.chebyshevt, sp.chebyshevu, *CASES)
        is_special |= any(sequence.period for sequence in sequences)
        is_used = bool(self._notation.ring.variables.windows(self._record.general.written.value))
        is_special |= bool(self._record.general.written.means)
        return bool(sequences) and is_used and not is_special and not any(s.solution.has_preperiod for s in sequences)

    def _result(self) -> Iterator[Element]:
        record = self._record
        shown, hidden = first_of(list(self._cases(record, ())), self._notation.most)
        yield from shown
        yield from left_out(hidden, "cases")
        if any(not isinstance(condition, sp.Eq) or _is_of_angles(condition) for condition, _ in record.special):
            yield say("Each further case is derived in the same way, under its own conditions.")
        elif record.small or record.special:
            yield say("Each further case is derived in the same way, with its value put in first.")
        if (record.conditions and not record.complete) or (record.merged is not None and record.merged.has(sp.Sum)):
            yield say("In any other case the sum stays unevaluated; put the values in and sum again.")

    def _cases(self, record: Answer, given: tuple[sp.Basic, ...]) -> Iterator[Equation]:
        subject = self._task if self._function is None else self._function(self._problem.argument)
        own = general_conditions(record) if record.small else record.conditions
        where = tuple(dict.fromkeys([*given, *own]))
        yield Equation((subject, record.general.formula), where, defines=isinstance(subject, Label))
        for condition, branch in record.small + record.special:
            yield from self._cases(branch, (*given, *sorted(sp.And.make_args(condition), key=sp.default_sort_key)))
