"""What contributors add to the grammar: an infix "mod", further ranges, and a choice in place of each refusal."""

from __future__ import annotations

import re
from collections.abc import Collection

import sympy as sp

from ...budget import require
from ...errors import UnsupportedError, quote
from ...parsing.conditions import PARITIES
from ...parsing.parser import Parser
from ...parsing.source import Source
from ...parsing.syntax import Call, Range, Signed, SyntaxNode, add, multiply
from ...parsing.tokens import Token
from ...parsing.vocabulary import A_NUMBER
from . import functions
from .choices import Ambiguity
from .scope import PassageScope
from .spelling import MODULO
from .sums import with_plain_clauses

_MOD = Ambiguity(
    "a + b*c mod d*e + f",
    ("(a + b*c) mod (d*e), plus f", "a + (b*c mod d)*e + f", "(a + b*c) mod (d*e + f)", "a + b*(c mod d)*e + f"),
)
_LOOSE, _LIKE_TIMES, _LOOSEST, _TIGHT = _MOD.meanings
_FRACTION = Ambiguity("1/2n", ("(1/2)*n", "1/(2*n)"))
_DIVISOR = Ambiguity("a/b c", ("a/(b*c)", "(a/b)*c"))
_SUMMAND = Ambiguity("a summand", ("ending with its variable", "running on over all the terms that follow"))
_WORDS = re.compile(r"[^\W\d_][^\W_]*")


def _remainder(dividend: SyntaxNode, modulus: SyntaxNode) -> Call:
    return Call(dividend.start, modulus.end, MODULO, (dividend, modulus))


class ContributorParser(Parser):
    """Builds the trees of one respelled text, in which the names ``given`` have values."""

    def __init__(self, source: Source, scope: PassageScope, given: Collection[str]) -> None:
        self.scope, self._attempt = scope, scope.attempt
        words = set(_WORDS.findall(source.plain))
        numbered = {word for word in words if re.fullmatch(A_NUMBER, word) or word.lower() in functions.SEQUENCES}
        declared = {name for name, (first, *_) in scope.declarations.items() if first.parameters or scope.alias(name)}
        subscripted = dict.fromkeys({"a", "F", "L", *numbered, *declared}, sp.Id)
        known = {MODULO, *scope.declarations, *given, *(word for word in words if word.lower() in functions.STANDARD)}
        for stem in re.findall(r"([^\W\d_][^\W_]*)_[({\[](?!\w+[)}\]])", source.plain):
            if stem not in (*subscripted, "Sum", "Product"):
                raise UnsupportedError(f"the function {quote(stem)} is neither declared nor known")
        has_conditions = "_{" in source.plain or source.plain.endswith(tuple(PARITIES))
        stop_words = ("is", "in", *PARITIES) if has_conditions else ()
        super().__init__(source, subscripted, {"n", *given}, parameters=known, stop_words=stop_words)

    def _starts_term(self, token: Token) -> bool:
        return token.text == MODULO or super()._starts_term(token)

    def join_terms(self, terms: list[SyntaxNode]) -> SyntaxNode:
        """A "mod" that no product has taken applies to all the terms before it."""
        runs: list[list[SyntaxNode]] = [[]]
        for term in terms:
            if isinstance(term, Signed) and term.sign == MODULO:
                runs.append([term.operand])
            else:
                runs[-1].append(term)
        require("nesting", len(runs), "the nesting of the formula")
        tree = add(runs[0])
        for run in runs[1:]:
            count = len(run) if self._attempt.meaning(_MOD) == _LOOSEST else 1
            tree = add([_remainder(tree, add(run[:count])), *run[count:]])
        return tree

    def _extend_product(self, factors: list[SyntaxNode]) -> bool:
        if self.next.text != MODULO or (binding := self._attempt.meaning(_MOD)) not in (_LIKE_TIMES, _TIGHT):
            return super()._extend_product(factors)
        self.position += 1
        is_fraction = isinstance(factors[-1], Signed) and factors[-1].sign == "/"
        first = -1 if binding == _TIGHT and not is_fraction else 0
        factors[first:] = [_remainder(multiply(factors[first:]), self._signed_factor())]
        return True

    def _divisor(self) -> SyntaxNode:
        is_fraction = self.tokens[self.position - 2].kind == self.next.kind == "number"
        factors = [self._signed_factor()]
        while self._starts_factor(self.next):
            if self._attempt.meaning(_FRACTION if is_fraction else _DIVISOR) not in ("1/(2*n)", "a/(b*c)"):
                break
            factors.append(self._power())
        return multiply(factors)

    def _starts_factor(self, token: Token) -> bool:
        if token.kind == "number":
            return self.tokens[self.position - 1].text == ")" and self.tokens[self.position + 1].text == "^"
        return token.text != MODULO and super()._starts_factor(token)

    def _is_factor(self, name: str) -> bool:
        """Undeclared, phi(n) and pi(n) are arithmetic functions."""
        if name in self.bound or name in ("Pi", self.scope.variable):
            return True
        if name in self.sequences or (name in ("C", "T", "U", "S") and name not in self.scope.declarations):
            return False
        return name in self.scope.declarations or (name in self.bare and len(name) == 1)

    def _check_name(self, token: Token, is_called: bool) -> None:
        """Any name may be declared, with or without arguments."""

    def _ranges(self, below: list[SyntaxNode], above: SyntaxNode | None) -> tuple[Range, ...]:
        return super()._ranges(below if above else with_plain_clauses(below, self.source, self._attempt), above)

    def runs_on(self) -> bool:
        return self._attempt.meaning(_SUMMAND) != _SUMMAND.meanings[0]
