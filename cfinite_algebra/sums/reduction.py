"""Bringing a sum to the construction: inner sums, exceptional first terms, infinite limits, binomial weights.

The outcome is one formula for general parameters and large indices, with the provisos under which
it holds. ``derivation/cases.py`` covers the rest.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field

import sympy as sp

from ..algebra.polynomial import Polynomial
from ..algebra.recurrence import Recurrence
from ..algebra.scalars import Scalar, involves_alpha, poles, prime_factors
from ..algebra.univariate import Univariate, evaluate
from ..budget import progress, require
from ..errors import DivergenceError, InvalidInputError, UnsupportedError, shown
from ..terms.term import define
from ..windows import indices, order
from ..windows.branches import Provisos
from ..windows.reader import Reader, substituted
from ..windows.ring import Ring
from . import steps
from .binomial import split_weights, transform
from .construction import construct
from .convergence import inside_unit_circle
from .estimate import require_affordable
from .limit import Limit, outermost
from .offsets import Offsets
from .peeling import Places, places_of, trimmed
from .sampling import sample

#: A row of Pascal's triangle up to this one is simply added up.
_DIRECT_TERMS = 60


@dataclass
class Context:
    """What one level of summation gathers beside its value."""

    provisos: Provisos = field(default_factory=Provisos)
    offsets: Offsets = field(default_factory=Offsets)


class Reduction:
    """One computation: its ring, and the steps so far."""

    def __init__(
        self, source: sp.Basic, integers: Iterable[sp.Symbol], method: str = "construction", *, formal: bool = False
    ) -> None:
        """If ``formal``, closed forms get unknown functions of their parameters as coefficients."""
        self.formal = formal
        self.ring = Ring()
        self.integers = set(integers)
        self.method = method
        self.steps: list[steps.Step] = []
        #: Nonzero wherever the sum has a value, so no condition on them is needed.
        self.divisors: list[Scalar] = []
        self._taken = sp.Tuple(source)

    def closed(self, expr: sp.Expr, provisos: Provisos, *variables: sp.Symbol) -> sp.Expr:
        """``expr`` with every Sum replaced by its formula; one that is free of ``variables`` may stay.

        Proof: :doc:`/proofs/nested`.
        """
        if not expr.has(sp.Sum):
            return expr
        if isinstance(expr, sp.Piecewise):
            branch = provisos.eventual_branch(expr, variables)
            return self.closed(branch, provisos, *variables)
        if not isinstance(expr, sp.Sum):
            return expr.func(*(self.closed(argument, provisos, *variables) for argument in expr.args))
        inner = Context()
        try:
            value = self.total(*outermost(expr), inner)
        except UnsupportedError:
            if not variables or expr.free_symbols.intersection(variables):
                raise
            return expr
        value = inner.offsets.plain(self.ring, value)
        if self.formal:
            symbols = sorted(self.ring.field.symbols_of(value.terms.values()), key=sp.default_sort_key)
            value = Polynomial({m: self.ring.field.atom(sp.Function("c")(sp.Dummy(), *symbols)) for m in value.terms})
        provisos.extend(inner.provisos)
        provisos.nonzero += map(self.ring.field.to_expr, self.conditions(value.terms.values()))
        self.steps.append(steps.Inner(self.ring, value, expr))
        return self.steps[-1].result

    def conditions(self, coefficients: Iterable[Scalar]) -> list[Scalar]:
        """The factors of the denominators that the sum itself does not already need to be nonzero."""
        implied = [p for divisor in self.divisors for p, _ in prime_factors(divisor)]
        return [p for p in poles(coefficients) if p not in implied]

    def total(self, summand: sp.Expr, limit: Limit, context: Context, *, indefinite: bool = False) -> Polynomial:
        """The sum as a reduced polynomial. An ``indefinite`` one may differ from it by a constant."""
        variable, lower, upper = limit = self._checked(summand, limit)
        if lower == -sp.oo:
            mirrored = Limit(variable, -upper if upper != sp.oo else sp.S.One, sp.oo)
            value = self.total(summand.subs(variable, -variable), mirrored, context)
            return value + self.total(summand, Limit(variable, sp.S.Zero, upper), context) if upper == sp.oo else value
        parts = [
            self._weighted(cofactor, weight, limit, context)
            if weight
            else self._plain(cofactor, limit, context, indefinite)
            for weight, cofactor in split_weights(summand, variable).items()
        ]
        return self.ring.tidied(Polynomial.sum(parts))

    def _checked(self, summand: sp.Expr, limit: Limit) -> Limit:
        self.integers.add(limit.variable)
        for end, allowed in ((limit.lower, -sp.oo), (limit.upper, sp.oo)):
            if end != allowed and (end.has(sp.oo, -sp.oo) or not indices.is_integral(end, self.integers)):
                raise InvalidInputError(f"the limit {shown(end)} of the sum of {shown(summand)} is not an integer")
        return Limit(limit.variable, indices.expanded(limit.lower), indices.expanded(limit.upper))

    def _read(self, expr: sp.Expr, limit: Limit, context: Context) -> tuple[Polynomial, list[sp.Expr]]:
        """``expr`` in windows, and the bounds on the summation variable under which that is right."""
        variable, found = limit.variable, Provisos()
        reader = Reader(self.ring, [variable], self.integers)
        value = reader.read(self.closed(expr, found, variable))
        found.extend(reader.provisos)
        for condition in found.nonzero + found.others:
            if condition.has(variable):
                raise UnsupportedError(
                    f"an inner sum needs a condition that varies with {variable}: {shown(condition)}"
                )
        self.divisors += reader.divisors
        context.offsets.record(reader.uses, limit)
        bounds = [indices.expanded(b) for b in found.bounds]
        found.bounds = [b for b in bounds if not b.has(variable)]
        context.provisos.extend(found)
        return value, [b for b in bounds if b.has(variable)]

    def _read_own(self, formula: sp.Expr, limit: Limit, context: Context) -> Polynomial:
        """Read a formula of our own making, whose denominators, unlike the summand's, need conditions."""
        count = len(self.divisors)
        value = self._read(formula, limit, context)[0]
        del self.divisors[count:]
        return value

    def _plain(self, summand: sp.Expr, limit: Limit, context: Context, indefinite: bool = False) -> Polynomial:
        progress.info("reading the summand")
        value, bounds = self._read(summand, limit, context)
        self.steps.append(steps.Read(self.ring, value, summand, limit))
        if bounds and limit.terms.is_Integer and limit.terms < 0:
            return -self._plain(summand, Limit(limit.variable, limit.upper + 1, limit.lower - 1), context)
        middle, places = trimmed(summand, limit, bounds, context.provisos)
        edges = self._one_by_one(summand, limit, places, context)
        if middle is None:
            return edges
        if middle.is_infinite:
            return edges + self._infinite(summand, value, middle, context)
        return edges + self._finite(value, middle, indefinite and not bounds)

    def _one_by_one(self, summand: sp.Expr, limit: Limit, places: Places, context: Context) -> Polynomial:
        if not places:
            return Polynomial()
        scratch = Context(context.provisos)
        terms = [
            self._read(substituted(summand, {limit.variable: place}), limit, scratch)[0].times(sign)
            for sign, place in places
        ]
        self.steps.append(
            steps.Peeled(self.ring, Polynomial.sum(terms), summand, limit, [place for _, place in places])
        )
        return self.steps[-1].value

    def _finite(self, summand: Polynomial, limit: Limit, indefinite: bool = False) -> Polynomial:
        ring = self.ring
        if self.method == "sampling":
            value, targets = sample(ring, summand, limit)
            self.steps.append(steps.Sampled(ring, value, limit, targets))
            return value
        found = construct(ring, summand, limit.variable)
        self.steps.append(steps.Constructed(ring, found.steady, found))
        progress.info("inserting the limits")
        at_lower = None if indefinite else found.steady_at(limit.lower)
        at_upper = None if limit.is_infinite else found.steady_at(limit.upper + 1)
        resonant = Polynomial() if limit.is_infinite else found.resonant_sum(limit)
        value = Polynomial.sum([at_lower or Polynomial(), -(at_upper or Polynomial()), resonant])
        self.steps.append(steps.Evaluated(ring, value, found, limit, at_lower, at_upper, resonant))
        return value

    def _infinite(self, source: sp.Expr, summand: Polynomial, limit: Limit, context: Context) -> Polynomial:
        """S(lower), since S(n) holds only roots of the summand and so tends to 0: :doc:`/proofs/infinite`."""
        progress.info("deciding convergence")
        ring, variable = self.ring, limit.variable
        require_affordable(ring, summand, variable)
        minimal = order.minimal(ring, summand, variable)
        conditions = inside_unit_circle(ring.field, minimal)
        if conditions is None:
            unknowns = source.free_symbols - {variable} or any(map(ring.is_generic, ring.sequences.values()))
            general = " for general values of its parameters" if unknowns else ""
            raise DivergenceError(f"the sum of {shown(source)} diverges{general}: its terms do not tend to 0")
        context.provisos.others += conditions
        if not any(map(involves_alpha, minimal.coeffs())):
            self.divisors.append(evaluate(minimal, 1))
        self.steps.append(steps.Converged(ring, summand, minimal, conditions))
        if self.method == "construction":
            return self._finite(summand, limit)
        return self._sampled_series(summand, minimal, limit, context)

    def _sampled_series(self, summand: Polynomial, minimal: Univariate, limit: Limit, context: Context) -> Polynomial:
        """The constant in the partial sums of the summand, taken as one sequence with its minimal recurrence."""
        ring, end = self.ring, sp.Dummy(integer=True)
        if minimal.degree() == 0:
            return Polynomial()
        first = [ring.to_expr(ring.at(summand, limit.variable, limit.lower + t)) for t in range(minimal.degree())]
        series = define("f", map(ring.field.to_expr, Recurrence(minimal).signature), first, 0)
        partial = Limit(limit.variable, sp.S.Zero, end)
        constant = self._finite(self._read(series(limit.variable), partial, Context())[0], partial).coefficient(0)
        return self._read_own(ring.field.to_expr(constant), limit, context)

    def _weighted(self, summand: sp.Expr, weight: sp.Expr, limit: Limit, context: Context) -> Polynomial:
        """Σ weight·summand, as the sum over the whole row of Pascal's triangle less the terms left out."""
        variable, (top, bottom) = limit.variable, map(indices.expanded, weight.args)
        direction = indices.slope(bottom, variable)
        if top.has(variable) or direction not in (1, -1) or not indices.is_integral(top + bottom, self.integers):
            raise UnsupportedError(
                f"{shown(weight)} is not a supported weight: write it as binomial(N, {variable} + c)"
            )
        if top.is_Integer and top < 0 and limit.terms.is_Integer:
            return self._one_by_one(weight * summand, limit, places_of(limit), context)
        shift = indices.at(bottom if direction == 1 else top - bottom, variable, 0)
        summand = summand.subs(variable, variable - shift)
        lower, upper = (indices.expanded(end + shift) for end in limit[1:])
        lower = sp.S.Zero if lower.is_nonpositive else lower
        upper = top if (upper - top).is_extended_nonnegative else upper
        if not (lower.is_Integer and (top - upper).is_Integer):
            raise UnsupportedError(
                f"the sum with {shown(weight)} must cover 0..{shown(top)}, up to a fixed number of terms; "
                "a partial binomial sum is not C-finite"
            )
        row = Limit(variable, lower, upper)
        if top.is_Integer and 0 <= top <= _DIRECT_TERMS:
            return self._one_by_one(sp.binomial(top, variable) * summand, row, places_of(row), context)
        value, bounds = self._read(summand, row, context)
        self.steps.append(steps.Read(self.ring, value, summand, row))
        middle, places = trimmed(summand, row, bounds, context.provisos)
        parts = [self._binomial(top, p[1]) * self._one_by_one(summand, row, [p], context) for p in places]
        if middle is not None:
            require(
                "order", 20 * int(middle.lower + top - middle.upper), "20 times the terms left out of a binomial sum"
            )
            left_out = [*map(sp.Integer, range(middle.lower)), *(top - i for i in range(top - middle.upper))]
            parts += [-self._binomial(top, p) * self.ring.at(value, variable, p) for p in left_out]
            found = transform(self.ring, value, variable, top, self._taken)
            self._taken += (found.formula,)
            context.provisos.bounds.append(found.bound)
            context.provisos.nonzero += map(self.ring.field.to_expr, self.conditions(found.hidden))
            parts.append(self._read_own(found.formula, Limit(variable, sp.S.Zero, top), context))
            self.steps.append(
                steps.Weighted(self.ring, parts[-1], value, variable, top, found.order_bound, found.minimal)
            )
        return Polynomial.sum(parts)

    def _binomial(self, top: sp.Expr, place: sp.Expr) -> Polynomial:
        """binomial(top, place) for a place at a fixed distance from one end of the row."""
        distance = place if place.is_Integer else indices.expanded(top - place)
        return self.ring.polynomial(sp.expand_func(sp.binomial(top, distance)))
