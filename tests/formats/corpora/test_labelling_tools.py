"""Prodigy, Doccano, Label Studio and Hugging Face."""

import json
import warnings

import pytest
from helpers import bracket
from hypothesis import given
from hypothesis import strategies as st

from spacy_dsdm import CorpusError, CorpusWarning, read_corpus

pytestmark = pytest.mark.filterwarnings("error::spacy_dsdm.CorpusWarning")

TEXT = "Mira left Port Ellen."
SPANS = [(0, 4, "PER"), (10, 20, "LOC")]
EXPECTED = "[PER Mira] left [LOC Port Ellen] ."
TOKENS = ["Mira", "left", "Port", "Ellen", "."]
NAMES = ["O", "B-PER", "I-PER", "B-LOC", "I-LOC"]
TAGS = ["B-PER", "O", "B-LOC", "I-LOC", "O"]
NUMBERED = {"tokens": TOKENS, "ner_tags": [1, 0, 3, 4, 0]}


def lines(*records):
    return "\n".join(map(json.dumps, records))


def regions(text, spans):
    return [{"start": a, "end": b, "text": text[a:b], "labels": [x]} for a, b, x in spans]


def annotation(text, spans, **more):
    return {"result": [{"type": "labels", "value": r} for r in regions(text, spans)], **more}


def prodigy(text, spans, **more):
    spans = [{"start": a, "end": b, "label": x} for a, b, x in spans]
    return {"text": text, "spans": spans, "answer": "accept", **more}


EXPORTS = {
    "prodigy": prodigy,
    "doccano": lambda text, spans: {"id": 1, "text": text, "label": spans, "Comments": []},
    "doccano 1.3": lambda text, spans: {"id": 1, "data": text, "label": spans},
    "doccano with relations": lambda text, spans: {
        "text": text,
        "entities": [{"start_offset": a, "end_offset": b, "label": x} for a, b, x in spans],
        "relations": [],
    },
    "label studio": lambda text, spans: {
        "data": {"source": "A log that is longer than the text", "body": text},
        "annotations": [annotation(text, spans)],
        "predictions": [annotation(text, [(0, 1, "GUESS")])],
    },
    "label studio in storage": lambda text, spans: annotation(
        text, spans, task={"data": {"text": text}}
    ),
    "label studio minimal": lambda text, spans: {
        "text": text,
        "ner": regions(text, spans),
        "annotation_id": 3,
        "created_at": "2020-01-01T00:00:00.000000Z",
    },
}


@pytest.mark.parametrize("tool", EXPORTS)
def test_exports_as_lines_and_as_an_array(read, tool):
    records = [EXPORTS[tool](TEXT, SPANS), EXPORTS[tool]("Nobody came.", [])]
    for content in (lines(*records), json.dumps(records), json.dumps(records, indent=2)):
        assert list(map(bracket, read(content))) == [EXPECTED, "Nobody came ."]


PIECES = st.sampled_from(["Owl", "é", "🦉", "中", ".", "-", " ", "  ", "\n", "\r\n"])
TEXTS = st.lists(PIECES, max_size=5).map("".join)


@given(TEXTS, TEXTS, TEXTS, st.sampled_from(["label studio", "label studio minimal"]))
def test_any_text_and_span_are_kept(read, before, inside, after, tool):
    text, span = f"{before}a{inside}b{after}", f"a{inside}b"
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        (doc,) = read(lines(EXPORTS[tool](text, [(len(before), len(before + span), "X")])))
    assert doc.text == text
    assert [(s.text, s.start_char) for s in doc.spans["chunks"]] == [(span, len(before))]


def test_a_text_is_a_doc_of_sentences_that_cut_no_span(read):
    (doc,) = read(lines(prodigy("See Help! Now today.\nIt rained.", [(4, 14, "FILM")])))
    assert [sentence.text for sentence in doc.sents] == ["See Help! Now today.\n", "It rained."]
    assert doc.spans["chunks"][0].text == "Help! Now"


@pytest.mark.parametrize(("before", "counted"), [("🦉🦉 ", 5), ("Hi\r\n", 3), ("Zoe\u0308 ", 4)])
def test_offsets_as_a_browser_counts_them(read, before, counted):
    spans = [(a + counted, b + counted, label) for a, b, label in SPANS]
    (doc,) = read(lines({"text": before + TEXT, "label": spans}))
    assert [span.text for span in doc.spans["chunks"]] == ["Mira", "Port Ellen"]


@pytest.mark.parametrize(
    ("spans", "remark", "expected"),
    [
        ([(15, 20, "PER"), *SPANS], "overlaps a longer", EXPECTED),
        ([(10, 18, "LOC")], "split a word", "Mira left [LOC Port Ell] en ."),
        ([(4, 5, "X"), *SPANS], "a span of white space", EXPECTED),
    ],
)
def test_careless_spans_are_mended_with_a_warning(read, spans, remark, expected):
    with pytest.warns(CorpusWarning, match=f"line 1: .*{remark}"):
        assert bracket(read(lines(prodigy(TEXT, spans)))[0]) == expected


def test_values_as_a_spreadsheet_leaves_them(read):
    record = prodigy(TEXT, [(0.0, 4.0, " PER "), ("10", "20", "LOC")], answer="Accept")
    assert bracket(read(lines(record))[0]) == EXPECTED


def test_prodigy_keeps_its_tokens_and_only_what_was_accepted(read):
    tokens = [{"text": word} for word in ("Mira", "left", "Port Ellen", ".")]
    others = [prodigy("No.", [], answer=answer) for answer in ("reject", "ignore")]
    with pytest.warns(CorpusWarning, match=r"line 2: .* rejected or ignored \(2 in all"):
        (doc,) = read(lines(prodigy(TEXT, SPANS, tokens=tokens), *others))
    assert (len(doc), bracket(doc)) == (4, EXPECTED)


def test_label_studio_takes_one_annotation_of_each_task(read):
    right, wrong = annotation(TEXT, SPANS), annotation(TEXT, [(5, 9, "X")])
    skipped = {"result": [], "was_cancelled": True}
    choices = [[wrong, right, skipped], [right | {"ground_truth": True}, wrong], [skipped], []]
    with pytest.warns(CorpusWarning, match=r"skipped or has no annotation \(2 in all"):
        docs = read(json.dumps([{"data": {"text": TEXT}, "annotations": a} for a in choices]))
    assert list(map(bracket, docs)) == [EXPECTED] * 2


def test_label_studios_columns(read):
    (doc,) = read("-DOCSTART- -X- O\nMira -X- _ B-Ship Owner\nleft -X- _ O\n")
    assert bracket(doc) == "[Ship Owner Mira] left"
    assert not doc.has_annotation("TAG")


@pytest.mark.parametrize("key", ["tags", "ner_tags", "labels"])
def test_rows_of_tokens(read, key):
    (doc,) = read(lines({"tokens": [], key: []}, {"id": "0", "tokens": TOKENS, key: TAGS}))
    assert bracket(doc) == EXPECTED


def test_rows_with_several_layers(read):
    row = {"tokens": ["Mira", "left"], "pos_tags": ["NNP", "VBD"], "ner_tags": ["B-PER", "O"]}
    (doc,) = read(lines(row | {"chunk_tags": ["B-NP", "B-VP"]}))
    assert (bracket(doc), doc.ents[0].label_, doc[1].tag_) == ("[NP Mira] [VP left]", "PER", "VBD")
    (doc,) = read(lines({"tokens": row["tokens"], "tags": row["pos_tags"]}))
    assert (doc[1].tag_, "chunks" in doc.spans) == ("VBD", False)
    with pytest.warns(CorpusWarning, match="left out pos_tags"):
        assert bracket(read(lines(row | {"pos_tags": [22, 38]}))[0]) == "[PER Mira] left"


FEATURE = {"feature": {"names": NAMES, "_type": "ClassLabel"}, "_type": "Sequence"}


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("dataset_info.json", {"features": {"ner_tags": FEATURE}}),
        ("dataset_infos.json", {"en": {"features": {"ner_tags": [{"names": NAMES}]}}}),
        ("labels.json", NAMES),
        ("labels.json", dict(enumerate(NAMES))),
        ("label.json", {name: i for i, name in enumerate(NAMES)}),
    ],
)
def test_numbered_tags_take_their_names_from_beside_the_file(tmp_path, vocab, name, content):
    (tmp_path / name).write_text(json.dumps(content))
    (tmp_path / "rows.jsonl").write_text(lines(NUMBERED))
    for path in (tmp_path, tmp_path / "rows.jsonl"):
        assert list(map(bracket, read_corpus(path, vocab))) == [EXPECTED]
    (tmp_path / "rows.jsonl").write_text(lines(NUMBERED | {"ner_tags": [-100, 0, 0, 0, 0]}))
    with pytest.raises(CorpusError, match="line 1: the tag -100 is not among the 5"):
        read_corpus(tmp_path, vocab)


def test_a_page_of_the_dataset_viewer_names_its_own_tags(read):
    page = {"features": [{"name": "ner_tags", "type": FEATURE}], "rows": [{"row": NUMBERED}]}
    assert bracket(read(json.dumps(page))[0]) == EXPECTED


@pytest.mark.parametrize(
    ("record", "message"),
    [
        (NUMBERED, "line 1: ner_tags holds numbers.*dataset_info.json"),
        ({"tokens": TOKENS, "tags": TAGS[1:]}, "line 1: expected a list of 5 tags"),
        (prodigy(TEXT, [(10, 99, "LOC")]), "line 1: the characters 10 to 99 are not in the text"),
        (prodigy(TEXT, [(0.5, 4, "PER")]), "line 1: 0.5 to 4 are not a span's offsets"),
        (prodigy(TEXT, [(0, 4, None)]), "line 1: the span from 0 to 4 has no label"),
        (prodigy(TEXT, SPANS, answer="yes"), "line 1: the answer 'yes' is not accept"),
        (prodigy(TEXT, SPANS, _view_id="ner"), "line 1: Prodigy's answers to single suggestions"),
        (
            {"data": {"text": "/data/upload/1/a.txt"}, "annotations": [annotation(TEXT, SPANS)]},
            "line 1: the characters 0 to 4 are not 'Mira'",
        ),
        ({"text": TEXT, "label": ["travel"]}, "seems to be JSON with no labelled spans"),
        ({"text": TEXT, "label": "travel"}, "Its keys are: text, label"),
    ],
)
def test_what_cannot_be_read_rightly_is_refused(read, record, message):
    with pytest.raises(CorpusError, match=message):
        read(lines(record))


ODD = st.sampled_from(
    [None, True, -1, 2, 10**30, 1.5, "", "x", "\ud800", [], {}, [[]], [{}], ["x"]]
)
RECORDS = [
    *(export(TEXT, [list(span) for span in SPANS]) for export in EXPORTS.values()),
    {"tokens": TOKENS, "tags": TAGS},
    {"features": [{"name": "ner_tags", "type": FEATURE}], "rows": [{"row": NUMBERED}]},
]


@pytest.mark.parametrize("record", RECORDS)
@given(st.data())
def test_any_value_is_read_or_clearly_refused(read, record, data):
    node = damaged = json.loads(json.dumps(record))
    while True:
        key = data.draw(st.sampled_from(list(node) if isinstance(node, dict) else range(len(node))))
        if not (isinstance(node[key], dict | list) and node[key] and data.draw(st.integers(0, 3))):
            break
        node = node[key]
    node[key] = data.draw(ODD)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        try:
            docs = read(lines(record, damaged))
            assert all(span.text for doc in docs for span in doc.spans["chunks"])
        except CorpusError as error:
            assert "corpus.txt" in str(error)
