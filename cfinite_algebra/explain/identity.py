"""The proof of an identity: its closed forms, the recurrence of the difference, and the values that vanish."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations_with_replacement, product
from math import prod

import sympy as sp

from ..algebra.polynomial import Polynomial
from ..algebra.recurrence import Recurrence
from ..budget import portion
from ..errors import LimitError, UnsupportedError
from ..identities.reasons import ClosedForms, Decision, Reason, Sentence, Vanishing, in_brief
from ..windows.order import annihilator, order_bound, shapes
from ..windows.provisos import Provisos
from ..windows.ring import Ring
from .blocks import (
    Document,
    Element,
    Equation,
    Label,
    Omission,
    define_label,
    equal,
    in_order,
    left_out,
    listed,
    say,
    some,
    times,
)
from .definitions import definitions, tail_of
from .notation import Notation, conditions_of
from .reading import into_windows

#: An abridged proof names this many monomials, and follows this many values to the next variable.
_SHOWN_MONOMIALS, _FOLLOWED = 12, 1


def identity_story(decision: Decision, whole: bool, *, as_theorem: bool = True) -> Document:
    """A theorem and its proof, or a refutation. If not ``as_theorem``, it opens with "True" or "False"."""
    sides = sp.Tuple(decision.lhs, decision.rhs)
    notation = Notation(Ring(), sides, whole)
    names = notation.text_names, notation.math_names
    statement = sp.Eq(*sides, evaluate=False)
    finding = say(*decision.finding.parts)
    introduced = list(definitions(notation, sides))
    proof: list[Element] = []
    for reason in decision.reasons:
        if not isinstance(reason, Sentence) or notation.is_new(reason):
            proof += _told(notation, reason)
    if not as_theorem:
        opening = [say(f"{bool(decision)}: ", statement), finding]
        return Document([*opening, *introduced, *proof] if decision else [*opening], *names)
    if not decision:
        return Document([*introduced, say("It is false that ", statement, "."), finding], *names, claim=[])
    claim = [*introduced, say("Then" if introduced else "We have"), Equation(tuple(sides)), finding]
    return Document(proof, *names, claim)


def _told(notation: Notation, reason: Reason) -> list[Element]:
    """A reason that is too much work to write out is given in brief."""
    brief = [say(*sentence.parts) for sentence in in_brief(reason)]
    if isinstance(reason, Sentence):
        return [*brief]
    try:
        with portion(0.4):
            if isinstance(reason, ClosedForms):
                return list(_closed_forms(notation, reason))
            return list(_vanishing(notation.within(reason.ring, reason.variables), reason))
    except (LimitError, UnsupportedError):
        return [*brief, say(Omission("The formulas for this are too large, and are not shown."))]


def _closed_forms(notation: Notation, reason: ClosedForms) -> Iterator[Element]:
    notation = notation.within(reason.steps[0].ring, reason.variables)
    equations = []
    for step in reason.steps:
        late = Provisos(bounds=tuple(step.ring.variables.late_bounds(step.value.variables())))
        nonzero = [sp.Ne(factor, 0) for factor in step.provisos.nonzero]
        where = [*_conditions(notation, step.provisos + late), *map(notation.as_written, nonzero)]
        result = notation.as_written(step.result)
        yield from definitions(notation, result)
        equations.append(equal(notation.as_written(step.source), result, where=[c for c in where if c is not sp.true]))
    yield say('Each sum has a closed form, which "cfinite explain --style proof" proves:')
    yield from some(equations, notation.most)


def _conditions(notation: Notation, provisos: Provisos) -> list[sp.Basic]:
    bounds = tuple(notation.as_written(bound) for bound in provisos.bounds if not bound.is_nonnegative)
    others = map(notation.as_written, [*provisos.assumed, *provisos.convergence])
    return [*conditions_of(Provisos(bounds)), *others]


def _vanishing(notation: Notation, reason: Vanishing) -> Iterator[Element]:
    difference = notation.as_written(reason.difference)
    if difference == 0:
        yield say("Then the sides are identical.")
        return
    yield from definitions(notation, difference)
    for sequence, _ in reason.uses:
        if sequence.solution.late:
            yield from tail_of(notation, sequence)
    yield from into_windows(notation, reason.uses)
    where = _conditions(notation, reason.provisos)
    if not reason.value:
        yield say("So the sides are identical, because what must vanish is")
        yield equal(difference, sp.S.Zero, where=where)
        return
    variables = [v for v in reason.variables if _moves(notation, reason.value, v)]
    values = _Difference(notation, notation.label("DEHQ"), tuple(map(notation.own_symbol, variables)))
    if where:
        yield say("Put")
        yield define_label(values.call, notation.expr(reason.value))
    yield say("What must vanish is")
    if where:
        yield equal(difference, values.call, where=where)
    else:
        yield define_label(values.call, difference, notation.expr(reason.value))
    yield from values.vanish(reason.value, variables)


def _moves(notation: Notation, value: Polynomial, variable: sp.Symbol) -> bool:
    return any(shape or degree for shape, degree in shapes(notation.ring, value, variable).items())


@dataclass(frozen=True)
class _Difference:
    """Shows that ``label`` vanishes. Its ``arguments`` are the user's symbols, or the numbers put in so far."""

    notation: Notation
    label: Label
    arguments: tuple[sp.Expr, ...]

    def vanish(self, value: Polynomial, variables: list[sp.Symbol]) -> Iterator[Element]:
        """``value`` is the function at hand, in ``variables``."""
        notation, ring = self.notation, self.notation.ring
        variable, *others = [v for v in variables if _moves(notation, value, v)]
        order = order_bound(ring, value, variable)
        yield from self._bound(value, variable, order)
        if order <= _SHOWN_MONOMIALS and (roots := annihilator(ring, value, variable)).degree() <= order:
            yield say("The products of the roots of its factors give one:")
            yield self._recurrence(Recurrence(roots), variable)
            order = roots.degree()
        places = f"{order} consecutive places" if order > 1 else "one place"
        yield say(f"So it is 0 everywhere once it is 0 at {places}:")
        shown = order if notation.whole or order <= _SHOWN_MONOMIALS else _SHOWN_MONOMIALS // 2
        remaining = []
        for place in map(sp.Integer, range(shown)):
            here = self._at(variable, notation.own_value(variable, place))
            rest = ring.at(value, variable, place)
            yield equal(here.call, notation.at(value, variable, place), notation.expr(rest))
            remaining += [(here, rest)] if rest else []
        yield from left_out(order - shown, "values")
        followed = remaining if notation.whole else remaining[:_FOLLOWED]
        for here, rest in followed:
            yield from here.vanish(rest, others)
        if len(followed) < len(remaining):
            yield say(Omission("The others vanish in the same way, which is not shown."))

    @property
    def call(self) -> Label:
        return self.label(*self.arguments)

    def _at(self, variable: sp.Symbol, place: sp.Expr) -> _Difference:
        own = self.notation.own_symbol(variable)
        return _Difference(self.notation, self.label, tuple(place if a == own else a for a in self.arguments))

    def _bound(self, value: Polynomial, variable: sp.Symbol, order: int) -> Iterator[Element]:
        notation = self.notation
        own, step = notation.own_symbol(variable), self._step(variable)
        count = f"{order} monomials" if order > 1 else "one monomial"
        yield say(
            "As a function of ", own, ", ", self.call, f" is a combination of {count}", *self._span(value, variable)
        )
        yield say(
            "Putting ", own + step, " for ", own, " maps such combinations to one another, one to one. So ", self.call,
            f" obeys a recurrence of order at most {order}, which can be run in both directions.",
        )  # fmt: skip

    def _recurrence(self, recurrence: Recurrence, variable: sp.Symbol) -> Equation:
        own, step = self.notation.own_symbol(variable), self._step(variable)
        terms = []
        for lag, c in enumerate(recurrence.signature, 1):
            terms.append(times(self.notation.coefficient(c), self._at(variable, own - lag * step).call))
        return equal(self.call, in_order(terms))

    def _step(self, variable: sp.Symbol) -> sp.Expr:
        return self.notation.own_value(variable, 1) - self.notation.own_value(variable, 0)

    def _span(self, value: Polynomial, variable: sp.Symbol) -> list[str | sp.Basic]:
        """The monomials that the order bound counts, if they are few."""
        ring = self.notation.ring
        if order_bound(ring, value, variable) > _SHOWN_MONOMIALS:
            return ["."]
        own = Polynomial.variable(ring.variables.number(variable))
        monomials = []
        for shape, degree in shapes(ring, value, variable).items():
            windows = sorted(shape, key=ring.place)
            choices = [combinations_with_replacement(ring.variables.slots(w), count) for w, count in windows]
            for choice, power in product(product(*choices), range(degree + 1)):
                slots = [Polynomial.variable(slot) for part in choice for slot in part]
                monomials.append(self.notation.expr(prod(slots, start=own**power)))
        return [": ", *listed(monomials), "."]
