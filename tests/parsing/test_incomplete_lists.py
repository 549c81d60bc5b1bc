"""Labels are not read as terms, and a missing term is not passed over in silence."""

import pytest

from cfinite_algebra import InvalidInputError
from cfinite_algebra.parsing.lists import read_terms


@pytest.mark.parametrize(
    "text",
    [
        ",0,1,2,3,4,5,6,7\n0,1,2,3,4,5,6,7,8\n",
        "   0  1  2  3  4  5  6  7\n0  1  2  3  4  5  6  7  8\n",
        ",1,2,3,4,5,6,7,8\n5,1,2,3,4,5,6,7,8\n",
    ],
)
def test_a_frame_of_one_row(text):
    listed = read_terms(text)
    assert listed.terms == [1, 2, 3, 4, 5, 6, 7, 8]
    assert "names of the columns" in listed.notes[0]


def test_a_wrapped_list_is_no_frame():
    assert read_terms("0 1 2\n3 4 5 6\n").terms == list(range(7))


@pytest.mark.parametrize(
    "text",
    ["NA\n1\n2\n3", "a\nNaN\n1\n2\n3", "NA, 1, 2, 3", "nan 1 2 3 4", "1,2,3,#####", "1\t2\t####\t5", "1 2 3 ### ###"],
)
def test_a_cell_without_a_number_is_refused(text):
    with pytest.raises(InvalidInputError, match="cell without a number"):
        read_terms(text)


def test_hashes_below_a_column_get_a_note():
    listed = read_terms("1\n2\n4\n#####\n#####\n")
    assert listed.terms == [1, 2, 4]
    assert listed.notes == ["line 4, '#####', is passed over", "line 5, '#####', is passed over"]


@pytest.mark.parametrize(
    "text",
    ["n,a\n0,\n1,\n2,\n3,\n", ",0\n0,\n1,\n2,\n", "0;\n1;\n2;\n", ",n,a\n0,1,\n1,2,\n2,3,\n", "n\ta\n0\t\n1\t\n2\t\n"],
)
def test_an_empty_column_of_terms_is_refused(text):
    with pytest.raises(InvalidInputError, match="empty column"):
        read_terms(text)


def test_four_titles_are_each_quoted():
    assert read_terms("one\ntwo\nthree\nfour\n1, 2, 4").notes[-1] == "line 4, 'four', is passed over"
