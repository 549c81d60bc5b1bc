"""Induction, for a claim with a finite sum or product that has no closed form."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import sympy as sp

from ...budget import portion
from ...domains import indices
from ...domains.indices import SumRange, outermost
from ...domains.intervals import IntegerInterval
from ...domains.terms import expand_indices
from ...errors import LimitError, UndefinedTermError, UnsupportedError, quote
from ...expressions.binding import replace_free
from ...expressions.workarounds import held_over
from ...proof.tree import Proof, rule
from ..claims import Case, Goal, Identity, IdentityProof, Plan, Prove, Vacuous, prove_at
from ..clearing import as_fraction
from ..instances import is_undefined_at
from ..needs import Need, Want, unmet_needs
from ..open_sums import is_few, is_open, is_plainly_open, outer_ranges
from .chain import Chain


class InductionStep(NamedTuple):
    """The ``proof`` of a step ``by`` so much, in which the pivot has this ``gain``.

    It holds for any values of the ``unknowns``, which stand for the other sums.
    """

    by: int
    gain: sp.Expr
    unknowns: dict[sp.Expr, sp.Symbol]
    proof: Proof


@rule
class HalfLine(IdentityProof):
    """The solved claim of ``chain`` holds at the end of ``half``, and the ``step`` leads along it.

    Up to an index at which the claim has a value, each step has one.
    """

    page = "induction"
    lemma = "induction"
    chain: Chain
    half: IntegerInterval
    base: Case
    step: InductionStep


@rule
class ThroughPoles(IdentityProof):
    """The ``base`` and the ``step`` of ``chain`` hold as identities of quotients whose denominators can be cancelled.

    So the claim follows in both directions, also past an index at which a step has no value.
    """

    page = "induction"
    lemma = "induction past poles"
    chain: Chain
    base: Case
    step: InductionStep


@rule
class Induction(IdentityProof):
    """The ``parts`` cover all values of the variable of ``chain``, one by one or by induction."""

    page = "induction"
    lemma = "covering the domain"
    chain: Chain
    parts: tuple[Case | HalfLine | ThroughPoles | Vacuous, ...]


@rule
class SeparatedVariable(IdentityProof):
    """The ``rest`` proves the claim with ``images`` for its sums, whose terms are free of ``variable``."""

    page = "induction"
    lemma = "separating the variable"
    variable: sp.Symbol
    images: dict[sp.Expr, sp.Expr]
    rest: Proof


@rule
class CountedTerms(IdentityProof):
    """The ``case`` is the whole claim, with the number of terms of a sum in place of a variable."""

    page = "induction"
    lemma = "the number of terms"
    case: Case


# Taking the variable of an induction out of the terms of a sum: :doc:`/proofs/induction`.

#: The variable of the sum is shifted by these multiples of the other one.
_SHIFTS = (0, 1, -1, 2, -2)
_MAX_PARTS = 8


def separate_variable(total: sp.Expr, variable: sp.Symbol) -> sp.Expr | None:
    """``total`` in sums or products whose terms are free of ``variable``, as for Σ 2^(n−k)/F(k) or Σ 1/F(n+k)."""
    body, sum_range = outermost(total)
    if not body.has(variable):
        return None
    for shift in _SHIFTS:
        moved = expand_indices(replace_free(body, {sum_range.variable: sum_range.variable - shift * variable}))
        limits = SumRange(sum_range.variable, *(indices.expand(end + shift * variable) for end in sum_range[1:]))
        parts = _parts(moved, variable, sum_range.variable)
        if parts is None:
            continue
        if isinstance(total, sp.Sum):
            return sp.Add(*(factor * held_over(sp.Sum, term, limits) for factor, term in parts))
        if len(parts) == 1 and parts[0][0] == 1:
            return held_over(sp.Product, parts[0][1], limits)
    return None


def _parts(expr: sp.Expr, outer: sp.Symbol, inner: sp.Symbol) -> list[tuple[sp.Expr, sp.Expr]] | None:
    """``expr`` as Σ a·b, where a is free of ``inner`` and has a value everywhere, and b is free of ``outer``."""
    if not expr.has(outer):
        return [(sp.S.One, expr)]
    if not expr.has(inner):
        return [(expr, sp.S.One)] if _is_harmless(expr) else None
    if expr.is_Pow and expr.base.is_number and expr.base.is_zero is False:
        constant, rest = expr.exp.as_independent(outer, as_Add=True)
        return None if rest.has(inner) else [(expr.base**rest, expr.base**constant)]
    if not (expr.is_Add or expr.is_Mul):
        return None
    found = [] if expr.is_Add else [(sp.S.One, sp.S.One)]
    for argument in expr.args:
        parts = _parts(argument, outer, inner)
        if parts is None or len(found) * len(parts) > _MAX_PARTS:
            return None
        found = found + parts if expr.is_Add else [(a * c, b * d) for a, b in found for c, d in parts]
    return found


def _is_harmless(factor: sp.Expr) -> bool:
    """An empty sum has a value even where a factor of its terms has none, so such a factor must stay inside."""
    return not any(unmet_needs(factor, {}))


# Induction, for a claim with a finite sum or product that has no closed form: :doc:`/proofs/induction`.

#: How far an induction may start from the end of its half-line. The values before it are checked one by one.
_LATE_START = 6


def for_quotients(claim: Identity) -> Iterator[Plan]:
    if any(map(is_plainly_open, outer_ranges(claim.sides))):
        yield from _plans(claim)


def for_other_sums(claim: Identity) -> Iterator[Plan]:
    if not any(map(is_plainly_open, outer_ranges(claim.sides))):
        yield from _plans(claim)


def _plans(claim: Identity) -> Iterator[Plan]:
    totals = [total for total in outer_ranges(claim.difference) if is_open(total, claim)]
    for interval in claim.intervals:
        moving = [total for total in totals if total.has(interval.name)]
        if not any(outermost(total)[1].terms.has(interval.name) for total in moving):
            continue
        images = {
            total: separate_variable(total, interval.name) for total in moving if not _is_ready(total, interval.name)
        }
        if images and None not in images.values():
            yield partial(_by_separation, claim, interval.name, images)
        elif not images and (chain := _solve_for_a_sum(claim, interval.name, moving)) is not None:
            yield partial(_induction, chain, interval, related=False)
            if len(moving) > 2:
                yield partial(_induction, chain, interval, related=True)
            yield from _from_empty_range(chain)


def _by_separation(claim: Identity, variable: sp.Symbol, images: dict[sp.Expr, sp.Expr], prove: Prove) -> Proof:
    return SeparatedVariable(claim, variable, images, prove(Goal(claim.about(replace_free(claim.sides, images)))))


def _is_ready(total: sp.Expr, variable: sp.Symbol) -> bool:
    """Whether ``total`` just gains or loses a few terms in each step."""
    body, sum_range = outermost(total)
    slopes = [indices.slope(end, variable) for end in (sum_range.lower, sum_range.upper)]
    return not body.has(variable) and all(slope is not None and is_few(slope) for slope in slopes)


def _solve_for_a_sum(claim: Identity, variable: sp.Symbol, totals: list[sp.Expr]) -> Chain | None:
    """The claim solved for one of the ``totals``: the most deeply nested one in which it is linear."""
    unknown = sp.Dummy()
    for pivot in sorted(totals, key=lambda total: -len(total.limits) - total.count(sp.Sum) - total.count(sp.Product)):
        symbols = {total: sp.Dummy() for total in outer_ranges(claim.difference)} | {pivot: unknown}
        difference = replace_free(claim.difference, symbols)
        parts = _linear(difference, unknown) or _linear(as_fraction(difference)[0], unknown)
        if parts is None or parts[0] == 0:
            continue
        slope, rest = (replace_free(part, {symbol: total for total, symbol in symbols.items()}) for part in parts)
        if slope.could_extract_minus_sign():
            slope, rest = -slope, -rest
        weight, divisor = slope.as_independent(variable, as_Add=False)
        return Chain(claim, variable, tuple(totals), pivot, weight, -rest / divisor, divisor)
    return None


def _linear(expr: sp.Expr, unknown: sp.Symbol) -> tuple[sp.Expr, sp.Expr] | None:
    """(a, b) with expr = a·unknown + b, if that is how ``expr`` is written."""
    if expr == unknown or not expr.has(unknown):
        return (sp.S.One, sp.S.Zero) if expr == unknown else (sp.S.Zero, expr)
    if expr.is_Add:
        pairs = [pair for term in expr.args if (pair := _linear(term, unknown)) is not None]
        if len(pairs) == len(expr.args):
            return sp.Add(*(a for a, _ in pairs)), sp.Add(*(b for _, b in pairs))
    if expr.is_Mul:
        factor, rest = expr.as_independent(unknown, as_Add=False)
        if not rest.is_Mul and (pair := _linear(rest, unknown)) is not None:
            return factor * pair[0], factor * pair[1]
    return None


def _from_empty_range(chain: Chain) -> Iterator[Plan]:
    """A sum from m to n is empty at no fixed n, so the induction is on its number of terms instead."""
    count = outermost(chain.pivot)[1].terms
    slope = indices.slope(count, chain.variable)
    if slope not in (1, -1) or count.free_symbols == {chain.variable}:
        return
    length = next(chain.claim.new_symbols("tuvw", integer=True))
    values = {chain.variable: indices.expand((length - indices.at(count, chain.variable, 0)) / slope)}
    least = 0 if replace_free(count, chain.claim.general_point).expand().is_nonnegative else None
    goal = Goal(chain.claim.at(values, [IntegerInterval(length, least, None, 1)]), values)
    yield lambda prove: CountedTerms(chain.claim, Case(values, prove(goal)))


def _induction(chain: Chain, interval: IntegerInterval, prove: Prove, *, related: bool) -> Proof:
    """Plain induction along each half-line, if no index is a pole; else the argument that lets it pass through one.

    If the other sums may be ``related``, they stay in the step. Otherwise it is to hold whatever their values.
    """
    interval = replace(interval, most=None) if interval.values() else interval
    runs = [_find_run(chain, half, by) for half, by in _halves(chain, interval)]
    gap = next((run.gap for run in runs if run.gap is not None), None)
    if gap is None:
        parts = tuple(part for run in runs for part in _prove_run(chain, run, related, prove))
        return Induction(chain.claim, chain, parts)
    centre = _centre(chain, interval)
    for base in (centre + offset * interval.step for offset in (0, 1, -1, 2, -2, 3)):
        if _holds_formally(chain, base, interval.step):
            first = _prove_base(chain, base, prove)
            step = _prove_step(chain, interval, interval.step, False, prove)
            return Induction(chain.claim, chain, (ThroughPoles(chain.claim, chain, first, step),))
    _prove_step(chain, interval, interval.step, related, prove)  # if it fails, that leads to a counterexample
    raise UnsupportedError(f"cannot decide by induction on {quote(chain.variable)}: {_cause(gap)}")


def _holds_formally(chain: Chain, base: int, by: int) -> bool:
    try:
        with portion(0.5):
            return chain.holds_formally(base, by)
    except LimitError:
        return False


def _cause(gap: Need) -> str:
    fault = {
        Want.NONZERO: "may be 0",
        Want.NONNEGATIVE: "may be negative",
        Want.INTEGER: "may not be an integer",
        Want.VALUE: "may have no value",
    }
    return f"the step holds, but {quote(gap.subject)} {fault[gap.want]} on the way, which would break the chain"


def _centre(chain: Chain, interval: IntegerInterval) -> int:
    """A value of the right parity at which the pivot has about no terms, or else the origin of ``interval``."""
    first, second = (chain.count(chain.pivot, interval.origin + offset) for offset in (0, interval.step))
    steps = first / (first - second) if first != second else sp.S.Zero
    return interval.origin + interval.step * int(sp.ceiling(steps)) if steps.is_Rational else interval.origin


def _halves(chain: Chain, interval: IntegerInterval) -> list[tuple[IntegerInterval, int]]:
    """Half-lines that cover ``interval``, each with the step that leads away from its end."""
    if interval.least is not None:
        return [(interval, interval.step)]
    if interval.most is not None:
        return [(interval, -interval.step)]
    centre = _centre(chain, interval)
    upwards, downwards = replace(interval, least=centre), replace(interval, most=centre - interval.step)
    return [(upwards, interval.step), (downwards, -interval.step)]


class _Run(NamedTuple):
    """How to cover a half-line: some ``first_values`` one by one, and the ``half`` left in steps ``by`` so much."""

    first_values: list[int]
    half: IntegerInterval
    by: int
    #: Whether a side has no value on ``half``, so that it needs no induction.
    is_undefined: bool = False
    #: What stands in the way of an induction.
    gap: Need | None = None


def _find_run(chain: Chain, half: IntegerInterval, by: int) -> _Run:
    """The induction along ``half``, from the first index at which it can start."""
    claim = chain.claim
    first_values: list[int] = []
    to_centre = min(max((_centre(chain, half) - half.origin) // by, 0), 5 * _LATE_START)
    for _ in range(to_centre + _LATE_START):
        if is_undefined_at(claim.sides, claim.within(half).general_point):
            return _Run(first_values, half, by, is_undefined=True)
        try:
            gap = chain.gap(half, by)
        except UndefinedTermError:
            gap = Need(Want.VALUE, chain.pivot)
        if gap is None:
            break
        first_values.append(half.origin)
        half = replace(half, least=half.origin + by) if by > 0 else replace(half, most=half.origin + by)
    return _Run(first_values, half, by, gap=gap)


def _prove_run(chain: Chain, run: _Run, related: bool, prove: Prove) -> Iterator[Case | HalfLine | Vacuous]:
    for value in run.first_values:
        yield prove_at(chain.claim, {chain.variable: sp.Integer(value)}, prove)
    claim = chain.claim.within(run.half)
    if run.is_undefined:
        yield Vacuous(claim)
    else:
        base = _prove_base(chain, run.half.origin, prove)
        yield HalfLine(claim, chain, run.half, base, _prove_step(chain, run.half, run.by, related, prove))


def _prove_base(chain: Chain, place: int, prove: Prove) -> Case:
    point = {chain.variable: sp.Integer(place)}
    return Case(point, prove(Goal(chain.solved_claim.at(point), point)))


def _prove_step(chain: Chain, interval: IntegerInterval, by: int, related: bool, prove: Prove) -> InductionStep:
    others = [total for total in chain.totals if chain.value.has(total)]
    unknowns = dict(zip(others, chain.claim.new_symbols("stuvw"), strict=False))
    sides = sp.Tuple(*chain.step(by, unknowns))
    if related or any(map(is_plainly_open, outer_ranges(sides))):
        sides = replace_free(sides, {symbol: total for total, symbol in unknowns.items()})
        unknowns = {}
    context = f"in the step of an induction on {quote(chain.variable)}"
    proof = prove(Goal(chain.claim.about(sides, [interval]), context=context))
    return InductionStep(by, chain.gain(chain.pivot, by), unknowns, proof)
