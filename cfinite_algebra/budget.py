"""Size limits and the work meter, which turn oversized input into a quick error; and reports of progress."""

from __future__ import annotations

import functools
import logging
import math
from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, fields, replace
from typing import Any, Literal, NoReturn, ParamSpec, TypeVar

from .errors import InvalidInputError, LimitError, quote

Size = Literal["monomials", "digits", "index", "order", "text", "nesting"]
_Arguments = ParamSpec("_Arguments")
_Result = TypeVar("_Result")

#: As a value of ``work``, no limit in practice.
_UNBOUNDED = 10**18


@dataclass(frozen=True)
class Limits:
    """The limits in force. docs/limits.md gives the measurements behind the defaults."""

    monomials: int = 10_000
    digits: int = 50_000_000
    index: int = 10**30
    order: int = 2_000
    text: int = 1_000_000
    nesting: int = 50
    #: For one call, in units of about a microsecond. It is counted, not timed, so all machines agree.
    work: int = 15_000_000


class _Meter:
    """The work that the current call has done, and may still do."""

    __slots__ = ("left", "results", "spent")

    def __init__(self, work: int) -> None:
        self.left: float = work
        self.spent: float = 0
        self.results: dict[Hashable, Any] = {}


_DEFAULTS = Limits()
_IN_FORCE: ContextVar[Limits] = ContextVar("cfinite_algebra.limits", default=_DEFAULTS)
_WORK_IS_CHOSEN: ContextVar[bool] = ContextVar("cfinite_algebra.work_is_chosen", default=False)
_METER: ContextVar[_Meter | None] = ContextVar("cfinite_algebra.meter", default=None)

#: Receives one INFO record at the start of each stage of a computation.
progress = logging.getLogger("cfinite_algebra")


@contextmanager
def limits(**changes: int) -> Iterator[Limits]:
    """Change limits inside a ``with`` block, for the current thread only. See :doc:`/docs/limits`.

    Parameters
    ----------
    **changes : int
        New values for ``monomials``, ``digits``, ``index``, ``order``, ``text``, ``nesting`` or ``work``.
        Raising one of the first six also removes the limit on ``work``, unless you have set it.

    Returns
    -------
    context manager
        The block receives the limits in force, as attributes.

    Raises
    ------
    InvalidInputError
        On entering the block, if a name is unknown or a value is not a positive integer.

    Examples
    --------
    >>> with limits(monomials=50_000) as now:
    ...     now.monomials
    50000
    """
    names = [field.name for field in fields(Limits)]
    for name, value in changes.items():
        if name not in names:
            raise InvalidInputError(f"no limit is called {quote(name)}; the limits are {', '.join(names)}")
        if not isinstance(value, int) or value < 1:
            raise InvalidInputError(f"the limit '{name}' must be a positive integer, not {quote(value)}")
    is_chosen = "work" in changes or _WORK_IS_CHOSEN.get()
    if not is_chosen and any(value > getattr(_DEFAULTS, name) for name, value in changes.items()):
        changes["work"] = _UNBOUNDED
    with _holding(_WORK_IS_CHOSEN, is_chosen), _holding(_IN_FORCE, replace(_IN_FORCE.get(), **changes)):
        yield _IN_FORCE.get()


@contextmanager
def _holding(variable: ContextVar[_Result], value: _Result) -> Iterator[None]:
    token = variable.set(value)
    try:
        yield
    finally:
        variable.reset(token)


def limit_in_force(name: Size) -> int:
    """The value of the limit ``name``."""
    return int(getattr(_IN_FORCE.get(), name))


def require(name: Size, amount: float, what: str, *, times: int = 1) -> None:
    """Raise ``LimitError`` if ``amount``, which measures ``what``, passes so many ``times`` the limit ``name``."""
    if amount > times * limit_in_force(name):
        multiple = f"{times} times " if times > 1 else ""
        _refuse(
            name,
            f"{what} is {_format_amount(amount)}, over {multiple}the limit "
            f"{name}={_format_amount(limit_in_force(name))}",
        )


def require_number(digits: float, what: str) -> None:
    """Admit a number that SymPy will hold. Its arithmetic on long numbers takes quadratic time."""
    require("digits", digits, f"the length of {what}")
    charge(digits**2 / 10**5, f"working out {what}")


def metered(call: Callable[_Arguments, _Result]) -> Callable[_Arguments, _Result]:
    """Give each public ``call`` a meter of its own. A call made within another shares the outer one's."""

    @functools.wraps(call)
    def with_meter(*arguments: _Arguments.args, **options: _Arguments.kwargs) -> _Result:
        if _METER.get() is not None:
            return call(*arguments, **options)
        with _holding(_METER, _Meter(_IN_FORCE.get().work)):
            return call(*arguments, **options)

    return with_meter


def once_per_call(function: Callable[_Arguments, _Result]) -> Callable[_Arguments, _Result]:
    """Remember the results of a pure ``function`` until the public call ends.

    A cache that outlived the call would make its work depend on the calls before it.
    """

    @functools.wraps(function)
    def with_memory(*arguments: _Arguments.args, **options: _Arguments.kwargs) -> _Result:
        meter = _METER.get()
        results: dict[Hashable, _Result] = meter.results if meter else {}
        key = (function, arguments, *options.items())
        if key not in results:
            results[key] = function(*arguments, **options)
        return results[key]

    return with_memory


def is_first_in_call(event: Hashable) -> bool:
    """True the first time that the current public call asks about ``event``, and always outside such a call."""
    meter = _METER.get()
    results = meter.results if meter else {}
    is_first = event not in results
    results[event] = None
    return is_first


def charge(work: float, what: str) -> None:
    """Account for the ``work`` of ``what`` before it is done, or raise ``LimitError`` and account for nothing."""
    meter = _METER.get() or _Meter(_IN_FORCE.get().work)
    if work > meter.left:
        _refuse("work", f"{what} would take this call over the limit work={_format_amount(_IN_FORCE.get().work)}")
    meter.left -= work
    meter.spent += work


def afford(work: float, what: str) -> None:
    """Refuse at once what will plainly be too much. The kernels account for it as they go."""
    charge(work, what)
    charge(-work, what)


def work_spent() -> float:
    """The work of the current call so far."""
    meter = _METER.get()
    return meter.spent if meter else 0


@contextmanager
def portion(share: float, *, modest: bool = False) -> Iterator[None]:
    """Let a block use only a ``share`` of the work that is left, so that the call can go on if the block runs out.

    A ``modest`` block, which only improves a result, may not take much longer than that result did either.
    """
    meter = _METER.get() or _Meter(_IN_FORCE.get().work)
    granted = meter.left * share
    if modest:
        granted = min(granted, _IN_FORCE.get().work / 5 + 3 * meter.spent)
    reserve = meter.left - granted
    meter.left = granted
    try:
        yield
    finally:
        meter.left += reserve


def _refuse(name: str, cause: str) -> NoReturn:
    raise LimitError(f"{cause}; raise it with limits({name}=...) or --limit {name}=...", cause=cause)


def _format_amount(amount: float) -> str:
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
