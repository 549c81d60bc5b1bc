"""Writing a polynomial in windows in the form that the caller chose."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import NamedTuple

import sympy as sp

from ..algebra.expressions import nodes_of
from ..algebra.polynomial import Polynomial
from ..algebra.scalars import ONE, Scalar, is_rational, poles, prime_factors
from ..budget import portion, progress
from ..domains.inequalities import implies
from ..errors import LimitError
from ..expressions.term import CFiniteTerm
from ..functions import SEQUENCES, TRIGONOMETRIC
from ..ring.ring import Ring, expression
from ..ring.variables import RingSequence, Window
from ..sums.offsets import Offsets
from .binet import binet
from .lengths import expression_length
from .linear import linear_form, linearise, powers_form
from .moves import Means, Option
from .placement import term_windows
from .products import RootIdentity, Setting, by_parity, denominators, in_products
from .quotients import holds_quotients, with_quotients
from .short import shortest

# Writing a reduced polynomial in the form that the caller chose.

# A form that may run a sequence backwards, where its source did not, divides by c_D: :doc:`/proofs/parameters`.


def backward_divisions(ring: Ring, source: Polynomial, result: Polynomial, offsets: Offsets) -> list[Scalar]:
    """1/c_D for each sequence that ``result`` may need below its start, although ``source`` does not."""
    slots = ring.variables.slots_in(result).values()
    given = ring.variables.windows(source)
    steps = [(w.sequence, w.form + shift - (w.sequence.least or 0)) for w, shift in slots if w not in given]
    return _backward_reciprocals(ring, source, steps, offsets)


def backward_divisions_in_roots(ring: Ring, source: Polynomial, offsets: Offsets) -> list[Scalar]:
    """1/c_D for each sequence whose root 0, where c_D is 0, Binet's formula may raise to a negative power."""
    sequences = {window.sequence for window in ring.variables.windows(source)}
    if not any(map(_has_vanishing_coefficient, sequences)):
        return []
    linear = linearise(ring, source, {sequence for sequence in sequences if not ring.is_generic(sequence)})
    return _backward_reciprocals(ring, source, list(ring.variables.windows(linear)), offsets)


def _has_vanishing_coefficient(sequence: RingSequence) -> bool:
    """Whether its last coefficient is 0 for some parameters."""
    return bool(sequence.least is not None and sequence.order and not is_rational(sequence.recurrence.signature[-1]))


def _backward_reciprocals(
    ring: Ring, source: Polynomial, steps: list[tuple[RingSequence, sp.Expr]], offsets: Offsets
) -> list[Scalar]:
    """1/c_D for each sequence whose number of ``steps`` may be negative while all terms of ``source`` have values."""
    known = []
    for window in ring.variables.windows(source):
        floor, least = offsets.floor(window), window.sequence.least
        if floor is not None and least is not None:
            known.append(window.form + floor - least)
    divisions = []
    for sequence, count in steps:
        if _has_vanishing_coefficient(sequence) and not implies(known, count, count.free_symbols):
            divisions.append(ONE / sequence.recurrence.signature[-1])
    return divisions


# Writing a reduced polynomial in the form that the caller chose.


@dataclass(frozen=True, repr=False)
class Rewritten:
    """The polynomial ``value`` of the ``ring`` equals ``formula`` by the listed ``means``."""

    ring: Ring
    value: Polynomial
    form: str
    means: tuple[Means, ...]
    formula: sp.Expr
    #: ``formula`` as a polynomial, unless it is in explicit roots.
    final: Polynomial | None
    #: Every coefficient that ``formula`` holds, and 1/c_D if it may run a sequence backwards. Their
    #: denominators are its conditions.
    coefficients: tuple[Scalar, ...]
    #: If ``value`` holds quotients, the numerators and denominators that were rewritten, each by itself.
    pieces: tuple[Rewritten, ...] = ()
    #: If ``identities`` for products were used last, the rewriting up to them.
    plain: Rewritten | None = None
    identities: tuple[RootIdentity, ...] = ()


def write_answer(ring: Ring, value: Polynomial, offsets: Offsets, form: str, *, universal: bool = False) -> Rewritten:
    """``value`` in the given ``form``. If ``universal``, the short form holds for every solution of the recurrences."""
    progress.info("writing the answer")

    def write(part: Polynomial, near: Mapping[Window, int]) -> Rewritten:
        return _write_polynomial(ring, part, replace(offsets, natural={**offsets.natural, **near}), form, universal)

    if not holds_quotients(ring, value):
        return write(value, {})
    formula, final, pieces = with_quotients(ring, value, write, is_short=form == "short")
    means = tuple(dict.fromkeys(means for piece in pieces for means in piece.means))
    coefficients = tuple(c for piece in pieces for c in piece.coefficients)
    return Rewritten(ring, value, form, means, formula, final, coefficients, pieces)


def with_products(written: Rewritten, setting: Setting, *, universal: bool = False) -> Rewritten:
    """``written`` in products of terms, if it is a short form that this improves."""
    field = written.ring.field
    if written.form != "short" or not _may_have_products(written, setting):
        return written
    try:
        with portion(0.5, modest=True):
            formula, identities = by_parity(written.formula, setting) or in_products(
                written.formula, setting, only_trigonometric=universal
            )
            if not identities:
                return written
            divisors = [field.convert(divisor) for divisor in _divisors(written, formula, setting)]
    except LimitError:
        return written
    coefficients = tuple(ONE / divisor for divisor in divisors)
    return replace(written, formula=formula, coefficients=coefficients, plain=written, identities=identities)


def _may_have_products(written: Rewritten, setting: Setting) -> bool:
    """Whether products may help.

    They cannot if each recurrence is rational and given, and no coefficient has a term.
    """
    nodes = nodes_of(written.formula, CFiniteTerm, sp.floor)
    if any(isinstance(node, sp.floor) for node in nodes):
        return True
    if _is_generic_at_one_form(written):
        return False
    signatures = (sequence.recurrence.signature for sequence in written.ring.sequences if not sequence.exponential)
    has_parameters = any(not is_rational(c) for signature in signatures for c in signature)
    in_coefficients = any(atom.has(CFiniteTerm, *SEQUENCES, *TRIGONOMETRIC) for atom in written.ring.field.atoms)
    is_ours = any(map(setting.is_new, nodes))
    return has_parameters or in_coefficients or is_ours


def _is_generic_at_one_form(written: Rewritten) -> bool:
    """Whether the answer is in one window of a generic sequence, and does not divide by its discriminant.

    Such terms have no relations, so products could gain nothing.
    """
    ring = written.ring
    sequences = [sequence for sequence in ring.sequences if not sequence.exponential]
    if written.final is None or len(sequences) != 1 or len(term_windows(ring, written.final)) != 1:
        return False
    (sequence,) = sequences
    unknowns = ring.generic_atoms(sequence)
    if sequence.order != 2 or not unknowns:
        return False
    if not all(atom.is_Symbol or (atom in unknowns and _is_initial_value(atom)) for atom in ring.field.atoms):
        return False
    a, b = sequence.recurrence.signature
    primes = [prime for prime, _ in prime_factors(a * a + 4 * b)]
    return not any(prime in primes for prime in poles(written.coefficients))


def _is_initial_value(atom: sp.Expr) -> bool:
    return isinstance(atom, CFiniteTerm) and bool(atom.index.is_Integer)


def _divisors(written: Rewritten, formula: sp.Expr, setting: Setting) -> Iterator[sp.Expr]:
    """What must not be 0 for ``formula`` to hold: :doc:`/proofs/products`.

    A denominator in the parameters that has cancelled needs no condition, by continuity. One in an integer does.
    """
    field = written.ring.field
    left = poles([field.convert(formula)])
    in_integers = []
    for pole in poles(written.coefficients):
        divisor = field.to_expr(pole)
        if divisor.free_symbols & setting.integers:
            in_integers.append(divisor)
        elif pole in left:
            yield divisor
    together = sp.Mul(*in_integers)
    for factor in sp.Mul.make_args(in_products(together, setting).expr.as_numer_denom()[0] or together):
        if factor.free_symbols & setting.integers:
            yield factor
    yield from denominators(formula) - denominators(written.formula)


def _write_polynomial(ring: Ring, value: Polynomial, offsets: Offsets, form: str, universal: bool) -> Rewritten:
    """``value``, which holds no quotient, in the given ``form``."""
    if form == "binet":
        expr, coefficients = binet(ring, value)
        coefficients += backward_divisions_in_roots(ring, value, offsets)
        return Rewritten(ring, value, form, (Means.BINET,), expr, None, tuple(coefficients))
    if form == "linear":  # the search keeps a linear answer linear, and chooses its shifts
        option, expr = _search_short_form(ring, Option(linear_form(ring, value), (Means.LINEAR,)), offsets, False)
    elif form == "short":
        option, expr = _search_short_form(ring, Option(value), offsets, universal)
    elif form == "powers":
        option, expr = _write_plainly(ring, Option(powers_form(ring, value), (Means.ADDITION,)), offsets)
    else:
        option, expr = _write_plainly(ring, Option(value), offsets)
    coefficients = list(option.value.terms.values())
    if form in ("linear", "powers"):
        coefficients += backward_divisions(ring, value, option.value, offsets)
    return Rewritten(ring, value, form, option.means, expr, option.value, tuple(coefficients))


def _write_plainly(ring: Ring, option: Option, offsets: Offsets) -> tuple[Option, sp.Expr]:
    """``option`` at its plain shifts, and its expression, without any search."""
    value = offsets.plain(ring, option.value)
    return Option(value, option.means), expression(ring, value)


def _search_short_form(ring: Ring, option: Option, offsets: Offsets, universal: bool) -> tuple[Option, sp.Expr]:
    """The shortest form that is found, and its expression; the plain one if the search runs out of work."""
    try:
        with portion(0.6, modest=True):
            best, expr = shortest(ring, option.value, offsets, universal)
    except LimitError:
        return _write_plainly(ring, option, offsets)
    return best.after(option.means), expr


# A shorter formula in terms that SymPy refuses at one index, which gets a branch: :doc:`/proofs/forms`.
#
# ``fibonacci(0, x)`` and ``tribonacci(-1)`` raise, so ``sums/offsets.py`` keeps an answer away from them.

#: The characters that a formula must save to be worth a branch.
_LEAST_SAVING = 6


class LowerForm(NamedTuple):
    """``written`` evaluates wherever the one before did, except at the ``lost`` value of a symbol, if there is one."""

    written: Rewritten
    lost: tuple[tuple[sp.Symbol, sp.Integer], ...]


def with_lower_terms(written: Rewritten) -> LowerForm | None:
    """The answer to a definite sum, with terms that start one index later; None unless that is worth it."""
    if written.form != "short":
        return None
    lowest = _lowest_shifts(written)
    names = {window.form.as_coeff_Mul()[1] for window in lowest}
    if len(names) != 1 or not all(map(_rises_with_a_symbol, lowest)) or holds_quotients(written.ring, written.value):
        return None
    (name,) = names
    first = _first_index(lowest)
    try:
        with portion(0.5, modest=True):
            lowered = _with_lower_shifts(written, lowest, first + 1)
    except LimitError:
        return None
    if lowered is None:
        return None
    saving = expression_length(written.formula) - expression_length(lowered.formula)
    if sp.Eq(name, first) is sp.false or _first_index(_lowest_shifts(lowered)) <= first:
        return LowerForm(lowered, ()) if saving > 0 else None
    return LowerForm(lowered, ((name, sp.Integer(first)),)) if saving >= _LEAST_SAVING else None


def _lowest_shifts(written: Rewritten) -> dict[Window, int]:
    """The lowest shift in each window of a sequence that has a least index."""
    lowest: dict[Window, int] = {}
    for window, shift in written.ring.variables.slots_in(written.final or written.value).values():
        if window.sequence.least is not None and not window.sequence.exponential:
            lowest[window] = min(shift, lowest.get(window, shift))
    return lowest


def _rises_with_a_symbol(window: Window) -> bool:
    """Whether the index is a positive multiple of a symbol, and the function is one that SymPy limits."""
    stride, name = window.form.as_coeff_Mul()
    is_sympys = isinstance(window.sequence.term(window.form), (sp.fibonacci, sp.tribonacci))
    return bool(is_sympys and name.is_Symbol and stride.is_Integer and stride > 0)


def _stride(window: Window) -> int:
    return int(window.form.as_coeff_Mul()[0])


def _first_index(lowest: dict[Window, int]) -> int:
    """The least value of the symbol at which all these terms evaluate."""
    return max(-((shift - (window.sequence.least or 0)) // _stride(window)) for window, shift in lowest.items())


def _with_lower_shifts(written: Rewritten, lowest: dict[Window, int], first: int) -> Rewritten | None:
    """The short form that evaluates from ``first`` on; None if it needs a new condition or another window."""
    ring = written.ring
    floors = {window: (window.sequence.least or 0) - _stride(window) * first for window in lowest}
    natural = {window: floor + 1 for window, floor in floors.items()}
    for window, shift in ring.variables.slots_in(written.final or written.value).values():
        if window not in lowest:  # the other windows may keep their places
            floors[window] = natural[window] = min(shift, floors.get(window, shift))
    limited = {window: floor for window, floor in floors.items() if window.sequence.least is not None}
    lowered = write_answer(ring, written.value, Offsets(natural, limited), "short")
    allowed = poles(written.coefficients)
    if _lowest_shifts(lowered).keys() != lowest.keys() or any(p not in allowed for p in poles(lowered.coefficients)):
        return None
    return lowered
