"""The derivative of a C-finite sequence by a parameter is C-finite again: :doc:`/proofs/tactics`."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

import sympy as sp

from ...algebra.field import Field
from ...algebra.recurrence import Recurrence
from ...budget import charge
from ...domains.indices import outermost
from ...domains.terms import TERMS
from ...errors import UnsupportedError, quote
from ...expressions.binding import index_of, replace_free
from ...expressions.term import CFiniteTerm, Definition, define, definition_of
from ...expressions.workarounds import held_sum
from ...functions import TRIGONOMETRIC, rule_of
from ...proof.tree import Proof, rule
from ..claims import Goal, Identity, IdentityProof, Plan, Prove

#: Each derivative doubles the order. Beyond this, the first values alone can take minutes.
_MAX_ORDER = 8


@rule
class Differentiation(IdentityProof):
    """The ``rest`` proves the claim with these ``images`` for its innermost derivatives."""

    page = "tactics"
    lemma = "derivatives"
    images: dict[sp.Expr, sp.Expr]
    rest: Proof


def plans(claim: Identity) -> Iterator[Plan]:
    innermost = [node for node in claim.sides.atoms(sp.Derivative) if not node.expr.has(sp.Derivative)]
    if innermost:
        yield partial(_differentiate, claim, innermost)


def _differentiate(claim: Identity, derivatives: list[sp.Derivative], prove: Prove) -> Proof:
    images = {}
    for derivative in derivatives:
        image = derivative.expr
        for parameter, count in derivative.variable_count:
            if not (parameter.is_Symbol and count.is_Integer) or parameter in claim.variables:
                raise UnsupportedError(f"{quote(derivative)} is not a derivative of fixed order by a parameter")
            for _ in range(count):
                image = _derivative(image, parameter)
        images[derivative] = image
    return Differentiation(claim, images, prove(Goal(claim.about(claim.sides.xreplace(images)))))


def _derivative(expr: sp.Expr, x: sp.Symbol) -> sp.Expr:
    charge(300, "differentiating")
    if x not in expr.free_symbols:
        return sp.S.Zero
    if isinstance(expr, TERMS) and not index_of(expr).has(x):
        return _of_sequence(_definition(expr), x)(index_of(expr))
    if isinstance(expr, sp.Sum):
        summand, sum_range = outermost(expr)
        if not sum_range.is_infinite and not sp.Tuple(*sum_range).has(x):
            return held_sum(_derivative(summand, x), sum_range)
    if expr == x:
        return sp.S.One
    if expr.func not in (sp.Add, sp.Mul, sp.Pow, sp.exp, sp.log, *TRIGONOMETRIC):
        raise UnsupportedError(f"cannot differentiate {quote(expr)} by {quote(x)}")
    parts = {sp.Dummy(): argument for argument in expr.args if x in argument.free_symbols}
    symbols = iter(parts)
    shell = expr.func(*(next(symbols) if x in argument.free_symbols else argument for argument in expr.args))
    return sp.Add(*(replace_free(shell.diff(symbol), parts) * _derivative(part, x) for symbol, part in parts.items()))


def _definition(term: sp.Expr) -> Definition:
    if isinstance(term, CFiniteTerm):
        return definition_of(term)
    rule = rule_of(term.func, *term.args[1:])
    return define(term.func.__name__, rule.signature, rule.initial, 0)


def _of_sequence(definition: Definition, x: sp.Symbol) -> Definition:
    """If P(σ)a = 0 then P(σ)a′ = −P′(σ)a, and so P(σ)²a′ = 0."""
    if not definition.initial:
        raise UnsupportedError(
            f"it is not known how the initial values of {quote(definition.name)} depend on {quote(x)}"
        )
    if len(definition.signature) > _MAX_ORDER:
        raise UnsupportedError(f"the derivative of {quote(definition.name)} needs an order over {2 * _MAX_ORDER}")
    field = Field()
    characteristic = Recurrence.from_signature([field.convert(c) for c in definition.signature]).characteristic
    signature = field.to_exprs(Recurrence(characteristic**2).signature)
    places = range(len(definition.initial) + len(definition.signature))
    initial = [_derivative(definition(definition.start + place), x) for place in places]
    return define(definition.name[:150] + "'", signature, initial, definition.start, int(definition.evidence))
