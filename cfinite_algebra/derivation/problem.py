"""The entrance: a sum as the caller posed it, checked, and with variables of its own."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import sympy as sp

from ..algebra.field import Field
from ..domains import indices
from ..domains.indices import SumRange, outermost
from ..domains.sets import EVERYWHERE, Domain
from ..errors import InvalidInputError, UndefinedTermError, UnsupportedError, quote
from ..expressions.binding import (
    Renamed,
    integer_symbols,
    linear_parts,
    rename_variable,
    restore_names,
    substitute,
    summation_variable,
    with_own_variables,
)
from ..expressions.exact import exact, fresh_symbol, symbol
from ..expressions.term import CFiniteTerm, definition_of
from ..expressions.workarounds import held_sum
from ..options import FORMS, METHODS
from ..ring.roles import Roles

_PLACES_TRIED = 12
#: An indefinite sum starts after the poles among this many first terms.
_NEAR_POLES = 12


@dataclass(frozen=True)
class Problem:
    """Σ summand over ``sum_range``. Inner sums are part of the summand, and no two variables clash."""

    summand: sp.Expr
    sum_range: SumRange
    #: For an indefinite sum T, its argument; ``sum_range`` then ends just below it.
    argument: sp.Symbol | None
    method: str
    form: str
    #: The sum as the caller wrote it, if this is that very sum.
    source: sp.Sum | None = None
    #: Powers of −1 whose sign is taken as known.
    signs: tuple[tuple[sp.Expr, int], ...] = ()
    #: The values of the integer symbols for which the answer is asked.
    domain: Domain = EVERYWHERE

    @property
    def as_sum(self) -> sp.Sum:
        """The sum in the caller's symbols."""
        return restore_names(held_sum(self.summand, self.sum_range)) if self.source is None else self.source

    @property
    def fallback(self) -> sp.Expr:
        """The sum as a branch of an answer, which stays right when SymPy rebuilds it after a substitution."""
        return _rebuildable(restore_names(held_sum(self.summand, self.sum_range)))

    @property
    def parts(self) -> sp.Tuple:
        return sp.Tuple(self.summand, *self.sum_range)

    @property
    def integers(self) -> frozenset[sp.Symbol]:
        return integer_symbols(held_sum(self.summand, self.sum_range)) | {self.sum_range.variable}

    @property
    def roles(self) -> Roles:
        return Roles(integers=self.integers, domain=self.domain)

    def at(self, name: sp.Symbol, value: sp.Expr) -> Problem:
        """The same sum with a value for one of its free symbols."""
        summand, lower, upper = (substitute(part, {name: value}) for part in (self.summand, *self.sum_range[1:]))
        _require_no_lost_pole(self.summand, summand, SumRange(self.sum_range.variable, lower, upper), {name: value})
        return replace(
            self,
            summand=summand,
            sum_range=SumRange(self.sum_range.variable, lower, upper),
            argument=None if name == self.argument else self.argument,
            source=None,
            signs=tuple(pair for pair in self.signs if not pair[0].has(name)),
            domain=self.domain.substitute({name: value}),
        )


def _require_no_lost_pole(before: sp.Expr, after: sp.Expr, sum_range: SumRange, point: dict[sp.Basic, sp.Expr]) -> None:
    """At n = 0, SymPy makes n/(n − j) plain 0, although it has no value at j = 0. The first places are tried."""
    variable, lower, _ = sum_range
    if lower.is_infinite:
        return
    count = min(sum_range.terms, _PLACES_TRIED) if sum_range.terms.is_Integer else _PLACES_TRIED
    for power in before.atoms(sp.Pow):
        is_divisor = power.exp.is_Integer and power.exp < 0 and power.base.has(variable)
        if is_divisor and not before.has(sp.Piecewise, sp.Sum) and not after.has(substitute(power, point)):
            for step in range(count):
                substitute(power, point | {variable: lower + step})


def choice(value: object, options: Sequence[str], name: str) -> str:
    if not isinstance(value, str) or value not in options:
        raise InvalidInputError(f"{name} must be one of {', '.join(map(repr, options))}, not {quote(repr(value))}")
    return value


def pose(summand: object, limits: Sequence[object], method: object, form: object) -> Problem:
    """The problem for SymPy-style ``limits``, innermost first; a lone symbol asks for the indefinite sum."""
    options = choice(method, METHODS, "method"), choice(form, FORMS, "form")
    body = exact(summand, "the summand", infinite=True)
    if not body.has(sp.Sum, sp.Piecewise, sp.Integral, sp.Product, sp.Limit) and body.has(sp.oo, -sp.oo):
        raise InvalidInputError(f"the summand is not finite: {quote(body)}")
    if len(limits) == 1 and isinstance(limits[0], sp.Symbol):
        return _indefinite(body, symbol(limits[0], "the summation variable"), *options)
    if not limits:
        raise InvalidInputError("a sum needs limits, such as (j, 0, n)")
    source = held_sum(body, *map(_limit, limits))
    return Problem(*outermost(with_own_variables(source)), None, *options, source)


def _limit(entry: object) -> SumRange:
    if not isinstance(entry, (tuple, list, sp.Tuple)) or len(entry) != 3:
        raise InvalidInputError(f"limits must be (variable, lower, upper), not {quote(entry)}")
    lower, upper = (exact(end, "a limit", infinite=True) for end in entry[1:])
    return SumRange(summation_variable(entry[0]), lower, upper)


def _indefinite(summand: sp.Expr, argument: sp.Symbol, method: str, form: str) -> Problem:
    summand = with_own_variables(summand, [argument])
    variable = Renamed(fresh_symbol("kijl", summand, argument).name, argument)
    summand = rename_variable(summand, argument, variable)
    sum_range = SumRange(variable, _first_index(summand, variable), argument - 1)
    return Problem(summand, sum_range, argument, method, form)


def _first_index(summand: sp.Expr, variable: sp.Symbol) -> sp.Integer:
    """0, or the first index above it at which every sequence in ``summand`` is defined, past any near pole."""
    first = 0
    for term in summand.atoms(CFiniteTerm):
        stride = indices.slope(term.index, variable)
        constant = indices.at(term.index, variable, 0)
        rises = stride is not None and stride.is_Integer and stride > 0
        if rises and constant.is_Integer and definition_of(term).solution(Field()).has_preperiod:
            first = max(first, -((constant - term.start) // stride))
    if any(power.exp.is_negative and power.base.has(variable) for power in summand.atoms(sp.Pow)):
        for place in range(first, first + _NEAR_POLES):
            try:
                substitute(summand, {variable: sp.Integer(place)})
            except UndefinedTermError:
                first = place + 1
    return sp.Integer(first)


def _rebuildable(total: sp.Sum) -> sp.Expr:
    """SymPy's ``Sum`` lifts a Piecewise out of a sum in its summand, variable and all. A multiple sum is safe."""
    exposed = {inner for inner in total.function.atoms(sp.Sum) if _has_own_branches(inner)}
    if not exposed:
        return total
    topmost = {inner for inner in exposed if not any(other != inner and other.has(inner) for other in exposed)}
    parts = linear_parts(total.function, topmost)
    if parts is None:
        raise UnsupportedError(
            f"the exceptional cases of {quote(total)} cannot be left as a Sum, since SymPy would move a Piecewise "
            'out of an inner sum; use conds="separate"'
        )
    sums = []
    for inner, cofactor in parts.items():
        if inner is None:
            sums.append(held_sum(cofactor, *total.limits))
        else:
            sums.append(_rebuildable(held_sum(cofactor * inner.function, *inner.limits, *total.limits)))
    return sp.Add(*sums)


def _has_own_branches(total: sp.Sum) -> bool:
    conditions = [condition for node in total.function.atoms(sp.Piecewise) for _, condition in node.args]
    return any(condition.has(*total.variables) for condition in conditions)
