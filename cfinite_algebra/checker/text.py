"""The statement that ``verify`` prints for version 2: all that was proved, and exactly where it holds."""

from __future__ import annotations

from collections.abc import Iterator

from flint import fmpq

from . import formulas, wording
from .fields import reject
from .formulas import Formula, Index, Linear, Number, Power, Product, Sum, Symbol, Term
from .hypotheses import Hypotheses
from .indices import Floor, IndexForm, Ratio
from .inequalities import is_possible
from .meter import STEP, spend
from .nodes import Node, Recursion, descendants, occurrences
from .reading import StatedSum
from .statement import Declared
from .wording import Verbatim, formula_text, fresh, spell_name

#: No sequence is printed under the name of a function.
_FUNCTIONS = {"if", "floor", "binomial", "factorial", "exp", "log"}


def claim_text(claim: StatedSum, hypotheses: Hypotheses) -> str:
    """Everything that a verified claim says, in words."""
    assumed = [divisor for divisor, _ in hypotheses.divisors] + [c for p, _ in hypotheses.polynomials for c in p]
    parts = descendants(claim.left, claim.closed, *assumed)
    sequences = [part for part in parts if part.operator == "sequence"]
    parameters = {part.arguments[0] for part in parts if part.operator == "parameter"}
    variables = {name for part in parts for name in (*part.symbols, *part.bound)} - claim.integers
    variables |= {name for _, region in hypotheses.divisors for bound in region for name in bound.symbols}
    root = {claim.algebraic.name} if claim.algebraic else set()
    if (parameters | root) & variables:
        reject("one name stands for a summation variable and for a parameter")
    names = parameters | variables | claim.integers | root
    aliases = wording.aliases_for(dict.fromkeys(sequence.arguments[0] for sequence in sequences), names | _FUNCTIONS)
    taken = names | set(aliases.values())
    printer = _Printer(aliases)

    lines = [_equation(claim, printer, fresh("TSU", taken))]
    lines += [printer.definition(sequence, fresh("iklm", taken)) for sequence in sequences]
    lines += _algebraic_lines(claim)
    lines += wording.braces_lines(taken)
    lines += _convention_lines(claim, parts)
    lines += [f"if {printer.comparison(gap, relation)}" for relation, gap in claim.domain]
    lines += _condition_lines(claim, hypotheses, printer, fresh("ztw", taken))
    lines.append(wording.range_line(claim.integers, parameters - root))
    return "\n  ".join(dict.fromkeys(lines))


def _equation(claim: StatedSum, printer: _Printer, function: str) -> str:
    left, closed = printer.text(claim.left), printer.text(claim.closed)
    if claim.argument is None:
        return f"{left} = {closed}"
    j = spell_name(claim.argument)
    return f"{function}({j}+1) - {function}({j}) = {left} for {function}({j}) = {closed}"


def _algebraic_lines(claim: StatedSum) -> Iterator[str]:
    if claim.algebraic and claim.extension:
        name, minimal = spell_name(claim.algebraic.name), wording.minimal_text(claim.algebraic)
        if claim.extension.near is None:
            yield f"where {name} is any root of {minimal}"
        else:
            real, imaginary = claim.extension.near
            yield f"where {name} is the root of {minimal} nearest to the point ({real}, {imaginary})"


def _convention_lines(claim: StatedSum, parts: list[Node]) -> Iterator[str]:
    for side in (claim.left, claim.closed):
        for part, region in occurrences(side, claim.region):
            if part.operator == "sum" and None not in part.arguments:
                _, lower, upper, _ = part.arguments
                if is_possible((*region, lower - upper - 1)):
                    yield wording.REVERSED
    operators = {part.operator for part in parts}
    if "if" in operators:
        yield "where if(test, a, b) is a if the test holds, and b if not"
    if "log" in operators:
        yield "where log is the principal branch"
    if "binomial" in operators:
        yield "where a binomial is 0 if its bottom is negative, and else a polynomial in its top"
    if any(part.operator == "factorial" and part.arguments[1] < 0 for part in parts):
        yield "where a negative power of the factorial of a negative number is 0"


def _condition_lines(claim: StatedSum, hypotheses: Hypotheses, printer: _Printer, unknown: str) -> Iterator[str]:
    for divisor, region in hypotheses.divisors:
        line = f"if {printer.text(divisor)} != 0"
        if bounds := region[len(claim.region) :]:
            line += f" at all integers with {', '.join(map(printer.comparison, bounds))}"
        yield line
    for part in hypotheses.early:
        if part.operator == "factorial":
            yield "if no factorial of a negative number is multiplied"
            continue
        recursion = Recursion.of(part)
        if part.operator == "power":
            unneeded = "no exponent of it is negative (0^0 is 1)"
        else:
            unneeded = f"no index of {printer.name(part.arguments[0])} is below {fmpq(recursion.start)}"
        if recursion.exceptions:
            yield f"if {unneeded}"
        elif (recursion.signature[-1], ()) not in hypotheses.divisors:
            yield f"if {printer.text(recursion.signature[-1])} != 0, or {unneeded}"
    for coefficients, or_on_circle in hypotheses.polynomials:
        polynomial = wording.polynomial_text(list(map(printer.to_formula, coefficients)), unknown)
        yield f"if every root {unknown} of {polynomial} has |{unknown}| {'<=' if or_on_circle else '<'} 1"


class _Printer:
    """Turns formulas into the trees of version 1, whose rules of precedence then print them."""

    def __init__(self, aliases: wording.Aliases) -> None:
        self._aliases = aliases

    def name(self, sequence: Node) -> str:
        return spell_name(self._aliases[sequence.arguments[0]])

    def text(self, item: Node | IndexForm) -> str:
        text = formula_text(self.to_formula(item))
        spend(len(text))
        return text

    def comparison(self, gap: IndexForm, relation: str = ">=") -> str:
        """With the positive multiples of symbols on the left, unless there are none."""
        left = IndexForm((factors, weight) for factors, weight in gap.terms.items() if factors and weight > 0)
        if gap.symbols and not left.terms:
            return f"{self.text(-gap + gap.constant)} {relation.replace('>', '<')} {fmpq(int(gap.constant))}"
        return f"{self.text(left)} {relation} {self.text(left - gap)}"

    def definition(self, sequence: Node, letter: str) -> str:
        name, start, order, *entries = sequence.arguments
        written = tuple(map(self.to_formula, entries))
        return wording.definition_line(self._aliases[name], Declared(written[:order], written[order:], start), letter)

    def to_formula(self, item: Node | IndexForm) -> Formula:
        spend(STEP)
        match item:
            case IndexForm():
                return self._index(item)
            case Node("index", (index,)):
                return self._index(index)
            case Node("number", (value,)):
                return Number(value)
            case Node("parameter", (name,)):
                return Symbol(name)
            case Node("+" | "*" as operator, operands):
                return (Sum if operator == "+" else Product)(tuple(map(self.to_formula, operands)))
            case Node("^", (base, exponent)):
                return Power(self.to_formula(base), exponent)
            case Node("power", (base, exponent)):
                return Term(self.to_formula(base), Linear(self._index(exponent), Index()))
            case Node("factorial", (index, exponent)):
                call = Verbatim(f"factorial({self.text(index)})")
                return call if exponent == 1 else Power(call, -1)
        return Verbatim(self._call(item))

    def _call(self, formula: Node) -> str:
        match formula:
            case Node("term", (sequence, index)):
                return f"{self.name(sequence)}({self.text(index)})"
            case Node("sum", (variable, lower, upper, summand)):
                first, last = "-oo" if lower is None else self.text(lower), "oo" if upper is None else self.text(upper)
                return f"sum({self.text(summand)}, {spell_name(variable)}={first}..{last})"
            case Node("if", (test, then, otherwise)):
                relation = ">="
                if then.operator == "if" and then.arguments[0] == -test and then.arguments[2] is otherwise:
                    relation, then = "==", then.arguments[1]
                return f"if({self.comparison(test, relation)}, {self.text(then)}, {self.text(otherwise)})"
        return f"{formula.operator}({', '.join(map(self.text, formula.arguments))})"

    def _index(self, index: IndexForm) -> Formula:
        terms = sorted(index.terms.items(), key=lambda term: (not term[0], term[1] < 0))
        if len(terms) == 2 and terms[0][1] < 0 < terms[1][1]:
            terms.reverse()
        operands = [self._monomial(weight, list(map(self._factor, factors))) for factors, weight in terms]
        return Sum(tuple(operands)) if len(operands) > 1 else operands[0] if operands else formulas.ZERO

    def _monomial(self, weight: Ratio, factors: list[Formula]) -> Formula:
        if weight != 1 or not factors:
            factors = [wording.integer(int(weight)), *factors]
        return Product(tuple(factors)) if len(factors) > 1 else factors[0]

    def _factor(self, factor: object) -> Formula:
        if not isinstance(factor, Floor):
            return Symbol(str(factor))
        top = self.text(factor.top)
        return Verbatim(f"floor({f'({top})' if len(factor.top.terms) > 1 else top}/{fmpq(factor.divisor)})")
