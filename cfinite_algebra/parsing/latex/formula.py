"""One formula of LaTeX in keyboard syntax. Every product gets its "*", and every argument its brackets."""

from __future__ import annotations

from collections import deque
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from typing import NoReturn

from ...budget import require
from ..conditions import RELATIONS
from ..source import LINE_BREAK, Source
from .names import call, function_of, spell_name
from .nodes import (
    CONSTANTS,
    FENCES,
    LEADING_WORDS,
    LETTERS,
    NOTHING,
    OPERATORS,
    SEPARATORS,
    SIGNS,
    Rest,
    Snippet,
    TexNode,
    as_index,
    fill_template,
    has_terms,
    is_letter,
    is_number,
    peek,
    snippet_for,
    split,
    trim_row,
)

_FRACTIONS = {r"\frac": "((#)/(#))", r"\over": "((#)/(#))", r"\binom": "binomial(#,#)", r"\choose": "binomial(#,#)"}


def _leaves(row: Sequence[TexNode]) -> list[TexNode]:
    """``row`` without the braces, which do not show in print."""
    return [leaf for node in row for leaf in (_leaves(node.children) if node.opens("{") else [node])]


def _is_derivative(top: Sequence[TexNode], bottom: Sequence[TexNode]) -> bool:
    """Whether a fraction has the look of d/dx, d^2/dx^2 or dF/dx."""
    signs = ("d", r"\partial")
    below = _leaves(bottom)
    if has_terms(top) or has_terms(below) or not below:
        return False
    is_glued = below[0].kind == "name" and len(below[0].text) == 2 and below[0].text[0] == "d"
    is_differential = len(below) > 1 and below[0].text in signs and (is_letter(below[1]) or below[1].kind == "name")
    has_sign = any(node.text in signs or (is_glued and node.text[0] == "d") for node in _leaves(top))
    return (is_glued or is_differential) and has_sign


@dataclass
class Speller:
    """Respells the formulas of one text, and gathers notes on how they were read."""

    source: Source
    sequences: Collection[str]
    notes: list[str] = field(default_factory=list)
    _depth: int = 0

    def quote(self, first: TexNode, last: TexNode | Snippet | None = None) -> str:
        return self.source.quote(first.start, (last or first).end)

    def fail(self, message: str, node: TexNode) -> NoReturn:
        self.source.fail(message, node.start)

    def row(self, row: Sequence[TexNode]) -> list[Snippet]:
        """Formulas with relations or commas between them."""
        row = self._with_bars([node for node in row if not node.is_a(r"\quad")])
        for place, node in enumerate(row):
            if node.is_a(r"\over", r"\choose"):
                if any(other.is_a(r"\over", r"\choose") for other in row[place + 1 :]):
                    self.fail(f"{self.quote(node)} needs braces around its two parts", node)
                return self._fraction(node, row[0].start, row[-1].end, row[:place], row[place + 1 :])
        pieces, first = [], 0
        for place, node in enumerate(row):
            if node.is_a(*SEPARATORS) or node.kind == "joint" or (node.kind == "word" and node.text in ("and", "or")):
                pieces += self._side(row[first:place]) + snippet_for(node, f" {SEPARATORS.get(node.text, node.text)} ")
                first = place + 1
        return pieces + self._side(row[first:])

    def _with_bars(self, row: Sequence[TexNode]) -> list[TexNode]:
        """``row`` with a group for each pair of plain bars. A bar after an operand closes one that is open."""
        rows: list[list[TexNode]] = [[]]
        for node in row:
            if not node.is_a("|"):
                rows[-1].append(node)
            elif len(rows) > 1 and not rows[-1][-1].is_a("|", *SIGNS):
                bar, *inside = rows.pop()
                rows[-1].append(bar._replace(kind="group", text=r"\lvert", end=node.end, children=tuple(inside)))
            else:
                rows.append([node])
        if len(rows) > 1:
            self.fail("unmatched '|'", rows[-1][0])
        return rows[0]

    def _side(self, row: Sequence[TexNode]) -> list[Snippet]:
        """A formula, a remainder or a statement such as "n is even"."""
        if len(row) > 1 and row[-1].kind == "word" and row[-1].text in ("even", "odd"):
            subject = self._terms([node for node in row[:-1] if (node.kind, node.text) != ("word", "is")])
            return fill_template(f"mod(#,2) = {int(row[-1].text == 'odd')}", row[0].start, row[-1].end, subject)
        parts = split(row, r"\bmod")
        if len(parts) == 1:
            return self._terms(row)
        if len(parts) > 2 or has_terms(row) or any(node.is_a(*OPERATORS) for node in row):
            self.fail(r"what does \bmod apply to? Add brackets", row[len(parts[0])])
        dividend, rest = parts
        end = next((place for place, node in enumerate(rest) if node.is_a("*", "/")), len(rest))
        divisor = self._terms(rest[:end])
        if any(piece.text == "*" for piece in divisor) and not (end == 1 and rest[0].kind == "group"):
            self.notes.append(f"the modulus is read as all of {self.quote(rest[0], rest[end - 1])}")
        if rest[end:]:
            self.notes.append(
                rf"\bmod binds as a product does, so {self.quote(rest[end], rest[-1])} is not in the modulus"
            )
        last = row[len(dividend) + end]
        return fill_template("mod(#,#)", row[0].start, last.end, self._terms(dividend), divisor) + self._terms(
            rest[end:]
        )

    def _terms(self, row: Sequence[TexNode]) -> list[Snippet]:
        rest, pieces = deque(row), []
        previous, is_divided = NOTHING, False
        while rest:
            node = rest[0]
            if node.is_a(*SIGNS):
                if node.is_a("*") and peek(rest, 1).is_a("*"):
                    self.fail("unexpected '*'", rest[1])
                pieces += snippet_for(rest.popleft(), node.text)
                is_divided = node.is_a("/") or (is_divided and previous is NOTHING)
                previous = NOTHING
                continue
            if previous is not NOTHING:
                if node.is_a("."):
                    self.fail(r"this dot is no decimal point; write \cdot for a product", node)
                if is_divided:
                    self.fail(r"a/b c is ambiguous; add brackets or a \cdot", node)
                if self._starts_line(node):
                    self.notes.append(f"the line break before {self.quote(node)} is read as a product, as in TeX")
                pieces += snippet_for(node, "*")
            if node.is_a(*OPERATORS):
                pieces += self._operator(rest)
                previous, is_divided = NOTHING, False
                continue
            is_fraction = any(child.is_a(r"\over", r"\choose") for child in node.children)
            if node.opens("{") and has_terms(node.children) and len(row) > 1 and not is_fraction:
                self.notes.append(f"the braces of {self.quote(node)} are read as brackets")
            pieces += self.factor(rest)
            previous = node
        return pieces

    def _starts_line(self, node: TexNode) -> bool:
        """Whether ``node`` is the first in a line of the source."""
        return node.spaced and bool(LINE_BREAK.match(self.source.plain[: node.start].rstrip(" \t")[-1:]))

    def _operator(self, rest: Rest) -> list[Snippet]:
        """A summation sign with its limits. The parser finds the summand."""
        sign = rest.popleft()
        below, above = self.scripts(rest)
        clauses = below.children if below else ()
        if len(clauses) == 2 and clauses[0].is_a(r"\substack"):
            clauses = tuple(node._replace(text=",") if node.is_a(r"\\") else node for node in clauses[1].children)
        if len(clauses) == 3 and clauses[1].is_a(r"\in") and clauses[2].is_a(r"\mathbb{N}"):
            self.notes.append(f"{self.quote(clauses[2])} is taken to start at 0")
            clauses = (clauses[0], clauses[1]._replace(text=">="), clauses[2]._replace(kind="digit", text="0"))
        if sign.is_a(r"\lim") and not above:
            approach = as_index(self.row(clauses))
            return fill_template("lim_{#} ", sign.start, below.end, approach) if below else snippet_for(sign, "lim ")
        if below is None or not any(node.is_a(*RELATIONS) for node in clauses):
            self.fail(f"{self.quote(sign, below)} needs a range, such as _{{k=0}}^{{n}} or _{{k \\ge 0}}", sign)
        pieces = fill_template(OPERATORS[sign.text] + "_{#}", sign.start, below.end, as_index(self.row(clauses)))
        if above:
            is_bare = above.end > below.end and any(node.start == above.start for node in above.children)
            is_joined = not peek(rest).spaced or (peek(rest, 1).spaced and peek(rest, 1).kind == "digit")
            if is_bare and peek(rest).is_a(*SIGNS) and is_joined:
                self.fail("where does the upper limit end? Put it in braces", above)
            pieces += fill_template("^{#}", above.start, above.end, as_index(self.row(above.children)))
        return [*pieces, Snippet(" ", pieces[-1].start, pieces[-1].end)]

    def _argument(self, owner: TexNode, rest: Rest) -> TexNode:
        """As in TeX, a group in braces or else a single character or command; as a group."""
        node = peek(rest)
        is_single = node.kind in ("digit", "letter", "name", "word") or node.is_a(*LETTERS, *CONSTANTS)
        if not is_single and not node.opens("{"):
            self.fail(f"{self.quote(owner)} needs its argument in braces", owner)
        rest.popleft()
        return node._replace(kind="group", text="{", children=(node,)) if is_single else node

    def scripts(self, rest: Rest) -> tuple[TexNode | None, TexNode | None]:
        """The subscript and the superscript that follow, in either order."""
        scripts: dict[str, TexNode] = {}
        while peek(rest).is_a("_", "^"):
            sign = rest.popleft()
            if sign.text in scripts:
                self.fail(f"a second {sign.text!r} needs braces", sign)
            if peek(rest).is_a(r"\frac"):
                parts = (rest.popleft(), self._argument(sign, rest), self._argument(sign, rest))
                rest.appendleft(TexNode("group", "{", parts[0].start, parts[2].end, children=parts))
            is_digit = peek(rest).kind == "digit"
            scripts[sign.text] = self._argument(sign, rest)
            after = peek(rest)
            if is_digit and after.kind == "digit" and not after.spaced:
                self.fail(f"TeX takes only one digit of {self.quote(sign, after)}; add braces", sign)
            if is_digit and after.kind == "letter" and not after.spaced and not peek(rest, 1).is_a("_", "^"):
                self.notes.append(f"in {self.quote(sign, after)}, only the digit is read as the script, as in TeX")
        return scripts.get("_"), scripts.get("^")

    def spell_power(self, base: list[Snippet], above: TexNode | None) -> list[Snippet]:
        if above is None:
            return base
        return fill_template("(#^(#))", base[0].start, max(above.end, base[-1].end), base, self.row(above.children))

    def factor(self, rest: Rest) -> list[Snippet]:
        """Takes one factor from ``rest``, with its power."""
        self._depth += 1
        require("nesting", self._depth, "the nesting of the formula")
        node = rest.popleft()
        if node.opens("{") and len(node.children) == 1 and is_letter(node.children[0]):
            node = node.children[0]  # equation editors write {F}_{k}
        if node.text not in self.sequences and (name := function_of(node)):
            pieces = call(self, node, name, rest)
        elif is_letter(node) or node.kind == "name":
            pieces = spell_name(self, node, rest)
        else:
            pieces = self._primary(node, rest)
        while peek(rest).is_a("!"):
            pieces += snippet_for(rest.popleft(), "!")
        if above := self._exponent(rest):
            pieces += fill_template("^(#)", above.start, above.end, self.row(above.children))
        self._depth -= 1
        return pieces

    def _primary(self, node: TexNode, rest: Rest) -> list[Snippet]:
        if node.kind == "digit" or (node.is_a(".") and peek(rest).kind == "digit"):
            return self._number(node, rest)
        if node.kind == "group":
            return self.group(node)
        if node.is_a(*CONSTANTS):
            return snippet_for(node, CONSTANTS[node.text])
        if node.is_a(r"\frac", r"\binom"):
            top, bottom = self._argument(node, rest), self._argument(node, rest)
            return self._fraction(node, node.start, bottom.end, top.children, bottom.children)
        if node.is_a(r"\sqrt"):
            degree = rest.popleft() if peek(rest).opens("[") else None
            radicand = self._argument(node, rest)
            parts = [self.row(part.children) for part in (radicand, degree) if part]
            return fill_template("((#)^(1/(#)))" if degree else "sqrt(#)", node.start, radicand.end, *parts)
        if node.is_a(r"\dots"):
            self.fail(r"dots do not say which terms are meant; write a \sum or a range", node)
        if node.kind == "word" or node.text[1:2].isalpha():
            self.fail(f"{self.quote(node)} is not supported here", node)
        self.fail(f"unexpected {self.quote(node)}", node)

    def _fraction(
        self, sign: TexNode, start: int, end: int, top: Sequence[TexNode], bottom: Sequence[TexNode]
    ) -> list[Snippet]:
        if any(node.is_a(",") for node in (*top, *bottom)):
            self.fail(f"unexpected ',' in {self.source.quote(start, end)}", sign)
        if sign.is_a(r"\frac", r"\over") and _is_derivative(top, bottom):
            self.fail(f"{self.source.quote(start, end)} looks like a derivative, and those are not supported", sign)
        parts = [self.row(top), self.row(bottom)]
        is_binomial = sign.is_a(r"\binom", r"\choose")
        return fill_template(_FRACTIONS[sign.text], start, end, *(map(as_index, parts) if is_binomial else parts))

    def _number(self, first: TexNode, rest: Rest) -> list[Snippet]:
        digits = [first]
        while peek(rest).kind == "digit" or (peek(rest).is_a(".") and peek(rest, 1).kind == "digit"):
            if rest[0].spaced:
                self.fail(r"two numbers stand side by side; join them, or write \cdot between them", rest[0])
            digits.append(rest.popleft())
        points = [node for node in digits if node.is_a(".")]
        if len(points) > 1:
            self.fail(r"a number has one decimal point at most; write \cdot for a product", points[0])
        if len(digits) > 2 and digits[-2].is_a(".") and first.text != "0" and peek(rest).is_a("^", "!"):
            self.notes.append(rf"{self.quote(first, digits[-1])} is read as a decimal; write \cdot for a product")
        if peek(rest).is_a(r"\frac"):
            ahead = deque(peek(rest, place) for place in (1, 2))
            parts = [self._argument(rest[0], ahead), self._argument(rest[0], ahead)]
            if all(is_number(part.children) for part in parts):
                self.fail(rf"{self.quote(first, parts[1])} may be a mixed number; write + or \cdot in it", first)
        return [Snippet("".join(node.text for node in digits), first.start, digits[-1].end)]

    def group(self, group: TexNode) -> list[Snippet]:
        """A group in brackets, in braces or in an environment."""
        if group.opens(r"\begin{cases}"):
            return self._cases(group)
        if group.opens(r"\begin{pmatrix}"):
            return self._column(group)
        inside = group.children
        if group.opens("[") and any(node.is_a(*RELATIONS) for node in inside):
            self.fail("a condition in square brackets is not read; write the environment cases", group)
        is_quotient = any(node.is_a("/", r"\frac") for node in inside) and not has_terms(inside)
        if group.opens("[", r"\{") and is_quotient:
            self.notes.append(f"{self.quote(group)} is read as plain brackets, with no rounding")
        return fill_template(FENCES.get(group.text, "") + "(#)", group.start, group.end, self.row(inside))

    def _column(self, group: TexNode) -> list[Snippet]:
        """A binomial, as equation editors write it."""
        lines = split(trim_row(group.children, r"\\"), r"\\")
        if len(lines) != 2 or any(node.is_a("&") for node in group.children):
            self.fail("a matrix is not supported here", group)
        self.notes.append("a pmatrix of two rows is read as a binomial")
        return self._fraction(group._replace(kind="command", text=r"\binom"), group.start, group.end, *lines)

    def _cases(self, group: TexNode) -> list[Snippet]:
        branches = []
        for line in filter(None, split(group.children, r"\\")):
            cells = [trim_row(cell, ",", ".", ";", r"\quad") for cell in split(line, "&")]
            if len(cells) != 2 or not all(cells):
                self.fail("a case needs a value, an '&' and a condition", line[0])
            test = [node for node in cells[1] if node.kind != "word" or node.text not in LEADING_WORDS]
            is_last = [node.text for node in test] in (["otherwise"], ["else"])
            condition = snippet_for(test[0], "True") if is_last else self.row(test)
            branches.append(fill_template("(#, #)", line[0].start, line[-1].end, self.row(cells[0]), condition))
        return fill_template(f"Piecewise({', '.join('#' * len(branches))})", group.start, group.end, *branches)

    def _exponent(self, rest: Rest) -> TexNode | None:
        below, above = self.scripts(rest)
        if below:
            self.fail("only a name can have a subscript", below)
        return above
