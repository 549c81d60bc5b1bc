"""The textbook's steps for one recurrence: its roots, a particular solution, the general one, and the constants."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import sympy as sp

from ...algebra.matrices import zeros
from ...algebra.recurrence import Recurrence
from ...algebra.scalars import ONE, ZERO, Scalar
from ...derivation.recurrences.families import (
    ConjugateRoots,
    ConsecutiveTerms,
    CosineAndSine,
    ExponentialPolynomial,
    FunctionFamily,
    PowersOfRoot,
    superpose_forms,
    value_at,
)
from ...derivation.recurrences.forcing import UndeterminedCoefficients
from ...derivation.recurrences.solution import CharacteristicFactor, GeneralSolution
from ...expressions.workarounds import held_sum
from ...sequences.systems import LinearCondition
from ..document.blocks import Element, Equation, Label, Phrase, equal, in_order, say, some, times
from .notation import RecurrenceNotation, equation_in_words, total_of, with_and

_Coefficients = dict[tuple[FunctionFamily, int], list[sp.Expr]]


def characteristic_roots(node: GeneralSolution, notation: RecurrenceNotation) -> Iterator[Element]:
    """The characteristic equation, its roots, and the solutions of the homogeneous equation."""
    x, n, homogeneous = notation.names.unknown, notation.n, node.homogeneous
    polynomial = notation.polynomial(homogeneous.polynomial, x)
    leading = notation.scalar(homogeneous.polynomial[homogeneous.polynomial.degree()])
    powers = [notation.polynomial(own.polynomial, x) ** own.multiplicity for own in homogeneous.factors]
    is_irreducible = len(powers) == 1 and homogeneous.factors[0].multiplicity == 1
    factored = [] if is_irreducible else [times(leading, *powers)]
    subject = "With 0 on the right, the recurrence" if node.particular else "The recurrence"
    yield say(subject, " has the solution ", x**n, " for each root ", x, " of its characteristic equation")
    yield Equation((polynomial, *factored, sp.S.Zero))
    yield from _roots(homogeneous.factors, notation)
    for count in sorted({own.multiplicity for own in homogeneous.factors} - {1}):
        further = with_and([times(n**h, x**n) for h in range(1, count)])
        noun = "solution" + "s" * (count > 2)
        yield say("A root ", x, f" of multiplicity {count} also gives the {noun} ", *further, ".")
    notation.constants[node.sequence] = [notation.names.label("ckdK", numbered=True) for _ in homogeneous.basis]
    if node.particular:
        yield say("So the general solution of this homogeneous equation is")
        yield Equation((notation.new_sequence("hguv")(n), _homogeneous(node, notation)), defines=True)


def _roots(factors: Sequence[CharacteristicFactor], notation: RecurrenceNotation) -> Iterator[Element]:
    x = notation.names.unknown
    linear = [own for own in factors if own.polynomial.degree() == 1]
    if linear:
        words: list[Phrase] = []
        for place, own in enumerate(linear):
            words += [] if not place else [" and " if place == len(linear) - 1 else ", "]
            words += [notation.scalar(-own.polynomial[0]), _multiplicity(own, " (of multiplicity {})")]
        noun = "root" + "s" * (len(linear) > 1)
        yield say(f"It has the {noun} ", *words, ".")
    for own in factors:
        if own in linear:
            continue
        subject: list[Phrase] = ["It"] if len(factors) == 1 else ["The factor ", notation.polynomial(own.polynomial, x)]
        each = _multiplicity(own, ", each of multiplicity {}")
        family = own.families[0]
        if isinstance(family, CosineAndSine):
            yield from _complex_roots(family, subject, each, notation)
        elif all(known in notation.labels for known in own.families):
            roots = [label for known in own.families for label in notation.labels[known]]
            yield say(*subject, " has the roots ", *with_and(roots), " from above", each, ".")
        elif isinstance(family, ConjugateRoots) and family.order > 2:
            named = _listed(notation.name_roots(family))
            yield say(*subject, f" has {family.order} distinct roots, which we call ", *named, each, ".")
        else:
            if isinstance(family, ConjugateRoots):
                notation.name_roots(family)
            else:
                notation.labels |= {f: [root] for f, root in zip(own.families, notation.names.root_pair(), strict=True)}
            yield say(*subject, " has two roots", each, ":")
            yield from (Equation(pair, defines=True) for known in own.families for pair in notation.meanings(known))


def _listed(labels: Sequence[Label]) -> list[Phrase]:
    """Labels with consecutive numbers."""
    return with_and(labels) if len(labels) < 5 else [labels[0], ", ..., ", labels[-1]]


def _multiplicity(factor: CharacteristicFactor, words: str) -> str:
    return words.format(factor.multiplicity) if factor.multiplicity > 1 else ""


def _complex_roots(
    family: CosineAndSine, subject: list[Phrase], each: str, notation: RecurrenceNotation
) -> Iterator[Element]:
    middle = notation.scalar(-family.polynomial[1] / 2)
    roots = [total_of([middle, sign * sp.I * family.height]) for sign in (1, -1)]
    angle: sp.Basic = family.angle
    if family.angle.has(sp.acos):
        if family not in notation.labels:
            count = sum(isinstance(known, CosineAndSine) for known in notation.labels)
            notation.labels[family] = [Label(notation.names.unused_name("theta"), [count + 1] if count else [])]
        angle = equation_in_words(notation.labels[family][0], family.angle)
    yield say(
        *subject,
        " has the complex roots ",
        *with_and(roots),
        each,
        ". The first has the modulus ",
        family.modulus,
        " and the argument ",
        angle,
        ", so the real and imaginary parts of its powers are ",
        *with_and(notation.functions(family, notation.n)),
        ".",
    )


def _by_function(basis: Sequence[ExponentialPolynomial], labels: Sequence[sp.Expr]) -> _Coefficients:
    """The ``labels`` as the coefficients of the functions of ``basis``."""
    coefficients: _Coefficients = {}
    for (key,), label in zip(basis, labels, strict=True):
        coefficients.setdefault(key, []).append(label)
    return coefficients


def _homogeneous(node: GeneralSolution, notation: RecurrenceNotation) -> sp.Expr:
    """The general solution of the homogeneous equation, term by term."""
    n = notation.n
    constants = _by_function(node.homogeneous.basis, notation.constants[node.sequence])
    terms = []
    for (family, h), labels in constants.items():
        terms += [times(c, n**h, function) for c, function in zip(labels, notation.functions(family, n), strict=True)]
    return in_order(terms)


def particular_solution(node: GeneralSolution, notation: RecurrenceNotation) -> Iterator[Element]:
    """A trial solution for each part of the forcing term."""
    several = len(node.particular) > 1
    if several:
        yield say("The recurrence is linear, so we find a solution for each part of the right side, and add them up.")
    for trial in node.particular:
        yield from _trial(trial, node, notation.new_sequence("pqyu", numbered=several), notation)


def _trial(
    node: UndeterminedCoefficients, whole: GeneralSolution, label: Label, notation: RecurrenceNotation
) -> Iterator[Element]:
    n, family = notation.n, node.family
    unknowns = notation.new_coefficients(len(node.trial))
    coefficients = _by_function(node.trial, unknowns)
    yield say(*_choice_of_trial(node, notation))
    yield Equation((label(n), notation.combination(coefficients, n)), defines=True)

    shifts = sorted(((place.at, notation.scalar(c)) for place, c in whole.recurrence.terms.items()), reverse=True)
    left = in_order(times(c, label(n + shift)) for shift, c in shifts)
    substituted = in_order(times(c, notation.combination(coefficients, n + shift)) for shift, c in shifts)
    collected = _collected(node, unknowns)
    tools = ""
    if isinstance(family, CosineAndSine):
        tools = ", by the addition formulas,"
    elif isinstance(family, ConsecutiveTerms):
        tools = ", by that recurrence,"
    yield say(f"Then the left side of the recurrence is{tools}")
    yield equal(left, substituted, notation.combination(collected, n), where=_range_of(family, whole, notation))

    equations = []
    for key, row in collected.items():
        targets = notation.coefficients(family, node.target.get(key, zeros(family.order)))
        equations += [pair for pair in zip(row, targets, strict=True) if pair != (0, 0)]
    values = _values(node.trial, node.weights, notation)
    solved = list(zip(unknowns, values, strict=True))
    yield say("This equals ", notation.form(node.target, n), " if the coefficients agree:")
    yield from some(map(Equation, equations), notation.names.most)
    if set(equations) == set(solved):
        yield say("So")
    else:
        yield say("This holds for ", *with_and([equation_in_words(*pair) for pair in solved]), ". So")
    yield Equation((label(n), notation.form(node.solution, n)))


def _range_of(family: FunctionFamily, node: GeneralSolution, notation: RecurrenceNotation) -> list[sp.Basic]:
    """The range of a calculation with a family, unless that is all integers."""
    lowest = min(place.at for place in node.recurrence.terms)
    return [notation.n >= node.start - lowest] if isinstance(family, ConsecutiveTerms) else []


def _choice_of_trial(node: UndeterminedCoefficients, notation: RecurrenceNotation) -> list[Phrase]:
    """Why the trial solution has its form."""
    n, x, family = notation.n, notation.names.unknown, node.family
    words: list[Phrase] = ["Consider the forcing term ", notation.form(node.target, n), ". "]
    count = node.multiplicity
    repeated = f" of multiplicity {count}" if count > 1 else ""
    if isinstance(family, PowersOfRoot):
        root = notation.labels[family][0] if family in notation.labels else family.root
        words += ["It is a polynomial, and "] if root == 1 else ["Its base "]
        words += [root, f" is {'a' if count else 'not a'} characteristic root{repeated}"]
    else:
        if isinstance(family, ConsecutiveTerms):
            signature = enumerate(Recurrence(family.polynomial).signature, 1)
            earlier = [times(notation.scalar(c), family.functions(n + family.order - lag)[0]) for lag, c in signature]
            recurrence = equation_in_words(family.functions(n + family.order)[0], in_order(earlier))
            words += ["The recurrence ", recurrence, " has the characteristic polynomial "]
        else:
            functions = with_and(notation.functions(family, n))
            words += ["The sequences ", *functions, " obey the recurrence with the characteristic polynomial "]
        words.append(notation.polynomial(family.polynomial, x))
        if count and not _is_shifted_up(node):
            return [*words, f". Some of its roots are characteristic roots of ours, so we raise the degree by {count}:"]
        words.append(f", whose roots are {'also' if count else 'not'} roots{repeated} of our characteristic equation")
    if not count:
        return [*words, ". So we try a solution of the same form:"]
    return [*words, ". This is resonance, so we multiply the usual trial solution by ", n**count, ":"]


def _is_shifted_up(node: UndeterminedCoefficients) -> bool:
    """Whether the trial solution leaves out the lowest powers, as all roots of its family are characteristic."""
    return all(h >= node.multiplicity for form in node.trial for _, h in form)


def _collected(node: UndeterminedCoefficients, unknowns: Sequence[Label]) -> _Coefficients:
    """The coefficient of each function in the image of the trial solution, as a linear form in the ``unknowns``."""
    family = node.family
    keys = sorted({key for image in node.images for key in image}, key=lambda key: -key[1])

    def entry(value: Scalar, row: int, column: int) -> sp.Expr:
        """A coefficient between two sequences of the basis, as one between the written functions."""
        if row == column:
            return family.field.to_expr(value)
        return family.unscale(row, value) if row else family.scale(column, value)

    collected: _Coefficients = {}
    for key in keys:
        collected[key] = []
        for row in range(family.order):
            values = [image[key][row] if key in image else ZERO for image in node.images]
            terms = [times(entry(c, row, k % family.order), unknowns[k]) for k, c in enumerate(values)]
            collected[key].append(in_order(terms))
    return collected


def _values(
    basis: Sequence[ExponentialPolynomial], weights: Sequence[Scalar], notation: RecurrenceNotation
) -> list[sp.Expr]:
    """The coefficients of the written functions in Σ weight·basis, in the order of the ``basis``."""
    coordinates: dict[tuple[FunctionFamily, int], list[Scalar]] = {}
    for (key,), weight in zip(basis, weights, strict=True):
        coordinates.setdefault(key, []).append(weight)
    return [c for (family, _), own in coordinates.items() for c in notation.coefficients(family, own)]


def _particular(node: GeneralSolution) -> ExponentialPolynomial:
    return superpose_forms((ONE, trial.solution) for trial in node.particular)


def general_solution(node: GeneralSolution, notation: RecurrenceNotation) -> Iterator[Element]:
    n = notation.n
    constants = notation.constants[node.sequence]
    general = total_of([_homogeneous(node, notation), notation.form(_particular(node), n)])
    noun = "a constant " if len(constants) == 1 else "constants "
    yield say("The general solution, with ", noun, *_listed(constants), ", is")
    yield Equation((notation.term(node.sequence, n), general), (n >= node.start,))


def find_constants(node: GeneralSolution, notation: RecurrenceNotation) -> Iterator[Element]:
    """The linear equations for the constants, and their solution."""
    constants, most = notation.constants[node.sequence], notation.names.most
    ends = dict.fromkeys(term.args[0] for c in node.conditions for term in c.weights if not term.args[0].is_Integer)
    below = [end for end in ends if (end - node.start).is_negative]
    if below:
        yield say("The conditions reach below that range. We take the formula to hold at ", *with_and(below), " too.")
    bounds = [sp.Ge(end, node.start, evaluate=False) for end in ends if end not in below]
    ranges = [", where ", *with_and(bounds), ","] if bounds else []
    conditions = [equation_in_words(*notation.condition(condition)) for condition in node.conditions]
    yield say("With this formula, ", *with_and(conditions), *ranges, " becomes" if len(conditions) == 1 else " become")
    equations = [Equation((_left_side(node, c, notation), c.value)) for c in node.conditions]
    yield from some(equations, most)
    solved = list(zip(constants, _values(node.homogeneous.basis, node.constants, notation), strict=True))
    named = [family for own in node.homogeneous.factors for family in own.families if family.order > 2]
    if named:
        yield say("The solution is")
        yield from some((Equation(pair, defines=True) for pair in solved), most)
        yield from _how_to_check(named, notation)
    elif {equation.sides for equation in equations} != set(solved):
        yield say("So ", *with_and([equation_in_words(*pair) for pair in solved]), ".")


def _how_to_check(families: Sequence[FunctionFamily], notation: RecurrenceNotation) -> Iterator[Element]:
    """The sums over named roots with which a reader can put the constants into their equations."""
    k, i = notation.names.symbol("mlkt"), notation.names.index
    for family in families:
        root = Label(notation.labels[family][0].args[0], [i])
        summand = times(root**k, 1 / notation.polynomial(family.polynomial.derivative(), root))
        total = held_sum(summand, (i, sp.S.One, sp.Integer(family.order)))
        last = equation_in_words(k, sp.Integer(family.order - 1))
        yield say(
            "To check this, use that ",
            total,
            " is 0 for ",
            equation_in_words(k, sp.S.Zero),
            *([" and 1"] if family.order == 3 else [f", ..., {family.order - 2}"]),
            " and is 1 for ",
            last,
            ", by Lagrange's interpolation formula. Its other values follow from the recurrence with the "
            "characteristic polynomial ",
            notation.polynomial(family.polynomial, notation.names.unknown),
            ".",
        )


def _left_side(node: GeneralSolution, condition: LinearCondition, notation: RecurrenceNotation) -> sp.Expr:
    """The left side of ``condition`` for the general solution."""
    constants = _by_function(node.homogeneous.basis, notation.constants[node.sequence])
    places = [(term.args[0], weight) for term, weight in condition.weights.items()]
    particular = _particular(node)
    terms = []
    for (family, h), labels in constants.items():
        rows = [[weight * index**h * v for v in _function_values(family, index, notation)] for index, weight in places]
        terms += [times(sp.Add(*column), label) for label, *column in zip(labels, *rows, strict=True)]
    rest = [
        weight * (notation.scalar(value_at(particular, int(k))) if k.is_Integer else notation.form(particular, k))
        for k, weight in places
    ]
    return total_of([in_order(terms), sp.Add(*rest)])


def _function_values(family: FunctionFamily, index: sp.Expr, notation: RecurrenceNotation) -> list[sp.Expr]:
    """The written functions of ``family`` at ``index``. Powers of a root with a label stay powers."""
    if not index.is_Integer or (family in notation.labels and not isinstance(family, CosineAndSine)):
        return notation.functions(family, index)
    return [family.scale(place, value) for place, value in enumerate(family.values(int(index)))]
