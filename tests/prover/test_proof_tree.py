"""Every node in the proof of an identity makes a true claim, holds no words, and has a wording."""

import contextlib
import functools
import itertools
import pickle

import pytest
import sympy as sp
from direct import LATE, F, L, N, Undefined, j, k, m, n, numeric, value, x
from sympy import Piecewise, Product, Sum, atan, oo

from cfinite_algebra import CFinite, prove
from cfinite_algebra.explain.identities.tactics import outline
from cfinite_algebra.prover.claims import Identity, IdentityProof, Vacuous
from cfinite_algebra.prover.counterexamples import Counterexample
from cfinite_algebra.prover.order_bound import Clearing, Elimination
from cfinite_algebra.prover.prover import decide
from cfinite_algebra.prover.tactics.induction import HalfLine

M = sp.Symbol("M", integer=True, positive=True)
T, U, ROOT = sp.chebyshevt, sp.chebyshevu, sp.sqrt(x**2 - 1)
SQUARES = CFinite("a", [3, -3, 1], [0, 1, 4])
#: Where a series or an infinite product is cut off, and how much that may change it.
FAR, TOLERANCE = 30, 1e-9


def reciprocals(lower, upper):
    return Sum(1 / (F(k) * F(k + 2)), (k, lower, upper))


def closed(upper):
    return 1 - 1 / (F(upper + 1) * F(upper + 2))


IDENTITIES = [
    (Sum(F(k) ** 2, (k, 0, n)), F(n) * F(n + 1)),
    (LATE(N) * N * (N - 1) * (N - 2), (LATE(N + 2) - LATE(N + 1)) * N * (N - 1) * (N - 2)),
    (F(2 * m * n), F(m * n) * L(m * n)),
    (F(2 * m * n) / (F(m) * F(n)), F(m * n) * L(m * n) / (F(m + 2) - F(m + 1)) / F(n)),
    (Piecewise((F(n), x > 0), (F(n + 2) - F(n + 1), True)), F(n)),
    (T(m, x) * T(n, x), (T(m + n, x) + T(abs(m - n), x)) / 2),
    (F(sp.floor(n**2 / 4)), F(sp.floor(n / 2) * sp.ceiling(n / 2))),
    (T(n, x) + U(n - 1, x) * ROOT, (x + ROOT) ** n),
    (sp.Derivative(T(N, x), x), N * U(N - 1, x)),
    (reciprocals(1, n), closed(n)),
    (reciprocals(m, n), closed(n) - closed(m - 1)),
    (Sum(1 / F(n - k), (k, 0, n - 1)), Sum(1 / F(j), (j, 1, n))),
    (Sum(1 / F(k), (k, 1, N + 1)), Sum(1 / F(k), (k, 1, N)) + 1 / F(N + 1)),
    (Product(1 - 2 / (F(k + 1) ** 2 - F(k - 1) ** 2 + 1), (k, 2, oo)), sp.S(1) / 3),
    (Sum(atan(1 / F(2 * k + 1)), (k, M, oo)), atan(1 / F(2 * M))),
    (N * L(2 ** (N + 1)), N * (L(2**N) ** 2 - 2)),
    (Sum((-1) ** (k + 1) / (F(k, x) * F(k + 1, x)), (k, 1, oo)), 2 / (sp.sqrt(x**2 + 4) + x)),
    (sp.floor(F(N + 4) / F(N + 3)), 1),
    (sp.Mod(F(2 * N), F(N)), 0),
    (sp.sqrt(5 * F(N) ** 2 + 4 * (-1) ** N), L(N)),
    (abs(F(-N)), F(N)),
    (SQUARES(SQUARES(n)), n**4),
    (Sum(sp.binomial((N + k) / 2, k) * (1 + (-1) ** (N - k)) / 2, (k, 0, N)), F(N + 1)),
    (sp.Limit(reciprocals(1, n) * F(n + m) / F(n), n, oo), sp.GoldenRatio**m),
]
FALSE = [(F(2 * n), 2 * F(n)), (Sum(F(k) / 4**k, (k, 0, oo)), 1), (Sum(atan(1 / F(2 * k + 1)), (k, 1, oo)), 1)]


@functools.cache
def tree_of(position):
    return prove(*IDENTITIES[position])._decision.proof


def on_finite_range():
    return decide(sp.catalan(n + 1), 1 + n * (n + 1) / 2, where=(n >= -1) & (n <= 1)).proof


@functools.cache
def on_cones():
    """So many cones that a wider domain is proved instead, on its one cone."""
    return decide(F(abs(n - m)), F(n - m), where=(m >= 0) & (m <= n) & (n <= 20)).proof


def with_hypotheses(node, above=()):
    """Each node about an identity, with its hypotheses and the conditions on parameters above it."""
    if isinstance(node.claim, Identity):
        yield node, (*above, *node.claim.hypotheses)
        above = (*above, *(c for c in node.claim.side_conditions.assumed if not c.has(*node.claim.variables)))
    for premise in node.premises:
        yield from with_hypotheses(premise, above)


def points(expr):
    """Small values for the symbols of ``expr``, within their assumptions."""
    symbols = sorted(expr.free_symbols, key=sp.default_sort_key)
    choices = [map(sp.Integer, (-2, 0, 1, 3) if symbol.is_integer else (3,)) for symbol in symbols]
    for values in itertools.product(*choices):
        if all(sp.check_assumptions(number, symbol) for symbol, number in zip(symbols, values, strict=True)):
            yield dict(zip(symbols, values, strict=True))


def gaps(claim, hypotheses):
    """The differences of the sides at the small points that meet the ``hypotheses`` and give them values."""
    sides = claim.sides.xreplace({oo: sp.Integer(FAR)})
    sides = sides.replace(sp.Limit, lambda expr, variable, point, _: expr.subs(variable, point))
    pairs = zip(*sides, strict=True) if isinstance(sides[0], sp.Tuple) else [sides]
    for (left, right), point in itertools.product(pairs, points(sp.Tuple(sides, *hypotheses))):
        with contextlib.suppress(Undefined):
            if all(value(hypothesis, point) for hypothesis in hypotheses):
                yield abs(numeric(value(left, point) - value(right, point)))


@pytest.mark.parametrize("position", range(len(IDENTITIES)))
def test_each_claim_agrees_with_direct_evaluation(position):
    counts = []
    for node, hypotheses in with_hypotheses(tree_of(position)):
        if not node.claim.sides.has(sp.Derivative):
            found = list(gaps(node.claim, hypotheses))
            assert found == [] if isinstance(node, Vacuous) else max(found, default=0) < TOLERANCE, node.claim
            counts.append(len(found))
    assert sum(map(bool, counts)) > len(counts) / 2


@pytest.mark.parametrize("sides", FALSE, ids=str)
def test_a_counterexample_has_the_values_of_the_sides(sides):
    node = prove(*sides)._decision.proof
    assert isinstance(node, Counterexample)
    assert node.left != node.right
    assert bool(node.premises) == node.claim.sides.has(oo)
    for side, claimed in zip(node.claim.sides.xreplace({oo: sp.Integer(FAR)}), (node.left, node.right), strict=True):
        assert abs(numeric(value(side, node.point) - claimed)) < TOLERANCE


def all_nodes():
    trees = [*map(tree_of, range(len(IDENTITIES))), on_finite_range(), on_cones()]
    return [node for tree in trees for node in tree.walk() if isinstance(node, IdentityProof)]


def test_the_identities_apply_every_rule_and_each_has_a_wording():
    rules = set(IdentityProof.__subclasses__())
    assert {rule.__name__ for rule in rules - {type(node) for node in all_nodes()}} == set()
    assert rules <= set(outline.registry)


def holds_words(witness):
    if isinstance(witness, (tuple, dict)):
        return any(map(holds_words, witness.values() if isinstance(witness, dict) else witness))
    return isinstance(witness, str)


def test_nodes_hold_no_words():
    assert not [node for node in all_nodes() if holds_words(tuple(vars(node).values()))]


def test_instances_keep_their_proofs():
    (elimination, *_) = prove(F(2 * m * n), F(m * n) * L(m * n))._decision.proof.find(Elimination)
    assert [isinstance(case.proof, Clearing) for case in elimination.cases] == [True] * elimination.order


def test_an_induction_keeps_its_base_and_its_direction():
    tree = prove(Product(1 + L(k - 1) / L(k), (k, 1, n)), L(n + 1))._decision.proof
    assert [(node.base.values, node.step.by) for node in tree.find(HalfLine)] == [({n: 0}, 1), ({n: -1}, -1)]


def test_a_pickled_verdict_finds_its_proof_again():
    verdict = prove(reciprocals(1, n), closed(n))
    assert pickle.loads(pickle.dumps(verdict)).explain() == verdict.explain()
