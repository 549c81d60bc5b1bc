"""``CFiniteTerm``, the SymPy expression G(n), and the definition that it carries."""

from __future__ import annotations

from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import sympy as sp
from sympy.core.symbol import Str
from sympy.printing.pretty.stringpict import prettyForm

from ..algebra.field import Field
from ..algebra.solution import Solution
from ..budget import require
from ..errors import InvalidInputError, UndefinedTermError, UnsupportedError, shown
from .exact import exact, exact_integer, exact_list, unused_name
from .names import latex_name

MAX_NAME_LENGTH = 200


@dataclass(frozen=True)
class Definition:
    """A checked definition. Empty ``initial`` means generic initial values."""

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
    def name(self) -> str:
        return str(self.label.name)

    def first_terms(self) -> tuple[sp.Expr, ...]:
        """The initial values; generic ones are the unevaluated terms themselves."""
        return self.initial.args or tuple(self._unevaluated(self.start + t) for t in range(len(self.signature)))

    def solution(self, field: Field) -> Solution:
        signature, initial = ([field.convert(v) for v in part] for part in (self.signature, self.first_terms()))
        return Solution(signature, initial, int(self.start))

    def __call__(self, index: sp.Expr) -> sp.Expr:
        if not (index.is_Rational or (index.is_number and index.is_finite and index.is_integer is False)):
            return self._unevaluated(index)
        if not index.is_Integer:
            raise InvalidInputError(f"{shown(self.name)}({shown(index)}): the index is not an integer")
        offset = int(index) - int(self.start)
        if 0 <= offset < len(self.initial or self.signature):
            return self.initial[offset] if self.initial else self._unevaluated(index)
        field = Field()
        solution = self.solution(field)
        if solution.late and offset < 0:
            raise UndefinedTermError(
                f"{shown(self.name)}({shown(index)}) is undefined: the sequence starts at index {self.start}, "
                "and its recurrence cannot be run backwards"
            )
        return field.to_expr(solution.value(int(index)))

    def _unevaluated(self, index: sp.Expr) -> CFiniteTerm:
        term: CFiniteTerm = sp.Expr.__new__(CFiniteTerm, *self.parts, index)
        return term


def define(name: object, signature: object, initial: object, start: object, evidence: int = 0) -> Definition:
    """Check a definition and bring its entries to one normal form, so that equal input gives equal terms."""
    name = name.name if isinstance(name, (Str, sp.Symbol)) else name
    if not isinstance(name, str) or not name.strip() or not name.isprintable() or len(name) > MAX_NAME_LENGTH:
        raise InvalidInputError(f"a sequence's name must be 1 to {MAX_NAME_LENGTH} printable characters: {shown(name)}")
    coefficients = exact_list(signature, f"the signature of {shown(name)}")
    values = () if initial is None else exact_list(initial, f"the initial values of {shown(name)}")
    if not coefficients:
        raise InvalidInputError(f"the signature of {shown(name)} is empty")
    require("order", len(coefficients), f"the order of {shown(name)}")
    if initial is not None and len(values) < len(coefficients):
        raise InvalidInputError(
            f"too few initial values: {shown(name)} has order {len(coefficients)}, "
            f"so it needs {len(coefficients)}, and got {len(values)}"
        )
    first = exact_integer(start, f"the start of {shown(name)}")
    require("index", abs(first), f"the start of {shown(name)}")
    entries = (sp.Tuple(*map(_normal, part)) for part in (coefficients, values))
    return Definition(Str(name), next(entries), next(entries), sp.Integer(first), sp.Integer(evidence))


def _normal(entry: sp.Expr) -> sp.Expr:
    if entry.is_Atom:
        return entry
    field = Field()
    return field.to_expr(field.convert(entry))


@lru_cache(maxsize=256)
def _redefined(name: Str, signature: sp.Tuple, initial: sp.Tuple, start: sp.Integer, evidence: int) -> Definition:
    """SymPy rebuilds a term from its arguments at every substitution; this checks each definition once."""
    return define(name, signature, initial or None, start, evidence)


class CFiniteTerm(sp.Expr):  # type: ignore[misc]
    """The SymPy expression that calling a :class:`CFinite` returns at a symbolic index.

    A term carries its whole definition, so two sequences with one name stay distinct, and
    substituting a parameter specialises the sequence. At an integer index it evaluates.

    >>> G = CFinite("G", [3, 0, -1], [1, 3, 9])
    >>> term = G(n + 1)
    >>> term.name, term.signature, term.initial, term.start, term.index
    ('G', (3, 0, -1), (1, 3, 9), 0, n + 1)
    >>> term.subs(n, 3)
    75
    """

    __module__ = "cfinite_algebra"  # pickles name the public path
    __slots__ = ()
    is_commutative = True
    is_inert = True  # no product or power of terms simplifies; see algebra/expressions.py

    def __new__(cls, name: Any, signature: Any, initial: Any, start: Any, evidence: Any, index: Any) -> Any:
        definition = _redefined(name, _tuple(signature), _tuple(initial), start, evidence)
        return definition(exact(index, "an index", infinite=True))

    @property
    def _definition(self) -> Definition:
        return Definition(*self.args[:-1])

    @property
    def name(self) -> str:
        """The name of the sequence."""
        return self._definition.name

    @property
    def signature(self) -> tuple[sp.Expr, ...]:
        """The coefficients of its recurrence."""
        return tuple(self.args[1])

    @property
    def initial(self) -> tuple[sp.Expr, ...]:
        """Its initial values."""
        return self._definition.first_terms()

    @property
    def start(self) -> int:
        """The index of the first initial value."""
        return int(self.args[3])

    @property
    def index(self) -> sp.Expr:
        """The index of this term."""
        return self.args[-1]

    def _eval_subs(self, old: sp.Basic, new: sp.Basic) -> sp.Expr | None:
        if old.is_Number:  # subs(1, 2) means the numbers that one can see
            return self._definition(exact(self.index._subs(old, new), "an index", infinite=True))
        return None

    def _sympystr(self, printer: Any) -> str:
        return f"{self.name}({printer._print(self.index)})"

    def _pretty(self, printer: Any) -> Any:
        picture = prettyForm(*printer._print(self.index).parens())
        return prettyForm(*picture.left(self.name), binding=prettyForm.ATOM)

    def _latex(self, printer: Any) -> str:
        return rf"{latex_name(self.name)}{{\left({printer._print(self.index)}\right)}}"

    def _pythoncode(self, printer: Any) -> str:
        if not self.args[2]:
            raise UnsupportedError(f"lambdify needs the initial values of {shown(self.name)}; give them as symbols")
        signature, initial = (", ".join(map(printer._print, part)) for part in self.args[1:3])
        function = printer._module_format("cfinite_algebra.terms.numeric._cfinite_term")
        return f"{function}([{signature}], [{initial}], {self.start}, {printer._print(self.index)})"

    _lambdacode = _mpmathcode = _numpycode = _cupycode = _jaxcode = _pythoncode


def _tuple(values: Any) -> sp.Tuple:
    return values if isinstance(values, sp.Tuple) else sp.Tuple(*exact_list(values, "a definition"))


def definition_of(term: CFiniteTerm) -> Definition:
    return term._definition


def definitions_in(*exprs: sp.Basic) -> list[Definition]:
    """The sequences that occur in ``exprs``, in a fixed order."""
    found = {definition_of(term) for expr in exprs for term in expr.atoms(CFiniteTerm)}
    return sorted(found, key=lambda definition: sp.default_sort_key(sp.Tuple(*definition.parts)))


def fresh_name(names: str, *avoid: sp.Basic) -> str:
    """The first of the letters ``names`` that names no sequence or symbol in ``avoid``."""
    return unused_name(names, {a.name for expr in avoid for a in expr.atoms(sp.Symbol, Str)})
