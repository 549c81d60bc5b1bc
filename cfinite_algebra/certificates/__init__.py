"""Certificates: ``writer`` makes them, and ``checker`` verifies them.

The checker uses every module here but ``writer``, and none of the construction.
"""
