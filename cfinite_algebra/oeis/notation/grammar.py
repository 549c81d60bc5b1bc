"""The parser of ``text``, with contributors' names, infix "mod", and a choice where it would refuse an ambiguity."""

from __future__ import annotations

import re
from collections.abc import Mapping

import sympy as sp

from ...errors import CFiniteError, UnsupportedError, shown
from ...terms.term import Definition
from ...text.conditions import BranchParser
from ...text.guards import FUNCTIONS, power
from ...text.operators import Extent
from ...text.parser import Parser, predefined
from ...text.recurrences import read_recurrence
from ...text.source import Source
from ...text.tokens import Token, closing
from ...text.vocabulary import A_NUMBER, PIECEWISE, PRODUCTS, SUMS
from . import functions
from .choices import Ambiguity
from .limits import ranged
from .matrices import is_matrix
from .scope import Declared, PassageScope
from .spelling import MODULO, respelled

_MOD = Ambiguity("a + b*c mod d*e + f", ("(a + b*c) mod (d*e), plus f", "a + (b*c mod d)*e + f",
    "(a + b*c) mod (d*e + f)", "a + b*(c mod d)*e + f"))
_LOOSE, _LIKE_TIMES, _LOOSEST, _TIGHT = _MOD.meanings
_FRACTION = Ambiguity("1/2n", ("(1/2)*n", "1/(2*n)"))
_DIVISOR = Ambiguity("a/b c", ("a/(b*c)", "(a/b)*c"))
_SUMMAND = Ambiguity("a summand", ("ending with its variable", "running on over all the terms that follow"))
_WORDS = re.compile(r"[^\W\d_][^\W_]*")
_SEQUENCES = ("fibonacci", "fib", "lucas", "luc", "lucasl", "pell", "jacobsthal")
_INDEXED = (*_SEQUENCES, "chebyshevt", "chebyshevu", "chebyshevs")


def parser_of(
    written: str, scope: PassageScope, values: Mapping[str, sp.Expr] | None = None, within: tuple[str, ...] = ()
) -> ContributorParser:
    """A parser at the start of ``written``. In the bodies of the declarations ``within``, parameters have ``values``."""
    text = respelled(written, scope.declarations, scope.attempt, is_series=scope.variable is not None)
    parser = ContributorParser(Source.of(text), scope, values or {}, within)
    open_ended = [extent for extent in parser.extents if extent.widest > extent.end]
    if any(extent.narrowest == extent.widest for extent in parser.extents):
        scope.attempt.doubts.append("a sum or product may end before its last factor")
    if open_ended and scope.attempt.meaning(_SUMMAND) != _SUMMAND.meanings[0]:
        return ContributorParser(Source.of(_widened(parser.source.plain, open_ended)), scope, values or {}, within)
    scope.attempt.notes.extend(extent.note for extent in parser.extents)
    return parser


def _widened(text: str, extents: list[Extent]) -> str:
    """``text`` with brackets around the widest form of each summand."""
    marks = [(extent.start, "(") for extent in extents] + [(extent.widest, ")") for extent in extents]
    for position, bracket in sorted(marks, reverse=True):
        text = text[:position] + bracket + text[position:]
    return text


class ContributorParser(Parser):
    """Reads one respelled text."""

    def __init__(self, source: Source, scope: PassageScope, values: Mapping[str, sp.Expr], within: tuple[str, ...]):
        self.scope, self.values, self.within = scope, dict(values), within
        words = set(_WORDS.findall(source.plain))
        numbered = {word for word in words if re.fullmatch(A_NUMBER, word) or word.lower() in _SEQUENCES}
        declared = {name for name, (first, *_) in scope.declarations.items() if first.parameters or self._alias(name)}
        subscripted = dict.fromkeys({"a", "F", "L", *numbered, *declared}, sp.Id)
        known = {MODULO, *scope.declarations, *values, *(word for word in words if word.lower() in functions.STANDARD)}
        super().__init__(source, subscripted, {"n", *values}, parameters=known)
        self._index_letters = self._letters_in_indices()

    def _letters_in_indices(self) -> set[str]:
        """The names in the indices of terms and in limits. There, i and e are no constants."""
        letters = set()
        for place, token in enumerate(self.tokens[:-1]):
            if token.text in self.sequences and self.tokens[place + 1].text == "(":
                inside = [inner.text for inner in self.tokens[place + 1 : closing(self.tokens, place + 1)]]
                letters |= set(inside[: inside.index(",")] if "," in inside else inside)
            elif token.text == "..":
                letters |= {self.tokens[place - 1].text, self.tokens[place + 1].text}
        return letters

    def ended(self) -> None:
        """Check that all is read."""
        if self.next.kind != "end":
            self.fail(f"unexpected {self.source.quote(self.next.start, self.next.end)}")

    def expression(self) -> sp.Expr:
        value = super().expression()
        while self.next.text == MODULO:
            self.position += 1
            is_loosest = self.scope.attempt.meaning(_MOD) == _LOOSEST
            value = FUNCTIONS["mod"][0](value, super().expression() if is_loosest else self._product())
            if self.next.text in ("+", "-"):
                value += super().expression()
        return value

    def _product(self) -> sp.Expr:
        factors = [self._signed()]
        while True:
            if self.accept("*"):
                factors.append(self._signed())
            elif self.accept("/"):
                factors.append(power(self._divisor(), sp.S.NegativeOne))
            elif self._starts_factor(self.next):
                factors.append(self._power())
            elif self.next.text == MODULO and (binding := self.scope.attempt.meaning(_MOD)) in (_LIKE_TIMES, _TIGHT):
                self.position += 1
                is_fraction = self.tokens[self.position - 3].text == "/"
                first = -1 if binding == _TIGHT and not is_fraction else 0
                factors[first:] = [FUNCTIONS["mod"][0](sp.Mul(*factors[first:]), self._signed())]
            else:
                return sp.Mul(*factors)

    def _divisor(self) -> sp.Expr:
        """What follows a "/"."""
        is_fraction = self.tokens[self.position - 2].kind == self.next.kind == "number"
        divisor = self._signed()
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
            if token.text.lower() not in functions.OF_MATRICES and any(map(is_matrix, arguments)):
                raise UnsupportedError(f"{shown(token.text)} of a matrix or a list is not read")
            return self._called(token.text, arguments)

    def _is_factor(self, name: str) -> bool:
        """Whether ``name`` before a bracket multiplies it. Undeclared, phi(n) and pi(n) are arithmetic functions."""
        if name in self.bound or name in ("Pi", self.scope.variable):
            return True
        if name in self.sequences or name in ("C", "T", "U", "S") and name not in self.scope.declarations:
            return False
        return name in self.scope.declarations or (name in self.bare and len(name) == 1)

    def _value_of(self, name: str) -> sp.Expr:
        """What a name without arguments means."""
        if name in self.values:
            return self.values[name]
        declarations = [found for found in self.scope.declarations.get(name, ()) if not found.parameters]
        if declarations and name != self.scope.variable:
            return self._expanded(name, declarations, [])
        if re.fullmatch(A_NUMBER, name):
            raise UnsupportedError(f"{name} has no index, so it stands for a constant or a whole sequence")
        is_index = name in self._index_letters or sp.Symbol(name) in self.scope.indices
        if name in functions.CONSTANTS and not (len(name) == 1 and is_index):
            if name in functions.LIKELY_CONSTANTS and not (name == "e" and self.next.text == "^"):
                self.scope.attempt.doubts.append(f"{name} is taken for {functions.LIKELY_CONSTANTS[name]}")
            return functions.CONSTANTS[name]
        is_called = any(a.text == name and b.text == "(" for a, b in zip(self.tokens, self.tokens[1:], strict=False))
        if not re.fullmatch(r"[^\W\d_](?:_?[0-9])?", name):
            raise UnsupportedError(f"{shown(name)!r} is not declared")
        if name in self.sequences and is_called:
            raise UnsupportedError(f"{name} stands both with and without an index")
        return sp.Symbol(name)

    def _alias(self, name: str) -> str | None:
        """The function that ``name`` is declared to be, as in "F = A000045" and "F(n) = A000045"."""
        body = self.scope.declarations[name][0].body if name in self.scope.declarations else ""
        return body if re.fullmatch(A_NUMBER, body) or body.lower() in functions.STANDARD else None

    def _called(self, name: str, arguments: list[sp.Expr]) -> sp.Expr:
        """The value of the function or sequence ``name``."""
        declarations = [found for found in self.scope.declarations.get(name, ()) if found.parameters]
        if alias := self._alias(name):
            name = alias
        elif declarations:
            return self._expanded(name, declarations, arguments)
        if name == "a" or re.fullmatch(A_NUMBER, name):
            return self.scope.term(name, arguments)
        use = name, len(arguments)
        meaning = functions.LETTERS.get(use) or functions.ALIASES.get(name.lower(), name.lower())
        if use in functions.LIKELY_LETTERS:
            meaning = functions.LIKELY_LETTERS[use]
            self.scope.attempt.doubts.append(f"{name} is taken for Chebyshev's polynomial")
        if meaning not in functions.STANDARD:
            raise UnsupportedError(f"the function {shown(name)} is neither declared nor known")
        function, counts = functions.STANDARD[meaning]
        if len(arguments) not in counts:
            raise UnsupportedError(f"{name} is not known with {len(arguments)} argument(s)")
        if meaning in _INDEXED:
            self.scope.indices.update(arguments[0].free_symbols)
        return function(*arguments)

    def _expanded(self, name: str, declarations: list[Declared], arguments: list[sp.Expr]) -> sp.Expr:
        """The value of a declared name. Its body is read anew with the ``arguments``, and so passes all guards."""
        first = declarations[0]
        if name in self.within:
            raise UnsupportedError(f"{shown(name)} is declared in terms of itself")
        if arguments and (len(declarations) > 1 or not first.is_general or re.search(rf"\b{name} ?\(", first.body)):
            if len(arguments) > 1:
                raise UnsupportedError(f"{shown(name)} is declared by cases or by a recurrence in two indices")
            self.scope.indices.update(arguments[0].free_symbols)
            return _recurrent(name, declarations)(arguments[0])
        if len(declarations) > 1:
            raise UnsupportedError(f"{shown(name)} is declared more than once")
        if len(arguments) != len(first.parameters):
            raise UnsupportedError(f"{shown(name)} is declared with {len(first.parameters)} argument(s)")
        outer = {key: value for key, value in self.values.items() if not arguments and value.is_Symbol}
        values = outer | dict(zip(first.parameters, arguments, strict=True))
        parser = parser_of(first.body, self.scope, values, (*self.within, name))
        parser._depth = self._depth + 1
        value = parser.expression()
        parser.ended()
        return value

    def _over_ranges(self, token: Token) -> sp.Expr:
        """Sum(f, k=0..n). The variables hide declared names, and give way to the symbols in arguments."""
        outside = self.values
        taken = {symbol.name for key, value in outside.items() for symbol in value.free_symbols}
        self.values = dict(outside)
        for name in self._own_variables():
            fresh = name
            while fresh in taken or (fresh != name and fresh in self.bare):
                fresh += "1"
            self.values[name] = sp.Symbol(fresh)
        self.expect("(")
        body = self.expression()
        known_indices = set(self.scope.indices)
        while self.accept(","):
            written, lower, upper = self.range()
            variable = self.values[written.name]
            if variable in lower.free_symbols | upper.free_symbols:
                raise UnsupportedError(f"{written} stands in its own limits")
            known_indices |= lower.free_symbols | upper.free_symbols
            body = ranged(sp.Sum if token.text in SUMS else sp.Product, body, variable, lower, upper)
        self.expect(")")
        self.scope.indices.update(known_indices)
        self.values = outside
        return body

    def _own_variables(self) -> list[str]:
        """The variables of the sum whose bracket comes next."""
        names, depth = [], 0
        for place in range(self.position, closing(self.tokens, self.position)):
            depth += {"(": 1, ")": -1}.get(self.tokens[place].text, 0)
            if depth == 1 and self.tokens[place].text == ",":
                names.append(self.tokens[place + 1].text)
        return names


def _recurrent(name: str, declarations: list[Declared]) -> Definition:
    """The sequence that a recurrence and its initial values declare."""
    try:
        definition, _ = read_recurrence(Source.of(", ".join(found.text for found in declarations)), predefined())
    except CFiniteError as error:
        raise UnsupportedError(f"{shown(name)} is not declared by a linear recurrence with initial values") from error
    if not definition.initial or definition.initial.free_symbols or definition.signature.free_symbols:
        raise UnsupportedError(f"the declaration of {shown(name)} leaves its terms open")
    return definition
