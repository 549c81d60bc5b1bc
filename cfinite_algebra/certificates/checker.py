"""Verifying a certificate by polynomial arithmetic alone. Why that is a proof: :doc:`/proofs/certificate`.

With T the antidifference, a statement is accepted if

1. T(j + 1) − T(j) − summand vanishes,
2. closed − T(upper + 1) + T(lower) vanishes (indefinite: closed − T does not change with j), and
3. the conditions exclude every zero of a denominator of ``closed``.

A formula vanishes if it is the zero polynomial once each recurrence has reduced its terms to a
window, or else if it is zero on a grid as wide as the order of a recurrence that it must obey.
"""

from __future__ import annotations

import itertools
import json
from collections.abc import Iterator
from math import comb, prod
from typing import Any, NoReturn

from flint import fmpq, fmpq_mpoly_ctx, fmpq_poly

from ..budget import require
from ..errors import CertificateError, shown
from .statement import Statement, Tree, damaged, formula_text, statement_text, statements

Quotient = tuple[Any, Any]  # numerator and denominator
Linear = dict[str, int]  # coefficients by symbol; "" holds the constant
Scope = dict[str, Linear]  # what some integer symbols are replaced by
Window = tuple[str, tuple[tuple[str, int], ...]]  # a sequence, and an index without its constant
Formula = list[tuple[int, Tree, Scope]]  # a signed sum of trees


def verify(certificate: object) -> str:
    """Check a certificate, given as a dict or as JSON text, and return the statements that it proves.

    Raises :class:`CertificateError` if it is damaged or proves less than it claims. See
    :doc:`/docs/certificates`.

    >>> print(verify(derive(fibonacci(j), (j, 0, n)).certificate()))
    sum(fibonacci(j), j=0..n) = fibonacci(n + 2) - 1
      where fibonacci(i) = fibonacci(i - 1) + fibonacci(i - 2), fibonacci(0) = 0, fibonacci(1) = 1
      for all integer indices and all parameters at which the terms are defined
    """
    found = statements(certificate)
    for statement in found:
        try:
            _Checker(statement).check()
        except ZeroDivisionError:
            _reject("it divides by zero")
    return "\n".join(map(statement_text, found))


def _reject(reason: str) -> NoReturn:
    raise CertificateError(f"the certificate does not prove its statement: {reason}")


def _nodes(tree: Tree) -> Iterator[list[Any]]:
    if isinstance(tree, list):
        yield tree
        for operand in tree[1:]:
            yield from _nodes(operand)


def _symbols(*trees: Tree) -> set[str]:
    return {node[1] for tree in trees for node in _nodes(tree) if node[0] == "symbol"}


def _terms(*trees: Tree) -> list[list[Any]]:
    return [node for tree in trees for node in _nodes(tree) if node[0] in ("term", "power")]


def _divisors(*trees: Tree) -> list[Tree]:
    return [node[1] for tree in trees for node in _nodes(tree) if node[0] == "^" and node[2] < 0]


def _linear(tree: Tree, scope: Scope) -> Linear:
    """An index or a limit, which must be linear with integer coefficients."""
    if isinstance(tree, str) and "/" not in tree and len(tree) < 100:
        return {"": int(tree)}
    if tree[0] == "symbol":
        return scope.get(tree[1], {tree[1]: 1})
    if tree[0] == "+":
        parts = [_linear(operand, scope) for operand in tree[1:]]
        return {key: sum(part.get(key, 0) for part in parts) for part in parts for key in part}
    if tree[0] == "*" and len(tree) == 3 and isinstance(tree[1], str):
        return {key: _linear(tree[1], {})[""] * c for key, c in _linear(tree[2], scope).items()}
    damaged(f"the index or limit {shown(formula_text(tree))} is not linear with integer coefficients")


def _window(node: list[Any], scope: Scope) -> tuple[Window, int]:
    """Which window a term lies in, and its shift there."""
    index = _linear(node[2], scope)
    return (json.dumps(node[:2]), tuple(sorted((s, c) for s, c in index.items() if s and c))), index.get("", 0)


class _Checker:
    def __init__(self, statement: Statement) -> None:
        self.statement, j, limits = statement, statement.variable, statement.limits
        t, closed, after = statement.antidifference, statement.closed, {j: {j: 1, "": 1}}
        self.telescoping: Formula = [(1, t, after), (-1, t, {}), (-1, statement.summand, {})]
        self.closing: Formula = [(1, closed, after), (-1, closed, {}), (-1, t, after), (1, t, {})]
        if limits is not None:
            lower, beyond = _linear(limits[0], {}), _linear(["+", limits[1], "1"], {})
            self.closing = [(1, closed, {}), (-1, t, {j: beyond}), (1, t, {j: lower})]
        trees = [t, closed, statement.summand]
        constants = [c for s in statement.sequences.values() for c in s["signature"] + s["initial"]]
        constants += [node[1] for node in _terms(*trees) if node[0] == "power"]
        self.integers = {j} | _symbols(*(limits or ()), *(node[2] for node in _terms(*trees)))
        root = {statement.algebraic["name"]} if statement.algebraic else set()
        fixed = _divisors(*trees) + statement.nonzero
        if _terms(*constants, *fixed) or self.integers & (_symbols(*constants) | root) or j in _symbols(*fixed):
            _reject("a recurrence, a base, a divisor or a condition varies with an index")
        if limits is not None and j in _symbols(closed, *limits):
            _reject("the summation variable occurs outside the sum")
        self.constants = constants
        self._build_ring([*root, *sorted((_symbols(*trees, *constants, *fixed) | self.integers) - root)])

    def _build_ring(self, names: list[str]) -> None:
        """One variable for each symbol, and one for each term of each window."""
        uses = [(node, scope) for _, tree, scope in self.telescoping + self.closing for node in _terms(tree)]
        orders = {
            key: len(self._definition(node)["signature"]) for node, scope in uses if (key := _window(node, scope)[0])[1]
        }
        require("monomials", 5 * (len(names) + sum(orders.values())), "5 times the number of variables")
        self.ring = fmpq_mpoly_ctx.get(("x", len(names) + sum(orders.values())), "lex")
        self.one, self.work, variables = self.ring.constant(1), 0, iter(range(self.ring.nvars()))
        self.position = {name: next(variables) for name in names}
        self.windows = {key: list(itertools.islice(variables, order)) for key, order in orders.items()}
        self.tables: dict[Window, dict[int, Quotient]] = {}
        self.lowest: dict[Window, int] = {}
        self.modulus = None
        if self.statement.algebraic:
            coefficients = [fmpq(c) for c in self.statement.algebraic["polynomial"]]
            require("order", 10 * len(coefficients), "10 times the degree of the algebraic number")
            if [e for _, e in fmpq_poly(coefficients).factor()[1]] != [1]:
                _reject("the polynomial of the algebraic number is not irreducible")
            self.modulus = sum(c * self.ring.gen(0) ** k for k, c in enumerate(coefficients))

    def _definition(self, node: list[Any]) -> dict[str, Any]:
        if node[0] == "power":
            return {"signature": [node[1]], "initial": ["1"], "start": 0}
        return self.statement.sequences[node[1]]

    def _quotient(self, top: Any, bottom: Any) -> Quotient:
        if self.modulus is not None:
            top, bottom = top % self.modulus, bottom % self.modulus
        if bottom.is_zero():
            raise ZeroDivisionError
        common = bottom if bottom.is_constant() else top.gcd(bottom)
        return (top, bottom) if common.is_one() else (top / common, bottom / common)

    def _times(self, a: Any, b: Any) -> Any:
        bits = sum(p.leading_coefficient().height_bits() for p in (a, b) if not p.is_zero())
        self._spend((1 + len(a) * len(b)) * (1 + bits // 2000) + 100)
        return a * b

    def _spend(self, work: int) -> None:
        self.work += work
        require("digits", self.work, "the work of checking the certificate")

    def _add(self, a: Quotient, b: Quotient) -> Quotient:
        if a[1] == b[1]:
            return self._quotient(a[0] + b[0], a[1])
        return self._quotient(self._times(a[0], b[1]) + self._times(b[0], a[1]), self._times(a[1], b[1]))

    def _multiply(self, a: Quotient, b: Quotient) -> Quotient:
        return self._quotient(self._times(a[0], b[0]), self._times(a[1], b[1]))

    def _combine(self, pairs: Iterator[tuple[Quotient, Quotient]]) -> Quotient:
        total = (0 * self.one, self.one)
        for a, b in pairs:
            total = self._add(total, self._multiply(a, b)) if not a[0].is_zero() else total
        return total

    def value(self, tree: Tree, scope: Scope) -> Quotient:
        if isinstance(tree, str):
            return self.ring.constant(fmpq(tree)), self.one
        if tree[0] == "symbol":
            parts = _linear(tree, scope).items()
            return sum(c * (self.ring.gen(self.position[s]) if s else self.one) for s, c in parts), self.one
        if tree[0] in ("term", "power"):
            return self._term(tree, *_window(tree, scope))
        if tree[0] == "^":
            require("monomials", abs(tree[2]), "an exponent")
            base, result = (
                self._quotient(*self.value(tree[1], scope)[:: -1 if tree[2] < 0 else 1]),
                (self.one, self.one),
            )
            for bit in bin(abs(tree[2]))[2:]:
                result = self._multiply(self._multiply(result, result), base if bit == "1" else (self.one, self.one))
            return result
        result, *others = (self.value(operand, scope) for operand in tree[1:])
        for other in others:
            result = self._add(result, other) if tree[0] == "+" else self._multiply(result, other)
        return result

    def _term(self, node: list[Any], key: Window, shift: int) -> Quotient:
        """Step the recurrence, from the window's variables or, at a numeric index, from the initial values."""
        definition = self._definition(node)
        if key not in self.tables:
            first = [(self.ring.gen(v), self.one) for v in self.windows[key]] if key[1] else None
            values = first or [self.value(v, {}) for v in definition["initial"]]
            self.lowest[key] = 0 if first else definition["start"]
            self.tables[key] = dict(enumerate(values, self.lowest[key]))
        table = self.tables[key]
        if shift not in table:
            low, c = self.lowest[key], [self.value(v, {}) for v in definition["signature"]]
            high, self.lowest[key] = low + len(table) - 1, min(low, shift)
            require("monomials", max(shift - high, low - shift) * len(c) // 10, "the number of steps to a term")
            for i in range(high + 1, shift + 1):
                table[i] = self._combine((c[lag], table[i - 1 - lag]) for lag in range(len(c)))
            for i in range(low - 1, shift - 1, -1):
                top, bottom = self._combine((c[lag], table[i + len(c) - 1 - lag]) for lag in range(len(c) - 1))
                table[i] = self._multiply(self._add(table[i + len(c)], (-top, bottom)), c[-1][::-1])
        return table[shift]

    def _total(self, formula: Formula, point: dict[str, int]) -> Any:
        """The numerator of ``formula``, with numbers for the integer symbols in ``point``."""

        def placed(index: Linear) -> Linear:
            return {"": sum(c * point[s] if s else c for s, c in index.items())} if point else index

        scopes = [{s: placed(scope.get(s, {s: 1})) for s in self.integers} for _, _, scope in formula]
        signed = (
            ((sign * self.one, self.one), self.value(tree, s))
            for (sign, tree, _), s in zip(formula, scopes, strict=True)
        )
        return self._combine(signed)[0]

    def _order_bound(self, numerator: Any, symbol: str) -> int:
        """The dimension of a space of monomials that holds ``numerator`` and is closed under shifting ``symbol``."""
        moving = [slots for (_, form), slots in self.windows.items() if symbol in dict(form)]
        highest: dict[tuple[int, ...], int] = {}
        for exponents in numerator.monoms():
            shape = tuple(int(sum(exponents[v] for v in slots)) for slots in moving)
            highest[shape] = max(highest.get(shape, 0), int(exponents[self.position[symbol]]))
        return sum(
            (degree + 1) * prod(comb(len(slots) + k - 1, k) for slots, k in zip(moving, shape, strict=True))
            for shape, degree in highest.items()
        )

    def _vanishes_at(self, formula: Formula, numerator: Any, point: dict[str, int]) -> bool:
        values = [(variable, self.one) for variable in self.ring.gens()]
        for symbol, number in point.items():
            values[self.position[symbol]] = (number * self.one, self.one)
        for (sequence, form), slots in self.windows.items():
            for index, slot in enumerate(slots, sum(c * point[symbol] for symbol, c in form)):
                values[slot] = self._term(json.loads(sequence), (sequence, ()), index)
        if not all(bottom.is_one() for _, bottom in values):  # the slower way, which can divide
            return bool(self._total(formula, point).is_zero())
        self._spend(len(numerator) + 20 * len(values))
        return bool(self._quotient(numerator.compose(*(top for top, _ in values)), self.one)[0].is_zero())

    def vanishes(self, formula: Formula) -> bool:
        numerator = self._total(formula, {})
        if numerator.is_zero():
            return True
        sides = {symbol: self._order_bound(numerator, symbol) for symbol in sorted(self.integers)}
        require("monomials", max(sides.values()), "the side of the grid")
        grid = itertools.product(*(range(1, side + 1) for side in sides.values()))
        return all(self._vanishes_at(formula, numerator, dict(zip(sides, place, strict=True))) for place in grid)

    def check(self) -> None:
        statement = self.statement
        lasts = [
            self._definition(node)["signature"][-1]
            for node in _terms(statement.summand, statement.closed, statement.antidifference)
        ]
        if any(self.value(last, {})[0].is_zero() for last in lasts):
            _reject("a recurrence has the last coefficient 0")
        excluded = self.one
        for tree in statement.nonzero + _divisors(statement.summand, *self.constants):
            excluded = self._times(excluded, self.value(tree, {})[0])
        if excluded.is_zero():
            _reject("its conditions can never hold")
        varying = [d for d in _divisors(statement.antidifference) if _symbols(d) & self.integers]
        for divisor in {json.dumps(d): d for d in _divisors(statement.closed) + varying}.values():
            rest = self.value(divisor, {})[0]
            while not rest.is_zero() and not (common := rest.gcd(excluded)).is_constant():
                rest /= common
            if rest.is_zero() or any(rest.degrees()[self.modulus is not None :]):
                _reject(f"no condition keeps the divisor {shown(formula_text(divisor))} from being 0")
        if not self.vanishes(self.telescoping):
            _reject("the antidifference does not telescope to the summand")
        if not self.vanishes(self.closing):
            _reject("the closed form is not what the antidifference gives at the limits")
