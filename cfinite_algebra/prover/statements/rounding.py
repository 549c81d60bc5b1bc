"""The values of floors, remainders, absolute values and roots, by inequalities: :doc:`/proofs/statements`."""

from __future__ import annotations

import itertools
from collections.abc import Iterator
from contextlib import suppress

import sympy as sp

from ...algebra import enclosure
from ...algebra.expressions import rational_expr
from ...asymptotics.sequence import Sign
from ...errors import UnsupportedError, quote
from ...expressions.binding import replace_free
from ...proof.propositions import COMPARISONS, OPERATIONS, Operation, Proposition, is_integer, solve_for
from ...proof.tree import Proof, rule
from .. import signs
from .claims import CaseSplit, Predicate, StatementProof, StatementProver, ValueProof, split_by_residue, with_truths_of
from .comparisons import truth_by_sign
from .periodic import PeriodicPart, find_cycle
from .samples import failures, guess_sequence, instances, rational_value, split_beyond, split_by_period
from .squares import guess_root


@rule
class RoundedValue(ValueProof):
    """The value of a floor or a ceiling is an ``integer`` within the two ``bounds``."""

    page = "statements"
    lemma = "floors and ceilings"
    integer: StatementProof
    bounds: tuple[StatementProof, ...]


@rule
class DivisionWithRemainder(ValueProof):
    """The value of a remainder meets the ``bounds``, and leaves a ``multiple`` of the modulus."""

    page = "statements"
    lemma = "remainders"
    multiple: StatementProof
    bounds: tuple[StatementProof, ...]


@rule
class KnownSign(ValueProof):
    """The ``inequality`` tells which branch an absolute value, a sign, a minimum or a maximum takes."""

    page = "statements"
    lemma = "absolute values"
    inequality: StatementProof


@rule
class PrincipalRoot(ValueProof):
    """By the ``identity``, the radicand is a power of ``base``. That is ``nonnegative`` unless the value is |base|."""

    page = "statements"
    lemma = "principal roots"
    base: sp.Expr
    identity: Proof
    nonnegative: StatementProof | None


@rule
class BothBranches(StatementProof):
    """The atom has the same truth value in the ``branches`` of ``part``, an absolute value, minimum or maximum."""

    page = "statements"
    lemma = "both branches"
    part: sp.Expr
    branches: tuple[StatementProof, ...]


@rule
class RoundingBound(StatementProof):
    """The sides differ by weight·(part − other), for a floor or ceiling. The ``bound`` on its argument settles it."""

    page = "statements"
    lemma = "bounds on a floor"
    part: sp.Expr
    weight: sp.Expr
    other: sp.Expr
    bound: StatementProof


@rule
class PowersOfSides(StatementProof):
    """The atom compares the root ``part`` with ``other``. Both are ``nonnegative``, and ``rest`` has their powers."""

    page = "statements"
    lemma = "powers of both sides"
    part: sp.Expr
    other: sp.Expr
    nonnegative: tuple[StatementProof, ...]
    rest: StatementProof


def find_value(prover: StatementProver, claim: Predicate, part: Operation) -> ValueProof:
    """The value of an operation in the atom of ``claim``, whose operands hold no other."""
    if part.kind in ("abs", "sign", "min", "max"):
        return _by_sign(prover, claim, part)
    confirm = {"mod": _by_division, "root": _by_power}.get(part.kind, _by_bounds)
    refusals = []
    for value in _candidates(prover, claim, part) if part.kind != "alternation" else ():
        try:
            return confirm(prover, claim, part, value)
        except UnsupportedError as error:
            refusals.append(error)
    raise refusals[0] if refusals else UnsupportedError(f"found no recurrence for {quote(part)}")


def _candidates(prover: StatementProver, claim: Predicate, part: Operation) -> Iterator[sp.Expr]:
    """The value that an equation claims for ``part``, and then one that its first values suggest."""
    atom, own = claim.formula, claim.about(Proposition("==", part, 0))
    solved = solve_for(part, atom.gap) if atom.kind in ("==", "!=") else None
    if solved is not None and not solved[1].has(*OPERATIONS):
        yield solved[1]
    if own.parameters:
        return
    if not own.is_in_one_variable:
        split_by_period(own, lambda point: rational_value(prover, part, point))
        if (constant := rational_value(prover, part, own.corner)) is not None:
            yield constant
        return
    n = own.interval.name
    if part.kind in ("floor", "ceiling") and (exact := _without_fractional_part(own, part)) is not None:
        yield exact
    elif part.kind == "root" and part.operands[1] == 2:
        if (root := guess_root(prover, own, part.operands[0])) is not None:
            yield root
    elif (guess := guess_sequence(own, lambda place: prover.evaluator.value(part, {n: place}))) is not None:
        yield guess


def _without_fractional_part(claim: Predicate, part: Operation) -> sp.Expr | None:
    """The floor or ceiling of a sequence whose fractional parts are periodic, on one class of that period."""
    (argument,) = part.operands
    try:
        residues = find_cycle(claim, PeriodicPart(part, argument, sp.S.One)).residues
    except UnsupportedError:
        return None
    if len(residues) > 1:
        raise split_by_residue(claim.interval.name, len(residues))
    return argument - rational_expr(residues[0]) + int(part.kind == "ceiling" and residues[0] != 0)


def _by_bounds(prover: StatementProver, claim: Predicate, part: Operation, value: sp.Expr) -> ValueProof:
    """floor(x) = y if y is an integer and y ≤ x < y + 1."""
    (x,) = part.operands
    integer = prover.require(claim, is_integer(value))
    if part.kind == "floor":
        bounds = Proposition("<=", value, x), Proposition("<", x, value + 1)
    else:
        bounds = Proposition("<=", x, value), Proposition("<", value - 1, x)
    proofs = tuple(prover.require(claim, bound) for bound in bounds)
    return RoundedValue(claim.about(Proposition("==", part, value)), integer, proofs)


def _by_division(prover: StatementProver, claim: Predicate, part: Operation, value: sp.Expr) -> ValueProof:
    """x mod m = y if 0 ≤ y < m and m divides x − y."""
    x, modulus = part.operands
    bounds = tuple(
        prover.require(claim, own) for own in (Proposition("<=", 0, value), Proposition("<", value, modulus))
    )
    multiple = prover.require(claim, Proposition("divides", modulus, x - value))
    return DivisionWithRemainder(claim.about(Proposition("==", part, value)), multiple, bounds)


def _by_power(prover: StatementProver, claim: Predicate, part: Operation, base: sp.Expr) -> ValueProof:
    """The q-th root of y^q is y if y ≥ 0, and for an even q it is |y| if y is real."""
    radicand, degree = part.operands
    if not claim.has_values(radicand, base):
        raise UnsupportedError(f"{quote(part)} and {quote(base)} are not shown to have values all over the domain")
    if failures(prover, claim, Proposition("==", radicand, base**degree)):
        raise UnsupportedError(f"{quote(radicand)} is not always {quote(base**degree)}")
    identity = prover.prove_identity(claim.equation(radicand, base**degree))
    if degree.is_even and signs.is_real(replace_free(base, claim.general_point)):
        return PrincipalRoot(claim.about(Proposition("==", part, Operation("abs", base))), base, identity, None)
    nonnegative = prover.require(claim, Proposition(">=", base, 0))
    return PrincipalRoot(claim.about(Proposition("==", part, base)), base, identity, nonnegative)


def _by_sign(prover: StatementProver, claim: Predicate, part: Operation) -> ValueProof:
    """The branch that is taken at the first points is proved to be taken everywhere."""
    first, second = (*part.operands, sp.S.Zero)[:2]
    if part.kind == "sign":
        branches = {">": sp.S.One, "<": sp.S.NegativeOne, "==": sp.S.Zero}
    else:
        above, below = _branches(part)
        branches = {">=": above, "<=": below}
    tests = [Proposition(kind, first, second) for kind in branches]
    own = claim.about(tests[0])
    plausible = [test for test in tests if not failures(prover, own, test)]
    at_corner = (test for test in tests if all(prover.evaluator.truth(t, own.corner) for t in instances(own, test)))
    test = next(iter(plausible), None) or next(at_corner, tests[0])
    return KnownSign(claim.about(Proposition("==", part, branches[test.kind])), prover.require(claim, test))


def _branches(part: Operation) -> tuple[sp.Expr, sp.Expr]:
    """The value where the first operand is at least the second, or at least 0; and the value elsewhere."""
    if part.kind == "abs":
        return part.operands[0], -part.operands[0]
    first, second = part.operands
    return (first, second) if part.kind == "max" else (second, first)


def by_rounding_bound(prover: StatementProver, claim: Predicate, part: sp.Expr) -> RoundingBound | None:
    """None unless ``part`` is a floor or ceiling, and it seems that an error below 1 cannot change the comparison."""
    is_rounded = isinstance(part, Operation) and part.kind in ("floor", "ceiling")
    solved = solve_for(part, claim.formula.gap) if is_rounded and claim.formula.kind in COMPARISONS else None
    if solved is None:
        return None
    (weight, other), (x,), is_floor = solved, part.operands, part.kind == "floor"
    for is_above, strictly in itertools.product((True, False), (False, True)):
        is_far_side = is_above == is_floor
        sign = Sign.POSITIVE if is_above == (enclosure.sign(weight) > 0) else Sign.NEGATIVE
        truth = truth_by_sign(claim.formula.kind, sign if strictly or is_far_side else sign | Sign.ZERO)
        end = x + (-1 if is_floor else 1) * is_far_side
        bound = Proposition((">" if is_above else "<") + "=" * (not strictly), end, other)
        if truth is None:
            continue
        if points := failures(prover, claim, bound):
            if isinstance(split := split_beyond(claim, points), CaseSplit):
                raise split
            continue
        with suppress(UnsupportedError):
            return RoundingBound(claim.with_truths(truth), part, weight, other, prover.require(claim, bound))
    return None


def around_operation(prover: StatementProver, claim: Predicate, part: Operation) -> StatementProof | None:
    """Decide an atom without the value of ``part``. None if it is of no kind that allows that."""
    if part.kind in ("abs", "min", "max"):
        return _by_both_branches(prover, claim, part)
    solved = solve_for(part, claim.formula.gap) if claim.formula.kind in COMPARISONS else None
    if part.kind != "root" or solved is None:
        return None
    (radicand, degree), (weight, other) = part.operands, solved
    nonnegative = tuple(prover.require(claim, Proposition(">=", side, 0)) for side in (radicand, other))
    sides = (radicand, other**degree) if enclosure.sign(weight) > 0 else (other**degree, radicand)
    rest = prover.decide(claim.about(Proposition(claim.formula.kind, *sides)))
    return PowersOfSides(with_truths_of(claim, rest), part, other, nonnegative, rest)


def _by_both_branches(prover: StatementProver, claim: Predicate, part: Operation) -> BothBranches | None:
    if not all(signs.is_real(replace_free(operand, claim.general_point)) for operand in part.operands):
        return None
    atoms = (claim.formula.with_value(part, value) for value in _branches(part))
    first, second = (prover.decide(claim.about(atom)) for atom in atoms)
    if first.claim.truths != second.claim.truths or len(first.claim.truths) > 1:
        return None
    return BothBranches(claim.with_truths(*first.claim.truths), part, (first, second))
