"""All five components from raw text, beside en_core_web_sm without its entity recogniser."""

from functools import partial
from importlib.resources import files

import spacy
from harness import Corpora, Report, best_seconds, peer_name, pipe_seconds

import spacy_dsdm


def run(corpora: Corpora, report: Report) -> None:
    texts = [doc.text for split in ("dev", "test") for doc in corpora.ewt(split)]
    makers = {"ours": spacy_dsdm.load, "peer": partial(spacy.load, peer_name(), exclude=["ner"])}
    n_tokens = sum(map(len, spacy_dsdm.load().pipe(texts)))
    passes = {
        "warm": {name: partial(pipe_seconds, make(), texts) for name, make in makers.items()},
        "first pass": {
            name: (lambda make=make: pipe_seconds(make(), texts)) for name, make in makers.items()
        },
    }
    for title, jobs in passes.items():
        times = best_seconds(jobs, 3)  # type: ignore[arg-type]
        for name, elapsed in times.items():
            report.add(f"Five components, {title}: {name}, µs a token", 1e6 * elapsed / n_tokens)
        report.add(f"Five components, {title}: times as fast", times["peer"] / times["ours"])
    weights = (files("spacy_dsdm") / "weights").iterdir()
    report.add("Bundled weights, MB", sum(len(file.read_bytes()) for file in weights) / 1e6)
