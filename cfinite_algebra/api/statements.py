"""The indices at which a statement is true."""

from __future__ import annotations

from typing import Any

import sympy as sp

from ..budget import metered
from ..errors import InvalidInputError, UnsupportedError, quote
from ..expressions.exact import symbol
from ..expressions.printing import with_long_integers
from .identities import is_condition, read_statement


@with_long_integers
@metered
def indices_where(claim: Any, n: sp.Symbol) -> sp.Set:
    """The set of all integers ``n`` at which ``claim`` is true, within the assumptions on ``n``.

    See :doc:`/docs/statements`.

    Parameters
    ----------
    claim : Boolean
        A statement in ``n`` alone, of any kind that :func:`prove` takes. Join a range to it with ``&``.
    n : Symbol
        The index. Without assumptions it runs over all integers, the negative ones too.

    Returns
    -------
    Set
        A union of ``Range`` and ``FiniteSet``. It leaves out the indices at which the claim is undefined.

    Raises
    ------
    InvalidInputError
        If ``claim`` is no statement, or ``n`` cannot be an integer.
    UnsupportedError
        If the claim holds another symbol, or cannot be decided at all indices.

    Examples
    --------
    >>> indices_where((fibonacci(n) >= 10**999) & (n >= 0), n)
    Range(4782, oo, 1)
    >>> indices_where(Eq(fibonacci(n), n**2), n)
    {-1, 0, 1, 12}
    """
    from ..prover.prover import solve_statement  # on first use, to keep the import quick

    n = symbol(n, "the index")
    if not is_condition(claim):
        raise InvalidInputError(f"the claim must be a statement such as fibonacci(n) > 100, not {quote(repr(claim))}")
    if n.is_integer is False:
        raise InvalidInputError(f"the index {quote(n)} is assumed not to be an integer")
    statement = read_statement(claim)
    if others := statement.free_symbols - {n}:
        other = min(others, key=sp.default_sort_key)
        hint = "; it has other assumptions than the index of that name" if str(other) == str(n) else ""
        raise UnsupportedError(
            f"the claim must be about {quote(n)} alone, but it holds the symbol {quote(other)}{hint}"
        )
    return solve_statement(statement, n)
