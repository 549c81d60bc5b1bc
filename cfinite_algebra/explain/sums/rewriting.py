"""The sections that turn the answer into its final form, with each identity that this uses."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import sympy as sp

from ...algebra.matrices import combination
from ...algebra.polynomial import Polynomial, Variable, mask
from ...algebra.quadratic import Surd
from ...algebra.scalars import ONE, Scalar, is_rational
from ...arguments.shortest import shortest_argument
from ...domains.conditions import SideConditions
from ...errors import UnsupportedError
from ...expressions.term import CFiniteTerm
from ...functions import SEQUENCES
from ...ring.relations import by_cassini, cassini
from ...ring.ring import Ring, expression
from ...ring.variables import Slot, Window
from ...simplify.binet import binet
from ...simplify.formula import Rewritten
from ...simplify.linear import linear_form, linearise, powers_form, without_repeated_roots
from ...simplify.moves import Means, with_minimal_recurrences
from ...simplify.placement import term_windows
from ...simplify.products import InProducts, RootIdentity, as_whole
from ...simplify.products.family import RootFamily
from ...simplify.short import free_sequences
from ..definitions import definitions, recurrence_in
from ..document.blocks import (
    Element,
    Equation,
    Heading,
    Label,
    Paragraph,
    and_list,
    define_label,
    equal,
    first_of,
    in_order,
    inline,
    is_trivial,
    left_out,
    say,
    some,
    times,
)
from ..identities.short_proofs import justify
from ..identities.vanishing import Difference, moves
from ..notation import Notation, Told, UsesInitialValues, conditions_of

# The section that turns sums of terms into products, by way of the powers of their roots.


def products(notation: Notation, written: Rewritten, where: Sequence[sp.Basic]) -> Iterator[Told]:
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
            yield say("Put that in, clear the denominators and multiply out, to verify")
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
    root, index = family.root, notation.index
    labels = _named_roots(notation, family)
    if labels is None:
        field, labels = family.field, notation.root_pair()
        radical = sp.sqrt(field.to_expr(root.discriminant))
        yield say("The recurrence has these roots, whose product is ", field.to_expr(-root.b), ":")
        for label, sign in zip(labels, (1, -1), strict=True):
            yield define_label(label, times(sp.S.Half, in_order([field.to_expr(root.a), sign * radical])))
    yield say("Binet's formula says")
    held = family.setting.with_definitions(sp.Tuple(*(side for identity in identities for side in identity[:2])))
    for member in family.members:
        term = member.term(index)
        if any(map(member.has_term, held.atoms(CFiniteTerm, *SEQUENCES))):
            yield equal(term, _binet_formula(family, member.amplitude, labels, index))


def _named_roots(notation: Notation, family: RootFamily) -> Sequence[Label] | None:
    """The names that an earlier section has given to the roots of ``family``."""
    signature = family.field.to_exprs([family.root.a, family.root.b])
    for sequence in notation.ring.sequences:
        recurrence = sequence.recurrence
        if list(map(notation.ring.field.to_expr, recurrence.signature)) == signature:
            roots = notation.roots.conjugates(recurrence.characteristic)
            if notation.is_introduced(roots[0]):
                return [notation.root(root) for root in roots]
    return None


def _binet_formula(family: RootFamily, amplitude: Surd, roots: Sequence[Label], index: sp.Symbol) -> sp.Expr:
    """amplitude·α^index and its conjugate, over α − β unless the amplitude is free of α."""
    first, second = roots
    if not amplitude[1]:
        return times(family.field.to_expr(amplitude[0]), in_order([first**index, second**index]))
    weight = family.root.times(amplitude, family.root.gap)
    above = [_term(family, weight, first, index, 1), _term(family, weight, second, index, -1)]
    return times(in_order(above), 1 / in_order([first, -second]))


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


# The section that turns the answer into its final form, with each identity that this uses.


_REWRITE = Heading("Rewrite the answer", "", "forms")
_BY_RECURRENCE = "The recurrence gives"
_LAST_STEP = "where the last step uses "
#: So many uses of the recurrence make one more step of a chain, and no section.
_BRIEF = 2


class _Stage(NamedTuple):
    """Some ``identities``, the words that introduce them, and the value once they are used."""

    words: str
    identities: Sequence[Element]
    value: Polynomial
    uses_initial_values: bool = True
    #: Whether the identities form one argument, which cannot be cut short.
    is_argument: bool = False


def rewriting(notation: Notation, written: Rewritten, where: tuple[sp.Basic, ...]) -> Iterator[Told]:
    """``where`` are the conditions under which a tail is the sequence itself."""
    if written.plain is not None:
        yield from rewriting(notation, written.plain, where)
        yield from products(notation, written, where)
        return
    first = notation.expr(written.value)
    if is_trivial(equal(first, written.formula)):
        return
    yield _REWRITE
    yield from definitions(notation, written.formula)
    if written.pieces:
        yield from _by_pieces(notation, written)
        yield equal(first, written.formula, where=where)
        return
    sides, is_used = [first], False
    for stage in _stages(notation, written):
        yield from _explain_stage(notation, stage)
        is_used |= bool(stage.identities)
        if stage.identities and stage.value and stage.value is not written.value:
            sides.append(notation.expr(stage.value))
    yield say("Hence" if is_used else "Collecting terms,")
    yield equal(*sides, written.formula, where=where)


def with_brief_rewriting(told: list[Told]) -> list[Told]:
    """``told``, with a last section that only collects terms or uses the recurrence as one more step of its chain."""
    start = next((place for place, item in enumerate(told) if item is _REWRITE), 0)
    match told[start - 1 :] if start else []:
        case [Equation() as chain, _, Paragraph(), Equation(sides=(first, formula)) as last]:
            reason = []
        case [Equation() as chain, _, words, *used, Paragraph(), Equation(sides=(first, formula)) as last] if (
            words == say(_BY_RECURRENCE)
        ):
            rules = [rule for rule in used if isinstance(rule, Equation)]
            if not len(rules) == len(used) <= _BRIEF:
                return told
            reason = [say(_LAST_STEP, *and_list(list(map(inline, rules))), ".")]
        case _:
            return told
    if chain.defines or not is_trivial(equal(chain.sides[-1], first)):
        return told
    where = dict.fromkeys([*chain.where, *last.where])
    return [*told[: start - 1], equal(*chain.sides, formula, where=where), *reason]


def is_last_reason(item: Told) -> bool:
    """Whether ``item`` is the clause that gives the reason for the last step of the chain before it."""
    return isinstance(item, Paragraph) and item.parts[0] == _LAST_STEP


def conclusion(notation: Notation, sides: Sequence[sp.Expr], written: Rewritten) -> Iterator[Told]:
    """A chain from the ``sides`` to the value of ``written``, or straight to its formula if that takes no identity."""
    plain, where = written.plain or written, preperiod_conditions(written)
    if plain.pieces or plain.final is None or difference_of(notation.ring, plain.value, plain.final):
        yield equal(*sides, notation.expr(plain.value))
        yield from rewriting(notation, written, where)
        return
    yield equal(*sides, plain.formula, where=where)
    if written is not plain:
        yield from products(notation, written, where)


def starting_from(written: Rewritten, value: Polynomial) -> Rewritten:
    """The same formula, reached from an equal ``value`` that needs none of its means."""
    if written.plain is not None:
        return replace(written, plain=starting_from(written.plain, value))
    return replace(written, value=value, means=())


def difference_of(ring: Ring, first: Polynomial, second: Polynomial) -> Polynomial:
    """``first`` − ``second``, by the laws of powers and without any recurrence."""
    difference = first - second
    slots = ring.variables.slots_in(difference).items()
    images = {variable: ring.in_window(slot) for variable, slot in slots if slot.window.sequence.exponential}
    return ring.normalise(difference.substitute(images))


def preperiod_conditions(written: Rewritten) -> tuple[sp.Basic, ...]:
    """Where the two-sided extensions in the final form are the sequences themselves."""
    variables = written.final.variables() if written.final else ()
    return conditions_of(SideConditions(tuple(written.ring.variables.preperiod_bounds(variables))))


def _by_pieces(notation: Notation, written: Rewritten) -> Iterator[Told]:
    """The numerators and denominators of an answer with quotients."""
    changed = [piece for piece in written.pieces if not is_trivial(equal(notation.expr(piece.value), piece.formula))]
    shown, hidden = first_of(changed, notation.most and 2)
    told = [item for piece in shown for item in identities(notation, piece)]
    yield from dict.fromkeys(told)
    if hidden:
        yield UsesInitialValues("The other numerators and denominators may need them.")
    yield from left_out(hidden, "numerators and denominators")
    yield say("With these, above and below the line," if told else "Collecting terms,")


def identities(notation: Notation, written: Rewritten) -> Iterator[Told]:
    """The identities that lead from the value of ``written`` to its final form."""
    for stage in _stages(notation, written):
        yield from _explain_stage(notation, stage)


def why_zero(notation: Notation, value: Polynomial) -> Iterator[Told]:
    """Why a nonzero polynomial in windows is 0 for the sequences at hand."""
    return _explain_stage(notation, _relations(notation, value))


def _explain_stage(notation: Notation, stage: _Stage) -> Iterator[Told]:
    if stage.identities:
        if stage.uses_initial_values:
            yield UsesInitialValues("The next identities hold for these sequences, not for every solution.")
        yield from [say(stage.words)] if stage.words else []
        yield from stage.identities if stage.is_argument else some(stage.identities, notation.most)


def _stages(notation: Notation, written: Rewritten) -> Iterator[_Stage]:
    ring, value = written.ring, written.value
    if written.final is None:
        yield _binet(notation, value)
        return
    if Means.MINIMAL in written.means:
        shorter, declared = with_minimal_recurrences(ring, value)
        value = shorter.value
        rules = [recurrence_in(notation, sequence) for sequence in declared]
        yield _Stage("The initial values fit a shorter recurrence:", rules, value)
    if Means.LINEAR in written.means:
        free = free_sequences(ring, value)
        convert = linear_form if written.form == "linear" else lambda ring, value: linearise(ring, value, free)
        words = "By Binet's formula, each product is a combination of terms at multiple indices:"
        yield (stage := _by_monomial(notation, value, convert, words))
        value = stage.value
    if Means.ADDITION in written.means:
        yield (stage := _by_monomial(notation, value, powers_form, "The addition formula gives"))
        value = stage.value
    if Means.SINGLE_ROOT in written.means:
        words = "A sequence with a single repeated root is a polynomial times a power, which its first values fix:"
        yield (stage := _by_monomial(notation, value, without_repeated_roots, words))
        value = stage.value
    yield from _last_stages(notation, value, written.final)


def _binet(notation: Notation, value: Polynomial) -> _Stage:
    identities = []
    for variable, slot in notation.ring.variables.slots_in(value).items():
        if not slot.window.sequence.exponential:
            term = Polynomial.variable(variable)
            identities.append(equal(notation.expr(term), binet(notation.ring, term)[0]))
    return _Stage("Binet's formula gives", identities, Polynomial())


def _by_monomial(
    notation: Notation, value: Polynomial, convert: Callable[[Ring, Polynomial], Polynomial], words: str
) -> _Stage:
    """What ``convert`` does to each product of terms is the identity that it uses."""
    ring = notation.ring
    slots = [v for v, slot in ring.variables.slots_in(value).items() if not slot.window.sequence.exponential]
    products = notation.in_variables(value, slots)
    shown = products[: notation.most and notation.most + 2]
    images = [convert(ring, product) for product in shown]
    identities = [
        equal(notation.expr(product), notation.expr(image)) for product, image in zip(shown, images, strict=True)
    ]
    identities = [identity for identity in identities if not is_trivial(identity)]
    if len(shown) < len(products) and identities:
        return _Stage(words, identities, convert(ring, value))
    parts = value.split(mask(slots))
    for product, image in zip(shown, images, strict=True):
        (monomial,) = product.terms
        value += parts[monomial] * (image - product)
    return _Stage(words, identities, ring.normalise(value))


def _last_stages(notation: Notation, value: Polynomial, final: Polynomial) -> Iterator[_Stage]:
    """Write the terms of both in the same windows. Whatever difference is left is a relation."""
    ring = notation.ring
    before, after = term_windows(ring, value), term_windows(ring, final)
    bases = list(dict.fromkeys([*(window for window in after if window in before), *before, *after]))
    images: dict[Variable, Polynomial] = {}
    shifts: list[Equation] = []
    relatives: list[Element] = []
    for variable, slot in ring.variables.slots_in(final - value).items():
        if related := _as_relative(ring, slot, bases):
            base, weights = related
            images[variable] = Polynomial.linear(ring.variables.slots(base), weights)
            relatives += [] if slot.window.sequence.exponential else _why_related(notation, slot, base, weights)
            continue
        images[variable] = ring.in_window(slot)
        if images[variable] != Polynomial.variable(variable) and not slot.window.sequence.exponential:
            shifts.append(equal(notation.expr(Polynomial.variable(variable)), notation.expr(images[variable])))
    yield _Stage("", relatives, Polynomial(), is_argument=True)
    yield _Stage(_BY_RECURRENCE, shifts, Polynomial(), uses_initial_values=False)
    gap = ring.normalise((final - value).substitute(images))
    if gap:
        yield _relations(notation, gap)


def _as_relative(ring: Ring, slot: Slot, bases: list[Window]) -> tuple[Window, Sequence[Scalar]] | None:
    """The window of an earlier sequence with the same recurrence, if there is one, and the weights of ``slot``."""
    sequence, form = slot.window
    for base in bases:
        if base == slot.window:
            return None
        if base.form == form and base.sequence.recurrence.characteristic == sequence.recurrence.characteristic:
            if ring.is_generic(sequence) or ring.is_generic(base.sequence):
                continue
            order = sequence.order
            values = base.sequence.solution.two_sided_terms(0, 2 * order)
            shifted = [values[t : t + order] for t in range(order)]
            if weights := combination(shifted, sequence.solution.two_sided_terms(slot.shift, order)):
                return base, weights
    return None


def _why_related(notation: Notation, slot: Slot, base: Window, weights: Sequence[Scalar]) -> list[Element]:
    """Why ``slot`` is the combination of the terms of ``base`` with these ``weights``."""
    sequence, form = slot.window
    index = _free_index(notation, form)
    terms = [times(notation.coefficient(c), notation.term(base.sequence, index + t)) for t, c in enumerate(weights)]
    values = list(map(notation.coefficient, sequence.solution.two_sided_terms(slot.shift, sequence.order)))
    places = [sp.Eq(index, 0, evaluate=False), *map(sp.Integer, range(1, sequence.order))]
    reason = say(
        "Both sides of the next equation obey the same recurrence, and at ", *and_list(places, notation.most),
        " both are ", *and_list(values, notation.most), ". So for every ", index, ",",
    )  # fmt: skip
    return [reason, equal(notation.term(sequence, index + slot.shift), in_order(terms[::-1]))]


def _free_index(notation: Notation, form: sp.Expr) -> sp.Symbol:
    """The variable for an identity that is used at the index ``form``: that itself, if it may be any integer."""
    is_plain = form.is_Symbol and notation.as_written(form) == sp.Symbol(form.name, integer=True) == form
    is_parameter = any(atom.has(form) for atom in notation.ring.field.atoms)
    return form if is_plain and not is_parameter else notation.symbol("kmlp")


def _relations(notation: Notation, gap: Polynomial) -> _Stage:
    """``gap`` is 0 for these sequences. Cassini's identity often accounts for all of it."""
    ring = notation.ring
    rest = gap
    identities: list[Element] = []
    for window in term_windows(ring, gap):
        if window.sequence.order == 2 and (reduced := by_cassini(ring, rest, window)) != rest:
            rest = reduced
            identities += [say("Likewise, put")] if identities else []
            identities += _cassini(notation, window)
    if not rest:
        return _Stage("We need Cassini's identity. Put", identities, Polynomial(), is_argument=True)
    gap = _without_common_factor(ring, gap)
    if told := _by_short_argument(notation, gap):
        return _Stage("One more identity is needed.", told, Polynomial(), is_argument=True)
    try:
        argument = list(_vanishes(notation, gap))
    except UnsupportedError:
        words = "The following is 0 at as many consecutive indices as the order of its recurrence, and so everywhere:"
        return _Stage(words, [equal(notation.in_factors(gap), sp.S.Zero)], Polynomial())
    return _Stage("We also need that this is 0:", argument, Polynomial(), is_argument=True)


def _without_common_factor(ring: Ring, gap: Polynomial) -> Polynomial:
    """``gap`` without a factor that is free of terms, such as (n − 1)·2ⁿ/3, if the rest is free of such symbols."""
    terms = [v for v, slot in ring.variables.slots_in(gap).items() if not slot.window.sequence.exponential]
    parts = gap.by_cofactor(terms).values()
    first, *others = (part.times(ONE / part.terms[max(part.terms, key=int)]) for part in parts)
    is_common = first.variables() and all(other == first for other in others)
    return first if is_common and all(map(is_rational, gap.terms.values())) else gap


def _by_short_argument(notation: Notation, gap: Polynomial) -> list[Element]:
    """Why ``gap`` is 0; nothing if there is no short argument."""
    windows = notation.ring.variables.windows(gap)
    if any(window.sequence.solution.has_preperiod for window in windows):
        return []
    side = notation.as_written(expression(notation.ring, gap))
    integers = {symbol for window in windows for symbol in notation.as_written(window.form).free_symbols}
    argument = shortest_argument(side, sp.S.Zero, integers)
    return [] if argument is None else list(justify(notation, argument))


def _cassini(notation: Notation, window: Window) -> list[Element]:
    sequence, form = window
    index = _free_index(notation, form)
    a, b = map(notation.coefficient, sequence.recurrence.signature)

    def quadratic(place: sp.Expr) -> sp.Expr:
        now, later = notation.term(sequence, place), notation.term(sequence, place + 1)
        return in_order([later**2, times(-a, now, later), times(-b, now**2)])

    first, second = map(notation.coefficient, sequence.solution.two_sided_terms(0, 2))
    start = sp.factor(second**2 - a * first * second - b * first**2)
    left, right = map(notation.expr, cassini(notation.ring, window))
    label = notation.label("CDEH", subscripted=True)
    step = equal(label(index + 1), times(-b, label(index)))
    return [
        define_label(label(index), quadratic(index)),
        say("The recurrence gives ", inline(step), ", and ", inline(equal(label(0), start)), ". So"),
        equal(label(notation.as_written(form)), *([] if index == form else [left]), right),
    ]


def _vanishes(notation: Notation, gap: Polynomial) -> Iterator[Element]:
    variables = notation.ring.variables
    forms = [slot.window.form if (slot := variables.slot(v)) else variables.symbol(v) for v in gap.variables()]
    symbols = sorted(sp.Tuple(*forms).free_symbols, key=sp.default_sort_key)
    if not all(term.as_coeff_Mul()[1].is_Symbol for form in forms for term in sp.Add.make_args(form)):
        raise UnsupportedError("an index is not linear in its symbols")
    if any(atom.has(*symbols) for c in gap.terms.values() for atom in notation.ring.field.atoms_of(c)):
        raise UnsupportedError("a coefficient varies with an index")
    moving = [symbol for symbol in symbols if moves(notation, gap, symbol)]
    difference = Difference(notation, notation.label("DEHQ"), tuple(map(notation.own_symbol, moving)))
    yield define_label(difference.call, notation.expr(gap))
    yield from difference.vanish(gap, moving)
