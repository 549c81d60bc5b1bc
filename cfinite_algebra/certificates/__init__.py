"""Certificates: ``writer`` makes them, and ``checker`` verifies them.

The checker uses every module here but ``writer`` and its parts in ``writing``, and none of the construction.
"""
