"""Statements in words, and their values at a point."""

from __future__ import annotations

from collections.abc import Iterator

import sympy as sp

from ...algebra import enclosure
from ...domains.terms import TERMS
from ...expressions.term import CFiniteTerm
from ...proof.propositions import COMPARISONS, Proposition, Truth, as_sympy
from ...prover.statements.claims import Predicate, StatementProof
from ...prover.statements.decision import Refutation
from ...prover.statements.values import AtomValue
from ..document.blocks import Paragraph, Phrase, comma_phrases, say
from ..identities.outline import Outline, equations, outline

_OPPOSITES = {"==": "!=", "!=": "==", "<": ">=", ">=": "<", ">": "<=", "<=": ">"}
_JOINTS = {"and": " and ", "or": " or ", "iff": " if and only if "}
_CONSTANTS = {"true": "a true statement", "false": "a false statement", "undefined": "an undefined statement"}
#: A number with more digits than this is described by decimals.
_LONG = 60


def in_words(formula: Proposition, truth: Truth = True) -> list[Phrase]:
    """That ``formula`` has this ``truth`` value, as a clause."""
    kind = formula.kind
    if kind == "not" and truth is not None:
        return in_words(formula.operands[0], not truth)
    if truth is None:
        return [*_as_operand(formula), " is undefined"]
    if formula.is_atomic:
        return _atom_in_words(kind, [as_sympy(operand) for operand in formula.operands], truth)
    if not truth:
        return ["it is false that ", *_as_operand(formula)]
    if kind in _CONSTANTS:
        return [_CONSTANTS[kind]]
    parts = list(map(_as_operand, formula.operands))
    if kind == "implies":
        return ["if ", *parts[0], ", then ", *parts[1]]
    return [phrase for part in parts for phrase in (_JOINTS[kind], *part)][1:]


def _atom_in_words(kind: str, operands: list[sp.Expr], truth: bool) -> list[Phrase]:
    if kind in COMPARISONS:
        return [sp.Rel(*operands, kind if truth else _OPPOSITES[kind], evaluate=False)]
    if kind == "square":
        return [operands[0], " is a square" if truth else " is not a square"]
    if operands[0] == 1:
        return [operands[1], " is an integer" if truth else " is not an integer"]
    return [operands[0], " divides " if truth else " does not divide ", operands[1]]


def _as_operand(formula: Proposition) -> list[Phrase]:
    """A clause within another, in brackets if it has parts."""
    core = formula.operands[0] if formula.kind == "not" else formula
    return in_words(formula) if core.is_atomic or not core.operands else ["(", *in_words(formula), ")"]


def joined_clauses(clauses: list[list[Phrase]]) -> list[Phrase]:
    """As in "a, b and c"."""
    return [*comma_phrases(clauses[:-1]), " and ", *clauses[-1]] if len(clauses) > 1 else clauses[0]


def result_of(proof: StatementProof) -> list[Phrase]:
    """What ``proof`` shows, if that is one truth value."""
    return in_words(proof.claim.formula, proof.claim.truths[0] if len(proof.claim.truths) == 1 else True)


def range_of(claim: Predicate) -> list[Phrase]:
    """As in " for n ≥ 3"; nothing if the variables are any integers."""
    bounded = [interval.phrase() for interval in claim.intervals if interval.conditions()]
    conditions = [*bounded, *((relation,) for relation in claim.domain.other_relations())]
    return [" for ", *comma_phrases(conditions)] if conditions else []


def show(proof: StatementProof, opening: str = "We show that ") -> Outline:
    """A claim that the reader has not seen yet, and its proof. One that is plain to see needs none."""
    items = list(outline(proof))
    if items:
        yield say(opening, *result_of(proof), *range_of(proof.claim), ".")
        yield from items


def is_integer_polynomial(expr: sp.Expr) -> bool:
    """Whether ``expr`` is plainly an integer: a polynomial over ℤ in integers and in terms of integer recurrences."""
    terms = {term for term in expr.atoms(*TERMS) if _has_integer_terms(term)}
    return bool(expr.xreplace({term: sp.Dummy(integer=True) for term in terms}).is_integer)


def _has_integer_terms(term: sp.Expr) -> bool:
    if not isinstance(term, CFiniteTerm):
        return len(term.args) == 1
    return all(entry.is_Integer for entry in (*term.signature, *term.initial)) and abs(term.signature[-1]) == 1


def failure_of(node: Refutation) -> Paragraph:
    """How a statement fails at its counterexample."""
    opening = ["At ", *equations(node.claim.point), ", "] if node.claim.point else ["Here "]
    if node.claim.formula.is_atomic:
        return say(*opening, *_values_in_words(node.atoms[0]), ".")
    clauses = [in_words(own.atom, own.truth) for own in node.atoms]
    return say(*opening, *(joined_clauses(clauses) if clauses else ["the claim is false"]), ".")


def values_at_failure(node: Refutation) -> Iterator[Paragraph]:
    """The values in each atom of a statement that has several."""
    for own in node.atoms if not node.claim.formula.is_atomic else ():
        if own.truth is None or all(operand.is_Atom for operand in own.atom.operands):
            continue
        if own.atom.kind in COMPARISONS and not all(value.is_Rational and not is_long(value) for value in own.values):
            yield say("In ", *in_words(own.atom, own.truth), ", ", *_values_in_words(own), ".")
        else:
            yield say("There ", *joined_clauses(_operand_values(own)), ".")


def _operand_values(own: AtomValue) -> list[list[Phrase]]:
    pairs = zip(own.atom.operands, own.values, strict=True)
    return [[as_sympy(operand), " is ", value] for operand, value in pairs if not operand.is_Rational]


def _values_in_words(own: AtomValue) -> list[Phrase]:
    atom, values = own.atom, own.values
    if atom.kind not in COMPARISONS:
        if any(map(is_long, values)):
            return in_words(atom, own.truth)
        return joined_clauses([*_operand_values(own), _atom_in_words(atom.kind, list(values), bool(own.truth))])
    left, right = values
    gap = enclosure.approximate(left - right)
    if not (is_long(left) or is_long(right)):
        remark = []
        if gap is not None and not (left.is_Rational and right.is_Rational):
            remark = [", which is ", "smaller" if gap > 0 else "larger", " by about ", abs(gap)]
        return ["the left side is ", left, " and the right side is ", right, *remark]
    if gap is None:
        return ["the two sides are equal" if own.truth == (atom.kind in ("==", "<=", ">=")) else "the two sides differ"]
    return ["the left side is ", "larger" if gap > 0 else "smaller", " than the right side, by about ", abs(gap)]


def is_long(value: sp.Expr) -> bool:
    """Whether its numbers are too long for a reader to compare."""
    return sum(number.p.bit_length() + number.q.bit_length() for number in value.atoms(sp.Rational)) > 10 * _LONG / 3
