"""Sums and products with the sign in front, as in Sum_{k=0..n} f: their tokens, and where their summands end."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, NamedTuple

from ..errors import quote
from .conditions import INEQUALITIES, RELATIONS, is_infinity, refuse_range
from .source import Source
from .syntax import Multiply, Power, Signed, SumOrProduct, SyntaxNode, free_occurrences, multiply, names_in, walk
from .tokens import Token, closing, synthetic_tokens
from .vocabulary import PIECEWISE, PRODUCTS, SUMS

if TYPE_CHECKING:
    from .parser import Parser

LIMIT = "→"
#: The tokens for the signs, which no source holds, with their kinds.
OPERATORS = {"∑": "sum", "∏": "product", LIMIT: "limit"}
_SIGNS = {f"{name}_": "∑" for name in (*SUMS, "SUM", "Σ")} | {f"{name}_": "∏" for name in (*PRODUCTS, "Prod", "Π")}


class Extent(NamedTuple):
    """A note on a summand that could end at more than one place."""

    note: str
    #: Whether only its last factor is in doubt, and no term.
    is_last_factor: bool


def with_operators(source: Source, found: Sequence[Token]) -> list[Token]:
    """``found`` with the tokens ∑(k=0)^(n): for each Sum_{k=0}^n, so that the limits stand apart from the summand."""
    result: list[Token] = []
    position = 0
    while position < len(found):
        token = found[position]
        below = _subscript(found, position)
        if not below:
            _refuse_iverson(source, found, position)
            result.append(token)
            position += 1
            continue
        above, position = _superscript(source, found, position + len(below) + 1)
        if inner := next((part for part in (*below, *above) if part.text in _SIGNS), None):
            source.fail("a limit cannot hold a summation sign", inner.start)
        if sum(part.text == "|" for part in below) % 2:
            refuse_range(source, below[1].start, below[-2].end)
        result += [token._replace(text=_SIGNS[token.text]), *below, *above, *synthetic_tokens(found[position - 1], ":")]
    return result


def _refuse_iverson(source: Source, found: Sequence[Token], position: int) -> None:
    """Refuse [k>2], which may be a factor that is 0 or 1, or a remark on the whole formula."""
    opening = found[position]
    if opening.text != "(" or source.plain[opening.start] != "[" or any(token.text in PIECEWISE for token in found):
        return
    inside = {token.text for token in found[position : closing(found, position)]}
    if inside & set(RELATIONS) and not inside & {",", "..", *_SIGNS}:
        source.fail("a condition in square brackets is not read; write Piecewise((1, k > 2), (0, True))", opening.start)


def _subscript(found: Sequence[Token], position: int) -> Sequence[Token]:
    """The bracket below the summation sign at ``position``; nothing if there is none."""
    if found[position].text not in _SIGNS or found[position + 1].text != "(":
        return []
    bracket = found[position + 1 : closing(found, position + 1) + 1]
    return bracket if any(token.text in ("=", "|", "in", *INEQUALITIES) for token in bracket) else []


def _superscript(source: Source, found: Sequence[Token], position: int) -> tuple[list[Token], int]:
    """The "^" at ``position`` with the upper limit in brackets, if there is one; and the position after it."""
    if found[position].text != "^":
        return [], position
    first = found[position + 1]
    if first.text == "(":
        end = closing(found, position + 1) + 1
        return list(found[position:end]), end
    if first.kind not in ("name", "number") or (found[position + 2].attached and found[position + 2].text != "("):
        source.fail("where does the upper limit end? Put it in braces", first.start)
    return [found[position], *synthetic_tokens(first, "("), first, *synthetic_tokens(first, ")")], position + 2


def with_whole_summands(parser: Parser, terms: list[SyntaxNode]) -> list[SyntaxNode]:
    """The ``terms``, of which each sum with a sign in front has taken those that belong to its summand."""
    following: list[SyntaxNode] = []
    for term in reversed(terms):
        term, following = _take_terms(parser, term, following)
        following.insert(0, term)
    return following


def _take_terms(
    parser: Parser, node: SyntaxNode, following: list[SyntaxNode], is_divisor: bool = False
) -> tuple[SyntaxNode, list[SyntaxNode]]:
    """``node`` with some of the ``following`` terms in the sums at its right end; and the terms that are left."""
    match node:
        case Multiply():
            earlier = [_take_terms(parser, factor, [])[0] for factor in node.factors[:-1]]
            last, following = _take_terms(parser, node.factors[-1], following)
            return multiply([*earlier, last]), following
        case Signed():
            operand, following = _take_terms(parser, node.operand, following, node.sign == "/")
            return replace(node, operand=operand, end=operand.end), following
        case Power():
            exponent, following = _take_terms(parser, node.exponent, following)
            return replace(node, exponent=exponent, end=exponent.end), following
        case SumOrProduct(has_sign=True):
            first, following = _take_terms(parser, node.body, following)
            return _complete_sum(parser, replace(node, body=first), following, is_divisor)
    return node, following


def _complete_sum(
    parser: Parser, total: SumOrProduct, following: list[SyntaxNode], is_divisor: bool
) -> tuple[SyntaxNode, list[SyntaxNode]]:
    """A summand ends after its first term, or else after the last one that holds a variable."""
    own, first = total.variables, total.body
    ends = [place for place, term in enumerate(following) if isinstance(term, Signed) and term.sign in ("+", "-")]
    ends.append(len(following))
    needed = max((place for place, term in enumerate(following, 1) if free_occurrences(term, own)), default=0)
    count = min(end for end in ends if end >= needed)
    # A constant factor may be taken out of a sum, but not out of a product or a denominator.
    is_linear = total.kind != "product" and not is_divisor
    is_loose = not is_linear and isinstance(first, Multiply) and not free_occurrences(first.factors[-1], own)
    is_followed = any(
        not any(isinstance(part, SumOrProduct) for part in walk(term)) for term in following[count : count + 1]
    )
    is_doubtful = count > ends[0] or is_loose or is_followed
    if is_doubtful and following[count:] and parser.runs_on():
        count, is_doubtful = len(following), False
    body, outside = parser.join_terms([first, *following[:count]]), following[count:]
    if is_doubtful:
        note = f"the {total.kind} over {quote(', '.join(sorted(own)))} is read as that of "
        summand = parser.source.quote(body.start, body.end)
        if outside:
            note += f"{summand}, without {parser.source.quote(outside[0].start, outside[-1].end)}"
        else:
            note += f"all of {summand}"
        parser.extents[total.start] = Extent(note, len(ends) == 1)
    total = replace(total, body=body, end=body.end)
    _refuse_backwards(parser.source, total)
    return total, outside


def _refuse_backwards(source: Source, total: SumOrProduct) -> None:
    """Refuse Sum_{n>=2k} k, whose writer means k to run, and not n."""
    limits, *others = total.ranges
    if others or not limits.is_set or not is_infinity(limits.upper):
        return
    variable, used = limits.variable, names_in(total.body)
    if variable.text not in used and used & names_in(limits.lower):
        message = f"{quote(variable.text)} would run to infinity, but the formula does not hold it; give both limits"
        source.fail(message, variable.start)
