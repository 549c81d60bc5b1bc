"""The wording of proofs about roots, signs and limits. They are sentences within the sections of other rules."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import singledispatch

import sympy as sp

from ..algebra.field import Field
from ..algebra.scalars import Scalar
from ..algebra.univariate import Univariate, factor, univariate
from ..asymptotics.limits import BoundedFactor, LeadingTerms, LimitProof
from ..asymptotics.sequence import Sign, WindowSequence
from ..asymptotics.signs import (
    DominantTerm,
    NonnegativeRecurrence,
    PolynomialZeros,
    PositiveTerms,
    SignByClasses,
    SignInBothDirections,
    SignOfFirstTerms,
    SignProof,
    ZeroSequence,
)
from ..asymptotics.unit_circle import Cohn, RootProof, RootsByFactors, SchurCohn
from ..ring.quotients import expression_at
from .blocks import Paragraph, Phrase, comma_list, first_of, in_order, left_out, say, times
from .notation import Notation
from .sections import steps_of
from .spectra import characteristic

_SIGNS = {
    Sign.POSITIVE: "positive",
    Sign.NEGATIVE: "negative",
    Sign.NONNEGATIVE: "at least 0",
    Sign.NONPOSITIVE: "at most 0",
    Sign.NONZERO: "not 0",
    Sign.ZERO: "0",
}

for _rule in (RootProof, SignProof, LimitProof):
    steps_of.register(_rule, lambda _: iter(()))


def _polynomial(field: Field, p: Univariate, x: sp.Expr) -> sp.Expr:
    return in_order(times(field.to_expr(p[degree]), x**degree) for degree in range(p.degree(), -1, -1))


def _numbers(field: Field, values: Iterable[Scalar], notation: Notation) -> list[Phrase]:
    return comma_list([field.to_expr(value) for value in values], notation.most)


@singledispatch
def why_in_disc(node: RootProof, notation: Notation) -> Iterator[Paragraph]:
    """Why the roots of a polynomial lie in the unit disc."""
    raise NotImplementedError(f"no wording is registered for the rule {type(node).__name__}")


@why_in_disc.register
def _by_schur_cohn(node: SchurCohn, notation: Notation) -> Iterator[Paragraph]:
    field = node.claim.field
    polynomial = _polynomial(field, node.claim.polynomial, notation.unknown)
    if len(node.constants) == 1:
        yield say("The root ", field.to_expr(-node.constants[0]), " of ", polynomial, " has a modulus below 1.")
    elif node.constants:
        yield say(
            "The roots of ", polynomial, " lie inside the unit circle by the Schur-Cohn test: it and its Schur "
            "transforms have the constant terms ", *_numbers(field, node.constants, notation),
            ", all of modulus below 1.",
        )  # fmt: skip


@why_in_disc.register
def _by_cohn(node: Cohn, notation: Notation) -> Iterator[Paragraph]:
    yield from why_in_disc(node.inside, notation)
    polynomial = _polynomial(node.claim.field, node.on_circle, notation.unknown)
    if node.on_circle.degree() == 1:
        yield say("The root of ", polynomial, " has the modulus 1.")
    elif node.on_circle.degree() > 1:
        yield say(
            "The roots of ", polynomial, " are symmetric about the unit circle. By Cohn's theorem they lie on it, "
            "since those of its derivative lie inside:",
        )  # fmt: skip
        yield from why_in_disc(node.derivative, notation)


@why_in_disc.register
def _by_factors(node: RootsByFactors, notation: Notation) -> Iterator[Paragraph]:
    for test in node.tests:
        yield from why_in_disc(test, notation)
    if node.moduli:
        moduli = [times(radius, sp.Abs(scale)) for scale, radius in node.moduli]
        yield say("The largest roots with parameters have the moduli " if len(moduli) > 1 else
            "The largest root with parameters has the modulus ", *comma_list(moduli, notation.most), ".")  # fmt: skip


@singledispatch
def why_sign(node: SignProof, notation: Notation, source: sp.Expr) -> Iterator[Paragraph]:
    """Why a sequence has its sign. ``source`` is how to write the sequence that it was taken from."""
    raise NotImplementedError(f"no wording is registered for the rule {type(node).__name__}")


def _written(node: SignProof, source: sp.Expr) -> sp.Expr:
    """The term at k of the sequence that ``node`` is about."""
    sequence = node.claim.sequence
    return expression_at(source, sequence.variable, sequence.index)


def _conclusion(node: SignProof, source: sp.Expr) -> list[Phrase]:
    bound = sp.Ge(node.claim.sequence.variable, node.start, evaluate=False)
    return [_written(node, source), f" is {_SIGNS[node.claim.sign]} for ", bound, "."]


def _with_recurrence(node: SignProof, notation: Notation, term: sp.Expr, turn: int = 1) -> list[Phrase]:
    """The opening that names the characteristic polynomial of ``term``, whose roots are ``turn`` times the node's."""
    sequence = node.claim.sequence
    size = sequence.minimal.degree()
    p = univariate(c * turn ** (size - i) for i, c in enumerate(sequence.minimal.coeffs()))
    return [
        "The sequence ",
        term,
        " has the characteristic polynomial ",
        _polynomial(sequence.field, p, notation.unknown),
    ]


@why_sign.register
def _of_zero_sequence(node: ZeroSequence, notation: Notation, source: sp.Expr) -> Iterator[Paragraph]:
    yield say("By its recurrence and its first values, ", *_conclusion(node, source))


@why_sign.register
def _by_induction(node: NonnegativeRecurrence, notation: Notation, source: sp.Expr) -> Iterator[Paragraph]:
    field, k = node.claim.sequence.field, node.claim.sequence.variable
    term = times(sp.Integer(node.scale), sp.Integer(node.turn) ** k, _written(node, source))
    start = sp.Eq(k, node.start, evaluate=False)
    if len(node.ratios) == 1:
        reason: list[Phrase] = [", whose root is not negative. At ", start, " it is "]
    elif not any(node.ratios):
        reason = [", so its recurrence has no negative coefficient. From ", start, " on, its values are "]
    else:
        count = len(node.ratios)
        differences = (
            f"its differences of the orders 1 to {count}" if all(node.ratios) else f"the {count} differences after it"
        )
        reason = [f". Take a term and {differences}. The last is a combination of the others with the coefficients "]
        reason += [*_numbers(field, node.weights, notation), ", none negative. At ", start, " the others are "]
    yield say(
        *_with_recurrence(node, notation, term, node.turn), *reason, *_numbers(field, node.values, notation),
        ". By induction, ", *_conclusion(node, source),
    )  # fmt: skip


@why_sign.register
def _by_positive_terms(node: PositiveTerms, notation: Notation, source: sp.Expr) -> Iterator[Paragraph]:
    for own in node.factors:
        yield from why_sign(own, notation, notation.expr(own.claim.sequence.source))
    polynomial = notation.expr(node.claim.sequence.value)
    yield say("All coefficients of ", polynomial, f" are {_SIGNS[node.claim.sign]}. So ", *_conclusion(node, source))


@why_sign.register
def _by_dominant_term(node: DominantTerm, notation: Notation, source: sp.Expr) -> Iterator[Paragraph]:
    field, k, term = node.dominant.field, node.claim.sequence.variable, _written(node, source)
    root = field.to_expr(node.dominant.root)
    words = [*_with_recurrence(node, notation, term), ", with the dominant root ", root, ". "]
    words += [] if root == 1 else ["Divided by ", root**k, ", it is "]
    words += ["It is " * (root == 1), _polynomial(field, node.leading, k)]
    if node.rest.degree():
        words += [
            " plus an error with the characteristic polynomial ", _polynomial(field, node.rest, notation.unknown),
            f". By that recurrence, no error exceeds in modulus the largest of the {node.span} before it. At ",
            sp.Eq(k, node.start, evaluate=False), " the leading term outweighs the lower ones together with any of ",
            f"the {node.span} errors from there on",
        ]  # fmt: skip
    else:
        words += [", whose leading term outweighs the others from ", sp.Eq(k, node.start, evaluate=False), " on"]
    yield say(*words, ". So ", *_conclusion(node, source))


@why_sign.register
def _by_classes(node: SignByClasses, notation: Notation, source: sp.Expr) -> Iterator[Paragraph]:
    yield say(f"The residue classes modulo {len(node.classes)} are taken one by one.")
    shown, hidden = first_of(node.classes, notation.most and 2)
    for own in shown:
        yield from why_sign(own, notation, source)
    yield from left_out(hidden, "classes")


@why_sign.register
def _with_first_terms(node: SignOfFirstTerms, notation: Notation, source: sp.Expr) -> Iterator[Paragraph]:
    yield from why_sign(node.later, notation, source)
    sequence, count = node.claim.sequence, len(node.terms)
    values = _numbers(sequence.field, node.terms, notation)
    if count == 1:
        origin = sp.Eq(sequence.variable, 0, evaluate=False)
        yield say("At ", origin, ", ", _written(node, source), " is ", *values, ".")
    elif count:
        yield say("For ", sequence.variable, f" from 0 to {count - 1}, ", _written(node, source), " is ", *values, ".")


@why_sign.register
def _in_both_directions(node: SignInBothDirections, notation: Notation, source: sp.Expr) -> Iterator[Paragraph]:
    yield from why_sign(node.ahead, notation, source)
    if node.behind is not None:
        yield from why_sign(node.behind, notation, source)


@why_sign.register
def _by_factoring(node: PolynomialZeros, notation: Notation, source: sp.Expr) -> Iterator[Paragraph]:
    if node.claim.sequence.value.degree() > 1:
        yield say("The integer zeros of the polynomial ", source, " are those of its rational factors of degree 1.")


def why_integer(sequence: WindowSequence, notation: Notation, written: sp.Expr) -> Iterator[Paragraph]:
    """Why a sequence with an integer recurrence and integer first terms is made of integers."""
    if not sequence.first:
        yield say("By its recurrence and its first values, ", written, " is 0.")
        return
    yield say(
        "The sequence ", written, " has the characteristic polynomial ",
        _polynomial(sequence.field, sequence.minimal, notation.unknown), " and starts with ",
        *_numbers(sequence.field, sequence.first, notation), ". So all its terms are integers.",
    )  # fmt: skip


@singledispatch
def why_limit(node: LimitProof, notation: Notation, quotient: sp.Expr) -> Iterator[Paragraph]:
    """Why a limit holds. ``quotient`` is how to write that of its claim."""
    raise NotImplementedError(f"no wording is registered for the rule {type(node).__name__}")


@why_limit.register
def _by_leading_terms(node: LeadingTerms, notation: Notation, quotient: sp.Expr) -> Iterator[Paragraph]:
    k, period, first = node.claim.variable, len(node.classes), node.classes[0]
    scope: list[Phrase] = [] if node.index == k else ["As a sequence in ", node.index, ": "]
    scope += [] if period == 1 else ["Where ", node.index, f" is a multiple of {period}: "]
    top, bottom = (characteristic(notation, factor(p)) for p in (first.top, first.bottom))
    yield say(
        *scope, "The numerator of ", quotient, " obeys the recurrence with the characteristic polynomial ", top,
        ", and the denominator that with ", bottom, ".",
    )  # fmt: skip
    conditions = list(node.claim.side_conditions.convergence)
    yield say(
        "The denominator has the dominant root ", first.root,
        ", and any other root of either is smaller, or is as large with a lower multiplicity",
        *([", if ", *comma_list(conditions)] if conditions else []), ".",
    )  # fmt: skip
    if reasons := list(dict.fromkeys(line for test in first.tests for line in why_in_disc(test, notation))):
        if first.root != 1:
            yield say("To see that, divide the other roots by it.")
        yield from reasons
    yield say(
        "Dividing by the leading term of the denominator gives the limit ",
        node.claim.limit,
        ".",
    )
    if period > 1:
        yield say(f"The other residue classes modulo {period} give the same limit in the same way.")


@why_limit.register
def _with_bounded_factor(node: BoundedFactor, notation: Notation, quotient: sp.Expr) -> Iterator[Paragraph]:
    yield from why_limit(node.quotient, notation, quotient)
    yield say(
        "That quotient comes with the factor ", node.claim.factor, ", which is bounded",
        *([" if ", *comma_list(node.conditions)] if node.conditions else []), ". So the product tends to 0 too.",
    )  # fmt: skip
