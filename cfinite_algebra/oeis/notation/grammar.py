"""What contributors add to the grammar: an infix "mod", further ranges, and a choice in place of each refusal."""

from __future__ import annotations

import re
from collections.abc import Collection
from dataclasses import replace

import sympy as sp

from ...budget import require
from ...errors import UnsupportedError, quote
from ...parsing import statements
from ...parsing.conditions import FROM_TO, PARITIES, is_infinity, is_variable
from ...parsing.limits import with_limits
from ...parsing.parser import Parser
from ...parsing.source import Source
from ...parsing.syntax import (
    Add,
    Call,
    ComparisonChain,
    Multiply,
    Name,
    Number,
    Property,
    Range,
    Signed,
    SyntaxNode,
    add,
    multiply,
    names_in,
    number_at,
    signed,
)
from ...parsing.tokens import Token
from ...parsing.vocabulary import A_NUMBER
from . import functions
from .brackets import unused_letter
from .scope import Ambiguity, Attempt, PassageScope
from .spelling import MODULO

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

    def __init__(self, source: Source, scope: PassageScope, given: Collection[str], is_statement: bool = False) -> None:
        self.scope, self._attempt = scope, scope.attempt
        words = set(_WORDS.findall(source.plain))
        numbered = {word for word in words if re.fullmatch(A_NUMBER, word) or word.lower() in functions.SEQUENCES}
        declared = {name for name, (first, *_) in scope.declarations.items() if first.parameters or scope.alias(name)}
        subscripted = dict.fromkeys({"a", "F", "L", *numbered, *declared}, sp.Id)
        known = {MODULO, *scope.declarations, *given, *(word for word in words if word.lower() in functions.STANDARD)}
        for stem in re.findall(r"([^\W\d_][^\W_]*)_[({\[](?!\w+[)}\]])", source.plain):
            if stem not in (*subscripted, "Sum", "Product", "lim"):
                raise UnsupportedError(f"the function {quote(stem)} is neither declared nor known")
        has_conditions = "_{" in source.plain or source.plain.endswith(tuple(PARITIES))
        stop_words = ("is", "in", *PARITIES) if has_conditions else ()
        super().__init__(
            source,
            subscripted,
            {"n", *given},
            parameters=known,
            stop_words=statements.STOP_WORDS if is_statement else stop_words,
            notations=statements.NOTATIONS if is_statement else [with_limits] * (scope.variable is None),
        )

    def _starts_term(self, token: Token) -> bool:
        return (token.text == MODULO and token.kind == "name") or super()._starts_term(token)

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
        is_remainder = self.next.text == MODULO and self.next.kind == "name"
        if not is_remainder or (binding := self._attempt.meaning(_MOD)) not in (_LIKE_TIMES, _TIGHT):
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
            factors.append(self.factor())
        return multiply(factors)

    def _starts_factor(self, token: Token) -> bool:
        if token.kind == "number":
            return self.tokens[self.position - 1].text == ")" and self.tokens[self.position + 1].text == "^"
        return token.text != MODULO and super()._starts_factor(token)

    def _is_factor(self, name: str) -> bool:
        """Whether ``name`` before a bracket multiplies it. Undeclared, phi(n) and pi(n) are arithmetic functions."""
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


# The ranges that only contributors use. A variable that an equation fixes gets a range of one value.

_LOWEST = Ambiguity("a range with no lower limit", ("starting at 0", "starting at 1"))


def with_plain_clauses(clauses: list[SyntaxNode], source: Source, attempt: Attempt) -> list[SyntaxNode]:
    """The ``clauses`` as ``parsing.conditions`` takes them, the outermost first."""
    if len(clauses) == 2 and _is_announcement(*clauses):
        clauses = clauses[1:]
    if composed := _compositions(clauses, attempt):
        return composed
    first, last = clauses[0], clauses[-1]
    if len(clauses) == 2 and isinstance(last, Property) and last.words in (("even",), ("odd",)):
        return _every_other(_with_missing_limits(first, attempt), last, source)
    return clauses if len(clauses) > 1 else [_with_missing_limits(first, attempt)]


def _from_to(variable: SyntaxNode, lower: SyntaxNode, upper: SyntaxNode) -> ComparisonChain:
    return ComparisonChain(variable.start, variable.end, (variable, lower, upper), FROM_TO)


def _divide_difference(minuend: SyntaxNode, subtrahend: SyntaxNode, divisor: SyntaxNode) -> SyntaxNode:
    return multiply([add([minuend, signed("-", subtrahend)]), signed("/", divisor)])


def _is_announcement(first: SyntaxNode, second: SyntaxNode) -> bool:
    """Whether the ``first`` clause only names the variable of the ``second``, as in Sum_{k, 0<=k<=n}."""
    if not isinstance(second, ComparisonChain):
        return False
    if isinstance(first, Name):
        return first.text in names_in(*filter(is_variable, second.sides[:-1]))
    return first.start == second.start and names_in(first.children[0]) == names_in(second.sides[0])


def _lowest(attempt: Attempt) -> int:
    return _LOWEST.meanings.index(attempt.meaning(_LOWEST))


def _with_missing_limits(clause: SyntaxNode, attempt: Attempt) -> SyntaxNode:
    """A lone clause, with the limits that "k in Z", "k <= n" and "x = RootOf(p)" leave out."""
    infinity = Name(clause.start, clause.end, "oo")
    match clause:
        case Name():
            return _from_to(clause, signed("-", infinity), infinity)
        case Property(subject=Name() as variable, words=("integer",)):
            return _from_to(variable, signed("-", infinity), infinity)
        case ComparisonChain(sides=(variable, Call(name="RootOf") as roots), signs=("=",)):
            return _from_to(variable, roots, roots)
        case ComparisonChain(sides=(Name(), _), signs=("<",) | ("<=",)):
            return replace(
                clause, sides=(number_at(clause, _lowest(attempt)), *clause.sides), signs=("<=", *clause.signs)
            )
    return clause


def _every_other(clause: SyntaxNode, parity: Property, source: Source) -> list[SyntaxNode]:
    """The ranges for the values within ``clause`` that have the ``parity``."""
    infinity = Name(clause.start, clause.end, "oo")
    match clause:
        case ComparisonChain(sides=(Name() as variable, lower, upper), signs=("=", "..")):
            pass
        case ComparisonChain(sides=(lower, Name() as variable, upper), signs=("<=", "<=")):
            pass
        case ComparisonChain(sides=(Name() as variable, lower), signs=(">=",)):
            upper = infinity
        case _:
            variable = infinity
    if variable is infinity or not isinstance(parity.subject, Name) or parity.subject.text != variable.text:
        written = source.quote(clause.start, clause.end)
        raise UnsupportedError(f"cannot read {written} with {source.quote(parity.start, parity.end)} as a range")
    half = replace(variable, text=unused_letter(source.plain))
    two, remainder = number_at(parity, 2), number_at(parity, PARITIES[parity.words[0]])
    last = upper if is_infinity(upper) else _divide_difference(upper, remainder, two)
    value = add([multiply([two, half]), remainder])
    return [_from_to(half, _divide_difference(lower, remainder, two), last), _from_to(variable, value, value)]


def _compositions(clauses: list[SyntaxNode], attempt: Attempt) -> list[SyntaxNode]:
    """The ranges for "i+2j=n", perhaps with "i,j>=0"; none for clauses of another kind."""
    equations = [
        c for c in clauses if isinstance(c, ComparisonChain) and c.signs == ("=",) and isinstance(c.sides[0], Add)
    ]
    if len(equations) != 1:
        return []
    left, remaining = equations[0].sides
    parts = [part for term in left.children if (part := _variable_and_weight(term))]
    names = [variable.text for variable, _ in parts]
    fixed = next((variable for variable, weight in parts if weight.text == "1"), None)
    if len(set(names)) < len(left.children) or fixed is None or names_in(remaining) & set(names):
        return []
    bounds = {_lower_bound(clause) for clause in clauses if clause is not equations[0]}
    allowed = [lowest for lowest in (0, 1) if bounds == {(name, lowest) for name in names}]
    if bounds and not allowed:
        return []
    lowest = number_at(left, allowed[0] if bounds else _lowest(attempt))
    ranges: list[SyntaxNode] = []
    for variable, weight in parts:
        if variable is not fixed:
            ranges.append(_from_to(variable, lowest, _divide_difference(remaining, lowest, weight)))
            remaining = add([remaining, signed("-", multiply([weight, variable]))])
    return [*ranges, _from_to(fixed, remaining, remaining)]


def _variable_and_weight(term: SyntaxNode) -> tuple[Name, Number] | None:
    """The j and the 2 of a ``term`` such as 2j; None for a term of another kind."""
    match term:
        case Signed(sign="+"):
            return _variable_and_weight(term.operand)
        case Name():
            return term, number_at(term, 1)
        case Multiply(factors=(Number() as weight, Name() as variable)) if weight.text.isdigit():
            return variable, weight
    return None


def _lower_bound(clause: SyntaxNode) -> tuple[str, int] | None:
    """The variable and its least value, for a ``clause`` such as j >= 0 or j > 0."""
    match clause:
        case ComparisonChain(sides=(Name() as variable, Number(text="0" | "1") as bound), signs=(">=" | ">" as sign,)):
            return variable.text, int(bound.text) + (sign == ">")
    return None
