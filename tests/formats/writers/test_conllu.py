import json
import re
import shutil
import subprocess
import sysconfig
from pathlib import Path

import pytest
from commands import annotate
from spacy.tokens import Doc

from spacy_dsdm.formats.texts import docs
from spacy_dsdm.formats.texts.records import Record
from spacy_dsdm.formats.writers.conllu import ConlluWriter

IDS = ["news/2024/a.txt", "a b", "a_b", "a%20b", "a", "a", "a-2", "cafe\u0301", "café", 1, "1", ""]
TEXTS = [
    "She sold her cafe\u0301. We left.\u200b They \u200e stayed, didn´t they?",
    "> The bud\xad\nget ( ... ) -- !!! ; rose\n\n* * *\n\n? . ,",
    '**Note:** "Stop," she said 🎉 [1]; - and : so ... on\u00a0it went. ' * 4,
]


def test_the_output_passes_the_official_validator(tmp_path, monkeypatch):
    validator = shutil.which("udvalidate", path=sysconfig.get_path("scripts"))
    if not validator:
        pytest.skip("needs udtools")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(docs, "MAX_DOC_LENGTH", 100)
    monkeypatch.setattr(docs, "PART_LENGTH", 100)
    records = ({"id": id, "text": TEXTS[i % 3]} for i, id in enumerate([*IDS, *IDS[1:]]))
    Path("a.jsonl").write_text("\n".join(map(json.dumps, records)))
    assert not annotate("a.jsonl -o a.conllu")
    for checks in (["--level", "2"], ["--level", "3", "--include-only", "leaf-punct"]):
        command = [validator, "a.conllu", "--lang", "en", *checks]
        result = subprocess.run(command, capture_output=True, encoding="utf-8")
        assert "*** PASSED ***" in result.stdout + result.stderr
    ids = re.findall("sent_id = (.*)-1\n", Path("a.conllu").read_text("utf-8"))
    assert ids[:3] == ["news%2F2024%2Fa.txt", "a%20b", "a_b"]


@pytest.mark.parametrize(
    ("heads", "deps", "arcs"),
    [
        ([1, 2, 2], ["nsubj", "punct", "ROOT"], ["3 nsubj", "3 punct", "0 root"]),
        ([1, 1, 1], ["nsubj", "ROOT", "obj"], ["0 root", "1 punct", "1 dep"]),
    ],
)
def test_punctuation_heads_no_word(vocab, heads, deps, arcs):
    doc = Doc(vocab, ["Owls", ":", "hunt"], pos=["NOUN", "PUNCT", "VERB"], heads=heads, deps=deps)
    rows = ConlluWriter().render(doc, Record("", "a", doc.text)).splitlines()[3:6]
    assert [" ".join(row.split("\t")[6:8]) for row in rows] == arcs
