"""Equations and conditions as linear forms in the terms of the unknown sequences."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

import sympy as sp
from sympy.core.function import AppliedUndef, UndefinedFunction

from ..algebra.field import Field
from ..budget import charge, require
from ..domains import indices
from ..errors import InvalidInputError, UnsupportedError, list_in_words, quote
from ..expressions.binding import (
    Renamed,
    depends_on,
    linear_parts,
    outer_parts,
    rename_variable,
    replace_free,
    with_own_variables,
)
from ..expressions.workarounds import held_sum

Sought: TypeAlias = UndefinedFunction


@dataclass(frozen=True)
class StatedEquation:
    """``expr`` = 0 for each value of its index from ``least`` on. Without ``least``, ranges.py chooses it."""

    expr: sp.Expr
    least: int | None = None
    #: The left side, if it was given as one side of an equation. Only explanations use it.
    left: sp.Expr = sp.S.Zero


class TermAt(NamedTuple):
    """The term of ``sequence`` at the index ``at``, or at n + ``at``."""

    sequence: Sought
    at: int


@dataclass(frozen=True)
class History:
    """Σ kernel(n − m)·sequence(m) over ``lowest`` ≤ m ≤ n + ``reach``. The kernel is written in the symbol n."""

    sequence: Sought
    kernel: sp.Expr
    lowest: int
    reach: int


@dataclass(frozen=True)
class LinearEquation:
    """The sum of all these parts is 0."""

    source: StatedEquation
    #: Terms at n plus a constant, with their constant coefficients.
    moving: dict[TermAt, sp.Expr]
    #: Terms such as a(0), with coefficients that may depend on n.
    fixed: dict[TermAt, sp.Expr]
    histories: tuple[History, ...]
    forcing: sp.Expr

    @property
    def reaches(self) -> list[TermAt]:
        """Each moving term, and the last term of each history."""
        return [*self.moving, *(TermAt(h.sequence, h.reach) for h in self.histories)]


@dataclass(frozen=True)
class LinearCondition:
    """Σ weight·term = value."""

    weights: dict[AppliedUndef, sp.Expr]
    value: sp.Expr

    @property
    def places(self) -> list[TermAt]:
        """Its terms at integers."""
        return [TermAt(term.func, int(term.args[0])) for term in self.weights if term.args[0].is_Integer]

    @property
    def is_far(self) -> bool:
        """Whether it has a symbolic index."""
        return len(self.places) < len(self.weights)

    def __str__(self) -> str:
        left, value = sp.Add(*(weight * term for term, weight in self.weights.items())), self.value
        if all(weight.could_extract_minus_sign() for weight in self.weights.values()):
            left, value = -left, -value
        return f"{quote(left)} = {quote(value)}"


@dataclass(frozen=True)
class LinearSystem:
    """A whole problem, with as many equations as sequences."""

    n: sp.Symbol
    sequences: tuple[Sought, ...]
    equations: tuple[LinearEquation, ...]
    conditions: tuple[LinearCondition, ...]
    #: The terms that a condition gives outright.
    given: dict[TermAt, sp.Expr]


def read_system(equations: Sequence[StatedEquation], conditions: Sequence[sp.Expr]) -> LinearSystem:
    """The problem in linear form, or an error that says why it has none."""
    terms = {term for equation in equations for term in equation.expr.atoms(AppliedUndef)}
    sequences = tuple(sorted({term.func for term in terms if term.free_symbols}, key=str))
    if not sequences:
        raise InvalidInputError("a recurrence needs a term such as a(n), with a = Function('a'), and there is none")
    written = _index_symbol(equations, sequences)
    read = tuple(_read_condition(condition, sequences, written) for condition in conditions if condition != 0)
    given = {c.places[0]: c.value / next(iter(c.weights.values())) for c in read if len(c.weights) == 1 and c.places}
    n = Renamed(written.name, written)
    linear = []
    for equation in equations:
        expr = rename_variable(with_own_variables(equation.expr, [written]), written, n)
        linear.append(read_equation(equation, _write_out_sums(expr, sequences), sequences, n, given))
    if len(linear) != len(sequences):
        names = quote(", ".join(map(str, sequences)))
        counts = f"there must be one recurrence for each unknown sequence ({names}), but there "
        counts += "is 1" if len(linear) == 1 else f"are {len(linear)}"
        if len(linear) < len(sequences):
            raise InvalidInputError(f"{counts}; a sequence that is known must be defined, as by CFinite")
        raise UnsupportedError(counts)
    return LinearSystem(n, sequences, tuple(linear), read, given)


def _outermost(expr: sp.Basic, sequences: Collection[Sought]) -> Iterator[sp.Expr]:
    """The terms of the ``sequences`` outside all sums, and the sums that hold such terms."""
    if expr.func in sequences:
        if len(expr.args) != 1:
            raise UnsupportedError(f"{quote(expr)} must have exactly one index")
        yield expr
    elif isinstance(expr, sp.Sum):
        if expr.has(*sequences):
            yield expr
    else:
        for argument in expr.args:
            yield from _outermost(argument, sequences)


def _index_symbol(equations: Sequence[StatedEquation], sequences: Collection[Sought]) -> sp.Symbol:
    """The one symbol in the indices of the terms and in the limits of the sums over them."""
    symbols = set()
    for equation in equations:
        for part in _outermost(equation.expr, sequences):
            inner = [term for term in part.atoms(AppliedUndef) if term.func in sequences]
            symbols |= sp.Tuple(*inner, *getattr(part, "limits", ())).free_symbols & part.free_symbols
    if len(symbols) != 1:
        found = quote(", ".join(sorted(map(str, symbols)))) or "none"
        advice = "; a value at a symbolic index belongs among the conditions" if symbols else ""
        raise UnsupportedError(f"the indices in the recurrences must hold one symbol, and they hold {found}{advice}")
    return symbols.pop()


def _split_linear(expr: sp.Expr, sequences: Collection[Sought], what: str) -> tuple[dict[sp.Expr, sp.Expr], sp.Expr]:
    """The coefficients of the outermost terms and sums in ``expr``, and the rest."""
    found: dict[sp.Expr | None, list[sp.Expr]] = {None: []}
    for addend in sp.Add.make_args(expr):
        keys = set(_outermost(addend, sequences))
        charge(300 * len(keys) + 5 * len(keys) ** 2, "reading an equation")
        parts = linear_parts(addend, keys)
        if parts is None:
            names = sorted({term.name for term in addend.atoms(AppliedUndef) if term.func in sequences})
            raise UnsupportedError(f"{what} is not linear in {quote(list_in_words(names))}")
        for key, coefficient in parts.items():
            found.setdefault(key, []).append(coefficient)
    return {key: sp.Add(*cs) for key, cs in found.items() if key is not None}, sp.Add(*found[None])


def _write_out_sums(expr: sp.Expr, sequences: Collection[Sought]) -> sp.Expr:
    """``expr`` with the terms of each sum over the ``sequences`` that has a fixed length."""
    images = {}
    for total in _outermost(expr, sequences):
        if not isinstance(total, sp.Sum):
            continue
        summand, variable, lower, upper = outer_parts(total)
        count = indices.expand(upper - lower + 1)
        if count.is_Integer:
            require("order", abs(int(count)), f"the length of {quote(total)}")
            charge(300 * abs(int(count)), "writing out a sum")
            steps = range(min(count, 0), max(count, 0))
            terms = [_write_out_sums(replace_free(summand, {variable: lower + step}), sequences) for step in steps]
            images[total] = sp.sign(count) * sp.Add(*terms)
    return replace_free(expr, images) if images else expr


def _read_condition(expr: sp.Expr, sequences: Collection[Sought], n: sp.Symbol) -> LinearCondition:
    what = f"the condition {quote(expr)} = 0"
    if depends_on(expr, [n]):
        raise InvalidInputError(f"{what} holds the index {quote(n)}; a far end needs a symbol of its own")
    parts, rest = _split_linear(_write_out_sums(with_own_variables(expr), sequences), sequences, what)
    weights: dict[sp.Expr, sp.Expr] = {}
    for term, weight in parts.items():
        if isinstance(term, sp.Sum):
            raise UnsupportedError(
                f"a sum in a condition must have a fixed number of terms, unlike {quote(term)}; "
                "give the partial sums a name and an equation of their own"
            )
        index = indices.expand(term.args[0])
        if index.has(*sequences) or not indices.is_integral(index, index.free_symbols):
            raise InvalidInputError(f"the index of {quote(term)} is not known to be an integer")
        weights[term.func(index)] = weights.get(term.func(index), 0) + weight
    weights = {term: weight for term, weight in weights.items() if Field().convert(weight)}
    if not weights:
        raise InvalidInputError(f"{what} says nothing about {quote(list_in_words(sequences, 'or'))}")
    return LinearCondition(weights, -rest)


def read_equation(
    source: StatedEquation, expr: sp.Expr, sequences: Collection[Sought], n: sp.Symbol, given: Mapping[TermAt, sp.Expr]
) -> LinearEquation:
    """The linear form of ``expr``, which is ``source`` in the index ``n``. The ``given`` values replace their terms."""
    fixed_terms = {term for term in expr.atoms(*sequences) if term.args[0].is_Integer}
    values = {term: given[place] for term in fixed_terms if (place := TermAt(term.func, int(term.args[0]))) in given}
    if values:
        expr = replace_free(expr, values)
    parts, forcing = _split_linear(expr, sequences, "the recurrence")
    moving: dict[TermAt, sp.Expr] = {}
    fixed = {}
    histories = []
    for part, weight in parts.items():
        if isinstance(part, sp.Sum):
            summand, variable, lower, upper = outer_parts(part)
            inner, rest = _split_linear(summand, sequences, "the recurrence")
            histories += [_read_history(part, term, weight * factor, n) for term, factor in inner.items()]
            if rest != 0:
                forcing += weight * held_sum(rest, (variable, lower, upper))
            continue
        form, shift = indices.split(part.args[0])
        place = TermAt(part.func, shift)
        if form == 0:
            fixed[place] = weight
        elif form == n:
            moving[place] = moving.get(place, 0) + weight
        else:
            raise UnsupportedError(f"the index of {quote(part)} is not {quote(n)} plus an integer")
    constant = {place: _constant_coefficient(place, weight, n) for place, weight in moving.items()}
    nonzero = {place: c for place, c in constant.items() if Field().convert(c)}
    if not (nonzero or histories):
        raise InvalidInputError(
            f"{quote(source.expr)} = 0 is no recurrence: it has no term at {quote(n)}, or they cancel"
        )
    return LinearEquation(source, nonzero, fixed, tuple(histories), forcing)


def _cancel_index(expr: sp.Expr, n: sp.Symbol) -> sp.Expr | None:
    """``expr`` written without n, if n cancels in it."""
    if not depends_on(expr, [n]):
        return expr
    field = Field()
    flat = expr.replace(lambda node: node.is_Add, indices.expand)
    normal = field.to_expr(field.convert(flat))
    return None if depends_on(normal, [n]) else normal


def _constant_coefficient(place: TermAt, weight: sp.Expr, n: sp.Symbol) -> sp.Expr:
    constant = _cancel_index(weight, n)
    if constant is None:
        term = place.sequence(n + place.at)
        advice = ", so give base cases as conditions and not as branches" * weight.has(sp.Piecewise)
        raise UnsupportedError(f"the coefficient of {quote(term)} depends on {quote(n)}; it must be constant{advice}")
    return constant


def _read_history(total: sp.Sum, term: sp.Expr, weight: sp.Expr, n: sp.Symbol) -> History:
    """The sum of ``weight``·``term`` over the range of ``total``."""
    _, variable, lower, upper = outer_parts(total)
    if isinstance(term, sp.Sum):
        raise UnsupportedError(
            f"{quote(total)} is a double sum over an unknown sequence; give the inner sum an equation of its own"
        )
    index = term.args[0]
    direction = indices.slope(index, variable)
    if direction not in (1, -1):
        raise UnsupportedError(f"the index of {quote(term)} must go up or down by 1 with {quote(variable)}")
    lowest, highest = (indices.at(index, variable, end) for end in (lower, upper)[:: int(direction)])
    reach = indices.expand(highest - n)
    if not (lowest.is_Integer and reach.is_Integer):
        raise UnsupportedError(
            f"in {quote(total)}, the index of {quote(term)} must run from an integer to {quote(n)} plus an integer"
        )
    lag = Renamed("m", n - index)
    position = indices.expand(direction * (n - lag - indices.at(index, variable, 0)))
    kernel = _cancel_index(replace_free(weight, {variable: position}), n)
    if kernel is None:
        raise UnsupportedError(
            f"the coefficient of {quote(term)} in {quote(total)} must be constant, "
            f"or depend on the distance {quote(indices.expand(n - index))} alone"
        )
    return History(term.func, rename_variable(kernel, lag, n), int(lowest), int(reach))
