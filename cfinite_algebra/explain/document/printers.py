"""Formulas as text and as LaTeX, abridged on request, and with places where a line may break."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from itertools import pairwise
from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef
from sympy.printing.latex import LatexPrinter
from sympy.printing.precedence import PRECEDENCE

from ...errors import abridge_digits
from ...expressions.binding import RANGED
from ...expressions.names import latex_name, latex_term, unlike_terms
from ...expressions.printing import TextPrinter, TypedOrders, digits, order_for, with_long_integers
from ...expressions.term import CFiniteTerm, definitions_in
from ...functions import SEQUENCES, Function
from ..distinct_names import under_new_name
from .arrangement import as_typed, fraction_parts, over_one_denominator, terms_in_order, with_one_sign_power
from .blocks import Label, Numeral, Ordered, OrderedProduct, SequenceLabel

#: Marks a place in LaTeX, outside all braces, where a line may break.
BREAK = "\0"

_MAX_DIGITS = 36
_MAX_TERMS = 12
_UNBROKEN = 48  # the widest piece, in digits, that is set without a break
_UNBROKEN_TERM = 30  # and the widest such term of a sum
_UNBROKEN_GROUP = 20  # and the widest contents of brackets
_DELIMITED = {
    sp.floor: r"\left\lfloor {} \right\rfloor",
    sp.ceiling: r"\left\lceil {} \right\rceil",
    sp.binomial: r"\binom{{{}}}{{{}}}",
}


def kept_terms(expr: sp.Add, whole: bool, depth: int) -> tuple[list[sp.Expr], int]:
    """The terms to show, and how many are left out after them. Inner sums are cut sooner."""
    terms = terms_in_order(expr)
    terms = list(map(over_one_denominator, terms if isinstance(expr, Ordered) else with_one_sign_power(terms)))
    most = max(6, _MAX_TERMS - 2 * depth)
    return (terms, 0) if whole or len(terms) <= most else (terms[: most // 2], len(terms) - most // 2)


class PlainPrinter(TextPrinter):
    def __init__(self, whole: bool, names: Mapping[Function, str], typed: TypedOrders = ()) -> None:
        """``names`` are for SymPy's sequences."""
        super().__init__()
        self.whole = whole
        self.abridged = False
        self._names = names
        self._typed = typed
        self._depth = 0

    def integer(self, number: int) -> str:
        full = digits(number)
        if self.whole or len(full) <= _MAX_DIGITS:
            return full
        self.abridged = True
        return abridge_digits(full)

    def _print(self, expr: Any, **options: Any) -> str:
        expr = under_new_name(expr, self._names)
        if type(expr) in self._names and len(expr.args) == 1:
            return f"{self._names[expr.func]}({self.stringify(expr.args, ', ')})"
        return str(super()._print(as_typed(expr, self._typed), **options))

    def _print_Add(self, expr: sp.Add, order: Any = None) -> str:
        if (fraction := over_one_denominator(expr)) is not expr:
            return self._print(fraction)
        terms, hidden = kept_terms(expr, self.whole, self._depth)
        self.abridged |= bool(hidden)
        self._depth += 1
        first, *others = (f"({self._print(term)})" if term.is_Add else self._print(term) for term in terms)
        self._depth -= 1
        body = first + "".join(f" - {term[1:]}" if term.startswith("-") else f" + {term}" for term in others)
        return body + (f" + ... ({hidden} more terms)" if hidden else "")

    def _print_Mul(self, expr: sp.Mul) -> str:
        is_negative, above, below = fraction_parts(expr)
        top = "*".join(self.parenthesize(factor, PRECEDENCE["Mul"]) for factor in above) or "1"
        bottom = "*".join(self.parenthesize(factor, PRECEDENCE["Mul"]) for factor in below)
        divided = "" if not below else f"/{bottom}" if len(below) == 1 else f"/({bottom})"
        return "-" * is_negative + top + divided

    def _print_Pow(self, power: sp.Pow, rational: bool = False) -> str:
        if power.exp == -1 and power.base.is_Pow and power.base.exp == sp.S.Half:
            return f"1/{self._print(power.base)}"
        if power.exp.is_Integer and power.exp < -1:
            return self._print_Mul(power)
        if power.exp in (sp.S.Half, -sp.S.Half, sp.S.NegativeOne):
            return str(super()._print_Pow(power))
        return "^".join(self.parenthesize(part, PRECEDENCE["Pow"]) for part in power.args)

    def _print_Numeral(self, numeral: Numeral) -> str:
        return self.integer(numeral.value)

    def _print_SumOverTerms(self, total: sp.Expr) -> str:
        return f"sum({self._print(total.args[0])})"

    def _print_Label(self, label: Label) -> str:
        name, below, arguments = label.args
        scripts = "_" + ",".join(map(self._print, below)) if below else ""
        return f"{name.name}{scripts}" + (f"({self.stringify(arguments, ', ')})" if arguments else "")

    def _print_Sum(self, expr: sp.Sum) -> str:
        return self._over_ranges("sum", expr)

    def _print_Product(self, expr: sp.Product) -> str:
        return self._over_ranges("product", expr)

    def _print_Limit(self, limit: sp.Limit) -> str:
        expr, variable, point = map(self._print, limit.args[:3])
        return f"lim({expr}, {variable} -> {point})" if limit.args[2].is_infinite else str(super()._print_Limit(limit))

    def _over_ranges(self, name: str, expr: sp.Sum | sp.Product) -> str:
        ranges = (f"{self._print(j)}={self._print(lower)}..{self._print(upper)}" for j, lower, upper in expr.limits)
        return f"{name}({self._print(expr.function)}, {', '.join(ranges)})"


class SafeLatexPrinter(LatexPrinter):  # type: ignore[misc]
    """SymPy's LaTeX, except that no name is ever read as LaTeX and no integer is too long."""

    def __init__(self, names: Mapping[Function, str] | None = None) -> None:
        """``names`` are for SymPy's sequences in an explanation. Without them, the output reads back."""
        super().__init__({"fold_short_frac": False, "imaginary_unit": "i" if names is None else "ri"})
        self._names = names
        #: The LaTeX of the symbols that would otherwise be taken for terms or, if they must read back, for constants.
        self._lookalikes: Mapping[str, str] = names or {}

    @with_long_integers
    def doprint(self, expr: sp.Basic) -> str:
        if self._names is None:
            symbols = {symbol.name for symbol in expr.atoms(sp.Symbol)}
            constants = {name: rf"\mathit{{{name}}}" for name in symbols & {"e", "i"}}
            self._lookalikes = constants | unlike_terms(symbols, {d.name for d in definitions_in(expr)})
        self._settings["order"] = order_for(expr)
        return str(super().doprint(expr))

    def _as_ordered_terms(self, expr: sp.Add, order: Any = None) -> list[sp.Expr]:
        return list(expr.args) if self.order == "none" else terms_in_order(expr)

    def _print(self, expr: Any, **options: Any) -> str:
        expr = under_new_name(expr, self._names or {})
        if isinstance(expr, Numeral):
            return str(expr.name)
        if self._names is not None and isinstance(expr, SEQUENCES):
            index, *arguments = expr.args
            head = latex_term(self._names.get(expr.func, expr.func.__name__), self._print(index))
            body = self._call(head, arguments) if arguments else head
            return f"{body}^{{{options['exp']}}}" if options.get("exp") else body
        if isinstance(expr, sp.tribonacci) or (isinstance(expr, sp.fibonacci) and len(expr.args) > 1):
            return self._named_in_full(expr, options.get("exp"))
        if isinstance(expr, sp.Symbol) and expr.name in self._lookalikes:
            return self._lookalikes[expr.name]
        if expr is sp.I and "i" in self._lookalikes:
            return r"\mathrm{i}"
        if (expr is sp.E or isinstance(expr, sp.exp)) and "e" in self._lookalikes:
            return str(super()._print(expr, **options)).replace("e^", r"\mathrm{e}^", 1) if expr.args else r"\mathrm{e}"
        if _is_name(expr):  # before SymPy's dispatch, which lets some kinds of symbol print themselves
            return latex_name(str(expr.name))
        return str(super()._print(expr, **options))

    def _named_in_full(self, term: sp.Expr, exp: str | None) -> str:
        """SymPy's letters for these would not read back: T also stands for Chebyshev's polynomials."""
        body = self._call(latex_name(term.func.__name__), term.args)
        return f"{body}^{{{exp}}}" if exp else body

    def _call(self, head: str, arguments: Iterable[sp.Basic]) -> str:
        inside = ", ".join(map(self._print, arguments))
        return rf"{head}{{\left({inside}\right)}}" if self._names is None else head + _bracketed(inside)

    def _needs_brackets(self, expr: sp.Basic) -> bool:
        return _is_loose(expr) or (not isinstance(expr, Label) and bool(super()._needs_brackets(expr)))

    def _needs_add_brackets(self, expr: sp.Basic) -> bool:
        return _is_loose(expr) or bool(super()._needs_add_brackets(expr))

    def _hprint_Function(self, name: str) -> str:
        return latex_name(name)

    def _print_Function(self, call: sp.Function, exp: str | None = None) -> str:
        """SymPy uses the name and the exponent as a format string, which a percent sign breaks."""
        name = type(call).__name__
        if not isinstance(call, AppliedUndef) and hasattr(self, f"_print_{name}"):
            return str(super()._print_Function(call, exp))
        head = latex_name(name)
        if exp is not None:
            head = f"{self.parenthesize_super(head)}^{{{exp}}}"
        return rf"{head}{{\left({','.join(map(self._print, call.args))} \right)}}"

    def _print_Sum(self, total: sp.Sum) -> str:
        """The sum of remainders is not the remainder of the sum."""
        written = str(super()._print_Sum(total))
        if not isinstance(total.function, sp.Mod):
            return written
        summand = self._print(total.function)
        return rf"{written.removesuffix(summand)}\left({summand}\right)"

    def _print_Mul(self, product: sp.Mul) -> str:
        """SymPy writes minus a remainder as if it were the remainder of a negative number."""
        if len(product.args) == 2 and product.args[0] == -1 and _is_loose(product.args[1]):
            return rf"- \left({self._print(product.args[1])}\right)"
        return str(super()._print_Mul(product))

    def _print_Mod(self, remainder: sp.Mod, exp: str | None = None) -> str:
        """SymPy sets no brackets around a remainder within a remainder, or around a negative dividend."""
        if not any(part.has(sp.Mod) or part.could_extract_minus_sign() for part in remainder.args):
            return str(super()._print_Mod(remainder, exp))
        body = r" \bmod ".join(
            self._print(part) if part.is_Integer and part > 0 else rf"\left({self._print(part)}\right)"
            for part in remainder.args
        )
        return body if exp is None else rf"\left({body}\right)^{{{exp}}}"

    def _print_Rational(self, number: sp.Rational) -> str:
        if number.q == 1:
            return digits(number.p)
        return rf"{'- ' if number.p < 0 else ''}\frac{{{digits(abs(number.p))}}}{{{digits(number.q)}}}"

    def _print_SumOverTerms(self, total: sp.Expr) -> str:
        return rf"\sum {self._print(total.args[0])}"

    def _print_Label(self, label: Label) -> str:
        name, below, arguments = label.args
        head = latex_name(name.name)
        if isinstance(label, SequenceLabel):
            below, arguments = [*below, *arguments], []
        if below:
            head = f"{{{head}}}" if "_" in head else head
            head += f"_{{{','.join(map(self._print, below))}}}"
        return self._call(head, arguments) if arguments else head

    def _print_ComplexRootOf(self, root: sp.CRootOf, exp: str | None = None) -> str:
        body = rf"\operatorname{{root}}_{{{root.index}}}\left({self._print(root.expr)}\right)"
        return body if exp is None else f"{body}^{{{exp}}}"


def _is_loose(expr: sp.Basic) -> bool:
    """Whether ``expr`` is a remainder or a negative numeral, whose LaTeX needs brackets beside any operator."""
    return isinstance(expr, sp.Mod) or (isinstance(expr, Numeral) and expr.value < 0)


def _is_name(expr: Any) -> bool:
    """Whether ``expr`` is nothing but a name: a symbol of any kind, or a unit."""
    if not isinstance(expr, sp.Basic) or isinstance(expr, sp.Indexed) or not hasattr(expr, "name"):
        return False
    return bool(expr.is_Atom or expr.is_symbol)


def width(latex: str) -> int:
    """A generous estimate of how many digits wide ``latex`` is set."""
    latex = re.sub(r"\\(left|right|bigl|bigr|mathrm|operatorname|text)\b|[\s\0]", "", latex)
    latex = re.sub(r"[_^]\{([^{}]*)\}", lambda script: "0" * len(_glyphs(script[1])), latex)
    latex = re.sub(r"\\frac\{([^{}]*)\}\{([^{}]*)\}", lambda parts: "0" + max(parts.groups(), key=width), latex)
    glyphs = _glyphs(latex)
    wide = sum(map(str.isupper, glyphs)) + glyphs.count("m") + glyphs.count("w")
    return round(len(glyphs) + 0.7 * wide + 1.5 * sum(map(glyphs.count, "+-=<>")))


def _glyphs(latex: str) -> str:
    """A character for each sign that ``latex`` sets, with a capital for a command."""
    return re.sub(r"\\frac|[{}^_]", "", re.sub(r"\\(?!frac)[a-zA-Z]+", "X", latex.replace(r"\sum", "XX")))


class Breaker:
    """LaTeX in which anything wide is built from pieces with ``BREAK`` between them."""

    def __init__(self, whole: bool, names: Mapping[Function, str], typed: TypedOrders = ()) -> None:
        self.whole = whole
        self.abridged = False
        self._names = names
        self._printer = SafeLatexPrinter(names)
        self._typed = typed
        self._depth = 0

    def latex(self, expr: sp.Basic) -> str:
        expr = over_one_denominator(as_typed(under_new_name(expr, self._names), self._typed))
        if type(expr) in _DELIMITED:
            inside = [self.latex(argument).replace(BREAK, "") for argument in expr.args]
            if sum(map(width, inside)) <= _UNBROKEN:
                return _DELIMITED[type(expr)].format(*inside)
        is_simple = not (expr.is_Add or expr.is_Mul or expr.is_Relational or isinstance(expr, RANGED))
        is_simple = is_simple and not expr.has(Ordered, OrderedProduct) and not _is_power_of_group(expr)
        if is_simple and _is_small(expr) and width(plain := self._printer.doprint(expr)) <= _UNBROKEN:
            return str(plain)
        if expr.is_Integer:
            return self._integer(int(expr))
        if isinstance(expr, Numeral):
            return self._integer(expr.value)
        if expr.is_Add:
            return self._sum(expr)
        if expr.is_Mul or expr.is_Rational or (expr.is_Pow and expr.exp.is_Integer and expr.exp < 0):
            return self._product(expr)
        if expr.is_Pow:
            return self._power(expr)
        if expr.is_Relational:
            sign = {"==": "=", "!=": r"\neq", ">=": r"\geq", "<=": r"\leq"}.get(expr.rel_op, expr.rel_op)
            return f"{self.latex(expr.lhs)} {sign} {BREAK}{self.latex(expr.rhs)}"
        if isinstance(expr, sp.And):
            return rf" \wedge {BREAK}".join(map(self.latex, expr.args))
        if isinstance(expr, RANGED):
            sign = r"\sum" if isinstance(expr, sp.Sum) else r"\prod"
            ranges = [[self.latex(part).replace(BREAK, "") for part in span] for span in reversed(expr.limits)]
            return "".join(f"{sign}_{{{j}={lower}}}^{{{upper}}} " for j, lower, upper in ranges) + self._factor(
                expr.function
            )
        if isinstance(expr, sp.RootSum):
            (root,) = expr.fun.variables
            equation = self.latex(expr.poly.as_expr(root))
            return rf"\sum_{{{self.latex(root)}}} {BREAK}[{equation} = 0] \, {BREAK}{self._in_brackets(expr.fun.expr)}"
        if isinstance(expr, sp.Abs):
            return rf"\bigl\lvert {self.latex(expr.args[0])} \bigr\rvert"
        if isinstance(expr, CFiniteTerm):
            index = self.latex(expr.index)
            if width(index) <= _UNBROKEN:
                return latex_term(expr.name, index.replace(BREAK, ""))
            return latex_name(expr.name) + _bracketed(index)  # a subscript cannot be broken
        if isinstance(expr, sp.Function) and not isinstance(expr, sp.Piecewise):
            name = latex_name(self._names.get(expr.func, type(expr).__name__))
            arguments = f", {BREAK}".join(map(self.latex, expr.args))
            return rf"{name}\bigl({arguments}\bigr)"
        return str(self._printer.doprint(expr))

    def _integer(self, number: int) -> str:
        full = digits(number)
        if self.whole or len(full) <= _MAX_DIGITS:
            return BREAK.join(full[i : i + 12] for i in range(0, len(full), 12))
        self.abridged = True
        return rf"{full[:8]}\ldots_{{({len(full.lstrip('-'))}\ \mathrm{{digits}})}}"

    def _sum(self, expr: sp.Add) -> str:
        terms, hidden = kept_terms(expr, self.whole, self._depth)
        self.abridged |= bool(hidden)
        self._depth += 1
        pieces = [self._factor(term) if isinstance(term, (sp.Add, sp.Mod)) else self.latex(term) for term in terms]
        self._depth -= 1
        pieces = [piece if width(piece) > _UNBROKEN_TERM else piece.replace(BREAK, "") for piece in pieces]
        signed = [f"- {piece[1:].lstrip()}" if piece.startswith("-") else f"+ {piece}" for piece in pieces[1:]]
        rest = [f" {BREAK}{piece}" for piece in signed]
        return pieces[0] + "".join(rest) + (rf" {BREAK}+ \cdots\ ({hidden}\ \mathrm{{more\ terms}})" if hidden else "")

    def _power(self, power: sp.Pow) -> str:
        base = self.latex(power.base)
        if power.exp in (sp.S.Half, -sp.S.Half) and width(base) <= _UNBROKEN:
            root = rf"\sqrt{{{base.replace(BREAK, '')}}}"
            return root if power.exp > 0 else rf"\frac{{1}}{{{root}}}"
        exponent = self.latex(power.exp).replace(BREAK, "")
        is_bare = power.base.is_Symbol or isinstance(power.base, (Label, CFiniteTerm, *SEQUENCES))
        is_bare = is_bare or (power.base.is_Integer and power.base > 0 and BREAK not in base and "_" not in base)
        return f"{base if is_bare and not _is_loose(power.base) else _bracketed(base)}^{{{exponent}}}"

    def _in_brackets(self, expr: sp.Basic) -> str:
        return _bracketed(self.latex(expr))

    def _factor(self, expr: sp.Basic) -> str:
        needs_brackets = expr.is_Add or expr.could_extract_minus_sign() or _is_loose(expr)
        latex = self.latex(expr)
        return _bracketed(latex) if needs_brackets or latex.startswith("-") else latex

    def _product(self, expr: sp.Expr) -> str:
        is_negative, above, below = fraction_parts(expr)
        top, bottom = self._join_factors(above), self._join_factors(below)
        if len(above) == 1 and above[0].is_Add and below and width(top) <= _UNBROKEN:
            top = self.latex(above[0])  # the bar of the fraction is its bracket
        if len(below) == 1:
            bottom = self.latex(below[0])
        sign = "- " if is_negative else ""
        if not below:
            return sign + top
        if width(bottom) > _UNBROKEN:
            return rf"{sign}{top} {BREAK}\big/ \bigl({bottom}\bigr)"
        bottom = bottom.replace(BREAK, "")
        if width(top) <= _UNBROKEN:
            return rf"{sign}\frac{{{top.replace(BREAK, '')}}}{{{bottom}}}"
        dot = r"\cdot " if top[0].isdigit() else ""
        return rf"{sign}\frac{{1}}{{{bottom}}} {BREAK}{dot}{top}"

    def _join_factors(self, factors: list[sp.Expr]) -> str:
        """A sum or product over a range gets brackets if a factor follows, which it would seem to take in."""
        pieces = [self._in_brackets(f) if isinstance(f, RANGED) else self._factor(f) for f in factors[:-1]]
        pieces.append(self._factor(factors[-1]) if factors else "1")
        return pieces[0] + "".join(f"{_between(left, right)}{BREAK}{right}" for left, right in pairwise(pieces))


def _between(left: str, right: str) -> str:
    """What parts two factors: a dot before a digit, and a thin space where they could be read as a word or a call."""
    if right[0].isdigit():
        return r" \cdot "
    is_call = right.startswith(("(", r"\bigl", r"\left")) and not (left[-1].isdigit() or left[-1] == ")")
    return r" \, " if is_call or left.startswith(r"\sqrt") or r"\mathrm" in left + right else " "


def _is_power_of_group(expr: sp.Basic) -> bool:
    """Whether ``expr`` is a power whose base needs brackets or a root sign."""
    return bool(
        expr.is_Pow and (expr.base.is_Add or expr.base.is_Mul or _is_loose(expr.base) or expr.base.is_extended_negative)
    )


def _bracketed(latex: str) -> str:
    """``latex`` in brackets, which grow around a fraction unless a line may have to break inside them."""
    if (r"\frac" in latex or r"\binom" in latex) and width(latex) <= _UNBROKEN_TERM:
        return rf"\left({latex.replace(BREAK, '')}\right)"
    if width(latex) <= _UNBROKEN_GROUP:
        latex = latex.replace(BREAK, "")
    is_flat = not re.search(r"\(|\\(frac|sum|prod|binom|begin)", latex)
    return f"({latex})" if is_flat else rf"\bigl({latex}\bigr)"


def _is_small(expr: sp.Basic) -> bool:
    """Whether SymPy's own printer can be tried on ``expr`` cheaply. It never looks into a term's definition."""
    pending, count = [expr], 0
    while pending:
        node, count = pending.pop(), count + 1
        if (
            count > 60
            or (node.is_Rational and max(abs(node.p), node.q) >= 10**_MAX_DIGITS)
            or isinstance(node, sp.RootSum)
        ):
            return False
        pending += [node.index] if isinstance(node, CFiniteTerm) else node.args
    return True
