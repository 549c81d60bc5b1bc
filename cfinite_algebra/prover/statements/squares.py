"""Squares, and what is never a square or never 0: :doc:`/proofs/statements`."""

from __future__ import annotations

import itertools
from collections.abc import Callable
from math import gcd, isqrt

import sympy as sp
from flint import fmpq

from ...algebra.matrices import Vector
from ...algebra.recurrence import Recurrence
from ...algebra.scalars import Scalar, all_rational, is_rational, rational
from ...algebra.univariate import Univariate, factor, product, spread
from ...budget import charge
from ...errors import UnsupportedError, quote
from ...proof.propositions import Operation, Proposition, is_integer
from ...proof.tree import Proof, rule
from .claims import Predicate, StatementProof, StatementProver, split_by_residue
from .periodic import PeriodicPart, find_cycle
from .samples import failures, guess_sequence, sample_values, sampled_truth, write_sequence
from .sequences import as_sequence, rewrite_polynomial

#: The highest order of a square root whose signs are searched for, and how many recurrences are tried.
_MAX_ORDER, _MAX_RECURRENCES = 8, 200
#: The moduli that may show that a number is no square or not 0, and how many values suggest one.
_MODULI, _SAMPLES = range(2, 100), 480
#: How many of the moduli that the values suggest are followed through their periods.
_MAX_MODULI = 3
#: On the residue classes of these, each class may have a modulus of its own.
_PERIODS = (2, 3, 4)


@rule
class SquareOfSequence(StatementProof):
    """By the ``identity``, the expression is the square of ``root``, which is an ``integer``."""

    page = "statements"
    lemma = "squares"
    root: sp.Expr
    identity: Proof
    integer: StatementProof


@rule
class BetweenSquares(StatementProof):
    """By the ``bounds``, the expression lies strictly between the squares of the ``integer`` ``root`` and the next."""

    page = "statements"
    lemma = "between squares"
    root: sp.Expr
    integer: StatementProof
    bounds: tuple[StatementProof, ...]


@rule
class NegativeNumber(StatementProof):
    """The expression is no square, since it ``is_negative``."""

    page = "statements"
    lemma = "between squares"
    is_negative: StatementProof


@rule
class Obstruction(StatementProof):
    """Modulo ``modulus`` the expression has only the ``residues``, by the ``table``. None is a square, or 0."""

    page = "statements"
    lemma = "obstructions modulo a number"
    modulus: int
    residues: tuple[int, ...]
    table: StatementProof


def decide_square(prover: StatementProver, claim: Predicate) -> StatementProof:
    """Whether an expression is a square. In several variables, its root must be a polynomial in the same terms."""
    (expr,) = claim.formula.operands
    if not sampled_truth(prover, claim):
        return _prove_no_square(prover, claim, expr)
    root = guess_root(prover, claim, expr) if claim.is_in_one_variable else _root_of_polynomial(expr)
    if root is None or not claim.has_values(expr):
        raise UnsupportedError(f"found no C-finite square root of {quote(expr)}")
    identity = prover.prove_identity(claim.equation(expr, root**2))
    return SquareOfSequence(claim, root, identity, prover.require(claim, is_integer(root)))


def _root_of_polynomial(expr: sp.Expr) -> sp.Expr | None:
    factors = [part.as_base_exp() for part in sp.Mul.make_args(rewrite_polynomial(expr, sp.factor))]
    root = sp.Mul(*(base ** (exponent / 2) for base, exponent in factors))
    return root if all(power.exp.is_integer for power in root.atoms(sp.Pow)) else None


def guess_root(prover: StatementProver, claim: Predicate, expr: sp.Expr) -> sp.Expr | None:
    """A sequence of rationals whose square seems to be ``expr``. Its signs are chosen for the shortest recurrence."""
    n, root = claim.interval.name, Operation("root", expr, 2)

    def modulus_at(place: int) -> Scalar:
        return prover.evaluator.value(root, {n: place})

    if (plain := _root_of_polynomial(expr)) is not None:
        return plain
    moduli = sample_values(claim, modulus_at, claim.interval.origin, 2 * _MAX_ORDER + 4)
    if not all_rational(moduli[_MAX_ORDER:]):
        return None
    if all_rational(moduli) and not expr.has(sp.Sum):
        recurrences = _recurrences_of_roots(as_sequence(claim, expr).minimal)
        for _, alike in itertools.groupby(recurrences, Univariate.degree):
            if roots := [(p, values) for p in alike if (values := _choose_signs(Recurrence(p), moduli)) is not None]:
                return write_sequence(claim, *min(roots, key=lambda root: root[1] != moduli))
    return guess_sequence(claim, modulus_at)


def _recurrences_of_roots(minimal: Univariate) -> list[Univariate]:
    """The divisors of minimal(t²) that are long enough for a sequence whose square has that recurrence."""
    if minimal.rational is None:
        return []
    factors = factor(spread(minimal, 2))
    counts = itertools.islice(itertools.product(*(range(count + 1) for _, count in factors)), 50 * _MAX_RECURRENCES)
    degrees = ((sum(p.degree() * e for (p, _), e in zip(factors, own, strict=True)), own) for own in counts)
    fitting = sorted(
        pair for pair in degrees if pair[0] <= _MAX_ORDER and pair[0] * (pair[0] + 1) >= 2 * minimal.degree()
    )
    chosen = (own for degree, own in fitting[:_MAX_RECURRENCES] if degree)
    return [product(p**e for (p, _), e in zip(factors, own, strict=True)) for own in chosen]


def _choose_signs(recurrence: Recurrence, moduli: list[fmpq]) -> Vector | None:
    """The solution with these ``moduli`` whose last term is not negative, if there is one."""
    order = recurrence.order
    for signs in itertools.product((1, -1), repeat=order - 1):
        charge(10 * order, "looking for a square root")
        window: Vector = [sign * modulus for sign, modulus in zip((1, *signs), moduli, strict=False)]
        if recurrence.extend(window, order + 1)[-1] ** 2 == moduli[order] ** 2:
            terms = recurrence.extend(window, len(moduli))
            if all_rational(terms) and list(map(abs, terms)) == moduli:
                return [term if terms[-1] >= 0 else -term for term in terms]
    return None


def _prove_no_square(prover: StatementProver, claim: Predicate, expr: sp.Expr) -> StatementProof:
    denied = claim.with_truths(False)
    if not failures(prover, claim, Proposition("<", expr, 0)):
        return NegativeNumber(denied, prover.require(claim, Proposition("<", expr, 0)))
    if not claim.is_in_one_variable:
        raise UnsupportedError(f"found no proof that {quote(expr)} is no square")
    if (proof := by_obstruction(prover, denied, expr, lambda m: {r * r % m for r in range(m)})) is not None:
        return proof
    n = claim.interval.name

    def root_at(place: int) -> Scalar:
        value = prover.evaluator.value(Operation("floor", expr), {n: place})
        return fmpq(isqrt(max(int(rational(value).p), 0)))

    if (root := guess_sequence(claim, root_at)) is None:
        raise UnsupportedError(f"no modulus and no neighbouring squares show that {quote(expr)} is no square")
    bounds = Proposition(">=", root, 0), Proposition("<", root**2, expr), Proposition("<", expr, (root + 1) ** 2)
    proofs = tuple(prover.require(claim, bound) for bound in bounds)
    return BetweenSquares(denied, root, prover.require(claim, is_integer(root)), proofs)


def by_obstruction(
    prover: StatementProver, claim: Predicate, expr: sp.Expr, excluded: Callable[[int], set[int]]
) -> Obstruction | None:
    """Prove ``claim`` by a modulus m for which ``expr`` has none of the residues excluded(m), perhaps on classes."""
    n, first = claim.interval.name, claim.interval.origin
    values = sample_values(claim, lambda place: prover.evaluator.value(expr, {n: place}), first, _SAMPLES)
    if not all(is_rational(value) and value.q == 1 for value in values):
        return None
    integers = [int(rational(value).p) for value in values]
    if (found := _find_obstruction(claim, expr, integers, excluded, (0, 1))) is not None:
        modulus, residues = found
        equations = (Proposition("==", Operation("mod", expr, modulus), residue) for residue in residues)
        return Obstruction(claim, modulus, residues, prover.require(claim, Proposition("or", *equations)))
    for period in _PERIODS:
        if all(_find_obstruction(claim, expr, integers, excluded, (start, period)) for start in range(period)):
            raise split_by_residue(n, period)
    return None


def _find_obstruction(
    claim: Predicate, expr: sp.Expr, integers: list[int], excluded: Callable[[int], set[int]], part: tuple[int, int]
) -> tuple[int, tuple[int, ...]] | None:
    """A modulus with the residues that ``expr`` has on a ``part`` of its places, given by a start and a step."""
    start, step = part
    charge(len(_MODULI) * 30, "looking for a modulus")
    moduli = (m for m in _MODULI if excluded(m).isdisjoint(value % m for value in integers[start::step]))
    for modulus in itertools.islice(moduli, _MAX_MODULI):
        cycle = find_cycle(claim, PeriodicPart(expr, expr, sp.Integer(modulus))).residues
        stride = gcd(step, len(cycle))
        residues = {int(residue.p) for residue in cycle[start % stride :: stride]}
        if excluded(modulus).isdisjoint(residues):
            return modulus, tuple(sorted(residues))
    return None
