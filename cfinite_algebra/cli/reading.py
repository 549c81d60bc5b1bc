"""The command's texts as SymPy expressions: definitions, ranges, assumptions and identities."""

from __future__ import annotations

import re
import sys
from collections.abc import Callable

import sympy as sp

from ..errors import InvalidInputError, shown
from ..text.definitions import read_definition
from ..text.files import read_text
from ..text.parser import Parser, Scope, predefined
from ..text.tokens import plain
from ..windows.functions import CIRCULAR, HYPERBOLIC, ROUNDING
from ..windows.reader import index_symbols

_COMPARISON = re.compile(r"(\w+) ?(>=|<=|>|<) ?(-?[0-9]{1,18})")
_PROPERTY = re.compile(r"(\w+) (?:is )?(?:an? )?(even|odd|integer|real|positive|negative|nonnegative|nonpositive)")
_SIGNS = {(">=", 0): "nonnegative", (">", 0): "positive", ("<=", 0): "nonpositive", ("<", 0): "negative"}


def file_text(path: str) -> str:
    if path == "-":
        return read_text(sys.stdin.buffer)
    try:
        with open(path, "rb") as stream:
            return read_text(stream)
    except (OSError, ValueError) as error:
        raise InvalidInputError(f"cannot read {shown(path)}: {getattr(error, 'strerror', None) or error}") from None


def scope(definitions: list[str]) -> Scope:
    """The predefined sequences and those of ``--let``, which may use earlier ones and replace predefined ones."""
    sequences: dict[str, Callable[[sp.Expr], sp.Expr]] = predefined()
    own = set()
    for source in definitions:
        definition = read_definition(source, sequences)
        if definition.name in own:
            raise InvalidInputError(f"the sequence {shown(definition.name)} is defined twice")
        own.add(definition.name)
        sequences[definition.name] = definition
    return sequences


def summand_and_limits(summand: str, ranges: list[str], sequences: Scope) -> tuple[sp.Expr, list[object]]:
    variables = [plain(source).partition("=")[0].strip() for source in ranges]
    limits: list[object] = []
    for source, name in zip(ranges, variables, strict=True):
        parser = Parser(source, sequences, variables)
        if len(parser.tokens) == 2 and parser.next.kind == "name" and len(ranges) == 1:
            limits.append(sp.Symbol(name))
        else:
            limits.append(parser.range())
            parser.finish()
    known = {s.name for limit in limits if isinstance(limit, tuple) for s in sp.Tuple(*limit).free_symbols}
    parser = Parser(summand, sequences, {*variables, *(known - set(sequences))})
    body = parser.expression()
    parser.finish()
    return body, limits


def identity(source: str, sequences: Scope) -> tuple[sp.Expr, sp.Expr, list[str]]:
    """The two sides, and the facts after a "for"."""
    statement, *tail = re.split(r",?\s\bfor\b(?: all\b)?", plain(source).rstrip(". "), maxsplit=1)
    parser = Parser(statement, sequences)
    left = parser.expression()
    parser.expect("=")
    right = parser.expression()
    parser.finish()
    return left, right, tail


def assumed(
    expr: sp.Basic, facts: list[str], *, lettered: bool = False
) -> tuple[dict[sp.Symbol, sp.Symbol], dict[sp.Symbol, sp.Expr]]:
    """Symbols that carry the ``facts``, and the lower bounds that SymPy's assumptions cannot express.

    With ``lettered``, the letters i to n in an exponent, a wave or a floor are integers, as in print.
    """
    symbols = {s.name: s for s in expr.atoms(sp.Symbol)}
    integers = index_symbols(expr)
    if lettered:
        places = [
            *(p.exp for p in expr.atoms(sp.Pow, sp.exp)),
            *expr.atoms(*CIRCULAR, *HYPERBOLIC, *ROUNDING, sp.Mod, sp.binomial),
        ]
        integers |= {s for place in places for s in place.free_symbols if s.name in tuple("ijklmn")}
    properties = {s.name: {"integer": True} for s in integers} if lettered else {}
    least: dict[str, int] = {}
    for fact in (" ".join(part.split()) for source in facts for part in re.split(r",|\band\b", plain(source))):
        match = _COMPARISON.fullmatch(fact) or _PROPERTY.fullmatch(fact)
        if not match or match[1] not in symbols:
            raise InvalidInputError(
                f"cannot assume {shown(fact)!r}; write 'n>=0', 'x>0' or 'm odd' for a symbol that occurs"
            )
        own = properties.setdefault(match[1], {"integer": True} if symbols[match[1]] in integers else {})
        if match.re is _PROPERTY or (match[2], int(match[3])) in _SIGNS:
            own[match[2] if match.re is _PROPERTY else _SIGNS[match[2], int(match[3])]] = True
        elif own.get("integer") and match[0].endswith((">=1", ">= 1")):
            own["positive"] = True
        elif own.get("integer") and match[2][0] == ">" and lettered:
            least[match[1]] = int(match[3]) + (match[2] == ">")
        else:
            raise InvalidInputError(f"cannot assume {shown(fact)!r}; only a comparison with 0 works here")
    try:
        renamed = {symbols[name]: sp.Symbol(name, **own) for name, own in properties.items()}
    except ValueError:
        raise InvalidInputError("the assumptions contradict each other") from None
    return renamed, {renamed[symbols[name]]: sp.Integer(value) for name, value in least.items()}
