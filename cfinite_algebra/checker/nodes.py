"""The formulas of a certificate. Equal formulas are one object, so that shared parts are worked on once.

=============  ==========================================================================
operator       arguments
=============  ==========================================================================
number         a rational number
parameter      its name
index          an index, as a value
``+``, ``*``   the operands
``^``          a base, and a fixed integer
power          a base, and an index
sequence       its name, start and order, then its coefficients, then its first values
term           a sequence, and an index
if             an index, the value where that is at least 0, and the value elsewhere
sum, product   the variable, the limits (None if infinite), and the summand or factor
limit          the variable, which grows without bound, and a formula
oo, -oo        none. An infinity is a whole side, and never a part of a formula.
binomial       two indices
factorial      an index, and 1 for the factorial or −1 for its reciprocal
a function     formulas without integer symbols, except in atan; see ``FUNCTIONS``
root           such a formula, and the degree
pi             none
derivative     a formula, and a parameter. It is only printed; what is proved has it worked out.
=============  ==========================================================================
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple
from weakref import WeakValueDictionary

from flint import fmpq

from .fields import reject
from .indices import IndexForm
from .inequalities import Region, is_possible
from .meter import STEP, spend

#: The functions whose values count as unknowns, each with the least number of its arguments. Given i and the lower
#: coefficients of a monic polynomial, expsum and logsum are Σ zⁱ·exp(z) and Σ zⁱ·log(1 − z) over its roots z.
FUNCTIONS = {"exp": 1, "log": 1, "atan": 1, "atanh": 1, "expsum": 2, "logsum": 2}
#: The operators that bind a variable. A sum or a product is called a total.
TOTALS = ("sum", "product")


class Node:
    """One formula. Make it with ``node``. No name is both free and bound in it, or bound twice around one place."""

    __match_args__ = ("operator", "arguments")
    #: The integer symbols that are free in it, and the variables of its sums.
    symbols: tuple[str, ...]
    bound: frozenset[str]

    def __init__(self, operator: str, arguments: tuple[Any, ...]) -> None:
        self.operator = operator
        self.arguments = arguments
        self.parts: list[Node] = [argument for argument in arguments if isinstance(argument, Node)]
        free = {name for item in arguments if isinstance(item, Node | IndexForm) for name in item.symbols}
        bound = {name for part in self.parts for name in part.bound}
        if operator in TOTALS:
            variable, *limits, _ = arguments
            if variable in bound or any(limit is not None and variable in limit.symbols for limit in limits):
                reject("a summation variable occurs in its own limits, or is that of an inner sum too")
            free.discard(variable)
            bound.add(variable)
        if operator == "limit":
            if arguments[0] in bound:
                reject("the variable of a limit is that of an inner sum too")
            free.discard(arguments[0])
            bound.add(arguments[0])
        if any(part.operator in ("oo", "-oo") for part in self.parts):
            reject("an infinity is a part of a formula")
        if free & bound:
            reject("a summation variable occurs outside its sum")
        spend(len(arguments) * (len(free) + len(bound)))
        self.symbols, self.bound = tuple(sorted(free)), frozenset(bound)


_MADE: WeakValueDictionary[tuple[Any, ...], Node] = WeakValueDictionary()


def node(operator: str, *arguments: Any) -> Node:
    spend(STEP + 2 * len(arguments))
    return _MADE.get((operator, arguments)) or _MADE.setdefault((operator, arguments), Node(operator, arguments))


def number(value: int | fmpq) -> Node:
    """A rational number. It is looked up by its two integers, since FLINT's own hash is slow."""
    spend(STEP)
    rational = fmpq(value)
    return _MADE.setdefault(("number", int(rational.p), int(rational.q)), Node("number", (rational,)))


ZERO, ONE, MINUS_ONE = number(0), number(1), number(-1)
PI = node("pi")
INFINITIES = {name: node(name) for name in ("oo", "-oo")}


def add_all(operands: Iterable[Node]) -> Node:
    kept = [operand for operand in operands if operand is not ZERO]
    return node("+", *kept) if len(kept) > 1 else kept[0] if kept else ZERO


def multiply(*operands: Node) -> Node:
    kept = [operand for operand in operands if operand is not ONE]
    return node("*", *kept) if len(kept) > 1 else kept[0] if kept else ONE


def inverse(formula: Node) -> Node:
    return node("^", formula, -1)


def combine(operator: str, operands: Iterable[Node]) -> Node:
    """The sum or the product of the ``operands``, as ``operator`` says."""
    return add_all(operands) if operator == "sum" else multiply(*operands)


def raised(base: Node, exponent: IndexForm) -> Node:
    """A power, which is no sequence if its exponent is a number."""
    return node("power", base, exponent) if exponent.symbols else node("^", base, int(exponent.constant))


def difference(first: Node, second: Node) -> Node:
    return ZERO if first is second else add_all([first, multiply(MINUS_ONE, second)])


def within(region: Region, formula: Node, otherwise: Node = ZERO) -> Node:
    """The formula that is ``formula`` on ``region``."""
    for bound in reversed(region):
        formula = node("if", bound, formula, otherwise)
    return formula


def ranges(variable: str, lower: IndexForm | None, upper: IndexForm | None) -> list[tuple[Node, Region]]:
    """Where a sum takes its terms, with their sign: between its limits, and strictly between them if reversed."""
    place = IndexForm.of(variable)
    above = () if lower is None else (place - lower,)
    below = () if upper is None else (upper - place,)
    if lower is None or upper is None:
        return [(ONE, above + below)]
    return [(ONE, above + below), (MINUS_ONE, (place - upper - 1, lower - place - 1))]


class Recursion(NamedTuple):
    """A sequence, or the powers of a base. With more first values than coefficients, it has none below its start."""

    signature: tuple[Node, ...]
    initial: tuple[Node, ...]
    start: int

    @staticmethod
    def of(term: Node) -> Recursion:
        """That of a ``term`` or a ``power``."""
        if term.operator == "power":
            return Recursion((term.arguments[0],), (ONE,), 0)
        _, start, order, *entries = term.arguments[0].arguments
        return Recursion(tuple(entries[:order]), tuple(entries[order:]), start)

    @property
    def exceptions(self) -> int:
        return len(self.initial) - len(self.signature)


def descendants(*formulas: Node) -> list[Node]:
    """Each distinct part of the formulas, those of definitions included, in reading order."""
    found: dict[Node, None] = {}
    waiting = list(reversed(formulas))
    while waiting:
        if (formula := waiting.pop()) not in found:
            found[formula] = None
            waiting += reversed(formula.parts)
    spend(STEP // 8 * sum(1 + len(formula.parts) for formula in found))
    return list(found)


def is_division(formula: Node) -> bool:
    return formula.operator == "^" and formula.arguments[1] < 0


def indices_of(formula: Node) -> list[IndexForm]:
    """The indices, limits and tests among its own arguments."""
    return [argument for argument in formula.arguments if isinstance(argument, IndexForm)]


def has_infinite_sum(formula: Node) -> bool:
    """Whether it holds an infinite sum or product, a limit, or an infinity."""
    parts = descendants(formula)
    is_endless = any(part.operator in TOTALS and None in part.arguments for part in parts)
    return is_endless or any(part.operator in ("limit", *INFINITIES) for part in parts)


def occurrences(formula: Node, region: Region) -> Iterator[tuple[Node, Region]]:
    """Each part that is evaluated somewhere on ``region``, with the regions that say where."""
    seen = set()
    waiting = [(formula, region)]
    while waiting:
        spend(STEP // 4 + len(waiting[-1][1]))
        if (found := waiting.pop()) in seen:
            continue
        seen.add(found)
        yield found
        formula, region = found
        match formula:
            case Node("if", (test, then, otherwise)):
                inner = [(then, (*region, test)), (otherwise, (*region, -test - 1))]
            case Node("sum", (variable, lower, upper, summand)):
                inner = [(summand, region + bounds) for _, bounds in ranges(variable, lower, upper)]
            case Node("product", (variable, lower, upper, factor)):
                parts = {ONE: factor, MINUS_ONE: inverse(factor)}
                inner = [(parts[sign], region + bounds) for sign, bounds in ranges(variable, lower, upper)]
            case Node("limit"):  # its own step looks inside
                continue
            case _:
                waiting += [(part, region) for part in reversed(formula.parts)]
                continue
        waiting += [pair for pair in reversed(inner) if is_possible(pair[1])]
