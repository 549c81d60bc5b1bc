"""The section for a series with a factorial or a linear denominator."""

from __future__ import annotations

from collections.abc import Iterator

import sympy as sp

from ...algebra.field import Field
from ...algebra.scalars import ONE
from ...algebra.univariate import T, Univariate, factor, univariate
from ...domains.indices import SumRange
from ...expressions.binding import held_sum
from ...simplify.binet import polynomial_expr
from ...simplify.placement import term_windows
from ...sums.rules.taylor import TaylorSummed
from ...sums.rules.taylor.disc import RootZone, zone_of
from ...sums.rules.taylor.parts import UNIT_ROOT, BasicWeight, Family, SeriesPart, in_basic_weights
from ...sums.rules.taylor.values import extract_scale, root_pair, scale_argument, value_of
from ..blocks import Element, Heading, comma_list, define_label, equal, in_order, is_trivial, say, some, times
from ..notation import Notation, Told, UsesInitialValues, conditions_of
from ..sections import section
from ..spectra import characteristic

_ZONES = {
    RootZone.OPEN_DISC: " must lie inside the unit circle.",
    RootZone.CLOSED_DISC: " must lie inside the unit circle, or on it but not at 1: there Dirichlet's test applies.",
    RootZone.ONE: " is just 1, and its terms fall at least like the reciprocal of a square.",
}
_SOURCES = {
    Family.EXPONENTIAL: "the series of the exponential function",
    Family.LOGARITHMIC: "the series of the logarithm",
    Family.GEOMETRIC: "the geometric series",
}


@section.register
def _taylor(step: TaylorSummed, notation: Notation) -> Iterator[Told]:
    k = step.sum_range.variable
    yield Heading(step.title, "", step.proof)
    if term_windows(step.ring, step.numerator):
        yield UsesInitialValues("They give the coefficients in Binet's formula.")
    if not step.modes:
        yield say("The numerator ", notation.expr(step.numerator), " is 0 throughout, and so is the sum.")
        return
    numerator = notation.label("wgfh")
    yield say("The terms of the series are ", times(numerator(k), step.weight.at(k)), ", with")
    yield define_label(numerator(k), notation.expr(step.numerator))
    yield say("It has the characteristic polynomial ", characteristic(notation, factor(step.minimal)), ".")
    binet = equal(numerator(k), _binet(notation, step))
    if binet.sides[-1] != notation.expr(step.numerator):
        yield say("In powers of the roots, with coefficients that its first values fix,")
        yield binet
    yield from _convergence(notation, step)
    yield from _in_basic_weights(notation, step)
    yield from _basic_series(notation, step)
    yield from _parts(notation, step, times(numerator(k), step.weight.at(k)))


def _over_roots(notation: Notation, p: Univariate, amplitude: Univariate, k: sp.Symbol) -> sp.Expr:
    """Σ amplitude(r)·rᵏ over the roots r of ``p``."""
    field = notation.ring.field
    if p.degree() == 1:
        return field.to_expr(amplitude[0]) * field.to_expr(-p[0]) ** k
    scale, plain = extract_scale(field, p)
    amplitude = scale_argument(amplitude, scale)
    if p.degree() == 2:
        pair = root_pair(field, plain)
        even = field.to_expr(amplitude(pair.middle))
        odd = field.to_expr(amplitude[1]) * pair.half_gap(field) * (sp.I if pair.circular else 1)
        root, conjugate = pair.roots(field)
        total = in_order([times(even + odd, root**k), times(even - odd, conjugate**k)])
    else:
        r = sp.Symbol(notation.letter("stuv"))
        total = sp.RootSum(
            polynomial_expr(field, plain, r), sp.Lambda(r, polynomial_expr(field, amplitude, r) * r**k), r
        )
    return total if scale == 1 else times(field.to_expr(scale) ** k, total)


def _binet(notation: Notation, step: TaylorSummed) -> sp.Expr:
    k = step.sum_range.variable
    terms = []
    for mode in step.modes:
        for h, amplitude in enumerate(mode.amplitudes):
            if amplitude.degree() >= 0:
                terms.append(times(k**h, _over_roots(notation, mode.polynomial, amplitude, k)))
    return in_order(terms)


def _convergence(notation: Notation, step: TaylorSummed) -> Iterator[Element]:
    if step.weight.factorial is not None:
        yield say("A factorial outgrows every power, so the series converges.")
        return
    sentences = []
    for mode in step.modes:
        zone = zone_of(mode, len(step.weight.factors))
        polynomial = characteristic(notation, [(mode.polynomial, 1)])
        opening = "For convergence, the root of " if mode.polynomial.degree() == 1 else "For convergence, the roots of "
        sentences.append(say("The root of " if zone is RootZone.ONE else opening, polynomial, _ZONES[zone]))
    yield from sentences
    if conditions := _conditions(step):
        yield say("So the series converges if ", *comma_list(conditions), ".")
    else:
        yield say("An exact test confirms all this, so the series converges.")


def _conditions(step: TaylorSummed) -> list[sp.Basic]:
    nonzero = [sp.Ne(factor, 0) for factor in step.side_conditions.nonzero if not factor.is_number]
    return [condition for condition in (*conditions_of(step.side_conditions), *nonzero) if condition is not sp.true]


def _in_basic_weights(notation: Notation, step: TaylorSummed) -> Iterator[Element]:
    """Each power of the variable, times the weight."""
    k, equations = step.sum_range.variable, []
    for h in range(max(len(mode.amplitudes) for mode in step.modes)):
        terms = [notation.coefficient(c) * basic.at(k) for basic, c in in_basic_weights(T**h, step.weight)]
        equations.append(equal(k**h * step.weight.at(k), in_order(terms), where=[k >= step.sum_range.lower]))
    if equations := [equation for equation in equations if not is_trivial(equation)]:
        if step.weight.factorial is None:
            yield say("In partial fractions,")
        else:
            yield say("Powers of ", k, " cancel against the factorial, whose reciprocal is 0 at a negative integer:")
        yield from some(equations, notation.most)


def _basic_series(notation: Notation, step: TaylorSummed) -> Iterator[Element]:
    """The series of one power rᵏ with each weight that occurs."""
    r = sp.Symbol(notation.letter("rqpb"))
    weights = list(dict.fromkeys(part.weight for part, _ in step.parts))
    sources = " and ".join(_SOURCES[family] for family in Family if any(w.family is family for w in weights))
    yield say("For any one root ", r, f", we have from {sources}")
    yield from some((_of_one_root(weight, r, step.sum_range) for weight in weights), notation.most)
    strides = {weight.form.stride for weight in weights}
    for stride in sorted(strides - {1}):
        yield say(
            f"To keep one term in {stride} of that series, take its mean over the {stride} values of ",
            r ** sp.Rational(1, stride), ", after dividing by the right power of each.",
        )  # fmt: skip


def _of_one_root(weight: BasicWeight, r: sp.Symbol, sum_range: SumRange) -> Element:
    field = Field()
    part = SeriesPart(univariate([-field.convert(r), ONE]), univariate([1]), weight)
    value = sp.Add(*(field.to_expr(c) * function for c, function in value_of(field, part, int(sum_range.lower))))
    where = {
        Family.EXPONENTIAL: [],
        Family.LOGARITHMIC: [sp.Abs(r) <= 1, sp.Ne(r, 1)],
        Family.GEOMETRIC: [sp.Abs(r) < 1],
    }[weight.family]
    if value.as_numer_denom()[1].subs(r, 0) == 0:
        where.append(sp.Ne(r, 0))
    return equal(held_sum(r**sum_range.variable * weight.at(sum_range.variable), sum_range), value, where=where)


def _parts(notation: Notation, step: TaylorSummed, term: sp.Expr) -> Iterator[Element]:
    """The value of each part, and their total."""
    k, where = step.sum_range.variable, _conditions(step)
    equations = []
    for part, value in step.parts:
        weight = part.weight.at(k)
        if part.polynomial == UNIT_ROOT and part.weight.family is Family.LOGARITHMIC:
            weight = in_order([weight, times(-sp.S.One / part.weight.form.stride, 1 / (k - step.sum_range.lower + 1))])
        summand = times(_over_roots(notation, part.polynomial, part.amplitude, k), weight)
        equations.append(equal(held_sum(summand, step.sum_range), notation.expr(value), where=where))
    if step.weight.factorial is None and any(mode.polynomial == UNIT_ROOT for mode in step.modes):
        yield say(
            "At the root 1 each fraction alone diverges. So a multiple of ", 1 / (k - step.sum_range.lower + 1),
            " is taken from each; these multiples add up to 0. By Abel's theorem, each difference sums to the limit "
            "of its power series at 1.",
        )  # fmt: skip
    if any(part.polynomial.degree() == 2 and part.weight.form.stride == 1 for part, _ in step.parts):
        if step.weight.factorial is None:
            yield say(
                "The two logarithms of a pair of roots have arguments with a positive real part. So their sum is the "
                "logarithm of the product, and their difference is twice an inverse tangent, hyperbolic or circular."
            )
        else:
            yield say("The two exponentials of a pair of roots are written with cosh and sinh, or with cos and sin.")
    if len(equations) > 1:
        yield say("With the roots put in,")
        yield from some(equations, notation.most)
    yield say("Together," if len(equations) > 1 else "With the roots put in,")
    yield equal(held_sum(term, step.sum_range), notation.expr(step.value), where=where)
