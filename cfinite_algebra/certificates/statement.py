"""The certificate format, version 1: reading and checking its structure, and saying what it claims.

docs/certificates.md describes the format.
"""

from __future__ import annotations

import json
import re
from typing import Any, NamedTuple, NoReturn

from ..budget import allowed, require
from ..errors import CertificateError, shown

FORMAT = "cfinite-algebra certificate"
VERSION = 1

Tree = Any  # a rational number as a string, or a list that starts with its operator
_NUMBER = re.compile(r"-?[0-9]+(/0*[1-9][0-9]*)?")


class Statement(NamedTuple):
    sequences: dict[str, dict[str, Any]]
    algebraic: dict[str, Any] | None
    variable: str
    summand: Tree
    #: [lower, upper], or None for an indefinite sum.
    limits: list[Tree] | None
    closed: Tree
    antidifference: Tree
    nonzero: list[Tree]


def damaged(what: str) -> NoReturn:
    raise CertificateError(f"the certificate is damaged: {what}")


def statements(certificate: object) -> list[Statement]:
    """The statements of a certificate, given as JSON text or as the object that it encodes."""
    if isinstance(certificate, (str, bytes)):
        try:
            certificate = json.loads(certificate)
        except (ValueError, RecursionError) as error:
            damaged(f"it is not JSON ({shown(error, 60)})")
    if not isinstance(certificate, dict) or certificate.get("format") != FORMAT:
        raise CertificateError(f'this is not a certificate: it lacks "format": "{FORMAT}"')
    version = certificate.get("version")
    if type(version) is not int or version != VERSION:
        raise CertificateError(
            f"unknown certificate version {shown(version, 20)}; this release reads version {VERSION}"
        )
    entries = _record(certificate, ("format", "version", "statements"), "the top level")["statements"]
    return [_statement(entry) for entry in _list(entries, "statements")]


def _record(value: object, keys: tuple[str, ...], what: str) -> dict[str, Any]:
    if not isinstance(value, dict) or set(value) != set(keys):
        damaged(f"{what} must have exactly the fields {', '.join(keys)}")
    return value


def _list(value: object, what: str, least: int = 1) -> list[Any]:
    if not isinstance(value, list) or len(value) < least:
        damaged(f"{what} must be a list{' that is not empty' if least else ''}")
    return value


def _name(value: object) -> None:
    if not isinstance(value, str) or not 0 < len(value) <= 1000 or not value.isprintable():
        damaged(f"{shown(value, 30)} is not a name")


def _statement(entry: object) -> Statement:
    found = Statement(**_record(entry, Statement._fields, "a statement"))
    if not isinstance(found.sequences, dict):
        damaged("sequences must map names to definitions")
    _name(found.variable)
    trees = [found.summand, found.closed, found.antidifference, *_list(found.nonzero, "nonzero", 0)]
    if found.limits is not None and len(_list(found.limits, "limits")) != 2:
        damaged("limits must be a pair")
    for name, sequence in found.sequences.items():
        _name(name)
        _record(sequence, ("signature", "initial", "start"), f"the sequence {shown(name)}")
        if len(_list(sequence["signature"], "a signature")) != len(_list(sequence["initial"], "the initial values")):
            damaged(f"{shown(name)} needs as many initial values as coefficients")
        if type(sequence["start"]) is not int:
            damaged(f"the start of {shown(name)} must be an integer")
        require("order", len(sequence["signature"]), "the order of a sequence")
        trees += sequence["signature"] + sequence["initial"]
    if found.algebraic is not None:
        _name(_record(found.algebraic, ("name", "polynomial"), "algebraic")["name"])
        if not all(isinstance(c, str) for c in _list(found.algebraic["polynomial"], "a polynomial")):
            damaged("the algebraic number's polynomial must have rational coefficients")
        trees += found.algebraic["polynomial"]
    for tree in trees + (found.limits or []):
        _check_tree(tree, found, 0)
    return found


def _check_tree(tree: Tree, statement: Statement, depth: int) -> None:
    if depth > allowed("nesting"):
        require("nesting", depth, "the nesting of a formula")
    if isinstance(tree, str) and _NUMBER.fullmatch(tree):
        return
    operator, *operands = tree if isinstance(tree, list) and tree else [None]
    if operator == "symbol" and len(operands) == 1:
        return _name(operands[0])
    if operator == "^" and len(operands) == 2 and type(operands[1]) is int:
        operands = operands[:1]
    elif (
        operator == "term"
        and len(operands) == 2
        and isinstance(operands[0], str)
        and operands[0] in statement.sequences
    ):
        operands = operands[1:]
    elif not ((operator in ("+", "*") and operands) or (operator == "power" and len(operands) == 2)):
        damaged(f"{shown(operator if operands else tree, 30)} is not a formula here")
    for operand in operands:
        _check_tree(operand, statement, depth + 1)


def _spelled(name: str) -> str:
    return name if name.isidentifier() else f"{{{name.replace('{', '(').replace('}', ')')}}}"


def formula_text(tree: Tree, level: int = 0) -> str:
    """``level`` is 1 inside a product and 2 inside a power."""
    if isinstance(tree, str):
        return f"({tree})" if level == 2 and not tree.isdigit() else tree
    operator, *operands = tree
    if operator == "symbol":
        return _spelled(operands[0])
    if operator == "term":
        return f"{_spelled(operands[0])}({formula_text(operands[1])})"
    if operator == "+":
        body, own = " + ".join(map(formula_text, operands)).replace("+ -", "- "), 0
    elif operator == "*":
        body, own = re.sub(r"^-1\*", "-", "*".join(formula_text(operand, 1) for operand in operands)), 1
    else:
        exponent = str(operands[1]) if operator == "^" else operands[1]
        body, own = f"{formula_text(operands[0], 2)}^{formula_text(exponent, 2)}", 1
    return f"({body})" if level > own else body


def statement_text(statement: Statement) -> str:
    """Everything that a verified statement claims, in words."""
    j, closed, summand = _spelled(statement.variable), formula_text(statement.closed), formula_text(statement.summand)
    if statement.limits is None:
        lines = [f"T({j}+1) - T({j}) = {summand} for T({j}) = {closed}"]
    else:
        lines = [f"sum({summand}, {j}={'..'.join(map(formula_text, statement.limits))}) = {closed}"]
    for name, sequence in statement.sequences.items():
        terms = [
            ["*", c, ["term", name, ["+", ["symbol", "i"], str(-lag)]]]
            for lag, c in enumerate(sequence["signature"], 1)
        ]
        rule = formula_text(["+", *(t[2] if t[1] == "1" else t for t in terms if t[1] != "0")])
        values = (
            f"{_spelled(name)}({i}) = {formula_text(v)}" for i, v in enumerate(sequence["initial"], sequence["start"])
        )
        lines.append(f"  where {_spelled(name)}(i) = {rule}, {', '.join(values)}")
    if statement.algebraic:
        root = ["symbol", statement.algebraic["name"]]
        terms = [["*", c, ["^", root, k]] for k, c in enumerate(statement.algebraic["polynomial"]) if c != "0"]
        lines.append(f"  where {formula_text(root)} is any root of {formula_text(['+', *terms])}")
    lines += [f"  if {formula_text(condition)} != 0" for condition in statement.nonzero]
    return "\n".join([*lines, "  for all integer indices and all parameters at which the terms are defined"])
