"""Statements about a few points, or about remainders, by a table of their values: :doc:`/proofs/statements`."""

from __future__ import annotations

from collections import deque
from collections.abc import Iterator
from math import lcm
from typing import NamedTuple

import sympy as sp
from flint import fmpq

from ...algebra.expressions import rational_expr
from ...algebra.recurrence import Recurrence, Solution
from ...algebra.scalars import all_rational
from ...asymptotics.sequence import WindowSequence
from ...budget import afford, charge, once_per_call
from ...domains.intervals import IntegerInterval
from ...domains.progressions import least_period
from ...errors import UnsupportedError, quote
from ...expressions.binding import RANGED
from ...expressions.divisibility import Gcd
from ...proof.propositions import OPERATIONS, HeldTree, Proposition, Truth
from ...proof.tree import rule
from .claims import Predicate, StatementProof, StatementProver, ValueProof, require_start, split_at, split_by_residue
from .sequences import as_sequence

_FINDING = "finding a period"


class PeriodicPart(NamedTuple):
    """A ``part`` of a statement that depends only on its ``argument`` modulo the positive number ``modulus``."""

    part: sp.Basic
    argument: sp.Expr
    modulus: sp.Rational


class Cycle(NamedTuple):
    """The argument of ``source`` is the ``sequence``. From its ``first`` values on, it has the ``residues`` in turn."""

    source: PeriodicPart
    sequence: WindowSequence
    first: tuple[fmpq, ...]
    residues: tuple[fmpq, ...]


class TableOfValues(StatementProof):
    """The formula is evaluated at each point of its finite domain."""

    page = "statements"
    lemma = "finitely many points"


@rule
class OnePeriod(StatementProof):
    """The formula depends on its variable only through the ``cycles``, and is evaluated on their common ``period``."""

    page = "statements"
    lemma = "periodic statements"
    cycles: tuple[Cycle, ...]
    period: int


@rule
class ConstantResidue(ValueProof):
    """The part is periodic, and its ``table`` shows that it has just one value."""

    page = "statements"
    lemma = "periodic statements"
    table: OnePeriod


class ConstantPart(ValueProof):
    """The part holds no symbol, and is evaluated."""

    page = "statements"
    lemma = "finitely many points"


def tabulate(prover: StatementProver, claim: Predicate) -> TableOfValues:
    """Evaluate a formula without parameters that has no variable, or one with finitely many values."""
    places = claim.interval.values() if claim.variables else range(1)
    assert places is not None
    afford(10 * (places.stop - places.start), "evaluating a statement at each point")
    points = (dict.fromkeys(claim.variables, place) for place in places)
    return TableOfValues(claim.with_truths(*(prover.evaluator.truth(claim.formula, point) for point in points)))


def as_periodic_part(part: sp.Basic) -> PeriodicPart | None:
    """A remainder by a number, a gcd with one, divisibility by one, or a power of −1; None for anything else."""
    if isinstance(part, Gcd):
        modulus, argument = sorted(part.args, key=lambda operand: not operand.is_Rational)
    elif isinstance(part, HeldTree) and part.kind in ("mod", "divides"):
        argument, modulus = part.operands if part.kind == "mod" else part.operands[::-1]
    elif isinstance(part, HeldTree) and part.kind == "alternation":
        argument, modulus = part.operands[0], sp.Integer(2)
    else:
        return None
    is_plain = modulus.is_Rational and modulus != 0 and not argument.has(*OPERATIONS, *RANGED)
    return PeriodicPart(part, argument, abs(modulus)) if is_plain and argument.free_symbols else None


def periodic_parts(tree: sp.Basic) -> list[PeriodicPart] | None:
    """The parts through which alone ``tree`` depends on its symbols, if they are all periodic."""
    if not tree.free_symbols:
        return []
    if (own := as_periodic_part(tree)) is not None:
        return [own]
    if not (isinstance(tree, (HeldTree, Gcd)) or tree.is_Add or tree.is_Mul or tree.is_Pow):
        return None
    found: list[PeriodicPart] = []
    for parts in map(periodic_parts, tree.args):
        if parts is None:
            return None
        found += parts
    return list(dict.fromkeys(found))


def by_one_period(prover: StatementProver, claim: Predicate, parts: list[PeriodicPart]) -> OnePeriod:
    """The truth values of a formula in one variable that depends on it only through these ``parts``."""
    cycles = tuple(find_cycle(claim, part) for part in parts)
    period = lcm(*(len(cycle.residues) for cycle in cycles))
    afford(period * (1 + len(cycles)), _FINDING)
    known: dict[tuple[sp.Rational, ...], Truth] = {}
    truths = []
    for place in range(period):
        charge(3 * len(cycles), _FINDING)
        residues = tuple(rational_expr(cycle.residues[place % len(cycle.residues)]) for cycle in cycles)
        if residues not in known:
            charge(60 * len(cycles), _FINDING)
            images = {part.part: _with_argument(part, residue) for part, residue in zip(parts, residues, strict=True)}
            known[residues] = prover.evaluator.truth(claim.formula.xreplace(images), {})
        truths.append(known[residues])
    return OnePeriod(claim.with_truths(*truths[: least_period(truths)]), cycles, period)


def _with_argument(source: PeriodicPart, value: sp.Rational) -> sp.Basic:
    return source.part.func(*(value if operand == source.argument else operand for operand in source.part.args))


def by_constant_residue(prover: StatementProver, claim: Predicate, source: PeriodicPart) -> ConstantResidue:
    """The value of a periodic part in one variable, once the residue classes of its period are taken apart."""
    residues = find_cycle(claim, source).residues
    evaluator = prover.evaluator
    values = [evaluator.value(_with_argument(source, rational_expr(residue)), {}) for residue in residues]
    if (period := least_period(values)) > 1:
        raise split_by_residue(claim.interval.name, period)
    equation = claim.about(Proposition("==", source.part, evaluator.field.to_expr(values[0])))
    return ConstantResidue(equation, by_one_period(prover, equation, [source]))


def find_cycle(claim: Predicate, source: PeriodicPart) -> Cycle:
    """The residues of the argument on the interval of ``claim``. Those before the cycle are split off."""
    return _find_cycle(source, as_sequence(claim, source.argument), claim.interval)


@once_per_call
def _find_cycle(source: PeriodicPart, sequence: WindowSequence, interval: IntegerInterval) -> Cycle:
    recurrence = Recurrence(sequence.minimal)
    signature = recurrence.signature
    if not (all_rational(signature) and all(c.q == 1 for c in signature) and all_rational(sequence.first)):
        require_start(interval)
        raise UnsupportedError(f"{quote(source.argument)} is no sequence of rationals with an integer recurrence")
    if signature and abs(signature[-1]) != 1:
        require_start(interval)
    unit = fmpq(source.modulus.p, source.modulus.q)
    first = Solution(signature, sequence.first).two_sided_terms(interval.origin, recurrence.order) if signature else []
    assert all_rational(first)
    modulus = lcm(*(int((value / unit).q) for value in first))
    window = [int((value / unit * modulus).p) % modulus for value in first]
    preperiod, residues = _run_to_cycle([int(c.p) % modulus for c in signature], window, modulus)
    if preperiod:
        raise split_at(interval.name, require_start(interval) + preperiod)
    return Cycle(source, sequence, tuple(first), tuple(unit * fmpq(residue, modulus) for residue in residues))


def _run_to_cycle(signature: list[int], window: list[int], modulus: int) -> tuple[int, list[int]]:
    """How many residues precede the cycle, and the cycle. The first is at most the order times log₂ ``modulus``."""
    if modulus == 1:
        return 0, [0]
    windows = _windows(signature, window, modulus)
    early = [next(windows) for _ in range(len(window) * modulus.bit_length() + 1)]
    residues = [own[0] for own in early]
    for own in windows:
        residues.append(own[0])
        if own == early[-1]:
            break
    period = len(residues) - len(early)
    preperiod = max(
        (place + 1 for place in range(len(early)) if residues[place] != residues[place + period]), default=0
    )
    return preperiod, residues[preperiod : preperiod + period]


def _windows(signature: list[int], first: list[int], modulus: int) -> Iterator[tuple[int, ...]]:
    window = deque(first, maxlen=len(first))
    while True:
        charge(3 + len(first) / 4, _FINDING)
        yield tuple(window)
        window.append(sum(c * term for c, term in zip(signature, reversed(window), strict=True)) % modulus)
