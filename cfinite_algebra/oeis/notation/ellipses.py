"""Dots for left-out terms or factors, as in a(0) + a(5) + ... + a(5*n), where the pattern is certain.

That is so if the terms differ in one place only, and the values there are in arithmetic progression.
"""

from __future__ import annotations

import itertools
import re
from collections.abc import Iterator
from typing import NamedTuple

import sympy as sp

from ...budget import charge
from ...errors import InvalidInputError, UnsupportedError, shown
from ...text.parser import parse
from .brackets import CLOSING, cut, masked, rewritten, unused_letter
from .limits import is_whole

DOTS = "..."
_ATOM = r"[0-9]+|[a-z]|\(#*\)"


class TermPattern(NamedTuple):
    """The text of a term on both sides of the place that varies."""

    prefix: str
    suffix: str

    def value_in(self, term: str) -> sp.Expr | None:
        """What ``term`` has in that place; None if it is of another shape."""
        if self.prefix.endswith("^") and not self.suffix and term in ("1", self.prefix[:-1]):
            return sp.Integer(term != "1")
        if not (term.startswith(self.prefix) and term.endswith(self.suffix)):
            return None
        middle = term[len(self.prefix) : len(term) - len(self.suffix)]
        is_enclosed = self.prefix[-1:] in ("(", ",") and self.suffix[:1] in (")", ",")
        is_whole_term = not self.prefix and not self.suffix
        if not (is_enclosed or is_whole_term or re.fullmatch(_ATOM, masked(middle))):
            return None
        try:
            return parse(middle, {}) if re.fullmatch(r"(?:[-+*^()0-9]|[a-z](?![a-z(]))+", middle) else None
        except InvalidInputError:
            return None


def without_dots(text: str) -> str:
    """``text`` with a sum or a product for each run of terms or factors that has dots."""
    if DOTS not in text:
        return text
    letter = unused_letter(text)
    inner = rewritten(text, lambda g: g.before + g.opening + _level(g.inside, letter) + CLOSING[g.opening])
    return _level(inner, letter)


def _level(text: str, letter: str) -> str:
    """The same for the dots that are in no bracket."""
    if DOTS not in text:
        return text
    return " ".join(_side(side, letter) if DOTS in side else side for side in cut(text, "([=,])"))


def _side(text: str, letter: str) -> str:
    pieces = ["+", *cut(text, r"(?<![*/^])([-+])")]
    for place in range(1, len(pieces), 2):
        if pieces[place] != DOTS and DOTS in pieces[place]:
            pieces[place] = _collected(["*", *cut(pieces[place], "([*/])")], "Product", letter)
    return _collected(pieces, "Sum", letter)


def _collected(pieces: list[str], kind: str, letter: str) -> str:
    """The text of ``pieces``, which are signs and terms in turn, with the runs collected."""
    written = " ".join(pieces[1:])
    while DOTS in pieces:
        place = pieces.index(DOTS)
        sign = pieces[place - 1]
        earlier = zip(pieces[: place - 1 : 2], pieces[1 : place - 1 : 2], strict=True)
        run = [term for _, term in itertools.takewhile(lambda pair: pair[0] == sign, reversed([*earlier]))]  # noqa: B023
        following = [piece.replace(" ", "") for piece in pieces[place + 1 : place + 3]]
        if not run or sign == "/" or following[:1] not in ([], [sign]):
            break
        found = _progression([term.replace(" ", "") for term in run], following[1] if following else None, letter)
        if not found:
            break
        count, ranged_term = found
        pieces = [*pieces[: place - 2 * count], f"({kind}_{ranged_term})", *pieces[place + 3 :]]
    if any(DOTS in piece for piece in pieces):
        raise UnsupportedError(f"the dots in {shown(written)!r} leave the pattern open")
    return " ".join(pieces[1:])


def _patterns(term: str) -> Iterator[TermPattern]:
    """Each way to take a number, a letter, an argument or the whole of ``term`` as the place that varies."""
    charge(200 * len(term), "reading the dots")
    for match in re.finditer(r"[0-9]+|(?<![A-Za-z])[a-z](?![A-Za-z(])", term):
        if not re.match(r"[\w.]", term[match.start() - 1 : match.start()]):
            yield TermPattern(term[: match.start()], term[match.end() :])
    for match in re.finditer(r"[(,]", term):
        end = re.search(r"[),]", masked(term[match.end() :]).replace("#)", "##"))
        if end:
            yield TermPattern(term[: match.end()], term[match.end() + end.start() :])
            if match[0] == "(" and end[0] == ")" and not term[: match.start()][-1:].isalnum():
                yield TermPattern(term[: match.start()], term[match.end() + end.end() :])
    yield TermPattern("", "")


def _progression(run: list[str], last: str | None, letter: str) -> tuple[int, str] | None:
    """How many terms of ``run``, which goes backwards from the dots, belong to them; and their range and summand."""
    patterns = dict.fromkeys(itertools.chain(_patterns(run[0]), _patterns(last) if last else ()))
    fitting = {pattern: _values(pattern, run) for pattern in patterns}
    longest = max(map(len, fitting.values()))
    if longest < min(len(run), 2):
        return None
    for pattern, values in fitting.items():
        end = pattern.value_in(last) if last else sp.oo
        if len(values) < longest or end is None:
            continue
        steps = {later - earlier for earlier, later in itertools.pairwise(values)} or {sp.S.One}
        step = steps.pop()
        if steps or not step.is_Integer or not step or not _is_certain(pattern, values, step, end):
            continue
        if step == 1:
            upper, index = end, letter
        else:
            upper, index = (end - values[0]) / step if last else end, f"{values[0]}+({step})*{letter}"
        limits = f"{letter}={values[0] if step == 1 else 0}..{upper}"
        return len(values), f"{{{limits}}} ({pattern.prefix}({index}){pattern.suffix})"
    return None


def _values(pattern: TermPattern, run: list[str]) -> list[sp.Expr]:
    """The values in the terms just before the dots, as far back as they fit the ``pattern``; in the written order."""
    matches = itertools.takewhile(lambda value: value is not None, map(pattern.value_in, run))
    return [*matches][::-1]


def _is_certain(pattern: TermPattern, values: list[sp.Expr], step: sp.Expr, end: sp.Expr) -> bool:
    """Whether nothing but the progression with this ``step`` can be meant to lead from ``values`` to ``end``."""
    if end == sp.oo:
        return len(values) >= (2 if step == 1 and pattern.prefix else 3)
    count = (end - values[0]) / step
    if not is_whole(count) or count.atoms(sp.Pow) or (count.is_number and count < len(values)):
        return False
    leading = [term.as_coeff_Mul()[0] for term in sp.Add.make_args(count) if not term.is_number]
    if len(values) == 1:  # a(0) + ... + a(2*n) may take every other term
        return all(coefficient == 1 for coefficient in leading)
    return not leading or any(coefficient > 0 for coefficient in leading)
