"""What a verdict says: where an identity holds or how it fails, and the reasons in brief."""

from __future__ import annotations

from collections.abc import Iterator

import sympy as sp

from ...expressions.printing import text
from ...proof.propositions import COMPARISONS
from ...proof.tree import Proof
from ...prover.counterexamples import Counterexample
from ...prover.prover import Decision, StatementDecision
from ...prover.statements.decision import Refutation
from ...ring.points import parameters_of
from ..document.blocks import Paragraph, Phrase, comma_list, comma_phrases, say
from ..statements.phrases import failure_of, in_words, is_long
from ..statements.summary import reasons_for
from .outline import Argued, Brief, Calculation, KeySentence, Lemma, equations, may_be_undefined
from .tactics import outline

_SIGNS = ("zero", "positive", "negative", "nonnegative", "nonpositive")
#: SymPy's assumptions with their words, the strongest first.
_KINDS = {
    "prime": "primes",
    "composite": "composite integers",
    "even": "even integers",
    "odd": "odd integers",
    "integer": "integers",
    "rational": "rational",
    "irrational": "irrational",
    "imaginary": "imaginary",
    "algebraic": "algebraic",
    "transcendental": "transcendental",
}
_DENIED = ("real", "rational", "integer")


def in_brief(decision: Decision | StatementDecision) -> tuple[str, ...]:
    """The finding, and the key sentences of its proof."""
    reasons = _key_sentences(decision.proof) if isinstance(decision, Decision) else reasons_for(decision.proof)
    return _as_text(finding(decision)), *dict.fromkeys(map(_as_text, reasons))


def claim_in_brief(decision: Decision | StatementDecision) -> str:
    """A statement in words. An identity needs none."""
    return "" if isinstance(decision, Decision) else _as_text(say(*in_words(decision.claim.formula)))


def _key_sentences(node: Proof) -> Iterator[Paragraph]:
    for item in outline(node):
        if isinstance(item, (KeySentence, Brief)):
            yield item.paragraph
        elif isinstance(item, Calculation):
            yield from item.summary
        elif isinstance(item, (Lemma, Argued)) and item.proof is not None:
            yield from _key_sentences(item.proof)


def _as_text(paragraph: Paragraph) -> str:
    return "".join(part if isinstance(part, str) else text(part) for part in paragraph.parts)


def finding(decision: Decision | StatementDecision) -> Paragraph:
    """Where the claim holds, or how it fails."""
    if isinstance(decision.proof, Refutation):
        return failure_of(decision.proof)
    if isinstance(proof := decision.proof, Counterexample):
        opening = ["At ", *equations(proof.point), ", the"] if proof.point else ["The"]
        gap = proof.left - proof.right
        remark = [", so that their difference is ", gap] if is_long(proof.left) and not is_long(gap) else []
        return say(*opening, " left side is ", proof.left, " and the right side is ", proof.right, *remark, ".")
    words = scope(decision)
    constant = "Both sides are constants." if _has_two_sides(decision) else "It is about constants."
    return say("It holds for ", *words, ".") if words else say(constant)


def _has_two_sides(decision: Decision | StatementDecision) -> bool:
    return isinstance(decision, Decision) or decision.claim.formula.kind in COMPARISONS


def scope(decision: Decision | StatementDecision) -> list[Phrase]:
    """The values for which the identity is proved, as in "all integers n ≥ 0 and all x"; nothing for constants."""
    claim = decision.claim
    names = sorted([*parameters_of(claim.sides, claim.variables), *claim.sides.atoms(sp.IndexedBase)], key=text)
    if not claim.intervals and not names:
        return []
    words: list[Phrase] = []
    conditions: list[tuple[Phrase, ...]] = [(relation,) for relation in claim.domain.other_relations()]
    if len(claim.intervals) == 1:
        words += ["all integers ", *claim.intervals[0].phrase()]
    elif claim.intervals:
        words += ["all integers ", *comma_list(claim.variables)]
        conditions = [own.phrase() for own in claim.intervals if len(own.phrase()) > 1 or own.conditions()] + conditions
    if conditions:
        words += [" with ", *comma_phrases(conditions)]
        words += [","] if names else []
    kinds: dict[str, list[sp.Basic]] = {}
    for name in names:
        kinds.setdefault(_assumed_kind(name), []).append(name)
    for kind, own in kinds.items():
        words += [" and " * bool(words), f"all {kind}", *comma_list(own)]
    if may_be_undefined(claim):
        words += [" at which both sides are defined" if _has_two_sides(decision) else " at which it is defined"]
    if decision.conditions:
        words += [", provided that ", sp.And(*decision.conditions)]
    return words


def _assumed_kind(parameter: sp.Basic) -> str:
    """What the assumptions of a symbol say, as in "positive integers ", with a space after it unless it is empty."""
    facts = parameter.assumptions0 if parameter.is_Symbol else {}
    sign = next((word for word in _SIGNS if facts.get(word)), "nonzero" if facts.get("zero") is False else "")
    kind = next((word for fact, word in _KINDS.items() if facts.get(fact)), "")
    if not kind and facts.get("real") and sign in ("", "nonzero"):
        kind = "real"
    denied = [] if kind or sign not in ("", "nonzero") else [f"non-{f}" for f in _DENIED if facts.get(f) is False][:1]
    return "".join(f"{word} " for word in (sign, *denied, kind) if word)
