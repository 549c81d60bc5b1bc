"""A sum modulo an integer, from its closed form in symbols that stand for its far numbers."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from enum import Enum, auto

import sympy as sp

from ..algebra.field import Field
from ..budget import portion
from ..derivation.cases import solve
from ..derivation.problem import Problem
from ..domains import indices
from ..domains.indices import SumRange, outermost
from ..errors import CFiniteError, InvalidInputError, LimitError, UnsupportedError, quote
from ..expressions.binding import index_of, replace_free
from ..expressions.term import CFiniteTerm, define, definition_of
from ..expressions.workarounds import held_sum, rebuild
from ..functions import SEQUENCES, Kind, functions_of
from .adic import checked_modulus
from .formulas import Point

# Symbols for the far numbers in the limits, indices and conditions of a sum, so that no far term is worked out.

#: Numbers up to this size stay, and two numbers this close share a symbol.
NEAR = 200
#: So do N and a number near a multiple of N, up to this multiple.
_MULTIPLE = 6


class _Role(Enum):
    """What the numbers in an expression are for."""

    COEFFICIENT = auto()
    #: In an index or an exponent: an offset or a stride.
    INDEX = auto()
    #: In a limit, a condition or a floor, where only an offset may be a symbol.
    POSITION = auto()


#: Gives what stands for a positive integer, and is told whether that is a stride.
_Namer = Callable[[int, bool], sp.Expr]


@dataclass(frozen=True)
class NamedProblem:
    """A problem, and the values of its symbols at which it is the sum that was asked for."""

    problem: Problem
    values: tuple[tuple[sp.Symbol, sp.Integer], ...] = ()


def with_far_numbers_named(problem: Problem, *, strides: bool) -> NamedProblem:
    """``problem`` with symbols for its far offsets and limits, and perhaps for its far ``strides``."""
    total = held_sum(problem.summand, problem.sum_range)
    met: set[tuple[int, bool]] = set()

    def note(number: int, is_stride: bool) -> sp.Expr:
        met.add((number, is_stride))
        return sp.Dummy(integer=True, positive=True)

    _map_far_numbers(total, _Role.COEFFICIENT, note)
    images: dict[tuple[int, bool], sp.Expr] = {}
    values = []
    for kind in (False, True) if strides else (False,):
        symbols: dict[int, sp.Symbol] = {}
        for number in sorted(number for number, is_stride in met if is_stride == kind):
            image = _in_terms_of(number, symbols, 0 if kind else NEAR)
            if image is None:
                image = symbols[number] = sp.Dummy(quote(number), integer=True, positive=True)
            images[number, kind] = image
        values += [(symbol, sp.Integer(number)) for number, symbol in symbols.items()]
    if not values:
        return NamedProblem(problem)
    summand, sum_range = outermost(
        _map_far_numbers(total, _Role.COEFFICIENT, lambda *key: images.get(key, sp.Integer(key[0])))
    )
    return NamedProblem(replace(problem, summand=summand, sum_range=sum_range, source=None), tuple(values))


def _in_terms_of(number: int, symbols: dict[int, sp.Symbol], slack: int) -> sp.Expr | None:
    """``number`` as a small multiple of a known one, plus at most ``slack``. A row of binomials needs such a tie."""
    for known, symbol in symbols.items():
        multiple = (2 * number + known) // (2 * known)
        if multiple <= _MULTIPLE and abs(number - multiple * known) <= slack:
            return multiple * symbol + (number - multiple * known)
    return None


def _map_far_numbers(expr: sp.Basic, role: _Role, name: _Namer) -> sp.Basic:
    """``expr`` with each far number that may be a symbol passed through ``name``."""
    if expr.is_Rational:
        return expr if role is _Role.COEFFICIENT else _name_if_far(expr, name, is_stride=False)
    if expr.is_Mul and role is not _Role.COEFFICIENT:
        weight, rest = expr.as_coeff_Mul()
        if role is _Role.INDEX and weight.is_Integer:
            weight = _name_if_far(weight, name, is_stride=True)
        return weight * sp.Mul(*(_map_far_numbers(factor, role, name) for factor in sp.Mul.make_args(rest)))
    if isinstance(expr, sp.Sum):
        limits = [(v, *(_map_far_numbers(end, _Role.POSITION, name) for end in ends)) for v, *ends in expr.limits]
        return held_sum(_map_far_numbers(expr.function, _Role.COEFFICIENT, name), *limits)
    if isinstance(expr, CFiniteTerm):
        return definition_of(expr)(_map_far_numbers(index_of(expr), _Role.INDEX, name))
    roles = _roles(expr, role)
    arguments = [_map_far_numbers(argument, own, name) for argument, own in zip(expr.args, roles, strict=False)]
    arguments += expr.args[len(roles) :]
    return expr if tuple(arguments) == expr.args else rebuild(expr, arguments)


def _roles(expr: sp.Basic, role: _Role) -> list[_Role]:
    """The roles of the first arguments of ``expr``. Any others stay as they are."""
    if expr.is_Add or expr.is_Mul or isinstance(expr, (sp.Piecewise, sp.Tuple, sp.And, sp.Or, sp.Not)):
        return [role] * len(expr.args)
    if expr.is_Pow:
        is_degree = expr.exp.is_Rational and expr.base.free_symbols
        return [_Role.COEFFICIENT] if is_degree else [_Role.COEFFICIENT, _Role.INDEX]
    if isinstance(expr, SEQUENCES):
        return [_Role.INDEX]
    if isinstance(expr, sp.binomial):
        return [_Role.POSITION] * 2 if expr.args[1].free_symbols else []
    if isinstance(expr, functions_of(Kind.PERIODIC)):
        return [_Role.POSITION]
    if expr.is_Relational or isinstance(expr, functions_of(Kind.CASES)):
        return [_Role.POSITION] * len(expr.args)
    return []


def _name_if_far(number: sp.Rational, name: _Namer, *, is_stride: bool) -> sp.Expr:
    if abs(number) <= NEAR:
        return number
    return sp.sign(number) * name(abs(number.p), is_stride) / number.q


# Only a two-sided sequence can have a symbolic stride, so one with a preperiod gives way to its extension.


def with_two_sided_terms(problem: Problem) -> Problem:
    """The same sum, if it is a single one, with no sequence that has a preperiod at a far stride."""
    summand, sum_range = problem.summand, problem.sum_range
    if summand.has(sp.Sum, sp.Piecewise) or not sum_range.terms.is_Integer or sum_range.terms == 0:
        return problem
    images = {
        term: image for term in summand.atoms(CFiniteTerm) if (image := _as_two_sided_term(term, sum_range)) is not None
    }
    return replace(problem, summand=replace_free(summand, images), source=None) if images else problem


def _as_two_sided_term(term: CFiniteTerm, sum_range: SumRange) -> sp.Expr | None:
    """``term`` as its two-sided extension, plus a correction at each place in its preperiod; None if not needed."""
    variable, lower, upper = sum_range
    stride = indices.slope(term.index, variable)
    if stride is None or not stride.is_Integer or abs(stride) <= NEAR:
        return None
    field = Field()
    definition = definition_of(term)
    solution = definition.solution(field)
    if not solution.has_preperiod:
        return None
    signature = field.to_exprs(solution.recurrence.signature)
    window = field.to_exprs(solution.two_sided_terms(solution.valid_from, solution.recurrence.order))
    extension = define(definition.name, signature or [1], window or [0], solution.valid_from)
    first, last = (lower, upper) if sum_range.terms > 0 else (upper + 1, lower - 1)
    place = first if stride > 0 else last
    parts = [extension(term.index)]
    while first <= place <= last and (index := indices.at(term.index, variable, place)) < solution.valid_from:
        parts.append((definition(index) - extension(index)) * sp.KroneckerDelta(variable, place))
        place += sp.sign(stride)
    return sp.Add(*parts)


# A sum modulo m: its far numbers become symbols, and the closed form is evaluated there. :doc:`/proofs/residues`.


def sum_modulo(problem: Problem, modulus: object) -> sp.Integer:
    """The residue of the value of a finite sum without symbols."""
    size = checked_modulus(modulus)
    total = problem.as_sum
    if total.free_symbols:
        names = ", ".join(sorted(map(quote, total.free_symbols)))
        raise InvalidInputError(f"a sum modulo {quote(size)} must be a number, but this one depends on {names}")
    if _is_infinite(total):
        raise InvalidInputError(f"a sum modulo {quote(size)} needs finite limits")
    problem = replace(problem, form="window")
    failures: list[CFiniteError] = []
    for named in _namings(problem):
        try:
            with portion(0.8):
                return _residue(named, size)
        except (UnsupportedError, LimitError) as error:
            failures.append(error)
    try:
        return _residue(NamedProblem(problem), size)
    except LimitError as error:  # the numbers are too far to be left in, so the cause is why they could not be named
        raise (failures[0] if failures else error) from None


def _namings(problem: Problem) -> Iterator[NamedProblem]:
    """The sum with symbols for all its far numbers; then with its strides as numbers, which more kinds allow."""
    fewer = with_far_numbers_named(problem, strides=False)
    if len(with_far_numbers_named(problem, strides=True).values) > len(fewer.values):
        yield with_far_numbers_named(with_two_sided_terms(problem), strides=True)
    if fewer.values:
        yield fewer


def may_have_residue(problem: Problem) -> bool:
    """Whether this is a finite sum with far numbers and no symbols."""
    total = problem.as_sum
    return not (total.free_symbols or _is_infinite(total)) and bool(
        with_far_numbers_named(problem, strides=True).values
    )


def _is_infinite(total: sp.Sum) -> bool:
    return any(end.is_infinite for inner in total.atoms(sp.Sum) for limit in inner.limits for end in limit[1:])


def _residue(named: NamedProblem, modulus: int) -> sp.Integer:
    point = Point(dict(named.values))
    formula = point.branch(solve(named.problem).result)
    if formula.has(sp.Sum):
        raise UnsupportedError(f"no closed form was found for {quote(named.problem.as_sum)}")
    return sp.Integer(point.residue(formula, modulus, "the sum"))
