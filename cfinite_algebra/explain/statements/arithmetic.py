"""The wording of floors, remainders, roots, squares, divisibility and gcds."""

from __future__ import annotations

from functools import partial

import sympy as sp

from ...domains.terms import TERMS, with_index
from ...expressions.binding import index_of
from ...expressions.divisibility import Gcd
from ...expressions.term import CFiniteTerm
from ...functions import rule_of
from ...proof.propositions import as_sympy
from ...proof.tree import Proof
from ...prover.claims import Identity, SameSides
from ...prover.statements.claims import StatementProof
from ...prover.statements.divisibility import BezoutIdentity, ExactQuotient, GcdOfMultiple, NonzeroRemainder
from ...prover.statements.euclid import EuclideanAlgorithm, LucasPower, StrongDivisibility
from ...prover.statements.rounding import (
    BothBranches,
    DivisionWithRemainder,
    KnownSign,
    PowersOfSides,
    PrincipalRoot,
    RoundedValue,
    RoundingBound,
)
from ...prover.statements.squares import BetweenSquares, NegativeNumber, Obstruction, SquareOfSequence
from ..document.blocks import Phrase, and_list, comma_list, equal, in_order, say, times
from ..identities.outline import Nested, Outline, citation, lemma, outline
from ..notation import Notation
from .phrases import joined_clauses, range_of, result_of, show
from .signs import is_evident


def _conditions(*proofs: StatementProof) -> Outline:
    """The proofs of conditions that have just been stated."""
    for proof in proofs:
        yield from [] if is_evident(proof) else show(proof)


def _identity(proof: Proof, opening: str) -> Outline:
    if not isinstance(proof, SameSides):
        yield lemma(proof, opening)


def _all_of(*proofs: StatementProof) -> list[Phrase]:
    return joined_clauses(list(map(result_of, proofs)))


@outline.register
def _rounded_value(node: RoundedValue) -> Outline:
    yield say("It is enough that ", *_all_of(node.integer, *node.bounds), ".")
    yield from _conditions(node.integer, *node.bounds)


@outline.register
def _division_with_remainder(node: DivisionWithRemainder) -> Outline:
    yield say("It is enough that ", *_all_of(*node.bounds, node.multiple), ".")
    yield from _conditions(*node.bounds, node.multiple)


@outline.register
def _known_sign(node: KnownSign) -> Outline:
    yield say("That holds if ", *result_of(node.inequality), ".")
    yield from outline(node.inequality)


@outline.register
def _principal_root(node: PrincipalRoot) -> Outline:
    yield from _identity(node.identity, "For the radicand we have")
    yield from _conditions(*filter(None, [node.nonnegative]))


@outline.register
def _both_branches(node: BothBranches) -> Outline:
    yield say(
        "Whichever of its two values ", as_sympy(node.part), " has, it is enough that ", *_all_of(*node.branches), "."
    )
    yield from _conditions(*node.branches)


@outline.register
def _rounding_bound(node: RoundingBound) -> Outline:
    side = "below" if node.part.kind == "floor" else "above"
    yield say(
        "As ", as_sympy(node.part), f" equals its argument or lies less than 1 {side} it, it is enough that ",
        *result_of(node.bound), ".",
    )  # fmt: skip
    yield from outline(node.bound)


@outline.register
def _powers_of_sides(node: PowersOfSides) -> Outline:
    yield from _conditions(*node.nonnegative)
    yield say(
        "As ", *_all_of(*node.nonnegative), ", we may compare the powers of ", as_sympy(node.part), " and ",
        as_sympy(node.other), ". So we must show that ", *result_of(node.rest), ".",
    )  # fmt: skip
    yield from outline(node.rest)


@outline.register
def _square_of_sequence(node: SquareOfSequence) -> Outline:
    yield from _identity(node.identity, "We show that")
    yield from _conditions(node.integer)
    yield say("So it is the square of the integer ", node.root, ".")


@outline.register
def _between_squares(node: BetweenSquares) -> Outline:
    yield say("It lies strictly between two consecutive squares, if ", *_all_of(node.integer, *node.bounds), ".")
    yield from _conditions(node.integer, *node.bounds)


@outline.register
def _negative_number(node: NegativeNumber) -> Outline:
    yield say("No square is negative, and ", *result_of(node.is_negative), ".")
    yield from outline(node.is_negative)


@outline.register
def _obstruction(node: Obstruction) -> Outline:
    modulus = sp.Integer(node.modulus)
    yield from outline(node.table)
    if node.claim.formula.kind == "square":
        squares = list(map(sp.Integer, sorted({r * r % node.modulus for r in range(node.modulus)})))
        yield say("But modulo ", modulus, ", a square has one of the remainders ", *comma_list(squares), ".")
    else:
        yield say("The remainder is never 0, so the two sides differ.")


@outline.register
def _exact_quotient(node: ExactQuotient) -> Outline:
    yield from _identity(node.identity, "We show that")
    yield from _conditions(node.integer)
    if node.quotient not in (0, 1):
        yield say("The quotient is the integer ", node.quotient, ".")


@outline.register
def _nonzero_remainder(node: NonzeroRemainder) -> Outline:
    is_small = node.remainder == node.claim.formula.operands[1]
    proofs = node.bounds if is_small else (node.multiple, *node.bounds)
    yield say("It is enough that ", *_all_of(*proofs), ".")
    yield from _conditions(*proofs)


@outline.register
def _gcd_of_multiple(node: GcdOfMultiple) -> Outline:
    yield say("That holds if ", *result_of(node.divides), ".")
    yield from outline(node.divides)


@outline.register
def _bezout_identity(node: BezoutIdentity) -> Outline:
    yield from _conditions(*node.integers)
    yield lemma(node.identity, "We have the identity")
    constant = sp.Integer(abs(node.constant))
    if node.coprime is None:
        yield say("So each common divisor of ", *and_list(node.part.args), " divides ", constant, ".")
        return
    yield from show(node.coprime)
    yield say(
        "So each common divisor of ", *and_list(node.part.args), " is prime to ", sp.Integer(abs(node.base)),
        ", and divides ", constant, ".",
    )  # fmt: skip


@outline.register
def _euclidean_algorithm(node: EuclideanAlgorithm) -> Outline:
    for sequence in node.sequences:
        yield Nested(partial(_write_euclid, node, sequence))
    if any(atom.kind == "divides" and atom.operands[0].free_symbols for atom in node.claim.formula.leaves()):
        yield say("A number divides another if and only if their gcd is its absolute value.")
    names = [sp.Eq(name, meaning, evaluate=False) for name, meaning in node.gcds.items()]
    opening = ["Put ", *and_list(names), ". Then it"] if names else ["So it"]
    yield say(*opening, " is enough to show that ", *result_of(node.rest), *range_of(node.rest.claim), ".")
    yield from outline(node.rest)


def _write_euclid(node: EuclideanAlgorithm, sequence: StrongDivisibility, notation: Notation) -> Outline:
    """Euclid's algorithm on the indices of a Lucas sequence."""
    power, k, identity = sequence.power, sequence.index, sequence.identity.claim
    assert isinstance(identity, Identity)
    i, j = notation.symbol("ipr"), notation.symbol("jqs")
    is_own = (
        (power.scale, power.exponent) == (1, 1) and isinstance(sequence.term, TERMS) and index_of(sequence.term) == k
    )
    lucas = sequence.term if is_own else next(iter(identity.sides[1].atoms(CFiniteTerm)))

    def v(index: sp.Expr) -> sp.Expr:
        return with_index(lucas, index)

    def gcd(*arguments: sp.Expr) -> sp.Expr:
        return Gcd(*arguments, evaluate=False)

    if not is_own or not _has_signature(lucas, power):
        yield lemma(sequence.identity, "We have")
    q = sp.Integer(power.q)
    if power.p_odd == power.p_even:
        recurrence = sp.Eq(
            v(k + 1), in_order([times(sp.Integer(power.p_odd), v(k)), times(-q, v(k - 1))]), evaluate=False
        )
        yield say(
            "The sequence ", v(k), " starts with 0 and 1, and the coefficients in ", recurrence, " are coprime. So by ",
            "induction ", v(k), " is prime to ", *([abs(q), " and to "] if abs(q) > 1 else []), v(k + 1), ", for ",
            sp.Ge(k, 1), ". For fixed ", j,
            ", both sides of",
        )  # fmt: skip
        yield equal(v(i + j), in_order([times(v(j + 1), v(i)), times(-q, v(j), v(i - 1))]))
        yield say("obey the recurrence in ", i, ", and they agree at ", sp.Eq(i, 0), " and ", sp.Eq(i, 1), ". Hence")
    else:
        yield say(
            "The sequence ", v(k), " starts with 0 and 1, and obeys a recurrence of order 2. ",
            "Its first coefficient is ",
            sp.Integer(power.p_odd), " and ", sp.Integer(power.p_even), " in turn, and is prime to its last one, ", -q,
            ". For such a sequence,",
        )  # fmt: skip
    yield equal(gcd(v(i + j), v(j)), gcd(v(i), v(j)))
    yield say("This is the step of Euclid's algorithm on the indices, which ends at their gcd and 0. So")
    yield equal(gcd(v(i), v(j)), sp.Abs(v(gcd(i, j)), evaluate=False))
    if identity.intervals and identity.intervals[0].least is None:
        yield say("That holds for negative indices too, since ", v(-k), " is ", v(k), " up to its sign.")
    if power.exponent > 1 or abs(power.scale) != 1:
        yield say("A common factor and a common exponent can be taken out of a gcd.")
    yield from [] if power.p_odd == power.p_even else [citation(node)]


def _has_signature(term: sp.Expr, power: LucasPower) -> bool:
    """Whether the sequence of ``term`` is defined by the recurrence of ``power``."""
    signature = term.signature if isinstance(term, CFiniteTerm) else rule_of(term.func, *term.args[1:]).signature
    return power.p_odd == power.p_even and tuple(signature) == (power.p_odd, -power.q)
