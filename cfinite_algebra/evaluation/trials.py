"""Trying a formula for a sum or product against its terms, with numbers for the symbols."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Iterable, Iterator
from enum import Enum, auto
from typing import NamedTuple

import sympy as sp
from sympy.core.function import AppliedUndef

from ..domains import indices
from ..domains.conditions import is_never_zero
from ..domains.indices import outermost
from ..errors import UndefinedTermError
from ..expressions.binding import RANGED, integer_symbols, replace_free, substitute
from ..prover.instances import write_out_sums
from ..ring.points import Point, admits, is_zero, parameter_points, parameters_of
from ..sums.empty_ranges import Value, divisors_of
from .numerical import NoEstimateError, are_close, number, series_value

#: Values for the integer symbols, and how many combinations of each row are tried.
_FORWARD, _BACKWARD = (0, 1, 2, 5), (-1, -2, 3)
_COMBINATIONS = 16
#: Values for the other symbols: inside and outside the unit circle, of both signs.
_GENERIC = [sp.Rational(value) for value in ("1/5", "7/3", "-1/7", "-5/2")]
_SMALL = [value for value in _GENERIC if abs(value) < 1]

#: Evaluates a sum in which a symbol has been given a value, or leaves it.
Evaluate = Callable[[sp.Expr], sp.Expr]


class Result(Enum):
    """How a formula compares with its sum at one point."""

    AGREES = auto()
    DIFFERS = auto()
    #: The sum has a value, and the formula has none.
    UNDEFINED = auto()
    #: The sum has a pole, or the formula leaves it as it is.
    NO_CLAIM = auto()
    UNKNOWN = auto()


class Trial(NamedTuple):
    point: Point
    outcome: Result


def confirmed_formula(total: sp.Expr, formula: sp.Expr, evaluate: Evaluate) -> sp.Expr | None:
    """``formula``, under a condition if it fails somewhere. None unless it is proved or the trials confirm it."""
    integers = sorted(integer_symbols(total), key=sp.default_sort_key)
    samples = parameter_samples(total, integers) + _samples_near_centres(total, integers)
    points = [row | sample for row in _integer_points(total, formula, integers) for sample in samples]
    trials = [Trial(point, _outcome(total, formula, point)) for point in points]
    poles = _integer_poles(total, formula, integers, trials)
    trials = [trial for trial in trials if all(trial.point[name] != value for name, value in poles)]
    condition = _safe_condition(total, integers, trials)
    if condition is None:
        return None
    covered = [trial for trial in trials if replace_free(condition, trial.point) is sp.true]
    if not (_is_confirmed(total, formula, covered) or _is_proved_by_difference(total, formula)):
        return None
    agreeing = [trial.point for trial in covered if trial.outcome is Result.AGREES]
    exceptions = [*poles, *_exceptional_values(total, formula, agreeing[-3:])]
    branches = [(evaluate(substitute(total, {name: value})), sp.Eq(name, value)) for name, value in exceptions]
    branches.append((formula, sp.And(condition, *_other_denominators(total, formula))))
    if _is_series(total) and len(integers) == 1:
        failed = sorted({trial.point[integers[0]] for trial in trials if _has_failed(trial)})
        branches += [(evaluate(substitute(total, {integers[0]: at})), sp.Eq(integers[0], at)) for at in failed]
    return sp.Piecewise(*branches, (total, True))


def _is_series(total: sp.Expr) -> bool:
    return any(limit.has(sp.oo, -sp.oo) for limit in total.limits)


def _has_failed(trial: Trial) -> bool:
    return trial.outcome in (Result.DIFFERS, Result.UNDEFINED)


def _safe_condition(total: sp.Expr, integers: list[sp.Symbol], trials: list[Trial]) -> sp.Basic | None:
    """The first of the natural conditions on the integer symbols that no failed trial meets."""
    candidates = [sp.true, sp.And(*(name >= 0 for name in integers))]
    if _is_series(total):
        candidates.append(sp.And(*(name >= 1 for name in integers)))
    elif (terms := outermost(total)[1].terms).free_symbols:
        candidates += [terms >= 1, candidates[1] & (terms >= 1)]
    failures = [trial.point for trial in trials if _has_failed(trial)]
    return next((test for test in candidates if all(replace_free(test, point) is sp.false for point in failures)), None)


def _is_confirmed(total: sp.Expr, formula: sp.Expr, trials: list[Trial]) -> bool:
    """Whether each branch of ``formula`` agrees somewhere. A finite sum must also leave no trial undecided."""
    if not _is_series(total) and any(trial.outcome is Result.UNKNOWN for trial in trials):
        return False
    agreeing = {_branch(formula, trial.point) for trial in trials if trial.outcome is Result.AGREES}
    undecided = {_branch(formula, trial.point) for trial in trials if trial.outcome is Result.UNKNOWN}
    return bool(agreeing) and undecided <= agreeing


def _branch(formula: sp.Expr, point: Point) -> int | None:
    """The number of the branch that ``formula`` takes at ``point``."""
    conditions = [pair.cond for pair in formula.args] if isinstance(formula, sp.Piecewise) else []
    return next((i for i, condition in enumerate(conditions) if replace_free(condition, point) is sp.true), None)


def _is_proved_by_difference(total: sp.Expr, formula: sp.Expr) -> bool:
    """Whether T(n) − T(n − 1) is the last term and T is 0 for the empty sum, for a rational function T."""
    summand, (variable, lower, upper) = outermost(total)
    if not (isinstance(total, sp.Sum) and upper.is_Symbol and formula.is_rational_function(upper)):
        return False
    if summand.has(upper) or lower.has(upper):
        return False
    try:
        step = formula - substitute(formula, {upper: upper - 1}) - substitute(summand, {variable: upper})
        return bool(is_zero(step) and is_zero(substitute(formula, {upper: lower - 1})))
    except UndefinedTermError:
        return False


def _integer_poles(total: sp.Expr, formula: sp.Expr, integers: list[sp.Symbol], trials: list[Trial]) -> list[Value]:
    """The values of integer symbols outside the limits at which ``formula`` divides by 0, and has failed."""
    names = [name for name in integers if not sp.Tuple(*total.limits).has(name)]
    zeros = [(name, zero) for name in names for zero in _linear_zeros(divisors_of(formula), name, {name})]
    failures = [trial.point for trial in trials if _has_failed(trial)]
    return [(name, zero) for name, zero in zeros if any(point[name] == zero for point in failures)]


def _exceptional_values(total: sp.Expr, formula: sp.Expr, points: list[Point]) -> Iterator[Value]:
    """Each value of a parameter, among 0, ±1 and the zeros of denominators and bases, at which ``formula`` fails."""
    suspects = [*divisors_of(formula), *_bases(total)]
    for name in sorted(total.free_symbols & set(parameters_of(total, integer_symbols(total))), key=sp.default_sort_key):
        values = {sp.S.Zero, sp.S.One, sp.S.NegativeOne} | set(_linear_zeros(suspects, name, total.free_symbols))
        for value in sorted((value for value in values if admits(name, value)), key=sp.default_sort_key):
            moved = {frozenset((point | {name: value.xreplace(point)}).items()) for point in points}
            if any(_outcome(total, formula, dict(point)) in (Result.DIFFERS, Result.UNDEFINED) for point in moved):
                yield name, value


def _other_denominators(total: sp.Expr, formula: sp.Expr) -> list[sp.Basic]:
    """The conditions for the denominators in parameters whose zeros no trial finds, such as x² − 2 or cos(x) − 1."""
    parameters = total.free_symbols - integer_symbols(total)
    own = _factors(divisors_of(total))
    conditions = []
    for factor in _factors(divisors_of(formula)):
        names = factor.free_symbols & parameters
        is_tried = factor.is_polynomial() and any(sp.degree(factor, name) == 1 for name in names)
        has_no_zero = isinstance(factor, (sp.factorial, sp.gamma)) or is_never_zero(factor)
        if names and factor.free_symbols <= total.free_symbols and not (is_tried or has_no_zero or factor in own):
            conditions.append(sp.Ne(factor, 0))
    return conditions


def _factors(exprs: Iterable[sp.Expr]) -> list[sp.Expr]:
    """The irreducible factors of the polynomials among ``exprs``, and the others as they are."""
    factors = []
    for expr in exprs:
        is_polynomial = expr.free_symbols and expr.is_polynomial()
        factors += [factor for factor, _ in sp.factor_list(expr)[1]] if is_polynomial else [expr]
    return list(dict.fromkeys(factors))


def _linear_zeros(exprs: Iterable[sp.Expr], name: sp.Symbol, symbols: set[sp.Symbol]) -> list[sp.Expr]:
    """The values of ``name`` at which a linear factor of one of the ``exprs`` vanishes, in the other ``symbols``."""
    polynomials = [expr for expr in exprs if name in expr.free_symbols <= symbols and expr.is_polynomial()]
    factors = [sp.Poly(factor, name) for factor in _factors(polynomials)]
    return [-factor.nth(0) / factor.nth(1) for factor in factors if factor.degree() == 1]


def _bases(total: sp.Expr) -> list[sp.Expr]:
    """The bases of the powers whose exponent varies."""
    return [power.base for power in sp.ordered(total.atoms(sp.Pow)) if power.exp.has(*total.variables)]


def _samples_near_centres(total: sp.Expr, integers: list[sp.Symbol]) -> list[Point]:
    """Values of the parameters that make a base such as x − 7 small, since a power series converges only there."""
    plain = parameter_samples(total, integers)[0]
    samples = []
    for base in _bases(total) if _is_series(total) else []:
        for name in sorted(base.free_symbols & plain.keys(), key=sp.default_sort_key)[:1]:
            line = base.xreplace({other: value for other, value in plain.items() if other != name})
            places = [place for size in _SMALL for place in _linear_zeros([line - size], name, {name})]
            samples += [plain | {name: place} for place in places if line.is_Add and admits(name, place)]
    return samples


def parameter_samples(expr: sp.Basic, known: list[sp.Symbol]) -> list[Point]:
    """A few sets of values for the symbols of ``expr`` besides the ``known`` ones."""
    names, integers = parameters_of(expr, known), integer_symbols(expr)
    plain = next(parameter_points(names, 1, integers), {})
    samples = []
    for value in _GENERIC:
        spread = {name: value * sp.Rational(11, 11 + 2 * i) for i, name in enumerate(names) if name not in integers}
        sample = plain | {name: size for name, size in spread.items() if admits(name, size)}
        if sample not in samples:
            samples.append(sample)
    return samples


def _integer_points(total: sp.Expr, formula: sp.Expr, integers: list[sp.Symbol]) -> list[Point]:
    """Small values, and those on both sides of each bound."""
    rows: list[tuple[int, ...]] = []
    for sizes in (_BACKWARD, _FORWARD):
        choices = [[size for size in sizes if admits(name, sp.Integer(size))] for name in integers]
        combinations = list(itertools.product(*choices[:6]))
        step = len(combinations) // _COMBINATIONS | 1
        rows += [row + (1,) * (len(integers) - len(row)) for row in combinations[::step]]
    bounds = _bounds(total, formula)
    for base in [rows[0], rows[-1]] if rows else []:
        for place, name in enumerate(integers):
            others = {other: sp.Integer(size) for other, size in zip(integers, base, strict=True) if other != name}
            near = [size for size in _around_zeros(bounds, name, others) if admits(name, sp.Integer(size))]
            rows += [(*base[:place], size, *base[place + 1 :]) for size in near]
    return [dict(zip(integers, map(sp.Integer, row), strict=True)) for row in dict.fromkeys(rows)]


def _bounds(total: sp.Expr, formula: sp.Expr) -> set[sp.Expr]:
    """Expressions whose signs may matter: the number of terms, arguments, denominators and conditions."""
    both = sp.Tuple(total, formula)
    found = {upper - lower for _, lower, upper in total.limits}
    found |= {relation.lhs - relation.rhs for relation in both.atoms(sp.Rel)}
    found |= {pair.args[0] - pair.args[1] for pair in both.atoms(sp.binomial, sp.KroneckerDelta)}
    found |= {argument for node in both.atoms(sp.Function) for argument in node.args if isinstance(argument, sp.Expr)}
    found |= {power.base for power in both.atoms(sp.Pow) if power.exp.is_negative}
    for variable, *ends in total.limits:
        found = {bound.subs(variable, end) for bound in found for end in ends if not end.is_infinite}
    return {bound for bound in found if not bound.has(sp.oo, -sp.oo, sp.nan, sp.zoo)}


def _around_zeros(bounds: set[sp.Expr], name: sp.Symbol, others: Point) -> list[int]:
    found = set()
    for bound in bounds:
        line = bound.xreplace(others)
        if (slope := indices.slope(line, name)) and (root := -indices.at(line, name, 0) / slope).is_Rational:
            found |= {int(root) + step for step in (-2, -1, 0, 1, 2)}
    return sorted(found)


def _outcome(total: sp.Expr, formula: sp.Expr, point: Point) -> Result:
    try:
        here = substitute(total, point)
        rational = here.xreplace({decimal: sp.Rational(decimal) for decimal in here.atoms(sp.Float)})
        direct = _with_sample_functions(write_out_sums(rational))
    except UndefinedTermError:
        return Result.NO_CLAIM
    try:
        claimed = write_out_sums(substitute(formula, point))
    except UndefinedTermError:
        claimed = sp.nan
    if claimed == here:
        return Result.NO_CLAIM
    try:
        return _comparison(direct, _with_sample_functions(claimed))
    except NoEstimateError:
        return Result.UNKNOWN
    except UndefinedTermError:  # the series has a pole
        return Result.NO_CLAIM


def _comparison(direct: sp.Expr, claimed: sp.Expr) -> Result:
    """Exact if both are rational, and else numerical: rounding decides no value, only whether one is kept."""
    if direct.is_Rational and claimed.is_Rational:
        return Result.AGREES if direct == claimed else Result.DIFFERS
    value = series_value(direct) if isinstance(direct, RANGED) else number(direct)
    if not sp.sympify(value).is_finite:
        if claimed == sp.sympify(value) and claimed is not sp.nan:
            return Result.AGREES
        return Result.DIFFERS if claimed.is_finite else Result.NO_CLAIM
    try:
        return Result.AGREES if are_close(value, number(claimed)) else Result.DIFFERS
    except UndefinedTermError:
        return Result.UNDEFINED


def _with_sample_functions(expr: sp.Expr) -> sp.Expr:
    """``expr`` with a rational function, which depends on the name, for each unknown one such as a[k] or f(k)."""

    def sample(entry: sp.Expr) -> sp.Expr:
        places = entry.indices if isinstance(entry, sp.Indexed) else entry.args
        name = str(entry.base if isinstance(entry, sp.Indexed) else entry.func)
        line = sp.Add(*((i + 1) * place for i, place in enumerate(places)))
        return (sum(map(ord, name)) + line**2) / (1 + (line + sp.Rational(1, 3)) ** 4)

    return expr.replace(lambda node: isinstance(node, (sp.Indexed, AppliedUndef)), sample)
