"""A verdict as a theorem and its proof. For each claim, a short argument is preferred to the prover's own tree."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import replace

import sympy as sp

from ...arguments.argument import Argument
from ...arguments.shortest import argue, argue_by_induction, argue_by_residues
from ...arguments.sums import argue_sum
from ...budget import portion
from ...domains.conditions import SideConditions
from ...domains.linear import as_bounds
from ...domains.terms import expand_indices
from ...errors import LimitError, UndefinedTermError, UnsupportedError, as_written
from ...expressions.binding import RANGED
from ...proof.tree import Evaluation, Proof
from ...prover.claims import Identity, Vacuous
from ...prover.clearing import ClosedForms
from ...prover.counterexamples import Counterexample
from ...prover.instances import write_out_sums
from ...prover.order_bound import Vanishing
from ...prover.prover import Decision, Theorem
from ...prover.statements.claims import Predicate
from ...prover.tactics.induction import Induction
from ...ring.ring import Ring
from ..definitions import define_two_sided_extension, definitions
from ..document.blocks import (
    Document,
    Element,
    Equation,
    Paragraph,
    define_label,
    equal,
    left_out,
    say,
    too_long,
    with_formulas,
)
from ..notation import Notation, conditions_of
from ..sums.sections import steps_of
from ..sums.short_proofs import write_sum_argument
from ..sums.steps import as_proof, write_steps
from ..sums.summand import into_windows
from .continuity import by_continuity
from .evaluation import evaluations, periods_modulo
from .outline import Argued, Aside, Calculation, Details, KeySentence, Lemma, Nested, Outline, SubCase, in_own_symbols
from .short_proofs import by_induction, justify
from .summary import finding, scope
from .tactics import outline
from .vanishing import Difference, moves

#: An abridged proof shows this many cases of one claim.
_SHOWN_LEMMAS = 12
#: A sum or a product of at most this many terms is written out.
_WRITTEN_OUT = 8


def identity_document(decision: Decision, whole: bool, *, as_theorem: bool = True, induction: bool = False) -> Document:
    """A theorem and its proof, or a refutation. If not ``as_theorem``, it opens with "True" or "False"."""
    sides = sp.Tuple(decision.lhs, decision.rhs)
    notation = Notation(Ring(), sp.Tuple(*sides, *formulas_in(decision.proof)), whole)
    names = notation.text_names, notation.math_names
    statement = sp.Eq(*sides, evaluate=False)
    introduced = list(definitions(notation, sides))
    if isinstance(decision.proof, Counterexample):
        refutation = list(_refutation(notation, decision))
        if as_theorem:
            opening = [*introduced, say("It is false that ", statement, "."), finding(decision)]
            return Document([*opening, *refutation], *names, claim=[], source=sides)
        return Document([say("False: ", statement), *introduced, finding(decision), *refutation], *names, source=sides)
    proof = (
        _induction(notation, decision.proof) if induction else list(write_outline(notation, outline(decision.proof)))
    )
    if not as_theorem:
        opening = [say("True: ", statement), *introduced, finding(decision)]
        return Document([*opening, say("Proof."), *proof, say("QED")], *names, source=sides)
    words = scope(decision)
    claim = [*introduced, say("For ", *words, ",") if words else say("We have"), Equation(tuple(sides))]
    return Document(proof, *names, claim, source=sides)


def formulas_in(proof: Proof) -> Iterator[sp.Basic]:
    """The sides of all claims. No label may take the name of a symbol in them."""
    for node in proof.walk():
        if isinstance(node.claim, (Identity, Predicate)):
            yield node.claim.sides


def _refutation(notation: Notation, decision: Decision) -> Iterator[Element]:
    """How the two sides are evaluated at the counterexample."""
    node = decision.proof
    assert isinstance(node, Counterexample)
    for proof in node.evaluations:
        if isinstance(proof, Evaluation):
            yield from _within_work(notation, _closed_form(notation.within(proof.ring, ()), proof))
        else:
            yield from write_outline(notation, outline(proof))
    yield from _within_work(notation, evaluations(sp.Tuple(decision.lhs, decision.rhs), node))


def _induction(notation: Notation, theorem: Theorem) -> list[Element]:
    """A proof by induction. Raises ``UnsupportedError`` if none is found."""
    claim = theorem.claim
    if (argument := argue_by_induction(claim)) is not None:
        proof = [*by_induction(notation, argument), *by_continuity(argument)]
    elif (lines := _for_one_sum(notation, claim, induction=True)) is not None:
        proof = lines
    elif theorem.find(Induction):
        return list(write_outline(notation, outline(theorem.general)))
    else:
        is_unbounded = any(interval.least is None for interval in claim.intervals) and claim.sides.has(sp.Sum)
        remedy = "assume a least value, as in n >= 0, or use" if is_unbounded else "use"
        raise UnsupportedError(f'found no proof by induction of this identity; {remedy} the style "proof"')
    return [*proof, *write_outline(notation, (item for item in outline(theorem) if isinstance(item, KeySentence)))]


def write_outline(notation: Notation, items: Outline) -> Iterator[Element]:
    """An outline in full."""
    said, lemmas = set(), 0
    for item in _with_details(items):
        match item:
            case Lemma():
                lemmas += 1
                if notation.whole or lemmas <= _SHOWN_LEMMAS:
                    yield from _lemma(notation, item)
            case SubCase(inner):
                lemmas += 1
                if notation.whole or lemmas <= _SHOWN_LEMMAS:
                    yield from write_outline(notation, inner())
            case Nested(nested):
                yield from write_outline(notation, nested(notation))
            case Argued(proof):
                yield from _argument(notation, proof)
            case Calculation(node) if isinstance(node, ClosedForms):
                yield from _within_work(notation, _closed_forms(notation, node))
            case Calculation(node) if isinstance(node, Vanishing):
                own = notation.within(node.ring, tuple(node.claim.variables))
                yield from _within_work(notation, _vanishing(own, node))
            case Aside(ring, write):
                yield from write(notation.within(ring, ()))
            case KeySentence(paragraph):
                yield from [] if paragraph in said else [paragraph]
                said.add(paragraph)
            case Paragraph() | Equation():
                yield from definitions(notation, sp.Tuple(*(part for part in item[0] if isinstance(part, sp.Basic))))
                yield item
    yield from left_out(0 if notation.whole else max(lemmas - _SHOWN_LEMMAS, 0), "cases")


def _with_details(items: Outline) -> Outline:
    for item in items:
        yield from _with_details(item.items()) if isinstance(item, Details) else [item]


def _within_work(notation: Notation, lines: Iterator[Element]) -> list[Element]:
    """The ``lines``, unless they are too much work for an abridged proof."""
    try:
        with portion(1 if notation.whole else 0.4):
            return list(lines)
    except LimitError:
        if notation.whole:
            raise
        return [say(too_long("The calculation"))]


def _lemma(notation: Notation, lemma: Lemma) -> Iterator[Element]:
    claim = _as_shown(lemma.claim)
    yield from definitions(notation, claim.sides)
    yield lemma.opening
    yield Equation(tuple(claim.sides), claim.hypotheses)
    if lemma.proof is None:
        return
    if claim.sides[0] == claim.sides[1]:
        yield say("which is true.")
    elif notation.is_new((claim.sides, claim.hypotheses)):
        yield from _argument(notation, lemma.proof)
    else:
        yield say("That was shown above.")


def _as_shown(claim: Identity) -> Identity:
    """``claim`` in the user's symbols. If it says that a sum of terms is 0, the negative ones go to the right."""
    own = in_own_symbols(claim)
    if own is not claim:
        bounds = _conditions(claim.side_conditions)
        own = own.under(SideConditions(assumed=tuple(bound for bound in bounds if bound not in own.hypotheses)))
    left, right = own.sides
    if right != 0 or not left.is_Add:
        return own
    moved = -sp.Add(*(term for term in left.args if term.could_extract_minus_sign()))
    return own if left + moved == 0 else replace(own, sides=sp.Tuple(left + moved, moved))


def _argument(notation: Notation, node: Proof) -> Iterator[Element]:
    """The proof of the claim of ``node``, which the reader has just seen."""
    if isinstance(node, Argument):
        yield from justify(notation, node, is_stated=True)
        yield from by_continuity(node)
        return
    claim = _as_shown(node.claim) if isinstance(node.claim, Identity) else None
    if claim is None or isinstance(node, Vacuous) or not all(isinstance(side, sp.Expr) for side in claim.sides):
        yield from write_outline(notation, outline(node))
    elif (argument := argue(claim)) is not None:
        yield from justify(notation, argument, is_stated=True)
        yield from by_continuity(argument)
    elif lines := _for_short_sums(notation, claim) or _for_one_sum(notation, claim, induction=False):
        yield from lines
    else:
        yield from write_outline(notation, outline(argue_by_residues(claim) or node))


def _for_short_sums(notation: Notation, claim: Identity) -> list[Element] | None:
    """The argument for a claim whose sums and products have a few terms each, if there is one."""
    try:
        written = claim.about(expand_indices(write_out_sums(side, _WRITTEN_OUT)) for side in claim.sides)
    except UndefinedTermError:
        return None
    if not claim.sides.has(*RANGED) or written.sides.has(*RANGED):
        return None
    left, right = written.sides
    if left == right:
        return [say("Written out term by term, both sides are ", left, ".")]
    if (argument := argue(written)) is None:
        return None
    opening: list[Element] = [say("Written out term by term, that is"), Equation((left, right), written.hypotheses)]
    return [*opening, *justify(notation, argument, is_stated=True)]


def _for_one_sum(notation: Notation, claim: Identity, *, induction: bool) -> list[Element] | None:
    """The short argument for a claim that gives the value of one sum, if there is one."""
    terms = [term.as_coeff_Mul() for term in sp.Add.make_args(claim.difference) if term.has(*RANGED)]
    if (
        len(terms) != 1
        or not isinstance(terms[0][1], sp.Sum)
        or len(claim.sides.atoms(sp.Sum)) > len(terms[0][1].limits)
    ):
        return None
    ((weight, total),) = terms
    is_solved = total in claim.sides.args
    formula = claim.sides[claim.sides[0] == total] if is_solved else -(claim.difference - weight * total) / weight
    if formula.has(*RANGED):
        return None
    conditions = (*claim.hypotheses, *claim.domain.relations())
    for everywhere in (False, True):
        node = argue_sum(total, formula, conditions, induction=induction, everywhere=everywhere)
        if node is not None and _is_implied(node.claim.hypotheses, claim):
            opening: list[Element] = [say("The claim says that"), Equation((total, formula), claim.hypotheses)]
            return [*([] if is_solved else opening), *write_sum_argument(notation, node)]
    return None


def _is_implied(relations: Iterable[sp.Basic], claim: Identity) -> bool:
    """Whether the hypotheses of ``claim`` plainly give all the ``relations``."""
    by_name = {symbol.name: symbol for symbol in claim.sides.free_symbols if symbol.is_Symbol}
    for given in relations:
        relation = given.xreplace({own: by_name.get(own.name, own) for own in given.free_symbols})
        if relation in claim.hypotheses or relation is sp.true:
            continue
        bounds = as_bounds(relation, claim.domain.variables) if relation.free_symbols <= set(claim.variables) else None
        ends = (end for interval in claim.intervals for end in interval.conditions())
        if bounds is None or not all(map(claim.domain.where(*ends).implies, bounds)):
            return False
    return True


def _closed_forms(notation: Notation, node: ClosedForms) -> Iterator[Element]:
    """Each sum with its value and the proof of that."""
    notation = notation.within(node.sums[0].ring, tuple(node.claim.variables))
    for proof in node.sums:
        yield from _closed_form(notation, proof, in_own_symbols(node.claim).domain.relations())


def _closed_form(notation: Notation, proof: Evaluation, bounds: Iterable[sp.Basic] = ()) -> Iterator[Element]:
    """The prover counts its variables from their bounds, and the reader does not."""
    total, formula = (expand_indices(as_written(side)) for side in (proof.claim.left, proof.claim.formula))
    relations = [*(bound for bound in bounds if total.has(*bound.free_symbols)), *proof.claim.hypotheses]
    where = [relation for relation in dict.fromkeys(map(as_written, relations)) if relation is not sp.true]
    yield say("We show that")
    yield Equation((total, notation.expr(proof.value)), tuple(where))
    if isinstance(total, sp.Sum) and (argument := argue_sum(total, formula, where, everywhere=True)) is not None:
        yield from write_sum_argument(notation, argument)
        return
    for element in as_proof(write_steps(notation, list(steps_of(proof)))):
        yield with_formulas(element, notation.as_written)


def _conditions(side_conditions: SideConditions) -> list[sp.Basic]:
    """The relations that a step of the order bound needs, in the user's symbols."""
    bounds = tuple(as_written(bound) for bound in side_conditions.bounds if not bound.is_nonnegative)
    others = map(as_written, [*side_conditions.assumed, *side_conditions.convergence])
    return [*conditions_of(SideConditions(bounds)), *others]


def _vanishing(notation: Notation, node: Vanishing) -> Iterator[Element]:
    difference = notation.as_written(node.claim.sides[0])
    if difference == 0:
        yield say("The two sides are the same.")
        return
    yield from definitions(notation, difference)
    for sequence, _ in node.uses:
        if sequence.solution.has_preperiod:
            yield from define_two_sided_extension(notation, sequence)
    steps = [*periods_modulo(notation, difference), *into_windows(notation, node.uses)]
    yield from steps
    where = _conditions(node.claim.side_conditions)
    if notation.expr(node.value) == 0:
        yield say(
            "With that, the difference of the sides is" if steps else "Multiplied out, the difference of the sides is"
        )
        yield equal(difference, sp.S.Zero, where=where)
        return
    variables = [v for v in node.claim.variables if moves(notation, node.value, v)]
    values = Difference(notation, notation.label("DEHQ"), tuple(map(notation.own_symbol, variables)))
    if where:
        yield say("Put")
        yield define_label(values.call, notation.expr(node.value))
    yield say("The difference of the sides is")
    if where:
        yield equal(difference, values.call, where=where)
    else:
        yield define_label(values.call, difference, notation.expr(node.value))
    try:
        yield from values.vanish(node.value, variables)
    except UnsupportedError:
        yield say("What remains is free of the variables, and is 0 by the relations between the constants in it.")
