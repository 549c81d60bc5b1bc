"""A text about new sequences, cut into clauses: chains of equations, and comparisons that give their ranges."""

from __future__ import annotations

import itertools
import re
from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from typing import NamedTuple

import sympy as sp
from sympy.core.function import AppliedUndef

from ..domains import indices
from ..errors import InvalidInputError
from ..expressions.exact import exact
from ..expressions.term import define
from ..sequences.named import predefined_sequences
from .conditions import INEQUALITIES, comparison
from .evaluator import Relation, Side
from .parser import Scope
from .reader import Reader
from .source import Source
from .syntax import ComparisonChain, SyntaxNode
from .tokens import (
    Token,
    closing,
    depths,
    gaps,
    is_set_to_value,
    note_on_new_equation,
    tokens,
    uncalled_names,
    with_equations_apart,
)
from .vocabulary import FUNCTIONS, PIECEWISE, PRODUCTS, SUMS, is_standard_function, may_be_symbol

_LAST_WORDS = ("thereafter", "otherwise")
_LEADING_WORDS = ("with", "and", "where", "for", "all", "any", "every", "if", "when", "then", "else", "given")
_NOUNS = ("values", "value", "terms", "conditions")
_STOP_WORDS = frozenset([*_LAST_WORDS, *_LEADING_WORDS, *_NOUNS, "starting", "from", "initial"])
_PUNCTUATION = (",", ";", ".", ":")
# A range in brackets, or with no comma after it, would otherwise be read as a factor.
_RANGE = re.compile(r"\((?:for )?(\w ?>=? ?-?[0-9]+)\)|\b(\w ?>=? ?-?[0-9]+) (?=[^\W\d])")


class Clauses(NamedTuple):
    #: The text in which the sides have their places.
    source: Source
    #: In the order of the text. A chain has two sides or more.
    parts: list[list[Side] | Relation]
    notes: list[str]


def read_clauses(line: Source, sequences: Scope, names: Collection[str]) -> Clauses:
    """The clauses of ``line``, in which the new sequences ``names`` become undefined functions."""
    source = line.substitute(_RANGE, r", \1\2, ")
    source, notes = with_equations_apart(source, tokens(source), names)
    found = tokens(source)
    _refuse_parity(source, found)
    for name in names:
        define(name, [1], [1], 0)  # checks the name
    reader = Reader(
        source,
        {**sequences, **{name: sp.Function(name) for name in names}},
        uncalled_names(found) & {"n"},
        parameters={parameter for name in names for parameter in _numbered_parameters(found, name)},
        stop_words=_STOP_WORDS,
    )
    parts = list(_parts(reader))
    return Clauses(source, parts, notes + _unmarked_starts(source, parts) + reader.finish())


def _unmarked_starts(source: Source, parts: list[list[Side] | Relation]) -> list[str]:
    """Notes on the equations that follow another with only a space between, as in a(0)=3 2a(n)=a(n-1)."""
    notes = []
    for before, chain in itertools.pairwise(parts):
        are_equations = isinstance(before, list) and isinstance(chain, list)
        if are_equations and not source.plain[before[-1].end : chain[0].start].strip():
            notes.append(note_on_new_equation(source.quote(chain[0].start, chain[0].end)))
    return notes


def _refuse_parity(source: Source, found: Sequence[Token]) -> None:
    for place, token in enumerate(found):
        if token.text not in ("even", "odd") or found[place + 1].text in ("(", "*", "/", "^", "+", "-"):
            continue
        if "name" in (found[place - 1].kind, found[place + 1].kind):
            advice = "write one recurrence, with a term such as Piecewise((1, mod(n, 2) = 0), (0, True)) or (-1)^n"
            source.fail(f"a rule for {token.text!r} indices alone is not read; {advice}", token.start)


def indexed_names(line: Source) -> list[str]:
    """The names that have an index in ``line``, in their order."""
    return list(dict.fromkeys(name for _, name in _indexed_terms(tokens(line))))


def defined_names(line: Source) -> list[str]:
    """The first name with an index in each clause."""
    source = line.substitute(_RANGE, r", \1\2, ")
    found = tokens(source)
    names = dict(_indexed_terms(found))
    spaced = {place for place in gaps(source, found) if place in names and names[place] not in predefined_sequences()}
    counts = Counter(names.values())
    functions = {place for place, name in names.items() if counts[name] == 1 and _is_function_call(found, place)}
    heads, is_open = [], True
    for place, depth in enumerate(depths(found)):
        if depth == 0 and _is_separator(found[place]):
            is_open = True
        elif (is_open and place in names and place not in functions) or (
            place in spaced and is_set_to_value(found, place)
        ):
            heads.append(names[place])
            is_open = False
    return list(dict.fromkeys(heads))


def _is_function_call(found: Sequence[Token], place: int) -> bool:
    """Whether a well-known function stands at ``place``, with no "=" after it that would define it."""
    is_called = is_standard_function(found[place].text) and found[place + 1].text == "("
    return is_called and found[closing(found, place + 1) + 1].text != "="


def factor_names(line: Source) -> set[str]:
    """The names whose bracket holds a term, as in r(1 + a(n)), so that it is no index."""
    found = tokens(line)
    names = dict(_indexed_terms(found))
    calls = [place for place in names if found[place + 1].text == "("]
    return {names[place] for place in calls if not names.keys().isdisjoint(range(place + 2, closing(found, place + 1)))}


def _is_separator(token: Token) -> bool:
    return token.text.lower() in _STOP_WORDS or token.text in _PUNCTUATION


def _indexed_terms(found: Sequence[Token]) -> Iterator[tuple[int, str]]:
    """The places and the names of the terms, whose index is in brackets or a subscript."""
    uncalled = uncalled_names(found)
    for place, (token, following) in enumerate(itertools.pairwise(found)):
        name, _, subscript = token.text.rpartition("_")
        if token.kind != "name" or _is_separator(token):
            continue
        if following.text == "(" and subscript and not (name and subscript in ("n", "k")):
            name = token.text
        elif subscript not in ("", "n", "k") and subscript not in uncalled:
            continue
        is_function = name in (*FUNCTIONS, *SUMS, *PRODUCTS, *PIECEWISE) and name != "C" and not may_be_symbol(name)
        if name and name not in uncalled and not is_function:
            yield place, name


def _numbered_parameters(found: Sequence[Token], name: str) -> set[str]:
    """The parameters such as a0; also a_0, as in a(0) = a_0, unless the text has an a_n or sets an a_0."""
    texts = [token.text for token in found]
    glued = {word for word in texts if re.fullmatch(rf"{name}[0-9]+", word)}
    subscripted = set()
    for place, word in enumerate(texts):
        if re.fullmatch(rf"{name}_[0-9]+", word):
            parameter, following = word, texts[place + 1]
        elif word == f"{name}_" and re.fullmatch(r"\([0-9]+\)", "".join(texts[place + 1 : place + 4])):
            parameter, following = name + texts[place + 2], texts[place + 4]  # a₀
        elif word.startswith(f"{name}_"):
            return glued
        else:
            continue
        if following == "=":
            return glued
        subscripted.add(parameter)
    return glued | subscripted


def _parts(reader: Reader) -> Iterator[list[Side] | Relation]:
    """The chains of equations and the inequalities of a text, in any order, with words or punctuation between."""
    parser = reader.parser
    while parser.next.kind != "end":
        token = parser.next
        if _is_separator(token):
            parser.position += 1
            if token.text.lower() in _NOUNS and parser.next.text in ("", ",", ";", "."):  # or is it a factor?
                parser.fail(f"unexpected {token.text!r}", token)
            continue
        first = parser.position
        clause = comparison(parser)
        if not isinstance(clause, ComparisonChain):
            reader.evaluate(clause)  # a fault in the formula is the better reason to refuse
            parser.refuse_decimal_comma(first - 1)
            parser.fail(f"expected '=' after {parser.source.quote(clause.start, clause.end)}")
        if set(clause.signs) == {"="}:
            yield [_exact_side(reader, formula) for formula in clause.sides]
        else:
            yield from _range_relations(reader, clause)


def _exact_side(reader: Reader, formula: SyntaxNode) -> Side:
    side = reader.side(formula)
    with reader.source.quote_in_errors(side.start, side.end):
        exact(side.value, "a side of the definition")
    return side


def _range_relations(reader: Reader, clause: ComparisonChain) -> list[Relation]:
    """The inequalities of a ``clause`` that is no chain of equations."""
    relations = reader.relations(clause)
    if relations[0].sign != "=" and relations[0].left.value.has(AppliedUndef):
        reader.fail("an inequality does not define a sequence; only equations are solved", clause)
    for relation in relations:
        if relation.sign not in INEQUALITIES:
            reader.fail(f"a range cannot hold {'an' if relation.sign == '=' else 'a'} {relation.sign!r}", clause)
    return relations


def bounds_on(n: sp.Symbol, relations: Sequence[Relation], source: Source) -> tuple[int | None, sp.Expr | None]:
    """The least and the greatest ``n`` that the ``relations`` allow."""
    lower, upper = set(), set()
    for left, sign, right in relations:
        small, large = (left.value, right.value) if sign[0] == "<" else (right.value, left.value)
        gap = int(len(sign) == 1)
        if large == n and small.is_Integer:
            lower.add(int(small) + gap)
        elif small == n and not large.has(n) and indices.is_integral(large, large.free_symbols):
            upper.add(large - gap)
        else:
            clause = source.quote(min(left.start, right.start), max(left.end, right.end))
            raise InvalidInputError(f"cannot use {clause}; write 'for {n} > 2' or the like")
    if len(lower) > 1 or len(upper) > 1:
        raise InvalidInputError(f"{source.quote()} gives one recurrence several ranges for {n}")
    least, most = next(iter(lower), None), next(iter(upper), None)
    if least is not None and most is not None and most.is_Integer and most < least:
        raise InvalidInputError(f"{source.quote()} has an empty range")
    return least, most
