import csv
import gzip
import io
import json
import zipfile
from contextlib import suppress
from xml.sax.saxutils import escape, quoteattr

import pytest
from hypothesis import given
from hypothesis import strategies as st

import spacy_dsdm
from spacy_dsdm import CorpusError, CorpusWarning

SEMCOR = """<contextfile concordance=own>
<context filename=one paras=yes>
<p pnum=1>
<s snum=1>
<wf cmd=done rdf=person pos=NNP lemma=person wnsn=1 lexsn=1:03:00:: pn=person>Ada_Finch</wf>
<wf cmd=done pos=VB lemma=give_up wnsn=1 lexsn=2:40:00::>gave_up</wf>
<wf cmd=done pos=JJ lemma=former wnsn=2 lexsn=5:00:01:past(a):00>former</wf>
<wf cmd=done pos=NN lemma=game wnsn=1;2 lexsn=1:04:00::;1:04:03::>games</wf>
<wf cmd=done pos=RB lemma=too wnsn=0 lexsn=4:02:09::>too</wf>
<punc>.</punc>
</s>
</p>
</context>
</contextfile>
"""
RAGANATO = """<?xml version="1.0" encoding="UTF-8" ?>
<corpus lang="en">
<text id="d0">
<sentence id="d0.s0">
<instance id="t0" lemma="hot_dog" pos="NOUN">Hot dogs</instance>
<wf lemma="&amp;" pos="CONJ">&amp;</wf>
<instance id="t1" lemma="bun" pos="NOUN">buns</instance>
</sentence>
</text>
</corpus>
"""
KEYS = "t0 hot_dog%1:13:01:: hot_dog%1:13:02::\nt1 bun%1:13:00::\n"
SENSEVAL = """<corpus lang="en">
<lexelt item="crane-n">
<instance id="c1">
<answer instance="c1" senseid="bird"/>
<context>
{}
</context>
</instance>
</lexelt>
</corpus>
"""
PLAIN = SENSEVAL.format("Look. Two <head>cranes</head>, wading.")
CSV = 'text,target,sense\n"Two cranes, wading.",cranes,bird\nA café port.,port,wine|drink\n'
ROWS = [("cranes", "bird"), ("port", "wine"), ("port", "drink")]


def senses(docs):
    return [(span.text, span.kb_id_) for doc in docs for span in doc.spans["senses"]]


def test_semcor(read):
    (doc,) = read(SEMCOR)
    assert doc.text == "Ada Finch gave up former games too . "
    assert senses([doc]) == [
        ("gave up", "give_up%2:40:00::"),
        ("former", "former%5:00:01:past:00"),
        ("games", "game%1:04:00::"),
        ("games", "game%1:04:03::"),
    ]
    assert [(t.lemma_, t.pos_) for t in doc[4:7]] == [("former", "ADJ"), ("game", "NOUN"), ("", "")]
    assert doc.spans["senses"][0].label_ == "verb.possession"


def test_raganato_as_a_file_a_folder_and_a_zip(tmp_path, vocab):
    folder, files = tmp_path / "set", {"a.data.xml": RAGANATO, "a.gold.key.txt": KEYS}
    folder.mkdir()
    with zipfile.ZipFile(tmp_path / "set.zip", "w") as archive:
        for name, content in files.items():
            (folder / name).write_text(content)
            archive.writestr(name, content)
    for path in (folder / "a.data.xml", folder, tmp_path / "set.zip"):
        (doc,) = spacy_dsdm.read_corpus(path, vocab)
        assert [(t.text, t.lemma_, t.pos_) for t in doc[:2]] == [
            ("Hot dogs", "hot_dog", "NOUN"),
            ("&", "&", "CCONJ"),
        ]
        assert [sense for _, sense in senses([doc])] == [k for k in KEYS.split() if "%" in k]


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        (None, r"must be beside it, in .*a\.gold\.key\.txt"),
        ("t0 x\n", r"a\.data\.xml, line 7: .* no line for instance 't1'"),
        (KEYS + "t9 x\n", r"key\.txt, line 3: .* no instance 't9'"),
        (KEYS + "t0 x\n", r"key\.txt, line 3: instance 't0' is listed twice"),
        ("t0\n", r"key\.txt, line 1: instance 't0' has no sense"),
    ],
)
def test_a_key_file_must_match(read, tmp_path, keys, message):
    if keys:
        (tmp_path / "a.gold.key.txt").write_text(keys)
    with pytest.raises(CorpusError, match=message):
        read(RAGANATO, "a.data.xml")


def test_an_underscore_is_a_missing_value(read, tmp_path):
    (tmp_path / "a.gold.key.txt").write_text(KEYS)
    (doc,) = read(RAGANATO.replace('"&amp;" pos="CONJ"', '"_" pos="_"'), "a.data.xml")
    assert (doc[1].lemma_, doc[1].pos_) == ("", "")


def test_senseval_as_text_and_as_tagged_words(read):
    (doc,) = read(PLAIN)
    assert doc.text.strip() == "Look. Two cranes, wading."
    assert senses([doc]) == ROWS[:1]
    assert doc.spans["senses"][0][0].lemma_ == "crane"
    lines = """<wf pos='"'>"</wf> <wf pos="NN">R&D</wf>
<s snum=2> <wf pos="CD">Two</wf> <head> <wf pos="NNS">cranes</wf></head> <wf pos=\"\"\">'</wf>"""
    (doc,) = read(SENSEVAL.format(lines))
    assert [sentence.text for sentence in doc.sents] == ['" R&D', "Two cranes '"]
    assert (senses([doc]), doc[3].tag_) == (ROWS[:1], "NNS")


def test_a_declared_encoding(read):
    content = '<?xml version="1.0" encoding="windows-1251"?>' + SENSEVAL.format("<head>кран</head>")
    for encoding in ("cp1251", "utf-8"):
        assert senses(read(content.encode(encoding))) == [("кран", "bird")]


def test_entities_are_never_expanded(read, tmp_path):
    (tmp_path / "other.txt").write_text("fetched")
    declarations = f'<!ENTITY a "expanded"><!ENTITY b SYSTEM "{(tmp_path / "other.txt").as_uri()}">'
    body = SENSEVAL.format(
        "&a; &b; &lt;&#233; <!-- <head>no</head> --><![CDATA[<i>]]> <head>x</head>"
    )
    (doc,) = read(f"<!DOCTYPE corpus [{declarations}]>\n{body}")
    assert doc.text.strip() == "&a; &b; <é <i> x"


@pytest.mark.parametrize(
    "content",
    [
        CSV,
        CSV.replace("\n", "\r\n").encode("utf-8-sig"),
        CSV.encode("utf-16"),
        gzip.compress(CSV.encode(), mtime=0),
        'sep=;\nID;Sentence;Word;Label;\n1;"Two cranes, wading.";Cranes;bird;\n;;;;\n'
        "2; A café port.; port ; wine | drink;",
        "sense\ttarget\ttext\nbird\tcranes\tTwo cranes, wading.\n\nwine|drink\tport\tA café port.",
        '{"text": "Two cranes, wading.", "target": "cranes", "sense": "bird", "id": 1}\n\n'
        '{"text": "A caf\\u00e9 port.", "target": "port", "sense": ["wine", "drink"]}',
    ],
)
def test_rows_however_they_were_saved(read, content):
    docs = read(content)
    assert [doc.text for doc in docs] == ["Two cranes, wading.", "A café port."]
    assert senses(docs) == ROWS


def test_a_title_is_skipped_with_a_warning(read):
    with pytest.warns(CorpusWarning, match="line 1: skipped 'My senses"):
        assert senses(read("My senses,,\n\n" + CSV)) == ROWS


def test_which_occurrence_is_the_target(read):
    with pytest.warns(CorpusWarning, match="line 2: the target occurs more than once"):
        (doc,) = read("text,target,sense\nimport port to port,port,wine\n")
    assert doc.spans["senses"][0].start == 1
    (doc,) = read("text,target,sense,start\nimport port to port,port,harbour,15\n")
    assert doc.spans["senses"][0].start == 3
    assert senses(read("text,target,sense\n我去银行了,银行,money\n")) == [("银行", "money")]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (
            CSV + '"Two\nlines",lines,a\nThe cranes flew.,crane,bird',
            "line 6: the target 'crane' is not in",
        ),
        (CSV + "A port.,port,\n", "line 4: the row has no sense"),
        (CSV + "Well, a port.,port,wine\n", "line 4: expected 3 columns, found 4"),
        (CSV + '"A port.,port,wine\n', "line 4: not valid CSV"),
        ("A port.,port,wine\n", "line 1: expected a header"),
        (
            "text,target,sense,start\nA port.,port,wine,1",
            "line 2: .* starts at character 2, not at 1",
        ),
        ('{"text": "a", "target": "a", "sense": 1}\n{"text": ', "line 2: not valid JSON"),
        ('{"text": ["a"], "target": "a", "sense": 1}', "line 1: expected text"),
        (SENSEVAL.format("No target."), "line 3: instance 'c1' has no target"),
        (PLAIN.replace("<answer", "<note"), "line 3: instance 'c1' has no <answer>"),
        (PLAIN[: PLAIN.index("</instance>")], "line 3: <instance> is never closed"),
        (SEMCOR[: SEMCOR.index("</s>")], "line 4: <s> is never closed"),
        (SEMCOR.replace("2:40:00::", "2:40"), "line 6: .* is not a WordNet sense key"),
    ],
)
def test_errors_name_the_line(read, content, message):
    with pytest.raises(CorpusError, match=f"corpus.csv, {message}"):
        read(content, "corpus.csv")


WORDS = st.lists(st.text("ab,;\"'<>&é|\\", min_size=1, max_size=4), max_size=4).map(" ".join)


@given(st.lists(st.tuples(WORDS, WORDS, st.text('xy,"<&', min_size=1)), min_size=1, max_size=4))
def test_any_rows_read_the_same_in_every_format(read, rows):
    records = [{"text": f"{a} port {b}".strip(), "target": "port", "sense": s} for a, b, s in rows]
    contents = [json.dumps(records, indent=1), "\n".join(map(json.dumps, records))]
    for delimiter in ",;\t":
        writer = csv.DictWriter(sheet := io.StringIO(), records[0], delimiter=delimiter)
        writer.writeheader()
        writer.writerows(records)
        contents.append(sheet.getvalue())
    instance = (
        "<instance id='1'><answer senseid={}/><context>{} <head>port</head> {}</context></instance>"
    )
    contents.append(
        "".join(instance.format(quoteattr(s), escape(a), escape(b)) for a, b, s in rows)
    )
    for docs in map(read, contents):
        assert [doc.text.strip() for doc in docs] == [record["text"] for record in records]
        assert senses(docs) == [("port", sense) for _, _, sense in rows]


@pytest.mark.filterwarnings("ignore::spacy_dsdm.CorpusWarning")
@pytest.mark.parametrize("content", [SEMCOR, RAGANATO, PLAIN, CSV], ids=lambda text: text[:9])
@given(st.data())
def test_a_damaged_file_is_read_or_refused(read, tmp_path, content, data):
    (tmp_path / "a.gold.key.txt").write_text(KEYS)
    start, length = data.draw(st.integers(0, len(content))), data.draw(st.integers(0, 40))
    damaged = content[:start] + data.draw(st.text('<>/="&\n a,')) + content[start + length :]
    with suppress(CorpusError):
        for doc in read(damaged, "a.data.xml"):
            assert all(span.text and span.kb_id_ for span in doc.spans.get("senses", ()))
