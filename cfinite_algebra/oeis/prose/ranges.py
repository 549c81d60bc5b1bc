"""Ranges and parities in words, as the conditions of a ``Passage``."""

from __future__ import annotations

import re

_LETTERS = r"(?P<v>[a-z](?:(?:, ?| and )[a-z]){0,5})"
_INTEGERS = r"(?: integers?| numbers?| values of| indices)?"
_QUANTIFIER = re.compile(r"(?:(?:all|any|every|each|fixed|an?(?= [a-z]{3})) )?(?:integers? (?=[a-z]\b))?")

#: Phrases about the variables ``v``, and the conditions on each of them.
_PHRASES = tuple(
    (re.compile(words), conditions)
    for words, conditions in (
        (rf"(?P<p>odd|even){_INTEGERS} {_LETTERS}", "{v} {p}"),
        (rf"{_LETTERS} (?:is |are )?(?:an )?(?P<p>odd|even){_INTEGERS}", "{v} {p}"),
        (rf"(?P<p>odd|even){_INTEGERS} (?P<v>[a-z]) ?(?P<b>>=? ?\d+)", "{v} {p};{v} {b}"),
        (r"(?P<v>[a-z]) (?P<p>odd|even) ?(?P<b>>=? ?\d+)", "{v} {p};{v} {b}"),
        (r"(?P<v>[a-z]) ?(?P<b>>=? ?\d+) (?:is )?(?P<p>odd|even)", "{v} {p};{v} {b}"),
        (rf"positive{_INTEGERS} {_LETTERS}", "{v} >= 1"),
        (rf"{_LETTERS} (?:is |are )?(?:an?y? )?positive{_INTEGERS}", "{v} >= 1"),
        (rf"non-?negative{_INTEGERS} {_LETTERS}", "{v} >= 0"),
        (rf"{_LETTERS} (?:is |are )?(?:an?y? )?non-?negative{_INTEGERS}", "{v} >= 0"),
        (rf"{_LETTERS} in Z", "{v} in Z"),
        (rf"{_LETTERS} ?(?P<b>>=? ?-?\d+)", "{v} {b}"),
        (r"(?P<v>[a-z]) ?==? ?(?P<r>\d+) ?\(?mod (?P<m>\d+)\)?", "{v} mod {m} = {r}"),
        (r"\(?(?P<v>[a-z]) mod (?P<m>\d+)\)? ?==? ?(?P<r>\d+)", "{v} mod {m} = {r}"),
        (r"(?P<v>[a-z]) (?:is )?(?:divisible by|a multiple of) (?P<m>\d+)", "{v} mod {m} = 0"),
        (r"(?P<v>[a-z]) (?:is )?not (?:divisible by|a multiple of) (?P<m>\d+)", "{v} mod {m} != 0"),
        (r"[Mm]od\((?P<v>[a-z]), ?(?P<m>\d+)\) ?==? ?(?P<r>\d+)", "{v} mod {m} = {r}"),
        (r"(?i:gcd)\((?P<v>[a-z]), ?(?P<m>[2357])\) ?==? ?1", "{v} mod {m} != 0"),
        (r"(?i:gcd)\((?P<v>[a-z]), ?(?P<m>\d+)\) ?==? ?(?P=m)", "{v} mod {m} = 0"),
        (r"(?P<v>[a-z]) (?:is )?(?:greater|larger|bigger|more) than (?P<a>-?\d+)", "{v} > {a}"),
        (r"(?P<v>[a-z]) (?:is )?(?:less|smaller) than (?P<a>-?\d+)", "{v} < {a}"),
        (r"(?P<v>[a-z]) (?:is )?at least (?P<a>-?\d+)", "{v} >= {a}"),
        (r"(?P<v>[a-z]) (?:is )?at most (?P<a>-?\d+)", "{v} <= {a}"),
        (r"(?P<m>\d+)(?: divides | ?\| ?)(?P<v>[a-z])", "{v} mod {m} = 0"),
        (r"(?P<v>[a-z]) ?= ?(?P<a>-?\d+) ?\.\. ?(?P<b>-?\d+|[a-z](?:[-+]\d+)?)", "{a} <= {v} <= {b}"),
        (r"(?P<v>n) ?= ?(?P<a>-?\d+)", "{a} <= {v} <= {a}"),
    )
)
_LISTED = re.compile(r"([a-z]) ?= ?(\d{1,6}(?:(?:, ?| and )\d{1,6}){1,40})(,? ?\.\.\.)?")
_ANY = re.compile(rf"{_LETTERS}(?: (?:is|are) (?:any |an |arbitrary )?integers?)?")
_RESIDUES = re.compile(r"([a-z]) ?==? ?(\d\d?(?:, ?\d\d?){1,11}) ?\(?mod (\d\d?)\)?")
_COUNTS = {"term": 1} | {
    f"{word} terms": count
    for count, name in enumerate(("two", "three", "four", "five", "six", "seven", "eight", "nine"), 2)
    for word in (name, count)
}
_COMPARISON = re.compile(r" ?([<>]=?|!=) ?")
_OPPOSITES = {">": "<=", ">=": "<", "<": ">=", "<=": ">"}


def conditions_in(text: str) -> tuple[str, ...] | None:
    """The conditions that a clause states, none for "all k"; or None if it is not a range."""
    if len(text) > 100:
        return None
    if re.fullmatch(r"(?:all|any|every|each) (?:values? of )?n", text):
        return ("n >= offset + 0",)
    if text.startswith("n beyond ") and (count := _COUNTS.get(text.removeprefix("n beyond "))):
        return (f"n >= offset + {count}",)
    text = re.sub(r"^all integers ([a-z](?:(?:, ?| and )[a-z]){0,5})$", r"\1 in Z", text)
    text = _QUANTIFIER.sub("", text.replace("<>", "!="), count=1)
    if _ANY.fullmatch(text):
        return ()
    for words, templates in _PHRASES:
        if match := words.fullmatch(text):
            return _fill_templates(templates, match.groupdict())
    if (match := _RESIDUES.fullmatch(text)) and (modulus := int(match[3])):
        taken = {int(residue) % modulus for residue in match[2].split(",")}
        return tuple(f"{match[1]} mod {modulus} != {residue}" for residue in range(modulus) if residue not in taken)
    if match := _LISTED.fullmatch(text):
        return _run(match[1], [int(value) for value in re.findall(r"\d+", match[2])], is_endless=bool(match[3]))
    is_linear = re.fullmatch(r"[-+*/a-z\d <>=!]+", text) and not re.search(r"[a-z]{2}|(?<![<>!])=", text)
    if is_linear and _COMPARISON.search(text) and variables(text):
        return (_add_spaces(text),)
    return None


def _add_spaces(text: str) -> str:
    return _COMPARISON.sub(r" \1 ", text)


def _fill_templates(templates: str, fields: dict[str, str]) -> tuple[str, ...]:
    letters = re.findall(r"\b[a-z]\b", fields["v"])
    return tuple(_add_spaces(text.format_map(fields | {"v": v})) for v in letters for text in templates.split(";"))


def _run(variable: str, values: list[int], is_endless: bool) -> tuple[str, ...] | None:
    first, step = values[0], values[1] - values[0]
    if step < 1 or values != [first + step * count for count in range(len(values))]:
        return None
    bound = f"{variable} >= {first}" if is_endless else f"{first} <= {variable} <= {values[-1]}"
    return (bound,) if step == 1 else (bound, f"{variable} mod {step} = {first % step}")


def variables(text: str) -> frozenset[str]:
    """The small letters that may be variables; "n" and "k" for "2n + a(kn)"."""
    runs = re.findall(r"(?<![A-Za-z])[a-z]{1,2}(?![A-Za-z])(?:\()?", text)
    return frozenset("".join(run.rstrip("(") for run in runs if run not in ("a(", "in")))


def topic(condition: str) -> tuple[str, frozenset[str]]:
    """What a condition is about. Two with one topic are taken for rivals, as "n odd" and "n even" are."""
    return "residue" if re.search("odd|even|mod", condition) else "size", variables(condition)


def is_lower_bound(condition: str) -> bool:
    return re.fullmatch(r"[a-z] >=? (?:-|offset \+ )?\d+", condition) is not None


def is_finite(condition: str) -> bool:
    """Whether a condition leaves only a few first indices."""
    return re.fullmatch(r"(?:-?\d+ <=? )?[a-z] <=? -?\d+", condition) is not None


def complement(conditions: list[str]) -> list[str] | None:
    """Conditions of which one holds exactly if none of these does; None if they are not of one simple kind."""
    if len(conditions) == 1 and (match := re.fullmatch(r"([a-z]) ([<>]=?) (-?\d+)", conditions[0])):
        return [f"{match[1]} {_OPPOSITES[match[2]]} {match[3]}"]
    if len(conditions) == 1 and (match := re.fullmatch(r"([a-z]) (odd|even)", conditions[0])):
        return [f"{match[1]} {'even' if match[2] == 'odd' else 'odd'}"]
    if len(conditions) == 1 and re.fullmatch(r"[a-z] mod \d+ != \d+", conditions[0]):
        return [conditions[0].replace("!=", "=")]
    classes = [re.fullmatch(r"([a-z] mod (\d\d?)) = (\d\d?)", condition) for condition in conditions]
    known = [match for match in classes if match]
    if not known or len(known) < len(classes) or len({match[1] for match in known}) > 1 or int(known[0][2]) < 2:
        return None
    modulus = int(known[0][2])
    taken = {int(match[3]) % modulus for match in known}
    return [f"{known[0][1]} = {residue}" for residue in range(modulus) if residue not in taken] or None
