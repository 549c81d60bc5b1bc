"""The difference of two sides, cleared of its sums and of the denominators that vary: :doc:`/proofs/prover`."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass
from functools import reduce
from operator import or_
from typing import NamedTuple

import sympy as sp

from ..algebra.scalars import prime_factors
from ..domains import indices
from ..domains.conditions import SideConditions, is_never_zero
from ..domains.sets import Domain
from ..errors import UnsupportedError, as_written, quote
from ..expressions.binding import depends_on, integer_symbols
from ..proof.tree import Evaluation, rule
from ..ring.normal_form import normal_form
from ..ring.order import order_bound
from ..ring.ring import Ring
from ..ring.roles import Roles
from ..ring.trigonometric import as_exponentials
from ..sums.rules.binomial.weighted import BinomialSum
from ..sums.rules.nested import ClosedSums, close_sums
from ..sums.rules.rational_telescoping.rule import RationalTelescoping
from ..sums.rules.series import Series
from ..sums.rules.taylor import TaylorSeries
from ..sums.rules.taylor.comparing import in_common_terms
from ..sums.solver import RuleSolver
from .claims import Identity, IdentityProof


@rule
class ClosedForms(IdentityProof):
    """The right side is the left one with a closed form for each of its ``sums``."""

    page = "prover"
    lemma = "closed forms"
    sums: tuple[Evaluation, ...]
    #: Where the series among them are known to converge. Series of quotients have only a ``restriction``.
    convergence: sp.Basic
    #: What the parameters must meet, if a series may converge elsewhere too, and then to another value.
    restriction: sp.Basic


class OrderBound(NamedTuple):
    """A recurrence of at most this ``order`` holds from the index ``first`` on, under ``bounds``."""

    order: int
    first: int
    bounds: tuple[sp.Expr, ...]


@dataclass(frozen=True)
class Cleared:
    """Under ``side_conditions``, the difference vanishes just where ``numerator`` does, if ``denominator`` does not."""

    numerator: sp.Expr
    denominator: sp.Expr
    side_conditions: SideConditions
    #: None if the difference holds no sum.
    closed_forms: ClosedForms | None = None

    def require_no_poles(self, variables: list[sp.Symbol]) -> None:
        """A closed form says nothing at the indices where it has a pole."""
        for factor in self.side_conditions.nonzero:
            if depends_on(factor, variables) and not is_never_zero(factor):
                raise UnsupportedError(f"a sum's closed form divides by {quote(factor)}, which may vanish")

    def recurrence_in(self, variable: sp.Symbol, variables: list[sp.Symbol]) -> OrderBound | None:
        """The order bound in ``variable`` while the other ``variables`` are held, if there is one."""
        if any(factor.has(variable) for factor in (*self.side_conditions.nonzero, self.denominator)):
            return None
        ring = Ring()
        try:
            reading = normal_form(ring, self.numerator, Roles.of(variables).inside(variable))
        except UnsupportedError:
            return None
        side_conditions = self.side_conditions + reading.side_conditions
        own = [indices.expand(bound) for bound in side_conditions.bounds if bound.has(variable)]
        if side_conditions.assumed or not all(_is_lower_bound(bound, variable) for bound in own):
            return None
        first = max([0, *(-indices.split(bound)[1] for bound in own)])
        return OrderBound(max(order_bound(ring, reading.value, variable), 1), first, side_conditions.bounds)


def _is_lower_bound(bound: sp.Expr, variable: sp.Symbol) -> bool:
    slope = indices.slope(bound, variable)
    return bound.free_symbols == {variable} and slope is not None and bool(slope.is_Integer and slope > 0)


def as_fraction(expr: sp.Expr) -> tuple[sp.Expr, sp.Expr]:
    """A numerator, and a denominator that is not 0 where ``expr`` is defined. Terms share their equal factors."""
    numerator, below = as_factored_fraction(expr)
    return numerator, _product(below)


def as_factored_fraction(expr: sp.Expr) -> tuple[sp.Expr, Counter[sp.Expr]]:
    """The same, with the factors of the denominator and their exponents."""
    if expr.is_Pow and expr.exp.is_Integer:
        top, below = as_factored_fraction(expr.base)
        if expr.exp < 0:
            top, below = _product(below), _factors(top)
        return top ** abs(expr.exp), Counter({factor: count * abs(int(expr.exp)) for factor, count in below.items()})
    if not (expr.is_Add or expr.is_Mul):
        return expr, Counter()
    tops, belows = zip(*map(as_factored_fraction, expr.args), strict=True)
    if expr.is_Mul:
        return sp.Mul(*tops), sum(belows, Counter())
    common = reduce(or_, belows)
    return sp.Add(*(top * _product(common - below) for top, below in zip(tops, belows, strict=True))), common


def _factors(expr: sp.Expr) -> Counter[sp.Expr]:
    found: Counter[sp.Expr] = Counter()
    for factor in sp.Mul.make_args(expr):
        base, count = factor.args if factor.is_Pow and factor.exp.is_Integer and factor.exp > 0 else (factor, 1)
        found[base] += int(count)
    return found


def _product(factors: Counter[sp.Expr]) -> sp.Expr:
    return sp.Mul(*(factor**count for factor, count in factors.items()))


def closed_forms(expr: sp.Expr, closed: ClosedSums, variables: list[sp.Symbol]) -> ClosedForms:
    """The proof that ``expr`` equals ``closed``, with the conditions of its series."""
    side_conditions = closed.needed.side_conditions
    claim = Identity(sp.Tuple(expr, closed.expr), Domain(tuple(variables))).under(side_conditions)
    conditions = list(side_conditions.convergence)
    is_telescoped = any(
        node.sum_range.is_infinite for proof in closed.proofs for node in proof.find(RationalTelescoping)
    )
    has_boundary = any(condition.has(sp.Le, sp.Ge, sp.Eq) for condition in conditions)  # a pole may lie on it
    if is_telescoped or has_boundary:
        conditions += [sp.Ne(factor, 0) for factor in side_conditions.nonzero if not factor.has(sp.Product)]
    condition = as_written(sp.And(*conditions))
    if is_telescoped:
        return ClosedForms(claim, closed.proofs, convergence=sp.true, restriction=condition)
    is_needless = _has_only_power_series(expr, condition) or _is_undefined_at_poles(expr, closed)
    return ClosedForms(claim, closed.proofs, convergence=condition, restriction=sp.true if is_needless else condition)


def _has_only_power_series(expr: sp.Expr, condition: sp.Basic) -> bool:
    """Whether each series is Σ cₖ·rᵏ with cₖ free of the symbols in ``condition``, unlike Σ (1 − x)·xᵏ.

    By Abel's theorem, such a series has no jump at a point where it converges.
    """
    symbols = condition.free_symbols
    series = [total for total in expr.atoms(sp.Sum) if any(limit.has(sp.oo, -sp.oo) for limit in total.limits)]
    return symbols <= expr.free_symbols and all(
        len(total.limits) == 1 and _is_geometric(factor, total.variables[0])
        for total in series
        for factor in sp.Mul.make_args(total.function)
        if factor.free_symbols & symbols
    )


def _is_geometric(factor: sp.Expr, variable: sp.Symbol) -> bool:
    """Whether ``factor`` is c·rᵏ in the ``variable`` k, where c is not 0 unless r is."""
    base, exponent = factor.as_base_exp()
    if base.has(variable) or not exponent.has(variable):
        return False
    slope = exponent.diff(variable)
    return not slope.has(variable) and bool(slope.is_number or base.is_number)


def _is_undefined_at_poles(expr: sp.Expr, closed: ClosedSums) -> bool:
    """Whether the series with conditions have C-finite terms, and ``expr`` divides by 0 where 1 is a root of one."""
    weighted = [node for proof in closed.proofs for kind in (BinomialSum, TaylorSeries) for node in proof.find(kind)]
    if any(node.side_conditions.convergence for node in weighted):
        return False
    denominator = as_fraction(expr)[1]
    series = [node for proof in closed.proofs for node in proof.find(Series) if node.side_conditions.convergence]
    return all(_vanishes_at_poles(denominator, node) for node in series)


def _vanishes_at_poles(denominator: sp.Expr, series: Series) -> bool:
    """Whether ``denominator`` is shown to be 0 wherever 1 is a root of the terms of ``series``."""
    divisors = series.convergence.conditions_of_value.divisors  # none are known if a coefficient is algebraic
    primes = [series.ring.field.to_expr(prime) for divisor in divisors for prime, _ in prime_factors(divisor)]
    return bool(divisors) and all(sp.denom(sp.cancel(denominator / prime)).is_number for prime in primes)


def clear_sums_and_denominators(
    sides: sp.Tuple, difference: sp.Expr, variables: list[sp.Symbol], *, formal: bool = False
) -> Cleared:
    """If ``formal``, closed forms get unknown functions of their parameters as coefficients."""
    solver = RuleSolver(sides, Roles.of(variables, integer_symbols(difference)), formal=formal)
    bound = [variable for total in difference.atoms(sp.Sum) for variable in total.variables]
    closed = close_sums(solver, as_exponentials(difference, [*variables, *bound]))
    expr, proofs, needed = closed
    expr = in_common_terms(expr, proofs)
    expr = as_exponentials(expr, variables)  # a closed form may bring trigonometric terms of its own
    sums = closed_forms(difference, closed, variables) if proofs else None
    divisors = solver.ring.field.to_exprs(needed.divisors)
    divisors += [power.base for power in expr.atoms(sp.Pow) if power.exp.is_Integer and power.exp < 0]
    varying = [divisor for divisor in dict.fromkeys(divisors) if depends_on(divisor, variables)]
    if not varying:
        return Cleared(expr, sp.S.One, needed.side_conditions, sums)
    denominator = sp.Mul(*(as_fraction(divisor)[0] for divisor in varying))
    return Cleared(as_fraction(expr)[0], denominator, needed.side_conditions, sums)
