"""What an expression is once a summation variable is large."""

from __future__ import annotations

from dataclasses import dataclass, replace
from itertools import pairwise, product
from typing import TYPE_CHECKING, NamedTuple, NoReturn

import sympy as sp
from flint import fmpq

from ..errors import quote
from ..expressions.binding import replace_free
from .intervals import Enclosed, Interval, Undecided, UnknownTail

# The ray of one summation variable towards infinity, and expressions as sequences along it.

if TYPE_CHECKING:
    from .evaluator import Bindings, Evaluator

Variables = frozenset[sp.Symbol]


class LastingSign(NamedTuple):
    """A linear form has the ``sign`` from ``steps`` steps on."""

    sign: int
    steps: int
    #: What one step adds.
    slope: fmpq


@dataclass(frozen=True)
class Ray:
    """``variable`` runs from ``first`` in ``direction``, which is 1 or −1. Other symbols are as in ``outer``."""

    evaluator: Evaluator
    outer: Bindings
    variable: sp.Symbol
    first: int
    direction: int
    #: If given, a ``trend`` need only hold for so many steps.
    length: int | None = None

    def after(self, steps: int) -> Ray:
        length = None if self.length is None else self.length - steps
        return replace(self, first=self.first + self.direction * steps, length=length)

    @property
    def scope(self) -> Bindings:
        """All symbols at the first place."""
        return {**self.outer, self.variable: sp.Integer(self.first)}

    def value(self, expr: sp.Expr) -> Enclosed:
        """``expr`` at the first place."""
        return self.evaluator.value(expr, self.scope)

    def values(self, expr: sp.Expr, count: int) -> list[Enclosed]:
        return [self.after(step).value(expr) for step in range(count)]

    def total(self, expr: sp.Expr, count: int) -> Enclosed:
        """The sum of the first values."""
        result = fmpq(0)
        for term in self.values(expr, count):
            result = self.evaluator.arithmetic.limit_size(result + term)
        return result

    def trend(self, form: sp.Expr) -> LastingSign | None:
        """The sign that ``form`` ends up with; None unless it is linear, with rational coefficients."""
        try:
            slope = self.value(slopes_of(form, frozenset([self.variable])).get(self.variable, sp.S.Zero))
        except Undecided:
            return None
        value = self.value(form)
        if isinstance(slope, Interval) or isinstance(value, Interval):
            return None
        slope *= self.direction
        if slope == 0 or (self.length is not None and -value / slope >= self.length):
            return LastingSign(int(value > 0) - int(value < 0), 0, slope)
        return LastingSign(1 if slope > 0 else -1, max(0, int((-value / slope).floor()) + 1), slope)


def refuse(expr: sp.Expr) -> NoReturn:
    raise UnknownTail(f"there are too many terms to add, and the growth of {quote(expr)} is not known")


def slopes_of(form: sp.Expr, variables: Variables) -> dict[sp.Symbol, sp.Expr]:
    """The coefficients of the ``variables`` in a linear form."""
    slopes: dict[sp.Symbol, sp.Expr] = {}
    for term in sp.Add.make_args(sp.expand_mul(form)):
        if variables.isdisjoint(term.free_symbols):
            continue
        slope, variable = term.as_independent(*variables, as_Add=False)
        if variable not in variables:
            refuse(form)
        slopes[variable] = slopes.get(variable, sp.S.Zero) + slope
    return slopes


def apply_root_factors(roots: list[Enclosed], terms: list[Enclosed]) -> list[Enclosed]:
    """What is left of a sequence when t(j + 1) − r·t(j) is taken for each of the ``roots`` in turn."""
    for root in roots:
        terms = [later - root * earlier for earlier, later in pairwise(terms)]
    return terms


def differences(roots: list[Enclosed], terms: list[Enclosed]) -> list[Enclosed]:
    """The first term of each sequence that is left as the ``roots`` are taken out; the first is the sequence itself."""
    found = []
    for root in roots:
        found.append(terms[0])
        terms = apply_root_factors([root], terms)
    return found


# What an expression is far along a ray: cases have settled, and rows of Pascal's triangle have ended.

_SWITCHES = (sp.Abs, sp.sign, sp.Heaviside, sp.KroneckerDelta)
#: Two factorials that are further apart are not cancelled.
_MAX_FACTORS = 60
_STEPS_PER_CHANGE = 100


class Eventual(NamedTuple):
    """An expression equals ``form`` from ``steps`` steps on."""

    form: sp.Basic
    steps: int


def eventual_form(ray: Ray, expr: sp.Expr) -> Eventual:
    """``expr`` without the parts that only tell its first terms apart."""
    steps = 0
    while change := _first_change(ray, expr):
        node, image = change
        ray.evaluator.budget.spend(_STEPS_PER_CHANGE)
        expr, steps = replace_free(expr, {node: image.form}), max(steps, image.steps)
    return Eventual(expr, steps)


def _first_change(ray: Ray, expr: sp.Expr) -> tuple[sp.Basic, Eventual] | None:
    """A node of ``expr`` and its eventual form. Conditions go first, as a branch not taken may have no value."""
    if not expr.has(sp.Piecewise, *_SWITCHES, sp.Min, sp.Max, sp.binomial, sp.factorial, sp.gamma):
        return None
    inner = {variable for total in expr.atoms(sp.Sum) for variable in total.variables}
    nodes = [node for node in sp.postorder_traversal(expr) if node.has(ray.variable) and not node.has(*inner)]
    for node in sorted(nodes, key=lambda node: not node.is_Relational):
        if (image := _image(ray, node)) is not None:
            return node, image
    return None


def _image(ray: Ray, node: sp.Basic) -> Eventual | None:
    if node.is_Relational or isinstance(node, _SWITCHES):
        return _by_sign(ray, node)
    if isinstance(node, (sp.Min, sp.Max)):
        return _drop_extremum_argument(ray, node)
    if isinstance(node, sp.binomial):
        return _binomial(ray, *node.args)
    if isinstance(node, sp.gamma):
        return Eventual(sp.factorial(node.args[0] - 1), 0)
    if node.is_Pow and isinstance(node.base, sp.factorial) and node.exp.is_negative:
        trend = ray.trend(node.base.args[0])
        is_zero = trend and trend.sign < 0 and _is_whole(ray, node.base.args[0])
        return Eventual(sp.S.Zero, trend.steps) if trend and is_zero else None
    return _cancel_factorials(ray, node) if node.is_Mul else None


def _is_whole(ray: Ray, form: sp.Expr) -> bool:
    """Whether a linear form is an integer all along."""
    return all(not isinstance(value, Interval) and value.q == 1 for value in ray.values(form, 2))


def _by_sign(ray: Ray, node: sp.Basic) -> Eventual | None:
    """A relation or a function that depends on the sign of one form."""
    is_pair = node.is_Relational or isinstance(node, sp.KroneckerDelta)
    form = node.args[0] - node.args[1] if is_pair else node.args[0]
    if (trend := ray.trend(form)) is None:
        return None
    if isinstance(node, sp.Abs):
        return Eventual(trend.sign * form, trend.steps)
    return Eventual(node.func(sp.Integer(trend.sign), *([sp.S.Zero] if is_pair else node.args[1:])), trend.steps)


def _drop_extremum_argument(ray: Ray, node: sp.Expr) -> Eventual | None:
    """Min or Max, without the one of its first two arguments that loses."""
    first, second, *others = node.args
    if (trend := ray.trend(first - second)) is None:
        return None
    winner = first if (trend.sign > 0) == isinstance(node, sp.Max) else second
    return Eventual(node.func(winner, *others), trend.steps)


def _binomial(ray: Ray, top: sp.Expr, bottom: sp.Expr) -> Eventual | None:
    """The eventual form of a binomial. As in SymPy, it is 0 if the bottom is negative, or exceeds a top that is not."""
    above, below, gap = map(ray.trend, (top, bottom, top - bottom))
    if not (above and below and gap and below.slope and _is_whole(ray, top) and _is_whole(ray, bottom)):
        return None
    steps = max(above.steps, below.steps, gap.steps)
    if below.sign < 0 or above.sign >= 0 > gap.sign:
        return Eventual(sp.S.Zero, steps)
    if gap.slope == 0 and gap.sign >= 0:
        return Eventual(sp.binomial(top, ray.evaluator.integer(top - bottom, ray.scope)), steps)
    if above.slope == 0 and above.sign < 0:
        count = -ray.evaluator.integer(top, ray.scope) - 1
        return Eventual((-1) ** bottom * sp.binomial(bottom + count, count), steps)
    return None


def _cancel_factorials(ray: Ray, node: sp.Mul) -> Eventual | None:
    """A quotient of two factorials that rise alike, as a product of linear factors."""
    powers = [factor.as_base_exp() for factor in node.args if factor.has(ray.variable)]
    tops = [base for base, exponent in powers if isinstance(base, sp.factorial) and exponent.is_positive]
    bottoms = [base for base, exponent in powers if isinstance(base, sp.factorial) and exponent.is_negative]
    for top, bottom in product(tops, bottoms):
        (u,), (v,) = top.args, bottom.args
        above, below = ray.trend(u), ray.trend(v)
        if not (above and below and above.slope == below.slope and min(above.sign, below.sign) > 0):
            continue
        if not _is_whole(ray, u - v):
            continue
        gap = ray.evaluator.integer(u - v, ray.scope)
        if abs(gap) <= _MAX_FACTORS:
            rising = sp.Mul(*(v + i for i in range(1, gap + 1))) / sp.Mul(*(u + i for i in range(1, 1 - gap)))
            return Eventual(node * bottom / top * rising, max(above.steps, below.steps))
    return None
