import json
import shlex
from pathlib import Path

import pandas
import pytest

from spacy_dsdm.cli.app import main


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    Path("in").mkdir()
    Path("in/a.txt").write_text("Mary Smith sold the boat.")
    Path("in/b.jsonl").write_text('{"id": 7, "text": "Google will buy a farm.", "desk": 2}\n')

    def run(command, code=0):
        with pytest.raises(SystemExit) as stop:
            main(shlex.split(command))
        printed = capsys.readouterr()
        assert (stop.value.code or 0) == code, printed.err
        return printed.out + printed.err

    return run


def test_index_grows_and_shrinks(run):
    assert "2 texts added" in run("index in -o in/base")
    assert "0 texts added, 2 unchanged" in run("index in -o in/base")
    assert "1 unchanged, 1 removed" in run("index in/a.txt -o in/base --prune")
    assert "1 removed" in run("index -o in/base --remove in/a.txt")
    assert "no text with the id" in run("index -o in/base --remove in/a.txt", 1)


def test_bad_records_are_skipped_and_stop_pruning(run):
    run("index in -o base")
    Path("in/b.jsonl").write_text('{"id": 8, "text": "It rained."}\n{"id": 8, "text": "No."}\n')
    printed = run("index in -o base --prune", 3)
    assert "line 2: an earlier text has the same id" in printed
    assert "1 texts added, 1 unchanged, 0 removed" in printed


def test_ask_and_export(run):
    Path("names.csv").write_text("Alphabet,Google\n")
    run("index in -o base --aliases names.csv")
    assert "[Mary Smith] *sold* the boat.\n    in/a.txt, fact" in run("ask base 'Who sold a boat?'")
    assert "--status any" in run("ask base 'Who bought a farm?'")
    found = json.loads(run("ask base 'Who bought a farm?' --status planned --json"))
    assert found["answers"][0]["text"] == "Alphabet"
    assert run("export base --field desk=2 --role ARG0 --counts").split()[1].endswith("ARG0,buy,1")


def test_what_is_not_a_knowledge_base_is_refused(run):
    assert "no such knowledge base" in run("ask absent 'Who left?'", 1)
    assert not Path("absent").exists()
    assert "End the name with .sqlite" in run("index in -o events.csv", 1)
    assert "left as it is" in run("index in -o in/a.txt", 1)
    Path("names.csv").write_text("IBM,Big Blue\nAlone\n")
    assert "names.csv, line 2" in run("index in -o base --aliases names.csv", 1)


def test_workers_store_the_same_and_write_parquet(run):
    from distributed import LocalCluster

    run("index in -o here")
    run("index in -o forked --n-process 2")
    with LocalCluster(
        n_workers=1, threads_per_worker=1, processes=False, dashboard_address="127.0.0.1:0",
        host="127.0.0.1", protocol="tcp",
    ) as cluster:  # fmt: skip
        option = f"--scheduler {cluster.scheduler_address}"
        run(f"index in -o clustered {option}")
        run(f"annotate in --rows events --keep desk --format parquet -o events/ {option}")
    assert run("export here") == run("export forked") == run("export clustered")
    table = pandas.read_parquet("events")
    assert (list(table.roleset), table.desk[1]) == (["sell.01", "buy.01"], "2")


def test_lookup(run):
    printed = run("lookup bought")
    assert "buy.01  purchase\n  ARG0  buyer" in printed
    assert "buy.v.01  obtain by purchase" in printed
    assert "Neither PropBank nor WordNet" in run("lookup zzqq", 1)
