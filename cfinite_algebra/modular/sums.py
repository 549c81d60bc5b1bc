"""A sum modulo m: its far numbers become symbols, and the closed form is evaluated there. :doc:`/proofs/residues`."""

from __future__ import annotations

from dataclasses import replace

import sympy as sp

from ..budget import portion
from ..derivation.cases import solve
from ..derivation.problem import Problem
from ..errors import InvalidInputError, LimitError, UnsupportedError, shown
from .adic import checked_modulus
from .formulas import Point
from .naming import Named, with_far_numbers_named


def sum_modulo(problem: Problem, modulus: object) -> sp.Integer:
    """The residue of the value of a finite sum without symbols."""
    size = checked_modulus(modulus)
    total = problem.unevaluated
    if total.free_symbols:
        names = ", ".join(sorted(map(shown, total.free_symbols)))
        raise InvalidInputError(f"a sum modulo {shown(size)} must be a number, but this one depends on {names}")
    if _is_infinite(total):
        raise InvalidInputError(f"a sum modulo {shown(size)} needs finite limits")
    problem = replace(problem, form="window")
    *attempts, last = dict.fromkeys(
        [with_far_numbers_named(problem, strides=True), with_far_numbers_named(problem, strides=False), Named(problem)]
    )
    failures = []
    for named in attempts:
        try:
            with portion(0.8):
                formula = _closed_form(named)
        except (UnsupportedError, LimitError) as error:
            failures.append(error)
        else:
            return _residue(formula, named, size)
    try:
        formula = _closed_form(last)
    except LimitError as error:  # the numbers are too far to be left in, so the cause is why they could not be named
        raise (failures[0] if failures else error) from None
    return _residue(formula, last, size)


def may_have_residue(problem: Problem) -> bool:
    """Whether this is a finite sum with far numbers and no symbols."""
    total = problem.unevaluated
    return not (total.free_symbols or _is_infinite(total)) and bool(
        with_far_numbers_named(problem, strides=True).values
    )


def _is_infinite(total: sp.Sum) -> bool:
    return any(end.is_infinite for inner in total.atoms(sp.Sum) for limit in inner.limits for end in limit[1:])


def _closed_form(named: Named) -> sp.Expr:
    formula = Point(dict(named.values)).branch(solve(named.problem).result)
    if formula.has(sp.Sum):
        raise UnsupportedError(f"no closed form was found for {shown(named.problem.unevaluated)}")
    return formula


def _residue(formula: sp.Expr, named: Named, modulus: int) -> sp.Integer:
    return sp.Integer(Point(dict(named.values)).residue(formula, modulus, "the sum"))
