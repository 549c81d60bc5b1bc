"""The fold that words the proof of a statement. Its rules join those of identities in one ``outline``."""

from . import arithmetic, cases, signs  # noqa: F401 (each registers its wording)
