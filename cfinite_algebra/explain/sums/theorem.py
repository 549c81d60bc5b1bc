"""The answer for a sum as a theorem, with a short proof or an induction for each of its cases."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import sympy as sp
from sympy.simplify.fu import TR8

from ...arguments.shortest import shortest_argument
from ...arguments.sum_claims import (
    MAX_TERMS,
    AddedTerms,
    SumArgument,
    SumIdentity,
    forward_range,
    in_plain_integers,
    value_at,
)
from ...arguments.sums import argue_sum, require_sum_argument
from ...derivation.cases import Answer, solve
from ...domains.conditions import SideConditions
from ...domains.intervals import IntegerInterval
from ...domains.terms import TERMS
from ...errors import CFiniteError, LimitError, UnsupportedError, quote
from ...expressions.binding import replace_free
from ...expressions.workarounds import held_sum
from ...functions import TRIGONOMETRIC
from ...ring.quotients import is_reciprocal
from ..definitions import definitions
from ..document.blocks import (
    Document,
    Element,
    Equation,
    Label,
    Phrase,
    and_list,
    comma_list,
    equal,
    first_of,
    in_order,
    left_out,
    minus,
    say,
)
from ..identities.short_proofs import justify
from ..notation import Notation, Told, conditions_of
from .sections import steps_of
from .short_proofs import write_sum_argument
from .steps import as_proof, write_steps

#: An abridged theorem states and proves this many cases.
_SHOWN_CASES = 8


def range_conditions(record: Answer) -> tuple[sp.Basic, ...]:
    return conditions_of(SideConditions(record.general.bounds, assumed=record.general.others))


def general_conditions(record: Answer) -> tuple[sp.Basic, ...]:
    """Where the general formula itself holds. The conditions of the record are wider by its small cases."""
    nonzero = [condition for condition in record.conditions if isinstance(condition, (sp.Ne, sp.Eq))]
    return tuple(dict.fromkeys([*range_conditions(record), *nonzero]))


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


class SumWriter:
    """The wording that the derivation and the theorem of one answer share."""

    def __init__(self, record: Answer, notation: Notation) -> None:
        self._record = record
        self._problem = record.problem
        self._notation = notation
        #: The sum, with variables whose names mean nothing else in it.
        self._task = held_sum(record.problem.summand, record.problem.sum_range)
        #: The name of an indefinite sum.
        self._function = None if record.problem.argument is None else notation.label("TYZU")
        if (function := self._function) is not None:
            notation.named(("antidifference", record.problem.summand, record.problem.sum_range), lambda: [function])
        for condition in range_conditions(record):
            notation.is_new(("supposed", condition))

    def _by_continuity(self, told: list[Told]) -> Iterator[Element]:
        """What covers the values at which the steps divide by 0, and the answer does not."""
        excluded = [test.lhs - test.rhs for test in self._record.conditions if isinstance(test, sp.Ne)]
        claimed = _divisors([Equation((self._record.general.formula,))])
        claimed |= _signless([*self._record.general.nonzero, *excluded])
        claimed |= _signless(TR8(factor**2) for factor in claimed if isinstance(factor, (sp.sin, sp.cos)))  # 1 − cos 2x
        own = [d for d in _divisors(told) - claimed if d.free_symbols <= self._task.free_symbols and not d.has(Label)]
        if extra := sorted(own, key=sp.default_sort_key):
            yield say(
                "These steps divide by ", *comma_list(extra, self._notation.most), ". Where that is 0, the result "
                "follows by continuity in the parameters, as long as its own terms are defined.",
            )  # fmt: skip

    def _property(self) -> Equation:
        j = self._problem.argument
        assert self._function is not None and j is not None, "only an indefinite sum has one"
        term = replace_free(self._problem.summand, {self._problem.sum_range.variable: j})
        return equal(in_order([self._function(j + 1), -self._function(j)]), term)

    def _scope(self, conditions: tuple[sp.Basic, ...]) -> list[Phrase]:
        """As in "every integer n ≥ 0", or "all integers m and n with m ≤ n + 1"."""
        names = sorted(self._problem.integers & self._task.free_symbols, key=sp.default_sort_key)
        if not names:
            return and_list(conditions)
        if len(names) == 1:
            least = [c for c in conditions if isinstance(c, sp.Ge) and c.lhs in names and c.rhs.is_Integer][:1]
            words = ["every integer ", *IntegerInterval.of(names[0], least[0].rhs if least else None, None).phrase()]
            others = [condition for condition in conditions if condition not in least]
        else:
            words = ["all integers ", *and_list(names)]
            others = [*(sign for name in names for sign in _assumptions(name)), *conditions]
        return [*words, " with ", *and_list(others)] if others else words

    def _signs(self) -> list[sp.Basic]:
        """The parities that this case takes its symbolic strides to have."""
        return [sp.Eq(power, sign, evaluate=False) for power, sign in self._problem.signs]


class SumCase(NamedTuple):
    """The general formula of ``answer`` is the sum wherever the conditions ``given`` and its ``own`` hold."""

    answer: Answer
    #: What leads to this branch of the whole answer, such as x = 1.
    given: tuple[sp.Basic, ...]
    own: tuple[sp.Basic, ...]


def theorem_document(record: Answer, whole: bool, induction: bool = False) -> Document:
    """The theorem and its proof. With ``induction``, it raises ``UnsupportedError`` if none proves the first case."""
    ranges = forward_range(record.problem.sum_range) if record.problem.argument is None else ()
    cases = [case for case in _cases(record, ()) if is_possible(record, (*ranges, *case.given, *case.own))]
    if not cases:
        ranges, cases = (), list(_cases(record, (), is_forward=False))
    shown, hidden = first_of(cases, None if whole else _SHOWN_CASES)
    source = sp.Tuple(record.problem.parts, *(case.answer.general.formula for case in shown))
    names = sp.Tuple(source, *_related_terms(source))
    notation = Notation(record.general.written.ring, names, whole)
    writer = _TheoremWriter(record, notation)
    claim = [*definitions(notation, source), *writer.statement(ranges, shown, induction), *left_out(hidden, "cases")]
    body: list[Element] = []
    for case in shown:
        if len(cases) > 1:
            conditions = and_list(_new_conditions(record, ranges, case) or ranges)
            body.append(say("Case ", *conditions, ".", *_summand(record, case)))
        if len(cases) > 1 or case.answer is not record:
            notation = Notation(case.answer.general.written.ring, names, whole)
            list(definitions(notation, source))  # the theorem has introduced them
            writer = _TheoremWriter(case.answer, notation)
        body += writer.proof(case.own, induction, is_first=case is shown[0])
    return Document(body, notation.text_names, notation.math_names, claim, source=record.problem.parts)


def _related_terms(source: sp.Basic) -> list[sp.Expr]:
    """A proof about the Fibonacci or the Lucas numbers may need the letter of the others."""
    functions = (sp.fibonacci, sp.lucas)
    return [function(0, evaluate=False) for function in functions] if source.has(*functions) else []


def _cases(record: Answer, given: tuple[sp.Basic, ...], is_forward: bool = True) -> Iterator[SumCase]:
    """The general case and all below it. A first index that the answer has no branch for is a case too."""
    problem = record.problem
    ranges = forward_range(problem.sum_range) if is_forward and problem.argument is None else ()
    own = [*ranges, *record.conditions, *general_conditions(record)]
    for condition, _ in sorted(record.small, key=lambda branch: sp.default_sort_key(branch[0])):
        own.append(_without_case(record, own, condition))
    own += _stride_conditions(record)
    yield SumCase(record, given, strongest_conditions(record, own))
    for condition, branch in (*record.small, *first_indices(record, ranges), *record.special):
        parts = sorted(sp.And.make_args(condition), key=sp.default_sort_key)
        yield from _cases(branch, (*given, *parts), is_forward)


def _stride_conditions(record: Answer) -> list[sp.Basic]:
    """That the divisors which a symbolic stride brings, such as L(m) − 2, are not 0. A proof assumes it."""
    varying = sp.Tuple(*record.problem.sum_range, record.problem.argument or 0).free_symbols
    stated = _signless(test.lhs - test.rhs for test in record.conditions if isinstance(test, sp.Ne))
    bases = _signless(power.base for power in record.general.formula.atoms(sp.Pow) if power.exp.is_negative)
    divisors = [base for base in bases - stated if base.is_Add and base.has(*TERMS) and _has_integers(base)]
    return [sp.Ne(divisor, 0, evaluate=False) for divisor in sp.ordered(divisors) if not divisor.has(*varying)]


def _without_case(record: Answer, conditions: list[sp.Basic], case: sp.Basic) -> sp.Basic:
    """The negation of ``case``: as a bound, if the ``conditions`` allow no earlier index."""
    for part in sp.And.make_args(case):
        if isinstance(part, sp.Eq) and part.rhs.is_Integer and _implies(record, conditions, part.lhs >= part.rhs):
            return sp.Ge(part.lhs, part.rhs + 1, evaluate=False)
    return ~case


def first_indices(record: Answer, ranges: tuple[sp.Basic, ...]) -> Iterator[tuple[sp.Basic, Answer]]:
    """The indices at which the general formula is right, although it was derived only for later ones."""
    known = {part for condition, _ in record.small for part in sp.And.make_args(condition)}
    for bound in range_conditions(record):
        if isinstance(bound, sp.Ge) and bound.lhs.is_Symbol and bound.rhs.is_Integer:
            for value in map(sp.Integer, range(bound.rhs - MAX_TERMS, bound.rhs)):
                case = sp.Eq(bound.lhs, value)
                is_claimed = is_possible(record, (*ranges, *record.conditions, case))
                if is_claimed and case not in known:
                    with suppress(CFiniteError):
                        yield case, solve(record.problem.at(bound.lhs, value))


def _implies(record: Answer, conditions: Iterable[sp.Basic], condition: sp.Basic) -> bool:
    """True only if ``conditions`` on the symbols of ``record``, and their assumptions, imply ``condition``."""
    problem = record.problem
    claim = SumIdentity(problem.summand, problem.sum_range, sp.S.Zero, (condition, *conditions))
    with suppress(UnsupportedError):
        plain = in_plain_integers(claim)
        return replace(plain, conditions=plain.conditions[1:]).implies(plain.conditions[0])
    return False


def is_possible(record: Answer, conditions: tuple[sp.Basic, ...]) -> bool:
    """False only if the linear ones among the ``conditions`` contradict each other."""
    bounds = [condition for condition in conditions if isinstance(condition, (sp.Ge, sp.Le))]
    for equation in (condition for condition in conditions if isinstance(condition, sp.Eq)):
        if equation.lhs in record.problem.integers and equation.rhs.is_Integer:
            bounds += [sp.Ge(*equation.args, evaluate=False), sp.Le(*equation.args, evaluate=False)]
    opposites = [sp.Ge(bound.lts, bound.gts + 1, evaluate=False) for bound in bounds]
    return sp.false not in conditions and not any(_implies(record, bounds, opposite) for opposite in opposites)


def strongest_conditions(record: Answer, conditions: Iterable[sp.Basic]) -> tuple[sp.Basic, ...]:
    """The ``conditions`` without those that follow from the others. Of two that say the same, the first stays."""
    kept = list(dict.fromkeys(conditions))
    for condition in kept[::-1]:
        others = [other for other in kept if other != condition]
        if _implies(record, others, condition):
            kept = others
    return tuple(kept)


def _new_conditions(record: Answer, ranges: tuple[sp.Basic, ...], case: SumCase) -> list[sp.Basic]:
    """What a ``case`` asks beyond the ``ranges`` of the whole theorem."""
    conditions = strongest_conditions(record, (*ranges, *case.given, *case.own))
    return [condition for condition in conditions if condition not in ranges]


def _summand(record: Answer, case: SumCase) -> list[Phrase]:
    """What a ``case`` makes of the summand, if that is something else."""
    summand = case.answer.problem.summand
    is_same = summand == record.problem.summand or case.answer.problem.sum_range.terms.is_Integer
    return [] if is_same or record.problem.argument is not None else [" Then the summand is ", summand, "."]


def _assumptions(name: sp.Symbol) -> list[sp.Basic]:
    """What an integer symbol was declared to be, as relations."""
    interval = IntegerInterval.of(name, None, None)
    parity = sp.Eq(sp.Mod(name, 2, evaluate=False), int(bool(name.is_odd)), evaluate=False)
    return [*interval.conditions(), *[parity] * (interval.step == 2)]


class _TheoremWriter(SumWriter):
    def statement(self, ranges: tuple[sp.Basic, ...], cases: Sequence[SumCase], induction: bool) -> Iterator[Element]:
        """The claim. The conditions of a single case come before it."""
        record = self._record
        if len(cases) == 1:
            ranges = strongest_conditions(record, (*ranges, *cases[0].given, *cases[0].own))
        scope = self._scope(strongest_conditions(record, ranges))
        subject = self._task if self._function is None else self._function(self._problem.argument)
        yield say("Let") if self._function is not None else say("For ", *scope, ",") if scope else say("We have")
        for case in cases:
            where = tuple(_new_conditions(record, ranges, case)) if len(cases) > 1 else ()
            formula = case.answer.general.formula
            if induction and formula.is_Mul and formula.args[0].is_Integer:
                formula = sp.Mul(*formula.args)  # 2(a + b) is 2a + 2b in the statement of the induction
            yield Equation((subject, formula), where, defines=self._function is not None)
        if self._function is not None:
            j, term = self._problem.sum_range.variable, self._problem.summand
            has_poles = any(is_reciprocal(power, [j]) for power in term.atoms(sp.Pow))
            yield say("For ", *scope, " at which no denominator is 0" * has_poles, ",")
            yield self._property()

    def proof(self, conditions: tuple[sp.Basic, ...], induction: bool, is_first: bool) -> list[Element]:
        """The shortest argument for the general formula, or else its derivation."""
        general = self._record.general
        told: list[Told] = []
        induction &= is_first or self._problem.summand != 0
        argument = self._induction(conditions, is_first) if induction else None
        if argument is None:
            argument = argue_sum(self._task, general.formula, conditions) if self._function is None else None
            if induction and not isinstance(argument, AddedTerms):
                told.append(say("This case is proved without induction."))
        if argument is not None:
            told += write_sum_argument(self._notation, argument)
        else:
            told += self._difference(conditions) or self._derivation()
        return as_proof([*told, *self._by_continuity(told)])

    def _induction(self, conditions: tuple[sp.Basic, ...], is_required: bool) -> SumArgument | None:
        """The proof by induction. If there is none, that is an error only if it ``is_required``."""
        try:
            if self._function is not None:
                raise UnsupportedError("an indefinite sum has no limits")
            return require_sum_argument(self._task, self._record.general.formula, conditions, induction=True)
        except CFiniteError as error:
            if not is_required:
                return None
            if isinstance(error, LimitError):
                raise
            is_definite = self._function is None
            subject = quote(self._problem.as_sum) if is_definite else f"the sum of {quote(self._problem.summand)}"
            raise UnsupportedError(
                f'no proof by induction was found for {subject}: {error}; the style "proof" has another'
            ) from None

    def _difference(self, conditions: tuple[sp.Basic, ...]) -> list[Told]:
        """The proof of an indefinite sum, if a short argument gives its difference."""
        j, function = self._problem.argument, self._record.general.formula
        if j is None:
            return []
        change, term = self._property().sides
        bounds = [condition for condition in conditions if isinstance(condition, sp.Ge)]
        with suppress(CFiniteError):
            later = value_at(function, j, j + 1)
            if argument := shortest_argument(later - function, term, self._problem.integers, bounds):
                return list(justify(self._notation, argument, before=[change, in_order([later, minus(function)])]))
        return []

    def _derivation(self) -> list[Told]:
        assumed: list[Told] = [say("By assumption, ", *comma_list(self._signs()), ".")] if self._signs() else []
        return [*assumed, *write_steps(self._notation, list(steps_of(self._record.general)))]
