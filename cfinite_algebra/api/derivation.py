"""``Derivation``: an answer with its reasons."""

from __future__ import annotations

import copyreg
from functools import cached_property
from typing import TYPE_CHECKING, Any

import sympy as sp

from ..algebra.polynomial import Polynomial
from ..algebra.scalars import ONE
from ..budget import metered
from ..derivation.cases import Answer, solve
from ..derivation.problem import choice, pose
from ..domains.indices import SumRange, outermost
from ..errors import UnsupportedError
from ..expressions.binding import replace_free
from ..expressions.printing import text, with_long_integers
from ..options import FORMATS, STYLES
from ..prover.relations import OrderBounds, corollary_20, relations_among, sum_targets
from ..ring.ring import expression
from ..sequences.conversion import from_expression
from ..simplify.rows import ExactRoots, ExpansionRow
from ..sums.greene_wilf.construction import Antidifference, construct
from ..sums.greene_wilf.expansion import RootTable, expand
from ..sums.greene_wilf.sampling import target_monomials
from ..sums.rules.binomial.weighted import BinomialSum
from ..sums.rules.plain import Construction
from ..sums.rules.rational_telescoping.rule import RationalTelescoping
from ..sums.rules.taylor import TaylorSeries
from ..sums.task import Termwise

if TYPE_CHECKING:
    from ..crosscheck.crosscheck import Report
    from ..explain.sums.sections import Step

# Explanations, checks and certificates are imported on first use, to keep ``import cfinite_algebra`` quick.


class Derivation:
    """The answer to a sum together with its derivation, as :func:`derive` returns it.

    In Jupyter it displays as its explanation.

    Examples
    --------
    >>> derive(fibonacci(j), (j, 0, n))
    <Derivation of Sum(fibonacci(j), (j, 0, n))>
    """

    __module__ = "cfinite_algebra"

    def __init__(self, record: Answer) -> None:
        self._record = record

    @property
    def result(self) -> sp.Expr:
        """The answer.

        Returns
        -------
        Expr
            What :func:`summation` or :func:`indefinite_sum` gives with the default ``conds``.

        Examples
        --------
        >>> derive(fibonacci(j), (j, 0, n)).result
        fibonacci(n + 2) - 1
        """
        return self._record.result

    @property
    def conditions(self) -> tuple[sp.Basic, ...]:
        """The conditions under which the general formula holds.

        Returns
        -------
        tuple
            SymPy relations; none if the formula always holds.

        Examples
        --------
        >>> derive(x**j, (j, 0, n)).conditions
        (Ne(x, 1),)
        """
        return self._record.conditions

    @property
    def steps(self) -> tuple[Step, ...]:
        """The steps by which the general formula was computed.

        Returns
        -------
        tuple
            Each step has a ``title``, the name of its ``proof`` page, and the ``result`` that it yields.

        Examples
        --------
        >>> step = derive(fibonacci(j), (j, 0, n)).steps[-1]
        >>> step.title, step.proof, step.result
        ('Rewrite the answer', 'forms', fibonacci(n + 2) - 1)
        """
        from ..explain.sums.steps import steps_of

        return tuple(steps_of(self._record.general))

    @with_long_integers
    @metered
    def explain(self, format: str = "text", *, full: bool = False, style: str = "construction") -> str:
        """A worked solution. See :doc:`/docs/explanations`.

        Parameters
        ----------
        format : {"text", "markdown", "latex"}, optional
            The markup to write in.
        full : bool, optional
            Whether to write out large objects, which are otherwise abridged.
        style : {"construction", "proof", "induction"}, optional
            How the answer is found, the shortest proof of it, or a proof by induction.

        Returns
        -------
        str
            The explanation.

        Raises
        ------
        InvalidInputError
            If ``format`` or ``style`` is unknown.
        UnsupportedError
            If a proof by induction is asked for and none is found, as for a sum between two numbers.

        Examples
        --------
        >>> print(derive(fibonacci(j), (j, 0, n)).explain(style="proof"))
        Theorem...
            T(j) = F(j + 1)
        ...
        """
        from ..explain.document.render import render
        from ..explain.sums.derivation import derivation_document

        output = choice(format, FORMATS, "format")
        return render(derivation_document(self._record, full, choice(style, STYLES, "style")), output, full)

    @with_long_integers
    @metered
    def check(self) -> Report:
        """Cross-check the answer by the other algorithm, by Lemma 23 in floating point, and by direct summation.

        Direct summation evaluates the sum as it was written, and tests the conditions and branches too.

        Returns
        -------
        report
            Truthy if a check passed and none failed. Iterating gives the checks, each with a ``name``,
            a ``status`` of ``"passed"``, ``"failed"`` or ``"skipped"``, and a ``detail``.

        Examples
        --------
        >>> for check in derive(fibonacci(j), (j, 0, n)).check():
        ...     print(check.name, check.status)
        sampling passed
        mpmath passed
        direct summation passed
        """
        from ..crosscheck.crosscheck import cross_check

        return cross_check(self._record)

    @with_long_integers
    @metered
    def certificate(self) -> dict[str, Any]:
        """A proof of the answer for :func:`verify`. See :doc:`/docs/certificates`.

        Returns
        -------
        dict
            The certificate, ready for ``json.dump``.

        Raises
        ------
        UnsupportedError
            If no certificate can be written for this sum; the manual lists those cases.

        Examples
        --------
        >>> certificate = derive(fibonacci(j), (j, 0, n)).certificate()
        >>> certificate["statements"][0]["antidifference"]
        ['term', 'fibonacci', ['+', ['symbol', 'j'], '1']]
        """
        from ..export.certificate import certificate

        return certificate(self._record)

    @cached_property
    @metered
    def expansion(self) -> tuple[ExpansionRow, ...]:
        """The summand at ``j + t``, expanded into terms ``coefficient * t**s * theta**t`` as in Lemma 23.

        For nested sums, it is the summand of the outermost one. See :doc:`/docs/worked`.

        Returns
        -------
        tuple
            One row for each term, with a ``theta``, an ``s`` and a ``coefficient``. S(j) is the sum of
            ``eulerian_b(row.s, row.theta) * row.coefficient`` over the rows with ``theta != 1``.

        Raises
        ------
        UnsupportedError
            If the sum has a binomial coefficient or the lower limit ``-oo``, if its terms were simply added,
            or if :meth:`CFinite.roots` cannot name a root.

        Examples
        --------
        >>> for row in derive(j*2**j, (j, 0, n)).expansion:
        ...     print(row)
        ExpansionRow(theta=2, s=0, coefficient=2**j*j)
        ExpansionRow(theta=2, s=1, coefficient=2**j)
        """
        found = self._antidifference()
        table = RootTable(found.ring)
        rows = ExactRoots(table).rows(expand(table, found))
        own = {found.variable: getattr(found.variable, "written", found.variable)}
        return tuple(row._replace(coefficient=row.coefficient.xreplace(own)) for row in rows)

    @cached_property
    @metered
    def targets(self) -> tuple[sp.Expr, ...]:
        """The target monomials of Greene and Wilf, which can be read off the summand.

        Returns
        -------
        tuple of Expr
            Products of terms and powers, of which the sum is a linear combination.

        Raises
        ------
        UnsupportedError
            If the sum is infinite or has a binomial coefficient, or if its terms were simply added.

        Examples
        --------
        >>> derive(fibonacci(j), (j, 0, n)).targets
        (fibonacci(n), fibonacci(n + 1), 1, n)
        """
        found = self._antidifference()
        monomials = sum_targets(found.ring, found.summand, self._finite_range(), found.is_resonant)
        return tuple(expression(found.ring, Polynomial({monomial: ONE})) for monomial in monomials)

    @cached_property
    @metered
    def relations(self) -> tuple[sp.Expr, ...]:
        """The linear relations among the :attr:`targets`. See :doc:`/proofs/samples`.

        Returns
        -------
        tuple of Expr
            A basis of the combinations that are identically 0, for general values of any parameters.

        Raises
        ------
        UnsupportedError
            As for :attr:`targets`.

        Examples
        --------
        >>> a = CFinite("a", [3, -2], [0, 1])
        >>> derive(a(j), (j, 0, n)).relations
        (2*a(n) - a(n + 1) + 1,)
        """
        found = self._antidifference()
        monomials = sum_targets(found.ring, found.summand, self._finite_range(), found.is_resonant)
        relations = relations_among(found.ring, monomials)
        return tuple(expression(found.ring, relation) for relation in relations)

    @property
    def is_unique(self) -> bool:
        """Whether exactly one combination of the :attr:`targets` equals the sum.

        Returns
        -------
        bool
            True if there are no :attr:`relations`.

        Raises
        ------
        UnsupportedError
            As for :attr:`targets`.

        Examples
        --------
        >>> [derive(fibonacci(j)**p, (j, 0, n)).is_unique for p in (3, 4)]
        [True, False]
        """
        return not self.relations

    @metered
    def order_bounds(self) -> OrderBounds:
        """The bounds of Greene and Wilf on the order of the sum, together with its minimal recurrence.

        Returns
        -------
        named tuple
            ``monomials`` is the bound of Corollary 19, and ``by_roots`` and ``by_orders`` are those of
            Corollary 20. ``order`` and ``signature`` describe the minimal recurrence.

        Raises
        ------
        UnsupportedError
            As for :attr:`targets`, or if the limits do not contain exactly one symbol.

        Examples
        --------
        >>> bounds = derive(fibonacci(j)**2, (j, 0, n - 1)).order_bounds()
        >>> bounds.monomials, bounds.order, bounds.signature
        (4, 3, (2, 2, -1))
        """
        found, sum_range = self._antidifference(), self._finite_range()
        symbols = sp.Tuple(*sum_range[1:]).free_symbols
        if len(symbols) != 1:
            raise UnsupportedError("the order of a sum is defined only if its limits hold exactly one symbol")
        signature = from_expression(self._record.problem.as_sum, symbols.pop(), "a", 0).signature
        count = len(target_monomials(found.ring, found.summand, sum_range, multiplier=found.is_resonant))
        minimal = () if signature == (0,) else tuple(signature)
        return OrderBounds(count, *corollary_20(found.ring, found.summand, sum_range), len(minimal), minimal)

    def _outermost(self) -> Termwise:
        """The node that brings the outermost summand to its normal form."""
        general, variable = self._record.general, self._record.problem.sum_range.variable
        is_wider = any(isinstance(node, (BinomialSum, RationalTelescoping, TaylorSeries)) for node in general.walk())
        for node in [] if is_wider else general.find(Termwise):
            if outermost(node.claim.left)[1].variable == variable and node.lemmas:
                return node
        raise UnsupportedError(
            "the paper's objects belong to its own sums, not to one with a binomial weight, a varying denominator "
            "or the lower limit -oo, or whose terms were simply added"
        )

    def _finite_range(self) -> SumRange:
        _, sum_range = outermost(self._outermost().claim.left)
        if sum_range.is_infinite:
            raise UnsupportedError("the paper has target monomials only for finite sums")
        return sum_range

    def _antidifference(self) -> Antidifference:
        node = self._outermost()
        summand = node.lemmas[0].value
        for construction in node.find(Construction):
            if construction.antidifference.summand is summand:
                return construction.antidifference
        return construct(node.ring, summand, self._record.problem.sum_range.variable)

    def __reduce__(self) -> tuple[Any, ...]:
        """A pickle holds the question alone, so that it opens in any release. Opening it derives the answer again."""
        problem = self._record.problem
        summand, limits = problem.as_sum.function, list(map(tuple, problem.as_sum.limits))
        if problem.argument is not None:
            summand, sum_range = outermost(problem.as_sum)
            summand, limits = replace_free(summand, {sum_range.variable: problem.argument}), [problem.argument]
        state = {"summand": summand, "limits": limits, "method": problem.method, "form": problem.form}
        return copyreg.__newobj__, (Derivation,), state  # type: ignore[attr-defined]

    @metered
    def __setstate__(self, state: dict[str, Any]) -> None:
        self._record = solve(pose(state["summand"], state["limits"], state["method"], state["form"]))

    def __repr__(self) -> str:
        return f"<Derivation of {text(self._record.problem.as_sum)}>"

    def _repr_markdown_(self) -> str:
        return self.explain("markdown")
