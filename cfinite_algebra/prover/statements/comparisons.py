"""Comparisons, by the sign of the difference of their sides: :doc:`/proofs/statements`."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from contextlib import suppress

import sympy as sp

from ...asymptotics.sequence import Sign, WindowSequence, sign_of
from ...asymptotics.signs import (
    SignByClasses,
    SignProof,
    period_of_largest_roots,
    prove_eventual_sign,
    prove_sign_on_interval,
)
from ...budget import limit_in_force, once_per_call
from ...domains.linear import is_linear
from ...domains.terms import expand_indices
from ...errors import UndefinedTermError, UnsupportedError, as_written, quote
from ...expressions.binding import replace_free
from ...proof.propositions import COMPARISONS, Proposition, as_sympy, divisors_in
from ...proof.tree import Proof, rule
from .. import signs
from ..clearing import as_factored_fraction
from .claims import (
    CaseSplit,
    Predicate,
    StatementProof,
    StatementProver,
    require_start,
    split_at,
    split_by_residue,
    with_truths_of,
)
from .samples import instances, sampled_truth
from .sequences import as_sequence, rewrite_polynomial
from .values import TRUE_SIGNS

#: A run of one sign is set apart from an infinite interval only if it is too long to be evaluated.
_LONG_RUN = 500
#: Where no sign is shown, so many values are evaluated before it is tried again.
_STEP = 32


class LinearAtom(StatementProof):
    """The atom is a linear condition, and no point of the domain meets it, or none meets its negation."""

    page = "statements"
    lemma = "linear conditions"


@rule
class SignOfSequence(StatementProof):
    """The difference of the sides is a sequence, and its ``sign`` is proved on the whole interval."""

    page = "statements"
    lemma = "comparisons by signs"
    sign: SignProof


@rule
class SignOfParts(StatementProof):
    """The difference of the sides equals ``form``, which has the ``sign`` by those of its symbols and terms."""

    page = "statements"
    lemma = "signs of parts"
    form: sp.Expr
    sign: Sign


@rule
class EqualSides(StatementProof):
    """The sides of the comparison are equal, by the proof ``identity``."""

    page = "statements"
    lemma = "comparisons by signs"
    identity: Proof


@rule
class PositiveFactor(StatementProof):
    """The ``rest`` is the comparison times the ``factors`` to these ``exponents``. Each factor is proved positive."""

    page = "statements"
    lemma = "positive factors"
    factors: tuple[StatementProof, ...]
    exponents: tuple[int, ...]
    rest: StatementProof


@rule
class ZeroDenominator(StatementProof):
    """The atom has no truth value, since it divides by something that ``is_zero``."""

    page = "statements"
    lemma = "positive factors"
    is_zero: StatementProof


def by_linear_condition(claim: Predicate) -> LinearAtom | None:
    """None unless the atom is linear. A congruence in one variable is left to a table of its values."""
    atom = claim.formula
    if atom.kind == "divides" and atom.operands[0].is_Integer and atom.operands[0] != 0 and len(claim.variables) > 1:
        condition = sp.Eq(sp.Mod(atom.operands[1], abs(atom.operands[0]), evaluate=False), 0, evaluate=False)
    elif atom.kind in COMPARISONS:
        condition = sp.Rel(atom.gap, 0, atom.kind, evaluate=False)
    else:
        return None
    if not all(operand.is_polynomial() for operand in atom.operands) or not is_linear(condition, claim.variables):
        return None
    for truth, failing in ((True, condition.negated), (False, condition)):
        if claim.domain.where(failing).is_empty():
            return LinearAtom(claim.with_truths(truth))
    raise CaseSplit(condition, condition.negated)


def truth_by_sign(kind: str, sign: Sign) -> bool | None:
    """The truth value of a comparison whose sides differ by something of this ``sign``; None if that is open."""
    if Sign.NONREAL in sign and kind not in ("==", "!="):
        return None
    return True if sign in TRUE_SIGNS[kind] else None if sign & TRUE_SIGNS[kind] else False


def by_sign_of_sequence(claim: Predicate) -> SignOfSequence:
    """A comparison of C-finite expressions in one variable."""
    kind, interval = claim.formula.kind, claim.interval
    sequence = as_sequence(claim, claim.formula.gap)
    if not sequence.is_numeric:
        raise UnsupportedError(f"cannot tell the sign of {quote(claim.formula.gap)}")
    if not sequence.first:
        return SignOfSequence(claim.with_truths(truth_by_sign(kind, Sign.ZERO)), _eventual_signs(sequence)[0])
    shift = min(require_start(interval), 0)
    sequence = _shifted(sequence, shift)
    first, last = interval.origin - shift, None if interval.most is None else interval.most - shift
    found = _eventual_signs(sequence)
    useful = next((own for own in found if truth_by_sign(kind, own.claim.sign) is not None), None)
    if useful is not None and useful.start <= first:
        return SignOfSequence(claim.with_truths(truth_by_sign(kind, useful.claim.sign)), useful)
    if useful is not None and last is None:
        raise split_at(interval.name, useful.start + shift)
    if useful is None and (period := _period_of_signs(sequence, found)) > 1:
        raise split_by_residue(interval.name, period)
    run = prove_sign_on_interval(sequence, max(first, 1), limit_in_force("index") if last is None else last)
    reached = first if run is None or run.claim.end is None else run.claim.end
    if run is not None and (run.start, reached) == (first, last):
        return SignOfSequence(claim.with_truths(truth_by_sign(kind, run.claim.sign)), run)
    if reached - first > _LONG_RUN or last is not None:
        raise split_at(interval.name, shift + (reached + 1 if first and reached - first > _STEP else first + _STEP))
    raise UnsupportedError(_why_no_sign(claim.formula.gap, sequence))


@once_per_call
def _shifted(sequence: WindowSequence, shift: int) -> WindowSequence:
    return sequence.at(sequence.variable + shift) if shift else sequence


@once_per_call
def _eventual_signs(sequence: WindowSequence) -> list[SignProof]:
    """A proof of a strict sign if there is one, and else of a weak one."""
    found = prove_eventual_sign(sequence, strictly=True) or prove_eventual_sign(sequence, strictly=False)
    return [] if found is None else [found]


def _period_of_signs(sequence: WindowSequence, found: list[SignProof]) -> int:
    """A modulus on whose classes a ``sequence`` that changes its sign may keep one."""
    if not _is_real(sequence):
        return 1
    for proof in found:
        if isinstance(proof, SignByClasses):
            return len(proof.classes)
        if proof.claim.sign is Sign.NONZERO:
            return 2
    return period_of_largest_roots(sequence)


def _is_real(sequence: WindowSequence) -> bool:
    return all(sign_of(sequence.field, x) in Sign.REAL for x in (*sequence.minimal.coeffs(), *sequence.first))


def _why_no_sign(gap: sp.Expr, sequence: WindowSequence) -> str:
    if not _is_real(sequence):
        return f"{quote(gap)} is not shown to be real"
    return (
        f"{quote(gap)} has several dominant roots, of which none is shown to outweigh the others, "
        "and no general method is known for the signs and zeros of such a sequence"
    )


def by_signs_of_parts(prover: StatementProver, claim: Predicate) -> SignOfParts | None:
    """None unless the difference of the sides plainly has a sign, as it stands, factored or multiplied out."""
    gap = claim.formula.gap
    if prover.needs_values and not claim.has_values(*claim.formula.operands):
        return None
    for form in _forms(claim, gap):
        sign = signs.sign_by_parts(expand_indices(replace_free(as_sympy(form), claim.general_point)))
        if (truth := truth_by_sign(claim.formula.kind, sign)) is not None:
            return SignOfParts(claim.with_truths(truth), form, sign)
    return None


def _forms(claim: Predicate, expr: sp.Expr) -> Iterator[sp.Expr]:
    """``expr`` as it stands, factored, multiplied out, and in powers of each variable's distance from its start."""
    yield expr
    yield rewrite_polynomial(expr, sp.factor)
    yield rewrite_polynomial(expr, sp.expand)
    if expr.is_polynomial() and any(claim.corner.values()):
        shifted = rewrite_polynomial(replace_free(expr, claim.general_point), sp.expand)
        terms = (term.as_coeff_Mul() for term in sp.Add.make_args(shifted))
        yield sp.Add(*(_multiple(weight, as_written(monomial)) for weight, monomial in terms))


def _multiple(weight: sp.Expr, expr: sp.Expr) -> sp.Expr:
    """weight·expr, with a sum kept in its brackets."""
    return sp.Mul(weight, expr, evaluate=not expr.is_Add or weight == 1)


def by_identity(prover: StatementProver, claim: Predicate) -> EqualSides | None:
    """None unless the sides agree at the first points."""
    left, right = claim.formula.operands
    equation = claim.about(Proposition("==", left, right))
    if prover.needs_values and not claim.has_values(left, right):
        return None
    with suppress(UnsupportedError, CaseSplit):
        if sampled_truth(prover, equation):
            identity = prover.prove_identity(claim.equation(left, right))
            return EqualSides(claim.with_truths(truth_by_sign(claim.formula.kind, Sign.ZERO)), identity)
    return None


def by_clearing_denominators(prover: StatementProver, claim: Predicate) -> StatementProof | None:
    """None unless a side divides by something that varies."""
    divisors = [divisor for divisor in divisors_in(claim.formula) if divisor.free_symbols]
    if not divisors:
        return None
    numerator, below = as_factored_fraction(claim.formula.gap)
    # A factor that cancels from the difference must not be 0 either.
    factors = [factor for divisor in divisors for factor in as_factored_fraction(1 / divisor)[1]]
    return with_positive_factors(prover, claim, numerator, dict.fromkeys(factors, 0) | below)


def with_positive_factors(
    prover: StatementProver, claim: Predicate, product: sp.Expr, factors: Mapping[sp.Expr, int]
) -> StatementProof:
    """Decide a comparison from ``product``, the difference of its sides times powers of the ``factors``."""
    proofs = []
    for factor, exponent in factors.items():
        direction = _sign_at_corner(prover, claim, factor)
        if not direction:
            return ZeroDenominator(claim.with_truths(None), prover.require(claim, Proposition("==", factor, 0)))
        proofs.append(prover.require(claim, Proposition(">", direction * factor, 0)))
        product *= direction ** abs(exponent)
    rest = prover.decide(claim.about(Proposition(claim.formula.kind, product, 0)))
    return PositiveFactor(with_truths_of(claim, rest), tuple(proofs), tuple(factors.values()), rest)


def _sign_at_corner(prover: StatementProver, claim: Predicate, expr: sp.Expr) -> int:
    here = next(instances(claim, expr), expr)
    try:
        sign = prover.evaluator.sign(prover.evaluator.value(here, claim.corner))
    except UndefinedTermError:
        return 1
    return {Sign.NEGATIVE: -1, Sign.ZERO: 0, Sign.POSITIVE: 1}[sign]
