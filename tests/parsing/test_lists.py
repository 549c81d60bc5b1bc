"""Lists of terms as programs print them: each is read rightly, with a note on what is passed over, or refused."""

import json
import random
from fractions import Fraction

import pytest
import sympy as sp

from cfinite_algebra import CFiniteError, InvalidInputError
from cfinite_algebra.parsing.lists import read_terms

PELL = [2, 5, 12, 29, 70, 169]
ROW = "2, 5, 12, 29, 70, 169"


def each(form, between="\n", start=0):
    return between.join(form.format(n=n, a=a, row=n - start) for n, a in enumerate(PELL, start))


LISTS = [
    str(PELL),
    str(tuple(PELL)),
    json.dumps(PELL, indent=2),
    json.dumps(list(map(str, PELL))),
    json.dumps({"terms": PELL}),
    "a = [2, 5,\n12, 29, 70, 169]",
    "a = [\n  2, 5, 12,  # the first\n  29, 70, 169,\n]",
    "a =\n2 5 12 29 70 169",
    "Pell numbers: 2, 5,\n12, 29, 70, 169, ...",
    f"[{ROW}, ...]",
    f">>> a = [{ROW}]",
    f">>> pell(6)\n[{ROW}]\n>>> ",
    f"In [3]: a\nOut[3]: array([{ROW}], dtype=object)",
    "array([  2,   5,  12,\n        29,  70, 169],\n      dtype=int32)",
    f"a = np.array([{ROW}])",
    "[  2   5  12  29\n  70 169]",
    "[  2.   5.  12.  29.  70. 169.]",
    "[2.00e+00 5.00e+00 1.20e+01 2.90e+01 7.00e+01 1.69e+02]",
    f"[{each('np.int64({a})', ', ')}]",
    f"[{each('[{a}]')}]",
    each("{a:.18e}"),
    "[1]   2   5  12  29\n[5]  70 169",
    "> a\n [1]   2   5  12  29  70 169",
    "## [1]   2   5  12  29  70 169",
    '[1] "2" "5" "12" "29" "70" "169"',
    each("[1] {a}"),
    "     [,1]\n" + each("[{n},] {a}", start=1),
    f"a <- c({ROW})",
    f"c({each('{a}L', ', ')})",
    f"? vector(6, n, a(n))\n%1 = [{ROW}]",
    f"%12 = [{ROW}]~",
    "[2; 5; 12; 29; 70; 169]",
    f"In[1]:= Table[a[n], {{n, 0, 5}}]\n\nOut[1]= {{{ROW}}}",
    "{2, 5, 12, \\\n29, 70, 1\\\n69}",
    f"List[{ROW}]",
    f"> seq(a(n), n=0..5);\n      {ROW}",
    f"L := [{ROW}];",
    f"Vector[row](6, [{ROW}])",
    f"sage: v\n({ROW})",
    f"Matrix([[{ROW}]])",
    "6-element Vector{Int64}:\n" + each(" {a}"),
    "a(n)\t2\t5\t12\t29\t70\t169",
    f"```text\n{ROW}\n```",
    "sep=;\nterm\n" + each("{a}"),
    "offset: 1\n" + each('"{a}"'),
    "#####\n" + each("{a}") + "\n#####",
]


@pytest.mark.parametrize("text", LISTS)
def test_a_list(text):
    assert read_terms(text)[:2] == (PELL, None)


TABLES = [
    str(list(enumerate(PELL, 1))),
    str(dict(enumerate(PELL, 1))),
    "{2: 5, 1: 2, 6: 169, 3: 12, 4: 29, 5: 70}",
    json.dumps(dict(enumerate(PELL, 1)), indent=1),
    json.dumps([{"n": n, "a": a} for n, a in enumerate(PELL, 1)]),
    f"[[1, 2, 3, 4, 5, 6], [{ROW}]]",
    each("({n}, {a})", start=1),
    each("[{n} {a}]", "\n\n", 1),
    f"[{each('{n} {a}', start=1)}]",
    f"[{each('{n}, {a}', '; ', 1)}]",
    "{" + each("{{{n}, {a}}}", ", ", 1) + "}",
    f"<|{each('{n} -> {a}', ', ', 1)}|>",
    f"table([{each('({n}) = {a}', ', ', 1)}])",
    each("a({n}) = {a}", start=1),
    each("a[{n}] := {a};", start=1),
    each("a_{n}={a}", ", ", 1),
    each("{n}: {a}", start=1),
    each("{n}    {a}", start=1) + "\nName: pell, dtype: int64",
    "     0\n" + each("{n}   {a}", start=1),
    ",0\n" + each("{n},{a}", start=1),
    "   n    a\n" + each("{row}  {n}  {a}", start=1) + "\n\n[6 rows x 2 columns]",
    ",n,a\n" + each("{row},{n},{a}", start=1),
    "   0    1\n" + each("{row}  {n}  {a}", start=1),
    '"","x"\n' + each('"{n}",{a}', start=1),
    "n;1;2;3;4;5;6\na(n);2;5;12;29;70;169",
    "| n | a |\n|---|---|\n" + each("| {n} | {a} |", start=1),
]


@pytest.mark.parametrize("text", TABLES)
def test_terms_with_their_indices(text):
    assert read_terms(text)[:2] == (PELL, 1)


def test_fractions_and_floats():
    tenths = [Fraction(-1, 10) ** k for k in range(5)]
    for text in (str(tenths), "\n".join(f"{float(term):.18e}" for term in tenths), "1, -1//10, 1.*^-2, -.001, 1e-4"):
        assert read_terms(text).terms == list(map(sp.Rational, tenths))


@pytest.mark.parametrize(
    ("text", "terms", "note"),
    [
        ("1\n(2)\n4\n(8)", [1, -2, 4, -8], "line 2: '(2)' is read as -2"),
        ("(1)\t2\t(4)", [-1, 2, -4], "parentheses"),
        ("first 1, 2\n3, 4, 5", [3, 4, 5], "line 1, 'first 1, 2', is passed over"),
        ("a[3:6] = [3, 4, 5]", [3, 4, 5], "the label 'a[3:6] ='"),
        ("1,5\n2,5\n3,5", [5, 5, 5], "decimal comma"),
        ("512\n1.024", [512, sp.Rational(128, 125)], "thousands"),
        ("1\n2\n\n8", [1, 2, 8], "line 3 has no term"),
        ("[(0, 2), (1, 5)]", [2, 5], "each pair"),
        ('{"terms": [3, 4]}', [3, 4], 'names such as "terms"'),
        ("[1] 3 4", [3, 4], "R's positions"),
        ("3 4 5\n6 7", [3, 4, 5, 6, 7], "one list"),
    ],
)
def test_a_note_says_which_reading_was_taken(text, terms, note):
    listed = read_terms(text)
    assert listed.terms == terms
    assert note in " ".join(listed.notes)


@pytest.mark.parametrize("text", [ROW, str(PELL), each("{a}"), "# A b-file\n" + each("{n} {a}")])
def test_a_plain_list_needs_no_note(text):
    assert read_terms(text).notes == []


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("array([0, 1, 2, ..., 997, 998, 999], shape=(1000,))", "line 1: '...' stands for terms"),
        ("1, 2, 3, ...\n8, 9", "line 1: '...' stands for terms"),
        ("1\n2\n...\n8", "line 3: '...' stands for terms"),
        ("..., 3, 4, 5", "stands for terms"),
        ("0  1\n1  2\n   ..\n98  5\nLength: 99, dtype: int64", "line 3: '..' stands for terms"),
        ("{1, 2, <<96>>, 99}", "stands for terms"),
        ("[1, 2, 3,\n4, 5", "line 1.*never closed"),
        ("[1, 2, 3)", "line 1"),
        ("[1, 2, 3]\n[4, 5, 6, 7]", "line 2.*neither one list"),
        ("a = [1, 2, 3]\nb = [4, 5, 6]", "line 2"),
        ("[[1, 2], [4, 8], [16, 32]]", "expected the index 2"),
        ("[1, [2, 3], 4]", "neither one list"),
        ("[" * 5000, "neither one list"),
        ("[1 100, 2 200]", "a comma is missing"),
        ("[1, 2, nan]", "'nan' is not a number"),
        ("[1, sqrt(2), 2]", "'sqrt' is neither"),
        ("set([1, 2, 4])", "'set' is neither"),
        ("c(1:3, 2:4)", "':' is not a number"),
        ("[1] 1 2 3\n[7] 7 8", "line 2: expected R's position 4"),
        ("[1] 1 2 3\n[1] 7 8", "line 2: expected R's position 4"),
        ("1,5;2,5;3,5", "decimal commas"),
        ("1,5 2,5 3,5", "decimal commas"),
        ('"1,5","2,5","3,5"', "decimal commas"),
        ("0 2, 1 5, 2 12", "pairs"),
        ("1\n2\n#NUM!\n8", "line 3.*without a number"),
        ("#N/A\n2\n4", "line 1.*without a number"),
        ("512 1 024 2 048", "thousands"),
        ("512, 1'331", "thousands"),
        ("1\n2\n#####\n8", "line 3.*without a number"),
        ('1\n2\n""\n8', "line 3.*without a number"),
        ("1\t2\t\t8\t16", "missing"),
        (f"1\n{3.0**36:.18e}", "line 2.*rounded"),
        ("[1] 1.000000e+00 1.433489e+07", "rounded"),
        ("a(0) = 1\nb(1) = 2", "line 2.*same sequence"),
        ("a(0) = 1\na(2) = 2", "line 2: expected the index 1"),
        (">>> a\n1, 2, 3\n>>> b\n4, 5", "line 3.*second output"),
        ("only words", "no terms to read: line 1"),
    ],
    ids=lambda value: value[:30],
)
def test_a_refusal_names_its_cause(text, cause):
    with pytest.raises(InvalidInputError, match=cause):
        read_terms(text)


def test_damaged_lists_give_terms_or_a_refusal():
    chance = random.Random(21)
    read = 0
    for text in chance.choices(LISTS + TABLES, k=3000):
        start = chance.randrange(len(text))
        end = start + chance.choice([0, 1, 3, 1000])
        try:
            listed = read_terms(text[:start] + chance.choice([*"[](){},;:=\"'#\\\n -", "...", ""]) + text[end:])
        except CFiniteError:
            continue
        assert listed.terms
        read += 1
    assert read > 100


@pytest.mark.parametrize(("terms", "status"), [(ROW, 0), ("1, 2, 6, 24, 120", 2)])
def test_the_command_prints_the_notes(cfinite, tmp_path, terms, status):
    (tmp_path / "terms.txt").write_text(f"A title\n{terms}")
    found, _, notes = cfinite("guess --file", tmp_path / "terms.txt")
    assert found == status
    assert "note: line 1, 'A title', is passed over" in notes
