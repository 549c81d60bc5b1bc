"""A sum modulo m: its far numbers become symbols, and the closed form is evaluated there. :doc:`/proofs/residues`."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import sympy as sp

from ..budget import portion
from ..derivation.cases import solve
from ..derivation.problem import Problem
from ..errors import CFiniteError, InvalidInputError, LimitError, UnsupportedError, quote
from .adic import checked_modulus
from .formulas import Point
from .naming import Named, with_far_numbers_named
from .tails import with_two_sided_terms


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
        return _residue(Named(problem), size)
    except LimitError as error:  # the numbers are too far to be left in, so the cause is why they could not be named
        raise (failures[0] if failures else error) from None


def _namings(problem: Problem) -> Iterator[Named]:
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


def _residue(named: Named, modulus: int) -> sp.Integer:
    point = Point(dict(named.values))
    formula = point.branch(solve(named.problem).result)
    if formula.has(sp.Sum):
        raise UnsupportedError(f"no closed form was found for {quote(named.problem.as_sum)}")
    return sp.Integer(point.residue(formula, modulus, "the sum"))
