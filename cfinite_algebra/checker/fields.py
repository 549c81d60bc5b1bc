"""What all versions of the format share: the top level, and the kinds of field."""

from __future__ import annotations

import json
import re
from collections.abc import Sequence
from typing import NoReturn, TypeAlias

from flint import fmpq, fmpz

from ..budget import require
from ..errors import CertificateError, quote
from .meter import STEP, spend

FORMAT = "cfinite-algebra certificate"

#: A formula in JSON: a rational number as a string, or a list that starts with its operator.
Tree: TypeAlias = "str | Sequence[Tree | int | None]"

_NUMBER = re.compile(r"-?[0-9]+(/0*[1-9][0-9]*)?")
_LONGEST_NAME = 1000


def open_certificate(certificate: object) -> tuple[int, list[object]]:
    """The version and the statements of a certificate, given as JSON text or as the object that it encodes."""
    if isinstance(certificate, str | bytes):
        try:
            certificate = json.loads(certificate, object_pairs_hook=_without_repeats)
        except (ValueError, RecursionError) as error:
            reject_format(f"it is not JSON ({quote(error, 60)})")
    if not isinstance(certificate, dict) or certificate.get("format") != FORMAT:
        raise CertificateError(f'this is not a certificate: it lacks "format": "{FORMAT}"')
    version = certificate.get("version")
    if type(version) is not int:
        reject_format("its version must be an integer")
    if version not in (1, 2, 3):
        raise CertificateError(
            f"unknown certificate version {quote_value(version)}; this release reads versions 1 to 3"
        )
    fields = as_record(certificate, ("format", "version", "statements"), "the top level")
    return version, as_list(fields["statements"], "statements")


def reject(reason: str) -> NoReturn:
    raise CertificateError(f"the certificate does not prove its statement: {reason}")


def reject_format(what: str) -> NoReturn:
    raise CertificateError(f"the certificate is damaged: {what}")


def quote_value(value: object) -> str:
    """A JSON value for a message. What is inside a list or an object may be of any size, and is left out."""
    if isinstance(value, list | dict) and value:
        return "[...]" if isinstance(value, list) else "{...}"
    return quote(value, 30)


def _without_repeats(pairs: list[tuple[str, object]]) -> dict[str, object]:
    """A JSON object. Readers disagree on which of two equal keys counts, so they are refused."""
    fields: dict[str, object] = {}
    for key, value in pairs:
        if key in fields:
            reject_format(f"the field {quote_value(key)} occurs twice")
        fields[key] = value
    return fields


def as_record(value: object, keys: tuple[str, ...], what: str) -> dict[str, object]:
    if not isinstance(value, dict) or set(value) != set(keys):
        reject_format(f"{what} must have exactly the fields {', '.join(keys)}")
    return value


def as_list(value: object, what: str, may_be_empty: bool = False) -> list[object]:
    if not isinstance(value, list) or not (value or may_be_empty):
        reject_format(f"{what} must be a list{'' if may_be_empty else ' that is not empty'}")
    return value


def as_name(value: object) -> str:
    if not isinstance(value, str) or not 0 < len(value) <= _LONGEST_NAME or not value.isprintable():
        reject_format(f"{quote_value(value)} is not a name")
    return value


def as_number(value: object) -> fmpq | None:
    """The rational number that ``value`` spells, if it does."""
    if not (isinstance(value, str) and _NUMBER.fullmatch(value)):
        return None
    require("digits", len(value), "the length of a number")
    spend(4 * len(value))
    top, _, bottom = value.partition("/")
    return fmpq(fmpz(top), fmpz(bottom or "1"))


def as_numbers(value: object, what: str) -> tuple[fmpq, ...]:
    numbers = []
    for entry in as_list(value, what):
        spend(2 * STEP)
        if (number := as_number(entry)) is None:
            reject_format(f"{what} must have rational coefficients")
        numbers.append(number)
    return tuple(numbers)


def as_pair(value: object, what: str) -> list[object]:
    if not isinstance(value, list) or len(value) != 2:
        reject_format(f"{what} must be a pair")
    return value
