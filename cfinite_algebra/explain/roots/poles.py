"""Why no denominator of a quotient that telescopes is 0 on the range of its sum."""

from __future__ import annotations

from collections.abc import Iterator

import sympy as sp

from ...asymptotics.sequence import Sign, WindowSequence
from ...asymptotics.signs import PolynomialZeros, SignInBothDirections, SignProof, prove_eventual_sign
from ...domains import indices
from ...ring.quotients import expression_at
from ...ring.variables import RingSequence
from ...sums.rules.rational_telescoping.poles import DivisorZeros
from ...sums.rules.rational_telescoping.rule import RationalTelescoping
from ..document.blocks import Element, Phrase, comma_list, first_of, left_out, say
from ..notation import Notation, conditions_of
from .limits import term_of
from .signs import why_sign

#: On a range with fewer terms, the values of a denominator are simply listed.
_FEW_TERMS = 12


def conditions_of_sum(node: RationalTelescoping, notation: Notation) -> list[sp.Basic]:
    """All that the value of the sum needs, beyond the range that has been supposed."""
    bounds = [own for own in conditions_of(node.side_conditions) if not notation.is_introduced(("supposed", own))]
    nonzero = [sp.Ne(factor, 0, evaluate=False) for factor in node.side_conditions.nonzero]
    return [*bounds, *dict.fromkeys(nonzero)]


def why_no_pole(node: RationalTelescoping, notation: Notation) -> Iterator[Element]:
    """Most denominators are made of positive terms, and one induction serves for each sequence."""
    assert node.poles is not None, "an indefinite sum has no range"
    k = node.sum_range.variable
    divisors = {own.divisor.written: own for own in (*node.poles.summand, *node.poles.antidifference)}
    signs: dict[RingSequence, SignProof] = {}
    others = []
    for written, own in divisors.items():
        if (needed := _prove_positive(node, notation, written)) is None:
            others.append(own)
        else:
            signs |= needed
    for sequence, proof in signs.items():
        if notation.is_new(("positive", sequence)):
            yield from why_sign(proof, notation, notation.term(sequence, k))
    proved = [own for own in others if own.proof is not None]
    first = [own for own in proved if not any(_is_later_shift(node, own, other) for other in proved)]
    shown, hidden = first_of(first, notation.most and 3)
    for own in shown:
        yield from _why_no_other_zero(node, notation, own)
    yield from left_out(hidden, "denominators")
    if len(first) < len(proved):
        yield say("The other factors are shifts of ", *comma_list([own.divisor.written for own in first], 3), ".")
    conditions = conditions_of_sum(node, notation)
    general = [own.divisor.written for own in others if own.proof is None and not own.divisor.written.is_polynomial(k)]
    if general and node.sum_range.is_infinite:
        yield from [say("Suppose that ", *comma_list(conditions), ".")] if conditions else []
        yield say(
            "By Binet's formula, ", *comma_list(general, notation.most),
            " is" if len(general) == 1 else " are each", " a sum of two multiples of powers. The ratio of the two "
            "falls in modulus, and at the start of the range it has a modulus of at most 1 and is not -1.",
        )  # fmt: skip
        yield say("So no denominator is 0 in the range.")
        return
    scope: list[Phrase] = [" if ", *comma_list(conditions)] if conditions else []
    claim = "No denominator is 0" if others else "All denominators are positive"
    opening = "So " + claim.lower() if signs or proved else claim
    yield say(opening, " in the range", *scope, ".")


def _has_few_terms(node: RationalTelescoping) -> bool:
    _, lower, upper = node.sum_range
    return bool(not node.late and lower.is_Integer and upper.is_Integer and 0 <= upper - lower < _FEW_TERMS)


def _is_later_shift(node: RationalTelescoping, own: DivisorZeros, other: DivisorZeros) -> bool:
    """Whether the zeros of ``own`` can be read off those of ``other``, which are known up to infinity."""
    k = node.sum_range.variable
    if _has_few_terms(node) or other.index.coeff(k) < 0:
        return False
    return any(expression_at(other.divisor.written, k, k + t) == own.divisor.written for t in range(1, _FEW_TERMS))


def _is_at_least(node: RationalTelescoping, index: sp.Expr, least: int) -> bool:
    """Whether a rising ``index`` is at least that at both ends of the range, and so also if it is reversed."""
    k, lower, upper = node.sum_range
    ends = [lower] if node.sum_range.is_infinite else [lower, upper + 1]
    slope = indices.slope(index, k)
    bounds = [sp.S.Zero, *(scale * bound for bound in node.side_conditions.bounds for scale in (1, slope))]
    gaps = [indices.at(index, k, end) - least for end in ends]
    return all(any(indices.expand(gap - bound).is_nonnegative for bound in bounds) for gap in gaps)


def _prove_positive(
    node: RationalTelescoping, notation: Notation, expr: sp.Expr
) -> dict[RingSequence, SignProof] | None:
    """Proofs for the sequences of ``expr`` if it is made of parts that are positive on the range, and else None."""
    ring, k = node.ring, node.sum_range.variable
    if expr.is_Rational:
        return {} if expr > 0 else None
    if expr.is_Pow and expr.base.is_Rational and expr.base > 0 and expr.exp.is_integer:
        return {}
    if expr.is_polynomial(k) and (slope := indices.slope(expr, k)) and slope.is_Integer and slope > 0:
        return {} if _is_at_least(node, expr, 1) else None
    if (use := term_of(notation, expr, k)) is not None:
        proof = prove_eventual_sign(WindowSequence.of(ring, ring.term(use.sequence, k), k), strictly=True)
        if proof is None or proof.claim.sign is not Sign.POSITIVE or not _is_at_least(node, use.place, proof.start):
            return None
        return {use.sequence: proof}
    if expr.is_Pow and expr.exp.is_Integer:
        return _prove_positive(node, notation, expr.base)
    if not (expr.is_Add or expr.is_Mul):
        return None
    proofs: dict[RingSequence, SignProof] = {}
    for part in expr.args:
        if (own := _prove_positive(node, notation, part)) is None:
            return None
        proofs |= own
    return proofs


def _why_no_other_zero(node: RationalTelescoping, notation: Notation, own: DivisorZeros) -> Iterator[Element]:
    """The proof is about the divisor as a sequence in its own index, for which it writes the variable."""
    proof, k, written = own.proof, node.sum_range.variable, own.divisor.written
    assert proof is not None and node.poles is not None
    _, lower, upper = node.sum_range
    if _has_few_terms(node):
        last = upper + 1 if any(own.divisor is other.divisor for other in node.poles.antidifference) else upper
        values = [own.divisor.written_at(node.ring, k, sp.Integer(place)) for place in range(lower, last + 1)]
        yield say("For ", k, " from ", lower, " to ", last, ", ", written, " is ", *comma_list(values), ".")
        return
    if node.late:
        source = notation.expr(proof.claim.sequence.source)
    else:
        source = expression_at(written, k, (k - indices.at(own.index, k, 0)) / indices.slope(own.index, k))
    places, since = own.places, own.since
    is_rising = own.index.coeff(k) > 0
    if isinstance(proof, SignInBothDirections) and is_rising and _is_at_least(node, own.index, proof.origin):
        places, since = tuple(place for place in places if place >= proof.origin), proof.origin
        proof = proof.ahead
    yield from why_sign(proof, notation, source)
    scope: list[Phrase] = [] if since is None else ["for ", sp.Ge(own.index, since, evaluate=False), ", "]
    opening = "The factor " if isinstance(proof, PolynomialZeros) else "So "
    if places:
        zeros = comma_list([sp.Integer(place) for place in places])
        yield say(opening, *scope, written, " is 0 only where ", own.index, " is ", *zeros, ".")
    elif since is None or source != written:
        yield say(opening, *scope, written, " is never 0.")
