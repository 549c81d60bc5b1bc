"""Exact sums of products of C-finite sequences, in the sequences themselves, with the reasons.

The method is that of C. Greene and H. S. Wilf, "Closed form summation of C-finite sequences".
Only the names in ``__all__``, and those of ``catalogue`` and ``oeis``, are public.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from .former_modules import register_former_modules

__version__ = "0.3.0"

register_former_modules()

if TYPE_CHECKING:
    from .public import *  # noqa: F403
else:

    def __getattr__(name):
        """SymPy is imported with the first name that is asked for, so that ``cfinite --help`` does without it."""
        if name == "__all__" or not name.startswith("_"):
            public = import_module(".public", __name__)
            globals().update({own: getattr(public, own) for own in [*public.__all__, "__all__"]})
        if name not in globals():
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return globals()[name]

    def __dir__():
        return sorted({*__getattr__("__all__"), *globals()})
