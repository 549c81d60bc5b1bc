"""Well-known sequences. Each has the offset of its OEIS entry, which is 0 for all of them.

============== ======= =======================
name           OEIS    terms from index 0
============== ======= =======================
``pell``       A000129 0, 1, 2, 5, 12, 29
``pell_lucas`` A002203 2, 2, 6, 14, 34, 82
``jacobsthal`` A001045 0, 1, 1, 3, 5, 11
``padovan``    A000931 1, 0, 0, 1, 0, 1, 1, 1
``perrin``     A001608 3, 0, 2, 3, 2, 5, 5, 7
``narayana``   A000930 1, 1, 1, 2, 3, 4, 6, 9
============== ======= =======================
"""

from __future__ import annotations

from typing import Any

from .api.cfinite import CFinite, sequence_of
from .budget import require
from .errors import InvalidInputError
from .expressions.exact import exact, exact_integer
from .sequences.named import predefined_sequences

__all__ = [
    "horadam",
    "jacobsthal",
    "k_step_fibonacci",
    "lucas_u",
    "lucas_v",
    "narayana",
    "padovan",
    "pell",
    "pell_lucas",
    "perrin",
]

pell, pell_lucas, jacobsthal, padovan, perrin, narayana = (
    sequence_of(predefined_sequences()[name])
    for name in ("pell", "pell_lucas", "jacobsthal", "padovan", "perrin", "narayana")
)


def k_step_fibonacci(k: int) -> CFinite:
    """The sequence in which each term is the sum of the k before it. It starts at index 0 with k − 1 zeros and a 1.

    A000045, A000073, A000078 and A001591 for k = 2, 3, 4 and 5. SymPy's ``tribonacci(n)`` is the
    term at n + 1 for k = 3.

    Parameters
    ----------
    k : int
        The order.

    Returns
    -------
    CFinite

    Raises
    ------
    InvalidInputError
        If ``k`` is not a positive integer.

    Examples
    --------
    >>> catalogue.k_step_fibonacci(3)[:8]
    [0, 0, 1, 1, 2, 4, 7, 13]
    """
    k = exact_integer(k, "k")
    if k < 1:
        raise InvalidInputError(f"k must be at least 1, not {k}")
    require("order", k, "the order")
    return CFinite(f"F{k}", [1] * k, [0] * (k - 1) + [1])


def horadam(a: Any, b: Any, p: Any, q: Any, *, name: str = "W") -> CFinite:
    """The sequence with ``W(n) = p*W(n-1) - q*W(n-2)``. For (2, 1, 1, −1) it is A000032.

    Parameters
    ----------
    a, b : Expr
        W(0) and W(1).
    p, q : Expr
        The sum and the product of the roots.
    name : str, optional
        The name of the result.

    Returns
    -------
    CFinite

    Raises
    ------
    InvalidInputError
        If a value is not a number or a SymPy expression.

    Examples
    --------
    >>> catalogue.horadam(2, 1, 1, -1)[:6]
    [2, 1, 3, 4, 7, 11]
    """
    return CFinite(name, [p, -exact(q, "q")], [a, b])


def lucas_u(p: Any, q: Any, *, name: str = "U") -> CFinite:
    """The Lucas sequence of the first kind, which starts at index 0 with 0, 1. For (1, −1) it is A000045.

    Parameters
    ----------
    p, q, name
        As in :func:`horadam`.

    Returns
    -------
    CFinite

    Raises
    ------
    InvalidInputError
        As in :func:`horadam`.

    Examples
    --------
    >>> catalogue.lucas_u(3, 2)[:6]
    [0, 1, 3, 7, 15, 31]
    """
    return horadam(0, 1, p, q, name=name)


def lucas_v(p: Any, q: Any, *, name: str = "V") -> CFinite:
    """The Lucas sequence of the second kind, which starts at index 0 with 2, p. For (1, −1) it is A000032.

    Parameters
    ----------
    p, q, name
        As in :func:`horadam`.

    Returns
    -------
    CFinite

    Raises
    ------
    InvalidInputError
        As in :func:`horadam`.

    Examples
    --------
    >>> catalogue.lucas_v(3, 2)[:6]
    [2, 3, 5, 9, 17, 33]
    """
    return horadam(2, p, p, q, name=name)
