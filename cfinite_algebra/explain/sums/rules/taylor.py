"""The section for a series with a factorial or a linear denominator."""

from __future__ import annotations

from collections.abc import Iterator

import sympy as sp

from ....algebra.field import Field
from ....algebra.scalars import ONE, total
from ....algebra.univariate import T, factor, univariate
from ....asymptotics.sequence import are_numbers
from ....asymptotics.unit_circle import Cohn
from ....domains.indices import SumRange, outermost
from ....expressions.workarounds import held_sum
from ....simplify.placement import term_windows
from ....sums.rules.taylor import TaylorSeries
from ....sums.rules.taylor.disc import RootZone, zone_of
from ....sums.rules.taylor.parts import UNIT_ROOT, BasicWeight, Family, SeriesPart, in_basic_weights
from ....sums.rules.taylor.values import value_of
from ...document.blocks import (
    Element,
    Equation,
    Heading,
    Phrase,
    comma_list,
    equal,
    in_order,
    is_trivial,
    say,
    some,
    times,
)
from ...notation import Notation, Told, UsesInitialValues, conditions_of
from ...roots.binet import binet_formula, coefficients_of, name_roots, over_roots, roots_of
from ...roots.characteristic import characteristic
from ...roots.signs import why_in_disc
from ..sections import explains

#: Up to this many terms of one partial fraction are written out.
_MOST_TERMS = 12
_SOURCES = {
    Family.EXPONENTIAL: "the series of the exponential function",
    Family.LOGARITHMIC: "the series of the logarithm",
    Family.GEOMETRIC: "the geometric series",
}


@explains(TaylorSeries, "Sum by the series of exp and log")
def _explain_taylor_series(node: TaylorSeries, notation: Notation) -> Iterator[Told]:
    k, numerator = node.sum_range.variable, notation.expr(node.numerator)
    has_terms = bool(term_windows(node.ring, node.numerator))
    if not has_terms and (first_terms := _uncancelled_terms(node)) is not None:
        yield Heading("Telescope the partial fractions", f"Lemma on {node.lemma}", node.page)
        yield from _telescope(notation, node, first_terms)
        return
    if has_terms:
        yield UsesInitialValues("They give the coefficients in Binet's formula.")
    if not node.modes:
        yield say("The numerator ", numerator, " is 0 throughout, and so is the sum.")
        return
    yield from name_roots(notation, [mode.polynomial for mode in node.modes])
    if has_terms:
        if any(mode.polynomial.degree() > 2 for mode in node.modes):
            polynomial = characteristic(notation, factor(node.minimal))
            yield say("The sequence ", numerator, " has the characteristic polynomial ", polynomial, ".")
        yield say("By Binet's formula, with the coefficients that the first values give,")
        yield equal(numerator, binet_formula(notation, node.modes, k))
    yield from _convergence(notation, node)
    yield from _in_basic_weights(notation, node)
    yield from _basic_series(notation, node)
    yield from _parts(notation, node, times(numerator, node.weight.at(k)))


def _uncancelled_terms(node: TaylorSeries) -> list[sp.Expr] | None:
    """If the partial fractions of a rational term telescope, the few that stay at the start of the sum."""
    field, lower = node.ring.field, node.sum_range.lower
    if not node.parts or not all(part.is_harmonic for part, _ in node.parts):
        return None
    classes: dict[tuple[int, int], list[SeriesPart]] = {}
    for part, _ in node.parts:
        stride, shift = part.weight.form
        classes.setdefault((stride, shift % stride), []).append(part)
    terms = []
    for (stride, _), parts in classes.items():
        if total(part.amplitude[0] for part in parts):
            return None
        last = max(part.weight.form.shift for part in parts)
        for part in parts:
            if (count := (last - part.weight.form.shift) // stride) > _MOST_TERMS:
                return None
            terms += [field.to_expr(part.amplitude[0]) * part.weight.at(lower + t) for t in range(count)]
    return terms


def _telescope(notation: Notation, node: TaylorSeries, first_terms: list[sp.Expr]) -> Iterator[Element]:
    k, term = node.sum_range.variable, outermost(node.claim.left)[0]
    fractions = [times(notation.coefficient(part.amplitude[0]), part.weight.at(k)) for part, _ in node.parts]
    yield say("In partial fractions,")
    yield equal(term, in_order(fractions), where=[sp.Ge(k, node.sum_range.lower, evaluate=False)])
    yield say("So the partial sums telescope. What stays at their upper end tends to 0, and their lower end leaves")
    yield equal(node.claim.left, in_order(first_terms), notation.expr(node.value), where=_conditions(node))


def _convergence(notation: Notation, node: TaylorSeries) -> Iterator[Element]:
    """A series with a factorial needs no word, since that of the exponential function converges everywhere."""
    if node.weight.factorial is not None:
        return
    for test in node.root_tests:
        yield from why_in_disc(test, notation)
    zones = [(mode, zone_of(mode, len(node.weight.factors))) for mode in node.modes]
    if any(zone is RootZone.ONE for _, zone in zones):
        yield say("The terms that belong to the root 1 fall at least like ", node.sum_range.variable**-2, ".")
    general = [(mode, zone) for mode, zone in zones if not are_numbers(node.ring.field, mode.polynomial.coeffs())]
    may_touch = any(isinstance(test, Cohn) and test.on_circle.degree() for test in node.root_tests)
    if may_touch or any(zone is RootZone.CLOSED_DISC for _, zone in general):
        yield say("At a root of modulus 1 other than 1 itself, Dirichlet's test gives convergence.")
    for mode, zone in general:
        roots: list[Phrase] = ["the roots of ", characteristic(notation, [(mode.polynomial, 1)])]
        if mode.polynomial.degree() <= 2:
            roots = comma_list(roots_of(notation, mode.polynomial))
        bound = "of at most 1, and to differ from 1" if zone is RootZone.CLOSED_DISC else "below 1"
        yield say("We need ", *roots, f" to have a modulus {bound}.")
    conditions = _conditions(node)
    yield say("So the series converges", *([" if ", *comma_list(conditions)] if conditions else []), ".")


def _conditions(node: TaylorSeries) -> list[sp.Basic]:
    nonzero = [sp.Ne(factor, 0) for factor in node.side_conditions.nonzero if not factor.is_number]
    return [condition for condition in (*conditions_of(node.side_conditions), *nonzero) if condition is not sp.true]


def _in_basic_weights(notation: Notation, node: TaylorSeries) -> Iterator[Element]:
    """Each power of the variable, times the weight."""
    k, equations = node.sum_range.variable, []
    exponents = {h for mode in node.modes for h, amplitude in enumerate(mode.amplitudes) if amplitude.degree() >= 0}
    for h in sorted(exponents):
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
    yield say(f"By {sources},")
    yield from some((_of_one_root(weight, r, node.sum_range) for weight in weights), notation.most)
    strides = {weight.form.stride for weight in weights}
    if 2 in strides:
        yield say("Every second term of that series gives its even or its odd part, here at ", sp.sqrt(r), ".")
    for stride in sorted(strides - {1, 2}):
        yield say(
            f"To keep one term in {stride} of that series, take its mean over the {stride} values of ",
            r ** sp.Rational(1, stride), ", after dividing by the right power of each.",
        )  # fmt: skip


def _of_one_root(weight: BasicWeight, r: sp.Symbol, sum_range: SumRange) -> Equation:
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
            if weight == 1 / (k - node.sum_range.lower + 1):
                continue  # it is the very fraction that is taken from each
            weight = in_order([weight, times(-sp.S.One / part.weight.form.stride, 1 / (k - node.sum_range.lower + 1))])
        summand = times(over_roots(notation, part.polynomial, part.amplitude, k), weight)
        summand = term if len(node.parts) == 1 and not part.is_harmonic else summand
        sides = [held_sum(summand, node.sum_range), *_at_roots(notation, node, part), notation.expr(value)]
        equations.append(equal(*sides, where=where))
    if node.weight.factorial is None and any(mode.polynomial == UNIT_ROOT for mode in node.modes):
        yield say(
            "At the root 1 each fraction alone diverges. So a multiple of ", 1 / (k - node.sum_range.lower + 1),
            " is taken from each; these multiples add up to 0. By Abel's theorem, each difference sums to the limit "
            "of its power series at 1.",
        )  # fmt: skip
    if [mode.polynomial.degree() for mode in node.modes] == [1]:
        r, (root,) = sp.Symbol(notation.letter("rqpb")), roots_of(notation, node.modes[0].polynomial)
        yield say("With ", sp.Eq(r, root, evaluate=False), ",")
    else:
        yield say("With the roots put in,")
    whole = equal(held_sum(term, node.sum_range), notation.expr(node.value), where=where)
    if len(equations) == 1 and not node.parts[0].part.is_harmonic:
        yield equal(*equations[0].sides, whole.sides[-1], where=where)
        yield from _pairs_of_roots(notation, node)
        return
    yield from some(equations, notation.most)
    yield from _pairs_of_roots(notation, node)
    yield say("Together,")
    yield whole


def _at_roots(notation: Notation, node: TaylorSeries, part: SeriesPart) -> list[sp.Expr]:
    """The series of one power at each of the two roots of ``part``, if that is a step between its sum and its value."""
    if part.polynomial.degree() != 2 or part.weight.form.stride != 1:
        return []
    r = sp.Symbol(notation.letter("rqpb"))
    value = _of_one_root(part.weight, r, node.sum_range).sides[-1]
    coefficients = coefficients_of(notation, part.polynomial, part.amplitude)
    roots = roots_of(notation, part.polynomial)
    return [in_order(times(c, value.xreplace({r: root})) for c, root in zip(coefficients, roots, strict=True))]


def _pairs_of_roots(notation: Notation, node: TaylorSeries) -> Iterator[Element]:
    """How the values at two conjugate roots were joined."""
    pairs = [part for part, _ in node.parts if part.polynomial.degree() == 2 and part.weight.form.stride == 1]
    u, v = sp.Symbol(notation.letter("uapc")), sp.Symbol(notation.letter("vbqd"))
    value = notation.expr(node.value)
    if node.weight.factorial is not None:
        joined = {
            sp.cosh: (sp.exp, v, 1, times(sp.S(2), sp.exp(u), sp.cosh(v))),
            sp.sinh: (sp.exp, v, -1, times(sp.S(2), sp.exp(u), sp.sinh(v))),
            sp.cos: (sp.exp, sp.I * v, 1, times(sp.S(2), sp.exp(u), sp.cos(v))),
            sp.sin: (sp.exp, sp.I * v, -1, times(2 * sp.I, sp.exp(u), sp.sin(v))),
        }
    else:
        joined = {
            sp.log: (sp.log, v, 1, sp.log(u**2 - v**2)),
            sp.atanh: (sp.log, v, -1, 2 * sp.atanh(v / u)),
            sp.atan: (sp.log, sp.I * v, -1, 2 * sp.I * sp.atan(v / u)),
        }
    identities = []
    for function, gap, sign, right in (rule for result, rule in joined.items() if pairs and value.has(result)):
        where = [sp.Gt(sp.re(u + s * gap, evaluate=False), 0) for s in (1, -1)] if function is sp.log else []
        identities.append(equal(in_order([function(u + gap), sign * function(u - gap)]), right, where=where))
    if identities:
        yield say("Here the values at two conjugate roots are joined by")
        yield from identities
