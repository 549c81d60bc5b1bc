"""``CFiniteTerm``, the SymPy expression G(n), and the definition that it carries."""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import Any

import sympy as sp
from sympy.core.symbol import Str
from sympy.printing.pretty.stringpict import prettyForm

from ..algebra.field import Field
from ..algebra.recurrence import Solution
from ..algebra.scalars import all_rational
from ..budget import charge, limits, metered, require
from ..errors import CFiniteError, InvalidInputError, LimitError, UndefinedTermError, quote
from .exact import exact, exact_integer, exact_list, unused_name
from .lambdify import term_code
from .names import latex_term
from .sealed import ExceptNumbers, GuessMark, Sealed, is_sealed, seal, unseal
from .workarounds import UnknownGrowth, limit_variable

MAX_NAME_LENGTH = 200

_DEFINED = Sealed(sp.S.Zero)


@dataclass(frozen=True, eq=False)
class Definition:
    """A checked definition. Empty ``initial`` means generic initial values.

    A guessed sequence differs from a defined one, but equal guesses are equal whatever their ``evidence``.
    """

    label: Str
    signature: sp.Tuple
    initial: sp.Tuple
    start: sp.Integer
    #: 0 for a sequence that was defined; for a guessed one, how many spare terms confirmed the guess.
    evidence: sp.Integer

    @property
    def parts(self) -> tuple[sp.Basic, ...]:
        return self.label, self.signature, self.initial, self.start, self.evidence

    @property
    def identity(self) -> tuple[sp.Basic, ...]:
        """What equality compares."""
        return self.label, self.signature, self.initial, self.start, sp.S.One if self.evidence else sp.S.Zero

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Definition) and self.identity == other.identity

    def __hash__(self) -> int:
        return hash(self.identity)

    def __reduce__(self) -> tuple[Any, ...]:
        return Definition, self.parts

    @property
    def name(self) -> str:
        return str(self.label.name)

    def first_terms(self) -> tuple[sp.Expr, ...]:
        """The initial values; generic ones are the unevaluated terms themselves."""
        return self.initial.args or tuple(self._unevaluated_term(self.start + t) for t in range(len(self.signature)))

    def solution(self, field: Field) -> Solution:
        charge(50 + 2 * (len(self.signature) + len(self.initial)), "setting up a recurrence")
        signature, initial = ([field.convert(v) for v in part] for part in (self.signature, self.first_terms()))
        return Solution(signature, initial, int(self.start))

    def __call__(self, index: sp.Expr) -> sp.Expr:
        if not (index.is_Rational or (index.is_number and index.is_finite and index.is_integer is False)):
            return self._unevaluated_term(index)
        if not index.is_Integer:
            raise InvalidInputError(f"{quote(self.name)}({quote(index)}): the index is not an integer")
        offset = int(index) - int(self.start)
        if 0 <= offset < len(self.initial or self.signature):
            return self.initial[offset] if self.initial else self._unevaluated_term(index)
        return self._value(index)

    @metered
    def _value(self, index: sp.Integer) -> sp.Expr:
        field = Field()
        solution = self.solution(field)
        if solution.has_preperiod and index < self.start:
            raise UndefinedTermError(
                f"{quote(self.name)}({quote(index)}) is undefined: the sequence starts at index {self.start}, "
                "and its recurrence cannot be run backwards"
            )
        try:
            return field.to_expr(solution.lone_value(int(index)))
        except LimitError as error:
            if not all_rational([*solution.initial, *solution.recurrence.signature]):
                raise
            raise error.pointing_to_residues() from None

    def _unevaluated_term(self, index: sp.Expr) -> CFiniteTerm:
        mark = GuessMark(sp.Tuple(*self.identity, index), self.evidence) if self.evidence else _DEFINED
        term: CFiniteTerm = sp.Expr.__new__(CFiniteTerm, *self._sealed_args, mark, index)
        term._made_from = self
        return term

    @cached_property
    def _sealed_args(self) -> tuple[sp.Basic, ...]:
        return self.label, seal(self.signature), seal(self.initial), Sealed(self.start)


@metered
def define(name: object, signature: object, initial: object, start: object, evidence: int = 0) -> Definition:
    """Check a definition and bring its entries to one normal form, so that equal input gives equal terms."""
    name = name.name if isinstance(name, (Str, sp.Symbol)) else name
    if not isinstance(name, str) or not name.strip() or not name.isprintable() or len(name) > MAX_NAME_LENGTH:
        raise InvalidInputError(f"a sequence's name must be 1 to {MAX_NAME_LENGTH} printable characters: {quote(name)}")
    coefficients = exact_list(signature, f"the signature of {quote(name)}")
    values = () if initial is None else exact_list(initial, f"the initial values of {quote(name)}")
    if not coefficients:
        raise InvalidInputError(f"the signature of {quote(name)} is empty")
    require("order", len(coefficients), f"the order of {quote(name)}")
    if initial is not None and len(values) < len(coefficients):
        raise InvalidInputError(
            f"too few initial values: {quote(name)} has order {len(coefficients)}, "
            f"so it needs {len(coefficients)}, and got {len(values)}"
        )
    first = exact_integer(start, f"the start of {quote(name)}")
    require("index", abs(first), f"the start of {quote(name)}")
    entries = (sp.Tuple(*map(_normal, part)) for part in (coefficients, values))
    return Definition(Str(name), next(entries), next(entries), sp.Integer(first), sp.Integer(evidence))


def _normal(entry: sp.Expr) -> sp.Expr:
    if entry.is_Atom:
        return entry
    field = Field()
    return field.to_expr(field.convert(entry))


def restore(name: str, signature: Iterable[Any], initial: Iterable[Any], start: int, evidence: int) -> Definition:
    """A definition that existed before. If it is over the limits now in force, it is taken as it stands."""
    entries = sp.Tuple(*signature), sp.Tuple(*initial)
    try:
        return define(name, entries[0], entries[1] or None, start, evidence)
    except LimitError:
        return Definition(Str(name), *entries, sp.Integer(start), sp.Integer(evidence))


@lru_cache(maxsize=256)
def _definition_in_args(
    label: Str, signature: sp.Tuple, initial: sp.Tuple, start: Sealed, evidence: sp.Integer
) -> Definition:
    """The definition in a term's ``args``. SymPy rebuilds terms at every substitution; this checks each once."""
    coefficients, values = unseal(signature), unseal(initial)
    if coefficients == signature[0].content and values == initial[0].content:
        return restore(label.name, coefficients, values, start.content, evidence)
    return _specialise_definition(label, coefficients, values, start.content, evidence)


@lru_cache(maxsize=256)
def _specialise_definition(
    label: Str, signature: sp.Tuple, initial: sp.Tuple, start: sp.Integer, evidence: int
) -> Definition:
    """A definition after a substitution. Its shape existed before, so only the work on its entries is limited."""
    with limits(order=sys.maxsize, text=sys.maxsize, nesting=sys.maxsize, index=abs(int(start)) + 1):
        return define(label, signature, initial or None, start, evidence)


def _spare(mark: Sealed | GuessMark) -> sp.Integer:
    return mark.spare if isinstance(mark, GuessMark) else sp.S.Zero


def _index(value: object) -> sp.Expr:
    """The index of a term that is being rebuilt, however deep it was allowed to be."""
    try:
        return exact(value, "an index", infinite=True)
    except LimitError:
        with limits(nesting=sys.maxsize):
            return exact(value, "an index", infinite=True)


class CFiniteTerm(sp.Expr):  # type: ignore[misc]
    """The SymPy expression that calling a :class:`CFinite` returns at a symbolic index.

    A term carries the whole definition of its sequence, so two sequences with the same name stay distinct, and
    substituting for a parameter changes the sequence. A term is evaluated as soon as its index is an integer.
    See :doc:`/docs/expressions`.

    Examples
    --------
    >>> G = CFinite("G", [3, 0, -1], [1, 3, 9])
    >>> G(n + 1).subs(n, 3)
    75
    """

    __module__ = "cfinite_algebra"  # pickles name the public path
    __slots__ = ("_made_from",)
    _made_from: Definition
    is_Function = True  # or solve takes a term for a constant, and reports that there is no solution
    is_commutative = True
    is_inert = True  # no product or power of terms simplifies; see algebra/expressions.py

    def __new__(cls, name: Any, signature: Any, initial: Any, start: Any, evidence: Any, index: Any) -> Any:
        index = _index(index)
        if is_sealed(signature) and is_sealed(initial):
            definition = _definition_in_args(name, signature, initial, start, _spare(evidence))
        elif _may_be_stored(name, signature, initial, start, index):
            definition = restore(name.name, signature, initial, start, evidence)
        else:
            definition = _definition_from_caller(name, signature, initial, start, evidence)
        return sp.nan if index.is_infinite else definition(index)

    def __init__(self, name: Any, signature: Any, initial: Any, start: Any, evidence: Any, index: Any) -> None:
        """Hold new input to the limits. Unpickling calls ``__new__`` alone, so a stored term is exempt."""
        if not (is_sealed(signature) and is_sealed(initial)):
            _definition_from_caller(name, signature, initial, start, evidence)
            exact(index, "an index")

    def __getnewargs__(self) -> tuple[sp.Basic, ...]:
        return *self._definition.parts, self.index

    def _hashable_content(self) -> tuple[sp.Basic, ...]:
        return *self._made_from.identity, self.index

    @property
    def _definition(self) -> Definition:
        spare = _spare(self.args[-2])
        return self._made_from if spare == self._made_from.evidence else replace(self._made_from, evidence=spare)

    @property
    def name(self) -> str:
        """The name of the sequence.

        Returns
        -------
        str

        Examples
        --------
        >>> catalogue.pell(n).name
        'pell'
        """
        return self._definition.name

    @property
    def signature(self) -> tuple[sp.Expr, ...]:
        """The coefficients of its recurrence.

        Returns
        -------
        tuple of Expr

        Examples
        --------
        >>> catalogue.pell(n).signature
        (2, 1)
        """
        return tuple(self._definition.signature)

    @property
    def initial(self) -> tuple[sp.Expr, ...]:
        """Its initial values.

        Returns
        -------
        tuple of Expr

        Examples
        --------
        >>> catalogue.pell(n).initial
        (0, 1)
        """
        return self._definition.first_terms()

    @property
    def start(self) -> int:
        """The index of the first initial value.

        Returns
        -------
        int

        Examples
        --------
        >>> catalogue.pell(n).start
        0
        """
        return int(self._definition.start)

    @property
    def index(self) -> sp.Expr:
        """The index of this term.

        Returns
        -------
        Expr

        Examples
        --------
        >>> catalogue.pell(2*n + 1).index
        2*n + 1
        """
        return self.args[-1]

    def _eval_subs(self, old: sp.Basic, new: sp.Basic) -> sp.Expr:
        index = self.index._subs(old, new)
        if index.is_infinite:  # a term there would cancel against its own shifts, or vanish when multiplied by 0
            raise InvalidInputError(
                f"{quote(self)} has no value at {quote(old)} = {quote(new)}; "
                "for an infinite sum, use cfinite_algebra's summation or doit"
            )
        if old.is_Number:  # subs(1, 2) means the numbers that one can see
            return self._map_definition(lambda entries: entries, index)
        return self._map_definition(lambda entries: entries._subs(old, new), index)

    def _xreplace(self, rule: Any) -> tuple[sp.Basic, bool]:
        if self in rule:
            return rule[self], True
        index, replaced = self.index._xreplace(rule)
        term = self._map_definition(ExceptNumbers(rule).apply, index)
        if limit_variable(self) is not None:
            return UnknownGrowth(term), True
        return term, replaced or term is not self

    def _map_definition(self, change: Callable[[sp.Tuple], sp.Tuple], index: Any) -> sp.Expr:
        """The term at ``index``, with ``change`` applied to the signature and to the initial values."""
        label, signature, initial, start, mark, _ = self.args
        before = self._made_from.signature, self._made_from.initial
        after = change(before[0]), change(before[1])
        if after != before:
            definition = _specialise_definition(label, *after, start.content, _spare(mark))
            label, signature, initial, start = definition._sealed_args
        elif index is self.index:
            return self
        return CFiniteTerm(label, signature, initial, start, mark, index)

    def matches(self, expr: Any, repl_dict: Any = None, old: bool = False) -> Any:
        """Match the definitions entry by entry, so that a ``Wild`` may stand for a coefficient."""
        if not isinstance(expr, CFiniteTerm):
            return None
        return sp.Tuple(*self._hashable_content()).matches(sp.Tuple(*expr._hashable_content()), repl_dict, old)

    def is_constant(self, *wrt: sp.Symbol, **flags: Any) -> bool | None:
        """None unless that is shown. SymPy would take a derivative that it cannot evaluate for nonzero."""
        try:
            verdict = super().is_constant(*wrt, **{**flags, "failing_number": True})
        except CFiniteError:  # SymPy tried an index below the start
            return None
        return verdict if isinstance(verdict, bool) else None

    def equals(self, other: Any, failing_expression: bool = False) -> Any:
        """As SymPy's, which however takes anything without a plus sign for nonzero."""
        verdict = super().equals(other, failing_expression)
        if verdict is False and other == 0 and self.is_constant() is not False:
            return self if failing_expression else None
        return verdict

    @property
    def _argset(self) -> tuple[sp.Basic, ...]:
        """What ``atoms`` looks through: the ``args``, except for ``limit_seq``; see limit_seq.py."""
        n = limit_variable(self)
        return tuple(self.args) if n is None else (*self.args, sp.Pow(-1, n, evaluate=False))

    def _eval_rewrite_as_tractable(self, *args: Any, limitvar: Any = None, **hints: Any) -> None:
        """The first step of SymPy's ``limit``, which would go on to treat a term as a smooth function."""
        if limitvar is not None and self.has_free(limitvar):
            raise NotImplementedError(f"SymPy cannot take a limit of a term of {quote(self.name)}")

    def _sympyrepr(self, printer: Any) -> str:
        return f"CFiniteTerm({', '.join(map(printer._print, self.__getnewargs__()))})"

    def _sympystr(self, printer: Any) -> str:
        return f"{self.name}({printer._print(self.index)})"

    def _pretty(self, printer: Any) -> Any:
        picture = prettyForm(*printer._print(self.index).parens())
        return prettyForm(*picture.left(self.name), binding=prettyForm.ATOM)

    def _latex(self, printer: Any, exp: str | None = None) -> str:
        body = latex_term(self.name, printer._print(self.index))
        return body if exp is None else f"{body}^{{{exp}}}"

    def _pythoncode(self, printer: Any, for_numpy: bool = False) -> str:
        return term_code(printer, self._definition, self.index, for_numpy)

    def _numpycode(self, printer: Any) -> str:
        return self._pythoncode(printer, for_numpy=True)

    _lambdacode = _mpmathcode = _cupycode = _jaxcode = _pythoncode


def _definition_from_caller(name: Any, signature: Any, initial: Any, start: Any, evidence: Any) -> Definition:
    """The definition in a caller's arguments to ``CFiniteTerm``."""
    return define(name, signature, exact_list(initial, "a definition") or None, start, evidence)


def _may_be_stored(name: Any, signature: Any, initial: Any, start: Any, index: sp.Expr) -> bool:
    """Whether these arguments are as a pickle holds them: SymPy's own types, and a term that does not evaluate."""
    kinds = zip((name, signature, initial, start), (Str, sp.Tuple, sp.Tuple, sp.Integer), strict=True)
    if not all(isinstance(argument, kind) for argument, kind in kinds):
        return False
    return not index.is_Integer or (not initial and 0 <= int(index - start) < len(signature))


def definition_of(term: CFiniteTerm) -> Definition:
    return term._definition


def definitions_in(*exprs: sp.Basic) -> list[Definition]:
    """The sequences that occur in ``exprs``, in a fixed order. Of equal guesses, the least confirmed."""
    found = [definition_of(term) for expr in exprs for term in expr.atoms(CFiniteTerm)]
    distinct = dict.fromkeys(sorted(found, key=lambda definition: int(definition.evidence)))
    return sorted(distinct, key=lambda definition: sp.default_sort_key(sp.Tuple(*definition.parts)))


def fresh_name(names: str, *avoid: sp.Basic) -> str:
    """The first of the letters ``names`` that names no sequence or symbol in ``avoid``."""
    return unused_name(names, {a.name for expr in avoid for a in expr.atoms(sp.Symbol, Str)})
