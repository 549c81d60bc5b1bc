"""The parser of ``text``, with contributors' names, infix "mod", and a choice where it would refuse an ambiguity."""

from __future__ import annotations

import itertools
import re
from collections.abc import Mapping

import sympy as sp

from ...errors import UnsupportedError, quote
from ...parsing.conditions import BranchParser
from ...parsing.guards import power
from ...parsing.operators import Extent
from ...parsing.parser import Parser
from ...parsing.ranges import BETWEEN
from ...parsing.source import Source
from ...parsing.tokens import Token, closing
from ...parsing.vocabulary import A_NUMBER, PIECEWISE, PRODUCTS, SUMS
from . import functions
from .calls import CallReader
from .choices import Ambiguity, OutOfReachError
from .limits import geometric, sum_or_product
from .roots import ROOT_OF, root_sum
from .scope import PassageScope
from .spelling import MODULO, respell_formula

_MOD = Ambiguity(
    "a + b*c mod d*e + f",
    ("(a + b*c) mod (d*e), plus f", "a + (b*c mod d)*e + f", "(a + b*c) mod (d*e + f)", "a + b*(c mod d)*e + f"),
)
_LOOSE, _LIKE_TIMES, _LOOSEST, _TIGHT = _MOD.meanings
_FRACTION = Ambiguity("1/2n", ("(1/2)*n", "1/(2*n)"))
_DIVISOR = Ambiguity("a/b c", ("a/(b*c)", "(a/b)*c"))
_SUMMAND = Ambiguity("a summand", ("ending with its variable", "running on over all the terms that follow"))
_WORDS = re.compile(r"[^\W\d_][^\W_]*")


def parser_of(
    written: str, scope: PassageScope, values: Mapping[str, sp.Expr] | None = None, within: tuple[str, ...] = ()
) -> ContributorParser:
    """A parser at the start of ``written``, which is in the declarations ``within``, with their ``values``."""

    def value_of(term: str, point: Mapping[str, sp.Expr]) -> sp.Expr:
        return parser_of(term, scope, {**(values or {}), **point}, within).whole()

    text = respell_formula(written, scope, value_of)
    parser = ContributorParser(Source.of(text), scope, values or {}, within)
    open_ended = [extent for extent in parser.extents if extent.widest > extent.end]
    if any(extent.narrowest == extent.widest for extent in parser.extents):
        scope.attempt.doubts.append("a sum or product may end before its last factor")
    if open_ended and scope.attempt.meaning(_SUMMAND) != _SUMMAND.meanings[0]:
        return ContributorParser(
            Source.of(_bracket_summands(parser.source.plain, open_ended)), scope, values or {}, within
        )
    scope.attempt.notes.extend(extent.note for extent in parser.extents)
    return parser


def _bracket_summands(text: str, extents: list[Extent]) -> str:
    """``text`` with brackets around the widest form of each summand."""
    marks = [(extent.start, "(") for extent in extents] + [(extent.widest, ")") for extent in extents]
    for position, bracket in sorted(marks, reverse=True):
        text = text[:position] + bracket + text[position:]
    return text


class ContributorParser(Parser):
    """Reads one respelled text."""

    def __init__(self, source: Source, scope: PassageScope, values: Mapping[str, sp.Expr], within: tuple[str, ...]):
        self.scope, self.values = scope, dict(values)
        self._calls = CallReader(scope, within, self._inner)
        words = set(_WORDS.findall(source.plain))
        numbered = {word for word in words if re.fullmatch(A_NUMBER, word) or word.lower() in functions.SEQUENCES}
        declared = {name for name, (first, *_) in scope.declarations.items() if first.parameters or scope.alias(name)}
        subscripted = dict.fromkeys({"a", "F", "L", *numbered, *declared}, sp.Id)
        known = {MODULO, *scope.declarations, *values, *(word for word in words if word.lower() in functions.STANDARD)}
        for stem in re.findall(r"([^\W\d_][^\W_]*)_[({\[](?!\w+[)}\]])", source.plain):
            if stem not in (*subscripted, "Sum", "Product"):
                raise UnsupportedError(f"the function {quote(stem)} is neither declared nor known")
        super().__init__(source, subscripted, {"n", *values}, parameters=known)
        self._index_letters = self._letters_in_indices()

    def _inner(self, written: str, values: Mapping[str, sp.Expr], within: tuple[str, ...]) -> sp.Expr:
        """The value of a text that this one refers to."""
        with self._deeper():
            parser = parser_of(written, self.scope, values, within)
            parser._depth = self._depth
            return parser.whole()

    def whole(self) -> sp.Expr:
        """The text as one expression."""
        value = self.expression()
        self.require_end()
        return value

    def _letters_in_indices(self) -> set[str]:
        """The names in the indices of terms and in limits. There, i and e are no constants."""
        letters = set()
        for place, token in enumerate(self.tokens[:-1]):
            if token.text in self.sequences and self.tokens[place + 1].text == "(":
                inside = [inner.text for inner in self.tokens[place + 1 : closing(self.tokens, place + 1)]]
                letters |= set(inside[: inside.index(",")] if "," in inside else inside)
            elif token.text in ("..", BETWEEN):
                letters |= {self.tokens[place - 1].text, self.tokens[place + 1].text}
        return letters

    def require_end(self) -> None:
        """Check that all is read."""
        if self.next.kind != "end":
            self.fail(f"unexpected {self.source.quote(self.next.start, self.next.end)}")

    def expression(self) -> sp.Expr:
        value = super().expression()
        while self.next.text == MODULO:
            self.position += 1
            is_loosest = self.scope.attempt.meaning(_MOD) == _LOOSEST
            value = self._calls.call("Mod", [value, super().expression() if is_loosest else self._product()])
            if self.next.text in ("+", "-"):
                value += super().expression()
        return value

    def _product(self) -> sp.Expr:
        factors = [self._signed_factor()]
        while True:
            if self.accept("*"):
                factors.append(self._signed_factor())
            elif self.accept("/"):
                factors.append(power(self._divisor(), sp.S.NegativeOne))
            elif self._starts_factor(self.next):
                factors.append(self._power())
            elif self.next.text == MODULO and (binding := self.scope.attempt.meaning(_MOD)) in (_LIKE_TIMES, _TIGHT):
                self.position += 1
                is_fraction = self.tokens[self.position - 3].text == "/"
                first = -1 if binding == _TIGHT and not is_fraction else 0
                factors[first:] = [self._calls.call("Mod", [sp.Mul(*factors[first:]), self._signed_factor()])]
            else:
                return sp.Mul(*factors)

    def _divisor(self) -> sp.Expr:
        """What follows a "/"."""
        is_fraction = self.tokens[self.position - 2].kind == self.next.kind == "number"
        divisor = self._signed_factor()
        while self._starts_factor(self.next):
            if self.scope.attempt.meaning(_FRACTION if is_fraction else _DIVISOR) not in ("1/(2*n)", "a/(b*c)"):
                break
            divisor *= self._power()
        return divisor

    def _starts_factor(self, token: Token) -> bool:
        if token.kind == "number":
            return self.tokens[self.position - 1].text == ")" and self.tokens[self.position + 1].text == "^"
        return token.text != MODULO and super()._starts_factor(token)

    def _primary(self) -> sp.Expr:
        token = self.next
        if token.kind != "name":
            return super()._primary()
        self.position += 1
        if self.next.text != "(" or self._is_factor(token.text):
            return self._value_of(token.text)
        with self._deeper():
            if token.text in (*SUMS, *PRODUCTS):
                return self._over_ranges(token)
            if token.text in PIECEWISE:
                return BranchParser(self).piecewise()
            arguments = self._arguments()
            self.expect(")")
            if any(argument.is_infinite for argument in arguments):
                self.fail("the argument is not finite", token)
            return self._calls.call(token.text, arguments)

    def _is_factor(self, name: str) -> bool:
        """Whether ``name`` before a bracket multiplies it. Undeclared, phi(n) and pi(n) are arithmetic functions."""
        if name in self.bound or name in ("Pi", self.scope.variable):
            return True
        if name in self.sequences or (name in ("C", "T", "U", "S") and name not in self.scope.declarations):
            return False
        return name in self.scope.declarations or (name in self.bare and len(name) == 1)

    def _value_of(self, name: str) -> sp.Expr:
        """What a name without arguments means."""
        if name in self.values:
            return self.values[name]
        declarations = [found for found in self.scope.declarations.get(name, ()) if not found.parameters]
        if declarations and name != self.scope.variable:
            variables = {key: value for key, value in self.values.items() if value.is_Symbol}
            return self._calls.constant(name, declarations, variables)
        if re.fullmatch(A_NUMBER, name) and name not in functions.CONSTANTS:
            raise OutOfReachError(f"{name} has no index, so it stands for a constant or a whole sequence")
        is_index = name in self._index_letters or sp.Symbol(name) in self.scope.indices
        if name in functions.CONSTANTS and not (len(name) == 1 and is_index):
            if name in functions.LIKELY_CONSTANTS and not (name == "e" and self.next.text == "^"):
                self.scope.attempt.doubts.append(f"{name} is taken for {functions.LIKELY_CONSTANTS[name]}")
            return functions.CONSTANTS[name]
        is_called = any(a.text == name and b.text == "(" for a, b in itertools.pairwise(self.tokens))
        if not re.fullmatch(r"[^\W\d_](?:_?[0-9])?", name):
            raise UnsupportedError(f"{quote(name)!r} is not declared")
        if name in self.sequences and is_called:
            raise UnsupportedError(f"{name} stands both with and without an index")
        return sp.Symbol(name)

    def _over_ranges(self, token: Token) -> sp.Expr:
        """Sum(f, k=0..n). The variables hide declared names, and give way to the symbols in arguments."""
        if MODULO in self._outline():
            self.scope.attempt.doubts.append("mod is taken for a part of each term, and not of their sum or product")
        outside = self.values
        taken = {symbol.name for value in outside.values() for symbol in value.free_symbols}
        self.values = dict(outside)
        for name in self._own_variables():
            fresh = name
            while fresh in taken or (fresh != name and fresh in self.bare):
                fresh += "1"
            self.values[name] = sp.Symbol(fresh)
        own = {self.values[name] for name in self._own_variables()} - self.scope.indices
        self.expect("(")
        body = self.expression()
        while self.accept(","):
            written, lower, upper = self.range()
            variable = self.values[written.name]
            if variable in lower.free_symbols | upper.free_symbols:
                raise UnsupportedError(f"{written} stands in its own limits")
            self.scope.indices.update(lower.free_symbols | upper.free_symbols)
            if token.text in SUMS and lower == upper and lower.func == ROOT_OF:
                body = root_sum(body, variable, lower.args[0], self.scope.attempt)
            else:
                body = sum_or_product(sp.Sum if token.text in SUMS else sp.Product, body, variable, lower, upper)
        self.expect(")")
        self.scope.indices.difference_update(own)
        self.values = outside
        return body if self.scope.variable is None else geometric(body, sp.Symbol(self.scope.variable))

    def _own_variables(self) -> list[str]:
        """The variables of the sum whose bracket comes next."""
        return [after for text, after in itertools.pairwise(self._outline()) if text == ","]

    def _outline(self) -> list[str]:
        """The tokens in the bracket that comes next, and in no further one."""
        texts, depth = [], 0
        for place in range(self.position, closing(self.tokens, self.position)):
            depth += {"(": 1, ")": -1}.get(self.tokens[place].text, 0)
            if depth == 1:
                texts.append(self.tokens[place].text)
        return texts
