"""The verdict on one equation: direct evaluation, then the prover, and a repair if it is false."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import reduce
from itertools import permutations

import sympy as sp
from sympy.core.function import AppliedUndef

from ...budget import charge, portion
from ...domains.inequalities import as_bound
from ...domains.sets import Domain
from ...errors import CFiniteError, DivergenceError
from ...explain.identities.summary import in_brief
from ...expressions.binding import RANGED, outer_parts, replace_free, substitute, with_own_variables
from ...expressions.divisibility import Gcd
from ...expressions.printing import text
from ...expressions.term import CFiniteTerm
from ...expressions.workarounds import held_over, rebuild
from ...parsing.evaluator import with_sides
from ...prover.counterexamples import Counterexample
from ...prover.prover import Decision, StatementDecision, decide, decide_statement
from ..records import Status
from .ranges import StatedRange
from .results import Discrepancy
from .surveys import Assertion, Survey, holds_exactly, survey_assertion
from .values import EntryEvaluator, Point, PointCheck

# Handing an assertion to the prover, in the prover's conventions: :doc:`/proofs/oeis`.

#: The share of the work that is left which one attempt at a proof may take.
_SHARE = 0.4
#: So many first indices may be checked one by one, for a proof that needs a later start.
_HEAD = 8
_STEPS = 100_000
_GCD = sp.Function("gcd")


def is_proved(assertion: Assertion) -> bool:
    """True only if the sides are equal at every point of the range at which both have a value."""
    if holds_exactly(assertion, _STEPS):
        return True
    if _has_unknown_functions(assertion):
        return False
    whole = assertion.range
    if whole.half_line is None:
        return _holds_on(assertion.sides, whole.domain)
    symbol, start = whole.half_line
    for skipped in (_HEAD, 0) if assertion.sides.has(*RANGED) else (0, _HEAD):
        head, rest = whole.under(symbol < start + skipped), whole.without_first_values([symbol], skipped)
        if holds_exactly(assertion.on(head), _STEPS) and _holds_on(assertion.sides, rest.domain):
            return True
    return False


def _has_unknown_functions(assertion: Assertion) -> bool:
    return any(call.func != _GCD for call in assertion.sides.atoms(AppliedUndef))


def _holds_on(sides: sp.Tuple, domain: Domain) -> bool:
    """Whether the prover proves the assertion on all of ``domain``, and without conditions."""
    try:
        decision = _decide_on(sides, domain)
    except CFiniteError:
        return False
    return bool(decision) and not decision.conditions


def _decide_on(sides: sp.Tuple, domain: Domain) -> Decision | StatementDecision:
    integers = {name: sp.Dummy(name.name, integer=True) for name in domain.variables}
    domain = domain.rename(integers)

    def for_prover(formulas: sp.Basic) -> sp.Basic:
        own = substitute(with_own_variables(formulas, kinds=RANGED), integers)
        return _with_empty_ranges(own.replace(_GCD, lambda *numbers: reduce(Gcd, numbers)), domain)

    with portion(_SHARE):
        where = sp.And(*domain.relations())
        if sides[1] is sp.true:
            return decide_statement(with_sides(sides[0], for_prover), where=where)
        return decide(*for_prover(sides), where=where)


def _with_empty_ranges(expr: sp.Basic, domain: Domain) -> sp.Basic:
    """``expr`` with upper limits under which Karr's rule for a reversed range never applies on ``domain``."""
    if not expr.has(*RANGED):
        return expr
    if not isinstance(expr, RANGED):
        return rebuild(expr, [_with_empty_ranges(argument, domain) for argument in expr.args])
    body, variable, lower, upper = outer_parts(expr)
    lower, upper = (_with_empty_ranges(limit, domain) for limit in (lower, upper))
    variables = (*domain.variables, variable)
    gaps = [gap for gap in (variable - lower, upper - variable) if not gap.has(sp.oo, -sp.oo, *RANGED)]
    ends = [bound for gap in gaps if (bound := as_bound(gap, variables)) is not None]
    body = _with_empty_ranges(body, Domain(variables, (*domain.bounds, *ends)))
    if not (upper.is_infinite or lower.is_infinite):
        count = as_bound(upper - lower + 1, variables)
        if count is None or not domain.implies(count):
            upper = sp.Max(upper, lower - 1)
    return held_over(expr.func, body, (variable, lower, upper))


# Finding a proved formula that differs from a false one by a shift of the index, or by a sign.

_SHIFTS = (1, -1, 2, -2, 3, -3, 4, -4)
#: A repair may leave out so many first indices, where the line states no range.
_LEFT_OUT = 2
_POINTS, _REPAIR_STEPS = 16, 10_000
_MAX_SIGNS = 12


def repair_assertion(assertion: Assertion) -> Assertion | None:
    """The first variant of ``assertion`` that is proved."""
    if assertion.is_statement or not assertion.range.starts or assertion.range.size is not None:
        return None
    with suppress(CFiniteError), portion(0.3):
        for sides in _variants(assertion):
            charge(_REPAIR_STEPS, "looking for a repair")
            if (found := _proved_part(replace(assertion, sides=sides))) is not None:
                return found
    return None


def _proved_part(variant: Assertion) -> Assertion | None:
    if sp.expand_mul(variant.sides[0] - variant.sides[1]) == 0:
        return None  # it says nothing
    for steps in range(_LEFT_OUT + 1 if variant.range.unstated else 1):
        part = variant.on(variant.range.without_first_values(variant.range.unstated, steps))
        survey = survey_assertion(part, _POINTS, _REPAIR_STEPS, failures=1)
        if not survey.differences and len(survey.with_values) > 4:
            return part if is_proved(part) else None
    return None


def _variants(assertion: Assertion) -> Iterator[sp.Tuple]:
    left, right = assertion.sides
    main = next(iter(assertion.range.starts))
    names = sorted({term.name for term in assertion.sides.atoms(CFiniteTerm)} & set(assertion.listings))
    for shift in _SHIFTS:
        yield sp.Tuple(left, replace_free(right, {main: main + shift}))
    for shift in _SHIFTS:
        for name in names:
            terms = [term for term in assertion.sides.atoms(CFiniteTerm) if term.name == name]
            yield assertion.sides.xreplace({term: term.func(*term.args[:-1], term.index + shift) for term in terms})
    yield sp.Tuple(left, -right)
    yield sp.Tuple(left, (-1) ** main * right)
    yield sp.Tuple(left, (-1) ** (main + 1) * right)
    for total in sorted(right.atoms(sp.Add), key=sp.default_sort_key, reverse=True)[:3]:
        for term in total.args[:_MAX_SIGNS]:
            yield sp.Tuple(left, right.xreplace({total: total - 2 * term}))


# The verdict on one equation: direct evaluation first, and then a proof. :doc:`/proofs/oeis`.

#: The points and the steps of the survey before a proof, and of the one that takes its place.
_FIRST_POINTS, _FIRST_STEPS = 24, 40_000
_LAST_POINTS, _LAST_STEPS = 250, 150_000
#: Agreement at fewer points means nothing.
_TELLING = 6
#: A proof says nothing where a side has no value, so both must have one at so many points.
_WITNESSES = 3


@dataclass(frozen=True)
class Assessment:
    """What was found for an assertion."""

    verdict: Status
    detail: str
    holds_from: int | None = None
    failure: Discrepancy | None = None
    repair: str | None = None
    #: Whether it is unread although it fails as it was read. Its line is then not proved.
    is_suspect: bool = False
    #: Whether it fails at first indices, which were left out because the line states no range.
    is_narrowed: bool = False


def assertion_text(assertion: Assertion) -> str:
    """As in "a(n) = 2**n for n >= 0"."""
    sides = assertion.sides[:1] if assertion.is_statement else assertion.sides
    return " = ".join(map(text, sides)) + assertion.range.phrase()


def assess_assertion(assertion: Assertion) -> Assessment:
    """Only a counterexample by direct evaluation makes it false, unless it is about a limit."""
    if assertion.sides.has(sp.Limit):
        return _assess_limit(assertion)
    survey = survey_assertion(assertion, _FIRST_POINTS + 2 * assertion.few, _FIRST_STEPS)
    part = _part_that_may_hold(assertion, survey)
    if part is not None and _has_witnesses(assertion, survey) and is_proved(part):
        return _holding("proved", "It holds", assertion, part, survey)
    if part is not None or not survey.failures:
        listed = max((len(listing.terms) for listing in assertion.listings.values()), default=0)
        survey = survey_assertion(assertion, max(listed, _LAST_POINTS), _LAST_STEPS)
        part = _part_that_may_hold(assertion, survey)
    if part is not None:
        return _agreeing(assertion, part, survey)
    if survey.failures:
        return _failing(assertion, survey)
    return _failing_off_the_list(assertion, survey)


def _assess_limit(assertion: Assertion) -> Assessment:
    """No terms can confirm or refute a limit, so the verdict is the prover's."""
    if _has_unknown_functions(assertion):
        return Assessment("unread", "A limit needs a recurrence for each of its sequences.")
    try:
        decision = _decide_on(assertion.sides, assertion.range.domain)
    except CFiniteError as error:
        return Assessment("unread", f"No proof was found: {error}.", is_suspect=isinstance(error, DivergenceError))
    if decision.conditions:
        return Assessment("unread", f"It was proved only if {text(sp.And(*decision.conditions))}.")
    if decision:
        return Assessment("proved", f"It holds{assertion.range.phrase()}.")
    told = " ".join(in_brief(decision))
    names = {term.name for term in assertion.sides.atoms(CFiniteTerm)}
    if assertion.range.starts or any(assertion.listings[name].is_guessed for name in names & set(assertion.listings)):
        return Assessment("unread", f"{told} That may rest on a guess, or lie outside its range.", is_suspect=True)
    if not isinstance(decision.proof, Counterexample):
        return Assessment("false", told, failure=Discrepancy((), "False", "True"))
    return Assessment("false", told, failure=Discrepancy((), text(decision.proof.left), text(decision.proof.right)))


def _has_witnesses(assertion: Assertion, survey: Survey) -> bool:
    if not assertion.range.starts:
        return all(found.likeness != "undefined" for found in survey.comparisons) and bool(survey.comparisons)
    return len(survey.with_values) >= (_WITNESSES if assertion.range.size is None else 1)


def _part_that_may_hold(assertion: Assertion, survey: Survey) -> Assertion | None:
    """The assertion without the first few points, if those are all that fail and it may leave them out."""
    whole = assertion.range
    if not survey.differences:
        return assertion
    if whole.half_line is None:
        for steps in (1, 2):
            for symbols in (*([symbol] for symbol in whole.starts if symbol in whole.unstated), whole.unstated):
                if _avoids(part := whole.without_first_values(symbols, steps), survey):
                    return assertion.on(part)
        return None
    symbol, start = whole.half_line
    if survey.failures and not whole.unstated:
        return None
    last = survey.differences[-1].point[symbol]
    before = [found for found in survey.binding if found.point[symbol] <= last]
    after = [found for found in survey.with_values if found.point[symbol] > last]
    is_guessed = any(found.is_guessed and not found.is_early for found in survey.differences)
    needed = _TELLING if survey.failures or whole.size is None else 1
    if is_guessed or len(before) > assertion.few or len(after) < needed:
        return None
    return assertion.on(whole.without_first_values([symbol], last + 1 - start))


def _is_within(point: Point, part: StatedRange) -> bool:
    return all(start is None or point[symbol] >= start for symbol, start in part.starts.items())


def _avoids(part: StatedRange, survey: Survey) -> bool:
    """Whether the survey reached well into ``part``, and found no difference there."""
    inside = [found for found in survey.with_values if _is_within(found.point, part)]
    return len(inside) >= 3 * _TELLING and all(found.likeness != "different" for found in inside)


def _where(point: Point) -> str:
    return ", ".join(f"{symbol} = {value}" for symbol, value in point.items())


def _discrepancy(assertion: Assertion, found: PointCheck) -> Discrepancy:
    evaluator = EntryEvaluator(assertion.listings, 3 * _LAST_STEPS)
    left, right = (evaluator.value_text(side, found.point) for side in assertion.sides)
    return Discrepancy(tuple((symbol.name, value) for symbol, value in found.point.items()), left, right)


def _describe_finding(assertion: Assertion, found: PointCheck) -> str:
    opening = f"At {_where(found.point)} the" if found.point else "The"
    if assertion.is_statement:
        return f"{opening} statement fails."
    values = _discrepancy(assertion, found)
    return f"{opening} left side is {values.left} and the right side is {values.right}."


def _holding(verdict: Status, opening: str, assertion: Assertion, part: Assertion, survey: Survey) -> Assessment:
    """The assessment for an assertion of which ``part`` holds, or agrees."""
    inside = [found for found in survey.comparisons if _is_within(found.point, part.range)]
    has_gaps = verdict == "proved" and any(found.likeness in ("undefined", "unknown") for found in inside)
    sentences = [f"{opening}{part.range.phrase()}{', wherever both sides have a value' if has_gaps else ''}."]
    if any(found.is_early for found in inside):
        sentences.append("Terms before an offset come from running the recurrence backwards.")
    if not survey.failures:
        return Assessment(verdict, " ".join(sentences))
    sentences.append(_describe_finding(assertion, survey.failures[0]))
    holds_from = None if part.range.half_line is None else part.range.half_line[1]
    return Assessment(verdict, " ".join(sentences), holds_from, is_narrowed=True)


def _agreeing(assertion: Assertion, part: Assertion, survey: Survey) -> Assessment:
    inside = [found for found in survey.with_values if _is_within(found.point, part.range)]
    if not assertion.range.starts and inside:
        return Assessment("agrees", "No proof was found. The two sides agree to 30 decimal places.")
    if len(inside) < _TELLING:
        causes = [found.cause for found in reversed(survey.comparisons) if found.cause]
        cause = causes[0] if causes else "its range is too short, or its values are too much work"
        return Assessment("unread", f"No proof was found, and too few values could be compared: {cause}.")
    how = "exactly" if all(found.likeness == "equal" for found in inside) else "to 30 decimal places"
    finding = "It holds" if assertion.is_statement else f"The sides agree {how}"
    opening = f"No proof was found. {finding} at {len(inside)} points, up to {_where(inside[-1].point)},"
    return _holding("agrees", opening, assertion, part, survey)


def _failing(assertion: Assertion, survey: Survey) -> Assessment:
    """The assessment for an assertion with a counterexample."""
    first = survey.failures[0]
    told = _describe_finding(assertion, first)
    if (order := _order_that_may_be_meant(assertion)) is not None:
        return Assessment("unread", f"{told} It may be meant only for {order}, which is not stated.", is_suspect=True)
    repair = repair_assertion(assertion)
    if repair is None:
        return Assessment("false", told, failure=_discrepancy(assertion, first))
    mended = assertion_text(repair)
    return Assessment(
        "false", f"{told} This is proved instead: {mended}.", None, _discrepancy(assertion, first), mended
    )


def _order_that_may_be_meant(assertion: Assertion) -> sp.Basic | None:
    """An order of two indices under which no failure is found, if the line leaves their ranges open."""
    whole = assertion.range
    for smaller, larger in permutations(whole.starts, 2):
        if smaller in whole.unstated or larger in whole.unstated:
            ordered = whole.without_first_values(whole.unstated, 1).under(larger > smaller)
            survey = survey_assertion(assertion.on(ordered), _FIRST_POINTS, _FIRST_STEPS, failures=1)
            if not survey.failures and len(survey.binding) >= _TELLING:
                return larger > smaller
    return None


def _failing_off_the_list(assertion: Assertion, survey: Survey) -> Assessment:
    """The assessment where the sides differ only at terms that no entry vouches for."""
    first = survey.differences[0]
    source = "running a recurrence backwards from its offset" if first.is_early else "a guessed recurrence"
    caveat = f"{_describe_finding(assertion, first)} That takes a term which is not listed, and comes from {source}."
    count = len(survey.binding)
    if count < _TELLING:
        return Assessment("unread", caveat, is_suspect=True)
    how = "exactly" if all(found.likeness == "equal" for found in survey.binding) else "to 30 decimal places"
    finding = "It holds" if assertion.is_statement else f"The sides agree {how}"
    return Assessment("agrees", f"{finding} at {count} points. {caveat}")
