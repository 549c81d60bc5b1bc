"""A typed text as SymPy: the parser's trees, evaluated with the names of docs/syntax.md."""

from __future__ import annotations

import itertools
from collections.abc import Collection, Sequence

import sympy as sp
from sympy.core.function import AppliedUndef

from ..errors import quote
from ..expressions.workarounds import held_sum
from .evaluator import Side, TreeEvaluator
from .names import NamesInUse, lookalike_note
from .parser import Notation, Parser, Scope
from .source import Source
from .syntax import Call, Name, Range, SumOrProduct
from .vocabulary import FUNCTIONS, SEQUENCE_NAMES, compare, constant, product

# A range that inequalities give is a set: where its ends cross, it is empty and does not count negatively.

Limits = tuple[sp.Symbol, sp.Expr, sp.Expr]


def as_sets(
    ranges: Sequence[tuple[Limits, bool]], around: Sequence[Limits], indices: Collection[str], is_claim: bool
) -> tuple[list[Limits], sp.Basic, list[str]]:
    """The limits of a sum, the condition without which it is empty, and notes.

    The ``ranges``, the innermost first, each come with whether it is a set. Ends that an outer variable can cross get a
    maximum. Those in a claim, and those that one of the ``indices`` of a sequence can cross, get the condition.
    Any others get a note.
    """
    limits, conditions, notes = [], [], []
    for place, ((variable, lower, upper), is_set) in enumerate(ranges):
        outer = [*(limit for limit, _ in ranges[place + 1 :]), *around]
        symbols = (upper - lower).free_symbols
        if is_set and symbols and not _is_never_reversed(lower, upper, outer):
            if symbols & {limit[0] for limit in outer}:
                upper = FUNCTIONS["max"][0](upper, lower - 1)
            elif not is_claim and any(symbol.name not in indices for symbol in symbols):
                notes.append(
                    f"the range of {quote(variable)} is taken as {quote(lower)}..{quote(upper)}, "
                    f"which counts negatively where {quote(upper)} < {quote(lower - 1)}"
                )
            elif is_claim or not _is_in_order_from_zero(lower, upper):
                conditions.append(compare(sp.Ge, upper, lower - 1))
        limits.append((variable, lower, upper))
    return limits, sp.And(*conditions), notes


def counts_in(ranges: Sequence[tuple[Limits, bool]], around: Sequence[Limits]) -> set[sp.Symbol]:
    """The free symbols, such as the n of 0 <= k <= n, that make the ends of a set cross only if they are negative."""
    sets = [
        (lower, upper) for (_, lower, upper), is_set in ranges if is_set and upper is not sp.oo and lower is not -sp.oo
    ]
    counts = [(upper - lower).free_symbols for lower, upper in sets if _is_in_order_from_zero(lower, upper)]
    return set().union(*counts) - {limit[0] for limit in (*around, *(limit for limit, _ in ranges))}


def _is_in_order_from_zero(lower: sp.Expr, upper: sp.Expr) -> bool:
    """True only if upper ≥ lower − 1 wherever no symbol is negative."""
    return _is_never_reversed(lower, upper, [(symbol, sp.S.Zero, sp.oo) for symbol in (upper - lower).free_symbols])


def _is_never_reversed(lower: sp.Expr, upper: sp.Expr, outer: Sequence[Limits]) -> bool:
    """True only if upper ≥ lower − 1 wherever the variables lie in their ``outer`` ranges, the innermost first."""
    if upper is sp.oo or lower is -sp.oo:
        return True
    count = sp.Add(*map(_lower_bound, sp.Add.make_args(upper - lower + 1)))
    lengths = [sp.S.Zero]
    for variable, first, last in outer:
        if (last - first).is_negative:
            first, last = last + 1, first - 1
        lengths.append(last - first)
        slope = count.coeff(variable)
        rest = count - slope * variable
        if not slope.is_Rational or rest.has(variable):
            return False
        if slope:
            count = sp.Add(*map(_lower_bound, sp.Add.make_args(rest + slope * (first if slope > 0 else last))))
    margins = [
        count - factor * length for length in lengths if length.is_finite is not False for factor in (1, sp.S.Half)
    ]
    return any(margin.is_Rational and margin > -1 for margin in margins)  # the count is an integer


def _lower_bound(addend: sp.Expr) -> sp.Expr:
    """A bound without the floor or ceiling, if ``addend`` is a multiple of one of a linear form in integers."""
    factor, rounded = addend.as_coeff_Mul()
    if not isinstance(rounded, (sp.floor, sp.ceiling)):
        return addend
    argument = rounded.args[0]
    coefficients = argument.as_coefficients_dict()
    if not all(c.is_Rational and (part == 1 or part.is_Symbol) for part, c in coefficients.items()):
        return addend
    widest = 1 - sp.Rational(1, sp.ilcm(1, *(c.q for c in coefficients.values())))
    may_fall = isinstance(rounded, sp.floor) == bool(factor > 0)
    return factor * argument - (abs(factor) * widest if may_fall else 0)


# The reader.


class Reader(TreeEvaluator):
    """Reads one text; :meth:`finish` must follow the last part.

    ``outer`` are the ranges around the text, the innermost first. In a claim, any symbol varies.
    The other arguments are those of the parser.
    """

    def __init__(
        self,
        source: Source,
        sequences: Scope,
        variables: Collection[str] = (),
        *,
        parameters: Collection[str] = (),
        stop_words: Collection[str] = (),
        outer: Sequence[Limits] = (),
        is_claim: bool = False,
        notations: Sequence[Notation] = (),
    ) -> None:
        super().__init__(source)
        self.parser = Parser(
            source, sequences, variables, parameters=parameters, stop_words=stop_words, notations=notations
        )
        #: The summation variables, and the symbols met so far in limits and in the indices of terms.
        self.indices = set(self.parser.bound)
        #: The symbols that keep a range from being reversed if they are not negative.
        self.counts: set[sp.Symbol] = set()
        self._sequences, self._variables, self._is_claim = sequences, variables, is_claim
        #: The first occurrence of each symbol.
        self._symbols: dict[str, Name] = {}
        #: The ranges around the place that is being read, the innermost first.
        self._outer = list(outer)

    def expression(self) -> sp.Expr:
        return self.evaluate(self.parser.expression())

    def chain(self) -> list[Side]:
        """One or more expressions with "=" between them."""
        return [self.side(formula) for formula in self.parser.chain()]

    def range(self) -> Limits:
        """j=0..n, or (j, 0, n)."""
        return self._range(self.parser.range())

    @property
    def symbols(self) -> list[sp.Symbol]:
        """The free symbols that were typed, whether or not they have cancelled."""
        return [sp.Symbol(name) for name in self._symbols if name in self._variables or name not in self.parser.bound]

    def finish(self) -> list[str]:
        """Check that all is read, and that each symbol can be meant as one. Returns the notes on the text."""
        parser = self.parser
        parser.require_end()
        names = NamesInUse(self._sequences, {*parser.declared, *self._symbols}, self.indices, self._is_claim)
        notes = [extent.note for _, extent in sorted(parser.extents.items())]
        notes += self.notes + [divisor.note for divisor in self.cancelled]
        for name, node in self._symbols.items():
            if name in parser.bound:
                continue
            if objection := names.objection(name):
                self.fail(objection, node)
            if name not in parser.declared and (doubt := names.doubt(name)):
                notes.append(doubt)
        return notes + [lookalike_note(name) for name in ("e", "i") if self._is_used_as_constant(name)]

    def _is_used_as_constant(self, letter: str) -> bool:
        """Whether the symbol ``letter`` is the base of a power, or is an i in a text with an exponential."""
        if letter not in self._symbols or letter in self.indices:
            return False
        texts = [token.text for token in self.parser.tokens]
        return (letter, "^") in itertools.pairwise(texts) or (letter == "i" and "exp" in texts)

    def _symbol(self, name: Name) -> sp.Expr:
        if name.text not in self.parser.bound and (value := constant(name.text)) is not None:
            return value
        self._symbols.setdefault(name.text, name)
        return sp.Symbol(name.text)

    def _call(self, call: Call, arguments: list[sp.Expr]) -> sp.Expr:
        name = call.name
        function, counts = (self._sequences[name], (1,)) if name in self._sequences else FUNCTIONS[name]
        if len(arguments) not in counts:
            self.fail(f"{quote(name)} takes {' or '.join(map(str, counts))} argument(s), not {len(arguments)}", call)
        if name in self._sequences or name in SEQUENCE_NAMES:
            self.indices |= {s.name for s in arguments[0].free_symbols}
        return self._apply(call, function, *arguments)

    def _range(self, limits: Range) -> Limits:
        lower, upper = self._limits(limits)
        self.indices |= {s.name for s in lower.free_symbols | upper.free_symbols}
        return sp.Symbol(limits.variable.text), lower, upper

    def _limit(self, node: SumOrProduct) -> sp.Expr:
        """Only large values of its variable matter, and for those a range such as 0 <= k <= n is in order."""
        around = self._outer
        self._outer = [(sp.Symbol(node.ranges[0].variable.text), sp.S.Zero, sp.oo), *around]
        value = super()._limit(node)
        self._outer = around
        return value

    def _ranged(self, total: SumOrProduct) -> sp.Expr:
        ranges = [(self._range(limits), limits.is_set) for limits in total.ranges]
        around, known = self._outer, len(self._divisors)
        self._outer = [*(limits for limits, _ in ranges), *around]
        body = self._value(total.body)
        self._outer = around
        indices = () if body.has(AppliedUndef) else self._variables
        limits, condition, notes = as_sets(ranges, around, indices, self._is_claim)
        self.notes += notes
        self.counts |= counts_in(ranges, around)
        self._divisors[known:] = [divisor.in_sum(limits).in_branch(condition) for divisor in self._divisors[known:]]
        if total.kind == "sum":
            value, empty = held_sum(body, *limits), 0
        else:
            value, empty = self._apply(total, product, body, *limits), 1
        return value if condition is sp.true else sp.Piecewise((value, condition), (empty, True))


def parse(source: str, sequences: Scope, variables: Collection[str] = ()) -> sp.Expr:
    """The whole of ``source`` as one expression."""
    reader = Reader(Source.of(source), sequences, variables)
    value = reader.expression()
    reader.finish()
    return value
