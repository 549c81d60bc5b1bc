"""The values that the options of the public calls and of the command may have."""

FORMS = ("short", "window", "powers", "linear", "binet")
METHODS = ("construction", "sampling")
CONDS = ("piecewise", "separate", "none")
#: Of an explanation.
STYLES = ("construction", "proof", "induction")
VERDICT_STYLES = ("proof", "induction")
FORMATS = ("text", "markdown", "latex")
