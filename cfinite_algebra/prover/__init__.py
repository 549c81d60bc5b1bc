"""Deciding identities, and finding the relations among monomials."""
