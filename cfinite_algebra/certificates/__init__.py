"""Certificates: ``writer`` makes them, and ``checker``, which imports none of the construction, verifies them."""
