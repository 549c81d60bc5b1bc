"""The wording of the rules of Greene and Wilf, for finite sums and for series."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import replace

import sympy as sp

from ....algebra.polynomial import Polynomial
from ....algebra.scalars import ONE
from ....ring.ring import expression
from ....simplify.placement import term_windows
from ....sums.greene_wilf.sampling import Fit
from ....sums.rules.plain import Construction, Sampling
from ....sums.rules.series import RootTest, Series
from ...document.blocks import (
    Element,
    Heading,
    Table,
    counted,
    define_label,
    equal,
    first_of,
    in_order,
    left_out,
    say,
    some,
    times,
    too_long,
)
from ...notation import Notation, Told, UsesInitialValues
from ...roots.signs import why_convergent
from ..construction import by_construction, sum_over
from ..convergence import by_root_products
from ..sections import Step, explains, steps_of, steps_of_premises

#: An abridged explanation shows a sampled system of up to this many columns, with this many rows.
_SHOWN_COLUMNS, _SHOWN_ROWS = 10, 12
_FIT = "Fit the target monomials to values of the sum"


@steps_of.register
def _steps_of_construction(node: Construction) -> Iterator[Step]:
    """The text of both steps comes with the second, since a proof by telescoping can take its place."""
    title, steady = "Construct the indefinite sum", node.antidifference.steady
    yield Step(title, node, lambda *_: (), lambda: expression(node.ring, steady), "indefinite-sum")
    yield Step("Insert the limits", node, by_construction)


@steps_of.register
def _steps_of_series(node: Series) -> Iterator[Step]:
    if not isinstance(node.total, Construction):
        yield from steps_of_premises(node)
        return
    (step,), found = steps_of(node.convergence), node.total.antidifference

    def write(test: RootTest, notation: Notation) -> Iterable[Told]:
        return by_root_products(test, found, notation, step.title) or step.write(test, notation)

    yield replace(step, write=write)
    yield from steps_of(node.total)


@steps_of.register
def _steps_of_root_test(node: RootTest) -> Iterator[Step]:
    yield Step("Decide convergence", node, _explain_convergence, lambda: expression(node.ring, node.summand))


def _explain_convergence(node: RootTest, notation: Notation) -> Iterator[Told]:
    if term_windows(node.ring, node.summand):
        yield UsesInitialValues("They decide which roots are really present in the summand.")
    yield from why_convergent(node, notation)


@explains(Sampling, _FIT)
def _explain_sampling(node: Sampling, notation: Notation) -> Iterator[Told]:
    yield Heading(_FIT, "Theorem 17 and Corollary 19", node.page)
    yield UsesInitialValues("They give the sample values.")
    shown, hidden = first_of(node.fits, notation.most and 2)
    for fit in shown:
        yield from _fit(notation, fit)
    yield from left_out(hidden, "parts of the summand")
    if len(node.fits) > 1 or any(fit.cofactor or fit.sum_range != node.sum_range for fit in node.fits):
        summand = Polynomial.sum(fit.summand.times(ONE, fit.cofactor) for fit in node.fits)
        yield say("For the sum at hand, that gives")
        yield equal(sum_over(notation, summand, node.sum_range), notation.expr(node.value))


def _fit(notation: Notation, fit: Fit) -> Iterator[Element]:
    field = notation.ring.field
    targets = [notation.expr(Polynomial({monomial: ONE})) for monomial in fit.targets]
    unknowns = [notation.label("cdew", numbered=True) for _ in targets]
    total = sum_over(notation, fit.summand, fit.sum_range)
    yield say(f"By Theorem 17 of Greene and Wilf, the sum is a combination of {counted(len(targets), 'monomial')}:")
    yield equal(total, in_order(map(times, unknowns, targets)))
    yield say(
        f"By their Corollary 19, this holds everywhere once it holds at {counted(len(fit.points), 'point')}. "
        "Each gives one linear equation, from the values of the monomials and of the sum:"
    )
    if notation.whole or len(targets) <= _SHOWN_COLUMNS:
        axes = list(fit.points[0])
        rows = []
        for point, row, value in zip(fit.points, fit.matrix, fit.sums, strict=True):
            rows.append((*(sp.Integer(point[axis]) for axis in axes), *map(field.to_expr, [*row, value])))
        shown, hidden = first_of(rows, notation.most and _SHOWN_ROWS)
        yield Table((*axes, *targets, "sum"), tuple(shown))
        yield from left_out(hidden, "rows")
    else:
        yield say(too_long("That system"))
    yield say("A solution is")
    yield from some(map(define_label, unknowns, map(field.to_expr, fit.weights)), notation.most and _SHOWN_COLUMNS)
    yield say("So")
    yield equal(total, notation.expr(fit.value))
