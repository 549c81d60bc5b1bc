"""The ``cfinite`` command."""
