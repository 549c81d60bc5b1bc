"""Definitions of sequences as people type them: a recurrence, a formula, a generating function or terms."""

from __future__ import annotations

import itertools
import re
from dataclasses import replace

import sympy as sp
from sympy.core.function import AppliedUndef

from ..budget import require
from ..errors import InvalidInputError, shown
from ..sequences.equations import from_equation, unknown_terms
from ..sequences.generating import from_generating_function
from ..sequences.guessing import guessed
from ..terms.exact import exact, exact_integer
from ..terms.term import Definition, define
from .files import terms_from_text
from .functions import FUNCTIONS
from .parser import Parser, Scope
from .tokens import plain, tokens

_STOP_WORDS = frozenset(
    [
        "with",
        "and",
        "where",
        "thereafter",
        "for",
        "all",
        "any",
        "every",
        "if",
        "when",
        "otherwise",
        "then",
        "else",
        "given",
        "starting",
        "from",
        "initial",
        "values",
        "value",
        "terms",
        "conditions",
    ]
)
_NAME = r"[^\W\d_]\w{0,199}"
_PREFACE = re.compile(r"(?:empirical|conjectures?|recurrence|formula)\b ?:? ?", re.IGNORECASE)
_SIGNED_BY = re.compile(r"[.;]? - _[^_]{1,80}_.{0,200}$")  # the OEIS signs a line "- _Name_, date"
_GENERATING = re.compile(
    rf"(?:(?P<name>{_NAME}) ?[:=] ?)?(?P<kind>[oe]\.? ?)?g(?:\. ?)?f\b(?!\()\.? ?[:=]? ?", re.IGNORECASE
)
_FUNCTION_OF = re.compile(rf"(?P<name>{_NAME}) ?\( ?(?P<variable>{_NAME}) ?\) ?= ?")
_TERMS = re.compile(rf"(?:(?P<name>{_NAME}) ?[:=] ?)?(?P<terms>[-+0-9\[({{][^^*=a-zA-Z]*,[^^*=a-zA-Z]*)$")
# A range in brackets, or with no comma after it, would otherwise be read as a factor.
_RANGE = re.compile(r"\((?:for )?(\w ?>=? ?-?[0-9]+)\)|\b(\w ?>=? ?-?[0-9]+) (?=[^\W\d])")
_GUESS_NOTE = re.compile(r" ?guessed; confirmed by ([0-9]{1,9}) ")


def read_definition(source: str, sequences: Scope) -> Definition:
    """The sequence that ``source`` defines. It may use the ``sequences`` defined before it."""
    require("text", len(source), "the length of the text")
    line, _, comment = " ".join(plain(source).split()).partition("#")
    line = _SIGNED_BY.sub("", line).strip()
    if preface := _PREFACE.match(line):
        line = line[preface.end() :]
    if match := _GENERATING.match(line):
        if (match["kind"] or "").lower().startswith("e"):
            raise InvalidInputError("an exponential generating function cannot be read; give the ordinary one")
        definition = _generating_function(line[match.end() :], match["name"], sequences)
    elif match := _TERMS.match(line):
        terms, _ = terms_from_text(match["terms"])
        definition = guessed(terms, 0, match["name"] or "a")
    else:
        definition = _recurrence(line, sequences)
    note = _GUESS_NOTE.match(comment)
    return replace(definition, evidence=sp.Integer(int(note[1]))) if note else definition


def _generating_function(line: str, name: str | None, sequences: Scope) -> Definition:
    variable = None
    if match := _FUNCTION_OF.match(line):
        name = name or {"A": "a"}.get(match["name"], match["name"])  # the OEIS writes A(x) for the sequence a
        variable, line = match["variable"], line[match.end() :]
    parser = Parser(line.rstrip(".;, "), sequences, [variable or "x"])
    function = exact(parser.expression(), "the generating function")
    parser.finish()
    names = {s.name for s in function.free_symbols}
    if variable is None and names and "x" not in names:
        if len(names) > 1:
            raise InvalidInputError(f"which symbol is the variable of {shown(function)}? Write A(z) = ... to say")
        (variable,) = names
    return from_generating_function(function, sp.Symbol(variable or "x"), name or "a")


def _recurrence(line: str, sequences: Scope) -> Definition:
    if match := re.search(r"\b([^\W\d_]+)_(?:[{(]|[nk]\b)", line):  # a_n, a_{n-1}, a_0
        line = re.sub(
            rf"(?<![^\W\d]){match[1]}_(?:(?=[{{(])|(\w+))", lambda m: f"{match[1]}({m[1]})" if m[1] else match[1], line
        )
    line = _RANGE.sub(lambda m: f", {m[1] or m[2]}, ", line)
    found = tokens(line)
    pairs = [(a.text, b.text == "(") for a, b in itertools.pairwise(found) if a.kind == "name"]
    bare = {text for text, called in pairs if not called}
    name = next((t for t, called in pairs if called and t not in bare and (t not in FUNCTIONS or t == "C")), None)
    if name is None or not any(token.text == "=" for token in found):
        raise InvalidInputError(
            f"expected a definition such as 'a(n) = a(n-1) + a(n-2), a(0)=0, a(1)=1': {shown(line)!r}"
        )
    define(name, [1], [1], 0)  # checks the name
    parser = Parser(line, {**sequences, name: sp.Function(name)}, bare & {"n"}, _STOP_WORDS)
    initial: dict[int, sp.Expr] = {}
    equations, ranges = [], []
    while parser.next.kind != "end":
        if parser.next.text.lower() in _STOP_WORDS or parser.next.text in (",", ";", ".", ":"):
            parser.position += 1
            continue
        sides = [exact(parser.expression(), "a side of the definition")]
        if relation := parser.accept(">", ">=", "<", "<="):
            ranges.append((sides[0], relation, parser.expression()))
            continue
        while parser.accept("="):
            sides.append(exact(parser.expression(), "a side of the definition"))
        if len(sides) < 2:
            parser.fail("expected '='")
        if all(isinstance(side, AppliedUndef) and side.args[0].is_number for side in sides[:-1]):
            _assign(initial, sides)
        else:
            equations.append(sides[0] - sides[1])  # in "a(n) = x = y" the first equation is the definition
    if len(equations) != 1:
        raise InvalidInputError(f"a definition needs exactly one equation for {shown(name)}(n), not {len(equations)}")
    return from_equation(equations[0], initial, _least(ranges, unknown_terms(equations[0])[1]))


def _assign(initial: dict[int, sp.Expr], sides: list[sp.Expr]) -> None:
    value = sides[-1].xreplace(
        {side.func(i): v for side in sides[:1] for i, v in initial.items()} if sides[-1].has(AppliedUndef) else {}
    )
    if value.has(AppliedUndef):
        raise InvalidInputError(f"{shown(sides[0])} is set to {shown(value)}, which has no value yet")
    for side in sides[:-1]:
        if initial.setdefault(exact_integer(side.args[0], f"the index of {shown(side)}"), value) != value:
            raise InvalidInputError(f"{shown(side)} is given two different values")


def _least(ranges: list[tuple[sp.Expr, str, sp.Expr]], n: sp.Symbol) -> int | None:
    """The least n that a clause such as "for n > 3" allows."""
    found = set()
    for left, relation, right in ranges:
        variable, bound = (left, right) if relation[0] == ">" else (right, left)
        if variable != n or not bound.is_Integer:
            raise InvalidInputError(
                f"cannot use '{shown(left)} {relation} {shown(right)}'; write 'for {n} > 2' or the like"
            )
        found.add(int(bound) + (len(relation) == 1))
    if len(found) > 1:
        raise InvalidInputError(f"the definition gives several ranges for {n}")
    return found.pop() if found else None
