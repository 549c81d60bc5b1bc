"""Sums and products with the sign in front, as in Sum_{k=0..n} f. Their tokens become those of Sum(f, k=0..n).

It takes two passes. The ranges are needed to tell subscripts apart, and the subscripts to tell where a summand ends.
"""

from __future__ import annotations

import itertools
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass

from ..budget import charge
from ..errors import quote
from .ranges import BETWEEN, COMPARISONS, ranges_of
from .source import Source
from .tokens import Token, closing, depths, synthetic_tokens
from .vocabulary import PIECEWISE, PRODUCTS, SUMS

_SIGNS = {f"{name}_": "Sum" for name in (*SUMS, "SUM", "Σ")}
_SIGNS |= {f"{name}_": "Product" for name in (*PRODUCTS, "Prod", "Π")}
#: Holds the place of a summand between the two passes.
_GAP = "<summand>"
_ENDS = frozenset(["", ",", ";", ":", ".", "..", "&", "=", "!=", *COMPARISONS])


@dataclass(frozen=True)
class Extent:
    """How a summand was read that could end at more than one place. The numbers are positions in the source."""

    start: int
    end: int
    #: Where it would end with its first term alone, and with all the terms that follow.
    narrowest: int
    widest: int
    note: str


def with_ranges(source: Source, found: Sequence[Token]) -> list[Token]:
    """The first pass: each Sum_{k=0..n} becomes Sum(gap, k=0..n)."""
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
        above, position = _superscript(source, found, position + len(below) + 3)
        if inner := next((part for part in (*below, *above) if part.text in _SIGNS), None):
            source.fail("a limit cannot hold a summation sign", inner.start)
        result += synthetic_tokens(token, _SIGNS[token.text], "(", _GAP)
        result += [part for limits in ranges_of(source, below, above) for part in limits.tokens()]
        result += synthetic_tokens(found[position - 1], ")")
    return result


def _refuse_iverson(source: Source, found: Sequence[Token], position: int) -> None:
    """[k>2] may be a factor that is 0 or 1, or a remark on the whole formula."""
    opening = found[position]
    if opening.text != "(" or source.plain[opening.start] != "[" or any(token.text in PIECEWISE for token in found):
        return
    inside = {token.text for token in found[position : closing(found, position)]}
    if inside & {"=", "!=", *COMPARISONS} and not inside & {",", "..", *_SIGNS}:
        source.fail("a condition in square brackets is not read; write Piecewise((1, k > 2), (0, True))", opening.start)


def _subscript(found: Sequence[Token], position: int) -> Sequence[Token]:
    """What stands below the summation sign at ``position``; nothing if there is none."""
    if found[position].text not in _SIGNS or found[position + 1].text != "(":
        return []
    inside = found[position + 2 : closing(found, position + 1)]
    return inside if any(token.text in ("=", "|", *COMPARISONS) for token in inside) else []


def _superscript(source: Source, found: Sequence[Token], position: int) -> tuple[list[Token], int]:
    """The upper limit at ``position``, if there is one, and the position after it."""
    if found[position].text != "^":
        return [], position
    first = found[position + 1]
    if first.text == "(":
        end = closing(found, position + 1) + 1
        return list(found[position + 1 : end]), end
    if first.kind not in ("name", "number") or (found[position + 2].attached and found[position + 2].text != "("):
        source.fail("where does the upper limit end? Put it in braces", first.start)
    return [first], position + 2


def with_summands(
    source: Source, found: Sequence[Token], variables: Collection[str], stop_words: Collection[str]
) -> tuple[list[Token], list[Extent]]:
    """The second pass: each gap is filled, the last one first. Only the ``variables`` are bound outside the text."""
    result, extents, bound = list(found), [], set()
    for gap in reversed([place for place, token in enumerate(found) if token.text == _GAP]):
        charge(len(result), "reading the formula")
        start = closing(result, gap - 1) + 1
        own = _variables(result, gap - 2)
        end, extent = _summand(source, result, gap, own, stop_words)
        _refuse_backwards(source, result[gap + 1 : start - 1], result[start:end])
        last = max(result[start:end], key=lambda token: token.end)
        result[gap:end] = [*result[start:end], *result[gap + 1 : start - 1], *synthetic_tokens(last, ")")]
        extents += [extent] if extent else []
        bound |= own
    for stray in _free(result, bound - set(variables)):
        source.fail(f"{quote(stray.text)} is used outside the sum or product that runs over it", stray.start)
    return result, extents[::-1]


def _refuse_backwards(source: Source, limits: Sequence[Token], summand: Sequence[Token]) -> None:
    """In Sum_{n>=2k} k the writer means k to run, and not n."""
    if [token.text for token in limits[-2:]] != [BETWEEN, "oo"] or sum(token.text == BETWEEN for token in limits) > 1:
        return
    variable, used = limits[1], {token.text for token in summand if token.kind == "name"}
    if variable.text not in used and any(token.text in used for token in limits[3:-2]):
        message = f"{quote(variable.text)} would run to infinity, but the formula does not hold it; give both limits"
        source.fail(message, variable.start)


def _variables(found: Sequence[Token], position: int) -> set[str]:
    """The variables of the Sum(f, k=0..n) or the product that starts at ``position``; none for anything else."""
    if found[position].text not in (*SUMS, *PRODUCTS) or position + 1 == len(found) or found[position + 1].text != "(":
        return set()
    end = closing(found, position + 1)
    charge(end - position, "reading the formula")
    names = set()
    for place, depth in enumerate(depths(found[position + 2 : end - 2]), position + 2):
        if depth == 0 and found[place].text == ",":
            names.add(found[place + 1 + (found[place + 1].text == "(")].text)
    return names


def _free(found: Sequence[Token], names: set[str]) -> Iterator[Token]:
    """The occurrences of ``names`` that no sum or product in ``found`` binds."""
    bound_until = dict.fromkeys(names, -1)
    for place, token in enumerate(found if names else ()):
        for name in _variables(found, place) & names:
            bound_until[name] = max(bound_until[name], closing(found, place + 1))
        if token.text in names and place > bound_until[token.text]:
            yield token


def _levels(found: Sequence[Token]) -> tuple[list[int], list[bool]]:
    """For each token, the number of brackets and bars that are open before it, and whether an operand ends there."""
    levels, after_operand = [], [False]
    opened: list[str] = []
    for token in found:
        levels.append(len(opened))
        if token.text == _GAP:
            opened[-1] = _GAP
        ends_range = token.text == ")" and opened[-1:] == [_GAP]
        is_closing = token.text == ")" or (token.text == "|" and after_operand[-1] and opened[-1:] == ["|"])
        if is_closing:
            del opened[-1:]
        elif token.text in ("(", "|"):
            opened.append(token.text)
        after_operand.append((is_closing and not ends_range) or token.kind != "sign" or token.text == "!")
    return levels, after_operand


def _cuts(
    found: Sequence[Token], start: int, own: set[str], stop_words: Collection[str]
) -> tuple[list[int], list[int]]:
    """The positions at which the terms from ``start`` on end, and those at which a further factor starts."""
    levels, after_operand = _levels(found)
    ends: list[int] = []
    factors: list[int] = []
    for place in range(start, len(found)):
        token = found[place]
        if levels[place] > levels[start]:
            continue
        if token.text in _ENDS or token.text.lower() in stop_words or levels[place + 1] < levels[start]:
            break
        if place == start or not after_operand[place] or token.text in ("^", "!"):
            continue
        if token.text in ("+", "-"):
            ends.append(place)
        elif not ends and _variables(found, place + (token.text in ("*", "/"))) & own:
            return [place], factors  # two sums over the same letter stand side by side
        elif token.text != "(" or found[place - 1].kind != "name":
            factors.append(place)
    return [*ends, place], factors


def _summand(
    source: Source, found: Sequence[Token], gap: int, own: set[str], stop_words: Collection[str]
) -> tuple[int, Extent | None]:
    """Where the summand of ``gap`` ends: after its first term, or else after the last one that holds a variable."""
    start = closing(found, gap - 1) + 1
    kind = found[gap - 2].text.lower()
    ends, factors = _cuts(found, start, own, stop_words)
    if ends[0] == start:
        source.fail(f"the {kind} needs a formula after its range", found[start].start)
    terms = {last: found[first:last] for first, last in itertools.pairwise(ends)}
    end = max((last for last, term in terms.items() if any(_free(term, own))), default=ends[0])
    outside = [term for last, term in terms.items() if last > end]

    def reach(position: int) -> int:
        return max(token.end for token in found[start:position])

    # A constant factor may be taken out of a sum, but not out of a product or a denominator.
    is_linear = kind == "sum" and found[gap - 3].text != "/"
    last_factor = max((place for place in factors if place < end), default=start)
    is_loose = not is_linear and last_factor > start and not any(_free(found[last_factor:end], own))
    is_followed = bool(outside) and not any(token.text in (*SUMS, *PRODUCTS) for token in outside[0])
    if not (end > ends[0] or is_loose or is_followed):
        return end, None
    note = f"the {kind} over {quote(', '.join(sorted(own)))} is read as that of "
    if outside:
        note += f"{source.quote(found[start].start, reach(end))}, without "
        note += source.quote(found[end].start, reach(ends[-1]))
    else:
        note += f"all of {source.quote(found[start].start, reach(end))}"
    return end, Extent(found[start].start, reach(end), reach(ends[0]), reach(ends[-1]), note)
