"""Formulas in the notation of OEIS contributors, turned into SymPy with every fair reading.

``spelling`` rewrites the text, ``grammar`` builds its syntax tree, ``reader`` evaluates that with the names in
``scope``, and ``passages`` goes through the ``choices`` that these leave open.
"""

from .passages import interpretations

__all__ = ["interpretations"]
