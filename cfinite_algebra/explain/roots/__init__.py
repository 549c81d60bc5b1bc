"""The wording of what the roots of a recurrence show: Binet's formula, signs, limits and poles."""
