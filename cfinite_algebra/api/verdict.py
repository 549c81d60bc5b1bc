"""The outcome of ``prove``."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import sympy as sp

from ..budget import metered
from ..derivation.problem import choice
from ..expressions.names import printable
from ..expressions.printing import TypedOrders, text, with_long_integers
from ..options import FORMATS, VERDICT_STYLES

if TYPE_CHECKING:
    from ..prover.prover import Decision, StatementDecision


@dataclass(frozen=True, repr=False)
class Verdict:
    """What :func:`prove` returns: truthy if the claim is proved, and falsy if it is refuted.

    ``str`` gives a summary of the reasons. In Jupyter it displays as :meth:`explain`.

    Attributes
    ----------
    lhs, rhs : Expr
        The two sides. For a statement that is no equation, they are the statement itself and ``true``.
    where : Boolean
        The condition under which they were compared, besides the assumptions on their symbols.
    counterexample : dict or None
        For a refuted claim, a value for each unknown at which it is false.

    Examples
    --------
    >>> verdict = prove(fibonacci(2*n), 2*fibonacci(n))
    >>> bool(verdict), verdict.counterexample
    (False, {n: 1})
    """

    __module__ = "cfinite_algebra"

    lhs: sp.Expr
    rhs: sp.Expr
    counterexample: dict[sp.Expr, sp.Expr] | None
    _reasons: tuple[str, ...]
    #: A pickle leaves it out, and it is then found again when it is needed.
    _decision: Decision | StatementDecision | None = field(default=None, compare=False)
    #: Old pickles lack it, and get this default.
    where: sp.Basic = field(default=sp.true, kw_only=True)
    #: A statement that is no equation, in words.
    _wording: str = field(default="", kw_only=True)
    #: The order of the terms and factors, if the claim was typed. A pickle leaves it out.
    _typed: TypedOrders = field(default=(), compare=False, kw_only=True)

    def __bool__(self) -> bool:
        return self.counterexample is None

    @with_long_integers
    @metered
    def explain(self, format: str = "text", *, full: bool = False, style: str = "proof") -> str:
        """Why the claim holds, or where it fails.

        Of the arguments that it finds, such as a recurrence with its first values or Binet's formula, it gives the
        one that is shortest to check by hand. A refutation shows how the two sides are evaluated.

        Parameters
        ----------
        format : str
            ``"text"``, ``"markdown"`` or ``"latex"``. LaTeX comes as a theorem and its proof, ready to paste.
        full : bool
            Whether large objects are given whole.
        style : str
            ``"proof"``, or ``"induction"`` for a base case and an induction step.

        Returns
        -------
        str

        Raises
        ------
        InvalidInputError
            If the format or the style is unknown.
        UnsupportedError
            If an induction is asked for, and none is found.

        Examples
        --------
        >>> print(prove(fibonacci(2*n), 2*fibonacci(n)).explain())
        False: F(2*n) = 2*F(n)
        Let F(n) be the Fibonacci numbers, with F(0) = 0 and F(1) = 1.
        At n = 1, the left side is 1 and the right side is 2.
        At that point,
            F(2) = 1
            2*F(1) = 2*1 = 2
        """
        from ..explain.document.render import render
        from ..explain.statements.theorem import verdict_document  # on first use, to keep the import quick

        output = choice(format, FORMATS, "format")
        induction = choice(style, VERDICT_STYLES, "style") == "induction"
        document = verdict_document(self._find_decision(), full, as_theorem=output != "text", induction=induction)
        return render(document._replace(typed=self._typed), output, full).rstrip("\n")

    def certificate(self) -> dict[str, Any]:
        """A proof of the verdict for :func:`verify`. See :doc:`/docs/identities`.

        It states the claim on its domain, or that it fails at the counterexample.

        Returns
        -------
        dict
            The certificate, ready for ``json.dump``.

        Raises
        ------
        UnsupportedError
            If no certificate can be written for this verdict; the manual lists those cases.

        Examples
        --------
        >>> certificate = prove(fibonacci(2*n), 2*fibonacci(n)).certificate()
        >>> certificate["statements"][0]["claim"]
        ['differ', {'n': '1'}]
        """
        return certificate_of([self])

    def _find_decision(self) -> Decision | StatementDecision:
        """The proof tree. After a pickle, the claim is decided again."""
        from ..prover.prover import decide, decide_statement  # on first use, to keep the import quick

        if self._decision is not None:
            return self._decision
        if self.rhs is sp.true:
            return decide_statement(self.lhs, where=self.where)
        return decide(self.lhs, self.rhs, where=self.where)

    def _scalar_verdicts(self) -> list[Verdict]:
        """The verdicts on scalars that this one rests on."""
        return [self]

    def __str__(self) -> str:
        claim = printable(self._wording) if self._wording else f"{text(self.lhs)} = {text(self.rhs)}"
        return "\n".join([f"{bool(self)}: {claim}", *map(printable, self._reasons)])

    def __repr__(self) -> str:
        if self.counterexample is None:
            return "<Verdict: proved>"
        return f"<Verdict: refuted at {text(sp.Dict(self.counterexample))}>"

    def _repr_markdown_(self) -> str:
        return self.explain("markdown")

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name not in ("_decision", "_typed")}


@with_long_integers
@metered
def certificate_of(verdicts: Iterable[Verdict]) -> dict[str, Any]:
    """One certificate for all the ``verdicts``."""
    from ..export.verdicts import certificate  # on first use, to keep the import quick

    return certificate(own._find_decision() for verdict in verdicts for own in verdict._scalar_verdicts())


def verdict_of(decision: Decision | StatementDecision) -> Verdict:
    from ..explain.identities.summary import claim_in_brief, in_brief  # on first use, to keep the import quick

    return Verdict(
        decision.lhs,
        decision.rhs,
        decision.counterexample,
        in_brief(decision),
        decision,
        where=decision.where,
        _wording=claim_in_brief(decision),
    )
