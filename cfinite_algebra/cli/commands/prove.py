"""``cfinite prove``."""

from __future__ import annotations

import itertools
from argparse import Namespace
from dataclasses import replace

import sympy as sp

from ...api.verdict import Verdict, certificate_of, verdict_of
from ...budget import metered
from ...errors import CFiniteError, InvalidInputError, UnsupportedError, quote
from ...explain.identities.summary import in_brief
from ...expressions.binding import replace_free
from ...expressions.printing import TypedOrders, text
from ...expressions.term import definitions_in
from ...parsing.evaluator import TypedDivisor, held, is_odd_root, require_no_pole
from ...parsing.names import lookalike_note
from ...parsing.parser import Scope
from ...parsing.reader import Reader
from ...parsing.source import Source
from ...parsing.tokens import gaps, is_implied_product, source_of_text, tokens
from ...parsing.vocabulary import LOOKALIKES
from ...prover.prover import Decision, StatementDecision, decide, decide_statement
from .. import reading
from ..facts import Assumptions, read_assumptions
from ..printing import Outcome, write_certificate

_MOST_ORDERS = 200
#: The letters that stand for the roots of x² = x + 1 in print, with the way to write each.
_ROOTS = {
    **dict.fromkeys(("alpha", "α", "tau", "τ"), "phi for (1 + sqrt(5))/2"),
    **dict.fromkeys(("beta", "β", "psi", "ψ"), "(1 - phi) for (1 - sqrt(5))/2"),
}


@metered
def run(options: Namespace) -> Outcome:
    """The verdict on a statement, or on each link of a chain of equations, which one false link makes false."""
    sequences, notes = reading.scope(options, options.identity)
    identity = reading.claim(options.identity, sequences)
    facts = identity.facts + list(map(source_of_text, options.assume))
    assumptions = read_assumptions(identity.parts, facts, identity=True, counts=identity.counts)
    orders = _typed_orders(identity, assumptions)
    verdicts, errors = [], []
    if identity.statement is not None:
        verdict = _decide_statement(identity.statement, identity.cancelled, assumptions)
        verdicts.append(replace(verdict, _typed=orders))
    for left, right in itertools.pairwise(identity.sides):
        try:
            verdict, own_notes = _decide_with_divisors(left.value, right.value, identity.cancelled, assumptions)
            verdicts.append(replace(verdict, _typed=orders))
            notes += own_notes
        except CFiniteError as error:
            link = identity.source.quote(left.start, right.end)
            errors.append(f"{error}, in the link {link}" if len(identity.sides) > 2 else str(error))
    if errors and all(verdicts):
        return Outcome("", 2, errors[0])
    if not all(verdicts):
        notes += _doubtful_products(identity, sequences, assumptions) if identity.sides else []
        notes += _principal_roots(identity)
    readings = (
        _lookalikes(verdicts, identity.indices)
        + _golden_roots(verdicts)
        + _notes_on_lost_symbols(verdicts, assumptions)
    )
    notes = [note for note in notes + identity.notes if note not in readings]
    if all(verdicts):
        quotes = dict.fromkeys(condition.quote for condition in assumptions.unused)
        noun = "identity" if identity.sides else "statement"
        notes += [
            f"{quote} is set aside, wholly or in part; the verdict says where the {noun} holds" for quote in quotes
        ]
    if options.format is None and options.style is None and not options.full and not options.explain:
        output = "\n\n".join(map(str, verdicts)) + "".join(f"\nHere {note}." for note in readings)
    else:
        style = options.style or "proof"
        proofs = [verdict.explain(options.format or "text", full=options.full, style=style) for verdict in verdicts]
        output = "\n\n".join(proof.rstrip("\n") for proof in proofs)
        notes += readings
    if options.certificate is not None:
        try:
            write_certificate(options.certificate, certificate_of(verdicts))
        except CFiniteError as error:
            return Outcome(output, 2, str(error), notes)
    return Outcome(output, 0 if all(verdicts) else 1, errors[0] if errors else "", notes)


def _typed_orders(identity: reading.TypedClaim, assumptions: Assumptions) -> TypedOrders:
    """The orders of the typed terms and factors, in the symbols of the verdict. A long text keeps none."""
    if len(identity.orders) > _MOST_ORDERS:
        return ()
    try:
        return tuple(
            (kind, tuple(replace_free(part, assumptions.renamed) for part in parts)) for kind, parts in identity.orders
        )
    except CFiniteError:  # a part that cancelled may have no value
        return ()


def _decide_with_divisors(
    left: sp.Expr, right: sp.Expr, cancelled: list[TypedDivisor], assumptions: Assumptions
) -> tuple[Verdict, list[str]]:
    """The verdict at the points where no ``cancelled`` divisor is 0; and notes."""
    verdict = _decide_claim(left, right, assumptions)
    if not cancelled:
        return verdict, []
    for divisor in cancelled:
        require_no_pole(divisor, assumptions.renamed)
    added = sp.Add(*(divisor.reciprocal for divisor in cancelled))
    restricted = _decide_claim(left + added, right + added, assumptions)
    if (restricted.counterexample or {}).items() >= (verdict.counterexample or {}).items():
        return verdict, []
    return restricted, [f"{quote(added)} is added to both sides, to leave out the points at which they have no value"]


def _decide_claim(left: sp.Expr, right: sp.Expr, assumptions: Assumptions) -> Verdict:
    left, right = (replace_free(side, assumptions.renamed) for side in (left, right))
    decision = decide(left, right, where=assumptions.condition_on(sp.Tuple(left, right)))
    return _verdict_under(assumptions, decision, "identity")


def _decide_statement(statement: sp.Basic, cancelled: list[TypedDivisor], assumptions: Assumptions) -> Verdict:
    """The verdict on a ``statement``. If it fails, it is decided again where no ``cancelled`` divisor is 0."""
    for divisor in cancelled:
        require_no_pole(divisor, assumptions.renamed)
    claim = assumptions.rename(statement)
    decision = decide_statement(claim, where=assumptions.condition_on(sp.Tuple(claim)))
    if decision or not cancelled:
        return _verdict_under(assumptions, decision, "statement")
    if summed := [divisor for divisor in cancelled if divisor.limits]:
        raise UnsupportedError(f"the statement fails, but perhaps only where it has no value: {summed[0].note}")
    is_defined = sp.And(*(held(sp.Ne, divisor.factor, sp.S.Zero) for divisor in cancelled))
    return _decide_statement(held(sp.Implies, is_defined, statement), [], assumptions)


def _verdict_under(assumptions: Assumptions, decision: Decision | StatementDecision, noun: str) -> Verdict:
    """The verdict of a ``decision``, unless an assumption that the prover could not use may change it."""
    assumed = {fact.condition for fact in assumptions.unused}
    for condition in assumptions.unused:
        if decision.counterexample is not None and not condition.is_met_at(decision.counterexample):
            raise InvalidInputError(f"cannot assume {condition.quote}, and the {noun} is false without it")
        if set(decision.conditions) - assumed:  # they may exclude just what was asked
            raise InvalidInputError(f"cannot assume {condition.quote}; without it: {in_brief(decision)[0]}")
    return verdict_of(decision)


def _doubtful_products(identity: reading.TypedClaim, sequences: Scope, assumptions: Assumptions) -> list[str]:
    """Notes on the spaces in a false chain that may part two equations. It is refused if those would be true."""
    source, notes = identity.source, []
    found = tokens(source)
    for place in gaps(source, found):
        start, before = found[place].start, found[place - 1]
        end = before.start if is_implied_product(source, before) else before.end
        middle = next(at for at, side in enumerate(identity.sides) if start < side.end)
        first, side, last = identity.sides[middle - 1 : middle + 2]
        halves = source.part(first.start, end), source.part(start, last.end)
        if all(_is_true(half, sequences, assumptions) for half in halves):
            source.fail("another equation seems to start here; give one at a time, or write a '*' for a product", start)
        notes.append(
            f"{source.quote(side.start, side.end)} is read as one side of a chain, with a product at each space"
        )
    return notes


def _principal_roots(identity: reading.TypedClaim) -> list[str]:
    """Notes on the odd roots that are not real at a counterexample that makes the radicand negative."""
    powers = sp.ordered(identity.parts.atoms(sp.Pow))
    roots = [power for power in powers if power.base.free_symbols and is_odd_root(power.exp)]
    return [
        f"{quote(root)} is read as the principal root, not as the real one, where its base is negative"
        for root in roots
    ]


def _is_true(equation: Source, sequences: Scope, assumptions: Assumptions) -> bool:
    """Whether a text is an equation that can be proved."""
    try:
        sides = Reader(equation, sequences).chain()
        return len(sides) == 2 and bool(_decide_claim(sides[0].value, sides[1].value, assumptions))
    except CFiniteError:
        return False


def _golden_roots(verdicts: list[Verdict]) -> list[str]:
    """Notes on the letters that a counterexample varies, although beside F, L or √5 they may have meant roots."""
    varied = set()
    for verdict in verdicts:
        sides = sp.Tuple(verdict.lhs, verdict.rhs)
        names = {definition.name for definition in definitions_in(sides)}
        if names & {"F", "L"} or sides.has(sp.fibonacci, sp.lucas, sp.sqrt(5), sp.GoldenRatio):
            varied |= {text(unknown) for unknown in verdict.counterexample or ()}
    return [f"{name} is read as a symbol; write {root}" for name, root in _ROOTS.items() if name in varied]


def _notes_on_lost_symbols(verdicts: list[Verdict], assumptions: Assumptions) -> list[str]:
    """Notes on the integers that SymPy simplified away, as in sin(pi*n), since no verdict mentions them."""
    left = {symbol for verdict in verdicts for symbol in sp.Tuple(verdict.lhs, verdict.rhs).free_symbols}
    return [f"{text(new)} is an integer" for new in assumptions.renamed.values() if new.is_integer and new not in left]


def _lookalikes(verdicts: list[Verdict], indices: set[str]) -> list[str]:
    """Notes on the letters, such as e, that a counterexample varies although they may have meant constants."""
    varied = {text(unknown) for verdict in verdicts for unknown in verdict.counterexample or ()}
    return [lookalike_note(letter) for letter in LOOKALIKES if letter in varied - indices]
