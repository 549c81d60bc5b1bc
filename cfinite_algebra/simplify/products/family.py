"""Sequences that share two roots, and their terms as polynomials in the powers of one: :doc:`/proofs/products`."""

from __future__ import annotations

import dataclasses
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import sympy as sp

from ...algebra.expressions import nodes_of
from ...algebra.field import Field
from ...algebra.quadratic import Surd
from ...algebra.scalars import ONE, ZERO, Scalar, involves_alpha, power
from ...domains import indices
from ...expressions.binding import index_of
from ...expressions.term import CFiniteTerm, Definition, define, definition_of, definitions_in, fresh_name
from ...functions import SEQUENCES, TRIGONOMETRIC, Function
from ...ring import sources
from ...ring.ring import Ring
from ...ring.variables import RingSequence
from .laurent import Forms, Key, Laurent, LaurentRing, add_all

#: A term is tried at the shifts up to this far from 0, and from where the input has it.
_REACH = 2
_FARTHEST_SHIFT = 200


@dataclass(frozen=True, eq=False)
class Member:
    """The term at ℓ is amplitude·r^ℓ plus its conjugate."""

    term: Callable[[sp.Expr], sp.Expr]
    amplitude: Surd
    #: The least index at which it is sure to have a value.
    least: int | None = None
    #: Whether its first values are unknowns.
    is_generic: bool = False

    def has_term(self, term: sp.Expr) -> bool:
        """Whether ``term``, at an index that is not a number, is one of its own."""
        return not index_of(term).is_number and bool(self.term(index_of(term)) == term)


class MemberTerm(NamedTuple):
    """The term of ``member`` at form + shift."""

    member: Member
    form: sp.Expr
    shift: int

    @property
    def expr(self) -> sp.Expr:
        return self.member.term(self.form + self.shift)


@dataclass(frozen=True)
class Setting:
    """The context of an expression: the input that it came from, its integer symbols and its known signs."""

    #: The input, whose sequences may be used. Any others are of our own making.
    source: sp.Basic
    integers: frozenset[sp.Symbol]
    #: Powers of −1 whose value is known.
    signs: Mapping[sp.Expr, int] = dataclasses.field(default_factory=dict)

    @cached_property
    def _given_definitions(self) -> list[Definition]:
        return definitions_in(self.source)

    def is_integer_form(self, form: sp.Expr) -> bool:
        """Whether each term of ``form`` is an integer times an integer, unlike m/2 for an even m."""
        pairs = (term.as_coeff_Mul() for term in sp.Add.make_args(form))
        return all(weight.is_Integer and indices.is_integral(unknown, self.integers) for weight, unknown in pairs)

    def is_new(self, term: sp.Expr) -> bool:
        return isinstance(term, CFiniteTerm) and definition_of(term) not in self._given_definitions

    def with_definitions(self, expr: sp.Expr) -> sp.Basic:
        """``expr`` with the definitions of its new sequences, which SymPy does not look into."""
        new = filter(self.is_new, nodes_of(expr, CFiniteTerm))
        return sp.Tuple(expr, *(entry for term in new for entry in (*term.signature, *term.initial)))


@dataclass(frozen=True)
class RootFamily:
    """Sequences that share the roots r and r̄, and their terms in the input.

    For trigonometric terms, r^ℓ stands for exp(iℓ) or exp(ℓ), and ℓ may be any sum; r is then i or a formal sign.
    """

    field: Field
    root: LaurentRing
    members: tuple[Member, ...]
    #: The terms of the input that belong here.
    terms: Mapping[sp.Expr, MemberTerm]
    setting: Setting
    is_trigonometric: bool = False
    #: These are at least 0 wherever the input is sure to have a value.
    bounds: tuple[sp.Expr, ...] = ()
    forms: Forms = dataclasses.field(default_factory=Forms)

    def in_root_powers(self, term: MemberTerm) -> Laurent:
        """``term`` by Binet's formula."""
        amplitude = term.member.amplitude
        return self.with_conjugate(term.form, self.root.times(amplitude, self.shift(term.shift)))

    def holds(self, term: CFiniteTerm) -> bool:
        """Whether ``term`` is of one of the members."""
        return any(member.has_term(term) for member in self.members)

    def shift(self, steps: int) -> Surd:
        """r^steps."""
        if steps not in self._shifts:
            self._shifts[steps] = self.root.root_power(steps)
        return self._shifts[steps]

    @cached_property
    def _shifts(self) -> dict[int, Surd]:
        return {}

    def with_conjugate(self, form: sp.Expr, c: Surd) -> Laurent:
        """c·r^form plus its conjugate."""
        return add_all([{Key(self.forms.pack(form)): c}, self.conjugate_power(form, self.root.conjugate(c))])

    def conjugate_power(self, form: sp.Expr, c: Surd) -> Laurent:
        """c·r̄^form."""
        inverse = {Key(-self.forms.pack(form)): c}
        if self.is_trigonometric:
            return inverse
        return self.root.product(inverse, self.power(self.field.to_expr(-self.root.b), form))

    def power(self, base: sp.Expr, form: sp.Expr) -> Laurent:
        """base^form for an integer form. A minus sign in front of the base becomes a sign of its own."""
        is_negative = base.as_coeff_Mul()[0].is_negative
        value: Scalar = ONE
        bits = 0
        for unknown, count in indices.unknowns(form).items():
            value *= power(self.field.convert((-base if is_negative else base) ** unknown), count)
            if is_negative and count % 2:
                known, own = self._sign(unknown)
                value, bits = value * known, bits ^ own
        return {Key(0, bits): Surd(value)}

    def _sign(self, unknown: sp.Expr) -> tuple[int, int]:
        """(−1)^unknown as a known sign, and the bit of one that is not known."""
        undecided = []
        for factor in sp.Mul.make_args(unknown):
            base = factor.base if factor.is_Pow and factor.exp.is_Integer and factor.exp > 0 else factor
            sign = self.setting.signs.get(sp.S.NegativeOne**base, sp.S.NegativeOne**base)
            if sign == 1:
                return 1, 0
            if sign != -1:
                undecided.append(base)
        return (1, self.forms.sign_bit(sp.Mul(*undecided))) if undecided else (-1, 0)

    def choose_sign(self, packed: int) -> sp.Expr:
        """The form or its negative, whichever the input has, or else has no minus sign in front."""
        form = self.forms.unpack(packed)
        held = {term.form for term in self.terms.values()}
        if (form in held) != (-form in held):
            return form if form in held else -form
        return -form if form.could_extract_minus_sign() else form

    def terms_at(self, form: sp.Expr) -> Iterator[MemberTerm]:
        """The terms worth trying at ``form``, nearest first. Each has a value wherever those of the input do."""
        if self.is_trigonometric:
            yield from (MemberTerm(member, form, 0) for member in self.members)
        elif self.setting.is_integer_form(form):
            content, primitive = form.primitive()
            held = [(term.shift, *term.form.primitive()) for term in self.terms.values()]
            centres = {0, *(int(shift * content / own) for shift, own, other in held if other == primitive)}
            shifts = {centre + step for centre in centres for step in range(-_REACH, _REACH + 2)}
            for shift in sorted(shifts, key=lambda shift: (abs(shift), -shift)):
                for member in self.members:
                    if member.least is None or _is_implied(form + shift - member.least, self.bounds):
                        yield MemberTerm(member, form, shift)


def _is_implied(bound: sp.Expr, known: tuple[sp.Expr, ...]) -> bool:
    """Whether ``bound`` ≥ 0 follows from one of the ``known`` bounds, perhaps after dividing both by a stride."""
    form, constant = indices.split(bound)
    content, primitive = form.primitive()
    for other_form, other_constant in map(indices.split, known):
        other_content, other_primitive = other_form.primitive()
        if other_primitive == primitive and content * sp.ceiling(-other_constant / other_content) + constant >= 0:
            return True
    for stride in bound.free_symbols if bound.is_Add or bound.is_Mul else ():
        if (
            (quotient := _divide_terms(bound, stride)) is not None
            and not quotient.is_number
            and _is_implied(stride, known)
        ):
            quotients = (_divide_terms(other, stride) for other in known)
            if _is_implied(quotient, (*known, *(q for q in quotients if q is not None and not q.is_number))):
                return True
    return bool(bound.is_nonnegative)


def _divide_terms(expr: sp.Expr, symbol: sp.Symbol) -> sp.Expr | None:
    """``expr``/``symbol``, if that symbol is a factor of each term."""
    terms = sp.Add.make_args(expr)
    return sp.Add(*(term / symbol for term in terms)) if all(symbol in sp.Mul.make_args(t) for t in terms) else None


def trigonometric_families(expr: sp.Expr, setting: Setting) -> Iterator[RootFamily]:
    """The circular and the hyperbolic functions, as far as ``expr`` holds them."""
    whole = setting.with_definitions(expr)
    for cosine, sine, square in ((sp.cos, sp.sin, -ONE), (sp.cosh, sp.sinh, ONE)):
        if nodes := nodes_of(whole, cosine, sine):
            members = {cosine: Member(cosine, Surd(ONE / 2)), sine: Member(sine, Surd(ZERO, square / 2))}
            terms = {node: MemberTerm(members[node.func], indices.expand(node.args[0]), 0) for node in nodes}
            yield RootFamily(
                Field(), LaurentRing(ZERO, square), tuple(members.values()), terms, setting, is_trigonometric=True
            )


def sequence_families(expr: sp.Expr, setting: Setting) -> Iterator[RootFamily]:
    """The families of order 2 that have a term in ``expr``. The sequences of the input come first in each."""
    ring, held = Ring(), _terms_in(setting.with_definitions(expr))
    sequences = {node: sources.sequence_of_term(ring, node) for node in [*_terms_in(setting.source), *held]}
    waiting = list(filter(_has_two_roots, dict.fromkeys(sequences.values())))
    while waiting:
        recurrence = waiting[0].recurrence
        alike = [s for s in waiting if s.recurrence.characteristic == recurrence.characteristic]
        waiting = [s for s in waiting if s not in alike]
        root = LaurentRing(*recurrence.signature)
        own = [node for node in held if sequences[node] in alike]
        members = {s: _member(ring, root, s) for s in [*alike, *_companions(ring, own, alike)]}
        terms = {node: MemberTerm(members[sequences[node]], *indices.split(index_of(node))) for node in own}
        terms = {node: term for node, term in terms.items() if _is_within_reach(term, setting)}
        if terms:
            bounds = [t.form + t.shift - t.member.least for t in terms.values() if t.member.least is not None]
            bounds += [t.index - t.start for t in expr.atoms(CFiniteTerm) if setting.is_new(t) and t not in held]
            yield RootFamily(ring.field, root, tuple(members.values()), terms, setting, bounds=tuple(bounds))


def with_first_kind(family: RootFamily, expr: sp.Expr) -> RootFamily | None:
    """``family`` with a new member U that starts with 0 and 1, if it has none that starts with 0."""
    root, field = family.root, family.field
    if any(not root.trace(member.amplitude) for member in family.members):
        return None
    name = fresh_name("UPHK", family.setting.source, expr)
    definition = define(name, [field.to_expr(root.a), field.to_expr(root.b)], [0, 1], 0)
    least = None if field.to_expr(root.b).is_number else 0
    member = Member(definition, root.inverse(root.gap), least)
    return replace(family, members=(*family.members, member))


def _terms_in(expr: sp.Basic) -> list[sp.Expr]:
    return sorted(filter(_may_be_member, nodes_of(expr, CFiniteTerm, *SEQUENCES)), key=sp.default_sort_key)


def _is_within_reach(term: MemberTerm, setting: Setting) -> bool:
    is_near = term.form != 0 and abs(term.shift) <= _FARTHEST_SHIFT
    return is_near and setting.is_integer_form(term.form)


def _may_be_member(node: sp.Expr) -> bool:
    """Whether ``node`` is a term of order 2 whose recurrence holds no term of another sequence."""
    if not isinstance(node, CFiniteTerm):
        return node.func is not sp.tribonacci
    return len(node.signature) == 2 and not sp.Tuple(*node.signature).has(CFiniteTerm, *SEQUENCES, *TRIGONOMETRIC)


def _has_two_roots(sequence: RingSequence) -> bool:
    solution = sequence.solution
    if solution.has_preperiod or any(map(involves_alpha, [*solution.recurrence.signature, *solution.initial])):
        return False
    a, b = solution.recurrence.signature
    return bool(a * a + 4 * b) and solution.minimal_recurrence().order == 2


def _companions(ring: Ring, nodes: list[sp.Expr], given: list[RingSequence]) -> list[RingSequence]:
    """The Lucas numbers if ``given`` has the Fibonacci numbers, and the reverse; likewise Chebyshev's two kinds."""
    pairs: list[tuple[tuple[Function, Function], tuple[sp.Expr, ...]]] = [((sp.fibonacci, sp.lucas), ())]
    pairs += [((sp.chebyshevt, sp.chebyshevu), n.args[1:]) for n in nodes if n.func in (sp.chebyshevt, sp.chebyshevu)]
    for pair, arguments in pairs:
        if found := sources.companions(ring, pair, arguments, given):
            return found
    return []


def _member(ring: Ring, root: LaurentRing, sequence: RingSequence) -> Member:
    """``sequence`` with its amplitude in Binet's formula, which is Φ(0)/(r − r̄)."""
    amplitude = root.times(root.phi(*sequence.solution.two_sided_terms(0, 2)), root.inverse(root.gap))
    return Member(sequence.term, amplitude, sequence.least, ring.is_generic(sequence))
