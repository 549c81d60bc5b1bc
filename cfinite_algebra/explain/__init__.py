"""Worked solutions. ``story`` and its sections decide what to say, in the ``blocks``; ``render`` how it looks."""
