"""The errors that the package raises on purpose, and how messages quote an expression."""

from __future__ import annotations

from collections.abc import Iterable

import sympy as sp
from flint import fmpz
from sympy.printing.str import StrPrinter


class CFiniteError(Exception):
    """Base of every error that ``cfinite_algebra`` raises on purpose.

    Examples
    --------
    >>> issubclass(LimitError, CFiniteError)
    True
    """


class InvalidInputError(CFiniteError, ValueError):
    """The input is malformed or contradicts itself. This is also a ``ValueError``.

    Examples
    --------
    >>> CFinite("a", [1, 1], [0])
    Traceback (most recent call last):
    cfinite_algebra.errors.InvalidInputError: too few initial values: ...
    """


class UnsupportedError(CFiniteError):
    """The input makes sense, but is not of a kind that the package can handle.

    Examples
    --------
    >>> summation(1/j, (j, 1, n))
    Traceback (most recent call last):
    cfinite_algebra.errors.UnsupportedError: 1/j is not C-finite in j: ...
    """


class UndefinedTermError(CFiniteError):
    """A term was needed at an index where its sequence has no value.

    Examples
    --------
    >>> CFinite("c", [2], [1, 1])(-1)
    Traceback (most recent call last):
    cfinite_algebra.errors.UndefinedTermError: c(-1) is undefined: ...
    """


class DivergenceError(CFiniteError):
    """An infinite sum does not converge, or a sequence has no limit or no dominant term.

    Examples
    --------
    >>> summation(2**j, (j, 0, oo))
    Traceback (most recent call last):
    cfinite_algebra.errors.DivergenceError: the sum of 2**j diverges: ...
    """


class GuessError(CFiniteError):
    """The terms give no evidence for any recurrence.

    Examples
    --------
    >>> guess([2, 3, 5, 7, 11, 13])
    Traceback (most recent call last):
    cfinite_algebra.errors.GuessError: no linear recurrence ...
    """


class CertificateError(CFiniteError):
    """A certificate is damaged, or does not prove what it claims.

    Examples
    --------
    >>> certificate = derive(fibonacci(j), (j, 0, n)).certificate()
    >>> certificate["statements"][0]["closed"] = "0"
    >>> verify(certificate)
    Traceback (most recent call last):
    cfinite_algebra.errors.CertificateError: the certificate does not prove ...
    """


class LimitError(CFiniteError):
    """The work would exceed one of the size limits; see :func:`~cfinite_algebra.limits`.

    Examples
    --------
    >>> catalogue.pell(10**40)
    Traceback (most recent call last):
    cfinite_algebra.errors.LimitError: ...
    """

    def __init__(self, *args: object, cause: str | None = None) -> None:
        super().__init__(*args)
        #: The message without its advice on how to raise the limit.
        self.cause = str(self) if cause is None else cause

    def about(self, subject: object) -> LimitError:
        """The same error, with the part of the input that caused it in front."""
        return LimitError(f"{quote(subject)}: {self}", cause=f"{quote(subject)}: {self.cause}")

    def pointing_to_residues(self) -> LimitError:
        """The same error for a rational number that is too long, with the way to its residue."""
        advice = "; for a residue, use modulus=... in term or summation, or --mod"
        return self if advice in str(self) else LimitError(f"{self}{advice}", cause=self.cause)


def as_written(expr: sp.Basic) -> sp.Basic:
    """``expr`` in the user's own symbols: each ``Renamed`` variable gives way to what it stands for."""
    dummies = expr.atoms(sp.Dummy)
    while dummies:
        images = {d: getattr(d, "written", sp.Symbol(d.name, **d.assumptions0)) for d in dummies}
        try:
            expr = expr.xreplace(images)
        except (ValueError, TypeError):  # a sum cannot run over −j
            expr = expr.xreplace({d: sp.Symbol(d.name) for d in dummies})
        # SymPy 1.15 gives a RootSum a dummy of its own, however often that is replaced.
        roots = {root for total in expr.atoms(sp.RootSum) for root in (total.poly.gen, *total.fun.variables)}
        dummies = expr.atoms(sp.Dummy) - roots
    return expr


def abridge_digits(digits: str) -> str:
    """A long integer by its first ``digits`` and its length."""
    return f"{digits[:8]}...({len(digits.lstrip('-'))} digits)"


class _AbridgingPrinter(StrPrinter):  # type: ignore[misc]
    """SymPy's text, with long integers abridged."""

    def _print_int(self, number: int) -> str:
        digits = str(fmpz(number))
        return digits if len(digits) <= 36 else abridge_digits(digits)

    def _print_Rational(self, number: sp.Rational) -> str:
        return self._print_int(number.p) + ("" if number.q == 1 else f"/{self._print_int(number.q)}")

    _print_Integer = _print_Rational


def list_in_words(items: Iterable[object], conjunction: str = "and") -> str:
    """The ``items`` as a sentence lists them: "a, b and c"."""
    *others, last = [str(item) for item in items] or [""]
    return f"{', '.join(others)} {conjunction} {last}" if others else last


def quote(value: object, width: int = 90) -> str:
    """``value`` as one short line for a message, however large it is."""
    if isinstance(value, sp.Basic):
        value = as_written(value)
    try:
        # To order the terms of an Add, SymPy evaluates any Sum in it numerically.
        text = sp.sstr(value, order="none") if isinstance(value, sp.Basic) and value.has(sp.Sum) else str(value)
    except ValueError:  # Python refuses to print integers of over 4,300 digits.
        try:
            text = _AbridgingPrinter({"order": "none"}).doprint(value)
        except ValueError:  # in an object that SymPy's printer does not enter
            return "an expression with a very large integer"
    text = "".join(c if c.isprintable() else " " for c in text[: width + 1])
    return text if len(text) <= width else text[: width - 3] + "..."
