"""Floors, remainders, roots and absolute values of sequences, by inequalities: :doc:`/proofs/tactics`."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from math import lcm

import sympy as sp

from ...algebra.recurrence import shortest_recurrence
from ...algebra.scalars import all_rational
from ...asymptotics.sequence import Sign
from ...asymptotics.signs import SignByClasses, prove_eventual_sign
from ...errors import UnsupportedError, quote
from ...expressions.binding import depends_on, replace_free
from ...proof.tree import Proof, rule
from ...ring.quotients import is_reciprocal
from .. import signs
from ..claims import Goal, Identity, IdentityProof, Plan, Prove
from ..inequalities import (
    Doubt,
    IntegerSequence,
    PredicateProof,
    as_sequence,
    is_whole_number,
    prove_inequality,
    prove_integer,
    with_splitting,
)
from .residues import by_classes
from .rewriting import name_sequence

#: The highest order of a root, and of the recurrence of a quotient.
_MAX_ORDER = 12


@rule
class RoundedValue(IdentityProof):
    """The claim says that ``part``, a floor or a ceiling, is ``value``: an ``integer`` within the two ``bounds``."""

    page = "tactics"
    lemma = "floors and ceilings"
    part: sp.Expr
    value: sp.Expr
    integer: IntegerSequence
    bounds: tuple[PredicateProof, ...]


@rule
class DivisionWithRemainder(IdentityProof):
    """The claim says that the remainder ``part`` is ``value``: it meets the ``bounds``, and the ``division`` holds."""

    page = "tactics"
    lemma = "remainders"
    part: sp.Expr
    value: sp.Expr
    bounds: tuple[PredicateProof, ...]
    quotient: IntegerSequence
    division: Proof


@rule
class PrincipalRoot(IdentityProof):
    """The claim says that the root ``part`` is ``value``. That is ``nonnegative``, and its ``power`` the radicand."""

    page = "tactics"
    lemma = "principal roots"
    part: sp.Expr
    value: sp.Expr
    nonnegative: PredicateProof
    power: Proof


@rule
class KnownSign(IdentityProof):
    """By an ``inequality``, an Abs, sign, Min or Max, the ``part``, is ``value``. The ``rest`` has that put in."""

    page = "tactics"
    lemma = "absolute values"
    part: sp.Expr
    value: sp.Expr
    inequality: PredicateProof
    rest: Proof


def for_quotients(claim: Identity) -> Iterator[Plan]:
    """A floor or remainder that divides by something that varies. The order bound would be slow to give up on it."""
    return (plan for part, plan in _solved_parts(claim) if _divides(claim, part))


def for_other_parts(claim: Identity) -> Iterator[Plan]:
    return (plan for part, plan in _solved_parts(claim) if not _divides(claim, part))


def _divides(claim: Identity, part: sp.Expr) -> bool:
    if isinstance(part, sp.Mod):
        return depends_on(part.args[1], claim.variables)
    return not part.is_Pow and any(is_reciprocal(power, claim.variables) for power in part.atoms(sp.Pow))


def _solved_parts(claim: Identity) -> Iterator[tuple[sp.Expr, Plan]]:
    """Each floor, remainder or root that occurs with a constant factor, with the plan that proves its value."""
    if not claim.sides.has(sp.floor, sp.ceiling, sp.Mod, sp.Pow):
        return
    terms = sp.Add.make_args(sp.expand_mul(claim.difference, deep=False))
    for place, term in enumerate(terms):
        weight, part = term.as_independent(*claim.sides.free_symbols, as_Add=False)
        if isinstance(part, (sp.floor, sp.ceiling)):
            method = _by_bounds
        elif isinstance(part, sp.Mod):
            method = _by_division
        elif part.is_Pow and part.exp.is_Rational and part.exp.p == 1 and part.exp.q <= _MAX_ORDER:
            method = _by_power
        else:
            continue
        if depends_on(part, claim.variables) and signs.is_nonzero(weight):
            value = -sp.Add(*terms[:place], *terms[place + 1 :]) / weight
            yield part, with_splitting(claim, partial(method, claim, part, value))


def _by_bounds(claim: Identity, part: sp.Expr, value: sp.Expr, prove: Prove) -> Proof:
    """floor(x) = y if y is an integer and 0 ≤ x − y < 1."""
    gap = part.args[0] - value if isinstance(part, sp.floor) else value - part.args[0]
    integer = prove_integer(claim, value)
    bounds = prove_inequality(claim, gap, Sign.NONNEGATIVE), prove_inequality(claim, 1 - gap, Sign.POSITIVE)
    return RoundedValue(claim, part, value, integer, bounds)


def _by_division(claim: Identity, part: sp.Expr, value: sp.Expr, prove: Prove) -> Proof:
    """x mod m = y if 0 ≤ y < m and x = q·m + y with an integer q."""
    dividend, modulus = part.args
    bounds = prove_inequality(claim, value, Sign.NONNEGATIVE), prove_inequality(claim, modulus - value, Sign.POSITIVE)
    quotient = _guess_quotient(claim, dividend - value, modulus)
    integer = prove_integer(claim, quotient)
    division = prove(Goal(claim.about([dividend, quotient * modulus + value])))
    return DivisionWithRemainder(claim, part, value, bounds, integer, division)


def _guess_quotient(claim: Identity, multiple: sp.Expr, modulus: sp.Expr) -> sp.Expr:
    """A C-finite sequence that agrees with multiple/modulus at its first values."""
    above, below = (as_sequence(claim, expr) for expr in (multiple, modulus))
    tops, bottoms = (own.sequence.terms(2 * _MAX_ORDER + 4) for own in (above, below))
    counted = above if multiple.has(above.interval.name) else below
    is_one_variable = len(sp.Tuple(multiple, modulus).free_symbols) == 1
    if is_one_variable and all_rational([*tops, *bottoms]) and all(bottoms):
        values = [top / bottom for top, bottom in zip(tops, bottoms, strict=True)]
        if places := [place for place, value in enumerate(values) if not is_whole_number(value)]:
            raise Doubt(counted.interval, places[:1])
        if (recurrence := shortest_recurrence(values, _MAX_ORDER)) is not None:
            return name_sequence(claim, counted, recurrence, values)
    raise UnsupportedError(f"cannot decide: found no recurrence for the quotient {quote(multiple / modulus)}")


def _by_power(claim: Identity, part: sp.Expr, value: sp.Expr, prove: Prove) -> Proof:
    """The q-th root of x is y if y ≥ 0 and x = y^q."""
    nonnegative = prove_inequality(claim, value, Sign.NONNEGATIVE)
    power = prove(Goal(claim.about([part.base, value**part.exp.q])))
    return PrincipalRoot(claim, part, value, nonnegative, power)


def for_signs(claim: Identity) -> Iterator[Plan]:
    """An innermost Abs, sign, Min or Max that turns on a sequence. Those that turn on a linear form make regions."""
    kinds = (sp.Abs, sp.sign, sp.Min, sp.Max)
    for part in sorted(claim.sides.atoms(*kinds), key=sp.default_sort_key):
        gap = part.args[0] - sp.Add(*part.args[1:])
        is_free = part.free_symbols <= claim.sides.free_symbols and depends_on(gap, claim.variables)
        is_linear = gap.is_polynomial() and sp.total_degree(gap, *claim.variables) < 2
        if is_free and len(part.args) < 3 and not gap.has(*kinds) and not is_linear:
            yield with_splitting(claim, partial(_by_sign, claim, part, gap))
            return


def _by_sign(claim: Identity, part: sp.Expr, gap: sp.Expr, prove: Prove) -> Proof:
    """``part`` is settled by the sign of ``gap``. If that changes periodically, the residue classes are taken."""
    wanted = Sign.POSITIVE if isinstance(part, sp.sign) else Sign.NONNEGATIVE
    direction = 1
    if len(gap.free_symbols & set(claim.variables)) == 1:
        counted = as_sequence(claim, gap, up_to_squares=True)
        later = prove_eventual_sign(counted.sequence, strictly=Sign.ZERO not in wanted)
        if later is not None and later.claim.sign is Sign.NONZERO and signs.is_real(counted.written):
            period = lcm(len(later.classes), 2) if isinstance(later, SignByClasses) else 2
            return by_classes(claim, {counted.interval: period * counted.interval.step}, prove)
        direction = -1 if later is not None and later.claim.sign in Sign.NONPOSITIVE else 1
    inequality = prove_inequality(claim, direction * gap, wanted)
    if isinstance(part, (sp.Abs, sp.sign)):
        value = direction * (gap if isinstance(part, sp.Abs) else sp.S.One)
    else:
        value = part.args[0 if (direction > 0) == isinstance(part, sp.Max) else 1]
    return KnownSign(claim, part, value, inequality, prove(Goal(claim.about(replace_free(claim.sides, {part: value})))))
