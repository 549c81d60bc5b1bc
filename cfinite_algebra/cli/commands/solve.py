"""``cfinite solve``."""

from __future__ import annotations

from argparse import Namespace
from collections.abc import Callable, Iterator

import sympy as sp

from ...budget import metered, portion
from ...derivation.closed_term import closed_term, piecewise_binet
from ...derivation.merging import flatten_piecewise
from ...derivation.shortening import shorten_expression, shortest_of
from ...errors import InvalidInputError, LimitError, UnsupportedError, list_in_words
from ...explain.document.printers import SafeLatexPrinter
from ...expressions.exact import fresh_symbol
from ...expressions.printing import definition_text, text
from ...expressions.term import Definition, definitions_in
from ...parsing.definitions import DefiningText
from ...parsing.parser import Scope
from ...parsing.systems import solve_text, unknown_names
from ...sequences import explicit
from ...sequences.generating import generating_function
from ...sequences.solving import SolvedSystem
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
    names = unknown_names(stated.line, sequences)
    solved, own_notes = solve_text([stated.line], sequences, names)
    notes += stated.remarks + own_notes
    if options.explain or options.format:
        return Outcome(_worked_solution(solved, options), notes=notes)
    if options.full:
        raise InvalidInputError("--full belongs to a worked solution; add --explain")
    if solved.constants:
        notes.append(f"the conditions leave {list_in_words(solved.constants)} free")
    solutions = sorted(solved.definitions.values(), key=lambda solution: names.index(solution.name))
    sequences = {**sequences, **{solution.name: solution for solution in solutions}}
    known = [known for known in sequences.values() if isinstance(known, Definition) and known not in solutions]
    if options.latex:
        reports = [_latex(solution, known, options.form) for solution in solutions]
    else:
        reports = ["\n".join(_report(solution, known, sequences, options.form)) for solution in solutions]
    helpers = definitions_in(*(part for solution in solutions for part in solution.parts))
    where = "% where" if options.latex else "where"
    reports += [f"{where} {definition_text(helper)}" for helper in helpers if helper not in sequences.values()]
    return Outcome(("\n" if options.latex else "\n\n").join(reports), notes=notes)


def _worked_solution(solved: SolvedSystem, options: Namespace) -> str:
    from ...derivation.recurrences.solution import work_out  # on first use, to keep the start quick
    from ...explain.document.render import render
    from ...explain.recurrences.solution import recurrence_document

    if options.form != "short":
        raise InvalidInputError("a worked solution ends in the roots of the recurrence, so it takes no --form")
    output = options.format or ("latex" if options.latex else "text")
    return render(recurrence_document(work_out(solved), options.full), output, options.full).rstrip("\n")


def _report(solution: Definition, known: list[Definition], sequences: Scope, form: str) -> Iterator[str]:
    """The lines about one solution. A part that cannot be had says why, so that the others are not lost."""
    parts: dict[str, Callable[[], str]] = {
        "recurrence": lambda: definition_text(solution),
        "terms": lambda: _terms(solution),
        "generating function": lambda: _generating_function(solution),
        "closed form": lambda: _closed_form(solution, known, sequences, form),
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


def _formula(solution: Definition, known: list[Definition], form: str) -> tuple[sp.Symbol, sp.Expr]:
    """An index, and the term at that index in the given ``form``."""
    sign = {"nonnegative": True} if solution.start >= 0 else {}
    n = sp.Symbol(fresh_symbol("nkmi", _symbols(solution)).name, integer=True, **sign)
    if form == "binet":
        return n, piecewise_binet(solution, n)
    shortest = closed_term(solution, n, known)
    return n, shortest if form == "short" else shorten_expression(shortest, form)


def _latex(solution: Definition, known: list[Definition], form: str) -> str:
    n, formula = _formula(solution, known, form)
    return str(SafeLatexPrinter().doprint(sp.Eq(solution(n), formula, evaluate=False)))


def _closed_form(solution: Definition, known: list[Definition], sequences: Scope, form: str) -> str:
    """The general formula. Its branches follow, each of which applies where no earlier line does."""
    n, formula = _formula(solution, known, form)
    printer = Companions(sequences, sp.S.Zero)
    *branches, (last, _) = flatten_piecewise(formula)
    head = f"{solution.name}({n}) ="
    if not branches:
        return f"{head} {printer.doprint(last)}"
    lines = [f"  {printer.doprint(value)}  if {printer.doprint(condition)}" for value, condition in branches]
    otherwise = "no formula is given" if last == solution(n) else printer.doprint(last)
    return "\n".join([head, *lines, f"  {otherwise}  otherwise"])
