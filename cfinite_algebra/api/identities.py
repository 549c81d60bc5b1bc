"""Proving identities, and discovering the relations of a sequence."""

from __future__ import annotations

from typing import Any

import sympy as sp

from ..algebra.monomials import Monomial
from ..budget import metered
from ..errors import InvalidInputError
from ..identities import relations as spaces
from ..identities.prover import decide
from ..terms.exact import exact, exact_integer, symbol
from ..windows.ring import Ring
from ..windows.writing import expression
from .verdict import Verdict, verdict_of


@metered
def prove(lhs: Any, rhs: Any) -> Verdict:
    """Decide whether ``lhs = rhs`` wherever both sides are defined.

    The sides are built from C-finite terms and sums of them. Symbols in indices and limits range
    over the integers that their assumptions allow; other symbols are parameters. Input outside
    that class raises :class:`UnsupportedError`. See :doc:`/docs/identities` and :doc:`/proofs/prover`.

    >>> bool(prove(fibonacci(n + 1)*fibonacci(n - 1) - fibonacci(n)**2, (-1)**n))
    True
    >>> prove(fibonacci(2*n), fibonacci(n)**2).counterexample
    {n: 2}
    """
    left, right = (
        exact(side, "a side", infinite=isinstance(side, sp.Basic) and side.has(sp.Sum)) for side in (lhs, rhs)
    )
    return verdict_of(decide(left, right))


def _space(sequence: Any, n: sp.Symbol, degree: int, homogeneous: bool, n_degree: int) -> tuple[Ring, list[Monomial]]:
    degree, n_degree = exact_integer(degree, "the degree"), exact_integer(n_degree, "n_degree")
    if degree < 1 or n_degree < -1:
        raise InvalidInputError("the degree must be at least 1, and n_degree at least -1")
    term = exact(sequence(n) if callable(sequence) and not isinstance(sequence, sp.Basic) else sequence, "the sequence")
    return spaces.window_monomials(term, n, range(degree if homogeneous else 1, degree + 1), n_degree)


@metered
def relations(
    sequence: Any, degree: int, n: sp.Symbol, *, homogeneous: bool = False, n_degree: int = 0
) -> list[sp.Expr]:
    """A basis of the polynomials in ``F(n), ..., F(n + D - 1)``, up to this degree, that are identically 0.

    ``sequence`` is a :class:`CFinite`, a SymPy function such as ``fibonacci``, or a term in ``n``.
    With ``homogeneous``, only monomials of exactly this degree count. The powers of ``n`` up to
    ``n_degree`` count too: just 1 by default, and none for -1. See :doc:`/proofs/samples`.

    >>> relations(CFinite("a", [3, -2], [0, 1]), 1, n)
    [-2*a(n) + a(n + 1) - 1]
    """
    ring, targets = _space(sequence, symbol(n, "the index"), degree, homogeneous, n_degree)
    return [expression(ring, relation) for relation in spaces.relations_among(ring, targets)]


@metered
def dimension(sequence: Any, degree: int, *, homogeneous: bool = True, n_degree: int = -1) -> int:
    """The dimension of the space that the monomials of this degree in a window span, as functions.

    The options are those of :func:`relations`. The default is the paper's W_p, and ``n_degree=1`` its W_p⁺⁺.

    >>> dimension(fibonacci, 4), dimension(fibonacci, 4, n_degree=1)
    (5, 6)
    """
    ring, targets = _space(sequence, sp.Dummy("n", integer=True), degree, homogeneous, n_degree)
    return len(targets) - len(spaces.relations_among(ring, targets))


@metered
def hyperdiscriminant(sequence: Any, degree: int) -> sp.Expr:
    """The discriminant of the polynomial whose roots are the monomials of this degree in the sequence's roots.

    It is 0 just when two of those monomials have the same value. See :doc:`/proofs/samples`.

    >>> hyperdiscriminant(fibonacci, 2)
    125
    """
    ring, _ = _space(sequence, sp.Dummy("n", integer=True), degree, True, -1)
    return spaces.hyperdiscriminant(ring, next(iter(ring.sequences)), int(degree))
