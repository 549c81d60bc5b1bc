"""A definition in clauses: one equation for a(n), initial values and a range. Any of them may be a chain."""

from __future__ import annotations

import itertools
import re

import sympy as sp
from sympy.core.function import AppliedUndef

from ..errors import InvalidInputError, quote
from ..expressions.exact import exact, exact_integer
from ..expressions.printing import text
from ..expressions.term import Definition
from ..sequences.equations import from_equation, unknown_terms
from .clauses import bounds_on, defined_names, read_clauses
from .evaluator import Relation, Side
from .parser import Scope
from .source import Source


def read_recurrence(line: Source, sequences: Scope) -> tuple[Definition, list[str]]:
    """The sequence that the clauses of ``line`` define, and notes on how they were read."""
    names = defined_names(line)
    if not names or "=" not in line.plain:
        raise InvalidInputError(
            f"expected a definition such as 'a(n) = a(n-1) + a(n-2), a(0)=0, a(1)=1': {line.quote()}"
        )
    name = names[0]
    source, clauses, notes = read_clauses(line, sequences, [name])
    chains = [clause for clause in clauses if isinstance(clause, list)]
    ranges = [clause for clause in clauses if isinstance(clause, Relation)]
    initial: dict[int, sp.Expr] = {}
    equations = []
    for sides in chains:
        if any(_is_initial_term(side.value) for side in sides) and not any(_varies(side.value) for side in sides):
            initial = _assign_values(source, initial, sides)
        else:
            equations.append(sides)
    if len(equations) != 1:
        raise InvalidInputError(
            f"a definition needs exactly one equation for {quote(name)}(n), and {line.quote()} has {len(equations)}"
        )
    definition = _solve_chain(source, equations[0], initial, ranges)
    return definition, notes + _misreadings(definition)


def _misreadings(definition: Definition) -> list[str]:
    """Notes on parameters such as a_1 that look like terms of the sequence, and differ from them."""
    notes = []
    for symbol in sorted(definition.signature.free_symbols | definition.initial.free_symbols, key=str):
        if match := re.fullmatch(rf"{definition.name}_([0-9]{{1,9}})", symbol.name):
            terms = dict(enumerate(definition.initial, int(definition.start)))
            if terms.get(int(match[1])) != symbol:
                notes.append(f"{symbol} is read as a symbol; write {definition.name}({match[1]}) for the term")
    return notes


def _is_initial_term(value: sp.Expr) -> bool:
    return isinstance(value, AppliedUndef) and bool(value.args[0].is_number)


def _varies(value: sp.Expr) -> bool:
    """Whether ``value`` holds a term of the new sequence at a symbolic index."""
    return any(term.free_symbols for term in value.atoms(AppliedUndef))


def _assign_values(source: Source, initial: dict[int, sp.Expr], sides: list[Side]) -> dict[int, sp.Expr]:
    """``initial`` with the values that a chain such as a(2) = a(1) = a(0) + 1 = 3 gives."""
    clause = source.quote(sides[0].start, sides[-1].end)
    function = next(side.value.func for side in sides if _is_initial_term(side.value))
    known = {function(index): value for index, value in initial.items()}
    with source.quote_in_errors(sides[0].start, sides[-1].end):
        valued = [side._replace(value=exact(side.value.xreplace(known), "an initial value")) for side in sides]
        targets = [side.value for side in valued if _is_initial_term(side.value)]
        indices = [exact_integer(term.args[0], f"the index of {quote(term)}") for term in targets]
    given = [side for side in valued if not _is_initial_term(side.value)]
    if not given or any(side.value.has(AppliedUndef) for side in given):
        raise InvalidInputError(f"{clause} uses a term that has no value yet")
    for left, right in itertools.pairwise(given):
        if left.value != right.value and _counterexample(source, left, right, {}) is not None:
            link, first, second = source.quote(left.start, right.end), quote(left.value), quote(right.value)
            raise InvalidInputError(f"{link} is false: it gives a term two different values, {first} and {second}")
    return initial | dict.fromkeys(indices, given[0].value)


def _solve_chain(source: Source, sides: list[Side], initial: dict[int, sp.Expr], ranges: list[Relation]) -> Definition:
    """The first link that holds the new sequence defines it. The others must be true wherever that one is used."""
    links = list(itertools.pairwise(sides))
    left, right = next((link for link in links if _varies(link[0].value - link[1].value)), links[0])
    equation = left.value - right.value
    with source.quote_in_errors(left.start, right.end):
        name, n, shifts = unknown_terms(equation)
    least, most = bounds_on(n, ranges, source)
    if most is not None:
        raise InvalidInputError(f"cannot use the upper bound in {source.quote()}; write 'for {n} > 2' or the like")
    with source.quote_in_errors():
        definition = from_equation(equation, initial, least)
    if least is None:
        highest, lowest = max(shifts.values()), min(shifts.values())
        least = int(definition.start) + max(len(initial), highest - lowest) - highest
    index = sp.Symbol(n.name, integer=True)

    def resolved(side: Side) -> Side:
        with source.quote_in_errors(side.start, side.end):
            return side._replace(value=side.value.xreplace({n: index}).replace(sp.Function(name), definition))

    links.remove((left, right))
    for left, right in links:
        point = _counterexample(source, resolved(left), resolved(right), {index: sp.Integer(least)})
        if point is not None:
            where = ", ".join(f"{text(unknown)} = {text(value)}" for unknown, value in point.items())
            message = f"the link {source.quote(left.start, right.end)} is false"
            raise InvalidInputError(f"{message} at {quote(where)}" if where else message)
    return definition


def _counterexample(
    source: Source, left: Side, right: Side, least: dict[sp.Symbol, sp.Expr]
) -> dict[sp.Expr, sp.Expr] | None:
    """A point at which a link of a chain fails; None if it is proved."""
    occurring = [name >= bound for name, bound in least.items() if left.value.has(name) or right.value.has(name)]
    with source.quote_in_errors(left.start, right.end):
        from ..prover.prover import decide  # on first use, to keep the import quick

        return decide(left.value, right.value, where=sp.And(*occurring)).counterexample
