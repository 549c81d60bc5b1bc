"""A whole explanation: the task, a section for each step of the record, and the result."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

import sympy as sp

from ..derivation.cases import Answer
from ..domains.conditions import SideConditions
from ..domains.intervals import IntegerInterval
from ..expressions.binding import replace_free
from ..expressions.workarounds import held_sum
from ..functions import CASES, TRIGONOMETRIC
from ..sums.rules.nested import Normalisation
from ..sums.rules.plain import Construction
from ..sums.rules.rational_telescoping.antidifference import is_reciprocal_atom
from ..sums.task import Termwise
from .blocks import (
    Document,
    Element,
    Equation,
    Heading,
    Label,
    Phrase,
    comma_list,
    comma_phrases,
    equal,
    first_of,
    in_order,
    inline,
    left_out,
    say,
)
from .definitions import definitions
from .notation import IfNoInitialValuesYet, Notation, Told, UsesInitialValues, conditions_of
from .rewriting import products
from .sections import steps_of
from .steps import as_proof, preperiod_conditions, write_steps
from .telescoping import by_the_answer

CITATION = 'C. Greene and H. S. Wilf, "Closed form summation of C-finite sequences"'

#: An abridged explanation derives this many of the sums that a nested one comes to; the rest get short proofs.
_CONSTRUCTED = 2


def derivation_document(record: Answer, whole: bool, style: str = "construction") -> Document:
    general = record.general
    notation = Notation(general.written.ring, sp.Tuple(record.problem.parts, general.formula), whole)
    teller = _Teller(record, notation)
    if style == "proof":
        claim = list(teller.claim())
        body = as_proof(teller.proof())
        return Document(body, notation.text_names, notation.math_names, claim)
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


def _ranges(record: Answer) -> tuple[sp.Basic, ...]:
    return conditions_of(SideConditions(record.general.bounds, assumed=record.general.others))


def _general_conditions(record: Answer) -> tuple[sp.Basic, ...]:
    """Where the general formula itself holds. The conditions of the record are wider by its small cases."""
    nonzero = [condition for condition in record.conditions if isinstance(condition, (sp.Ne, sp.Eq))]
    return tuple(dict.fromkeys([*_ranges(record), *nonzero]))


def _is_of_angles(case: sp.Eq) -> bool:
    """Whether ``case`` holds at a whole class of angles, so that no one value can be put in."""
    return bool(case.has(*TRIGONOMETRIC) or any(node.args[1].free_symbols for node in case.atoms(sp.Mod)))


def _divisors(told: Iterable[Told]) -> set[sp.Expr]:
    """The factors that the equations divide by, as far as they vary with parameters alone."""
    powers = {p for item in told if isinstance(item, Equation) for side in item.sides for p in side.atoms(sp.Pow)}
    bases = {power.base for power in powers if power.exp.is_Integer and power.exp < 0}
    return _signless(base for base in bases if base.free_symbols and not _has_integers(base))


def _has_integers(expr: sp.Expr) -> bool:
    """An angle such as 2π/N counts as a parameter."""
    plain = expr.xreplace(
        {trig_term: sp.Dummy() for trig_term in expr.atoms(*TRIGONOMETRIC) if sp.denom(trig_term.args[0]).free_symbols}
    )
    return any(symbol.is_integer for symbol in plain.free_symbols)


def _signless(factors: Iterable[sp.Expr]) -> set[sp.Expr]:
    primitive = (factor.primitive()[1] for factor in factors)
    return {-factor if factor.could_extract_minus_sign() else factor for factor in primitive}


class _Teller:
    def __init__(self, record: Answer, notation: Notation) -> None:
        self._record = record
        self._problem = record.problem
        self._notation = notation
        #: The sum, with variables whose names mean nothing else in it.
        self._task = held_sum(record.problem.summand, record.problem.sum_range)
        #: The name of an indefinite sum.
        self._function = None if record.problem.argument is None else notation.label("TYZU")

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
        if supposed := [*self._signs(), *_ranges(self._record)]:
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

    def claim(self) -> Iterator[Element]:
        record = self._record
        yield from definitions(self._notation, sp.Tuple(self._problem.summand, record.general.formula))
        scope = [*self._integers(), ","]
        if self._function is None:
            yield say("For ", *scope) if self._integers() else say("We have")
            yield equal(self._task, record.general.formula, where=_general_conditions(record))
        else:
            yield say("Let")
            yield Equation((self._function(self._problem.argument), record.general.formula), defines=True)
            yield say("For ", *scope)
            yield self._property()._replace(where=_general_conditions(record))

    def proof(self) -> Iterator[Told]:
        if signs := self._signs():
            yield say("By assumption, ", *comma_list(signs), ".")
        proof = self._by_the_answer() or list(write_steps(self._notation, list(steps_of(self._record.general))))
        yield from proof
        yield from self._by_continuity(proof)

    def _by_continuity(self, told: list[Told]) -> Iterator[Element]:
        """What covers the values at which the steps divide by 0, and the answer does not."""
        excluded = [test.lhs - test.rhs for test in self._record.conditions if isinstance(test, sp.Ne)]
        claimed = _divisors([Equation((self._record.general.formula,))])
        claimed |= _signless([*self._record.general.nonzero, *excluded])
        own = [d for d in _divisors(told) - claimed if d.free_symbols <= self._task.free_symbols and not d.has(Label)]
        if extra := sorted(own, key=sp.default_sort_key):
            yield say(
                "These steps divide by ", *comma_list(extra, self._notation.most), ". Where that is 0, the result "
                "follows by continuity in the parameters, as long as its own terms are defined.",
            )  # fmt: skip

    def _by_the_answer(self) -> list[Told] | None:
        """The shortest proof serves a single plain sum."""
        notation, general = self._notation, self._record.general
        match general.total:
            case Termwise(lemmas=(Normalisation(inner_sums=()) as summand,), total=Construction() as total):
                pass
            case _:
                return None
        told = list(write_steps(notation, list(steps_of(summand))))
        answer = general.written
        where, plain = preperiod_conditions(answer), answer.plain or answer
        proof = None
        if answer is plain or self._function is None:
            proof = by_the_answer(notation, total, plain, self._function, where)
        if proof and answer is not plain:
            proof += products(notation, answer, where)
        return told + (proof or list(write_steps(notation, list(steps_of(general))[1:])))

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

    def _property(self) -> Equation:
        j = self._problem.argument
        assert self._function is not None and j is not None, "only an indefinite sum has one"
        term = replace_free(self._problem.summand, {self._problem.sum_range.variable: j})
        return equal(in_order([self._function(j + 1), -self._function(j)]), term)

    def _integers(self) -> list[Phrase]:
        """As in "integers m, n > 0": the symbols that must be integers, with what they were declared to be."""
        names = sorted(self._problem.integers & self._task.free_symbols, key=sp.default_sort_key)
        ranges = comma_phrases(IntegerInterval.of(name, None, None).phrase() for name in names)
        return ["integers " if len(names) > 1 else "an integer ", *ranges] if names else []

    def _signs(self) -> list[sp.Basic]:
        """The parities that this case takes its symbolic strides to have."""
        return [sp.Eq(power, sign, evaluate=False) for power, sign in self._problem.signs]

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
        own = _general_conditions(record) if record.small else record.conditions
        where = tuple(dict.fromkeys([*given, *own]))
        yield Equation((subject, record.general.formula), where, defines=isinstance(subject, Label))
        for condition, branch in record.small + record.special:
            yield from self._cases(branch, (*given, *sorted(sp.And.make_args(condition), key=sp.default_sort_key)))
