"""A set of integer points that linear conditions describe."""

from __future__ import annotations

import heapq
import itertools
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import sympy as sp

from ..budget import charge
from ..errors import UnsupportedError, quote
from . import indices, inequalities
from .intervals import IntegerInterval
from .linear import Parametrisation, Row, System, as_bounds, require_linear, solutions, systems

Point = dict[sp.Symbol, sp.Expr]

#: The points of so many cones at a time are listed side by side.
_CONES_AT_ONCE = 64


@dataclass(frozen=True)
class Domain:
    """The integer values of the ``variables`` that meet their assumptions, the ``bounds`` and the ``conditions``."""

    variables: tuple[sp.Symbol, ...] = ()
    #: Each is at least 0. Those of a sum may hold other unknown integers, such as n², but then there are no cones.
    bounds: tuple[sp.Expr, ...] = ()
    #: The linear conditions that are no bounds: congruences, Ne, Or, and those with Abs, Min or Max.
    conditions: tuple[sp.Basic, ...] = ()

    @classmethod
    def of(cls, variables: Iterable[sp.Symbol], *conditions: sp.Basic) -> Domain:
        """The points at which the ``conditions`` hold. The variables are sorted by name."""
        return cls(tuple(sorted(variables, key=sp.default_sort_key))).where(*conditions)

    @classmethod
    def box(cls, intervals: Iterable[IntegerInterval]) -> Domain:
        """The product of ``intervals``, whose steps are those of their symbols' parities."""
        names, bounds = [], []
        for interval in intervals:
            names.append(interval.name)
            bounds += [] if interval.least is None else [interval.name - interval.least]
            bounds += [] if interval.most is None else [interval.most - interval.name]
        return cls(tuple(names), tuple(bounds))

    def where(self, *conditions: sp.Basic) -> Domain:
        """The part that meets the ``conditions``. Raises ``UnsupportedError`` unless they are linear."""
        bounds, others = list(self.bounds), list(self.conditions)
        for condition in conditions:
            require_linear(condition, self.variables)
            for part in sp.ordered(sp.And.make_args(condition)):
                if (found := as_bounds(part, self.variables)) is not None:
                    bounds += [bound for bound in found if not (bound.is_Integer and bound >= 0)]
                elif part is not sp.true:
                    others.append(part)
        return Domain(self.variables, inequalities.strongest(bounds), tuple(dict.fromkeys(others)))

    def with_bounds(self, *bounds: sp.Expr) -> Domain:
        """The part where the ``bounds`` are at least 0."""
        return replace(self, bounds=(*self.bounds, *bounds))

    def split(self, bound: sp.Expr) -> tuple[Domain, Domain]:
        """The part where ``bound`` ≥ 0, and the rest."""
        return self.with_bounds(bound), self.with_bounds(inequalities.opposite(bound))

    def substitute(self, values: Mapping[sp.Symbol, sp.Expr]) -> Domain:
        """The domain of the other variables once ``values`` are put in. These must meet their symbols' assumptions."""
        charge(70 * len(self.bounds), "moving an index")
        return Domain(
            tuple(name for name in self.variables if name not in values),
            tuple(indices.expand(bound.xreplace(values)) for bound in self.bounds),
            tuple(condition.xreplace(values) for condition in self.conditions),
        )

    def rename(self, names: Mapping[sp.Symbol, sp.Symbol]) -> Domain:
        """The same set, with new ``names`` for some of its variables."""
        return replace(self.substitute(names), variables=tuple(names.get(name, name) for name in self.variables))

    def __contains__(self, point: Mapping[sp.Symbol, sp.Expr | int]) -> bool:
        values = {name: sp.sympify(point[name], strict=True) for name in self.variables}
        known = self._with_assumptions
        return (
            all(value.is_Integer for value in values.values())
            and all(bound.xreplace(values) >= 0 for bound in known.bounds)
            and all(form.xreplace(values) % modulus == 0 for form, modulus in known.congruences)
            and all(condition.xreplace(values) is sp.true for condition in self.conditions)
        )

    def relations(self) -> tuple[sp.Basic, ...]:
        """What it asks beyond the assumptions, as people write it."""
        return (*inequalities.relations(self.bounds), *self.conditions)

    # Quick tests by Fourier-Motzkin elimination. They look at the bounds alone, and False means "not shown".

    def is_plainly_empty(self) -> bool:
        """True only if it has no point."""
        return inequalities.is_empty(self.bounds, self.variables)

    def implies(self, bound: sp.Expr) -> bool:
        """True only if ``bound`` ≥ 0 at every point."""
        return inequalities.implies(self.bounds, bound, self.variables)

    def without_redundant_bounds(self) -> Domain:
        """The same set, without the bounds that follow from the others."""
        return replace(self, bounds=inequalities.essential(self.bounds, self.variables))

    # Boxes.

    @property
    def is_box(self) -> bool:
        """Whether it is the product of its ``intervals``."""
        return not self.conditions and all(_is_end(bound) for bound in self.bounds)

    @cached_property
    def intervals(self) -> tuple[IntegerInterval, ...]:
        """For each variable, what its assumptions and the bounds on it alone allow."""
        found = []
        for name in self.variables:
            own = [bound for bound in self.bounds if _is_end(bound) and bound.has(name)]
            lows = [name - bound for bound in own if bound.coeff(name) == 1]
            highs = [name + bound for bound in own if bound.coeff(name) == -1]
            found.append(IntegerInterval.of(name, max(lows, default=None), min(highs, default=None)))
        return tuple(found)

    def other_relations(self) -> tuple[sp.Basic, ...]:
        """What it asks beyond its ``intervals``."""
        return replace(self, bounds=tuple(bound for bound in self.bounds if not _is_end(bound))).relations()

    # Exact answers, from a cover by cones.

    def is_empty(self) -> bool:
        """Whether it has no point."""
        if self.is_box:
            return any(interval.values() == range(0) for interval in self.intervals)
        return next(self._parametrisations(), None) is None

    def cones(self, symbols: Iterable[sp.Symbol] | None = None) -> Iterator[Cone]:
        """Disjoint cones, none of them empty, whose union is the domain. They may be very many.

        New variables are the first few of the integer ``symbols``, or else dummies.
        """
        if self.is_box:
            yield from () if self.is_empty() else [_box_as_cone(self.intervals)]
            return
        spare = (sp.Dummy("k", integer=True) for _ in self.variables) if symbols is None else symbols
        names = list(itertools.islice(spare, len(self.variables)))
        for part in self._parametrisations():
            charge(200 * len(self.variables), "splitting a domain into cones")
            yield _as_cone(part, self.variables, names)

    def points(self) -> Iterator[Point]:
        """Each point once, outwards from the corners of the cones."""
        parts = self._parametrisations()
        while batch := list(itertools.islice(parts, _CONES_AT_ONCE)):
            for *_, values in heapq.merge(*(_points_by_distance(part, len(self.variables)) for part in batch)):
                yield {name: sp.Integer(-value) for name, value in zip(self.variables, values, strict=True)}

    @cached_property
    def _with_assumptions(self) -> System:
        """The bounds, and what the assumptions on the variables say."""
        signs = [bound for name in self.variables for bound in inequalities.known_bounds(name, self.variables)]
        signs_and_bounds = (*signs, *self.bounds)
        parities = [(name - int(bool(name.is_odd)), 2) for name in self.variables if name.is_even or name.is_odd]
        return System(signs_and_bounds, tuple(parities))

    def _parametrisations(self) -> Iterator[Parametrisation]:
        """A congruence is an equation with one more unknown, the quotient. These come after the variables."""
        if self.is_plainly_empty():
            return
        for bounds, congruences in systems(self._with_assumptions, self.conditions, self.variables):
            quotients = [sp.Dummy() for _ in congruences]
            zeros = [form - modulus * q for (form, modulus), q in zip(congruences, quotients, strict=True)]
            unknowns = (*self.variables, *quotients)
            forms = (*zeros, *(-zero for zero in zeros), *bounds)
            yield from solutions(len(unknowns), [_as_row(form, unknowns) for form in forms])


#: No condition on any symbol.
EVERYWHERE = Domain()


class Cone(NamedTuple):
    """The points ``images``, where their symbols run over the ``box``. No point is met twice."""

    images: Point
    box: Domain

    @property
    def general_point(self) -> Point:
        """The images in symbols that run over all integers, or from 0 on. A finite range runs on past its end."""
        coordinates = {interval.name: interval.parametrisation() for interval in self.box.intervals}
        return {name: indices.expand(image.xreplace(coordinates)) for name, image in self.images.items()}

    def equations(self) -> list[sp.Basic]:
        """The images of the variables that do not stand for themselves."""
        return [sp.Eq(name, image, evaluate=False) for name, image in self.images.items() if name != image]


def _is_end(bound: sp.Expr) -> bool:
    """Whether ``bound`` is ±variable + integer."""
    constant, form = bound.as_coeff_Add()
    return bool(constant.is_Integer and (form.is_Symbol or (-form).is_Symbol))


def _as_row(form: sp.Expr, unknowns: tuple[sp.Symbol, ...]) -> Row:
    weights = indices.expand(form).as_coefficients_dict()
    if not all(weight.is_Integer and (term == 1 or term in unknowns) for term, weight in weights.items()):
        raise UnsupportedError(f"{quote(form)} is not linear in integers")
    return tuple(int(weights.get(term, 0)) for term in (*unknowns, sp.S.One))


def _box_as_cone(intervals: tuple[IntegerInterval, ...]) -> Cone:
    """Each variable stands for itself, unless it has just one value."""
    fixed = {own.name: sp.Integer(own.origin) for own in intervals if own.least is not None and own.least == own.most}
    images = {own.name: fixed.get(own.name, own.name) for own in intervals}
    return Cone(images, Domain.box(own for own in intervals if own.name not in fixed))


def _as_cone(part: Parametrisation, variables: tuple[sp.Symbol, ...], spare: list[sp.Symbol]) -> Cone:
    """``part`` in symbols. A variable that is ±parameter + constant stands for itself."""
    rows = dict(zip(variables, part.images, strict=False))
    unused = iter(spare)
    names, bounds = [], []
    images = {name: sp.Integer(row[-1]) for name, row in rows.items()}
    for place, (least, most) in enumerate(part.ends):
        if not any(row[place] for row in rows.values()):
            continue
        own = [name for name, row in rows.items() if abs(row[place]) == sum(map(abs, row[:-1])) == 1]
        names.append(own[0] if own else next(unused))
        parameter = rows[own[0]][place] * (own[0] - rows[own[0]][-1]) if own else names[-1]
        bounds += [] if least is None else [parameter - least]
        bounds += [] if most is None else [most - parameter]
        images = {name: image + rows[name][place] * parameter for name, image in images.items()}
    return Cone(images, Domain(tuple(names), tuple(bounds)))


def _points_by_distance(part: Parametrisation, size: int) -> Iterator[tuple[int, int, tuple[int, ...]]]:
    """Sort keys for the points of ``part``: the steps from its corner, the norm, and the negated point."""
    level = {(0,) * len(part.ends)}
    steps = 0
    while level:
        charge(10 * len(level) * (size + 1), "listing the points of a domain")
        keys = []
        for parameters in level:
            point = [sum(a * b for a, b in zip(row, (*parameters, 1), strict=True)) for row in part.images[:size]]
            keys.append((steps, sum(map(abs, point)), tuple(-value for value in point)))
        yield from sorted(keys)
        level = {further for parameters in level for further in _one_step_further(parameters, part)}
        steps += 1


def _one_step_further(parameters: tuple[int, ...], part: Parametrisation) -> Iterator[tuple[int, ...]]:
    for place, (value, (least, most)) in enumerate(zip(parameters, part.ends, strict=True)):
        if value >= 0 and value != most:
            yield (*parameters[:place], value + 1, *parameters[place + 1 :])
        if value <= 0 and least is None:
            yield (*parameters[:place], value - 1, *parameters[place + 1 :])
