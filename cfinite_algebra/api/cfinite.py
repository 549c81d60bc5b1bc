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
from ..derivation.explicit_term import general_binet, piecewise_binet
from ..derivation.problem import CONDS, choice
from ..errors import InvalidInputError, shown
from ..identities.prover import decide
from ..sequences import explicit, generating
from ..sequences.conversion import from_expression, interlaced, require_symbol_is_free, with_earlier_terms
from ..sequences.equations import from_equation
from ..sequences.guessing import guessed
from ..sequences.phi import m0_matrix, phi_functions
from ..terms.exact import exact, exact_integer, exact_list, symbol
from ..terms.pending import define_or_hold, unpickled
from ..terms.printing import definition_text, text
from ..terms.term import Definition, define, definitions_in


class CFinite:
    """A sequence with ``a(n) = signature[0]*a(n-1) + signature[1]*a(n-2) + ...``.

    ``initial`` holds the terms from index ``start`` on; leave it out for generic initial values.
    Entries are numbers or SymPy expressions, and floats are read as the decimals they print as.
    Extra initial values, or a signature that ends in 0, make the first terms exceptions; such a
    sequence has no terms below ``start``. Any other runs backwards too.

    Call it for a term, slice it for several. ``+``, ``-``, ``*`` and ``**`` act termwise. As in
    SymPy, ``==`` compares definitions, and :meth:`equals` decides equality of the terms.

    >>> G = CFinite("G", [3, 0, -1], [1, 3, 9])
    >>> G(4), G(-3), G(2*n - j), G[:5]
    (75, -1, G(-j + 2*n), [1, 3, 9, 26, 75])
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
        """The name that its terms print with."""
        return self._definition.name

    @property
    def signature(self) -> tuple[sp.Expr, ...]:
        """The coefficients of the recurrence, in the order of the OEIS."""
        return tuple(self._listed.signature)

    @property
    def initial(self) -> tuple[sp.Expr, ...]:
        """The first terms. Generic ones are ``W(0)``, ``W(1)`` and so on."""
        return self._listed.first_terms()

    @property
    def start(self) -> int:
        """The index of the first initial value."""
        return int(self._listed.start)

    @property
    def confirmed_by(self) -> int | None:
        """If this sequence rests on a guess, how many spare terms confirmed it; else None."""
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
        self._definition = unpickled(self._definition, state["confirmed_by"] or 0)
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

        >>> CFinite.from_text("a(n) = 2a(n-1) + 3n^2, a(0) = 1")[:4]
        [1, 5, 22, 71]
        """
        from ..text.definitions import read_definition  # on first use, to keep the import quick
        from ..text.parser import predefined

        if not isinstance(definition, str):
            raise InvalidInputError(f"a definition must be text, not {shown(definition)}")
        sequence, notes = read_definition(definition, predefined())
        for note in notes:
            warnings.warn(note, stacklevel=3)  # past the meter
        return wrapped(sequence)

    @classmethod
    @metered
    def from_recurrence(cls, equation: Any, initial: Mapping[Any, Any] | Iterable[Any] = (), start: int = 0) -> CFinite:
        """The solution of a SymPy equation in ``Function("a")``, or of a ``RecursiveSeq``.

        ``initial`` is ``{a(0): 1, ...}``, or a list of the terms from ``start`` on. The equation may
        have a C-finite forcing term, and holds for the terms after the initial ones.

        >>> a = Function("a")
        >>> CFinite.from_recurrence(Eq(a(n + 1), 2*a(n) + 1), {a(0): 0})[:5]
        [0, 1, 3, 7, 15]
        """
        if isinstance(equation, RecursiveSeq):
            equation, initial, start = equation.recurrence, equation.initial, equation.start
        difference = exact(equation.lhs - equation.rhs if isinstance(equation, sp.Eq) else equation, "the equation")
        if isinstance(initial, Mapping):
            pairs = [(key.args[0] if isinstance(key, AppliedUndef) else key, value) for key, value in initial.items()]
        else:
            pairs = list(enumerate(exact_list(initial, "the initial values"), exact_integer(start, "start")))
        values = {exact_integer(i, "the index of an initial value"): exact(v, "an initial value") for i, v in pairs}
        return wrapped(from_equation(difference, values))

    @classmethod
    @metered
    def from_expression(cls, expr: Any, n: sp.Symbol, *, name: str = "a", start: int = 0) -> CFinite:
        """The values of a C-finite expression from n = ``start`` on, with their minimal recurrence.

        The expression may hold sums, and may be the result of one.

        >>> CFinite.from_expression(Sum(fibonacci(j)**2, (j, 0, n)), n)
        CFinite('a', [2, 2, -1], [0, 1, 2])
        """
        source = exact(expr, "the expression", infinite=isinstance(expr, sp.Basic) and expr.has(sp.Sum))
        first = exact_integer(start, "start")
        return wrapped(with_earlier_terms(source, symbol(n, "the index"), name, first), first)

    @classmethod
    @metered
    def from_generating_function(cls, function: Any, x: sp.Symbol, *, name: str = "a") -> CFinite:
        """The coefficients of a rational function of ``x``, proper or not.

        >>> CFinite.from_generating_function(1/(1 - x**1000), x)(10**18)
        1
        """
        return wrapped(
            generating.from_generating_function(exact(function, "the generating function"), _variable(x), name)
        )

    @metered
    def _derived(self, build: Callable[[sp.Symbol], sp.Expr], start: int | None = None) -> CFinite:
        n = sp.Dummy("n", integer=True)
        first = self.start if start is None else start
        return wrapped(with_earlier_terms(build(n), n, "a", first), first)

    def _termwise(self, other: Any, operation: Callable[[sp.Expr, sp.Expr], sp.Expr]) -> CFinite:
        if isinstance(other, CFinite):
            return self._derived(lambda n: operation(self(n), other(n)), max(self.start, other.start))
        return self._derived(lambda n: operation(self(n), exact(other, "an operand")))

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
        """The same sequence under another name. The results of operations are all called ``a``."""
        return wrapped(replace(self._definition, label=define(name, [1], [1], 0).label), self.start)

    def minimal(self) -> CFinite:
        """The same sequence with its shortest recurrence."""
        return self._derived(self).renamed(self.name)

    def shift(self, steps: int) -> CFinite:
        """``n -> a(n + steps)``."""
        return self.subsequence(1, steps)

    def subsequence(self, stride: int, offset: int = 0) -> CFinite:
        """``n -> a(stride*n + offset)``. It starts later if it must, to stay where this sequence is defined."""
        stride, offset, start = exact_integer(stride, "the stride"), exact_integer(offset, "the offset"), self.start
        if stride > 0 and self._definition.solution(Field()).late:
            start = max(start, -((offset - int(self._definition.start)) // stride))
        return self._derived(lambda n: self(stride * n + offset), start)

    @metered
    def interlace(self, *others: CFinite) -> CFinite:
        """The first term of this sequence and of each other one, then their second terms, and so on."""
        return wrapped(interlaced([_checked(s)._listed for s in (self, *others)], "a"))

    def convolve(self, other: CFinite) -> CFinite:
        """The Cauchy product, whose generating function is the product of the two."""
        k, second = sp.Dummy("k", integer=True), _checked(other)
        return self._derived(
            lambda n: sp.Sum(self(k) * second(n - k), (k, self.start, n - second.start)), self.start + second.start
        )

    def partial_sums(self) -> CFinite:
        """``n -> a(start) + ... + a(n)``."""
        k = sp.Dummy("k", integer=True)
        return self._derived(lambda n: sp.Sum(self(k), (k, self.start, n)))

    def binomial_transform(self) -> CFinite:
        """The term at ``start + n`` is the sum of ``binomial(n, k)*a(start + k)``."""
        k, first = sp.Dummy("k", integer=True), self.start
        return self._derived(lambda n: sp.Sum(sp.binomial(n - first, k) * self(first + k), (k, 0, n - first)))

    @metered
    def equals(self, other: CFinite) -> bool:
        """Whether the two sequences agree at every index where both are defined. A decision, not a test."""
        n = sp.Dummy("n", integer=True)
        return bool(decide(self(n), _checked(other)(n)))

    def characteristic_polynomial(self, x: sp.Symbol) -> sp.Expr:
        """``x**D - signature[0]*x**(D-1) - ...``, for the recurrence as it was given."""
        order = len(self.signature)
        return _variable(x) ** order - sp.Add(*(c * x ** (order - lag) for lag, c in enumerate(self.signature, 1)))

    @metered
    def roots(self) -> dict[sp.Expr, int]:
        """The roots of that polynomial with their multiplicities: radicals up to degree 2, then ``CRootOf``."""
        return explicit.roots(self._definition)

    @metered
    def phi(self, n: Any) -> dict[tuple[sp.Expr, int], sp.Expr]:
        """The Φ-functions of Lemma 21 at ``n``, by (root, h), in the order of the columns of :meth:`m0`.

        >>> CFinite("a", [4, -4]).phi(n)
        {(2, 1): -a(n) + a(n + 1)/2, (2, 0): a(n)}
        """
        return phi_functions(self._definition, exact(n, "the index"))

    @metered
    def m0(self) -> sp.Matrix:
        """The matrix M₀ of Lemma 21, which turns the values of :meth:`phi` into ``a(n), a(n + 1), ...``.

        >>> CFinite("a", [4, -4]).m0()
        Matrix([
        [0, 1],
        [2, 2]])
        """
        return m0_matrix(self._definition)

    @metered
    def binet(self, n: sp.Symbol, *, conds: str = "piecewise") -> Any:
        """The term at ``n`` in powers of the roots: radicals up to degree 2, then ``RootSum``.

        Parameters at which roots collide need a formula of their own; ``conds`` is as in :func:`summation`.

        >>> CFinite.from_text("a(n) = 2a(n-1) + 3n^2, a(0) = 1").binet(n)
        19*2**n - 3*n**2 - 12*n - 18
        >>> CFinite.from_text("a(n) = x*a(n-1) + 1, a(0) = 0").binet(n)
        Piecewise((x**n/(x - 1) - 1/(x - 1), Ne(x, 1)), (n, True))
        """
        require_symbol_is_free(symbol(n, "the index"), self._definition)
        if choice(conds, CONDS, "conds") == "piecewise":
            return piecewise_binet(self._definition, n)
        formula, conditions = general_binet(self._definition, n)
        return formula if conds == "none" else (formula, sp.And(*conditions.values()))

    @metered
    def generating_function(self, x: sp.Symbol) -> sp.Expr:
        """The sum of ``a(n)*x**n`` over ``n >= start``."""
        require_symbol_is_free(_variable(x), self._definition)
        return generating.generating_function(self._listed, x)


def _variable(x: object) -> sp.Symbol:
    if not isinstance(x, sp.Symbol):
        raise InvalidInputError(f"the variable must be a SymPy symbol, not {shown(repr(x))}")
    return x


def wrapped(definition: Definition, start: int | None = None) -> CFinite:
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


def _checked(sequence: object) -> CFinite:
    if not isinstance(sequence, CFinite):
        raise InvalidInputError(f"expected a CFinite, not {shown(sequence)}")
    return sequence


@metered
def guess(terms: Iterable[Any], start: int = 0, *, name: str = "a") -> CFinite:
    """The sequence of lowest order that has these terms, the first at index ``start``.

    The first terms may be exceptions. At least two terms must be left over to confirm the
    recurrence, or :class:`GuessError` is raised. See :doc:`/proofs/sequences`.

    >>> a = guess([0, 0, 0, 1, 1, 2, 3, 5, 8, 13, 21, 34])
    >>> a.signature, a.confirmed_by, a(12)
    ((1, 1), 6, 55)
    """
    return wrapped(guessed(exact_list(terms, "the terms"), exact_integer(start, "start"), name))


def sequences_in(expr: Any) -> list[CFinite]:
    """The sequences whose terms occur in ``expr``, such as a new one that an answer needed.

    >>> sequences_in(summation(binomial(n, j)*tribonacci(j), (j, 0, n), conds="none"))
    [CFinite('H', [4, -4, 2], [0, 1, 3])]
    """
    source = expr if isinstance(expr, sp.Basic) else exact(expr, "the expression")
    return list(map(wrapped, definitions_in(source)))
