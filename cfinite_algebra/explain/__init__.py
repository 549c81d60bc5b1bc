"""A derivation as a worked solution: ``story`` decides what to say, and ``render`` how it looks."""
