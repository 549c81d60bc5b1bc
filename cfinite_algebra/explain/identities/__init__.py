"""Explaining a verdict: its ``summary``, and a ``theorem`` with its proof."""
