"""Formulas in the notation of OEIS contributors, turned into SymPy with every fair reading.

``spelling`` rewrites the text, ``grammar`` adapts the parser to it, ``scope`` says what the names mean,
and ``reading`` goes through the ``choices`` that these leave open.
"""

from .reading import interpretations

__all__ = ["interpretations"]
