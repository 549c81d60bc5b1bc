"""The parts of an explanation, independent of the output format.

Strings are the package's own words. Whatever came from the user is a SymPy expression, so that
each format can keep it from being read as markup.
"""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple, TypeAlias, TypeVar

import sympy as sp
from sympy.core.symbol import Str
from sympy.printing.precedence import PRECEDENCE

from ...expressions.printing import TypedOrders, digits, integer
from ...functions import Function

_Item = TypeVar("_Item")


class Label(sp.Expr):  # type: ignore[misc]
    """A symbol of the explanation itself, such as Φ or S, with subscripts and arguments."""

    is_commutative = True

    def __new__(cls, name: str | Str, below: Iterable[object] = (), arguments: Iterable[object] = ()) -> Label:
        head = name if isinstance(name, Str) else Str(name)
        label: Label = sp.Expr.__new__(cls, head, sp.Tuple(*below), sp.Tuple(*arguments))
        return label

    def __call__(self, *arguments: object) -> Label:
        return type(self)(self.args[0], self.args[1], arguments)


class SequenceLabel(Label):
    """A sequence of the explanation itself. It is d(n) in text, and dₙ when typeset."""


class Numeral(sp.Symbol):  # type: ignore[misc]
    """An integer that SymPy does not evaluate at, as in F(0) = 0. Its name is its digits."""

    @property
    def value(self) -> int:
        return integer(self.name)

    @property
    def precedence(self) -> int:
        """What SymPy's printers set brackets by. A negative one needs them wherever a sum does, as in (−1)²."""
        return int(PRECEDENCE["Add" if self.name.startswith("-") else "Atom"])


def hold_number(place: sp.Expr) -> sp.Expr:
    """``place``, as a ``Numeral`` if it is a number."""
    return Numeral(digits(place.p), integer=True) if place.is_Integer else place


def release_numbers(expr: sp.Expr) -> sp.Expr:
    """``expr`` with integers for its numerals."""
    return expr.xreplace({numeral: sp.Integer(numeral.value) for numeral in expr.atoms(Numeral)})


class Ordered(sp.Add):  # type: ignore[misc]
    """A sum that is printed in the order of its terms. One that is a sum itself gets brackets."""


def in_order(terms: Iterable[sp.Expr]) -> sp.Expr:
    kept = [term for term in terms if term != 0]
    return Ordered(*kept, evaluate=False)


class OrderedProduct(sp.Mul):  # type: ignore[misc]
    """A product that is printed in the order of its factors."""


def times(*factors: sp.Expr) -> sp.Expr:
    """A product that keeps its order, and in which nothing is multiplied out. Numbers are gathered in front."""
    flat = [part for factor in factors for part in (factor.args if factor.is_Mul else [factor])]
    number = sp.Mul(*(factor for factor in flat if factor.is_Rational))
    others = [factor for factor in flat if not factor.is_Rational]
    if number == 0 or not others:
        return number
    return OrderedProduct(*([] if number == 1 else [number]), *others, evaluate=False)


def over(numerator: sp.Expr, denominator: sp.Expr) -> sp.Expr:
    """A fraction that stays one."""
    return numerator if denominator == 1 else times(numerator, 1 / denominator)


def minus(expr: sp.Expr) -> sp.Expr:
    """−expr, with a sum kept in its brackets."""
    return times(sp.S.NegativeOne, expr)


class SumOverTerms(sp.Expr):  # type: ignore[misc]
    """A sum without limits, over the terms of a table."""

    is_commutative = True


class InlineDefinition(sp.Equality):  # type: ignore[misc]
    """An equation within a sentence that gives the label on its left a meaning."""


class Omission(str):
    """Words that stand in for something left out. The explanation then ends by saying how to get it in full."""


def counted(count: int, noun: str, plural: str | None = None) -> str:
    """The number with its noun, as in 1 step and 2 steps."""
    return f"{digits(count)} {noun if count == 1 else plural or noun + 's'}"


Phrase: TypeAlias = str | sp.Basic


class Heading(NamedTuple):
    title: str
    #: The paper's result that the section applies, and the page that proves it. Either may be empty.
    result: str = ""
    proof: str = ""
    #: The conditions of the case that the section treats. They follow the title.
    case: tuple[sp.Basic, ...] = ()

    @property
    def cites_paper(self) -> bool:
        """The paper's results have numbers. Ours go by names."""
        return bool(re.search(r"(Lemma|Theorem) \d", self.result))


class Paragraph(NamedTuple):
    parts: tuple[Phrase, ...]


class Equation(NamedTuple):
    """All ``sides`` are equal, wherever the conditions in ``where`` hold."""

    sides: tuple[sp.Basic, ...]
    where: tuple[sp.Basic, ...] = ()
    #: Whether it gives the label on its left a meaning.
    defines: bool = False
    #: Whether the last side is rounded.
    approximate: bool = False


class MatrixDisplay(NamedTuple):
    label: sp.Basic
    matrix: sp.Matrix
    inverted: bool = False


class Table(NamedTuple):
    """A header, and rows with as many cells. A cell is a phrase, or several with commas between them."""

    header: tuple[Phrase, ...]
    rows: tuple[tuple[Phrase | tuple[Phrase, ...], ...], ...]


Element: TypeAlias = Heading | Paragraph | Equation | MatrixDisplay | Table


class Document(NamedTuple):
    body: list[Element]
    #: How SymPy's sequences are written, in text and in mathematics. The second also has, by their names, the LaTeX
    #: of the symbols that would look like terms, such as a1 beside a sequence a.
    text_names: Mapping[Function, str]
    math_names: Mapping[Function, str]
    #: If there is one, the document is this theorem, and ``body`` is its proof. If empty, it is a fragment.
    claim: list[Element] | None = None
    typed: TypedOrders = ()
    #: The input, whose sequences and symbols get distinct names in print.
    source: sp.Basic | None = None


def with_formulas(element: Element, change: Callable[[sp.Basic], sp.Basic]) -> Element:
    """``element`` with each formula of a sentence or an equation changed."""
    if isinstance(element, Paragraph):
        return Paragraph(tuple(part if isinstance(part, str) else _map_formula(part, change) for part in element.parts))
    if isinstance(element, Equation):
        where = [condition for condition in map(change, element.where) if condition is not sp.true]
        return element._replace(sides=tuple(map(change, element.sides)), where=tuple(where))
    return element


def _map_formula(formula: sp.Basic, change: Callable[[sp.Basic], sp.Basic]) -> sp.Basic:
    """SymPy would decide an equation if it built it anew."""
    return formula.func(*map(change, formula.args), evaluate=False) if isinstance(formula, sp.Eq) else change(formula)


def say(*parts: Phrase) -> Paragraph:
    return Paragraph(parts)


def equal(*sides: sp.Basic, where: Iterable[sp.Basic] = ()) -> Equation:
    """A chain of equal things, in which a side that repeats the one before is dropped."""
    distinct = [side for i, side in enumerate(sides) if not i or _plain(side) != _plain(sides[i - 1])]
    return Equation(tuple(distinct if len(distinct) > 1 else sides[:1] + sides[-1:]), tuple(where))


def inline(equation: Equation) -> sp.Basic:
    """An equation of two sides as part of a sentence."""
    return sp.Eq(*equation.sides, evaluate=False)


def is_trivial(equation: Equation) -> bool:
    return _plain(equation.sides[0]) == _plain(equation.sides[-1]) and len(equation.sides) == 2


def _plain(side: sp.Basic) -> object:
    """``side`` without regard to the order of its terms and factors."""
    if side.is_Add or side.is_Mul:
        return side.is_Add, frozenset(Counter(map(_plain, side.args)).items())
    return side


def define_label(label: Label, *sides: sp.Basic) -> Equation:
    return equal(label, *sides)._replace(defines=True)


def define_inline(label: Label, value: sp.Expr) -> sp.Basic:
    return InlineDefinition(label, value, evaluate=False)


def comma_list(items: Sequence[Phrase], most: int | None = None) -> list[Phrase]:
    """``items`` with commas between them, cut after ``most``."""
    kept = items if most is None or len(items) <= most + 1 else items[:most]
    parts: list[Phrase] = [part for item in kept for part in (", ", item)][1:]
    if len(kept) < len(items):
        parts.append(Omission(f" and {len(items) - len(kept)} more"))
    return parts


def and_list(items: Sequence[Phrase], most: int | None = None) -> list[Phrase]:
    """Like :func:`comma_list`, with "and" before the last item."""
    parts = comma_list(items, most)
    if len(parts) > 1 and not isinstance(parts[-1], Omission):
        parts[-2] = " and "
    return parts


def comma_phrases(items: Iterable[Sequence[Phrase]]) -> list[Phrase]:
    """The parts of all ``items``, with a comma between two items."""
    return [part for item in items for part in (", ", *item)][1:]


def first_of(items: Sequence[_Item], most: int | None) -> tuple[Sequence[_Item], int]:
    """The items to show, and how many are left out."""
    if most is None or len(items) <= most + 1:
        return items, 0
    return items[:most], len(items) - most


def too_long(subject: str, *, plural: bool = False) -> Omission:
    """The sentence that says that ``subject``, such as "The inverse", is left out."""
    return Omission(f"{subject} {'are' if plural else 'is'} too long to print here.")


def left_out(count: int, what: str) -> Iterator[Paragraph]:
    """Says that a list of ``what``, a plural, has ``count`` more items."""
    if count:
        yield say(too_long(f"The list of {what}, with {count} more,"))


def some(equations: Iterable[Element], most: int | None) -> Iterator[Element]:
    """The distinct ``equations``, cut after ``most``."""
    shown, hidden = first_of(list(dict.fromkeys(equations)), most)
    yield from shown
    yield from left_out(hidden, "these equations")
