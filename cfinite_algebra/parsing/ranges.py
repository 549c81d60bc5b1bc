"""The clauses below a summation sign, such as k=0..n, k>=0 or 0<=i<j<=n, as the ranges of its variables."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import NoReturn, TypeGuard

from .conditions import FROM_TO
from .source import Source
from .syntax import (
    Add,
    Brackets,
    Call,
    ComparisonChain,
    Multiply,
    Name,
    Number,
    Range,
    Signed,
    SyntaxNode,
    add,
    names_in,
    number_at,
    signed,
    walk,
)
from .vocabulary import constant, is_function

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
