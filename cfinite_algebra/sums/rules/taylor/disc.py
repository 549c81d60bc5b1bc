"""Whether a series with linear denominators converges, also with roots on the unit circle: :doc:`/proofs/taylor`."""

from __future__ import annotations

from enum import Enum, auto
from typing import NamedTuple

import sympy as sp

from ....algebra.field import Field
from ....algebra.univariate import Univariate, product
from ....asymptotics.sequence import are_numbers
from ....asymptotics.unit_circle import RootProof, cohn_test, inside_unit_circle, schur_cohn_test
from ....errors import UnsupportedError
from .parts import UNIT_ROOT, Mode
from .values import extract_scale, root_pair


class RootZone(Enum):
    """Where the roots of a mode must lie."""

    OPEN_DISC = auto()
    #: Without the point 1.
    CLOSED_DISC = auto()
    ONE = auto()


class Convergence(NamedTuple):
    """The series converges under ``conditions`` if no root in a closed disc is 1, unless there is a ``culprit``."""

    conditions: tuple[sp.Basic, ...] = ()
    #: A mode with a root outside its zone, whatever the parameters are.
    culprit: Mode | None = None
    #: That the roots of the modes without parameters lie in their discs.
    tests: tuple[RootProof, ...] = ()


def zone_of(mode: Mode, degree: int) -> RootZone:
    """For a denominator of this ``degree``. A term must fall like 1/k on the circle, and like 1/k² at 1."""
    decay = degree - len(mode.amplitudes) + 1
    if mode.polynomial == UNIT_ROOT:
        return RootZone.ONE if decay >= 2 else RootZone.OPEN_DISC
    return RootZone.CLOSED_DISC if decay >= 1 else RootZone.OPEN_DISC


def convergence(field: Field, modes: list[Mode], degree: int) -> Convergence:
    """Numbers are decided exactly. Parameters get conditions, which are sufficient."""
    conditions: list[sp.Basic] = []
    tests: list[RootProof] = []
    scaled: list[Univariate] = []
    for mode in modes:
        p, zone = mode.polynomial, zone_of(mode, degree)
        is_closed = zone is RootZone.CLOSED_DISC
        if zone is RootZone.ONE:
            continue
        if are_numbers(field, p.coeffs()):
            if (test := cohn_test(field, p) if is_closed else schur_cohn_test(field, p)) is None:
                return Convergence(culprit=mode)
            tests.append(test)
        elif is_closed and extract_scale(field, p)[1].rational is not None and inside_unit_circle(field, p):
            scaled.append(p)  # one bound serves all that have the same scale
        else:
            conditions += _conditions(field, p, zone)
            if sp.false in conditions:
                return Convergence(culprit=mode)
    if scaled and (inside := inside_unit_circle(field, product(scaled))):
        conditions += map(_with_boundary, inside.claim.conditions)
    return Convergence(tuple(dict.fromkeys(c for c in conditions if c is not sp.true)), None, tuple(tests))


def _with_boundary(condition: sp.Basic) -> sp.Basic:
    """A bound on the moduli of roots, with equality allowed."""
    return (sp.Le if isinstance(condition, sp.Lt) else sp.Ge)(*condition.args)


def _conditions(field: Field, p: Univariate, zone: RootZone) -> list[sp.Basic]:
    """For a polynomial with parameters. Beyond degree 2 the circle itself is left out."""
    is_closed = zone is RootZone.CLOSED_DISC
    if p.degree() <= 2 and (is_closed or extract_scale(field, p)[1].rational is None):
        return [modulus <= 1 if is_closed else modulus < 1 for modulus in _moduli(field, p)]
    inside = inside_unit_circle(field, p)
    if inside is None and is_closed:
        raise UnsupportedError("cannot decide whether the series converges: its roots may lie on the unit circle")
    return [sp.false] if inside is None else list(inside.claim.conditions)


def _moduli(field: Field, p: Univariate) -> list[sp.Expr]:
    """The largest modulus of a root is among these. The roots of a trigonometric term are c·exp(±iu)."""
    if p.degree() == 1:
        return [sp.Abs(field.to_expr(-p[0]))]
    pair = root_pair(field, p)
    if pair.circular and pair.middle:
        gap = pair.half_gap(field)
        for trig_term in gap.atoms(sp.sin):
            size = field.to_expr(pair.middle / field.convert(sp.cos(*trig_term.args)))
            if gap / trig_term in (size, -size):
                return [sp.Abs(size) * sp.exp(sp.Abs(sp.im(*trig_term.args)))]
    return [sp.Abs(root) for root in pair.roots(field)]
