r"""A function such as \sin with its argument, which need not be in brackets."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ..vocabulary import is_function
from .commands import BRACKETS, OPERATORS, SEPARATORS, SIGNS
from .nodes import TexNode
from .spelling import (
    NOTHING,
    Rest,
    Snippet,
    bracket_of,
    fill_template,
    has_terms,
    is_letter,
    peek,
    snippet_for,
)

if TYPE_CHECKING:
    from .formula import Speller


def _ends_product(node: TexNode) -> bool:
    return node is NOTHING or node.kind == "word" or node.is_a(*SIGNS, *SEPARATORS, r"\bmod")


def function_of(node: TexNode) -> str | None:
    """The name of the function that ``node`` is, if it is one."""
    name = node.text.removeprefix("\\")
    is_named = node.kind == "name" or (node.kind == "command" and name != node.text)
    is_listed = is_function(name) or name in ("min", "max", "sign", "sgn")
    return name if is_named and is_listed and not node.is_a(r"\frac", r"\sqrt", r"\sum", r"\bmod") else None


def call(speller: Speller, node: TexNode, name: str, rest: Rest) -> list[Snippet]:
    """The function ``node``, with the scripts and the argument that it takes from ``rest``."""
    base, power = speller.scripts(rest)
    if base and name != "log":
        speller.fail(f"{speller.quote(node)} takes no subscript", base)
    if power and any(child.is_a("-") or child.opens("(") for child in power.children):
        speller.fail(
            f"{speller.quote(node, power)} may be an inverse or a derivative; put a power after the argument", node
        )
    first = peek(rest)
    if name == "mod" and not any(child.is_a(",") for child in (bracket_of(first) or first).children):
        speller.fail(rf"{speller.quote(node)} may mean a congruence; write a \bmod m for a remainder", node)
    if first.opens("{", *BRACKETS):
        rest.popleft()
        is_open = has_terms(first.children) and not first.opens("{") and name in ("sin", "cos", "sinh", "cosh")
        is_unseen = first.opens("{") and not bracket_of(first)  # braces do not show in print
        if (is_open and peek(rest).is_a(r"\frac")) or ((is_open or is_unseen) and _is_plain(speller, rest)):
            speller.fail(f"is {speller.quote(rest[0])} in the argument of {name}? Add brackets or a \\cdot", rest[0])
        if is_unseen and peek(rest).is_a("^", "!"):
            speller.fail(f"where does the argument of {name} end? Put it in brackets", rest[0])
        argument, end = speller.row((bracket_of(first) or first).children), first.end
    else:
        argument = _bare_argument(speller, node, name, rest)
        end = argument[-1].end
    pieces = fill_template(f"{name}(#)", node.start, end, argument)
    if base:
        pieces = fill_template("(#/log(#))", node.start, end, pieces, speller.row(base.children))
    return speller.spell_power(pieces, power)


def _is_plain(speller: Speller, rest: Rest) -> bool:
    """Whether a letter comes next that is neither a term nor the base of a power."""
    return is_letter(peek(rest)) and rest[0].text not in speller.sequences and not peek(rest, 1).is_a("^")


def _bare_argument(speller: Speller, node: TexNode, name: str, rest: Rest) -> list[Snippet]:
    r"""The kx of \sin kx: one factor and the letters after it, up to a sign or another function."""
    first = peek(rest)
    if _ends_product(first):
        speller.fail(f"{speller.quote(node)} needs an argument", node)
    if is_letter(first) and first.text not in speller.sequences and peek(rest, 1).opens("("):
        speller.fail(f"where does the argument of {name} end? Put it in brackets", rest[1])
    pieces, is_doubtful = speller.factor(rest), False
    while _is_plain(speller, rest) and not peek(rest, 1).opens("("):
        is_doubtful |= rest[0].spaced or first.is_a(r"\frac")
        pieces += snippet_for(rest[0], "*") + speller.factor(rest)
    after = peek(rest)
    if after.is_a("/") or not (_ends_product(after) or function_of(after) or after.is_a(*OPERATORS)):
        speller.fail(f"where does the argument of {name} end? Put it in brackets", after)
    if is_doubtful:
        speller.notes.append(f"the argument of {name} is read as {speller.quote(first, pieces[-1])}")
    return pieces
