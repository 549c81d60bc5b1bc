"""Direct evaluation of a statement of version 3, and of the text that ``verify`` prints for it.

Nothing here comes from the package. Numbers are exact fractions, until a root, exp or log makes them floats.
"""

import ast
import itertools
import operator
import re
from fractions import Fraction
from math import factorial, floor, prod

import mpmath
from certificate_values import Printed

NUMBERS = mpmath.mp.clone()
NUMBERS.dps = 120
RELATIONS = {">=": operator.ge, "==": operator.eq, "!=": operator.ne, "<=": operator.le}
#: So many terms of a series are added.
TERMS = 120
FARTHEST = 1100
FUNCTIONS = ("exp", "log", "atan", "atanh", "expsum", "logsum")


class BelowTheStart(Exception):
    """A term or a factorial has no value."""


class TooFar(Exception):
    """A term is too far out to be worked out here, as F(2^k) soon is."""


class Diverges(Exception):
    """The partial sums do not settle."""


def inexact(number):
    return NUMBERS.mpf(number.numerator) / number.denominator if isinstance(number, Fraction | int) else number


def alike(numbers):
    return numbers if all(isinstance(n, Fraction | int) for n in numbers) else list(map(inexact, numbers))


def is_zero(number):
    return number == 0 if isinstance(number, Fraction | int) else abs(number) < 1e-80


class Evaluation:
    """Formulas in JSON at one point. ``doubt`` bounds roughly what cutting off the series has cost."""

    def __init__(self, sequences, point):
        self.sequences, self.point, self.doubt, self._terms = sequences, point, 0, {}

    def __call__(self, tree, **bound):
        if isinstance(tree, str):
            return Fraction(tree)
        match tree:
            case ["symbol", name]:
                return (bound if name in bound else self.point)[name]
            case ["+" | "*" as sign, *operands]:
                return (sum if sign == "+" else prod)(alike([self(operand, **bound) for operand in operands]))
            case ["^" | "power", base, exponent]:
                return self._power(base, exponent if tree[0] == "^" else self.integer(exponent, bound), bound)
            case ["term", name, index]:
                return self._term(name, self.integer(index, bound))
            case ["floor", argument]:
                return floor(self(argument, **bound))
            case [relation, first, second] if relation in RELATIONS:
                return RELATIONS[relation](self(first, **bound), self(second, **bound))
            case ["if", test, then, otherwise]:
                return self(then if self(test, **bound) else otherwise, **bound)
            case ["binomial", top, bottom]:
                top, bottom = self.integer(top, bound), self.integer(bottom, bound)
                return prod(range(top - bottom + 1, top + 1)) // factorial(bottom) if bottom >= 0 else 0
            case ["factorial", index]:
                if (count := self.integer(index, bound)) < 0:
                    raise BelowTheStart
                return factorial(count)
            case ["exp" | "log" | "atan" | "atanh" as function, argument]:
                return getattr(NUMBERS, function)(inexact(self(argument, **bound)))
            case ["expsum" | "logsum" as function, exponent, *lower]:
                roots = _eigenvalues([*(inexact(self(c, **bound)) for c in lower), 1])
                values = [NUMBERS.exp(z) if function == "expsum" else NUMBERS.log(1 - z) for z in roots]
                return sum(z ** int(exponent) * value for z, value in zip(roots, values, strict=True))
            case ["root", radicand, degree]:
                return NUMBERS.root(inexact(self(radicand, **bound)), int(degree))
            case ["pi"]:
                return +NUMBERS.pi
            case ["congruent", first, second, modulus]:
                return (self(first, **bound) - self(second, **bound)) % int(modulus) == 0
            case ["derivative", formula, name]:
                return self._derivative(formula, name, bound)
            case ["product", *parts]:
                return self._product(*parts, bound)
        return self._sum(*tree[1:], bound)

    def _derivative(self, formula, name, bound):
        """A central difference, whose error is far below what counts as agreement."""
        self(formula, **bound)
        step = Fraction(1, 10**40)
        ends = [Evaluation(self.sequences, self.point | {name: self.point[name] + h}) for h in (step, -step)]
        above, below = (inexact(end(formula, **bound)) for end in ends)
        return (above - below) / inexact(2 * step)

    def _product(self, variable, lower, upper, factor, bound):
        def factors(places):
            return alike([Fraction(1), *(self(factor, **bound | {variable: place}) for place in places)])

        lower = self.integer(lower, bound)
        if upper is None:
            return self._limit(list(itertools.accumulate(self._first(factor, variable, lower, 1, bound), operator.mul)))
        upper = self.integer(upper, bound)
        above, below = alike([prod(factors(range(lower, upper + 1))), prod(factors(range(upper + 1, lower)))])
        if is_zero(below):
            raise ZeroDivisionError
        return above / below

    def _first(self, term, variable, start, direction, bound):
        """The first terms of a series or of an infinite product."""
        terms = []
        try:
            while len(terms) < TERMS:
                terms.append(inexact(self(term, **bound | {variable: start + direction * len(terms)})))
        except TooFar:
            if len(terms) < 6:
                raise
        return terms

    def integer(self, tree, bound):
        number = self(tree, **bound)
        assert number == int(number), "an index is not an integer"
        return int(number)

    def _power(self, base, exponent, bound):
        if exponent < 0 and base[0] == "factorial" and self.integer(base[1], bound) < 0:
            return 0
        number = self(base, **bound)
        if exponent < 0 and is_zero(number):
            raise ZeroDivisionError
        return (Fraction(number) if isinstance(number, int) else number) ** exponent

    def _term(self, name, index):
        if abs(index) > FARTHEST:
            raise TooFar
        rule = self.sequences[name]
        if name not in self._terms:
            values = alike([self(entry) for entry in rule["signature"] + rule["initial"]])
            order = len(rule["signature"])
            self._terms[name] = values[:order], dict(enumerate(values[order:], rule["start"]))
        signature, terms = self._terms[name]
        while index not in terms:
            if index > (place := max(terms)):
                terms[place + 1] = sum(c * terms[place - lag] for lag, c in enumerate(signature))
            elif len(rule["initial"]) > len(signature) or is_zero(signature[-1]):
                raise BelowTheStart
            else:
                place = min(terms) + len(signature) - 1
                others = sum(c * terms[place - lag] for lag, c in enumerate(signature[:-1], 1))
                terms[min(terms) - 1] = (terms[place] - others) / signature[-1]
        return terms[index]

    def _sum(self, variable, lower, upper, summand, bound):
        def terms(places):
            return alike([self(summand, **bound | {variable: place}) for place in places])

        lower, upper = (None if end is None else self.integer(end, bound) for end in (lower, upper))
        if None not in (lower, upper):
            return sum(alike([sum(terms(range(lower, upper + 1))), -sum(terms(range(upper + 1, lower)))]))
        total = 0
        if upper is None:
            total += self._limit(list(itertools.accumulate(self._first(summand, variable, lower or 0, 1, bound))))
        if lower is None:
            last = -1 if upper is None else upper
            total += self._limit(list(itertools.accumulate(self._first(summand, variable, last, -1, bound))))
        return total

    def _limit(self, partial):
        spread = max(abs(partial[-1] - earlier) for earlier in partial[len(partial) // 2 :])
        if spread > 0.05 * max(1, abs(partial[len(partial) // 2])):
            raise Diverges
        self.doubt += 3 * spread
        return partial[-1]

    def sides(self, statement):
        """Both sides, term by term. For an indefinite sum, the second is the change of the closed form."""
        left, right = statement["left"], statement["right"]
        if statement["claim"][0] != "antidifference":
            return self(left), self(right)
        variable = statement["claim"][1]
        later, now = alike([self(right, **{variable: self.point[variable] + 1}), self(right)])
        return self(left), later - now

    def agree(self, first, second):
        first, second = alike([first, second])
        if isinstance(first, Fraction | int):
            return first == second
        return abs(first - second) <= (1e-40 + 10 * self.doubt) * max(1, abs(second))


class PrintedClaim(Printed):
    """The text of one verified statement. ``values`` is the point, if it says that the sides differ."""

    def __init__(self, text):
        self.comparisons, self.everywhere, self.discs, self.root, self.may_stop = [], [], [], None, False
        self.values = {} if " != " in re.sub(r"if\(.*?,", "", text.splitlines()[0]) else None
        self._has_pi = not re.search(r"for all .*\bpi\b", text)
        super().__init__(
            text if self.values is None else text + "\n  for all integer indices and all complex parameters"
        )

    def _read_head(self, head):
        if match := re.fullmatch(r"(\w+)\((\w+)\+1\) - \1\(\2\) = (.*) for \1\(\2\) = (.*)", head):
            function, variable, left, right = match.groups()
            self._letters.add(function)
            claim = ["antidifference", variable]
        else:
            variable, claim = None, ["equal"]
            left, right = head.split(" = " if self.values is None else " != ")
        self.statement |= {"variable": variable, "claim": claim, "left": self._tree(left), "right": self._tree(right)}

    def _read_line(self, line):
        if match := re.fullmatch(r"if (.*) != 0 at all integers with (.*)", line):
            self.everywhere.append((self._tree(match[1]), list(map(self._tree, match[2].split(", ")))))
        elif match := re.fullmatch(r"if every root (\w+) of (.*) has \|\1\| (<=?) 1", line):
            self.discs.append((self._name(match[1]), self._tree(match[2])))
        elif match := re.fullmatch(r"where (\w+) is the root of (.*) nearest to the point \((.*), (.*)\)", line):
            near = NUMBERS.mpc(*(inexact(Fraction(part)) for part in match.groups()[2:]))
            roots = _roots(Evaluation({}, {}), match[1], self._tree(match[2]))
            self.root = {match[1]: min(roots, key=lambda root: abs(root - near))}
        elif match := re.fullmatch(r"(where .*) for \w+ >= (-?\d+)(, .*)", line):
            self._read_late(match[1] + match[3], int(match[2]))
        elif line.startswith("at "):
            values, _, domain = line[3:].partition(", which satisfies ")
            self.values = {name: self._tree(text) for name, text in (pair.split(" = ") for pair in values.split(", "))}
            self.comparisons += map(self._tree, domain.split(" and ") if domain else [])
        elif line.startswith("if no ") or ", or no " in line:
            self.may_stop = True
        elif line.startswith("if "):
            self.comparisons.append(self._tree(line[3:]))
        elif not re.match(
            r"where (if\(|root\(|an infinite|a reversed|a binomial|a negative power|(log|atanh?) is|(exp|log)sum\()",
            line,
        ):
            super()._read_line(line)

    def _read_late(self, line, valid_from):
        super()._read_line(line)
        rule = list(self.statement["sequences"].values())[-1]
        assert valid_from == rule["start"] + len(rule["initial"])
        lags = re.findall(rf"\b{line.split()[1].partition('(')[0]}\(\w+ - (\d+)\)", line)
        del rule["signature"][max(map(int, lags), default=0) :]

    def _tree(self, text):
        text = re.sub(r", (\w+)=(?!=)", r", \1, ", text).replace("..", ", ")
        return super()._tree(re.sub(r"\bif\(", "when(", re.sub(r"-?\boo\b", "None", text)))

    def _converted(self, node):
        if isinstance(node, ast.Constant) and node.value is None:
            return None
        if isinstance(node, ast.Compare):
            relation = {ast.GtE: ">=", ast.LtE: "<=", ast.Eq: "==", ast.NotEq: "!="}[type(node.ops[0])]
            return [relation, self._converted(node.left), self._converted(node.comparators[0])]
        name = node.func.id if isinstance(node, ast.Call) else None
        if isinstance(node, ast.Name) and node.id == "pi" and self._has_pi:
            return ["pi"]
        if name == "derivative":
            return [name, self._converted(node.args[0]), self._name(node.args[1].id)]
        if name == "mod":
            index, modulus = map(self._converted, node.args)
            return ["+", index, ["*", "-1", modulus, ["floor", ["*", index, ["^", modulus, -1]]]]]
        if name in ("sum", "product"):
            summand, (_, variable), lower, upper = map(self._converted, node.args)
            return [name, variable, lower, upper, summand]
        if name in ("when", "floor", "binomial", "factorial", "root", *FUNCTIONS):
            return [name.replace("when", "if"), *map(self._converted, node.args)]
        return super()._converted(node)

    def admits(self, point):
        """Whether the conditions hold. Points where a series would converge too slowly to tell are left out too."""
        at = Evaluation(self.statement["sequences"], point)
        try:
            if not all(self._holds(at, comparison) for comparison in self.comparisons):
                return False
            moduli = [abs(root) for unknown, polynomial in self.discs for root in _roots(at, unknown, polynomial)]
            if any(modulus > 0.7 for modulus in moduli) and (point or max(moduli) > 1 + 1e-9):
                return False
            return not any(self._has_zero(at, *condition) for condition in self.everywhere)
        except (ZeroDivisionError, BelowTheStart, TooFar):
            return False

    def _holds(self, at, comparison):
        return not is_zero(at(comparison[1])) if comparison[::2] == ["!=", "0"] else at(comparison)

    def _has_zero(self, at, divisor, bounds):
        names = sorted(
            {self._name(n) for n in re.findall(r"'symbol', '(\w+)'", str([divisor, bounds]))} - set(at.point)
        )
        for values in itertools.product(range(-30, 31), repeat=len(names)):
            bound = dict(zip(names, values, strict=True))
            if all(at(test, **bound) for test in bounds) and is_zero(at(divisor, **bound)):
                return True
        return False


def _roots(at, unknown, polynomial):
    """The roots of a polynomial, whose coefficients are found from its values at the roots of unity."""
    count = 1 + max(map(int, re.findall(rf"'symbol', '{unknown}'\], '(\d+)'", str(polynomial))), default=1)
    units = NUMBERS.unitroots(count)
    values = [inexact(at(polynomial, **{unknown: unit})) for unit in units]
    coefficients = [sum(v / u**power for v, u in zip(values, units, strict=True)) / count for power in range(count)]
    return [] if is_zero(coefficients[-1]) else _eigenvalues(coefficients)


def _eigenvalues(coefficients):
    """Those of the companion matrix of a polynomial, whose lowest coefficient comes first."""
    count = len(coefficients)
    companion = NUMBERS.matrix(count - 1)
    for row in range(count - 1):
        companion[row, count - 2] = -coefficients[row] / coefficients[-1]
        if row:
            companion[row, row - 1] = 1
    return [companion[0, 0]] if count == 2 else NUMBERS.eig(companion, right=False)
