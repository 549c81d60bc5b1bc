"""The roots and degrees with which a summand can grow, read off its shape."""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import replace
from functools import lru_cache
from math import lcm
from typing import NamedTuple

import sympy as sp
from flint import fmpq

from .intervals import Enclosed, Interval, Undecided, UnknownTail, is_nonzero, is_positive
from .settling import Ray, Variables, apply_root_factors, eventual_form, refuse, slopes_of
from .stepping import SEQUENCES, cycle, rule_and_index, shortest_polynomial

# Sums of parts p(j)·θʲ, known only by their θ and the degrees of their p, and how such sums combine.

#: A product of powers base^(exponent·variable), as the set of ((the base's label, variable), exponent).
RootProduct = frozenset[tuple[tuple[Hashable, sp.Symbol], int]]
#: The degree of the polynomial beside each product.
Parts = dict[RootProduct, int]

MAX_ORDER = 100
NO_ROOT: RootProduct = frozenset()


def collect_powers(powers: Iterable[tuple[tuple[Hashable, sp.Symbol], int]]) -> RootProduct:
    """The product of these powers. A label that is a number is a root of unity of that order."""
    exponents: Counter[tuple[Hashable, sp.Symbol]] = Counter()
    for key, exponent in powers:
        exponents[key] += exponent
        if isinstance(key[0], int):
            exponents[key] %= key[0]
    return frozenset(power for power in exponents.items() if power[1])


def raise_product(product: RootProduct, power: int) -> RootProduct:
    return collect_powers((key, exponent * power) for key, exponent in product)


def at_form(product: RootProduct, variable: sp.Symbol, slopes: dict[sp.Symbol, int]) -> RootProduct:
    """``product`` with a linear form, given by its ``slopes``, in place of ``variable``."""
    powers = []
    for (label, own), exponent in product:
        for outer, slope in slopes.items() if own == variable else [(own, 1)]:
            powers.append(((label, outer), exponent * slope))
    return collect_powers(powers)


def parts_of_sum(terms: Iterable[Parts]) -> Parts:
    """The parts of a sum of ``terms``."""
    found: Parts = {}
    for parts in terms:
        for product, degree in parts.items():
            found[product] = max(degree, found.get(product, 0))
        if len(found) + sum(found.values()) > MAX_ORDER:
            raise UnknownTail("there are too many terms to add, and their recurrence is too long")
    return found


def parts_of_product(factors: Iterable[Parts]) -> Parts:
    """The parts of a product of ``factors``."""
    found: Parts = {NO_ROOT: 0}
    for parts in factors:
        terms = []
        for left, degree in found.items():
            terms += [{collect_powers([*left, *right]): degree + more} for right, more in parts.items()]
        found = parts_of_sum(terms)
    return found


# From the shape of a summand, numbers θ and degrees d such that it is a sum of parts p(j)·θʲ with deg p ≤ d.
#
# Some of the parts may be 0. Direct summation needs them only for the tail of a long or infinite range.

_MAX_SEQUENCE_ORDER = 12
_ROUNDINGS = (sp.floor, sp.ceiling, sp.frac, sp.Mod)
#: The recurrence is tested on this many terms beyond those that it needs.
_SPARE = 3
MAX_HEAD = 500


class Beginning(NamedTuple):
    """After the exceptional terms in ``head`` come ``terms``, enough to fix a solution with these ``roots``."""

    roots: list[Enclosed]
    head: list[Enclosed]
    terms: list[Enclosed]


def beginning(ray: Ray, expr: sp.Expr) -> Beginning:
    """``expr`` as a recurrent sequence."""
    form, steps = eventual_form(ray, expr)
    roots, head = Growth(replace(ray.after(steps), length=None)).roots(form)
    head += steps
    needed = head + len(roots) + _SPARE
    if head > MAX_HEAD or (ray.length is not None and needed > ray.length):
        raise Undecided("there are too many exceptional terms to add")
    ray.evaluator.budget.spend(2 * ray.evaluator.arithmetic.cost * len(roots) ** 2)
    terms = ray.values(expr, needed)
    if any(map(is_nonzero, apply_root_factors(roots, terms[head:]))):
        raise UnknownTail("there are too many terms to add, and no recurrence was found for them")
    return Beginning(roots, terms[:head], terms[head:])


def present_roots(ray: Ray, expr: sp.Expr) -> tuple[list[Enclosed], int]:
    """The roots, with no needless one if the terms are rational; and the number of exceptional terms."""
    roots, head, _ = beginning(ray, expr)
    terms = ray.after(len(head)).values(expr, 2 * len(roots))
    if any(isinstance(term, Interval) for term in terms):
        return roots, len(head)
    present = []
    for factor, multiplicity in shortest_polynomial(terms, len(roots), ray.evaluator.budget).factor()[1]:
        present += ray.evaluator.roots(factor.coeffs()) * multiplicity
    return present, len(head)


class Growth:
    """The parts of a settled expression along a ray. They describe it after ``head`` exceptional terms."""

    def __init__(self, ray: Ray) -> None:
        self._ray = ray
        self._evaluator, self._scope, self._variable = ray.evaluator, ray.scope, ray.variable
        self._bases: dict[Hashable, Enclosed] = {}
        self._multiplicities: dict[tuple[sp.Expr, ...], list[int]] = {}
        self._depth = 0
        self._head = 0

    def roots(self, expr: sp.Expr) -> tuple[list[Enclosed], int]:
        """Each θ, d + 1 times; and the length of the head."""
        roots = []
        for product, degree in self._parts(expr, frozenset([self._variable])).items():
            root = fmpq(1)
            for (label, _), exponent in product:
                root *= self._evaluator.arithmetic.power(self._bases[label], exponent * self._ray.direction)
            roots += [root] * (degree + 1)
        return roots, self._head

    def _parts(self, expr: sp.Expr, variables: Variables) -> Parts:
        if variables.isdisjoint(expr.free_symbols):
            return {NO_ROOT: 0}
        if expr.is_Symbol:
            return {NO_ROOT: 1}
        if not self._depth and (period := self._period(expr)):
            return self._periodic_parts(period)
        if expr.is_Add:
            return parts_of_sum(self._parts(term, variables) for term in expr.args)
        if expr.is_Mul:
            return parts_of_product(self._parts(factor, variables) for factor in expr.args)
        if expr.is_Pow:
            return self._power(expr, variables)
        if isinstance(expr, (sp.exp, sp.sinh, sp.cosh, sp.sin, sp.cos)):
            rising = self._exponential(sp.E, expr.args[0] * (sp.I if expr.func in (sp.sin, sp.cos) else 1), variables)
            return {rising: 0} if isinstance(expr, sp.exp) else {rising: 0, raise_product(rising, -1): 0}
        if isinstance(expr, SEQUENCES):
            return self._sequence(expr, variables)
        if isinstance(expr, _ROUNDINGS):
            return self._periodic(expr, variables) if self._depth else self._of_rounding(expr, variables)
        if isinstance(expr, sp.binomial):
            return self._binomial(expr, variables)
        if isinstance(expr, sp.Piecewise):
            return self._piecewise(expr, variables)
        if isinstance(expr, sp.Sum):
            return self._sum(expr.function, expr.limits, variables)
        refuse(expr)

    def _power(self, expr: sp.Expr, variables: Variables) -> Parts:
        if variables.isdisjoint(expr.base.free_symbols):
            if expr.base is sp.zoo or self._evaluator.vanishes(expr.base, self._scope):
                self._pass_zero_of(expr.exp, variables)
                return {}
            exponent, period = self._remove_rounding(expr.exp)
            return parts_of_product(
                [{self._exponential(expr.base, exponent, variables): 0}, self._periodic_parts(period)]
            )
        if not variables.isdisjoint(expr.exp.free_symbols):
            refuse(expr)
        exponent = self._evaluator.integer(expr.exp, self._scope)
        parts = self._parts(expr.base, variables)
        if list(parts.values()) == [0]:
            return {raise_product(product, exponent): 0 for product in parts}
        if not 0 <= exponent <= MAX_ORDER:
            refuse(expr)
        return parts_of_product([parts] * exponent)

    def _exponential(self, base: sp.Expr, exponent: sp.Expr, variables: Variables) -> RootProduct:
        powers = []
        for variable, slope in slopes_of(exponent, variables).items():
            ratio = sp.Pow(base, slope, evaluate=False)
            self._bases[ratio] = self._evaluator.value(ratio, self._scope)
            powers.append(((ratio, variable), 1))
        return collect_powers(powers)

    def _sequence(self, term: sp.Expr, variables: Variables) -> Parts:
        rule, index = rule_and_index(term)
        if not variables.isdisjoint(sp.Tuple(*rule.signature, *rule.initial).free_symbols):
            refuse(term)
        signature = [self._evaluator.exact(c, self._scope) for c in rule.signature]
        while signature and self._evaluator.vanishes(signature[-1], {}):
            signature.pop()
        if len(signature) > _MAX_SEQUENCE_ORDER:
            refuse(term)
        index, period = self._remove_rounding(index)
        slopes = self._integer_slopes(index * period, variables)
        if len(signature) < len(rule.initial) and slopes:
            if period > 1:
                refuse(term)
            self._pass_zero_of(index - rule.start - len(rule.initial), variables)
        key = tuple(signature)
        parts = []
        for place, multiplicity in enumerate(self._characteristic_roots(key)):
            label = self._root_of((key, place), period)
            parts.append({collect_powers(((label, v), slope) for v, slope in slopes.items()): multiplicity - 1})
        return parts_of_product([parts_of_sum(parts) if slopes else {NO_ROOT: 0}, self._periodic_parts(period)])

    def _root_of(self, label: Hashable, order: int) -> Hashable:
        """The label of one root of a base. Any will do, since the others differ from it by periodic factors."""
        if order == 1:
            return label
        arithmetic, base = self._evaluator.arithmetic, self._bases[label]
        logarithm = arithmetic.log(-base) + arithmetic.pi * arithmetic.i if is_positive(-base) else arithmetic.log(base)
        root = arithmetic.exp(logarithm * fmpq(1, order))
        self._bases[label, order] = root
        return label, order

    def _characteristic_roots(self, signature: tuple[sp.Expr, ...]) -> list[int]:
        """The multiplicities of the roots, which are filed under the labels (signature, 0), (signature, 1), …."""
        if signature not in self._multiplicities:
            found: list[int] = []
            for coefficients, multiplicity in _factors(signature):
                for root in self._evaluator.roots([self._evaluator.constant(c) for c in coefficients]):
                    self._bases[signature, len(found)] = root
                    found.append(multiplicity)
            self._multiplicities[signature] = found
        return self._multiplicities[signature]

    def _periodic_parts(self, period: int) -> Parts:
        """The parts of any sequence with this period."""
        if period > MAX_ORDER:
            raise UnknownTail("there are too many terms to add, and their period is too long")
        self._bases[period] = self._evaluator.constant(sp.exp(2 * sp.pi * sp.I / period))
        return {collect_powers([((period, self._variable), turn)]): 0 for turn in range(period)}

    def _period(self, expr: sp.Basic) -> int | None:
        """A period of ``expr``, if the variable is only in residues and in the exponents of −1 and i."""
        if not expr.has(self._variable):
            return 1
        if isinstance(expr, (sp.Mod, sp.frac)):
            return self._cycle(expr.args[0], expr.args[1] if isinstance(expr, sp.Mod) else sp.S.One)
        if expr.is_Pow and expr.base in (-1, sp.I) and self._ray.trend(expr.exp) is None:
            return self._cycle(expr.exp, sp.Integer(2 if expr.base == -1 else 4))
        if not expr.args or isinstance(expr, sp.Sum):
            return None
        period = 1
        for argument in expr.args:
            if (own := self._period(argument)) is None:
                return None
            period = lcm(period, own)
        return period

    def _cycle(self, expr: sp.Expr, modulus: sp.Expr) -> int:
        """The period of a rational sequence modulo a fixed number."""
        size = self._ray.value(modulus)
        roots, head, _ = beginning(self._ray, expr)
        terms = self._ray.after(len(head)).values(expr, 2 * len(roots))
        if modulus.has(self._variable) or any(isinstance(number, Interval) for number in (size, *terms)) or size == 0:
            refuse(expr)
        found = cycle(terms, shortest_polynomial(terms, len(roots), self._evaluator.budget), size, MAX_ORDER)
        if found is None:
            raise UnknownTail("there are too many terms to add, and no short period was found for their residues")
        start, period = found
        self._head = max(self._head, len(head) + start)
        return period

    def _of_rounding(self, expr: sp.Expr, variables: Variables) -> Parts:
        """The parts of a floor or a ceiling, which differs from its argument by something periodic."""
        return parts_of_sum(
            [self._parts(expr.args[0], variables), self._periodic_parts(self._cycle(expr.args[0], sp.S.One))]
        )

    def _remove_rounding(self, form: sp.Expr) -> tuple[sp.Expr, int]:
        """``form`` without its roundings and residues, and the period of what that leaves out."""
        if self._depth or not form.has(*_ROUNDINGS):
            return form, 1
        terms, periods = [], []
        for term in sp.Add.make_args(sp.expand_mul(form)):
            weight, rest = term.as_independent(self._variable, as_Add=False)
            if isinstance(rest, (sp.floor, sp.ceiling)):
                inside, period = self._remove_rounding(rest.args[0])
                terms.append(weight * inside)
                periods += [period, self._cycle(rest.args[0], sp.S.One)]
            elif own := self._period(rest):
                periods.append(own)
            else:
                terms.append(term)
        return sp.Add(*terms), lcm(*periods)

    def _periodic(self, expr: sp.Expr, variables: Variables) -> Parts:
        """The parts of a rounding inside an inner sum. Its argument must be linear, with rational slopes."""
        argument = expr.args[0] / expr.args[1] if isinstance(expr, sp.Mod) else expr.args[0]
        slopes = {v: self._evaluator.value(s, self._scope) for v, s in slopes_of(argument, variables).items()}
        if any(isinstance(s, Interval) for s in slopes.values()) or sp.Tuple(*expr.args[1:]).has(*variables):
            refuse(expr)
        period = lcm(*(int(slope.q) for slope in slopes.values()))
        if period > MAX_ORDER:
            refuse(expr)
        self._bases[period] = self._evaluator.constant(sp.exp(2 * sp.pi * sp.I / period))
        parts = {NO_ROOT: int(isinstance(expr, (sp.floor, sp.ceiling)))}
        for turn in range(1, period):
            powers = [((period, v), int((slope * turn * period).p) % period) for v, slope in slopes.items()]
            parts.setdefault(collect_powers(powers), 0)
        return parts

    def _binomial(self, expr: sp.Expr, variables: Variables) -> Parts:
        """The parts of a binomial coefficient with a fixed bottom, which is a polynomial in its top."""
        top, bottom = expr.args
        if not variables.isdisjoint(bottom.free_symbols):
            trend = None if self._depth else self._ray.trend(bottom)
            if trend is None or trend.slope:
                refuse(expr)
        count = self._evaluator.integer(bottom, self._scope)
        if count > MAX_ORDER:
            refuse(expr)
        return parts_of_product([parts_of_sum([self._parts(top, variables), {NO_ROOT: 0}])] * count)

    def _piecewise(self, expr: sp.Piecewise, variables: Variables) -> Parts:
        """The parts of a Piecewise whose conditions are constant or periodic, as all are far along the ray."""
        conditions = sp.Tuple(*(condition for _, condition in expr.args))
        if variables.isdisjoint(conditions.free_symbols):
            return self._parts(self._evaluator.branch(expr, self._scope), variables)
        if self._depth:
            raise UnknownTail("the tail cannot be judged, because an inner sum has exceptional terms")
        period = self._period(conditions) or refuse(expr)
        return parts_of_product(
            [parts_of_sum(self._parts(value, variables) for value, _ in expr.args), self._periodic_parts(period)]
        )

    def _sum(self, summand: sp.Expr, limits: Sequence[sp.Tuple], variables: Variables) -> Parts:
        """The parts of an inner sum: those of its summand, of one degree more, with the limits put in."""
        if not limits:
            return self._parts(summand, variables)
        *inner, (variable, *ends) = limits
        self._depth += 1
        parts = self._sum(summand, inner, variables | {variable})
        self._depth -= 1
        found = []
        for end in ends:
            slopes = self._integer_slopes(end, variables)
            for product, degree in parts.items() if not end.is_infinite else ():
                found.append({at_form(product, variable, slopes): degree + 1})
        return parts_of_sum(found)

    def _integer_slopes(self, form: sp.Expr, variables: Variables) -> dict[sp.Symbol, int]:
        slopes = {v: self._evaluator.integer(s, self._scope) for v, s in slopes_of(form, variables).items()}
        return {variable: slope for variable, slope in slopes.items() if slope}

    def _pass_zero_of(self, form: sp.Expr, variables: Variables) -> None:
        """Lengthen the head until the linear ``form`` keeps its sign."""
        if not slopes_of(form, variables):
            return
        if self._depth:
            raise UnknownTail("the tail cannot be judged, because an inner sum has exceptional terms")
        trend = self._ray.trend(form) or refuse(form)
        self._head = max(self._head, trend.steps)


@lru_cache(maxsize=64)
def _factors(signature: tuple[sp.Expr, ...]) -> list[tuple[list[sp.Expr], int]]:
    """Factors of the characteristic polynomial without repeated roots, constant term first, and their exponents."""
    polynomial = sp.Poly([1, *(-c for c in signature)], sp.Dummy("t"))
    is_rational = all(c.is_Rational for c in signature)
    _, factors = polynomial.factor_list() if is_rational else polynomial.sqf_list()
    return [(factor.all_coeffs()[::-1], exponent) for factor, exponent in factors]
