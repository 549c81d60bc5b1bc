"""Whatever verifies is true: arbitrary certificates against direct evaluation, where their printed text says.

Set FUZZ_CASES for a longer run.
"""

import os
import random
from collections import Counter
from fractions import Fraction

import pytest
from certificate_values import ZERO, BelowTheStart, Printed, Surd, sides, value
from documents import changed, places

from cfinite_algebra import CertificateError, LimitError, verify

CASES = int(os.environ.get("FUZZ_CASES", "200"))
HALF = Fraction(1, 2)
#: Polynomials, lowest coefficient first, with all their roots. The last three are reducible.
ALGEBRAIC = [
    (["0", "1"], [Surd(0)]),
    (["-1", "1"], [Surd(1)]),
    (["1", "2", "0"], [Surd(-HALF)]),
    (["-2", "0", "1"], [Surd(0, 1), Surd(0, -1)]),
    (["-1", "0", "2"], [Surd(0, HALF), Surd(0, -HALF)]),
    (["-1/2", "-1", "1/2"], [Surd(1, 1), Surd(1, -1)]),
    (["-1", "0", "1"], [Surd(1), Surd(-1)]),
    (["0", "-1", "1"], [Surd(0), Surd(1)]),
    (["0", "0", "1"], [Surd(0)]),
]
#: The zeros of the divisors that are drawn, and a few ordinary values.
PARAMETERS = [Surd(v) for v in (0, 0, 1, 1, -1, -1, 2, -2, HALF, -HALF, 3, 7)] + [Surd(0, 1), Surd(0, -1)]
NAMES = ["x", "y", "i", "k", "T", "S", "a", "a_1", "F", "sum", "j^2", "{j}", "(j)", "x + -1", "-1*x", "α", "а", "\\"]


def symbol(name):
    return ["symbol", name]


def minus(a, b):
    return ["+", a, ["*", "-1", b]]


def replaced(tree, old, new):
    if tree == old:
        return new
    return [replaced(part, old, new) for part in tree] if isinstance(tree, list) else tree


def subtrees(tree, path):
    """Each formula inside ``tree`` that is not part of an index, with its path."""
    yield path, tree
    if isinstance(tree, list) and tree[0] in ("+", "*", "^"):
        for position in range(1, 2 if tree[0] == "^" else len(tree)):
            yield from subtrees(tree[position], (*path, position))


class Maker:
    """Draws statements from a grammar in which names clash and things vanish."""

    def __init__(self, chance):
        self.chance = chance
        self.pick = chance.choice
        self.parameters = chance.sample(NAMES, 2)
        self.root = self.pick([None, None, "r"])
        self.divisors = []
        self.sequences = {name: self.definition() for name in chance.sample(NAMES, 2)}
        self.sequences["F"] = {"signature": ["1", "1"], "initial": ["0", "1"], "start": 0}

    def number(self):
        return self.pick(["1", "1", "-1", "-1", "2", "-2", "3", "1/2", "-1/2", "0"])

    def constant(self, depth=1):
        atoms = [self.number(), self.number(), *map(symbol, self.parameters), symbol(self.root) if self.root else "2"]
        kind = self.chance.randrange(8 if depth else 4)
        if kind < 4:
            return self.pick(atoms)
        if kind == 7:
            return self.inverse(self.constant(depth - 1))
        return [self.pick("++*"), self.constant(depth - 1), self.constant(0)]

    def definition(self):
        order = self.pick([1, 1, 2, 2, 3])
        signature = [self.constant(self.pick([0, 1]) if order < 3 else 0) for _ in range(order)]
        return {"signature": signature, "initial": [self.constant(0) for _ in signature], "start": self.pick([0, 0, 2])}

    def inverse(self, divisor):
        self.divisors.append(divisor)
        return self.pick([["^", divisor, -1], ["^", divisor, -1], ["power", divisor, "-1"]])

    def divisor(self, names):
        if names and self.chance.random() < 0.3:
            return ["+", symbol(self.pick(names)), self.constant(0)]
        return self.constant()

    def index(self, names):
        parts = [str(self.chance.randint(-2, 2))]
        for name in self.chance.sample(names, self.pick([0, 1, 1, 1, 1, 2]) % (len(names) + 1)):
            parts.append(self.pick([symbol(name)] * 3 + [["*", self.pick(["-1", "2", "0"]), symbol(name)]]))
        return ["+", *parts]

    def formula(self, names, depth=2):
        kind = self.chance.randrange(10 if depth else 6)
        if kind < 2:
            return ["term", self.pick(list(self.sequences)), self.index(names)]
        if kind == 2:
            return ["power", self.constant(), self.index(names)]
        if kind == 3:
            return self.index(names)
        if kind == 4:
            return self.constant()
        if kind == 5:
            return self.inverse(self.divisor([name for name in names if name != "j" or self.chance.random() < 0.2]))
        if kind == 6:
            return ["^", self.formula(names, 0), self.pick([0, 2, 2])]
        return [self.pick("+*"), self.formula(names, depth - 1), self.formula(names, depth - 1)]

    def one(self, names):
        """A formula that is 1 wherever it has a value. Some can be seen to be so only on a grid."""
        index, base, kind = self.index(names), self.constant(), self.chance.randrange(5)
        if kind == 0:
            divisor = self.divisor([name for name in names if name != "j"])
            return ["*", divisor, self.inverse(divisor)]
        if kind == 1:
            return ["*", ["power", base, index], ["power", base, ["*", "-1", index]]]
        if kind == 2:  # Cassini's identity
            before, at, after = (["term", "F", ["+", index, shift]] for shift in ("-1", "0", "1"))
            return ["*", ["power", "-1", index], minus(["*", before, after], ["^", at, 2])]
        if kind == 3:
            return ["+", "1", minus(["power", base, ["*", "2", index]], ["power", ["*", base, base], index])]
        name = self.pick(list(self.sequences))
        signature = self.sequences[name]["signature"]
        earlier = [["*", c, ["term", name, ["+", index, str(-lag)]]] for lag, c in enumerate(signature, 1)]
        return ["+", "1", minus(["term", name, index], ["+", *earlier])]

    def statement(self, summand, limits, closed, antidifference):
        return {
            "sequences": self.sequences,
            "algebraic": self.root and {"name": self.root, "polynomial": self.pick(ALGEBRAIC)[0]},
            "variable": "j",
            "summand": summand,
            "limits": limits,
            "closed": closed,
            "antidifference": antidifference,
            "nonzero": [divisor for divisor in self.divisors if self.chance.random() < 0.7],
        }

    def limits(self):
        return self.pick([None, ["0", symbol("n")], ["1", "3"], [self.index(["m"]), self.index(["n"])]])

    def arbitrary(self):
        """Small parts that have nothing to do with each other, though they often come to 0."""
        summand, closed, antidifference = (
            self.pick(["0", self.formula(names, self.pick([0, 1]))]) for names in (["j"], ["n"], ["j"])
        )
        return self.statement(summand, self.limits(), closed, antidifference)

    def true(self):
        """A sum made from its antidifference, and then disguised."""
        j, limits = symbol("j"), self.limits()
        t = self.formula(self.pick([["j"], ["j"], ["j", "n"]]))
        summand = minus(replaced(t, j, ["+", j, "1"]), t)
        if limits is None:
            closed = ["+", t, self.formula(["n"], 0)]
        else:
            closed = minus(replaced(t, j, ["+", limits[1], "1"]), replaced(t, j, limits[0]))
        parts = [summand, closed, t]
        place = self.chance.randrange(4)
        if place < 3:
            parts[place] = ["*", parts[place], self.one(["n"] if place == 1 else [self.pick("jjn")])]
        return self.statement(parts[0], limits, *parts[1:])

    def near_miss(self):
        """A true statement with one change."""
        statement, kind = self.true(), self.chance.randrange(6)
        field = self.pick(["summand", "closed", "antidifference"])
        name = "n" if field == "closed" and statement["limits"] else "j"
        if kind == 0:
            return statement | {"nonzero": self.pick([[], [self.formula(["j", "n"], 0)]])}
        if kind == 1:  # an error that is 0 at the first points of a grid
            zeros = [["+", symbol(name), str(-zero)] for zero in range(self.pick([0, 1]), self.chance.randint(2, 4))]
            return statement | {field: ["+", statement[field], ["*", self.formula([name], 0), *zeros]]}
        if kind == 2:
            path, _ = self.pick(list(subtrees(statement[field], (field,))))
            return changed(statement, path, self.formula([name], 0))
        if kind == 3:  # an error that is 0 from some index on, if the base is
            error = ["power", symbol(self.root or self.parameters[0]), self.index([name])]
            return statement | {field: ["+", statement[field], error]}
        path, leaf = self.pick(list(places(statement)))
        if isinstance(leaf, int):
            return changed(statement, path, leaf + self.pick([-1, 1]))
        is_name = leaf in [*NAMES, "j", "n", "m", "r"]
        return changed(statement, path, self.pick(["j", "n", "r", *self.parameters]) if is_name else self.number())


def roots(statement):
    """The roots of the statement's polynomial, as far as they are among the numbers of these tests."""
    if statement["algebraic"] is None:
        return [None]
    candidates = dict.fromkeys([*PARAMETERS, *(root for _, found in ALGEBRAIC for root in found)])
    coefficients = [Surd(Fraction(c)) for c in statement["algebraic"]["polynomial"]]
    return [r for r in candidates if sum((c * r**k for k, c in enumerate(coefficients)), ZERO) == ZERO]


def points_checked(statement, text, chance):
    """Holds the statement and its text to direct evaluation, at points drawn from the range that the text gives."""
    printed, checked = Printed(text), 0
    for root in roots(statement) * 6:
        point = {name: Surd(chance.randint(-3, 6)) for name in printed.integers}
        point |= {name: chance.choice(PARAMETERS) for name in printed.parameters}
        if root is not None:
            point[statement["algebraic"]["name"]] = root
            assert value(printed.polynomial, {}, point) == ZERO
        if not printed.admits(point):
            continue
        try:
            total, closed = sides(statement, point)
        except BelowTheStart:
            assert printed.forbids_going_backwards(point), point
            continue
        assert total == closed, point
        assert sides(printed.statement, point) == (total, closed), point
        checked += 1
    return checked


@pytest.mark.parametrize(("kind", "share"), [("arbitrary", 0.1), ("true", 0.45), ("near_miss", 0.12)])
def test_whatever_verifies_is_true(kind, share):
    counts = Counter()
    for seed in range(CASES):
        chance = random.Random(f"{kind} {seed}")
        statement = getattr(Maker(chance), kind)()
        try:
            text = verify({"format": "cfinite-algebra certificate", "version": 1, "statements": [statement]})
        except (CertificateError, LimitError) as error:
            assert kind != "true" or not ("telescope" in str(error) or "at the limits" in str(error)), seed
            continue
        try:
            counts["points"] += points_checked(statement, text, chance)
        except Exception as error:
            error.add_note(f"seed {seed}: {statement}\n{text}")
            raise
        counts["verified"] += 1
    assert share * CASES < counts["verified"] < CASES
    assert counts["points"] > 3 * counts["verified"]
