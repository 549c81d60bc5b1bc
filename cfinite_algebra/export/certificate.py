"""Writing the certificate of a derivation, for the very formula that it returned.

Nothing here has to be trusted: each statement is verified before it is handed out.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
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
from .statements import Statement, candidates, detailed_candidates, plain_candidates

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
        return _document(_in_version_1(answer))
    try:
        entries = list(_in_later_versions(answer))
    except CertificateError as error:
        raise UnsupportedError(
            f"no certificate was found for this answer, as the checker's rules cannot follow it ({error}); "
            "try another form, or use check() for it"
        ) from error
    if not entries:
        raise UnsupportedError("the answer is the sum itself, so there is nothing to certify")
    return _document(entries)


def _in_version_1(answer: Answer) -> list[Statement]:
    """One statement for the general formula, and one for each special case that version 1 can hold."""
    entries = _first_verified(plain_candidates(answer))
    for _, branch in answer.special:
        with suppress(*_NOT_PROVED):  # such as x = 0 in a power of x, which gives a preperiod
            entries += _first_verified(plain_candidates(branch))
    return entries


def _in_later_versions(answer: Answer) -> Iterator[Statement]:
    """The statements of the general formula, and then those of its small and special cases."""
    yield from _general_statements(answer)
    small = answer.small if answer.problem.argument is None else ()
    for condition, branch in (*small, *answer.special):
        try:
            yield from _in_later_versions(branch)
        except (*_NOT_PROVED, LimitError):
            if not _is_exceptional_angle(condition):
                raise


def _general_statements(answer: Answer) -> list[Statement]:
    """Those of the general formula. If the checker rejects them, a small part of the work goes to detailed ones."""
    try:
        return _first_verified(candidates(answer))
    except CertificateError:
        with suppress(*_NOT_PROVED, LimitError), portion(0.2):
            return _first_verified(detailed_candidates(answer))
        raise


def _is_exceptional_angle(condition: sp.Basic) -> bool:
    return any(equation.has(*TRIGONOMETRIC) for equation in condition.atoms(sp.Eq))


def _first_verified(ways: Iterable[list[Statement]]) -> list[Statement]:
    """The first of the ``ways`` that the checker accepts. Raises its first rejection if there is none."""
    rejections = []
    for entries in ways:
        try:
            if entries:
                verify(_document(entries))
        except CertificateError as error:
            rejections.append(error)
        else:
            return entries
    raise rejections[0]


def _document(entries: list[Statement]) -> dict[str, Any]:
    """The certificate with these statements, in the latest version that one of them has."""
    version = max(map(_version_of, entries))
    statements = [in_version_3(entry, _version_of(entry)) for entry in entries] if version == 3 else entries
    return {"format": FORMAT, "version": version, "statements": statements}


def _version_of(entry: Statement) -> int:
    return 3 if "claim" in entry else 2 if "steps" in entry else 1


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
