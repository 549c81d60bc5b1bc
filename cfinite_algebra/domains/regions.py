"""An expression with linear conditions, as one without them in each region of its symbols."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import NamedTuple

import sympy as sp
from sympy.logic.boolalg import BooleanFunction

from ..budget import charge, once_per_call
from ..errors import UndefinedTermError, UnsupportedError, quote
from ..expressions.binding import depends_on, substitute
from ..expressions.workarounds import apply_rounding, held_sum
from ..functions import CASES
from . import indices
from .indices import SumRange, outermost
from .inequalities import as_bound, implies, is_empty, opposite, strongest
from .sets import EVERYWHERE, Domain

# Abs, sign, Min, Max, Heaviside and KroneckerDelta, each as the branches of a Piecewise: :doc:`/proofs/cases`.


class Alternative(NamedTuple):
    """``value`` is taken if ``condition`` holds and no earlier one does."""

    value: sp.Expr
    condition: sp.Basic


def alternatives(node: sp.Expr, integers: Collection[sp.Symbol]) -> list[Alternative] | None:
    """The branches of one of the ``CASES``; None if it compares something that may not be real."""
    if isinstance(node, sp.Piecewise):
        return [Alternative(*pair) for pair in node.args]
    if isinstance(node, sp.KroneckerDelta):
        return [Alternative(sp.S.One, _test(sp.Eq, *node.args[:2])), Alternative(sp.S.Zero, sp.true)]
    if isinstance(node, (sp.Min, sp.Max)):
        return _extreme(node)
    argument = node.args[0]
    if not isinstance(node, sp.Heaviside) and not indices.is_real(argument, integers):
        return None
    if isinstance(node, sp.Abs):
        return [Alternative(argument, _test(sp.Ge, argument)), Alternative(-argument, sp.true)]
    below, at_zero = (sp.S.Zero, node.args[1]) if isinstance(node, sp.Heaviside) else (sp.S.NegativeOne, sp.S.Zero)
    found = [Alternative(sp.S.One, _test(sp.Ge if at_zero == 1 else sp.Gt, argument))]
    if at_zero not in (1, below):
        found.append(Alternative(at_zero, _test(sp.Ge, argument)))
    return [*found, Alternative(below, sp.true)]


def _extreme(node: sp.Min | sp.Max) -> list[Alternative]:
    relation = sp.Le if isinstance(node, sp.Min) else sp.Ge
    found = []
    for place, value in enumerate(node.args):
        charge(400 * (len(node.args) - place), "comparing thresholds")
        tests = [_test(relation, value, later) for later in node.args[place + 1 :]]
        found.append(Alternative(value, sp.And(*tests)))
    return found


def _test(relation: type[sp.Rel], left: sp.Expr, right: sp.Expr = sp.S.Zero) -> sp.Basic:
    return relation(left, right, evaluate=(left - right).is_number)


def as_piecewise(expr: sp.Basic, integers: Collection[sp.Symbol]) -> sp.Basic:
    """``expr`` with a Piecewise for each of those functions that holds one of the ``integers``, outside all sums."""
    if not expr.has(*CASES) or hasattr(expr, "bound_symbols"):
        return expr
    rebuilt = expr.func(*(as_piecewise(argument, integers) for argument in expr.args))
    if isinstance(rebuilt, CASES) and not rebuilt.free_symbols.isdisjoint(integers):
        branches = alternatives(rebuilt, integers)
        return rebuilt if branches is None else sp.Piecewise(*map(tuple, branches))
    return rebuilt


# An expression with linear conditions, as one without them in each region of its symbols: :doc:`/proofs/cases`.
#
# The walk takes the branch that the known bounds imply. A comparison that they leave open goes to the
# innermost sum whose variable it holds, which is cut at the threshold. If there is no such sum, the
# region is divided in two.

#: A region is wide if it has points this far from all its borders.
_WIDE = 100
#: From so many comparisons on, thresholds that are numbers are sorted once for all regions.
_MANY_COMPARISONS = 8


class Piece(NamedTuple):
    """Σ summand over ``sum_range``."""

    summand: sp.Expr
    sum_range: SumRange

    @property
    def has_weight(self) -> bool:
        """Whether the variable is in the lower argument of a binomial."""
        return any(depends_on(weight.args[1], [self.sum_range.variable]) for weight in self.summand.atoms(sp.binomial))


class Region(NamedTuple):
    """On the ``domain`` the expression is ``value``. That holds nan if it is undefined there."""

    domain: Domain
    value: sp.Expr
    #: If the expression is a sum, the sums that ``value`` is the total of.
    pieces: tuple[Piece, ...]


def regions(
    expr: sp.Expr,
    integers: Collection[sp.Symbol],
    within: Domain = EVERYWHERE,
    moving: Collection[sp.Symbol] = (),
) -> list[Region]:
    """Disjoint regions that cover the domain ``within``. A wide one with large values is first.

    Abs, Min and the like stay where they hold neither the variable of a sum nor a ``moving`` symbol.
    So does any condition that is not linear in those.
    """
    found = []
    pending = [Domain.of(integers).with_bounds(*within.bounds)]
    while pending:
        domain = pending.pop()
        walk = _Walk(frozenset(integers), domain.bounds, frozenset(moving))
        try:
            pieces = tuple(walk.pieces(Piece(*outermost(expr)))) if isinstance(expr, sp.Sum) else ()
            value = _total(pieces) if isinstance(expr, sp.Sum) else walk.resolve(expr)
            found.append(Region(domain.without_redundant_bounds(), value, pieces))
        except _Open as question:
            pending += reversed(domain.split(question.bound))
    return sorted(found, key=lambda region: _narrowness(region.domain)) if found[1:] else found


def _narrowness(domain: Domain) -> tuple[bool, bool]:
    """Whether ``domain`` lacks points far from all its borders, and whether it lacks such points with large values."""
    inside = replace(domain, bounds=tuple(bound - _WIDE for bound in domain.bounds))
    symbols = sorted(sp.Tuple(*domain.bounds).free_symbols, key=sp.default_sort_key)
    far = _WIDE + sum(abs(bound.as_coeff_Add()[0]) for bound in domain.bounds)
    far_out = inside.with_bounds(*(symbol - far for symbol in symbols))
    return inside.is_plainly_empty(), far_out.is_plainly_empty()


def _total(pieces: Sequence[Piece]) -> sp.Expr:
    """A sum of one term is written as that term."""
    parts = []
    for summand, sum_range in pieces:
        if summand.has(sp.nan):
            return sp.nan
        try:
            is_single = sum_range.lower == sum_range.upper
            parts.append(
                substitute(summand, {sum_range.variable: sum_range.lower})
                if is_single
                else held_sum(summand, sum_range)
            )
        except UndefinedTermError:
            return sp.nan
    return sp.Add(*parts)


class _Open(Exception):
    """The walk cannot go on before it is told whether ``bound`` ≥ 0."""

    def __init__(self, bound: sp.Expr) -> None:
        self.bound = bound


@dataclass(frozen=True)
class _Walk:
    integers: frozenset[sp.Symbol]
    known: tuple[sp.Expr, ...]
    #: The variables of the enclosing sums, and any other symbols in which no case may remain.
    moving: frozenset[sp.Symbol]

    def assume(self, *bounds: sp.Expr) -> _Walk:
        return replace(self, known=strongest((*self.known, *bounds)))

    def holds(self, bound: sp.Expr) -> bool:
        if implies(self.known, bound, self.integers):
            return True
        if implies(self.known, opposite(bound), self.integers):
            return False
        raise _Open(bound)

    def is_ordered(self, low: sp.Expr, high: sp.Expr) -> bool:
        """Whether low ≤ high, for two integers or infinities."""
        if low.is_infinite or high.is_infinite:
            return low is -sp.oo or high is sp.oo
        return self.holds(_difference(high, low, self.integers))

    def resolve(self, expr: sp.Basic) -> sp.Basic:
        """``expr`` without the cases that the known bounds decide."""
        if not expr.has(*CASES):
            return expr
        charge(150, "going through the cases")
        if isinstance(expr, sp.Sum):
            return _total(self.pieces(Piece(*outermost(expr))))
        if hasattr(expr, "bound_symbols") or isinstance(expr, (sp.Derivative, sp.Limit)):
            return expr
        if isinstance(expr, sp.Piecewise):
            return self._branch(expr)
        if expr.is_Mul and any(map(self._vanishes, expr.args)):
            return sp.S.Zero
        try:
            arguments = tuple(map(self.resolve, expr.args))
            is_kept = isinstance(expr, (sp.Min, sp.Max)) and arguments == expr.args
            rebuilt = expr if is_kept else _rebuild_function(expr.func, arguments)
        except (UndefinedTermError, ValueError, ZeroDivisionError):  # tribonacci(-1)
            return sp.nan
        return self._function(rebuilt) if isinstance(rebuilt, CASES) and depends_on(rebuilt, self.moving) else rebuilt

    def _vanishes(self, factor: sp.Expr) -> bool:
        """A factor 0 makes the cases of the others needless."""
        try:
            return isinstance(factor, CASES) and not factor.has(sp.Sum) and self.resolve(factor) == 0
        except _Open:
            return False

    def _thoroughly(self, expr: sp.Expr) -> sp.Expr:
        """A threshold or a limit, in which even the constant cases are decided."""
        return replace(self, moving=self.moving | self.integers).resolve(expr)

    def _function(self, node: sp.Expr) -> sp.Expr:
        """At a tie either branch of Abs, Min or Max will do, which often saves a cut."""
        if isinstance(node, (sp.Abs, sp.Min, sp.Max)):
            values = (node.args[0], -node.args[0]) if isinstance(node, sp.Abs) else node.args
            sign = -1 if isinstance(node, sp.Min) else 1
            for value in values:
                charge(30 * len(values), "comparing thresholds")
                leads = [self._bound(sign * (value - other)) for other in values if other != value]
                if all(lead is not None and implies(self.known, lead, self.integers) for lead in leads):
                    return value
        for value, condition in alternatives(node, self.integers) or ():
            truth = self._truth(condition)
            if truth is not sp.false:
                return value if truth is sp.true else node
        return node

    def _branch(self, node: sp.Piecewise) -> sp.Expr:
        branches = []
        for value, condition in node.args:
            truth = self._truth(condition)
            if truth is not sp.false:
                branches.append((self.resolve(value), truth))
            if truth is sp.true:
                break
        return sp.Piecewise(*branches) if branches else sp.nan

    def _truth(self, condition: sp.Basic) -> sp.Basic:
        """True, false, or what is left of ``condition`` once its linear comparisons are decided."""
        if isinstance(condition, (sp.And, sp.Or)):
            parts = []
            for part in condition.args:
                parts.append(self._truth(part))
                if parts[-1] is condition.zero:
                    break
            return condition.func(*parts)
        if isinstance(condition, BooleanFunction):
            return condition.func(*map(self._truth, condition.args))
        if not condition.is_Relational or not isinstance(condition.lhs, sp.Expr):
            return condition
        gap = self._thoroughly(condition.lhs - condition.rhs)
        at_least, at_most = self._bound(gap), self._bound(-gap)
        if at_least is None or at_most is None:
            return condition
        needed = {"==": (at_least, at_most), ">=": (at_least,), "<=": (at_most,)}
        is_negated = condition.rel_op not in needed
        bounds = needed[condition.negated.rel_op if is_negated else condition.rel_op]
        is_excluded = any(implies(self.known, opposite(bound), self.integers) for bound in bounds)
        return sp.true if (not is_excluded and all(map(self.holds, bounds))) != is_negated else sp.false

    def _bound(self, gap: sp.Expr) -> sp.Expr | None:
        return _linear_bound(gap, self.integers, self.moving)

    def pieces(self, whole: Piece) -> list[Piece]:
        """Sums without linear conditions that add up to ``whole``."""
        summand, (variable, lower, upper) = whole
        ends = [end for end, infinity in ((lower, -sp.oo), (upper, sp.oo)) if end != infinity]
        if not all(indices.is_integral(end, self.integers) for end in ends) or _has_exceptions_in_a_row(whole):
            return [whole]
        inside = replace(self, integers=self.integers | {variable}, moving=self.moving | {variable})
        try:
            return [Piece(inside.resolve(summand), SumRange(variable, self.resolve(lower), self.resolve(upper)))]
        except _Open as question:
            if not question.bound.has(variable):
                raise
        lower, upper = self._thoroughly(lower), self._thoroughly(upper)
        if not self.is_ordered(lower, upper + 1):
            summand, lower, upper = -summand, upper + 1, lower - 1
        sum_range = SumRange(variable, lower, upper)
        fixed = _fixed_pieces(summand, variable, inside.integers, inside.moving)
        return _join_pieces(inside._clip_pieces(fixed, sum_range) if fixed else inside._cut(summand, sum_range))

    def _clip_pieces(self, fixed: Sequence[Piece], sum_range: SumRange) -> list[Piece]:
        """The ``fixed`` pieces, which cover all integers in order, cut down to a range that is not reversed."""
        starts = [piece.sum_range.lower for piece in fixed]
        first = bisect_left(starts, True, 1, key=lambda start: self.is_ordered(sum_range.lower, start - 1)) - 1
        after = bisect_left(starts, True, first + 1, key=lambda start: not self.is_ordered(start, sum_range.upper))
        charge(5 * (after - first), "going through the cases")
        found = list(fixed[first:after])
        found[0] = Piece(found[0].summand, found[0].sum_range._replace(lower=sum_range.lower))
        found[-1] = Piece(found[-1].summand, found[-1].sum_range._replace(upper=sum_range.upper))
        return found

    def _cut(self, summand: sp.Expr, whole: SumRange) -> Iterator[Piece]:
        """The pieces of a range that is not reversed, from left to right.

        A range may be empty, so the bounds on its variable, its ``sides``, must not serve to order the thresholds.
        """
        pending: list[tuple[SumRange, tuple[sp.Expr, ...]]] = [(whole, ())]
        while pending:
            sum_range, sides = pending.pop()
            variable, lower, upper = sum_range
            ends = [gap for gap in (variable - lower, upper - variable) if not gap.has(sp.oo, -sp.oo)]
            within = self.assume(*sides, *ends)
            if is_empty(within.known, self.integers):
                continue
            try:
                yield Piece(within.resolve(summand), sum_range)
                continue
            except _Open as question:
                if not question.bound.has(variable):
                    raise
                rising, threshold = _threshold(question.bound, variable)
            before, after = (*sides, opposite(rising)), (*sides, rising)
            if not self.is_ordered(lower, threshold):
                pending.append((sum_range, after))
            elif not self.is_ordered(threshold, upper + 1):
                pending.append((sum_range, before))
            else:
                pending += [
                    (sum_range._replace(lower=threshold), after),
                    (sum_range._replace(upper=threshold - 1), before),
                ]


@once_per_call
def _difference(high: sp.Expr, low: sp.Expr, integers: frozenset[sp.Symbol]) -> sp.Expr:
    """The bound that says low ≤ high."""
    return as_bound(high - low, integers)


@once_per_call
def _rebuild_function(function: type[sp.Basic], arguments: tuple[sp.Basic, ...]) -> sp.Basic:
    """SymPy compares the arguments of Min and Max anew each time, which is slow."""
    each = 1000 * len(arguments) if function in (sp.Min, sp.Max) else 20
    charge(each * len(arguments), "going through the cases")
    return function(*arguments)


@once_per_call
def _linear_bound(gap: sp.Expr, integers: frozenset[sp.Symbol], moving: frozenset[sp.Symbol]) -> sp.Expr | None:
    """gap ≥ 0 as a bound, if it is linear in what is ``moving``, or else is about integers alone."""
    charge(150, "comparing thresholds")
    moves = depends_on(gap, moving)
    if gap.has(sp.nan, sp.oo, -sp.oo, sp.Sum) or not (moves or gap.free_symbols <= integers):
        return None
    bound = as_bound(gap, integers)
    if bound is None or (bound.is_number and not bound.is_Integer):
        return None
    slopes = [indices.slope(bound, variable) for variable in bound.free_symbols & moving]
    is_linear = all(slope is not None and slope.is_Integer for slope in slopes)
    return bound if is_linear and (moves or bound.is_polynomial()) else None


@once_per_call
def _fixed_pieces(
    summand: sp.Expr, variable: sp.Symbol, integers: frozenset[sp.Symbol], moving: frozenset[sp.Symbol]
) -> tuple[Piece, ...]:
    """The pieces of ``summand`` over all integers if it has many thresholds and all are numbers; else none."""
    comparisons = _comparisons(summand)
    if len(comparisons) < _MANY_COMPARISONS or any(test.free_symbols != {variable} for test in comparisons):
        return ()
    walk = _Walk(integers, (), moving)
    line = SumRange(variable, -sp.oo, sp.oo)
    try:
        terms = [list(walk._cut(term, line)) for term in sp.Add.make_args(summand)]
    except (_Open, UnsupportedError):
        return ()
    changes: dict[sp.Expr, list[tuple[int, sp.Expr]]] = {}
    for place, pieces in enumerate(terms):
        for value, sum_range in pieces:
            changes.setdefault(sum_range.lower, []).append((place, value))
    if not all(start.is_Number for start in changes):
        return ()
    found = []
    values: dict[int, sp.Expr] = {}
    for start, following in pairwise([*sorted(changes), sp.oo]):
        charge(10 * len(terms), "going through the cases")
        values.update(changes[start])
        found.append(Piece(sp.Add(*values.values()), SumRange(variable, start, following - 1)))
    return tuple(found)


def _comparisons(summand: sp.Expr) -> list[sp.Basic]:
    """The functions with cases in ``summand``, with the relations in its conditions in place of a Piecewise."""
    nodes = summand.atoms(*CASES)
    return [test for node in nodes for test in (node.atoms(sp.Rel) if isinstance(node, sp.Piecewise) else [node])]


def _has_exceptions_in_a_row(whole: Piece) -> bool:
    """A binomial sum needs its whole row. It corrects a fixed number of first terms by itself."""
    if not whole.has_weight:
        return False
    own = [test for test in _comparisons(whole.summand) if test.has(whole.sum_range.variable)]
    return bool(own) and all(len(test.free_symbols) == 1 for test in own)


def _threshold(bound: sp.Expr, variable: sp.Symbol) -> tuple[sp.Expr, sp.Expr]:
    """``bound`` or its opposite, whichever rises with ``variable``; and the least value at which that holds."""
    slope = indices.slope(bound, variable)
    if slope is None or not slope.is_Integer:
        raise UnsupportedError(
            f"the cases of an inner sum turn on {quote(bound)} ≥ 0, which is not linear in {quote(variable)}"
        )
    rising = bound if slope > 0 else opposite(bound)
    needed = -indices.at(rising, variable, 0)
    return rising, needed if abs(slope) == 1 else apply_rounding(sp.floor, (needed + abs(slope) - 1) / abs(slope))


def _join_pieces(pieces: Iterable[Piece]) -> list[Piece]:
    """Neighbours with the same summand become one, and sums of zeros are left out."""
    found: list[Piece] = []
    for summand, sum_range in pieces:
        lower = found.pop().sum_range.lower if found and found[-1].summand == summand else sum_range.lower
        found.append(Piece(summand, sum_range._replace(lower=lower)))
    return [piece for piece in found if piece.summand != 0]
