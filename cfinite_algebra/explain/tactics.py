"""The fold that words the proof of an identity, with one function for each rule of the prover.

It yields the outline of the argument. :func:`in_brief` keeps its key sentences, and ``identity`` adds the formulas.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from functools import singledispatch
from typing import NamedTuple, TypeAlias

import sympy as sp

from ..expressions.printing import text
from ..expressions.term import definitions_in
from ..proof.tree import Proof
from ..prover.claims import Case, Identity, SameSides, Substitution, Vacuous
from ..prover.clearing import ClosedForms
from ..prover.counterexamples import Counterexample
from ..prover.inequalities import CountedSequence, IntegerSequence, SignOfParts, SignOfSequence, SplitInterval
from ..prover.order_bound import Branches, Clearing, Elimination, ValueByValue, Vanishing
from ..prover.prover import Decision, Theorem
from ..prover.tactics.arctangents import AdditionOfAngles
from ..prover.tactics.chain import Chain
from ..prover.tactics.cones import ConeCase, Cones, WiderDomain
from ..prover.tactics.denominators import CommonDenominator
from ..prover.tactics.derivatives import Differentiation
from ..prover.tactics.generalisation import FirstValueApart, NewVariable, RelatedSums
from ..prover.tactics.induction import CountedTerms, HalfLine, Induction, InductionStep, SeparatedVariable, ThroughPoles
from ..prover.tactics.infinite import InfiniteTelescoping, LimitOfParts, SeriesValues
from ..prover.tactics.radicals import Change, Radical, Rationalisation
from ..prover.tactics.regions import Regions
from ..prover.tactics.residues import ResidueClasses
from ..prover.tactics.rewriting import EqualParts, EvenAndOddTerms
from ..prover.tactics.rounding import DivisionWithRemainder, KnownSign, PrincipalRoot, RoundedValue
from ..ring.order import order_bound
from ..ring.points import Point, parameters_of
from ..ring.ring import Ring
from ..ring.variables import RingSequence
from .asymptotics import why_integer, why_sign
from .blocks import Paragraph, Phrase, comma_list, comma_phrases, say
from .limits import why_limit
from .notation import Notation


class KeySentence(NamedTuple):
    """A sentence that the brief verdict has too. The proof of one lemma says it only once."""

    paragraph: Paragraph


class Lemma(NamedTuple):
    """An ``opening`` that leads to a ``claim``, which is displayed, and its ``proof`` if it has one of its own."""

    opening: Paragraph
    claim: Identity
    proof: Proof | None = None


class Calculation(NamedTuple):
    """A ``node`` that is shown by its formulas, or else by the sentences of its ``summary``."""

    node: ClosedForms | Vanishing
    summary: list[Paragraph]


class Aside(NamedTuple):
    """Sentences about sequences in a ``ring``, which only the full explanation has."""

    ring: Ring
    write: Callable[[Notation], Iterable[Paragraph]]


Outline: TypeAlias = Iterator[Paragraph | KeySentence | Lemma | Calculation | Aside]


@singledispatch
def outline(node: Proof) -> Outline:
    """The argument for the claim of ``node``, in the order in which a reader needs it."""
    raise NotImplementedError(f"no wording is registered for the rule {type(node).__name__}")


def in_brief(decision: Decision) -> tuple[str, ...]:
    """The finding, and the key sentences of its proof."""
    sentences = map(_as_text, _key_sentences(decision.proof))
    return _as_text(finding(decision)), *dict.fromkeys(sentences)


def _key_sentences(node: Proof) -> Iterator[Paragraph]:
    for item in outline(node):
        if isinstance(item, KeySentence):
            yield item.paragraph
        elif isinstance(item, Calculation):
            yield from item.summary
        elif isinstance(item, Lemma) and item.proof is not None:
            yield from _key_sentences(item.proof)


def _as_text(paragraph: Paragraph) -> str:
    return "".join(part if isinstance(part, str) else text(part) for part in paragraph.parts)


def finding(decision: Decision) -> Paragraph:
    """Where the identity holds, or how it fails."""
    if isinstance(proof := decision.proof, Counterexample):
        opening = ["At ", *_equations(proof.point), ", the"] if proof.point else ["The"]
        return say(*opening, " left side is ", proof.left, " and the right side is ", proof.right, ".")
    claim = decision.claim
    names = sorted([*parameters_of(claim.sides, claim.variables), *claim.sides.atoms(sp.IndexedBase)], key=text)
    if not claim.intervals and not names:
        return say("Both sides are constants.")
    words: list[Phrase] = []
    if claim.intervals:
        words += ["all integers ", *comma_phrases(interval.phrase() for interval in claim.intervals)]
    if others := claim.domain.other_relations():
        words += [" with ", *comma_list(others)]
        words += [","] if names else []
    if names:
        words += [" and all " if words else "all ", *comma_list(names)]
    if decision.conditions:
        condition = sp.And(*decision.conditions)
        return say("It holds for ", *words, " at which both sides are defined, provided that ", condition, ".")
    return say("It holds for ", *words, " at which both sides are defined.")


def _stress(*parts: Phrase) -> KeySentence:
    return KeySentence(say(*parts))


def _lemma(proof: Proof, *opening: Phrase) -> Lemma:
    assert isinstance(proof.claim, Identity)
    return Lemma(say(*opening), proof.claim, proof)


def _equations(values: Point) -> list[Phrase]:
    return comma_list([sp.Eq(name, value, evaluate=False) for name, value in values.items()])


def _naming(unknowns: dict[sp.Expr, sp.Symbol]) -> list[Phrase]:
    """As in "s for Σ…, t for Π…"."""
    return comma_phrases((symbol, " for ", part) for part, symbol in unknowns.items())


def _single_value(case: Case) -> Paragraph | Lemma:
    if isinstance(case.proof, Vacuous):
        return say("At ", *_equations(case.values), " a side has no value.")
    return _lemma(case.proof, "At ", *_equations(case.values), " the claim is")


def _region(case: Case | ConeCase, where: list[Phrase]) -> Paragraph | Lemma:
    if isinstance(case.proof, Vacuous):
        return say("Where ", *where, ", a side has no value.")
    return _lemma(case.proof, "Where ", *where, ", the claim is")


# The root, and the rules that all tactics share.


@outline.register
def _theorem(node: Theorem) -> Outline:
    yield from outline(node.general)
    for case in node.empty_ranges:
        yield _lemma(case.proof, "At ", *_equations(case.values), " a range is empty, and the claim is")
    if guessed := [sp.Symbol(own.name) for own in definitions_in(node.claim.sides) if own.evidence]:
        yield _stress("This rests on a guessed recurrence for ", *comma_list(guessed), ".")


@outline.register
def _counterexample(node: Counterexample) -> Outline:
    yield from ()  # the finding says it all


@outline.register
def _same_sides(node: SameSides) -> Outline:
    opening = "Written out term by term," if node.is_written_out else "Here"
    yield say(f"{opening} the two sides are the same.")


@outline.register
def _vacuous(node: Vacuous) -> Outline:
    yield say("Here a side has no value.")


@outline.register
def _substitution(node: Substitution) -> Outline:
    yield from outline(node.rest)


# The order bound.


@outline.register
def _clearing(node: Clearing) -> Outline:
    if node.closed_forms is not None:
        yield from outline(node.closed_forms)
    if node.denominator != 1:
        yield _stress("Denominators are cleared.")
    yield from outline(node.general)
    for _, hyperplanes, beyond in node.exceptions:
        if any(not isinstance(case.proof, Vacuous) for case in hyperplanes):
            yield _stress("The indices before a recurrence takes hold are checked one by one.")
            yield from _restrictions(case.proof for case in hyperplanes)
        if beyond is not None and not isinstance(beyond.proof, Vacuous):
            yield _stress("Below those, the difference is C-finite again, and is proved to vanish in the same way.")
            yield from _restrictions([beyond.proof])


@outline.register
def _closed_forms(node: ClosedForms) -> Outline:
    yield Calculation(node, [say("Each sum is replaced by its closed form, from the construction.")])
    if node.convergence is not sp.true:
        yield _stress("The series converge where ", node.convergence, ".")
    yield from _restrictions([node])


def _restrictions(proofs: Iterable[Proof]) -> Outline:
    """The reason for a condition on the parameters is given even if the ``proofs`` that need it are not shown."""
    if any(node.restriction is not sp.true for proof in proofs for node in proof.find(ClosedForms)):
        yield _stress("Under that condition a known root dominates. Elsewhere the series may have another value.")


@outline.register
def _vanishing(node: Vanishing) -> Outline:
    """The periods that were found, and then the order bound, or else what makes the sides identical."""
    sequences = [use.sequence for use in node.uses]
    summary = list(dict.fromkeys(_period(sequence) for sequence in sequences if sequence.period))
    if node.value:
        for variable in node.claim.variables:
            order = order_bound(node.ring, node.value, variable)
            summary.append(say(*_obeys(variable, order), f", and it is exactly 0 at {order} consecutive values."))
    elif any(not sequence.period and not sequence.exponential for sequence in sequences):
        summary.append(say("The recurrences reduce each term to its window, and then the sides are identical."))
    elif any(sequence.period for sequence in sequences):
        summary.append(say("With that, the sides are identical."))
    else:
        summary.append(say("Multiplied out, the sides are identical."))
    yield Calculation(node, summary)


def _obeys(variable: sp.Symbol, order: int) -> list[Phrase]:
    return ["In ", variable, f" the difference obeys a recurrence of order at most {order}"]


def _period(sequence: RingSequence) -> Paragraph:
    """Where the recurrence of a part with remainders or rounding comes from."""
    steps = "each step" if sequence.period == 1 else f"{sequence.period} steps"
    if sequence.step is not None:
        return say(f"A rounded argument grows by a fixed amount in {steps}, which gives its term a recurrence.")
    scope = " from some index on" if sequence.solution.has_preperiod else ""
    repeating = f"A part depends only on remainders, which repeat after {steps}{scope}."
    return say(repeating, " Its values were worked out over a period.")


@outline.register
def _elimination(node: Elimination) -> Outline:
    yield _stress(
        *_obeys(node.variable, node.order),
        f". At {node.order} consecutive values it gives identities in the other variables, ",
        "each proved in the same way.",
    )
    yield from _restrictions(node.premises)


@outline.register
def _branches(node: Branches) -> Outline:
    yield _stress("Each branch of a Piecewise is proved.")
    if node.solved is not None:
        yield from _restrictions([node.solved.proof])
    for branch in node.branches:
        yield from outline(branch)


@outline.register
def _value_by_value(node: ValueByValue) -> Outline:
    yield _stress("Each value of ", node.variable, " is checked by itself.")
    yield from _restrictions(node.premises)


# Induction.


@outline.register
def _induction(node: Induction) -> Outline:
    variable, solved = node.chain.variable, node.chain.solved_claim
    yield _stress(
        "The proof is by induction on ", variable, ": a base case, and then a step that is an identity itself."
    )
    if solved.sides != node.claim.sides:
        yield Lemma(say("It is enough to show that"), solved)
    for part in node.parts:
        if isinstance(part, Case):
            yield _single_value(part)
        elif isinstance(part, Vacuous):
            half = next(interval for interval in part.claim.intervals if interval.name == variable)
            yield say("For ", *half.phrase(), " a side has no value.")
        else:
            yield from outline(part)


@outline.register
def _half_line(node: HalfLine) -> Outline:
    yield from _base_and_step(node.chain, node.base, node.step)
    unbroken = "Up to an index at which the claim has a value, so has each step. So the claim follows for "
    yield say(unbroken, *node.half.phrase(), ".")


@outline.register
def _through_poles(node: ThroughPoles) -> Outline:
    yield from _base_and_step(node.chain, node.base, node.step)
    yield _stress(
        "No denominator vanishes on a whole residue class, so a pole on the way does not break the induction."
    )
    yield say(
        "To see that, chain any fixed number of steps, upwards or downwards, from a variable index. "
        "The denominators of the steps in between can be cancelled, because a product of C-finite sequences "
        "is 0 everywhere only if a factor is 0 on a whole residue class. "
        "What is left holds wherever its own terms have values, and so it holds from the base case."
    )


def _base_and_step(chain: Chain, base: Case, step: InductionStep) -> Outline:
    yield _lemma(base.proof, "The base case, ", *_equations(base.values), ", is")
    change = "sum on the left changes by" if isinstance(chain.pivot, sp.Sum) else "product on the left is multiplied by"
    words = ["From ", chain.variable, " to ", chain.variable + step.by, f", the {change} ", step.gain, ". "]
    if step.unknowns:
        words += ["Write ", *_naming(step.unknowns), ", and allow any value. "]
    yield _lemma(step.proof, *words, "So the step is")


@outline.register
def _separated_variable(node: SeparatedVariable) -> Outline:
    yield _lemma(node.rest, "With ", node.variable, " taken out of the terms, the claim is")


@outline.register
def _counted_terms(node: CountedTerms) -> Outline:
    yield _lemma(node.case.proof, "Count the terms: with ", *_equations(node.case.values), ", the claim is")


# Splitting into cases.


@outline.register
def _residue_classes(node: ResidueClasses) -> Outline:
    named = comma_phrases((name, f" modulo {modulus}") for name, modulus in node.moduli.items())
    yield _stress("Each residue class of ", *named, " is proved by itself.")
    for case in node.cases:
        yield _region(case, _equations(case.values))


@outline.register
def _regions(node: Regions) -> Outline:
    if node.sides != node.claim.sides:
        yield say("A sum is cut where a condition on its terms changes.")
    if len(node.cases) == 1:
        yield _stress("Each comparison has one outcome throughout, which is put in.")
    else:
        yield _stress(
            "The integers are split into regions in which each comparison has one outcome, and each is proved."
        )
    yield from map(_cone, node.cases)


@outline.register
def _cones(node: Cones) -> Outline:
    if len(node.cases) > 1:
        yield _stress(f"The domain is split into {len(node.cases)} parts, and each is proved.")
    elif equations := node.cases[0].cone.equations():
        yield _stress("Each point of the domain is reached by putting ", *comma_list(equations), ".")
    yield from map(_cone, node.cases)


def _cone(case: ConeCase) -> Paragraph | Lemma:
    equations = [(equation,) for equation in case.cone.equations()]
    bounded = [interval.phrase() for interval in case.cone.box.intervals if interval.conditions()]
    return _region(case, comma_phrases([*equations, *bounded]) or ["the variables are any integers"])


@outline.register
def _wider_domain(node: WiderDomain) -> Outline:
    yield _stress("The identity is proved on a wider domain.")
    yield _lemma(node.rest, "It is enough to show that")


@outline.register
def _first_value_apart(node: FirstValueApart) -> Outline:
    yield _single_value(node.first)
    if node.rest is not None:
        yield _lemma(node.rest, "For ", *node.later_values.phrase(), " the claim is")


# Restating the claim.


@outline.register
def _common_denominator(node: CommonDenominator) -> Outline:
    yield _stress("Denominators are cleared.")
    yield _lemma(node.rest, "Multiplied by ", node.denominator, ", the difference of the sides gives the claim")


@outline.register
def _differentiation(node: Differentiation) -> Outline:
    yield _stress("The derivative of a sequence by a parameter is C-finite: its characteristic polynomial is squared.")
    yield say(
        "Its first values are the derivatives of the sequence's own. It has the name of the sequence and a prime."
    )
    yield _lemma(node.rest, "With the derivatives worked out, the claim is")


@outline.register
def _related_sums(node: RelatedSums) -> Outline:
    yield _stress("Sums or products that differ by a few terms are written in one of them, whose value is not needed.")
    if node.unknowns:
        yield _lemma(node.rest, "Write ", *_naming(node.unknowns), ". It is enough to show, for arbitrary values, that")
    else:
        yield _lemma(node.rest, "That leaves")


@outline.register
def _new_variable(node: NewVariable) -> Outline:
    name, values = node.interval.name, node.interval.phrase()
    yield _stress("The integer ", node.part, " is treated as a variable of its own.")
    yield _lemma(node.rest, "Write ", name, " for it. It is enough to show, for all integers ", *values, ", that")


@outline.register
def _rationalisation(node: Rationalisation) -> Outline:
    root = node.radical.root
    for change, proof in zip(node.changes, node.proofs, strict=True):
        if change.values:
            equations = _equations(change.values)
            yield _stress("With ", *equations, ", the root ", root, " becomes ", change.root, ", on any branch.")
            yield _why_it_covers(node.radical, change)
        else:
            yield _stress("The root ", root, " is ", node.changes[0].root, " or its negative, and both are proved.")
        yield _lemma(proof, "With ", change.root, " for the root, the claim is")


def _why_it_covers(radical: Radical, change: Change) -> Paragraph:
    ((x, value),) = change.values.items()
    power = sp.Pow(change.root, radical.order, evaluate=False)
    check = sp.Eq(power, radical.radicand.xreplace({x: value}), evaluate=False)
    words = ["Indeed ", check, ", and each pair of ", x, " and a value of ", radical.root, " arises in this way"]
    is_onto = value.as_numer_denom()[1].is_number or len(radical.radicand.free_symbols) == 1
    return say(*words, "." if is_onto else ", or is a limit of such pairs.")


@outline.register
def _addition_of_angles(node: AdditionOfAngles) -> Outline:
    pi = sp.pi
    yield _stress("The sides differ by a multiple of ", pi, ", by the addition formula, and by less than ", pi, ".")
    yield _lemma(node.sine, "By that formula, the sine of their difference is 0 just when")
    if node.below or node.above:
        words = ["An arctangent is less than ", pi / 2, " in size, and has the sign of its argument. "]
        yield say(*words, "So the difference lies strictly between ", -pi, " and ", pi, ", and is 0.")
    else:
        yield say("The difference is a constant, and numerically it is less than ", pi, " in size.")


@outline.register
def _equal_parts(node: EqualParts) -> Outline:
    yield _stress("A sequence is replaced by an equal one.")
    for lemma in node.lemmas:
        yield _lemma(lemma, "We have")
    yield _lemma(node.rest, "With that put in, the claim is")


@outline.register
def _even_and_odd_terms(node: EvenAndOddTerms) -> Outline:
    yield _stress("A sum is split into its even and its odd places.")
    yield _lemma(node.rest, "Then the claim is")


# Floors, remainders, roots and absolute values.


@outline.register
def _split_interval(node: SplitInterval) -> Outline:
    if node.cases:
        yield _stress("The first values of ", node.variable, " are checked one by one.")
    yield from map(_single_value, node.cases)
    for part in node.parts:
        assert isinstance(part.claim, Identity)
        interval = next(own for own in part.claim.intervals if own.name == node.variable)
        yield _lemma(part, "For ", *interval.phrase(), " the claim is")


def _solved_part(node: RoundedValue | DivisionWithRemainder | PrincipalRoot) -> Outline:
    if {node.part, node.value} != set(node.claim.sides):
        yield say("The claim says that ", sp.Eq(node.part, node.value, evaluate=False), ".")


@outline.register
def _rounded_value(node: RoundedValue) -> Outline:
    side = "below" if isinstance(node.part, sp.floor) else "above"
    yield from _solved_part(node)
    yield _stress(f"The value is an integer that equals what is rounded, or lies less than 1 {side} it.")
    for premise in node.premises:
        yield from outline(premise)


@outline.register
def _division_with_remainder(node: DivisionWithRemainder) -> Outline:
    yield from _solved_part(node)
    yield _stress("The remainder is at least 0 and below the modulus, and it leaves a multiple of the modulus.")
    for bound in node.bounds:
        yield from outline(bound)
    yield _lemma(node.division, "The first values suggest a quotient, with which")
    yield from outline(node.quotient)


@outline.register
def _principal_root(node: PrincipalRoot) -> Outline:
    yield from _solved_part(node)
    yield _stress("The value of the root is at least 0, and its power is the radicand.")
    yield from outline(node.nonnegative)
    yield _lemma(node.power, "It remains to show that")


@outline.register
def _known_sign(node: KnownSign) -> Outline:
    yield _stress("The sign of a sequence gives the value of ", node.part, ".")
    yield from outline(node.inequality)
    yield _lemma(node.rest, "So ", node.part, " is ", node.value, ", and the claim is")


@outline.register
def _sign_of_parts(node: SignOfParts) -> Outline:
    if node.claim.relation.free_symbols:
        yield say("The signs of its parts show that ", node.claim.relation, ".")


def _counting(counted: CountedSequence) -> Outline:
    if counted.image != counted.interval.name:
        start = sp.Ge(counted.sequence.variable, 0, evaluate=False)
        yield say("Put ", *_equations({counted.interval.name: counted.image}), " with ", start, ".")
    if counted.closed_forms is not None:
        yield from outline(counted.closed_forms)


@outline.register
def _sign_of_sequence(node: SignOfSequence) -> Outline:
    counted = node.counted
    yield say("We show that ", node.claim.relation, ".")
    yield from _counting(counted)
    if counted.denominator != 1:
        yield say("The sign stays the same after multiplying by the square of ", counted.denominator, ".")
    yield Aside(counted.sequence.ring, lambda notation: why_sign(node.sign, notation, counted.written))


@outline.register
def _integer_sequence(node: IntegerSequence) -> Outline:
    counted = node.counted
    if not counted.written.is_Integer:
        yield from _counting(counted)
        yield Aside(counted.sequence.ring, lambda notation: why_integer(counted.sequence, notation, counted.written))


# Series and infinite products.


@outline.register
def _series_values(node: SeriesValues) -> Outline:
    yield from outline(node.closed_forms)
    yield _lemma(node.rest, "So the claim is")


@outline.register
def _limit_of_parts(node: LimitOfParts) -> Outline:
    kind = "product" if isinstance(node.claim.sides[0], sp.Product) else "sum"
    yield _stress(f"The infinite {kind} is the limit of a formula for its finite parts.")
    yield _lemma(node.finite, "The first values suggest that")
    ring, quotient = node.quotient.claim.ring, node.quotient.claim.quotient
    yield Aside(ring, lambda notation: why_limit(node.quotient, notation, quotient.expr(ring)))
    yield say("So as ", node.count, " grows, ", node.partial, " tends to ", node.limit, ".")


@outline.register
def _infinite_telescoping(node: InfiniteTelescoping) -> Outline:
    yield from outline(node.value)
    opening = "So, with the terms before that range, the claim is" if node.value.head else "So the claim is"
    yield _lemma(node.rest, opening)
