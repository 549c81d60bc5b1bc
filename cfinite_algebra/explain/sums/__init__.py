"""Explaining a sum: as a ``derivation`` by the construction, or as a ``theorem`` with a short proof."""
