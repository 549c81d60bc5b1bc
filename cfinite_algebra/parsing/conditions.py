"""The branches of a Piecewise in text: Piecewise((1, 0 <= j < m and j != 2), (0, True))."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NoReturn, Protocol

import sympy as sp

from .divisors import Divisor
from .guards import comparison
from .tokens import Token, closing

#: In a text with a Piecewise, these words end an expression.
CONDITION_WORDS = frozenset(["and", "or", "true", "otherwise"])
_RELATIONS = {"<": sp.Lt, "<=": sp.Le, ">": sp.Gt, ">=": sp.Ge, "=": sp.Eq, "!=": sp.Ne}
_NAMED_RELATIONS = {"Eq": sp.Eq, "Ne": sp.Ne}
#: SymPy simplifies the conditions of a Piecewise together, which takes exponential time in their number.
_MOST_COMPARISONS = 8


class Cursor(Protocol):
    """The parser, as far as it is needed here."""

    tokens: list[Token]
    position: int
    divisors: list[Divisor]

    @property
    def next(self) -> Token: ...

    def accept(self, *signs: str) -> str | None: ...

    def expect(self, sign: str) -> None: ...

    def fail(self, message: str, token: Token | None = None) -> NoReturn: ...

    def expression(self) -> sp.Expr: ...


@dataclass(frozen=True)
class BranchParser:
    cursor: Cursor

    def piecewise(self) -> sp.Expr:
        """From the bracket after the name to the one that closes it."""
        cursor = self.cursor
        inside = cursor.tokens[cursor.position : closing(cursor.tokens, cursor.position)]
        count = sum(token.text in (*_RELATIONS, *_NAMED_RELATIONS) for token in inside)
        if count > _MOST_COMPARISONS:
            cursor.fail(f"a Piecewise may hold at most {_MOST_COMPARISONS} comparisons; write it as a sum of several")
        cursor.expect("(")
        branches = [self._branch([])]
        while cursor.accept(","):
            branches.append(self._branch([condition for _, condition in branches]))
        if all(condition is sp.false for _, condition in branches):
            cursor.fail("none of the conditions holds")
        cursor.expect(")")
        return sp.Piecewise(*branches)

    def _branch(self, earlier: list[sp.Basic]) -> tuple[sp.Expr, sp.Basic]:
        divisors = self.cursor.divisors
        self.cursor.expect("(")
        first = len(divisors)
        value = self.cursor.expression()
        own = slice(first, len(divisors))
        self.cursor.expect(",")
        condition = sp.true if self._accept_word("true", "otherwise") else self.alternatives()
        self.cursor.expect(")")
        divisors[own] = [divisor.in_branch(condition & ~sp.Or(*earlier)) for divisor in divisors[own]]
        return value, condition

    def _accept_word(self, *words: str) -> bool:
        is_found = self.cursor.next.text.lower() in words
        self.cursor.position += is_found
        return is_found

    def alternatives(self) -> sp.Basic:
        """A whole condition."""
        parts = [self._requirements()]
        while self._accept_word("or"):
            parts.append(self._requirements())
        return sp.Or(*parts)

    def _requirements(self) -> sp.Basic:
        parts = [self._test()]
        while self._accept_word("and", "&"):
            parts.append(self._test())
        return sp.And(*parts)

    def _test(self) -> sp.Basic:
        cursor = self.cursor
        if cursor.next.text in _NAMED_RELATIONS:
            return self._named_relation()
        if not self._opens_condition():
            return self._comparisons()
        cursor.expect("(")
        condition = self.alternatives()
        cursor.expect(")")
        return condition

    def _opens_condition(self) -> bool:
        """Whether the next token is a bracket that holds a comparison."""
        found, position = self.cursor.tokens, self.cursor.position
        inside = found[position : closing(found, position)] if found[position].text == "(" else []
        return any(token.text in (*_RELATIONS, *_NAMED_RELATIONS) for token in inside)

    def _named_relation(self) -> sp.Basic:
        cursor = self.cursor
        relation = _NAMED_RELATIONS[cursor.next.text]
        cursor.position += 1
        cursor.expect("(")
        left = cursor.expression()
        cursor.expect(",")
        right = cursor.expression()
        cursor.expect(")")
        return comparison(relation, left, right)

    def _comparisons(self) -> sp.Basic:
        """A chain such as 0 <= j < m."""
        cursor = self.cursor
        left, links = cursor.expression(), []
        while sign := cursor.accept(*_RELATIONS):
            before, own = cursor.tokens[cursor.position - 2 : cursor.position]
            if before.text == "!" and own.attached:
                cursor.fail("a!=b is ambiguous; write a != b, or a! = b", before)
            right = cursor.expression()
            links.append(comparison(_RELATIONS[sign], left, right))
            left = right
        if not links:
            cursor.fail("expected a comparison such as j < m")
        return sp.And(*links)
