"""SymPy's own functions on terms: right, unevaluated or refused, and never wrong."""

import copy
import pickle

import pytest
import sympy as sp
from direct import LATE, A, G, W, j, k, n, x

from cfinite_algebra import (
    CFinite,
    CFiniteTerm,
    InvalidInputError,
    LimitError,
    derive,
    guess,
    limits,
    sequences_in,
    summation,
)

FIB = CFinite("F", [1, 1], [0, 1])
HALF = CFinite("H", [sp.S.Half], [1])
U = CFinite("U", [3 * x, sp.cos(3 * x)], [3, 1], start=3)
PELL = [0, 1, 2, 5, 12, 29, 70, 169, 408, 985]


@pytest.mark.parametrize(
    ("equations", "unknowns"),
    [
        (G(n) - 9, n),
        (G(n) - n, n),
        ((n - 1) * (G(n) - 9), n),
        (G(n) - G(k), n),
        (W(n) - 1, A),
        ([G(n) - x, x - 9], [n, x]),
    ],
    ids=str,
)
def test_solve_does_not_deny_a_solution(equations, unknowns):
    with pytest.raises(NotImplementedError):
        sp.solve(equations, unknowns)


def test_what_can_be_solved():
    assert sp.solve(x * G(n) - 3, x) == [3 / G(n)]
    assert sp.solve(2 * W(0) - 1, W(0)) == [sp.S.Half]
    assert sp.solveset(G(n) - 9, n, sp.S.Integers).contains(2) is sp.true


@pytest.mark.parametrize(
    "expr",
    [
        FIB(n + 1) / FIB(n),
        FIB(n) / n,
        (HALF(n) + 1) / (HALF(n) + 5),
        sp.Sum(FIB(j), (j, 0, n)) / sp.Sum(G(j), (j, 0, n)),
        (W(k + 1) / W(k)).subs(A, n),
    ],
    ids=str,
)
def test_limits_give_up(expr):
    assert sp.limit_seq(expr, n) is None
    if not expr.has(sp.Sum):
        with pytest.raises(NotImplementedError):
            sp.limit(expr, n, sp.oo)


def test_a_term_is_a_constant_in_other_limits():
    assert sp.limit_seq(G(k) * n / (n + 1), n) == sp.limit(G(k) * sp.sin(x) / x, x, 0) == G(k)
    assert (G(n) + 1).rewrite(sp.fibonacci, sp.GoldenRatio) == G(n) + 1


def test_there_is_no_term_at_infinity():
    with pytest.raises(InvalidInputError, match="no value at n = oo"):
        (FIB(n + 1) / FIB(n)).subs(n, sp.oo)
    assert (FIB(n + 1) / FIB(n)).xreplace({n: sp.oo}) is sp.nan


@pytest.mark.parametrize("sequence", [G, U, guess(PELL)], ids=lambda sequence: sequence.name)
def test_numbers_in_a_definition_are_out_of_reach(sequence):
    term = sequence(n + 3)
    for changed in (term.replace(3, 4), term.xreplace({3: 4}), term.subs(3, 4)):
        assert changed == sequence(n + 4)
    assert sequence(n).replace(lambda e: e.is_Integer, lambda e: e + 1) == sequence(n)


def test_parameters_are_within_reach():
    expected = CFinite("U", [3 * A, sp.cos(3 * A)], [3, 1], start=3)(n)
    assert U(n).subs(x, A) == U(n).xreplace({x: A}) == U(n).replace(x, A) == expected
    assert U(n).subs(sp.cos(3 * x), A).signature == (3 * x, A)
    assert U(n).subs({x: k, n: x}, simultaneous=True).free_symbols == {x, k}
    assert CFinite("a", [2], [W(0)])(n).xreplace({W(0): 5}).subs(n, 3) == 40


@pytest.mark.parametrize(
    "operation",
    [
        sp.simplify,
        sp.expand,
        sp.cancel,
        sp.nsimplify,
        sp.together,
        sp.expand_complex,
        sp.nfloat,
        sp.N,
        copy.deepcopy,
        lambda e: sp.factor(e, deep=True),
        lambda e: e.rewrite(sp.exp),
        lambda e: sp.conjugate(e),
        lambda e: sp.Abs(e),
        lambda e: sp.integrate(e, (A, 0, 1)),
        lambda e: sp.Poly(e * A, A).LC(),
    ],
)
@pytest.mark.parametrize("sequence", [CFinite("a", [x / 3, 1], [1, 3]), guess(PELL)], ids=["defined", "guessed"])
def test_operations_keep_the_value(operation, sequence):
    expr = (sequence(n + 1) ** 2 - 1) / (sequence(n + 1) + 1) + sequence(2 * n)
    expected = sequence(4) - 1 + sequence(6)
    assert complex((operation(expr).subs(n, 3) - expected).subs(x, 2)) == pytest.approx(0, abs=1e-9)


def test_matching_and_common_subexpressions():
    w = sp.Wild("w")
    assert G(n + 1).match(G(w)) == {w: n + 1}
    assert FIB(n).match(G(w)) is None
    assert FIB(n).match(CFinite("F", [1, w], [0, 1])(n)) == {w: 1}
    shared, reduced = sp.cse([U(n + 1) * U(n), U(n + 1) + 3 * x])
    assert [e.subs(shared[::-1]) for e in reduced] == [U(n + 1) * U(n), U(n + 1) + 3 * x]


def test_questions_are_answered_only_when_the_answer_is_known():
    assert G(n).is_constant() is False
    assert G(n).is_constant(x) is True
    assert CFinite("c", [1], [5])(n).is_constant() is None
    assert CFinite("c", [1], [5], start=2)(n).is_constant() is None
    assert CFinite("z", [2], [0])(n).equals(0) is None
    assert G(n).equals(0) is False
    assert (FIB(n + 2) - FIB(n + 1)).equals(FIB(n)) is None
    assert not W(n).is_polynomial(A)
    assert not CFinite("V", [1, 1])(0).is_number


@pytest.mark.parametrize("kind", [sp.Sum, sp.Product])
@pytest.mark.parametrize(
    "body", [G(j), G(j + 1) - G(j), G(j + 1) - FIB(j), G(2 * j + 1) - G(2 * j), G(j + 1) / G(j), j * LATE(j)], ids=str
)
def test_sympys_own_sums_and_products(kind, body):
    values = [body.subs(j, t) for t in range(1, 6)]
    assert kind(body, (j, 1, n)).doit().subs(n, 5).doit() == (sp.Add if kind is sp.Sum else sp.Mul)(*values)


def test_equal_guesses_cancel():
    weak, strong = guess(PELL[:8], name="c"), guess(PELL, name="c")
    assert weak == strong
    assert len({weak, strong}) == 1
    assert (weak.confirmed_by, strong.confirmed_by) == (4, 6)
    assert sp.expand(x * (strong(n) + 1) - x * weak(n)) == x
    assert summation(strong(j) * weak(j + 1) - weak(j) * strong(j + 1), (j, 0, n)) == 0


def test_a_guess_never_looks_defined_nor_a_definition_guessed():
    guessed, defined = guess(PELL, name="d"), CFinite("d", [2, 1], [0, 1])
    assert guessed != defined
    for sequence, count in [(defined, None), (guessed, 6)] * 2:
        (found,) = sequences_in(sp.expand((sequence(n) + 1) ** 2).subs(n, k))
        assert found.confirmed_by == count
        assert ("guess" in derive(sequence(j), (j, 0, n)).explain()) == bool(count)


def test_the_cache_never_overstates_the_evidence():
    weak, strong = guess(PELL[:8], name="e"), guess(PELL, name="e")
    for sequence, count in ((strong, 6), (weak, 4)):
        expr = (2 * sequence(n) + 1).subs(n, k + 1)
        assert sequences_in(expr)[0].confirmed_by == count
        assert sequences_in(pickle.loads(pickle.dumps(expr)))[0].confirmed_by == count
    assert [s.confirmed_by for s in (strong, strong.partial_sums(), strong + weak)] == [6, 6, 4]


def test_a_weaker_guess_leaves_sympys_cache_alone():
    weak, strong = guess(PELL[:8], name="f"), guess(PELL, name="f")
    cached, term = sp.sin(x + 1), strong(n)
    assert weak(n) == term
    assert sp.sin(x + 1) is cached


@pytest.fixture(params=["order", "index", "text"])
def oversized(request):
    """A sequence, and limits that it passes."""
    return CFinite("big", [x, 0, 1], [1, 2, 3], start=50), {request.param: 2}


def test_what_exists_is_rebuilt_under_any_limits(oversized):
    sequence, lower = oversized
    term, expected = sequence(n), CFinite("big", [7, 0, 1], [1, 2, 3], start=50)(k)
    stored = pickle.dumps([sequence, 2 * term])
    with limits(**lower):
        assert pickle.loads(stored) == [sequence, 2 * term]
        assert copy.deepcopy(sequence) == copy.copy(sequence) == sequence
        assert term.func(*term.args) == copy.deepcopy(term) == sp.simplify(term) == term
        assert term.subs({x: 7, n: k}) == term.replace(x, sp.Integer(7)).replace(n, k) == expected


def test_new_input_is_still_held_to_the_limits(oversized):
    sequence, lower = oversized
    arguments = sequence(n).__getnewargs__()
    with limits(**lower):
        with pytest.raises(LimitError):
            CFinite("big", list(sequence.signature), sequence.initial, 50)
        for index in (n, 53):
            with pytest.raises(LimitError):
                CFiniteTerm(*arguments[:-1], index)
        like_a_pickle = CFinite("big", sequence.signature, sequence.initial, 50)
        for use in (repr, str, hash, pickle.dumps, lambda s: s(n), lambda s: s == sequence, lambda s: s.renamed("b")):
            with pytest.raises(LimitError):
                use(like_a_pickle)
