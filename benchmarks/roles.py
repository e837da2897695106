"""The bundled role labeller: accuracy after each source of trees, and speed beside the parser."""

from functools import partial

import numpy as np
import spacy
from harness import (
    Corpora,
    Report,
    best_seconds,
    new_pipeline,
    peer_name,
    pipe_seconds,
    seconds,
)
from spacy.language import Language
from spacy.tokens import Doc

import spacy_dsdm
from spacy_dsdm.api.evaluate import starting_doc
from spacy_dsdm.kernels.roles.candidates import find_candidates
from spacy_dsdm.tasks.roles.gold import gold_frames
from spacy_dsdm.tasks.roles.syntax import Syntax
from spacy_dsdm.tasks.roles.task import RoleLabelling
from spacy_dsdm.training.alignment import align


def share_among_candidates(docs: list[Doc], references: list[Doc]) -> float:
    """Of the gold verbs' argument spans."""
    task = RoleLabelling()
    gold = align(task, docs, references)
    gold.supply(task.needs(task.bundled()))
    frames = gold_frames(gold, "roles")
    verbs = [frame for frame in frames.propositions if frames.kinds[frame.start] == 1]
    syntax = Syntax.read(gold.layers)
    starts, ends = np.array([verb[:2] for verb in verbs], np.int32).T.copy()
    found = set(map(tuple, find_candidates(syntax.clauses, starts, ends)[0][:, :3].tolist()))
    return float(np.mean([(v.start, a, b - 1) in found for v in verbs for a, b, _ in v.arguments]))


def conjuncts(nlp: Language, n: int, nested: bool) -> Doc:
    """One verb with n conjuncts, or n clauses each inside the last."""
    words = ["we", "say"] * n if nested else ["we", "run"] + [",", "jump"] * (n - 1)
    heads = [head for i in range(n) for head in (2 * i + 1, max(1, 2 * i - 1) if nested else 1)]
    deps = ["nsubj", "ROOT"] + (["nsubj", "ccomp"] if nested else ["punct", "conj"]) * (n - 1)
    return Doc(nlp.vocab, words, heads=heads, deps=deps)


def run(corpora: Corpora, report: Report) -> None:
    test, ours, alone = (
        corpora.propbank("test"),
        new_pipeline("tagger", "parser", "srl"),
        new_pipeline("srl"),
    )
    after_peer = spacy.load(peer_name(), exclude=["ner"])
    for _, pipe in after_peer.pipeline:
        pipe.scorer = None  # type: ignore[attr-defined]
    after_peer.add_pipe("dsdm_srl")
    runs = {
        "EWT test, after our parser": (ours, test, "words"),
        "EWT test, after en_core_web_sm": (after_peer, test, "words"),
        "EWT test, on gold trees": (alone, test, "parse"),
        "EWT test, from raw text": (ours, test, "text"),
        "MASC dev, after our parser": (
            ours,
            corpora.read("masc-propbank/dev.gold_conll.gz"),
            "words",
        ),
        "wsj-sample, after our parser": (ours, corpora.read("wsj-sample"), "words"),
    }
    for name, (nlp, gold, given) in runs.items():
        scores = spacy_dsdm.evaluate(nlp, gold, given=given)
        for key in (
            "roles_p",
            "roles_r",
            "roles_f",
            "roles_untyped_f",
            "predicates_f",
            "roleset_acc",
        ):
            report.add(f"Roles, {name}: {key}", 100 * scores[key])
        docs = list(nlp.pipe(starting_doc(nlp, doc, given) for doc in gold))
        report.add(
            f"Roles, {name}: % among the candidates", 100 * share_among_candidates(docs, gold)
        )
    for kind in ("noun", "adjective"):
        ours.get_pipe("dsdm_srl").predicates = [kind]  # type: ignore[attr-defined]
        scores = spacy_dsdm.evaluate(ours, test)
        for key in ("roles_f", "predicates_f"):
            report.add(f"Roles of {kind}s, EWT test, after our parser: {key}", 100 * scores[key])
    time_speeds([doc.text for doc in test], alone, report)


def time_speeds(texts: list[str], srl: Language, report: Report) -> None:
    tagger, parser = (new_pipeline(name, vocab=srl.vocab) for name in ("tagger", "parser"))
    tagged = list(tagger.pipe(texts))
    parsed = list(parser.pipe(doc.copy() for doc in tagged))
    jobs = {
        "parser": lambda: pipe_seconds(parser, [doc.copy() for doc in tagged]),
        "roles": lambda: pipe_seconds(srl, [doc.copy() for doc in parsed]),
    }
    times = best_seconds(jobs, 7)
    for name, elapsed in times.items():
        report.add(
            f"Alone, on prepared Docs: {name}, µs a token", 1e6 * elapsed / sum(map(len, tagged))
        )
    report.add(
        "Roles on parsed Docs: times as fast as the parser", times["parser"] / times["roles"]
    )

    def time_size(n: int, nested: bool) -> float:
        return seconds(partial(srl, conjuncts(srl, n, nested)))

    for name, nested in (("conjuncts", False), ("nested clauses", True)):
        times = best_seconds({str(n): partial(time_size, n, nested) for n in (100, 1000)}, 5)
        report.add(f"Roles, 1,000 {name} against 100: time", times["1000"] / times["100"])
