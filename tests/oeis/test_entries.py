"""Reading entries from the three formats, whole and damaged."""

import json
import random
from dataclasses import replace

import pytest

from cfinite_algebra.oeis.entries import Damage, entries_in_file, entries_in_text
from cfinite_algebra.oeis.records import Entry

INTERNAL = """\
%I A999001 #7 Jan 01 2020 00:00:00
%S A999001 1,-2,4,
%T A999001 -8,16
%N A999001 A999002 with signs.
%C A999001 a(n) = 0 is only a comment.
%H A999001 <a href="/index/Rec#order_01">Index entries for linear recurrences</a>, signature (-2).
%F A999001 a(n) = (-2)^n.
%F A999001 G.f.: 1/(1+2*x). - _Zoé_
%K A999001 sign,easy
%O A999001 -1,2
"""
RESULT = {
    "number": 999001,
    "data": "1,-2,4,-8,16",
    "name": "A999002 with signs.",
    "comment": ['a "quoted" 7: comment'],
    "link": ['<a href="/index/Rec">Index entries for linear recurrences</a>, signature (-2).'],
    "formula": ["a(n) = (-2)^n.", "G.f.: 1/(1+2*x). - _Zoé_"],
    "keyword": "sign,easy",
    "offset": "-1,2",
}
SECTIONS = """
COMMENTS\t
A999003 is another entry.
LINKS
Index entries for linear recurrences with constant coefficients, signature (-2).
FORMULA\ta(n) = (-2)^n.

  G.f.: 1/(1+2*x). - _Zoé_
EXAMPLE
a(2) = 4.
CROSSREFS
A999004 is a third.
KEYWORD
sign,easy
"""
MENU = "(list; graph; refs; listen; history; text; internal format)"
FORMATS = {
    "internal": INTERNAL,
    "page of the internal format": "A999001\n" + INTERNAL.replace(" A999001", ""),
    "object": json.dumps(RESULT, indent=1) + "\n",
    "list": json.dumps([RESULT]) + "\n",
    "fenced": f"```json\n{json.dumps(RESULT | {'number': 999001.0})}\n```",
    "results": json.dumps({"count": 1, "results": [RESULT]}, indent="\t", ensure_ascii=False) + "\n",
    "page": f"A999001\nA999002 with signs.\n(Formerly M0001)\n12\n1, -2, 4, -8, 16\n{MENU}\nOFFSET\n-1,2{SECTIONS}",
    "search": f"A999001\t\tA999002 with signs.\t\t+30\n3\n1, −2, 4, -8, 16 {MENU}\nOFFSET\t-1,2{SECTIONS}",
    "draft": f"A999001\nNAME\nA999002 with signs.\nDATA\n1, -2, 4,\n-8, 16\nOFFSET\n-1,2{SECTIONS}",
}


@pytest.mark.parametrize("text", FORMATS.values(), ids=FORMATS)
def test_each_format_gives_the_same_entry(text):
    (entry,) = entries_in_text(text)
    assert replace(entry, lines=()) == Entry("A999001", -1, (1, -2, 4, -8, 16), ((-2,),), (), {"sign", "easy"})
    expected = [(RESULT["name"], True), *((formula, False) for formula in RESULT["formula"])]
    assert [(line.text, line.is_name) for line in entry.lines] == expected
    assert all(line.text[:12] in text.split("\n")[line.number - 1] for line in entry.lines)


@pytest.mark.parametrize("name", ["internal", "object", "list", "page", "search"])
def test_several_entries_in_one_text(name):
    first, second = entries_in_text(FORMATS[name] + FORMATS[name].replace("999001", "999009"))
    assert (first.id, second.id, second.terms) == ("A999001", "A999009", first.terms)
    assert [line.number - FORMATS[name].count("\n") for line in second.lines] == [line.number for line in first.lines]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
@pytest.mark.parametrize("ending", ["\r\n", "\r"])
def test_encodings_and_line_endings(tmp_path, encoding, ending):
    for name in ("internal", "results", "page"):
        (tmp_path / name).write_bytes(FORMATS[name].replace("\n", ending).encode(encoding))
        assert entries_in_file(tmp_path / name) == entries_in_text(FORMATS[name])


def test_old_entries_list_their_signs_apart():
    (entry,) = entries_in_text("%S A999001 1,2,\n%T A999001 4\n%V A999001 1,-2,\n%W A999001 4\n%O A999001 0")
    assert entry.terms == (1, -2, 4)


def test_a_wrapped_formula_is_read_whole():
    (entry,) = entries_in_text(INTERNAL.replace("(-2)^n.", "(-2)^n\n   + 1."))
    assert entry.lines[1].text == "a(n) = (-2)^n + 1."


def test_an_entry_without_a_number_takes_that_of_its_file(tmp_path):
    (tmp_path / "A999007.txt").write_text("%S 1,2\n%O 0")
    assert entries_in_file(tmp_path / "A999007.txt")[0].id == "A999007"


@pytest.mark.parametrize(
    ("written", "signatures"),
    [
        ("(1, 1) or (2,0,-1).", ((1, 1), (2, 0, -1))),
        ("(0,0,...,0,1).", ()),
        ("{3,−1}", ((3, -1),)),
        ("(1,,1)", ()),
        ("(1), (2); see Eq. (7)", ((1,), (2,))),
    ],
)
def test_signatures(written, signatures):
    assert entries_in_text(INTERNAL.replace("(-2).", written))[0].signatures == signatures


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (" \n", "it is empty"),
        ("version https://git-lfs.github.com/spec/v1\noid sha256:0\nsize 9", "Git LFS pointer"),
        ("<!DOCTYPE html>", "it is HTML"),
        ("0 1\n1 1", "not in the OEIS's internal format"),
        (INTERNAL[:200], "no offset"),
        (INTERNAL.replace("-1,2", "one"), "offset 'one'"),
        (INTERNAL.replace("-8", "-8x"), "'-8x' is not an integer"),
        (INTERNAL.replace("%T", "%U"), "a term is missing"),
        (INTERNAL.replace("%S", "%C"), "lists no terms"),
        (FORMATS["object"][:-4], "is not valid JSON: it is cut short"),
        ('{"results": null}', "holds no entry"),
        ("[1, 2]", "neither an entry nor a list"),
        ("[" * 100_000, "JSON"),
    ],
    ids=lambda value: value[:20],
)
def test_damage_is_named(text, cause):
    (damage,) = entries_in_text(text)
    assert cause in damage.cause


def test_a_damaged_entry_spares_its_neighbours():
    found = entries_in_text(INTERNAL + "%I A999002\n%S A999002 1,x\n" + INTERNAL)
    assert [type(entry) for entry in found] == [Entry, Damage, Entry]


def test_fuzzed_files_give_entries_or_damage(tmp_path):
    rng = random.Random(1)
    pieces = [*(text.encode() for text in FORMATS.values()), b'"\\\0\xff\xfe{}[],:\r\n%S %O null 1e999 OFFSET\n']
    kinds = set()
    for _ in range(1500):
        data = bytearray(rng.choice(pieces))
        for _ in range(rng.randint(1, 4)):
            place, donor = rng.randrange(len(data) + 1), rng.choice([pieces[-1], rng.choice(pieces)])
            start = rng.randrange(len(donor))
            data[place : place + rng.choice([0, 1, 5, 200])] = donor[start : start + rng.choice([0, 1, 4, 60])]
        (tmp_path / "entry").write_bytes(data)
        for entry in entries_in_file(tmp_path / "entry"):
            kinds.add(type(entry))
            assert entry.cause if isinstance(entry, Damage) else entry.terms and all(row.text for row in entry.lines)
    assert kinds == {Entry, Damage}
