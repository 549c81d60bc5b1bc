"""Size limits, which turn oversized input into a quick error, and reports of progress."""

from __future__ import annotations

import logging
import math
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, fields, replace

from .errors import InvalidInputError, LimitError, shown


@dataclass(frozen=True)
class Limits:
    """The size limits in force. docs/limits.md gives the measurements behind the defaults."""

    monomials: int = 10_000
    digits: int = 50_000_000
    index: int = 10**30
    order: int = 2_000
    text: int = 1_000_000
    nesting: int = 50


_DEFAULTS = Limits()
_IN_FORCE: ContextVar[Limits] = ContextVar("cfinite_algebra.limits", default=_DEFAULTS)

#: Receives one INFO record at the start of each stage of a computation.
progress = logging.getLogger("cfinite_algebra")


@contextmanager
def limits(**changes: int) -> Iterator[Limits]:
    """Change size limits inside a ``with`` block, for the current thread only.

    The keywords are ``monomials``, ``digits``, ``index``, ``order``, ``text`` and ``nesting``;
    see :doc:`/docs/limits`. The block receives the limits in force, as attributes.

    >>> with limits(monomials=50_000) as now:
    ...     now.monomials
    50000
    """
    names = [field.name for field in fields(Limits)]
    for name, value in changes.items():
        if name not in names:
            raise InvalidInputError(f"no limit is called {shown(name)}; the limits are {', '.join(names)}")
        if not isinstance(value, int) or value < 1:
            raise InvalidInputError(f"the limit '{name}' must be a positive integer, not {shown(value)}")
    token = _IN_FORCE.set(replace(_IN_FORCE.get(), **changes))
    try:
        yield _IN_FORCE.get()
    finally:
        _IN_FORCE.reset(token)


def allowed(name: str) -> int:
    """The value of the limit ``name``."""
    return int(getattr(_IN_FORCE.get(), name))


def require(name: str, amount: float, what: str) -> None:
    """Raise ``LimitError`` if ``amount``, which measures ``what``, passes the limit ``name``."""
    if amount > allowed(name):
        cause = f"{what} is {_rounded(amount)}, over the limit {name}={_rounded(allowed(name))}"
        raise LimitError(f"{cause}; raise it with limits({name}=...) or --limit {name}=...", cause=cause)


def _rounded(amount: float) -> str:
    if amount == math.inf:
        return "astronomical"
    return str(int(amount)) if amount < 10**12 else f"about 10^{round(math.log10(amount))}"


def multisets(kinds: int, size: int) -> int:
    """The number of monomials of degree ``size`` in ``kinds`` variables, capped at 10^100."""
    count = 1
    for step in range(1, min(kinds - 1, size) + 1):
        count = count * (max(kinds - 1, size) + step) // step
        if count > 10**100:
            return 10**100
    return count
