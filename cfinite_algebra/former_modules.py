"""The modules that pickles of earlier releases name, and where their classes are now."""

import sys
from functools import partial
from importlib import import_module
from types import ModuleType

#: For each former module, the present module of each class that a pickle may hold. A former package has none.
_MOVED: dict[str, dict[str, str]] = {
    "checks": {},
    "checks.crosscheck": {"Check": "crosscheck.crosscheck", "Report": "crosscheck.crosscheck"},
    "forms": {},
    "forms.rows": {"ExpansionRow": "simplify.rows"},
    "identities": {},
    "identities.relations": {"OrderBounds": "prover.relations"},
}


def register_former_modules() -> None:
    """Make each former name importable. A class is loaded only when a pickle asks for it."""
    for name, classes in _MOVED.items():
        module = ModuleType(f"{__package__}.{name}")
        vars(module)["__getattr__"] = partial(_find_class, classes)
        sys.modules[module.__name__] = module


def _find_class(classes: dict[str, str], name: str) -> object:
    if name not in classes:
        raise AttributeError(name)
    return getattr(import_module(f".{classes[name]}", __package__), name)
