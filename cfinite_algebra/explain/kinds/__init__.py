"""The sections for the wider kinds of sum. Importing a module registers its own."""

from . import cases, quotient, taylor

__all__ = ["cases", "quotient", "taylor"]
