"""The steps of a certificate for series that do not telescope."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from math import factorial
from typing import NamedTuple

import sympy as sp

from ..algebra.field import Field
from ..algebra.polynomial import Polynomial
from ..algebra.scalars import Scalar
from ..algebra.univariate import Univariate, product
from ..domains import indices
from ..errors import UnsupportedError, quote
from ..expressions.binding import integer_symbols, outer_parts
from ..functions import TRIGONOMETRIC
from ..ring import order
from ..ring.ring import Ring, expression
from ..ring.roles import Roles
from ..sums.offsets import Offsets
from ..sums.rules.binomial.weighted import BinomialSum
from ..sums.rules.rational_telescoping.scale import Scale
from ..sums.rules.series import Series
from ..sums.rules.taylor import TaylorSeries
from ..sums.rules.taylor.parts import Family, SeriesPart
from ..sums.rules.taylor.values import RootGroup
from .formulas import own_function
from .indices import refuse
from .steps import AsIndex, CheckerStep

# The steps for the nodes that sum a C-finite series, with or without a binomial weight.


def decay_step(node: Series, bounds: Iterable[sp.Expr]) -> CheckerStep:
    """The terms obey the recurrence of the root test wherever the ``bounds`` are at least 0."""
    variable = outer_parts(node.claim.left)[1]
    starts = dict.fromkeys(_first_place(bound, variable) for bound in bounds if bound.has(variable))
    polynomial = coefficients_of(node.ring.field, node.convergence.minimal)
    return CheckerStep("decay", variable, {"polynomial": polynomial, "from": list(map(AsIndex, starts))})


def column_step(node: BinomialSum, factor: sp.Expr) -> CheckerStep:
    """The step for ``factor`` times the weight, along a line in Pascal's triangle that has no end."""
    assert node.convergence is not None, "the sum is a series"
    line = node.line
    polynomial = coefficients_of(node.ring.field, node.convergence.minimal)
    places = {"start": AsIndex(line.sum_range.lower), "bottom": AsIndex(line.u), "level": AsIndex(line.v)}
    return CheckerStep("column", line.variable, {"polynomial": polynomial, "factor": factor, **places})


def beyond_preperiods(ring: Ring, value: Polynomial) -> sp.Expr:
    """``value`` in terms that are far enough out to obey their recurrences."""
    return expression(ring, Offsets.of(()).plain(ring, value))


def _first_place(bound: sp.Expr, variable: sp.Symbol) -> sp.Expr:
    """The least integer at which a ``bound`` that rises with ``variable`` is at least 0."""
    slope = indices.slope(bound, variable)
    if not slope or not slope.is_Integer:
        raise UnsupportedError(f"certificates do not cover the condition {quote(bound)} >= 0; use check() for it")
    root = indices.expand(-indices.at(bound, variable, 0) / slope)
    return root if slope == 1 else sp.ceiling(root)


def coefficients_of(field: Field, polynomial: Univariate) -> list[sp.Expr]:
    return list(map(field.to_expr, polynomial.coeffs()))


# The steps for a series with 1/k! or 1/k, and its closed form in the functions that those steps bring in.


class _TaylorPart(NamedTuple):
    """A part of the rule ``taylor``: Σ A(r)·rᵐ over the roots r of ``polynomial``, where A is the ``amplitude``."""

    polynomial: list[sp.Expr]
    amplitude: list[sp.Expr]
    #: For the logarithms of two roots μ ± d or μ ± i·d: "atanh" or "atan", and d.
    gap: list[str | sp.Expr] | None = None


def harmonic_part(node: TaylorSeries) -> tuple[sp.Expr, CheckerStep] | None:
    """The total of the parts c/(a·k + b), if there are any, and the step by which it telescopes."""
    variable = node.sum_range.variable
    parts = [part for part, _ in node.parts if part.is_harmonic]
    if not parts:
        return None
    terms, antidifference = [], []
    least: dict[tuple[int, int], int] = {}  # the least shift in each residue class, to which the others telescope
    for part in sorted(parts, key=lambda part: part.weight.form):
        stride, shift = part.weight.form
        coefficient = node.ring.field.to_expr(part.amplitude[0])
        first = least.setdefault((stride, shift % stride), shift)
        terms.append(coefficient / (stride * variable + shift))
        antidifference += [(coefficient, stride * variable + earlier) for earlier in range(first, shift, stride)]
    below = list(dict.fromkeys(divisor for _, divisor in antidifference))
    leading = factorial(len(below)) * sp.Mul(*(divisor.coeff(variable) for divisor in below))
    scale = Scale(sp.Mul(*below), len(below), leading, [sp.S.One])
    fields = {"antidifference": sp.Add(*(c / divisor for c, divisor in antidifference)), "limit": sp.S.Zero}
    return sp.Add(*terms), CheckerStep("scaled telescoping", variable, fields | scale._asdict())


def taylor_steps(node: TaylorSeries) -> list[CheckerStep]:
    """Each exponential or logarithm is taken out of the series. Without the harmonic part, the rest is C-finite."""
    steps, geometric = [], []
    for part, _ in node.parts:
        if part.weight.family is Family.GEOMETRIC:
            geometric.append(part.polynomial ** (part.weight.form.shift + 1))
        elif not part.is_harmonic:
            steps += _take_out(node, part)
    polynomial = coefficients_of(node.ring.field, product(geometric))
    return [*steps, CheckerStep("decay", node.sum_range.variable, {"polynomial": polynomial, "from": []})]


def _take_out(node: TaylorSeries, part: SeriesPart) -> list[CheckerStep]:
    """The steps for one part. The rules of version 2 are used where they suffice, as older programs know them."""
    variable, (family, form) = node.sum_range.variable, part.weight
    is_exponential = family is Family.EXPONENTIAL
    parts = [roots for group in node.root_groups(part) for roots in _roots_of(node, group, is_exponential)]
    if any(c.has(*integer_symbols(node.claim.left)) for roots in parts for c in roots.polynomial):
        refuse(node.claim.left)  # the format has exp and log only at constants
    if is_exponential and form.stride <= 2 and all(len(amplitude) == 1 for _, amplitude, _ in parts):
        found = [("exponential", {"coefficient": amplitude[0], "base": -p[0]}) for p, amplitude, _ in parts]
    elif not is_exponential and form.stride == 1 and all(amplitude[1:] in ([], [0]) for _, amplitude, _ in parts):
        found = [("logarithm", {"coefficient": amplitude[0], "polynomial": p}) for p, amplitude, _ in parts]
    else:
        found = [("taylor", {"function": "exp" if is_exponential else "log", "parts": list(map(list, parts))})]
    return [CheckerStep(rule, variable, fields | {"place": AsIndex(form.at(variable))}) for rule, fields in found]


def _roots_of(node: TaylorSeries, group: RootGroup, is_exponential: bool) -> list[_TaylorPart]:
    """The ``group`` with its scale put into the roots. Two exponentials are taken one by one."""
    field, scale, degree = node.ring.field, group.scale, group.polynomial.degree()
    polynomial = [c * scale ** (degree - i) for i, c in enumerate(coefficients_of(field, group.polynomial))]
    amplitude = [_write(node, group.front * group.amplitude[i]) * group.radical / scale**i for i in range(degree)]
    if group.pair is None:
        return [_TaylorPart(polynomial, amplitude)]
    if is_exponential:
        return [_TaylorPart([-r, sp.S.One], [amplitude[0] + amplitude[1] * r]) for r in group.explicit_roots(field)]
    gap = scale * group.pair.half_gap(field)
    return [_TaylorPart(polynomial, amplitude, ["atan" if group.pair.circular else "atanh", gap])]


def _write(node: TaylorSeries, coefficient: Scalar) -> sp.Expr:
    """A coefficient. A term such as b(n) in it stands for the solution of the recurrence, even in the preperiod."""
    ring = node.ring
    if not order.preperiod_bounds_of_coefficients(ring, [coefficient]):
        return ring.field.to_expr(coefficient)
    roles = Roles.of(integer_symbols(node.claim.left))
    return beyond_preperiods(ring, order.lift_scalar(ring, coefficient, roles)[0])


def in_own_functions(closed: sp.Expr, steps: Sequence[CheckerStep]) -> sp.Expr:
    """``closed`` with the format's functions for those that the ``steps`` bring in. sinh and cos are written out."""
    calls = [call for step in steps for call in _calls(step)]
    if any(name == "RootSum" for name, _ in calls):
        closed = closed.xreplace({total: _as_root_sums(total) for total in closed.atoms(sp.RootSum)})
    if bases := [argument for name, argument in calls if name == "exp"]:
        values = closed.atoms(*TRIGONOMETRIC) - sp.Tuple(*bases).atoms(*TRIGONOMETRIC)  # cos(sin x), but not sin x
        z = sp.Dummy()  # SymPy rewrites the argument too, even with deep=False
        trig_terms = {value: value.func(z).rewrite(sp.exp).xreplace({z: value.args[0]}) for value in values}
        terms = sp.Add.make_args(sp.expand(closed.xreplace(trig_terms), power_exp=False, power_base=False, log=False))
        closed = sp.Add(*(_with_one_exponential(term, bases) for term in terms))
    images: dict[sp.Expr, sp.Expr] = {}
    for name, argument in calls:
        if name in ("log", "atan", "atanh"):
            images |= _values_in(closed, name, argument)
    return closed.xreplace(images)


def _calls(step: CheckerStep) -> Iterator[tuple[str, sp.Expr | None]]:
    """The SymPy functions in the value that ``step`` takes out, each with its argument."""
    if step.rule == "exponential":
        yield "exp", step.fields["base"]
    elif step.rule == "logarithm":
        yield "log", sp.Add(*step.fields["polynomial"])
    for p, _, gap in step.fields["parts"] if step.rule == "taylor" else ():
        if len(p) > 3:
            yield "RootSum", None
        elif step.fields["function"] == "exp":
            yield "exp", -p[0]
        else:
            yield "log", sp.Add(*p)
        if gap is not None:
            yield gap[0], gap[1] / (1 + p[1] / 2)


def _values_in(closed: sp.Expr, name: str, argument: sp.Expr) -> dict[sp.Expr, sp.Expr]:
    """The parts of ``closed`` that are multiples of a function's value, such as log 2 of log 4, or π of atan 1."""
    function, own, field = getattr(sp, name), own_function(name)(argument), Field()
    argument = field.to_expr(field.convert(argument))
    value = sp.expand_log(function(argument)) if argument.is_Rational else function(argument)
    multiple, rest = value.as_coeff_Mul()
    images = {rest: own / multiple} if rest != 1 else {}
    for found in closed.atoms(function):
        for sign in (1,) if name == "log" else (1, -1):
            if not field.convert(found.args[0] - sign * argument):
                images[found] = sign * own
    return images


def _as_root_sums(total: sp.RootSum) -> sp.Expr:
    """Σ A(r)·exp(c·r) or Σ A(r)·log(1 − c·r) in the format's functions. Any other sum over roots stays."""
    (r,), body = total.fun.args
    calls = [call for call in body.atoms(sp.exp, sp.log) if call.has(r)]
    if len(calls) != 1:
        return total
    (call,) = calls
    is_exponential = isinstance(call, sp.exp)
    scale = sp.cancel((call.args[0] if is_exponential else 1 - call.args[0]) / r)
    amplitude = sp.expand_mul(body / call)
    if scale.has(r) or not amplitude.is_polynomial(r):
        return total
    leading, *others = total.poly.all_coeffs()
    lower = [c * scale**i / leading for i, c in enumerate(others, 1)][::-1]
    function = own_function("expsum" if is_exponential else "logsum")
    return sp.Add(*(c / scale**i * function(i, *lower) for (i,), c in sp.Poly(amplitude, r).terms()))


def _with_one_exponential(term: sp.Expr, bases: list[sp.Expr]) -> sp.Expr:
    """The factors of ``term`` that are powers of e, as one, if that is at a base or at its negative."""
    powers, others = sp.sift(sp.Mul.make_args(term), lambda factor: factor.as_base_exp()[0] is sp.E, binary=True)
    exponent = sp.Add(*(power.as_base_exp()[1] for power in powers))
    for base in [*bases, *(-own for own in bases)]:
        if sp.expand(exponent - base) == 0:
            return sp.Mul(*others, own_function("exp")(base))
    return term
