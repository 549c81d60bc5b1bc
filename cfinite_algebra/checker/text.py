"""The statement that ``verify`` prints: all that was proved, and exactly where it holds."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterator

from flint import fmpq

from .fields import reject
from .hypotheses import Hypotheses
from .inequalities import is_possible
from .nodes import FUNCTIONS, PI, TOTALS, Node, Recursion, descendants, number, occurrences
from .printing import Printer, fresh, spell_name
from .reading import Comparison, Statement
from .values import Extension

#: No sequence is printed under the name of a function.
_FUNCTIONS = {"if", "floor", "binomial", "factorial", "product", "root", "derivative", "mod", *FUNCTIONS}
_FUNCTIONS |= {"ceiling", "abs", "sign", "min", "max", "gcd", "radical", "alternation", "not", "divides"}
_OVER_ROOTS = "over the roots z of a + b*z + ... + z^d, with d coefficients given"
_CONVENTIONS = {
    "if": "where if(test, a, b) is a if the test holds, and b if not",
    "log": "where log is the principal branch",
    "atan": "where atan is the principal branch",
    "atanh": "where atanh is the principal branch",
    "expsum": f"where expsum(i, a, b, ...) is the sum of z^i*exp(z) {_OVER_ROOTS}",
    "logsum": f"where logsum(i, a, b, ...) is the sum of z^i*log(1 - z) {_OVER_ROOTS}",
    "root": "where root(a, q) is the principal q-th root of a",
    "radical": "where radical(a, q) is the principal q-th root of a",
    "alternation": "where alternation(a) is (-1)^a",
    "divides": "where a divides b if b is an integer times a",
    "binomial": "where a binomial is 0 if its bottom is negative, and else a polynomial in its top",
}
_REVERSED = {
    "sum": "where a reversed sum is minus the sum over the integers strictly between its limits",
    "product": "where a reversed product is 1 over the product over the integers strictly between its limits",
}


def statement_text(
    claim: Statement, hypotheses: Hypotheses, headlines: Callable[[Printer], list[str]] | None = None
) -> str:
    """Everything that a verified statement says, in words. One that is no equation brings its own ``headlines``."""
    assumed = [divisor for divisor, _ in hypotheses.divisors] + [c for p, _ in hypotheses.polynomials for c in p]
    parts = descendants(claim.left, claim.right, *assumed, *hypotheses.early)
    sequences = [part for part in parts if part.operator == "sequence"]
    parameters = {part.arguments[0] for part in parts if part.operator == "parameter"}
    variables = {name for part in parts for name in (*part.symbols, *part.bound)} - claim.integers
    variables |= {name for _, region in hypotheses.divisors for bound in region for name in bound.symbols}
    root = {claim.extension.name} if claim.extension else set()
    if (parameters | root) & variables:
        reject("one name stands for a summation variable and for a parameter")
    names = parameters | variables | claim.integers | root
    own_names = dict.fromkeys(sequence.arguments[0] for sequence in sequences)
    has_pi = PI in descendants(*parts, *(claim.point or {}).values())
    if len(own_names) < len(sequences) or (has_pi and "pi" in names):
        reject("one name stands for two sequences, or for π and for a symbol")
    if any(part.operator == "derivative" and part.arguments[1].arguments[0] in root for part in parts):
        reject("it takes a derivative by the algebraic number")
    aliases = _aliases(own_names, names | _FUNCTIONS)
    taken = names | set(aliases.values())
    printer = Printer(aliases)

    lines = headlines(printer) if headlines else [_equation(claim, printer, fresh("TSU", taken))]
    lines += ["where " + printer.definition(sequence, fresh("iklm", taken)) for sequence in sequences]
    if claim.extension:
        lines.append(_algebraic_line(claim.extension, printer))
    if braced := [spell_name(name) for name in sorted(taken) if spell_name(name) != name]:
        lines.append(f"where braces hold a mere name, not a formula that depends on anything: {', '.join(braced)}")
    lines += _convention_lines(claim, descendants(*parts, *(claim.point or {}).values()))
    domain = [_comparison(comparison, printer) for comparison in claim.domain]
    if claim.point is None:
        lines += [f"if {comparison}" for comparison in domain]
        lines += _condition_lines(claim, hypotheses, printer, fresh("ztw", taken))
        integers, others = _list_names(claim.integers), _list_names(parameters - root)
        lines.append(f"for all integer indices{integers} and all complex parameters{others}")
    elif symbols := sorted((claim.integers | parameters) - root):
        values = ", ".join(f"{spell_name(name)} = {printer.text(claim.point[name])}" for name in symbols)
        lines.append(f"at {values}" + (f", which satisfies {' and '.join(domain)}" if domain else ""))
    return "\n  ".join(dict.fromkeys(lines))


def _comparison(comparison: Comparison, printer: Printer) -> str:
    if comparison.congruence is None:
        return printer.comparison(comparison.gap, comparison.relation)
    index, modulus = comparison.congruence
    return f"mod({printer.text(index - index.constant)}, {fmpq(modulus)}) == {fmpq(int(-index.constant % modulus))}"


def _equation(claim: Statement, printer: Printer, function: str) -> str:
    left, right = printer.text(claim.left), printer.text(claim.right)
    if claim.argument is None:
        return f"{left} {'=' if claim.point is None else '!='} {right}"
    j = spell_name(claim.argument)
    return f"{function}({j}+1) - {function}({j}) = {left} for {function}({j}) = {right}"


def _algebraic_line(extension: Extension, printer: Printer) -> str:
    name = spell_name(extension.name)
    minimal = printer.polynomial([number(fmpq(c)) for c in extension.minimal.coeffs()], extension.name)
    if extension.near is None:
        return f"where {name} is any root of {minimal}"
    real, imaginary = extension.near
    return f"where {name} is the root of {minimal} nearest to the point ({real}, {imaginary})"


def _convention_lines(claim: Statement, parts: list[Node]) -> Iterator[str]:
    for side in (claim.left, claim.right):
        for part, region in occurrences(side, claim.region) if side.bound else ():
            if part.operator in TOTALS and None not in part.arguments:
                _, lower, upper, _ = part.arguments
                if is_possible((*region, lower - upper - 1)):
                    yield _REVERSED[part.operator]
    operators = {part.operator for part in parts}
    yield from (line for operator, line in _CONVENTIONS.items() if operator in operators)
    if any(part.operator == "product" and None in part.arguments for part in parts):
        yield "where an infinite product is the limit of the finite ones, even if that is 0"
    if any(part.operator == "factorial" and part.arguments[1] < 0 for part in parts):
        yield "where a negative power of the factorial of a negative number is 0"


def _condition_lines(claim: Statement, hypotheses: Hypotheses, printer: Printer, unknown: str) -> Iterator[str]:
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
        polynomial = printer.polynomial(coefficients, unknown)
        yield f"if every root {unknown} of {polynomial} has |{unknown}| {'<=' if or_on_circle else '<'} 1"


def _aliases(sequences: Collection[str], names: set[str]) -> dict[str, str]:
    """A name for each sequence: its own, unless that is among ``names``."""
    taken = names | set(sequences)
    aliases = {}
    for name in sequences:
        aliases[name] = fresh([name], taken) if name in names else name
        taken.add(aliases[name])
    return aliases


def _list_names(names: Collection[str]) -> str:
    return f" ({', '.join(map(spell_name, sorted(names)))})" if names else ""
