"""``cfinite prove``."""

from __future__ import annotations

import itertools
from argparse import Namespace

import sympy as sp

from ...api.verdict import Verdict, verdict_of
from ...budget import metered
from ...errors import CFiniteError, InvalidInputError
from ...identities.prover import decide
from ...terms.binding import replaced
from ...terms.printing import text
from ...text.source import Source
from ...text.symbols import lookalike_note
from ...text.vocabulary import LOOKALIKES
from .. import reading
from ..facts import Assumptions, assumed
from ..outcome import Outcome


@metered
def run(options: Namespace) -> Outcome:
    """The verdict on each link of a chain. One false link makes it false, even if another cannot be decided."""
    sequences, notes = reading.scope(options, options.identity)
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
    if all(verdicts):
        quotes = dict.fromkeys(condition.quote for condition in assumptions.unused)
        notes += [
            f"{quote} is set aside, wholly or in part; the verdict says where the identity holds" for quote in quotes
        ]
    if options.format is None and not options.full:
        output = "\n\n".join(map(str, verdicts)) + "".join(f"\nHere {note}." for note in readings)
    else:
        proofs = [verdict.explain(options.format or "text", full=options.full) for verdict in verdicts]
        output = "\n\n".join(proof.rstrip("\n") for proof in proofs)
        notes += readings
    return Outcome(output, 0 if all(verdicts) else 1, errors[0] if errors else "", notes)


def _decided(left: sp.Expr, right: sp.Expr, assumptions: Assumptions) -> Verdict:
    left, right = (replaced(side, assumptions.renamed) for side in (left, right))
    decision = decide(left, right, least=assumptions.least, most=assumptions.most)
    for condition in assumptions.unused:
        if decision.counterexample is not None and not condition.is_met_at(decision.counterexample):
            raise InvalidInputError(f"cannot assume {condition.quote}, and the identity is false without it")
        if decision and "provided that" in str(decision.finding):  # the proviso may exclude just what was asked
            raise InvalidInputError(f"cannot assume {condition.quote}; without it: {decision.finding}")
    return verdict_of(decision)


def _vanished(verdicts: list[Verdict], assumptions: Assumptions) -> list[str]:
    """Notes on the integers that SymPy simplified away, as in sin(pi*n), since no verdict mentions them."""
    left = {symbol for verdict in verdicts for symbol in sp.Tuple(verdict.lhs, verdict.rhs).free_symbols}
    return [f"{text(new)} is an integer" for new in assumptions.renamed.values() if new.is_integer and new not in left]


def _lookalikes(verdicts: list[Verdict], indices: set[str]) -> list[str]:
    """Notes on the letters, such as e, that a counterexample varies although they may have meant constants."""
    varied = {text(unknown) for verdict in verdicts for unknown in verdict.counterexample or ()}
    return [lookalike_note(letter) for letter in LOOKALIKES if letter in varied - indices]
