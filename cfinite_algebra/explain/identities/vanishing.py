"""Why a polynomial in windows is 0 at all integers: the recurrence that it obeys, and its first values."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import sympy as sp

from ...algebra.polynomial import Polynomial
from ...algebra.recurrence import Recurrence
from ...errors import UnsupportedError
from ...ring.order import annihilator, order_bound, shapes, spanning_monomials
from ..document.blocks import (
    Element,
    Equation,
    Label,
    Phrase,
    comma_list,
    equal,
    in_order,
    left_out,
    say,
    times,
    too_long,
)
from ..notation import Notation

#: An abridged proof names this many monomials, and follows this many values to the next variable.
_SHOWN_MONOMIALS, _FOLLOWED = 12, 1


def moves(notation: Notation, value: Polynomial, variable: sp.Symbol) -> bool:
    return any(shape or degree for shape, degree in shapes(notation.ring, value, variable).items())


@dataclass(frozen=True)
class Difference:
    """Shows that ``label`` vanishes. Its ``arguments`` are the user's symbols, or the numbers put in so far."""

    notation: Notation
    label: Label
    arguments: tuple[sp.Expr, ...]

    def vanish(self, value: Polynomial, variables: list[sp.Symbol]) -> Iterator[Element]:
        """``value`` is the function at hand, in ``variables``."""
        notation, ring = self.notation, self.notation.ring
        if not (moving := [v for v in variables if moves(notation, value, v)]):
            raise UnsupportedError("a constant is 0 by an identity that the ring does not know")
        variable, *others = moving
        order = order_bound(ring, value, variable)
        yield from self._bound(value, variable, order)
        if order <= _SHOWN_MONOMIALS and (roots := annihilator(ring, value, variable)).degree() <= order:
            yield say("Its characteristic roots are products of those of its factors, so")
            yield self._recurrence(Recurrence(roots), variable)
            order = roots.degree()
        places = f"{order} consecutive values" if order > 1 else "one value"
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
            yield say(too_long("The same argument for the other values"))

    @property
    def call(self) -> Label:
        return self.label(*self.arguments)

    def _at(self, variable: sp.Symbol, place: sp.Expr) -> Difference:
        own = self.notation.own_symbol(variable)
        return Difference(self.notation, self.label, tuple(place if a == own else a for a in self.arguments))

    def _bound(self, value: Polynomial, variable: sp.Symbol, order: int) -> Iterator[Element]:
        notation = self.notation
        own, step = notation.own_symbol(variable), self._step(variable)
        monomials = spanning(notation, value, variable)
        yield say("As a function of ", own, ", ", self.call, " is a combination of ", *monomials, ".")
        yield say(
            "Putting ", own + step, " for ", own, " is an invertible linear map of their span. By the ",
            "Cayley-Hamilton theorem, ", self.call, f" obeys a recurrence of order at most {order}, ",
            "which can be run in both directions.",
        )  # fmt: skip

    def _recurrence(self, recurrence: Recurrence, variable: sp.Symbol) -> Equation:
        own, step = self.notation.own_symbol(variable), self._step(variable)
        terms = []
        for lag, c in enumerate(recurrence.signature, 1):
            terms.append(times(self.notation.coefficient(c), self._at(variable, own - lag * step).call))
        return equal(self.call, in_order(terms))

    def _step(self, variable: sp.Symbol) -> sp.Expr:
        return self.notation.own_value(variable, 1) - self.notation.own_value(variable, 0)


def spanning(notation: Notation, value: Polynomial, variable: sp.Symbol) -> list[Phrase]:
    """The monomials that the order bound of ``value`` counts: how many, and if they are few, which."""
    ring = notation.ring
    order = order_bound(ring, value, variable)
    count = "one monomial" if order == 1 else f"{order} monomials"
    if not 0 < order <= _SHOWN_MONOMIALS:
        return [count]
    monomials = [notation.expr(monomial) for monomial in spanning_monomials(ring, value, variable)]
    return [f"{count}: ", *comma_list(monomials)]
