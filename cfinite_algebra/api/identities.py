"""Proving identities, and discovering the relations of a sequence."""

from __future__ import annotations

from typing import Any

import sympy as sp
from sympy.logic.boolalg import BooleanAtom, BooleanFunction

from ..algebra.polynomial import Monomial
from ..budget import metered
from ..errors import InvalidInputError, UnsupportedError, quote
from ..expressions.binding import integer_symbols
from ..expressions.divisibility import ArithmeticPredicate
from ..expressions.exact import exact, exact_integer, involves_matrices, symbol
from ..expressions.printing import with_long_integers
from ..prover import relations as spaces
from ..ring.ring import Ring, expression
from .verdict import Verdict, verdict_of

# The argument ``where``: a condition on the integers of a claim, checked at the entrance.


def is_condition(value: object) -> bool:
    """Whether ``value`` is a truth value, a relation, or a combination of those. To SymPy a symbol is a Boolean too."""
    return isinstance(value, (bool, BooleanAtom, BooleanFunction, sp.Rel, ArithmeticPredicate))


def read_condition(where: object) -> sp.Basic:
    """``where`` as one SymPy Boolean. A list means all of its members, and None means no condition."""
    if where is None:
        return sp.true
    parts = where if isinstance(where, (list, tuple, sp.Tuple)) else [where]
    for part in parts:
        if part is False:
            raise InvalidInputError("the domain is empty: where is False; for an equation write Eq(a, b), not a == b")
        if not is_condition(part):
            raise InvalidInputError(
                f"where must be a condition such as n >= 0, or a list of them, not {quote(repr(part))}"
            )
    return sp.And(*parts)


def require_integer_symbols(where: sp.Basic, sides: sp.Tuple) -> None:
    """Each symbol of ``where`` must be an integer in ``sides`` already, since a condition does not make it one."""
    free, integers = sides.free_symbols, integer_symbols(sides)
    for name in sp.ordered(where.free_symbols):
        if name not in free:
            is_twin = any(str(other) == str(name) for other in free)
            hint = "; its symbol of that name has other assumptions" if is_twin else ""
            raise InvalidInputError(f"where speaks of {quote(name)}, which is not a free symbol of the claim{hint}")
        if name not in integers:
            raise UnsupportedError(
                f"where speaks of the parameter {quote(name)}; it can only restrict symbols that are integers"
            )


# Proving identities, and discovering the relations of a sequence.


@with_long_integers
@metered
def prove(lhs: Any = None, rhs: Any = None, where: Any = None, *, claim: Any = None) -> Verdict:
    """Decide whether an identity or another statement is true, wherever it is defined and ``where`` holds.

    Call it as ``prove(lhs, rhs, where=None)`` or as ``prove(claim, where=None)``.
    See :doc:`/docs/identities`, :doc:`/docs/statements` and :doc:`/proofs/prover`.

    Parameters
    ----------
    lhs, rhs : Expr or matrix
        Expressions in C-finite terms, which may contain sums, products, quotients, floors and remainders.
        Symbols in indices and limits range over the
        integers that their assumptions allow; other symbols are parameters. Matrices are compared entry by entry.
    where : Boolean or list of them, optional
        Linear conditions on the integers of the claim, such as ``(n >= 3) & (Abs(m) < n)``.
    claim : Boolean
        An equation, an inequality, ``Ne``, :class:`Divides` or :class:`IsSquare`, or a combination of these by SymPy's
        connectives. SymPy may have turned it into True or False, which stand for 0 = 0 and 0 = 1.

    Returns
    -------
    Verdict
        It is truthy if the claim is proved. Otherwise it is falsy, and contains a counterexample.

    Raises
    ------
    InvalidInputError
        If a side is not a number or a SymPy expression, if no integers satisfy ``where``, or if ``where`` has a
        symbol that does not occur in the claim.
    UnsupportedError
        If the claim can be neither proved nor refuted, or ``where`` is not linear in integers.
    UndefinedTermError, DivergenceError
        If :func:`summation` raises them for a sum in the claim. The first is also raised if a side is defined nowhere.

    Examples
    --------
    >>> F = fibonacci
    >>> prove(F(n + 1)*F(n - 1) - F(n)**2, (-1)**n)
    <Verdict: proved>
    >>> prove(F(2*n), F(n)**2).counterexample
    {n: 2}
    >>> prove(Eq(F(Abs(n - m)), F(n - m)), where=n >= m)
    <Verdict: proved>
    >>> prove(F(n) > n**2, where=n >= 13)
    <Verdict: proved>
    """
    if claim is None and is_condition(lhs) and (rhs is None or where is None):
        claim, lhs, rhs, where = lhs, None, None, where if rhs is None else rhs
    if [lhs is None, rhs is None] != [claim is not None] * 2:
        raise InvalidInputError("prove takes either an equation, or its two sides, or another statement")
    condition = read_condition(where)
    if isinstance(claim, (bool, BooleanAtom)):
        return _prove_truth_value(bool(claim), condition)
    if claim is not None and not is_condition(claim):
        raise InvalidInputError(f"the claim must be an equation or another statement, not {quote(repr(claim))}")
    if claim is not None and not isinstance(claim, sp.Eq):
        return _prove_statement(read_statement(claim), condition)
    if claim is not None:
        lhs, rhs = claim.args
    if involves_matrices(lhs) or involves_matrices(rhs):
        from .matrix_identities import prove_entrywise  # on first use, to keep the import quick

        return prove_entrywise(lhs, rhs, condition, _prove_scalars)
    require_integer_symbols(condition, sp.Tuple(_side(lhs), _side(rhs)))
    return _prove_scalars(lhs, rhs, condition)


def read_statement(claim: bool | sp.Basic) -> sp.Basic:
    """``claim`` with exact numbers in the sides of its atoms, which are checked as those of an identity are."""
    claim = sp.sympify(claim, strict=True)
    images = {}
    for atom in _atoms_of(claim):
        if any(map(involves_matrices, atom.args)):
            raise UnsupportedError(f"{quote(atom)} is about matrices, of which only a single equation can be proved")
        if (sides := tuple(map(_side, atom.args))) != atom.args:
            images[atom] = atom.func(*sides, evaluate=False)
    return claim.xreplace(images)


def _atoms_of(claim: sp.Basic) -> list[sp.Basic]:
    if isinstance(claim, BooleanFunction):
        return [atom for part in claim.args for atom in _atoms_of(part)]
    return [claim] if isinstance(claim, (sp.Rel, ArithmeticPredicate)) else []


def _prove_statement(statement: sp.Basic, where: sp.Basic) -> Verdict:
    from ..prover.prover import decide_statement  # on first use, to keep the import quick

    require_integer_symbols(where, sp.Tuple(statement))
    return verdict_of(decide_statement(statement, where=where))


def _prove_truth_value(truth: bool, where: sp.Basic) -> Verdict:
    """The verdict on an equation that has lost its symbols. Those of ``where`` are taken to be integers."""
    for name in sp.ordered(where.free_symbols):
        if name.is_integer is False:
            raise UnsupportedError(f"where speaks of {quote(name)}, which is not an integer")
    return _prove_scalars(0, 0 if truth else 1, where)


def _prove_scalars(lhs: Any, rhs: Any, where: sp.Basic) -> Verdict:
    left, right = _side(lhs), _side(rhs)
    from ..prover.prover import decide  # on first use, to keep the import quick

    return verdict_of(decide(left, right, where=where))


def _side(side: Any) -> sp.Expr:
    """A side of a claim. Infinity may stand in it as the end of a sum or product, in a limit, or alone."""
    if not isinstance(side, sp.Basic):
        return exact(side, "a side")
    has_range = side.has(sp.Sum, sp.Product)
    if improper := {node for node in side.atoms(sp.Integral) if not has_range and node.has(sp.oo, -sp.oo)}:
        first = min(improper, key=sp.default_sort_key)
        raise UnsupportedError(f"cannot prove a claim about an improper integral: {quote(first)}")
    return exact(side, "a side", infinite=has_range or side.has(sp.Limit) or side in (sp.oo, -sp.oo))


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
    """The polynomial relations among ``F(n), ..., F(n + D - 1)``, for a sequence F of order D.

    See :doc:`/proofs/samples`.

    Parameters
    ----------
    sequence : CFinite, function or Expr
        A sequence, a SymPy function such as ``fibonacci``, or a term in ``n``.
    degree : int
        The highest degree of a monomial, at least 1.
    n : Symbol
        The index to write the relations in.
    homogeneous : bool, optional
        Whether only monomials of exactly this degree count.
    n_degree : int, optional
        The powers of ``n`` up to this degree may occur too. By default that is only the constant 1, and -1 allows none.

    Returns
    -------
    list of Expr
        A basis of the combinations that are identically 0.

    Raises
    ------
    InvalidInputError
        If a degree is too small, or ``sequence`` is not one sequence.
    UnsupportedError
        If ``sequence`` is not C-finite.

    Examples
    --------
    >>> relations(CFinite("a", [3, -2], [0, 1]), 1, n)
    [-2*a(n) + a(n + 1) - 1]
    """
    ring, targets = _space(sequence, symbol(n, "the index"), degree, homogeneous, n_degree)
    return [expression(ring, relation) for relation in spaces.relations_among(ring, targets)]


@metered
def dimension(sequence: Any, degree: int, *, homogeneous: bool = True, n_degree: int = -1) -> int:
    """The dimension of the space of functions spanned by the monomials in ``F(n), ..., F(n + D - 1)``.

    Here D is the order of the sequence F. By default the space is W_p of Greene and Wilf, and ``n_degree=1`` gives
    their W_p⁺⁺.

    Parameters
    ----------
    sequence : CFinite or function
        A sequence, or a SymPy function such as ``fibonacci``.
    degree : int
        The degree p of the monomials, at least 1.
    homogeneous, n_degree : optional
        As in :func:`relations`, but with other defaults.

    Returns
    -------
    int
        The number of monomials, less the number of independent relations among them.

    Raises
    ------
    InvalidInputError, UnsupportedError
        As in :func:`relations`.

    Examples
    --------
    >>> dimension(fibonacci, 4), dimension(fibonacci, 4, n_degree=1)
    (5, 6)
    """
    ring, targets = _space(sequence, sp.Dummy("n", integer=True), degree, homogeneous, n_degree)
    return len(targets) - len(spaces.relations_among(ring, targets))


@metered
def hyperdiscriminant(sequence: Any, degree: int) -> sp.Expr:
    """The discriminant of the polynomial whose roots are the monomials of one degree in a sequence's roots.

    See :doc:`/proofs/samples`.

    Parameters
    ----------
    sequence : CFinite or function
        A sequence, or a SymPy function such as ``fibonacci``.
    degree : int
        The degree of the monomials, at least 1.

    Returns
    -------
    Expr
        It is 0 if and only if two of those monomials have the same value.

    Raises
    ------
    InvalidInputError, UnsupportedError
        As in :func:`relations`.

    Examples
    --------
    >>> hyperdiscriminant(fibonacci, 2)
    125
    """
    ring, _ = _space(sequence, sp.Dummy("n", integer=True), degree, True, -1)
    return spaces.hyperdiscriminant(ring, next(iter(ring.sequences)), int(degree))
