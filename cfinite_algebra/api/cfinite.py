"""``CFinite``: the ways to get a sequence, and to store and print one. Its base classes have its other jobs."""

from __future__ import annotations

import warnings
from collections.abc import Iterable, Mapping
from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef
from sympy.series.sequences import RecursiveSeq

from ..budget import metered
from ..errors import InvalidInputError, quote
from ..expressions.exact import (
    entries_of,
    exact,
    exact_integer,
    exact_list,
    involves_matrices,
    is_decimal,
    symbol,
)
from ..expressions.pending import define_or_hold, stored_definition
from ..expressions.printing import definition_text, text
from ..expressions.term import Definition, definitions_in
from ..sequences import generating
from ..sequences.conversion import from_expression, with_earlier_terms
from ..sequences.equations import from_equation, require_plain_problem
from ..sequences.generating import from_exponential_generating_function
from ..sequences.guessing import guess_definition
from .sequence_formulas import SequenceFormulas, require_variable
from .sequence_operations import SequenceOperations


class CFinite(SequenceOperations, SequenceFormulas):
    """A sequence with ``a(n) = signature[0]*a(n-1) + signature[1]*a(n-2) + ...``.

    Call the sequence to get a term, and slice it to get several. The operators ``+``, ``-``, ``*`` and ``**`` act
    termwise. As in SymPy, ``==`` compares definitions, and :meth:`equals` decides whether the terms are equal.

    Parameters
    ----------
    name : str
        The name that its terms print with.
    signature : iterable
        The coefficients: numbers or SymPy expressions. Floats are read as the decimals they print as.
    initial : iterable, optional
        The terms from index ``start`` on. If you leave them out, they stay symbolic. Extra values that do not obey
        the recurrence, or a signature that ends in 0, give the sequence a :term:`preperiod`. Any other sequence is
        defined at all integers, since its recurrence also runs backwards.
    start : int, optional
        The index of the first initial value.

    Raises
    ------
    InvalidInputError
        If the signature is empty, there are too few initial values, or an index is not an integer.
    UndefinedTermError
        If a sequence with a preperiod is asked for a term before its first index.

    Examples
    --------
    >>> G = CFinite("G", [3, 0, -1], [1, 3, 9])
    >>> G(4), G(-3), G(2*n - j), G[:5]
    (75, -1, G(-j + 2*n), [1, 3, 9, 26, 75])
    >>> (G**2 - 1)[:3]
    [0, 8, 80]
    """

    __module__ = "cfinite_algebra"  # pickles name the public path
    __slots__ = ()

    def __init__(
        self, name: str, signature: Iterable[Any], initial: Iterable[Any] | None = None, start: int = 0
    ) -> None:
        self._definition = self._listed = define_or_hold(name, signature, initial, start)

    @staticmethod
    def _wrap(definition: Definition, start: int | None = None) -> CFinite:
        return sequence_of(definition, start)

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
        """Define a sequence from text, which is never run as code. See :doc:`/docs/sequences`.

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
        from ..sequences.named import predefined_sequences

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

        For systems, boundary values and sums over earlier terms, see :func:`solve_recurrence`.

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
            It may contain sums, and entries and traces of matrix powers. It may be the result of a sum.
            Floors, remainders, roots and gcds are taken if they are proved to be C-finite.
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
            from ..derivation.entrywise import scalar_expression  # on first use, to keep the import quick

            expr = scalar_expression(expr, symbol(n, "the index"), first)
        from ..prover.rounded import with_proved_rounding  # on first use, to keep the import quick

        source = exact(expr, "the expression", infinite=isinstance(expr, sp.Basic) and expr.has(sp.Sum))
        return sequence_of(with_proved_rounding(with_earlier_terms, source, symbol(n, "the index"), name, first), first)

    @classmethod
    @metered
    def from_matrix(cls, matrix: Any, left: Any = None, right: Any = None, *, name: str = "a") -> CFinite:
        """The sequence ``left * matrix**n * right``, or without vectors the trace of ``matrix**n``.

        See :doc:`/docs/matrices`.

        Parameters
        ----------
        matrix : matrix or list of rows
            A square matrix. It may be singular, and its entries may contain symbols.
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
            If the matrix has no explicit entries, for example if it is a ``MatrixSymbol``.

        Examples
        --------
        >>> CFinite.from_matrix(Matrix([[1, 1], [1, 0]]), [1, 0], [0, 1])
        CFinite('a', [1, 1], [0, 1])
        >>> CFinite.from_matrix([[1, 1], [1, 0]])[:6]
        [2, 1, 3, 4, 7, 11]
        """
        from ..derivation.entrywise import from_matrix  # on first use, to keep the import quick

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
            generating.from_generating_function(exact(function, "the generating function"), require_variable(x), name)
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
        return sequence_of(from_exponential_generating_function(function, require_variable(x), name))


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


@metered
def guess(terms: Iterable[Any], start: int = 0, *, name: str = "a") -> CFinite:
    """Guess the recurrence of lowest order that fits some terms. See :doc:`/proofs/sequences`.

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
        The sequence, which is marked as a guess; see :attr:`CFinite.confirmed_by`.

    Raises
    ------
    InvalidInputError
        If a term is not a number or a SymPy expression, or ``terms`` is a SymPy sequence without an end.
    LimitError
        If ``terms`` is an iterator with more terms than ten times the limit ``order``, or than ``work`` allows.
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
