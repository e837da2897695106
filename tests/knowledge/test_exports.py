import json

import networkx
import pandas
import pytest

from spacy_dsdm import DsdmError

HOSTILE = '=cmd() <b>&"\x01 Mary Smith sold the boat.'


@pytest.mark.parametrize(
    ("filters", "ids"),
    [
        ({"verb": "buy"}, "abd"),
        ({"verb": "buy.01"}, "ad"),
        ({"verb": ["arrest", "pay.01"]}, "ef"),
        ({"verb": "give-13.1"}, "cc"),
        ({"verb": "buy.v.01", "status": "fact"}, "ab"),
        ({"verb": "verb.possession", "participant": "Microsoft"}, "ab"),
        ({"participant": "John Brown", "role": "ARG0"}, "f"),
        ({"participant": "John Brown", "role": "buyer"}, "cf"),
        ({"verb": "paint", "type": "vehicle"}, "h"),
        ({"type": "GPE"}, "e"),
        ({"status": ["negated", "planned"]}, "cd"),
        ({"since": "2011-06", "until": "2019"}, "a"),
        ({"since": "2012"}, "b"),
        ({"fields": {"desk": "tech"}}, "ad"),
        ({"min_confidence": 1}, ""),
        ({"participant": "' OR 1=1 --"}, ""),
        ({"limit": 1}, "a"),
    ],
)
def test_filters(stories, filters, ids):
    assert "".join(row["id"] for row in stories.find(**filters)) == ids


@pytest.mark.parametrize(
    "filters",
    [{"verb": "buy.v.99"}, {"type": "zzz"}, {"since": "soon"}, {"status": "x"}, {"verb": 3}],
)
def test_a_bad_filter_is_refused(stories, filters):
    with pytest.raises(DsdmError, match=str(*filters.values())):
        stories.find(**filters)


def test_one_rolesets_columns_take_its_roles_names(stories):
    row = stories.find("sell.01")[0]
    assert (row["seller"], row["thing sold"], row["buyer"]) == ("Mary Smith", "boat", "John Brown")


def test_counts_say_what_each_does(stories):
    first = stories.find(type="PERSON", role="ARG0", status="fact", counts=True)[0]
    assert list(first.values()) == ["Mary Smith", "PERSON", "ARG0", "paint", 2]


@pytest.mark.parametrize(
    ("name", "read"),
    [
        ("out.csv.gz", pandas.read_csv),
        ("out.jsonl", lambda path: pandas.read_json(path, lines=True)),
        ("out.parquet", pandas.read_parquet),
    ],
)
def test_tables(stories, tmp_path, name, read):
    stories.export(tmp_path / name)
    table, rows = read(tmp_path / name), stories.find()
    assert list(table.columns) == list(rows[0])
    assert list(table.event_id) == [row["event_id"] for row in rows]
    assert (table.amount.max(), table.desk[0]) == (500, "tech")


def test_a_graph(stories, tmp_path):
    stories.export(tmp_path / "out.graphml", verb="arrest")
    graph = networkx.read_graphml(tmp_path / "out.graphml")
    ((start, end, edge),) = graph.edges(data=True)
    words = graph.nodes[start]["label"], edge["label"], graph.nodes[end]["label"]
    assert words == ("police", "arrest", "John Brown")


def test_text_stays_text(base, tmp_path):
    base.add({"id": HOSTILE, "text": "Mary Smith sold the boat.", "status": HOSTILE})
    for ending in ("csv", "jsonl", "graphml", "html"):
        base.export(tmp_path / f"out.{ending}")
    assert pandas.read_csv(tmp_path / "out.csv").id[0].startswith("'=cmd")
    assert json.loads((tmp_path / "out.jsonl").read_text())["fields.status"] == HOSTILE
    ((*_, edge),) = networkx.read_graphml(tmp_path / "out.graphml").edges(data=True)
    assert edge["text_id"] == HOSTILE.replace("\x01", "\ufffd")
    assert "<b>" not in (tmp_path / "out.html").read_text()


def test_a_failure_leaves_the_old_output(stories, tmp_path):
    (tmp_path / "out.csv").write_text("old")
    with pytest.raises(DsdmError):
        stories.export(tmp_path / "out.csv", status="rumour")
    with pytest.raises(DsdmError, match="graphml"):
        stories.export(tmp_path / "out.xlsx")
    with pytest.raises(DsdmError, match="itself"):
        stories.export(stories.path)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]
