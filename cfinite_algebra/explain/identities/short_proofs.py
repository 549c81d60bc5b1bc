"""The wording of the short arguments that two expressions without sums are equal."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import singledispatch

import sympy as sp

from ...arguments.argument import Argument
from ...arguments.binet import ALPHA, BETA, GAP, INDEX, BinetArgument, RationalRootsArgument, recurrence_of_term
from ...arguments.periodic import ProductsAsSums, ResidueCases
from ...arguments.recurrences import CommonRecurrence, LinearParts, SpanningProducts
from ...arguments.rewriting import RewrittenSides
from ...arguments.shortest import ClearedDenominator
from ...domains.terms import TERMS, with_index
from ...expressions.term import definitions_in
from ...proof.tree import Proof
from ...prover.claims import Case
from ..definitions import recurrence_with_range
from ..document.arrangement import terms_in_order
from ..document.blocks import (
    Element,
    Equation,
    Label,
    Phrase,
    and_list,
    comma_phrases,
    define_label,
    equal,
    hold_number,
    in_order,
    over,
    say,
    times,
)
from ..notation import Notation
from .evaluation import held_at

_SIDES = ("left", "right")


def justify(
    notation: Notation,
    argument: Argument,
    before: Sequence[sp.Basic] = (),
    after: Sequence[sp.Basic] = (),
    *,
    is_stated: bool = False,
    opening: str = "We show that",
) -> Iterator[Element]:
    """The lines that prove the claim of ``argument``, whose sides equal those ``before`` and ``after`` them.

    If it ``is_stated``, the reader has just seen the claim.
    """
    if isinstance(argument, RewrittenSides):
        if is_stated and not before and not after and len(argument.chain) == 2 and not argument.distant:
            yield _one_step(notation, argument)
        else:
            yield from _chain(argument, before, after)
    elif not notation.is_new(("argument", argument.claim.sides, argument.claim.hypotheses)):
        yield say("That was shown above." if is_stated else "As shown above,")
        yield from [] if is_stated else [equal(*before, *argument.claim.sides, *after)]
    else:
        if not is_stated:
            yield say(opening)
            yield equal(*before, *argument.claim.sides, *after, where=_needed_range(argument))
        yield from _write(argument, notation)


def _needed_range(argument: Argument) -> tuple[sp.Basic, ...]:
    """The hypotheses, if a recurrence has a preperiod. Otherwise the argument is right at all integers."""
    is_one_sided = any(
        len(own.initial) > len(own.signature) or own.signature[-1] == 0 for own in definitions_in(argument.claim.sides)
    )
    return argument.claim.hypotheses if is_one_sided else ()


def _equation(left: sp.Basic, right: sp.Basic) -> sp.Basic:
    return sp.Eq(left, right, evaluate=False)


def _reason(node: RewrittenSides) -> list[Phrase]:
    """As in "the recurrence, which gives F(n + 3) = 2F(n + 1) + F(n)"."""
    sequences = {with_index(term, sp.Symbol("i")) for term in node.replacements}
    words: list[Phrase] = ["the recurrence" if len(sequences) == 1 else "the recurrences"]
    is_first_link = len(node.distant) == 1 and all(
        tuple(node.chain[:2]) == (term, node.replacements[term]) for term in node.distant
    )
    if node.distant and not is_first_link:
        words += [", which gives " if len(sequences) == 1 else ", which give "]
        words += and_list([_equation(term, node.replacements[term]) for term in node.distant])
    return words


def _one_step(notation: Notation, node: RewrittenSides) -> Element:
    """Why a claim that the reader has just seen holds, if one step leads from one side to the other."""
    if not node.replacements:
        is_same = node.chain[0] == node.chain[1]
        return say("The two sides are the same." if is_same else "Multiplied out, the two sides are the same.")
    words = ["That follows from ", *_reason(node)]
    sequences = {with_index(term, sp.Symbol("i")) for term in node.replacements}
    if len(sequences) == 1 and len(own := definitions_in(*sequences)) == 1:
        words += [" ", *recurrence_with_range(notation, own[0])]
    if [set(pair) for pair in node.replacements.items()] != [set(node.claim.sides)]:
        words += [", by which ", *and_list([_equation(*pair) for pair in node.replacements.items()])]
    return say(*words, ".")


def _chain(node: RewrittenSides, before: Sequence[sp.Basic], after: Sequence[sp.Basic]) -> Iterator[Element]:
    yield say("By ", *_reason(node), ",") if node.replacements else say("Multiplying out gives")
    yield equal(*before, *node.chain, *after, where=_needed_range(node))


@singledispatch
def _write(node: Proof, notation: Notation) -> Iterator[Element]:
    """The proof of a claim that the reader has just seen."""
    raise NotImplementedError(f"no wording is registered for the rule {type(node).__name__}")


@_write.register
def _cleared_denominator(node: ClearedDenominator, notation: Notation) -> Iterator[Element]:
    yield say("Multiplied by ", node.denominator, ", the claim reduces to")
    yield Equation(tuple(node.rest.claim.sides), _needed_range(node.rest))
    yield from justify(notation, node.rest, is_stated=True)


# Periodic functions.


@_write.register
def _residue_classes(node: ResidueCases, notation: Notation) -> Iterator[Element]:
    (quotient,) = node.places[0].free_symbols
    yield say("Write ", node.variable, " as one of ", *and_list(node.places), ", with an integer ", quotient, ".")
    for place, case in zip(node.places, node.cases, strict=True):
        yield say("For ", _equation(node.variable, place), " the claim is")
        yield Equation(tuple(case.claim.sides))
        yield from justify(notation, case, is_stated=True)


@_write.register
def _products_as_sums(node: ProductsAsSums, notation: Notation) -> Iterator[Element]:
    if node.denominator != 1:
        yield say("Multiplied by ", node.denominator, ", the claim is")
        yield Equation(node.cleared)
    yield say("By the product-to-sum formulas, both sides are ", node.total, ".")


# A recurrence and its first values.


@_write.register
def _common_recurrence(node: CommonRecurrence, notation: Notation) -> Iterator[Element]:
    variable, count = node.variable, len(node.signature)
    linear = {place: reason.parts for place, reason in enumerate(node.reasons) if isinstance(reason, LinearParts)}
    if len(linear) == 2:
        parts = list(dict.fromkeys([*linear[0], *linear[1]]))
        yield say(
            "As functions of ", variable, ", both sides are ", *_combinations(parts, plural=True),
            ", which obey ", *_recurrence_name(notation, node, parts), ". So ", *_enough(node),
        )  # fmt: skip
    elif len(node.functions) == 1:
        yield from _recurrences(notation, node, _labels(notation, node))
        yield say("So ", *_enough(node))
    elif linear:
        (other,) = linear
        parts = list(linear[other])
        label, step = notation.label("dehg", subscripted=True), node.reasons[1 - other]
        assert isinstance(step, RewrittenSides)
        yield say(f"Call the {_SIDES[1 - other]} side ", label(variable), ":")
        yield define_label(label(variable), node.functions[1 - other])
        yield from _chain(step, [label(variable + count)], [_combined(node, label)])
        is_plain = parts in ([], [node.functions[other]]) or not node.functions[other].has(variable)
        why = [] if is_plain else [", as it is ", *_combinations(parts, plural=False)]
        yield say(f"The {_SIDES[other]} side obeys the same recurrence", *why, ". So ", *_enough(node))
    else:
        yield from _recurrences(notation, node, _labels(notation, node))
        yield say("Both sides obey the same recurrence, so ", *_enough(node))
    yield from _cases(notation, node, node.cases)


def _enough(node: CommonRecurrence | SpanningProducts) -> list[Phrase]:
    """The end of a sentence that names the first values."""
    first, *others = (case.values[node.variable] for case in node.cases)
    count = f"the {len(node.cases)} consecutive values " if others else ""
    end = ":" if _are_evaluations(node, node.cases) else "."
    return [f"it is enough to check the claim at {count}", _equation(node.variable, first), *_further(others), end]


def _are_evaluations(node: Argument, cases: Sequence[Case]) -> bool:
    return len(node.claim.variables) == 1 and all(isinstance(case.proof, RewrittenSides) for case in cases)


def _combinations(parts: Sequence[sp.Expr], *, plural: bool) -> list[Phrase]:
    if set(parts) <= {sp.S.One}:
        return ["constant"]
    if len(parts) == 1:
        return ["multiples of " if plural else "a multiple of ", *parts]
    return ["linear combinations of " if plural else "a linear combination of ", *and_list(parts)]


def _recurrence_name(notation: Notation, node: CommonRecurrence, parts: Sequence[sp.Expr]) -> list[Phrase]:
    x, order = notation.unknown, len(node.signature)
    for part in parts:
        if isinstance(part, TERMS) and recurrence_of_term(part)[0] == node.signature:
            return ["the recurrence of ", with_index(part, node.variable)]
    polynomial = in_order([x**order, *(-c * x ** (order - lag) for lag, c in enumerate(node.signature, 1))])
    factors = sp.factor(sp.Add(*polynomial.args))
    return ["the recurrence with the characteristic polynomial ", polynomial if factors.is_Add else factors]


def _labels(notation: Notation, node: CommonRecurrence) -> list[Label]:
    """Names for the two sides, or for their difference."""
    letters = ["dehg"] if len(node.functions) == 1 else ["uabf", "vwcg"]
    return [notation.label(choices, subscripted=True) for choices in letters]


def _combined(node: CommonRecurrence, label: Label) -> sp.Expr:
    """The right side of the recurrence."""
    top = node.variable + len(node.signature)
    return in_order(times(c, label(top - lag)) for lag, c in enumerate(node.signature, 1))


def _recurrences(notation: Notation, node: CommonRecurrence, labels: list[Label]) -> Iterator[Element]:
    """Name the functions, and show that each obeys the recurrence."""
    variable, where = node.variable, _needed_range(node)
    scope = [", as functions of ", variable] if len(node.claim.variables) > 1 else []
    if len(labels) == 1:
        yield say("Consider the difference of the sides", *[", as a function of ", variable] * bool(scope), ":")
    else:
        yield say("Give the two sides names", *scope, ":")
    for label, function in zip(labels, node.functions, strict=True):
        yield define_label(label(variable), function)
    for label, reason in zip(labels, node.reasons, strict=True):
        top, combined = label(variable + len(node.signature)), _combined(node, label)
        if isinstance(reason, RewrittenSides):
            yield from _chain(reason, [top], [combined])
        elif (
            len(reason.parts) == 1
            and isinstance(reason.parts[0], TERMS)
            and recurrence_of_term(reason.parts[0])[0] == node.signature
        ):
            yield say("By the recurrence,")
            yield equal(top, combined, where=where)
        elif len(node.signature) == 1 and not any(part.has(*TERMS) for part in reason.parts):
            yield say("From its formula,")
            yield equal(top, combined, where=where)
        else:
            words = _combinations(reason.parts, plural=False)
            which = ", which obeys " if len(reason.parts) == 1 else ", each of which obeys "
            words += [which, *_recurrence_name(notation, node, reason.parts)]
            yield say("As ", label(variable), " is ", *words, ", we have")
            yield equal(top, combined, where=where)


@_write.register
def _spanning_products(node: SpanningProducts, notation: Notation) -> Iterator[Element]:
    variable, count = node.variable, len(node.products)
    yield say(
        "By the recurrences, both sides are ", *_combinations(node.products, plural=True),
        ", with coefficients free of ", variable, ". Putting ", variable + 1, " for ", variable,
        f" is an invertible linear map of their span, whose dimension is at most {count}. ",
        f"By the Cayley-Hamilton theorem, both sides obey one recurrence of order at most {count}. So ",
        *_enough(node),
    )  # fmt: skip
    yield from _cases(notation, node, node.cases)


def _cases(notation: Notation, node: Argument, cases: Sequence[Case], opening: str = "") -> Iterator[Element]:
    """The claim of ``node`` at the first values of a variable."""
    (variable,) = cases[0].values
    if _are_evaluations(node, cases):
        places = [case.values[variable] for case in cases]
        if opening:
            yield say(f"{opening}At ", _equation(variable, places[0]), *_further(places[1:]), " we have")
        for place, case in zip(places, cases, strict=True):
            assert isinstance(case.proof, RewrittenSides)
            left, right = (held_at(side, {variable: place}) for side in node.claim.sides)
            yield equal(left, *case.proof.chain, right)
        return
    for case in cases:
        assert isinstance(case.proof, Argument)
        place, (left, right) = _equation(variable, case.values[variable]), case.proof.claim.sides
        at = f"{opening}At " if case is cases[0] else "At "
        if left == right:
            yield say(at, place, " both sides are ", left, ".")
        else:
            yield say(at, place, " the claim is")
            yield Equation((left, right), _needed_range(case.proof))
            yield from justify(notation, case.proof, is_stated=True)


def _further(places: Sequence[sp.Expr]) -> list[Phrase]:
    if len(places) > 3:
        return [", ..., ", places[-1]]
    return [part for place in places for part in (", ", place)]


def by_induction(notation: Notation, node: CommonRecurrence) -> Iterator[Element]:
    """The same argument as an induction, with its base cases and its step."""
    variable, order = node.variable, len(node.signature)
    yield say("We use induction on ", variable, ".")
    labels = _labels(notation, node)
    yield from _recurrences(notation, node, labels)
    yield from _cases(notation, node, node.cases, "Base case. " if order == 1 else "Base cases. ")
    assumed = and_list([variable + lag for lag in range(order)])
    yield say("Induction step. Suppose that the claim holds at ", *assumed, ". Then")
    ends = [[label(variable + order), _combined(node, label)] for label in labels]
    yield equal(*ends[0], *(reversed(ends[1]) if len(ends) == 2 else [sp.S.Zero]), where=_needed_range(node))
    closing: list[Phrase] = ["So it holds at ", variable + order, "."]
    if next(own for own in node.claim.intervals if own.name == variable).least is None:
        last = node.signature[-1]
        closing += [" The recurrence can be solved for its earliest term"]
        closing += [] if last.is_number else [" if ", sp.Ne(last, 0, evaluate=False), ", which negative indices need"]
        closing += [", so the same step leads downwards, to all negative ", variable, "."]
    yield say(*closing, " That completes the induction.")


# Binet's formulas.


@_write.register
def _binet(node: BinetArgument, notation: Notation) -> Iterator[Element]:
    (alpha, beta), introduction = name_roots(notation, node.p, node.q)
    names: dict[sp.Basic, sp.Basic] = {ALPHA: alpha, BETA: beta, GAP: in_order([alpha, times(-sp.S.One, beta)])}
    discriminant = sp.expand(node.p**2 - 4 * node.q)
    if is_radical := bool(discriminant.is_Rational and discriminant > 0):
        scale, radical = sp.sqrt(discriminant).as_coeff_Mul()
        names[GAP] = scale * sp.sqrt(hold_number(radical**2))
    yield from introduction
    if not discriminant.is_number:
        yield say(
            "We may assume that ", sp.Ne(alpha, beta, evaluate=False),
            ", as both sides are continuous in the parameters.",
        )  # fmt: skip
    index, formulas, constants = notation.index, [], []
    for formula in node.formulas:
        term = with_index(formula.term, index)
        labels = notation.named(term, lambda f=formula: [notation.label("cABK", numbered=True) for _ in f.values])  # type: ignore[misc]
        names |= zip(formula.values, labels, strict=True)
        if notation.is_new(("Binet", term)):
            formulas.append(_equation(term, _named(formula.at(index), names)))
            constants += [define_label(names[c], _named(value, names)) for c, value in formula.values.items()]
    if formulas:
        yield say(
            "At an index ", index, ", Binet's formula gives ", *and_list(formulas), ", where" if constants else "."
        )
        yield from constants
    if node.constants:
        sum_and_product = [_equation(in_order([alpha, beta]), node.p), _equation(times(alpha, beta), node.q)]
        yield say("As ", *and_list(sum_and_product), ", we have")
        yield from (equal(*(_named(link, names) for link in chain)) for chain in node.constants)
    facts = [_equation(times(alpha, beta), node.q)] if node.uses_product else []
    facts += [_equation(names[GAP] ** 2, discriminant)] if node.uses_gap and not is_radical else []
    parities = [
        (own, " is even" if own.is_even else " is odd") for own in node.claim.variables if own.is_odd is not None
    ]
    if parities:
        yield say("Recall that ", *comma_phrases(parities), ".")
    if node.brackets:
        values = [_equation(_named(bracket, names), _named(value, names)) for bracket, value in node.brackets]
        yield say("The values of the roots give ", *and_list(values), ".")
    opening = "So" if formulas else "By Binet's formula"
    yield say(opening, *([", as ", *and_list(facts), ","] if facts else [] if formulas else [","]))
    yield equal(*(_named(link, names) for link in node.chain))


@_write.register
def _rational_roots(node: RationalRootsArgument, notation: Notation) -> Iterator[Element]:
    formulas = [
        _equation(with_index(term, notation.index), as_fraction(value.xreplace({INDEX: notation.index})))
        for term, value in node.formulas
    ]
    yield say(
        "The characteristic roots are ", *and_list(node.roots), ", and the initial values give ",
        *and_list(formulas), ". So",
    )  # fmt: skip
    left, right = node.claim.sides
    yield equal(left, _put_in(left, node.images), as_fraction(node.collected), _put_in(right, node.images), right)


def _put_in(expr: sp.Expr, images: dict[sp.Expr, sp.Expr]) -> sp.Expr:
    """``expr`` with the ``images`` for its terms, and with no bracket opened."""
    if expr in images or not expr.has(*images):
        return as_fraction(images[expr]) if expr in images else expr
    if expr.is_Add:
        return in_order(_put_in(term, images) for term in terms_in_order(expr))
    parts = [_put_in(part, images) for part in expr.args]
    return times(*parts) if expr.is_Mul else sp.Pow(*parts, evaluate=False)


def as_fraction(term: sp.Expr) -> sp.Expr:
    """A sum over the common denominator of its rational coefficients."""
    denominator = term.primitive()[0].q if type(term) is sp.Add else 1
    return term if denominator == 1 else over(term * denominator, sp.Integer(denominator))


def name_roots(notation: Notation, p: sp.Expr, q: sp.Expr) -> tuple[list[Label], list[Element]]:
    """The names of the roots of x² − px + q, and the lines that introduce them if they are new."""
    alpha, beta = roots = notation.named(("roots", p, q), notation.root_pair)
    if not notation.is_new(("roots", p, q)):
        return roots, []
    x, root = notation.unknown, sp.sqrt(sp.factor_terms(sp.expand(p**2 - 4 * q))) / 2
    opening = say("The roots of ", in_order([x**2, -p * x, q]), " are")
    return roots, [opening, define_label(alpha, p / 2 + root), define_label(beta, p / 2 - root)]


def _named(expr: sp.Expr, names: dict[sp.Basic, sp.Basic]) -> sp.Expr:
    """``expr`` with ``names`` put in, and with no number multiplied into a bracket."""
    if expr.is_Mul:
        factors = [_named(factor, names) for factor in expr.args]
        return times(*factors) if any(factor.is_Add for factor in factors) else sp.Mul(*factors)
    if expr.is_Add or expr.is_Pow:
        return expr.func(*(_named(part, names) for part in expr.args))
    return names.get(expr, expr)
