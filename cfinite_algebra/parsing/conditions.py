"""The one grammar of conditions and ranges: in a Piecewise, below a summation sign, in a definition and after "for".

::

    condition   = conjunction {"or" conjunction}
    conjunction = test {("and" | "&") test}
    test        = "(" condition ")" | ("Eq" | "Ne") "(" formula "," formula ")" | statement
    clauses     = statement {("," | ";" | "and") statement}          m, n >= 0 is said of each letter
    statement   = comparison | formula ["is"] property... | formula "in" ("Z" | "N" | "R")
    comparison  = formula {sign formula}                             also k = 0..n and n = 0, 1, ...
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, NoReturn, TypeGuard

from .source import Source
from .syntax import (
    Add,
    Brackets,
    Call,
    ComparisonChain,
    Junction,
    Multiply,
    Name,
    Number,
    Property,
    Range,
    Signed,
    SyntaxNode,
    add,
    names_in,
    number_at,
    signed,
    walk,
)
from .tokens import closing
from .vocabulary import constant, is_function

if TYPE_CHECKING:
    from .parser import Parser

INEQUALITIES = ("<", "<=", ">", ">=")
RELATIONS = (*INEQUALITIES, "=", "!=")
#: The signs of k = 0..n.
FROM_TO = ("=", "..")
PARITIES = {"even": 0, "odd": 1}
PROPERTIES = (*PARITIES, "integer", "real", "positive", "negative", "nonnegative", "nonpositive")
#: The words that end a formula in a text that holds conditions.
CONDITION_WORDS = frozenset(["and", "or", "true", "otherwise", "is", "in", *PARITIES])
_SETS = {"Z": ("integer",), "N": ("integer", "nonnegative"), "R": ("real",)}
_NAMED_RELATIONS = {"Eq": "=", "Ne": "!="}


def condition(parser: Parser, read_test: Callable[[Parser], SyntaxNode] | None = None) -> SyntaxNode:
    """Comparisons and properties, or whatever ``read_test`` reads, joined by "and" and "or"."""

    def conjunction(parser: Parser) -> SyntaxNode:
        return _junction(parser, read_test or _test, "and", "&")

    return _junction(parser, conjunction, "or")


def _junction(parser: Parser, read_part: Callable[[Parser], SyntaxNode], *words: str) -> SyntaxNode:
    parts = [read_part(parser)]
    while parser.accept_word(*words):
        parts.append(read_part(parser))
    return Junction(parts[0].start, parts[-1].end, words[0], tuple(parts)) if len(parts) > 1 else parts[0]


def _test(parser: Parser) -> SyntaxNode:
    first = parser.next
    if first.text in _NAMED_RELATIONS:
        parser.position += 1
        parser.expect("(")
        left = parser.expression()
        parser.expect(",")
        right = parser.expression()
        parser.expect(")")
        return ComparisonChain(first.start, parser.end, (left, right), (_NAMED_RELATIONS[first.text],))
    if first.text == "(" and count_tests(parser):
        parser.expect("(")
        inside = condition(parser)
        parser.expect(")")
        return inside
    node = _statement(parser)
    if not isinstance(node, (ComparisonChain, Property)):
        parser.fail("expected a comparison such as j < m")
    for side in node.sides[:-1] if isinstance(node, ComparisonChain) else ():
        if parser.source.plain.startswith("!=", side.end - 1):
            parser.source.fail("a!=b is ambiguous; write a != b, or a! = b", side.end - 1)
    return node


def count_tests(parser: Parser) -> int:
    """The number of comparisons and parities in the bracket that comes next."""
    inside = parser.tokens[parser.position : closing(parser.tokens, parser.position)]
    return sum(token.text in (*RELATIONS, *_NAMED_RELATIONS, *PARITIES) for token in inside)


def clauses(parser: Parser) -> list[SyntaxNode]:
    """Statements that all hold. Those which a list of letters shares have the place of the whole."""
    found: list[SyntaxNode] = []
    while not found or parser.accept_word(",", ";", "and"):
        statement = _statement(parser)
        subjects = statement.children[:1] if isinstance(statement, (ComparisonChain, Property)) else []
        while subjects and found and isinstance(subjects[0], Name) and isinstance(found[-1], Name):
            subjects.insert(0, found.pop())
        found += [_about(subject, replace(statement, start=subjects[0].start)) for subject in subjects] or [statement]
    return found


def _about(subject: SyntaxNode, statement: SyntaxNode) -> SyntaxNode:
    """The same ``statement`` about another ``subject``."""
    if isinstance(statement, ComparisonChain):
        return replace(statement, sides=(subject, *statement.sides[1:]))
    assert isinstance(statement, Property)
    return replace(statement, subject=subject)


def _statement(parser: Parser) -> SyntaxNode:
    """A comparison, a property, or else a mere formula."""
    subject = comparison(parser)
    return subject if isinstance(subject, ComparisonChain) else with_properties(parser, subject)


def with_properties(parser: Parser, subject: SyntaxNode) -> SyntaxNode:
    """The properties that come next, as said of ``subject``; or else that formula itself."""
    if parser.next.text == "in" and (meaning := _SETS.get(parser.tokens[parser.position + 1].text)):
        parser.position += 2
        return Property(subject.start, parser.end, subject, meaning)
    start, words = parser.position, []
    parser.accept_word("is")
    parser.accept_word("a", "an")
    while word := parser.accept_word(*PROPERTIES):
        words.append(word)
    if not words:
        parser.position = start
        return subject
    return Property(subject.start, parser.end, subject, tuple(words))


def comparison(parser: Parser) -> SyntaxNode:
    """A chain of equations and inequalities, or else a mere formula."""
    sides, signs = [parser.expression()], []
    while sign := parser.accept(*RELATIONS, ".."):
        signs.append(sign)
        sides.append(parser.expression())
    if signs == ["="] and isinstance(sides[0], Name) and _accept_counting_on(parser, sides[1]):
        signs = [">="]
    return ComparisonChain(sides[0].start, parser.end, tuple(sides), tuple(signs)) if signs else sides[0]


def _accept_counting_on(parser: Parser, first: SyntaxNode) -> bool:
    """Pass over the ", 1, 2, ..." that follows n = 0, and say whether it is there."""
    if not (isinstance(first, Number) and first.text.isdigit() and len(first.text) < 10):
        return False

    def is_at(position: int, *texts: str) -> bool:
        return tuple(token.text for token in parser.tokens[position : position + len(texts)]) == texts

    position, value = parser.position, int(first.text) + 1
    while is_at(position, ",", str(value)):
        position, value = position + 2, value + 1
    if position == parser.position or not is_at(position, ",", "..", "."):
        return False
    parser.position = position + 3
    return True


# The clauses below a summation sign, such as k=0..n, k>=0 or 0<=i<j<=n, as the ranges of its variables.

_ASCENDING = {"<", "<="}


def ranges_of(source: Source, below: Sequence[SyntaxNode], above: SyntaxNode | None) -> tuple[Range, ...]:
    """The ranges that stand ``below`` and ``above`` a summation sign, innermost first."""
    clauses = _split_shared_bounds(below) or below
    if above and any(clause.start != clauses[0].start for clause in clauses):
        refuse_range(source, below[0].start, below[-1].end)
    ranges = tuple(found for clause in clauses for found in _ranges_of_clause(source, clause, above))
    variables = [found.variable.text for found in ranges]
    if len(set(variables)) < len(ranges):
        refuse_range(source, below[0].start, below[-1].end)
    uses_later = (names_in(found.lower, found.upper) & {*variables[place:]} for place, found in enumerate(ranges, 1))
    return ranges if any(uses_later) else ranges[::-1]


def refuse_range(source: Source, start: int, end: int) -> NoReturn:
    advice = "give both limits of each variable by itself, as in k=0..n or 0<=k<=n, or write k>=0"
    source.fail(f"cannot read {source.quote(start, end)} as a range; {advice}", start)


def is_variable(node: SyntaxNode) -> TypeGuard[Name]:
    return isinstance(node, Name) and constant(node.text) is None


def _split_shared_bounds(clauses: Sequence[SyntaxNode]) -> list[SyntaxNode]:
    """One clause for each variable of 1<=i,j<=n; none if the ``clauses`` are not of this kind."""
    chains = [c for c in clauses if isinstance(c, ComparisonChain) and len(c.signs) == 1 and c.signs[0] in _ASCENDING]
    if len(chains) < max(len(clauses), 2) or chains[1].start != chains[-1].start or chains[0].start == chains[1].start:
        return []
    first, last = chains[0], chains[-1]
    lower, upper = first.sides[0], last.sides[1]
    variables = [first.sides[1], *(chain.sides[0] for chain in chains[1:])]
    if not all(map(is_variable, variables)) or names_in(lower, upper) & names_in(*variables):
        return []
    return [ComparisonChain(first.start, last.end, (lower, own, upper), first.signs + last.signs) for own in variables]


def _ranges_of_clause(source: Source, clause: SyntaxNode, above: SyntaxNode | None) -> list[Range]:
    """The ranges of one equation or chain of inequalities, outermost first."""
    if not isinstance(clause, ComparisonChain):
        refuse_range(source, clause.start, clause.end)
    first = clause.sides[0]
    if isinstance(above, ComparisonChain):  # the upper limit is written k=n
        if above.signs != ("=",) or not is_variable(above.sides[0]) or names_in(above.sides[0]) != names_in(first):
            refuse_range(source, above.start, above.end)
        above = above.sides[1]
    if is_variable(first) and clause.signs == (("=",) if above else FROM_TO):
        return [Range(clause.start, clause.end, first, clause.sides[1], above or clause.sides[2])]
    chain = _as_ascending_chain(clause, above)
    variables = [side for side in chain.sides[1:-1] if is_variable(side)]
    if not set(chain.signs) <= _ASCENDING or not variables or len(variables) < len(chain.sides) - 2:
        refuse_range(source, clause.start, clause.end)
    if above and chain.sides[-1] is not above:
        refuse_range(source, clause.start, clause.end)
    lower = _nearest_integer(chain.sides[0], chain.signs[0], upwards=True)
    uppers = [
        _nearest_integer(side, sign, upwards=False) for side, sign in zip(chain.sides[2:], chain.signs[1:], strict=True)
    ]
    pairs = zip(variables, uppers, strict=True)
    return [Range(clause.start, clause.end, variable, lower, upper, is_set=True) for variable, upper in pairs][::-1]


def _as_ascending_chain(clause: ComparisonChain, above: SyntaxNode | None) -> ComparisonChain:
    """``clause`` in ascending order, with the bounds that |k| < n and k >= 0 imply."""
    sides, signs = clause.sides, clause.signs
    first = sides[0]
    is_single = len(signs) == 1
    if set(signs) <= {">", ">="}:
        sides, signs = sides[::-1], tuple(sign.replace(">", "<") for sign in reversed(signs))
    elif is_single and isinstance(first, Call) and first.name == "abs":
        return replace(clause, sides=(signed("-", sides[1]), *first.arguments[:1], sides[1]), signs=signs * 2)
    elif is_single and any(map(is_variable, walk(first))):  # k<=n and 2k<=n give k no lower limit
        return clause
    if is_single:
        sides, signs = (*sides, above or Name(clause.start, clause.end, "oo")), (*signs, "<=")
    return replace(clause, sides=sides, signs=signs)


def is_infinity(bound: SyntaxNode) -> bool:
    while isinstance(bound, (Signed, Brackets)):
        (bound,) = bound.children
    value = constant(bound.text) if isinstance(bound, Name) else None
    return value is not None and bool(value.is_infinite)


def _nearest_integer(bound: SyntaxNode, sign: str, *, upwards: bool) -> SyntaxNode:
    """The first integer from ``bound`` on, in one direction, that the comparison ``sign`` allows."""
    is_strict = sign == "<"
    if is_infinity(bound):
        return bound
    if not all(map(_keeps_integers, walk(bound))):
        bound = Call(bound.start, bound.end, "floor" if upwards == is_strict else "ceiling", (bound,))
    return add([bound, signed("+" if upwards else "-", number_at(bound, 1))]) if is_strict else bound


def _keeps_integers(node: SyntaxNode) -> bool:
    match node:
        case Number():
            return node.text.isdigit()
        case Call():
            return len(node.arguments) == 1 and not is_function(node.name)
        case Signed():
            return node.sign != "/"
    return is_variable(node) or isinstance(node, (Add, Multiply, Brackets))
