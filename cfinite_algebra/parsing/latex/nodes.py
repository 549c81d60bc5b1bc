"""The commands of LaTeX, the nodes into which a text is cut, and the snippets of keyboard text that replace them."""

from __future__ import annotations

import re
import unicodedata
from collections import deque
from collections.abc import Collection, Iterator, Sequence
from typing import NamedTuple

from ...budget import charge, require
from ..conditions import PROPERTIES, RELATIONS
from ..source import Source, plain
from ..vocabulary import GREEK, is_function

# The commands of LaTeX that have a meaning here.


def _commands(listed: str) -> list[str]:
    return ["\\" + name for name in listed.split()]


#: They change only the look.
IGNORED = frozenset(
    _commands("displaystyle textstyle scriptstyle limits nolimits nonumber notag thinspace enspace boxed mathop")
    + _commands("small normalsize large Large allowbreak")
)
#: The environments that only set a formula off.
GAPS = frozenset(["equation", "align", "aligned", "alignat", "eqnarray", "gather", "gathered", "multline", "split"])
GAPS |= {"displaymath", "math", "flalign"}

_SPELLINGS = {
    "*": [*_commands("cdot times ast"), "\u2062"],
    "/": _commands("div"),
    "=": [":=", *_commands("coloneqq")],
    "<": _commands("lt"),
    ">": _commands("gt"),
    "<=": _commands("le leq leqslant leqq"),
    ">=": _commands("ge geq geqslant geqq"),
    "!=": _commands("ne neq"),
    "->": _commands("to rightarrow longrightarrow"),
    "|": _commands("vert"),
    "[": _commands("lbrack"),
    "]": _commands("rbrack"),
    r"\{": _commands("lbrace"),
    r"\}": _commands("rbrace"),
    r"\frac": _commands("dfrac tfrac cfrac"),
    r"\binom": _commands("dbinom tbinom"),
    r"\wedge": _commands("land"),
    r"\vee": _commands("lor"),
    r"\quad": ["$", "$$", *_commands("qquad [ ] ( )")],
    r"\dots": ["...", "…", "⋯", *_commands("ldots cdots dotsb dotsc")],
    r"\sum": ["∑"],
    r"\prod": ["∏"],
    r"\infty": ["∞"],
    r"\phi": ["ϕ"],
    r"\lfloor": ["⌊"],
    r"\rfloor": ["⌋"],
    r"\lceil": ["⌈"],
    r"\rceil": ["⌉"],
}
SYNONYMS = {spelling: meaning for meaning, spellings in _SPELLINGS.items() for spelling in spellings}

CLOSERS = {"{": "}", "(": ")", "[": "]", r"\{": r"\}", r"\begin{cases}": r"\end{cases}"}
CLOSERS |= {r"\begin{pmatrix}": r"\end{pmatrix}"}
CLOSERS |= {r"\lfloor": r"\rfloor", r"\lceil": r"\rceil", r"\lvert": r"\rvert"}
BRACKETS = ("(", "[", r"\{")
#: The brackets that are functions.
FENCES = {r"\lfloor": "floor", r"\lceil": "ceiling", r"\lvert": "abs"}

SIGNS = ("+", "-", "*", "/")
#: What stands between two formulas, in keyboard syntax.
SEPARATORS = {sign: sign for sign in (*RELATIONS, ",", "..", "->")} | {r"\wedge": "and", r"\vee": "or"}
OPERATORS = {r"\sum": "Sum", r"\prod": "Product", r"\Sigma": "Sum", r"\Pi": "Product", r"\lim": "lim"}
CONSTANTS = {r"\infty": "oo", r"\mathrm{e}": "exp(1)", r"\mathrm{i}": "I"}
_CAPITALS = "Gamma Delta Theta Lambda Xi Upsilon Phi Psi Omega"
LETTERS = frozenset(_commands(f"{' '.join(GREEK)} {_CAPITALS} pi phi varphi varrho ell"))

#: The words that introduce a condition, and those that may stand in one.
LEADING_WORDS = frozenset(["for", "if", "when", "whenever", "where", "with", "all", "any", "every", "each"])
WORDS = LEADING_WORDS | {
    *PROPERTIES,
    "and",
    "or",
    "is",
    "otherwise",
    "else",
    "iff",
    "then",
    "not",
    "divides",
    "implies",
}


# LaTeX cut into characters, commands and words, with brackets and environments as groups.

_NAME = r"\{(?P<%s>(?:[^{}\\$]|\\[_,;: ]){0,200})\}"
_LEXEME = re.compile(
    r"(?P<space>\s+|~|\\[,;:!> \r\n]|\\(?:[hv]space\*?|label|tag\*?)\s*\{[^{}]*\}"
    r"|%[ \t]*(?=\r|$)|\\(?:left|right)\s*\.|\{\})"
    r"|(?P<comment>%[^\r\n]*(?=[\r\n])|(?<![^\r\n])%[^\r\n]*)"
    r"|(?P<environment>\\(?:begin|end))\s*\{(?P<title>[a-zA-Z]+)\*?\}(?:\{[0-9]\})?"
    rf"|\\(?:text(?:rm|it|normal|up)?|[mh]box)\s*{_NAME % 'prose'}"
    rf"|\\(?P<font>math(?:rm|it|bb)|operatorname\*?)\s*(?:{_NAME % 'name'}|(?P<initial>[a-zA-Z]))"
    r"|\{\\rm\s+(?P<roman>[a-zA-Z]+)\}"
    r"|\\(?P<side>left|right|[bB]igg?[lr])\s*(?:\||\\vert\b)"
    r"|(?P<letters>[a-zA-Z]+)"
    r"|\\\\(?:\[[0-9.]+[a-z]{2}\])?|\\[a-zA-Z]+|\\.|\$\$?|<=>|[-=]>|[<>:]=|\.\.\.?|.",
    re.MULTILINE,
)
_GLUED_FUNCTION = re.compile("sin|cos|tan|log|exp|^pi$|^oo$|^inf$")
_WORK_PER_CHARACTER = 100


class TexNode(NamedTuple):
    #: "digit", "letter", "name" (upright), "word" (of prose), "command" (or any other character), "group",
    #: or "joint", which is a sign or a phrase of a statement in keyboard syntax.
    kind: str
    #: For a group, what opens it.
    text: str
    start: int
    end: int
    #: Whether space stands before it.
    spaced: bool = False
    children: tuple[TexNode, ...] = ()

    def is_a(self, *texts: str) -> bool:
        """Whether it is one of these commands or characters."""
        return self.kind == "command" and self.text in texts

    def opens(self, *texts: str) -> bool:
        """Whether it is a group that starts with one of these."""
        return self.kind == "group" and self.text in texts


def nodes(source: Source, sequences: Collection[str]) -> tuple[tuple[TexNode, ...], list[str]]:
    """The nodes of ``source``, and notes on the comments among them."""
    openers: list[TexNode] = []
    rows: list[list[TexNode]] = [[]]
    notes = []
    for node in _lexemes(source, sequences):
        if node.kind == "comment":
            notes.append(f"ignored the comment {source.quote(node.start, node.end)}")
        elif node.is_a(*CLOSERS):
            openers.append(node)
            rows.append([])
            require("nesting", len(openers), "the nesting of brackets")
        elif node.is_a(*CLOSERS.values()):
            if not openers or CLOSERS[openers[-1].text] != node.text:
                source.fail(f"unmatched {source.quote(node.start, node.end)}", node.start)
            children = tuple(rows.pop())
            rows[-1].append(openers.pop()._replace(kind="group", end=node.end, children=children))
        else:
            rows[-1].append(node)
    if openers:
        source.fail(f"{source.quote(openers[-1].start, openers[-1].end)} is never closed", openers[-1].start)
    return tuple(rows[0]), notes


def _lexemes(source: Source, sequences: Collection[str]) -> Iterator[TexNode]:
    """A sizing command such as \\left is dropped, and the bracket after it starts where it did."""
    spaced, sized = False, None
    is_prose = "$" in source.plain and "\\" not in source.plain.partition("$")[0]
    for match in _LEXEME.finditer(source.plain):
        charge(_WORK_PER_CHARACTER * len(match[0]), "reading the formula")
        if match[0] == "%" and not match["space"] and not match["comment"]:
            source.fail("unexpected '%'; a comment must end with its line", match.start())
        if match[0] in ("$", "$$"):
            is_prose = not is_prose
        if re.fullmatch(r"\\(left|right|[bB]igg?[lr]?)", match[0]):
            sized = match.start()
        elif match["space"] or match[0] in IGNORED or match["title"] in GAPS:
            spaced = spaced or sized is None
        else:
            for node in _meaning(source, match, sequences, is_prose):
                yield node._replace(spaced=spaced, start=node.start if sized is None else sized)
                spaced, sized = False, None


def _meaning(source: Source, match: re.Match[str], sequences: Collection[str], is_prose: bool) -> list[TexNode]:
    """The nodes for one match of ``_LEXEME``."""
    start, end = match.span()
    name = (match["name"] or match["initial"] or match["roman"] or "").replace("\\_", "_").strip()
    if match["comment"]:
        return [TexNode("comment", "", start, end)]
    if match["environment"]:
        title = "cases" if match["title"] == "dcases" else match["title"]
        if rf"\begin{{{title}}}" not in CLOSERS:
            source.fail(f"the environment {source.quote(*match.span('title'))} is not supported", start)
        return [TexNode("command", f"{match['environment']}{{{title}}}", start, end)]
    if match["side"]:
        return [
            TexNode(
                "command", r"\lvert" if match["side"] == "left" or match["side"][-1] == "l" else r"\rvert", start, end
            )
        ]
    if match["font"] == "mathbb":
        return [TexNode("command", rf"\mathbb{{{name}}}", start, end)]
    if name or match["prose"] is not None:
        words = re.findall(r"\w+|\S", re.sub(r"\\[,;: ]|~", " ", name or match["prose"]))
        is_name = bool(name) and len(words) == 1 and words[0].isidentifier()
        return [_word(word, start, end, sequences, is_name, match["font"]) for word in words]
    if match["letters"]:
        return _letters(source, match, sequences, is_prose)
    return _characters(match[0], start, end)


def _word(
    word: str, start: int, end: int, sequences: Collection[str], is_name: bool, font: str | None = None
) -> TexNode:
    if word in (",", ".", ";", "(", ")"):
        return TexNode("command", word, start, end)
    if word in ("Sum", "Product"):
        return TexNode("command", r"\sum" if word == "Sum" else r"\prod", start, end)
    if word.lower() in WORDS:
        return TexNode("word", word.lower(), start, end)
    if word in ("e", "i") and font != "mathit":
        return TexNode("command", rf"\mathrm{{{word}}}", start, end)
    return TexNode("name" if is_name or word in sequences or is_function(word) else "word", word, start, end)


def _letters(source: Source, match: re.Match[str], sequences: Collection[str], is_prose: bool) -> list[TexNode]:
    """Letters side by side are factors, unless they spell something that lacks its backslash."""
    run, start = match[0], match.start()
    if run == "lim":
        return [TexNode("command", r"\lim", start, match.end())]
    is_known = (
        run in sequences or is_function(run) or run in ("min", "max", "Product") or (run in WORDS and len(run) > 2)
    )
    if is_prose or (len(run) > 1 and is_known):
        return [_word(run, start, match.end(), sequences, not is_prose)]
    if len(run) > 3 or _GLUED_FUNCTION.search(run):
        advice = r"write a command or \mathrm{...} for a name, or put spaces between factors"
        source.fail(f"{source.quote(start, match.end())} would be a product of letters; {advice}", start)
    return [TexNode("letter", letter, place, place + 1) for place, letter in enumerate(run, start)]


def _characters(written: str, start: int, end: int) -> list[TexNode]:
    """The nodes for a command or a character, which need not be ASCII."""
    if not written.isascii() and written not in SYNONYMS:
        form = plain(written).strip()
        if script := re.fullmatch(r"([_^])\((\w)\)", form):
            kind = "digit" if script[2].isdigit() else "letter"
            return [TexNode("command", script[1], start, end), TexNode(kind, script[2], start, end)]
        if greek := re.fullmatch(r"GREEK (SMALL|CAPITAL) LETTER (\w+)", unicodedata.name(written[0], "")):
            letter = greek[2].lower().replace("lamda", "lambda")
            written = "\\" + (letter if greek[1] == "SMALL" else letter.capitalize())
        elif not form:
            return []
        elif not form[0].isalnum():
            written = form
    written = SYNONYMS.get(written, r"\\" if written.startswith(r"\\") else written)
    return [TexNode("digit" if re.fullmatch("[0-9]", written) else "command", written, start, end)]


# Keyboard text in pieces, each of which knows the LaTeX that it stands for.

#: The nodes of a formula that are still to be read.
Rest = deque[TexNode]
NOTHING = TexNode("command", "", 0, 0)


class Snippet(NamedTuple):
    text: str
    start: int
    end: int
    #: Whether it is a letter in an index, in a limit or in a condition.
    is_index: bool = False


def snippet_for(node: TexNode, text: str) -> list[Snippet]:
    """``text`` in the place of ``node``."""
    return [Snippet(text, node.start, node.end)]


def fill_template(template: str, start: int, end: int, *parts: list[Snippet]) -> list[Snippet]:
    """``template`` with one of the ``parts`` for each "#", in the place of the characters from start to end."""
    head, *rest = template.split("#")
    pieces = [Snippet(head, start, end)]
    for part, text in zip(parts, rest, strict=True):
        pieces += [*part, Snippet(text, end - 1, end)]
    return pieces


def as_index(pieces: Sequence[Snippet]) -> list[Snippet]:
    return [piece._replace(is_index=True) for piece in pieces]


def join_snippets(source: Source, pieces: Sequence[Snippet]) -> Source:
    """The text of ``pieces``, as a source whose messages quote ``source``."""
    spans = tuple((piece.start, piece.end) for piece in pieces for _ in piece.text)
    return Source(source.written, "".join(piece.text for piece in pieces), spans)


def split(row: Sequence[TexNode], *signs: str) -> list[Sequence[TexNode]]:
    """The parts of ``row`` between the ``signs``."""
    cuts = [place for place, node in enumerate(row) if node.is_a(*signs)]
    return [row[first + 1 : last] for first, last in zip([-1, *cuts], [*cuts, len(row)], strict=True)]


def trim_row(row: Sequence[TexNode], *signs: str) -> Sequence[TexNode]:
    """``row`` without the ``signs`` at its ends."""
    kept = [place for place, node in enumerate(row) if not node.is_a(*signs)]
    return row[kept[0] : kept[-1] + 1] if kept else []


def has_terms(row: Sequence[TexNode]) -> bool:
    """Whether a plus or a minus stands in ``row``, outside its groups."""
    return any(node.is_a("+", "-") for node in row)


def peek(rest: Sequence[TexNode], ahead: int = 0) -> TexNode:
    return rest[ahead] if ahead < len(rest) else NOTHING


def is_letter(node: TexNode) -> bool:
    return node.kind == "letter" or node.is_a(*LETTERS)


def is_number(row: Sequence[TexNode]) -> bool:
    return all(node.kind == "digit" for node in row)


def bracket_of(node: TexNode) -> TexNode | None:
    """``node`` if it is in round brackets. SymPy puts braces around those of an argument."""
    if node.opens("{") and len(node.children) == 1:
        return bracket_of(node.children[0])
    return node if node.opens("(") else None
