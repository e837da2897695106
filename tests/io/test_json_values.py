import json
from unittest.mock import patch

import pytest
from hypothesis import given
from hypothesis import strategies as st

from spacy_dsdm import CorpusError
from spacy_dsdm.io import json_values as module
from spacy_dsdm.io.decoding import TextFile
from spacy_dsdm.io.json_values import json_values, read_json
from spacy_dsdm.io.lines import Piece

SCALARS = (
    st.none() | st.booleans() | st.integers() | st.floats(-1e30, 1e30) | st.text('a"\\,]é🦉\n')
)
VALUES = st.recursive(SCALARS, lambda inner: st.lists(inner, max_size=3), max_leaves=4)
OBJECTS = st.lists(st.dictionaries(st.text("ab{", max_size=2), VALUES, max_size=3), max_size=4)


def in_pieces(text, size):
    for number, line in enumerate(text.splitlines(keepends=True), 1):
        yield from (Piece(number, line[i : i + size]) for i in range(0, len(line), size))


@given(OBJECTS | st.lists(VALUES, max_size=4), st.sampled_from([None, 1]), st.integers(1, 9))
def test_an_array_gives_its_items_wherever_it_is_cut(values, indent, size):
    with patch.object(module, "PIECE_LENGTH", size):
        found = read_json("a", in_pieces(json.dumps(values, indent=indent), size))
        assert [value for _, value in found] == values


@given(OBJECTS, st.sampled_from([None, 0, 2]), st.sampled_from(["\n", ",\n", "\n\n"]))
def test_objects_one_after_another_have_their_lines(values, indent, between):
    values = [value | {"id": 1} for value in values]
    texts = [json.dumps(value, indent=indent) + between for value in values]
    lines = [1 + "".join(texts[:i]).count("\n") for i in range(len(texts))]
    assert list(json_values(TextFile("a", "".join(texts)))) == list(zip(lines, values, strict=True))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('[\n{"a": 1},\n{"a":\n oops}]', "line 4: not valid JSON: Expecting value at 'oops"),
        ('[\n{"a": 1},\n', "line 1: not valid JSON: the array is never closed"),
        ('{"a": 1}\n{"a": \n{"a": 2}', "line 2: not valid JSON"),
        ('{"a": ' + "[" * 100_000, "line 1: not valid JSON: it is nested too deeply"),
    ],
    ids=["syntax", "cut array", "cut line", "deep"],
)
def test_errors_name_the_line(text, message):
    with pytest.raises(CorpusError, match=f"a, {message}"):
        list(json_values(TextFile("a", text)))
