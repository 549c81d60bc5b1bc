"""A reader with a pencil: it learns the labels that an explanation defines, and evaluates all that it states.

Like a reader, it knows a symbol by its name alone. Values come from ``direct``, never from the package.
"""

import contextlib
import itertools

import sympy as sp
from direct import MP, Undefined, gathered, step

from cfinite_algebra import CFiniteTerm
from cfinite_algebra.explain.document.blocks import (
    Equation,
    Heading,
    InlineDefinition,
    Label,
    MatrixDisplay,
    Numeral,
    Paragraph,
    SumOverTerms,
    Table,
)

#: The styles that every sum has.
STYLES = ("construction", "proof")
DIGITS = 120
#: A series is cut after this many terms; the tests keep its ratio small.
SERIES = 160
#: The openings of sentences whose conditions hold from there on.
SUPPOSITIONS = ("Suppose first that", "Suppose that", "Now suppose that", "By assumption")


class Unknown(Exception):
    """A label that the document never defines."""


def opens_with(element, words):
    return isinstance(element, Paragraph) and str(element.parts[0]).startswith(words)


def conditions_in(paragraph):
    return [part for part in paragraph.parts if isinstance(part, sp.logic.boolalg.Boolean) and not part.is_Symbol]


def bounds_in(paragraph):
    return [condition for condition in conditions_in(paragraph) if not isinstance(condition, sp.Eq)]


def cases_of(document):
    """A theorem for each case of a theorem on a sum, whose proofs each have names of their own."""
    starts = [place for place, element in enumerate(document.body) if opens_with(element, "Case ")]
    claims = [element for element in document.claim or () if isinstance(element, Equation)]
    if not starts or len(claims) < len(starts):
        return
    words = [element for element in document.claim if isinstance(element, Paragraph)]
    for claim, start, end in zip(claims, starts, [*starts[1:], None], strict=False):
        yield document._replace(claim=[*words, claim, *claims[len(starts) :]], body=document.body[start + 1 : end])


class Pencil:
    def __init__(self, document, values):
        """``values`` go by name. Any other symbol is 5, and an unknown term is a small number."""
        self.elements = [*(document.claim or ()), *document.body]
        self.values = {"i": 9, "q": 2, "t": 3} | values
        #: The conditions of a theorem, which its proof may use.
        self.claimed = [c for e in document.claim or () if isinstance(e, Equation) for c in e.where]
        self.claimed += [c for e in document.claim or () if opens_with(e, "For ") for c in conditions_in(e)]
        self.claimed += [c for e in document.body if opens_with(e, "We find a") for c in bounds_in(e)]
        self.cases = [type(self)(case, values) for case in cases_of(document)]
        self.meanings = {}
        self.known = {}
        self.checked = 0
        for element in self.elements:
            if isinstance(element, Equation) and element.defines and not element.approximate:
                label = element.sides[0]
                self.meanings.setdefault(label.args[:2], []).append((label.args[2], element.sides[-1], element.where))
        paragraphs = [element for element in self.elements if isinstance(element, Paragraph)]
        for part in (part for paragraph in paragraphs for part in paragraph.parts):
            if isinstance(part, InlineDefinition):
                self.meanings.setdefault(part.lhs.args[:2], []).append((part.lhs.args[2], part.rhs, ()))
        for paragraph in paragraphs:
            for words, first in zip(paragraph.parts, paragraph.parts[1:], strict=False):
                is_new = isinstance(first, Label) and first.args[1] and first.args[:2] not in self.meanings
                if is_new and str(words).endswith("the roots "):
                    with contextlib.suppress(Undefined):
                        self.learn_roots(paragraph, first)
        self.known.clear()

    def learn_roots(self, paragraph, first):
        """Roots beyond degree 2 are named with their polynomial, and some are given roughly."""
        *_, power = (part for part in paragraph.parts if isinstance(part, (sp.Add, sp.Pow)))
        polynomial = power.as_base_exp()[0]
        unknown = polynomial.args[0].as_base_exp()[0]
        plain = sp.Poly(self.plain(polynomial, {unknown.name: unknown}), unknown)
        roots = plain.nroots(n=DIGITS, maxsteps=500)
        rough = {e.sides[0]: e.sides[1] for e in self.elements if isinstance(e, Equation) and e.approximate}
        for number in range(len(roots)):
            label = Label(first.args[0], [first.args[1][0] + number])
            near = min(roots, key=lambda root, label=label: abs(root - rough.get(label, 0)))
            roots.remove(near)
            self.meanings[label.args[:2]] = [((), near, ())]

    def plain(self, expr, given):
        """``expr`` as an ordinary SymPy expression, with every label, symbol and sum worked out."""
        key = (expr, frozenset(given.items()))
        if key not in self.known:
            self.known[key] = self.worked_out(expr, given)
        return self.known[key]

    def worked_out(self, expr, given):
        if isinstance(expr, Numeral):
            return sp.Integer(expr.name)
        if expr.is_Symbol:
            return sp.sympify(given.get(expr.name, self.values.get(expr.name, 5)))
        if isinstance(expr, Label):
            return self.label(expr, given)
        if isinstance(expr, (sp.Sum, sp.Product)):
            return self.total(expr, given)
        if isinstance(expr, sp.Piecewise):
            return next(self.plain(branch, given) for branch, test in expr.args if self.plain(test, given))
        if isinstance(expr, (CFiniteTerm, sp.RootSum, sp.Indexed)):
            return self.term(expr, given)
        if not expr.args or isinstance(expr, sp.CRootOf):
            return expr
        function = sp.Add if expr.is_Add else sp.Mul if expr.is_Mul else expr.func
        try:
            result = function(*(self.plain(argument, given) for argument in expr.args))
        except (ValueError, TypeError, ZeroDivisionError):
            raise Undefined from None
        if result in (sp.zoo, sp.nan):
            raise Undefined
        if isinstance(result, sp.Expr) and result.is_number and not result.is_Rational and not expr.is_Atom:
            return result if result.count_ops() < 6 else sp.expand(result.evalf(DIGITS))
        return result

    def term(self, expr, given):
        point = {s: self.plain(s, given) for s in expr.free_symbols if s.is_Symbol}
        if isinstance(expr, sp.RootSum):
            (root,) = expr.fun.variables
            roots = sp.Poly(expr.poly.as_expr(root).subs(point), root).nroots(n=DIGITS, maxsteps=500)
            return sp.Add(*(self.plain(expr.fun.expr, given | {root.name: r}) for r in roots))
        if isinstance(expr, sp.Indexed):
            return 2 + self.plain(expr.indices[0], given) ** 2
        index = self.plain(expr.index, given)
        if any(
            getattr(v, "name", None) == expr.name for v in expr.initial if not v.is_Symbol
        ):  # any initial values will do
            signature = [self.plain(c, given) for c in expr.signature]
            initial = [sp.Integer(2 + 3 * place**2) for place in range(len(signature))]
        else:
            signature, initial = ([self.plain(c, given) for c in part] for part in (expr.signature, expr.initial))
        if not index.is_Integer or abs(index) > 3000:
            raise Undefined
        return step(signature, initial, int(index - expr.start))

    def label(self, label, given):
        if label in given:  # the s of B_s
            return given[label]
        if label.args[:2] not in self.meanings:
            below = [k if k.is_Integer else given.get(k, 1) for k in label.args[1]]
            label = Label(label.args[0], below, label.args[2])
        if label.args[:2] not in self.meanings:  # but it may be one of a family, as B_2 is of B_s
            subscripts = [k for name, below in self.meanings if name == label.args[0] for k in below]
            general = [k for k in subscripts if not k.is_Integer]
            if not general or len(label.args[1]) != 1:
                raise Unknown(label)
            given = given | {general[0]: label.args[1][0]}
            label = Label(label.args[0], general[:1], label.args[2])
        arguments = [self.plain(argument, given) for argument in label.args[2]]
        for variables, meaning, where in self.meanings[label.args[:2]]:
            inner = given | {variable.name: argument for variable, argument in zip(variables, arguments, strict=True)}
            if all(self.plain(condition, inner) for condition in where):
                return self.plain(meaning, inner)
        raise Undefined

    def total(self, total, given):
        *inner, (variable, lower, upper) = total.limits
        body = sp.Expr.__new__(total.func, total.function, *inner) if inner else total.function
        lower, upper = self.plain(lower, given), self.plain(upper, given)
        lower, upper = (upper - SERIES if lower == -sp.oo else lower), (lower + SERIES if upper == sp.oo else upper)
        if not (lower.is_Integer and upper.is_Integer) or abs(upper - lower) > 400:
            raise Undefined
        sign, places = (1, range(lower, upper + 1)) if lower <= upper else (-1, range(upper + 1, lower))
        terms = [self.plain(body, given | {variable.name: place}) for place in places]
        return gathered(total.func, terms, sign)

    def number(self, expr, **given):
        real, imaginary = sp.sympify(self.plain(expr, given)).evalf(DIGITS).as_real_imag()
        return MP.mpc(MP.mpf(str(real)), MP.mpf(str(imaginary)))

    def assert_equal(self, numbers, what, tolerance=1e-25):
        first, *others = numbers
        assert all(abs(first - other) <= tolerance * (1 + abs(first)) for other in others), f"false: {what}"
        self.checked += 1

    def check(self):
        """Evaluate every equation on its range, every matrix and every table. Returns how many were checked."""
        if self.cases:
            return sum(case.check() for case in self.cases)
        matrix = None
        is_in_range = self.holds(self.claimed)
        for before, element in itertools.pairwise([None, *self.elements]):
            if isinstance(element, Heading) and element.title in ("Result", "The case"):
                is_in_range = self.holds([*self.claimed, *element.case])
            if isinstance(element, Paragraph) and str(element.parts[0]).startswith(SUPPOSITIONS):
                is_in_range &= self.holds(part for part in element.parts if not isinstance(part, str))
                continue
            if not is_in_range:
                continue
            with contextlib.suppress(Undefined):
                if isinstance(element, Equation):
                    self.check_equation(element)
                elif isinstance(element, Paragraph):
                    self.check_sentence(element)
                elif isinstance(element, Table) and "rounded numbers" in str(before):
                    self.check_binet_terms(before, element)
                elif isinstance(element, Table):
                    self.check_samples(element) if element.header[-1] == "sum" else self.check_rows(element)
                elif isinstance(element, MatrixDisplay):
                    entries = MP.matrix([list(map(self.number, row)) for row in element.matrix.tolist()])
                    if element.inverted and matrix is not None:
                        self.assert_equal([0, MP.norm(matrix * entries - MP.eye(entries.rows))], element)
                    matrix = None if element.inverted else entries
        return self.checked

    def holds(self, conditions):
        with contextlib.suppress(Undefined):
            return all(self.plain(condition, {}) for condition in conditions)
        return False

    def check_equation(self, equation):
        if self.holds(equation.where):
            numbers = [self.number(side) for side in equation.sides]
            self.assert_equal(numbers, equation, 1e-5 if equation.approximate else 1e-25)

    def check_sentence(self, paragraph):
        """Its equations are claims, except those that give a symbol a value, and a refuted one."""
        ranges = [part for part in paragraph.parts if isinstance(part, sp.GreaterThan)]
        if paragraph.parts[0] in ("Let ", "That follows from ") and not self.holds(ranges):
            return
        if "alse" not in str(paragraph.parts[0]):
            for part in paragraph.parts:
                if isinstance(part, InlineDefinition) or (isinstance(part, sp.Eq) and part.has(SumOverTerms)):
                    continue
                if isinstance(part, sp.Eq) and not part.lhs.is_Symbol and not self.is_general(part.lhs):
                    self.check_equation(Equation(part.args))

    def is_general(self, side):
        """Whether ``side`` is a letter of Lemmas 22 and 23 that has no one value: Θ, s, B_s(x) or A_s(x)."""
        if not isinstance(side, Label) or side.args[:2] in self.meanings:
            return False
        return str(side.args[0]).rstrip("'") in ("Theta", "s", "h", "g", "e", "A", "B")

    def check_samples(self, table):
        axes = [cell for cell in table.header if getattr(cell, "is_Symbol", False)]
        for row in table.rows:
            given = {axis.name: row[table.header.index(axis)] for axis in axes}
            for name, entry in zip(table.header[:-1], row, strict=False):
                self.assert_equal([self.number(name, **given), self.number(entry)], row)

    def check_binet_terms(self, sentence, table):
        """The ``sentence`` names a sequence and a general term, and the rows have its numbers to six digits."""
        _, sequence, *_, general, _ = sentence.parts
        terms = [sp.Mul(*general.args).xreplace(dict(zip(table.header, row, strict=True))) for row in table.rows]
        self.assert_equal([self.number(sequence), self.number(sp.nsimplify(sum(terms), rational=True))], table, 1e-3)

    def check_rows(self, table):
        """The last column is B_s(Θ), whose value comes from the polylogarithm. There is none if Θ is 1."""
        for _, theta, s, factor in table.rows:
            theta = self.number(theta)
            if factor == "none":
                self.assert_equal([1, theta], table)
            elif abs(theta - 1) > 1e-20:
                right = 1 / (1 - theta) if s == 0 else MP.polylog(-int(s), theta)
                self.assert_equal([right, self.number(factor)], table)
