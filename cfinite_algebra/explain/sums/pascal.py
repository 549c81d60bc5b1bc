"""Why the sum along a line of Pascal's triangle obeys its recurrence."""

from __future__ import annotations

from collections.abc import Iterator
from math import comb

import sympy as sp

from ...algebra.univariate import Univariate, factor
from ...arguments.binomial import BinomialRecurrence, PascalRecurrence, RootsOfUnityFilter, RowOfShiftedSummands, is_row
from ...domains import indices
from ...expressions.workarounds import held_sum
from ...ring.order import order_bound
from ...sums.rules.binomial.line import Line
from ...sums.rules.binomial.weighted import BinomialSum
from ..document.blocks import Element, Label, Phrase, define_label, equal, in_order, say, some, times
from ..identities.vanishing import moves, spanning
from ..notation import Notation
from ..roots.binet import write_polynomial
from ..roots.characteristic import characteristic


def why_recurrence(
    notation: Notation, node: BinomialSum, argument: BinomialRecurrence, total: Label
) -> Iterator[Element]:
    """The words lead up to the recurrence of ``total``, which the caller displays."""
    if isinstance(argument, RowOfShiftedSummands):
        return _by_shifted_summands(notation, node, argument, total)
    if isinstance(argument, RootsOfUnityFilter):
        return _by_roots_of_unity(notation, node, argument, total)
    assert isinstance(argument, PascalRecurrence)
    return _by_roots(notation, node, argument, total)


def _times(count: int) -> str:
    return "twice" if count == 2 else f"{count} times"


def _from_start(n: sp.Symbol, argument: BinomialRecurrence) -> sp.Basic:
    return sp.Ge(n, argument.start, evaluate=False)


def _by_shifted_summands(
    notation: Notation, node: BinomialSum, argument: RowOfShiftedSummands, total: Label
) -> Iterator[Element]:
    line, n, _ = node.whole.parallels
    j, rows = line.variable, int(line.top.coeff(n))
    yield say(
        "By Pascal's rule, a sum over the next row is the sum over this row in which the summand at ", j + 1,
        " is added to that at ", j, ". ",
        "With that" if rows == 1 else f"With that {_times(rows)} for each step", ", and with the recurrences,",
    )  # fmt: skip
    equations = (
        equal(
            total(n + i),
            held_sum(times(line.weight, notation.expr(summand)), line.sum_range),
            where=[_from_start(n, argument)],
        )
        for i, summand in enumerate(argument.summands)
        if i
    )
    yield from some(equations, notation.most)
    yield say("The last summand is a combination of the earlier ones, which gives")


def _by_roots(notation: Notation, node: BinomialSum, argument: PascalRecurrence, total: Label) -> Iterator[Element]:
    line, n, _ = node.whole.parallels
    j, minimal, r = line.variable, argument.minimal, sp.Symbol(notation.letter("rqpb"))
    stride, summand = indices.slope(line.top, n), notation.expr(node.summand)
    factors = factor(minimal)
    if minimal.degree() == 1 and stride == 1:
        yield from _pascal_rule(line)
        yield _summing(summand, j)
        return
    if minimal.degree() > 1:
        yield _in_powers(notation, summand, minimal, r**j)
    if is_row(line):
        yield say("By the binomial theorem,")
        left = held_sum(times(line.weight, r**j), line.sum_range)
        yield equal(left, sp.Pow(in_order([sp.S.One, r]), line.top), where=[_from_start(n, argument)])
        shifted = notation.unknown - 1
        yield say("The numbers ", in_order([sp.S.One, r]), " are the roots of")
        powers = [sp.Pow(write_polynomial(notation, p, shifted), e, evaluate=False) for p, e in factors]
        moved = times(*(power.base if power.exp == 1 else power for power in powers))
        in_factors = characteristic(notation, factor(argument.in_top))
        yield equal(moved, in_factors, write_polynomial(notation, argument.in_top))
    else:
        yield from _along_a_line(notation, node, argument, r)
    if stride == 1:
        yield say("So ", total(n), " obeys the recurrence with that characteristic polynomial:")
        return
    yield say(
        "A step in ", n, f" moves down {stride} rows, so these roots are raised to the power {stride}. That gives ",
        total(n), " the characteristic polynomial ", write_polynomial(notation, argument.characteristic), ":",
    )  # fmt: skip


def _in_powers(notation: Notation, summand: sp.Expr, minimal: Univariate, power: sp.Pow) -> Element:
    """That ``summand`` is a combination of the ``power`` rʲ over the roots r of ``minimal``."""
    factors = factor(minimal)
    is_repeated = any(multiplicity > 1 for _, multiplicity in factors)
    return say(
        "The factor ", summand, " has the characteristic polynomial ", characteristic(notation, factors),
        ". So it is a combination of the powers ", power, " of its roots ", power.base,
        *([" and, at a repeated root, of their derivatives in ", power.base] if is_repeated else []), ".",
    )  # fmt: skip


def _by_roots_of_unity(
    notation: Notation, node: BinomialSum, argument: RootsOfUnityFilter, total: Label
) -> Iterator[Element]:
    line, n, _ = node.whole.parallels
    j, rise, minimal = line.variable, line.rise, argument.minimal
    r, s = sp.Symbol(notation.letter("rqpb")), sp.Symbol(notation.letter("stuv"))
    if minimal.degree() > 1:
        yield _in_powers(notation, notation.expr(node.summand), minimal, r**j)
    root = r if minimal.degree() > 1 else notation.coefficient(-minimal[0])
    offset, sum_of_one = line.at(line.u, 0), in_order([sp.S.One, s])
    power = times(sp.Pow(sum_of_one, line.top), s**-offset)
    step = times(sp.Pow(sum_of_one, indices.slope(line.top, n)), s ** -offset.coeff(n))
    yield say(
        "Expand ", power, f" by the binomial theorem, and take the mean over the {rise} roots ", s, " of ",
        in_order([s**rise, -root]), ". Only the powers of ", s, f" whose exponents are multiples of {rise} remain, "
        "so the mean is ", held_sum(times(line.weight, root**j), line.sum_range), ".",
    )  # fmt: skip
    yield say(
        "A step in ", n, " multiplies ", power, " by ", step, ". All those numbers are roots of ",
        characteristic(notation, factor(argument.characteristic)), ". So ", total(n),
        " obeys the recurrence with that characteristic polynomial:",
    )  # fmt: skip


def _summing(factor: sp.Expr, j: sp.Symbol) -> Element:
    opening: list[Phrase] = ["Sum this"] if factor == 1 else ["Multiply this by ", factor, " and sum"]
    return say(
        *opening, " over ", j, ", with 0 for each entry outside the triangle. With ", j + 1, " for ", j,
        " in the last sum, that gives",
    )  # fmt: skip


def _pascal_rule(line: Line) -> Iterator[Element]:
    """The rule, as often as it takes to go back one place on the line."""
    rise = line.rise
    top = line.top + max(-line.slope(line.top), 0)
    if line.bottom != line.u:
        yield say("Inside the triangle, ", line.weight, " is ", sp.binomial(line.top, line.u), ".")
    entries = [
        (-1) ** (rise - i) * comb(rise, i) * sp.binomial(top + i, line.u, evaluate=False) for i in range(rise + 1)
    ]
    yield say("By Pascal's rule," if rise == 1 else f"By Pascal's rule, applied {_times(rise)},")
    yield equal(
        entries[-1], in_order([*(-entry for entry in entries[-2::-1]), sp.binomial(top, line.u - rise, evaluate=False)])
    )


def _along_a_line(notation: Notation, node: BinomialSum, argument: PascalRecurrence, r: sp.Expr) -> Iterator[Element]:
    """The recurrence for one root ``r``, and the product of those for all."""
    line, n, _ = node.whole.parallels
    j, rise, slope, x = line.variable, line.rise, line.slope(line.top), notation.unknown
    t, least = n, sp.Integer(argument.start)
    if indices.slope(line.top, n) != 1:
        t, least = notation.symbol("tsuv"), indices.at(line.at(line.top, 0), n, argument.start)
        line = Line(j, t + slope * j, line.u)
    label = notation.label("ADJK", subscripted=True)
    is_single = argument.minimal.degree() == 1
    r = notation.coefficient(-argument.minimal[0]) if is_single else r
    yield say("More generally, put" if is_single else "For one root, put")
    yield define_label(label(t), held_sum(times(line.weight, r**j), line.sum_range))
    yield from _pascal_rule(line)
    before, after = max(-slope, 0), max(slope, 0)
    terms = [(-1) ** (rise - i) * comb(rise, i) * label(t + before + i) for i in range(rise + 1)]
    where = [sp.Ge(t, least, evaluate=False), *([sp.Abs(r) < 1] if not line.fall and r.free_symbols else [])]
    yield _summing(r**j, j)
    yield equal(terms[-1], in_order([*(-term for term in terms[-2::-1]), times(r, label(t + after))]), where=where)
    if is_single:
        yield say("This has the characteristic polynomial ", write_polynomial(notation, argument.in_top), ".")
        return
    polynomial = in_order([times(x**before, (x - 1) ** rise), -r * x**after])
    yield say(
        "This has the characteristic polynomial ", polynomial, ". Its product over all the roots ", r, " is",
        "" if line.fall else ", up to a constant factor,", " ", write_polynomial(notation, argument.in_top), ".",
    )  # fmt: skip


def why_bounded_order(
    notation: Notation, node: BinomialSum, total: Label, line: Line, summand: sp.Expr
) -> Iterator[Element]:
    """For any line and summand: the sum obeys some recurrence whose order is bounded."""
    j, (n,) = line.variable, total.args[2]
    steps = max(line.rise, line.fall)
    size = node.whole.order_bound // steps
    if moves(notation, node.summand, node.whole.parallels.index):
        yield say("In ", j, " and ", n, f", the summand and all its shifts are combinations of {size} monomials.")
    else:
        size = order_bound(node.ring, node.summand, j)
        yield say("The summand and all its shifts are combinations of ", *spanning(notation, node.summand, j), ".")
    if line.bottom == j and not line.top.has(j):
        shift = notation.label("EQUV")
        power = sp.Pow(in_order([sp.S.One, shift]), line.top)
        yield say(
            "Let ", shift, " put ", j + 1, " for ", j, ". By the binomial theorem, ", total, " is ",
            power, " applied to the summand, at ", sp.Eq(j, 0, evaluate=False), ".",
        )  # fmt: skip
        yield say("So a step in ", n, " acts on those combinations by one fixed matrix.")
    else:
        if notation.is_new(("parallel lines", line.rise, line.fall)):
            yield from _relate_parallel_lines(notation, line, summand)
        else:
            yield say(f"As above, the sums along the parallel lines obey a relation of degree at most {steps}.")
        yield say(
            f"So with those monomials as summands, all such sums are combinations of {size * steps} of them, "
            "and a step in ", n, " acts on these by one fixed matrix.",
        )  # fmt: skip
    yield say(
        "By the Cayley-Hamilton theorem, ", total,
        f" obeys a recurrence of order at most {size * steps}, which the following values determine.",
    )  # fmt: skip


def _relate_parallel_lines(notation: Notation, line: Line, summand: sp.Expr) -> Iterator[Element]:
    """The two relations among the sums along all parallel lines."""
    j, rise, fall = line.variable, line.rise, line.fall
    u, v = notation.symbol("uapc"), notation.symbol("vbqd")
    label, x, y = notation.label("ADJK"), notation.label("XPIN"), notation.label("YROW")
    shift = notation.label("EQUV")
    parallel = line.through(u, v)
    yield say("It is ", label(line.at(line.u, 0), line.at(line.v, 0)), ", one of the sums along the parallel lines:")
    yield define_label(label(u, v), held_sum(times(parallel.weight, summand), parallel.sum_range))
    yield say("Pascal's rule, and a shift of ", j, " by 1, give")
    yield equal(label(u, v), in_order([label(u - 1, v), label(u, v - 1)]), where=[parallel.level > 0])
    moved = held_sum(times(parallel.weight, summand.xreplace({j: j + 1})), parallel.sum_range)
    yield equal(label(u - rise, v + fall), moved, where=[parallel.level >= 0])
    rest = in_order([sp.S.One, -x])
    yield say(
        "Let ", x, " lower ", u, " by 1, let ", y, " lower ", v, " by 1, and let ", shift, " put ", j + 1, " for ", j,
        " in the summand. The first equation says that ", y, " acts as ", rest,
        ". The second then says that ", x**rise, " acts as ", times(shift, rest**fall),
        f", a relation of degree at most {max(rise, fall)} in ", x, ".",
    )  # fmt: skip
