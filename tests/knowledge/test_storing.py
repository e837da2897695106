import shutil
import sqlite3
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import pytest
from helpers import ROOT

import spacy_dsdm
from spacy_dsdm import CorpusError, DsdmError, KnowledgeBase, KnowledgeBaseError
from spacy_dsdm.formats.texts import docs
from spacy_dsdm.knowledge import database, names
from spacy_dsdm.streaming import shards

SOLD, BOUGHT = "Mary Smith sold the boat.", "John Brown bought a car."
TABLES = "texts sentences events participants mentions names terms".split()


def query(base, sql):
    with closing(sqlite3.connect(base.path)) as db:
        return db.execute(sql).fetchall()


def dump(base):
    return {table: query(base, f"SELECT * FROM {table}") for table in TABLES}


def test_adding_again_changes_nothing(base, full):
    assert base.add([SOLD, {"id": 7, "text": BOUGHT}]) == 2
    before = dump(base)
    assert base.add([SOLD, full(SOLD), {"id": 7, "text": BOUGHT}]) == 0
    assert dump(base) == before


def test_a_changed_text_replaces_its_events_and_a_removed_one_leaves_nothing(base):
    base.add({"id": 1, "text": SOLD})
    base.add({"id": 1, "text": BOUGHT})
    assert [row["roleset"] for row in base.find()] == ["buy.01"]
    assert base.remove(1, "absent") == 1
    assert not any(dump(base).values())


def test_a_doc_keeps_its_events_id_and_date(base, full):
    doc = full(SOLD)
    doc.user_data.update(id="x", date="2020-02-03")
    doc.spans["events"] = [doc.char_span(11, 15, "V", kb_id="own.01", span_id="possible")]
    base.add([doc, full.make_doc(BOUGHT)])
    first, second = base.find()
    assert (first["id"], first["text_date"], first["roleset"]) == ("x", "2020-02-03", "own.01")
    assert second["roleset"] == "buy.01"


@pytest.mark.parametrize(
    ("texts", "cause"),
    [
        ([{"body": "x"}], 'under "text"'),
        ([3], "received 3"),
        ([{"text": "x", "date": "soon"}], "not a date"),
        ([{"id": 1, "text": SOLD}, {"id": 1, "text": BOUGHT}], "same id"),
    ],
)
def test_bad_texts(base, texts, cause):
    with pytest.raises(CorpusError, match=cause):
        base.add(texts)


def test_a_pipeline_without_events_is_refused(tmp_path):
    base = KnowledgeBase(tmp_path / "base", nlp=spacy_dsdm.load())
    with base, pytest.raises(DsdmError, match="events component"):
        base.add(SOLD)


def test_a_broken_run_resumes_and_questions_work_meanwhile(base, full, monkeypatch):
    monkeypatch.setattr(shards, "SHARD_ITEMS", 1)

    def breaking():
        yield SOLD
        with KnowledgeBase(base.path, nlp=full) as other:
            assert other.ask("Who sold the boat?")[0].text == "Mary Smith"
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        base.add(breaking())
    assert base.add([SOLD, BOUGHT]) == 1


def test_a_long_text_is_stored_whole_with_true_offsets(base, monkeypatch):
    monkeypatch.setattr(docs, "MAX_DOC_LENGTH", 100)
    monkeypatch.setattr(docs, "PART_LENGTH", 60)
    text = f"{SOLD} {BOUGHT} " * 4
    base.add(text)
    assert len(base) == 1
    assert [text[row["start_char"] : row["end_char"]] for row in base.find()] == [
        "sold", "bought",
    ] * 4  # fmt: skip


def test_a_full_disk_loses_nothing(base):
    base.add({"id": 1, "text": SOLD})
    before = dump(base)
    base._db.execute("PRAGMA max_page_count = 1")
    with pytest.raises(KnowledgeBaseError, match="full"):
        base.add({"id": 1, "text": f"{BOUGHT} " * 200})
    assert dump(base) == before


def test_a_second_writer_is_told_and_a_reader_goes_on(base, full, monkeypatch):
    base.add(SOLD)
    monkeypatch.setattr(database, "BUSY_SECONDS", 0.01)
    with closing(sqlite3.connect(base.path, isolation_level=None)) as first:
        first.execute("BEGIN IMMEDIATE")
        first.execute("DELETE FROM events")
        with KnowledgeBase(base.path, nlp=full) as second:
            assert second.ask("Who sold the boat?")
            with pytest.raises(KnowledgeBaseError, match="another process"):
                second.add(BOUGHT)
    assert base.add(BOUGHT) == 1


def test_threads_share_one(stories):
    with ThreadPoolExecutor(2) as pool:
        assert all(pool.map(stories.ask, ["Who bought Skype?"] * 4))


@pytest.mark.parametrize(
    ("sql", "cause"),
    [
        (None, "not a spacy-dsdm"),
        ("PRAGMA journal_mode = WAL; CREATE TABLE events (a)", "not a spacy-dsdm"),
        (f"PRAGMA application_id = {database.APPLICATION_ID}; PRAGMA user_version = 2", "newer"),
    ],
)
def test_another_file_is_left_untouched(tmp_path, sql, cause):
    path = tmp_path / "a?b#c.db"
    if sql:
        with closing(sqlite3.connect(path)) as db:
            db.executescript(sql)
    else:
        path.write_text("My notes.\n" * 100)
    before = path.read_bytes()
    with pytest.raises(KnowledgeBaseError, match=f"c.db: .*{cause}"):
        KnowledgeBase(path)
    assert (path.read_bytes(), list(tmp_path.iterdir())) == (before, [path])


def test_format_1_opens_answers_and_changes(tmp_path, full):
    path = shutil.copy(ROOT / "tests/fixtures/knowledge/format-1.sqlite", tmp_path)
    with KnowledgeBase(path, nlp=full) as base:
        assert base.ask("What did Redmond buy?")[0].text == "Skype"
        assert base.ask("Who sold the boats?")[0].text == "Mary Smith"
        assert base.find("buy.01", fields={"desk": "tech"})[0]["buyer"] == "Microsoft Corp"
        assert base.add(BOUGHT) == 1
        base.remove(*(id for (id,) in query(base, "SELECT id FROM texts")))
        assert not any(dump(base).values())


@pytest.mark.parametrize(
    ("name", "type", "others", "joined"),
    [
        ("USAir", "ORG", ["USAir Group", "USAir Group Inc"], "USAir Group Inc"),
        ("ACME CORP", "ORG", ["Acme Corporation"], "Acme Corporation"),
        ("Acme", "ORG", ["Acme Inc", "Acme Ltd"], "Acme"),
        ("Acme Inc", "ORG", ["Acme Ltd"], "Acme Inc"),
        ("Ford", "PERSON", ["Ford Inc"], "Ford"),
        ("Washington", "GPE", ["Washington Group"], "Washington"),
    ],
)
def test_names_join_only_where_that_is_safe(name, type, others, joined):
    assert names._fullest(name, type, [(name, type), *((one, "ORG") for one in others)]) == joined


def test_aliases_join_texts_past_and_future(base):
    base.add("Google bought a farm.")
    base.add_aliases({"Google": "Alphabet"})
    base.add("Alphabet Inc bought a boat.")
    assert {one.text for one in base.ask("What did Google buy?")} == {"farm", "boat"}
    assert {row["ARG0"] for row in base.find("buy")} == {"Alphabet"}
