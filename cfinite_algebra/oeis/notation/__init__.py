"""Formulas in the notation of OEIS contributors, turned into SymPy with every fair reading.

``spelling`` rewrites the text along its ``brackets`` and ``ellipses``, and ``grammar`` builds its syntax tree. The
``reader`` evaluates that with the names in ``scope``, the standard ``functions`` and the ``totals`` of sums.
``passages`` goes through the choices that these leave open.
"""

from .passages import interpretations

__all__ = ["interpretations"]
