"""The wording of each rule of summation. Importing a module registers its own."""

from . import binomial, plain, quotient, restatements, summands, taylor

__all__ = ["binomial", "plain", "quotient", "restatements", "summands", "taylor"]
