"""Proving an assertion, by the prover and a few reductions to it: :doc:`/proofs/oeis`."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress

import sympy as sp
from sympy.core.function import AppliedUndef

from ...budget import portion
from ...errors import CFiniteError
from ...expressions.binding import RANGED, substitute, with_own_variables
from ...expressions.term import CFiniteTerm
from ...prover.prover import decide
from .inequalities import is_above_zero, is_integer_valued
from .ranges import IndexRange
from .rewriting import halves_a_variable, split_by_parity, with_empty_ranges, with_periodic_remainders, with_polynomials
from .surveys import Assertion, holds_exactly

#: The share of the work that is left which one way of proving may take.
_SHARE = 0.3
#: So many first indices may be checked one by one, for a proof that needs a later start.
_HEAD = 8
_STEPS = 100_000


def is_proved(assertion: Assertion) -> bool:
    """True only if the sides are equal at every point of the range at which both have a value."""
    if holds_exactly(assertion, _STEPS):
        return True
    if assertion.sides.has(AppliedUndef):
        return False
    whole = assertion.range
    if whole.half_line is None:
        return _holds_on(assertion.sides, whole)
    symbol, start = whole.half_line
    for skipped in (_HEAD, 0) if assertion.sides.has(*RANGED) else (0, _HEAD):
        head = assertion.on(whole.under(symbol < start + skipped))
        if holds_exactly(head, _STEPS) and _holds_on(assertion.sides, whole.without_first_values([symbol], skipped)):
            return True
    return False


def _holds_on(sides: sp.Tuple, cover: IndexRange) -> bool:
    try:
        own = with_own_variables(sides, kinds=RANGED)
        return all(_holds(with_empty_ranges(substitute(own, cone))) for cone in cover.cones())
    except CFiniteError:
        return False


def _holds(sides: sp.Tuple) -> bool:
    """The same, for all integers that the assumptions of the symbols allow."""
    for way in (_by_polynomials, _by_parities, _by_prover, _by_periods, _by_bounds, _by_powers, _by_quotient):
        with suppress(CFiniteError), portion(_SHARE):
            if way(sides):
                return True
    return False


def _by_prover(sides: sp.Tuple) -> bool:
    signs = [sp.Ge(name, 0, evaluate=False) for name in sides.free_symbols if name.is_nonnegative and name.is_integer]
    return decide(sides[0], sides[1], where=sp.And(*signs)).counterexample is None


def _by_polynomials(sides: sp.Tuple) -> bool:
    """For indices such as n² + n or a(n)."""
    places = [term.index for term in sides.atoms(CFiniteTerm)]
    places += [end for total in sides.atoms(sp.Sum) for limit in total.limits for end in limit[1:]]
    if all(map(_is_linear, places)):
        return False
    plain = with_polynomials(sides)
    return plain != sides and _by_prover(plain)


def _is_linear(index: sp.Expr) -> bool:
    return all(term.as_coeff_Mul()[1].is_Atom for term in sp.Add.make_args(index))


def _natural_in(sides: sp.Tuple) -> sp.Symbol | None:
    """Their symbol, if they have just one and it starts at 0."""
    symbols = list(sides.free_symbols)
    return symbols[0] if len(symbols) == 1 and symbols[0].is_nonnegative else None


def _by_parities(sides: sp.Tuple) -> bool:
    """For a sum of binomial((n + k)/2, k) and the like."""
    if (t := _natural_in(sides)) is None or not halves_a_variable(sides):
        return False
    return all(_by_prover(split_by_parity(substitute(sides, {t: 2 * t + parity}))) for parity in (0, 1))


def _by_periods(sides: sp.Tuple) -> bool:
    """For floor(2ⁿ/3) and the like."""
    if (t := _natural_in(sides)) is None:
        return False
    plain = with_periodic_remainders(sides, t)
    return plain != sides and _by_prover(plain)


def _solved_for(sides: sp.Tuple, is_wanted: Callable[[sp.Expr], bool]) -> tuple[sp.Expr, sp.Expr] | None:
    """A wanted part that occurs with a constant factor, and the value that the equation gives it."""
    terms = sp.Add.make_args(sp.expand_mul(sides[0] - sides[1], deep=False))
    for place, term in enumerate(terms):
        weight, part = term.as_independent(*sides.free_symbols, as_Add=False)
        if is_wanted(part) and weight.is_nonzero:
            return part, -sp.Add(*terms[:place], *terms[place + 1 :]) / weight
    return None


def _by_bounds(sides: sp.Tuple) -> bool:
    """floor(x) = y if y is an integer and 0 ≤ x − y < 1."""
    t, solved = _natural_in(sides), _solved_for(sides, lambda part: isinstance(part, (sp.floor, sp.ceiling)))
    if t is None or solved is None:
        return False
    rounded, value = solved
    rest = rounded.args[0] - value if isinstance(rounded, sp.floor) else value - rounded.args[0]
    if not is_integer_valued(value, t):
        return False
    return is_above_zero(rest, t, strictly=False) and is_above_zero(1 - rest, t, strictly=True)


def _by_quotient(sides: sp.Tuple) -> bool:
    """x mod m = y if 0 ≤ y < m and (x − y)/m is an integer."""
    t, solved = _natural_in(sides), _solved_for(sides, lambda part: isinstance(part, sp.Mod))
    if t is None or solved is None:
        return False
    (dividend, modulus), value = solved[0].args, solved[1]
    if not (is_above_zero(value, t, strictly=False) and is_above_zero(modulus - value, t, strictly=True)):
        return False
    quotient = with_polynomials((dividend - value) / modulus)
    if quotient.is_rational_function(t) and not quotient.has(CFiniteTerm):
        quotient = sp.cancel(quotient)
    else:
        quotient = substitute(quotient, {t: sp.S.Zero})  # a constant, if the prover confirms it
    return is_integer_valued(quotient, t) and _by_prover(sp.Tuple(dividend, quotient * modulus + value))


def _is_root(part: sp.Expr) -> bool:
    return bool(part.is_Pow and part.exp.is_Rational and part.exp.p == 1 and 1 < part.exp.q <= 12)


def _by_powers(sides: sp.Tuple) -> bool:
    """The q-th root of x is y if y ≥ 0 and x = y^q."""
    t, solved = _natural_in(sides), _solved_for(sides, _is_root)
    if solved is None:
        return False
    root, value = solved
    t = t or _natural_in(sp.Tuple(value))
    if t is None or not is_above_zero(value, t, strictly=False):
        return False
    return _by_prover(sp.Tuple(root.base, value**root.exp.q))
