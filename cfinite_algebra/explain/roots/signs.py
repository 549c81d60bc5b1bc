"""The wording of proofs about roots and signs. They are sentences within the sections of other rules."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import singledispatch
from itertools import count

import sympy as sp
from flint import acb, arb, fmpq

from ...algebra import enclosure
from ...algebra.field import Field
from ...algebra.radicals import radicals
from ...algebra.recurrence import Recurrence
from ...algebra.scalars import Scalar, rational
from ...algebra.univariate import T, Univariate, factor, monic, scalar_multiple, univariate
from ...asymptotics.binet import BinetTerm
from ...asymptotics.limits import LimitProof
from ...asymptotics.sequence import Sign, WindowSequence
from ...asymptotics.signs import (
    BetweenRoots,
    DominantTerm,
    NonnegativeRecurrence,
    PolynomialZeros,
    PositiveTerms,
    SignByClasses,
    SignInBothDirections,
    SignOfFirstTerms,
    SignOnInterval,
    SignProof,
    ZeroSequence,
)
from ...asymptotics.unit_circle import Cohn, RootProof, RootsByFactors, SchurCohn
from ...expressions.binding import index_of
from ...expressions.term import CFiniteTerm
from ...functions import SEQUENCES
from ...ring.quotients import expression_at
from ...sums.rules.series import RootTest
from ..definitions import Write, recurrence_of
from ..document.blocks import (
    Element,
    Phrase,
    Table,
    comma_list,
    define_label,
    equal,
    first_of,
    hold_number,
    in_order,
    left_out,
    release_numbers,
    say,
    times,
)
from ..notation import Notation
from ..sums.sections import steps_of
from .binet import name_roots, roots_of, write_polynomial
from .characteristic import characteristic

_BITS = 256
SIGNS = {
    Sign.POSITIVE: "positive",
    Sign.NEGATIVE: "negative",
    Sign.NONNEGATIVE: "at least 0",
    Sign.NONPOSITIVE: "at most 0",
    Sign.NONZERO: "not 0",
    Sign.ZERO: "0",
}

for _rule in (RootProof, SignProof, LimitProof):
    steps_of.register(_rule, lambda _: iter(()))


def _numbers(field: Field, values: Iterable[Scalar], notation: Notation) -> list[Phrase]:
    return comma_list(field.to_exprs(values), notation.most)


@singledispatch
def why_in_disc(node: RootProof, notation: Notation) -> Iterator[Element]:
    """Why the roots of a polynomial lie in the unit disc."""
    raise NotImplementedError(f"no wording is registered for the rule {type(node).__name__}")


@why_in_disc.register
def _by_schur_cohn(node: SchurCohn, notation: Notation) -> Iterator[Element]:
    field, p = node.claim.field, node.claim.polynomial
    polynomial = write_polynomial(notation, p)
    if p.degree() == 1:
        yield say("The root ", field.to_expr(-p[0]), " has a modulus below 1.")
    elif p.degree() and p.rational is None:
        yield say(
            "The roots of ", polynomial, " lie inside the unit circle by the Schur-Cohn test: it and its Schur "
            "transforms have the constant terms ", *_numbers(field, node.constants, notation),
            ", all of modulus below 1.",
        )  # fmt: skip
    elif p.degree() == 2 and rational(p[1] ** 2 - 4 * p[0]) < 0:
        modulus = sp.sqrt(field.to_expr(p[0]))
        yield say("The roots of ", polynomial, " are complex conjugates of modulus ", modulus, ", which is below 1.")
    elif p.degree() == 2:
        first, second = radicals(field, p)
        yield say("The roots of ", polynomial, " are ", first, " and ", second, ", both of modulus below 1.")
    elif p.degree():
        yield from _by_coefficients(notation, p)


def _by_coefficients(notation: Notation, p: Univariate) -> Iterator[Element]:
    """For a rational polynomial that passes the Schur-Cohn test: the triangle inequality, or else that test."""
    x, polynomial = notation.unknown, write_polynomial(notation, p)
    total = sum((abs(rational(c)) for c in p.coeffs()[:-1]), fmpq(0))
    if total < 1:
        yield say(
            "The moduli of the lower coefficients of ", polynomial, " add up to ", notation.coefficient(total),
            ", which is below 1. So the leading term outweighs the others for ", sp.Abs(x) >= 1,
            ", and all roots have a modulus below 1.",
        )  # fmt: skip
        return
    if notation.is_new("Schur-Cohn test"):
        yield say(
            "The Schur-Cohn test reverses the coefficients of a monic polynomial, multiplies that by the constant "
            "term, subtracts it, divides by ", x, " and makes the result monic. If the constant term has a modulus "
            "below 1, and the new polynomial has all its roots inside the unit circle, then so has the old one.",
        )  # fmt: skip
    transforms = []
    while p.degree() > 1:
        p = monic((p - scalar_multiple(univariate(reversed(p.coeffs())), p[0])) // T)
        transforms.append(write_polynomial(notation, p))
    yield say(
        "From ", polynomial, " the test leads to ", *comma_list(transforms, notation.most),
        ". All these constant terms have a modulus below 1, and so have all the roots.",
    )  # fmt: skip


@why_in_disc.register
def _by_cohn(node: Cohn, notation: Notation) -> Iterator[Element]:
    yield from why_in_disc(node.inside, notation)
    polynomial = write_polynomial(notation, node.on_circle)
    if node.on_circle.degree() == 1:
        yield say("The root of ", polynomial, " has the modulus 1.")
    elif node.on_circle.degree() > 1:
        yield say(
            "The roots of ", polynomial, " are symmetric about the unit circle. By Cohn's theorem they lie on it, "
            "since those of its derivative lie inside:",
        )  # fmt: skip
        yield from why_in_disc(node.derivative, notation)


@why_in_disc.register
def _by_factors(node: RootsByFactors, notation: Notation) -> Iterator[Element]:
    for test in node.tests:
        yield from why_in_disc(test, notation)
    tested = [test.claim.polynomial for test in node.tests]
    others = [p for p, _ in factor(node.claim.polynomial) if p not in tested]
    if others and all(p.degree() <= 2 for p in others):
        yield from name_roots(notation, others)
        roots = [root for p in others for root in roots_of(notation, p)]
        polynomial = characteristic(notation, [(p, 1) for p in others])
        subject, verb = ("The roots of ", " are ") if len(roots) > 1 else ("The root of ", " is ")
        yield say(subject, polynomial, verb, *comma_list(roots, notation.most), ".")
    if node.moduli and sum(p.degree() for p in others) > 1:
        moduli = [times(radius, sp.Abs(scale)) for scale, radius in node.moduli]
        subject = f"The largest modulus of a root{' with a parameter' * bool(tested)} is "
        yield say(subject, "among " * (len(moduli) > 1), *comma_list(moduli, notation.most), ".")


def why_convergent(node: RootTest, notation: Notation) -> Iterator[Element]:
    """Why a series converges: its term is a combination of powers of roots that lie inside the unit circle."""
    yield from roots_of_summand(node, notation)
    if factor(node.minimal):
        yield say("Then" if node.claim.conditions else "So", " the series with that term converges.")


def roots_of_summand(node: RootTest, notation: Notation) -> Iterator[Element]:
    """That the summand is a combination of powers of roots, and why these lie inside the unit circle."""
    factors = factor(node.minimal)
    if not factors:
        yield say("By its recurrence and its first values, the summand is 0.")
        return
    is_repeated = any(multiplicity > 1 for _, multiplicity in factors)
    yield say(
        "The term ", notation.expr(node.summand), " has the characteristic polynomial ",
        characteristic(notation, factors),
        ". So it is a combination of powers of its roots", ", with polynomials as coefficients" * is_repeated, ".",
    )  # fmt: skip
    yield from why_in_disc(node.roots, notation)
    if node.claim.conditions:
        yield say("All roots have a modulus below 1 if ", *comma_list(node.claim.conditions), ".")


@singledispatch
def why_sign(node: SignProof, notation: Notation, source: sp.Expr) -> Iterator[Element]:
    """Why a sequence has its sign. ``source`` is how to write the sequence that it was taken from."""
    raise NotImplementedError(f"no wording is registered for the rule {type(node).__name__}")


def _written(node: SignProof, source: sp.Expr) -> sp.Expr:
    """The term at k of the sequence that ``node`` is about."""
    sequence = node.claim.sequence
    return expression_at(source, sequence.variable, sequence.index)


def _unshifted(node: SignProof, source: sp.Expr) -> tuple[sp.Expr, int]:
    """(u, s) such that the sequence of ``node`` is u(k + s). A mere shift is left out of u."""
    sequence = node.claim.sequence
    shift = sequence.index - sequence.variable
    return (source, int(shift)) if shift.is_Integer else (_written(node, source), 0)


def _conclusion(node: SignProof, source: sp.Expr) -> list[Phrase]:
    term, shift = _unshifted(node, source)
    bound = sp.Ge(node.claim.sequence.variable, node.start + shift, evaluate=False)
    return [term, f" is {SIGNS[node.claim.sign]} for ", bound]


@why_sign.register
def _of_zero_sequence(node: ZeroSequence, notation: Notation, source: sp.Expr) -> Iterator[Element]:
    yield say("By its recurrence and its first values, ", *_conclusion(node, source), ".")


@why_sign.register
def _by_induction(node: NonnegativeRecurrence, notation: Notation, source: sp.Expr) -> Iterator[Element]:
    sequence = node.claim.sequence
    k, size = sequence.variable, len(node.ratios)
    term, shift = _unshifted(node, source)
    start, values = node.start + shift, [notation.coefficient(value) for value in node.values]
    scale = node.scale * node.turn ** (shift % 2)
    is_given = (scale, node.turn) == (1, 1) and _has_own_recurrence(term, sequence)
    signed = times(sp.Integer(scale), sp.Integer(node.turn) ** k, term)
    turned = univariate(c * node.turn ** (size - i) for i, c in enumerate(sequence.minimal.coeffs()))
    u: Write
    if is_given:
        u = _writer(term, k)
    else:
        u = notation.label("uvwy", subscripted=True)
        yield say("Put")
        yield define_label(u(k), signed)
        yield say("It has the characteristic polynomial ", characteristic(notation, factor(turned)), ", so")
        yield recurrence_of(u, [notation.coefficient(c) for c in Recurrence(turned).signature], k + size)
    if not any(node.ratios):
        first = [u(hold_number(sp.Integer(start + t))) for t in range(size)]
        opening = "By induction from " if is_given else "No coefficient is negative. By induction from "
        yield say(opening, *_equations(first, values, notation), ", ", *_conclusion(node, source), ".")
        return
    rows: list[Write] = [u]
    for position, ratio in enumerate(node.ratios[:-1]):
        rows.append(notation.label("dehq", numbered=size > 2))
        yield from [] if position else [say("With")]
        yield define_label(rows[-1](k), in_order([rows[-2](k + 1), -ratio * rows[-2](k)]))
    yield from [say("the recurrence says")] if size > 1 else []
    weights = [*node.weights[:-1], node.weights[-1] + node.ratios[-1]]
    later = [times(notation.coefficient(weight), row(k)) for weight, row in zip(weights, rows, strict=True)]
    yield equal(rows[-1](k + 1), in_order(later))
    first = [row(hold_number(sp.Integer(start))) for row in rows]
    yield say(
        "So at ", k + 1, " each of them is a combination of their values at ", k, " with no negative coefficient. ",
        "By induction from ", *_equations(first, values, notation), ", ", *_conclusion(node, source), ".",
    )  # fmt: skip


def _writer(term: sp.Expr, k: sp.Symbol) -> Write:
    """``term`` at another place, where it is not evaluated."""
    index = index_of(term)
    return lambda place: term.xreplace({index: hold_number(index.xreplace({k: release_numbers(place)}))})


def _has_own_recurrence(term: sp.Expr, sequence: WindowSequence) -> bool:
    """Whether ``term`` is G(k + s) for a sequence G that is defined by the minimal recurrence."""
    windows = sequence.ring.variables.windows(sequence.value)
    if not isinstance(term, (CFiniteTerm, *SEQUENCES)) or len(windows) != 1:
        return False
    is_shift = (index_of(term) - sequence.variable).is_Integer
    return is_shift and all(own.recurrence.characteristic == sequence.minimal for own, _ in windows)


def _equations(terms: list[sp.Expr], values: list[sp.Expr], notation: Notation) -> list[Phrase]:
    pairs = zip(terms, values, strict=True)
    equations = [sp.Eq(term, value, evaluate=False) for term, value in pairs]
    return [equations[0], " and ", equations[1]] if len(equations) == 2 else comma_list(equations, notation.most)


@why_sign.register
def _by_positive_terms(node: PositiveTerms, notation: Notation, source: sp.Expr) -> Iterator[Element]:
    for own in node.factors:
        yield from why_sign(own, notation, notation.expr(own.claim.sequence.source))
    polynomial = notation.expr(node.claim.sequence.value)
    sign = SIGNS[node.claim.sign]
    yield say("All coefficients of ", polynomial, f" are {sign}. So ", *_conclusion(node, source), ".")


@why_sign.register
def _by_dominant_term(node: DominantTerm, notation: Notation, source: sp.Expr) -> Iterator[Element]:
    leading, others, start, share = node.dominance
    k = node.claim.sequence.variable
    root = _exact_root(node.claim.sequence.field, leading)
    name = [] if root is None or len(others) == leading.power else [", with the dominant root ", root]
    yield from _binet_terms(node, [leading, *others], notation, source, name)
    if not others:
        yield say("So ", *_conclusion(node, source), ".")
        return
    shift = _unshifted(node, source)[1]
    yield say(
        "At ", sp.Eq(k, start + shift, evaluate=False), " the moduli of the other terms add up to at most ",
        _rounded_up(share), " times that of the first, and none of them grows faster than it from there on. Hence ",
        *_conclusion(node, source), ".",
    )  # fmt: skip


@why_sign.register
def _on_interval(node: SignOnInterval, notation: Notation, source: sp.Expr) -> Iterator[Element]:
    yield from _binet_terms(node, list(node.expansion.terms), notation, source, [])
    term, shift = _unshifted(node, source)
    assert node.claim.end is not None
    first, last, sign = sp.Integer(node.start + shift), sp.Integer(node.claim.end + shift), SIGNS[node.claim.sign]
    yield say(
        "For ", node.claim.sequence.variable, " from ", first, " to ", last, f", interval arithmetic shows that the "
        f"{sign} terms outweigh the others. So ", term, f" is {sign} there.",
    )  # fmt: skip


@why_sign.register
def _between_roots(node: BetweenRoots, notation: Notation, source: sp.Expr) -> Iterator[Element]:
    term, shift = _unshifted(node, source)
    assert node.claim.end is not None
    first, last = sp.Integer(node.start + shift), sp.Integer(node.claim.end + shift)
    yield say(
        "The polynomial ", term, " has no real root from ", first, " to ", last,
        f". As it is {SIGNS[node.claim.sign]} at ", first, ", it is so all the way.",
    )  # fmt: skip


def _binet_terms(
    node: SignProof, terms: list[BinetTerm], notation: Notation, source: sp.Expr, remark: list[Phrase]
) -> Iterator[Element]:
    """Binet's formula for the sequence of ``node``, as a table of decimals."""
    sequence = node.claim.sequence
    term, shift = _unshifted(node, source)
    k = sequence.variable - shift
    c, r = (sp.Symbol(notation.letter(letters)) for letters in ("cCgh", "rzwy"))
    power = sp.Symbol(notation.letter("epsq"))
    has_powers = any(own.power for own in terms)
    general = times(c, k**power if has_powers else sp.S.One, r**k)
    yield say(
        "The sequence ", term, " has the characteristic polynomial ",
        characteristic(notation, factor(sequence.minimal)), *remark,
        ". By its first values, it is the sum of the terms ", general, " with these rounded numbers:",
    )  # fmt: skip
    shown, hidden = first_of(terms, notation.most)
    rows = ((_decimal(own.coefficient), _decimal(own.root), sp.Integer(own.power)) for own in shown)
    yield Table((c, r, power)[: 2 + has_powers], tuple(row[: 2 + has_powers] for row in rows))
    yield from left_out(hidden, "terms")


def _exact_root(field: Field, term: BinetTerm) -> sp.Expr | None:
    """The root of ``term`` in radicals, if its degree is at most 2 and enclosures tell it from its conjugate."""
    if term.factor.degree() > 2:
        return None
    with enclosure.precision(_BITS):
        near = [root for root in radicals(field, term.factor) if enclosure.enclose(root, _BITS).overlaps(term.root)]
    return near[0] if len(near) == 1 else None


def _decimal(ball: acb) -> sp.Expr:
    real, imaginary = (sp.S.Zero if part.contains(0) else _rounded(part) for part in (ball.real, ball.imag))
    return real + imaginary * sp.I


def _rounded(ball: arb) -> sp.Expr:
    """To six digits; a small integer is written as one."""
    whole = ball.unique_fmpz()
    if whole is not None and abs(whole) < 10**6 and ball.rad() < 1e-9:
        return sp.Integer(int(whole))
    return sp.Float(ball.mid().str(6, radius=False), 6)


def _rounded_up(share: arb) -> sp.Expr:
    """A short decimal between ``share`` and 1."""
    with enclosure.precision(max(_BITS, 2 * share.bits())):
        bounds = ((int((share.upper() * 10**places).upper().ceil().fmpz()), 10**places) for places in count(2))
        top, bottom = next(pair for pair in bounds if pair[0] < pair[1])
    return sp.Float(sp.Rational(top, bottom), len(str(top)))


@why_sign.register
def _by_classes(node: SignByClasses, notation: Notation, source: sp.Expr) -> Iterator[Element]:
    if len(node.classes) == 2:
        yield say("Take the even and the odd indices apart.")
    else:
        yield say(f"Take the residue classes of the index modulo {len(node.classes)} one by one.")
    shown, hidden = first_of(node.classes, notation.most and 3)
    for own in shown:
        yield from why_sign(own, notation, source)
    yield from left_out(hidden, "classes")


@why_sign.register
def _with_first_terms(node: SignOfFirstTerms, notation: Notation, source: sp.Expr) -> Iterator[Element]:
    yield from why_sign(node.later, notation, source)
    sequence, size = node.claim.sequence, len(node.terms)
    term, shift = _unshifted(node, source)
    values = _numbers(sequence.field, node.terms, notation)
    if size == 1:
        yield say("At ", sp.Eq(sequence.variable, shift, evaluate=False), ", ", term, " is ", *values, ".")
    elif size:
        yield say("For ", sequence.variable, f" from {shift} to {shift + size - 1}, ", term, " is ", *values, ".")


@why_sign.register
def _in_both_directions(node: SignInBothDirections, notation: Notation, source: sp.Expr) -> Iterator[Element]:
    yield from why_sign(node.ahead, notation, source)
    if node.behind is not None:
        yield from why_sign(node.behind, notation, source)


@why_sign.register
def _by_factoring(node: PolynomialZeros, notation: Notation, source: sp.Expr) -> Iterator[Element]:
    if node.claim.sequence.value.degree() > 1:
        yield say("The integer zeros of the polynomial ", source, " are those of its rational factors of degree 1.")
