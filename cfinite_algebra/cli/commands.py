"""What each subcommand does. Each returns its whole output, so that an error never leaves half of one."""

from __future__ import annotations

import itertools
import json
from argparse import Namespace
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

import sympy as sp

from ..api.derivation import Derivation
from ..api.identities import relations
from ..api.verdict import Verdict, verdict_of
from ..budget import metered
from ..certificates.checker import verify
from ..derivation.cases import Record, solve
from ..derivation.merging import flattened
from ..derivation.problem import pose
from ..derivation.shortening import shortened
from ..errors import CFiniteError, InvalidInputError, shown
from ..explain.printers import SafeLatexPrinter
from ..functions import SUPPORTED
from ..identities.prover import decide
from ..sequences.guessing import guessed
from ..terms.binding import held_sum, replaced
from ..terms.printing import TextPrinter, definition_text, text
from ..terms.term import definitions_in
from ..text.files import terms_from_text
from ..text.parser import Scope, predefined
from ..text.source import Source
from ..text.symbols import lookalike_note
from ..text.vocabulary import LOOKALIKES
from . import reading
from .facts import Assumptions, assumed


class Outcome(NamedTuple):
    output: str
    status: int = 0
    #: For standard error.
    message: str = ""
    #: For standard error too: how the input was read, where that may be a surprise.
    notes: Sequence[str] = ()


class _Companions(TextPrinter):
    """Answers may bring in SymPy's Fibonacci and Lucas numbers, which the command knows as F and L."""

    def __init__(self, sequences: Scope, summand: sp.Expr) -> None:
        super().__init__()
        pairs = [(entry.function, entry.letter) for entry in SUPPORTED.values() if entry.is_companion]
        self.names = {f: name for f, name in pairs if sequences[name] == predefined()[name] and not summand.has(f)}

    def _print_Function(self, term: sp.Expr) -> str:
        return f"{self.names.get(term.func, term.func.__name__)}({self.stringify(term.args, ', ')})"


def run(options: Namespace) -> Outcome:
    actions = {
        "sum": _sum,
        "explain": _sum,
        "prove": _prove,
        "simplify": _simplify,
        "relations": _relations,
        "guess": _guess,
        "verify": _verify,
        "theory": _theory,
    }
    return actions[options.command](options)


@metered
def _solved(options: Namespace) -> tuple[Record, Scope, list[str]]:
    """The answer, the sequences that were in scope, and notes on how the input was read."""
    sequences, definition_notes = reading.scope(options.let)
    summand, limits, sum_notes = reading.summation(options.summand, options.ranges, sequences)
    ranges = limits if isinstance(limits[0], tuple) else [(limits[0], 0, limits[0])]
    assumptions = assumed(held_sum(summand, *ranges), list(map(Source.of, options.assume)))
    summand, renamed_limits = (replaced(part, assumptions.renamed) for part in (summand, sp.Tuple(*limits)))
    record = solve(pose(summand, renamed_limits.args, options.method, options.form))
    return record, sequences, definition_notes + sum_notes + assumptions.notes


def _sum(options: Namespace) -> Outcome:
    record, sequences, notes = _solved(options)
    derivation, output = Derivation(record), "latex" if options.latex else "text"
    if options.command == "explain":
        output = options.format or output
        lines = [derivation.explain(output, full=options.full, style=options.style).rstrip("\n")]
    else:
        lines = list(_answer(record, sequences, options.latex))
    status = 0
    if options.check:
        report = derivation.check()
        lines += [{"latex": "% ", "markdown": "\n    "}.get(output, "") + f"check by {check}" for check in report]
        status = int(any(check.status == "failed" for check in report))
    if options.certificate is not None:
        try:
            _write(options.certificate, json.dumps(derivation.certificate(), indent=None) + "\n")
        except CFiniteError as error:
            return Outcome("\n".join(lines), 2, str(error), notes)
    return Outcome("\n".join(lines), status, notes=notes)


def _write(path: str, content: str) -> None:
    try:
        Path(path).write_text(content, encoding="utf-8")
    except (OSError, ValueError) as error:
        raise InvalidInputError(f"cannot write {shown(path)}: {getattr(error, 'strerror', None) or error}") from None


def _answer(record: Record, sequences: Scope, latex: bool) -> Iterator[str]:
    """The general formula on the first line; then its conditions, the other cases and any new sequence."""

    printer = SafeLatexPrinter() if latex else _Companions(sequences, record.problem.summand)

    def written(expr: sp.Basic) -> str:
        return str(printer.doprint(expr))

    def cases(part: Record, given: list[sp.Basic]) -> Iterator[str]:
        if given:
            where = " and ".join(map(written, dict.fromkeys([*given, *part.conditions, *_excluded(part)])))
            yield f"  if {where}: {written(part.general.formula)}"
        for condition, branch in part.small + part.special:
            yield from cases(branch, [*given, condition])

    if latex:
        yield written(record.result)
    elif record.merged is not None:
        yield from _in_order(record, written)
    else:
        yield written(record.general.formula)
        if conditions := [*record.conditions, *_excluded(record)]:
            yield f"  provided that {' and '.join(map(written, conditions))}"
        yield from cases(record, [])
    for definition in definitions_in(
        record.general.formula if record.merged is None else record.merged, *record.conditions
    ):
        if definition not in definitions_in(record.problem.summand):
            yield f"{'%' if latex else ' '} where {definition_text(definition)}"


def _in_order(record: Record, written: Callable[[sp.Basic], str]) -> Iterator[str]:
    """An answer with several regions. Each line after the first two applies where no earlier one does."""
    for place, (value, condition) in enumerate(flattened(record.result)):
        if place == 0:
            yield written(value)
            yield from [] if condition is sp.true else [f"  provided that {written(condition)}"]
        else:
            where = "" if condition is sp.true else f" if {written(condition)}"
            yield f"  else{where}: {written(value)}"


def _excluded(record: Record) -> list[sp.Basic]:
    return [~condition for condition, _ in record.small]


@metered
def _prove(options: Namespace) -> Outcome:
    """The verdict on each link of a chain. One false link makes it false, even if another cannot be decided."""
    sequences, notes = reading.scope(options.let)
    identity = reading.identity(options.identity, sequences)
    facts = identity.facts + list(map(Source.of, options.assume))
    assumptions = assumed(sp.Tuple(*(side.value for side in identity.sides)), facts, identity=True)
    verdicts, errors = [], []
    for left, right in itertools.pairwise(identity.sides):
        try:
            verdicts.append(_decided(left.value, right.value, assumptions))
        except CFiniteError as error:
            link = identity.source.quote(left.start, right.end)
            errors.append(f"{error}, in the link {link}" if len(identity.sides) > 2 else str(error))
    if errors and all(verdicts):
        return Outcome("", 2, errors[0])
    readings = _lookalikes(verdicts, identity.indices) + _vanished(verdicts, assumptions)
    notes = [note for note in notes + identity.notes if note not in readings]
    if options.format is None and not options.full:
        output = "\n\n".join(map(str, verdicts)) + "".join(f"\nHere {note}." for note in readings)
    else:
        proofs = [verdict.explain(options.format or "text", full=options.full) for verdict in verdicts]
        output = "\n\n".join(proof.rstrip("\n") for proof in proofs)
        notes += readings
    return Outcome(output, 0 if all(verdicts) else 1, errors[0] if errors else "", notes)


def _decided(left: sp.Expr, right: sp.Expr, assumptions: Assumptions) -> Verdict:
    left, right = (replaced(side, assumptions.renamed) for side in (left, right))
    return verdict_of(decide(left, right, least=assumptions.least, most=assumptions.most))


def _vanished(verdicts: list[Verdict], assumptions: Assumptions) -> list[str]:
    """Notes on the integers that SymPy simplified away, as in sin(pi*n), since no verdict mentions them."""
    left = {symbol for verdict in verdicts for symbol in sp.Tuple(verdict.lhs, verdict.rhs).free_symbols}
    return [f"{text(new)} is an integer" for new in assumptions.renamed.values() if new.is_integer and new not in left]


def _lookalikes(verdicts: list[Verdict], indices: set[str]) -> list[str]:
    """Notes on the letters, such as e, that a counterexample varies although they may have meant constants."""
    varied = {text(unknown) for verdict in verdicts for unknown in verdict.counterexample or ()}
    return [lookalike_note(letter) for letter in LOOKALIKES if letter in varied - indices]


@metered
def _simplify(options: Namespace) -> Outcome:
    sequences, notes = reading.scope(options.let)
    expr, own_notes = reading.expression(options.expression, sequences)
    assumptions = assumed(expr, list(map(Source.of, options.assume)))
    result = shortened(replaced(expr, assumptions.renamed), options.form)
    printer = SafeLatexPrinter() if options.latex else _Companions(sequences, expr)
    return Outcome(str(printer.doprint(result)), notes=notes + own_notes + assumptions.notes)


@metered
def _relations(options: Namespace) -> Outcome:
    n = sp.Symbol("n")
    sequences, definition_notes = reading.scope(options.let)
    term, term_notes = reading.term(options.sequence, sequences, n)
    degree = next(d for d in (options.degree, options.highest, 4) if d is not None)
    found = relations(term, degree, n, homogeneous=options.homogeneous, n_degree=options.n_degree)
    output = "\n".join(f"{text(r)} = 0" for r in found) or f"no relation up to degree {degree}"
    return Outcome(output, notes=definition_notes + term_notes)


@metered
def _guess(options: Namespace) -> Outcome:
    if bool(options.terms) == (options.file is not None):
        raise InvalidInputError("give either the terms, as in 1,1,2,3,5,8,13,21, or --file PATH")
    terms, first = terms_from_text(" ".join(options.terms) if options.terms else reading.file_text(options.file))
    if first is not None and options.start not in (None, first):
        raise InvalidInputError(f"--start {options.start} contradicts the file, whose first index is {shown(first)}")
    if not (options.name.isidentifier() and options.name[0].isalpha()):
        raise InvalidInputError(f"--name must be a word that --let can read, not {shown(options.name)!r}")
    return Outcome(definition_text(guessed(terms, first if first is not None else options.start or 0, options.name)))


def _verify(options: Namespace) -> Outcome:
    return Outcome(f"verified:\n{verify(reading.file_text(options.file))}")


def _theory(options: Namespace) -> Outcome:
    """The proofs are installed inside the package. In a checkout they stand beside it."""
    package = Path(__file__).parents[1]
    folder = package / "proofs" if (package / "proofs").is_dir() else package.parent / "proofs"
    pages = {path.stem: path.read_text(encoding="utf-8") for path in sorted(folder.glob("*.md"))}
    if options.page is None:
        return Outcome("\n".join(f"{name:16}{page.splitlines()[0].lstrip('# ')}" for name, page in pages.items()))
    name = options.page.removesuffix(".md")
    if name not in pages:
        raise InvalidInputError(f"no page is called {shown(options.page)!r}; the pages are {', '.join(pages)}")
    return Outcome(pages[name])
