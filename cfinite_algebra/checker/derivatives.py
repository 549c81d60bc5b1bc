"""The derivative of a formula by a parameter, as a formula: :doc:`/proofs/certificate`."""

from __future__ import annotations

from functools import cache

from .fields import reject
from .indices import IndexForm
from .meter import STEP, spend
from .nodes import MINUS_ONE, ONE, ZERO, Node, Recursion, add_all, descendants, multiply, node, raised, within
from .rewriting import written_terms


def derivative(formula: Node, parameter: Node) -> Node:
    """A formula that equals the derivative wherever it is defined, and that is defined only where ``formula`` is."""

    @cache
    def of(part: Node) -> Node:
        if parameter not in descendants(part):
            return ZERO
        match part:
            case Node("parameter"):
                return ONE
            case Node("+", operands):
                return add_all(map(of, operands))
            case Node("*", operands):
                varying = [place for place, operand in enumerate(operands) if of(operand) is not ZERO]
                return add_all(multiply(*operands[:p], of(operands[p]), *operands[p + 1 :]) for p in varying)
            case Node("^" | "power", (base, written)):
                exponent = IndexForm.of(written)
                value = multiply(node("index", exponent), raised(base, exponent - 1), of(base))
                return within((exponent, -exponent), ZERO, value) if exponent.terms else ZERO
            case Node("if", (test, then, otherwise)):
                return node("if", test, of(then), of(otherwise))
            case Node("sum", (variable, IndexForm() as lower, IndexForm() as upper, summand)):
                return node("sum", variable, lower, upper, of(summand))
            case Node("term", (sequence, index)):
                signature, initial, start = recursion = Recursion.of(part)
                terms = written_terms(recursion)
                first = [of(terms.term(start + step)) for step in range(len(initial) + len(signature))]
                name = f"d {sequence.arguments[0]}/d {parameter.arguments[0]}"
                return node(
                    "term", node("sequence", name, start, 2 * len(signature), *_square(signature), *first), index
                )
        reject(f"it needs the derivative of {part.operator}, for which there is no rule")

    return add_all([of(formula), multiply(ZERO, formula)])


def _square(signature: tuple[Node, ...]) -> list[Node]:
    """The signature whose characteristic polynomial is the square of this one's."""
    spend(STEP * len(signature) ** 2)
    p = [MINUS_ONE, *signature]
    products = [
        [multiply(c, p[lag - i]) for i, c in enumerate(p) if 0 <= lag - i < len(p)] for lag in range(1, 2 * len(p) - 1)
    ]
    return [multiply(MINUS_ONE, add_all(terms)) for terms in products]
