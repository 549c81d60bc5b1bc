"""All fair readings of a passage."""

from __future__ import annotations

import re
from collections import deque
from dataclasses import replace

import sympy as sp

from ...budget import metered, require
from ...errors import CFiniteError, InvalidInputError, LimitError, UnsupportedError, quote
from ...expressions.binding import RANGED
from ...expressions.term import CFiniteTerm
from ...expressions.workarounds import held_over, rebuild
from ...parsing.evaluator import with_sides
from ...parsing.source import mask_brackets
from ...parsing.vocabulary import FUNCTIONS, INDEX_LETTERS
from ..records import Interpretation, Lookup, Passage, Subject
from .brackets import cut, unused_letter
from .functions import ROOT_OF, entrywise, is_matrix
from .reader import ContributorReader
from .scope import Ambiguity, Attempt, OutOfReachError, PassageScope, declared_names

_MOST_ATTEMPTS = 24
_N = sp.Symbol("n")
_DOUBTFUL = Ambiguity("a nearby condition", ("meant for another formula", "meant for this formula"))
_CONGRUENCE = Ambiguity("a = b mod m", ("an equation", "a congruence"))
_MODULUS = re.compile(r"\( ?mod(?:ulo)?\b(?P<modulus>.*)\)")
_BARE_MODULUS = re.compile(r"(?P<chain>.*=[^=]*?) mod(?:ulo)?\b(?P<modulus> ?(?:\w+|\(#*\))(?:\^\w+)?) ?")


@metered
def interpretations(passage: Passage, subject: Subject, lookup: Lookup) -> list[Interpretation]:
    """The fair readings of ``passage``, the likeliest first; or a ``CFiniteError`` that says why there is none.

    A sum keeps its limits as written, also where they are reversed and the author means an empty sum.
    If a fair reading cannot be had, the others carry a doubt.
    """
    parts = (passage.formula, *passage.conditions, *passage.doubtful_conditions, *passage.declarations)
    require("text", 50 * sum(map(len, parts)), "fifty times the length of the formula")
    declarations = declared_names(passage.declarations)
    variable = None if passage.kind == "equation" else passage.variable or _variable_of(passage.formula)
    readings: dict[object, Interpretation] = {}
    errors: list[CFiniteError] = []
    waiting = deque([Attempt()])
    for _ in range(_MOST_ATTEMPTS):
        if not waiting:
            break
        attempt = waiting.popleft()
        try:
            reading = _reading(passage, PassageScope(subject, lookup, declarations, attempt, variable))
            readings.setdefault((reading.sides, reading.conditions), reading)
        except CFiniteError as error:
            errors.append(error)
            if isinstance(error, LimitError):
                break
        except RecursionError:  # SymPy's, as on a Piecewise in the condition of another
            errors.append(InvalidInputError("SymPy cannot build the formula: it recurses too deeply"))
        waiting.extend(attempt.successors())
    if not readings:
        raise errors[0]
    doubts = [f"another reading fails: {error}" for error in errors[:1]]
    doubts += ["it has more readings than were tried"] if waiting else []
    return [replace(reading, doubts=(*reading.doubts, *doubts)) for reading in readings.values()]


def _variable_of(formula: str) -> str:
    """The variable of a generating function that does not name it."""
    letters = re.findall(r"(?<![A-Za-z])[xztqsyuwX](?![A-Za-z])", formula)
    return "x" if "x" in letters or not letters else str(letters[0])


def _reading(passage: Passage, scope: PassageScope) -> Interpretation:
    attempt = scope.attempt
    written = passage.conditions
    if passage.doubtful_conditions and attempt.meaning(_DOUBTFUL) == "meant for this formula":
        written += passage.doubtful_conditions
    everywhere = [match[1] for text in written if (match := re.fullmatch(r"(\w) in Z", text))]
    scope.indices.update(map(sp.Symbol, everywhere))
    conditions = [part for text in written if not text.endswith(" in Z") for part in _condition(text, scope)]
    if passage.is_statement:
        sides = [ContributorReader(passage.formula, scope, is_statement=True).statement(), sp.true]
    else:
        sides = _sides(passage.formula, scope)
    if scope.variable is None and not passage.is_statement and any(map(is_matrix, sides)):
        position = sp.Symbol(unused_letter(" ".join((passage.formula, *written, *passage.declarations))))
        sides, bounds = entrywise(sides, position)
        conditions += bounds
        scope.indices.add(position)
        attempt.notes.extend([f"{position} counts the entries, row by row"] if bounds else [])
    if any(side.has(sp.nan, sp.zoo) or side.is_infinite or is_matrix(side) or side.has(ROOT_OF) for side in sides):
        raise InvalidInputError("a side does not stand for one finite number")
    if scope.variable is None:
        symbols, conditions = _indices(sides, conditions, scope)
    else:
        symbols = (_only_variable(sides, scope.variable),)
    integers = tuple(_with_integers(symbol, scope.variable) for symbol in symbols)
    return Interpretation(
        passage.kind,
        tuple(with_sides(side, lambda formula: _with_integers(formula, scope.variable)) for side in sides),
        integers,
        tuple(_with_integers(condition, scope.variable) for condition in conditions),
        frozenset(symbol for symbol in integers if symbol.name in everywhere),
        tuple(scope.subjects.values()),
        notes=tuple(dict.fromkeys(attempt.notes)),
        doubts=tuple(dict.fromkeys(attempt.doubts)),
    )


def _condition(text: str, scope: PassageScope) -> list[sp.Basic]:
    """The relations that ``text`` states together."""
    scope.indices.update(map(sp.Symbol, re.findall(r"\b[ie]\b", text)))
    condition = ContributorReader(text, scope, {"offset": sp.Integer(scope.subject.offset)}).whole_condition()
    if condition is sp.false:
        raise InvalidInputError(f"the condition {quote(text)!r} never holds")
    is_integral = condition.has(sp.Mod)
    scope.indices.update(symbol for symbol in condition.free_symbols if is_integral or symbol.name in INDEX_LETTERS)
    return [] if condition is sp.true else sorted(sp.And.make_args(condition), key=sp.default_sort_key)


def _sides(formula: str, scope: PassageScope) -> list[sp.Expr]:
    """The sides of a chain. For a congruence, they are the remainders of their differences from the last, and 0."""
    chain, modulus = _congruence(formula.replace("≡", "=="), scope.attempt)
    sides = _readable_sides(chain, scope)
    if len(sides) < 2 and scope.variable is None:
        raise InvalidInputError(f"{quote(formula)!r} is no equation")
    if modulus is None:
        return sides
    divisors = _chain(modulus, scope)
    if scope.variable is not None or len(divisors) > 1:
        raise UnsupportedError(f"the congruence {quote(formula)!r} is not read")
    return [*(FUNCTIONS["mod"][0](side - sides[-1], divisors[0]) for side in sides[:-1]), sp.S.Zero]


def _congruence(formula: str, attempt: Attempt) -> tuple[str, str | None]:
    """The chain and the modulus, if there is one."""
    opening = mask_brackets(formula).rfind("(")
    match = _MODULUS.fullmatch(formula[opening:].rstrip())
    if match and "," not in match["modulus"] and mask_brackets(formula[opening:]).count(")") == 1:
        return formula[:opening].rstrip(", "), match["modulus"]
    match = _BARE_MODULUS.fullmatch(mask_brackets(formula))
    if not match or " mod" in match["chain"]:
        return formula, None
    chain, modulus = formula[: match.end("chain")], formula[match.start("modulus") :]
    is_marked = "==" in match["chain"]
    is_possible = not re.fullmatch(r"\(#*\)", mask_brackets(cut(chain, "=")[-1]))
    if is_marked or (is_possible and attempt.meaning(_CONGRUENCE) == "a congruence"):
        return chain, modulus
    return formula, None


def _readable_sides(chain: str, scope: PassageScope) -> list[sp.Expr]:
    """The sides of ``chain``, without those that are out of reach if enough others remain."""
    sides = cut(chain, r"(?<![<>!])==?")
    needed = 2 if scope.variable is None else 1
    kept = [side for side in sides if _is_in_reach(side, scope)] if len(sides) > needed else sides
    return _chain(" = ".join(kept) if len(kept) >= needed else chain, scope)


def _is_in_reach(side: str, scope: PassageScope) -> bool:
    try:
        _chain(side, _apart(scope))
    except CFiniteError as error:
        if not isinstance(error, OutOfReachError) and "lim_" not in side:
            raise
        scope.attempt.notes.append(f"the side {quote(side)!r} is left out: {error}")
        return False
    return True


def _apart(scope: PassageScope) -> PassageScope:
    """The same names, for a trial that leaves no trace."""
    return replace(scope, attempt=Attempt(scope.attempt.chosen), subjects={}, indices=set(scope.indices))


def _chain(text: str, scope: PassageScope) -> list[sp.Expr]:
    return ContributorReader(text, scope).chain()


def _indices(
    sides: list[sp.Expr], conditions: list[sp.Basic], scope: PassageScope
) -> tuple[tuple[sp.Symbol, ...], list[sp.Basic]]:
    """The free symbols of an equation, which must be evident indices, and the conditions that bear on them."""
    free = set().union(*(side.free_symbols for side in sides))
    if strays := free - scope.indices - {_N}:
        raise UnsupportedError(f"{min(map(str, strays))} is neither declared nor an index")
    if shared := free & {sp.Symbol(limit.args[1].name) for side in sides for limit in side.atoms(sp.Limit)}:
        raise UnsupportedError(f"{min(map(str, shared))} is used outside the limit that runs over it")
    stated = set().union(*(condition.free_symbols for condition in conditions))
    for symbol in sorted(free - {_N}, key=str):
        is_one_sided = len(free) > 1 and sum(symbol in side.free_symbols for side in sides) == 1
        if symbol.name == "p" or (is_one_sided and symbol not in stated):
            scope.attempt.doubts.append(f"{symbol} is taken for any integer")
    linked = set(free)
    for _ in conditions:
        linked = linked.union(*(each.free_symbols for each in conditions if each.free_symbols & linked))
    kept = [condition for condition in conditions if condition.free_symbols & linked]
    if len(kept) < len(conditions) and free:
        scope.attempt.doubts.append("a condition is about a letter that is not free in the formula")
    return tuple(sorted(linked, key=lambda symbol: (symbol != _N, symbol.name))), kept


def _with_integers(expr: sp.Basic, variable: str | None) -> sp.Basic:
    """``expr`` with all its symbols declared integers, except the ``variable`` of a generating function."""
    if expr.is_Symbol:
        return expr if expr.name == variable else sp.Symbol(expr.name, integer=True)
    if not expr.has(sp.Symbol):
        return expr
    if isinstance(expr, sp.Limit):
        return sp.Limit(*(_with_integers(argument, variable) for argument in expr.args[:2]), sp.oo)
    if isinstance(expr, CFiniteTerm):
        return expr.func(*expr.args[:-1], _with_integers(expr.index, variable))
    arguments = [_with_integers(argument, variable) for argument in expr.args]
    if isinstance(expr, RANGED):
        return held_over(expr.func, *arguments)
    try:
        return rebuild(expr, arguments)
    except (TypeError, ValueError, ZeroDivisionError) as error:  # n + I < 1, max(n + I, 1), mod(1, sin(pi*n))
        raise InvalidInputError(f"SymPy cannot build the formula: {quote(error)}") from None


def _only_variable(sides: list[sp.Expr], variable: str) -> sp.Symbol:
    """The ``variable`` of a generating function, which may have no other symbol."""
    if strays := set().union(*(side.free_symbols for side in sides)) - {sp.Symbol(variable)}:
        raise UnsupportedError(f"{min(map(str, strays))} is neither declared nor the variable {variable}")
    return sp.Symbol(variable)
