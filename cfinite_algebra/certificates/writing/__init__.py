"""The parts of ``writer``: formulas, steps and statements, from the SymPy expressions of a derivation."""
