"""Finding a proved formula that differs from a false one by a shift of the index, or by a sign."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

import sympy as sp

from ...budget import charge, portion
from ...errors import CFiniteError
from ...expressions.binding import replace_free
from ...expressions.term import CFiniteTerm
from .proving import is_proved
from .surveys import Assertion, survey_assertion

_SHIFTS = (1, -1, 2, -2, 3, -3, 4, -4)
#: A repair may leave out so many first indices, where the line states no range.
_LEFT_OUT = 2
_POINTS, _STEPS = 16, 10_000
_MAX_SIGNS = 12


def repair_assertion(assertion: Assertion) -> Assertion | None:
    """The first variant of ``assertion`` that is proved."""
    if not assertion.range.starts or assertion.range.size is not None:
        return None
    with suppress(CFiniteError), portion(0.3):
        for sides in _variants(assertion):
            charge(_STEPS, "looking for a repair")
            if (found := _proved_part(replace(assertion, sides=sides))) is not None:
                return found
    return None


def _proved_part(variant: Assertion) -> Assertion | None:
    if sp.expand_mul(variant.sides[0] - variant.sides[1]) == 0:
        return None  # it says nothing
    for steps in range(_LEFT_OUT + 1 if variant.range.unstated else 1):
        part = variant.on(variant.range.without_first_values(variant.range.unstated, steps))
        survey = survey_assertion(part, _POINTS, _STEPS, failures=1)
        if not survey.differences and len(survey.with_values) > 4:
            return part if is_proved(part) else None
    return None


def _variants(assertion: Assertion) -> Iterator[sp.Tuple]:
    left, right = assertion.sides
    main = next(iter(assertion.range.starts))
    names = sorted({term.name for term in assertion.sides.atoms(CFiniteTerm)} & set(assertion.listings))
    for shift in _SHIFTS:
        yield sp.Tuple(left, replace_free(right, {main: main + shift}))
    for shift in _SHIFTS:
        for name in names:
            terms = [term for term in assertion.sides.atoms(CFiniteTerm) if term.name == name]
            yield assertion.sides.xreplace({term: term.func(*term.args[:-1], term.index + shift) for term in terms})
    yield sp.Tuple(left, -right)
    yield sp.Tuple(left, (-1) ** main * right)
    yield sp.Tuple(left, (-1) ** (main + 1) * right)
    for total in sorted(right.atoms(sp.Add), key=sp.default_sort_key, reverse=True)[:3]:
        for term in total.args[:_MAX_SIGNS]:
            yield sp.Tuple(left, right.xreplace({total: total - 2 * term}))
