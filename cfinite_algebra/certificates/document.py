"""The certificate format, version 1: from JSON to statements. docs/certificates.md describes it."""

from __future__ import annotations

import json
import re
from collections.abc import Collection, Sequence
from typing import NamedTuple, NoReturn, TypeAlias

from flint import fmpq, fmpz

from ..budget import require
from ..errors import CertificateError, shown
from .formulas import Formula, Index, Linear, Number, Power, Product, Sum, Symbol, Term
from .meter import STEP, spend
from .statement import Algebraic, Declared, Statement
from .wording import formula_text

FORMAT = "cfinite-algebra certificate"
VERSION = 1

#: A formula in JSON: a rational number as a string, or a list that starts with its operator.
Tree: TypeAlias = "str | Sequence[Tree | int]"

_NUMBER = re.compile(r"-?[0-9]+(/0*[1-9][0-9]*)?")
_LONGEST_NAME = 1000
#: Version 1 admits numbers up to this in an index or a limit, whatever limits are in force.
_LARGEST_IN_INDEX = 10**99


class Entry(NamedTuple):
    """The fields of a statement in JSON."""

    sequences: dict[str, dict[str, object]]
    algebraic: dict[str, object] | None
    variable: str
    summand: Tree
    limits: list[Tree] | None
    closed: Tree
    antidifference: Tree
    nonzero: list[Tree]


def statements(certificate: object) -> list[Statement]:
    """The statements of a certificate, given as JSON text or as the object that it encodes."""
    if isinstance(certificate, str | bytes):
        try:
            certificate = json.loads(certificate, object_pairs_hook=_without_repeats)
        except (ValueError, RecursionError) as error:
            _damaged(f"it is not JSON ({shown(error, 60)})")
    if not isinstance(certificate, dict) or certificate.get("format") != FORMAT:
        raise CertificateError(f'this is not a certificate: it lacks "format": "{FORMAT}"')
    version = certificate.get("version")
    if type(version) is not int or version != VERSION:
        raise CertificateError(f"unknown certificate version {_quoted(version)}; this release reads version {VERSION}")
    fields = _record(certificate, ("format", "version", "statements"), "the top level")
    return [_statement(entry) for entry in _list(fields["statements"], "statements")]


def _damaged(what: str) -> NoReturn:
    raise CertificateError(f"the certificate is damaged: {what}")


def _quoted(value: object) -> str:
    """A JSON value for a message. What is inside a list or an object may be of any size, and is left out."""
    if isinstance(value, list | dict) and value:
        return "[...]" if isinstance(value, list) else "{...}"
    return shown(value, 30)


def _without_repeats(pairs: list[tuple[str, object]]) -> dict[str, object]:
    """A JSON object. Readers disagree on which of two equal keys counts, so they are refused."""
    fields: dict[str, object] = {}
    for key, value in pairs:
        if key in fields:
            _damaged(f"the field {_quoted(key)} occurs twice")
        fields[key] = value
    return fields


def _record(value: object, keys: tuple[str, ...], what: str) -> dict[str, object]:
    if not isinstance(value, dict) or set(value) != set(keys):
        _damaged(f"{what} must have exactly the fields {', '.join(keys)}")
    return value


def _list(value: object, what: str, may_be_empty: bool = False) -> list[object]:
    if not isinstance(value, list) or not (value or may_be_empty):
        _damaged(f"{what} must be a list{'' if may_be_empty else ' that is not empty'}")
    return value


def _name(value: object) -> str:
    if not isinstance(value, str) or not 0 < len(value) <= _LONGEST_NAME or not value.isprintable():
        _damaged(f"{_quoted(value)} is not a name")
    return value


def _statement(entry: object) -> Statement:
    fields = _record(entry, Entry._fields, "a statement")
    sequences = fields["sequences"]
    if not isinstance(sequences, dict):
        _damaged("sequences must map names to definitions")
    reader = _TreeReader(sequences)
    return Statement(
        sequences={_name(name): reader.definition(name, value) for name, value in sequences.items()},
        algebraic=None if fields["algebraic"] is None else reader.algebraic(fields["algebraic"]),
        variable=_name(fields["variable"]),
        summand=reader.formula(fields["summand"]),
        limits=None if fields["limits"] is None else reader.limits(fields["limits"]),
        closed=reader.formula(fields["closed"]),
        antidifference=reader.formula(fields["antidifference"]),
        nonzero=reader.formulas(_list(fields["nonzero"], "nonzero", may_be_empty=True)),
    )


class _TreeReader:
    """Reads the parts of a statement that defines the given sequences."""

    def __init__(self, sequences: Collection[str]) -> None:
        self._sequences = sequences

    def definition(self, name: str, value: object) -> Declared:
        fields = _record(value, ("signature", "initial", "start"), f"the sequence {shown(name)}")
        signature = _list(fields["signature"], "a signature")
        initial = _list(fields["initial"], "the initial values")
        start = fields["start"]
        if len(signature) != len(initial):
            _damaged(f"{shown(name)} needs as many initial values as coefficients")
        if type(start) is not int:
            _damaged(f"the start of {shown(name)} must be an integer")
        require("order", len(signature), f"the order of {shown(name)}")
        spend(start.bit_length() * len(initial))
        return Declared(self.formulas(signature), self.formulas(initial), start)

    def algebraic(self, value: object) -> Algebraic:
        fields = _record(value, ("name", "polynomial"), "algebraic")
        coefficients = []
        for coefficient in self.formulas(_list(fields["polynomial"], "a polynomial")):
            if not isinstance(coefficient, Number):
                _damaged("the algebraic number's polynomial must have rational coefficients")
            coefficients.append(coefficient.value)
        return Algebraic(_name(fields["name"]), tuple(coefficients))

    def limits(self, value: object) -> tuple[Linear, Linear]:
        ends = _list(value, "limits")
        if len(ends) != 2:
            _damaged("limits must be a pair")
        return self._linear(ends[0], 0), self._linear(ends[1], 0)

    def formulas(self, trees: Sequence[object], depth: int = 0) -> tuple[Formula, ...]:
        return tuple(self.formula(tree, depth) for tree in trees)

    def formula(self, tree: object, depth: int = 0) -> Formula:
        require("nesting", depth, "the nesting of a formula")
        spend(2 * STEP)
        if isinstance(tree, str) and _NUMBER.fullmatch(tree):
            return self._number(tree)
        if not isinstance(tree, list) or not tree:
            _damaged(f"{_quoted(tree)} is not a formula here")
        match tree:
            case ["symbol", name]:
                spend(len(_name(name)))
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
        _damaged(f"{_quoted(tree[0])} is not a formula here")

    def _number(self, text: str) -> Number:
        require("digits", len(text), "the length of a number")
        spend(4 * len(text))
        top, _, bottom = text.partition("/")
        return Number(fmpq(fmpz(top), fmpz(bottom or "1")))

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
    _damaged(f"the index or limit {shown(formula_text(formula))} is not linear with integer coefficients")
