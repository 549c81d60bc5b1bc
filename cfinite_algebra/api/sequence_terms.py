"""The part of ``CFinite`` that holds a definition and gives its terms."""

from __future__ import annotations

from typing import Any, overload

import sympy as sp

from ..budget import metered
from ..errors import InvalidInputError
from ..expressions.exact import (
    exact,
    exact_integer,
)
from ..expressions.term import Definition
from ..sequences import explicit


class SequenceTerms:
    """The definition of a sequence, its attributes and its terms."""

    __slots__ = ("_definition", "_listed")
    __iter__ = None  # it has no end; take a slice
    _definition: Definition
    #: The same sequence from ``start`` on. It differs only if an operation left exceptional terms below ``start``.
    _listed: Definition

    @property
    def name(self) -> str:
        """The name that its terms print with.

        Returns
        -------
        str

        Examples
        --------
        >>> catalogue.pell.name
        'pell'
        """
        return self._definition.name

    @property
    def signature(self) -> tuple[sp.Expr, ...]:
        """The coefficients of the recurrence, in the order of the OEIS.

        Returns
        -------
        tuple of Expr

        Examples
        --------
        >>> catalogue.pell.signature
        (2, 1)
        """
        return tuple(self._listed.signature)

    @property
    def initial(self) -> tuple[sp.Expr, ...]:
        """The first terms, from index :attr:`start` on.

        Returns
        -------
        tuple of Expr

        Examples
        --------
        >>> catalogue.pell.initial, CFinite("W", [A, B]).initial
        ((0, 1), (W(0), W(1)))
        """
        return self._listed.first_terms()

    @property
    def start(self) -> int:
        """The index of the first initial value.

        Returns
        -------
        int

        Examples
        --------
        >>> CFinite("a", [2], [5], start=1).start
        1
        """
        return int(self._listed.start)

    @property
    def confirmed_by(self) -> int | None:
        """For a guessed sequence, how many terms confirmed the recurrence, beyond those that determined it.

        Returns
        -------
        int or None
            None if the sequence does not depend on a guess.

        Examples
        --------
        >>> guess([1, 2, 4, 8, 16]).confirmed_by
        3
        """
        return int(self._definition.evidence) or None

    def __call__(self, index: Any) -> sp.Expr:
        return self._definition(exact(index, "an index"))

    @overload
    def __getitem__(self, index: int) -> sp.Expr: ...
    @overload
    def __getitem__(self, index: slice) -> list[sp.Expr]: ...
    @metered
    def __getitem__(self, index: int | slice) -> sp.Expr | list[sp.Expr]:
        if not isinstance(index, slice):
            return self(index)
        if index.stop is None or index.step == 0:
            raise InvalidInputError("a slice of a sequence needs an end, and a step that is not 0")
        bounds = zip((index.start, index.stop, index.step), (self.start, 0, 1), strict=True)
        return explicit.terms(
            self._definition, range(*(d if v is None else exact_integer(v, "a slice") for v, d in bounds))
        )

    @metered
    def term(self, index: Any, *, modulus: Any = None) -> sp.Expr:
        """The term at ``index``, or its residue. See :doc:`/docs/residues`.

        Parameters
        ----------
        index : int or Expr
            With a modulus, an integer of any size.
        modulus : int, optional
            Any positive integer.

        Returns
        -------
        Expr
            The term, as calling the sequence gives it. With a modulus, an ``Integer`` from 0 to ``modulus - 1``.

        Raises
        ------
        InvalidInputError
            If the modulus is not a positive integer, or shares a factor with the denominator of the term.
        UnsupportedError
            If a modulus is given, and the terms are not rational.
        UndefinedTermError
            If the sequence has a :term:`preperiod`, and ``index`` comes before its first index.

        Examples
        --------
        >>> catalogue.pell.term(10), catalogue.pell.term(10**18, modulus=1000)
        (2378, 272)
        """
        if modulus is None:
            return self(index)
        from ..modular.terms import residues  # on first use, to keep the import quick

        return sp.Integer(residues(self._definition, exact_integer(index, "the index of a residue"), 1, modulus)[0])

    @metered
    def period(self, modulus: Any) -> tuple[int, int]:
        """The preperiod and the period of the residues. See :doc:`/docs/residues`.

        Parameters
        ----------
        modulus : int
            Any positive integer.

        Returns
        -------
        tuple of int
            The least ``(s, p)`` with ``a(n + p) = a(n)`` modulo ``modulus`` for all ``n >= start + s``.

        Raises
        ------
        InvalidInputError
            If the modulus is not a positive integer, or shares a factor with the denominator of a term.
        UnsupportedError
            If the terms are not rational.
        LimitError
            If the period needs the factors of a number that is too hard to factor.

        Examples
        --------
        >>> CFinite("F", [1, 1], [0, 1]).period(10), CFinite("a", [2], [1]).period(1000)
        ((0, 60), (3, 100))
        """
        from ..modular.periods import period  # on first use, to keep the import quick

        return period(self._listed, modulus)
