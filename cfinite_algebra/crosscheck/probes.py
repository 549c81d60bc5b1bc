"""The points at which direct summation tests an answer."""

from __future__ import annotations

import random
from collections.abc import Iterator
from itertools import chain, islice, pairwise, product

import sympy as sp
from sympy.core.assumptions import check_assumptions
from sympy.core.relational import Relational

from ..derivation.cases import Answer
from ..expressions.term import CFiniteTerm
from ..ring.points import Point, admits, parameter_points
from .evaluator import Evaluator, gap_of
from .intervals import NoValue
from .special import SomeRoot

# Values of a symbol at which an expression may vanish: the places where a condition is needed.

_MAX_DEGREE = 24

#: The inverse of each function, and a period of it.
_INVERSES = {
    sp.exp: (sp.log, 2 * sp.pi * sp.I),
    sp.log: (sp.exp, 0),
    sp.cos: (sp.acos, 2 * sp.pi),
    sp.sin: (sp.asin, 2 * sp.pi),
    sp.cosh: (sp.acosh, 2 * sp.pi * sp.I),
    sp.sinh: (sp.asinh, 2 * sp.pi * sp.I),
}


def zeros(expr: sp.Expr, name: sp.Symbol) -> list[sp.Expr]:
    """Some zeros of ``expr``, which holds no other symbol. They are only tried, so a false one does no harm."""
    if expr == name:
        return [sp.S.Zero]
    if not expr.has(name) or any(p.exp.is_Rational and abs(p.exp.p) > _MAX_DEGREE for p in expr.atoms(sp.Pow)):
        return []
    numerator = expr.as_numer_denom()[0]
    try:
        generators = [g for g in sp.Poly(numerator).gens if g.has(name)]
        polynomial = sp.Poly(numerator, generators[0]) if len(generators) == 1 else None
    except sp.polys.polyerrors.BasePolynomialError:
        return []
    if polynomial is None:
        return [sp.S.Zero, sp.pi, 2 * sp.pi, sp.pi * sp.I]
    found = []
    for root in _roots(polynomial):
        found += _preimages(polynomial.gen, root, name)
    return found


def _roots(polynomial: sp.Poly) -> list[sp.Expr]:
    """One or two roots of each irreducible factor."""
    if polynomial.degree() > _MAX_DEGREE:
        return []
    is_rational = all(c.is_Rational for c in polynomial.coeffs())
    factors = [factor for factor, _ in polynomial.factor_list()[1]] if is_rational else [polynomial]
    found = []
    for factor in factors:
        coefficients = factor.all_coeffs()
        if factor.degree() == 1:
            found.append(-coefficients[1] / coefficients[0])
        elif factor.degree() == 2:
            a, b, c = coefficients
            found += [(-b + sign * sp.sqrt(sp.expand(b**2 - 4 * a * c))) / (2 * a) for sign in (1, -1)]
        elif is_rational and factor.count_roots():
            found.append(sp.CRootOf(sp.Poly(coefficients, sp.Dummy("t")), 0))
        else:
            found.append(SomeRoot.of(coefficients))
    return found


def _preimages(function: sp.Expr, value: sp.Expr, name: sp.Symbol) -> list[sp.Expr]:
    """Values of ``name`` at which ``function`` may be ``value``."""
    if function == name:
        return [value]
    if value.has(sp.CRootOf, SomeRoot):
        return []
    period = 0
    if function.func in _INVERSES:
        inverse, period = _INVERSES[function.func]
        inner, target = function.args[0], inverse(value)
    elif function.is_Pow and not function.base.has(name):
        inner, target = function.exp, sp.log(value) / sp.log(function.base)
    elif function.is_Pow and not function.exp.has(name):
        inner, target = function.base, value ** (1 / function.exp)
    elif isinstance(function, (sp.Abs, sp.re, sp.conjugate)):
        inner, target = function.args[0], value
    else:
        return []
    if target.has(sp.zoo, sp.nan, sp.oo, -sp.oo):
        return []
    found = zeros(inner - target, name)
    return found + zeros(inner - target - period, name) if period else found


# The points at which direct summation tests an answer: ordinary ones, and those where answers go wrong.
#
# Those are small and negative limits, the edges of branches, the zeros of denominators, and both sides of
# the boundary of each inequality. Zeros are taken from the formulas, so a missing condition is found too.

_R = sp.Rational
#: Negative, fractional and complex values show a wrong branch of a root; large and small ones, divergence.
_PARAMETERS = (_R(-3), _R(2), _R(7, 2), _R(-2, 5), -1 + 2 * sp.I, _R(1, 7) - sp.I / 5, _R(0), _R(1), _R(-1), _R(40))
_INTEGERS = tuple(map(sp.Integer, (0, 1, 2, 3, 4, 5, 9, -1, -2, -3, -6)))
#: The moduli between which the boundary of an inequality is looked for, and how often the gap is then halved.
_LADDER = tuple(_R(4) ** k for k in (-10, -4, -2, -1, 0, 1, 2, 4, 10))
_HALVINGS = 20
_MIXED = 8
_NEAR = _R(1, 64)
#: The assumptions that every complex number meets.
_ANY_NUMBER = set(sp.Symbol("z", complex=True).assumptions0.items())


class Points:
    """The points for one answer. They are the same in every run."""

    def __init__(self, answer: Answer, evaluator: Evaluator) -> None:
        self._answer = answer
        self._evaluator = evaluator
        self._both = sp.Tuple(answer.problem.as_sum, answer.result)
        self._names = _symbols(self._both)
        self._integers = [name for name in self._names if name.is_integer or name in answer.problem.integers]
        self._parameters = [name for name in self._names if name not in self._integers]
        self._relations = sorted(self._both.atoms(Relational), key=sp.default_sort_key)
        self._edges = self._thresholds()
        self._choices = {name: self._values(name) for name in self._names}

    def __iter__(self) -> Iterator[Point]:
        """The most telling points come first, in case the budget ends."""
        base = self._base()
        if base is None:
            return
        seen = set()
        for point in chain(
            [base], self._poles(base), self._boundaries(base), self._vary_each(base), self._vary_all(base)
        ):
            key = frozenset(point.items())
            if key not in seen:
                seen.add(key)
                yield point

    def _admits(self, name: sp.Expr, value: sp.Expr) -> bool:
        if name in self._integers and not value.is_Integer:
            return False
        if value.is_Rational:
            return admits(name, value)
        if set(name.assumptions0.items()) <= _ANY_NUMBER:
            return True
        return not value.has(SomeRoot) and check_assumptions(value, name) is True

    def _values(self, name: sp.Expr) -> list[sp.Expr]:
        """The values that ``name`` takes while the other symbols stay fixed."""
        values = [*_INTEGERS, *self._edges] if name in self._integers else list(_PARAMETERS)
        return [value for value in dict.fromkeys(values) if self._admits(name, value)]

    def _thresholds(self) -> list[sp.Expr]:
        """The integers around each threshold of a condition, and around the end of each preperiod."""
        edges = set()
        for relation in self._relations:
            if not relation.has(*self._parameters, sp.oo, -sp.oo):
                edges.add(-int(gap_of(relation).as_coeff_Add()[0]))
        for term in self._both.atoms(CFiniteTerm):
            if len(term.initial) > len(term.signature) or term.signature[-1] == 0:
                edges.add(term.start + len(term.initial))
        nearby = {edge + step for edge in edges for step in (-2, -1, 0, 1, 2)}
        return [sp.Integer(value) for value in sorted(nearby, key=lambda value: (abs(value), value))]

    def _base(self) -> Point | None:
        """A point that the assumptions allow; if possible, one at which the general formula applies."""
        upper = self._answer.problem.sum_range.upper.free_symbols
        furthest = max(map(int, self._edges), default=0)
        sizes = (4, 5, 6, 7, furthest + 1, furthest + 2, 30, -12, -13, 0, 1, 2)
        allowed: Point | None = None
        for size, parameters in product(sizes, self._parameter_points()):
            integers = {name: size + i if name in upper else size - 2 - i % 2 for i, name in enumerate(self._integers)}
            point: Point = {name: self._nearest(name, value) for name, value in integers.items()} | parameters
            if None in point.values():
                continue
            allowed = allowed or point
            if all(self._truth(condition, point) for condition in self._answer.conditions):
                return point
        return allowed if self._names else {}

    def _nearest(self, name: sp.Expr, target: int) -> sp.Expr | None:
        values = (sp.Integer(target + step) for step in (0, 1, -1, 2, -2, 3, -3, -2 * target))
        return next((value for value in values if admits(name, value)), None)

    def _parameter_points(self) -> Iterator[Point]:
        """Plain values, then some small and some large enough for most series."""
        yield from parameter_points(self._parameters, 12)
        for scale in (_R(1, 16), _R(16), _R(-16), _R(1, 4096), _R(4096)):
            point = {name: scale * (i + 1) for i, name in enumerate(self._parameters)}
            if point and all(admits(name, value) for name, value in point.items()):
                yield point

    def _truth(self, condition: sp.Basic, point: Point) -> bool | None:
        try:
            return self._evaluator.holds(condition, point)
        except NoValue:
            return None

    def _vary_each(self, base: Point) -> Iterator[Point]:
        """One symbol at a time through its values."""
        for name in [*self._integers, *self._parameters]:
            for value in self._choices[name]:
                yield base | {name: value}

    def _vary_all(self, base: Point) -> Iterator[Point]:
        """All symbols at once."""
        chance = random.Random(0)
        for _ in range(_MIXED * min(len(self._names) - 1, 3)):
            yield base | {name: chance.choice(values) for name, values in self._choices.items() if values}

    def _poles(self, base: Point) -> Iterator[Point]:
        """Where a denominator vanishes, or the two sides of a relation meet; there, a few sizes of the sum.

        A series diverges at a pole of its value, so the places beside one show a missing condition.
        """
        is_series = self._answer.problem.as_sum.has(sp.oo, -sp.oo)
        for name, value in self._exceptional_values(base):
            if not self._admits(name, value):
                continue
            point = base | {name: value}
            yield point
            if is_series:
                beside = [value * (1 + step) if value != 0 else step for step in (_NEAR, -_NEAR)]
                yield from (base | {name: near} for near in beside if self._admits(name, near))
            if value.is_Rational and name in self._parameters:
                for integer in self._integers:
                    yield from (point | {integer: size} for size in islice(self._choices[integer], 3))

    def _exceptional_values(self, base: Point) -> list[tuple[sp.Expr, sp.Expr]]:
        """Pairs of a symbol and a value. Irrational edges of inequalities are left to ``_boundaries``."""
        suspects = {power.base for power in self._answer.result.atoms(sp.Pow) if power.exp.is_negative}
        suspects |= set(self._answer.general.nonzero)
        suspects |= {gap_of(relation) for relation in self._relations if isinstance(relation, (sp.Eq, sp.Ne))}
        found: list[tuple[sp.Expr, sp.Expr]] = []
        for suspect in sorted(suspects, key=sp.default_sort_key):
            found += self._zeros(suspect, base)
        for relation in self._relations:
            if gap_of(relation) not in suspects and not relation.has(sp.conjugate, sp.CRootOf):
                found += [(name, value) for name, value in self._zeros(gap_of(relation), base) if value.is_Rational]
        return list(dict.fromkeys(found))

    def _zeros(self, suspect: sp.Expr, base: Point) -> Iterator[tuple[sp.Expr, sp.Expr]]:
        """Where ``suspect`` vanishes, as each of its symbols in turn leaves the base point."""
        names = _symbols(suspect)
        if not set(names) <= set(base):
            return
        for name in names:
            unknown = sp.Dummy()
            try:
                special = self._evaluator.exact(suspect, base | {name: unknown})
            except NoValue:
                continue
            yield from ((name, value) for value in zeros(special, unknown))

    def _boundaries(self, base: Point) -> Iterator[Point]:
        """Just inside and just outside each inequality, along a few rays from 0."""
        for relation in self._relations:
            if isinstance(relation, (sp.Eq, sp.Ne)) or not relation.free_symbols <= set(base):
                continue
            for name, ray in product(self._parameters, (sp.S.One, sp.S.NegativeOne, sp.I)):
                if relation.has(name) and admits(name, ray / 3):
                    values = self._crossings(relation, base, name, ray)
                    yield from (base | {name: value} for value in values if admits(name, value))

    def _crossings(self, relation: sp.Basic, base: Point, name: sp.Expr, ray: sp.Expr) -> Iterator[sp.Expr]:
        """Pairs of close values of ``name`` on the ``ray``, between which ``relation`` changes its truth."""

        def truth(modulus: sp.Expr) -> bool | None:
            return self._truth(relation, base | {name: modulus * ray})

        rungs = [(modulus, truth(modulus)) for modulus in _LADDER]
        for (low, at_low), (high, at_high) in pairwise(rungs):
            if {at_low, at_high} != {True, False}:
                continue
            for _ in range(_HALVINGS):
                middle = (low + high) / 2
                low, high = (middle, high) if truth(middle) == at_low else (low, middle)
            yield from (low * ray, high * ray)


def _symbols(expr: sp.Basic) -> list[sp.Expr]:
    """The free symbols that stand for numbers; SymPy also counts arrays and their entries."""
    labels = {array.label for array in expr.atoms(sp.IndexedBase)}
    names = [name for name in expr.free_symbols if isinstance(name, sp.Symbol) and name not in labels]
    return sorted(names, key=sp.default_sort_key)
