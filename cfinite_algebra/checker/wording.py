"""The statement that ``verify`` prints: all that was proved, and exactly where it holds."""

from __future__ import annotations

import itertools
import re
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence

from flint import fmpq

from .formulas import (
    ONE,
    ZERO,
    Formula,
    Index,
    Linear,
    Number,
    Power,
    Product,
    Sum,
    Symbol,
    Term,
    is_fixed_below,
    symbols,
    terms,
)
from .statement import Algebraic, Declared, Statement

#: The Greek letters that cannot be taken for Latin ones.
_GREEK = "αβγδεζηθλμξπρστφχψωΓΔΘΛΞΠΣΦΨΩ"
#: A plain name is one word that reads as no number, no infinity and no word of the statement.
_PLAIN = re.compile(f"(?![0-9]|(?i:oo|inf|infinity|sum|for|or)$)[A-Za-z0-9_{_GREEK}]+")

REVERSED = "where a reversed sum is minus the sum over the integers strictly between its limits"

# How tightly a printed formula holds together.
_SUM, _SIGNED, _PRODUCT, _ATOM = range(4)

#: The names under which sequences are printed, where these are not their own.
Aliases = Mapping[str, str]


class Verbatim(Symbol):
    """Text that is printed as it is, and holds together like a name."""


def statement_text(statement: Statement) -> str:
    """Everything that a verified statement claims, in words."""
    stated = terms(statement.summand, statement.closed)
    used = dict.fromkeys(term.sequence for term in stated if isinstance(term.sequence, str))
    definitions = {name: statement.sequences[name] for name in used}
    names = _stated_symbols(statement, definitions.values())
    aliases = aliases_for(definitions, names)
    taken = names | set(aliases.values())

    lines = [_equation(statement, aliases, fresh("TSU", taken))]
    letter = fresh("iklm", taken)
    for name, definition in definitions.items():
        lines.append(definition_line(aliases[name], definition, letter))
    if statement.algebraic:
        lines.append(f"where {spell_name(statement.algebraic.name)} is any root of {minimal_text(statement.algebraic)}")
    lines += braces_lines(taken)
    if _may_be_reversed(statement):
        lines.append(REVERSED)
    lines += _condition_lines(statement, stated, aliases)
    lines.append(_range_line(statement, names))
    return "\n  ".join(lines)


def formula_text(formula: Formula, aliases: Aliases | None = None) -> str:
    """``formula`` with the usual precedence, and ``^`` for powers."""
    return _print_formula(formula, aliases or {})[0]


def _print_formula(formula: Formula, aliases: Aliases) -> tuple[str, int]:
    """The text of ``formula``, and how tightly it holds together."""
    match formula:
        case Number(value):
            if value < 0:
                return str(value), _SIGNED
            return str(value), _ATOM if value.q == 1 else _PRODUCT
        case Verbatim(text):
            return text, _ATOM
        case Symbol(name):
            return spell_name(name), _ATOM
        case Sum(operands):
            first, *others = (formula_text(operand, aliases) for operand in operands)
            signed = [f"- {text[1:]}" if text.startswith("-") else f"+ {text}" for text in others]
            return " ".join([first, *signed]), _SUM
        case Product(operands):
            others = [_operand(operand, _PRODUCT, aliases) for operand in operands[1:]]
            first = _operand(operands[0], _SIGNED, aliases)
            text = "-" + "*".join(others) if first == "-1" and others else "*".join([first, *others])
            return text, _SIGNED if text.startswith("-") else _PRODUCT
        case Power(base, exponent):
            return _power_text(base, integer(exponent), aliases), _PRODUCT
        case Term(sequence, place):
            if isinstance(sequence, str):
                return f"{spell_name(aliases.get(sequence, sequence))}({formula_text(place.written)})", _ATOM
            return _power_text(sequence, place.written, aliases), _PRODUCT


def _power_text(base: Formula, exponent: Formula, aliases: Aliases) -> str:
    return f"{_operand(base, _ATOM, aliases)}^{_operand(exponent, _ATOM, aliases)}"


def _operand(formula: Formula, needed: int, aliases: Aliases) -> str:
    """The text of ``formula``, in brackets if it holds together less tightly than ``needed``."""
    text, tightness = _print_formula(formula, aliases)
    return text if tightness >= needed else f"({text})"


def integer(value: int) -> Number:
    return Number(fmpq(value))


def spell_name(name: str) -> str:
    """A plain name as it is, and any other in braces. No two names have the same spelling."""
    if _PLAIN.fullmatch(name):
        return name
    return "{" + "".join(map(_escape, name)) + "}"


def _escape(character: str) -> str:
    if character in "{}":
        return f"\\x{ord(character):x}"
    if character in _GREEK:
        return character
    return character.encode("unicode_escape").decode("ascii")


def fresh(wanted: Iterable[str], taken: Collection[str]) -> str:
    """The first of the ``wanted`` names that is not taken, or else the first of them with a number."""
    first, *others = wanted
    numbered = (f"{first}_{number}" for number in itertools.count(1))
    return next(name for name in itertools.chain([first], others, numbered) if name not in taken)


def _stated_symbols(statement: Statement, definitions: Iterable[Declared]) -> set[str]:
    """The symbols that the printed statement shows."""
    names = {statement.variable}
    names |= symbols(statement.summand, statement.closed, *statement.ends, *statement.conditions)
    for definition in definitions:
        names |= symbols(*definition.signature, *definition.initial)
    if statement.algebraic:
        names.add(statement.algebraic.name)
    return names


def aliases_for(sequences: Collection[str], names: set[str]) -> dict[str, str]:
    """A name for each sequence: its own, unless a symbol has that too."""
    taken = names | set(sequences)
    aliases = {}
    for name in sequences:
        aliases[name] = fresh([name], taken) if name in names else name
        taken.add(aliases[name])
    return aliases


def _equation(statement: Statement, aliases: Aliases, function: str) -> str:
    j = spell_name(statement.variable)
    summand = formula_text(statement.summand, aliases)
    closed = formula_text(statement.closed, aliases)
    if statement.limits is None:
        return f"{function}({j}+1) - {function}({j}) = {summand} for {function}({j}) = {closed}"
    lower, upper = map(formula_text, statement.ends)
    return f"sum({summand}, {j}={lower}..{upper}) = {closed}"


def _combination(parts: Iterable[tuple[Formula, Formula]]) -> str:
    """The sum of coefficient·formula over ``parts``, without the coefficients 0 and 1."""
    operands = []
    for coefficient, formula in parts:
        if formula == ONE and coefficient != ZERO:
            operands.append(coefficient)
        elif coefficient == ONE:
            operands.append(formula)
        elif coefficient != ZERO:
            operands.append(Product((coefficient, formula)))
    return formula_text(Sum(tuple(operands)) if operands else ZERO)


def definition_line(name: str, definition: Declared, letter: str) -> str:
    parts = []
    for lag, coefficient in enumerate(definition.signature, 1):
        earlier = Linear(Sum((Symbol(letter), integer(-lag))), Index.of(letter).shift(-lag))
        parts.append((coefficient, Term(name, earlier)))
    clauses = [f"{spell_name(name)}({letter}) = {_combination(parts)}"]
    if len(definition.initial) > len(definition.signature):
        clauses[0] += f" for {letter} >= {fmpq(definition.start + len(definition.initial))}"
    for index, value in enumerate(definition.initial, definition.start):
        clauses.append(f"{spell_name(name)}({fmpq(index)}) = {formula_text(value)}")
    return f"where {', '.join(clauses)}"


def braces_lines(names: Collection[str]) -> Iterator[str]:
    if braced := [spell_name(name) for name in sorted(names) if not _PLAIN.fullmatch(name)]:
        yield f"where braces hold a mere name, not a formula that depends on anything: {', '.join(braced)}"


def minimal_text(algebraic: Algebraic) -> str:
    return polynomial_text(list(map(Number, algebraic.polynomial)), algebraic.name)


def polynomial_text(coefficients: Sequence[Formula], variable: str) -> str:
    """The polynomial whose lowest coefficient comes first."""
    root = Symbol(variable)
    powers: list[Formula] = [ONE, root]
    powers += [Power(root, exponent) for exponent in range(2, len(coefficients))]
    return _combination(reversed(list(zip(coefficients, powers, strict=False))))


def _may_be_reversed(statement: Statement) -> bool:
    """Whether the upper limit can be below the lower."""
    if statement.limits is None:
        return False
    lower, upper = (limit.index for limit in statement.limits)
    return lower.slopes != upper.slopes or upper.constant < lower.constant


def _condition_lines(statement: Statement, stated: list[Term], aliases: Aliases) -> Iterator[str]:
    """The conditions; and, since a step below its start divides by it, one on each last coefficient."""
    conditions = dict.fromkeys(statement.conditions)
    for term in stated:
        definition = statement.definition(term.sequence)
        if is_fixed_below(term, definition.start):
            conditions[definition.signature[-1]] = None
    listed = set(statement.nonzero)
    for condition in conditions:
        if condition in listed or not statement.is_number(condition):
            yield f"if {formula_text(condition)} != 0"

    for sequence in dict.fromkeys(term.sequence for term in stated):
        definition = statement.definition(sequence)
        last = definition.signature[-1]
        if last in conditions or statement.is_number(last):
            continue
        if isinstance(sequence, str):
            otherwise = f"no index of {spell_name(aliases[sequence])} is below {fmpq(definition.start)}"
        else:
            otherwise = "no exponent of it is negative (0^0 is 1)"
        yield f"if {formula_text(last)} != 0, or {otherwise}"


def _range_line(statement: Statement, names: set[str]) -> str:
    """Which of the symbols range over the integers, and which over the complex numbers."""
    free = set(names)
    if statement.limits is not None:
        free.remove(statement.variable)
    if statement.algebraic:
        free.remove(statement.algebraic.name)
    return range_line(free & statement.integers, free - statement.integers)


def range_line(integers: Collection[str], parameters: Collection[str]) -> str:
    return f"for all integer indices{_list_names(integers)} and all complex parameters{_list_names(parameters)}"


def _list_names(names: Collection[str]) -> str:
    return f" ({', '.join(map(spell_name, sorted(names)))})" if names else ""
