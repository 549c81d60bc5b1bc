"""Where a summand and its antidifference have no pole, as bounds and conditions: :doc:`/proofs/quotients`."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import sympy as sp

from ....algebra.polynomial import Polynomial
from ....asymptotics.parametric import never_zero_if
from ....asymptotics.sequence import WindowSequence
from ....asymptotics.signs import SignProof, find_zeros
from ....domains import indices
from ....domains.conditions import SideConditions
from ....domains.indices import SumRange
from ....errors import UndefinedTermError, UnsupportedError, as_written, quote
from ....expressions.binding import Renamed
from ....ring import order
from ....ring.normal_form import normal_form
from ....ring.quotients import Divisor, expression_at, read_quotient
from ....ring.ring import Ring
from ...task import Solver
from .basis import Modular
from .factors import families

#: Where the zeros cannot all be told, those this near the start of the range are still found.
_NEAR = 6
#: A product of up to this many factors is written as separate conditions.
_FEW = 12


class DivisorZeros(NamedTuple):
    """``divisor`` is a sequence in the linear ``index``, and is 0 where that is one of the ``places``."""

    divisor: Divisor
    index: sp.Expr
    places: tuple[int, ...]
    #: That it has no other zero, from some index on or at all. Without one, only a condition can exclude others.
    proof: SignProof | None

    @property
    def since(self) -> int | None:
        """The index below which it may have other zeros in spite of the proof."""
        return None if self.proof is None else self.proof.claim.start


class Poles(NamedTuple):
    """The zeros of what the summand divides by, and of what its antidifference does."""

    summand: tuple[DivisorZeros, ...]
    antidifference: tuple[DivisorZeros, ...]


def locate_zeros(solver: Solver, divisor: Divisor, sum_range: SumRange) -> DivisorZeros:
    ring, variable = solver.ring, sum_range.variable
    index, value = _in_own_index(solver, divisor, variable)
    anchor = _anchor(index, sum_range) or 0
    if (proof := find_zeros(WindowSequence.of(ring, value, variable), min(anchor, 0))) is not None:
        return DivisorZeros(divisor, index, proof.claim.exceptions, proof)
    if [end.is_Integer for end in _ends(index, sum_range)] == [False, True]:  # as for tribonacci(n − k)
        mirrored = WindowSequence.of(ring, ring.at(value, variable, -variable), variable)
        if (proof := find_zeros(mirrored, min(-anchor, 0))) is not None:
            return DivisorZeros(divisor, -index, proof.claim.exceptions, proof)
    near = range(anchor - _NEAR, anchor + _NEAR + 1)
    places = [place for place in near if not order.scalar(ring, ring.at(value, variable, place))]
    return DivisorZeros(divisor, index, tuple(places), None)


def _in_own_index(solver: Solver, divisor: Divisor, variable: sp.Symbol) -> tuple[sp.Expr, Polynomial]:
    """(ℓ, g) with divisor = g(ℓ), so that F(2k + m) is a sequence without the symbol m. ℓ rises with k."""
    forms = [indices.split(use.place)[0] for use in normal_form(solver.ring, divisor.written, solver.roles).uses]
    if not forms and indices.is_integral(divisor.written, solver.roles.integers):
        forms = [indices.split(divisor.written)[0]]
    for form in forms:
        index = indices.primitive(form)[1] if form != 0 else variable
        index = -index if _falls(index, variable) else index
        stride, offset = indices.slope(index, variable), indices.at(index, variable, 0)
        if offset != 0 and stride is not None and stride.is_Integer and stride != 0:
            written = expression_at(divisor.written, variable, (variable - offset) / stride)
            if not written.has(*offset.free_symbols):
                try:
                    return index, read_quotient(solver.ring, written, solver.roles).quotient.numerator
                except UnsupportedError:
                    continue
    return variable, divisor.value


def _ends(index: sp.Expr, sum_range: SumRange) -> list[sp.Expr]:
    """The values of ``index`` at the finite limits."""
    return [indices.at(index, sum_range.variable, end) for end in sum_range[1:] if not end.is_infinite]


def _anchor(index: sp.Expr, sum_range: SumRange) -> int | None:
    """A number that ``index`` takes at a limit."""
    return next((int(end) for end in _ends(index, sum_range) if end.is_Integer), None)


def require_no_pole(
    summand: sp.Expr, sum_range: SumRange, divisors: Sequence[DivisorZeros], preperiods: Sequence[sp.Expr]
) -> None:
    """Raise ``UndefinedTermError`` for a pole that the range holds whenever it runs forwards.

    Outside the bounds ``preperiods`` the divisors stand for two-sided extensions, which may have other zeros.
    """
    variable, lower, upper = sum_range
    for own in divisors:
        stride, offset = indices.slope(own.index, variable), indices.at(own.index, variable, 0)
        for zero in own.places:
            place = indices.expand((zero - offset) / stride)
            before, after = indices.expand(place - lower), indices.expand(upper - place)
            is_inside = before.is_Integer and before >= 0 and after.is_number and after >= 0
            is_real = all(indices.at(bound, variable, place).is_nonnegative for bound in preperiods)
            if is_real and (is_inside or before == 0 or after == 0):
                raise UndefinedTermError(
                    f"the sum of {quote(summand)} has a pole in its range: {quote(own.divisor.written)} is 0 "
                    f"at {_as_written(variable, place)}"
                )


def _as_written(variable: sp.Symbol, place: sp.Expr) -> str:
    """The variable of a range that was turned around stands for −k."""
    sign, own = as_written(variable).as_coeff_Mul()
    return f"{quote(own)} = {quote(place / sign)}"


def bounds(poles: Poles, sum_range: SumRange) -> tuple[sp.Expr, ...]:
    """Bounds on the variable k, within which the summand has no known pole at k, nor T at k and k + 1."""
    variable = sum_range.variable
    found = [bound for own in poles.summand for bound in _gap(own, sum_range)]
    is_open = not any(_falls(bound, variable) for bound in found)
    if sum_range.is_infinite and not is_open:
        raise UnsupportedError("cannot tell whether the infinite range meets a zero of a denominator")
    for own in poles.antidifference:  # the terms up to a pole of T alone are added one by one
        is_passed = is_open and _ends(own.index, sum_range)[0].is_Integer and not _falls(own.index, variable)
        for bound in _gap(own, sum_range, is_last=is_passed):
            found += [bound, indices.at(bound, variable, variable + 1)]
    return tuple(dict.fromkeys(found))


def _gap(own: DivisorZeros, sum_range: SumRange, *, is_last: bool = False) -> list[sp.Expr]:
    """Bounds that keep the index between the zeros next to a limit; or else beyond them all, as the range goes."""
    places, since = own.places, own.since
    breakpoints = [*([] if since is None else [since - 1]), *places]
    if not breakpoints:
        return []
    anchor = breakpoints[-1] if is_last else _anchor(own.index, sum_range)
    if anchor is None:
        is_falling = not sum_range.is_infinite and _is_negative(indices.split(_ends(own.index, sum_range)[-1])[0])
        anchor = breakpoints[0] - 1 if is_falling and since is None else breakpoints[-1]
    left = [own.index - point - 1 for point in breakpoints if point <= anchor]
    right = [point - 1 - own.index for point in breakpoints if point > anchor]
    return left[-1:] + right[:1]


def _falls(index: sp.Expr, variable: sp.Symbol) -> bool:
    return bool((indices.slope(index, variable) or 0) < 0)


def _is_negative(form: sp.Expr) -> bool:
    """Whether ``form`` is meant to be, as −n is."""
    return bool(form != 0) and all(term.could_extract_minus_sign() for term in sp.Add.make_args(form))


def conditions(ring: Ring, poles: Poles, sum_range: SumRange) -> SideConditions:
    """What excludes the zeros that could not be told."""
    variable, lower, upper = sum_range
    divisors = [own.divisor for own in (*poles.summand, *poles.antidifference) if own.proof is None]
    if not sum_range.is_infinite:
        divisors += [own.divisor.at(ring, variable, variable + 1) for own in poles.antidifference if own.proof is None]
    if not divisors:
        return SideConditions()
    related = families(ring, [(divisor, 1) for divisor in divisors], variable, Modular(ring, variable))
    if sum_range.is_infinite:
        return sum((never_zero_if(ring, family.first, variable, lower) for family in related), SideConditions())
    ranges = [(family.first, SumRange(variable, lower, upper + family.length)) for family in related]
    nonzero = [factor for divisor, whole in ranges for factor in _product(ring, divisor, whole)]
    return SideConditions(bounds=(sum_range.terms,), nonzero=tuple(nonzero))


def _product(ring: Ring, divisor: Divisor, sum_range: SumRange) -> list[sp.Expr]:
    """Factors that are all nonzero just when ``divisor`` is so throughout ``sum_range``."""
    variable = sum_range.variable
    if sum_range.terms.is_Integer and sum_range.terms <= _FEW:
        return [divisor.written_at(ring, variable, place) for _, place in sum_range.places()]
    plain = sp.Symbol(variable.name, integer=True) if isinstance(variable, Renamed) else variable
    return [sp.Product(expression_at(divisor.written, variable, plain), (plain, *sum_range[1:]))]
