"""The parts of an explanation, and how they are printed as text, Markdown and LaTeX."""
