"""The answer for a sum as a theorem with its proof."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

import sympy as sp

from ..derivation.cases import Answer
from ..domains.conditions import SideConditions
from ..domains.intervals import IntegerInterval
from ..expressions.binding import replace_free
from ..expressions.workarounds import held_sum
from ..functions import TRIGONOMETRIC
from ..sums.rules.nested import Normalisation
from ..sums.rules.plain import Construction
from ..sums.task import Termwise
from .blocks import (
    Document,
    Element,
    Equation,
    Label,
    Phrase,
    comma_list,
    comma_phrases,
    equal,
    in_order,
    say,
)
from .definitions import definitions
from .notation import Notation, Told, conditions_of
from .rewriting import products
from .sections import steps_of
from .steps import as_proof, preperiod_conditions, write_steps
from .telescoping import by_the_answer


def theorem_document(record: Answer, whole: bool) -> Document:
    general = record.general
    notation = Notation(general.written.ring, sp.Tuple(record.problem.parts, general.formula), whole)
    writer = SumWriter(record, notation)
    claim = list(writer.claim())
    return Document(as_proof(writer.proof()), notation.text_names, notation.math_names, claim)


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
    def __init__(self, record: Answer, notation: Notation) -> None:
        self._record = record
        self._problem = record.problem
        self._notation = notation
        #: The sum, with variables whose names mean nothing else in it.
        self._task = held_sum(record.problem.summand, record.problem.sum_range)
        #: The name of an indefinite sum.
        self._function = None if record.problem.argument is None else notation.label("TYZU")

    def claim(self) -> Iterator[Element]:
        record = self._record
        yield from definitions(self._notation, sp.Tuple(self._problem.summand, record.general.formula))
        scope = [*self._integers(), ","]
        if self._function is None:
            yield say("For ", *scope) if self._integers() else say("We have")
            yield equal(self._task, record.general.formula, where=general_conditions(record))
        else:
            yield say("Let")
            yield Equation((self._function(self._problem.argument), record.general.formula), defines=True)
            yield say("For ", *scope)
            yield self._property()._replace(where=general_conditions(record))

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
