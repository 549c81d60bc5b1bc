"""``CFinite``: a sequence, the ways to get one, and what can be done with it."""

from __future__ import annotations

import warnings
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from typing import Any, overload

import sympy as sp
from sympy.core.function import AppliedUndef
from sympy.series.sequences import RecursiveSeq

from ..algebra.field import Field
from ..budget import metered
from ..derivation.closed_term import general_binet, piecewise_binet
from ..derivation.problem import choice
from ..errors import InvalidInputError, quote
from ..expressions.exact import (
    entries_of,
    exact,
    exact_integer,
    exact_list,
    fresh_symbol,
    involves_matrices,
    is_decimal,
    symbol,
)
from ..expressions.pending import define_or_hold, stored_definition
from ..expressions.printing import definition_text, text
from ..expressions.term import Definition, define, definitions_in
from ..options import CONDS
from ..sequences import explicit, generating
from ..sequences.conversion import from_expression, interlace, require_symbol_is_free, with_earlier_terms
from ..sequences.equations import from_equation, require_plain_problem
from ..sequences.explicit import m0_matrix, phi_functions
from ..sequences.generating import from_exponential_generating_function
from ..sequences.guessing import guess_definition
from .summation import summation


class CFinite:
    """A sequence with ``a(n) = signature[0]*a(n-1) + signature[1]*a(n-2) + ...``.

    Call it for a term, slice it for several. ``+``, ``-``, ``*`` and ``**`` act termwise. As in
    SymPy, ``==`` compares definitions, and :meth:`equals` decides equality of the terms.

    Parameters
    ----------
    name : str
        The name that its terms print with.
    signature : iterable
        The coefficients: numbers or SymPy expressions. Floats are read as the decimals they print as.
    initial : iterable, optional
        The terms from index ``start`` on; leave it out for generic initial values. Extra values that
        break the recurrence, or a signature that ends in 0, make a :term:`late start`. Any other
        sequence runs backwards too.
    start : int, optional
        The index of the first initial value.

    Raises
    ------
    InvalidInputError
        If the signature is empty, there are too few initial values, or an index is not an integer.
    UndefinedTermError
        If a sequence that starts late is asked for a term below its start.

    Examples
    --------
    >>> G = CFinite("G", [3, 0, -1], [1, 3, 9])
    >>> G(4), G(-3), G(2*n - j), G[:5]
    (75, -1, G(-j + 2*n), [1, 3, 9, 26, 75])
    >>> (G**2 - 1)[:3]
    [0, 8, 80]
    """

    __module__ = "cfinite_algebra"  # pickles name the public path
    __slots__ = ("_definition", "_listed")
    __iter__ = None  # it has no end; take a slice
    _definition: Definition
    #: The same sequence from ``start`` on. It differs only if an operation left exceptional terms below ``start``.
    _listed: Definition

    def __init__(
        self, name: str, signature: Iterable[Any], initial: Iterable[Any] | None = None, start: int = 0
    ) -> None:
        self._definition = self._listed = define_or_hold(name, signature, initial, start)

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
        """How many spare terms confirmed the guess that this sequence rests on.

        Returns
        -------
        int or None
            None if it rests on no guess.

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
            What calling the sequence gives; with a modulus, an ``Integer`` from 0 to ``modulus - 1``.

        Raises
        ------
        InvalidInputError
            If the modulus is not a positive integer, or shares a factor with the denominator of the term.
        UnsupportedError
            If a modulus is given, and the terms are not rational.
        UndefinedTermError
            If the sequence starts late, and ``index`` is below its start.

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

    def __eq__(self, other: object) -> bool:
        return isinstance(other, CFinite) and self._definition == other._definition

    def __hash__(self) -> int:
        return hash(self._definition)

    def __reduce__(self) -> tuple[Any, ...]:
        whole = self._definition
        arguments = (self.name, tuple(whole.signature), tuple(whole.initial) or None, int(whole.start))
        state = {"confirmed_by": self.confirmed_by}
        return CFinite, arguments, state if self._listed is whole else state | {"start": self.start}

    def __setstate__(self, state: dict[str, Any]) -> None:
        self._definition = stored_definition(self._definition, state["confirmed_by"] or 0)
        self._listed = _listed_from(self._definition, state.get("start"))

    def __repr__(self) -> str:
        lists = (
            f"[{', '.join(map(text, part))}]" for part in (self._definition.signature, self._definition.initial) if part
        )
        start = [f"start={self._definition.start}"] if self._definition.start else []
        return f"CFinite({', '.join([repr(self.name), *lists, *start])})"

    def _repr_latex_(self) -> str:
        from ..explain.displays import definition_latex  # on first use, to keep the import quick

        return definition_latex(self._definition)

    def __str__(self) -> str:
        return definition_text(self._definition)

    @classmethod
    @metered
    def from_text(cls, definition: str) -> CFinite:
        """Read a definition as ``--let`` does; see :doc:`/docs/sequences`. No code is run.

        A remark that is dropped, or a name that may be misread, gets a ``UserWarning``.

        Parameters
        ----------
        definition : str
            A recurrence, a generating function, a formula or a list of terms.

        Returns
        -------
        CFinite

        Raises
        ------
        InvalidInputError
            If the text cannot be read, or contradicts itself.
        UnsupportedError
            If the recurrence is not linear, or its coefficients are not constant.
        GuessError
            If a list of terms confirms no recurrence.

        Examples
        --------
        >>> CFinite.from_text("a(n) = 2a(n-1) + 3n^2, a(0) = 1")[:4]
        [1, 5, 22, 71]
        """
        from ..parsing.definitions import read_definition  # on first use, to keep the import quick
        from ..parsing.parser import predefined_sequences

        if not isinstance(definition, str):
            raise InvalidInputError(f"a definition must be text, not {quote(definition)}")
        sequence, notes = read_definition(definition, predefined_sequences())
        for note in notes:
            warnings.warn(note, stacklevel=3)  # past the meter
        return sequence_of(sequence)

    @classmethod
    @metered
    def from_recurrence(cls, equation: Any, initial: Mapping[Any, Any] | Iterable[Any] = (), start: int = 0) -> CFinite:
        """The solution of a recurrence that is written in SymPy.

        For systems, values anywhere and sums over earlier terms, see :func:`solve_recurrence`.

        Parameters
        ----------
        equation : Eq, Expr or RecursiveSeq
            An equation in ``Function("a")``, or an expression that is 0. It may have a C-finite forcing
            term, and holds for the terms after the initial ones. A ``RecursiveSeq`` brings its own values.
        initial : dict or iterable, optional
            ``{a(0): 1, ...}``, or a list of the terms from ``start`` on.
        start : int, optional
            The index of the first term in that list.

        Returns
        -------
        CFinite

        Raises
        ------
        InvalidInputError
            If some of the initial values are missing.
        UnsupportedError
            If the recurrence is not linear, or its coefficients are not constant.

        Examples
        --------
        >>> a = Function("a")
        >>> CFinite.from_recurrence(Eq(a(n + 1), 2*a(n) + 1), {a(0): 0})[:5]
        [0, 1, 3, 7, 15]
        """
        if isinstance(equation, RecursiveSeq):
            equation, initial, start = equation.recurrence, equation.initial, equation.start
        require_plain_problem(equation, initial)
        difference = exact(equation.lhs - equation.rhs if isinstance(equation, sp.Eq) else equation, "the equation")
        if isinstance(initial, Mapping):
            pairs = [(key.args[0] if isinstance(key, AppliedUndef) else key, value) for key, value in initial.items()]
        else:
            pairs = list(enumerate(exact_list(initial, "the initial values"), exact_integer(start, "start")))
        values = {exact_integer(i, "the index of an initial value"): exact(v, "an initial value") for i, v in pairs}
        return sequence_of(from_equation(difference, values))

    @classmethod
    @metered
    def from_expression(cls, expr: Any, n: sp.Symbol, *, name: str = "a", start: int = 0) -> CFinite:
        """The sequence of the values of a C-finite expression.

        Parameters
        ----------
        expr : Expr
            It may hold sums, and entries and traces of matrix powers. It may be the result of a sum.
        n : Symbol
            The index.
        name : str, optional
            The name of the result.
        start : int, optional
            The first value of ``n``.

        Returns
        -------
        CFinite
            The values from ``start`` on, with their minimal recurrence.

        Raises
        ------
        InvalidInputError
            If ``n`` is not a symbol.
        UnsupportedError
            If ``expr`` is not C-finite in ``n``.
        UndefinedTermError
            If a value from ``start`` on needs a term that does not exist.

        Examples
        --------
        >>> CFinite.from_expression(Sum(fibonacci(j)**2, (j, 0, n)), n)
        CFinite('a', [2, 2, -1], [0, 1, 2])
        """
        first = exact_integer(start, "start")
        if involves_matrices(expr):
            from .matrices import scalar_expression  # on first use, to keep the import quick

            expr = scalar_expression(expr, symbol(n, "the index"), first)
        source = exact(expr, "the expression", infinite=isinstance(expr, sp.Basic) and expr.has(sp.Sum))
        return sequence_of(with_earlier_terms(source, symbol(n, "the index"), name, first), first)

    @classmethod
    @metered
    def from_matrix(cls, matrix: Any, left: Any = None, right: Any = None, *, name: str = "a") -> CFinite:
        """The sequence ``left * matrix**n * right``, or without vectors the trace of ``matrix**n``.

        See :doc:`/docs/matrices`.

        Parameters
        ----------
        matrix : matrix or list of rows
            A square matrix. It may be singular, and its entries may hold symbols.
        left, right : matrix or list, optional
            Two vectors, each a row, a column or a list. Give both or neither.
        name : str, optional
            The name of the result.

        Returns
        -------
        CFinite
            The values from n = 0 on, with their minimal recurrence.

        Raises
        ------
        InvalidInputError
            If the matrix is not square, a vector does not fit it, or only one is given.
        UnsupportedError
            If the matrix has no explicit entries, as a ``MatrixSymbol`` has not.

        Examples
        --------
        >>> CFinite.from_matrix(Matrix([[1, 1], [1, 0]]), [1, 0], [0, 1])
        CFinite('a', [1, 1], [0, 1])
        >>> CFinite.from_matrix([[1, 1], [1, 0]])[:6]
        [2, 1, 3, 4, 7, 11]
        """
        from .matrices import from_matrix  # on first use, to keep the import quick

        return sequence_of(from_matrix(matrix, left, right, name))

    @classmethod
    @metered
    def from_generating_function(cls, function: Any, x: sp.Symbol, *, name: str = "a") -> CFinite:
        """The sequence of the coefficients of a rational function.

        Parameters
        ----------
        function : Expr
            A rational function of ``x``, proper or not.
        x : Symbol
            Its variable.
        name : str, optional
            The name of the result.

        Returns
        -------
        CFinite
            It starts at 0, or below if the function has a pole at 0.

        Raises
        ------
        InvalidInputError
            If ``x`` is not a symbol, or the function is not rational in it.

        Examples
        --------
        >>> CFinite.from_generating_function(x/(1 - x - x**2), x)[:7]
        [0, 1, 1, 2, 3, 5, 8]
        >>> CFinite.from_generating_function(1/(1 - x**1000), x)(10**18)
        1
        """
        return sequence_of(
            generating.from_generating_function(exact(function, "the generating function"), _variable(x), name)
        )

    @classmethod
    @metered
    def from_exponential_generating_function(cls, function: Any, x: sp.Symbol, *, name: str = "a") -> CFinite:
        """The sequence of the coefficients of ``x**n/n!`` in a function.

        Parameters
        ----------
        function : Expr
            A polynomial in ``x`` and in exp, sin, cos, sinh and cosh of linear functions of ``x``.
        x : Symbol
            Its variable.
        name : str, optional
            The name of the result.

        Returns
        -------
        CFinite
            It starts at 0.

        Raises
        ------
        InvalidInputError
            If ``x`` is not a symbol, or the function is not of that kind.

        Examples
        --------
        >>> CFinite.from_exponential_generating_function(exp(x)*sin(x), x)
        CFinite('a', [2, -2], [0, 1])
        """
        function = exact(function, "the generating function")
        return sequence_of(from_exponential_generating_function(function, _variable(x), name))

    @metered
    def _derive_sequence(self, build: Callable[[sp.Symbol], sp.Expr], start: int | None = None) -> CFinite:
        n = sp.Dummy("n", integer=True)
        first = self.start if start is None else start
        return sequence_of(with_earlier_terms(build(n), n, "a", first), first)

    def _termwise(self, other: Any, operation: Callable[[sp.Expr, sp.Expr], sp.Expr]) -> CFinite:
        if isinstance(other, CFinite):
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
        return sequence_of(replace(self._definition, label=define(name, [1], [1], 0).label), self.start)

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
            It starts later if it must, to stay where this sequence is defined.

        Raises
        ------
        InvalidInputError
            If ``stride`` or ``offset`` is not an integer.
        UnsupportedError
            If the stride is negative and the sequence starts late.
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
        return sequence_of(interlace([_require_sequence(s)._listed for s in (self, *others)], "a"))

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
            A decision, as by :func:`prove`, and not a test.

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
        return _variable(x) ** order - sp.Add(*(c * x ** (order - lag) for lag, c in enumerate(self.signature, 1)))

    @metered
    def roots(self) -> dict[sp.Expr, int]:
        """The roots of the characteristic polynomial.

        Returns
        -------
        dict
            The multiplicity of each root. Roots are radicals up to degree 2, then ``CRootOf``.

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

        After a late start, that holds only from the index on at which the sequence equals its :term:`tail`.
        A number below that index is refused, and a symbolic one is taken to be large enough.
        See :doc:`/proofs/phi`.

        Parameters
        ----------
        n : Expr or int
            The index at which the window begins.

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
        """The term at ``n`` in powers of the roots: radicals up to degree 2, then ``RootSum``.

        Parameters
        ----------
        n : Symbol
            The index.
        conds : str, optional
            As in :func:`summation`. Parameters at which roots collide need a formula of their own.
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
        require_symbol_is_free(_variable(x), self._definition)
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
        require_symbol_is_free(_variable(x), self._definition)
        n = fresh_symbol("nkmj", x, sp.Tuple(*self._definition.parts))
        return summation(self(n) * x**n / sp.factorial(n), (n, max(self.start, 0), sp.oo))


def _variable(x: object) -> sp.Symbol:
    if not isinstance(x, sp.Symbol):
        raise InvalidInputError(f"the variable must be a SymPy symbol, not {quote(repr(x))}")
    return x


def sequence_of(definition: Definition, start: int | None = None) -> CFinite:
    """The public face of ``definition``, whose slices begin at ``start`` if that is given."""
    sequence = object.__new__(CFinite)
    sequence._definition = definition
    sequence._listed = _listed_from(definition, start)
    return sequence


def _listed_from(definition: Definition, start: int | None) -> Definition:
    if start is None or start == definition.start:
        return definition
    n = sp.Dummy("n", integer=True)
    return from_expression(definition(n), n, definition.name, start)


def _require_sequence(sequence: object) -> CFinite:
    if not isinstance(sequence, CFinite):
        raise InvalidInputError(f"expected a CFinite, not {quote(sequence)}")
    return sequence


@metered
def guess(terms: Iterable[Any], start: int = 0, *, name: str = "a") -> CFinite:
    """The sequence of lowest order that has these terms. See :doc:`/proofs/sequences`.

    Parameters
    ----------
    terms : iterable
        Consecutive terms: numbers or SymPy expressions. The first ones may be exceptions.
    start : int, optional
        The index of the first term.
    name : str, optional
        The name of the result.

    Returns
    -------
    CFinite
        It is marked as a guess; see :attr:`CFinite.confirmed_by`.

    Raises
    ------
    InvalidInputError
        If a term is not a number or a SymPy expression, or ``terms`` is a SymPy sequence without an end.
    LimitError
        If ``terms`` is an iterator that runs on past ten times the limit ``order``, or past the limit ``work``.
    GuessError
        If no recurrence fits with enough terms left over to confirm it, which is at least two. Floats must fit
        exactly, as the decimals that they print as; the message says if rounding is to blame.

    Examples
    --------
    >>> a = guess([0, 0, 0, 1, 1, 2, 3, 5, 8, 13, 21, 34])
    >>> a.signature, a.confirmed_by, a(12)
    ((1, 1), 6, 55)
    """
    given = entries_of(terms, "the terms")
    values = exact_list(given, "the terms")
    from_decimals = any(map(is_decimal, given))
    return sequence_of(guess_definition(values, exact_integer(start, "start"), name, from_decimals=from_decimals))


def sequences_in(expr: Any) -> list[CFinite]:
    """The sequences whose terms occur in an expression, such as a new one that an answer needed.

    Parameters
    ----------
    expr : Basic
        The expression to search.

    Returns
    -------
    list of CFinite
        SymPy's own functions, such as ``fibonacci``, are not listed.

    Raises
    ------
    InvalidInputError
        If ``expr`` is not a number or a SymPy object.

    Examples
    --------
    >>> answer = summation(binomial(n, j)*tribonacci(j), (j, 0, n))
    >>> sequences_in(answer)
    [CFinite('H', [4, -4, 2], [0, 1, 3])]
    """
    source = expr if isinstance(expr, sp.Basic) else exact(expr, "the expression")
    return list(map(sequence_of, definitions_in(source)))
