"""The historic spellings of sums and products, rewritten as Sum_{k=0..n} f; and the ranges that only contributors use.

A variable that an equation fixes gets a range of one value, which ``limits`` then puts in.
"""

from __future__ import annotations

import re
from dataclasses import replace

from ...errors import UnsupportedError, quote
from ...parsing.conditions import FROM_TO, PARITIES
from ...parsing.ranges import is_infinity, is_variable
from ...parsing.source import Source, mask_brackets
from ...parsing.syntax import (
    Add,
    Call,
    ComparisonChain,
    Multiply,
    Name,
    Number,
    Property,
    Signed,
    SyntaxNode,
    add,
    multiply,
    names_in,
    number_at,
    signed,
)
from .brackets import BracketGroup, cut, rewrite_groups, unused_letter
from .choices import Ambiguity, Attempt

_SIGN = re.compile(r"(?<![A-Za-z_])(?:(?P<sum>sum|add|Σ)|product|prod|mul|Π) ?_? ?$", re.IGNORECASE)
_NAME = r"[A-Za-z](?:_?[0-9])?"
_RANGE = re.compile(rf"[=<>|]|\b(?:odd|even)\b|^{_NAME} (?:in|from) ")
_LOWEST = Ambiguity("a range with no lower limit", ("starting at 0", "starting at 1"))


def with_plain_sums(text: str) -> str:
    """``text`` with every sum and product in the spelling that the parser knows."""
    text = re.sub(r"\b(Sum|Product)_([a-z]) ", r"\1_{\2} ", text)
    respelled = rewrite_groups(text, _respell_sum)
    return re.sub(r"((?:Sum|Product)_\{[^{}]*\}) ?[,*]", r"\1 ", respelled)


def _respell_sum(group: BracketGroup) -> str | None:
    sign = _SIGN.search(group.before[-12:])
    if not sign:
        return None
    before = group.before.removesuffix(sign[0])
    name = "Sum" if sign["sum"] else "Product"
    clauses, body = _clauses_and_body(cut(group.inside, r"[,;:]| and | with | for "))
    if body is None and group.after.startswith("^"):
        return f"{before} {name}_{{{group.inside}}}"
    if body is None and not any(map(_is_range, clauses)) and not re.fullmatch(_NAME, group.inside):
        raise UnsupportedError(f"the {name.lower()} of {quote(group.inside)!r} has no range")
    if len(clauses) == 1 and re.fullmatch(_NAME, clauses[0]):
        clauses = [f"{clauses[0]} in Z"]
    head = f"{name}_{{{', '.join(map(_respell_clause, clauses))}}}"
    return f"{before} {head}" if body is None else f"{before}({head} ({body}))"


def _clauses_and_body(parts: list[str]) -> tuple[list[str], str | None]:
    """What says where the variables run, and the summand if it stands in the same bracket."""
    first, *rest = parts
    if re.fullmatch(rf"{_NAME} ?=(?:(?!\.\.| to ).)+", first) and len(rest) in (1, 2) and not _is_range(rest[0]):
        return [f"{first}..{rest[0]}"], rest[1] if rest[1:] else None  # sum(k=0, n, f)
    if rest and not _is_range(first) and "=" not in mask_brackets(first):
        listed = [cut(part[1:-1], ",") for part in rest if re.fullmatch(r"[({]#+[)}]", mask_brackets(part))]
        if len(listed) == len(rest) and all(len(limits) == 3 for limits in listed):  # Sum[f, {k, 0, n}]
            return [f"{variable}={lower}..{upper}" for variable, lower, upper in listed], first
        if not re.fullmatch(_NAME, first) or re.match(rf"{_NAME} ?=", rest[0]):
            return rest, first
    if rest and not _is_range(parts[-1]):
        return parts[:-1], parts[-1]
    return parts, None


def _is_range(part: str) -> bool:
    return bool(_RANGE.search(mask_brackets(part)))


def _respell_clause(clause: str) -> str:
    """A clause in the grammar of ``parsing.conditions``."""
    if re.fullmatch(rf"{_NAME} ?(?:\||divides ).*", clause):
        raise UnsupportedError(f"a sum or product over divisors, {quote(clause)!r}, is not read")
    clause = re.sub(rf"^({_NAME}) ?(?:=|from ) ?(.+) to ", r"\1=\2..", clause)
    return re.sub(rf"^(odd|even) ({_NAME})$", r"\2 \1", clause)


# The clauses below a sign, as trees.


def with_plain_clauses(clauses: list[SyntaxNode], source: Source, attempt: Attempt) -> list[SyntaxNode]:
    """The ``clauses`` as ``parsing.ranges`` takes them, the outermost first."""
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
