"""The wording of the short arguments that a sum equals a formula."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from functools import singledispatch

import sympy as sp

from ...arguments.argument import Argument
from ...arguments.rewriting import RewrittenSides
from ...arguments.shortest import ClearedDenominator
from ...arguments.sum_binet import BinetAndBinomialTheorem
from ...arguments.sum_binomial import BinomialTheorem, PascalInduction
from ...arguments.sum_claims import AddedTerms, EqualTerms, SumArgument, SumIdentity, value_at
from ...arguments.sum_recurrence import ByRecurrence, RecurrenceOfSum, SharedRecurrence, StrongInduction, SumInduction
from ...arguments.sum_telescoping import TelescopingSum
from ...arguments.sums import InnerSumFirst, LimitOfPartialSums
from ...domains import indices
from ...domains.terms import TERMS, with_index
from ...expressions.binding import index_of
from ...sums.rules.series import RootTest
from ..definitions import definitions
from ..document.blocks import (
    Element,
    Equation,
    Label,
    Phrase,
    and_list,
    define_label,
    equal,
    hold_number,
    in_order,
    inline,
    is_trivial,
    minus,
    over,
    say,
    times,
)
from ..identities.short_proofs import as_fraction, justify
from ..notation import Notation
from ..roots.limits import why_limit
from ..roots.poles import why_no_pole
from ..roots.signs import roots_of_summand
from .binet_row import write_binet_row


def write_sum_argument(notation: Notation, node: SumArgument) -> Iterator[Element]:
    """The lines that prove the claim of ``node``, which the reader has just seen."""
    return _write(node, notation)


@singledispatch
def _write(node: SumArgument, notation: Notation) -> Iterator[Element]:
    raise NotImplementedError(f"no wording is registered for the rule {type(node).__name__}")


def _equation(left: sp.Basic, right: sp.Basic) -> sp.Basic:
    return sp.Eq(left, right, evaluate=False)


def _stated(claim: SumIdentity) -> Equation:
    return Equation((claim.total, as_fraction(claim.formula)), claim.conditions)


def _with_terms_held(expr: sp.Expr, symbol: sp.Symbol, place: sp.Expr) -> sp.Expr:
    """``expr`` with ``place`` for ``symbol``. A term stays one, so that a reader sees F(2) before its value."""
    terms = [term for term in expr.atoms(*TERMS) if index_of(term).has(symbol)]
    held = {term: with_index(term, hold_number(indices.at(index_of(term), symbol, place))) for term in terms}
    return value_at(expr.xreplace(held), symbol, place)


def _term_at(summand: sp.Expr, j: sp.Symbol, place: sp.Expr) -> sp.Expr:
    """The ``summand`` at ``place``, with its terms held. Those whose index falls come last, as in L(1)·L(0)."""
    factors = [factor for factor in sp.Mul.make_args(summand) if isinstance(factor, TERMS)]
    falling = [term for term in factors if index_of(term).coeff(j).is_negative]
    if len(factors) < 2 or not falling:
        return _with_terms_held(summand, j, place)
    return times(*(_with_terms_held(part, j, place) for part in (summand / sp.Mul(*falling), *falling)))


def _added(terms: Iterable[sp.Expr]) -> sp.Expr:
    """The sum of the ``terms`` in their order. One with a common denominator is written as a fraction."""
    return in_order(map(as_fraction, terms))


def _difference(left: sp.Expr, right: sp.Expr) -> sp.Expr:
    return _added([left, minus(as_fraction(right))])


def _finish(
    notation: Notation, sides: Sequence[sp.Expr], argument: Argument | None, last: sp.Expr
) -> Iterator[Element]:
    """One chain, through the ``sides`` to the ``last``. Its final link is evident, or else it is the ``argument``.

    That may be about two sides without the terms that they share. If it is a chain itself, it becomes part of this one.
    """
    rewritten = argument.rest if isinstance(argument, ClearedDenominator) else argument
    shown = as_fraction(last)
    if argument is None:
        yield equal(*sides, shown)
    elif isinstance(rewritten, RewrittenSides):
        shared = last - argument.claim.sides[1]
        links = [link if shared else as_fraction(link) for link in rewritten.chain[1:-1]]
        if isinstance(argument, ClearedDenominator):
            links = [over(link + argument.cancelled, argument.denominator) for link in rewritten.chain]
        yield equal(*sides, *(_added([*sp.Add.make_args(link), shared]) if shared else link for link in links), shown)
        if used := [_equation(term, value) for term, value in rewritten.replacements.items()]:
            count = len({with_index(term, notation.index) for term in rewritten.replacements})
            yield say(f"Here we used the recurrence{'s' * (count > 1)}: ", *and_list(used), ".")
    else:
        yield equal(*sides, shown)
        if notation.is_new(("stated", argument.claim.sides)):
            yield say("The last step follows from an identity.")
            yield from justify(notation, rewritten or argument)
        else:
            yield say("The last step follows from the identity above.")


def _identity_first(notation: Notation, argument: Argument | None) -> Iterator[Element]:
    """State and prove what the last link of a later chain rests on, unless it becomes part of that chain."""
    identity = argument.rest if isinstance(argument, ClearedDenominator) else argument
    if argument is None or identity is None or isinstance(identity, RewrittenSides):
        return
    notation.is_new(("stated", argument.claim.sides))
    yield from justify(notation, identity, opening="We first prove the identity")
    yield say("Now we turn to the sum.")


# A few terms, and telescoping.


@_write.register
def _added_terms(node: AddedTerms, notation: Notation) -> Iterator[Element]:
    yield say(
        "We add the terms:" if len(node.terms) > 1 else "The sum has one term:" if node.terms else "The sum is empty:"
    )
    yield from _finish(notation, _written_out(node), node.addition, node.claim.formula)


def _written_out(node: AddedTerms) -> list[sp.Expr]:
    """The sum, its terms, their values and their total."""
    claim, j = node.claim, node.claim.sum_range.variable
    terms = [_term_at(sign * claim.summand, j, place) for sign, place in claim.sum_range.places()]
    return [claim.total, _added(terms), _added(node.terms), sp.Add(*node.terms)]


@_write.register
def _equal_terms(node: EqualTerms, notation: Notation) -> Iterator[Element]:
    claim, count = node.claim, node.claim.sum_range.terms
    counted: list[Phrase] = ["The number of terms is ", count, ", and each is ", claim.summand, ". So"]
    yield say("No term differs from 0:") if claim.summand == 0 else say(*counted)
    yield from _finish(notation, [claim.total, times(count, claim.summand)], node.product, claim.formula)


@_write.register
def _telescoping_sum(node: TelescopingSum, notation: Notation) -> Iterator[Element]:
    claim, (j, lower, upper) = node.claim, node.claim.sum_range
    label, function, top = notation.label("TYZU"), node.antidifference, indices.expand(upper + 1)
    yield from definitions(notation, function)
    yield from _identity_first(notation, node.difference)
    yield say("Put")
    yield define_label(label(j), function)
    yield say("Then")
    change = [_difference(label(j + 1), label(j)), _difference(value_at(function, j, j + 1), function)]
    yield from _finish(notation, change, node.difference, claim.summand)
    yield say("So the sum telescopes:" if claim.is_forward else "So the sum telescopes, even with reversed limits:")
    ends = [_difference(label(top), label(lower))]
    ends.append(_difference(_with_terms_held(function, j, top), _with_terms_held(function, j, lower)))
    if node.ends is not None or upper.is_number:
        ends.append(_difference(node.at_upper, node.at_lower))
    yield from _finish(notation, [claim.total, *ends], node.ends, claim.formula)


# The recurrence of a sum: shared with the formula, or as an induction.


@_write.register
def _shared_recurrence(node: SharedRecurrence, notation: Notation) -> Iterator[Element]:
    n, order = node.recurrence.symbol, node.recurrence.order
    s, r = _name_sides(notation)
    yield from _recurrence_of_sides(notation, node, s, r)
    first = "first value" if order == 1 else f"first {order} values"
    yield say("So ", s(n), " and ", r(n), f" obey the same recurrence, and it is enough to compare their {first}.")
    yield from _base_cases(notation, node)
    if not node.claim.is_forward:
        yield say("The recurrence holds for reversed limits too, and runs backwards. That covers all smaller ", n, ".")


@_write.register
def _strong_induction(node: StrongInduction, notation: Notation) -> Iterator[Element]:
    recurrence, n, order = node.recurrence, node.recurrence.symbol, node.recurrence.order
    s, r = _name_sides(notation)
    statement = notation.label("PQHA")
    yield say("The summand depends on ", n, ", so we first find a recurrence.")
    yield from _recurrence_of_sides(notation, node, s, r)
    kind = "induction" if order == 1 else "strong induction"
    yield say(f"Now we use {kind} on ", n, ". Let ", statement(n), " be the statement ", _equation(s(n), r(n)), ".")
    yield from _base_cases(notation, node, "Base case. " if order == 1 else "Base cases. ")
    yield _hypothesis(statement, n, node.start, order)
    yield say("Induction step. By the two recurrences and the hypothesis,")
    yield equal(s(n + order), _predicted(recurrence, s), _predicted(recurrence, r), r(n + order))
    yield _conclusion(statement, n, node.start, order)


def _recurrence_of_sides(notation: Notation, node: SharedRecurrence, s: Label, r: Label) -> Iterator[Element]:
    """Name the two sides, and show that both obey the recurrence."""
    claim, recurrence, n = node.claim, node.recurrence, node.recurrence.symbol
    yield from _identity_first(notation, node.steps[0])
    yield say("Call the two sides")
    yield define_label(s(n), claim.total)
    yield define_label(r(n), claim.formula)
    yield from _recurrence_of_sum(notation, node, s)
    first, *others = node.steps
    terms = [times(c, as_fraction(value_at(claim.formula, n, n + i))) for i, c in enumerate(recurrence.coefficients)]
    yield say("For the right side we get")
    yield from _finish(notation, [_combination(recurrence, r), _added(reversed(terms))], first, first.claim.sides[1])
    for step in others:
        yield from justify(notation, step)


def _name_sides(notation: Notation) -> tuple[Label, Label]:
    return notation.label("sSuv", subscripted=True), notation.label("rRwz", subscripted=True)


def _combination(recurrence: RecurrenceOfSum, label: Label) -> sp.Expr:
    """The left side of the recurrence, from the latest term down."""
    terms = [times(c, label(recurrence.symbol + shift)) for shift, c in enumerate(recurrence.coefficients)]
    return in_order(reversed(terms))


def _recurrence_of_sum(notation: Notation, node: ByRecurrence, s: Label) -> Iterator[Element]:
    """Why the sum, called ``s``, has its recurrence."""
    recurrence, n, (j, lower, upper) = node.recurrence, node.recurrence.symbol, node.claim.sum_range
    shifted = [times(c, value_at(recurrence.factor, n, n + i)) for i, c in enumerate(recurrence.coefficients)]
    inside = [sp.Le(lower, j, evaluate=False), " and "] * lower.has(n) + [sp.Le(j, upper, evaluate=False)]
    cancel: list[Phrase] = [_combination(recurrence, s), " the terms with ", *inside, " cancel"]
    if recurrence.cancellation is None and recurrence.order == 1:
        ratio = -recurrence.coefficients[0]
        yield say("In ", *cancel, ", since a step in ", n, " multiplies each by ", ratio, ". That leaves")
    elif recurrence.cancellation is None:
        yield say("In ", *cancel, ", since ", _equation(in_order(reversed(shifted)), sp.S.Zero), ". That leaves")
    else:
        yield from justify(notation, recurrence.cancellation, before=[in_order(reversed(shifted))])
        yield say("So in ", *cancel, ". That leaves")
    yield equal(_combination(recurrence, s), _added(_end_terms(node)), recurrence.remainder)


def _end_terms(node: ByRecurrence) -> list[sp.Expr]:
    n, claim = node.recurrence.symbol, node.claim
    return [
        times(weight, _with_terms_held(value_at(claim.summand, n, n + shift), claim.sum_range.variable, place))
        for weight, shift, place in node.recurrence.end_terms
    ]


def _base_cases(notation: Notation, node: ByRecurrence, opening: str = "") -> Iterator[Element]:
    """Both sides at each of the first values."""
    n = node.recurrence.symbol
    for shift, case in enumerate(node.base_cases):
        place = node.start + shift
        left = _written_out(case)
        right = [_with_terms_held(node.claim.formula, n, place), case.claim.formula]
        if case.addition is None:
            right.append(left[-1])
        words: list[Phrase] = ["" if shift else opening, "For ", _equation(n, place), " the left side is "]
        if case.terms:
            words += _inline_chain(left[1:])
        else:
            words.append("the empty sum 0")
        yield say(*words, ", and the right side is ", *_inline_chain(right), ".")
        if case.addition is not None:
            yield say("The two are equal.")
            yield from justify(notation, case.addition)


def _inline_chain(sides: Sequence[sp.Expr]) -> list[Phrase]:
    """The first and the last of equal things, within a sentence."""
    chain = equal(sides[0], sides[-1])
    return [sides[-1]] if is_trivial(chain) else [inline(chain)]


@_write.register
def _sum_induction(node: SumInduction, notation: Notation) -> Iterator[Element]:
    claim, n, statement = node.claim, node.recurrence.symbol, notation.label("PQHA")
    if node.poles is not None:
        yield from why_no_pole(node.poles, notation.within(node.poles.ring, []))
    yield from _identity_first(notation, node.step)
    yield say("We use induction on ", n, ". Let ", statement(n), " be the statement")
    yield Equation((claim.total, as_fraction(claim.formula)))
    yield from _base_cases(notation, node, "Base case. ")
    yield _hypothesis(statement, n, node.start)
    is_last = [term.place for term in node.recurrence.end_terms] == [claim.sum_range.upper + 1]
    change = "Split off the last term" if is_last else "Write out the terms in which the two ranges differ"
    yield say(f"Induction step. {change}, and use the hypothesis:")
    following, added = claim.at(n, n + 1), _end_terms(node)
    sides = [following.total, _added([claim.total, *added]), _added([claim.formula, *added])]
    yield from _finish(notation, sides, node.step, following.formula)
    yield _conclusion(statement, n, node.start)


def _hypothesis(statement: Label, n: sp.Symbol, start: sp.Expr, order: int = 1) -> Element:
    assumed = and_list([statement(n + shift) for shift in range(order)])
    verb = " holds" if order == 1 else " hold"
    return say(
        "Induction hypothesis. Suppose that ", *assumed, verb, " for some ", sp.Ge(n, start, evaluate=False), "."
    )


def _conclusion(statement: Label, n: sp.Symbol, start: sp.Expr, order: int = 1) -> Element:
    return say(
        "That proves ", statement(n + order), ". By induction, ", statement(n), " holds for all ",
        sp.Ge(n, start, evaluate=False), ".",
    )  # fmt: skip


def _predicted(recurrence: RecurrenceOfSum, label: Label) -> sp.Expr:
    """The next term of the sequence ``label`` by the recurrence."""
    earlier = [times(-c, label(recurrence.symbol + shift)) for shift, c in enumerate(recurrence.coefficients[:-1])]
    return _added([*reversed(earlier), recurrence.remainder])


# Rows of Pascal's triangle.


@_write.register
def _binomial_theorem(node: BinomialTheorem, notation: Notation) -> Iterator[Element]:
    claim, (constant, first, second) = node.claim, node.powers
    power = times(constant, sp.Pow(in_order([second, first]), claim.sum_range.upper, evaluate=False))
    yield say("By the binomial theorem,")
    yield from _finish(notation, [claim.total, power], node.ending, claim.formula)


@_write.register
def _binet_and_binomial_theorem(node: BinetAndBinomialTheorem, notation: Notation) -> Iterator[Element]:
    return write_binet_row(notation, node)


@_write.register
def _pascal_induction(node: PascalInduction, notation: Notation) -> Iterator[Element]:
    general, t, (j, _, n) = node.general, node.shift, node.general.sum_range
    statement = notation.label("PQHA")
    free = [t] if node.fixed is None else [t, node.fixed]
    yield from definitions(notation, general.formula)
    yield say(
        "We prove more, by induction on ", n, ". Let ", statement(n), " be the statement that, for ",
        "every integer " if node.fixed is None else "all integers ", *and_list(free), *_shifts_needed(node), ",",
    )  # fmt: skip
    yield Equation((general.total, general.formula))
    first = value_at(node.factor, j, sp.S.Zero)
    right = _inline_chain([value_at(general.formula, n, sp.S.Zero), *([] if node.base else [first])])
    yield say("Base case. For ", _equation(n, 0), " the left side is ", first, ", and the right side is ", *right, ".")
    if node.base is not None:
        yield from justify(notation, node.base)
    yield _hypothesis(statement, n, sp.S.Zero)
    pascal = _equation(sp.binomial(n + 1, j), in_order([sp.binomial(n, j), sp.binomial(n, j - 1)]))
    yield say(
        "Induction step. Split the sum by Pascal's rule ", pascal, ", put ", j + 1, " for ", j,
        " in the second part, and use the hypothesis at ", t, " and ", t + 1, ":",
    )  # fmt: skip
    later = general.at(t, t + 1)
    parts = [in_order([general.total, later.total]), _added([general.formula, later.formula])]
    following = general.at(n, n + 1)
    yield from _finish(notation, [following.total, *parts], node.step, following.formula)
    yield _conclusion(statement, n, sp.S.Zero)
    case = [_equation(t, 0)] + ([] if node.fixed is None else [_equation(node.fixed, n)])
    yield say("With ", *and_list(case), " it says that")
    yield from _finish(notation, [node.claim.total, node.special], node.ending, node.claim.formula)


def _shifts_needed(node: PascalInduction) -> list[Phrase]:
    """The bounds that the induction stays within. Beyond them, a term with parameters may be undefined, as 0⁻¹ is."""
    t, (j, _, n) = node.shift, node.general.sum_range
    if node.factor.free_symbols <= {j, t, node.fixed}:
        return []
    return [" with ", *and_list([t >= 0] if node.fixed is None else [t >= 0, node.fixed >= n + t])]


# Series and nested sums.


@_write.register
def _limit_of_partial_sums(node: LimitOfPartialSums, notation: Notation) -> Iterator[Element]:
    partial, decay = node.partial.claim, node.decay
    last, own = partial.sum_range.upper, notation.within(decay.ring, [])
    yield from definitions(notation, node.tail)
    yield say("We first show that the partial sums are")
    yield Equation((partial.total, partial.formula), tuple(bound for bound in partial.bounds if bound.has(last)))
    yield from _write(node.partial, notation)
    yield say("Now let ", last, " tend to infinity.")
    if isinstance(decay, RootTest):
        yield from roots_of_summand(decay, own)
        yield say(
            "The remainder ", node.tail, " is a combination of powers of the same roots, with polynomials in ", last,
            " as coefficients. As these roots have a modulus below 1, it tends to 0.",
        )  # fmt: skip
    else:
        for limit in decay.tendencies:
            if (quotient := limit.claim.quotient.expr(decay.ring)).has(limit.claim.variable):
                yield from why_limit(limit, own, quotient)
        yield say("So ", node.tail, " tends to 0.")
    yield say("Hence the partial sums tend to ", node.claim.formula, ".")


@_write.register
def _inner_sum_first(node: InnerSumFirst, notation: Notation) -> Iterator[Element]:
    yield from definitions(notation, node.inner.claim.formula)
    yield say("We first show that the inner sum is")
    yield _stated(node.inner.claim)
    yield from _write(node.inner, notation)
    yield say("So it remains to show that")
    yield _stated(node.outer.claim)
    yield from _write(node.outer, notation)
