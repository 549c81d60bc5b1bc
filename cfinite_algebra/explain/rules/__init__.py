"""The sections for the wider kinds of sum. Importing a module registers its own."""

from . import binomial, cases, quotient, taylor

__all__ = ["binomial", "cases", "quotient", "taylor"]
