import numpy as np
from spacy.tokens import Doc, Span

from scripts.reproduce import senses


def test_every_table_of_a_sample_whose_senses_have_their_own_words(vocab, monkeypatch):
    docs = []
    for sense in senses.LINE_SENSES * 10:
        docs.append(Doc(vocab, [sense, "line", sense], tags=["NN"] * 3))
        docs[-1].spans["senses"] = [Span(docs[-1], 1, 2, kb_id=sense)]
    line = senses.Sample("line", docs)
    assert np.array_equal(line.balanced, range(60))
    table = senses.balanced_table([line], repeats=2)
    assert f"| `{senses.REVISED_MODEL}` | 100.00 ± 0.00 |" in table
    assert "| `maxent:window=1` | 100.00 / 100.00 |" in senses.full_table([line], repeats=2)
    rows = senses.senses_table([line] * 4, repeats=2).splitlines()[2:]
    assert {row.split(" | ", 4)[-1] for row in rows} == {"100.00 | 100.00 | 100.00 |"}
    monkeypatch.setattr(senses, "PAPER_SUBSETS", {5: senses.PAPER_SUBSETS[5]})
    assert "| **Mean for 5** | 81.01 | 81.87 | 100.00" in senses.subsets_table(line, repeats=2)
