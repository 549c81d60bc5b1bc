"""Whatever verifies is true, by any rule: certificates against direct evaluation, where their printed text says.

Set FUZZ_CASES for a longer run.
"""

import itertools
import os
import random
from collections import Counter
from fractions import Fraction
from functools import cache
from math import ceil, floor

import pytest
from certificate_identities import IDENTITIES
from certificate_identities import statement as identity
from certificate_samples import SAMPLES
from certificate_values_2 import BelowTheStart, Evaluation, PrintedClaim, TooFar
from documents import changed, places
from flint import fmpq, fmpq_mat

from cfinite_algebra import CertificateError, LimitError, derive, limits, verify
from cfinite_algebra.checker.breakpoints import NoRecurrence
from cfinite_algebra.checker.nodes import FUNCTIONS
from cfinite_algebra.checker.order_bounds import order_bound
from cfinite_algebra.checker.reading import FormulaReader
from cfinite_algebra.checker.rules import RULE_NAMES
from cfinite_algebra.checker.translation import in_version_3

CASES = int(os.environ.get("FUZZ_CASES", "200"))
NAMES = [*SAMPLES, *IDENTITIES]
PARAMETERS = [Fraction(v) for v in ("0", "1", "-1", "2", "-2", "-3", "1/3", "-1/3", "1/4", "-1/5", "1/7")]


def verified(statement):
    """The printed text, or None if the statement is not accepted."""
    try:
        with limits(work=400_000):
            return verify({"format": "cfinite-algebra certificate", "version": 3, "statements": [statement]})
    except (CertificateError, LimitError):
        return None


def points_checked(statement, text, chance, wanted):
    """Holds the statement and its text to direct evaluation, at points drawn from the range that the text gives."""
    printed, checked = PrintedClaim(text), 0
    if printed.values is not None:
        return failure_checked(statement, printed)
    for _ in range(6 * wanted if printed.integers or printed.parameters else 1):
        point = {name: chance.randint(-4, chance.choice([3, 14])) for name in printed.integers}
        point |= {name: chance.choice(PARAMETERS) for name in printed.parameters}
        if checked == wanted or not printed.admits(point | (printed.root or {})):
            continue
        point |= printed.root or {}
        written, shown = Evaluation(statement["sequences"], point), Evaluation(printed.statement["sequences"], point)
        try:
            total, closed = written.sides(statement)
        except (BelowTheStart, ZeroDivisionError):
            assert printed.may_stop, point
            continue
        except TooFar:
            continue
        assert written.agree(total, closed), point
        assert all(map(written.agree, shown.sides(printed.statement), (total, closed))), point
        checked += 1
    return checked


def failure_checked(statement, printed):
    """Both sides must have values at the point that the text gives, and differ there."""
    root = printed.root or {}
    point = root | {name: Evaluation({}, root)(tree) for name, tree in printed.values.items()}
    assert printed.admits(point)
    for claim in (statement, printed.statement):
        at = Evaluation(claim["sequences"], point)
        assert not at.agree(*at.sides(claim))
    return 1


def assert_true(statement, text, chance, wanted):
    try:
        return points_checked(statement, text, chance, wanted)
    except Exception as error:
        error.add_note(f"{statement}\n{text}")
        raise


@cache
def written(name):
    """The statements of a sample, in version 3."""
    if name in IDENTITIES:
        return [IDENTITIES[name]]
    certificate = derive(*SAMPLES[name][0]).certificate()
    return [in_version_3(statement, certificate["version"]) for statement in certificate["statements"]]


#: The tests of limits in tests/prover/ use and forge these.
OF_LIMITS = {"limit", "partial sums"}


def test_the_samples_use_every_rule_and_every_formula():
    samples = [written(name)[0] for name in NAMES]
    assert {leaf for path, leaf in places(samples) if path[-1] == "rule"} == set(RULE_NAMES) - OF_LIMITS
    operators = {leaf for path, leaf in places(samples) if path[-1] == 0}
    wanted = {*FUNCTIONS, "product", "root", "pi", "derivative", "congruent", "differ", "antidifference"}
    assert not wanted - operators


@pytest.mark.parametrize("name", NAMES)
def test_a_written_certificate_is_true(name):
    if name in SAMPLES:
        assert ", ".join(step["rule"] for step in written(name)[0]["steps"]) == SAMPLES[name][1]
    counts = [assert_true(statement, verified(statement), random.Random(name), 4) for statement in written(name)]
    assert counts[0]


def replaced(tree, old, new):
    if tree == old:
        return new
    if isinstance(tree, dict):
        return {key: replaced(part, old, new) for key, part in tree.items()}
    return [replaced(part, old, new) for part in tree] if isinstance(tree, list) else tree


def forged(statement, chance):
    """One change. Those that are made throughout keep the identities, and so leave it to the side conditions."""
    leaves = list(places(statement))
    numbers = [(path, leaf) for path, leaf in leaves if isinstance(leaf, str) and leaf.lstrip("-")[:1].isdigit()]
    names = sorted({leaf for _, leaf in leaves if leaf in ("x", "n", "m", "N", "P", "k", "j", "i")}) or ["n"]
    kind, name = chance.randrange(9), chance.choice(names)
    if kind == 0:
        key = chance.choice(["domain", "domain", "steps"])
        return statement | {key: [entry for entry in statement[key] if chance.random() < 0.4]}
    if kind == 1:
        value = str(chance.choice(PARAMETERS) if name == "x" else chance.randint(-3, 2))
        return replaced(statement | {"domain": []}, ["symbol", name], value)
    if kind == 2:
        other = chance.choice([str(chance.randint(-3, 3)), ["*", "-2", ["symbol", name]], ["symbol", names[0]]])
        return replaced(statement, ["symbol", name], ["+", ["symbol", name], other]) | {"domain": statement["domain"]}
    if kind == 3:
        return replaced(statement, name, chance.choice(names))
    if kind == 7:  # a stride, a degree, a modulus or a fixed exponent
        path, leaf = chance.choice([pair for pair in leaves if isinstance(pair[1], int)] or numbers)
        return changed(statement, path, leaf + chance.choice([-1, 1]) if isinstance(leaf, int) else "0")
    if kind == 8:  # an error that keeps the tangent, or that a step could hide
        error = chance.choice([["pi"], ["*", "-1", ["pi"]], ["if", ["==", ["symbol", name], "2"], "1", "0"]])
        return replaced(statement, statement["right"], ["+", statement["right"], error])
    path, leaf = chance.choice(numbers)
    number = str(chance.choice([Fraction(leaf) + 1, Fraction(leaf) - 1, -Fraction(leaf), 1 / (Fraction(leaf) or 2)]))
    return replaced(statement, leaf, number) if kind == 4 else changed(statement, path, number)


def test_whatever_survives_a_forgery_is_true():
    """Each sample is forged, and so each rule."""
    counts, rounds = Counter(), max(1, CASES // 100)
    for name, seed in itertools.product(NAMES, range(3 * rounds)):
        if name in SAMPLES and seed >= rounds:  # these take longer
            continue
        chance, original = random.Random(f"{name} {seed}"), written(name)[0]
        if (statement := forged(original, chance)) == original:
            continue
        text = verified(statement)
        counts["rejected" if text is None else "verified"] += 1
        if text is not None:
            counts["points"] += assert_true(statement, text, chance, 3)
    assert CASES / 20 < counts["verified"] < counts["rejected"]
    assert counts["points"] > counts["verified"]


SEQUENCES = {
    "F": {"signature": ["1", "1"], "initial": ["0", "1"], "start": 0},
    "D": {"signature": ["2", "-1"], "initial": ["1", "3"], "start": 1},
    "c": {"signature": ["-1"], "initial": ["5", "7", "1"], "start": -1},
    "e": {"signature": [], "initial": ["2", "3"], "start": 1},
}


class Grammar:
    """Draws formulas with cases, floors, sums and binomials. Their bases are those that make roots coincide."""

    def __init__(self, chance):
        self.chance, self.pick = chance, chance.choice

    def linear(self, slopes):
        terms = [["*", str(slope), ["symbol", name]] for name, slope in slopes.items()]
        return ["+", *terms, str(self.chance.randint(-2, 2))]

    def index(self, names):
        used = self.chance.sample(names, min(len(names), self.pick([1, 1, 2])))
        index = self.linear({name: self.pick([1, 1, 1, -1, -1, 2]) for name in used})
        return ["floor", ["*", self.pick(["1/2", "1/3"]), index]] if self.chance.random() < 0.15 else index

    def formula(self, names, depth):
        kind = self.chance.randrange(9 if depth else 4)
        index = self.index(names)
        if kind == 0:
            return self.pick([index, ["binomial", index, "2"], "1"])
        if kind in (1, 2):
            return ["power", self.pick(["-1", "2", "1/2", "-1/4", "1"]), index]
        if kind == 3:
            name = self.pick(list(SEQUENCES))
            start = str(SEQUENCES[name]["start"])
            return ["if", [">=", index, start], ["term", name, index], "0"] if name.islower() else ["term", name, index]
        if kind == 4:
            test = [self.pick([">=", ">=", "==", "!="]), index, "0"]
            return ["if", test, self.formula(names, depth - 1), self.formula(names, 0)]
        if kind == 5:
            return [self.pick("+*"), self.formula(names, depth - 1), self.formula(names, 0)]
        variable = f"k{len(names)}"
        summand = self.formula([*names, variable], depth - 1)
        if kind == 6:
            return ["sum", variable, self.pick(["0", self.index(names)]), index, summand]
        outer = self.pick(names)
        u = self.linear({variable: self.pick([1, 1, 2, 3]), outer: self.pick([0, 0, 1])})
        v = self.linear({variable: -self.pick([1, 1, 2, 3]), outer: 1})
        ends = self.pick(["0", "1", self.linear({outer: -1})]), self.pick([self.linear({outer: 1})] * 3 + [index])
        total = ["sum", variable, *ends, ["*", ["binomial", ["+", u, v], u], summand]]
        return ["if", [">=", ["symbol", outer], "0"], total, "0"]


def stretches(found, length):
    """The ranges of integers between the breakpoints, cut to ``length`` from either end."""
    breakpoints = sorted((w.form.constant - w.slack, w.form.constant + w.slack) for w in found)
    first = ceil(breakpoints[0][0]) - length if breakpoints else 0
    for low, high in breakpoints:
        yield range(first, ceil(low))
        first = max(first, floor(high) + 1)
    yield range(first, first + length)


def test_a_formula_obeys_a_recurrence_of_the_order_that_the_checker_takes():
    """Between breakpoints and on each class, its Hankel matrices have at most that rank."""
    counts = Counter()
    for seed in range(CASES // 2):
        tree = Grammar(random.Random(seed)).formula(["n"], 2)
        try:
            found = order_bound(FormulaReader(SEQUENCES, frozenset("n")).formula(tree, frozenset("n")), "n")
        except NoRecurrence:
            continue
        period, size = found.period("n"), found.order + 2
        if period * size > (12 if "k2" in str(tree) else 24):
            continue
        for stretch in stretches([point.solved_for("n") for point in found.breakpoints], 2 * size * period):
            values = [Fraction(Evaluation(SEQUENCES, {"n": n})(tree)) for n in stretch]
            for first in range(period):
                row = [fmpq(value.numerator, value.denominator) for value in values[first::period]]
                hankel = [row[t : t + size] for t in range(len(row) - size + 1)]
                rank = fmpq_mat(hankel).rank() if hankel else 0
                assert rank <= found.order, (seed, tree)
                counts["sharp"] += rank == found.order
        counts["binomial"] += "'*', ['binomial', ['+', ['+'" in str(tree)
    assert counts["sharp"] > CASES / 10
    assert counts["binomial"] > CASES / 100


def test_an_error_at_a_few_far_places_is_found():
    """Two formulas in two symbols are equal but for a term that is mostly 0."""
    counts = Counter()
    for seed in range(CASES // 4):
        chance = random.Random(seed)
        grammar, names = Grammar(chance), ["m", "n"]
        error = grammar.formula(names, chance.randrange(2))
        for _ in range(chance.randint(2, 4)):
            test = [chance.choice([">=", "=="]), grammar.index(names), str(chance.randint(-6, 6))]
            error = ["if", test, error, "0"]
        statement = identity("0", error, integers=names, sequences=SEQUENCES)
        if verified(statement) is None:
            counts["rejected"] += 1
            continue
        counts["verified"] += 1
        for m in range(-20, 21):
            assert not any(Evaluation(SEQUENCES, {"m": m, "n": n})(error) for n in range(-20, 21)), (seed, error)
        if counts["verified"] > CASES / 20:
            break
    assert min(counts["verified"], counts["rejected"]) > CASES / 50
