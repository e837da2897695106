import bz2
import gzip
import io
import lzma
import warnings
import zipfile

import pytest
from helpers import bracket
from hypothesis import given
from hypothesis import strategies as st

from spacy_dsdm import CorpusError, CorpusWarning, read_corpus
from spacy_dsdm.io import files

CLEAN = """\
Zoë NNP B-NP
paid VBD B-VP
the DT B-NP
baker NN I-NP
ten CD B-NP
. . O

# # B-NP
4 CD I-NP
won VBD B-VP
"""
EXPECTED = ["[NP Zoë] [VP paid] [NP the baker] [NP ten] .", "[NP # 4] [VP won]"]


def zipped(members):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for name, text in members.items():
            archive.writestr(name, text)
    return content.getvalue()


def each_row(change):
    return "\n".join(change(*line.split()) if line else "" for line in CLEAN.split("\n"))


SAVED_AS = {
    "clean": CLEAN,
    "tabs": CLEAN.replace(" ", "\t"),
    "aligned": each_row(lambda word, tag, label: f"  {word:<8}{tag:<6}{label}"),
    "trailing blanks": CLEAN.replace("\n", " \t\n"),
    "blank lines": "\n\n" + CLEAN.replace("\n\n", "\n\n \n\n") + "\n\n",
    "no final newline": CLEAN.rstrip(),
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "marks from cat": "\ufeff" + CLEAN.replace("\n\n", "\n\n\ufeff"),
    "utf-16": CLEAN.encode("utf-16"),
    "utf-16 unmarked": CLEAN.encode("utf-16-be"),
    "utf-32": CLEAN.encode("utf-32"),
    "gzip": gzip.compress(CLEAN.encode(), mtime=0),
    "bzip2": bz2.compress(CLEAN.encode()),
    "xz": lzma.compress(CLEAN.encode()),
    "zip": zipped({"data/README": "Hello", "data/a.txt": CLEAN, "__MACOSX/._a.txt": "\0"}),
    "quoted by a spreadsheet": each_row(lambda *fields: "\t".join(f'"{f}"' for f in fields)),
    "labels first": each_row(lambda word, tag, label: f"{label} {tag} {word}"),
    "header": "Word POS Chunk\n" + CLEAN,
    "comments": "# made on Monday\n" + CLEAN.replace("\n\n", "\n\n# id = 2\n"),
    "two columns": each_row(lambda word, _, label: f"{word} {label}"),
    "lemma column": each_row(lambda word, tag, label: f"{word} {word.lower()} {tag} {label}"),
    "numbered by a spreadsheet": each_row(lambda *fields: " ".join(["1.0", *fields])),
    "numbered": each_row(lambda word, tag, label: f"1 {word} {tag} {label}"),
}


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("way", SAVED_AS)
def test_a_file_reads_the_same_however_it_was_saved(read, way):
    docs = read(SAVED_AS[way])
    assert list(map(bracket, docs)) == EXPECTED
    assert docs[0][0].tag_ == ("" if way == "two columns" else "NNP")


@pytest.mark.parametrize("encoding", ["latin-1", "cp1252"])
def test_code_pages_are_read_with_a_warning(read, encoding):
    with pytest.warns(CorpusWarning, match="line 1: not UTF-8"):
        assert list(map(bracket, read(CLEAN.encode(encoding)))) == EXPECTED


def test_one_stray_byte_leaves_the_rest_of_its_line(read):
    with pytest.warns(CorpusWarning, match="not UTF-8"):
        assert read("Zoë".encode() + b"\x92s NN O\n")[0][0].text == "Zoë’s"


def test_a_named_encoding_is_used(read):
    assert read("сова NN B-NP\n".encode("koi8-r"), encoding="koi8-r")[0][0].text == "сова"
    with pytest.raises(CorpusError, match="not a known text encoding"):
        read(CLEAN, encoding="runes")


@pytest.mark.parametrize(
    "title", ["My corpus\n", "My first corpus\n\n", "Chunks\nword tag label\n"]
)
def test_a_title_is_skipped_with_a_warning(read, title):
    with pytest.warns(CorpusWarning, match="line 1: skipped"):
        assert list(map(bracket, read(title + CLEAN))) == EXPECTED


@pytest.mark.parametrize(
    "labels",
    [
        "I-NP I-NP B-NP I-VP O",
        "B-NP I-NP B-NP B-VP O",
        "B-NP E-NP S-NP S-VP O",
        "B-NP L-NP U-NP U-VP O",
    ],
)
def test_all_schemes_give_the_same_spans(read, labels):
    text = "\n".join(map(" ".join, zip("abcde", labels.split(), strict=True)))
    assert bracket(read(text)[0]) == "[NP a b] [NP c] [VP d] e"


def test_labels_without_prefixes_or_types(read):
    assert bracket(read("in O\nNew LOC\nYork LOC\nnow O")[0]) == "in [LOC New York] now"
    assert bracket(read("a B\nb I\nc O")[0]) == "[CHUNK a b] c"


@pytest.mark.parametrize("marker", ["-DOCSTART-", "-DOCSTART- O", "-DOCSTART- -X- -X- O\n"])
def test_docstart_starts_a_document(read, marker):
    docs = read(f"{marker}\n{CLEAN}{marker}\n{CLEAN}")
    assert list(map(bracket, docs)) == [" ".join(EXPECTED)] * 2
    assert len(list(docs[1].sents)) == 2


def test_a_tab_separated_token_may_hold_a_space(read):
    assert [token.text for token in read("New York\tNNP\tB-NP\nsleeps\tVBZ\tO")[0]] == [
        "New York",
        "sleeps",
    ]


def test_a_file_may_begin_with_a_bracket(read):
    assert bracket(read("( ( O\nso RB B-ADVP\n) ) O")[0]) == "( [ADVP so] )"


def test_four_columns_give_chunks_and_entities(read):
    text = "Ann NNP B-NP B-PER\nleft VBD B-VP O\n"
    (doc,) = read(text)
    assert bracket(doc) == "[NP Ann] [VP left]"
    assert [(entity.text, entity.label_) for entity in doc.ents] == [("Ann", "PER")]
    assert bracket(read(text, columns="word,tag,_,chunk")[0]) == "[PER Ann] left"


@pytest.mark.parametrize("inner", ["B-LOC", "O"])
def test_nested_entities_give_the_outer_ones(read, inner):
    rows = [
        "#\ta log\t[2020-01-01]",
        "1\tWerft\tB-ORG\tO",
        f"2\tKiel\tI-ORG\t{inner}",
        "3\truft\tO\tO",
    ]
    (doc,) = read("\n".join(rows))
    assert bracket(doc) == "[ORG Werft Kiel] ruft"
    assert not doc.has_annotation("ENT_IOB")


def test_middles_continue_a_span(read):
    assert bracket(read("New B-LOC\nPort M-LOC\nEllen E-LOC\n. O")[0]) == "[LOC New Port Ellen] ."
    assert bracket(read("a B\nb M\nc E\nd S")[0]) == "[CHUNK a b c] [CHUNK d]"


def test_placeholders_are_no_tags(read):
    (doc,) = read("Owls NNS B-NP\nhunt -X- O\nmice _ B-NP\n")
    assert [token.tag_ for token in doc] == ["NNS", "", ""]


def test_words_and_tags_alone_are_not_chunked(read):
    (doc,) = read("Owls N\nhunt V\nat I\nnight N\n")
    assert [token.tag_ for token in doc] == ["N", "V", "I", "N"]
    assert "chunks" not in doc.spans


def test_sentences_can_be_grouped(read):
    assert [len(list(doc.sents)) for doc in read((CLEAN + "\n") * 2, sentences_per_doc=3)] == [3, 1]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (CLEAN.replace("the DT B-NP", "the DT"), "line 3: expected 3 columns"),
        (CLEAN.replace("the DT B-NP", "the big DT B-NP"), "line 3: expected 3 columns"),
        (CLEAN.replace("the DT B-NP", "the DT X-NP"), "line 3: 'X-NP' is not a span label"),
        (CLEAN.replace("Zoë NNP B-NP", "Zoë B-NP"), "line 1: expected 3 columns"),
        (CLEAN.replace("Zoë NNP B-NP", "Zoë NNP"), "line 1: expected 3 columns"),
        (CLEAN.replace("Zoë NNP B-NP", "Zoë NNP X-NP"), "line 1: 'X-NP' is not a span label"),
        (CLEAN.replace("# # B-NP", "# #"), "line 8: expected 3 columns"),
        ("one\nword\n", "line 1: expected a word and its labels"),
        (CLEAN + "x" * 1_000_001, "line 11: longer than the limit"),
        (b"a O\n\x00\x01\x02", "line 2: holds binary data"),
        (gzip.compress(CLEAN.encode(), mtime=0)[:-9], "cannot be read"),
        (zipped({"a.txt": CLEAN})[:-9], "damaged zip"),
        (zipped({"train.txt": CLEAN, "test.txt": CLEAN}), "both training and evaluation"),
        ("\n \n", "holds no sentences"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 50 else "",
)
def test_broken_files_name_the_place_and_the_cause(read, content, message):
    with pytest.raises(CorpusError, match=f"corpus.txt.*{message}"):
        read(content)


def test_a_path_may_go_on_inside_a_zip(tmp_path, vocab):
    (tmp_path / "c.zip").write_bytes(zipped({"c/train.txt": CLEAN, "c/test.txt": "a O\n"}))
    assert len(read_corpus(tmp_path / "c.zip/c/train.txt", vocab)) == 2
    with pytest.raises(CorpusError, match=r"no member dev\.txt"):
        read_corpus(tmp_path / "c.zip/dev.txt", vocab)


def test_a_file_that_unpacks_past_the_limit_is_refused(read, monkeypatch):
    monkeypatch.setattr(files, "MAX_FILE_BYTES", 1000)
    with pytest.raises(CorpusError, match="larger than the limit"):
        read(gzip.compress(CLEAN.encode() * 100))


words = st.text("abZé#(.'中", min_size=1, max_size=4)
phrases = st.tuples(st.sampled_from(["NP", "B-X", None]), st.lists(words, min_size=1, max_size=3))


@given(
    st.lists(st.lists(phrases, min_size=1, max_size=4), min_size=1, max_size=3),
    st.sampled_from(" \t"),
)
def test_what_is_written_is_read_back(read, sentences, gap):
    lines, expected = [], []
    for sentence in sentences:
        for kind, tokens in sentence:
            labels = [f"B-{kind}"] + [f"I-{kind}"] * 2 if kind else ["O"] * 3
            lines += [gap.join([token, "NN", labels[i]]) for i, token in enumerate(tokens)]
        lines.append("")
        expected.append(" ".join(f"[{k} {' '.join(t)}]" if k else " ".join(t) for k, t in sentence))
    assert list(map(bracket, read("\n".join(lines)))) == expected


@given(st.text("ab \t\n#()*_-BIO01", max_size=60))
def test_any_text_is_read_or_clearly_refused(read, text):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", CorpusWarning)
        try:
            assert all(map(len, read(text)))
        except CorpusError as error:
            assert "corpus.txt" in str(error)
