"""The spellings of the limit of a sequence. Each becomes a sign in front, whose formula ends as a summand does."""

from __future__ import annotations

import itertools
from collections.abc import Collection, Sequence

import sympy as sp

from .operators import LIMIT
from .source import Source
from .tokens import Token, closing, depths, synthetic_tokens
from .vocabulary import constant

_NAMES = ("lim", "limit")


def with_limits(source: Source, found: Sequence[Token], sequences: Collection[str]) -> list[Token]:
    """``found`` with the sign for each lim_{n->oo} f, lim f and limit(f, n, oo). A symbol may have such a name too."""
    symbols = {name.text for name, after in itertools.pairwise(found) if not _starts_operand(after)}
    result = list(found)
    for place in reversed(range(len(found))):
        name = found[place].text
        if name.lower().removesuffix("_") in _NAMES and name not in symbols and name not in sequences:
            end, replacement = _respell_limit(source, result, place)
            result[place:end] = replacement
    return result


def _starts_operand(token: Token) -> bool:
    return token.kind in ("name", "number") or token.text in ("(", "|")


def _respell_limit(source: Source, found: Sequence[Token], place: int) -> tuple[int, list[Token]]:
    """Where the tokens end that make the limit at ``place`` one, and those that replace them."""
    head = found[place]
    if found[place + 1].text == "(":
        end = closing(found, place + 1)
        opening, *inside, last = found[place + 1 : end + 1]
        commas = [at for at, depth in enumerate(depths(inside)) if inside[at].text == "," and not depth]
        if commas:
            sign = limit_sign(source, head, inside[commas[0] + 1 :])
            return end + 1, [head._replace(kind="sign", text="("), *sign, opening, *inside[: commas[0]], last, last]
        if head.text.endswith("_") or any(token.text == "->" for token in inside[1:2]):
            return end + 1, limit_sign(source, head, inside)
    if found[place + 1].kind == "name" and found[place + 2].text == "->":
        return place + 4, limit_sign(source, head, found[place + 1 : place + 4])
    if not any(token.text == "n" or token.text.endswith("_n") for token in found[place:]):
        source.fail("which variable runs? Write lim_{k->oo}", head.start)
    return place + 1, limit_sign(source, head, synthetic_tokens(head, "n", "->", "oo"))


def limit_sign(source: Source, head: Token, approach: Sequence[Token]) -> list[Token]:
    """The tokens of the sign for an ``approach`` such as n -> oo. Its range is n=oo..oo."""
    texts = [token.text for place, token in enumerate(approach) if (place, token.text) != (2, "+")]
    is_approach = len(texts) == 3 and approach[0].kind == "name" and texts[1] in ("->", "=", ",")
    if not is_approach or constant(texts[2]) is not sp.oo:
        source.fail("only the limit of a sequence is read; write lim_{n->oo} f, or limit(f, n, oo)", head.start)
    rest = synthetic_tokens(head, "=", "oo", "..", "oo", ")", ":")
    return [head._replace(kind="name", text=LIMIT), *synthetic_tokens(head, "("), approach[0], *rest]
