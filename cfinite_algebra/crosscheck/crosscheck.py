"""Running the cross-checks on a finished answer, and reporting each."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

import sympy as sp

from ..budget import portion, progress
from ..derivation.cases import Answer
from ..errors import LimitError, UnsupportedError
from ..expressions.printing import text
from .direct import by_adding
from .other_method import by_other_method, other_method
from .root_tuples import by_roots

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
