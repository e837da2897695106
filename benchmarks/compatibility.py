"""Features, label constraints and spaCy's scheme: how right they are, and what the scheme costs."""

import gzip
from collections import Counter
from collections.abc import Iterable
from functools import partial

import spacy
from harness import Corpora, Report, best_seconds, peer_name, pipe_seconds
from spacy.tokens import Doc, Token

import spacy_dsdm
from spacy_dsdm.engine.batch import Batch
from spacy_dsdm.engine.writer import write
from spacy_dsdm.models.labels import Labels
from spacy_dsdm.tasks.copies import gold_words
from spacy_dsdm.tasks.layers import TREE
from spacy_dsdm.tasks.parsing.task import Parsing, give_tree

FEATURES = ("Number", "Tense", "Degree", "VerbForm")


def token_pairs(docs: Iterable[Doc], others: Iterable[Doc]) -> list[tuple[Token, Token]]:
    pairs = zip(docs, others, strict=True)
    return [pair for doc, other in pairs for pair in zip(doc, other, strict=True)]


def held_out_news(corpora: Corpora) -> list[str]:
    """The conversion's rules were developed on the first half."""
    with gzip.open(corpora.root / "text/news.txt.gz", "rt", encoding="utf-8") as file:
        lines = file.read().splitlines()
    return lines[len(lines) // 2 :: 4]


def report_agreement(name: str, docs: Iterable[Doc], peers: Iterable[Doc], report: Report) -> None:
    pairs = [(a, b) for a, b in token_pairs(docs, peers) if b.dep_ != "punct" and not b.is_space]
    differing = Counter(b.dep_ for a, b in pairs if (a.head.i, a.dep) != (b.head.i, b.dep))
    name = f"spaCy's scheme, {name}"
    report.add(f"{name}: the peer's head and label", 100 - 100 * differing.total() / len(pairs))
    for label, count in differing.most_common(6):
        report.add(f"{name}: points lost on the peer's {label}", 100 * count / len(pairs))


def report_features(test: list[Doc], report: Report) -> None:
    nlp = spacy_dsdm.load(enable="tagger")
    pairs = token_pairs(nlp.pipe(gold_words(nlp.vocab, doc) for doc in test), test)
    values = [[token.morph.get(name, []) for token in pair] for pair in pairs for name in FEATURES]
    right = sum(bool(gold) and found == gold for found, gold in values)
    for measure, side in (("precision", 0), ("recall", 1)):
        total = sum(bool(pair[side]) for pair in values)
        report.add(f"{', '.join(FEATURES)}, EWT test, given words: {measure}", 100 * right / total)


def has_two_of_a_kind(token: Token) -> bool:
    labels = [child.dep_ for child in token.children if not child.dep_.endswith(":outer")]
    return sum("subj" in label for label in labels) > 1 or labels.count("obj") > 1


def run(corpora: Corpora, report: Report) -> None:
    report_features(corpora.ewt("test"), report)
    dev, news = corpora.ewt("dev"), held_out_news(corpora)
    parsers = {
        scheme: spacy_dsdm.load(scheme=scheme, enable=["tagger", "parser"])
        for scheme in ("ud", "spacy")
    }
    parsed = parsers["ud"].pipe(doc.text for doc in dev)
    n_faults = sum(has_two_of_a_kind(token) for doc in parsed for token in doc)
    report.add("Words with two subjects or two objects, EWT dev's text", n_faults)
    peer = spacy.load(peer_name(), exclude=["ner", "lemmatizer"])
    report_agreement("news", parsers["spacy"].pipe(news), peer.pipe(news), report)
    batch = Batch(dev, (TREE,))
    relations = batch[TREE]
    batch.forget(TREE)
    give_tree(batch, batch.heads, relations, Labels(()), as_spacy=True)
    write(Parsing(), batch, dev)
    peers = peer.pipe(gold_words(peer.vocab, doc) for doc in dev)
    report_agreement("EWT dev's gold trees", dev, peers, report)
    frames = corpora.propbank("dev")
    for scheme in parsers:
        nlp = spacy_dsdm.load(scheme=scheme, enable=["tagger", "parser", "srl"])
        score = spacy_dsdm.evaluate(nlp, frames)["roles_f"]
        report.add(f"Roles, EWT dev, given words, scheme {scheme}: F1", 100 * score)
    jobs = {scheme: partial(pipe_seconds, nlp, news) for scheme, nlp in parsers.items()}
    times = best_seconds(jobs, 3)
    report.add("Tagger and parser: time in spaCy's scheme against UD", times["spacy"] / times["ud"])
