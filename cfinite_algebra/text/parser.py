"""Formulas as people type them, parsed by recursive descent. The grammar is in docs/command.md."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterator, Mapping
from contextlib import contextmanager
from typing import NoReturn

import sympy as sp

from ..budget import require
from ..errors import InvalidInputError, shown
from ..sequences.named import named_definitions
from ..terms.term import define
from .functions import CONSTANTS, FUNCTIONS, power, weight
from .tokens import NUMBER_COST, Token, number, tokens

Scope = Mapping[str, Callable[[sp.Expr], sp.Expr]]
_WORDS_OF_TWO_LETTERS = ("pi", "oo", "mu", "nu", "xi", "lo", "hi")


def predefined() -> dict[str, Callable[[sp.Expr], sp.Expr]]:
    """The sequences that every formula may use."""
    return {"F": define("F", [1, 1], [0, 1], 0), "L": define("L", [1, 1], [2, 1], 0), **named_definitions()}


class Parser:
    """Reads one text. ``variables`` are names known to be symbols; ``stop_words`` end an expression."""

    def __init__(
        self, source: str, sequences: Scope, variables: Collection[str] = (), stop_words: Collection[str] = ()
    ) -> None:
        self.source, self.sequences, self.stop_words = source, sequences, stop_words
        self.tokens, self.position = tokens(source), 0
        pairs = list(zip(self.tokens, self.tokens[1:], strict=False))
        self.bare = {*variables, *CONSTANTS, *(a.text for a, b in pairs if a.kind == "name" and b.text != "(")}
        ranges = any(token.text == ".." for token in self.tokens)
        self.bound = {*variables, *(a.text for a, b in pairs if ranges and a.kind == "name" and b.text == "=")}
        self._depth = self._digits = 0

    @property
    def next(self) -> Token:
        return self.tokens[self.position]

    def accept(self, *signs: str) -> str | None:
        if self.next.kind == "sign" and self.next.text in signs:
            self.position += 1
            return self.tokens[self.position - 1].text
        return None

    def expect(self, sign: str) -> None:
        if not self.accept(sign):
            self.fail(f"expected {sign!r}")

    def fail(self, message: str) -> NoReturn:
        where = "at the end" if self.next.kind == "end" else f"at column {self.next.column}"
        raise InvalidInputError(f"{message} {where} of {shown(self.source)!r}")

    def finish(self) -> None:
        if self.next.kind != "end":
            self.fail(f"unexpected {shown(self.next.text, 20)!r}")

    @contextmanager
    def _deeper(self) -> Iterator[None]:
        self._depth += 1
        require("nesting", self._depth, "the nesting of the formula")
        yield
        self._depth -= 1

    def _charged(self, value: sp.Expr) -> sp.Expr:
        self._digits += weight(value)
        require("digits", NUMBER_COST * self._digits // 4, "the cost of the numbers in the formula")
        return value

    def expression(self) -> sp.Expr:
        terms = [self._product()]
        while sign := self.accept("+", "-"):
            terms.append(self._product() if sign == "+" else -self._product())
        return self._finite(sp.Add(*terms)) if len(terms) > 1 else terms[0]

    def _finite(self, value: sp.Expr) -> sp.Expr:
        if (
            value is sp.nan
            or value is sp.zoo
            or ((value.is_Add or value.is_Mul) and sp.oo in map(abs, value.atoms(sp.Number)))
        ):
            self.fail("the value is not finite")
        return value

    def _product(self) -> sp.Expr:
        factors, divided = [self._signed()], False
        while True:
            if sign := self.accept("*", "/"):
                divided = sign == "/"
                factor = self._signed()
                factors.append(power(factor, sp.S.NegativeOne) if divided else factor)
            elif self.next.text == "(" or (self.next.kind == "name" and self.next.text.lower() not in self.stop_words):
                if divided:
                    self.fail("a/b c is ambiguous; add brackets or a '*'")
                factors.append(self._power())
            else:
                return sp.Mul(*factors)

    def _signed(self) -> sp.Expr:
        negative = False
        while sign := self.accept("+", "-"):
            negative ^= sign == "-"
        return -self._power() if negative else self._power()

    def _power(self) -> sp.Expr:
        base = self._charged(self._primary())
        if not self.accept("^"):
            return base
        with self._deeper():
            exponent = self._signed()
        glued = self.tokens[self.position - 1].kind == "number" and self.next.kind == "name" and self.next.attached
        if glued and self.tokens[self.position + 1].text != "(":
            self.fail("a^2n is ambiguous; write a^(2n) or a^2*n")
        if base.is_infinite or exponent.is_infinite:
            self.fail("the value is not finite")
        return self._charged(power(base, exponent))

    def _primary(self) -> sp.Expr:
        token = self.next
        if self.accept("("):
            with self._deeper():
                value = self.expression()
            self.expect(")")
            return value
        if token.kind not in ("number", "name"):
            self.fail("expected a number, a name or a bracket")
        self.position += 1
        if token.kind == "number":
            return number(token.text)
        name = token.text
        is_function = name in self.sequences or name in FUNCTIONS or name in ("sum", "Sum")
        if self.next.text == "(" and name not in self.bound and (is_function or name not in self.bare):
            with self._deeper():
                return self._call(name)
        return self._symbol(name)

    def _symbol(self, name: str) -> sp.Expr:
        if name not in self.bound:
            if name in CONSTANTS:
                return CONSTANTS[name]
            if name in self.sequences:
                self.position -= 1
                self.fail(f"the sequence {shown(name)} needs an index")
            letters = len(name) == 2 and name.isalpha() and name not in _WORDS_OF_TWO_LETTERS
            if letters and any(c in self.bound for c in name):
                self.position -= 1
                self.fail(f"{name} would be one new symbol; write {name[0]}*{name[1]}")
        return sp.Symbol(name)

    def _call(self, name: str) -> sp.Expr:
        if name in ("sum", "Sum") and name not in self.sequences:
            return self._sum()
        if name not in self.sequences and name not in FUNCTIONS:
            self.position -= 1
            self.fail(f"the sequence {shown(name)} is undefined; define it with --let, or write {shown(name)}*(...)")
        self.expect("(")
        arguments = [self.expression()]
        while self.accept(","):
            arguments.append(self.expression())
        function, counts = (self.sequences[name], (1,)) if name in self.sequences else FUNCTIONS[name]
        if len(arguments) not in counts:
            self.fail(f"{shown(name)} takes {' or '.join(map(str, counts))} argument(s), not {len(arguments)},")
        if any(argument.is_infinite for argument in arguments):
            self.fail("the argument is not finite")
        self.expect(")")
        return function(*arguments)

    def _sum(self) -> sp.Expr:
        """sum(f, j=0..n), or SymPy's Sum(f, (j, 0, n))."""
        self.expect("(")
        summand, limits = self.expression(), []
        while self.accept(","):
            limits.append(self.range())
        if not limits:
            self.fail("a sum needs a range such as j=0..n")
        self.expect(")")
        return sp.Sum(summand, *limits)

    def range(self) -> tuple[sp.Symbol, sp.Expr, sp.Expr]:
        bracket = self.accept("(")
        if self.next.kind != "name":
            self.fail("expected a range such as j=0..n")
        variable = sp.Symbol(self.next.text)
        self.position += 1
        self.expect("," if bracket else "=")
        lower = self.expression()
        self.expect("," if bracket else "..")
        upper = self.expression()
        if bracket:
            self.expect(")")
        return variable, lower, upper


def parse(source: str, sequences: Scope, variables: Collection[str] = ()) -> sp.Expr:
    """The whole of ``source`` as one expression."""
    parser = Parser(source, sequences, variables)
    value = parser.expression()
    parser.finish()
    return value
