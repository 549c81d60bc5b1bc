"""Cross-checks of a derivation by methods that do not use the construction."""
