"""``Derivation``: an answer with its reasons."""

from __future__ import annotations

import copyreg
from functools import cached_property
from typing import TYPE_CHECKING, Any

import sympy as sp

from ..budget import metered
from ..derivation.cases import Record, solve
from ..derivation.problem import choice, pose
from ..errors import UnsupportedError
from ..identities.relations import OrderBounds, corollary_20, sum_relations
from ..paper.construction import construct
from ..paper.targets import target_monomials
from ..sequences.conversion import from_expression
from ..sums.kinds.binomial import Weighted
from ..sums.steps import Constructed, Read, Step
from ..terms.binding import replaced
from ..terms.printing import text
from ..windows.span import Span, outermost
from ..windows.writing import expression

if TYPE_CHECKING:
    from ..checks.crosscheck import Report

# Explanations, checks and certificates are imported on first use, to keep ``import cfinite_algebra`` quick.


class Derivation:
    """What :func:`derive` returns."""

    __module__ = "cfinite_algebra"

    def __init__(self, record: Record) -> None:
        self._record = record

    @property
    def result(self) -> sp.Expr:
        """The answer, as :func:`summation` or :func:`indefinite_sum` gives it by default."""
        return self._record.result

    @property
    def conditions(self) -> tuple[sp.Basic, ...]:
        """The relations under which the general formula holds; empty if it always does."""
        return self._record.conditions

    @property
    def steps(self) -> tuple[Step, ...]:
        """The steps that the general formula was computed by.

        Each has a ``title``, the name of its ``proof`` page, and the ``result`` that it yields.
        """
        return self._record.general.steps

    @metered
    def explain(self, format: str = "text", *, full: bool = False) -> str:
        """A worked solution as ``"text"``, ``"markdown"`` or a ``"latex"`` document.

        Large objects are abridged unless ``full`` is set. See :doc:`/docs/explanations`.
        """
        from ..explain.render import FORMATS, render
        from ..explain.story import story

        output = choice(format, list(FORMATS), "format")
        return render(story(self._record, full), output, full)

    @metered
    def check(self) -> Report:
        """Cross-check the answer by the other solver, by Lemma 23 in floating point, and by direct summation.

        Direct summation evaluates the sum as it was written, and tests the conditions and branches too.

        The report is truthy if a check passed and none failed. Iterating gives the checks, each with a
        ``name``, a ``status`` of ``"passed"``, ``"failed"`` or ``"skipped"``, and a ``detail``.
        """
        from ..checks.crosscheck import cross_check

        return cross_check(self._record)

    @metered
    def certificate(self) -> dict[str, Any]:
        """A proof of the answer for :func:`verify`, ready for ``json.dump``. See :doc:`/docs/certificates`."""
        from ..certificates.writer import certificate

        return certificate(self._record)

    @cached_property
    @metered
    def relations(self) -> tuple[sp.Expr, ...]:
        """A basis of the combinations of the paper's target monomials that are identically 0.

        With parameters, these are the relations for general values. See :doc:`/proofs/samples`.
        """
        read, span, resonant = self._plain_sum()
        return tuple(expression(read.ring, r) for r in sum_relations(read.ring, read.value, span, resonant))

    @property
    def is_unique(self) -> bool:
        """Whether just one combination of the paper's target monomials equals the sum."""
        return not self.relations

    @metered
    def order_bounds(self) -> OrderBounds:
        """The bounds of Corollaries 19 and 20 on the order of the sum, beside its minimal recurrence.

        The fields are ``monomials``, ``by_roots``, ``by_orders``, ``order`` and ``signature``.
        The limits must hold exactly one symbol.
        """
        read, span, resonant = self._plain_sum()
        symbols = sp.Tuple(*span[1:]).free_symbols
        if len(symbols) != 1:
            raise UnsupportedError("the order of a sum is defined only if its limits hold exactly one symbol")
        signature = from_expression(self._record.problem.unevaluated, symbols.pop(), "a", 0).signature
        count = len(target_monomials(read.ring, read.value, span, multiplier=resonant))
        minimal = () if signature == (0,) else tuple(signature)
        return OrderBounds(count, *corollary_20(read.ring, read.value, span), len(minimal), minimal)

    def _plain_sum(self) -> tuple[Read, Span, bool]:
        """The outermost summand, its limits, and whether a root product equals 1."""
        reads = [s for s in self.steps if isinstance(s, Read) and s.span.variable == self._record.problem.span.variable]
        if not reads or reads[0].span.is_infinite or any(isinstance(step, Weighted) for step in self.steps):
            raise UnsupportedError("the paper has target monomials only for finite sums without binomial weights")
        read = reads[0]
        known = [
            s.antidifference
            for s in self.steps
            if isinstance(s, Constructed) and s.antidifference.summand is read.value
        ]
        found = known[0] if known else construct(read.ring, read.value, read.span.variable)
        return read, read.span, any(block.resonance for block in found.blocks)

    def __reduce__(self) -> tuple[Any, ...]:
        """A pickle holds the question alone, so that it opens in any release. Opening it derives the answer again."""
        problem = self._record.problem
        summand, limits = problem.unevaluated.function, list(map(tuple, problem.unevaluated.limits))
        if problem.argument is not None:
            summand, span = outermost(problem.unevaluated)
            summand, limits = replaced(summand, {span.variable: problem.argument}), [problem.argument]
        state = {"summand": summand, "limits": limits, "method": problem.method, "form": problem.form}
        return copyreg.__newobj__, (Derivation,), state  # type: ignore[attr-defined]

    @metered
    def __setstate__(self, state: dict[str, Any]) -> None:
        self._record = solve(pose(state["summand"], state["limits"], state["method"], state["form"]))

    def __repr__(self) -> str:
        return f"<Derivation of {text(self._record.problem.unevaluated)}>"

    def _repr_markdown_(self) -> str:
        return self.explain("markdown")
