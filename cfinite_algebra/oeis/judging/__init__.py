"""The verdict on one line of an entry: :doc:`/proofs/oeis`."""

from .lines import judged
from .results import Discrepancy, JudgedFormula, Judgement

__all__ = ["Discrepancy", "JudgedFormula", "Judgement", "judged"]
