"""Running the cross-checks on a finished answer, the first of them by the other solver."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import sympy as sp

from ..budget import portion, progress
from ..derivation.cases import Answer
from ..derivation.general import solve_general
from ..errors import LimitError, UnsupportedError, quote
from ..expressions.binding import substitute
from ..expressions.printing import text
from ..prover.prover import decide
from ..ring.ring import expression
from ..sums.rules.plain import Construction, Sampling
from .direct import by_adding
from .root_tuples import by_roots

# The check by the other solver: the sum is derived again, and the prover compares the two formulas.


def by_other_method(answer: Answer) -> tuple[bool, str]:
    """Whether the other solver gives an equal formula, and a note. The prover decides, as their forms may differ."""
    problem = answer.problem
    if not any(isinstance(node, (Sampling, Construction)) for node in answer.general.walk()):
        raise UnsupportedError("this sum needed neither solver")
    other = solve_general(replace(problem, method=other_method(answer), form="window"))
    ours, theirs, last = answer.general.formula, other.formula, answer.general.written
    if problem.form == "binet" and any(
        p.exp.is_Rational and p.free_symbols and p.exp.q > 1 for p in ours.atoms(sp.Pow)
    ):
        ours = expression(last.ring, last.value)  # radicals of parameters are left to the numerical check
    if (j := problem.argument) is not None:
        ours, theirs = (substitute(side, {j: j + 1}) - side for side in (ours, theirs))
    for atom, sign in problem.signs:
        if not atom.exp.is_Symbol:
            raise UnsupportedError(f"the formula holds for one sign of {quote(atom)} only")
        ours, theirs = (
            substitute(side, {atom.exp: 2 * sp.Symbol(atom.exp.name, integer=True) + int(sign < 0)})
            for side in (ours, theirs)
        )
    rounded = {e for end in problem.sum_range[1:] for e in end.atoms(sp.floor, sp.ceiling, sp.Mod, sp.Pow)}
    integers = {e: sp.Dummy("n", integer=True) for e in rounded | {s for s in problem.integers if not s.is_integer}}
    verdict = decide(ours.xreplace(integers), theirs.xreplace(integers), eventually=True)
    counts = [len(node.targets) for proof in (other, answer.general) for node in proof.find(Sampling)]
    return bool(verdict), f"{sum(counts)} target monomials; the two formulas are {'equal' if verdict else 'different'}"


def other_method(answer: Answer) -> str:
    """The name of the solver that did not make the answer."""
    return "sampling" if answer.problem.method == "construction" else "construction"


# Running the cross-checks on a finished answer, and reporting each.

#: Says whether it agrees with an answer, and how; raises ``UnsupportedError`` if it does not apply.
Method = Callable[[Answer], tuple[bool, str]]


class Check(NamedTuple):
    name: str
    #: "passed", "failed" or "skipped".
    status: str
    detail: str

    def __str__(self) -> str:
        return f"{self.name}: {self.status} ({self.detail})"


@dataclass(frozen=True)
class Report:
    """The checks that were tried; iterate to get them. Truthy if one passed and none failed."""

    checks: tuple[Check, ...]
    #: The sum and the answer that were checked, which Jupyter shows above the checks.
    claim: tuple[sp.Expr, ...] = field(default=(), repr=False, compare=False)

    def __iter__(self) -> Iterator[Check]:
        return iter(self.checks)

    def __bool__(self) -> bool:
        statuses = {check.status for check in self.checks}
        return "passed" in statuses and "failed" not in statuses

    def __str__(self) -> str:
        return "\n".join(map(str, self.checks))

    def _repr_markdown_(self) -> str:
        from ..explain.displays import report_markdown  # on first use, to keep the import quick

        return report_markdown(self.claim, self.checks)


def cross_check(answer: Answer) -> Report:
    """Two methods check the formulas; direct summation checks the whole answer, with its conditions."""
    with portion(0.7):
        by_solver = _run_on_each_case(other_method(answer), by_other_method, answer)
    with portion(0.7):
        by_lemma = _run_on_each_case("mpmath", by_roots, answer)
    by_summing = _run("direct summation", by_adding, answer)
    claim = () if answer.problem.argument is not None else (answer.problem.as_sum, answer.result)
    return Report((by_solver, by_lemma, by_summing), claim)


def _run(name: str, method: Method, answer: Answer) -> Check:
    progress.info("checking by %s", name)
    try:
        agrees, detail = method(answer)
    except LimitError as error:
        return Check(name, "skipped", error.cause)
    except UnsupportedError as error:
        return Check(name, "skipped", str(error))
    return Check(name, "passed" if agrees else "failed", detail)


def _run_on_each_case(name: str, method: Method, answer: Answer) -> Check:
    """Check the general formula, and then the formulas for exceptional parameters."""
    check = _run(name, method, answer)
    if check.status != "passed":
        return check
    for condition, branch in answer.special:
        own = _run_on_each_case(name, method, branch)
        if own.status == "failed":
            return own._replace(detail=f"in the case {text(condition)}: {own.detail}")
        if own.status == "skipped":
            check = check._replace(detail=f"{check.detail}; the case {text(condition)} was left out")
    return check
