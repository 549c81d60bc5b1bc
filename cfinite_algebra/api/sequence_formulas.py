"""The part of ``CFinite`` that gives formulas: roots, Binet's formula and generating functions."""

from __future__ import annotations

from typing import Any

import sympy as sp

from ..budget import metered
from ..derivation.closed_term import general_binet, piecewise_binet
from ..derivation.problem import choice
from ..errors import InvalidInputError, quote
from ..expressions.exact import (
    exact,
    fresh_symbol,
    symbol,
)
from ..options import CONDS
from ..sequences import explicit, generating
from ..sequences.conversion import require_symbol_is_free
from ..sequences.explicit import m0_matrix, phi_functions
from .sequence_terms import SequenceTerms
from .summation import summation


class SequenceFormulas(SequenceTerms):
    """The characteristic roots of a sequence, and the formulas for its terms."""

    __slots__ = ()

    def characteristic_polynomial(self, x: sp.Symbol) -> sp.Expr:
        """The characteristic polynomial of the recurrence as it was given.

        Parameters
        ----------
        x : Symbol
            Its variable.

        Returns
        -------
        Expr
            ``x**D - signature[0]*x**(D-1) - ...``, where D is the order.

        Raises
        ------
        InvalidInputError
            If ``x`` is not a symbol.

        Examples
        --------
        >>> catalogue.pell.characteristic_polynomial(x)
        x**2 - 2*x - 1
        """
        order = len(self.signature)
        x = require_variable(x)
        return x**order - sp.Add(*(c * x ** (order - lag) for lag, c in enumerate(self.signature, 1)))

    @metered
    def roots(self) -> dict[sp.Expr, int]:
        """The roots of the characteristic polynomial.

        Returns
        -------
        dict
            The multiplicity of each root. Roots are written as radicals up to degree 2, and as ``CRootOf`` above that.

        Raises
        ------
        UnsupportedError
            If an irreducible factor of degree 3 or more has parameters or irrational coefficients.

        Examples
        --------
        >>> CFinite("K", [4, -5, 2]).roots()
        {1: 2, 2: 1}
        """
        return explicit.roots(self._definition)

    @metered
    def phi(self, n: Any) -> dict[tuple[sp.Expr, int], sp.Expr]:
        """The Φ-functions of Lemma 21: ``a(n + t)`` is the sum of ``phi[root, h] * t**h * root**t``.

        If the sequence has a :term:`preperiod`, this is true only after its exceptional terms. A numerical ``n`` before
        that point is refused, and a symbolic ``n`` is taken to be large enough.
        See :doc:`/proofs/phi`.

        Parameters
        ----------
        n : Expr or int
            The index of the first of the consecutive terms.

        Returns
        -------
        dict
            For each ``(root, h)``, a combination of ``a(n), a(n + 1), ...``, in the order of the
            columns of :meth:`m0`.

        Raises
        ------
        InvalidInputError, UndefinedTermError
            If the sequence has no term at ``n``, or an exceptional one.
        UnsupportedError
            If :meth:`roots` cannot name a root.

        Examples
        --------
        >>> CFinite("a", [4, -4]).phi(n)
        {(2, 1): -a(n) + a(n + 1)/2, (2, 0): a(n)}
        """
        return phi_functions(self._definition, exact(n, "the index"))

    @metered
    def m0(self) -> sp.Matrix:
        """The matrix M₀ of Lemma 21, which turns the values of :meth:`phi` into ``a(n), a(n + 1), ...``.

        Returns
        -------
        Matrix
            Row t has ``t**h * root**t`` in the column of ``(root, h)``. The root 0 has no column.

        Raises
        ------
        UnsupportedError
            If :meth:`roots` cannot name a root.

        Examples
        --------
        >>> CFinite("a", [4, -4]).m0()
        Matrix([
        [0, 1],
        [2, 2]])
        """
        return m0_matrix(self._definition)

    @metered
    def binet(self, n: sp.Symbol, *, conds: str = "piecewise", polar: bool = False) -> Any:
        """Binet's formula for the term at ``n``, with radicals up to degree 2 and ``RootSum`` above that.

        Parameters
        ----------
        n : Symbol
            The index.
        conds : str, optional
            As in :func:`summation`. Parameter values at which roots coincide need a formula of their own.
        polar : bool, optional
            Write each pair of complex roots as ``c * r**n * cos(n*theta + phi)``. This applies to the quadratic
            factors that are provably real with a negative discriminant. Other quadratics keep their radicals, and an
            irreducible factor of higher degree keeps its ``RootSum``. Where the phase would depend on an unknown
            sign, a cosine and a sine stand in its place.

        Returns
        -------
        Expr or tuple
            The formula, or with ``conds="separate"`` the pair (formula, its condition).

        Raises
        ------
        InvalidInputError
            If ``n`` is not a symbol or is a parameter of the sequence, or ``conds`` is unknown.

        Examples
        --------
        >>> CFinite.from_text("a(n) = 2a(n-1) + 3n^2, a(0) = 1").binet(n)
        19*2**n - 3*n**2 - 12*n - 18
        >>> CFinite.from_text("a(n) = x*a(n-1) + 1, a(0) = 0").binet(n)
        Piecewise((x**n/(x - 1) - 1/(x - 1), Ne(x, 1)), (n, True))
        >>> CFinite("a", [2, -2], [1, 3]).binet(n, polar=True)
        2**(n/2)*sqrt(5)*cos(pi*n/4 - atan(2))
        """
        require_symbol_is_free(symbol(n, "the index"), self._definition)
        if choice(conds, CONDS, "conds") == "piecewise":
            return piecewise_binet(self._definition, n, polar=polar)
        formula, conditions = general_binet(self._definition, n, polar=polar)
        return formula if conds == "none" else (formula, sp.And(*conditions.values()))

    @metered
    def generating_function(self, x: sp.Symbol) -> sp.Expr:
        """The sum of ``a(n)*x**n`` over ``n >= start``.

        Parameters
        ----------
        x : Symbol
            The variable.

        Returns
        -------
        Expr
            A rational function of ``x``.

        Raises
        ------
        InvalidInputError
            If ``x`` is not a symbol, or is a parameter of the sequence.

        Examples
        --------
        >>> catalogue.pell.generating_function(x)
        x/(-x**2 - 2*x + 1)
        """
        require_symbol_is_free(require_variable(x), self._definition)
        return generating.generating_function(self._listed, x)

    @metered
    def exponential_generating_function(self, x: sp.Symbol) -> sp.Expr:
        """The sum of ``a(n)*x**n/n!`` over ``n >= max(start, 0)``. See :doc:`/docs/series`.

        Parameters
        ----------
        x : Symbol
            The variable.

        Returns
        -------
        Expr
            As :func:`summation` gives it: a ``Piecewise`` if some values of the parameters are exceptional.

        Raises
        ------
        InvalidInputError
            If ``x`` is not a symbol, or is a parameter of the sequence.

        Examples
        --------
        >>> catalogue.pell.exponential_generating_function(x)
        sqrt(2)*exp(x)*sinh(sqrt(2)*x)/2
        """
        require_symbol_is_free(require_variable(x), self._definition)
        n = fresh_symbol("nkmj", x, sp.Tuple(*self._definition.parts))
        return summation(self(n) * x**n / sp.factorial(n), (n, max(self.start, 0), sp.oo))


def require_variable(x: object) -> sp.Symbol:
    """``x``, if it can be the variable of a polynomial or a series."""
    if not isinstance(x, sp.Symbol):
        raise InvalidInputError(f"the variable must be a SymPy symbol, not {quote(repr(x))}")
    return x
