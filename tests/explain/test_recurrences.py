"""Worked solutions of recurrences: every line is evaluated, on terms that direct iteration of the problem gives."""

import os
import random

import pytest
import sympy as sp
from pencil import Pencil
from sympy import Eq, Heaviside, KroneckerDelta, Rational, Sum, cos, fibonacci, lucas, pi, sin, sqrt

from cfinite_algebra import CFinite, InvalidInputError, LimitError, UnsupportedError, explain_recurrence
from cfinite_algebra.api.solving import _solve
from cfinite_algebra.cli.main import main
from cfinite_algebra.derivation.recurrences.solution import work_out
from cfinite_algebra.explain.document.blocks import Equation, Heading, Label, Paragraph
from cfinite_algebra.explain.recurrences.solution import recurrence_document

a, b, c = sp.symbols("a b c", cls=sp.Function)
n, j, N = sp.symbols("n j N", integer=True)
p, q, t = sp.symbols("p q t")
VALUES = {"p": Rational(2, 7), "q": 3, "t": Rational(3, 4), "N": 6, "d": 5, "C0": 4, "C1": -3}
LAST = 14
PELL = CFinite("P", [2, 1], [0, 1])

PROBLEMS = {
    "two forcing terms": ([Eq(a(n), 5 * a(n - 1) - 6 * a(n - 2) + 2**n + n)], {a(0): 1, a(1): 2}),
    "irrational roots": ([Eq(a(n), a(n - 1) + a(n - 2) + 1)], {a(0): 0, a(1): 1}),
    "double resonance": ([Eq(a(n + 2), 4 * a(n + 1) - 4 * a(n) + n * 2**n)], {a(1): 1, a(4): 0}),
    "leading coefficient": ([Eq(6 * a(n + 1), 5 * a(n) - a(n - 1) + 3**-n)], {a(-1): 1, a(0): 0}),
    "complex roots": ([Eq(a(n + 2), 2 * a(n + 1) - 2 * a(n) + cos(pi * n / 2))], {a(0): 1, a(1): 0}),
    "no simple angle": ([Eq(a(n), a(n - 1) - 2 * a(n - 2))], {a(0): 1, a(1): 3}),
    "resonant sine": ([Eq(a(n), a(n - 1) - a(n - 2) + sin(pi * n / 3))], {a(0): 1, a(1): 3}),
    "phase": ([Eq(a(n), 2 * a(n - 1) + cos(n + 1))], {a(0): 1}),
    "symbolic angle": ([Eq(a(n), a(n - 1) / 2 + 2**n * sin(t * n))], {a(0): 0}),
    "square of a cosine": ([Eq(a(n), 3 * a(n - 1) + cos(pi * n / 3) ** 2)], {a(0): 0}),
    "cubic": ([Eq(a(n), a(n - 1) + a(n - 2) + a(n - 3) + 1)], {a(0): 3, a(1): 1, a(2): 2}),
    "generic": ([Eq(a(n), p * a(n - 1) + q * a(n - 2))], {a(0): 1, a(1): t}),
    "resonance at a value": ([Eq(a(n), 2 * a(n - 1) + p**n)], {a(0): q}),
    "ruin": ([Eq(a(n), p * a(n + 1) + (1 - p) * a(n - 1))], {a(0): 0, a(N): 1}),
    "far end and radicals": ([Eq(a(n), a(n - 1) + a(n - 2) + n)], {a(0): 0, a(N): 1}),
    "Fibonacci forcing": ([Eq(a(n), a(n - 1) + a(n - 2) + fibonacci(n) + lucas(n))], {a(0): 0, a(1): 0}),
    "squares": ([Eq(a(n), -a(n - 1) + fibonacci(n) ** 2)], {a(0): 0}),
    "own sequence": ([Eq(a(n), 2 * a(n - 1) + n * PELL(n))], {a(0): 1}),
    "no earlier term": ([Eq(a(n), 2 * a(n - 1) + sp.tribonacci(n - 1))], {a(0): 1}),
    "cosine and sine": ([Eq(a(n), 2 * a(n - 1) + cos(n) + sin(n))], {a(0): 1}),
    "periodic": ([Eq(a(n), a(n - 1) + sp.Mod(n, 2))], {a(0): 1}),
    "irrational base": ([Eq(a(n), 2 * a(n - 2) + sqrt(2) ** n)], {a(0): 1, a(1): 0}),
    "impulse and step": ([Eq(a(n), a(n - 1) / 2 + KroneckerDelta(n, 2) + Heaviside(n - 1, 1))], {a(-1): 0}),
    "too few conditions": ([Eq(a(n), a(n - 1) + 2 * a(n - 2))], {a(0): 1}),
    "surplus condition": ([Eq(a(n), 2 * a(n - 1))], {a(0): 1, a(3): 8}),
    "history": ([Eq(a(n), n + Sum(a(j), (j, 1, n - 1)))], {a(1): 1}),
    "weighted history": ([Eq(a(n), Sum(j * a(n - j), (j, 1, n)))], {a(0): 1}),
    "system": ([Eq(a(n), 3 * a(n - 1) + 2 * b(n - 1)), Eq(b(n), a(n - 1) + 2 * b(n - 1) + n)], {a(0): 1, b(0): 2}),
    "rotation": ([Eq(a(n + 1), a(n) - b(n)), Eq(b(n + 1), a(n) + b(n))], {a(0): 1, b(3): 2}),
    "three sequences": (
        [Eq(a(n), b(n - 1) + c(n - 1)), Eq(b(n), a(n - 1) + c(n - 1)), Eq(c(n), a(n - 1) + b(n - 1))],
        {a(0): 1, b(0): 0, c(0): 0},
    ),
}


def random_problem(seed):
    """A recurrence with any shifts, and a forcing term that is often resonant."""
    rng = random.Random(seed)
    x = sp.Symbol("x")
    factors = rng.choices([x - 1, x + 1, x - 2, 2 * x - 1, x**2 + 1, x**2 - x - 1, x**2 + x + 1], k=rng.randint(1, 2))
    coefficients = sp.Poly(sp.Mul(*factors), x).all_coeffs()[::-1]
    shift, start = rng.randint(-3, 1), rng.randint(-1, 1)
    left = sp.Add(*(weight * a(n + shift + k) for k, weight in enumerate(coefficients)))
    parts = [n, 3, n * 2**n, (-1) ** n, sin(pi * n / 2), n * cos(2 * pi * n / 3), fibonacci(n - 1), p**n]
    values = {a(start + k): sp.Integer(rng.randint(-3, 3)) for k in range(len(coefficients) - 1)}
    return [Eq(left, sp.Add(*rng.sample(parts, 2)))], values


PROBLEMS |= {f"random {seed}": random_problem(seed) for seed in range(int(os.environ.get("FUZZ_CASES", "8")))}


def true_terms(node, equations, conditions, values):
    """The terms up to LAST, from one linear system of all equations and conditions at numbers."""
    solved = node.problem.solved
    point = {s: values[s.name] for s in sp.Tuple(*equations, *conditions, *conditions.values()).free_symbols - {n}}
    zeros = [(term - value).subs(point) for term, value in conditions.items()]
    zeros += [sequence(at) - values[name.name] for (sequence, at), name in node.problem.free.items()]
    for equation, first in zip(equations, solved.firsts, strict=True):
        zeros += [(equation.lhs - equation.rhs).subs(point).subs(n, k).doit() for k in range(first, LAST)]
    unknowns = sorted(sp.Tuple(*zeros).atoms(a, b, c), key=str)
    matrix, right = sp.linear_eq_to_matrix(zeros, unknowns)
    right = right.applyfunc(lambda entry: Rational(str(entry.evalf(60))) if not entry.is_Rational else entry)
    (solution,) = sp.linsolve((matrix, right))
    return {(term.name, term.args[0]): value for term, value in zip(unknowns, solution, strict=True)}


class Reader(Pencil):
    """It also knows the true terms, and takes the value that a sentence gives to a constant for its definition."""

    def __init__(self, document, values, terms):
        super().__init__(document, values)
        self.terms = terms
        polynomial = None
        for element in self.elements:
            pairs = [element.sides] if isinstance(element, Equation) else []
            if isinstance(element, Paragraph):
                pairs = [part.args for part in element.parts if isinstance(part, sp.Eq)]
                if any("which we call" in part for part in element.parts if isinstance(part, str)):
                    named = [part for part in element.parts if isinstance(part, Label)]
                    self.name_roots(named, polynomial)
            for left, *_, right in pairs:
                if isinstance(left, Label) and not left.args[2] and left.args[:2] not in self.meanings:
                    self.meanings[left.args[:2]] = [((), right, ())]
            if isinstance(element, Equation):
                polynomial = element.sides[0]

    def name_roots(self, labels, polynomial):
        x = sp.Symbol("x")
        roots = sp.Poly(self.plain(polynomial, {"x": x}), x).nroots(n=60)
        self.meanings |= {label.args[:2]: [((), root, ())] for label, root in zip(labels, roots, strict=True)}

    def label(self, label, given):
        name, below, arguments = label.args
        if name.name in "abc" and arguments:
            return self.terms[name.name, self.plain(arguments[0], given)]
        return super().label(Label(name, [self.plain(k, given) for k in below], arguments), given)

    def check_equation(self, equation):
        if equation.sides[-1] == 0 and sp.Symbol("x") in equation.sides[0].free_symbols:
            equation = equation._replace(sides=equation.sides[:-1])  # the characteristic equation is no identity
        super().check_equation(equation)


@pytest.mark.parametrize("name", PROBLEMS)
def test_every_line_is_true(name):
    equations, conditions = PROBLEMS[name]
    node = work_out(_solve(equations, conditions, None))
    document = recurrence_document(node, True)
    parts = [[]]
    for element in document.body:
        if isinstance(element, Heading) and element.title == "A special value":
            parts.append([])
        parts[-1].append(element)
    points = [{}, *({parameter.name: value.subs(VALUES)} for parameter, value in node.special)]
    for body, case, point in zip(parts, (node, *node.cases), points, strict=True):
        terms = true_terms(case, equations, conditions, VALUES | point)
        for index in (*range(-1, 4), 7):
            assert Reader(document._replace(body=body), VALUES | point | {"n": index}, terms).check() > 2


def test_the_reader_notices_a_wrong_line():
    equations, conditions = PROBLEMS["two forcing terms"]
    node = work_out(_solve(equations, conditions, None))
    terms = true_terms(node, equations, {a(0): 1, a(1): 3}, VALUES)
    with pytest.raises(AssertionError, match="false"):
        Reader(recurrence_document(node, True), {"n": 3}, terms).check()


def test_it_starts_from_the_recurrence_as_given():
    k = sp.Symbol("k")
    words = " ".join(explain_recurrence(Eq(2 * b(k + 1), 4 * b(k) + 2**k), [1]).split())
    assert words.startswith("We solve the recurrence 2*b(k + 1) = 4*b(k) + 2^k for k >= 0 with b(0) = 1.")
    assert "2*x - 4 = 0" in words
    assert "resonance" in words


def test_without_conditions_it_ends_with_the_general_solution():
    last = explain_recurrence(Eq(a(n), 4 * a(n - 1) - 4 * a(n - 2) + 1)).splitlines()[-1]
    assert last.split() == ["a(n)", "=", "c_1*2^n", "+", "c_2*n*2^n", "+", "1", "for", "n", ">=", "0"]


def test_values_at_which_roots_meet_are_excluded_and_solved():
    general, special = explain_recurrence(*PROBLEMS["ruin"]).split("A special value")
    assert "p != 1/2" in general
    assert "a(n) = n/N" in special


def test_a_late_impulse_is_abridged():
    problem = Eq(a(n), a(n - 1) + KroneckerDelta(n, 60)), [0]
    assert "a(40) = 0" not in explain_recurrence(*problem)
    assert "a(40) = 0" in explain_recurrence(*problem, full=True)


def test_exceptional_first_terms_are_named():
    with pytest.warns(UserWarning, match="break"):
        words = explain_recurrence(Eq(a(n), 3 * a(n - 1)), [1, 1])
    assert words.split()[-10:] == ["=", "3^n/3", "for", "n", ">=", "1", "with", "a(0)", "=", "1."]


@pytest.mark.parametrize(
    ("problem", "error", "message"),
    [
        ((Eq(a(n), a(n - 1) + a(n - 3)), {a(0): 0, a(1): 0, a(N): 1}), UnsupportedError, "symbolic index"),
        ((Eq(a(n), 2 * a(n - 1) + a(3)), {a(0): 1}), UnsupportedError, "whose value is not given"),
        ((Eq(a(n), n * a(n - 1)), [1]), UnsupportedError, "must be constant"),
        ((Eq(a(n), a(n - 1)), [1], "html"), InvalidInputError, "format"),
        ((Eq(a(n), a(n - 1) + a(n - 90)), [1] * 90), LimitError, "worked solution"),
    ],
)
def test_refusals(problem, error, message):
    with pytest.raises(error, match=message):
        explain_recurrence(*problem)


@pytest.mark.parametrize(
    ("flags", "expected"),
    [
        (["--explain"], "x^2 - x - 1 = 0"),
        (["--explain", "--latex"], r"\begin{document}"),
        (["--format", "markdown"], r"\alpha^{n}"),
        (["--latex"], "a_{n} = F_{n}"),
        (["--form", "binet"], "sqrt(5)"),
    ],
)
def test_the_command(flags, expected, capsys):
    assert main(["solve", "a(n) = a(n-1) + a(n-2), a(0)=0, a(1)=1", *flags]) == 0
    assert expected in capsys.readouterr().out
