"""The fold that words the worked solution of a recurrence."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import sympy as sp

from ...algebra.scalars import ONE, Scalar
from ...derivation.recurrences.equations import (
    Differencing,
    LinearRecurrence,
    Multiple,
    SequenceElimination,
    StandardForm,
)
from ...derivation.recurrences.families import formula_of
from ...derivation.recurrences.first_terms import SingleEquation, TermsFromEquations
from ...derivation.recurrences.solution import (
    BackSubstitution,
    Degeneracy,
    GeneralSolution,
    SequenceFormula,
    WorkedRecurrence,
)
from ...expressions.binding import replace_free
from ...proof.tree import Proof
from ...sequences.systems import LinearCondition, TermAt
from ..definitions import definitions
from ..document.blocks import (
    Document,
    Element,
    Equation,
    Heading,
    Phrase,
    comma_list,
    equal,
    in_order,
    say,
    some,
    times,
)
from .methods import characteristic_roots, find_constants, general_solution, particular_solution
from .notation import RecurrenceNotation, equation_in_words, with_and

_ORDINALS = ("first", "second", "third", "fourth", "fifth", "sixth", "seventh", "eighth", "ninth", "tenth")
_REASONS = {
    Degeneracy.ORDER_DROPS: ", so that the order of the recurrence does not drop",
    Degeneracy.ROOTS_MEET: ", so that the roots listed below are distinct",
    Degeneracy.RESONANCE: ", to exclude the values at which resonance sets in",
    Degeneracy.SINGULAR_CONDITIONS: ", so that the conditions determine the constants",
    Degeneracy.DIVISION: ", so that no denominator is 0",
}


def recurrence_document(node: WorkedRecurrence, whole: bool) -> Document:
    """The solution for general parameters, and then one for each special value."""
    notation = RecurrenceNotation(node.problem, whole)
    body = [*definitions(notation.names, notation.source), *_solution(node, notation)]
    for (parameter, value), case in zip(node.special, node.cases, strict=True):
        body += [
            Heading("A special value", "", case.page),
            say("The solution above excludes ", equation_in_words(parameter, value), ". So we put this value in."),
        ]
        elements = _solution(case, RecurrenceNotation(case.problem, whole, notation.source))
        body += [element for element in elements if not isinstance(element, Heading)]
    return Document(body, notation.names.text_names, notation.names.math_names, source=notation.source)


def _solution(node: WorkedRecurrence, notation: RecurrenceNotation) -> Iterator[Element]:
    yield from _state_problem(node, notation)
    for recurrence in node.recurrences:
        if isinstance(recurrence, Differencing):
            yield _heading("Remove the sum" + "s" * (len(recurrence.remainders) > 1), recurrence)
            yield from _differencing(recurrence, node, notation)
    for place, formula in enumerate(node.formulas):
        elements = _formula(formula, node, notation)
        if len(node.formulas) > 1:
            yield _heading("The next sequence" if place else "The first sequence", formula)
            elements = (element for element in elements if not isinstance(element, Heading))
        yield from elements
    if not _is_general(node):
        yield Heading("Result")
        yield from _result(node, notation)


def _heading(title: str, node: Proof) -> Heading:
    return Heading(title, f"Lemma on {node.lemma}", node.page)


def _is_general(node: WorkedRecurrence) -> bool:
    """Whether the general solution is the whole answer."""
    formula, *others = node.formulas
    system = node.problem.solved.system
    is_plain = isinstance(formula.recurrence, StandardForm) and not system.equations[0].fixed
    return is_plain and isinstance(formula, GeneralSolution) and not (others or system.conditions or formula.earlier)


def _state_problem(node: WorkedRecurrence, notation: RecurrenceNotation) -> Iterator[Element]:
    problem, system = node.problem, node.problem.solved.system
    yield say("We solve the system" if len(node.given) > 1 else "We solve the recurrence")
    stated = []
    for equation, standard in zip(system.equations, node.given, strict=True):
        left, expr = equation.source.left, equation.source.expr
        sides = (left, left - expr) if left != 0 else (expr, sp.S.Zero)
        stated.append(Equation(tuple(map(notation.as_given, sides)), (notation.n >= standard.first,)))
    yield from stated
    if system.conditions:
        conditions = [equation_in_words(*notation.condition(condition)) for condition in system.conditions]
        yield say("with ", *with_and(conditions), ".")
    if problem.free and not _is_general(node):
        names = [equation_in_words(notation.term(s, sp.Integer(at)), name) for (s, at), name in problem.free.items()]
        yield say(
            "We name the term that is" if len(names) == 1 else "We name the terms that are",
            " left free: ",
            *with_and(names),
            ".",
        )
    for reason, words in _REASONS.items():
        nonzero = [notation.nonzero(expr) for expr, own in node.nonzero.items() if own is reason]
        if nonzero:
            yield say("We assume that ", *with_and(nonzero), words, ".")
    standard_forms = [notation.recurrence(standard) for standard in node.given]
    is_as_stated = all(
        problem.in_index(equation.source.left or equation.source.expr) == standard.claim.left
        for equation, standard in zip(system.equations, node.given, strict=True)
    )
    if not is_as_stated:
        yield say("With the unknown terms on the left, this reads")
        yield from standard_forms


def _name_of_equation(number: int, count: int) -> str:
    if count == 1:
        return "the equation"
    return f"the {_ORDINALS[number]} equation" if number < len(_ORDINALS) else f"equation number {number + 1}"


def _combination(multiples: Sequence[Multiple], names: Sequence[str], notation: RecurrenceNotation) -> list[Phrase]:
    """The words for a sum of multiples of equations, which starts with a positive one if there is any."""
    factors = [(notation.scalar(multiple.factor), multiple) for multiple in multiples]
    first = min(factors, key=lambda pair: pair[0].could_extract_minus_sign())
    factors.sort(key=lambda pair: pair is not first)
    words: list[Phrase] = []
    for factor, (_, number, delay) in factors:
        if words:
            words.append(", minus " if factor.could_extract_minus_sign() else ", plus ")
            factor = -factor if factor.could_extract_minus_sign() else factor
        words += [] if factor == 1 else [in_order([in_order([factor])]) if factor.is_Add else factor, " times "]
        words += [names[number], " at ", notation.n - delay]
    return words


def _differencing(node: Differencing, whole: WorkedRecurrence, notation: RecurrenceNotation) -> Iterator[Element]:
    n, problem = notation.n, whole.problem
    for history, remainder in zip(node.equation.histories, node.remainders, strict=True):
        label = notation.new_sequence("STUV")
        sign, total = notation.signed_sum(history)
        yield say("Put")
        yield Equation((label(n), total), (n >= node.equation.first,), defines=True)
        if history.kernel.has(n):
            weight = notation.new_sequence("wvu")
            d = notation.names.symbol("dmlt")
            shifts = in_order(times(notation.scalar(c), weight(d - delay)) for c, _, delay in node.multiples)
            kernel = problem.kernel_of(history)
            yield say("In this sum, the term with the index ", n - d, " has the weight")
            yield Equation((weight(d), replace_free(sign * history.kernel, {n: d})), defines=True)
            yield say("The weights obey the recurrence")
            yield equal(shifts, sp.S.Zero, where=[d >= kernel.valid_from + node.multiples[-1].delay])
            yield say("So in the same combination of the sums, the earlier terms cancel:")
        else:
            yield say("In the following combination of the sums, the earlier terms cancel:")
        combined = in_order(times(notation.scalar(c), label(n - delay)) for c, _, delay in node.multiples)
        left_over = notation.terms({place: sign * c for place, c in remainder.items()}, n)
        yield equal(combined, left_over, where=[n >= node.first])
    name = _name_of_equation(whole.given.index(node.equation), len(whole.given))
    yield say("So we replace ", name, " by a combination: ", *_combination(node.multiples, [name], notation), ". It is")
    yield notation.recurrence(node)


def _formula(node: SequenceFormula, whole: WorkedRecurrence, notation: RecurrenceNotation) -> Iterator[Element]:
    recurrence, count = node.recurrence, len(whole.given)
    if isinstance(recurrence, SequenceElimination):
        names = [_name_of_equation(number, count) for number in range(count)]
        yield say("Take ", *_combination(recurrence.multiples, names, notation), ". Only one sequence is left:")
        yield notation.recurrence(recurrence)
    elif count > 1 and isinstance(node, GeneralSolution):
        name = _name_of_equation(whole.recurrences.index(recurrence), count)
        yield say(f"{name.capitalize()} has only one sequence:")
        yield notation.recurrence(recurrence)
    if isinstance(node, BackSubstitution):
        yield _heading("Solve for the term", node)
        yield from _back_substitution(node, whole, notation)
        yield from _single_terms(node.steps, whole, notation)
        return
    assert isinstance(node, GeneralSolution)
    if not node.particular:
        yield from _rewrite_forcing(node, notation)
    yield _heading("The characteristic equation", node.homogeneous)
    yield from characteristic_roots(node, notation)
    if node.particular:
        yield Heading("A particular solution", "Lemma on undetermined coefficients", node.page)
        yield from _rewrite_forcing(node, notation)
        yield from particular_solution(node, notation)
    yield _heading("The general solution" if _is_general(whole) else "The constants", node)
    if not _is_general(whole):
        yield from _single_terms(node.steps, whole, notation)
    yield from general_solution(node, notation)
    if not _is_general(whole):
        yield from find_constants(node, notation)
        if count > 1:
            yield say("Therefore")
            yield _closed_form(node, node.start, notation)


def _rewrite_forcing(node: SequenceFormula, notation: RecurrenceNotation) -> Iterator[Element]:
    """The right side in the functions that the solution uses, unless it is given so."""
    n, forcing, right = notation.n, node.forcing, node.recurrence.right
    for term, polynomial, form in forcing.rewritten:
        count = polynomial.degree()
        if count:
            values = "the same first term" if count == 1 else f"the same first {count} terms"
            characteristic = notation.polynomial(polynomial, notation.names.unknown)
            yield say("Both sides of the next equation obey the recurrence with the characteristic polynomial ",
                      characteristic, f", and have {values}. So")  # fmt: skip
        yield equal(term, notation.form(form, n), where=[n >= forcing.first])
    if formula_of(forcing.form, n) != right and [term for term, _, _ in forcing.rewritten] != [right]:
        yield say("The right side of the recurrence is")
        yield equal(right, notation.form(forcing.form, n), where=[n >= forcing.first])


def _back_substitution(
    node: BackSubstitution, whole: WorkedRecurrence, notation: RecurrenceNotation
) -> Iterator[Element]:
    n, recurrence = notation.n, node.recurrence
    ((own, leading),) = (pair for pair in recurrence.terms.items() if pair[0].sequence == node.sequence)
    others = {place: -c / leading for place, c in recurrence.terms.items() if place != own}
    right = notation.scalar(ONE / leading) * replace_free(recurrence.right, {n: n - own.at})
    name = "this equation"
    if recurrence in whole.recurrences and len(whole.given) > 1:
        name = _name_of_equation(whole.recurrences.index(recurrence), len(whole.given))
    if node.forcing.rewritten:
        yield from _rewrite_forcing(node, notation)
        name = name.replace("this equation", "the recurrence")
    shifted = [" at ", n - own.at] if own.at else []
    known = ", and put in what is known" if others else ""
    yield say("We solve ", name, *shifted, " for ", notation.term(node.sequence, n), known, ":")
    solved = in_order([*notation.term_list(others, n - own.at), *sp.Add.make_args(right)])
    yield equal(notation.term(node.sequence, n), solved, notation.form(node.form, n), where=[n >= node.start])


def _single_terms(
    steps: Sequence[TermsFromEquations], whole: WorkedRecurrence, notation: RecurrenceNotation
) -> Iterator[Element]:
    """How the terms that no condition gives follow from the equations as they were given."""
    count = len(whole.given)

    def source(row: SingleEquation) -> list[Phrase]:
        if row.number is None:
            return ["a condition"]
        name = "the given equation" if count == 1 else _name_of_equation(row.number, count)
        return [name, " at ", equation_in_words(notation.n, sp.Integer(row.at))]

    def value(place: TermAt, scalar: Scalar) -> sp.Basic:
        return equation_in_words(notation.term(place.sequence, sp.Integer(place.at)), notation.scalar(scalar))

    def sentence(step: TermsFromEquations) -> Element:
        if len(step.equations) > 1:
            words: list[Phrase] = []
            for row in step.equations:
                stated = equation_in_words(notation.terms(row.weights, sp.S.Zero), notation.scalar(row.value))
                words += ["; by " if words else "By ", *source(row), ", ", stated]
            return say(*words, ". Together these give ", *with_and([value(*p) for p in step.values.items()]), ".")
        (row,), ((place, scalar),) = step.equations, step.values.items()
        stated = equation_in_words(notation.terms(row.weights, sp.S.Zero), notation.scalar(row.value))
        result = [] if row.weights == {place: ONE} else [", so ", value(place, scalar)]
        return say("By ", *source(row), ", ", stated, *result, ".")

    yield from some(map(sentence, steps), notation.names.most)


def _closed_form(node: SequenceFormula, start: int, notation: RecurrenceNotation) -> Equation:
    n = notation.n
    return Equation((notation.term(node.sequence, n), notation.form(node.form, n)), (n >= start,))


def _result(node: WorkedRecurrence, notation: RecurrenceNotation) -> Iterator[Element]:
    formulas = sorted(node.formulas, key=lambda formula: str(formula.sequence))
    covered: list[Phrase] = []
    exceptions: list[Phrase] = []
    for formula in formulas:
        for index, value in formula.earlier.items():
            term = equation_in_words(notation.term(formula.sequence, sp.Integer(index)), notation.scalar(value))
            (exceptions if index < formula.extended_start else covered).append(term)
    if covered:
        subject = "The formula also gives " if len(formulas) == 1 else "The formulas also give "
        yield say(subject, *comma_list(covered, notation.names.most), ". So the solution is")
    else:
        yield say("The solution is")
    yield from (_closed_form(formula, formula.extended_start, notation) for formula in formulas)
    remarks: list[Phrase] = [", with ", *comma_list(exceptions, notation.names.most)] if exceptions else []
    if node.nonzero:
        remarks += [", provided that ", *with_and([notation.nonzero(expr) for expr in node.nonzero])]
    if remarks:
        yield say(str(remarks[0]).removeprefix(", "), *remarks[1:], ".")
    yield from notation.recall_names([formula.form for formula in formulas])
    used = [condition for formula in formulas for condition in getattr(formula, "conditions", ())]
    recurrences: list[LinearRecurrence] = [formula.recurrence for formula in formulas]
    if len(formulas) > 1 or not isinstance(recurrences[0], StandardForm):
        yield say(
            "Each step was a consequence of the problem, so there is no other solution. "
            "Substituting this one shows that it meets all equations and conditions."
        )
    elif spare := [c for c in node.problem.solved.system.conditions if c not in used and not _is_early(c, formulas[0])]:
        conditions = [equation_in_words(*notation.condition(condition)) for condition in spare]
        yield say("It also has ", *comma_list(conditions, notation.names.most), ", as required.")


def _is_early(condition: LinearCondition, formula: SequenceFormula) -> bool:
    return all(place.at < formula.start for place in condition.places)
