"""The tables alone against an earlier release: how many of EWT's raw documents differ, by layer.

It needs DSDM_RELEASE_PYTHON, the Python of an environment that has that release.
"""

import json
import os
import subprocess
import sys

from harness import Corpora, Report

import spacy_dsdm

LAYERS = {
    "sentences": lambda doc: [token.is_sent_start for token in doc],
    "tags": lambda doc: [[t.tag_, t.pos_, t.lemma_, str(t.morph)] for t in doc],
    "trees": lambda doc: [[token.head.i, token.dep_] for token in doc],
    **{
        key: lambda doc, key=key: [[s.start, s.end, s.label_, s.kb_id_] for s in doc.spans[key]]
        for key in ("chunks", "senses", "roles")
    },
}


def summarise(texts: list[str], **options: bool) -> list[dict[str, object]]:
    docs = spacy_dsdm.load(**options).pipe(texts)  # type: ignore[arg-type]
    return [{name: read(doc) for name, read in LAYERS.items()} for doc in docs]


def run(corpora: Corpora, report: Report) -> None:
    if not (python := os.environ.get("DSDM_RELEASE_PYTHON")):
        print("No release is compared: that needs DSDM_RELEASE_PYTHON.")
        return
    texts = [doc.text for split in ("dev", "test") for doc in corpora.ewt(split)]
    theirs = json.loads(
        subprocess.check_output([python, __file__], input=json.dumps(texts).encode())
    )
    pairs = list(zip(summarise(texts, context=False), theirs, strict=True))
    for name in LAYERS:
        n_unlike = sum(ours[name] != other[name] for ours, other in pairs)
        report.add(f"Of EWT's {len(texts)} raw documents, unlike the release's in {name}", n_unlike)


if __name__ == "__main__":
    print(json.dumps(summarise(json.load(sys.stdin))))
