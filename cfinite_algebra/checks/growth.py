"""From the shape of a summand, numbers θ and degrees d such that it is a sum of parts p(j)·θʲ with deg p ≤ d.

Some of the parts may be 0. Direct summation needs them only for the tail of a long or infinite range.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Iterable, Sequence
from functools import lru_cache
from math import lcm
from typing import TYPE_CHECKING, NoReturn

import sympy as sp
from flint import fmpq

from ..errors import shown
from .intervals import Enclosed, Interval
from .outcomes import Undecided
from .stepping import SEQUENCES, rule_and_index

if TYPE_CHECKING:
    from .evaluator import Bindings, Evaluator

#: A product of powers base^(exponent·variable), as the set of ((the base's label, variable), exponent).
RootProduct = frozenset[tuple[tuple[Hashable, sp.Symbol], int]]
#: The degree of the polynomial beside each product.
Parts = dict[RootProduct, int]
Variables = frozenset[sp.Symbol]

_MAX_ORDER = 100
_MAX_SEQUENCE_ORDER = 12
_ONE: RootProduct = frozenset()


class Growth:
    """The parts of a summand as ``variable`` runs from ``first`` in ``direction``, which is 1 or −1.

    They describe it after ``head`` exceptional terms, which a late start or a Piecewise may cause.
    """

    def __init__(self, evaluator: Evaluator, scope: Bindings, variable: sp.Symbol, first: int, direction: int) -> None:
        self._evaluator = evaluator
        self._scope = {**scope, variable: sp.Integer(first)}
        self._variable, self._first, self._direction = variable, first, direction
        self._bases: dict[Hashable, Enclosed] = {}
        self._multiplicities: dict[tuple[sp.Expr, ...], list[int]] = {}
        self._depth = 0
        self._head = 0

    def roots(self, summand: sp.Expr, inner: Sequence[sp.Tuple]) -> tuple[list[Enclosed], int]:
        """Each θ, d + 1 times, for the sum of ``summand`` over the ``inner`` limits; and the length of the head."""
        roots = []
        for product, degree in self._sum(summand, inner, frozenset([self._variable])).items():
            root = fmpq(1)
            for (label, _), exponent in product:
                root *= self._evaluator.arithmetic.power(self._bases[label], exponent * self._direction)
            roots += [root] * (degree + 1)
        return roots, self._head

    def _parts(self, expr: sp.Expr, variables: Variables) -> Parts:
        if variables.isdisjoint(expr.free_symbols):
            return {_ONE: 0}
        if expr.is_Symbol:
            return {_ONE: 1}
        if expr.is_Add:
            return _union(self._parts(term, variables) for term in expr.args)
        if expr.is_Mul:
            return _product(self._parts(factor, variables) for factor in expr.args)
        if expr.is_Pow:
            return self._power(expr, variables)
        if isinstance(expr, (sp.exp, sp.sinh, sp.cosh, sp.sin, sp.cos)):
            rising = self._exponential(sp.E, expr.args[0] * (sp.I if expr.func in (sp.sin, sp.cos) else 1), variables)
            return {rising: 0} if isinstance(expr, sp.exp) else {rising: 0, _raised(rising, -1): 0}
        if isinstance(expr, SEQUENCES):
            return self._sequence(expr, variables)
        if isinstance(expr, (sp.floor, sp.ceiling, sp.frac, sp.Mod)):
            return self._periodic(expr, variables)
        if isinstance(expr, sp.binomial):
            return self._binomial(expr, variables)
        if isinstance(expr, sp.Piecewise):
            return self._piecewise(expr, variables)
        if isinstance(expr, sp.Sum):
            return self._sum(expr.function, expr.limits, variables)
        _refuse(expr)

    def _power(self, expr: sp.Expr, variables: Variables) -> Parts:
        if variables.isdisjoint(expr.base.free_symbols):
            if expr.base is sp.zoo or self._evaluator.vanishes(expr.base, self._scope):
                self._pass_zero_of(expr.exp, variables)
                return {}
            return {self._exponential(expr.base, expr.exp, variables): 0}
        if not variables.isdisjoint(expr.exp.free_symbols):
            _refuse(expr)
        exponent = self._evaluator.integer(expr.exp, self._scope)
        parts = self._parts(expr.base, variables)
        if list(parts.values()) == [0]:
            return {_raised(product, exponent): 0 for product in parts}
        if not 0 <= exponent <= _MAX_ORDER:
            _refuse(expr)
        return _product([parts] * exponent)

    def _exponential(self, base: sp.Expr, exponent: sp.Expr, variables: Variables) -> RootProduct:
        powers = []
        for variable, slope in _slopes(exponent, variables).items():
            ratio = sp.Pow(base, slope, evaluate=False)
            self._bases[ratio] = self._evaluator.value(ratio, self._scope)
            powers.append(((ratio, variable), 1))
        return _collected(powers)

    def _sequence(self, term: sp.Expr, variables: Variables) -> Parts:
        rule, index = rule_and_index(term)
        if not variables.isdisjoint(sp.Tuple(*rule.signature, *rule.initial).free_symbols):
            _refuse(term)
        signature = [self._evaluator.exact(c, self._scope) for c in rule.signature]
        while signature and self._evaluator.vanishes(signature[-1], {}):
            signature.pop()
        if len(signature) > _MAX_SEQUENCE_ORDER:
            _refuse(term)
        slopes = self._integer_slopes(index, variables)
        if len(signature) < len(rule.initial) and slopes:
            self._pass_zero_of(index - rule.start - len(rule.initial), variables)
        key = tuple(signature)
        parts = []
        for place, multiplicity in enumerate(self._characteristic_roots(key)):
            product = _collected((((key, place), v), slope) for v, slope in slopes.items())
            parts.append({product: multiplicity - 1})
        return _union(parts) if slopes else {_ONE: 0}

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

    def _periodic(self, expr: sp.Expr, variables: Variables) -> Parts:
        """Rounding a linear form with rational slopes changes it by something periodic."""
        argument = expr.args[0] / expr.args[1] if isinstance(expr, sp.Mod) else expr.args[0]
        slopes = {v: self._evaluator.value(s, self._scope) for v, s in _slopes(argument, variables).items()}
        if any(isinstance(s, Interval) for s in slopes.values()) or sp.Tuple(*expr.args[1:]).has(*variables):
            _refuse(expr)
        period = lcm(*(int(slope.q) for slope in slopes.values()))
        if period > _MAX_ORDER:
            _refuse(expr)
        self._bases[period] = self._evaluator.constant(sp.exp(2 * sp.pi * sp.I / period))
        parts = {_ONE: int(isinstance(expr, (sp.floor, sp.ceiling)))}
        for turn in range(1, period):
            powers = [((period, v), int((slope * turn * period).p) % period) for v, slope in slopes.items()]
            parts.setdefault(_collected(powers), 0)
        return parts

    def _binomial(self, expr: sp.Expr, variables: Variables) -> Parts:
        """A polynomial in what is above; or a row of Pascal's triangle, which ends."""
        top, bottom = expr.args
        if variables.isdisjoint(bottom.free_symbols):
            count = self._evaluator.integer(bottom, self._scope)
            if count > _MAX_ORDER:
                _refuse(expr)
            return _product([_union([self._parts(top, variables), {_ONE: 0}])] * count)
        if not variables.isdisjoint(top.free_symbols) or self._evaluator.integer(top, self._scope) < 0:
            _refuse(expr)
        if not self._integer_slopes(bottom, variables):
            return {_ONE: 0}
        self._evaluator.integer(bottom, self._scope)
        self._pass_zero_of(bottom, variables)
        self._pass_zero_of(top - bottom, variables)
        return {}

    def _piecewise(self, expr: sp.Piecewise, variables: Variables) -> Parts:
        """The branch that is taken once every comparison has settled."""
        for _, condition in expr.args:
            for relation in condition.atoms(sp.core.relational.Relational):
                self._pass_zero_of(relation.lhs - relation.rhs, variables)
        far = sp.Integer(self._first + self._direction * self._head)
        return self._parts(self._evaluator.branch(expr, {**self._scope, self._variable: far}), variables)

    def _sum(self, summand: sp.Expr, limits: Sequence[sp.Tuple], variables: Variables) -> Parts:
        """An antidifference has the parts of its summand, of one degree more at most; the limits go into it."""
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
                found.append({_at(product, variable, slopes): degree + 1})
        return _union(found)

    def _integer_slopes(self, form: sp.Expr, variables: Variables) -> dict[sp.Symbol, int]:
        slopes = {v: self._evaluator.integer(s, self._scope) for v, s in _slopes(form, variables).items()}
        return {variable: slope for variable, slope in slopes.items() if slope}

    def _pass_zero_of(self, form: sp.Expr, variables: Variables) -> None:
        """Lengthen the head until the linear ``form`` keeps its sign."""
        slopes = _slopes(form, variables)
        if not slopes:
            return
        if self._depth:
            raise Undecided("the tail cannot be judged, because an inner sum has exceptional terms")
        slope = self._evaluator.value(slopes[self._variable], self._scope)
        value = self._evaluator.value(form, self._scope)
        if isinstance(slope, Interval) or isinstance(value, Interval):
            _refuse(form)
        if slope != 0:
            self._head = max(self._head, int((-value / slope * self._direction).floor()) + 1)


def _refuse(expr: sp.Expr) -> NoReturn:
    raise Undecided(f"there are too many terms to add, and the growth of {shown(expr)} is not known")


def _slopes(form: sp.Expr, variables: Variables) -> dict[sp.Symbol, sp.Expr]:
    """The coefficients of the ``variables`` in a linear form."""
    slopes: dict[sp.Symbol, sp.Expr] = {}
    for term in sp.Add.make_args(sp.expand_mul(form)):
        if variables.isdisjoint(term.free_symbols):
            continue
        slope, variable = term.as_independent(*variables, as_Add=False)
        if variable not in variables:
            _refuse(form)
        slopes[variable] = slopes.get(variable, sp.S.Zero) + slope
    return slopes


@lru_cache(maxsize=64)
def _factors(signature: tuple[sp.Expr, ...]) -> list[tuple[list[sp.Expr], int]]:
    """Factors of the characteristic polynomial without repeated roots, constant term first, and their exponents."""
    polynomial = sp.Poly([1, *(-c for c in signature)], sp.Dummy("t"))
    is_rational = all(c.is_Rational for c in signature)
    _, factors = polynomial.factor_list() if is_rational else polynomial.sqf_list()
    return [(factor.all_coeffs()[::-1], exponent) for factor, exponent in factors]


def _collected(powers: Iterable[tuple[tuple[Hashable, sp.Symbol], int]]) -> RootProduct:
    exponents: Counter[tuple[Hashable, sp.Symbol]] = Counter()
    for key, exponent in powers:
        exponents[key] += exponent
    return frozenset(power for power in exponents.items() if power[1])


def _raised(product: RootProduct, power: int) -> RootProduct:
    return _collected((key, exponent * power) for key, exponent in product)


def _at(product: RootProduct, variable: sp.Symbol, slopes: dict[sp.Symbol, int]) -> RootProduct:
    """``product`` with a linear form, given by its ``slopes``, in place of ``variable``."""
    powers = []
    for (label, own), exponent in product:
        for outer, slope in slopes.items() if own == variable else [(own, 1)]:
            powers.append(((label, outer), exponent * slope))
    return _collected(powers)


def _union(terms: Iterable[Parts]) -> Parts:
    """The parts of a sum of ``terms``."""
    found: Parts = {}
    for parts in terms:
        for product, degree in parts.items():
            found[product] = max(degree, found.get(product, 0))
        if len(found) + sum(found.values()) > _MAX_ORDER:
            raise Undecided("there are too many terms to add, and their recurrence is too long")
    return found


def _product(factors: Iterable[Parts]) -> Parts:
    """The parts of a product of ``factors``."""
    found: Parts = {_ONE: 0}
    for parts in factors:
        terms = []
        for left, degree in found.items():
            terms += [{_collected([*left, *right]): degree + more} for right, more in parts.items()]
        found = _union(terms)
    return found
