"""Subscripts: that of a sequence becomes an index in brackets, and any other stays part of a name."""

from __future__ import annotations

import re
from collections.abc import Collection, Sequence

from ..errors import quote
from .guards import FUNCTIONS
from .source import Source
from .tokens import Token, closing
from .vocabulary import INDEX_LETTERS, is_standard_function, is_word

_BARE_INDEX = re.compile(r"(?P<number>[0-9]*)(?P<name>[^\W\d_]\w*)?")


def undefined_message(name: str) -> str:
    """The message for a term of an unknown sequence, or for a function that is not supported."""
    if is_standard_function(name) and name not in FUNCTIONS:
        return f"the function {quote(name)} is not supported"
    return f"the sequence {quote(name)} is undefined; define it with --let"


def with_indices(
    source: Source, found: Sequence[Token], sequences: Collection[str], symbols: Collection[str]
) -> list[Token]:
    """``found`` with F_2k and F_{2k} turned into F(2k), and x_{1} into x_1. The names ``symbols`` stay whole."""
    result: list[Token] = []
    position = 0
    while position < len(found):
        token, last = found[position], position
        if token.kind != "name" or "_" not in token.text or token.text in sequences or token.text in symbols:
            replacement = [token]
        elif token.text.endswith("_") and found[position + 1].text == "(":
            last = closing(found, position + 1)
            replacement = _bracketed_index(source, found[position : last + 1], sequences, symbols)
        elif token.text[-1].isdigit() and found[position + 1].text == "(" and found[position + 1].attached:
            replacement = [token]  # F_2(n) is a term of another sequence
        else:
            replacement = _bare_index(source, token, sequences, symbols)
        if len(replacement) > 1:
            _refuse_argument(source, found, position, last, sequences)
        result += replacement
        position = last + 1
    return result


def _bracketed_index(
    source: Source, group: Sequence[Token], sequences: Collection[str], symbols: Collection[str]
) -> list[Token]:
    """The tokens for a name, an underscore and a bracket."""
    head, inside = group[0], group[2:-1]
    stem = head.text[:-1]
    if len(inside) == 1 and inside[0].text.isalnum():
        lowered = inside[0].kind == "number" and "_" not in source.original(head.start, head.end)
        name = (stem if lowered else head.text) + inside[0].text  # x₁ is x1
        if stem not in sequences or name in symbols:
            return [head._replace(text=name, end=group[-1].end)]
    if stem not in sequences and is_standard_function(stem):
        source.fail(f"the function {quote(stem)} is not supported with a subscript", head.start)
    if stem not in sequences:
        source.fail(f"{source.quote(head.start, group[-1].end)} is a term, but {undefined_message(stem)}", head.start)
    return [head._replace(text=stem), *with_indices(source, group[1:], sequences, symbols)]


def _bare_index(source: Source, token: Token, sequences: Collection[str], symbols: Collection[str]) -> list[Token]:
    """The tokens for a name with an underscore inside it."""
    stem, _, subscript = token.text.rpartition("_")
    if stem not in sequences:
        stem, _, subscript = token.text.partition("_")
    if stem not in sequences:
        return [token]
    index = _BARE_INDEX.fullmatch(subscript)
    if not subscript or not index:
        source.fail(f"{source.quote(token.start, token.end)} needs an index after the '_'", token.start)
    name = index["name"] or ""
    if len(name) > 1 and name not in symbols:
        if is_word(subscript) and not set(subscript) <= INDEX_LETTERS - {"i"}:
            return [token]  # a label, as in L_max
        source.fail(
            f"where does the subscript of {source.quote(token.start, token.end)} end? Put it in braces", token.start
        )
    parts = [token._replace(kind=kind, text=text) for kind, text in index.groupdict().items() if text]
    opening, end = (token._replace(kind="sign", text=sign, attached=True) for sign in "()")
    return [token._replace(text=stem), opening, *parts, end]


def _refuse_argument(source: Source, found: Sequence[Token], first: int, last: int, sequences: Collection[str]) -> None:
    """In print, F_n(x) is a polynomial in x. A bracket there is a factor only if it holds an index or a term."""
    if last + 1 == len(found) or found[last + 1].text != "(" or not found[last + 1].attached:
        return
    end = closing(found, last + 1)
    stems = {token.text.partition("_")[0] for token in found[last + 2 : end]}
    if not any(stem in INDEX_LETTERS or stem in sequences for stem in stems):
        written = source.quote(found[first].start, found[end].end)
        source.fail(f"{written} is ambiguous; write a '*' before the bracket for a product", found[first].start)
