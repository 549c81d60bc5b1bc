"""The facts of ``--assume`` and of "for ...", as assumptions on symbols and as bounds. All of them hold at once."""

from __future__ import annotations

import itertools
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple, NoReturn

import sympy as sp

from ..domains.linear import is_linear
from ..errors import InvalidInputError, list_in_words, quote
from ..expressions.binding import integer_symbols, replace_free
from ..expressions.divisibility import ArithmeticPredicate, Gcd
from ..functions import TRIGONOMETRIC, Kind, functions_of
from ..parsing.conditions import PARITIES, clauses
from ..parsing.evaluator import Relation, with_sides
from ..parsing.reader import Reader
from ..parsing.source import Source
from ..parsing.statements import STOP_WORDS
from ..parsing.syntax import Call, ComparisonChain, Property, SyntaxNode
from ..parsing.vocabulary import INDEX_LETTERS

_RANGES = {
    "positive": sp.Interval.open(0, sp.oo),
    "negative": sp.Interval.open(-sp.oo, 0),
    "nonnegative": sp.Interval(0, sp.oo),
    "nonpositive": sp.Interval(-sp.oo, 0),
}
_WEAKER = {"positive": "nonnegative", "negative": "nonpositive"}


class UnusedFact(NamedTuple):
    """A condition that the prover cannot use, such as x != 1, |x| < 1 or m*n > 0."""

    left: sp.Expr
    relation: str
    right: sp.Expr
    quote: str

    @property
    def condition(self) -> sp.Basic:
        return sp.Rel(self.left, self.right, self.relation, evaluate=False)

    def is_met_at(self, point: Mapping[sp.Expr, sp.Expr]) -> bool:
        """Whether it is seen to hold at ``point``, whose symbols may carry assumptions."""
        sides = sp.Tuple(self.left, self.right)
        if sides.atoms(sp.Sum, sp.Product) or not all(isinstance(call, sp.Abs) for call in sides.atoms(sp.Function)):
            return False  # the value might be huge
        if not all(power.exp.is_Rational and abs(power.exp) < 10 for power in sides.atoms(sp.Pow)):
            return False
        left, right = sides.xreplace({sp.Symbol(s.name): value for s, value in point.items() if s.is_Symbol})
        if not (left.is_comparable and right.is_comparable):
            return False
        return sp.Rel(left, right, self.relation) is sp.true


class Assumptions(NamedTuple):
    """What the facts say."""

    #: For each symbol, one that carries its sign and parity.
    renamed: dict[sp.Symbol, sp.Symbol]
    #: For an identity, the linear conditions on the new symbols that are integers.
    where: list[sp.Basic]
    notes: list[str]
    #: For an identity, what the above leave out. A counterexample counts only if it meets these.
    unused: list[UnusedFact]

    def rename(self, claim: sp.Basic) -> sp.Basic:
        """``claim`` in the symbols that carry the assumptions."""
        return with_sides(claim, lambda side: replace_free(side, self.renamed))

    def condition_on(self, sides: sp.Tuple) -> sp.Basic:
        """The conditions of ``where``, without those on a symbol that is neither in ``sides`` nor tied to another."""
        ties = [condition for condition in self.where if len(condition.free_symbols) > 1]
        relevant = sp.Tuple(sides, *ties).free_symbols
        return sp.And(*(condition for condition in self.where if condition.free_symbols <= relevant))


class _Fact(NamedTuple):
    name: str
    #: "real", "integer", "even" or "odd".
    kind: str
    interval: sp.Set
    quote: str
    #: Whether it calls the symbol real in so many words, which overrides the convention for its letter.
    is_explicit: bool = False


def read_assumptions(
    expr: sp.Basic,
    sources: Sequence[Source],
    *,
    remarks: Sequence[Source] = (),
    identity: bool = False,
    counts: Collection[sp.Symbol] = (),
) -> Assumptions:
    """The facts in ``sources`` about the symbols of ``expr``.

    A sum can use only signs and parities: its answer then holds more widely than was asked. An ``identity``
    is decided in just the stated range, with the conventions of print for its letters, as far as the prover can use it.

    ``remarks`` are facts too, but a condition such as x != 1 among them gets a note, as a sum finds those by itself.
    The ``counts`` are at least 0, unless a fact gives more than their parity.
    """
    symbols = {s.name: s for s in expr.atoms(sp.Symbol)}
    loose = {s.name for s in expr.free_symbols} if identity else set()
    read: list[_Fact | UnusedFact] = []
    notes = []
    for source in (*remarks, *sources):
        reader, statements = _parse(source, symbols)
        for statement in statements:
            if source in remarks and _is_found_by_summing(statement):
                written = source.quote(statement.start, statement.end)
                notes.append(f"{written} is not used; the answer states its own conditions")
            else:
                read += _facts_of(statement, reader, symbols, loose)
    read += _usual_facts(counts, read)
    facts = [fact for fact in read if isinstance(fact, _Fact)]
    integers, rows = _integers(expr, identity), _rows(expr) if identity else set()
    by_letter = (_compared_letters(expr) | _in_weights(expr)) - integer_symbols(expr)
    integers |= by_letter
    integers -= {symbols[fact.name] for fact in facts if fact.is_explicit} - integer_symbols(expr)
    declared = integers | rows if identity else integers & by_letter
    result = Assumptions({}, [], notes, [])
    for name, symbol in sorted(symbols.items()):
        own = [fact for fact in facts if fact.name == name]
        if own and symbol not in expr.free_symbols:
            _require_implied_by_limits(expr, symbol, own)
            own = []
        if not own and symbol not in declared:
            continue
        if symbol in declared and not identity and all(fact.kind == "real" for fact in own):
            result.notes.append(f"{quote(name)} is taken to be an integer")
        quotes = list_in_words(dict.fromkeys(fact.quote for fact in own))
        kinds = {fact.kind for fact in own} | ({"integer"} if symbol in integers else set())
        is_integer = bool(kinds - {"real"})
        interval = _common_range(own, kinds, quotes)
        if symbol in rows and interval.inf == -sp.oo and interval.sup > 0:
            interval &= _RANGES["nonnegative"]  # nobody means a negative row of Pascal's triangle
        signs = _signs(interval, is_integer)
        if identity and is_integer and (interval.inf > 1 or interval.sup < -1):
            signs = [_WEAKER[signs[0]]]  # or SymPy would rewrite 0^n, and the verdict would not name the range
        new = result.renamed[symbol] = sp.Symbol(name, **dict.fromkeys([*kinds, *signs], True))
        widest = sp.Intersection(sp.Interval(-sp.oo, sp.oo), *(_RANGES[sign] for sign in signs))
        if is_integer:
            widest = _integer_hull(widest)
        if interval == widest:
            continue
        if not identity:
            result.notes.append(f"of {quotes}, the sum uses only that {quote(name)} is {' and '.join(signs) or 'real'}")
        elif not is_integer:
            narrower = [fact for fact in own if not widest.is_subset(fact.interval)]
            result.unused.extend(bound for fact in narrower for bound in _bounds(fact))
        else:
            if interval.inf != widest.inf:
                result.where.append(sp.Ge(new, interval.inf, evaluate=False))
            if interval.sup != widest.sup:
                result.where.append(sp.Le(new, interval.sup, evaluate=False))
    others = {fact: _as_linear_condition(fact, result.renamed) for fact in read if isinstance(fact, UnusedFact)}
    result.where.extend(condition for condition in others.values() if condition is not None)
    return result._replace(unused=[*(fact for fact in others if others[fact] is None), *result.unused])


def _as_linear_condition(fact: UnusedFact, renamed: Mapping[sp.Symbol, sp.Symbol]) -> sp.Basic | None:
    """``fact`` in the new symbols, if it is a linear condition on integers."""
    integers = {sp.Symbol(new.name): new for new in renamed.values() if new.is_integer}
    condition = sp.Rel(fact.left.xreplace(integers), fact.right.xreplace(integers), fact.relation, evaluate=False)
    return condition if is_linear(condition, integers.values()) else None


def _bounds(fact: _Fact) -> Iterator[UnusedFact]:
    symbol, interval = sp.Symbol(fact.name), fact.interval
    if interval.inf.is_finite:
        yield UnusedFact(symbol, ">" if interval.left_open else ">=", interval.inf, fact.quote)
    if interval.sup.is_finite:
        yield UnusedFact(symbol, "<" if interval.right_open else "<=", interval.sup, fact.quote)


def _free_index_letters(places: Iterable[sp.Basic], expr: sp.Basic) -> set[sp.Symbol]:
    """The letters i to n in the ``places``, without those over which ``expr`` sums."""
    return {s for place in places for s in place.free_symbols & expr.free_symbols if s.name in INDEX_LETTERS}


def _integers(expr: sp.Basic, identity: bool) -> set[sp.Symbol]:
    """The symbols that are integers unasked. An identity also declares i to n in an exponent, a sine or a floor."""
    integers = set(integer_symbols(expr))
    if identity:
        places = [power.exp for power in expr.atoms(sp.Pow, sp.exp)]
        places += expr.atoms(*TRIGONOMETRIC, *functions_of(Kind.PERIODIC, Kind.BINOMIAL))
        integers |= _free_index_letters(places, expr)
    return integers


def _compared_letters(expr: sp.Basic) -> set[sp.Symbol]:
    """The free letters i to n in a condition or a statement, or under abs, gcd and the like."""
    return _free_index_letters(expr.atoms(sp.Rel, ArithmeticPredicate, Gcd, *functions_of(Kind.CASES)), expr)


def _in_weights(expr: sp.Basic) -> set[sp.Symbol]:
    """The free letters i to n in a binomial or a factorial that moves with a summation variable."""
    places = [node for node in expr.atoms(sp.binomial, sp.factorial) if not node.args[-1].is_number]
    moving = [place for place in places if place.free_symbols - expr.free_symbols]
    return _free_index_letters(moving, expr)


def _rows(expr: sp.Basic) -> set[sp.Symbol]:
    """The free symbols at the top of a summed binomial."""
    binomials = [b for inner in expr.atoms(sp.Sum) for b in inner.atoms(sp.binomial) if b.args[1].free_symbols]
    return {s for b in binomials for s in b.args[0].free_symbols if s in expr.free_symbols}


def _refuse(quoted: str) -> NoReturn:
    raise InvalidInputError(f"cannot assume {quoted}; write 'n>=0', '0<n<9', 'x>0' or 'm odd' for a symbol that occurs")


def _parse(source: Source, names: Collection[str]) -> tuple[Reader, list[SyntaxNode]]:
    """The statements of ``source`` about the symbols ``names``, with the reader that evaluates them."""
    try:
        reader = Reader(source, {}, names, stop_words=STOP_WORDS)
        statements = clauses(reader.parser)
        reader.parser.require_end()
    except InvalidInputError:
        _refuse(source.quote())
    return reader, statements


def _is_found_by_summing(statement: SyntaxNode) -> bool:
    """Whether it is a condition such as x != 1 or |x| < 1."""
    match statement:
        case ComparisonChain(sides=(Call(name="abs"), _), signs=("<",) | ("<=",)):
            return True
    return isinstance(statement, ComparisonChain) and "!=" in statement.signs


def _facts_of(
    statement: SyntaxNode, reader: Reader, names: Collection[str], loose: set[str]
) -> list[_Fact | UnusedFact]:
    """The facts in a property of one of the symbols ``names``, or in a chain of comparisons such as 0 <= n < 5."""
    written = reader.source.quote(statement.start, statement.end)
    try:
        subject = reader.evaluate(statement.subject) if isinstance(statement, Property) else None
        relations = reader.relations(statement) if isinstance(statement, ComparisonChain) else []
    except InvalidInputError:
        _refuse(written)
    if relations:
        return [_fact_of_relation(relation, written, names, loose) for relation in relations]
    if not (isinstance(statement, Property) and isinstance(subject, sp.Symbol) and subject.name in names):
        _refuse(written)
    return [
        _Fact(subject.name, "real", _RANGES[word], written)
        if word in _RANGES
        else _Fact(subject.name, word, sp.Interval(-sp.oo, sp.oo), written, word == "real")
        for word in statement.words
    ]


def _fact_of_relation(relation: Relation, written: str, names: Collection[str], loose: set[str]) -> _Fact | UnusedFact:
    """A relation that is no bound on one symbol is refused, unless all its symbols are ``loose``."""
    left, sign, right = relation.left.value, relation.sign, relation.right.value
    compared = {symbol.name for symbol in left.free_symbols | right.free_symbols}
    if strangers := sorted(compared - set(names)):
        raise InvalidInputError(f"cannot assume {written}: {quote(strangers[0])} occurs nowhere else in the input")
    if sign == "=" or not compared:
        _refuse(written)
    small, large = (left, right) if sign[0] == "<" else (right, left)
    is_strict = len(sign) == 1
    if sign != "!=" and large.is_Symbol and (small.is_Rational or small == -sp.oo):
        return _Fact(large.name, "real", sp.Interval(small, sp.oo, left_open=is_strict), written)
    if sign != "!=" and small.is_Symbol and (large.is_Rational or large == sp.oo):
        return _Fact(small.name, "real", sp.Interval(-sp.oo, large, right_open=is_strict), written)
    if not compared <= loose:
        _refuse(written)
    return UnusedFact(left, sign, right, written)


def _usual_facts(counts: Collection[sp.Symbol], stated: list[_Fact | UnusedFact]) -> list[_Fact]:
    """That those ``counts`` are at least 0 of which the ``stated`` facts give at most the parity."""
    named = {fact.name for fact in stated if isinstance(fact, _Fact) and fact.kind not in PARITIES}
    named |= {
        s.name for fact in stated if isinstance(fact, UnusedFact) for s in sp.Tuple(fact.left, fact.right).free_symbols
    }
    names = sorted({symbol.name for symbol in counts} - named)
    return [_Fact(name, "real", _RANGES["nonnegative"], f"'{name} >= 0'") for name in names]


def _common_range(facts: list[_Fact], kinds: set[str], quotes: str) -> sp.Set:
    """The interval in which all ``facts`` hold; for an integer, its finite ends are integers that belong to it."""
    interval = sp.Interval(-sp.oo, sp.oo)
    for fact in facts:
        interval &= fact.interval
    if kinds - {"real"} and not interval.is_empty:
        interval = _integer_hull(interval)
    parities = {PARITIES[kind] for kind in kinds if kind in PARITIES}
    if interval.is_empty or len(parities) > 1 or (interval.is_FiniteSet and parities - {int(interval.inf) % 2}):
        raise InvalidInputError(f"the assumptions contradict each other: no value fits {quotes}")
    return interval


def _integer_hull(interval: sp.Set) -> sp.Set:
    """The smallest interval that holds the integers of ``interval``."""
    lower, upper = sp.ceiling(interval.inf), sp.floor(interval.sup)
    if lower not in interval:
        lower += 1
    if upper not in interval:
        upper -= 1
    return sp.Interval(lower, upper)


def _signs(interval: sp.Set, is_integer: bool) -> list[str]:
    """The strongest of SymPy's assumptions on the sign that hold throughout ``interval``."""
    if interval.inf == interval.sup == 0 and not is_integer:
        return ["nonnegative", "nonpositive"]
    return [sign for sign, allowed in _RANGES.items() if interval & allowed == interval][:1]


def _require_implied_by_limits(expr: sp.Basic, variable: sp.Symbol, facts: list[_Fact]) -> None:
    """A summation variable takes every value in its range, so a fact may only repeat what its lower limit says."""
    limits = [limit for inner in expr.atoms(sp.Sum) for limit in inner.limits if limit[0] == variable]
    for fact, (_, lower, upper) in itertools.product(facts, limits):
        first = lower if lower.is_Integer else -sp.oo
        last = upper if upper.is_Integer else sp.oo
        values = sp.Interval(min(first, last), max(first, last))
        if fact.kind in PARITIES or values & fact.interval != values:
            raise InvalidInputError(
                f"cannot assume {fact.quote}: {quote(variable)} takes every value in its range; change the range"
            )
