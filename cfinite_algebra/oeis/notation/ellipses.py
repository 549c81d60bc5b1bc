"""Dots for left-out terms or factors, as in a(0) + a(5) + ... + a(5*n), where the pattern is certain.

That is so if the terms differ in one place only, and the values there are in arithmetic progression.
Failing that, the last term may give the pattern, if the first ones are its values; such a reading carries a doubt.
"""

from __future__ import annotations

import itertools
import re
from collections.abc import Callable, Iterator, Mapping
from typing import NamedTuple

import sympy as sp

from ...budget import charge
from ...errors import CFiniteError, InvalidInputError, LimitError, quote
from ...parsing.reader import parse
from ...parsing.source import mask_brackets
from .brackets import CLOSING, cut, rewrite_groups, unused_letter
from .functions import is_whole
from .scope import Attempt, OutOfReachError

DOTS = "..."
_ATOM = r"[0-9]+|[a-z]|\(#*\)"
_INDEX = re.compile(r"(?<![A-Za-z])[kmn](?![A-Za-z])")

#: The value of a text, given those of some names.
Evaluator = Callable[[str, Mapping[str, sp.Expr]], sp.Expr]


class TermPattern(NamedTuple):
    """The text of a term on both sides of the place that varies."""

    prefix: str
    suffix: str

    def value_in(self, term: str) -> sp.Expr | None:
        """What ``term`` has in that place; None if it is of another shape."""
        if re.fullmatch(r"[a-z]\^", self.prefix) and not self.suffix and term == "1":
            return sp.S.Zero
        is_exponent = re.search(r"[a-z]\^$", self.prefix) and term == self.prefix[:-1] + self.suffix
        is_coefficient = re.match(r"\*?[a-z]", self.suffix) and term == self.prefix + self.suffix.removeprefix("*")
        if is_exponent or (is_coefficient and self.prefix[-1:] in "(+-"):
            return sp.S.One
        if not (term.startswith(self.prefix) and term.endswith(self.suffix)):
            return None
        middle = term[len(self.prefix) : len(term) - len(self.suffix)]
        is_enclosed = self.prefix[-1:] in ("(", ",") and self.suffix[:1] in (")", ",")
        is_whole_term = not self.prefix and not self.suffix
        if not (is_enclosed or is_whole_term or re.fullmatch(_ATOM, mask_brackets(middle))):
            return None
        try:
            return parse(middle, {}) if re.fullmatch(r"(?:[-+*^()0-9]|[a-z](?![a-z(]))+", middle) else None
        except InvalidInputError:
            return None


def without_dots(text: str, value_of: Evaluator, attempt: Attempt) -> str:
    """``text`` with a sum or a product for each run of terms or factors that has dots."""
    if DOTS not in text:
        return text
    reader = DotsReader(unused_letter(text), value_of, attempt)
    inner = rewrite_groups(text, lambda g: g.before + g.opening + reader.level(g.inside) + CLOSING[g.opening])
    return reader.level(inner)


class DotsReader(NamedTuple):
    """Rewrites the dots of one text. Its ``pieces`` are lists of signs and terms in turn."""

    #: The variable of the new sums and products.
    letter: str
    value_of: Evaluator
    attempt: Attempt

    def level(self, text: str) -> str:
        """``text`` without the dots that are in no bracket."""
        if DOTS not in text:
            return text
        return " ".join(self._side(side) if DOTS in side else side for side in cut(text, "([=,])"))

    def _side(self, text: str) -> str:
        if re.fullmatch(r"(?:\(#*\)|[* ]|\.\.\.)+", mask_brackets(text)):
            text = "*".join(cut(text, r"(?<=\)) ?(?=\()"))
        pieces = ["+", *cut(text, r"(?<![*/^])([-+])")]
        for place in range(1, len(pieces), 2):
            if pieces[place] != DOTS and DOTS in pieces[place]:
                pieces[place] = self._collect_pieces(["*", *cut(pieces[place], "([*/])")], "Product")
        return self._collect_pieces(pieces, "Sum")

    def _collect_pieces(self, pieces: list[str], kind: str) -> str:
        written = " ".join(pieces[1:])
        while DOTS in pieces:
            place = pieces.index(DOTS)
            shorter = self._by_shape(pieces, place, kind) or self._by_last_term(pieces, place, kind)
            if not shorter:
                break
            pieces = shorter
        if any(DOTS in piece for piece in pieces):
            raise OutOfReachError(f"the dots in {quote(written)!r} leave the pattern open")
        return " ".join(pieces[1:])

    def _by_shape(self, pieces: list[str], place: int, kind: str) -> list[str]:
        """The ``pieces`` with the run around ``place`` collected; none unless its terms are of one shape."""
        sign = pieces[place - 1]
        earlier = list(zip(pieces[: place - 1 : 2], pieces[1 : place - 1 : 2], strict=True))
        run = [term.replace(" ", "") for _, term in itertools.takewhile(lambda pair: pair[0] == sign, earlier[::-1])]
        following = [piece.replace(" ", "") for piece in pieces[place + 1 : place + 3]]
        if not run or sign == "/" or following[:1] not in ([], [sign]) or (len(run) == 1 and len(earlier) > 1):
            return []
        found = _progression(run, following[1] if following else None, self.letter)
        if not found:
            return []
        count, ranged_term = found
        return [*pieces[: place - 2 * count], f"({kind}_{ranged_term})", *pieces[place + 3 :]]

    def _by_last_term(self, pieces: list[str], place: int, kind: str) -> list[str]:
        """The same if the first terms are successive values of the last, as in 1*2 + 2*3 + ... + n*(n+1)."""
        signs = {"+": "", "-": "-", "*": ""}
        pairs = list(zip(pieces[: place + 3 : 2], pieces[1 : place + 3 : 2], strict=True))
        if place + 1 == len(pieces) or any(sign not in signs for sign, _ in pairs):
            return []
        *first, _, last = (f"{signs[sign]}({term})" for sign, term in pairs if term)
        indices = set(_INDEX.findall(last))
        if len(first) < 2 or len(indices) != 1 or _INDEX.search("".join(first)) or DOTS in "".join((*first, last)):
            return []
        index = indices.pop()
        starts = [start for start in range(4) if self._agrees(first, last, index, start)]
        if len(starts) != 1:
            return []
        self.attempt.doubts.append(f"the dots are taken for the values of {quote(pieces[place + 2])}")
        ranged_term = f"({kind}_{{{self.letter}={starts[0]}..{index}}} ({_INDEX.sub(self.letter, last)}))"
        return [pieces[0], ranged_term, *pieces[place + 3 :]]

    def _agrees(self, first: list[str], last: str, index: str, start: int) -> bool:
        """Whether the ``first`` terms are the values of the ``last`` from ``start`` on."""
        try:
            return all(
                self.value_of(term, {}) == self.value_of(last, {index: sp.Integer(number)})
                for number, term in enumerate(first, start)
            )
        except LimitError:
            raise
        except CFiniteError:
            return False


def _patterns(term: str) -> Iterator[TermPattern]:
    """Each way to take a number, a letter, an argument or the whole of ``term`` as the place that varies."""
    charge(200 * len(term), "reading the dots")
    for match in re.finditer(r"[0-9]+|(?<![A-Za-z])[a-z](?![A-Za-z(])", term):
        if not re.match(r"[\w.]", term[match.start() - 1 : match.start()]):
            yield TermPattern(term[: match.start()], term[match.end() :])
    for match in re.finditer(r"[(,]", term):
        end = re.search(r"[),]", mask_brackets(term[match.end() :]).replace("#)", "##"))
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
