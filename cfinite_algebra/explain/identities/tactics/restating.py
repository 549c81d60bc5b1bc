"""The wording of the tactics that restate a claim."""

from __future__ import annotations

from functools import partial

import sympy as sp

from ....domains.terms import expand_indices
from ....expressions.binding import replace_free
from ....prover import signs
from ....prover.tactics.arctangents import AdditionOfAngles
from ....prover.tactics.denominators import CommonDenominator
from ....prover.tactics.derivatives import Differentiation
from ....prover.tactics.generalisation import NewVariable, RelatedSums
from ....prover.tactics.radicals import Change, Radical, Rationalisation
from ....prover.tactics.rewriting import EqualParts, EvenAndOddTerms
from ...document.blocks import Paragraph, Phrase, and_list, comma_phrases, in_order, say, times
from ..outline import Brief, Details, Outline, citation, equations, lemma, naming, outline, stress


@outline.register
def _common_denominator(node: CommonDenominator) -> Outline:
    yield Brief(say("Denominators are cleared."))
    yield lemma(node.rest, "Multiplied by ", node.denominator, ", the claim is")


@outline.register
def _differentiation(node: Differentiation) -> Outline:
    yield stress("The derivative of a sequence by a parameter is C-finite: its characteristic polynomial is squared.")
    yield say(
        "Its first values are the derivatives of the sequence's own. It has the name of the sequence and a prime."
    )
    yield lemma(node.rest, "With the derivatives worked out, the claim is")


@outline.register
def _related_sums(node: RelatedSums) -> Outline:
    yield stress("Sums or products that differ by a few terms are written in one of them, whose value is not needed.")
    if node.unknowns:
        yield lemma(node.rest, "Write ", *naming(node.unknowns), ". It is enough to show, for arbitrary values, that")
    else:
        yield lemma(node.rest, "That leaves")


@outline.register
def _new_variable(node: NewVariable) -> Outline:
    yield stress("The integer ", node.part, " is treated as a variable of its own.")
    yield lemma(node.rest, "Write ", node.interval.name, " for it. It is enough to show that")


@outline.register
def _rationalisation(node: Rationalisation) -> Outline:
    root = node.radical.root
    for change, proof in zip(node.changes, node.proofs, strict=True):
        if change.values:
            values = equations(change.values)
            yield stress("With ", *values, ", the root ", root, " becomes ", change.root, ", on any branch.")
            yield _why_it_covers(node.radical, change)
            if len(node.radical.radicand.free_symbols) > 1:  # some values may be reached only as limits
                yield citation(node)
        else:
            yield stress("The root ", root, " is ", node.changes[0].root, " or its negative, and both are proved.")
        yield lemma(proof, "With ", change.root, " for the root, the claim is")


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
    yield Brief(say("The sides differ by a multiple of ", pi, ", by the addition formula, and by less than ", pi, "."))
    factors = [in_order([sp.S.One, times(sp.I, slope)]) for slope in node.slopes]
    factors += [in_order([sp.S.One, sp.I]) ** (node.quarters % 4)] if node.quarters % 4 else []
    product = times(*factors)
    words: list[Phrase] = ["The argument of a product is the sum of those of its factors. So up to a multiple of ", pi]
    words += [", the difference of the sides is the argument of "]
    if all(slope.is_Rational for slope in node.slopes):
        yield say(*words, sp.Eq(product, sp.expand(sp.Mul(*factors).doit()), evaluate=False), ", which is real.")
    else:
        yield lemma(node.sine, *words, product, ". That product is real if")
    yield Details(partial(_size_of_difference, node))


def _size_of_difference(node: AdditionOfAngles) -> Outline:
    """Why the difference, a multiple of π, is 0."""
    pi = sp.pi
    words: list[Phrase] = ["So the difference of the sides is a multiple of ", pi, ". "]
    constant = node.quarters * pi / 4 + sp.Add(*(sp.atan(slope) for slope in node.slopes if slope.is_number))
    varying = [slope for slope in dict.fromkeys(node.slopes) if not slope.is_number]
    if not varying:
        angles = sp.ordered(node.claim.sides.atoms(sp.atan))
        rough = comma_phrases((angle, f" is about {float(angle):.3f}") for angle in angles)
        yield say(*words, "Now ", *rough, ". So the difference is less than ", pi, " in size, and is 0.")
        return
    words += ["An arctangent is less than ", pi / 2, " in size, and has the sign of its argument. "]
    known = []
    for slope in varying:
        here = expand_indices(replace_free(slope, node.claim.general_point))
        if signs.is_nonnegative(here):
            known.append(sp.Ge(slope, 0, evaluate=False))
        elif signs.is_nonnegative(-here):
            known.append(sp.Le(slope, 0, evaluate=False))
    lower, upper = constant - node.below * pi / 2, constant + node.above * pi / 2
    words += ["As ", *and_list(known), ", the"] if known else ["The"]
    words += [" difference lies between ", lower, " and ", upper]
    yield say(*words, ", and does not reach ", pi, " or ", -pi, ". So it is 0.")


@outline.register
def _equal_parts(node: EqualParts) -> Outline:
    yield stress("A sequence is replaced by an equal one.")
    for own in node.lemmas:
        yield lemma(own, "We have")
    yield lemma(node.rest, "With that put in, the claim is")


@outline.register
def _even_and_odd_terms(node: EvenAndOddTerms) -> Outline:
    yield stress("A sum is split into its even and its odd places.")
    yield lemma(node.rest, "Then the claim is")
