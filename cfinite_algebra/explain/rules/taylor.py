"""The section for a series with a factorial or a linear denominator."""

from __future__ import annotations

from collections.abc import Iterator

import sympy as sp

from ...algebra.field import Field
from ...algebra.radicals import polynomial_expr
from ...algebra.scalars import ONE
from ...algebra.univariate import T, Univariate, factor, univariate
from ...domains.indices import SumRange
from ...expressions.workarounds import held_sum
from ...simplify.placement import term_windows
from ...sums.rules.taylor import TaylorSeries
from ...sums.rules.taylor.disc import RootZone, zone_of
from ...sums.rules.taylor.parts import UNIT_ROOT, BasicWeight, Family, SeriesPart, in_basic_weights
from ...sums.rules.taylor.values import extract_scale, root_pair, scale_argument, value_of
from ..asymptotics import why_in_disc
from ..blocks import Element, comma_list, define_label, equal, in_order, is_trivial, say, some, times
from ..notation import Notation, Told, UsesInitialValues, conditions_of
from ..sections import explains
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


@explains(TaylorSeries, "Sum by the series of exp and log")
def _explain_taylor_series(node: TaylorSeries, notation: Notation) -> Iterator[Told]:
    k = node.sum_range.variable
    if term_windows(node.ring, node.numerator):
        yield UsesInitialValues("They give the coefficients in Binet's formula.")
    if not node.modes:
        yield say("The numerator ", notation.expr(node.numerator), " is 0 throughout, and so is the sum.")
        return
    numerator = notation.label("wgfh")
    yield say("The terms of the series are ", times(numerator(k), node.weight.at(k)), ", with")
    yield define_label(numerator(k), notation.expr(node.numerator))
    yield say("It has the characteristic polynomial ", characteristic(notation, factor(node.minimal)), ".")
    binet = equal(numerator(k), _binet(notation, node))
    if binet.sides[-1] != notation.expr(node.numerator):
        yield say("In powers of the roots, with coefficients that its first values fix,")
        yield binet
    yield from _convergence(notation, node)
    yield from _in_basic_weights(notation, node)
    yield from _basic_series(notation, node)
    yield from _parts(notation, node, times(numerator(k), node.weight.at(k)))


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


def _binet(notation: Notation, node: TaylorSeries) -> sp.Expr:
    k = node.sum_range.variable
    terms = []
    for mode in node.modes:
        for h, amplitude in enumerate(mode.amplitudes):
            if amplitude.degree() >= 0:
                terms.append(times(k**h, _over_roots(notation, mode.polynomial, amplitude, k)))
    return in_order(terms)


def _convergence(notation: Notation, node: TaylorSeries) -> Iterator[Element]:
    if node.weight.factorial is not None:
        yield say("A factorial outgrows every power, so the series converges.")
        return
    sentences = []
    for mode in node.modes:
        zone = zone_of(mode, len(node.weight.factors))
        polynomial = characteristic(notation, [(mode.polynomial, 1)])
        opening = "For convergence, the root of " if mode.polynomial.degree() == 1 else "For convergence, the roots of "
        sentences.append(say("The root of " if zone is RootZone.ONE else opening, polynomial, _ZONES[zone]))
    yield from sentences
    for test in node.root_tests:
        yield from why_in_disc(test, notation)
    if conditions := _conditions(node):
        yield say("So the series converges if ", *comma_list(conditions), ".")
    else:
        yield say("So the series converges.")


def _conditions(node: TaylorSeries) -> list[sp.Basic]:
    nonzero = [sp.Ne(factor, 0) for factor in node.side_conditions.nonzero if not factor.is_number]
    return [condition for condition in (*conditions_of(node.side_conditions), *nonzero) if condition is not sp.true]


def _in_basic_weights(notation: Notation, node: TaylorSeries) -> Iterator[Element]:
    """Each power of the variable, times the weight."""
    k, equations = node.sum_range.variable, []
    for h in range(max(len(mode.amplitudes) for mode in node.modes)):
        terms = [notation.coefficient(c) * basic.at(k) for basic, c in in_basic_weights(T**h, node.weight)]
        equations.append(equal(k**h * node.weight.at(k), in_order(terms), where=[k >= node.sum_range.lower]))
    if equations := [equation for equation in equations if not is_trivial(equation)]:
        if node.weight.factorial is None:
            yield say("In partial fractions,")
        else:
            yield say("Powers of ", k, " cancel against the factorial, whose reciprocal is 0 at a negative integer:")
        yield from some(equations, notation.most)


def _basic_series(notation: Notation, node: TaylorSeries) -> Iterator[Element]:
    """The series of one power rᵏ with each weight that occurs."""
    r = sp.Symbol(notation.letter("rqpb"))
    weights = list(dict.fromkeys(part.weight for part, _ in node.parts))
    sources = " and ".join(_SOURCES[family] for family in Family if any(w.family is family for w in weights))
    yield say("For any one root ", r, f", we have from {sources}")
    yield from some((_of_one_root(weight, r, node.sum_range) for weight in weights), notation.most)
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


def _parts(notation: Notation, node: TaylorSeries, term: sp.Expr) -> Iterator[Element]:
    """The value of each part, and their total."""
    k, where = node.sum_range.variable, _conditions(node)
    equations = []
    for part, value in node.parts:
        weight = part.weight.at(k)
        if part.polynomial == UNIT_ROOT and part.weight.family is Family.LOGARITHMIC:
            weight = in_order([weight, times(-sp.S.One / part.weight.form.stride, 1 / (k - node.sum_range.lower + 1))])
        summand = times(_over_roots(notation, part.polynomial, part.amplitude, k), weight)
        equations.append(equal(held_sum(summand, node.sum_range), notation.expr(value), where=where))
    if node.weight.factorial is None and any(mode.polynomial == UNIT_ROOT for mode in node.modes):
        yield say(
            "At the root 1 each fraction alone diverges. So a multiple of ", 1 / (k - node.sum_range.lower + 1),
            " is taken from each; these multiples add up to 0. By Abel's theorem, each difference sums to the limit "
            "of its power series at 1.",
        )  # fmt: skip
    if any(part.polynomial.degree() == 2 and part.weight.form.stride == 1 for part, _ in node.parts):
        if node.weight.factorial is None:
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
    yield equal(held_sum(term, node.sum_range), notation.expr(node.value), where=where)
