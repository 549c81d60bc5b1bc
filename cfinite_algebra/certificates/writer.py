"""Writing the certificate of a derivation, for the very formula that it returned.

Nothing here has to be trusted: each certificate is verified before it is handed out.
"""

from __future__ import annotations

from contextlib import suppress
from typing import Any

from ..budget import progress
from ..derivation.cases import Record
from ..errors import CertificateError, UnsupportedError
from .checker import verify
from .fields import FORMAT
from .writing.plain import plain_statement
from .writing.statements import statements


def certificate(record: Record) -> dict[str, Any]:
    """In version 1 if that can hold the general formula, so that older programs can read it. Else in version 2."""
    progress.info("writing the certificate")
    with suppress(UnsupportedError, CertificateError):
        return _verified(1, _plain_statements(record))
    if not (entries := list(statements(record))):
        raise UnsupportedError("the answer is the sum itself, so there is nothing to certify")
    try:
        return _verified(2, entries)
    except CertificateError as error:
        reason = str(error).partition(": ")[2]
        raise UnsupportedError(f"no certificate was found for this answer ({reason}); use check() for it") from error


def _plain_statements(record: Record) -> list[dict[str, Any]]:
    """One for the general formula, and one for each special case that version 1 can hold."""
    entries = [plain_statement(record)]
    for _, branch in record.special:
        with suppress(UnsupportedError):  # such as x = 0 in a power of x, which is a late start
            entries.append(plain_statement(branch))
    return entries


def _verified(version: int, entries: list[dict[str, Any]]) -> dict[str, Any]:
    document = {"format": FORMAT, "version": version, "statements": entries}
    verify(document)
    return document
