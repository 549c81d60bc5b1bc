"""Ways to a definition: from an expression, an equation, a generating function or a list of terms."""
