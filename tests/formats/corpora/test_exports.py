"""Exports and releases that are easily misread."""

import json

import pytest
from documents import zipped

from spacy_dsdm import CorpusError, CorpusWarning

TEXT = "Ann sailed to Oslo."


def lines(*records):
    return "\n".join(map(json.dumps, records))


def labelled(docs, key="chunks"):
    return [[(span.text, span.label_) for span in doc.spans[key]] for doc in docs]


def region(label):
    return {"start": 14, "end": 18, "text": "Oslo", "labels": [label] if label else []}


def test_doccano_counts_in_one_way_for_a_file(read):
    text = "🎉🎉🎉🎉 Ann met them."
    other = {"text": "🎉 Ann loves #ParisFashion today.", "label": [[3, 6, "A"], [14, 19, "B"]]}
    with pytest.warns(CorpusWarning, match="split a word"):
        docs = read(lines({"text": text, "label": [[9, 12, "A"]]}, other), "a.jsonl")
    assert labelled(docs) == [[("Ann", "A")], [("Ann", "A"), ("Paris", "B")]]
    by_python = [{"text": text, "label": [[9, 12, "A"]]}, {"text": text, "label": [[5, 8, "A"]]}]
    assert labelled(read(lines(*by_python), "a.jsonl")) == [[("met", "A")], [("Ann", "A")]]


def test_doccanos_members_are_warned_of(read):
    spans = {"admin.jsonl": [], "eva.jsonl": [[0, 3, "PER"]]}
    files = {name: lines({"id": 1, "text": TEXT, "label": own}) for name, own in spans.items()}
    with pytest.warns(CorpusWarning, match="eva.jsonl, line 1: an earlier file has this id"):
        read(zipped(files), "a.zip")


@pytest.mark.parametrize("step", [1, -1])
@pytest.mark.parametrize("layout", ["min", "full", "cloud"])
def test_label_studios_newest_annotation_is_read(read, layout, step):
    task = {"id": 1, "data": {"text": TEXT}}
    made = [("LOC", {"created_at": "2024-05-02"}), ("ORG", {"created_at": "2024-05-01"})][::step]
    results = [{"result": [{"value": region(label)}], **time} for label, time in made]
    flat = [{"id": 1, "text": TEXT, "annotation_id": 7, "label": [region(x)], **t} for x, t in made]
    export = {
        "min": flat,
        "full": [task | {"annotations": results}],
        "cloud": [result | {"task": task} for result in results],
    }[layout]
    assert labelled(read(json.dumps(export), "a.json")) == [[("Oslo", "LOC")]]


def test_a_skipped_task_and_an_empty_label_are_no_gold(read):
    done = {"result": [{"value": region("LOC")}, {"value": region(None)}]}
    tasks = [
        {"data": {"text": TEXT}, "completions": [one]}
        for one in (done, {"result": [], "skipped": True})
    ]
    with pytest.warns(CorpusWarning, match="left out a task that was skipped"):
        assert labelled(read(json.dumps(tasks), "a.json")) == [[("Oslo", "LOC")]]


@pytest.mark.parametrize(
    "more", [{"_view_id": "choice"}, {"_view_id": "classification"}, {"options": [], "accept": []}]
)
def test_prodigys_other_questions_are_refused(read, more):
    record = {"text": TEXT, "spans": [{"start": 0, "end": 3, "label": "ORG"}], **more}
    with pytest.raises(CorpusError, match=r"line 1: Prodigy's answers in its .* interface"):
        read(lines(record), "a.jsonl")


def litbank(cells):
    rows = zip(["Her", "brother", "left", "her"], cells, strict=True)
    unused = "_\t" * 8
    body = "".join(f"d\t0\t{i}\t{w}\t{unused}{cell}\n" for i, (w, cell) in enumerate(rows))
    return f"#begin document (d); part 0\n{body}\n#end document\n"


@pytest.mark.parametrize("empty", ["", "_", "-"])
def test_litbanks_words_and_chains(read, empty):
    docs = read(litbank(["(1|(0)", "1)", empty, "(0)"]))
    assert docs[0].text == "Her brother left her "
    assert labelled(docs, "chains") == [[("Her", "0"), ("Her brother", "1"), ("her", "0")]]


@pytest.mark.parametrize(
    ("cell", "cause"), [("(1", "never ends"), ("1)", "never began"), ("x", "not a mention's edge")]
)
def test_a_broken_mention_is_an_error(read, cell, cause):
    with pytest.raises(CorpusError, match=f"line 3: .*{cause}"):
        read(litbank(["", cell, "", ""]))


@pytest.mark.parametrize("n_sentences", [1, 50])
def test_a_damaged_word_number_is_an_error(read, n_sentences):
    content = "1\tWerft\tB-ORG\tO\n2\tKiel\tI-ORG\tB-LOC\n3\truft\tO\tO\n\n" * n_sentences
    with pytest.raises(CorpusError, match="line 1: expected word number 1, found 'l'"):
        read("l" + content[1:])


def test_a_nested_argument_is_warned_of(read):
    content = (
        "a 0 0 Old JJ (S(NP* - - (ARG0(ARGM-TMP*)\n"
        "a 0 1 owls NNS *) - - *)\n"
        "a 0 2 hunt VBP (VP*)) hunt hunt.01 (V*)\n"
    )
    with pytest.warns(CorpusWarning, match="line 1: left out an argument"):
        (doc,) = read(content)
    assert [span.text for span in doc._.frames[0].arguments] == ["Old owls"]


def test_a_column_may_be_named_after_its_tool(read):
    (doc,) = read(
        "# global.columns = ID STANZA:FORM STANZA:UPOS UP:PRED UP:ARGHEADS UP:ARGSPANS\n"
        "1\tOwls\tNOUN\t_\t_\t_\n2\thunt\tVERB\thunt.01\tA0:1\tA0:1-1\n"
    )
    assert (doc[0].pos_, doc._.frames[0]["ARG0"].text) == ("NOUN", "Owls")
