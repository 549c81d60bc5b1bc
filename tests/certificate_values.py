"""Direct evaluation of a certificate's statement, and of the text that ``verify`` prints for it.

Nothing here comes from the package. Numbers lie in Q(√2), so that every comparison is exact.
"""

import ast
import re
from dataclasses import dataclass
from fractions import Fraction
from functools import reduce


@dataclass(frozen=True)
class Surd:
    """a + b·√2."""

    a: Fraction | int
    b: Fraction | int = 0

    def __add__(self, other):
        return Surd(self.a + other.a, self.b + other.b)

    def __neg__(self):
        return Surd(-self.a, -self.b)

    def __mul__(self, other):
        return Surd(self.a * other.a + 2 * self.b * other.b, self.a * other.b + self.b * other.a)

    def __pow__(self, exponent):
        if exponent < 0:
            norm = Fraction(self.a**2 - 2 * self.b**2)
            return Surd(self.a / norm, -self.b / norm) ** -exponent
        return reduce(Surd.__mul__, [self] * exponent, Surd(1))


ZERO = Surd(0)


class BelowTheStart(Exception):
    """A term lies below the start of a sequence whose last coefficient is 0 at the point."""


def value(tree, sequences, point):
    """A formula in JSON at a point. Raises ``ZeroDivisionError`` or ``BelowTheStart`` where it has no value."""
    if isinstance(tree, str):
        return Surd(Fraction(tree))
    operator, *operands = tree
    if operator == "symbol":
        return point[operands[0]]
    if operator in "+*":
        parts = [value(operand, sequences, point) for operand in operands]
        return reduce(Surd.__add__ if operator == "+" else Surd.__mul__, parts)
    if operator == "^":
        return value(operands[0], sequences, point) ** operands[1]
    rule = sequences[operands[0]] if operator == "term" else {"signature": [operands[0]], "initial": ["1"], "start": 0}
    signature = [value(coefficient, sequences, point) for coefficient in rule["signature"]]
    window = [value(first, {}, point) for first in rule["initial"]]
    offset = integer(operands[1], point) - rule["start"]
    for _ in range(offset):
        window = [*window[1:], sum(map(Surd.__mul__, signature, reversed(window)), ZERO)]
    for _ in range(-offset):
        if signature[-1] == ZERO:
            raise BelowTheStart
        others = sum(map(Surd.__mul__, signature, reversed(window[:-1])), ZERO)
        window = [(window[-1] + -others) * signature[-1] ** -1, *window[:-1]]
    return window[0]


def integer(tree, point):
    number = value(tree, {}, point)
    assert number == Surd(int(number.a)), "an index is not an integer"
    return int(number.a)


def sides(statement, point):
    """The two sides of what a statement claims: the sum added term by term, and the closed form."""

    def at(field, place):
        return value(statement[field], statement["sequences"], point | {statement["variable"]: Surd(place)})

    if statement["limits"] is None:
        place = int(point[statement["variable"]].a)
        return at("summand", place), at("closed", place + 1) + -at("closed", place)
    lower, upper = (integer(limit, point) for limit in statement["limits"])
    forwards = sum((at("summand", place) for place in range(lower, upper + 1)), ZERO)
    backwards = sum((at("summand", place) for place in range(upper + 1, lower)), ZERO)
    return forwards + -backwards, value(statement["closed"], statement["sequences"], point)


class Printed:
    """The text of one verified statement, read back with Python's rules of precedence."""

    def __init__(self, text):
        self._names = {}
        head, *lines, last = re.sub(r"\{[^{}]*\}", self._placeholder, text).split("\n  ")
        ranges = re.fullmatch(r"for all integer indices(?: \((.*?)\))? and all complex parameters(?: \((.*)\))?", last)
        self.integers, self.parameters = ([self._name(n) for n in re.findall(r"\w+", g or "")] for g in ranges.groups())
        self.conditions, self.last_coefficients, self.polynomial = [], [], None
        self.statement = {"sequences": {}}
        self._letters = set()
        self._read_head(head)
        for line in lines:
            self._read_line(line)
        symbols = {*self.integers, *self.parameters, self.statement["variable"]}
        assert not symbols & {*self._letters, *self.statement["sequences"]}, "one name has two meanings"
        assert not self._letters & set(self.statement["sequences"]), "one name has two meanings"

    def _placeholder(self, match):
        key = f"braced_{match[0].encode().hex()}"
        self._names[key] = match[0][1:-1].encode("ascii", "backslashreplace").decode("unicode_escape")
        return key

    def _name(self, word):
        return self._names.get(word, word)

    def _read_head(self, head):
        if match := re.fullmatch(r"sum\((.*), (\w+)=(.*)\.\.(.*)\) = (.*)", head):
            summand, variable, lower, upper, closed = match.groups()
            self.statement["limits"] = [self._tree(lower), self._tree(upper)]
        else:
            match = re.fullmatch(r"(\w+)\((\w+)\+1\) - \1\(\2\) = (.*) for \1\(\2\) = (.*)", head)
            function, variable, summand, closed = match.groups()
            self._letters.add(function)
            self.statement["limits"] = None
        self.statement |= {"variable": self._name(variable), "summand": self._tree(summand)}
        self.statement["closed"] = self._tree(closed)

    def _read_line(self, line):
        if match := re.fullmatch(r"if (.*) != 0(, or no .*)?", line):
            (self.last_coefficients if match[2] else self.conditions).append(self._tree(match[1]))
        elif match := re.fullmatch(r"where \w+ is any root of (.*)", line):
            self.polynomial = self._tree(match[1])
        elif match := re.fullmatch(r"where (\w+)\((\w+)\) = (.*?), (\1\((-?\d+)\) = .*)", line):
            name, letter, rule, first, start = match.groups()
            self._letters.add(letter)
            initial = [self._tree(clause.split(" = ")[1]) for clause in first.split(", ")]
            signature = [self._coefficient(rule, name, f"{letter} - {lag + 1}") for lag in range(len(initial))]
            self.statement["sequences"][self._name(name)] = {
                "signature": signature,
                "initial": initial,
                "start": int(start),
            }
        else:
            assert line.startswith(("where braces hold", "where a reversed sum")), line

    def _coefficient(self, rule, name, index):
        return self._tree(re.sub(rf"\b{name}\([^()]*\)", "0", rule.replace(f"{name}({index})", "1")))

    def _tree(self, text):
        return self._converted(ast.parse(text.replace("^", "**"), mode="eval").body)

    def _converted(self, node):
        if isinstance(node, ast.Constant):
            return str(node.value)
        if isinstance(node, ast.Name):
            return ["symbol", self._name(node.id)]
        if isinstance(node, ast.Call):
            return ["term", self._name(node.func.id), self._converted(node.args[0])]
        if isinstance(node, ast.UnaryOp):
            return ["*", "-1", self._converted(node.operand)]
        left, right = self._converted(node.left), self._converted(node.right)
        return {
            ast.Add: ["+", left, right],
            ast.Sub: ["+", left, ["*", "-1", right]],
            ast.Mult: ["*", left, right],
            ast.Div: ["*", left, ["^", right, -1]],
            ast.Pow: ["power", left, right],
        }[type(node.op)]

    def admits(self, point):
        """Whether the plain conditions hold. One that has no value does not hold."""
        try:
            return all(value(condition, {}, point) != ZERO for condition in self.conditions)
        except (ZeroDivisionError, BelowTheStart):
            return False

    def forbids_going_backwards(self, point):
        """Whether a last coefficient that the text names is 0."""
        return any(value(last, {}, point) == ZERO for last in self.last_coefficients)
