"""Linear conditions on integers as systems of bounds and congruences, and the cones that cover such a system."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from math import gcd, lcm
from typing import NamedTuple

import sympy as sp
from sympy.logic.boolalg import BooleanAtom

from ..budget import charge
from ..errors import UnsupportedError, quote
from . import indices
from .inequalities import as_bound, is_empty, opposite, strongest

# The integer solutions of linear inequalities, as disjoint images of boxes: :doc:`/proofs/prover`.
#
# This is the kernel of :meth:`.sets.Domain.cones`, on plain integers. Each unknown is an affine form in *parameters*.
# One inequality after another is made to hold throughout, by changing the parameters and splitting their ranges.

#: An affine form: the weight of each parameter, and last the constant.
Row = tuple[int, ...]
#: The least and the greatest value, where None means no end.
Ends = tuple[int | None, int | None]

_FREE: Ends = (None, None)
_NATURAL: Ends = (0, None)


@dataclass(frozen=True)
class Parametrisation:
    """The points ``images``, for all parameters within their ``ends`` at which the ``bounds`` are at least 0.

    A parameter runs over all integers, or upwards from 0. Different parameters give different points.
    """

    images: tuple[Row, ...]
    bounds: tuple[Row, ...]
    ends: tuple[Ends, ...]

    def substitute(self, place: int, weights: dict[int, int], constant: int, ends: Ends) -> Parametrisation:
        """Put constant + Σ weight·parameter for the parameter at ``place``, whose successor has the new ``ends``."""
        image = [*(weights.get(other, 0) for other in range(len(self.ends))), constant]
        image[place] -= 1

        def rewrite(rows: tuple[Row, ...]) -> tuple[Row, ...]:
            return tuple(tuple(a + row[place] * b for a, b in zip(row, image, strict=True)) for row in rows)

        all_ends = (*self.ends[:place], ends, *self.ends[place + 1 :])
        return Parametrisation(rewrite(self.images), rewrite(self.bounds), all_ends)

    def restrict(self, place: int, least: int | None, most: int | None) -> list[Parametrisation]:
        """The part, if there is one, where a parameter is from ``least`` to ``most``. One of them must be given."""
        own_least, own_most = self.ends[place]
        least = max((end for end in (least, own_least) if end is not None), default=None)
        most = min((end for end in (most, own_most) if end is not None), default=None)
        if least is None:
            assert most is not None
            return [self.substitute(place, {place: -1}, most, _NATURAL)]
        if most is None:
            return [self.substitute(place, {place: 1}, least, _NATURAL)]
        if least > most:
            return []
        return [self.substitute(place, {place: int(least < most)}, least, (0, most - least))]

    def least_value(self, row: Row) -> int | None:
        """The minimum of ``row`` within the ends, or None if it has none."""
        total = row[-1]
        for weight, (least, most) in zip(row[:-1], self.ends, strict=True):
            if weight:
                end = least if weight > 0 else most
                if end is None:
                    return None
                total += weight * end
        return total


def solutions(size: int, bounds: Sequence[Row]) -> Iterator[Parametrisation]:
    """Disjoint parametrisations, without bounds, of all points in ``size`` integers that meet the ``bounds``."""
    identity = tuple(tuple(int(i == j) for j in range(size + 1)) for i in range(size))
    pending = [_with_easiest_first(Parametrisation(identity, tuple(bounds), (_FREE,) * size))]
    while pending:
        part = pending.pop()
        charge(5 + size * (size + len(bounds)), "splitting a domain into cones")
        if not part.bounds:
            yield part
        elif any(_is_negative(part, bound) for bound in part.bounds):
            continue
        elif (least := part.least_value(part.bounds[0])) is not None and least >= 0:
            pending.append(_with_easiest_first(replace(part, bounds=part.bounds[1:])))
        else:
            pending += reversed(_split(part, part.bounds[0]))


def _negative(row: Row) -> Row:
    return tuple(-entry for entry in row)


def _is_negative(part: Parametrisation, row: Row) -> bool:
    least = part.least_value(_negative(row))
    return least is not None and least > 0


def _with_easiest_first(part: Parametrisation) -> Parametrisation:
    """Equations come first, as they remove a parameter. Bounds that make a range finite come last."""

    def difficulty(bound: Row) -> tuple[bool, bool, int]:
        least_of_negative = part.least_value(_negative(bound))
        is_equation = least_of_negative == 0 or _negative(bound) in part.bounds
        return not is_equation, least_of_negative is not None, sum(map(bool, bound[:-1]))

    return replace(part, bounds=tuple(sorted(part.bounds, key=difficulty)))


def _split(part: Parametrisation, bound: Row) -> list[Parametrisation]:
    """Disjoint parts that hold all points at which ``bound`` ≥ 0. In each, its sign is closer to being settled."""
    used = [place for place, weight in enumerate(bound[:-1]) if weight]
    used.sort(key=lambda place: (abs(bound[place]), bound[place] < 0))  # so n ≥ m gives n = m + k, not m = n − k
    if len(used) == 1:
        (place,) = used
        reach = bound[-1] // abs(bound[place])
        return part.restrict(place, -reach, None) if bound[place] > 0 else part.restrict(place, None, reach)
    if free := [place for place in used if part.ends[place] == _FREE]:
        others = free[1:] or [place for place in used if place not in free]
        return _absorb(part, bound, free[0], others[0])
    if finite := [(most, place) for place in used if (most := part.ends[place][1]) is not None]:
        most, place = min(finite)
        return _cut(part, place, most // 2)
    rising = max(used, key=lambda place: bound[place])
    falling = min(used, key=lambda place: bound[place])
    if bound[rising] > 0 > bound[falling]:  # Elliott's reduction: one of the two parameters is the greater
        return [
            part.substitute(rising, {rising: 1, falling: 1}, 0, _NATURAL),
            part.substitute(falling, {rising: 1, falling: 1}, 1, _NATURAL),
        ]
    steepest = used[-1]
    distance = bound[-1] if bound[steepest] < 0 else -bound[-1] - 1
    return _cut(part, steepest, distance // abs(bound[steepest]))


def _cut(part: Parametrisation, place: int, last: int) -> list[Parametrisation]:
    """The values of a parameter up to ``last``, and those after it."""
    return [*part.restrict(place, None, last), *part.restrict(place, last + 1, None)]


def _absorb(part: Parametrisation, bound: Row, free: int, other: int) -> list[Parametrisation]:
    """Take the ``other`` parameter out of ``bound`` by shifting the ``free`` one, or come closer to that."""
    quotient, remainder = divmod(bound[other], bound[free])
    if not remainder or part.ends[other] == _FREE:  # a step of Euclid's algorithm
        return [part.substitute(free, {free: 1, other: -quotient}, 0, _FREE)]
    modulus = abs(bound[free]) // gcd(bound[free], bound[other])
    most = part.ends[other][1]
    count = modulus if most is None else min(modulus, most + 1)
    charge(20 * count, "splitting a domain into residue classes")
    classes = []
    for residue in range(count):
        last = None if most is None else (most - residue) // modulus
        classes.append(part.substitute(other, {other: 0 if last == 0 else modulus}, residue, (0, last)))
    return classes


# A Boolean combination of linear conditions on integers, as disjoint systems of bounds and congruences.

_CONNECTIVES = (sp.And, sp.Or, sp.Not, sp.Xor, sp.Implies, sp.Equivalent, sp.ITE)
_EXTREMES = (sp.Abs, sp.Min, sp.Max)
_PERIODIC = (sp.Mod, sp.floor, sp.ceiling)


class System(NamedTuple):
    """All ``bounds`` are at least 0, and in each of the ``congruences`` the modulus divides the form."""

    bounds: tuple[sp.Expr, ...] = ()
    congruences: tuple[tuple[sp.Expr, int], ...] = ()


def is_linear(condition: sp.Basic, variables: Collection[sp.Symbol]) -> bool:
    """Whether ``condition`` is a Boolean combination of linear conditions on the ``variables``."""
    if isinstance(condition, _CONNECTIVES):
        return all(is_linear(part, variables) for part in condition.args)
    if condition.is_Relational:
        return all(_is_piecewise_linear(side, variables) for side in condition.args)
    return isinstance(condition, BooleanAtom)


def require_linear(condition: sp.Basic, variables: Collection[sp.Symbol]) -> None:
    """Raise ``UnsupportedError`` unless ``condition`` is linear."""
    for part in sp.ordered(sp.And.make_args(condition)):
        if not is_linear(part, variables):
            raise UnsupportedError(
                f"{quote(part)} is not a linear condition on integers: it may hold rational multiples of them, "
                "Abs, Min, Max, floor, ceiling, and Mod with a fixed modulus"
            )


def _is_piecewise_linear(expr: sp.Basic, variables: Collection[sp.Symbol]) -> bool:
    if isinstance(expr, sp.Mod):
        return bool(expr.args[1].is_Integer and _is_piecewise_linear(expr.args[0], variables))
    if isinstance(expr, sp.Mul):
        weight, rest = expr.as_coeff_Mul(rational=True)
        return rest != expr and weight.is_Rational and _is_piecewise_linear(rest, variables)
    if isinstance(expr, (sp.Add, *_EXTREMES, *_PERIODIC)):
        return all(_is_piecewise_linear(argument, variables) for argument in expr.args)
    return bool(expr.is_Rational or expr in variables)


def as_bounds(condition: sp.Basic, variables: Collection[sp.Symbol]) -> tuple[sp.Expr, ...] | None:
    """The bounds that say the same as a plain linear inequality or equation; None for any other condition."""
    if not condition.is_Relational or isinstance(condition, sp.Ne) or condition.has(*_EXTREMES, *_PERIODIC):
        return None
    gap = condition.lhs - condition.rhs
    at_least, at_most = as_bound(gap, variables), as_bound(-gap, variables)
    by_relation = {
        "==": (at_least, at_most),
        ">=": (at_least,),
        "<=": (at_most,),
        ">": (opposite(at_most),),
        "<": (opposite(at_least),),
    }
    return by_relation[condition.rel_op]


def systems(known: System, conditions: Collection[sp.Basic], variables: Collection[sp.Symbol]) -> Iterator[System]:
    """Disjoint systems whose solutions are those of ``known`` that meet the ``conditions``. Some may have none."""
    pending = [(known, tuple(conditions))]
    while pending:
        system, unread = pending.pop()
        charge(200, "going through the cases of a domain")
        if not unread:
            yield system
            continue
        for added, simpler in reversed(list(_cases(unread[0], variables))):
            joined = System(strongest(system.bounds + added.bounds), system.congruences + added.congruences)
            if not (added.bounds and is_empty(joined.bounds, variables)):
                pending.append((joined, (*simpler, *unread[1:])))


#: A system, together with conditions that are still to be read.
_Case = tuple[System, tuple[sp.Basic, ...]]


def _cases(condition: sp.Basic, variables: Collection[sp.Symbol]) -> Iterator[_Case]:
    """Disjoint cases whose union is ``condition``, each simpler than it."""
    if isinstance(condition, BooleanAtom):
        if condition:
            yield System(), ()
    elif isinstance(condition, sp.And):
        yield System(), condition.args
    elif isinstance(condition, sp.Or):
        for place, part in enumerate(condition.args):
            yield System(), (part, *map(sp.Not, condition.args[:place]))
    elif not condition.is_Relational:
        charge(20 * 2 ** len(condition.args), "going through the cases of a domain")
        yield System(), (condition.to_nnf(simplify=False),)
    elif (bounds := as_bounds(condition, variables)) is not None:
        yield System(bounds), ()
    elif node := next((n for n in sp.postorder_traversal(condition) if isinstance(n, _EXTREMES + _PERIODIC)), None):
        yield from _by_branch(condition, node) if isinstance(node, _EXTREMES) else _by_residue(condition, node)
    else:
        yield System(), (sp.Gt(*condition.args, evaluate=False),)
        yield System(), (sp.Lt(*condition.args, evaluate=False),)


def _by_branch(condition: sp.Rel, node: sp.Expr) -> Iterator[_Case]:
    """One case for each argument that can be the first to attain an Abs, Min or Max."""
    values = (node.args[0], -node.args[0]) if isinstance(node, sp.Abs) else node.args
    strict, weak = (sp.Lt, sp.Le) if isinstance(node, sp.Min) else (sp.Gt, sp.Ge)
    for place, value in enumerate(values):
        charge(200 * len(values), "going through the cases of a domain")
        beats = [strict(value, other, evaluate=False) for other in values[:place]]
        matches = [weak(value, other, evaluate=False) for other in values[place + 1 :]]
        yield System(), (*beats, *matches, condition.xreplace({node: value}))


def _by_residue(condition: sp.Rel, node: sp.Expr) -> Iterator[_Case]:
    """One case for each residue on which a Mod, floor or ceiling depends."""
    argument = indices.expand(node.args[0])
    scale = lcm(*(term.as_coeff_Mul()[0].q for term in sp.Add.make_args(argument)))
    modulus = scale * abs(int(node.args[1])) if isinstance(node, sp.Mod) else scale
    if isinstance(condition, sp.Eq) and condition.lhs == node and condition.rhs.is_Integer and node.func is sp.Mod:
        residues = range(first := scale * int(condition.rhs) % modulus, first + 1)
    else:
        charge(300 * modulus, "going through the residues in a domain")
        residues = range(modulus)
    for residue in residues:
        fraction = sp.Rational(residue, scale)
        value = fraction % node.args[1] if isinstance(node, sp.Mod) else argument - fraction + node.func(fraction)
        congruence = indices.expand(scale * argument - residue), modulus
        yield System(congruences=(congruence,)), (condition.xreplace({node: value}),)
