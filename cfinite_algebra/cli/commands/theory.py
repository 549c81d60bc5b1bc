"""``cfinite theory``."""

from __future__ import annotations

from argparse import Namespace
from pathlib import Path

from ...errors import InvalidInputError, quote
from ..printing import Outcome


def run(options: Namespace) -> Outcome:
    """One page or the list of pages. They are installed inside the package, and in a checkout stand beside it."""
    package = Path(__file__).parents[2]
    folder = package / "proofs" if (package / "proofs").is_dir() else package.parent / "proofs"
    pages = {path.stem: path.read_text(encoding="utf-8") for path in sorted(folder.glob("*.md"))}
    if options.page is None:
        return Outcome("\n".join(f"{name:16}{page.splitlines()[0].lstrip('# ')}" for name, page in pages.items()))
    name = options.page.removesuffix(".md")
    if name not in pages:
        raise InvalidInputError(f"no page is called {quote(options.page)!r}; the pages are {', '.join(pages)}")
    return Outcome(pages[name])
