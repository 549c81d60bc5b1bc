"""``cfinite solve``."""

from __future__ import annotations

from argparse import Namespace
from collections.abc import Callable, Iterator

import sympy as sp

from ...budget import metered, portion
from ...derivation.closed_term import closed_term
from ...derivation.merging import flatten_piecewise
from ...derivation.shortening import shortest_of
from ...errors import LimitError, UnsupportedError, list_in_words
from ...expressions.exact import fresh_symbol
from ...expressions.printing import definition_text, text
from ...expressions.term import Definition, definitions_in
from ...parsing.definitions import DefiningText
from ...parsing.parser import Scope
from ...parsing.systems import read_system, unknown_names
from ...sequences import explicit
from ...sequences.generating import generating_function
from .. import reading
from ..printing import Companions, Outcome

_TERMS_SHOWN = 10
#: With parameters the terms grow long at once.
_SYMBOLIC_TERMS_SHOWN = 4
#: SymPy takes long to factor a generating function of a higher order.
_MOST_FACTORED = 12


@metered
def run(options: Namespace) -> Outcome:
    sequences, notes = reading.scope(options, options.problem, *options.more)
    # A comment ends with its argument.
    parts = [f"{part}\n" if "#" in part else part for part in (options.problem, *options.more)]
    stated = DefiningText.of(", ".join(parts))
    solutions, constants, own_notes = read_system([stated.line], sequences, unknown_names(stated.line, sequences))
    if constants:
        own_notes.append(f"the conditions leave {list_in_words(constants)} free")
    sequences = {**sequences, **{solution.name: solution for solution in solutions}}
    reports = ["\n".join(_report(solution, solutions, sequences)) for solution in solutions]
    helpers = definitions_in(*(part for solution in solutions for part in solution.parts))
    reports += [f"where {definition_text(helper)}" for helper in helpers if helper not in sequences.values()]
    return Outcome("\n\n".join(reports), notes=notes + stated.remarks + own_notes)


def _report(solution: Definition, solutions: list[Definition], sequences: Scope) -> Iterator[str]:
    """The lines about one solution. A part that cannot be had says why, so that the others are not lost."""
    parts: dict[str, Callable[[], str]] = {
        "recurrence": lambda: definition_text(solution),
        "terms": lambda: _terms(solution),
        "generating function": lambda: _generating_function(solution),
        "closed form": lambda: _closed_form(solution, solutions, sequences),
    }
    for label, part in parts.items():
        try:
            with portion(0.5):
                yield f"{label}: {part()}"
        except (LimitError, UnsupportedError) as error:
            yield f"{label}: not given, as {error}"


def _symbols(solution: Definition) -> sp.Tuple:
    return sp.Tuple(*solution.parts, sp.Symbol(solution.name))


def _terms(solution: Definition) -> str:
    is_numeric = all(part.is_number for part in (*solution.signature, *solution.first_terms()))
    start = int(solution.start)
    places = range(start, start + (_TERMS_SHOWN if is_numeric else _SYMBOLIC_TERMS_SHOWN))
    return f"{solution.name}({start}..{places[-1]}) = {', '.join(map(text, explicit.terms(solution, places)))}"


def _generating_function(solution: Definition) -> str:
    x = fresh_symbol("xztw", _symbols(solution))
    function = generating_function(solution, x)
    if len(solution.first_terms()) <= _MOST_FACTORED and len(text(function)) < 1000:
        function = shortest_of([function, sp.factor(function)])
    return text(function)


def _closed_form(solution: Definition, solutions: list[Definition], sequences: Scope) -> str:
    """The general formula. Its branches follow, each of which applies where no earlier line does."""
    sign = {"nonnegative": True} if solution.start >= 0 else {}
    n = sp.Symbol(fresh_symbol("nkmi", _symbols(solution)).name, integer=True, **sign)
    known = [known for known in sequences.values() if isinstance(known, Definition) and known not in solutions]
    printer = Companions(sequences, sp.S.Zero)
    *branches, (last, _) = flatten_piecewise(closed_term(solution, n, known))
    head = f"{solution.name}({n}) ="
    if not branches:
        return f"{head} {printer.doprint(last)}"
    lines = [f"  {printer.doprint(value)}  if {printer.doprint(condition)}" for value, condition in branches]
    otherwise = "no formula is given" if last == solution(n) else printer.doprint(last)
    return "\n".join([head, *lines, f"  {otherwise}  otherwise"])
