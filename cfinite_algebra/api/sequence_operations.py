"""The part of ``CFinite`` that makes new sequences from given ones, and compares them."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import sympy as sp

from ..algebra.field import Field
from ..budget import metered
from ..errors import InvalidInputError, quote
from ..expressions.exact import (
    exact,
    exact_integer,
)
from ..expressions.term import Definition, define
from ..sequences.conversion import interlace, with_earlier_terms
from .sequence_terms import SequenceTerms

if TYPE_CHECKING:
    from .cfinite import CFinite


class SequenceOperations(SequenceTerms, ABC):
    """Arithmetic, subsequences, convolutions and transforms, under which C-finite sequences are closed."""

    __slots__ = ()

    @staticmethod
    @abstractmethod
    def _wrap(definition: Definition, start: int | None = None) -> CFinite:
        """The result of an operation, whose slices begin at ``start``."""

    @metered
    def _derive_sequence(self, build: Callable[[sp.Symbol], sp.Expr], start: int | None = None) -> CFinite:
        n = sp.Dummy("n", integer=True)
        first = self.start if start is None else start
        return self._wrap(with_earlier_terms(build(n), n, "a", first), first)

    def _termwise(self, other: Any, operation: Callable[[sp.Expr, sp.Expr], sp.Expr]) -> CFinite:
        if isinstance(other, SequenceTerms):
            return self._derive_sequence(lambda n: operation(self(n), other(n)), max(self.start, other.start))
        return self._derive_sequence(lambda n: operation(self(n), exact(other, "an operand")))

    def __add__(self, other: Any) -> CFinite:
        return self._termwise(other, sp.Add)

    def __mul__(self, other: Any) -> CFinite:
        return self._termwise(other, sp.Mul)

    __radd__, __rmul__ = __add__, __mul__

    def __sub__(self, other: Any) -> CFinite:
        return self._termwise(other, lambda a, b: a - b)

    def __rsub__(self, other: Any) -> CFinite:
        return self._termwise(other, lambda a, b: b - a)

    def __truediv__(self, other: Any) -> CFinite:
        return self._termwise(other, lambda a, b: exact(a / b, "the quotient"))

    def __pow__(self, exponent: int) -> CFinite:
        return self._termwise(exact_integer(exponent, "the exponent"), sp.Pow)

    def __neg__(self) -> CFinite:
        return self * -1

    def renamed(self, name: str) -> CFinite:
        """The same sequence under another name. The results of operations are all called ``a``.

        Parameters
        ----------
        name : str
            The new name.

        Returns
        -------
        CFinite

        Raises
        ------
        InvalidInputError
            If the name is not 1 to 200 printable characters.

        Examples
        --------
        >>> catalogue.pell.renamed("P")(n)
        P(n)
        """
        return self._wrap(replace(self._definition, label=define(name, [1], [1], 0).label), self.start)

    def minimal(self) -> CFinite:
        """The same sequence with its shortest recurrence.

        Returns
        -------
        CFinite

        Examples
        --------
        >>> CFinite("b", [3, -2], [1, 2]).minimal()
        CFinite('b', [2], [1])
        """
        return self._derive_sequence(self).renamed(self.name)

    def shift(self, steps: int) -> CFinite:
        """The sequence ``n -> a(n + steps)``.

        Parameters
        ----------
        steps : int
            It may be negative.

        Returns
        -------
        CFinite

        Raises
        ------
        InvalidInputError
            If ``steps`` is not an integer.

        Examples
        --------
        >>> catalogue.pell.shift(2)[:4]
        [2, 5, 12, 29]
        """
        return self.subsequence(1, steps)

    def subsequence(self, stride: int, offset: int = 0) -> CFinite:
        """The sequence ``n -> a(stride*n + offset)``.

        Parameters
        ----------
        stride, offset : int
            Either may be negative or 0.

        Returns
        -------
        CFinite
            Its first index is raised if necessary, so that it uses only terms which exist.

        Raises
        ------
        InvalidInputError
            If ``stride`` or ``offset`` is not an integer.
        UnsupportedError
            If the stride is negative and the sequence has a :term:`preperiod`.
        UndefinedTermError
            If the stride is 0 and there is no term at ``offset``.

        Examples
        --------
        >>> catalogue.pell.subsequence(2, 1)
        CFinite('a', [6, -1], [1, 5])
        """
        stride, offset, start = exact_integer(stride, "the stride"), exact_integer(offset, "the offset"), self.start
        if stride > 0 and self._definition.solution(Field()).has_preperiod:
            start = max(start, -((offset - int(self._definition.start)) // stride))
        return self._derive_sequence(lambda n: self(stride * n + offset), start)

    @metered
    def interlace(self, *others: CFinite) -> CFinite:
        """The first term of this sequence and of each other one, then their second terms, and so on.

        Parameters
        ----------
        *others : CFinite
            The other sequences, in their turn.

        Returns
        -------
        CFinite

        Raises
        ------
        InvalidInputError
            If an argument is not a :class:`CFinite`.

        Examples
        --------
        >>> catalogue.pell.interlace(CFinite("c", [1], [7]))[:8]
        [0, 7, 1, 7, 2, 7, 5, 7]
        """
        return self._wrap(interlace([_require_sequence(s)._listed for s in (self, *others)], "a"))

    def convolve(self, other: CFinite) -> CFinite:
        """The Cauchy product, whose generating function is the product of the two.

        Parameters
        ----------
        other : CFinite
            The second factor.

        Returns
        -------
        CFinite
            It starts at the sum of the two starts.

        Raises
        ------
        InvalidInputError
            If ``other`` is not a :class:`CFinite`.

        Examples
        --------
        >>> catalogue.pell.convolve(catalogue.pell)[:6]
        [0, 0, 1, 4, 14, 44]
        """
        k, second = sp.Dummy("k", integer=True), _require_sequence(other)
        return self._derive_sequence(
            lambda n: sp.Sum(self(k) * second(n - k), (k, self.start, n - second.start)), self.start + second.start
        )

    def partial_sums(self) -> CFinite:
        """The sequence ``n -> a(start) + ... + a(n)``.

        Returns
        -------
        CFinite

        Examples
        --------
        >>> catalogue.pell.partial_sums()[:5]
        [0, 1, 3, 8, 20]
        """
        k = sp.Dummy("k", integer=True)
        return self._derive_sequence(lambda n: sp.Sum(self(k), (k, self.start, n)))

    def binomial_transform(self) -> CFinite:
        """The sequence whose term at ``start + n`` is the sum of ``binomial(n, k)*a(start + k)``.

        Returns
        -------
        CFinite

        Examples
        --------
        >>> catalogue.pell.binomial_transform()[:5]
        [0, 1, 4, 14, 48]
        """
        k, first = sp.Dummy("k", integer=True), self.start
        return self._derive_sequence(lambda n: sp.Sum(sp.binomial(n - first, k) * self(first + k), (k, 0, n - first)))

    @metered
    def equals(self, other: CFinite) -> bool:
        """Whether two sequences agree at every index where both are defined.

        Parameters
        ----------
        other : CFinite
            The sequence to compare with.

        Returns
        -------
        bool
            The result is proved, as by :func:`prove`, and not merely tested on some terms.

        Raises
        ------
        InvalidInputError
            If ``other`` is not a :class:`CFinite`.

        Examples
        --------
        >>> a, b = CFinite("a", [2], [1]), CFinite("b", [3, -2], [1, 2])
        >>> a.equals(b), a == b
        (True, False)
        """
        n = sp.Dummy("n", integer=True)
        from ..prover.prover import decide  # on first use, to keep the import quick

        return bool(decide(self(n), _require_sequence(other)(n)))


def _require_sequence(sequence: object) -> SequenceTerms:
    if not isinstance(sequence, SequenceTerms):
        raise InvalidInputError(f"expected a CFinite, not {quote(sequence)}")
    return sequence
