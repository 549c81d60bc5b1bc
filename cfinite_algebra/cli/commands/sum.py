"""``cfinite sum`` and ``cfinite explain``."""

from __future__ import annotations

from argparse import Namespace
from collections.abc import Callable, Iterator

import sympy as sp

from ...api.derivation import Derivation
from ...api.summation import solve_or_refuse
from ...budget import metered
from ...derivation.cases import Answer
from ...derivation.merging import flatten_piecewise
from ...derivation.problem import Problem, pose
from ...errors import CFiniteError, InvalidInputError, UnsupportedError, quote
from ...explain.document.printers import SafeLatexPrinter
from ...expressions.binding import replace_free
from ...expressions.printing import definition_text, text
from ...expressions.term import definitions_in
from ...expressions.workarounds import held_sum
from ...parsing.evaluator import require_no_pole
from ...parsing.parser import Scope
from ...parsing.tokens import source_of_text
from .. import reading
from ..facts import read_assumptions
from ..printing import Companions, Outcome, write_certificate
from ..reading import integer_argument, without_single_terms
from ..values import with_finite_limits, with_index_bounds


def _pose_sum(options: Namespace) -> tuple[Problem, Scope, list[str]]:
    """The sum, the sequences that were in scope, and notes on how the input was read."""
    sequences, definition_notes = reading.scope(options, options.summand, *options.more)
    summand, limits, sum_notes, facts, symbols, cancelled, is_single = reading.summation(
        options.summand, options.more, sequences
    )
    if not is_single and options.command == "explain":
        raise UnsupportedError(f"{quote(summand)} is not one sum; explain each of its sums by itself")
    ranges = limits if isinstance(limits[0], tuple) else [(limits[0], 0, limits[0])]
    typed = sp.Tuple(held_sum(summand, *ranges), *symbols)
    assumptions = read_assumptions(typed, list(map(source_of_text, options.assume)), remarks=facts)
    for divisor in cancelled:
        require_no_pole(divisor, assumptions.renamed)
    summand, renamed_limits = (replace_free(part, assumptions.renamed) for part in (summand, sp.Tuple(*limits)))
    if summand.has(sp.Limit) and (options.command == "explain" or options.check or options.certificate is not None):
        raise UnsupportedError("a limit is only evaluated here; 'cfinite prove' explains and certifies its value")
    summand = with_finite_limits(summand)
    if len(limits) == 1 and isinstance(limits[0], tuple):
        summand, bound_notes = with_index_bounds(summand, renamed_limits[0])
        sum_notes += bound_notes
    problem = pose(summand, renamed_limits.args, options.method, options.form)
    return problem, sequences, definition_notes + sum_notes + assumptions.notes


@metered
def _solve_sum(options: Namespace) -> tuple[Answer, Scope, list[str]]:
    problem, sequences, notes = _pose_sum(options)
    return solve_or_refuse(problem), sequences, notes


@metered
def _residue(options: Namespace) -> Outcome:
    if options.check or options.certificate is not None:
        raise InvalidInputError("a residue has no cross-checks and no certificate; ask for those with a symbolic limit")
    problem, _, notes = _pose_sum(options)
    if problem.argument is not None:
        raise InvalidInputError("--mod needs a range with integer limits, such as j=1..10^18")
    from ...modular.sums import sum_modulo  # on first use, to keep the start quick

    return Outcome(text(sum_modulo(problem, integer_argument(options.mod, "--mod"))), notes=notes)


def run(options: Namespace) -> Outcome:
    if options.command == "sum" and options.mod is not None:
        return _residue(options)
    answer, sequences, notes = _solve_sum(options)
    derivation, output = Derivation(answer), "latex" if options.latex else "text"
    if options.command == "explain":
        output = options.format or output
        lines = [derivation.explain(output, full=options.full, style=options.style).rstrip("\n")]
    else:
        lines = list(_answer_lines(answer, sequences, options.latex))
    status = 0
    if options.check:
        report = derivation.check()
        lines += [{"latex": "% ", "markdown": "\n    "}.get(output, "") + f"check by {check}" for check in report]
        status = int(any(check.status == "failed" for check in report))
    if options.certificate is not None:
        try:
            write_certificate(options.certificate, derivation.certificate())
        except CFiniteError as error:
            return Outcome("\n".join(lines), 2, str(error), notes)
    return Outcome("\n".join(lines), status, notes=notes)


def _answer_lines(answer: Answer, sequences: Scope, latex: bool) -> Iterator[str]:
    """The general formula on the first line; then its conditions, the other cases and any new sequence."""

    printer = SafeLatexPrinter() if latex else Companions(sequences, answer.problem.summand)

    def written(expr: sp.Basic) -> str:
        return str(printer.doprint(without_single_terms(expr)))

    def cases(part: Answer, given: list[sp.Basic]) -> Iterator[str]:
        if given:
            where = " and ".join(map(written, dict.fromkeys([*given, *part.conditions, *_excluded_cases(part)])))
            yield f"  if {where}: {written(part.general.formula)}"
        for condition, branch in part.small + part.special:
            yield from cases(branch, [*given, condition])

    if latex:
        yield written(answer.result)
    elif answer.merged is not None:
        yield from _region_lines(answer, written)
    else:
        yield written(answer.general.formula)
        if conditions := [*answer.conditions, *_excluded_cases(answer)]:
            yield f"  provided that {' and '.join(map(written, conditions))}"
        yield from cases(answer, [])
    for definition in definitions_in(
        answer.general.formula if answer.merged is None else answer.merged, *answer.conditions
    ):
        if definition not in definitions_in(answer.problem.summand):
            yield f"{'%' if latex else ' '} where {definition_text(definition)}"


def _region_lines(answer: Answer, written: Callable[[sp.Basic], str]) -> Iterator[str]:
    """An answer with several regions. Each line after the first two applies where no earlier one does."""
    for place, (value, condition) in enumerate(flatten_piecewise(answer.result)):
        if place == 0:
            yield written(value)
            yield from [] if condition is sp.true else [f"  provided that {written(condition)}"]
        else:
            where = "" if condition is sp.true else f" if {written(condition)}"
            yield f"  else{where}: {written(value)}"


def _excluded_cases(answer: Answer) -> list[sp.Basic]:
    return [~condition for condition, _ in answer.small]
