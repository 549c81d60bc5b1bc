"""Running the cross-checks on a finished answer, and reporting each."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

import sympy as sp
from mpmath.libmp import NoConvergence

from ..algebra.polynomial import degree_of
from ..budget import progress
from ..derivation.cases import Record
from ..derivation.general import solve_general
from ..errors import CFiniteError, LimitError, UndefinedTermError, UnsupportedError, shown
from ..identities.instances import added_up
from ..identities.prover import decide
from ..sums import steps
from ..sums.kinds.series import Converged
from ..sums.limit import Limit
from ..terms.binding import substituted
from ..terms.printing import text
from ..windows.order import dimension, shapes
from ..windows.points import admits, generic_values, holds, is_zero, parameter_points
from ..windows.reader import read
from ..windows.ring import Ring
from ..windows.roles import Roles
from .literal import Literal

Point = dict[sp.Expr, sp.Expr]

_MAX_LITERAL_WORK = 300_000
_MAX_LITERAL_ORDER = 40
_MAX_INDEX = 10_000


class Check(NamedTuple):
    name: str
    #: "passed", "failed" or "skipped".
    status: str
    detail: str

    def __str__(self) -> str:
        return f"{self.name}: {self.status} ({self.detail})"


@dataclass(frozen=True)
class Report:
    """The checks that were tried; iterate to get them. Truthy if one passed and none failed."""

    checks: tuple[Check, ...]

    def __iter__(self) -> Iterator[Check]:
        return iter(self.checks)

    def __bool__(self) -> bool:
        statuses = {check.status for check in self.checks}
        return "passed" in statuses and "failed" not in statuses

    def __str__(self) -> str:
        return "\n".join(map(str, self.checks))


def cross_check(record: Record) -> Report:
    """Both independent methods; where one of them does not apply, direct summation as well."""
    checks = [_run(_other_method(record), _by_other_method, record), _run("mpmath", _by_roots, record)]
    if any(check.status == "skipped" for check in checks):
        checks.append(_run("direct summation", _by_adding, record))
    return Report(tuple(checks))


def _run(name: str, check: Callable[[Record], tuple[bool, str]], record: Record) -> Check:
    progress.info("checking by %s", name)
    try:
        agrees, detail = check(record)
    except (LimitError, UnsupportedError) as error:
        return Check(name, "skipped", str(error).partition("; raise it")[0])
    for condition, branch in record.special if agrees else ():
        own = _run(name, check, branch)
        if own.status == "failed":
            return own._replace(detail=f"in the case {text(condition)}: {own.detail}")
        detail += f"; the case {text(condition)} was left out" if own.status == "skipped" else ""
    return Check(name, "passed" if agrees else "failed", detail)


def _by_other_method(record: Record) -> tuple[bool, str]:
    """The two formulas may differ by relations among the monomials, so their equality is decided, not read off."""
    problem = record.problem
    if not any(isinstance(step, (steps.Sampled, steps.Constructed)) for step in record.general.steps):
        raise UnsupportedError("this sum needed neither solver")
    other = solve_general(replace(problem, method=_other_method(record), form="window"))
    ours, theirs, last = record.general.formula, other.formula, record.general.steps[-1]
    if problem.form == "binet" and any(
        p.exp.is_Rational and p.free_symbols and p.exp.q > 1 for p in ours.atoms(sp.Pow)
    ):
        ours = last.ring.to_expr(last.value)  # radicals of parameters are left to the numerical check
    if (j := problem.argument) is not None:
        ours, theirs = (substituted(side, {j: j + 1}) - side for side in (ours, theirs))
    for atom, sign in problem.signs:
        if not atom.exp.is_Symbol:
            raise UnsupportedError(f"the formula holds for one sign of {shown(atom)} only")
        ours, theirs = (
            substituted(side, {atom.exp: 2 * sp.Symbol(atom.exp.name, integer=True) + int(sign < 0)})
            for side in (ours, theirs)
        )
    rounded = {e for end in problem.limit[1:] for e in end.atoms(sp.floor, sp.ceiling, sp.Mod, sp.Pow)}
    integers = {e: sp.Dummy("n", integer=True) for e in rounded | {s for s in problem.integers if not s.is_integer}}
    verdict = decide(ours.xreplace(integers), theirs.xreplace(integers), eventually=True)
    counts = [len(step.targets) for step in (*other.steps, *record.general.steps) if isinstance(step, steps.Sampled)]
    return bool(verdict), f"{sum(counts)} target monomials; the two formulas are {'equal' if verdict else 'different'}"


def _other_method(record: Record) -> str:
    return "sampling" if record.problem.method == "construction" else "construction"


def _specialised(expr: sp.Expr, parameters: Point) -> sp.Expr:
    """Generic initial values go in first: W(0) is another term once its recurrence has changed."""
    return substituted(expr.xreplace({k: v for k, v in parameters.items() if not k.is_Symbol}), parameters)


def _points(record: Record, sizes: tuple[int, ...]) -> Iterator[tuple[Point, Point]]:
    """For each size, values of the integer symbols and of the parameters at which the general formula applies."""
    problem = record.problem
    free = sorted(problem.unevaluated.free_symbols, key=sp.default_sort_key)
    integers = [s for s in free if s in problem.integers]
    others = [*(s for s in free if s not in integers), *generic_values(problem.summand)]
    conditions = [*record.conditions, *itertools.starmap(sp.Eq, problem.signs)]
    for size in sizes:
        for step, parameters in itertools.product((0, 1, 2, 3, -12, 30), parameter_points(others, 25)):
            point = {
                s: sp.Integer(size + step + (i if s in problem.limit.upper.free_symbols else -i % 3))
                for i, s in enumerate(integers)
            }
            if all(itertools.starmap(admits, point.items())) and holds(conditions, point | parameters):
                yield point, parameters
                break


def _value(record: Record, point: Point, parameters: Point) -> tuple[sp.Expr, Limit]:
    """What the answer says at a point, and the numeric range that this should be the sum over."""
    problem = record.problem
    limit = Limit(problem.limit.variable, *(substituted(end, point) for end in problem.limit[1:]))
    if any(end.is_finite and abs(end) > _MAX_INDEX for end in limit[1:]) and limit != problem.limit:
        raise UnsupportedError("the limits are too large even at small values of their symbols")
    value = substituted(record.unconditional, point)
    if (j := problem.argument) is not None:  # T(j + 3) − T(j)
        value = substituted(record.unconditional, point | {j: point[j] + 3}) - value
        limit = Limit(limit.variable, point[j], point[j] + 2)
    return _specialised(value, parameters), limit


def _by_roots(record: Record) -> tuple[bool, str]:
    for step in record.general.steps:
        if step.extension and not isinstance(step, Converged):
            raise UnsupportedError(f"Lemma 23 does not cover {step.extension}")
    count = 0
    for point, parameters in _points(record, (3, 7)):
        try:
            value, limit = _value(record, point, parameters)
            agrees = _literally(substituted(record.problem.summand, point), limit, parameters, value)
        except (UndefinedTermError, ZeroDivisionError, NoConvergence):
            continue
        if not agrees:
            return False, f"Lemma 23 gives another value at {text(sp.Dict(point | parameters))}"
        count += 1
    if not count:
        raise UnsupportedError("no small point was found at which the formula applies and the roots can be computed")
    return True, f"Lemma 23, root tuple by root tuple, agrees to 50 digits at {count} points"


def _literally(summand: sp.Expr, limit: Limit, parameters: Point, value: sp.Expr) -> bool:
    ring, variable = Ring(), limit.variable
    if limit.lower.is_infinite and not limit.upper.is_infinite:
        summand, limit = summand.subs(variable, -variable), Limit(variable, -limit.upper, sp.oo)
    reading = read(ring, summand, Roles.of([variable]))
    polynomial = reading.value
    if reading.provisos:
        raise UnsupportedError("Lemma 23 does not cover exceptional first terms")
    tuples = sum(dimension(shape) * (degree + 1) for shape, degree in shapes(ring, polynomial, variable).items())
    order = max((w.sequence.order for w in ring.windows(polynomial)), default=1)
    if order > _MAX_LITERAL_ORDER or tuples * sum(map(degree_of, polynomial.terms)) > _MAX_LITERAL_WORK:
        raise UnsupportedError("there are too many root tuples to go through one by one")
    if limit.lower.is_infinite:
        raise UnsupportedError("Lemma 23 needs a finite limit")

    def concrete(c: object) -> sp.Expr:
        return _specialised(ring.field.to_expr(c), parameters)

    for digits in (120, 600):  # the second only if cancellation ate the first
        literal = Literal(ring, concrete, digits)
        total, largest = literal.total(polynomial, limit)
        size = max(abs(total), 1)
        if largest < size * literal.mp.mpf(10) ** (digits // 2 - 50):
            return bool(abs(total - literal.number(value)) < size * literal.mp.mpf(10) ** -50)
    raise UnsupportedError("too many digits cancel")


def _by_adding(record: Record) -> tuple[bool, str]:
    count = 0
    for point, parameters in _points(record, (0, 1, 2, 5, 9)):
        try:
            value, limit = _value(record, point, parameters)
            direct = added_up(sp.Sum(substituted(record.problem.summand, point), tuple(limit)))
            if direct.has(sp.Sum):
                raise UnsupportedError("the sum has too many terms to add up")
            verdict = is_zero(_specialised(direct, parameters) - value)
        except (LimitError, UnsupportedError):
            raise
        except CFiniteError:
            continue
        if verdict is False:
            return False, f"adding the terms gives another value at {text(sp.Dict(point | parameters))}"
        count += bool(verdict)
    if not count:
        raise UnsupportedError("no small point was found at which both can be evaluated")
    return True, f"equal at {count} points"
