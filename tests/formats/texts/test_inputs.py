import bz2
import gzip
import io
import json
import lzma
import re
import tarfile
import tracemalloc
from itertools import islice

import pytest
from hypothesis import given
from hypothesis import strategies as st
from reading import read

from spacy_dsdm import CorpusWarning
from spacy_dsdm.formats.texts.formats import read_items
from spacy_dsdm.formats.texts.records import Reading
from spacy_dsdm.io import lines
from spacy_dsdm.io.decoding import TextFile
from spacy_dsdm.io.files import File
from spacy_dsdm.io.messages import Fault

TABLE = 'id,text,stars\n7,"Café, ""the"" best\nin town",5\n8,Rain,1\n'
ROWS = [("7", 'Café, "the" best\nin town'), ("8", "Rain")]


@pytest.mark.filterwarnings("ignore::spacy_dsdm.CorpusWarning")
@given(
    st.text("ab é’\r\n\ufeff\x85\u2028🦉"),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-32", "cp1252"]),
)
def test_a_stream_decodes_as_a_whole_file_does(text, encoding):
    content = text.replace("\r\ufeff", "\r").encode(encoding, "ignore")
    assert read("a", content) == [("a", TextFile.decode("a", content).text)]


def test_plain_text_splits():
    text = "One\ntwo\n \n\nThree"
    assert read("a", text) == [("a", text)]
    assert read("a", text, split="paragraph") == [("a:1", "One\ntwo"), ("a:5", "Three")]
    assert read("a", text, split="line") == [("a:1", "One"), ("a:2", "two"), ("a:5", "Three")]


def test_a_text_past_the_limit_streams_by_paragraphs():
    assert read("a", "One\n\ntwo\n", max_length=9) == [("a", "One\n\ntwo\n")]
    with pytest.warns(CorpusWarning, match="each paragraph is a Doc|cut into several"):
        assert read("a", "One\n\ntwo\nsix\nten\nRain. It is wet\nend", max_length=9) == [
            ("a:1", "One"),
            ("a:3", "two\nsix"),
            ("a:5", "ten"),
            ("a:6:1", "Rain. "),
            ("a:6:7", "It is wet"),
            ("a:7", "end"),
        ]


class Endless(io.RawIOBase):
    def __init__(self, line):
        self.line, self.n_bytes = line, 0

    def readable(self):
        return True

    def readinto(self, buffer):
        block = self.line * (len(buffer) // len(self.line))
        buffer[: len(block)] = block
        self.n_bytes += len(block)
        assert self.n_bytes < 10_000_000, "the reader holds its input"
        return len(block)


@pytest.mark.filterwarnings("ignore::spacy_dsdm.CorpusWarning")
@pytest.mark.parametrize(
    ("name", "line"), [("a", b"Rain.\n"), ("a.jsonl", b'{"text": "a"}\n'), ("a.csv", b"text\na\n")]
)
def test_an_endless_input_streams(name, line):
    file = File(name, lambda: io.BufferedReader(Endless(line)))
    items = list(islice(read_items([file], Reading(max_length=1000)), 100))
    assert [isinstance(item, Fault) for item in items] == [False] * 100


def test_an_endless_line_is_given_up(monkeypatch):
    monkeypatch.setattr(lines, "MAX_FILE_BYTES", 1 << 21)
    file = File("a", lambda: io.BufferedReader(Endless(b"x")))
    (endless,) = read_items([file], Reading(max_length=10, format="jsonl"))
    assert "has no end" in endless.message


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("a.csv", re.sub("\n(?!in)", "\r\n", TABLE).encode("utf-8-sig")),
        ("a.csv", re.sub("\n(?!in)", "\r", TABLE).encode("utf-16-le")),
        ("a.csv", TABLE.replace("stars", '"How many\n\nstars?"')),
        ("a.csv", TABLE.replace("stars", 'size in "').replace('7,"', '7, "')),
        ("stdin", '"Your\r\nname",id,text\nA,7,"Café, ""the"" best\nin town"\nB,8,Rain'),
        ("A.CSV", TABLE.replace("id,text", "ID, Text ") + ",,\n\n"),
        ("a.csv", 'id;text\n7;"Café, ""the"" best\nin town"\nid;text\n8;Rain'),
        ("a.tsv", 'text\tid\n"Café, ""the"" best\nin town"\t7\nRain\t8'.encode("utf-16")),
        ("a.csv.gz", gzip.compress(TABLE.encode(), mtime=0)),
        ("a.csv.bz2", bz2.compress(TABLE.encode())),
        ("a.csv.xz", lzma.compress(TABLE.encode())),
    ],
    ids=lambda value: value if len(value) < 12 else "",
)
def test_tables_as_people_save_them(name, content):
    assert read(name, content) == ROWS


@pytest.mark.parametrize("end", ["\r\n", "\r", "\n"])
def test_a_cell_keeps_its_characters(end):
    content = 'id,text\n1,"Rain.\n\nSun."\n2,  Owls \n'.replace("\n", end)
    assert read("a.csv", content) == [("1", f"Rain.{end}{end}Sun."), ("2", "  Owls ")]


def test_stray_quotation_marks_do_not_merge_rows_in_silence():
    content = 'id\ttext\n1\t"Come in.\n2\tWe left.\n3\tIt rose by 5"\n'
    assert read("a.tsv", content) == [("1", '"Come in.'), ("2", "We left."), ("3", 'It rose by 5"')]
    with pytest.warns(CorpusWarning, match="line 2: quotation marks make one row of 3 lines"):
        read("a.csv", content.replace("\t", ","))


@pytest.mark.filterwarnings("ignore::spacy_dsdm.CorpusWarning")
@pytest.mark.parametrize("limit", [200_000, 400_000])
def test_empty_lines_take_no_more_memory_than_prose(limit):
    content = "\n" * 300_000 + "Rain"
    tracemalloc.start()
    found = read("a", content, max_length=limit)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert found == [("a", content) if limit > len(content) else ("a:300001", "Rain")]
    assert peak < 12 * len(content)


def test_guesses_are_warned_of():
    with pytest.warns(CorpusWarning, match="line 1: skipped 'Reviews' as a title"):
        assert read("a.csv", "Reviews\n\n" + TABLE) == ROWS
    with pytest.warns(CorpusWarning, match="line 2: not UTF-8"):
        assert read("a.csv", TABLE.encode("cp1252")) == ROWS


def test_marks_that_are_text_stay_text():
    assert read("a.csv", "text\nWet, cold; dark") == [("a.csv:2", "Wet, cold; dark")]
    assert read("a.tsv", 'id\ttext\n1\t"Go," I said\n2\t"Oh\n3\tRain') == [
        ("1", '"Go," I said'),
        ("2", '"Oh'),
        ("3", "Rain"),
    ]


def test_a_bad_row_costs_only_itself():
    content = 'id,text\n1,"Open\n2,Fine\n3,too,wide\n4\n5,"a\n\x00"\n6,\n7,"Last"'
    badly_quoted, *rest = read("a.csv", content)
    assert badly_quoted.startswith("a.csv, line 2: not valid CSV")
    assert rest == [
        ("2", "Fine"),
        "a.csv, line 4: expected 2 columns, found 3. "
        "Put quotation marks around a text that holds ','",
        "a.csv, line 5: expected 2 columns, found 1",
        "a.csv, line 6: holds binary data, not text",
        ("6", ""),
        ("7", "Last"),
    ]


def test_fields_can_be_chosen():
    assert read("a.csv", TABLE, text_field="stars", id_field="text")[1] == ("Rain", "1")
    assert "The row has: 'id', 'text', 'stars'" in read("a.csv", TABLE, text_field="body")[0]
    assert "no column is headed 'key'" in read("a.csv", TABLE, id_field="key")[0]
    content = '{"post": {"body": "Rain"}, "key": 0}\n{"post.body": "Sun"}'
    first, second = read("a", content, format="jsonl", text_field="post.body", id_field="key")
    assert first == (0, "Rain")
    assert second.startswith("a, line 2: no value for 'key'")


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ('{"text": "cut', "not valid JSON"),
        ('["text"]', "expected a JSON object"),
        ('{"body": "a"}', "Its fields: 'body'"),
        ('{"text": 5}', "must be a string"),
        ('{"text": "\\ud83e"}', "half of a character"),
        ('{"text": "a", "id": NaN}', "not JSON compliant"),
    ],
)
def test_a_bad_json_line_costs_only_itself(line, cause):
    first, fault, last = read("a.jsonl", f'{{"id": 1, "text": "a"}}\n\n{line}\n{{"text": "b"}}')
    assert (first, last) == ((1, "a"), ("a.jsonl:4", "b"))
    assert fault.startswith("a.jsonl, line 3: ")
    assert cause in fault


def test_bytes_outside_a_named_encoding_cost_their_line():
    found = read("a", b"One\ntw\xff\nsix", split="line", encoding="utf-8")
    assert found == [("a:1", "One"), "a, line 2: not valid utf-8", ("a:3", "six")]


def test_a_truncated_file_gives_what_it_has():
    content = gzip.compress(b"".join(b"%d\n" % i for i in range(9000)))
    *records, fault = read("a", content[:-100], split="line")
    assert [text for _, text in records] == list(map(str, range(len(records))))
    assert len(records) > 8000
    assert fault.startswith(f"a, line {len(records) + 1}: cannot be read")


def test_a_tar_archive(tmp_path):
    for name, content in {"b.csv": TABLE, "a.txt": "Sun", "README": "Hi", "._a.txt": "\0"}.items():
        (tmp_path / name).write_text(content, "utf-8")
    packed = io.BytesIO()
    with tarfile.open(fileobj=packed, mode="w:gz") as archive:
        archive.add(tmp_path, "texts")
    with pytest.warns(CorpusWarning, match=r"left out hidden files and links: texts/\._a.txt"):
        found = read("t.tgz", packed.getvalue())
    assert found == [("t.tgz/texts/README", "Hi"), ("t.tgz/texts/a.txt", "Sun"), *ROWS]


POSTS = [{"id": "p1", "text": "Rain."}, {"id": 2, "text": "Sun."}]


@pytest.mark.parametrize("name", ["a.json", "stdin"])
@pytest.mark.parametrize(
    "content",
    [
        json.dumps(POSTS),
        json.dumps(POSTS, indent=2),
        "\n".join(map(json.dumps, POSTS)),
        "\n".join(json.dumps(post, indent=2) for post in POSTS),
        json.dumps({"total": 2, "tags": ["a"], "posts": POSTS}, indent=2),
        '{"id": {"0": "p1", "1": 2}, "text": {"0": "Rain.", "1": "Sun."}}',
    ],
    ids=["array", "indented", "lines", "objects", "wrapped", "pandas"],
)
def test_json_as_people_save_it(name, content):
    assert read(name, content) == [("p1", "Rain."), (2, "Sun.")]


def test_records_on_one_line_have_ids_and_faults_of_their_own():
    assert read("a.json", '["Rain.", 5, {"text": "Sun."}]') == [
        ("a.json:1", "Rain."),
        "a.json, line 1, record 2: expected a JSON object, found 5",
        ("a.json:1#3", "Sun."),
    ]


def test_the_limit_is_for_each_item_of_an_array():
    assert len(read("a.json", json.dumps(POSTS * 50), max_length=40)) == 100
    assert "over the limit of 20" in read("a.json", json.dumps(POSTS), max_length=20)[0]


@pytest.mark.parametrize("first", ['{"text": "cut', '{"tags": [', '["a"]', "Posts"])
def test_a_bad_first_line_costs_only_itself(first):
    fault, *rest = read("a.jsonl", "\n".join([first, *map(json.dumps, POSTS)]))
    assert fault.startswith("a.jsonl, line 1")
    assert rest == [("p1", "Rain."), (2, "Sun.")]


@pytest.mark.parametrize("indent", [None, 2])
def test_a_comment_above_an_array_costs_only_itself(indent):
    fault, *rest = read("a.json", "// Exported\n" + json.dumps(POSTS, indent=indent))
    assert fault.startswith("a.json, line 1: not valid JSON")
    assert rest == [("p1", "Rain."), (2, "Sun.")]


def test_scraps_of_json_are_not_texts():
    assert all("not valid JSON" in fault for fault in read("a.json", '"id": 1,\n"text": "a"}'))


def test_a_table_is_recognised_without_its_ending():
    assert read("stdin", TABLE) == ROWS


@pytest.mark.parametrize(
    "prose", ["Sound, text, and pictures", "text\nmore", "[1] Owls", "{sic} Owls", "<3 you", "# Hi"]
)
def test_prose_stays_prose(prose):
    assert read("a.txt", prose) == [("a.txt", prose)]


@pytest.mark.parametrize(
    ("name", "content", "kind"),
    [
        ("a.txt", '<?xml version="1.0"?><a>Owls</a>', "XML"),
        ("a.srt", "1\n00:00:01,000 --> 00:00:02,000\nOwls", "subtitles"),
        ("a.tex", "% Notes\n\\documentclass{article}", "LaTeX"),
        ("a.xml", "<a>Owls</a>", "XML"),
        ("stdin", '<!DOCTYPE posts SYSTEM "p.dtd">\n<posts>Owls</posts>', "XML"),
        ("a.tex", "Owls \\emph{hunt}.", "LaTeX"),
        ("stdin", "\\section{Owls}", "LaTeX"),
        ("stdin", "0:00:01.000,0:00:02.000\nOwls", "subtitles"),
        ("stdin", "[Script Info]\nTitle: Owls", "subtitles"),
        ("a.txt", "# text = Owls\n1\tOwls" + "\t_" * 8, "a CoNLL-U corpus"),
        ("a.txt", "Owls NNS B-NP\nhunt VBP B-VP\n. . O\n", "a corpus with a token on each line"),
    ],
)
def test_what_is_not_prose_is_named(name, content, kind):
    (fault,) = read(name, content)
    assert fault.startswith(f"{name}: seems to be {kind}")
    assert read(name, content, format="text") == [(name, content)]


@pytest.mark.filterwarnings("ignore::spacy_dsdm.CorpusWarning")
@pytest.mark.parametrize("split", ["file", "paragraph", "line"])
def test_an_endless_line_streams(split):
    file = File("a", lambda: io.BufferedReader(Endless(b"Rain fell. ")))
    items = islice(read_items([file], Reading(max_length=1000, split=split)), 100)
    assert {item.text[-11:] for item in items} == {"Rain fell. "}
