"""Propositions and the operations in them: reading, printing, and their values at a point."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from typing import TypeAlias

from flint import fmpq

from ...budget import require
from ..balls import floor_of, sign_of_real
from ..fields import quote_value, reject, reject_format
from ..meter import STEP, spend
from ..nodes import Node, node
from ..printing import Printer
from ..reading import FormulaReader
from ..values import Valuation, Value

#: None stands for no truth value.
TruthValue: TypeAlias = bool | None

#: For each comparison, the signs of the difference of its sides that make it true.
SIGNS = {"==": {0}, "!=": {-1, 1}, "<": {-1}, "<=": {-1, 0}, ">": {1}, ">=": {0, 1}}
#: The numbers of the operands of atoms and of operations.
_ATOMS = {**dict.fromkeys(SIGNS, 2), "divides": 2, "square": 1}
OPERATIONS = {
    **dict.fromkeys(("floor", "ceiling", "abs", "sign", "alternation"), 1),
    **dict.fromkeys(("mod", "min", "max", "gcd", "radical"), 2),
}
_CONNECTIVES = {"and": None, "or": None, "iff": None, "not": 1, "implies": 2, "true": 0, "false": 0}
CONSTANTS: dict[TruthValue, Node] = {True: node("true"), False: node("false")}
_ARITHMETIC = ("+", "*", "^")


def read_proposition(tree: object, reader: FormulaReader, scope: frozenset[str], depth: int = 0) -> Node:
    require("nesting", depth, "the nesting of a formula")
    match tree:
        case [str(kind), *operands] if _ATOMS.get(kind) == len(operands):
            return node(kind, *(_read_operand(operand, reader, scope, depth + 1) for operand in operands))
        case [str(kind), *operands] if kind in _CONNECTIVES and _CONNECTIVES[kind] in (len(operands), None):
            if _CONNECTIVES[kind] is not None or len(operands) > 1:
                return node(kind, *(read_proposition(operand, reader, scope, depth + 1) for operand in operands))
    reject_format(f"{quote_value(tree)} is not a proposition")


def _read_operand(tree: object, reader: FormulaReader, scope: frozenset[str], depth: int) -> Node:
    """A formula that may hold operations, outside its indices, sums and definitions."""
    require("nesting", depth, "the nesting of a formula")
    match tree:
        case ["operation", str(kind), *operands] if OPERATIONS.get(kind) == len(operands):
            return node(kind, *(_read_operand(operand, reader, scope, depth + 1) for operand in operands))
        case ["+" | "*" as operator, first, *others]:
            return node(operator, *(_read_operand(operand, reader, scope, depth + 1) for operand in (first, *others)))
        case ["^", base, exponent] if type(exponent) is int and isinstance(base, list) and base[:1] != ["factorial"]:
            require("monomials", abs(exponent), "an exponent")
            return node("^", _read_operand(base, reader, scope, depth + 1), exponent)
    return reader.formula(tree, scope, depth)


def is_atom(formula: Node) -> bool:
    return formula.operator in _ATOMS


def is_proposition(formula: Node) -> bool:
    return is_atom(formula) or formula.operator in _CONNECTIVES


def leaves(proposition: Node) -> Iterator[Node]:
    """Its atoms and truth values, from left to right."""
    if is_atom(proposition) or not proposition.parts:
        yield proposition
    else:
        for operand in proposition.parts:
            yield from leaves(operand)


def is_outer(formula: Node) -> bool:
    """Whether its parts are operands, and not within an index, a sum or a definition."""
    return is_proposition(formula) or formula.operator in (*OPERATIONS, *_ARITHMETIC)


def outer_nodes(formula: Node) -> list[Node]:
    """``formula`` and its operands at any depth, the inner ones first."""
    spend(STEP // 4)
    inner = [own for part in formula.parts for own in outer_nodes(part)] if is_outer(formula) else []
    return list(dict.fromkeys([*inner, formula]))


def replace_operand(formula: Node, old: Node, new: Node) -> Node:
    if formula is old:
        return new
    if not is_outer(formula):
        return formula
    return node(
        formula.operator, *(replace_operand(a, old, new) if isinstance(a, Node) else a for a in formula.arguments)
    )


def kleene(proposition: Node, truth_of_atom: Callable[[Node], TruthValue]) -> TruthValue:
    """The truth value of ``proposition``, if the atoms that have one decide it."""
    if is_atom(proposition):
        return truth_of_atom(proposition)
    spend(STEP // 4)
    truths = [kleene(operand, truth_of_atom) for operand in proposition.parts]
    match proposition.operator:
        case "true" | "false" as constant:
            return constant == "true"
        case "not":
            return None if truths[0] is None else not truths[0]
        case "and":
            return False if False in truths else None if None in truths else True
        case "implies":
            truths[0] = None if truths[0] is None else not truths[0]
        case "iff":
            return False if True in truths and False in truths else None if None in truths else True
    return True if True in truths else None if None in truths else False


def proposition_text(proposition: Node, printer: Printer) -> str:
    kind, parts = proposition.operator, proposition.parts
    if kind == "square":
        return f"{printer.text(parts[0])} is the square of an integer"
    if is_atom(proposition):
        return f" {'=' if kind == '==' else kind} ".join(map(printer.text, parts))
    operands = [f"({proposition_text(part, printer)})" for part in parts]
    return f" {kind} ".join(operands) if len(operands) > 1 else " ".join([kind, *operands])


class PropositionValuation(Valuation):
    """Evaluates operations and propositions too. All its numbers must be real."""

    def truth(self, proposition: Node, point: Mapping[str, int]) -> TruthValue:
        return kleene(proposition, lambda atom: self._truth_of_atom(atom, point))

    def _truth_of_atom(self, atom: Node, point: Mapping[str, int]) -> TruthValue:
        try:
            first, *others = (self.value(operand, point) for operand in atom.parts)
        except ZeroDivisionError:
            return None
        if atom.operator == "square":
            return isinstance(first, fmpq) and first.q == 1 and first.p.is_square()
        if atom.operator != "divides":
            return sign_of_real(self._minus(first, others[0]), self) in SIGNS[atom.operator]
        if self.is_zero(first):
            return self.is_zero(others[0])
        quotient = self.product(others[0], self.power(first, -1))
        return isinstance(quotient, fmpq) and quotient.q == 1

    def _minus(self, first: Value, second: Value) -> Value:
        return self.sum([first, self.product(fmpq(-1), second)])

    def _compute(self, formula: Node, point: Mapping[str, int]) -> Value:
        if formula.operator not in OPERATIONS:
            return super()._compute(formula, point)
        first, second, *_ = [*(self.value(operand, point) for operand in formula.parts), fmpq(0)]
        match formula.operator:
            case "floor":
                return floor_of(first, self)
            case "ceiling":
                return -floor_of(self._minus(fmpq(0), first), self)
            case "mod":
                return self._minus(
                    first, self.product(second, floor_of(self.product(first, self.power(second, -1)), self))
                )
            case "sign":
                return fmpq(sign_of_real(first, self))
            case "abs":
                return self.product(fmpq(sign_of_real(first, self)), first)
            case "min" | "max" as kind:
                return first if (sign_of_real(self._minus(first, second), self) > 0) == (kind == "max") else second
        if isinstance(first, fmpq) and isinstance(second, fmpq):
            return _rational_operation(formula.operator, first, second)
        reject(f"it needs the operation {formula.operator} at an irrational number")


def _rational_operation(kind: str, first: fmpq, second: fmpq) -> fmpq:
    spend(STEP + first.height_bits() * second.height_bits() // 10_000)
    if kind == "gcd":
        return fmpq(first.p.gcd(second.p), first.q.lcm(second.q))
    if kind == "alternation" and first.q == 1:
        return fmpq(-1 if first.p % 2 else 1)
    if kind == "radical" and first >= 0 and second.q == 1 and 1 < second < 1000:
        root = fmpq(first.p.root(int(second.p)), first.q.root(int(second.p)))
        if root ** int(second.p) == first:
            return root
    reject(f"the operation {kind} has no rational value at a point where it is needed")
