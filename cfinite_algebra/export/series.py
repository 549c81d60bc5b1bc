"""The steps for the nodes that sum a series, from their witnesses."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from math import factorial

import sympy as sp

from ..algebra.field import Field
from ..algebra.polynomial import Polynomial
from ..algebra.recurrence import Recurrence
from ..algebra.univariate import Univariate, product
from ..domains import indices
from ..errors import UnsupportedError, quote
from ..expressions.binding import outer_parts
from ..functions import TRIGONOMETRIC
from ..ring.ring import Ring, expression
from ..sums.offsets import Offsets
from ..sums.rules.binomial.weighted import BinomialSum
from ..sums.rules.rational_telescoping.scale import Scale
from ..sums.rules.series import Series
from ..sums.rules.taylor import TaylorSeries
from ..sums.rules.taylor.parts import UNIT_ROOT, Family, SeriesPart
from .formulas import EXP, LOG
from .steps import AsIndex, Step
from .trees import refuse


def decay_step(node: Series, bounds: Iterable[sp.Expr]) -> Step:
    """The terms obey the recurrence of the root test wherever the ``bounds`` are at least 0."""
    variable = outer_parts(node.claim.left)[1]
    starts = dict.fromkeys(_first_place(bound, variable) for bound in bounds if bound.has(variable))
    polynomial = _coefficients(node.ring.field, node.convergence.minimal)
    return Step("decay", variable, {"polynomial": polynomial, "from": list(map(AsIndex, starts))})


def column_step(node: BinomialSum, factor: sp.Expr) -> Step:
    """The step for ``factor`` times the weight, along a line in Pascal's triangle that has no end."""
    assert node.convergence is not None, "the sum is a series"
    line = node.line
    polynomial = _coefficients(node.ring.field, node.convergence.minimal)
    places = {"start": AsIndex(line.sum_range.lower), "bottom": AsIndex(line.u), "level": AsIndex(line.v)}
    return Step("column", line.variable, {"polynomial": polynomial, "factor": factor, **places})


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


def _coefficients(field: Field, polynomial: Univariate) -> list[sp.Expr]:
    return list(map(field.to_expr, polynomial.coeffs()))


def _is_harmonic(part: SeriesPart) -> bool:
    return part.weight.family is Family.LOGARITHMIC and part.polynomial == UNIT_ROOT


def harmonic_part(node: TaylorSeries) -> tuple[sp.Expr, Step] | None:
    """The total of the parts c/(a·k + b), if there are any, and the step by which it telescopes."""
    variable = node.sum_range.variable
    parts = [part for part, _ in node.parts if _is_harmonic(part)]
    if not parts:
        return None
    terms, antidifference, least = [], [], {}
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
    return sp.Add(*terms), Step("scaled telescoping", variable, fields | scale._asdict())


def taylor_steps(node: TaylorSeries) -> list[Step]:
    """Each exponential or logarithm is taken out of the series. Without the harmonic part, the rest is C-finite."""
    field, variable = node.ring.field, node.sum_range.variable
    steps, geometric = [], []
    for part, _ in node.parts:
        family, form = part.weight
        if family is Family.GEOMETRIC:
            geometric.append(part.polynomial ** (form.shift + 1))
        elif not _is_harmonic(part):
            take_out = _exponentials if family is Family.EXPONENTIAL else _logarithms
            if (found := take_out(field, part)) is None:
                refuse(node.claim.left)
            rule = "exponential" if family is Family.EXPONENTIAL else "logarithm"
            steps += [Step(rule, variable, fields | {"place": AsIndex(form.at(variable))}) for fields in found]
    return [*steps, Step("decay", variable, {"polynomial": _coefficients(field, product(geometric)), "from": []})]


def _exponentials(field: Field, part: SeriesPart) -> list[dict[str, object]] | None:
    """One for each root, if the roots are square roots of numbers times the parameters."""
    stride, shift = part.weight.form
    if stride > 2 or part.polynomial.degree() > 2:
        return None
    unknown = sp.Dummy()
    polynomial, amplitude = (sp.Poly(_coefficients(field, p)[::-1], unknown) for p in (part.polynomial, part.amplitude))
    found: list[dict[str, object]] = []
    for root in sp.roots(polynomial):
        base = sp.powdenest(sp.root(sp.factor(root), stride), force=True)
        found.append({"coefficient": amplitude.as_expr().xreplace({unknown: root}) / base**shift, "base": base})
    return found


def _logarithms(field: Field, part: SeriesPart) -> list[dict[str, object]] | None:
    """One for both roots, if they have the same coefficient."""
    stride, shift = part.weight.form
    amplitude = part.amplitude * Recurrence(part.polynomial).remainder(-shift) % part.polynomial
    if stride > 1 or part.polynomial.degree() > 2 or amplitude.degree() > 0:
        return None
    return [{"coefficient": field.to_expr(amplitude[0]), "polynomial": _coefficients(field, part.polynomial)}]


def in_own_functions(closed: sp.Expr, steps: Sequence[Step]) -> sp.Expr:
    """``closed`` with the exponentials and logarithms that the steps bring in. sinh and the like are written out."""
    bases = [step.fields["base"] for step in steps if step.rule == "exponential"]
    arguments = [sp.Add(*step.fields["polynomial"]) for step in steps if step.rule == "logarithm"]
    if bases:
        trig_terms = {trig_term: trig_term.rewrite(sp.exp, deep=False) for trig_term in closed.atoms(*TRIGONOMETRIC)}
        terms = sp.Add.make_args(sp.expand(closed.xreplace(trig_terms), power_exp=False, power_base=False, log=False))
        closed = sp.Add(*(_with_one_exponential(term, bases) for term in terms))
    logarithms = {}
    for argument in arguments:
        multiple, whole = sp.expand_log(sp.log(argument)).as_coeff_Mul() if argument.is_Rational else (1, None)
        for found in closed.atoms(sp.log):
            if found == whole or sp.expand(found.args[0] - argument) == 0:
                logarithms[found] = LOG(argument) / multiple
    return closed.xreplace(logarithms)


def _with_one_exponential(term: sp.Expr, bases: list[sp.Expr]) -> sp.Expr:
    """The factors of ``term`` that are powers of e, as one, if that is at a base or at its negative."""
    powers, others = sp.sift(sp.Mul.make_args(term), lambda factor: factor.as_base_exp()[0] is sp.E, binary=True)
    exponent = sp.Add(*(power.as_base_exp()[1] for power in powers))
    for base in [*bases, *(-own for own in bases)]:
        if sp.expand(exponent - base) == 0:
            return sp.Mul(*others, EXP(base))
    return term
