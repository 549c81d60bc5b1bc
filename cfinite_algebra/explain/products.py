"""The section that turns sums of terms into products, by way of the powers of their roots."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

import sympy as sp

from ..algebra.quadratic import Surd
from ..expressions.term import CFiniteTerm
from ..functions import SEQUENCES
from ..simplify.formula import Rewritten
from ..simplify.products import InProducts, RootIdentity, as_whole
from ..simplify.products.family import RootFamily
from .blocks import Element, Equation, Heading, Label, define_label, equal, in_order, is_trivial, say, some, times
from .definitions import definitions
from .notation import Notation, Told, UsesInitialValues


def products(notation: Notation, written: Rewritten, where: Iterable[sp.Basic]) -> Iterator[Told]:
    """Why the formula of ``written`` equals that of its plain rewriting."""
    assert written.plain is not None, "only then were products used"
    before, after = written.plain.formula, InProducts(written.formula, written.identities)
    yield Heading("Factor the answer", "", "products")
    yield from definitions(notation, after.expr)
    families = {id(identity.family): identity.family for identity in after.identities}
    for family in families.values():
        if not family.is_trigonometric:
            yield UsesInitialValues("They give the coefficients in Binet's formula.")
        own = [identity for identity in after.identities if identity.family is family]
        if notation.is_new(("powers", frozenset(family.terms))):
            yield from _in_powers(notation, family, own)
        for identity in own:
            yield from _new_sequences(notation, identity)
        if equations := [equation for identity in own for equation in _equations(identity, where)]:
            yield say("With that put in, and without denominators, both sides of these multiply out to the same:")
            yield from some(equations, notation.most)
    if [identity[:2] for identity in after.identities] != [(before, after.expr)]:
        yield say("With these,")
        yield equal(before, after.expr, where=where)


def _in_powers(notation: Notation, family: RootFamily, identities: list[RootIdentity]) -> Iterator[Element]:
    """Euler's or Binet's formula, for each member that the ``identities`` hold."""
    if family.is_trigonometric:
        angle = sp.Symbol(notation.letter("wzuy"))
        yield say("For any ", angle, ",")
        yield from (equal(member.term(angle), member.term(angle).rewrite(sp.exp)) for member in family.members)
        return
    field, root, index = family.field, family.root, notation.index
    radical = sp.sqrt(field.to_expr(root.discriminant))
    labels = notation.label("rsuv", numbered=True), notation.label("rsuv", numbered=True)
    yield say("The recurrence has the roots")
    for label, sign in zip(labels, (1, -1), strict=True):
        yield define_label(label, times(sp.S.Half, in_order([field.to_expr(root.a), sign * radical])))
    yield say("Their product is ", field.to_expr(-root.b), ", and Binet's formula says")
    held = family.setting.with_definitions(sp.Tuple(*(side for identity in identities for side in identity[:2])))
    for member in family.members:
        term = member.term(index)
        if any(map(member.has_term, held.atoms(CFiniteTerm, *SEQUENCES))):
            weight = root.times(member.amplitude, root.gap)
            above = [_term(family, weight, label, index, sign) for label, sign in zip(labels, (1, -1), strict=True)]
            yield equal(term, times(in_order(above), 1 / in_order([labels[0], -labels[1]])))


def _term(family: RootFamily, weight: Surd, root: Label, index: sp.Symbol, sign: int) -> sp.Expr:
    x, y = map(family.field.to_expr, weight)
    return times(sp.Integer(sign), x + y * root, root**index)


def _new_sequences(notation: Notation, identity: RootIdentity) -> Iterator[Element]:
    """A sequence of our own making goes by its recurrence, since it has other roots."""
    setting = identity.family.setting
    for term in sorted(filter(setting.is_new, identity.before.atoms(CFiniteTerm)), key=sp.default_sort_key):
        if not identity.after.has(term) and (closed := as_whole(identity.family, term)) is not None:
            yield say(
                "So the right side of the following obeys the recurrence of the left, with the same first values:"
            )
            yield equal(term, closed)


def _equations(identity: RootIdentity, where: Iterable[sp.Basic]) -> Iterator[Equation]:
    """The numerator and the denominators by themselves, and then the whole."""
    before, after, family, own_conditions = identity
    where = (*where, *own_conditions)
    for factor in before.args if before.is_Mul else ():
        base = factor.as_base_exp()[0]
        own = as_whole(family, base) if base.is_Add and base.has(*family.terms) else None
        if own is not None and not is_trivial(equal(base, own)):
            yield equal(base, own, where=where)
    if not family.setting.is_new(before):
        yield equal(before, after, where=where)
