"""Cutting a text into numbers, names and signs, and finding where one formula ends and the next begins."""

from __future__ import annotations

import itertools
import re
from collections.abc import Collection, Iterable, Iterator, Sequence
from typing import NamedTuple

import sympy as sp

from ..budget import charge, require, require_number
from ..errors import quote
from ..expressions.printing import integer
from .source import LINE_BREAK, Source, mask_brackets

NUMBER = r"(?:[0-9]+(?:\.[0-9]+)?|\.[0-9]+)(?:[eE][-+]?[0-9]+)?"
_TOKEN = re.compile(
    r"(?P<space>\s+)|(?P<sign>\.\.|\*\*|<==?>|==?>|--?>|>=|<=|==|:=|(?<= )!=)"  # n!=1 is about a factorial
    rf"|(?P<number>{NUMBER})|(?P<name>[^\W\d_]\w*)|(?P<single>[-+*/^()\[\]{{}},;:=<>.!|&≡≢∤])"
)
_SAME = {"**": "^", "==": "=", ":=": "=", "[": "(", "]": ")", "{": "(", "}": ")"}
_SAME |= {"<==>": "<=>", "==>": "=>", "-->": "->"}
_CLOSING = {"(": ")", "[": "]", "{": "}"}

#: SymPy's time to build a formula.
_WORK_PER_TOKEN = 100


class Token(NamedTuple):
    kind: str  # "number", "name", "sign" or "end"
    text: str
    #: Its place in the source.
    start: int
    end: int
    #: Whether it touches the token before it.
    attached: bool


def tokens(source: Source) -> list[Token]:
    """The tokens of ``source``, with all brackets round and matched. The last has the kind "end"."""
    found, brackets = [], []
    position, attached = 0, False
    while position < len(source.plain):
        match = _TOKEN.match(source.plain, position)
        if not match:
            source.fail(f"unexpected {source.quote(position, position + 1)}", position)
        if match[0] in _CLOSING:
            brackets.append(_CLOSING[match[0]])
            require("nesting", len(brackets), "the nesting of brackets")
        elif match[0] in _CLOSING.values() and (not brackets or brackets.pop() != match[0]):
            source.fail(f"unmatched {match[0]!r}", position)
        if match.lastgroup != "space":
            kind = "sign" if match.lastgroup == "single" else str(match.lastgroup)
            found.append(Token(kind, _SAME.get(match[0], match[0]), position, match.end(), attached))
        position, attached = match.end(), match.lastgroup != "space"
    if brackets:
        source.fail(f"a {brackets[-1]!r} is missing", position)
    charge(_WORK_PER_TOKEN * len(found), "reading the formula")
    return [*found, Token("end", "", position, position, False)]


def synthetic_tokens(at: Token, *texts: str) -> list[Token]:
    """Tokens that nobody wrote. A message about them points to ``at``."""
    kinds = ["name" if text.isalpha() else "number" if text.isdigit() else "sign" for text in texts]
    return [at._replace(kind=kind, text=text, attached=False) for kind, text in zip(kinds, texts, strict=True)]


def depths(found: Iterable[Token]) -> Iterator[int]:
    """For each token, the number of brackets that are open after it."""
    return itertools.accumulate({"(": 1, ")": -1}.get(token.text, 0) for token in found)


def uncalled_names(found: Sequence[Token]) -> set[str]:
    """The names that occur without a bracket after them."""
    return {a.text for a, b in itertools.pairwise(found) if a.kind == "name" and b.text != "("}


def closing(found: Sequence[Token], opening: int) -> int:
    """The position of the bracket that closes the one at ``opening``."""
    position, depth = opening, 1
    while depth:
        position += 1
        depth += {"(": 1, ")": -1}.get(found[position].text, 0)
    return position


def number(text: str) -> sp.Rational:
    """The exact value of a string that matches ``NUMBER``."""
    mantissa, _, exponent = text.lower().partition("e")
    whole, _, decimals = mantissa.partition(".")
    scale = (int(exponent or 0) if len(exponent) < 20 else 10**20) - len(decimals)
    require_number(len(mantissa) + abs(scale), f"the number {quote(text, 30)}")
    return sp.Integer(integer(whole + decimals)) * sp.Integer(10) ** scale


# Where one formula ends and the next begins: at a line break, or at a space between two equations.

#: A line that ends so is unfinished: in a sign, in a word that leads on, or in the range of a summation sign.
_OPEN_END = re.compile(
    r"(?:[-+*/^=<>&,;:.]|\b(?:for|all|any|every|with|and|where|if|when|given|from|initial \w+)"
    r"|(?:sum|prod|product|Σ|Π)_(?:\{[^{}]*\}|\([^()]*\))(?: ?\^(?:\w+|\{[^{}]*\}|\([^()]*\)))?)$",
    re.IGNORECASE,
)
#: No formula starts so.
_CONTINUATION = re.compile(r"[-+*/^=<>&,;:]|!=|\.(?![0-9])|(?:for|and)\b")
_CLAUSE_ENDS = re.compile(r"[,;]|\b(?:for|and|with)\b")
_LONGEST_END = 200


def source_of_text(written: str) -> Source:
    """Plain text as the parser reads it."""
    return with_line_ends(Source.of(written))


def with_line_ends(source: Source) -> Source:
    """``source`` with a comma for each line break that ends a formula.

    A formula goes on inside brackets, after a line that is unfinished, and in a line that starts with a sign.
    """
    if not LINE_BREAK.search(source.written):
        return source
    outside = mask_brackets(source.plain)
    breaks = [match.start() for match in re.finditer(" ", outside) if source.is_line_break(match.start())]
    commas, start = [], 0
    for place, end in itertools.pairwise([*breaks, len(outside)]):
        before = source.plain[max(start, place - _LONGEST_END) : place].rstrip()
        after = source.plain[place:end].lstrip()
        if after.startswith("-"):
            _refuse_doubtful_minus(source, outside[start:place], outside[place:end], place + 1)
        if not (_OPEN_END.search(before) or _CONTINUATION.match(after)):
            commas.append((place, place + 1, ", "))
            start = place
    return source.edit(commas)


def in_lines(source: Source) -> str:
    """The text of ``source`` with a line break again for each comma that stands for one."""
    return re.sub(", ", lambda match: "\n" if source.is_line_break(match.start()) else match[0], source.plain)


def _refuse_doubtful_minus(source: Source, before: str, line: str, position: int) -> None:
    """A minus at the start of a ``line`` may repeat the last one ``before`` it, or start an equation."""
    if before.endswith("-"):
        source.fail("a sign stands on both sides of the line break; remove one", position)
    are_equations = "=" in _CLAUSE_ENDS.split(before)[-1] and "=" in _CLAUSE_ENDS.split(line)[0]
    if are_equations and not _OPEN_END.search(before[-_LONGEST_END:]):
        source.fail("does this line start another equation? End the one before it with a comma or the sign", position)


def gaps(source: Source, found: Sequence[Token]) -> list[int]:
    """The places of the factors after a mere space in the middle of a chain, where another equation might start."""
    places: list[int] = []
    pending: list[int] | None = None  # those since the last "=" of this clause
    for place, (token, depth) in enumerate(zip(found, [0, *depths(found)], strict=False)):
        if depth:
            continue
        if token.text == "=":
            places += pending or []
            pending = []
        elif token.text in ("<", "<=", ">", ">=") or _CLAUSE_ENDS.fullmatch(token.text):
            pending = None
        elif pending is not None and is_after_space(source, found, place):
            pending.append(place)
    return places


def is_after_space(source: Source, found: Sequence[Token], place: int) -> bool:
    """Whether only a space stands between an operand and the one at ``place``."""
    token, before = found[place], found[place - 1]
    if token.kind not in ("name", "number") and token.text != "(":
        return False
    column = source.spans[token.start][0]
    if is_implied_product(source, before):
        return source.written[column - 1].isspace() or source.written.endswith((r"\,", r"\;", "~"), 0, column)
    return not token.attached and (before.kind != "sign" or before.text in (")", "!"))


def is_implied_product(source: Source, token: Token) -> bool:
    """Whether ``token`` is a "*" that stands for two factors side by side in LaTeX."""
    following = source.spans[token.end : token.end + 1]
    return token.text == "*" and bool(following) and source.spans[token.start][0] == following[0][0]


def with_equations_apart(source: Source, found: Sequence[Token], names: Collection[str]) -> tuple[Source, list[str]]:
    """A definition of ``names`` with a comma where a space parts two equations, as in a(0)=1 a(1)=2; and notes."""
    commas, notes = [], []
    for place in _equation_starts(source, found, names):
        token, before = found[place], found[place - 1]
        start = before.start if is_implied_product(source, before) else token.start
        commas.append((start, token.start + 1, ", " + source.plain[token.start]))
        term = source.quote(token.start, found[_term_end(found, place)].end)
        notes.append(note_on_new_equation(term))
    apart = source.edit(commas)
    return apart, notes + list(_doubtful_factors(apart, tokens(apart)))


def note_on_new_equation(quoted: str) -> str:
    return f"{quoted} is read as the start of another equation; write a '*' before it for a product"


def _doubtful_factors(source: Source, found: Sequence[Token]) -> Iterator[str]:
    """Notes on the terms that end a product in a chain, and might be given a value instead, as in a(0)=2a(1)=3."""
    is_in_chain, given = False, set()
    for place, (token, depth) in enumerate(zip(found, depths(found), strict=True)):
        if depth == 0 and (token.text == "=" or _CLAUSE_ENDS.fullmatch(token.text)):
            is_in_chain = token.text == "="
        if depth or token.kind != "name" or not is_set_to_value(found, place):
            continue
        before, term = found[place - 1], source.quote(token.start, found[_term_end(found, place)].end)
        is_beside = before.kind != "sign" or before.text == ")" or is_implied_product(source, before)
        if is_in_chain and is_beside and term not in given:
            yield f"{term} is read as a factor; write a comma before it for another equation"
        given.add(term)


def _equation_starts(source: Source, found: Sequence[Token], names: Collection[str]) -> Iterator[int]:
    """The places of the terms that start an equation with no punctuation before them."""
    spaced = set(gaps(source, found))
    first = 0  # of the clause
    given: set[str] = set()
    for place, (token, depth) in enumerate(zip(found, depths(found), strict=True)):
        if depth == 0 and _CLAUSE_ENDS.fullmatch(token.text):
            first = place + 1
        if depth or not _is_term(token, names):
            continue
        end = _term_end(found, place)
        term = re.sub(r"[_()]", "", "".join(part.text for part in found[place : end + 1]))
        is_value = is_set_to_value(found, place)
        is_new_value = is_value and term not in given
        # Nobody writes the factor 0 or 1, so a(0)=1a(1)=2 has lost its line break.
        is_glued = [part.text for part in found[max(place - 2, 0) : place]] in (["=", "0"], ["=", "1"])
        if (is_new_value and is_glued) or (
            place in spaced and (is_new_value or _is_no_factor(found, first, place, names))
        ):
            first = place
            yield place
        elif place in spaced and len(names) > 1 and not is_value:
            source.fail("is this a factor, or the start of another equation? Write a '*' or a comma", token.start)
        if is_value:
            given.add(term)


def _is_no_factor(found: Sequence[Token], first: int, place: int, names: Collection[str]) -> bool:
    """Whether a product with the term at ``place`` would be nonlinear, or would make an initial value vary."""
    clause = found[first:place]
    levels = list(depths(clause))
    signs = [at for at, token in enumerate(clause) if not levels[at] and token.text in ("+", "-", "=")]
    if any(_is_term(token, names) for token in clause[max(signs, default=0) :]):
        return True
    terms = [at for at in range(first, place) if _is_term(found[at], names)]
    return bool(terms) and all(_is_fixed(found, at) for at in terms) and not _is_fixed(found, place)


def is_set_to_value(found: Sequence[Token], place: int) -> bool:
    """Whether the term at ``place`` has a number for its index, and an "=" after it."""
    return _is_fixed(found, place) and found[_term_end(found, place) + 1].text == "="


def _is_term(token: Token, names: Collection[str]) -> bool:
    return token.kind == "name" and (token.text in names or token.text.rpartition("_")[0] in names)


def _term_end(found: Sequence[Token], place: int) -> int:
    """The place of the last token of a(n), a_{n} or a_n."""
    return closing(found, place + 1) if found[place + 1].text == "(" else place


def _is_fixed(found: Sequence[Token], place: int) -> bool:
    """Whether the index of the term at ``place`` is a number."""
    end = _term_end(found, place)
    if end == place:
        return found[place].text.rpartition("_")[2].isdigit()
    return all(token.kind != "name" for token in found[place + 1 : end])
