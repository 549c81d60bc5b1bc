"""The truth values of a statement on one box, by replacing its parts one at a time: :doc:`/proofs/statements`."""

from __future__ import annotations

import itertools
from contextlib import suppress

import sympy as sp

from ...budget import charge
from ...errors import UnsupportedError, quote
from ...expressions.divisibility import Gcd
from ...expressions.term import definitions_in
from ...proof.propositions import (
    COMPARISONS,
    OPERATIONS,
    Operation,
    Proposition,
    combine_truths,
    divisors_in,
    find_parts,
    open_atoms,
)
from ...proof.tree import rule
from ..instances import is_undefined_at
from ..open_sums import outer_ranges
from . import comparisons, divisibility, euclid, induction, periodic, rounding, squares, sums
from .claims import (
    CaseSplit,
    Predicate,
    SignMethod,
    StatementProof,
    StatementProver,
    ValueProof,
    split_by_truths,
    with_truths_of,
)
from .sequences import as_sequence

#: An interval with at most so many values is evaluated without a search for a reason.
FEW_VALUES = 64
#: How many inductions may lie one within another in a proof for a reader.
_SHORT_DEPTH = 3


@rule
class Reduction(StatementProof):
    """The ``steps`` give the values of parts and atoms in turn. They settle the formula, or the ``rest`` does."""

    page = "statements"
    lemma = "reduction"
    steps: tuple[StatementProof, ...]
    rest: StatementProof | None


class UndefinedAtom(StatementProof):
    """A side of the atom has no value anywhere on the domain."""

    page = "prover"
    lemma = "undefined sides"


def reduce_statement(prover: StatementProver, claim: Predicate) -> StatementProof:
    """The truth values of a formula on its box. Raises ``CaseSplit`` unless they are periodic."""
    if len(claim.variables) > 1 and euclid.may_apply(claim.formula):
        with suppress(UnsupportedError):  # its atoms have no pattern, and would be split for ever
            if (proof := euclid.by_euclid(prover, claim)) is not None:
                return proof
    steps: list[StatementProof] = []
    current = claim
    while open_atoms(current.formula):
        charge(1500, "deciding a statement")
        if (rest := _evaluate(prover, current)) is not None:
            return _conclude(claim, steps, rest)
        try:
            steps.append(_next_step_or_split(prover, current))
        except UnsupportedError as error:
            return _conclude(claim, steps, _as_a_whole(prover, current, error))
        current = current.about(steps[-1].put_into(current.formula))
    if len(steps) == 1 and steps[0].claim.formula == claim.formula:
        return steps[0]
    return Reduction(claim.with_truths(combine_truths(current.formula, lambda _: None)), tuple(steps), None)


def _conclude(claim: Predicate, steps: list[StatementProof], rest: StatementProof) -> StatementProof:
    return Reduction(with_truths_of(claim, rest), tuple(steps), rest) if steps else rest


def _evaluate(prover: StatementProver, claim: Predicate) -> StatementProof | None:
    """A table for a formula that is about a few points or is periodic; else None."""
    if claim.parameters or len(claim.variables) > 1 or claim.formula.has(sp.Limit):
        return None
    values = claim.interval.values() if claim.variables else range(1)
    is_series = any(total.has(sp.oo) for total in find_parts(claim.formula, sp.Sum))
    if values is not None and not values[FEW_VALUES:] and not is_series:
        return periodic.tabulate(prover, claim)
    if parts := periodic.periodic_parts(claim.formula):
        with suppress(UnsupportedError):
            table = periodic.by_one_period(prover, claim, parts)
            return table if values is None or values[table.period :] else periodic.tabulate(prover, claim)
    return None


def _next_step_or_split(prover: StatementProver, claim: Predicate) -> StatementProof:
    """The next step. A split that would leave the box whole, as one beyond its end does, is a refusal."""
    try:
        return _next_step(prover, claim)
    except CaseSplit as split:
        parts = (condition for condition in split.conditions if not claim.domain.where(condition).is_empty())
        if len(list(itertools.islice(parts, 2))) < 2:
            raise UnsupportedError(f"found no proof of {quote(claim.formula)} on a finite range") from None
        raise


def _next_step(prover: StatementProver, claim: Predicate) -> StatementProof:
    """A step for the first atom that allows one. The cheap steps come first, as they may make the others needless."""
    atoms = [claim.about(atom) for atom in open_atoms(claim.formula)]
    waiting = []
    for atom in atoms:
        step = _cheap_step(prover, atom)
        if step is None:
            waiting.append(atom)
        elif len(step.claim.truths) == 1:
            return step
    refusals = []
    for atom in waiting:
        try:
            step = _step_for_atom(prover, atom)
        except UnsupportedError as error:
            refusals.append(error)
            continue
        if len(step.claim.truths) == 1:
            return step
        raise split_by_truths(step)
    for atom in atoms:
        if atom not in waiting and (step := _cheap_step(prover, atom)) is not None:
            raise split_by_truths(step)
    raise refusals[0]


def _cheap_step(prover: StatementProver, atom: Predicate) -> StatementProof | None:
    if atom.formula.has(sp.Limit):
        return None
    if any(is_undefined_at(operand, atom.general_point) for operand in atom.formula.operands):
        return UndefinedAtom(atom.with_truths(None))
    return (atom.variables and comparisons.by_linear_condition(atom)) or _evaluate(prover, atom)


def _step_for_atom(prover: StatementProver, atom: Predicate) -> StatementProof:
    """The value of a part of an atom, as long as it has one that is not C-finite; and then its truth values."""
    for limit in find_parts(atom.formula, sp.Limit):
        return sums.by_limit(prover, atom, limit)
    for cases in find_parts(atom.formula, sp.Piecewise):
        if cases.has(sp.Sum) and (branch := sums.by_branch(prover, atom, cases)) is not None:
            return branch
    for total in find_parts(atom.formula, sp.Sum):
        if (closed := sums.by_closed_form(prover, atom, total)) is not None:
            return closed
    if parts := find_parts(atom.formula, OPERATIONS):
        return _step_for_operations(prover, atom, parts)
    if atom.formula.kind in COMPARISONS:
        return _decide_comparison(prover, atom)
    if len(atom.variables) > 1 and (general := induction.by_general_index(prover, atom)) is not None:
        return general
    if atom.formula.kind == "square":
        return squares.decide_square(prover, atom)
    return divisibility.decide_divisibility(prover, atom)


def _step_for_operations(prover: StatementProver, atom: Predicate, parts: list[sp.Expr]) -> StatementProof:
    """Periodic parts come last, since the atom may be periodic as a whole once the others are gone."""
    for part in parts:
        if (bounded := rounding.by_rounding_bound(prover, atom, part)) is not None:
            return bounded
    refusals = []
    for part in sorted(parts, key=lambda own: periodic.as_periodic_part(own) is not None):
        try:
            return _find_value(prover, atom, part)
        except UnsupportedError as error:
            refusals.append(error)
    if atom.formula.kind in COMPARISONS and (plain := comparisons.by_signs_of_parts(prover, atom)) is not None:
        return plain
    for part in parts:
        with suppress(UnsupportedError):
            if not isinstance(part, Gcd) and (proof := rounding.around_operation(prover, atom, part)) is not None:
                return proof
    for part in _rounded_roots(atom.formula):
        with suppress(UnsupportedError):
            return rounding.find_value(prover, atom, part)
    raise refusals[0]


def _rounded_roots(formula: Proposition) -> list[Operation]:
    """The floors and ceilings around a root. They may have a simple value, though the root has none."""
    rounded = [part for part in sp.ordered(formula.atoms(Operation)) if part.kind in ("floor", "ceiling")]
    return [part for part in rounded if {own.kind for own in part.operands[0].atoms(Operation)} == {"root"}]


def _find_value(prover: StatementProver, atom: Predicate, part: sp.Expr) -> ValueProof:
    own = atom.about(Proposition("==", part, 0))
    if not part.free_symbols:
        value = prover.evaluator.field.to_expr(prover.evaluator.value(part, {}))
        return periodic.ConstantPart(atom.about(Proposition("==", part, value)))
    source = periodic.as_periodic_part(part)
    if source is not None and own.is_in_one_variable:
        with suppress(UnsupportedError):
            return periodic.by_constant_residue(prover, own, source)
    if isinstance(part, Gcd):
        return divisibility.find_gcd(prover, atom, part)
    return rounding.find_value(prover, atom, part)


def _decide_comparison(prover: StatementProver, atom: Predicate) -> StatementProof:
    """A comparison without operations."""
    has_sums = bool(outer_ranges(atom.formula.gap))
    is_sequence = atom.is_in_one_variable and not has_sums
    is_quick = is_sequence and prover.sign_method is SignMethod.QUICKEST
    if not is_quick:
        may_hide_reason = is_sequence and has_mixed_signs(atom.formula)
        plain = comparisons.by_identity(prover, atom) if may_hide_reason else _by_parts_or_identity(prover, atom)
        if plain is not None:
            return plain
    if has_sums and atom.is_in_one_variable and not sp.Tuple(*divisors_in(atom.formula)).has(sp.Sum):
        return sums.by_monotonicity(prover, atom)
    if (cleared := comparisons.by_clearing_denominators(prover, atom)) is not None:
        return cleared
    if not is_sequence or prover.sign_method is SignMethod.INDUCTION:
        return induction.by_general_index(prover, atom) or induction.by_induction(prover, atom)
    for depth in () if is_quick else range(1, _SHORT_DEPTH + 1):
        with suppress(UnsupportedError):
            return induction.by_induction(prover.with_inductions_only(depth), atom)
    return _by_sequence(prover, atom)


def has_mixed_signs(formula: sp.Basic) -> bool:
    """Whether a recurrence or its first values have a negative number, so that no reader sees the sign of a term."""
    return not all(entry.is_nonnegative for own in definitions_in(formula) for entry in (*own.signature, *own.initial))


def _by_parts_or_identity(prover: StatementProver, atom: Predicate) -> StatementProof | None:
    return comparisons.by_signs_of_parts(prover, atom) or comparisons.by_identity(prover, atom)


def _by_sequence(prover: StatementProver, atom: Predicate) -> StatementProof:
    """By the sign of a sequence; failing that, by those of its parts, by an identity, or by a modulus."""
    try:
        for side in atom.formula.operands if prover.needs_values else ():
            as_sequence(atom, side)  # a term that cancels from the difference must have a value too
        return comparisons.by_sign_of_sequence(atom)
    except UnsupportedError:
        if (plain := _by_parts_or_identity(prover, atom)) is not None:
            return plain
        unequal = atom.with_truths(atom.formula.kind == "!=")
        with suppress(UnsupportedError):
            if (
                atom.formula.kind in ("==", "!=")
                and (proof := squares.by_obstruction(prover, unequal, atom.formula.gap, lambda _: {0})) is not None
            ):
                return proof
        raise


def _as_a_whole(prover: StatementProver, claim: Predicate, refusal: UnsupportedError) -> StatementProof:
    """The last resorts for a formula none of whose atoms was decided. If they fail too, the ``refusal`` stands."""
    with suppress(UnsupportedError):
        if claim.is_in_one_variable and (proof := euclid.by_euclid(prover, claim)) is not None:
            return proof
    if len(claim.variables) > 1 and (find_parts(claim.formula, OPERATIONS) or not claim.formula.is_atomic):
        with suppress(UnsupportedError):
            if (general := induction.by_general_index(prover, claim)) is not None:
                return general
    for interval in claim.intervals:
        values = interval.values()
        if values is not None and claim.is_in_one_variable:
            return periodic.tabulate(prover, claim)
        if values is not None and not values[FEW_VALUES:]:
            raise CaseSplit(*(sp.Eq(interval.name, value) for value in values))
    raise refusal
