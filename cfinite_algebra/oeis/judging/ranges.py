"""The integers on which a formula is judged: points to try, and cones that cover them for a proof."""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace

import sympy as sp

from ...errors import UnsupportedError
from ...expressions.printing import text
from ..records import Interpretation
from .values import Point

#: Each index, in new symbols that run over the integers that their assumptions allow.
Cone = dict[sp.Symbol, sp.Expr]

_MAX_CLASSES = 64
#: Of so many consecutive integers, at least one is expected to meet the conditions.
_SPARSEST = 30
#: For 2, 3 and more indices, how many values of each are tried.
_SIDES = {2: 13, 3: 6}
_LEAST_SIDE = 4


@dataclass(frozen=True)
class IndexRange:
    """All points from the ``starts`` on that meet the ``conditions``."""

    #: For each index, the main one first. None stands for all integers.
    starts: Mapping[sp.Symbol, int | None]
    conditions: tuple[sp.Basic, ...]
    #: The indices whose start is ours, since the line gives none.
    unstated: frozenset[sp.Symbol]

    @classmethod
    def of(cls, reading: Interpretation, offset: int) -> IndexRange:
        """The stated range. Where none is, the main index starts at the ``offset`` and any other at 0."""
        conditions = [part for condition in reading.conditions for part in sp.And.make_args(condition)]
        starts: dict[sp.Symbol, int | None] = {}
        unstated = set()
        for symbol in reading.symbols:
            below = [form for form in _forms(conditions) if form.coeff(symbol).is_positive]
            own = [int(sp.ceiling(_root(form, symbol))) for form in below if form.free_symbols == {symbol}]
            if own or symbol in reading.unbounded:
                starts[symbol] = max(own, default=None)
                continue
            starts[symbol] = offset if symbol == reading.symbols[0] else 0
            if not below:
                unstated.add(symbol)
        others = [condition for condition in conditions if not _is_start(condition)]
        return cls(starts, tuple(others), frozenset(unstated))

    @property
    def is_two_sided(self) -> bool:
        return None in self.starts.values()

    @property
    def half_line(self) -> tuple[sp.Symbol, int] | None:
        """The index and its start, if there is just one index and it has a start."""
        if len(self.starts) != 1:
            return None
        ((symbol, start),) = self.starts.items()
        return None if start is None else (symbol, start)

    @property
    def size(self) -> int | None:
        """For a half-line with an upper bound, and for no index at all, a bound on the number of points."""
        if not self.starts:
            return 1
        if self.half_line is None:
            return None
        symbol, start = self.half_line
        ends = [_root(form, symbol) for form in _forms(self.conditions) if form.coeff(symbol).is_negative]
        return max(int(sp.floor(min(ends))) - start + 1, 0) if ends else None

    def without_first_values(self, symbols: Iterable[sp.Symbol], steps: int) -> IndexRange:
        """The range without the first ``steps`` values of these ``symbols``."""
        later = {symbol: start + steps for symbol in symbols if (start := self.starts[symbol]) is not None}
        return replace(self, starts={**self.starts, **later})

    def under(self, *conditions: sp.Basic) -> IndexRange:
        return replace(self, conditions=(*self.conditions, *conditions))

    def points(self, count: int) -> Iterator[Point]:
        """The first ``count`` points in order; for several indices, those of a small box."""
        if len(self.starts) > 1:
            side = _SIDES.get(len(self.starts), _LEAST_SIDE)
            count = _SIDES[2] ** 3
        else:
            side = _SPARSEST * count if self.size is None else self.size
        axes = [_axis(start, min(side, _SPARSEST * count)) for start in self.starts.values()]
        box = (dict(zip(self.starts, values, strict=True)) for values in itertools.product(*axes))
        return itertools.islice(filter(self._admits, box), count)

    def _admits(self, point: Point) -> bool:
        values = {symbol: sp.Integer(value) for symbol, value in point.items()}
        return all(condition.xreplace(values) == sp.true for condition in self.conditions)

    def cones(self) -> list[Cone]:
        """Together they hold every point, and perhaps more: a condition that cannot be used is left out."""
        cone: Cone = {}
        for symbol, start in self.starts.items():
            cone[symbol] = sp.Dummy(symbol.name, integer=True) if start is None else start + _natural(symbol.name)
        for form in _forms(self.conditions):
            cone = _cut(cone, sp.expand(form.xreplace(cone)))
        return _classes(cone, [condition for condition in self.conditions if _is_congruence(condition)])

    def phrase(self) -> str:
        """As in " for n >= 2, k >= 0"."""
        parts = [f"all integers {s}" if start is None else f"{s} >= {start}" for s, start in self.starts.items()]
        parts += map(_condition_text, self.conditions)
        return " for " + ", ".join(parts) if parts else ""


def _natural(name: str) -> sp.Dummy:
    return sp.Dummy(name, integer=True, nonnegative=True)


def _axis(start: int | None, count: int) -> Iterable[int]:
    if start is None:
        return [(step + 1) // 2 * (1 if step % 2 else -1) for step in range(count)]
    return range(start, start + count)


def _root(form: sp.Expr, symbol: sp.Symbol) -> sp.Rational:
    return -form.xreplace({symbol: sp.S.Zero}) / form.coeff(symbol)


def _is_integral(expr: sp.Expr) -> bool:
    """Whether it is linear, with integer coefficients."""
    terms = (term.as_coeff_Mul() for term in sp.Add.make_args(expr))
    return all(weight.is_Integer and (rest == 1 or rest.is_Symbol) for weight, rest in terms)


def _forms(conditions: Iterable[sp.Basic]) -> list[sp.Expr]:
    """For each linear inequality, the form that it says is at least 0."""
    forms = []
    for condition in conditions:
        if isinstance(condition, (sp.Ge, sp.Gt, sp.Le, sp.Lt)) and _is_integral(gap := condition.gts - condition.lts):
            forms.append(gap - int(isinstance(condition, (sp.Gt, sp.Lt))))
    return forms


def _is_start(condition: sp.Basic) -> bool:
    symbols = condition.free_symbols
    return len(symbols) == 1 and any(form.coeff(*symbols).is_positive for form in _forms([condition]))


def _is_congruence(condition: sp.Basic) -> bool:
    if not (isinstance(condition, (sp.Eq, sp.Ne)) and isinstance(condition.lhs, sp.Mod)):
        return False
    dividend, modulus = condition.lhs.args
    return _is_integral(dividend) and bool(modulus.is_Integer and condition.rhs.is_Integer)


def _cut(cone: Cone, form: sp.Expr) -> Cone:
    """A cone that holds the part of ``cone`` where ``form`` ≥ 0. The form becomes one of its symbols, if it can."""
    if form.is_nonnegative:
        return cone
    for symbol in sorted(form.free_symbols, key=str):
        if form.coeff(symbol) == 1:
            image = _natural(symbol.name) - (form - symbol)
            return {index: value.xreplace({symbol: image}) for index, value in cone.items()}
    return cone


def _classes(cone: Cone, congruences: list[sp.Basic]) -> list[Cone]:
    """The residue classes of ``cone`` that meet the ``congruences``."""
    modulus = math.lcm(*(int(congruence.lhs.args[1]) for congruence in congruences))
    indices = sp.Tuple(*congruences).free_symbols
    symbols = sorted({symbol for index in indices for symbol in cone[index].free_symbols}, key=str)
    if modulus ** len(symbols) > _MAX_CLASSES:
        raise UnsupportedError("its conditions make too many residue classes")
    found = []
    for residues in itertools.product(range(modulus), repeat=len(symbols)):
        images = {symbol: modulus * symbol + residue for symbol, residue in zip(symbols, residues, strict=True)}
        part = {index: value.xreplace(images) for index, value in cone.items()}
        corner = {index: value.as_coeff_Add()[0] for index, value in part.items()}
        if all(congruence.xreplace(corner) != sp.false for congruence in congruences):
            found.append(part)
    return found


def _condition_text(condition: sp.Basic) -> str:
    if _is_congruence(condition):
        dividend, modulus = condition.lhs.args
        return f"{text(dividend)} {condition.rel_op} {condition.rhs} (mod {modulus})"
    return text(condition)
