"""Formulas in the notation of OEIS contributors, turned into SymPy with every fair reading.

``spelling`` rewrites the text, ``grammar`` builds its syntax tree, ``reader`` evaluates that with the names in
``scope``, and ``reading`` goes through the ``choices`` that these leave open.
"""

from .reading import interpretations

__all__ = ["interpretations"]
