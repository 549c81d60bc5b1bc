"""The subscript of a summation sign, such as k=0..n, k>=0 or 0<=i<j<=n, as ranges that the parser reads."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from typing import NamedTuple, NoReturn

from .source import Source
from .tokens import Token, depths, synthetic_tokens
from .vocabulary import constant, is_function

COMPARISONS = ("<", "<=", ">", ">=")
#: Stands for ".." in a range that was given by inequalities, and so is empty rather than reversed.
BETWEEN = "<..<"


class WrittenRange(NamedTuple):
    variable: Token
    lower: list[Token]
    sign: str
    upper: list[Token]

    def tokens(self) -> list[Token]:
        """As they follow the summand in sum(f, k=0..n)."""
        at = self.variable
        return [
            *synthetic_tokens(at, ","),
            at,
            *synthetic_tokens(at, "="),
            *self.lower,
            *synthetic_tokens(at, self.sign),
            *self.upper,
        ]

    def uses(self, other: WrittenRange) -> bool:
        return any(token.text == other.variable.text for token in self.lower + self.upper)


def ranges_of(source: Source, below: Sequence[Token], above: list[Token]) -> list[WrittenRange]:
    """The ranges that stand ``below`` and ``above`` a summation sign, innermost first."""
    shared = _split_shared_range(below)
    clauses = shared or _split(below, [","])[0]
    if not all(clauses) or (above and len(clauses) > 1 and not shared):
        _refuse(source, below)
    ranges = [found for clause in clauses for found in _clause(source, clause, above)]
    if len({found.variable.text for found in ranges}) < len(ranges):
        _refuse(source, below)
    if any(found.uses(later) for place, found in enumerate(ranges) for later in ranges[place + 1 :]):
        return ranges
    return ranges[::-1]


def _refuse(source: Source, clause: Sequence[Token]) -> NoReturn:
    written = source.quote(clause[0].start, clause[-1].end)
    advice = "give both limits of each variable by itself, as in k=0..n or 0<=k<=n, or write k>=0"
    source.fail(f"cannot read {written} as a range; {advice}", clause[0].start)


def _split(found: Sequence[Token], signs: Collection[str]) -> tuple[list[list[Token]], list[str]]:
    """The parts between those ``signs`` that are in no bracket, and the signs."""
    parts: list[list[Token]] = [[]]
    between = []
    for token, depth in zip(found, depths(found), strict=True):
        if depth == 0 and token.text in signs:
            between.append(token.text)
            parts.append([])
        else:
            parts[-1].append(token)
    return parts, between


def _is_variable(part: Sequence[Token]) -> bool:
    return len(part) == 1 and part[0].kind == "name" and constant(part[0].text) is None


def _has_symbol(part: Sequence[Token]) -> bool:
    return any(_is_variable([token]) and not is_function(token.text) for token in part)


def _between_bars(part: list[Token]) -> list[Token]:
    """The k of |k| or abs(k); nothing for anything else."""
    texts = [token.text for token in part]
    is_absolute = (texts[:-2], texts[-1]) in ((["|"], "|"), (["abs", "("], ")"))
    return part[-2:-1] if is_absolute else []


def _split_shared_range(below: Sequence[Token]) -> list[list[Token]]:
    """One clause for each variable of i,j=1 or of 1<=i,j<=n; none if ``below`` is not of these kinds."""
    parts, signs = _split(below, ["=", *COMPARISONS])
    is_between = len(signs) == 2 and set(signs) <= {"<", "<="}
    if not is_between and len(signs) != 1:
        return []
    listed = parts[is_between]
    names, _ = _split(listed, [","])
    others = [token for part in parts if part is not listed for token in part]
    if len(names) < 2 or not all(map(_is_variable, names)) or any(token.text == "," for token in others):
        return []
    if {token.text for token in others} & {token.text for token in listed}:
        return []
    start = len(parts[0]) + 1 if is_between else 0
    return [[*below[:start], *name, *below[start + len(listed) :]] for name in names]


def _clause(source: Source, clause: list[Token], above: list[Token]) -> list[WrittenRange]:
    """The ranges of one equation or chain of inequalities, outermost first."""
    parts, signs = _split(clause, ["=", "..", *COMPARISONS])
    if not all(parts):
        _refuse(source, clause)
    if [token.text for token in above[1:3]] == [clause[0].text, "="]:  # the upper limit is written k=n
        above = [above[0], *above[3:]]
    if signs in (["<"], ["<="]) and (variable := _between_bars(parts[0])):
        negated = [*synthetic_tokens(parts[1][0], "-", "("), *parts[1], *synthetic_tokens(parts[1][-1], ")")]
        parts, signs = [negated, variable, parts[1]], signs * 2
    if _is_variable(parts[0]) and signs == (["="] if above else ["=", ".."]):
        return [WrittenRange(parts[0][0], parts[1], "..", above or parts[2])]
    if signs and set(signs) <= {">", ">="}:
        parts, signs = parts[::-1], [sign.replace(">", "<") for sign in reversed(signs)]
    elif len(signs) == 1 and _has_symbol(parts[0]):  # k<=n and 2k<=n give k no lower limit
        _refuse(source, clause)
    if len(signs) == 1:
        parts, signs = [*parts, above or synthetic_tokens(clause[-1], "oo")], [*signs, "<="]
    elif above:
        _refuse(source, clause)
    if not signs or not set(signs) <= {"<", "<="} or not all(map(_is_variable, parts[1:-1])):
        _refuse(source, clause)
    lower = _nearest(parts[0], signs[0], upwards=True)
    return [
        WrittenRange(parts[place][0], lower, BETWEEN, _nearest(parts[place + 1], signs[place], upwards=False))
        for place in range(len(signs) - 1, 0, -1)
    ]


def _nearest(bound: list[Token], sign: str, *, upwards: bool) -> list[Token]:
    """The first integer from ``bound`` on, in one direction, that the comparison ``sign`` allows."""
    last, is_strict = bound[-1], sign == "<"
    if (value := constant(last.text)) is not None and value.is_infinite:
        return bound
    if not all(map(_keeps_integers, bound)):
        bound = [
            *synthetic_tokens(bound[0], "floor" if upwards == is_strict else "ceiling", "("),
            *bound,
            *synthetic_tokens(last, ")"),
        ]
    return [*bound, *synthetic_tokens(last, "+" if upwards else "-", "1")] if is_strict else bound


def _keeps_integers(token: Token) -> bool:
    if token.kind == "name":
        return constant(token.text) is None and not is_function(token.text)
    return token.text.isdigit() or token.text in ("+", "-", "*", "(", ")")
