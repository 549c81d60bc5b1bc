"""Formulas as text, with the usual precedence and ``^`` for powers."""

from __future__ import annotations

import itertools
import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import NamedTuple

from flint import fmpq

from .indices import Exponential, Factor, Floor, IndexForm
from .meter import STEP, spend
from .nodes import ONE, ZERO, Node

#: The Greek letters that cannot be taken for Latin ones.
_GREEK = "αβγδεζηθλμξπρστφχψωΓΔΘΛΞΠΣΦΨΩ"
#: A plain name is one word that reads as no number, no infinity and no word of the statement.
_PLAIN = re.compile(f"(?![0-9]|(?i:oo|inf|infinity|sum|limit|for|or)$)[A-Za-z0-9_{_GREEK}]+")

# How tightly a printed formula holds together.
_SUM, _SIGNED, _PRODUCT, _ATOM = range(4)


class _Printed(NamedTuple):
    text: str
    tightness: int = _ATOM

    def operand(self, needed: int) -> str:
        """The text, in brackets if it holds together less tightly than ``needed``."""
        return self.text if self.tightness >= needed else f"({self.text})"


def spell_name(name: str) -> str:
    """A plain name as it is, and any other in braces. No two names have the same spelling."""
    if _PLAIN.fullmatch(name):
        return name
    return "{" + "".join(map(_escape, name)) + "}"


def fresh(wanted: Iterable[str], taken: Collection[str]) -> str:
    """The first of the ``wanted`` names that is not taken, or else the first of them with a number."""
    first, *others = wanted
    numbered = (f"{first}_{count}" for count in itertools.count(1))
    return next(name for name in itertools.chain([first], others, numbered) if name not in taken)


def _escape(character: str) -> str:
    if character in "{}":
        return f"\\x{ord(character):x}"
    if character in _GREEK:
        return character
    return character.encode("unicode_escape").decode("ascii")


def _number(value: int | fmpq) -> _Printed:
    rational = fmpq(value)
    return _Printed(str(rational), _SIGNED if rational < 0 else _ATOM if rational.q == 1 else _PRODUCT)


def _sum(operands: Sequence[_Printed]) -> _Printed:
    if len(operands) < 2:
        return operands[0] if operands else _Printed("0")
    first, *others = (operand.text for operand in operands)
    signed = [f"- {text[1:]}" if text.startswith("-") else f"+ {text}" for text in others]
    return _Printed(" ".join([first, *signed]), _SUM)


def _product(operands: Sequence[_Printed]) -> _Printed:
    if len(operands) == 1:
        return operands[0]
    first = operands[0].operand(_SIGNED)
    others = "*".join(operand.operand(_PRODUCT) for operand in operands[1:])
    text = f"-{others}" if first == "-1" else f"{first}*{others}"
    return _Printed(text, _SIGNED if text.startswith("-") else _PRODUCT)


def _power(base: _Printed, exponent: _Printed) -> _Printed:
    return _Printed(f"{base.operand(_ATOM)}^{exponent.operand(_ATOM)}", _PRODUCT)


class Printer:
    """Prints formulas. The ``aliases`` are the names of the sequences that are not printed under their own."""

    def __init__(self, aliases: Mapping[str, str]) -> None:
        self._aliases = aliases

    def name(self, sequence: Node) -> str:
        own = sequence.arguments[0]
        return spell_name(self._aliases.get(own, own))

    def text(self, item: Node | IndexForm) -> str:
        return self._print(item).text

    def comparison(self, gap: IndexForm, relation: str = ">=") -> str:
        """``gap`` compared with 0. The positive multiples of symbols are on the left, unless there are none."""
        left = IndexForm((factors, weight) for factors, weight in gap.terms.items() if factors and weight > 0)
        if gap.symbols and not left.terms:
            return f"{self.text(-gap + gap.constant)} {relation.replace('>', '<')} {fmpq(int(gap.constant))}"
        return f"{self.text(left)} {relation} {self.text(left - gap)}"

    def definition(self, sequence: Node, letter: str) -> str:
        """The recurrence of a sequence in the index ``letter``, and its first values."""
        _, start, order, *entries = sequence.arguments
        name, signature, initial = self.name(sequence), entries[:order], entries[order:]
        earlier = [(c, _Printed(f"{name}({letter} - {lag})")) for lag, c in enumerate(signature, 1)]
        recurrence = f"{name}({letter}) = {self._combination(earlier)}"
        if len(initial) > order:
            recurrence += f" for {letter} >= {fmpq(start + len(initial))}"
        values = [f"{name}({fmpq(index)}) = {self.text(value)}" for index, value in enumerate(initial, start)]
        return ", ".join([recurrence, *values])

    def polynomial(self, coefficients: Sequence[Node], variable: str) -> str:
        """The polynomial whose lowest coefficient comes first."""
        root = _Printed(spell_name(variable))
        powers = [None, root, *(_power(root, _number(exponent)) for exponent in range(2, len(coefficients)))]
        return self._combination(reversed(list(zip(coefficients, powers, strict=False))))

    def _combination(self, parts: Iterable[tuple[Node, _Printed | None]]) -> str:
        """The sum of coefficient·factor over ``parts``, without the coefficients 0 and 1. A factor None is 1."""
        operands = []
        for coefficient, factor in parts:
            if coefficient is ONE and factor is not None:
                operands.append(factor)
            elif coefficient is not ZERO:
                operands.append(_product([self._print(coefficient), *([] if factor is None else [factor])]))
        return _sum(operands).text

    def _print(self, item: Node | IndexForm) -> _Printed:
        printed = self._index(item) if isinstance(item, IndexForm) else self._formula(item)
        spend(STEP + len(printed.text) // 8)
        return printed

    def _formula(self, formula: Node) -> _Printed:
        match formula:
            case Node("index", (index,)):
                return self._index(index)
            case Node("number", (value,)):
                return _number(value)
            case Node("parameter", (name,)):
                return _Printed(spell_name(name))
            case Node("+", operands):
                return _sum(list(map(self._print, operands)))
            case Node("*", operands):
                return _product(list(map(self._print, operands)))
            case Node("^", (base, exponent)):
                return _power(self._print(base), _number(exponent))
            case Node("power", (base, exponent)):
                return _power(self._print(base), self._index(exponent))
            case Node("factorial", (index, exponent)):
                call = _Printed(f"factorial({self.text(index)})")
                return call if exponent == 1 else _power(call, _number(-1))
        return _Printed(self._call(formula))

    def _call(self, formula: Node) -> str:
        match formula:
            case Node("term", (sequence, index)):
                return f"{self.name(sequence)}({self.text(index)})"
            case Node("sum" | "product", (variable, lower, upper, summand)):
                first, last = "-oo" if lower is None else self.text(lower), "oo" if upper is None else self.text(upper)
                return f"{formula.operator}({self.text(summand)}, {spell_name(variable)}={first}..{last})"
            case Node("limit", (variable, argument)):
                return f"limit({self.text(argument)}, integer {spell_name(variable)} -> oo)"
            case Node("pi" | "oo" | "-oo" as name):
                return name
            case Node("root", (radicand, degree)):
                return f"root({self.text(radicand)}, {degree})"
            case Node("if", (test, then, otherwise)):
                relation = ">="
                if then.operator == "if" and then.arguments[0] == -test and then.arguments[2] is otherwise:
                    relation, then = "==", then.arguments[1]
                return f"if({self.comparison(test, relation)}, {self.text(then)}, {self.text(otherwise)})"
        return f"{formula.operator}({', '.join(map(self.text, formula.arguments))})"

    def _index(self, index: IndexForm) -> _Printed:
        """The positive multiples of symbols come first, and the number last unless it alone is positive."""
        terms = sorted(index.terms.items(), key=lambda term: (not term[0], term[1] < 0))
        if len(terms) == 2 and terms[0][1] < 0 < terms[1][1]:
            terms.reverse()
        monomials = []
        for factors, weight in terms:
            coefficient = [] if weight == 1 and factors else [_number(int(weight))]
            monomials.append(_product([*coefficient, *map(self._factor, factors)]))
        return _sum(monomials)

    def _factor(self, factor: Factor) -> _Printed:
        if isinstance(factor, Exponential):
            return _power(_number(factor.base), self._index(factor.exponent))
        if not isinstance(factor, Floor):
            return _Printed(spell_name(str(factor)))
        return _Printed(f"floor({self._index(factor.top).operand(_SIGNED)}/{fmpq(factor.divisor)})")
