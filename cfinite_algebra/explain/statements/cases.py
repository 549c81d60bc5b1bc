"""The wording of cases, of the steps within one, and of tables of values."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

import sympy as sp

from ...algebra import enclosure
from ...algebra.expressions import rational_expr
from ...domains.intervals import IntegerInterval
from ...domains.sets import Cone, Domain
from ...errors import UndefinedTermError
from ...proof.propositions import OPERATIONS, Proposition, as_sympy
from ...prover.statements.claims import Predicate, ValueProof
from ...prover.statements.comparisons import LinearAtom, ZeroDenominator
from ...prover.statements.decision import Congruences, Conjunction
from ...prover.statements.periodic import ConstantPart, ConstantResidue, Cycle, OnePeriod, TableOfValues
from ...prover.statements.reduction import Reduction, UndefinedAtom
from ...prover.statements.search import ByCases, DecidedCase
from ...prover.statements.values import PointEvaluator
from ...ring.ring import Ring
from ..document.blocks import Element, Phrase, Table, and_list, comma_list, comma_phrases, first_of, left_out, say
from ..identities.outline import Aside, Outline, SubCase, outline
from ..notation import Notation
from ..roots.binet import write_polynomial
from .phrases import in_words, is_integer_polynomial, joined_clauses, range_of, result_of, show

#: An abridged table or list of remainders has so many entries.
_ROWS, _REMAINDERS = 14, 30


@outline.register
def _conjunction(node: Conjunction) -> Outline:
    for place, part in enumerate(node.parts):
        yield say("Next, we show that " if place else "First we show that ", *result_of(part), ".")
        yield from outline(part)


@outline.register
def _congruences(node: Congruences) -> Outline:
    yield say("Two numbers have the same remainder if and only if their difference has the remainder 0. So the claim ",
              "says that ", *result_of(node.rest), ".")  # fmt: skip
    yield from outline(node.rest)


@outline.register
def _by_cases(node: ByCases) -> Outline:
    cases = _with_joined_tables(node.cases)
    images = sp.Tuple(*(image for case in cases for image in case.cone.images.values()))
    if new := list(sp.ordered(images.free_symbols - set(node.claim.variables))):
        yield say("In what follows, ", *and_list(new), " is an integer." if len(new) == 1 else " are integers.")
    for case in cases:
        yield SubCase(partial(_one_case, case))


def _with_joined_tables(cases: tuple[DecidedCase, ...]) -> list[DecidedCase]:
    """The ``cases``, with one table for those that follow one another in the same variable."""
    joined: list[DecidedCase] = []
    for case in cases:
        place = next((i for i, earlier in enumerate(joined) if _is_continued(earlier, case)), None)
        if place is None:
            joined.append(case)
            continue
        (first,), (second,) = joined[place].cone.box.intervals, case.cone.box.intervals
        box = Domain.box([IntegerInterval(first.name, first.least, second.most, 1)])
        table = TableOfValues(Predicate(case.proof.claim.formula, box))
        joined[place] = DecidedCase(Cone(case.cone.images, box), table)
    return joined


def _is_continued(earlier: DecidedCase, later: DecidedCase) -> bool:
    pair = earlier.proof, later.proof
    if not all(isinstance(own, TableOfValues) and own.claim.variables and own.claim.truths == (True,) for own in pair):
        return False
    first, second = (own.claim.interval for own in pair)
    is_alike = earlier.cone.images == later.cone.images and len(later.cone.box.variables) == 1
    return is_alike and first.most == second.origin - 1


def _one_case(case: DecidedCase) -> Outline:
    cone, claim = case.cone, case.proof.claim
    bounded = [_interval_in_words(interval) for interval in cone.box.intervals if interval.conditions()]
    where = comma_phrases([*((equation,) for equation in cone.equations()), *bounded])
    if claim.truths == (None,):
        yield say("For ", *where, ", a side is undefined, so nothing is claimed.")
    elif isinstance(case.proof, TableOfValues) and not cone.equations():
        yield from outline(case.proof)
    else:
        items = list(outline(case.proof))
        restated = [", the claim says that ", *in_words(claim.formula)] if cone.equations() else []
        if items:
            yield say("For ", *where, *restated, ".") if restated else say("Now let ", *where, ".")
        else:
            yield say("For ", *where, *restated, ", which is true." if restated else ", the claim is plainly true.")
        yield from items


def _interval_in_words(interval: IntegerInterval) -> tuple[Phrase, ...]:
    if interval.least is not None and interval.least == interval.most:
        return (sp.Eq(interval.name, interval.least, evaluate=False),)
    if interval.least is not None and interval.most is not None:
        least, most = sp.Integer(interval.least), sp.Integer(interval.most)
        return sp.Ge(interval.name, least, evaluate=False), " and ", sp.Le(interval.name, most, evaluate=False)
    return interval.phrase()


@outline.register
def _reduction(node: Reduction) -> Outline:
    plain: list[list[Phrase]] = []
    for step in node.steps:
        items = list(outline(step))
        if not items:
            plain.append(result_of(step))
            continue
        yield from [say("Here ", *joined_clauses(plain), ".")] if plain else []
        plain = []
        if not isinstance(step, ValueProof) or {step.part, step.value} != set(node.claim.formula.operands):
            yield say("We show that ", *result_of(step), ".")
        yield from items
    plain = [clause for clause in plain if not node.claim.formula.is_atomic or len(node.steps) == 1]
    yield from [say("Here ", *joined_clauses(plain), ".")] if plain else []
    if node.rest is not None:
        if items := list(outline(node.rest)):
            yield say("It remains to show that ", *result_of(node.rest), ".")
            yield from items
    elif not node.claim.formula.is_atomic:
        yield say("That makes the claim true." if node.claim.truths == (True,) else "That decides it.")


@outline.register(LinearAtom)
@outline.register(ConstantPart)
@outline.register(UndefinedAtom)
def _plain_to_see(node: LinearAtom | ConstantPart | UndefinedAtom) -> Outline:
    yield from ()


@outline.register
def _zero_denominator(node: ZeroDenominator) -> Outline:
    yield from show(node.is_zero, "It divides by 0, since ")


@outline.register
def _table_of_values(node: TableOfValues) -> Outline:
    claim = node.claim
    if claim.variables:
        yield Aside(Ring(), partial(_write_table, claim))
    elif gaps := [atom.gap for atom in claim.formula.leaves() if _is_hard_to_compare(atom)]:
        yield Aside(Ring(), lambda _: (say(gap, " is about ", enclosure.approximate(gap), ".") for gap in gaps))


def _is_hard_to_compare(atom: Proposition) -> bool:
    if atom.kind not in ("<", "<=", ">", ">=") or atom.has(*OPERATIONS, sp.Sum):
        return False
    return not atom.gap.is_Rational and enclosure.approximate(atom.gap) is not None


def _write_table(claim: Predicate, notation: Notation) -> Iterator[Element]:
    """The values of the sides of all atoms at each point."""
    n, places = claim.interval.name, claim.interval.values()
    assert places is not None
    sides = list(
        dict.fromkeys(own for atom in claim.formula.leaves() for own in atom.operands if own.has(n) and own != n)
    )
    evaluator = PointEvaluator()
    shown, hidden = first_of(places, notation.most and _ROWS)
    where = [" at ", sp.Eq(n, places[0], evaluate=False)] if len(places) == 1 else range_of(claim)
    if not sides:
        yield say("The claim is plainly true", *where, ".")
        return
    rows = [(sp.Integer(place), *(_cell(evaluator, side, {n: place}) for side in sides)) for place in shown]
    if len(places) == 1:
        values = comma_phrases((as_sympy(side), " is ", cell) for side, cell in zip(sides, rows[0][1:], strict=True))
        ending = ", but the other parts make the claim true." if "undefined" in rows[0] else ", as claimed."
        yield say("At ", *where[1:], ", ", *values, ending if claim.truths == (True,) else ".")
        return
    yield say("The values", *where, " are checked one by one:")
    yield Table((n, *map(as_sympy, sides)), tuple(rows))
    yield from left_out(hidden, "values")


def _cell(evaluator: PointEvaluator, side: sp.Expr, point: dict[sp.Symbol, int]) -> Phrase:
    try:
        return evaluator.field.to_expr(evaluator.value(side, point))
    except UndefinedTermError:
        return "undefined"


@outline.register
def _constant_residue(node: ConstantResidue) -> Outline:
    return outline(node.table)


@outline.register
def _one_period(node: OnePeriod) -> Outline:
    cycles = [cycle for cycle in node.cycles if not _is_plainly_integer(cycle)]
    distinct = {(cycle.source.argument, cycle.source.modulus): cycle for cycle in cycles}
    for cycle in distinct.values():
        if not _is_linear(cycle):
            yield Aside(cycle.sequence.ring, partial(_write_cycle, node.claim.interval, cycle))
    if node.period > 1:
        yield Aside(Ring(), partial(_write_period, node, list(distinct.values())))


def _is_linear(cycle: Cycle) -> bool:
    """Whether it has the remainders of a·n + b, whose period every reader knows."""
    weights = cycle.source.argument.as_coefficients_dict()
    return all(c.is_Integer and part.is_Atom for part, c in weights.items()) and bool(cycle.source.modulus.is_Integer)


def _is_plainly_integer(cycle: Cycle) -> bool:
    return cycle.source.modulus == 1 and is_integer_polynomial(cycle.source.argument)


def _write_cycle(interval: IntegerInterval, cycle: Cycle, notation: Notation) -> Iterator[Element]:
    """Why the argument of ``cycle`` has its remainders."""
    argument, modulus, order = cycle.source.argument, cycle.source.modulus, cycle.sequence.minimal.degree()
    residues = [rational_expr(residue) for residue in cycle.residues]
    start = sp.Eq(interval.name, interval.origin, evaluate=False)
    if not order:
        yield say("By the recurrences, ", argument, " is 0.")
        return
    others = "all later terms" if interval.least is not None else "all other terms"
    ends = "" if interval.least is not None else " and ends in 1 or -1"
    yield say(
        "The sequence ", argument, " has the characteristic polynomial ",
        write_polynomial(notation, cycle.sequence.minimal), f", which has integer coefficients{ends}.",
    )  # fmt: skip
    first = [notation.coefficient(value) for value in cycle.first]
    if residues == [0]:
        kind = ["an integer" if order == 1 else "integers"]
        kind = kind if modulus == 1 else ["a multiple of " if order == 1 else "multiples of ", modulus]
        yield say(
            "From ", start, " on it begins with ", *comma_list(first, notation.most), ", which ",
            "is " if order == 1 else "are ", *kind, f". By induction, so are {others}.",
        )  # fmt: skip
        return
    if len(residues) == 1:
        yield say(
            "From ", start, " on it begins with ", *comma_list(first, notation.most), ", with the remainder ",
            residues[0], " modulo ", modulus, f". The recurrence keeps that remainder, so {others} have it too.",
        )  # fmt: skip
        return
    again = [residues[place % len(residues)] for place in range(order)]
    yield say(
        "So modulo ", modulus, ", ", "each term fixes" if order == 1 else f"any {order} consecutive terms fix",
        f" {others}. From ", start, " on the remainders are ", *comma_list(residues, notation.most and _REMAINDERS),
        ", and then ", *comma_list(again, notation.most), f" as at first. So they have the period {len(residues)}.",
    )  # fmt: skip


def _write_period(node: OnePeriod, cycles: list[Cycle], notation: Notation) -> Iterator[Element]:
    """That the statement has its truth values all through one period."""
    interval, truths, period = node.claim.interval, node.claim.truths, node.period
    if len(cycles) == 1 and len(truths) == 1 and not cycles[0].source.argument.is_polynomial():
        yield say("For each of these remainders, ", *result_of(node), ".")
        return
    yield say("So it is enough to look at ", sp.Integer(period), " consecutive values of ", interval.name, ":")
    shown, hidden = first_of(range(period), notation.most and _ROWS)
    header = (sp.Mod(own.source.argument, own.source.modulus, evaluate=False) for own in cycles)
    remainders = [[rational_expr(own.residues[place % len(own.residues)]) for own in cycles] for place in shown]
    rows = tuple((sp.Integer(interval.origin + place), *row) for place, row in zip(shown, remainders, strict=True))
    yield Table((interval.name, *header), rows)
    yield from left_out(hidden, "values")
    yield say("In each row, ", *result_of(node), ".")
