"""The term G(n) of a C-finite sequence, as a SymPy expression."""
