from __future__ import annotations

from ..task import Solver, Summed, Task


def reduce(solver: Solver, task: Task) -> Summed | None:
    return None
