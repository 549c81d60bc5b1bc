"""A range of a few terms, which is added up if its closed form would be too large, as for floor(j/3000) over 0..10."""

from __future__ import annotations

from dataclasses import replace

import sympy as sp

from ...budget import portion
from ...errors import LimitError
from ...functions import Kind, functions_of
from ...proof.tree import Evaluation
from ..task import Solver, Task
from .preperiod import sum_term_by_term

#: The most terms that are added up in this way.
_MAX_TERMS = 2_000
#: A closed form with a shorter period than this is quick in any case.
_SHORT_PERIOD = 50


def sum_few_terms(solver: Solver, task: Task) -> Evaluation | None:
    """The closed form is tried first, since it comes with a certificate and an explanation."""
    count = task.sum_range.terms
    if not (task.may_be_added and count.is_Integer and abs(count) <= _MAX_TERMS):
        return None
    if _longest_period(task.summand) <= max(abs(count), _SHORT_PERIOD):
        try:
            with portion(0.8):
                return solver.evaluate(replace(task, may_be_added=False))
        except LimitError as error:
            too_large = error
    else:
        too_large = None
    try:
        return sum_term_by_term(solver, task, task.sum_range.places())
    except LimitError as error:
        raise too_large or error from None


def _longest_period(summand: sp.Expr) -> int:
    periods = [0]
    for node in summand.atoms(*functions_of(Kind.PERIODIC)):
        periods += [number.q for number in node.args[0].atoms(sp.Rational)]
        periods += [abs(int(modulus)) for modulus in node.args[1:] if modulus.is_Integer]
    return max(periods)
