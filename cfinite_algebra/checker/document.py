"""The certificate format, version 1: from JSON to statements. docs/certificates.md describes it."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from typing import NamedTuple

from ..budget import require
from ..errors import quote
from .fields import Tree, as_algebraic, as_list, as_name, as_number, as_record, quote_value, reject_format
from .formulas import Formula, Index, Linear, Number, Power, Product, Sum, Symbol, Term
from .meter import STEP, spend
from .statement import Declared, Statement
from .wording import formula_text

#: Version 1 admits numbers up to this in an index or a limit, whatever limits are in force.
_LARGEST_IN_INDEX = 10**99


class StoredStatement(NamedTuple):
    """The fields of a statement in JSON."""

    sequences: dict[str, dict[str, object]]
    algebraic: dict[str, object] | None
    variable: str
    summand: Tree
    limits: list[Tree] | None
    closed: Tree
    antidifference: Tree
    nonzero: list[Tree]


def read_statement(entry: object) -> Statement:
    """One entry of the list ``statements``."""
    fields = as_record(entry, StoredStatement._fields, "a statement")
    sequences = fields["sequences"]
    if not isinstance(sequences, dict):
        reject_format("sequences must map names to definitions")
    reader = _TreeReader(sequences)
    return Statement(
        sequences={as_name(name): reader.definition(name, value) for name, value in sequences.items()},
        algebraic=None if fields["algebraic"] is None else as_algebraic(fields["algebraic"]),
        variable=as_name(fields["variable"]),
        summand=reader.formula(fields["summand"]),
        limits=None if fields["limits"] is None else reader.limits(fields["limits"]),
        closed=reader.formula(fields["closed"]),
        antidifference=reader.formula(fields["antidifference"]),
        nonzero=reader.formulas(as_list(fields["nonzero"], "nonzero", may_be_empty=True)),
    )


class _TreeReader:
    """Reads the parts of a statement that defines the given sequences."""

    def __init__(self, sequences: Collection[str]) -> None:
        self._sequences = sequences

    def definition(self, name: str, value: object) -> Declared:
        fields = as_record(value, ("signature", "initial", "start"), f"the sequence {quote(name)}")
        signature = as_list(fields["signature"], "a signature")
        initial = as_list(fields["initial"], "the initial values")
        start = fields["start"]
        if len(signature) != len(initial):
            reject_format(f"{quote(name)} needs as many initial values as coefficients")
        if type(start) is not int:
            reject_format(f"the start of {quote(name)} must be an integer")
        require("order", len(signature), f"the order of {quote(name)}")
        spend(start.bit_length() * len(initial))
        return Declared(self.formulas(signature), self.formulas(initial), start)

    def limits(self, value: object) -> tuple[Linear, Linear]:
        ends = as_list(value, "limits")
        if len(ends) != 2:
            reject_format("limits must be a pair")
        return self._linear(ends[0], 0), self._linear(ends[1], 0)

    def formulas(self, trees: Sequence[object], depth: int = 0) -> tuple[Formula, ...]:
        return tuple(self.formula(tree, depth) for tree in trees)

    def formula(self, tree: object, depth: int = 0) -> Formula:
        require("nesting", depth, "the nesting of a formula")
        spend(2 * STEP)
        if (value := as_number(tree)) is not None:
            return Number(value)
        if not isinstance(tree, list) or not tree:
            reject_format(f"{quote_value(tree)} is not a formula here")
        match tree:
            case ["symbol", name]:
                spend(len(as_name(name)))
                return Symbol(name)
            case ["+", _, *_]:
                return Sum(self.formulas(tree[1:], depth + 1))
            case ["*", _, *_]:
                return Product(self.formulas(tree[1:], depth + 1))
            case ["^", base, exponent] if type(exponent) is int:
                require("monomials", abs(exponent), "an exponent")
                return Power(self.formula(base, depth + 1), exponent)
            case ["power", base, index]:
                return Term(self.formula(base, depth + 1), self._linear(index, depth + 1))
            case ["term", str(name), index] if name in self._sequences:
                spend(len(name))
                return Term(name, self._linear(index, depth + 1))
        reject_format(f"{quote_value(tree[0])} is not a formula here")

    def _linear(self, tree: object, depth: int) -> Linear:
        written = self.formula(tree, depth)
        return Linear(written, _index(written))


def _index(formula: Formula) -> Index:
    """An index or a limit, which must be linear with integer coefficients."""
    match formula:
        case Number(value) if value.q == 1:
            size = abs(int(value.p))
            if size > _LARGEST_IN_INDEX:
                require("index", size, "a number in an index or a limit")
            return Index((), int(value.p))
        case Symbol(name):
            return Index.of(name)
        case Sum(operands):
            return Index.combination((1, _index(operand)) for operand in operands)
        case Product((Number() as weight, operand)):
            return Index.combination([(_index(weight).constant, _index(operand))])
    reject_format(f"the index or limit {quote(formula_text(formula))} is not linear with integer coefficients")
