"""The reasons for a statement in brief."""

from __future__ import annotations

from collections.abc import Iterator

from ...asymptotics.signs import (
    BetweenRoots,
    DominantTerm,
    NonnegativeRecurrence,
    PositiveTerms,
    SignOnInterval,
    ZeroSequence,
)
from ...proof.tree import Proof
from ...prover.claims import Identity
from ...prover.statements import comparisons, divisibility, euclid, induction, periodic, rounding, squares, sums
from ..document.blocks import Paragraph, say

_REASONS: dict[type[Proof], str] = {
    ZeroSequence: "A difference is 0 by its recurrence and its first values.",
    NonnegativeRecurrence: "A sign carries on by a recurrence without negative coefficients.",
    PositiveTerms: "A difference is a polynomial in positive terms, with coefficients of one sign.",
    DominantTerm: "One term of Binet's formula outweighs all the others, which gives a sign.",
    SignOnInterval: "On a long interval, a sign is shown by interval arithmetic on Binet's formula.",
    BetweenRoots: "A polynomial keeps its sign between its real roots.",
    comparisons.SignOfParts: "A sign follows from those of the parts of an expression.",
    comparisons.PositiveFactor: "A comparison is multiplied by factors that are shown to be positive.",
    comparisons.EqualSides: "The two sides of a comparison are shown to be equal.",
    induction.SignByInduction: "A sign carries on by induction.",
    induction.DivisibilityByInduction: "Divisibility carries on by a recurrence with integer coefficients.",
    sums.ClosedValue: "A sum, a limit or a formula by cases is replaced by its value.",
    sums.TailBound: "The terms of a sum that are still to come are bounded.",
    rounding.RoundedValue: "A rounded value is shown to be an integer within 1 of what is rounded.",
    rounding.RoundingBound: "A rounded value is bounded by its argument.",
    rounding.DivisionWithRemainder: "A remainder is shown to lie below the modulus, and to leave a multiple of it.",
    rounding.KnownSign: "A sign tells which branch a function takes.",
    rounding.PrincipalRoot: "A radicand is shown to be a power.",
    rounding.BothBranches: "A function has two branches, and the claim is decided for each.",
    rounding.PowersOfSides: "The powers of two sides that are not negative are compared.",
    squares.SquareOfSequence: "An expression is shown to be the square of a sequence of integers.",
    squares.BetweenSquares: "An expression lies strictly between two consecutive squares.",
    squares.Obstruction: "The remainders of an expression rule out a square or a zero.",
    divisibility.ExactQuotient: "A quotient is shown to be an integer.",
    divisibility.NonzeroRemainder: "A division is shown to leave a remainder.",
    divisibility.BezoutIdentity: "A Bézout identity bounds a gcd.",
    divisibility.GcdOfMultiple: "One argument of a gcd divides the other.",
    euclid.EuclideanAlgorithm: "Euclid's algorithm is run on the indices.",
}


def reasons_for(node: Proof) -> Iterator[Paragraph]:
    """One sentence for each rule that the proof of a statement applies, outside the identities that it needs."""
    if isinstance(node, periodic.OnePeriod) and any(cycle.source.modulus != 1 for cycle in node.cycles):
        yield say("The remainders are periodic, and are checked over one period.")
    elif isinstance(node, periodic.TableOfValues) and node.claim.variables:
        yield say("The claim is evaluated at finitely many values of ", node.claim.interval.name, ".")
    elif type(node) in _REASONS:
        yield say(_REASONS[type(node)])
    for premise in node.premises:
        if not isinstance(premise.claim, Identity):
            yield from reasons_for(premise)
