"""A sum as the caller posed it, checked."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import sympy as sp

from ..errors import InvalidInputError, shown
from ..forms.formula import FORMS
from ..sums.limit import Limit, distinct
from ..terms.exact import exact, fresh_symbol, symbol
from ..terms.term import CFiniteTerm
from ..windows import indices
from ..windows.reader import Reader, index_symbols, substituted
from ..windows.ring import Ring

METHODS = ("construction", "sampling")


@dataclass(frozen=True)
class Problem:
    """Σ summand over ``limit``. Inner sums are part of the summand."""

    summand: sp.Expr
    limit: Limit
    #: For an indefinite sum T, its argument; ``limit`` then ends just below it.
    argument: sp.Symbol | None
    method: str
    form: str
    #: Powers of −1 whose sign is taken as known.
    signs: tuple[tuple[sp.Expr, int], ...] = ()

    @property
    def unevaluated(self) -> sp.Expr:
        return sp.Sum(self.summand, tuple(self.limit))

    @property
    def parts(self) -> sp.Tuple:
        return sp.Tuple(self.summand, *self.limit)

    @property
    def integers(self) -> set[sp.Symbol]:
        return {*index_symbols(self.summand), *sp.Tuple(*self.limit).free_symbols}

    def at(self, name: sp.Symbol, value: sp.Expr) -> Problem:
        """The same sum with a value for one of its free symbols."""
        summand, lower, upper = (substituted(part, {name: value}) for part in (self.summand, *self.limit[1:]))
        return replace(
            self,
            summand=summand,
            limit=Limit(self.limit.variable, lower, upper),
            argument=None if name == self.argument else self.argument,
            signs=tuple(pair for pair in self.signs if not pair[0].has(name)),
        )


def choice(value: object, options: Sequence[str], name: str) -> str:
    if not isinstance(value, str) or value not in options:
        raise InvalidInputError(f"{name} must be one of {', '.join(map(repr, options))}, not {shown(repr(value))}")
    return value


def pose(summand: object, limits: Sequence[object], method: object, form: object) -> Problem:
    """The problem for SymPy-style ``limits``, innermost first; a lone symbol asks for the indefinite sum."""
    options = choice(method, METHODS, "method"), choice(form, FORMS, "form")
    body = exact(summand, "the summand", infinite=True)
    if len(limits) == 1 and isinstance(limits[0], sp.Symbol):
        argument = symbol(limits[0], "the summation variable")
        variable = fresh_symbol("kijl", body, argument)
        body = _finite(body).subs(argument, variable)
        return Problem(body, Limit(variable, _first_index(body, variable), argument - 1), argument, *options)
    if not limits:
        raise InvalidInputError("a sum needs limits, such as (j, 0, n)")
    for position, entry in enumerate(limits):
        if not isinstance(entry, (tuple, list, sp.Tuple)) or len(entry) != 3:
            raise InvalidInputError(f"limits must be (variable, lower, upper), not {shown(entry)}")
        limit = Limit(
            symbol(entry[0], "the summation variable"), *(exact(e, "a limit", infinite=True) for e in entry[1:])
        )
        if position < len(limits) - 1:
            body = sp.Sum(body, tuple(limit))
    return Problem(*distinct(_finite(body), limit), None, *options)


def _finite(summand: sp.Expr) -> sp.Expr:
    if not summand.has(sp.Sum, sp.Piecewise) and summand.has(sp.oo, -sp.oo):
        raise InvalidInputError(f"the summand is not finite: {shown(summand)}")
    return summand


def _first_index(summand: sp.Expr, variable: sp.Symbol) -> sp.Integer:
    """0, or the first index above it at which every late sequence in ``summand`` is defined."""
    first = 0
    if not summand.has(sp.Sum, sp.binomial):
        reader = Reader(Ring(), [variable], index_symbols(summand))
        for part in summand.atoms(CFiniteTerm):
            reader.read(part)
        for sequence, index in reader.uses:
            stride, constant = indices.slope(index, variable), indices.at(index, variable, 0)
            if sequence.solution.late and stride and stride > 0 and constant.is_Integer:
                first = max(first, -((constant - sequence.solution.start) // stride))
    return sp.Integer(first)
