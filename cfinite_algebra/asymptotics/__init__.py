"""How C-finite sequences behave far out: dominant roots, signs, zeros and limits."""
