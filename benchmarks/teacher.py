"""dsdm_teacher: accuracy on the test sets, and speed beside its own encoder and the tables."""

from functools import partial

import torch
from harness import Corpora, Report, best_seconds, pipe_seconds, seconds
from spacy.language import Language

import spacy_dsdm
from spacy_dsdm.api.load import load_named
from spacy_dsdm.engine.batch import Batch
from spacy_dsdm.tasks.layers import SPACES

DOCS_TO_TIME = 20


def accuracy(name: str, nlp: Language, corpora: Corpora, report: Report) -> None:
    """Any pipeline of all the layers, from gold words, or for senses from gold lemmas."""
    runs = {
        "EWT test": (corpora.ewt("test"), ("tag_acc", "dep_uas", "dep_las")),
        "EWT test's frames": (corpora.propbank("test"), ("roles_f", "predicates_f", "roleset_acc")),
        "MASC dev": (corpora.read("masc-propbank/dev.gold_conll.gz"), ("roles_f",)),
        "wsj-sample": (corpora.read("wsj-sample"), ("roles_f",)),
    }
    for corpus, (docs, keys) in runs.items():
        scores = spacy_dsdm.evaluate(nlp, docs)
        for key in keys:
            report.add(f"{name}, {corpus}: {key}", 100 * scores[key])
    scores = spacy_dsdm.evaluate(nlp, corpora.conll2000("test"))
    report.add(f"{name}, CoNLL-2000 test: NP F1", 100 * scores["spans_chunks_per_type"]["NP"]["f"])
    for _, pipe in nlp.pipeline:
        if hasattr(pipe, "multiword"):
            pipe.multiword = False
    sentences = spacy_dsdm.read_corpus(
        corpora.root / "wsd-evaluation", nlp.vocab, sentences_per_doc=1
    )
    scores = spacy_dsdm.evaluate(nlp, sentences, given="lemmas")
    report.add(f"{name}, ALL, given lemmas, a Doc a sentence: F1", 100 * scores["senses_f"])


def speed(corpora: Corpora, report: Report) -> None:
    texts = [doc.text for doc in corpora.ewt("dev")[:DOCS_TO_TIME]]
    teacher, tables = load_named("teacher"), load_named("bundled")
    batch = Batch(list(map(teacher.make_doc, texts)), (SPACES,))
    encode = teacher.get_pipe("dsdm_teacher").task.encode  # type: ignore[attr-defined]
    jobs = {
        "all layers": partial(pipe_seconds, teacher, texts),
        "its encoder alone": partial(seconds, partial(encode, batch)),
        "the tables": partial(pipe_seconds, tables, texts),
    }
    times = best_seconds(jobs, 2)
    for name, elapsed in times.items():
        report.add(f"Teacher's speed, {name}: tokens a second", len(batch.tokens) / elapsed)
    for peer in ("its encoder alone", "the tables"):
        report.add(f"Teacher: times the time of {peer}", times["all layers"] / times[peer])


def run(corpora: Corpora, report: Report) -> None:
    torch.set_num_threads(1)
    speed(corpora, report)
    accuracy("Teacher", load_named("teacher"), corpora, report)
