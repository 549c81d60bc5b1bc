"""The verdict on one line of an entry: :doc:`/proofs/oeis`."""

from .lines import judge_line
from .results import Discrepancy, JudgedFormula, Judgement

__all__ = ["Discrepancy", "JudgedFormula", "Judgement", "judge_line"]
