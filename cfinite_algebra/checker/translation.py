"""Statements of versions 1 and 2 as those of version 3, from JSON to JSON. docs/certificates.md describes them all."""

from __future__ import annotations

from collections import defaultdict
from typing import Literal

from ..budget import require
from .fields import as_list, as_name, as_pair, as_record, reject, reject_format
from .meter import STEP, spend

_Place = Literal["formula", "index", "definition", "divisor"]
_SHARED = ("sequences", "algebraic", "variable", "summand", "limits", "closed")


def in_version_3(entry: object, version: int) -> object:
    """One entry of the list ``statements``, which is written in ``version``."""
    if version == 1:
        return _from_version_1(as_record(entry, (*_SHARED, "antidifference", "nonzero"), "a statement"))
    if version == 2:
        return _from_version_2(as_record(entry, (*_SHARED, "integers", "domain", "steps"), "a statement"))
    return entry


def _from_version_2(fields: dict[str, object]) -> dict[str, object]:
    """The sum is the left side, and the closed form the right one."""
    variable, left = as_name(fields["variable"]), fields["summand"]
    claim = ["antidifference", variable]
    if fields["limits"] is not None:
        claim, left = ["equal"], ["sum", variable, *as_pair(fields["limits"], "limits"), left]
    kept = {key: fields[key] for key in ("sequences", "algebraic", "integers", "domain", "steps")}
    return kept | {"nonzero": [], "left": left, "right": fields["closed"], "claim": claim}


def _from_version_1(fields: dict[str, object]) -> dict[str, object]:
    """The antidifference makes one step. An indefinite sum needs none, since its closed form is an antidifference."""
    variable, algebraic = as_name(fields["variable"]), fields["algebraic"]
    nonzero = as_list(fields["nonzero"], "nonzero", may_be_empty=True)
    implicit = _ImplicitParts()
    implicit.collect(fields["sequences"], "definition")
    implicit.collect([fields["summand"], fields["closed"], fields["antidifference"]], "formula")
    implicit.collect(nonzero, "divisor")
    implicit.collect(fields["limits"], "index")
    integers = implicit.symbols["index"] | {variable}
    if integers & implicit.symbols["definition"]:
        reject("a recurrence or a base varies with an index")
    if variable in implicit.symbols["divisor"]:
        reject("a divisor or a condition varies with the summation variable")
    steps = []
    if fields["limits"] is not None:
        integers.remove(variable)
        steps = [
            {"rule": "telescoping", "variable": variable, "antidifference": fields["antidifference"], "limit": None}
        ]
    if algebraic is not None:
        algebraic = as_record(algebraic, ("name", "polynomial"), "algebraic") | {"near": None}
    added = {"algebraic": algebraic, "integers": sorted(integers), "domain": [], "steps": steps}
    return _from_version_2(fields | added) | {"nonzero": [*nonzero, *implicit.divisors]}


class _ImplicitParts:
    """What version 1 does not list. It collects them from any JSON value, and leaves the rest to the reader."""

    def __init__(self) -> None:
        #: By the kind of place, the names of the symbols there.
        self.symbols: defaultdict[_Place, set[str]] = defaultdict(set)
        #: Those in recurrences and bases.
        self.divisors: list[object] = []

    def collect(self, tree: object, place: _Place, depth: int = 0) -> None:
        require("nesting", depth, "the nesting of a formula", times=2)
        spend(STEP // 4)
        match tree:
            case ["symbol", name]:
                self.symbols[place].add(as_name(name))
            case ["term" | "power", definition, index]:
                if place != "formula":
                    reject_format(f"in version 1, no {place} holds a term")
                self.collect(definition, "definition", depth + 1)
                self.collect(index, "index", depth + 1)
            case ["^", base, int(exponent)] if exponent < 0:
                self.collect(base, "divisor" if place == "formula" else place, depth + 1)
                if place == "definition":
                    self.divisors.append(base)
            case list() | dict():
                for part in tree.values() if isinstance(tree, dict) else tree:
                    self.collect(part, place, depth + 1)
