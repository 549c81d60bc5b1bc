"""What all arguments for an identity share: their length, and the reading of the sides as polynomials in terms."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import TypeAlias

import sympy as sp

from ..algebra.polynomial import Polynomial
from ..domains import indices
from ..domains.terms import TERMS, expand_indices
from ..errors import UnsupportedError
from ..expressions.binding import index_of
from ..proof.tree import Proof, rule
from ..prover.claims import Identity
from ..ring.normal_form import normal_form
from ..ring.ring import Ring, expression
from ..ring.roles import Roles
from ..ring.variables import RingSequence

#: The length of a sentence, in the units of :func:`size`.
SENTENCE = 8


@rule
class Argument(Proof):
    """A proof of an identity, each step of which can be done by hand."""

    claim: Identity
    #: How much a reader must read and work out, in the units of :func:`size`.
    length: int


#: Gives the shortest argument for a claim that an argument rests on, or None.
Argue: TypeAlias = Callable[[Identity], Argument | None]


def size(expr: sp.Basic) -> int:
    """About how many terms, symbols and numbers ``expr`` is written with. A long number counts as several."""
    if isinstance(expr, TERMS):
        return 1
    if expr.is_Rational:
        return 0 if expr == -1 else 1 + (int(expr.p).bit_length() + int(expr.q).bit_length()) // 8
    if expr.is_Pow:
        return size(expr.base) + 1
    return sum(map(size, expr.args)) if expr.args else 1


def count_products(expr: sp.Basic) -> int:
    """How many terms ``expr`` has when it is multiplied out and nothing is collected, or 10⁶ if that is less."""
    if expr.is_Add:
        return sum(map(count_products, expr.args))
    count = 1
    if expr.is_Mul:
        for factor in expr.args:
            count *= count_products(factor)
    elif expr.is_Pow and expr.exp.is_Integer and expr.exp > 0:
        count = count_products(expr.base) ** min(int(expr.exp), 20)
    return min(count, 10**6)


def is_polynomial_in_terms(expr: sp.Basic, is_index: Callable[[sp.Expr], bool], variables: Iterable[sp.Symbol]) -> bool:
    """Whether the ``variables`` occur only in polynomials, and in indices and exponents that pass ``is_index``."""
    varying = set(variables)
    if expr.is_Symbol or not expr.free_symbols & varying:
        return not expr.has(sp.Sum, sp.Product)
    if isinstance(expr, TERMS):
        others = expr.args[:-1] if index_of(expr) is expr.args[-1] else expr.args[1:]
        return is_index(index_of(expr)) and not sp.Tuple(*others).free_symbols & varying
    if expr.is_Pow and expr.exp.is_Integer:
        return bool(expr.exp > 0) and is_polynomial_in_terms(expr.base, is_index, varying)
    if expr.is_Pow:
        return expr.base != 0 and not expr.base.free_symbols & varying and is_index(expr.exp)
    return bool(expr.is_Add or expr.is_Mul) and all(is_polynomial_in_terms(a, is_index, varying) for a in expr.args)


class SideReader:
    """Reads the sides of a claim, and their parts, into one ring.

    Raises ``UnsupportedError`` unless they are polynomials in terms at linear indices that obey their recurrences
    throughout the domain.
    """

    def __init__(self, claim: Identity) -> None:
        self.claim = claim
        self.ring = Ring()
        if not all(is_polynomial_in_terms(side, self._is_linear, claim.variables) for side in claim.sides):
            raise UnsupportedError("a side is no polynomial in terms")
        self.sides = [self.read(side) for side in claim.sides]

    def _is_linear(self, index: sp.Expr) -> bool:
        parts = (term.as_coeff_Mul() for term in sp.Add.make_args(indices.expand(index)))
        return all(number.is_Integer and (rest == 1 or rest in self.claim.variables) for number, rest in parts)

    def read(self, expr: sp.Expr) -> Polynomial:
        """``expr`` as a polynomial in windows."""
        form = normal_form(self.ring, expr, Roles.of(self.claim.variables))
        is_valid = all(map(self.claim.domain.implies, form.side_conditions.bounds))
        if form.side_conditions.assumed or not is_valid or any(not use.sequence.order for use in form.uses):
            raise UnsupportedError("a recurrence does not hold throughout")
        return self.ring.normalise(form.value)

    def sequence_of(self, term: sp.Expr) -> RingSequence:
        """The sequence of which ``term`` is a term."""
        return normal_form(self.ring, term, Roles.of(self.claim.variables)).uses[0].sequence

    def varying_terms(self, expr: sp.Basic) -> list[sp.Expr]:
        """The terms of sequences in ``expr`` whose index is not a number."""
        return [term for term in sp.ordered(expr.atoms(*TERMS)) if index_of(term).has(*self.claim.variables)]

    @property
    def has_preperiod(self) -> bool:
        """Whether some recurrence cannot be run backwards."""
        return any(sequence.solution.has_preperiod for sequence in self.ring.sequences)

    def at(self, expr: sp.Expr, variable: sp.Symbol, place: sp.Expr) -> sp.Expr:
        """``expr`` with ``place`` for ``variable``. SymPy would refuse some terms at a negative index."""
        images = {variable: place}
        for term in self.varying_terms(expr):
            if indices.at(index_of(term), variable, place).is_Integer:
                images[term] = expression(self.ring, self.ring.at(self.read(term), variable, place))
        return expand_indices(expr.xreplace(images))
