"""Certificates of statements verify, and those that are altered into false statements do not."""

import copy
import functools
import json
import random

import pytest
import sympy as sp
from direct import F, L, m, n
from statement_samples import BOTH, CERTIFIED, FALSE, UNCERTIFIED
from sympy import Eq
from truth_values import points, truth

from cfinite_algebra import (
    CertificateError,
    CFinite,
    Divides,
    Gcd,
    IsSquare,
    LimitError,
    UnsupportedError,
    prove,
    verify,
)

certificate_for = functools.cache(lambda claim, where: json.dumps(prove(claim, where=where).certificate()))
CONNECTIVES = {"and": sp.And, "or": sp.Or, "not": sp.Not, "implies": sp.Implies, "iff": sp.Equivalent}
OPERATIONS = {"floor": sp.floor, "ceiling": sp.ceiling, "mod": sp.Mod, "abs": sp.Abs, "max": sp.Max, "gcd": Gcd}


def read(tree, statement):
    """A formula or a proposition of a certificate, in SymPy."""
    if isinstance(tree, str):
        return sp.Rational(tree)
    head, *rest = tree
    if head == "symbol":
        algebraic = statement["algebraic"]
        if algebraic and rest[0] == algebraic["name"]:
            roots = sp.roots(sp.Poly([sp.Rational(c) for c in algebraic["polynomial"]][::-1], n))
            return min(roots, key=lambda root: abs(root - sp.Rational(algebraic["near"][0])))
        pair = statement["gcds"].get(rest[0])
        return Gcd(*(read(index, statement) for index in pair)) if pair else sp.Symbol(rest[0], integer=True)
    if head == "term":
        own = statement["sequences"][rest[0]]
        signature, initial = ([read(entry, statement) for entry in own[key]] for key in ("signature", "initial"))
        return CFinite("a", signature, initial, start=own["start"])(read(rest[1], statement))
    if head == "sum":
        return sp.Sum(
            read(rest[3], statement), (sp.Symbol(rest[0], integer=True), *(read(e, statement) for e in rest[1:3]))
        )
    kind = rest.pop(0) if head == "operation" else head
    parts = [sp.Integer(part) if isinstance(part, int) else read(part, statement) for part in rest]
    if kind == "congruent":
        return Divides(parts[2], parts[0] - parts[1])
    if kind in ("==", "!=", "<", "<=", ">", ">="):
        return sp.Rel(*parts, kind, evaluate=False)
    if kind in OPERATIONS:
        return OPERATIONS[kind](*parts, evaluate=False)
    others = {"+": sp.Add, "*": sp.Mul, "^": sp.Pow, "power": sp.Pow, "divides": Divides, "square": IsSquare}
    others |= {"radical": sp.root, "alternation": lambda exponent: (-1) ** exponent}
    return (CONNECTIVES | others)[kind](*parts)


def is_true(statement):
    claim, domain = read(statement["proposition"], statement), [read(tree, statement) for tree in statement["domain"]]
    if statement["point"] is not None:
        point = {sp.Symbol(name, integer=True): int(value) for name, value in statement["point"].items()}
        return truth(claim, point) is False and all(truth(condition, point) for condition in domain)
    symbols = sorted(sp.Tuple(claim, *domain).free_symbols, key=str)
    return all(truth(claim, point) is not False for point in points(domain, symbols, 40 // len(symbols) ** 2))


def numbers_in(tree):
    """The places of the numbers in a certificate, each as a container and a key."""
    for key, value in tree.items() if isinstance(tree, dict) else enumerate(tree):
        if isinstance(value, (dict, list)):
            yield from numbers_in(value) if key != "algebraic" else ()
        elif isinstance(value, int) or (isinstance(value, str) and value.lstrip("-").replace("/", "").isdigit()):
            yield tree, key


def alter(statement, chance):
    """Change a number of the statement, and perhaps one of its proof."""
    claimed = {key: statement[key] for key in ("sequences", "domain", "proposition", "point")}
    for part in [claimed, statement["proof"]][: chance.randint(1, 2)]:
        if places := list(numbers_in(part or [])):
            container, key = chance.choice(places)
            old, step = container[key], chance.choice([-2, -1, 1, 2])
            changed = (not old) if isinstance(old, bool) else old + step if isinstance(old, int) else None
            container[key] = str(sp.Rational(old) + step) if changed is None else changed


@pytest.mark.parametrize(("claim", "where"), [*CERTIFIED, *FALSE], ids=str)
def test_a_certificate_verifies_and_no_alteration_proves_what_is_false(claim, where):
    certificate, chance = json.loads(certificate_for(claim, where)), random.Random(str(claim))
    assert verify(certificate)
    assert all(map(is_true, certificate["statements"]))
    for _ in range(3):
        forged = copy.deepcopy(certificate)
        alter(forged["statements"][0], chance)
        try:
            verify(forged)
        except (CertificateError, LimitError):
            continue
        assert is_true(forged["statements"][0]), forged


@pytest.mark.parametrize(("claim", "where"), UNCERTIFIED, ids=str)
def test_what_has_no_certificate_is_refused(claim, where):
    with pytest.raises(UnsupportedError, match="certificate"):
        prove(claim, where=where).certificate()


def forge(claim, where, change):
    certificate = json.loads(certificate_for(claim, where))
    change(certificate["statements"][0])
    return certificate


@pytest.mark.parametrize(
    ("claim", "where", "change", "words"),
    [
        (F(n) > n**2, n >= 13, lambda s: s.update(domain=[]), "not shown to decide"),
        (F(n) > n**2, n >= 13, lambda s: s.update(proof={"rule": "values"}), "infinitely many"),
        (F(n) > n**2, n >= 13, lambda s: s.update(proof={"rule": "period", "period": 1}), "not periodic"),
        (~Divides(5, L(n)), n >= 0, lambda s: s["proof"].update(period=2), "have the period"),
        (F(m) <= F(n), (m >= 0) & (m <= n), lambda s: s["domain"].pop(), "do not cover"),
        (Divides(F(n), F(m * n)), BOTH, lambda s: s["proof"]["premises"].pop(), "premises"),
        (Divides(3, F(4 * n)), True, lambda s: s["proposition"].append("1"), "not a proposition"),
        (Eq(Gcd(F(m), F(n)), F(Gcd(m, n))), BOTH, lambda s: s["gcds"].update(g=["2", "4"]), "two terms"),
        (F(n) > n**2, n >= 2, lambda s: s["point"].update(n="1"), "outside the domain"),
    ],
    ids=lambda part: part if isinstance(part, str) else "",
)
def test_forgeries(claim, where, change, words):
    with pytest.raises(CertificateError, match=words):
        verify(forge(claim, where, change))


def test_a_witness_with_a_pole_proves_nothing():
    """The premises would say nothing at the pole."""
    certificate = json.loads(certificate_for(IsSquare(5 * F(n) ** 2 + 4 * (-1) ** n), True))
    proof, gap = certificate["statements"][0]["proof"], ["+", ["symbol", "n"], "-5"]
    proof["root"] = ["*", proof["root"], gap, ["^", gap, -1]]
    with pytest.raises(CertificateError, match="value at each point"):
        verify(certificate)
