"""Holding verdicts and their proofs against direct evaluation."""

import contextlib
import itertools

import sympy as sp
from direct import Undefined, same, value
from pencil import Pencil
from sympy.core.assumptions import check_assumptions

from cfinite_algebra import prove
from cfinite_algebra.explain.identities.theorem import identity_document
from cfinite_algebra.ring.points import generic_values

PARAMETERS = {"A": 3, "B": -7, "x": sp.Rational(-7, 2), "y": sp.Rational(1, 3)}


def differ(sides, point):
    """Whether the sides differ at ``point``; None if one has no value there."""
    with contextlib.suppress(Undefined):
        return not same(*(value(sp.sympify(side), point) for side in sides))
    return None


def grid(sides, reach):
    """All points with integers up to ``reach`` in size that the assumptions allow, at one value of the parameters."""
    sides = sp.Tuple(*sides)
    fixed = {s: PARAMETERS[s.name] for s in sides.free_symbols if not s.is_integer}
    fixed |= {term: 2 + 3 * term.index for term in generic_values(sides)}
    integers = sorted((s for s in sides.free_symbols if s.is_integer), key=str)
    for values in itertools.product(map(sp.Integer, range(-reach, reach + 1)), repeat=len(integers)):
        if all(check_assumptions(v, s) for s, v in zip(integers, values, strict=True)):
            yield fixed | dict(zip(integers, values, strict=True))


def assert_right(verdict, reach):
    """A counterexample is one, and a proved identity holds at every small point where it is defined."""
    sides = verdict.lhs, verdict.rhs
    if verdict:
        assert not [point for point in grid(sides, reach) if differ(sides, point)], sides
    else:
        assert differ(sides, verdict.counterexample), sides


def assert_proved(sides, reason):
    """The brief verdict gives the ``reason``, and each equation of the whole proof is true."""
    verdict = prove(*sides)
    assert verdict
    assert reason in str(verdict)
    assert r"\end{proof}" in verdict.explain("latex")
    document = identity_document(verdict._decision, True)
    points = [
        {"n": 4, "N": 3, "M": 2, "m": 2, "k": 1, "u": 1},
        {"n": -3, "N": 1, "M": 3, "m": 4, "k": -2, "t": -2, "u": 3},
    ]
    assert sum(Pencil(document, PARAMETERS | point).check() for point in points) >= 3


def assert_refuted(sides):
    verdict = prove(*sides)
    assert not verdict
    assert_right(verdict, 0)
    return verdict.counterexample
