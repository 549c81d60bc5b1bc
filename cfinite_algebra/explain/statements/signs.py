"""The wording of comparisons and of inductions."""

from __future__ import annotations

from functools import partial

import sympy as sp

from ...domains.terms import TERMS
from ...proof.propositions import as_sympy
from ...prover.statements.claims import StatementProof
from ...prover.statements.comparisons import EqualSides, LinearAtom, PositiveFactor, SignOfParts, SignOfSequence
from ...prover.statements.induction import DivisibilityByInduction, GeneralIndex, RecurrenceInduction, SignByInduction
from ...prover.statements.reduction import has_mixed_signs
from ...prover.statements.sums import ClosedValue, TailBound
from ...prover.statements.values import PointEvaluator
from ...ring.ring import Ring
from ..definitions import definitions
from ..document.blocks import Label, Phrase, and_list, define_label, equal, hold_number, in_order, say, times
from ..identities.outline import Argued, Aside, Nested, Outline, lemma, outline
from ..notation import Notation
from ..roots.signs import SIGNS, why_sign
from .phrases import is_integer_polynomial, range_of, result_of, show


@outline.register
def _sign_of_sequence(node: SignOfSequence) -> Outline:
    gap = node.claim.formula.gap
    if gap != 0:
        yield Aside(node.sign.claim.sequence.ring, lambda notation: why_sign(node.sign, notation, gap))


@outline.register
def _sign_of_parts(node: SignOfParts) -> Outline:
    formula, form = node.claim.formula, as_sympy(node.form)
    if node.form == 0:
        yield from [] if formula.gap == 0 else [say("Multiplied out, the two sides are the same.")]
        return
    subject: list[Phrase] = ["The difference of the sides is ", form, ", which"]
    if formula.operands[1] == 0:
        subject = [form] if node.form == formula.gap else ["It equals ", form, ", which"]
    where = range_of(node.claim) if form.free_symbols else []
    yield say(*subject, f" is {SIGNS[node.sign]}", *where, f"{_ground_of_sign(form)}.")


def _ground_of_sign(form: sp.Expr) -> str:
    if form.is_Add or form.is_Mul:
        return " by the signs of its parts"
    if isinstance(form, sp.Sum):
        return ", as its terms are"
    is_inductive = isinstance(form, TERMS) and form.free_symbols and not has_mixed_signs(form)
    return ", by induction, since its recurrence has no negative coefficient" if is_inductive else ""


@outline.register
def _equal_sides(node: EqualSides) -> Outline:
    if node.claim.formula.kind == "==":
        yield Argued(node.identity)
    else:
        yield lemma(node.identity, "In fact")


@outline.register
def _closed_value(node: ClosedValue) -> Outline:
    yield Argued(node.identity)


def is_evident(proof: StatementProof) -> bool:
    """Whether a reader sees the claim of ``proof`` without an argument."""
    return isinstance(proof, LinearAtom) or (isinstance(proof, SignOfParts) and proof.form == proof.claim.formula.gap)


@outline.register
def _positive_factor(node: PositiveFactor) -> Outline:
    for factor in node.factors:
        yield from [] if is_evident(factor) else show(factor)
    positive = [as_sympy(factor.claim.formula.operands[0]) for factor in node.factors]
    powers = [factor**exponent for factor, exponent in zip(positive, node.exponents, strict=True) if exponent]
    verb = " is positive" if len(positive) == 1 else " are positive"
    if not powers:
        yield say("As ", *and_list(positive), verb, ", both sides have values.")
    else:
        yield say(
            "As ", *and_list(positive), verb, ", we may multiply the difference of the sides by ", times(*powers),
            ". So we must show that ", *result_of(node.rest), ".",
        )  # fmt: skip
    yield from outline(node.rest)


@outline.register
def _general_index(node: GeneralIndex) -> Outline:
    equation = sp.Eq(node.variable, node.meaning, evaluate=False)
    yield say("Put ", equation, ". It is enough to show that ", *result_of(node.rest), *range_of(node.rest.claim), ".")
    yield from outline(node.rest)


@outline.register
def _tail_bound(node: TailBound) -> Outline:
    yield say("We prove more, with the margin ", node.margin, " for the terms that are still to come.")
    yield from [say("The margin is not negative.")] if is_evident(node.nonnegative) else show(node.nonnegative)
    yield from show(node.stronger, "So it is enough to show that ")


@outline.register(SignByInduction)
@outline.register(DivisibilityByInduction)
def _induction(node: RecurrenceInduction) -> Outline:
    yield Nested(partial(_write_induction, node))


def _write_induction(node: RecurrenceInduction, notation: Notation) -> Outline:
    step, k = node.step, node.step.interval.name
    d = notation.label("duvwy", subscripted=True)
    held = list(sp.ordered(step.term.free_symbols - {k}))
    yield Aside(Ring(), lambda own: definitions(own, sp.Tuple(step.term, *step.coefficients, step.remainder)))
    yield say("For fixed ", *and_list(held), ", put") if held else say("Put")
    yield define_label(d(k), step.term)
    earlier = [times(c, d(k + i)) for i, c in reversed(list(enumerate(step.coefficients)))]
    remainder = _shown_remainder(node)
    reason = "the recurrences and the first values" if step.needs_first_values else "the recurrences"
    yield say(f"Then, by {reason}," if step.term.has(*TERMS) and not step.term.has(sp.Sum) else "Then")
    yield equal(d(k + len(step.coefficients)), in_order([*earlier, remainder]))
    if isinstance(node, SignByInduction):
        yield from _signs_carry_on(node, d, remainder)
    else:
        yield from _multiples_carry_on(node, d)


def _shown_remainder(node: RecurrenceInduction) -> sp.Expr:
    """The remainder in the form that shows its sign."""
    last = node.conditions[-1] if node.conditions and node.step.remainder != 0 else None
    return last.form if isinstance(last, SignOfParts) else node.step.remainder


def _signs_carry_on(node: SignByInduction, d: Label, remainder: sp.Expr) -> Outline:
    k, sign = node.step.interval.name, SIGNS[node.sign]
    conditions = list(node.conditions)
    if remainder != 0 and (isinstance(conditions[-1], (SignOfParts, LinearAtom)) or remainder.is_number):
        last = conditions.pop()
        if not remainder.is_Rational:
            yield say("Here ", remainder, " is not negative", *range_of(last.claim), ".")
    for condition in conditions:
        yield from [say("We have ", *result_of(condition), ".")] if is_evident(condition) else show(condition)
    places = [d(hold_number(sp.Integer(node.step.interval.origin + i))) for i in range(len(node.first_cases))]
    terms = [case.claim.formula.operands[0] for case in node.first_cases]
    evaluator = PointEvaluator()
    values = [term if term.free_symbols else evaluator.field.to_expr(evaluator.value(term, {})) for term in terms]
    first = [sp.Eq(place, value, evaluate=False) for place, value in zip(places, values, strict=True)]
    for case in node.first_cases:
        if case.claim.formula.free_symbols and not is_evident(case):
            yield from show(case)
    verb = " is " if len(first) == 1 else " are "
    bound = sp.Ge(k, node.step.interval.origin, evaluate=False)
    yield say("As ", *and_list(first), verb, f"{sign}, so is ", d(k), " for all ", bound, ", by induction.")


def _multiples_carry_on(node: RecurrenceInduction, d: Label) -> Outline:
    k, divisor = node.step.interval.name, node.claim.formula.operands[0]
    yield say("The coefficients are integers.")
    for condition in node.conditions:
        if not is_integer_polynomial(condition.claim.formula.operands[1]):
            yield from show(condition)
    places = [d(hold_number(sp.Integer(node.step.interval.origin + i))) for i in range(len(node.first_cases))]
    terms = [case.claim.formula.operands[1] for case in node.first_cases]
    for case, term in zip(node.first_cases, terms, strict=True):
        if term not in (0, divisor, -divisor):
            yield from show(case)
    first = [sp.Eq(place, term, evaluate=False) for place, term in zip(places, terms, strict=True)]
    bound = sp.Ge(k, node.step.interval.origin, evaluate=False)
    yield say(
        "As ", divisor, " divides ", *and_list(first), ", it divides ", d(k), " for all ", bound, ", by induction."
    )
