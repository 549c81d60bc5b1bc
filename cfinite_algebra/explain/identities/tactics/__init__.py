"""The fold that words the proof of an identity, with one function for each rule of the prover."""

from ..outline import outline
from . import cases, induction, limits, order_bound, restating, series, statements  # noqa: F401 (each registers wording)

__all__ = ["outline"]
