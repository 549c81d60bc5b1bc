"""Writing the certificate of a derivation, for the very formula that it returned.

Nothing here has to be trusted: each statement is verified before it is handed out.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

import sympy as sp

from ..algebra.scalars import poles
from ..budget import portion, progress
from ..checker.checker import verify
from ..checker.fields import FORMAT
from ..checker.translation import in_version_3
from ..derivation.cases import Answer
from ..errors import CertificateError, LimitError, UnsupportedError
from ..functions import TRIGONOMETRIC
from .angles import AngleForm, angle_forms
from .statements import Statement, plain_statements, statements

_NOT_PROVED = (UnsupportedError, CertificateError)


def certificate(answer: Answer) -> dict[str, Any]:
    """For the answer as it is printed or, if that fails, as it was before it was factored."""
    progress.info("writing the certificate")
    if (unfactored := _before_factoring(answer)) is None:
        return _certificate(answer)
    with suppress(UnsupportedError, LimitError), portion(0.6):
        return _certificate(answer)
    return _certificate(unfactored)


def _certificate(answer: Answer) -> dict[str, Any]:
    """The certificate in the earliest version that can hold it, so that older programs can read it."""
    with suppress(*_NOT_PROVED):
        return _document(1, _in_version_1(answer))
    try:
        entries = list(_in_version_2(answer))
    except CertificateError as error:
        raise UnsupportedError(
            "no certificate was found for this answer, as the checker's rules cannot follow it; "
            "try another form, or use check() for it"
        ) from error
    if not entries:
        raise UnsupportedError("the answer is the sum itself, so there is nothing to certify")
    if any(step["rule"] == "taylor" for entry in entries for step in entry["steps"]):  # version 2 lacks this rule
        return _document(3, [in_version_3(entry, 2) for entry in entries])
    return _document(2, entries)


def _in_version_1(answer: Answer) -> list[Statement]:
    """One statement for the general formula, and one for each special case that version 1 can hold."""
    entries = _verified_statements(1, answer, plain_statements)
    for _, branch in answer.special:
        with suppress(*_NOT_PROVED):  # such as x = 0 in a power of x, which gives a preperiod
            entries += _verified_statements(1, branch, plain_statements)
    return entries


def _in_version_2(answer: Answer) -> Iterator[Statement]:
    """The statements of the general formula, and then those of its small and special cases."""
    yield from _verified_statements(2, answer, statements)
    small = answer.small if answer.problem.argument is None else ()
    for condition, branch in (*small, *answer.special):
        try:
            yield from _in_version_2(branch)
        except (*_NOT_PROVED, LimitError):
            if not _is_exceptional_angle(condition):
                raise


def _is_exceptional_angle(condition: sp.Basic) -> bool:
    return any(equation.has(*TRIGONOMETRIC) for equation in condition.atoms(sp.Eq))


def _verified_statements(
    version: int, answer: Answer, write: Callable[[Answer, AngleForm | None], list[Statement]]
) -> list[Statement]:
    """The statements of the general formula, with its constants in the first way that the checker accepts."""
    problem, rejections = answer.problem, []
    for angle_form in angle_forms(sp.Tuple(problem.summand, answer.general.formula), problem.integers):
        try:
            if entries := write(answer, angle_form):
                verify(_document(version, entries))
        except CertificateError as error:
            rejections.append(error)
        else:
            return entries
    raise rejections[0]


def _document(version: int, entries: Sequence[object]) -> dict[str, Any]:
    return {"format": FORMAT, "version": version, "statements": entries}


def _before_factoring(answer: Answer) -> Answer | None:
    """``answer`` with the formula of each branch as it was before it was factored. None if none was."""
    general = answer.general
    last = general.written
    if last.plain is not None:
        divisors = map(last.ring.field.to_expr, poles(last.plain.coefficients))
        nonzero = tuple(dict.fromkeys([*general.nonzero, *divisors]))
        general = replace(general, written=last.plain, nonzero=nonzero)
    small, special = (
        tuple((condition, _before_factoring(branch) or branch) for condition, branch in branches)
        for branches in (answer.small, answer.special)
    )
    if general is answer.general and (small, special) == (answer.small, answer.special):
        return None
    return replace(answer, general=general, small=small, special=special)
