"""The names that one explanation uses, and how it writes the polynomials of its ring."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from copy import copy
from typing import NamedTuple, TypeAlias

import sympy as sp

from ..algebra.polynomial import Monomial, Polynomial, Variable, mask
from ..algebra.scalars import ONE, Scalar, common_denominator, is_rational
from ..domains import indices
from ..domains.conditions import SideConditions
from ..expressions.binding import replace_free
from ..expressions.exact import unused_name
from ..expressions.names import greek_word, unlike_terms
from ..expressions.printing import text
from ..expressions.term import Definition, define, definitions_in
from ..functions import SUPPORTED, Function, rule_of
from ..ring.ring import Ring, expression
from ..ring.variables import RingSequence
from ..simplify.quotients import by_denominator, holds_quotients
from ..sums.greene_wilf.expansion import Column, Root, RootTable
from .document.blocks import (
    Element,
    Equation,
    Label,
    Numeral,
    SequenceLabel,
    equal,
    hold_number,
    in_order,
    is_trivial,
    over,
    release_numbers,
)

_GREEK = ("Phi", "Gamma", "Lambda", "Xi", "Omega", "Upsilon", "Delta")
#: The names for the two roots of a quadratic factor, in the order of their use.
_ROOT_PAIRS = (("alpha", "beta"), ("gamma", "delta"), ("mu", "nu"), ("sigma", "tau"), ("xi", "eta"))
#: How many items of a list an abridged explanation shows.
_SHOWN = 8


class UsesInitialValues(NamedTuple):
    """A section says that it does, and ``how``. The reader is told at the first such place."""

    how: str


class IfNoInitialValuesYet(NamedTuple):
    """Said only if no earlier section has used initial values."""

    element: Element


Told: TypeAlias = Element | UsesInitialValues | IfNoInitialValuesYet


class Notation:
    """Gives out each name once, and never one that the user's input holds."""

    def __init__(self, ring: Ring, source: sp.Basic, whole: bool) -> None:
        self.ring = ring
        self.roots = RootTable(ring)
        self.whole = whole
        self.most = None if whole else _SHOWN
        self.text_names, self.math_names = sequence_names(source)
        names = names_in(source) | {letter for key, letter in self.math_names.items() if key in SUPPORTED}
        names |= {greek_word(name) for name in names}
        #: The names that a label with a subscript could be taken for.
        self._scripted = {re.split(r"[_\d]", name)[0] for name in names if re.search(r"[_\d]", name)}
        self._scripted |= {definition.name for definition in definitions_in(source)}
        self._taken = names | self._scripted
        self._letters: dict[str, str] = {}
        self._labels: dict[object, list[Label]] = {}
        self._counts: dict[str, int] = {}
        self._root_labels: dict[Root, Label] = {}
        self._phi_names: dict[RingSequence, str] = {}
        self._tails: dict[RingSequence, Definition] = {}
        self._introduced: set[object] = set()
        self._written: dict[sp.Symbol, sp.Expr] = {}

    def within(self, ring: Ring, variables: Iterable[sp.Symbol]) -> Notation:
        """The same names for another ring, whose ``variables`` are shown in the user's symbols."""
        other = copy(self)
        other.ring, other.roots = ring, RootTable(ring)
        other._written = {variable: variable.written for variable in variables}
        return other

    def as_written(self, expr: sp.Basic) -> sp.Basic:
        return replace_free(expr, self._written) if expr.has(*self._written) else expr

    def own_symbol(self, variable: sp.Symbol) -> sp.Symbol:
        """The user's symbol that ``variable`` counts the values of."""
        (symbol,) = self._written.get(variable, variable).free_symbols
        return symbol

    def own_value(self, variable: sp.Symbol, place: sp.Expr | int) -> sp.Expr:
        """What that symbol is when ``variable`` is ``place``."""
        constant, slope = self._written.get(variable, variable).as_coeff_Add()
        return (place - constant) / slope.as_coeff_Mul()[0]

    def is_new(self, thing: object) -> bool:
        """True the first time that ``thing`` is asked about, so that it is introduced once."""
        is_new = thing not in self._introduced
        self._introduced.add(thing)
        return is_new

    def named(self, thing: object, make: Callable[[], list[Label]]) -> list[Label]:
        """The labels for ``thing``, which are made the first time that they are asked for."""
        if thing not in self._labels:
            self._labels[thing] = make()
        return self._labels[thing]

    def is_introduced(self, thing: object) -> bool:
        return thing in self._introduced

    def letter(self, choices: str) -> str:
        """The same unused letter each time."""
        if choices not in self._letters:
            self._letters[choices] = unused_name(choices, self._taken)
            self._taken.add(self._letters[choices])
        return self._letters[choices]

    def customary(self, name: str) -> str:
        """The paper's letter for a label with a subscript, such as B or M, with a prime if the user has it so."""
        return name + "'" * (name in self._scripted)

    def unused_name(self, name: str) -> str:
        """``name``, with a prime if the user has it."""
        return name + "'" * (name in self._taken)

    def symbol(self, choices: str) -> sp.Symbol:
        return sp.Symbol(self.letter(choices), integer=True)

    @property
    def index(self) -> sp.Symbol:
        """A general index, for what holds of a sequence everywhere."""
        return self.symbol("ikmlp")

    @property
    def unknown(self) -> sp.Symbol:
        """The variable of a characteristic polynomial."""
        return sp.Symbol(self.letter("xzyw"))

    def label(self, choices: str, *, numbered: bool = False, subscripted: bool = False) -> Label:
        """A new label. After the first with its letter, or if ``numbered``, it has a number.

        If ``subscripted``, its arguments are typeset as subscripts, like the index of a sequence.
        """
        letter = self.letter(choices)
        self._counts[letter] = count = self._counts.get(letter, 0) + 1
        kind = SequenceLabel if subscripted else Label
        return kind(letter, [count] if numbered or count > 1 else [])

    def root(self, root: Root) -> Label:
        """The roots of a quadratic factor are α and β, or the next free pair. Any others are numbered."""
        if root not in self._root_labels:
            conjugates = self.roots.conjugates(root.polynomial)
            labels = (
                self.root_pair() if len(conjugates) == 2 else [self.label("ruvw", numbered=True) for _ in conjugates]
            )
            self._root_labels.update(zip(conjugates, labels, strict=True))
        return self._root_labels[root]

    def root_pair(self) -> list[Label]:
        """New labels for two roots."""
        for pair in _ROOT_PAIRS:
            if self._taken.isdisjoint(pair):
                self._taken.update(pair)
                return [Label(name) for name in pair]
        return [self.label("ruvw", numbered=True) for _ in range(2)]

    def root_value(self, root: Root) -> sp.Expr:
        """A root in K is written out, and any other by its label."""
        return self.ring.field.to_expr(-root.polynomial[0]) if root.in_field else self.root(root)

    def phi(self, sequence: RingSequence, column: Column) -> Label:
        """Each sequence has a Greek letter. The subscripts count its roots, if several, and h, if they repeat."""
        if sequence not in self._phi_names:
            free = [name for name in _GREEK if name not in self._taken]
            self._phi_names[sequence] = free[0] if free else unused_name("PQYZ", self._taken)
            self._taken.add(self._phi_names[sequence])
        roots = list(dict.fromkeys(other.root for other in self.roots.columns(sequence)))
        below = [roots.index(column.root) + 1] if len(roots) > 1 else []
        if sequence.recurrence.multiplicity > 1:
            below.append(column.h)
        self.root(column.root)
        return Label(self._phi_names[sequence], below)

    def two_sided_extension(self, sequence: RingSequence) -> Definition:
        """The two-sided solution that a late sequence becomes, under its name with a prime."""
        if sequence not in self._tails:
            solution, field = sequence.solution, self.ring.field
            name = getattr(sequence.term, "name", "a")[:150] + "'"
            while name in self._taken:
                name += "'"
            self._taken.add(name)
            signature = field.to_exprs(sequence.recurrence.signature)
            initial = field.to_exprs(solution.two_sided_terms(solution.valid_from, sequence.order))
            self._tails[sequence] = define(name, signature, initial, solution.valid_from)
        return self._tails[sequence]

    def term(self, sequence: RingSequence, index: sp.Expr) -> sp.Expr:
        """A slot's term, which is a term of the tail. It is not evaluated at a number."""
        index = self.as_written(index)
        if sequence.exponential:
            return sequence.term(index)
        write = self.two_sided_extension(sequence) if sequence.solution.has_preperiod else sequence.term
        term = write(hold_number(indices.expand(index)))
        return term.replace(_is_scaled_numeral, lambda product: hold_number(release_numbers(product)))  # F(0*m) is F(0)

    def expr(self, value: Polynomial, names: Mapping[Variable, sp.Expr] | None = None) -> sp.Expr:
        """``value`` over one denominator. ``names`` say how to write some of its variables."""
        if holds_quotients(self.ring, value):
            parts = by_denominator(self.ring, value).items()
            return in_order(self._quotient(top, reciprocals, names) for reciprocals, top in parts)
        return self._quotient(value, (), names)

    def _quotient(
        self, value: Polynomial, reciprocals: Iterable[tuple[sp.Expr, int]], names: Mapping[Variable, sp.Expr] | None
    ) -> sp.Expr:
        numerator, denominator = self._as_fraction(value)
        below = (self.as_written(atom) ** -exponent for atom, exponent in reciprocals)
        return over(self._terms(numerator, names), sp.Mul(denominator, *below) if reciprocals else denominator)

    def coefficient(self, scalar: Scalar) -> sp.Expr:
        return self.as_written(self.ring.field.to_expr(scalar))

    def _as_fraction(self, value: Polynomial) -> tuple[Polynomial, sp.Expr]:
        """The numerator, and the denominator in factors."""
        if len(value) < 2:
            return value, sp.S.One
        denominator = common_denominator(value.terms.values())
        return value.times(denominator), 1 / self.coefficient(ONE / denominator)

    def _terms(self, value: Polynomial, names: Mapping[Variable, sp.Expr] | None) -> sp.Expr:
        slots = self.ring.variables.slots_in(value)
        own = {v: self.term(slot.window.sequence, slot.window.form + slot.shift) for v, slot in slots.items()}
        own |= {root.variable: label for root, label in self._root_labels.items()}
        return self.as_written(expression(self.ring, value, own | dict(names or {})))

    def in_factors(self, value: Polynomial) -> sp.Expr:
        """``value`` in factors, if it is small and has a repeated one."""
        is_small = 1 < len(value) <= 12 and value.degree() <= 12 and len(list(value.variables())) <= 6
        if is_small and all(map(is_rational, value.terms.values())):
            plain = self._terms(value, None)
            terms = {term: sp.Dummy() for term in plain.atoms(sp.Function)}  # or SymPy would expand their indices
            factors = sp.factor(plain.xreplace(terms)).xreplace({dummy: term for term, dummy in terms.items()})
            if any(power.base.is_Add and power.exp > 1 for power in factors.atoms(sp.Pow) if power.exp.is_Integer):
                return factors
        return self.expr(value)

    def at(self, value: Polynomial, symbol: sp.Symbol, place: sp.Expr) -> sp.Expr:
        """``value`` with ``place`` put in for ``symbol``, and no recurrence used yet."""
        names = {self.ring.variables.number(symbol): place}
        for variable, (window, shift) in self.ring.variables.slots_in(value).items():
            names[variable] = self.term(window.sequence, indices.at(window.form, symbol, place) + shift)
        return self.expr(value, names)

    def reductions(self, value: Polynomial, symbol: sp.Symbol, place: sp.Expr) -> Iterator[Equation]:
        """What the recurrences say of each term of :meth:`at` that lies outside its window, or at a number."""
        for variable, (window, _) in self.ring.variables.slots_in(value).items():
            if window.form.has(symbol) and not window.sequence.exponential:
                term = Polynomial.variable(variable)
                reduced = self.expr(self.ring.at(term, symbol, place, restart=True))
                equation = equal(self.at(term, symbol, place), reduced)
                if not is_trivial(equation) and not _is_same_term(*equation.sides):
                    yield equation

    def is_at_number(self, value: Polynomial, symbol: sp.Symbol, place: sp.Expr) -> bool:
        """Whether putting ``place`` into ``value`` calls for a value of a sequence."""
        windows = self.ring.variables.windows(value)
        moving = [window for window in windows if window.form.has(symbol) and not window.sequence.exponential]
        return any(indices.at(window.form, symbol, place).is_Integer for window in moving)

    def in_variables(self, value: Polynomial, variables: Iterable[Variable]) -> list[Polynomial]:
        """The monomials in ``variables`` that ``value`` holds."""
        return [_monomial(monomial) for monomial in value.split(mask(variables)) if monomial]


def _monomial(monomial: Monomial) -> Polynomial:
    return Polynomial({monomial: ONE})


def _is_scaled_numeral(node: sp.Basic) -> bool:
    return bool(node.is_Mul) and any(isinstance(factor, Numeral) for factor in node.args)


def _is_same_term(held_term: sp.Basic, value: sp.Basic) -> bool:
    """As W(0) of a generic sequence, or sin(1000), which have no other value."""
    return text(held_term) == text(value)


def conditions_of(side_conditions: SideConditions) -> tuple[sp.Basic, ...]:
    """The bounds and the chosen branches, as relations. Denominators are in sight anyway."""
    strongest: dict[sp.Expr, int] = {}
    for bound in side_conditions.bounds:
        form, constant = indices.split(bound)
        strongest[form] = min(constant, strongest.get(form, constant))
    bounds = [at_least_zero(form + constant) for form, constant in strongest.items() if form != 0]
    relations = dict.fromkeys([*bounds, *side_conditions.assumed, *side_conditions.convergence])
    return tuple(relation for relation in relations if relation is not sp.true)


def at_least_zero(bound: sp.Expr) -> sp.Basic:
    """``bound`` ≥ 0, with the negative terms on the right."""
    terms = sp.Add.make_args(indices.expand(bound))
    left = sp.Add(*(term for term in terms if not term.could_extract_minus_sign()))
    right = -sp.Add(*(term for term in terms if term.could_extract_minus_sign()))
    if left.is_number:
        return sp.Le(right, left)
    constant, left = left.as_coeff_Add()
    return sp.Ge(left, right - constant)


def names_in(source: sp.Basic) -> set[str]:
    return {definition.name for definition in definitions_in(source)} | {s.name for s in source.atoms(sp.Symbol)}


def sequence_names(source: sp.Basic) -> tuple[dict[Function, str], dict[Function, str]]:
    """The letters for SymPy's sequences in text and in mathematics, where they mean nothing else.

    Text has only the letters that the command reads, F and L. Mathematics also respells symbols that look like terms.
    """
    own = definitions_in(source)
    symbols = {symbol.name for symbol in source.atoms(sp.Symbol)}
    letters: dict[Function, str] = {}
    for function, entry in SUPPORTED.items():
        others = {definition.name for definition in own if companion_of(definition) is not function}
        is_free = entry.letter not in {*others, *symbols, *letters.values()}
        if entry.letter and is_free and (entry.is_companion or source.has(function)):
            letters[function] = entry.letter
    in_text = {function: letter for function, letter in letters.items() if SUPPORTED[function].is_companion}
    in_use = {letter for function, letter in letters.items() if source.has(function)}
    return in_text, letters | unlike_terms(symbols, in_use | {definition.name for definition in own})


def companion_of(definition: Definition) -> Function | None:
    """SymPy's ``fibonacci`` or ``lucas``, if ``definition`` is that very sequence under its letter."""
    for function, entry in SUPPORTED.items():
        if entry.is_companion and entry.letter == definition.name:
            rule = rule_of(function)
            return function if definition == define(entry.letter, rule.signature, rule.initial, 0) else None
    return None
